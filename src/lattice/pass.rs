//! The one pass over memory: right side, solve, writes, energy, power and probes, mode by mode.

use fearless_simd::{dispatch, f64x8, prelude::*};

use super::{
    currents::Currents,
    lanes::{Block, Lanes, Triple},
    probe::Probe,
    space::{Frame, ModeField, Row, Space},
    tasks::{Channels, EXCHANGE, Share, Task},
    walls::Sheets,
};
use crate::scheme::{SLOTS, State, Sum, Write};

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
pub(super) struct Scene<'a> {
    pub space: &'a Space,
    pub epsilon: f64,
    pub transverse_mass: f64,
    pub initial_b: Option<&'a ModeField>,
    pub w_offset: Option<&'a ModeField>,
    pub currents: &'a Currents,
    pub sheets: &'a Sheets,
    pub probes: &'a [Probe],
}

#[derive(Clone, Copy, Default)]
pub(super) struct Pass<'a> {
    pub equation: Option<Equation<'a>>,
    pub writes: &'a [Write],
    pub state: Option<State>,
    pub traced: Option<Traced>,
}

impl Pass<'_> {
    pub fn run(&self, scene: Scene<'_>, share: Share<'_>, tasks: &mut [Task]) {
        let rests = [0, 1, 2].map(|n| {
            self.writes
                .get(n)
                .map_or_else(Terms::default, |write| write.rest.into())
        });
        let state = self
            .state
            .map(|state| [state.w, state.e, state.kinetic].map(Terms::from));
        let kernel = Kernel {
            pass: self,
            scene,
            rests,
            state,
        };
        share.run(tasks, &|share, task| {
            dispatch!(scene.space.level, simd => kernel.run(simd, share, task));
        });
    }
}

struct Kernel<'a> {
    pass: &'a Pass<'a>,
    scene: Scene<'a>,
    rests: [Terms; 3],
    /// w, E and the kinetic E.
    state: Option<[Terms; 3]>,
}

/// One block's address in a task's share and in a whole field.
#[derive(Clone, Copy)]
struct Address {
    shared: usize,
    whole: usize,
}

