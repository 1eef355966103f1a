//! A new prism or lens.

use std::f64::consts::TAU;

use nalgebra::{Rotation2, Vector2};

use super::{Members, Sketch};
use crate::{
    app::state::{Tool, edits::list, material::ReadyMaterial},
    figure::OnPlane,
};

/// The corners of what a tool draws between two points, if it draws a polygon.
pub(in crate::app::views::stage) fn corners(
    tool: Tool,
    ends: [OnPlane; 2],
) -> Option<Vec<OnPlane>> {
    /// Half the angle that each face of a lens spans. Glass then focuses about a diameter behind it.
    const LENS_ANGLE: f64 = 0.5;
    const LENS_FACETS: u32 = 16;
    let [from, to] = ends.map(Vector2::from);
    let triangle = |corner: u32| from + Rotation2::new(TAU * f64::from(corner) / 3.0) * (to - from);
    let lens = |corner: u32| {
        let half = (to - from) * if corner < LENS_FACETS { 0.5 } else { -0.5 };
        let angle =
            LENS_ANGLE * (2.0 * f64::from(corner % LENS_FACETS) / f64::from(LENS_FACETS) - 1.0);
        let offset =
            half * angle.sin() + Vector2::new(half.y, -half.x) * (angle.cos() - LENS_ANGLE.cos());
        from.lerp(&to, 0.5) + offset / LENS_ANGLE.sin()
    };
    match tool {
        Tool::Prism => Some((0..3).map(triangle).map(Into::into).collect()),
        Tool::Lens => Some((0..2 * LENS_FACETS).map(lens).map(Into::into).collect()),
        _ => None,
    }
}

impl Sketch<'_> {
    /// It is of glass, and reaches through the whole box.
    pub(super) fn polygon(&self, tool: Tool) -> Members {
        let ([from, to], radius, axes) = (self.ends, self.radius(), self.plane.axis.others());
        let mut ends = match tool {
            _ if (to[0] - from[0]).hypot(to[1] - from[1]) >= 0.9 * radius => [from, to],
            Tool::Lens => [-2.5, 2.5].map(|reach| [from[0], from[1] + reach * radius]),
            _ => [from, [from[0], from[1] + 1.5 * radius]],
        };
        // The solvers read a flat axis at its middle.
        for d in 0..2 {
            let centre = if tool == Tool::Lens {
                ends[0][d].midpoint(ends[1][d])
            } else {
                ends[0][d]
            };
            let shift = self
                .spec
                .flat_place(axes[d])
                .map_or(0.0, |middle| middle - centre);
            ends.iter_mut().for_each(|end| end[d] += shift);
        }
        let corners = corners(tool, ends).into_iter().flatten();
        let points = corners.map(|corner| list([0, 1].map(|d| self.tidy(axes[d], corner[d]))));
        let mut members = vec![
            ("axis", self.plane.axis.name().into()),
            ("points", list(points)),
            (
                "material",
                ReadyMaterial::Glass.value(self.spec, self.frequency.value),
            ),
        ];
        if tool == Tool::Lens {
            let name = format!("lens {}", self.spec.objects.len() + 1);
            members.push(("name", name.into()));
        }
        members
    }
}
