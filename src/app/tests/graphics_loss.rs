#![cfg(target_os = "linux")]

use winit::platform::x11::EventLoopBuilderExtX11;

use super::*;
use crate::app::{
    launch::run_window,
    state::{EditBatch, EditKind, edits::set},
};

#[test]
#[ignore = "needs a display and a graphics adapter"]
fn a_lost_device_closes_the_window_with_a_message_and_keeps_the_work() {
    // A process has one event loop, which a panic leaves unusable, so the order matters.
    assert!(lose_the_device(true).contains("Destroyed"));
    assert!(lose_the_device(false).contains("staging buffer"));
}

/// `between_frames` lets wgpu report the loss before anything more is drawn.
fn lose_the_device(between_frames: bool) -> String {
    let folder = tempfile::tempdir().unwrap();
    let store = || Store::open(Some(folder.path().to_owned()));
    let options = eframe::NativeOptions {
        event_loop_builder: Some(Box::new(|builder| {
            builder.with_x11().with_any_thread(true);
        })),
        ..Default::default()
    };
    let outcome = run_window(options, |creation| {
        let mut app = App::new(
            creation,
            preset("cavity", &[("domain.cells", "8")]),
            store(),
        );
        app.state.edit(EditBatch {
            kind: EditKind::Work,
            label: String::new(),
            edits: vec![set("title", "Unsaved")],
        });
        let device = creation.wgpu_render_state.as_ref().unwrap().device.clone();
        let lose = std::sync::Arc::new(move |ui: &mut egui::Ui| {
            if ui.ctx().cumulative_frame_nr() == 3 {
                device.destroy();
                if between_frames {
                    device
                        .poll(eframe::wgpu::PollType::wait_indefinitely())
                        .ok();
                }
            }
        });
        match between_frames {
            true => creation.egui_ctx.on_begin_pass("lose the device", lose),
            false => creation.egui_ctx.on_end_pass("lose the device", lose),
        }
        app
    });
    let message = outcome.unwrap_err();

    assert!(
        message.starts_with("the graphics device was lost"),
        "{message}"
    );
    assert_eq!(store().recovered()[0].spec().title, "Unsaved");
    message
}
