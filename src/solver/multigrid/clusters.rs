//! Relaxing the common potential of nodes that are tied together by strong links.
//!
//! A floating conductor, or a lossy body at a long step, can change its potential as a whole at
//! little cost. Point relaxation cannot find that, and a coarse grid may join the body to its
//! neighbours. So each level also relaxes each such cluster as one unknown.

use super::{Matrix, Widths, vector::Real};
use crate::{geometry::Axis, solver::yee::Site};

/// The contrast with the weakest link from which the first tier of clusters starts.
const FIRST_CONTRAST: f64 = 30.0;
/// The contrast between tiers.
const NEXT_CONTRAST: f64 = 1000.0;

struct Cluster {
    nodes: Vec<usize>,
    /// The links that leave it: the node inside, the one outside, and the stiffness.
    border: Vec<(usize, usize, f64)>,
    /// An upper bound on its energy at unit potential, whatever the other clusters do.
    diagonal: f64,
    change: f64,
}

/// The clusters that the links above one strength form.
pub(super) struct Tier(Vec<Cluster>);

impl Tier {
    /// Makes it fit the matrix times `factor`.
    pub fn scale(&mut self, factor: f64) {
        for cluster in &mut self.0 {
            cluster.diagonal *= factor;
            cluster.border.iter_mut().for_each(|link| link.2 *= factor);
        }
    }

    pub fn relax<T: Real>(&mut self, matrix: Matrix<'_, T>, b: &[T], x: &mut [T]) {
        for cluster in &mut self.0 {
            let own = |&node: &usize| (b[node] - matrix.mass[node] * x[node]).wide();
            let outflow =
                |&(inner, outer, link): &(usize, usize, f64)| link * (x[inner] - x[outer]).wide();
            let residual = cluster.nodes.iter().map(own).sum::<f64>()
                - cluster.border.iter().map(outflow).sum::<f64>();
            cluster.change = residual / cluster.diagonal;
        }
        for cluster in &self.0 {
            (cluster.nodes.iter()).for_each(|&node| x[node] = x[node] + T::of(cluster.change));
        }
        matrix.layout.wrap(x);
    }
}

/// A link between two nodes. Its strength is its stiffness over that of a unit Laplacian.
struct Link {
    ends: [usize; 2],
    stiffness: f64,
    strength: f64,
}

fn for_links(matrix: Matrix<'_, f64>, widths: &Widths, mut visit: impl FnMut(Link)) {
    let layout = matrix.layout;
    let duals = Axis::ALL.map(|axis| layout.line(axis).dual_widths(&widths[axis.index()]));
    for coupling in matrix.form.couplings(layout, 0) {
        let (axis, stiffness) = (coupling.axis, layout.block(matrix.stiffness, coupling.link));
        let (d, [p, q]) = (axis.index(), axis.others().map(Axis::index));
        layout.for_each(Site::Edge(axis), |mut point, index| {
            let unit = duals[p][point[p]] * duals[q][point[q]] / widths[d][point[d]];
            point[d] = layout.line(axis).next(point[d]);
            if stiffness[index] > 0.0 {
                visit(Link {
                    ends: [index, layout.index(point)],
                    stiffness: stiffness[index],
                    strength: stiffness[index] / unit,
                });
            }
        });
    }
}

/// The lowest and the highest strength of any link.
pub(super) fn strengths(matrix: Matrix<'_, f64>, widths: &Widths) -> [f64; 2] {
    let mut range = [f64::INFINITY, 0.0];
    for_links(matrix, widths, |link| {
        range = [range[0].min(link.strength), link.strength.max(range[1])];
    });
    range
}

/// The tiers of a matrix on the nodes, the strongest first. `strengths` are the finest level's.
pub(super) fn tiers(
    matrix: Matrix<'_, f64>,
    widths: &Widths,
    is_unknown: &[bool],
    [weakest, strongest]: [f64; 2],
) -> Vec<Tier> {
    let thresholds = std::iter::successors(Some(FIRST_CONTRAST * weakest), |threshold| {
        Some(threshold * NEXT_CONTRAST)
    });
    let (mut tiers, mut last_count) = (Vec::new(), 0);
    for threshold in thresholds.take_while(|&threshold| threshold < strongest) {
        let (mut parents, mut count) = (Vec::from_iter(0..matrix.layout.len), 0);
        let mut is_tied = vec![false; parents.len()];
        for_links(matrix, widths, |Link { ends, strength, .. }| {
            if strength >= threshold && ends.iter().all(|&end| is_unknown[end]) {
                let [first, second] = ends.map(|end| root(&mut parents, end));
                parents[first.max(second)] = first.min(second);
                (is_tied[ends[0]], is_tied[ends[1]], count) = (true, true, count + 1);
            }
        });
        if std::mem::replace(&mut last_count, count) == count || count == 0 {
            continue;
        }
        let (mut clusters, mut numbers) = (Vec::new(), vec![None; parents.len()]);
        for node in (0..parents.len()).filter(|&node| is_tied[node]) {
            let number = *numbers[root(&mut parents, node)].get_or_insert(clusters.len());
            if number == clusters.len() {
                clusters.push(Cluster {
                    nodes: Vec::new(),
                    border: Vec::new(),
                    diagonal: 0.0,
                    change: 0.0,
                });
            }
            numbers[node] = Some(number);
            clusters[number].nodes.push(node);
            clusters[number].diagonal += matrix.mass[node];
        }
        for_links(matrix, widths, |link| {
            for [inner, outer] in [link.ends, [link.ends[1], link.ends[0]]] {
                if let Some(number) = numbers[inner].filter(|&own| numbers[outer] != Some(own)) {
                    let sharers = 1.0 + f64::from(numbers[outer].is_some());
                    clusters[number].border.push((inner, outer, link.stiffness));
                    clusters[number].diagonal += sharers * link.stiffness;
                }
            }
        });
        clusters.retain(|cluster| cluster.diagonal > 0.0);
        tiers.insert(0, Tier(clusters));
    }
    tiers
}

/// The find of union-find, with path halving.
fn root(parents: &mut [usize], mut node: usize) -> usize {
    while parents[node] != node {
        parents[node] = parents[parents[node]];
        node = parents[node];
    }
    node
}
