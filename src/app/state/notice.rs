//! The message that is shown over the pictures.

use std::time::Duration;

use super::State;
use crate::support::platform::Instant;

pub(in crate::app) struct Notice {
    pub text: String,
    /// An error stays until it is dismissed or the next edit succeeds.
    pub is_error: bool,
    since: Instant,
}

impl Notice {
    fn new(text: impl ToString, is_error: bool) -> Self {
        Self {
            text: text.to_string(),
            is_error,
            since: Instant::now(),
        }
    }

    /// `None` for an error.
    pub fn time_left(&self) -> Option<Duration> {
        (!self.is_error).then(|| Duration::from_secs(8).saturating_sub(self.since.elapsed()))
    }
}

impl State {
    pub fn show_info(&mut self, text: impl ToString) {
        self.notice = Some(Notice::new(text, false));
    }

    pub fn show_error(&mut self, text: impl ToString) {
        self.notice = Some(Notice::new(text, true));
    }
}
