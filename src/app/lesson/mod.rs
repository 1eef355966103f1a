//! Guided lessons: a few steps, each a scene with a text and a question.

mod read;
#[cfg(test)]
mod tests;
mod write;

use std::path::Path;

pub(crate) use write::{Caption, append_step};

use crate::{
    scenario::{
        Control, Scenario,
        lessons::{BUILT_IN, is_lesson},
    },
    support::{
        error::{Diagnostic, Result},
        spelling::{quoted, same_word},
    },
};

#[derive(Clone)]
pub(crate) struct Lesson {
    pub title: String,
    pub summary: String,
    /// At least one.
    pub steps: Vec<Step>,
}

#[derive(Clone)]
pub(crate) struct Step {
    pub caption: Caption,
    /// With the step's overrides and its view.
    pub scenario: Scenario,
    pub control: Option<Control>,
}

impl Lesson {
    pub fn names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|&(name, _)| name)
    }

    pub fn built_in(name: &str) -> Result<Self> {
        let Some((name, text)) = BUILT_IN.iter().find(|(known, _)| same_word(known, name)) else {
            let help = format!(
                "give a lesson's file, or one of {}",
                Self::names().collect::<Vec<_>>().join(", ")
            );
            return Err(
                Diagnostic::new(format!("there is no lesson {}", quoted(name)))
                    .with_help(help)
                    .into(),
            );
        };
        read::lesson(Path::new(name), text)
    }

    pub fn open(path: &Path) -> Result<Self> {
        read::lesson(path, &read::text(path)?)
    }

    /// Whether a file holds a lesson, and not a scenario.
    pub fn is_in(path: &Path) -> bool {
        is_lesson(path)
    }
}
