//! What File › New starts from.

use crate::{scenario::Scenario, support::error::Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::app) enum Template {
    Line,
    Tank,
    Box,
    Guide,
}

impl Template {
    pub fn scenario(self) -> Result<Scenario> {
        Scenario::from_toml(match self {
            Self::Line => include_str!("../../../assets/templates/line.toml"),
            Self::Tank => include_str!("../../../assets/templates/tank.toml"),
            Self::Box => include_str!("../../../assets/templates/box.toml"),
            Self::Guide => include_str!("../../../assets/templates/guide.toml"),
        })
    }
}
