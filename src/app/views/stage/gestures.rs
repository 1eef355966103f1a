//! What the pointer and the arrow keys do on a slice.

use egui::{
    Color32, CursorIcon, Key, PointerButton, Popup, Pos2, Rect, Response, Stroke, StrokeKind, Ui,
    Vec2, vec2,
};

use super::{
    handles::{Handle, Outline, PICK_RADIUS, distance_to_segment},
    overlay::{INK, tag},
    pane::Pane,
    sketch, tool,
    viewport::{ScreenMap, Viewport},
};
use crate::{
    app::{
        state::{Action, EditKind, Pointer, Tool},
        views::wall_menu::wall_menu,
    },
    figure::PlaneMarks,
    geometry::Face,
};

#[derive(Default)]
pub(super) struct Gestures {
    drag: Option<Drag>,
    /// The wall whose menu is open, with its pane and its place.
    menu: Option<(Face, usize, Pos2)>,
}

struct Drag {
    pane: usize,
    start: Pos2,
    pointer: Pos2,
    purpose: Purpose,
}

enum Purpose {
    Pan,
    Draw(Tool),
    Move(Outline, Handle),
}

enum Target {
    Item(Outline, Handle),
    Wall(Face),
    Field,
}

impl Gestures {
    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    pub fn follow(
        &mut self,
        ui: &Ui,
        pane: Pane,
        response: &Response,
        viewport: &mut Viewport,
        extent: [f64; 2],
    ) {
        let map = viewport.onto(
            pane.arrangement.pictures[pane.index],
            extent,
            pane.arrangement.profile,
        );
        if let Some(touch) = ui.input(|input| input.multi_touch()) {
            // Two fingers move the view, and end whatever the first had begun.
            self.drag = None;
            if response.rect.contains(touch.center_pos)
                && ui
                    .ctx()
                    .layer_id_at(touch.center_pos)
                    .is_none_or(|it| it == ui.layer_id())
            {
                viewport.zoom(f64::from(touch.zoom_delta), map.shares(touch.center_pos));
                viewport.pan(map.shift_in_shares(-touch.translation_delta));
            }
            return;
        }
        if let Some(pointer) = response.hover_pos() {
            viewport.zoom(f64::from(wheel_zoom(ui)), map.shares(pointer));
            ui.ctx().set_cursor_icon(match target(pane, map, pointer) {
                _ if pane.cx.pointer != Pointer::Select => CursorIcon::Crosshair,
                Target::Item(..) => CursorIcon::Grab,
                Target::Wall(_) => CursorIcon::PointingHand,
                Target::Field => CursorIcon::Default,
            });
        }
        viewport.pan(map.shift_in_shares(30.0 * arrow_keys(ui, response)));
        let had_menu = self.menu.is_some();
        if let Some(start) = ui
            .input(|input| input.pointer.press_origin())
            .filter(|_| response.drag_started())
        {
            self.begin(
                pane,
                map,
                start,
                response.dragged_by(PointerButton::Primary),
            );
        }
        if let Some(pointer) = response.interact_pointer_pos() {
            self.continue_drag(pane, map, pointer, viewport);
            if response.clicked() && !had_menu {
                self.click(pane, map, pointer);
            }
        }
        if let Some(Drag {
            start,
            pointer,
            purpose: Purpose::Draw(tool),
            ..
        }) = self.drag.take_if(|_| response.drag_stopped())
        {
            tool.add(
                pane.cx,
                &[[start, pointer].map(|end| map.snapped(map.to_plane(end)))],
            );
        }
        if let Some((tool, at)) = response
            .dnd_release_payload::<Tool>()
            .zip(ui.ctx().pointer_latest_pos())
        {
            tool.add(pane.cx, &[[map.snapped(map.to_plane(at)); 2]]);
        }
        // A click by a key has no place.
        match pane.cx.pointer {
            _ if !response.clicked() || response.interact_pointer_pos().is_some() => {}
            Pointer::Draw(tool) => tool.add_in_the_middle(pane.cx),
            Pointer::Poke => tool::poke(pane.cx, map.to_plane(map.rect.center())),
            Pointer::Select => {}
        }
        self.show_menu(ui, pane, had_menu);
    }

