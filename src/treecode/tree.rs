//! Sources sorted into nested clusters, and targets into batches of close neighbours.

use std::{array, f64::consts::FRAC_1_SQRT_2, ops::Range};

pub(super) const LANES: usize = 8;

/// About twice as many sources as can be summed in the time of one series.
const LEAF_SIZE: usize = 96;

pub(crate) struct Tree {
    /// The sources' centres, sorted so that each cluster is one range.
    pub(super) points: Vec<[f64; 3]>,
    /// Where each of them stood in the caller's list.
    indices: Vec<usize>,
    /// Half the widths of the box over which each source is spread evenly.
    pub(super) half_widths: [f64; 3],
    /// The root first.
    pub(super) clusters: Vec<Cluster>,
}

pub(super) struct Cluster {
    pub centre: [f64; 3],
    pub radius: f64,
    pub sources: Range<usize>,
    pub children: Range<usize>,
}

impl Tree {
    /// Every source is a box of these widths: a cell, a panel, or with zeros a point.
    pub fn new(points: &[[f64; 3]], widths: [f64; 3]) -> Self {
        let half_widths = widths.map(|width| 0.5 * width);
        let mut indices: Vec<usize> = (0..points.len()).collect();
        let mut ranges = Vec::from_iter((!points.is_empty()).then_some(0..points.len()));
        let mut clusters = Vec::new();
        while let Some(sources) = ranges.get(clusters.len()).cloned() {
            let members = &mut indices[sources.clone()];
            let (centre, spans) = bounding_box(points, members);
            let reach = |&member: &usize| {
                let corner = |d: usize| (points[member][d] - centre[d]).abs() + half_widths[d];
                (0..3).map(|d| corner(d).powi(2)).sum::<f64>()
            };
            let radius = members.iter().map(reach).fold(0.0, f64::max).sqrt();
            // Short sides are left whole, which keeps the children close to cubes.
            let long = FRAC_1_SQRT_2 * spans.into_iter().fold(0.0, f64::max);
            let octant = |&member: &usize| {
                let beyond = |d: usize| spans[d] >= long && points[member][d] > centre[d];
                (0..3).map(|d| u8::from(beyond(d)) << d).sum::<u8>()
            };
            let first_child = ranges.len();
            if members.len() > LEAF_SIZE {
                members.sort_by_cached_key(octant);
                let mut start = sources.start;
                for child in members.chunk_by(|a, b| octant(a) == octant(b)) {
                    if child.len() < sources.len() {
                        ranges.push(start..start + child.len());
                    }
                    start += child.len();
                }
            }
            clusters.push(Cluster {
                centre,
                radius,
                sources,
                children: first_child..ranges.len(),
            });
        }
        Self {
            points: indices.iter().map(|&index| points[index]).collect(),
            indices,
            half_widths,
            clusters,
        }
    }

    /// One value for each source, from the caller's order into the tree's.
    pub fn sorted<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.indices.iter().map(|&index| values[index]).collect()
    }
}

pub(crate) struct Targets {
    pub(super) count: usize,
    pub(super) batches: Vec<Batch>,
}

/// Targets that walk the tree together, one in each lane. A short batch repeats its last.
pub(crate) struct Batch {
    /// Their places in the caller's list.
    pub indices: [usize; LANES],
    pub(super) coordinates: [[f64; LANES]; 3],
}

impl Targets {
    pub fn new(points: &[[f64; 3]]) -> Self {
        let mut indices: Vec<usize> = (0..points.len()).collect();
        gather_neighbours(points, &mut indices);
        let batch = |members: &[usize]| {
            let indices = array::from_fn(|lane| members[lane.min(members.len() - 1)]);
            Batch {
                indices,
                coordinates: array::from_fn(|d| indices.map(|index| points[index][d])),
            }
        };
        Self {
            count: points.len(),
            batches: indices.chunks(LANES).map(batch).collect(),
        }
    }
}

/// Halves the longest side again and again, always between two batches.
fn gather_neighbours(points: &[[f64; 3]], members: &mut [usize]) {
    if members.len() <= LANES {
        return;
    }
    let (_, spans) = bounding_box(points, members);
    let longest = (0..3).fold(0, |best, d| if spans[d] > spans[best] { d } else { best });
    let middle = members.len().div_ceil(LANES) / 2 * LANES;
    members.select_nth_unstable_by(middle, |&a, &b| {
        points[a][longest].total_cmp(&points[b][longest])
    });
    let (low, high) = members.split_at_mut(middle);
    gather_neighbours(points, low);
    gather_neighbours(points, high);
}

/// Its centre and its sides.
fn bounding_box(points: &[[f64; 3]], members: &[usize]) -> ([f64; 3], [f64; 3]) {
    let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
    for &member in members {
        low = array::from_fn(|d| low[d].min(points[member][d]));
        high = array::from_fn(|d| high[d].max(points[member][d]));
    }
    (
        array::from_fn(|d| low[d].midpoint(high[d])),
        array::from_fn(|d| high[d] - low[d]),
    )
}
