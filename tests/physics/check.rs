//! The set-up check: each fault is found, with its size and place, and its sound twin is not.

use crate::support::*;

fn warnings(text: &str) -> Vec<String> {
    let text = text.replace("; ", "\n");
    let mut scenario = moltscope::Scenario::from_toml(&text).unwrap_or_else(|e| panic!("{e}"));
    if !text.contains("domain") {
        scenario.set("domain.cells", "10").unwrap();
    }
    if !text.contains("time") {
        scenario.set("time.cfl", "0.5").unwrap();
    }
    start(&scenario).warnings().to_vec()
}

/// `; ` stands for a new line.
#[track_caller]
fn finds(text: &str, parts: &[&str]) {
    let warnings = warnings(text);
    let has_all = |warning: &String| parts.iter().all(|part| warning.contains(part));
    assert!(warnings.iter().any(has_all), "{parts:?} in {warnings:#?}");
}

#[track_caller]
fn is_sound(text: &str) {
    assert_eq!(warnings(text), [""; 0]);
}

fn dipole(at: &str, direction: &str) -> String {
    format!("[[current]]; type = 'dipole'; at = {at}; direction = {direction}; signal = 'sin(t)'; ")
}

fn wire(from: &str, to: &str) -> String {
    format!("[[current]]; type = 'wire'; from = {from}; to = {to}; ")
}

const BALL: &str = "[[object]]; shape = 'sphere'; at = [0.5, 0.5, 0.5]; radius = 0.2; ";

#[test]
fn a_source_outside_the_box() {
    let stray = dipole("[0.5, 1.25, 0.5]", "[0, 0, 1]");
    finds(
        &stray,
        &["current.0", "outside the box", "0.25 beyond the y_max"],
    );
    finds(
        &wire("[0.5, 0.5, -1]", "[0.5, 0.5, 1]"),
        &["50% of the wire", "z_min"],
    );
    finds(
        "[[current]]; type = 'loop'; at = [0, 0.5, 0.5]; radius = 0.2",
        &["50% of the loop"],
    );
    let runaway = "[[current]]; type = 'charge'; path = ['0.5 + t', 0.5, 0.5]; width = 0.1";
    finds(runaway, &["leaves the box", "x_max", "t = 0.50"]);
    is_sound("[[current]]; type = 'loop'; at = [0.5, 0.5, 0.5]; radius = 0.4");
}

#[test]
fn a_source_in_a_conductor() {
    finds(
        &dipole("[0.5, 0.5, 1]", "[1, 0, 0]"),
        &["conducting wall z_max", "(0.5, 0.5, 1)"],
    );
    finds(
        &wire("[0, 0.5, 0]", "[0, 0.5, 1]"),
        &["conducting wall x_min"],
    );
    finds(
        &(dipole("[0.5, 0.6, 0.5]", "[1, 0, 0]") + BALL),
        &["conductor object.0"],
    );
    let buried = "[[current]]; type = 'density'; J = [0, 0, 'step(0.15 - sqrt((x-0.5)^2 + (y-0.5)^2 + (z-0.5)^2))']; ";
    finds(
        &(buried.to_owned() + BALL),
        &["the current density current.0 lies in"],
    );
    is_sound(&dipole("[0.5, 0.5, 1]", "[0, 0, 1]"));
    is_sound(&format!(
        "walls.z_max = 'magnetic'; {}",
        dipole("[0.5, 0.5, 1]", "[1, 0, 0]")
    ));
    is_sound(&(wire("[0.5, 0.5, 0]", "[0.5, 0.5, 0.5]") + BALL));
}

#[test]
fn open_ends_that_pile_up_charge() {
    let short = wire("[0.5, 0.5, 0]", "[0.5, 0.5, 0.8]");
    finds(
        &format!("epsilon = 0.1; {short}"),
        &["open end at (0.5, 0.5, 0.8)", "up to 10 "],
    );
    let whole = wire("[0.5, 0.5, 0]", "[0.5, 0.5, 1]");
    finds(&format!("walls.z = 'magnetic'; {whole}"), &["open end"]);
    finds(
        "[[current]]; type = 'dipole'; at = [0.5, 0.5, 0.5]",
        &["steady current"],
    );
    is_sound(&whole);
    is_sound(&format!("walls.z = 'periodic'; {whole}"));
    let bent = short + &wire("[0.5, 0.5, 0.8]", "[1, 0.5, 0.8]");
    is_sound(&bent);
    finds(&(bent + "signal = 0.75"), &["open end", "up to 0.25 "]);
}

