//! Krylov methods for linear systems that are known only by their product with a vector.

mod cg;
pub(crate) mod lanes;

pub(crate) use cg::{ConjugateGradients, HISTORY, System};
