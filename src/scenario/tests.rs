use std::f64::consts::{PI, SQRT_2};

use super::*;
use crate::geometry::{Face, Point};

fn read(text: &str) -> Scenario {
    Scenario::from_toml(text).unwrap_or_else(|error| panic!("{error}"))
}

fn refusal<T: std::fmt::Debug>(result: Result<T>) -> Diagnostic {
    match result {
        Err(Error::Input(fault)) => *fault,
        other => panic!("expected a refusal, not {other:?}"),
    }
}

fn with(text: &str, settings: &[(&str, &str)]) -> Scenario {
    let mut scenario = read(text);
    scenario
        .set_all(settings.iter().copied())
        .unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(read(&scenario.to_toml()).spec(), scenario.spec());
    scenario
}

#[test]
fn an_empty_file_has_the_documented_defaults() {
    let defaults = r#"
        format = 1
        epsilon = 1.0
        model = "maxwell"
        domain = { size = [1, 1, 1], cells = 32 }
        time = { scheme = "dissipative", cfl = 3.2, end = 1.0, land = false, start = "self" }
        walls.all = "conductor"
        initial = { E = [0, 0, 0], B = [0, 0, 0] }
        solver = { method = "lattice", formulation = "w", summation = "fft", quadrature = "corrected", theta = 0.5, order = 9, tolerance = 1e-10, difference = 2 }
        view = { at_end = "continue", on_change = "continue" }"#;
    assert_eq!(read("").spec(), read(defaults).spec());
    assert_eq!(read("").spec().steps(), 10);
}

#[test]
fn words_keys_and_numbers_may_be_spelt_as_people_do() {
    let typed = r#"
        Epsilon = "1/c"
        constants = { c = 4, n = "2*c" }
        Time = { Scheme = "Fourth Order", CFL = "4*ε", land = "True" }
        domain.cells = ["n", 8.0, 8]
        walls = { all = "PEC", x = "pmc", y-min = "Silver-Müller", YMAX = "silver_mueller" }
        solver.formulation = "Ｌｏｒｅｎｔｚ""#;
    let clean = r#"
        epsilon = 0.25
        constants = { c = 4, n = 8 }
        time = { scheme = "fourth-order", cfl = 1, land = true }
        domain.cells = 8
        walls = { x = "magnetic", y = "absorbing" }
        solver.formulation = "lorenz""#;
    assert_eq!(read(typed).spec(), read(clean).spec());
}

#[test]
fn every_encoding_and_line_ending_reads_alike() {
    let text = "description = '''\nü –\nb'''\n[walls]\nall = \"Silver-Müller\"\n";
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let ansi = text.chars().map(|c| if c == '–' { 0x96 } else { c as u8 });
    let files: [Vec<u8>; 6] = [
        windows.clone().into(),
        text.replace('\n', "\r").into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ansi.collect(),
    ];
    let file = tempfile::NamedTempFile::new().unwrap();
    for bytes in files {
        std::fs::write(&file, bytes).unwrap();
        assert_eq!(Scenario::open(&file).unwrap().to_toml(), text);
    }
    std::fs::write(&file, "#".repeat(1_000_001)).unwrap();
    assert!(refusal(Scenario::open(&file)).message.contains("1 MB"));
}

