//! The reflection meter, the power through the walls, and the residuals.

use std::f64::consts::{PI, SQRT_2};

use nalgebra::Complex;
use serde_json::Value;

use crate::program::{Desk, assert_near, last, number, numbers};

const PULSE: &str = r#"
    domain = { size = [1, 0.1, 0.1], cells = [400, 1, 1] }
    time = { scheme = "dispersive", cfl = 1, end = 1 }
    walls = { all = "periodic", x = "absorbing" }
    constants.f = "exp(-((x - 0.4)/0.06)^2)"
    initial = { E = [0, "f", 0], B = [0, 0, "f"] }"#;

/// (1 − cos θ)/(1 + cos θ), the reflection of a plane wave from a first-order absorbing wall.
fn silver_muller(degrees: f64) -> f64 {
    (0.5 * degrees.to_radians()).tan().powi(2)
}

fn net_out(summary: &Value) -> f64 {
    let walls = summary["walls"].as_object().unwrap().values();
    walls
        .map(|wall| number(&wall["energy_out"]) - number(&wall["energy_in"]))
        .sum()
}

#[test]
fn the_mismatched_exit_returns_what_silver_muller_says() {
    let summary = Desk::new().json("run mismatched-exit");
    let (entry, exit) = (&summary["walls"]["z_min"], &summary["walls"]["z_max"]);
    assert_near(number(&exit["reflection"]), silver_muller(45.0), 0.001);
    assert_near(number(&exit["theory"]), silver_muller(45.0), 1e-6);
    assert_near(number(&exit["angle"]), 45.0, 0.5);
    assert_near(number(&entry["echo"]), silver_muller(45.0), 0.002);
    assert!(entry["reflection"].is_null() && exit["note"].is_null());
    assert_eq!(summary["warnings"], serde_json::json!([]));
}

#[test]
fn the_oblique_absorber_returns_what_silver_muller_says_at_each_angle() {
    for angle in [0.0, 45.0, 60.0] {
        let summary = Desk::new().json(&format!(
            "run oblique-absorber --set constants.angle={angle}"
        ));
        let exit = &summary["walls"]["x_max"];
        assert_near(number(&exit["reflection"]), silver_muller(angle), 0.005);
        assert_near(number(&exit["theory"]), silver_muller(angle), 1e-6);
        assert_eq!(summary["warnings"], serde_json::json!([]));
    }
}

/// With z the factor of one step back, the scheme's ∂ₜₜ and its wall's ∂ₜ are polynomials in z.
#[test]
fn the_meter_shows_what_the_dissipative_scheme_really_returns_and_says_why() {
    let summary = Desk::new().json("run mismatched-exit --set time.scheme=dissipative");
    let dt = number(&summary["dt"]);
    let z = Complex::cis(-SQRT_2 * PI * dt);
    let decay = ((2.0 - 5.0 * z + 4.0 * z * z - z * z * z) / (dt * dt) + PI * PI).sqrt();
    let wall = (1.5 - 2.0 * z + 0.5 * z * z) / dt;
    let expected = ((decay - wall) / (decay + wall)).norm();
    assert_near(
        number(&summary["walls"]["z_max"]["reflection"]),
        expected,
        0.002,
    );
    assert!(summary["warnings"].to_string().contains("own loss"));
}

#[test]
fn an_exit_that_is_given_the_exact_data_returns_nothing() {
    let settings = "--set time.scheme=fourth-order --set time.end=8 --set time.cfl=2";
    let summary = Desk::new().json(&format!("run waveguide {settings}"));
    assert_near(number(&summary["walls"]["z_max"]["reflection"]), 0.0, 0.002);
}

