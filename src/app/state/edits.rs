//! Short ways to write an edit of the scenario.

use toml_edit::Value;

use crate::{
    scenario::{Edit, Spec},
    support::numbers::rounded,
};

pub(in crate::app) fn set(key: &str, value: impl Into<Value>) -> Edit {
    Edit::Set(key.to_owned(), value.into())
}

pub(in crate::app) fn list<T: Into<Value>>(values: impl IntoIterator<Item = T>) -> Value {
    values.into_iter().collect()
}

/// A coordinate in a box of this size, without the digits that arithmetic has left.
pub(in crate::app) fn tidy(at: f64, size: f64) -> f64 {
    let unit = 10f64.powf(size.log10().floor() - 6.0);
    rounded((at / unit).round() * unit, 10) + 0.0
}

/// A CFL of two digits that is safely under the explicit limit, and the edit that takes that step.
pub(in crate::app) fn stable_step(spec: &Spec) -> (f64, Edit) {
    const MIN_CFL: f64 = 0.01;
    let dt = 0.94 * spec.explicit_dt_limit();
    let cfl = rounded(dt / spec.domain.smallest_spacing(), 2);
    match cfl >= MIN_CFL {
        true => (cfl, set("time.cfl", cfl)),
        false => (cfl, set("time.dt", rounded(dt, 2))),
    }
}
