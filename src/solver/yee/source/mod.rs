//! Currents, charge and incoming waves on the staggered grid.
//!
//! A source is deposited on the grid: each point gets a load, the source's integral over that
//! point's volume, or over its area on a wall. Metal shorts a current, so the part of J on metal
//! edges is dropped here, for every solver.

mod charge;
mod filament;
mod incoming;

pub(crate) use charge::{charge_density, distributed_current};
pub(crate) use filament::filament;
pub(super) use filament::{Segment, pieces_of};
pub(crate) use incoming::{Wave, incoming};
use ndarray::{Array3, Zip};

use crate::{
    field::Points,
    formula::{Formula, Variable},
    geometry::{Axis, Point, Vector},
    scenario::{CurrentShape, Spec},
    solver::yee::{Grid, Metal, Place, Site, Stencil},
    support::error::{Diagnostic, Result},
};

/// The loads of all the points of one [`Site`].
#[derive(Clone, Debug)]
pub(crate) enum Deposit {
    /// The product of one factor along each axis, which needs no full transform.
    Product([Vec<f64>; 3]),
    Dense(Array3<f64>),
}

impl Deposit {
    /// The load of a density given by a formula.
    pub fn of(formula: &Formula, time: f64, grid: &Grid, site: Site) -> Self {
        let at = grid.points(site);
        let frozen = formula.substitute(Variable::T, &Formula::constant(time));
        let Some(factors) = frozen.separate_axes() else {
            let mut values = frozen.sample(at.points.axes(), time);
            grid.weigh(&mut values, site, 1);
            return Self::Dense(values);
        };
        Self::Product(std::array::from_fn(|axis| {
            let weighted = |(&x, weight)| factors[axis].eval([x; 3], time) * weight;
            at.points.0[axis]
                .iter()
                .zip(&at.weights[axis])
                .map(weighted)
                .collect()
        }))
    }

    fn is_finite(&self) -> bool {
        match self {
            Self::Product(factors) => factors.iter().flatten().all(|factor| factor.is_finite()),
            Self::Dense(values) => values.iter().all(|value| value.is_finite()),
        }
    }

    pub fn add_to(&self, total: &mut Array3<f64>, scale: f64) {
        let [along_x, along_y, along_z] = match self {
            Self::Product(factors) => factors,
            Self::Dense(values) => return total.scaled_add(scale, values),
        };
        for (mut plane, x) in total
            .outer_iter_mut()
            .zip(along_x)
            .filter(|(_, x)| **x != 0.0)
        {
            for (row, y) in plane
                .outer_iter_mut()
                .zip(along_y)
                .filter(|(_, y)| **y != 0.0)
            {
                Zip::from(row)
                    .and(along_z)
                    .for_each(|sum, z| *sum += scale * x * y * z);
            }
        }
    }
}

/// One component of a vector source, on its edges.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub component: Axis,
    pub load: Deposit,
}

impl Piece {
    /// Drops the part that lies on the edges of `mask`.
    fn clear_in(&mut self, mask: &Array3<bool>) {
        let mut values = Array3::zeros(mask.dim());
        self.load.add_to(&mut values, 1.0);
        let mut is_changed = false;
        Zip::from(&mut values)
            .and(mask)
            .for_each(|value, &is_masked| {
                if is_masked {
                    is_changed |= std::mem::take(value) != 0.0;
                }
            });
        if is_changed {
            self.load = Deposit::Dense(values);
        }
    }
}

/// One term of J.
pub(crate) enum Drive {
    /// A fixed shape times a signal in t.
    Fixed {
        pieces: Vec<Piece>,
        signal: Formula,
    },
    Changing(ChangingDensity),
}

/// A component of J whose shape changes, and which is therefore sampled again at each time.
pub(crate) struct ChangingDensity {
    pub component: Axis,
    density: Formula,
    metal: Option<Metal>,
}

impl ChangingDensity {
    pub fn at(&self, grid: &Grid, time: f64) -> Piece {
        let mut piece = Piece {
            component: self.component,
            load: Deposit::of(&self.density, time, grid, Site::Edge(self.component)),
        };
        if let Some(metal) = &self.metal {
            piece.clear_in(metal.mask(self.component));
        }
        piece
    }
}

