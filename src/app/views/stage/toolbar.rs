//! The row above the pictures: the field, the plane and the display.

use egui::{ComboBox, Slider, Ui};

use super::Stage;
use crate::{
    app::{
        state::{Command, EditKind, command::Group, edits::set},
        views::{
            ViewContext,
            widgets::{Form, TextField, choice, command_button, menu_item, point_at, sign_button},
        },
    },
    field::{Field, Quantity},
    formula::units::Dimension,
    geometry::Axis,
    scenario::{Control, Edit, Property, Show, Spec, Word},
    support::numbers::{rounded, significant},
};

pub(in crate::app) fn toolbar(ui: &mut Ui, cx: &ViewContext, stage: &mut Stage) {
    let (spec, is_folded) = (cx.spec(), cx.preferences.panels.is_side_folded);
    ui.horizontal_wrapped(|ui| {
        sign_button(
            ui,
            cx,
            Command::SidePanel,
            if is_folded { "▸ Controls" } else { "◂" },
        );
        let chooser = ui.horizontal(|ui| field_chooser(ui, cx));
        if cx.pointed_control() == Some(&Control::Field) {
            point_at(ui, chooser.response.rect);
        }
        ui.separator();
        if spec.domain.is_solid() {
            plane_chooser(ui, cx);
            ui.separator();
        }
        display_menu(ui, cx);
        if spec.domain.resolved_axes().count() > 1 || spec.view.volume {
            let button = choice(
                ui,
                cx.document.spec().view.volume,
                if spec.domain.is_solid() {
                    "3D"
                } else {
                    "Relief"
                },
                Command::Volume.entry().hint,
            );
            if button.clicked() {
                cx.command(Command::Volume);
            }
        }
        if cx.document.spec().view.volume && spec.domain.is_solid() {
            stage.orbit.controls(ui);
        }
        if !stage.viewport.is_whole() {
            command_button(ui, cx, Command::WholePlane);
        }
        let time = cx
            .live
            .frame()
            .and_then(|frame| spec.in_si(Dimension::Time, frame.time, 3));
        let title = (cx.display().slice.show != Show::Instant)
            .then(|| cx.display().slice.title(&spec.domain));
        title
            .into_iter()
            .chain(time.map(|it| format!("t = {it}")))
            .for_each(|text| drop(ui.weak(text)));
    });
}

pub(in crate::app) fn show_chooser(ui: &mut Ui, cx: &ViewContext, offered: &[Show]) {
    for &show in offered {
        let hint = match show {
            Show::Instant => "The field as it is now.",
            Show::Intensity => "The mean of its square, at the drive's frequency.",
            Show::Amplitude => "Its amplitude at the drive's frequency.",
            Show::Phase => "Its phase against the drive's, in degrees.",
        };
        if choice(ui, show == cx.document.spec().view.show, show.word(), hint).clicked() {
            cx.set_view("show", show.word());
        }
    }
}

pub(in crate::app) fn field_chooser(ui: &mut Ui, cx: &ViewContext) {
    let field = cx.document.subject().field;
    let show = |wanted: Field| {
        if wanted != field {
            cx.edit(
                EditKind::View,
                "",
                [
                    set("view.field", wanted.to_string()),
                    Edit::Remove("view.scale".to_owned()),
                ],
            );
        }
    };
    ui.spacing_mut().item_spacing.x = 3.0;
    let combo = ComboBox::from_id_salt("field")
        .width(54.0)
        .height(520.0)
        .selected_text(field.quantity().symbol())
        .show_ui(ui, |ui| {
            for quantity in Quantity::ALL
                .into_iter()
                .filter(|&quantity| is_offered(quantity, cx.spec()))
            {
                if ui
                    .selectable_label(quantity == field.quantity(), description(quantity))
                    .clicked()
                {
                    show(Field::new(quantity, field.component()));
                }
            }
        });
    combo
        .response
        .accessible_name("Field")
        .on_hover_text("The quantity that the pictures and the probes show.");
    if !field.quantity().is_vector() {
        return;
    }
    for component in Axis::ALL.map(Some).into_iter().chain([None]) {
        let (label, hint) = component
            .map_or(("|·|".to_owned(), "Its magnitude.".to_owned()), |axis| {
                (axis.to_string(), format!("Its component along {axis}."))
            });
        let wanted = Field::new(field.quantity(), component);
        if choice(ui, wanted == field, &label, &hint)
            .accessible_name(wanted.to_string())
            .clicked()
        {
            show(wanted);
        }
    }
}

