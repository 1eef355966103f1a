//! A value as a user types it after `--set KEY=`, where the shell has often eaten the quotes.

use toml_edit::{Array, InlineTable, Value};

use super::keys;

/// A wall in a list of panes nests this deep.
const MAX_DEPTH: usize = 5;

/// As [`value`], but a key that holds a list also takes `8,8,4`, `(8, 8, 4)`, `8 8 4` and `8x8x4`.
pub(super) fn setting(key: &str, text: &str) -> Value {
    let takes_list = match keys::split(key)[..] {
        [.., "constants", _] | [.., "view", "at"] | [.., "spectrum", _] => false,
        [.., name] => keys::known(name, keys::VALUE_LISTS).is_some(),
        [] => false,
    };
    let list = takes_list.then(|| loose_list(text.trim())).flatten();
    list.map_or_else(|| value(text), Value::from)
}

fn loose_list(text: &str) -> Option<Array> {
    text.parse::<Value>().is_err().then_some(())?;
    let between = |open, close| text.strip_prefix(open)?.strip_suffix(close);
    let inside = between('[', ']')
        .or_else(|| between('(', ')').filter(|inside| items(inside).nth(1).is_some()));
    // In "(a), (b)" the first bracket and the last are no pair, and the comma is outside both.
    let text = inside
        .filter(|_| items(text).nth(1).is_none())
        .unwrap_or(text);
    // Without commas only plain numbers are a list: "8 -2" is a formula, and so is "2 x".
    let numbers = |pieces: Vec<&'_ str>| {
        let is_plain = |piece: &&str| {
            piece.parse::<f64>().is_ok() && (inside.is_some() || !piece.starts_with(['-', '+']))
        };
        (pieces.len() > 1 && pieces.iter().all(is_plain))
            .then(|| pieces.into_iter().map(value).collect())
    };
    match items(text).nth(1) {
        Some(_) => Some(items(text).map(|item| nested(item, 1)).collect()),
        None => numbers(text.split_whitespace().collect())
            .or_else(|| numbers(text.split(['x', '×', ';']).map(str::trim).collect())),
    }
}

/// The TOML value in `text`. What is not TOML is a string, inside lists and tables too.
fn value(text: &str) -> Value {
    nested(text, 0)
}

/// The text from which [`value`] gives this value back. A string goes without quotes if it can.
pub(crate) fn as_typed(mut setting: Value) -> String {
    setting.decor_mut().clear();
    // A string is quoted anew, since the file's own quotes may span several lines.
    let setting = setting
        .as_str()
        .map_or_else(|| setting.clone(), Value::from);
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
pub(crate) fn items(text: &str) -> impl Iterator<Item = &str> {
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
