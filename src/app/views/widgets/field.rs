//! A text box that is checked as it is typed, and shows a fault at its place.

use std::ops::Range;

use egui::{
    Key, Popup, Stroke, StrokeKind, TextBuffer, TextEdit, TextFormat, TextStyle, Ui,
    text::LayoutJob,
};

use crate::{app::views::ViewContext, figure::sentence, support::error::Error};

pub(in crate::app) struct TextField<'a> {
    /// Its key or its name, which is unique in its `Ui`.
    pub name: &'a str,
    /// What the scenario holds.
    pub text: String,
    pub width: f32,
}

/// Text that has been typed but not yet applied. It stays until it is valid, or Escape is pressed.
#[derive(Clone)]
struct Draft {
    of: String,
    text: String,
    fault: Option<Fault>,
}

#[derive(Clone)]
struct Fault {
    words: String,
    span: Option<Range<usize>>,
}

/// An error without the place in a file, which means nothing for an edit made in the window.
pub(in crate::app) fn plain_words(error: &Error) -> String {
    let Error::Input(fault) = error else {
        return sentence(&error.to_string());
    };
    let help = fault.help.iter().filter(|help| !help.is_empty());
    help.fold(format!("{}.", fault.message), |words, help| {
        format!("{words}\n{}", sentence(help).replace("?.", "?"))
    })
}

impl TextField<'_> {
    /// Gives the new text once it is sound and has been entered.
    pub fn show(
        self,
        ui: &mut Ui,
        cx: &ViewContext,
        hint: &str,
        check: impl Fn(&str) -> Result<(), Error>,
    ) -> Option<String> {
        let id = ui.make_persistent_id(self.name);
        let kept = ui
            .data(|data| data.get_temp::<Draft>(id))
            .filter(|draft| draft.of == self.text);
        let mut draft = kept.unwrap_or_else(|| Draft {
            of: self.text.clone(),
            text: self.text.clone(),
            fault: None,
        });
        let span = draft.fault.as_ref().and_then(|fault| fault.span.clone());
        let mut layouter = |ui: &Ui, text: &dyn TextBuffer, _: f32| {
            ui.fonts_mut(|fonts| fonts.layout_job(marked(ui, text.as_str(), span.clone())))
        };
        let editor = TextEdit::singleline(&mut draft.text)
            .id(id)
            .desired_width(self.width)
            .layouter(&mut layouter);
        let response = ui.add(editor).accessible_name(cx.in_words(self.name));
        if response.gained_focus() && draft.text.len() <= 8 {
            select_all(ui, id, &draft.text);
        }
        if response.changed() {
            draft.fault = check(&draft.text)
                .err()
                .map(|error| Fault::new(cx, &error, &draft.text));
        }
        let is_given_up = response.lost_focus() && ui.input(|input| input.key_pressed(Key::Escape));
        let is_entered = response.lost_focus() && !is_given_up && draft.fault.is_none();
        if is_given_up || is_entered {
            ui.data_mut(|data| data.remove::<Draft>(id));
            return Some(draft.text).filter(|text| is_entered && *text != self.text);
        }
        match &draft.fault {
            Some(fault) => fault.show(ui, &response),
            None => drop(response.on_hover_text(hint)),
        }
        ui.data_mut(|data| data.insert_temp(id, draft));
        None
    }
}

impl Fault {
    fn new(cx: &ViewContext, error: &Error, text: &str) -> Self {
        let indent = text.len() - text.trim_start().len();
        let span = match error {
            Error::Input(fault) => fault
                .span
                .as_ref()
                .map(|span| span.start + indent..span.end + indent),
            _ => None,
        };
        Self {
            words: cx.in_words(&plain_words(error)),
            span,
        }
    }

    fn show(&self, ui: &Ui, response: &egui::Response) {
        let red = ui.visuals().error_fg_color;
        ui.painter()
            .rect_stroke(response.rect, 2, Stroke::new(1.5, red), StrokeKind::Outside);
        if response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
            response.request_focus();
        }
        if response.has_focus() || response.hovered() {
            Popup::from_response(response)
                .kind(egui::PopupKind::Tooltip)
                .interactable(false)
                .gap(4.0)
                .show(|ui| {
                    ui.set_max_width(300.0);
                    ui.colored_label(red, &self.words);
                });
        }
    }
}

fn select_all(ui: &Ui, id: egui::Id, text: &str) {
    use egui::text::{CCursor, CCursorRange};
    if let Some(mut state) = TextEdit::load_state(ui.ctx(), id) {
        state.cursor.set_char_range(Some(CCursorRange::two(
            CCursor::new(0),
            CCursor::new(text.chars().count()),
        )));
        state.store(ui.ctx(), id);
    }
}

/// The text with `span` in red. Where something is missing, the letter before it is marked.
fn marked(ui: &Ui, text: &str, span: Option<Range<usize>>) -> LayoutJob {
    let plain = TextFormat::simple(
        TextStyle::Body.resolve(ui.style()),
        ui.visuals().text_color(),
    );
    let red = ui.visuals().error_fg_color;
    let wrong = TextFormat {
        color: red,
        underline: Stroke::new(2.0, red),
        background: red.gamma_multiply(0.2),
        ..plain.clone()
    };
    let [start, end] = span.map_or([0, 0], |span| {
        let start = if span.is_empty() {
            span.start.saturating_sub(1)
        } else {
            span.start
        };
        [
            text.floor_char_boundary(start),
            text.ceil_char_boundary(span.end.max(start + 1)),
        ]
    });
    let mut job = LayoutJob::default();
    for (part, format) in [
        (&text[..start], &plain),
        (&text[start..end], &wrong),
        (&text[end..], &plain),
    ] {
        job.append(part, 0.0, format.clone());
    }
    job
}