impl Kernel<'_> {
    #[inline(always)]
    fn run<S: Simd>(&self, simd: S, mut share: Share<'_>, task: &mut Task) {
        let Scene {
            space,
            sheets,
            probes,
            ..
        } = self.scene;
        task.probes.fill(Default::default());
        if self.pass.traced.is_some() {
            task.traces.fill(Block::default());
        }
        let Triple(mut electric, mut magnetic, mut work) = Triple::zero(simd);
        for number in share.rows.clone() {
            let row = &space.rows[number];
            let is_driven = self.gather_sources(simd, row, &mut task.row);
            let is_traced = self.is_traced(row);
            let (shared, whole) = (
                (number - share.rows.start) * space.width,
                number * space.width,
            );
            let inverse_sigma = &space.inverse_sigma[whole..][..space.width];
            let buffers = task.row.iter_mut().zip(&mut task.fields);
            for (column, ((inner, inverse), (channels, fields))) in space
                .inner_sigma
                .iter()
                .zip(inverse_sigma)
                .zip(buffers)
                .enumerate()
            {
                let frame = Frame::new(row, inner.load(simd), inverse.load(simd));
                let at = Address {
                    shared: shared + column,
                    whole: whole + column,
                };
                let solution = match &self.pass.equation {
                    Some(equation) => self.solve(
                        equation,
                        &frame,
                        &share,
                        at,
                        is_driven.then_some(&*channels),
                    ),
                    None => Triple::zero(simd),
                };
                self.write(solution, &mut share, at);
                if let Some(state) = &self.state {
                    let [kinetic, b] = self.observe(state, &frame, &share, at, fields);
                    (electric, magnetic) = (electric + kinetic, magnetic + b);
                }
                if let (Some(traced), true) = (&self.pass.traced, is_traced) {
                    let v = Triple::zero(simd).plus(traced.solution, solution);
                    let v = traced.rest.add_to(v, &share.slots, at.shared);
                    for field in self
                        .scene
                        .currents
                        .fields
                        .iter()
                        .filter(|field| field.flow != 0.0)
                    {
                        work = v
                            .dot(Triple::load(simd, &field.shape[at.whole]))
                            .mul_add(field.flow, work);
                    }
                    frame.turn_out(v).store(channels);
                }
            }
            if self.state.is_some() {
                for (probe, sums) in probes.iter().zip(&mut task.probes) {
                    probe.add_row(simd, row, &task.fields, sums);
                }
            }
            if is_traced {
                work = self.add_work_of_products(work, row, &task.row);
                sheets.trace::<S, false>(simd, row, &task.row, &mut task.traces);
            }
        }
        Triple(electric, magnetic, work).store(&mut task.integrals);
    }

    #[inline(always)]
    fn is_traced(&self, row: &Row) -> bool {
        let Scene {
            currents, sheets, ..
        } = self.scene;
        self.pass.traced.is_some()
            && (!sheets.is_empty()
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
        let space = self.scene.space;
        let mut is_driven = false;
        if let Some(wall_currents) = equation.wall_currents {
            clear(simd, channels);
            self.scene.sheets.spread(simd, row, wall_currents, channels);
            is_driven = true;
        }
        for product in &self.scene.currents.products {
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
        frame: &Frame<S>,
        share: &Share<'_>,
        at: Address,
        sources: Option<&Channels>,
    ) -> Triple<S> {
        let simd = frame.sigma_squared.simd;
        let mass = frame.one_if_uniform(equation.transverse_mass);
        let volume = equation
            .volume
            .add_to(Triple::zero(simd), &share.slots, at.shared);
        let mut load = Triple(volume.0, volume.1 * mass, volume.2 * mass);
        if let Some(channels) = sources {
            // The gradient part comes from σ·J, which is exactly zero for a current without ends.
            let turned = frame.turn_in(Triple::load(simd, channels));
            let gradient = channels[3].load(simd).mul_add(frame.inverse_sigma, load.0);
            load = Triple(gradient, load.1 + turned.1, load.2 + turned.2);
        }
        for field in self
            .scene
            .currents
            .fields
            .iter()
            .filter(|field| field.drive != 0.0)
        {
            load = load.plus(field.drive, Triple::load(simd, &field.shape[at.whole]));
        }
        if equation.surface_currents {
            load = load.plus(1.0, Triple::load(simd, &share.slots[EXCHANGE.0][at.shared]));
        }
        if let Some(b) = self.scene.initial_b {
            load = frame.add_cross(load, -equation.steady, Triple::load(simd, &b[at.whole]));
        }
        let gain = f64x8::splat(simd, 1.0)
            / frame
                .sigma_squared
                .mul_add(equation.stiffness, mass * equation.kappa_squared);
        Triple(
            load.0 * equation.kappa_squared.recip(),
            load.1 * gain,
            load.2 * gain,
        )
    }

    #[inline(always)]
    fn write<S: Simd>(&self, solution: Triple<S>, share: &mut Share<'_>, at: Address) {
        let zero = Triple::zero(solution.0.simd);
        if let [write] = self.pass.writes {
            let value =
                self.rests[0].add_to(zero.plus(write.solution, solution), &share.slots, at.shared);
            return value
                .flushed()
                .store(&mut share.slots[write.slot.0][at.shared]);
        }
        let mut values = [zero; 3];
        for ((write, rest), value) in self.pass.writes.iter().zip(&self.rests).zip(&mut values) {
            *value = rest.add_to(zero.plus(write.solution, solution), &share.slots, at.shared);
        }
        for (write, value) in self.pass.writes.iter().zip(values) {
            value
                .flushed()
                .store(&mut share.slots[write.slot.0][at.shared]);
        }
    }

    /// Returns |kinetic|² and |B|², and leaves what the probes read in `fields`.
    #[inline(always)]
    fn observe<S: Simd>(
        &self,
        [w, e, kinetic]: &[Terms; 3],
        frame: &Frame<S>,
        share: &Share<'_>,
        at: Address,
        fields: &mut [Block; 3],
    ) -> [f64x8<S>; 2] {
        let scene = &self.scene;
        let simd = frame.sigma_squared.simd;
        let zero = Triple::zero(simd);
        let w = w.add_to(zero, &share.slots, at.shared);
        let b = frame.add_cross(
            Triple::load_or_zero(simd, scene.initial_b, at.whole),
            -scene.epsilon.recip(),
            w,
        );
        if !scene.probes.is_empty() {
            let shown_w = w.plus(1.0, Triple::load_or_zero(simd, scene.w_offset, at.whole));
            frame.tilt_out(shown_w).store(&mut fields[0]);
            frame
                .tilt_out(e.add_to(zero, &share.slots, at.shared))
                .store(&mut fields[1]);
            frame.tilt_out(b).store(&mut fields[2]);
        }
        let v = kinetic.add_to(zero, &share.slots, at.shared);
        let transverse = v.1.mul_add(v.1, v.2 * v.2) * frame.one_if_uniform(scene.transverse_mass);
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
        for product in &self.scene.currents.products {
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
