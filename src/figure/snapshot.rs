//! What each pane shows at one time: a run, the exact solution, or the difference of two panes.

use std::sync::Arc;

use super::{
    ColourScale, FieldLines, PaneSetup, SampledVector, Subject, SurfaceDensity, visible_peak,
};
use crate::{
    analysis::{SliceAverage, difference, exact_slice, noise_floor},
    field::{Field, FieldSource, MeshSection, Quantity, Slice},
    geometry::{Axis, Domain},
    scenario::{Colours, FormulaFields, LinesOf, OnMetal, PaneContent, Show, Spec, Word},
    simulation::Simulation,
    support::{
        error::{Error, Result},
        numbers::number,
    },
};

/// What to read from every pane.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct SliceRequest {
    pub subject: Subject,
    pub show: Show,
    /// Show each run minus the exact solution.
    pub error: bool,
    pub colours: Colours,
    pub arrows: bool,
    pub flow: bool,
    pub lines: LinesOf,
    /// Whether the lines may leave the plane.
    pub lines_in_space: bool,
    pub surface: OnMetal,
    /// As in `[view]`.
    pub particles: Option<bool>,
    pub clusters: bool,
}

/// One pane's field at one time.
#[derive(Clone)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Snapshot {
    pub time: f64,
    pub slice: Arc<Slice>,
    pub arrows: Option<Arc<Arrows>>,
    pub lines: Option<Arc<FieldLines>>,
    pub surface: Option<Arc<SurfaceDensity>>,
    pub mesh: Option<Arc<MeshSection>>,
    /// The slice's [`visible_peak`].
    pub peak: f64,
    /// What the reader must know before trusting it.
    pub caveat: Option<String>,
}

/// A vector's components in the plane.
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Arrows {
    pub quantity: Quantity,
    pub components: [Slice; 2],
    pub peak: f64,
}

impl Snapshot {
    pub fn new(time: f64, slice: Slice) -> Self {
        Self {
            time,
            peak: visible_peak(&slice),
            slice: Arc::new(slice),
            arrows: None,
            lines: None,
            surface: None,
            mesh: None,
            caveat: None,
        }
    }
}

/// A slice has even spacing, so along a graded axis it needs more points to show the narrow cells.
pub(crate) fn slice_shape(domain: &Domain, normal: Axis) -> [usize; 2] {
    const MAX_INTERVALS: f64 = 1200.0;
    let natural = Slice::natural_shape(domain, normal);
    [0, 1].map(|d| {
        let axis = normal.others()[d];
        let narrowest_cells = domain.size[axis.index()] / domain.spacing(axis);
        natural[d].max(narrowest_cells.min(MAX_INTERVALS) as usize + 1)
    })
}

impl SliceRequest {
    /// What a scenario's `[view]` asks for. The 3D view shows the plain field.
    pub fn new(spec: &Spec, subject: Subject) -> Self {
        Self {
            subject,
            show: if spec.view.volume {
                Show::Instant
            } else {
                spec.view.show
            },
            error: spec.view.error
                && spec.exact.is_given()
                && !spec.view.volume
                && spec.view.show == Show::Instant,
            colours: spec.view.colours.unwrap_or(Colours::Light),
            arrows: spec.view.arrows,
            flow: spec.view.flow,
            lines: spec.view.field_lines,
            lines_in_space: false,
            surface: spec.view.surface,
            particles: spec.view.particles,
            clusters: spec.view.clusters,
        }
    }

    /// Unless the view says, the particles show where the cells differ.
    pub fn shows_particles(self, spec: &Spec) -> bool {
        self.particles.unwrap_or(spec.has_uneven_cells())
    }

    /// The colour bar's title.
    pub fn scale_title(self) -> String {
        let suffix = if self.error { " error" } else { "" };
        match self.show {
            Show::Phase => "degrees".to_owned(),
            Show::Intensity => format!("⟨{}²⟩", self.subject.field.short_label()),
            Show::Instant | Show::Amplitude => self.subject.field.short_label() + suffix,
        }
    }

    /// As in `amplitude of Ex on z = 0.25`.
    pub fn caption(self) -> String {
        let label = self.subject.field.label();
        self.subject
            .caption()
            .replacen(&label, &self.show.of(&label), 1)
    }

