//! Evenly spaced field lines, after Jobard and Lefer, "Creating evenly-spaced streamlines of
//! arbitrary density" (1997).
//!
//! A frame starts its lines where the frame before did, so they bend with the field and do not jump.

use ndarray::Array3;

use crate::{
    field::{Field, FieldSource, Plane, Points, Quantity},
    geometry::{Axis, Domain, Point, Vector},
};

/// A line ends at this share of the spacing from another.
const CLOSEST: f64 = 0.4;
/// A line of the frame before starts again if it has this share of the spacing to itself.
const KEPT: f64 = 0.7;
const STEPS_PER_SPACING: usize = 4;
const MAX_STEPS: usize = 600;
/// No line runs where the field is under this share of its usual size.
const FAINTEST: f64 = 0.01;

#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct FieldLines {
    pub quantity: Quantity,
    pub lines: Vec<FieldLine>,
    pub spacing: f64,
    /// The field's size, apart from where it is largest.
    pub peak: f64,
}

/// It runs the way that the field points.
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct FieldLine {
    pub points: Vec<LinePoint>,
    /// The index of the point at which it was started.
    pub seed: usize,
}

#[derive(Clone, Copy)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct LinePoint {
    pub at: Point,
    /// Of the field.
    pub size: f64,
}

/// A vector field on an even grid over the box, or its part in a plane.
pub(crate) struct SampledVector {
    quantity: Quantity,
    values: Array3<Vector>,
    size: Vector,
    plane: Plane,
}

impl SampledVector {
    /// The components along `axes`, on the plane alone or else in the whole box.
    pub fn read(
        source: &dyn FieldSource,
        quantity: Quantity,
        axes: &[Axis],
        domain: &Domain,
        plane: Plane,
        is_whole: bool,
    ) -> Option<Self> {
        let most = if is_whole { 40 } else { 256 };
        let mut points = Points([0, 1, 2].map(|d| {
            let count = domain.cells[d].min(most);
            Vec::from_iter((0..=count).map(|k| domain.size[d] * (k as f64 / count as f64)))
        }));
        if !is_whole {
            points.0[plane.axis.index()] = vec![plane.at];
        }
        let mut values = Array3::from_elem(points.shape(), Vector::zeros());
        for &axis in axes {
            let part = source.field(Field::new(quantity, Some(axis)), &points)?;
            values.zip_mut_with(&part, |vector, &part| vector[axis.index()] = part);
        }
        Some(Self {
            quantity,
            values,
            size: domain.size.into(),
            plane,
        })
    }

    /// By linear interpolation.
    pub fn at(&self, point: Point) -> Vector {
        let [x, y, z] = [0, 1, 2].map(|d| {
            let last = self.values.shape()[d] - 1;
            let place = (point[d] / self.size[d]).clamp(0.0, 1.0) * last as f64;
            let before = place as usize;
            let share = place - before as f64;
            [(before, 1.0 - share), (last.min(before + 1), share)]
        });
        let mut sum = Vector::zeros();
        for (i, first) in x {
            for (j, second) in y {
                for (k, third) in z {
                    sum += self.values[[i, j, k]] * (first * second * third);
                }
            }
        }
        sum
    }

    /// The size that nine points in ten stay under, unless hardly any have a field.
    fn usual_size(&self) -> f64 {
        let sizes = self.values.iter().map(Vector::norm);
        let mut sizes = Vec::from_iter(sizes.filter(|size| size.is_finite()).chain([0.0]));
        let (largest, rank) = (
            sizes.iter().copied().fold(0.0, f64::max),
            sizes.len() * 9 / 10,
        );
        sizes
            .select_nth_unstable_by(rank, f64::total_cmp)
            .1
            .max(1e-3 * largest)
    }
}

