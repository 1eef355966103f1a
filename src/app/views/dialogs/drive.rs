//! The form that drives a wall or a patch with a wave, and works out its data g.

use egui::{Button, DragValue, Grid, RichText, TextEdit, Ui};

use crate::{
    app::{
        state::{EditKind, State, edits::set},
        views::{
            ViewContext,
            stage::Frequency,
            widgets::{choice, plain_words},
        },
    },
    geometry::{Axis, Vector},
    scenario::{
        Boundary, Edit, Incoming, ModeFamily, Spec, Tone, WallKind, WaveShape, Waveform, cut_off,
    },
    support::{
        error::Result,
        numbers::{number, rounded},
    },
};

pub(in crate::app) struct DriveForm {
    pub boundary: Boundary,
    kind: Kind,
    tone: Tone<'static>,
    /// The scene's own frequency. The wave follows its slider unless another value is chosen.
    usual: Frequency,
    /// From the inward normal, in degrees, towards the wall's axis `tilt_axis`.
    angle: f64,
    tilt_axis: usize,
    /// Whether E lies in the plane of incidence, or across it.
    is_parallel: bool,
    family: ModeFamily,
    indices: [u32; 2],
    formulas: [String; 3],
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Plane,
    Guided,
    Formulas,
}

impl DriveForm {
    pub fn new(state: &State, boundary: Boundary) -> Self {
        let (spec, scenario) = (state.spec(), &state.selected_run().scenario);
        let face = boundary.face(spec);
        let keys = match boundary {
            Boundary::Patch(index) => vec![format!("patch.{index}")],
            Boundary::Wall(_) => [face.name(), face.axis.name(), "all"]
                .map(|name| format!("walls.{name}"))
                .into(),
        };
        let governing = keys
            .into_iter()
            .find(|key| scenario.text_at(key).is_some())
            .unwrap_or_default();
        let written =
            [0, 1, 2].map(|axis| scenario.text_at(&format!("{governing}.incoming.{axis}")));
        let usual = Frequency::usual(scenario);
        let tilt_axis = usize::from(spec.domain.cells[face.axis.others()[0].index()] == 1);
        Self {
            boundary,
            kind: if written[0].is_some() {
                Kind::Formulas
            } else {
                Kind::Plane
            },
            tone: Tone {
                frequency: usual.value,
                frequency_formula: None,
                amplitude: 1.0,
                start_periods: Waveform::RISE,
            },
            usual,
            angle: 0.0,
            tilt_axis,
            is_parallel: false,
            family: ModeFamily::Te,
            indices: if tilt_axis == 0 { [1, 0] } else { [0, 1] },
            formulas: written.map(|text| text.unwrap_or_else(|| "0".to_owned())),
        }
    }

    /// Says whether it is done.
    pub fn show(&mut self, ui: &mut Ui, cx: &ViewContext) -> bool {
        let spec = cx.spec();
        if matches!(self.boundary, Boundary::Patch(index) if index >= spec.patches.len()) {
            return true;
        }
        ui.horizontal(|ui| {
            let kinds = [
                (Kind::Plane, "Plane wave", "A uniform wave at an angle."),
                (
                    Kind::Guided,
                    "Guide mode",
                    "A mode of the guide that has this cross-section.",
                ),
                (
                    Kind::Formulas,
                    "Formulas",
                    "The data g itself: twice the incoming E, for a wave that enters head on.",
                ),
            ];
            for (kind, label, hint) in kinds {
                if choice(ui, self.kind == kind, label, hint).clicked() {
                    self.formulas = self
                        .incoming(spec)
                        .map_or(self.formulas.clone(), |incoming| incoming.0);
                    self.kind = kind;
                }
            }
        });
        Grid::new("wave")
            .num_columns(2)
            .min_col_width(80.0)
            .show(ui, |ui| self.rows(ui, spec));
        let lowest = cut_off(spec, self.boundary, self.indices);
        if self.kind == Kind::Guided && self.tone.frequency <= lowest {
            let note = format!(
                "At or below its cut-off of {}, this mode does not travel: it dies away from the wall, and carries no power.",
                number(lowest)
            );
            ui.colored_label(ui.visuals().warn_fg_color, note);
        }
        ui.separator();
        let edits = self
            .edits(spec)
            .and_then(|edits| cx.try_edits(edits.clone()).map(|()| edits));
        match &edits {
            Ok(_) => ui.label(
                RichText::new(format!(
                    "It becomes absorbing, so waves from inside still leave: {}.",
                    WallKind::Absorbing.formula()
                ))
                .size(12.5)
                .weak(),
            ),
            Err(error) => ui.colored_label(ui.visuals().error_fg_color, plain_words(error)),
        };
        let pressed = ui.horizontal(|ui| {
            [
                ui.add_enabled(edits.is_ok(), Button::new("Send it in")),
                ui.add_enabled(self.boundary.is_driven(spec), Button::new("Send nothing")),
                ui.button("Cancel"),
            ]
            .map(|button| button.clicked())
        });
        let label = format!("wave at {}", self.boundary.name());
        match (pressed.inner, edits) {
            ([true, ..], Ok(edits)) => cx.edit(EditKind::Work, label, edits),
            ([_, true, _], _) => cx.edit(
                EditKind::Work,
                format!("no {label}"),
                match self.boundary {
                    Boundary::Wall(face) => {
                        vec![set(&format!("walls.{}", face.name()), "absorbing")]
                    }
                    Boundary::Patch(index) => Incoming::removal(index).collect(),
                },
            ),
            ([.., is_cancelled], _) => return is_cancelled,
        }
        true
    }

