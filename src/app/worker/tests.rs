use super::*;
use crate::{
    analysis::Extras,
    figure::{Resolution, SliceRequest, Subject},
    scenario::{PlotKind, Scenario},
};

fn run_request(
    preset: &str,
    settings: &[(&str, &str)],
    kind: UpdateKind,
) -> (RunRequest, DisplayOptions) {
    let mut scenario = Scenario::preset(preset).unwrap();
    scenario.set_all(settings.iter().copied()).unwrap();
    let display = DisplayOptions {
        slice: SliceRequest::new(scenario.spec(), Subject::of(scenario.spec())),
        blend: false,
        run: 0,
        volume: false,
        wall: None,
        extras: Extras::default(),
    };
    (
        RunRequest {
            pane_runs: Arc::new(PaneRuns::new(scenario)),
            kind,
            label: String::new(),
        },
        display,
    )
}

fn start(preset: &str, settings: &[(&str, &str)]) -> Worker {
    let (request, display) = run_request(preset, settings, UpdateKind::Fresh);
    let mut worker = Worker::start(request, display, Arc::new(|| {}));
    worker.plot(PlotRequest {
        show: crate::scenario::Show::Instant,
        kind: PlotKind::Probes,
        field: display.slice.subject.field,
        run: None,
        probe: None,
        resolution: Resolution::default(),
        reference: None,
        wall: None,
    });
    worker
}

/// The limit only turns a deadlock into a failure.
fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    let clock = Instant::now();
    loop {
        if let Some(found) = attempt() {
            return found;
        }
        assert!(
            clock.elapsed() < Duration::from_secs(120),
            "it never happened"
        );
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[test]
fn no_sample_is_lost_although_nobody_takes_the_frames() {
    let worker = start(
        "cavity",
        &[
            ("domain.cells", "8"),
            ("time.cfl", "0.1"),
            ("time.end", "25"),
            ("view.at_end", "pause"),
            ("view.speed", "1000"),
        ],
    );
    eventually(|| (!worker.is_playing()).then_some(()));
    let times = eventually(|| {
        let points = worker
            .take_plots()?
            .figure
            .charts
            .first()?
            .series
            .first()?
            .points
            .clone();
        (points.len() > 2000).then_some(points)
    });
    assert_eq!(times.len(), 2001);
    assert!(
        times
            .iter()
            .zip(0..)
            .all(|(point, step)| (point[0] - 0.0125 * f64::from(step)).abs() < 1e-9)
    );
}

#[test]
fn panes_with_different_steps_stay_locked_in_time() {
    let panes = "[{ set = { time.cfl = 4 } }, { set = { time.cfl = 0.37, domain.cells = 12 } }, { show = 'exact' }]";
    let mut worker = start(
        "cavity",
        &[
            ("domain.cells", "8"),
            ("pane", panes),
            ("view.at_end", "continue"),
        ],
    );
    worker.play(false);
    let mut time = eventually(|| worker.take_frame().filter(|frame| frame.at_rest)).time;
    for _ in 0..5 {
        worker.step();
        let frame = eventually(|| {
            worker
                .take_frame()
                .filter(|frame| frame.at_rest && frame.time > time)
        });
        let [coarse, fine, exact] =
            [0, 1, 2].map(|pane| frame.panes[pane].snapshot.as_ref().unwrap().time);
        assert!((coarse - time - 0.5).abs() < 1e-9 && exact == coarse);
        assert!(
            (fine - coarse).abs() <= 0.5 * 0.37 / 12.0 + 1e-9,
            "{fine} against {coarse}"
        );
        time = coarse;
    }
}

#[test]
fn a_stream_of_changes_does_not_stop_the_clock() {
    let settings = [("domain.cells", "8"), ("view.at_end", "continue")];
    let mut worker = start("cavity", &settings);
    eventually(|| {
        let (request, display) = run_request("cavity", &settings, UpdateKind::ViewOnly);
        worker.request_runs(request, display);
        worker.take_frame().filter(|frame| frame.time > 0.5)
    });
}

#[test]
fn a_pause_and_new_settings_overtake_a_solve_that_would_take_minutes() {
    let mut worker = start(
        "cavity",
        &[
            ("solver.method", "vector"),
            ("solver.summation", "pairwise"),
            ("time.scheme", "fourth-order"),
            ("domain.cells", "56"),
        ],
    );
    let is_stepping = |worker: &Worker| {
        worker.long_setup(Duration::ZERO).is_none() && worker.is_busy_for(Worker::INTERRUPT_AFTER)
    };
    eventually(|| worker.take_frame());
    eventually(|| is_stepping(&worker).then_some(()));
    worker.play(false);
    eventually(|| {
        worker.interrupt_if_waiting();
        worker.take_frame().filter(|frame| frame.at_rest)
    });
    worker.play(true);
    eventually(|| is_stepping(&worker).then_some(()));
    let (request, display) = run_request("pulse", &[], UpdateKind::Fresh);
    worker.request_runs(request.clone(), display);
    eventually(|| {
        worker.interrupt_if_waiting();
        worker.take_frame().filter(|frame| {
            frame.pane_runs.revision == request.pane_runs.revision
                && frame.panes[0].snapshot.is_some()
        })
    });
}

#[test]
fn a_panic_in_a_job_becomes_a_message() {
    let wake: Waker = Arc::new(|| {});
    let job: Job<()> = Job::spawn(&wake, |_| panic!("the cause"));
    assert!(eventually(|| job.take_outcome()).is_err_and(|message| message.contains("the cause")));
}