#[test]
fn initial_fields_that_break_a_wall() {
    let e = "initial.E = ['sin(pi*y)*sin(pi*z/2)', 0, 0]; ";
    finds(e, &["E × n = 0", "z_max", "100% of its peak"]);
    assert_eq!(warnings(e).len(), 1);
    is_sound(&format!("{e}walls.z_max = 'magnetic'"));
    is_sound(&format!(
        "{e}[[patch]]; wall = 'z_max'; from = [0, 0]; to = [1, 1]; type = 'absorbing'"
    ));
    finds(
        "initial.B = [1, 0, 0]; walls.y_min = 'magnetic'",
        &["B × n = 0", "y_min"],
    );
    let periodic = "walls.all = 'periodic'; initial.E = [0, 'cos(k*x)', 0]; constants.k = ";
    finds(
        &format!("{periodic}'pi'"),
        &["not periodic along x", "jumps by 2 "],
    );
    is_sound(&format!("{periodic}'2*pi'"));
    finds(
        &format!("initial.E = ['sin(pi*y)*sin(pi*z)', 0, 0]; {BALL}"),
        &["object.0"],
    );
}

#[test]
fn magnetic_charge() {
    finds("initial.B = ['3*x', 0, 0]", &["|div B| = 3 "]);
    finds(
        "initial.B = [0, 'step(y - 0.4)', 0]",
        &["div B = 0", "By jumps along y by 1 "],
    );
    is_sound("initial.B = ['sin(pi*x)*cos(pi*y)', '-cos(pi*x)*sin(pi*y)', 0]");
    is_sound("initial.B = [0, 'step(x - 0.4)', 0]");
}

#[test]
fn a_drive_below_the_cut_off() {
    let guide = |omega: &str, incoming: &str| {
        format!(
            "constants.omega = '{omega}'; domain.size = [0.5, 1, 2]; domain.cells = 10; \
             walls.z_max = 'absorbing'; walls.z_min = {{ type = 'absorbing', incoming = {incoming} }}"
        )
    };
    let lowest = "['sin(pi*y)*sin(omega*t)', 0, 0]";
    // The decay length is 1/√(π² − 0.64π²).
    finds(
        &guide("0.8*pi", lowest),
        &["walls.z_min", "frequency 0.4,", "cut-off of 0.5:", "0.531"],
    );
    is_sound(&guide("1.1*pi", lowest));
    finds(
        &guide("1.1*pi", "[0, 'sin(omega*t)', 0]"),
        &["cut-off of 1:"],
    );
    finds(
        &guide("1.1*pi", "['sin(2*pi*y)*sin(omega*t)', 0, 0]"),
        &["cut-off of 1:"],
    );
    is_sound(&(guide("1", "['sin(omega*t)', 0, 0]") + "; walls.y = 'magnetic'"));
    let slow = dipole("[0.5, 0.5, 0.5]", "[1, 0, 0]");
    finds(
        &format!("walls.z = 'absorbing'; {slow}"),
        &["current.0", "cut-off of 0.5:"],
    );
    is_sound(&slow);
}

fn square_guide(incoming: &str, more: &str) -> String {
    format!(
        "domain = {{ size = [1, 1, 2], cells = 12 }}; time = {{ dt = 0.1, end = 6 }}; \
         walls.z_max = 'absorbing'; walls.z_min.incoming = {incoming}; {more}"
    )
}

