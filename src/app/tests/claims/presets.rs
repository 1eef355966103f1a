use std::f64::consts::{PI, TAU};

use super::{Claims, Run, course::*, instruments::*, matter::*};
use crate::scenario::Scenario;

/// Makes a test for each preset, and one that none is left out. Each check is given the
/// description, and runs a pane of the preset under some settings.
macro_rules! presets {
    ($($check:ident)*) => {
        mod description_is_true {
            $(#[test] fn $check() { super::check(stringify!($check), super::$check); })*
        }

        #[test]
        fn every_preset_is_checked() {
            for name in Scenario::preset_names() {
                assert!([$(stringify!($check)),*].contains(&&*name.replace('-', "_")), "{name}");
            }
        }
    };
}

presets! {
    pulse_two_ways two_charges image_charge capacitor two_wires induction energy_flow standing_wave two_sources
    single_slit grating parabolic_mirror turning_prism guide_wavelength hertz_dipole
    below_cutoff cavity cavity_ringdown charging_dipole darwin_limit dipole_2d dipole_3d
    dissipation_vs_dispersion double_slit explicit_limit faraday_cage gauges graded_gap
    mismatched_exit moving_charge oblique_absorber paper_table_1 paper_table_2 paper_table_3
    paper_table_4 paper_wire paper_sphere paper_pillbox paper_graded
    pulse pulse_shapes spherical_cavity waveguide waveguide_bend
    waveguide_iris wire
    bragg_mirror brewster dielectric_ball lens magnetic_shield open_wall plasma_cutoff refraction
    skin_effect slab_guide
    cavity_filter circular_polarisation half_wave_antenna iris_sparams mie_scattering phased_pair
    quarter_wave_coating
}

pub(super) struct Preset(Scenario);

impl Preset {
    pub fn run(&self, settings: &str) -> Run {
        self.pane(0, settings)
    }

    pub fn pane(&self, pane: usize, settings: &str) -> Run {
        Run::new(&self.0, pane, settings)
    }

    /// The largest error in wx, which is what the paper's tables give.
    fn error(&self, settings: &str) -> f64 {
        self.run(&format!("view.error=true {settings}")).error("wx")
    }
}

fn check(name: &str, claims: fn(&mut Claims, &Preset)) {
    let preset = Preset(Scenario::preset(&name.replace('_', "-")).unwrap());
    let mut says = Claims::of(&preset.0.spec().description);
    claims(&mut says, &preset);
    let faults = says.faults();
    assert!(faults.is_empty(), "{faults:#?}");
}

/// The largest difference between two runs' curves at the first probe, over the second's peak.
pub(super) fn distance(run: &Run, other: &Run) -> f64 {
    let pairs = run.signal(0).into_iter().zip(other.signal(0));
    pairs.map(|(a, b)| (a[1] - b[1]).abs()).fold(0.0, f64::max)
        / other.height(0, 0.0..f64::INFINITY).abs()
}

pub(super) fn distance_from_darwin(run: &Run) -> f64 {
    distance(run, &run.with("model=darwin"))
}

fn below_cutoff(says: &mut Claims, preset: &Preset) {
    let (run, above) = (preset.run(""), preset.run("constants.frequency=0.6"));
    let cut_off = 0.5 / run.spec().domain.size[1];
    says.are(
        "driven at 0.4, below its cut-off of 0.5",
        &[run.spec().view.period.unwrap().recip(), cut_off],
    );
    says.means("dies away", run.amplitude(1) / run.amplitude(0), 0.0..0.05);
    says.means(
        "next to none reaches the exit",
        (run.amplitude(1) / run.amplitude(0)).powi(2),
        0.0..0.003,
    );
    says.is("past 0.5", cut_off);
    says.means(
        "sets off down the guide",
        above.amplitude(1) / above.amplitude(0),
        0.5..2.0,
    );
}

fn cavity(says: &mut Claims, preset: &Preset) {
    let (run, dispersive) = (preset.run(""), preset.run("time.scheme=dispersive"));
    says.given(&["Problem 1"]);
    says.bounds("under eight steps", run.steps_per_period());
    says.is("keeps 62%", run.percent_kept());
    says.is("16% slow", run.percent_slow());
    says.means(
        "the amplitude holds",
        dispersive.percent_kept(),
        99.9..100.1,
    );
    says.is("12% slow", dispersive.percent_slow());
}

fn cavity_ringdown(says: &mut Claims, preset: &Preset) {
    let (lines, damped) = (
        preset.run("").lines(),
        preset.run("time.scheme=dissipative").lines(),
    );
    let modes = [2.0, 3.0, 5.0, 6.0].map(|sum: f64| 0.5 * sum.sqrt());
    says.are("0.707, 0.866, 1.118 and 1.225", &modes);
    for (mode, [frequency, _]) in modes.iter().zip(&lines[..4]) {
        says.bounds("within 0.2%", 100.0 * (frequency / mode - 1.0));
    }
    let slip = |line: usize| 1.0 - damped[line][0] / lines[line][0];
    for line in 0..3 {
        says.means(
            "the lines widen",
            damped[line][1] - lines[line][1],
            0.01..1.0,
        );
        says.means(
            "slip to lower frequencies, the highest most",
            slip(line),
            0.01..slip(line + 1),
        );
    }
}

fn charging_dipole(says: &mut Claims, preset: &Preset) {
    let run = preset.run("");
    // Gauss's law, by the midpoint rule on a cube round the wire's right end.
    let (side, points, centre) = (0.3, 24, [0.65, 0.5, 0.5]);
    let mut flux = 0.0;
    for (axis, name) in ["Ex", "Ey", "Ez"].into_iter().enumerate() {
        for (index, sign) in (0..points * points).flat_map(|index| [(index, -1.0), (index, 1.0)]) {
            let mut at = centre;
            at[axis] += 0.5 * sign * side;
            for (turn, step) in [(1, index % points), (2, index / points)] {
                at[(axis + turn) % 3] += side * ((f64::from(step) + 0.5) / f64::from(points) - 0.5);
            }
            flux += sign * run.value(name, at) * (side / f64::from(points)).powi(2);
        }
    }
    says.means("a unit of charge from left to right", flux, 0.98..1.02);
    let at = run.spec().probes[0].at.into();
    says.means(
        "The wave that it makes leaves",
        (run.value("Esolx", at) / run.value("Ex", at)).abs(),
        0.0..0.25,
    );
    // Two unit charges 0.3 apart, seen from 0.25 off their axis.
    let coulomb = -0.3 / (4.0 * PI * 0.15_f64.hypot(0.25).powi(3));
    says.means(
        "the static field of the two charges stays",
        run.value("Ex", at) / coulomb,
        0.8..1.2,
    );
}

fn darwin_limit(says: &mut Claims, preset: &Preset) {
    let (run, fast) = (preset.run(""), preset.run("epsilon=0.01"));
    says.is("ε = 1,", run.spec().epsilon);
    says.means("sets off waves", distance_from_darwin(&run), 0.1..10.0);
    says.given(&["down to 0.01"]);
    says.means(
        "the two become one picture",
        distance_from_darwin(&fast),
        0.0..1e-3,
    );
    says.is(
        "173 steps",
        fast.spec().dt() / fast.spec().explicit_dt_limit(),
    );
}

/// What a first-order absorbing wall returns of a plane wave.
pub(super) fn reflection(degrees: f64) -> f64 {
    (0.5 * degrees.to_radians()).tan().powi(2)
}

fn dipole_2d(says: &mut Claims, preset: &Preset) {
    let run = preset.run("probe.1.at=[0.5,0.85,0.05]");
    says.means(
        "not at all along its own axis",
        run.amplitude(1) / run.amplitude(0),
        0.0..1e-6,
    );
    // The same dipole in a box that is too wide for any echo to be back.
    let wide = "domain.size=[2,2,0.1] domain.cells=[256,256,1] current.0.at=[1,1,0.05] probe.0.at=[1.35,1,0.05]";
    let [own, free] =
        ["domain.cells=[128,128,1]", wide].map(|it| preset.run(&format!("time.end=1.5 {it}")));
    says.means(
        "as they would in free space",
        distance(&own, &free),
        0.0..1e-3,
    );
}

fn dipole_3d(says: &mut Claims, preset: &Preset) {
    let (run, slow) = (preset.run(""), preset.run("epsilon=0.1"));
    says.given(&["ε to 0.1"]);
    says.means(
        "vanishes along the axis",
        run.value("|B|", [0.5, 0.5, 0.8]) / run.amplitude(0),
        0.0..1e-6,
    );
    // The far probe is at twice the distance, and the near field of B falls as 1/r².
    says.means(
        "falls as 1/r",
        run.amplitude(0) / run.amplitude(1),
        1.8..2.2,
    );
    says.means(
        "only the near field is left",
        slow.amplitude(0) / slow.amplitude(1),
        3.2..4.4,
    );
}

fn dissipation_vs_dispersion(says: &mut Claims, preset: &Preset) {
    let [first, second] = [0, 1].map(|pane| preset.pane(pane, ""));
    let [first_halved, second_halved] = [&first, &second].map(|run| run.with("time.cfl=1.6"));
    let loss = |run: &Run| 100.0 - run.percent_kept();
    says.is("seven periods", first.periods());
    says.is("loses 12%", loss(&first));
    says.is("6% slow", first.percent_slow());
    says.means("keeps the amplitude", second.percent_kept(), 99.9..100.1);
    says.is("3% slow", second.percent_slow());
    for (halved, run) in [(&first_halved, &first), (&second_halved, &second)] {
        says.means(
            "to under a third",
            halved.percent_slow() / run.percent_slow(),
            0.25..1.0 / 3.0,
        );
    }
    says.is("about a fifth", loss(&first_halved) / loss(&first));
}

fn double_slit(says: &mut Claims, preset: &Preset) {
    // The angle of the first bright beam, from the amplitude on an arc behind the screen.
    let beam = |settings: &str| {
        let run = preset.run(&format!(
            "domain.size=[1,1,0.1] domain.cells=[128,128,1] time.cfl=1.6 time.end=0.9 {settings}"
        ));
        let at = |degrees: i32| f64::from(degrees).to_radians().sin_cos();
        let strength = |degrees| {
            let (sin, cos) = at(degrees);
            run.value("energy", [0.125 + 0.5 * cos, 0.5 + 0.5 * sin, 0.05])
                + run.value("energy", [0.125 + 0.52 * cos, 0.5 + 0.52 * sin, 0.05])
        };
        at((12..35)
            .max_by(|&a, &b| strength(a).total_cmp(&strength(b)))
            .unwrap())
        .0
    };
    let (run, usual) = (
        preset.run("domain.size.0=1 domain.cells.0=256 time.end=1.2"),
        beam(""),
    );
    says.given(&["two slits"]);
    says.means(
        "the two waves behind it interfere",
        run.amplitude(1) / run.amplitude(0),
        0.0..0.15,
    );
    says.means(
        "differ by one wavelength",
        0.1875 * usual / 0.08,
        0.85..1.15,
    );
    says.means(
        "the beams close up",
        beam("constants.spacing=0.25") / usual,
        0.6..0.9,
    );
}

fn explicit_limit(says: &mut Claims, preset: &Preset) {
    let [stable, unstable, implicit] = [0, 1, 2].map(|pane| preset.pane(pane, ""));
    says.is("= 0.57", stable.spec().courant());
    says.means("follows the wave", stable.percent_slow().abs(), 0.0..0.2);
    says.is("at 0.6", unstable.spec().courant());
    says.means(
        "1/√3",
        3f64.sqrt() * stable.spec().courant() * stable.spec().explicit_dt_limit()
            / stable.spec().dt(),
        0.999..1.001,
    );
    says.is("about two periods", unstable.periods());
    says.is(
        "five times as long",
        implicit.spec().dt() / unstable.spec().dt(),
    );
    says.given(&["ε to 0.95"]);
    says.means(
        "the first pane blows up too",
        stable.with("epsilon=0.95").periods(),
        0.0..3.0,
    );
}

fn faraday_cage(says: &mut Claims, preset: &Preset) {
    // The incoming wave's amplitude is 1.
    let inside = preset.run("").amplitude(0);
    says.means("almost dark", inside, 0.0..0.15);
    says.is("4% of the incoming amplitude", 100.0 * inside);
    says.means(
        "let the wave in",
        preset.run("constants.wires=6").amplitude(0) / inside,
        3.0..f64::INFINITY,
    );
}

fn gauges(says: &mut Claims, preset: &Preset) {
    let between_gauges = |field: &str| {
        let [lorenz, coulomb] =
            [0, 1].map(|pane| preset.pane(pane, &format!("view.field={field}")));
        distance(&lorenz, &coulomb)
    };
    says.means(
        "Lorenz's spreads at the speed of light and rings",
        between_gauges("psi"),
        0.1..10.0,
    );
    for field in ["Ex", "Bz"] {
        says.means(
            "the difference between the gauges vanishes",
            between_gauges(field),
            0.0..2e-3,
        );
    }
}

fn graded_gap(says: &mut Claims, preset: &Preset) {
    // The incoming wave's amplitude and wavelength are 1.
    let run = preset.run("");
    says.are("1/250", &[1.0, run.spec().constants[0].value.recip()]);
    says.means("almost half", run.amplitude(1), 0.43..0.5);
    says.means(
        "far beyond",
        run.spec().dt() / run.spec().explicit_dt_limit(),
        10.0..f64::INFINITY,
    );
    says.means(
        "see it blow up",
        run.with("time.scheme=explicit").periods(),
        0.0..1.0,
    );
    says.given(&["ten times wider"]);
    says.bounds(
        "does not even double",
        run.with("constants.gap=0.04").amplitude(1) / run.amplitude(1),
    );
}

fn mismatched_exit(says: &mut Claims, preset: &Preset) {
    let (run, lower) = (
        preset.run(""),
        preset.run("constants.frequency=0.55").meter(),
    );
    says.given(&["Problem 2", "two plane waves"]);
    says.is("at 45°", run.meter().angle);
    says.is("0.172", run.meter().ratio);
    says.is("cut-off at 0.5", 0.5 / run.spec().domain.size[1]);
    says.means("more obliquely", lower.angle, 55.0..90.0);
    says.means("more returns", lower.ratio, 0.3..1.0);
}

fn moving_charge(says: &mut Claims, preset: &Preset) {
    let run = preset.run("domain.cells=64,64,1");
    let at = |time: f64| run.spec().currents[0].shape.centre(time).unwrap();
    says.is("0.75 ε", (at(2.0) - at(1.999)).norm() / 0.001);
    says.is("ε = 1 ", run.spec().epsilon);
    says.means(
        "cannot keep up",
        distance_from_darwin(&run),
        0.3..f64::INFINITY,
    );
    says.given(&["ε to 0.1"]);
    says.means(
        "just carries its Coulomb field",
        distance_from_darwin(&run.with("epsilon=0.1")),
        0.0..0.1,
    );
}

fn oblique_absorber(says: &mut Claims, preset: &Preset) {
    let [head_on, usual, steep] =
        ["constants.angle=0", "", "constants.angle=60"].map(|angle| preset.run(angle).meter());
    says.means(
        "(1 − cos θ)/(1 + cos θ)",
        usual.ratio / reflection(45.0),
        0.99..1.01,
    );
    says.are("0.172 at 45°", &[usual.ratio, usual.angle]);
    says.means("next to nothing returns", head_on.ratio, 0.0..0.005);
    says.are("at 60° a third", &[steep.angle, steep.ratio]);
}

fn paper_table_1(says: &mut Claims, preset: &Preset) {
    let run = preset.run("view.error=true");
    says.given(&["Problem 1", "to 40 and to 50"]);
    says.bounds("under eight steps", run.steps_per_period());
    says.means("fades", run.percent_of_energy_left(), 0.0..60.0);
    says.is("3.06e-2", run.error("wx"));
    says.are(
        "1.96e-2 and 1.23e-2",
        &["domain.cells=40", "domain.cells=50"].map(|cells| preset.error(cells)),
    );
}

fn paper_table_2(says: &mut Claims, preset: &Preset) {
    let run = preset.run("view.error=true");
    let late_share = |run: &Run| run.percent_of_energy_left() / run.energies()[1];
    says.given(&["Problem 1"]);
    says.bounds("under six steps", run.steps_per_period());
    says.means("does not fade", late_share(&run), 0.9..1.1);
    says.is("3.68e-2", run.error("wx"));
    says.means(
        "watch the wave fade",
        late_share(&run.with("time.scheme=dissipative")),
        0.0..0.6,
    );
}

fn paper_table_3(says: &mut Claims, preset: &Preset) {
    says.given(&["Problem 1", "the paper has 3.51e-2"]);
    says.is("3.42e-2", preset.error(""));
    says.is("3.06e-2", preset.error("solver.method=direct"));
}

fn paper_table_4(says: &mut Claims, preset: &Preset) {
    let error = preset.error("");
    says.given(&[
        "Problem 2",
        "paper's three",
        "z = 0",
        "z = 1",
        "the paper has 4.59e-2",
    ]);
    says.is("6.48e-2", error);
    says.is(
        "only 8%",
        100.0 * (1.0 - preset.error("solver.method=lattice") / error),
    );
    says.means(
        "the long step causes nearly all of it",
        preset.error("solver.method=lattice time.cfl=0.49") / error,
        0.0..0.05,
    );
}

/// `root` is kR.
fn rings_at(says: &mut Claims, preset: &Preset, root: f64, words: [&str; 2]) {
    let exact = root / (TAU * 0.45);
    says.are(words[0], &[root, 2.0]);
    says.is(words[1], exact);
    says.bounds(
        "within 1%",
        100.0 * (preset.run("").lines()[0][0] / exact - 1.0),
    );
}

fn paper_sphere(says: &mut Claims, preset: &Preset) {
    rings_at(says, preset, 2.7437, ["2.744/(2π·radius)", "0.970"]);
}

fn paper_pillbox(says: &mut Claims, preset: &Preset) {
    rings_at(says, preset, 2.4048, ["2.405/(2π·radius)", "0.851"]);
}

fn paper_graded(says: &mut Claims, preset: &Preset) {
    says.given(&["Problem 1"]);
    let order = (preset.error("domain.cells=10") / preset.error("")).log2();
    says.means("second order", order, 1.75..2.25);
}

fn paper_wire(says: &mut Claims, preset: &Preset) {
    let run = preset.run("");
    let term = |name: &str, y: f64| run.value(name, [0.5, y, 0.5]).abs();
    says.given(&["Problem 3", "two conducting plates", "four absorbing sides"]);
    let ratio = run.value("Bx", [0.5, 0.25, 0.2]) / run.value("Bx", [0.5, 0.75, 0.2]);
    says.means(
        "opposite signs on either side of y = 0.5",
        ratio,
        -1.1..-0.9,
    );
    says.means(
        "the second lives near the walls",
        term("wallz", 0.5) / term("wallz", 0.02),
        0.0..0.1,
    );
}

fn pulse(says: &mut Claims, preset: &Preset) {
    let run = preset.run("");
    says.means("with E reversed", run.height(0, 1.0..1.4), -1.01..-0.99);
    says.means(
        "returns it as it came",
        run.height(0, 2.0..2.4),
        -1.01..-0.99,
    );
    says.is("two round trips", 0.5 * run.simulation.reading().time);
    says.means(
        "to be itself again",
        run.value("Ey", [0.3, 0.125, 0.125]),
        0.99..1.01,
    );
    for wall in ["walls.x_min=absorbing", "walls.x_max=absorbing"] {
        says.means(
            "the pulse leaves",
            preset.run(wall).percent_of_energy_left(),
            0.0..0.01,
        );
    }
}

fn pulse_shapes(says: &mut Claims, preset: &Preset) {
    // The largest and the smallest value along the line. The true pulse has 1 and 0.
    let extremes = |pane: usize, settings: &str| {
        let run = preset.pane(pane, settings);
        let values = (0..400).map(|cell| run.value("Ey", [f64::from(cell) / 400.0, 0.125, 0.125]));
        values.fold([0.0, 0.0], |[high, low]: [f64; 2], value| {
            [high.max(value), low.min(value)]
        })
    };
    let spec = preset.0.spec();
    says.is(
        "twice round",
        spec.time.end / (spec.epsilon * spec.domain.size[0]),
    );
    says.means("flattens", extremes(0, "")[0], 0.0..0.7);
    says.means("sheds a tail", extremes(1, "")[1], -1.0..-0.1);
    for pane in [2, 3] {
        let [high, low] = extremes(pane, "");
        says.means("hold its shape", (high - 1.0).abs() - low, 0.0..0.03);
        let [high, low] = extremes(pane, "constants.width=0.015");
        says.means("each of them give way", (high - 1.0).abs() - low, 0.05..1.0);
    }
}

fn spherical_cavity(says: &mut Claims, preset: &Preset) {
    // 2.7437 is the first root of (x j₁(x))′.
    let exact = 2.7437 / (TAU * 0.45);
    let [cut, steps] = ["", "solver.surfaces=steps"].map(|it| preset.run(it).lines()[0][0]);
    says.are("2.744/(2π·radius): 0.970", &[2.7437, 2.0, exact]);
    says.bounds("within 0.5%", 100.0 * (1.0 - cut / exact));
    says.is("5% low", 100.0 * (1.0 - steps / exact));
}

fn waveguide(says: &mut Claims, preset: &Preset) {
    let [run, fourth] = [
        "view.error=true probe.0.at=[0.5,0.5,0.9] time.end=4",
        "view.error=true time.scheme=fourth-order",
    ]
    .map(|settings| preset.run(settings));
    says.given(&["Problem 2"]);
    says.is("nine steps", run.steps_per_period());
    says.means("weakens it on the way", run.amplitude(0), 0.3..0.9);
    says.means("falls on the exact one", fourth.error("Ex"), 0.0..0.005);
}

fn waveguide_bend(says: &mut Claims, preset: &Preset) {
    // A drive of 2 brings in the amplitude 2/(1 + cos θ), for a guide whose cut-off is 2.
    let incoming = 2.0 / (1.0 + (1.0 - (2.0_f64 / 3.8).powi(2)).sqrt());
    let power = |settings: &str| (preset.run(settings).amplitude(1) / incoming).powi(2);
    let passes = power("");
    says.means("throws most of it back", passes, 0.0..0.3);
    says.is("3% of the power passes", 100.0 * passes);
    says.given(&["mitre to 0.25"]);
    says.means(
        "most of the wave gets through",
        power("constants.mitre=0.25"),
        0.7..1.2,
    );
}

fn waveguide_iris(says: &mut Claims, preset: &Preset) {
    let (run, open) = (preset.run(""), preset.run("constants.opening=0.5"));
    says.given(&["Two thin plates"]);
    says.is(
        "gets through, 0.6 of the amplitude",
        run.amplitude(1) / open.amplitude(1),
    );
    says.means(
        "stands in front of the iris",
        run.amplitude(0) / open.amplitude(0),
        1.4..2.2,
    );
    says.is("to 0.5", run.spec().domain.size[1]);
    says.means(
        "travels freely",
        open.amplitude(1) / open.amplitude(0),
        0.8..1.25,
    );
}

fn wire(says: &mut Claims, preset: &Preset) {
    // How far B is from a multiple of the current, once the first step is over.
    let delay = |run: Run| {
        let signal = run.signal(0);
        let peak = signal[signal.len() - 1][1];
        signal[1..]
            .iter()
            .map(|[time, b]| (b / peak - (TAU * time).cos()).abs())
            .fold(0.0, f64::max)
    };
    says.given(&[
        "Problem 3",
        "two conducting plates",
        "four absorbing walls",
        "ε to 0.001",
    ]);
    says.means(
        "the delay vanishes",
        delay(preset.run("")),
        0.3..f64::INFINITY,
    );
    says.means(
        "B follows the current at once",
        delay(preset.run("epsilon=0.001")),
        0.0..0.01,
    );
}
