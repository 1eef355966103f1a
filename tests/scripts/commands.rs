//! What each command prints, and how it ends.

use crate::program::{Desk, Outcome, assert_near, last, numbers};

#[test]
fn the_summary_has_the_names_that_scripts_rely_on() {
    let summary = Desk::new().json("run cavity --resonances --set domain.cells=8");
    let keys = |value: &serde_json::Value| {
        let keys: Vec<&str> = value
            .as_object()
            .unwrap()
            .keys()
            .map(String::as_str)
            .collect();
        keys.join(" ")
    };
    assert_eq!(
        keys(&summary),
        "steps dt t seconds iterations errors series probes resonances modes walls warnings"
    );
    assert_eq!(keys(&summary["series"]), "t energy supplied absorbed heat");
    assert_eq!(keys(&summary["probes"]["a"]), "wx wy wz Ex Ey Ez Bx By Bz");
    assert_eq!(keys(&summary["errors"]), "wx wy wz Ex Ey Ez Bx By Bz");
    assert_eq!(
        keys(&summary["walls"]),
        "x_min x_max y_min y_max z_min z_max"
    );
    assert_eq!(summary["steps"], numbers(&summary["series"]["t"]).len() - 1);
    assert!(summary["warnings"].to_string().contains("overshoots"));
}

#[test]
fn further_fields_are_recorded_at_the_probes_on_request() {
    let text = r#"
        domain.cells = 24
        time = { scheme = "fourth-order", dt = 0.01, end = 0.1 }
        current = [{ type = "density", J = ["cos(pi*x)*sin(pi*y)*sin(pi*z)", 0, 0], signal = "2*t" }]
        probe = [{ name = "a", at = [0.25, 0.5, 0.5] }]"#;
    let desk = Desk::with("charge.toml", text);
    let summary = desk.json("run charge.toml --fields rho,Jx,divB,Sy,Eirrx,Esolx --out out");
    let at_end = |field: &str| last(&summary["probes"]["a"][field]);
    // At the probe J = 2t/√2, and ρ = −∫div J dt = πt²/√2.
    let root = 0.5_f64.sqrt();
    assert_near(at_end("rho"), std::f64::consts::PI * root * 0.01, 1e-4);
    assert_near(at_end("Jx"), 0.2 * root, 1e-3);
    assert_near(at_end("divB"), 0.0, 1e-12);
    assert_near(at_end("Eirrx") + at_end("Esolx"), at_end("Ex"), 1e-12);
    assert_near(
        at_end("Sy"),
        at_end("Ez") * at_end("Bx") - at_end("Ex") * at_end("Bz"),
        1e-12,
    );
    assert_eq!(desk.table("out/probes.csv")[0][10], "a.rho");
    desk.attempt("run charge.toml --fields psi")
        .fails(2, "gauge");
}

#[test]
fn bad_input_ends_with_status_2_and_prints_no_result() {
    let desk = Desk::with("typo.toml", "[time]\nclf = 3\n");
    for (line, cause) in [
        ("run typo.toml", "typo.toml:2"),
        ("run missing.toml", "neither a file nor a preset"),
        ("run cavty", "did you mean \"cavity\""),
        ("run .", "folder"),
        ("conevrge cavity", "did you mean \"converge\""),
        ("cavity run", "moltscope run cavity"),
        ("run --lesson walls", "only in the window"),
        ("converge cavity --cells 8x8", "whole number"),
        ("run cavity --set time.cfl=0", "0.01"),
        ("run cavity --set time.cfl", "KEY=VALUE"),
        ("run cavity --fields Eq", "no field"),
        ("run cavity --pane 1", "no panes"),
        ("run cavity --set initial.E.0=1/(x-x)", "finite"),
        ("converge cavity --cells 0,8", "domain.cells"),
        ("converge wire --cells 8", "too few"),
        ("limit wire --epsilons 0.1,0", "epsilon"),
        ("presets nothing", "no preset"),
        ("render cavity --out a.jpg", ".png, .svg, .pdf or .gif"),
        ("render cavity --out a.png --times 1,-1", "at least 0"),
        ("render cavity --out a.png --times 1e30", "limit"),
        ("render cavity --out a.png --thumbnail 5", "16 to 4096"),
        (
            "render cavity --out a.png --thumbnail 64 --times 1,2",
            "one time",
        ),
        ("render wire --out a.png --plot error", "exact"),
        (
            "render wire --out a.png --plot energy --reference a.csv",
            "--plot probes",
        ),
    ] {
        let outcome = desk.attempt(line);
        outcome.fails(2, cause);
        assert!(outcome.out.is_empty(), "{line}");
    }
    assert_eq!(desk.path("").read_dir().unwrap().count(), 1);
}