#[test]
fn the_cut_off_is_that_of_the_modes_which_the_drive_excites() {
    // Between magnetic or periodic walls a half sine has a mean, which travels at any frequency.
    let half_sine = "['sin(pi*y)*sin(2*pi*0.4*t)*tanh(t)^2', 0, 0]";
    is_sound(&square_guide(half_sine, "walls.y = 'magnetic'"));
    is_sound(&square_guide(half_sine, "walls.y = 'periodic'"));
    // With unlike walls the lowest mode is a quarter wave, with the cut-off 1/4.
    is_sound(&square_guide(half_sine, "walls.y_max = 'magnetic'"));
    finds(
        &square_guide(&half_sine.replace("0.4", "0.2"), "walls.y_max = 'magnetic'"),
        &["cut-off of 0.25:"],
    );
    // An odd profile of any shape misses the even modes, and 2.5 half waves hold the lowest mode too.
    let odd = "['(y - 0.5)^3*sin(2*pi*0.8*t)', 0, 0]";
    finds(&square_guide(odd, ""), &["frequency 0.8,", "cut-off of 1:"]);
    is_sound(&square_guide("['sin(2.5*pi*y)*sin(2*pi*0.8*t)', 0, 0]", ""));
    let ring = "walls.z = 'absorbing'; [[current]]; type = 'loop'; radius = 0.2; signal = 'sin(2*pi*0.7*t)'; at = ";
    // A loop in the middle couples to Bz, which the modes with one half wave lack there.
    finds(&format!("{ring}[0.5, 0.5, 0.5]"), &["cut-off of 1:"]);
    is_sound(&format!("{ring}[0.3, 0.5, 0.5]"));
}

#[test]
fn metal_can_narrow_a_guide_or_take_its_cut_off_away() {
    let drive = "['sin(pi*y)*sin(2*pi*0.4*t)', 0, 0]";
    let rod =
        "[[object]]; shape = 'cylinder'; from = [0.3, 0.5, 0]; to = [0.3, 0.5, 2]; radius = 0.1";
    is_sound(&square_guide(drive, rod));
    let block = "[[object]]; shape = 'box'; from = [0, 0.4, 0]; to = [1, 1, 2]";
    finds(
        &square_guide(&drive.replace("0.4", "0.9"), block),
        &["cut-off of 1.25:"],
    );
    is_sound(&square_guide(&drive.replace("0.4", "1.3"), block));
}

#[test]
fn a_wave_that_cannot_enter() {
    let pulse = |frequency: f64| {
        format!("['sin(pi*y)*sin(2*pi*{frequency}*t)*exp(-((t - 12)/4)^2)', 0, 0]")
    };
    // The energy spectrum is a Gaussian of deviation 1/8π, and 99% lies below 2.33 deviations.
    finds(
        &square_guide(&pulse(0.25), ""),
        &["walls.z_min", "under 0.34", "cut-off of 0.5:"],
    );
    is_sound(&square_guide(&pulse(0.48), ""));
    let two_tones = "['sin(pi*y)*(sin(2*pi*0.2*t) + sin(2*pi*0.4*t))', 0, 0]";
    finds(&square_guide(two_tones, ""), &["cut-off of 0.5:"]);
    is_sound(&square_guide(&two_tones.replace("0.4", "0.6"), ""));
    finds(
        &square_guide("[0, 0, 'sin(5*t)']", ""),
        &["nothing enters through walls.z_min", "normal", "x or the y"],
    );
    finds(
        &square_guide("['sin(pi*z)*sin(5*t)', 0, 0]", ""),
        &["nothing enters", "on the wall"],
    );
    let lid = "[[object]]; shape = 'box'; from = [0, 0, 0]; to = [1, 1, 0.5]";
    finds(
        &square_guide("['sin(5*t)', 0, 0]", lid),
        &["nothing enters", "cover"],
    );
    let patch = "[[patch]]; wall = 'x_max'; from = [0.2, 0.2]; to = [0.8, 0.8]; incoming = ['sin(5*t)', 0, 0]";
    finds(patch, &["nothing enters through patch.0", "normal"]);
}

