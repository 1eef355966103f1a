//! The preconditioner: the surfaces as a circuit, with an admittance in each branch and a
//! capacitance at each node.
//!
//! A wave of wavenumber k on a flat sheet, with λ = κ² + k², draws the current f(λ) w, where
//! f(λ) = √(λ² + 4λ/h²), or κ²/λ times that if it carries charge. The circuit takes a tangent
//! c₀ + c₁λ for f, which gives
//!
//! ```text
//! c₀ (I + Dᵀ D/κ²)⁻¹ + c₁ (κ² + K)        D and K being div and curl curl along the surface
//! ```
//!
//! So the iterations do not grow as κ → 0, however far charges and loops then differ in scale.

use std::f64::consts::PI;

use super::{
    longitudinal::Longitudinal,
    mesh::{Branch, Mesh},
    network::Network,
};
use crate::{
    solver::lattice::walls::Green,
    support::{error::Result, progress::Progress},
};

pub(super) struct Circuit {
    network: Network,
    longitudinal: Option<Longitudinal>,
    /// Each node's connected component, unless that touches a conducting wall.
    floating: Vec<Option<usize>>,
    /// Whether light crosses the box within a step, so that charges are far smaller than currents.
    pub is_step_long: bool,
    /// By branch: the admittance from c₀, and from c₁κ².
    series: Vec<f64>,
    shunt: Vec<f64>,
    capacitance: Vec<f64>,
    /// By component.
    total_capacitance: Vec<f64>,
    face_stiffness: Vec<f64>,
    work: Vec<f64>,
}

/// One branch's elements, per unit volume.
struct Elements {
    series: f64,
    /// Over κ².
    capacitance: f64,
    /// c₁
    slope: f64,
}

impl Circuit {
    pub fn new(mesh: &Mesh) -> Result<Self> {
        let network = Network::new(mesh)?;
        let components = network.components();
        let mut is_grounded = vec![false; components.len()];
        for branch in &mesh.branches {
            if let [Some(node), None] | [None, Some(node)] = branch.ends {
                is_grounded[components[node]] = true;
            }
        }
        let floats = |&component: &usize| (!is_grounded[component]).then_some(component);
        let (by_branch, by_node) = (vec![0.0; mesh.branches.len()], vec![0.0; components.len()]);
        Ok(Self {
            network,
            longitudinal: None,
            floating: components.iter().map(floats).collect(),
            is_step_long: false,
            series: by_branch.clone(),
            shunt: by_branch,
            capacitance: by_node.clone(),
            total_capacitance: by_node.clone(),
            face_stiffness: vec![0.0; mesh.metal_faces.len()],
            work: by_node,
        })
    }

    /// Sets the elements for a solve in a box of this `span`.
    pub fn tune(
        &mut self,
        mesh: &Mesh,
        green: Green,
        span: f64,
        progress: &Progress,
    ) -> Result<()> {
        let (kappa_squared, longest_wave) = (green.shift.volume, (PI / span).powi(2));
        self.is_step_long = kappa_squared < longest_wave;
        // Darwin's model has no κ² in its loops.
        let mass = kappa_squared
            .min(longest_wave)
            .max(green.transverse_mass * kappa_squared);
        let elements = |branch: &Branch| Elements::of(branch, mass, longest_wave, green.shift.wall);
        let elements: Vec<Elements> = mesh.branches.iter().map(elements).collect();
        self.capacitance.fill(0.0);
        self.work.fill(0.0);
        for (number, (branch, elements)) in mesh.branches.iter().zip(&elements).enumerate() {
            let section = branch.section();
            self.series[number] = elements.series * section;
            self.shunt[number] = elements.slope * mass * section;
            for node in branch.ends.into_iter().flatten() {
                self.capacitance[node] += kappa_squared * elements.capacitance * branch.volume;
                self.work[node] += 1.0;
            }
        }
        self.total_capacitance.fill(0.0);
        for (node, capacitance) in self.capacitance.iter_mut().enumerate() {
            *capacitance /= self.work[node];
            if let Some(component) = self.floating[node] {
                self.total_capacitance[component] += *capacitance;
            }
        }
        for (stiffness, metal_face) in self.face_stiffness.iter_mut().zip(&mesh.metal_faces) {
            *stiffness = metal_face.stiffness * elements[metal_face.sides[0].0].slope;
        }
        self.longitudinal = None;
        if mass < kappa_squared {
            self.longitudinal = Some(Longitudinal::new(
                mesh,
                self.network.clone(),
                kappa_squared,
                progress,
            )?);
        }
        self.network
            .factor(mesh, &self.series, &self.capacitance, progress)
    }

