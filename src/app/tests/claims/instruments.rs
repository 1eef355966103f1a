use std::f64::consts::TAU;

use super::{Claims, Run, presets::Preset};
use crate::{
    analysis::{Pattern, SParameters, sparams},
    formula::units::Dimension,
    support::progress::Progress,
};

pub(super) fn pattern(run: &Run) -> Pattern {
    run.record.patterns(run.spec()).unwrap().pattern(0)
}

/// The directivity along −x over that along +x.
fn back_over_front(run: &Run) -> f64 {
    let cut = run
        .record
        .patterns(run.spec())
        .unwrap()
        .cut(0, crate::geometry::Axis::Z);
    cut[180][1] / cut[0][1]
}

fn measured(preset: &Preset, settings: &str) -> SParameters {
    let run = preset.run(&format!("time.end=0.1 {settings}"));
    let mut scenario = run.simulation.scenario().clone();
    scenario.set("time.end", "10").unwrap();
    let found = sparams(&scenario, &Progress::default()).unwrap();
    assert_eq!(found.warnings, [""; 0]);
    found
}

fn size(found: &SParameters, frequency: usize, out: usize) -> f64 {
    let [re, im] = found.values[frequency][out][0];
    re.hypot(im)
}

pub(super) fn half_wave_antenna(says: &mut Claims, preset: &Preset) {
    let found = pattern(&preset.run(""));
    says.given(&[
        "half a wavelength",
        "frequency to 0.5",
        "1.64 of theory",
        "dipole's 1.5",
    ]);
    says.means("close to", found.peak_directivity / 1.641, 0.98..1.02);
    says.means("nothing along itself", found.directivity[0][0], 0.0..1e-4);
    says.means(
        "widens towards",
        pattern(&preset.run("constants.frequency=0.5")).peak_directivity,
        1.5..1.57,
    );
}

pub(super) fn phased_pair(says: &mut Claims, preset: &Preset) {
    let run = preset.run("");
    says.given(&[
        "Two wires",
        "a quarter of a wavelength",
        "90°",
        "lag to −90",
    ]);
    says.is("directivity of 2", pattern(&run).peak_directivity);
    says.means("cancel to the left", back_over_front(&run), 0.0..1e-3);
    says.means(
        "turns round",
        back_over_front(&preset.run("constants.lag=-90")),
        1e3..f64::INFINITY,
    );
}

pub(super) fn mie_scattering(says: &mut Claims, preset: &Preset) {
    let run = preset.run("");
    says.given(&["frequency to 0.4"]);
    says.is("0.17", pattern(&run).cross_section.unwrap());
    says.means("goes forwards", back_over_front(&run), 0.0..0.1);
    says.means(
        "nearly as much",
        back_over_front(&preset.run("constants.frequency=0.4 time.dt=0.3 time.end=15")),
        0.6..1.0,
    );
}

pub(super) fn iris_sparams(says: &mut Claims, preset: &Preset) {
    let found = measured(preset, "");
    // In units of the guide's width.
    let frequency = 10e9 * 0.02286 / 299_792_458.0_f64;
    let reactance = (frequency * frequency - 0.25).sqrt()
        * (1.0 + 0.75 * ((1.0 - (frequency / 1.5).powi(2)).powf(-0.5) - 1.0));
    says.given(&["Two thin plates", "half of", "At 10 GHz", "|S11|"]);
    says.is("0.61", (2.0 * reactance).hypot(1.0).recip());
    says.is("0.65", size(&found, 10, 0));
    says.means(
        "the echo falls",
        size(&found, 20, 0) / size(&found, 0, 0),
        0.0..0.8,
    );
}

pub(super) fn cavity_filter(says: &mut Claims, preset: &Preset) {
    let (found, run) = (measured(preset, ""), preset.run("time.end=0.1"));
    let best = (0..81)
        .max_by(|&a, &b| size(&found, a, 1).total_cmp(&size(&found, b, 1)))
        .unwrap();
    says.given(&["Two irises", "frequency to 11"]);
    says.is(
        "9.6 GHz",
        found.frequencies[best] * run.spec().unit(Dimension::Frequency).unwrap() / 1e9,
    );
    says.means("nearly all", size(&found, best, 1), 0.98..1.001);
    says.means("turns back", size(&found, 60, 0), 0.95..1.0);
}

pub(super) fn quarter_wave_coating(says: &mut Claims, preset: &Preset) {
    let spectrum = |settings| {
        let run = preset.run(settings);
        run.record.fluxes(run.spec()).remove(0).spectrum
    };
    let (coated, bare) = (spectrum(""), spectrum("constants.index=1"));
    says.given(&[
        "index 2",
        "√2",
        "a quarter of a wavelength",
        "two echoes",
        "index to 1",
    ]);
    says.is("89%", 100.0 * bare[15][1]);
    says.is("frequency 2", coated[15][0]);
    says.means("all of the light goes in", coated[15][1], 0.998..1.002);
    says.means("is flat", bare[0][1] / bare[35][1], 0.995..1.005);
}

pub(super) fn circular_polarisation(says: &mut Claims, preset: &Preset) {
    let at =
        |settings: &str| ["Ex", "Ey"].map(|name| preset.run(settings).value(name, [0.5, 0.5, 1.0]));
    let ([x, y], [later_x, later_y]) = (at(""), at("time.end=8.125"));
    says.given(&["Two plane waves", "90°", "lag to 0"]);
    says.is("size of 1", later_x.hypot(later_y));
    says.means(
        "turns once",
        8.0 * (x * later_y - y * later_x).asin() / TAU,
        0.999..1.001,
    );
    let [x, y] = at("constants.lag=0 time.end=8.25");
    says.means("a diagonal", x / y, 0.999..1.001);
}
