//! A parallel projection of the box, with z up.

use egui::{Pos2, Rect, vec2};

use crate::geometry::{Face, Point, Vector};

#[derive(Clone, Copy)]
pub(in crate::app::views::stage) struct Camera {
    pub rect: Rect,
    pub size: Vector,
    right: Vector,
    up: Vector,
    pub ahead: Vector,
    /// Points on the screen per unit of length.
    magnification: f64,
}

impl Camera {
    /// The eye lies at `yaw` from the x axis, and at `pitch` above the horizon.
    pub fn new(rect: Rect, size: [f64; 3], yaw: f64, pitch: f64, zoom: f64) -> Self {
        let size = Vector::from(size);
        let ahead = -Vector::new(
            yaw.cos() * pitch.cos(),
            yaw.sin() * pitch.cos(),
            pitch.sin(),
        );
        let right = ahead.cross(&Vector::z()).normalize();
        // It fits at any yaw, so that turning the box does not change its size.
        let width = size.xy().norm();
        let height = size.z * pitch.cos() + width * pitch.sin().abs();
        let magnification =
            0.94 * zoom * (f64::from(rect.width()) / width).min(f64::from(rect.height()) / height);
        Self {
            rect,
            size,
            right,
            up: right.cross(&ahead),
            ahead,
            magnification,
        }
    }

    pub fn to_screen(self, point: Point) -> Pos2 {
        let offset = (point.coords - 0.5 * self.size) * self.magnification;
        self.rect.center() + vec2(offset.dot(&self.right) as f32, -offset.dot(&self.up) as f32)
    }

    pub fn faces_eye(self, face: Face) -> bool {
        face.outward() * self.ahead[face.axis.index()] < 0.0
    }

    /// In shares of the box: from the picture's centre to its right edge and to its top edge, and a
    /// diagonal's length along a ray.
    pub fn rays(self) -> [[f32; 4]; 3] {
        let half = |points: f32| 0.5 * f64::from(points) / self.magnification;
        [
            self.right * half(self.rect.width()),
            self.up * half(self.rect.height()),
            self.ahead * self.size.norm(),
        ]
        .map(|step| {
            step.component_div(&self.size)
                .push(0.0)
                .cast::<f32>()
                .into()
        })
    }
}
