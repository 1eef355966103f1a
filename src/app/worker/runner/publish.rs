//! Putting a frame together.

use std::{sync::Arc, time::Duration};

use super::Runner;
use crate::{
    analysis::WallPictures,
    app::worker::{EmptySlice, Frame, PaneFrame, Volume, run::Run, snapshot},
    figure::{ColourScale, visible_peak},
    scenario::PaneContent,
    support::platform::Instant,
};

/// What is remembered from frame to frame, so that the picture holds still.
#[derive(Default)]
pub(super) struct DisplayCache {
    /// The size that the colour scale reaches. It never falls, or decay could not be seen.
    peak: f64,
    arrow_peak: f64,
    has_seen_field: bool,
    empty_slice: Option<(Instant, EmptySlice)>,
    /// With the step and the revision that it was read at.
    volume: Option<([u64; 2], Arc<Volume>)>,
    wall: Option<Arc<WallPictures>>,
    wall_peak: f64,
}

impl DisplayCache {
    /// E overshoots by up to 15% when a period has few steps, which should not move the scale.
    const HEADROOM: f64 = 1.2;
    const PLANE_SEARCH_INTERVAL: Duration = Duration::from_millis(700);

    pub fn forget_plane(&mut self) {
        (self.has_seen_field, self.empty_slice, self.volume) = (false, None, None);
        self.wall = None;
    }
}

impl Runner {
    pub(super) fn publish(&mut self) {
        debug_assert!(
            self.runs
                .iter()
                .zip(&self.pane_runs.panes)
                .all(|(run, pane)| {
                    run.simulation()
                        .is_none_or(|simulation| simulation.spec() == pane.spec())
                })
        );
        let panes = self.pane_frames();
        let floor = self
            .runs
            .iter()
            .filter_map(|run| run.noise_floor(&self.display))
            .reduce(f64::min)
            .unwrap_or(0.0);
        self.update_peaks(&panes, floor);
        let signed = self.display.error || self.display.subject.field.is_signed();
        let fixed = self
            .pane_runs
            .spec()
            .view
            .scale
            .filter(|_| !self.display.error);
        let frame = Frame {
            pane_runs: Arc::clone(&self.pane_runs),
            display: self.display,
            pass: self.pass,
            time: if self.is_blending() {
                self.playhead
            } else {
                self.step_time()
            },
            scale: fixed.map_or_else(
                || ColourScale::for_peak(signed, self.cache.peak, floor),
                |limit| ColourScale { limit, signed },
            ),
            arrow_scale: self.cache.arrow_peak,
            empty_slice: self.empty_slice(&panes, floor),
            volume: self.volume(),
            wall: self.wall(),
            wall_scale: self.cache.wall_peak,
            at_rest: !self.is_playing() && self.goal.is_none(),
            lagging: self.lagging && self.is_playing(),
            panes,
        };
        self.shared.frame.replace(Some(frame));
        (self.shared.wake)();
    }

    /// The time of the leading run's present step.
    fn step_time(&self) -> f64 {
        self.coarsest_run()
            .map_or(self.playhead, |run| run.reading().time)
    }

    fn pane_frames(&mut self) -> Vec<PaneFrame> {
        let blend_at = self.is_blending().then_some(self.playhead);
        let mut frames: Vec<PaneFrame> = self
            .runs
            .iter_mut()
            .map(|run| run.frame(&self.display, blend_at))
            .collect();
        for (pane, setup) in self.pane_runs.panes.iter().enumerate() {
            if setup.content == PaneContent::Exact {
                frames[pane] = self.exact_frame(self.step_time(), blend_at);
            }
        }
        for (pane, setup) in self.pane_runs.panes.iter().enumerate() {
            if let PaneContent::Difference {
                minuend,
                subtrahend,
            } = setup.content
            {
                // Against the exact solution, a run is compared at its own steps.
                let run = &frames[self.pane_runs.run_behind(pane)];
                let is_exact =
                    |pane: usize| self.pane_runs.panes[pane].content == PaneContent::Exact;
                let operand = |pane: usize| match &run.snapshot {
                    Some(snapshot) if is_exact(pane) => self.exact_frame(snapshot.time, None),
                    _ if is_exact(minuend) || is_exact(subtrahend) => PaneFrame {
                        blend: None,
                        ..frames[pane].clone()
                    },
                    _ => frames[pane].clone(),
                };
                frames[pane] = snapshot::of_difference(&operand(minuend), &operand(subtrahend));
            }
        }
        frames
    }

