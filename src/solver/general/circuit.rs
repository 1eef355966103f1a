//! The diagonal matrices of matter and metal, named as the elements of the circuit that they form.
//!
//! With x the voltage on the edges' free parts, and Φ the flux through the faces' free parts,
//!
//! ```text
//! ε ∂ₜ(capacitance·x) = curlᵀ (reluctance·Φ) − conductance·x − currents        ε ∂ₜΦ = −curl x
//! ```

use std::collections::HashMap;

use super::{conductors::Shares, space::Space};
use crate::{
    geometry::{Axis, Face},
    scenario::{Medium, Property, Spec},
    solver::yee::{Filling, Metal, Place, Site, WallEdge},
    support::{error::Result, platform::pages, progress::Progress},
};

/// A plasma's surface waves run backwards, so a layer amplifies them. This many times the layer's
/// damping, added to εν, stops that.
const PLASMA_FRICTION: f64 = 4.0;

pub(super) struct Circuit {
    pub shares: Shares,
    /// Zero where there is no unknown.
    pub capacitance: Vec<f64>,
    /// Empty if nothing conducts.
    pub conductance: Vec<f64>,
    pub reluctance: Vec<f64>,
    /// Both are in the order of the edges.
    pub plasma: Vec<PlasmaEdge>,
    pub walls: Vec<AbsorbingEdge>,
}

/// An edge in a plasma. Its memory is p = ∫n dt, where n = w − ν p and the current is ε·strength·n.
#[derive(Clone, Copy)]
pub(super) struct PlasmaEdge {
    pub index: usize,
    /// ωp² times the capacitance of vacuum.
    pub strength: f64,
    pub collisions: f64,
    /// Whether its energy counts.
    pub counts: bool,
}

/// An edge that carries the current of an absorbing wall. One where two meet is listed for each.
#[derive(Clone, Copy)]
pub(super) struct AbsorbingEdge {
    pub index: usize,
    pub face: Face,
    pub conductance: f64,
    /// That of the layer which the wall ends. A memory takes that stretch out of its current again.
    pub damping: f64,
    pub counts: bool,
}

impl PlasmaEdge {
    /// The new memory, given the scheme's a, the voltage and the v of the memory.
    #[inline(always)]
    pub fn memory(&self, rate: f64, epsilon: f64, voltage: f64, known: f64) -> f64 {
        (known + epsilon * voltage) / (rate + epsilon * self.collisions)
    }

    /// The power that its collisions take where that counts, given the rate of its memory.
    #[inline(always)]
    pub fn heat(&self, velocity: f64) -> f64 {
        f64::from(self.counts) * self.strength * self.collisions * velocity * velocity
    }

    /// The n that goes with that memory.
    #[inline(always)]
    pub fn velocity(&self, rate: f64, epsilon: f64, voltage: f64, known: f64) -> f64 {
        (rate * voltage - self.collisions * known) / (rate + epsilon * self.collisions)
    }
}

impl AbsorbingEdge {
    /// The new memory, given a + α, the voltage and the v of the memory.
    #[inline(always)]
    pub fn memory(&self, shifted: f64, voltage: f64, known: f64) -> f64 {
        (known + voltage) / (shifted + self.damping)
    }
}

impl Circuit {
    pub fn new(
        spec: &Spec,
        space: &Space,
        metal: Option<&Metal>,
        absorbing: &[WallEdge],
        progress: &Progress,
    ) -> Result<Self> {
        let (mesh, layout) = (&space.mesh, space.layout());
        let filling = spec
            .has_matter()
            .then(|| Filling::new(spec, &mesh.whole, progress))
            .transpose()?;
        let averages = |site, is_needed: bool| {
            let filling = filling.as_ref().filter(|_| is_needed);
            let media = filling.map(|it| it.averages(site, progress)).transpose()?;
            Result::<_>::Ok(move |point| {
                media
                    .as_ref()
                    .map_or(Medium::VACUUM, |it| it[mesh.nearest(site, point)])
            })
        };
        let conducts = spec.has_property(Property::Conductivity);
        let mut circuit = Self {
            shares: Shares::new(spec, space, metal),
            capacitance: pages::zeros(space.edge_count()),
            conductance: vec![0.0; space.edge_count() * usize::from(conducts)],
            reluctance: pages::zeros(space.face_count()),
            plasma: Vec::new(),
            walls: Vec::new(),
        };
        for (own, start) in space.edges() {
            progress.check()?;
            let site = Site::Edge(own);
            let medium_at = averages(site, true)?;
            let damping = |axis: Axis, point: [usize; 3]| {
                mesh.damping(axis, site.place(axis))[point[axis.index()]]
            };
            let shares = &circuit.shares.edges;
            // The capacitance in vacuum.
            let vacuum = |point, index| match f64::from(shares[start + index]) {
                0.0 => 0.0,
                share => mesh.area(site, own, point) / (share * mesh.size(site, own, point)),
            };
            for (values, property) in [
                (&mut circuit.capacitance, Property::Permittivity),
                (&mut circuit.conductance, Property::Conductivity),
            ] {
                if let Some(block) = values.get_mut(start..start + layout.len) {
                    layout.fill(site, block, |point, index| {
                        vacuum(point, index) * medium_at(point)[property]
                    });
                }
            }
            if spec.has_property(Property::PlasmaFrequency) {
                layout.for_each(site, |point, index| {
                    let medium = medium_at(point);
                    let strength = vacuum(point, index) * medium[Property::PlasmaFrequency].powi(2);
                    let in_layer: f64 =
                        Axis::ALL.into_iter().map(|axis| damping(axis, point)).sum();
                    circuit.plasma.extend((strength > 0.0).then(|| PlasmaEdge {
                        index: start + index,
                        strength,
                        collisions: medium[Property::Collisions]
                            + PLASMA_FRICTION * in_layer / spec.epsilon,
                        counts: mesh.counts(site, point),
                    }));
                });
            }
            circuit.add_walls(spec, space, (own, start), absorbing, medium_at);
        }
        circuit.walls.sort_by_key(|edge| edge.index);
        for (normal, start) in space.faces() {
            let site = Site::Face(normal);
            let medium_at = averages(site, spec.has_property(Property::Permeability))?;
            layout.fill(site, &mut circuit.reluctance[start..], |point, index| {
                let area =
                    f64::from(circuit.shares.faces[start + index]) * mesh.area(site, normal, point);
                let permeability = medium_at(point)[Property::Permeability];
                mesh.size(site, normal, point) / (permeability * area)
            });
        }
        for values in [
            &mut circuit.capacitance,
            &mut circuit.conductance,
            &mut circuit.reluctance,
        ] {
            layout.wrap(values);
        }
        Ok(circuit)
    }

