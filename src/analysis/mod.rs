//! Measurements: a run's errors, energy, resonances and dispersion, its fluxes and far field,
//! S-parameters, convergence, sweeps and the Darwin limit.
//!
//! ```
//! use moltscope::{Progress, Scenario, analysis};
//!
//! let mut scenario = Scenario::preset("cavity")?;
//! scenario.set("time.end", "3")?;
//! let mut run = analysis::run(&scenario, &Progress::default())?;
//! for line in run.find_resonances(&Progress::default())? {
//!     println!("{}: frequency {:.4}, Q = {:.1}", line.field, line.frequency, line.q());
//! }
//! # Ok::<(), moltscope::Error>(())
//! ```

mod convergence;
mod difference;
mod dispersion;
mod instruments;
mod limit;
mod modes;
mod order;
mod pencil;
mod record;
mod resonance;
mod round_off;
mod run;
mod spectrum;
mod study;
mod sweep;
mod theory;
mod walls;
mod warnings;

pub(crate) use convergence::usual_cells;
pub use convergence::{Convergence, ConvergenceRow, ObservedError, converge};
pub use difference::error_slice;
pub(crate) use difference::{difference, exact_slice};
pub(crate) use dispersion::{has_free_waves, measure_dispersion};
pub use instruments::{FluxReading, Pattern, SParameters, sparams};
pub(crate) use instruments::{Patterns, SliceAverage, far_field_fault, frequencies};
pub(crate) use limit::USUAL_EPSILONS;
pub use limit::{Distance, LimitRow, LimitStudy, SolverDistance, limit, limit_study};
pub(crate) use modes::{Wave, box_modes};
pub use order::OrderDoubt;
pub use record::EnergyBalance;
pub(crate) use record::{Extras, Record, Sample};
pub use resonance::Resonance;
pub(crate) use resonance::Ringing;
pub(crate) use round_off::noise_floor;
pub use run::{Measure, Run, run, run_measuring};
pub(crate) use run::{ensure_recordable, run_watched};
pub use spectrum::Spectrum;
pub use sweep::sweep;
pub use theory::Dispersion;
pub(crate) use walls::{Reflection, Residual, Unread, WallFields, WallFlow, WallPictures};
pub(crate) use warnings::run_warnings;
