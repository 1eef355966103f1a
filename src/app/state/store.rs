//! What comes back after a restart or a crash: the preferences, and unsaved work.
//!
//! Each window holds a slot for its drafts, so that two never write over each other.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{Document, DocumentSource, State};
use crate::{
    scenario::Scenario,
    support::platform::{
        self, Instant, JoinHandle, atomic,
        files::{self, Slot},
    },
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::app) struct Preferences {
    pub dark: bool,
    /// Whether a field that is zero is black.
    pub dark_colours: bool,
    pub zoom: f32,
    pub blend: bool,
    pub typed_paths: bool,
    /// When it is not maximised.
    pub window_size: [f32; 2],
    pub is_maximised: bool,
    /// The address of the browser version, which links start with.
    pub page: String,
    pub panels: PanelSizes,
    /// The latest first.
    pub recent: Vec<PathBuf>,
    /// The lesson that a step was last added to.
    pub own_lesson: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::app) struct PanelSizes {
    pub side: f32,
    pub is_side_folded: bool,
    /// The plots' share of the room that they have with the pictures: under them, and beside them.
    pub plots_below: f32,
    pub plots_beside: f32,
}

impl Default for PanelSizes {
    fn default() -> Self {
        Self {
            side: 264.0,
            is_side_folded: false,
            plots_below: 0.38,
            plots_beside: 0.47,
        }
    }
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            dark: false,
            dark_colours: true,
            zoom: 1.0,
            blend: true,
            typed_paths: false,
            window_size: [1280.0, 720.0],
            is_maximised: false,
            page: String::new(),
            panels: PanelSizes::default(),
            recent: Vec::new(),
            own_lesson: None,
        }
    }
}

impl Preferences {
    const MAX_RECENT: usize = 8;

    pub fn remember(&mut self, path: &Path) {
        self.recent.retain(|known| known != path);
        self.recent.insert(0, path.to_owned());
        self.recent.truncate(Self::MAX_RECENT);
    }

