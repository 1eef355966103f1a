//! The grid keeps the scenario's topology: what touches, what is closed, and what wraps.

use moltscope::{Axis, Plane, Progress, Scenario, Simulation};

use crate::support::*;

const GRADED: &str = "domain.grading={x='s+0.1*sin(2*pi*s)',y='(s+s^2)/2'}";
const EXPLICIT: &str = "time.scheme=explicit";

fn probe_fields(run: &Simulation) -> Vec<f64> {
    let probes = run.reading().probes.iter();
    probes.flat_map(|at| at.e.into_iter().chain(at.b)).collect()
}

fn assert_same(what: &str, first: &Scenario, second: &Scenario) {
    let [first, second] = [first, second].map(|it| probe_fields(&finish(it)));
    assert!(peak(second.iter().copied()) > 1e-6, "{what}: no field");
    assert_below(what, distance(&first, &second), 1e-7);
}

/// A current that has risen and fallen again leaves the charge 1/(2ε) at every gap in its circuit,
/// and so an energy of order 1/ε². Through metal it leaves next to none.
fn energy_left(geometry: &str, settings: &str) -> f64 {
    let text = format!("epsilon = 1e-4\ntime = {{ dt = 0.25, end = 1 }}\n{geometry}");
    let text = text.replace("SIGNAL", "type = 'wire', signal = 'sin(pi*t)^2'");
    finish(&case(&text, settings)).reading().energy
}

#[test]
fn a_circuit_through_metal_leaves_no_charge_on_any_grid() {
    let sheet = "{ shape = 'box', from = [0, 0, 0.55], to = [1, 1, 0.55] }";
    let up_to = |z: f64| format!("{{ SIGNAL, from = [0.43, 0.52, 0], to = [0.43, 0.52, {z}] }}");
    let down_from = |z: f64| format!("{{ SIGNAL, from = [0.43, 0.52, {z}], to = [0.6, 0.4, 1] }}");
    let circuits = [
        (sheet.to_owned(), up_to(0.55)),
        // In at one pole of a floating ball and out at the other, for a large ball and a tiny one.
        ("{ shape = 'sphere', at = [0.43, 0.52, 0.5], radius = 0.21 }".to_owned(), up_to(0.29) + "," + &down_from(0.71)),
        ("{ shape = 'sphere', at = [0.43, 0.52, 0.47], radius = 0.01 }".to_owned(), up_to(0.46) + "," + &down_from(0.48)),
        ("{ shape = 'sphere', at = [0.43, 0.52, 0.3], radius = 0.44, outside = true }".to_owned(), up_to(0.74)),
        ("{ shape = 'formula', inside = 'abs(z - 0.6 - 0.4*(x - 0.43)) - 0.01' }".to_owned(), up_to(0.59)),
        // The tip of a cone that hangs from the lid.
        ("{ shape = 'formula', inside = 'sqrt((x - 0.43)^2 + (y - 0.52)^2) - (z - 0.5)' }".to_owned(), up_to(0.5)),
        // A thin slanted rod goes on to a wall, and to a ball that just touches the lid.
        ("{ shape = 'cylinder', from = [0.43, 0.52, 0.4], to = [1, 0.2, 0.8], radius = 0.02 }".to_owned(), up_to(0.4)),
        (
            "{ shape = 'cylinder', from = [0.43, 0.52, 0.3], to = [0.57, 0.33, 0.74], radius = 1e-4 },
             { shape = 'sphere', at = [0.57, 0.33, 0.87], radius = 0.13 }".to_owned(),
            up_to(0.3),
        ),
        // A block that touches a ball, which touches a wall.
        (
            "{ shape = 'box', from = [0.3, 0.4, 0.37], to = [0.66, 0.6, 0.63] },
             { shape = 'sphere', at = [0.83, 0.47, 0.54], radius = 0.17 }".to_owned(),
            up_to(0.37),
        ),
    ];
    for (objects, currents) in &circuits {
        let geometry = format!("object = [{objects}]\ncurrent = [{currents}]");
        for cells in ["7", "8", "10", "[9,12,11]", "13"] {
            for variant in ["", "model=darwin", GRADED] {
                let left = energy_left(&geometry, &format!("domain.cells={cells} {variant}"));
                assert!(left < 1.0, "{left} on {cells} {variant}:\n{geometry}");
            }
        }
    }
    let open = format!("object = [{sheet}]\ncurrent = [{}]", up_to(0.4));
    assert!(energy_left(&open, "domain.cells=10") > 1e5);
}

