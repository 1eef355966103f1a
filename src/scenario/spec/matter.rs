//! What an object is made of, and what that does to a wave.
//!
//! ```text
//! ε ∂ₜ(εr E) = curl (B/μ) − J − σE − Jp        ∂ₜJp = ε ωp² E − ν Jp
//! ```

use std::ops::{Index, RangeInclusive};

use nalgebra::Complex;

use super::{Spec, Word, words};
use crate::{
    field::Quantity,
    formula::Formula,
    geometry::Point,
    support::{error::Diagnostic, numbers::number},
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Material {
    /// A perfect one.
    Conductor,
    Matter(Box<Matter>),
}

words! {
    /// One of the numbers that describe matter.
    pub(crate) enum Property {
        Permittivity = "permittivity",
        Permeability = "permeability",
        Conductivity = "conductivity",
        PlasmaFrequency = "plasma_frequency",
        Collisions = "collisions",
    }
}

impl Property {
    /// The one that a field shows, if it shows one.
    pub fn shown_as(quantity: Quantity) -> Option<Self> {
        Self::from_word(quantity.name())
    }

    /// Wide, yet safe to multiply and square.
    pub fn range(self) -> RangeInclusive<f64> {
        match self {
            Self::Permittivity | Self::Permeability => 1e-12..=1e12,
            Self::Conductivity | Self::PlasmaFrequency | Self::Collisions => 0.0..=1e24,
        }
    }
}

/// The properties at one point, in the order of [`Property::ALL`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Medium(pub [f64; 5]);

impl Index<Property> for Medium {
    type Output = f64;

    fn index(&self, property: Property) -> &f64 {
        &self.0[property as usize]
    }
}

impl Medium {
    pub const VACUUM: Self = Self([1.0, 1.0, 0.0, 0.0, 0.0]);

    /// √(εr/μ), the reciprocal of its impedance.
    pub fn admittance(self) -> f64 {
        (self[Property::Permittivity] / self[Property::Permeability]).sqrt()
    }

    /// √(εr μ)
    pub fn refractive_index(self) -> f64 {
        (self[Property::Permittivity] * self[Property::Permeability]).sqrt()
    }

    /// Whether a current flows in it.
    pub fn conducts(self) -> bool {
        self[Property::Conductivity] > 0.0 || self[Property::PlasmaFrequency] > 0.0
    }

    /// That of a plane wave exp(iωt − ikx). Its imaginary part is not positive.
    pub fn wavenumber(self, spec: &Spec, omega: f64) -> Complex<f64> {
        let [permittivity, permeability, conductivity, plasma, collisions] = self.0;
        let free = spec.epsilon * omega;
        let relative = f64::from(spec.model.has_waves()) * permittivity
            - Complex::new(0.0, conductivity / free)
            - plasma * plasma / Complex::new(omega * omega, -collisions * omega);
        let root = (relative * permeability).sqrt() * free;
        Complex::new(root.re, -root.im.abs())
    }

    /// The fault of a property that is out of range in the object with this index.
    pub fn fault(self, spec: &Spec, object: usize, at: Option<Point>) -> Option<Diagnostic> {
        let property = (Property::ALL.into_iter()).find(|&it| !it.range().contains(&self[it]))?;
        let (value, word) = (self[property], property.word().replace('_', " "));
        let (wanted, help) = match property {
            _ if !value.is_finite() => (
                "finite".to_owned(),
                "look for a division by zero, or a root or logarithm of a negative number",
            ),
            Property::Permittivity if value <= 0.0 => (
                "positive".to_owned(),
                "for a negative permittivity, give a plasma_frequency above the wave's",
            ),
            Property::Permeability if value <= 0.0 => ("positive".to_owned(), "vacuum has 1"),
            _ if value < 0.0 => ("zero or more".to_owned(), "matter cannot give energy"),
            _ => {
                let [low, high] =
                    [property.range().start(), property.range().end()].map(|it| number(*it));
                (
                    format!("from {low} to {high}"),
                    "for a perfect conductor, set material = \"conductor\"",
                )
            }
        };
        let place = at.map_or_else(String::new, |at| {
            let [x, y, z] = [at.x, at.y, at.z].map(number);
            format!(" at ({x}, {y}, {z})")
        });
        let label = spec.object_label(object);
        let value = if value.is_finite() {
            number(value)
        } else {
            "not".to_owned()
        };
        let message = format!("the {word} of {label} must be {wanted}, but is {value}{place}");
        let key = format!("object.{object}.material.{}", property.word());
        Some(Diagnostic::new(message).with_key(key).with_help(help))
    }
}

/// A formula in x, y and z for each property, in the order of [`Property::ALL`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Matter {
    pub formulas: [Formula; 5],
    /// Each property's lowest and highest value, among points that are spread over the object.
    pub extremes: [Medium; 2],
}

