//! Krylov methods for linear systems that are known only by their product with a vector.

mod cg;
mod gmres;
pub(crate) mod lanes;
mod vectors;

pub(crate) use cg::{ConjugateGradients, HISTORY, System};
pub(crate) use gmres::Gmres;
pub(crate) use vectors::{add_scaled, dot};
