//! The one pass over memory: right side, solve, writes, energy, power and probes, mode by mode.

use fearless_simd::{dispatch, f64x8, prelude::*};

use super::{
    currents::Currents,
    lanes::{Block, Lanes, Triple},
    probe::{Probes, Unsampled},
    space::{ModeField, Row, Space, Triad},
    stages,
    tasks::{Channels, Chunk, EXCHANGE, Task},
    three_level::ThreeLevel,
    walls::WallPlanes,
};
use crate::solver::time::{SLOTS, Stages, State, Sum, Write};

/// A [`Sum`] without its zeros.
#[derive(Clone, Copy, Default)]
pub(super) struct Terms {
    count: usize,
    terms: [(usize, f64); SLOTS],
}

impl From<Sum> for Terms {
    fn from(sum: Sum) -> Self {
        let mut result = Self::default();
        for (slot, weight) in sum.terms() {
            result.terms[result.count] = (slot.0, weight);
            result.count += 1;
        }
        result
    }
}

impl Terms {
    /// The weights of these slots, if no other has one.
    pub fn on(&self, slots: [usize; 3]) -> Option<[f64; 3]> {
        let mut weights = [0.0; 3];
        for (slot, weight) in &self.terms[..self.count] {
            weights[slots.iter().position(|known| known == slot)?] = *weight;
        }
        Some(weights)
    }

    /// Adds the sum at one block to `total`.
    #[inline(always)]
    pub fn add_to<S: Simd>(
        &self,
        mut total: Triple<S>,
        slots: &[impl AsRef<[Block]>],
        block: usize,
    ) -> Triple<S> {
        for &(slot, weight) in &self.terms[..self.count] {
            total = total.plus(
                weight,
                Triple::load(total.0.simd, &slots[slot].as_ref()[block]),
            );
        }
        total
    }
}

/// (κ² M + stiffness·K) solution = M volume + the weighted currents + `steady`·curl B₀ + the wall currents
#[derive(Clone, Copy)]
pub(super) struct Equation<'a> {
    pub kappa_squared: f64,
    pub stiffness: f64,
    /// M on a field without divergence: 1, or 0 in Darwin's model.
    pub transverse_mass: f64,
    pub volume: Terms,
    pub steady: f64,
    pub wall_currents: Option<&'a [Block]>,
    /// Whether the exchange field holds a further load.
    pub surface_currents: bool,
}

/// A field whose traces on the walls and whose product with J are wanted:
/// `solution` times the solve's result, plus `rest`.
#[derive(Clone, Copy)]
pub(super) struct Traced {
    pub solution: f64,
    pub rest: Terms,
}

/// What stays the same from one pass to the next.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub space: &'a Space,
    pub epsilon: f64,
    pub transverse_mass: f64,
    pub initial_b: Option<&'a ModeField>,
    pub currents: &'a Currents,
    pub planes: &'a WallPlanes,
    pub probes: &'a Probes,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Pass<'a> {
    pub equation: Option<Equation<'a>>,
    /// In place of an equation and writes.
    pub stages: Option<&'a Stages>,
    pub writes: &'a [Write],
    pub state: Option<State>,
    pub traced: Option<Traced>,
    pub sampled: Unsampled,
}

impl Pass<'_> {
    pub fn run(&self, context: Context<'_>, chunk: Chunk<'_>, tasks: &mut [Task]) {
        let rests = [0, 1, 2].map(|n| {
            self.writes
                .get(n)
                .map_or_else(Terms::default, |write| write.rest.into())
        });
        let state = self
            .state
            .map(|state| [state.w, state.kinetic].map(Terms::from));
        let kernel = Kernel {
            three_level: ThreeLevel::of(self, &context),
            pass: self,
            context,
            rests,
            state,
        };
        chunk.run(tasks, &|chunk, task| {
            dispatch!(context.space.level, simd => kernel.run(simd, chunk, task));
        });
    }
}

struct Kernel<'a> {
    pass: &'a Pass<'a>,
    context: Context<'a>,
    rests: [Terms; 3],
    /// w and the kinetic E.
    state: Option<[Terms; 2]>,
    three_level: Option<ThreeLevel>,
}

/// One block's address in a task's chunk and in a whole field.
#[derive(Clone, Copy)]
struct Address {
    local: usize,
    whole: usize,
}

