//! Guided lessons: a few steps, each a scene with a text and a question.

mod read;
#[cfg(test)]
mod tests;
mod write;

use std::{path::Path, sync::Arc};

pub(crate) use write::{Caption, append_step};

use crate::{
    scenario::{
        Control, Scenario,
        lessons::{BUILT_IN, is_lesson},
        link::Content,
    },
    support::{
        error::{Diagnostic, Result},
        spelling::{quoted, same_word},
    },
};

#[derive(Clone)]
pub(crate) struct Lesson {
    /// The TOML that it was read from.
    pub text: Arc<str>,
    pub title: String,
    pub summary: String,
    /// The first step's `scenario`, as it is written.
    pub opening: String,
    /// At least one.
    pub steps: Vec<Step>,
}

#[derive(Clone)]
pub(crate) struct Step {
    pub caption: Caption,
    /// With the step's overrides and its view.
    pub scenario: Scenario,
    pub control: Option<Control>,
    /// What the student must predict before the answer is shown.
    pub expected: Option<Expected>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expected {
    Number { value: f64, within: f64 },
    Choice { choices: Vec<String>, right: usize },
}

impl Expected {
    /// `None` for what is neither a number nor one of the choices.
    pub fn is_met_by(&self, prediction: &str) -> Option<bool> {
        match self {
            Self::Number { value, within } => {
                let typed = prediction
                    .trim()
                    .trim_end_matches(['%', '°'])
                    .trim()
                    .replace('−', "-")
                    .replace(',', ".");
                let number = typed.parse::<f64>().ok().filter(|it| it.is_finite())?;
                Some((number - value).abs() <= within * (1.0 + 1e-9))
            }
            Self::Choice { choices, right } => {
                Some(choices.iter().position(|it| it == prediction)? == *right)
            }
        }
    }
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

    pub fn linked(text: &str) -> Result<Self> {
        read::linked(text)
    }

    pub fn link_content(&self) -> Result<Content> {
        let text = write::without_files(self);
        Self::linked(&text).map(|_| Content::Lesson(text))
    }

    /// Whether a file holds a lesson, and not a scenario.
    pub fn is_in(path: &Path) -> bool {
        is_lesson(path)
    }
}
