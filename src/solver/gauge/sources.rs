//! J and ρ in modes, made to satisfy ε ∂ₜρ + div J = 0 mode by mode.
//!
//! A given ρ replaces J's gradient part by the one that it implies. Without one, ρ is the integral
//! of the current's divergence.

use ndarray::{Array3, Zip};

use crate::{
    formula::{Formula, Variable},
    geometry::Vector,
    scenario::Spec,
    solver::{
        time::WeightedTime,
        yee::{
            Site,
            modes::Modes,
            poisson::inverse_square,
            source::{self, Deposit, Drive, Piece},
        },
    },
    support::error::Result,
};

/// The sources at one time.
pub(super) struct Snapshot {
    pub time: f64,
    pub current: Array3<Vector>,
    pub charge: Array3<f64>,
}

enum Charge {
    Given {
        density: Formula,
        rate: Formula,
    },
    /// The charge that the currents had deposited by `time`.
    Accumulated {
        time: f64,
        charge: Array3<f64>,
    },
}

pub(super) struct Sources {
    epsilon: f64,
    /// With their fixed shapes in modes.
    drives: Vec<Drive>,
    charge: Charge,
    /// Oldest first.
    snapshots: Vec<Snapshot>,
}

impl Sources {
    /// The dispersive scheme looks two steps back, so with three a step computes only one.
    pub const SNAPSHOTS_KEPT: usize = 3;

    /// `e` is the field at `time`, whose divergence is the charge if none is given.
    pub fn new(spec: &Spec, modes: &Modes, time: f64, e: &Array3<Vector>) -> Result<Self> {
        let mut drives = source::currents(spec, &modes.grid, None)?;
        for drive in &mut drives {
            let Drive::Fixed { pieces, .. } = drive else {
                continue;
            };
            for piece in pieces {
                piece.load = modes.analyse(&piece.load, Site::Edge(piece.component));
            }
        }
        let charge = match source::charge_density(spec) {
            Some(density) => Charge::Given {
                rate: density.derivative(Variable::T),
                density,
            },
            None => Charge::Accumulated {
                time,
                charge: modes.map(|index, sigma| -sigma.dot(&e[index])),
            },
        };
        Ok(Self {
            epsilon: spec.epsilon,
            drives,
            charge,
            snapshots: Vec::new(),
        })
    }

    /// Makes [`Sources::at`] ready for up to three times.
    pub fn prepare(&mut self, modes: &Modes, times: impl Iterator<Item = f64> + Clone) {
        for time in times.clone() {
            if self.snapshots.iter().any(|kept| kept.time == time) {
                continue;
            }
            let is_spare = |kept: &Snapshot| times.clone().all(|time| time != kept.time);
            let spare = self.snapshots.iter().position(is_spare);
            if let Some(index) = spare.filter(|_| self.snapshots.len() >= Self::SNAPSHOTS_KEPT) {
                self.snapshots.remove(index);
            }
            self.snapshots.push(self.snapshot(modes, time));
        }
    }

    pub fn at(&self, time: f64) -> &Snapshot {
        let kept = self.snapshots.iter().find(|kept| kept.time == time);
        kept.expect("the time was prepared")
    }

    /// Notes that the run has reached a prepared time, from which charge is integrated on.
    pub fn reach(&mut self, now: f64) {
        if matches!(self.charge, Charge::Accumulated { .. }) {
            self.charge = Charge::Accumulated {
                time: now,
                charge: self.at(now).charge.clone(),
            };
        }
    }

    fn snapshot(&self, modes: &Modes, time: f64) -> Snapshot {
        let mut current = self.current(modes, &[WeightedTime::whole(time)]);
        let charge = match &self.charge {
            Charge::Given { density, rate } => {
                let [charge, rate] = [density, rate].map(|formula| {
                    let mut total = Array3::zeros(modes.shape());
                    let load = Deposit::of(formula, time, &modes.grid, Site::Node);
                    modes.analyse(&load, Site::Node).add_to(&mut total, 1.0);
                    total
                });
                Zip::indexed(&mut current)
                    .and(&rate)
                    .for_each(|index, j, rate| {
                        let sigma = modes.sigma(index.into());
                        *j +=
                            sigma * ((self.epsilon * rate - sigma.dot(j)) * inverse_square(sigma));
                    });
                charge
            }
            Charge::Accumulated { time: then, charge } => {
                let carried = self.current(modes, &gauss_legendre(*then, time));
                modes.map(|index, sigma| charge[index] + sigma.dot(&carried[index]) / self.epsilon)
            }
        };
        Snapshot {
            time,
            current,
            charge,
        }
    }

    /// The weighted sum of the scenario's own J.
    fn current(&self, modes: &Modes, instants: &[WeightedTime]) -> Array3<Vector> {
        let mut parts = [(); 3].map(|()| Array3::zeros(modes.shape()));
        for drive in &self.drives {
            match drive {
                Drive::Fixed { pieces, signal } => {
                    let strength = |at: &WeightedTime| at.weight * signal.eval([0.0; 3], at.time);
                    let strength = instants.iter().map(strength).sum();
                    for piece in pieces {
                        (piece.load).add_to(&mut parts[piece.component.index()], strength);
                    }
                }
                Drive::Changing(density) => {
                    for at in instants {
                        let Piece { component, load } = density.at(&modes.grid, at.time);
                        (modes.analyse(&load, Site::Edge(component)))
                            .add_to(&mut parts[component.index()], at.weight);
                    }
                }
            }
        }
        let [x, y, z] = &parts;
        Zip::from(x)
            .and(y)
            .and(z)
            .map_collect(|&x, &y, &z| Vector::new(x, y, z))
    }
}

/// The three-point rule, of sixth order.
fn gauss_legendre(from: f64, to: f64) -> [WeightedTime; 3] {
    let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
    [(-1.0, 5.0), (0.0, 8.0), (1.0, 5.0)].map(|(side, ninths)| WeightedTime {
        time: middle + side * half * 0.6_f64.sqrt(),
        weight: half * ninths / 9.0,
    })
}