impl Kernel<'_> {
    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, mut chunk: Chunk<'_>, task: &mut Task) {
        let Context {
            space,
            planes,
            probes,
            ..
        } = self.context;
        task.probes.fill(Default::default());
        if self.pass.traced.is_some() {
            task.traces.fill(Block::default());
        }
        let mut integrals = Triple::zero(simd);
        task.integrals = Default::default();
        for number in chunk.rows.clone() {
            let row = &space.rows[number];
            let flags = [
                self.gather_sources(simd, row, &mut task.row),
                self.is_traced(row),
            ];
            let sums = match &self.three_level {
                _ if let Some(all) = self.pass.stages => stages::row(
                    simd,
                    all,
                    &self.context,
                    &mut chunk,
                    number,
                    &mut task.integrals[3],
                ),
                // Only the first row can hold a uniform mode.
                Some(three_level) if number > 0 => {
                    let [electric, magnetic] = three_level.row(
                        simd,
                        &self.context,
                        &mut chunk,
                        number,
                        &mut task.row,
                        flags,
                    );
                    Triple(electric, magnetic, f64x8::splat(simd, 0.0))
                }
                _ => self.row(simd, &mut chunk, number, &mut task.row, flags),
            };
            integrals = integrals.plus(1.0, sums);
            for (place, slot) in self.pass.sampled.slots().enumerate() {
                let blocks = &chunk.slots[slot.0][(number - chunk.rows.start) * space.width..];
                probes.add_row(simd, space, number, blocks, place, &mut task.probes);
            }
            if let [_, true] = flags {
                integrals.2 = self.add_work_of_products(integrals.2, row, &task.row);
                planes.trace::<S, false>(simd, row, &task.row, &mut task.traces);
            }
        }
        integrals.store(&mut task.integrals);
    }

    /// As [`ThreeLevel::row`], for any pass. It also returns the work of the currents that are fields.
    #[inline(always)]
    fn row<S: Simd>(
        &self,
        simd: S,
        chunk: &mut Chunk<'_>,
        number: usize,
        channels: &mut [Channels],
        [is_driven, is_traced]: [bool; 2],
    ) -> Triple<S> {
        let space = self.context.space;
        let Triple(mut electric, mut magnetic, mut work) = Triple::zero(simd);
        let (local, whole) = (
            (number - chunk.rows.start) * space.width,
            number * space.width,
        );
        for (column, channels) in channels.iter_mut().enumerate() {
            let triad = space.triad(simd, number, column);
            let at = Address {
                local: local + column,
                whole: whole + column,
            };
            let solution = match &self.pass.equation {
                Some(equation) => {
                    self.solve(equation, &triad, chunk, at, is_driven.then_some(&*channels))
                }
                None => Triple::zero(simd),
            };
            self.write(solution, chunk, at);
            if let Some(state) = &self.state {
                let [kinetic, b] = self.observe(state, &triad, chunk, at);
                (electric, magnetic) = (electric + kinetic, magnetic + b);
            }
            if let (Some(traced), true) = (&self.pass.traced, is_traced) {
                let v = Triple::zero(simd).plus(traced.solution, solution);
                let v = traced.rest.add_to(v, &chunk.slots, at.local);
                let fields = self.context.currents.fields.iter();
                for field in fields.filter(|field| field.flow != 0.0) {
                    work = v
                        .dot(Triple::load(simd, &field.shape[at.whole]))
                        .mul_add(field.flow, work);
                }
                triad.rotate_out(v).store(channels);
            }
        }
        Triple(electric, magnetic, work)
    }

    #[inline(always)]
    fn is_traced(&self, row: &Row) -> bool {
        let Context {
            currents, planes, ..
        } = self.context;
        self.pass.traced.is_some()
            && (!planes.is_empty()
                || !currents.fields.is_empty()
                || currents
                    .products
                    .iter()
                    .any(|product| product.shape.on(row) != 0.0))
    }

    /// Fills `channels` with the row's products and wall currents, and says whether there are any.
    #[inline(always)]
    fn gather_sources<S: Simd>(&self, simd: S, row: &Row, channels: &mut [Channels]) -> bool {
        let Some(equation) = &self.pass.equation else {
            return false;
        };
        let space = self.context.space;
        let mut is_driven = false;
        if let Some(wall_currents) = equation.wall_currents {
            self.context
                .planes
                .spread(simd, row, wall_currents, channels);
            is_driven = true;
        }
        for product in &self.context.currents.products {
            let (scale, dimension) = (
                product.drive * product.shape.on(row),
                product.shape.dimension,
            );
            if scale == 0.0 {
                continue;
            }
            if !std::mem::replace(&mut is_driven, true) {
                clear(simd, channels);
            }
            let row_sigma = row
                .index
                .get(dimension)
                .map(|&mode| space.sigma[dimension][mode]);
            for ((channels, factor), inner) in channels
                .iter_mut()
                .zip(&product.shape.inner)
                .zip(&space.inner_sigma)
            {
                let value = factor.load(simd) * scale;
                let sigma = match row_sigma {
                    Some(sigma) => f64x8::splat(simd, sigma),
                    None => inner.load(simd),
                };
                channels[dimension].store(channels[dimension].load(simd) + value);
                channels[3].add_product(sigma, value);
            }
        }
        is_driven
    }

    #[inline(always)]
    fn solve<S: Simd>(
        &self,
        equation: &Equation<'_>,
        triad: &Triad<S>,
        chunk: &Chunk<'_>,
        at: Address,
        sources: Option<&Channels>,
    ) -> Triple<S> {
        let simd = triad.sigma_squared.simd;
        let mass = triad.one_if_uniform(equation.transverse_mass);
        let volume = equation
            .volume
            .add_to(Triple::zero(simd), &chunk.slots, at.local);
        let mut load = Triple(volume.0, volume.1 * mass, volume.2 * mass);
        if let Some(channels) = sources {
            load = load.plus(1.0, triad.rotate_source_in(channels));
        }
        for field in self
            .context
            .currents
            .fields
            .iter()
            .filter(|field| field.drive != 0.0)
        {
            load = load.plus(field.drive, Triple::load(simd, &field.shape[at.whole]));
        }
        if equation.surface_currents {
            load = load.plus(1.0, Triple::load(simd, &chunk.slots[EXCHANGE.0][at.local]));
        }
        if let Some(b) = self.context.initial_b {
            load = triad.add_cross(load, -equation.steady, Triple::load(simd, &b[at.whole]));
        }
        let gain = f64x8::splat(simd, 1.0)
            / triad
                .sigma_squared
                .mul_add(equation.stiffness, mass * equation.kappa_squared);
        Triple(
            load.0 * equation.kappa_squared.recip(),
            load.1 * gain,
            load.2 * gain,
        )
    }

    #[inline(always)]
    fn write<S: Simd>(&self, solution: Triple<S>, chunk: &mut Chunk<'_>, at: Address) {
        let zero = Triple::zero(solution.0.simd);
        if let [write] = self.pass.writes {
            let value =
                self.rests[0].add_to(zero.plus(write.solution, solution), &chunk.slots, at.local);
            return value
                .flushed()
                .store(&mut chunk.slots[write.slot.0][at.local]);
        }
        if self.pass.writes.is_empty() {
            return;
        }
        let mut values = [zero; 3];
        for ((write, rest), value) in self.pass.writes.iter().zip(&self.rests).zip(&mut values) {
            *value = rest.add_to(zero.plus(write.solution, solution), &chunk.slots, at.local);
        }
        for (write, value) in self.pass.writes.iter().zip(values) {
            value
                .flushed()
                .store(&mut chunk.slots[write.slot.0][at.local]);
        }
    }

    /// Returns |kinetic|² and |B|².
    #[inline(always)]
    fn observe<S: Simd>(
        &self,
        [w, kinetic]: &[Terms; 2],
        triad: &Triad<S>,
        chunk: &Chunk<'_>,
        at: Address,
    ) -> [f64x8<S>; 2] {
        let context = &self.context;
        let simd = triad.sigma_squared.simd;
        let zero = Triple::zero(simd);
        let w = w.add_to(zero, &chunk.slots, at.local);
        let b = triad.add_cross(
            Triple::load_or_zero(simd, context.initial_b, at.whole),
            -context.epsilon.recip(),
            w,
        );
        let v = kinetic.add_to(zero, &chunk.slots, at.local);
        let transverse =
            v.1.mul_add(v.1, v.2 * v.2) * triad.one_if_uniform(context.transverse_mass);
        [v.0.mul_add(v.0, transverse), b.dot(b)]
    }

    #[inline(always)]
    fn add_work_of_products<S: Simd>(
        &self,
        mut work: f64x8<S>,
        row: &Row,
        v: &[Channels],
    ) -> f64x8<S> {
        let simd = work.simd;
        for product in &self.context.currents.products {
            let scale = product.flow * product.shape.on(row);
            if scale != 0.0 {
                let mut sum = f64x8::splat(simd, 0.0);
                for (v, factor) in v.iter().zip(&product.shape.inner) {
                    sum = v[product.shape.dimension]
                        .load(simd)
                        .mul_add(factor.load(simd), sum);
                }
                work = sum.mul_add(scale, work);
            }
        }
        work
    }
}

#[inline(always)]
pub(super) fn clear<S: Simd>(simd: S, channels: &mut [Channels]) {
    for lanes in channels.as_flattened_mut() {
        Lanes::store(lanes, f64x8::splat(simd, 0.0));
    }
}
