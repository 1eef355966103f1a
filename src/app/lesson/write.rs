//! Adding a scene to a lesson's file.

use std::path::Path;

use toml_edit::Value;

use super::read;
use crate::{
    scenario::{Scenario, lessons::MAX_MEGABYTES},
    support::{
        error::Result,
        platform::{atomic, files},
        text,
    },
};

/// A step's words. Any of them may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Caption {
    pub title: String,
    pub text: String,
    pub question: String,
    pub answer: String,
}

/// Appends a step that holds the whole scenario, making the lesson if there is none.
/// Gives the number of steps. A file that is no sound lesson is left alone.
pub(crate) fn append_step(
    path: &Path,
    caption: &Caption,
    control: Option<&str>,
    scenario: &Scenario,
) -> Result<usize> {
    let mut text = if files::exists(path) {
        read::text(path)?
    } else {
        let title = path.file_stem().unwrap_or_default().to_string_lossy();
        format!("format = 1\ntitle = {}\n", Value::from(&*title))
    };
    text.push_str("\n[[step]]\n");
    let members = [
        ("title", caption.title.as_str()),
        ("text", &caption.text),
        ("control", control.unwrap_or_default()),
        ("question", &caption.question),
        ("answer", &caption.answer),
    ];
    for (key, value) in members.into_iter().filter(|(_, value)| !value.is_empty()) {
        text.push_str(&format!("{key} = {}\n", Value::from(value)));
    }
    text.push_str(&format!(
        "toml = {}\n",
        Value::from(scenario.seen_from(None).to_toml())
    ));
    // A longer file could not be opened again.
    text::check_length(
        &path.display().to_string(),
        text.len() as u64,
        MAX_MEGABYTES,
    )?;
    let lesson = read::lesson(path, &text)?;
    atomic::write(path, |out| out.write_all(text.as_bytes()))?;
    Ok(lesson.steps.len())
}
