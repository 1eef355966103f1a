//! The derivatives of sinc x = sin x / x, without the cancellation that the quotient rule has near 0.

/// The derivative of this order; order 0 is sinc itself.
pub(super) fn sinc(order: u8, x: f64) -> f64 {
    let n = f64::from(order);
    // The sine's derivatives repeat with period 4.
    let sine = |order: u8, x: f64| match order % 4 {
        0 => x.sin(),
        1 => x.cos(),
        2 => -x.sin(),
        _ => -x.cos(),
    };
    if x != 0.0 && x.abs() >= n || x.is_nan() {
        // Leibniz's rule for x f = sin x gives x f⁽ᵏ⁾ + k f⁽ᵏ⁻¹⁾ = sin⁽ᵏ⁾ x, which is stable for |x| ≥ k.
        return (0..=order).fold(0.0, |lower, k| (sine(k, x) - f64::from(k) * lower) / x);
    }
    // The Taylor series, with f⁽ᵐ⁾(0) = cos⁽ᵐ⁾(0)/(m + 1).
    let mut power = 1.0;
    let terms = (0..40).map(|k| {
        let term = power * sine(order % 4 + k + 1, 0.0) / (n + f64::from(k) + 1.0);
        power *= x / f64::from(k + 1);
        term
    });
    terms.sum()
}
