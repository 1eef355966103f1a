//! Fitting the panes into their room, at their true aspect.

use egui::{Rect, Vec2, vec2};

use super::colour_bar;
use crate::{app::worker::PaneRuns, figure::Subject};

pub(super) struct Arrangement {
    pub pictures: Vec<Rect>,
    pub columns: usize,
    /// A curve has an axis in its place.
    pub bar: Option<Rect>,
    /// The height that they leave unused.
    pub slack: f32,
    /// For a field that varies along one of the plane's axes alone: which. It is drawn as a curve.
    pub profile: Option<usize>,
}

impl Arrangement {
    pub const HEADING: f32 = 27.0;
    const LEFT: f32 = 34.0;
    const BOTTOM: f32 = 22.0;
    const GAP: Vec2 = vec2(16.0, 6.0);

    /// The colour bar stands beside the pictures or lies under them, whichever leaves them larger.
    pub fn new(room: Rect, pane_runs: &PaneRuns, subject: Subject) -> Self {
        let [beside, under] = [vec2(colour_bar::WIDTH, 0.0), vec2(8.0, colour_bar::HEIGHT)]
            .map(|bar| Self::with_bar(room, pane_runs, subject, bar));
        if beside.profile.is_some() {
            Self::with_bar(room, pane_runs, subject, vec2(14.0, 0.0))
        } else if under.pictures[0].area() > beside.pictures[0].area() {
            under
        } else {
            beside
        }
    }

    fn with_bar(room: Rect, pane_runs: &PaneRuns, subject: Subject, bar: Vec2) -> Self {
        let (domain, count) = (&pane_runs.spec().domain, pane_runs.panes.len());
        let (profile, [width, height]) = (subject.profile_axis(domain), subject.extent(domain));
        // A single picture's title stands in the toolbar.
        let heading = vec2(
            0.0,
            if pane_runs.is_comparison() {
                Self::HEADING
            } else {
                5.0
            },
        );
        // Beyond this a picture would be a hairline.
        let aspect = (width / height).clamp(0.02, 50.0) as f32;
        let usable = room.size() - vec2(Self::LEFT, Self::BOTTOM) - bar;
        let grid = |columns: usize| vec2(columns as f32, count.div_ceil(columns) as f32);
        let size_with = |columns: usize| {
            let max =
                ((usable + Self::GAP) / grid(columns) - Self::GAP - heading).max(Vec2::splat(2.0));
            match profile {
                Some(_) => vec2(max.x.min(7.0 * max.y), max.y.min(0.62 * max.x)),
                None => vec2(aspect, 1.0) * max.y.min(max.x / aspect),
            }
        };
        // Curves above each other share their axis, which makes them easy to compare.
        let merit = |columns: &usize| {
            size_with(*columns).x
                * size_with(*columns).y
                * if profile.is_some() && *columns == 1 {
                    1.3
                } else {
                    1.0
                }
        };
        let columns = (1..=count)
            .filter(|&columns| count != 4 || columns != 3)
            .max_by(|a, b| merit(a).total_cmp(&merit(b)))
            .unwrap_or(1);
        let size = size_with(columns).floor().max(Vec2::splat(2.0));
        let pitch = size + Self::GAP + heading;
        let used = pitch * grid(columns) - Self::GAP;
        let corner =
            (room.min + vec2(Self::LEFT, 0.0) + heading + 0.5 * (usable - used).max(Vec2::ZERO))
                .round();
        let place = |index: usize| {
            Rect::from_min_size(
                corner + pitch * vec2((index % columns) as f32, (index / columns) as f32),
                size,
            )
        };
        let all = Rect::from_min_size(corner, used - heading);
        let bar = match bar.y > 0.0 {
            true => Rect::from_center_size(
                all.center_bottom() + vec2(0.0, Self::BOTTOM + 0.5 * bar.y),
                vec2(all.width().min(420.0), bar.y),
            ),
            false => {
                // Its title stands above it.
                let length = (all.height() - 24.0)
                    .max((usable.y - 30.0).min(110.0))
                    .clamp(2.0, 400.0);
                Rect::from_min_size(
                    egui::pos2(
                        all.right(),
                        (all.center().y - 0.5 * length + 10.0).max(room.top() + 26.0),
                    ),
                    vec2(bar.x, length),
                )
            }
        };
        Self {
            pictures: (0..count).map(place).collect(),
            columns,
            slack: (usable.y - used.y.max(140.0)).max(0.0),
            bar: profile.is_none().then_some(bar),
            profile,
        }
    }
}
