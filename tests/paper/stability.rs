//! Long runs from rough fields stay bounded wherever the solver agrees to run.

use moltscope::Simulation;

use crate::support::*;

/// Without divergence, but with every wavelength, and at odds with the walls.
const ROUGH: &str = r#"
[domain]
cells = 6
[initial]
E = ["sin(41*y + 17*z^2) + sin(3*y + z)", "sin(29*z + 31*x^2) + cos(2*x)", "sin(23*x*y + 37*y) + x*y"]
"#;

/// The peak energy in the last quarter of a run, over that in the first.
fn growth(simulation: &mut Simulation, steps: usize) -> f64 {
    let first = simulation.reading().energy;
    let later = (0..steps).map(|_| simulation.step().unwrap().energy);
    let energies: Vec<f64> = std::iter::once(first).chain(later).collect();
    let largest = |part: &[f64]| part.iter().copied().fold(0.0, f64::max);
    largest(&energies[steps - steps / 4..]) / largest(&energies[..=steps / 4])
}

#[test]
fn the_dispersive_scheme_neither_grows_nor_fades_in_a_conducting_box() {
    for method in METHODS {
        let settings = format!("solver.method={method} time.scheme=dispersive time.cfl=0.5");
        let growth = growth(&mut start(&case(ROUGH, &settings)), 800);
        println!("{method}: {growth}");
        assert!((growth - 1.0).abs() < 0.1, "{method}: {growth}");
    }
}

#[test]
fn random_settings_are_refused_or_stay_bounded() {
    let (mut random, mut ran) = (fastrand::Rng::with_seed(3), 0);
    for _ in 0..30 {
        let method = METHODS[random.usize(..5).min(2)];
        let scheme = ["dissipative", "dispersive", "fourth-order"][random.usize(..3)];
        let cells = [(); 3].map(|()| random.usize(4..8).to_string()).join(",");
        let sizes = [(); 3].map(|()| (0.7 + random.f64()).to_string()).join(",");
        let (cfl, epsilon) = (
            10f64.powf(2.5 * random.f64() - 0.5),
            10f64.powf(-6.0 * random.f64().powi(4)),
        );
        let mut settings = format!(
            "solver.method={method} time.scheme={scheme} domain.cells=[{cells}] \
             domain.size=[{sizes}] time.cfl={cfl} epsilon={epsilon}"
        );
        for wall in ["x_min", "x_max", "y_min", "y_max", "z_min", "z_max"] {
            if method == "vector" && random.bool() {
                settings += &format!(" walls.{wall}=absorbing");
            }
        }
        match Simulation::new(&case(ROUGH, &settings)) {
            Ok(mut simulation) => {
                let growth = growth(
                    &mut simulation,
                    if scheme == "fourth-order" { 12 } else { 40 },
                );
                assert!(growth < 1.3, "{settings}: {growth}");
                ran += 1;
            }
            Err(refusal) => assert!(refusal.is_bad_input(), "{settings}: {refusal}"),
        }
    }
    assert!(ran >= 15, "only {ran} ran");
}

#[test]
fn the_dispersive_scheme_stays_bounded_on_cut_and_graded_cells() {
    let rod = "object=[{shape='cylinder',from=[0.35,0.4,0.3],to=[0.65,0.6,0.7],radius=0.33,outside=true}]";
    let sphere = "object=[{shape='sphere',at=[0.5,0.48,0.53],radius=0.44,outside=true}]";
    let port = "object=[{shape='sphere',at=[0.3,0.48,0.53],radius=0.44,outside=true}] walls.x_min=absorbing";
    let graded = "domain.cells=6 domain.grading.x=0.6*s+0.4*s^2";
    for (shape, cfl, steps) in [
        (rod, 0.5, 2000),
        (sphere, 0.5, 500),
        (sphere, 1.5, 300),
        (port, 1.0, 200),
        (graded, 0.5, 500),
    ] {
        let settings = format!(
            "solver.method=vector time.scheme=dispersive domain.cells=8 time.cfl={cfl} {shape}"
        );
        assert_below(
            &settings,
            growth(&mut start(&case(ROUGH, &settings)), steps),
            1.05,
        );
    }
}
