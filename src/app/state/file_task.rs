//! The things that the window does with a file.

use std::path::{Path, PathBuf};

use crate::{
    app::{lesson::Lesson, worker::Job},
    scenario::Scenario,
    support::platform::files,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::app) enum FileTask {
    Open,
    SaveAs,
    Picture,
    /// The slice at several times, in one picture.
    Montage,
    Animation,
    AnimationWithPlot,
    Touchstone,
    PlotPicture,
    PlotTable,
    Results,
    Reference,
    Answers,
}

impl FileTask {
    /// Empty for a folder.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Open | Self::SaveAs => "toml",
            Self::Picture | Self::Montage | Self::PlotPicture => "png",
            Self::Animation | Self::AnimationWithPlot => "gif",
            Self::Touchstone => "s2p",
            Self::PlotTable | Self::Reference => "csv",
            Self::Results => "",
            Self::Answers => "pdf",
        }
    }

    /// The usual ending, and then the others that it takes.
    pub fn extensions(self) -> Vec<&'static str> {
        match self.extension() {
            "png" => vec!["png", "svg", "pdf"],
            "s2p" => vec!["s2p", "s1p", "s3p", "s4p"],
            "pdf" => vec!["pdf", "html"],
            "csv" if self.reads() => vec!["csv", "tsv", "txt", "dat"],
            only => vec![only],
        }
    }

    pub fn reads(self) -> bool {
        match self {
            Self::Open | Self::Reference => true,
            Self::SaveAs
            | Self::Picture
            | Self::Montage
            | Self::Animation
            | Self::AnimationWithPlot
            | Self::Touchstone
            | Self::PlotPicture
            | Self::PlotTable
            | Self::Answers
            | Self::Results => false,
        }
    }

    pub fn title(self) -> &'static str {
        crate::app::state::Command::FileTask(self)
            .entry()
            .label
            .trim_end_matches('…')
    }

    /// The file that a chosen path means: a name without an ending gets the usual one. The dot in
    /// `eps0.01` starts none. That in `a.jpg` does, so that the export can refuse the format.
    pub fn completed(self, path: PathBuf) -> PathBuf {
        let ending = path
            .extension()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let is_format = (3..=4).contains(&ending.len())
            && ending.starts_with(|first: char| first.is_ascii_alphabetic())
            && ending.chars().all(|letter| letter.is_ascii_alphanumeric());
        let is_whole = self.extension().is_empty()
            || self.extensions().contains(&ending.as_str())
            || (is_format && self != Self::SaveAs)
            || (self.reads() && files::exists(&path));
        match is_whole {
            true => path,
            false if path.extension().is_some_and(|it| it.is_empty()) => {
                path.with_extension(self.extension())
            }
            false => path.with_added_extension(self.extension()),
        }
    }

    /// What dropping this file on the window means.
    pub fn of_dropped(path: &Path) -> Self {
        let is_table = |known: &&str| files::has_ending(path, known);
        // Notepad adds .txt to a scenario's name.
        let is_scenario = path.to_string_lossy().to_lowercase().ends_with(".toml.txt")
            || (["txt", "dat"].iter().any(is_table)
                && (Lesson::is_in(path) || Scenario::open(path).is_ok()));
        match Self::Reference.extensions().iter().any(is_table) && !is_scenario {
            true => Self::Reference,
            false => Self::Open,
        }
    }
}

/// A file being written in the background.
pub(in crate::app) struct Export {
    pub path: PathBuf,
    pub warnings: Vec<String>,
    /// Gives more warnings.
    pub job: Job<Vec<String>>,
}
