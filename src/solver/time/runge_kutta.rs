//! Stiffly accurate ESDIRK methods (Runge-Kutta with an explicit first stage and one diagonal
//! entry γ), applied to ∂ₜw = E, ∂ₜE = R.
//!
//! ```text
//! wᵢ = wⁿ + δt Σⱼ aᵢⱼ Eⱼ        Eᵢ = Eⁿ + δt Σⱼ aᵢⱼ Rⱼ
//! ```
//!
//! Each implicit stage is one modified Helmholtz solve with κ = ε/(γ δt). A stage's E and R are
//! linear in the stages' w, so only those are stored. The last stage but one puts what the last one
//! needs in their place, which saves a field.

use std::array::from_fn;

use nalgebra::{Complex, DMatrix, DVector};

use super::{
    Clock, Flow, Observation, Power, Resolvent, SLOTS, Seed, Shift, Slot, Solve, Stages, State,
    Sum, Watch, WeightedTime, Write,
};
use crate::support::error::Result;

/// A Butcher tableau.
pub(crate) struct Tableau {
    /// γ
    pub diagonal: f64,
    /// The implicit stages' rows, left of the diagonal. The last, with γ, is also the weights.
    pub rows: &'static [&'static [f64]],
}

impl Tableau {
    /// w, E and R, and the w of each implicit stage but the last two. That leaves room for [`SUMS`].
    pub const fn slots(&self) -> usize {
        assert!(self.rows.len() >= SUMS.len() + 2);
        FIRST_STAGE + self.rows.len() - 2
    }

    /// In steps from the start, for the explicit stage too.
    pub fn stage_times(&self) -> impl Iterator<Item = f64> {
        let inner = (0..self.rows.len()).map(|index| self.stage_time(index));
        [0.0].into_iter().chain(inner)
    }

    /// That of an implicit stage. The last is exactly 1.
    fn stage_time(&self, index: usize) -> f64 {
        match index + 1 == self.rows.len() {
            true => 1.0,
            false => self.rows[index].iter().sum::<f64>() + self.diagonal,
        }
    }

    /// For each implicit stage, the weights that best foresee its w from the slots that hold something
    /// by then, with δt = 1. On y′ = λy each slot is a power series in λ, and the first terms match.
    fn predictors(&self) -> Vec<DVector<f64>> {
        let (last, terms) = (self.rows.len() - 1, self.slots());
        let unit = |power| DVector::from_fn(terms, |it, _| f64::from(it == power));
        let rate = |w: &DVector<f64>| {
            DVector::from_fn(terms, |it, _| if it == 0 { 0.0 } else { w[it - 1] })
        };
        let mut stages = vec![unit(0)];
        for row in self.rows {
            let mut w = (row.iter().zip(&stages)).fold(unit(0), |sum, (&a, w)| sum + a * rate(w));
            (1..terms).for_each(|power| w[power] += self.diagonal * w[power - 1]);
            stages.push(w);
        }
        let predictor = |index: usize| {
            let (mut slots, target) = (
                Vec::from_iter((0..FIRST_STAGE).map(unit)),
                &stages[index + 1],
            );
            if index < last {
                slots.extend_from_slice(&stages[1..=index]);
            } else {
                let known_w = target - self.diagonal * rate(target);
                slots.extend([known_w.clone(), rate(&known_w), rate(&stages[last])]);
            }
            let series =
                DMatrix::from_fn(slots.len(), slots.len(), |power, slot| slots[slot][power]);
            let weights = series.lu().solve(&target.rows(0, slots.len()));
            weights.unwrap_or_else(|| unit(0))
        };
        (0..=last).map(predictor).collect()
    }

    /// One step on y′ = λy, with `step` = λ·δt.
    pub fn stability_function(&self, step: Complex<f64>) -> Complex<f64> {
        let mut stages = vec![Complex::from(1.0)];
        for row in self.rows {
            let known: Complex<f64> = row.iter().zip(&stages).map(|(a, y)| y * a).sum();
            stages.push((1.0 + step * known) / (1.0 - step * self.diagonal));
        }
        stages[self.rows.len()]
    }
}

pub(super) const W: Slot = Slot(0);
const E: Slot = Slot(1);
const RATE: Slot = Slot(2);
const FIRST_STAGE: usize = 3;
/// Before the last stage: what is known of its w and of its E, and the E of the stage before it.
const SUMS: [Slot; 3] = [
    Slot(FIRST_STAGE),
    Slot(FIRST_STAGE + 1),
    Slot(FIRST_STAGE + 2),
];

pub(super) struct RungeKutta {
    tableau: &'static Tableau,
    predictors: Vec<DVector<f64>>,
    /// The power at the end of the last step, which is that of the next one's explicit stage.
    pub power: Power,
}

impl RungeKutta {
    pub fn from_rest(
        tableau: &'static Tableau,
        clock: &Clock,
        resolvent: &mut dyn Resolvent,
    ) -> Result<Self> {
        resolvent.resize(tableau.slots());
        resolvent.load(E, Seed::InitialE)?;
        resolvent.accelerate(clock.now(), E, RATE)?;
        let power = Power::at(clock.now(), Sum::of(E), resolvent)?;
        Ok(Self {
            tableau,
            predictors: tableau.predictors(),
            power,
        })
    }

