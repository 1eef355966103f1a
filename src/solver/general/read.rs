//! The fields in the box, wherever they are asked for.

use std::sync::Arc;

use ndarray::Array3;

use super::{General, mesh::Mesh, model::Model};
use crate::{
    field::{FieldSource, GuideMode, Points, ProbeReading, Quantity, WeightedPoints},
    geometry::{Axis, Point},
    scenario::Spec,
    solver::{
        time::{Discretisation, SLOTS, State, Sum},
        yee::{Row, Site, interpolate, modes::Modes, source},
    },
    support::{error::Result, progress::Progress},
};

/// A sum of slots, to be read at single points.
pub(super) struct Terms<'a> {
    model: &'a Model,
    fields: [(f64, &'a [f64]); SLOTS],
    count: usize,
}

impl Terms<'_> {
    #[inline(always)]
    pub fn voltage(&self, own: Axis, edge: usize) -> f64 {
        let (
            Model {
                space, potentials, ..
            },
            mut sum,
        ) = (self.model, 0.0);
        for (weight, field) in &self.fields[..self.count] {
            let gradient = match self.model.stores_potentials {
                true => potentials.gradient_at(space, &field[space.edge_count()..], own, edge),
                false => 0.0,
            };
            sum += weight * (field[edge] + gradient);
        }
        sum
    }

    fn displacement(&self, own: Axis, edge: usize) -> f64 {
        self.model.circuit.capacitance[edge] * self.voltage(own, edge)
    }

    /// Sets `out` to the voltages on a row of edges, or to the curls on a row of faces. The loops
    /// are short, so that many of their reads from main memory are under way at once.
    fn gather(&self, site: Site, row: Row, out: &mut [f64]) {
        let space = &self.model.space;
        let (first, stride) = (
            space.layout().index(row.first),
            space.layout().stride(row.along),
        );
        out.fill(0.0);
        match (site, space.start(site)) {
            (Site::Edge(own), Some(start)) => {
                for (k, out) in out.iter_mut().enumerate() {
                    *out = self.voltage(own, start + first + k * stride);
                }
            }
            (Site::Face(normal), Some(_)) => {
                for (weight, field) in &self.fields[..self.count] {
                    for (k, out) in out.iter_mut().enumerate() {
                        *out += weight * space.curl_at(normal, first + k * stride, field);
                    }
                }
            }
            _ => {}
        }
    }
}

impl General {
    /// A line integral over the length of its edge's free part.
    #[inline]
    pub(super) fn per_length(
        &self,
        site: Site,
        point: [usize; 3],
        edge: usize,
        integral: f64,
    ) -> f64 {
        let (model, own) = (&self.model, site.axis().unwrap_or(Axis::X));
        // Metal has no free part, and holds exactly zero.
        match integral == 0.0 {
            true => 0.0,
            false => {
                integral
                    / (model.circuit.shares.edges.of_free(edge)
                        * model.space.mesh.size(site, own, point))
            }
        }
    }

