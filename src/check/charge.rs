//! Charge that piles up, and charge that the currents do not account for: ε ∂ₜρ + div J = 0.

use std::collections::BTreeMap;

use ndarray::Array3;

use super::{
    Finding, percent, place, placement,
    samples::{self, Peak, SampleGrid},
};
use crate::{
    formula::{Formula, Variable, vector::slope},
    geometry::{Axis, Point, Vector},
    scenario::{CurrentShape, Object, Spec},
    support::numbers::number,
};

/// The ends of wires that meet at one point.
struct Junction {
    at: Point,
    /// Each wire's index, and 1 if its current arrives here or −1 if it leaves.
    wires: Vec<(usize, f64)>,
}

pub(super) fn open_ends(spec: &Spec) -> impl Iterator<Item = Finding> {
    let mut last_wire = None;
    let wires = junctions(spec).into_iter().filter_map(move |junction| {
        let wire = Some(junction.wires[0].0);
        let finding = (wire != last_wire).then(|| pile_up(spec, &junction))??;
        last_wire = wire;
        Some(finding)
    });
    wires.chain(charging_dipoles(spec))
}

/// The points at which wires end, in the order of the wires.
fn junctions(spec: &Spec) -> Vec<Junction> {
    let (mut junctions, mut indices) = (Vec::<Junction>::new(), BTreeMap::new());
    for (wire, current) in spec.currents.iter().enumerate() {
        let ends = ends_in_box(spec, &current.shape).into_iter().flatten();
        for (at, sign) in ends.zip([-1.0, 1.0]) {
            let index = *indices
                .entry(junction_key(spec, at))
                .or_insert(junctions.len());
            if index == junctions.len() {
                let wires = Vec::new();
                junctions.push(Junction { at, wires });
            }
            junctions[index].wires.push((wire, sign));
        }
    }
    junctions
}

/// Where an open line current starts and ends, once it is wrapped and cut off at the walls.
fn ends_in_box(spec: &Spec, shape: &CurrentShape) -> Option<[Point; 2]> {
    shape.ends()?;
    let pieces = spec.line_current(shape, 1).into_iter();
    let inside = pieces.filter_map(|piece| spec.clip(piece, 0.0).filter(|[from, to]| from != to));
    inside.reduce(|[start, _], [_, end]| [start, end])
}

/// Whether a point is near enough to an object that conducts for the grid to join the two.
fn touches_object(spec: &Spec, point: Point) -> bool {
    const SAMPLES: usize = 8;
    let mut axes = Axis::ALL.into_iter().filter(|&axis| !spec.is_flat(axis));
    axes.any(|axis| {
        let reach = Object::CONTACT_GAP * samples::cell_width(spec, axis, point[axis.index()]);
        let step = Vector::ith(axis.index(), reach);
        let pieces = spec.wrap_segment([point - step, point + step]);
        let meets = |object: &Object| {
            pieces
                .iter()
                .any(|&piece| !object.spans(piece, 1e-6 * reach, SAMPLES).is_empty())
        };
        spec.objects
            .iter()
            .filter(|it| it.matter().is_none_or(|it| it.extremes[1].conducts()))
            .any(meets)
    })
}

/// A key that is equal for points that coincide, across periodic walls too.
fn junction_key(spec: &Spec, at: Point) -> [u32; 3] {
    const STEPS: u32 = 1 << 20;
    Axis::ALL.map(|axis| {
        let share = at[axis.index()] / spec.domain.size[axis.index()];
        let step = (share * f64::from(STEPS)).round() as u32;
        match (spec.is_flat(axis), spec.walls.is_periodic(axis)) {
            (true, _) => 0,
            (false, true) => step % STEPS,
            (false, false) => step,
        }
    })
}

fn pile_up(spec: &Spec, junction: &Junction) -> Option<Finding> {
    if samples::walls_at(spec, junction.at).any(|(_, kind)| kind.grounds_charge()) {
        return None;
    }
    let inflow = |time| {
        let signal = |wire: usize| spec.currents[wire].signal.eval([0.0; 3], time);
        let flows = junction
            .wires
            .iter()
            .map(|&(wire, sign)| sign * signal(wire));
        flows.fold([0.0; 2], |[net, gross], flow| {
            [net + flow, gross + flow.abs()]
        })
    };
    let is_balanced = |time| {
        let [net, gross] = inflow(time);
        net.abs() <= 1e-6 * gross
    };
    let mut trials = samples::spread([0.0, spec.time.end], 16).into_iter();
    if (junction.wires.len() > 1 && trials.all(is_balanced)) || touches_object(spec, junction.at) {
        return None;
    }
    let charge = max_charge(spec, |time| inflow(time)[0])?;
    let key = format!("current.{}", junction.wires[0].0);
    let message = format!(
        "the wire {key} has an open end at {}, where a charge of up to {} piles up",
        place(junction.at),
        number(charge)
    );
    let fix = "Unless that charge is meant, end the wire on a conductor or close the circuit";
    Some(Finding::new(key, message, fix).at(junction.at))
}

