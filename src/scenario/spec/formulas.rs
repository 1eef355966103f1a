//! The formulas that a run evaluates at each step, with their keys.

use super::{Boundary, Spec};
use crate::{
    field::Quantity,
    formula::{Formula, VectorFormula, vector::rate},
    geometry::Axis,
};

/// One formula of the scenario, or one component of it.
pub(crate) struct KeyedFormula {
    /// Without the component's index.
    pub key: String,
    pub component: Option<Axis>,
    pub formula: Formula,
    /// It is read where a solver stores this quantity.
    pub quantity: Quantity,
    /// The wall or the patch that it is confined to.
    pub on: Option<Boundary>,
    /// It is the time derivative of the path that the key names.
    pub is_velocity: bool,
}

impl KeyedFormula {
    /// One that is read on the nodes, or that depends on time alone.
    pub fn scalar(key: String, formula: &Formula) -> Self {
        Self {
            key,
            component: None,
            formula: formula.clone(),
            quantity: Quantity::Charge,
            on: None,
            is_velocity: false,
        }
    }

    pub fn components(key: String, field: &VectorFormula, quantity: Quantity) -> [Self; 3] {
        Axis::ALL.map(|axis| Self {
            component: Some(axis),
            quantity,
            ..Self::scalar(key.clone(), &field[axis.index()])
        })
    }
}

impl Spec {
    /// The formulas of the currents, the incoming waves and the charge.
    pub fn driving_formulas(&self) -> Vec<KeyedFormula> {
        let mut all = Vec::new();
        for (index, current) in self.currents.iter().enumerate() {
            let key = |part| format!("current.{index}.{part}");
            let vector = |part, field: &VectorFormula| {
                KeyedFormula::components(key(part), field, Quantity::J)
            };
            all.push(KeyedFormula::scalar(key("signal"), &current.signal));
            if let Some(density) = current.shape.density() {
                all.extend(vector("J", density));
            }
            if let Some((path, ..)) = current.shape.moving_charge() {
                all.extend(vector("path", path));
                all.extend(vector("path", &rate(path)).map(|part| KeyedFormula {
                    is_velocity: true,
                    ..part
                }));
            }
        }
        let waves = self.waves.iter().enumerate();
        all.extend(
            waves.map(|(index, it)| {
                KeyedFormula::scalar(format!("wave.{index}.signal"), &it.signal)
            }),
        );
        all.extend(self.incoming_formulas());
        let charge = |density| KeyedFormula::scalar("charge.density".to_owned(), density);
        all.extend(self.charge.iter().map(charge));
        all
    }

    /// The incoming data on each wall and patch. The normal component is zero.
    pub fn incoming_formulas(&self) -> impl Iterator<Item = KeyedFormula> {
        Boundary::all(self).flat_map(move |boundary| {
            let key = format!("{}.incoming", boundary.key());
            let data = boundary.tangential_incoming(self);
            KeyedFormula::components(key, &data, Quantity::E).map(|part| KeyedFormula {
                on: Some(boundary),
                ..part
            })
        })
    }
}
