//! All that stays the same from solve to solve, and the parts of a stored field.

use super::{
    circuit::Circuit,
    layer::{self, Action, Exit},
    poisson::Nodes,
    potentials::Potentials,
    space::Space,
    tiles::{self, Part, Tiles},
};
use crate::{scenario::Spec, solver::yee::Metal, support::platform::pages};

/// Potentials are stored apart once light crosses this share of the box in a step.
const LONG_STEP: f64 = 0.25;

pub(super) struct Model {
    pub spec: Spec,
    pub space: Space,
    pub metal: Option<Metal>,
    pub circuit: Circuit,
    pub edges: Tiles,
    pub faces: Tiles,
    pub exits: Vec<Exit>,
    pub potentials: Potentials,
    pub stores_potentials: bool,
}

/// The memories of a stored field, which follow its edges and its potentials.
pub(super) struct Memories<T> {
    /// Those of the layers' filters on the edges and on the faces.
    pub electric: T,
    pub magnetic: T,
    pub walls: T,
    pub plasma: T,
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
        let faces = Tiles::of_faces(&space, &circuit);
        let exits = layer::exits(&space, &faces);
        Self {
            spec: spec.clone(),
            edges: Tiles::of_edges(&space, &circuit, &exits),
            exits,
            faces,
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

    /// Where each kind of memory starts in a stored field.
    pub fn starts(&self) -> Memories<usize> {
        let magnetic = self.unknowns() + self.edges.memories();
        let walls = magnetic + self.faces.memories();
        Memories {
            electric: self.unknowns(),
            magnetic,
            walls,
            plasma: walls + self.circuit.walls.len(),
        }
    }

    /// The length of a stored field.
    pub fn stored(&self) -> usize {
        self.starts().plasma + self.circuit.plasma.len()
    }

    pub fn zeros(&self) -> Vec<f64> {
        pages::zeros(self.stored())
    }

    pub fn split<'a>(&self, field: &'a mut [f64]) -> (&'a mut [f64], Memories<&'a mut [f64]>) {
        let (unknowns, rest) = field[..self.stored()].split_at_mut(self.unknowns());
        let (electric, rest) = rest.split_at_mut(self.edges.memories());
        let (magnetic, rest) = rest.split_at_mut(self.faces.memories());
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
        self.edges
            .filter(&self.space, Action::Output, out, memories.electric);
    }

    /// Adds the transpose of the curl, which leads from the faces back to the edges.
    pub fn add_dual_curl(&self, faces: &[f64], edges: &mut [f64]) {
        let space = &self.space;
        tiles::for_each(
            &self.edges.all,
            [(Part::Points, edges)],
            #[inline(always)]
            |tile, [out], _| {
                let out = &mut out[..tile.len()];
                space.with_dual_curl(tile, faces, |k, curl| out[k] += curl);
                0.0
            },
        );
        space.layout().wrap(&mut edges[..space.edge_count()]);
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
        self.edges.scale(&self.space, rate, &mut sum);
        sum
    }

    /// Replaces the v of the edges' memories by their new values, given the unknowns.
    pub fn advance_electric(
        &self,
        rate: f64,
        unknowns: &[f64],
        memories: &mut Memories<&mut [f64]>,
    ) {
        let (space, circuit) = (&self.space, &self.circuit);
        let lists = [
            (Part::Memories, &mut *memories.electric),
            (Part::Walls, &mut *memories.walls),
            (Part::Plasma, &mut *memories.plasma),
        ];
        tiles::for_each(
            &self.edges.all,
            lists,
            #[inline(always)]
            |tile, [electric, walls, plasma], scratch| {
                let (first, seen) = (tile.points.start, &mut scratch.values[0][..tile.len()]);
                seen.copy_from_slice(&unknowns[tile.points.clone()]);
                if self.stores_potentials {
                    self.potentials.add_gradient_on(
                        space,
                        tile,
                        &unknowns[space.edge_count()..],
                        1.0,
                        seen,
                    );
                }
                tile.filters.advance(rate, seen, electric);
                for (edge, memory) in circuit.walls[tile.walls.clone()].iter().zip(walls) {
                    *memory =
                        edge.memory(rate + space.mesh.alpha, seen[edge.index - first], *memory);
                }
                for (edge, memory) in circuit.plasma[tile.plasma.clone()].iter().zip(plasma) {
                    *memory =
                        edge.memory(rate, self.spec.epsilon, seen[edge.index - first], *memory);
                }
                0.0
            },
        );
    }
}
