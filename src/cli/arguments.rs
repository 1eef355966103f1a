//! Reading lists and paths in the ways that people type them.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
};

use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::{
    field::Field,
    formula::{Formula, Scope},
    support::{platform::files, spelling::quoted},
};

/// The value of an option that takes a list.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct List<T>(Vec<T>);

impl<T: Clone> List<T> {
    /// The items of an option that may be repeated; `None` if it was not given.
    pub fn joined(lists: &[Self]) -> Option<Vec<T>> {
        (!lists.is_empty()).then(|| lists.iter().flat_map(|list| list.0.clone()).collect())
    }
}

/// Items between commas, semicolons or spaces, with or without brackets around them.
fn list<T>(text: &str, item: fn(&str) -> Result<T, String>) -> Result<List<T>, String> {
    let text = text.trim();
    let bare = text.strip_prefix('[').and_then(|it| it.strip_suffix(']'));
    let mut items = Vec::new();
    for piece in bare.unwrap_or(text).split([',', ';']) {
        let words: Result<Vec<T>, String> = piece.split_whitespace().map(item).collect();
        // One item may hold spaces, as "div B" does.
        items.extend(words.or_else(|fault| item(piece.trim()).map(|it| vec![it]).or(Err(fault)))?);
    }
    match items.is_empty() {
        true => Err("the list is empty".to_owned()),
        false => Ok(List(items)),
    }
}

pub(super) fn counts(text: &str) -> Result<List<usize>, String> {
    list(text, |word| match word.parse::<f64>() {
        Ok(count) if count.fract() == 0.0 && (0.0..1e15).contains(&count) => Ok(count as usize),
        _ => Err(format!(
            "{} is not a whole number of cells; give one count for each grid, as in 16,24,32",
            quoted(word)
        )),
    })
}

pub(super) fn numbers(text: &str) -> Result<List<f64>, String> {
    let words: Vec<&str> = text.split([' ', ';']).filter(|it| !it.is_empty()).collect();
    let has_inner_comma = |word: &&str| word.trim_matches(',').contains(',');
    if words.len() > 1 && !text.contains('.') && words.iter().any(has_inner_comma) {
        return Err(
            "a comma here could be a decimal mark; write decimals with a point, as in 0.5,1.5"
                .to_owned(),
        );
    }
    list(text, |word| {
        let formula = || {
            Formula::compile(word, &Scope::new(f64::NAN))
                .ok()?
                .as_constant()
        };
        (word.parse().ok())
            .or_else(|| formula().filter(|value| value.is_finite()))
            .ok_or_else(|| {
                format!(
                    "{} is not a number; write a list as in 0.5,1/3,1e-2",
                    quoted(word)
                )
            })
    })
}

pub(super) fn fields(text: &str) -> Result<List<Field>, String> {
    list(text, |word| {
        word.parse::<Field>().map_err(|fault| fault.to_string())
    })
}

/// A path, with what a shell would have expanded either expanded or refused.
pub(super) fn path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|given| {
        let Some(text) = given.to_str() else {
            return Ok(given);
        };
        let path = match files::exists(&given) {
            true => files::expand_home(&given),
            false => files::typed_path(text),
        };
        let first = path.iter().next().unwrap_or_default().to_string_lossy();
        let is_variable = first.starts_with('$') || first.starts_with('%') && first.ends_with('%');
        let is_home = first == "~" || first.starts_with('~') && path.iter().count() > 1;
        if (is_variable || is_home) && !files::exists(Path::new(&*first)) {
            return Err(format!(
                "the shell has not expanded {first}; write the full path, or ./{text} if that is the name"
            ));
        }
        Ok(path)
    })
}

/// Puts together again what the shell split for want of quotes, as in `--cells 8 12` and
/// `--set domain.cells=[8, 8, 4]`, and supplies the `--set` in `--set a=1 b=2`.
pub(super) fn regrouped(arguments: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut result: Vec<OsString> = Vec::new();
    for argument in arguments {
        let word = argument.to_str().unwrap_or("-");
        let is_free = !word.starts_with('-') && !files::exists(Path::new(word));
        match last_option(&result).filter(|_| is_free) {
            Some((option, value)) if continues(option, value, word) => {
                let last = result.len() - 1;
                result[last].extend([" ".into(), argument]);
            }
            Some(("--set", _)) if word.contains('=') && !word.ends_with(".toml") => {
                result.extend(["--set".into(), argument]);
            }
            _ => result.push(argument),
        }
    }
    result
}

/// The option and its value, if the arguments end with one.
fn last_option(arguments: &[OsString]) -> Option<(&str, &str)> {
    let [.., before, last] = arguments else {
        return None;
    };
    let (before, last) = (before.to_str()?, last.to_str()?);
    match last.starts_with("--") {
        true => last.split_once('='),
        false => Some((before, last)),
    }
}

/// Whether `word` is more of an option's value.
fn continues(option: &str, value: &str, word: &str) -> bool {
    let is_open = value.matches(['[', '{']).count() > value.matches([']', '}']).count();
    match option {
        "--cells" | "--epsilons" | "--times" => is_open || numbers(word).is_ok(),
        "--fields" => is_open || fields(word).is_ok(),
        "--over" => {
            is_open || value.ends_with([',', '=']) || word.starts_with('=') || numbers(word).is_ok()
        }
        "--set" => is_open || word.starts_with('=') || value.ends_with(" ="),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_read_however_it_is_separated() {
        for text in ["8,12", "8 12", " 8, 12,", "[8, 12]", "8;12", "8.0\t1.2e1"] {
            assert_eq!(counts(text), Ok(List(vec![8, 12])), "{text}");
        }
        for text in ["8x12", "8.5", "8:12", "-8", "", ","] {
            assert!(counts(text).is_err(), "{text}");
        }
        assert_eq!(numbers("1/4 0.5, 1/8"), Ok(List(vec![0.25, 0.5, 0.125])));
        assert!(numbers("0,5 1,5").is_err_and(|fault| fault.contains("decimal")));
        assert_eq!(fields("div B, rho Jz"), fields("divB,rho,Jz"));
    }

    #[test]
    fn words_that_the_shell_split_are_joined_and_the_scenario_is_left_alone() {
        for (typed, meant) in [
            (
                "converge --cells 8, 12 16 wire",
                "converge|--cells|8, 12 16|wire",
            ),
            (
                "render --times=1 2 --out a.png",
                "render|--times=1 2|--out|a.png",
            ),
            ("run --set a=[8, 8, 4] wire", "run|--set|a=[8, 8, 4]|wire"),
            ("run --set a = 1 b=2 wire", "run|--set|a = 1|--set|b=2|wire"),
            ("run --set a=1 eps=2.toml", "run|--set|a=1|eps=2.toml"),
        ] {
            let words = regrouped(typed.split(' ').map(OsString::from));
            assert_eq!(words, Vec::from_iter(meant.split('|').map(OsString::from)));
        }
    }
}
