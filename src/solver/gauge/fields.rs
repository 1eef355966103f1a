//! E, B and the rest, from the potentials.

use ndarray::{Array2, Array3};
use rayon::prelude::*;

use super::{
    Gauge,
    slots::{MIN_MODES_PER_TASK, Terms, vector_part},
};
use crate::{
    field::{Points, ProbeReading, Quantity, WeightedPoints},
    geometry::{Axis, Point, Vector},
    solver::{
        time::{Discretisation, Flow, Observation, State},
        yee::{
            Site,
            poisson::{inverse_square, irrotational},
            source,
        },
    },
    support::error::Result,
};

/// The value at a probe of each axis's node modes and cell modes.
pub(super) struct Probe {
    nodes: [Array2<f64>; 3],
    cells: [Array2<f64>; 3],
    /// The part of B that threads a conducting wall beside it.
    wall_flux: Vector,
}

/// One mode of the present level.
struct Mode {
    sigma: Vector,
    a: Vector,
    /// ε ∂ₜψ in Lorenz's gauge, and zero in Coulomb's.
    psi_rate: f64,
    w: Vector,
    e: Vector,
    b: Vector,
}

/// Sums over some of the modes.
#[derive(Default)]
struct Totals {
    electric: f64,
    magnetic: f64,
    /// w, E and B at each probe.
    probes: Vec<[Vector; 3]>,
}

impl Gauge {
    /// A function from a mode's index to its fields. `state` must be the latest one.
    fn reader(&self, state: &State) -> impl Fn([usize; 3]) -> Mode + Sync {
        let (level, rate) = (Terms::from(state.w), Terms::from(state.e));
        let epsilon = self.spec.epsilon;
        move |index| {
            let (sigma, levels) = (self.modes.sigma(index), self.slots.levels(index));
            let (a, rate) = (vector_part(&level.of(levels)), rate.of(levels) * epsilon);
            Mode {
                sigma,
                a,
                psi_rate: rate.w,
                w: self.present.w_rest[index] - a * epsilon,
                e: -vector_part(&rate) - sigma * self.present.psi[index],
                b: self.start.b[index] + sigma.cross(&a),
            }
        }
    }

    /// Folds each row of modes, in a fixed number of parts so that the sums do not vary.
    fn fold_rows<T: Send>(
        &self,
        empty: impl Fn() -> T + Sync,
        add: impl Fn(&mut T, [usize; 2]) + Sync,
    ) -> Vec<T> {
        let [planes, rows, columns] = self.modes.shape();
        let (all, share) = (planes * rows, MIN_MODES_PER_TASK.div_ceil(columns));
        let part = |part: usize| {
            let mut total = empty();
            for row in part * share..all.min((part + 1) * share) {
                add(&mut total, [row / rows, row % rows]);
            }
            total
        };
        (0..all.div_ceil(share)).into_par_iter().map(part).collect()
    }

    /// The energy and the probes. E's gradient part counts at the whole level.
    pub(super) fn measure(&self, state: &State, seen: &mut Observation) {
        let (read, kinetic) = (self.reader(state), Terms::from(state.kinetic));
        let mass = f64::from(self.spec.model.has_waves());
        let empty = || Totals {
            probes: vec![Default::default(); self.probes.len()],
            ..Totals::default()
        };
        let parts = self.fold_rows(empty, |totals, [i, j]| {
            for k in 0..self.modes.shape()[2] {
                let Mode { sigma, w, e, b, .. } = read([i, j, k]);
                let moving = vector_part(&kinetic.of(self.slots.levels([i, j, k])));
                let moving = moving * self.spec.epsilon;
                totals.magnetic += 0.5 * b.norm_squared();
                totals.electric += 0.5
                    * match inverse_square(sigma) {
                        0.0 => moving.norm_squared(),
                        inverse => {
                            let across = sigma.cross(&moving).norm_squared();
                            (sigma.dot(&e).powi(2) + mass * across) * inverse
                        }
                    };
                for (probe, sums) in self.probes.iter().zip(&mut totals.probes) {
                    let [edges, faces] = probe.weights([i, j, k]);
                    sums[0] += w.component_mul(&edges);
                    sums[1] += e.component_mul(&edges);
                    sums[2] += b.component_mul(&faces);
                }
            }
        });
        seen.electric = parts.iter().map(|part| part.electric).sum();
        seen.magnetic =
            self.start.flux.energy + parts.iter().map(|part| part.magnetic).sum::<f64>();
        let reading = |probe: usize| {
            let sum = |n: usize| {
                parts
                    .iter()
                    .map(|part| part.probes[probe][n])
                    .sum::<Vector>()
            };
            let [w, e, b] = [sum(0), sum(1), sum(2) + self.probes[probe].wall_flux].map(Into::into);
            ProbeReading::in_vacuum(w, e, b)
        };
        seen.probes = (0..self.probes.len()).map(reading).collect();
    }

