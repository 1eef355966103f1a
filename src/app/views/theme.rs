//! Type, colours and spacing.

use std::sync::Arc;

use egui::{
    Color32, ColorImage, Context, FontData, FontDefinitions, FontFamily, FontId, RichText, Style,
    TextStyle, Theme, Ui, vec2,
};

use crate::{
    app::state::Preferences,
    figure::{Rgb, series_colour},
    support::fonts::condensed,
};

pub(in crate::app) fn install(ctx: &Context, preferences: &Preferences) {
    ctx.set_fonts(fonts());
    ctx.style_mut_of(Theme::Light, |style| restyle(style, Theme::Light));
    ctx.style_mut_of(Theme::Dark, |style| restyle(style, Theme::Dark));
    // The command list has its own keys for zooming.
    ctx.options_mut(|options| options.zoom_with_keyboard = false);
    apply(ctx, preferences, false);
}

/// The presenter's view is the usual one, magnified: large type and thick lines.
pub(in crate::app) fn apply(ctx: &Context, preferences: &Preferences, presenting: bool) {
    const SLIDE_HEIGHT: f32 = 560.0;
    ctx.set_theme(if preferences.dark {
        Theme::Dark
    } else {
        Theme::Light
    });
    let height = ctx.content_rect().size().min_elem() * ctx.zoom_factor();
    let for_slide = (10.0 * height / SLIDE_HEIGHT).round() / 10.0;
    let zoom = if presenting {
        for_slide.clamp(1.0, 4.0).max(preferences.zoom)
    } else {
        preferences.zoom
    };
    ctx.set_zoom_factor(zoom.min(max_zoom(ctx)));
}

/// The largest zoom that leaves room for both the controls and a picture.
pub(in crate::app) fn max_zoom(ctx: &Context) -> f32 {
    const MIN_ROOM: egui::Vec2 = vec2(500.0, 300.0);
    let size = (ctx.content_rect().size() * ctx.zoom_factor()).round();
    ((10.0 * (size / MIN_ROOM).min_elem()).floor() / 10.0).max(1.0)
}

fn bold_family() -> FontFamily {
    FontFamily::Name("bold".into())
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    // The browser version has none of egui's fonts but this, which holds the menus' arrows.
    let icons = FontData::from_static(epaint_default_fonts::EGUI_ICONS);
    fonts.font_data.insert("icons".to_owned(), Arc::new(icons));
    let fallback = [
        &["icons".to_owned()][..],
        &fonts.families[&FontFamily::Proportional],
    ]
    .concat();
    let faces = [
        (FontFamily::Proportional, "regular", condensed().regular),
        (bold_family(), "bold", condensed().bold),
    ];
    for (family, name, bytes) in faces {
        fonts
            .font_data
            .insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
        fonts
            .families
            .insert(family, [vec![name.to_owned()], fallback.clone()].concat());
    }
    fonts
        .families
        .entry(FontFamily::Monospace)
        .or_default()
        .push("regular".to_owned());
    fonts
}

fn restyle(style: &mut Style, theme: Theme) {
    style.text_styles = [
        (TextStyle::Small, FontId::proportional(11.5)),
        (TextStyle::Body, FontId::proportional(13.5)),
        (TextStyle::Button, FontId::proportional(13.5)),
        (TextStyle::Monospace, FontId::monospace(12.5)),
        (TextStyle::Heading, FontId::new(16.5, bold_family())),
    ]
    .into();
    style.spacing.item_spacing = vec2(6.0, 5.0);
    style.spacing.button_padding = vec2(7.0, 3.0);
    style.spacing.interact_size.y = 22.0;
    style.spacing.tooltip_width = 340.0;
    style.spacing.scroll = egui::style::ScrollStyle::thin();
    style.interaction.selectable_labels = false;

    let pick = |light: Rgb, dark: Rgb| colour(if theme == Theme::Light { light } else { dark });
    let visuals = &mut style.visuals;
    visuals.panel_fill = pick([245, 246, 248], [30, 33, 39]);
    visuals.window_fill = pick([252, 252, 253], [37, 41, 48]);
    visuals.extreme_bg_color = pick([255, 255, 255], [19, 21, 25]);
    visuals.faint_bg_color = pick([234, 237, 242], [41, 45, 53]);
    visuals.weak_text_color = Some(pick([92, 98, 108], [160, 167, 178]));
    visuals.warn_fg_color = pick([160, 88, 0], [255, 184, 77]);
    visuals.error_fg_color = pick([184, 28, 28], [255, 128, 120]);
    visuals.selection.bg_fill = pick([190, 220, 248], [30, 86, 134]);
    visuals.selection.stroke.color = pick([0, 68, 122], [214, 234, 255]);
    // Each blink would draw the whole window again.
    visuals.text_cursor.blink = false;
    visuals.slider_trailing_fill = true;
    visuals.text_edit_bg_color = Some(visuals.extreme_bg_color);
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.fg_stroke.color = pick([28, 32, 38], [222, 226, 232]);
    widgets.inactive.fg_stroke.color = widgets.noninteractive.fg_stroke.color;
    widgets.inactive.weak_bg_fill = pick([226, 229, 235], [54, 59, 69]);
    widgets.inactive.bg_fill = pick([212, 216, 224], [64, 70, 81]);
}

/// A dialog's ground is as light as a text box, which could not be seen without an outline.
pub(in crate::app) fn outline_inputs(ui: &mut Ui) {
    let ink = ui.visuals().weak_text_color().gamma_multiply(0.55);
    ui.visuals_mut().widgets.inactive.bg_stroke = egui::Stroke::new(1.0, ink);
}

pub(in crate::app) fn colour([red, green, blue]: Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// The colour of a pane or a curve, lightened on a dark ground.
pub(in crate::app) fn series(ui: &Ui, index: usize) -> Color32 {
    let own = colour(series_colour(index));
    if ui.visuals().dark_mode {
        own.lerp_to_gamma(Color32::WHITE, 0.22)
    } else {
        own
    }
}

pub(in crate::app) fn bold(text: impl Into<String>) -> RichText {
    RichText::new(text).family(bold_family())
}

pub(in crate::app) fn small_font(ui: &Ui) -> FontId {
    TextStyle::Small.resolve(ui.style())
}

pub(in crate::app) fn decode_png(bytes: &[u8]) -> Option<ColorImage> {
    let mut decoder = png::Decoder::new(std::io::Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    let mut reader = decoder.read_info().ok()?;
    let mut pixels = vec![0; reader.output_buffer_size()?];
    let info = reader.next_frame(&mut pixels).ok()?;
    let size = [info.width as usize, info.height as usize];
    match info.color_type {
        png::ColorType::Rgb => Some(ColorImage::from_rgb(size, &pixels)),
        png::ColorType::Rgba => Some(ColorImage::from_rgba_unmultiplied(size, &pixels)),
        _ => None,
    }
}
