//! Solving by relaxation alone, where the mass is a good share of the diagonal.
//!
//! No eigenvalue is then below the least such share, so a number of steps gains a known number of
//! digits. The exception is a sliver of a face, whose stiffness is so large that relaxation hardly
//! moves its edges. A gradient there costs only its mass, and is relaxed node by node (after Hiptmair, 1998).

use super::{
    Contraction, Matrix,
    smoother::{Interval, Pass, Vectors},
    vector::{Real, update},
};
use crate::solver::yee::Site;

/// An edge is stiff if its mass, over its diagonal, is less than this share of what is usual.
const STIFF: f64 = 0.9;
/// The smallest share of an error that one solve aims to leave, in single precision.
const BEST_CONTRACTION: f64 = 3e-5;

pub(super) struct Shallow<T> {
    pub interval: Interval,
    /// Whether the interval is proven to hold every eigenvalue.
    is_proven: bool,
    /// The nodes that have a stiff edge, and no edge that is held.
    stars: Vec<Star<T>>,
}

struct Star<T> {
    /// Along each axis, the edge that ends on the node and the one that starts from it. An axis that
    /// is flat has the same place twice.
    edges: [[usize; 2]; 3],
    /// Of the sum of their masses.
    inverse: T,
}

impl<T: Real> Shallow<T> {
    /// `inverse` is that of the bounding diagonal, and `usual` the mass's share of it in vacuum.
    pub fn new(matrix: Matrix<'_, T>, inverse: &[T], usual: f64) -> Self {
        let share = |edge: usize| match inverse[edge] > T::default() {
            true => (matrix.mass[edge] * inverse[edge]).wide(),
            false => 1.0,
        };
        let least = (0..inverse.len()).map(share).fold(0.9, f64::min);
        let is_proven = least >= STIFF * usual;
        Self {
            interval: Interval {
                low: if is_proven { least } else { usual },
                high: 1.0,
            },
            is_proven,
            stars: match is_proven {
                true => Vec::new(),
                false => stars(matrix, inverse, |edge| share(edge) < STIFF * usual),
            },
        }
    }

    /// Relaxes as often as it takes to leave this share of the error, or an even part of that way.
    pub fn solve(
        &self,
        matrix: Matrix<'_, T>,
        vectors: &mut Vectors<T>,
        wanted: f64,
    ) -> Contraction {
        let solves = (wanted.ln() / BEST_CONTRACTION.ln()).ceil().max(1.0);
        let degree = (self.interval).degree(wanted.powf(solves.recip()).max(BEST_CONTRACTION));
        let weights = self.interval.weights(degree);
        if !self.stars.is_empty() {
            update::<_, T, 0>(&mut vectors.x, [], |_, []| T::default());
            self.relax_gradients(matrix, vectors);
        }
        vectors.run(matrix, Pass::steps(&weights, self.stars.is_empty()));
        self.relax_gradients(matrix, vectors);
        Contraction {
            share: self.interval.contraction(degree),
            is_proven: self.is_proven,
        }
    }

    /// Gauss-Seidel, there and back.
    fn relax_gradients(&self, matrix: Matrix<'_, T>, Vectors { b, x, .. }: &mut Vectors<T>) {
        let (b, x) = (&b[..], &mut x[..]);
        for Star { edges, inverse } in self.stars.iter().chain(self.stars.iter().rev()) {
            let rest = |edge: usize| b[edge] - matrix.mass[edge] * x[edge];
            let mut inflow = T::default();
            for &[ending, starting] in edges {
                inflow = inflow + (rest(ending) - rest(starting));
            }
            let change = *inverse * inflow;
            for &[ending, starting] in edges.iter().filter(|pair| pair[0] != pair[1]) {
                x[ending] = x[ending] + change;
                x[starting] = x[starting] - change;
            }
        }
        matrix.layout.wrap(x);
    }
}

fn stars<T: Real>(
    matrix: Matrix<'_, T>,
    inverse: &[T],
    is_stiff: impl Fn(usize) -> bool,
) -> Vec<Star<T>> {
    let (layout, mut stars) = (matrix.layout, Vec::new());
    let axes = matrix.form.unknowns.iter().filter_map(|site| site.axis());
    let strides = Vec::from_iter(
        axes.map(|axis| layout.stride(axis))
            .enumerate()
            .filter(|it| it.1 > 0),
    );
    layout.for_each(Site::Node, |_, node| {
        let mut edges = [[0; 2]; 3];
        for (pair, &(block, stride)) in edges.iter_mut().zip(&strides) {
            *pair = [node - stride, node].map(|it| block * layout.len + it);
        }
        let own = edges[..strides.len()].as_flattened();
        if own.iter().any(|&edge| is_stiff(edge))
            && own.iter().all(|&edge| inverse[edge] > T::default())
        {
            let mass: f64 = own.iter().map(|&edge| matrix.mass[edge].wide()).sum();
            stars.push(Star {
                edges: edges.map(|pair| pair.map(|edge| layout.own_in_field(edge))),
                inverse: T::of(mass.recip()),
            });
        }
    });
    stars
}
