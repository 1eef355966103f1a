//! The error type, and diagnostics that name the key, the place and the fix.

use std::{fmt, io, ops::Range, path::PathBuf};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a scenario could not be read, built or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scenario or an argument is wrong.
    #[error("{0}")]
    Input(Box<Diagnostic>),
    /// The scenario is sound, but the chosen solver or scheme cannot run it.
    #[error("{0}")]
    Unsupported(String),
    /// The fields grew without bound or stopped being finite.
    #[error("{0}")]
    BlewUp(String),
    /// An iterative solve stopped short of its tolerance.
    #[error("{0}")]
    NotConverged(String),
    /// [`Progress::cancel`](crate::Progress::cancel) was called.
    #[error("interrupted")]
    Interrupted,
    /// A result could not be written.
    #[error("cannot write {}: {source}", path.display())]
    Write {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
}

impl Error {
    pub(crate) fn input(message: impl Into<String>) -> Self {
        Diagnostic::new(message).into()
    }

    /// On one line, with the fix but without the place.
    pub(crate) fn brief(&self) -> String {
        match self {
            Self::Input(fault) => match &fault.help {
                Some(help) => format!("{}: {help}", fault.message),
                None => fault.message.clone(),
            },
            other => other.to_string(),
        }
    }

    /// Whether the fault lies in what was asked for, and not in the run.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::Input(_) | Self::Unsupported(_))
    }
}

/// A fault in the input: what is wrong, where, and how to mend it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What is wrong.
    pub message: String,
    /// The dotted key at fault, such as `time.cfl` or `probe.0.at`.
    pub key: Option<String>,
    /// The file, line and text at fault, such as `guide.toml:14   at = [0.5, 0.5, 1.2]`.
    pub place: Option<String>,
    /// The bytes at fault within a formula's own text.
    pub span: Option<Range<usize>>,
    /// The likely fix.
    pub help: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            ..Self::default()
        }
    }

    /// The fault of a formula, named by its key, that is not finite somewhere on the grid.
    pub(crate) fn not_finite(key: String) -> Self {
        Self::new(format!("{key} is not finite on the grid"))
            .with_key(key)
            .with_help("look for a division by zero, or a root or logarithm of a negative number")
    }

    pub(crate) fn with_key(mut self, key: impl Into<String>) -> Self {
        self.key = Some(key.into());
        self
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        if let Some(place) = &self.place {
            write!(f, "\n  --> {place}")?;
        }
        if let Some(help) = &self.help {
            write!(f, "\nhelp: {help}")?;
        }
        Ok(())
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Input(Box::new(diagnostic))
    }
}
