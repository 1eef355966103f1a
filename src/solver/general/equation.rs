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
            Goal, Matrix, Multigrid, Output, Problem, System, conjugate_gradients,
            vector::{add, clear, copy, update},
        },
        time::Shift,
    },
    support::{error::Result, progress::Progress},
};

pub(super) struct Equation {
    pub shift: Shift,
    /// In Darwin's model, without the part in κ².
    pub mass: Arc<Vec<f64>>,
    /// Empty if it is the plain reluctance.
    stiffness: Vec<f64>,
    /// The explicit scheme has neither.
    edges: Option<Multigrid<f32>>,
    nodes: Option<Poisson>,
    /// Charges, a correction to the potentials, and the potentials if x does not hold them.
    nodal: [Vec<f64>; 3],
}

/// What a solve works in, each as long as x or longer.
pub(super) struct Workspace<'a> {
    /// The last solve's change to its first guess.
    pub correction: &'a mut [f64],
    pub vectors: &'a mut [Vec<f64>; 2],
    pub projection: Option<&'a mut Projection>,
}

/// The solution is this share of the first guess, plus the correction.
#[derive(Default)]
pub(super) struct Solved {
    pub share_of_guess: f64,
    pub iterations: u32,
}

impl Equation {
    /// The length of the `room` of a solve.
    pub fn room_needed(model: &Model) -> usize {
        model.unknowns()
            + model.space.edge_count() * usize::from(model.spec.time.scheme.is_implicit())
    }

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
        if !model.magnetic.is_empty() {
            stiffness.clone_from(&circuit.reluctance);
            model.magnetic.scale(rate, &mut stiffness);
        }
        let mut equation = Self {
            shift,
            mass: Arc::new(model.admittance([inertia, rate, rate], rate)),
            stiffness,
            edges: None,
            nodes: None,
            nodal: Default::default(),
        };
        if !spec.time.scheme.is_implicit() || space.edge_count() == 0 {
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
        // A sliver of a face hides the gradients around it from relaxation on the edges.
        let has_slivers = circuit.shares.faces.has_slivers();
        if model.potentials.len() > 0 && (model.stores_potentials || edges.is_deep() || has_slivers)
        {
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

    /// Finds the correction to the first guess, with which `room` begins. It overwrites that and `load`.
    pub fn solve(
        &mut self,
        model: &Model,
        [room, load]: [&mut [f64]; 2],
        work: Workspace<'_>,
        progress: &Progress,
    ) -> Result<Solved> {
        if self.edges.is_none() {
            return Ok(Solved::default());
        }
        let (x, currents) = room[..Self::room_needed(model)].split_at_mut(model.unknowns());
        // The passes leave a block's margins as they find them.
        clear(currents);
        let (layout, correction) = (model.space.layout(), &mut work.correction[..x.len()]);
        let mut goal = self.goal(model, progress);
        let mut system = Bound {
            equation: self,
            model,
            currents,
            projection: work.projection,
            progress,
        };
        // The best multiples of the guess and of the last correction are never worse than zero.
        let image = &mut work.vectors[0][..x.len()];
        let mut shares = [0.0; 2];
        for (vector, share) in [&mut *x, &mut *correction].into_iter().zip(&mut shares) {
            system.apply(vector, image)?;
            let (work, energy) = (layout.dot(vector, load), layout.dot(vector, image));
            match work / energy {
                step if step.is_finite() && energy > 0.0 => {
                    update::<_, f64, 0>(vector, [], |value, []| step * value);
                    add(load, -step, image);
                    (goal.known, *share) = (goal.known + step * work, step);
                }
                _ => clear(vector),
            }
        }
        if system.projection.is_some() {
            goal.known += system.balance_charges([correction, load], work.vectors)?;
        }
        let [first, second] = work.vectors;
        let iterations = conjugate_gradients(
            &mut system,
            layout,
            [correction, load],
            [first, second, x],
            goal,
        )?;
        Ok(Solved {
            share_of_guess: shares[0],
            iterations,
        })
    }

    /// The energy norm weighs a gradient by κ and a curl by 1/L or more, so at a long step the
    /// tolerance is tightened, to keep the digits of whichever holds less energy.
    fn goal<'a>(&self, model: &Model, progress: &'a Progress) -> Goal<'a> {
        let tolerance = model.spec.solver.tolerance;
        let tightened = tolerance * (100.0 * self.shift.volume.sqrt() * model.span()).min(1.0);
        Goal::relative(tightened.max(1e-14), tolerance.max(1e-12), progress)
    }

    /// Moves most of the gradient in the edges' part of `x` to its potentials. Guesses are
    /// extrapolated, so it would otherwise grow from step to step.
    pub fn move_gradient(&mut self, model: &Model, x: &mut [f64], currents: &mut [f64]) {
        let (true, Some(nodes), [charges, moved, _]) =
            (model.stores_potentials, &mut self.nodes, &mut self.nodal)
        else {
            return;
        };
        let (Nodes { space, potentials }, count) = (model.nodes(), model.space.edge_count());
        potentials.total(space, &x[..count], Some(&nodes.weights), currents);
        potentials.inflow(space, currents, charges);
        nodes.precondition(model.nodes(), charges, moved);
        potentials.add_gradient(space, moved, (-1.0, None), x);
        add(&mut x[count..model.unknowns()], 1.0, moved);
    }
}

/// The equation with all that it acts on.
struct Bound<'a, 'p> {
    equation: &'a mut Equation,
    model: &'a Model,
    currents: &'a mut [f64],
    projection: Option<&'p mut Projection>,
    progress: &'a Progress,
}

impl Bound<'_, '_> {
    /// Solves for the potentials alone, and returns their energy. Darwin's iteration starts so, and
    /// then keeps the charges balanced.
    fn balance_charges(
        &mut self,
        [x, load]: [&mut [f64]; 2],
        vectors: &mut [Vec<f64>; 2],
    ) -> Result<f64> {
        let (model, [step, image]) = (self.model, vectors.each_mut().map(|it| &mut it[..x.len()]));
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
        potentials.total(space, vector, Some(&equation.mass), self.currents);
        if let Some(projection) = &mut self.projection {
            potentials.total(space, vector, None, image);
            projection.apply(model.nodes(), image, self.progress)?;
            let (inputs, factor) = (
                [&image[..count], &model.circuit.capacitance],
                equation.shift.volume,
            );
            update(self.currents, inputs, |sum, [value, weight]| {
                sum + factor * weight * value
            });
        }
        equation
            .matrix(model)
            .sweep(vector, Output::Sum(self.currents), image);
        potentials.inflow(space, self.currents, &mut image[count..]);
        Ok(())
    }

    fn precondition(&mut self, residual: &[f64], result: &mut [f64]) -> Result<()> {
        let (
            model,
            Equation {
                edges: Some(edges),
                nodes,
                nodal,
                ..
            },
            currents,
        ) = (self.model, &mut *self.equation, &mut *self.currents)
        else {
            return Ok(());
        };
        let (Nodes { space, potentials }, count) = (model.nodes(), model.space.edge_count());
        let Some(nodes) = nodes else {
            edges.load(residual);
            edges.solve(result);
            return Ok(());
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
        copy(currents, residual);
        if self.projection.is_some() {
            clear(sum);
        } else {
            nodes.precondition(model.nodes(), charges, sum);
            potentials.add_gradient(space, sum, (-1.0, Some(&weights)), currents);
        }
        edges.load(currents);
        edges.solve(result);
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
        Ok(())
    }
}
