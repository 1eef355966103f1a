//! Integrating over a part of a cell that surfaces pass through.
//!
//! Along one axis the integral is split where the surfaces cross. Across it, Gauss's rule is applied
//! between such crossings, which is exact for flat layers on any side of the cell.

use crate::{geometry::Point, scenario::Object};

/// The parts of a line in which a formula's surface is looked for.
const SEARCH_PARTS: usize = 8;

/// Gauss-Legendre points in [0, 1], with their weights.
pub(super) type Rule = &'static [(f64, f64)];
pub(super) const TWO_POINTS: Rule = &[(0.211_324_865_405_187, 0.5), (0.788_675_134_594_813, 0.5)];
pub(super) const FOUR_POINTS: Rule = &[
    (0.069_431_844_202_974, 0.173_927_422_568_727),
    (0.330_009_478_207_572, 0.326_072_577_431_273),
    (0.669_990_521_792_428, 0.326_072_577_431_273),
    (0.930_568_155_797_026, 0.173_927_422_568_727),
];

/// The objects whose surfaces count.
pub(super) struct Interfaces<'a> {
    pub objects: Vec<&'a Object>,
    pub slack: f64,
}

impl Interfaces<'_> {
    /// The spans of shares, from 0 to 1, that no surface crosses on any of these parallel segments.
    pub fn spans(
        &self,
        segments: impl IntoIterator<Item = [Point; 2]>,
    ) -> impl Iterator<Item = [f64; 2]> {
        let mut cuts = vec![0.0, 1.0];
        for segment in segments {
            for object in &self.objects {
                object.crossings(segment, self.slack, SEARCH_PARTS, &mut cuts);
            }
        }
        cuts.sort_by(f64::total_cmp);
        let spans = (1..cuts.len()).map(move |end| [cuts[end - 1], cuts[end]]);
        spans.filter(|[low, high]| high - low > 1e-7)
    }

    /// Shares along parallel segments, with weights that add up to one.
    pub fn points(
        &self,
        segments: impl IntoIterator<Item = [Point; 2]>,
        rule: Rule,
    ) -> impl Iterator<Item = (f64, f64)> {
        self.spans(segments).flat_map(move |[low, high]| {
            (rule.iter()).map(move |(at, weight)| (low + at * (high - low), weight * (high - low)))
        })
    }

    /// The last object that holds a point.
    pub fn holder(&self, point: Point) -> Option<usize> {
        (self.objects.iter()).rposition(|object| object.holds(point, self.slack))
    }
}

/// The point at a share of a segment.
pub(super) fn along([from, to]: [Point; 2], share: f64) -> Point {
    from + (to - from) * share
}
