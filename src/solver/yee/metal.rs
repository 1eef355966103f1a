//! The edges on which a conductor holds w at zero.
//!
//! A box has its corners moved to the nearest nodes, so a sheet is never lost and sheets that meet
//! leave no slit. For any other shape an edge is metal if its midpoint is.

use std::sync::Arc;

use ndarray::{Array3, Zip};

use super::{AxisGrid, Edge, Grid, Place, Site, wall::Condition};
use crate::{
    geometry::{Axis, Face, Point},
    scenario::{Object, Shape, Spec},
};

/// A midpoint this near a surface, as a share of the narrowest cell, lies on it.
const ON_SURFACE: f64 = 1e-9;

/// The stored edges that are metal: those of objects, and the conducting ones on patched walls.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Metal(Arc<[Array3<bool>; 3]>);

impl Metal {
    /// `None` if no stored edge is metal.
    pub fn new(spec: &Spec, grid: &Grid) -> Option<Self> {
        if spec.objects.is_empty() && spec.patches.is_empty() {
            return None;
        }
        let mut masks = Axis::ALL.map(|along| {
            let site = Site::Edge(along);
            let mut mask = Array3::from_elem(grid.shape(site), false);
            for object in &spec.objects {
                match object.shape {
                    Shape::Box { low, high } => {
                        mark_box(grid, site, [low, high], object.outside, &mut mask);
                    }
                    Shape::Sphere { .. } | Shape::Cylinder { .. } | Shape::Formula(_) => {
                        mark_midpoints(grid, site, object, &mut mask)
                    }
                }
            }
            mask
        });
        for on_wall in Face::ALL
            .into_iter()
            .flat_map(|face| grid.wall_edges(spec, face))
        {
            let Edge { along, index } = on_wall.edge;
            masks[along.index()][index] |= on_wall.condition == Condition::Metal;
        }
        let has_metal = masks.iter().flatten().any(|&is_metal| is_metal);
        has_metal.then(|| Self(Arc::new(masks)))
    }

    /// Shaped like the values on `Site::Edge(along)`.
    pub fn mask(&self, along: Axis) -> &Array3<bool> {
        &self.0[along.index()]
    }

    pub fn contains(&self, edge: Edge) -> bool {
        self.mask(edge.along)[edge.index]
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        Axis::ALL.into_iter().flat_map(move |along| {
            let marked = self.mask(along).indexed_iter().filter(|(_, is)| **is);
            marked.map(move |(index, _)| Edge {
                along,
                index: index.into(),
            })
        })
    }

    /// Sets one component of a field on the edges to zero in the metal.
    pub fn clear(&self, along: Axis, values: &mut Array3<f64>) {
        Zip::from(values)
            .and(self.mask(along))
            .for_each(|value, &is_metal| *value = if is_metal { 0.0 } else { *value });
    }
}

fn mark_box(grid: &Grid, site: Site, corners: [Point; 2], outside: bool, mask: &mut Array3<bool>) {
    let [xs, ys, zs] = Axis::ALL.map(|axis| {
        let span = corners.map(|corner| corner[axis.index()]);
        in_span(grid.axis(axis), site.place(axis), span, outside)
    });
    for (mut plane, &x) in mask.outer_iter_mut().zip(&xs) {
        for (row, &y) in plane.outer_iter_mut().zip(&ys) {
            if outside || (x && y) {
                Zip::from(row)
                    .and(&zs)
                    .for_each(|is_metal, &z| *is_metal |= (x && y && z) != outside);
            }
        }
    }
}

/// Which stored points lie in a span whose ends are moved to the nearest nodes. An `open` span
/// leaves its ends out, unless they reach a wall.
fn in_span(line: &AxisGrid, place: Place, [low, high]: [f64; 2], open: bool) -> Vec<bool> {
    let (count, length) = (line.points(place).len(), line.length());
    let is_sheet = low == high;
    if high < 0.0 || low > length || (!is_sheet && (high == 0.0 || low == length)) {
        return vec![false; count];
    }
    if line.is_flat() {
        return vec![!is_sheet || (place == Place::Node && !open)];
    }
    let [first, last] = [low, high].map(|at| line.points(Place::Cell).partition_point(|&c| c < at));
    if place == Place::Cell {
        return (0..count).map(|c| (first..last).contains(&c)).collect();
    }
    let slack = ON_SURFACE * length;
    let first = first + usize::from(open && low > slack);
    let end = last + usize::from(!open || high >= length - slack);
    // A periodic axis has one node for both walls, and metal at either counts.
    let mut inside = vec![open; count];
    for bound in 0..=line.cells() {
        if let Some(node) = line
            .node(bound)
            .filter(|_| (first..end).contains(&bound) != open)
        {
            inside[node] = !open;
        }
    }
    inside
}

fn mark_midpoints(grid: &Grid, site: Site, object: &Object, mask: &mut Array3<bool>) {
    let widths = Axis::ALL.map(|axis| grid.axis(axis).weights(Place::Cell));
    let narrowest = widths
        .into_iter()
        .flatten()
        .fold(f64::MAX, |a, &b| a.min(b));
    let slack = ON_SURFACE * narrowest;
    let [low, high] = (object.shape.bounds().filter(|_| !object.outside))
        .unwrap_or([f64::NEG_INFINITY, f64::INFINITY].map(|end| [end; 3].into()));
    let [(is, xs), (js, ys), (ks, zs)] = Axis::ALL.map(|axis| {
        let near = low[axis.index()] - slack..=high[axis.index()] + slack;
        let samples = grid.axis(axis).samples(site.place(axis)).into_iter();
        let near_samples = samples.filter(|(_, at)| near.contains(at));
        near_samples.unzip::<_, _, Vec<usize>, Vec<f64>>()
    });
    let levels = match object.shape.formula() {
        Some(formula) => formula.sample([&xs, &ys, &zs], 0.0),
        None => Array3::from_shape_fn([xs.len(), ys.len(), zs.len()], |(i, j, k)| {
            object.shape.level(Point::new(xs[i], ys[j], zs[k]))
        }),
    };
    let sign = if object.outside { -1.0 } else { 1.0 };
    // A formula need not be a distance: only below zero is it inside.
    let is_formula = object.shape.formula().is_some();
    for ((i, j, k), &level) in levels.indexed_iter() {
        mask[[is[i], js[j], ks[k]]] |= if is_formula {
            (level < 0.0) != object.outside
        } else {
            sign * level <= slack
        };
    }
}
