//! The fields at the whole time level, wherever they are asked for.

use ndarray::Array3;

use super::{Leapfrog, layout::Slots};
use crate::{
    field::{FieldSource, Points, ProbeReading, Quantity},
    geometry::{Axis, Point, Vector},
    solver::yee::{Grid, Place, Site, Stencil, WallFlux, interpolate, source},
};

/// The stencils of w and E, and of B, for each component.
pub(super) struct Probe {
    edges: [[Stencil; 3]; 3],
    faces: [[Stencil; 3]; 3],
    /// The part of B that threads a conducting wall beside it.
    wall_flux: Vector,
}

impl Probe {
    pub fn new(grid: &Grid, flux: &WallFlux, at: Point) -> Self {
        let stencils = |site| grid.stencil(site, at);
        Self {
            edges: Axis::ALL.map(|component| stencils(Site::Edge(component))),
            faces: Axis::ALL.map(|component| stencils(Site::Face(component))),
            wall_flux: flux.at(grid, at),
        }
    }

    pub fn read(&self, run: &Leapfrog) -> ProbeReading {
        let vector = |quantity, stencils: &[[Stencil; 3]; 3]| {
            Axis::ALL.map(|axis| run.interpolate(quantity, axis, stencils[axis.index()]))
        };
        ProbeReading::in_vacuum(
            vector(Quantity::W, &self.edges),
            vector(Quantity::E, &self.edges),
            (self.wall_flux + Vector::from(vector(Quantity::B, &self.faces))).into(),
        )
    }
}

impl Leapfrog {
    /// w, E, B, div B or, as `Charge`, div E, at one of its own points.
    fn stored(&self, quantity: Quantity, component: Axis, point: [usize; 3]) -> f64 {
        let layout = &self.layout;
        let at: Slots = layout.slots(Site::of(quantity, component), point);
        let (e, b) = (&self.e[..], &self.b_ahead[..]);
        let divergence = |field, to| {
            let slopes = Axis::ALL.map(|axis| layout.slope(field, axis, axis, to, at));
            slopes.iter().sum()
        };
        let index = layout.index(component, at);
        match quantity {
            Quantity::W => self.w_ahead[index] - 0.5 * self.clock.dt * e[index],
            Quantity::B => {
                let [first, second] = component.cyclic();
                let curl = layout.slope(e, second, first, Place::Cell, at)
                    - layout.slope(e, first, second, Place::Cell, at);
                b[index] + 0.5 * self.tau() * curl
            }
            Quantity::DivB => divergence(b, Place::Cell),
            Quantity::Charge => divergence(e, Place::Node),
            _ => e[index],
        }
    }

    fn interpolate(&self, quantity: Quantity, component: Axis, stencils: [Stencil; 3]) -> f64 {
        interpolate(stencils, |point| self.stored(quantity, component, point))
    }

    pub(super) fn sample(
        &self,
        quantity: Quantity,
        component: Axis,
        points: &Points,
    ) -> Array3<f64> {
        let value = |point| self.stored(quantity, component, point);
        self.grid()
            .sample(Site::of(quantity, component), points, value)
    }
}

impl FieldSource for Leapfrog {
    fn component(
        &self,
        quantity: Quantity,
        component: Axis,
        points: &Points,
    ) -> Option<Array3<f64>> {
        let (grid, time) = (&self.layout.grid, self.time());
        match quantity {
            Quantity::Charge if let Some(gauss) = &self.setting.gauss => {
                Some(gauss.density.sample(points.axes(), time))
            }
            Quantity::W | Quantity::E | Quantity::B | Quantity::DivB | Quantity::Charge => {
                let values = self.sample(quantity, component, points);
                Some(
                    self.flux
                        .complete(grid, quantity, component, points, values),
                )
            }
            Quantity::GaussResidual => Some(self.setting.gauss.as_ref()?.residual_at(self, points)),
            Quantity::IrrotationalE | Quantity::SolenoidalE => {
                self.part_of_e(quantity, component, points)
            }
            Quantity::J => {
                let (spec, metal) = (&self.setting.spec, self.setting.metal.as_ref());
                source::current_density(spec, grid, metal, component, time, points)
            }
            _ => None,
        }
    }
}
