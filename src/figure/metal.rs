//! Where a plane cuts the conducting objects.

use std::ops::Range;

use super::Rgb;
use crate::{
    field::{Plane, Points, Slice},
    geometry::{Axis, Point, Vector},
    scenario::{Object, Shape, Spec, in_space},
};

pub(crate) const METAL_COLOUR: Rgb = [84, 88, 96];

/// The share of metal, from 0 to 1, at each of `shape` points from wall to wall: about one a pixel
/// gives smooth edges. A sheet seen edge on is three points wide. `None` if the plane cuts none.
pub(crate) fn metal_mask(spec: &Spec, plane: Plane, shape: [usize; 2]) -> Option<Slice> {
    if spec.objects.is_empty() {
        return None;
    }
    let (axes, shape) = (plane.axis.others(), shape.map(|count| count.max(2)));
    let extent = axes.map(|axis| spec.domain.size[axis.index()]);
    let pitch = [0, 1].map(|d| extent[d] / (shape[d] - 1) as f64);
    let mut points = Points(Axis::ALL.map(|_| vec![plane.at]));
    for d in 0..2 {
        points.0[axes[d].index()] = (0..shape[d]).map(|at| at as f64 * pitch[d]).collect();
    }
    let raster = Raster {
        points,
        plane,
        shape,
        pitch: pitch[0].max(pitch[1]),
    };
    let mut values = vec![0.0; shape[0] * shape[1]];
    for object in &spec.objects {
        raster.cover(object, &mut values);
    }
    values.iter().any(|&share| share > 0.0).then_some(Slice {
        extent,
        shape,
        values,
    })
}

struct Raster {
    points: Points,
    plane: Plane,
    shape: [usize; 2],
    pitch: f64,
}

impl Raster {
    fn cover(&self, object: &Object, shares: &mut [f64]) {
        let object = self.thickened(object);
        let [columns, rows] = self.bounds(&object);
        let levels = match &object.shape {
            Shape::Formula(formula) => Some(
                (formula.sample(self.points.axes(), 0.0))
                    .index_axis_move(ndarray::Axis(self.plane.axis.index()), 0),
            ),
            Shape::Box { .. } | Shape::Sphere { .. } | Shape::Cylinder { .. } => None,
        };
        let sign = if object.outside { -1.0 } else { 1.0 };
        for (j, i) in rows.flat_map(|j| columns.clone().map(move |i| (j, i))) {
            // The distance from the surface, in points.
            let distance = match &levels {
                Some(levels) => {
                    let rise = |other: [usize; 2]| levels[other] - levels[[i, j]];
                    let slope = rise([i.abs_diff(1), j]).hypot(rise([i, j.abs_diff(1)]));
                    sign * levels[[i, j]] / slope.max(f64::MIN_POSITIVE)
                }
                None => object.level(self.point(i, j)) / self.pitch,
            };
            let share = &mut shares[j * self.shape[0] + i];
            *share = share.max((0.5 - distance).clamp(0.0, 1.0));
        }
    }

    /// A box or a cylinder that the plane meets is made thick enough to see, and its ends along the
    /// normal do not dim it.
    fn thickened(&self, object: &Object) -> Object {
        let (mut object, normal) = (object.clone(), self.plane.axis.index());
        let min_half_width = 1.5 * self.pitch;
        match &mut object.shape {
            Shape::Box { low, high } => {
                let is_cut = (low[normal]..=high[normal]).contains(&self.plane.at);
                let growth = (*high - *low).map(|width| (min_half_width - 0.5 * width).max(0.0));
                (*low, *high) = (*low - growth, *high + growth);
                let depth = if is_cut {
                    min_half_width
                } else {
                    -min_half_width
                };
                (low[normal], high[normal]) = (self.plane.at - depth, self.plane.at + depth);
            }
            Shape::Cylinder { from, to, radius } => {
                let margin = (*to - *from).normalize() * 0.5 * self.pitch;
                (*from, *to, *radius) = (*from - margin, *to + margin, radius.max(min_half_width));
            }
            Shape::Sphere { .. } | Shape::Formula(_) => {}
        }
        object
    }

    /// The columns and the rows that the object may cover.
    fn bounds(&self, object: &Object) -> [Range<usize>; 2] {
        let around = |a: &Point, b: &Point, radius: f64| {
            let margin = Vector::repeat(radius + self.pitch);
            [a.inf(b) - margin, a.sup(b) + margin]
        };
        let [low, high] = match (&object.shape, object.outside) {
            (Shape::Formula(_), _) | (_, true) => return self.shape.map(|count| 0..count),
            (Shape::Box { low, high }, _) => around(low, high, 0.0),
            (Shape::Sphere { at, radius }, _) => around(at, at, *radius),
            (Shape::Cylinder { from, to, radius }, _) => around(from, to, *radius),
        };
        self.plane.axis.others().map(|axis| {
            let (d, along) = (axis.index(), &self.points.0[axis.index()]);
            along.partition_point(|&at| at < low[d])..along.partition_point(|&at| at <= high[d])
        })
    }

    fn point(&self, column: usize, row: usize) -> Point {
        let [across, up] = (self.plane.axis.others()).map(|axis| &self.points.0[axis.index()]);
        in_space(self.plane.axis, [across[column], up[row]], self.plane.at).into()
    }
}
