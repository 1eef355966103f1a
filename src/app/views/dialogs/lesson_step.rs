//! The form that captures the present scene as a lesson's step.

use egui::{ComboBox, Grid, TextEdit, Ui};

use super::buttons;
use crate::{
    app::{
        lesson::{Caption, append_step},
        state::{Action, State},
        views::ViewContext,
    },
    scenario::Control,
    support::platform::files::{self, typed_path},
};

pub(in crate::app) struct StepForm {
    caption: Caption,
    control: Option<String>,
    path: String,
    fault: Option<String>,
}

impl StepForm {
    pub fn new(state: &State) -> Self {
        let usual = || files::folder_for_new_files().join("my-lesson.toml");
        let path = state.preferences.own_lesson.clone().unwrap_or_else(usual);
        let caption = Caption {
            title: state.document.spec().title.clone(),
            ..Caption::default()
        };
        Self {
            caption,
            control: None,
            path: path.display().to_string(),
            fault: None,
        }
    }

    pub fn has_text(&self) -> bool {
        let Caption {
            text,
            question,
            answer,
            ..
        } = &self.caption;
        [text, question, answer]
            .iter()
            .any(|words| !words.is_empty())
    }

    /// Says whether it is done.
    pub fn show(&mut self, ui: &mut Ui, cx: &ViewContext) -> bool {
        ui.weak("The step holds the whole scene as it is now: settings, panes, slice and plot.");
        Grid::new("step").num_columns(2).show(ui, |ui| {
            let Caption {
                title,
                text,
                question,
                answer,
            } = &mut self.caption;
            for (label, text, rows) in [
                ("Title", title, 1),
                ("Text", text, 3),
                ("Question", question, 1),
                ("Answer", answer, 2),
                ("Lesson file", &mut self.path, 1),
            ] {
                let label = ui.label(label);
                let editor = if rows == 1 {
                    TextEdit::singleline(text)
                } else {
                    TextEdit::multiline(text).desired_rows(rows)
                };
                ui.add(editor.desired_width(f32::INFINITY))
                    .labelled_by(label.id);
                ui.end_row();
            }
            let label = ui.label("Point at");
            let combo = ComboBox::from_id_salt("control")
                .selected_text(self.control.as_deref().unwrap_or("no control"))
                .show_ui(ui, |ui| {
                    ui.selectable_value(&mut self.control, None, "no control");
                    for (name, _) in Control::all(&cx.document.spec().constants) {
                        ui.selectable_value(&mut self.control, Some(name.to_owned()), name);
                    }
                });
            combo.response.labelled_by(label.id);
        });
        ui.weak(match files::exists(&typed_path(&self.path)) {
            true => "The file exists. The step goes after those that it holds.",
            false => "A new lesson file will be made.",
        });
        if let Some(fault) = &self.fault {
            ui.colored_label(ui.visuals().error_fg_color, fault);
        }
        let [is_confirmed, is_cancelled] =
            buttons(ui, "Add the step", !self.path.trim().is_empty());
        is_cancelled || (is_confirmed && self.append(cx))
    }

    fn append(&mut self, cx: &ViewContext) -> bool {
        let path = typed_path(&self.path);
        let path = files::absolute(path);
        match append_step(
            &path,
            &self.caption,
            self.control.as_deref(),
            &cx.document.with_view(),
        ) {
            Ok(steps) => cx.ask(Action::LessonStepAdded { path, steps }),
            Err(error) => {
                self.fault = Some(error.to_string());
                return false;
            }
        }
        true
    }
}
