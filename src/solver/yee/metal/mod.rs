//! The rule for metal: the edges on which a conductor holds w at zero.
//!
//! The grid's metal has the topology of the scenario's, at any cell count and offset:
//!
//! 1. [`staircase`] gives each object its edges: a box's by moving its corners to the nearest
//!    nodes, and any other shape's by their midpoints.
//! 2. [`seal`] adds edges where metal is too thin for that, so that what is closed stays closed.
//! 3. [`contact`] adds edges where conductors touch but their staircases do not, and leads a wire
//!    that ends on a conductor on to its staircase.
//! 4. [`cut`] gives the edges and faces at a surface the parts of them that lie outside it.
//!
//! Every tie goes to both sides, so the result has each symmetry of the scenario and the grid.

mod contact;
mod cut;
mod halves;
mod seal;
mod staircase;

use std::sync::Arc;

use contact::{Body, Conductor};
pub(crate) use cut::Cut;
use halves::{HalfGrid, Raster};
use ndarray::{Array3, Zip};
use seal::Surfaces;
use staircase::{Cells, Outline};

use super::{Edge, Grid, source::Segment, wall::Condition};
use crate::{
    geometry::{Axis, Face, Point, Side},
    scenario::{CurrentShape, Object, Spec, WallKind},
    support::{error::Result, progress::Progress},
};

/// One flag for each stored edge, by component.
pub(super) type Masks = [Array3<bool>; 3];

/// The stored edges that are metal: those of objects, and the conducting ones on patched walls.
#[derive(Clone)]
pub(crate) struct Metal {
    masks: Arc<Masks>,
    /// One for each of the scenario's currents.
    connections: Arc<[Connection]>,
    /// The other edges and faces that lie partly in metal.
    pub cuts: Arc<[Cut]>,
}

/// How one source meets the metal.
pub(super) struct Connection {
    /// The further segments that take a wire's ends to the staircase.
    pub leads: Vec<Segment>,
    /// The edges that are closed off from it, if it would otherwise reach some.
    pub shielded: Option<Masks>,
}

impl Metal {
    /// `None` if it would change nothing.
    pub fn new(spec: &Spec, grid: &Grid, progress: &Progress) -> Result<Option<Self>> {
        if spec.conductors().next().is_none() && spec.patches.is_empty() {
            return Ok(None);
        }
        let halves = HalfGrid::new(spec, grid);
        let mut kept = Raster::new(&halves);
        let (mut metal, conductors, surfaces) = draw(&halves, grid, &mut kept, progress)?;
        let cuts = cut::cut(&halves, &surfaces, &kept, &mut metal, progress)?;
        let connect = |shape| -> Result<Connection> {
            let points = points_of(&halves, shape);
            let reached = seal::reachable(&halves, &surfaces, &metal, &points, progress)?;
            Ok(Connection {
                leads: leads(&halves, &metal, &conductors, shape),
                shielded: reached.map(|reached| reached.masks(grid).map(|mask| !mask)),
            })
        };
        let connections = spec.currents.iter().map(|current| connect(&current.shape));
        let connections: Arc<[Connection]> = connections.collect::<Result<_>>()?;
        let masks = Arc::new(metal.masks(grid));
        let matters = masks.iter().flatten().any(|&is_metal| is_metal)
            || !cuts.is_empty()
            || connections.iter().any(|it| !it.leads.is_empty());
        Ok(matters.then_some(Self {
            masks,
            connections,
            cuts: cuts.into(),
        }))
    }

    /// Shaped like the values on `Site::Edge(along)`.
    pub fn mask(&self, along: Axis) -> &Array3<bool> {
        &self.masks[along.index()]
    }

    pub(super) fn connection(&self, current: usize) -> &Connection {
        &self.connections[current]
    }

