//! Drives that do not fit between two periodic walls.

use std::f64::consts::TAU;

use super::{
    Finding,
    drive::{Drive, Profile},
    percent,
};
use crate::{
    formula::Variable,
    geometry::{Axis, Face, Side},
    scenario::Spec,
    support::numbers::{number, significant},
};

/// A jump below this share of the drive's peak passes.
const TOLERANCE: f64 = 0.01;

pub(super) fn finding(spec: &Spec, drive: &Drive<'_>) -> Option<Finding> {
    let profile = drive.profile.as_ref()?;
    let spans = |axis: Axis| {
        drive.boundary().is_none_or(|boundary| {
            let [low, high] = boundary.extent(spec).map(|corner| corner[axis.index()]);
            high - low == spec.domain.size[axis.index()]
        })
    };
    (Axis::ALL.into_iter())
        .filter(|&axis| spec.walls.is_periodic(axis) && !spec.is_flat(axis) && spans(axis))
        .find_map(|axis| across(spec, drive, profile, axis))
}

fn across(spec: &Spec, drive: &Drive<'_>, profile: &Profile, axis: Axis) -> Option<Finding> {
    let faces = Side::BOTH.map(|side| Face { axis, side });
    let [low, high] = faces.map(|face| profile.points.on(spec, face));
    let jumps = profile.field.iter().flat_map(|part| {
        (profile.times.iter())
            .map(|&time| high.peak(&(high.sample(part, time) - low.sample(part, time))))
    });
    let jump = jumps.max_by(|a, b| a.size.total_cmp(&b.size))?;
    (jump.size > TOLERANCE * profile.peak.size).then_some(())?;
    let length = spec.domain.size[axis.index()];
    let (fault, fix) = match wavenumber(profile, axis) {
        Some(wavenumber) => {
            let waves = wavenumber * length / TAU;
            let whole = waves.round().max(1.0);
            let resize = format!(
                "set domain.size.{axis} to {}",
                significant(length * whole / waves, 6)
            );
            (
                format!(
                    "{} wavelengths lie between the walls",
                    significant(waves, 4)
                ),
                match fitting_angles(spec, drive, profile, axis, waves) {
                    Some(angles) => format!("Take {angles}, or {resize}"),
                    None => format!("Fit a whole number of waves into the box, or {resize}"),
                },
            )
        }
        // A current may stop at a wall like anywhere else; only a wave is meant to go on.
        None if drive.boundary().is_none() => return None,
        None => (
            format!(
                "between the walls it jumps by {} of its peak",
                percent(jump.size / profile.peak.size)
            ),
            format!("Make it the same at both ends of {axis}, or change walls.{axis}"),
        ),
    };
    let message = format!(
        "{} is not periodic along {axis}: {fault}, so it scatters there",
        drive.name
    );
    let wall = drive
        .boundary()
        .map_or(faces[1], |boundary| boundary.face(spec));
    Some(
        Finding::new(&drive.key, message, fix)
            .at(jump.at)
            .on(Some(wall)),
    )
}

/// Of a profile that is one sinusoid along the axis.
fn wavenumber(profile: &Profile, axis: Axis) -> Option<f64> {
    let (part, along) = (
        &profile.field[profile.component],
        Variable::SPACE[axis.index()],
    );
    let fit = profile.points.wavenumber(part, along, profile.times[0])?;
    fit.is_exact.then_some(fit.wavenumber)
}

/// The two angles from the wall's normal, nearest to its own, at which a steady wave would fit.
fn fitting_angles(
    spec: &Spec,
    drive: &Drive<'_>,
    profile: &Profile,
    axis: Axis,
    waves: f64,
) -> Option<String> {
    let normal = drive.boundary()?.face(spec).axis;
    let free = drive
        .frequency
        .filter(|frequency| frequency.is_steady)?
        .omega
        * spec.epsilon
        * spec.medium_at(drive.at).refractive_index();
    let other = normal.others().into_iter().find(|&other| other != axis)?;
    let sideways = wavenumber(profile, other).unwrap_or(0.0);
    let angle = |waves: f64| {
        let sine = (TAU * waves / spec.domain.size[axis.index()]).hypot(sideways) / free;
        (waves >= 0.0 && sine < 0.999).then(|| sine.asin().to_degrees())
    };
    let own = angle(waves)?;
    let candidates = [waves.floor(), waves.ceil(), waves.floor() - 1.0];
    let mut nearest: Vec<f64> = candidates.into_iter().filter_map(angle).take(2).collect();
    nearest.sort_by(|a, b| (a - own).abs().total_cmp(&(b - own).abs()));
    let nearest = Vec::from_iter(
        nearest
            .into_iter()
            .map(|angle| format!("{}°", significant(angle, 4))),
    );
    Some(format!(
        "{} from the normal in place of {}°",
        nearest.join(" or "),
        number(own)
    ))
}
