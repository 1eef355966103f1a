//! Ports: a sheet of current behind the wall launches a mode, and the layer takes what comes back.

use std::{
    collections::{BTreeMap, HashMap, hash_map::Entry},
    sync::Arc,
};

use super::{
    circuit::Circuit,
    mesh::{GAP, Mesh},
    section::{Mode, Section, SectionEdge},
    space::Space,
};
use crate::{
    field::{GuideMode, ModePoint},
    formula::Formula,
    geometry::{Axis, Face},
    scenario::Spec,
    solver::{
        time::Response,
        yee::{Place, Site},
    },
    support::{
        error::{Diagnostic, Result},
        progress::Progress,
        spelling::quoted,
    },
};

#[derive(Default)]
pub(super) struct Ports {
    pub modes: Arc<[GuideMode]>,
    /// For each port: the edges, each with the weight of its voltage in the mode's amplitude.
    profiles: Vec<(Face, Vec<(SectionEdge, f64)>)>,
}

impl Ports {
    /// `space` has every component.
    pub fn new(spec: &Spec, space: &Space, circuit: &Circuit, progress: &Progress) -> Result<Self> {
        let (mut found, mut modes, mut profiles) = (HashMap::new(), Vec::new(), Vec::new());
        for (index, port) in spec.ports.iter().enumerate() {
            let fault = |why: String| {
                let message = format!(
                    "the port {} cannot stand on {}: {why}",
                    quoted(&port.name),
                    port.face.name()
                );
                Diagnostic::new(message).with_key(format!("port.{index}"))
            };
            let taken = Vec::from_iter(
                spec.ports
                    .iter()
                    .filter(|it| it.face == port.face)
                    .map(|it| it.mode),
            );
            if let Entry::Vacant(place) = found.entry(port.face) {
                let section = Section::new(spec, space, circuit, port.face).map_err(fault)?;
                let all = section.modes(taken.iter().max().unwrap_or(&1) + 1, progress)?;
                place.insert((section, all));
            }
            let (section, all) = &found[&port.face];
            let lacks = || {
                fault(format!(
                    "it asks for mode {}, and this grid carries {} there",
                    port.mode,
                    all.len()
                ))
            };
            let mode = all.get(port.mode - 1).ok_or_else(lacks)?;
            let cut_off = |mode: &Mode| {
                (mode.eigenvalue / (section.permittivity * section.permeability)).sqrt()
            };
            let is_apart = |other: &Mode| {
                other.component != mode.component
                    && [other, mode].iter().any(|it| spec.is_flat(it.component))
            };
            let mut rivals = (all.iter().zip(1..))
                .filter(|(other, number)| !taken.contains(number) && !is_apart(other));
            let weighted = section
                .edges
                .iter()
                .zip(&mode.field)
                .map(|(&edge, field)| (edge, field * edge.area / edge.length));
            let is_own = |(edge, _): &(SectionEdge, f64)| {
                edge.along == mode.component
                    || ![edge.along, mode.component]
                        .iter()
                        .any(|&it| spec.is_flat(it))
            };
            profiles.push((port.face, weighted.filter(is_own).collect()));
            modes.push(GuideMode {
                kind: mode.kind,
                component: mode.component,
                cut_off: cut_off(mode),
                rival: rivals.next().map(|(other, _)| cut_off(other)),
                permittivity: section.permittivity,
                permeability: mode.permeability,
                lag: (mode.permeability / section.permeability).sqrt() - 1.0,
                spacing: space.mesh.size(
                    Site::Node,
                    port.face.axis,
                    [space.mesh.node_behind(port.face, 1); 3],
                ),
                picture: picture(&space.mesh, port.face.axis, section, mode),
            });
        }
        Ok(Self {
            modes: modes.into(),
            profiles,
        })
    }

    pub fn driven_axes<'a>(&'a self, spec: &'a Spec) -> impl Iterator<Item = Axis> + 'a {
        let driven = spec
            .ports
            .iter()
            .zip(&*self.modes)
            .filter(|(port, _)| port.waveform.is_some());
        driven.map(|(_, mode)| mode.component)
    }

    /// A port's edges so many cells behind its wall, as their directions, indices and weights.
    fn taps<'a>(
        &'a self,
        space: &'a Space,
        port: usize,
        depth: usize,
    ) -> impl Iterator<Item = (Axis, usize, f64)> + 'a {
        let (face, edges) = &self.profiles[port];
        let node = space.mesh.node_behind(*face, depth);
        edges.iter().filter_map(
            move |&(
                SectionEdge {
                    along, mut point, ..
                },
                weight,
            )| {
                point[face.axis.index()] = node;
                Some((
                    along,
                    space.start(Site::Edge(along))? + space.layout().index(point),
                    weight,
                ))
            },
        )
    }

    /// The currents and the signal of each port that is driven. At its waveform's frequency a
    /// signal of amplitude 1 sends unit power each way.
    pub fn drives(&self, spec: &Spec, space: &Space) -> Vec<(Vec<(usize, f64)>, Formula)> {
        let drive = |index: usize| {
            let waveform = spec.ports[index].waveform?;
            let wavenumber = Response::of(spec, waveform.omega()).omega * spec.epsilon;
            // That of a TM mode has a pole at its cut-off.
            let admittance = self.modes[index]
                .propagation(wavenumber)
                .admittance
                .norm()
                .min(1e6);
            let strength = -(8.0 * spec.epsilon * admittance).sqrt();
            let currents = self
                .taps(space, index, GAP)
                .map(|(_, edge, weight)| (edge, strength * weight));
            Some((currents.collect(), waveform.signal()))
        };
        (0..spec.ports.len()).filter_map(drive).collect()
    }

    /// For each port, its mode's amplitude on the wall and a cell behind.
    pub fn amplitudes<'a>(
        &'a self,
        space: &'a Space,
        voltage: impl Fn(Axis, usize) -> f64 + 'a,
    ) -> impl Iterator<Item = [f64; 2]> + 'a {
        (0..self.profiles.len()).map(move |port| {
            [0, 1].map(|depth| {
                self.taps(space, port, depth)
                    .map(|(along, edge, weight)| weight * voltage(along, edge))
                    .sum()
            })
        })
    }
}

/// E at the centres of the cells, as the mean over each cell's edges.
fn picture(mesh: &Mesh, normal: Axis, section: &Section, mode: &Mode) -> Vec<ModePoint> {
    let axes = normal.others();
    let centres = axes.map(|axis| mesh.coordinates(axis, Place::Cell));
    let mut cells = BTreeMap::<[usize; 2], [f64; 2]>::new();
    for (edge, field) in section.edges.iter().zip(&mode.field) {
        let (own, mut cell) = (
            usize::from(edge.along == axes[1]),
            axes.map(|axis| edge.point[axis.index()]),
        );
        let (line, node) = (mesh.layout.line(axes[1 - own]), cell[1 - own]);
        let nodes = line.count(Place::Node);
        for beside in [node, (node + nodes - 1) % nodes]
            .into_iter()
            .filter(|&it| it < line.cells)
        {
            cell[1 - own] = beside;
            cells.entry(cell).or_default()[own] += 0.5 * field;
        }
    }
    cells
        .into_iter()
        .map(|(cell, e)| ModePoint {
            at: [0, 1].map(|d| centres[d][cell[d]]),
            e,
        })
        .collect()
}