/// The largest charge that a current brings during the run, if any.
fn max_charge(spec: &Spec, current: impl Fn(f64) -> f64) -> Option<f64> {
    const STEPS: usize = 1024;
    let dt = spec.time.end / STEPS as f64;
    let (mut charge, mut max) = (0.0_f64, 0.0_f64);
    for step in 0..STEPS {
        charge += current((step as f64 + 0.5) * dt) * dt / spec.epsilon;
        max = max.max(charge.abs());
    }
    (max > 0.0).then_some(max)
}

/// Dipoles whose charge grows without bound, or is missing from the given ρ.
fn charging_dipoles(spec: &Spec) -> impl Iterator<Item = Finding> {
    let is_enforced = spec.has_given_charge();
    let currents = spec.currents.iter().enumerate();
    currents.filter_map(move |(index, current)| {
        let (at, mut direction) = current.shape.dipole()?;
        for axis in Axis::ALL {
            direction[axis.index()] *= f64::from(!spec.is_flat(axis));
        }
        let is_steady = current.signal.as_constant().is_some();
        if !(is_enforced || is_steady) || placement::beyond(spec, at).is_some() {
            return None;
        }
        let moment = |time| direction.norm() * current.signal.eval([0.0; 3], time);
        let (key, moment) = (
            format!("current.{index}"),
            number(max_charge(spec, moment)?),
        );
        let (fault, fix) = if is_enforced {
            (
                "breaks the continuity equation: the given ρ lacks its charges",
                "Remove the dipole, or the given charge",
            )
        } else {
            (
                "carries a steady current, so charge piles up at its ends",
                "Give it a signal with zero mean, or use a loop",
            )
        };
        let message = format!(
            "the dipole {key} at {} {fault}, whose moment reaches {moment}",
            place(at)
        );
        Some(Finding::new(key, message, fix).at(spec.wrap(at)))
    })
}

/// A moving charge brings its own current, so only `[charge]` and the densities can disagree.
pub(super) fn continuity(spec: &Spec) -> Option<Finding> {
    if !spec.has_given_charge() {
        return None;
    }
    let one = Formula::constant(1.0);
    let growth = (spec.charge.iter()).map(|rho| (rho.derivative(Variable::T) * spec.epsilon, &one));
    let mut terms: Vec<(Formula, &Formula)> = growth.collect();
    let mut key = spec.charge.as_ref().map(|_| "charge.density".to_owned());
    for (index, current) in spec.currents.iter().enumerate() {
        if let Some(density) = current.shape.density() {
            let axes = (Axis::ALL.into_iter()).filter(|&axis| !spec.is_flat(axis));
            terms.extend(axes.map(|axis| (slope(&density[axis.index()], axis), &current.signal)));
            key.get_or_insert_with(|| format!("current.{index}"));
        }
    }
    terms.retain(|(term, _)| !term.is_zero());
    let points = SampleGrid::with_points(spec, (16_384 / terms.len().max(4)).max(27));
    let mut scale = 0.0_f64;
    let residual_at = |time: f64| {
        let mut sum = Array3::zeros(points.0.each_ref().map(Vec::len));
        for (term, signal) in &terms {
            let values = points.sample(term, time) * signal.eval([0.0; 3], time);
            scale = scale.max(points.peak(&values).size);
            sum += &values;
        }
        (points.peak(&sum), time)
    };
    let residuals = samples::spread([0.0, spec.time.end], 6)
        .into_iter()
        .map(residual_at);
    let (Peak { size, at }, time) = residuals.max_by(|a, b| a.0.size.total_cmp(&b.0.size))?;
    (size > 1e-3 * scale).then(|| {
        let message = format!(
            "ρ and J break the continuity equation: ε ∂ρ/∂t + div J = {} at {} and t = {}, which \
             is {} of its largest term. Gauss's law wins, and overrides J's divergence",
            number(size),
            place(at),
            number(time),
            percent(size / scale)
        );
        let fix = "Give a J with div J = −ε ∂ρ/∂t, or leave the charge to follow from the current";
        Finding::new(key.unwrap_or_default(), message, fix).at(at)
    })
}