    pub fn contains(&self, edge: Edge) -> bool {
        self.mask(edge.along)[edge.index]
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        Axis::ALL.into_iter().flat_map(move |along| {
            let (mask, (_, rows, width)) = (self.mask(along), self.mask(along).dim());
            let marked = mask.iter().enumerate().filter(|(_, is)| **is);
            marked.map(move |(at, _)| Edge {
                along,
                index: [at / width / rows, at / width % rows, at % width],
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

/// All the metal, conducting walls included, the conductors that it is made of, and where the
/// objects' surfaces lie. What cut cells must leave as it is, is marked as `kept`.
fn draw<'a>(
    halves: &'a HalfGrid<'a>,
    grid: &Grid,
    kept: &mut Raster<'a>,
    progress: &Progress,
) -> Result<(Raster<'a>, Vec<Conductor<'a>>, Surfaces)> {
    let spec = halves.spec;
    let (mut metal, mut own) = (Raster::new(halves), Raster::new(halves));
    let mut conductors = Vec::new();
    let mut surfaces = Surfaces::default();
    // A leak between two objects may lie in a cell beside the one in which they meet.
    let can_leak_between = spec.conductors().count() > 1 && !spec.conductors().all(Object::is_box);
    for (number, object) in spec.objects.iter().enumerate() {
        // Matter gets a conductor without nodes, so that conductors are numbered as objects are.
        let mut outline = Outline::default();
        if object.is_conductor() {
            outline = staircase::draw(halves, object, &mut own, kept, progress)?;
            seal::seal(
                halves,
                |_| vec![object],
                &outline.thin,
                &mut own,
                kept,
                progress,
            )?;
            own.keep_in(kept, &metal, !spec.is_cut(object));
        }
        let nodes = own.drain_into(&mut metal);
        conductors.push(Conductor {
            body: Body::Object(object),
            nodes,
        });
        let cells = match can_leak_between {
            true => staircase::widened(halves, &outline.surface),
            false => outline.surface,
        };
        for cell in cells {
            surfaces.0.entry(cell).or_default().push(number);
        }
    }
    let mut walls = Vec::new();
    for face in Face::ALL {
        let (d, mut plane) = (face.axis.index(), halves.whole());
        plane[d] = [plane[d][usize::from(face.side == Side::Max)]; 2];
        let mut conducts = spec
            .wall_kind(face)
            .is_some_and(WallKind::fixes_tangential_e);
        if conducts {
            own.fill(plane, true);
        }
        for on_wall in grid
            .wall_edges(spec, face)
            .iter()
            .filter(|it| it.condition == Condition::Metal)
        {
            own.add_edge(halves.index(on_wall.edge));
            conducts = true;
        }
        if conducts {
            own.keep_in(kept, &metal, true);
            walls.push((conductors.len(), d, plane[d][0]));
            conductors.push(Conductor {
                body: Body::Wall(face),
                nodes: own.drain_into(&mut metal),
            });
        }
    }

    // Boxes need nothing more among themselves.
    let is_box = |number: usize| spec.objects[number].is_box();
    let is_mixed = |objects: &[usize]| objects.len() > 1 && !objects.iter().all(|&it| is_box(it));
    let shared: Cells = (surfaces.0.iter().filter(|(_, objects)| is_mixed(objects)))
        .map(|(&cell, _)| cell)
        .collect();
    let objects_at = |face| surfaces.around(halves, face, 1);
    seal::seal(halves, objects_at, &shared, &mut metal, kept, progress)?;
    let mut bridges = Vec::new();
    for (&cell, objects) in &surfaces.0 {
        progress.check()?;
        let walls = walls
            .iter()
            .filter(|&&(_, d, at)| cell[d].abs_diff(at) == 1);
        let present: Vec<usize> = objects
            .iter()
            .copied()
            .chain(walls.map(|wall| wall.0))
            .collect();
        if present.len() < 2 {
            continue;
        }
        let joints = contact::joints(
            halves,
            &metal,
            present.iter().map(|&it| &conductors[it]),
            cell,
        );
        for (place, &first) in objects.iter().enumerate() {
            let others = (0..place).filter(|&other| is_mixed(&[first, objects[other]]));
            let others = others.chain(objects.len()..present.len());
            for other in others.filter(|&other| joints[other] & joints[place] == 0) {
                let pair = [&conductors[present[other]], &conductors[first]];
                bridges.extend(contact::bridges(halves, &metal, pair, cell));
            }
        }
    }
    for bridge in bridges {
        metal.add_staircase(bridge, |_| true);
        kept.add_staircase(bridge, |_| true);
    }
    Ok((metal, conductors, surfaces))
}

/// The segments that carry a line current from its ends to the metal that those touch.
fn leads(
    halves: &HalfGrid<'_>,
    metal: &Raster<'_>,
    conductors: &[Conductor<'_>],
    shape: &CurrentShape,
) -> Vec<Segment> {
    let (spec, pieces) = (halves.spec, super::source::pieces_of(halves.spec, shape));
    let mut leads = Vec::new();
    for (number, &piece) in pieces.iter().enumerate() {
        let Some(inside) = spec.clip(piece, halves.slack) else {
            continue;
        };
        // The current also ends where it leaves the box.
        for (side, outermost) in [(0, 0), (1, pieces.len() - 1)] {
            let is_own_end = number == outermost && shape.ends().is_some();
            if is_own_end || inside[side] != piece[side] {
                let terminals = contact::terminals(halves, metal, conductors, inside[side]);
                let current = [-1.0, 1.0][side] / terminals.len() as f64;
                let lines = terminals
                    .into_iter()
                    .flat_map(|to| spec.wrap_segment([inside[side], to]));
                leads.extend(lines.map(|ends| Segment { ends, current }));
            }
        }
    }
    leads
}

/// Points of a line or point current, with at least one beside every node that it comes near.
fn points_of(halves: &HalfGrid<'_>, shape: &CurrentShape) -> Vec<Point> {
    let spec = halves.spec;
    let mut lines = super::source::pieces_of(spec, shape);
    if let Some((at, direction)) = shape.dipole() {
        // One that stands on a surface has an end outside the metal.
        let step = direction.try_normalize(0.0).unwrap_or_default() * (1e3 * halves.slack);
        lines = spec.wrap_segment([at - step, at + step]);
    }
    let mut points = Vec::new();
    for line in lines
        .into_iter()
        .filter_map(|line| spec.clip(line, halves.slack))
    {
        let stations = halves.stations(line);
        points.extend(
            stations
                .windows(2)
                .map(|pair| nalgebra::center(&pair[0], &pair[1])),
        );
        points.extend(stations);
    }
    points.into_iter().map(|point| spec.wrap(point)).collect()
}
