//! The window in a web page. `web/main.js` calls the public functions.

mod controls;
mod transfers;

use egui::{ViewportCommand, ViewportId};
use wasm_bindgen::prelude::*;

use crate::{
    app::{
        App, DocumentSource, Startup,
        state::{FileTask, State, Store},
        views::{dialogs::Dialog, stage},
    },
    scenario::Scenario,
    support::{
        error::{Error, Result},
        platform::{
            files::{self, File},
            host,
        },
    },
};

/// Runs in the page and in each worker. WebAssembly cannot unwind, so a panic ends the instance.
#[wasm_bindgen(start)]
pub fn report_panics() {
    std::panic::set_hook(Box::new(|panic| host::report_fault(&panic.to_string())));
}

/// The running window.
#[wasm_bindgen]
#[expect(missing_debug_implementations, reason = "only JavaScript sees it")]
pub struct Page(eframe::WebRunner);

#[wasm_bindgen]
impl Page {
    /// Fails if the browser cannot draw on the canvas.
    pub async fn start(canvas: JsValue) -> Result<Self, JsValue> {
        let runner = eframe::WebRunner::new();
        // The runner has just put its own hook in the place of ours.
        report_panics();
        let options = eframe::WebOptions {
            wgpu_options: stage::graphics_options(),
            ..Default::default()
        };
        let create: eframe::AppCreator<'_> =
            Box::new(|creation| Ok(Box::new(Hosted::new(creation)?)));
        runner
            .start(canvas.unchecked_into(), options, create)
            .await?;
        Ok(Self(runner))
    }

    /// The address has changed after its `#`.
    #[wasm_bindgen(js_name = followLink)]
    pub fn follow_link(&self) {
        self.with(|hosted| hosted.follow_link());
    }

    /// Makes an uploaded file readable.
    pub fn upload(&self, name: &str, bytes: Vec<u8>) {
        files::add(File {
            path: name.into(),
            bytes,
        });
    }

    /// Opens the main one of the files that were uploaded together.
    pub fn open(&self, names: Vec<String>, is_table: bool) {
        self.with(
            |hosted| match hosted.unless_typing(transfers::main_file(&names)) {
                Ok(path) if is_table => hosted.app.run_file_task(FileTask::Reference, path),
                Ok(path) => hosted.app.open_dropped(path),
                Err(error) => hosted.app.state.show_error(error),
            },
        );
    }

    /// Shows a message of the page's own.
    #[wasm_bindgen(js_name = showError)]
    pub fn show_error(&self, message: &str) {
        self.with(|hosted| hosted.app.state.show_error(message));
    }

    /// Stores the unsaved work, and says whether leaving the page would lose nothing.
    pub fn keep(&self) -> bool {
        let is_safe = |Hosted { app, .. }: &mut Hosted| {
            app.store.flush(&app.state)
                && app.file_jobs.exports.is_empty()
                && !app.state.answer_sheets.iter().any(|it| it.is_unsaved)
        };
        self.with(is_safe).unwrap_or(true)
    }

    /// The names and places of what the last frame showed, as JSON. The first call starts the list.
    pub fn controls(&self) -> Option<String> {
        self.with(|hosted| {
            hosted.app.ctx.enable_accesskit();
            hosted.controls.to_string()
        })
    }

    /// `None` after a panic.
    fn with<T>(&self, work: impl FnOnce(&mut Hosted) -> T) -> Option<T> {
        let mut hosted = self.0.app_mut::<Hosted>()?;
        hosted.app.ctx.request_repaint();
        Some(work(&mut hosted))
    }
}

struct Hosted {
    app: App,
    /// What the link in the address has opened.
    linked: Option<Shown>,
    controls: serde_json::Value,
}

/// Tells one open document from another, and takes a lesson's steps for one.
#[derive(PartialEq)]
enum Shown {
    Lesson(String),
    Scene(u64),
}

impl Shown {
    fn of(state: &State) -> Self {
        match &state.lesson {
            Some(position) => Self::Lesson(position.lesson.title.clone()),
            None => Self::Scene(state.live.first_revision),
        }
    }
}

impl Hosted {
    fn new(creation: &eframe::CreationContext<'_>) -> Result<Self> {
        let first = Scenario::preset_names().next().unwrap_or_default();
        let usual = Startup::Usual(
            Scenario::preset(first)?,
            DocumentSource::Preset(first.into()),
        );
        let (startup, fault) = match link_in_address() {
            Some(Ok(startup)) => (startup, None),
            Some(Err(fault)) => (usual, Some(fault)),
            None => (usual, None),
        };
        let mut app = App::new(creation, startup, Store::open(Store::usual_folder()));
        let address = host::address();
        app.state.preferences.page = address.split('#').next().unwrap_or_default().to_owned();
        if let Some(fault) = fault {
            app.state.show_error(fault.brief());
        }
        Ok(Self {
            linked: Some(Shown::of(&app.state)),
            app,
            controls: serde_json::json!([]),
        })
    }

    /// Opening something may raise a question, which would replace a form that is being filled in.
    fn unless_typing<T>(&self, opened: Result<T>) -> Result<T> {
        match self.app.dialog.as_ref().is_some_and(Dialog::holds_typing) {
            true => Err(Error::input(
                "finish the form first, and then open it again",
            )),
            false => opened,
        }
    }

    fn follow_link(&mut self) {
        match link_in_address().map(|it| self.unless_typing(it)) {
            Some(Ok(startup)) => self.app.leave(startup.destination()),
            Some(Err(fault)) => self.app.state.show_error(fault.brief()),
            None => return,
        }
        self.linked = Some(Shown::of(&self.app.state));
    }
}

fn link_in_address() -> Option<Result<Startup>> {
    let address = host::address();
    address
        .split_once('#')
        .filter(|(_, rest)| !rest.is_empty())?;
    Some(Startup::of_link(&address, Ok))
}

impl eframe::App for Hosted {
    fn logic(&mut self, ctx: &egui::Context, frame: &mut eframe::Frame) {
        self.app.logic(ctx, frame);
        if let Err(error) = transfers::download_written() {
            self.app.state.show_error(error);
        }
        // Otherwise a reload would open the link again, in place of what is on the screen.
        let state = &self.app.state;
        let is_stale =
            |it: &mut Shown| *it != Shown::of(state) || state.document.has_unsaved_work();
        if self.linked.take_if(is_stale).is_some() {
            host::forget_link();
        }
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut eframe::Frame) {
        self.app.ui(ui, frame);
    }

    fn output_hook(&mut self, ctx: &egui::Context, output: &mut egui::FullOutput) {
        if let Some(tree) = output.platform_output.accesskit_update.take() {
            self.controls = controls::list(&tree, ctx.zoom_factor());
        }
        let window = output.viewport_output.get_mut(&ViewportId::ROOT);
        for command in window.into_iter().flat_map(|it| it.commands.drain(..)) {
            match command {
                ViewportCommand::Title(title) => host::set_title(&title),
                ViewportCommand::Fullscreen(is_on) => host::set_fullscreen(is_on),
                _ => {}
            }
        }
    }

    fn as_any_mut(&mut self) -> Option<&mut dyn std::any::Any> {
        Some(self)
    }
}
