//! Yee's leapfrog, the explicit contrast to the implicit schemes. With τ = δt/ε,
//!
//! ```text
//! Eⁿ⁺¹ = Eⁿ + τ (curl Bⁿ⁺¹ᐟ² − J − Z (Ē − g))        Ē = (Eⁿ + Eⁿ⁺¹)/2
//! Bⁿ⁺³ᐟ² = Bⁿ⁺¹ᐟ² − τ curl Eⁿ⁺¹                       wⁿ⁺³ᐟ² = wⁿ⁺¹ᐟ² + δt Eⁿ⁺¹
//! ```
//!
//! on the lattice solver's own grid. B and w are stored half a step ahead, and read as the mean of
//! their two half levels, so that B = B₀ − (curl w)/ε holds exactly at whole ones.

mod kernel;
mod layout;
mod poisson;
mod read;
mod sources;

use std::{ops::Range, sync::OnceLock};

use kernel::{Kernel, Leap};
use layout::{Layout, Vectors};
use ndarray::Array3;
use poisson::Gauss;
use read::Probe;
use sources::Sources;

use crate::{
    error::{Diagnostic, Result},
    field::{Quantity, Start},
    gauge::modes::Modes,
    geometry::{Axis, Face, Point, Side},
    grid::{Grid, Metal, Site},
    lattice,
    progress::Progress,
    scenario::{CurrentShape, Formulation, Method, Model, Spec, WallKind},
    scheme::{Clock, Observation},
    source,
};

pub(crate) struct Leapfrog {
    spec: Spec,
    layout: Layout,
    kernel: Kernel,
    sources: Sources,
    /// The runs of edges on which E is held at zero.
    metal: Vec<Range<usize>>,
    gauss: Option<Gauss>,
    /// Built when a part of E is first asked for.
    modes: OnceLock<Modes>,
    clock: Clock,
    e: Vectors,
    b_ahead: Vectors,
    w_ahead: Vectors,
    probes: Vec<Probe>,
    seen: Observation,
    is_stable: bool,
    energy: f64,
    progress: Progress,
}

/// Why the explicit scheme cannot run the scenario, if it cannot.
pub(crate) fn refusal(spec: &Spec) -> Option<String> {
    let reason = if spec.solver.method != Method::Lattice {
        "the explicit scheme has no integral form: set solver.method to lattice"
    } else if spec.model == Model::Darwin {
        "Darwin's model is elliptic, so no explicit scheme can step it: set model to maxwell"
    } else if spec.solver.formulation != Formulation::W {
        "the explicit scheme steps E and B, and knows no gauge: set solver.formulation to w"
    } else {
        return lattice::refusal(spec);
    };
    Some(format!("{reason}, or choose an implicit scheme"))
}

/// The longest stable step. A single cell counts too, if its walls leave a node to vary on.
pub(crate) fn longest_step(spec: &Spec) -> f64 {
    let single_cells = Axis::ALL
        .into_iter()
        .filter(|axis| spec.domain.cells[axis.index()] == 1);
    let stiffness = single_cells.map(|axis| {
        let open_ends = Side::BOTH.into_iter().filter(|&side| {
            let face = Face { axis, side };
            let patches = spec.patches.iter().filter(|patch| patch.face == face);
            let mut walls = patches.map(|patch| &patch.wall).chain([&spec.walls[face]]);
            walls.any(|wall| matches!(wall.kind, WallKind::Magnetic | WallKind::Absorbing))
        });
        0.5 * open_ends.count() as f64 * spec.domain.spacing(axis).powi(-2)
    });
    (spec.explicit_dt_limit().powi(-2) + stiffness.sum::<f64>() / spec.epsilon.powi(2)).powf(-0.5)
}

pub(crate) fn is_stable(spec: &Spec) -> bool {
    spec.dt() <= longest_step(spec) * (1.0 + 1e-12)
}

/// An estimate of the most bytes that a run holds at once.
pub(crate) fn memory_needed(spec: &Spec) -> u64 {
    let fills_the_box = spec.currents.iter().filter(|current| {
        matches!(
            current.shape,
            CurrentShape::Density(_) | CurrentShape::MovingCharge { .. }
        )
    });
    // E, B, w and a field being read; a source that fills the box takes three numbers an edge.
    let fields = 4 + 4 * fills_the_box.count().min(8) as u64 + u64::from(spec.charge.is_some());
    let slots = (spec.domain.cells).map(|cells| if cells == 1 { 1 } else { cells as u64 + 1 });
    slots.iter().product::<u64>() * fields * size_of::<[f64; 3]>() as u64
}

