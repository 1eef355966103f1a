//! Too few steps in a period, or too few cells in a wavelength.

use std::f64::consts::TAU;

use super::{Finding, Remedy, drive::Drive, matter, shorten_step, step_key, waves::FreeWaves};
use crate::{
    geometry::Axis,
    scenario::Spec,
    support::numbers::{number, significant},
};

/// With fewer steps or cells than this, a wave is not even roughly right.
pub(super) const MIN_PER_WAVE: f64 = 4.0;
/// What a fix asks for.
pub(super) const ADVISED_PER_WAVE: f64 = 12.0;

pub(super) fn findings(
    spec: &Spec,
    drives: &[Drive<'_>],
    waves: Option<FreeWaves>,
) -> impl Iterator<Item = Finding> {
    const INITIAL: &str = "the wave in the initial fields";
    let has_waves = spec.model.has_waves();
    let oscillating = drives
        .iter()
        .filter_map(|drive| Some((&drive.name, drive.frequency?)));
    let fastest = oscillating.max_by(|a, b| a.1.omega.total_cmp(&b.1.omega));
    let free = waves.filter(|_| has_waves);
    [
        fastest.and_then(|(name, frequency)| steps(spec, name, frequency.period())),
        free.and_then(|free| steps(spec, INITIAL, TAU * spec.epsilon / free.wavenumber)),
        (fastest.filter(|_| has_waves))
            .and_then(|(name, frequency)| cells(spec, name, [frequency.omega * spec.epsilon; 3]))
            .or_else(|| fastest.and_then(|(name, it)| matter::unresolved(spec, name, it.omega))),
        (waves.and_then(|waves| cells(spec, INITIAL, waves.along)))
            .or_else(|| matter::unresolved(spec, INITIAL, free?.wavenumber / spec.epsilon)),
        narrow_charge(spec),
    ]
    .into_iter()
    .flatten()
}

fn steps(spec: &Spec, name: &str, period: f64) -> Option<Finding> {
    let steps = period / spec.dt();
    (steps < MIN_PER_WAVE * (1.0 - 1e-6)).then(|| {
        let message = format!(
            "too few steps per period: {name} has a period of {}, which is {} steps, so it is \
             unresolved",
            number(period),
            significant(steps, 2)
        );
        let shorter = shorten_step(spec, period / ADVISED_PER_WAVE);
        let fix = format!("{shorter} for {ADVISED_PER_WAVE} steps a period");
        Finding::new(step_key(spec), message, fix).mended_by(shorter)
    })
}

fn widest_cell(spec: &Spec, axis: Axis) -> f64 {
    spec.domain.widths(axis).into_iter().fold(0.0, f64::max)
}

fn cells(spec: &Spec, name: &str, wavenumbers: [f64; 3]) -> Option<Finding> {
    let wavelength = |axis: Axis| TAU / wavenumbers[axis.index()];
    let (axis, cells) = (spec.domain.resolved_axes())
        .map(|axis| (axis, wavelength(axis) / widest_cell(spec, axis)))
        .min_by(|a, b| a.1.total_cmp(&b.1))?;
    (cells < MIN_PER_WAVE * (1.0 - 1e-6)).then(|| {
        let message = format!(
            "too few cells per wavelength: {name} has a wavelength of {}, which is {} cells along \
             {axis}, so it is unresolved",
            number(wavelength(axis)),
            significant(cells, 2)
        );
        let better =
            (spec.domain.cells[axis.index()] as f64 * ADVISED_PER_WAVE / cells - 1e-6).ceil();
        let fix = format!("Take {better} cells along {axis} for {ADVISED_PER_WAVE} a wavelength");
        let mut counts = spec.domain.cells;
        counts[axis.index()] = better as usize;
        Finding::new("domain.cells", message, fix)
            .mended_by(Remedy::new("domain.cells", format!("{counts:?}")))
    })
}

/// Sampled on wider cells, a Gaussian's total charge swings by over 1% as it moves.
fn narrow_charge(spec: &Spec) -> Option<Finding> {
    let widths = spec
        .domain
        .resolved_axes()
        .map(|axis| widest_cell(spec, axis));
    let cell = widths.reduce(f64::max)?;
    (spec.currents.iter().enumerate()).find_map(|(index, current)| {
        let (_, width, _) = current.shape.moving_charge()?;
        (width < 0.5 * cell).then(|| {
            let message = format!(
                "the moving charge current.{index} has a width of {} cells, so its charge on the \
                 grid varies as it moves",
                significant(width / cell, 2)
            );
            let fix = format!("Raise its width to {}, or take more cells", number(cell));
            let key = format!("current.{index}.width");
            Finding::new(&key, message, fix).mended_by(Remedy::new(key, number(cell)))
        })
    })
}
