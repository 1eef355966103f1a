//! The singular value decomposition A = U Σ Vᵀ, by Golub and Reinsch's algorithm (1970).
//!
//! Unlike a library's it can be cancelled. It reduces A by Givens rotations and skips the zeros, so
//! a difference matrix, which is bidiagonal or nearly so, goes almost straight to the QR sweeps.

use ndarray::{Array2, ArrayViewMut2, Zip, s};

use crate::support::{error::Result, progress::Progress};

pub(super) struct Svd {
    /// In rising order.
    pub values: Vec<f64>,
    /// The columns of U and of V, as rows in the order of `values`.
    pub left: Array2<f64>,
    pub right: Array2<f64>,
}

#[derive(Clone, Copy)]
struct Givens {
    cos: f64,
    sin: f64,
}

impl Givens {
    /// The rotation that takes (a, b) to (r, 0), and r.
    fn zeroing(a: f64, b: f64) -> (Self, f64) {
        match a.hypot(b) {
            0.0 => (Self { cos: 1.0, sin: 0.0 }, 0.0),
            r => (
                Self {
                    cos: a / r,
                    sin: b / r,
                },
                r,
            ),
        }
    }

    fn apply(self, a: f64, b: f64) -> (f64, f64) {
        (self.cos * a + self.sin * b, self.cos * b - self.sin * a)
    }

    fn rotate_rows(self, mut matrix: ArrayViewMut2<'_, f64>, first: usize, second: usize) {
        let (first, second) = matrix.multi_slice_mut((s![first, ..], s![second, ..]));
        Zip::from(first)
            .and(second)
            .for_each(|a, b| (*a, *b) = self.apply(*a, *b));
    }
}

impl Svd {
    /// `matrix` is square.
    pub fn new(mut matrix: Array2<f64>, progress: &Progress) -> Result<Self> {
        let size = matrix.nrows();
        let (mut left, mut right) = (Array2::eye(size), Array2::eye(size));
        for k in 0..size {
            progress.check()?;
            for row in k + 1..size {
                if matrix[[row, k]] != 0.0 {
                    let (rotation, _) = Givens::zeroing(matrix[[k, k]], matrix[[row, k]]);
                    rotation.rotate_rows(matrix.slice_mut(s![.., k..]), k, row);
                    rotation.rotate_rows(left.view_mut(), k, row);
                }
            }
            for column in k + 2..size {
                if matrix[[k, column]] != 0.0 {
                    let (rotation, _) = Givens::zeroing(matrix[[k, k + 1]], matrix[[k, column]]);
                    rotation.rotate_rows(
                        matrix.slice_mut(s![k.., ..]).reversed_axes(),
                        k + 1,
                        column,
                    );
                    rotation.rotate_rows(right.view_mut(), k + 1, column);
                }
            }
        }
        let mut svd = Self {
            values: matrix.diag().to_vec(),
            left,
            right,
        };
        svd.diagonalise(matrix.slice(s![.., 1..]).diag().to_vec(), progress)?;
        for (value, mut vector) in svd.values.iter_mut().zip(svd.right.rows_mut()) {
            vector *= value.signum();
            *value = value.abs();
        }
        let mut order: Vec<usize> = (0..size).collect();
        order.sort_by(|&a, &b| svd.values[a].total_cmp(&svd.values[b]));
        Ok(Self {
            values: order.iter().map(|&index| svd.values[index]).collect(),
            left: svd.left.select(ndarray::Axis(0), &order),
            right: svd.right.select(ndarray::Axis(0), &order),
        })
    }

    /// Drives to zero the superdiagonal of a bidiagonal matrix whose diagonal is `values`.
    fn diagonalise(&mut self, mut upper: Vec<f64>, progress: &Progress) -> Result<()> {
        let entries = self.values.iter().chain(&upper);
        let noise = f64::EPSILON * entries.fold(0.0, |norm: f64, entry| norm.max(entry.abs()));
        let mut end = upper.len();
        while end > 0 {
            progress.check()?;
            let diagonal = &self.values;
            let is_coupled = |&k: &usize| {
                upper[k].abs() > f64::EPSILON * (diagonal[k].abs() + diagonal[k + 1].abs() + noise)
            };
            let Some(start) = (0..end).rev().take_while(is_coupled).last() else {
                end -= 1;
                continue;
            };
            match (start..end).find(|&k| diagonal[k].abs() <= noise) {
                Some(zero) => self.clear_row(&mut upper, zero, end),
                None => self.sweep(&mut upper, start, end),
            }
        }
        Ok(())
    }

    /// Splits the matrix after a row whose diagonal entry is zero.
    fn clear_row(&mut self, upper: &mut [f64], row: usize, end: usize) {
        let mut stray = std::mem::take(&mut upper[row]);
        self.values[row] = 0.0;
        for k in row + 1..=end {
            let rotation;
            (rotation, self.values[k]) = Givens::zeroing(self.values[k], stray);
            rotation.rotate_rows(self.left.view_mut(), k, row);
            if let Some(upper) = upper[..end].get_mut(k) {
                (*upper, stray) = rotation.apply(*upper, 0.0);
            }
        }
    }

    /// One implicit QR step with Wilkinson's shift, on the rows from `start` to `end`.
    fn sweep(&mut self, upper: &mut [f64], start: usize, end: usize) {
        let diagonal = &mut self.values;
        let above = if end - start > 1 { upper[end - 2] } else { 0.0 };
        let last = diagonal[end].powi(2) + upper[end - 1].powi(2);
        let half_gap = 0.5 * (diagonal[end - 1].powi(2) + above * above - last);
        let coupling = diagonal[end - 1] * upper[end - 1];
        let shift =
            last - coupling * coupling / (half_gap + half_gap.hypot(coupling).copysign(half_gap));
        let (mut kept, mut bulge) = (
            diagonal[start].powi(2) - shift,
            diagonal[start] * upper[start],
        );
        for k in start..end {
            let (rotation, length) = Givens::zeroing(kept, bulge);
            if k > start {
                upper[k - 1] = length;
            }
            (kept, upper[k]) = rotation.apply(diagonal[k], upper[k]);
            (bulge, diagonal[k + 1]) = rotation.apply(0.0, diagonal[k + 1]);
            rotation.rotate_rows(self.right.view_mut(), k, k + 1);

            let (rotation, length) = Givens::zeroing(kept, bulge);
            diagonal[k] = length;
            (kept, diagonal[k + 1]) = rotation.apply(upper[k], diagonal[k + 1]);
            if k + 1 < end {
                (bulge, upper[k + 1]) = rotation.apply(0.0, upper[k + 1]);
            }
            rotation.rotate_rows(self.left.view_mut(), k, k + 1);
        }
        upper[end - 1] = kept;
    }
}
