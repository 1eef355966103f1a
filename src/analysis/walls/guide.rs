//! Modal decomposition of the tangential E in front of a wall that ends an empty guide.
//!
//! Each mode of the cross-section has one wavenumber along the guide, which a point of the wall has
//! not if several modes are present. So the meter separates each mode's amplitude,
//!
//! ```text
//! a(m, n) = ∬ E(u, v) φₘ(u) φₙ(v) du dv,
//! ```
//!
//! with φ the grid's own sines and cosines between the side walls.

use ndarray::{Array1, Array2};

use crate::{
    geometry::Face,
    scenario::{Boundary, Spec},
    solver::yee::{AxisGrid, Basis, Grid, Place},
    support::progress::Progress,
};

/// The lowest modes that are followed, at most.
const MAX_MODES: usize = 64;
/// A graded axis's modes cost the cube of its cells, and a meter cannot be interrupted.
const MAX_GRADED_CELLS: usize = 400;

/// The wall itself, or the one patch that covers all of it.
pub(super) fn whole_wall(spec: &Spec, face: Face) -> Option<Boundary> {
    let parts = Boundary::visible(spec, face);
    (parts.len() == 1).then(|| parts[0])
}

/// The grid along a wall's two axes, if the walls beside it form a guide.
pub(super) fn cross_section(spec: &Spec, face: Face) -> Option<[AxisGrid; 2]> {
    let sides = face.axis.others();
    let mut kinds = sides.into_iter().flat_map(|side| spec.walls.ends(side));
    let is_guide = kinds.all(|kind| kind.is_mirror() || kind.is_periodic())
        && spec.patches.iter().all(|it| it.face.axis == face.axis)
        && whole_wall(spec, face).is_some();
    is_guide.then(|| {
        let grid = Grid::new(spec);
        sides.map(|side| grid.axis(side).clone())
    })
}

#[derive(Clone, Debug)]
pub(super) struct GuideModes {
    axes: [Profiles; 2],
    /// Each mode's index along the two axes.
    indices: Vec<[usize; 2]>,
    /// The cut-off wavenumber of the lowest mode that is left out.
    pub complete_below: f64,
}

/// One axis's modes at the cell centres, times the cells' widths. Indexed `[cell, mode]`.
#[derive(Clone, Debug)]
struct Profiles {
    /// For the component of E along the axis.
    along: Array2<f64>,
    across: Array2<f64>,
}

impl GuideModes {
    /// `None` if the modes would take long to find.
    pub fn new(cross_section: &[AxisGrid; 2]) -> Option<Self> {
        let basis = |axis: &AxisGrid| {
            (axis.is_uniform() || axis.cells() <= MAX_GRADED_CELLS).then_some(())?;
            Basis::new(axis, &Progress::default()).ok()
        };
        let bases = [basis(&cross_section[0])?, basis(&cross_section[1])?];
        let [first, second] = bases
            .each_ref()
            .map(|basis| 0..basis.len().min(MAX_MODES + 1));
        let cut_off = |&[m, n]: &[usize; 2]| bases[0].sigma[m].hypot(bases[1].sigma[n]);
        let mut indices: Vec<_> = first
            .flat_map(|m| second.clone().map(move |n| [m, n]))
            .collect();
        indices.sort_by(|a, b| cut_off(a).total_cmp(&cut_off(b)));
        let complete_below = indices.get(MAX_MODES).map_or(f64::INFINITY, cut_off);
        indices.truncate(MAX_MODES);
        let profiles = |d: usize| {
            let count = indices.iter().map(|mode| mode[d] + 1).max().unwrap_or(0);
            Profiles::new(&cross_section[d], &bases[d], count)
        };
        Some(Self {
            axes: [0, 1].map(profiles),
            indices,
            complete_below,
        })
    }

    /// For each mode, the amplitudes of the two components on the three planes.
    pub fn project(&self, planes: &[[Array2<f64>; 2]]) -> impl Iterator<Item = [[f64; 3]; 2]> {
        let [u, v] = &self.axes;
        let amplitudes = [(0, &u.along, &v.across), (1, &u.across, &v.along)]
            .map(|(d, u, v)| [0, 1, 2].map(|plane| u.t().dot(&planes[plane][d]).dot(v)));
        let of_mode = move |&mode| {
            amplitudes
                .each_ref()
                .map(|it| it.each_ref().map(|it| it[mode]))
        };
        self.indices.iter().map(of_mode)
    }
}

impl Profiles {
    fn new(axis: &AxisGrid, basis: &Basis, count: usize) -> Self {
        let (centres, widths) = (axis.points(Place::Cell), axis.weights(Place::Cell));
        let [along, across] = [Place::Cell, Place::Node].map(|place| {
            let mut table = Array2::zeros((centres.len(), count));
            for ((mut row, &at), width) in table.outer_iter_mut().zip(centres).zip(widths) {
                let modes = basis.read(place, axis.reading(place, at));
                row.assign(&Array1::from_iter(
                    modes[..count].iter().map(|it| it * width),
                ));
            }
            table
        });
        Self { along, across }
    }
}