#[test]
fn a_wire_touches_a_conducting_patch_up_to_its_rim() {
    let geometry = "walls.z_max = 'magnetic'
        patch = [{ wall = 'z_max', from = [0, 0.2], to = [0.47, 0.8], type = 'conductor' }]
        current = [{ SIGNAL, from = [0.46, 0.52, 0], to = [0.46, 0.52, 1] }]";
    for cells in 7..=12 {
        assert_below(
            "energy",
            energy_left(geometry, &format!("domain.cells={cells}")),
            1.0,
        );
    }
}

/// The largest field at the second probe over the largest at the first.
fn leak(scenario: &Scenario) -> f64 {
    let readings = readings(scenario);
    let largest = |probe| peak(E_AND_B.map(|name| amplitude(&readings, probe, name, 0.0)));
    largest(1) / largest(0)
}

#[test]
fn thin_metal_that_closes_a_region_closes_it_in_a_plane() {
    let walls = [
        // The plate is a sixteenth of the largest cell thick.
        "{ shape = 'formula', inside = 'abs(x + 0.6*y - 0.81)/sqrt(1.36) - 0.003' }",
        "{ shape = 'cylinder', from = [0.81, 0, 0.05], to = [0.21, 1, 0.05], radius = 1e-7 }",
        // Two discs that touch each other and the walls, each in one point.
        "{ shape = 'cylinder', from = [0.53, 0.23, 0], to = [0.53, 0.23, 0.1], radius = 0.23 },
         { shape = 'sphere', at = [0.53, 0.73, 0.05], radius = 0.27 }",
        // A sheet that moves onto the grid, and a plate that does not.
        "{ shape = 'box', from = [0.57, 0, 0], to = [0.57, 0.43, 0.1] },
         { shape = 'cylinder', from = [0.57, 0.43, 0.05], to = [0.3, 1.1, 0.05], radius = 1e-5 }",
    ];
    for objects in walls {
        let text = format!(
            "domain.size = [1, 1, 0.1]
            time = {{ scheme = 'fourth-order', dt = 0.3, end = 1.5 }}
            walls.z = 'periodic'
            object = [{objects}]
            current = [{{ type = 'dipole', at = [0.15, 0.3, 0.05], direction = [1, 1, 1], signal = 'sin(3*t)' }}]
            probe = [{{ at = [0.1, 0.6, 0.05] }}, {{ at = [0.93, 0.6, 0.05] }}]"
        );
        for cells in [17, 20, 23, 30] {
            for variant in ["", GRADED, "time.scheme=explicit time.dt=0.02"] {
                let leak = leak(&case(
                    &text,
                    &format!("domain.cells=[{cells},{cells},1] {variant}"),
                ));
                assert!(leak < 1e-7, "{leak} on {cells} {variant}: {objects}");
            }
        }
    }
}

#[test]
fn thin_metal_that_closes_a_region_closes_it_in_space() {
    let shells = [
        "{ shape = 'formula', inside = 'abs(sqrt((x - 0.52)^2 + (y - 0.49)^2 + (z - 0.55)^2) - 0.3) - 0.004' }",
        "{ shape = 'cylinder', from = [0.25, 0.25, 0.25], to = [0.250001, 0.2500008, 0.2500006], radius = 3 }",
        // A can with sheets for lids.
        "{ shape = 'formula', inside = 'max(abs(sqrt((x - 0.5)^2 + (y - 0.5)^2) - 0.3) - 0.005, abs(z - 0.55) - 0.28)' },
         { shape = 'box', from = [0.19, 0.19, 0.27], to = [0.81, 0.81, 0.27] },
         { shape = 'box', from = [0.19, 0.19, 0.83], to = [0.81, 0.81, 0.83] }",
    ];
    for objects in shells {
        let text = format!(
            "time = {{ scheme = 'explicit', cfl = 0.5, end = 1.5 }}
            object = [{objects}]
            current = [{{ type = 'dipole', at = [0.12, 0.12, 0.15], direction = [1, 2, 3], signal = 'sin(5*t)' }}]
            probe = [{{ at = [0.1, 0.2, 0.1] }}, {{ at = [0.52, 0.5, 0.55] }}]"
        );
        for grid in ["10", "11", "[12,9,13]", &format!("14 {GRADED}")] {
            let leak = leak(&case(&text, &format!("domain.cells={grid}")));
            assert!(leak == 0.0, "{leak} on {grid}: {objects}");
        }
    }
}

