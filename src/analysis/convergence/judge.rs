//! The observed orders of a convergence study, and which of them can be trusted.

use super::{Convergence, ConvergenceRow, Measured, is_smooth};
use crate::{
    analysis::{
        OrderDoubt, noise_floor,
        order::{Observed, order_of_differences},
    },
    field::{Field, Quantity},
    scenario::Spec,
};

/// The order of the grid in space.
const GRID_ORDER: f64 = 2.0;
/// An error beyond this share of the field no longer grows in proportion to hᵖ.
const SATURATED: f64 = 0.6;

impl Convergence {
    /// Fills in the orders and the doubts. `measured` has an entry for each row.
    pub(super) fn judge(&mut self, spec: &Spec, measured: &[Measured]) {
        self.mark_round_off(spec, measured);
        for field in Field::primary() {
            for index in 0..self.rows.len() {
                let order = self.order(index, field);
                if let Some(error) = self.rows[index].error_mut(field) {
                    error.order = order;
                }
            }
            // From the finest grid back, since a finer grid can refute a coarser one's order.
            let mut is_refuted = false;
            for index in (0..self.rows.len()).rev() {
                let mut doubt = self.plain_doubt(index, field, measured);
                if doubt.is_none() && index >= self.grids_per_order() - 1 {
                    is_refuted |= !self.has_settled(index, field, spec);
                    doubt = is_refuted.then(|| self.why_unsettled(index, spec));
                }
                if let Some(error) = self.rows[index].error_mut(field) {
                    error.doubt = doubt;
                }
            }
        }
    }

    pub(super) fn grids_per_order(&self) -> usize {
        if self.against_exact { 2 } else { 3 }
    }

    fn mark_round_off(&mut self, spec: &Spec, measured: &[Measured]) {
        let energy = (measured.iter().map(|row| row.peak_energy)).fold(0.0, f64::max);
        let volume: f64 = spec.domain.size.iter().product();
        let errors = self.rows.iter().flat_map(|row| &row.errors);
        let sizes = errors.map(|error| error.l1).filter(|l1| l1.is_finite());
        let largest = sizes.fold(0.0, f64::max);
        for error in self.rows.iter_mut().flat_map(|row| &mut row.errors) {
            let floor = volume * noise_floor(spec, error.field, energy);
            error.is_round_off = error.l1 <= floor.max(1e-8 * largest);
        }
    }

    fn order(&self, index: usize, field: Field) -> Option<f64> {
        let before = self.rows[index.checked_sub(1)?].error(field)?;
        let now = self.rows[index].error(field)?;
        let fall = before.l1 / now.l1;
        (fall.is_normal() && !before.is_round_off && !now.is_round_off).then_some(())?;
        let spacing = |back: usize| (self.rows[index - back].cells as f64).recip();
        match self.against_exact {
            true => Some(fall.ln() / (spacing(1) / spacing(0)).ln()),
            false => order_of_differences([2, 1, 0].map(spacing), fall),
        }
    }

    /// A doubt that holds whatever value the order has.
    fn plain_doubt(&self, index: usize, field: Field, measured: &[Measured]) -> Option<OrderDoubt> {
        let now = self.rows[index].error(field)?;
        if !now.l1.is_finite() {
            return Some(OrderDoubt::NotFinite);
        }
        let first = index.checked_sub(self.grids_per_order() - 1)?;
        let before = self.rows[index - 1].error(field)?;
        if !before.l1.is_finite() {
            Some(OrderDoubt::NotFinite)
        } else if before.is_round_off || now.is_round_off {
            Some(OrderDoubt::RoundOff)
        } else if measured[first..=index].iter().any(|row| row.rings) {
            Some(OrderDoubt::Ringing)
        } else {
            let sizes = &measured[measured.len() - 1].sizes;
            let is_lost = (index - 1..=index).any(|row| self.is_saturated(row, sizes));
            is_lost.then_some(OrderDoubt::Unresolved)
        }
    }

    /// Whether a row's error is about as large as the field. E and B count together, since either
    /// can pass through zero, and w only if neither is known.
    fn is_saturated(&self, index: usize, sizes: &[(Field, f64)]) -> bool {
        let row = &self.rows[index];
        let is_w = |field: Field| field.quantity() == Quantity::W;
        let only_w = row.errors.iter().all(|error| is_w(error.field));
        let largest = |values: &mut dyn Iterator<Item = (Field, f64)>| {
            let counted = values.filter(|&(field, _)| is_w(field) == only_w);
            counted.map(|(_, value)| value).fold(0.0, f64::max)
        };
        let error = largest(&mut row.errors.iter().map(|error| (error.field, error.l1)));
        let size = largest(&mut sizes.iter().copied());
        // Against an exact solution of zero, the error is all there is.
        size > 0.0 && error > SATURATED * size
    }

    fn observed(&self, index: usize, field: Field) -> Option<Observed> {
        let row = self.rows.get(index)?;
        Some(Observed {
            order: row.error(field)?.order?,
            log_scale: (row.cells as f64).ln(),
        })
    }

    /// An order has settled if it is the one that theory gives, or if a neighbour confirms it.
    fn has_settled(&self, index: usize, field: Field, spec: &Spec) -> bool {
        let Some(now) = self.observed(index, field) else {
            return false;
        };
        let [before, after] = [index - 1, index + 1].map(|row| self.observed(row, field));
        let is_expected = now.is_near(GRID_ORDER) || now.is_near(spec.time.scheme.order().into());
        // Orders that scatter hit the expected one now and then.
        let is_chance = self.rows[index]
            .error(field)
            .is_some_and(|it| !it.keeps_shape)
            || after
                .or(before)
                .is_some_and(|other| (other.order - now.order).abs() > 1.0);
        is_expected && !is_chance || after.or(before).is_some_and(|other| now.agrees_with(other))
    }

    fn why_unsettled(&self, index: usize, spec: &Spec) -> OrderDoubt {
        let is_uneven = |row: &ConvergenceRow| {
            let ratio = row.cells as f64 / spec.domain.max_cells() as f64;
            let whole = spec.domain.refined_cells(row.cells);
            spec.domain.resolved_axes().any(|axis| {
                let ideal = ratio * spec.domain.cells[axis.index()] as f64;
                (whole[axis.index()] as f64 / ideal - 1.0).abs() > 0.02
            })
        };
        if !is_smooth(spec) {
            OrderDoubt::NotSmooth
        } else if self.against_exact && self.rows[index - 1..=index].iter().any(is_uneven) {
            OrderDoubt::UnevenRefinement
        } else {
            OrderDoubt::GridsTooCoarse
        }
    }
}
