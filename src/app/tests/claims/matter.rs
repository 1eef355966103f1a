//! The presets with matter and open walls, each against its theory.

use std::f64::consts::{PI, TAU};

use nalgebra::Complex;

use super::{
    Claims, Run,
    presets::{Preset, reflection},
};

impl Run {
    /// The x between two bounds at which a field is largest in size, on the box's middle line.
    fn strongest(&self, field: &str, [low, high]: [f64; 2]) -> f64 {
        let [_, y, z] = self.spec().domain.size.map(|size| 0.5 * size);
        let places = (0..=400).map(|step| low + (high - low) * f64::from(step) / 400.0);
        let size = |x: f64| self.value(field, [x, y, z]).abs();
        places.max_by(|&a, &b| size(a).total_cmp(&size(b))).unwrap()
    }

    /// The sum of the Poynting vector along x and y, over a band of heights.
    fn flow(&self, [low, high]: [f64; 2]) -> [f64; 2] {
        let point = |n: u32| {
            [
                0.01 * f64::from(n % 180),
                low + (high - low) * f64::from(n / 180) / 20.0,
                0.05,
            ]
        };
        ["Sx", "Sy"].map(|name| (0..3600).map(|n| self.value(name, point(n))).sum())
    }
}

pub(super) fn refraction(says: &mut Claims, preset: &Preset) {
    let [usual, steep] = ["", "constants.angle=58"].map(|it| preset.run(it).flow([0.65, 0.85]));
    let snell = (1.5 * 0.5_f64).asin().to_degrees();
    says.given(&["index 1.5", "at 30°"]);
    says.is("at 49°", snell);
    says.means(
        "as Snell's law says",
        usual[0].atan2(usual[1]).to_degrees() - snell,
        -2.0..2.0,
    );
    says.is("past 42°", 1.5_f64.recip().asin().to_degrees());
    says.means(
        "the whole beam turns back",
        steep[1] / usual[1],
        -0.03..0.03,
    );
}

pub(super) fn brewster(says: &mut Claims, preset: &Preset) {
    // The second probe is as far along the beam, were there no glass.
    let probes = "probe=[{at=[1.316,0.677,0.05]},{at=[1.316,0.123,0.05]}]";
    let run = |settings: &str| preset.run(&format!("{probes} {settings}"));
    let free = run("constants.index=1").amplitude(1);
    says.is("at 56°", 1.5_f64.atan().to_degrees());
    says.means(
        "Next to nothing is reflected",
        run("").amplitude(0) / free,
        0.0..0.07,
    );
    says.given(&["across to 1"]);
    says.is(
        "0.4 of the amplitude",
        run("constants.across=1").amplitude(0) / free,
    );
}

pub(super) fn lens(says: &mut Claims, preset: &Preset) {
    let focus = |settings| preset.run(settings).strongest("energy", [0.33, 1.0]) - 0.25;
    let (usual, thickness) = (focus(""), 1.0 - 0.75_f64.sqrt());
    says.is(
        "0.52 behind",
        (0.5 * (4.0 - 0.5 * thickness / (1.5 * 0.25))).recip(),
    );
    says.is("at 0.4", usual);
    says.means(
        "the focus moves in",
        focus("constants.index=1.9") / usual,
        0.4..0.8,
    );
}

pub(super) fn slab_guide(says: &mut Claims, preset: &Preset) {
    let run = preset.run("");
    // The even mode has u tan u = √(V² − u²), with u half the phase across the slab.
    let v = PI * 4.0 * 0.1 * 1.25_f64.sqrt();
    let u = (0..200).fold(1.0, |u: f64, _| 0.5 * (u + v * u.cos()));
    let theory = (2.25 - (u / (PI * 0.4)).powi(2)).sqrt();
    let field = |step: u32| run.value("Ez", [0.8 + 0.001 * f64::from(step), 0.4, 0.05]);
    let zeros = Vec::from_iter((0..1100).filter(|&step| field(step) * field(step + 1) < 0.0));
    let wavelength =
        0.002 * f64::from(zeros[zeros.len() - 1] - zeros[0]) / (zeros.len() - 1) as f64;
    says.is("index of 1.32", theory);
    says.means("lies between", 0.25 / wavelength / theory, 0.99..1.01);
    says.means(
        "keeps its strength",
        run.amplitude(1) / run.amplitude(0),
        0.95..1.05,
    );
    let beside = |settings: &str| {
        let run = preset.run(&format!("probe.0.at=[1.9,0.55,0.05] {settings}"));
        run.amplitude(0) / run.amplitude(1)
    };
    says.means(
        "spreads out",
        beside("constants.thickness=0.03") / beside(""),
        2.0..20.0,
    );
}

