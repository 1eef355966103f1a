//! The explicit step of the general solver, in one pass over memory.
//!
//! It is the implicit midpoint rule with the curl alone taken explicitly, at w + ½δt E. What is left
//! is local to an edge. So the step finds how the voltage that the matter sees changes up to the half
//! step, and takes that back through the layer's filters to the edge's own.
//!
//! Here `w` is that sum, for the memories too, and so grows by δt times the new E.
//! A memory of E is the rate of that of w. So the edges need only those of E, and the faces those of w.

use std::ops::Add;

use super::{
    General,
    ledger::Losses,
    model::Model,
    tiles::{self, Part, Scratch, TILE, Tile},
};
use crate::{
    solver::{
        krylov::lanes::FLOOR,
        multigrid::vector::{LANES, prefetch, within},
        time::{Leap, Observation, WeightedTime},
    },
    support::error::Result,
};

/// What the tiles of one step share.
#[derive(Clone, Copy)]
struct Step<'a> {
    run: &'a General,
    /// ½δt, and the scheme's a, which is ε over that.
    half: f64,
    rate: f64,
    /// Whether Gauss's law will read the layers' memories of w.
    keeps_layers_of_w: bool,
    /// How far behind an edge lies the one whose w the next band will be the first to read.
    ahead: usize,
}

/// A tile's part of w and of E.
struct Pair<'a> {
    w: &'a mut [f64],
    e: &'a mut [f64],
}

/// What a step adds up on its way.
#[derive(Clone, Copy, Default)]
struct Sums {
    losses: Losses,
    electric: f64,
    magnetic: f64,
}

impl Add for Sums {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            losses: self.losses + other.losses,
            electric: self.electric + other.electric,
            magnetic: self.magnetic + other.magnetic,
        }
    }
}

/// How much longer than the faces the vector for H must be. Only one band of it is ever touched.
pub(super) fn room_for_h(model: &Model) -> usize {
    model.space.layout().len * usize::from(!model.spec.time.scheme.is_implicit())
}

impl General {
    pub(super) fn leap_here(&mut self, leap: &Leap, seen: &mut Observation) -> Result<()> {
        self.progress.check()?;
        let (half, epsilon) = (0.5 * leap.dt, self.model.spec.epsilon);
        let times = &[WeightedTime::whole(leap.middle)];
        let [w, e] = leap.slots.map(|slot| slot.0);
        (self.sources).add_to(&self.model.space, None, times, -epsilon, &mut self.load);
        let before = self
            .sources
            .work(&self.model.space, times, &self.slots.0[e]);

        let mut fields = [w, e].map(|slot| std::mem::take(&mut self.slots.0[slot]));
        let mut work = [&mut self.work[1], &mut self.load].map(std::mem::take);
        let step = Step {
            run: self,
            half,
            rate: epsilon / half,
            ahead: self.model.space.layout().band() + self.model.space.layout().margin,
            keeps_layers_of_w: self.gauss.is_some(),
        };
        let sums = step.take(&mut fields, &mut work);
        [self.slots.0[w], self.slots.0[e]] = fields;
        [self.work[1], self.load] = work;

        let after = self
            .sources
            .work(&self.model.space, times, &self.slots.0[e]);
        let work = [0, 1].map(|it| 0.5 * (before[it] + after[it]));
        seen.power = sums.losses.power(work, epsilon);
        (seen.iterations, self.has_stepped) = (0, true);
        if self.gauss.is_some() || !self.is_stable {
            self.enforce_gauss(leap, epsilon / half)?;
            return self.observe_state(&leap.end, seen);
        }
        (seen.electric, seen.magnetic) =
            (sums.electric, sums.magnetic + self.plasma_energy(&leap.end));
        self.observe_points(&leap.end, seen);
        Ok(())
    }
}

