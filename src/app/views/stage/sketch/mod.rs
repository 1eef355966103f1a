//! Turning a click or a drag on the slice into entries of the scenario.
//!
//! What the pointer does not say is chosen so that the grid and the step can carry it.

mod frequency;
mod instruments;
mod patch;
mod poke;
mod polygon;
#[cfg(test)]
mod tests;

pub(in crate::app) use frequency::Frequency;
pub(super) use poke::poke;
pub(super) use polygon::corners;
use toml_edit::{Item as Entry, Table, Value};

use crate::{
    app::state::{
        Tool,
        edits::{list, tidy},
        item::List,
        material::ReadyMaterial,
    },
    check,
    field::{Plane, Quantity},
    figure::{OnPlane, Subject, cell_width},
    geometry::Axis,
    scenario::{Edit, Scenario, Spec, WallKind, in_space},
    support::numbers::rounded,
};

type Members = Vec<(&'static str, Value)>;

/// The edits that add what `tool` draws between one of the pairs of points in `places`.
///
/// The first place is taken, with the scene's frequency and a current that shows in the pictured
/// field, unless the set-up check finds less fault with another choice.
pub(super) fn edits(
    tool: Tool,
    scenario: &Scenario,
    subject: Subject,
    places: &[[OnPlane; 2]],
) -> Vec<Edit> {
    let (spec, plane, usual) = (scenario.spec(), subject.plane, Frequency::usual(scenario));
    let mut choices = vec![(1, visible_direction(spec, subject))];
    if tool.list() == List::Current {
        // A guide may need a higher frequency, and some walls short one direction.
        choices.extend((1..=3).flat_map(|factor| Axis::ALL.map(|axis| (factor, axis))));
    }
    let (before, mut best) = (check::findings(spec).len(), (usize::MAX, Vec::new()));
    for (factor, direction) in choices {
        for &ends in places {
            let frequency = usual.times(factor);
            let edits = Sketch {
                spec,
                plane,
                ends,
                frequency,
                direction,
            }
            .edits(tool);
            let mut trial = scenario.clone();
            let count = (trial.edit(&edits))
                .map_or(usize::MAX - 1, |()| check::findings(trial.spec()).len());
            if count <= before {
                return edits;
            } else if count < best.0 {
                best = (count, edits);
            }
        }
    }
    best.1
}

/// The direction of a current whose waves show in the pictured field.
fn visible_direction(spec: &Spec, Subject { field, plane }: Subject) -> Axis {
    let [across, up] = plane.axis.others();
    match field.component() {
        Some(axis) if !matches!(field.quantity(), Quantity::B | Quantity::H) => axis,
        // A current gives no B along itself, and in a 1D run none unless it crosses the run's axis.
        Some(axis) if axis == plane.axis && spec.domain.cells[across.index()] > 1 => up,
        Some(axis) if axis == plane.axis => across,
        _ => plane.axis,
    }
}

struct Sketch<'a> {
    spec: &'a Spec,
    plane: Plane,
    /// Equal for a click.
    ends: [OnPlane; 2],
    frequency: Frequency,
    /// Of a current that the pointer has given no direction.
    direction: Axis,
}

