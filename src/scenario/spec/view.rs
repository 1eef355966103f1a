//! `[view]` and `[[pane]]`: what is shown.

use std::ops::RangeInclusive;

use super::{Constant, Sweep, words};
use crate::{
    field::Field,
    geometry::{Axis, Face},
};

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
    /// If absent, pictures are light, and the window follows its user's choice.
    pub colours: Option<Colours>,
    pub arrows: bool,
    /// Whether there are arrows for the flow of energy, in place of the field's.
    pub flow: bool,
    pub field_lines: LinesOf,
    pub surface: OnMetal,
    pub contours: bool,
    /// Whether to show the integral solver's particles and panels; if absent, where its cells differ.
    pub particles: Option<bool>,
    /// Whether to show the treecode's clusters.
    pub clusters: bool,
    /// The plot under the slice.
    pub plot: PlotKind,
    /// Whether the window shows that plot.
    pub drawer: bool,
    pub epsilon_range: Option<RangeInclusive<f64>>,
    pub cfl_range: Option<RangeInclusive<f64>>,
    /// The wall that the inspector shows.
    pub wall: Option<Face>,
    /// Whether the window shows the box in 3D in place of the slice.
    pub volume: bool,
    /// Whether the window shows each run minus the exact solution.
    pub error: bool,
    pub show: Show,
    /// What the sweep's plot varies.
    pub sweep: Option<Sweep>,
    /// The controls that the window puts first; if absent, the usual few.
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

words! {
    /// What playback does at `time.end`.
    pub(crate) enum AtEnd {
        Continue = "continue",
        Loop = "loop",
        Pause = "pause",
    }
}

words! {
    /// What playback does when a setting changes.
    pub(crate) enum OnChange {
        Continue = "continue",
        Replay = "replay",
    }
}

words! {
    pub(crate) enum PlotKind {
        Probes = "probes",
        Energy = "energy",
        Spectrum = "spectrum",
        Dispersion = "dispersion",
        Amplification = "amplification",
        Error = "error",
        Convergence = "convergence",
        Limit = "limit",
        Walls = "walls",
        Ports = "ports",
        Sparams = "sparams",
        Flux = "flux",
        Pattern = "pattern",
        Line = "line",
        Sweep = "sweep",
    }
}

words! {
    /// What a slice shows of its field. All but the first are taken at the drive's frequency.
    pub(crate) enum Show {
        Instant = "instant",
        /// The mean of its square.
        Intensity = "intensity",
        Amplitude = "amplitude",
        Phase = "phase",
    }
}

words! {
    /// The colour of a field that is zero.
    pub(crate) enum Colours {
        Light = "light",
        Dark = "dark",
    }
}

words! {
    /// The field whose lines are drawn.
    pub(crate) enum LinesOf {
        None = "none",
        E = "E",
        B = "B",
    }
}

words! {
    /// What is drawn on the surfaces of metal.
    pub(crate) enum OnMetal {
        None = "none",
        Charge = "charge",
        Current = "current",
    }
}

/// One of up to four `[[pane]]`s.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pane {
    /// The scenario's own label, or else one made from the overrides or the content.
    pub label: String,
    pub content: PaneContent,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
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