    fn begin(&mut self, pane: Pane, map: ScreenMap, start: Pos2, is_primary: bool) {
        let purpose = match (pane.cx.pointer, target(pane, map, start)) {
            _ if !is_primary => Purpose::Pan,
            (Pointer::Select, Target::Item(outline, handle)) => {
                pane.cx.ask(Action::Select(Some(outline.item)));
                Purpose::Move(outline, handle)
            }
            (Pointer::Select, _) => Purpose::Pan,
            (Pointer::Poke, _) => return tool::poke(pane.cx, map.snapped(map.to_plane(start))),
            (Pointer::Draw(tool), _) => Purpose::Draw(tool),
        };
        self.drag = Some(Drag {
            pane: pane.index,
            start,
            pointer: start,
            purpose,
        });
    }

    fn continue_drag(
        &mut self,
        pane: Pane,
        map: ScreenMap,
        pointer: Pos2,
        viewport: &mut Viewport,
    ) {
        let Some(drag) = self.drag.as_mut().filter(|drag| drag.pointer != pointer) else {
            return;
        };
        match &drag.purpose {
            Purpose::Pan => viewport.pan(map.shift_in_shares(drag.pointer - pointer)),
            Purpose::Draw(_) => {}
            Purpose::Move(outline, handle) if outline.item.exists_in(pane.cx.spec()) => {
                // On its way an item may pass through a shape that is not allowed, such as no area.
                let edits = outline.dragged(*handle, map, drag.start, pointer);
                if pane.cx.try_edits(edits.clone()).is_ok() {
                    pane.cx.edit(
                        EditKind::Work,
                        format!("{} moved", outline.item.name(pane.cx.spec())),
                        edits,
                    );
                }
            }
            Purpose::Move(..) => {}
        }
        drag.pointer = pointer;
    }

    fn click(&mut self, pane: Pane, map: ScreenMap, pointer: Pos2) {
        let (cx, at) = (pane.cx, map.snapped(map.to_plane(pointer)));
        cx.ask(Action::SelectPane(pane.index));
        match (cx.pointer, target(pane, map, pointer)) {
            (Pointer::Select, Target::Item(outline, _)) => {
                cx.ask(Action::Select(Some(outline.item)))
            }
            (Pointer::Select, Target::Wall(face)) => {
                self.menu = Some((face, pane.index, pointer));
                cx.set_view("wall", face.name());
            }
            (Pointer::Select, Target::Field) => cx.ask(Action::Select(None)),
            (Pointer::Poke, _) => tool::poke(cx, at),
            (Pointer::Draw(tool), _) => tool.add(cx, &[[at; 2]]),
        }
    }

    fn show_menu(&mut self, ui: &Ui, pane: Pane, can_close: bool) {
        let Some((face, _, place)) = self.menu.filter(|(_, owner, _)| *owner == pane.index) else {
            return;
        };
        let mut is_open = true;
        let popup = Popup::new(
            ui.make_persistent_id("wall menu"),
            ui.ctx().clone(),
            place,
            ui.layer_id(),
        );
        let popup = popup
            .kind(egui::PopupKind::Menu)
            .layout(egui::Layout::top_down_justified(egui::Align::Min))
            .style(egui::containers::menu::menu_style);
        popup
            .open_bool(&mut is_open)
            .show(|ui| wall_menu(ui, pane.cx, face));
        self.menu.take_if(|_| can_close && !is_open);
    }