#[test]
fn a_source_that_drives_nothing() {
    let flat = |rest: &str| format!("domain.cells = [10, 10, 1]; {rest}");
    let middle = "[0.5, 0.5, 0.5]";
    finds(
        &flat(&dipole(middle, "[1, 0, 0]")),
        &["current.0 drives nothing", "walls.z to periodic"],
    );
    finds(&flat(&dipole(middle, "[1, 0, 1]")), &["part of the dipole"]);
    finds(
        &flat("initial.E = [0, 'sin(pi*x)*sin(pi*z)', 0]"),
        &["initial E", "walls.z to periodic"],
    );
    finds(
        &flat("walls.x_min.incoming = [0, 'sin(5*t)', 0]"),
        &["walls.x_min drives nothing"],
    );
    is_sound(&flat(&dipole(middle, "[0, 0, 1]")));
    is_sound(&flat(&format!(
        "walls.z = 'periodic'; {}",
        dipole(middle, "[1, 0, 0]")
    )));
    finds(&dipole(middle, "[0, 0, 0]"), &["direction is zero"]);
    let signal = |signal: &str| dipole(middle, "[0, 0, 1]").replace("sin(t)", signal);
    finds(&signal("0"), &["signal is zero"]);
    for late in ["step(t - 2)", "(t - 5)*exp(-4*(t - 5)^2)"] {
        finds(&signal(late), &["drives nothing", "raise time.end"]);
    }
    for early in ["t^12", "1e-20*sin(t)", "step(t - 0.3)*step(0.31 - t)"] {
        is_sound(&signal(early));
    }
    let density = |j: &str| format!("[[current]]; type = 'density'; J = [0, 0, '{j}']");
    for missed in ["step(x - 2)", "exp(-((x - 0.53)/0.005)^2)*sin(t)"] {
        finds(
            &density(missed),
            &["drives nothing", "every point of the grid"],
        );
    }
    is_sound(&density("exp(-((x - 0.5)/0.005)^2)*sin(t)"));
    let ring = "[[current]]; type = 'loop'; at = [0.5, 0.5, 0.5]; radius = 0.2";
    finds(
        &format!("domain.cells = [1, 1, 10]; walls = {{ all = 'periodic', z = 'pec' }}; {ring}"),
        &["cancel"],
    );
}

#[test]
fn a_drive_that_does_not_fit_a_periodic_axis() {
    let oblique = |wave: &str| {
        format!(
            "domain.cells = [1, 12, 12]; time = {{ dt = 0.05, end = 3 }}; walls = {{ all = 'periodic', \
             z_max = 'absorbing', z_min.incoming = ['{wave}', 0, 0] }}"
        )
    };
    // With 2.5 waves in a unit length, n of them fit at asin(n/2.5), and 1.3 are at 31.3°.
    finds(
        &oblique("sin(2*pi*(2.5*t - 1.3*y))*tanh(t)^2"),
        &[
            "not periodic along y",
            "1.3 wavelengths",
            "23.58° or 53.13°",
            "31.3°",
            "0.769231",
        ],
    );
    is_sound(&oblique("sin(2*pi*(2.5*t - 2*y))*tanh(t)^2"));
    finds(
        &oblique("exp(-((t - 1 - 0.5*y)/0.3)^2)"),
        &["not periodic along y", "jumps"],
    );
    let density = |j: &str| {
        format!("walls.all = 'periodic'; [[current]]; type = 'density'; J = [0, 0, '{j}']")
    };
    finds(
        &density("cos(5*x - 5*t)"),
        &["current.0 is not periodic along x"],
    );
    is_sound(&density("step(0.5 - x)*sin(t)"));
}

#[test]
fn a_steady_field_at_an_absorbing_wall() {
    let b = "initial.B = [0, 0, 2]; ";
    // On x_min the condition is Ey + Bz = gy.
    finds(
        &format!("{b}walls.x_min = 'absorbing'"),
        &["walls.x_min drains", "initial B", "[0, 2, 0]"],
    );
    is_sound(&format!("{b}walls.x_min.incoming = [0, 2, 0]"));
    is_sound(&format!("{b}walls.z = 'absorbing'"));
    finds(
        &format!(
            "{b}[[patch]]; wall = 'y_max'; from = [0.2, 0.2]; to = [0.6, 0.6]; type = 'absorbing'"
        ),
        &["patch.0 drains"],
    );
    let plates = "walls = { x = 'absorbing', y = 'conductor', z = 'magnetic' }; ";
    finds(
        &format!("{plates}initial.E = [0, 1, 0]"),
        &["drains the steady initial E"],
    );
    is_sound(&format!("{plates}initial.E = [0, 'cos(pi*x)', 0]"));
}