    fn rows(&mut self, ui: &mut Ui, spec: &Spec) {
        let axes = self.boundary.face(spec).axis.others();
        let row = |ui: &mut Ui, label: &str, contents: &mut dyn FnMut(&mut Ui)| {
            let label = ui.label(label);
            ui.horizontal(|ui| ui.label_inputs_by(label.id, contents));
            ui.end_row();
        };
        match self.kind {
            Kind::Formulas => {
                for axis in axes {
                    row(ui, &format!("g{axis}"), &mut |ui| {
                        drop(
                            ui.add(
                                TextEdit::singleline(&mut self.formulas[axis.index()])
                                    .desired_width(360.0),
                            ),
                        )
                    });
                }
                return;
            }
            Kind::Plane => {
                row(ui, "Angle", &mut |ui| {
                    ui.add(
                        DragValue::new(&mut self.angle)
                            .range(-89.0..=89.0)
                            .suffix("°"),
                    )
                    .on_hover_text("From the wall's normal.");
                    for (index, axis) in axes.into_iter().enumerate() {
                        ui.radio_value(&mut self.tilt_axis, index, format!("towards {axis}"));
                    }
                });
                row(ui, "E lies", &mut |ui| {
                    ui.radio_value(
                        &mut self.is_parallel,
                        false,
                        format!("along {}", axes[1 - self.tilt_axis]),
                    );
                    ui.radio_value(&mut self.is_parallel, true, "in the plane of incidence");
                });
            }
            Kind::Guided => {
                row(ui, "Family", &mut |ui| {
                    ui.radio_value(&mut self.family, ModeFamily::Te, "TE")
                        .on_hover_text("No E along the guide.");
                    ui.radio_value(&mut self.family, ModeFamily::Tm, "TM")
                        .on_hover_text("No B along the guide.");
                });
                row(ui, "Half waves", &mut |ui| {
                    for (count, axis) in self.indices.iter_mut().zip(axes) {
                        ui.add(
                            DragValue::new(count)
                                .range(0..=50)
                                .speed(0.05)
                                .suffix(format!(" along {axis}")),
                        );
                    }
                    ui.weak(format!(
                        "cut-off {}",
                        number(cut_off(spec, self.boundary, self.indices))
                    ));
                });
            }
        }
        let Tone {
            frequency,
            amplitude,
            start_periods,
            ..
        } = &mut self.tone;
        row(ui, "Frequency", &mut |ui| {
            let speed = 0.01 * *frequency;
            ui.add(DragValue::new(frequency).range(1e-9..=1e9).speed(speed))
                .on_hover_text("In cycles per unit time.");
            ui.weak(format!(
                "{} steps a period",
                number((*frequency * spec.dt()).recip())
            ));
        });
        row(ui, "Amplitude", &mut |ui| {
            drop(ui.add(DragValue::new(amplitude).speed(0.02)))
        });
        row(ui, "Ramps up over", &mut |ui| {
            drop(
                ui.add(
                    DragValue::new(start_periods)
                        .range(0.0..=100.0)
                        .speed(0.05)
                        .suffix(" periods"),
                ),
            )
        });
    }

    fn frequency_formula(&self) -> Option<&str> {
        let Frequency { value, formula } = &self.usual;
        (self.tone.frequency == *value && formula.parse::<f64>().is_err()).then_some(formula)
    }

    fn incoming(&self, spec: &Spec) -> Result<Incoming> {
        let face = self.boundary.face(spec);
        let inward = Vector::ith(face.axis.index(), -face.outward());
        let [tilt, across] = [self.tilt_axis, 1 - self.tilt_axis]
            .map(|d| Vector::ith(face.axis.others()[d].index(), 1.0));
        let (sin, cos) = self.angle.to_radians().sin_cos();
        let shape = match self.kind {
            Kind::Formulas => return Ok(Incoming(self.formulas.clone())),
            Kind::Guided => WaveShape::Guided {
                family: self.family,
                indices: self.indices,
            },
            Kind::Plane => WaveShape::Plane {
                direction: inward * cos + tilt * sin,
                polarisation: if self.is_parallel { tilt } else { across },
            },
        };
        let tone = Tone {
            frequency_formula: self.frequency_formula(),
            ..self.tone
        };
        Incoming::new(spec, self.boundary, shape, tone)
    }

    /// A scenario without a period takes the wave's, which paces the playback.
    fn edits(&self, spec: &Spec) -> Result<Vec<Edit>> {
        let (incoming, key) = (self.incoming(spec)?, |name: &str| {
            format!("{}.{name}", self.boundary.key())
        });
        let mut edits = incoming.edits(self.boundary);
        if self.kind == Kind::Formulas && self.boundary.condition(spec).waveform.is_some() {
            edits = vec![set(
                &key("incoming"),
                toml_edit::Array::from_iter(&incoming.0),
            )];
        } else if self.kind == Kind::Plane
            && self.angle == 0.0
            && self.tone.start_periods == Waveform::RISE
        {
            // Head on, its shape does not depend on its frequency, so its numbers can have sliders.
            let along = self.boundary.face(spec).axis.others()[if self.is_parallel {
                self.tilt_axis
            } else {
                1 - self.tilt_axis
            }];
            let frequency = if self.frequency_formula().is_some() {
                self.usual.entry()
            } else {
                self.tone.frequency.into()
            };
            let shape =
                toml_edit::Array::from_iter(Axis::ALL.map(|axis| 2 * i64::from(axis == along)));
            edits.extend([
                set(&key("incoming"), shape),
                set(&key("frequency"), frequency),
                set(&key("amplitude"), self.tone.amplitude),
            ]);
        }
        if self.kind != Kind::Formulas && spec.view.period.is_none() {
            edits.push(match self.frequency_formula() {
                Some(formula) => set("view.period", format!("1/({formula})")),
                None => set("view.period", rounded(self.tone.frequency.recip(), 4)),
            });
        }
        Ok(edits)
    }
}
