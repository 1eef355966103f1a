//! Cutting a line at the sides of a box (Liang and Barsky's parametric clipping).

/// The parts of the line through `points` that lie within a span along each axis.
pub(crate) fn clipped<const N: usize>(
    points: &[[f64; N]],
    spans: [[f64; 2]; N],
) -> Vec<Vec<[f64; N]>> {
    let mut parts: Vec<Vec<[f64; N]>> = Vec::new();
    for &[from, to] in points.array_windows() {
        let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
        for (d, [low, high]) in spans.into_iter().enumerate() {
            let margin = 1e-9 * (high - low);
            let [a, b] =
                [low - margin, high + margin].map(|side| (side - from[d]) / (to[d] - from[d]));
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
        if enter < leave {
            let along = |share: f64| std::array::from_fn(|d| from[d] + share * (to[d] - from[d]));
            match parts.last_mut() {
                Some(part) if enter == 0.0 => part.push(along(leave)),
                _ => parts.push(vec![along(enter), along(leave)]),
            }
        }
    }
    parts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_leaves_the_box_and_returns_is_cut_at_its_edge() {
        let line = [[0.0, 0.5], [0.2, 1.5], [0.6, 1.5], [0.8, 0.5], [1.0, 0.5]];
        let tenths = |point: &[f64; 2]| point.map(|at| (at * 10.0).round());
        let parts: Vec<Vec<_>> = (clipped(&line, [[0.0, 1.0]; 2]).iter())
            .map(|part| part.iter().map(tenths).collect())
            .collect();
        let wanted = [
            vec![[0.0, 5.0], [1.0, 10.0]],
            vec![[7.0, 10.0], [8.0, 5.0], [10.0, 5.0]],
        ];
        assert_eq!(parts, wanted);
    }
}