#[test]
fn a_charge_that_starts_at_speed_outruns_light_or_jumps() {
    let charge =
        |x: &str| format!("[[current]]; type = 'charge'; path = ['{x}', 0.5, 0.5]; width = 0.1");
    // The Lorentz factor at 0.8 c is 5/3.
    finds(&charge("0.1 + 0.8*t"), &["starts at 0.8 c", "1.67 times"]);
    is_sound(&format!("epsilon = 0.01; {}", charge("0.1 + 0.8*t")));
    is_sound(&charge("0.1 + 0.8*(t - 0.2*tanh(t/0.2))"));
    finds(
        &format!("epsilon = 2; {}", charge("0.1 + 0.5*t^2")),
        &["speed of light from t = 0.5", "up to 2 c"],
    );
    finds(&charge("0.3 + 0.4*step(t - 0.5)"), &["jumps by 0.4"]);
}

#[test]
fn a_formula_that_is_not_finite_during_the_run() {
    let signal = |signal: &str| {
        format!(
            "time.dt = 0.05; {}",
            dipole("[0.5, 0.5, 0.5]", "[0, 0, 1]").replace("sin(t)", signal)
        )
    };
    finds(
        &signal("sin(t)/t"),
        &["current.0.signal is not finite at t = 0,", "sinc"],
    );
    finds(&signal("sqrt(0.61 - t)"), &["not finite at t = 0.625"]);
    finds(
        &signal("1/(t - 0.33)"),
        &["grows without bound at t = 0.33"],
    );
    for sound in ["sinc(t)", "exp(-1/t)", "sin(t - 0.333)/(t - 0.333)"] {
        is_sound(&signal(sound));
    }
    finds(
        "walls.x_min.incoming = [0, 0, 'ln(t)']",
        &["walls.x_min.incoming.2 is not finite at t = 0,"],
    );
    finds(
        "exact.E = [0, 0, 't/(x - 0.5)']",
        &["exact.E.2 is not finite at (0.5, "],
    );
    finds(
        "[[current]]; type = 'density'; J = [0, 'x*sqrt(0.5 - t)', 0]",
        &["current.0.J.1 is not finite", "t = 0.525"],
    );
    finds(
        "[[object]]; shape = 'formula'; inside = 'sqrt(x - 0.5) - 0.5'",
        &["object.0.inside is not a number"],
    );
}

#[test]
fn too_few_steps_or_cells() {
    let driven =
        |signal: &str| wire("[0.5, 0.5, 0]", "[0.5, 0.5, 1]") + "signal = '" + signal + "'";
    let fast = driven("sin(10*pi*t)");
    finds(
        &format!("epsilon = 0.1; time.dt = 0.1; {fast}"),
        &["2 steps", "time.dt to 0.0166"],
    );
    finds(
        &format!("time.dt = 0.01; {fast}"),
        &["2 cells", "Take 60 cells"],
    );
    is_sound(&format!("epsilon = 0.1; time.dt = 0.01; {fast}"));
    finds(
        &format!("time.end = 20; {}", driven("exp(-((t - 0.3)/0.05)^2)")),
        &["too few steps"],
    );
    is_sound(&format!("epsilon = 1e-6; {}", driven("sin(pi*t)^4")));
    let mode = |n: u32| format!("initial.E = ['sin({n}*pi*y)*sin(pi*z)', 0, 0]");
    finds(
        &format!("epsilon = 0.01; {}", mode(1)),
        &["initial fields", "0.28 steps"],
    );
    finds(&mode(8), &["initial fields", "cells along y"]);
    is_sound("epsilon = 0.01; walls.all = 'periodic'; initial.E = ['sin(2*pi*x)', 0, 0]");
}

#[test]
fn an_object_thinner_than_a_cell() {
    let slab =
        |end: &str| format!("[[object]]; shape = 'box'; from = [0.4, 0, 0]; to = [{end}, 0.5, 1]");
    // A thin plate becomes a sheet, which is as good. A thin bar or gap has a size that matters.
    is_sound(&slab("0.425"));
    finds(
        &slab("0.425").replace("0.5, 1", "0.05, 1"),
        &["object.0 is thinner than a cell", "0.025 along x"],
    );
    finds(
        &(slab("0.425") + "; outside = true"),
        &["may close this hollow"],
    );
    is_sound(&slab("0.4"));
    is_sound(&slab("0.5"));
    finds(&BALL.replace("0.2", "0.02"), &["thinner than a cell: 0.04"]);
    let rod = "[[object]]; shape = 'cylinder'; from = [0, 0, 0]; to = [1, 1, 1]; radius = 0.01";
    finds(rod, &["thinner than a cell: 0.02"]);
    let shape = |inside: &str| format!("[[object]]; shape = 'formula'; inside = '{inside}'");
    is_sound(&shape("abs(y - 0.33) - 0.01"));
    is_sound(&shape("abs(x + 0.7*y - 0.4*z - 0.6) - 0.01"));
    finds(&shape("abs(y - 0.33) - 0.002"), &["along y", "sixteenth"]);
    finds(
        &shape("hypot(x - z, y - 0.33) - 0.01"),
        &["along y", "set by the cells"],
    );
    finds(&shape("1 + x"), &["has no metal"]);
    is_sound(&shape("abs(y - 0.33) - 0.1"));
    finds(
        &BALL.replace("[0.5,", "[1.5,"),
        &["object.0 lies outside the box"],
    );
}

