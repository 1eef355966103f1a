//! Carrying a field from one grid's modes to another's, by linear interpolation.
//!
//! Along each axis that is one matrix, and none where the axis has not changed.

use ndarray::{Array2, aview1};
use rayon::prelude::*;

use super::{
    read::{Expression, Pick},
    space::{ModeField, Space},
};
use crate::{
    field::Quantity,
    geometry::Axis,
    solver::yee::{Place, Site, modes::along},
};

pub(super) struct Regrid<'a> {
    old: &'a Space,
    new: &'a Space,
    /// By the old dimension, for nodes and for cells.
    matrices: [Option<[Array2<f64>; 2]>; 3],
}

impl<'a> Regrid<'a> {
    pub fn new(old: &'a Space, new: &'a Space) -> Self {
        let matrices = old.axes.map(|axis| {
            let (from, to) = (old.grid.axis(axis), new.grid.axis(axis));
            let matrix = |place| {
                let mut loads = Array2::zeros((to.points(place).len(), old.basis(axis).len()));
                let points = to.points(place).iter().zip(to.weights(place));
                for (mut row, (&at, &weight)) in loads.outer_iter_mut().zip(points) {
                    row.scaled_add(
                        weight,
                        &aview1(&old.basis(axis).read(place, from.reading(place, at))),
                    );
                }
                new.basis(axis).vectors(place).t().dot(&loads)
            };
            (from != to).then(|| [Place::Node, Place::Cell].map(matrix))
        });
        Self { old, new, matrices }
    }

    pub fn carry(&self, field: &Expression<'_>, quantity: Quantity) -> ModeField {
        let component = |axis: Axis| {
            let mut modes = field.modes(self.old, Pick::Component(axis));
            for (dimension, matrices) in self.matrices.iter().enumerate() {
                if let Some(matrices) = matrices {
                    let place = Site::of(quantity, axis).place(self.old.axes[dimension]);
                    modes = along(matrices[place as usize].view(), &modes, dimension);
                }
            }
            Some(modes.permuted_axes(self.new.axes.map(|axis| self.old.dimension(axis))))
        };
        let components: Vec<_> = self.new.axes.into_par_iter().map(component).collect();
        self.new.pack(&components)
    }
}
