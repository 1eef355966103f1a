//! The general solver: a resolvent on the values of Yee's grid, for whatever does not separate in
//! the box's modes. That is matter, open and impedance walls, cut cells, and a given charge beside
//! conductors. It runs all four schemes.

mod circuit;
mod conductors;
mod equation;
mod gauss;
mod handover;
mod incident;
mod injection;
mod layer;
mod leapfrog;
mod ledger;
mod load;
mod mesh;
mod model;
mod poisson;
mod ports;
mod potentials;
mod read;
mod resolvent;
mod section;
mod slots;
mod sources;
mod space;
mod start;
mod tiles;

use std::sync::OnceLock;

use circuit::Circuit;
use equation::Equation;
use gauss::Gauss;
use handover::Handover;
use injection::Injection;
use mesh::Mesh;
use model::Model;
use poisson::Projection;
use ports::Ports;
use slots::Slots;
use sources::Sources;
use space::Space;
use start::StartFields;

use crate::{
    field::Start,
    geometry::{Axis, Point},
    scenario::{Property, Spec, StartMode},
    solver::{
        multigrid, time,
        yee::{Metal, modes::Modes, source},
    },
    support::{error::Result, platform::pages, progress::Progress},
};

pub(crate) struct General {
    model: Model,
    sources: Sources,
    ports: Ports,
    gauss: Option<Gauss>,
    /// In Darwin's model.
    projection: Option<Projection>,
    /// That of the last solve.
    equation: Option<Equation>,
    start: StartFields,
    slots: Slots,
    /// The solution of a solve, as a stored field.
    field: Vec<f64>,
    load: Vec<f64>,
    /// Each is long enough for the unknowns and for the faces.
    work: [Vec<f64>; 2],
    has_stepped: bool,
    is_stable: bool,
    probes: Vec<Point>,
    /// Built when a part of E is first asked for.
    modes: OnceLock<Option<Modes>>,
    progress: Progress,
}

impl General {
    pub fn new(spec: &Spec, start: &Start<'_>, progress: &Progress) -> Result<Self> {
        let mesh = Mesh::new(spec);
        let handover = Handover::read(&mesh, start, progress)?;
        Self::from_handover(spec, mesh, handover, progress)
    }

