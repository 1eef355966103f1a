//! The choice of a field and a plane with something to see.

use ndarray::Array3;

use crate::{
    field::{Field, FieldSource, Plane, Points, Quantity},
    formula::VectorFormula,
    geometry::{Axis, Domain, Point},
    scenario::{Boundary, CurrentShape, Spec},
    support::numbers::number,
};

/// What a slice shows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Subject {
    pub field: Field,
    pub plane: Plane,
}

/// Fields are sampled on this many intervals along each axis.
const INTERVALS: usize = 20;

impl Subject {
    /// The scenario's `[view]`. What it leaves open is chosen from the initial fields and the
    /// sources, so no run is needed.
    pub fn of(spec: &Spec) -> Self {
        let view = &spec.view;
        let normals = view
            .slice
            .map_or_else(|| useful_normals(&spec.domain), |axis| vec![axis]);
        let guess = from_initial_fields(spec, &normals)
            .or_else(|| {
                spec.currents
                    .iter()
                    .find_map(|current| from_current(spec, &current.shape, &normals))
            })
            .or_else(|| from_incoming_wave(spec, &normals))
            .or_else(|| from_outside(spec, &normals))
            .unwrap_or_else(|| Self {
                field: Field::new(Quantity::E, None),
                plane: middle(&spec.domain, normals[0]),
            });
        let axis = guess.plane.axis;
        let at = view
            .at
            .unwrap_or(guess.plane.at)
            .clamp(0.0, spec.domain.size[axis.index()]);
        Self {
            field: view.field.unwrap_or(guess.field),
            plane: Plane { axis, at },
        }
    }

    /// A plane on which the field rises above `floor`, for when the shown one is empty.
    /// `None` if the field vanishes everywhere. It reads the whole box, coarsely.
    pub fn better_plane(
        self,
        source: &dyn FieldSource,
        domain: &Domain,
        floor: f64,
    ) -> Option<Plane> {
        let values = source.field(self.field, &coarse_grid(domain))?;
        let shows = values.iter().any(|value| value.abs() > floor);
        shows.then(|| most_varying_plane(&values, domain, &useful_normals(domain)))
    }

    /// The width and the height of the plane.
    pub fn extent(self, domain: &Domain) -> [f64; 2] {
        (self.plane.axis.others()).map(|axis| domain.size[axis.index()])
    }

    /// If only one of the plane's two axes has several cells: which. The field is then drawn as a
    /// profile, a curve along that axis.
    pub fn profile_axis(self, domain: &Domain) -> Option<usize> {
        let [across, up] = (self.plane.axis.others()).map(|axis| domain.cells[axis.index()] > 1);
        (across != up).then_some(usize::from(up))
    }

    /// `Ex on z = 0.25`.
    pub fn caption(self) -> String {
        format!(
            "{} on {} = {}",
            self.field.label(),
            self.plane.axis,
            number(self.plane.at)
        )
    }
}

/// The axes worth looking along, best first. A 2D run has only one.
fn useful_normals(domain: &Domain) -> Vec<Axis> {
    let all = [Axis::Z, Axis::Y, Axis::X];
    let flat: Vec<_> = all
        .into_iter()
        .filter(|axis| domain.cells[axis.index()] == 1)
        .collect();
    if flat.is_empty() { all.to_vec() } else { flat }
}

fn middle(domain: &Domain, axis: Axis) -> Plane {
    Plane {
        axis,
        at: 0.5 * domain.size[axis.index()],
    }
}

fn coarse_grid(domain: &Domain) -> Points {
    Points(domain.size.map(|length| {
        (0..=INTERVALS)
            .map(|k| length * k as f64 / INTERVALS as f64)
            .collect()
    }))
}

/// The plane on which the values vary most. Among equals it takes the most central.
fn most_varying_plane(values: &Array3<f64>, domain: &Domain, normals: &[Axis]) -> Plane {
    let mut best = (0.0, middle(domain, normals[0]));
    let mut levels: Vec<usize> = (0..=INTERVALS).collect();
    levels.sort_by_key(|level| level.abs_diff(INTERVALS / 2));
    for &axis in normals {
        for &level in &levels {
            let layer = values.index_axis(ndarray::Axis(axis.index()), level);
            let score = layer.var(0.0) + 1e-3 * layer.mean().unwrap_or(0.0).powi(2);
            if score > 1.02 * best.0 {
                let at = domain.size[axis.index()] * level as f64 / INTERVALS as f64;
                best = (score, Plane { axis, at });
            }
        }
    }
    best.1
}

