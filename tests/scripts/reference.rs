//! A CSV from elsewhere, laid over a probe.

use crate::program::{Desk, assert_near};

/// A uniform E that stays at 2.
const STEADY: &str = r#"
    domain.cells = 1
    walls.all = "periodic"
    time = { dt = 0.25, end = 1 }
    initial.E = [2, 0, 0]
    probe = [{ name = "a", at = [0.5, 0.5, 0.5] }]
    view.field = "Ex""#;
const RENDER: &str = "render steady.toml --plot probes --reference other.csv --out plot.csv";

fn desk_with(file: impl AsRef<[u8]>) -> Desk {
    let desk = Desk::with("steady.toml", STEADY);
    desk.write("other.csv", file);
    desk
}

fn differences(desk: &Desk) -> Vec<f64> {
    desk.run(RENDER);
    let rows = desk
        .table("plot.csv")
        .into_iter()
        .filter(|row| row[0] == "difference");
    rows.map(|row| row[3].parse().unwrap()).collect()
}

#[test]
fn every_way_of_saving_a_curve_gives_the_same_difference() {
    let tabs = "\u{feff}t\tEx\r\n0\t1.5\r\n0.5\t-0.25\r\n1\t1250.5\r\n";
    let texts = [
        "0,1.5\n0.5,-0.25\n1,1250.5",
        tabs,
        "\u{feff}Zeit;Feld\r\n0;1,5\r\n0,5;-0,25\r\n1;1.250,5\r\n",
        "sep=;\nRun 7;;\nMeasured 2024, 3 probes;;\n;;\nt (s);E (V/m);\n0;1,5;\n;;\n\n0,5;−0,25;\n1;1 250,5;\n;;\n",
        "\"t\",\"Ex\"\r\"0\",\"1,5\"\r\"0,5\",\"-0,25\"\r\"1\",\"1250,5\"\r",
        "t,Ex\n0, 1.5\n0.25,#N/A\n0.5,(0.25)\n1,\"1,250.50\"\n",
        "# t  Ex\n  0.0D+00   1.5D+00\n  5.0D-01  -2.5D-01\n# later\n  1.0D+00   1.2505D+03\n",
        "t,Ex\n０,１．５\n0.5,-0.25\n1,1250.5",
        "```csv\nt,Ex\n0,1.5\n0.5,-0.25\n1,1250.5\n```\n",
        "0,0 1,5\n0,5 -0,25\n1,0 1250,5\n",
        ",Ex,time\n,1250.5,1\n,-0.25,0.5\n,1.5,0\n",
        "n,t,a.Ey,a.Ex\n0,0,9,1.5\n1,0.5,9,-0.25\n2,1,9,1250.5\n",
    ];
    let wide = [u16::to_le_bytes, u16::to_be_bytes]
        .map(|bytes| tabs.encode_utf16().flat_map(bytes).collect());
    for file in texts.map(Vec::from).into_iter().chain(wide) {
        let found = differences(&desk_with(&file));
        assert_eq!(found.len(), 5, "{}", String::from_utf8_lossy(&file));
        for (found, reference) in found.into_iter().zip([1.5, 0.625, -0.25, 625.125, 1250.5]) {
            assert_near(found, 2.0 - reference, 1e-12);
        }
    }
}

#[test]
fn a_runs_own_probes_differ_from_it_by_nothing() {
    let desk = Desk::new();
    desk.write("steady.toml", desk.run("presets cavity").out);
    desk.run("run steady.toml --out out");
    desk.write("other.csv", desk.read("out/probes.csv"));
    let found = differences(&desk);
    assert!(
        found.len() > 5 && found.iter().all(|miss| miss.abs() < 1e-15),
        "{found:?}"
    );
}

#[test]
fn only_the_steps_within_the_curves_times_are_compared() {
    assert_eq!(differences(&desk_with("0.2,2\n0.6,2\n")).len(), 2);
}

#[test]
fn what_is_ambiguous_or_damaged_is_refused_with_its_line() {
    for (file, cause) in [
        ("t;E\n0;1,500\n1;2,250\n", "\"1,500\" on line 2"),
        ("t;E\n0;1.500\n1;2.250\n", "thousands"),
        ("t;E\n0,5;1\n\n\n0.75;2\n", "\"0.75\" on line 5"),
        ("t,E\n0,0,1,5\n0,5,2,5\n", "4 columns"),
        ("t,E\n0,1\n0,5,2,5\n1,3\n", "4 columns"),
        ("t,E\n0,1\n0.5,oops\n1,2\n", "\"oops\" on line 3"),
        ("t,E\n0,oops\n0.5,1\n1,2\n", "\"oops\" on line 2"),
        ("t,E\nabout 0,1\n0.5,1\n1,2\n", "\"about 0\" on line 2"),
        ("t,E\n#DIV/0!,1\n0.5,1\n1,2\n", "\"#DIV/0!\" on line 2"),
        ("0,1\n0.5,1\n0.5,2\n", "lines 2 and 3"),
        ("t,E\n0,1\n", "two rows"),
        ("", "two rows"),
        ("PK\u{3}\u{4}\0\0\0", "not a text file"),
    ] {
        desk_with(file).attempt(RENDER).fails(2, cause);
    }
}
