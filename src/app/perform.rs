//! Carrying out the actions and commands that the views have asked for.

use egui::ViewportCommand;

use crate::{
    app::{
        App,
        lesson::Lesson,
        state::{
            Command, Document, DocumentSource, EditBatch, EditKind, FileTask, Pointer,
            action::{Action, Destination},
            edits::set,
        },
        views::{
            ViewContext,
            dialogs::{Dialog, Question},
            stage, theme,
        },
        worker::UpdateKind,
    },
    scenario::{Edit, Scenario},
    support::error::Result,
};

impl App {
    pub(super) fn perform(&mut self, action: Action) {
        let state = &mut self.state;
        match action {
            Action::Command(command) => self.run_command(command),
            Action::Edit(change) => state.edit(change),
            Action::FixPane { pane, label, edits } => {
                state.pane = pane;
                let edits = state.routed(edits);
                state.edit(EditBatch {
                    kind: EditKind::Setting,
                    label,
                    edits,
                });
            }
            Action::SelectPane(pane) => state.pane = pane,
            Action::Select(item) => state.select(item),
            Action::Choose(pointer) => state.pointer = pointer,
            Action::Poke(poke, current) => state.poke(poke, current),
            Action::Predict(prediction) => state.predict(prediction),
            Action::QuitWithoutAnswers => {
                state.answer_sheets.clear();
                self.ctx.send_viewport_cmd(ViewportCommand::Close);
            }
            Action::Scrub(time) => state.live.scrub(time),
            Action::Plot(options) => state.plot = options,
            Action::Resize(panels) => state.preferences.panels = panels,
            Action::DriveBoundary(boundary) => self.dialog = Some(Dialog::drive(state, boundary)),
            Action::OpenPreset(name) => self.try_leave(Scenario::preset(name).map(|scenario| {
                Destination::Scenario(scenario, DocumentSource::Preset(name.to_owned()))
            })),
            Action::OpenLesson(name) => {
                self.try_leave(Lesson::built_in(name).map(|lesson| Destination::Lesson(lesson, 0)))
            }
            Action::OpenFile(path) => self.open_dropped(path),
            Action::CopyLink { link, page } => {
                cfg_select! {
                    browser => crate::support::platform::host::copy_link(&link),
                    _ => self.ctx.copy_text(link),
                }
                state.preferences.page = page;
                state.show_info("the link is on the clipboard");
            }
            Action::Leave(destination) => self.leave(destination),
            Action::Discard(destination) => {
                state.document.discard();
                self.leave(destination);
            }
            Action::SaveAndLeave(destination) => self.save(Some(destination)),
            Action::Reload(scenario) => state.reload(scenario),
            Action::RunFileTask(task, path) => self.run_file_task(task, path),
            Action::ReplaceResults(folder) => self.write_results(folder),
            Action::StopExportsAndQuit => {
                self.file_jobs.stop_exports();
                self.ctx.send_viewport_cmd(ViewportCommand::Close);
            }
            Action::StartStudy(cells) => state.start_study(cells),
            Action::CancelStudy => state.studies.cancel(),
            Action::CancelExport(index) => self.file_jobs.cancel(index),
            Action::CancelSetup => state.live.worker.abandon_setup(),
            Action::LessonStepAdded { path, steps } => {
                state.show_info(format!(
                    "added step {steps} to {}; File › Open plays it",
                    path.display()
                ));
                state.preferences.remember(&path);
                state.preferences.own_lesson = Some(path);
            }
            Action::DismissNotice => state.notice = None,
        }
    }

