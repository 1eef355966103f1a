//! Initial fields that break a wall's condition, lie in metal, or hold magnetic charge.

use ndarray::{Array3, Zip};

use super::{
    Finding, percent, place,
    samples::{self, Peak, SampleGrid},
};
use crate::{
    formula::{Formula, VectorFormula, vector::slope},
    geometry::{Axis, Face, Side},
    scenario::{Spec, WallKind},
    support::numbers::number,
};

/// Violations below this share of the field's peak pass, so that the far
/// tail of a pulse may touch a wall.
const TOLERANCE: f64 = 0.01;
/// The most tests of a point against an object or a patch, for each finding.
const MAX_TESTS: usize = 100_000;

/// E or B at the start.
struct InitialField<'a> {
    spec: &'a Spec,
    points: &'a SampleGrid,
    name: &'static str,
    parts: &'a VectorFormula,
    sizes: Array3<f64>,
    peak: f64,
    /// Whether its tangential part must vanish on a kind of wall.
    is_fixed_by: fn(WallKind) -> bool,
}

pub(super) fn findings(spec: &Spec, points: &SampleGrid) -> Vec<Finding> {
    let mut findings = Vec::new();
    if let Some(e) = InitialField::new(
        spec,
        points,
        "E",
        &spec.initial.e,
        WallKind::fixes_tangential_e,
    ) {
        findings.extend(e.on_walls().chain(e.in_metal()));
    }
    if let Some(b) = InitialField::new(
        spec,
        points,
        "B",
        &spec.initial.b,
        WallKind::fixes_tangential_b,
    ) {
        findings.extend(b.on_walls().chain(b.divergence().or_else(|| b.jump())));
    }
    findings
}

impl<'a> InitialField<'a> {
    /// `None` if the field is zero.
    fn new(
        spec: &'a Spec,
        points: &'a SampleGrid,
        name: &'static str,
        parts: &'a VectorFormula,
        is_fixed_by: fn(WallKind) -> bool,
    ) -> Option<Self> {
        let sizes = points.lengths(parts, 0.0);
        let peak = points.peak(&sizes).size;
        (!parts.iter().all(Formula::is_zero)).then_some(Self {
            spec,
            points,
            name,
            parts,
            sizes,
            peak,
            is_fixed_by,
        })
    }

    fn on_walls(&self) -> impl Iterator<Item = Finding> {
        let walls = Face::ALL.into_iter().filter_map(|face| self.on_wall(face));
        walls.chain(
            Axis::ALL
                .into_iter()
                .filter_map(|axis| self.across_periodic_walls(axis)),
        )
    }

    fn key(&self) -> String {
        format!("initial.{}", self.name)
    }

    /// A violation in words, if it exceeds the tolerance.
    fn notable(&self, Peak { size, at }: Peak) -> Option<String> {
        let share = size / self.peak.max(size);
        (share > TOLERANCE).then(|| {
            let (size, share, at) = (number(size), percent(share), place(at));
            format!("{size} ({share} of its peak) at {at}")
        })
    }

    /// The largest size among the points that pass `test`. A test that has to look at `cost` objects or
    /// patches is tried at fewer points.
    fn largest_where(
        &self,
        points: &SampleGrid,
        sizes: &Array3<f64>,
        cost: usize,
        test: impl Fn(&Peak) -> bool,
    ) -> Option<Peak> {
        let strong = (sizes.indexed_iter()).filter(|(_, size)| **size > TOLERANCE * self.peak);
        let peak = |(index, &size)| Peak {
            size,
            at: points.point(index),
        };
        let peaks = strong.step_by(sizes.len() * cost / MAX_TESTS + 1).map(peak);
        peaks.filter(test).max_by(|a, b| a.size.total_cmp(&b.size))
    }

    fn on_wall(&self, face: Face) -> Option<Finding> {
        let (spec, name) = (self.spec, self.name);
        let wall = self.points.on(spec, face);
        let along = face.axis.others().map(|axis| &self.parts[axis.index()]);
        let is_fixed = |peak: &Peak| (self.is_fixed_by)(samples::wall_type(spec, face, peak.at));
        let sizes = wall.lengths(along, 0.0);
        let peak = self.largest_where(&wall, &sizes, spec.patches.len(), is_fixed)?;
        let kind = samples::wall_type(spec, face, peak.at).adjective();
        let message = format!(
            "the initial {name} breaks the condition {name} × n = 0 on the {kind} wall {}: its \
             tangential part is {}",
            face.name(),
            self.notable(peak)?
        );
        let fix = format!("Make it vanish there, or change walls.{}", face.name());
        let finding = Finding::new(self.key(), message, fix);
        Some(finding.at(peak.at).on(Some(face)))
    }

