//! The scenarios in `presets/`, compiled in.

use crate::support::{
    error::{Diagnostic, Result},
    spelling::{did_you_mean, quoted, same_word},
};

macro_rules! presets {
    ($($name:literal,)*) => {
        &[$(($name, include_str!(concat!("../../presets/", $name, ".toml")))),*]
    };
}

/// Names and texts, in the order of the menu. The window opens on the first.
const PRESETS: &[(&str, &str)] = presets![
    "pulse-two-ways",
    "dissipation-vs-dispersion",
    "pulse-shapes",
    "cavity-ringdown",
    "explicit-limit",
    "two-charges",
    "image-charge",
    "capacitor",
    "dielectric-ball",
    "two-wires",
    "magnetic-shield",
    "induction",
    "skin-effect",
    "energy-flow",
    "standing-wave",
    "circular-polarisation",
    "parabolic-mirror",
    "faraday-cage",
    "plasma-cutoff",
    "two-sources",
    "single-slit",
    "double-slit",
    "grating",
    "mie-scattering",
    "refraction",
    "brewster",
    "turning-prism",
    "lens",
    "quarter-wave-coating",
    "bragg-mirror",
    "guide-wavelength",
    "below-cutoff",
    "waveguide-bend",
    "waveguide-iris",
    "iris-sparams",
    "cavity-filter",
    "graded-gap",
    "slab-guide",
    "spherical-cavity",
    "hertz-dipole",
    "dipole-2d",
    "dipole-3d",
    "half-wave-antenna",
    "phased-pair",
    "pulse",
    "oblique-absorber",
    "open-wall",
    "mismatched-exit",
    "darwin-limit",
    "moving-charge",
    "charging-dipole",
    "gauges",
    "cavity",
    "waveguide",
    "wire",
    "paper-table-1",
    "paper-table-2",
    "paper-table-3",
    "paper-table-4",
    "paper-wire",
    "paper-sphere",
    "paper-pillbox",
    "paper-graded",
];

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    PRESETS.iter().map(|&(name, _)| name)
}

pub(super) fn find(name: &str) -> Result<(&'static str, &'static str)> {
    PRESETS
        .iter()
        .copied()
        .find(|(known, _)| same_word(known, name))
        .ok_or_else(|| {
            let help = did_you_mean(name, names())
                .unwrap_or_else(|| "`moltscope presets` lists them".to_owned());
            Diagnostic::new(format!("there is no preset {}", quoted(name)))
                .with_help(help)
                .into()
        })
}
