//! A full disk, a folder that cannot be written, a closed pipe, Ctrl-C and other signals.

use std::{
    collections::BTreeMap,
    ffi::OsString,
    fs,
    os::unix::process::ExitStatusExt,
    process::{Child, Command, Stdio},
    thread,
    time::Duration,
};

use crate::program::{Desk, Outcome, PROGRAM};

/// With the signal ignored, a write past the limit fails as it does on a full disk.
const SMALL_DISK: &str = "trap '' XFSZ; ulimit -f 64";
const ENDLESS: &str = "cavity --set time.end=1e5 --set domain.cells=40";

fn contents(desk: &Desk, folder: &str) -> BTreeMap<OsString, Vec<u8>> {
    let files = desk.path(folder).read_dir().unwrap().map(Result::unwrap);
    files
        .map(|file| (file.file_name(), fs::read(file.path()).unwrap()))
        .collect()
}

#[test]
fn a_disk_that_fills_up_leaves_all_the_earlier_results() {
    let desk = Desk::new();
    desk.run("run cavity --set domain.cells=4 --out out");
    desk.run("render cavity --out out/slice.gif");
    let before = contents(&desk, "out");
    // The fields fit, and the probes, which are written later, do not.
    let long = "run cavity --set domain.cells=3 --set time.end=2000 --out out";
    desk.attempt_after(SMALL_DISK, long).fails(1, "probes.csv");
    desk.attempt_after(SMALL_DISK, "render wire --out out/slice.gif")
        .fails(1, "slice.gif");
    assert!(contents(&desk, "out") == before);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_standard_output_is_an_error() {
    let outcome = Desk::new().attempt_after("exec >/dev/full", "run cavity --json");
    outcome.fails(1, "No space left");
}

#[test]
fn a_place_that_cannot_be_written_is_found_before_the_run() {
    let desk = Desk::with("file", "");
    fs::create_dir(desk.path("folder.png")).unwrap();
    for (command, out) in [
        ("run", "file/out"),
        ("run", "file"),
        ("render", "missing/a.png"),
        ("render", "folder.png"),
    ] {
        let outcome =
            desk.attempt_after("ulimit -t 5", &format!("{command} {ENDLESS} --out {out}"));
        outcome.fails(1, &format!("cannot write {out}"));
    }
}

#[test]
fn a_closed_pipe_is_told_and_the_files_are_still_written() {
    let desk = Desk::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    // More than a pipe holds, in case another test's child has the reader open for a moment.
    let mut command =
        desk.command("run cavity --set domain.cells=3 --set time.end=2000 --json --out out");
    let outcome = Outcome::from(command.stdout(writer).output().unwrap());
    outcome.fails(1, "standard output");
    assert!(desk.path("out/summary.json").exists());
}

fn send(signal: &str, child: &Child) {
    let line = format!("kill -{signal} {}", child.id());
    Command::new("sh").args(["-c", &line]).status().unwrap();
}

#[test]
fn ctrl_c_ends_the_run_with_a_message_and_leaves_no_file() {
    let desk = Desk::new();
    let mut command = desk.command(&format!("run {ENDLESS} --out out"));
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    while !desk.path("out").exists() && child.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(5));
    }
    send("INT", &child);
    Outcome::from(child.wait_with_output().unwrap()).fails(1, "interrupted");
    assert!(contents(&desk, "out").is_empty());
}

/// Starts a run that stops among its temporary files, since nothing reads the pipe `walls.csv`.
fn stuck_while_writing(desk: &Desk, prelude: &str) -> Child {
    let script = format!(
        "mkdir out; mkfifo out/walls.csv; {prelude} exec \"$0\" run cavity --set domain.cells=3 --out out"
    );
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &script, PROGRAM])
        .current_dir(desk.path(""));
    let mut child = shell
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    // The pipe, and the four files that are written before it.
    while file_count(desk) < 5 && child.try_wait().unwrap().is_none() {
        thread::sleep(Duration::from_millis(5));
    }
    child
}

fn file_count(desk: &Desk) -> usize {
    desk.path("out").read_dir().map_or(0, Iterator::count)
}

#[test]
fn a_signal_that_ends_the_writing_leaves_no_temporary_file() {
    // Tests that run under nohup hand it down to the program, which then rightly ignores SIGHUP.
    let shell = Command::new("sh").args(["-c", "kill -HUP $$"]).status();
    let is_heard = cfg!(target_os = "linux") && !shell.unwrap().success();
    let hang_up = is_heard.then_some(("HUP", Some(1)));
    for (signal, number) in [("TERM", Some(15)), ("INT", None)]
        .into_iter()
        .chain(hang_up)
    {
        let desk = Desk::new();
        let mut child = stuck_while_writing(&desk, "");
        // Ctrl-C takes two.
        while child.try_wait().unwrap().is_none() {
            send(signal, &child);
            thread::sleep(Duration::from_millis(20));
        }
        assert_eq!(child.wait().unwrap().signal(), number);
        assert_eq!(file_count(&desk), 1, "{signal}");
    }
}

#[test]
fn a_run_under_nohup_outlives_its_terminal() {
    let desk = Desk::new();
    let mut child = stuck_while_writing(&desk, "trap '' HUP;");
    send("HUP", &child);
    let pipe = desk.path("out/walls.csv");
    thread::spawn(move || fs::read(pipe));
    assert!(child.wait().unwrap().success());
}
