//! Sampling formulas, walls and conductors at a bounded number of points.

use ndarray::{Array3, Zip};

use crate::{
    formula::{Formula, Variable},
    geometry::{Axis, Face, Point, Vector},
    scenario::{Boundary, Spec, WallKind},
};

const USUAL_POINTS: usize = 4096;

/// A tensor grid of points, unevenly spaced so that no sinusoid aliases to zero on it.
#[derive(Clone)]
pub(super) struct SampleGrid(pub [Vec<f64>; 3]);

/// The largest magnitude among some values, and where it is.
#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub size: f64,
    pub at: Point,
}

#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub wavenumber: f64,
    /// Whether the formula is a sinusoid of that wavenumber.
    pub is_exact: bool,
}

impl SampleGrid {
    pub fn of_box(spec: &Spec) -> Self {
        Self::with_points(spec, USUAL_POINTS)
    }

    pub fn with_points(spec: &Spec, points: usize) -> Self {
        Self::between(spec, Point::origin(), spec.domain.size.into(), points)
    }

    /// About `points` points, spread along the axes on which a field can vary.
    pub fn between(spec: &Spec, low: Point, high: Point, points: usize) -> Self {
        let varies = |axis: Axis| !spec.is_flat(axis) && high[axis.index()] > low[axis.index()];
        let dimensions = Axis::ALL.into_iter().filter(|&axis| varies(axis)).count();
        let each = (points as f64).powf(1.0 / dimensions.max(1) as f64).round();
        Self(Axis::ALL.map(|axis| {
            let count = if varies(axis) { each as usize } else { 1 };
            spread([low[axis.index()], high[axis.index()]], count)
        }))
    }

    pub fn on_boundary(spec: &Spec, boundary: Boundary) -> Self {
        let [low, high] = boundary.extent(spec).map(Point::from);
        Self::between(spec, low, high, 256)
    }

    /// All points of one kind on the solver's grid: cell centres along the axes that `is_centred`
    /// picks, and nodes along the others. An integral solver has only cell centres.
    pub fn on_grid(spec: &Spec, is_centred: impl Fn(Axis) -> bool) -> Self {
        Self(Axis::ALL.map(|axis| {
            match is_centred(axis) || spec.is_flat(axis) || spec.solver.method.is_integral() {
                true => spec.domain.centres(axis),
                false => spec.domain.bounds(axis),
            }
        }))
    }

    /// Where the solver reads one component of E or J.
    pub fn on_edges(spec: &Spec, along: Axis) -> Self {
        Self::on_grid(spec, |axis| axis == along)
    }

    /// Those of its points that lie on a wall or a patch, once they are moved onto that wall.
    pub fn within(&self, spec: &Spec, boundary: Boundary) -> Self {
        let (mut moved, [low, high]) = (self.on(spec, boundary.face(spec)), boundary.extent(spec));
        for (axis, coordinates) in moved.0.iter_mut().enumerate() {
            coordinates.retain(|at| (low[axis]..=high[axis]).contains(at));
        }
        moved
    }

    /// At most about `points` of its points, evenly chosen, with the middle one among them.
    pub fn thinned(&self, points: usize) -> Self {
        let dimensions = self.0.iter().filter(|axis| axis.len() > 1).count();
        let each = (points as f64).powf(1.0 / dimensions.max(1) as f64).ceil() as usize;
        Self(self.0.each_ref().map(|axis| {
            let stride = axis.len().div_ceil(each).max(1);
            axis.iter()
                .copied()
                .skip(axis.len() / 2 % stride)
                .step_by(stride)
                .collect()
        }))
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(Vec::len).product()
    }

    pub fn points(&self) -> impl Iterator<Item = Point> {
        let [x, y, z] = self.0.each_ref().map(Vec::len);
        ndarray::indices((x, y, z))
            .into_iter()
            .map(|index| self.point(index))
    }

    /// The same points, moved onto a wall.
    pub fn on(&self, spec: &Spec, face: Face) -> Self {
        let mut moved = self.clone();
        moved.0[face.axis.index()] = vec![spec.domain.position(face)];
        moved
    }

    pub fn point(&self, (i, j, k): (usize, usize, usize)) -> Point {
        Point::new(self.0[0][i], self.0[1][j], self.0[2][k])
    }

    /// Values that are not finite count as zero.
    pub fn sample(&self, formula: &Formula, time: f64) -> Array3<f64> {
        let values = formula.sample(self.0.each_ref().map(Vec::as_slice), time);
        values.mapv_into(|value| if value.is_finite() { value } else { 0.0 })
    }

