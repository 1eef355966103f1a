//! A physicist's words in place of a file's keys, in messages that the command line shares.

use super::item::Item;
use crate::{app::worker::Plot, geometry::Face, scenario::Spec, support::numbers::number};

const NAMES: &[(&str, &str)] = &[
    ("epsilon", "ε"),
    ("time.cfl", "CFL"),
    ("time.dt", "δt"),
    ("time.end", "the end time"),
    ("time.land", "landing on the end time"),
    ("time.scheme", "the scheme"),
    ("domain.cells", "the cells"),
    ("domain.size", "the box's size"),
    ("solver.method", "the solver"),
    ("solver.formulation", "the unknown"),
    ("charge.density", "ρ"),
    ("view.at", "the plane's place"),
    ("walls.all", "all walls"),
    ("plasma_frequency", "plasma frequency"),
];

/// As in `x = 0`.
pub(in crate::app) fn wall_name(spec: &Spec, face: Face) -> String {
    format!("{} = {}", face.axis, number(spec.domain.position(face)))
}

fn key_in_words(spec: &Spec, key: &str) -> Option<String> {
    let named = |key: &str| {
        let face = Face::ALL.into_iter().find(|face| face.name() == key);
        let known = NAMES.iter().find(|(known, _)| *known == key);
        face.map(|it| wall_name(spec, it))
            .or(known.map(|(_, name)| (*name).to_owned()))
    };
    if let Some(name) = named(key) {
        return Some(name);
    }
    let (section, rest) = key.split_once('.')?;
    // A bare index is that of a component.
    let word = |part: &str| {
        named(part).unwrap_or_else(|| {
            part.parse()
                .ok()
                .and_then(|it: usize| ["x", "y", "z"].get(it))
                .unwrap_or(&part)
                .replace('_', " ")
        })
    };
    let spaced = |rest: &str| Vec::from_iter(rest.split('.').map(word)).join(" ");
    if let Some(item) = Item::of_key(key) {
        let name = match item.exists_in(spec) {
            true => item.name(spec),
            false => format!("{section} {}", item.index.saturating_add(1)),
        };
        return Some(rest.split_once('.').map_or(name.clone(), |(_, part)| {
            format!("{name}'s {}", spaced(part))
        }));
    }
    Some(match section {
        "constants" => rest.trim_end_matches(".value").to_owned(),
        "walls" if rest.len() == 1 => format!("the walls across {rest}"),
        "walls" => format!("the wall {}", spaced(rest)),
        "domain" => format!("the box's {}", spaced(rest)),
        "initial" | "exact" | "spectrum" => format!("the {section} {}", spaced(rest)),
        "time" | "solver" | "view" | "units" => format!("the {}", spaced(rest)),
        _ => return None,
    })
}

/// The text with each key in words. A file's name stays as it is.
pub(in crate::app) fn in_words(spec: &Spec, text: &str) -> String {
    let is_in_key = |letter: char| letter.is_ascii_alphanumeric() || "_./\\-".contains(letter);
    let (mut result, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(is_in_key) {
        result += &rest[..start];
        let end = rest[start..]
            .find(|it| !is_in_key(it))
            .map_or(rest.len(), |it| start + it);
        let (word, after) = (&rest[start..end], &rest[end..]);
        let key = word.trim_end_matches('.');
        let is_file = [
            ".toml", ".csv", ".npy", ".png", ".pdf", ".svg", ".gif", ".html",
        ]
        .iter()
        .any(|it| key.ends_with(it));
        let name = key_in_words(spec, key).filter(|_| !is_file);
        // A message may give an object's name after its key.
        rest = name
            .as_ref()
            .and_then(|it| after.strip_prefix(&format!(" ({it:?})")))
            .unwrap_or(after);
        // In “the wire current.0”, the noun is there already.
        let noun = name.as_ref().and_then(|it| Some(&it[..=it.rfind(' ')?]));
        result.truncate(
            noun.and_then(|it| result.strip_suffix(it))
                .map_or(result.len(), str::len),
        );
        result += &name.map_or(word.to_owned(), |name| name + &word[key.len()..]);
    }
    result + rest
}

pub(super) fn plots_in_words(spec: &Spec, plots: &mut [Plot]) {
    for chart in plots.iter_mut().map(|it| &mut it.chart) {
        let cells = chart
            .table
            .iter_mut()
            .flat_map(|it| it.rows.iter_mut().flatten().chain(&mut it.header));
        let texts = [&mut chart.title, &mut chart.x.label]
            .into_iter()
            .chain(&mut chart.note)
            .chain(cells);
        let names = chart
            .series
            .iter_mut()
            .map(|it| &mut it.name)
            .chain(chart.marks.iter_mut().map(|it| &mut it.label));
        texts
            .chain(names)
            .for_each(|text| *text = in_words(spec, text));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_become_words_and_all_else_stays() {
        let scenario = crate::Scenario::preset("lens").unwrap();
        for (text, expected) in [
            ("Set time.cfl to 0.5.", "Set CFL to 0.5."),
            (
                "current.0 lies in object.0 (\"lens\"), on y_max.",
                "current density 1 lies in lens, on y = 1.",
            ),
            (
                "object.0.material.permittivity",
                "lens's material permittivity",
            ),
            ("the probe probe.7", "the probe 8"),
            ("probe.7.at.1", "probe 8's at y"),
            (
                "saved /tmp/time.cfl and view.png; 1.5e-3 … é",
                "saved /tmp/time.cfl and view.png; 1.5e-3 … é",
            ),
        ] {
            assert_eq!(in_words(scenario.spec(), text), expected);
        }
    }
}
