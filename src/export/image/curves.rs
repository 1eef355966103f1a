//! Running a scenario for a plot.

use std::path::Path;

use super::{comparison::Comparison, save_charts};
use crate::{
    analysis::{self, Extras, USUAL_EPSILONS, usual_cells},
    figure::{self, Chart, Resolution, Subject},
    import::Reference,
    scenario::{PlotKind, Scenario},
    support::{
        error::{Diagnostic, Result},
        progress::Progress,
    },
};

/// `reference` is a file to lay over the first probe's curve. Gives the warnings.
pub(super) fn plot_runs(
    scenario: &Scenario,
    kind: PlotKind,
    reference: Option<&Path>,
    path: &Path,
    progress: &Progress,
) -> Result<Vec<String>> {
    let spec = scenario.spec();
    let field = Subject::of(spec).field;
    let lacks = |what: &str, key: &str| {
        let help = format!("add {key} to the scenario");
        Err(
            Diagnostic::new(format!("this plot needs {what}, and the scenario has none"))
                .with_help(help)
                .into(),
        )
    };
    let of_runs = |extras: Extras, charts: &dyn Fn(&[figure::Trace<'_>]) -> Vec<Chart>| {
        let mut comparison = Comparison::start(scenario, extras, progress)?;
        // A field that the solver lacks is refused, not drawn as an empty plot.
        comparison.snapshots(Subject::of(spec), 0.0)?;
        let end = comparison.steps() as f64 * comparison.dt();
        comparison.advance(end, end)?;
        let traces = comparison.traces();
        save_charts(
            &charts(&traces),
            &traces.iter().map(|trace| trace.spec).collect::<Vec<_>>(),
            path,
        )?;
        Ok(comparison.warnings())
    };
    let (plain, watching) = (
        Extras::default(),
        Extras {
            watched: Some(field),
            ..Extras::default()
        },
    );
    match kind {
        PlotKind::Probes | PlotKind::Spectrum if spec.probes.is_empty() => {
            lacks("a probe", "a [[probe]]")
        }
        PlotKind::Error if !spec.exact.is_given() => lacks("an exact solution", "[exact]"),
        PlotKind::Probes if let Some(file) = reference => {
            let reference =
                Reference::open(file, &figure::reference_headings(&spec.probes[0], field))?;
            of_runs(watching, &|traces| {
                figure::reference_charts(traces, field, 0, &reference).into()
            })
        }
        PlotKind::Probes => of_runs(watching, &|traces| {
            vec![figure::probe_chart(traces, field, None)]
        }),
        PlotKind::Spectrum => of_runs(watching, &|traces| {
            vec![figure::spectrum_chart(traces, field, 0)]
        }),
        PlotKind::Walls => of_runs(
            Extras {
                walls: true,
                ..plain
            },
            &|traces| figure::wall_charts(traces, spec.view.wall).into(),
        ),
        PlotKind::Energy => of_runs(plain, &|traces| vec![figure::energy_chart(traces)]),
        PlotKind::Error => of_runs(
            Extras {
                errors: true,
                ..plain
            },
            &|traces| vec![figure::error_chart(traces, field)],
        ),
        PlotKind::Dispersion => of_runs(plain, &|traces| {
            figure::dispersion_charts(traces, Resolution::default()).into()
        }),
        PlotKind::Convergence => {
            let study = analysis::converge(scenario, &usual_cells(spec), progress)?;
            save_charts(&[figure::convergence_chart(&study)], &[spec], path)
                .map(|()| study.warnings)
        }
        PlotKind::Limit => {
            let rows = analysis::limit(scenario, &USUAL_EPSILONS, progress)?;
            save_charts(&figure::limit_charts(&rows, spec.epsilon), &[spec], path)
                .map(|()| Vec::new())
        }
    }
}
