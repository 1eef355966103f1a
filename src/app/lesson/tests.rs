use super::*;

#[test]
fn a_captured_step_holds_the_whole_scene_and_its_words() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.toml");
    let caption = Caption {
        title: "A \"title\"".into(),
        text: "Two\nlines, and ''' too.".into(),
        question: "\\?".into(),
        answer: String::new(),
    };
    let scenes = ["explicit-limit", "double-slit"].map(|name| Scenario::preset(name).unwrap());
    for (scene, count) in scenes.iter().zip(1..) {
        assert_eq!(
            append_step(&path, &caption, Some("cfl"), scene).unwrap(),
            count
        );
    }
    assert!(Lesson::is_in(&path));
    for (step, scene) in Lesson::open(&path).unwrap().steps.iter().zip(&scenes) {
        assert_eq!(
            (&step.caption, step.scenario.spec(), &step.control),
            (&caption, scene.spec(), &Some(Control::Cfl))
        );
    }

    let scenario = folder.path().join("scenario.toml");
    scenes[0].save(&scenario).unwrap();
    assert!(
        !Lesson::is_in(&scenario) && append_step(&scenario, &caption, None, &scenes[1]).is_err()
    );
    assert_eq!(Scenario::open(&scenario).unwrap().spec(), scenes[0].spec());
}

#[test]
fn a_fault_in_a_lesson_gives_its_line_and_its_fix() {
    let cases = [
        (
            "[[step]]\nscenario = 'cavity'\nanswr = 'a'",
            ["lesson:3", "answer"],
        ),
        ("[[step]]\nscenario = 'cavty'", ["lesson:2", "cavity"]),
        (
            "[[step]]\nscenario = 'cavity'\nset = { time.cfl = 0 }",
            ["lesson:3", "0.01"],
        ),
        (
            "[[step]]\nscenario = 'cavity'\n\ncontrol = 'speed'",
            ["lesson:4", "cfl"],
        ),
        (
            "[[step]]\nscenario = 'cavity'\nview = 'enrgy'",
            ["lesson:3", "energy"],
        ),
        (
            "title = 'a'\n[[step]]\ntext = 'b'",
            ["lesson:2", "scenario"],
        ),
        ("title = 'a'", ["lesson:1", "[[step]]"]),
        ("format = 2", ["lesson:1", "later version"]),
    ];
    for (text, wanted) in cases {
        let message = read::lesson(Path::new("lesson"), text)
            .err()
            .unwrap()
            .to_string();
        assert!(
            wanted.iter().all(|part| message.contains(part)),
            "{message}"
        );
    }
}

#[test]
fn a_lesson_saved_on_windows_reads_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let (name, text) = BUILT_IN[0];
    let utf16: Vec<u8> = format!("\u{feff}{}", text.replace('\n', "\r\n"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    std::fs::write(folder.path().join(name), utf16).unwrap();
    let [saved, clean] = [
        Lesson::open(&folder.path().join(name)).unwrap(),
        Lesson::built_in(name).unwrap(),
    ];
    assert_eq!(saved.steps.len(), clean.steps.len());
    for (saved, clean) in saved.steps.iter().zip(&clean.steps) {
        assert_eq!(
            (&saved.caption, saved.scenario.spec()),
            (&clean.caption, clean.scenario.spec())
        );
    }
}

#[test]
fn a_prediction_that_cannot_be_judged_is_refused_with_the_reason() {
    let read = |keys: &str| {
        read::lesson(
            Path::new("a.toml"),
            &format!("[[step]]\nscenario = 'pulse'\nquestion = 'q'\nanswer = 'a'\n{keys}"),
        )
    };
    for (keys, reason) in [
        ("choices = ['a', 'b']", "what is right"),
        ("choices = ['a']\nexpect = 'a'", "at least two"),
        ("choices = ['a', 'b']\nexpect = 'c'", "one of the choices"),
        ("expect = nan", "must be a number"),
        ("expect = 1\nwithin = -1", "not negative"),
    ] {
        assert!(
            read(keys).is_err_and(|it| it.to_string().contains(reason)),
            "{keys}"
        );
    }
    let expected = read("expect = -20").unwrap().steps[0]
        .expected
        .clone()
        .unwrap();
    assert_eq!(
        ["−19,5 %", "-21", "-21.1", "inf"].map(|it| expected.is_met_by(it)),
        [Some(true), Some(true), Some(false), None]
    );
}
