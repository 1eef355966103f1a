//! Periodic axes: what passes one wall enters at the opposite one, and a flat axis has one place.

use super::{CurrentShape, Exact, Initial, Material, Shape, Spec};
use crate::{
    formula::{Formula, Variable},
    geometry::{Axis, Point, Vector},
};

/// The most copies of one shape, and the most turns of one straight wire round a periodic axis.
pub(crate) const MAX_IMAGES: usize = 4096;
/// Lengths that differ by less than this share of a period are equal.
const ROUND_OFF: f64 = 1e-9;

impl Spec {
    pub fn period(&self, axis: Axis) -> Option<f64> {
        (self.walls.is_periodic(axis)).then_some(self.domain.size[axis.index()])
    }

    /// The one coordinate of a flat axis: the middle of its cell.
    pub fn flat_place(&self, axis: Axis) -> Option<f64> {
        (self.is_flat(axis)).then_some(0.5 * self.domain.size[axis.index()])
    }

    /// The same place, moved into the box along every periodic axis.
    pub fn wrap(&self, point: Point) -> Point {
        Point::from(Axis::ALL.map(|axis| {
            let at = self.flat_place(axis).unwrap_or(point[axis.index()]);
            match self.period(axis) {
                Some(period) if !(0.0..=period).contains(&at) => at.rem_euclid(period),
                _ => at,
            }
        }))
    }

    /// The translations by whole periods after which a bounding box meets the box along every
    /// periodic axis. There is at least one, and the list stops at one more than [`MAX_IMAGES`].
    pub fn shifts(&self, [low, high]: [Point; 2]) -> Vec<Vector> {
        let along = |axis: Axis| {
            let (d, period) = (axis.index(), self.period(axis));
            let turns = period.map_or(0..=0, |period| {
                let first = (-high[d] / period - ROUND_OFF).ceil();
                first as i64..=(1.0 - low[d] / period + ROUND_OFF).floor() as i64
            });
            turns.map(move |turn| turn as f64 * period.unwrap_or(0.0))
        };
        let in_plane = |x| along(Axis::Y).map(move |y| (x, y));
        (along(Axis::X).flat_map(in_plane))
            .flat_map(|(x, y)| along(Axis::Z).map(move |z| Vector::new(x, y, z)))
            .take(MAX_IMAGES + 1)
            .collect()
    }

    /// A segment, cut where it passes a periodic wall, with each piece moved into the box.
    pub fn wrap_segment(&self, [from, to]: [Point; 2]) -> Vec<[Point; 2]> {
        let periods = || {
            Axis::ALL
                .into_iter()
                .filter_map(|axis| Some((axis.index(), self.period(axis)?)))
        };
        let mut cuts = vec![0.0, 1.0];
        for (d, period) in periods() {
            let [first, last] = [from[d].min(to[d]), from[d].max(to[d])].map(|at| at / period);
            let walls = (first.floor() as i64).saturating_add(1)..last.ceil() as i64;
            cuts.extend(
                walls
                    .take(MAX_IMAGES)
                    .map(|wall| (wall as f64 * period - from[d]) / (to[d] - from[d])),
            );
        }
        cuts.sort_by(f64::total_cmp);
        let piece = |cut: &[f64]| {
            let mut ends = [cut[0], cut[1]].map(|cut| {
                if cut == 1.0 {
                    to
                } else {
                    from + (to - from) * cut
                }
            });
            for (d, period) in periods() {
                let turns = (0.5 * (ends[0][d] + ends[1][d]) / period).floor();
                for end in &mut ends {
                    end[d] = (end[d] - turns * period).clamp(0.0, period);
                }
            }
            ends
        };
        cuts.windows(2).map(piece).collect()
    }

    /// The straight pieces of a wire or a loop, wrapped into the box. Other sources have none.
    pub fn line_current(&self, shape: &CurrentShape, sides: usize) -> Vec<[Point; 2]> {
        let mut corners = shape.filament(sides).unwrap_or_default();
        if let [from, to] = &mut corners[..]
            && let Some((d, period)) = self.endless_along(*to - *from)
        {
            (from[d], to[d]) = if from[d] < to[d] {
                (0.0, period)
            } else {
                (period, 0.0)
            };
        }
        let sides = corners.windows(2);
        sides
            .flat_map(|side| self.wrap_segment([side[0], side[1]]))
            .collect()
    }

    /// The key of a source or an object that goes round a periodic axis too often to be followed.
    pub fn overwound(&self) -> Option<String> {
        let is_overwound = |shape: &CurrentShape| {
            let corners = shape.filament(4).unwrap_or_default();
            corners
                .windows(2)
                .map(|side| side[1] - side[0])
                .any(|span| {
                    let turns = |axis: Axis| {
                        self.period(axis)
                            .map_or(0.0, |period| span[axis.index()].abs() / period)
                    };
                    self.endless_along(span).is_none()
                        && Axis::ALL
                            .into_iter()
                            .any(|axis| turns(axis) >= MAX_IMAGES as f64)
                })
        };
        let current = self.currents.iter().position(|it| is_overwound(&it.shape));
        let object = self
            .objects
            .iter()
            .position(|it| it.images.len() > MAX_IMAGES);
        (current.map(|index| format!("current.{index}")))
            .or(object.map(|index| format!("object.{index}")))
    }