#[test]
fn a_fault_gives_its_line_its_cause_and_the_fix() {
    // In each text the fault is on the last line.
    for (text, cause, fix) in [
        (
            "[time]\nclf = 3",
            "unknown key \"time.clf\"",
            "did you mean \"cfl\"?",
        ),
        ("cfl = 3", "unknown key", "[time]"),
        ("[domain]\nepsilon = 1", "unknown key", "top of the file"),
        ("E = [1, 0, 0]", "unknown key", "[initial] or [exact]"),
        ("[time]\norder = 4", "unknown key", "\"scheme\""),
        ("[domain]\nx = 1", "unknown key", "the keys here"),
        (
            "[[object]]\nshape = 'box'\nepsilon = 4",
            "unknown key",
            "material = { permittivity",
        ),
        ("[walls]\nall = 'cpml'", "one of conductor", "\"open\""),
        ("[walls]\nx = 'Mur'", "one of conductor", "\"absorbing\""),
        ("[time]\nscheme = 'implicit'", "one of", "every scheme but"),
        ("[domain]\ncells = 8, 8, 4", "TOML", "square brackets"),
        ("title = Hello, world", "TOML", "in quotes"),
        ("epsilon = 0.5;", "TOML", "semicolon"),
        ("epsilon = 0.5 % small", "TOML", "starts with #"),
        ("walls = 'absorbing'", "a table", "walls.all"),
        (
            "[[current]]\ntype = 'charge'\npath = [0, 'sin(t)/t', 0]",
            "path.1 is not finite at t = 0",
            "sinc",
        ),
        ("[[magnet]]", "unknown key", "the keys here"),
        ("time = { cfl = 1, CFL = 2 }", "twice", "remove"),
        ("[time]\ncfl = 1\ndt = 0.1", "both", "remove"),
        ("[time]\nend = 1e12", "limit", "sooner"),
        ("[time]\nend = -1", "positive, but is -1", "raise"),
        (
            "[time]\nscheme = 'dispersiv'",
            "dispersiv",
            "\"dispersive\"",
        ),
        ("[time]\nscheme = dispersive", "TOML", "\"dispersive\""),
        ("[time]\ncfl = 3,2", "TOML", "0.5"),
        ("[time]\nstart = 'exact'", "exact.w", "[exact]"),
        ("epsilon = 0", "from 1e-6 to 10, but is 0", "1e-6"),
        ("epsilon = nan", "finite", "0.5"),
        ("future = 1\nformat = 2", "format must be 1", "later"),
        ("[domain]\ncells = [8,\n8,\n2049]", "2048", "at most"),
        ("[domain]\ncells = 8.5", "whole", "8 or 9"),
        ("[domain]\nsize = [1, 1]", "list of 3", "[x, y, z]"),
        (
            "[walls]\nx_max = 'periodic'",
            "x_min is conductor",
            "both ends",
        ),
        (
            "[walls]\nz = { type = 'pec', incoming = [1, 0, 0] }",
            "only an absorbing",
            "remove",
        ),
        ("[walls.z]\nincoming = 'exact'", "exact.B", "[exact]"),
        (
            "[initial]\nE = [0, 'sine(x)', 0]",
            "initial.E.1: unknown function",
            "\"sin\"",
        ),
        ("[initial]\nE = ['x*sqrt(-1)', 0, 0]", "finite", "negative"),
        ("[constants]\na = 'b'\nb = 'a'", "each other", "circle"),
        (
            "[[probe]]\nname = 'exit'\nat = [0.5, 0.5, 1.2]",
            "\"exit\" is outside the box: z = 1.2",
            "domain.size",
        ),
        ("[probe]", "list of tables", "[[probe]]"),
        ("\n[[probe]]", "probe.0.at is missing", "add at"),
        (
            "[[current]]\ntype = 'dipole'\nat = [0, 0, 0]\nsignal = 'x'",
            "cannot depend on x",
            "density",
        ),
        (
            "[[current]]\ntype = 'loop'\nat = [0.5, 0.5, 0]\nradius = -1",
            "must be positive",
            "raise",
        ),
        ("[[pane]]\nset.time.cfl = 0", "in pane 0: time.cfl", "0.01"),
        (
            "[[pane]]\nset = { domain.size = 2 }",
            "all panes share",
            "outside",
        ),
        (
            "[[pane]]\n[[pane]]\ndifference = [0, 1]",
            "not differences",
            "from 0",
        ),
    ] {
        let fault = refusal(Scenario::from_toml(text));
        let line = format!(
            "scenario:{}   {}",
            text.lines().count(),
            text.lines().last().unwrap()
        );
        assert_eq!(fault.place.as_ref(), Some(&line), "{fault}");
        assert!(
            fault.message.contains(cause) && fault.help.as_ref().unwrap().contains(fix),
            "{fault}"
        );
    }
}

