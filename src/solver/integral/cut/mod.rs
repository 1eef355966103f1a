//! The cells and panels of a box with conductors in it.
//!
//! A cut cell keeps its vacuum, and has its particle at that part's centroid. A panel is the
//! triangles that one cell cuts from one smooth surface. Slivers of either join a neighbour.

mod calibration;
mod elements;
mod filter;
mod fit;
mod limits;
mod operator;
mod simplex;
mod slopes;

pub(super) use filter::Filter;
pub(super) use fit::Fits;
use ndarray::Array3;
pub(super) use operator::CutOperator;
use rayon::prelude::*;
pub(super) use simplex::{Solids, Triangle};
use simplex::{Support, Surface, Vacuum};
use slopes::Slopes;

use super::{
    boundary::Boundary,
    mesh::{Element, Mesh, Set},
};
use crate::{
    geometry::{Axis, Face, Point, Side, Vector},
    scenario::Spec,
    support::{
        error::{Error, Result},
        progress::Progress,
    },
};

/// Below these shares of a cell, and of a cell's face, a fragment joins a neighbour.
const MIN_VOLUME: f64 = 0.3;
const MIN_AREA: f64 = 0.45;
/// A fragment below this share that has no neighbour to join is dropped.
const NEGLIGIBLE: f64 = 1e-3;

pub(super) struct Cut {
    pub mesh: Mesh,
    pub solids: Solids,
    pub particles: Vec<Particle>,
    pub panels: Vec<Panel>,
    slopes: Slopes,
    /// The particle of each cell that has one.
    pub particle_of: Array3<Option<u32>>,
}

/// A cell's vacuum, with the slivers that have joined it.
pub(super) struct Particle {
    pub at: Point,
    pub cell: [usize; 3],
    pub volume: f64,
    /// Whether it holds all of its own cell.
    fills_cell: bool,
    /// The rest of it: the centroids and volumes of its tetrahedra, and their boundary.
    tetrahedra: Vec<(Point, f64)>,
    boundary: Vec<Triangle>,
}

pub(super) struct Panel {
    /// The collocation point, just on the vacuum's side.
    pub at: Point,
    kind: Kind,
    pub normal: Vector,
    pub area: f64,
    pub triangles: Vec<Triangle>,
    cell: [usize; 3],
    /// On an absorbing wall, its place in a field on all walls.
    pub absorbing: Option<usize>,
}

/// Panels are joined only within one of these.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Wall { face: Face, absorbs: bool },
    Metal(Surface),
}

/// A cell's share of the vacuum or of a surface.
struct Fragment<T> {
    cell: [usize; 3],
    centroid: Point,
    /// Of a whole cell, or of a whole face.
    share: f64,
    parts: T,
}

struct Facets {
    kind: Kind,
    triangles: Vec<Triangle>,
    wall_panel: Option<usize>,
}

impl Particle {
    /// Whether it is just its own cell.
    pub fn is_whole(&self) -> bool {
        self.fills_cell && self.tetrahedra.is_empty()
    }
}

impl Cut {
    pub fn new(spec: &Spec, mesh: &Mesh, walls: &Boundary, progress: &Progress) -> Result<Self> {
        let solids = Solids::new(&spec.objects, spec.domain.smallest_spacing());
        let cells: Vec<Element> = mesh.elements(Set::Cells).collect();
        let cut = |cell: &Element| {
            progress.check()?;
            let [low, high] = corners(cell);
            (solids.cut(low, high)).ok_or_else(|| unsupported("too many surfaces in one cell"))
        };
        let vacua = cells.par_iter().map(cut).collect::<Result<Vec<_>>>()?;
        let vacua = Array3::from_shape_vec(mesh.cells, vacua).expect("one for each cell");
        let particles = particles(mesh, &vacua);
        if particles.is_empty() {
            return Err(unsupported("a box that is all metal"));
        }
        let mut particle_of = Array3::from_elem(mesh.cells, None);
        for (index, particle) in particles.iter().enumerate() {
            particle_of[particle.cell] = Some(index as u32);
        }
        let panels = panels(mesh, walls, &solids, &vacua);
        if let Some(what) =
            limits::sharp_edge(mesh, &panels).or_else(|| limits::missed_metal(spec, mesh, &vacua))
        {
            return Err(unsupported(&what));
        }
        Ok(Self {
            slopes: Slopes::new(mesh, &panels),
            panels,
            mesh: mesh.clone(),
            solids,
            particles,
            particle_of,
        })
    }