impl Leapfrog {
    pub fn new(spec: &Spec, start: &Start<'_>, progress: &Progress) -> Result<Self> {
        let layout = Layout::new(Grid::new(spec));
        let take_in = |quantity, done| {
            progress.report("sampling the fields", done)?;
            take_in(&layout, start, quantity)
        };
        let mut run = Self {
            spec: spec.clone(),
            kernel: Kernel::new(&layout),
            sources: Sources::new(spec, &layout)?,
            metal: metal_runs(spec, &layout),
            gauss: source::charge_density(spec).map(|density| Gauss::new(density, &layout.grid)),
            modes: OnceLock::new(),
            clock: Clock::new(spec.epsilon, spec.dt(), start.time),
            e: take_in(Quantity::E, 0.1)?,
            b_ahead: take_in(Quantity::B, 0.4)?,
            w_ahead: take_in(Quantity::W, 0.7)?,
            layout,
            probes: Vec::new(),
            seen: Observation::default(),
            is_stable: is_stable(spec),
            energy: 0.0,
            progress: progress.clone(),
        };
        run.constrain();
        run.leap(0.5);
        Ok(run)
    }

    pub fn step(&mut self) -> Result<()> {
        self.progress.check()?;
        let (layout, tau) = (&self.layout, self.tau());
        (self.sources).prepare(layout, self.clock.after(0.5), self.e.as_flattened());
        self.kernel.ampere(layout, tau, &self.b_ahead, &mut self.e);
        self.sources.act(tau, self.e.as_flattened_mut());
        self.clock.tick();
        self.constrain();
        self.seen.power = (self.sources).power(self.clock.epsilon, self.e.as_flattened());
        let excess = self.leap(1.0);
        // Past the limit the conserved form has no sign, and would hide the growth.
        if self.is_stable {
            self.energy -= excess;
        }
        self.read_probes();
        Ok(())
    }

    pub fn time(&self) -> f64 {
        self.clock.now()
    }

    /// ½|Eⁿ|² + ½ Bⁿ⁻¹ᐟ²·Bⁿ⁺¹ᐟ², which the scheme balances. At a start and past the limit it is
    /// ½|Eⁿ|² + ½|Bⁿ|².
    pub fn energy(&self) -> f64 {
        self.energy
    }

    pub fn observation(&self) -> &Observation {
        &self.seen
    }

    pub fn grid(&self) -> &Grid {
        &self.layout.grid
    }

    pub fn set_probes(&mut self, probes: &[Point]) {
        let probe = |&at| Probe::new(&self.layout.grid, at);
        self.probes = probes.iter().map(probe).collect();
        self.read_probes();
    }

    fn tau(&self) -> f64 {
        self.clock.dt / self.clock.epsilon
    }

    /// Holds E to the metal, and to Gauss's law.
    fn constrain(&mut self) {
        for run in &self.metal {
            self.e.as_flattened_mut()[run.clone()].fill(0.0);
        }
        self.clean();
    }

    /// Moves B and w on and takes the plain energy. Returns its excess over the conserved form.
    fn leap(&mut self, share: f64) -> f64 {
        let (tau, dt) = (self.tau(), self.clock.dt);
        let ahead = [&mut self.b_ahead[..], &mut self.w_ahead[..]];
        let squares = (self.kernel).faraday(&self.layout, Leap { tau, dt, share }, &self.e, ahead);
        self.energy = 0.5 * (squares.e + squares.b);
        tau * tau * squares.curl_e / 8.0
    }

    fn read_probes(&mut self) {
        let mut readings = std::mem::take(&mut self.seen.probes);
        readings.clear();
        readings.extend(self.probes.iter().map(|probe| probe.read(self)));
        self.seen.probes = readings;
    }
}

fn metal_runs(spec: &Spec, layout: &Layout) -> Vec<Range<usize>> {
    let Some(metal) = Metal::new(spec, &layout.grid) else {
        return Vec::new();
    };
    let mut indices: Vec<usize> = (metal.edges())
        .map(|edge| layout.index(edge.along, layout.slots(Site::Edge(edge.along), edge.index)))
        .collect();
    indices.sort_unstable();
    let runs = indices.chunk_by(|before, after| before + 1 == *after);
    runs.map(|run| run[0]..run[0] + run.len()).collect()
}

fn take_in(layout: &Layout, start: &Start<'_>, quantity: Quantity) -> Result<Vectors> {
    let mut field = layout.zeros();
    let mut put = |component: Axis, values: Array3<f64>| {
        let (site, flat) = (Site::of(quantity, component), field.as_flattened_mut());
        for (point, &value) in values.indexed_iter() {
            flat[layout.index(component, layout.slots(site, point.into()))] = value;
        }
    };
    if quantity == Quantity::B && start.time > 0.0 {
        let parts = poisson::regridded_b(layout, start.fields)?;
        Axis::ALL
            .into_iter()
            .zip(parts)
            .for_each(|(axis, part)| put(axis, part));
    } else if !start.fields.vanishes(quantity) {
        for component in Axis::ALL {
            let points = layout.grid.points(Site::of(quantity, component)).points;
            match start.fields.component(quantity, component, &points) {
                Some(values) if values.iter().all(|value| value.is_finite()) => {
                    put(component, values)
                }
                Some(_) => {
                    let key = format!("initial.{}", quantity.name());
                    return Err(Diagnostic::not_finite(key).into());
                }
                None => {}
            }
        }
    }
    Ok(field)
}
