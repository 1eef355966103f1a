//! The incoming waves g on the absorbing branches.

use super::mesh::Mesh;
use crate::{
    formula::{Formula, Term},
    geometry::Face,
    scenario::Spec,
    solver::{
        time::WeightedTime,
        yee::{Grid, WallEdge},
    },
};

/// Where a branch feels a wave.
#[derive(Clone, Copy)]
struct Spot {
    branch: usize,
    at: [f64; 3],
    /// The wave's shape there, times its wall's share of the branch's area.
    weight: f64,
}

enum Timing {
    Signal(Formula),
    /// The whole wave, whose shape changes.
    Changing(Formula),
}

pub(super) struct Incoming(Vec<(Timing, Vec<Spot>)>);

impl Incoming {
    pub fn new(spec: &Spec, grid: &Grid, mesh: &Mesh) -> Self {
        let mut waves = Vec::new();
        let spot = |on_wall: &WallEdge<'_>| {
            let branch = mesh
                .find(on_wall.edge)
                .filter(|&n| !mesh.branches[n].is_metal())?;
            Some(Spot {
                branch,
                at: on_wall.midpoint.into(),
                weight: on_wall.area / mesh.branches[branch].area,
            })
        };
        for face in Face::ALL {
            let mut edges = grid.wall_edges(spec, face);
            let source = |on_wall: &WallEdge<'_>| (on_wall.patch, on_wall.edge.along);
            edges.sort_by_key(source);
            for edges in edges.chunk_by(|a, b| source(a) == source(b)) {
                let formula = &edges[0].wall.incoming[edges[0].edge.along.index()];
                let spots = || edges.iter().filter_map(spot);
                let fixed = |Term { shape, signal }| {
                    let shaped = |spot: Spot| Spot {
                        weight: spot.weight * shape.eval(spot.at, 0.0),
                        ..spot
                    };
                    (Timing::Signal(signal), spots().map(shaped).collect())
                };
                match formula.separate_time() {
                    _ if formula.is_zero() => {}
                    Some(terms) => waves.extend(terms.into_iter().map(fixed)),
                    None => waves.push((Timing::Changing(formula.clone()), spots().collect())),
                }
            }
        }
        Self(waves)
    }

    /// Sets `values` to the weighted sum of g over `instants`.
    pub fn sample(&self, instants: &[WeightedTime], values: &mut [f64]) {
        values.fill(0.0);
        let total = |formula: &Formula, at: [f64; 3]| -> f64 {
            let weighted = |instant: &WeightedTime| instant.weight * formula.eval(at, instant.time);
            instants.iter().map(weighted).sum()
        };
        for (timing, spots) in &self.0 {
            match timing {
                Timing::Signal(signal) => {
                    let strength = total(signal, [0.0; 3]);
                    spots
                        .iter()
                        .for_each(|spot| values[spot.branch] += strength * spot.weight);
                }
                Timing::Changing(wave) => {
                    for spot in spots {
                        values[spot.branch] += spot.weight * total(wave, spot.at);
                    }
                }
            }
        }
    }
}
