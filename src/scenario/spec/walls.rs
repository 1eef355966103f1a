//! `[walls]`: the boundary conditions, and what each of them implies.
//!
//! Code elsewhere asks for a property of a [`WallKind`] and does not compare variants, so a new
//! kind states its properties here.

use std::ops::Index;

use super::{Boundary, Medium, Spec, Waveform, words};
use crate::{
    formula::VectorFormula,
    geometry::{Axis, Face, Side},
};

words! {
    /// A boundary condition.
    pub(crate) enum WallKind {
        /// A perfect electric conductor.
        Conductor = "conductor" | "pec" | "conducting",
        /// The first-order Silver-Müller condition.
        Absorbing = "absorbing" | "silver-muller" | "silver-mueller" | "silver-müller",
        /// A perfectly matched layer outside the box.
        Open = "open" | "pml",
        /// Tangential E is a given multiple of H × n.
        Impedance = "impedance",
        /// A perfect magnetic conductor.
        Magnetic = "magnetic" | "pmc",
        /// Joined to the opposite wall.
        Periodic = "periodic",
    }
}

impl WallKind {
    /// Whether E × n = 0 on it.
    pub fn fixes_tangential_e(self) -> bool {
        match self {
            Self::Conductor => true,
            Self::Absorbing | Self::Open | Self::Impedance | Self::Magnetic | Self::Periodic => {
                false
            }
        }
    }

    /// Whether B × n = 0 on it.
    pub fn fixes_tangential_b(self) -> bool {
        match self {
            Self::Magnetic => true,
            Self::Conductor | Self::Absorbing | Self::Open | Self::Impedance | Self::Periodic => {
                false
            }
        }
    }

    /// Whether it reflects every wave whole, so that the fields have a mirror image behind it.
    pub fn is_mirror(self) -> bool {
        self.fixes_tangential_e() || self.fixes_tangential_b()
    }

    /// Whether energy leaves the box through it.
    pub fn absorbs(self) -> bool {
        match self {
            Self::Absorbing | Self::Open | Self::Impedance => true,
            Self::Conductor | Self::Magnetic | Self::Periodic => false,
        }
    }

    /// Whether the fields go on beyond it, in a matched layer.
    pub fn has_layer(self) -> bool {
        match self {
            Self::Open => true,
            Self::Conductor
            | Self::Absorbing
            | Self::Impedance
            | Self::Magnetic
            | Self::Periodic => false,
        }
    }

    /// Whether a part of a wall can be of this kind.
    pub fn suits_a_patch(self) -> bool {
        !self.is_periodic() && !self.has_layer()
    }

    /// Whether what leaves through it enters at the opposite wall.
    pub fn is_periodic(self) -> bool {
        match self {
            Self::Periodic => true,
            Self::Conductor | Self::Absorbing | Self::Open | Self::Impedance | Self::Magnetic => {
                false
            }
        }
    }

    /// Whether it can send a wave in, from `incoming` data.
    pub fn takes_incoming(self) -> bool {
        match self {
            Self::Absorbing | Self::Impedance => true,
            Self::Conductor | Self::Open | Self::Magnetic | Self::Periodic => false,
        }
    }

    /// Whether a current can end on it, and it can hold the opposite of a net charge in the box.
    pub fn grounds_charge(self) -> bool {
        match self {
            Self::Conductor | Self::Absorbing | Self::Open | Self::Impedance => true,
            Self::Magnetic | Self::Periodic => false,
        }
    }

