//! The instruments' commands, and the files that go in and out.

use std::f64::consts::TAU;

use crate::program::{Desk, assert_near, number, numbers};

const LINE: &str = r#"
    title = "a < b & c"
    units.length = "1 m"
    domain.cells = [1, 1, 60]
    time = { scheme = "fourth-order", dt = 0.025, end = 6 }
    walls = { x = "periodic", y = "periodic" }
    spectrum = { from = "300 MHz", to = "450 MHz", points = 3 }
    port = [{ name = "in\nside", wall = "z_min", frequency = 1 }, { wall = "z_max" }]
    object = [{ shape = "box", from = [0, 0, 0.2], to = [1, 1, 0.4], material.permittivity = 2 }]
    probe = [{ name = "a", at = [0.5, 0.5, 0.8] }]
    line = [{ from = [0.5, 0.5, 1], to = [0.5, 0.5, 0.5] }]
    view.field = "Ex"
"#;
const CELL: &str = "domain.cells = [6, 5, 4]\ntime = { dt = 0.1, end = 0.1 }\nwalls.all = 'periodic'\n\
    initial.E = { file = 'E.npy' }\n[[probe]]\nname = 'a'\nat = [0.25, 0.3, 0.375]";

/// A file as numpy writes it.
fn npy(kind: &str, is_fortran: bool, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let header = format!(
        "{{'descr': '{kind}', 'fortran_order': {}, 'shape': ({shape}), }}",
        if is_fortran { "True" } else { "False" }
    );
    b"\x93NUMPY\x01\x00\x76\x00"
        .iter()
        .copied()
        .chain(format!("{header:117}\n").into_bytes())
        .chain(data)
        .collect()
}

#[test]
fn touchstone_holds_what_json_does_in_hertz_and_by_columns() {
    let desk = Desk::with("a.toml", LINE);
    let found = desk.json("sparams a.toml --out a.s2p");
    let text = desk.text("a.s2p");
    assert!(
        text.contains("! Port[1] = in side\n") && text.contains("# Hz S RI R 50\n"),
        "{text}"
    );
    let rows = Vec::from_iter(text.lines().filter(|line| !line.starts_with(['!', '#'])));
    assert_eq!(rows.len(), 3);
    let row = Vec::from_iter(rows[1].split(' ').map(|it| it.parse::<f64>().unwrap()));
    assert_near(row[0], 375e6, 1.0);
    assert_eq!(
        row[1..],
        [[0, 0], [1, 0], [0, 1], [1, 1]]
            .map(|[i, j]| numbers(&found["S"][1][i][j]))
            .concat()
    );
    desk.run("sparams a.toml --out a.s2p");
    desk.attempt("sparams a.toml --out a.s3p")
        .fails(2, "end the name in .s2p");
    desk.write("mine.s2p", "# GHz S MA R 50");
    desk.attempt("sparams a.toml --out mine.s2p")
        .fails(2, "did not write");
    desk.attempt("sparams cavity").fails(2, "need a port");
}

#[test]
fn a_sweep_gives_each_value_with_its_run() {
    let desk = Desk::with("a.toml", LINE);
    let found = desk.json("sweep a.toml --over port.0.amplitude=1,3");
    assert_eq!(found[1]["value"], 3);
    let last = |run: usize| {
        *numbers(&found[run]["run"]["probes"]["a"]["Ex"])
            .last()
            .unwrap()
    };
    assert_near(last(1) / last(0), 3.0, 1e-6);
    assert_eq!(
        desk.json("sweep a.toml --over time.scheme=dispersive")[0]["value"],
        "dispersive"
    );
    assert_eq!(
        desk.run("sweep a.toml --over time.dt=0.05 0.1")
            .out
            .lines()
            .count(),
        3
    );
    // With five steps in a period, the largest sample is well below the amplitude.
    let table = desk.run("sweep a.toml --set object.0.material=vacuum time.dt=0.2 time.end=8 --over port.0.phase=0,20").out;
    for row in table.lines().skip(1) {
        assert_near(
            row.split_whitespace().nth(1).unwrap().parse().unwrap(),
            2.0_f64.sqrt(),
            0.01,
        );
    }
    desk.attempt("sweep a.toml --over time.dt=0.1,-1")
        .fails(2, "with time.dt = -1");
    desk.attempt("sweep a.toml --over time.dt")
        .fails(2, "KEY=A,B,C");
}

