//! Putting a frame together.

use std::{sync::Arc, time::Duration};

use super::Runner;
use crate::{
    analysis::WallPictures,
    app::worker::{EmptySlice, Frame, PaneFrame, Problem, Volume, run::Run},
    figure::{Snapshot, StrokeScales, setting_the_scale, visible_peak},
    scenario::PaneContent,
    support::platform::Instant,
};

/// What is remembered from frame to frame, so that the picture holds still.
#[derive(Default)]
pub(super) struct DisplayCache {
    /// The size that the colour scale reaches. It never falls, or decay could not be seen.
    peak: f64,
    pub strokes: StrokeScales,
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
                        .is_none_or(|simulation| simulation.scenario().spec() == pane.spec())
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
        let frame = Frame {
            pane_runs: Arc::clone(&self.pane_runs),
            display: self.display,
            pass: self.pass,
            changed_at: self.changed_at,
            time: if self.is_blending() {
                self.playhead
            } else {
                self.step_time()
            },
            scale: self
                .display
                .slice
                .scale(self.pane_runs.spec(), self.cache.peak, floor),
            stroke_scales: self.cache.strokes,
            empty_slice: self.empty_slice(&panes, floor),
            volume: self.volume(),
            wall: self.wall(),
            wall_scale: self.cache.wall_peak,
            at_rest: !self.is_playing() && self.goal.is_none(),
            starts_again_on_change: self.starts_again_on_change(self.pane_runs.spec()),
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
        let (panes, request) = (&self.pane_runs.panes, self.display.slice);
        let runs: Vec<_> = self.runs.iter().filter_map(Run::simulation).collect();
        let steps: Vec<_> = frames.iter().map(|it| it.snapshot.clone()).collect();
        for (pane, setup) in panes.iter().enumerate() {
            // Against the exact solution a run is compared at its own steps, and never blended.
            let blended: Option<Vec<Option<Snapshot>>> = match setup.content {
                PaneContent::Run { .. } => continue,
                PaneContent::Exact => Some(Vec::new()),
                PaneContent::Difference {
                    minuend,
                    subtrahend,
                } => (blend_at.is_some() && panes[minuend].is_run() && panes[subtrahend].is_run())
                    .then(|| frames.iter().map(PaneFrame::blended_snapshot).collect()),
            };
            let read = |of_runs: &[_], time| request.of_pane(panes, pane, &runs, of_runs, time);
            match read(&steps, self.step_time()) {
                Ok(snapshot) => frames[pane].snapshot = Some(snapshot),
                Err(why) => frames[pane].problem = Some(Problem::nothing_to_show(why)),
            }
            frames[pane].blend = (blended.zip(blend_at))
                .and_then(|(of_runs, time)| Some((read(&of_runs, time).ok()?, 1.0)));
        }
        frames
    }

    fn update_peaks(&mut self, panes: &[PaneFrame], floor: f64) {
        let (cache, snapshots) = (&mut self.cache, panes.iter().map(|it| it.snapshot.as_ref()));
        cache.has_seen_field |= snapshots.clone().flatten().any(|it| it.peak > floor);
        let frame = self.pane_runs.panes.iter().zip(snapshots);
        for snapshot in setting_the_scale(frame, cache.peak > floor) {
            if snapshot.peak > DisplayCache::HEADROOM * cache.peak {
                cache.peak = snapshot.peak;
            }
            cache.strokes = cache.strokes.reaching(snapshot);
        }
    }

    fn empty_slice(&mut self, panes: &[PaneFrame], floor: f64) -> Option<EmptySlice> {
        const STEPS_TO_GET_GOING: u64 = 5;
        let simulation = self.runs.get(self.display.run)?.simulation()?;
        if self.cache.has_seen_field
            || self.display.slice.error
            || panes[self.display.run].snapshot.is_none()
        {
            return None;
        }
        if self
            .cache
            .empty_slice
            .is_none_or(|(when, _)| when.elapsed() > DisplayCache::PLANE_SEARCH_INTERVAL)
        {
            let better = self.display.slice.subject.better_plane(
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
            .filter(|_| self.display.volume && self.pane_runs.spec().domain.is_solid())?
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
                self.display.slice.subject.field,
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
