//! The three-point stencil along one axis that makes the integral over constant cells exact, at
//! their centres, for every quadratic F.
//!
//! Let cell i hold F(xᵢ) + δᵢ. In one dimension the error e then obeys κ²e − e″ = δᵢ − F′ξ − F″ξ²/2,
//! with ξ = x − xᵢ. It must vanish at the centres, and be smooth at the faces. That fixes the δᵢ.

use nalgebra::DMatrix;

use super::mesh::Line;

/// The weights on the rise of F to the cell below, and to the cell above.
pub(super) type Sharpening = [f64; 2];

/// The cells on either side that settle one cell's stencil. Each further one counts under 0.18 as much.
const REACH: usize = 10;

/// One for each cell. Beyond the walls the cells go on as their mirror image.
pub(super) fn sharpening(line: &Line, kappa: f64) -> Vec<Sharpening> {
    let count = line.widths.len();
    if !line.is_graded {
        return vec![[-excess(kappa * line.widths[0]); 2]; count];
    }
    let of_cell = |cell: usize| {
        let width = |offset: usize| {
            let place = (cell + offset + 2 * REACH * count - REACH) % (2 * count);
            line.widths[place.min(2 * count - 1 - place)] / line.widths[cell]
        };
        let widths: Vec<f64> = (0..=2 * REACH).map(width).collect();
        of_middle_cell(&widths, kappa * line.widths[cell])
    };
    (0..count).map(of_cell).collect()
}

/// On equal cells with k = κh: cosh(k/2)/(4 sinh²(k/2)) − 1/k², in a form that neither overflows nor
/// cancels.
fn excess(k: f64) -> f64 {
    if k < 0.02 {
        return 1.0 / 24.0 - 7.0 * k * k / 1920.0;
    }
    (-0.5 * k).exp() * (1.0 + (-k).exp()) / (2.0 * (-k).exp_m1().powi(2)) - 1.0 / (k * k)
}

/// Lengths are in units of the middle cell's width.
fn of_middle_cell(widths: &[f64], kappa: f64) -> Sharpening {
    // Beyond this the cells no longer act on each other, and δ = F″/κ².
    const MAX_SCREENING: f64 = 36.0;
    let widest = |width: f64| width.min(MAX_SCREENING / kappa);
    // The unknowns are each cell's δ and e′. The two right sides are for F = x and F = x²/2.
    let size = 2 * widths.len();
    let (mut matrix, mut known) = (
        DMatrix::<f64>::zeros(size, size),
        DMatrix::<f64>::zeros(size, 2),
    );
    let mut face = -0.5 - widths[..REACH].iter().sum::<f64>();
    for (cell, &width) in widths.iter().enumerate() {
        let centre = face + 0.5 * width;
        for side in [-1.0, 1.0] {
            let first_row = 2 * cell + 2 * usize::from(side > 0.0);
            for (derivative, [of_delta, of_slope, linear, square]) in
                at_face(kappa, 0.5 * side * widest(width))
                    .into_iter()
                    .enumerate()
            {
                // At the two ends only e = 0 is asked for.
                let row = match first_row {
                    0 if derivative == 0 => 0,
                    _ if first_row == size && derivative == 0 => size - 1,
                    _ if first_row % size == 0 => continue,
                    _ => first_row + derivative - 1,
                };
                matrix[(row, 2 * cell)] += side * of_delta;
                matrix[(row, 2 * cell + 1)] += side * of_slope;
                known[(row, 0)] -= side * linear;
                known[(row, 1)] -= side * (centre * linear + square);
            }
        }
        face += width;
    }
    let solved = matrix
        .lu()
        .solve(&known)
        .expect("exponential splines interpolate at the centres");
    let (for_slope, for_curvature) = (solved[(2 * REACH, 0)], solved[(2 * REACH, 1)]);
    let [below, above] = [REACH - 1, REACH + 1].map(|cell| 0.5 * (1.0 + widths[cell]));
    let curved = 2.0 * for_curvature;
    [
        (curved - above * for_slope) / below,
        (curved + below * for_slope) / above,
    ]
    .map(|it| it / (below + above))
}

/// At ξ: the value and the slope of four solutions that vanish at 0. Their right sides are 1, 0, −ξ
/// and −ξ²/2.
fn at_face(kappa: f64, at: f64) -> [[f64; 4]; 2] {
    // tail(n) = ξⁿ/n! + κ²ξⁿ⁺²/(n + 2)! + …, whose slope is tail(n − 1).
    let tail = |power: i32| {
        let mut term = (1..=power).fold(1.0, |term, n| term * at / f64::from(n));
        let mut sum = term;
        for n in (power + 2..).step_by(2).take(60) {
            term *= (kappa * at).powi(2) / f64::from(n * (n - 1));
            sum += term;
        }
        sum
    };
    [0, 1].map(|lower| {
        [
            -tail(2 - lower),
            tail(1 - lower),
            tail(3 - lower),
            tail(4 - lower),
        ]
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_cells_give_the_closed_form() {
        for k in [1e-6, 0.01, 0.5, 3.0, 20.0, 300.0, 1e5] {
            for weight in of_middle_cell(&[1.0; 2 * REACH + 1], k) {
                assert!((weight + excess(k)).abs() < 1e-8, "{k}: {weight}");
            }
        }
    }
}
