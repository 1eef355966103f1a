//! The choice of a colour scale.

use super::ColourMap;
use crate::{field::Slice, scenario::Colours, support::numbers::rounded};

/// From −`limit` to `limit` for a signed field, and from 0 for a magnitude.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct ColourScale {
    pub limit: f64,
    pub signed: bool,
    pub colours: Colours,
}

impl ColourScale {
    /// The scale for a [`visible_peak`], or the largest of several. A peak under `floor`, the
    /// [`noise_floor`](crate::analysis::noise_floor), gets a scale on which it is flat.
    pub fn for_peak(signed: bool, peak: f64, floor: f64) -> Self {
        let wanted = if peak > floor { peak } else { 1e3 * floor };
        let limit = if wanted.is_normal() {
            rounded(wanted, 2)
        } else {
            1.0
        };
        Self {
            limit,
            signed,
            colours: Colours::Light,
        }
    }

    pub fn map(self) -> ColourMap {
        match (self.signed, self.colours) {
            (true, Colours::Light) => ColourMap::Diverging,
            (false, Colours::Light) => ColourMap::Sequential,
            (true, Colours::Dark) => ColourMap::DarkDiverging,
            (false, Colours::Dark) => ColourMap::DarkSequential,
        }
    }

    pub fn range(self) -> [f64; 2] {
        [if self.signed { -self.limit } else { 0.0 }, self.limit]
    }

    /// 0 at the bottom of the scale and 1 at its top; beyond them for a value off the scale.
    pub fn position(self, value: f64) -> f64 {
        let [low, high] = self.range();
        (value - low) / (high - low)
    }

    /// How far up its pane a profile draws a value. The scale leaves room for overshoot.
    pub fn profile_share(self, value: f64) -> f64 {
        0.5 + (self.position(value) - 0.5) / 1.2
    }
}

/// The size that a colour scale should reach: the slice's largest value, unless that is far above
/// the rest, as it is at a point source.
pub(crate) fn visible_peak(slice: &Slice) -> f64 {
    const MAX_SAMPLES: usize = 20_000;
    const SATURATED_SHARE: f64 = 0.02;
    let sizes = || {
        slice
            .values
            .iter()
            .map(|value| value.abs())
            .filter(|size| size.is_finite())
    };
    let largest = sizes().fold(0.0, f64::max);
    // A stride that shared a factor with the rows' length would skip whole columns.
    let stride = (slice.values.len() / MAX_SAMPLES + 1..)
        .find(|&stride| (2..=stride).all(|d| stride % d != 0 || !slice.shape[0].is_multiple_of(d)))
        .unwrap_or(1);
    let mut sample: Vec<f64> = sizes().step_by(stride).collect();
    if sample.is_empty() {
        return 0.0;
    }
    let rank = ((sample.len() - 1) as f64 * (1.0 - SATURATED_SHARE)) as usize;
    let bulk = *sample.select_nth_unstable_by(rank, f64::total_cmp).1;
    // With nothing around it, the peak is all there is to see.
    if bulk < 1e-4 * largest {
        largest
    } else {
        largest.min(1.5 * bulk)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slice_of(value: impl Fn(f64, f64) -> f64) -> Slice {
        let values =
            (0..201 * 201).map(|i| value((i % 201) as f64 / 200.0, (i / 201) as f64 / 200.0));
        Slice {
            extent: [1.0; 2],
            shape: [201; 2],
            values: values.collect(),
        }
    }

    #[test]
    fn a_smooth_wave_fills_the_scale_and_a_point_source_does_not() {
        let wave = |x: f64, y: f64| (7.0 * x).sin() * (5.0 * y).sin();
        assert!((visible_peak(&slice_of(wave)) - 1.0).abs() < 1e-3);
        let spike = |x: f64, y: f64| 1e-4 / ((x - 0.5).hypot(y - 0.5) + 5e-3).powi(3);
        assert!(visible_peak(&slice_of(|x, y| wave(x, y) + spike(x, y))) < 2.0);
        let alone = slice_of(|x, y| f64::from(x == 0.5 && y == 0.5));
        assert_eq!(visible_peak(&alone), 1.0);
    }

    #[test]
    fn round_off_stays_flat() {
        let scale = ColourScale::for_peak(true, 3e-16, 1e-10);
        assert!((scale.position(3e-16) - 0.5).abs() < 1e-3);
        assert_eq!(ColourScale::for_peak(false, 0.0, 0.0).range(), [0.0, 1.0]);
    }
}
