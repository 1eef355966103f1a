//! The corrected quadrature converges: to manufactured solves, and to the lattice solver's runs.

use crate::support::*;

/// One step from rest solves (2/δt² − Δ) w = −J. This J does not vanish on the walls, and the
/// second component is a mode of the box that varies along all three axes.
const MANUFACTURED: &str = r#"
[constants]
k2 = "2/0.2^2"
a = "pi/1.5"
b = "pi/0.75"
[domain]
size = [1, 1.5, 0.75]
[time]
dt = 0.2
end = 0.2
[[current]]
type = "density"
J = [0, 0, "-(x*(1 - x)*(k2 + a^2) + x*(3 + x))*exp(x)*sin(a*y)"]
[[current]]
type = "density"
J = ["-a*cos(pi*x)*sin(a*y)*sin(b*z)", "pi*sin(pi*x)*cos(a*y)*sin(b*z)", 0]
signal = "k2 + pi^2 + a^2 + b^2"
[exact]
w = ["a*cos(pi*x)*sin(a*y)*sin(b*z)", "-pi*sin(pi*x)*cos(a*y)*sin(b*z)", "x*(1 - x)*exp(x)*sin(a*y)"]
"#;

const MANUFACTURED_OPEN: &str = r#"
[time]
dt = 0.2
end = 0.2
[solver]
method = "vector"
[walls]
z_min = { type = "absorbing", incoming = ["(5 - 1)*sin(pi*y)", 0, 0] }
z_max = { type = "absorbing", incoming = ["(5 + 1)*sin(pi*y)*exp(1)", 0, 0] }
[[current]]
type = "density"
J = ["-(50 + pi^2 - 1)*sin(pi*y)*exp(z)", 0, 0]
[exact]
w = ["sin(pi*y)*exp(z)", 0, 0]
"#;

fn total_error(source: &str, settings: &str) -> f64 {
    let errors = finish(&case(source, settings)).errors();
    errors.iter().map(|error| error.l1).sum()
}

#[test]
fn each_method_converges_on_a_manufactured_solve_whatever_the_cells_shape() {
    for method in METHODS {
        for grids in [["[8,12,6]", "[16,24,12]"], ["[12,6,9]", "[24,12,18]"]] {
            let errors = grids.map(|cells| {
                let settings = format!("solver.method={method} domain.cells={cells}");
                total_error(MANUFACTURED, &settings)
            });
            assert_converges(&format!("{method} {}", grids[0]), errors, 1.7, 5e-3);
        }
    }
}

#[test]
fn absorbing_walls_converge_on_a_manufactured_solve() {
    let errors = [10, 20].map(|n| total_error(MANUFACTURED_OPEN, &format!("domain.cells={n}")));
    assert_converges("absorbing", errors, 0.9, 5e-3);
}

#[test]
fn the_published_quadrature_gets_worse_as_the_grid_is_refined_at_fixed_cfl() {
    let miss = |cells: u32| {
        let fixed = format!("domain.cells={cells} time.end=0.4 time.land=true");
        let published = finish(&case("paper-table-1", &fixed));
        let corrected = finish(&case(
            "paper-table-1",
            &format!("{fixed} solver.quadrature=corrected"),
        ));
        field_distance(&published, &corrected, "wx")
    };
    let [coarse, fine] = [16, 32].map(miss);
    assert!(fine > 2.0 * coarse, "{coarse:.2e} to {fine:.2e}");
}

/// The distances from the lattice solver's fields on a fine grid, at a fixed step.
pub fn assert_approaches_lattice(source: &str, settings: &str, method: &str, goals: &[Goal]) {
    let lattice = finish(&case(source, &format!("{settings} domain.cells=96")));
    let runs = [8, 16].map(|cells| {
        let settings = format!("{settings} solver.method={method} domain.cells={cells}");
        finish(&case(source, &settings))
    });
    for &(name, order, bound) in goals {
        let distances = runs
            .each_ref()
            .map(|run| field_distance(run, &lattice, name));
        assert_converges(
            &format!("{method} {settings} {name}"),
            distances,
            order,
            bound,
        );
    }
}