    /// Fixes each flat axis's coordinate in every formula, and finds the objects' periodic images.
    pub(in crate::scenario) fn settle_periodic_axes(&mut self) {
        let flat_places = Axis::ALL.map(|axis| self.flat_place(axis));
        for formula in self.formulas_in_space() {
            for (variable, place) in Variable::SPACE.into_iter().zip(flat_places) {
                if let Some(place) = place.filter(|_| formula.uses(variable)) {
                    *formula = formula.substitute(variable, &Formula::constant(place));
                }
            }
        }
        for index in 0..self.objects.len() {
            self.objects[index].images = self.images(&self.objects[index].shape);
            self.objects[index].flat_places = flat_places;
        }
    }

    fn formulas_in_space(&mut self) -> impl Iterator<Item = &mut Formula> {
        #[rustfmt::skip]
        let Self {
            walls, patches, objects, currents, charge,
            initial: Initial { e: initial_e, b: initial_b, files: _ }, exact: Exact { w, e, b },
            title: _, description: _, topic: _, epsilon: _, model: _, constants: _, domain: _,
            time: _, probes: _, solver: _, view: _, panes: _,
            waves: _, ports: _, fluxes: _, lines: _, spectrum: _, unit_length: _,
        } = self;
        let walls = (walls.0.iter_mut()).chain(patches.iter_mut().map(|patch| &mut patch.wall));
        let densities = currents.iter_mut().filter_map(|it| it.shape.density_mut());
        let of_objects = objects.iter_mut().flat_map(|object| {
            let inside = match &mut object.shape {
                Shape::Formula(formula) => Some(formula),
                Shape::Box { .. }
                | Shape::Sphere { .. }
                | Shape::Cylinder { .. }
                | Shape::Prism(_) => None,
            };
            let properties = match &mut object.material {
                Material::Conductor => &mut [][..],
                Material::Matter(matter) => &mut matter.formulas,
            };
            inside.into_iter().chain(properties)
        });
        (walls.map(|wall| &mut wall.incoming))
            .chain([initial_e, initial_b])
            .chain([w, e, b].into_iter().flatten())
            .chain(densities)
            .flatten()
            .chain(charge)
            .chain(of_objects)
    }

    /// The index and the period of the axis along which a straight line covers a whole period.
    fn endless_along(&self, span: Vector) -> Option<(usize, f64)> {
        let axis = Axis::ALL[span.iamax()];
        let period = self.period(axis)?;
        let is_parallel = axis
            .others()
            .iter()
            .all(|other| span[other.index()].abs() <= 1e-14 * period);
        (is_parallel && span.amax() >= period * (1.0 - ROUND_OFF)).then_some((axis.index(), period))
    }

    /// The copies of a shape whose union is all of it that lies in the box.
    fn images(&self, shape: &Shape) -> Vec<Shape> {
        // A shape that meets its own image is lengthened, so that no surface is left at the seam.
        let beyond = 4.0 * self.domain.size.iter().sum::<f64>();
        let (mut shape, mut is_endless) = (shape.clone(), [false; 3]);
        let mut lengthen = |d: usize, low: &mut Point, high: &mut Point| {
            (low[d], high[d], is_endless[d]) = (-beyond, self.domain.size[d] + beyond, true);
        };
        // Of a shape with a mirror plane across an axis, only the nearest images count.
        let mut is_symmetric = [true; 3];
        match &mut shape {
            Shape::Box { low, high } => {
                for (d, axis) in Axis::ALL.into_iter().enumerate() {
                    let width = high[d] - low[d];
                    match self.flat_place(axis) {
                        Some(place) if width == 0.0 => (low[d], high[d]) = (place, place),
                        Some(_) => lengthen(d, low, high),
                        None if self.endless_along(Vector::ith(d, width)).is_some() => {
                            lengthen(d, low, high)
                        }
                        None => {}
                    }
                }
            }
            Shape::Cylinder { from, to, .. } => {
                let span = *to - *from;
                let is_whole_turns = |axis: Axis| match self.period(axis) {
                    Some(period) => {
                        let turns = span[axis.index()] / period;
                        (turns - turns.round()).abs() <= ROUND_OFF
                    }
                    None => span[axis.index()] == 0.0,
                };
                is_symmetric = [0, 1, 2].map(|d| span[d] == 0.0 || span[d].abs() == span.norm());
                if let Some((d, _)) = self.endless_along(span) {
                    lengthen(d, from, to);
                } else if Axis::ALL.into_iter().all(is_whole_turns) {
                    (*from, *to) = (*from - span * 1e-3, *to + span * 1e-3);
                }
            }
            Shape::Prism(prism) => {
                let (d, [mut low, mut high]) = (prism.axis.index(), prism.bounds());
                is_symmetric = [0, 1, 2].map(|other| other == d);
                let span = Vector::ith(d, high[d] - low[d]);
                if self.is_flat(prism.axis) || self.endless_along(span).is_some() {
                    lengthen(d, &mut low, &mut high);
                    prism.between = [low[d], high[d]];
                }
            }
            Shape::Sphere { .. } | Shape::Formula(_) => {}
        }
        let Some([mut low, mut high]) = shape.bounds() else {
            return vec![shape];
        };
        for d in (0..3).filter(|&d| is_symmetric[d]) {
            let centre = 0.5 * (low[d] + high[d]);
            let reach = if is_endless[d] {
                0.0
            } else {
                0.5 * self.domain.size[d]
            };
            (low[d], high[d]) = (low[d].max(centre - reach), high[d].min(centre + reach));
        }
        let shifts = self.shifts([low, high]).into_iter();
        shifts.map(|shift| shape.moved(shift)).collect()
    }
}
