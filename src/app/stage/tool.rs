//! What can be put into the box.

use toml_edit::{Item as Entry, Table};

use super::sketch::Sketch;
use crate::{
    app::{
        Action, Scene,
        item::{Item, List},
        state::Weight,
    },
    figure::OnPlane,
    scenario::Edit,
};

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

    pub fn add_in_the_middle(self, scene: &Scene) {
        let middle = scene
            .document
            .subject()
            .plane
            .axis
            .others()
            .map(|axis| 0.5 * scene.spec().domain.size[axis.index()]);
        self.add(scene, [middle; 2]);
    }

    /// Adds what a drag between two points of the slice has drawn. A click gives a usual size.
    pub fn add(self, scene: &Scene, ends: [OnPlane; 2]) {
        let spec = scene.document.spec();
        let sketch = Sketch {
            spec,
            plane: scene.document.subject().plane,
            ends,
        };
        let members = sketch
            .members(self)
            .into_iter()
            .map(|(key, value)| (key, Entry::Value(value)));
        scene.edit(
            Weight::Work,
            format!("new {}", self.name()),
            [Edit::Push(
                self.list().key().to_owned(),
                Table::from_iter(members),
            )],
        );
        scene.ask(Action::Select(Some(Item {
            list: self.list(),
            index: self.list().items(spec).len(),
        })));
        scene.ask(Action::Choose(Self::Probe));
    }
}
