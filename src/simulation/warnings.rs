//! Doubts that do not stop a run: those about its set-up, and those that arise as it goes.

use std::sync::OnceLock;

use super::{build::Solver, exactness};
use crate::{
    check::{self, Finding},
    field::GuideMode,
    scenario::Spec,
    solver::{integral, time},
    support::numbers::significant,
};

pub(super) struct Warnings {
    list: List,
    /// Replaces the list once a read, which cannot change the run, has added to it.
    extended: OnceLock<List>,
    /// The symptoms that are in the list.
    raised: Vec<Symptom>,
}

#[derive(Clone)]
pub(super) struct List {
    pub findings: Vec<Finding>,
    /// The findings in words, and why the exact solution does not apply.
    pub sentences: Vec<String>,
}

/// What only the run itself can show.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symptom {
    Ringing,
    LedgerFarOff,
}

impl Symptom {
    fn finding(self, spec: &Spec) -> Finding {
        match self {
            Self::Ringing => Finding::new(
                "time.scheme",
                format!(
                    "B is wrong: the abrupt start has excited modes too fast for the step, and the \
                     {} scheme keeps them ringing with a period of four steps",
                    spec.time.scheme.name()
                ),
                "Use the dissipative or the fourth-order scheme, or raise the sources smoothly from zero",
            ),
            Self::LedgerFarOff => {
                let message = "the energy ledger is far off: the work and the outflow miss the change \
                               in the fields' energy by more than the scheme can have lost";
                match spec.solver.method.is_integral() {
                    true => Finding::new(
                        "solver.method",
                        message,
                        "Take more cells, or set solver.method to lattice",
                    ),
                    false => Finding::new(
                        check::step_key(spec),
                        message,
                        "Take shorter steps, and see that J accounts for any change in a given ρ",
                    ),
                }
            }
        }
    }
}

impl List {
    fn push(&mut self, finding: Finding) {
        self.sentences.push(finding.to_string());
        self.findings.push(finding);
    }
}

impl Warnings {
    pub fn new(spec: &Spec, exact_mismatch: Option<&str>, modes: Option<&[GuideMode]>) -> Self {
        let mut findings = findings(spec);
        findings.extend(check::port_findings(spec, modes.unwrap_or_default()));
        let mismatch =
            exact_mismatch.map(|why| format!("the exact solution does not apply: {why}"));
        let sentences = findings
            .iter()
            .map(Finding::to_string)
            .chain(mismatch)
            .collect();
        Self {
            list: List {
                findings,
                sentences,
            },
            extended: OnceLock::new(),
            raised: Vec::new(),
        }
    }

    pub fn list(&self) -> &List {
        self.extended.get().unwrap_or(&self.list)
    }

    /// Raises or withdraws a symptom's warning. It allocates only if that changes anything.
    pub fn set(&mut self, spec: &Spec, symptom: Symptom, is_present: bool) {
        if let Some(list) = self.extended.take() {
            self.list = list;
        }
        if is_present == self.raised.contains(&symptom) {
            return;
        }
        let finding = symptom.finding(spec);
        if is_present {
            self.raised.push(symptom);
            self.list.push(finding);
        } else {
            self.raised.retain(|&other| other != symptom);
            self.list.findings.retain(|other| *other != finding);
            self.list
                .sentences
                .retain(|other| *other != finding.to_string());
        }
    }

    /// Adds a formula that a read found not to be finite: one between two steps, and each only once.
    pub fn add_not_finite(&self, finding: Finding) {
        let is_same = |other: &Finding| other.key == finding.key && other.fix == finding.fix;
        if !self.list.findings.iter().any(is_same) {
            self.extended.get_or_init(|| {
                let mut list = self.list.clone();
                list.push(finding);
                list
            });
        }
    }
}

/// The warnings that a run of the scenario starts with. It builds no solver.
pub(crate) fn setup_warnings(spec: &Spec) -> Vec<String> {
    Warnings::new(spec, exactness::mismatch(spec).as_deref(), None)
        .list
        .sentences
}

/// The solver's own doubts, then the set-up check's. It needs no run.
fn findings(spec: &Spec) -> Vec<Finding> {
    let own = match Solver::of(spec) {
        Solver::Explicit | Solver::General(_) => Vec::from_iter(explicit_excess(spec)),
        Solver::Integral(_) => integral::findings(spec),
        Solver::Lattice(_) | Solver::Gauge(_) => Vec::new(),
    };
    (own.into_iter().chain(check::findings(spec)))
        .chain(understated_power(spec))
        .collect()
}

/// A scheme that averages over the levels n ± 1 sees a drive of frequency ω scaled by cos(ω δt), in
/// both factors of the power. Under four steps a period the set-up check has more to say.
fn understated_power(spec: &Spec) -> Option<Finding> {
    time::is_averaged(spec.time.scheme).then_some(())?;
    let period = check::shortest_period(spec)?;
    let steps = period / spec.dt() * (1.0 + 1e-6);
    (4.0..12.0).contains(&steps).then(|| {
        let message = format!(
            "the energy ledger can be far off: the {} scheme's work and outflow are averages over two \
             steps, and at {} steps a period they can be {}% too low",
            spec.time.scheme.name(),
            significant(steps, 2),
            significant(100.0 * (std::f64::consts::TAU / steps).sin().powi(2), 2),
        );
        let shorter = check::shorten_step(spec, period / 30.0);
        let fix = format!("{shorter} to bring that under 5%, or use the fourth-order scheme");
        Finding::new(check::step_key(spec), message, fix).mended_by(shorter)
    })
}

/// Says by how much the explicit scheme is past its limit, if it is.
pub(super) fn explicit_excess(spec: &Spec) -> Option<Finding> {
    spec.is_unstable().then(|| {
        let share = spec.explicit_dt_limit() / spec.dt();
        let message = format!(
            "the explicit scheme is stable {} only up to c·δt/h = {:.3}, and this is {:.3}",
            match spec.lowest_index() {
                1.0 => "on this grid",
                _ => "on this grid and in this matter",
            },
            spec.courant() * share,
            spec.courant(),
        );
        let shorter = check::shorten_step(spec, spec.explicit_dt_limit());
        let fix = format!("{shorter} or less, or choose an implicit scheme");
        Finding::new(check::step_key(spec), message, fix).mended_by(shorter)
    })
}
