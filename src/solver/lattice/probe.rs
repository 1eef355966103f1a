//! Probes: each is one contraction of the modes, done row by row inside the step's pass.
//!
//! A probe's w, E and B are linear in the stored fields. So each field is sampled once, when it is
//! new, and the samples are combined.

use fearless_simd::{dispatch, f64x8, prelude::*};

use super::{
    lanes::{Block, Lanes, Triple},
    space::{ModeField, Space},
    tasks::Task,
};
use crate::{
    field::ProbeReading,
    geometry::{Axis, Point, Vector},
    solver::{
        time::{SLOTS, Slot, State},
        yee::{Place, WallFlux},
    },
};

/// A state is made of no more stored fields than this.
pub(super) const MAX_SAMPLED: usize = 4;

/// The running sums of a field and of σ × it at a probe, by dimension.
pub(super) type Sums = [Block; 2];

#[derive(Clone, Copy, Default)]
struct Sample {
    value: Vector,
    curl: Vector,
}

/// The values at a probe of the modes of one kind of point.
struct Factors {
    outer: [Vec<f64>; 2],
    inner: Vec<Lanes>,
}

struct Probe {
    node: Factors,
    cell: Factors,
    w_offset: Vector,
    initial_b: Vector,
    of_slots: [Sample; SLOTS],
}

#[derive(Default)]
pub(super) struct Probes {
    all: Vec<Probe>,
    is_sampled: [bool; SLOTS],
}

/// The slots that a pass must sample.
#[derive(Clone, Copy, Default)]
pub(super) struct Unsampled([Option<Slot>; MAX_SAMPLED]);

impl Unsampled {
    #[inline(always)]
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        self.0.iter().map_while(|&slot| slot)
    }
}

impl Probes {
    pub fn new(
        space: &Space,
        points: &[Point],
        w_offset: Option<&ModeField>,
        initial_b: Option<&ModeField>,
        flux: &WallFlux,
    ) -> Self {
        let probe = |at: &Point| {
            let [node, cell] =
                [Place::Node, Place::Cell].map(|place| Factors::new(space, place, at));
            Probe {
                w_offset: value_of(space, w_offset, [&node, &cell]),
                initial_b: value_of(space, initial_b, [&cell, &node]) + flux.at(&space.grid, *at),
                of_slots: Default::default(),
                node,
                cell,
            }
        };
        Self {
            all: points.iter().map(probe).collect(),
            is_sampled: Default::default(),
        }
    }

    /// Says that a slot has changed.
    pub fn forget(&mut self, slot: Slot) {
        if let Some(is_sampled) = self.is_sampled.get_mut(slot.0) {
            *is_sampled = false;
        }
    }

    pub fn unsampled(&self, state: &State) -> Unsampled {
        let is_used = |slot: &Slot| {
            state
                .w
                .terms()
                .chain(state.e.terms())
                .any(|(used, _)| used == *slot)
        };
        let mut slots = (0..SLOTS)
            .map(Slot)
            .filter(is_used)
            .filter(|slot| !self.is_sampled[slot.0]);
        let unsampled = Unsampled(std::array::from_fn(|_| slots.next()));
        debug_assert!(slots.next().is_none());
        unsampled
    }

    /// Adds one row of the field that is a pass's `place`th sample to each probe's sums.
    #[inline(always)]
    pub fn add_row<S: Simd>(
        &self,
        simd: S,
        space: &Space,
        row: usize,
        blocks: &[Block],
        place: usize,
        sums: &mut [[Sums; MAX_SAMPLED]],
    ) {
        for (probe, sums) in self.all.iter().zip(sums) {
            add_row(
                simd,
                space,
                row,
                blocks,
                [&probe.node, &probe.cell],
                &mut sums[place],
            );
        }
    }

    /// Takes in what a pass has sampled.
    pub fn collect(&mut self, space: &Space, sampled: Unsampled, tasks: &[Task]) {
        for (place, slot) in sampled.slots().enumerate() {
            for (number, probe) in self.all.iter_mut().enumerate() {
                let total = |part: usize| {
                    tasks
                        .iter()
                        .map(|task| vector(space, &task.probes[number][place][part]))
                        .sum()
                };
                probe.of_slots[slot.0] = Sample {
                    value: total(0),
                    curl: total(1),
                };
            }
            self.is_sampled[slot.0] = true;
        }
    }

