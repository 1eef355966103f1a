//! Which plot is shown, and with which options.

use std::{path::Path, sync::Arc};

use super::{State, edits::set};
use crate::{
    figure::{Chart, PaneSetup, PlotFigure, PlotRequest, Resolution, reference_headings},
    import::Reference,
    scenario::{Boundary, Control, PlotKind, WallKind, Word},
};

#[derive(Clone, Default, PartialEq)]
pub(in crate::app) struct PlotOptions {
    /// `None` for all of them.
    pub probe: Option<usize>,
    pub resolution: Resolution,
    pub wall_part: WallPart,
    /// Of every picture that is saved.
    pub size: crate::export::Size,
    /// A curve from a file, to lay over the probe's.
    pub reference: Option<Arc<Reference>>,
}

/// What the wall inspector shows.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::app) enum WallPart {
    #[default]
    Power,
    Fields,
    Ledger,
}

impl State {
    /// The plot that is showing, once it has been made.
    pub fn plot_figure(&self) -> Option<&PlotFigure> {
        let kind = self.document.spec().view.plot;
        match self.studies.of(kind) {
            Some(study) => study.figure.as_ref(),
            None => self.live.plots(kind).map(|plots| &plots.figure),
        }
    }

    pub fn charts(&self) -> &[Chart] {
        self.plot_figure().map_or(&[], |figure| &figure.charts)
    }

    /// Tells the threads what to show, and starts a study when its plot is first opened.
    pub(super) fn request_plots(&mut self) {
        let (display, view) = (self.display(), &self.document.spec().view);
        let request = PlotRequest {
            kind: view.plot,
            field: display.slice.subject.field,
            show: display.slice.show,
            run: Some(display.run),
            probe: self.plot.probe,
            resolution: self.plot.resolution,
            reference: self.plot.reference.clone(),
            wall: view.wall,
        };
        self.live.watch(display, request);
        if view.plot.traits().study.is_some() && self.studies.of(view.plot).is_none() {
            self.start_study(None);
        }
    }

    /// Opens the drawer on a plot.
    pub fn show_plot(&mut self, kind: PlotKind) {
        self.edit_view([set("view.plot", kind.word()), set("view.drawer", true)]);
    }

    /// Whether a plot has something to say about this scene.
    pub fn is_about(&self, kind: PlotKind) -> bool {
        let spec = self.spec();
        let names = |wanted: &[Control]| {
            spec.view
                .controls
                .as_ref()
                .is_none_or(|all| wanted.iter().any(|it| all.contains(it)))
        };
        let lets_waves_out = Boundary::all(spec).any(|it| {
            matches!(
                it.condition(spec).kind,
                WallKind::Absorbing | WallKind::Impedance | WallKind::Open
            )
        });
        let is_driven =
            !spec.currents.is_empty() || Boundary::all(spec).any(|it| it.is_driven(spec));
        kind.lacks(spec).is_none()
            && match kind {
                PlotKind::Probes => !spec.probes.is_empty(),
                PlotKind::Spectrum => !spec.probes.is_empty() && !lets_waves_out,
                PlotKind::Dispersion => {
                    !is_driven && !lets_waves_out && names(&[Control::Scheme, Control::Cfl])
                }
                PlotKind::Amplification => names(&[Control::Scheme, Control::Cfl]),
                PlotKind::Error | PlotKind::Convergence => spec.exact.is_given(),
                PlotKind::Limit => is_driven && names(&[Control::Epsilon]),
                PlotKind::Walls => lets_waves_out,
                PlotKind::Sweep => false,
                PlotKind::Pattern => {
                    let radiates = spec
                        .view
                        .period
                        .is_none_or(|it| it < 10.0 * spec.epsilon * spec.domain.longest_side());
                    radiates && (is_driven || !spec.waves.is_empty())
                }
                PlotKind::Energy
                | PlotKind::Ports
                | PlotKind::Sparams
                | PlotKind::Flux
                | PlotKind::Line => true,
            }
    }

    pub fn start_study(&mut self, cells: Option<Vec<usize>>) {
        let (mut scenario, view) = (
            self.selected_run().scenario.clone(),
            &self.document.spec().view,
        );
        if view.plot == PlotKind::Sweep {
            let sweep = view
                .sweep
                .as_ref()
                .map(|sweep| set("view.sweep", sweep.to_string()));
            let field = set("view.field", self.document.subject().field.to_string());
            scenario
                .edit(&Vec::from_iter(sweep.into_iter().chain([field])))
                .ok();
        }
        let panes = PaneSetup::all(&self.document.with_view());
        self.studies
            .start(view.plot, scenario, panes, cells, &self.wake);
    }

    pub fn overlay_reference(&mut self, path: &Path) {
        let index = self.plot.probe.unwrap_or(0);
        let Some(probe) = self.spec().probes.get(index) else {
            return self.show_error("a CSV is laid over a probe's curve, so add a probe first");
        };
        match Reference::open(
            path,
            &reference_headings(probe, self.document.subject().field),
        ) {
            Ok(reference) => {
                (self.plot.reference, self.plot.probe) = (Some(Arc::new(reference)), Some(index));
                self.show_plot(PlotKind::Probes);
            }
            Err(error) => self.show_error(error),
        }
    }
}
