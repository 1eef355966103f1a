//! The lattice solver: the modified Helmholtz equation (κ² M + K) w = f on Yee's grid, solved by
//! fast diagonalisation. Absorbing walls and objects add surface currents, which the capacitance
//! matrix method finds (Buzbee, Dorr, George and Golub, 1971).
//!
//! The state stays in the box's modes, where curl is σ ×. Without surface currents a step is then
//! one pass over memory and no transform.

mod currents;
mod fields;
mod gauss;
mod lanes;
mod metal;
mod pass;
mod probe;
mod read;
mod regrid;
mod resolvent;
mod space;
mod stages;
mod surface;
mod tasks;
mod three_level;
mod transform;
mod walls;

use currents::Currents;
use gauss::Gauss;
use probe::Probes;
use space::{ModeField, Space};
use surface::Surface;
use tasks::Task;
use walls::{WallPlanes, Walls};

use crate::{
    field::{FieldSource, Quantity, Start},
    geometry::{Face, Point},
    scenario::{Boundary, Current, Spec, WallKind},
    solver::{
        krylov, time,
        yee::{Grid, Metal, WallFlux, modes::Modes, refusal},
    },
    support::{
        error::{Diagnostic, Error, Result},
        progress::Progress,
    },
};

/// The most times that light may cross the box in a step for B to be frozen inside metal. The
/// round-off of a net current in the uniform mode reaches B with the square of that number. Beyond
/// it the B inside metal relaxes, which changes nothing outside.
const MAX_CROSSINGS_TO_FREEZE: f64 = 1e4;

/// The fields that objects and patches take: the exchange field, the frozen current, and the transforms of
/// the surface with its tables.
const SURFACE_FIELDS: usize = 8;

pub(crate) struct Lattice {
    space: Space,
    setting: Setting,
    start: StartFields,
    slots: Vec<ModeField>,
    /// Dropped slots, kept until the next solve so that a restart can reuse their memory.
    spare: Vec<ModeField>,
    probes: Probes,
    tasks: Vec<Task>,
    progress: Progress,
}

/// The parts that are rebuilt when a setting changes.
struct Setting {
    spec: Spec,
    currents: Currents,
    metal: Option<Metal>,
    /// Empty if there is a `surface`, which then handles the absorbing walls too.
    walls: Walls,
    surface: Option<Surface>,
    /// Carries the right side to the surface solve, and its currents back. Empty without a surface.
    exchange: ModeField,
    gauss: Option<Gauss>,
}

/// The fields at the last start. `None` is zero.
struct StartFields {
    time: f64,
    /// Moved into a slot when the scheme starts.
    e: Option<ModeField>,
    b: Option<ModeField>,
    flux: WallFlux,
    /// The w of the run so far, which is shown but not solved for.
    w_offset: Option<ModeField>,
}

impl Lattice {
    pub fn new(spec: &Spec, start: &Start<'_>, progress: &Progress) -> Result<Self> {
        if let Some(reason) = refusal(spec) {
            return Err(Error::Unsupported(reason));
        }
        progress.report("finding the box's modes", 0.0)?;
        let space = Space::new(Modes::new(Grid::new(spec), None, progress)?);
        let mut setting = Setting::new(spec, &space, progress)?;
        let start = StartFields::new(&space, start, progress)?;
        setting.freeze(&space, start.b.as_ref());
        let tasks = tasks::tasks_for(&space, setting.walls.planes.blocks);
        Ok(Self {
            space,
            setting,
            start,
            slots: Vec::new(),
            spare: Vec::new(),
            probes: Probes::default(),
            tasks,
            progress: progress.clone(),
        })
    }

    /// Whether it is at least about as fast as the general solver. With metal that takes a graded
    /// grid, Darwin's model or three dimensions, and a surface that is small beside the box's.
    pub fn is_faster(spec: &Spec) -> bool {
        let domain = &spec.domain;
        let is_costly = domain.resolved_axes().count() == 3
            || domain.grading.iter().any(Option::is_some)
            || !spec.model.has_waves();
        spec.conductors().all(|object| is_costly && !object.outside)
    }

