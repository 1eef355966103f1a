//! What each wall and patch does, measured from the fields of any solver.
//!
//! The normal n points out of the box. A wall's two axes are `face.axis.others()`. Power is energy
//! per unit time, so it is the flux of E × B divided by ε.

mod angle;
mod doubt;
mod fields;
mod flow;
mod guide;
mod meter;
mod plane;
mod sampling;
mod separation;
#[cfg(test)]
mod tests;

pub(crate) use fields::{Residual, WallFields, WallPictures};
pub(crate) use flow::WallFlow;
pub(crate) use meter::{Reflection, Unread};

use crate::{
    geometry::Face,
    scenario::{Boundary, Spec},
    simulation::Simulation,
};

/// The fields at one step on the walls that energy can cross. It is as large as those walls, so a
/// record reduces it to a few numbers and drops it.
#[derive(Clone, Debug)]
pub(super) struct WallSample {
    open_walls: flow::OpenWalls,
    meters: Vec<sampling::MeterSample>,
}

impl WallSample {
    pub fn take(simulation: &Simulation) -> Self {
        Self {
            open_walls: flow::OpenWalls::read(simulation),
            meters: (Face::ALL.into_iter())
                .flat_map(|face| sampling::MeterSample::read(simulation, face).unwrap_or_default())
                .collect(),
        }
    }
}

/// The earlier steps that the power ledger and the reflection meters need. Its size is bounded.
#[derive(Clone, Debug, Default)]
pub(super) struct WallHistory {
    ledger: flow::Ledger,
    meters: Vec<meter::Meter>,
}

impl WallHistory {
    /// Takes in one step, and gives the flow through each open wall and patch.
    pub fn advance(&mut self, sample: WallSample) -> Vec<WallFlow> {
        let mut old = std::mem::take(&mut self.meters);
        for step in sample.meters {
            let known = old.iter().position(|meter| meter.continues_with(&step));
            let mut meter = known.map_or_else(|| meter::Meter::new(&step), |at| old.remove(at));
            meter.push(step);
            self.meters.push(meter);
        }
        self.ledger.advance(sample.open_walls)
    }

    /// For a change of settings, after which the meters' earlier samples do not apply.
    pub fn reset_meters(&mut self) {
        self.meters.clear();
    }

    pub fn reflection(
        &self,
        spec: &Spec,
        boundary: Boundary,
        peak_energy: f64,
    ) -> Result<Reflection, Unread> {
        let mut meters = self.meters.iter();
        match meters.find(|meter| meter.boundary() == boundary) {
            _ if !boundary.absorbs(spec) => Err(Unread::NotAbsorbing),
            _ if !spec.model.has_waves() => Err(Unread::NotTravelling),
            Some(meter) => meter.reading(spec, peak_energy),
            None if sampling::depths(spec, boundary.face(spec)).is_none() => Err(Unread::NoRoom),
            None => Err(Unread::NoWave),
        }
    }
}
