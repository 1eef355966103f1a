//! Signals that are set by number: a sine that is switched on smoothly, and a pulse.

use std::f64::consts::{PI, TAU};

use nalgebra::Complex;

use super::{Boundary, Spec, words};
use crate::formula::{Formula, Scope, Variable};

words! {
    pub(crate) enum WaveformKind {
        Sine = "sine" | "sin" | "cw",
        Pulse = "pulse" | "gaussian",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Waveform {
    pub kind: WaveformKind,
    pub frequency: f64,
    pub amplitude: f64,
    /// In degrees.
    pub phase: f64,
    /// Of a pulse: the full width of its amplitude spectrum at half its peak.
    pub bandwidth: f64,
    /// When it starts. Only a change in mid-run moves that from zero.
    pub delay: f64,
}

impl Waveform {
    /// A sine rises over so many periods. A whole number of them leaves no charge behind.
    pub const RISE: f64 = 2.0;
    /// A pulse peaks so many widths after its start.
    const LEAD: f64 = 5.0;

    pub fn pulse(frequency: f64, bandwidth: f64) -> Self {
        Self {
            kind: WaveformKind::Pulse,
            frequency,
            amplitude: 1.0,
            phase: 0.0,
            bandwidth,
            delay: 0.0,
        }
    }

    pub fn omega(self) -> f64 {
        TAU * self.frequency
    }

    /// The τ of a pulse.
    fn width(self) -> f64 {
        0.53 / self.bandwidth
    }

    /// The time from its start until a pulse is over, or a sine is steady.
    pub fn duration(self) -> f64 {
        match self.kind {
            WaveformKind::Sine => Self::RISE / self.frequency,
            WaveformKind::Pulse => 2.0 * Self::LEAD * self.width(),
        }
    }

    /// The mean of a pulse's carrier under its envelope, which is taken off so that it leaves no charge.
    fn mean(self) -> f64 {
        (-(PI * self.frequency * self.width()).powi(2)).exp()
    }

    /// A complex signal whose imaginary part is the waveform, and whose argument is its phase.
    pub fn analytic(self, time: f64) -> Complex<f64> {
        let (time, scale) = (
            time - self.delay,
            Complex::from_polar(self.amplitude, self.phase.to_radians()),
        );
        match self.kind {
            WaveformKind::Sine => {
                let share = (time / self.duration()).clamp(0.0, 1.0);
                scale * Complex::cis(self.omega() * time) * (share - (TAU * share).sin() / TAU)
            }
            WaveformKind::Pulse => {
                let offset = time - Self::LEAD * self.width();
                scale
                    * (Complex::cis(self.omega() * offset) - self.mean())
                    * (-(offset / self.width()).powi(2)).exp()
            }
        }
    }

    /// The imaginary part of [`Self::analytic`], as a formula in t.
    pub fn signal(self) -> Formula {
        let (omega, phase) = (self.omega(), self.phase.to_radians());
        let text = match self.kind {
            WaveformKind::Sine => {
                let share = format!("min(max(t/{:e}, 0), 1)", self.duration());
                format!("({share} - sin(2*pi*{share})/(2*pi))*sin({omega:e}*t + {phase:e})")
            }
            WaveformKind::Pulse => {
                let (width, mean) = (self.width(), self.mean() * phase.sin());
                let offset = format!("(t - {:e})", Self::LEAD * width);
                format!(
                    "exp(-({offset}/{width:e})^2)*(sin({omega:e}*{offset} + {phase:e}) - {mean:e})"
                )
            }
        };
        let shape =
            Formula::compile(&text, &Scope::new(1.0)).expect("the reader bounds every number");
        delayed(&(shape * self.amplitude), self.delay)
    }

    /// The delay with which it goes on from `old` at a time, at the same point of its cycle.
    fn delay_after(self, old: Self, time: f64) -> f64 {
        match self.frequency == old.frequency {
            true => old.delay,
            false => time - (time - old.delay) * old.frequency / self.frequency,
        }
    }
}

fn delayed(formula: &Formula, delay: f64) -> Formula {
    match delay {
        0.0 => formula.clone(),
        _ => formula.substitute(
            Variable::T,
            &(Formula::variable(Variable::T) - Formula::constant(delay)),
        ),
    }
}

/// Whatever can have a waveform, by its place in the scenario.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Emitter {
    Wave(usize),
    Port(usize),
    Current(usize),
    Boundary(Boundary),
}

impl Spec {
    pub fn waveforms(&self) -> impl Iterator<Item = (Emitter, Waveform)> + '_ {
        let waves =
            (self.waves.iter().enumerate()).map(|(at, it)| (Emitter::Wave(at), it.waveform));
        let ports =
            (self.ports.iter().enumerate()).map(|(at, it)| (Emitter::Port(at), it.waveform));
        let currents =
            (self.currents.iter().enumerate()).map(|(at, it)| (Emitter::Current(at), it.waveform));
        let walls = Boundary::all(self)
            .map(|part| (Emitter::Boundary(part), part.condition(self).waveform));
        (waves.chain(ports).chain(currents).chain(walls))
            .filter_map(|(emitter, it)| Some((emitter, it?)))
    }

    /// These settings as they go on at `time` from those of a run, if that delays a waveform.
    ///
    /// A waveform keeps its phase when its frequency changes. A new one starts smoothly, in step
    /// with any other of its frequency.
    pub fn continuing(&self, running: &Self, time: f64) -> Option<Self> {
        let (old, mut continued) = (Vec::from_iter(running.waveforms()), None);
        let is_same_list = self
            .waveforms()
            .map(|it| it.0)
            .eq(old.iter().map(|it| it.0));
        for (number, (emitter, new)) in self.waveforms().enumerate() {
            let is_unchanged = |it: &&(Emitter, Waveform)| Waveform { delay: 0.0, ..it.1 } == new;
            let is_kept =
                self.waveforms().count() < old.len() || old.iter().any(|it| it.0 == emitter);
            let before = match is_same_list {
                true => old.get(number),
                false => old.iter().find(is_unchanged).filter(|_| is_kept),
            };
            let delay = match (before, new.kind) {
                (Some(&(_, before)), _) => new.delay_after(before, time),
                (None, WaveformKind::Pulse) => time,
                (None, WaveformKind::Sine) => {
                    let alike = old.iter().find(|it| it.1.frequency == new.frequency);
                    let start = alike.map_or(0.0, |it| it.1.delay);
                    start + ((time - start) * new.frequency).ceil() / new.frequency
                }
            };
            if delay != 0.0 {
                continued
                    .get_or_insert_with(|| self.clone())
                    .delay(emitter, delay);
            }
        }
        continued
    }

    fn delay(&mut self, emitter: Emitter, delay: f64) {
        let (waveform, formulas): (_, &mut [Formula]) = match emitter {
            Emitter::Wave(index) => {
                let wave = &mut self.waves[index];
                (&mut wave.waveform, std::slice::from_mut(&mut wave.signal))
            }
            Emitter::Port(index) => (&mut self.ports[index].waveform, &mut []),
            Emitter::Current(index) => {
                let current = &mut self.currents[index];
                (
                    &mut current.waveform,
                    std::slice::from_mut(&mut current.signal),
                )
            }
            Emitter::Boundary(part) => {
                let wall = match part {
                    Boundary::Wall(face) => &mut self.walls.0[face.index()],
                    Boundary::Patch(index) => &mut self.patches[index].wall,
                };
                (&mut wall.waveform, &mut wall.incoming)
            }
        };
        waveform.iter_mut().for_each(|it| it.delay = delay);
        formulas.iter_mut().for_each(|it| *it = delayed(it, delay));
    }
}