#[test]
fn exact_incoming_data_is_the_papers_for_the_waveguide() {
    let scenario = Scenario::preset("waveguide").unwrap();
    for (face, z, factor) in [(4, 0.0, SQRT_2 + 2.0), (5, 1.0, SQRT_2 - 2.0)] {
        let [gx, gy, _] = scenario.spec().walls[Face::ALL[face]]
            .incoming
            .clone()
            .map(|g| g.eval([0.2, 0.3, z], 0.4));
        let expected = -factor / 2.0 * (0.3 * PI).sin() * (0.4 * SQRT_2 * PI).sin();
        assert!(
            (gx - expected).abs() < 1e-14 && gy == 0.0,
            "{gx}, expected {expected}"
        );
    }
}

#[test]
fn an_edit_keeps_comments_and_formulas_and_a_bad_one_changes_nothing() {
    let text = "# Mine\n[time]\nCFL = 2 # short\nend = \"2*pi\"\n";
    let mut scenario = with(
        text,
        &[("time.cfl", "4"), ("epsilon", "0.5"), ("walls.x", "pmc")],
    );
    let edited =
        "epsilon = 0.5\n# Mine\n[time]\nCFL = 4 # short\nend = \"2*pi\"\n\n[walls]\nx = \"pmc\"\n";
    assert_eq!(scenario.to_toml(), edited);
    assert_eq!(scenario.text_at("time.end").as_deref(), Some("2*pi"));

    let fault = refusal(scenario.set_all([("time.end", "1"), ("time.cfl", "1e4")]));
    assert_eq!(fault.place.as_deref(), Some("time.cfl = 1e4"));
    assert_eq!(scenario.to_toml(), edited);
}

#[test]
fn a_setting_reaches_into_what_is_abbreviated_or_left_out() {
    for (before, key, value, after) in [
        ("time.cfl = 2", "Time.DT", "0.1", "time.dt = 0.1"),
        ("time.dt = 0.1", "time.cfl", "1/2", "time.cfl = 0.5"),
        (
            "domain.cells = 8",
            "domain.cells.z",
            "2",
            "domain.cells = [8, 8, 2]",
        ),
        ("", "initial.E.2", "x", "initial.E = [0, 0, 'x']"),
        (
            "",
            "initial.B",
            "[min(x, y), 0,t]",
            "initial.B = ['min(x, y)', 0, 0]",
        ),
        (
            "walls.x = 'absorbing'",
            "walls.x.incoming.1",
            "t",
            "walls.x = { incoming = [0, 't', 0] }",
        ),
        ("", "walls.y", "{type=absorbing}", "walls.y = 'absorbing'"),
        ("", "probe.0.at", "[0,1,0]", "probe = [{ at = [0, 1, 0] }]"),
        ("[[probe]]\nat = [0, 0, 0]", "probe", "[]", ""),
        (
            "constants.a = { value = 1, range = [0, 4] }",
            "constants.a",
            "2",
            "constants.a = { value = 2, range = [0, 4] }",
        ),
        (
            "constants.a = 1",
            "constants.A",
            "2",
            "constants = { a = 1, A = 2 }",
        ),
        ("", "domain.cells", "8,8,4", "domain.cells = [8, 8, 4]"),
        ("", "domain.cells", "(8, 8, 4)", "domain.cells = [8, 8, 4]"),
        ("", "domain.cells", "8x8x4", "domain.cells = [8, 8, 4]"),
        ("", "domain.cells", "[8 8 4]", "domain.cells = [8, 8, 4]"),
        ("", "domain.cells", "8 -2", "domain.cells = 6"),
        ("", "domain.size", "max(1, 2)", "domain.size = 2"),
        (
            "",
            "initial.E",
            "(x), min(x, y), (z)",
            "initial.E = ['x', 'min(x, y)', 'z']",
        ),
        ("", "epsilon", "1d-3", "epsilon = 1e-3"),
        ("", "title", "a, b", "title = 'a, b'"),
        (
            "[[Probes]]\nat = [0, 0, 0]",
            "probe.0.at",
            "1 0 1",
            "probe = [{ at = [1, 0, 1] }]",
        ),
        (
            "wall.x = 'pmc'",
            "walls.y",
            "pmc",
            "walls = { x = 'pmc', y = 'pmc' }",
        ),
        ("", "title", "1979", "title = '1979'"),
    ] {
        assert_eq!(
            with(before, &[(key, value)]).spec(),
            read(after).spec(),
            "{key}"
        );
    }
}