    pub fn readings(&self, state: State, epsilon: f64) -> impl Iterator<Item = ProbeReading> {
        self.all.iter().map(move |probe| {
            let (mut w, mut e, mut b) = (probe.w_offset, Vector::zeros(), probe.initial_b);
            for (slot, weight) in state.w.terms() {
                w += probe.of_slots[slot.0].value * weight;
                b -= probe.of_slots[slot.0].curl * (weight / epsilon);
            }
            for (slot, weight) in state.e.terms() {
                e += probe.of_slots[slot.0].value * weight;
            }
            ProbeReading::in_vacuum(w.into(), e.into(), b.into())
        })
    }
}

impl Factors {
    fn new(space: &Space, place: Place, at: &Point) -> Self {
        let [first, second, inner] = space.axes.map(|axis| {
            let stencil = space.grid.axis(axis).reading(place, at[axis.index()]);
            space.basis(axis).read(place, stencil)
        });
        Self {
            outer: [first, second],
            inner: Lanes::pack(&inner, 0.0),
        }
    }
}

fn value_of(space: &Space, field: Option<&ModeField>, factors: [&Factors; 2]) -> Vector {
    let mut sums = Sums::default();
    dispatch!(space.level, simd => {
        for (row, blocks) in field.into_iter().flat_map(|field| field.chunks_exact(space.width)).enumerate() {
            add_row(simd, space, row, blocks, factors, &mut sums);
        }
    });
    vector(space, &sums[0])
}

fn vector(space: &Space, sums: &Block) -> Vector {
    Vector::from(Axis::ALL.map(|axis| sums[space.dimension(axis)].sum()))
}

/// A component of the field takes `across` on the two other axes and `along` on its own: nodes and
/// cells for edges, and the reverse for faces. Its curl takes them the other way round.
#[inline(always)]
fn add_row<S: Simd>(
    simd: S,
    space: &Space,
    number: usize,
    blocks: &[Block],
    [across, along]: [&Factors; 2],
    sums: &mut Sums,
) {
    let (row, width) = (&space.rows[number], space.width);
    let inverse = &space.inverse_sigma[number * width..][..width];
    let (blocks, inner) = (&blocks[..width], &space.inner_sigma[..width]);
    let factors = (&across.inner[..width], &along.inner[..width]);
    let (mut value, mut curl) = (Triple::zero(simd), Triple::zero(simd));
    for column in 0..width {
        let (across, along) = (factors.0[column].load(simd), factors.1[column].load(simd));
        let (inner, inverse) = (inner[column].load(simd), inverse[column].load(simd));
        let v = Triple::load(simd, &blocks[column]);
        let (first, last) = (v.0 * inverse, v.2 * inverse);
        value.0 = first
            .mul_sub(row.radius, last * inner)
            .mul_add(across, value.0);
        value.1 = v.1.mul_add(across, value.1);
        value.2 = first
            .mul_add(inner, last * row.radius)
            .mul_add(along, value.2);
        curl.0 = (v.1 * inner).mul_add(along, curl.0);
        curl.1 = (last * inner.mul_add(inner, row.radius * row.radius)).mul_add(along, curl.1);
    }
    curl.2 = value.1;
    let [i, j] = row.index;
    let across = [across.outer[0][i], across.outer[1][j]];
    let along = [along.outer[0][i], along.outer[1][j]];
    let (first, second) = (along[0] * across[1], across[0] * along[1]);
    let weights = [
        [first, second, across[0] * across[1]],
        [-second, -first, along[0] * along[1] * row.radius],
    ];
    for ((sum, v), weights) in sums.iter_mut().zip([value, curl]).zip(weights) {
        let turned = [
            v.0.mul_sub(row.cos, v.1 * row.sin),
            v.0.mul_add(row.sin, v.1 * row.cos),
            v.2,
        ];
        for ((sum, part), weight) in sum.iter_mut().zip(turned).zip(weights) {
            sum.add_product(f64x8::splat(simd, weight), part);
        }
    }
}
