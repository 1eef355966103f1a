//! The plots, under their tabs.

mod chart;
mod formula;
mod legend;
mod study;
mod table;
mod walls;

use egui::{Align, ComboBox, Layout, Rect, RichText, Ui, UiBuilder, vec2};

use super::{
    stage,
    widgets::{sign_button, size_menu},
};
use crate::{
    app::{
        state::{Action, Command, FileTask, command::Group},
        views::{
            ViewContext, theme,
            widgets::{choice, command_button, menu_item},
        },
        worker::Plot,
    },
    figure::Resolution,
    scenario::{PlotKind, Show},
};

pub(in crate::app) fn show(ui: &mut Ui, cx: &ViewContext) {
    let kind = cx.document.spec().view.plot;
    if !cx.presenting {
        tabs(ui, cx);
    }
    if let Some(study) = cx.studies.of(kind) {
        study::show(ui, cx, study);
    } else if let Some(plots) = cx.live.plots(kind) {
        match &plots.walls {
            Some(readings) => walls::show(ui, cx, plots, readings),
            None if kind == PlotKind::Amplification => {
                let room = ui.available_rect_before_wrap();
                let (first, rest) = match room.width() > 2.0 * room.height() {
                    true => room.split_left_right_at_fraction(0.38),
                    false => {
                        room.split_top_bottom_at_y(room.top() + (0.3 * room.height()).min(140.0))
                    }
                };
                within(ui, first, "formula", |ui| {
                    formula::show(ui, cx.spec().time.scheme)
                });
                within(ui, rest, "factor", |ui| body(ui, cx, &plots.drawn));
            }
            None => body(ui, cx, &plots.drawn),
        }
    }
}

/// The drawer's handle: a tab for each plot that applies, and a menu of the others.
pub(in crate::app) fn tabs(ui: &mut Ui, cx: &ViewContext) {
    let (kind, is_open) = (cx.document.spec().view.plot, cx.document.spec().view.drawer);
    ui.horizontal_wrapped(|ui| {
        sign_button(ui, cx, Command::Drawer, if is_open { "Plot ▾" } else { "Plot ▴" });
        let spacing = ui.spacing().clone();
        (
            ui.spacing_mut().item_spacing.x,
            ui.spacing_mut().button_padding.x,
        ) = (0.0, 3.5);
        let has_tab = |command: &Command| command.is_on(cx) == Some(true) || matches!(*command, Command::Plot(own) if cx.is_about(own));
        let (shown, others): (Vec<_>, Vec<_>) = Command::in_group(Group::Plots).partition(has_tab);
        for command in shown {
            command_button(ui, cx, command);
        }
        let is_possible = |command: &Command| matches!(*command, Command::Plot(own) if own.lacks(cx.spec()).is_none());
        let more = ui.add(egui::Button::new("⋯").frame_when_inactive(false)).accessible_name("Other plots").on_hover_text("Other plots.");
        egui::Popup::menu(&more).show(|ui| others.into_iter().filter(is_possible).for_each(|it| drop(menu_item(ui, cx, it))));
        if !is_open {
            return;
        }
        *ui.spacing_mut() = spacing;
        ui.add_space(8.0);
        options(ui, cx, kind);
        let menu = ui.menu_button("Save ▾", |ui| {
            menu_item(ui, cx, Command::FileTask(FileTask::PlotPicture));
            menu_item(ui, cx, Command::FileTask(FileTask::PlotTable));
            if kind == PlotKind::Sparams {
                menu_item(ui, cx, Command::FileTask(FileTask::Touchstone));
            }
            size_menu(ui, cx);
            if kind.traits().is_signal {
                menu_item(ui, cx, Command::FileTask(FileTask::Reference));
            }
        });
        menu.response
            .accessible_name("Save the plot")
            .on_hover_text("Save this plot as PNG, SVG, PDF or CSV.");
    });
}

fn options(ui: &mut Ui, cx: &ViewContext, kind: PlotKind) {
    let (mut options, probes) = (cx.plot.clone(), &cx.spec().probes);
    if kind.traits().reads_probe && probes.len() > 1 {
        let takes_all = kind.traits().is_signal && options.reference.is_none();
        let name = options
            .probe
            .or((!takes_all).then_some(0))
            .map_or("all probes", |index| &probes[index].name);
        let combo = ComboBox::from_id_salt("probe")
            .width(80.0)
            .truncate()
            .selected_text(name)
            .show_ui(ui, |ui| {
                if takes_all {
                    ui.selectable_value(&mut options.probe, None, "all probes");
                }
                for (index, probe) in probes.iter().enumerate() {
                    ui.selectable_value(&mut options.probe, Some(index), &probe.name);
                }
            });
        combo
            .response
            .accessible_name("Probe")
            .on_hover_text("The probe that is plotted.");
    }
    if kind.traits().is_signal && options.reference.is_some() && ui.button("Drop the CSV").clicked()
    {
        options.reference = None;
    }
    if kind == PlotKind::Line {
        stage::show_chooser(ui, cx, &[Show::Instant, Show::Intensity]);
    }
    if kind.traits().has_resolution {
        for (resolution, label) in [
            (Resolution::StepsPerPeriod, "steps"),
            (Resolution::CellsPerWavelength, "cells"),
        ] {
            if choice(
                ui,
                options.resolution == resolution,
                label,
                &format!("Plot against {}.", resolution.label()),
            )
            .clicked()
            {
                options.resolution = resolution;
            }
        }
    }
    if options != cx.plot {
        cx.ask(Action::Plot(options));
    }
}

