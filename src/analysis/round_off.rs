//! The size of round-off in a run's fields.

use crate::{
    field::{Field, Quantity},
    scenario::Spec,
};

/// The size under which a field is round-off, in a run that has held `energy`.
pub(crate) fn noise_floor(spec: &Spec, field: Field, energy: f64) -> f64 {
    let volume: f64 = spec.domain.size.iter().product();
    let typical = (2.0 * energy.abs() / volume).sqrt();
    let unit = match field.quantity() {
        Quantity::EnergyDensity | Quantity::Poynting => return 1e-14 * typical * typical,
        Quantity::Charge | Quantity::GaussResidual | Quantity::DivB => {
            spec.domain.smallest_spacing().recip()
        }
        Quantity::Permittivity
        | Quantity::Permeability
        | Quantity::Conductivity
        | Quantity::PlasmaFrequency => return 0.0,
        Quantity::W => spec.epsilon.min(1.0),
        Quantity::E
        | Quantity::B
        | Quantity::D
        | Quantity::ScatteredE
        | Quantity::ScatteredB
        | Quantity::H
        | Quantity::J
        | Quantity::IrrotationalE
        | Quantity::SolenoidalE
        | Quantity::Psi
        | Quantity::A
        | Quantity::GaugeResidual
        | Quantity::History
        | Quantity::Green
        | Quantity::VolumeTerm
        | Quantity::WallTerm => 1.0,
    };
    1e-10 * typical * unit
}
