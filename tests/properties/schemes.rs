//! The explicit and the implicit solvers hold the same equations on the same grid.

use crate::{
    for_seeds,
    random::{Placement, RandomScenario},
    support::*,
};

/// What parts them is the leapfrog's error in time, which is of second order. So is that of the
/// faces which it enlarges in cut cells, but that can be far larger.
#[test]
fn the_explicit_and_the_fourth_order_scheme_agree_as_the_step_shrinks() {
    for_seeds(60, |seed| {
        let text = RandomScenario::new(seed, Placement::PLAIN).toml();
        let (surfaces, bound) = [("steps", 2e-3), ("cut", 2e-2)][seed as usize % 2];
        let fields = |scheme: &str, dt: f64| {
            let settings = format!(
                "time.scheme={scheme} time.dt={dt} time.end=0.2 solver.surfaces={surfaces}"
            );
            let run = finish(&case(&text, &settings));
            E_AND_B.map(|name| samples(&run, name)).concat()
        };
        let fourth_order = fields("fourth-order", 0.005);
        let [coarse, fine] = [0.005, 0.0025].map(|dt| {
            let explicit = fields("explicit", dt);
            let misses = explicit.iter().zip(&fourth_order).map(|(a, b)| a - b);
            norm(misses) / norm(fourth_order.iter().copied()).max(1e-3)
        });
        assert!(
            fine < 1e-7 || (fine < bound && order([coarse, fine]) > 1.8),
            "seed {seed}: from {coarse:e} to {fine:e}\n{text}"
        );
    });
}
