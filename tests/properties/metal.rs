//! What touches in the scenario touches on the grid, and what is closed stays closed.

use std::array::from_fn;

use fastrand::Rng;
use nalgebra::Vector3;

use crate::{for_seeds, support::*};

type Vector = Vector3<f64>;

fn list(vector: Vector) -> String {
    format!("{:?}", vector.as_slice())
}

fn unit_vector(rng: &mut Rng) -> Vector {
    Vector::from_fn(|_, _| rng.f64() - 0.5).normalize()
}

fn near_the_middle(rng: &mut Rng, spread: f64) -> Vector {
    Vector::from_fn(|_, _| 0.5 + spread * (2.0 * rng.f64() - 1.0))
}

fn domain(rng: &mut Rng, cells: std::ops::Range<usize>) -> String {
    let cells: [usize; 3] = from_fn(|_| rng.usize(cells.clone()));
    let grading = ["s", "s", "s + 0.3*s*(1 - s)"][rng.usize(..3)];
    format!("domain = {{ cells = {cells:?}, grading.y = '{grading}' }}")
}

fn distance_from(centre: Vector) -> String {
    let [x, y, z] = centre.into();
    format!("sqrt((x - {x})^2 + (y - {y})^2 + (z - {z})^2)")
}

/// A floating conductor, and two points on its surface, one low and one high along z.
fn conductor(rng: &mut Rng) -> (String, [Vector; 2]) {
    let (centre, radius) = (near_the_middle(rng, 0.08), 0.1 + 0.12 * rng.f64());
    let slant = (unit_vector(rng) + 1.5 * Vector::z()).normalize();
    let ends = [centre - radius * slant, centre + radius * slant];
    let [from, to] = ends.map(list);
    match rng.u8(..5) {
        0 => (
            format!("'sphere', at = {}, radius = {radius}", list(centre)),
            ends,
        ),
        1 => (
            format!("'formula', inside = '{} - {radius}'", distance_from(centre)),
            ends,
        ),
        2 => {
            let radius = 0.02 + 0.15 * rng.f64();
            (
                format!("'cylinder', from = {from}, to = {to}, radius = {radius}"),
                ends,
            )
        }
        kind => {
            let half = Vector::new(
                radius,
                radius,
                if kind == 3 { rng.f64() * radius } else { 0.0 },
            );
            let ends = [-1.0, 1.0].map(|side| {
                let shares = Vector::new(2.0 * rng.f64() - 1.0, 2.0 * rng.f64() - 1.0, side);
                centre + half.component_mul(&shares)
            });
            let [from, to] = [centre - half, centre + half].map(list);
            (format!("'box', from = {from}, to = {to}"), ends)
        }
    }
}

/// A pulse of current runs from the floor, through the conductor, to the ceiling. Had it left its
/// charge Q anywhere, a field of about Q/(4πr²) would remain.
#[test]
fn a_closed_circuit_through_metal_leaves_no_charge() {
    for_seeds(60, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let (shape, [low, high]) = conductor(rng);
        let [floor, ceiling] = [(low, 0.0), (high, 1.0)].map(|(end, z)| {
            list(Vector::new(
                end.x + 0.1 * (rng.f64() - 0.5),
                end.y + 0.1 * (rng.f64() - 0.5),
                z,
            ))
        });
        let ([low, high], signal) = (
            [low, high].map(list),
            "signal = 'sin(2*pi*t)^2*step(0.5 - t)'",
        );
        let text = format!(
            "epsilon = 1e-3
            {}
            time = {{ dt = 0.1, end = 1.2 }}
            object = [{{ shape = {shape} }}]
            current = [
                {{ type = 'wire', from = {floor}, to = {low}, {signal} }},
                {{ type = 'wire', from = {high}, to = {ceiling}, {signal} }},
            ]",
            domain(rng, 8..14),
        );
        let (run, charge) = (finish(&scenario(&text, &[])), 0.25 / 1e-3);
        let left = peak(samples(&run, "|E|")) / charge;
        assert!(left < 1e-7, "seed {seed}: E/Q = {left:e}\n{text}");
    });
}

/// Objects that enclose `centre` at a distance of 0.3 or more, none thicker than a cell.
fn enclosure(rng: &mut Rng, centre: Vector, wraps: bool) -> Vec<String> {
    // A formula is not wrapped, and its thinnest sure wall is a sixteenth of the widest cell.
    match rng.u8(..if wraps { 2 } else { 3 }) {
        0 => {
            let thickness = [0.0, 0.03 * rng.f64()][rng.usize(..2)];
            let wall = |face: usize| {
                let [mut from, mut to] = [-0.3, 0.3].map(|reach| centre.add_scalar(reach));
                let (axis, side) = (face / 2, [-1.0, 1.0][face % 2]);
                from[axis] = centre[axis] + 0.3 * side;
                to[axis] = from[axis] + thickness * side;
                format!("'box', from = {}, to = {}", list(from), list(to))
            };
            (0..6).map(wall).collect()
        }
        1 => {
            // Six thin discs, each wide enough to cover one face of a slightly turned cube.
            let turn = nalgebra::Rotation3::new(0.3 * unit_vector(rng));
            let disc = |face: usize| {
                let normal = turn * Vector::ith(face / 2, [-1.0, 1.0][face % 2]);
                let [from, to] = [0.3, 0.3 + 1e-4].map(|reach| list(centre + reach * normal));
                format!("'cylinder', from = {from}, to = {to}, radius = 0.43")
            };
            (0..6).map(disc).collect()
        }
        _ => {
            let half_thickness = (1.0 + 7.0 * rng.f64().powi(2)) * 1.3 / (12.0 * 32.0);
            let radius = distance_from(centre);
            vec![format!(
                "'formula', inside = 'abs({radius} - 0.32) - {half_thickness}'"
            )]
        }
    }
}

#[test]
fn a_closed_shell_lets_nothing_in() {
    for_seeds(24, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let (mut centre, wraps) = (near_the_middle(rng, 0.04), rng.u8(..3) == 0);
        if wraps {
            centre.x = rng.f64();
        }
        let objects: Vec<String> = (enclosure(rng, centre, wraps).iter())
            .map(|shape| format!("{{ shape = {shape} }}"))
            .collect();
        let time = ["scheme = 'explicit', dt = 0.02", "dt = 0.2"][rng.usize(..2)];
        let text = format!(
            "{}
            time = {{ {time}, end = 1 }}
            walls.x = '{}'
            walls.y = {{ type = 'absorbing', incoming = ['sin(5*t)', 0, 'sin(3*t)*cos(2*pi*x)'] }}
            walls.z = {{ type = 'absorbing', incoming = ['sin(4*t)', 'sin(6*t)', 0] }}
            object = [{}]",
            domain(rng, 12..16),
            if wraps { "periodic" } else { "magnetic" },
            objects.join(", "),
        );
        let run = finish(&scenario(&text, &[]));
        let inside = peak(E_AND_B.map(|name| value(&run, name, centre.into())));
        let outside = peak(on_plane(&run, &E_AND_B, 0.0));
        assert!(
            inside < 1e-7 * outside,
            "seed {seed}: {inside:e} of {outside:e}\n{text}"
        );
    });
}
