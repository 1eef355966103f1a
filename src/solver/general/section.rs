//! The cross-section of a guide at a port, and its modes.
//!
//! With an even filling, a mode's transverse E is an eigenvector of curl curl − grad div on the
//! section's edges, whose eigenvalue is the square of its cut-off wavenumber. TE modes have no
//! divergence, TM modes no curl, and TEM modes neither.

use std::collections::HashMap;

use nalgebra::{DMatrix, DVector};
use nalgebra_sparse::{CooMatrix, CscMatrix, factorization::CscCholesky};

use super::{circuit::Circuit, space::Space};
use crate::{
    field::ModeKind,
    geometry::{Axis, Face, Side},
    scenario::{Boundary, Property, Spec},
    solver::yee::{Place, Site},
    support::{
        error::{Error, Result},
        progress::Progress,
    },
};

/// Squares of cut-offs that lie this close count as equal.
const DEGENERATE: f64 = 2e-3;
/// The most multiplications that the factorisation may take.
const MAX_WORK: f64 = 1e11;

pub(super) struct Section {
    pub edges: Vec<SectionEdge>,
    pub permittivity: f64,
    pub permeability: f64,
    /// Both act on √area·E, whose length is the L2 norm.
    curl: CscMatrix<f64>,
    divergence: CscMatrix<f64>,
    /// Below every eigenvalue that is not zero.
    shift: f64,
}

/// A free edge, one cell behind the wall.
#[derive(Clone, Copy)]
pub(super) struct SectionEdge {
    pub along: Axis,
    pub point: [usize; 3],
    /// Of its free part.
    pub length: f64,
    /// The part of the section that it stands for.
    pub area: f64,
    /// 1/μ, as the face between it and the next plane has it. The explicit scheme enlarges cut faces.
    reluctivity: f64,
}

pub(super) struct Mode {
    pub kind: ModeKind,
    pub component: Axis,
    pub eigenvalue: f64,
    /// The μ that its transverse H meets, on average.
    pub permeability: f64,
    /// E on each edge, with ∫E² = 1.
    pub field: Vec<f64>,
}

type Row = Vec<(usize, f64)>;

