//! The fields that can be shown, and their names in files and on screen.

use std::{fmt, str::FromStr};

use crate::{
    geometry::Axis,
    support::error::{Diagnostic, Error},
};

/// A physical quantity, scalar or vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Quantity {
    /// The time integral of E.
    W,
    /// The electric field.
    E,
    /// The magnetic field.
    B,
    /// ½ E·D + ½ B·H.
    EnergyDensity,
    /// E × H.
    Poynting,
    /// The current density.
    J,
    /// ρ: the given density, or else the charge that the current has left.
    Charge,
    /// div D − ρ, less the charge that currents in matter have left.
    GaussResidual,
    /// div B.
    DivB,
    /// The part of E that is a gradient.
    IrrotationalE,
    /// The part of E without divergence.
    SolenoidalE,
    /// The scalar potential of a gauge formulation.
    Psi,
    /// The vector potential of a gauge formulation.
    A,
    /// What is left of a gauge's condition: ε ∂ₜψ + div A for Lorenz's, and div A for Coulomb's.
    GaugeResidual,
    /// In the paper's solver: the right side of the last solve, which is made of the earlier levels.
    History,
    /// In the paper's solver: the Green's function of the last solve, about the first probe.
    Green,
    /// In the paper's solver: the last solve's integral over the volume.
    VolumeTerm,
    /// In the paper's solver: the last solve's integral over the walls.
    WallTerm,
    /// The electric displacement, εr E.
    D,
    /// The magnetic field strength, B/μ.
    H,
    /// The relative permittivity εr.
    Permittivity,
    /// The relative permeability μ.
    Permeability,
    /// The conductivity σ.
    Conductivity,
    /// The angular plasma frequency ωp.
    PlasmaFrequency,
    /// E, less that of the incident waves.
    ScatteredE,
    /// B, less that of the incident waves.
    ScatteredB,
}

impl Quantity {
    pub(crate) const ALL: [Self; 26] = [
        Self::W,
        Self::E,
        Self::B,
        Self::D,
        Self::H,
        Self::ScatteredE,
        Self::ScatteredB,
        Self::EnergyDensity,
        Self::Poynting,
        Self::J,
        Self::Charge,
        Self::GaussResidual,
        Self::DivB,
        Self::IrrotationalE,
        Self::SolenoidalE,
        Self::Permittivity,
        Self::Permeability,
        Self::Conductivity,
        Self::PlasmaFrequency,
        Self::Psi,
        Self::A,
        Self::GaugeResidual,
        Self::History,
        Self::Green,
        Self::VolumeTerm,
        Self::WallTerm,
    ];

    /// The quantities that every probe records and every exact solution may give.
    pub(crate) const PRIMARY: [Self; 3] = [Self::W, Self::E, Self::B];

    /// What it equals where there is no matter.
    pub(crate) fn in_vacuum(self) -> Self {
        match self {
            Self::D => Self::E,
            Self::H => Self::B,
            other => other,
        }
    }

    /// Whether it has three components.
    pub fn is_vector(self) -> bool {
        self.properties().kind == Kind::Vector
    }

    /// Its word in a scenario file.
    pub(crate) fn name(self) -> &'static str {
        self.properties().name
    }

    /// Its symbol on screen.
    pub(crate) fn symbol(self) -> &'static str {
        self.properties().symbol
    }

    fn properties(self) -> Properties {
        use Kind::{Positive, Scalar, Vector};
        let (kind, name, symbol, short) = match self {
            Self::W => (Vector, "w", "w", "w"),
            Self::E => (Vector, "E", "E", "E"),
            Self::B => (Vector, "B", "B", "B"),
            Self::EnergyDensity => (Positive, "energy", "energy density", "energy"),
            Self::Poynting => (Vector, "S", "S", "S"),
            Self::J => (Vector, "J", "J", "J"),
            Self::Charge => (Scalar, "rho", "ρ", "ρ"),
            Self::GaussResidual => (Scalar, "gauss", "div E − ρ", "gauss"),
            Self::DivB => (Scalar, "divB", "div B", "div B"),
            Self::IrrotationalE => (Vector, "Eirr", "irrotational E", "Eirr"),
            Self::SolenoidalE => (Vector, "Esol", "solenoidal E", "Esol"),
            Self::Psi => (Scalar, "psi", "ψ", "ψ"),
            Self::A => (Vector, "A", "A", "A"),
            Self::GaugeResidual => (Scalar, "gauge", "gauge residual", "gauge"),
            Self::History => (Vector, "history", "history term F", "F"),
            Self::Green => (Positive, "green", "Green's function G", "G"),
            Self::VolumeTerm => (Vector, "volume", "volume term v", "v"),
            Self::WallTerm => (Vector, "wall", "wall term s", "s"),
            Self::D => (Vector, "D", "D", "D"),
            Self::H => (Vector, "H", "H", "H"),
            Self::ScatteredE => (Vector, "Escat", "scattered E", "Escat"),
            Self::ScatteredB => (Vector, "Bscat", "scattered B", "Bscat"),
            Self::Permittivity => (Positive, "permittivity", "permittivity", "εr"),
            Self::Permeability => (Positive, "permeability", "permeability", "μ"),
            Self::Conductivity => (Positive, "conductivity", "conductivity", "σ"),
            Self::PlasmaFrequency => (Positive, "plasma_frequency", "plasma frequency", "ωp"),
        };
        Properties {
            kind,
            name,
            symbol,
            short,
        }
    }
}