#[test]
fn a_line_has_the_amplitude_and_the_phase_of_a_wave() {
    let desk = Desk::with("a.toml", LINE);
    let curve = |show: &str| {
        desk.run(&format!(
            "render a.toml --set object.0.material=vacuum view.show={show} --plot line --out a.csv"
        ));
        Vec::from_iter(
            desk.table("a.csv")[1..]
                .iter()
                .map(|row| row[row.len() - 1].parse::<f64>().unwrap()),
        )
    };
    // Unit power through a unit of area.
    curve("amplitude")
        .into_iter()
        .for_each(|it| assert_near(it, 2.0_f64.sqrt(), 0.005));
    curve("intensity")
        .into_iter()
        .for_each(|it| assert_near(it, 1.0, 0.005));
    let phases = curve("phase");
    assert_near((phases[256] - phases[0]).rem_euclid(360.0), 90.0, 0.2);
}

#[test]
fn a_series_lists_its_frames_and_replaces_only_its_own() {
    let desk = Desk::with("a.toml", LINE);
    desk.run("run a.toml --out r --every 1");
    desk.run("run a.toml --out r --every 2.51");
    let list = desk.text("r/fields.pvd");
    assert_eq!(list.matches("<DataSet").count(), 3);
    assert!(
        list.contains(r#"timestep="2.5" part="0" file="fields/000001.vti""#),
        "{list}"
    );
    assert!(
        desk.path("r/fields/000002.vti").exists() && !desk.path("r/fields/000003.vti").exists()
    );
    desk.write("r/fields.pvd", "mine");
    desk.attempt("run a.toml --out r --every 1")
        .fails(2, "fields.pvd");
    desk.attempt("run a.toml --out r --every -1")
        .fails(2, "positive time");
}

#[test]
fn an_array_starts_a_run_in_either_order_and_precision() {
    let value = |[i, j, k, d]: [usize; 4]| {
        if d == 2 {
            (TAU * (i as f64 + 0.5) / 6.0).sin() + (j + 7 * k) as f64 / 64.0
        } else {
            0.0
        }
    };
    let by_rows = || {
        ndarray::indices((6, 5, 4, 3))
            .into_iter()
            .map(|it| value(it.into()))
    };
    let by_columns = ndarray::indices((3, 4, 5, 6))
        .into_iter()
        .map(|(d, k, j, i)| value([i, j, k, d]));
    let desk = Desk::with("a.toml", CELL);
    let start = |bytes: Vec<u8>| {
        desk.write("E.npy", bytes);
        number(&desk.json("run a.toml")["probes"]["a"]["Ez"][0])
    };
    let plain = start(npy(
        "<f8",
        false,
        "6, 5, 4, 3",
        by_rows().flat_map(f64::to_le_bytes),
    ));
    assert!(plain > 0.5);
    assert_near(
        start(npy(
            "<f8",
            true,
            "6, 5, 4, 3",
            by_columns.flat_map(f64::to_le_bytes),
        )),
        plain,
        0.0,
    );
    assert_near(
        start(npy(
            ">f4",
            false,
            "6, 5, 4, 3",
            by_rows().flat_map(|it| (it as f32).to_be_bytes()),
        )),
        plain,
        1e-6,
    );
    // The saved scenario finds the array from its own folder, and a run never replaces it.
    desk.run("run a.toml --out r");
    desk.run("run r/scenario.toml");
    desk.attempt("run a.toml --out . --force")
        .fails(2, "an input of this command");
    for (bytes, cause) in [
        (
            npy("<f8", false, "3, 6, 5, 4", [0; 2880]),
            "has the shape (3, 6, 5, 4), but this grid needs (6, 5, 4, 3)",
        ),
        (
            npy("<i8", false, "6, 5, 4, 3", [0; 2880]),
            "i8', but f8 or f4 is needed",
        ),
        (npy("<f8", false, "6, 5, 4, 3", [0; 100]), "is damaged"),
        (npy("<f8", false, "6, 5, 4, 3", [255; 2880]), "NaN"),
        (b"1 2 3".to_vec(), "is no .npy file"),
    ] {
        desk.write("E.npy", bytes);
        desk.attempt("run a.toml").fails(2, cause);
    }
}

#[test]
fn a_run_goes_on_from_the_arrays_that_another_has_written() {
    let desk = Desk::with(
        "a.toml",
        "domain.cells = [20, 21, 19]\ntime = { scheme = 'fourth-order', dt = 0.05, end = 0.3 }\n\
        initial.E = [0, 0, 'sin(pi*x)*sin(pi*y)']\nprobe = [{ name = 'a', at = [0.3, 0.6, 0.5] }]",
    );
    desk.run("run a.toml --out r");
    let found = desk.json("run a.toml --set initial.E={file='r/E.npy'} initial.B={file='r/B.npy'}");
    let exact = (0.15 * TAU).sin() * (0.3 * TAU).sin() * (0.6 * TAU / 2.0_f64.sqrt()).cos();
    assert_near(number(&found["probes"]["a"]["Ez"][6]), exact, 0.007);
}

#[test]
fn pictures_come_as_vectors_with_their_text_and_at_their_size() {
    let desk = Desk::with("a.toml", LINE);
    for options in [
        "",
        "--plot probes",
        "--plot sparams",
        "--plot ports",
        "--plot sweep",
        "--times 1,2",
        "--set view.show=phase",
    ] {
        for ending in ["svg", "pdf", "png"] {
            desk.run(&format!(
                "render a.toml --out a.{ending} --size 801x400 {options}"
            ));
        }
        let svg = desk.text("a.svg");
        assert!(
            svg.contains(r#"width="801" height="400""#) && svg.contains(">a &lt; b &amp; c</text>"),
            "{options}"
        );
        assert!(
            String::from_utf8_lossy(&desk.read("a.pdf")).contains("/MediaBox [0 0 600.75 300]")
        );
        assert_eq!(desk.read("a.png")[16..24], [0, 0, 3, 33, 0, 0, 1, 144]);
    }
    let height = |options: &str| {
        desk.run(&format!(
            "render a.toml --set time.end=0.1 --out a.gif {options}"
        ));
        u16::from_le_bytes([8, 9].map(|at| desk.read("a.gif")[at]))
    };
    assert!(height("--plot probes") > height("") + 250);
    desk.attempt("render a.toml --plot flux --out a.png")
        .fails(2, "needs a flux surface");
    desk.attempt("render a.toml --plot pattern --out a.png")
        .fails(2, "far field");
}

#[test]
fn a_preset_is_written_whole_and_an_edited_one_is_kept() {
    let desk = Desk::new();
    desk.run("presets phased-pair --out a.toml");
    assert_eq!(
        desk.text("a.toml"),
        moltscope::Scenario::preset("phased-pair")
            .unwrap()
            .to_toml()
    );
    desk.attempt("presets cavity --out a.toml")
        .fails(2, "--force");
    let found = desk.json("run a.toml --pattern");
    assert_near(number(&found["pattern"][0]["peak_directivity"]), 2.0, 0.04);
    assert_eq!(numbers(&found["frequency"]), [2.0]);
}

#[test]
fn a_comparison_converges_in_one_plot() {
    let desk = Desk::new();
    desk.run("render dissipation-vs-dispersion --set domain.cells=12 time.end=0.4 --plot convergence --out a.csv");
    let table = desk.text("a.csv");
    assert!(
        table.contains("\ndissipative,") && table.contains("\ndispersive,"),
        "{table}"
    );
}
