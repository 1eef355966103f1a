//! Everything that needs a path: asking for it, and then reading or writing.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use crate::app::state::Export;
use crate::app::state::FileTask;
use crate::{
    analysis,
    app::{
        App,
        lesson::Lesson,
        snapshot::save_frame,
        state::{DocumentSource, action::Destination},
        views::dialogs::Dialog,
        worker::Job,
    },
    export::{self, Picture},
    scenario::{PlotKind, Scenario, Word},
    support::{
        error::Result,
        platform::{Instant, files},
        progress::Progress,
    },
};

#[derive(Default)]
pub(super) struct FileJobs {
    choosing: Option<Choosing>,
    pub exports: Vec<Export>,
    /// Where to go once the scenario is saved.
    after_saving: Option<Destination>,
    /// Where the last file was.
    pub folder: Option<PathBuf>,
}

struct Choosing {
    task: FileTask,
    dialog: Job<(Option<PathBuf>, Duration)>,
}

impl FileJobs {
    pub fn cancel(&mut self, index: usize) {
        if index < self.exports.len() {
            self.exports.remove(index);
        }
    }
}

impl App {
    pub(super) fn ask_for_path(&mut self, task: FileTask) {
        if task == FileTask::Picture && self.state.live.worker.is_playing() {
            self.state.live.play(false);
        }
        if self.state.preferences.typed_paths {
            return self.ask_for_typed_path(task);
        }
        let suggestion = self.suggestion(task);
        let choose = move |_: &Progress| {
            let (clock, path) = (Instant::now(), system_dialog(task, &suggestion));
            Ok((path, clock.elapsed()))
        };
        self.file_jobs.choosing.get_or_insert_with(|| Choosing {
            task,
            dialog: Job::spawn(&self.state.wake, choose),
        });
    }

    pub(super) fn ask_for_typed_path(&mut self, task: FileTask) {
        self.dialog = Some(Dialog::path(task, &self.suggestion(task)));
    }

    fn suggestion(&self, task: FileTask) -> PathBuf {
        let document = &self.state.document;
        let folder = self
            .file_jobs
            .folder
            .as_deref()
            .or(document.path().and_then(Path::parent));
        let folder = folder.map_or_else(files::working_folder, Path::to_owned);
        let suffix = match task {
            FileTask::Open | FileTask::Reference => return folder.join(""),
            FileTask::Sheet => "-sheet".to_owned(),
            FileTask::Results => "-results".to_owned(),
            FileTask::PlotPicture | FileTask::PlotTable => {
                format!("-{}", document.spec().view.plot.word())
            }
            _ => String::new(),
        };
        folder
            .join(document.stem() + &suffix)
            .with_added_extension(task.extension())
    }

    pub(super) fn poll_file_jobs(&mut self) {
        // Where the system has no file dialog, the answer looks like Cancel, but comes at once.
        const FASTER_THAN_A_HAND: Duration = Duration::from_millis(400);
        if let Some((task, outcome)) = self
            .file_jobs
            .choosing
            .as_ref()
            .and_then(|choosing| Some((choosing.task, choosing.dialog.take_outcome()?)))
        {
            self.file_jobs.choosing = None;
            match outcome {
                // The system asked about replacing the name as typed, not the completed one.
                Ok((Some(path), _)) if task.completed(path.clone()) != path => {
                    self.dialog = Some(Dialog::path(task, &task.completed(path)))
                }
                Ok((Some(path), _)) => self.run_file_task(task, path),
                Ok((None, time)) if time > FASTER_THAN_A_HAND => {}
                _ => self.ask_for_typed_path(task),
            }
        }
        if self.file_jobs.choosing.is_none() && self.dialog.is_none() {
            self.file_jobs.after_saving = None;
        }
        self.file_jobs.exports.retain(|export| {
            match export.job.take_outcome() {
                None => return true,
                Some(Ok(warnings)) => self.state.inform(
                    [format!("saved {}", export.path.display())]
                        .into_iter()
                        .chain(warnings)
                        .collect::<Vec<_>>()
                        .join("; "),
                ),
                Some(Err(reason)) => self.state.complain(reason),
            }
            false
        });
    }

    pub(super) fn save(&mut self, then: Option<Destination>) {
        self.file_jobs.after_saving = then;
        match self.state.document.path() {
            Some(path) => self.run_file_task(FileTask::SaveAs, path.to_owned()),
            None => self.ask_for_path(FileTask::SaveAs),
        }
    }

    pub(super) fn open_dropped(&mut self, path: PathBuf) {
        let is_table = path.extension().is_some_and(|ending| {
            ["csv", "tsv"]
                .iter()
                .any(|known| ending.eq_ignore_ascii_case(known))
        });
        self.run_file_task(
            if is_table {
                FileTask::Reference
            } else {
                FileTask::Open
            },
            path,
        );
    }