/// Charts side by side or stacked, with their table and their notes.
fn body(ui: &mut Ui, cx: &ViewContext, plots: &[Plot]) {
    let table = plots.iter().find_map(|plot| plot.chart.table.as_ref());
    let mut room = ui.available_rect_before_wrap();
    let notes: Vec<&str> = plots
        .iter()
        .filter_map(|plot| plot.chart.note.as_deref())
        .collect();
    let has_curves = plots.iter().any(|plot| !plot.chart.series.is_empty());
    if !notes.is_empty() && has_curves {
        let text = notes.join(" ");
        let mut job = egui::text::LayoutJob::simple(
            text.clone(),
            theme::small_font(ui),
            ui.visuals().weak_text_color(),
            room.width(),
        );
        job.wrap.max_rows = if room.height() > 320.0 { 5 } else { 2 };
        let galley = ui.fonts_mut(|fonts| fonts.layout_job(job));
        let (rest, foot) = room.split_top_bottom_at_y(room.bottom() - galley.size().y);
        within(ui, foot, "notes", |ui| drop(ui.label(galley)));
        room = rest;
    }
    if let Some(table) = table {
        let fit = table::Fit::find(ui, table, room, !cx.presenting);
        within(ui, fit.place, "table", |ui| fit.show(ui, table));
        room = fit.rest;
    }
    within(ui, room, "charts", |ui| charts(ui, cx, plots));
}

fn charts(ui: &mut Ui, cx: &ViewContext, plots: &[Plot]) {
    if plots.iter().all(|plot| plot.chart.series.is_empty()) {
        let notes: Vec<&str> = plots
            .iter()
            .filter_map(|plot| plot.chart.note.as_deref())
            .collect();
        let hint =
            if cx.spec().probes.is_empty() && cx.document.spec().view.plot.traits().reads_probe {
                "\nPut a probe from the palette on the picture."
            } else {
                ""
            };
        ui.centered_and_justified(|ui| ui.label(RichText::new(notes.join(" ") + hint).weak()));
        return;
    }
    legend::show(ui, plots);
    let (room, count) = (ui.available_rect_before_wrap(), plots.len() as f32);
    if plots[0].chart.aspect().is_some() {
        return tiles(ui, cx, plots, room);
    }
    let is_stacked =
        room.width() < 1.3 * room.height() || plots.iter().all(|plot| plot.chart.against_time);
    let pitch = if is_stacked {
        vec2(0.0, room.height() / count)
    } else {
        vec2(room.width() / count, 0.0)
    };
    for (index, plot) in plots.iter().enumerate() {
        let rect = Rect::from_min_size(
            room.min + pitch * index as f32,
            room.size()
                - pitch * (count - 1.0)
                - vec2(
                    if index + 1 < plots.len() && !is_stacked {
                        20.0
                    } else {
                        12.0
                    },
                    0.0,
                ),
        );
        within(ui, rect, index, |ui| chart::show(ui, cx, plot));
    }
}

/// Charts that keep their shape, in the rows and columns that make them largest.
fn tiles(ui: &mut Ui, cx: &ViewContext, plots: &[Plot], room: Rect) {
    let cell =
        |columns: usize| room.size() / vec2(columns as f32, plots.len().div_ceil(columns) as f32);
    let columns = (1..=plots.len())
        .max_by(|&a, &b| cell(a).min_elem().total_cmp(&cell(b).min_elem()))
        .unwrap_or(1);
    for (index, plot) in plots.iter().enumerate() {
        let corner =
            room.min + cell(columns) * vec2((index % columns) as f32, (index / columns) as f32);
        let whole = Rect::from_min_size(corner, cell(columns)).shrink(4.0);
        let width = plot.chart.aspect().map_or(whole.width(), |aspect| {
            (whole.height() * aspect).min(whole.width())
        });
        within(
            ui,
            Rect::from_center_size(whole.center(), vec2(width, whole.height())),
            index,
            |ui| chart::show(ui, cx, plot),
        );
    }
}

fn within(
    ui: &mut Ui,
    rect: Rect,
    name: impl std::hash::Hash + std::fmt::Debug,
    contents: impl FnOnce(&mut Ui),
) {
    if rect.is_positive() {
        contents(
            &mut ui.new_child(
                UiBuilder::new()
                    .id_salt(name)
                    .max_rect(rect)
                    .layout(Layout::top_down(Align::Min)),
            ),
        );
    }
}
