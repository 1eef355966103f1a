//! `[domain]`: the box, its cells and their grading.

use std::{ops::RangeInclusive, sync::Arc};

use super::entry::{Entry, Section};
use crate::{
    formula::{Formula, Scope, Variable},
    geometry::{Axis, Domain},
    scenario::document::{Checked, keys::DEFAULT_CELLS},
    support::numbers::in_full,
};

const CELLS: RangeInclusive<usize> = 1..=2048;
/// The narrowest cell, as a share of its axis. With narrower ones the eigenmodes lose precision.
const MIN_SHARE: f64 = 1e-7;

pub(super) fn read(section: &Section, scope: &Scope) -> Checked<Domain> {
    let mut domain = Domain {
        size: section.or("size", [1.0; 3], |entry| per_axis(entry, Entry::positive))?,
        cells: section.or("cells", [DEFAULT_CELLS; 3], |entry| {
            per_axis(entry, |entry| entry.whole(CELLS))
        })?,
        grading: Default::default(),
    };
    let maps = section.section("grading", &["x", "y", "z"])?;
    let scope = scope.with_name("s", Formula::variable(Variable::X));
    for axis in Axis::ALL {
        if let Some(entry) = maps.get(axis.name()) {
            domain.grading[axis.index()] = shares(
                &entry.clone().with_scope(&scope),
                domain.cells[axis.index()],
            )?;
        }
    }
    Ok(domain)
}

/// Three values, or one for all three axes.
fn per_axis<'a, T: Copy>(
    entry: &Entry<'a>,
    read: impl Fn(&Entry<'a>) -> Checked<T>,
) -> Checked<[T; 3]> {
    if entry.items().is_some() {
        entry.list(read)
    } else {
        Ok([read(entry)?; 3])
    }
}

/// The cells' boundaries as shares of the axis, or `None` if they come out even.
fn shares(entry: &Entry, cells: usize) -> Checked<Option<Arc<[f64]>>> {
    let map = entry.formula(&[Variable::X])?;
    let even = |bound: usize| bound as f64 / cells as f64;
    let mut shares: Vec<f64> = (0..=cells)
        .map(|bound| map.eval([even(bound); 3], 0.0))
        .collect();
    for (bound, wanted) in [(0, 0.0), (cells, 1.0)] {
        let found = std::mem::replace(&mut shares[bound], wanted);
        if found.is_nan() || (found - wanted).abs() > 1e-9 {
            let message = format!(
                "{} must be {wanted} at s = {wanted}, but is {}",
                entry.key,
                in_full(found)
            );
            return Err(entry.fault(
                message,
                "a grading maps s in [0, 1] onto [0, 1], as \"s^2\" does",
            ));
        }
    }
    let rises = |pair: &[f64]| pair[1] - pair[0] >= MIN_SHARE;
    if let Some(cell) = shares.windows(2).position(|pair| !rises(pair)) {
        let message = format!(
            "{} must rise by at least {MIN_SHARE:e} over each cell, but does not from s = {:.4} to {:.4}",
            entry.key,
            even(cell),
            even(cell + 1)
        );
        return Err(entry.fault(message, "add some of s to it, as in \"0.1*s + 0.9*s^3\""));
    }
    let is_even = shares
        .iter()
        .enumerate()
        .all(|(bound, share)| (share - even(bound)).abs() < 1e-14);
    Ok((!is_even).then(|| shares.into()))
}
