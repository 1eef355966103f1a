//! The constraint w = 0 in metal, for fields that are stored in modes.

use ndarray::Array3;

use super::{
    read::{Expression, Keep, Pick},
    space::{ModeField, Space},
};
use crate::{
    geometry::Axis,
    solver::yee::{Metal, Site},
};

/// Sets a field on the edges to zero in the metal.
pub(super) fn clear(space: &Space, metal: &Metal, field: &mut ModeField) {
    let cleared = space.analyse_components(|axis| {
        let mut values = on_edges(space, &Expression::of(field), axis);
        metal.clear(axis, &mut values);
        Some(values)
    });
    *field = cleared.unwrap_or_else(|| space.zeros());
}

/// curl B on the metal's edges: the steady current that keeps B frozen there.
pub(super) fn frozen_current(space: &Space, metal: &Metal, b: &ModeField) -> Option<ModeField> {
    let curl = Expression {
        keep: Keep::Nothing,
        cross: -1.0,
        ..Expression::of(b)
    };
    space.analyse_components(|axis| {
        let mut values = on_edges(space, &curl, axis);
        values.zip_mut_with(metal.mask(axis), |value, &is_metal| {
            *value *= f64::from(is_metal)
        });
        Some(values)
    })
}

fn on_edges(space: &Space, field: &Expression<'_>, axis: Axis) -> Array3<f64> {
    let site = Site::Edge(axis);
    field.values(
        space,
        Pick::Component(axis),
        site,
        &space.grid.points(site).points,
    )
}
