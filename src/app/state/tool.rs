//! What can be put into the box.

use crate::app::state::item::List;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::app) enum Tool {
    /// Also selects, moves and pans.
    #[default]
    Probe,
    Wire,
    Dipole,
    Loop,
    Density,
    Charge,
    Box,
    Sphere,
    Cylinder,
    Formula,
    Patch,
}

impl Tool {
    pub const ALL: [Self; 11] = [
        Self::Probe,
        Self::Wire,
        Self::Dipole,
        Self::Loop,
        Self::Density,
        Self::Charge,
        Self::Box,
        Self::Sphere,
        Self::Cylinder,
        Self::Formula,
        Self::Patch,
    ];

    pub fn name(self) -> &'static str {
        [
            "probe",
            "wire",
            "dipole",
            "loop",
            "density",
            "moving charge",
            "box",
            "sphere",
            "cylinder",
            "formula",
            "patch",
        ][self as usize]
    }

    pub fn list(self) -> List {
        match self {
            Self::Probe => List::Probe,
            Self::Wire | Self::Dipole | Self::Loop | Self::Density | Self::Charge => List::Current,
            Self::Box | Self::Sphere | Self::Cylinder | Self::Formula => List::Object,
            Self::Patch => List::Patch,
        }
    }

    /// How to draw it. Empty for what is given by formulas.
    pub fn instruction(self) -> &'static str {
        match self {
            Self::Probe => "Click to add a probe; drag to move things",
            Self::Wire => "Drag a wire, or click for one through the plane",
            Self::Dipole => "Click for a dipole, or drag its direction",
            Self::Box => "Drag from corner to corner",
            Self::Loop | Self::Sphere | Self::Cylinder => "Drag from the centre to the rim",
            Self::Patch => "Drag along a wall",
            Self::Density | Self::Charge | Self::Formula => "",
        }
    }
}
