//! The matter that each edge and each face of the grid stands for.
//!
//! Along a component the flux is continuous, so εr and μ take their harmonic mean there, and then
//! the plain mean of that across it. σ and ωp² take plain means. Metal does not count.

use ndarray::Array3;
use rayon::prelude::*;

use super::{
    Grid, Place, Site,
    axis::NUDGE,
    quadrature::{FOUR_POINTS, Interfaces, TWO_POINTS, along},
};
use crate::{
    geometry::{Axis, Point},
    scenario::{Medium, Object, Spec},
    support::{error::Result, progress::Progress},
};

/// A formula that bends by more than this share of itself within a cell is averaged.
const ROUGH: f64 = 0.02;
/// The parts into which a line is divided where a formula is averaged.
const FORMULA_PARTS: usize = 8;

/// What fills a cell.
#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Vacuum,
    /// The object with this index, and smoothly.
    Object(u16),
    Mixed,
}

pub(crate) struct Filling<'a> {
    spec: &'a Spec,
    grid: &'a Grid,
    owners: Array3<Owner>,
    bounds: Vec<Option<[Point; 2]>>,
}

/// The part of a cell along one axis that a point stands for.
#[derive(Clone, Copy)]
struct Part {
    cell: usize,
    ends: [f64; 2],
}

impl<'a> Filling<'a> {
    pub fn new(spec: &'a Spec, grid: &'a Grid, progress: &Progress) -> Result<Self> {
        let mut filling = Self {
            spec,
            grid,
            owners: Array3::from_elem(grid.shape(Site::Cell), Owner::Vacuum),
            bounds: spec.objects.iter().map(Object::bounds).collect(),
        };
        for (index, object) in spec.objects.iter().enumerate() {
            progress.check()?;
            filling.paint(index, object);
        }
        Ok(filling)
    }

    fn paint(&mut self, index: usize, object: &Object) {
        let lines = Axis::ALL.map(|axis| self.grid.axis(axis));
        let cells = [0, 1, 2].map(
            |d| match self.bounds[index].filter(|_| !lines[d].is_flat()) {
                Some([low, high]) => lines[d].cell_at(low[d])..lines[d].cell_at(high[d]) + 1,
                None => 0..lines[d].cells(),
            },
        );
        // The corners and the middles of those cells.
        let halves = [0, 1, 2].map(|d| {
            let (bounds, centres) = (lines[d].bounds(), lines[d].points(Place::Cell));
            let place = |half: usize| match lines[d].is_flat() || half % 2 == 1 {
                true => centres[half / 2],
                false => self.off_walls(d, bounds[half / 2]),
            };
            let last = 2 * cells[d].end * usize::from(!lines[d].is_flat());
            Vec::from_iter((2 * cells[d].start..=last).map(place))
        });
        let axes = halves.each_ref().map(Vec::as_slice);
        let inside = object.is_sampled().then(|| object.sample(axes));
        let varying = object.matter().into_iter().flat_map(|it| &it.formulas);
        let values = Vec::from_iter(
            (varying.filter(|it| it.as_constant().is_none())).map(|it| it.sample(axes, 0.0)),
        );
        for at in ndarray::indices(cells.clone().map(|range| range.len())) {
            let at: [usize; 3] = at.into();
            let half = |offset: [usize; 3]| {
                [0, 1, 2].map(|d| (2 * at[d] + offset[d]) * usize::from(!lines[d].is_flat()))
            };
            let cell = [0, 1, 2].map(|d| cells[d].start + at[d]);
            let [is_touched, is_filled] = match &inside {
                Some(inside) => {
                    let all = ndarray::indices([3; 3]).into_iter();
                    let count = all.filter(|&offset| inside[half(offset.into())]).count();
                    [count > 0, count == 27]
                }
                None => {
                    let widths = (0..3).filter(|&d| !lines[d].is_flat());
                    let squares = widths.map(|d| lines[d].weights(Place::Cell)[cell[d]].powi(2));
                    let radius = 0.5 * squares.sum::<f64>().sqrt();
                    let level = object.level(self.grid.position(Site::Cell, cell));
                    [level <= radius, level < -radius]
                }
            };
            let is_smooth = |values: &Array3<f64>| {
                let middle = values[half([1; 3])];
                [[0, 0, 0], [0, 0, 2], [0, 2, 0], [2, 0, 0]]
                    .iter()
                    .all(|&corner| {
                        let ends = values[half(corner)] + values[half(corner.map(|it| 2 - it))];
                        (ends - 2.0 * middle).abs() <= ROUGH * middle.abs()
                    })
            };
            if is_filled && values.iter().all(is_smooth) {
                self.owners[cell] = Owner::Object(index as u16);
            } else if is_touched {
                self.owners[cell] = Owner::Mixed;
            }
        }
    }