    fn exact_frame(&self, time: f64, blend_at: Option<f64>) -> PaneFrame {
        let mismatches: Option<Vec<_>> = self
            .runs
            .iter()
            .filter_map(Run::simulation)
            .map(|run| run.exact_mismatch())
            .collect();
        let at = |time| match mismatches.as_deref() {
            Some([why, ..]) => Err(snapshot::nothing_to_show(format!(
                "the exact solution does not apply: {why}"
            ))),
            _ if self.display.error => Err(snapshot::nothing_to_show(
                "the other panes show their distance from this one",
            )),
            _ => snapshot::of_exact(self.pane_runs.spec(), &self.display, time),
        };
        match at(time) {
            Ok(snapshot) => PaneFrame {
                snapshot: Some(snapshot),
                blend: blend_at.and_then(|time| Some((at(time).ok()?, 1.0))),
                ..PaneFrame::default()
            },
            Err(problem) => PaneFrame {
                problem: Some(problem),
                ..PaneFrame::default()
            },
        }
    }

    fn update_peaks(&mut self, panes: &[PaneFrame], floor: f64) {
        let cache = &mut self.cache;
        let has_stable = self
            .runs
            .iter()
            .any(|run| run.simulation().is_some() && !run.is_unstable());
        for (index, (pane, run)) in panes.iter().zip(&self.runs).enumerate() {
            let Some(snapshot) = &pane.snapshot else {
                continue;
            };
            cache.has_seen_field |= snapshot.peak > floor;
            let is_difference = matches!(
                self.pane_runs.panes[index].content,
                PaneContent::Difference { .. }
            );
            if is_difference || (run.is_unstable() && (has_stable || cache.peak > floor)) {
                continue;
            }
            if snapshot.peak > DisplayCache::HEADROOM * cache.peak {
                cache.peak = snapshot.peak;
            }
            cache.arrow_peak = snapshot
                .arrows
                .iter()
                .fold(cache.arrow_peak, |peak, arrows| peak.max(arrows.peak));
        }
    }

    fn empty_slice(&mut self, panes: &[PaneFrame], floor: f64) -> Option<EmptySlice> {
        const STEPS_TO_GET_GOING: u64 = 5;
        let simulation = self.runs.get(self.display.run)?.simulation()?;
        if self.cache.has_seen_field
            || self.display.error
            || panes[self.display.run].snapshot.is_none()
        {
            return None;
        }
        if self
            .cache
            .empty_slice
            .is_none_or(|(when, _)| when.elapsed() > DisplayCache::PLANE_SEARCH_INTERVAL)
        {
            let better = self.display.subject.better_plane(
                simulation,
                &simulation.spec().domain,
                1e3 * floor,
            );
            self.cache.empty_slice = Some((
                Instant::now(),
                better.map_or(EmptySlice::ZeroEverywhere, EmptySlice::BetterOn),
            ));
        }
        let (_, empty_slice) = self.cache.empty_slice?;
        (empty_slice != EmptySlice::ZeroEverywhere
            || simulation.reading().step > STEPS_TO_GET_GOING)
            .then_some(empty_slice)
    }

    fn wall(&mut self) -> Option<Arc<WallPictures>> {
        let (simulation, face, cache) = (
            self.runs.get(self.display.run)?.simulation()?,
            self.display.wall?,
            &mut self.cache,
        );
        if cache
            .wall
            .as_ref()
            .is_none_or(|old| (old.face, old.time) != (face, simulation.reading().time))
        {
            let pictures = WallPictures::read(simulation, face)?;
            let before = if cache.wall.as_ref().is_some_and(|old| old.face != face) {
                0.0
            } else {
                cache.wall_peak
            };
            cache.wall_peak = pictures
                .e
                .iter()
                .chain(&pictures.b)
                .chain(&pictures.incoming)
                .map(visible_peak)
                .fold(before, f64::max);
            cache.wall = Some(Arc::new(pictures));
        }
        cache.wall.clone()
    }

    fn volume(&mut self) -> Option<Arc<Volume>> {
        let simulation = self
            .runs
            .get(self.display.run)
            .filter(|_| self.display.volume)?
            .simulation()?;
        let stamp = [simulation.reading().step, self.pane_runs.revision];
        if self
            .cache
            .volume
            .as_ref()
            .is_none_or(|(old, _)| *old != stamp)
        {
            let previous = self
                .cache
                .volume
                .take()
                .filter(|([_, revision], _)| *revision == stamp[1]);
            let volume = Volume::read(
                simulation,
                self.display.subject.field,
                previous.as_ref().map(|(_, volume)| &**volume),
            );
            self.cache.volume = volume.map(|volume| (stamp, Arc::new(volume)));
        }
        self.cache
            .volume
            .as_ref()
            .map(|(_, volume)| Arc::clone(volume))
    }
}