impl Section {
    /// An error says why there is no guide that a port can take.
    pub fn new(spec: &Spec, space: &Space, circuit: &Circuit, face: Face) -> Result<Self, String> {
        let (mesh, layout, normal) = (&space.mesh, space.layout(), face.axis);
        let (node, start) = (mesh.node_behind(face, 1), |site| {
            space.start(site).unwrap_or_default()
        });
        let spacing = mesh.size(Site::Node, normal, [node; 3]);
        let (mut edges, mut indices) = (Vec::new(), Vec::new());
        for (along, across) in normal
            .others()
            .into_iter()
            .zip(normal.others().into_iter().rev())
        {
            let site = Site::Edge(along);
            for point in mesh.plane(site, normal, node) {
                let index = start(site) + layout.index(point);
                let length = f64::from(circuit.shares.edges[index]) * mesh.size(site, along, point);
                if circuit.is_free(index) {
                    let area = length * mesh.size(site, across, point);
                    let reluctivity = circuit.reluctance
                        [start(Site::Face(across)) + layout.index(point)]
                        * length
                        * length
                        * spacing
                        / area;
                    edges.push(SectionEdge {
                        along,
                        point,
                        length,
                        area,
                        reluctivity,
                    });
                    indices.push(index);
                }
            }
        }
        let numbers: HashMap<usize, usize> = indices.iter().copied().zip(0..).collect();
        let tap = |block: usize, index: usize, sign: f64| {
            Some((*numbers.get(&(block + layout.own(index)))?, sign))
        };
        let (mut curls, mut divergences, mut permeabilities) =
            (Vec::<Row>::new(), Vec::<Row>::new(), Vec::new());
        for point in mesh.plane(Site::Face(normal), normal, node) {
            let (index, site) = (layout.index(point), Site::Face(normal));
            let area = f64::from(circuit.shares.faces[start(site) + index])
                * mesh.area(site, normal, point);
            let sides = space.differences(normal).flat_map(|it| {
                [
                    tap(it.edges, index, -it.sign),
                    tap(it.edges, index + it.stride, it.sign),
                ]
            });
            let scaled = |(edge, sign): (usize, f64)| {
                (
                    edge,
                    sign * edges[edge].length / (edges[edge].area * area).sqrt(),
                )
            };
            curls.push(sides.flatten().map(scaled).collect());
            let permeability = || spacing / (circuit.reluctance[start(site) + index] * area);
            permeabilities.push(space.start(site).map(|_| permeability()));
        }
        for point in mesh.plane(Site::Node, normal, node) {
            let (index, area) = (layout.index(point), mesh.area(Site::Node, normal, point));
            let axes = layout.dimensions().filter(|&axis| {
                axis != normal && circuit.is_free(start(Site::Edge(normal)) + index)
            });
            let sides = axes.flat_map(|it| {
                [
                    tap(start(Site::Edge(it)), index, 1.0),
                    tap(start(Site::Edge(it)), index - layout.stride(it), -1.0),
                ]
            });
            let scaled = |(edge, sign): (usize, f64)| {
                (
                    edge,
                    sign * (edges[edge].area / area).sqrt() / edges[edge].length,
                )
            };
            divergences.push(sides.flatten().map(scaled).collect());
        }
        let is_guided = enclosed(
            spec,
            space,
            face,
            &edges,
            &[&curls[..], &divergences].concat(),
        );
        let mut kept = Vec::from_iter((0..edges.len()).filter(|&edge| is_guided[edge]));
        let Some(&first) = kept.first() else {
            return Err(match edges.is_empty() {
                true => "metal covers the whole wall".to_owned(),
                false => "no guide ends there: a guide needs metal, or conducting, magnetic or periodic walls, all round".to_owned(),
            });
        };
        let permittivity = |edge: usize| {
            circuit.capacitance[indices[edge]] * edges[edge].length.powi(2)
                / (edges[edge].area * spacing)
        };
        let of_faces = (curls.iter().zip(permeabilities))
            .filter(|(row, _)| row.iter().any(|tap| is_guided[tap.0]));
        let permeabilities = Vec::from_iter(of_faces.filter_map(|it| it.1));
        // A 1D run has no such faces.
        let on_wall = spec.domain.size.map(|size| 0.5 * size);
        let on_wall = Axis::ALL.map(|axis| {
            if axis == normal {
                spec.domain.position(face)
            } else {
                on_wall[axis.index()]
            }
        });
        let permeability = permeabilities
            .first()
            .copied()
            .unwrap_or_else(|| spec.medium_at(on_wall.into())[Property::Permeability]);
        let differs = |value: f64, other: f64| (value / other - 1.0).abs() > 1e-4;
        let is_kept = |index: usize| numbers.get(&index).is_some_and(|&edge| is_guided[edge]);
        let conducts = |&edge: &usize| {
            circuit
                .conductance
                .get(indices[edge])
                .is_some_and(|&it| it > 0.0)
        };
        if kept.iter().any(conducts) || circuit.plasma.iter().any(|it| is_kept(it.index)) {
            return Err(
                "what fills its guide conducts: end that matter a cell before the wall".to_owned(),
            );
        } else if kept
            .iter()
            .any(|&edge| differs(permittivity(edge), permittivity(first)))
            || permeabilities.iter().any(|&it| differs(it, permeability))
        {
            return Err("its guide is unevenly filled, so its modes change with the frequency: let one medium fill it at the wall".to_owned());
        }
        // Rows along the shorter axis keep the factor narrow.
        let mut axes = normal.others();
        axes.sort_by_key(|&axis| layout.line(axis).count(Place::Node));
        kept.sort_by_key(|&edge| [axes[1], axes[0]].map(|axis| edges[edge].point[axis.index()]));
        if kept.len() as f64 * (2.0 * layout.line(axes[0]).cells as f64).powi(2) > MAX_WORK {
            return Err(
                "its cross-section has too many cells for its modes to be found: take fewer"
                    .to_owned(),
            );
        }
        let places: HashMap<usize, usize> = kept.iter().copied().zip(0..).collect();
        let matrix = |rows: &[Row]| {
            let mut entries = CooMatrix::new(rows.len(), kept.len());
            for (number, row) in rows.iter().enumerate() {
                let taps = row
                    .iter()
                    .filter_map(|(edge, value)| Some((*places.get(edge)?, *value)));
                taps.for_each(|(place, value)| entries.push(number, place, value));
            }
            CscMatrix::from(&entries)
        };
        let longest = axes
            .map(|axis| spec.domain.size[axis.index()])
            .into_iter()
            .fold(0.0, f64::max);
        Ok(Self {
            permittivity: permittivity(first),
            permeability,
            curl: matrix(&curls),
            divergence: matrix(&divergences),
            shift: (0.3 / longest).powi(2),
            edges: kept.iter().map(|&edge| edges[edge]).collect(),
        })
    }

