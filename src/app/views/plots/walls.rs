//! The wall inspector: one wall's condition, fields and power, beside every wall's reflection.

use std::sync::Arc;

use egui::{Align2, Rect, RichText, StrokeKind, Ui, vec2};

use crate::{
    analysis::WallPictures,
    app::{
        state::{Action, PlotOptions, WallPart},
        views::{
            ViewContext,
            stage::{SliceImage, Slot},
            theme,
            wall_menu::wall_menu,
            widgets::choice,
        },
        worker::{Plots, WallReadings},
    },
    field::Slice,
    figure::ColourScale,
    geometry::Face,
    scenario::{Boundary, Word},
    support::numbers::{number, significant},
};

pub(super) fn show(ui: &mut Ui, cx: &ViewContext, plots: &Plots, readings: &WallReadings) {
    let face = readings.face;
    let pictures = cx
        .live
        .frame()
        .and_then(|frame| frame.wall.as_deref())
        .filter(|pictures| pictures.face == face);
    choosers(ui, cx, face);
    condition(ui, cx, face, pictures);
    let [power, ledger] = &plots.drawn[..] else {
        return;
    };
    let (power, ledger) = (std::slice::from_ref(power), std::slice::from_ref(ledger));
    match cx.plot.wall_part {
        WallPart::Power => super::body(ui, cx, power),
        WallPart::Ledger => super::body(ui, cx, ledger),
        WallPart::Fields => pictures
            .into_iter()
            .for_each(|pictures| fields(ui, cx, pictures)),
    }
}

fn choosers(ui: &mut Ui, cx: &ViewContext, shown: Face) {
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().button_padding.x = 4.0;
        for face in Face::ALL.into_iter().filter(|&face| !Boundary::Wall(face).is_flat_end(cx.spec())) {
            if choice(ui, face == shown, &cx.in_words(face.name()), "Inspect this wall.").clicked() {
                cx.set_view("wall", face.name());
            }
        }
        ui.menu_button("Change ▾", |ui| wall_menu(ui, cx, shown)).response.accessible_name("Change the wall");
        ui.add_space(10.0);
        let parts = [
            (WallPart::Power, "power", "The power through this wall, and the share of a wave that each absorbing wall returns."),
            (WallPart::Fields, "fields", "The tangential E and B on this wall, its incoming data g, and how far they miss its condition."),
            (WallPart::Ledger, "ledger", "Where the energy has gone: stored, supplied, through each wall, and lost to the scheme."),
        ];
        for (wall_part, label, hint) in parts {
            if choice(ui, cx.plot.wall_part == wall_part, label, hint).clicked() {
                cx.ask(Action::Plot(PlotOptions { wall_part, ..cx.plot.clone() }));
            }
        }
    });
}

fn condition(ui: &mut Ui, cx: &ViewContext, face: Face, pictures: Option<&WallPictures>) {
    const MAX_LINES: usize = 3;
    // The residuals belong to the frame, which may be an earlier one from the timeline.
    let run = (cx.live.frame()).and_then(|it| it.pane_runs.panes.get(it.display.run));
    let spec = run.map_or(cx.spec(), |run| run.spec());
    for boundary in Boundary::on(spec, face).take(MAX_LINES) {
        let residual = pictures.and_then(|pictures| {
            pictures
                .residuals
                .iter()
                .find(|residual| residual.boundary == boundary)
        });
        let miss = residual.map_or(String::new(), |residual| {
            format!("   ·   residual {}", significant(residual.relative, 2))
        });
        let kind = boundary.condition(spec).kind;
        let text = format!(
            "{} is {}:  {}{miss}",
            cx.in_words(&boundary.key()),
            kind.word(),
            boundary.formula(spec)
        );
        let hint = format!(
            "{}, with n pointing out. The residual is the root mean square by which the fields miss it, over that of the fields.",
            kind.formula()
        );
        ui.add(
            egui::Label::new(RichText::new(text.replacen("the wall", "The wall", 1)).size(12.5))
                .truncate(),
        )
        .on_hover_text(hint);
    }
}

/// All seven on one scale, so that a small residual looks small.
fn fields(ui: &mut Ui, cx: &ViewContext, pictures: &WallPictures) {
    const CAPTION: f32 = 17.0;
    let axes = pictures.plane.axis.others();
    let pairs = [
        ("E", &pictures.e),
        ("B", &pictures.b),
        ("g", &pictures.incoming),
    ];
    let mut tiles: Vec<(String, &Slice)> = pairs
        .iter()
        .flat_map(|(name, pair)| [0, 1].map(|d| (format!("{name}{}", axes[d]), &pair[d])))
        .collect();
    tiles.push(("residual".to_owned(), &pictures.residual));
    let peak = |slice: &Slice| {
        slice
            .values
            .iter()
            .fold(0.0, |peak: f64, value| peak.max(value.abs()))
    };
    let shown = cx.live.frame().map_or(0.0, |frame| frame.wall_scale);
    let scale = ColourScale::for_peak(true, shown, 0.0);

    let [first, second] = axes;
    ui.label(RichText::new(format!("{first} runs across and {second} up. Blue is −{0} and red +{0}; each picture gives its largest size at t = {1}.", number(scale.limit), significant(pictures.time, 4))).small().weak());
    let room = ui.available_rect_before_wrap();
    let aspect = (pictures.residual.extent[0] / pictures.residual.extent[1]).clamp(0.4, 2.5) as f32;
    let pitch = |columns: usize| {
        vec2(
            room.width() / columns as f32,
            room.height() / tiles.len().div_ceil(columns) as f32,
        )
    };
    let height = |columns: usize| {
        (pitch(columns).y - CAPTION - 4.0)
            .min((pitch(columns).x - 8.0) / aspect)
            .max(2.0)
    };
    let columns = [2, 3, 4, 7]
        .into_iter()
        .max_by(|a, b| height(*a).total_cmp(&height(*b)))
        .unwrap_or(7);
    for (index, (name, slice)) in tiles.iter().enumerate() {
        let step = pitch(columns).min(vec2(f32::INFINITY, height(columns) + CAPTION + 10.0));
        let corner = room.min + step * vec2((index % columns) as f32, (index / columns) as f32);
        let rect = Rect::from_min_size(
            corner + vec2(0.0, CAPTION),
            vec2(aspect, 1.0) * height(columns),
        );
        let size = if peak(slice) > 1e-9 * scale.limit {
            significant(peak(slice), 2)
        } else {
            "0".to_owned()
        };
        ui.painter().text(
            corner,
            Align2::LEFT_TOP,
            format!("{name}  {size}"),
            theme::small_font(ui),
            ui.visuals().text_color(),
        );
        let picture = SliceImage {
            slot: Slot::Inspector(index),
            slice: Arc::new(Slice::clone(slice)),
            blend: None,
            scale,
            seen: [[0.0, 1.0]; 2],
            transposed: false,
            contours: true,
        };
        picture.paint(ui, rect);
        ui.painter().rect_stroke(
            rect,
            0,
            (1.0, ui.visuals().weak_text_color()),
            StrokeKind::Outside,
        );
    }
}
