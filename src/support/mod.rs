//! What every other layer needs and that knows no physics: errors, progress, files and wording.

pub(crate) mod error;
pub(crate) mod fonts;
pub(crate) mod numbers;
pub(crate) mod platform;
pub(crate) mod progress;
pub(crate) mod spelling;
pub(crate) mod text;
