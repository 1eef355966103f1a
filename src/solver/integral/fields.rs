//! Reading the integral solver's fields, and changing its settings in mid-run.

use ndarray::Array3;

use super::{
    Integral, Inverse, SolveTerms,
    gradient::Potential,
    kappa,
    level::{Level, grow_by},
    limits,
    mesh::{Components, Set},
    polynomial::Reader,
};
use crate::{
    field::{MeshSection, Plane, Points, Quantity, WeightedPoints},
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
        let (cells, none) = (&setting.cells, Level::default());
        let read = |values: Vec<f64>| cells.read(&values, points);
        let whole = |sum: &Sum, base: &Level| {
            let gradient = setting.slope(&self.potential(sum, base).total(), component);
            combined([(1.0, &self.rest(sum, base, component)), (1.0, &gradient)])
        };
        let irrotational = || setting.slope(self.potential(&state.e, &none).grounded(), component);
        let excess_charge = || setting.excess_charge(&self.potential(&state.e, &none), state.time);
        Some(match quantity {
            Quantity::W => read(whole(&state.w, &self.start.w_offset)),
            Quantity::E => read(whole(&state.e, &none)),
            Quantity::B => read(self.magnetic(state.w, component)),
            Quantity::J => {
                let mut filaments = Components::default();
                (setting.currents).add_filaments(state.time, 1.0, &mut filaments);
                let distributed = setting.currents.distributed[d].sample(points.axes(), state.time);
                cells.read_linearly(&filaments[d], points)
                    + cells.outside_metal(distributed, points)
            }
            Quantity::Charge => match &setting.charge {
                Some(density) => density.sample(points.axes(), state.time),
                None => cells.read_linearly(&excess_charge(), points),
            },
            Quantity::GaussResidual => {
                let rest = Axis::ALL.map(|axis| self.rest(&state.e, &none, axis));
                let excess = setting
                    .charge
                    .is_some()
                    .then(excess_charge)
                    .unwrap_or_default();
                read(combined([(1.0, &cells.divergence(&rest)), (1.0, &excess)]))
            }
            Quantity::DivB => read(cells.divergence(&self.magnetic_field(state.w))),
            Quantity::IrrotationalE => read(irrotational()),
            Quantity::SolenoidalE => read(combined([
                (1.0, &whole(&state.e, &none)),
                (-1.0, &irrotational()),
            ])),
            Quantity::Green => self.green(points),
            // Away from the walls V passes a smooth F/κ² as it is, so ∇φ counts to both.
            Quantity::History => {
                let terms = self.terms(state)?;
                let (source, gradient) = (
                    terms.forcing.total(),
                    setting.slope(&terms.potential, component),
                );
                read(combined([
                    (terms.kappa.powi(-2), &source[d]),
                    (1.0, &gradient),
                ]))
            }
            Quantity::VolumeTerm => {
                let terms = self.terms(state)?;
                let gradient = setting.slope(&terms.potential, component);
                read(combined([(1.0, &terms.volume[d]), (1.0, &gradient)]))
            }
            Quantity::WallTerm => {
                let terms = self.terms(state)?;
                read(combined([
                    (1.0, &terms.result[d]),
                    (-1.0, &terms.volume[d]),
                ]))
            }
            Quantity::EnergyDensity
            | Quantity::D
            | Quantity::ScatteredE
            | Quantity::ScatteredB
            | Quantity::H
            | Quantity::Permittivity
            | Quantity::Permeability
            | Quantity::Conductivity
            | Quantity::PlasmaFrequency
            | Quantity::Poynting
            | Quantity::Psi
            | Quantity::A
            | Quantity::GaugeResidual => return None,
        })
    }

    fn own_points(&self, _: Quantity, _: Axis) -> WeightedPoints {
        WeightedPoints::cell_centres(&self.setting.spec.domain)
    }

    fn mesh_section(&self, plane: Plane, particles: bool, clusters: bool) -> Option<MeshSection> {
        let mut section = particles.then(|| self.setting.particles_and_panels(plane));
        if clusters && self.setting.spec.uses_treecode() {
            section.get_or_insert_default().clusters = self.setting.clusters(plane);
        }
        section
    }

    fn set_probes(&mut self, probes: &[Point]) -> Result<()> {
        for level in self.slots.iter_mut().chain(self.start.levels_mut()) {
            level.move_probes(&self.setting.cells, &self.probes, probes);
        }
        if let Some(inverse) = &mut self.inverse {
            inverse.set_probes(probes);
        }
        self.probes = probes.to_vec();
        Ok(())
    }

    fn is_stable_at_fourth_order(&self) -> bool {
        let spec = &self.setting.spec;
        limits::admits_screening(spec, kappa(spec, Scheme::FourthOrder))
    }

    fn restart(&mut self, state: &State, spec: &Spec) -> Result<bool> {
        let Some(new) = self.setting.changed(spec) else {
            return Ok(false);
        };
        let old = &self.setting.spec;
        let (w, ratio) = (self.level(state.w), spec.epsilon / old.epsilon);
        if spec.solver != old.solver {
            self.inverse = None;
        }
        // After two changes in a row, the last solve no longer belongs to the present settings.
        if self.solved_curl_b.is_none() {
            self.solved_curl_b = self.curl_b_of_last_solve(state.time);
        }
        self.start.e = self.level(state.e);
        self.start.carried_w = Level {
            potential: Potential::default(),
            ..Level::sum([(ratio, &self.start.carried_w), (ratio, &w)])
        };
        self.start.w_offset.add_scaled(1.0, &w);
        self.setting = new;
        Ok(true)
    }
}

