//! Zoom and pan, which all panes share, and the map between the plane and the screen.

use egui::{Pos2, Rect, Vec2, pos2};

use crate::{figure::OnPlane, support::numbers::rounded};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Viewport {
    /// The lower left corner of what is seen, and its width, as shares of the box.
    corner: [f64; 2],
    share: f64,
}

impl Default for Viewport {
    fn default() -> Self {
        Self {
            corner: [0.0; 2],
            share: 1.0,
        }
    }
}

impl Viewport {
    const MIN_SHARE: f64 = 1.0 / 256.0;

    pub fn is_whole(self) -> bool {
        self.share == 1.0
    }

    /// `pivot`, in shares of what is seen, stays where it is.
    pub fn zoom(&mut self, factor: f64, pivot: [f64; 2]) {
        let share = (self.share / factor).clamp(Self::MIN_SHARE, 1.0);
        let shrinkage = 1.0 - share / self.share;
        let by = pivot.map(|pivot| pivot * shrinkage * self.share / share);
        self.share = share;
        self.pan(by);
    }

    /// `by` is in shares of what is seen.
    pub fn pan(&mut self, by: [f64; 2]) {
        self.corner =
            [0, 1].map(|d| (self.corner[d] + by[d] * self.share).clamp(0.0, 1.0 - self.share));
    }

    pub fn onto(self, rect: Rect, extent: [f64; 2], profile: Option<usize>) -> ScreenMap {
        let mut seen = [0, 1]
            .map(|d| [self.corner[d], self.corner[d] + self.share].map(|share| share * extent[d]));
        if let Some(along) = profile {
            seen = [
                [self.corner[0], self.corner[0] + self.share].map(|share| share * extent[along]),
                [0.0, extent[1 - along]],
            ];
        }
        let order = if profile == Some(1) { [1, 0] } else { [0, 1] };
        ScreenMap {
            rect,
            seen,
            order,
            extent,
        }
    }
}

/// Where the plane lies on the screen.
#[derive(Clone, Copy)]
pub(super) struct ScreenMap {
    pub rect: Rect,
    /// The spans of coordinates from left to right, and from bottom to top.
    pub seen: [[f64; 2]; 2],
    /// Which of the plane's axes runs across the screen, and which up.
    pub order: [usize; 2],
    pub extent: [f64; 2],
}

impl ScreenMap {
    pub fn to_screen(self, point: OnPlane) -> Pos2 {
        let [across, up] = [0, 1].map(|d| {
            ((point[self.order[d]] - self.seen[d][0]) / (self.seen[d][1] - self.seen[d][0]))
                .clamp(-1e3, 1e3) as f32
        });
        pos2(
            self.rect.left() + across * self.rect.width(),
            self.rect.bottom() - up * self.rect.height(),
        )
    }

    /// The nearest position that is `margin` inside the picture, or its middle if it is too small.
    pub fn inside(self, position: Pos2, margin: f32) -> Pos2 {
        let reach = (0.5 * self.rect.size() - Vec2::splat(margin)).max(Vec2::ZERO);
        Rect::from_center_size(self.rect.center(), 2.0 * reach).clamp(position)
    }

    pub fn shares(self, position: Pos2) -> [f64; 2] {
        self.shift_in_shares(position - self.rect.left_bottom())
    }

    pub fn shift_in_shares(self, shift: Vec2) -> [f64; 2] {
        [shift.x / self.rect.width(), -shift.y / self.rect.height()].map(f64::from)
    }

    pub fn to_plane(self, position: Pos2) -> OnPlane {
        let shares = self.shares(position);
        self.order
            .map(|d| self.seen[d][0] + shares[d] * (self.seen[d][1] - self.seen[d][0]))
    }

    /// The nearest round point in the box, to about two pixels.
    pub fn snapped(self, point: OnPlane) -> OnPlane {
        [0, 1].map(|d| self.round(point[d]).clamp(0.0, self.extent[d]))
    }

    pub fn round(self, length: f64) -> f64 {
        let wanted = 2.0 * self.length_of_a_point();
        let decade = 10f64.powf(wanted.log10().floor());
        let step = [5.0, 2.0, 1.0]
            .into_iter()
            .map(|factor| factor * decade)
            .find(|&step| step <= wanted)
            .unwrap_or(decade);
        rounded((length / step).round() * step, 10) + 0.0
    }

    pub fn length_of_a_point(self) -> f64 {
        (self.seen[0][1] - self.seen[0][0]) / f64::from(self.rect.width())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_picture_that_is_thinner_than_a_margin_keeps_a_mark_in_its_middle() {
        let map = ScreenMap {
            rect: Rect::from_min_max(pos2(0.0, 88.0), pos2(100.0, 90.0)),
            seen: [[0.0, 1.0]; 2],
            order: [0, 1],
            extent: [1.0; 2],
        };
        assert_eq!(map.inside(pos2(-7.0, 0.0), 4.0), pos2(4.0, 89.0));
        assert_eq!(map.inside(pos2(30.0, 500.0), 4.0), pos2(30.0, 89.0));
    }

    #[test]
    fn zooming_keeps_the_point_under_the_pointer_and_never_leaves_the_box() {
        let (rect, pointer) = (
            Rect::from_min_max(pos2(10.0, 20.0), pos2(410.0, 220.0)),
            pos2(310.0, 70.0),
        );
        let mut viewport = Viewport::default();
        for factor in [2.0, 3.0, 0.5] {
            viewport.zoom(
                factor,
                viewport.onto(rect, [2.0, 1.0], None).shares(pointer),
            );
            let map = viewport.onto(rect, [2.0, 1.0], None);
            assert!(map.to_screen([1.5, 0.75]).distance(pointer) < 1e-3);
        }
        viewport.pan([50.0, -50.0]);
        assert_eq!(
            viewport
                .onto(rect, [2.0, 1.0], None)
                .to_plane(rect.right_bottom()),
            [2.0, 0.0]
        );
    }
}
