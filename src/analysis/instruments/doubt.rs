//! Why a measurement at some frequencies cannot be trusted.

use std::f64::consts::TAU;

use crate::{check, scenario::Spec, solver::time::Response, support::numbers::significant};

/// As in "the frequency 2" or "3 frequencies from 0.4 to 0.5".
pub(super) fn listed(frequencies: &[f64]) -> String {
    match frequencies {
        [] => "no frequency".to_owned(),
        [only] => format!("the frequency {}", significant(*only, 4)),
        [first, .., last] => format!(
            "{} frequencies from {} to {}",
            frequencies.len(),
            significant(*first, 4),
            significant(*last, 4)
        ),
    }
}

/// Whether the step and the cells are too long for the highest of the frequencies.
pub(super) fn of_resolution(
    spec: &Spec,
    frequencies: &[f64],
) -> impl Iterator<Item = String> + use<> {
    const MAX_MISS: f64 = 0.005;
    const MIN_CELLS: f64 = 10.0;
    let highest = frequencies
        .iter()
        .fold(0.0, |highest: f64, &it| highest.max(it));
    let miss = match highest * spec.dt() {
        0.5.. => 1.0,
        _ => (Response::of(spec, TAU * highest).omega / (TAU * highest) - 1.0).norm(),
    };
    let step = (miss > MAX_MISS).then(|| {
        let shorter =
            spec.dt() * (0.8 * MAX_MISS / miss).powf(f64::from(spec.time.scheme.order()).recip());
        format!(
            "the step is too long for {}, which the scheme gets wrong by {}%. {}",
            listed(&[highest]),
            significant(100.0 * miss, 2),
            check::shorten_step(spec, shorter.min(0.1 / highest)),
        )
    });
    let indices = spec
        .matter()
        .map(|(_, it)| it.extremes[1].refractive_index());
    let widest = spec
        .domain
        .resolved_axes()
        .flat_map(|axis| spec.domain.widths(axis))
        .fold(0.0, f64::max);
    let cells = (spec.epsilon * highest * indices.fold(1.0, f64::max) * widest).recip();
    let grid = (cells < MIN_CELLS * (1.0 - 1e-6)).then(|| {
        format!(
            "the cells are too wide for {}, which has {} in a wavelength; take {MIN_CELLS} or more",
            listed(&[highest]),
            significant(cells, 2)
        )
    });
    step.into_iter().chain(grid)
}
