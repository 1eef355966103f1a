//! How numbers are written in messages and figures.

/// Three significant digits, without trailing zeros: `0.107`, `−12`, `3.2e−5`.
pub(crate) fn number(value: f64) -> String {
    significant(value, 3)
}

/// At most `digits` significant digits, with a true minus sign.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".into();
    } else if value.is_nan() {
        return "–".into();
    }
    let rounded = rounded(value, digits);
    let text = if (1e-3..1e5).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    };
    text.replace('-', "−").replace("inf", "∞")
}

/// Every digit, as a scenario file would have it: `0.25`, `-12`, `3.2e-5`.
pub(crate) fn in_full(value: f64) -> String {
    if value == 0.0 || (1e-4..1e7).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// The nearest number with this many significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.0$e}", digits.max(1) - 1)
        .parse()
        .unwrap_or(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        let texts = [0.106667, -12.0, 3.2e-5, 0.99999, f64::INFINITY].map(number);
        assert_eq!(texts, ["0.107", "−12", "3.2e−5", "1", "∞"]);
    }
}
