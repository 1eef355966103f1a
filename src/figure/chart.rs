//! A chart as plain data, which the window and the exports each draw in their own way.

use super::{PointLabel, Projection, Tick, linear_ticks, log_ticks};

/// Curves over a pair of axes.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Chart {
    pub title: String,
    pub x: ChartAxis,
    pub y: ChartAxis,
    /// Whether x is the time of the runs.
    pub against_time: bool,
    pub projection: Projection,
    pub series: Vec<Series>,
    pub labels: Vec<PointLabel>,
    pub marks: Vec<VerticalMark>,
    pub table: Option<Table>,
    /// What the reader must know, or why there are no curves.
    pub note: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct ChartAxis {
    pub label: String,
    /// Points keep their true values; whoever draws takes the logarithm.
    pub log: bool,
    /// The span to show, where fitting the points would hide what matters.
    pub range: Option<[f64; 2]>,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Series {
    pub name: String,
    pub role: Role,
    /// An index for [`series_colour`](super::series_colour), or `None` for the colour of text.
    pub colour: Option<usize>,
    pub line: Line,
    /// Whether each point gets a dot.
    pub markers: bool,
    pub points: Vec<[f64; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Role {
    /// What a run computed.
    Run,
    /// An exact solution, a theory or a slope to compare with. Drawn thinner.
    Reference,
    /// A single measured value. Drawn as a large dot.
    Measurement,
    /// A line of a polar grid. Drawn faintly, and left out of the legend.
    Grid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Line {
    Solid,
    Dashed,
    Dotted,
    None,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct VerticalMark {
    pub x: f64,
    pub label: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Table {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Chart {
    pub fn new(title: impl Into<String>, x: ChartAxis, y: ChartAxis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            ..Self::default()
        }
    }

    /// Adds a sentence to the note.
    pub fn remark(&mut self, sentence: impl AsRef<str>) {
        let (note, sentence) = (self.note.get_or_insert_default(), sentence.as_ref());
        if !note.contains(sentence) {
            note.extend([if note.is_empty() { "" } else { " " }, sentence]);
        }
    }

    /// Whether a point is finite, and positive on a logarithmic axis.
    pub fn can_show(&self, point: [f64; 2]) -> bool {
        let shows = |axis: &ChartAxis, value: f64| value.is_finite() && (!axis.log || value > 0.0);
        shows(&self.x, point[0]) && shows(&self.y, point[1])
    }

    /// The spans of x and y to show, in true values. Neither is empty, and a constant curve's
    /// round-off is not magnified.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        let [x, y] = self.spans(self.series.iter());
        [self.x.range.unwrap_or(x), self.y.range.unwrap_or(y)]
    }

    /// The spans of x and y that hold these curves.
    pub(super) fn spans<'a>(
        &self,
        series: impl Iterator<Item = &'a Series> + Clone,
    ) -> [[f64; 2]; 2] {
        let points = series
            .flat_map(|s| &s.points)
            .filter(|&&p| self.can_show(p));
        [(0, &self.x, 0.0), (1, &self.y, 0.06)]
            .map(|(d, axis, margin)| axis.fit(points.clone().map(|point| point[d]), margin))
    }
}

impl ChartAxis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            ..Self::default()
        }
    }

    pub fn logarithmic(label: impl Into<String>) -> Self {
        Self {
            log: true,
            ..Self::linear(label)
        }
    }

    pub fn spanning(self, low: f64, high: f64) -> Self {
        Self {
            range: Some([low, high]),
            ..self
        }
    }

    /// The coordinate along the axis: the value, or its logarithm.
    pub fn coordinate(&self, value: f64) -> f64 {
        if self.log { value.log10() } else { value }
    }

    /// The inverse of [`Self::coordinate`].
    pub fn value_at(&self, coordinate: f64) -> f64 {
        if self.log {
            10f64.powf(coordinate)
        } else {
            coordinate
        }
    }

    /// At most about `max_count` round values within `span`.
    pub fn ticks(&self, span: [f64; 2], max_count: usize) -> Vec<Tick> {
        match self.log {
            true => log_ticks(span, max_count),
            false => linear_ticks(span, max_count),
        }
    }

    fn fit(&self, values: impl Iterator<Item = f64>, margin: f64) -> [f64; 2] {
        let [low, high] = values
            .map(|value| self.coordinate(value))
            .fold(None, |span, v| {
                span.map_or(Some([v, v]), |[low, high]: [f64; 2]| {
                    Some([low.min(v), high.max(v)])
                })
            })
            .unwrap_or([0.0, 1.0]);
        let size = low.abs().max(high.abs());
        let pad = if high - low > 1e-9 * size {
            (high - low) * if self.log { 0.06 } else { margin }
        } else if size > 0.0 && !self.log {
            0.5 * size
        } else {
            1.0
        };
        [low - pad, high + pad].map(|end| self.value_at(end))
    }
}

impl Series {
    /// Beyond this many points, dots would merge into a thick line.
    const MAX_MARKERS: usize = 200;

    /// A solid curve, with its steps marked while they are few enough to tell apart.
    pub fn run(name: impl Into<String>, colour: usize, points: Vec<[f64; 2]>) -> Self {
        Self {
            name: name.into(),
            role: Role::Run,
            colour: Some(colour),
            line: Line::Solid,
            markers: points.len() <= Self::MAX_MARKERS,
            points,
        }
    }

    /// A dashed curve in the colour of text.
    pub fn reference(name: impl Into<String>, points: Vec<[f64; 2]>) -> Self {
        Self {
            role: Role::Reference,
            colour: None,
            ..Self::run(name, 0, points).smooth(Line::Dashed)
        }
    }

    pub fn measurement(name: impl Into<String>, colour: usize, point: [f64; 2]) -> Self {
        Self {
            role: Role::Measurement,
            line: Line::None,
            ..Self::run(name, colour, vec![point])
        }
    }

    /// The same curve without dots.
    pub fn smooth(self, line: Line) -> Self {
        Self {
            line,
            markers: false,
            ..self
        }
    }

    pub fn coloured(self, colour: usize) -> Self {
        Self {
            colour: Some(colour),
            ..self
        }
    }
}

impl Table {
    pub fn new<T: Into<String>>(header: impl IntoIterator<Item = T>) -> Self {
        Self {
            header: header.into_iter().map(Into::into).collect(),
            rows: Vec::new(),
        }
    }
}

/// Aligned columns of plain text.
impl std::fmt::Display for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let lines = || std::iter::once(&self.header).chain(&self.rows);
        let width = |column| {
            lines()
                .filter_map(|line| line.get(column))
                .map(|cell: &String| cell.chars().count())
                .max()
        };
        for line in lines() {
            let cells = line
                .iter()
                .enumerate()
                .map(|(column, cell)| format!("{cell:>0$}", width(column).unwrap_or(0)));
            writeln!(f, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }
}
