//! Putting a frame together.

use std::{sync::Arc, time::Duration};

use super::Runner;
use crate::{
    analysis::WallPictures,
    app::worker::{Frame, PaneFrame, Vacancy, Volume, camera, run::Run},
    figure::{ColourScale, visible_peak},
    scenario::PaneContent,
    support::platform::Instant,
};

/// What is remembered from frame to frame, so that the picture holds still.
#[derive(Default)]
pub(super) struct Exposure {
    /// The size that the colour scale reaches. It never falls, or decay could not be seen.
    peak: f64,
    arrow_peak: f64,
    has_seen_field: bool,
    vacancy: Option<(Instant, Vacancy)>,
    /// With the step and the revision that it was read at.
    volume: Option<([u64; 2], Arc<Volume>)>,
    wall: Option<Arc<WallPictures>>,
    wall_peak: f64,
}

impl Exposure {
    /// E overshoots by up to 15% when a period has few steps, which should not move the scale.
    const HEADROOM: f64 = 1.2;
    const SURVEY_INTERVAL: Duration = Duration::from_millis(700);

    pub fn forget_plane(&mut self) {
        (self.has_seen_field, self.vacancy, self.volume) = (false, None, None);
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
            .filter_map(|run| run.noise_floor(&self.look))
            .reduce(f64::min)
            .unwrap_or(0.0);
        self.expose(&panes, floor);
        let signed = self.look.error || self.look.subject.field.is_signed();
        let fixed = self
            .pane_runs
            .spec()
            .view
            .scale
            .filter(|_| !self.look.error);
        let frame = Frame {
            pane_runs: Arc::clone(&self.pane_runs),
            look: self.look,
            pass: self.pass,
            time: if self.is_blending() {
                self.playhead
            } else {
                self.step_time()
            },
            scale: fixed.map_or_else(
                || ColourScale::for_peak(signed, self.exposure.peak, floor),
                |limit| ColourScale { limit, signed },
            ),
            arrow_scale: self.exposure.arrow_peak,
            vacancy: self.vacancy(&panes, floor),
            volume: self.volume(),
            wall: self.wall(),
            wall_scale: self.exposure.wall_peak,
            at_rest: !self.is_playing() && self.goal.is_none(),
            lagging: self.lagging && self.is_playing(),
            panes,
        };
        self.shared.frame.replace(Some(frame));
        (self.shared.wake)();
    }

    /// The time of the leading run's present step.
    fn step_time(&self) -> f64 {
        self.lead()
            .map_or(self.playhead, |lead| lead.reading().time)
    }

    fn pane_frames(&mut self) -> Vec<PaneFrame> {
        let blend_at = self.is_blending().then_some(self.playhead);
        let mut frames: Vec<PaneFrame> = self
            .runs
            .iter_mut()
            .map(|run| run.frame(&self.look, blend_at))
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
                let operand = |pane: usize| match &run.shot {
                    Some(shot) if is_exact(pane) => self.exact_frame(shot.time, None),
                    _ if is_exact(minuend) || is_exact(subtrahend) => PaneFrame {
                        blend: None,
                        ..frames[pane].clone()
                    },
                    _ => frames[pane].clone(),
                };
                frames[pane] = camera::of_difference(&operand(minuend), &operand(subtrahend));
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
            Some([why, ..]) => Err(camera::nothing_to_show(format!(
                "the exact solution does not apply: {why}"
            ))),
            _ if self.look.error => Err(camera::nothing_to_show(
                "the other panes show their distance from this one",
            )),
            _ => camera::of_exact(self.pane_runs.spec(), &self.look, time),
        };
        match at(time) {
            Ok(shot) => PaneFrame {
                shot: Some(shot),
                blend: blend_at.and_then(|time| Some((at(time).ok()?, 1.0))),
                ..PaneFrame::default()
            },
            Err(trouble) => PaneFrame {
                trouble: Some(trouble),
                ..PaneFrame::default()
            },
        }
    }

    fn expose(&mut self, panes: &[PaneFrame], floor: f64) {
        let exposure = &mut self.exposure;
        let has_stable = self
            .runs
            .iter()
            .any(|run| run.simulation().is_some() && !run.is_unstable());
        for (index, (pane, run)) in panes.iter().zip(&self.runs).enumerate() {
            let Some(shot) = &pane.shot else { continue };
            exposure.has_seen_field |= shot.peak > floor;
            let is_difference = matches!(
                self.pane_runs.panes[index].content,
                PaneContent::Difference { .. }
            );
            if is_difference || (run.is_unstable() && (has_stable || exposure.peak > floor)) {
                continue;
            }
            if shot.peak > Exposure::HEADROOM * exposure.peak {
                exposure.peak = shot.peak;
            }
            exposure.arrow_peak = shot
                .arrows
                .iter()
                .fold(exposure.arrow_peak, |peak, arrows| peak.max(arrows.peak));
        }
    }

    fn vacancy(&mut self, panes: &[PaneFrame], floor: f64) -> Option<Vacancy> {
        const STEPS_TO_GET_GOING: u64 = 5;
        let simulation = self.runs.get(self.look.run)?.simulation()?;
        if self.exposure.has_seen_field || self.look.error || panes[self.look.run].shot.is_none() {
            return None;
        }
        if self
            .exposure
            .vacancy
            .is_none_or(|(when, _)| when.elapsed() > Exposure::SURVEY_INTERVAL)
        {
            let better =
                self.look
                    .subject
                    .better_plane(simulation, &simulation.spec().domain, 1e3 * floor);
            self.exposure.vacancy = Some((
                Instant::now(),
                better.map_or(Vacancy::ZeroEverywhere, Vacancy::BetterOn),
            ));
        }
        let (_, vacancy) = self.exposure.vacancy?;
        (vacancy != Vacancy::ZeroEverywhere || simulation.reading().step > STEPS_TO_GET_GOING)
            .then_some(vacancy)
    }

    fn wall(&mut self) -> Option<Arc<WallPictures>> {
        let (simulation, face, exposure) = (
            self.runs.get(self.look.run)?.simulation()?,
            self.look.wall?,
            &mut self.exposure,
        );
        if exposure
            .wall
            .as_ref()
            .is_none_or(|old| (old.face, old.time) != (face, simulation.reading().time))
        {
            let pictures = WallPictures::read(simulation, face)?;
            let before = if exposure.wall.as_ref().is_some_and(|old| old.face != face) {
                0.0
            } else {
                exposure.wall_peak
            };
            exposure.wall_peak = pictures
                .e
                .iter()
                .chain(&pictures.b)
                .chain(&pictures.incoming)
                .map(visible_peak)
                .fold(before, f64::max);
            exposure.wall = Some(Arc::new(pictures));
        }
        exposure.wall.clone()
    }

    fn volume(&mut self) -> Option<Arc<Volume>> {
        let simulation = self
            .runs
            .get(self.look.run)
            .filter(|_| self.look.volume)?
            .simulation()?;
        let stamp = [simulation.reading().step, self.pane_runs.revision];
        if self
            .exposure
            .volume
            .as_ref()
            .is_none_or(|(old, _)| *old != stamp)
        {
            let previous = self
                .exposure
                .volume
                .take()
                .filter(|([_, revision], _)| *revision == stamp[1]);
            let volume = Volume::read(
                simulation,
                self.look.subject.field,
                previous.as_ref().map(|(_, volume)| &**volume),
            );
            self.exposure.volume = volume.map(|volume| (stamp, Arc::new(volume)));
        }
        self.exposure
            .volume
            .as_ref()
            .map(|(_, volume)| Arc::clone(volume))
    }
}
