//! Opening the native window.

use std::panic::{self, AssertUnwindSafe};

use crate::{
    app::{
        App, Startup,
        graphics_loss::GraphicsLoss,
        state::Store,
        views::{stage, theme},
    },
    support::platform,
};

/// Runs the window until it is closed, or says why there can be none.
pub(crate) fn launch(startup: Startup) -> Result<(), String> {
    platform::leave_own_console();
    let store = Store::open(Store::usual_folder());
    let mut viewport = egui::ViewportBuilder::default()
        .with_app_id("moltscope")
        .with_title("moltscope")
        .with_inner_size(store.preferences.window_size)
        .with_maximized(store.preferences.is_maximised)
        .with_min_inner_size([640.0, 400.0])
        .with_drag_and_drop(true);
    if let Some(icon) = theme::decode_png(include_bytes!("../../assets/icon.png")) {
        let [width, height] = icon.resolution().map(|side| side as u32);
        let rgba = icon
            .pixels()
            .iter()
            .flat_map(egui::Color32::to_srgba_unmultiplied)
            .collect();
        viewport = viewport.with_icon(egui::IconData {
            rgba,
            width,
            height,
        });
    }
    let options = eframe::NativeOptions {
        viewport,
        wgpu_options: stage::graphics_options(),
        ..Default::default()
    };
    run_window(options, |creation| App::new(creation, startup, store))
}

/// However the window ends, the unsaved work is stored first.
pub(super) fn run_window(
    options: eframe::NativeOptions,
    create: impl FnOnce(&eframe::CreationContext<'_>) -> App,
) -> Result<(), String> {
    let (loss, mut app) = (GraphicsLoss::default(), None);
    loss.catch_renderer_panics();
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
        let (slot, loss) = (&mut app, &loss);
        eframe::run_native(
            "moltscope",
            options,
            Box::new(move |creation| {
                Ok(Box::new(
                    loss.watch(creation, slot.insert(create(creation))),
                ))
            }),
        )
    }));
    let unkept = app.and_then(|mut app| {
        let is_kept = app.store.flush(&app.state);
        app.file_jobs.stop_exports();
        (!is_kept).then(|| app.state.document.scenario().seen_from(None).to_toml())
    });
    match (loss.message(unkept), outcome) {
        (Some(message), _) => Err(message),
        (None, Ok(result)) => result.map_err(|error| why_no_window(&error)),
        (None, Err(panic)) => panic::resume_unwind(panic),
    }
}

fn why_no_window(error: &eframe::Error) -> String {
    let lack = match error {
        eframe::Error::Wgpu(_) => {
            "no graphics adapter (Vulkan, Metal, DirectX or OpenGL) can draw the window"
        }
        _ => "there is no display to open the window on",
    };
    let cause = error.to_string();
    // The window library's message begins with a place in its own source.
    let cause = cause
        .rsplit_once(".rs:")
        .and_then(|(_, rest)| rest.split_once(": "))
        .map_or(cause.as_str(), |(_, cause)| cause);
    format!(
        "{lack}: {cause}\nhelp: `moltscope run SCENARIO` and `moltscope render` need neither a display nor a graphics driver"
    )
}

/// Says why there is no window, where a message on standard error would be lost.
pub(crate) fn alert_unless_in_terminal(reason: &str) {
    if platform::has_no_terminal() {
        let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error);
        dialog.set_title("moltscope").set_description(reason).show();
    }
}
