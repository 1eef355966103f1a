//! What each type of wall does to a pulse.

use crate::support::*;

/// A pulse that starts at 0.5 along `axis` and runs towards the far wall, with E along the next axis.
fn pulse(axis: usize, walls: &str, more: &str) -> String {
    let turned = |mut parts: [&str; 3]| {
        parts.rotate_right(axis);
        parts.join(", ")
    };
    let name = ["x", "y", "z"][axis];
    let shape = format!("'exp(-(({name} - 0.5)/0.08)^2)'");
    format!(
        "domain.cells = [{}]
        time = {{ scheme = 'fourth-order', dt = 0.01, end = 1 }}
        initial = {{ E = [{}], B = [{}] }}
        probe = [{{ name = 'a', at = [0.5, 0.5, 0.5] }}]
        walls = {{ all = 'periodic', {name} = '{walls}' }}
        {more}",
        turned(["500", "1", "1"]),
        turned(["0", &shape, "0"]),
        turned(["0", "0", &shape]),
    )
}

/// E and B at the pulse's starting place after it has run the box's length.
fn echo(axis: usize, walls: &str, more: &str) -> [f64; 2] {
    let probe = finish(&scenario(&pulse(axis, walls, more), &[]))
        .reading()
        .probes[0];
    [probe.e[(axis + 1) % 3], probe.b[(axis + 2) % 3]]
}

const ECHOES: [(&str, [f64; 2]); 4] = [
    ("conductor", [-1.0, 1.0]),
    ("magnetic", [1.0, -1.0]),
    ("absorbing", [0.0, 0.0]),
    ("periodic", [1.0, 1.0]),
];

#[test]
fn each_wall_returns_a_pulse_in_its_own_way() {
    for axis in 0..3 {
        for (wall, expected) in ECHOES {
            for (found, expected) in echo(axis, wall, "").into_iter().zip(expected) {
                assert_near(wall, found, expected, 2e-3);
            }
        }
    }
}

#[test]
fn a_patch_over_a_whole_wall_acts_as_that_wall() {
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        for (wall, _) in &ECHOES[..3] {
            for (patch, expected) in &ECHOES[..3] {
                let more = format!(
                    "patch = [{{ wall = '{name}_max', from = [0, 0], to = [1, 1], type = '{patch}' }}]"
                );
                for (found, expected) in echo(axis, wall, &more).into_iter().zip(expected) {
                    assert_near(&format!("{patch} on {wall}"), found, *expected, 2e-3);
                }
            }
        }
    }
}

#[test]
fn the_second_order_schemes_let_a_pulse_out_too() {
    for scheme in &IMPLICIT[..2] {
        let settings = [("time.scheme", *scheme), ("time.dt", "0.002")];
        let readings = readings(&scenario(&pulse(0, "absorbing", ""), &settings));
        assert_below(scheme, amplitude(&readings, 0, "Ey", 0.8), 2e-3);
    }
}
