//! The fourth-order scheme: ESDIRK4(3)6L\[2\]SA of Kennedy and Carpenter, on ∂ₜw = E, ∂ₜE = R.
//!
//! Its first stage is explicit and the other five share one κ. A stage's E and R are linear in
//! the stages' w, so only those are stored.

use super::{
    Clock, Flow, Observation, Power, Resolvent, Seed, Shift, Slot, Solve, State, Sum, Watch,
    WeightedTime, Write,
};
use crate::support::error::Result;

pub(crate) const DIAGONAL: f64 = 0.25;

/// The tableau's rows left of the diagonal. The last, with the diagonal, is also its weights.
pub(crate) const TABLEAU: [&[f64]; 5] = [
    &[0.25],
    &[8611.0 / 62500.0, -1743.0 / 31250.0],
    &[
        5012029.0 / 34652500.0,
        -654441.0 / 2922500.0,
        174375.0 / 388108.0,
    ],
    &[
        15267082809.0 / 155376265600.0,
        -71443401.0 / 120774400.0,
        730878875.0 / 902184768.0,
        2285395.0 / 8070912.0,
    ],
    &[
        82889.0 / 524892.0,
        0.0,
        15625.0 / 83664.0,
        69875.0 / 102672.0,
        -2260.0 / 8211.0,
    ],
];

pub(super) const W: Slot = Slot(0);
const E: Slot = Slot(1);
const RATE: Slot = Slot(2);
const STAGES: [Slot; 4] = [Slot(3), Slot(4), Slot(5), Slot(6)];
pub(crate) const SLOTS_USED: usize = 7;

pub(super) struct Esdirk {
    /// The power at the end of the last step, which is that of the next one's explicit stage.
    power: Power,
}

impl Esdirk {
    pub fn from_rest(clock: &Clock, resolvent: &mut dyn Resolvent) -> Result<Self> {
        resolvent.resize(SLOTS_USED);
        resolvent.load(E, Seed::InitialE)?;
        resolvent.accelerate(clock.now(), E, RATE)?;
        let mut seen = Observation::default();
        let flow = Flow {
            velocity: Sum::of(E),
            sources: &[WeightedTime::whole(clock.now())],
        };
        resolvent.observe(
            &Watch {
                state: None,
                flow: Some(flow),
            },
            &mut seen,
        )?;
        Ok(Self { power: seen.power })
    }

    pub fn state(time: f64) -> State {
        State {
            time,
            w: Sum::of(W),
            e: Sum::of(E),
            kinetic: Sum::of(E),
        }
    }

    /// Takes one step. `seen.power` is its mean over the step, and `seen.iterations` the most.
    pub fn step(
        &mut self,
        clock: &Clock,
        resolvent: &mut dyn Resolvent,
        seen: &mut Observation,
    ) -> Result<()> {
        let (dt, tau) = (clock.dt, DIAGONAL * clock.dt);
        let r = clock.epsilon / tau;
        let weight = |stage: usize| TABLEAU[4].get(stage).copied().unwrap_or(DIAGONAL);
        let (mut es, mut rates) = ([Sum::of(E); 5], [Sum::of(RATE); 5]);
        let (mut mean_power, mut iterations) = (Power::default(), 0);
        mean_power.add_scaled(weight(0), self.power);

        for (index, row) in TABLEAU.into_iter().enumerate() {
            let advanced = |start: Slot, slopes: &[Sum]| {
                row.iter()
                    .zip(slopes)
                    .fold(Sum::of(start), |sum, (a, &slope)| sum + dt * a * slope)
            };
            let (known_w, known_e) = (advanced(W, &es), advanced(E, &rates));
            let stage_slot = STAGES.get(index).copied();
            let fraction = stage_slot.map_or(1.0, |_| row.iter().sum::<f64>() + DIAGONAL);
            let sources = &[WeightedTime::whole(clock.after(fraction))];
            let (writes, velocity): (&[Write], _) = match stage_slot {
                Some(slot) => {
                    es[index + 1] = (Sum::of(slot) - known_w) / tau;
                    rates[index + 1] = (es[index + 1] - known_e) / tau;
                    (&[Write::solution(slot)], es[index + 1])
                }
                None => (&last_stage(known_w, known_e, tau), Sum::of(E)),
            };
            let solve = Solve {
                shift: Shift {
                    volume: r * r,
                    wall: r,
                },
                volume: r * r * (known_w + tau * known_e),
                wall: r * known_w,
                sources,
                writes,
            };
            let watch = Watch {
                state: stage_slot.is_none().then(|| Self::state(clock.after(1.0))),
                flow: (weight(index + 1) != 0.0).then_some(Flow { velocity, sources }),
            };
            resolvent.solve(&solve, &watch, seen)?;
            mean_power.add_scaled(weight(index + 1), seen.power);
            iterations = iterations.max(seen.iterations);
        }
        self.power = std::mem::replace(&mut seen.power, mean_power);
        seen.iterations = iterations;
        Ok(())
    }
}

/// The method is stiffly accurate: its last stage is the new w, E and R.
fn last_stage(known_w: Sum, known_e: Sum, tau: f64) -> [Write; 3] {
    let e_rest = known_w / -tau;
    [
        Write::solution(W),
        Write {
            slot: E,
            solution: 1.0 / tau,
            rest: e_rest,
        },
        Write {
            slot: RATE,
            solution: 1.0 / (tau * tau),
            rest: (e_rest - known_e) / tau,
        },
    ]
}
