//! Sharing a pass's rows among threads, each with scratch memory of its own.

use std::ops::Range;

use super::{
    lanes::{Block, Lanes},
    probe::{MAX_SAMPLED, Sums},
    space::{ModeField, Space},
};
use crate::solver::time::{SLOTS, Slot};

/// The slot of the field that a pass shares with the surface solve. It follows the scheme's slots.
pub(super) const EXCHANGE: Slot = Slot(SLOTS);

/// Eight modes' components along the three dimensions, and a scalar: σ·v for a source, and a
/// potential for a response.
pub(super) type Channels = [Lanes; 4];

/// One thread's buffers and results.
pub(super) struct Task {
    /// One row of sources or of responses.
    pub row: Vec<Channels>,
    pub probes: Vec<[Sums; MAX_SAMPLED]>,
    pub traces: Vec<Block>,
    /// ∫|kinetic|², ∫|B|² and ∫V·J, and the last stage's ∫E·J in a step that is taken at once.
    pub integrals: [Lanes; 4],
}

/// Below this many blocks, waking another thread costs more than it saves.
const MIN_BLOCKS_PER_TASK: usize = 4096;

pub(super) fn tasks_for(space: &Space, wall_blocks: usize) -> Vec<Task> {
    let worthwhile = (space.inverse_sigma.len() / MIN_BLOCKS_PER_TASK).min(space.rows.len());
    let count = if worthwhile > 1 {
        worthwhile.min(rayon::current_num_threads())
    } else {
        1
    };
    let task = |_| Task {
        row: vec![Channels::default(); space.width],
        probes: Vec::new(),
        traces: vec![Block::default(); wall_blocks],
        integrals: Default::default(),
    };
    (0..count).map(task).collect()
}

/// Some rows of every stored field.
pub(super) struct Chunk<'a> {
    pub rows: Range<usize>,
    pub slots: [&'a mut [Block]; SLOTS + 1],
}

impl<'a> Chunk<'a> {
    pub fn whole(space: &Space, slots: &'a mut [ModeField], exchange: &'a mut [Block]) -> Self {
        let mut fields = slots.iter_mut();
        let mut slots =
            std::array::from_fn(|_| fields.next().map(Vec::as_mut_slice).unwrap_or_default());
        slots[EXCHANGE.0] = exchange;
        Self {
            rows: 0..space.rows.len(),
            slots,
        }
    }

    /// Runs `work` on each task's rows, in parallel.
    pub fn run(mut self, tasks: &mut [Task], work: &(impl Fn(Chunk<'_>, &mut Task) + Sync)) {
        if let [task] = tasks {
            return work(self, task);
        }
        let (rows, kept_rows) = (
            self.rows.len(),
            self.rows.len() * (tasks.len() / 2) / tasks.len(),
        );
        let slots = self.slots.each_mut().map(|slot| {
            let cut = slot.len() / rows * kept_rows;
            let (kept, given) = std::mem::take(slot).split_at_mut(cut);
            *slot = kept;
            given
        });
        let given = Chunk {
            rows: self.rows.start + kept_rows..self.rows.end,
            slots,
        };
        self.rows.end = given.rows.start;
        let (first, second) = tasks.split_at_mut(tasks.len() / 2);
        rayon::join(|| self.run(first, work), || given.run(second, work));
    }
}
