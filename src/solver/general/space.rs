//! The components that a run stores, and the curl between its edges and its faces.
//!
//! As in the finite integration technique (Weiland, 1977), an edge holds a line integral and a face
//! a flux. The curl is then a plain difference, and all lengths and materials are diagonal.

use super::mesh::Mesh;
use crate::{
    geometry::Axis,
    solver::{
        multigrid::{
            Form, Layout,
            vector::{clear, sum_of_products, update},
        },
        yee::Site,
    },
};

pub(super) struct Space {
    pub mesh: Mesh,
    /// The edges and the faces that have a block.
    pub form: Form,
}

/// One of the two differences in the curl on a face.
#[derive(Clone, Copy)]
pub(super) struct Difference {
    /// Where the edges' block starts.
    pub edges: usize,
    pub stride: usize,
    pub sign: f64,
}

impl Space {
    /// In 1D and 2D the polarisations do not mix, so one with no drive, E or B is left out.
    pub fn new(mesh: Mesh, has_e: [bool; 3], has_b: [bool; 3]) -> Self {
        let layout = &mesh.layout;
        let normals = |own: Axis| layout.dimensions().filter_map(move |axis| own.third(axis));
        let is_seeded = |own: Axis| has_e[own.index()] || normals(own).any(|it| has_b[it.index()]);
        let is_used = |&own: &Axis| match layout.stride(own) {
            0 => is_seeded(own),
            _ => layout.dimensions().any(is_seeded),
        };
        let edges = Vec::from_iter(Axis::ALL.into_iter().filter(is_used));
        let faces = Axis::ALL.into_iter().filter(|&normal| {
            has_b[normal.index()] || edges.iter().any(|&own| normals(own).any(|it| it == normal))
        });
        let form = Form {
            links: faces.map(Site::Face).collect(),
            unknowns: edges.into_iter().map(Site::Edge).collect(),
        };
        Self { mesh, form }
    }

    pub fn layout(&self) -> &Layout {
        &self.mesh.layout
    }

    fn blocks<'a>(&'a self, sites: &'a [Site]) -> impl Iterator<Item = (Axis, usize)> + Clone + 'a {
        let axes = sites.iter().filter_map(|site| site.axis());
        axes.zip((0..).step_by(self.layout().len))
    }

    /// The direction of each block of edges, and where the block starts.
    pub fn edges(&self) -> impl Iterator<Item = (Axis, usize)> + Clone + '_ {
        self.blocks(&self.form.unknowns)
    }

    pub fn faces(&self) -> impl Iterator<Item = (Axis, usize)> + Clone + '_ {
        self.blocks(&self.form.links)
    }

    /// Where a site's block starts, if it has one.
    pub fn start(&self, site: Site) -> Option<usize> {
        let mut sites = [&self.form.unknowns, &self.form.links].into_iter();
        let block = sites.find_map(|sites| sites.iter().position(|&other| other == site))?;
        Some(block * self.layout().len)
    }

    pub fn edge_count(&self) -> usize {
        self.form.unknowns.len() * self.layout().len
    }

    pub fn face_count(&self) -> usize {
        self.form.links.len() * self.layout().len
    }

    pub fn differences(&self, normal: Axis) -> impl Iterator<Item = Difference> + Clone + '_ {
        let [first, second] = normal.cyclic();
        [(first, second, 1.0), (second, first, -1.0)]
            .into_iter()
            .filter_map(|(across, own, sign)| {
                Some(Difference {
                    edges: self.start(Site::Edge(own))?,
                    stride: Some(self.layout().stride(across)).filter(|&stride| stride > 0)?,
                    sign,
                })
            })
    }

    pub fn curl(&self, edges: &[f64], faces: &mut [f64]) {
        let (layout, faces) = (self.layout(), &mut faces[..self.face_count()]);
        clear(faces);
        for (normal, start) in self.faces() {
            for Difference {
                edges: own,
                stride,
                sign,
            } in self.differences(normal)
            {
                let low = &edges[own + layout.margin..];
                let out = layout.body_mut(&mut faces[start..], 0);
                update(out, [low, &low[stride..]], |sum, [low, high]| {
                    sum + sign * (high - low)
                });
            }
        }
        layout.wrap(faces);
    }

    /// Adds the transpose of the curl, which leads from the faces back to the edges.
    pub fn add_dual_curl(&self, faces: &[f64], edges: &mut [f64]) {
        let layout = self.layout();
        for (normal, start) in self.faces() {
            for Difference {
                edges: own,
                stride,
                sign,
            } in self.differences(normal)
            {
                let low = &faces[start + layout.margin - stride..];
                let out = layout.body_mut(&mut edges[own..], 0);
                update(out, [low, &low[stride..]], |sum, [low, high]| {
                    sum + sign * (low - high)
                });
            }
        }
        layout.wrap(&mut edges[..self.edge_count()]);
    }

    /// Σ weight·value², over the points whose energy counts.
    pub fn square(&self, sites: &[Site], weights: &[f64], values: &[f64]) -> f64 {
        let starts = sites.iter().zip((0..).step_by(self.layout().len));
        let rows = starts.flat_map(|(&site, start)| {
            (self.mesh.counted_rows(site)).map(move |row| start + row.start..start + row.end)
        });
        rows.map(|row| sum_of_products([&weights[row.clone()], &values[row.clone()], &values[row]]))
            .sum()
    }
}