    /// An estimate of the most bytes that a run holds at once.
    pub fn memory_needed(spec: &Spec) -> u64 {
        let levels = time::slots(spec.time.scheme, spec.solver.difference);
        let has_start = !spec.initial.is_zero();
        // A dipole, and a wire along an axis, are stored as three factors and take no field.
        let dense_sources = spec.currents.iter().map(|Current { shape, .. }| {
            let is_aligned = |[from, to]: [Point; 2]| {
                (to - from).iter().filter(|&&span| span != 0.0).count() == 1
            };
            match shape.density() {
                Some(_) => Currents::SNAPSHOTS_KEPT,
                None if shape.dipole().is_some() || shape.ends().is_some_and(is_aligned) => 0,
                None => 2,
            }
        });
        let has_surface = !spec.objects.is_empty() || !spec.patches.is_empty();
        // One more field covers the table of 1/|σ| and the arrays of a transform.
        let fields = levels
            + 1
            + 2 * usize::from(has_start || spec.exact.is_given())
            + dense_sources.sum::<usize>()
            + if has_surface {
                SURFACE_FIELDS + 2 * spec.currents.len()
            } else {
                0
            };
        let bases: u64 = spec
            .domain
            .cells
            .iter()
            .map(|&cells| 16 * (cells as u64 + 1).pow(2))
            .sum();
        let [nx, ny, nz] = spec.domain.cells.map(|cells| cells as u64 + 1);
        let wall_unknowns = 4 * (nx * ny + ny * nz + nz * nx);
        let vectors = if has_surface || spec.has_wall(WallKind::absorbs) {
            2 * krylov::HISTORY + 12
        } else {
            0
        };
        Space::blocks_for(spec.domain.cells) * (fields * size_of::<lanes::Block>()) as u64
            + bases
            + wall_unknowns * (8 * vectors) as u64
    }
}

impl Setting {
    fn new(spec: &Spec, space: &Space, progress: &Progress) -> Result<Self> {
        let metal = Metal::new(spec, &space.grid, progress)?;
        // A wall's own modes serve only if one condition and one g hold all over it.
        let is_patchy = |face| {
            spec.wall_kind(face).is_none_or(WallKind::absorbs)
                && Boundary::visible(spec, face).len() > 1
        };
        let (surface, planes, exchange) = if metal.is_some() || Face::ALL.into_iter().any(is_patchy)
        {
            let surface = Surface::new(spec, space, metal.as_ref())?;
            (Some(surface), WallPlanes::default(), space.zeros())
        } else {
            (None, WallPlanes::new(space), ModeField::new())
        };
        Ok(Self {
            spec: spec.clone(),
            currents: Currents::new(spec, space, metal.as_ref())?,
            metal,
            walls: Walls::new(spec, space, planes),
            surface,
            exchange,
            gauss: Gauss::new(spec, space, progress)?,
        })
    }

    /// Keeps the part of B₀ that lies in the metal from moving. In Darwin's model the inside of an
    /// object is not cut off from the outside, and a steady current there would do work.
    fn freeze(&mut self, space: &Space, b: Option<&ModeField>) {
        let crossings = self.spec.dt() / (self.spec.epsilon * space.span());
        if space.has_uniform_mode() && crossings > MAX_CROSSINGS_TO_FREEZE {
            return;
        }
        let both = self
            .metal
            .as_ref()
            .zip(b)
            .filter(|_| self.spec.model.has_waves());
        if let Some(current) = both.and_then(|(metal, b)| metal::frozen_current(space, metal, b)) {
            self.currents.add_steady(current);
        }
    }

    /// M on a field without divergence.
    fn transverse_mass(&self) -> f64 {
        f64::from(self.spec.model.has_waves())
    }
}

impl StartFields {
    fn new(space: &Space, start: &Start<'_>, progress: &Progress) -> Result<Self> {
        let project = |quantity, done| {
            progress.report("transforming the fields", done)?;
            project_finite(space, start.fields, quantity, "initial")
        };
        let (e, mut b) = (project(Quantity::E, 0.1)?, project(Quantity::B, 0.4)?);
        let flux = WallFlux::new(&space.grid, |axis, at| {
            start.fields.component(Quantity::B, axis, at)
        });
        if let Some(b) = b.as_mut().filter(|_| start.time > 0.0) {
            space.drop_stray_magnetic_charge(b, &flux);
        }
        Ok(Self {
            time: start.time,
            e,
            b,
            flux,
            w_offset: project(Quantity::W, 0.7)?,
        })
    }
}

/// The modes of the quantity that the scenario gives in `table`.
fn project_finite(
    space: &Space,
    source: &dyn FieldSource,
    quantity: Quantity,
    table: &str,
) -> Result<Option<ModeField>> {
    let field = space.project(source, quantity);
    if field
        .as_ref()
        .is_none_or(|field| transform::squares(field).iter().all(|sum| sum.is_finite()))
    {
        return Ok(field);
    }
    Err(Diagnostic::not_finite(format!("{table}.{}", quantity.name())).into())
}
