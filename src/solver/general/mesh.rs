//! The box's grid, continued through the matched layers beyond its open walls.

use std::ops::Range;

use crate::{
    geometry::{Axis, Face, Side},
    scenario::Spec,
    solver::{
        multigrid::{Ends, Layout, Line, Widths},
        yee::{Grid, Place, Site},
    },
};

/// The damping at the far end of a layer, times its cells' width. The usual 2.4 returns 2% at 70°.
const DAMPING: f64 = 5.0;

/// Waves and ports are fed in so many plain cells between a wall and its layer.
pub(super) const GAP: usize = 2;

/// One axis. Pairs are for its nodes and for its cells.
#[derive(Clone, PartialEq)]
struct Extent {
    /// The cells that lie in the box.
    inside: Range<usize>,
    /// The widths of the dual cells and of the cells.
    sizes: [Vec<f64>; 2],
    damping: [Vec<f64>; 2],
}

pub(super) struct Mesh {
    /// The box's grid, on which metal and sources are stated.
    pub grid: Grid,
    /// The same with every node, on which the fields are read.
    pub whole: Grid,
    pub layout: Layout,
    extents: [Extent; 3],
    /// The frequency shift of the layers. As ε → 0 it makes them a long stretch of empty space.
    pub alpha: f64,
    /// Without waves a layer is only that stretch, and its cells are simply wider.
    pub is_static: bool,
}

impl Mesh {
    pub fn new(spec: &Spec) -> Self {
        let grid = Grid::new(spec);
        let walled = Axis::ALL
            .into_iter()
            .filter(|&axis| !spec.walls.is_periodic(axis));
        let longest = walled
            .map(|axis| spec.domain.size[axis.index()])
            .reduce(f64::max);
        let (alpha, is_static) = (longest.unwrap_or(1.0).recip(), !spec.model.has_waves());
        let lines = Axis::ALL.map(|axis| line(spec, axis));
        let extents = Axis::ALL.map(|axis| {
            let (own, line) = (grid.axis(axis).weights(Place::Cell), lines[axis.index()]);
            let [before, after] = layers(spec, axis);
            let (inside, last) = (before..before + own.len(), own.len() - 1);
            let damping = |at: f64| {
                let depth = |beyond: f64, side: Side, cells: usize| {
                    let gap = gap(spec, Face { axis, side });
                    (beyond - gap as f64) / cells.saturating_sub(gap).max(1) as f64
                };
                let (below, above) = (
                    depth(inside.start as f64 - at, Side::Min, before),
                    depth(at - inside.end as f64, Side::Max, after),
                );
                DAMPING * (below.max(0.0).powi(3) / own[0] + above.max(0.0).powi(3) / own[last])
            };
            let mut damping = [(Place::Node, 0.0), (Place::Cell, 0.5)].map(|(place, offset)| {
                Vec::from_iter((0..line.count(place)).map(|point| damping(point as f64 + offset)))
            });
            let width = |cell: usize| own[cell.saturating_sub(before).min(last)];
            let widths = Vec::from_iter((0..line.cells).map(width));
            let mut sizes = [line.dual_widths(&widths), widths];
            if is_static {
                for (size, damping) in
                    (sizes.iter_mut().flatten()).zip(damping.iter_mut().flatten())
                {
                    *size *= 1.0 + std::mem::take(damping) / alpha;
                }
            }
            Extent {
                inside,
                sizes,
                damping,
            }
        });
        Self {
            whole: grid.whole(),
            grid,
            layout: Layout::new(lines),
            extents,
            alpha,
            is_static,
        }
    }

    /// Whether its points and its layers are those of another, whatever the other walls are.
    pub fn has_cells_of(&self, other: &Self) -> bool {
        (&self.layout, &self.extents, self.alpha) == (&other.layout, &other.extents, other.alpha)
    }

    /// A point's extent along an axis.
    #[inline]
    pub fn size(&self, site: Site, axis: Axis, point: [usize; 3]) -> f64 {
        self.extents[axis.index()].sizes[site.place(axis) as usize][point[axis.index()]]
    }

    /// Its area across `normal`.
    #[inline]
    pub fn area(&self, site: Site, normal: Axis, point: [usize; 3]) -> f64 {
        let [first, second] = normal.others();
        self.size(site, first, point) * self.size(site, second, point)
    }

    /// The coordinates of an axis's points, those beyond its walls too.
    pub fn coordinates(&self, axis: Axis, place: Place) -> Vec<f64> {
        let Extent { inside, sizes, .. } = &self.extents[axis.index()];
        let mut bound = -sizes[1][..inside.start].iter().sum::<f64>();
        let place_of = |point: usize| {
            let width = sizes[1].get(point).unwrap_or(&0.0);
            bound += width;
            bound - width * if place == Place::Cell { 0.5 } else { 1.0 }
        };
        (0..self.layout.line(axis).count(place))
            .map(place_of)
            .collect()
    }

    pub fn damping(&self, axis: Axis, place: Place) -> &[f64] {
        &self.extents[axis.index()].damping[place as usize]
    }

    /// The factor by which a static field sees an axis stretched at a point.
    pub fn static_stretch(&self, site: Site, axis: Axis, point: [usize; 3]) -> f64 {
        1.0 + self.damping(axis, site.place(axis))[point[axis.index()]] / self.alpha
    }

