//! The leapfrog's Poisson solves: Gauss's law, and the Helmholtz decomposition of a field.

use ndarray::Array3;

use super::Leapfrog;
use crate::{
    field::{Points, Quantity},
    formula::Formula,
    geometry::Axis,
    solver::yee::{
        Grid, Site,
        modes::Modes,
        poisson::{self, inverse_square},
    },
    support::{error::Result, progress::Progress},
};

/// A given ρ, and the modes of the potential that enforces it.
pub(super) struct Gauss {
    pub density: Formula,
    grounded: Modes,
}

impl Gauss {
    pub fn new(density: Formula, grid: &Grid, progress: &Progress) -> Result<Self> {
        let grounded = Modes::new(grid.grounded(), None, progress)?;
        Ok(Self { density, grounded })
    }

    /// The modes of div E − ρ, but for the uniform one, which no field can match.
    fn residual(&self, run: &Leapfrog) -> Array3<f64> {
        let nodes = self.grounded.grid.points(Site::Node).points;
        let miss = run.sample(Quantity::Charge, Axis::X, &nodes)
            - self.density.sample(nodes.axes(), run.time());
        let miss = self.grounded.of_values(miss, Site::Node);
        (self.grounded).map(|index, sigma| f64::from(inverse_square(sigma) > 0.0) * miss[index])
    }

    pub fn residual_at(&self, run: &Leapfrog, points: &Points) -> Array3<f64> {
        self.grounded.values(self.residual(run), Site::Node, points)
    }

    /// φ on the run's own nodes, where Δφ = div E − ρ.
    fn potential(&self, run: &Leapfrog) -> Array3<f64> {
        let mut modes = self.residual(run);
        poisson::solve(&self.grounded, Axis::ALL, &mut modes);
        let nodes = run.grid().points(Site::Node).points;
        self.grounded.values(modes, Site::Node, &nodes)
    }
}

impl Leapfrog {
    /// Makes div E = ρ, if the scenario gives a ρ.
    pub(super) fn enforce_gauss(&mut self) {
        let Some(potential) = self
            .setting
            .gauss
            .as_ref()
            .map(|gauss| gauss.potential(self))
        else {
            return;
        };
        let (layout, e) = (&self.layout, &mut self.e[..]);
        for axis in Axis::ALL {
            let (line, site) = (layout.grid.axis(axis), Site::Edge(axis));
            let widths = line.weights(site.place(axis));
            for point in ndarray::indices(layout.grid.shape(site)) {
                let point: [usize; 3] = point.into();
                let cell = point[axis.index()];
                let [low, high] = line.nodes_of(cell).map(|node| {
                    let mut beside = point;
                    node.map_or(0.0, |node| {
                        beside[axis.index()] = node;
                        potential[beside]
                    })
                });
                e[layout.index(axis, layout.slots(site, point))] -= (high - low) / widths[cell];
            }
        }
    }

    /// E's irrotational or solenoidal part.
    pub(super) fn part_of_e(
        &self,
        part: Quantity,
        component: Axis,
        points: &Points,
    ) -> Option<Array3<f64>> {
        let new = || Modes::new(self.grid().clone(), None, &Progress::default()).ok();
        let modes = self.modes.get_or_init(new).as_ref()?;
        modes.part_of_e(self, part, component, points)
    }
}
