//! The rows of a pass that reads just three levels, which is every step of the second-order
//! schemes. Each level is loaded once and stays in registers.

use fearless_simd::{f64x8, prelude::*};

use super::{
    lanes::{Block, Triple, flushed},
    pass::{Equation, Pass, Scene, Terms},
    space::Frame,
    tasks::{Channels, Share},
};

/// Weights on the level that is overwritten, the newest one and the remaining one.
type Weights = [f64; 3];

#[derive(Clone, Copy)]
pub(super) struct March {
    slots: [usize; 3],
    volume: Weights,
    kappa_squared: f64,
    /// M on a field without divergence.
    mass: f64,
    steady: f64,
    /// The solution replaces the first level, together with this much of the last.
    carried: Option<f64>,
    /// The kinetic E is this times the new level less the newest.
    rate: f64,
    /// Of the solution, and of the levels after the write.
    traced: (f64, Weights),
}

impl March {
    /// `None` unless the pass has this form.
    pub fn of(pass: &Pass<'_>, scene: &Scene<'_>) -> Option<Self> {
        let equation: &Equation<'_> = pass.equation.as_ref()?;
        if equation.stiffness != 1.0
            || equation.surface_currents
            || !scene.currents.fields.is_empty()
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
        Some(Self {
            slots,
            volume: equation.volume.on(slots)?,
            kappa_squared: equation.kappa_squared,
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
        scene: &Scene<'_>,
        share: &mut Share<'_>,
        number: usize,
        channels: &mut [Channels],
        [is_driven, is_traced]: [bool; 2],
    ) -> [f64x8<S>; 2] {
        let width = scene.space.width;
        let start = (number - share.rows.start) * width;
        let Ok([first, second, third]) = share.slots.get_disjoint_mut(self.slots) else {
            unreachable!("the three levels are three slots");
        };
        let row = MarchRow {
            march: *self,
            scene,
            number,
            oldest: &mut first[start..][..width],
            others: [&second[start..][..width], &third[start..][..width]],
            channels,
        };
        match (self.carried.is_some(), is_driven, is_traced) {
            (true, false, false) => row.run::<S, true, false, false>(simd, false),
            (true, ..) => row.run::<S, true, true, true>(simd, is_driven),
            (false, false, _) => row.run::<S, false, false, true>(simd, false),
            (false, true, _) => row.run::<S, false, true, true>(simd, true),
        }
    }
}

struct MarchRow<'a> {
    march: March,
    scene: &'a Scene<'a>,
    number: usize,
    oldest: &'a mut [Block],
    others: [&'a [Block]; 2],
    channels: &'a mut [Channels],
}

impl MarchRow<'_> {
    #[inline(always)]
    fn run<S: Simd, const WRITES: bool, const MAY_DRIVE: bool, const TRACES: bool>(
        self,
        simd: S,
        is_driven: bool,
    ) -> [f64x8<S>; 2] {
        let (march, space, width) = (self.march, self.scene.space, self.oldest.len());
        let (row, whole) = (space.rows[self.number], self.number * width);
        let (inner, inverse) = (
            &space.inner_sigma[..width],
            &space.inverse_sigma[whole..][..width],
        );
        let initial_b = self.scene.initial_b.map(|b| &b[whole..][..width]);
        let (newest, older, channels) = (
            &self.others[0][..width],
            &self.others[1][..width],
            &mut self.channels[..width],
        );
        let (carried, inverse_epsilon) = (march.carried.unwrap_or(0.0), self.scene.epsilon.recip());
        let transverse = march.volume.map(|weight| weight * march.mass);
        let (zero, one) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
        let (mut electric, mut magnetic) = (zero, zero);
        for column in 0..width {
            let frame = Frame::new(&row, inner[column].load(simd), inverse[column].load(simd));
            let mut load = Triple::zero(simd);
            if MAY_DRIVE && is_driven {
                load = frame.turn_source_in(&channels[column]);
            }
            if let Some(b) = initial_b {
                load = frame.add_cross(load, -march.steady, Triple::load(simd, &b[column]));
            }
            let gain = one / (frame.sigma_squared + march.mass * march.kappa_squared);
            let gains = [one * march.kappa_squared.recip(), gain, gain];
            let (loads, mut new, mut traced) = ([load.0, load.1, load.2], [zero; 3], [zero; 3]);
            let mut kinetic = [zero; 3];
            for part in 0..3 {
                let mut levels = [
                    self.oldest[column][part].load(simd),
                    newest[column][part].load(simd),
                    older[column][part].load(simd),
                ];
                let volume = if part == 0 { march.volume } else { transverse };
                let solution = weighed(levels, volume, loads[part]) * gains[part];
                if WRITES {
                    levels[0] = flushed(levels[2].mul_add(carried, solution));
                    self.oldest[column][part].store(levels[0]);
                    (new[part], kinetic[part]) = (levels[0], levels[0] - levels[1]);
                }
                if TRACES {
                    traced[part] = weighed(levels, march.traced.1, solution * march.traced.0);
                }
            }
            if TRACES {
                frame
                    .turn_out(Triple(traced[0], traced[1], traced[2]))
                    .store(&mut channels[column]);
            }
            if WRITES {
                let solenoidal = kinetic[1].mul_add(kinetic[1], kinetic[2] * kinetic[2]);
                electric += kinetic[0].mul_add(kinetic[0], solenoidal * march.mass);
                magnetic += match initial_b {
                    Some(b) => {
                        let b = Triple::load(simd, &b[column]);
                        let b =
                            frame.add_cross(b, -inverse_epsilon, Triple(new[0], new[1], new[2]));
                        b.dot(b)
                    }
                    None => {
                        new[1].mul_add(new[1], new[2] * new[2])
                            * (frame.sigma_squared * (inverse_epsilon * inverse_epsilon))
                    }
                };
            }
        }
        [electric * (march.rate * march.rate), magnetic]
    }
}

#[inline(always)]
fn weighed<S: Simd>(levels: [f64x8<S>; 3], weights: Weights, rest: f64x8<S>) -> f64x8<S> {
    let rest = levels[0].mul_add(weights[0], rest);
    levels[2].mul_add(weights[2], levels[1].mul_add(weights[1], rest))
}
