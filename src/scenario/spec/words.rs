//! The words by which a scenario file names each choice.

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

/// Declares an enum together with its words, so that no list can miss a variant.
///
/// A variant is written `Conductor = "conductor" | "pec"`: its word, then any aliases. The enum
/// gets the usual derives, a [`Word`] implementation, and `ALL` in the order of declaration.
macro_rules! words {
    (
        $(#[$meta:meta])*
        $visibility:vis enum $name:ident {
            $($(#[$variant_meta:meta])* $variant:ident = $word:literal $(| $alias:literal)*,)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
        $visibility enum $name {
            $($(#[$variant_meta])* $variant,)+
        }

        impl $name {
            #[allow(dead_code, reason = "not every choice is listed in a menu")]
            pub(crate) const ALL: [Self; [$($word),+].len()] = [$(Self::$variant),+];
        }

        impl $crate::scenario::Word for $name {
            const WORDS: &[(&str, Self)] = &[$(($word, Self::$variant)),+];
            const ALIASES: &[(&str, Self)] = &[$($(($alias, Self::$variant),)*)+];
        }
    };
}
pub(crate) use words;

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
