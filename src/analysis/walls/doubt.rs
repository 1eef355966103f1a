//! Why a reading of the reflection meter may not be the wall's own steady value.

use super::{Reflection, separation::Waves};
use crate::{analysis::Dispersion, scenario::Spec, support::numbers::number};

/// A reading has settled once its drift is less than this.
const MAX_DRIFT: f64 = 0.003;

/// `length` is that of the box along the wall's normal.
pub(super) fn unsettled(waves: &Waves, is_entry: bool, length: f64) -> Option<String> {
    let sign = if is_entry && waves.light_path * waves.cosine < 2.0 * length {
        "it was taken before the wave could cross the box and return".to_owned()
    } else if !waves.drift.is_finite() {
        "over a slightly different time there is none".to_owned()
    } else if waves.drift > MAX_DRIFT {
        format!("it is still drifting, by {}", number(waves.drift))
    } else {
        return None;
    };
    Some(format!(
        "the reading has not settled: {sign}; run for longer"
    ))
}

/// A scheme that damps or slows a wave changes its impedance, and so what the wall returns.
pub(super) fn scheme_error(spec: &Spec, frequency: f64, ratio: f64) -> Option<String> {
    let steps = (frequency * spec.dt()).recip();
    let dispersion = Dispersion::in_time(spec.time.scheme, steps);
    let (loss, lag) = (
        1.0 - dispersion.amplitude_kept,
        (1.0 - dispersion.frequency_ratio).abs(),
    );
    let counts = |error: f64| error > (0.5 * ratio).max(0.005);
    let effect = if counts(loss) {
        format!(
            "own loss is {}% of the amplitude a period",
            number(100.0 * loss)
        )
    } else if counts(lag) {
        format!("own error in the wave's speed is {}%", number(100.0 * lag))
    } else {
        return None;
    };
    Some(format!(
        "at {} steps a period the scheme's {effect}, which could explain a reading of {}; \
         take shorter steps or the fourth order",
        number(steps),
        number(ratio)
    ))
}

pub(super) fn near_field(waves: &Waves) -> Option<String> {
    (waves.near_field > 0.1).then(|| {
        "the field in front of it is no single travelling wave, so the reading is only an estimate".to_owned()
    })
}

/// For a departure from the theory that nothing else explains.
pub(super) fn departure(reading: &Reflection) -> Option<String> {
    let theory = reading.theory.filter(|_| reading.departs())?;
    Some(format!(
        "the reading {} is not the theory's {}: it has not settled, or the grid is too coarse \
         for this wave; run for longer, or take more cells",
        number(reading.ratio),
        number(theory)
    ))
}
