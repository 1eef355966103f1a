//! The currents through the edges' dual faces: those of J, of incoming waves, of ports and of
//! incident waves.

use std::collections::{BTreeMap, HashMap};

use ndarray::Array3;

use super::{circuit::Circuit, injection::Injection, poisson::Nodes, space::Space};
use crate::{
    formula::Formula,
    geometry::{Axis, Face, Side},
    scenario::Spec,
    solver::{
        time::WeightedTime,
        yee::{
            Site,
            source::{ChangingDensity, Drive, Piece, Wave},
        },
    },
};

/// A charge below this share of a source's largest current is round-off.
const ROUND_OFF: f64 = 1e-13;
/// The dispersive scheme looks two steps back, so with three a step samples only one.
const SNAPSHOTS_KEPT: usize = 3;

/// Edges or nodes, each with a value.
type Taps = Vec<(usize, f64)>;

#[derive(Default)]
struct Shape {
    currents: Taps,
    /// The currents that lead on through the layers, and do no work in the box.
    leads: Taps,
    /// What it brings to the potentials, without round-off, if that has been worked out.
    charges: Option<Taps>,
}

enum Changing {
    Density(ChangingDensity),
    /// With the current that a g of 1 drives in each of its edges.
    Wave(Wave, Taps),
}

enum Timing {
    Fixed(Shape, Formula),
    /// With its shapes at the latest times.
    Changing(Changing, Vec<(f64, Shape)>),
}

struct Source {
    timing: Timing,
    is_wave: bool,
}

pub(super) struct Sources {
    all: Vec<Source>,
    pub injections: Vec<Injection>,
}

/// The axes along which the sources drive a current.
pub(super) fn driven_axes(drives: &[Drive], waves: &[Wave]) -> Vec<Axis> {
    let of_drives = drives.iter().flat_map(|drive| match drive {
        Drive::Fixed { pieces, .. } => pieces.iter().map(|piece| piece.component).collect(),
        Drive::Changing(density) => vec![density.component],
    });
    of_drives
        .chain(waves.iter().map(|wave| wave.component))
        .collect()
}

impl Sources {
    pub fn new(space: &Space, circuit: &Circuit, drives: Vec<Drive>, waves: Vec<Wave>) -> Self {
        let of_drive = |drive| match drive {
            Drive::Fixed { pieces, signal } => {
                Timing::Fixed(Shape::of_pieces(space, &pieces), signal)
            }
            Drive::Changing(density) => Timing::Changing(Changing::Density(density), Vec::new()),
        };
        let walls = circuit.walls.iter().filter(|_| !waves.is_empty());
        let conductances: HashMap<_, _> = walls
            .map(|it| ((it.face, it.index), it.conductance))
            .collect();
        let of_wave = |mut wave: Wave| {
            let (mesh, site) = (&space.mesh, Site::Edge(wave.component));
            let gains = wave.edges.iter().map(|at| {
                let point = mesh.of_whole(mesh.to_whole(site, at.edge.index));
                let index = space.start(site).unwrap_or_default() + space.layout().index(point);
                let length =
                    f64::from(circuit.shares.edges[index]) * mesh.size(site, wave.component, point);
                (
                    index,
                    -conductances.get(&(wave.face, index)).unwrap_or(&0.0) * length,
                )
            });
            let (gains, signal) = (gains.collect(), wave.signal.take());
            match (Changing::Wave(wave, gains), signal) {
                (wave, Some(signal)) => Timing::Fixed(wave.at(space, 0.0), signal),
                (wave, None) => Timing::Changing(wave, Vec::new()),
            }
        };
        let drives = drives
            .into_iter()
            .map(of_drive)
            .map(|timing| (timing, false));
        let all = drives.chain(waves.into_iter().map(of_wave).map(|timing| (timing, true)));
        Self {
            all: all
                .map(|(timing, is_wave)| Source { timing, is_wave })
                .collect(),
            injections: Vec::new(),
        }
    }

    /// Adds currents behind the open walls, each with its signal.
    pub fn add_outside(&mut self, drives: Vec<(Taps, Formula)>) {
        self.all
            .extend(drives.into_iter().map(|(leads, signal)| Source {
                timing: Timing::Fixed(
                    Shape {
                        leads,
                        ..Shape::default()
                    },
                    signal,
                ),
                is_wave: false,
            }));
    }

