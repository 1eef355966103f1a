//! Splits a formula into tokens, accepting typeset signs (−, ×, ², √) as well as ASCII.

use std::ops::Range;

use super::FormulaError;

/// What a name may have in front of it in a formula that was copied from a program.
const LIBRARIES: [&str; 6] = [
    "np.",
    "numpy.",
    "math.",
    "Math.",
    "scipy.special.",
    "special.",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Number(f64),
    Name,
    Plus,
    Minus,
    Times,
    Divide,
    Caret,
    /// A superscript digit, as in x².
    Superscript(f64),
    Root,
    /// An opening bracket, with the one that closes it.
    Open(char),
    Close(char),
    Comma,
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Range<usize>,
}

/// The tokens of `text`, ending with [`Kind::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<Token>, FormulaError> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        if first.is_whitespace() || matches!(first, '\u{200b}' | '\u{feff}') {
            start += first.len_utf8();
            continue;
        }
        let token = token(text, start, first)?;
        start = token.span.end;
        tokens.push(token);
    }
    tokens.push(Token {
        kind: Kind::End,
        span: start..start,
    });
    Ok(tokens)
}

fn token(text: &str, start: usize, first: char) -> Result<Token, FormulaError> {
    let rest = &text[start..];
    let span = |length: usize| start..start + length;
    // MATLAB's elementwise operators mean the same here.
    if let [b'.', operator @ (b'*' | b'/' | b'^'), ..] = rest.as_bytes()
        && let Some(kind) = sign(char::from(*operator))
    {
        return Ok(Token {
            kind,
            span: span(2),
        });
    }
    if first.is_ascii_digit() || first == '.' {
        return number(text, span(number_length(rest)));
    }
    if first.is_alphabetic() || first == '_' {
        let prefix = LIBRARIES
            .into_iter()
            .find(|prefix| rest.starts_with(prefix))
            .map_or(0, str::len);
        let name = &rest[prefix..];
        let length = prefix + name.find(|c| !continues_name(c)).unwrap_or(name.len());
        return Ok(Token {
            kind: Kind::Name,
            span: span(length),
        });
    }
    if rest.starts_with("**") {
        return Ok(Token {
            kind: Kind::Caret,
            span: span(2),
        });
    }
    let span = span(first.len_utf8());
    match sign(first) {
        Some(kind) => Ok(Token { kind, span }),
        None => Err(FormulaError::new(
            span,
            format!("{first:?} has no meaning in a formula"),
            match first {
                '<' | '>' | '≤' | '≥' | '?' => {
                    "for a condition use step: step(x - 1) is 1 where x ≥ 1"
                }
                '%' => "for a remainder write mod(a, b), and for 5% write 0.05",
                '°' => "angles are in radians: write 30*pi/180 for 30°",
                '\\' => "write sin(pi*x) for \\sin(\\pi x), and a/b for a fraction",
                '=' => "give only the right-hand side",
                '|' => "write abs(...)",
                _ => "the operators are + - * / ^",
            },
        )),
    }
}

pub(super) fn continues_name(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_' || ('₀'..='₉').contains(&c)
}

fn sign(c: char) -> Option<Kind> {
    Some(match c {
        '+' => Kind::Plus,
        '-' | '−' | '–' => Kind::Minus,
        '*' | '×' | '·' | '⋅' | '∗' => Kind::Times,
        '/' | '÷' | '∕' => Kind::Divide,
        '^' => Kind::Caret,
        '²' => Kind::Superscript(2.0),
        '³' => Kind::Superscript(3.0),
        '⁴' => Kind::Superscript(4.0),
        '√' => Kind::Root,
        '(' => Kind::Open(')'),
        '[' => Kind::Open(']'),
        '{' => Kind::Open('}'),
        ')' | ']' | '}' => Kind::Close(c),
        ',' => Kind::Comma,
        _ => return None,
    })
}

fn number_length(text: &str) -> usize {
    let digits = |text: &str| {
        text.find(|c: char| !c.is_ascii_digit() && c != '.')
            .unwrap_or(text.len())
    };
    let mantissa = digits(text);
    // Fortran writes d for the exponent of a double.
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E', 'd', 'D']) else {
        return mantissa;
    };
    let exponent = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
    match digits(exponent) {
        0 => mantissa,
        length => text.len() - exponent.len() + length,
    }
}

fn number(text: &str, span: Range<usize>) -> Result<Token, FormulaError> {
    if &text[span.clone()] == "." {
        let help =
            "a name has no dots; the only prefixes are np., numpy., math. and scipy.special.";
        return Err(FormulaError::new(span, "'.' has no meaning here", help));
    }
    match text[span.clone()]
        .replace('−', "-")
        .replace(['d', 'D'], "e")
        .parse::<f64>()
    {
        Ok(value) if value.is_finite() => Ok(Token {
            kind: Kind::Number(value),
            span,
        }),
        Ok(_) => Err(FormulaError::new(
            span,
            "this number is too large",
            "the largest is 1.7e308",
        )),
        Err(_) => Err(FormulaError::new(
            span,
            "this is not a number",
            "write numbers like 2, 0.5 or 1e-3",
        )),
    }
}
