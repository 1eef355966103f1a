//! The fields without curl: gradients of potentials that are constant on each conductor, and the
//! uniform fields along periodic axes that no metal shorts.
//!
//! A vector of potentials is one block on the nodes, followed by the amplitudes of those uniform
//! fields. Its dual is a vector of charges, in which a conductor's total is spread over its nodes.

use super::{circuit::Circuit, space::Space, tiles::Tile};
use crate::{
    geometry::{Axis, Vector},
    solver::{
        multigrid::{
            Ends,
            vector::{LANES, update, within},
        },
        yee::Site,
    },
};

/// A set of nodes that metal edges join.
pub(super) struct Conductor {
    pub nodes: Vec<usize>,
    pub edges: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Potentials {
    /// The length of the block on the nodes: zero if no stored edge joins two of them.
    pub nodes: usize,
    /// The nodes at the potential zero.
    pub grounded: Vec<usize>,
    pub floating: Vec<Conductor>,
    /// Each uniform field, less a gradient that leaves it on few edges. In the order of the edges.
    pub uniform: Vec<Vec<(usize, f64)>>,
}

impl Potentials {
    /// All the fields that the curl annihilates. The largest conductor is the ground.
    pub fn without_curl(space: &Space, circuit: &Circuit) -> Self {
        let Survey {
            mut conductors,
            turns,
            loops,
        } = Survey::new(space, circuit);
        conductors.sort_by_key(|conductor| conductor.nodes.len());
        let wraps = |&(axis, _): &(Axis, usize)| space.layout().line(axis).ends != Ends::Walls;
        let periodic = space
            .edges()
            .filter(wraps)
            .map(|(axis, _)| Vector::ith(axis.index(), 1.0));
        // Gram and Schmidt: what the loops of metal leave of the periodic directions.
        let (mut basis, mut uniform) = (Vec::<Vector>::new(), Vec::new());
        for (direction, is_free) in loops
            .into_iter()
            .map(|it| (it, false))
            .chain(periodic.map(|it| (it, true)))
        {
            let rest = basis
                .iter()
                .fold(direction, |rest, unit| rest - unit * unit.dot(&rest));
            if let Some(unit) = rest.try_normalize(1e-6) {
                basis.push(unit);
                uniform.extend(is_free.then(|| seam_field(space, circuit, &turns, unit)));
            }
        }
        Self {
            nodes: node_block(space),
            grounded: conductors
                .pop()
                .map_or_else(Vec::new, |largest| largest.nodes),
            floating: conductors,
            uniform,
        }
    }

