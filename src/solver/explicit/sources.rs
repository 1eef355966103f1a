//! The source terms of Ampère's law: J, and on absorbing walls the surface current E − g.
//!
//! All are taken at the half step. The wall's E there is the mean of the two time levels
//! (Crank-Nicolson), which keeps the wall stable and the energy balance exact.

use std::ops::Range;

use super::layout::Layout;
use crate::{
    formula::Formula,
    geometry::Axis,
    scenario::Spec,
    solver::{
        multigrid::vector::within,
        time::Power,
        yee::{
            Metal, Site, WallEdge,
            source::{self, ChangingDensity, Deposit, Drive, Piece, Wave},
        },
    },
    support::error::Result,
};

/// A source's part on one edge.
#[derive(Clone, Copy)]
struct Tap {
    index: usize,
    load: f64,
    inverse_volume: f64,
}

/// How a source changes in time.
enum Timing {
    Signal(Formula),
    Density(ChangingDensity),
    Wave(Wave),
}

struct Source {
    /// In the order of memory.
    taps: Vec<Tap>,
    timing: Timing,
    is_current: bool,
    strength: f64,
    /// ∫E·shape before the step.
    overlap: f64,
}

pub(super) struct Sources {
    sources: Vec<Source>,
    /// Each absorbing edge once, with its area on all walls, and its E before the step.
    absorbers: Vec<(Tap, f64)>,
}

impl Sources {
    pub fn new(spec: &Spec, layout: &Layout, metal: Option<&Metal>) -> Result<Self> {
        let mut sources = Vec::new();
        for drive in source::currents(spec, &layout.grid, metal)? {
            let (taps, timing) = match drive {
                Drive::Fixed { pieces, signal } => {
                    let mut taps = Vec::new();
                    for Piece { component, load } in &pieces {
                        add_taps(layout, *component, load, &mut taps);
                    }
                    (taps, Timing::Signal(signal))
                }
                Drive::Changing(density) => (Vec::new(), Timing::Density(density)),
            };
            sources.push(Source::new(taps, timing, true));
        }
        let edges = layout.grid.absorbing_edges(spec, metal);
        for mut wave in source::incoming(spec, &edges) {
            sources.push(match wave.signal.take() {
                Some(signal) => {
                    Source::new(wave_taps(layout, &wave, 0.0), Timing::Signal(signal), false)
                }
                None => Source::new(Vec::new(), Timing::Wave(wave), false),
            });
        }
        let absorber = |at: &WallEdge| (tap(layout, at.edge.along, at.edge.index, at.area), 0.0);
        let mut absorbers: Vec<_> = edges.iter().map(absorber).collect();
        absorbers.sort_by_key(|(tap, _)| tap.index);
        absorbers.dedup_by(|(later, _), (kept, _)| {
            let is_corner = later.index == kept.index;
            kept.load += f64::from(is_corner) * later.load;
            is_corner
        });
        Ok(Self { sources, absorbers })
    }

    /// Sets the sources to `time`, and keeps what they need of E before the step.
    pub fn prepare(&mut self, layout: &Layout, time: f64, e: &[f64]) {
        for source in &mut self.sources {
            match &source.timing {
                Timing::Signal(signal) => source.strength = signal.eval([0.0; 3], time),
                Timing::Density(density) => {
                    let Piece { component, load } = density.at(&layout.grid, time);
                    source.taps.clear();
                    add_taps(layout, component, &load, &mut source.taps);
                }
                Timing::Wave(wave) => source.taps = wave_taps(layout, wave, time),
            }
            if !matches!(source.timing, Timing::Signal(_)) {
                source.taps.sort_by_key(|tap| tap.index);
            }
            source.overlap = overlap(&source.taps, e);
        }
        for (tap, before) in &mut self.absorbers {
            *before = e[tap.index];
        }
    }

    /// Adds the source terms to these values of an E that has been advanced by curl B alone.
    pub fn act(&self, tau: f64, values: &Range<usize>, e: &mut [f64]) {
        for source in &self.sources {
            for tap in &source.taps[within(&source.taps, values, |tap| tap.index)] {
                e[tap.index] -= tau * source.strength * tap.load * tap.inverse_volume;
            }
        }
        for (tap, before) in &self.absorbers[within(&self.absorbers, values, |it| it.0.index)] {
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
    fn new(mut taps: Vec<Tap>, timing: Timing, is_current: bool) -> Self {
        taps.sort_by_key(|tap| tap.index);
        Self {
            taps,
            timing,
            is_current,
            strength: 1.0,
            overlap: 0.0,
        }
    }
}

/// An incoming wave g acts as the surface current −g.
fn wave_taps(layout: &Layout, wave: &Wave, time: f64) -> Vec<Tap> {
    let values = wave.sample(&layout.grid, time);
    let tap = |&WallEdge { edge, area, .. }: &WallEdge| {
        let mut in_plane = edge.index;
        in_plane[wave.face.axis.index()] = 0;
        tap(layout, edge.along, edge.index, -area * values[in_plane])
    };
    wave.edges.iter().map(tap).collect()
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
