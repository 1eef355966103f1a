//! The claims of the scenes for a first course on fields and waves.

use std::f64::consts::{PI, TAU};

use super::{Claims, Run, presets::Preset};

fn at(run: &Run, field: &str, x: f64, y: f64) -> f64 {
    run.value(field, [x, y, 0.05])
}

/// The amplitude of Ez in a travelling wave, from E and B a quarter of a period apart.
pub(super) fn strength(run: &Run, x: f64, y: f64) -> f64 {
    let wavelength = run.spec().view.period.unwrap();
    let squares =
        (0..16).map(|k| at(run, "Ez", x + (f64::from(k) / 16.0 - 0.5) * wavelength, y).powi(2));
    (squares.sum::<f64>() / 8.0).sqrt()
}

/// The mean distance between every second zero of Ez along a row.
pub(super) fn wavelength(run: &Run, y: f64, [from, to]: [f64; 2]) -> f64 {
    let places = Vec::from_iter((0..=2000).map(|k| from + (to - from) * f64::from(k) / 2000.0));
    let signs = Vec::from_iter(places.iter().map(|&x| at(run, "Ez", x, y) > 0.0));
    let zeros = Vec::from_iter(
        (0..2000)
            .filter(|&k| signs[k] != signs[k + 1])
            .map(|k| places[k]),
    );
    2.0 * (zeros[zeros.len() - 1] - zeros[0]) / (zeros.len() - 1) as f64
}

pub(super) fn pulse_two_ways(says: &mut Claims, preset: &Preset) {
    let [fading, rippling] = [0, 1].map(|pane| preset.pane(pane, ""));
    let along = |run: &Run| {
        Vec::from_iter((0..1000).map(|k| run.value("Ey", [f64::from(k) / 1000.0, 0.1, 0.1])))
    };
    let crests = |run: &Run| {
        along(run)
            .windows(3)
            .filter(|it| it[1] > it[0].max(it[2]).max(0.03))
            .count() as f64
    };
    let peak = |run: &Run| along(run).into_iter().fold(0.0, f64::max);
    says.means("lets it fade", fading.percent_of_energy_left(), 0.0..50.0);
    says.means(
        "keeps its energy",
        rippling.percent_of_energy_left() / rippling.energies()[1],
        0.9999..1.0001,
    );
    says.means(
        "breaks it into ripples",
        crests(&rippling) / crests(&fading),
        3.0..100.0,
    );
    says.given(&["CFL to 0.25"]);
    for run in [fading, rippling] {
        says.means(
            "come close to the true pulse",
            peak(&run.with("time.cfl=0.25")),
            0.9..1.01,
        );
    }
}

fn opposite_and_alike(says: &mut Claims, preset: &Preset, field: &str, phrase: &str) {
    let midway = |settings| at(&preset.run(settings), field, 0.8, 0.5);
    says.is(phrase, 2.0 / (TAU * 0.25));
    says.means(phrase, midway("") * TAU * 0.25 / 2.0, 0.99..1.01);
    says.means(
        "the field midway vanishes",
        midway("constants.second=1"),
        0.0..1e-3,
    );
}

pub(super) fn two_charges(says: &mut Claims, preset: &Preset) {
    says.given(&["λ/(2πr)", "second charge 1"]);
    opposite_and_alike(says, preset, "|E|", "give 1.27");
}

pub(super) fn two_wires(says: &mut Claims, preset: &Preset) {
    says.given(&["two wires", "I/(2πr)", "second current 1"]);
    opposite_and_alike(says, preset, "|B|", "1.27 midway");
}

pub(super) fn image_charge(says: &mut Claims, preset: &Preset) {
    let (run, low) = (preset.run(""), preset.run("constants.height=0.15"));
    says.is("−1.06", at(&run, "Ey", 0.8, 0.0));
    says.means("at right angles", at(&run, "Ex", 0.6, 0.0).abs(), 0.0..1e-9);
    says.means(
        "gathers under it",
        at(&low, "Ey", 0.8, 0.0) / at(&run, "Ey", 0.8, 0.0),
        1.9..2.1,
    );
}