#[test]
fn nothing_is_outside_a_periodic_wall() {
    let periodic = |rest: &str| format!("walls.x = 'periodic'; {rest}");
    is_sound(&periodic(&dipole("[1.3, 0.5, 0.5]", "[0, 0, 1]")));
    is_sound(&periodic(
        "[[current]]; type = 'loop'; at = [0, 0.5, 0.5]; radius = 0.2",
    ));
    is_sound(&periodic(&BALL.replace("[0.5,", "[1.5,")));
    is_sound(&periodic(&wire("[-0.3, 0.5, 0.5]", "[1.4, 0.5, 0.5]")));
    is_sound(&periodic(&wire("[0.8, 0.5, 0]", "[1.3, 0.5, 1]")));
    finds(
        &periodic(&wire("[0.8, 0.5, 0]", "[1.3, 0.5, 0.6]")),
        &["open end at (0.3, 0.5, 0.6)"],
    );
    finds(
        &periodic(&(dipole("[-0.5, 0.5, 0.5]", "[0, 0, 1]") + BALL)),
        &["conductor object.0"],
    );
    for path in ["0.95 + 0.1*t", "mod(0.95 + 0.1*t, 1)"] {
        is_sound(&periodic(&format!(
            "[[current]]; type = 'charge'; path = ['{path}', 0.5, 0.5]; width = 0.1"
        )));
    }
    let flat = "domain.cells = [10, 10, 1]; walls.z = 'periodic'; ";
    is_sound(&format!("{flat}{BALL}"));
    finds(
        &format!("{flat}{}", BALL.replace("0.5]", "0.1]")),
        &["object.0 is not seen", "z = 0.5"],
    );
}

#[test]
fn a_wire_is_open_unless_it_touches_the_metal() {
    let up_to = |z: f64| wire("[0.5, 0.5, 0]", &format!("[0.5, 0.5, {z}]"));
    let ball =
        "[[object]]; shape = 'formula'; inside = '1e-3*(hypot(x - 0.5, y - 0.5, z - 0.5) - 0.2)'";
    for object in [BALL, ball] {
        is_sound(&(up_to(0.3) + object));
        finds(&(up_to(0.27) + object), &["open end at (0.5, 0.5, 0.27)"]);
    }
}

#[test]
fn charge_and_current_that_break_continuity() {
    let pair = |j: &str| {
        format!(
            "epsilon = 0.5; charge.density = '2*t'; [[current]]; type = 'density'; J = ['{j}', 0, 0]"
        )
    };
    is_sound(&pair("-x"));
    finds(&pair("-0.75*x"), &["continuity", "= 0.25 ", "25%"]);
    finds("charge.density = 't'", &["continuity", "= 1 "]);
    let denied = format!(
        "charge.density = 0; {}",
        dipole("[0.5, 0.5, 0.5]", "[0, 0, 1]")
    );
    finds(&denied, &["continuity", "dipole current.0"]);
    is_sound("[[current]]; type = 'charge'; path = ['0.4 + 0.2*t^2', 0.5, 0.5]; width = 0.1");
}

#[test]
fn a_free_wave_in_darwins_model() {
    let b = "model = 'darwin'; initial.B = ['sin(pi*x)*cos(pi*y)', '-cos(pi*x)*sin(pi*y)', 0]; ";
    finds(b, &["free wave", "in one step"]);
    finds(
        &format!("{b}time.scheme = 'dispersive'"),
        &["free wave", "period of four steps"],
    );
    is_sound(&format!(
        "{b}[[current]]; type = 'density'; J = [0, 0, '2*pi*sin(pi*x)*sin(pi*y)']"
    ));
    let e = "model = 'darwin'; initial.E = ['sin(pi*y)*sin(pi*z)', 0, 0]";
    finds(e, &["free wave", "E loses that part"]);
}

