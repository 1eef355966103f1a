//! The uniform field, in a box whose walls allow one.
//!
//! The Green's function amplifies a net current along it by 1/κ², as it does a charge. So that
//! current is an unknown of its own: the last three entries of a vector, by dimension. The
//! preconditioner treats it exactly, by the Woodbury identity.

use nalgebra::{Matrix3, Vector3};
use ndarray::aview1;

use super::{
    circuit::Circuit,
    mesh::{Branch, Mesh},
};
use crate::{
    geometry::Axis,
    solver::{lattice::space::Space, yee::Site},
};

pub(super) struct Uniform {
    /// By dimension: the voltages of the mode, which are zero where the box has none.
    voltages: [Vec<f64>; 3],
    /// Set only for a long step, which alone needs it.
    deflation: Option<Deflation>,
}

struct Deflation {
    kappa_squared: f64,
    /// Its columns are the directions of the modes below. A conductor that winds slantwise round
    /// a periodic box shorts one of them, and must not swamp the others.
    directions: Matrix3<f64>,
    /// The modes as voltages and potentials, and the circuit's response to each.
    fields: [Vec<f64>; 3],
    responses: [Vec<f64>; 3],
    /// (κ² + Uᵀ M U)⁻¹, for the modes U and the circuit M.
    inverse: Matrix3<f64>,
}

impl Uniform {
    pub fn new(space: &Space, mesh: &Mesh) -> Self {
        let voltage = |branch: &Branch| {
            let factor = |axis: Axis| {
                let place = Site::Edge(branch.edge.along).place(axis);
                space.basis(axis).vectors(place)[[branch.edge.index[axis.index()], 0]]
            };
            branch.length * space.axes.map(factor).iter().product::<f64>()
        };
        let voltages = space.axes.map(|axis| {
            let counts = |branch: &Branch| space.has_uniform_mode() && branch.edge.along == axis;
            let branches = mesh.branches.iter();
            branches
                .map(|branch| if counts(branch) { voltage(branch) } else { 0.0 })
                .collect()
        });
        Self {
            voltages,
            deflation: None,
        }
    }

    /// Updates the deflation after the circuit's elements have changed.
    pub fn tune(&mut self, mesh: &Mesh, circuit: &mut Circuit, kappa_squared: f64) {
        self.deflation = None;
        if !circuit.is_step_long
            || self
                .voltages
                .iter()
                .flatten()
                .all(|&voltage| voltage == 0.0)
        {
            return;
        }
        let mut along = |directions: Matrix3<f64>| {
            let mut fields = [0, 1, 2].map(|mode: usize| {
                let direction = [0, 1, 2].map(|d: usize| directions[(d, mode)]);
                let mut field = vec![0.0; mesh.unknowns()];
                for (branch, voltage) in field[..mesh.branches.len()].iter_mut().enumerate() {
                    *voltage = self.voltage(branch, &direction);
                }
                field
            });
            let responses = fields.each_mut().map(|field| {
                let mut response = vec![0.0; mesh.unknowns()];
                circuit.respond(mesh, field, &mut response);
                response
            });
            let matrix: Matrix3<f64> = Matrix3::from_fn(|i, j| {
                dot(&responses[i], &fields[j]) + f64::from(i == j) * kappa_squared
            });
            (fields, responses, matrix)
        };
        let directions = along(Matrix3::identity()).2.symmetric_eigen().eigenvectors;
        let (fields, responses, matrix) = along(directions);
        self.deflation = matrix.cholesky().map(|factors| Deflation {
            kappa_squared,
            directions,
            fields,
            responses,
            inverse: factors.inverse(),
        });
    }

    /// The voltage on a branch of a uniform field with these amplitudes.
    pub fn voltage(&self, branch: usize, amplitudes: &[f64]) -> f64 {
        (0..3)
            .map(|d| self.voltages[d][branch] * amplitudes[d])
            .sum()
    }

    /// Sets the last three entries of `unknowns` from its currents.
    pub fn complete(&self, unknowns: &mut [f64]) {
        let (currents, net) = unknowns.split_at_mut(unknowns.len() - 3);
        for (net, voltages) in net.iter_mut().zip(&self.voltages) {
            *net = dot(voltages, &currents[..voltages.len()]);
        }
    }

    /// The circuit's response to `residual`, with the uniform field taken in. For a long step the
    /// residual's uniform part moves into its last three entries, and otherwise out of them.
    pub fn respond(
        &self,
        mesh: &Mesh,
        circuit: &mut Circuit,
        residual: &mut [f64],
        response: &mut [f64],
    ) {
        let (residual, amplitudes) = residual.split_at_mut(mesh.unknowns());
        let Some(deflation) = &self.deflation else {
            for (branch, voltage) in residual[..mesh.branches.len()].iter_mut().enumerate() {
                *voltage += self.voltage(branch, amplitudes);
            }
            amplitudes.fill(0.0);
            circuit.respond(mesh, residual, response);
            return self.complete(response);
        };
        circuit.respond(mesh, residual, response);
        let (response, net) = response.split_at_mut(mesh.unknowns());
        let drawn =
            Vector3::from([0, 1, 2].map(|mode: usize| dot(&deflation.responses[mode], residual)));
        let held = deflation.directions.transpose() * Vector3::from_column_slice(amplitudes);
        let moved: Vector3<f64> = deflation.inverse * (drawn - held * deflation.kappa_squared);
        let by_dimension: Vector3<f64> = deflation.directions * moved;
        for (d, (amplitude, net)) in amplitudes.iter_mut().zip(net).enumerate() {
            ndarray::aview_mut1(residual).scaled_add(-moved[d], &aview1(&deflation.fields[d]));
            ndarray::aview_mut1(response).scaled_add(-moved[d], &aview1(&deflation.responses[d]));
            *amplitude += by_dimension[d];
            *net = deflation.kappa_squared * *amplitude;
        }
    }
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    aview1(left).dot(&aview1(right))
}
