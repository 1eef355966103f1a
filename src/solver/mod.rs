//! The numerical methods.
//!
//! `time` holds the schemes, `krylov` the iterative linear solvers and `yee` the staggered grid.
//! The solvers `lattice`, `gauge`, `explicit` and `integral` build on those, and none of them uses
//! another.

pub(crate) mod explicit;
pub(crate) mod gauge;
pub(crate) mod integral;
pub(crate) mod krylov;
pub(crate) mod lattice;
pub(crate) mod time;
pub(crate) mod yee;