    /// The cells' widths as a solve with this a sees them.
    pub fn stretched_widths(&self, rate: f64) -> Widths {
        self.extents.each_ref().map(|extent| {
            let cells = extent.sizes[1].iter().zip(&extent.damping[1]);
            (cells.map(|(width, damping)| width * (1.0 + damping / (rate + self.alpha)))).collect()
        })
    }

    /// The points along an axis that lie in the box, its walls included.
    #[inline]
    pub fn inside(&self, site: Site, axis: Axis) -> Range<usize> {
        let start = self.extents[axis.index()].inside.start;
        start..start + self.whole.axis(axis).points(site.place(axis)).len()
    }

    pub fn is_beyond(&self, site: Site, axis: Axis, point: [usize; 3]) -> bool {
        !self.inside(site, axis).contains(&point[axis.index()])
    }

    /// Whether the energy at a point counts. That in a static layer does, since it is not lost.
    pub fn counts(&self, site: Site, point: [usize; 3]) -> bool {
        self.is_static
            || !Axis::ALL
                .into_iter()
                .any(|axis| self.is_beyond(site, axis, point))
    }

    /// The rows of a block whose energy counts.
    pub fn counted_rows(&self, site: Site) -> impl Iterator<Item = Range<usize>> + '_ {
        let span = |axis: Axis| match self.is_static {
            true => 0..self.layout.line(axis).count(site.place(axis)),
            false => self.inside(site, axis),
        };
        let [outer, middle, inner] = self.layout.order.map(|axis| (axis.index(), span(axis)));
        let rows = outer
            .1
            .flat_map(move |i| middle.1.clone().map(move |j| (i, j)));
        rows.map(move |(i, j)| {
            let mut point = [0; 3];
            (point[outer.0], point[middle.0], point[inner.0]) = (i, j, inner.1.start);
            let start = self.layout.index(point);
            start..start + inner.1.len()
        })
    }

    /// The nearest point of `whole`. Whatever touches an open wall goes on unchanged behind it.
    #[inline]
    pub fn nearest(&self, site: Site, mut point: [usize; 3]) -> [usize; 3] {
        for (at, axis) in point.iter_mut().zip(Axis::ALL) {
            let inside = self.inside(site, axis);
            *at = (*at).min(inside.end - 1).saturating_sub(inside.start);
        }
        point
    }

    /// The mesh's point for one of `whole`.
    #[inline]
    pub fn of_whole(&self, point: [usize; 3]) -> [usize; 3] {
        let moved = |d: usize| point[d] + self.extents[d].inside.start;
        [moved(0), moved(1), moved(2)]
    }

    /// The point of `whole` for one of `grid`.
    pub fn to_whole(&self, site: Site, point: [usize; 3]) -> [usize; 3] {
        Axis::ALL.map(|axis| {
            let is_shifted =
                site.place(axis) == Place::Node && self.grid.axis(axis).node(0).is_none();
            point[axis.index()] + usize::from(is_shifted)
        })
    }

    /// The node of a wall of the box, and the last one of the mesh on that side.
    pub fn wall_nodes(&self, face: Face) -> [usize; 2] {
        let inside = &self.extents[face.axis.index()].inside;
        match face.side {
            Side::Min => [inside.start, 0],
            Side::Max => [inside.end, self.layout.line(face.axis).cells],
        }
    }

    /// The node that lies so many cells behind an open wall.
    pub fn node_behind(&self, face: Face, cells: usize) -> usize {
        let [wall, _] = self.wall_nodes(face);
        if face.side == Side::Min {
            wall - cells
        } else {
            wall + cells
        }
    }

    /// The walls that have a layer behind them.
    pub fn open_faces(&self) -> impl Iterator<Item = Face> + '_ {
        let is_open =
            |face: &Face| self.grid.axis(face.axis).ends()[face.side as usize].has_layer();
        Face::ALL.into_iter().filter(is_open)
    }

    /// A site's points on one plane of nodes.
    pub fn plane(
        &self,
        site: Site,
        normal: Axis,
        node: usize,
    ) -> impl Iterator<Item = [usize; 3]> + use<> {
        let mut shape = self.layout.shape(site);
        shape[normal.index()] = 1;
        ndarray::indices(shape).into_iter().map(move |point| {
            let mut point: [usize; 3] = point.into();
            point[normal.index()] = node;
            point
        })
    }
}

fn gap(spec: &Spec, face: Face) -> usize {
    GAP * usize::from(!spec.waves.is_empty() || spec.ports.iter().any(|port| port.face == face))
}

/// The cells beyond the two ends of an axis.
fn layers(spec: &Spec, axis: Axis) -> [usize; 2] {
    Side::BOTH.map(|side| match spec.walls[Face { axis, side }].layer {
        0 => 0,
        cells => cells + gap(spec, Face { axis, side }),
    })
}

fn line(spec: &Spec, axis: Axis) -> Line {
    Line {
        cells: spec.domain.cells[axis.index()] + layers(spec, axis).iter().sum::<usize>(),
        ends: match spec.walls.is_periodic(axis) {
            _ if spec.is_flat(axis) => Ends::Flat,
            true => Ends::Periodic,
            false => Ends::Walls,
        },
    }
}

/// Along each axis, the slots of the mesh and the cells of its layers. It builds nothing.
pub(super) fn slots_and_layers(spec: &Spec) -> [[usize; 2]; 3] {
    Axis::ALL.map(|axis| [line(spec, axis).slots(), layers(spec, axis).iter().sum()])
}
