//! What acts on E beside curl B: the currents, and on absorbing walls the surface current E − g.
//!
//! All are taken at the half step. The wall's E there is the mean of the two levels, which is what
//! keeps it stable, and what the ledger balances.

use ndarray::Array3;

use super::layout::Layout;
use crate::{
    formula::{Formula, Term, Variable},
    geometry::{Axis, Face},
    scenario::{Spec, WallKind},
    solver::{
        time::Power,
        yee::{
            Site, WallEdge,
            source::{self, Deposit, Drive, Piece},
        },
    },
    support::error::{Diagnostic, Result},
};

/// A source's part on one edge.
#[derive(Clone, Copy)]
struct Tap {
    index: usize,
    load: f64,
    inverse_volume: f64,
}

enum Course {
    Signal(Formula),
    Density(Axis, Formula),
    Wave(Port, Formula),
}

struct Source {
    taps: Vec<Tap>,
    course: Course,
    is_current: bool,
    strength: f64,
    /// ∫E·shape before the step.
    overlap: f64,
}

/// The absorbing edges of one wall or patch along one axis, with their areas as loads.
#[derive(Clone)]
struct Port {
    /// A rectangle of the wall's points, of which the edges are some.
    sheet: [Vec<f64>; 3],
    edges: Vec<([usize; 3], Tap)>,
}

pub(super) struct Sources {
    sources: Vec<Source>,
    /// Each absorbing edge once, with its area on all walls, and its E before the step.
    absorbers: Vec<(Tap, f64)>,
}

impl Sources {
    pub fn new(spec: &Spec, layout: &Layout) -> Result<Self> {
        let mut sources = Vec::new();
        for drive in source::currents(spec, &layout.grid) {
            let (taps, course) = match drive {
                Drive::Fixed { pieces, signal } => {
                    if !pieces.iter().all(|piece| piece.load.is_finite()) {
                        return Err(Diagnostic::not_finite("current".to_owned()).into());
                    }
                    let mut taps = Vec::new();
                    for Piece { component, load } in &pieces {
                        add_taps(layout, *component, load, &mut taps);
                    }
                    (taps, Course::Signal(signal))
                }
                Drive::Changing { component, density } => {
                    (Vec::new(), Course::Density(component, density))
                }
            };
            sources.push(Source::new(taps, course, true));
        }
        let mut absorbers = Vec::new();
        for face in Face::ALL {
            let mut edges = layout.grid.wall_edges(spec, face);
            edges.retain(|edge| edge.wall.kind == WallKind::Absorbing);
            let port_of = |edge: &WallEdge<'_>| (edge.edge.along, edge.patch);
            edges.sort_by_key(port_of);
            for edges in edges.chunk_by(|a, b| port_of(a) == port_of(b)) {
                let port = Port::new(layout, edges);
                absorbers.extend(port.edges.iter().map(|&(_, tap)| (tap, 0.0)));
                let wave = edges[0].wall.incoming[edges[0].edge.along.index()].substitute(
                    Variable::SPACE[face.axis.index()],
                    &Formula::constant(spec.domain.position(face)),
                );
                sources.extend(port.sources(wave));
            }
        }
        absorbers.sort_by_key(|(tap, _)| tap.index);
        absorbers.dedup_by(|(later, _), (kept, _)| {
            let is_corner = later.index == kept.index;
            kept.load += f64::from(is_corner) * later.load;
            is_corner
        });
        Ok(Self { sources, absorbers })
    }

    /// Sets the sources to `time`, and notes what they need of E before it moves.
    pub fn prepare(&mut self, layout: &Layout, time: f64, e: &[f64]) {
        for source in &mut self.sources {
            match &source.course {
                Course::Signal(signal) => source.strength = signal.eval([0.0; 3], time),
                Course::Density(component, density) => {
                    let load = Deposit::of(density, time, &layout.grid, Site::Edge(*component));
                    source.taps.clear();
                    add_taps(layout, *component, &load, &mut source.taps);
                }
                Course::Wave(port, wave) => source.taps = port.taps(wave, time),
            }
            source.overlap = overlap(&source.taps, e);
        }
        for (tap, before) in &mut self.absorbers {
            *before = e[tap.index];
        }
    }

