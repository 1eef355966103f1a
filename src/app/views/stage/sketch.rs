//! Turning a click or a drag on the slice into an entry of the scenario.

use toml_edit::Value;

use crate::{
    app::state::{Tool, edits::list, item::List},
    field::Plane,
    figure::OnPlane,
    geometry::{Axis, Face, Side},
    scenario::{Spec, WallKind, Word, in_space},
    support::numbers::rounded,
};

pub(super) struct Sketch<'a> {
    pub spec: &'a Spec,
    pub plane: Plane,
    pub ends: [OnPlane; 2],
}

impl Sketch<'_> {
    pub fn members(&self, tool: Tool) -> Vec<(&'static str, Value)> {
        let ([from, to], level, depth) = (self.ends, self.plane.at, self.size(self.plane.axis));
        let (centre, radius) = (self.point(from, level), self.radius());
        let (at, normal) = (
            ("at", list(centre)),
            Axis::ALL.map(|axis| i64::from(axis == self.plane.axis)),
        );
        let span = |from, to| [("from", list(from)), ("to", list(to))];
        let through = |from, to| span(self.point(from, 0.0), self.point(to, depth));
        let frequency = rounded(usual_frequency(self.spec), 3);
        // Switched on smoothly and with next to no mean, so that it leaves little charge behind.
        let wave = format!("sin(2*pi*{frequency}*t)*tanh(({frequency}*t)^2)");
        let squared_distance = self
            .spec
            .domain
            .resolved_axes()
            .map(|axis| format!("({axis} - {})^2", centre[axis.index()]))
            .reduce(|sum, term| format!("{sum} + {term}"))
            .unwrap_or("0".into());
        let disc = ("radius", Value::from(radius));
        let (word, shape): (&str, Vec<_>) = match tool {
            Tool::Probe => return vec![("name", self.free_name().into()), at],
            Tool::Patch => return self.patch(),
            Tool::Wire if from == to => ("wire", through(from, to).into()),
            Tool::Wire => ("wire", span(centre, self.point(to, level)).into()),
            Tool::Dipole => {
                let part = |d: usize| rounded(self.strength() * (to[d] - from[d]) / radius, 3);
                let direction = match from == to {
                    true => normal.map(|part| part as f64 * self.strength()),
                    false => self.point([0, 1].map(part), 0.0),
                };
                ("dipole", vec![at, ("direction", list(direction))])
            }
            Tool::Loop => ("loop", vec![at, ("normal", list(normal)), disc]),
            Tool::Density => {
                let mut density = [0; 3].map(Value::from);
                density[self.plane.axis.index()] =
                    format!("exp(-({squared_distance})/{radius}^2)").into();
                ("density", vec![("J", list(density))])
            }
            Tool::Charge => {
                let (mut path, along) =
                    (centre.map(Value::from), self.plane.axis.others()[0].index());
                path[along] = format!("{} + {radius}*{wave}", centre[along]).into();
                let width = (0.4 * radius).max(2.0 * self.spec.domain.smallest_spacing());
                return vec![
                    ("type", "charge".into()),
                    ("path", list(path)),
                    ("width", rounded(width, 2).into()),
                ];
            }
            Tool::Box if from == to => {
                let corner = |offset: f64| from.map(|at| rounded(at + offset, 10));
                ("box", through(corner(-radius), corner(radius)).into())
            }
            Tool::Box => ("box", through(from, to).into()),
            Tool::Sphere => ("sphere", vec![at, disc]),
            Tool::Cylinder => ("cylinder", [&through(from, from)[..], &[disc]].concat()),
            Tool::Formula => (
                "formula",
                vec![("inside", format!("{squared_distance} - {radius}^2").into())],
            ),
        };
        match tool.list() == List::Current {
            true => [
                vec![("type", word.into())],
                shape,
                vec![("signal", wave.into())],
            ]
            .concat(),
            false => [vec![("shape", word.into())], shape].concat(),
        }
    }

    fn size(&self, axis: Axis) -> f64 {
        self.spec.domain.size[axis.index()]
    }

    fn point(&self, on_plane: OnPlane, level: f64) -> [f64; 3] {
        in_space(self.plane.axis, on_plane, level)
    }

    fn radius(&self) -> f64 {
        let ([from, to], [width, height]) = (
            self.ends,
            self.plane.axis.others().map(|axis| self.size(axis)),
        );
        rounded(
            if from == to {
                0.12 * width.min(height)
            } else {
                (to[0] - from[0]).hypot(to[1] - from[1])
            },
            3,
        )
    }

    /// A dipole whose field is of the order of one.
    fn strength(&self) -> f64 {
        rounded(0.1 * self.size(self.plane.axis), 2)
    }

    fn free_name(&self) -> String {
        let names = ('a'..='z')
            .map(String::from)
            .chain((1..).map(|number| format!("p{number}")));
        let mut free =
            names.filter(|name| self.spec.probes.iter().all(|probe| probe.name != *name));
        free.next().unwrap_or_default()
    }

    /// On the wall nearest the drag, as deep as it is long unless the box is flat.
    fn patch(&self) -> Vec<(&'static str, Value)> {
        let (axes, [from, to]) = (self.plane.axis.others(), self.ends);
        let walls = [0, 1].into_iter().flat_map(|d| {
            Side::BOTH.map(|side| {
                (
                    d,
                    Face {
                        axis: axes[d],
                        side,
                    },
                )
            })
        });
        let distance = |&(d, face): &(usize, Face)| {
            (0.5 * (from[d] + to[d]) - self.spec.domain.position(face)).abs()
        };
        let (across, face) = walls
            .min_by(|a, b| {
                let is_periodic = |face: Face| self.spec.walls.is_periodic(face.axis);
                is_periodic(a.1)
                    .cmp(&is_periodic(b.1))
                    .then(distance(a).total_cmp(&distance(b)))
            })
            .unwrap_or((0, Face::ALL[0]));
        let around =
            |axis: Axis, centre: f64, reach: f64| match self.spec.domain.cells[axis.index()] {
                1 => [0.0, self.size(axis)],
                _ => [centre - reach, centre + reach]
                    .map(|end| rounded(end, 10).clamp(0.0, self.size(axis))),
            };
        let along = 1 - across;
        let reach = if from[along] == to[along] {
            0.15 * self.size(axes[along])
        } else {
            0.5 * (to[along] - from[along]).abs()
        };
        let spans = face.axis.others().map(|axis| {
            around(
                axis,
                if axis == self.plane.axis {
                    self.plane.at
                } else {
                    0.5 * (from[along] + to[along])
                },
                reach,
            )
        });
        let kind = if self.spec.walls[face].kind.absorbs() {
            WallKind::Conductor
        } else {
            WallKind::Absorbing
        };
        vec![
            ("wall", face.name().into()),
            ("from", list(spans.map(|span| span[0]))),
            ("to", list(spans.map(|span| span[1]))),
            ("type", kind.word().into()),
        ]
    }
}

/// A frequency that the grid and the step can carry: the scenario's own, if it has one.
pub(in crate::app) fn usual_frequency(spec: &Spec) -> f64 {
    const POINTS_PER_PERIOD: f64 = 16.0;
    let longest = spec.domain.size.into_iter().fold(0.0, f64::max);
    let wavelength = (longest / 4.0).max(POINTS_PER_PERIOD * spec.domain.smallest_spacing());
    spec.view
        .period
        .unwrap_or((spec.epsilon * wavelength).max(POINTS_PER_PERIOD * spec.dt()))
        .recip()
}
