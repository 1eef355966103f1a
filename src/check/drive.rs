//! What drives a run, and how fast.

use std::f64::consts::TAU;

use super::{
    placement::noun,
    survey::{self, Survey},
};
use crate::{
    formula::{Formula, Variable, VectorFormula},
    geometry::{Axis, Face, Point, Vector},
    scenario::{Current, CurrentShape, Spec, Wall},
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
    pub tone: Tone,
}

/// A wall or a patch through which a wave comes in.
pub(super) struct Inlet<'a> {
    pub face: Face,
    pub survey: Survey,
    /// Its strongest component.
    pub wave: &'a Formula,
}

/// The angular frequency of a steady sinusoid, or the root mean square of any other signal's.
#[derive(Clone, Copy)]
pub(super) struct Tone {
    pub omega: f64,
    pub is_steady: bool,
}

impl Tone {
    pub fn period(self) -> f64 {
        TAU / self.omega
    }

    /// `None` for a signal that does not swing.
    fn of(signal: &Formula, end: f64) -> Option<Self> {
        signal.uses(Variable::T).then_some(())?;
        // With t renamed x, all times are sampled in one go.
        let signal = signal.substitute(Variable::T, &Formula::variable(Variable::X));
        let bend = signal.derivative(Variable::X).derivative(Variable::X);
        let times = |span| Survey([survey::spread(span, TIMES), vec![0.0], vec![0.0]]);
        let whole = times([0.0, end]);
        let values = whole.sample(&signal, 0.0);
        let least = 1e-3 * whole.peak(&values).size;
        let mut active = (whole.0[0].iter().zip(&values)).filter(|(_, value)| value.abs() > least);
        let (first, margin) = (*active.next()?.0, 2.0 * end / TIMES as f64);
        let last = active.last().map_or(first, |(&time, _)| time);
        let span = [(first - margin).max(0.0), (last + margin).min(end)];
        let fit = |span| eigenvalue(&times(span), &signal, &bend, 0.0);
        let late = fit([0.5 * end, end]).filter(|fit| fit.is_exact && last > 0.9 * end);
        Some(Self {
            omega: late.or_else(|| fit(span))?.root,
            is_steady: late.is_some(),
        })
    }
}

/// The k that best fits `bend` = −k² `shape`.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub root: f64,
    pub is_exact: bool,
}

pub(super) fn eigenvalue(at: &Survey, shape: &Formula, bend: &Formula, time: f64) -> Option<Fit> {
    let [shape, bend] = [shape, bend].map(|formula| at.sample(formula, time));
    let square = -(&shape * &bend).sum() / survey::square_sum(&shape);
    (square > 0.0 && square.is_finite()).then(|| Fit {
        root: square.sqrt(),
        is_exact: survey::square_sum(&(shape * square + &bend)) < 0.01 * survey::square_sum(&bend),
    })
}

pub(super) fn drives(spec: &Spec) -> Vec<Drive<'_>> {
    let walls = Face::ALL.into_iter().map(|face| {
        let size = face
            .axis
            .others()
            .map(|axis| spec.domain.size[axis.index()]);
        let key = format!("walls.{}", face.name());
        (key, face, &spec.walls[face], [[0.0; 2], size])
    });
    let patches = spec.patches.iter().enumerate().map(|(index, patch)| {
        let corners = [patch.low, patch.high];
        (format!("patch.{index}"), patch.face, &patch.wall, corners)
    });
    let inlets = (walls.chain(patches))
        .filter(|(_, _, wall, _)| !wall.incoming.iter().all(Formula::is_zero))
        .take(MAX_DRIVES)
        .filter_map(|(key, face, wall, corners)| of_inlet(spec, key, face, wall, corners));
    let mut seen: Vec<&Formula> = Vec::new();
    let currents = (spec.currents.iter().enumerate())
        .filter(|(_, current)| {
            let is_density = matches!(current.shape, CurrentShape::Density(_));
            let is_new = is_density || !seen.contains(&&current.signal);
            seen.extend(is_new.then_some(&current.signal));
            is_new
        })
        .take(MAX_DRIVES)
        .filter_map(|(index, current)| of_current(spec, index, current));
    inlets.chain(currents).collect()
}

fn of_current<'a>(spec: &Spec, index: usize, current: &Current) -> Option<Drive<'a>> {
    let along = |vector: Vector| {
        Axis::ALL
            .into_iter()
            .filter(move |a| vector[a.index()] != 0.0)
    };
    let (at, polarisation, signal) = match current.shape {
        CurrentShape::Wire { from, to } => {
            let middle = nalgebra::center(&from, &to);
            (middle, along(to - from).collect(), current.signal.clone())
        }
        CurrentShape::Dipole { at, direction } => {
            (at, along(direction).collect(), current.signal.clone())
        }
        CurrentShape::Loop { at, normal, .. } => {
            let in_plane = along(normal.map(|part| 1.0 - part.abs()));
            (at, in_plane.collect(), current.signal.clone())
        }
        CurrentShape::Density(ref density) => {
            let survey = Survey::with_points(spec, 512);
            let strongest = Strongest::of(spec, &survey, density, &Axis::ALL)?;
            let signal = strongest.signal() * current.signal.clone();
            (strongest.at, strongest.polarisation, signal)
        }
        CurrentShape::MovingCharge { .. } => return None,
    };
    Some(Drive {
        key: format!("current.{index}"),
        name: format!("the {} current.{index}", noun(&current.shape)),
        at: survey::nearest_in_box(spec, at),
        polarisation,
        inlet: None,
        tone: Tone::of(&signal, spec.time.end)?,
    })
}

fn of_inlet<'a>(
    spec: &Spec,
    key: String,
    face: Face,
    wall: &'a Wall,
    corners: [[f64; 2]; 2],
) -> Option<Drive<'a>> {
    let [low, high] = corners.map(|corner| {
        let mut point = Point::from([spec.domain.position(face); 3]);
        for (axis, coordinate) in face.axis.others().into_iter().zip(corner) {
            point[axis.index()] = coordinate;
        }
        point
    });
    let survey = Survey::between(spec, low, high, 256);
    let strongest = Strongest::of(spec, &survey, &wall.incoming, &face.axis.others())?;
    Some(Drive {
        name: format!("the wave that comes in through {key}"),
        key,
        at: strongest.at,
        tone: Tone::of(&strongest.signal(), spec.time.end)?,
        polarisation: strongest.polarisation,
        inlet: Some(Inlet {
            face,
            survey,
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
    fn of(spec: &Spec, survey: &Survey, field: &'a VectorFormula, axes: &[Axis]) -> Option<Self> {
        let times = survey::spread([0.0, spec.time.end], 5);
        let peaks = axes.iter().flat_map(|&axis| {
            let peak = move |&time| {
                (
                    axis,
                    survey.peak(&survey.sample(&field[axis.index()], time)),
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
