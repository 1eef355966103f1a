//! The entry in the scenario that a drag on the slice becomes.

use toml_edit::Value;

use crate::app::state::Tool;
use crate::{
    app::state::{edits::list, item::List},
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
        let signal = (
            "signal",
            format!("sin(2*pi*{frequency}*t)*tanh(({frequency}*t)^2)").into(),
        );
        let squared_distance = self
            .spec
            .domain
            .resolved_axes()
            .map(|axis| format!("({axis} - {})^2", centre[axis.index()]))
            .reduce(|sum, term| format!("{sum} + {term}"))
            .unwrap_or("0".into());
        let kind = (
            if tool.list() == List::Object {
                "shape"
            } else {
                "type"
            },
            tool.name().trim_start_matches("moving ").into(),
        );
        let mut members = vec![kind];
        match tool {
            Tool::Probe => return vec![("name", self.free_name().into()), at],
            Tool::Patch => return self.patch(),
            Tool::Wire if from == to => members.extend(through(from, to)),
            Tool::Wire => members.extend(span(centre, self.point(to, level))),
            Tool::Dipole if from == to => members.extend([
                at,
                (
                    "direction",
                    list(normal.map(|part| part as f64 * self.strength())),
                ),
            ]),
            Tool::Dipole => {
                let direction = self.point(
                    [0, 1].map(|d| rounded(self.strength() * (to[d] - from[d]) / radius, 3)),
                    0.0,
                );
                members.extend([at, ("direction", list(direction))]);
            }
            Tool::Loop => members.extend([at, ("normal", list(normal)), ("radius", radius.into())]),
            Tool::Density => members.push((
                "J",
                list(normal.map(|part| {
                    if part == 1 {
                        format!("exp(-({squared_distance})/{radius}^2)").into()
                    } else {
                        Value::from(0)
                    }
                })),
            )),
            Tool::Charge => {
                let mut path = centre.map(Value::from);
                let along = self.plane.axis.others()[0].index();
                path[along] = format!(
                    "{} + {radius}*sin(2*pi*{frequency}*t)*tanh(({frequency}*t)^2)",
                    centre[along]
                )
                .into();
                let width = rounded(
                    (0.4 * radius).max(2.0 * self.spec.domain.smallest_spacing()),
                    2,
                );
                return [members, vec![("path", list(path)), ("width", width.into())]].concat();
            }
            Tool::Box if from == to => members.extend(through(
                from.map(|at| rounded(at - radius, 10)),
                from.map(|at| rounded(at + radius, 10)),
            )),
            Tool::Box => members.extend(through(from, to)),
            Tool::Sphere => members.extend([at, ("radius", radius.into())]),
            Tool::Cylinder => members.extend(
                through(from, from)
                    .into_iter()
                    .chain([("radius", radius.into())]),
            ),
            Tool::Formula => {
                members.push(("inside", format!("{squared_distance} - {radius}^2").into()))
            }
        }
        members.extend((tool.list() == List::Current).then_some(signal));
        members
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
                (self.spec.walls[a.1].kind == WallKind::Periodic)
                    .cmp(&(self.spec.walls[b.1].kind == WallKind::Periodic))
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
        let kind = if self.spec.walls[face].kind == WallKind::Absorbing {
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