    fn across_periodic_walls(&self, axis: Axis) -> Option<Finding> {
        let faces = Side::BOTH.map(|side| Face { axis, side });
        self.spec.walls.is_periodic(axis).then_some(())?;
        let [low, high] = faces.map(|face| self.points.on(self.spec, face));
        let jumps = self.parts.iter().map(|part| {
            let jump = high.sample(part, 0.0) - low.sample(part, 0.0);
            high.peak(&jump)
        });
        let peak = jumps.max_by(|a, b| a.size.total_cmp(&b.size))?;
        let message = format!(
            "the initial {} is not periodic along {axis}: between the walls it jumps by {}",
            self.name,
            self.notable(peak)?
        );
        let fix = format!("Fit a whole number of waves into the box, or change walls.{axis}");
        let finding = Finding::new(self.key(), message, fix);
        Some(finding.at(peak.at).on(Some(faces[1])))
    }

    fn in_metal(&self) -> Option<Finding> {
        let objects = self.spec.conductors().count();
        let holder = |peak: &Peak| samples::object_at(self.spec, peak.at, 0.0);
        let is_inside = |peak: &Peak| holder(peak).is_some();
        let peak = self.largest_where(self.points, &self.sizes, objects, is_inside)?;
        let message = format!(
            "the initial E is {}, inside the conductor object.{}, where it is set to zero",
            self.notable(peak)?,
            holder(&peak)?
        );
        let fix = "Make it vanish in the metal, or move the object";
        Some(Finding::new(self.key(), message, fix).at(peak.at))
    }

    fn varying_axes(&self) -> impl Iterator<Item = Axis> {
        (Axis::ALL.into_iter()).filter(|&axis| !self.spec.is_flat(axis))
    }

    fn divergence(&self) -> Option<Finding> {
        let shortest = self.spec.domain.size.into_iter().fold(f64::MAX, f64::min);
        let (mut sum, mut scale) = (Array3::zeros(self.sizes.dim()), 1e-6 * self.peak / shortest);
        for axis in self.varying_axes() {
            let term = (self.points).sample(&slope(&self.parts[axis.index()], axis), 0.0);
            scale = scale.max(self.points.peak(&term).size);
            Zip::from(&mut sum)
                .and(&term)
                .for_each(|sum, term| *sum += term);
        }
        let Peak { size, at } = self.points.peak(&sum);
        (size > TOLERANCE * scale).then(|| {
            let (share, size) = (percent(size / scale), number(size));
            let violation = format!(
                "|div B| = {size} at {}, {share} of its largest term",
                place(at)
            );
            self.magnetic_charge(&violation).at(at)
        })
    }

    /// A jump in B, which symbolic derivatives do not see. It is a divergence if exactly one component
    /// jumps along its own axis.
    fn jump(&self) -> Option<Finding> {
        let mut jumps = self.varying_axes().filter_map(|axis| {
            let (part, length) = (
                &self.parts[axis.index()],
                self.spec.domain.size[axis.index()],
            );
            let mut lines = SampleGrid::with_points(self.spec, 27);
            lines.0[axis.index()] = samples::spread([0.0, length], 256);
            let [values, slopes] = [part, &slope(part, axis)].map(|f| lines.sample(f, 0.0));
            let unexplained = Array3::from_shape_fn(values.dim(), |index| {
                let (here, mut before): ([usize; 3], [usize; 3]) = (index.into(), index.into());
                before[axis.index()] = here[axis.index()].saturating_sub(1);
                let explained = length / 64.0 * slopes[here].abs().max(slopes[before].abs());
                let rise = (values[here] - values[before]).abs();
                if rise > 4.0 * explained { rise } else { 0.0 }
            });
            let peak = lines.peak(&unexplained);
            Some((axis, peak.at, self.notable(peak)?))
        });
        let (axis, at, size) = jumps.next().filter(|_| jumps.next().is_none())?;
        let violation = format!("B{axis} jumps along {axis} by {size}");
        Some(self.magnetic_charge(&violation).at(at))
    }

    fn magnetic_charge(&self, violation: &str) -> Finding {
        let message =
            format!("the initial B breaks div B = 0, and that never goes away: {violation}");
        Finding::new(self.key(), message, "Write B as the curl of a field")
    }
}
