//! Opening the native window.

use crate::app::{App, Startup, state::Store, views::theme};

/// Runs the window until it is closed, or says why there can be none.
pub(crate) fn launch(startup: Startup) -> Result<(), String> {
    let store = Store::open(Store::usual_folder());
    let mut viewport = egui::ViewportBuilder::default()
        .with_app_id("moltscope")
        .with_title("moltscope")
        .with_inner_size(store.preferences.window_size)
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
        ..Default::default()
    };
    eframe::run_native("moltscope", options, Box::new(|creation| Ok(Box::new(App::new(creation, startup, store))))).map_err(|error| {
        let lack = match error {
            eframe::Error::Wgpu(_) => "no graphics adapter (Vulkan, Metal, DirectX or OpenGL) can draw the window",
            _ => "there is no display to open the window on",
        };
        let cause = error.to_string();
        // The window library's message begins with a place in its own source.
        let cause = cause.rsplit_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(cause.as_str(), |(_, cause)| cause);
        format!("{lack}: {cause}\nhelp: `moltscope run SCENARIO` and `moltscope render` need neither a display nor a graphics driver")
    })
}