#[test]
fn a_pulse_that_leaves_head_on_is_read_however_long_ago_it_passed() {
    let desk = Desk::with("pulse.toml", PULSE);
    for scheme in ["dissipative", "dispersive", "fourth-order", "explicit"] {
        for end in [1, 3, 20] {
            let settings =
                format!("--set time.scheme={scheme} --set time.cfl=0.9 --set time.end={end}");
            let summary = desk.json(&format!("run pulse.toml {settings}"));
            let exit = &summary["walls"]["x_max"];
            assert!(
                number(&exit["reflection"]) < 0.01,
                "{settings}: {}",
                exit["reflection"]
            );
            let energy = numbers(&summary["series"]["energy"])[0];
            assert_near(number(&exit["energy_out"]), energy, 0.02 * energy);
        }
    }
}

#[test]
fn a_wall_that_no_wave_has_reached_has_no_reading() {
    let summary = Desk::with("pulse.toml", PULSE).json("run pulse.toml --set time.end=0.2");
    let exit = &summary["walls"]["x_max"];
    assert!(exit["reflection"].is_null() && exit["note"].to_string().contains("no wave"));
}

#[test]
fn the_walls_shares_add_up_to_the_schemes_own_total() {
    let text = r#"
        epsilon = 0.5
        domain = { size = [1, 0.8, 0.6], cells = [10, 9, 8], grading.y = "0.7*s + 0.3*s^2" }
        time = { dt = 0.02, end = 1 }
        walls = { x_max = "absorbing", y_min = "magnetic", z = "absorbing", y_max.incoming = ["sin(9*t)*x", 0, "t*z"] }
        patch = [
            { wall = "x_min", from = [0.2, 0.2], to = [0.6, 0.5], incoming = [0, "sin(12*t)", 0] },
            { wall = "z_max", from = [0.33, 0.2], to = [0.72, 0.5], type = "conductor" },
        ]
        current = [{ type = "dipole", at = [0.4, 0.3, 0.2], signal = "0.01*sin(10*t)" }]"#;
    let desk = Desk::with("box.toml", text);
    for (scheme, tolerance) in [
        ("dissipative", 1e-8),
        ("dispersive", 1e-8),
        ("fourth-order", 0.01),
    ] {
        let summary = desk.json(&format!("run box.toml --set time.scheme={scheme}"));
        let port = &summary["walls"]["patch.0"];
        let scale = number(&port["energy_in"]);
        assert!(scale > 0.01 && port["wall"] == "x_min", "{port}");
        assert_near(
            net_out(&summary),
            last(&summary["series"]["absorbed"]),
            tolerance * scale,
        );
        assert_eq!(number(&summary["walls"]["patch.1"]["energy_out"]), 0.0);
        assert_eq!(
            numbers(&port["power_in"]).len(),
            numbers(&summary["series"]["t"]).len()
        );
    }
}

#[test]
fn what_leaves_through_a_periodic_wall_enters_through_the_other() {
    let summary = Desk::with("pulse.toml", PULSE).json("run pulse.toml --set walls.x=periodic");
    let energy = numbers(&summary["series"]["energy"])[0];
    assert_near(
        number(&summary["walls"]["x_max"]["energy_out"]),
        energy,
        0.01 * energy,
    );
    assert_near(
        number(&summary["walls"]["x_min"]["energy_in"]),
        energy,
        0.01 * energy,
    );
}

#[test]
fn the_residual_falls_at_second_order_on_a_wall_of_each_axis_and_side() {
    let text = r#"
        time = { scheme = "fourth-order", cfl = 0.5, end = 0.25 }
        walls.all.incoming = "exact"
        constants.f = "sin(2*x + y - 2*z - 3*t)"
        initial = { E = ["f", 0, "f"], B = ["f/3", "-4*f/3", "-f/3"] }
        exact = { E = ["f", 0, "f"], B = ["f/3", "-4*f/3", "-f/3"] }"#;
    let desk = Desk::with("wave.toml", text);
    let [coarse, fine] =
        [8, 16].map(|n| desk.json(&format!("run wave.toml --set domain.cells={n}")));
    for (name, wall) in fine["walls"].as_object().unwrap() {
        let order = (number(&coarse["walls"][name]["residual"]) / number(&wall["residual"])).log2();
        assert!(
            order > 1.7 && number(&wall["relative_residual"]) < 0.02,
            "{name}: {order}"
        );
    }
}

