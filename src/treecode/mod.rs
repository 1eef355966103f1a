//! Sums of a screened Coulomb kernel over any set of particles.