impl Step<'_> {
    /// A band of faces reads only edges that have not moved yet, and a band of edges only faces that
    /// have. It leaves the sources' load cleared.
    fn take(self, [w, e]: &mut [Vec<f64>; 2], [room, load]: &mut [Vec<f64>; 2]) -> Sums {
        let (model, layout) = (&self.run.model, self.run.model.space.layout());
        let ((w, of_w), (e, of_e)) = (model.split(w), model.split(e));
        let (band, blocks) = (
            layout.band(),
            (0..model.space.face_count()).step_by(layout.len),
        );
        let mut sums = Sums::default();
        for front in (0..layout.len).step_by(band) {
            // Each band's H takes the same place in the cache, behind the end of the band before.
            let origin = layout.len - front;
            for place in blocks.clone().map(|block| block + layout.len) {
                match front {
                    0 => room[place..][..layout.margin].fill(0.0),
                    _ => {
                        let (before, after) = (layout.margin, TILE.min(layout.len - band));
                        room.copy_within(
                            place + band - before..place + band + after,
                            place - before,
                        );
                    }
                }
            }
            // Every block has the same tiles.
            let first = model.edges.blocks().chain(model.faces.blocks()).next();
            let numbers = within(first.unwrap_or_default(), &(front..front + band), |it| {
                it.index
            });
            let h = &mut room[origin..];
            for block in model.faces.blocks() {
                let lists = [
                    (Part::Points, &mut *h),
                    (Part::Memories, &mut *of_w.magnetic),
                ];
                let tiles = &block[numbers.clone()];
                sums.magnetic += tiles::for_each(
                    tiles,
                    lists,
                    #[inline(always)]
                    |tile, [h, memories], _| self.find_h(tile, w, h, memories),
                );
            }
            if layout.is_periodic() {
                layout.wrap(&mut h[..model.space.face_count()]);
            }
            for block in model.edges.blocks() {
                let lists = [
                    (Part::Points, &mut *w),
                    (Part::Points, &mut *e),
                    (Part::Memories, &mut *of_w.electric),
                    (Part::Memories, &mut *of_e.electric),
                    (Part::Plasma, &mut *of_w.plasma),
                    (Part::Plasma, &mut *of_e.plasma),
                    (Part::Walls, &mut *of_e.walls),
                    (Part::Points, &mut load[..]),
                ];
                let tiles = &block[numbers.clone()];
                sums = sums
                    + tiles::for_each(
                        tiles,
                        lists,
                        #[inline(always)]
                        |tile, lists, scratch| {
                            let [w, e, layer_w, layer_e, plasma_w, plasma_e, walls, load] = lists;
                            let pairs = [
                                Pair { w, e },
                                Pair {
                                    w: layer_w,
                                    e: layer_e,
                                },
                                Pair {
                                    w: plasma_w,
                                    e: plasma_e,
                                },
                            ];
                            self.move_edges(tile, h, pairs, [walls, load], scratch)
                        },
                    );
            }
        }
        layout.wrap(w);
        layout.wrap(e);
        sums
    }

    /// Sets `h` to ε times the line integral of H at the half step. It returns the part of the
    /// magnetic energy that is due to the flux at the start.
    #[inline(always)]
    fn find_h(self, tile: &Tile, w: &[f64], h: &mut [f64], memories: &mut [f64]) -> f64 {
        let (model, start, half, rate) = (&self.run.model, &self.run.start, self.half, self.rate);
        let (epsilon, first) = (
            model.spec.epsilon,
            model.starts().magnetic + tile.filters.memories.start,
        );
        let h = &mut h[..tile.len()];
        model.space.with_curl(tile, w, |k, curl| h[k] = curl);
        tile.filters.pass(
            false,
            h,
            memories,
            #[inline(always)]
            |curl, memory, filter| {
                let middle = filter.memory(rate, *curl, rate * *memory);
                *curl += filter.gain * middle;
                *memory = 2.0 * middle - *memory;
            },
        );
        start.add_rates(model, first, 2.0 * half, memories);
        start.turn_into_h(model, tile, epsilon, h);
        match start.flux.get(tile.points.clone()) {
            Some(flux) => tile.sum([h, flux], |[h, flux]| h * flux) / (2.0 * epsilon),
            None => 0.0,
        }
    }

    #[inline(always)]
    fn move_edges(
        self,
        tile: &Tile,
        h: &[f64],
        [own, layer, mut plasma]: [Pair<'_>; 3],
        [walls, sources]: [&mut [f64]; 2],
        scratch: &mut Scratch,
    ) -> Sums {
        let (model, half, rate) = (&self.run.model, self.half, self.rate);
        let (circuit, epsilon, count) = (&model.circuit, model.spec.epsilon, tile.len());
        let [curl, change, mass] = &mut scratch.values;
        let (curl, change, mass) = (&mut curl[..count], &mut change[..count], &mut mass[..count]);
        let (w, e) = (&mut own.w[..count], &mut own.e[..count]);
        let capacitance = &tile.own(&circuit.capacitance)[..count];
        model.space.with_dual_curl(tile, h, |k, it| curl[k] = it);
        for k in 0..count {
            change[k] = self.free_change(half * e[k], curl[k], capacitance[k]);
        }
        if tile.is_driven {
            for ((change, load), &capacitance) in change.iter_mut().zip(sources).zip(capacitance) {
                *change = self.free_change(*change, std::mem::take(load), capacitance);
            }
        }
        tile.filters.pass(
            false,
            change,
            layer.e,
            #[inline(always)]
            |change, memory, filter| {
                *change += half * filter.gain * *memory;
            },
        );
        let mut losses = self.conduct(tile, [change, mass], walls, &mut plasma);

        // Each filter's output is known, which gives its memory and so its input.
        tile.filters.pass(
            true,
            change,
            layer.e,
            #[inline(always)]
            |change, memory, filter| {
                let own = (epsilon * *memory + *change) / (rate + filter.decay + filter.gain);
                *change -= filter.gain * own;
                *memory = self.new_rate(*memory, own);
            },
        );
        if self.keeps_layers_of_w {
            (layer.w.iter_mut().zip(&*layer.e)).for_each(|(w, e)| *w += 2.0 * half * e);
        }
        self.advance(w, e, change);

        // ½ Hⁿ⁺¹ᐟ²·Bⁿ⁺³ᐟ² is summed by parts, since the curl of that H is at hand.
        let mut coupling = tile.sum([curl, w], |[curl, w]| curl * w);
        let mut outflow = 0.0;
        for exit in &model.exits[tile.exits.clone()] {
            let (k, h) = (exit.edge - tile.points.start, exit.sign * h[exit.face]);
            prefetch(exit, 64);
            outflow += h * change[k];
            coupling += h * w[k];
        }
        losses.outflow += outflow / (half * epsilon);
        Sums {
            losses,
            electric: 0.5 * tile.square(&circuit.capacitance, e),
            magnetic: -0.5 * coupling / (epsilon * epsilon),
        }
    }

    /// Adds what a load makes of the change on an edge, if that is free.
    #[inline(always)]
    fn free_change(self, change: f64, load: f64, capacitance: f64) -> f64 {
        let change = change + load / (self.rate * self.rate * capacitance);
        if capacitance > 0.0 {
            (change + FLOOR) - FLOOR
        } else {
            0.0
        }
    }

    /// Lets the currents of matter and walls act on the change, and moves their memories. Where the
    /// energy counts there is no filter, so the mean E is that change over ½δt.
    #[inline(always)]
    fn conduct(
        self,
        tile: &Tile,
        [change, mass]: [&mut [f64]; 2],
        walls: &mut [f64],
        plasma: &mut Pair<'_>,
    ) -> Losses {
        let (model, half, rate) = (&self.run.model, self.half, self.rate);
        let (circuit, epsilon, first) = (&model.circuit, model.spec.epsilon, tile.points.start);
        let (capacitance, conductance) = (
            tile.own(&circuit.capacitance),
            tile.own(&circuit.conductance),
        );
        let (wall_edges, plasma_edges) = (
            &circuit.walls[tile.walls.clone()],
            &circuit.plasma[tile.plasma.clone()],
        );
        let (shifted, mut losses) = (rate + model.space.mesh.alpha, Losses::default());
        for ((change, capacitance), conductance) in
            change.iter_mut().zip(capacitance).zip(conductance)
        {
            *change *=
                rate * capacitance / (rate * capacitance + conductance).max(f64::MIN_POSITIVE);
        }
        for edge in wall_edges
            .iter()
            .map(|it| it.index)
            .chain(plasma_edges.iter().map(|it| it.index))
        {
            let k = edge - first;
            mass[k] = rate * capacitance[k] + conductance.get(k).unwrap_or(&0.0);
        }
        // Both are over a. An edge may have several such currents.
        let mut add = |k: usize, more_load: f64, more_mass: f64| {
            change[k] = (change[k] * mass[k] + more_load) / (mass[k] + more_mass);
            mass[k] += more_mass;
        };
        for (edge, memory) in wall_edges.iter().zip(&*walls) {
            prefetch(edge, 128);
            prefetch(memory, 128);
            let share = edge.conductance / (shifted + edge.damping);
            add(
                edge.index - first,
                share * edge.damping * epsilon * memory,
                share * shifted,
            );
        }
        for (edge, velocity) in plasma_edges.iter().zip(&*plasma.e) {
            let share = epsilon * epsilon * edge.strength / (rate + epsilon * edge.collisions);
            add(edge.index - first, -share * velocity, share);
        }

        for (edge, memory) in wall_edges.iter().zip(walls) {
            let change = change[edge.index - first];
            *memory = self.new_rate(*memory, edge.memory(shifted, change, epsilon * *memory));
            if edge.counts {
                losses.outflow += edge.conductance * (change / half).powi(2);
            }
        }
        for (edge, (w, e)) in plasma_edges
            .iter()
            .zip(plasma.w.iter_mut().zip(&mut *plasma.e))
        {
            let own = edge.memory(rate, epsilon, change[edge.index - first], epsilon * *e);
            self.advance_one(w, e, own);
            losses.heat += edge.heat(own / half);
        }
        if !conductance.is_empty() {
            losses.heat += tile.square(&circuit.conductance, change) / (half * half * epsilon);
        }
        losses
    }

    /// Takes the whole step, given the change in w over its first half.
    #[inline(always)]
    fn advance(self, w: &mut [f64], e: &mut [f64], change: &[f64]) {
        let ((w, last_w), (e, last_e)) = (w.as_chunks_mut::<LANES>(), e.as_chunks_mut::<LANES>());
        let (change, last_change) = change.as_chunks::<LANES>();
        for ((w, e), &change) in w.iter_mut().zip(e).zip(change) {
            prefetch(&w[0], self.ahead);
            prefetch(&e[0], TILE);
            let (mut new_w, mut new_e) = (*w, *e);
            for lane in 0..LANES {
                self.advance_one(&mut new_w[lane], &mut new_e[lane], change[lane]);
            }
            (*w, *e) = (new_w, new_e);
        }
        for ((w, e), &change) in last_w.iter_mut().zip(last_e).zip(last_change) {
            self.advance_one(w, e, change);
        }
    }

    #[inline(always)]
    fn advance_one(self, w: &mut f64, e: &mut f64, change: f64) {
        *e = self.new_rate(*e, change);
        *w += 2.0 * self.half * *e;
    }

    /// The rate of a quantity after the step, given its change over the first half.
    #[inline(always)]
    fn new_rate(self, old: f64, change: f64) -> f64 {
        2.0 / self.half * change - old
    }
}
