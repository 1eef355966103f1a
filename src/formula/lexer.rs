//! Splits a formula into tokens, accepting typeset signs (−, ×, ², √) as well as ASCII.

use std::ops::Range;

use super::FormulaError;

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
    if first.is_ascii_digit() || first == '.' {
        return number(text, span(number_length(rest)));
    }
    if first.is_alphabetic() || first == '_' {
        let length = rest.find(|c| !continues_name(c)).unwrap_or(rest.len());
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
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else {
        return mantissa;
    };
    let exponent = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
    match digits(exponent) {
        0 => mantissa,
        length => text.len() - exponent.len() + length,
    }
}

fn number(text: &str, span: Range<usize>) -> Result<Token, FormulaError> {
    match text[span.clone()].replace('−', "-").parse::<f64>() {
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
