//! The recent frames, within a budget of memory.

use std::collections::VecDeque;

use crate::app::worker::{Frame, PaneFrame};

/// Real steps only, oldest first, all of one field on one plane.
#[derive(Default)]
pub(in crate::app) struct Timeline {
    frames: VecDeque<Frame>,
    bytes: usize,
    /// The times of the latest frames of this pass, whatever they showed.
    times: VecDeque<f64>,
    start: f64,
}

impl Timeline {
    pub const BUDGET_MB: usize = 256;
    const MAX_FRAMES: usize = 2000;

    pub fn push(&mut self, frame: &Frame) {
        let times = |frame: &Frame| {
            frame
                .panes
                .iter()
                .map(|pane| pane.snapshot.as_ref().map(|snapshot| snapshot.time))
                .collect::<Vec<_>>()
        };
        let shows = |frame: &Frame| {
            (
                frame.display.slice.subject,
                frame.display.slice.error,
                frame.display.volume,
            )
        };
        match self.frames.back() {
            Some(last) if last.pass != frame.pass => *self = Self::default(),
            Some(last) if shows(last) != shows(frame) => {
                (self.frames, self.bytes) = Default::default()
            }
            _ => {}
        }
        if let Some(repeat) = self.frames.pop_back_if(|last| times(last) == times(frame)) {
            self.bytes -= bytes(&repeat);
        }
        let kept = Frame {
            time: times(frame)
                .into_iter()
                .flatten()
                .reduce(f64::min)
                .filter(|_| frame.panes.iter().all(|pane| pane.problem.is_none()))
                .unwrap_or(frame.time),
            panes: frame
                .panes
                .iter()
                .map(|pane| PaneFrame {
                    blend: None,
                    ..pane.clone()
                })
                .collect(),
            wall: None,
            ..frame.clone()
        };
        if self.times.back() != Some(&kept.time) {
            self.times.push_back(kept.time);
        }
        if self.times.len() > Self::MAX_FRAMES {
            self.start = self.times.pop_front().unwrap_or(self.start);
        }
        self.bytes += bytes(&kept);
        self.frames.push_back(kept);
        while let Some(oldest) = self
            .frames
            .pop_front_if(|_| self.bytes > Self::BUDGET_MB << 20)
        {
            self.bytes -= bytes(&oldest);
        }
        if self.frames.len() > Self::MAX_FRAMES {
            self.bytes -= self.frames.pop_front().as_ref().map_or(0, bytes);
        }
    }

    /// Where the slider begins. It does not depend on which frames are kept, or the handle would
    /// jump whenever another field, plane or 3D is shown.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// The times of the first and the last frame.
    pub fn span(&self) -> Option<[f64; 2]> {
        Some([self.frames.front()?.time, self.frames.back()?.time])
    }

    /// The frame nearest `time`, unless that is the last.
    pub fn before_the_end(&self, time: f64) -> Option<&Frame> {
        let distance = |index: &usize| (self.frames[*index].time - time).abs();
        let nearest = (0..self.frames.len())
            .rev()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        (nearest + 1 < self.frames.len()).then(|| &self.frames[nearest])
    }

    /// The mean time between frames.
    pub fn spacing(&self) -> f64 {
        self.span().map_or(0.0, |[first, last]| {
            (last - first) / (self.frames.len() - 1).max(1) as f64
        })
    }
}

fn bytes(frame: &Frame) -> usize {
    let snapshots = frame.panes.iter().filter_map(|pane| pane.snapshot.as_ref());
    let slices = snapshots.flat_map(|snapshot| {
        snapshot
            .arrows
            .iter()
            .flat_map(|arrows| &arrows.components)
            .chain([&*snapshot.slice])
    });
    let values = slices
        .map(|slice| slice.values.len())
        .chain(frame.volume.iter().map(|volume| volume.values.len()));
    values.sum::<usize>() * size_of::<f64>()
}
