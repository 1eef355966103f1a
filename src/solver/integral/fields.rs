//! Reading the integral solver's fields, and changing its settings in mid-run.

use ndarray::Array3;

use super::{
    Integral, Setting, SolveTerms,
    charge::Potential,
    kappa,
    level::{Level, grow_by},
    limits,
    mesh::{Components, Set},
    polynomial::{Reader, curl, divergence},
};
use crate::{
    field::{Points, Quantity, WeightedPoints},
    geometry::{Axis, Point},
    scenario::{Scheme, Spec},
    solver::time::{Discretisation, Shift, Solve, State, Sum, WeightedTime},
    support::{error::Result, progress::Progress},
};

impl Discretisation for Integral {
    fn component(
        &self,
        state: &State,
        quantity: Quantity,
        component: Axis,
        points: &Points,
    ) -> Option<Array3<f64>> {
        let (setting, d) = (&self.setting, component.index());
        let reader = Reader::cubic(&setting.mesh, points);
        let e = |reader: &Reader, axis| self.read(reader, axis, state.e, &self.start.coulomb);
        let b = |reader: &Reader, axis| self.magnetic(reader, axis, state.w);
        let charge = || match &setting.charge {
            Some(density) => density.sample(points.axes(), state.time),
            None => Array3::zeros(points.shape()),
        };
        let irrotational = || {
            Potential::new(&setting.mesh, divergence(&setting.centres(), e))
                .gradient(component, points)
        };
        Some(match quantity {
            Quantity::W => {
                let coulomb = reader.read([(
                    state.time - self.start.time,
                    &self.start.coulomb.cells[d][..],
                )]);
                self.read(&reader, component, state.w, &self.start.w_offset) + coulomb
            }
            Quantity::E => e(&reader, component),
            Quantity::B => b(&reader, component),
            Quantity::J => {
                let filaments = setting.currents.of_filaments(component, state.time);
                Reader::linear(&setting.mesh, points).read_with(filaments)
                    + setting.currents.distributed[d].sample(points.axes(), state.time)
            }
            Quantity::Charge => charge(),
            Quantity::GaussResidual => divergence(&reader, e) - charge(),
            Quantity::DivB => divergence(&reader, b),
            Quantity::IrrotationalE => irrotational(),
            Quantity::SolenoidalE => e(&reader, component) - irrotational(),
            Quantity::Green => self.green(points),
            Quantity::History => {
                let terms = self.terms(state)?;
                let forcing = &terms.forcing;
                let parts = [&forcing.history, &forcing.sources, &forcing.filaments];
                reader.read(parts.map(|part| (terms.kappa.powi(-2), &part[d][..])))
            }
            Quantity::VolumeTerm => reader.read_one(&self.terms(state)?.volume[d]),
            Quantity::WallTerm => {
                let terms = self.terms(state)?;
                reader.read([(1.0, &terms.result[d][..]), (-1.0, &terms.volume[d][..])])
            }
            Quantity::EnergyDensity
            | Quantity::Poynting
            | Quantity::Psi
            | Quantity::A
            | Quantity::GaugeResidual => return None,
        })
    }

    fn own_points(&self, _: Quantity, _: Axis) -> WeightedPoints {
        WeightedPoints::cell_centres(&self.setting.spec.domain)
    }

    fn set_probes(&mut self, probes: &[Point]) -> Result<()> {
        for level in self.slots.iter_mut().chain(self.start.levels_mut()) {
            level.move_probes(&self.setting.mesh, &self.probes, probes);
        }
        if let Some(operator) = &mut self.operator {
            operator.set_probes(probes);
        }
        self.probes = probes.to_vec();
        Ok(())
    }

    fn is_stable_at_fourth_order(&self) -> bool {
        let spec = &self.setting.spec;
        limits::reaches_the_walls(spec, kappa(spec, Scheme::FourthOrder))
    }

