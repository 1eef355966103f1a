//! Where an axis has its ticks.

use crate::support::numbers::{number, significant};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tick {
    pub value: f64,
    pub label: String,
}

/// Round values within `span`, at most about `max_count` of them.
pub(crate) fn linear_ticks([low, high]: [f64; 2], max_count: usize) -> Vec<Tick> {
    let min_step = (high - low) / max_count.max(1) as f64;
    if !min_step.is_normal() || min_step < 0.0 {
        return Vec::new();
    }
    let decade = 10f64.powf(min_step.log10().floor());
    let factor = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|f| f * decade >= min_step * (1.0 - 1e-9));
    let step = factor.unwrap_or(10.0) * decade;
    let digits = (low.abs().max(high.abs()) / step).log10() as usize + 2;
    let (first, last) = (
        (low / step - 1e-9).ceil() as i64,
        (high / step + 1e-9).floor() as i64,
    );
    (first..=last)
        .map(|index| index as f64 * step)
        .map(|value| Tick {
            value,
            label: significant(value, digits.min(15)),
        })
        .collect()
}

/// As [`linear_ticks`], for a logarithmic axis with a positive span.
pub(crate) fn log_ticks([low, high]: [f64; 2], max_count: usize) -> Vec<Tick> {
    let decades = (high / low).log10();
    if !decades.is_finite() {
        return Vec::new();
    } else if decades < 0.7 {
        return linear_ticks([low, high], max_count);
    }
    let stride = (decades / max_count.max(1) as f64).ceil() as i32;
    let factors: &[f64] = if 3.0 * decades <= max_count as f64 || decades < 1.5 {
        &[1.0, 2.0, 5.0]
    } else {
        &[1.0]
    };
    (low.log10().floor() as i32..=high.log10().ceil() as i32)
        .filter(|power| power % stride == 0)
        .flat_map(|power| factors.iter().map(move |factor| factor * 10f64.powi(power)))
        .filter(|value| (low * (1.0 - 1e-9)..=high * (1.0 + 1e-9)).contains(value))
        .map(|value| Tick {
            value,
            label: number(value),
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(ticks: Vec<Tick>) -> String {
        ticks
            .into_iter()
            .map(|tick| tick.label)
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn ticks_are_round_and_distinct() {
        assert_eq!(
            labels(linear_ticks([-0.3, 0.3], 6)),
            "−0.3 −0.2 −0.1 0 0.1 0.2 0.3"
        );
        assert_eq!(
            labels(linear_ticks([1000.01, 1000.03], 2)),
            "1000.01 1000.02 1000.03"
        );
        assert_eq!(labels(log_ticks([1e-6, 0.2], 3)), "1e−6 1e−4 0.01");
        assert_eq!(labels(log_ticks([2.0, 100.0], 6)), "2 5 10 20 50 100");
        assert!(linear_ticks([1.0, 1.0], 5).is_empty());
    }
}
