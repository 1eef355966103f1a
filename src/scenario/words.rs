//! The words by which a scenario file names each choice.

use super::spec::*;
use crate::{
    geometry::{Axis, Face},
    support::spelling::same_word,
};

/// A choice that a scenario makes with a word.
pub(crate) trait Word: Copy + PartialEq + 'static {
    /// Every value, with its word.
    const WORDS: &'static [(&'static str, Self)];
    /// Other words in use for the same things.
    const ALIASES: &'static [(&'static str, Self)] = &[];

    fn word(self) -> &'static str {
        Self::WORDS
            .iter()
            .find(|(_, value)| *value == self)
            .map_or("", |(word, _)| word)
    }

    fn from_word(word: &str) -> Option<Self> {
        let mut known = Self::WORDS.iter().chain(Self::ALIASES);
        known
            .find(|(known, _)| same_word(known, word))
            .map(|&(_, value)| value)
    }
}

impl Word for Model {
    const WORDS: &[(&str, Self)] = &[("maxwell", Self::Maxwell), ("darwin", Self::Darwin)];
}

impl Word for Scheme {
    const WORDS: &[(&str, Self)] = &[
        (Self::Dissipative.name(), Self::Dissipative),
        (Self::Dispersive.name(), Self::Dispersive),
        (Self::FourthOrder.name(), Self::FourthOrder),
        (Self::Explicit.name(), Self::Explicit),
    ];
    const ALIASES: &[(&str, Self)] = &[
        ("4th-order", Self::FourthOrder),
        ("esdirk", Self::FourthOrder),
        ("yee", Self::Explicit),
        ("leapfrog", Self::Explicit),
        ("fdtd", Self::Explicit),
    ];
}

impl Word for StartMode {
    const WORDS: &[(&str, Self)] = &[("self", Self::Own), ("exact", Self::Exact)];
}

impl Word for WallKind {
    const WORDS: &[(&str, Self)] = &[
        ("conductor", Self::Conductor),
        ("absorbing", Self::Absorbing),
        ("magnetic", Self::Magnetic),
        ("periodic", Self::Periodic),
    ];
    const ALIASES: &[(&str, Self)] = &[
        ("pec", Self::Conductor),
        ("conducting", Self::Conductor),
        ("pmc", Self::Magnetic),
        ("silver-muller", Self::Absorbing),
        ("silver-mueller", Self::Absorbing),
        ("silver-müller", Self::Absorbing),
    ];
}

impl Word for Method {
    const WORDS: &[(&str, Self)] = &[
        ("lattice", Self::Lattice),
        ("direct", Self::Direct),
        ("indirect", Self::Indirect),
        ("vector", Self::Vector),
    ];
}

impl Word for Formulation {
    const WORDS: &[(&str, Self)] = &[
        ("w", Self::W),
        ("lorenz", Self::Lorenz),
        ("coulomb", Self::Coulomb),
    ];
    const ALIASES: &[(&str, Self)] = &[("lorentz", Self::Lorenz)];
}

impl Word for Summation {
    const WORDS: &[(&str, Self)] = &[
        ("fft", Self::Fft),
        ("treecode", Self::Treecode),
        ("pairwise", Self::Pairwise),
    ];
}

impl Word for Quadrature {
    const WORDS: &[(&str, Self)] = &[
        ("corrected", Self::Corrected),
        ("published", Self::Published),
    ];
}

impl Word for AtEnd {
    const WORDS: &[(&str, Self)] = &[
        ("continue", Self::Continue),
        ("loop", Self::Loop),
        ("pause", Self::Pause),
    ];
}

impl Word for OnChange {
    const WORDS: &[(&str, Self)] = &[("continue", Self::Continue), ("replay", Self::Replay)];
}

impl Word for PlotKind {
    const WORDS: &[(&str, Self)] = &[
        ("probes", Self::Probes),
        ("energy", Self::Energy),
        ("spectrum", Self::Spectrum),
        ("dispersion", Self::Dispersion),
        ("error", Self::Error),
        ("convergence", Self::Convergence),
        ("limit", Self::Limit),
        ("walls", Self::Walls),
    ];
}

impl Word for Axis {
    const WORDS: &[(&str, Self)] = &[("x", Self::X), ("y", Self::Y), ("z", Self::Z)];
}

impl Word for Face {
    const WORDS: &[(&str, Self)] = &[
        ("x_min", Self::ALL[0]),
        ("x_max", Self::ALL[1]),
        ("y_min", Self::ALL[2]),
        ("y_max", Self::ALL[3]),
        ("z_min", Self::ALL[4]),
        ("z_max", Self::ALL[5]),
    ];
}

impl Word for bool {
    const WORDS: &[(&str, Self)] = &[("true", true), ("false", false)];
    const ALIASES: &[(&str, Self)] = &[("yes", true), ("no", false), ("on", true), ("off", false)];
}