    /// A shape that ends at a wall counts as it is inside.
    fn off_walls(&self, d: usize, at: f64) -> f64 {
        let axis = Axis::ALL[d];
        let margin = NUDGE * self.spec.domain.spacing(axis);
        at.clamp(margin, self.grid.axis(axis).length() - margin)
    }

    /// The mean medium of each edge or each face.
    pub fn averages(&self, site: Site, progress: &Progress) -> Result<Array3<Medium>> {
        let (Site::Edge(own) | Site::Face(own)) = site else {
            unreachable!("only a component has a direction to average along");
        };
        let parts = Axis::ALL.map(|axis| self.parts(axis, site.place(axis)));
        let mut media = Array3::from_elem(self.grid.shape(site), Medium::VACUUM);
        let planes = Vec::from_iter(media.outer_iter_mut().enumerate());
        planes.into_par_iter().try_for_each(|(i, mut plane)| {
            progress.check()?;
            plane.indexed_iter_mut().try_for_each(|((j, k), medium)| {
                let parts = [&parts[0][i][..], &parts[1][j], &parts[2][k]];
                let first = self.owners[parts.map(|parts| parts[0].cell)];
                let is_same = parts[0].iter().all(|x| {
                    let is_same =
                        |y: &Part, z: &Part| self.owners[[x.cell, y.cell, z.cell]] == first;
                    parts[1]
                        .iter()
                        .all(|y| parts[2].iter().all(|z| is_same(y, z)))
                });
                *medium = match first {
                    Owner::Vacuum if is_same => return Ok(()),
                    Owner::Object(index) if is_same => {
                        let at = self.grid.position(site, [i, j, k]);
                        let at = Point::from([0, 1, 2].map(|d| self.off_walls(d, at[d])));
                        self.medium(index.into(), at)?.unwrap_or(Medium::VACUUM)
                    }
                    _ => self.integrate(own, parts)?,
                };
                Result::<()>::Ok(())
            })
        })?;
        Ok(media)
    }

    fn parts(&self, axis: Axis, place: Place) -> Vec<Vec<Part>> {
        let line = self.grid.axis(axis);
        let (bounds, centres) = (line.bounds(), line.points(Place::Cell));
        let part = |cell, ends| Part { cell, ends };
        let of_point = |point: usize| match place {
            _ if line.is_flat() => vec![part(0, [centres[0]; 2])],
            Place::Cell => vec![part(point, [bounds[point], bounds[point + 1]])],
            Place::Node => {
                let [below, above] = line.cells_of(point);
                let below = below.map(|cell| part(cell, [centres[cell], bounds[cell + 1]]));
                let above = above.map(|cell| part(cell, [bounds[cell], centres[cell]]));
                below.into_iter().chain(above).collect()
            }
        };
        (0..line.points(place).len()).map(of_point).collect()
    }

    /// `None` in metal.
    fn medium(&self, object: usize, at: Point) -> Result<Option<Medium>> {
        let medium = self.spec.objects[object].matter().map(|it| it.at(at));
        match medium.and_then(|it| it.fault(self.spec, object, Some(at))) {
            Some(fault) => Err(fault.into()),
            None => Ok(medium),
        }
    }

