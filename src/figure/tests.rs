//! What the window and the exports are both given.

use super::*;
use crate::{
    analysis::{Extras, Record, Sample},
    scenario::{PlotKind, Scenario},
    simulation::Simulation,
};

fn preset(name: &str, settings: &[(&str, &str)]) -> Scenario {
    let mut scenario = Scenario::preset(name).unwrap();
    scenario.set_all(settings.iter().copied()).unwrap();
    scenario
}

#[test]
fn a_graded_slice_has_a_point_in_every_cell() {
    let run = Simulation::new(&preset("graded-gap", &[])).unwrap();
    let (spec, subject) = (run.spec(), Subject::of(run.spec()));
    let snapshot = SliceRequest::new(spec, subject).of_run(&run, 0.0).unwrap();
    for (d, axis) in subject.plane.axis.others().into_iter().enumerate() {
        let pitch = snapshot.slice.extent[d] / (snapshot.slice.shape[d] - 1) as f64;
        let finest = (snapshot.slice.extent[d] / 1200.0).max(spec.domain.spacing(axis));
        assert!(pitch < 1.02 * finest, "{axis}: {pitch} for {finest}");
    }
}

#[test]
fn a_run_that_blows_up_does_not_flatten_the_curves_of_the_others() {
    let runs = ["dispersive", "explicit"].map(|scheme| {
        let settings = [
            ("domain.cells", "8"),
            ("time.cfl", "2"),
            ("time.scheme", scheme),
        ];
        let mut run = Simulation::new(&preset("cavity", &settings)).unwrap();
        let mut record = Record::default();
        while run.reading().step < 40 && run.step().is_ok() {
            record.push(Sample::take(&run, Extras::default()));
        }
        (run, record)
    });
    let traces = [0, 1].map(|colour| Trace {
        label: "",
        colour,
        spec: runs[colour].0.spec(),
        record: &runs[colour].1,
    });
    let request = PlotRequest::new(PlotKind::Probes, traces[0].spec);
    let chart = &request.figure(&traces).charts[0];
    let largest = |colour| {
        let curves = chart.series.iter().filter(|it| it.colour == Some(colour));
        (curves.flat_map(|it| &it.points)).fold(0.0, |largest, point| point[1].abs().max(largest))
    };
    assert!(largest(1) > 30.0 * largest(0));
    assert!(chart.bounds()[1][1] < 3.0 * largest(0));
}
