//! The scattering matrix of a scenario's ports.
//!
//! Each port in turn sends a pulse. At every port, the mode's amplitude on two planes gives the wave a
//! that goes in and the wave b that comes out. With one column for each run, S = B A⁻¹, so what the
//! layers behind the ports return does not count.

use std::f64::consts::{FRAC_PI_2, TAU};

use nalgebra::{Complex, DMatrix};
use rayon::prelude::*;

use super::doubt::{self, listed};
use crate::{
    analysis::{ensure_recordable, study::distinct},
    field::{GuideMode, Propagation},
    formula::units::Dimension,
    scenario::{Band, Scenario, Spec, StartMode, TimeStep, Wall, Waveform},
    simulation::Simulation,
    solver::time::Response,
    support::{
        error::{Diagnostic, Error, Result},
        numbers::significant,
        progress::Progress,
    },
};

/// A run ends once a longer one changes no wave by this share of the one that goes in.
const TOLERANCE: f64 = 5e-4;
/// Or at so many times the first estimate of its length, unless `time.end` is later.
const PATIENCE: f64 = 20.0;
/// One run on fewer cells cannot keep several threads busy, so the ports are driven side by side.
const SMALL_GRID: usize = 30_000;

/// The waves out of each port, for a wave of unit power into each.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SParameters {
    /// Those of `[spectrum]`.
    pub frequencies: Vec<f64>,
    /// The ports' names.
    pub ports: Vec<String>,
    /// The cut-off frequency of each port's mode.
    pub cut_offs: Vec<f64>,
    /// `values[k][i][j]` is `[re, im]` at frequency k, out of port i for a wave into port j, with time
    /// as exp(+iωt). It is NaN where either port's mode does not travel.
    pub values: Vec<Vec<Vec<[f64; 2]>>>,
    /// Why some of them cannot be trusted.
    pub warnings: Vec<String>,
}

/// At one frequency, for each port: a and b.
type Waves = Vec<[Complex<f64>; 2]>;

/// Drives each port in turn over `[spectrum]`, with every other source off, until the fields have died down.
pub fn sparams(scenario: &Scenario, progress: &Progress) -> Result<SParameters, Error> {
    let lacks = |what: &str, help: &str| {
        Error::from(
            Diagnostic::new(format!(
                "S-parameters need {what}, and the scenario has none"
            ))
            .with_help(help),
        )
    };
    let (spec, count) = (quiet(scenario.spec()), scenario.spec().ports.len());
    if count == 0 {
        return Err(lacks("a port", "add a [[port]] with its wall"));
    }
    let band = spec.spectrum.ok_or_else(|| {
        lacks(
            "a range of frequencies",
            "add [spectrum] with from, to and points",
        )
    })?;
    let modes = Simulation::with_progress(&scenario.with_spec(spec.clone()), &progress.for_part())?
        .port_modes();
    let (frequencies, cut_offs) = (
        band.frequencies(),
        Vec::from_iter(modes.iter().map(|it| it.cut_off_frequency(spec.epsilon))),
    );
    let mut warnings = Vec::from_iter(
        scenario
            .spec()
            .has_other_sources()
            .then(|| "S-parameters leave out the other sources and the initial fields".to_owned()),
    );
    warnings.extend(
        mode_doubts(&spec, &modes, &frequencies).chain(doubt::of_resolution(&spec, &frequencies)),
    );
    let travels = |port: usize, frequency: f64| frequency > cut_offs[port];
    let together = if spec.domain.cells.iter().product::<usize>() < SMALL_GRID {
        count
    } else {
        1
    };
    let column = |port: usize| -> Result<(Vec<Waves>, Vec<String>)> {
        let above = Vec::from_iter(frequencies.iter().copied().filter(|&it| travels(port, it)));
        let (mut column, mut warnings) = (
            vec![Waves::new(); frequencies.len() - above.len()],
            Vec::new(),
        );
        if let Some(&from) = above.first() {
            let mut driven = spec.clone();
            driven.ports[port].waveform = Some(Band { from, ..band }.pulse(cut_offs[port]));
            let report = |share: f64| {
                progress.report(
                    "driving the ports",
                    ((port / together) as f64 + share) / (count / together) as f64,
                )
            };
            column.extend(drive(
                &scenario.with_spec(driven),
                port,
                &above,
                &mut warnings,
                &progress.for_part(),
                report,
            )?);
        }
        Ok((column, warnings))
    };
    let mut columns = Vec::new();
    for ports in Vec::from_iter(0..count).chunks(together) {
        for (column, doubts) in ports
            .par_iter()
            .map(|&port| column(port))
            .collect::<Result<Vec<_>>>()?
        {
            columns.push(column);
            warnings.extend(doubts);
        }
    }
    let warnings = distinct(warnings);
    let matrix = |(number, &frequency): (usize, &f64)| {
        let open = Vec::from_iter((0..count).filter(|&port| travels(port, frequency)));
        let [a, b] = [0, 1].map(|wave| {
            DMatrix::from_fn(open.len(), open.len(), |i, j| {
                columns[open[j]][number][open[i]][wave]
            })
        });
        let (found, place) = (a.try_inverse().map(|inverse| b * inverse), |port| {
            open.iter().position(|&it| it == port)
        });
        let entry = |i, j| Some(found.as_ref()?[(place(i)?, place(j)?)]);
        (0..count)
            .map(|i| {
                (0..count)
                    .map(|j| entry(i, j).map_or([f64::NAN; 2], |it| [it.re, it.im]))
                    .collect()
            })
            .collect()
    };
    let values = frequencies.iter().enumerate().map(matrix).collect();
    Ok(SParameters {
        ports: spec.ports.iter().map(|it| it.name.clone()).collect(),
        frequencies,
        cut_offs,
        values,
        warnings,
    })
}