#[test]
fn a_run_that_blows_up_ends_with_status_1() {
    let settings =
        "--set time.scheme=explicit --set time.cfl=0.9 --set time.end=20 --set domain.cells=8";
    let outcome = Desk::new().attempt(&format!("run wire --json {settings}"));
    outcome.fails(1, "blew up");
    assert!(outcome.out.is_empty());
}

#[test]
fn a_printed_preset_runs_as_the_preset_does() {
    let desk = Desk::new();
    desk.write("mine.toml", desk.run("presets wire").out);
    assert_eq!(
        desk.json("run mine.toml")["probes"],
        desk.json("run wire")["probes"]
    );
    let listed = desk.run("presets").out;
    assert_eq!(
        listed.lines().count(),
        moltscope::Scenario::preset_names().count()
    );
}

#[test]
fn lists_and_paths_are_read_as_they_are_typed() {
    let desk = Desk::new();
    let attempt = |arguments: &[&str]| {
        let mut command = desk.command("");
        let home = ["HOME", "USERPROFILE"].map(|name| (name, desk.path("home")));
        Outcome::from(command.args(arguments).envs(home).output().unwrap())
    };
    let plain = desk.run("converge cavity --cells 4,6").out;
    assert_eq!(
        attempt(&["converge", "cavity", "--cells", "4 6"]).out,
        plain
    );
    assert_eq!(desk.run("converge --cells 4 6 cavity").out, plain);

    attempt(&["run", "cavity", "--set", "domain.cells=3", "--out", "~/res"]);
    attempt(&["render", "~/res/scenario.toml", "--out=~/a.png"]);
    assert!(desk.path("home/a.png").exists() && !desk.path("~").exists());
    attempt(&["run", "cavity", "--out", "$RESULTS/a"]).fails(2, "not expanded $RESULTS");
}

#[test]
fn a_lesson_or_a_result_given_as_a_scenario_is_named_for_what_it_is() {
    let desk = Desk::with("talk.toml", "title = 'a'\n[[step]]\nscenario = 'wire'\n");
    desk.write("summary.json", r#"{"steps":1}"#);
    for command in ["run", "converge", "limit", "render --out a.png"] {
        for lesson in ["talk.toml", "one-step"] {
            desk.attempt(&format!("{command} {lesson}"))
                .fails(2, "is a lesson");
        }
    }
    desk.attempt("run summary.json").fails(2, "not a scenario");
}

/// The paths of the nulls that their own object does not explain.
fn unexplained(value: &serde_json::Value, path: &str) -> Vec<String> {
    let members = value.as_object().into_iter().flatten();
    let items = value
        .as_array()
        .into_iter()
        .flatten()
        .map(|item| ("", item));
    let of_member = |(key, member): (&str, &serde_json::Value)| {
        let is_explained = key == "note"
            || ["missing", "notes"]
                .iter()
                .any(|it| value[it][key].is_string());
        match member.is_null() && !is_explained {
            true => vec![format!("{path}.{key}")],
            false => unexplained(member, &format!("{path}.{key}")),
        }
    };
    let members = members.map(|(key, member)| (key.as_str(), member));
    members.chain(items).flat_map(of_member).collect()
}

#[test]
fn no_result_is_null_without_a_word() {
    let desk = Desk::new();
    let small = "--set domain.cells=6";
    for line in [
        "run cavity --resonances --set time.scheme=dispersive --set time.end=9",
        "run wire",
        "run mismatched-exit --set time.cfl=1",
        "limit cavity --epsilons 1,0.1",
    ] {
        let result = desk.json(&format!("{line} {small}"));
        assert_eq!(unexplained(&result, ""), [""; 0], "{line}");
    }
    let late_root = "--set exact.E.0=sqrt(0.9-t)";
    let outcome = desk.attempt(&format!("run cavity {small} {late_root} --json"));
    assert!(outcome.messages.contains("not finite"), "{outcome:?}");
}