pub(super) fn bragg_mirror(says: &mut Claims, preset: &Preset) {
    let [usual, double] = ["", "constants.frequency=4"].map(|it| preset.run(it).amplitude(0));
    says.given(&[
        "Five layers of index 2",
        "a quarter of a wavelength",
        "Double the frequency",
        "half a wave",
    ]);
    says.is("0.06", usual);
    says.means(
        "as the transfer matrix says",
        usual * (32.0 + 1.0 / 32.0) / 2.0,
        0.99..1.01,
    );
    says.means("lets everything pass", double, 0.98..1.01);
}

pub(super) fn plasma_cutoff(says: &mut Claims, preset: &Preset) {
    let run = preset.run("");
    says.given(&["frequency 3"]);
    says.is("x = 1.25", 0.5 + 9.0 / 12.0);
    says.means("turns back", run.amplitude(0), 0.0..0.01);
    // Ai has its last crest at −1.0188, in units of (12 (2π)²)^(−1/3).
    let crest = 1.25 - 1.0188 / (12.0 * TAU * TAU).cbrt();
    says.means(
        "Airy's function",
        run.strongest("Ez", [0.9, 1.5]) - crest,
        -0.005..0.005,
    );
    says.is("past 4.2", 18.0_f64.sqrt());
    says.means(
        "it gets through",
        preset.run("constants.frequency=5").amplitude(0),
        1.0..1.6,
    );
}

pub(super) fn skin_effect(says: &mut Claims, preset: &Preset) {
    let share = |run: &Run| run.amplitude(0) / run.amplitude(1);
    let (run, square) = (preset.run(""), Complex::new(0.0, 8.0));
    let bessel = (1..30).rev().fold(Complex::from(1.0), |sum, k| {
        1.0 + sum * square / f64::from(k * k)
    });
    says.given(&["four skin depths", "1/|I₀(4 + 4i)|"]);
    says.is("0.11 of", share(&run));
    says.means("so its axis sees", share(&run) * bessel.norm(), 0.98..1.02);
    says.is("16 times", run.spec().dt() / run.spec().epsilon);
    says.means(
        "soaks through",
        share(&preset.run("constants.depth=0.2")),
        0.9..1.0,
    );
}

pub(super) fn magnetic_shield(says: &mut Claims, preset: &Preset) {
    let inside = |settings| preset.run(settings).value("|B|", [0.8, 0.5, 0.05]);
    let theory = 400.0 / (101.0_f64.powi(2) - (99.0 * 0.5_f64).powi(2));
    says.given(&[
        "permeability 100",
        "4μ/((μ + 1)² − (μ − 1)²a²/b²)",
        "permeability to 1",
    ]);
    says.is("0.05", theory);
    says.is("0.06", inside(""));
    says.means(
        "the tube disappears",
        inside("constants.permeability=1"),
        0.99..1.01,
    );
}

pub(super) fn dielectric_ball(says: &mut Claims, preset: &Preset) {
    let run = preset.run("");
    let field = |x: f64, y: f64| run.value("Ex", [x, y, 0.5]);
    says.given(&["3/(εr + 2)"]);
    says.is("0.5 of", field(0.5, 0.5));
    says.means(
        "leaves it uniform",
        field(0.58, 0.42) / field(0.5, 0.5),
        0.98..1.02,
    );
    // D is continuous there.
    says.means(
        "the field doubles",
        run.value("Dx", [0.65, 0.5, 0.5]),
        1.8..2.2,
    );
    says.means(
        "as metal does",
        preset
            .run("constants.permittivity=100")
            .value("Ex", [0.5; 3]),
        0.0..0.05,
    );
}

pub(super) fn open_wall(says: &mut Claims, preset: &Preset) {
    let wide = "domain.size=[2.5,2.5,0.1] domain.cells=[320,320,1] current.0.from=[0.95,0.9,0] current.0.to=[0.95,0.9,0.1] probe.0.at=[1.25,0.9,0.05]";
    let [first, second, free] =
        [(0, ""), (1, ""), (1, wide)].map(|(pane, it)| preset.pane(pane, it));
    let echo = |run: &Run| super::presets::distance(run, &free);
    says.are("17% at 45°", &[100.0 * reflection(45.0), 45.0]);
    // The echo's path is √2 times as long as the direct one.
    says.means("breaks up the circles", echo(&first), 0.1..0.25);
    says.bounds("under 0.1%", 100.0 * echo(&second));
}
