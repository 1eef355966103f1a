//! A fast path for a pass that reads just three time levels, as every step of the second-order
//! schemes does. A row goes through a few short loops, each of which fits in the registers.

use fearless_simd::{f64x8, prelude::*};

use super::{
    lanes::{Block, FLOOR, Lanes, Triple, pieces},
    pass::{Context, Equation, Pass, Terms, clear},
    space::{Row, Triad},
    tasks::{Channels, Chunk},
};

/// Weights on the level that is overwritten, the newest one and the remaining one.
type Weights = [f64; 3];

#[derive(Clone, Copy)]
pub(super) struct ThreeLevel {
    slots: [usize; 3],
    volume: Weights,
    /// 1/κ², and κ² M on a field without divergence.
    gradient_gain: f64,
    shift: f64,
    inverse_epsilon: f64,
    /// M on a field without divergence.
    mass: f64,
    steady: f64,
    /// The first level becomes the solution plus this multiple of the third. `None` for a trial
    /// solve, which writes no level.
    carried: Option<f64>,
    /// The kinetic E is this times the new level less the newest.
    rate: f64,
    /// Of the solution, and of the levels after the write.
    traced: (f64, Weights),
}

impl ThreeLevel {
    /// `None` unless the pass has this form.
    pub fn of(pass: &Pass<'_>, context: &Context<'_>) -> Option<Self> {
        let equation: &Equation<'_> = pass.equation.as_ref()?;
        if equation.stiffness != 1.0
            || equation.surface_currents
            || !context.currents.fields.is_empty()
        {
            return None;
        }
        let (mut slots, mut carried, mut rate) = ([0, 1, 2], None, 0.0);
        match (pass.writes, pass.state) {
            ([], None) => {}
            ([write], Some(state)) if write.solution == 1.0 && write.slot.0 < 3 => {
                let new = write.slot.0;
                let (newest, _) = state
                    .kinetic
                    .terms()
                    .find(|(slot, _)| slot.0 != new && slot.0 < 3)?;
                slots = [new, newest.0, 3 - new - newest.0];
                let [w, rest, kinetic] =
                    [state.w, write.rest, state.kinetic].map(|sum| Terms::from(sum).on(slots));
                let (rest, kinetic) = (rest?, kinetic?);
                (carried, rate) = (Some(rest[2]), kinetic[0]);
                (w? == [1.0, 0.0, 0.0] && rest[..2] == [0.0; 2] && kinetic == [rate, -rate, 0.0])
                    .then_some(())?;
            }
            _ => return None,
        }
        let traced = match pass.traced {
            Some(traced) => (traced.solution, traced.rest.on(slots)?),
            None => Default::default(),
        };
        (carried.is_none() || traced.0 == 0.0).then_some(())?;
        Some(Self {
            slots,
            volume: equation.volume.on(slots)?,
            gradient_gain: equation.kappa_squared.recip(),
            shift: equation.transverse_mass * equation.kappa_squared,
            inverse_epsilon: context.epsilon.recip(),
            mass: equation.transverse_mass,
            steady: equation.steady,
            carried,
            rate,
            traced,
        })
    }

