//! The load of an implicit solve, and the memories that follow from its result.
//!
//! The memories of the layers, the walls and a plasma are local, so they are eliminated before the
//! solve and brought up to date after it. Like w they start from zero; what they held at the start
//! acts as a steady source.

use super::{
    General,
    equation::Equation,
    tiles::{self, Part},
};
use crate::{
    solver::time::{Shift, Solve},
    support::error::Result,
};

impl General {
    /// Sets the load to what the earlier levels give on the edges, and the edges' memories in `field`
    /// to their v. It puts the scheme's first guess there too, if the equation takes one. `weight` is
    /// that of the steady sources.
    pub(super) fn load_history(&mut self, solve: &Solve<'_>, weight: f64) -> Result<()> {
        let (model, slots, start) = (&self.model, &self.slots, &self.start);
        let (circuit, epsilon, firsts) = (&model.circuit, model.spec.epsilon, model.starts());
        let Shift {
            volume: inertia,
            wall: rate,
        } = solve.shift;
        let (earlier, shifted) = (solve.volume / inertia, rate + model.space.mesh.alpha);
        let projected = match &mut self.projection {
            Some(projection) => {
                slots.all_voltages(model, &earlier, &mut self.work[0]);
                projection.apply(model.nodes(), &mut self.work[0], &self.progress)?;
                Some(&self.work[0])
            }
            None => None,
        };
        let takes_guess = self.equation.as_ref().is_some_and(Equation::takes_guess);
        let (guess, known) = model.split(&mut self.field);
        let lists = [
            (Part::Points, &mut self.load[..]),
            (Part::Points, guess),
            (Part::Memories, known.electric),
            (Part::Walls, known.walls),
            (Part::Plasma, known.plasma),
        ];
        tiles::for_each(
            &model.edges.all,
            lists,
            #[inline(always)]
            |tile, [load, guess, electric, walls, plasma], scratch| {
                let (count, first, filters) = (tile.len(), tile.points.start, &tile.filters);
                let [displaced, conducted, at_rest] =
                    scratch.values.each_mut().map(|it| &mut it[..count]);
                if takes_guess {
                    slots.sum_here(&solve.guess, first, guess);
                }
                let own = [
                    (firsts.electric + filters.memories.start, &mut *electric),
                    (firsts.walls + tile.walls.start, &mut *walls),
                    (firsts.plasma + tile.plasma.start, &mut *plasma),
                ];
                let own_firsts = own.each_ref().map(|it| it.0);
                for (first, memories) in own {
                    slots.sum_here(&solve.wall, first, memories);
                }
                match projected {
                    Some(projected) => displaced.copy_from_slice(&projected[tile.points.clone()]),
                    None if !model.spec.model.has_waves() => displaced.fill(0.0),
                    None => {
                        let memories = &mut scratch.memories[..electric.len()];
                        slots.voltages(model, &earlier, tile, displaced);
                        slots.sum_here(&earlier, own_firsts[0], memories);
                        filters.output(displaced, memories);
                    }
                }
                let conductance = tile.own(&circuit.conductance);
                if !(conductance.is_empty() && walls.is_empty()) {
                    slots.voltages(model, &solve.wall, tile, conducted);
                    filters.output(conducted, electric);
                }
                start.add_rates(model, own_firsts[0], epsilon * weight, electric);
                start.add_rates(model, own_firsts[2], epsilon * weight, plasma);

                // What the matter would see if the unknowns were zero.
                at_rest.fill(0.0);
                filters.respond(rate, at_rest, electric);
                let (load, capacitance) =
                    (&mut load[..count], &tile.own(&circuit.capacitance)[..count]);
                for k in 0..count {
                    load[k] = inertia * capacitance[k] * (displaced[k] - at_rest[k]);
                }
                if !conductance.is_empty() {
                    for k in 0..count {
                        load[k] += conductance[..count][k] * (conducted[k] - rate * at_rest[k]);
                    }
                }
                for (number, (edge, known)) in circuit.walls[tile.walls.clone()]
                    .iter()
                    .zip(walls)
                    .enumerate()
                {
                    let k = edge.index - first;
                    let before = conducted[k] - edge.damping * *known;
                    *known += epsilon * weight * start.rate(model, own_firsts[1] + number);
                    let memory = edge.memory(shifted, at_rest[k], *known);
                    load[k] +=
                        edge.conductance * (before - rate * (at_rest[k] - edge.damping * memory));
                }
                for (number, (edge, known)) in circuit.plasma[tile.plasma.clone()]
                    .iter()
                    .zip(plasma)
                    .enumerate()
                {
                    let k = edge.index - first;
                    let velocity = edge.velocity(rate, epsilon, at_rest[k], *known)
                        + weight * start.rate(model, own_firsts[2] + number);
                    load[k] -= epsilon * epsilon * edge.strength * velocity;
                }
                0.0
            },
        );
        Ok(())
    }

    /// Adds the curl of the H that is known before the solve, and sets the faces' memories in `field`
    /// to their v.
    pub(super) fn load_magnetic(&mut self, solve: &Solve<'_>, weight: f64) {
        let (model, slots, start) = (&self.model, &self.slots, &self.start);
        if start.seen_flux().is_none() && !model.faces.has_layer() {
            return;
        }
        let (faces, steady) = (&mut self.work[0], weight * model.spec.epsilon);
        let (first, known) = (
            model.starts().magnetic,
            model.split(&mut self.field).1.magnetic,
        );
        let lists = [(Part::Points, &mut faces[..]), (Part::Memories, known)];
        tiles::for_each(
            &model.faces.all,
            lists,
            #[inline(always)]
            |tile, [faces, known], _| {
                let first = first + tile.filters.memories.start;
                slots.sum_here(&solve.wall, first, known);
                start.add_rates(model, first, steady, known);
                faces.fill(0.0);
                tile.filters.respond(solve.shift.wall, faces, known);
                start.turn_into_h(model, tile, steady, faces);
                0.0
            },
        );
        model
            .space
            .layout()
            .wrap(&mut faces[..model.space.face_count()]);
        model.add_dual_curl(faces, &mut self.load);
    }

    /// Replaces the v of each memory in `field` by its new value.
    pub(super) fn advance_memories(&mut self, rate: f64) {
        let (model, space) = (&self.model, &self.model.space);
        let (unknowns, mut memories) = model.split(&mut self.field);
        if !model.edges.has_layer() && model.circuit.plasma.is_empty() {
            memories.walls.fill(0.0);
        } else {
            model.advance_electric(rate, unknowns, &mut memories);
        }
        let lists = [(Part::Memories, memories.magnetic)];
        let tiles = if model.faces.has_layer() {
            &model.faces.all[..]
        } else {
            &[]
        };
        tiles::for_each(
            tiles,
            lists,
            #[inline(always)]
            |tile, [memories], scratch| {
                let curl = &mut scratch.values[0][..tile.len()];
                space.with_curl(tile, unknowns, |k, it| curl[k] = it);
                tile.filters.advance(rate, curl, memories);
                0.0
            },
        );
    }
}
