//! The power through a rectangle or out of a box, in time and by frequency.

use nalgebra::Complex;

use crate::{analysis::Record, scenario::Spec};

/// What a `[[flux]]` has measured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FluxReading {
    /// Its name in the scenario.
    pub name: String,
    /// The power at each step, as `[time, power]`.
    pub power: Vec<[f64; 2]>,
    /// The integral of that.
    pub energy: f64,
    /// As `[frequency, power]`: the mean power if the drive were a steady sine of amplitude 1.
    /// It is NaN at a frequency that the drive lacks.
    pub spectrum: Vec<[f64; 2]>,
    /// Why the spectrum is missing, or cannot be trusted.
    pub doubts: Vec<String>,
}

impl Record {
    pub(crate) fn fluxes(&self, spec: &Spec) -> Vec<FluxReading> {
        let reading = |index: usize| {
            let power = self.series(|sample| sample.fluxes.get(index).copied());
            let monitor = self.instruments.fluxes.get(index).and_then(Option::as_ref);
            let (spectrum, doubts) = match self.instruments.phasors(spec, monitor) {
                Ok((surface, phasors)) => {
                    let mean = |values: &Vec<Complex<f64>>| {
                        let parts: (Vec<f64>, Vec<f64>) =
                            values.iter().map(|it| (it.re, it.im)).unzip();
                        0.5 * (surface.power(&parts.0, &parts.0)
                            + surface.power(&parts.1, &parts.1))
                            / spec.epsilon
                    };
                    let values = phasors.frequencies.iter().zip(&phasors.values);
                    (
                        values
                            .map(|(&at, values)| [at, values.as_ref().map_or(f64::NAN, mean)])
                            .collect(),
                        phasors.doubts,
                    )
                }
                Err(why) => {
                    let asked = spec.spectrum.iter().flat_map(|band| band.frequencies());
                    (
                        asked.map(|at| [at, f64::NAN]).collect(),
                        vec![format!("there is no spectrum, since {why}")],
                    )
                }
            };
            FluxReading {
                name: spec.fluxes[index].name.clone(),
                energy: power
                    .array_windows()
                    .map(|[a, b]| 0.5 * (a[1] + b[1]) * (b[0] - a[0]))
                    .sum(),
                power,
                spectrum,
                doubts,
            }
        };
        (0..spec.fluxes.len()).map(reading).collect()
    }
}
