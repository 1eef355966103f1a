//! A new patch of wall.

use super::{Members, Sketch};
use crate::{
    app::state::edits::list,
    geometry::{Axis, Face},
    scenario::{WallKind, Word},
};

impl Sketch<'_> {
    /// On the wall nearest the drag. It is as deep as it is long, and at least two cells each way.
    pub(super) fn patch(&self) -> Members {
        let [from, to] = self.ends.map(|end| self.point(end, self.plane.at));
        let middle = |axis: Axis| from[axis.index()].midpoint(to[axis.index()]);
        // The walls that are seen edge on come first, and a periodic wall takes no patch.
        let rank = |face: &Face| {
            let is_periodic = self.spec.walls.is_periodic(face.axis);
            (is_periodic, face.axis == self.plane.axis)
        };
        let distance = |face: &Face| (middle(face.axis) - self.spec.domain.position(*face)).abs();
        let face = (Face::ALL.into_iter())
            .min_by(|a, b| {
                rank(a)
                    .cmp(&rank(b))
                    .then(distance(a).total_cmp(&distance(b)))
            })
            .unwrap_or(Face::ALL[0]);
        let drawn = |axis: Axis| 0.5 * (to[axis.index()] - from[axis.index()]).abs();
        let [first, second] = face.axis.others().map(drawn);
        let spans = face.axis.others().map(|axis| {
            let size = self.size(axis);
            let half = [drawn(axis), first, second]
                .into_iter()
                .find(|&half| half > 0.0);
            let half = half.unwrap_or(0.15 * size);
            match self.spec.domain.cells[axis.index()] {
                1 => [0.0, size],
                _ => {
                    let half = half.max(self.cell(axis, middle(axis)));
                    let centre = self.inside(axis, middle(axis), half);
                    [centre - half, centre + half].map(|end| self.tidy(axis, end).clamp(0.0, size))
                }
            }
        });
        let kind = match self.spec.walls[face].kind.absorbs() {
            true => WallKind::Conductor,
            false => WallKind::Absorbing,
        };
        vec![
            ("wall", face.name().into()),
            ("from", list(spans.map(|span| span[0]))),
            ("to", list(spans.map(|span| span[1]))),
            ("type", kind.word().into()),
        ]
    }
}
