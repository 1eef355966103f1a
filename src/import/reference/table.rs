//! Finding the rows of numbers in a CSV file, and the columns to take.

use std::cmp::Reverse;

use super::{Parsed, numeral::Numeral, refuse};
use crate::support::spelling::{quoted, same_word};

const TIME: [&str; 2] = ["t", "time"];
/// What programs write where they have no value.
const GAPS: [&str; 7] = ["", "nan", "na", "n/a", "#n/a", "#nv", "null"];

pub(super) struct Row {
    pub line: u64,
    cells: Vec<String>,
}

/// The data rows of a CSV file, and the header above them.
pub(super) struct Table {
    pub separator: u8,
    header: Option<Row>,
    pub rows: Vec<Row>,
}

impl Row {
    fn numeric_columns(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.cells.len()).filter(|&at| Numeral::of(&self.cells[at]).is_some())
    }

    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

impl Table {
    pub fn split(text: &str, separator: u8) -> Self {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let row = |record: csv::StringRecord| {
            let cells = record
                .iter()
                .map(|cell| cell.trim().trim_matches('"').to_owned());
            let position = record.position()?;
            // The reader places a record before the blank lines that precede it.
            let skipped = text.as_bytes()[position.byte() as usize..].iter();
            Some(Row {
                line: position.line() + skipped.take_while(|&&b| b == b'\n').count() as u64,
                cells: cells
                    .filter(|c| separator != b' ' || !c.is_empty())
                    .collect(),
            })
        };
        let mut above: Vec<Row> = (reader.records().filter_map(|record| row(record.ok()?)))
            .filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
            .collect();
        // A title may hold numbers too, but then words outnumber them or it stands alone.
        let is_data = |row: &Row| {
            let numbers = row.numeric_columns().count();
            let filled = row.cells.iter().filter(|cell| !cell.is_empty()).count();
            numbers >= 2
                && 2 * numbers > filled
                && !row.cells.first().is_some_and(|cell| is_comment(cell))
        };
        let first = above.iter().position(is_data).unwrap_or(above.len());
        // A row of the same shape with a number in it is damaged data, not a title.
        let is_damaged = |row: &&Row| {
            let is_named =
                |cell: &String| is_comment(cell) || TIME.iter().any(|t| same_word(cell, t));
            above
                .get(first)
                .is_some_and(|first| first.cells.len() == row.cells.len())
                && row.numeric_columns().next().is_some()
                && !row.cells.iter().any(is_named)
        };
        let damaged = above[..first].iter().rev().take_while(is_damaged).count();
        let mut rows = above.split_off(first - damaged);
        rows.retain(|row| !row.cells.first().is_some_and(|cell| is_comment(cell)));
        let mut header = above.pop();
        if let Some(header) = header.as_mut().filter(|_| separator == b' ') {
            header
                .cells
                .retain(|cell| cell != "#" && cell != "%" && !cell.starts_with(['(', '[']));
        }
        Self {
            separator,
            // Words that do not match the columns one to one are a title.
            header: header.filter(|header| {
                separator != b' '
                    || rows
                        .first()
                        .is_some_and(|row| row.cells.len() == header.cells.len())
            }),
            rows,
        }
    }

    pub fn full_rows(&self) -> usize {
        let is_full = |row: &&Row| row.numeric_columns().nth(1).is_some();
        self.rows.iter().filter(is_full).count()
    }

    /// How well the separator suits the file: more rows of numbers, then fewer cells that are not
    /// numbers.
    pub fn fit(&self) -> (usize, Reverse<usize>) {
        let cells = self.rows.iter().flat_map(|row| &row.cells);
        let words = cells.filter(|cell| !cell.is_empty() && Numeral::of(cell).is_none());
        (self.full_rows(), Reverse(words.count()))
    }

    fn heading(&self, column: usize) -> &str {
        let heading = self.header.as_ref().map_or("", |row| row.cell(column));
        // A unit in brackets, or the marks that keep a cell text, are no part of the name.
        let name = heading.split(['(', '[']).next().unwrap_or_default();
        name.trim_start_matches(['\'', '#', '%']).trim()
    }

    /// The columns of the times and of the values.
    pub fn columns(&self, headings: &[String]) -> Parsed<[usize; 2]> {
        let mut numeric: Vec<usize> = self.rows.iter().flat_map(Row::numeric_columns).collect();
        numeric.sort_unstable();
        numeric.dedup();
        let headed = |name: &str| {
            let mut columns = numeric.iter().copied();
            columns.find(|&at| same_word(self.heading(at), name))
        };
        let time = TIME.into_iter().find_map(headed);
        let others: Vec<usize> = (numeric.iter().copied())
            .filter(|&at| at != time.unwrap_or(numeric[0]))
            .collect();
        let value = match others[..] {
            [only] => Some(only),
            _ => headings.iter().find_map(|name| headed(name)),
        };
        value.map(|value| [time.unwrap_or(numeric[0]), value]).map_or_else(
            || {
                let names: Vec<String> = headings.iter().map(|name| quoted(name)).collect();
                refuse(
                    format!("{} columns hold numbers, so the one to take is in doubt", numeric.len()),
                    format!(
                        "keep two columns, or head the values {}; decimal commas need semicolons between the cells",
                        names.join(" or ")
                    ),
                )
            },
            Ok,
        )
    }

    /// A row's time and value; `None` for a row without a value, and for a repeated header.
    pub fn numerals<'a>(
        &self,
        row: &'a Row,
        columns: [usize; 2],
    ) -> Parsed<Option<[Numeral<'a>; 2]>> {
        let cells = columns.map(|column| row.cell(column));
        if let [Some(time), Some(value)] = cells.map(Numeral::of) {
            return Ok(Some([time, value]));
        }
        let is_header = self.header.as_ref().is_some_and(|h| h.cells == row.cells);
        let is_gap = GAPS.iter().any(|gap| cells[1].eq_ignore_ascii_case(gap));
        if is_header || (is_gap && (cells[0].is_empty() || Numeral::of(cells[0]).is_some())) {
            return Ok(None);
        }
        let bad = cells[usize::from(Numeral::of(cells[0]).is_some())];
        refuse(
            format!("{} on line {} is not a number", quoted(bad), row.line),
            "mend the row, or remove it",
        )
    }
}

/// Whether a row that begins so is a comment or a fence. A spreadsheet's errors begin with # too.
fn is_comment(cell: &str) -> bool {
    let is_error = !cell.contains([' ', ',']) && (cell.ends_with(['!', '?']) || cell == "#N/A");
    cell.starts_with(['#', '%', '`']) && !is_error
}