#[test]
fn a_source_beside_a_sheet_does_not_reach_behind_it() {
    for current in [
        "type = 'dipole', at = [0.4, 0.5, 0.53], direction = [1, 0, 1]",
        "type = 'loop', at = [0.5, 0.5, 0.33], normal = [1, 0, 0], radius = 0.21",
        "type = 'wire', from = [0.3, 0.5, 0.2], to = [0.6, 0.5, 0.545]",
    ] {
        let text = format!(
            "time = {{ scheme = 'explicit', cfl = 0.5, end = 1 }}
            object = [{{ shape = 'box', from = [0, 0, 0.55], to = [1, 1, 0.55] }}]
            current = [{{ {current}, signal = 'sin(5*t)' }}]
            probe = [{{ at = [0.3, 0.4, 0.2] }}, {{ at = [0.5, 0.5, 0.85] }}]"
        );
        for cells in [9, 11, 12, 13] {
            let leak = leak(&case(&text, &format!("domain.cells={cells}")));
            assert!(leak == 0.0, "{leak} on {cells}: {current}");
        }
    }
}

#[test]
fn a_shift_by_whole_cells_along_a_periodic_axis_changes_nothing() {
    let dipole = "{ type = 'dipole', at = ['0.55 + d', 0.45, 0.4], direction = [1, 1, 1], signal = 'sin(4*t)' }";
    for (objects, current) in [
        (
            "{ shape = 'sphere', at = ['0.4 + d', 0.6, 0.6], radius = 0.22 }",
            dipole,
        ),
        (
            "{ shape = 'sphere', at = ['0.5 + d', 0.5, 0.5], radius = 0.4, outside = true }",
            dipole,
        ),
        (
            "{ shape = 'box', from = ['0.15 + d', 0.1, 0.1], to = ['0.82 + d', 0.9, 0.8], outside = true }",
            dipole,
        ),
        (
            "{ shape = 'box', from = ['0.25 + d', 0.65, 0], to = ['0.7 + d', 0.65, 0.7] }",
            dipole,
        ),
        (
            "{ shape = 'cylinder', from = ['0.2 + d', 0.7, 0], to = ['0.9 + d', 0.8, 1], radius = 0.01 }",
            dipole,
        ),
        (
            "{ shape = 'cylinder', from = ['d', 0.5, 0.5], to = ['1 + d', 0.5, 0.5], radius = 0.4, outside = true }",
            dipole,
        ),
        (
            "",
            "{ type = 'wire', from = ['0.3 + d', 0.4, 0.5], to = ['0.77 + d', 0.4, 0.5], signal = 'sin(4*t)' }",
        ),
        (
            "",
            "{ type = 'wire', from = ['0.5 + d', 0.2, 0.5], to = ['0.5 + d', 0.7, 0.6], signal = 'sin(4*t)' }",
        ),
        (
            "",
            "{ type = 'loop', at = ['0.45 + d', 0.5, 0.5], normal = [0, 1, 2], radius = 0.3, signal = 'sin(4*t)' }",
        ),
    ] {
        let text = format!(
            "constants.d = 0
            domain.cells = [10, 8, 9]
            time = {{ dt = 0.05, end = 0.4 }}
            walls.x = 'periodic'
            object = [{objects}]
            current = [{current}]
            probe = [{{ at = ['mod(0.6 + d, 1)', 0.35, 0.5] }}]"
        );
        for variant in ["", EXPLICIT] {
            for shift in [0.5, -2.3] {
                let shifted = case(&text, &format!("{variant} constants.d={shift}"));
                assert_same(
                    &format!("{objects} {current}"),
                    &shifted,
                    &case(&text, variant),
                );
            }
        }
    }
}