    /// Completes a step of E that has so far felt only curl B.
    pub fn act(&self, tau: f64, e: &mut [f64]) {
        for source in &self.sources {
            for tap in &source.taps {
                e[tap.index] -= tau * source.strength * tap.load * tap.inverse_volume;
            }
        }
        for (tap, before) in &self.absorbers {
            let damping = 0.5 * tau * tap.load * tap.inverse_volume;
            e[tap.index] = (e[tap.index] - damping * before) / (1.0 + damping);
        }
    }

    /// The mean power over the step that has led to `e`.
    pub fn power(&self, epsilon: f64, e: &[f64]) -> Power {
        let mut power = Power::default();
        for source in &self.sources {
            let mean_overlap = 0.5 * (source.overlap + overlap(&source.taps, e));
            let taken = source.strength * mean_overlap / epsilon;
            if source.is_current {
                power.supplied -= taken;
            } else {
                power.absorbed += taken;
            }
        }
        let outflow =
            |(tap, before): &(Tap, f64)| tap.load * (0.5 * (before + e[tap.index])).powi(2);
        power.absorbed += self.absorbers.iter().map(outflow).sum::<f64>() / epsilon;
        power
    }
}

impl Source {
    fn new(taps: Vec<Tap>, course: Course, is_current: bool) -> Self {
        Self {
            taps,
            course,
            is_current,
            strength: 1.0,
            overlap: 0.0,
        }
    }
}

impl Port {
    fn new(layout: &Layout, edges: &[WallEdge<'_>]) -> Self {
        let along = edges[0].edge.along;
        let points = layout.grid.points(Site::Edge(along)).points.0;
        let [low, high] = [usize::min, usize::max].map(|extreme| {
            let indices = |axis: usize| edges.iter().map(move |edge| edge.edge.index[axis]);
            [0, 1, 2].map(|axis| indices(axis).reduce(extreme).unwrap_or_default())
        });
        let edge = |&WallEdge { edge, area, .. }: &WallEdge<'_>| {
            let on_sheet = [0, 1, 2].map(|axis| edge.index[axis] - low[axis]);
            (on_sheet, tap(layout, along, edge.index, area))
        };
        Self {
            sheet: [0, 1, 2].map(|axis| points[axis][low[axis]..=high[axis]].to_vec()),
            edges: edges.iter().map(edge).collect(),
        }
    }

    fn sources(&self, wave: Formula) -> Vec<Source> {
        let fixed = |Term { shape, signal }| {
            Source::new(self.taps(&shape, 0.0), Course::Signal(signal), false)
        };
        match wave.separate_time() {
            _ if wave.is_zero() => Vec::new(),
            Some(terms) => terms.into_iter().map(fixed).collect(),
            None => vec![Source::new(
                Vec::new(),
                Course::Wave(self.clone(), wave),
                false,
            )],
        }
    }

    /// An incoming wave g acts as the surface current −g.
    fn taps(&self, wave: &Formula, time: f64) -> Vec<Tap> {
        let values: Array3<f64> = wave.sample(self.sheet.each_ref().map(Vec::as_slice), time);
        let weighted = |&(on_sheet, tap): &([usize; 3], Tap)| Tap {
            load: -tap.load * values[on_sheet],
            ..tap
        };
        self.edges.iter().map(weighted).collect()
    }
}

fn tap(layout: &Layout, component: Axis, point: [usize; 3], load: f64) -> Tap {
    let site = Site::Edge(component);
    let slots = layout.slots(site, point);
    Tap {
        index: layout.index(component, slots),
        load,
        inverse_volume: layout.volume(site, slots).recip(),
    }
}

fn add_taps(layout: &Layout, component: Axis, load: &Deposit, taps: &mut Vec<Tap>) {
    fn used(factors: &[f64]) -> impl Iterator<Item = (usize, &f64)> {
        (factors.iter().enumerate()).filter(|(_, factor)| **factor != 0.0)
    }
    match load {
        Deposit::Dense(values) => {
            let loaded = values.indexed_iter().filter(|(_, load)| **load != 0.0);
            taps.extend(loaded.map(|(point, &load)| tap(layout, component, point.into(), load)));
        }
        Deposit::Product([along_x, along_y, along_z]) => {
            for (i, x) in used(along_x) {
                for (j, y) in used(along_y) {
                    let row = used(along_z);
                    taps.extend(row.map(|(k, z)| tap(layout, component, [i, j, k], x * y * z)));
                }
            }
        }
    }
}

fn overlap(taps: &[Tap], e: &[f64]) -> f64 {
    taps.iter().map(|tap| tap.load * e[tap.index]).sum()
}
