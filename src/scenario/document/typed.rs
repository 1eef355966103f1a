//! A value as a user types it after `--set KEY=`, where the shell has often eaten the quotes.

use toml_edit::{Array, InlineTable, Value};

/// A wall in a list of panes nests this deep.
const MAX_DEPTH: usize = 5;

/// The TOML value in `text`. What is not TOML is a string, inside lists and tables too.
pub(super) fn value(text: &str) -> Value {
    nested(text, 0)
}

/// The text from which [`value`] gives this value back. A string goes without quotes if it can.
pub(crate) fn as_typed(mut setting: Value) -> String {
    setting.decor_mut().clear();
    let bare = setting
        .as_str()
        .filter(|&text| value(text).as_str() == Some(text));
    bare.map_or_else(|| setting.to_string(), str::to_owned)
}

fn nested(text: &str, depth: usize) -> Value {
    let text = text.trim();
    let between = |open, close| {
        text.strip_prefix(open)?
            .strip_suffix(close)
            .filter(|_| depth < MAX_DEPTH)
    };
    if let Ok(value) = text.parse() {
        return value;
    }
    if let Some(inside) = between('[', ']') {
        return Array::from_iter(items(inside).map(|item| nested(item, depth + 1))).into();
    }
    let member = |item: &str| {
        let (key, value) = item.split_once('=')?;
        Some((
            key.trim().trim_matches(['"', '\'']).to_owned(),
            nested(value, depth + 1),
        ))
    };
    let table = between('{', '}')
        .and_then(|inside| items(inside).map(member).collect::<Option<InlineTable>>());
    table.map_or_else(|| text.into(), Value::from)
}

/// The pieces between the commas that stand outside all brackets and quotes.
fn items(text: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote) = (0, None);
    text.split_terminator(move |c| {
        match (quote, c) {
            (Some(open), _) if c == open => quote = None,
            (None, '"' | '\'') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            _ => {}
        }
        c == ',' && depth == 0 && quote.is_none()
    })
}