    fn integrate(&self, own: Axis, parts: [&[Part]; 3]) -> Result<Medium> {
        let meets = |[low, high]: [Point; 2]| {
            (0..3).all(|d| {
                parts[d]
                    .iter()
                    .any(|it| it.ends[0] <= high[d] && it.ends[1] >= low[d])
            })
        };
        let near = (0..self.bounds.len()).filter(|&index| self.bounds[index].is_none_or(meets));
        let near = Vec::from_iter(near);
        let interfaces = Interfaces {
            objects: near
                .iter()
                .map(|&index| &self.spec.objects[index])
                .collect(),
            slack: 0.0,
        };
        let mut matter = interfaces
            .objects
            .iter()
            .filter_map(|object| object.matter());
        if matter.clone().next().is_none() {
            return Ok(Medium::VACUUM);
        }
        let varies = matter.any(|matter| matter.uniform().is_none());
        let (d, [p, q]) = (own.index(), own.others().map(Axis::index));
        let is_wide = |d: usize| parts[d][0].ends[0] < parts[d][0].ends[1];
        let rule = if is_wide(p) && is_wide(q) {
            TWO_POINTS
        } else {
            FOUR_POINTS
        };
        let mut total = Sums::default();
        for (first, second) in parts[p]
            .iter()
            .flat_map(|a| parts[q].iter().map(move |b| (a, b)))
        {
            let mut middle = Point::origin();
            (middle[p], middle[q]) = (mean(first.ends), mean(second.ends));
            let through = |mut point: Point, d: usize, ends: [f64; 2]| {
                ends.map(|end| {
                    point[d] = end;
                    point
                })
            };
            // The points along `e` lie between the crossings of the lines through `origins`.
            let points = |e: usize, part: &Part, origins: &[Point]| {
                if !is_wide(e) {
                    return vec![(part.ends[0], 1.0)];
                }
                let ends = origins.iter().flat_map(|&origin| {
                    parts[d]
                        .iter()
                        .flat_map(move |it| through(origin, d, it.ends))
                });
                let [low, high] = part.ends;
                let points = interfaces.points(ends.map(|end| through(end, e, part.ends)), rule);
                Vec::from_iter(
                    points.map(|(at, weight)| (low + at * (high - low), weight * (high - low))),
                )
            };
            let origins = if is_wide(d) {
                &[middle][..]
            } else {
                &through(middle, q, second.ends)
            };
            let pairs = points(p, first, origins).into_iter().flat_map(move |row| {
                let columns = points(q, second, &through(middle, p, [row.0; 2])[..1]);
                columns.into_iter().map(move |column| (row, column))
            });
            for (row, column) in pairs {
                (middle[p], middle[q]) = (row.0, column.0);
                let mut line = Sums::default();
                for part in parts[d] {
                    let segment = through(middle, d, part.ends);
                    let length = if is_wide(d) {
                        part.ends[1] - part.ends[0]
                    } else {
                        1.0
                    };
                    let count = if varies && is_wide(d) {
                        FORMULA_PARTS
                    } else {
                        1
                    };
                    for [low, high] in interfaces.spans([segment]) {
                        let step = (high - low) / count as f64;
                        for number in 0..count {
                            let at = along(segment, low + (number as f64 + 0.5) * step);
                            let medium = match interfaces.holder(at) {
                                Some(holder) => self.medium(near[holder], at)?,
                                None => Some(Medium::VACUUM),
                            };
                            medium.inspect(|it| line.add(inverted(*it), step * length));
                        }
                    }
                }
                line.mean()
                    .inspect(|it| total.add(inverted(*it), line.weight * row.1 * column.1));
            }
        }
        Ok(total.mean().unwrap_or(Medium::VACUUM))
    }
}

fn mean([low, high]: [f64; 2]) -> f64 {
    0.5 * (low + high)
}

/// With the reciprocals of εr and μ.
fn inverted(
    Medium([permittivity, permeability, conductivity, plasma, collisions]): Medium,
) -> Medium {
    Medium([
        permittivity.recip(),
        permeability.recip(),
        conductivity,
        plasma,
        collisions,
    ])
}

/// Weighted sums of εr, μ, σ, ωp² and ν ωp².
#[derive(Default)]
struct Sums {
    weight: f64,
    values: [f64; 5],
}

impl Sums {
    fn add(&mut self, Medium(mut values): Medium, weight: f64) {
        values[3] *= values[3];
        values[4] *= values[3];
        self.weight += weight;
        (0..5).for_each(|n| self.values[n] += weight * values[n]);
    }

    fn mean(&self) -> Option<Medium> {
        let mut values = self.values.map(|sum| sum / self.weight);
        values[4] /= values[3].max(f64::MIN_POSITIVE);
        values[3] = values[3].sqrt();
        (self.weight > 0.0).then_some(Medium(values))
    }
}
