//! Mirroring, turning or shifting a scenario does the same to its result.

use std::array::from_fn;

use fastrand::Rng;

use crate::{
    for_seeds,
    random::{Placement, RandomScenario},
    support::*,
};

struct Outcome {
    /// E and B at a few points, in the experiment's own axes.
    fields: Vec<f64>,
    energy: f64,
    toml: String,
}

fn outcome(seed: u64, placement: Placement) -> Outcome {
    let mut random = RandomScenario::new(seed, placement);
    let scenario = case(&random.toml(), &random.stepping());
    let run = finish(&scenario);
    let mut fields = Vec::new();
    for _ in 0..8 {
        let at = random.random_place();
        for (axis, is_axial) in (0..6).map(|index| (index % 3, index >= 3)) {
            let name = E_AND_B[placement.axes[axis] + 3 * usize::from(is_axial)];
            fields.push(placement.sign(axis, is_axial) * value(&run, name, at));
        }
    }
    Outcome {
        fields,
        energy: run.reading().energy,
        toml: scenario.to_toml(),
    }
}

fn assert_same_in(placement: impl Fn(&mut Rng) -> Placement) {
    for_seeds(60, |seed| {
        let placement = placement(&mut Rng::with_seed(!seed));
        let [plain, placed] = [Placement::PLAIN, placement].map(|it| outcome(seed, it));
        // The fields start at about 1, so the floors are round-off in a box that is all metal.
        let misses = plain.fields.iter().zip(&placed.fields).map(|(a, b)| a - b);
        let miss = norm(misses) / norm(plain.fields).max(1e-3);
        let energy_miss = (placed.energy - plain.energy).abs() / plain.energy.max(1e-3);
        assert!(
            miss < 1e-6 && energy_miss < 1e-6,
            "seed {seed}, {placement:?}: {miss:e} in the fields, {energy_miss:e} in the energy\n{}\n{}",
            plain.toml,
            placed.toml,
        );
    });
}

#[test]
fn a_mirrored_scenario_gives_the_mirrored_result() {
    assert_same_in(|rng| {
        let bits = rng.u8(1..8);
        Placement {
            mirrored: from_fn(|axis| bits >> axis & 1 == 1),
            ..Placement::PLAIN
        }
    });
}

#[test]
fn permuted_axes_give_the_permuted_result() {
    let others = [[0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    assert_same_in(|rng| Placement {
        axes: others[rng.usize(..others.len())],
        ..Placement::PLAIN
    });
}

#[test]
fn a_shift_by_whole_cells_along_a_periodic_axis_shifts_the_result() {
    assert_same_in(|rng| Placement {
        shift: from_fn(|_| rng.usize(1..5)),
        ..Placement::PLAIN
    });
}