    /// The caption, without a plane where there is no other.
    pub fn title(self, domain: &Domain) -> String {
        if domain.is_solid() {
            self.caption()
        } else {
            self.show.of(&self.subject.field.label())
        }
    }

    /// Must follow each step of a run, for [`Self::of_run`] to have more than its instant.
    pub fn follow(self, run: &Simulation, average: &mut SliceAverage) {
        let Subject { field, plane } = self.subject;
        match self.show {
            Show::Instant => *average = SliceAverage::default(),
            _ => average.follow(
                run,
                field,
                plane,
                slice_shape(&run.spec().domain, plane.axis),
            ),
        }
    }

    /// The scenario's own scale, or else one that reaches `peak`. `floor` is the [`noise_floor`].
    pub fn scale(self, spec: &Spec, peak: f64, floor: f64) -> ColourScale {
        let signed = self.error || (self.subject.field.is_signed() && self.show == Show::Instant);
        let scale = match spec.view.scale.filter(|_| !self.error) {
            _ if self.show == Show::Phase => ColourScale::for_peak(true, 180.0, 0.0),
            _ if self.show == Show::Intensity => ColourScale::for_peak(false, peak, floor * floor),
            Some(limit) => ColourScale {
                limit,
                signed,
                colours: self.colours,
            },
            None => ColourScale::for_peak(signed, peak, floor),
        };
        ColourScale {
            colours: self.colours,
            ..scale
        }
    }

    /// A run's present step. `peak_energy` is the most that it has held, and `earlier` the
    /// snapshot before, whose field lines it continues.
    pub fn of_run(
        self,
        run: &Simulation,
        peak_energy: f64,
        average: &SliceAverage,
        earlier: Option<&Snapshot>,
    ) -> Result<Snapshot> {
        let (Subject { field, plane }, spec) = (self.subject, run.spec());
        let shape = slice_shape(&spec.domain, plane.axis);
        run.check_inside(plane.axis, plane.at)?;
        let slice = Slice::read(run, field, &spec.domain, plane, shape);
        let (slice, time) = (slice.ok_or_else(|| run.lacks(field))?, run.reading().time);
        let mesh = run
            .mesh_section(plane, self.shows_particles(spec), self.clusters)
            .map(Arc::new);
        if self.show != Show::Instant {
            let found = average.values(self.show).map_err(|why| {
                Error::input(format!("no {} can be shown, since {why}", self.show.word()))
            })?;
            let slice = Slice {
                values: found.values,
                ..slice
            };
            return Ok(Snapshot {
                mesh,
                caveat: found.doubt,
                ..Snapshot::new(time, slice)
            });
        } else if self.error {
            let exact = self.exact(spec, &[run], time)?;
            return Ok(Snapshot {
                mesh,
                ..Snapshot::new(time, difference(&slice, &exact))
            });
        }
        Ok(self.with_vectors(
            Snapshot {
                mesh,
                ..Snapshot::new(time, slice)
            },
            run,
            spec,
            peak_energy,
            earlier,
        ))
    }

    /// The pane with index `pane`, which for a run is its entry in `of_runs`.
    ///
    /// The exact solution is read at `time`, but in a difference at the time of the other operand.
    pub fn of_pane(
        self,
        panes: &[PaneSetup],
        pane: usize,
        runs: &[&Simulation],
        of_runs: &[Option<Snapshot>],
        time: f64,
    ) -> Result<Snapshot> {
        let spec = panes[pane].spec();
        let empty = || Error::input("one of its two panes has nothing to show");
        match panes[pane].content {
            PaneContent::Run { .. } => of_runs[pane].clone().ok_or_else(empty),
            PaneContent::Exact if self.show != Show::Instant => Err(Error::input(
                "the exact solution is shown at an instant only",
            )),
            PaneContent::Exact if self.error => Err(Error::input(
                "the other panes show their distance from this one",
            )),
            PaneContent::Exact => {
                let snapshot = Snapshot::new(time, self.exact(spec, runs, time)?);
                let fields = FormulaFields::exact(&spec.exact, time);
                let energy = snapshot.peak.powi(2);
                Ok(self.with_vectors(snapshot, &fields, spec, energy, None))
            }
            PaneContent::Difference {
                minuend,
                subtrahend,
            } => {
                let run = of_runs[minuend].as_ref().or(of_runs[subtrahend].as_ref());
                let time = run.map_or(time, |run| run.time);
                let read = |pane| (self.of_pane(panes, pane, runs, of_runs, time)).ok();
                let (first, second) = read(minuend).zip(read(subtrahend)).ok_or_else(empty)?;
                let gap = (first.time - second.time).abs();
                Ok(Snapshot {
                    caveat: (gap > 1e-6 * panes[minuend].spec().dt())
                        .then(|| format!("the two steps lie {} apart in time", number(gap)))
                        .or(first.caveat),
                    ..Snapshot::new(time, difference(&first.slice, &second.slice))
                })
            }
        }
    }

