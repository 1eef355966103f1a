//! Files of format 1 keep their meaning.

use moltscope::Scenario;

use crate::program::{Desk, assert_near, number};

pub const EVERY_KEY: &str = include_str!("fixtures/format-1.toml");

#[test]
fn a_file_with_every_key_opens_whole_and_saves_as_it_was() {
    let scenario = Scenario::from_toml(EVERY_KEY).unwrap();
    assert_eq!(scenario.to_toml(), EVERY_KEY.replace("\r\n", "\n"));
}

#[test]
fn it_runs_with_the_step_and_the_walls_that_it_names() {
    // Gauss's law is not enforced beside objects, so the charges are left out.
    let mut document: toml_edit::DocumentMut = EVERY_KEY.parse().unwrap();
    document.remove("charge");
    document["current"]
        .as_array_of_tables_mut()
        .unwrap()
        .remove(4);
    let summary = Desk::with("all.toml", document.to_string()).json("run all.toml");
    // The narrowest cell is 1/16 + 1/128 wide, so 0.5 takes four steps.
    assert_near(number(&summary["dt"]), 0.125, 1e-12);
    let walls = summary["walls"].as_object().unwrap().values();
    let kinds: Vec<&str> = walls.map(|wall| wall["type"].as_str().unwrap()).collect();
    assert_eq!(
        kinds.join(" "),
        "conductor magnetic absorbing periodic periodic absorbing absorbing"
    );
}

#[test]
fn a_scenario_pasted_from_a_page_reads_as_the_clean_one() {
    let pasted = Scenario::from_toml("```toml\nepsilon\u{a0}= 0.5\n```\n").unwrap();
    assert_eq!(pasted.to_toml().trim(), "epsilon = 0.5");
}

#[test]
fn the_manuals_first_example_runs_without_a_warning() {
    let manual = include_str!("../../docs/scenario.md");
    let example = manual
        .split("```")
        .nth(1)
        .unwrap()
        .trim_start_matches("toml");
    let summary = Desk::with("wire.toml", example)
        .json("run wire.toml --set domain.cells=24 --set time.end=1");
    assert_eq!(summary["warnings"], serde_json::json!([]));
}
