//! What is painted over a slice point by point: the objects, and the outlines of current densities.

use std::ops::Range;

use ndarray::Array2;

use super::{Rgb, SOURCE_COLOUR, cell_width, matter_style};
use crate::{
    field::{Plane, Points},
    formula::{Formula, Variable, VectorFormula},
    geometry::{Axis, Point},
    scenario::{Matter, Medium, Object, Shape, Spec},
};

const RIM_COLOUR: Rgb = [28, 30, 36];
/// The share of a pixel that matter covers, so that the field shows through it.
pub(crate) const MATTER_OPACITY: f32 = 0.24;

/// A colour, and the share of a pixel that it covers.
pub(crate) type Tint = (Rgb, f32);

/// The part of a plane that a picture shows, and its pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MaskView {
    pub plane: Plane,
    /// The spans of coordinates from left to right, and from bottom to top.
    pub seen: [[f64; 2]; 2],
    /// Which of the plane's axes runs across the picture, and which up.
    pub order: [usize; 2],
    /// The columns and the rows, each at least two.
    pub shape: [usize; 2],
    pub metal: Rgb,
}

/// The centres of a picture's pixels, in the box. Arrays over them are indexed by column and row.
pub(crate) struct Raster<'a> {
    spec: &'a Spec,
    points: Points,
    /// The axes that run across and up.
    axes: [Axis; 2],
    normal: Axis,
    shape: [usize; 2],
    /// The length of a pixel.
    pitch: f64,
    metal: Rgb,
}

impl<'a> Raster<'a> {
    pub fn new(spec: &'a Spec, view: MaskView) -> Self {
        let axes = view.order.map(|d| view.plane.axis.others()[d]);
        let pitches = [0, 1].map(|d| (view.seen[d][1] - view.seen[d][0]) / view.shape[d] as f64);
        let mut points = Points(Axis::ALL.map(|_| vec![view.plane.at]));
        for d in 0..2 {
            let centre = |index: usize| view.seen[d][0] + (index as f64 + 0.5) * pitches[d];
            points.0[axes[d].index()] = (0..view.shape[d]).map(centre).collect();
        }
        // The solvers read a flat axis at its middle.
        for axis in Axis::ALL {
            if let Some(middle) = spec.flat_place(axis) {
                points.0[axis.index()].fill(middle);
            }
        }
        Self {
            spec,
            points,
            axes,
            normal: view.plane.axis,
            shape: view.shape,
            pitch: pitches[0],
            metal: view.metal,
        }
    }

    /// Row after row, from the top. `None` if there is nothing to paint. Without outlines, it leaves
    /// out the current densities and the metal's rim.
    pub fn paint(&self, with_outlines: bool) -> Option<Vec<Tint>> {
        let currents = self.spec.currents.iter().filter(|_| with_outlines);
        let densities: Vec<_> = currents.filter_map(|it| it.shape.density()).collect();
        if densities.is_empty() && self.spec.objects.is_empty() {
            return None;
        }
        let mut tints = Array2::from_elem(self.shape, (self.metal, 0.0));
        for object in &self.spec.objects {
            self.add_object(object, &mut tints);
        }
        if with_outlines {
            self.add_rims(&mut tints);
        }
        for distances in (densities.into_iter()).filter_map(|it| self.half_maximum(it)) {
            tints.zip_mut_with(&distances, |tint, distance| match distance.abs() {
                ..1.1 => *tint = (SOURCE_COLOUR, 1.0),
                outer @ ..2.3 => *tint = (RIM_COLOUR, (2.3 - outer as f32).min(1.0)),
                _ => {}
            });
        }
        tints.invert_axis(ndarray::Axis(1));
        Some(tints.t().iter().copied().collect())
    }

    /// A dark line round the metal keeps it apart from the bright end of a colour map.
    fn add_rims(&self, tints: &mut Array2<Tint>) {
        let metal = tints.map(|&(colour, share)| if colour == self.metal { share } else { 0.0 });
        for ((i, j), tint) in tints
            .indexed_iter_mut()
            .filter(|(_, tint)| tint.1 == 0.0 || (tint.0 == self.metal && tint.1 < 0.5))
        {
            let beside = [
                [i.wrapping_sub(1), j],
                [i + 1, j],
                [i, j.wrapping_sub(1)],
                [i, j + 1],
            ];
            let share = beside
                .iter()
                .filter_map(|&at| metal.get(at))
                .fold(0.0, |most: f32, &it| most.max(it));
            *tint = (RIM_COLOUR, share.max(tint.1));
        }
    }