impl Sketch<'_> {
    fn edits(&self, tool: Tool) -> Vec<Edit> {
        if let Some(wall) = self.wave_from_a_wall().filter(|_| tool == Tool::Wave) {
            return vec![wall];
        }
        let table = |members: Members| {
            let entries = (members.into_iter()).map(|(key, value)| (key, Entry::Value(value)));
            Edit::Push(tool.list().key().to_owned(), Table::from_iter(entries))
        };
        self.companions(tool)
            .into_iter()
            .chain(self.tables(tool).into_iter().map(table))
            .collect()
    }

    fn tables(&self, tool: Tool) -> Vec<Members> {
        let ([from, to], normal, radius) = (self.ends, self.plane.axis, self.radius());
        let span = |from, to| vec![("from", list(from)), ("to", list(to))];
        let through = |from, to| span(self.point(from, 0.0), self.point(to, self.size(normal)));
        let (centre, disc) = (
            self.point(from, self.plane.at),
            ("radius", Value::from(radius)),
        );
        let (word, shape): (&str, Members) = match tool {
            Tool::Probe => {
                return vec![vec![
                    ("name", self.free_name().into()),
                    ("at", list(centre)),
                ]];
            }
            Tool::Patch => return vec![self.patch()],
            Tool::Wave | Tool::Beam => return vec![self.wave(tool == Tool::Beam)],
            Tool::Port => return vec![self.port()],
            Tool::Flux => return vec![self.flux()],
            Tool::Line => return vec![self.line()],
            Tool::Slit => return self.slit(),
            Tool::Charge => return self.charges(),
            Tool::Wire if from == to => {
                // A wire from wall to wall has no open ends, if those walls take its current.
                let can_end = |kind: WallKind| kind.grounds_charge() || kind.is_periodic();
                let mut axes = [normal, self.direction].into_iter();
                let along = axes.find(|&axis| self.spec.walls.ends(axis).into_iter().all(can_end));
                let (along, mut ends) =
                    (along.unwrap_or(normal), [self.source_point(from, 0.0); 2]);
                (ends[0][along.index()], ends[1][along.index()]) = (0.0, self.size(along));
                // A scale that holds still says how strong the field should be.
                let amplitude = self
                    .spec
                    .view
                    .scale
                    .map(|it| 0.7 * it * self.unit_moment() / self.size(along));
                let amplitude = amplitude
                    .filter(|_| !self.spec.domain.is_solid())
                    .map(|it| ("amplitude", rounded(it, 2).into()));
                (
                    "wire",
                    span(ends[0], ends[1])
                        .into_iter()
                        .chain(amplitude)
                        .collect(),
                )
            }
            Tool::Wire => {
                let level = self.source_point(from, 0.0)[normal.index()];
                ("wire", span(self.point(from, level), self.point(to, level)))
            }
            Tool::Dipole => {
                let strength = rounded(
                    0.4 * self.spec.view.scale.unwrap_or(1.0) * self.unit_moment(),
                    2,
                );
                let length = (to[0] - from[0]).hypot(to[1] - from[1]);
                let part = |d: usize| rounded(strength * (to[d] - from[d]) / length, 3);
                let direction = match from == to {
                    true => Axis::ALL.map(|axis| f64::from(axis == self.direction) * strength),
                    false => self.point([0, 1].map(part), 0.0),
                };
                let at = self.source_point(from, 0.0);
                (
                    "dipole",
                    vec![("at", list(at)), ("direction", list(direction))],
                )
            }
            Tool::Loop => {
                // Only a loop whose size was not drawn is moved to fit into the box.
                let at = self.source_point(from, if from == to { radius } else { 0.0 });
                // Across a 1D run, its opposite sides would fall together and cancel.
                let [across, up] = normal.others();
                let normal = if self.spec.is_flat(across) && self.spec.is_flat(up) {
                    across
                } else {
                    normal
                };
                let unit = Axis::ALL.map(|axis| i64::from(axis == normal));
                ("loop", vec![("at", list(at)), ("normal", list(unit)), disc])
            }
            Tool::Density => {
                // Beside a given ρ it must leave no charge, so it does not vary along itself.
                let along = Some(self.direction).filter(|_| self.spec.has_given_charge());
                let distance = self.squared_distance(self.source_point(from, radius), along);
                let mut density = [0; 3].map(Value::from);
                let bell = format!(
                    "{}*exp(-({distance})/{radius}^2)",
                    rounded(radius.recip(), 2)
                );
                density[self.direction.index()] = bell.into();
                ("density", vec![("J", list(density))])
            }
            Tool::Box => {
                let [from, to] = self.box_corners();
                ("box", through(from, to))
            }
            Tool::Block => {
                let [mut from, mut to] = self.box_corners();
                for (d, axis) in normal.others().into_iter().enumerate() {
                    if self.spec.is_flat(axis) {
                        (from[d], to[d]) = (0.0, self.size(axis));
                    } else if from[d] == to[d] {
                        to[d] = self.tidy(axis, to[d] + self.cell(axis, to[d]));
                    }
                }
                let glass = ReadyMaterial::Glass.value(self.spec, self.frequency.value);
                (
                    "box",
                    [through(from, to), vec![("material", glass)]].concat(),
                )
            }
            Tool::Sphere => ("sphere", vec![("at", list(self.where_read(centre))), disc]),
            Tool::Cylinder => {
                let mut ends = [self.where_read(centre); 2];
                (ends[0][normal.index()], ends[1][normal.index()]) = (0.0, self.size(normal));
                ("cylinder", [span(ends[0], ends[1]), vec![disc]].concat())
            }
            Tool::Formula => {
                let level = format!("{} - {radius}^2", self.squared_distance(centre, None));
                ("formula", vec![("inside", level.into())])
            }
            Tool::Prism | Tool::Lens => ("prism", self.polygon(tool)),
        };
        let signal = ("frequency", self.frequency.entry());
        vec![match tool.list() == List::Current {
            true => [vec![("type", word.into())], shape, vec![signal]].concat(),
            false => [vec![("shape", word.into())], shape].concat(),
        }]
    }

    /// The moment of a dipole whose field is about 1 at a wavelength from it.
    fn unit_moment(&self) -> f64 {
        let wavelength = (self.spec.epsilon * self.frequency.value)
            .recip()
            .min(self.spec.domain.longest_side());
        let flat = Vec::from_iter(
            Axis::ALL
                .into_iter()
                .filter(|&axis| self.spec.is_flat(axis))
                .map(|axis| self.size(axis)),
        );
        2.0 * flat.iter().product::<f64>() * wavelength.powi(2 - flat.len().min(2) as i32)
    }

    /// Two sheets that reach from the slit to the walls.
    fn slit(&self) -> Vec<Members> {
        let ([from, to], axes) = (self.ends, self.plane.axis.others());
        let d = usize::from((to[1] - from[1]).abs() >= (to[0] - from[0]).abs());
        let (length, cell) = (self.size(axes[d]), self.cell(axes[d], from[d]));
        let usual = (2.0 / (self.spec.epsilon * self.frequency.value)).min(0.3 * length);
        let width = Some((to[d] - from[d]).abs())
            .filter(|&it| it >= 2.0 * cell)
            .unwrap_or(usual.max(2.0 * cell));
        let middle = self.inside(axes[d], from[d].midpoint(to[d]), 0.5 * width + 2.0 * cell);
        let level = self.inside(
            axes[1 - d],
            from[1 - d],
            2.0 * self.cell(axes[1 - d], from[1 - d]),
        );
        let sheet = |ends: [f64; 2]| {
            let corner = |end: usize| {
                let mut at = [level; 2];
                at[d] = self.tidy(axes[d], ends[end]);
                list(self.point(at, end as f64 * self.size(self.plane.axis)))
            };
            vec![
                ("shape", "box".into()),
                ("from", corner(0)),
                ("to", corner(1)),
            ]
        };
        vec![
            sheet([0.0, middle - 0.5 * width]),
            sheet([middle + 0.5 * width, length]),
        ]
    }

    /// A charge that starts from rest and swings to and fro. Where no wall can hold the opposite
    /// charge, a second one at rest does.
    fn charges(&self) -> Vec<Members> {
        /// The largest swing in wavelengths. The charge then stays below half the speed of light.
        const MAX_SWING: f64 = 0.07;
        let (domain, radius) = (&self.spec.domain, self.radius());
        let widths = domain.resolved_axes().flat_map(|axis| domain.widths(axis));
        let width = rounded(widths.fold(0.3 * radius, f64::max), 2);
        let centre = self.source_point(self.ends[0], radius + 3.0 * width);
        // Its field is of the order of one at the distance `radius`.
        let factor = |axis: Axis| match domain.cells[axis.index()] {
            1 => self.size(axis),
            _ => 4.0 * radius,
        };
        let charge = rounded(
            Axis::ALL.map(factor).iter().product::<f64>() / (4.0 * radius),
            2,
        );
        let table = |path: [Value; 3], charge: f64| -> Members {
            vec![
                ("type", "charge".into()),
                ("path", list(path)),
                ("width", width.into()),
                ("charge", charge.into()),
            ]
        };
        let [across, up] = self.plane.axis.others();
        let along = if self.direction == up { up } else { across }.index();
        let (mut path, frequency) = (centre.map(Value::from), &self.frequency);
        let swing = format!("min({radius}, {MAX_SWING}/(eps*{}))", frequency.formula);
        path[along] = format!("{} + {swing}*{}", centre[along], frequency.wave()).into();
        let is_grounded = self.spec.has_wall(WallKind::grounds_charge);
        let opposite = (!is_grounded).then(|| table(centre.map(Value::from), -charge));
        [table(path, charge)].into_iter().chain(opposite).collect()
    }

    /// A box that was drawn thinner than a cell becomes a sheet, and one smaller than a cell a click.
    fn box_corners(&self) -> [OnPlane; 2] {
        let ([from, mut to], axes) = (self.ends, self.plane.axis.others());
        for d in 0..2 {
            if (to[d] - from[d]).abs() < self.cell(axes[d], from[d].midpoint(to[d])) {
                to[d] = from[d];
            }
        }
        if from != to {
            return [from, to];
        }
        let radius = self.radius();
        [-radius, radius].map(|offset| [0, 1].map(|d| self.tidy(axes[d], from[d] + offset)))
    }

    fn size(&self, axis: Axis) -> f64 {
        self.spec.domain.size[axis.index()]
    }

    /// The width of the cell at a coordinate. It is zero if the axis has one cell, and so resolves nothing.
    fn cell(&self, axis: Axis, at: f64) -> f64 {
        let domain = &self.spec.domain;
        f64::from(domain.cells[axis.index()] > 1) * cell_width(domain, axis, at)
    }

    fn tidy(&self, axis: Axis, at: f64) -> f64 {
        tidy(at, self.size(axis))
    }

    /// The nearest coordinate that is `margin` from both walls, or else the middle.
    fn inside(&self, axis: Axis, at: f64, margin: f64) -> f64 {
        let margin = margin.min(0.5 * self.size(axis));
        self.tidy(axis, at.clamp(margin, self.size(axis) - margin))
    }

    fn point(&self, on_plane: OnPlane, level: f64) -> [f64; 3] {
        in_space(self.plane.axis, on_plane, level)
    }

    /// The solvers read a flat axis at its middle, which a small object elsewhere would miss.
    fn where_read(&self, point: [f64; 3]) -> [f64; 3] {
        Axis::ALL.map(|axis| self.spec.flat_place(axis).unwrap_or(point[axis.index()]))
    }

    /// The point, moved a cell away from the walls, which would short a source. Within the plane it
    /// keeps `margin` more.
    fn source_point(&self, on_plane: OnPlane, margin: f64) -> [f64; 3] {
        let point = self.point(on_plane, self.plane.at);
        Axis::ALL.map(|axis| {
            let (at, domain) = (point[axis.index()], &self.spec.domain);
            let margin = if axis == self.plane.axis { 0.0 } else { margin };
            self.inside(axis, at, cell_width(domain, axis, at) + margin)
        })
    }

    /// As drawn, or after a click an eighth of the plane. It is at least a cell.
    fn radius(&self) -> f64 {
        let ([from, to], axes) = (self.ends, self.plane.axis.others());
        let resolved = |axis: &Axis| self.spec.domain.cells[axis.index()] > 1;
        let sizes = axes
            .into_iter()
            .filter(resolved)
            .map(|axis| self.size(axis));
        let wanted = match from == to {
            true => (0.12 * sizes.fold(f64::INFINITY, f64::min))
                .min(0.4 * self.size(axes[0]).min(self.size(axes[1]))),
            false => (to[0] - from[0]).hypot(to[1] - from[1]),
        };
        let centre = self.point(from, self.plane.at);
        let cells = Axis::ALL.map(|axis| self.cell(axis, centre[axis.index()]));
        rounded(cells.into_iter().fold(wanted, f64::max), 3)
    }

    /// A formula for the squared distance from a point, along the resolved axes but `except`.
    fn squared_distance(&self, centre: [f64; 3], except: Option<Axis>) -> String {
        let axes = (self.spec.domain.resolved_axes()).filter(|&axis| Some(axis) != except);
        let terms = axes.map(|axis| format!("({axis} - {})^2", centre[axis.index()]));
        (terms.reduce(|sum, term| format!("{sum} + {term}"))).unwrap_or("0".into())
    }

    fn free_name(&self) -> String {
        let names = ('a'..='z')
            .map(String::from)
            .chain((1..).map(|number| format!("p{number}")));
        let mut free =
            names.filter(|name| self.spec.probes.iter().all(|probe| probe.name != *name));
        free.next().unwrap_or_default()
    }
}
