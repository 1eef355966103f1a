//! The incoming waves g on the absorbing branches.

use super::mesh::Mesh;
use crate::solver::{
    time::WeightedTime,
    yee::{WallEdge, source::Wave},
};

/// A wave's part on one branch.
struct Tap {
    branch: usize,
    at: [f64; 3],
    /// Its wall's share of the branch's area, times the wave's shape if that is fixed.
    weight: f64,
}

pub(super) struct Incoming(Vec<(Wave, Vec<Tap>)>);

impl Incoming {
    pub fn new(waves: Vec<Wave>, mesh: &Mesh) -> Self {
        let with_taps = |wave: Wave| {
            let tap = |on_wall: &WallEdge| {
                let (branch, at) = (mesh.find(on_wall.edge)?, on_wall.midpoint.into());
                let shape = wave
                    .signal
                    .as_ref()
                    .map_or(1.0, |_| wave.shape.eval(at, 0.0));
                let weight = on_wall.area / mesh.branches[branch].area * shape;
                Some(Tap { branch, at, weight })
            };
            let taps = wave.edges.iter().filter_map(tap).collect();
            (wave, taps)
        };
        Self(waves.into_iter().map(with_taps).collect())
    }

    /// Sets `values` to the weighted sum of g over `instants`.
    pub fn sample(&self, instants: &[WeightedTime], values: &mut [f64]) {
        values.fill(0.0);
        for (wave, taps) in &self.0 {
            for &WeightedTime { time, weight } in instants {
                let signal = wave.signal.as_ref().map(|it| it.eval([0.0; 3], time));
                for tap in taps {
                    let value = signal.unwrap_or_else(|| wave.shape.eval(tap.at, time));
                    values[tap.branch] += weight * value * tap.weight;
                }
            }
        }
    }
}
