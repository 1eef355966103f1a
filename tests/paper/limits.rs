//! What the solver refuses, what it warns of, and how it is interrupted.

use moltscope::{Error, Progress, Simulation};

use crate::support::*;

const BOX: &str = "[domain]\ncells = 6\n[solver]\nmethod = \"vector\"\n";

fn wire(from: &str, to: &str, signal: &str) -> String {
    format!("[[current]]\ntype = \"wire\"\nfrom = {from}\nto = {to}\nsignal = \"{signal}\"\n")
}

fn density(z: &str) -> String {
    format!("[[current]]\ntype = \"density\"\nJ = [0, 0, \"{z}\"]\n")
}

#[test]
fn a_refusal_gives_the_reason_and_the_way_out() {
    let object = |shape: &str| format!("[[object]]\n{shape}");
    let sphere = &*object("shape = 'sphere'\nat = [0.5, 0.5, 0.5]\nradius = 0.33");
    let cube = &*object("shape = 'box'\nfrom = [0.3, 0.3, 0.3]\nto = [0.7, 0.7, 0.7]");
    let rod =
        &*object("shape = 'cylinder'\nfrom = [0.5, 0.5, 0]\nto = [0.5, 0.5, 0.6]\nradius = 0.3");
    let wedge = &*object("shape = 'formula'\ninside = 'max(x - 0.53, y - 0.41)'");
    let foil = &*object("shape = 'formula'\ninside = 'abs(x - 0.55) - 0.01'");
    let sheet = &*object("shape = 'box'\nfrom = [0.5, 0, 0]\nto = [0.5, 1, 1]");
    let patch = |kind| {
        format!("[[patch]]\nwall = \"x_min\"\nfrom = [0, 0]\nto = [1, 0.5]\ntype = \"{kind}\"")
    };
    for (more, settings, reason, way_out) in [
        ("", "walls.x_min=magnetic", "magnetic", "lattice"),
        ("", "walls.y=periodic", "periodic", "lattice"),
        ("", "model=darwin", "Darwin", "lattice"),
        ("", "solver.formulation=coulomb", "coulomb", "lattice"),
        ("", "time.scheme=explicit", "explicit", "lattice"),
        (
            "",
            "domain.grading.x=(s+s^2)/2 solver.quadrature=published",
            "graded",
            "corrected",
        ),
        ("", "domain.cells=[6,3,6]", "3 cells along y", "lattice"),
        (
            "",
            "domain.cells=[18,6,6] walls.z=absorbing",
            "at most 2",
            "lattice",
        ),
        ("", "domain.cells=[30,6,6]", "5.0 times", "lattice"),
        (
            "",
            "walls.z=absorbing time.cfl=0.2",
            "below 0.354",
            "lattice",
        ),
        (
            "",
            "walls.z=absorbing solver.method=direct",
            "absorbing",
            "vector",
        ),
        (
            "",
            "domain.cells=[8,6,6] solver.quadrature=published",
            "cubes",
            "corrected",
        ),
        (sphere, "solver.method=direct", "object", "vector"),
        (
            sphere,
            "solver.quadrature=published",
            "objects",
            "corrected",
        ),
        (sphere, "time.cfl=0.3", "below 0.471", "lattice"),
        (cube, "", "sharp edge", "lattice"),
        (rod, "domain.cells=12", "sharp edge", "lattice"),
        (wedge, "", "sharp edge", "lattice"),
        (foil, "", "between the nodes", "lattice"),
        (sheet, "", "0.00 cells across", "lattice"),
        (&patch("magnetic"), "", "magnetic", "lattice"),
        (
            &patch("absorbing"),
            "solver.method=indirect",
            "absorbing",
            "vector",
        ),
    ] {
        let outcome = Simulation::new(&case(&format!("{BOX}{more}"), settings));
        let Err(Error::Unsupported(message)) = outcome else {
            panic!("not refused: {more} {settings}");
        };
        assert!(
            message.contains(reason) && message.contains(&format!("to {way_out}")),
            "{message}"
        );
    }
}

#[test]
fn a_patch_over_a_whole_wall_is_that_wall() {
    let source = format!("{BOX}{}", wire("[0.4, 0.55, 0]", "[0.4, 0.55, 1]", "t"));
    for (method, hidden, kind) in [
        ("direct", "absorbing", "conductor"),
        ("indirect", "magnetic", "conductor"),
        ("vector", "magnetic", "absorbing"),
    ] {
        let half = |from, to| format!("{{wall='x_max',from=[0,{from}],to=[1,{to}],type='{kind}'}}");
        let patches = format!(
            "walls.x_max={hidden} patch=[{},{}]",
            half(0.0, 0.4),
            half(0.4, 1.0)
        );
        let [patched, plain] = [patches, format!("walls.x_max={kind}")].map(|walls| {
            finish(&case(
                &source,
                &format!("solver.method={method} time.dt=0.5 {walls}"),
            ))
        });
        assert_below(method, field_distance(&patched, &plain, "By"), 1e-12);
    }
}

#[test]
fn doubtful_settings_are_warned_of() {
    let warnings = |settings| start(&case(BOX, settings)).warnings().join("\n");
    for (settings, words) in [
        ("solver.quadrature=published", "does not converge"),
        (
            "solver.quadrature=published walls.all=absorbing",
            "without bound",
        ),
        (
            "solver.quadrature=published walls.z=absorbing epsilon=0.01",
            "grows with c·δt/h",
        ),
        (
            "object=[{shape='sphere',at=[0.5,0.5,0.5],radius=0.33}]",
            "radius of 2.0 cells",
        ),
    ] {
        assert!(warnings(settings).contains(words), "{settings}");
    }
    for settings in [
        "walls.all=absorbing",
        "epsilon=1e-6",
        "walls.z=absorbing epsilon=1e-4",
    ] {
        assert_eq!(warnings(settings), "");
    }
}

#[test]
fn a_source_that_stops_being_finite_is_an_error() {
    let source = format!("{BOX}{}", density("sqrt(1.2 - t)"));
    let mut simulation = start(&case(&source, "time.dt=1"));
    advance(&mut simulation, 1);
    assert!(matches!(simulation.step(), Err(Error::BlewUp(_))));
}

#[test]
fn a_looser_tolerance_takes_fewer_iterations_and_is_met() {
    for method in ["vector", "lattice"] {
        let [loose, tight] = ["1e-4", "1e-12"].map(|tolerance| {
            finish(&case("wire", &format!("domain.cells=10 time.end=0.5 solver.method={method} solver.tolerance={tolerance}")))
        });
        assert!(loose.reading().iterations < tight.reading().iterations);
        assert_below(method, field_distance(&loose, &tight, "Ez"), 1e-3);
    }
}

#[test]
fn set_up_and_steps_can_be_interrupted_and_leave_the_run_as_it_was() {
    for summation in ["fft", "treecode", "pairwise"] {
        let settings = format!("domain.cells=6 solver.summation={summation}");
        let (scenario, progress) = (case("paper-table-4", &settings), Progress::default());
        let mut simulation = Simulation::with_progress(&scenario, &progress).unwrap();
        assert!(progress.fraction() > 0.5);
        advance(&mut simulation, 1);
        let before = (simulation.reading().clone(), samples(&simulation, "Ex"));
        progress.cancel();
        assert!(matches!(simulation.step(), Err(Error::Interrupted)));
        assert_eq!(
            before,
            (simulation.reading().clone(), samples(&simulation, "Ex"))
        );
        let again = Simulation::with_progress(&scenario, &progress);
        assert!(matches!(again, Err(Error::Interrupted)));
    }
}
