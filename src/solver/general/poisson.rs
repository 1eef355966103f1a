//! Poisson's equation for [`Potentials`], with any positive weight on each edge.

use std::sync::Arc;

use super::{potentials::Potentials, space::Space};
use crate::{
    solver::{
        multigrid::{
            Contraction, Form, Goal, Multigrid, Problem, System, Widths, conjugate_gradients,
            vector::{add, clear, sum_of_products, update},
        },
        yee::Site,
    },
    support::{error::Result, progress::Progress},
};

/// The multigrid takes a floating conductor for matter with this many times the weight around it.
const METAL_WEIGHT: f64 = 1e6;

/// The mesh and its potentials.
#[derive(Clone, Copy)]
pub(super) struct Nodes<'a> {
    pub space: &'a Space,
    pub potentials: &'a Potentials,
}

pub(super) struct Poisson {
    pub weights: Arc<Vec<f64>>,
    multigrid: Option<Multigrid<f64>>,
    /// Where no node is grounded: the shares in which the nodes take up the round-off of a net charge.
    background: Vec<f64>,
    /// The uniform fields, made orthonormal to the gradients and to each other.
    uniform: Vec<Vec<f64>>,
    /// Allocated by the first solve.
    currents: Vec<f64>,
    work: [Vec<f64>; 3],
}

impl Poisson {
    /// `widths` and `screening` are as in [`Problem`]. With screening it can only precondition.
    pub fn new(
        nodes: Nodes<'_>,
        weights: Arc<Vec<f64>>,
        widths: Widths,
        screening: f64,
        progress: &Progress,
    ) -> Result<Self> {
        let Nodes { space, potentials } = nodes;
        let mut poisson = Self {
            multigrid: None,
            background: Vec::new(),
            uniform: Vec::new(),
            currents: Vec::new(),
            work: Default::default(),
            weights,
        };
        if potentials.nodes > 0 {
            let problem = poisson.problem(nodes, widths, screening);
            poisson.multigrid = Some(Multigrid::new(problem, progress)?);
        }
        let mut modes: Vec<Vec<f64>> = Vec::new();
        for number in 0..potentials.uniform.len() {
            let [mut mode, mut image] = [(); 2].map(|()| vec![0.0; potentials.len()]);
            mode[potentials.nodes + number] = 1.0;
            poisson.apply(nodes, &mode, &mut image);
            image.iter_mut().for_each(|charge| *charge = -*charge);
            let goal = Goal::relative(1e-12, 1e-6, progress);
            poisson.solve(nodes, &mut mode, &mut image, goal)?;
            poisson.apply(nodes, &mode, &mut image);
            for other in &modes {
                add(&mut mode, -space.layout().dot(other, &image), other);
            }
            poisson.apply(nodes, &mode, &mut image);
            let size = space.layout().dot(&mode, &image).sqrt();
            modes.extend((size > 0.0).then(|| mode.iter().map(|value| value / size).collect()));
        }
        (poisson.uniform, poisson.currents, poisson.work) = (modes, Vec::new(), Default::default());
        Ok(poisson)
    }

    fn problem(
        &mut self,
        Nodes { space, potentials }: Nodes<'_>,
        widths: Widths,
        screening: f64,
    ) -> Problem {
        let layout = space.layout();
        let (mut weights, mut strongest) = (self.weights.to_vec(), vec![0.0_f64; layout.len]);
        let links = Vec::from_iter(space.edges().filter(|&(axis, _)| layout.stride(axis) > 0));
        let mut is_unknown = vec![false; layout.len];
        layout.for_each(Site::Node, |_, node| {
            let edges = links
                .iter()
                .flat_map(|&(axis, start)| [start + node, start + node - layout.stride(axis)]);
            strongest[node] = edges.map(|edge| weights[edge]).fold(0.0, f64::max);
            is_unknown[node] = true;
        });
        for conductor in &potentials.floating {
            let around = conductor
                .nodes
                .iter()
                .map(|&node| strongest[node])
                .fold(0.0, f64::max);
            conductor
                .edges
                .iter()
                .for_each(|&edge| weights[edge] = METAL_WEIGHT * around);
        }
        potentials
            .grounded
            .iter()
            .for_each(|&node| is_unknown[node] = false);
        if potentials.grounded.is_empty() {
            let total: f64 = strongest.iter().sum();
            self.background = strongest
                .iter()
                .map(|it| it / total.max(f64::MIN_POSITIVE))
                .collect();
            potentials.constrain(space, &mut self.background);
        }
        layout.wrap(&mut weights);
        layout.wrap(&mut is_unknown);
        Problem {
            layout: layout.clone(),
            form: Form {
                unknowns: vec![Site::Node],
                links: links.iter().map(|&(axis, _)| Site::Edge(axis)).collect(),
            },
            mass: layout.zeros(1),
            stiffness: links
                .iter()
                .flat_map(|&(_, start)| &weights[start..][..layout.len])
                .copied()
                .collect(),
            is_unknown,
            widths,
            screening,
        }
    }

