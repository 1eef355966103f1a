//! Help with mistyped words, for error messages.

/// A message quotes at most this many characters of the user's text.
const MAX_QUOTED: usize = 60;

/// `did you mean "…"?` with the candidate nearest to `word`, if a typo could explain the difference.
pub(crate) fn did_you_mean<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let length = word.chars().count();
    if length > MAX_QUOTED {
        return None;
    }
    let word = word.to_lowercase();
    let max_typos = length.div_ceil(3);
    let distance = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        let distance = strsim::osa_distance(&word, &candidate);
        let is_start = length >= 3 && candidate.starts_with(&word);
        ((distance < length && distance <= max_typos) || is_start).then_some(distance)
    };
    candidates
        .into_iter()
        .filter_map(|candidate| Some((distance(candidate)?, candidate)))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| format!("did you mean {}?", quoted(candidate)))
}

/// Whether two words differ only in case, hyphens, underscores and spaces.
pub(crate) fn same_word(a: &str, b: &str) -> bool {
    fn letters(word: &str) -> impl Iterator<Item = char> {
        let is_separator =
            |c: char| c.is_whitespace() || matches!(c, '-' | '_' | '–' | '‑' | '\u{308}');
        word.chars()
            .filter(move |&c| !is_separator(c))
            .flat_map(char::to_lowercase)
    }
    letters(a).eq(letters(b))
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
