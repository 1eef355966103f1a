//! A curve from elsewhere, to compare a probe with: times and values in a CSV file.
//!
//! The file may be as a spreadsheet saves it, in any usual encoding, separator and decimal mark,
//! with titles above the numbers and blank rows among them. What could mean two things is refused.

mod numeral;

use std::path::Path;

use numeral::{Mark, Numeral};

use crate::{
    error::{Diagnostic, Error, Result},
    scenario::text,
    spelling::{quoted, same_word},
};

const MOST_MEGABYTES: u64 = 20;
/// In order of preference: a comma may also be a decimal mark, and a space may be padding.
const SEPARATORS: [u8; 5] = *b"\t;|, ";
/// What programs write where they have no value.
const GAPS: [&str; 7] = ["", "nan", "na", "n/a", "#n/a", "#nv", "null"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reference {
    /// The file's name.
    pub name: String,
    /// `[time, value]`, by rising time. There are at least two.
    pub points: Vec<[f64; 2]>,
}

#[derive(Clone)]
struct Row {
    line: u64,
    cells: Vec<String>,
}

/// The rows from the first with numbers on, and the one above them.
struct Sheet {
    separator: u8,
    header: Option<Row>,
    rows: Vec<Row>,
}

impl Reference {
    /// Of several columns of values, it takes the one headed by the first of `headings` that any is.
    pub fn open(path: &Path, headings: &[String]) -> Result<Self> {
        let text = text::read(path, MOST_MEGABYTES, "save the sheet as CSV")?;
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
    let sheets = SEPARATORS.map(|separator| Sheet::split(&text, separator));
    let best = sheets.iter().rev().max_by_key(|sheet| sheet.full_rows());
    let Some(sheet) = best.filter(|sheet| sheet.full_rows() >= 2) else {
        return refuse(
            "there are not two rows with a time and a value",
            "give the times in one column and the values in the next",
        );
    };
    let columns = sheet.columns(headings)?;
    let mut numerals = Vec::new();
    for row in &sheet.rows {
        numerals.extend(sheet.numerals(row, columns)?.map(|pair| (row.line, pair)));
    }
    let cells = (numerals.iter()).flat_map(|(line, pair)| pair.iter().map(|cell| (*line, cell)));
    let mark = decimal_mark(cells, sheet.separator)?;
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

/// The one mark that all the numbers agree on.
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
            let is_open = |(_, cell): &(u64, &Numeral)| {
                let is_plain = separator == b',' && !cell.text.contains(',');
                !is_plain && cell.value(Mark::Point) != cell.value(Mark::Comma)
            };
            cells.clone().find(is_open).map_or(Ok(Mark::Point), |cell| {
                refuse(
                    format!("{} may hold a decimal mark or a mark of thousands", show(cell)),
                    "save the numbers without marks of thousands, and with other than three decimals",
                )
            })
        }
    }
}

impl Row {
    fn numeric_columns(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.cells.len()).filter(|&at| Numeral::of(&self.cells[at]).is_some())
    }

    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

impl Sheet {
    fn split(text: &str, separator: u8) -> Self {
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
        let is_remark = |cell: &String| cell.starts_with(['#', '%']);
        let mut above: Vec<Row> = (reader.records().filter_map(|record| row(record.ok()?)))
            .filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
            .collect();
        // A title may hold numbers too, but then words outnumber them or it stands alone.
        let is_data = |row: &Row| {
            let numbers = row.numeric_columns().count();
            let filled = row.cells.iter().filter(|cell| !cell.is_empty()).count();
            numbers >= 2 && 2 * numbers > filled && !row.cells.first().is_some_and(is_remark)
        };
        let first = above.iter().position(is_data).unwrap_or(above.len());
        let leading = above
            .get(first)
            .and_then(|row| row.numeric_columns().next());
        let has_time = |row: &&Row| {
            let width = above.get(first).map(|first| first.cells.len());
            leading.is_some()
                && row.numeric_columns().next() == leading
                && Some(row.cells.len()) == width
        };
        let damaged = above[..first].iter().rev().take_while(has_time).count();
        let mut rows = above.split_off(first - damaged);
        rows.retain(|row| !row.cells.first().is_some_and(is_remark));
        Self {
            separator,
            header: above.pop(),
            rows,
        }
    }

    fn full_rows(&self) -> usize {
        let is_full = |row: &&Row| row.numeric_columns().nth(1).is_some();
        self.rows.iter().filter(is_full).count()
    }

    fn heading(&self, column: usize) -> &str {
        let heading = self.header.as_ref().map_or("", |row| row.cell(column));
        // A unit in brackets, or the marks that keep a cell text, are no part of the name.
        let name = heading.split(['(', '[']).next().unwrap_or_default();
        name.trim_start_matches(['\'', '#', '%']).trim()
    }

    /// Those of the times and of the values.
    fn columns(&self, headings: &[String]) -> Parsed<[usize; 2]> {
        let mut numeric: Vec<usize> = self.rows.iter().flat_map(Row::numeric_columns).collect();
        numeric.sort_unstable();
        numeric.dedup();
        let headed = |name: &str| {
            let mut columns = numeric.iter().copied();
            columns.find(|&at| same_word(self.heading(at), name))
        };
        let time = headed("t").or_else(|| headed("time"));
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

    /// `None` for a row without a value, and for the header once more.
    fn numerals<'a>(&self, row: &'a Row, columns: [usize; 2]) -> Parsed<Option<[Numeral<'a>; 2]>> {
        let cells = columns.map(|column| row.cell(column));
        if let [Some(time), Some(value)] = cells.map(Numeral::of) {
            return Ok(Some([time, value]));
        }
        let is_header = self.header.as_ref().is_some_and(|h| h.cells == row.cells);
        let is_gap = GAPS.iter().any(|gap| cells[1].eq_ignore_ascii_case(gap));
        if is_header || is_gap {
            return Ok(None);
        }
        let bad = cells[usize::from(Numeral::of(cells[0]).is_some())];
        refuse(
            format!("{} on line {} is not a number", quoted(bad), row.line),
            "mend the row, or remove it",
        )
    }
}
