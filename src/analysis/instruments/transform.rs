//! The running Fourier transform of many values, over that of the drive.
//!
//! A pulse is transformed whole, from t = 0. A steady sine is transformed in blocks of two periods
//! under a Hann window, which leaves out its start, any constant and the negative frequency.

use std::{
    f64::consts::{PI, TAU},
    sync::Arc,
};

use nalgebra::Complex;
use ndarray::{Array2, linalg::general_mat_mul, s};

use super::doubt::listed;
use crate::{check::MainDrive, simulation::Simulation, support::numbers::significant};

pub(super) const NO_DRIVE: &str = "it needs a source that oscillates";
/// The periods in a block.
const BLOCK: f64 = 2.0;
/// So many samples are gathered, and then added in one product of matrices.
const BATCH: usize = 16;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Tuning {
    pub drive: Arc<MainDrive>,
    frequencies: Vec<f64>,
    /// A block ends here, at the run's last step.
    end: f64,
    dt: f64,
}

impl Tuning {
    pub fn over_spectrum(simulation: &Simulation) -> Option<Self> {
        Some(Self {
            frequencies: super::frequencies(simulation),
            ..Self::at_the_drive(simulation)?
        })
    }

    pub fn at_the_drive(simulation: &Simulation) -> Option<Self> {
        let (drive, dt) = (Arc::clone(simulation.main_drive()?), simulation.dt());
        Some(Self {
            frequencies: vec![drive.frequency],
            drive,
            end: simulation.spec().steps() as f64 * dt,
            dt,
        })
    }

