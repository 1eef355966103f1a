//! The incoming waves g, in the modes of the planes.

use ndarray::Array3;

use super::WallPlanes;
use crate::{
    geometry::Axis,
    scenario::Spec,
    solver::{
        lattice::{lanes::Block, space::Space},
        time::WeightedTime,
        yee::{
            Site,
            modes::along,
            source::{self, Wave},
        },
    },
};

/// Each wave, with the modes of its shape if that is fixed.
#[derive(Default)]
pub(super) struct Incoming(Vec<(Wave, Option<Array3<f64>>)>);

impl Incoming {
    pub fn new(spec: &Spec, space: &Space) -> Self {
        let waves = source::incoming(spec, &space.grid.absorbing_edges(spec, None));
        let with_modes = |wave: Wave| {
            let fixed = wave.signal.as_ref().map(|_| modes_of(&wave, space, 0.0));
            (wave, fixed)
        };
        Self(waves.into_iter().map(with_modes).collect())
    }

    /// Adds `scale` times the weighted sum of g over `instants` to `surface`.
    pub fn add(
        &self,
        space: &Space,
        planes: &WallPlanes,
        instants: &[WeightedTime],
        scale: f64,
        surface: &mut [Block],
    ) {
        for (wave, fixed) in &self.0 {
            let mut add = |modes: &Array3<f64>, strength: f64| {
                add_modes(wave, space, planes, modes, scale * strength, surface);
            };
            match fixed.as_ref().zip(wave.signal.as_ref()) {
                Some((modes, signal)) => {
                    let strength = |at: &WeightedTime| at.weight * signal.eval([0.0; 3], at.time);
                    add(modes, instants.iter().map(strength).sum());
                }
                None => instants
                    .iter()
                    .for_each(|at| add(&modes_of(wave, space, at.time), at.weight)),
            }
        }
    }
}

/// Indexed by dimension, with one entry along the normal.
fn modes_of(wave: &Wave, space: &Space, time: f64) -> Array3<f64> {
    let mut values = wave.sample(&space.grid, time);
    for axis in wave.face.axis.others() {
        let place = Site::Edge(wave.component).place(axis);
        let lines = values.axis_iter_mut(ndarray::Axis(axis.index()));
        for (mut line, weight) in lines.zip(space.grid.axis(axis).weights(place)) {
            line *= *weight;
        }
        values = along(space.basis(axis).vectors(place).t(), &values, axis.index());
    }
    values.permuted_axes(space.axes.map(Axis::index))
}

fn add_modes(
    wave: &Wave,
    space: &Space,
    planes: &WallPlanes,
    modes: &Array3<f64>,
    scale: f64,
    surface: &mut [Block],
) {
    let normal = space.dimension(wave.face.axis);
    let modes = modes.index_axis(ndarray::Axis(normal), 0);
    for plane in planes.all.iter().filter(|plane| plane.normal == normal) {
        let channel = usize::from(plane.tangents()[1] == space.dimension(wave.component));
        let share = scale * plane.mix[wave.face.side as usize];
        for (line, values) in modes.outer_iter().enumerate() {
            let blocks = surface[plane.address([line, 0]).0..].iter_mut();
            for (lane, value) in blocks.flat_map(|block| &mut block[channel].0).zip(values) {
                *lane += share * value;
            }
        }
    }
}
