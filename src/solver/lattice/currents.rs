//! J in modes. A shape is transformed once, and a step only sets its weights.

use ndarray::Array3;

use super::{
    lanes::Lanes,
    space::{ModeField, Row, Space},
};
use crate::{
    formula::Formula,
    scenario::Spec,
    solver::{
        time::{Stages, WeightedTime},
        yee::{
            Metal, Site,
            source::{self, ChangingDensity, Deposit, Drive, Piece},
        },
    },
    support::error::Result,
};

/// One component that is a product along the three dimensions.
pub(super) struct Product {
    pub dimension: usize,
    pub outer: [Vec<f64>; 2],
    pub inner: Vec<Lanes>,
}

impl Product {
    /// Its factor for a whole row.
    #[inline(always)]
    pub fn on(&self, row: &Row) -> f64 {
        self.outer[0][row.index[0]] * self.outer[1][row.index[1]]
    }
}

pub(super) struct Weighted<T> {
    pub shape: T,
    timing: Timing,
    /// Its weight in the right side of the solve.
    pub drive: f64,
    /// Its weight in the J whose work is measured.
    pub flow: f64,
    /// Its strength at each stage of a step that is taken at once.
    pub stages: [f64; Stages::COUNT],
}

#[derive(Clone)]
enum Timing {
    Signal(Formula),
    /// A changing density as it is at this time.
    Snapshot(f64),
}

#[derive(Default)]
pub(super) struct Currents {
    pub products: Vec<Weighted<Product>>,
    pub fields: Vec<Weighted<ModeField>>,
    changing: Vec<ChangingDensity>,
    /// The times of the snapshots, oldest first.
    snapshots: Vec<f64>,
}

impl Currents {
    /// The dispersive scheme looks two steps back, so with three a step samples only one.
    pub const SNAPSHOTS_KEPT: usize = 3;

    pub fn new(spec: &Spec, space: &Space, metal: Option<&Metal>) -> Result<Self> {
        let mut currents = Self::default();
        for drive in source::currents(spec, &space.grid, metal)? {
            match drive {
                Drive::Changing(density) => currents.changing.push(density),
                Drive::Fixed { pieces, signal } => {
                    currents.add(space, pieces, &Timing::Signal(signal));
                }
            }
        }
        Ok(currents)
    }

    pub fn is_empty(&self) -> bool {
        self.products.is_empty() && self.fields.is_empty() && self.changing.is_empty()
    }

    /// Sets each shape's weights: `drive_scale` times J over `drive`, and J over `flow`.
    pub fn weigh(
        &mut self,
        space: &Space,
        drive: &[WeightedTime],
        drive_scale: f64,
        flow: &[WeightedTime],
    ) {
        if !self.changing.is_empty() {
            self.keep_snapshots_for(space, drive.iter().chain(flow));
        }
        let total = |timing: &Timing, instants: &[WeightedTime]| {
            let strength = |time: f64| match timing {
                Timing::Signal(signal) => signal.eval([0.0; 3], time),
                Timing::Snapshot(taken) => f64::from(*taken == time),
            };
            instants
                .iter()
                .map(|instant| instant.weight * strength(instant.time))
                .sum::<f64>()
        };
        let products = self
            .products
            .iter_mut()
            .map(|p| (&p.timing, &mut p.drive, &mut p.flow));
        let fields = self
            .fields
            .iter_mut()
            .map(|f| (&f.timing, &mut f.drive, &mut f.flow));
        for (timing, drive_weight, flow_weight) in products.chain(fields) {
            *drive_weight = drive_scale * total(timing, drive);
            *flow_weight = total(timing, flow);
        }
    }

    /// Sets each shape's strengths at these times, unless a shape changes. Says whether it did.
    pub fn weigh_stages(&mut self, times: [f64; Stages::COUNT]) -> bool {
        let products = (self.products.iter_mut()).map(|it| (&it.timing, &mut it.stages));
        let fields = (self.fields.iter_mut()).map(|it| (&it.timing, &mut it.stages));
        for (timing, strengths) in products.chain(fields) {
            if let Timing::Signal(signal) = timing {
                *strengths = times.map(|time| signal.eval([0.0; 3], time));
            }
        }
        self.changing.is_empty()
    }

    fn keep_snapshots_for<'a>(
        &mut self,
        space: &Space,
        wanted: impl Iterator<Item = &'a WeightedTime> + Clone,
    ) {
        for &WeightedTime { time, .. } in wanted.clone() {
            if self.snapshots.contains(&time) {
                continue;
            }
            let unwanted = self
                .snapshots
                .iter()
                .position(|&old| wanted.clone().all(|w| w.time != old));
            if let Some(index) = unwanted.filter(|_| self.snapshots.len() >= Self::SNAPSHOTS_KEPT) {
                let old = self.snapshots.remove(index);
                let stays =
                    |timing: &Timing| !matches!(timing, Timing::Snapshot(taken) if *taken == old);
                self.products.retain(|product| stays(&product.timing));
                self.fields.retain(|field| stays(&field.timing));
            }
            let pieces = self
                .changing
                .iter()
                .map(|density| density.at(&space.grid, time))
                .collect();
            self.add(space, pieces, &Timing::Snapshot(time));
            self.snapshots.push(time);
        }
    }

    pub fn add_steady(&mut self, field: ModeField) {
        self.fields
            .push(unweighted(field, &Timing::Signal(Formula::constant(1.0))));
    }

    fn add(&mut self, space: &Space, pieces: Vec<Piece>, timing: &Timing) {
        let mut dense: [Option<Array3<f64>>; 3] = Default::default();
        for Piece { component, load } in &pieces {
            let (dimension, site) = (space.dimension(*component), Site::Edge(*component));
            if let Deposit::Product(factors) = load {
                let [first, second, inner] = space.analyse_factors(factors, site);
                let product = Product {
                    dimension,
                    outer: [first, second],
                    inner: Lanes::pack(&inner, 0.0),
                };
                self.products.push(unweighted(product, timing));
            } else {
                let modes = space.analyse(load, site);
                dense[dimension] = Some(
                    dense[dimension]
                        .take()
                        .map_or_else(|| modes.clone(), |sum| sum + &modes),
                );
            }
        }
        if dense.iter().any(Option::is_some) {
            let mut field = space.pack(&dense);
            // A closed loop leaves no charge, and 1/κ² must not make some out of round-off.
            space.drop_stray_gradient(&mut field, 1e-12);
            self.fields.push(unweighted(field, timing));
        }
    }
}

fn unweighted<T>(shape: T, timing: &Timing) -> Weighted<T> {
    Weighted {
        shape,
        timing: timing.clone(),
        drive: 0.0,
        flow: 0.0,
        stages: Default::default(),
    }
}