    /// As in "the conducting wall".
    pub fn adjective(self) -> &'static str {
        match self {
            Self::Conductor => "conducting",
            Self::Absorbing => "absorbing",
            Self::Open => "open",
            Self::Impedance => "impedance",
            Self::Magnetic => "magnetic",
            Self::Periodic => "periodic",
        }
    }

    /// What it does to a wave, as a sentence.
    pub fn effect(self) -> &'static str {
        match self {
            Self::Conductor => "A wave returns with E reversed.",
            Self::Absorbing => {
                "Silver-Müller: a wave that meets it head on leaves, and an oblique one partly returns."
            }
            Self::Open => {
                "A matched layer outside the box: a wave leaves at any angle, as into free space."
            }
            Self::Impedance => "A wave partly returns, unless the wall's impedance is its own.",
            Self::Magnetic => "A wave returns with E unchanged.",
            Self::Periodic => {
                "A wave that leaves here enters at the opposite wall, which changes too."
            }
        }
    }

    /// The condition in vectors, with n pointing out of the box.
    pub fn formula(self) -> &'static str {
        match self {
            Self::Conductor => "E × n = 0",
            Self::Magnetic => "B × n = 0",
            Self::Absorbing => "tangential part of E − B × n = g",
            Self::Open => "the fields go on into a perfectly matched layer",
            Self::Impedance => "tangential part of E − Z H × n = g",
            Self::Periodic => "the same fields on opposite walls",
        }
    }
}

/// The condition on a wall or a patch.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Wall {
    pub kind: WallKind,
    /// g, of which only the tangential part counts. Zero unless the kind takes incoming data.
    /// `"exact"` has already been worked out as E − Z B × n, with n pointing out.
    pub incoming: VectorFormula,
    /// The factor in time that `incoming` holds, if it was set by number.
    pub waveform: Option<Waveform>,
    /// Z, if the wall has one of its own and does not take that of the matter that touches it.
    pub impedance: Option<f64>,
    /// The cells of its matched layer; zero without one.
    pub layer: usize,
}

impl Wall {
    /// 1/Z, where it touches this medium.
    pub fn admittance(&self, medium: Medium) -> f64 {
        self.impedance
            .map_or_else(|| medium.admittance(), f64::recip)
    }
}

/// In the order of [`Face::ALL`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Walls(pub [Wall; 6]);

impl Walls {
    /// The walls whose own kind has a property. Patches do not count.
    pub fn faces(&self, has: fn(WallKind) -> bool) -> impl Iterator<Item = Face> + '_ {
        (Face::ALL.into_iter()).filter(move |&face| has(self[face].kind))
    }

    /// The kinds at the low and the high end of an axis.
    pub fn ends(&self, axis: Axis) -> [WallKind; 2] {
        Side::BOTH.map(|side| self[Face { axis, side }].kind)
    }

    /// The reader has checked that both ends agree.
    pub fn is_periodic(&self, axis: Axis) -> bool {
        self.ends(axis)[0].is_periodic()
    }
}

impl Index<Face> for Walls {
    type Output = Wall;

    fn index(&self, face: Face) -> &Wall {
        &self.0[face.index()]
    }
}

impl Spec {
    /// Whether the kind of any wall or patch has a property. What patches hide does not count.
    pub fn has_wall(&self, has: fn(WallKind) -> bool) -> bool {
        (Face::ALL.into_iter())
            .flat_map(|face| Boundary::visible(self, face))
            .any(|part| has(part.condition(self).kind))
    }

    /// Whether an axis is one periodic cell, along which nothing varies.
    pub fn is_flat(&self, axis: Axis) -> bool {
        self.domain.cells[axis.index()] == 1 && self.walls.is_periodic(axis)
    }

    /// The first flat axis, which in 2D is the only one.
    pub fn flat_axis(&self) -> Option<Axis> {
        Axis::ALL.into_iter().find(|&axis| self.is_flat(axis))
    }
}

/// The tangential part of E − Z B × n.
pub(crate) fn silver_muller_data(
    e: &VectorFormula,
    b: &VectorFormula,
    face: Face,
    impedance: f64,
) -> VectorFormula {
    let [first, second] = face.axis.cyclic().map(|axis| axis.index());
    let mut data = VectorFormula::default();
    data[first] = e[first].clone() - b[second].clone() * (impedance * face.outward());
    data[second] = e[second].clone() + b[first].clone() * (impedance * face.outward());
    data
}
