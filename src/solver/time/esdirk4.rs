//! The fourth-order scheme: the L-stable Runge-Kutta method ESDIRK4(3)6L\[2\]SA.
//!
//! It is the implicit half of ARK4(3)6L\[2\]SA in Kennedy and Carpenter, *Additive Runge-Kutta
//! schemes for convection-diffusion-reaction equations*, Appl. Numer. Math. 44 (2003).

use super::Tableau;

pub(super) const TABLEAU: Tableau = Tableau {
    diagonal: 0.25,
    rows: &[
        &[0.25],
        &[8611.0 / 62500.0, -1743.0 / 31250.0],
        &[
            5012029.0 / 34652500.0,
            -654441.0 / 2922500.0,
            174375.0 / 388108.0,
        ],
        &[
            15267082809.0 / 155376265600.0,
            -71443401.0 / 120774400.0,
            730878875.0 / 902184768.0,
            2285395.0 / 8070912.0,
        ],
        &[
            82889.0 / 524892.0,
            0.0,
            15625.0 / 83664.0,
            69875.0 / 102672.0,
            -2260.0 / 8211.0,
        ],
    ],
};
