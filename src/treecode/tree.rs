//! Points sorted into a binary tree of clusters, by halving the longest side of each bounding box.

use std::{array, ops::Range};

/// The targets that are summed together, one in each SIMD lane.
pub(super) const BATCH: usize = 8;

/// The most points in a leaf. Larger leaves are a little faster, but store more near weights.
const LEAF_SIZE: usize = 48;

/// Bounds the recursion. Only points that crowd together exponentially reach it.
const MAX_DEPTH: usize = 120;
/// Stands in for the radius of coincident points, so that lengths can be divided by it.
const MIN_RADIUS: f64 = 1e-100;

pub(super) struct Tree {
    /// Sorted so that each cluster is one range.
    pub points: Vec<[f64; 3]>,
    /// Where each of them stood in the caller's list.
    pub indices: Vec<usize>,
    /// Parents come before their children. There is none if there are no points.
    pub clusters: Vec<Cluster>,
}

pub(super) struct Cluster {
    pub centre: [f64; 3],
    /// Of the sphere that holds its members whole. It is also the unit of length in its series.
    pub radius: f64,
    /// A high power mean of the members' distances from the centre, which sets a series' error.
    pub spread: f64,
    /// No target nearer than this to the centre may take the cluster's series.
    pub clearance: f64,
    pub members: Range<usize>,
    pub children: Option<[usize; 2]>,
}

/// The room that a source takes around its point.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub half_widths: [f64; 3],
    pub clearance: f64,
}

impl Tree {
    pub fn of_points(points: &[[f64; 3]]) -> Self {
        Self::new(points, |_| Extent::default())
    }

    pub fn new(points: &[[f64; 3]], extent: impl Fn(usize) -> Extent) -> Self {
        let mut indices: Vec<usize> = (0..points.len()).collect();
        let mut queue = Vec::from_iter((!points.is_empty()).then_some((0..points.len(), 0)));
        let mut clusters = Vec::new();
        while let Some((range, depth)) = queue.get(clusters.len()).cloned() {
            let members = &mut indices[range.clone()];
            let bounds = Bounds::of(points, members);
            let (centre, axis) = (bounds.centre(), bounds.longest_axis());
            let is_above = |&member: &usize| points[member][axis] > centre[axis];
            let below = members.iter().filter(|member| !is_above(member)).count();
            let mut children = None;
            if members.len() > LEAF_SIZE && below < members.len() && depth < MAX_DEPTH {
                members.sort_by_key(is_above);
                let middle = range.start + below;
                children = Some([queue.len(), queue.len() + 1]);
                queue.extend([range.start..middle, middle..range.end].map(|r| (r, depth + 1)));
            } else {
                sort_into_batches(points, members);
            }
            let placed = members
                .iter()
                .map(|&member| (difference(points[member], centre), extent(member)));
            let [radius, spread, clearance] = sizes(placed);
            clusters.push(Cluster {
                centre,
                radius,
                spread,
                clearance,
                members: range,
                children,
            });
        }
        Self {
            points: indices.iter().map(|&index| points[index]).collect(),
            indices,
            clusters,
        }
    }

    /// One value for each point, from the caller's order into the tree's.
    pub fn sorted<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.indices.iter().map(|&index| values[index]).collect()
    }

    /// The inverse of [`Tree::sorted`].
    pub fn unsorted<T: Copy + Default>(&self, values: impl IntoIterator<Item = T>) -> Vec<T> {
        let mut unsorted = vec![T::default(); self.indices.len()];
        for (&index, value) in self.indices.iter().zip(values) {
            unsorted[index] = value;
        }
        unsorted
    }

    /// The distance to the nearest point that is not `from` itself, or infinity.
    pub fn nearest(&self, from: [f64; 3]) -> f64 {
        let gap = |index: usize| {
            let cluster = &self.clusters[index];
            distance(cluster.centre, from) - cluster.radius
        };
        let mut nearest = f64::INFINITY;
        let mut waiting = Vec::from_iter(0..self.clusters.len().min(1));
        while let Some(index) = waiting.pop() {
            let cluster = &self.clusters[index];
            match cluster.children {
                _ if gap(index) >= nearest => {}
                Some([a, b]) => waiting.extend(if gap(a) < gap(b) { [b, a] } else { [a, b] }),
                None => {
                    let points = self.points[cluster.members.clone()].iter();
                    let distances = points.map(|&point| distance(point, from));
                    nearest = distances.filter(|&d| d > 0.0).fold(nearest, f64::min);
                }
            }
        }
        nearest
    }
}

