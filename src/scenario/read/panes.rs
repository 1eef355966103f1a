//! `[[pane]]`: a run with overrides, the exact solution, or the difference of two other panes.

use toml_edit::DocumentMut;

use super::entry::{Entry, Section};
use crate::{
    scenario::{
        document::{
            Checked,
            keys::{Keys, is_under},
            panes::{Override, document, overrides},
        },
        spec::*,
    },
    support::spelling::shortened,
};

const MAX_PANES: usize = 4;
const KEYS: Keys = &["label", "set", "show", "difference"];
/// What all panes share, since they show one slice of one box.
const SHARED: Keys = &[
    "format",
    "title",
    "description",
    "topic",
    "domain.size",
    "probe",
    "view",
    "pane",
];

words! {
    enum Show {
        Run = "run",
        Exact = "exact",
    }
}

pub(super) fn read(top: &Section, exact: &Exact) -> Checked<Vec<Pane>> {
    let entries = top.entries("pane", MAX_PANES)?;
    let sections = entries
        .iter()
        .map(|entry| entry.section(KEYS))
        .collect::<Checked<Vec<_>>>()?;
    (0..sections.len())
        .map(|index| pane(&sections, index, exact))
        .collect()
}

fn pane(sections: &[Section], index: usize, exact: &Exact) -> Checked<Pane> {
    let section = &sections[index];
    let shows_exact = section.or("show", Show::Run, Entry::word)? == Show::Exact;
    let mut pane = match (section.get("difference"), section.get("set")) {
        (None, set) if !shows_exact => run(set)?,
        (None, None) if exact.is_given() => Pane {
            label: "exact".to_owned(),
            content: PaneContent::Exact,
        },
        (None, None) => {
            let message = "a pane shows the exact solution, but there is none";
            return Err(section
                .require("show")?
                .fault(message, "give it under [exact], or remove the pane"));
        }
        (Some(entry), None) if !shows_exact => difference(entry, sections, exact)?,
        (Some(entry), _) | (_, Some(entry)) => {
            let help = "give a pane just one of set, show = \"exact\" and difference";
            return Err(entry.fault(format!("pane.{index} is asked to show two things"), help));
        }
    };
    pane.label = section.or("label", pane.label, Entry::text)?;
    Ok(pane)
}

fn run(set: Option<&Entry>) -> Checked<Pane> {
    let overrides = set.map(checked_overrides).transpose()?.unwrap_or_default();
    let parts: Vec<String> = overrides.iter().map(label).collect();
    Ok(Pane {
        label: if parts.is_empty() {
            "as set".to_owned()
        } else {
            parts.join(", ")
        },
        content: PaneContent::Run {
            overridden: overrides.into_iter().map(|change| change.key).collect(),
        },
    })
}

fn checked_overrides<'a>(set: &Entry<'a>) -> Checked<Vec<Override<'a>>> {
    if !set.is_table() {
        return Err(set.expected("a table", "write it like { time.scheme = \"dispersive\" }"));
    }
    let overrides = overrides(set.node);
    let has = |key: &str| overrides.iter().any(|change| is_under(&change.key, key));
    if let Some(key) = SHARED.iter().find(|key| has(key)) {
        return Err(set.fault(
            format!("a pane cannot override {key}, which all panes share"),
            "set it outside the pane",
        ));
    }
    if has("time.cfl") && has("time.dt") {
        return Err(set.fault(
            "the pane sets both time.cfl and time.dt",
            "remove one of the two",
        ));
    }
    Ok(overrides)
}

fn label(change: &Override) -> String {
    let value = shortened(
        &change
            .value
            .as_str()
            .map_or_else(|| change.value.written(), str::to_owned),
    );
    match change.key.as_str() {
        "epsilon" => format!("ε = {value}"),
        "time.cfl" => format!("CFL {value}"),
        "time.dt" => format!("δt = {value}"),
        "time.start" => format!("{value} start"),
        "domain.cells" => format!("{value} cells"),
        "model" | "time.scheme" | "solver.method" | "solver.formulation" | "solver.summation"
        | "solver.quadrature" => value,
        key => format!("{} = {value}", key.trim_start_matches("constants.")),
    }
}

fn difference(entry: &Entry, sections: &[Section], exact: &Exact) -> Checked<Pane> {
    let [minuend, subtrahend] = entry.list(|index| index.whole(0..=sections.len() - 1))?;
    let is_difference = |index: usize| sections[index].get("difference").is_some();
    if minuend == subtrahend || is_difference(minuend) || is_difference(subtrahend) {
        let help = "panes count from 0, so [0, 1] is the first minus the second";
        return Err(entry.expected("two panes that are not differences themselves", help));
    }
    let [first, second] = [
        pane(sections, minuend, exact)?.label,
        pane(sections, subtrahend, exact)?.label,
    ];
    Ok(Pane {
        label: format!("{first} − {second}"),
        content: PaneContent::Difference {
            minuend,
            subtrahend,
        },
    })
}

/// Checks that every pane's overrides leave a valid scenario.
pub(super) fn check_overrides(whole: &DocumentMut, spec: &Spec) -> Checked<()> {
    for (index, pane) in spec.panes.iter().enumerate() {
        let PaneContent::Run { overridden } = &pane.content else {
            continue;
        };
        if let Err(mut fault) =
            document(whole, index).and_then(|document| super::without_panes(&document, None))
        {
            fault.message = format!("in pane {index}: {}", fault.message);
            let related = |key: &String| {
                overridden
                    .iter()
                    .any(|own| is_under(key, own) || is_under(own, key))
            };
            if let Some(key) = fault.key.as_mut().filter(|key| related(key)) {
                *key = format!("pane.{index}.set.{key}");
            }
            return Err(fault);
        }
    }
    Ok(())
}
