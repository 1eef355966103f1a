//! The currents and incoming waves that drive a run, and their frequencies.

use std::f64::consts::TAU;

use super::{
    placement::elements,
    samples::{self, SampleGrid},
};
use crate::{
    formula::{Formula, Variable, VectorFormula},
    geometry::{Axis, Face, Point},
    scenario::{Boundary, Current, Spec},
};

/// Only so many drives with different signals are looked at.
const MAX_DRIVES: usize = 12;
const TIMES: usize = 512;

pub(super) struct Drive<'a> {
    pub key: String,
    pub name: String,
    pub at: Point,
    /// The axes along which it pushes E.
    pub polarisation: Vec<Axis>,
    pub inlet: Option<Inlet<'a>>,
    pub frequency: Frequency,
}

/// A wall or a patch through which a wave comes in.
pub(super) struct Inlet<'a> {
    pub face: Face,
    pub points: SampleGrid,
    /// Its strongest component.
    pub wave: &'a Formula,
}

/// The angular frequency of a steady sinusoid, or the root mean square of any other signal's.
#[derive(Clone, Copy)]
pub(super) struct Frequency {
    pub omega: f64,
    pub is_steady: bool,
}

impl Frequency {
    pub fn period(self) -> f64 {
        TAU / self.omega
    }

    /// `None` for a signal that does not oscillate.
    fn of(signal: &Formula, end: f64) -> Option<Self> {
        signal.uses(Variable::T).then_some(())?;
        // With t renamed x, all times are sampled in one go.
        let signal = signal.substitute(Variable::T, &Formula::variable(Variable::X));
        let curvature = signal.derivative(Variable::X).derivative(Variable::X);
        let times = |span| SampleGrid([samples::spread(span, TIMES), vec![0.0], vec![0.0]]);
        let whole = times([0.0, end]);
        let values = whole.sample(&signal, 0.0);
        let threshold = 1e-3 * whole.peak(&values).size;
        let mut active =
            (whole.0[0].iter().zip(&values)).filter(|(_, value)| value.abs() > threshold);
        let (first, margin) = (*active.next()?.0, 2.0 * end / TIMES as f64);
        let last = active.last().map_or(first, |(&time, _)| time);
        let span = [(first - margin).max(0.0), (last + margin).min(end)];
        let fit = |span| eigenvalue(&times(span), &signal, &curvature, 0.0);
        let late = fit([0.5 * end, end]).filter(|fit| fit.is_exact && last > 0.9 * end);
        Some(Self {
            omega: late.or_else(|| fit(span))?.root,
            is_steady: late.is_some(),
        })
    }
}

/// The k that best fits `curvature` = −k² `shape`: the square root of a Rayleigh quotient.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub root: f64,
    pub is_exact: bool,
}

pub(super) fn eigenvalue(
    at: &SampleGrid,
    shape: &Formula,
    curvature: &Formula,
    time: f64,
) -> Option<Fit> {
    let [shape, curvature] = [shape, curvature].map(|formula| at.sample(formula, time));
    let square = -(&shape * &curvature).sum() / samples::square_sum(&shape);
    (square > 0.0 && square.is_finite()).then(|| Fit {
        root: square.sqrt(),
        is_exact: samples::square_sum(&(shape * square + &curvature))
            < 0.01 * samples::square_sum(&curvature),
    })
}

pub(super) fn drives(spec: &Spec) -> Vec<Drive<'_>> {
    let inlets = (Boundary::all(spec).filter(|boundary| boundary.is_driven(spec)))
        .take(MAX_DRIVES)
        .filter_map(|boundary| of_inlet(spec, boundary));
    let mut seen: Vec<&Formula> = Vec::new();
    let currents = (spec.currents.iter().enumerate())
        .filter(|(_, current)| {
            let is_new = current.shape.density().is_some() || !seen.contains(&&current.signal);
            seen.extend(is_new.then_some(&current.signal));
            is_new
        })
        .take(MAX_DRIVES)
        .filter_map(|(index, current)| of_current(spec, index, current));
    inlets.chain(currents).collect()
}

fn of_current<'a>(spec: &Spec, index: usize, current: &Current) -> Option<Drive<'a>> {
    let (at, polarisation, signal) = match current.shape.density() {
        Some(density) => {
            let points = SampleGrid::with_points(spec, 512);
            let strongest = Strongest::of(spec, &points, density, &Axis::ALL)?;
            let signal = strongest.signal() * current.signal.clone();
            (strongest.at, strongest.polarisation, signal)
        }
        None => {
            let elements = elements(&current.shape);
            let flows_along = |axis: &Axis| {
                (elements.iter())
                    .any(|element| element.along[axis.index()].abs() > 1e-9 * element.along.norm())
            };
            let axes = Axis::ALL.into_iter().filter(flows_along).collect();
            (current.shape.centre(0.0)?, axes, current.signal.clone())
        }
    };
    Some(Drive {
        key: format!("current.{index}"),
        name: format!("the {} current.{index}", current.shape.noun()),
        at: samples::nearest_in_box(spec, at),
        polarisation,
        inlet: None,
        frequency: Frequency::of(&signal, spec.time.end)?,
    })
}

fn of_inlet(spec: &Spec, boundary: Boundary) -> Option<Drive<'_>> {
    let (key, face, wall) = (
        boundary.key(),
        boundary.face(spec),
        boundary.condition(spec),
    );
    let [low, high] = boundary.extent(spec).map(Point::from);
    let points = SampleGrid::between(spec, low, high, 256);
    let strongest = Strongest::of(spec, &points, &wall.incoming, &face.axis.others())?;
    Some(Drive {
        name: format!("the wave that comes in through {key}"),
        key,
        at: strongest.at,
        frequency: Frequency::of(&strongest.signal(), spec.time.end)?,
        polarisation: strongest.polarisation,
        inlet: Some(Inlet {
            face,
            points,
            wave: strongest.part,
        }),
    })
}

/// Where a field that varies in space and time is strongest.
struct Strongest<'a> {
    part: &'a Formula,
    at: Point,
    polarisation: Vec<Axis>,
}

impl<'a> Strongest<'a> {
    fn of(
        spec: &Spec,
        points: &SampleGrid,
        field: &'a VectorFormula,
        axes: &[Axis],
    ) -> Option<Self> {
        let times = samples::spread([0.0, spec.time.end], 5);
        let peaks = axes.iter().flat_map(|&axis| {
            let peak = move |&time| {
                (
                    axis,
                    points.peak(&points.sample(&field[axis.index()], time)),
                )
            };
            times.iter().map(peak)
        });
        let peaks: Vec<_> = peaks.collect();
        let &(axis, top) = peaks.iter().max_by(|a, b| a.1.size.total_cmp(&b.1.size))?;
        let counts =
            |axis: &Axis| (peaks.iter()).any(|(a, p)| a == axis && p.size > 1e-6 * top.size);
        Some(Self {
            part: &field[axis.index()],
            at: top.at,
            polarisation: axes.iter().copied().filter(counts).collect(),
        })
    }

    fn signal(&self) -> Formula {
        let coordinates = Variable::SPACE.into_iter().zip(self.at.iter());
        coordinates.fold(self.part.clone(), |signal, (variable, &value)| {
            signal.substitute(variable, &Formula::constant(value))
        })
    }
}