    /// The sides of a cell.
    fn widths(&self, cell: [usize; 3]) -> Vector {
        self.mesh.element(Set::Cells, cell).widths.into()
    }
}

fn unsupported(what: &str) -> Error {
    Error::Unsupported(super::limits::for_the_lattice(&format!("take {what}")))
}

fn corners(cell: &Element) -> [Point; 2] {
    [-0.5, 0.5].map(|side| Point::from(cell.centre) + side * Vector::from(cell.widths))
}

/// The weighted mean of some points, and the sum of their weights.
fn centroid(parts: impl Iterator<Item = (Point, f64)>) -> (Point, f64) {
    let add = |(moment, total): (Vector, f64), (at, weight): (Point, f64)| {
        (moment + at.coords * weight, total + weight)
    };
    let (moment, total) = parts.fold((Vector::zeros(), 0.0), add);
    ((moment / total).into(), total)
}

fn surface_centroid(triangles: &[Triangle]) -> (Point, f64) {
    centroid((triangles.iter()).map(|triangle| (triangle.centroid(), triangle.area().norm())))
}

/// The cells within `reach` of one along every axis.
fn around(cell: [usize; 3], reach: usize, cells: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    let [x, y, z] =
        [0, 1, 2].map(|d| cell[d].saturating_sub(reach)..(cell[d] + reach + 1).min(cells[d]));
    let shape = [x.len(), y.len(), z.len()];
    let moved = move |(i, j, k)| [x.start + i, y.start + j, z.start + k];
    ndarray::indices(shape).into_iter().map(moved)
}

/// Groups the fragments, each small one with the nearest larger one. A group's largest comes first.
fn merge<T>(
    cells: [usize; 3],
    mut fragments: Vec<Fragment<T>>,
    min_share: f64,
    can_join: impl Fn(&T, &T) -> bool,
) -> Vec<Vec<Fragment<T>>> {
    // The sort is stable, so those that are large enough keep the cells' order.
    fragments.sort_by(|a, b| b.share.min(min_share).total_cmp(&a.share.min(min_share)));
    let mut groups: Vec<Vec<Fragment<T>>> = Vec::new();
    let mut groups_of = Array3::from_elem(cells, Vec::new());
    for fragment in fragments {
        let distance = |&group: &usize| (groups[group][0].centroid - fragment.centroid).norm();
        let host = (fragment.share < min_share).then(|| {
            let near = around(fragment.cell, 1, cells).flat_map(|cell| &groups_of[cell]);
            near.copied()
                .filter(|&group: &usize| can_join(&groups[group][0].parts, &fragment.parts))
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        });
        match host.flatten() {
            Some(group) => groups[group].push(fragment),
            None if fragment.share < NEGLIGIBLE => {}
            None => {
                groups_of[fragment.cell].push(groups.len());
                groups.push(vec![fragment]);
            }
        }
    }
    groups
}

fn particles(mesh: &Mesh, vacua: &Array3<Vacuum>) -> Vec<Particle> {
    let mut fragments = Vec::new();
    for ((cell, vacuum), element) in vacua.indexed_iter().zip(mesh.elements(Set::Cells)) {
        let (centroid, volume) = match vacuum {
            Vacuum::Whole => (element.centre.into(), element.measure()),
            Vacuum::Part { tetrahedra, .. } => centroid(tetrahedra.iter().copied()),
        };
        fragments.extend((volume > 0.0).then(|| Fragment {
            cell: cell.into(),
            centroid,
            share: volume / element.measure(),
            parts: (vacuum, volume),
        }));
    }
    let particle = |group: Vec<Fragment<(&Vacuum, f64)>>| {
        let (at, volume) = centroid(group.iter().map(|part| (part.centroid, part.parts.1)));
        let mut particle = Particle {
            at,
            cell: group[0].cell,
            volume,
            fills_cell: false,
            tetrahedra: Vec::new(),
            boundary: Vec::new(),
        };
        for fragment in group {
            match fragment.parts.0 {
                Vacuum::Whole => particle.fills_cell = true,
                Vacuum::Part {
                    tetrahedra,
                    boundary,
                } => {
                    let least = 1e-6 * volume;
                    (particle.tetrahedra).extend(tetrahedra.iter().filter(|it| it.1 > least));
                    if fragment.parts.1 > least {
                        particle.boundary.extend(boundary.iter().map(|it| it.1));
                    }
                }
            }
        }
        particle
    };
    let groups = merge(mesh.cells, fragments, MIN_VOLUME, |_, _| true);
    groups.into_iter().map(particle).collect()
}

