//! J on the cells. A filament or a dipole is shared among the nearest centres with linear weights,
//! so its total is right at any cell count.

use std::{collections::BTreeMap, sync::Arc};

use super::{
    cells::Cells,
    kernel::gauss,
    level::grow_by,
    mesh::{Components, Mesh, Set},
    polynomial::Stencil,
};
use crate::{
    formula::{Formula, VectorFormula},
    geometry::{Axis, Point, Vector},
    scenario::Spec,
    solver::yee::source,
};

pub(super) struct Currents {
    cells: Arc<Cells>,
    pub distributed: VectorFormula,
    filaments: Vec<Filament>,
}

struct Filament {
    signal: Formula,
    /// The density of a unit current, by particle.
    shape: Vec<(usize, Vector)>,
}

impl Currents {
    pub fn new(spec: &Spec, mesh: &Mesh, cells: &Arc<Cells>) -> Self {
        let mut filaments = Vec::new();
        for current in &spec.currents {
            let mut shape = BTreeMap::new();
            for ends in source::filament(&current.shape).windows(2) {
                deposit(mesh, ends[0], ends[1], &mut shape);
            }
            if let Some((at, moment)) = current.shape.dipole() {
                deposit_moment(mesh, at, moment, &mut shape);
            }
            let on_particle = |(cell, density)| Some((cells.particle_of(cell)?, density));
            let shape: Vec<_> = shape.into_iter().filter_map(on_particle).collect();
            filaments.extend((!shape.is_empty()).then(|| Filament {
                signal: current.signal.clone(),
                shape,
            }));
        }
        Self {
            cells: Arc::clone(cells),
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
                grow_by(
                    total,
                    factor,
                    &self
                        .cells
                        .sample(|points| density.sample(points.axes(), time)),
                );
            }
        }
    }

    pub fn add_filaments(&self, time: f64, factor: f64, total: &mut Components) {
        for filament in &self.filaments {
            let strength = factor * filament.signal.eval([0.0; 3], time);
            for (d, total) in total.iter_mut().enumerate() {
                total.resize(self.cells.count(), 0.0);
                for (particle, density) in &filament.shape {
                    total[*particle] += strength * density[d];
                }
            }
        }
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
            deposit_moment(mesh, at, span * (node.weight * length), shape);
        }
    }
}

/// Adds a point current, if it lies in the box.
fn deposit_moment(
    mesh: &Mesh,
    at: Point,
    moment: Vector,
    shape: &mut BTreeMap<[usize; 3], Vector>,
) {
    if (0..3).any(|d| !(0.0..=mesh.size[d]).contains(&at[d])) {
        return;
    }
    let stencils = Axis::ALL.map(|axis| Stencil::linear(mesh, axis, at[axis.index()]));
    for (cell, weight) in Stencil::product(&stencils) {
        let volume = mesh.element(Set::Cells, cell).measure();
        *shape.entry(cell).or_default() += moment * (weight / volume);
    }
}