/// The scenario with nothing that drives it, and a step that does not depend on its end.
fn quiet(spec: &Spec) -> Spec {
    let mut quiet = Spec {
        currents: Vec::new(),
        waves: Vec::new(),
        probes: Vec::new(),
        charge: None,
        initial: Default::default(),
        exact: Default::default(),
        ..spec.clone()
    };
    (quiet.time.step, quiet.time.land, quiet.time.start) =
        (TimeStep::Dt(spec.dt()), false, StartMode::Own);
    let silence = |wall: &mut Wall| (wall.incoming, wall.waveform) = Default::default();
    quiet
        .walls
        .0
        .iter_mut()
        .chain(quiet.patches.iter_mut().map(|it| &mut it.wall))
        .for_each(silence);
    quiet.ports.iter_mut().for_each(|port| port.waveform = None);
    quiet
}

fn mode_doubts<'a>(
    spec: &'a Spec,
    modes: &'a [GuideMode],
    frequencies: &'a [f64],
) -> impl Iterator<Item = String> + 'a {
    spec.ports.iter().zip(modes).flat_map(move |(port, mode)| {
        let (own, rival) = (mode.cut_off_frequency(spec.epsilon), mode.rival.map_or(f64::INFINITY, |it| it / (TAU * spec.epsilon)));
        let those = |is: &dyn Fn(f64) -> bool| {
            let chosen = Vec::from_iter(frequencies.iter().copied().filter(|&it| is(it)));
            (!chosen.is_empty()).then(|| listed(&chosen))
        };
        let (name, read_out) = (&port.name, |frequency| spec.read_out(Dimension::Frequency, frequency, 4));
        [
(mode.lag > 0.005).then(|| format!("the explicit scheme enlarges the cut cells at the port {name:?}, which slows its mode by {}%; lower time.cfl", significant(100.0 * mode.lag, 2))),
those(&|it| it <= own).map(|those| format!("the port {name:?} has no value at {those}, below its mode's cut-off of {}", read_out(own))),
            those(&|it| it > rival.max(own)).map(|those| {
                format!("at the port {name:?} a second mode travels above {}, so at {those} power may leave in it unseen; give it a port of its own", read_out(rival))
            }),
        ]
    }).flatten()
}