#[test]
fn entries_are_pushed_and_removed() {
    let mut scenario = read("[[probe]]\nname = 'a'\nat = [0, 0, 0]\n[view]\narrows = true\n");
    let entry: DocumentMut = "name = 'b'\nat = [1, 0.5, 0]".parse().unwrap();
    let push = Edit::Push("probe".into(), entry.into_table());
    scenario
        .edit(&[
            push,
            Edit::Remove("probe.0".into()),
            Edit::Remove("charge".into()),
        ])
        .unwrap();
    assert_eq!(
        read(&scenario.to_toml()).spec().probes,
        [Probe {
            name: "b".into(),
            at: Point::new(1.0, 0.5, 0.0)
        }]
    );
}

#[test]
fn a_pane_runs_the_scenario_with_its_overrides() {
    let mut scenario = read(
        "time.cfl = 2\n[[pane]]\nset = { 'Time.dt' = 0.1, walls.x = { incoming = [0, 1, 0] } }\n\
         [[pane]]\n[[pane]]\n[pane.set.time]\nscheme = 'explicit'\n[[pane]]\ndifference = [2, 1]",
    );
    let overridden = vec!["time.dt".to_owned(), "walls.x".to_owned()];
    assert_eq!(
        scenario.spec().panes[0].content,
        PaneContent::Run { overridden }
    );
    assert_eq!(
        scenario.for_pane(0).unwrap().spec(),
        read("time.dt = 0.1\nwalls.x.incoming = [0, 1, 0]").spec()
    );
    assert_eq!(
        scenario.text_at("pane.0.set.time.dt").as_deref(),
        Some("0.1")
    );

    let edits = [
        (0, "time.cfl", Some(5.into())),
        (0, "walls.x", None),
        (1, "time.cfl", Some(1.into())),
    ];
    scenario
        .edit(&edits.map(|(pane, key, value)| Scenario::pane_edit(pane, key, value)))
        .unwrap();
    let labels = |scenario: &Scenario| -> Vec<String> {
        read(&scenario.to_toml())
            .spec()
            .panes
            .iter()
            .map(|pane| pane.label.clone())
            .collect()
    };
    assert_eq!(
        labels(&scenario),
        ["CFL 5", "CFL 1", "explicit", "explicit − CFL 1"]
    );
    scenario.edit(&[Edit::Remove("pane.0".into())]).unwrap();
    assert_eq!(labels(&scenario), ["CFL 1", "explicit", "explicit − CFL 1"]);
    scenario.edit(&[Edit::Remove("pane.1".into())]).unwrap();
    assert_eq!(labels(&scenario), ["CFL 1"]);
}

#[test]
fn every_preset_is_described_and_saves_as_it_was_written() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("presets");
    assert_eq!(
        folder.read_dir().unwrap().count(),
        Scenario::preset_names().count()
    );
    for name in Scenario::preset_names() {
        let scenario = Scenario::preset(name).unwrap_or_else(|error| panic!("{error}"));
        let spec = scenario.spec();
        assert!(
            !spec.title.is_empty() && !spec.description.is_empty() && spec.view.field.is_some(),
            "{name}"
        );
        assert_eq!(
            scenario.to_toml(),
            presets::find(name).unwrap().1.replace("\r\n", "\n")
        );
    }
}

const VALUES: &str = "0 1 -1 2 0.5 1e308 1e-320 inf true '' x t 1/0 exact periodic darwin [] [0,1] [0,0,0] [1,1,1] \
    [[1]] [{}] {} {a=1} {type=wire} {value=1} {time.cfl=1} {incoming=exact} 1979-05-27 [ { \" é";

