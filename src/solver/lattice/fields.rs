//! Reading the lattice's fields, and starting again from them.

use ndarray::Array3;

use super::{
    Lattice, Setting, StartFields, gauss,
    probe::Probes,
    read::{Expression, Keep, Pick},
    regrid::Regrid,
    space::Space,
    tasks,
};
use crate::{
    field::{Points, Quantity, WeightedPoints},
    geometry::{Axis, Point},
    scenario::Spec,
    solver::{
        time::{Discretisation, State},
        yee::{Grid, Site, WallFlux, modes::Modes, source},
    },
    support::error::Result,
};

/// A larger new grid is built afresh, which checks the free memory and can be interrupted.
const MAX_CELLS_TO_REGRID: u64 = 1 << 20;

impl Lattice {
    fn w(&self, state: &State) -> Expression<'_> {
        Expression {
            base: self.start.w_offset.as_ref(),
            ..Expression::sum(&self.slots, state.w)
        }
    }

    fn e(&self, state: &State) -> Expression<'_> {
        Expression::sum(&self.slots, state.e)
    }

    fn b(&self, state: &State) -> Expression<'_> {
        let cross = -self.setting.spec.epsilon.recip();
        Expression {
            base: self.start.b.as_ref(),
            keep: Keep::Nothing,
            cross,
            ..Expression::sum(&self.slots, state.w)
        }
    }

    /// div E − ρ is the divergence of E less a field whose divergence is ρ.
    fn gauss_residual(&self, state: &State, points: &Points) -> Option<Array3<f64>> {
        let law = self.setting.gauss.as_ref()?;
        let charge = law.charge(&self.space, state.time);
        let mut less = self.space.zeros();
        gauss::add_with_divergence(&self.space, &charge, 1.0, &mut less);
        let expression = Expression {
            base: Some(&less),
            ..self.e(state)
        };
        let mut residual =
            expression.values(&self.space, Pick::Divergence(-1.0), Site::Node, points);
        if let Some(mean) = law.grounded_mean(&self.space, state.time) {
            let grid = &self.space.grid;
            residual -= &grid.resample(
                &Array3::from_elem(grid.shape(Site::Node), mean),
                Site::Node,
                points,
            );
        }
        Some(residual)
    }
}

impl Discretisation for Lattice {
    fn component(
        &self,
        state: &State,
        quantity: Quantity,
        component: Axis,
        points: &Points,
    ) -> Option<Array3<f64>> {
        let (site, along) = (Site::of(quantity, component), Pick::Component(component));
        let (spec, grid) = (&self.setting.spec, &self.space.grid);
        let (expression, pick) = match quantity {
            Quantity::W => (self.w(state), along),
            Quantity::E => (self.e(state), along),
            Quantity::B => (self.b(state), along),
            Quantity::IrrotationalE => (
                Expression {
                    keep: Keep::Gradient,
                    ..self.e(state)
                },
                along,
            ),
            Quantity::SolenoidalE => (
                Expression {
                    keep: Keep::Solenoidal,
                    ..self.e(state)
                },
                along,
            ),
            Quantity::DivB => (self.b(state), Pick::Divergence(1.0)),
            Quantity::Charge => match source::charge_density(spec) {
                Some(density) => return Some(density.sample(points.axes(), state.time)),
                None => (self.e(state), Pick::Divergence(-1.0)),
            },
            Quantity::GaussResidual => return self.gauss_residual(state, points),
            Quantity::J => {
                let metal = self.setting.metal.as_ref();
                return source::current_density(spec, grid, metal, component, state.time, points);
            }
            _ => return None,
        };
        let values = expression.values(&self.space, pick, site, points);
        Some(
            self.start
                .flux
                .complete(grid, quantity, component, points, values),
        )
    }

    fn own_points(&self, quantity: Quantity, component: Axis) -> WeightedPoints {
        self.space.grid.points(Site::of(quantity, component))
    }

    fn set_probes(&mut self, probes: &[Point]) -> Result<()> {
        let start = &self.start;
        self.probes = Probes::new(
            &self.space,
            probes,
            start.w_offset.as_ref(),
            start.b.as_ref(),
            &start.flux,
        );
        self.tasks
            .iter_mut()
            .for_each(|task| task.probes.resize(probes.len(), Default::default()));
        Ok(())
    }

    fn restart(&mut self, state: &State, spec: &Spec) -> Result<bool> {
        let grid = Grid::new(spec);
        let is_new = grid != self.space.grid;
        // The modes alone do not carry a flux through the walls over to another grid.
        if spec.solver != self.setting.spec.solver
            || super::refusal(spec).is_some()
            || (is_new && !self.start.flux.is_empty())
            || (is_new && spec.domain.cell_count() > MAX_CELLS_TO_REGRID)
        {
            return Ok(false);
        }
        let modes = is_new.then(|| Modes::new(grid, Some(&self.space.modes), &self.progress));
        let new_space = modes.transpose()?.map(Space::new);
        let space = new_space.as_ref().unwrap_or(&self.space);
        let mut setting = Setting::new(spec, space, &self.progress)?;
        let regrid = new_space.as_ref().map(|new| Regrid::new(&self.space, new));
        let carry = |field: Expression<'_>, quantity| match &regrid {
            Some(regrid) => regrid.carry(&field, quantity),
            None => field.evaluate(space),
        };
        let (w, e, b) = (self.w(state), self.e(state), self.b(state));
        let ((w, e), mut b) = rayon::join(
            || rayon::join(|| carry(w, Quantity::W), || carry(e, Quantity::E)),
            || carry(b, Quantity::B),
        );
        let mut flux = self.start.flux.clone();
        if is_new {
            flux = WallFlux::new(&space.grid, |axis, at| {
                self.component(state, Quantity::B, axis, at)
            });
            space.drop_stray_magnetic_charge(&mut b, &flux);
        }
        setting.freeze(space, Some(&b));
        self.tasks = tasks::tasks_for(space, setting.walls.planes.blocks);
        self.probes = Probes::default();
        self.start = StartFields {
            time: state.time,
            e: Some(e),
            b: Some(b),
            flux,
            w_offset: Some(w),
        };
        self.setting = setting;
        if let Some(space) = new_space {
            self.space = space;
            self.slots.clear();
            self.spare.clear();
        }
        Ok(true)
    }
}
