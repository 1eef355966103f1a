//! A whole Runge-Kutta step of one row. Without surface currents no mode knows of another, so its
//! five stages stay in registers, and each stored field is read and written once.

use fearless_simd::{f64x8, prelude::*};

use super::{
    lanes::{Lanes, Triple},
    pass::Context,
    space::{Row, Triad},
    tasks::Chunk,
};
use crate::solver::time::Stages;

/// One component of eight modes.
struct Oscillators<S: Simd> {
    /// w, E and R.
    state: [f64x8<S>; 3],
    /// κ² M over the solve's diagonal, and −ε over it.
    response: [f64x8<S>; 2],
    /// −curl B₀, which drives as a steady current does but does no work.
    steady: f64x8<S>,
}

/// Returns ∫|E|², ∫|B|² and the weighted ∫E·J, and adds the last stage's ∫E·J to `last_work`.
#[inline(always)]
pub(super) fn row<S: Simd>(
    simd: S,
    stages: &Stages,
    context: &Context<'_>,
    chunk: &mut Chunk<'_>,
    number: usize,
    last_work: &mut Lanes,
) -> Triple<S> {
    let (space, epsilon, zero) = (context.space, context.epsilon, f64x8::splat(simd, 0.0));
    let kappa_squared = (epsilon / stages.tau).powi(2);
    let (local, whole) = (
        (number - chunk.rows.start) * space.width,
        number * space.width,
    );
    let slots = chunk
        .slots
        .get_disjoint_mut(stages.slots.map(|slot| slot.0));
    let [w, e, rate] = slots
        .expect("a scheme's slots differ")
        .map(|it| &mut it[local..][..space.width]);
    let (mut electric, mut magnetic, mut work) = (zero, zero, [zero; 2]);
    for column in 0..space.width {
        let triad = space.triad(simd, number, column);
        let currents = currents(context, &triad, &space.rows[number], column, whole + column);
        let initial_b = Triple::load_or_zero(simd, context.initial_b, whole + column);
        let steady = triad.add_cross(Triple::zero(simd), 1.0, initial_b);
        let mass = triad.one_if_uniform(context.transverse_mass);
        let gain = f64x8::splat(simd, 1.0) / mass.mul_add(kappa_squared, triad.sigma_squared);
        let longitudinal = [
            f64x8::splat(simd, 1.0),
            f64x8::splat(simd, -epsilon / kappa_squared),
        ];
        let transverse = [gain * mass * kappa_squared, gain * -epsilon];
        let blocks = [&mut w[column], &mut e[column], &mut rate[column]];
        for (d, steady) in [steady.0, steady.1, steady.2].into_iter().enumerate() {
            let oscillators = Oscillators {
                state: [
                    blocks[0][d].load(simd),
                    blocks[1][d].load(simd),
                    blocks[2][d].load(simd),
                ],
                response: if d == 0 { longitudinal } else { transverse },
                steady,
            };
            let new = oscillators.step(stages, &currents[d], &mut work).flushed();
            blocks[0][d].store(new.0);
            blocks[1][d].store(new.1);
            blocks[2][d].store(new.2);
        }
        let b = triad.add_cross(initial_b, -epsilon.recip(), Triple::load(simd, blocks[0]));
        let e = Triple::load(simd, blocks[1]);
        electric += e.0.mul_add(e.0, e.1.mul_add(e.1, e.2 * e.2) * mass);
        magnetic += b.dot(b);
    }
    last_work.store(last_work.load(simd) + work[1]);
    Triple(electric, magnetic, work[0])
}

/// J in the triad, by component and by stage.
#[inline(always)]
fn currents<S: Simd>(
    context: &Context<'_>,
    triad: &Triad<S>,
    row: &Row,
    column: usize,
    block: usize,
) -> [[f64x8<S>; Stages::COUNT]; 3] {
    let (space, simd) = (context.space, triad.sigma_squared.simd);
    let zero = f64x8::splat(simd, 0.0);
    let mut sums = [[zero; Stages::COUNT]; 3];
    for product in &context.currents.products {
        let (scale, dimension) = (product.shape.on(row), product.shape.dimension);
        if scale == 0.0 {
            continue;
        }
        let value = product.shape.inner[column].load(simd) * scale;
        let (along, sigma) = match dimension {
            0 => (
                Triple(value, zero, zero),
                f64x8::splat(simd, space.sigma[0][row.index[0]]),
            ),
            1 => (
                Triple(zero, value, zero),
                f64x8::splat(simd, space.sigma[1][row.index[1]]),
            ),
            _ => (
                Triple(zero, zero, value),
                space.inner_sigma[column].load(simd),
            ),
        };
        // As in `rotate_source_in`, a current without ends gets no gradient part at all.
        let turned = triad.rotate_in(along);
        let shape = Triple(sigma * value * triad.inverse_sigma, turned.1, turned.2);
        add(&mut sums, shape, &product.stages);
    }
    for field in &context.currents.fields {
        add(
            &mut sums,
            Triple::load(simd, &field.shape[block]),
            &field.stages,
        );
    }
    sums
}

#[inline(always)]
fn add<S: Simd>(
    sums: &mut [[f64x8<S>; Stages::COUNT]; 3],
    shape: Triple<S>,
    strengths: &[f64; Stages::COUNT],
) {
    for (sums, shape) in sums.iter_mut().zip([shape.0, shape.1, shape.2]) {
        for (sum, &strength) in sums.iter_mut().zip(strengths) {
            *sum = shape.mul_add(strength, *sum);
        }
    }
}

impl<S: Simd> Oscillators<S> {
    /// Gives the new w, E and R. It adds the weighted E·J to `work[0]`, and the last to `work[1]`.
    #[inline(always)]
    fn step(
        &self,
        stages: &Stages,
        currents: &[f64x8<S>; Stages::COUNT],
        work: &mut [f64x8<S>; 2],
    ) -> Triple<S> {
        let ([w, e, rate], [inertia, drive]) = (self.state, self.response);
        let (mut p, mut q) = ([w; Stages::COUNT], [e; Stages::COUNT]);
        let (mut stage, per_tau) = (Triple(w, e, rate), stages.tau.recip());
        for index in 0..Stages::COUNT {
            for later in index..Stages::COUNT {
                p[later] = stage.1.mul_add(stages.slopes[later][index], p[later]);
                q[later] = stage.2.mul_add(stages.slopes[later][index], q[later]);
            }
            let (p, q, current) = (p[index], q[index], currents[index]);
            let w = (q.mul_add(stages.tau, p)).mul_add(inertia, (current + self.steady) * drive);
            let e = (w - p) * per_tau;
            stage = Triple(w, e, (e - q) * per_tau);
            work[0] = (e * current).mul_add(stages.weights[index], work[0]);
        }
        work[1] = stage.1.mul_add(currents[Stages::COUNT - 1], work[1]);
        stage
    }
}
