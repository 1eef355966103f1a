//! Adding a scene to a lesson's file.

use std::path::Path;

use toml_edit::{DocumentMut, Item, Value};

use super::read;
use crate::{
    scenario::{Scenario, lessons::MAX_MEGABYTES},
    support::{
        error::Result,
        platform::{atomic, files},
        spelling::same_word,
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
        let title = files::name_without(path, "toml");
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

/// The lesson's text, with each scenario that was in a file of its own written into its step.
pub(super) fn without_files(lesson: &super::Lesson) -> String {
    let mut document: DocumentMut = lesson.text.parse().unwrap_or_default();
    let tables = document
        .iter_mut()
        .filter_map(|(_, it)| it.as_array_of_tables_mut());
    for (table, step) in tables.flat_map(|it| it.iter_mut()).zip(&lesson.steps) {
        let is_file = |key: &str, item: &Item| {
            same_word(key, "scenario") && item.as_str().is_some_and(read::names_file)
        };
        if table.iter().any(|(key, item)| is_file(key, item)) {
            // The step's scenario has its overrides already.
            table.retain(|key, item| !is_file(key, item) && !same_word(key, "set"));
            table.insert("toml", toml_edit::value(step.scenario.to_toml()));
        }
    }
    document.to_string()
}
