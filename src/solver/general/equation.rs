//! The equation of one solve, (mass + curlᵀ stiffness curl) x = load, by conjugate gradients.
//!
//! One V-cycle on the edges deals with the part of the error that has a curl. It cannot see
//! gradients, so one on the nodes comes before it and one after (after Hiptmair, 1998).
//!
//! The solve raises gradients by 1/κ², which can pass 10¹⁶. So at a long step x is stored as a field
//! on the edges followed by [`Potentials`](super::potentials::Potentials), and a load is followed by its
//! charges. The curl then never meets a large gradient, and the charges never meet the curl's round-off.

use std::sync::Arc;

use super::{
    model::Model,
    poisson::{Nodes, Poisson, Projection},
};
use crate::{
    solver::{
        multigrid::{
            Contraction, Goal, History, Matrix, Multigrid, Output, Problem, System,
            conjugate_gradients,
            vector::{add, clear, copy, update},
        },
        time::Shift,
    },
    support::{error::Result, platform::pages, progress::Progress},
};

/// At a short step an error in w is a kick that adds up over many steps, and digits are cheap. So such
/// a solve goes this far beyond a loose tolerance, until it reaches the second figure.
const MARGIN: f64 = 2e-3;
const ENOUGH: f64 = 1e-10;

pub(super) struct Equation {
    pub shift: Shift,
    /// In Darwin's model, without the part in κ².
    pub mass: Arc<Vec<f64>>,
    /// Empty if it is the plain reluctance.
    stiffness: Vec<f64>,
    /// `None` if there is no edge.
    edges: Option<Multigrid<f32>>,
    nodes: Option<Poisson>,
    /// Charges, a correction to the potentials, and the potentials if x does not hold them.
    nodal: [Vec<f64>; 3],
    /// On the edges. Empty if there are no `nodes`.
    currents: Vec<f64>,
    /// One of the vectors of conjugate gradients.
    spare: Vec<f64>,
    /// `None` where an iteration is so cheap that the scheme's own guess serves better.
    history: Option<History>,
}

/// What a solve works with.
pub(super) struct Workspace<'a> {
    /// Each is as long as x, or longer.
    pub vectors: &'a mut [Vec<f64>; 2],
    pub projection: Option<&'a mut Projection>,
    pub progress: &'a Progress,
}

impl Equation {
    pub fn new(model: &Model, shift: Shift, progress: &Progress) -> Result<Self> {
        let Model {
            spec,
            space,
            circuit,
            ..
        } = model;
        let (layout, rate) = (space.layout(), shift.wall);
        let inertia = f64::from(spec.model.has_waves()) * shift.volume;
        let mut stiffness = Vec::new();
        if model.faces.has_layer() {
            stiffness.clone_from(&circuit.reluctance);
            model.faces.scale(space, rate, &mut stiffness);
        }
        let mut equation = Self {
            shift,
            mass: Arc::new(model.admittance([inertia, rate, rate], rate)),
            stiffness,
            edges: None,
            nodes: None,
            nodal: Default::default(),
            currents: Vec::new(),
            spare: pages::zeros(model.unknowns()),
            history: None,
        };
        if space.edge_count() == 0 {
            return Ok(equation);
        }
        let (widths, screening) = (
            space.mesh.stretched_widths(rate),
            inertia * spec.lowest_index().powi(2),
        );
        let problem = Problem {
            layout: layout.clone(),
            form: space.form.clone(),
            mass: equation.mass.to_vec(),
            stiffness: equation.matrix(model).stiffness.to_vec(),
            is_unknown: circuit.capacitance.iter().map(|&it| it > 0.0).collect(),
            widths: widths.clone(),
            screening,
        };
        let edges = Multigrid::new(problem, progress)?;
        if model.stores_potentials || !edges.is_shallow() {
            equation.history = Some(History::default());
        }
        if model.potentials.len() > 0 && equation.history.is_some() {
            equation.currents = pages::zeros(space.edge_count());
            let weights = match spec.model.has_waves() {
                true => Arc::clone(&equation.mass),
                false => Arc::new(model.admittance([shift.volume, rate, rate], rate)),
            };
            let screening = if model.stores_potentials {
                0.0
            } else {
                screening
            };
            equation.nodes = Some(Poisson::new(
                model.nodes(),
                weights,
                widths,
                screening,
                progress,
            )?);
            equation.nodal = [true, true, !model.stores_potentials]
                .map(|is_used| vec![0.0; model.potentials.len() * usize::from(is_used)]);
        }
        equation.edges = Some(edges);
        Ok(equation)
    }

