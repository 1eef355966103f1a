//! Between values on the grid and modes, by matrix products.

use fearless_simd::dispatch;
use ndarray::Array3;
use rayon::prelude::*;

use super::{
    gauss,
    lanes::{Lanes, Triple},
    space::{ModeField, Space},
};
use crate::{
    field::{FieldSource, Quantity},
    geometry::Axis,
    solver::yee::{Site, WallFlux, modes::STRAY_MAGNETIC_CHARGE, source::Deposit},
};

impl Space {
    /// The modes of a deposit, indexed by dimension.
    pub fn analyse(&self, deposit: &Deposit, site: Site) -> Array3<f64> {
        match deposit {
            Deposit::Dense(values) => self
                .modes
                .analyse_dense(values, site)
                .permuted_axes(self.axes.map(Axis::index)),
            Deposit::Product(factors) => {
                let mut modes = Array3::zeros(self.shape());
                Deposit::Product(self.analyse_factors(factors, site)).add_to(&mut modes, 1.0);
                modes
            }
        }
    }

    /// The modes of a product's factors, by dimension.
    pub fn analyse_factors(&self, factors: &[Vec<f64>; 3], site: Site) -> [Vec<f64>; 3] {
        let mut modes = self.modes.analyse_factors(factors, site);
        modes.rotate_left(self.axes[0].index());
        modes
    }

    /// The modes of a vector quantity, or `None` if the source lacks it or it is zero.
    pub fn project(&self, source: &dyn FieldSource, quantity: Quantity) -> Option<ModeField> {
        if source.vanishes(quantity) {
            return None;
        }
        let site = |axis| Site::of(quantity, axis);
        self.analyse_on(site, |axis| {
            source.component(quantity, axis, &self.grid.points(site(axis)).points)
        })
    }

    /// The modes of a field with these components on the edges, or `None` if it is zero.
    pub fn analyse_components(
        &self,
        values: impl Fn(Axis) -> Option<Array3<f64>>,
    ) -> Option<ModeField> {
        self.analyse_on(Site::Edge, values)
    }

    fn analyse_on(
        &self,
        site: impl Fn(Axis) -> Site,
        values: impl Fn(Axis) -> Option<Array3<f64>>,
    ) -> Option<ModeField> {
        let is_there = |values: &Array3<f64>| values.iter().any(|&value| value != 0.0);
        let sampled = self
            .axes
            .map(|axis| (site(axis), values(axis).filter(is_there)));
        let analyse = |(site, values): (Site, Option<Array3<f64>>)| {
            let mut values = values?;
            self.grid.weigh(&mut values, site, 1);
            Some(self.analyse(&Deposit::Dense(values), site))
        };
        let components: Vec<_> = sampled.into_par_iter().map(analyse).collect();
        components
            .iter()
            .any(Option::is_some)
            .then(|| self.pack(&components))
    }

    /// Drops a field's gradient part if its share of the whole is below `noise`. A uniform field stays.
    pub fn drop_stray_gradient(&self, field: &mut ModeField, noise: f64) {
        let uniform = self
            .has_uniform_mode()
            .then(|| std::mem::take(&mut field[0][0].0[0]));
        let [gradient, first, second] = squares(field);
        if gradient < noise * noise * (first + second + uniform.unwrap_or(0.0).powi(2)) {
            field
                .iter_mut()
                .for_each(|block| block[0] = Lanes::default());
        }
        if let Some(uniform) = uniform {
            field[0][0].0[0] = uniform;
        }
    }

    /// Takes from B the small divergence that interpolating it from another grid leaves behind.
    pub fn drop_stray_magnetic_charge(&self, b: &mut ModeField, flux: &WallFlux) {
        let on_walls = flux.divergence(&self.grid).map(|mut values| {
            self.grid.weigh(&mut values, Site::Cell, 1);
            self.analyse(&Deposit::Dense(values), Site::Cell)
        });
        // The gradient part that carries the walls' flux is no error, so it is set aside.
        let add = |b: &mut ModeField, sign: f64| {
            if let Some(modes) = &on_walls {
                gauss::add_with_divergence(self, modes, sign, b);
            }
        };
        add(b, 1.0);
        self.drop_stray_gradient(b, STRAY_MAGNETIC_CHARGE);
        add(b, -1.0);
    }

    /// A field from the modes of its components along each dimension.
    pub fn pack(&self, components: &[Option<Array3<f64>>]) -> ModeField {
        let mut field = ModeField::with_capacity(self.inverse_sigma.len());
        let mut lines = [(); 3].map(|()| vec![Lanes::default(); self.width]);
        for (number, row) in self.rows.iter().enumerate() {
            for (line, modes) in lines.iter_mut().zip(components) {
                if let Some(modes) = modes {
                    let modes = modes.slice(ndarray::s![row.index[0], row.index[1], ..]);
                    let line: &mut [f64] = bytemuck::cast_slice_mut(line);
                    ndarray::aview_mut1(&mut line[..modes.len()]).assign(&modes);
                }
            }
            dispatch!(self.level, simd => {
                for (column, &first) in lines[0].iter().enumerate() {
                    let mut block = [first, lines[1][column], lines[2][column]];
                    self.triad(simd, number, column).rotate_in(Triple::load(simd, &block)).store(&mut block);
                    field.push(block);
                }
            });
        }
        field
    }
}

/// The sum of squares of each of a field's three components.
pub(super) fn squares(field: &ModeField) -> [f64; 3] {
    let mut sums = [Lanes::default(); 3];
    for (sum, lanes) in field.iter().flat_map(|block| (0..3).zip(block)) {
        sums[sum]
            .0
            .iter_mut()
            .zip(lanes.0)
            .for_each(|(sum, value)| *sum += value * value);
    }
    sums.map(|sum| sum.sum())
}
