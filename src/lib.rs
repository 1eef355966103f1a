//! A 3D Maxwell solver built on the implicit, asymptotic-preserving MOL^T method.
