//! A number as a spreadsheet writes it, before it is known which mark is the decimal one.

use crate::support::spelling::to_ascii;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

/// A cell that is a finite number under at least one mark.
pub(super) struct Numeral<'a> {
    pub text: &'a str,
    values: [Option<f64>; 2],
}

impl<'a> Numeral<'a> {
    pub fn of(text: &'a str) -> Option<Self> {
        let values = [('.', ','), (',', '.')].map(|(decimal, group)| read(text, decimal, group));
        (values != [None; 2]).then_some(Self { text, values })
    }

    pub fn allows(&self, mark: Mark) -> bool {
        self.values[mark as usize].is_some()
    }

    /// NaN under a mark that it does not allow.
    pub fn value(&self, mark: Mark) -> f64 {
        self.values[mark as usize].unwrap_or(f64::NAN)
    }
}

fn read(text: &str, decimal: char, group: char) -> Option<f64> {
    let text: String = text
        .trim_start_matches('\'')
        .chars()
        .map(to_ascii)
        .collect();
    // Accountants put a negative number in brackets, or its sign last.
    let bracketed = text.strip_prefix('(').and_then(|t| t.strip_suffix(')'));
    let negated = (bracketed.or(text.strip_suffix('-'))).or(text.strip_prefix('-'));
    let unsigned = negated.or(text.strip_prefix('+')).unwrap_or(&text);
    // Fortran writes D for the exponent of a double.
    let (mantissa, exponent) =
        (unsigned.split_once(['e', 'E', 'd', 'D'])).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let groups: Vec<&str> = whole
        .split([group, '\'', '’', '\u{a0}', '\u{202f}', '\u{2009}', ' '])
        .collect();
    let is_grouped_well = groups.len() == 1
        || (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
            && mantissa.len() == unsigned.len();
    let whole = groups.concat();
    if !is_grouped_well
        || !whole
            .bytes()
            .chain(fraction.bytes())
            .all(|b| b.is_ascii_digit())
    {
        return None;
    }
    let size: f64 = format!("{whole}.{fraction}e{exponent}").parse().ok()?;
    size.is_finite()
        .then_some(if negated.is_some() { -size } else { size })
}