#[test]
fn a_thousand_faults_are_reported_as_a_few() {
    let warnings = warnings(&dipole("[2, 2, 2]", "[0, 0, 1]").repeat(1000));
    assert_eq!(warnings.len(), 5);
    assert!(warnings[4].contains("more findings"));
}

#[test]
fn the_step_that_a_fix_names_is_accepted_and_mends_the_fault() {
    for scheme in ["dissipative", "explicit"] {
        for epsilon in ["0.1", "1e-4"] {
            let settings = [
                ("time.scheme", scheme),
                ("epsilon", epsilon),
                ("domain.cells", "8"),
                ("time.cfl", "1"),
            ];
            let faulty = preset("cavity", &settings);
            let warning = start(&faulty).warnings()[0].replace('−', "-");
            let fix: Vec<&str> = warning.rsplit(". ").next().unwrap().split(' ').collect();
            let mended = with(faulty, &[(fix[1], fix[3])]);
            assert_eq!(start(&mended).warnings(), [""; 0], "{warning}");
        }
    }
}

#[test]
fn odd_scenes_are_checked_without_a_panic_or_a_figure_that_is_none() {
    let mut random = fastrand::Rng::with_seed(8);
    let numbers = ["0", "1", "0.5", "0.25", "-1", "1e-12", "1e6", "0.999"];
    let formulas = [
        "0",
        "1",
        "x*t",
        "step(y - 0.5)",
        "sin(40*z*t)",
        "exp(-x*1e4)",
        "abs(x - 0.5)",
        "sqrt(y)",
    ];
    let mut checked = 0;
    for _ in 0..400 {
        let walls = random_walls(&mut random, &["conductor", "magnetic", "absorbing"]);
        let cells = [(); 3].map(|()| random.usize(1..4));
        let mut pick = |from: &[&'static str]| [(); 3].map(|()| from[random.usize(..from.len())]);
        let [a, b, c] = [(); 3].map(|()| pick(&numbers));
        let [j, f] = [(); 2].map(|()| pick(&formulas));
        let still = f.map(|part| part.replace("*t", ""));
        let [source, signal, _] = pick(&[
            "wire",
            "dipole",
            "loop",
            "density",
            "t",
            "sin(9*t)",
            "step(t - 0.5)",
        ]);
        let current = match source {
            "wire" => format!("from = {a:?}, to = {b:?}, type = 'wire'"),
            "dipole" => format!("at = {a:?}, direction = {b:?}, type = 'dipole'"),
            "loop" => format!("at = {a:?}, normal = {b:?}, radius = 0.3, type = 'loop'"),
            _ => format!("J = {j:?}, type = 'density'"),
        };
        let signal = if signal.contains('t') { signal } else { "1" };
        let object = match pick(&["box", "cylinder", "formula"])[0] {
            "formula" => format!("shape = 'formula', inside = '{} - 0.1'", still[0]),
            "box" => format!("shape = 'box', from = {b:?}, to = {c:?}"),
            _ => format!("shape = 'cylinder', from = {b:?}, to = {c:?}, radius = 0.1"),
        };
        let text = format!(
            "domain.cells = {cells:?}\ntime.scheme = 'explicit'\ninitial = {{ E = {still:?}, B = {still:?} }}\n\
             current = [{{ {current}, signal = '{signal}' }}]\nobject = [{{ {object} }}]\n{walls}"
        );
        if let Ok(scenario) = moltscope::Scenario::from_toml(&text) {
            let warnings = match moltscope::Simulation::new(&scenario) {
                Ok(simulation) => simulation.warnings().join("\n"),
                Err(refusal) if refusal.to_string().contains("periods of the box") => continue,
                Err(error) => panic!("{error}\n{text}"),
            };
            assert!(
                !["NaN", "inf", "∞", "–"]
                    .iter()
                    .any(|none| warnings.contains(none)),
                "{warnings}\n{text}"
            );
            checked += 1;
        }
    }
    assert!(checked > 200, "{checked}");
}