    pub(super) fn terms(&self, sum: &Sum) -> Terms<'_> {
        let (mut fields, mut count) = ([(0.0, &[][..]); SLOTS], 0);
        for (slot, weight) in sum.terms() {
            (fields[count], count) = ((weight, &self.slots.0[slot.0][..]), count + 1);
        }
        Terms {
            model: &self.model,
            fields,
            count,
        }
    }

    /// Reads w, E, D, B, H, div B or, as `Charge`, div D, on rows of its own points in the box.
    fn stored(
        &self,
        state: &State,
        quantity: Quantity,
        own: Axis,
    ) -> impl Fn(Row, &mut [f64]) + Sync {
        let (space, circuit) = (&self.model.space, &self.model.circuit);
        let (mesh, layout, site) = (&space.mesh, space.layout(), Site::of(quantity, own));
        let is_of_w = matches!(quantity, Quantity::W | Quantity::B | Quantity::H);
        let (terms, first) = (
            self.terms(if is_of_w { &state.w } else { &state.e }),
            space.start(site),
        );
        move |mut row, out| {
            row.first = mesh.of_whole(row.first);
            terms.gather(site, row, out);
            for (out, point) in out.iter_mut().zip(row.points()) {
                let index = layout.index(point);
                *out = match (quantity, first.map(|first| first + index)) {
                    (Quantity::W | Quantity::E, edge) => {
                        let earlier = self.start.w[own.index()].get(index).filter(|_| is_of_w);
                        earlier.unwrap_or(&0.0)
                            + edge.map_or(0.0, |edge| self.per_length(site, point, edge, *out))
                    }
                    (Quantity::D, Some(edge)) => {
                        circuit.capacitance[edge] * *out / mesh.area(site, own, point)
                    }
                    (Quantity::B | Quantity::H, Some(face)) => {
                        let flux = self.start.flux.get(face).unwrap_or(&0.0)
                            - *out / self.model.spec.epsilon;
                        match quantity {
                            Quantity::B => {
                                flux / (circuit.shares.faces.of_free(face)
                                    * mesh.area(site, own, point))
                            }
                            _ => flux * circuit.reluctance[face] / mesh.size(site, own, point),
                        }
                    }
                    (Quantity::DivB | Quantity::Charge, _) => {
                        self.outflow(&terms, quantity, index)
                            / (mesh.area(site, own, point) * mesh.size(site, own, point))
                    }
                    _ => 0.0,
                };
            }
        }
    }

    /// The flux of B out of a cell, or that of D out of a node's.
    fn outflow(&self, terms: &Terms<'_>, quantity: Quantity, index: usize) -> f64 {
        let (space, layout) = (&self.model.space, self.model.space.layout());
        if quantity == Quantity::DivB {
            // A curl has no divergence, so it is that of the start.
            let flux = |face: usize| self.start.whole_flux().get(face).copied().unwrap_or(0.0);
            let rise = |(axis, start): (Axis, usize)| {
                flux(start + index + layout.stride(axis)) - flux(start + index)
            };
            return space.faces().map(rise).sum();
        }
        let rise = |(axis, start): (Axis, usize)| {
            let [above, below] =
                [index, index - layout.stride(axis)].map(|it| start + layout.own(it));
            let flux = |edge| match self.model.circuit.is_free(edge) {
                true => terms.displacement(axis, edge),
                false => 0.0,
            };
            flux(above) - flux(below)
        };
        space.edges().map(rise).sum()
    }

    pub(super) fn probe(&self, state: &State, at: Point) -> ProbeReading {
        let mesh = &self.model.space.mesh;
        let [w, e, b] = Quantity::PRIMARY.map(|quantity| {
            Axis::ALL.map(|own| {
                let stencil = mesh.whole.stencil(Site::of(quantity, own), at);
                let stored = self.stored(state, quantity, own);
                interpolate(stencil, |point| Row::one(point, &stored))
            })
        });
        ProbeReading::in_vacuum(w, e, b)
    }

    fn gauss_residual(&self, state: &State, points: &Points) -> Option<Array3<f64>> {
        let (gauss, mesh) = (self.gauss.as_ref()?, &self.model.space.mesh);
        let flux = self.gauss_flux([(0.0, state.e), (0.0, state.w)]);
        let excess = gauss.excess(&self.model, &flux, state.time);
        Some(mesh.whole.sample(Site::Node, points, |node| {
            let charge = excess
                .get(mesh.layout.index(mesh.of_whole(node)))
                .unwrap_or(&0.0);
            charge / mesh.whole.volume(Site::Node, node)
        }))
    }
}

/// The fields of one state.
struct Snapshot<'a>(&'a General, &'a State);

impl FieldSource for Snapshot<'_> {
    fn component(
        &self,
        quantity: Quantity,
        component: Axis,
        points: &Points,
    ) -> Option<Array3<f64>> {
        self.0.component(self.1, quantity, component, points)
    }
}