    /// −(1/ε) ∫ V·J, with V's gradient part from Gauss's law. The flow's times are prepared.
    pub(super) fn supplied(&self, flow: &Flow<'_>) -> f64 {
        let (velocity, epsilon) = (Terms::from(flow.velocity), self.spec.epsilon);
        let sources: Vec<_> = (flow.sources.iter())
            .map(|instant| (instant.weight, self.sources.at(instant.time)))
            .collect();
        let add = |total: &mut f64, [i, j]: [usize; 2]| {
            for index in (0..self.modes.shape()[2]).map(|k| [i, j, k]) {
                let (mut current, mut charge) = (Vector::zeros(), 0.0);
                for (weight, now) in &sources {
                    current += now.current[index] * *weight;
                    charge += now.charge[index] * weight;
                }
                let sigma = self.modes.sigma(index);
                let rate = vector_part(&velocity.of(self.slots.levels(index)));
                let gradient = (charge / epsilon - sigma.dot(&rate)) * inverse_square(sigma);
                *total += current.dot(&(rate + sigma * gradient));
            }
        };
        self.fold_rows(|| 0.0, add).iter().sum()
    }
}

impl Probe {
    /// What a mode on the edges, and one on the faces, counts for in each component.
    #[inline]
    fn weights(&self, index: [usize; 3]) -> [Vector; 2] {
        let at = |readers: &[Array2<f64>; 3]| [0, 1, 2].map(|axis| readers[axis][[0, index[axis]]]);
        let along =
            |[x, y, z]: [f64; 3], [u, v, w]: [f64; 3]| Vector::new(x * v * w, u * y * w, u * v * z);
        let (nodes, cells) = (at(&self.nodes), at(&self.cells));
        [along(cells, nodes), along(nodes, cells)]
    }
}

impl Discretisation for Gauge {
    fn component(
        &self,
        state: &State,
        quantity: Quantity,
        component: Axis,
        points: &Points,
    ) -> Option<Array3<f64>> {
        let (grid, present, axis) = (&self.modes.grid, &self.present, component.index());
        let site = Site::of(quantity, component);
        let read = self.reader(state);
        let each = |pick: &dyn Fn(Mode) -> f64| self.modes.map(|index, _| pick(read(index)));
        let modes = match quantity {
            Quantity::W => each(&|mode| mode.w[axis]),
            Quantity::E => each(&|mode| mode.e[axis]),
            Quantity::B => each(&|mode| mode.b[axis]),
            Quantity::A => each(&|mode| mode.a[axis]),
            Quantity::Psi => present.psi.clone(),
            Quantity::IrrotationalE => each(&|m| irrotational(m.sigma, m.e)[axis]),
            Quantity::SolenoidalE => each(&|m| (m.e - irrotational(m.sigma, m.e))[axis]),
            Quantity::DivB => each(&|mode| mode.sigma.dot(&mode.b)),
            Quantity::GaugeResidual => each(&|m| m.psi_rate - m.sigma.dot(&m.a)),
            Quantity::GaussResidual => {
                let miss = |index, sigma: Vector| {
                    let can_hold_charge = inverse_square(sigma) > 0.0;
                    -sigma.dot(&read(index).e) - f64::from(can_hold_charge) * present.charge[index]
                };
                self.modes.map(miss)
            }
            Quantity::Charge => match source::charge_density(&self.spec) {
                Some(density) => return Some(density.sample(points.axes(), state.time)),
                None => present.charge.clone(),
            },
            Quantity::J => {
                return source::current_density(
                    &self.spec, grid, None, component, state.time, points,
                );
            }
            _ => return None,
        };
        let values = self.modes.values(modes, site, points);
        Some(
            self.start
                .flux
                .complete(grid, quantity, component, points, values),
        )
    }

    fn own_points(&self, quantity: Quantity, component: Axis) -> WeightedPoints {
        self.modes.grid.points(Site::of(quantity, component))
    }

    fn set_probes(&mut self, probes: &[Point]) -> Result<()> {
        let probe = |&at: &Point| Probe {
            nodes: self.modes.readers(Site::Node, &Points::single(at)),
            cells: self.modes.readers(Site::Cell, &Points::single(at)),
            wall_flux: self.start.flux.at(&self.modes.grid, at),
        };
        self.probes = probes.iter().map(probe).collect();
        Ok(())
    }
}