    /// The edges that may carry a current at some time.
    pub fn edges<'a>(&'a self, space: &'a Space) -> impl Iterator<Item = usize> + 'a {
        let own = self.all.iter().flat_map(|source| {
            let (taps, block): ([&[_]; 2], _) = match &source.timing {
                Timing::Fixed(
                    Shape {
                        currents, leads, ..
                    },
                    _,
                ) => ([currents, leads], None),
                Timing::Changing(Changing::Wave(_, currents), _) => ([currents, &[]], None),
                Timing::Changing(Changing::Density(density), _) => {
                    ([&[]; 2], space.start(Site::Edge(density.component)))
                }
            };
            let whole = block
                .into_iter()
                .flat_map(|start| start..start + space.layout().len);
            taps.into_iter().flatten().map(|tap| tap.0).chain(whole)
        });
        own.chain(self.injections.iter().flat_map(Injection::edges))
    }

    /// Works out the fixed shapes' charges. A closed loop leaves none, and 1/κ² must not make some
    /// out of round-off.
    pub fn find_charges(&mut self, Nodes { space, potentials }: Nodes<'_>) {
        let (mut currents, mut charges) =
            (vec![0.0; space.edge_count()], vec![0.0; potentials.len()]);
        for source in &mut self.all {
            let Timing::Fixed(shape, _) = &mut source.timing else {
                continue;
            };
            currents.fill(0.0);
            shape.add_to(&mut currents, 1.0);
            space.layout().wrap(&mut currents);
            potentials.inflow(space, &currents, &mut charges);
            let largest = shape
                .currents
                .iter()
                .chain(&shape.leads)
                .fold(0.0, |largest: f64, tap| largest.max(tap.1.abs()));
            let all = charges.iter().copied().enumerate();
            shape.charges = Some(
                all.filter(|tap| tap.1.abs() > ROUND_OFF * largest)
                    .collect(),
            );
        }
    }

    /// Calls `visit` with each shape, its weight in the sum over `times`, and whether it is a wave.
    fn visit(
        &mut self,
        space: &Space,
        times: &[WeightedTime],
        mut visit: impl FnMut(&Shape, f64, bool),
    ) {
        for Source { timing, is_wave } in &mut self.all {
            match timing {
                Timing::Fixed(shape, signal) => {
                    let strength = |at: &WeightedTime| at.weight * signal.eval([0.0; 3], at.time);
                    visit(shape, times.iter().map(strength).sum(), *is_wave);
                }
                Timing::Changing(source, snapshots) => {
                    for &WeightedTime { time, weight } in times {
                        if snapshots.iter().all(|known| known.0 != time) {
                            let is_stale =
                                |known: &(f64, Shape)| times.iter().all(|it| it.time != known.0);
                            if let Some(stale) = snapshots
                                .iter()
                                .position(is_stale)
                                .filter(|_| snapshots.len() >= SNAPSHOTS_KEPT)
                            {
                                snapshots.remove(stale);
                            }
                            snapshots.push((time, source.at(space, time)));
                        }
                        let now = snapshots.iter().filter(|known| known.0 == time);
                        now.for_each(|(_, shape)| visit(shape, weight, *is_wave));
                    }
                }
            }
        }
    }

    /// Adds `factor` times the currents to a load. If `nodes` are given, it then sets the charges
    /// that follow the load's edges to those of the whole load.
    pub fn add_to(
        &mut self,
        space: &Space,
        nodes: Option<Nodes<'_>>,
        times: &[WeightedTime],
        factor: f64,
        load: &mut [f64],
    ) {
        let (currents, charges) = load.split_at_mut(space.edge_count());
        self.visit(space, times, |shape, weight, _| {
            if shape.charges.is_none() {
                shape.add_to(currents, factor * weight);
            }
        });
        for injection in &mut self.injections {
            (times.iter())
                .for_each(|at| injection.add_currents(at.time, factor * at.weight, currents));
        }
        space.layout().wrap(currents);
        let Some(nodes) = nodes else {
            return;
        };
        nodes.potentials.inflow(space, currents, charges);
        self.visit(space, times, |shape, weight, _| {
            if let Some(own) = &shape.charges {
                shape.add_to(currents, factor * weight);
                own.iter()
                    .for_each(|&(node, charge)| charges[node] += factor * weight * charge);
            }
        });
        space.layout().wrap(currents);
    }