fn combined<'a>(terms: impl IntoIterator<Item = (f64, &'a Vec<f64>)>) -> Vec<f64> {
    let mut total = Vec::new();
    (terms.into_iter()).for_each(|(factor, values)| grow_by(&mut total, factor, values));
    total
}

impl Integral {
    /// One component of `base + sum`, without its gradient part.
    fn rest(&self, sum: &Sum, base: &Level, component: Axis) -> Vec<f64> {
        let levels = self.levels(sum).chain([(1.0, base)]);
        combined(levels.map(|(weight, level)| (weight, &level.cells[component.index()])))
    }

    /// The gradient part of `base + sum`.
    pub(super) fn potential(&self, sum: &Sum, base: &Level) -> Potential {
        let mut total = base.potential.clone();
        (self.levels(sum)).for_each(|(weight, level)| total.add_scaled(weight, &level.potential));
        total
    }

    /// One component of the B that belongs to `w`.
    fn magnetic(&self, w: Sum, component: Axis) -> Vec<f64> {
        let across = Axis::ALL.map(|axis| match axis == component {
            true => Vec::new(),
            false => self.rest(&w, &self.start.carried_w, axis),
        });
        let curl = self.setting.cells.curl(&across, component);
        let factor = -1.0 / self.setting.spec.epsilon;
        combined([
            (1.0, &self.start.b.cells[component.index()]),
            (factor, &curl),
        ])
    }

    pub(super) fn magnetic_field(&self, w: Sum) -> Components {
        Axis::ALL.map(|axis| self.magnetic(w, axis))
    }

    /// curl B = curl B₀ + (κ²w − F)/ε, if the last solve ended at `time`. The local polynomial's
    /// curl differs a little, and would pump in energy at every change while a control is dragged.
    fn curl_b_of_last_solve(&self, time: f64) -> Option<Components> {
        let (terms, spec) = (self.terms.get()?, &self.setting.spec);
        ((terms.time? - time).abs() < 1e-6 * spec.dt()).then_some(())?;
        let (source, factor) = (terms.forcing.total(), spec.epsilon.recip());
        Some([0, 1, 2].map(|d| {
            let solved = (terms.kappa.powi(2) * factor, &terms.result[d]);
            combined([(1.0, &self.start.curl_b[d]), solved, (-factor, &source[d])])
        }))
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
        let own = Axis::ALL.map(|axis| mesh.line(axis).cell_at(at[axis.index()]));
        let target = mesh.element(Set::Cells, own).centre;
        Reader::linear(mesh, points).read_with(|cell| {
            let cell = mesh.element(Set::Cells, cell);
            kernel.weight(cell.widths, cell.offset(target))[0] / cell.measure()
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
            guess: Sum::ZERO,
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
        let mut inverse = Inverse::new(&self.setting, kappa, &Progress::default())?;
        Ok(self.solve_with(&mut inverse, &solve)?.1)
    }
}
