//! Fitting the panes into their room, at their true aspect.

use egui::{Rect, Vec2, pos2, vec2};

use super::colour_bar;
use crate::{app::worker::PaneRuns, figure::Subject};

pub(super) struct Arrangement {
    pub pictures: Vec<Rect>,
    pub columns: usize,
    pub bar: Rect,
    /// The height that they leave unused.
    pub slack: f32,
    /// For a field that varies along one of the plane's axes alone: which. It is drawn as a curve.
    pub profile: Option<usize>,
}

impl Arrangement {
    pub const HEADING: f32 = 27.0;
    const LEFT: f32 = 40.0;
    const BOTTOM: f32 = 24.0;
    const GAP: Vec2 = vec2(18.0, 6.0);

    pub fn new(room: Rect, pane_runs: &PaneRuns, subject: Subject) -> Self {
        let (domain, count) = (&pane_runs.spec().domain, pane_runs.panes.len());
        let (profile, [width, height]) = (subject.profile_axis(domain), subject.extent(domain));
        // Beyond this a picture would be a hairline.
        let aspect = (width / height).clamp(0.02, 50.0) as f32;
        let usable = room.size() - vec2(Self::LEFT + colour_bar::WIDTH, Self::BOTTOM);
        let size_with = |columns: usize| {
            let grid = vec2(columns as f32, count.div_ceil(columns) as f32);
            let max = ((usable + Self::GAP) / grid - Self::GAP - vec2(0.0, Self::HEADING))
                .max(Vec2::splat(2.0));
            match profile {
                Some(_) => vec2(max.x.min(6.0 * max.y), max.y.min(0.5 * max.x)),
                None => vec2(aspect, 1.0) * max.y.min(max.x / aspect),
            }
        };
        let area = |columns: &usize| size_with(*columns).x * size_with(*columns).y;
        let columns = (1..=count)
            .filter(|&columns| count != 4 || columns != 3)
            .max_by(|a, b| area(a).total_cmp(&area(b)))
            .unwrap_or(1);
        let size = size_with(columns).floor().max(Vec2::splat(2.0));
        let pitch = size + Self::GAP + vec2(0.0, Self::HEADING);
        let used = pitch * vec2(columns as f32, count.div_ceil(columns) as f32) - Self::GAP;
        let corner =
            (room.min + vec2(Self::LEFT, Self::HEADING) + 0.5 * (usable - used).max(Vec2::ZERO))
                .round();
        let place = |index: usize| {
            Rect::from_min_size(
                corner + pitch * vec2((index % columns) as f32, (index / columns) as f32),
                size,
            )
        };
        let bar_height =
            (used.y - Self::HEADING).clamp((usable.y - Self::HEADING).clamp(2.0, 110.0), 420.0);
        let centred = corner.y + 0.5 * (used.y - Self::HEADING - bar_height);
        // Its title stands above it.
        let bar_top = centred.max(room.top() + Self::HEADING);
        Self {
            pictures: (0..count).map(place).collect(),
            columns,
            slack: (usable.y - used.y.max(bar_height + Self::HEADING)).max(0.0),
            bar: Rect::from_min_size(
                pos2(corner.x + used.x, bar_top),
                vec2(colour_bar::WIDTH, bar_height),
            ),
            profile,
        }
    }
}