    /// Paints it over those before it. Matter is translucent, and has a rim.
    fn add_object(&self, object: &Object, tints: &mut Array2<Tint>) {
        let shapes = Vec::from_iter(
            object
                .images
                .iter()
                .map(|it| self.visible(it, object.is_conductor())),
        );
        let [columns, rows] = match &shapes[..] {
            [only] if !object.outside => self.pixels_near(only),
            _ => self.shape.map(|count| 0..count),
        };
        let (shares, last) = (
            self.coverage(object, &shapes),
            self.shape.map(|count| count - 1),
        );
        let leading = object.matter().and_then(Matter::leading_property);
        let strengths = object.matter().and_then(|matter| self.strengths(matter));
        for (i, j) in columns.flat_map(|i| rows.clone().map(move |j| (i, j))) {
            let (tint, share) = (&mut tints[[i, j]], shares[[i, j]]);
            let Some((_, colour)) = leading.map(matter_style) else {
                *tint = match object.is_conductor() {
                    true if share > tint.1 => (self.metal, share),
                    true => *tint,
                    false => (tint.0, tint.1 * (1.0 - share)),
                };
                continue;
            };
            let across = shares[[last[0].min(i + 1), j]] - shares[[i.saturating_sub(1), j]];
            let up = shares[[i, last[1].min(j + 1)]] - shares[[i, j.saturating_sub(1)]];
            let fill = MATTER_OPACITY * share * strengths.as_ref().map_or(1.0, |it| it[[i, j]]);
            let (own, kept) = (fill.max(across.hypot(up).min(1.0)), tint.1 * (1.0 - share));
            *tint = if own > kept {
                (colour, own)
            } else {
                (tint.0, kept)
            };
        }
    }

    /// The share of each pixel that an object fills, given its shapes as they are drawn.
    fn coverage(&self, object: &Object, shapes: &[Shape]) -> Array2<f32> {
        let coverage = |distance: f64| (0.5 - distance).clamp(0.0, 1.0) as f32;
        let mut inside = match object.shape.formula() {
            Some(formula) => distances(&self.sample(formula, 0.0)).mapv(coverage),
            None => Array2::zeros(self.shape),
        };
        for shape in shapes.iter().filter(|it| it.formula().is_none()) {
            let [columns, rows] = self.pixels_near(shape);
            for (i, j) in columns.flat_map(|i| rows.clone().map(move |j| (i, j))) {
                let distance = shape.level(self.point(i, j)) / self.pitch;
                inside[[i, j]] = inside[[i, j]].max(coverage(distance));
            }
        }
        if object.outside { 1.0 - inside } else { inside }
    }

    /// Of matter that varies: how far it is from vacuum at each pixel, from 0 to 1½.
    fn strengths(&self, matter: &Matter) -> Option<Array2<f32>> {
        let property = matter
            .leading_property()
            .filter(|_| matter.uniform().is_none())?;
        let departure = |value: f64| (value - Medium::VACUUM[property]).abs();
        let [low, high] = matter.extremes.map(|medium| departure(medium[property]));
        let values = self.sample(&matter.formulas[property as usize], 0.0);
        Some(values.mapv(|value| 1.5 * (departure(value) / low.max(high)).min(1.0) as f32))
    }

    /// The width under which a sheet, a rod or a gap would be hard to see.
    fn min_width(&self) -> f64 {
        (self.shape[0].max(self.shape[1]) as f64 / 75.0).clamp(3.0, 7.0) * self.pitch
    }

    /// The shape as it is drawn. A box or a cylinder of metal is made thick enough to see, and ends
    /// along the normal dim nothing.
    fn visible(&self, shape: &Shape, is_metal: bool) -> Shape {
        let (mut shape, half_width) = (shape.clone(), 0.5 * self.min_width());
        match &mut shape {
            Shape::Box { low, high } => {
                let (given, here) = ([*low, *high], self.point(0, 0));
                for axis in Axis::ALL {
                    let d = axis.index();
                    [low[d], high[d]] = if axis == self.normal || self.spec.is_flat(axis) {
                        let is_cut = (low[d]..=high[d]).contains(&here[d]);
                        let depth = if is_cut { half_width } else { -half_width };
                        [here[d] - depth, here[d] + depth]
                    } else if !is_metal {
                        let growth = (self.pitch - 0.5 * (high[d] - low[d])).max(0.0);
                        [low[d] - growth, high[d] + growth]
                    } else {
                        let [below, above] = self.beside_gaps(given, axis);
                        let growth = (half_width - 0.5 * (high[d] - low[d])).max(0.0);
                        [low[d] - growth + below, high[d] + growth - above]
                    };
                }
            }
            Shape::Cylinder { from, to, radius } => {
                let margin = (*to - *from).normalize() * 0.5 * self.pitch;
                let min_radius = 1.5 * self.pitch;
                (*from, *to, *radius) = (*from - margin, *to + margin, radius.max(min_radius));
            }
            Shape::Prism(prism) => {
                let margin = 0.5 * self.pitch;
                prism.between = [prism.between[0] - margin, prism.between[1] + margin];
            }
            Shape::Sphere { .. } | Shape::Formula(_) => {}
        }
        shape
    }

