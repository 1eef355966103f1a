//! J on the cells. A filament is shared among the nearest centres with linear weights, so its total
//! is right at any cell count.

use std::collections::BTreeMap;

use super::{
    kernel::gauss,
    level::grow_by,
    mesh::{Components, Mesh, Set, flat},
    polynomial::Stencil,
};
use crate::{
    formula::{Formula, VectorFormula},
    geometry::{Axis, Point, Vector},
    scenario::Spec,
    solver::yee::source,
};

pub(super) struct Currents {
    mesh: Mesh,
    pub distributed: VectorFormula,
    filaments: Vec<Filament>,
}

struct Filament {
    signal: Formula,
    /// The density of a unit current, by cell.
    shape: BTreeMap<[usize; 3], Vector>,
}

impl Currents {
    pub fn new(spec: &Spec, mesh: Mesh) -> Self {
        let mut filaments = Vec::new();
        for current in &spec.currents {
            let mut shape = BTreeMap::new();
            for ends in source::filament(&current.shape).windows(2) {
                deposit(&mesh, ends[0], ends[1], &mut shape);
            }
            filaments.extend((!shape.is_empty()).then(|| Filament {
                signal: current.signal.clone(),
                shape,
            }));
        }
        Self {
            mesh,
            distributed: source::distributed_current(spec),
            filaments,
        }
    }

    /// Adds a multiple of J to a field on the cells, whose empty components stand for zeros.
    pub fn add(&self, time: f64, factor: f64, total: &mut Components) {
        self.add_distributed(time, factor, total);
        self.add_filaments(time, factor, total);
    }

    pub fn add_distributed(&self, time: f64, factor: f64, total: &mut Components) {
        for (density, total) in self.distributed.iter().zip(total.iter_mut()) {
            if !density.is_zero() {
                let centres = self.mesh.points(Set::Cells);
                grow_by(total, factor, &flat(density.sample(centres.axes(), time)));
            }
        }
    }

    pub fn add_filaments(&self, time: f64, factor: f64, total: &mut Components) {
        for filament in &self.filaments {
            let strength = factor * filament.signal.eval([0.0; 3], time);
            for (d, total) in total.iter_mut().enumerate() {
                total.resize(self.mesh.count(Set::Cells), 0.0);
                let mut total = self.mesh.view_mut(Set::Cells, total);
                for (&cell, density) in &filament.shape {
                    total[cell] += strength * density[d];
                }
            }
        }
    }

    /// One component of the filaments' J, cell by cell.
    pub fn of_filaments(&self, component: Axis, time: f64) -> impl Fn([usize; 3]) -> f64 {
        let mut total = BTreeMap::new();
        for filament in &self.filaments {
            let strength = filament.signal.eval([0.0; 3], time);
            for (&cell, density) in &filament.shape {
                *total.entry(cell).or_default() += strength * density[component.index()];
            }
        }
        move |cell| total.get(&cell).copied().unwrap_or(0.0)
    }
}

/// Adds the part of a segment that lies in the box.
fn deposit(mesh: &Mesh, from: Point, to: Point, shape: &mut BTreeMap<[usize; 3], Vector>) {
    let span = to - from;
    let mut cuts = vec![0.0, 1.0];
    for (d, centres) in mesh.points(Set::Cells).0.into_iter().enumerate() {
        let kinks = centres.into_iter().chain([0.0, mesh.size[d]]);
        let shares = kinks.map(|kink| (kink - from[d]) / span[d]);
        cuts.extend(shares.filter(|&share| share > 0.0 && share < 1.0));
    }
    cuts.sort_by(f64::total_cmp);
    for cut in cuts.windows(2) {
        let (middle, length) = (cut[0].midpoint(cut[1]), cut[1] - cut[0]);
        // Between two cuts the weights are cubic along the segment, so two Gauss points are exact.
        for node in gauss(2) {
            let at = from + span * (middle + node.at * length);
            if (0..3).any(|d| !(0.0..=mesh.size[d]).contains(&at[d])) {
                continue;
            }
            let density = span * (node.weight * length / mesh.measure(Set::Cells));
            let [x, y, z] = Axis::ALL.map(|axis| Stencil::linear(mesh, axis, at[axis.index()]));
            for (i, x) in x.taps() {
                for (j, y) in y.taps() {
                    for (k, z) in z.taps() {
                        *shape.entry([i, j, k]).or_default() += density * (x * y * z);
                    }
                }
            }
        }
    }
}
