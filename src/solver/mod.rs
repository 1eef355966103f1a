//! The numerical methods.
//!
//! `time` holds the schemes, `krylov` the iterative linear solvers, `yee` the staggered grid and
//! `multigrid` the linear algebra on its values. The solvers `lattice`, `general`, `gauge`,
//! `explicit` and `integral` build on those, and none of them uses another.

pub(crate) mod explicit;
pub(crate) mod gauge;
pub(crate) mod general;
pub(crate) mod integral;
pub(crate) mod krylov;
pub(crate) mod lattice;
pub(crate) mod multigrid;
pub(crate) mod time;
pub(crate) mod yee;
