//! The experiment as plain, validated data: numbers evaluated, formulas compiled.

use std::ops::{Index, RangeInclusive};

use super::metal::{Object, Patch};
use crate::{
    field::Field,
    formula::{Formula, VectorFormula},
    geometry::{Axis, Domain, Face, Point, Vector},
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spec {
    pub title: String,
    pub description: String,
    /// The heading under which the gallery lists it.
    pub topic: String,
    pub epsilon: f64,
    pub model: Model,
    pub constants: Vec<Constant>,
    pub domain: Domain,
    pub time: Time,
    pub walls: Walls,
    pub patches: Vec<Patch>,
    pub objects: Vec<Object>,
    pub initial: Initial,
    pub currents: Vec<Current>,
    /// `[charge]`'s density.
    pub charge: Option<Formula>,
    pub probes: Vec<Probe>,
    pub exact: Exact,
    pub solver: Solver,
    pub view: View,
    /// Empty unless the scenario is a comparison.
    pub panes: Vec<Pane>,
}

impl Spec {
    /// The step, shortened if `time.land` asks for it.
    pub fn dt(&self) -> f64 {
        if self.time.land {
            self.time.end / self.steps() as f64
        } else {
            self.nominal_dt()
        }
    }

    /// The number of steps that reach `time.end`.
    pub fn steps(&self) -> u64 {
        ((self.time.end / self.nominal_dt() - 1e-9).ceil() as u64).max(1)
    }

    fn nominal_dt(&self) -> f64 {
        match self.time.step {
            TimeStep::Cfl(cfl) => cfl * self.domain.smallest_spacing(),
            TimeStep::Dt(dt) => dt,
        }
    }

    /// δt/h, however the step was given.
    pub fn cfl(&self) -> f64 {
        self.dt() / self.domain.smallest_spacing()
    }

    /// c·δt/h.
    pub fn courant(&self) -> f64 {
        self.cfl() / self.epsilon
    }

    /// The longest step at which the explicit scheme is stable. An axis with one cell counts only
    /// if its walls leave a node to vary on.
    pub fn explicit_dt_limit(&self) -> f64 {
        let keeps_node = |face: &Face| {
            let patches = self.patches.iter().filter(|patch| patch.face == *face);
            let mut walls = patches.map(|patch| &patch.wall).chain([&self.walls[*face]]);
            walls.any(|wall| matches!(wall.kind, WallKind::Magnetic | WallKind::Absorbing))
        };
        let varies = |face: &Face| self.domain.cells[face.axis.index()] > 1 || keeps_node(face);
        let halves = Face::ALL
            .into_iter()
            .filter(varies)
            .map(|face| 0.5 * self.domain.spacing(face.axis).powi(-2));
        self.epsilon / halves.fold(0.0, |sum, half| sum + half).sqrt()
    }

    /// Whether it takes explicit steps past their limit, and so is bound to blow up.
    pub fn is_unstable(&self) -> bool {
        self.time.scheme == Scheme::Explicit && self.dt() > self.explicit_dt_limit() * (1.0 + 1e-12)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Model {
    Maxwell,
    Darwin,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Constant {
    pub name: String,
    pub value: f64,
    /// The span of its slider, if the scenario gives one.
    pub range: Option<RangeInclusive<f64>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Time {
    pub scheme: Scheme,
    pub step: TimeStep,
    pub end: f64,
    pub land: bool,
    pub start: StartMode,
}

/// A way to advance in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Scheme {
    /// Second order and implicit; damps what it cannot resolve.
    Dissipative,
    /// Second order and implicit; keeps the energy, and lags in phase.
    Dispersive,
    /// The implicit Runge-Kutta method ESDIRK4(3)6L\[2\]SA.
    FourthOrder,
    /// Yee's leapfrog, stable only for short steps.
    Explicit,
}

impl Scheme {
    pub(crate) const ALL: [Self; 4] = [
        Self::Dissipative,
        Self::Dispersive,
        Self::FourthOrder,
        Self::Explicit,
    ];

    /// Its word in a scenario file.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Dissipative => "dissipative",
            Self::Dispersive => "dispersive",
            Self::FourthOrder => "fourth-order",
            Self::Explicit => "explicit",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TimeStep {
    Cfl(f64),
    Dt(f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StartMode {
    /// `"self"`
    Own,
    /// The levels before t = 0 come from `exact.w`, which the reader has seen to be there.
    Exact,
}

/// In the order of [`Face::ALL`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Walls(pub [Wall; 6]);

impl Walls {
    pub fn of_kind(&self, kind: WallKind) -> impl Iterator<Item = Face> + '_ {
        Face::ALL
            .into_iter()
            .filter(move |&face| self[face].kind == kind)
    }

    pub fn any(&self, kind: WallKind) -> bool {
        self.of_kind(kind).next().is_some()
    }
}

impl Index<Face> for Walls {
    type Output = Wall;

    fn index(&self, face: Face) -> &Wall {
        &self.0[face.index()]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Wall {
    pub kind: WallKind,
    /// g, of which only the tangential part counts. Zero unless the wall absorbs.
    /// `"exact"` has already been worked out as E − B × n, with n pointing out.
    pub incoming: VectorFormula,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum WallKind {
    Conductor,
    Absorbing,
    Magnetic,
    Periodic,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Initial {
    pub e: VectorFormula,
    pub b: VectorFormula,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Current {
    pub shape: CurrentShape,
    /// A formula in t alone. Always 1 for a moving charge.
    pub signal: Formula,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum CurrentShape {
    Wire {
        from: Point,
        to: Point,
    },
    /// `direction` is not normalised: its length is the dipole's strength.
    Dipole {
        at: Point,
        direction: Vector,
    },
    /// `normal` has unit length.
    Loop {
        at: Point,
        normal: Vector,
        radius: f64,
    },
    Density(VectorFormula),
    /// `type = "charge"`: a Gaussian of standard deviation `width` whose centre follows `path`,
    /// three formulas in t. It brings its own ρ, and so turns Gauss's law on.
    MovingCharge {
        path: VectorFormula,
        width: f64,
        charge: f64,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Probe {
    pub name: String,
    pub at: Point,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Exact {
    pub w: Option<VectorFormula>,
    pub e: Option<VectorFormula>,
    pub b: Option<VectorFormula>,
}

impl Exact {
    pub fn is_given(&self) -> bool {
        self.w.is_some() || self.e.is_some() || self.b.is_some()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Solver {
    pub method: Method,
    pub formulation: Formulation,
    pub summation: Summation,
    pub quadrature: Quadrature,
    pub theta: f64,
    pub order: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Lattice,
    Direct,
    Indirect,
    Vector,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Formulation {
    W,
    Lorenz,
    Coulomb,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Summation {
    Fft,
    Treecode,
    Pairwise,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quadrature {
    Corrected,
    Published,
}

/// What the window and a rendered picture show. Nothing here changes a result.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct View {
    pub field: Option<Field>,
    pub slice: Option<Axis>,
    pub at: Option<f64>,
    pub at_end: AtEnd,
    pub on_change: OnChange,
    /// The period of the wave of interest, which paces playback.
    pub period: Option<f64>,
    /// Playback speed, as a multiple of the usual pace. 1 by default.
    pub speed: f64,
    /// The value at the top of the colour scale; chosen from the fields if absent.
    pub scale: Option<f64>,
    pub arrows: bool,
    pub contours: bool,
    /// The plot under the slice.
    pub plot: PlotKind,
    pub epsilon_range: Option<RangeInclusive<f64>>,
    pub cfl_range: Option<RangeInclusive<f64>>,
    /// The wall that the inspector shows.
    pub wall: Option<Face>,
    /// Whether the window shows the box in 3D in place of the slice.
    pub volume: bool,
    /// Whether the window shows each run minus the exact solution.
    pub error: bool,
    /// What the presenter's view offers; if absent, the usual few.
    pub controls: Option<Vec<Control>>,
}

/// A control in the window that a scenario or a lesson can name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Control {
    Epsilon,
    Cfl,
    Scheme,
    Cells,
    Walls,
    Solver,
    Field,
    Constant(String),
}

impl Control {
    const FIXED: [(&str, Self); 7] = [
        ("epsilon", Self::Epsilon),
        ("cfl", Self::Cfl),
        ("scheme", Self::Scheme),
        ("cells", Self::Cells),
        ("walls", Self::Walls),
        ("solver", Self::Solver),
        ("field", Self::Field),
    ];

    /// Every control of a scenario with these constants, by name.
    pub fn all(constants: &[Constant]) -> impl Iterator<Item = (&str, Self)> {
        let own = constants.iter().map(|constant| {
            (
                constant.name.as_str(),
                Self::Constant(constant.name.clone()),
            )
        });
        own.chain(Self::FIXED)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum AtEnd {
    Continue,
    Loop,
    Pause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OnChange {
    Continue,
    Replay,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PlotKind {
    Probes,
    Energy,
    Spectrum,
    Dispersion,
    Error,
    Convergence,
    Limit,
    Walls,
}

/// One of up to four `[[pane]]`s.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pane {
    /// The scenario's own label, or else one made from the overrides or the content.
    pub label: String,
    pub content: PaneContent,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum PaneContent {
    /// A run, with the dotted keys that its `set` table overrides.
    Run {
        overridden: Vec<String>,
    },
    Exact,
    /// One pane minus another, by index from 0. Neither is itself a difference.
    Difference {
        minuend: usize,
        subtrahend: usize,
    },
}
