//! The window as the system sees it: its title and size, when it draws, and its closing.

use std::time::Duration;

use egui::{Vec2, ViewportCommand};

use crate::app::{
    App,
    state::action::Destination,
    views::{dialogs::Question, theme},
};

/// What has become of the window's frames.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Drawing {
    NotYet,
    Drawn,
    /// A frame has begun. If it is not drawn, the window is out of sight.
    Begun,
}

impl App {
    /// Unsaved work is kept for the next start, and is asked about only if that fails.
    pub(super) fn handle_close_request(&mut self) {
        if !self.ctx.input(|input| input.viewport().close_requested()) {
            return;
        }
        if let Some(export) = self.file_jobs.exports.first() {
            self.ask(Question::quit_during_export(&export.path));
        } else if self.state.bring_unsaved_sheet_forward() {
            self.ask(Question::quit_with_answers());
        } else if !self.store.flush(&self.state) {
            self.leave(Destination::Exit);
        } else {
            return;
        }
        self.ctx.send_viewport_cmd(ViewportCommand::CancelClose);
    }

    /// Brings the title, the theme and the zoom up to date.
    pub(super) fn update_window(&mut self) {
        let (state, ctx) = (&mut self.state, &self.ctx);
        theme::apply(ctx, &state.preferences, state.presenting);
        let title = format!(
            "{}{} – moltscope",
            state.document.name(),
            if state.document.has_unsaved_work() {
                " •"
            } else {
                ""
            }
        );
        if state.window_title != title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            state.window_title = title;
        }
        let window = ctx.input(|input| input.viewport().clone());
        if !state.presenting && window.fullscreen != Some(true) {
            state.preferences.is_maximised = window.maximized == Some(true);
            if !state.preferences.is_maximised {
                let size = ctx.content_rect().size() * ctx.zoom_factor();
                state.preferences.window_size = size.round().into();
            }
        }
    }

    /// Before the first frame, which is when the screen's size becomes known.
    pub(super) fn fit_to_screen(&self) {
        let screen = self.ctx.input(|input| input.viewport().monitor_size);
        let wanted = Vec2::from(self.state.preferences.window_size);
        if screen.is_some_and(|screen| is_too_large(wanted, screen * self.ctx.zoom_factor())) {
            self.ctx.send_viewport_cmd(ViewportCommand::Maximized(true));
        }
        if self.state.presenting {
            self.ctx
                .send_viewport_cmd(ViewportCommand::Fullscreen(true));
        }
    }

    /// Asks for a frame only if something will change without a thread's word, so that a paused
    /// window takes no time at all.
    pub(super) fn plan_next_frame(&mut self) {
        const WHILE_WAITING: Duration = Duration::from_millis(100);
        let waits = [
            self.store.keep(&self.state),
            self.state.notice.as_ref().and_then(|it| it.time_left()),
            self.state.live.worker.is_behind().then_some(WHILE_WAITING),
        ];
        if let Some(wait) = waits.into_iter().flatten().min() {
            self.ctx.request_repaint_after(wait);
        }
    }
}

/// A title bar and a task bar need room too.
fn is_too_large(window: Vec2, screen: Vec2) -> bool {
    const BARS: f32 = 80.0;
    window.x > screen.x || window.y + BARS > screen.y
}
