//! The pulse that a click on the field sets off.

use toml_edit::Table;

use super::{Frequency, Members, Sketch, visible_direction};
use crate::{
    app::state::{Poke, edits::list, item::List},
    figure::{OnPlane, Subject},
    geometry::Axis,
    scenario::{Edit, Scenario},
    support::numbers::rounded,
};

/// A dipole that gives one pulse, soon after `now`, with a field of about `size`.
pub(in crate::app::views::stage) fn poke(
    scenario: &Scenario,
    subject: Subject,
    at: OnPlane,
    now: f64,
    size: f64,
) -> (Poke, Edit) {
    let (spec, frequency) = (scenario.spec(), Frequency::usual(scenario));
    // Its spectrum peaks at the scene's frequency. The run may be a step or two ahead of the picture.
    let width = rounded(0.225 / frequency.value, 2);
    let middle = rounded(now + 2.0 * spec.dt() + 4.5 * width, 8);
    let sketch = Sketch {
        spec,
        plane: subject.plane,
        ends: [at; 2],
        frequency,
        direction: visible_direction(spec, subject),
    };
    let signal = format!("(t - {middle})/{width}*exp(-((t - {middle})/{width})^2)");
    let moment = rounded(2.5 * size * sketch.unit_moment(), 2);
    let members: Members = vec![
        ("type", "dipole".into()),
        ("at", list(sketch.source_point(at, 0.0))),
        (
            "direction",
            list(Axis::ALL.map(|axis| f64::from(axis == sketch.direction) * moment)),
        ),
        ("signal", signal.as_str().into()),
    ];
    (
        Poke {
            signal,
            end: middle + 5.0 * width,
        },
        Edit::Push(List::Current.key().to_owned(), Table::from_iter(members)),
    )
}
