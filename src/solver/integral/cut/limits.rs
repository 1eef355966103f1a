//! The shapes that show themselves unfit only once the cells are cut.

use ndarray::Array3;
use rayon::prelude::*;

use super::{Kind, Panel, around, corners, simplex::Vacuum};
use crate::{
    check::place,
    geometry::{Point, Vector},
    scenario::{Object, Spec},
    solver::integral::mesh::{Mesh, Set},
};

/// Metal is sharp where its normal turns by more than 75° within two cells.
const MIN_COSINE: f64 = 0.26;
const REACH: f64 = 2.0;

/// At an edge that juts into the vacuum the field is singular. A single layer cannot follow it, and
/// would converge to a false solution.
pub(super) fn sharp_edge(mesh: &Mesh, panels: &[Panel]) -> Option<String> {
    let on_metal: Vec<&Panel> = panels
        .iter()
        .filter(|panel| matches!(panel.kind, Kind::Metal(_)))
        .collect();
    let is_sharp = |panel: &&&Panel| {
        let widths = Vector::from(mesh.element(Set::Cells, panel.cell).widths);
        on_metal.iter().any(|other| {
            let offset = other.at - panel.at;
            let lie_behind_each_other =
                offset.dot(&panel.normal) > 0.0 && offset.dot(&other.normal) < 0.0;
            lie_behind_each_other
                && panel.normal.dot(&other.normal) < MIN_COSINE
                && offset.component_div(&widths).norm() < REACH
        })
    };
    let at = place(on_metal.par_iter().find_first(is_sharp)?.at);
    Some(format!(
        "the metal near {at}, which has a sharp edge or is under four cells across there: its \
         single layer cannot follow the field at such an edge"
    ))
}

/// A formula's metal can pass between the nodes, at which alone the cells are cut.
pub(super) fn missed_metal(spec: &Spec, mesh: &Mesh, vacua: &Array3<Vacuum>) -> Option<String> {
    let samples = (1.0 / Object::MIN_FORMULA_THICKNESS) as usize + 2;
    let is_whole = |cell: [usize; 3]| matches!(vacua[cell], Vacuum::Whole);
    let cells = Vec::from_iter(
        ndarray::indices(mesh.cells)
            .into_iter()
            .map(<[usize; 3]>::from),
    );
    let formulas = spec
        .objects
        .iter()
        .enumerate()
        .filter(|(_, it)| it.shape.formula().is_some());
    formulas.into_iter().find_map(|(index, object)| {
        let hides_metal = |&&cell: &&[usize; 3]| {
            let [low, high] = corners(&mesh.element(Set::Cells, cell));
            let edge = |d: usize| [low, low + Vector::ith(d, high[d] - low[d])];
            around(cell, 1, mesh.cells).all(is_whole)
                && (0..3).any(|d| !object.spans(edge(d), 0.0, samples).is_empty())
        };
        let cell = *cells.par_iter().find_first(hides_metal)?;
        let at = place(Point::from(mesh.element(Set::Cells, cell).centre));
        Some(format!(
            "object.{index} near {at}, where it is thin enough to pass between the nodes"
        ))
    })
}