fn is_offered(quantity: Quantity, spec: &Spec) -> bool {
    match quantity {
        Quantity::Psi | Quantity::A | Quantity::GaugeResidual => {
            spec.solver.formulation.uses_potentials()
        }
        Quantity::History | Quantity::Green | Quantity::VolumeTerm | Quantity::WallTerm => {
            spec.solver.method.is_integral()
        }
        Quantity::D | Quantity::H => spec.has_matter(),
        Quantity::ScatteredE | Quantity::ScatteredB => !spec.waves.is_empty(),
        Quantity::Permittivity
        | Quantity::Permeability
        | Quantity::Conductivity
        | Quantity::PlasmaFrequency => {
            Property::shown_as(quantity).is_some_and(|property| spec.has_property(property))
        }
        Quantity::W
        | Quantity::E
        | Quantity::B
        | Quantity::EnergyDensity
        | Quantity::Poynting
        | Quantity::J
        | Quantity::Charge
        | Quantity::GaussResidual
        | Quantity::DivB
        | Quantity::IrrotationalE
        | Quantity::SolenoidalE => true,
    }
}

fn description(quantity: Quantity) -> &'static str {
    match quantity {
        Quantity::W => "w, the time integral of E",
        Quantity::E => "E, the electric field",
        Quantity::B => "B, the magnetic field",
        Quantity::D => "D = εr E, the displacement",
        Quantity::H => "H = B/μ",
        Quantity::ScatteredE => "scattered E",
        Quantity::ScatteredB => "scattered B",
        Quantity::Poynting => "S, the Poynting vector",
        Quantity::J => "J, the current density",
        Quantity::Charge => "ρ, the charge density",
        Quantity::Psi => "ψ, the scalar potential",
        Quantity::A => "A, the vector potential",
        other => other.symbol(),
    }
}

fn plane_chooser(ui: &mut Ui, cx: &ViewContext) {
    let (plane, size) = (cx.document.subject().plane, cx.spec().domain.size);
    let show = |axis: Axis, at: f64| {
        cx.edit(
            EditKind::View,
            "",
            [set("view.slice", axis.name()), set("view.at", at)],
        )
    };
    wrap_unless_room_for(ui, 190.0);
    ui.label("plane");
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for axis in Axis::ALL {
            let button = choice(
                ui,
                axis == plane.axis,
                axis.name(),
                &format!("Cut the box where {axis} is constant."),
            );
            if button.accessible_name(format!("Plane {axis}")).clicked() && axis != plane.axis {
                show(axis, 0.5 * size[axis.index()]);
            }
        }
    });
    let (mut at, length, hint) = (
        plane.at,
        size[plane.axis.index()],
        "Where the plane cuts the box.",
    );
    wrap_unless_room_for(ui, 60.0);
    ui.spacing_mut().slider_width = (ui.available_size_before_wrap().x - 520.0).clamp(60.0, 160.0);
    if ui
        .add(Slider::new(&mut at, 0.0..=length).show_value(false))
        .accessible_name("Plane position")
        .on_hover_text(hint)
        .changed()
    {
        show(plane.axis, rounded(at, 3).min(length));
    }
    let field = TextField {
        name: "view.at",
        text: significant(plane.at, 4).replace('−', "-"),
        width: 60.0,
    };
    let edits = |text: &str| {
        [
            set("view.slice", plane.axis.name()),
            Edit::parse("view.at", text),
        ]
    };
    if let Some(text) = field.show(ui, cx, hint, |text| cx.try_edits(edits(text))) {
        cx.edit(EditKind::View, "", edits(&text));
    }
}

/// Sliders and groups of buttons do not move to the next row by themselves.
pub(super) fn wrap_unless_room_for(ui: &mut Ui, width: f32) {
    if ui.available_size_before_wrap().x < width {
        ui.end_row();
    }
}

fn display_menu(ui: &mut Ui, cx: &ViewContext) {
    let config = egui::containers::menu::MenuConfig::new()
        .close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
    let (response, _) = egui::containers::menu::MenuButton::new("Display ▾")
        .config(config)
        .ui(ui, |ui| {
            ui.set_width(270.0);
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing.x = 3.0;
                show_chooser(ui, cx, &Show::ALL);
            });
            ui.separator();
            let is_plane = cx
                .document
                .subject()
                .profile_axis(&cx.spec().domain)
                .is_none();
            let overlays = Command::in_group(Group::Overlays)
                .chain([Command::Contours])
                .filter(|_| is_plane);
            let others = [
                Command::Particles,
                Command::Clusters,
                Command::Error,
                Command::DarkColours,
                Command::Blend,
                Command::FitScale,
            ];
            for command in overlays.chain(others).filter(|it| it.is_enabled(cx)) {
                menu_item(ui, cx, command);
            }
            let limit = cx
                .live
                .frame()
                .map_or(1.0, |frame| frame.scale.limit)
                .to_string();
            let hint =
                "The value at the top of the colour scale. Empty it to let the window choose.";
            Form {
                cx,
                kind: EditKind::View,
            }
            .formula(ui, "scale", hint, "view.scale", &limit);
        });
    response.accessible_name("Display").on_hover_text(
        "Amplitude and phase, field lines, arrows, what lies on metal, and the colours.",
    );
}