impl FieldLines {
    /// All start in the field's plane. `None` if the field is under `floor`, which is round-off.
    pub fn trace(field: &SampledVector, floor: f64, earlier: Option<&Self>) -> Option<Self> {
        let peak = Some(field.usual_size()).filter(|&peak| peak > floor)?;
        let (normal, axes) = (
            field.plane.axis.index(),
            field.plane.axis.others().map(Axis::index),
        );
        let ([width, height], is_whole) = (
            axes.map(|d| field.size[d]),
            field.values.shape()[normal] > 1,
        );
        let across = if is_whole { 18.0 } else { 22.0 };
        let spacing = ((width * height).sqrt() / across).max(width.max(height) / 80.0);
        let mut tracer = Tracer {
            field,
            spacing,
            floor: floor.max(FAINTEST * peak),
            taken: Array3::default(
                field
                    .size
                    .map(|side| (side / spacing).clamp(1.0, 80.0) as usize)
                    .data
                    .0[0],
            ),
        };
        let in_plane = |[first, second]: [f64; 2]| {
            let mut point = Point::from([field.plane.at; 3]);
            (point[axes[0]], point[axes[1]]) = (first, second);
            point
        };
        let pitch = spacing / 3.0;
        let [columns, rows] = [width, height].map(|side| (0.5 * side / pitch) as i32);
        let mut offsets =
            Vec::from_iter((-columns..=columns).flat_map(|i| (-rows..=rows).map(move |j| [i, j])));
        offsets.sort_by_key(|[i, j]| i * i + j * j);
        let fresh = offsets.into_iter().map(|[i, j]| {
            (
                [
                    0.5 * width + f64::from(i) * pitch,
                    0.5 * height + f64::from(j) * pitch,
                ],
                0.95,
            )
        });
        let kept = earlier
            .iter()
            .flat_map(|it| &it.lines)
            .map(|line| (axes.map(|d| line.points[line.seed].at[d]), KEPT));
        let lines = kept
            .chain(fresh)
            .filter_map(|(seed, room)| tracer.line(in_plane(seed), room));
        Some(Self {
            quantity: field.quantity,
            lines: lines.collect(),
            spacing,
            peak,
        })
    }
}

struct Tracer<'a> {
    field: &'a SampledVector,
    spacing: f64,
    floor: f64,
    /// The points of the lines so far, in cells at least a spacing wide.
    taken: Array3<Vec<Point>>,
}