    fn from_handover(
        spec: &Spec,
        mut mesh: Mesh,
        handover: Handover,
        progress: &Progress,
    ) -> Result<Self> {
        progress.report("putting the objects on the grid", 0.3)?;
        let metal = Metal::new(spec, &mesh.grid, progress)?;
        let drives = source::currents(spec, &mesh.grid, metal.as_ref())?;
        let absorbing = mesh.grid.absorbing_edges(spec, metal.as_ref());
        let waves = source::incoming(spec, &absorbing);
        // A given charge and an exact start can put a field anywhere.
        let is_everywhere = |axis: Axis| {
            let is_exact = spec.time.start == StartMode::Exact && handover.time == 0.0;
            (spec.has_given_charge() && !spec.is_flat(axis))
                || spec
                    .exact
                    .w
                    .as_ref()
                    .is_some_and(|w| is_exact && !w[axis.index()].is_zero())
        };
        let (mut ports, mut known) = (Ports::default(), None);
        if !spec.ports.is_empty() {
            let whole = Space::new(mesh, [true; 3], [false; 3]);
            let circuit = Circuit::new(spec, &whole, metal.as_ref(), &absorbing, progress)?;
            ports = Ports::new(spec, &whole, &circuit, progress)?;
            (mesh, known) = (whole.mesh, Some(circuit));
        }
        let mut driven = sources::driven_axes(&drives, &waves);
        driven.extend(ports.driven_axes(spec).chain(injection::driven_axes(spec)));
        let has_e = Axis::ALL.map(|axis| {
            is_everywhere(axis)
                || driven.contains(&axis)
                || !handover.electric[axis.index()].is_empty()
        });
        let space = Space::new(
            mesh,
            has_e,
            handover.magnetic.each_ref().map(|it| !it.is_empty()),
        );
        // The ports' circuit serves again if the run has every component too.
        let known = known.filter(|_| {
            space.edges().count() == 3
                && space.faces().count() == 3
                && space.layout().dimensions().count() > 1
        });
        let mut circuit = known.map_or_else(
            || Circuit::new(spec, &space, metal.as_ref(), &absorbing, progress),
            Ok,
        )?;
        let mut sources = Sources::new(&space, &circuit, drives, waves);
        sources.add_outside(ports.drives(spec, &space));
        sources.injections = (spec.waves.iter())
            .map(|wave| Injection::new(spec, &space, &circuit, wave, handover.time))
            .collect();
        if metal.is_some() {
            let whole = space.edges().filter(|&(axis, _)| is_everywhere(axis));
            let whole = whole.flat_map(|(_, start)| start..start + space.layout().len);
            let seeds = whole
                .chain(sources.edges(&space))
                .chain(start::seeds(&space, &handover));
            circuit.close_unreached(&space, seeds);
        }
        progress.report("preparing the solves", 0.7)?;
        let mut model = Model::new(spec, space, metal, circuit);
        model.edges.mark_driven(sources.edges(&model.space));
        let mut projection = None;
        if model.stores_potentials {
            sources.find_charges(model.nodes());
            if !spec.model.has_waves() {
                projection = Some(Projection::new(
                    model.nodes(),
                    &model.circuit.capacitance,
                    progress,
                )?);
            }
        }
        let mut gauss = Gauss::new(&model);
        let longest = model.unknowns().max(model.space.face_count());
        // The explicit scheme touches little of these, and what it does not takes no memory.
        let room = |len| match spec.time.scheme.is_implicit() {
            true => pages::zeros(len),
            false => vec![0.0; len],
        };
        Ok(Self {
            start: StartFields::new(&model, handover, gauss.as_mut(), progress)?,
            sources,
            ports,
            gauss,
            projection,
            equation: None,
            slots: Slots::default(),
            field: if spec.time.scheme.is_implicit() {
                model.zeros()
            } else {
                Vec::new()
            },
            load: room(model.unknowns()),
            work: [longest, longest + leapfrog::room_for_h(&model)].map(room),
            has_stepped: false,
            is_stable: !spec.is_unstable(),
            probes: Vec::new(),
            modes: OnceLock::new(),
            progress: progress.clone(),
            model,
        })
    }
}

/// An estimate of the most bytes that a run holds at once.
pub(crate) fn memory_needed(spec: &Spec) -> u64 {
    const NUMBER: f64 = size_of::<f64>() as f64;
    let axes = mesh::slots_and_layers(spec);
    let points: f64 = axes.iter().map(|[slots, _]| *slots as f64).product();
    let layers: f64 = axes
        .iter()
        .map(|[slots, layer]| *layer as f64 / *slots as f64)
        .sum();
    let unknowns = 3.0 + f64::from(model::has_long_step(spec));
    let stored =
        unknowns + 6.0 * layers + 3.0 * f64::from(spec.has_property(Property::PlasmaFrequency));
    let fields = time::slots(spec.time.scheme, spec.solver.difference) as f64 + 2.0;
    // The vectors of a solve, and the circuit with its equation.
    let mut numbers = fields * stored + 5.0 * unknowns + 19.0;
    let poisson_problems =
        usize::from(spec.has_given_charge()) + usize::from(!spec.model.has_waves());
    let levels = multigrid::hierarchy_size(
        Mesh::new(spec).stretched_widths(spec.epsilon / spec.dt()),
        0.0,
    );
    numbers += poisson_problems as f64 * (8.0 * levels + 12.0 + stored);
    if spec.time.scheme.is_implicit() {
        numbers += 17.0 * levels + 12.0 + multigrid::History::VECTORS as f64 * unknowns;
    }
    (points * (numbers * NUMBER + sources::bytes_per_cell(spec) as f64)) as u64
}
