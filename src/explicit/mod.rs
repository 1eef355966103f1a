//! Yee's leapfrog, the explicit contrast to the implicit schemes.