pub(super) fn capacitor(says: &mut Claims, preset: &Preset) {
    let (run, wide) = (preset.run(""), preset.run("constants.gap=0.4"));
    let inside = -at(&run, "Ey", 0.6, 0.5);
    says.means(
        "a uniform field",
        -at(&run, "Ey", 0.9, 0.45) / inside,
        0.99..1.01,
    );
    says.means("three quarters of Q/A = 1", inside, 0.72..0.78);
    says.means(
        "crowds to the edges",
        at(&run, "|E|", 1.29, 0.59) / inside,
        1.2..5.0,
    );
    says.means(
        "more of the field lies outside",
        -at(&wide, "Ey", 0.6, 0.5) / inside,
        0.5..0.9,
    );
}

pub(super) fn induction(says: &mut Claims, preset: &Preset) {
    let [run, fast] = [
        "time.end=3",
        "time.end=1.5 constants.frequency=2 time.cfl=1",
    ]
    .map(|it| preset.run(&format!("view.field=Ey {it}")));
    says.given(&["a²/(2r)"]);
    says.is("0.00031", 1e-3 * TAU * 0.2 * 0.2 / (2.0 * 0.4));
    says.means("0.00031", run.amplitude(0) / (1e-4 * PI), 0.97..1.03);
    says.is("Double the frequency", fast.amplitude(0) / run.amplitude(0));
    says.means(
        "just as B passes through zero",
        at(&run, "Ey", 1.2, 0.5).abs() / run.amplitude(0) - at(&run, "Bz", 0.8, 0.5).abs(),
        0.95..1.001,
    );
    says.means(
        "where there is no B",
        at(&run.with("time.end=0.75"), "Bz", 1.2, 0.5).abs(),
        0.0..1e-3,
    );
}

pub(super) fn energy_flow(says: &mut Claims, preset: &Preset) {
    let (run, better) = (preset.run(""), preset.run("constants.conductivity=2"));
    // The current is 0.02, and the resistor is 0.4 long and 0.2 by 0.1 in section.
    let power = |run: &Run| at(run, "Sx", 0.8, 0.5) * 0.4 * 0.1;
    says.means(
        "at the rate I²R",
        power(&run) / (0.02 * 0.02 * 0.4 / 0.02),
        0.97..1.03,
    );
    says.means(
        "not through the metal",
        at(&run, "|S|", 0.8, 0.72),
        0.0..1e-9,
    );
    says.is("Double the conductivity", power(&run) / power(&better));
}

pub(super) fn standing_wave(says: &mut Claims, preset: &Preset) {
    let (run, magnetic) = (preset.run(""), preset.run("view.field=By"));
    says.means("at every half wavelength", run.amplitude(0), 0.0..0.02);
    says.is("twice the wave's height", run.amplitude(1));
    says.means(
        "crests lie where E has its nodes",
        magnetic.amplitude(0),
        1.95..2.05,
    );
}

pub(super) fn two_sources(says: &mut Claims, preset: &Preset) {
    let (run, late) = (preset.run(""), preset.run("constants.lag=180"));
    says.given(&["Two wires", "lag to 180"]);
    let dark = run.spec().probes[1].at;
    says.is(
        "half a wavelength",
        8.0 * ((dark.x - 0.4).hypot(dark.y - 0.375) - (dark.x - 0.4).hypot(dark.y - 0.625)),
    );
    says.means(
        "cancel along rays",
        run.amplitude(1) / run.amplitude(0),
        0.0..0.1,
    );
    says.means(
        "change places",
        late.amplitude(0) / late.amplitude(1),
        0.0..0.01,
    );
}