    /// At least the `wanted` lowest, unless the grid has fewer, by inverse subspace iteration.
    pub fn modes(&self, wanted: usize, progress: &Progress) -> Result<Vec<Mode>> {
        let count = self.edges.len();
        let (sure, width) = ((wanted + 3).min(count), (2 * wanted + 10).min(count));
        let matrix =
            self.curl.transpose() * &self.curl + self.divergence.transpose() * &self.divergence;
        let factor = CscCholesky::factor(&(&matrix + CscMatrix::identity(count) * self.shift));
        let factor = factor.map_err(|_| {
            Error::NotConverged("a port's modes cannot be found on cells so uneven".into())
        })?;
        let mut basis = DMatrix::from_fn(count, width, |row, column| {
            ((row * width + column + 1) as f64).powi(2).sin()
        });
        let mut values = vec![0.0; width];
        for _ in 0..500 {
            progress.check()?;
            basis = factor.solve(&basis).qr().q();
            let (found, turn) = sorted_eigenvectors(basis.tr_mul(&(&matrix * &basis)));
            basis *= turn;
            let before = std::mem::replace(&mut values, found);
            if (0..sure).all(|it| {
                (values[it] - before[it]).abs() < 1e-11 * (values[it].abs() + 1e3 * self.shift)
            }) {
                break;
            }
        }
        let mut modes = Vec::new();
        for equal in values.chunk_by(|low, high| high - low < DEGENERATE * high + 1e-4 * self.shift)
        {
            if modes.len() < sure {
                modes.extend(self.told_apart(basis.columns(modes.len(), equal.len()).into()));
            }
        }
        Ok(modes)
    }

    /// Sums of modes of one cut-off that are TE or TM, and lie along one axis as far as they can.
    fn told_apart(&self, basis: DMatrix<f64>) -> Vec<Mode> {
        let (curl, divergence) = (&self.curl * &basis, &self.divergence * &basis);
        let scale =
            (curl.norm_squared() + divergence.norm_squared()) / basis.ncols() as f64 + self.shift;
        // The place in the section decides between guides that are alike.
        let first = self.edges.iter().map(|it| it.along).min();
        let weight = |(place, edge): (usize, &SectionEdge)| {
            f64::from(Some(edge.along) != first) + 1e-3 * place as f64 / self.edges.len() as f64
        };
        let weights = Vec::from_iter(self.edges.iter().enumerate().map(weight));
        let weighted = DMatrix::from_fn(basis.nrows(), basis.ncols(), |row, column| {
            weights[row] * basis[(row, column)]
        });
        let (_, turn) = sorted_eigenvectors(
            divergence.tr_mul(&divergence) * (1e6 / scale) + basis.tr_mul(&weighted),
        );
        let mut modes = Vec::from_iter(
            (basis * turn)
                .column_iter()
                .map(|column| self.mode(column.into())),
        );
        modes.sort_by_key(|mode| (mode.component, mode.kind));
        modes
    }

