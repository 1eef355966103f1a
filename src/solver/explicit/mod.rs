//! The finite-difference time-domain method: Yee's leapfrog (1966). With τ = δt/ε,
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
mod limits;
mod poisson;
mod read;
mod sources;

use std::{ops::Range, sync::OnceLock};

use kernel::{Kernel, Leap};
use layout::{Layout, Vectors};
pub(crate) use limits::{memory_needed, refusal};
use ndarray::Array3;
use poisson::Gauss;
use read::Probe;
use sources::Sources;

use crate::{
    field::{Quantity, Start},
    geometry::{Axis, Point},
    scenario::Spec,
    solver::{
        time::{Clock, Observation},
        yee::{Grid, Metal, Site, WallFlux, modes::Modes, source},
    },
    support::{
        error::{Diagnostic, Result},
        progress::Progress,
    },
};

pub(crate) struct Leapfrog {
    layout: Layout,
    kernel: Kernel,
    setting: Setting,
    /// Built when a part of E is first asked for.
    modes: OnceLock<Option<Modes>>,
    clock: Clock,
    e: Vectors,
    b_ahead: Vectors,
    w_ahead: Vectors,
    flux: WallFlux,
    probes: Vec<Probe>,
    seen: Observation,
    energy: f64,
    progress: Progress,
}

/// The parts that are rebuilt when a setting changes but the grid stays.
struct Setting {
    spec: Spec,
    sources: Sources,
    metal: Option<Metal>,
    /// The metal's edges, as ranges of a flattened field.
    metal_runs: Vec<Range<usize>>,
    gauss: Option<Gauss>,
    is_stable: bool,
}

impl Setting {
    fn new(spec: &Spec, layout: &Layout, progress: &Progress) -> Result<Self> {
        let metal = Metal::new(spec, &layout.grid, progress)?;
        Ok(Self {
            spec: spec.clone(),
            sources: Sources::new(spec, layout, metal.as_ref())?,
            metal_runs: metal_runs(metal.as_ref(), layout),
            metal,
            gauss: source::charge_density(spec)
                .map(|density| Gauss::new(density, &layout.grid, progress))
                .transpose()?,
            is_stable: !spec.is_unstable(),
        })
    }
}

impl Leapfrog {
    pub fn new(spec: &Spec, start: &Start<'_>, progress: &Progress) -> Result<Self> {
        let layout = Layout::new(Grid::new(spec));
        let flux = WallFlux::new(&layout.grid, |axis, at| {
            start.fields.component(Quantity::B, axis, at)
        });
        let project = |quantity, done| {
            progress.report("sampling the fields", done)?;
            project(&layout, start, quantity, &flux, progress)
        };
        let mut run = Self {
            kernel: Kernel::new(&layout),
            setting: Setting::new(spec, &layout, progress)?,
            modes: OnceLock::new(),
            clock: Clock::new(spec.epsilon, spec.dt(), start.time),
            e: project(Quantity::E, 0.1)?,
            b_ahead: project(Quantity::B, 0.4)?,
            w_ahead: project(Quantity::W, 0.7)?,
            layout,
            flux,
            probes: Vec::new(),
            seen: Observation::default(),
            energy: 0.0,
            progress: progress.clone(),
        };
        run.constrain();
        run.leap(0.5);
        Ok(run)
    }

    /// Goes on under `spec` if that keeps the grid, and says whether it does. On an error nothing
    /// has changed.
    pub fn restart(&mut self, spec: &Spec) -> Result<bool> {
        if Grid::new(spec) != self.layout.grid {
            return Ok(false);
        }
        let setting = Setting::new(spec, &self.layout, &self.progress)?;
        self.leap(-0.5);
        self.clock = Clock::new(spec.epsilon, spec.dt(), self.time());
        self.setting = setting;
        self.constrain();
        self.leap(0.5);
        Ok(true)
    }

    pub fn step(&mut self) -> Result<()> {
        self.progress.check()?;
        let (layout, tau) = (&self.layout, self.tau());
        (self.setting.sources).prepare(layout, self.clock.after(0.5), self.e.as_flattened());
        self.kernel.ampere(layout, tau, &self.b_ahead, &mut self.e);
        self.setting.sources.act(tau, self.e.as_flattened_mut());
        self.clock.tick();
        self.constrain();
        self.seen.power = (self.setting.sources).power(self.clock.epsilon, self.e.as_flattened());
        let excess = self.leap(1.0);
        // Past the stability limit the conserved energy is indefinite, and would hide the growth.
        if self.setting.is_stable {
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
        let probe = |&at| Probe::new(&self.layout.grid, &self.flux, at);
        self.probes = probes.iter().map(probe).collect();
        self.read_probes();
    }

    fn tau(&self) -> f64 {
        self.clock.dt / self.clock.epsilon
    }

    /// Sets E to zero in the metal, and enforces Gauss's law.
    fn constrain(&mut self) {
        for run in &self.setting.metal_runs {
            self.e.as_flattened_mut()[run.clone()].fill(0.0);
        }
        self.enforce_gauss();
    }

    /// Advances B and w by a share of a step, and sets the energy to ½|E|² + ½|B|². Returns the
    /// excess of that over the conserved energy.
    fn leap(&mut self, share: f64) -> f64 {
        let (tau, dt) = (self.tau(), self.clock.dt);
        let ahead = [&mut self.b_ahead[..], &mut self.w_ahead[..]];
        let squares = (self.kernel).faraday(&self.layout, Leap { tau, dt, share }, &self.e, ahead);
        self.energy = 0.5 * (squares.e + squares.b) + self.flux.energy;
        tau * tau * squares.curl_e / 8.0
    }

    fn read_probes(&mut self) {
        let mut readings = std::mem::take(&mut self.seen.probes);
        readings.clear();
        readings.extend(self.probes.iter().map(|probe| probe.read(self)));
        self.seen.probes = readings;
    }
}

fn metal_runs(metal: Option<&Metal>, layout: &Layout) -> Vec<Range<usize>> {
    let mut indices: Vec<usize> = (metal.into_iter().flat_map(Metal::edges))
        .map(|edge| layout.index(edge.along, layout.slots(Site::Edge(edge.along), edge.index)))
        .collect();
    indices.sort_unstable();
    let runs = indices.chunk_by(|before, after| before + 1 == *after);
    runs.map(|run| run[0]..run[0] + run.len()).collect()
}

fn project(
    layout: &Layout,
    start: &Start<'_>,
    quantity: Quantity,
    flux: &WallFlux,
    progress: &Progress,
) -> Result<Vectors> {
    let mut field = layout.zeros();
    let mut put = |component: Axis, values: Array3<f64>| {
        let (site, flat) = (Site::of(quantity, component), field.as_flattened_mut());
        for (point, &value) in values.indexed_iter() {
            flat[layout.index(component, layout.slots(site, point.into()))] = value;
        }
    };
    if quantity == Quantity::B && start.time > 0.0 {
        let parts =
            Modes::new(layout.grid.clone(), None, progress)?.regridded_b(start.fields, flux)?;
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