    fn apply(&mut self, Nodes { space, potentials }: Nodes<'_>, vector: &[f64], image: &mut [f64]) {
        self.currents.resize(space.edge_count(), 0.0);
        clear(&mut self.currents);
        potentials.add_gradient(
            space,
            vector,
            (1.0, Some(&self.weights)),
            &mut self.currents,
        );
        potentials.inflow(space, &self.currents, image);
    }

    /// Sets `result` to about the potentials of these charges.
    pub fn precondition(
        &mut self,
        Nodes { space, potentials }: Nodes<'_>,
        charges: &[f64],
        result: &mut [f64],
    ) {
        let (layout, count) = (space.layout(), potentials.nodes);
        result[count..potentials.len()].fill(0.0);
        if let Some(multigrid) = &mut self.multigrid {
            let result = &mut result[..count];
            if self.background.is_empty() {
                multigrid.load(charges);
                multigrid.solve(result, 0.0);
            } else {
                let net = layout.sum(&charges[..count]);
                update(result, [charges, &self.background], |_, [own, it]| {
                    own - net * it
                });
                multigrid.load(result);
                multigrid.solve(result, 0.0);
                let mean = layout.dot(&self.background, result);
                let slots = &mut result[layout.margin..][..layout.slots()];
                update::<_, f64, 0>(slots, [], |value, []| value - mean);
            }
            potentials.constrain(space, result);
        }
        for mode in &self.uniform {
            add(&mut result[..mode.len()], layout.dot(mode, charges), mode);
        }
    }

    /// Adds the potentials of these charges to `result`, and overwrites the charges.
    pub fn solve(
        &mut self,
        nodes: Nodes<'_>,
        result: &mut [f64],
        charges: &mut [f64],
        goal: Goal<'_>,
    ) -> Result<u32> {
        struct Bound<'a>(&'a mut Poisson, Nodes<'a>);
        impl System for Bound<'_> {
            fn apply(&mut self, vector: &[f64], image: &mut [f64]) -> Result<()> {
                self.0.apply(self.1, vector, image);
                Ok(())
            }

            fn precondition(
                &mut self,
                residual: &[f64],
                result: &mut [f64],
                _: f64,
            ) -> Result<Contraction> {
                self.0.precondition(self.1, residual, result);
                Ok(Contraction::UNKNOWN)
            }
        }
        let (count, mut work) = (nodes.potentials.len(), std::mem::take(&mut self.work));
        work.iter_mut().for_each(|vector| vector.resize(count, 0.0));
        let vectors = [&mut result[..count], &mut charges[..count]];
        let outcome = conjugate_gradients(
            &mut Bound(self, nodes),
            nodes.space.layout(),
            vectors,
            work.each_mut().map(Vec::as_mut_slice),
            goal,
        );
        self.work = work;
        outcome
    }
}

/// The projection on the fields without curl, which is M in Darwin's model.
pub(super) struct Projection {
    poisson: Poisson,
    potentials: Vec<f64>,
    charges: Vec<f64>,
}

impl Projection {
    pub fn new(nodes: Nodes<'_>, capacitance: &[f64], progress: &Progress) -> Result<Self> {
        let widths = nodes.space.mesh.stretched_widths(0.0);
        Ok(Self {
            poisson: Poisson::new(nodes, Arc::new(capacitance.to_vec()), widths, 0.0, progress)?,
            potentials: vec![0.0; nodes.potentials.len()],
            charges: vec![0.0; nodes.potentials.len()],
        })
    }

    /// Replaces a field on the edges by its part without curl.
    pub fn apply(
        &mut self,
        nodes: Nodes<'_>,
        field: &mut [f64],
        progress: &Progress,
    ) -> Result<()> {
        let (Nodes { space, potentials }, weights) = (nodes, Arc::clone(&self.poisson.weights));
        let field = &mut field[..space.edge_count()];
        let known = sum_of_products([&weights, field, field]);
        update(field, [&weights], |value, [weight]| value * weight);
        potentials.inflow(space, field, &mut self.charges);
        clear(&mut self.potentials);
        let goal = Goal {
            known,
            ..Goal::relative(1e-12, 1e-9, progress)
        };
        self.poisson
            .solve(nodes, &mut self.potentials, &mut self.charges, goal)?;
        clear(field);
        potentials.add_gradient(space, &self.potentials, (1.0, None), field);
        Ok(())
    }
}