    fn matrix<'a>(&'a self, model: &'a Model) -> Matrix<'a, f64> {
        Matrix {
            layout: model.space.layout(),
            form: &model.space.form,
            mass: &self.mass,
            stiffness: if self.stiffness.is_empty() {
                &model.circuit.reluctance
            } else {
                &self.stiffness
            },
        }
    }

    /// Whether a solve starts from what it finds in `x`.
    pub fn takes_guess(&self) -> bool {
        self.history.is_none()
    }

    /// Sets `x` to the solution, overwrites `load`, and returns the number of iterations.
    pub fn solve(
        &mut self,
        model: &Model,
        [x, load]: [&mut [f64]; 2],
        work: Workspace<'_>,
    ) -> Result<u32> {
        if self.edges.is_none() {
            return Ok(0);
        }
        let goal = self.goal(model, work.progress);
        let [first, second] = work.vectors.each_mut().map(|it| &mut it[..x.len()]);
        let (mut history, mut spare) = (self.history.take(), std::mem::take(&mut self.spare));
        let mut system = Bound {
            equation: self,
            model,
            projection: work.projection,
            progress: work.progress,
        };
        let vectors = [first, second, &mut spare];
        let outcome = match &mut history {
            Some(history) => system.solve_from_history(history, [x, load], vectors, goal),
            None => system.solve_from_guess([x, load], vectors, goal),
        };
        (self.history, self.spare) = (history, spare);
        outcome
    }

    /// The energy norm weighs a gradient by κ and a curl by 1/L or more, so at a long step the
    /// tolerance is tightened, to keep the digits of whichever holds less energy.
    fn goal<'a>(&self, model: &Model, progress: &'a Progress) -> Goal<'a> {
        let tolerance = model.spec.solver.tolerance;
        let tightened = tolerance * (100.0 * self.shift.volume.sqrt() * model.span()).min(1.0);
        let wanted = match self.history {
            Some(_) => tightened,
            None => (MARGIN * tightened).max(tightened.min(ENOUGH)),
        };
        Goal::relative(wanted.max(1e-14), tolerance.max(1e-12), progress)
    }
}

/// The equation with all that it acts on.
struct Bound<'a, 'p> {
    equation: &'a mut Equation,
    model: &'a Model,
    projection: Option<&'p mut Projection>,
    progress: &'a Progress,
}

impl Bound<'_, '_> {
    fn solve_from_guess(
        &mut self,
        [x, load]: [&mut [f64]; 2],
        [residual, first, second]: [&mut [f64]; 3],
        mut goal: Goal<'_>,
    ) -> Result<u32> {
        let (layout, matrix) = (self.model.space.layout(), self.equation.matrix(self.model));
        goal.known = layout.dot(x, load).max(0.0);
        // At a short step every unknown has a mass, and nothing else has.
        let inverse = matrix.mass;
        matrix.sweep(x, Output::Residual { b: load, inverse }, residual);
        conjugate_gradients(self, layout, [x, residual], [load, first, second], goal)
    }

    fn solve_from_history(
        &mut self,
        history: &mut History,
        [x, load]: [&mut [f64]; 2],
        [first, second, third]: [&mut [f64]; 3],
        mut goal: Goal<'_>,
    ) -> Result<u32> {
        let layout = self.model.space.layout();
        goal.known = history.guess(self, layout, [x, load], [first, second])?;
        let correction = &mut history.correction[..];
        if self.projection.is_some() {
            goal.known += self.balance_charges([correction, load], [first, second])?;
        }
        let iterations = conjugate_gradients(
            self,
            layout,
            [correction, load],
            [first, second, third],
            goal,
        )?;
        add(x, 1.0, correction);
        history.has_news = iterations > 1;
        Ok(iterations)
    }

