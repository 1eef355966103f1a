//! The fields at the last start, on the run's own edges and faces.

use super::{
    gauss::Gauss,
    handover::{Blocks, Handover},
    layer::Action,
    model::Model,
    space::Space,
    tiles::{Tile, Tiles},
};
use crate::{
    solver::{multigrid::vector::add, yee::Site},
    support::{
        error::{Diagnostic, Result},
        progress::Progress,
    },
};

/// An empty list is zero.
#[derive(Default)]
pub(super) struct StartFields {
    /// Moved into a slot when the scheme starts.
    pub e: Option<Vec<f64>>,
    /// The memories of that field, which are the rates of those of w.
    pub rates: Vec<f64>,
    /// Through the faces' free parts.
    pub flux: Vec<f64>,
    /// Through the whole faces, if the metal cuts any.
    whole_flux: Vec<f64>,
    /// As the matter in a layer sees it, if there is one.
    seen_flux: Vec<f64>,
    pub flux_memories: Vec<f64>,
    pub w: Blocks,
}

/// Adds the voltages along whole edges to those on their free parts. An error names `key`.
pub(super) fn add_free_parts(
    model: &Model,
    voltages: &[f64],
    start: usize,
    field: &mut [f64],
    key: &str,
) -> Result<()> {
    for (edge, voltage) in (start..)
        .zip(voltages)
        .filter(|&(edge, _)| model.circuit.is_free(edge))
    {
        if !voltage.is_finite() {
            return Err(Diagnostic::not_finite(key.to_owned()).into());
        }
        field[edge] += f64::from(model.circuit.shares.edges[edge]) * voltage;
    }
    Ok(())
}

/// The edges on which these fields may stir something.
pub(super) fn seeds<'a>(
    space: &'a Space,
    handover: &'a Handover,
) -> impl Iterator<Item = usize> + 'a {
    let used = |block: &'a [f64]| (0..block.len()).filter(|&index| block[index] != 0.0);
    let electric = space.edges().flat_map(move |(own, start)| {
        used(&handover.electric[own.index()]).map(move |it| start + it)
    });
    let magnetic = space.faces().flat_map(move |(normal, _)| {
        space.differences(normal).flat_map(move |side| {
            used(&handover.magnetic[normal.index()])
                .flat_map(move |it| [0, side.stride].map(|step| side.edges + it + step))
        })
    });
    electric.chain(magnetic)
}

impl StartFields {
    /// At t = 0 the layers' memories take their steady values, since zeroed ones would radiate.
    pub fn new(
        model: &Model,
        handover: Handover,
        gauss: Option<&mut Gauss>,
        progress: &Progress,
    ) -> Result<Self> {
        let (space, circuit, is_first) = (&model.space, &model.circuit, handover.time == 0.0);
        let (mut start, mut e) = (Self::default(), model.zeros());
        let restore = |tiles: &Tiles, sites: &[Site], memories: &mut [f64]| {
            for (site, range) in sites.iter().zip(tiles.memories_by_block()) {
                if let Some(kept) = handover.memories.get(site) {
                    memories[range].copy_from_slice(kept);
                }
            }
        };
        let (unknowns, memories) = model.split(&mut e);
        let mut seen = vec![0.0; space.edge_count()];
        if is_first {
            for (own, first) in space.edges() {
                add_free_parts(
                    model,
                    &handover.electric[own.index()],
                    first,
                    unknowns,
                    "initial.E",
                )?;
            }
            seen.copy_from_slice(&unknowns[..space.edge_count()]);
            model
                .edges
                .filter(space, Action::Advance(0.0), &mut seen, memories.electric);
        } else {
            restore(&model.edges, &space.form.unknowns, memories.electric);
            // An edge that has become metal keeps nothing.
            let mut is_free = circuit.capacitance.clone();
            model
                .edges
                .filter(space, Action::Mask, &mut is_free, memories.electric);
            model
                .edges
                .filter(space, Action::Output, &mut seen, memories.electric);
            for (own, first) in space.edges() {
                for edge in
                    (first..first + space.layout().len).filter(|&edge| circuit.is_free(edge))
                {
                    let flux = handover.electric[own.index()]
                        .get(edge - first)
                        .unwrap_or(&0.0);
                    let of_memories =
                        std::mem::replace(&mut seen[edge], flux / circuit.capacitance[edge]);
                    unknowns[edge] = seen[edge] - of_memories;
                }
            }
        }
        for (edge, memory) in circuit.walls.iter().zip(memories.walls) {
            *memory = seen[edge.index] / (space.mesh.alpha + edge.damping);
        }
        let (blocks, len) = (Vec::from_iter(space.edges()), space.layout().len);
        for (edge, memory) in circuit.plasma.iter().zip(memories.plasma) {
            *memory = *handover
                .plasma
                .get(&(blocks[edge.index / len].0, edge.index % len))
                .unwrap_or(&0.0);
        }

        if handover.magnetic.iter().any(|block| !block.is_empty()) {
            start.read_flux(model, &handover)?;
            let (_, memories) = model.split(&mut e);
            if model.faces.has_layer() {
                start.seen_flux.clone_from(&start.flux);
                match is_first {
                    true => model.faces.filter(
                        space,
                        Action::Advance(0.0),
                        &mut start.flux.clone(),
                        memories.magnetic,
                    ),
                    false => restore(&model.faces, &space.form.links, memories.magnetic),
                }
                start.flux_memories = memories.magnetic.to_vec();
                model.faces.filter(
                    space,
                    Action::Differentiate,
                    &mut start.seen_flux,
                    memories.magnetic,
                );
            }
        }

        if let Some(gauss) = gauss {
            let mut flux = Vec::from_iter(
                seen.iter()
                    .zip(&circuit.capacitance)
                    .map(|(voltage, it)| voltage * it),
            );
            if handover.keeps_induced && model.spec.has_losses() {
                gauss.keep_induced(model, &flux, handover.time);
            }
            add(
                &mut e,
                1.0,
                gauss.correct(model, &mut flux, ([1.0, 0.0], 0.0), handover.time, progress)?,
            );
        }
        let rates = &e[model.unknowns()..];
        if rates.iter().any(|&rate| rate != 0.0) {
            start.rates = rates.to_vec();
        }
        (start.e, start.w) = (Some(e), handover.w);
        Ok(start)
    }

