//! The whole box, at a bounded resolution, for the 3D view.

use ndarray::Array3;

use crate::{
    field::{Field, FieldSource, Points},
    geometry::Point,
    scenario::{Matter, Spec},
    simulation::Simulation,
};

/// A field on an even grid from wall to wall.
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Volume {
    pub values: Array3<f64>,
    pub objects: std::sync::Arc<Array3<Nearness>>,
}

/// How near a point is to the objects: 0 far from them, ½ on their surface and 1 deep inside.
#[derive(Clone, Copy, Default)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Nearness {
    pub metal: f32,
    pub matter: f32,
}

impl Volume {
    const MAX_POINTS: usize = 120_000;
    /// The largest size of a 3D texture that every graphics driver allows.
    const MAX_ALONG_AXIS: usize = 256;

    /// The objects are taken from `previous`, which must have been read under the same settings.
    pub(super) fn read(
        simulation: &Simulation,
        field: Field,
        previous: Option<&Self>,
    ) -> Option<Self> {
        let spec = simulation.spec();
        let points = Self::points(spec);
        let values = simulation.field(field, &points)?;
        let objects = previous.map_or_else(
            || nearness(spec, &points).into(),
            |previous| previous.objects.clone(),
        );
        Some(Self { values, objects })
    }

    fn points(spec: &Spec) -> Points {
        let mut shape = spec
            .domain
            .cells
            .map(|cells| (cells + 1).min(Self::MAX_ALONG_AXIS));
        while shape.iter().product::<usize>() > Self::MAX_POINTS {
            shape = shape.map(|count| (count * 15 / 16).max(2));
        }
        Points(std::array::from_fn(|axis| {
            let (length, last) = (spec.domain.size[axis], shape[axis] - 1);
            (0..=last)
                .map(|index| length * (index as f64 / last as f64))
                .collect()
        }))
    }
}

fn nearness(spec: &Spec, points: &Points) -> Array3<Nearness> {
    let gaps = points
        .0
        .iter()
        .filter(|axis| axis.len() > 2)
        .map(|axis| axis[1]);
    let gap = gaps.reduce(f64::max).unwrap_or(1.0);
    Array3::from_shape_fn(points.shape(), |(i, j, k)| {
        let point = Point::new(points.0[0][i], points.0[1][j], points.0[2][k]);
        let mut near = Nearness::default();
        for object in &spec.objects {
            let depth = (-0.5 * object.level(point) / gap) as f32;
            let inside = (0.5 + depth).clamp(0.0, 1.0);
            match object.matter().map(Matter::leading_property) {
                // Thickened by over half a gap, so that a sheet cannot slip between the points.
                None => near.metal = near.metal.max((0.8 + depth).min(1.0)),
                Some(Some(_)) => near.matter = near.matter.max(inside),
                Some(None) => near.matter = near.matter.min(1.0 - inside),
            }
        }
        near
    })
}