/// Runs one port's pulse, and gives the waves at each frequency.
fn drive(
    scenario: &Scenario,
    port: usize,
    frequencies: &[f64],
    warnings: &mut Vec<String>,
    progress: &Progress,
    report: impl Fn(f64) -> Result<()>,
) -> Result<Vec<Waves>> {
    let (spec, mut run) = (
        scenario.spec(),
        Simulation::with_progress(scenario, progress)?,
    );

    let first = spec.ports[port].waveform.map_or(0.0, Waveform::duration)
        + 2.0 * spec.epsilon * spec.domain.longest_side();
    ensure_recordable(spec, first / spec.dt())?;
    let (last, modes) = ((PATIENCE * first).max(spec.time.end), run.port_modes());
    let (mut history, mut peak, mut until) = (run.port_amplitudes().to_vec(), 0.0_f64, first);
    let mut before: Option<Vec<Waves>> = None;
    let (waves, change) = loop {
        while run.reading().time < until {
            report(run.reading().time / (run.reading().time + first))?;
            peak = peak.max(run.step()?.energy);
            history.extend(run.port_amplitudes());
        }
        let waves = Vec::from_iter(
            frequencies
                .iter()
                .map(|&it| separate(spec, &modes, &history, it)),
        );
        let distance = |(now, then): (&Waves, &Waves)| {
            let changes = now
                .iter()
                .zip(then)
                .map(|(a, b)| (a[1] / now[port][0] - b[1] / then[port][0]).norm());
            changes.fold(0.0, f64::max)
        };
        let change = before.as_ref().map_or(1.0, |before| {
            waves.iter().zip(before).map(distance).fold(0.0, f64::max)
        });
        // A wave that has not yet reached a port changes nothing there.
        let change =
            change.max(f64::from(run.reading().energy > 0.02 * peak) * run.reading().energy / peak);
        if change < TOLERANCE || until >= last {
            break (waves, change);
        }
        (before, until) = (Some(waves), (1.2 * until).min(last));
    };
    let unsettled = (change >= TOLERANCE).then(|| {
        format!(
            "the fields from the port {:?} have not died down by t = {}, and S may be off by {} or more; raise time.end beyond that",
            spec.ports[port].name,
            significant(run.reading().time, 3),
            significant(change, 1),
        )
    });
    warnings.extend(run.warnings().iter().cloned().chain(unsettled));
    Ok(waves)
}

/// The end of the record is tapered, so that what still rings at a cut-off does not leak into the band.
fn separate(spec: &Spec, modes: &[GuideMode], history: &[[f64; 2]], frequency: f64) -> Waves {
    const TAPER: f64 = 0.4;
    let (steps, mut sums) = (
        (history.len() / modes.len()) as f64,
        vec![[Complex::from(0.0); 2]; modes.len()],
    );
    for (step, amplitudes) in history.chunks(modes.len()).enumerate() {
        let weight = (FRAC_PI_2 * ((1.0 - step as f64 / steps) / TAPER).min(1.0))
            .sin()
            .powi(2);
        let factor = Complex::cis(-TAU * frequency * spec.dt() * step as f64) * weight;
        (sums.iter_mut().flatten().zip(amplitudes.iter().flatten()))
            .for_each(|(sum, it)| *sum += factor * it);
    }
    let wavenumber = Response::of(spec, TAU * frequency).omega * spec.epsilon;
    let waves = |(mode, [on_wall, behind]): (&GuideMode, [Complex<f64>; 2])| {
        let Propagation { delay, admittance } = mode.propagation(wavenumber);
        let inward = (behind - on_wall * delay) / (delay.inv() - delay);
        [inward, on_wall - inward].map(|it| it * admittance.sqrt())
    };
    modes.iter().zip(sums).map(waves).collect()
}
