//! One solve: building the operator's right side from the scheme's sums, and a level from its result.

use super::{
    Integral, SolveTerms,
    corrections::Forcing,
    level::{AtProbe, Level, Scalar, grow_by},
    mesh::{Components, Set, flat},
    operator::Operator,
};
use crate::{
    geometry::Axis,
    solver::time::{Solve, Sum, WeightedTime},
    support::error::Result,
};

/// A level below this is set to zero, since subnormal numbers are slow.
const NEGLIGIBLE: f64 = 1e-120;

impl Integral {
    /// The solution, its parts and the iterations that it took.
    pub(super) fn solve_with(
        &self,
        operator: &mut Operator,
        solve: &Solve<'_>,
    ) -> Result<(Level, SolveTerms, u32)> {
        let (mesh, shift, carried_w) = (&self.setting.mesh, solve.shift, &self.start.carried_w);
        // The dispersive scheme solves for two levels at once, and so counts the carried w twice.
        let steady: f64 = solve.sources.iter().map(|instant| instant.weight).sum();
        let mut volume = self.level(solve.volume);
        let mut wall = self.level(solve.wall);
        let mut divergence = self.divergence(solve, &volume, &wall);
        volume.add_scaled(steady * shift.volume, carried_w);
        wall.add_scaled(steady * shift.wall, carried_w);
        divergence.add_scaled(steady, &carried_w.divergence);

        let filled = |mut part: Vec<f64>| {
            part.resize(mesh.count(Set::Cells), 0.0);
            part
        };
        let mut filaments = Components::default();
        for instant in solve.sources {
            let factor = -self.setting.spec.epsilon * instant.weight;
            (self.setting.currents).add_filaments(instant.time, factor, &mut filaments);
        }
        let forcing = Forcing {
            filaments,
            history: volume.cells.map(filled),
            history_divergence: volume.divergence.walls,
            sources: self.volume_sources(solve.sources, &divergence),
            tangential: self.wall_data(wall.walls, solve.sources),
            divergence: divergence.walls.clone(),
            absorption: shift.wall,
        };
        let solution = operator.solve(&forcing)?;
        let mut level = Level {
            cells: solution.cells.clone(),
            walls: solution.walls,
            divergence,
            probes: Vec::new(),
        };
        let at_probe = |(index, &at): (usize, _)| match solution.probes.get(index) {
            Some(Some(jet)) => AtProbe {
                value: jet.value.into(),
                curl: jet.curl(),
            },
            _ => level.interpolate(mesh, at),
        };
        level.probes = self.probes.iter().enumerate().map(at_probe).collect();
        level.add_scaled(-steady, carried_w);
        let mut values = level.cells.iter().flatten();
        if level.divergence.cells.is_empty() && values.all(|value| value.abs() < NEGLIGIBLE) {
            level = Level::default();
        }
        let terms = SolveTerms {
            kappa: operator.kappa(),
            time: match solve.sources {
                [only] => Some(only.time),
                _ => None,
            },
            forcing,
            volume: solution.volume_term,
            result: solution.cells,
        };
        Ok((level, terms, solution.iterations))
    }

    /// div w, from ∂ₜ div w = ρ less the charge at the start.
    ///
    /// A scheme's rule for ∂ₜw is the one that it gives for the walls,
    /// a w − v = ε Σ weight·∂ₜw.
    fn divergence(&self, solve: &Solve<'_>, volume: &Level, wall: &Level) -> Scalar {
        let (mut divergence, shift) = (Scalar::default(), solve.shift);
        // A first step has no history, and that rule alone would be first order. There u/κ² is
        // δt E₀, whose divergence makes it the trapezoid rule.
        let share = if solve.wall == Sum::ZERO {
            divergence.add_scaled(0.5 / shift.volume, &volume.divergence);
            0.5 / shift.wall
        } else {
            1.0 / shift.wall
        };
        divergence.add_scaled(share, &wall.divergence);
        for instant in solve.sources {
            let factor = share * self.setting.spec.epsilon * instant.weight;
            divergence.add_scaled(factor, &self.setting.charge_at(instant.time));
            divergence.add_scaled(-factor, &self.start.coulomb.divergence);
        }
        divergence
    }

    /// ε (curl B₀ − J) − ∇ div w, without the filaments.
    fn volume_sources(&self, sources: &[WeightedTime], div: &Scalar) -> Components {
        let mut total = Components::default();
        let setting = &self.setting;
        for instant in sources {
            let factor = setting.spec.epsilon * instant.weight;
            setting
                .currents
                .add_distributed(instant.time, -factor, &mut total);
            for (total, curl) in total.iter_mut().zip(&self.start.curl_b) {
                grow_by(total, factor, curl);
            }
        }
        for (total, axis) in total.iter_mut().zip(Axis::ALL) {
            if !div.cells.is_empty() {
                let slope = setting.centres().derivative(axis).read_one(&div.cells);
                grow_by(total, -1.0, &flat(slope));
            }
        }
        total
    }

    /// v + ε (B₀ × n + g) where a wall absorbs, and zero where it conducts.
    fn wall_data(&self, mut total: Components, sources: &[WeightedTime]) -> Components {
        let (boundary, epsilon) = (&self.setting.boundary, self.setting.spec.epsilon);
        if !boundary.is_open() {
            return Components::default();
        }
        let mut steady = 0.0;
        (total.iter_mut()).for_each(|part| part.resize(boundary.panels.len(), 0.0));
        for instant in sources {
            boundary.add_incoming(instant.time, epsilon * instant.weight, &mut total);
            steady += epsilon * instant.weight;
        }
        for (index, panel) in boundary.panels.iter().enumerate() {
            let [j, k] = panel.normal.cyclic().map(Axis::index);
            for (own, other, sign) in [(j, k, 1.0), (k, j, -1.0)] {
                let b = self.start.b.walls[other].get(index).unwrap_or(&0.0);
                total[own][index] += steady * sign * panel.outward() * b;
                total[own][index] *= f64::from(boundary.absorbs[index]);
            }
        }
        total
    }
}