    /// How far to draw back a box's low and high end along `axis`, so that a narrow gap to the next
    /// object can be seen. A gap narrower than a cell is left alone, since the grid may close it.
    fn beside_gaps(&self, [low, high]: [Point; 2], axis: Axis) -> [f64; 2] {
        let (d, wanted) = (axis.index(), 1.3 * self.min_width());
        let solid = self.spec.conductors().filter(|other| !other.outside);
        let facing = (solid
            .flat_map(|other| &other.images)
            .filter_map(Shape::bounds))
        .filter(|[from, to]| {
            let overlaps = |e: usize| from[e] <= high[e] && low[e] <= to[e];
            axis.others().iter().all(|other| overlaps(other.index()))
        });
        [(low[d], -1.0), (high[d], 1.0)].map(|(end, outward): (f64, f64)| {
            let offsets = (facing.clone()).map(|ends| ends.map(|it| outward * (it[d] - end)));
            let beyond = offsets.filter(|[a, b]| a.max(*b) > 0.0);
            let gap = beyond.fold(wanted, |gap, [a, b]| gap.min(a.min(b)));
            let cell = cell_width(&self.spec.domain, axis, end + 0.5 * outward * gap);
            f64::from(gap >= 0.99 * cell) * (0.5 * (wanted - gap)).min((high[d] - low[d]) / 4.0)
        })
    }

    /// The columns and the rows that a shape may cover.
    fn pixels_near(&self, shape: &Shape) -> [Range<usize>; 2] {
        self.axes.map(|axis| {
            let (d, along) = (axis.index(), &self.points.0[axis.index()]);
            shape.bounds().map_or(0..along.len(), |[low, high]| {
                let first = along.partition_point(|&at| at < low[d] - 2.0 * self.pitch);
                first..along.partition_point(|&at| at <= high[d] + 2.0 * self.pitch)
            })
        })
    }

    /// The distances from the contour on which |J| is half of its largest value on the plane.
    /// `None` if the plane passes by the current.
    fn half_maximum(&self, density: &VectorFormula) -> Option<Array2<f64>> {
        const COARSE: u32 = 24;
        let size = self.spec.domain.size;
        let coarse =
            |d: usize| (0..=COARSE).map(move |k| size[d] * f64::from(k) / f64::from(COARSE));
        let whole_box = Points([0, 1, 2].map(|d| coarse(d).collect()));
        let mut whole_plane = Points(whole_box.0.clone());
        whole_plane.0[self.normal.index()] = self.points.0[self.normal.index()].clone();
        let (mut squares, mut peaks) = (Array2::<f64>::zeros(self.shape), [0.0_f64; 2]);
        let mut sums =
            [&whole_plane, &whole_box].map(|it| ndarray::Array3::<f64>::zeros(it.shape()));
        for part in density.iter().filter(|part| !part.is_zero()) {
            let times = super::sample_times(self.spec);
            for &time in &times[..if part.uses(Variable::T) {
                times.len()
            } else {
                1
            }] {
                squares += &self.sample(part, time).pow2();
                sums[0] += &part.sample(whole_plane.axes(), time).pow2();
                sums[1] += &part.sample(whole_box.axes(), time).pow2();
            }
        }
        for (peak, sums) in peaks.iter_mut().zip(&sums) {
            *peak = sums.iter().copied().fold(0.0, f64::max);
        }
        let peak = squares.iter().copied().fold(peaks[0], f64::max);
        (peak > 0.01 * peaks[1]).then(|| distances(&(squares - 0.25 * peak)))
    }

    fn sample(&self, formula: &Formula, time: f64) -> Array2<f64> {
        let values = formula.sample(self.points.axes(), time);
        let values = values.index_axis_move(ndarray::Axis(self.normal.index()), 0);
        match self.axes[0].index() < self.axes[1].index() {
            true => values,
            false => values.reversed_axes(),
        }
    }

    fn point(&self, column: usize, row: usize) -> Point {
        let mut indices = [0; 3];
        (indices[self.axes[0].index()], indices[self.axes[1].index()]) = (column, row);
        Point::from([0, 1, 2].map(|d| self.points.0[d][indices[d]]))
    }
}

/// The signed distance from the zero contour of `levels`, in pixels, to first order.
fn distances(levels: &Array2<f64>) -> Array2<f64> {
    Array2::from_shape_fn(levels.dim(), |(i, j)| {
        let rise = |other: [usize; 2]| levels[other] - levels[[i, j]];
        let slope = rise([i.abs_diff(1), j]).hypot(rise([i, j.abs_diff(1)]));
        levels[[i, j]] / slope.max(f64::MIN_POSITIVE)
    })
}
