//! What can be put into the box.

use crate::{
    app::state::item::List,
    scenario::{Word, words},
};

words! {
    /// Each has its name on screen as its word.
    #[derive(Default)]
    pub(in crate::app) enum Tool {
        /// Also selects, moves and pans.
        #[default]
        Probe = "probe",
        Wire = "wire",
        Dipole = "dipole",
        Loop = "loop",
        Density = "density",
        Charge = "moving charge",
        Wave = "plane wave",
        Beam = "beam",
        Box = "box",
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
        matches!(self, Self::Prism | Self::Lens)
    }

    pub fn list(self) -> List {
        match self {
            Self::Probe => List::Probe,
            Self::Wire | Self::Dipole | Self::Loop | Self::Density | Self::Charge => List::Current,
            Self::Box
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
            Self::Probe => "Click to add a probe; drag to move things",
            Self::Wire => "Drag a wire, or click for one through the plane",
            Self::Dipole => "Click for a dipole, or drag its direction",
            Self::Box => "Drag from corner to corner",
            Self::Loop | Self::Sphere | Self::Cylinder => "Drag from the centre to the rim",
            Self::Prism => "Drag from the centre to a corner",
            Self::Lens => "Drag from rim to rim",
            Self::Patch => "Drag along a wall",
            Self::Wave => "Drag its direction",
            Self::Beam => "Drag from its focus along its direction",
            Self::Port => "Click near the end of a guide",
            Self::Flux => "Drag a box, or a straight line across the flow",
            Self::Line => "Drag from end to end, to plot and measure it",
            Self::Density | Self::Charge | Self::Formula => return None,
        })
    }
}