    /// The length, at each point, of the vector with these components.
    pub fn lengths<'a>(
        &self,
        parts: impl IntoIterator<Item = &'a Formula>,
        time: f64,
    ) -> Array3<f64> {
        let mut squares = Array3::<f64>::zeros(self.0.each_ref().map(Vec::len));
        for part in parts.into_iter().filter(|part| !part.is_zero()) {
            Zip::from(&mut squares)
                .and(&self.sample(part, time))
                .for_each(|sum, value| *sum += value * value);
        }
        squares.mapv_into(f64::sqrt)
    }

    pub fn peak(&self, values: &Array3<f64>) -> Peak {
        let sizes = values.indexed_iter().map(|(at, value)| (at, value.abs()));
        let (index, size) = sizes.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        Peak {
            size,
            at: self.point(index),
        }
    }

    /// The k that best fits f″ = −k² f along a variable: the square root of a Rayleigh quotient.
    pub fn wavenumber(&self, formula: &Formula, along: Variable, time: f64) -> Option<Fit> {
        let curvature = formula.derivative(along).derivative(along);
        let [values, curvature] = [formula, &curvature].map(|formula| self.sample(formula, time));
        let square = -(&values * &curvature).sum() / square_sum(&values);
        (square > 0.0 && square.is_finite()).then(|| Fit {
            wavenumber: square.sqrt(),
            is_exact: square_sum(&(values * square + &curvature)) < 0.01 * square_sum(&curvature),
        })
    }
}

/// One point in each of `count` equal parts of a span, jittered by the golden ratio. The first lies
/// in the middle of its part.
pub(super) fn spread([low, high]: [f64; 2], count: usize) -> Vec<f64> {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let share = |n: f64| (n + 0.25 + 0.5 * (0.5 + n * GOLDEN).fract()) / count as f64;
    (0..count)
        .map(|n| low + (high - low) * share(n as f64))
        .collect()
}

pub(super) fn square_sum(values: &Array3<f64>) -> f64 {
    values.iter().map(|value| value * value).sum()
}

/// The width of the cell that holds a coordinate, or of the nearest.
pub(super) fn cell_width(spec: &Spec, axis: Axis, at: f64) -> f64 {
    let size = spec.domain.size[axis.index()];
    let Some(shares) = &spec.domain.grading[axis.index()] else {
        return spec.domain.spacing(axis);
    };
    let above = shares.partition_point(|share| share * size <= at);
    let above = above.clamp(1, shares.len() - 1);
    size * (shares[above] - shares[above - 1])
}

pub(super) fn nearest_in_box(spec: &Spec, point: Point) -> Point {
    spec.wrap(point)
        .sup(&Point::origin())
        .inf(&spec.domain.size.into())
}

/// The walls on which a point of the box lies, each with its type there.
pub(super) fn walls_at(spec: &Spec, point: Point) -> impl Iterator<Item = (Face, WallKind)> {
    Face::ALL.into_iter().filter_map(move |face| {
        let normal = face.axis.index();
        let gap = (point[normal] - spec.domain.position(face)).abs();
        (gap <= 1e-9 * spec.domain.size[normal]).then(|| (face, wall_type(spec, face, point)))
    })
}

/// The type of a wall, or of the patch that covers it, at a point.
pub(super) fn wall_type(spec: &Spec, face: Face, point: Point) -> WallKind {
    boundary_at(spec, face, point).condition(spec).kind
}

pub(super) fn boundary_at(spec: &Spec, face: Face, point: Point) -> Boundary {
    Boundary::at(
        spec,
        face,
        face.axis.others().map(|axis| point[axis.index()]),
    )
}

/// The shortest displacement that is the same as this one, given the periodic walls.
pub(super) fn shortest(spec: &Spec, mut displacement: Vector) -> Vector {
    for axis in Axis::ALL
        .into_iter()
        .filter(|&axis| spec.walls.is_periodic(axis))
    {
        let (along, length) = (
            &mut displacement[axis.index()],
            spec.domain.size[axis.index()],
        );
        *along -= length * (*along / length).round();
    }
    displacement
}

/// About the distance to the nearest object's metal: negative inside it, infinite if there is none.
pub(super) fn clearance(spec: &Spec, point: Point) -> f64 {
    let levels = spec.conductors().map(|object| object.level(point));
    levels.fold(f64::INFINITY, f64::min)
}

/// The first object whose metal is within `reach` of a point.
pub(super) fn object_at(spec: &Spec, point: Point, reach: f64) -> Option<usize> {
    (spec.objects.iter()).position(|object| object.is_conductor() && object.level(point) <= reach)
}