impl Discretisation for General {
    fn component(
        &self,
        state: &State,
        quantity: Quantity,
        own: Axis,
        points: &Points,
    ) -> Option<Array3<f64>> {
        let (model, mesh) = (&self.model, &self.model.space.mesh);
        match quantity {
            Quantity::Charge if let Some(gauss) = &self.gauss => {
                Some(gauss.density.sample(points.axes(), state.time))
            }
            Quantity::W
            | Quantity::E
            | Quantity::D
            | Quantity::B
            | Quantity::H
            | Quantity::DivB
            | Quantity::Charge => {
                let stored = self.stored(state, quantity, own);
                let site = Site::of(quantity, own);
                // The charge on a conducting wall is not shown, as it is not on an absorbing one.
                if quantity == Quantity::Charge {
                    return Some(mesh.grid.sample_rows(site, points, |row, out| {
                        let first = mesh.to_whole(site, row.first);
                        stored(Row { first, ..row }, out);
                    }));
                }
                Some(mesh.whole.sample_rows(site, points, stored))
            }
            Quantity::ScatteredE | Quantity::ScatteredB => {
                let site = Site::of(quantity, own);
                let total = if site == Site::Edge(own) {
                    Quantity::E
                } else {
                    Quantity::B
                };
                let injections = Some(&self.sources.injections).filter(|it| !it.is_empty())?;
                let stored = self.stored(state, total, own);
                Some(mesh.whole.sample_rows(site, points, |row, out| {
                    stored(row, out);
                    for (out, point) in out.iter_mut().zip(row.points()) {
                        let point = mesh.of_whole(point);
                        let incident = injections
                            .iter()
                            .map(|it| it.incident.reported(site, point, &it.history, state.time));
                        *out -= incident.sum::<f64>();
                    }
                }))
            }
            Quantity::GaussResidual => self.gauss_residual(state, points),
            Quantity::IrrotationalE | Quantity::SolenoidalE => {
                let new = || Modes::new(mesh.grid.clone(), None, &Progress::default()).ok();
                self.modes.get_or_init(new).as_ref()?.part_of_e(
                    &Snapshot(self, state),
                    quantity,
                    own,
                    points,
                )
            }
            Quantity::J => source::current_density(
                &model.spec,
                &mesh.grid,
                model.metal.as_ref(),
                own,
                state.time,
                points,
            ),
            _ => None,
        }
    }

    fn own_points(&self, quantity: Quantity, component: Axis) -> WeightedPoints {
        self.model
            .space
            .mesh
            .grid
            .points(Site::of(quantity, component))
    }

    fn mean_e(&self, state: &State, own: Axis, points: &Points) -> Option<Array3<f64>> {
        let (mesh, site, terms) = (
            &self.model.space.mesh,
            Site::Edge(own),
            self.terms(&state.e),
        );
        Some(mesh.whole.sample_rows(site, points, |mut row, out| {
            row.first = mesh.of_whole(row.first);
            terms.gather(site, row, out);
            for (out, point) in out.iter_mut().zip(row.points()) {
                *out /= mesh.size(site, own, point);
            }
        }))
    }

    fn port_modes(&self) -> Option<Arc<[GuideMode]>> {
        Some(Arc::clone(&self.ports.modes))
    }

    fn set_probes(&mut self, probes: &[Point]) -> Result<()> {
        self.probes = probes.to_vec();
        Ok(())
    }

    /// On the same mesh the layers' fields and a plasma's currents are carried over too.
    fn restart(&mut self, state: &State, spec: &Spec) -> Result<bool> {
        let mesh = Mesh::new(spec);
        if !mesh.has_cells_of(&self.model.space.mesh) {
            return Ok(false);
        }
        *self = Self::from_handover(spec, mesh, self.hand_over(state, spec), &self.progress)?;
        Ok(true)
    }
}
