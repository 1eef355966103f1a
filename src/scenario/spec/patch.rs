//! `[[patch]]`, and what the patches leave of each wall.

use super::{Boundary, Spec, Wall, WallKind};
use crate::geometry::Face;

/// A rectangle of a wall with a condition of its own. A later patch covers an earlier one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Patch {
    /// Never a periodic one.
    pub face: Face,
    /// Its corners, along `face.axis.others()`, with `low` below `high`.
    pub low: [f64; 2],
    pub high: [f64; 2],
    pub wall: Wall,
}

impl Patch {
    /// Whether a point of its wall lies on it. The border counts, whatever the round-off.
    pub(super) fn covers(&self, at: [f64; 2]) -> bool {
        (0..2).all(|d| {
            let slack = 1e-12 * self.high[d];
            (self.low[d] - slack..=self.high[d] + slack).contains(&at[d])
        })
    }
}

impl Boundary {
    /// Those of a wall and its patches that later patches do not hide altogether.
    pub fn visible(spec: &Spec, face: Face) -> Vec<Self> {
        let [us, vs] = [0, 1].map(|d| {
            let corners = Self::on(spec, face).flat_map(|part| part.corners(spec));
            let mut borders: Vec<f64> = corners.map(|corner| corner[d]).collect();
            borders.sort_by(f64::total_cmp);
            let slack = 1e-9 * spec.domain.size[face.axis.others()[d].index()];
            let strips = borders.windows(2).filter(|pair| pair[1] - pair[0] > slack);
            strips
                .map(|pair| 0.5 * (pair[0] + pair[1]))
                .collect::<Vec<_>>()
        });
        let points = us.iter().flat_map(|&u| vs.iter().map(move |&v| [u, v]));
        let seen: Vec<Self> = points.map(|at| Self::at(spec, face, at)).collect();
        Self::on(spec, face)
            .filter(|part| seen.contains(part))
            .collect()
    }
}

impl Spec {
    /// The one kind that a wall has with its patches, or `None` if it has several.
    pub fn wall_kind(&self, face: Face) -> Option<WallKind> {
        let parts = Boundary::visible(self, face);
        let mut kinds = parts.iter().map(|part| part.condition(self).kind);
        kinds
            .next()
            .filter(|&first| kinds.all(|kind| kind == first))
    }
}
