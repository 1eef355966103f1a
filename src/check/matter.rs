//! Matter whose waves the grid cannot hold, and objects that later matter hides.

use std::f64::consts::TAU;

use super::{
    Finding,
    resolution::{ADVISED_PER_WAVE, MIN_PER_WAVE},
    samples::{self, SampleGrid},
};
use crate::{
    geometry::Axis,
    scenario::{Object, Spec},
    support::numbers::{number, significant},
};

/// The cells in a skin depth that a fix asks for.
const ADVISED_PER_DEPTH: f64 = 3.0;
/// Each is compared with all the later ones, so only so many are looked at.
const MAX_OBJECTS: usize = 32;

/// The object in which a wave of this angular frequency is least resolved, if it is too little.
pub(super) fn unresolved(spec: &Spec, name: &str, omega: f64) -> Option<Finding> {
    let faults = spec.matter().filter_map(|(index, matter)| {
        matter.leading_property()?;
        let [low, high] = spec.objects[index].bounds_in(&spec.domain);
        let middle = nalgebra::center(&low, &high);
        let widest = |axis: Axis| {
            let widths =
                [low, middle, high].map(|at| samples::cell_width(spec, axis, at[axis.index()]));
            (axis, widths.into_iter().fold(0.0, f64::max))
        };
        let (axis, cell) = spec
            .domain
            .resolved_axes()
            .map(widest)
            .max_by(|a, b| a.1.total_cmp(&b.1))?;
        let wavenumber = matter.extremes[1].wavenumber(spec, omega);
        let (depth, wavelength) = (wavenumber.im.abs().recip(), TAU / wavenumber.re);
        let (fault, effect, length, advised, other) = if depth < cell {
            (
                "skin depth",
                "its field and its heat are",
                depth,
                ADVISED_PER_DEPTH,
                ", or make it a perfect conductor",
            )
        } else if wavelength < MIN_PER_WAVE * cell {
            (
                "wavelength",
                "the wave in it is",
                wavelength,
                ADVISED_PER_WAVE,
                "",
            )
        } else {
            return None;
        };
        let message = format!(
            "too few cells per {fault}: in {}, {name} has a {fault} of {}, which is {} cells along \
             {axis}, so {effect} unresolved",
            spec.object_label(index),
            number(length),
            significant(length / cell, 2),
        );
        let better =
            (spec.domain.cells[axis.index()] as f64 * advised * cell / length - 1e-6).ceil();
        let fix = format!("Take {better} cells along {axis} for {advised} a {fault}{other}");
        Some((
            better,
            Finding::new(format!("object.{index}"), message, fix).at(middle),
        ))
    });
    faults
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, finding)| finding)
}

pub(super) fn hidden_objects(spec: &Spec) -> impl Iterator<Item = Finding> {
    let last = spec.matter().next_back().map_or(0, |(index, _)| index);
    (0..last.min(MAX_OBJECTS)).filter_map(move |index| {
        let object = Object {
            covers: Vec::new(),
            ..spec.objects[index].clone()
        };
        let [low, high] = object.bounds_in(&spec.domain);
        let points = SampleGrid::between(spec, low, high, 1000);
        let own = Vec::from_iter(points.points().filter(|&at| object.holds(at, 0.0)));
        let at = *own.get(own.len() / 2)?;
        // One object must hide it all, and reach round it. A thin rim may lie between the points.
        let (cover, _) = spec.matter().rfind(|&(later, _)| {
            let (cover, [from, to]) = (
                &spec.objects[later],
                spec.objects[later].bounds_in(&spec.domain),
            );
            later > index
                && from <= low
                && high <= to
                && !cover.is_sampled()
                && own.iter().all(|&at| cover.holds(at, 0.0))
        })?;
        let [label, cover] = [index, cover].map(|index| spec.object_label(index));
        let message = format!("{label} does nothing: {cover} comes later, and covers it");
        Some(
            Finding::new(
                format!("object.{index}"),
                message,
                format!("Put it after {cover}"),
            )
            .at(at),
        )
    })
}
