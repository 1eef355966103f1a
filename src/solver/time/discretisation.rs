//! A resolvent whose fields can be read: all that a simulation needs from a spatial solver.

use std::sync::Arc;

use ndarray::Array3;

use super::{Resolvent, State};
use crate::{
    field::{GuideMode, MeshSection, Plane, Points, Quantity, WeightedPoints},
    geometry::{Axis, Point},
    scenario::Spec,
    support::error::Result,
};

pub(crate) trait Discretisation: Resolvent + Send {
    /// As [`FieldSource::component`](crate::field::FieldSource::component), for `state`.
    /// A plane must cost much less than the whole box.
    fn component(
        &self,
        state: &State,
        quantity: Quantity,
        component: Axis,
        points: &Points,
    ) -> Option<Array3<f64>>;

    /// Where a component of w, E or B is stored, and so where its error is measured.
    fn own_points(&self, quantity: Quantity, component: Axis) -> WeightedPoints;

    /// Its particles and panels, and its treecode's clusters, if it has them and they are asked for.
    fn mesh_section(
        &self,
        _plane: Plane,
        _particles: bool,
        _clusters: bool,
    ) -> Option<MeshSection> {
        None
    }

    /// E as the mean along whole edges, their part in any metal included.
    fn mean_e(&self, state: &State, component: Axis, points: &Points) -> Option<Array3<f64>> {
        self.component(state, Quantity::E, component, points)
    }

    /// The mode of each port.
    fn port_modes(&self) -> Option<Arc<[GuideMode]>> {
        None
    }

    /// Replaces the probes that observations read.
    fn set_probes(&mut self, probes: &[Point]) -> Result<()>;

    /// Whether fourth-order steps may carry a run over a change of settings.
    fn is_stable_at_fourth_order(&self) -> bool {
        true
    }

    /// Makes `state` the new start under `spec`, as if built anew from it, if there is a cheap way.
    /// Returns whether there was; if not, or on an error, nothing has changed.
    fn restart(&mut self, _state: &State, _spec: &Spec) -> Result<bool> {
        Ok(false)
    }
}
