//! An item's outline and handles on a slice, and the edits that dragging them makes.

use egui::{Pos2, Rect};

use super::{polygon::Polygon, viewport::ScreenMap};
use crate::{
    app::state::{
        edits::set,
        item::{Item, List},
    },
    field::{Plane, projected},
    figure::OnPlane,
    geometry::Point,
    scenario::{CurrentShape, Edit, Shape, Spec},
    support::numbers::rounded,
};

/// How near the pointer must come, in points.
pub(super) const PICK_RADIUS: f32 = 8.0;

#[derive(Clone)]
pub(super) struct Outline {
    pub item: Item,
    /// One for a dot or a round thing, and two for the ends or the corners of anything else.
    anchors: Vec<Anchor>,
    form: Form,
    radius: Option<f64>,
    /// Of a prism. The anchors are then the corners of its bounds.
    polygon: Option<Polygon>,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Line,
    Rectangle,
    Disc,
    /// Only its rim can be picked, since the inside is not part of it.
    Ring,
}

#[derive(Clone, Copy)]
struct Anchor {
    key: &'static str,
    at: OnPlane,
    /// The place of each of the plane's coordinates in the key's list, if it can move that way.
    places: [Option<usize>; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Handle {
    Body,
    /// The anchor whose horizontal coordinate it moves, and the one whose vertical coordinate.
    Corner([usize; 2]),
    Radius,
    /// A corner of a polygon.
    Vertex(usize),
    /// Turns a polygon about its centre.
    Turn,
}

impl Outline {
    /// The items that can be moved on this plane, those on top first.
    pub fn all(spec: &Spec, plane: Plane) -> impl Iterator<Item = Self> + '_ {
        let lists = [
            List::Probe,
            List::Line,
            List::Current,
            List::Wave,
            List::Flux,
            List::Patch,
            List::Object,
        ];
        lists
            .into_iter()
            .flat_map(|list| list.items(spec))
            .filter_map(move |item| Self::of(item, spec, plane))
    }

    pub fn of(item: Item, spec: &Spec, plane: Plane) -> Option<Self> {
        let normal = plane.axis.index();
        let anchor = |key, point: &Point| Anchor {
            key,
            at: projected(point, plane),
            places: plane.axis.others().map(|axis| Some(axis.index())),
        };
        let ends = |from, to| vec![anchor("from", from), anchor("to", to)];
        let meets = |low: f64, high: f64| (low..=high).contains(&plane.at).then_some(());
        let mut polygon = None;
        let (anchors, form, radius) = match item.list {
            List::Probe => (
                vec![anchor("at", &spec.probes.get(item.index)?.at)],
                Form::Line,
                None,
            ),
            List::Port => return None,
            List::Wave => (
                vec![anchor("focus", &spec.waves.get(item.index)?.beam?.focus)],
                Form::Line,
                None,
            ),
            List::Line => {
                let [from, to] = &spec.lines.get(item.index)?.ends;
                (ends(from, to), Form::Line, None)
            }
            List::Flux => {
                let flux = spec.fluxes.get(item.index)?;
                meets(flux.low[normal], flux.high[normal])
                    .map(|()| (ends(&flux.low, &flux.high), Form::Rectangle, None))?
            }
            List::Patch => return Self::of_patch(item, spec, plane),
            List::Current => match &spec.currents.get(item.index)?.shape {
                CurrentShape::Wire { from, to } => (ends(from, to), Form::Line, None),
                CurrentShape::Dipole { at, .. } => (vec![anchor("at", at)], Form::Line, None),
                CurrentShape::Loop { at, radius, .. } => {
                    (vec![anchor("at", at)], Form::Ring, Some(*radius))
                }
                CurrentShape::Density(_) | CurrentShape::MovingCharge { .. } => return None,
            },
            List::Object => {
                let object = spec.objects.get(item.index)?;
                let round = if object.outside {
                    Form::Ring
                } else {
                    Form::Disc
                };
                match &object.shape {
                    Shape::Box { low, high } => meets(low[normal], high[normal])
                        .map(|()| (ends(low, high), Form::Rectangle, None))?,
                    Shape::Sphere { at, radius } => meets(at[normal] - radius, at[normal] + radius)
                        .map(|()| (vec![anchor("at", at)], round, Some(*radius)))?,
                    Shape::Cylinder { from, to, radius } => meets(
                        from[normal].min(to[normal]) - radius,
                        from[normal].max(to[normal]) + radius,
                    )
                    .map(|()| (ends(from, to), round, Some(*radius)))?,
                    Shape::Prism(prism) => {
                        let [low, high] = prism.bounds();
                        polygon = Some(Polygon {
                            prism: prism.clone(),
                            normal: plane.axis,
                            outside: object.outside,
                        });
                        meets(low[normal], high[normal])
                            .map(|()| (ends(&low, &high), Form::Rectangle, None))?
                    }
                    Shape::Formula(_) => return None,
                }
            }
        };
        Some(Self {
            item,
            anchors,
            form,
            radius,
            polygon,
        })
    }

    fn of_patch(item: Item, spec: &Spec, plane: Plane) -> Option<Self> {
        let patch = spec.patches.get(item.index)?;
        let (tangents, level) = (patch.face.axis.others(), spec.domain.position(patch.face));
        let form = match tangents.iter().position(|&axis| axis == plane.axis) {
            Some(d) => (patch.low[d]..=patch.high[d])
                .contains(&plane.at)
                .then_some(Form::Line),
            None => ((plane.at - level).abs() <= spec.domain.spacing(plane.axis))
                .then_some(Form::Rectangle),
        }?;
        let places = plane
            .axis
            .others()
            .map(|axis| tangents.iter().position(|&tangent| tangent == axis));
        let anchor = |key, corner: [f64; 2]| Anchor {
            key,
            at: places.map(|place| place.map_or(level, |d| corner[d])),
            places,
        };
        Some(Self {
            item,
            anchors: vec![anchor("from", patch.low), anchor("to", patch.high)],
            form,
            radius: None,
            polygon: None,
        })
    }

    /// Its polygon, if the plane shows that.
    fn face_on(&self) -> Option<&Polygon> {
        self.polygon
            .as_ref()
            .filter(|it| it.normal == it.prism.axis)
    }

    fn ends(&self, map: ScreenMap) -> [Pos2; 2] {
        [0, self.anchors.len() - 1].map(|index| map.to_screen(self.anchors[index].at))
    }

    fn screen_radius(&self, map: ScreenMap) -> f32 {
        (self.radius.unwrap_or(0.0) / map.length_of_a_point()) as f32
    }

    /// The rectangle that shows it selected.
    pub fn bounds(&self, map: ScreenMap) -> Rect {
        Rect::from_points(&self.ends(map)).expand(if self.form == Form::Rectangle {
            0.0
        } else {
            self.screen_radius(map).max(9.0)
        })
    }

    pub fn is_hit_by(&self, map: ScreenMap, pointer: Pos2) -> bool {
        let ([from, to], radius) = (self.ends(map), self.screen_radius(map));
        let distance = distance_to_segment(pointer, from, to);
        match self.form {
            _ if let Some(polygon) = self.face_on() => polygon.is_hit_by(map, pointer),
            // What lies in a flux box must stay within reach.
            Form::Rectangle
                if self.item.list == List::Flux
                    && Rect::from_two_pos(from, to)
                        .shrink(PICK_RADIUS)
                        .contains(pointer) =>
            {
                false
            }
            Form::Rectangle => Rect::from_two_pos(from, to)
                .expand(0.5 * PICK_RADIUS)
                .contains(pointer),
            Form::Line | Form::Disc => distance < radius.max(PICK_RADIUS),
            Form::Ring => {
                (distance - radius).abs() < PICK_RADIUS
                    || (self.item.list == List::Current && distance < PICK_RADIUS)
            }
        }
    }

    /// The handles that resize it.
    pub fn handles(&self, map: ScreenMap) -> Vec<(Handle, Pos2)> {
        let [from, to] = self.ends(map);
        let corners: &[[usize; 2]] = match self.form {
            Form::Rectangle => &[[0, 0], [1, 1], [0, 1], [1, 0]],
            _ if from.distance(to) > PICK_RADIUS => &[[0, 0], [1, 1]],
            _ => &[],
        };
        let corner = |&[across, up]: &[usize; 2]| {
            (
                Handle::Corner([across, up]),
                map.to_screen([self.anchors[across].at[0], self.anchors[up].at[1]]),
            )
        };
        let outward = if corners.is_empty() {
            egui::Vec2::X
        } else {
            (to - from).normalized().rot90()
        };
        let rim = self.radius.map(|_| {
            (
                Handle::Radius,
                from.lerp(to, 0.5) + outward * self.screen_radius(map),
            )
        });
        let plain = corners.iter().map(corner).chain(rim).collect();
        match self.face_on() {
            Some(polygon) => polygon.handles(map, self.bounds(map), plain),
            None => plain,
        }
    }

    /// The edits for a drag of `handle` from `start` to `pointer`.
    pub fn dragged(&self, handle: Handle, map: ScreenMap, start: Pos2, pointer: Pos2) -> Vec<Edit> {
        let mut anchors = self.anchors.clone();
        let (from, to) = (map.to_plane(start), map.to_plane(pointer));
        for d in 0..2 {
            match handle {
                Handle::Radius => {
                    let [first, last] = self.ends(map);
                    let radius = f64::from(distance_to_segment(pointer, first, last).max(2.0))
                        * map.length_of_a_point();
                    return vec![set(
                        &format!("{}.radius", self.item.key()),
                        map.round(radius),
                    )];
                }
                Handle::Vertex(_) | Handle::Turn => {
                    let reshaped =
                        |polygon: &Polygon| polygon.reshaped(self.item, handle, map, [from, to]);
                    return self.polygon.iter().map(reshaped).collect();
                }
                Handle::Corner(moved) => anchors[moved[d]].at[d] = map.snapped(to)[d],
                Handle::Body => {
                    // What is inside the box stays inside.
                    let room = |anchor: &Anchor| {
                        [
                            (-anchor.at[d]).min(0.0),
                            (map.extent[d] - anchor.at[d]).max(0.0),
                        ]
                    };
                    let shift = anchors
                        .iter()
                        .map(room)
                        .fold(map.round(to[d] - from[d]), |shift, [min, max]| {
                            shift.clamp(min, max)
                        });
                    let is_dot = anchors.len() == 1 && self.radius.is_none();
                    anchors.iter_mut().for_each(|anchor| {
                        anchor.at[d] = if is_dot {
                            map.snapped(to)[d]
                        } else {
                            rounded(anchor.at[d] + shift, 12)
                        }
                    });
                }
            }
        }
        if let Some(polygon) = &self.polygon {
            return polygon.stretched(self.item, map, [anchors[0].at, anchors[1].at]);
        }
        let coordinates = anchors.iter().flat_map(|anchor| {
            (0..2).filter_map(move |d| Some((anchor.key, anchor.places[d]?, anchor.at[d])))
        });
        coordinates
            .map(|(key, place, value)| set(&format!("{}.{key}.{place}", self.item.key()), value))
            .collect()
    }
}

pub(super) fn distance_to_segment(point: Pos2, from: Pos2, to: Pos2) -> f32 {
    let share = (point - from).dot(to - from) / (to - from).length_sq().max(f32::MIN_POSITIVE);
    point.distance(from.lerp(to, share.clamp(0.0, 1.0)))
}
