//! Help with mistyped words, for error messages.

/// A message quotes at most this many characters of the user's text.
const MAX_QUOTED: usize = 60;

/// `did you mean "…"?` with the one candidate that `word` is a typo or an abbreviation of.
///
/// A wrong hint is worse than none, so there is none if two candidates are equally near.
pub(crate) fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    if word.chars().count() > MAX_QUOTED {
        return None;
    }
    let word = word.to_lowercase();
    let mut near: Vec<(usize, &str)> = (candidates.into_iter())
        .filter_map(|candidate| Some((typos(&word, &candidate.to_lowercase())?, candidate)))
        .collect();
    near.sort_unstable();
    near.dedup();
    match near[..] {
        [(fewest, _), (next, _), ..] if fewest == next => None,
        _ => Some(format!("did you mean {}?", quoted(near.first()?.1))),
    }
}

/// The edit distance, if it is small enough for `word` to be a slip for `candidate`.
fn typos(word: &str, candidate: &str) -> Option<usize> {
    let distance = strsim::osa_distance(word, candidate);
    let [mut typed, mut meant] = [word, candidate].map(|text| Vec::from_iter(text.chars()));
    let (length, starts_alike) = (typed.len(), typed.first() == meant.first());
    let is_abbreviation = length >= 3 && candidate.starts_with(word);
    let is_slip = match length {
        // Short words that differ in one letter are often both real, as pml and pmc are. So a letter
        // may be swapped with its neighbour, doubled or dropped, but not replaced or added.
        ..=4 => {
            let is_dropped = length >= 3 && meant.len() > length;
            for letters in [&mut typed, &mut meant] {
                letters.sort_unstable();
                letters.dedup();
            }
            distance <= 1 && length > 1 && (is_dropped || typed == meant)
        }
        5..=7 => distance <= 1,
        // Without the first letter, "implicit" would be a slip for "explicit".
        _ => distance <= 1 || (starts_alike && distance <= length / 4),
    };
    (is_slip || is_abbreviation).then_some(distance)
}

/// Whether two words differ only in case, width, hyphens, underscores and spaces.
pub(crate) fn same_word(a: &str, b: &str) -> bool {
    fn letters(word: &str) -> impl Iterator<Item = char> {
        let is_separator = |c: char| c.is_whitespace() || matches!(c, '-' | '_' | '‑' | '\u{308}');
        word.chars()
            .map(to_ascii)
            .filter(move |&c| !is_separator(c))
            .flat_map(char::to_lowercase)
    }
    letters(a).eq(letters(b))
}

/// The ASCII character for a typeset minus or a full-width character.
pub(crate) fn to_ascii(sign: char) -> char {
    match sign {
        '−' | '–' => '-',
        '！'..='～' => char::from((u32::from(sign) - 0xfee0) as u8),
        _ => sign,
    }
}

/// As in `a, b and c`, with `last_word` for the "and".
pub(crate) fn joined(items: &[String], last_word: &str) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => {
            format!("{} {last_word} {last}", first.join(", "))
        }
        _ => items.concat(),
    }
}

/// `text` in quotes, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text))
}

/// `text` on one line, cut short if it is long.
pub(crate) fn shortened(text: &str) -> String {
    let mut chars = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut short: String = chars.by_ref().take(MAX_QUOTED).collect();
    short.extend(chars.next().map(|_| '…'));
    short
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hint_is_right_or_absent() {
        let words = [
            "pec",
            "pmc",
            "sin",
            "sqrt",
            "cfl",
            "explicit",
            "dispersive",
            "x_min",
            "y_min",
        ];
        for (typed, meant) in [
            ("clf", Some("cfl")),
            ("sinn", Some("sin")),
            ("sqt", Some("sqrt")),
            ("expl", Some("explicit")),
            ("Dispresiv", Some("dispersive")),
            ("pml", None),
            ("open", None),
            ("sink", None),
            ("implicit", None),
            ("w_min", None),
        ] {
            let hint = meant.map(|word| format!("did you mean \"{word}\"?"));
            assert_eq!(did_you_mean(typed, words), hint, "{typed}");
        }
    }
}
