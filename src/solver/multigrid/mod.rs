//! Linear algebra on the values of a staggered grid: stencils, geometric multigrid and conjugate
//! gradients, threaded and vectorised. It knows no physics.
//!
//! A matrix is a diagonal mass plus Dᵀ S D, where S is diagonal too and D is the grid's own
//! difference: the curl for unknowns on the edges, and the gradient for those on the nodes.

mod cg;
mod clusters;
mod coarsen;
mod cycle;
mod history;
mod layout;
mod shallow;
mod smoother;
mod stencil;
mod transfer;
pub(crate) mod vector;

pub(crate) use cg::{Contraction, Goal, System, conjugate_gradients};
pub(crate) use coarsen::{Widths, hierarchy_size};
pub(crate) use cycle::{Multigrid, Problem};
pub(crate) use history::History;
pub(crate) use layout::{Ends, Layout, Line};
pub(crate) use stencil::{Form, Matrix, Output};
