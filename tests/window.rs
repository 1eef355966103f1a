//! The program's own window, as a process.
#![cfg(all(feature = "gui", target_os = "linux"))]

use std::{
    fs,
    path::Path,
    process::Command,
    time::{Duration, Instant},
};

fn moltscope(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_moltscope"));
    command.current_dir(folder).env("XDG_STATE_HOME", folder);
    command
}

fn assert_points_to_run(command: &mut Command, cause: &str) {
    let output = command.output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{message}");
    assert!(
        message.contains(cause) && message.contains("moltscope run"),
        "{message}"
    );
}

#[test]
fn without_a_display_it_points_to_the_command_line() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = moltscope(folder.path());
    command
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env_remove("WAYLAND_SOCKET");
    assert_points_to_run(&mut command, "no display");
}

#[test]
#[ignore = "needs a display"]
fn without_an_adapter_it_points_to_the_command_line() {
    let folder = tempfile::tempdir().unwrap();
    assert_points_to_run(
        moltscope(folder.path()).env("WGPU_BACKEND", "metal"),
        "no graphics adapter",
    );
}

#[test]
#[ignore = "needs a display and a graphics adapter"]
fn it_opens_a_file_and_remembers_it() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("mine.toml"), "domain.cells = 8").unwrap();
    let (mut window, clock) = (
        moltscope(folder.path()).arg("mine.toml").spawn().unwrap(),
        Instant::now(),
    );
    let is_remembered = || {
        fs::read_to_string(folder.path().join("moltscope/window.json"))
            .is_ok_and(|json| json.contains("mine.toml"))
    };
    while !is_remembered()
        && window.try_wait().unwrap().is_none()
        && clock.elapsed() < Duration::from_secs(120)
    {
        std::thread::sleep(Duration::from_millis(50));
    }
    let was_open = window.try_wait().unwrap().is_none();
    window.kill().and_then(|()| window.wait()).unwrap();
    assert!(was_open && is_remembered());
}
