//! Gauss's law for a field in modes: the potential φ of [`poisson`], and its gradient.

use ndarray::{Array2, Array3};

use super::{
    read::{Expression, Pick},
    space::{ModeField, Space},
};
use crate::{
    formula::Formula,
    scenario::Spec,
    solver::yee::{
        Place, Site,
        modes::{Modes, along},
        poisson,
        source::{self, Deposit},
    },
    support::{error::Result, progress::Progress},
};

pub(super) struct Gauss {
    density: Formula,
    grounded: Modes,
    /// By dimension, the matrix from the box's modes to φ's, where they differ.
    grounding: [Option<Array2<f64>>; 3],
}

impl Gauss {
    /// `None` if the scenario gives no ρ.
    pub fn new(spec: &Spec, space: &Space, progress: &Progress) -> Result<Option<Self>> {
        let Some(density) = source::charge_density(spec) else {
            return Ok(None);
        };
        let grounded = Modes::new(space.grid.grounded(), Some(&space.modes), progress)?;
        let grounding = space.axes.map(|axis| {
            let (line, grounded_line) = (space.grid.axis(axis), grounded.grid.axis(axis));
            (line != grounded_line).then(|| {
                let [own, new] =
                    [&space.modes, &grounded].map(|modes| modes.basis(axis).vectors(Place::Node));
                let first = usize::from(line.node(0) != grounded_line.node(0));
                let weights = grounded_line.weights(Place::Node);
                let shared = own.slice(ndarray::s![first..first + weights.len(), ..]);
                (&new.t() * &ndarray::aview1(weights)).dot(&shared)
            })
        });
        Ok(Some(Self {
            density,
            grounded,
            grounding,
        }))
    }

    /// The mean of ρ over the box, if the box has a uniform mode to hold it and an absorbing wall to
    /// hold the opposite charge. No field in the box's own modes has that mean as its divergence.
    pub fn grounded_mean(&self, space: &Space, time: f64) -> Option<f64> {
        let is_grounded = self.grounding.iter().any(Option::is_some);
        let ends = || {
            space
                .axes
                .into_iter()
                .flat_map(|axis| space.grid.axis(axis).ends())
        };
        (is_grounded && ends().all(|kind| !kind.fixes_tangential_e())).then(|| {
            let nodes = space.grid.points(Site::Node);
            let values = self.density.sample(nodes.points.axes(), time);
            nodes.integrate(&values, |value| value) / nodes.integrate(&values, |_| 1.0)
        })
    }

    /// The modes of ρ.
    pub fn charge(&self, space: &Space, time: f64) -> Array3<f64> {
        space.analyse(
            &Deposit::of(&self.density, time, &space.grid, Site::Node),
            Site::Node,
        )
    }

    /// The modes of φ, for the field E.
    pub fn potential(&self, space: &Space, e: &Expression<'_>, time: f64) -> Array3<f64> {
        let mut modes = e.modes(space, Pick::Divergence(-1.0)) - self.charge(space, time);
        let groundings = || {
            self.grounding
                .iter()
                .enumerate()
                .filter_map(|(d, matrix)| Some((d, matrix.as_ref()?)))
        };
        for (dimension, matrix) in groundings() {
            modes = along(matrix.view(), &modes, dimension);
        }
        poisson::solve(&self.grounded, space.axes, &mut modes);
        for (dimension, matrix) in groundings() {
            modes = along(matrix.t(), &modes, dimension);
        }
        modes
    }
}

/// Adds `scale` times the gradient of a scalar on the nodes to a field on the edges.
pub(super) fn add_gradient(space: &Space, scalar: &Array3<f64>, scale: f64, field: &mut ModeField) {
    add_along_sigma(space, scalar, field, |inverse_sigma| scale / inverse_sigma);
}

/// Adds the gradient field v with σ·v = `scale` times `scalar`, but for the uniform mode.
pub(super) fn add_with_divergence(
    space: &Space,
    scalar: &Array3<f64>,
    scale: f64,
    field: &mut ModeField,
) {
    add_along_sigma(space, scalar, field, |inverse_sigma| {
        f64::from(inverse_sigma.powi(-2) > poisson::UNIFORM_BELOW) * scale * inverse_sigma
    });
}

/// Adds each of a scalar's modes, times `gain` of its 1/|σ|, to a field's gradient part.
fn add_along_sigma(
    space: &Space,
    scalar: &Array3<f64>,
    field: &mut ModeField,
    gain: impl Fn(f64) -> f64,
) {
    let rows = field
        .chunks_exact_mut(space.width)
        .zip(space.inverse_sigma.chunks_exact(space.width));
    for ((blocks, inverse), modes) in rows.zip(scalar.rows()) {
        let lanes = blocks.iter_mut().flat_map(|block| &mut block[0].0);
        for ((lane, inverse), mode) in lanes
            .zip(bytemuck::cast_slice::<_, f64>(inverse))
            .zip(modes)
        {
            *lane += gain(*inverse) * mode;
        }
    }
}