impl Matter {
    pub fn new(formulas: [Formula; 5]) -> Self {
        Self {
            formulas,
            extremes: [Medium::VACUUM; 2],
        }
    }

    pub fn at(&self, point: Point) -> Medium {
        Medium(
            self.formulas
                .each_ref()
                .map(|it| it.eval(point.into(), 0.0)),
        )
    }

    /// Its one medium, if it is the same everywhere.
    pub fn uniform(&self) -> Option<Medium> {
        let constants = self.formulas.each_ref().map(Formula::as_constant);
        (constants.iter().all(Option::is_some))
            .then(|| Medium(constants.map(Option::unwrap_or_default)))
    }

    /// The property that it is known by. Vacuum has none.
    pub fn leading_property(&self) -> Option<Property> {
        (Property::ALL.into_iter()).rfind(|&it| it != Property::Collisions && self.has(it))
    }

    /// Whether a property may differ from that of vacuum.
    pub fn has(&self, property: Property) -> bool {
        self.formulas[property as usize].as_constant() != Some(Medium::VACUUM[property])
    }
}

impl Spec {
    /// The objects of matter, vacuum included, with their indices.
    pub fn matter(&self) -> impl DoubleEndedIterator<Item = (usize, &Matter)> {
        (self.objects.iter().enumerate()).filter_map(|(index, it)| Some((index, it.matter()?)))
    }

    /// Whether a property may differ from that of vacuum somewhere.
    pub fn has_property(&self, property: Property) -> bool {
        self.matter().any(|(_, matter)| matter.has(property))
    }

    /// Whether there is anything but vacuum and metal.
    pub fn has_matter(&self) -> bool {
        Property::ALL.into_iter().any(|it| self.has_property(it))
    }

    /// Whether matter may carry a current, and so give off heat.
    pub fn has_losses(&self) -> bool {
        self.has_property(Property::Conductivity) || self.has_property(Property::PlasmaFrequency)
    }

    /// A shape that ends at a wall counts as it is inside.
    fn off_walls(&self, point: Point) -> Point {
        let size = Point::from(self.domain.size);
        point.sup(&(size * 1e-9)).inf(&(size * (1.0 - 1e-9)))
    }

    /// The index of the last object that holds a point of the box.
    pub fn holder(&self, point: Point) -> Option<usize> {
        (self.objects.iter()).rposition(|it| it.holds(self.off_walls(point), 0.0))
    }

    /// The medium at a point of the box. Metal counts as vacuum.
    pub fn medium_at(&self, point: Point) -> Medium {
        let matter = self
            .holder(point)
            .and_then(|index| self.objects[index].matter());
        matter.map_or(Medium::VACUUM, |it| it.at(self.off_walls(point)))
    }

    /// A lower bound on √(εr μ) between any two neighbouring points.
    pub fn lowest_index(&self) -> f64 {
        let size = Point::from(self.domain.size);
        let fills_box = |index: usize| {
            let object = &self.objects[index];
            let corners = object
                .bounds()
                .filter(|_| object.is_box() && object.images.len() == 1);
            corners.is_some_and(|[low, high]| low <= Point::origin() && high >= size)
        };
        let mut lowest = [f64::INFINITY; 2];
        let mut lower = |medium: Medium| lowest = [0, 1].map(|n| lowest[n].min(medium.0[n]));
        let mut from_last = self.matter().rev().inspect(|(_, it)| lower(it.extremes[0]));
        if !from_last.any(|(index, _)| fills_box(index)) {
            lower(Medium::VACUUM);
        }
        (lowest[0] * lowest[1]).sqrt()
    }
}