/// The largest component of a formula over the box and over some times, with its values.
fn strongest(
    formula: &VectorFormula,
    points: &Points,
    times: &[f64],
) -> Option<(Axis, Array3<f64>)> {
    let mut best = (0.0, None);
    for (axis, &time) in Axis::ALL
        .into_iter()
        .flat_map(|axis| times.iter().map(move |t| (axis, t)))
    {
        let values = formula[axis.index()].sample(points.axes(), time);
        let size: f64 = values.iter().filter(|v| v.is_finite()).map(|v| v * v).sum();
        if size > 1.02 * best.0 {
            best = (size, Some((axis, values)));
        }
    }
    best.1
}

/// Times unlikely to be zeros of a drive.
pub(super) fn sample_times(spec: &Spec) -> [f64; 4] {
    [0.0371, 0.1173, 0.3319, 0.7717].map(|share| share * spec.time.end)
}

fn from_initial_fields(spec: &Spec, normals: &[Axis]) -> Option<Subject> {
    let points = coarse_grid(&spec.domain);
    let given = [
        (Quantity::E, &spec.initial.e),
        (Quantity::B, &spec.initial.b),
    ];
    given.into_iter().find_map(|(quantity, formula)| {
        let (axis, mut values) = strongest(formula, &points, &[0.0])?;
        let asked = spec
            .view
            .field
            .filter(|field| field.quantity() == quantity)
            .and_then(Field::component);
        if let Some(asked) = asked {
            values = formula[asked.index()].sample(points.axes(), 0.0);
        }
        Some(Subject {
            field: Field::new(quantity, Some(axis)),
            plane: most_varying_plane(&values, &spec.domain, normals),
        })
    })
}

fn from_current(spec: &Spec, shape: &CurrentShape, normals: &[Axis]) -> Option<Subject> {
    let through = |point: &Point, wanted: &dyn Fn(Axis) -> bool| {
        let axis = normals
            .iter()
            .copied()
            .find(|&axis| wanted(axis))
            .unwrap_or(normals[0]);
        Plane {
            axis,
            at: point[axis.index()],
        }
    };
    let (quantity, component, plane) = if let Some(density) = shape.density() {
        let (along, values) = strongest(density, &coarse_grid(&spec.domain), &sample_times(spec))?;
        (
            Quantity::E,
            Some(along),
            most_varying_plane(&values, &spec.domain, normals),
        )
    } else if let Some((path, ..)) = shape.moving_charge() {
        let is_fixed = |axis: Axis| path[axis.index()].as_constant().is_some();
        (Quantity::E, None, through(&shape.centre(0.0)?, &is_fixed))
    } else {
        // A wire is seen end on, and a dipole or a loop from the side.
        let (along, is_wire) = (Axis::ALL[shape.axis()?.iamax()], shape.ends().is_some());
        let is_loop = !is_wire && shape.filament(1).is_some();
        let plane = through(&shape.centre(0.0)?, &|axis| (axis == along) == is_wire);
        (
            if is_loop { Quantity::B } else { Quantity::E },
            Some(along),
            plane,
        )
    };
    Some(Subject {
        field: Field::new(quantity, component),
        plane,
    })
}

/// A plane that the wave travels in.
fn from_incoming_wave(spec: &Spec, normals: &[Axis]) -> Option<Subject> {
    Boundary::all(spec).find_map(|boundary| {
        let face = boundary.face(spec);
        let mut points = coarse_grid(&spec.domain);
        points.0[face.axis.index()].fill(spec.domain.position(face));
        let mut tangential = boundary.condition(spec).incoming.clone();
        tangential[face.axis.index()] = Default::default();
        let (component, values) = strongest(&tangential, &points, &sample_times(spec))?;
        let lengthwise: Vec<_> = normals
            .iter()
            .copied()
            .filter(|&axis| axis != face.axis)
            .collect();
        let mut plane = most_varying_plane(
            &values,
            &spec.domain,
            if lengthwise.is_empty() {
                normals
            } else {
                &lengthwise
            },
        );
        let [low, high] = boundary
            .extent(spec)
            .map(|corner| corner[plane.axis.index()]);
        if low < high && !(low..=high).contains(&plane.at) {
            plane.at = low.midpoint(high);
        }
        Some(Subject {
            field: Field::new(Quantity::E, Some(component)),
            plane,
        })
    })
}

/// A plane along which an incident wave travels, or that of a port's guide.
fn from_outside(spec: &Spec, normals: &[Axis]) -> Option<Subject> {
    let (along, component) = match spec.waves.first() {
        Some(wave) => (wave.direction, Some(Axis::ALL[wave.transverse().iamax()])),
        None => (
            crate::geometry::Vector::ith(spec.ports.first()?.face.axis.index(), 1.0),
            None,
        ),
    };
    let crossing = |axis: &Axis| along[axis.index()].abs();
    let axis = normals
        .iter()
        .copied()
        .min_by(|a, b| crossing(a).total_cmp(&crossing(b)))?;
    Some(Subject {
        field: Field::new(Quantity::E, component),
        plane: middle(&spec.domain, axis),
    })
}
