//! The main controls.

use egui::{Button, Slider, SliderClamping, Ui, vec2};

use super::cube;
use crate::{
    app::{
        state::edits::{list, set},
        views::{
            ViewContext, stage,
            widgets::{Form, SliderScale, TextField, VALUE_WIDTH, point_at},
        },
    },
    geometry::Domain,
    scenario::{Control, Edit, Scheme, TimeStep},
};

/// Draws one control, framed if the lesson points at it.
pub(in crate::app) fn control(ui: &mut Ui, cx: &ViewContext, control: &Control) {
    let (form, spec) = (Form::settings(cx), cx.spec());
    let drawn = ui.vertical(|ui| match control {
        Control::Epsilon => {
            let hint = "The speed of the sources over the speed of light: light crosses a unit length in time ε.";
            form.slider(ui, ["ε = v/c", "ε"], hint, "epsilon", spec.epsilon, SliderScale::Logarithmic(spec.view.epsilon_range.clone().unwrap_or(1e-6..=10.0)));
        }
        Control::Cfl => {
            let hint = "The time step in cell widths, δt/h: in one step light crosses CFL/ε cells.";
            let cfl = match spec.time.step {
                TimeStep::Cfl(cfl) => cfl,
                TimeStep::Dt(_) => spec.cfl(),
            };
            form.slider(ui, ["CFL"; 2], hint, "time.cfl", cfl, SliderScale::Logarithmic(spec.view.cfl_range.clone().unwrap_or(0.01..=1000.0)));
        }
        Control::Scheme => scheme(ui, form),
        Control::Cells => cells(ui, form),
        Control::Walls => cube::show(ui, form),
        Control::Solver => {
            let hint = "The lattice solver works in the box's modes; the other three are the paper's boundary-integral methods.";
            form.word(ui, "Solver", hint, "solver.method", spec.solver.method);
        }
        Control::Field => drop(ui.horizontal(|ui| stage::field_chooser(ui, cx))),
        Control::Constant(name) => constant(ui, form, name),
    });
    if cx.pointed_control() == Some(control) {
        point_at(ui, drawn.response.rect);
    }
}

fn constant(ui: &mut Ui, form: Form, name: &str) {
    let Some(constant) = form
        .cx
        .spec()
        .constants
        .iter()
        .find(|constant| constant.name == name)
    else {
        return;
    };
    let (key, hint) = (
        format!("constants.{name}"),
        format!("The constant {name}, which the scenario's formulas use."),
    );
    match constant.range.clone() {
        Some(range) => {
            let spans_decades = *range.start() > 0.0 && range.end() / range.start() >= 50.0;
            form.slider(
                ui,
                [name; 2],
                &hint,
                &key,
                constant.value,
                if spans_decades {
                    SliderScale::Logarithmic(range)
                } else {
                    SliderScale::Linear(range)
                },
            );
        }
        None => form.formula(ui, name, &hint, &key, ""),
    }
}

fn scheme(ui: &mut Ui, form: Form) {
    let present = form.cx.spec().time.scheme;
    let button = |ui: &mut Ui, scheme: Scheme, width: f32| {
        let button = Button::new(scheme.name())
            .selected(scheme == present)
            .min_size(vec2(width, 0.0));
        if ui.add(button).on_hover_text(scheme.summary()).clicked() && scheme != present {
            form.cx.adjust(scheme.name(), "time.scheme", scheme.name());
        }
    };
    let buttons = |ui: &mut Ui, width: f32| {
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing = vec2(3.0, 3.0);
            ui.spacing_mut().button_padding.x = 3.0;
            for pair in Scheme::ALL.chunks(2) {
                ui.horizontal(|ui| {
                    pair.iter()
                        .for_each(|&scheme| button(ui, scheme, 0.5 * (width - 3.0)))
                });
            }
        });
    };
    let (setting, mut fits) = (("time.scheme", present.name().to_owned()), true);
    form.scoped_row(
        ui,
        "Scheme",
        "How the fields advance in time.",
        setting,
        |ui, width| {
            fits = width > 155.0;
            if fits {
                buttons(ui, width);
            }
        },
    );
    if !fits {
        buttons(ui, ui.available_width());
    }
}

/// The grid changes only when the slider is let go, since each new one is a whole set-up.
fn cells(ui: &mut Ui, form: Form) {
    let domain = &form.cx.spec().domain;
    let (present, id) = (
        domain.max_cells(),
        ui.make_persistent_id("cells being dragged"),
    );
    let hint = "The cells along the longest axis; the other axes keep their proportion.";
    let whole = list(domain.cells.map(|cells| cells as i64)).to_string();
    form.scoped_row(ui, "Cells", hint, ("domain.cells", whole), |ui, width| {
        ui.spacing_mut().slider_width = width - VALUE_WIDTH - ui.spacing().item_spacing.x;
        let largest = [2048, 2048, 512, 128][domain.resolved_axes().count()];
        let mut count = ui.data(|data| data.get_temp(id)).unwrap_or(present);
        let slider = Slider::new(&mut count, 4..=largest)
            .logarithmic(true)
            .clamping(SliderClamping::Edits)
            .show_value(false);
        if ui
            .add(slider)
            .accessible_name("Cells")
            .on_hover_text(hint)
            .is_pointer_button_down_on()
        {
            ui.data_mut(|data| data.insert_temp(id, count));
        } else {
            ui.data_mut(|data| data.remove::<usize>(id));
            if count != present {
                form.cx.edit(
                    form.kind,
                    format!("{count} cells"),
                    [set_cells(domain, count)],
                );
            }
        }
        let typed = |text: &str| {
            text.trim().parse().map_or_else(
                |_| Edit::parse("domain.cells", text),
                |count| set_cells(domain, count),
            )
        };
        form.field(
            ui,
            TextField {
                name: "domain.cells",
                text: count.to_string(),
                width: VALUE_WIDTH,
            },
            hint,
            typed,
        );
    });
}

fn set_cells(domain: &Domain, count: usize) -> Edit {
    let scaled = domain.refined_cells(count).map(|cells| cells as i64);
    if scaled == [scaled[0]; 3] {
        set("domain.cells", scaled[0])
    } else {
        set("domain.cells", list(scaled))
    }
}