/// The scenario's J outside the metal.
pub(crate) fn currents(spec: &Spec, grid: &Grid, metal: Option<&Metal>) -> Result<Vec<Drive>> {
    let mut drives = Vec::new();
    for (index, current) in spec.currents.iter().enumerate() {
        let connection = metal.map(|metal| metal.connection(index));
        let mut pieces = match &current.shape {
            _ if current.signal.is_zero() => continue,
            CurrentShape::Dipole { at, direction } => dipole(grid, spec.wrap(*at), *direction),
            shape @ (CurrentShape::Wire { .. } | CurrentShape::Loop { .. }) => {
                let own = pieces_of(spec, shape)
                    .into_iter()
                    .map(|ends| Segment { ends, current: 1.0 });
                let leads = connection.into_iter().flat_map(|it| &it.leads).copied();
                filament::deposit(grid, &own.chain(leads).collect::<Vec<_>>())
            }
            // These are formulas, which are summed below.
            CurrentShape::Density(_) | CurrentShape::MovingCharge { .. } => continue,
        };
        if let Some(shielded) = connection.and_then(|it| it.shielded.as_ref()) {
            for piece in &mut pieces {
                piece.clear_in(&shielded[piece.component.index()]);
            }
        }
        if !pieces.is_empty() {
            drives.push(Drive::Fixed {
                pieces,
                signal: current.signal.clone(),
            });
        }
    }
    for (component, density) in Axis::ALL.into_iter().zip(distributed_current(spec)) {
        let Some(terms) = density.separate_time() else {
            drives.push(Drive::Changing(ChangingDensity {
                component,
                density,
                metal: metal.cloned(),
            }));
            continue;
        };
        for term in terms
            .into_iter()
            .filter(|term| !term.shape.is_zero() && !term.signal.is_zero())
        {
            let piece = Piece {
                component,
                load: Deposit::of(&term.shape, 0.0, grid, Site::Edge(component)),
            };
            let same_signal = drives.iter_mut().find_map(|drive| match drive {
                Drive::Fixed { pieces, signal } if *signal == term.signal => Some(pieces),
                _ => None,
            });
            match same_signal {
                Some(pieces) => pieces.push(piece),
                None => drives.push(Drive::Fixed {
                    pieces: vec![piece],
                    signal: term.signal,
                }),
            }
        }
    }
    for drive in &mut drives {
        if let Drive::Fixed { pieces, .. } = drive {
            for piece in pieces {
                if !piece.load.is_finite() {
                    return Err(Diagnostic::not_finite("current".to_owned()).into());
                }
                if let Some(metal) = metal {
                    piece.clear_in(metal.mask(piece.component));
                }
            }
        }
    }
    Ok(drives)
}

/// One component of J, as the grid carries it, interpolated at the points.
pub(crate) fn current_density(
    spec: &Spec,
    grid: &Grid,
    metal: Option<&Metal>,
    along: Axis,
    time: f64,
    points: &Points,
) -> Option<Array3<f64>> {
    let site = Site::Edge(along);
    let mut values = Array3::zeros(grid.shape(site));
    for drive in currents(spec, grid, metal).ok()? {
        match drive {
            Drive::Fixed { pieces, signal } => {
                for piece in pieces.iter().filter(|piece| piece.component == along) {
                    piece.load.add_to(&mut values, signal.eval([0.0; 3], time));
                }
            }
            Drive::Changing(density) if density.component == along => {
                density.at(grid, time).load.add_to(&mut values, 1.0);
            }
            Drive::Changing(_) => {}
        }
    }
    grid.weigh(&mut values, site, -1);
    Some(grid.resample(&values, site, points))
}

fn dipole(grid: &Grid, at: Point, direction: Vector) -> Vec<Piece> {
    if Axis::ALL
        .into_iter()
        .any(|axis| !(0.0..=grid.axis(axis).length()).contains(&at[axis.index()]))
    {
        return Vec::new();
    }
    let piece = |component: Axis| {
        let mut factors = Axis::ALL.map(|axis| {
            let place = Site::Edge(component).place(axis);
            spread(
                grid,
                axis,
                place,
                grid.axis(axis).spreading(place, at[axis.index()]),
            )
        });
        factors[component.index()]
            .iter_mut()
            .for_each(|factor| *factor *= direction[component.index()]);
        Piece {
            component,
            load: Deposit::Product(factors),
        }
    };
    Axis::ALL
        .into_iter()
        .filter(|axis| direction[axis.index()] != 0.0)
        .map(piece)
        .collect()
}

/// A stencil written out over all of an axis's points.
fn spread(grid: &Grid, axis: Axis, place: Place, stencil: Stencil) -> Vec<f64> {
    let mut factor = vec![0.0; grid.axis(axis).points(place).len()];
    stencil
        .taps()
        .for_each(|(point, weight)| factor[point] += weight);
    factor
}
