//! Picking, reshaping and turning a prism on a slice.

use egui::{Pos2, Rect, vec2};
use nalgebra::{Rotation2, Vector2};

use super::{
    handles::{Handle, PICK_RADIUS},
    viewport::ScreenMap,
};
use crate::{
    app::state::{
        edits::{list, set, tidy},
        item::Item,
    },
    figure::OnPlane,
    geometry::Axis,
    scenario::{Edit, Prism},
    support::numbers::rounded,
};

/// A polygon with more corners stands for a curve, and is stretched whole.
const MAX_HANDLES: usize = 12;

#[derive(Clone)]
pub(super) struct Polygon {
    pub prism: Prism,
    /// That of the plane.
    pub normal: Axis,
    pub outside: bool,
}

impl Polygon {
    pub fn is_hit_by(&self, map: ScreenMap, pointer: Pos2) -> bool {
        let distance =
            (self.prism.distance(map.to_plane(pointer).into()) / map.length_of_a_point()) as f32;
        distance.abs() < 0.5 * PICK_RADIUS || (distance < 0.0 && !self.outside)
    }

    /// `plain` are those of its `bounds`.
    pub fn handles(
        &self,
        map: ScreenMap,
        bounds: Rect,
        mut plain: Vec<(Handle, Pos2)>,
    ) -> Vec<(Handle, Pos2)> {
        if self.prism.points.len() <= MAX_HANDLES {
            let points = self.prism.points.iter().enumerate();
            plain = points
                .map(|(index, &at)| (Handle::Vertex(index), map.to_screen(at)))
                .collect();
        }
        let above = bounds.center_top() - vec2(0.0, 22.0);
        plain.push((Handle::Turn, map.inside(above, PICK_RADIUS)));
        plain
    }

    /// The edit for a drag of a corner, or for a turn by whole degrees.
    pub fn reshaped(
        &self,
        item: Item,
        handle: Handle,
        map: ScreenMap,
        [from, to]: [OnPlane; 2],
    ) -> Edit {
        if let Handle::Vertex(index) = handle {
            let mut points = self.prism.points.clone();
            points[index] = map.snapped(to);
            return set_points(item, map, points);
        }
        let points = self.prism.points.iter().copied().map(Vector2::from);
        let centre = points.clone().sum::<Vector2<f64>>() / self.prism.points.len() as f64;
        let [from, to] = [from, to].map(|end| Vector2::from(end) - centre);
        let turn = Rotation2::new(
            from.perp(&to)
                .atan2(from.dot(&to))
                .to_degrees()
                .round()
                .to_radians(),
        );
        set_points(
            item,
            map,
            points.map(|point| (centre + turn * (point - centre)).into()),
        )
    }

    /// The edits that take the corners of its bounds to these.
    pub fn stretched(&self, item: Item, map: ScreenMap, [low, high]: [OnPlane; 2]) -> Vec<Edit> {
        let (prism, [old_low, old_high]) = (&self.prism, self.prism.bounds());
        let moved =
            |axis: Axis, at: f64| match self.normal.others().iter().position(|&it| it == axis) {
                Some(d) => {
                    let span = old_high[axis.index()] - old_low[axis.index()];
                    low[d]
                        + (at - old_low[axis.index()]) / span.max(f64::MIN_POSITIVE)
                            * (high[d] - low[d])
                }
                None => at,
            };
        let points = prism
            .points
            .iter()
            .map(|point| [0, 1].map(|d| moved(prism.axis.others()[d], point[d])));
        let ends = prism.between.map(|end| rounded(moved(prism.axis, end), 10));
        let between =
            (ends != prism.between).then(|| set(&format!("{}.between", item.key()), list(ends)));
        [set_points(item, map, points)]
            .into_iter()
            .chain(between)
            .collect()
    }
}

/// To a millionth of the box, which keeps a curve smooth and the file short.
fn set_points(item: Item, map: ScreenMap, points: impl IntoIterator<Item = OnPlane>) -> Edit {
    let tidy = |at: f64| tidy(at, map.extent[0].min(map.extent[1]));
    set(
        &format!("{}.points", item.key()),
        list(points.into_iter().map(|point| list(point.map(tidy)))),
    )
}
