//! The components that a run stores, and the curl between its edges and its faces.
//!
//! As in the finite integration technique (Weiland, 1977), an edge holds a line integral and a face
//! a flux. The curl is then a plain difference, and all lengths and materials are diagonal.

use super::{mesh::Mesh, tiles::Tile};
use crate::{
    geometry::Axis,
    solver::{
        multigrid::{Form, Layout},
        yee::Site,
    },
};

pub(super) struct Space {
    pub mesh: Mesh,
    /// The edges and the faces that have a block.
    pub form: Form,
    /// By axis, the differences in the curl on its faces, and in the transpose on its edges.
    curls: [[Option<Difference>; 2]; 3],
    dual_curls: [[Option<Difference>; 2]; 3],
}

/// One of the two differences in the curl on a face.
#[derive(Clone, Copy)]
pub(super) struct Difference {
    /// Where the edges' block starts. In the transpose it is that of the faces.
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
        let mut space = Self {
            mesh,
            form,
            curls: Default::default(),
            dual_curls: Default::default(),
        };
        let pair = |sides: Vec<Difference>| [0, 1].map(|number| sides.get(number).copied());
        space.curls = Axis::ALL.map(|normal| pair(space.differences(normal).collect()));
        space.dual_curls = Axis::ALL.map(|own| {
            let sides = space.faces().flat_map(|(normal, start)| {
                let is_own = |side: &Difference| Some(side.edges) == space.start(Site::Edge(own));
                (space.differences(normal).filter(is_own)).map(move |side| Difference {
                    edges: start,
                    sign: -side.sign,
                    ..side
                })
            });
            pair(sides.collect())
        });
        space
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

    /// The curl on the face at this index of its block.
    #[inline(always)]
    pub fn curl_at(&self, normal: Axis, index: usize, edges: &[f64]) -> f64 {
        let mut curl = 0.0;
        for side in self.curls[normal.index()].iter().flatten() {
            let low = side.edges + index;
            curl += side.sign * (edges[low + side.stride] - edges[low]);
        }
        curl
    }

    /// Visits each of a tile's faces, by its place in the tile, with the curl on it.
    #[inline(always)]
    pub fn with_curl(&self, tile: &Tile, edges: &[f64], visit: impl FnMut(usize, f64)) {
        let sides = self.curls[tile.axis.index()];
        let sides = sides.map(|it| it.map(|it| (it.edges + tile.index, it)));
        with_differences(sides, edges, tile.len(), visit);
    }

    /// As [`Self::with_curl`], for its transpose, which leads from the faces back to a tile's edges.
    #[inline(always)]
    pub fn with_dual_curl(&self, tile: &Tile, faces: &[f64], visit: impl FnMut(usize, f64)) {
        let sides = self.dual_curls[tile.axis.index()];
        let sides = sides.map(|it| it.map(|it| (it.edges + tile.index - it.stride, it)));
        with_differences(sides, faces, tile.len(), visit);
    }
}

/// Each side comes with the place of its first lower value.
#[inline(always)]
fn with_differences(
    [first, second]: [Option<(usize, Difference)>; 2],
    field: &[f64],
    count: usize,
    mut visit: impl FnMut(usize, f64),
) {
    let Some((first, a)) = first else {
        return (0..count).for_each(|k| visit(k, 0.0));
    };
    // A missing second one takes a value from itself.
    let (second, b) = second.unwrap_or((first, Difference { stride: 0, ..a }));
    let (a_low, a_high) = (
        &field[first..][..count],
        &field[first + a.stride..][..count],
    );
    let (b_low, b_high) = (
        &field[second..][..count],
        &field[second + b.stride..][..count],
    );
    for k in 0..count {
        visit(
            k,
            a.sign * (a_high[k] - a_low[k]) + b.sign * (b_high[k] - b_low[k]),
        );
    }
}
