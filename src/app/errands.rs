//! Everything that needs a path: asking for it, and then reading or writing.

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use super::{App, Dialog, action::Destination, snapshot::save_frame, state::Origin};
use crate::{
    analysis,
    error::Result,
    export::{self, Picture},
    lesson::Lesson,
    progress::Progress,
    scenario::{PlotKind, Scenario, Word},
    worker::Job,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Errand {
    Open,
    SaveAs,
    Picture,
    Sheet,
    Animation,
    PlotPicture,
    PlotTable,
    Results,
    Reference,
}

impl Errand {
    /// Empty for a folder.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Open | Self::SaveAs => "toml",
            Self::Picture | Self::Sheet | Self::PlotPicture => "png",
            Self::Animation => "gif",
            Self::PlotTable | Self::Reference => "csv",
            Self::Results => "",
        }
    }

    pub fn reads(self) -> bool {
        matches!(self, Self::Open | Self::Reference)
    }

    pub fn title(self) -> &'static str {
        super::Command::Errand(self)
            .entry()
            .label
            .trim_end_matches('…')
    }

    /// The file that a chosen path means: a name without an ending gets the usual one.
    pub fn completed(self, path: PathBuf) -> PathBuf {
        let is_bare = path.extension().is_none() && !self.extension().is_empty();
        if is_bare && !(self.reads() && path.exists()) {
            path.with_extension(self.extension())
        } else {
            path
        }
    }
}

#[derive(Default)]
pub(super) struct Errands {
    choosing: Option<Choosing>,
    pub exports: Vec<Export>,
    /// Where to go once the scenario is saved.
    after_saving: Option<Destination>,
    /// Where the last file was.
    pub folder: Option<PathBuf>,
}

struct Choosing {
    errand: Errand,
    dialog: Job<(Option<PathBuf>, Duration)>,
}

pub(super) struct Export {
    pub path: PathBuf,
    /// Gives the warnings.
    pub job: Job<Vec<String>>,
}

impl Errands {
    pub fn cancel(&mut self, index: usize) {
        if index < self.exports.len() {
            self.exports.remove(index);
        }
    }
}

impl App {
    pub(super) fn ask_for_path(&mut self, errand: Errand) {
        if errand == Errand::Picture && self.state.live.worker.is_playing() {
            self.state.live.play(false);
        }
        if self.state.preferences.typed_paths {
            return self.ask_for_typed_path(errand);
        }
        let suggestion = self.suggestion(errand);
        let choose = move |_: &Progress| {
            let (clock, path) = (Instant::now(), system_dialog(errand, &suggestion));
            Ok((path, clock.elapsed()))
        };
        self.errands.choosing.get_or_insert_with(|| Choosing {
            errand,
            dialog: Job::spawn(&self.state.wake, choose),
        });
    }

    pub(super) fn ask_for_typed_path(&mut self, errand: Errand) {
        self.dialog = Some(Dialog::path(errand, &self.suggestion(errand)));
    }

    fn suggestion(&self, errand: Errand) -> PathBuf {
        let document = &self.state.document;
        let folder = self
            .errands
            .folder
            .as_deref()
            .or(document.path().and_then(Path::parent));
        let folder = folder.map_or_else(
            || std::env::current_dir().unwrap_or_default(),
            Path::to_owned,
        );
        let suffix = match errand {
            Errand::Open | Errand::Reference => return folder.join(""),
            Errand::Sheet => "-sheet".to_owned(),
            Errand::Results => "-results".to_owned(),
            Errand::PlotPicture | Errand::PlotTable => {
                format!("-{}", document.spec().view.plot.word())
            }
            _ => String::new(),
        };
        folder
            .join(document.stem() + &suffix)
            .with_added_extension(errand.extension())
    }