    fn run_command(&mut self, command: Command) {
        const SPEEDS: [f64; 2] = [1.0 / 64.0, 1024.0];
        const ZOOMS: [f32; 2] = [0.6, 3.0];
        let state = &mut self.state;
        let is_on = command.is_on(state).unwrap_or(false);
        let max_zoom = theme::max_zoom(&self.ctx).min(ZOOMS[1]);
        let (speed, zoom) = (
            state.document.spec().view.speed,
            state.preferences.zoom.min(max_zoom),
        );
        match command {
            Command::FileTask(task) => self.ask_for_path(task),
            Command::New(template) => self.try_leave(
                template
                    .scenario()
                    .map(|it| Destination::Scenario(it, DocumentSource::Unnamed)),
            ),
            Command::Select => (state.pointer, state.selection) = (Pointer::Select, None),
            Command::Duplicate => self.with_view_context(stage::duplicate_selection),
            Command::TurnLeft => self.with_view_context(|cx| stage::turn_selection(cx, 15.0)),
            Command::TurnRight => self.with_view_context(|cx| stage::turn_selection(cx, -15.0)),
            Command::Flow => state.edit_view([set("view.flow", !is_on), set("view.arrows", false)]),
            Command::LinesOfE | Command::LinesOfB if is_on => {
                state.edit_view([set("view.field_lines", "none")])
            }
            Command::LinesOfE => state.edit_view([set("view.field_lines", "E")]),
            Command::LinesOfB => state.edit_view([set("view.field_lines", "B")]),
            Command::SurfaceCharge | Command::SurfaceCurrent if is_on => {
                state.edit_view([set("view.surface", "none")])
            }
            Command::SurfaceCharge => state.edit_view([set("view.surface", "charge")]),
            Command::SurfaceCurrent => state.edit_view([set("view.surface", "current")]),
            Command::DarkColours => {
                state.preferences.dark_colours = !is_on;
                state.edit_view([Edit::Remove("view.colours".to_owned())]);
            }
            Command::Drawer => state.edit_view([set("view.drawer", !is_on)]),
            Command::SidePanel => state.preferences.panels.is_side_folded = is_on,
            Command::Mark(marker) => state.marker = (!is_on).then_some(marker),
            Command::Erase => self.stage.ink.clear(),
            Command::Blank if state.presenting => {
                state.is_blank = !state.is_blank;
                state.live.play(!state.is_blank);
            }
            Command::About => self.dialog = Some(Dialog::About),
            Command::Plot(_) if is_on => state.edit_view([set("view.drawer", false)]),
            Command::OpenByPath => self.ask_for_typed_path(FileTask::Open),
            Command::OpenLink => self.dialog = Some(Dialog::open_link()),
            Command::CopyLink => self.dialog = Some(Dialog::copy_link(state)),
            Command::Save => self.save(None),
            Command::TypedPaths => state.preferences.typed_paths = !is_on,
            Command::Quit => self.ctx.send_viewport_cmd(ViewportCommand::Close),
            Command::Undo => state.undo_or_redo(Document::undo, "undo"),
            Command::Redo => state.undo_or_redo(Document::redo, "redo"),
            Command::Delete => state.delete_selection(),
            Command::Back => self.leave(Destination::Earlier),
            Command::Gallery => self.dialog = Some(Dialog::gallery()),
            Command::Play | Command::Blank => state.live.play(!state.live.worker.is_playing()),
            Command::Step => state.live.step(),
            Command::Reset => state.request_runs(UpdateKind::Replay, ""),
            Command::Faster => state.edit_view([set("view.speed", (2.0 * speed).min(SPEEDS[1]))]),
            Command::Slower => state.edit_view([set("view.speed", (0.5 * speed).max(SPEEDS[0]))]),
            Command::Loop => {
                state.edit_view([set("view.at_end", if is_on { "continue" } else { "loop" })])
            }
            Command::Replay => state.edit_view([set(
                "view.on_change",
                if is_on { "continue" } else { "replay" },
            )]),
            Command::Compare => state.toggle_comparison(),
            Command::NextPane => {
                state.pane = (state.pane + 1) % state.document.pane_runs().panes.len()
            }
            Command::Plot(kind) => state.show_plot(kind),
            Command::Volume => state.edit_view([set("view.volume", !is_on)]),
            Command::Arrows => {
                state.edit_view([set("view.arrows", !is_on), set("view.flow", false)])
            }
            Command::Contours => state.edit_view([set("view.contours", !is_on)]),
            Command::Particles => state.edit_view([set("view.particles", !is_on)]),
            Command::Clusters => state.edit_view([set("view.clusters", !is_on)]),
            Command::Blend => state.preferences.blend = !is_on,
            Command::Error => state.edit_view([set("view.error", !is_on)]),
            Command::FitScale => {
                state.edit_view([Edit::Remove("view.scale".to_owned())]);
                state.live.worker.fit_scale();
            }
            Command::ZoomIn => self.stage.zoom(1.5, state.document.spec()),
            Command::ZoomOut => self.stage.zoom(1.0 / 1.5, state.document.spec()),
            Command::WholePlane => self.stage.reset(),
            Command::Dark => state.preferences.dark = !is_on,
            Command::Larger if zoom > max_zoom - 0.01 => {
                state.show_info("the window has no room for larger type")
            }
            Command::Larger => state.preferences.zoom = (zoom + 0.2).min(max_zoom),
            Command::Smaller => state.preferences.zoom = (zoom - 0.2).max(ZOOMS[0]),
            Command::UsualSize => state.preferences.zoom = 1.0,
            Command::Present => {
                state.presenting = !state.presenting;
                (state.marker, state.is_blank, state.pointer, state.selection) = Default::default();
                self.ctx
                    .send_viewport_cmd(ViewportCommand::Fullscreen(state.presenting));
            }
            Command::NextStep | Command::PreviousStep => {
                self.move_in_lesson(command == Command::NextStep)
            }
            Command::AddLessonStep => self.dialog = Some(Dialog::lesson_step(state)),
            Command::LeaveLesson => {
                state.record_step();
                state.lesson = None;
            }
            Command::Help => self.dialog = Some(Dialog::Help),
        }
    }

