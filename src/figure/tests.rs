//! What the window and the exports are both given.

use super::*;
use crate::{
    analysis::{Extras, Record, Sample},
    field::Plane,
    geometry::Axis,
    scenario::{PlotKind, Scenario, Spec},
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
    let snapshot = SliceRequest::new(spec, subject)
        .of_run(&run, 0.0, &Default::default(), None)
        .unwrap();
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
    let request = PlotRequest::new(PlotKind::Energy, traces[0].spec);
    let chart = &request.figure(&traces).charts[0];
    let largest = |colour| {
        let curves = chart.series.iter().filter(|it| it.colour == Some(colour));
        (curves.flat_map(|it| &it.points)).fold(0.0, |largest, point| point[1].abs().max(largest))
    };
    assert!(largest(1) > 30.0 * largest(0));
    assert!(chart.bounds()[1][1] < 3.0 * largest(0));
}

/// Whether each pixel of a picture of the whole plane z = `level` has this colour, by column and row.
fn painted(
    spec: &Spec,
    level: f64,
    shape: [usize; 2],
    colour: Rgb,
) -> impl Fn(usize, usize) -> bool {
    let view = MaskView {
        metal: ColourMap::Diverging.metal(),
        plane: Plane {
            axis: Axis::Z,
            at: level,
        },
        seen: [0, 1].map(|d| [0.0, spec.domain.size[d]]),
        order: [0, 1],
        shape,
    };
    let tints = Raster::new(spec, view).paint(true).unwrap();
    move |column, row| {
        let (own, share) = tints[(shape[1] - 1 - row) * shape[0] + column];
        own == colour && share > 0.5
    }
}

#[test]
fn a_sheet_and_a_narrow_gap_in_it_are_wide_enough_to_see() {
    // The gap is 1.6 pixels wide, and the plate has no thickness.
    let scenario = preset("graded-gap", &[]);
    let is_metal = painted(
        scenario.spec(),
        0.05,
        [800, 100],
        ColourMap::Diverging.metal(),
    );
    assert!((0..800).filter(|&column| is_metal(column, 20)).count() >= 5);
    let gap: Vec<_> = (0..100).filter(|&row| !is_metal(400, row)).collect();
    assert!(
        (6..=12).contains(&gap.len()) && gap.contains(&50),
        "{gap:?}"
    );

    // Plates that touch stay closed.
    let scenario = preset("graded-gap", &[("constants.gap", "0")]);
    let is_metal = painted(
        scenario.spec(),
        0.05,
        [800, 100],
        ColourMap::Diverging.metal(),
    );
    assert!((0..100).all(|row| is_metal(400, row)));
}

#[test]
fn metal_and_sources_are_drawn_round_a_periodic_wall() {
    let text = r#"
        domain.cells = 10
        walls = { x = "periodic", z = "periodic" }
        object = [{ shape = "sphere", at = [0.05, 0.5, 0.95], radius = 0.25 }]
        current = [
            { type = "wire", from = [0.8, 0.1, 0], to = [1.3, 0.1, 0] },
            { type = "charge", path = ["0.5 + t", 0.9, 0], width = 0.1 },
        ]"#;
    let mut scenario = Scenario::from_toml(text).unwrap();
    for (outside, wanted) in [
        ("false", [true, false, true]),
        ("true", [false, true, false]),
    ] {
        scenario.set("object.0.outside", outside).unwrap();
        let is_metal = painted(
            scenario.spec(),
            0.05,
            [100, 100],
            ColourMap::Diverging.metal(),
        );
        assert_eq!([10, 50, 90].map(|column| is_metal(column, 50)), wanted);
    }
    let plane = Plane {
        axis: Axis::Z,
        at: 0.0,
    };
    let marks = PlaneMarks::new(scenario.spec(), plane, 0.7)
        .sources
        .into_iter();
    let tenths = |at: &OnPlane| (10.0 * at[0]).round();
    let across: Vec<Vec<_>> = (marks.filter(|mark| mark.in_plane))
        .map(|mark| mark.outline.iter().map(tenths).collect())
        .collect();
    assert_eq!(across, [vec![8.0, 10.0], vec![0.0, 3.0], vec![2.0]]);
}

#[test]
fn a_current_density_is_outlined_at_half_its_peak_before_it_has_radiated() {
    let text = r#"current = [{ type = "density", J = [0, "2^(-((x - 0.4)^2 + (y - 0.5)^2)/0.2^2)", 0], signal = "t" }]"#;
    let scenario = Scenario::from_toml(text).unwrap();
    let is_outline = painted(scenario.spec(), 0.5, [200, 200], SOURCE_COLOUR);
    let columns: Vec<_> = (0..200).filter(|&column| is_outline(column, 100)).collect();
    assert_eq!(columns, [39, 40, 119, 120]);
}

#[test]
fn a_slice_shows_the_panels_on_the_sphere_and_the_particles_and_clusters_within_it() {
    let mesh = |name: &str, settings: &[(&str, &str)]| {
        let run = Simulation::new(&preset(name, settings)).unwrap();
        let request = SliceRequest::new(run.spec(), Subject::of(run.spec()));
        request
            .of_run(&run, 0.0, &Default::default(), None)
            .unwrap()
            .mesh
    };
    let settings = [
        ("domain.cells", "11"),
        ("view.at", "0.7"),
        ("view.clusters", "true"),
    ];
    let shown = mesh("paper-sphere", &settings).unwrap();
    let radius = |[x, z]: [f64; 2]| (x - 0.5).hypot(z - 0.5);
    let rim = (0.45_f64.powi(2) - 0.2 * 0.2).sqrt();
    let segments = || shown.panels.iter().flat_map(|panel| &panel.segments);
    assert!((segments().flatten()).all(|&end| (radius(end) - rim).abs() < 0.01));
    let length: f64 = segments()
        .map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1]))
        .sum();
    assert!((length / (std::f64::consts::TAU * rim) - 1.0).abs() < 0.02);
    // About one for each cell's worth of the disc.
    let cells = std::f64::consts::PI * (11.0 * rim).powi(2);
    assert!((shown.particles.len() as f64 / cells - 1.0).abs() < 0.25);
    let root = shown.clusters[0];
    for &particle in &shown.particles {
        assert!(radius(particle) < 0.45);
        assert!((0..2).all(|d| (root.low[d]..root.high[d]).contains(&particle[d])));
    }
    assert!(shown.clusters.len() > 3);

    // An even grid shows its particles on request, and by FFT has no clusters.
    let even = [("domain.cells", "7"), ("view.clusters", "true")];
    assert!(mesh("paper-table-1", &even).is_none());
    let shown = mesh("paper-table-1", &[even[0], ("view.particles", "true")]).unwrap();
    assert_eq!((shown.particles.len(), shown.panels.len()), (49, 28));
}
