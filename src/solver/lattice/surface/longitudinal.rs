//! The preconditioner's further term for a short step of Darwin's model.
//!
//! There a gradient costs κ², and a field without divergence only its curl. So a w that diverges
//! along the metal is either completed by the free edges beside it, at the cost k⁴/O for the
//! wavenumber k, or paid for as a gradient. O is the diagonal of −Δ from a node's free edges. On
//! long thin cells both costs far exceed the circuit's. The smaller of the two is about
//!
//! ```text
//! κ² k⁴/(k² + q²)²  =  κ² Dᵀ (L + q²)⁻¹ L (L + q²)⁻¹ D        q² = κ √O
//! ```
//!
//! with D the divergence and L the Laplacian along the metal.

use super::{
    mesh::{DualCell, Mesh},
    network::Network,
};
use crate::support::{error::Result, progress::Progress};

pub(super) struct Longitudinal {
    /// L + q²
    network: Network,
    kappa_squared: f64,
    /// By branch; zero for an absorbing one.
    conductances: Vec<f64>,
    work: [Vec<f64>; 2],
}

impl Longitudinal {
    /// `network` has the mesh's pattern, and any values.
    pub fn new(
        mesh: &Mesh,
        mut network: Network,
        kappa_squared: f64,
        progress: &Progress,
    ) -> Result<Self> {
        let branches = mesh.branches.iter();
        let conductances: Vec<f64> = branches
            .map(|it| f64::from(it.is_metal()) * it.section())
            .collect();
        let mut on_metal = vec![0.0; mesh.nodes.len()];
        for (branch, conductance) in mesh.branches.iter().zip(&conductances) {
            branch
                .ends
                .into_iter()
                .flatten()
                .for_each(|node| on_metal[node] += conductance);
        }
        let ground = |(cell, on_metal): (&DualCell, f64)| {
            // The floor is above round-off, which so cannot leave a pivot negative or zero.
            let free = (cell.section - on_metal).max(1e-12 * cell.section);
            (kappa_squared * free * cell.volume).sqrt()
        };
        let grounds: Vec<f64> = mesh.dual_cells.iter().zip(on_metal).map(ground).collect();
        network.factor(mesh, &conductances, &grounds, progress)?;
        Ok(Self {
            network,
            kappa_squared,
            conductances,
            work: [grounds.clone(), grounds],
        })
    }

    /// Adds the currents that voltages, and the rise of potentials, drive.
    pub fn add_response(
        &mut self,
        mesh: &Mesh,
        voltages: &[f64],
        potentials: &[f64],
        currents: &mut [f64],
    ) {
        let [first, second] = &mut self.work;
        let branches = || mesh.branches.iter().zip(&self.conductances);
        first.fill(0.0);
        for ((branch, conductance), voltage) in branches().zip(voltages) {
            branch.deposit(conductance * (voltage + branch.rise(potentials)), first);
        }
        self.network.solve(first);
        second.fill(0.0);
        for (branch, conductance) in branches() {
            branch.deposit(conductance * branch.rise(first), second);
        }
        self.network.solve(second);
        for ((branch, conductance), current) in branches().zip(currents) {
            *current += self.kappa_squared * conductance * branch.rise(second);
        }
    }
}