    fn with_view_context(&mut self, ask: impl FnOnce(&ViewContext)) {
        let cx = ViewContext::new(&self.state, Vec::new());
        ask(&cx);
        for action in cx.into_actions() {
            self.perform(action);
        }
    }

    fn move_in_lesson(&mut self, forward: bool) {
        self.state.is_blank = false;
        let Some(position) = &mut self.state.lesson else {
            let beside = self.state.preset_beside(if forward { 1 } else { -1 });
            return beside
                .into_iter()
                .for_each(|name| self.perform(Action::OpenPreset(name)));
        };
        if forward && position.hides_answer() {
            position.uncovered = true;
        } else if let Some(index) = position
            .index
            .checked_add_signed(if forward { 1 } else { -1 })
            .filter(|&index| index < position.lesson.steps.len())
        {
            let destination = Destination::Lesson(position.lesson.clone(), index);
            self.leave(destination);
        }
    }

    pub(super) fn try_leave(&mut self, destination: Result<Destination>) {
        match destination {
            Ok(destination) => self.leave(destination),
            Err(error) => self.state.show_error(error),
        }
    }

    pub(super) fn leave(&mut self, destination: Destination) {
        if self.state.document.has_unsaved_work() {
            return self.ask(Question::save_before_leaving(
                &self.state.document.name(),
                destination,
            ));
        }
        match destination {
            Destination::Scenario(scenario, source) => {
                self.state.open(Document::new(scenario, source))
            }
            Destination::Lesson(lesson, index) => self.state.open_lesson(lesson, index),
            Destination::Presented(inner) => {
                self.leave(*inner);
                if !self.state.presenting {
                    self.run_command(Command::Present);
                }
            }
            Destination::Earlier => self.state.go_back(),
            Destination::Exit => self.ctx.send_viewport_cmd(ViewportCommand::Close),
        }
        self.file_jobs.watch = None;
        self.stage.reset();
    }

    pub(super) fn ask(&mut self, question: Question) {
        self.dialog = Some(Dialog::Question(question));
    }
}
