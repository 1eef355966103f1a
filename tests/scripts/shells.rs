//! Output that passes through a shell or into a spreadsheet.

use crate::program::Desk;

const GREEK: &str = "domain.cells = 4\n[[probe]]\nname = \"λ/4 𝜀\"\nat = [0.5, 0.5, 0.5]\n";

#[test]
fn json_is_ascii_and_keeps_its_text() {
    let desk = Desk::with("a.toml", GREEK);
    for line in ["run a.toml", "sweep a.toml --over title=ä,b"] {
        assert!(desk.run(&format!("{line} --json")).out.is_ascii());
        assert!(desk.json(line).to_string().contains("λ/4 𝜀"));
    }
}

#[test]
fn a_csv_has_a_byte_order_mark_only_where_a_spreadsheet_needs_one() {
    let desk = Desk::with("a.toml", GREEK);
    // The second time, each file must be known as the program's own.
    for _ in 0..2 {
        desk.run("run a.toml --out greek");
        desk.run("render a.toml --plot probes --out plot.csv");
    }
    assert!(desk.text("greek/probes.csv").starts_with("\u{feff}t,λ/4"));
    assert!(desk.text("plot.csv").starts_with("\u{feff}series,"));
    desk.run("render a.toml --plot probes --set view.field=Ez --reference greek/probes.csv --out both.png");
    desk.run("run a.toml --set probe.0.name=a --out plain");
    assert!(desk.text("plain/probes.csv").starts_with("t,a."));
}

#[test]
fn every_shell_gets_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "PowerShell", "elvish"] {
        let script = Desk::new().run(&format!("completions {shell}")).out;
        assert!(
            script.contains("sparams") && script.contains("epsilons"),
            "{shell}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn bash_completes_a_command_and_a_preset() {
    let desk = Desk::new();
    desk.write("script", desk.run("completions bash").out);
    let complete = |words: &str, before: &str, word: &str| {
        let count = words.split(' ').count() - 1;
        let line = format!(
            ". ./script; COMP_WORDS=({words}); COMP_CWORD={count}; _moltscope moltscope {word} {before}; echo ${{COMPREPLY[*]}}"
        );
        let mut bash = std::process::Command::new("bash");
        bash.args(["-c", &line]).current_dir(desk.path(""));
        String::from_utf8(bash.output().unwrap().stdout).unwrap()
    };
    assert_eq!(
        complete("moltscope conv", "moltscope", "conv"),
        "converge\n"
    );
    assert_eq!(
        complete("moltscope presets doub", "presets", "doub"),
        "double-slit\n"
    );
}