    pub(super) fn run_file_task(&mut self, task: FileTask, path: PathBuf) {
        let path = std::path::absolute(&path).unwrap_or(path);
        self.file_jobs.folder = path
            .parent()
            .filter(|folder| files::is_folder(folder))
            .map(Path::to_owned);
        let whole = self.state.document.with_view();
        let render = |picture: Picture| {
            move |path: &Path, progress: &Progress| export::render(&whole, &picture, path, progress)
        };
        match task {
            FileTask::Open => self.open_file(path),
            FileTask::SaveAs => self.save_as(path),
            FileTask::Reference => self.state.overlay_reference(&path),
            FileTask::Animation => self.export(path, render(Picture::Slice)),
            FileTask::Sheet => {
                let spec = self.state.document.spec();
                let count: u32 = if spec.panes.len() > 1 { 3 } else { 6 };
                let times = (1..=count).map(|k| {
                    (spec.steps() as f64 * f64::from(k) / f64::from(count)).round() * spec.dt()
                });
                self.export(path, render(Picture::Sheet(times.collect())));
            }
            FileTask::Picture => match self.state.live.frame().cloned() {
                Some(frame) => self.export(path, move |path, _| {
                    save_frame(&frame, path).map(|()| Vec::new())
                }),
                None => self.state.complain("there is no picture yet"),
            },
            FileTask::PlotPicture | FileTask::PlotTable => self.export_plot(path),
            FileTask::Results => {
                let scenario = self.state.selected_run().scenario.clone();
                self.export(path, move |folder, progress| {
                    export::ensure_folder(folder)?;
                    let run = analysis::run_measuring(
                        &scenario,
                        &analysis::Measure {
                            walls: true,
                            ..Default::default()
                        },
                        progress,
                    )?;
                    export::write_results(&run, folder, progress).map(|()| run.warnings().to_vec())
                });
            }
        }
    }

    fn open_file(&mut self, path: PathBuf) {
        let destination = if Lesson::is_in(&path) {
            Lesson::open(&path).map(|lesson| Destination::Lesson(lesson, 0))
        } else {
            Scenario::open(&path)
                .map(|scenario| Destination::Scene(scenario, DocumentSource::File(path.clone())))
        };
        if destination.is_ok() {
            self.state.preferences.remember(&path);
        }
        self.try_leave(destination);
    }

    fn save_as(&mut self, path: PathBuf) {
        if let Err(error) = self.state.document.save_as(&path) {
            return self.state.complain(error);
        }
        self.state.preferences.remember(&path);
        self.state.inform(format!("saved {}", path.display()));
        if let Some(destination) = self.file_jobs.after_saving.take() {
            self.leave(destination);
        }
    }

    fn export_plot(&mut self, path: PathBuf) {
        let (charts, pane_runs, run) = (
            self.state.charts(),
            self.state.document.pane_runs().clone(),
            self.state.run(),
        );
        let follows_one_run = matches!(
            pane_runs.spec().view.plot,
            PlotKind::Walls | PlotKind::Convergence | PlotKind::Limit
        );
        let charts = charts.to_vec();
        self.export(path, move |path, _| {
            let shown = pane_runs
                .panes
                .iter()
                .enumerate()
                .filter(|(index, pane)| pane.is_run() && (*index == run || !follows_one_run));
            export::save_charts(
                &charts,
                &shown.map(|(_, pane)| pane.spec()).collect::<Vec<_>>(),
                path,
            )
            .map(|()| Vec::new())
        });
    }

    fn export(
        &mut self,
        path: PathBuf,
        work: impl FnOnce(&Path, &Progress) -> Result<Vec<String>> + Send + 'static,
    ) {
        let target = path.clone();
        let job = Job::spawn(&self.state.wake, move |progress| work(&target, progress));
        self.file_jobs.exports.push(Export { path, job });
    }
}

fn system_dialog(task: FileTask, suggestion: &Path) -> Option<PathBuf> {
    let dialog = rfd::FileDialog::new().set_title(task.title());
    let filtered = |dialog: rfd::FileDialog| {
        dialog.add_filter(task.extension().to_uppercase(), &[task.extension()])
    };
    if task.reads() {
        return filtered(dialog.set_directory(suggestion)).pick_file();
    }
    let dialog = dialog.set_directory(suggestion.parent()?);
    match task {
        FileTask::Results => dialog.pick_folder(),
        _ => filtered(dialog)
            .set_file_name(suggestion.file_name()?.to_string_lossy())
            .save_file(),
    }
}
