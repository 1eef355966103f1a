//! The fields that a run starts from, in terms that do not depend on its matter or its metal.

use std::collections::HashMap;

use super::{General, mesh::Mesh, tiles::Tiles};
use crate::{
    field::{FieldSource, Quantity, Start},
    geometry::Axis,
    scenario::Spec,
    solver::{
        multigrid::vector::add,
        time::State,
        yee::{Site, WallFlux, modes::Modes},
    },
    support::{error::Result, progress::Progress},
};

/// One block for each axis. An empty one is zero.
pub(super) type Blocks = [Vec<f64>; 3];

pub(super) struct Handover {
    pub time: f64,
    /// At t = 0 the voltage along each whole edge. Later, the flux of D through its dual face.
    pub electric: Blocks,
    /// The flux through each whole face.
    pub magnetic: Blocks,
    /// By axis and index: the share of a face that was free, and the flux through that part.
    pub cut_faces: HashMap<(Axis, usize), (f32, f64)>,
    /// The w of the run so far, which is shown but not solved for.
    pub w: Blocks,
    /// By axis and index: the n of an edge in a plasma.
    pub plasma: HashMap<(Axis, usize), f64>,
    /// The memories of the layers' filters, by site. Those of E and of B.
    pub memories: HashMap<Site, Vec<f64>>,
    /// Whether the matter is where it was, and so still holds the charge that it has gathered.
    pub keeps_induced: bool,
}

/// A component's integrals over its edges or its faces. It goes on unchanged through the layers,
/// which a static field sees stretched.
pub(super) fn continued(
    mesh: &Mesh,
    source: &dyn FieldSource,
    quantity: Quantity,
    site: Site,
) -> Vec<f64> {
    let own = site.axis().unwrap_or(Axis::X);
    fill(mesh, site, sample(mesh, source, quantity, site), |point| {
        let spanned = Axis::ALL
            .into_iter()
            .filter(|&axis| (axis == own) == (site == Site::Edge(own)));
        spanned
            .map(|axis| mesh.size(site, axis, point) * mesh.static_stretch(site, axis, point))
            .product()
    })
}

fn sample(
    mesh: &Mesh,
    source: &dyn FieldSource,
    quantity: Quantity,
    site: Site,
) -> Option<ndarray::Array3<f64>> {
    let (own, points) = (
        site.axis().filter(|_| !source.vanishes(quantity))?,
        mesh.whole.points(site).points,
    );
    source.component(quantity, own, &points)
}

/// Each point takes the value of the nearest in the box, times a factor.
fn fill(
    mesh: &Mesh,
    site: Site,
    values: Option<ndarray::Array3<f64>>,
    factor: impl Fn([usize; 3]) -> f64,
) -> Vec<f64> {
    let Some(values) = values.filter(|values| values.iter().any(|&value| value != 0.0)) else {
        return Vec::new();
    };
    let mut block = mesh.layout.zeros(1);
    mesh.layout.for_each(site, |point, index| {
        block[index] = values[mesh.nearest(site, point)] * factor(point)
    });
    mesh.layout.wrap(&mut block);
    block
}

impl Handover {
    /// Another run's fields go on through a layer only as straight tubes of flux, so that they leave
    /// no charge on the wall. The layer absorbs what is not static in those.
    pub fn read(mesh: &Mesh, start: &Start<'_>, progress: &Progress) -> Result<Self> {
        progress.report("sampling the fields", 0.1)?;
        let (source, is_first) = (start.fields, start.time == 0.0);
        let tubes = |site: Site, own: Axis, values| {
            fill(mesh, site, values, |point| {
                let is_beside = own
                    .others()
                    .into_iter()
                    .any(|axis| mesh.is_beyond(site, axis, point));
                f64::from(!is_beside) * mesh.area(site, own, point)
            })
        };
        let electric = Axis::ALL.map(|own| match (Site::Edge(own), is_first) {
            (site, true) => continued(mesh, source, Quantity::E, site),
            (site, false) => tubes(site, own, sample(mesh, source, Quantity::E, site)),
        });
        let magnetic = if is_first {
            Axis::ALL.map(|own| continued(mesh, source, Quantity::B, Site::Face(own)))
        } else {
            let flux = WallFlux::new(&mesh.grid, |axis, at| {
                source.component(Quantity::B, axis, at)
            });
            let cleaned =
                Modes::new(mesh.grid.clone(), None, progress)?.regridded_b(source, &flux)?;
            let largest = cleaned
                .iter()
                .flatten()
                .fold(0.0, |largest: f64, b| largest.max(b.abs()));
            Axis::ALL.map(|own| {
                let (site, cleaned) = (Site::Face(own), &cleaned[own.index()]);
                let mut values = sample(mesh, source, Quantity::B, site);
                // The transforms must not put round-off into a polarisation that has no field.
                if let Some(values) = values
                    .as_mut()
                    .filter(|_| cleaned.iter().any(|b| b.abs() > 1e-12 * largest))
                {
                    cleaned
                        .indexed_iter()
                        .for_each(|(at, &b)| values[mesh.to_whole(site, at.into())] = b);
                }
                tubes(site, own, values)
            })
        };
        let w = |own| {
            fill(
                mesh,
                Site::Edge(own),
                sample(mesh, source, Quantity::W, Site::Edge(own)),
                |_| 1.0,
            )
        };
        Ok(Self {
            time: start.time,
            electric,
            magnetic,
            cut_faces: HashMap::new(),
            w: Axis::ALL.map(w),
            plasma: HashMap::new(),
            memories: HashMap::new(),
            keeps_induced: !is_first,
        })
    }
}

