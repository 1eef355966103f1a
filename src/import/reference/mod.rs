//! A curve from elsewhere, to compare a probe with: times and values in a CSV file.
//!
//! The file may be as a spreadsheet saves it, in any usual encoding, separator and decimal mark,
//! with titles above the numbers and blank rows among them. What could mean two things is refused.

mod numeral;
mod table;

use std::path::Path;

use numeral::{Mark, Numeral};
use table::Table;

use crate::support::{
    error::{Diagnostic, Error, Result},
    spelling::quoted,
    text,
};

const MAX_MEGABYTES: u64 = 20;
/// In order of preference: a comma may also be a decimal mark, and a space may be padding.
const SEPARATORS: [u8; 5] = *b"\t;|, ";

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Reference {
    /// The file's name.
    pub name: String,
    /// `[time, value]`, by rising time. There are at least two.
    pub points: Vec<[f64; 2]>,
}

impl Reference {
    /// If the file has several columns of values, the first of `headings` that heads one chooses it.
    pub fn open(path: &Path, headings: &[String]) -> Result<Self> {
        let text = text::read(path, MAX_MEGABYTES, "save the spreadsheet as CSV")?;
        let points = parse(&text, headings).map_err(|mut fault| {
            fault.message = format!("in {}: {}", path.display(), fault.message);
            Error::Input(fault)
        })?;
        let name = path.file_name().unwrap_or_default();
        Ok(Self {
            name: name.to_string_lossy().into_owned(),
            points,
        })
    }

    /// By linear interpolation; `None` outside its times.
    pub fn value_at(&self, time: f64) -> Option<f64> {
        let (first, last) = (self.points.first()?[0], self.points.last()?[0]);
        // Times that were saved with few digits must still reach the last step.
        let slack = 1e-6 * (last - first);
        let after = self.points.partition_point(|point| point[0] < time);
        let after = after.clamp(1, self.points.len() - 1);
        let [[t0, v0], [t1, v1]] = [self.points[after - 1], self.points[after]];
        ((first - slack..=last + slack).contains(&time))
            .then(|| v0 + (v1 - v0) * (time - t0) / (t1 - t0))
    }

    /// A signal minus this curve, at the signal's own times, as far as both go.
    pub fn subtracted_from(&self, signal: &[[f64; 2]]) -> Vec<[f64; 2]> {
        let difference = |&[time, value]: &[f64; 2]| Some([time, value - self.value_at(time)?]);
        signal.iter().filter_map(difference).collect()
    }
}

type Parsed<T> = Result<T, Box<Diagnostic>>;

fn refuse<T>(message: impl Into<String>, help: impl Into<String>) -> Parsed<T> {
    Err(Box::new(Diagnostic::new(message).with_help(help)))
}

fn parse(text: &str, headings: &[String]) -> Parsed<Vec<[f64; 2]>> {
    let text = text::plain_lines(text);
    let tables = SEPARATORS.map(|separator| Table::split(&text, separator));
    let best = tables.iter().rev().max_by_key(|table| table.fit());
    let Some(table) = best.filter(|table| table.full_rows() >= 2) else {
        return refuse(
            "there are not two rows with a time and a value",
            "give the times in one column and the values in the next",
        );
    };
    let columns = table.columns(headings)?;
    let mut numerals = Vec::new();
    for row in &table.rows {
        numerals.extend(table.numerals(row, columns)?.map(|pair| (row.line, pair)));
    }
    let cells = (numerals.iter()).flat_map(|(line, pair)| pair.iter().map(|cell| (*line, cell)));
    let mark = decimal_mark(cells, table.separator)?;
    let mut points: Vec<(u64, [f64; 2])> = (numerals.iter())
        .map(|(line, pair)| (*line, pair.each_ref().map(|cell| cell.value(mark))))
        .collect();
    points.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
    points.dedup_by_key(|point| point.1);
    if let Some([a, b]) = points.array_windows().find(|[a, b]| a.1[0] == b.1[0]) {
        return refuse(
            format!(
                "lines {} and {} give two values for t = {}",
                a.0, b.0, a.1[0]
            ),
            "keep one curve, and save its times with all their digits",
        );
    } else if points.len() < 2 {
        return refuse("there is only one time", "give at least two");
    }
    Ok(points.into_iter().map(|(_, point)| point).collect())
}

/// The one decimal mark that all the numbers agree on.
fn decimal_mark<'a>(
    cells: impl Iterator<Item = (u64, &'a Numeral<'a>)> + Clone,
    separator: u8,
) -> Parsed<Mark> {
    let against = |mark| cells.clone().find(|(_, cell)| !cell.allows(mark));
    let show = |(line, cell): (u64, &Numeral)| format!("{} on line {line}", quoted(cell.text));
    match (against(Mark::Point), against(Mark::Comma)) {
        (Some(comma), Some(point)) => refuse(
            format!(
                "{} has a decimal comma, but {} a point",
                show(comma),
                show(point)
            ),
            "use one decimal mark throughout",
        ),
        (Some(_), None) => Ok(Mark::Comma),
        (None, Some(_)) => Ok(Mark::Point),
        (None, None) => {
            let is_ambiguous = |(_, cell): &(u64, &Numeral)| {
                let is_plain = separator == b',' && !cell.text.contains(',');
                !is_plain && cell.value(Mark::Point) != cell.value(Mark::Comma)
            };
            cells.clone().find(is_ambiguous).map_or(Ok(Mark::Point), |cell| {
                refuse(
                    format!("{} may hold a decimal mark or a mark of thousands", show(cell)),
                    "save the numbers without marks of thousands, and with other than three decimals",
                )
            })
        }
    }
}
