//! One solve: building the operator's right side from the scheme's sums, and a level from its result.

use super::{
    Integral, Setting, SolveTerms,
    corrections::Forcing,
    cut::CutOperator,
    gradient::{GradientStep, Solvers},
    level::{AtProbe, Level, grow_by},
    mesh::Components,
    operator::{Operator, Solution},
};
use crate::{
    geometry::{Axis, Point},
    solver::time::{Solve, WeightedTime},
    support::{error::Result, progress::Progress},
};

/// A level below this is set to zero, since subnormal numbers are slow.
const NEGLIGIBLE: f64 = 1e-120;

/// An absorbing wall's a is never taken below this many times h/L², where L is the longest side.
const MIN_ABSORPTION: f64 = 24.0;
/// The solves that take out the error of raising it. Each leaves a share of order a·L.
const PASSES: usize = 3;

/// All that the solves at one κ share.
pub(super) struct Inverse {
    pub kappa: f64,
    layers: Layers,
    gradients: Solvers,
}

/// The integral equations on the box's own walls, or on the panels of a box with objects.
enum Layers {
    Box(Box<Operator>),
    Cut(Box<CutOperator>),
}

impl Inverse {
    pub fn new(setting: &Setting, kappa: f64, progress: &Progress) -> Result<Self> {
        let solver = &setting.spec.solver;
        let layers = match setting.cells.cut() {
            Some(cut) => Layers::Cut(CutOperator::new(cut, kappa, solver, progress)?.into()),
            None => Layers::Box(
                Operator::new(setting.kernel(kappa), &setting.boundary, solver, progress)?.into(),
            ),
        };
        Ok(Self {
            kappa,
            layers,
            gradients: Solvers::default(),
        })
    }

    pub fn set_probes(&mut self, probes: &[Point]) {
        match &mut self.layers {
            Layers::Box(operator) => operator.set_probes(probes),
            // The calibration holds at the particles, so probes read the polynomials through those.
            Layers::Cut(_) => {}
        }
    }

    /// As a → 0 the equations lose their hold on gradients, and the error of their quadrature takes
    /// over. So a is raised, and the difference goes to the right side: iterated Tikhonov
    /// regularisation. The sources have no gradient part, which it would leave out.
    fn solve(&mut self, setting: &Setting, forcing: &mut Forcing) -> Result<Solution> {
        let longest = setting.mesh.size.into_iter().fold(0.0, f64::max);
        let least = MIN_ABSORPTION * setting.mesh.coarsest() / longest.powi(2);
        let excess = least - forcing.absorption;
        if excess <= 0.0 || !setting.gradients.has_harmonic_part {
            return self.solve_once(setting, forcing);
        }
        forcing.absorption = least;
        let data = forcing.tangential.clone();
        let mut solution = self.solve_once(setting, forcing)?;
        for _ in 1..PASSES {
            forcing.tangential.clone_from(&data);
            for (data, last) in forcing.tangential.iter_mut().zip(&solution.walls) {
                for ((data, last), &absorbs) in
                    data.iter_mut().zip(last).zip(&setting.boundary.absorbs)
                {
                    *data += f64::from(absorbs) * excess * last;
                }
            }
            let earlier = solution.iterations;
            solution = self.solve_once(setting, forcing)?;
            solution.iterations += earlier;
        }
        Ok(solution)
    }

    fn solve_once(&mut self, setting: &Setting, forcing: &Forcing) -> Result<Solution> {
        match &mut self.layers {
            Layers::Box(operator) => operator.solve(forcing),
            Layers::Cut(operator) => operator.solve(forcing, || setting.floating_fields()),
        }
    }
}

impl Integral {
    /// The solution, its parts and the iterations that it took.
    pub(super) fn solve_with(
        &self,
        inverse: &mut Inverse,
        solve: &Solve<'_>,
    ) -> Result<(Level, SolveTerms, u32)> {
        let (setting, shift, carried_w) = (&self.setting, solve.shift, &self.start.carried_w);
        // The dispersive scheme solves for two levels at once, and so counts the carried w twice.
        let steady: f64 = solve.sources.iter().map(|instant| instant.weight).sum();
        let mut volume = self.level(solve.volume);
        let mut wall = self.level(solve.wall);
        let histories = [&volume.potential, &wall.potential];
        let GradientStep {
            potential,
            cells: mut sources,
            walls,
        } = setting.step_gradient(&mut inverse.gradients, solve, histories)?;
        volume.add_scaled(steady * shift.volume, carried_w);
        wall.add_scaled(steady * shift.wall, carried_w);
        if let Some(filter) = &setting.cells.filter {
            // In every scheme u/κ² − v/a is about δt times the last E.
            let motion = self.level(solve.volume - shift.volume / shift.wall * solve.wall);
            for (history, motion) in volume.cells.iter_mut().zip(&motion.cells) {
                grow_by(history, -1.0, &filter.apply(motion));
            }
        }
        for (total, part) in wall.walls.iter_mut().zip(&walls) {
            grow_by(total, 1.0, part);
        }

        let mut filaments = Components::default();
        for instant in solve.sources {
            let factor = setting.spec.epsilon * instant.weight;
            (setting.currents).add_filaments(instant.time, -factor, &mut filaments);
            (setting.currents).add_distributed(instant.time, -factor, &mut sources);
            for (total, curl) in sources.iter_mut().zip(&self.start.curl_b) {
                grow_by(total, factor, curl);
            }
        }
        let filled = |mut part: Vec<f64>| {
            part.resize(setting.cells.count(), 0.0);
            part
        };
        let mut forcing = Forcing {
            filaments,
            history: volume.cells.map(filled),
            sources,
            tangential: self.wall_data(wall.walls, solve.sources),
            absorption: shift.wall,
        };
        let solution = inverse.solve(setting, &mut forcing)?;
        let mut level = Level {
            cells: solution.cells.clone(),
            walls: solution.walls,
            ..Level::default()
        };
        level.set_probes(&setting.cells, &self.probes, |index| {
            solution.probes.get(index)?.map(|jet| AtProbe {
                value: jet.value.into(),
                curl: jet.curl(),
            })
        });
        level.add_scaled(-steady, carried_w);
        if (level.cells.iter().flatten()).all(|value| value.abs() < NEGLIGIBLE) {
            level = Level::default();
        }
        let total = potential.total();
        if !total.iter().all(|value| value.abs() < NEGLIGIBLE) {
            level.potential = potential;
        }
        let terms = SolveTerms {
            kappa: inverse.kappa,
            time: match solve.sources {
                [only] => Some(only.time),
                _ => None,
            },
            forcing,
            volume: solution.volume_term,
            result: solution.cells,
            potential: total,
        };
        Ok((level, terms, solution.iterations))
    }

    /// v + ε (B₀ × n + g) where a wall absorbs, and zero where it conducts.
    fn wall_data(&self, mut total: Components, sources: &[WeightedTime]) -> Components {
        let (boundary, epsilon) = (&self.setting.boundary, self.setting.spec.epsilon);
        if !boundary.is_open() {
            return Components::default();
        }
        let steady: f64 = sources.iter().map(|it| epsilon * it.weight).sum();
        for (total, incoming) in total.iter_mut().zip(self.setting.incoming(sources)) {
            grow_by(total, epsilon, &incoming);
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
