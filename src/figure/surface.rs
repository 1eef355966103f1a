//! The charge n·D and the current n × H on the metal that a plane cuts, with n pointing out of it.
//!
//! They are read a cell from the surface, so they are for the eye.

use super::SampledVector;
use crate::{
    field::{FieldSource, Plane, Quantity},
    geometry::{Axis, Face, Point, Vector},
    scenario::{Boundary, OnMetal, Spec, WallKind},
};

#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct SurfaceDensity {
    pub kind: OnMetal,
    pub samples: Vec<SurfaceSample>,
    /// About the distance between them.
    pub pitch: f64,
    pub peak: f64,
}

#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct SurfaceSample {
    pub at: Point,
    pub normal: Vector,
    /// The current, or the charge times the normal.
    pub value: Vector,
}

impl SurfaceDensity {
    pub fn read(
        source: &dyn FieldSource,
        spec: &Spec,
        plane: Plane,
        kind: OnMetal,
    ) -> Option<Self> {
        let quantity = match (kind, spec.has_matter()) {
            (OnMetal::None, _) => return None,
            (OnMetal::Charge, true) => Quantity::D,
            (OnMetal::Charge, false) => Quantity::E,
            (OnMetal::Current, true) => Quantity::H,
            (OnMetal::Current, false) => Quantity::B,
        };
        let field = SampledVector::read(source, quantity, &Axis::ALL, &spec.domain, plane, false)?;
        let [width, height] = plane
            .axis
            .others()
            .map(|axis| spec.domain.size[axis.index()]);
        let pitch = ((width * height).sqrt() / 30.0).max(width.max(height) / 80.0);
        let cell = Vector::from(Axis::ALL.map(|axis| spec.domain.spacing(axis)));
        let sample = |(at, normal): (Point, Vector)| {
            let outside = field.at(at + normal.component_mul(&cell));
            let value = if kind == OnMetal::Charge {
                normal * normal.dot(&outside)
            } else {
                normal.cross(&outside)
            };
            SurfaceSample { at, normal, value }
        };
        let samples = Vec::from_iter(places(spec, plane, pitch).into_iter().map(sample));
        let sizes = samples
            .iter()
            .map(|it| it.value.norm())
            .filter(|it| it.is_finite());
        Some(Self {
            kind,
            peak: sizes.fold(0.0, f64::max),
            samples,
            pitch,
        })
    }
}

/// Points on the conducting walls and objects, each with its normal.
fn places(spec: &Spec, plane: Plane, pitch: f64) -> Vec<(Point, Vector)> {
    let (axes, size) = (plane.axis.others(), spec.domain.size);
    let [columns, rows] = axes.map(|axis| {
        let count = (size[axis.index()] / pitch).ceil();
        Vec::from_iter((0..count as u32).map(|k| (f64::from(k) + 0.5) / count * size[axis.index()]))
    });
    let level = |point: Point| {
        spec.conductors()
            .map(|it| it.level(point))
            .fold(f64::INFINITY, f64::min)
    };
    let is_bare = |face: &Face| {
        axes.contains(&face.axis)
            && !spec.is_flat(face.axis)
            && Boundary::on(spec, *face).all(|it| it.condition(spec).kind == WallKind::Conductor)
    };
    let walls = Vec::from_iter(Face::ALL.into_iter().filter(is_bare));
    let mut found: Vec<(Point, Vector)> = Vec::new();
    for (&across, &up) in columns
        .iter()
        .flat_map(|it| rows.iter().map(move |row| (it, row)))
    {
        let mut point = Point::from([spec.flat_place(plane.axis).unwrap_or(plane.at); 3]);
        (point[axes[0].index()], point[axes[1].index()]) = (across, up);
        let (here, step) = (level(point), 1e-3 * pitch);
        if here <= 0.0 {
            continue;
        }
        let slope =
            Vector::from([0, 1, 2].map(|d| (level(point + Vector::ith(d, step)) - here) / step));
        let mut in_plane = slope;
        in_plane[plane.axis.index()] = 0.0;
        let on_object = (here <= pitch * in_plane.norm()).then(|| {
            (
                point - in_plane * (here / in_plane.norm_squared()),
                slope.normalize(),
            )
        });
        let on_walls = walls.iter().filter_map(|&face| {
            let normal = Vector::ith(face.axis.index(), -face.outward());
            let distance = (point[face.axis.index()] - spec.domain.position(face)).abs();
            (distance < 0.75 * pitch).then(|| (point - normal * distance, normal))
        });
        for (at, normal) in on_object.into_iter().chain(on_walls) {
            // The two sides of a sheet have a sample each.
            let is_taken = |other: &(Point, Vector)| {
                (other.0 + 0.5 * pitch * other.1 - at - 0.5 * pitch * normal).norm() < 0.7 * pitch
            };
            if !found.iter().any(is_taken) {
                found.push((at, normal));
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Scenario, Simulation};

    fn read(text: &str, kind: OnMetal) -> SurfaceDensity {
        let text = format!(
            "domain = {{ size = [1, 1, 0.1], cells = [95, 95, 1] }}\nwalls.z = 'periodic'\n{text}"
        );
        let run = Simulation::new(&Scenario::from_toml(&text).unwrap()).unwrap();
        SurfaceDensity::read(
            &run,
            run.spec(),
            Plane {
                axis: Axis::Z,
                at: 0.05,
            },
            kind,
        )
        .unwrap()
    }

    #[test]
    fn a_capacitor_s_plates_carry_opposite_charges_of_the_field_s_size() {
        let found = read(
            "walls.x = 'magnetic'\ninitial.E = [0, 3, 0]",
            OnMetal::Charge,
        );
        assert_eq!(found.samples.len(), 60);
        for SurfaceSample { at, normal, value } in found.samples {
            assert!((value.dot(&normal) - 3.0 * (1.0 - 2.0 * at.y)).abs() < 1e-9);
        }
    }

    #[test]
    fn the_current_on_a_rod_runs_along_it_and_adds_up_to_ampere_s() {
        let text = "walls.all = 'magnetic'\nconstants.r2 = 'max((x - 0.45)^2 + (y - 0.52)^2, 1e-3)'\n\
            initial.B = ['(0.52 - y)/r2', '(x - 0.45)/r2', 0]\n\
            object = [{ shape = 'cylinder', from = [0.45, 0.52, 0], to = [0.45, 0.52, 0.1], radius = 0.25 }]";
        let found = read(text, OnMetal::Current);
        assert!(found.samples.len() > 30);
        for sample in found.samples {
            assert!(
                (sample.value * 0.25 - Vector::z()).norm() < 0.06,
                "{}",
                sample.value
            );
        }
    }
}