    /// Finds the currents and charges that a residual's voltages and potentials would drive.
    ///
    /// It also moves the voltages' gradient part into the potentials, which leaves their sum as it
    /// is but keeps its round-off out of the loops.
    pub fn respond(&mut self, mesh: &Mesh, residual: &mut [f64], response: &mut [f64]) {
        let (voltages, potentials) = residual[..mesh.unknowns()].split_at_mut(mesh.branches.len());
        let (currents, charges) = response[..mesh.unknowns()].split_at_mut(mesh.branches.len());
        self.centre(potentials);
        for ((fed, potential), capacitance) in
            charges.iter_mut().zip(&*potentials).zip(&self.capacitance)
        {
            *fed = -capacitance * potential;
        }
        for ((branch, voltage), series) in mesh.branches.iter().zip(&*voltages).zip(&self.series) {
            branch.deposit(series * voltage, charges);
        }
        self.network.solve(charges);
        for (branch, voltage) in mesh.branches.iter().zip(&mut *voltages) {
            *voltage -= branch.rise(charges);
        }
        for (potential, moved) in potentials.iter_mut().zip(&*charges) {
            *potential += moved;
        }
        self.centre(potentials);

        for ((charge, potential), capacitance) in
            charges.iter_mut().zip(&*potentials).zip(&self.capacitance)
        {
            *charge = capacitance * potential;
        }
        for (number, (branch, &voltage)) in mesh.branches.iter().zip(&*voltages).enumerate() {
            let shunted = self.shunt[number] * (voltage + branch.rise(potentials));
            branch.deposit(shunted, charges);
            currents[number] = self.series[number] * voltage + shunted;
        }
        for (metal_face, stiffness) in mesh.metal_faces.iter().zip(&self.face_stiffness) {
            let around = metal_face.sides.map(|(side, sense)| sense * voltages[side]);
            let eddy = stiffness * around.iter().sum::<f64>();
            for (side, sense) in metal_face.sides {
                currents[side] += sense * eddy;
            }
        }
        if let Some(longitudinal) = &mut self.longitudinal {
            longitudinal.add_response(mesh, voltages, potentials, currents);
        }
        if !self.is_step_long {
            // In a short step the currents are more accurate than the potentials, so the charges
            // are taken from them.
            charges.fill(0.0);
            for (branch, &current) in mesh.branches.iter().zip(&*currents) {
                branch.deposit(current, charges);
            }
        }
    }

    /// Shifts each floating component's potential so that it holds no net charge.
    fn centre(&mut self, potentials: &mut [f64]) {
        self.work.fill(0.0);
        for (node, component) in self.floating.iter().enumerate() {
            if let Some(component) = *component {
                self.work[component] += self.capacitance[node] * potentials[node];
            }
        }
        for (potential, component) in potentials.iter_mut().zip(&self.floating) {
            if let Some(component) = *component {
                *potential -= self.work[component] / self.total_capacitance[component];
            }
        }
    }
}

impl Elements {
    /// `mass` is the κ² in λ, and `wall` the a of the absorbing condition.
    fn of(branch: &Branch, mass: f64, longest_wave: f64, wall: f64) -> Self {
        let open = branch.openness;
        let f = |lambda: f64| (lambda * (lambda + 2.0 * open)).sqrt();
        let lowest = mass + longest_wave;
        let middle = (lowest * (lowest + 4.0 * open)).sqrt();
        if branch.is_metal() {
            let intercept = open * middle / f(middle);
            return Self {
                series: intercept,
                capacitance: intercept,
                slope: (middle + open) / f(middle),
            };
        }
        let resistance = branch.volume / (wall * branch.area);
        Self {
            series: (resistance + f(middle).recip()).recip(),
            capacitance: f(middle),
            slope: 0.0,
        }
    }
}
