//! Links, which come from strangers and through mail programs.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use moltscope::Scenario;

use crate::program::Desk;

const PAGE: &str = "https://example.org/course/";

fn link_of(bytes: &[u8]) -> String {
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(bytes, 6);
    format!("{PAGE}#scene={}", URL_SAFE_NO_PAD.encode(packed))
}

fn refusal(link: &str) -> String {
    let error = Scenario::from_link(link).unwrap_err();
    assert!(error.is_bad_input());
    error.to_string()
}

#[test]
fn every_preset_comes_back_whole_from_a_link_that_mail_does_not_cut() {
    for name in Scenario::preset_names() {
        let scenario = Scenario::preset(name).unwrap();
        let link = scenario.to_link(PAGE).unwrap();
        assert!(link.len() < 2000, "{name}: {}", link.len());
        assert_eq!(
            Scenario::from_link(&link).unwrap().to_toml(),
            scenario.to_toml()
        );
    }
}

/// Made with Python's zlib and base64. Links that have been handed out must go on opening.
#[test]
fn a_link_from_another_encoder_opens() {
    let scenario =
        Scenario::from_link("#scene=eJwrySzJSVWwVVA6t1WJK7WgODMnPw_INdAz5QIAhN4IhQ==").unwrap();
    assert_eq!(scenario.to_toml(), "title = \"ε\"\nepsilon = 0.5\n");
}

#[test]
fn a_link_survives_what_mail_and_chat_do_to_it() {
    let scenario = Scenario::preset("cavity").unwrap();
    let link = scenario.to_link(PAGE).unwrap();
    let (start, end) = link.split_at(76);
    for mangled in [
        format!("<{link}>"),
        format!("({link})."),
        format!("  {start}\r\n{end}\n"),
        format!("{link}&amp;present"),
        format!("{link}%3D%3D"),
        link.replace('#', "%23").replace('=', "%3D"),
    ] {
        assert_eq!(
            Scenario::from_link(&mangled).unwrap().to_toml(),
            scenario.to_toml()
        );
    }
}

#[test]
fn a_cut_or_changed_link_never_opens_as_another_scene() {
    let scenario = Scenario::preset("pulse").unwrap();
    let link = scenario.to_link(PAGE).unwrap();
    for end in 0..link.len() {
        assert!(refusal(&link[..end]).contains("the link is damaged"));
    }
    let mut random = fastrand::Rng::with_seed(17);
    for _ in 0..2000 {
        let (mut changed, at) = (link.clone(), random.usize(PAGE.len()..link.len()));
        changed.replace_range(
            at..=at,
            &random
                .choice(['a', 'Z', '0', '-', '_', '%', '&', '=', 'é', '#'])
                .unwrap()
                .to_string(),
        );
        if let Ok(opened) = Scenario::from_link(&changed) {
            assert_eq!(opened.to_toml(), scenario.to_toml());
        }
    }
}

#[test]
fn a_link_meets_the_checks_and_the_limit_of_a_file() {
    assert!(refusal(&link_of(&vec![b'#'; 50_000_000])).contains("at most 1 MB"));
    assert!(refusal(&link_of(b"\xff\xfe")).contains("no text"));
    assert!(refusal(&link_of(b"time.cfl = -1")).contains("time.cfl"));
    assert!(refusal("#preset=cavity&preset=wire").contains("more than one"));
    assert!(refusal("#lesson=walls").contains("holds a lesson"));
    assert!(
        Scenario::preset("cavity")
            .unwrap()
            .to_link("example.org")
            .is_err()
    );
}

#[test]
fn a_link_reads_no_file_by_any_key() {
    let desk = Desk::new();
    desk.run("run cavity --set domain.cells=4 --out results");
    let path = toml_edit::Value::from(desk.path("results/E.npy").to_str().unwrap());
    let field = format!("{{ file = {path} }}");
    for toml in [
        format!("domain.cells = 4\ninitial.E = {field}"),
        format!("domain.cells = 4\n[[pane]]\n[[pane]]\nset = {{ initial.E = {field} }}"),
    ] {
        let from_file = Scenario::from_toml(&toml).unwrap();
        assert!(refusal(&link_of(toml.as_bytes())).contains("a link cannot read a file"));
        assert!(from_file.to_link(PAGE).is_err());
    }
    // As a sweep would.
    let mut scenario = Scenario::from_link(&link_of(b"domain.cells = 4")).unwrap();
    let error = scenario.set("initial.E", &field).unwrap_err();
    assert!(error.to_string().contains("a link cannot read a file"));
}

#[test]
fn the_command_line_makes_a_link_and_runs_it() {
    let desk = Desk::new();
    let scene = "cavity --set domain.cells=6";
    let link = desk
        .run(&format!("link {scene} --page {PAGE} --present"))
        .out;
    assert!(link.starts_with(PAGE) && link.ends_with("&present\n"));
    let [linked, direct] = [&*link, scene].map(|it| desk.json(&format!("run {it}")));
    assert_eq!(linked["series"], direct["series"]);
    desk.attempt(&format!("run {}", &link[..100]))
        .fails(2, "the link is damaged");
    #[cfg(feature = "gui")]
    desk.attempt(&link[..100]).fails(2, "the link is damaged");
}
