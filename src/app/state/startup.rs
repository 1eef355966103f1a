//! What the window starts on.

use std::path::PathBuf;

use super::{DocumentSource, action::Destination};
use crate::{
    app::lesson::Lesson,
    scenario::{
        Scenario,
        link::{Content, Link},
    },
    support::error::Result,
};

pub(crate) enum Startup {
    /// The unsaved work from the last session if there is any, and otherwise this scenario.
    Usual(Scenario, DocumentSource),
    Scenario(Scenario, DocumentSource),
    /// What a file holds, and that with the command line's overrides.
    File {
        path: PathBuf,
        file: Scenario,
        scenario: Scenario,
    },
    Lesson(Lesson),
    /// In the presenter's view.
    Presented(Box<Self>),
}

impl Startup {
    /// `adjust` makes the command line's changes to a scene.
    pub fn of_link(link: &str, adjust: impl FnOnce(Scenario) -> Result<Scenario>) -> Result<Self> {
        let Link { content, presents } = Link::parse(link)?;
        let startup = match content {
            Content::Preset(name) => Self::Scenario(
                adjust(Scenario::preset(&name)?)?,
                DocumentSource::Preset(name),
            ),
            Content::Scene(toml) => {
                Self::Scenario(adjust(Scenario::linked(&toml)?)?, DocumentSource::Unnamed)
            }
            Content::BuiltInLesson(name) => Self::Lesson(Lesson::built_in(&name)?),
            Content::Lesson(toml) => Self::Lesson(Lesson::linked(&toml)?),
        };
        Ok(match presents {
            true => Self::Presented(Box::new(startup)),
            false => startup,
        })
    }

    /// The same place, for a window that is already open.
    pub(in crate::app) fn destination(self) -> Destination {
        match self {
            Self::Usual(scenario, source) | Self::Scenario(scenario, source) => {
                Destination::Scenario(scenario, source)
            }
            Self::File { path, scenario, .. } => {
                Destination::Scenario(scenario, DocumentSource::File(path))
            }
            Self::Lesson(lesson) => Destination::Lesson(lesson, 0),
            Self::Presented(inner) => Destination::Presented(Box::new(inner.destination())),
        }
    }
}
