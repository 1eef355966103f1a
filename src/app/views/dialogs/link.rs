//! Making a link, and opening one.

use egui::{Key, TextEdit, Ui};

use super::buttons;
use crate::{
    app::{
        state::{Action, Startup, State},
        views::ViewContext,
    },
    figure::sentence,
    scenario::link::{Content, Link},
    support::error::Error,
};

pub(in crate::app) struct CopyForm {
    page: String,
    /// Each is the reason for none, if it cannot go into a link.
    scene: Result<Content, String>,
    lesson: Option<Result<Content, String>>,
    takes_lesson: bool,
    presents: bool,
}

impl CopyForm {
    /// Mail programs and course pages may cut a longer address.
    const SAFE_LENGTH: usize = 2000;

    pub fn new(state: &State) -> Self {
        let lesson = state.lesson.as_ref().map(|it| it.lesson.link_content());
        Self {
            page: state.preferences.page.clone(),
            scene: state.document.with_view().link_content().map_err(in_words),
            takes_lesson: lesson.is_some(),
            lesson: lesson.map(|it| it.map_err(in_words)),
            presents: false,
        }
    }

    /// Says whether it is done.
    pub fn show(&mut self, ui: &mut Ui, cx: &ViewContext) -> bool {
        ui.label("The link holds everything itself, so nothing is sent to a server.");
        if !cfg!(browser) {
            let label = ui.label("Address of the browser version:");
            let field = TextEdit::singleline(&mut self.page).hint_text("https://…");
            ui.add(field.desired_width(f32::INFINITY))
                .labelled_by(label.id);
        }
        if self.lesson.is_some() {
            ui.horizontal(|ui| {
                ui.radio_value(&mut self.takes_lesson, true, "The whole lesson");
                ui.radio_value(&mut self.takes_lesson, false, "This scene");
            });
        }
        ui.checkbox(&mut self.presents, "Open in the presenter's view")
            .on_hover_text("With only the scene's own controls, as for a frame in a course page.");
        let link = self.link();
        match &link {
            Ok(link) if link.len() > Self::SAFE_LENGTH => ui.weak(format!(
                "It has {} characters. Browsers take that, but some mail programs cut it.",
                link.len()
            )),
            Ok(link) => ui.weak(format!("It has {} characters.", link.len())),
            Err(_) if self.page.trim().is_empty() => {
                ui.weak("Give the address first. It is remembered.")
            }
            Err(why) => ui.colored_label(ui.visuals().error_fg_color, why),
        };
        let [is_confirmed, is_cancelled] = buttons(ui, "Copy", link.is_ok());
        if let (true, Ok(link)) = (is_confirmed, link) {
            let page = self.page.trim().to_owned();
            cx.ask(Action::CopyLink { link, page });
        }
        is_confirmed || is_cancelled
    }

    fn link(&self) -> Result<String, String> {
        let lesson = self.lesson.as_ref().filter(|_| self.takes_lesson);
        let link = Link {
            content: lesson.unwrap_or(&self.scene).clone()?,
            presents: self.presents,
        };
        link.at(&self.page).map_err(in_words)
    }
}

#[derive(Default)]
pub(in crate::app) struct OpenForm {
    text: String,
    fault: Option<String>,
    has_opened: bool,
}

impl OpenForm {
    /// Says whether it is done.
    pub fn show(&mut self, ui: &mut Ui, cx: &ViewContext) -> bool {
        ui.label("Paste the link:");
        let field = TextEdit::singleline(&mut self.text).desired_width(f32::INFINITY);
        let field = ui.add(field).accessible_name("Link");
        let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if !std::mem::replace(&mut self.has_opened, true) || is_entered {
            field.request_focus();
        }
        self.fault.take_if(|_| field.changed());
        if let Some(fault) = &self.fault {
            ui.colored_label(ui.visuals().error_fg_color, fault);
        }
        let [is_confirmed, is_cancelled] = buttons(ui, "Open", !self.text.trim().is_empty());
        if is_confirmed || is_entered {
            match Startup::of_link(&self.text, Ok) {
                Ok(startup) => {
                    cx.ask(Action::Leave(startup.destination()));
                    return true;
                }
                Err(error) => self.fault = Some(in_words(error)),
            }
        }
        is_cancelled
    }
}

fn in_words(error: Error) -> String {
    sentence(&error.brief())
}
