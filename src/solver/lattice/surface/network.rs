//! The potentials in a network of conductances, by a sparse factorisation L D Lᵀ.
//!
//! The nodes are ordered by nested dissection (George, 1973). A pivot is the sum of the conductances
//! that leave its node, never a difference, as in the algorithm of Grassmann, Taksar and Heyman
//! (1985). So a network that is barely grounded loses no digits.

use super::mesh::Mesh;
use crate::support::{
    error::{Error, Result},
    progress::Progress,
};

/// The most multiplications in a factorisation: some tens of seconds.
const MAX_WORK: f64 = 2e10;
/// So few nodes are not worth dissecting.
const LEAF: usize = 8;
const NONE: usize = usize::MAX;

#[derive(Clone)]
pub(super) struct Network {
    /// The nodes in their order of elimination, and each node's place in it.
    order: Vec<usize>,
    places: Vec<usize>,
    /// The columns of −L below the diagonal.
    starts: Vec<usize>,
    rows: Vec<u32>,
    shares: Vec<f64>,
    pivots: Vec<f64>,
    work: Vec<f64>,
}

impl Network {
    pub fn new(mesh: &Mesh) -> Result<Self> {
        let count = mesh.nodes.len();
        let mut order: Vec<usize> = (0..count).collect();
        dissect(&mut order, &mesh.nodes);
        let mut places = vec![0; count];
        for (place, &node) in order.iter().enumerate() {
            places[node] = place;
        }
        let mut later: Vec<Vec<u32>> = vec![Vec::new(); count];
        for branch in &mesh.branches {
            if let [Some(start), Some(end)] = branch.ends.map(|node| Some(places[node?])) {
                later[start.min(end)].push(start.max(end) as u32);
            }
        }
        let (mut starts, mut rows, mut work) = (vec![0], Vec::new(), 0.0);
        for place in 0..count {
            let mut column = std::mem::take(&mut later[place]);
            column.sort();
            column.dedup();
            // Eliminating a node joins its neighbours, all of which its next one inherits.
            if let Some((&next, others)) = column.split_first() {
                later[next as usize].extend(others);
            }
            work += 0.5 * (column.len() as f64).powi(2);
            if work > MAX_WORK {
                return Err(Error::Unsupported(format!(
                    "the objects and walls have too much surface ({} edges) to solve for its \
                     currents: lower domain.cells, or simplify the objects",
                    mesh.branches.len()
                )));
            }
            rows.extend(column);
            starts.push(rows.len());
        }
        Ok(Self {
            order,
            places,
            starts,
            shares: vec![0.0; rows.len()],
            rows,
            pivots: vec![0.0; count],
            work: vec![0.0; count],
        })
    }

    /// Factors the network with a conductance in each branch, and one from each node to ground.
    pub fn factor(
        &mut self,
        mesh: &Mesh,
        conductances: &[f64],
        to_ground: &[f64],
        progress: &Progress,
    ) -> Result<()> {
        let count = self.order.len();
        let mut ground: Vec<f64> = self.order.iter().map(|&node| to_ground[node]).collect();
        self.shares.fill(0.0);
        self.work.fill(0.0);
        for (branch, conductance) in mesh.branches.iter().zip(conductances) {
            match branch.ends.map(|node| Some(self.places[node?])) {
                [Some(start), Some(end)] => {
                    let column = self.column(start.min(end));
                    let above = |&row: &u32| (row as usize) < start.max(end);
                    let entry = column.start + self.rows[column].partition_point(above);
                    self.shares[entry] += conductance;
                }
                [Some(place), None] | [None, Some(place)] => ground[place] += conductance,
                [None, None] => {}
            }
        }
        // Each finished column waits in a list for the row of its next entry.
        let (mut waiting, mut behind) = (vec![NONE; count], vec![NONE; count]);
        let mut next_entry = self.starts.clone();
        for place in 0..count {
            progress.check()?;
            let mut column = waiting[place];
            let mut wait = |column: usize, entry: usize, behind: &mut [usize]| {
                if entry < self.starts[column + 1] {
                    let row = self.rows[entry] as usize;
                    behind[column] = std::mem::replace(&mut waiting[row], column);
                }
            };
            while column != NONE {
                let (entry, following) = (next_entry[column], behind[column]);
                let link = self.shares[entry] * self.pivots[column];
                let below = entry + 1..self.starts[column + 1];
                for (&row, share) in self.rows[below.clone()].iter().zip(&self.shares[below]) {
                    self.work[row as usize] += link * share;
                }
                ground[place] += self.shares[entry] * ground[column];
                next_entry[column] += 1;
                wait(column, entry + 1, &mut behind);
                column = following;
            }
            let entries = self.starts[place]..self.starts[place + 1];
            wait(place, entries.start, &mut behind);
            let shares = &mut self.shares[entries.clone()];
            for (share, &row) in shares.iter_mut().zip(&self.rows[entries]) {
                *share += std::mem::take(&mut self.work[row as usize]);
            }
            let pivot = ground[place] + shares.iter().sum::<f64>();
            shares.iter_mut().for_each(|share| *share /= pivot);
            self.pivots[place] = pivot;
        }
        Ok(())
    }

    /// Replaces the currents fed into the nodes by the nodes' potentials.
    pub fn solve(&mut self, values: &mut [f64]) {
        if values.iter().all(|&value| value == 0.0) {
            return;
        }
        for (work, &node) in self.work.iter_mut().zip(&self.order) {
            *work = values[node];
        }
        for place in 0..self.order.len() {
            let (column, fed) = (self.column(place), self.work[place]);
            for (&row, share) in self.rows[column.clone()].iter().zip(&self.shares[column]) {
                self.work[row as usize] += share * fed;
            }
        }
        for place in (0..self.order.len()).rev() {
            let column = self.column(place);
            let entries = self.rows[column.clone()].iter().zip(&self.shares[column]);
            let lift: f64 = entries
                .map(|(&row, share)| share * self.work[row as usize])
                .sum();
            self.work[place] = self.work[place] / self.pivots[place] + lift;
            values[self.order[place]] = self.work[place];
        }
    }

    /// For each node, a number below the count of nodes that names its connected component.
    pub fn components(&self) -> Vec<usize> {
        let mut roots: Vec<usize> = (0..self.order.len()).collect();
        for place in (0..roots.len()).rev() {
            if let Some(&next) = self.rows[self.column(place)].first() {
                roots[place] = roots[next as usize];
            }
        }
        self.places.iter().map(|&place| roots[place]).collect()
    }

    fn column(&self, place: usize) -> std::ops::Range<usize> {
        self.starts[place]..self.starts[place + 1]
    }
}

/// Nested dissection: the nodes on either side of a plane come first, and those in it last.
fn dissect(order: &mut [usize], nodes: &[[usize; 3]]) {
    if order.len() <= LEAF {
        return;
    }
    let extent = |&axis: &usize| {
        let indices = || order.iter().map(|&node| nodes[node][axis]);
        indices().max().unwrap_or(0) - indices().min().unwrap_or(0)
    };
    let axis = (0..3).max_by_key(extent).unwrap_or(0);
    let middle = *order
        .select_nth_unstable_by_key(order.len() / 2, |&node| nodes[node][axis])
        .1;
    let side = |&node: &usize| match nodes[node][axis].cmp(&nodes[middle][axis]) {
        std::cmp::Ordering::Less => 0,
        std::cmp::Ordering::Greater => 1,
        std::cmp::Ordering::Equal => 2,
    };
    order.sort_unstable_by_key(side);
    for part in order.chunk_by_mut(|a, b| side(a) == side(b)) {
        dissect(part, nodes);
    }
}
