//! The fix for a key or a word that a scenario does not have. A hint is given only where it is sure
//! to be right.

use super::keys::{self, Keys};
use crate::support::spelling::{did_you_mean, same_word};

/// What users write in place of something that exists, or for something that does not.
struct Advice {
    written: Keys,
    /// A key or a word that must be allowed at that place, for the advice to apply.
    beside: &'static str,
    /// If `None`, `beside` is what was meant.
    text: Option<&'static str>,
}

const fn synonyms(written: Keys, meant: &'static str) -> Advice {
    Advice {
        written,
        beside: meant,
        text: None,
    }
}

const fn advice(written: Keys, beside: &'static str, text: &'static str) -> Advice {
    Advice {
        written,
        beside,
        text: Some(text),
    }
}

const FOR_WORDS: &[Advice] = &[
    synonyms(
        &[
            "cpml",
            "upml",
            "free",
            "radiating",
            "radiation",
            "outflow",
            "transparent",
        ],
        "open",
    ),
    advice(
        &["abc", "mur"],
        "absorbing",
        "\"absorbing\" is the first-order Silver-Müller condition, and \"open\" a matched layer",
    ),
    synonyms(&["lossy", "resistive", "leontovich"], "impedance"),
    synonyms(&["air", "empty", "none"], "vacuum"),
    synonyms(&["polygon", "triangle", "wedge"], "prism"),
    advice(
        &["bloch", "floquet", "antiperiodic"],
        "periodic",
        "\"periodic\" walls have no phase shift",
    ),
    advice(
        &[
            "dirichlet",
            "neumann",
            "symmetry",
            "symmetric",
            "mirror",
            "reflecting",
        ],
        "conductor",
        "\"conductor\" makes the tangential E zero, and \"magnetic\" the tangential B",
    ),
    synonyms(&["metal", "electric", "perfect-conductor"], "conductor"),
    advice(
        &["implicit", "molt"],
        "dissipative",
        "every scheme but \"explicit\" is implicit",
    ),
    advice(
        &["rk4", "runge-kutta"],
        "fourth-order",
        "\"fourth-order\" is an implicit Runge-Kutta method; there is no explicit one",
    ),
    advice(
        &["yee", "fdtd", "explicit", "leapfrog"],
        "lattice",
        "Yee's leapfrog is a scheme: set time.scheme = \"explicit\"",
    ),
    synonyms(&["cube", "block", "brick", "cuboid", "rectangle"], "box"),
    advice(
        &["sheet", "plate", "plane"],
        "box",
        "a sheet is a \"box\" of no thickness",
    ),
    synonyms(&["ball"], "sphere"),
    synonyms(&["rod", "disc", "disk"], "cylinder"),
    synonyms(&["line"], "wire"),
    synonyms(&["ring", "circle"], "loop"),
    advice(
        &["plane-wave", "wave"],
        "dipole",
        "a wave comes in through an absorbing wall, as its incoming data",
    ),
];