pub(super) fn single_slit(says: &mut Claims, preset: &Preset) {
    let (run, narrow) = (preset.run(""), preset.run("constants.slit=0.1"));
    let towards = |run: &Run, degrees: i32| {
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        strength(run, 0.25 + 0.8 * cos, 0.5 + 0.8 * sin)
    };
    let darkest = (10..35)
        .min_by(|&a, &b| towards(&run, a).total_cmp(&towards(&run, b)))
        .unwrap();
    says.is("25° here", (0.125_f64 / 0.3).asin().to_degrees());
    says.means("25° here", darkest.into(), 23.0..28.0);
    says.given(&["slit to 0.1"]);
    says.means(
        "fans out to all sides",
        towards(&narrow, 30) / towards(&narrow, 0),
        0.5..1.0,
    );
}

pub(super) fn grating(says: &mut Claims, preset: &Preset) {
    let (run, slow) = (preset.run(""), preset.run("constants.frequency=3.5"));
    // The part of a column that repeats from slit to slit, over its mean.
    let order = |run: &Run, x: f64, m: f64| {
        (0..32)
            .map(|k| f64::from(k) / 32.0)
            .map(|s| at(run, "Ez", x, 0.25 * s) * (TAU * m * s).cos())
            .sum::<f64>()
            / 32.0
    };
    let row = |run: &Run, m: f64| {
        Vec::from_iter((0..700).map(|k| order(run, 0.7 + 0.001 * f64::from(k), m)))
    };
    let first = row(&run, 1.0);
    let zeros = Vec::from_iter((1..first.len()).filter(|&k| first[k - 1] * first[k] < 0.0));
    let along = 0.002 * (zeros[zeros.len() - 1] - zeros[0]) as f64 / (zeros.len() - 1) as f64;
    says.is("at 30°", (along / 0.25).atan().to_degrees());
    says.given(&["frequency to 3.5"]);
    let size = |m: f64| row(&slow, m).into_iter().fold(0.0, f64::max);
    says.means(
        "only the straight wave is left",
        size(1.0) / size(0.0),
        0.0..0.1,
    );
}

pub(super) fn parabolic_mirror(says: &mut Claims, preset: &Preset) {
    let (run, bare, moved) = (
        preset.run(""),
        preset.run("object.0.material=vacuum"),
        preset.run("constants.offset=0.08"),
    );
    says.means(
        "over twice as strong",
        run.amplitude(0) / bare.amplitude(0),
        2.0..10.0,
    );
    says.means(
        "tilts the other way",
        strength(&moved, 1.4, 0.2) / strength(&moved, 1.4, 0.8),
        1.5..100.0,
    );
}

pub(super) fn turning_prism(says: &mut Claims, preset: &Preset) {
    let (run, thin) = (preset.run(""), preset.run("constants.index=1.2"));
    says.given(&["at 45°", "index of 1.8", "index to 1.2"]);
    says.is("34°", 1.8_f64.recip().asin().to_degrees());
    says.means(
        "turns by a right angle",
        run.amplitude(0) / run.amplitude(1),
        4.0..1e3,
    );
    says.means(
        "goes through, only bent",
        strength(&thin, 1.3, 0.5) / thin.amplitude(0),
        2.0..1e3,
    );
}

pub(super) fn guide_wavelength(says: &mut Claims, preset: &Preset) {
    let (run, slow) = (
        preset.run(""),
        preset.run("constants.frequency=0.6 time.end=30"),
    );
    says.given(&["λ/√(1 − (fc/f)²)"]);
    says.is("1.6 apart", wavelength(&run, 0.5, [0.1, 3.9]));
    says.are(
        "λ is 1.25 and the cut-off fc is 0.5",
        &[
            run.spec().view.period.unwrap(),
            0.5 / run.spec().domain.size[1],
        ],
    );
    says.means("draw apart", wavelength(&slow, 0.5, [0.1, 3.9]), 2.8..3.2);
}

pub(super) fn hertz_dipole(says: &mut Claims, preset: &Preset) {
    let aside = format!(
        "probe=[{{at=[0.9,0.5,0.5]}},{{at=[0.7,0.5,{}]}}]",
        0.5 + 0.2 * 3.0_f64.sqrt()
    );
    let run = preset.run(&format!("view.field=By {aside}"));
    says.given(&["30° from"]);
    says.is("half as strong", run.amplitude(1) / run.amplitude(0));
}
