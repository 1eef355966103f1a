//! Colours that colour-blind readers can tell apart.

use super::Line;
use crate::scenario::{Property, WallKind};

/// sRGB.
pub(crate) type Rgb = [u8; 3];

/// The colour of the `index`th curve or pane, from Okabe and Ito's palette. Each shows on a
/// light and on a dark ground.
pub(crate) fn series_colour(index: usize) -> Rgb {
    const PALETTE: [Rgb; 6] = [
        [0, 114, 178],
        [213, 94, 0],
        [0, 158, 115],
        [204, 121, 167],
        [230, 159, 0],
        [86, 180, 233],
    ];
    PALETTE[index % PALETTE.len()]
}

pub(crate) fn wall_colour(kind: WallKind) -> Rgb {
    match kind {
        WallKind::Conductor => [112, 116, 124],
        WallKind::Absorbing => series_colour(2),
        WallKind::Open => series_colour(0),
        WallKind::Impedance => series_colour(1),
        WallKind::Magnetic => series_colour(3),
        WallKind::Periodic => series_colour(5),
    }
}

/// A wall's dashes, so that colour is not the only sign of its type.
pub(crate) fn wall_line(kind: WallKind) -> Line {
    match kind {
        WallKind::Conductor | WallKind::Magnetic => Line::Solid,
        WallKind::Absorbing | WallKind::Impedance => Line::Dashed,
        WallKind::Open | WallKind::Periodic => Line::Dotted,
    }
}

/// The name and the colour of matter that is known by this property.
pub(crate) fn matter_style(leading: Property) -> (&'static str, Rgb) {
    match leading {
        Property::Permittivity => ("dielectric", [20, 184, 160]),
        Property::Permeability => ("magnetic matter", [150, 112, 214]),
        Property::Conductivity => ("conducting matter", [186, 134, 60]),
        Property::PlasmaFrequency | Property::Collisions => ("plasma", [205, 70, 175]),
    }
}

pub(crate) const SOURCE_COLOUR: Rgb = [255, 196, 0];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ColourMap {
    /// Blue through white to red, for signed fields.
    Diverging,
    /// Viridis, for magnitudes.
    Sequential,
    /// Ice through black to fire, for signed fields.
    DarkDiverging,
    /// Inferno, for magnitudes.
    DarkSequential,
}

/// From zero outwards. Both grow lighter at about one rate, so that neither sign stands out.
const FIRE: [Rgb; 5] = [
    [10, 12, 20],
    [104, 30, 30],
    [206, 72, 20],
    [252, 156, 44],
    [255, 236, 170],
];
const ICE: [Rgb; 5] = [
    [10, 12, 20],
    [22, 54, 120],
    [24, 118, 214],
    [72, 190, 250],
    [200, 244, 255],
];

fn between_stops(stops: &[Rgb], share: f64) -> Rgb {
    let place = share * (stops.len() - 1) as f64;
    let before = (place as usize).min(stops.len() - 2);
    [0, 1, 2].map(|channel| {
        let [low, high] = [before, before + 1].map(|stop| f64::from(stops[stop][channel]));
        (low + (place - before as f64) * (high - low)).round() as u8
    })
}

impl ColourMap {
    pub const ALL: [Self; 4] = [
        Self::Diverging,
        Self::Sequential,
        Self::DarkDiverging,
        Self::DarkSequential,
    ];

    /// The colour of lines on it.
    pub fn ink(self) -> Rgb {
        if self == Self::Diverging {
            [28, 30, 36]
        } else {
            [255; 3]
        }
    }

    pub fn metal(self) -> Rgb {
        match self {
            Self::Diverging => [84, 88, 96],
            Self::Sequential | Self::DarkDiverging | Self::DarkSequential => [178, 184, 196],
        }
    }

    /// The colour at `position`, from 0 at the bottom of the scale to 1 at its top.
    pub fn colour(self, position: f64) -> Rgb {
        let position = if position.is_nan() {
            0.5
        } else {
            position.clamp(0.0, 1.0)
        };
        match self {
            Self::Diverging => colorous::RED_BLUE.eval_continuous(1.0 - position),
            Self::DarkDiverging if position < 0.5 => {
                return between_stops(&ICE, 1.0 - 2.0 * position);
            }
            Self::DarkDiverging => return between_stops(&FIRE, 2.0 * position - 1.0),
            Self::DarkSequential => colorous::INFERNO.eval_continuous(position),
            Self::Sequential => colorous::VIRIDIS.eval_continuous(position),
        }
        .into_array()
    }

    /// `count` evenly spaced colours, from the bottom of the scale to its top.
    pub fn table(self, count: usize) -> Vec<Rgb> {
        (0..count)
            .map(|index| self.colour(index as f64 / (count - 1) as f64))
            .collect()
    }
}
