//! What can be put into the box.

use crate::{
    app::state::item::List,
    scenario::{Word, words},
};

words! {
    /// Each has its name on screen as its word.
    pub(in crate::app) enum Tool {
        Probe = "probe",
        Wire = "wire",
        Dipole = "dipole",
        Loop = "loop",
        Density = "density",
        Charge = "moving charge",
        Wave = "plane wave",
        Beam = "beam",
        Box = "box",
        Slit = "slit",
        Block = "block",
        Sphere = "sphere",
        Cylinder = "cylinder",
        Formula = "formula",
        Prism = "prism",
        Lens = "lens",
        Patch = "patch",
        Port = "port",
        Flux = "flux",
        Line = "line",
    }
}

/// What a click or a drag on the picture does.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::app) enum Pointer {
    /// Selects, moves and pans.
    #[default]
    Select,
    Poke,
    Draw(Tool),
}

/// What the pointer is in the presenter's view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) enum Marker {
    Laser,
    Pen,
}

/// A current that gives one short pulse.
pub(in crate::app) struct Poke {
    /// As it stands in the scenario.
    pub signal: String,
    pub end: f64,
}

impl Tool {
    pub fn name(self) -> &'static str {
        self.word()
    }

    /// Its name, with what a new object is made of.
    pub fn label(self) -> String {
        match self.list() {
            List::Object if self.draws_glass() => format!("glass {}", self.name()),
            List::Object => format!("metal {}", self.name()),
            _ => self.name().to_owned(),
        }
    }

    pub fn draws_glass(self) -> bool {
        matches!(self, Self::Block | Self::Prism | Self::Lens)
    }

    pub fn list(self) -> List {
        match self {
            Self::Probe => List::Probe,
            Self::Wire | Self::Dipole | Self::Loop | Self::Density | Self::Charge => List::Current,
            Self::Box
            | Self::Slit
            | Self::Block
            | Self::Sphere
            | Self::Cylinder
            | Self::Formula
            | Self::Prism
            | Self::Lens => List::Object,
            Self::Patch => List::Patch,
            Self::Wave | Self::Beam => List::Wave,
            Self::Port => List::Port,
            Self::Flux => List::Flux,
            Self::Line => List::Line,
        }
    }

    /// How to draw it. `None` for what is given by formulas.
    pub fn instruction(self) -> Option<&'static str> {
        Some(match self {
            Self::Probe => "Click where it is to listen",
            Self::Wire => "Click for a wire through the plane, or drag one in it",
            Self::Dipole => "Click for a dipole, or drag its direction",
            Self::Box | Self::Block => "Click, or drag from corner to corner",
            Self::Slit => "Click for a screen with a slit, or drag across the slit",
            Self::Loop | Self::Sphere | Self::Cylinder => "Drag from the centre to the rim",
            Self::Prism => "Drag from the centre to a corner",
            Self::Lens => "Click, or drag from rim to rim",
            Self::Patch => "Drag along a wall",
            Self::Wave => "Click, or drag its direction",
            Self::Beam => "Click at its focus, or drag from there along it",
            Self::Port => "Click near the end of a guide",
            Self::Flux => "Drag a box, or a straight line across the flow",
            Self::Line => "Drag from end to end, to plot and measure it",
            Self::Density | Self::Charge | Self::Formula => return None,
        })
    }
}
