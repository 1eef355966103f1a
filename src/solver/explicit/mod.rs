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

use kernel::Leap;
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
        multigrid::vector::GRAIN,
        time::{Clock, Observation},
        yee::{Grid, Metal, Site, WallFlux, modes::Modes, source},
    },
    support::{
        error::{Diagnostic, Result},
        platform::pool,
        progress::Progress,
    },
};

/// The values of a field to take through both passes before going on. Several threads need more
/// each, since they wait for each other after every pass.
fn band() -> usize {
    match rayon::current_num_threads() {
        1 => GRAIN / 2,
        threads => 4 * GRAIN * threads,
    }
}

pub(crate) struct Leapfrog {
    layout: Layout,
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
    /// The metal's edges, as ranges of a field.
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
        run.constrain(0..run.e.len());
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
        self.constrain(0..self.e.len());
        self.leap(0.5);
        Ok(true)
    }

    pub fn step(&mut self) -> Result<()> {
        self.progress.check()?;
        pool::enter(self.e.len() > GRAIN, || self.step_here());
        Ok(())
    }

    /// The two passes move through memory together, so that the second finds its rows in the cache.
    fn step_here(&mut self) {
        let (rows, middle) = (self.layout.rows(), self.clock.after(0.5));
        // Past the stability limit the conserved energy is indefinite, and would hide the growth.
        let leap = self.leap_by(1.0, self.setting.is_stable);
        let (band, lag) = match self.layout.reach().filter(|_| self.setting.gauss.is_none()) {
            Some(reach) => ((band() / (3 * self.layout.width)).max(1), reach),
            None => (rows, 0),
        };
        self.setting.sources.prepare(&self.layout, middle, &self.e);
        self.clock.tick();
        self.energy = self.flux.energy;
        for front in (0..rows + lag).step_by(band) {
            let behind = |lag: usize| {
                let [start, end] = [front, front + band].map(|it| it.saturating_sub(lag).min(rows));
                start..end
            };
            let values = self.layout.values(behind(0));
            kernel::ampere(
                &self.layout,
                behind(0),
                leap.tau,
                &self.b_ahead,
                &mut self.e,
            );
            self.setting.sources.act(leap.tau, &values, &mut self.e);
            self.constrain(values);
            let ahead = [&mut self.b_ahead[..], &mut self.w_ahead[..]];
            self.energy += kernel::faraday(&self.layout, behind(lag), leap, &self.e, ahead);
        }
        self.seen.power = self.setting.sources.power(self.clock.epsilon, &self.e);
        self.read_probes();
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

    /// Sets these values of E to zero in the metal. With a given ρ they must be all, and it enforces
    /// Gauss's law.
    fn constrain(&mut self, values: Range<usize>) {
        let runs = &self.setting.metal_runs;
        let runs = runs[runs.partition_point(|run| run.end <= values.start)..].iter();
        for run in runs.take_while(|run| run.start < values.end) {
            self.e[run.start.max(values.start)..run.end.min(values.end)].fill(0.0);
        }
        self.enforce_gauss();
    }

    fn leap_by(&self, share: f64, is_staggered: bool) -> Leap {
        Leap {
            tau: self.tau(),
            dt: self.clock.dt,
            share,
            is_staggered,
        }
    }

    /// Advances B and w by a share of a step, and sets the energy to ½|E|² + ½|B|².
    fn leap(&mut self, share: f64) {
        let (leap, rows) = (self.leap_by(share, false), 0..self.layout.rows());
        let ahead = [&mut self.b_ahead[..], &mut self.w_ahead[..]];
        self.energy = kernel::faraday(&self.layout, rows, leap, &self.e, ahead) + self.flux.energy;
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
        let (site, flat) = (Site::of(quantity, component), &mut field[..]);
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