    /// The potentials that are zero on these nodes, and on every conductor that holds one of them.
    pub fn grounded_at(space: &Space, circuit: &Circuit, mut grounded: Vec<usize>) -> Self {
        grounded.sort_unstable();
        let is_floating = |it: &Conductor| {
            it.nodes
                .iter()
                .all(|node| grounded.binary_search(node).is_err())
        };
        let (floating, rest): (Vec<_>, Vec<_>) = Survey::new(space, circuit)
            .conductors
            .into_iter()
            .partition(is_floating);
        grounded.extend(rest.into_iter().flat_map(|conductor| conductor.nodes));
        let nodes = node_block(space);
        grounded.truncate(if nodes == 0 { 0 } else { grounded.len() });
        Self {
            nodes,
            grounded,
            floating,
            uniform: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.nodes + self.uniform.len().next_multiple_of(LANES)
    }

    /// Sets `out` to `weights` times the sum of a field on the edges and the gradient of the
    /// potentials that follow it, if any do.
    pub fn total(&self, space: &Space, field: &[f64], weights: Option<&[f64]>, out: &mut [f64]) {
        let (edges, potentials) = field.split_at(space.edge_count());
        self.total_of(space, edges, potentials, weights, out);
    }

    /// As [`Self::total`], where the two parts lie apart.
    pub fn total_of(
        &self,
        space: &Space,
        edges: &[f64],
        potentials: &[f64],
        weights: Option<&[f64]>,
        out: &mut [f64],
    ) {
        self.mix(space, Some(edges), potentials, (1.0, weights), out);
    }

    /// Adds the gradient, times a factor and the weights.
    pub fn add_gradient(
        &self,
        space: &Space,
        potentials: &[f64],
        scale: (f64, Option<&[f64]>),
        out: &mut [f64],
    ) {
        self.mix(space, None, potentials, scale, out);
    }

    fn mix(
        &self,
        space: &Space,
        edges: Option<&[f64]>,
        potentials: &[f64],
        (factor, weights): (f64, Option<&[f64]>),
        out: &mut [f64],
    ) {
        let (layout, out) = (space.layout(), &mut out[..space.edge_count()]);
        let (plain, weighted) = if weights.is_some() {
            (0.0, factor)
        } else {
            (factor, 0.0)
        };
        let (added, kept) = if edges.is_some() {
            (1.0, 0.0)
        } else {
            (0.0, 1.0)
        };
        let nodes = potentials.get(layout.margin..self.nodes);
        for (axis, start) in space.edges() {
            let [edges, weights] = [edges, weights].map(|it| Some(&it?[start + layout.margin..]));
            // What is absent is read from something that is not, and counts for nothing.
            let Some(any) = edges.or(nodes) else {
                continue;
            };
            let (low, high) = nodes.map_or((any, any), |low| (low, &low[layout.stride(axis)..]));
            let inputs = [edges.unwrap_or(any), low, high, weights.unwrap_or(any)];
            update(
                layout.body_mut(&mut out[start..], 0),
                inputs,
                |old, [edge, low, high, weight]| {
                    let new = (plain + weighted * weight) * (added * edge + (high - low));
                    if kept == 0.0 { new } else { old + new }
                },
            );
        }
        for (field, amplitude) in self
            .uniform
            .iter()
            .zip(potentials.get(self.nodes..).unwrap_or_default())
        {
            for &(edge, value) in field {
                out[edge] += factor * weights.map_or(1.0, |it| it[edge]) * amplitude * value;
            }
        }
        layout.wrap(out);
    }

    /// Adds `factor` times the gradient on a tile's edges.
    #[inline(always)]
    pub fn add_gradient_on(
        &self,
        space: &Space,
        tile: &Tile,
        potentials: &[f64],
        factor: f64,
        out: &mut [f64],
    ) {
        let (nodes, amplitudes) = potentials.split_at(self.nodes);
        if let Some(low) = nodes.get(tile.index..) {
            let high = &low[space.layout().stride(tile.axis)..];
            for ((out, low), high) in out.iter_mut().zip(low).zip(high) {
                *out += factor * (high - low);
            }
        }
        for (field, amplitude) in self.uniform.iter().zip(amplitudes) {
            for &(edge, value) in &field[within(field, &tile.points, |it| it.0)] {
                out[edge - tile.points.start] += factor * amplitude * value;
            }
        }
    }

    /// The gradient on one edge.
    pub fn gradient_at(&self, space: &Space, potentials: &[f64], axis: Axis, edge: usize) -> f64 {
        let (nodes, amplitudes) = potentials.split_at(self.nodes);
        let (index, stride) = (edge % space.layout().len, space.layout().stride(axis));
        let uniform = self
            .uniform
            .iter()
            .zip(amplitudes)
            .filter_map(|(field, amplitude)| {
                Some(amplitude * field[field.binary_search_by_key(&edge, |it| it.0).ok()?].1)
            });
        nodes
            .get(index)
            .map_or(0.0, |low| nodes[index + stride] - low)
            + uniform.sum::<f64>()
    }

    /// The transpose of the gradient: the charge that these currents bring to each node.
    pub fn inflow(&self, space: &Space, currents: &[f64], charges: &mut [f64]) {
        let (layout, charges) = (space.layout(), &mut charges[..self.len()]);
        charges[self.nodes..].fill(0.0);
        if self.nodes > 0 {
            // A direction that is absent takes a current from itself.
            let mut inputs = [currents; 6];
            for (pair, (axis, start)) in inputs.as_chunks_mut().0.iter_mut().zip(space.edges()) {
                let above = start + layout.margin;
                *pair = [above - layout.stride(axis), above].map(|it| &currents[it..]);
            }
            update(
                layout.body_mut(charges, 0),
                inputs,
                |_, [a, b, c, d, e, f]| (a - b) + (c - d) + (e - f),
            );
        }
        for (field, charge) in self.uniform.iter().zip(&mut charges[self.nodes..]) {
            *charge = field
                .iter()
                .map(|&(edge, value)| value * currents[edge])
                .sum();
        }
        self.constrain(space, charges);
    }

    /// Gives each conductor's nodes their mean, and the ground zero.
    pub fn constrain(&self, space: &Space, values: &mut [f64]) {
        self.grounded.iter().for_each(|&node| values[node] = 0.0);
        for Conductor { nodes, .. } in &self.floating {
            let mean = nodes.iter().map(|&node| values[node]).sum::<f64>() / nodes.len() as f64;
            nodes.iter().for_each(|&node| values[node] = mean);
        }
        space.layout().wrap(&mut values[..self.nodes]);
    }
}

fn node_block(space: &Space) -> usize {
    let layout = space.layout();
    layout.len * usize::from(space.edges().any(|(axis, _)| layout.stride(axis) > 0))
}

/// How many times a path has gone round each periodic axis.
type Turns = [i16; 3];

/// What a walk over the metal finds.
struct Survey {
    conductors: Vec<Conductor>,
    /// For each node of metal, those of the path by which it was reached.
    turns: Vec<Option<Turns>>,
    /// Those of the closed paths.
    loops: Vec<Vector>,
}

impl Survey {
    fn new(space: &Space, circuit: &Circuit) -> Self {
        let layout = space.layout();
        let (mut conductors, mut turns, mut loops) =
            (Vec::new(), vec![None; layout.len], Vec::new());
        let (blocks, mut stack) = (Vec::from_iter(space.edges()), Vec::new());
        layout.for_each(Site::Node, |point, index| {
            let starts_metal = |&(axis, start): &(Axis, usize)| {
                !circuit.is_free(start + index) && point[axis.index()] < layout.line(axis).cells
            };
            if turns[index].is_some() || !blocks.iter().any(starts_metal) {
                return;
            }
            let mut conductor = Conductor {
                nodes: vec![index],
                edges: Vec::new(),
            };
            turns[index] = Some([0; 3]);
            stack.push((point, [0; 3]));
            while let Some((point, here)) = stack.pop() {
                for (&(axis, start), way) in blocks.iter().flat_map(|it| [(it, 1), (it, -1)]) {
                    let (d, line) = (axis.index(), layout.line(axis));
                    let (mut other, mut there): (_, Turns) = (point, here);
                    let (beyond, count) = (
                        point[d] as isize + way,
                        layout.shape(Site::Node)[d] as isize,
                    );
                    other[d] = beyond.rem_euclid(count) as usize;
                    there[d] += beyond.div_euclid(count) as i16;
                    let edge = start + layout.index(if way > 0 { point } else { other });
                    if (there != here && line.ends == Ends::Walls) || circuit.is_free(edge) {
                        continue;
                    }
                    conductor
                        .edges
                        .extend((way > 0 && layout.stride(axis) > 0).then_some(edge));
                    match turns[layout.index(other)] {
                        Some(known) if known == there => {}
                        Some(known) => {
                            let round =
                                Vector::from([0, 1, 2].map(|d| f64::from(there[d] - known[d])));
                            loops.extend((!loops.contains(&round)).then_some(round));
                        }
                        None => {
                            turns[layout.index(other)] = Some(there);
                            conductor.nodes.push(layout.index(other));
                            stack.push((other, there));
                        }
                    }
                }
            }
            conductors.extend((conductor.nodes.len() > 1).then_some(conductor));
        });
        Self {
            conductors,
            turns,
            loops,
        }
    }
}

/// The field whose voltage round each periodic axis is a component of `direction`. It lies on the
/// edges that close those axes, and where those are metal it is moved to the edges beside the metal.
fn seam_field(
    space: &Space,
    circuit: &Circuit,
    turns: &[Option<Turns>],
    direction: Vector,
) -> Vec<(usize, f64)> {
    let (layout, mut field) = (space.layout(), Vec::new());
    let lift = |index: usize| {
        turns[index].map_or(0.0, |it| direction.dot(&Vector::from(it.map(f64::from))))
    };
    for (axis, start) in space.edges() {
        let (d, line) = (axis.index(), layout.line(axis));
        layout.for_each(Site::Edge(axis), |mut point, index| {
            point[d] = line.next(point[d]);
            let value =
                f64::from(point[d] == 0) * direction[d] - (lift(layout.index(point)) - lift(index));
            field.extend(
                (value != 0.0 && circuit.is_free(start + index)).then_some((start + index, value)),
            );
        });
    }
    field
}