    /// A layer ends in a Silver-Müller wall, since a slow wave would see a conductor there.
    fn add_walls(
        &mut self,
        spec: &Spec,
        space: &Space,
        (own, start): (Axis, usize),
        absorbing: &[WallEdge],
        medium_at: impl Fn([usize; 3]) -> Medium,
    ) {
        let (mesh, site) = (&space.mesh, Site::Edge(own));
        let conditions: HashMap<_, _> = (absorbing.iter().filter(|at| at.edge.along == own))
            .map(|at| {
                let place = (at.boundary.face(spec), mesh.to_whole(site, at.edge.index));
                (place, at.boundary.condition(spec))
            })
            .collect();
        for face in Face::ALL
            .into_iter()
            .filter(|face| !spec.walls.is_periodic(face.axis))
        {
            let (Some(across), [_, node]) = (own.third(face.axis), mesh.wall_nodes(face)) else {
                continue;
            };
            let open = Some(&spec.walls[face]).filter(|wall| wall.kind.has_layer());
            for point in mesh.plane(site, face.axis, node) {
                let index = start + space.layout().index(point);
                let length = f64::from(self.shares.edges[index]) * mesh.size(site, own, point);
                let wall =
                    open.or_else(|| conditions.get(&(face, mesh.nearest(site, point))).copied());
                self.walls
                    .extend(wall.filter(|_| length > 0.0).map(|wall| AbsorbingEdge {
                        index,
                        face,
                        conductance: wall.admittance(medium_at(point))
                            * mesh.size(site, across, point)
                            / length,
                        damping: mesh.damping(face.axis, Place::Node)[node],
                        counts: mesh.counts(site, point),
                    }));
            }
        }
    }

    pub fn is_free(&self, edge: usize) -> bool {
        self.capacitance[edge] > 0.0
    }

    /// Holds at zero the edges that no field can reach from the `seeds`, such as those in a closed
    /// shell. They then stay exactly zero, and not only to the tolerance of a solve.
    pub fn close_unreached(&mut self, space: &Space, seeds: impl Iterator<Item = usize>) {
        let (layout, mut stack) = (space.layout(), Vec::new());
        let mut is_reached = vec![false; self.capacitance.len()];
        let mut visit = |edge: usize, stack: &mut Vec<usize>| {
            if !is_reached[edge] && self.is_free(edge) {
                let own = layout.own_in_field(edge);
                stack.extend((!is_reached[own]).then_some(own));
                (is_reached[edge], is_reached[own]) = (true, true);
            }
        };
        seeds.for_each(|seed| visit(seed, &mut stack));
        let faces = Vec::from_iter(
            (space.faces())
                .map(|(normal, start)| (start, Vec::from_iter(space.differences(normal)))),
        );
        while let Some(edge) = stack.pop() {
            let (block, index) = (edge - edge % layout.len, edge % layout.len);
            for (start, sides) in &faces {
                let own = sides.iter().filter(|side| side.edges == block);
                let beside = own.flat_map(|side| [index, index - side.stride]);
                for face in beside.filter(|face| self.reluctance[start + face] > 0.0) {
                    for side in sides {
                        visit(side.edges + face, &mut stack);
                        visit(side.edges + face + side.stride, &mut stack);
                    }
                }
            }
        }
        layout.wrap(&mut is_reached);
        for values in [&mut self.capacitance, &mut self.conductance] {
            (values.iter_mut().zip(&is_reached)).for_each(|(value, &is)| *value *= f64::from(is));
        }
        self.plasma.retain(|edge| is_reached[edge.index]);
        self.walls.retain(|edge| is_reached[edge.index]);
    }
}