    /// The selection's rectangle and handles, and what is being drawn. Gives that rectangle.
    pub fn paint(&self, ui: &Ui, pane: Pane, map: ScreenMap) -> Option<Rect> {
        let (painter, cx) = (ui.painter_at(map.rect.expand(6.0)), pane.cx);
        let strokes = [Stroke::new(3.0, Color32::WHITE), Stroke::new(1.0, INK)];
        let selected = cx
            .selection
            .and_then(|item| Outline::of(item, cx.spec(), pane.frame.display.slice.subject.plane));
        let selected = selected.filter(|_| pane.is_selected());
        if let Some(outline) = &selected {
            for stroke in strokes {
                painter.rect_stroke(outline.bounds(map), 2, stroke, StrokeKind::Middle);
            }
            for (handle, at) in outline.handles(map) {
                let (width, rounding) = if handle == Handle::Turn {
                    (11.0, 6)
                } else {
                    (8.0, 1)
                };
                painter.rect(
                    Rect::from_center_size(at, Vec2::splat(width)),
                    rounding,
                    Color32::WHITE,
                    Stroke::new(1.5, INK),
                    StrokeKind::Middle,
                );
            }
        }
        if let Some(&Drag {
            start,
            pointer,
            purpose: Purpose::Draw(tool),
            ..
        }) = self.drag.as_ref().filter(|drag| drag.pane == pane.index)
        {
            for stroke in strokes {
                match tool {
                    _ if let Some(corners) =
                        sketch::corners(tool, [start, pointer].map(|end| map.to_plane(end))) =>
                    {
                        let corners = corners.into_iter().map(|corner| map.to_screen(corner));
                        painter.add(egui::Shape::closed_line(corners.collect(), stroke))
                    }
                    Tool::Box | Tool::Block | Tool::Flux => painter.rect_stroke(
                        Rect::from_two_pos(start, pointer),
                        0,
                        stroke,
                        StrokeKind::Middle,
                    ),
                    Tool::Sphere | Tool::Cylinder | Tool::Loop => painter.circle_stroke(
                        start,
                        start.distance(pointer) - 0.5 * stroke.width,
                        stroke,
                    ),
                    _ => painter.line_segment([start, pointer], stroke),
                };
            }
        } else if let Pointer::Draw(tool) = cx.pointer
            && pane.is_selected()
        {
            tag(
                ui.painter(),
                map.rect.center_top() + vec2(0.0, 26.0),
                egui::Align2::CENTER_TOP,
                tool.instruction().unwrap_or_default().to_owned(),
            );
        }
        selected.map(|it| it.bounds(map).intersect(map.rect))
    }
}

fn target(pane: Pane, map: ScreenMap, pointer: Pos2) -> Target {
    let (spec, plane) = (pane.cx.spec(), pane.frame.display.slice.subject.plane);
    let selected = pane
        .cx
        .selection
        .and_then(|item| Outline::of(item, spec, plane));
    let handle = selected.and_then(|outline| {
        let (handle, _) = outline
            .handles(map)
            .into_iter()
            .find(|(_, at)| at.distance(pointer) < PICK_RADIUS)?;
        Some(Target::Item(outline, handle))
    });
    let body = || {
        Outline::all(spec, plane)
            .find(|outline| outline.is_hit_by(map, pointer))
            .map(|outline| Target::Item(outline, Handle::Body))
    };
    let wall = || {
        let mut walls = PlaneMarks::new(spec, plane, 0.0).walls.into_iter();
        let near = walls.find(|wall| {
            distance_to_segment(
                pointer,
                map.to_screen(wall.ends[0]),
                map.to_screen(wall.ends[1]),
            ) < PICK_RADIUS
        });
        near.map(|wall| Target::Wall(wall.face))
    };
    handle.or_else(body).or_else(wall).unwrap_or(Target::Field)
}

/// The factor by which the wheel, or a pinch, magnifies in this frame.
pub(super) fn wheel_zoom(ui: &Ui) -> f32 {
    ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta().y / 250.0).exp())
}

/// The arrow keys pressed while a picture has the focus, as a direction on the screen.
pub(super) fn arrow_keys(ui: &Ui, response: &Response) -> Vec2 {
    if !response.has_focus() {
        return Vec2::ZERO;
    }
    let filter = egui::EventFilter {
        horizontal_arrows: true,
        vertical_arrows: true,
        ..Default::default()
    };
    ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, filter));
    let presses = |key| ui.input(|input| input.num_presses(key)) as f32;
    vec2(
        presses(Key::ArrowRight) - presses(Key::ArrowLeft),
        presses(Key::ArrowDown) - presses(Key::ArrowUp),
    )
}
