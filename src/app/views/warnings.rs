//! The warnings about the runs on screen, of all panes.

use egui::{RichText, Ui};

use crate::{
    app::views::{ViewContext, widgets::callout},
    check::Finding,
};

fn sentences(cx: &ViewContext, wanted: impl Fn(&Finding) -> bool) -> Vec<String> {
    cx.live
        .frame()
        .map_or_else(Vec::new, |frame| frame.warnings(wanted))
        .iter()
        .map(|line| cx.in_words(line))
        .collect()
}

/// Whether it says that what is shown is the scheme's doing, and not the physics.
pub(in crate::app) fn is_about_the_scheme(finding: &Finding) -> bool {
    finding.key == "time.scheme"
}

/// The warnings about the scheme, in full. They stand over the pictures, which no layout hides.
pub(in crate::app) fn banner(ui: &mut Ui, cx: &ViewContext) {
    for is_intended in [false, true] {
        let lines = sentences(cx, |it| {
            is_about_the_scheme(it) && cx.document.intends(it) == is_intended
        });
        if !lines.is_empty() {
            ui.push_id(is_intended, |ui| lines_in_a_box(ui, lines, is_intended));
        }
    }
}

/// The sign and the tint of a warning, or of a note on what the scene does on purpose.
pub(in crate::app) fn style(ui: &Ui, is_intended: bool) -> (&'static str, egui::Color32) {
    if is_intended {
        ("Note:", ui.visuals().weak_text_color())
    } else {
        ("⚠", ui.visuals().warn_fg_color)
    }
}

fn lines_in_a_box(ui: &mut Ui, lines: Vec<String>, is_intended: bool) {
    let (sign, tint) = style(ui, is_intended);
    egui::Frame::new()
        .inner_margin(egui::Margin::symmetric(8, 4))
        .show(ui, |ui| {
            callout(ui, tint, |ui| {
                egui::ScrollArea::vertical()
                    .min_scrolled_height(20.0)
                    .max_height(0.25 * ui.available_height())
                    .show(ui, |ui| {
                        for line in lines {
                            ui.label(RichText::new(format!("{sign} {line}")).size(12.5));
                        }
                    })
            })
        });
}

/// A short label while any pane has another finding, with all of them in its tooltip.
pub(in crate::app) fn badge(ui: &mut Ui, cx: &ViewContext) {
    let lines = sentences(cx, |it| {
        !is_about_the_scheme(it) && !cx.document.intends(it)
    });
    if !lines.is_empty() {
        let text = RichText::new("⚠ check the set-up")
            .size(12.5)
            .color(ui.visuals().warn_fg_color);
        ui.label(text).on_hover_text(lines.join("\n\n"));
    }
}