    pub(super) fn poll_errands(&mut self) {
        // Where the system has no file dialog, the answer looks like Cancel, but comes at once.
        const FASTER_THAN_A_HAND: Duration = Duration::from_millis(400);
        if let Some((errand, outcome)) = self
            .errands
            .choosing
            .as_ref()
            .and_then(|choosing| Some((choosing.errand, choosing.dialog.take_outcome()?)))
        {
            self.errands.choosing = None;
            match outcome {
                // The system asked about replacing the name as typed, not the completed one.
                Ok((Some(path), _)) if errand.completed(path.clone()) != path => {
                    self.dialog = Some(Dialog::path(errand, &errand.completed(path)))
                }
                Ok((Some(path), _)) => self.run_errand(errand, path),
                Ok((None, time)) if time > FASTER_THAN_A_HAND => {}
                _ => self.ask_for_typed_path(errand),
            }
        }
        if self.errands.choosing.is_none() && self.dialog.is_none() {
            self.errands.after_saving = None;
        }
        self.errands.exports.retain(|export| {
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
        self.errands.after_saving = then;
        match self.state.document.path() {
            Some(path) => self.run_errand(Errand::SaveAs, path.to_owned()),
            None => self.ask_for_path(Errand::SaveAs),
        }
    }

    pub(super) fn open_dropped(&mut self, path: PathBuf) {
        let is_table = path.extension().is_some_and(|ending| {
            ["csv", "tsv"]
                .iter()
                .any(|known| ending.eq_ignore_ascii_case(known))
        });
        self.run_errand(
            if is_table {
                Errand::Reference
            } else {
                Errand::Open
            },
            path,
        );
    }

    pub(super) fn run_errand(&mut self, errand: Errand, path: PathBuf) {
        let path = std::path::absolute(&path).unwrap_or(path);
        self.errands.folder = path
            .parent()
            .filter(|folder| folder.is_dir())
            .map(Path::to_owned);
        let whole = self.state.document.with_view();
        let render = |picture: Picture| {
            move |path: &Path, progress: &Progress| export::render(&whole, &picture, path, progress)
        };
        match errand {
            Errand::Open => self.open_file(path),
            Errand::SaveAs => self.save_as(path),
            Errand::Reference => self.state.overlay_reference(&path),
            Errand::Animation => self.export(path, render(Picture::Slice)),
            Errand::Sheet => {
                let spec = self.state.document.spec();
                let count: u32 = if spec.panes.len() > 1 { 3 } else { 6 };
                let times = (1..=count).map(|k| {
                    (spec.steps() as f64 * f64::from(k) / f64::from(count)).round() * spec.dt()
                });
                self.export(path, render(Picture::Sheet(times.collect())));
            }
            Errand::Picture => match self.state.live.frame().cloned() {
                Some(frame) => self.export(path, move |path, _| {
                    save_frame(&frame, path).map(|()| Vec::new())
                }),
                None => self.state.complain("there is no picture yet"),
            },
            Errand::PlotPicture | Errand::PlotTable => self.export_plot(path),
            Errand::Results => {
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
                .map(|scenario| Destination::Scene(scenario, Origin::File(path.clone())))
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
        if let Some(destination) = self.errands.after_saving.take() {
            self.leave(destination);
        }
    }

    fn export_plot(&mut self, path: PathBuf) {
        let (charts, lineup, run) = (
            self.state.charts(),
            self.state.document.lineup().clone(),
            self.state.run(),
        );
        let follows_one_run = matches!(
            lineup.spec().view.plot,
            PlotKind::Walls | PlotKind::Convergence | PlotKind::Limit
        );
        let charts = charts.to_vec();
        self.export(path, move |path, _| {
            let shown = lineup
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
        self.errands.exports.push(Export { path, job });
    }
}

fn system_dialog(errand: Errand, suggestion: &Path) -> Option<PathBuf> {
    let dialog = rfd::FileDialog::new().set_title(errand.title());
    let filtered = |dialog: rfd::FileDialog| {
        dialog.add_filter(errand.extension().to_uppercase(), &[errand.extension()])
    };
    if errand.reads() {
        return filtered(dialog.set_directory(suggestion)).pick_file();
    }
    let dialog = dialog.set_directory(suggestion.parent()?);
    match errand {
        Errand::Results => dialog.pick_folder(),
        _ => filtered(dialog)
            .set_file_name(suggestion.file_name()?.to_string_lossy())
            .save_file(),
    }
}
