//! The capacitance matrix method for whole Silver-Müller walls, in those walls' own modes.
//!
//! An absorbing wall is a magnetic one that carries a current d. With P spreading a wall's values
//! into the volume, so that Z = P Pᵀ, and f₀ the source without g:
//!
//! ```text
//! w = G (M u + f₀ + P d)        (I/a + Pᵀ G P) d = Pᵀ (v/a − G (M u + f₀)) + ε g/a
//! ```

mod coupling;
mod fused;
mod incoming;
mod planes;

pub(super) use coupling::Green;
use coupling::Rotations;
use fused::FusedCoupling;
use incoming::Incoming;
pub(super) use planes::WallPlanes;

use super::{
    lanes::{Block, Lanes},
    space::Space,
    tasks::Task,
};
use crate::{
    scenario::Spec,
    solver::{
        krylov::{ConjugateGradients, System, lanes},
        time::WeightedTime,
    },
    support::{error::Result, progress::Progress},
};

pub(super) struct Walls {
    pub planes: WallPlanes,
    /// The currents d that the last solve found.
    pub currents: Vec<Block>,
    incoming: Incoming,
    rotations: Rotations,
    fused: Option<FusedCoupling>,
    solver: ConjugateGradients<Green>,
    is_diagonal: bool,
    inverse_diagonal: Option<(Green, Vec<Lanes>)>,
}

impl Walls {
    pub fn new(spec: &Spec, space: &Space, planes: WallPlanes) -> Self {
        Self {
            currents: vec![Block::default(); planes.blocks],
            incoming: match planes.is_empty() {
                true => Incoming::default(),
                false => Incoming::new(spec, space),
            },
            fused: FusedCoupling::new(space, &planes),
            rotations: Rotations::new(space, &planes),
            solver: ConjugateGradients::new(2 * planes.blocks, space.level),
            is_diagonal: planes.are_independent(),
            inverse_diagonal: None,
            planes,
        }
    }

    /// Finds the currents, given the traces of v/a − G (M u + f₀) in the tasks.
    /// Returns the number of iterations.
    pub fn solve(
        &mut self,
        space: &Space,
        green: Green,
        epsilon: f64,
        sources: &[WeightedTime],
        tasks: &mut [Task],
        progress: &Progress,
    ) -> Result<u32> {
        self.set_right_side(space, sources, epsilon / green.shift.wall, tasks);
        self.inverse_diagonal
            .take_if(|(cached, _)| *cached != green);
        let (_, inverse_diagonal) = self.inverse_diagonal.get_or_insert_with(|| {
            (
                green,
                green.inverse_diagonal(space, &self.planes, &self.rotations, &mut tasks[0]),
            )
        });
        let (planes, rotations, surface) = (&self.planes, &self.rotations, &mut self.currents);
        let mut system = WallSystem {
            space,
            green,
            planes,
            rotations,
            fused: self.fused.as_ref(),
            inverse_diagonal,
            surface,
            tasks,
        };
        let iterations = if self.is_diagonal {
            system.precondition(&mut self.solver.residual, &mut self.solver.solution);
            1
        } else {
            self.solver
                .solve(&mut system, green, green.tolerance(space), progress)?
        };
        self.rotations
            .expand(space, &self.solver.solution, &mut self.currents);
        Ok(iterations)
    }

    /// Sets the currents to the traces in the tasks plus `scale` times g.
    pub fn impose(
        &mut self,
        space: &Space,
        sources: &[WeightedTime],
        scale: f64,
        tasks: &mut [Task],
    ) {
        self.set_right_side(space, sources, scale, tasks);
        self.rotations
            .expand(space, &self.solver.residual, &mut self.currents);
    }

    /// ∮ V·(V − g), given the traces of V in the tasks.
    pub fn outflow(&mut self, space: &Space, sources: &[WeightedTime], tasks: &mut [Task]) -> f64 {
        let traces = total_traces(space, tasks);
        self.currents.copy_from_slice(traces);
        self.incoming
            .add(space, &self.planes, sources, -1.0, &mut self.currents);
        lanes::dot(
            space.level,
            traces.as_flattened(),
            self.currents.as_flattened(),
        )
    }

    fn set_right_side(
        &mut self,
        space: &Space,
        sources: &[WeightedTime],
        scale: f64,
        tasks: &mut [Task],
    ) {
        let traces = total_traces(space, tasks);
        self.incoming
            .add(space, &self.planes, sources, scale, traces);
        self.solver.residual.fill(Lanes::default());
        self.rotations
            .add_contracted(space, traces, &mut self.solver.residual);
    }
}

fn total_traces<'a>(space: &Space, tasks: &'a mut [Task]) -> &'a mut [Block] {
    let Some((first, others)) = tasks.split_first_mut() else {
        return &mut [];
    };
    for other in others {
        lanes::blend(
            space.level,
            first.traces.as_flattened_mut(),
            1.0,
            1.0,
            other.traces.as_flattened(),
        );
    }
    &mut first.traces
}

struct WallSystem<'a> {
    space: &'a Space,
    green: Green,
    planes: &'a WallPlanes,
    rotations: &'a Rotations,
    fused: Option<&'a FusedCoupling>,
    inverse_diagonal: &'a [Lanes],
    surface: &'a mut [Block],
    tasks: &'a mut [Task],
}

impl System for WallSystem<'_> {
    fn apply(&mut self, vector: &[Lanes], image: &mut [Lanes]) {
        self.rotations.expand(self.space, vector, self.surface);
        self.green.couple(
            self.space,
            self.planes,
            self.fused,
            self.surface,
            self.tasks,
        );
        lanes::scale(
            self.space.level,
            image,
            self.green.shift.wall.recip(),
            vector,
        );
        for task in self.tasks.iter() {
            self.rotations
                .add_contracted(self.space, &task.traces, image);
        }
    }

    fn precondition(&mut self, residual: &mut [Lanes], result: &mut [Lanes]) {
        lanes::multiply(self.space.level, residual, self.inverse_diagonal, result);
    }
}
