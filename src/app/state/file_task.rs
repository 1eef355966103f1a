//! The things that the window does with a file.

use std::path::PathBuf;

use crate::{app::worker::Job, support::platform::files};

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

    /// The file that a chosen path means: a name without an ending gets the usual one.
    pub fn completed(self, path: PathBuf) -> PathBuf {
        let is_bare = path.extension().is_none() && !self.extension().is_empty();
        if is_bare && !(self.reads() && files::exists(&path)) {
            path.with_extension(self.extension())
        } else {
            path
        }
    }
}

/// A file being written in the background.
pub(in crate::app) struct Export {
    pub path: PathBuf,
    /// Gives the warnings.
    pub job: Job<Vec<String>>,
}