impl Tracer<'_> {
    fn cell(&self, point: Point) -> [usize; 3] {
        [0, 1, 2].map(|d| {
            let count = self.taken.shape()[d];
            ((point[d] / self.field.size[d] * count as f64) as usize).min(count - 1)
        })
    }

    fn is_clear(&self, point: Point, share: f64) -> bool {
        let reach = share * self.spacing;
        let [low, high] = [-reach, reach].map(|by| self.cell(point + Vector::repeat(by)));
        (low[0]..=high[0]).all(|i| {
            (low[1]..=high[1]).all(|j| {
                (low[2]..=high[2]).all(|k| {
                    self.taken[[i, j, k]]
                        .iter()
                        .all(|other| (other - point).norm_squared() >= reach * reach)
                })
            })
        })
    }

    fn direction(&self, point: Point) -> Option<Vector> {
        let vector = self.field.at(point);
        vector
            .try_normalize(self.floor)
            .filter(|it| it.x.is_finite())
    }

    /// The classical Runge-Kutta step. It fails where the field vanishes or turns back, as at a charge.
    fn step(&self, from: Point, length: f64) -> Option<Point> {
        let first = self.direction(from)?;
        let second = self.direction(from + 0.5 * length * first)?;
        let third = self.direction(from + 0.5 * length * second)?;
        let fourth = self.direction(from + length * third)?;
        let to = from + length / 6.0 * (first + 2.0 * (second + third) + fourth);
        let is_inside = (0..3).all(|d| (0.0..=self.field.size[d]).contains(&to[d]));
        (is_inside && first.dot(&second).min(first.dot(&fourth)) > 0.0).then_some(to)
    }

    /// Extends a line at its end, and says whether it has closed on its start.
    fn extend(&self, points: &mut Vec<Point>, sign: f64) -> bool {
        let length = self.spacing / STEPS_PER_SPACING as f64;
        while let Some(next) = self.step(points[points.len() - 1], sign * length) {
            let older = &points[..points.len().saturating_sub(STEPS_PER_SPACING)];
            if older
                .first()
                .is_some_and(|start| (start - next).norm() < length)
            {
                points.extend([next, points[0]]);
                return true;
            }
            let meets_itself = (older.iter().skip(STEPS_PER_SPACING).step_by(2))
                .any(|own| (own - next).norm() < CLOSEST * self.spacing);
            if meets_itself || points.len() >= MAX_STEPS || !self.is_clear(next, CLOSEST) {
                break;
            }
            points.push(next);
        }
        false
    }

    fn line(&mut self, start: Point, room: f64) -> Option<FieldLine> {
        // Lines that cross the plane fill the whole box, and would hide it at the same spacing.
        let room = room * (1.0 + 2.0 * self.direction(start)?[self.field.plane.axis.index()].abs());
        let (mut points, mut seed) = (self.is_clear(start, room).then(|| vec![start])?, 0);
        if !self.extend(&mut points, 1.0) {
            let ahead = points.len();
            points.reverse();
            self.extend(&mut points, -1.0);
            points.reverse();
            seed = points.len() - ahead;
        }
        if points.len() < 2 * STEPS_PER_SPACING {
            return None;
        }
        for &point in &points {
            let cell = self.cell(point);
            self.taken[cell].push(point);
        }
        let sized = |at| LinePoint {
            at,
            size: self.field.at(at).norm(),
        };
        Some(FieldLine {
            points: points.into_iter().map(sized).collect(),
            seed,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Scenario, Simulation};

    fn lines(field: &str, earlier: Option<&FieldLines>) -> FieldLines {
        let text = format!(
            "domain = {{ size = [1.6, 1, 0.1], cells = [61, 37, 1] }}\nwalls = {{ all = 'magnetic', z = 'periodic' }}\ninitial.E = {field}"
        );
        let run = Simulation::new(&Scenario::from_toml(&text).unwrap()).unwrap();
        let plane = Plane {
            axis: Axis::Z,
            at: 0.05,
        };
        let field = SampledVector::read(
            &run,
            Quantity::E,
            &[Axis::X, Axis::Y],
            &run.spec().domain,
            plane,
            false,
        );
        FieldLines::trace(&field.unwrap(), 0.0, earlier).unwrap()
    }

    #[test]
    fn a_vortex_has_closed_circles_at_an_even_spacing_that_run_its_way() {
        let found = lines("['0.47 - y', 'x - 0.71', 0]", None);
        let from_centre = |point: &LinePoint| point.at - Point::new(0.71, 0.47, 0.05);
        let inner = found
            .lines
            .iter()
            .filter(|it| from_centre(&it.points[0]).norm() < 0.4);
        let mut radii = Vec::from_iter(inner.map(|line| {
            let [first, second] = [0, 1].map(|index| from_centre(&line.points[index]));
            assert!(first.cross(&second).z > 0.0);
            assert_eq!(line.points[0].at, line.points[line.points.len() - 1].at);
            assert!(
                line.points
                    .iter()
                    .all(|it| (from_centre(it).norm() - first.norm()).abs() < 1e-4)
            );
            first.norm()
        }));
        radii.sort_by(f64::total_cmp);
        assert!(radii.len() >= 5, "{radii:?}");
        assert!(
            radii
                .windows(2)
                .all(|pair| (0.9..2.0).contains(&((pair[1] - pair[0]) / found.spacing))),
            "{radii:?}"
        );
    }

    #[test]
    fn the_lines_of_a_field_that_turns_a_little_start_where_they_did() {
        let before = lines("[1, 0.2, 0]", None);
        let after = lines("[1, 0.21, 0]", Some(&before));
        let seeds =
            |found: &FieldLines| Vec::from_iter(found.lines.iter().map(|it| it.points[it.seed].at));
        assert!(before.lines.len() > 15);
        assert!(
            seeds(&before)
                .iter()
                .all(|seed| seeds(&after).contains(seed))
        );
    }
}