    fn read_flux(&mut self, model: &Model, handover: &Handover) -> Result<()> {
        let (space, layout, shares) = (
            &model.space,
            model.space.layout(),
            &model.circuit.shares.faces,
        );
        (self.flux, self.whole_flux) =
            (vec![0.0; space.face_count()], vec![0.0; space.face_count()]);
        let mut is_finite = true;
        for (normal, first) in space
            .faces()
            .filter(|(it, _)| !handover.magnetic[it.index()].is_empty())
        {
            layout.for_each(Site::Face(normal), |_, index| {
                let (whole, share) = (
                    handover.magnetic[normal.index()][index],
                    shares[first + index],
                );
                if !whole.is_finite() {
                    // A formula may be singular in the metal, and sound everywhere else.
                    let mut sides = space
                        .differences(normal)
                        .flat_map(|it| [it.edges, it.edges + it.stride]);
                    return is_finite &= sides.clone().next().is_some()
                        && sides.all(|it| !model.circuit.is_free(it + index));
                }
                let known = (share < 1.0)
                    .then(|| handover.cut_faces.get(&(normal, index)))
                    .flatten();
                self.whole_flux[first + index] = whole;
                self.flux[first + index] = known
                    .filter(|it| it.0 == share)
                    .map_or(f64::from(share) * whole, |it| it.1);
            });
        }
        layout.wrap(&mut self.flux);
        layout.wrap(&mut self.whole_flux);
        if self.whole_flux == self.flux {
            self.whole_flux = Vec::new();
        }
        match is_finite {
            true => Ok(()),
            false => Err(Diagnostic::not_finite("initial.B".to_owned()).into()),
        }
    }

    pub fn whole_flux(&self) -> &Vec<f64> {
        if self.whole_flux.is_empty() {
            &self.flux
        } else {
            &self.whole_flux
        }
    }

    /// The flux that gives H, unless it is zero.
    pub fn seen_flux(&self) -> Option<&[f64]> {
        [&self.seen_flux[..], &self.flux]
            .into_iter()
            .find(|flux| !flux.is_empty())
    }

    /// The rate of the memory at this place of a stored field. For a plasma's it is n.
    #[inline(always)]
    pub fn rate(&self, model: &Model, place: usize) -> f64 {
        match self.rates.is_empty() {
            true => 0.0,
            false => self.rates[place - model.unknowns()],
        }
    }

    /// Adds a multiple of the rates to the memories that start at `first` in a stored field.
    #[inline(always)]
    pub fn add_rates(&self, model: &Model, first: usize, factor: f64, memories: &mut [f64]) {
        let rates = self
            .rates
            .get(first - model.unknowns()..)
            .unwrap_or_default();
        for (memory, rate) in memories.iter_mut().zip(rates) {
            *memory += factor * rate;
        }
    }

    /// Turns the curl of w on a tile's faces, as the matter sees it, into ε times the line integral of
    /// H. `steady` is ε times the weight of the flux at the start.
    #[inline(always)]
    pub fn turn_into_h(&self, model: &Model, tile: &Tile, steady: f64, curl: &mut [f64]) {
        let pairs = curl.iter_mut().zip(tile.own(&model.circuit.reluctance));
        match self.seen_flux() {
            Some(flux) => {
                for ((curl, reluctance), flux) in pairs.zip(&flux[tile.points.clone()]) {
                    *curl = reluctance * (steady * flux - *curl);
                }
            }
            None => pairs.for_each(|(curl, reluctance)| *curl *= -reluctance),
        }
    }
}