    /// Does a row without a uniform mode, and returns its |kinetic|² and |B|². `channels` bring
    /// its sources if `is_driven`, and take its traced field away if `is_traced`.
    #[inline(always)]
    pub fn row<S: Simd>(
        &self,
        simd: S,
        context: &Context<'_>,
        chunk: &mut Chunk<'_>,
        number: usize,
        channels: &mut [Channels],
        [is_driven, is_traced]: [bool; 2],
    ) -> [f64x8<S>; 2] {
        let width = context.space.width;
        let start = (number - chunk.rows.start) * width;
        let Ok([first, second, third]) = chunk.slots.get_disjoint_mut(self.slots) else {
            unreachable!("the three levels are three slots");
        };
        let (space, whole) = (context.space, number * width);
        let mut row = ThreeLevelRow {
            three_level: *self,
            row: space.rows[number],
            inner: &space.inner_sigma[..width],
            inverse: &space.inverse_sigma[whole..][..width],
            oldest: &mut first[start..][..width],
            newest: &second[start..][..width],
            older: &third[start..][..width],
            channels: &mut channels[..width],
        };
        let initial_b = context.initial_b.map(|b| &b[whole..][..width]);
        if is_driven {
            row.rotate_sources_in(simd);
        } else if initial_b.is_some() {
            clear(simd, row.channels);
        }
        if let Some(b) = initial_b {
            row.add_steady_force(simd, b);
        }
        let is_loaded = is_driven || initial_b.is_some();
        let Some(carried) = self.carried else {
            match is_loaded {
                true => row.trial_solve::<S, true>(simd),
                false => row.trial_solve::<S, false>(simd),
            }
            row.trace::<S, false>(simd);
            return [f64x8::splat(simd, 0.0); 2];
        };
        let [electric, magnetic] = match is_loaded {
            true => row.advance::<S, true>(simd, carried),
            false => row.advance::<S, false>(simd, carried),
        };
        if is_traced {
            row.trace::<S, true>(simd);
        }
        match initial_b {
            Some(b) => [electric, row.magnetic(simd, b)],
            None => [electric, magnetic],
        }
    }
}

struct ThreeLevelRow<'a> {
    three_level: ThreeLevel,
    row: Row,
    inner: &'a [Lanes],
    inverse: &'a [Lanes],
    oldest: &'a mut [Block],
    newest: &'a [Block],
    older: &'a [Block],
    channels: &'a mut [Channels],
}

