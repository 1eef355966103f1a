//! The materials that the window offers by name.

use std::f64::consts::TAU;

use toml_edit::Value;

use crate::{
    scenario::{Medium, Object, Property, Spec, Word, words},
    support::numbers::rounded,
};

words! {
    /// Each has its name on screen as its word.
    pub(in crate::app) enum ReadyMaterial {
        Metal = "metal",
        Vacuum = "vacuum",
        Water = "water",
        Glass = "glass",
        Diamond = "diamond",
        Silicon = "silicon",
        Iron = "iron",
        Absorber = "absorber",
        Conductor = "good conductor",
        Plasma = "plasma",
    }
}

impl ReadyMaterial {
    /// `None` for metal. What conducts is matched to the scene's `frequency`.
    fn medium(self, spec: &Spec, frequency: f64) -> Option<Medium> {
        let omega = TAU * frequency;
        let sides = spec
            .domain
            .resolved_axes()
            .map(|axis| spec.domain.size[axis.index()]);
        let skin_depth = sides.reduce(f64::min).unwrap_or(1.0) / 20.0;
        let (property, value) = match self {
            Self::Metal => return None,
            Self::Vacuum => (Property::Permittivity, 1.0),
            Self::Water => (Property::Permittivity, 1.77),
            Self::Glass => (Property::Permittivity, 2.25),
            Self::Diamond => (Property::Permittivity, 5.84),
            Self::Silicon => (Property::Permittivity, 12.0),
            Self::Iron => (Property::Permeability, 1000.0),
            Self::Absorber => (Property::Conductivity, 0.5 * spec.epsilon * omega),
            Self::Conductor => {
                let free = spec.epsilon * omega;
                (
                    Property::Conductivity,
                    (2.0 / (free * skin_depth * skin_depth)).max(10.0 * free),
                )
            }
            Self::Plasma => (Property::PlasmaFrequency, 1.5 * omega),
        };
        let mut medium = Medium::VACUUM;
        medium.0[property as usize] = rounded(value, 3);
        Some(medium)
    }

    pub fn hint(self) -> &'static str {
        match self {
            Self::Metal => "A perfect conductor.",
            Self::Vacuum => "Cuts a hole in the objects before it.",
            Self::Water => "Refractive index 1.33, as for light.",
            Self::Glass => "Refractive index 1.5.",
            Self::Diamond => "Refractive index 2.42.",
            Self::Silicon => "Refractive index 3.46, as in the infrared.",
            Self::Iron => "Permeability 1000, and no losses.",
            Self::Absorber => "Lets most of this scene's wave in, and turns it into heat.",
            Self::Conductor => "Keeps this scene's field to a thin skin.",
            Self::Plasma => "Its cut-off lies above this scene's frequency, so it reflects.",
        }
    }

    /// As `material` in a scenario.
    pub fn value(self, spec: &Spec, frequency: f64) -> Value {
        match self.medium(spec, frequency) {
            None => "conductor".into(),
            Some(Medium::VACUUM) => "vacuum".into(),
            Some(medium) => (Property::ALL.into_iter())
                .filter(|&property| medium[property] != Medium::VACUUM[property])
                .map(|property| (property.word(), medium[property]))
                .collect(),
        }
    }

    /// The one that an object is made of, if any.
    pub fn of(object: &Object, spec: &Spec, frequency: f64) -> Option<Self> {
        let own = match object.matter() {
            Some(matter) => Some(matter.uniform()?),
            None => None,
        };
        (Self::ALL.into_iter()).find(|ready| ready.medium(spec, frequency) == own)
    }
}