fn panels(mesh: &Mesh, walls: &Boundary, solids: &Solids, vacua: &Array3<Vacuum>) -> Vec<Panel> {
    let on = |cell: [usize; 3], wanted: Support| -> Vec<Triangle> {
        match (&vacua[cell], wanted) {
            (Vacuum::Part { boundary, .. }, _) => {
                let own = boundary.iter().filter(|(support, _)| *support == wanted);
                own.map(|(_, triangle)| *triangle).collect()
            }
            (Vacuum::Whole, Support::CellFace(face)) => {
                let [low, high] = corners(&mesh.element(Set::Cells, cell));
                simplex::face_of_cell(low, high, face).collect()
            }
            (Vacuum::Whole, Support::Metal(_)) => Vec::new(),
        }
    };
    let mut fragments = Vec::new();
    let mut add = |cell: [usize; 3], mut facets: Facets| {
        let widths = Vector::from(mesh.element(Set::Cells, cell).widths);
        // Areas are judged in a cell that is scaled to a cube.
        let share = |it: &Triangle| it.area().component_mul(&widths).norm() / widths.product();
        facets.triangles.retain(|triangle| share(triangle) > 1e-6);
        fragments.extend((!facets.triangles.is_empty()).then(|| Fragment {
            cell,
            centroid: surface_centroid(&facets.triangles).0,
            share: facets.triangles.iter().map(share).sum(),
            parts: facets,
        }));
    };
    for (index, panel) in walls.panels.iter().enumerate() {
        let (axis, side): (Axis, Side) = (panel.normal, panel.side);
        let (face, absorbs) = (Face { axis, side }, walls.absorbs[index]);
        let facets = Facets {
            kind: Kind::Wall { face, absorbs },
            triangles: on(panel.cell, Support::CellFace(face)),
            wall_panel: absorbs.then_some(index),
        };
        add(panel.cell, facets);
    }
    for (cell, vacuum) in vacua.indexed_iter() {
        let Vacuum::Part { boundary, .. } = vacuum else {
            continue;
        };
        let mut seen = Vec::new();
        for &(support, _) in boundary {
            if let (Support::Metal(surface), false) = (support, seen.contains(&support)) {
                seen.push(support);
                let facets = Facets {
                    kind: Kind::Metal(surface),
                    triangles: on(cell.into(), support),
                    wall_panel: None,
                };
                add(cell.into(), facets);
            }
        }
    }
    let groups = merge(mesh.cells, fragments, MIN_AREA, |a, b| a.kind == b.kind);
    groups
        .into_iter()
        .map(|group| Panel::of(group, solids))
        .collect()
}

impl Panel {
    fn of(group: Vec<Fragment<Facets>>, solids: &Solids) -> Self {
        let (cell, absorbing) = (group[0].cell, group[0].parts.wall_panel);
        let kind = group[0].parts.kind;
        let triangles: Vec<_> = group
            .into_iter()
            .flat_map(|it| it.parts.triangles)
            .collect();
        let (middle, area) = surface_centroid(&triangles);
        let normal = triangles
            .iter()
            .map(Triangle::area)
            .sum::<Vector>()
            .normalize();
        // On a curved panel the centroid lies off the triangles, to either side.
        let foot = |triangle: &Triangle| triangle.point_near(middle);
        let distance = |triangle: &&Triangle| (foot(triangle) - middle).norm();
        let nearest = (triangles.iter())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .expect("a fragment has triangles");
        let lift = 1e-4 * nearest.area().norm().sqrt();
        let at = foot(nearest) - lift * nearest.area().normalize();
        // The triangles' own normal is off by O(h), and would give w a false tangential part.
        let normal = match kind {
            Kind::Metal(surface) => solids.normal(surface, at, lift, normal),
            Kind::Wall { .. } => normal,
        };
        Self {
            at,
            kind,
            normal,
            area,
            triangles,
            cell,
            absorbing,
        }
    }
}

impl Triangle {
    /// The foot of a point, moved towards the centroid until it is clear of the edges.
    fn point_near(&self, point: Point) -> Point {
        const CLEARANCE: f64 = 0.03;
        let area = self.area();
        let shares = [0, 1, 2].map(|own| {
            let opposite = Self([point, self.0[(own + 1) % 3], self.0[(own + 2) % 3]]);
            (opposite.area().dot(&area) / area.norm_squared()).max(CLEARANCE)
        });
        centroid(self.0.into_iter().zip(shares)).0
    }
}
