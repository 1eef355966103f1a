//! The text that a scenario was first read from, kept to tell the user where a fault is.

use toml_edit::{Document, DocumentMut, TomlError};

use super::{Node, keys, typed};
use crate::support::{
    error::{Diagnostic, Error, Result},
    spelling::{quoted, shortened},
    text,
};

pub(crate) const MAX_MEGABYTES: u64 = 1;
/// A message quotes at most this many characters of a line.
const MAX_LINE: usize = 120;

#[derive(Debug)]
pub(crate) struct SourceText {
    name: String,
    text: String,
}

impl SourceText {
    pub(crate) fn new(name: &str, text: &str) -> Result<Self> {
        text::check_length(name, text.len() as u64, MAX_MEGABYTES)?;
        Ok(Self {
            name: name.to_owned(),
            text: text::plain_lines(text),
        })
    }

    /// The text without the Markdown fences and non-breaking spaces that a paste may bring along.
    pub(crate) fn tidied(&self) -> Self {
        let lines = self.text.split_inclusive('\n');
        let unfenced = lines.map(|line| if line.starts_with("```") { "\n" } else { line });
        Self {
            name: self.name.clone(),
            text: String::from_iter(unfenced).replace(['\u{a0}', '\u{202f}', '\u{3000}'], " "),
        }
    }

    pub(crate) fn parse(&self) -> Result<Document<&str>> {
        Document::parse(self.text.as_str()).map_err(|error| self.syntax_error(&error))
    }

    /// Gives the fault its line, or if an edit brought the value, the key and the value.
    pub(crate) fn locate(&self, mut fault: Diagnostic, document: &DocumentMut) -> Error {
        if let Some(key) = &fault.key {
            let parts = keys::split(key);
            let (node, depth) = Node::root(document).nearest(&parts);
            let key = parts[..depth].join(".");
            let written = node.written();
            let in_file = self.offset(&key, &written).map(|offset| self.place(offset));
            let as_set = || format!("{} = {}", shortened(&key), shortened(&written));
            fault.place = (depth > 0).then(|| in_file.unwrap_or_else(as_set));
        }
        fault.into()
    }

    /// Where the text gives `key` the value `written`, if it does.
    fn offset(&self, key: &str, written: &str) -> Option<usize> {
        let parsed = self.parse().ok()?;
        let offset = Node::root(&parsed).find(key)?.span()?.start;
        (Node::root(&parsed.into_mut()).find(key)?.written() == written).then_some(offset)
    }

    /// The line that holds a byte: its number from 1, and its text.
    fn line(&self, offset: usize) -> (usize, &str) {
        let before = &self.text.as_bytes()[..offset.min(self.text.trim_end().len())];
        let index = before.iter().filter(|&&byte| byte == b'\n').count();
        (
            index + 1,
            self.text.lines().nth(index).unwrap_or_default().trim(),
        )
    }

    fn place(&self, offset: usize) -> String {
        let (number, line) = self.line(offset);
        let mut chars = line.chars().map(|c| if c.is_control() { ' ' } else { c });
        let shown: String = chars.by_ref().take(MAX_LINE).collect();
        format!(
            "{}:{number}   {shown}{}",
            self.name,
            chars.next().map_or("", |_| "…")
        )
    }

    fn syntax_error(&self, error: &TomlError) -> Error {
        let mut fault = Diagnostic::new(format!("this is not valid TOML: {}", error.message()));
        if let Some(span) = error.span() {
            fault.place = Some(self.place(span.start));
            fault.help = syntax_help(self.line(span.start).1, error.message());
        }
        fault.into()
    }
}

/// The fix for the commonest syntax errors in a `line` of TOML.
fn syntax_help(line: &str, message: &str) -> Option<String> {
    let code = line.split('#').next()?.trim_end();
    let value = code.split_once('=').map(|(_, value)| value.trim());
    let key = code.split('=').next()?;
    let is_bare = |value: &str| !value.is_empty() && !value.contains(['"', '\'', '[', '{']);
    let help = match value {
        _ if message.contains("duplicate") => {
            "give each key and each [table] once; a repeated one needs [[double brackets]]"
        }
        _ if code.contains(['“', '”', '„', '‘', '’']) => "use straight quotes: \"...\"",
        _ if code.contains(|c: char| !c.is_ascii() && c.is_whitespace()) => {
            "replace the non-breaking space by a plain one"
        }
        Some(value) if value.replacen(',', ".", 1).parse::<f64>().is_ok() => {
            "write a number with digits on both sides of its point, as in 0.5"
        }
        Some(value)
            if value.ends_with([';', ',']) && !value.starts_with(['[', '{'])
                || value.ends_with("];") =>
        {
            "end the line without a semicolon or a comma"
        }
        Some(value)
            if [" //", " %", "; "]
                .iter()
                .any(|mark| is_bare(value) && value.contains(mark)) =>
        {
            "a comment starts with #, and each key has a line of its own"
        }
        Some(value) if is_bare(value) && typed::setting(key, value).is_array() => {
            "write a list in square brackets, with commas: [8, 8, 4]"
        }
        Some("True" | "False" | "TRUE" | "FALSE") => "write true or false in lower case",
        Some(value) if is_bare(value) => {
            return Some(format!(
                "put a word or a formula in quotes: {}",
                quoted(value)
            ));
        }
        Some(value) if value.starts_with(['[', '{']) => {
            "close every bracket, separate the items by commas, write 0.5 for .5, and put words and formulas in quotes"
        }
        Some(_) => "give one value after the =, and close its quotes",
        None => "a line is key = value, a [table], or a comment that starts with #",
    };
    Some(help.to_owned())
}
