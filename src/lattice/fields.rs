//! Reading the lattice's fields, and starting again from them.

use ndarray::Array3;

use super::{
    Lattice, Setting, StartFields, gauss,
    probe::Probe,
    read::{Keep, Pick, Recipe},
    space::UNIFORM_BELOW,
    tasks,
};
use crate::{
    error::Result,
    field::{Points, Quantity, WeightedPoints},
    geometry::{Axis, Point},
    grid::{Grid, Site},
    scenario::Spec,
    scheme::{Discretisation, State},
    source,
};

impl Lattice {
    fn w(&self, state: &State) -> Recipe<'_> {
        Recipe {
            base: self.start.w_offset.as_ref(),
            ..Recipe::sum(&self.bank, state.w)
        }
    }

    fn e(&self, state: &State) -> Recipe<'_> {
        Recipe::sum(&self.bank, state.e)
    }

    fn b(&self, state: &State) -> Recipe<'_> {
        let cross = -self.setting.spec.epsilon.recip();
        Recipe {
            base: self.start.b.as_ref(),
            keep: Keep::Nothing,
            cross,
            ..Recipe::sum(&self.bank, state.w)
        }
    }

    /// div E − ρ is the divergence of E less a field whose divergence is ρ.
    fn gauss_residual(&self, state: &State, points: &Points) -> Option<Array3<f64>> {
        let charge = self.setting.gauss.as_ref()?.charge(&self.space, state.time);
        let mut less = self.space.zeros();
        let gain = |inverse: f64| {
            if inverse.powi(-2) < UNIFORM_BELOW {
                0.0
            } else {
                inverse
            }
        };
        gauss::add_along_sigma(&self.space, &charge, &mut less, gain);
        let recipe = Recipe {
            base: Some(&less),
            ..self.e(state)
        };
        Some(recipe.values(&self.space, Pick::Divergence(-1.0), Site::Node, points))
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
        let (recipe, pick) = match quantity {
            Quantity::W => (self.w(state), along),
            Quantity::E => (self.e(state), along),
            Quantity::B => (self.b(state), along),
            Quantity::IrrotationalE => (
                Recipe {
                    keep: Keep::Gradient,
                    ..self.e(state)
                },
                along,
            ),
            Quantity::SolenoidalE => (
                Recipe {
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
                let mut values = source::current_density(spec, grid, component, state.time);
                if let Some(metal) = &self.setting.metal {
                    metal.clear(component, &mut values);
                }
                return Some(grid.resample(&values, site, points));
            }
            _ => return None,
        };
        Some(recipe.values(&self.space, pick, site, points))
    }

    fn own_points(&self, quantity: Quantity, component: Axis) -> WeightedPoints {
        self.space.grid.points(Site::of(quantity, component))
    }

    fn set_probes(&mut self, probes: &[Point]) -> Result<()> {
        self.probes = probes
            .iter()
            .map(|&at| Probe::new(&self.space, at))
            .collect();
        self.tasks
            .iter_mut()
            .for_each(|task| task.probes.resize(probes.len(), Default::default()));
        Ok(())
    }

    fn restart(&mut self, state: &State, spec: &Spec) -> Result<bool> {
        if spec.solver != self.setting.spec.solver || Grid::new(spec) != self.space.grid {
            return Ok(false);
        }
        let mut setting = Setting::new(spec, &self.space, state.time)?;
        let [w_offset, e, b] = [self.w(state), self.e(state), self.b(state)]
            .map(|field| Some(field.evaluate(&self.space)));
        setting.freeze(&self.space, b.as_ref());
        self.tasks = tasks::tasks_for(&self.space, setting.walls.sheets.blocks);
        self.probes.clear();
        self.start = StartFields {
            time: state.time,
            e,
            b,
            w_offset,
        };
        self.setting = setting;
        Ok(true)
    }
}
