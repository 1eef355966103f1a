//! Incident waves, ports, flux surfaces and line-outs, as they are drawn over a slice.

use nalgebra::Vector2;

use super::{Line, OnPlane, Rgb, SOURCE_COLOUR, cell_width};
use crate::{
    field::Plane,
    formula::units::Dimension,
    geometry::{Point, Vector},
    scenario::Spec,
    support::numbers::significant,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Instrument {
    Wave,
    Port,
    Flux,
    Line,
}

impl Instrument {
    pub fn style(self) -> (Rgb, Line) {
        match self {
            Self::Wave => (SOURCE_COLOUR, Line::Solid),
            Self::Port => ([200, 60, 200], Line::Solid),
            Self::Flux => ([40, 170, 70], Line::Dashed),
            Self::Line => ([28, 30, 36], Line::Solid),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct InstrumentMark {
    pub kind: Instrument,
    /// It stands at the outline's first point. That of a line has its length, as a ruler does.
    pub label: String,
    pub outline: Vec<OnPlane>,
}

/// Those that reach the plane.
pub(super) fn instrument_marks(spec: &Spec, plane: Plane) -> Vec<InstrumentMark> {
    let (axes, mut marks) = (plane.axis.others().map(|axis| axis.index()), Vec::new());
    let flat = |vector: Vector| Vector2::from(axes.map(|d| vector[d]));
    let reach = cell_width(&spec.domain, plane.axis, plane.at);
    let touches = |[a, b]: [Point; 2]| {
        let [a, b] = [a, b].map(|end| end[plane.axis.index()] - plane.at);
        a.min(b) <= reach && a.max(b) >= -reach
    };
    let rectangle = |corners: [Point; 2]| {
        let [low, high] = corners.map(|it| flat(it.coords));
        let mut outline = vec![
            [low.x, high.y],
            high.into(),
            [high.x, low.y],
            low.into(),
            [low.x, high.y],
        ];
        outline.dedup();
        outline.truncate(if outline.len() == 3 { 2 } else { 5 });
        outline
    };
    let mut add = |kind, label: &str, outline| {
        marks.push(InstrumentMark {
            kind,
            label: label.to_owned(),
            outline,
        })
    };
    let size = flat(spec.domain.size.into());
    for wave in &spec.waves {
        let Some(along) = flat(wave.direction).try_normalize(0.05) else {
            continue;
        };
        let (through, length) = (
            wave.beam.map_or(0.5 * size, |beam| flat(beam.focus.coords)),
            0.1 * size.max(),
        );
        let room = |d: usize| if along[d] > 0.0 { through[d] } else { size[d] - through[d] } / along[d].abs();
        let (tail, aside) = (
            through - along * 0.95 * room(0).min(room(1)),
            Vector2::new(-along.y, along.x),
        );
        let arrow = [
            (0.0, 0.0),
            (1.0, 0.0),
            (0.7, 0.15),
            (1.0, 0.0),
            (0.7, -0.15),
        ];
        add(
            Instrument::Wave,
            "",
            arrow
                .map(|(ahead, off)| (tail + (along * ahead + aside * off) * length).into())
                .to_vec(),
        );
    }
    for port in &spec.ports {
        let mut corners = [Point::origin(), spec.domain.size.into()];
        corners
            .iter_mut()
            .for_each(|it| it[port.face.axis.index()] = spec.domain.position(port.face));
        if touches(corners) {
            add(Instrument::Port, &port.name, rectangle(corners));
        }
    }
    for flux in spec.fluxes.iter().filter(|it| touches([it.low, it.high])) {
        add(
            Instrument::Flux,
            &flux.name,
            rectangle([flux.low, flux.high]),
        );
    }
    for line in spec.lines.iter().filter(|it| touches(it.ends)) {
        let length = spec
            .in_si(Dimension::Length, line.length(), 3)
            .unwrap_or(significant(line.length(), 3));
        add(
            Instrument::Line,
            &format!("{}: {length}", line.name),
            line.ends.map(|it| flat(it.coords).into()).to_vec(),
        );
    }
    marks
}
