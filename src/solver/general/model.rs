//! All that stays the same from solve to solve, and the parts of a stored field.

use std::ops::Range;

use super::{
    circuit::Circuit,
    layer::{self, Exit, Filters},
    poisson::Nodes,
    potentials::Potentials,
    space::Space,
};
use crate::{scenario::Spec, solver::yee::Metal};

/// Potentials are stored apart once light crosses this share of the box in a step.
const LONG_STEP: f64 = 0.25;

pub(super) struct Model {
    pub spec: Spec,
    pub space: Space,
    pub metal: Option<Metal>,
    pub circuit: Circuit,
    /// The layers' filters on the edges and on the faces.
    pub electric: Filters,
    pub magnetic: Filters,
    pub exits: Vec<Exit>,
    pub potentials: Potentials,
    pub stores_potentials: bool,
}

/// The memories of a stored field, which follow its edges and its potentials.
pub(super) struct Memories<'a> {
    pub electric: &'a mut [f64],
    pub magnetic: &'a mut [f64],
    pub walls: &'a mut [f64],
    pub plasma: &'a mut [f64],
}

fn span(spec: &Spec) -> f64 {
    spec.domain
        .longest_side()
        .max(spec.domain.smallest_spacing())
}

pub(super) fn has_long_step(spec: &Spec) -> bool {
    let is_long = spec.dt() > LONG_STEP * spec.epsilon * span(spec) * spec.lowest_index();
    spec.time.scheme.is_implicit() && (is_long || !spec.model.has_waves())
}

impl Model {
    pub fn new(spec: &Spec, space: Space, metal: Option<Metal>, circuit: Circuit) -> Self {
        let mut potentials = match spec.time.scheme.is_implicit() {
            true => Potentials::without_curl(&space, &circuit),
            false => Potentials::default(),
        };
        if !has_long_step(spec) {
            potentials.uniform.clear();
        }
        Self {
            spec: spec.clone(),
            electric: Filters::new(&space, &space.form.unknowns),
            magnetic: Filters::new(&space, &space.form.links),
            exits: layer::exits(&space),
            stores_potentials: has_long_step(spec) && potentials.len() > 0,
            potentials,
            space,
            metal,
            circuit,
        }
    }

    pub fn nodes(&self) -> Nodes<'_> {
        Nodes {
            space: &self.space,
            potentials: &self.potentials,
        }
    }

    /// The longest side along which a field can vary.
    pub fn span(&self) -> f64 {
        span(&self.spec)
    }

    /// The length of a stored field without its memories.
    pub fn unknowns(&self) -> usize {
        self.space.edge_count() + self.potentials.len() * usize::from(self.stores_potentials)
    }

    /// Where the plasma's memories lie in a stored field. They are its last.
    pub fn plasma_memories(&self) -> Range<usize> {
        let start =
            self.unknowns() + self.electric.len() + self.magnetic.len() + self.circuit.walls.len();
        start..start + self.circuit.plasma.len()
    }

    /// The length of a stored field.
    pub fn stored(&self) -> usize {
        self.plasma_memories().end
    }

    pub fn zeros(&self) -> Vec<f64> {
        vec![0.0; self.stored()]
    }

    pub fn split<'a>(&self, field: &'a mut [f64]) -> (&'a mut [f64], Memories<'a>) {
        let (unknowns, rest) = field[..self.stored()].split_at_mut(self.unknowns());
        let (electric, rest) = rest.split_at_mut(self.electric.len());
        let (magnetic, rest) = rest.split_at_mut(self.magnetic.len());
        let (walls, plasma) = rest.split_at_mut(self.circuit.walls.len());
        (
            unknowns,
            Memories {
                electric,
                magnetic,
                walls,
                plasma,
            },
        )
    }

    /// Sets `out` to the voltages on the edges.
    pub fn total(&self, unknowns: &[f64], out: &mut [f64]) {
        self.potentials
            .total(&self.space, &unknowns[..self.unknowns()], None, out);
    }

    /// Sets `out` to the voltages that the matter sees, which differ in a layer.
    pub fn seen_by_matter(&self, field: &mut [f64], out: &mut [f64]) {
        let (unknowns, memories) = self.split(field);
        self.total(unknowns, out);
        self.electric.output(out, memories.electric);
    }

    /// What a unit voltage on each edge adds at once to a weighted sum of its displacement, of the
    /// charge that matter has carried, and of the charge that a wall has. `rate` is the scheme's a.
    pub fn admittance(
        &self,
        [of_displacement, of_matter, of_walls]: [f64; 3],
        rate: f64,
    ) -> Vec<f64> {
        let (circuit, epsilon) = (&self.circuit, self.spec.epsilon);
        let mut sum = Vec::from_iter(circuit.capacitance.iter().map(|it| of_displacement * it));
        (sum.iter_mut().zip(&circuit.conductance)).for_each(|(sum, it)| *sum += of_matter * it);
        for edge in circuit.plasma.iter().filter(|_| of_matter > 0.0) {
            sum[edge.index] +=
                of_matter * epsilon * epsilon * edge.strength / (rate + epsilon * edge.collisions);
        }
        for edge in &circuit.walls {
            let shifted = rate + self.space.mesh.alpha;
            sum[edge.index] += of_walls * edge.conductance * shifted / (shifted + edge.damping);
        }
        self.space.layout().wrap(&mut sum);
        self.electric.scale(rate, &mut sum);
        sum
    }

    /// Replaces the v of the edges' memories by their new values, given the voltages. Those become
    /// the ones that the matter sees.
    pub fn advance_electric(&self, rate: f64, voltages: &mut [f64], memories: &mut Memories<'_>) {
        let (epsilon, alpha) = (self.spec.epsilon, self.space.mesh.alpha);
        self.electric.advance(rate, voltages, memories.electric);
        for (edge, memory) in self.circuit.walls.iter().zip(&mut *memories.walls) {
            *memory = (*memory + voltages[edge.index]) / (rate + alpha + edge.damping);
        }
        for (edge, memory) in self.circuit.plasma.iter().zip(&mut *memories.plasma) {
            *memory =
                (*memory + epsilon * voltages[edge.index]) / (rate + epsilon * edge.collisions);
        }
    }
}
