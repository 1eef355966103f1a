//! The fields in the box, wherever they are asked for.

use std::sync::Arc;

use ndarray::Array3;

use super::{General, mesh::Mesh};
use crate::{
    field::{FieldSource, GuideMode, Points, ProbeReading, Quantity, WeightedPoints},
    geometry::{Axis, Point},
    scenario::Spec,
    solver::{
        time::{Discretisation, State, Sum},
        yee::{Site, interpolate, modes::Modes, source},
    },
    support::{error::Result, progress::Progress},
};

impl General {
    /// A line integral over the length of its edge's free part.
    pub(super) fn per_length(
        &self,
        site: Site,
        point: [usize; 3],
        edge: usize,
        integral: f64,
    ) -> f64 {
        let (circuit, own) = (&self.model.circuit, site.axis().unwrap_or(Axis::X));
        match circuit.is_free(edge) {
            true => {
                integral
                    / (f64::from(circuit.shares.edges[edge])
                        * self.model.space.mesh.size(site, own, point))
            }
            false => 0.0,
        }
    }

    pub(super) fn voltage(&self, sum: &Sum, own: Axis, edge: usize) -> f64 {
        let (model, count) = (&self.model, self.model.space.edge_count());
        self.slots
            .value(sum, |field| match model.stores_potentials {
                true => {
                    field[edge]
                        + model
                            .potentials
                            .gradient_at(&model.space, &field[count..], own, edge)
                }
                false => field[edge],
            })
    }

    /// w, E, D, B, H, div B or, as `Charge`, div D, at one of its own points of the mesh.
    fn stored(&self, state: &State, quantity: Quantity, own: Axis, point: [usize; 3]) -> f64 {
        let (space, circuit) = (&self.model.space, &self.model.circuit);
        let (mesh, site, index) = (
            &space.mesh,
            Site::of(quantity, own),
            space.layout().index(point),
        );
        let volume = || mesh.area(site, own, point) * mesh.size(site, own, point);
        let displacement =
            |own, edge| circuit.capacitance[edge] * self.voltage(&state.e, own, edge);
        match (quantity, space.start(site).map(|start| start + index)) {
            (Quantity::W, edge) => {
                let integral =
                    |edge| self.per_length(site, point, edge, self.voltage(&state.w, own, edge));
                self.start.w[own.index()].get(index).unwrap_or(&0.0) + edge.map_or(0.0, integral)
            }
            (Quantity::E, Some(edge)) => {
                self.per_length(site, point, edge, self.voltage(&state.e, own, edge))
            }
            (Quantity::D, Some(edge)) => displacement(own, edge) / mesh.area(site, own, point),
            (Quantity::B | Quantity::H, Some(face)) => {
                let curl = space.differences(own).map(|side| {
                    let edge = side.edges + index;
                    side.sign
                        * self
                            .slots
                            .value(&state.w, |field| field[edge + side.stride] - field[edge])
                });
                let flux = self.start.flux.get(face).unwrap_or(&0.0)
                    - curl.sum::<f64>() / self.model.spec.epsilon;
                match quantity {
                    Quantity::B => {
                        flux / (f64::from(circuit.shares.faces[face]) * mesh.area(site, own, point))
                    }
                    _ => flux * circuit.reluctance[face] / mesh.size(site, own, point),
                }
            }
            // A curl has no divergence, so it is that of the start.
            (Quantity::DivB, _) => {
                let flux = |face: usize| self.start.whole_flux().get(face).copied().unwrap_or(0.0);
                let rise = |(axis, start): (Axis, usize)| {
                    flux(start + index + space.layout().stride(axis)) - flux(start + index)
                };
                space.faces().map(rise).sum::<f64>() / volume()
            }
            (Quantity::Charge, _) => {
                let rise = |(axis, start): (Axis, usize)| {
                    let below = space.layout().index(point) - space.layout().stride(axis);
                    let [above, below] = [index, below].map(|it| start + space.layout().own(it));
                    let flux = |edge| {
                        if circuit.is_free(edge) {
                            displacement(axis, edge)
                        } else {
                            0.0
                        }
                    };
                    flux(above) - flux(below)
                };
                space.edges().map(rise).sum::<f64>() / volume()
            }
            _ => 0.0,
        }
    }

    pub(super) fn probe(&self, state: &State, at: Point) -> ProbeReading {
        let mesh = &self.model.space.mesh;
        let [w, e, b] = Quantity::PRIMARY.map(|quantity| {
            Axis::ALL.map(|own| {
                let stencil = mesh.whole.stencil(Site::of(quantity, own), at);
                interpolate(stencil, |point| {
                    self.stored(state, quantity, own, mesh.of_whole(point))
                })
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
                let value = |point| self.stored(state, quantity, own, mesh.of_whole(point));
                let site = Site::of(quantity, own);
                // The charge on a conducting wall is not shown, as it is not on an absorbing one.
                if quantity == Quantity::Charge {
                    return Some(
                        mesh.grid
                            .sample(site, points, |point| value(mesh.to_whole(site, point))),
                    );
                }
                Some(mesh.whole.sample(site, points, value))
            }
            Quantity::ScatteredE | Quantity::ScatteredB => {
                let site = Site::of(quantity, own);
                let total = if site == Site::Edge(own) {
                    Quantity::E
                } else {
                    Quantity::B
                };
                let injections = Some(&self.sources.injections).filter(|it| !it.is_empty())?;
                Some(mesh.whole.sample(site, points, |point| {
                    let point = mesh.of_whole(point);
                    let incident = injections
                        .iter()
                        .map(|it| it.incident.reported(site, point, &it.history, state.time));
                    self.stored(state, total, own, point) - incident.sum::<f64>()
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
        let (space, site) = (&self.model.space, Site::Edge(own));
        let Some(start) = space.start(site) else {
            return Some(Array3::zeros(points.shape()));
        };
        Some(space.mesh.whole.sample(site, points, |point| {
            let point = space.mesh.of_whole(point);
            self.voltage(&state.e, own, start + space.layout().index(point))
                / space.mesh.size(site, own, point)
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
