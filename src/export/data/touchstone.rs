//! S-parameters in the Touchstone format, version 1.

use std::path::Path;

use super::earlier::lacks_mark;
use crate::{
    analysis::SParameters,
    formula::units::Dimension,
    scenario::Scenario,
    support::{
        error::{Diagnostic, Error, Result},
        numbers::rounded,
        platform::{atomic, files},
    },
};

const MARK: &str = "! S-parameters from moltscope";

pub(crate) fn is_foreign_to_sparams(path: &Path) -> bool {
    lacks_mark(path, MARK)
}

/// Readers take the number of ports from the name's ending.
pub(crate) fn check_touchstone_name(path: &Path, ports: usize) -> Result<()> {
    let ending = format!("s{ports}p");
    if files::has_ending(path, &ending) {
        return Ok(());
    }
    let message = format!(
        "the S-parameters of {ports} port{} cannot be saved as {}",
        if ports == 1 { "" } else { "s" },
        path.display()
    );
    Err(Diagnostic::new(message)
        .with_help(format!("end the name in .{ending}"))
        .into())
}

/// Writes a scenario's S-parameters as `.s1p`, `.s2p` and so on, by its number of ports.
///
/// Frequencies are in hertz if the scenario has a unit of length. Those at which a mode does not
/// travel are left out. The waves are those of each port's mode, so the 50 Ω is nominal.
pub fn write_touchstone(
    found: &SParameters,
    scenario: &Scenario,
    path: impl AsRef<Path>,
) -> Result<(), Error> {
    let (count, hertz) = (
        found.ports.len(),
        scenario.spec().unit(Dimension::Frequency),
    );
    check_touchstone_name(path.as_ref(), count)?;
    let rows = found.frequencies.iter().zip(&found.values);
    let rows = Vec::from_iter(
        rows.filter(|(_, matrix)| matrix.iter().flatten().all(|it| it[0].is_finite())),
    );
    if rows.is_empty() {
        let fault = Diagnostic::new(
            "no frequency of the spectrum is above every port's cut-off, so there is nothing to save",
        );
        return Err(fault.with_help("raise spectrum.to").into());
    }
    let on_one_line = |text: &str| {
        text.replace(
            |it: char| it.is_control() || matches!(it, '\u{2028}' | '\u{2029}'),
            " ",
        )
    };
    atomic::write(path.as_ref(), |out| {
        writeln!(
            out,
            "{MARK}, for each port's own mode, with time as exp(+iwt)"
        )?;
        if hertz.is_none() {
            writeln!(
                out,
                "! The scenario has no unit of length, so Hz stands for its own unit of frequency"
            )?;
        }
        for (number, name) in (1..).zip(&found.ports) {
            writeln!(out, "! Port[{number}] = {}", on_one_line(name))?;
        }
        for warning in &found.warnings {
            writeln!(out, "! Warning: {}", on_one_line(warning))?;
        }
        writeln!(out, "# Hz S RI R 50")?;
        for (frequency, matrix) in &rows {
            write!(out, "{:e}", rounded(*frequency * hertz.unwrap_or(1.0), 13))?;
            // Two ports go by columns on one line. More go by rows, with at most four entries a line.
            let lines = match &matrix[..] {
                [first, second] => vec![vec![first[0], second[0], first[1], second[1]]],
                rows => rows
                    .iter()
                    .flat_map(|row| row.chunks(4))
                    .map(<[_]>::to_vec)
                    .collect(),
            };
            for line in lines {
                line.iter()
                    .try_for_each(|[re, im]| write!(out, " {re:e} {im:e}"))?;
                writeln!(out)?;
            }
        }
        Ok(())
    })
}