#[test]
fn below_the_cut_off_the_field_dies_away_at_its_rate_and_the_check_says_so() {
    let summary = Desk::new().json("run below-cutoff --set probe.1.at.0=0.75 --set time.end=63.4");
    // The last four periods hold five of the cut-off, at which the start still rings.
    let [near, far] = ["near", "far"].map(|probe| {
        let signal = numbers(&summary["probes"][probe]["Ez"]).into_iter().rev();
        let turned = (0..100)
            .zip(signal)
            .map(|(n, e)| e * Complex::cis(0.08 * PI * f64::from(n)));
        turned.sum::<Complex<f64>>().norm()
    });
    // The decay rate is π√(1 − (f/f₀)²), and the preset drives at 0.8 of the cut-off f₀.
    assert_near((near / far).ln() / 0.5, PI * (1.0 - 0.64_f64).sqrt(), 0.02);
    assert!(
        summary["walls"]["x_min"]["note"]
            .to_string()
            .contains("does not travel")
    );
    assert!(summary["warnings"].to_string().contains("cut-off"));
}

#[test]
fn a_reading_that_has_not_settled_says_so() {
    let desk = Desk::new();
    let grazing = "run oblique-absorber --set constants.angle=78 --set domain.cells=[48,48,1]";
    let early = desk.json(&format!("{grazing} --set time.end=10"));
    assert_eq!(early["walls"]["x_max"]["settled"], false);
    assert!(early["warnings"].to_string().contains("not settled"));

    // A conductor returns everything, but only after 16 units of time.
    let long = r#"
        domain = { size = [8, 0.1, 0.1], cells = [256, 1, 1] }
        time = { scheme = "explicit", cfl = 0.9 }
        walls = { y = "periodic", z = "periodic", x_min.incoming = [0, "sin(2*pi*t)*tanh(t)^2", 0] }"#;
    desk.write("long.toml", long);
    let entry =
        |end| desk.json(&format!("run long.toml --set time.end={end}"))["walls"]["x_min"].take();
    assert!(entry(12)["note"].to_string().contains("not settled"));
    let late = entry(45);
    assert_eq!(late["settled"], true);
    let ratio = late["echo"].as_f64().or(late["reflection"].as_f64());
    assert_near(ratio.unwrap(), 1.0, 0.01);
}

/// Between magnetic walls the modes are cos(nπy), and sin(πy) holds those of even n.
#[test]
fn a_profile_that_is_no_mode_is_judged_by_the_modes_that_it_excites() {
    let text = r#"
        domain = { size = [0.1, 1, 2], cells = [1, 24, 64] }
        time = { scheme = "fourth-order", dt = 0.05, end = 30 }
        constants.f = 0.7
        [walls]
        x = "periodic"
        y = "magnetic"
        z_min.incoming = ["sin(pi*y)*sin(2*pi*f*t)*tanh(t/2)^2", 0, 0]
        z_max = "absorbing""#;
    let desk = Desk::with("guide.toml", text);
    // Only the uniform mode travels, and it meets the exit head on.
    for frequency in [0.4, 0.7] {
        let summary = desk.json(&format!("run guide.toml --set constants.f={frequency}"));
        let walls = &summary["walls"];
        assert_near(number(&walls["z_min"]["echo"]), 0.0, 0.005);
        assert_near(number(&walls["z_max"]["reflection"]), 0.0, 0.005);
        assert_eq!(number(&walls["z_max"]["theory"]), 0.0);
    }
    let whole = "{wall='z_max',from=[0,0],to=[0.1,1],type='absorbing'}";
    let summary = desk.json(&format!("run guide.toml --set patch=[{whole}]"));
    assert_eq!(number(&summary["walls"]["patch.0"]["theory"]), 0.0);
    // Two modes travel, each at its own angle.
    let summary = desk.json("run guide.toml --set constants.f=1.3");
    assert!(summary["walls"]["z_max"]["theory"].is_null());
}