#[test]
fn whatever_edits_are_accepted_survive_a_save() {
    let keys = "epsilon title time time.cfl time.dt time.cfl.a domain.cells domain.cells.1 domain.size.0 walls walls.x \
        walls.z_min.type walls.z_min.incoming walls.y.incoming.0 initial.E initial.B.3 exact.w.0 charge charge.density \
        constants constants.omega constants.k.value constants.omega.range probe probe.0 probe.1.at probe.0.at.2 \
        current.0 current.0.signal pane pane.0 pane.1 pane.3.label pane.0.set pane.1.set.time.dt pane.0.set.time \
        pane.1.set.walls.x pane.0.set.walls.x.type pane.2.difference view.at . a..b";
    let (keys, values): (Vec<&str>, Vec<&str>) =
        (keys.split(' ').collect(), VALUES.split(' ').collect());
    let mut rng = fastrand::Rng::with_seed(5);
    for name in presets::names() {
        let mut scenario = Scenario::preset(name).unwrap();
        for _ in 0..300 {
            let key = keys[rng.usize(..keys.len())];
            let edit = match rng.usize(..30) {
                0 => Edit::Remove(key.to_owned()),
                1 => Edit::Push(key.to_owned(), toml_edit::Table::new()),
                _ => Edit::parse(key, values[rng.usize(..values.len())]),
            };
            if scenario.edit(std::slice::from_ref(&edit)).is_ok() {
                let text = scenario.to_toml();
                assert_eq!(read(&text).spec(), scenario.spec(), "{edit:?} gave\n{text}");
            }
        }
    }
}

#[test]
fn get_gives_the_value_in_force() {
    let scenario = read(
        "title = '1979'\nconstants = { a = { value = '1/4', range = [0, 1] }, b = 2 }\n\
         Domain.cells = 8\ntime = { scheme = 'Yee', end = '8*a', land = 'no' }\n\
         walls = { x = 'pmc', z_min.incoming = ['sin(t)', 0, 0] }\n\
         current = [{ type = 'dipole', at = [0, 0, 0] }]\nprobe = [{ at = [0, 0, 0] }]\n\
         pane = [{ set.time.cfl = 0.5 }]",
    );
    // The defaults are those of docs/scenario.md.
    for (key, value) in [
        ("title", Some("\"1979\"")),
        ("epsilon", Some("1")),
        ("constants.a", Some("1/4")),
        ("constants.a.range.1", Some("1")),
        ("constants.b.value", Some("2")),
        ("constants.c", None),
        ("domain.cells.z", Some("8")),
        ("domain.size", Some("[1, 1, 1]")),
        ("TIME.Scheme", Some("explicit")),
        ("time.land", Some("false")),
        ("time.cfl", Some("3.2")),
        ("time.dt", Some("0.4")),
        ("walls.x_max", Some("magnetic")),
        ("walls.y.type", Some("conductor")),
        ("walls.z_min.type", Some("absorbing")),
        ("walls.z_min.incoming.x", Some("sin(t)")),
        ("walls.z", None),
        ("current.0.direction.z", Some("1")),
        ("current.0.signal", Some("1")),
        ("current.1.signal", None),
        ("probe.0.name", Some("probe 0")),
        ("initial.B.1", Some("0")),
        ("exact.E.1", None),
        ("charge.density", None),
        ("solver.theta", Some("0.5")),
        ("pane.0.set.time.dt", Some("0.0625")),
    ] {
        assert_eq!(scenario.get(key).unwrap().as_deref(), value, "{key}");
    }
    assert!(
        refusal(scenario.get("time.clf"))
            .help
            .unwrap()
            .contains("cfl")
    );
    assert!(scenario.get("current.0.radius").is_err() && scenario.get("").is_err());
    assert_eq!(
        (scenario.cells(), scenario.scheme()),
        ([8; 3], Scheme::Explicit)
    );
    assert_eq!(
        [scenario.dt(), scenario.cfl(), scenario.end()],
        [0.4, 3.2, 2.0]
    );
    assert_eq!(
        [scenario.constant("a"), scenario.constant("c")],
        [Some(0.25), None]
    );
}

