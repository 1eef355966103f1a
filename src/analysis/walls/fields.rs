//! The fields on a wall at one instant, and by how much they miss its condition.

use ndarray::Array2;

use super::plane::WallPlane;
use crate::{
    field::{Plane, Quantity, Slice},
    geometry::Face,
    scenario::{Boundary, Property, WallKind, cross_normal_signs},
    simulation::Simulation,
};

/// Values on a wall and its patches, indexed along its two axes. Pairs are the components along those.
pub(crate) struct WallFields {
    /// The points' coordinates.
    pub along: [Vec<f64>; 2],
    pub owners: Array2<Boundary>,
    pub e: [Array2<f64>; 2],
    pub b: [Array2<f64>; 2],
    pub incoming: [Array2<f64>; 2],
    /// The length of the difference between the two sides of the condition.
    pub residual: Array2<f64>,
}

/// How far the fields miss the condition of one wall or patch.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Residual {
    pub boundary: Boundary,
    /// The root mean square over its area.
    pub rms: f64,
    /// `rms` over the root mean square of the fields in the box or on the wall, whichever is larger.
    pub relative: f64,
}

impl WallFields {
    /// In the middle of each cell of the wall.
    pub fn at_centres(simulation: &Simulation, face: Face) -> Option<Self> {
        let plane = WallPlane::centres(simulation.spec(), face, 0.0);
        Self::read(simulation, face, &plane, &[Quantity::E, Quantity::B])
    }

    /// A quantity that is not `wanted` is left at zero.
    fn read(
        simulation: &Simulation,
        face: Face,
        plane: &WallPlane,
        wanted: &[Quantity],
    ) -> Option<Self> {
        let (spec, time) = (simulation.spec(), simulation.reading().time);
        let along = plane.along().map(<[f64]>::to_vec);
        let owners = plane.owners(spec);
        let read = |quantity| match wanted.contains(&quantity) {
            true => plane.tangential(simulation, quantity),
            false => Some([0, 1].map(|_| Array2::zeros(owners.dim()))),
        };
        let (e, b) = (read(Quantity::E)?, read(Quantity::B)?);
        let incoming = [0, 1].map(|d| plane.incoming(spec, &owners, d, time));
        let opposite = (spec.walls.is_periodic(face.axis))
            .then(|| WallPlane::new(spec, face.opposite(), 0.0, along.clone()))
            .and_then(|far| far.tangential(simulation, Quantity::E));
        let signs = cross_normal_signs(face);
        let media = plane.media(spec);
        let residual = Array2::from_shape_fn(owners.dim(), |at| {
            let wall = owners[at].condition(spec);
            let z_over_mu =
                (wall.admittance(media[at]) * media[at][Property::Permeability]).recip();
            let [first, second] = [0, 1].map(|d| match wall.kind {
                WallKind::Conductor => e[d][at],
                WallKind::Magnetic => b[d][at],
                WallKind::Absorbing | WallKind::Impedance => {
                    e[d][at] - signs[d] * z_over_mu * b[1 - d][at] - incoming[d][at]
                }
                WallKind::Open => 0.0,
                WallKind::Periodic => e[d][at] - opposite.as_ref().map_or(0.0, |far| far[d][at]),
            });
            first.hypot(second)
        });
        Some(Self {
            along,
            owners,
            e,
            b,
            incoming,
            residual,
        })
    }
}

impl Residual {
    /// The residual of a wall, then of each of its patches that covers a cell's centre. An open wall
    /// sets no condition, and has none.
    pub fn all_on(simulation: &Simulation, face: Face) -> Vec<Self> {
        let (spec, energy) = (simulation.spec(), simulation.reading().energy);
        let mut kinds = Boundary::on(spec, face).map(|part| part.condition(spec).kind);
        let wanted: &[_] = match kinds.all(WallKind::fixes_tangential_e) {
            true => &[Quantity::E],
            false => &[Quantity::E, Quantity::B],
        };
        let plane = WallPlane::centres(spec, face, 0.0);
        let Some(fields) = WallFields::read(simulation, face, &plane, wanted) else {
            return Vec::new();
        };
        let widths = face.axis.others().map(|axis| spec.domain.widths(axis));
        let in_box = 2.0 * energy / spec.domain.size.iter().product::<f64>();
        let of = |boundary| {
            let (mut area, mut miss, mut size) = (0.0, 0.0, 0.0);
            for (at, _) in (fields.owners.indexed_iter()).filter(|(_, owner)| **owner == boundary) {
                let cell = widths[0][at.0] * widths[1][at.1];
                let parts = fields.e.iter().chain(&fields.b);
                area += cell;
                miss += cell * fields.residual[at].powi(2);
                size += cell * parts.map(|part| part[at].powi(2)).sum::<f64>();
            }
            let scale = size.max(in_box * area).max(miss).max(f64::MIN_POSITIVE);
            (area > 0.0).then(|| Self {
                boundary,
                rms: (miss / area).sqrt(),
                relative: (miss / scale).sqrt(),
            })
        };
        let has_condition = |part: &Boundary| !part.condition(spec).kind.has_layer();
        Boundary::on(spec, face)
            .filter(has_condition)
            .filter_map(of)
            .collect()
    }
}

/// What the wall inspector shows. Pairs are the components along `plane.axis.others()`.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct WallPictures {
    pub face: Face,
    pub plane: Plane,
    pub time: f64,
    pub e: [Slice; 2],
    pub b: [Slice; 2],
    pub incoming: [Slice; 2],
    pub residual: Slice,
    pub residuals: Vec<Residual>,
}

impl WallPictures {
    /// It costs about as much as eight slices.
    pub fn read(simulation: &Simulation, face: Face) -> Option<Self> {
        let spec = simulation.spec();
        let shape = Slice::natural_shape(&spec.domain, face.axis);
        let extent = Boundary::Wall(face).corners(spec)[1];
        let along = [0, 1].map(|d| {
            let coordinate = |index| extent[d] * (index as f64 / (shape[d] - 1) as f64);
            (0..shape[d]).map(coordinate).collect()
        });
        let plane = WallPlane::new(spec, face, 0.0, along);
        let fields = WallFields::read(simulation, face, &plane, &[Quantity::E, Quantity::B])?;
        let slice = |values: Array2<f64>| Slice {
            extent,
            shape,
            values: values.t().iter().copied().collect(),
        };
        Some(Self {
            face,
            plane: Plane {
                axis: face.axis,
                at: spec.domain.position(face),
            },
            time: simulation.reading().time,
            e: fields.e.map(slice),
            b: fields.b.map(slice),
            incoming: fields.incoming.map(slice),
            residual: slice(fields.residual),
            residuals: Residual::all_on(simulation, face),
        })
    }
}