    /// Σ current·voltage, of J and of the incoming waves.
    pub fn work(&mut self, space: &Space, times: &[WeightedTime], voltages: &[f64]) -> [f64; 2] {
        let mut work = [0.0; 2];
        self.visit(space, times, |shape, weight, is_wave| {
            let leads = shape.leads.iter().filter(|_| space.mesh.is_static);
            let sum: f64 = shape
                .currents
                .iter()
                .chain(leads)
                .map(|&(edge, it)| it * voltages[edge])
                .sum();
            work[usize::from(is_wave)] += weight * sum;
        });
        work
    }
}

impl Changing {
    fn at(&self, space: &Space, time: f64) -> Shape {
        let (wave, gains) = match self {
            Self::Density(density) => {
                return Shape::of_pieces(space, &[density.at(&space.mesh.grid, time)]);
            }
            Self::Wave(wave, gains) => (wave, gains),
        };
        let values = wave.sample(&space.mesh.grid, time);
        let currents = wave.edges.iter().zip(gains).map(|(at, &(index, gain))| {
            let mut in_plane = at.edge.index;
            in_plane[wave.face.axis.index()] = 0;
            (index, gain * values[in_plane])
        });
        Shape {
            currents: currents.collect(),
            ..Shape::default()
        }
    }
}

impl Shape {
    /// What would gather on an open wall flows on through the layer, as a wire does that ends there.
    fn of_pieces(space: &Space, pieces: &[Piece]) -> Self {
        let (mesh, layout, mut shape) = (&space.mesh, space.layout(), Self::default());
        let open = Vec::from_iter(mesh.open_faces().map(|face| (face, mesh.wall_nodes(face))));
        let is_on = |(face, nodes): &(Face, [usize; 2]), point: [usize; 3]| {
            point[face.axis.index()] == nodes[0]
        };
        // For each node of an open wall, the current that arrives along each axis.
        let mut arrivals = BTreeMap::<[usize; 3], [f64; 3]>::new();
        for Piece { component, load } in pieces {
            let (site, d) = (Site::Edge(*component), component.index());
            let (start, mut loads) = (
                space.start(site).unwrap_or_default(),
                Array3::zeros(mesh.grid.shape(site)),
            );
            load.add_to(&mut loads, 1.0);
            for (point, load) in loads.indexed_iter().filter(|(_, load)| **load != 0.0) {
                let low = mesh.of_whole(mesh.to_whole(site, point.into()));
                let (current, mut high) = (load / mesh.size(site, *component, low), low);
                shape.currents.push((start + layout.index(low), current));
                high[d] = layout.line(*component).next(low[d]);
                for (node, current) in [(low, -current), (high, current)] {
                    if high != low && open.iter().any(|wall| is_on(wall, node)) {
                        arrivals.entry(node).or_default()[d] += current;
                    }
                }
            }
        }
        for (mut point, currents) in arrivals {
            let strength = |face: Face| currents[face.axis.index()].abs();
            let walls = open.iter().filter(|wall| is_on(wall, point));
            let Some(&(face, [wall, end])) =
                walls.max_by(|a, b| strength(a.0).total_cmp(&strength(b.0)))
            else {
                continue;
            };
            let current = face.outward() * currents.iter().sum::<f64>();
            let start = space.start(Site::Edge(face.axis)).unwrap_or_default();
            for cell in if face.side == Side::Min {
                end..wall
            } else {
                wall..end
            } {
                point[face.axis.index()] = cell;
                shape.leads.push((start + layout.index(point), current));
            }
        }
        shape
    }

    fn add_to(&self, currents: &mut [f64], factor: f64) {
        for &(edge, current) in self.currents.iter().chain(&self.leads) {
            currents[edge] += factor * current;
        }
    }
}

/// An estimate of the bytes that a scenario's sources take for each cell.
pub(super) fn bytes_per_cell(spec: &Spec) -> usize {
    let densities = spec.currents.iter().filter(|it| it.shape.fills_volume());
    densities.count().min(4) * 3 * SNAPSHOTS_KEPT * size_of::<(usize, f64)>()
}