/// By Ampère's law a plane of such wires has the field I/(2 Lz) on either side.
#[test]
fn a_wire_longer_than_its_periodic_axis_is_one_endless_wire() {
    let text = "epsilon = 1e-4
        domain = { size = [1, 0.1, 0.5], cells = [16, 1, 1] }
        time = { dt = 0.1, end = 0.5 }
        walls = { y = 'periodic', z = 'periodic' }
        current = [{ type = 'wire', from = [0.5, -3, 7], to = [0.5, 2.03, 7] }]";
    assert_near(
        "Bz",
        value(&finish(&case(text, "")), "Bz", [0.2, 0.05, 0.1]),
        1.0,
        1e-6,
    );
}

#[test]
fn a_shape_that_winds_without_end_is_refused() {
    let text = "walls.all = 'periodic'
        object = [{ shape = 'cylinder', from = [0, 0, 0], to = [1e9, 2e9, 0.5], radius = 0.1 }]";
    let refusal = Simulation::new(&case(text, "")).err().unwrap();
    assert!(
        refusal.to_string().contains("object.0 reaches"),
        "{refusal}"
    );
}

#[test]
fn a_moving_charge_comes_round_a_periodic_axis() {
    let text = "epsilon = 1e-4
        domain = { size = [1, 1, 0.1], cells = [16, 16, 1] }
        time = { dt = 0.125, end = 2 }
        walls = { x = 'periodic', z = 'periodic' }
        current = [{ type = 'charge', path = ['0.5 + 0.5*t', 0.5, 0.05], width = 0.1 }]
        probe = [{ at = [0.5, 0.8, 0.05] }]";
    for variant in [
        "",
        "model=darwin",
        "solver.formulation=coulomb",
        "current.0.width=0.4",
    ] {
        let readings = readings(&case(text, variant));
        let [first, last] = [0, 16].map(|step| readings[step].probes[0].e[1]);
        assert_near("Ey after a lap", last, first, 1e-5 * first);
        // The Coulomb energy is the same in every place, the periodic wall included.
        assert_near(
            "energy",
            readings[8].energy,
            readings[16].energy,
            1e-5 * readings[16].energy,
        );
    }
}

#[test]
fn every_formula_is_read_in_the_middle_of_a_flat_axis() {
    let text = "constants.f = '(1 + 9*(z - 0.25)) * sin(pi*x)*sin(pi*y)'
        domain = { size = [1, 1, 0.5], cells = [8, 8, 1] }
        time = { dt = 0.05, end = 0.3 }
        walls = { z = 'periodic', x_min = { incoming = [0, '4*z*sin(t)', '4*z'] } }
        initial = { E = ['f', 'f', 'f'], B = [0, 0, 'f'] }
        charge.density = 'f'
        current = [{ type = 'density', J = ['f', 0, 'f'] }]
        probe = [{ at = [0.3, 0.4, 0] }]";
    let plain = text.replace("(z - 0.25)", "0").replace("4*z", "1");
    for variant in [
        "",
        EXPLICIT,
        "solver.formulation=lorenz walls.x_min=magnetic",
    ] {
        assert_same(variant, &case(text, variant), &case(&plain, variant));
    }
}

/// B = (1, 2, 3 + x) has no divergence, and J = curl B holds it. Its energy is (5 + 37/3)/2, less
/// the midpoint rule's h²/24.
#[test]
fn a_steady_b_threads_conducting_walls() {
    let text = "domain.cells = [8, 5, 1]
        time = { dt = 0.02, end = 0.1 }
        initial.B = [1, 2, '3 + x']
        current = [{ type = 'density', J = [0, -1, 0] }]
        probe = [{ at = [0.5, 0, 0] }, { at = [0.4, 0.95, 0.7] }]";
    let check = |run: &Simulation| {
        let energy = (5.0 + 37.0 / 3.0) / 2.0 - 1.0 / (24.0 * 64.0);
        assert_near("energy", run.reading().energy, energy, 1e-9);
        for (probe, bz) in run.reading().probes.iter().zip([3.5, 3.4]) {
            assert_below("probe", distance(&probe.b, &[1.0, 2.0, bz]), 1e-9);
        }
        assert_near(
            "Bx on its wall",
            value(run, "Bx", [1.0, 0.3, 0.2]),
            1.0,
            1e-9,
        );
        let plane = Plane {
            axis: Axis::Z,
            at: 0.1,
        };
        assert_below(
            "div B",
            peak(run.slice(field("divB"), plane).unwrap().values),
            1e-9,
        );
    };
    for variant in ["", "model=darwin", EXPLICIT, "solver.formulation=coulomb"] {
        let mut run = finish(&case(text, variant));
        check(&run);
        run.apply(&case(text, &format!("{variant} domain.cells=[8,7,3]")))
            .unwrap();
        advance(&mut run, 3);
        check(&run);
    }
}

