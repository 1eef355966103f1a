//! A new incident wave, port, flux surface or line.

use toml_edit::InlineTable;

use super::{Members, Sketch};
use crate::{
    app::state::{
        Tool,
        edits::{list, set},
    },
    geometry::{Axis, Face, Point, Vector},
    scenario::{Edit, PlotKind, WallKind, WaveformKind, Word},
    support::numbers::rounded,
};

impl Sketch<'_> {
    /// What else the scenario needs for it, and the plot that shows it.
    pub(super) fn companions(&self, tool: Tool) -> Vec<Edit> {
        let plot = |kind: PlotKind| [set("view.plot", kind.word()), set("view.drawer", true)];
        match tool {
            // A screen that reaches the walls needs a wave that starts on one of them.
            Tool::Slit => self
                .spec
                .waves
                .iter()
                .enumerate()
                .rev()
                .filter(|(_, it)| it.beam.is_none())
                .filter_map(|(index, wave)| {
                    let waveform = wave.waveform.filter(|it| it.kind == WaveformKind::Sine)?;
                    let frequency = if waveform.frequency == self.frequency.value {
                        self.frequency.entry()
                    } else {
                        waveform.frequency.into()
                    };
                    Some([
                        Edit::Remove(format!("wave.{index}")),
                        driven_wall(
                            wave.direction,
                            waveform.amplitude * wave.transverse(),
                            frequency,
                        )?,
                    ])
                })
                .flatten()
                .collect(),
            Tool::Wave | Tool::Beam => {
                // A beam fits no periodic axis but a flat one.
                let stays = |axis| {
                    self.spec.is_flat(axis)
                        || (tool == Tool::Wave && self.spec.walls.is_periodic(axis))
                };
                let is_closed =
                    |face: &Face| !(self.spec.walls[*face].kind.has_layer() || stays(face.axis));
                Face::ALL
                    .into_iter()
                    .filter(is_closed)
                    .map(|face| set(&format!("walls.{}", face.name()), "open"))
                    .collect()
            }
            Tool::Port => {
                let band = [("from", 0.8), ("to", 1.2)]
                    .map(|(key, share)| (key, rounded(share * self.frequency.value, 3)));
                let spectrum = self
                    .spec
                    .spectrum
                    .is_none()
                    .then(|| set("spectrum", InlineTable::from_iter(band)));
                spectrum.into_iter().chain(plot(PlotKind::Ports)).collect()
            }
            Tool::Flux => plot(PlotKind::Flux).into(),
            Tool::Line => plot(PlotKind::Line).into(),
            _ => Vec::new(),
        }
    }

    /// In place of a plane wave, where metal reaches a wall beside it.
    pub(super) fn wave_from_a_wall(&self) -> Option<Edit> {
        let (direction, across) = self.wave_vectors();
        let reaches = |[low, high]: [Point; 2], face: Face| {
            (low[face.axis.index()]..=high[face.axis.index()])
                .contains(&self.spec.domain.position(face))
        };
        let mut bounds = self.spec.conductors().filter_map(|it| it.bounds());
        bounds
            .any(|it| {
                self.spec
                    .walls
                    .faces(WallKind::has_layer)
                    .any(|face| reaches(it, face))
            })
            .then_some(())?;
        driven_wall(
            direction,
            Vector::ith(across.index(), 1.0),
            self.frequency.entry(),
        )
    }

    /// It travels as drawn, but only along axes with open walls. The axis is that of its E.
    fn wave_vectors(&self) -> (Vector, Axis) {
        let ([from, to], is_open) = (self.ends, |axis: Axis| !self.spec.walls.is_periodic(axis));
        let drawn = self.point([to[0] - from[0], to[1] - from[1]], 0.0);
        let drawn =
            Vector::from(Axis::ALL.map(|axis| drawn[axis.index()] * f64::from(is_open(axis))));
        let usual = self
            .plane
            .axis
            .others()
            .into_iter()
            .find(|&axis| is_open(axis))
            .unwrap_or(self.plane.axis);
        let direction = drawn
            .try_normalize(0.0)
            .unwrap_or(Vector::ith(usual.index(), 1.0));
        let mut across = [self.direction]
            .into_iter()
            .chain(Axis::ALL)
            .filter(|axis| direction[axis.index()].abs() < 0.9);
        (direction, across.next().unwrap_or(self.direction))
    }

    pub(super) fn wave(&self, is_beam: bool) -> Members {
        let (from, (direction, across)) = (self.ends[0], self.wave_vectors());
        let mut members = vec![
            (
                "direction",
                list(direction.iter().map(|&it| rounded(it, 3) + 0.0)),
            ),
            (
                "polarisation",
                list(Axis::ALL.map(|axis| i64::from(axis == across))),
            ),
            ("frequency", self.frequency.entry()),
        ];
        if is_beam {
            let wavelength = (self.spec.epsilon * self.frequency.value).recip();
            members.extend([
                (
                    "width",
                    rounded(
                        (0.7 * wavelength).max(0.22 * self.size(self.plane.axis.others()[1])),
                        2,
                    )
                    .into(),
                ),
                ("focus", list(self.point(from, self.plane.at))),
            ]);
        }
        members
    }

    /// On the nearest wall that is still free, and of equally near ones that of the longest axis.
    pub(super) fn port(&self) -> Members {
        let at = self.point(self.ends[0], self.plane.at);
        let cost = |face: &Face| {
            let is_taken = self.spec.walls.is_periodic(face.axis)
                || self.spec.ports.iter().any(|it| it.face == *face);
            let share = (at[face.axis.index()] - self.spec.domain.position(*face)).abs()
                / self.size(face.axis);
            (
                is_taken,
                face.axis == self.plane.axis,
                (100.0 * share).round() as u32,
                std::cmp::Reverse(self.size(face.axis).to_bits()),
            )
        };
        vec![(
            "wall",
            Face::ALL
                .into_iter()
                .min_by_key(cost)
                .map_or("x_min", Face::name)
                .into(),
        )]
    }

    /// A line gives a rectangle through the whole depth. A box is as deep as it is wide.
    pub(super) fn flux(&self) -> Members {
        let ([from, to], normal) = (self.box_corners(), self.plane.axis);
        let reach = match from[0] == to[0]
            || from[1] == to[1]
            || self.spec.domain.cells[normal.index()] == 1
        {
            true => f64::INFINITY,
            false => 0.5 * (to[0] - from[0]).abs().max((to[1] - from[1]).abs()),
        };
        let corner = |at, level| list(self.in_box(self.point(at, level)));
        vec![
            ("from", corner(from, self.plane.at - reach)),
            ("to", corner(to, self.plane.at + reach)),
        ]
    }

    /// A click gives one across the whole plane.
    pub(super) fn line(&self) -> Members {
        let (mut ends, axes) = (self.ends, self.plane.axis.others());
        if ends[0] == ends[1] {
            let d = usize::from(self.spec.domain.cells[axes[0].index()] == 1);
            (ends[0][d], ends[1][d]) = (0.0, self.size(axes[d]));
        }
        let [from, to] = ends.map(|end| list(self.in_box(self.point(end, self.plane.at))));
        vec![("from", from), ("to", to)]
    }

    fn in_box(&self, point: [f64; 3]) -> [f64; 3] {
        Axis::ALL.map(|axis| {
            self.inside(axis, point[axis.index()], 0.0)
                .min(self.size(axis))
        })
    }
}

/// The wall that sends in a wave with this E. `None` unless it travels along an axis.
fn driven_wall(direction: Vector, field: Vector, frequency: toml_edit::Value) -> Option<Edit> {
    let face = Face::ALL
        .into_iter()
        .find(|it| direction[it.axis.index()] * it.outward() < 1e-9 - 1.0)?;
    let members = [
        ("type", "absorbing".into()),
        ("incoming", list(field.iter().map(|it| 2.0 * it))),
        ("frequency", frequency),
    ];
    Some(set(
        &format!("walls.{}", face.name()),
        InlineTable::from_iter(members),
    ))
}