    /// The mean power over a first step just taken, from the means of E and of the sources.
    ///
    /// After an abrupt start the stages of a long step swing about the true fields, and the sum of
    /// their squares overstates the outflow by O(δt/ε). The swings cancel in the mean E, w/δt.
    pub fn power_of_means(clock: &Clock, resolvent: &mut dyn Resolvent) -> Result<Power> {
        let gauss_point = |side: f64| clock.after(0.5 + side / 12.0_f64.sqrt());
        let sources = [1.0, -1.0].map(|side| WeightedTime {
            time: gauss_point(side),
            weight: 0.5,
        });
        let velocity = Sum::of(W) / clock.dt;
        Power::of(
            Flow {
                velocity,
                position: Some(0.5 * Sum::of(W)),
                sources: &sources,
            },
            resolvent,
        )
    }

    pub fn state(time: f64) -> State {
        State {
            time,
            w: Sum::of(W),
            e: Sum::of(E),
            kinetic: Sum::of(E),
        }
    }

    fn guess(&self, index: usize, dt: f64) -> Sum {
        let is_last = index + 1 == self.predictors.len();
        let scale = |slot| match slot {
            RATE => dt * dt,
            _ if slot == E || (is_last && SUMS[1..].contains(&slot)) => dt,
            _ => 1.0,
        };
        let weights = (0..).map(Slot).zip(&self.predictors[index]);
        weights.fold(Sum::ZERO, |sum, (slot, it)| {
            sum + it * scale(slot) * Sum::of(slot)
        })
    }

    /// `None` for a tableau of another size than a resolvent takes at once.
    fn stages(&self, clock: &Clock) -> Option<Stages> {
        let Tableau { diagonal, rows } = *self.tableau;
        let rows: [&[f64]; Stages::COUNT] = rows.try_into().ok()?;
        let weights = rows[Stages::COUNT - 1];
        Some(Stages {
            slots: [W, E, RATE],
            tau: diagonal * clock.dt,
            slopes: rows.map(|row| from_fn(|j| row.get(j).map_or(0.0, |a| clock.dt * a))),
            times: from_fn(|index| clock.after(self.tableau.stage_time(index))),
            weights: from_fn(|index| weights.get(index + 1).copied().unwrap_or(diagonal)),
            end: Self::state(clock.after(1.0)),
        })
    }

    /// Takes one step. `seen.power` is its mean over the step, and `seen.iterations` the
    /// largest count of any stage.
    pub fn step(
        &mut self,
        clock: &Clock,
        resolvent: &mut dyn Resolvent,
        seen: &mut Observation,
    ) -> Result<()> {
        let Tableau { diagonal, rows } = *self.tableau;
        let last = rows.len() - 1;
        let (dt, tau) = (clock.dt, diagonal * clock.dt);
        let r = clock.epsilon / tau;
        let weight = |stage: usize| rows[last].get(stage).copied().unwrap_or(diagonal);
        let (mut es, mut rates) = ([Sum::of(E); SLOTS], [Sum::of(RATE); SLOTS]);
        let (mut mean_power, mut iterations) = (Power::default(), 0);
        mean_power.add_scaled(weight(0), self.power);

        if let Some(stages) = self.stages(clock)
            && let Some(at_end) = resolvent.solve_stages(&stages, seen)?
        {
            seen.power.add_scaled(1.0, mean_power);
            self.power = at_end;
            return Ok(());
        }
        for index in 0..=last {
            let advanced = |row: &[f64], start: Slot, slopes: &[Sum]| {
                row.iter()
                    .zip(slopes)
                    .fold(Sum::of(start), |sum, (a, &slope)| sum + dt * a * slope)
            };
            let [known_w, known_e] = match index == last {
                true => [SUMS[0], SUMS[1]].map(Sum::of),
                false => [
                    advanced(rows[index], W, &es),
                    advanced(rows[index], E, &rates),
                ],
            };
            let own = Slot(FIRST_STAGE + index);
            let fraction = self.tableau.stage_time(index);
            let sources = &[WeightedTime::whole(clock.after(fraction))];
            if index < last {
                es[index + 1] = (Sum::of(own) - known_w) / tau;
                rates[index + 1] = (es[index + 1] - known_e) / tau;
            }
            let (writes, velocity, position): (&[Write], _, _) = match last - index {
                0 => (
                    &last_stage(known_w, known_e, tau),
                    Sum::of(E),
                    Some(Sum::of(W)),
                ),
                1 => {
                    let sums = [
                        advanced(rows[last], W, &es),
                        advanced(rows[last], E, &rates),
                        es[last],
                    ];
                    let write = |number: usize| {
                        let (solution, rest) = sums[number].split_off(own);
                        Write {
                            slot: SUMS[number],
                            solution,
                            rest,
                        }
                    };
                    (&[0, 1, 2].map(write), Sum::of(SUMS[2]), None)
                }
                _ => (&[Write::solution(own)], es[index + 1], Some(Sum::of(own))),
            };
            let solve = Solve {
                shift: Shift {
                    volume: r * r,
                    wall: r,
                },
                volume: r * r * (known_w + tau * known_e),
                wall: r * known_w,
                guess: self.guess(index, dt),
                sources,
                writes,
            };
            let watch = Watch {
                state: (index == last).then(|| Self::state(clock.after(1.0))),
                flow: (weight(index + 1) != 0.0).then_some(Flow {
                    velocity,
                    position,
                    sources,
                }),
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