impl General {
    /// The fields of `state`, for a run under `next` on the same mesh.
    pub(super) fn hand_over(&self, state: &State, next: &Spec) -> Handover {
        let (model, start, space) = (&self.model, &self.start, &self.model.space);
        let (layout, circuit, epsilon) = (space.layout(), &model.circuit, model.spec.epsilon);
        let mut handover = Handover {
            time: state.time,
            electric: Blocks::default(),
            magnetic: Blocks::default(),
            cut_faces: HashMap::new(),
            w: start.w.clone(),
            plasma: HashMap::new(),
            memories: HashMap::new(),
            keeps_induced: model
                .spec
                .objects
                .iter()
                .map(|it| (&it.shape, it.outside))
                .eq(next.objects.iter().map(|it| (&it.shape, it.outside))),
        };
        let mut keep = |tiles: &Tiles, sites: &[Site], memories: &[f64]| {
            let blocks = tiles.memories_by_block().map(|it| memories[it].to_vec());
            handover.memories.extend(sites.iter().copied().zip(blocks));
        };
        let [mut e, mut w] = [state.e, state.w].map(|sum| {
            let mut field = model.zeros();
            self.slots.sum(sum, 0, &mut field);
            field
        });
        let [mut voltages, mut integrals] = [(); 2].map(|()| vec![0.0; space.edge_count()]);
        model.seen_by_matter(&mut e, &mut voltages);
        model.total(&w, &mut integrals);
        let (mut flux, (_, of_w)) = (vec![0.0; space.face_count()], model.split(&mut w));
        for tile in &model.faces.all {
            (self.slots).curl(model, &state.w, tile, &mut flux[tile.points.clone()]);
        }
        (self.sources.injections.iter()).for_each(|it| it.correct_curl(state.time, &mut flux));
        of_w.magnetic
            .iter_mut()
            .for_each(|memory| *memory /= -epsilon);
        add(
            &mut of_w.magnetic[..start.flux_memories.len()],
            1.0,
            &start.flux_memories,
        );
        let (_, of_e) = model.split(&mut e);
        keep(&model.edges, &space.form.unknowns, of_e.electric);
        keep(&model.faces, &space.form.links, of_w.magnetic);

        let axis_of = |edge: usize| space.edges().nth(edge / layout.len).map(|(axis, _)| axis);
        let plasma = circuit.plasma.iter().zip(of_e.plasma);
        handover.plasma.extend(
            plasma.filter_map(|(it, n)| Some(((axis_of(it.index)?, it.index % layout.len), *n))),
        );
        for (own, first) in space.edges() {
            let (site, w) = (Site::Edge(own), &mut handover.w[own.index()]);
            let edges = first..first + layout.len;
            handover.electric[own.index()] = edges
                .map(|edge| circuit.capacitance[edge] * voltages[edge])
                .collect();
            w.resize(layout.len, 0.0);
            layout.for_each(site, |point, index| {
                w[index] += self.per_length(site, point, first + index, integrals[first + index]);
            });
        }
        for (normal, first) in space.faces() {
            let mut block: Vec<f64> = layout.zeros(1);
            layout.for_each(Site::Face(normal), |_, index| {
                let (face, share) = (first + index, circuit.shares.faces[first + index]);
                let [free, whole] = [&start.flux, start.whole_flux()]
                    .map(|it| it.get(face).unwrap_or(&0.0) - flux[face] / epsilon);
                block[index] = whole;
                handover
                    .cut_faces
                    .extend((share < 1.0).then_some(((normal, index), (share, free))));
            });
            layout.wrap(&mut block);
            handover.magnetic[normal.index()] = block;
        }
        for block in handover.electric.iter_mut().chain(&mut handover.magnetic) {
            block.truncate(if block.iter().any(|&value| value != 0.0) {
                block.len()
            } else {
                0
            });
        }
        handover
    }
}
