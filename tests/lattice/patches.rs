use moltscope::{Quantity, Simulation};

use crate::{conservation::CROWDED, support::*};

fn assert_same_fields(what: &str, first: &Simulation, second: &Simulation, tolerance: f64) {
    let [first, second] = [first, second].map(|run| run.reading().probes[0]);
    for (found, expected) in [(first.e, second.e), (first.b, second.b)] {
        let difference = (0..3).map(|axis| found[axis] - expected[axis]);
        assert_below(what, peak(difference) / peak(expected), tolerance);
    }
}

/// A patch that changes nothing still moves the walls from their own modes to single edges.
#[test]
fn walls_solved_edge_by_edge_agree_with_walls_solved_in_modes() {
    let idle = "[{ wall = 'x_max', from = [0.1, 0.1], to = [0.4, 0.5], type = 'absorbing' }]";
    for scheme in IMPLICIT {
        for variant in [("epsilon", "0.7"), ("epsilon", "1e-3"), ("model", "darwin")] {
            let [by_edge, by_mode] = [idle, "[]"].map(|patch| {
                let settings = [
                    ("object", "[]"),
                    ("patch", patch),
                    ("time.scheme", scheme),
                    ("time.end", "0.6"),
                    variant,
                ];
                finish(&scenario(CROWDED, &settings))
            });
            assert_same_fields(scheme, &by_edge, &by_mode, 1e-7);
            let [found, expected] = [by_edge, by_mode].map(|run| run.reading().absorbed);
            assert_near("absorbed", found, expected, 1e-7 * expected.abs());
        }
    }
}

/// The same guide is the whole box, and then a channel through metal between two ports.
#[test]
fn a_guide_cut_from_metal_agrees_with_a_guide_between_walls() {
    let common = r#"
        time = { dt = 0.08, end = 0.8 }
        solver.tolerance = 1e-13
        probe = [{ name = "a", at = [0.3, 0.2, 0.45] }]
        current = [{ type = "wire", from = [0.1, 0.1, 0.3], to = [0.5, 0.3, 0.4], signal = "sin(4*t)" }]
    "#;
    let wave = r#"["sin(5*t)*y", "cos(2*t)*x", 0]"#;
    let walls = format!(
        "{common}
        domain = {{ size = [0.6, 0.4, 1], cells = [6, 4, 10] }}
        walls = {{ z_min = {{ incoming = {wave} }}, z_max = 'absorbing' }}"
    );
    let metal = format!(
        "{common}
        domain = {{ size = [1, 0.7, 1], cells = [10, 7, 10] }}
        object = [{{ shape = 'box', from = [0, 0, 0], to = [0.6, 0.4, 1], outside = true }}]
        patch = [
            {{ wall = 'z_min', from = [0, 0], to = [0.6, 0.4], incoming = {wave} }},
            {{ wall = 'z_max', from = [0, 0], to = [0.6, 0.4], type = 'absorbing' }},
        ]"
    );
    for scheme in IMPLICIT {
        for epsilon in ["3", "1", "1e-2", "1e-4"] {
            let settings = [("time.scheme", scheme), ("epsilon", epsilon)];
            let [metal, walls] = [&metal, &walls].map(|text| finish(&scenario(text, &settings)));
            assert_same_fields(&format!("{scheme} at ε = {epsilon}"), &metal, &walls, 1e-6);
        }
    }
}

#[test]
fn gauss_s_law_holds_beside_a_port() {
    let text = r#"
        domain.cells = 10
        charge.density = "sin(pi*x)*sin(pi*y)*sin(pi*z)*cos(t)"
        patch = [{ wall = "x_min", from = [0.2, 0.2], to = [0.8, 0.8], incoming = [0, "sin(3*t)", 0] }]
    "#;
    let simulation = finish(&scenario(text, &[]));
    assert_below(
        "residual",
        peak_on_plane(&simulation, Quantity::GaussResidual, 0.5),
        1e-10,
    );
    assert_below(
        "Ey",
        simulation
            .value(field("Ey"), [0.0, 0.15, 0.1])
            .unwrap()
            .abs(),
        1e-10,
    );

    let magnetic = finish(&scenario(text, &[("walls.x_min", "magnetic")]));
    let residual = peak_on_plane(&magnetic, Quantity::GaussResidual, 0.5);
    assert_below("in a magnetic wall", residual, 1e-8);
}

#[test]
fn a_mitre_lets_more_of_the_wave_round_a_bend() {
    let [square, mitred] = ["0", "0.25"].map(|mitre| {
        let settings = [
            ("constants.mitre", mitre),
            ("domain.cells", "[48, 48, 1]"),
            ("time.cfl", "1"),
        ];
        amplitude(
            &readings(&preset("waveguide-bend", &settings)),
            1,
            "Ez",
            4.0,
        )
    });
    assert_below("square over mitred", square / mitred, 0.8);
}
