//! Charts whose two axes share one scale: pictures of a plane, and polar plots.

use super::{Chart, Line, Role, Series};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Projection {
    #[default]
    Plain,
    /// A unit is equally long on both axes.
    TrueToScale,
    /// x is an angle in degrees, and y the radius. It is drawn as [`Chart::unrolled`], without axes.
    Polar,
}

/// Text that is centred on a point.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct PointLabel {
    pub at: [f64; 2],
    pub text: String,
}

fn cartesian([degrees, radius]: [f64; 2]) -> [f64; 2] {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    [radius * cosine, radius * sine]
}

impl Chart {
    /// The width over the height that it must be drawn with, if it has one.
    pub fn aspect(&self) -> Option<f32> {
        let [width, height] = self.bounds().map(|[low, high]| high - low);
        (self.projection != Projection::Plain).then_some((width / height) as f32)
    }

    /// A polar chart in Cartesian coordinates, with its grid. Its labels come with radii relative to the rim.
    pub fn unrolled(mut self) -> Self {
        if self.projection != Projection::Polar {
            return self;
        }
        let radii = self.series.iter().flat_map(|it| &it.points).map(|it| it[1]);
        let peak = radii.fold(f64::MIN_POSITIVE, f64::max);
        let (ticks, rim) = (self.y.ticks([0.0, peak], 4), 1.04 * peak);
        self.series
            .iter_mut()
            .flat_map(|it| &mut it.points)
            .for_each(|it| *it = cartesian(*it));
        self.labels
            .iter_mut()
            .for_each(|it| it.at = cartesian([it.at[0], it.at[1] * rim]));
        let rings = ticks
            .iter()
            .map(|it| it.value)
            .filter(|&it| it > 0.0 && it < 0.95 * rim)
            .chain([rim]);
        let rings = rings.map(|radius| {
            Vec::from_iter((0..=90).map(|step| cartesian([4.0 * f64::from(step), radius])))
        });
        let spokes = (0..6).map(|step| {
            [rim, -rim]
                .map(|end| cartesian([30.0 * f64::from(step), end]))
                .to_vec()
        });
        let grid = |points| Series {
            role: Role::Grid,
            ..Series::reference("", points).smooth(Line::Solid)
        };
        self.series.splice(..0, rings.chain(spokes).map(grid));
        let numbered = ticks.into_iter().filter(|it| it.value > 0.0);
        self.labels.extend(numbered.map(|it| PointLabel {
            at: cartesian([75.0, it.value]),
            text: it.label,
        }));
        (self.x.range, self.y.range) = (
            Some([-1.25 * rim, 1.25 * rim]),
            Some([-1.25 * rim, 1.25 * rim]),
        );
        self
    }
}
