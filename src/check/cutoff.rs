//! A steady drive below the cut-off frequency of its waveguide.

use std::f64::consts::{PI, TAU};

use super::{
    Finding,
    drive::{Drive, Inlet, eigenvalue},
};
use crate::{
    formula::{Formula, vector::slope},
    geometry::Axis,
    scenario::{Spec, WallKind},
    support::numbers::number,
};

pub(super) fn finding(spec: &Spec, drive: &Drive<'_>) -> Option<Finding> {
    (spec.model.has_waves() && drive.frequency.is_steady).then_some(())?;
    let axis = match &drive.inlet {
        Some(inlet) => inlet.face.axis,
        None => Axis::ALL.into_iter().find(|&axis| is_open(spec, axis))?,
    };
    let of_profile = (drive.inlet.as_ref()).and_then(|inlet| profile_wavenumber(spec, inlet));
    let wavenumbers = [lowest_wavenumber(spec, axis, drive), of_profile];
    let cutoff = wavenumbers.into_iter().flatten().reduce(f64::max)?;
    let driven = drive.frequency.omega * spec.epsilon;
    (driven < 0.999 * cutoff).then(|| {
        let frequency = |wavenumber: f64| number(wavenumber / (TAU * spec.epsilon));
        let message = format!(
            "{} has frequency {}, below the guide's cut-off of {}: it does not travel along \
             {axis}, but falls by a factor e in every {}",
            drive.name,
            frequency(driven),
            frequency(cutoff),
            number((cutoff * cutoff - driven * driven).sqrt().recip())
        );
        let fix = format!(
            "Raise the frequency above {}, or widen the guide",
            frequency(cutoff)
        );
        let wall = drive.inlet.as_ref().map(|inlet| inlet.face);
        Finding::new(&drive.key, message, fix).at(drive.at).on(wall)
    })
}

fn is_open(spec: &Spec, axis: Axis) -> bool {
    spec.walls.ends(axis).into_iter().any(WallKind::absorbs)
}

/// The lowest cut-off wavenumber among the modes that the drive can excite, if
/// the walls beside `axis` form an empty guide.
fn lowest_wavenumber(spec: &Spec, axis: Axis, drive: &Drive<'_>) -> Option<f64> {
    let is_plain = spec.objects.is_empty()
        && spec.patches.iter().all(|patch| patch.face.axis == axis)
        && !axis.others().into_iter().any(|side| is_open(spec, side));
    // A quarter wave for each wall on which this component must vanish.
    let across = |component: Axis, side: Axis| {
        let pinning = match component == side {
            true => WallKind::fixes_tangential_b,
            false => WallKind::fixes_tangential_e,
        };
        let pinned = (spec.walls.ends(side).into_iter()).filter(|&kind| pinning(kind));
        0.5 * PI * pinned.count() as f64 / spec.domain.size[side.index()]
    };
    let [first, second] = axis.others();
    let modes = (drive.polarisation.iter()).map(|&e| across(e, first).hypot(across(e, second)));
    modes.reduce(f64::min).filter(|_| is_plain)
}

/// The wavenumber along the wall of an incoming wave that has only one.
fn profile_wavenumber(spec: &Spec, inlet: &Inlet<'_>) -> Option<f64> {
    let sides = inlet.face.axis.others().into_iter();
    // A half sine that tapers a beam into open space is no guide's mode.
    let is_guided = !spec.objects.is_empty() || spec.patches.is_empty();
    let curvature = sides
        .filter(|&side| !spec.is_flat(side))
        .map(|side| slope(&slope(inlet.wave, side), side))
        .fold(Formula::default(), |sum, term| sum + term);
    let fit = eigenvalue(&inlet.points, inlet.wave, &curvature, 0.937 * spec.time.end)?;
    (fit.is_exact && is_guided).then_some(fit.root)
}
