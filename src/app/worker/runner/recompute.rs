//! Computing the runs again from t = 0 up to the present time, as fast as they will go.
//!
//! That gives a plot the past of a quantity that was not being measured. It also cleans up after a
//! drag: a source or a conductor that moves in jumps excites the shortest waves on the grid, which
//! hardly travel, and a dipole leaves its charge behind at each jump.

use super::{DisplayCache, Runner};
use crate::{
    analysis::Extras,
    app::worker::{RunRequest, UpdateKind},
    figure::PaneSetup,
};

/// The most computing that is spent on it.
const MAX_SECONDS: f64 = 10.0;

#[derive(Default)]
pub(super) struct Recompute {
    /// Something is now being measured that was not before.
    lacks_past: bool,
    /// How often the present drag has changed a source, a conductor or a wall.
    jumps: u32,
    /// The time that the pending replay is to reach.
    goal: Option<f64>,
}

impl Recompute {
    pub fn note_extras(&mut self, old: Extras, new: Extras) {
        self.lacks_past |= (new.errors && !old.errors) || (new.walls && !old.walls);
    }

    /// For a pass that begins, which has no past to make up.
    pub fn take_goal(&mut self) -> Option<f64> {
        std::mem::take(self).goal
    }
}

impl Runner {
    pub(super) fn note_request(&mut self, request: &RunRequest) {
        if request.kind > UpdateKind::ViewOnly {
            self.recompute.goal = None;
        }
        let latest = (self.pending.as_ref()).map_or(&self.pane_runs, |it| &it.pane_runs);
        let jumps = |(old, new): (&PaneSetup, &PaneSetup)| {
            let (old, new) = (old.spec(), new.spec());
            // Formulas follow ε, but a drag of ε is there to be watched.
            old.epsilon == new.epsilon
                && ((&old.currents, &old.charge, &old.objects)
                    != (&new.currents, &new.charge, &new.objects)
                    || (&old.walls, &old.patches) != (&new.walls, &new.patches))
        };
        let has_jumped = latest.panes.iter().zip(&request.pane_runs.panes).any(jumps);
        self.recompute.jumps += u32::from(self.held && has_jumped);
    }

    /// Makes a replay pending if one is due, and says whether it did.
    pub(super) fn plan_recompute(&mut self) -> bool {
        // One jump is a click, which is a change like any other.
        let was_dragged = !self.held && std::mem::take(&mut self.recompute.jumps) > 1;
        let lacks_past = std::mem::take(&mut self.recompute.lacks_past);
        if !(was_dragged || lacks_past) || self.playhead == 0.0 {
            return false;
        }
        let time = self.goal.unwrap_or(self.playhead);
        let seconds: f64 = self.runs.iter().map(|run| run.seconds_to(time)).sum();
        self.recompute.goal = match self.changed_at {
            Some(_) if was_dragged => {
                self.cache = DisplayCache::default();
                Some(time * (MAX_SECONDS / seconds).min(1.0))
            }
            // A run that was changed on its way cannot be repeated.
            None if lacks_past && seconds <= MAX_SECONDS => Some(time),
            _ => return false,
        };
        self.pending = Some(self.replay_request());
        true
    }
}