    fn is_sane(&self) -> bool {
        let shares = [self.panels.plots_below, self.panels.plots_beside];
        (0.5..=4.0).contains(&self.zoom)
            && self
                .window_size
                .iter()
                .all(|side| (200.0..=8192.0).contains(side))
            && shares.iter().all(|share| (0.0..=1.0).contains(share))
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Draft {
    #[serde(rename = "origin")]
    source: DocumentSource,
    toml: String,
    /// What the source file held when the edits began, so that a later change to it is noticed.
    #[serde(default)]
    file: Option<String>,
    /// Whether it came from a link, and so may read no file.
    #[serde(default)]
    is_linked: bool,
}

pub(in crate::app) struct Store {
    /// As last written.
    pub preferences: Preferences,
    drafts: Vec<Draft>,
    /// One message for each draft that could not be opened, with where it was put.
    pub set_aside: Vec<String>,
    /// `None` if nothing can be kept.
    slot: Option<Slot>,
    written_at: Instant,
    writer: Option<JoinHandle<bool>>,
}

impl Store {
    const PREFERENCES: &str = "window.json";

    pub fn usual_folder() -> Option<PathBuf> {
        files::state_folder().map(|folder| folder.join("moltscope"))
    }

    pub fn open(folder: Option<PathBuf>) -> Self {
        let folder = folder.filter(|folder| files::create_folder(folder).is_ok());
        let preferences = folder
            .as_ref()
            .and_then(|folder| read(&folder.join(Self::PREFERENCES)))
            .filter(Preferences::is_sane);
        let (mut drafts, mut set_aside) = (Vec::new(), Vec::new());
        let mut free = folder.as_deref().map(files::free_slots).unwrap_or_default();
        // A slot whose contents can be neither read nor copied is left as it is.
        free.retain(|slot| {
            take_drafts(&slot.path, &mut set_aside)
                .map(|found| drafts.extend(found))
                .is_some()
        });
        let mut free = free.into_iter();
        let slot = free.next();
        // The drafts of other windows that have closed move here.
        if (drafts.is_empty() && set_aside.is_empty())
            || slot.as_ref().is_some_and(|slot| write(&slot.path, &drafts))
        {
            free.for_each(|orphan| drop(files::remove(&orphan.path)));
        }
        Self {
            preferences: preferences.unwrap_or_default(),
            drafts,
            set_aside,
            slot,
            written_at: Instant::now(),
            writer: None,
        }
    }

    pub fn recovered(&self) -> Vec<Document> {
        let recover = |draft: &Draft| {
            Some(Document::recovered(
                Scenario::of_origin(&draft.toml, draft.is_linked).ok()?,
                draft.source.clone(),
                draft
                    .file
                    .as_deref()
                    .and_then(|text| Scenario::from_toml(text).ok()),
            ))
        };
        self.drafts.iter().filter_map(recover).collect()
    }

    /// Writes what has changed, in the background, about once a second. If it is too early, it says
    /// when to call again.
    pub fn keep(&mut self, state: &State) -> Option<Duration> {
        const INTERVAL: Duration = Duration::from_secs(1);
        if self.written_at.elapsed() < INTERVAL
            || !self.writer.as_ref().is_none_or(JoinHandle::is_finished)
        {
            return Some(INTERVAL);
        }
        let drafts = drafts(state);
        self.written_at = Instant::now();
        if drafts != self.drafts || state.preferences != self.preferences {
            self.start_writing(state.preferences.clone(), drafts);
        }
        None
    }

    /// Writes now, and says whether the open document's unsaved work is safe, if it has any.
    pub fn flush(&mut self, state: &State) -> bool {
        self.finish_writing();
        self.start_writing(state.preferences.clone(), drafts(state));
        self.finish_writing() || !state.document.has_unsaved_work()
    }

    fn start_writing(&mut self, preferences: Preferences, drafts: Vec<Draft>) {
        (self.preferences, self.drafts) = (preferences.clone(), drafts.clone());
        self.writer = self.slot.as_ref().map(|slot| {
            let path = slot.path.clone();
            platform::spawn(move || {
                write(&path.with_file_name(Self::PREFERENCES), &preferences);
                write(&path, &drafts)
            })
        });
    }

    fn finish_writing(&mut self) -> bool {
        self.writer
            .take()
            .is_some_and(|writer| writer.join().unwrap_or(false))
    }
}

/// The drafts that can be opened. Anything else is copied to a file of its own, and reported.
fn take_drafts(slot: &Path, reports: &mut Vec<String>) -> Option<Vec<Draft>> {
    if !files::exists(slot) {
        return Some(Vec::new());
    }
    let mut set_aside = |extension: &str, contents: &[u8], cause: String| {
        // A browser's storage is out of the user's reach, so there it becomes a download.
        let beside = if cfg!(browser) { Path::new("") } else { slot };
        let name = |number: u32| beside.with_file_name(format!("recovered-{number}.{extension}"));
        let path = (1..).map(name).find(|path| !files::exists(path))?;
        atomic::write(&path, |out| out.write_all(contents)).ok()?;
        reports.push(format!(
            "Unsaved work from last time cannot be opened. It was kept as {}\n{cause}",
            path.display()
        ));
        Some(())
    };
    let bytes = files::read(slot, u64::MAX).ok()?.bytes;
    let drafts: Vec<Draft> = match serde_json::from_slice(&bytes) {
        Ok(drafts) => drafts,
        Err(error) => return set_aside("json", &bytes, error.to_string()).map(|()| Vec::new()),
    };
    let mut readable = Vec::new();
    for draft in drafts {
        match Scenario::of_origin(&draft.toml, draft.is_linked) {
            Ok(_) => readable.push(draft),
            Err(error) => set_aside("toml", draft.toml.as_bytes(), error.to_string())?,
        }
    }
    Some(readable)
}

fn drafts(state: &State) -> Vec<Draft> {
    let unsaved = state
        .earlier
        .iter()
        .chain([&state.document])
        .filter(|document| document.has_unsaved_work());
    // JSON cannot hold a path that is not text, and the work matters more than its name.
    let source = |document: &Document| {
        if document.path().is_some_and(|path| path.to_str().is_none()) {
            DocumentSource::Unnamed
        } else {
            document.source().clone()
        }
    };
    unsaved
        .map(|document| Draft {
            source: source(document),
            toml: document.scenario().seen_from(None).to_toml(),
            is_linked: document.scenario().is_linked(),
            file: document.file_contents().map(Scenario::to_toml),
        })
        .collect()
}

fn read<T: DeserializeOwned>(path: &Path) -> Option<T> {
    serde_json::from_slice(&files::read(path, u64::MAX).ok()?.bytes).ok()
}

fn write(path: &Path, value: &impl Serialize) -> bool {
    atomic::write(path, |out| Ok(serde_json::to_writer_pretty(out, value)?)).is_ok()
}