    /// A sine has one frequency, whichever are asked for.
    fn transformed(&self) -> &[f64] {
        match self.drive.is_steady {
            true => std::slice::from_ref(&self.drive.frequency),
            false => &self.frequencies,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Transform {
    pub tuning: Tuning,
    /// A real and an imaginary row for each frequency. The last column is the drive's.
    sums: Array2<f64>,
    /// The samples that are not in the sums yet, and their factors.
    pending: Array2<f64>,
    factors: Array2<f64>,
    count: usize,
    /// The times of the first sample in the sums, and of the latest.
    span: Option<[f64; 2]>,
    /// The sums of the window's weights, and of the drive's size.
    weight: f64,
    size: f64,
    /// The largest norm of the values: ever, and lately.
    peak: f64,
    lately: f64,
    finished: Option<Block>,
}

#[derive(Clone, Debug)]
struct Block {
    sums: Array2<f64>,
    weight: f64,
    /// Its relative distance from the one before.
    drift: Option<f64>,
}

/// Complex amplitudes, as they would be if the drive were a steady sine of amplitude 1.
pub(super) struct Phasors {
    pub frequencies: Vec<f64>,
    /// `None` at a frequency that the drive lacks.
    pub values: Vec<Option<Vec<Complex<f64>>>>,
    /// That of a steady drive, and 1 for a pulse.
    pub amplitude: f64,
    pub doubts: Vec<String>,
}

impl Transform {
    pub fn new(tuning: Tuning, values: usize) -> Self {
        let (rows, batch) = (
            2 * tuning.transformed().len(),
            tuning.transformed().len().min(BATCH),
        );
        Self {
            sums: Array2::zeros((rows, values + 1)),
            pending: Array2::zeros((batch, values + 1)),
            factors: Array2::zeros((rows, batch)),
            count: 0,
            span: None,
            weight: 0.0,
            size: 0.0,
            peak: 0.0,
            lately: 0.0,
            finished: None,
            tuning,
        }
    }

    pub fn has_seen(&self, time: f64) -> bool {
        self.span.is_some_and(|[_, latest]| time <= latest)
    }

    pub fn add(&mut self, time: f64, values: &[f64]) {
        if self.has_seen(time) {
            return;
        }
        let (Tuning { drive, end, dt, .. }, mut weight) = (self.tuning.clone(), 1.0);
        let [mut first, latest] = self.span.unwrap_or([time; 2]);
        if drive.is_steady {
            let place = |time: f64| (time - end) * drive.frequency / BLOCK + 1e-7;
            if place(time).floor() > place(latest).floor() {
                let is_whole = place(first - 1.001 * dt).floor() < place(latest).floor();
                self.finish_block(is_whole);
                first = time;
            }
            weight = (PI * place(time)).sin().powi(2);
        }
        let (signal, norm) = (
            drive.signal.eval([0.0; 3], time),
            ndarray::aview1(values).dot(&ndarray::aview1(values)).sqrt(),
        );
        (self.span, self.weight, self.size) = (
            Some([first, time]),
            self.weight + weight,
            self.size + signal.abs(),
        );
        (self.peak, self.lately) = (
            self.peak.max(norm),
            norm.max(self.lately * (-6.0 * drive.frequency * dt).exp()),
        );
        let mut row = self.pending.row_mut(self.count);
        row.slice_mut(s![..-1]).assign(&ndarray::aview1(values));
        row[values.len()] = signal;
        for (number, frequency) in self.tuning.transformed().iter().enumerate() {
            let factor = Complex::cis(-TAU * frequency * time) * weight;
            (
                self.factors[[2 * number, self.count]],
                self.factors[[2 * number + 1, self.count]],
            ) = (factor.re, factor.im);
        }
        self.count += 1;
        if self.count == self.pending.nrows() {
            let mut sums = std::mem::take(&mut self.sums);
            self.add_pending(&mut sums);
            (self.sums, self.count) = (sums, 0);
        }
    }

    fn add_pending(&self, sums: &mut Array2<f64>) {
        let (factors, pending) = (
            self.factors.slice(s![.., ..self.count]),
            self.pending.slice(s![..self.count, ..]),
        );
        match self.count {
            1 => (sums.rows_mut().into_iter().zip(factors))
                .for_each(|(mut row, &it)| row.scaled_add(it, &pending.row(0))),
            _ => general_mat_mul(1.0, &factors, &pending, 1.0, sums),
        }
    }

    /// With one frequency nothing is ever pending.
    fn finish_block(&mut self, is_whole: bool) {
        let (sums, weight) = (self.sums.clone(), std::mem::take(&mut self.weight));
        self.sums.fill(0.0);
        let fields = |sums: &Array2<f64>, weight: f64| &sums.slice(s![.., ..-1]) / weight;
        let norm = |values: Array2<f64>| values.pow2().sum().sqrt();
        let drift = self.finished.take().map(|before| {
            norm(fields(&sums, weight) - fields(&before.sums, before.weight))
                / norm(fields(&sums, weight)).max(f64::MIN_POSITIVE)
        });
        self.finished = is_whole.then_some(Block {
            sums,
            weight,
            drift,
        });
    }

    /// An error says why there are none yet.
    pub fn phasors(&self) -> Result<Phasors, String> {
        let (
            Tuning {
                drive, frequencies, ..
            },
            mut doubts,
        ) = (&self.tuning, Vec::new());
        let percent = |share: f64| significant(100.0 * share, 2);
        let at = |sums: &Array2<f64>, number: usize, column: usize| {
            Complex::new(sums[[2 * number, column]], sums[[2 * number + 1, column]])
        };
        let last = self.sums.ncols() - 1;
        let row = |sums: &Array2<f64>, number: usize| {
            let scale = at(sums, number, last).inv();
            Vec::from_iter((0..last).map(|column| at(sums, number, column) * scale))
        };
        let (values, amplitude): (Vec<_>, _) = if drive.is_steady {
            let block = self
                .finished
                .as_ref()
                .ok_or("it needs two whole periods of the drive")?;
            match block.drift {
                Some(..0.01) => {}
                Some(drift) => doubts.push(format!("the fields have not settled: they changed by {}% in two periods; run for longer", percent(drift))),
                None => doubts.push("the fields may not have settled; run for longer".to_owned()),
            }
            let amplitude = 2.0 * at(&block.sums, 0, last).norm() / block.weight;
            let is_driven = |frequency: &f64| {
                (frequency / drive.frequency - 1.0).abs() < 1e-4 && amplitude > 0.0
            };
            let others = Vec::from_iter(frequencies.iter().copied().filter(|it| !is_driven(it)));
            if !others.is_empty() {
                let own = significant(drive.frequency, 4);
                doubts.push(format!("the drive is a sine of frequency {own}, so there is no value at {}; drive with a pulse", listed(&others)));
            }
            (
                frequencies
                    .iter()
                    .map(|it| is_driven(it).then(|| row(&block.sums, 0)))
                    .collect(),
                amplitude,
            )
        } else {
            if self.span.is_none_or(|[first, _]| first > 0.0) {
                return Err("a pulse must be measured from t = 0: reset the run".to_owned());
            }
            let mut sums = self.sums.clone();
            self.add_pending(&mut sums);
            if self.lately > 3e-3 * self.peak {
                doubts.push(format!("the fields have not died down: they still have {}% of their peak; run for longer", percent(self.lately / self.peak)));
            }
            let strength = |number: usize| at(&sums, number, last).norm() / self.size;
            let weak = Vec::from_iter(
                (0..frequencies.len())
                    .filter(|&it| strength(it) < 0.01)
                    .map(|it| frequencies[it]),
            );
            if !weak.is_empty() {
                doubts.push(format!(
                    "the pulse's band leaves out {}; widen its bandwidth",
                    listed(&weak)
                ));
            }
            (
                (0..frequencies.len())
                    .map(|it| (strength(it) > 1e-5).then(|| row(&sums, it)))
                    .collect(),
                1.0,
            )
        };
        Ok(Phasors {
            frequencies: frequencies.clone(),
            values,
            amplitude,
            doubts,
        })
    }
}