    fn mode(&self, vector: DVector<f64>) -> Mode {
        let [curl, divergence] =
            [&self.curl, &self.divergence].map(|it| (it * &vector).norm_squared());
        let field = Vec::from_iter(
            self.edges
                .iter()
                .zip(&vector)
                .map(|(edge, it)| it / edge.area.sqrt()),
        );
        let along =
            |axis: Axis| (0..field.len()).filter(move |&edge| self.edges[edge].along == axis);
        let share = |axis: Axis| along(axis).map(|edge| vector[edge].powi(2)).sum::<f64>();
        let component = Axis::ALL
            .into_iter()
            .find(|&axis| share(axis) > 0.495)
            .unwrap_or(Axis::X);
        // Of peaks that are about equal, the one with the lowest coordinates counts.
        let peak = along(component).fold(0.0, |peak: f64, edge| peak.max(field[edge].abs()));
        let peaks = along(component).filter(|&edge| field[edge].abs() > 0.8 * peak);
        let sign = peaks
            .min_by_key(|&edge| self.edges[edge].point)
            .map_or(1.0, |edge| field[edge].signum());
        let (kind, eigenvalue) = match curl + divergence {
            sum if sum < 1e-4 * self.shift => (ModeKind::Tem, 0.0),
            sum if curl > divergence => (ModeKind::Te, sum),
            sum => (ModeKind::Tm, sum),
        };
        let reluctivity: f64 = self
            .edges
            .iter()
            .zip(&vector)
            .map(|(edge, it)| edge.reluctivity * it * it)
            .sum();
        Mode {
            kind,
            component,
            eigenvalue,
            permeability: reluctivity.recip(),
            field: field.into_iter().map(|it| sign * it).collect(),
        }
    }
}

/// Whether each edge lies in a region that reaches no wall through which a wave can leave.
fn enclosed(
    spec: &Spec,
    space: &Space,
    port: Face,
    edges: &[SectionEdge],
    rows: &[Row],
) -> Vec<bool> {
    let leaks = |face: &Face| {
        face.axis != port.axis
            && Boundary::visible(spec, *face)
                .iter()
                .any(|part| part.absorbs(spec))
    };
    let leaky = Vec::from_iter(Face::ALL.into_iter().filter(leaks));
    let touches = |edge: &SectionEdge| {
        leaky.iter().any(|&face| {
            let (at, [wall, _]) = (edge.point[face.axis.index()], space.mesh.wall_nodes(face));
            if face.side == Side::Min {
                at <= wall
            } else {
                at + usize::from(edge.along == face.axis) >= wall
            }
        })
    };
    let mut neighbours = vec![Vec::new(); edges.len()];
    for row in rows {
        row.iter()
            .for_each(|tap| neighbours[tap.0].extend(row.iter().map(|other| other.0)));
    }
    let (mut is_enclosed, mut open) = (
        vec![true; edges.len()],
        Vec::from_iter((0..edges.len()).filter(|&it| touches(&edges[it]))),
    );
    while let Some(edge) = open.pop() {
        is_enclosed[edge] = false;
        open.append(&mut neighbours[edge]);
    }
    is_enclosed
}

/// Of a symmetric matrix, by rising eigenvalue.
fn sorted_eigenvectors(matrix: DMatrix<f64>) -> (Vec<f64>, DMatrix<f64>) {
    let found = matrix.symmetric_eigen();
    let mut order = Vec::from_iter(0..found.eigenvalues.len());
    order.sort_by(|&a, &b| found.eigenvalues[a].total_cmp(&found.eigenvalues[b]));
    (
        order.iter().map(|&it| found.eigenvalues[it]).collect(),
        found.eigenvectors.select_columns(&order),
    )
}