/// A field, the minimum order, and the maximum distance on the finer grid.
pub type Goal = (&'static str, f64, f64);

#[test]
fn problem_1_approaches_the_lattice_solver() {
    let goals = [("wx", 1.7, 1e-2), ("Ez", 1.7, 1e-2), ("Bx", 1.7, 1e-2)];
    for (method, scheme) in METHODS
        .into_iter()
        .zip(["dispersive", "fourth-order", "dissipative"])
    {
        let settings = format!("time.dt=0.125 time.end=0.5 time.scheme={scheme}");
        assert_approaches_lattice("cavity", &settings, method, &goals);
    }
}

#[test]
fn problem_2_approaches_the_lattice_solver_in_every_scheme() {
    let goals = [("wx", 1.4, 1e-2), ("Ex", 1.4, 1e-2), ("By", 1.4, 1e-2)];
    for scheme in ["dissipative", "dispersive", "fourth-order"] {
        let settings = format!("time.dt=0.25 time.end=0.75 time.scheme={scheme}");
        assert_approaches_lattice("waveguide", &settings, "vector", &goals);
    }
}

#[test]
fn problem_3_approaches_the_lattice_solver() {
    let goals = [("Ez", 1.5, 3e-2), ("Bx", 1.5, 0.12)];
    assert_approaches_lattice("wire", "time.dt=0.125 time.end=1", "vector", &goals);
}

#[test]
fn a_loop_approaches_the_lattice_solver() {
    let source = r#"
        [[current]]
        type = "loop"
        at = [0.5, 0.5, 0.87]
        normal = [0, 0.1, 1]
        radius = 0.25
        signal = "t^2"
    "#;
    let goals = [("Ex", 0.8, 3e-2), ("Bz", 0.8, 5e-2)];
    assert_approaches_lattice(source, "time.dt=0.25 time.end=1", "direct", &goals);
}

#[test]
fn patches_approach_the_lattice_solver() {
    // A port in a conducting wall, and a metal plate on an absorbing one.
    let source = r#"
        [walls]
        z_max = "absorbing"
        [[patch]]
        wall = "z_min"
        from = [0.25, 0.25]
        to = [0.75, 0.75]
        type = "absorbing"
        incoming = ["t^2*sin(2*pi*(y - 0.25))", 0, 0]
        [[patch]]
        wall = "z_max"
        from = [0, 0]
        to = [1, 0.5]
        type = "conductor"
    "#;
    let run = |method: &str, cells: u32| {
        let settings =
            format!("time.dt=0.3 time.end=1.5 solver.method={method} domain.cells={cells}");
        let simulation = finish(&case(source, &settings));
        [samples(&simulation, "Ex"), samples(&simulation, "By")].concat()
    };
    // The field is singular on a patch's rim, and the lattice is first order there: extrapolate it.
    let (coarse, fine) = (run("lattice", 24), run("lattice", 48));
    let limit: Vec<f64> = coarse.iter().zip(fine).map(|(c, f)| 2.0 * f - c).collect();
    let distances = [8, 16].map(|cells| distance(&run("vector", cells), &limit));
    assert_converges("patches", distances, 0.8, 0.05);
}

#[test]
fn probes_energy_and_power_approach_the_lattice_solvers() {
    for (source, method) in [
        ("cavity", "direct"),
        ("waveguide", "vector"),
        ("wire", "vector"),
    ] {
        let settings = "time.dt=0.125 time.end=0.75";
        let lattice = finish(&case(source, &format!("{settings} domain.cells=96")));
        let ours = finish(&case(
            source,
            &format!("{settings} domain.cells=21 solver.method={method}"),
        ));
        let (found, expected) = (ours.reading(), lattice.reading());
        let (probe, true_probe) = (found.probes[0], expected.probes[0]);
        let mut misses = vec![
            distance(&probe.w, &true_probe.w),
            distance(&probe.e, &true_probe.e),
            distance(&probe.b, &true_probe.b),
        ];
        if source != "cavity" {
            // The guide lets out as much as it takes in, so its energy is the measure.
            let scale = expected
                .absorbed
                .abs()
                .max(f64::from(source == "waveguide") * expected.energy);
            misses.push((found.absorbed - expected.absorbed).abs() / scale);
        }
        // A wire's own energy is infinite, so no two grids agree on it.
        if source != "wire" {
            misses.push(distance(&[found.energy], &[expected.energy]));
        }
        println!("{source}: {misses:?}");
        assert!(
            misses.iter().all(|&miss| miss < 0.03),
            "{source}: {misses:?}"
        );
    }
}

#[test]
fn a_conducting_box_reaches_darwins_limit_at_a_fixed_step() {
    let source = r#"
        [[current]]
        type = "density"
        J = [0, 0, "sin(pi*x)*sin(pi*y)*t"]
        [exact]
        B = ["sin(pi*x)*cos(pi*y)*t/(2*pi)", "-cos(pi*x)*sin(pi*y)*t/(2*pi)", 0]
    "#;
    for method in METHODS {
        let errors = [8, 16].map(|cells| {
            let settings = format!("solver.method={method} domain.cells={cells}");
            total_error(source, &format!("{settings} epsilon=1e-6 time.dt=0.5"))
        });
        assert_converges(method, errors, 1.5, 2e-3);
    }
}