#[test]
fn setting_what_get_gives_changes_nothing() {
    let every_key = include_str!("../../tests/scripts/fixtures/format-1.toml");
    for scenario in [
        read(""),
        read(every_key),
        Scenario::preset("double-slit").unwrap(),
    ] {
        let tables = read::logged(&scenario.document).unwrap().1.tables.take();
        let mut count = 0;
        for (table, names) in tables {
            for name in names {
                let key = format!("{table}.{name}");
                let key = key.trim_start_matches('.');
                let Some(value) = scenario.get(key).unwrap() else {
                    continue;
                };
                let mut changed = scenario.clone();
                (changed.set(key, &value)).unwrap_or_else(|error| panic!("{key}: {error}"));
                // Setting one of cfl and dt drops the other, and keeps the step.
                assert!((changed.dt() / scenario.dt() - 1.0).abs() < 1e-15, "{key}");
                let mut spec = changed.spec().clone();
                spec.time.step = scenario.spec().time.step;
                assert!(spec == *scenario.spec(), "{key} = {value}");
                count += 1;
            }
        }
        assert!(count > 40, "{count}");
    }
}

#[test]
fn a_list_of_tables_may_be_plural_but_has_one_spelling() {
    let patch = "\nwall = 'x_min'\nfrom = [0, 0]\nto = [0.5, 1]\ntype = 'pmc'\n";
    for name in ["patches", "patchs"] {
        assert_eq!(read(&format!("[[{name}]]{patch}")).spec().patches.len(), 1);
        let fault = refusal(Scenario::from_toml(&format!(
            "[[patch]]{patch}[[{name}]]{patch}"
        )));
        assert!(fault.message.contains(name) && fault.help.unwrap().contains("with [[patch]]"));
    }
}

#[test]
fn a_mode_below_its_cut_off_gets_the_data_of_its_evanescent_wave() {
    let scenario = read("walls.y = 'periodic'");
    let entry = Boundary::Wall(Face::ALL[4]);
    let tone = Tone {
        frequency_formula: None,
        frequency: 0.3,
        amplitude: 1.0,
        start_periods: 0.0,
    };
    // The fields fall as exp(−κz). On z_min, g is (Ex + By, Ey − Bx), and B follows from Maxwell's equations.
    let (omega, kappa, [x, t]) = (0.6 * PI, 0.8 * PI, [0.2, 0.7]);
    let (sin, cos) = f64::sin_cos(omega * t);
    for (family, component, expected) in [
        (
            ModeFamily::Te,
            1,
            (PI * x).sin() * (sin - kappa / omega * cos),
        ),
        (
            ModeFamily::Tm,
            0,
            (PI * x).cos() * (sin + omega / kappa * cos),
        ),
    ] {
        let shape = WaveShape::Guided {
            family,
            indices: [1, 0],
        };
        let mut driven = scenario.clone();
        let incoming = Incoming::new(scenario.spec(), entry, shape, tone).unwrap();
        driven.edit(&incoming.edits(entry)).unwrap();
        let found = entry.condition(driven.spec()).incoming[component].eval([x, 0.5, 0.0], t);
        assert!(
            (found - expected).abs() < 1e-10,
            "{found}, expected {expected}"
        );
        // At ε = 2 the same frequency is above the cut-off, and the formulas stay finite.
        driven.set("epsilon", "2").unwrap();
    }
}

/// `presets NAME` prints this form into a pipe on Windows.
#[test]
fn a_preset_means_the_same_in_ascii() {
    for name in Scenario::preset_names() {
        let preset = Scenario::preset(name).unwrap();
        let ascii = crate::support::text::escaped(&preset.to_toml());
        assert!(ascii.is_ascii());
        assert!(
            Scenario::from_toml(&ascii).unwrap().spec() == preset.spec(),
            "{name}"
        );
    }
}