const FOR_KEYS: &[Advice] = &[
    advice(
        keys::MATERIAL,
        "material",
        "it belongs in the object's material, as in material = { permittivity = 2.25 }",
    ),
    advice(
        &["epsilon", "eps", "eps_r", "mu", "sigma", "index"],
        "material",
        "write it like material = { permittivity = 2.25 }; the scenario's epsilon is v/c, and belongs at the top of the file",
    ),
    synonyms(
        &["epsilon", "eps", "eps_r", "epsilon_r", "er", "ε"],
        "permittivity",
    ),
    synonyms(&["mu", "mu_r", "μ"], "permeability"),
    synonyms(&["sigma", "σ"], "conductivity"),
    synonyms(&["plasma", "wp", "omega_p"], "plasma_frequency"),
    synonyms(&["nu", "gamma", "collision_frequency"], "collisions"),
    advice(
        &["n", "index", "refractive_index"],
        "permittivity",
        "give the square of the refractive index as the permittivity",
    ),
    synonyms(&["vertices", "corners", "polygon"], "points"),
    advice(
        &[
            "material",
            "materials",
            "permittivity",
            "dielectric",
            "medium",
        ],
        "object",
        "a material belongs to an [[object]], as in material = { permittivity = 2.25 }",
    ),
    advice(
        &["pml"],
        "walls",
        "a matched layer is a wall of type \"open\", under [walls]",
    ),
    advice(
        &["step", "steps"],
        "time",
        "[[step]] belongs to a lesson, which only the window opens; a scenario's step is time.cfl or time.dt",
    ),
    synonyms(&["ε", "ϵ", "eps"], "epsilon"),
    synonyms(&["boundary", "boundaries", "bc"], "walls"),
    synonyms(&["source", "sources"], "current"),
    synonyms(&["grid", "mesh", "box"], "domain"),
    synonyms(&["parameters", "params", "variables"], "constants"),
    synonyms(&["n", "resolution", "grid"], "cells"),
    synonyms(&["step", "timestep", "δt"], "dt"),
    synonyms(
        &["duration", "stop", "t_end", "t_max", "t_final", "final"],
        "end",
    ),
    synonyms(&["method", "order", "integrator"], "scheme"),
    synonyms(&["centre", "center", "position", "pos", "location"], "at"),
    synonyms(&["start"], "from"),
    synonyms(&["end"], "to"),
    synonyms(&["kind"], "type"),
    synonyms(&["type", "kind"], "shape"),
    synonyms(&["rho", "ρ"], "density"),
    advice(
        &["frequency", "amplitude", "phase", "waveform", "current"],
        "signal",
        "a source's time dependence is one formula, as in signal = \"2*sin(2*pi*3*t)\"",
    ),
];

/// Keys that could mean something else in another table, so that nothing is guessed from them there.
const AMBIGUOUS: Keys = &[
    "all", "x", "y", "z", "w", "E", "B", "at", "wall", "field", "start", "size", "scale", "speed",
    "period", "error", "volume", "density", "method", "order", "theta",
];

fn advise(list: &[Advice], written: &str, allowed: &[&str]) -> Option<String> {
    let applies = |advice: &&Advice| {
        allowed.contains(&advice.beside)
            && advice.written.iter().any(|word| same_word(word, written))
    };
    let advice = list.iter().find(applies)?;
    Some(advice.text.map_or_else(
        || format!("did you mean \"{}\"?", advice.beside),
        str::to_owned,
    ))
}

/// For a word that is none of the `allowed` ones, nor one of their `aliases`.
pub(crate) fn word(written: &str, allowed: &[&str], aliases: &[&str]) -> Option<String> {
    advise(FOR_WORDS, written, allowed)
        .or_else(|| did_you_mean(written, allowed.iter().copied()))
        .or_else(|| did_you_mean(written, aliases.iter().copied()))
}

/// For a key that is not one of its table's `allowed` keys.
pub(super) fn key(written: &str, allowed: &[&'static str]) -> String {
    advise(FOR_KEYS, written, allowed)
        .or_else(|| misplaced(written, allowed))
        .or_else(|| did_you_mean(written, allowed.iter().copied()))
        .unwrap_or_else(|| format!("the keys here are {}", allowed.join(", ")))
}

fn misplaced(written: &str, allowed: &[&'static str]) -> Option<String> {
    if let Some(key) = keys::known(written, keys::TOP_VALUES) {
        return Some(format!(
            "{key} belongs at the top of the file, above the first [table]"
        ));
    }
    let is_top = allowed == keys::TOP;
    let is_fixed_table = keys::TABLES.iter().any(|&(_, table)| table == allowed);
    (is_top || (is_fixed_table && keys::known(written, AMBIGUOUS).is_none())).then_some(())?;
    let homes = keys::TABLES
        .iter()
        .filter_map(|&(table, keys)| Some((table, keys::known(written, keys)?)));
    let (names, tables): (Vec<String>, Vec<String>) = homes
        .map(|(table, key)| (format!("\"{table}.{key}\""), format!("[{table}]")))
        .unzip();
    (!names.is_empty()).then(|| {
        format!(
            "did you mean {}? That key belongs under {}",
            names.join(" or "),
            tables.join(" or ")
        )
    })
}
