//! The SI units that a formula knows once the scenario has a unit of length.

/// In metres a second.
pub(crate) const LIGHT_SPEED: f64 = 299_792_458.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dimension {
    Length,
    Time,
    Frequency,
}

impl Dimension {
    pub const ALL: [Self; 3] = [Self::Length, Self::Time, Self::Frequency];

    /// Each name with its size in the base unit. Of two for one size, read-outs take the first.
    #[rustfmt::skip]
    pub fn units(self) -> &'static [(&'static str, f64)] {
        match self {
            Self::Length => &[
                ("km", 1e3), ("m", 1.0), ("mm", 1e-3), ("cm", 1e-2), ("µm", 1e-6), ("μm", 1e-6), ("um", 1e-6), ("nm", 1e-9),
            ],
            Self::Time => &[
                ("s", 1.0), ("ms", 1e-3), ("µs", 1e-6), ("μs", 1e-6), ("us", 1e-6), ("ns", 1e-9), ("ps", 1e-12), ("fs", 1e-15),
            ],
            Self::Frequency => &[("THz", 1e12), ("GHz", 1e9), ("MHz", 1e6), ("kHz", 1e3), ("Hz", 1.0)],
        }
    }

    /// The unit in which a value in the base unit lies from 1 to 1000, or the nearest.
    pub fn handy_unit(self, value: f64) -> (&'static str, f64) {
        let (units, value) = (self.units(), if value == 0.0 { 1.0 } else { value.abs() });
        let fitting = units.iter().find(|unit| value >= 0.9995 * unit.1);
        *fitting.unwrap_or(&units[units.len() - 1])
    }
}

/// The dimension of a unit, and its size in the base unit.
pub(crate) fn named(name: &str) -> Option<(Dimension, f64)> {
    let size = |of: Dimension| Some((of, of.units().iter().find(|unit| unit.0 == name)?.1));
    Dimension::ALL.into_iter().find_map(size)
}
