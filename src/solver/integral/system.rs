//! Solving one boundary integral equation by GMRES, with Jacobi scaling of its rows.

use super::{
    boundary::Boundary,
    corrections::Corrections,
    equations::{Condition, Equations},
    kernel::Kernel,
    mesh::{Components, Set, add_scaled},
    preconditioner::Preconditioner,
    sums::Sums,
};
use crate::{geometry::Axis, solver::krylov::Gmres, support::error::Result};

/// All that the systems share at one κ.
pub(super) struct Potentials {
    pub kernel: Kernel,
    pub boundary: Boundary,
    pub corrections: Corrections,
    pub sums: Sums,
}

/// The right side of a solve. An empty list stands for zeros.
pub(super) struct RightSide {
    /// F on the cells, sharpened.
    pub volume: Components,
    /// What is given of the tangential components, on all walls.
    pub tangential: Components,
    /// div w on all walls.
    pub divergence: Vec<f64>,
    /// The a of an absorbing wall's condition.
    pub absorption: f64,
}

/// One component of a solve's result.
pub(super) struct Solved {
    pub cells: Vec<f64>,
    /// On all walls; empty in a closed box.
    pub walls: Vec<f64>,
    /// V F on the cells.
    pub volume_term: Vec<f64>,
    pub layers: Layers,
    pub iterations: u32,
}

#[derive(Default)]
pub(super) struct Layers {
    /// q on all walls.
    pub single: Vec<f64>,
    /// n·w on the two walls normal to the component; empty but in the direct method.
    pub double: Vec<f64>,
}

pub(super) struct System<'a> {
    pub potentials: &'a Potentials,
    pub equations: &'a Equations,
    pub right_side: &'a RightSide,
}