    /// The exact solution is shown only if it applies to one of the runs.
    fn exact(self, spec: &Spec, runs: &[&Simulation], time: f64) -> Result<Slice> {
        let Subject { field, plane } = self.subject;
        let mismatches: Option<Vec<_>> = runs.iter().map(|run| run.exact_mismatch()).collect();
        if let Some([why, ..]) = mismatches.as_deref() {
            let message = format!("the exact solution does not apply: {why}");
            return Err(Error::input(message));
        }
        exact_slice(
            spec,
            field,
            plane,
            time,
            slice_shape(&spec.domain, plane.axis),
        )
    }

    /// Adds the arrows, the field lines and what lies on the metal. A curve has no room for them.
    fn with_vectors(
        self,
        snapshot: Snapshot,
        source: &dyn FieldSource,
        spec: &Spec,
        energy: f64,
        earlier: Option<&Snapshot>,
    ) -> Snapshot {
        if self.subject.profile_axis(&spec.domain).is_some() {
            return snapshot;
        }
        let (plane, floor) = (self.subject.plane, |quantity| {
            noise_floor(spec, Field::new(quantity, None), energy)
        });
        let traced = match self.lines {
            LinesOf::None => None,
            LinesOf::E => Some(Quantity::E),
            LinesOf::B => Some(Quantity::B),
        };
        let lines = traced.and_then(|quantity| {
            let axes = if self.lines_in_space {
                &Axis::ALL[..]
            } else {
                &plane.axis.others()
            };
            let field = SampledVector::read(
                source,
                quantity,
                axes,
                &spec.domain,
                plane,
                self.lines_in_space,
            )?;
            FieldLines::trace(
                &field,
                floor(quantity),
                earlier.and_then(|it| it.lines.as_deref()),
            )
        });
        let surface = SurfaceDensity::read(source, spec, plane, self.surface);
        Snapshot {
            arrows: self.read_arrows(source, spec, energy),
            lines: lines.map(Arc::new),
            surface: surface
                .filter(|it| it.peak > floor(Quantity::E).max(floor(Quantity::B)))
                .map(Arc::new),
            ..snapshot
        }
    }

    /// The shown vector in the plane, or a related one if it has no component there.
    fn read_arrows(
        self,
        source: &dyn FieldSource,
        spec: &Spec,
        energy: f64,
    ) -> Option<Arc<Arrows>> {
        const MAX_POINTS: usize = 129;
        let (shown, plane) = (self.subject.field.quantity(), self.subject.plane);
        let candidates = match shown {
            _ if self.flow => [Quantity::Poynting; 2],
            _ if !self.arrows => return None,
            Quantity::B | Quantity::DivB => [Quantity::B, Quantity::E],
            Quantity::H => [Quantity::H, Quantity::E],
            Quantity::EnergyDensity => [Quantity::Poynting, Quantity::E],
            _ if shown.is_vector() => [shown, Quantity::B],
            _ => [Quantity::E, Quantity::B],
        };
        let shape = slice_shape(&spec.domain, plane.axis).map(|points| points.min(MAX_POINTS));
        candidates.into_iter().find_map(|quantity| {
            let [across, up] = plane.axis.others().map(|axis| {
                let field = Field::new(quantity, Some(axis));
                Slice::read(source, field, &spec.domain, plane, shape)
            });
            let components = [across?, up?];
            let peak = components.iter().map(visible_peak).fold(0.0, f64::max);
            let arrows = Arrows {
                quantity,
                components,
                peak,
            };
            (peak > noise_floor(spec, Field::new(quantity, None), energy)).then(|| arrows.into())
        })
    }
}
