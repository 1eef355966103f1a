//! The fix for a formula that does not compile. A hint is given only where it is sure to be right.

use super::{
    Scope,
    operation::{FUNCTIONS, Function},
};
use crate::support::spelling::{did_you_mean, quoted};

/// Functions of other programs, and how to write each. Several are one letter away from one of ours.
const OTHER_FUNCTIONS: &[(&[&str], &str)] = &[
    (
        &["log"],
        "write ln(x) for the natural logarithm, or log10(x) for base 10",
    ),
    (&["lg"], "write log10(x)"),
    (&["log2"], "write ln(x)/ln(2)"),
    (&["log1p"], "write ln(1 + x)"),
    (&["exp2"], "write 2^x"),
    (&["expm1"], "write exp(x) - 1"),
    (&["sine"], "write \"sin\""),
    (&["cosine"], "write \"cos\""),
    (
        &["sinc"],
        "that library's sinc(x) is sin(pi*x)/(pi*x): write sinc(pi*x) for it",
    ),
    (
        &["sind", "cosd", "tand", "radians", "deg2rad"],
        "angles are in radians: multiply degrees by pi/180",
    ),
    (&["sinpi", "cospi"], "write sin(pi*x) or cos(pi*x)"),
    (
        &["asind", "acosd", "atand", "atan2d", "degrees", "rad2deg"],
        "angles are in radians: multiply by 180/pi for degrees",
    ),
    (&["sec"], "write 1/cos(x)"),
    (&["csc", "cosec"], "write 1/sin(x)"),
    (&["cot"], "write 1/tan(x)"),
    (&["sech"], "write 1/cosh(x)"),
    (&["csch"], "write 1/sinh(x)"),
    (&["coth"], "write 1/tanh(x)"),
    (&["acot", "arccot"], "write atan(1/x)"),
    (
        &["asinh", "arcsinh", "arsinh"],
        "write ln(x + sqrt(x^2 + 1))",
    ),
    (
        &["acosh", "arccosh", "arcosh"],
        "write ln(x + sqrt(x^2 - 1))",
    ),
    (
        &["atanh", "arctanh", "artanh"],
        "write ln((1 + x)/(1 - x))/2",
    ),
    (&["erfc"], "write 1 - erf(x)"),
    (&["cbrt"], "write sign(x)*abs(x)^(1/3)"),
    (
        &["sqr"],
        "write x^2 for the square, or sqrt(x) for the root",
    ),
    (
        &["square"],
        "write x^2 for the square, or sign(sin(x)) for a square wave",
    ),
    (&["trunc", "fix", "int"], "write sign(x)*floor(abs(x))"),
    (&["frac", "fract"], "write mod(x, 1)"),
    (
        &["rem", "fmod"],
        "write mod(a, b), whose result has the sign of b",
    ),
    (&["norm"], "write hypot(x, y, z)"),
    (&["clip", "clamp"], "write min(max(x, low), high)"),
    (&["rect"], "write step(0.5 - abs(x))"),
    (
        &["if", "where"],
        "for a condition use step: step(x - 1) is 1 where x ≥ 1",
    ),
    (
        &["j0", "j1", "y0", "y1", "bessel"],
        "write besselj(n, x) or bessely(n, x), with the order first",
    ),
    (
        &["besseli", "besselk", "besselh", "hankel"],
        "the only Bessel functions are besselj and bessely",
    ),
];

pub(super) fn function(name: &str, scope: &Scope) -> String {
    let own = name.rsplit('.').next().unwrap_or(name).to_lowercase();
    let functions = FUNCTIONS.map(|(name, _)| name);
    let other = OTHER_FUNCTIONS
        .iter()
        .find(|(names, _)| names.contains(&own.as_str()));
    (other.map(|(_, hint)| (*hint).to_owned()))
        .or_else(|| did_you_mean(&own, functions))
        .or_else(|| did_you_mean(name, scope.names()))
        .unwrap_or_else(|| format!("the functions are {}", functions.join(", ")))
}

pub(super) fn name(name: &str, scope: &Scope) -> String {
    let known = match name {
        "i" | "j" => Some("formulas are real: write cos(x) for the real part of exp(i*x)"),
        "c" | "c0" => Some("the speed of light is 1/eps; define other names in [constants]"),
        "eps0" | "epsilon0" | "mu0" => {
            Some("the vacuum's permittivity and permeability are 1 in these units; eps is v/c")
        }
        "time" => Some("the time is t"),
        _ => None,
    };
    (known.map(str::to_owned))
        .or_else(|| did_you_mean(name, scope.names()))
        .unwrap_or_else(|| {
            "formulas know x, y, z, t, eps and pi; define other names in [constants]".to_owned()
        })
}

/// For two values with no operator between them.
pub(super) fn juxtaposed(before: &str, after: &str, scope: &Scope) -> String {
    let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    let is_name = after.starts_with(|c: char| c.is_alphabetic() || c == '_');
    if is_number(before) && is_number(after) {
        "write a number without spaces, and a list as [1, 2, 3] outside any quotes".to_owned()
    } else if is_name && scope.value(after).is_none() && Function::named(after).is_none() {
        format!(
            "{} is not a known name either; numbers are real and have no units",
            quoted(after)
        )
    } else {
        format!(
            "to multiply, write {}",
            quoted(&format!("{before}*{after}"))
        )
    }
}

/// For a comma, at this byte, that is not between a function's brackets.
pub(super) fn comma(text: &str, at: usize) -> &'static str {
    let is_digit = |c: char| c.is_ascii_digit();
    let is_decimal = text[..at].ends_with(is_digit) && text[at + 1..].starts_with(is_digit);
    match is_decimal && text.matches(',').count() == 1 {
        true => "write decimals with a point, as in 0.5",
        false => {
            "write a list as [1, 2, \"x\"], with any quotes inside the brackets, and decimals with a point"
        }
    }
}
