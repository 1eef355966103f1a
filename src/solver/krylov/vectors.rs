//! Arithmetic on plain lists of numbers.

/// `total += factor * values`, as far as both go: an empty list stands for zeros.
pub(crate) fn add_scaled(total: &mut [f64], factor: f64, values: &[f64]) {
    for (total, value) in total.iter_mut().zip(values) {
        *total += factor * value;
    }
}

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let shared = a.len().min(b.len());
    ndarray::aview1(&a[..shared]).dot(&ndarray::aview1(&b[..shared]))
}