#[test]
fn patches_over_a_whole_wall_are_that_wall() {
    let text = "epsilon = 0.5
        domain.cells = [7, 6, 5]
        time = { dt = 0.04, end = 0.6 }
        current = [{ type = 'dipole', at = [0.7, 0.5, 0.5], direction = [0, 1, 1], signal = 'sin(6*t)' }]
        probe = [{ at = [0.97, 0.4, 0.6] }]";
    let kinds = ["conductor", "magnetic", "absorbing"];
    for (under, over) in kinds
        .iter()
        .flat_map(|under| kinds.map(|over| (under, over)))
    {
        let patch = |from: f64, to: f64| {
            format!("{{wall='x_max',from=[{from},0],to=[{to},1],type='{over}'}}")
        };
        let mut variants = vec!["", "model=darwin", EXPLICIT, "charge.density=t*x"];
        variants.extend((over != "absorbing").then_some("solver.formulation=coulomb"));
        for variant in variants {
            let wall = case(text, &format!("{variant} walls.x_max={over}"));
            for patches in [patch(0.0, 1.0), patch(0.0, 0.4) + "," + &patch(0.4, 1.0)] {
                let patched = case(
                    text,
                    &format!("{variant} walls.x_max={under} patch=[{patches}]"),
                );
                assert_same(&format!("{over} over {under} {variant}"), &patched, &wall);
            }
        }
    }
}

/// The scenario is its own mirror image in x = 1/2, with every surface at a tie.
#[test]
fn ties_keep_a_mirror_symmetry() {
    for object in [
        "shape = 'box', from = [0.15, 0.55, 0], to = [0.85, 0.55, 0.45]",
        "shape = 'formula', inside = 'max(abs(x - 0.5) - 0.2, abs(y - 0.7) - 0.1)'",
        "shape = 'sphere', at = [0.5, 0.7, 0.5], radius = 0.15",
    ] {
        let text = format!(
            "domain.cells = 10
            time = {{ scheme = 'explicit', cfl = 0.5, end = 1 }}
            walls.y_min = 'magnetic'
            patch = [{{ wall = 'y_min', from = [0.35, 0], to = ['1 - 0.35', 0.5], type = 'conductor' }}]
            object = [{{ {object} }}]
            current = [{{ type = 'dipole', at = [0.5, 0.3, 0.4], signal = 'sin(5*t)' }}]"
        );
        let run = finish(&case(&text, ""));
        let [left, right] = [0.1, 0.9].map(|x| value(&run, "Ez", [x, 0.4, 0.5]));
        assert_near(object, left, right, 1e-10 * right.abs());
    }
}

/// Maxwell's model takes some 50 iterations on this grid when its step is long.
#[test]
fn darwin_s_model_takes_few_iterations_beside_an_object_on_thin_cells() {
    let text = "model = 'darwin'
        domain = { cells = 12, grading = { x = '0.5 + 0.05*(2*s - 1) + 0.45*(2*s - 1)^3', y = 's^2' } }
        object = [{ shape = 'sphere', at = [0.5, 0.5, 0.5], radius = 0.25 }]
        current = [{ type = 'dipole', at = [0.8, 0.7, 0.3], direction = [1, 1, 1] }]";
    for dt in [1e-4, 1e-3, 1e-2, 0.1] {
        let mut run = start(&case(text, &format!("time={{dt={dt}}}")));
        assert_below(
            "iterations",
            f64::from(run.step().unwrap().iterations),
            120.0,
        );
    }
}

/// A change of grid checks for a cancellation nowhere but in the decomposition.
#[test]
fn finding_a_graded_axis_s_modes_can_be_cancelled() {
    let text = "domain = { cells = [16, 1, 1], grading.x = '(s + s^2)/2' }
        time.dt = 1e-4";
    let progress = Progress::default();
    let mut run = Simulation::with_progress(&case(text, ""), &progress).unwrap();
    advance(&mut run, 1);
    progress.cancel();
    let refusal = run.apply(&case(text, "domain.cells=[1000,1,1]"));
    assert!(matches!(refusal, Err(moltscope::Error::Interrupted)));
}