struct Properties {
    kind: Kind,
    name: &'static str,
    symbol: &'static str,
    /// The symbol where there is room for only a few letters.
    short: &'static str,
}

#[derive(PartialEq)]
enum Kind {
    Vector,
    Scalar,
    /// A scalar that is never negative.
    Positive,
}

/// One number at each point: a component, a magnitude or a scalar.
///
/// It parses from, and prints as, its name in a scenario: `Ex`, `|B|`, `energy`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub struct Field {
    quantity: Quantity,
    component: Option<Axis>,
}

impl Field {
    /// A vector's component, or with `None` its magnitude. A scalar ignores `component`.
    pub fn new(quantity: Quantity, component: Option<Axis>) -> Self {
        Self {
            quantity,
            component: component.filter(|_| quantity.is_vector()),
        }
    }

    /// The quantity that it is taken from.
    pub fn quantity(self) -> Quantity {
        self.quantity
    }

    /// The component, or `None` for a magnitude or a scalar.
    pub fn component(self) -> Option<Axis> {
        self.component
    }

    /// wx, wy, wz, Ex, … Bz.
    pub(crate) fn primary() -> impl Iterator<Item = Self> {
        Quantity::PRIMARY
            .into_iter()
            .flat_map(|q| Axis::ALL.map(|axis| Self::new(q, Some(axis))))
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        Quantity::ALL.into_iter().flat_map(|quantity| {
            let components = Axis::ALL.into_iter().filter(move |_| quantity.is_vector());
            components
                .map(Some)
                .chain([None])
                .map(move |component| Self {
                    quantity,
                    component,
                })
        })
    }

    /// Whether it takes both signs.
    pub(crate) fn is_signed(self) -> bool {
        self.component.is_some() || self.quantity.properties().kind == Kind::Scalar
    }

    /// Its name on screen.
    pub(crate) fn label(self) -> String {
        self.spelled(self.quantity.symbol())
    }

    /// Its name where there is room for a few letters alone.
    pub(crate) fn short_label(self) -> String {
        self.spelled(self.quantity.properties().short)
    }

    fn spelled(self, stem: &str) -> String {
        match self.component {
            Some(axis) => format!("{stem}{axis}"),
            None if self.quantity.is_vector() => format!("|{stem}|"),
            None => stem.to_owned(),
        }
    }
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.spelled(self.quantity.name()))
    }
}

impl FromStr for Field {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let plain = |name: &str| {
            name.replace(['|', '_', ' '], "")
                .replace('−', "-")
                .to_lowercase()
        };
        let wanted = plain(text);
        Self::all()
            .find(|field| wanted == plain(&field.to_string()) || wanted == plain(&field.label()))
            .ok_or_else(|| {
                let names = |vectors: bool| {
                    let chosen = Quantity::ALL
                        .into_iter()
                        .filter(|q| q.is_vector() == vectors);
                    chosen.map(Quantity::name).collect::<Vec<_>>().join(", ")
                };
                let help = format!(
                    "use a component or magnitude, such as Ex or |B|, of {}; or one of {}",
                    names(true),
                    names(false)
                );
                Diagnostic::new(format!("there is no field {text:?}"))
                    .with_help(help)
                    .into()
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_field_parses_from_its_name_and_its_label_in_any_case() {
        for field in Field::all() {
            for text in [
                field.to_string(),
                field.to_string().to_uppercase(),
                field.label(),
            ] {
                assert_eq!(text.parse::<Field>().ok(), Some(field), "{text}");
            }
        }
        assert!("Eq".parse::<Field>().is_err());
    }
}
