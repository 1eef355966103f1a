//! Every field that can be shown.

use std::f64::consts::{PI, SQRT_2};

use moltscope::{Axis, Plane};

use crate::support::*;

#[test]
fn the_terms_of_a_step_add_up_to_w() {
    for (preset, component) in [("paper-table-1", "x"), ("paper-wire", "z")] {
        let mut simulation = start(&case(preset, "domain.cells=10"));
        let of = |simulation: &_, stem: &str| samples(simulation, &format!("{stem}{component}"));
        for stem in ["history", "volume", "wall"] {
            assert!(
                norm(of(&simulation, stem)) > 1e-3,
                "{preset}: no {stem} at the start"
            );
        }
        advance(&mut simulation, 3);
        let (volume, wall) = (of(&simulation, "volume"), of(&simulation, "wall"));
        let sum: Vec<f64> = volume.iter().zip(wall).map(|(v, s)| v + s).collect();
        assert!(distance(&sum, &of(&simulation, "w")) < 1e-13, "{preset}");
    }
}

#[test]
fn the_history_term_is_the_schemes_mix_of_the_last_three_levels() {
    let mut simulation = start(&case("paper-table-1", "domain.cells=8"));
    let mut mix = vec![0.0; samples(&simulation, "wx").len()];
    for weight in [0.5, -2.0, 2.5] {
        let level = samples(&simulation, "wx");
        mix.iter_mut()
            .zip(level)
            .for_each(|(mix, w)| *mix += weight * w);
        advance(&mut simulation, 1);
    }
    assert!(distance(&samples(&simulation, "historyx"), &mix) < 1e-13);
}

#[test]
fn the_greens_function_is_the_screened_potential_about_the_first_probe() {
    for cfl in [2.0, 8.0] {
        let settings = format!("domain.cells=10 time.cfl={cfl} probe.0.at=[0.25,0.35,0.45]");
        let found =
            start(&case("paper-table-1", &settings)).value(field("green"), [0.55, 0.75, 0.45]);
        let expected = (-SQRT_2 / (0.1 * cfl) * 0.5).exp() / (4.0 * PI * 0.5);
        assert!(distance(&[found.unwrap()], &[expected]) < 1e-12);
    }
}

#[test]
fn a_wire_carries_its_whole_current_at_odd_and_even_cell_counts() {
    for cells in [7, 8] {
        for (from, to) in [
            ("[0.5,0.5,0]", "[0.5,0.5,1]"),
            ("[0.3,0.2,-1]", "[0.6,0.9,2]"),
        ] {
            let settings = format!("domain.cells={cells} current.0.from={from} current.0.to={to}");
            let plane = Plane {
                axis: Axis::Z,
                at: 0.0,
            };
            let slice = start(&case("paper-wire", &settings))
                .slice(field("Jz"), plane)
                .unwrap();
            let centre = |index: u32| (f64::from(index) + 0.5) / f64::from(cells);
            let each = (0..cells * cells)
                .map(|cell| slice.value_at([cell / cells, cell % cells].map(centre)));
            let total = each.sum::<f64>() / f64::from(cells * cells);
            assert!((total - 1.0).abs() < 1e-12, "{settings}: {total}");
        }
    }
}

#[test]
fn div_b_vanishes_and_the_fields_reach_the_walls() {
    let simulation = finish(&case(
        "cavity",
        "solver.method=vector domain.cells=16 time.end=0.4 time.cfl=1.6",
    ));
    assert!(norm(samples(&simulation, "divB")) < 1e-11 * norm(samples(&simulation, "Bx")));
    // The largest term of div E is 2π times as large as Ex.
    assert!(
        norm(samples(&simulation, "gauss")) < 0.02 * 2.0 * PI * norm(samples(&simulation, "Ex"))
    );
    assert_eq!(norm(samples(&simulation, "rho")), 0.0);
    let plane = Plane {
        axis: Axis::Y,
        at: 1.0,
    };
    let on_wall = |name| norm(simulation.slice(field(name), plane).unwrap().values);
    assert!(on_wall("Ex") < 0.01 * on_wall("Ey"));
    assert!(on_wall("By") < 0.01 * on_wall("Bx"));
}
