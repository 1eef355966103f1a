//! An output never replaces an input, or a file that the user made.

use std::fs;

use crate::program::Desk;

const TINY: &str =
    "domain.cells = 3\ntime.end = 0.5\nprobe = [{ name = 'a', at = [0.5, 0.5, 0.5] }]\n";

#[test]
fn the_scenario_that_is_run_is_never_replaced() {
    let desk = Desk::with("scenario.toml", TINY);
    for out in [".", "new/..", "./ --force"] {
        desk.attempt(&format!("run scenario.toml --set epsilon=2 --out {out}"))
            .fails(2, "input");
    }
    assert!(!desk.path("summary.json").exists());
    // Unchanged, it need not be written. It stays the user's own afterwards.
    desk.run("run scenario.toml --out .");
    desk.run("run scenario.toml --out .");
    desk.attempt("run cavity --out .").fails(2, "scenario.toml");
    assert_eq!(desk.text("scenario.toml"), TINY);
}

#[test]
fn an_input_is_known_under_any_of_its_names() {
    let (desk, curve) = (Desk::with("tiny.toml", TINY), "series,Ex\n0,1\n1,2\n");
    desk.write("m.csv", curve);
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut names = vec!["m.csv", "./m.csv"];
    #[cfg(unix)]
    {
        fs::hard_link(desk.path("m.csv"), desk.path("hard.csv")).unwrap();
        std::os::unix::fs::symlink("m.csv", desk.path("soft.csv")).unwrap();
        std::os::unix::fs::symlink("tiny.toml", desk.path("tiny.csv")).unwrap();
        names.extend(["hard.csv", "soft.csv", "tiny.csv"]);
    }
    for name in names {
        let line = format!("render tiny.toml --plot probes --reference m.csv --out {name} --force");
        desk.attempt(&line).fails(2, "input");
    }
    assert_eq!([desk.text("m.csv"), desk.text("tiny.toml")], [curve, TINY]);
}

#[test]
fn a_users_file_with_a_results_name_is_refused_unless_forced() {
    for name in [
        "scenario.toml",
        "summary.json",
        "probes.csv",
        "walls.csv",
        "E.npy",
        "fields.vti",
    ] {
        let (desk, path) = (Desk::with("tiny.toml", TINY), format!("out/{name}"));
        desk.run("run tiny.toml --out out");
        desk.write(&path, "# mine\n");
        desk.attempt("run tiny.toml --out out").fails(2, name);
        assert_eq!(desk.text(&path), "# mine\n");
        desk.run("run tiny.toml --out out --force");
        assert_ne!(desk.read(&path), b"# mine\n");
    }
    let desk = Desk::with("tiny.toml", TINY);
    desk.write("fields.vtr", "mine");
    desk.run("run tiny.toml --out .");
    assert_eq!(desk.text("fields.vtr"), "mine");
}

#[test]
fn a_script_can_rerun_into_its_results() {
    let desk = Desk::with("tiny.toml", TINY);
    desk.run("run tiny.toml --out out --set domain.grading.x=0.5*s+0.5*s^2");
    desk.run("run out/scenario.toml --out out");
    fs::remove_file(desk.path("out/summary.json")).unwrap();
    desk.run("run tiny.toml --out out --set epsilon=2");
    desk.write("out/summary.json", "");
    desk.run("run cavity --set domain.cells=3 --out out");
    // Earlier versions wrote no comment.
    let fields = desk.text("out/fields.vti");
    let lines: Vec<&str> = fields
        .lines()
        .filter(|line| !line.contains("<!--"))
        .collect();
    desk.write("out/fields.vti", lines.join("\n"));
    desk.run("run tiny.toml --out out");
}

#[test]
fn render_replaces_its_own_files_and_no_others() {
    let desk = Desk::with("tiny.toml", TINY);
    for (name, options) in [("a.png", ""), ("a.gif", ""), ("a.csv", "--plot probes")] {
        let line = format!("render tiny.toml --out {name} {options}");
        desk.write(name, "t,Ex\n0,1\n");
        desk.attempt(&line).fails(2, "--force");
        assert_eq!(desk.text(name), "t,Ex\n0,1\n");
        desk.run(&format!("{line} --force"));
        desk.run(&line);
    }
}
