//! Ending in good order when the graphics device is lost, as on a driver reset.
//!
//! wgpu reports the loss to a callback, but egui's renderer panics if it draws before that is
//! seen. So both are handled: the window stops drawing and closes, or the panic is caught.

use std::{
    panic,
    sync::{Arc, OnceLock},
};

use crate::app::App;

/// Holds the cause, once the device is lost.
#[derive(Clone, Default)]
pub(super) struct GraphicsLoss(Arc<OnceLock<String>>);

/// The window as eframe sees it. It only borrows the app, which so outlives a panic.
pub(super) struct Watched<'a> {
    app: &'a mut App,
    loss: GraphicsLoss,
    /// From wgpu's callback. It counts only while the window is open, since closing also ends the device.
    report: Arc<OnceLock<String>>,
}

impl GraphicsLoss {
    /// Records a panic in wgpu or egui-wgpu as the cause, instead of printing it.
    pub fn catch_renderer_panics(&self) {
        let (loss, report) = (self.clone(), panic::take_hook());
        panic::set_hook(Box::new(move |info| {
            if info
                .location()
                .is_some_and(|place| place.file().contains("wgpu-"))
            {
                loss.record(info.payload_as_str().unwrap_or_default());
            } else {
                report(info);
            }
        }));
    }

    pub fn watch<'a>(
        &self,
        creation: &eframe::CreationContext<'_>,
        app: &'a mut App,
    ) -> Watched<'a> {
        let report = Arc::new(OnceLock::new());
        if let Some(graphics) = &creation.wgpu_render_state {
            let report = Arc::clone(&report);
            graphics
                .device
                .set_device_lost_callback(move |reason, message| {
                    report.get_or_init(|| {
                        if message.is_empty() {
                            format!("{reason:?}")
                        } else {
                            message
                        }
                    });
                });
        }
        Watched {
            app,
            loss: self.clone(),
            report,
        }
    }

    fn record(&self, cause: &str) {
        self.0
            .get_or_init(|| cause.split_whitespace().collect::<Vec<_>>().join(" "));
    }

    /// What to tell the user, if the device was lost. `unkept` is unsaved work that no draft holds.
    pub fn message(&self, unkept: Option<String>) -> Option<String> {
        let help = match unkept {
            None => "start moltscope again; any unsaved work comes back".to_owned(),
            Some(toml) => {
                format!("your unsaved scenario could not be stored, so here it is:\n\n{toml}")
            }
        };
        Some(format!(
            "the graphics device was lost, so the window had to close\ncause: {}\nhelp: {help}",
            self.0.get()?
        ))
    }
}

impl eframe::App for Watched<'_> {
    fn logic(&mut self, ctx: &egui::Context, frame: &mut eframe::Frame) {
        match self.report.get() {
            None => self.app.logic(ctx, frame),
            Some(cause) => {
                self.loss.record(cause);
                ctx.send_viewport_cmd(egui::ViewportCommand::Close);
            }
        }
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        if self.report.get().is_none() {
            self.app.ui(ui, frame);
        }
    }

    fn on_exit(&mut self) {
        self.app.on_exit();
    }
}