impl System<'_> {
    pub fn solve(&self, gmres: &mut Gmres) -> Result<[Solved; 3]> {
        let (equations, sums) = (self.equations, &self.potentials.sums);
        let volumes = self.right_side.volume.each_ref().map(Vec::as_slice);
        let mut known = sums.run(&equations.volume, &volumes)?;
        let of_volume = known.split_off(equations.traces);
        let given_layer = self.given_layer();
        if !given_layer[0].is_empty() {
            let mut inputs = vec![&[][..]; equations.blocks.len()];
            inputs.extend(given_layer.each_ref().map(Vec::as_slice));
            for (known, trace) in known.iter_mut().zip(sums.run(&equations.walls, &inputs)?) {
                add_scaled(known, 1.0, &trace);
            }
        }

        let scales = self.inverse_diagonal();
        let preconditioner = Preconditioner::new(self.potentials, equations);
        let scaled = |rows: Vec<f64>| rows.iter().zip(&scales).map(|(r, s)| r * s).collect();
        let mut data = self.data();
        add_scaled(&mut data, -1.0, &self.rows(&known));
        let apply = |iterate: &[f64]| self.apply(&preconditioner.apply(iterate)).map(scaled);
        let (iterate, iterations) = gmres.solve(apply, scaled(data))?;
        let unknowns = preconditioner.apply(&iterate);

        let densities = self.densities(&unknowns, &given_layer);
        let of_layers = sums.run(&equations.results, &densities)?;
        let outputs_each = of_layers.len() / 3;
        let mut outputs = of_volume.into_iter().zip(of_layers);
        let solved = |index: usize| {
            let mut solved = Solved {
                cells: Vec::new(),
                walls: Vec::new(),
                volume_term: Vec::new(),
                layers: self.layers(index, &densities),
                iterations,
            };
            for (place, (volume, mut total)) in outputs.by_ref().take(outputs_each).enumerate() {
                add_scaled(&mut total, 1.0, &volume);
                match place {
                    0 => (solved.cells, solved.volume_term) = (total, volume),
                    _ => solved.walls.extend(total),
                }
            }
            solved
        };
        Ok([0, 1, 2].map(solved))
    }

    /// Where the direct method's unknown is w, its q = ∂ₙw is the divergence.
    fn given_layer(&self) -> Components {
        let (mut given, divergence) = (Components::default(), &self.right_side.divergence);
        for block in self
            .equations
            .blocks
            .iter()
            .filter(|_| !divergence.is_empty())
        {
            if let Condition::Identity { .. } = block.condition {
                let panels = self.potentials.kernel.mesh.pair(block.normal);
                given[block.component.index()] = panels
                    .map(|panel| self.outward(panel) * divergence[panel])
                    .collect();
            }
        }
        given
    }

    fn outward(&self, panel: usize) -> f64 {
        self.potentials.boundary.panels[panel].outward()
    }

    /// The inputs of the plans that take layers.
    fn densities<'a>(&self, unknowns: &'a [f64], given_layer: &'a Components) -> Vec<&'a [f64]> {
        let mesh = &self.potentials.kernel.mesh;
        let components = unknowns.chunks_exact(mesh.panel_count());
        components
            .flat_map(|all| Axis::ALL.map(|normal| &all[mesh.pair(normal)]))
            .chain(given_layer.each_ref().map(Vec::as_slice))
            .collect()
    }

    fn layers(&self, index: usize, densities: &[&[f64]]) -> Layers {
        let mut layers = Layers::default();
        for (block, density) in self
            .equations
            .blocks
            .iter()
            .zip(densities)
            .skip(3 * index)
            .take(3)
        {
            let end = layers.single.len() + density.len();
            if let Condition::Identity { unit, .. } = block.condition {
                layers.double = density.iter().map(|value| unit * value).collect();
                layers
                    .single
                    .extend(densities[self.equations.blocks.len() + index]);
                layers.single.resize(end, 0.0);
            } else {
                layers.single.extend(*density);
            }
        }
        layers
    }

    /// The matrix times the unknowns.
    fn apply(&self, unknowns: &[f64]) -> Result<Vec<f64>> {
        let none = Components::default();
        let (plan, densities) = (&self.equations.walls, self.densities(unknowns, &none));
        let mut traces = self.potentials.sums.run(plan, &densities)?;
        // The jump relations turn principal values into limits from inside.
        for (output, trace) in plan.outputs.iter().zip(&mut traces) {
            let own = |input: usize| plan.inputs[input] == output.set;
            for term in output.terms.iter().filter(|term| own(term.input)) {
                let density = densities[term.input];
                match (output.set, term.derivative) {
                    (Set::Walls(normal), Some(along)) if along == normal => {
                        self.add_jump(normal, 0.5 * term.factor, density, trace);
                    }
                    (Set::Walls(normal), Some(along)) => {
                        let corrections = &self.potentials.corrections;
                        corrections.add_slope(normal, along, term.factor, density, trace);
                    }
                    _ => {}
                }
            }
        }
        for (block, density) in self.equations.blocks.iter().zip(densities) {
            if let Condition::Identity { value, unit } = block.condition {
                self.add_jump(block.normal, -unit, density, &mut traces[value]);
            }
        }
        Ok(self.rows(&traces))
    }

    /// Adds a multiple of n times the density.
    fn add_jump(&self, normal: Axis, factor: f64, density: &[f64], trace: &mut [f64]) {
        let values = self.potentials.corrections.point_values(normal, density);
        let panels = self.potentials.kernel.mesh.pair(normal);
        for ((trace, value), panel) in trace.iter_mut().zip(values).zip(panels) {
            *trace += factor * self.outward(panel) * value;
        }
    }

    /// The left side of each equation, given the traces.
    fn rows(&self, traces: &[Vec<f64>]) -> Vec<f64> {
        let (mesh, boundary) = (&self.potentials.kernel.mesh, &self.potentials.boundary);
        let mut rows = Vec::with_capacity(3 * mesh.panel_count());
        for block in &self.equations.blocks {
            match block.condition {
                Condition::Value(trace)
                | Condition::Divergence(trace)
                | Condition::Identity { value: trace, .. } => rows.extend(&traces[trace]),
                Condition::Mixed { value, curl } => {
                    let both = traces[value].iter().zip(&traces[curl]);
                    let row = |((value, curl), panel): ((&f64, &f64), usize)| {
                        if boundary.absorbs[panel] {
                            self.right_side.absorption * value + self.outward(panel) * curl
                        } else {
                            *value
                        }
                    };
                    rows.extend(both.zip(mesh.pair(block.normal)).map(row));
                }
            }
        }
        rows
    }

    /// The right side of each equation.
    fn data(&self) -> Vec<f64> {
        let mut data = Vec::new();
        for block in &self.equations.blocks {
            let given: &[f64] = match block.condition {
                Condition::Divergence(_) => &self.right_side.divergence,
                Condition::Identity { .. } => &[],
                Condition::Value(_) | Condition::Mixed { .. } => {
                    &self.right_side.tangential[block.component.index()]
                }
            };
            let panels = self.potentials.kernel.mesh.pair(block.normal);
            data.extend(panels.map(|panel| given.get(panel).unwrap_or(&0.0)));
        }
        data
    }

    fn inverse_diagonal(&self) -> Vec<f64> {
        let (kernel, boundary) = (&self.potentials.kernel, &self.potentials.boundary);
        let mut scales = Vec::new();
        for block in &self.equations.blocks {
            let own = &self.potentials.corrections.own_weights;
            let diagonal = |panel: usize| match block.condition {
                Condition::Divergence(_) => 0.5 * self.outward(panel),
                Condition::Identity { unit, .. } => -0.5 * unit * self.outward(panel),
                Condition::Mixed { .. } if boundary.absorbs[panel] => {
                    0.5 + self.right_side.absorption * own[panel]
                }
                Condition::Value(_) | Condition::Mixed { .. } => own[panel],
            };
            let panels = kernel.mesh.pair(block.normal);
            scales.extend(panels.map(|panel| 1.0 / diagonal(panel)));
        }
        scales
    }
}