    fn restart(&mut self, state: &State, spec: &Spec) -> Result<bool> {
        let old = &self.setting;
        if spec.domain != old.spec.domain {
            return Ok(false);
        }
        let new = Setting::new(spec, &old.progress);
        if new.boundary.absorbs != old.boundary.absorbs || new.charge != old.charge {
            return Ok(false);
        }
        let (w, ratio) = (self.level(state.w), spec.epsilon / old.spec.epsilon);
        if spec.solver != old.spec.solver {
            self.operator = None;
        }
        // After two changes in a row, the last solve no longer belongs to the present settings.
        if self.solved_curl_b.is_none() {
            self.solved_curl_b = self.curl_b_of_last_solve(state.time);
        }
        self.start.e = self.level(state.e);
        self.start.carried_w = Level::sum([(ratio, &self.start.carried_w), (ratio, &w)]);
        self.start.w_offset.add_scaled(1.0, &w);
        let elapsed = state.time - std::mem::replace(&mut self.start.time, state.time);
        self.start.w_offset.add_scaled(elapsed, &self.start.coulomb);
        self.setting = new;
        Ok(true)
    }
}

impl Integral {
    /// One component of `base + sum`.
    fn read(&self, reader: &Reader, component: Axis, sum: Sum, base: &Level) -> Array3<f64> {
        let levels = self.levels(&sum).chain([(1.0, base)]);
        reader.read(levels.map(|(weight, level)| (weight, &level.cells[component.index()][..])))
    }

    /// One component of the B that belongs to `w`.
    pub(super) fn magnetic(&self, reader: &Reader, component: Axis, w: Sum) -> Array3<f64> {
        let read = |reader: &Reader, axis| self.read(reader, axis, w, &self.start.carried_w);
        let mut b = reader.read_one(&self.start.b.cells[component.index()]);
        let factor = -1.0 / self.setting.spec.epsilon;
        b.scaled_add(factor, &curl(reader, component, read));
        b
    }

    /// curl B = J + (κ²w − u)/ε, if the last solve ended at `time`. The local polynomial's curl
    /// differs a little, and would pump in energy at every change while a control is dragged.
    fn curl_b_of_last_solve(&self, time: f64) -> Option<Components> {
        let (terms, spec) = (self.terms.get()?, &self.setting.spec);
        ((terms.time? - time).abs() < 1e-6 * spec.dt()).then_some(())?;
        let mut curl = Components::default();
        for (d, curl) in curl.iter_mut().enumerate() {
            grow_by(curl, terms.kappa.powi(2) / spec.epsilon, &terms.result[d]);
            grow_by(curl, -1.0 / spec.epsilon, &terms.forcing.history[d]);
        }
        self.setting.currents.add(time, 1.0, &mut curl);
        Some(curl)
    }

    /// Each cell's weight at the first probe's cell, or the middle one, over its volume.
    fn green(&self, points: &Points) -> Array3<f64> {
        let (setting, mesh) = (&self.setting, &self.setting.mesh);
        let own = kappa(&setting.spec, setting.spec.time.scheme);
        let kappa = self.terms.get().map_or(own, |terms| terms.kappa);
        let middle = Point::from(mesh.size.map(|size| 0.5 * size));
        let (kernel, at) = (
            setting.kernel(kappa),
            self.probes.first().unwrap_or(&middle),
        );
        Reader::linear(mesh, points).read_with(|cell| {
            let offset = [0, 1, 2].map(|d| {
                let own = ((at[d] / mesh.spacing[d]) as usize).min(mesh.cells[d] - 1);
                (own as f64 - cell[d] as f64) * mesh.spacing[d]
            });
            kernel.weight(Set::Cells, offset)[0] / mesh.measure(Set::Cells)
        })
    }

    fn terms(&self, state: &State) -> Option<&SolveTerms> {
        if self.terms.get().is_none() {
            // Another thread may have been quicker, with the same terms.
            let _ = self.terms.set(self.trial_step(state).ok()?);
        }
        self.terms.get()
    }

    /// The terms of a first step from `state`, which is not kept.
    fn trial_step(&self, state: &State) -> Result<SolveTerms> {
        let (spec, dt) = (&self.setting.spec, self.setting.spec.dt());
        let (kappa, wall) = (kappa(spec, spec.time.scheme), spec.epsilon / dt);
        let solve = Solve {
            shift: Shift {
                volume: kappa * kappa,
                wall,
            },
            volume: kappa * kappa * (state.w + dt * state.e),
            wall: wall * state.w,
            sources: &[WeightedTime::whole(state.time + dt)],
            writes: &[],
        };
        // Reading a field must neither report progress nor be cancelled.
        let mut operator = Setting::new(spec, &Progress::default()).operator(kappa)?;
        Ok(self.solve_with(&mut operator, &solve)?.1)
    }
}