/// A cluster's radius, spread and clearance, from each member's offset and extent.
fn sizes(members: impl ExactSizeIterator<Item = ([f64; 3], Extent)> + Clone) -> [f64; 3] {
    const POWER: i32 = 8;
    let (mut radius, mut clearance) = (MIN_RADIUS, 0.0f64);
    for (offset, extent) in members.clone() {
        radius = radius.max(length(array::from_fn(|d| {
            offset[d].abs() + extent.half_widths[d]
        })));
        clearance = clearance.max(length(offset) + extent.clearance);
    }
    let count = members.len() as f64;
    let power = |(offset, extent): ([f64; 3], Extent)| {
        ((square(offset) + square(extent.half_widths)) / (radius * radius)).powi(POWER)
    };
    let mean = members.map(power).sum::<f64>() / count;
    [
        radius,
        radius * mean.powf(0.5 / f64::from(POWER)),
        clearance,
    ]
}

/// The box that bounds a cluster's points. The root has depth 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ClusterBox {
    pub low: [f64; 3],
    pub high: [f64; 3],
    pub depth: usize,
}

/// The clusters into which the treecode sorts these points, parents first.
pub(crate) fn cluster_boxes(points: &[[f64; 3]]) -> Vec<ClusterBox> {
    let tree = Tree::of_points(points);
    let mut depths = vec![0; tree.clusters.len()];
    let mut boxes = Vec::new();
    for (index, cluster) in tree.clusters.iter().enumerate() {
        let depth = depths[index];
        for child in cluster.children.into_iter().flatten() {
            depths[child] = depth + 1;
        }
        let Bounds { low, high } = Bounds::of(points, &tree.indices[cluster.members.clone()]);
        boxes.push(ClusterBox { low, high, depth });
    }
    boxes
}

/// Halves the longest side again and again, always between two batches.
fn sort_into_batches(points: &[[f64; 3]], members: &mut [usize]) {
    if members.len() <= BATCH {
        return;
    }
    let axis = Bounds::of(points, members).longest_axis();
    let middle = members.len().div_ceil(BATCH) / 2 * BATCH;
    members.select_nth_unstable_by(middle, |&a, &b| points[a][axis].total_cmp(&points[b][axis]));
    let (low, high) = members.split_at_mut(middle);
    sort_into_batches(points, low);
    sort_into_batches(points, high);
}

/// The x, y and z of up to [`BATCH`] points. A short batch repeats its last.
pub(super) fn coordinates(batch: &[[f64; 3]]) -> [[f64; BATCH]; 3] {
    array::from_fn(|d| array::from_fn(|lane| batch[lane.min(batch.len() - 1)][d]))
}

struct Bounds {
    low: [f64; 3],
    high: [f64; 3],
}

impl Bounds {
    fn of(points: &[[f64; 3]], members: &[usize]) -> Self {
        let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
        for &member in members {
            low = array::from_fn(|d| low[d].min(points[member][d]));
            high = array::from_fn(|d| high[d].max(points[member][d]));
        }
        Self { low, high }
    }

    fn centre(&self) -> [f64; 3] {
        array::from_fn(|d| self.low[d].midpoint(self.high[d]))
    }

    /// Of sides that differ by round-off, the first.
    fn longest_axis(&self) -> usize {
        let sides = difference(self.high, self.low);
        (1..3).fold(0, |best, d| {
            if sides[d] > 1.000_001 * sides[best] {
                d
            } else {
                best
            }
        })
    }
}

pub(super) fn difference(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

pub(super) fn distance(a: [f64; 3], b: [f64; 3]) -> f64 {
    length(difference(a, b))
}

pub(super) fn length(vector: [f64; 3]) -> f64 {
    square(vector).sqrt()
}

fn square([x, y, z]: [f64; 3]) -> f64 {
    x * x + y * y + z * z
}