    /// Solves for the potentials alone, and returns their energy. Darwin's iteration starts so, and
    /// then keeps the charges balanced.
    fn balance_charges(
        &mut self,
        [x, load]: [&mut [f64]; 2],
        [step, image]: [&mut [f64]; 2],
    ) -> Result<f64> {
        let model = self.model;
        let (
            count,
            Equation {
                nodes: Some(nodes),
                nodal,
                ..
            },
        ) = (model.space.edge_count(), &mut *self.equation)
        else {
            return Ok(0.0);
        };
        clear(step);
        copy(&mut nodal[0], &load[count..]);
        nodes.solve(
            model.nodes(),
            &mut step[count..],
            &mut nodal[0],
            Goal::relative(1e-12, 1e-6, self.progress),
        )?;
        self.apply(step, image)?;
        add(x, 1.0, step);
        add(load, -1.0, image);
        Ok(model.space.layout().dot(step, image))
    }
}

impl System for Bound<'_, '_> {
    fn apply(&mut self, vector: &[f64], image: &mut [f64]) -> Result<()> {
        let (model, equation) = (self.model, &mut *self.equation);
        let (Nodes { space, potentials }, count) = (model.nodes(), model.space.edge_count());
        if !model.stores_potentials {
            equation.matrix(model).sweep(vector, Output::Product, image);
            return Ok(());
        }
        potentials.total(space, vector, Some(&equation.mass), &mut equation.currents);
        if let Some(projection) = &mut self.projection {
            potentials.total(space, vector, None, image);
            projection.apply(model.nodes(), image, self.progress)?;
            let (inputs, factor) = (
                [&image[..count], &model.circuit.capacitance],
                equation.shift.volume,
            );
            update(&mut equation.currents, inputs, |sum, [value, weight]| {
                sum + factor * weight * value
            });
        }
        equation
            .matrix(model)
            .sweep(vector, Output::Sum(&equation.currents), image);
        potentials.inflow(space, &equation.currents, &mut image[count..]);
        Ok(())
    }

    fn precondition(
        &mut self,
        residual: &[f64],
        result: &mut [f64],
        allowed: f64,
    ) -> Result<Contraction> {
        let Equation {
            edges: Some(edges),
            nodes,
            nodal,
            currents,
            ..
        } = &mut *self.equation
        else {
            return Ok(Contraction::UNKNOWN);
        };
        let model = self.model;
        let (Nodes { space, potentials }, count) = (model.nodes(), model.space.edge_count());
        let Some(nodes) = nodes else {
            edges.load(residual);
            return Ok(edges.solve(result, allowed));
        };
        let ((residual, own_charges), (result, own_potentials)) =
            (residual.split_at(count), result.split_at_mut(count));
        let [charges, change, spare] = nodal;
        let sum = if model.stores_potentials {
            own_potentials
        } else {
            spare
        };
        match model.stores_potentials {
            true => copy(charges, own_charges),
            false => potentials.inflow(space, residual, charges),
        }
        let weights = Arc::clone(&nodes.weights);
        if self.projection.is_some() {
            clear(sum);
            edges.load(residual);
        } else {
            nodes.precondition(model.nodes(), charges, sum);
            copy(currents, residual);
            potentials.add_gradient(space, sum, (-1.0, Some(&weights)), currents);
            edges.load(currents);
        }
        edges.solve(result, 0.0);
        potentials.total_of(space, result, sum, Some(&weights), currents);
        potentials.inflow(space, currents, change);
        add(charges, -1.0, change);
        if self.projection.is_some() {
            nodes.solve(
                model.nodes(),
                sum,
                charges,
                Goal::relative(1e-12, 1e-6, self.progress),
            )?;
        } else {
            nodes.precondition(model.nodes(), charges, change);
            add(sum, 1.0, change);
        }
        if !model.stores_potentials {
            potentials.add_gradient(space, sum, (1.0, None), result);
        }
        Ok(Contraction::UNKNOWN)
    }
}
