//! Initial fields that break a wall's condition, lie in metal, or hold magnetic charge.

use ndarray::{Array3, Zip};

use super::{
    Finding, percent, place,
    survey::{self, Peak, Survey},
};
use crate::{
    formula::{Formula, VectorFormula, vector::slope},
    geometry::{Axis, Face, Side},
    scenario::{Spec, WallKind},
    support::numbers::number,
};

/// A share of the field's peak. The far tail of a pulse may touch a wall.
const TOLERANCE: f64 = 0.01;
/// The most tests of a point against an object or a patch, for each finding.
const MAX_TESTS: usize = 100_000;

/// E or B at the start.
struct Given<'a> {
    spec: &'a Spec,
    survey: &'a Survey,
    name: &'static str,
    parts: &'a VectorFormula,
    sizes: Array3<f64>,
    peak: f64,
    /// The wall on which its tangential part must vanish.
    pinned_by: WallKind,
}

pub(super) fn findings(spec: &Spec, survey: &Survey) -> Vec<Finding> {
    let given = |name, parts: &'_ VectorFormula, pinned_by| {
        let sizes = survey.lengths(parts, 0.0);
        let peak = survey.peak(&sizes).size;
        let field = Given {
            spec,
            survey,
            name,
            parts,
            sizes,
            peak,
            pinned_by,
        };
        if parts.iter().all(Formula::is_zero) {
            return Vec::new();
        }
        let walls = Face::ALL.into_iter().filter_map(|face| field.on_wall(face));
        let seams = Axis::ALL.into_iter().filter_map(|axis| field.at_seam(axis));
        let inside = match name {
            "E" => field.in_metal(),
            _ => field.divergence().or_else(|| field.jump()),
        };
        walls.chain(seams).chain(inside).collect()
    };
    let mut findings = given("E", &spec.initial.e, WallKind::Conductor);
    findings.extend(given("B", &spec.initial.b, WallKind::Magnetic));
    findings
}

impl Given<'_> {
    fn key(&self) -> String {
        format!("initial.{}", self.name)
    }

    /// The miss in words, if it is large enough to matter.
    fn notable(&self, Peak { size, at }: Peak) -> Option<String> {
        let share = size / self.peak.max(size);
        (share > TOLERANCE).then(|| {
            let (size, share, at) = (number(size), percent(share), place(at));
            format!("{size} ({share} of its peak) at {at}")
        })
    }

    /// The largest of the sizes at points that pass a test which costs `cost`.
    fn largest_where(
        &self,
        survey: &Survey,
        sizes: &Array3<f64>,
        cost: usize,
        test: impl Fn(&Peak) -> bool,
    ) -> Option<Peak> {
        let strong = (sizes.indexed_iter()).filter(|(_, size)| **size > TOLERANCE * self.peak);
        let peak = |(index, &size)| Peak {
            size,
            at: survey.point(index),
        };
        let peaks = strong.step_by(sizes.len() * cost / MAX_TESTS + 1).map(peak);
        peaks.filter(test).max_by(|a, b| a.size.total_cmp(&b.size))
    }

    fn on_wall(&self, face: Face) -> Option<Finding> {
        let (spec, name) = (self.spec, self.name);
        let wall = self.survey.on(spec, face);
        let along = face.axis.others().map(|axis| &self.parts[axis.index()]);
        let is_pinned = |peak: &Peak| survey::wall_type(spec, face, peak.at) == self.pinned_by;
        let sizes = wall.lengths(along, 0.0);
        let peak = self.largest_where(&wall, &sizes, spec.patches.len(), is_pinned)?;
        let kind = match self.pinned_by {
            WallKind::Conductor => "conducting",
            _ => "magnetic",
        };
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

    fn at_seam(&self, axis: Axis) -> Option<Finding> {
        let faces = Side::BOTH.map(|side| Face { axis, side });
        (self.spec.walls[faces[0]].kind == WallKind::Periodic).then_some(())?;
        let [low, high] = faces.map(|face| self.survey.on(self.spec, face));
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
        let objects = self.spec.objects.len();
        let holder = |peak: &Peak| survey::object_at(self.spec, peak.at, 0.0);
        let is_inside = |peak: &Peak| holder(peak).is_some();
        let peak = self.largest_where(self.survey, &self.sizes, objects, is_inside)?;
        let message = format!(
            "the initial E is {}, inside the conductor object.{}, where it is set to zero",
            self.notable(peak)?,
            holder(&peak)?
        );
        let fix = "Make it vanish in the metal, or move the object";
        Some(Finding::new(self.key(), message, fix).at(peak.at))
    }

    fn varying_axes(&self) -> impl Iterator<Item = Axis> {
        (Axis::ALL.into_iter()).filter(|&axis| !survey::is_flat(self.spec, axis))
    }

    fn divergence(&self) -> Option<Finding> {
        let shortest = self.spec.domain.size.into_iter().fold(f64::MAX, f64::min);
        let (mut sum, mut scale) = (Array3::zeros(self.sizes.dim()), 1e-6 * self.peak / shortest);
        for axis in self.varying_axes() {
            let term = (self.survey).sample(&slope(&self.parts[axis.index()], axis), 0.0);
            scale = scale.max(self.survey.peak(&term).size);
            Zip::from(&mut sum)
                .and(&term)
                .for_each(|sum, term| *sum += term);
        }
        let Peak { size, at } = self.survey.peak(&sum);
        (size > TOLERANCE * scale).then(|| {
            let (share, size) = (percent(size / scale), number(size));
            let miss = format!(
                "|div B| = {size} at {}, {share} of its largest term",
                place(at)
            );
            self.magnetic_charge(&miss).at(at)
        })
    }

    /// Derivatives miss a step. It is a divergence if only one component has one along its own axis.
    fn jump(&self) -> Option<Finding> {
        let mut jumps = self.varying_axes().filter_map(|axis| {
            let (part, length) = (
                &self.parts[axis.index()],
                self.spec.domain.size[axis.index()],
            );
            let mut lines = Survey::with_points(self.spec, 27);
            lines.0[axis.index()] = survey::spread([0.0, length], 256);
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
        let miss = format!("B{axis} jumps along {axis} by {size}");
        Some(self.magnetic_charge(&miss).at(at))
    }

    fn magnetic_charge(&self, miss: &str) -> Finding {
        let message = format!("the initial B breaks div B = 0, and that never goes away: {miss}");
        Finding::new(self.key(), message, "Write B as the curl of a field")
    }
}
