//! The pictures: the panes with their slices, or the box in 3D.

mod arrangement;
mod colour_bar;
mod gestures;
mod gpu;
mod handles;
mod mask;
mod message;
mod overlay;
mod pane;
mod pane_menu;
mod polygon;
mod relief;
mod selection;
mod sketch;
mod slice;
mod strokes;
mod tool;
mod toolbar;
mod viewport;
mod volume;

use arrangement::Arrangement;
use eframe::egui_wgpu::RenderState;
use egui::{Rect, Ui};
use gestures::Gestures;
pub(in crate::app) use gpu::graphics_options;
use mask::Masks;
pub(in crate::app) use selection::{can_turn, duplicate_selection, turn_selection};
pub(in crate::app) use sketch::Frequency;
pub(in crate::app) use slice::{SliceImage, Slot};
pub(in crate::app) use toolbar::{field_chooser, show_chooser, toolbar};
use viewport::Viewport;
use volume::Orbit;

use crate::{app::views::ViewContext, scenario::Spec};

/// How the user has zoomed and turned the pictures, and what they are dragging.
#[derive(Default)]
pub(in crate::app) struct Stage {
    viewport: Viewport,
    orbit: Orbit,
    gestures: Gestures,
    masks: Masks,
    relief: relief::Relief,
    /// Where the selected thing was last drawn.
    pub selection_bounds: Option<Rect>,
    /// The lines of the presenter's pen.
    pub ink: Vec<Vec<egui::Vec2>>,
}

pub(in crate::app) fn install(graphics: &RenderState) {
    let resources = &mut graphics.renderer.write().callback_resources;
    resources.insert(slice::Painter::new(graphics));
    resources.insert(volume::Painter::new(graphics));
}

/// How the pictures would fill some room.
pub(in crate::app) struct Fit {
    /// Of one picture.
    pub area: f32,
    pub unused_height: f32,
}

pub(in crate::app) fn fit(cx: &ViewContext, room: Rect) -> Fit {
    if cx.document.spec().view.volume {
        let side = (room.size() - egui::vec2(colour_bar::WIDTH, 0.0))
            .min_elem()
            .max(0.0);
        return Fit {
            area: side * side,
            unused_height: 0.0,
        };
    }
    let arrangement = Arrangement::new(room, cx.document.pane_runs(), cx.document.subject());
    Fit {
        area: arrangement.pictures[0].area(),
        unused_height: arrangement.slack,
    }
}

impl Stage {
    pub fn show(&mut self, ui: &mut Ui, cx: &ViewContext) {
        let room = ui.max_rect();
        self.selection_bounds = None;
        // In a small window at a large zoom, the other panels may have taken all the room.
        if !room.intersect(ui.clip_rect()).is_positive() {
            return;
        }
        match cx.live.frame() {
            Some(frame) if frame.display.volume => self.orbit.show(ui, cx, frame, &mut self.relief),
            Some(frame) => {
                let arrangement =
                    Arrangement::new(room, &frame.pane_runs, frame.display.slice.subject);
                for index in 0..frame.panes.len() {
                    pane::Pane {
                        cx,
                        frame,
                        index,
                        arrangement: &arrangement,
                    }
                    .show(ui, self);
                }
                arrangement
                    .bar
                    .inspect(|&bar| colour_bar::show(ui, bar, frame));
            }
            None => {}
        }
        message::setup_progress(ui, cx, room);
    }

    pub fn zoom(&mut self, factor: f64, spec: &Spec) {
        if spec.view.volume {
            self.orbit.zoom(factor as f32);
        } else {
            self.viewport.zoom(factor, [0.5; 2]);
        }
    }

    pub fn is_dragging(&self) -> bool {
        self.gestures.is_dragging()
    }

    pub fn reset(&mut self) {
        *self = Self::default();
    }
}
