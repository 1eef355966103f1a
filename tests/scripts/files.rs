//! The files of `run --out`, read back by code that shares nothing with the writers.

use base64::{Engine, prelude::BASE64_STANDARD};
use serde_json::Value;

use crate::program::{Desk, assert_near, numbers};

/// Each component is linear in the two coordinates across it, so interpolation is exact and no
/// two cells hold the same vector. The one step is too short to change them.
const BOX: &str = r#"
    domain = { size = [1, 2, 3], cells = [5, 4, 3] }
    time = { dt = 1e-9, end = 1e-9 }
    walls.all = "absorbing"
    initial.E = ["y + 10*z", "2*x + 20*z", "3*x + 30*y"]
    initial.B = ["x", "-2*y", "z"]
    probe = [{ name = "=1+1", at = [0.5, 1, 2] }, { name = 'a,"b"', at = [0.2, 1, 1] }]"#;

fn expected(name: &str, [x, y, z]: [f64; 3]) -> [f64; 3] {
    match name {
        "E" => [y + 10.0 * z, 2.0 * x + 20.0 * z, 3.0 * x + 30.0 * y],
        _ => [x, -2.0 * y, z],
    }
}

fn doubles(bytes: &[u8]) -> Vec<f64> {
    bytes
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| f64::from_le_bytes(bytes))
        .collect()
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

fn words(text: &str) -> Vec<f64> {
    text.split_whitespace()
        .map(|word| word.parse().unwrap())
        .collect()
}

/// `order` lists the axes from the slowest to the fastest.
fn check_cells(name: &str, values: &[f64], centres: &[Vec<f64>; 3], order: [usize; 3]) {
    assert_eq!(values.len(), 3 * 5 * 4 * 3);
    for (mut index, found) in values.chunks(3).enumerate() {
        let mut at = [0.0; 3];
        for axis in order.into_iter().rev() {
            at[axis] = centres[axis][index % centres[axis].len()];
            index /= centres[axis].len();
        }
        for (found, expected) in found.iter().zip(expected(name, at)) {
            assert_near(*found, expected, 1e-4);
        }
    }
}

fn check_npy(desk: &Desk, centres: &[Vec<f64>; 3]) {
    for name in ["E", "B"] {
        let bytes = desk.read(&format!("out/{name}.npy"));
        assert_eq!(bytes[..8], *b"\x93NUMPY\x01\x00");
        let start = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
        let header = str::from_utf8(&bytes[10..start]).unwrap();
        assert_eq!(
            header.trim_end(),
            "{'descr': '<f8', 'fortran_order': False, 'shape': (5, 4, 3, 3), }"
        );
        assert!(start % 64 == 0 && header.ends_with('\n'));
        check_cells(name, &doubles(&bytes[start..]), centres, [0, 1, 2]);
    }
}

fn check_vtk(text: &str, centres: &[Vec<f64>; 3]) {
    assert_eq!(between(text, "WholeExtent=\"", "\""), "0 5 0 4 0 3");
    for name in ["E", "B"] {
        let array = between(
            between(text, "<CellData", "</CellData>"),
            &format!("Name=\"{name}\""),
            "</",
        );
        let bytes = BASE64_STANDARD
            .decode(array.split_once('>').unwrap().1)
            .unwrap();
        assert_eq!(bytes[..8], (bytes.len() as u64 - 8).to_le_bytes());
        check_cells(name, &doubles(&bytes[8..]), centres, [2, 1, 0]);
    }
}

fn check_vti(desk: &Desk) -> [Vec<f64>; 3] {
    let text = desk.text("out/fields.vti");
    let spacing = words(between(&text, "Spacing=\"", "\""));
    let centres = [0, 1, 2].map(|d| (0..5 - d).map(|i| (i as f64 + 0.5) * spacing[d]).collect());
    check_vtk(&text, &centres);
    centres
}

#[test]
fn the_arrays_hold_each_value_in_its_place() {
    let desk = Desk::with("box.toml", BOX);
    desk.run("run box.toml --out out");
    check_npy(&desk, &check_vti(&desk));
}

#[test]
fn a_graded_run_keeps_its_own_cells_beside_an_even_image() {
    let desk = Desk::with("box.toml", BOX);
    let summary = desk.json("run box.toml --out out --set domain.grading.y=0.5*s+0.5*s^2");
    let centres = ["x", "y", "z"].map(|axis| numbers(&summary["centres"][axis]));
    check_npy(&desk, &centres);
    check_vti(&desk);
    let text = desk.text("out/fields.vtr");
    check_vtk(&text, &centres);
    let bounds = words(between(&text, "Name=\"y\" format=\"ascii\">", "<"));
    // The length 2 times the grading, at s = 0, ¼, ½, ¾ and 1.
    assert_eq!(bounds, [0.0, 0.3125, 0.75, 1.3125, 2.0]);

    desk.run("run box.toml --out out");
    assert!(!desk.path("out/fields.vtr").exists());
}

#[test]
fn the_walls_file_holds_the_tangential_fields_of_every_wall() {
    let desk = Desk::with("box.toml", BOX);
    desk.run("run box.toml --out out");
    let table = desk.table("out/walls.csv");
    assert_eq!(table.len(), 1 + 2 * (20 + 15 + 12));
    for row in &table[1..] {
        let values = words(&row[1..].join(" "));
        let normal = "xyz".find(&row[0][..1]).unwrap();
        let wall_at = if row[0].ends_with("min") {
            0.0
        } else {
            normal as f64 + 1.0
        };
        assert_eq!(values[normal], wall_at);
        for (name, found) in [("E", &values[3..6]), ("B", &values[6..9])] {
            let mut whole = expected(name, [values[0], values[1], values[2]]);
            whole[normal] = 0.0;
            (0..3).for_each(|axis| assert_near(found[axis], whole[axis], 1e-4));
        }
    }
}

#[test]
fn a_probes_name_stays_text() {
    let desk = Desk::with("box.toml", BOX);
    let summary = desk.json("run box.toml --out out");
    let table = desk.table("out/probes.csv");
    assert_eq!([&table[0][4], &table[0][13]], ["'=1+1.Ex", "a,\"b\".Ex"]);
    assert_eq!(
        table[2][13].parse(),
        Ok(numbers(&summary["probes"]["a,\"b\""]["Ex"])[1])
    );

    desk.run("render box.toml --plot probes --out plot.csv");
    let names: Vec<String> = desk
        .table("plot.csv")
        .into_iter()
        .map(|row| row[0].clone())
        .collect();
    assert_eq!(names, ["series", "'=1+1", "'=1+1", "a,\"b\"", "a,\"b\""]);
}

#[test]
fn the_saved_scenario_reruns_to_the_same_numbers() {
    let desk = Desk::new();
    for line in [
        "waveguide --set time.dt=0.1 --set domain.cells=[6,8,10] --set walls.x=pmc --set epsilon=1/3",
        "dissipation-vs-dispersion --pane 1 --set domain.cells=12",
    ] {
        desk.run(&format!("run {line} --out first"));
        desk.run("run first/scenario.toml --out second");
        for name in [
            "scenario.toml",
            "probes.csv",
            "walls.csv",
            "E.npy",
            "B.npy",
            "fields.vti",
        ] {
            assert!(
                desk.read(&format!("first/{name}")) == desk.read(&format!("second/{name}")),
                "{name}"
            );
        }
        let [first, second] = ["first", "second"].map(|folder| {
            let text = desk.text(&format!("{folder}/summary.json"));
            let mut summary: Value = serde_json::from_str(&text).unwrap();
            summary["seconds"].take();
            summary
        });
        assert_eq!(first, second);
    }
}