impl ThreeLevelRow<'_> {
    #[inline(always)]
    fn triad<S: Simd>(&self, simd: S, column: usize) -> Triad<S> {
        Triad::new(
            &self.row,
            self.inner[column].load(simd),
            self.inverse[column].load(simd),
        )
    }

    #[inline(always)]
    fn levels<S: Simd>(&self, simd: S, column: usize, part: usize, piece: usize) -> [S::f64s; 3] {
        [
            self.oldest[column][part].load_piece(simd, piece),
            self.newest[column][part].load_piece(simd, piece),
            self.older[column][part].load_piece(simd, piece),
        ]
    }

    /// Each part's gain for a load and for u, and σ².
    #[inline(always)]
    fn gains<S: Simd>(&self, simd: S, column: usize, piece: usize) -> ([[S::f64s; 2]; 3], S::f64s) {
        let inner = self.inner[column].load_piece(simd, piece);
        let sigma_squared = inner.mul_add(inner, self.row.radius * self.row.radius);
        let gain = S::f64s::splat(simd, 1.0) / (sigma_squared + self.three_level.shift);
        let gradient = [S::f64s::splat(simd, self.three_level.gradient_gain); 2];
        let transverse = [gain, gain * self.three_level.mass];
        ([gradient, transverse, transverse], sigma_squared)
    }

    #[inline(always)]
    fn rotate_sources_in<S: Simd>(&mut self, simd: S) {
        for column in 0..self.inner.len() {
            let load = self
                .triad(simd, column)
                .rotate_source_in(&self.channels[column]);
            load.store(&mut self.channels[column]);
        }
    }

    #[inline(always)]
    fn add_steady_force<S: Simd>(&mut self, simd: S, initial_b: &[Block]) {
        for (column, b) in initial_b.iter().enumerate() {
            let (load, b) = (
                Triple::load(simd, &self.channels[column]),
                Triple::load(simd, b),
            );
            let load = self
                .triad(simd, column)
                .add_cross(load, -self.three_level.steady, b);
            load.store(&mut self.channels[column]);
        }
    }

    /// Writes the new level. Returns |kinetic|², and |B|² as it would be without B₀.
    #[inline(always)]
    fn advance<S: Simd, const LOADED: bool>(&mut self, simd: S, carried: f64) -> [f64x8<S>; 2] {
        let (three_level, zero) = (self.three_level, S::f64s::splat(simd, 0.0));
        let (mut kinetic, mut magnetic) = ([zero; 2], zero);
        for column in 0..self.inner.len() {
            for piece in 0..pieces::<S>() {
                let (gains, sigma_squared) = self.gains(simd, column, piece);
                let mut new = [zero; 3];
                for (part, [for_load, for_volume]) in gains.into_iter().enumerate() {
                    let levels = self.levels(simd, column, part, piece);
                    let mut rest = levels[2].mul_add(carried, FLOOR);
                    if LOADED {
                        rest = self.channels[column][part]
                            .load_piece(simd, piece)
                            .mul_add(for_load, rest);
                    }
                    new[part] =
                        weighed::<S>(levels, three_level.volume).mul_add(for_volume, rest) - FLOOR;
                    self.oldest[column][part].store_piece::<S>(piece, new[part]);
                    let (change, sum) = (new[part] - levels[1], &mut kinetic[part.min(1)]);
                    *sum = change.mul_add(change, *sum);
                }
                magnetic = new[1]
                    .mul_add(new[1], new[2] * new[2])
                    .mul_add(sigma_squared, magnetic);
            }
        }
        let electric = kinetic[1].mul_add(three_level.mass, kinetic[0])
            * (three_level.rate * three_level.rate);
        let magnetic = magnetic * (three_level.inverse_epsilon * three_level.inverse_epsilon);
        let mut sums = [Lanes::default(); 2];
        sums[0].store_piece::<S>(0, electric);
        sums[1].store_piece::<S>(0, magnetic);
        [sums[0].load(simd), sums[1].load(simd)]
    }

    /// Leaves the traced field in the channels, and the levels as they are.
    #[inline(always)]
    fn trial_solve<S: Simd, const LOADED: bool>(&mut self, simd: S) {
        let (volume, (share, weights)) = (self.three_level.volume, self.three_level.traced);
        for column in 0..self.inner.len() {
            for piece in 0..pieces::<S>() {
                let (gains, _) = self.gains(simd, column, piece);
                for (part, [for_load, for_volume]) in gains.into_iter().enumerate() {
                    let levels = self.levels(simd, column, part, piece);
                    let channel = &mut self.channels[column][part];
                    let mut solution = weighed::<S>(levels, volume) * for_volume;
                    if LOADED {
                        solution = channel.load_piece(simd, piece).mul_add(for_load, solution);
                    }
                    channel.store_piece::<S>(
                        piece,
                        solution.mul_add(share, weighed::<S>(levels, weights)),
                    );
                }
            }
        }
    }

    /// The traced sum of the levels.
    #[inline(always)]
    fn traced<S: Simd>(&self, simd: S, column: usize, part: usize) -> f64x8<S> {
        let [oldest, newest, older] = self.three_level.traced.1;
        let sum = self.oldest[column][part].load(simd) * oldest;
        let sum = self.newest[column][part].load(simd).mul_add(newest, sum);
        self.older[column][part].load(simd).mul_add(older, sum)
    }

    /// Rotates the traced field to Cartesian components, from the levels or else the channels.
    #[inline(always)]
    fn trace<S: Simd, const FROM_LEVELS: bool>(&mut self, simd: S) {
        for column in 0..self.inner.len() {
            let v = match FROM_LEVELS {
                true => Triple(
                    self.traced(simd, column, 0),
                    self.traced(simd, column, 1),
                    self.traced(simd, column, 2),
                ),
                false => Triple::load(simd, &self.channels[column]),
            };
            self.triad(simd, column)
                .rotate_out(v)
                .store(&mut self.channels[column]);
        }
    }

    /// |B|² at the new level.
    #[inline(always)]
    fn magnetic<S: Simd>(&self, simd: S, initial_b: &[Block]) -> f64x8<S> {
        let mut sum = f64x8::splat(simd, 0.0);
        for (column, b) in initial_b.iter().enumerate() {
            let (b, w) = (
                Triple::load(simd, b),
                Triple::load(simd, &self.oldest[column]),
            );
            let b = self
                .triad(simd, column)
                .add_cross(b, -self.three_level.inverse_epsilon, w);
            sum += b.dot(b);
        }
        sum
    }
}

#[inline(always)]
fn weighed<S: Simd>(levels: [S::f64s; 3], weights: Weights) -> S::f64s {
    levels[2].mul_add(
        weights[2],
        levels[1].mul_add(weights[1], levels[0] * weights[0]),
    )
}
