//! The incoming waves g, in the modes of the planes.

use ndarray::Array3;

use super::WallPlanes;
use crate::{
    formula::{Formula, Term},
    geometry::{Axis, Face},
    scenario::{Spec, WallKind},
    solver::{
        lattice::{lanes::Block, space::Space},
        time::WeightedTime,
        yee::{Site, modes::along, source},
    },
};

/// One tangential component on one wall.
#[derive(Clone, Copy)]
struct Target {
    face: Face,
    component: Axis,
}

enum Wave {
    Fixed { modes: Array3<f64>, signal: Formula },
    Changing(Formula),
}

pub(super) struct Incoming(Vec<(Target, Wave)>);

impl Incoming {
    pub fn new(spec: &Spec, space: &Space, planes: &WallPlanes) -> Self {
        let mut waves = Vec::new();
        for face in spec
            .walls
            .of_kind(WallKind::Absorbing)
            .filter(|_| !planes.is_empty())
        {
            for target in face
                .axis
                .others()
                .map(|component| Target { face, component })
            {
                let formula = source::incoming(spec, face, target.component);
                let fixed = |Term { shape, signal }| Wave::Fixed {
                    modes: target.modes(space, &shape, 0.0),
                    signal,
                };
                match formula.separate_time() {
                    _ if formula.is_zero() => {}
                    Some(terms) => {
                        waves.extend(terms.into_iter().map(|term| (target, fixed(term))))
                    }
                    None => waves.push((target, Wave::Changing(formula))),
                }
            }
        }
        Self(waves)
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
        for (target, wave) in &self.0 {
            match wave {
                Wave::Fixed { modes, signal } => {
                    let strength = instants
                        .iter()
                        .map(|at| at.weight * signal.eval([0.0; 3], at.time));
                    target.add(space, planes, modes, scale * strength.sum::<f64>(), surface);
                }
                Wave::Changing(formula) => {
                    for at in instants {
                        let modes = target.modes(space, formula, at.time);
                        target.add(space, planes, &modes, scale * at.weight, surface);
                    }
                }
            }
        }
    }
}

impl Target {
    /// Indexed by dimension, with one entry along the normal.
    fn modes(self, space: &Space, formula: &Formula, time: f64) -> Array3<f64> {
        let site = Site::Edge(self.component);
        let mut at = space.grid.points(site);
        at.points.0[self.face.axis.index()].truncate(1);
        let mut values = formula.sample(at.points.axes(), time);
        for axis in self.face.axis.others() {
            for (mut line, weight) in values
                .axis_iter_mut(ndarray::Axis(axis.index()))
                .zip(&at.weights[axis.index()])
            {
                line *= *weight;
            }
            values = along(
                space.basis(axis).vectors(site.place(axis)).t(),
                &values,
                axis.index(),
            );
        }
        values.permuted_axes(space.axes.map(Axis::index))
    }

    fn add(
        self,
        space: &Space,
        planes: &WallPlanes,
        modes: &Array3<f64>,
        scale: f64,
        surface: &mut [Block],
    ) {
        let normal = space.dimension(self.face.axis);
        for plane in planes.all.iter().filter(|plane| plane.normal == normal) {
            let channel = usize::from(plane.tangents()[1] == space.dimension(self.component));
            let share = scale * plane.mix[self.face.side as usize];
            for (line, values) in modes
                .index_axis(ndarray::Axis(normal), 0)
                .outer_iter()
                .enumerate()
            {
                let lanes = surface[plane.address([line, 0]).0..]
                    .iter_mut()
                    .flat_map(|block| &mut block[channel].0);
                lanes
                    .zip(values)
                    .for_each(|(lane, value)| *lane += share * value);
            }
        }
    }
}
