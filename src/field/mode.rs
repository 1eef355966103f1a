//! The mode of a guide that a port takes.

use std::f64::consts::TAU;

use nalgebra::Complex;

use crate::geometry::Axis;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ModeKind {
    Tem,
    Te,
    Tm,
}

impl ModeKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Tem => "TEM",
            Self::Te => "TE",
            Self::Tm => "TM",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct GuideMode {
    pub kind: ModeKind,
    /// The largest component of its transverse E.
    pub component: Axis,
    /// The wavenumber in vacuum at its cut-off.
    pub cut_off: f64,
    /// The same for the lowest mode that it can couple to, and that no port on its wall takes.
    pub rival: Option<f64>,
    /// Of what fills the guide.
    pub permittivity: f64,
    pub permeability: f64,
    /// The share by which the explicit scheme's enlarged faces slow it.
    pub lag: f64,
    /// The length of the cells along the guide.
    pub spacing: f64,
    /// Its transverse E at the centres of the wall's cells, where that is not zero.
    pub picture: Vec<ModePoint>,
}

/// Along the wall's two axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ModePoint {
    pub at: [f64; 2],
    pub e: [f64; 2],
}

/// How a mode travels on the grid at one frequency.
#[derive(Clone, Copy)]
pub(crate) struct Propagation {
    /// The factor by which it changes over one cell.
    pub delay: Complex<f64>,
    /// Its power is half of this times |E|², over ε.
    pub admittance: Complex<f64>,
}

impl GuideMode {
    pub fn cut_off_frequency(&self, epsilon: f64) -> f64 {
        self.cut_off / (TAU * epsilon)
    }

    /// `wavenumber` is that in vacuum, as the time scheme has it.
    pub fn propagation(&self, wavenumber: Complex<f64>) -> Propagation {
        let (index_squared, h) = (self.permittivity * self.permeability, self.spacing);
        let along =
            ((wavenumber * wavenumber - self.cut_off * self.cut_off) * index_squared).sqrt();
        let sine = 0.5 * h * along;
        let cosine = (1.0 - sine * sine).sqrt();
        let wave = match self.kind {
            ModeKind::Tem | ModeKind::Te => along / (self.permeability * wavenumber),
            ModeKind::Tm => self.permittivity * wavenumber / along,
        };
        Propagation {
            delay: (cosine - Complex::<f64>::i() * sine).powi(2),
            admittance: wave * cosine,
        }
    }
}
