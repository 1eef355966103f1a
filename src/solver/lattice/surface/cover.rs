//! Covering points of the grid with the planes that make their transform cheapest.

/// The points that share an index along a normal.
pub(super) struct Plane {
    pub index: usize,
    pub lines: Vec<Line>,
}

pub(super) struct Line {
    pub index: usize,
    pub points: Vec<LinePoint>,
}

pub(super) struct LinePoint {
    pub index: usize,
    /// Its place among all the points.
    pub number: usize,
}

/// The dimension that numbers a plane's lines, and the longer one along which they run.
#[inline(always)]
pub(super) fn tangents(normal: usize, shape: [usize; 3]) -> [usize; 2] {
    match normal {
        2 if shape[0] > shape[1] => [1, 0],
        2 => [0, 1],
        _ => [1 - normal, 2],
    }
}

/// The planes normal to each dimension, for points indexed by dimension among modes of this `shape`.
pub(super) fn planes(points: &[[usize; 3]], shape: [usize; 3]) -> [Vec<Plane>; 3] {
    let cost = |stacks: &[Vec<Plane>; 3]| -> usize {
        let cost_of = |normal: usize| -> usize {
            let lines: usize = stacks[normal].iter().map(|plane| plane.lines.len()).sum();
            // Planes normal to the innermost dimension are read back less efficiently.
            (1 + normal / 2) * stacks[normal].len() * shape[2] * shape[1] * shape[0]
                + lines
                    * tangents(normal, shape)
                        .map(|d| shape[d])
                        .iter()
                        .product::<usize>()
        };
        (0..3).map(cost_of).sum()
    };
    let choices = [2, 8, 32]
        .into_iter()
        .flat_map(|sparsity| [(sparsity, 0), (sparsity, 1)]);
    choices
        .map(|(sparsity, usual)| cover(points, shape, sparsity, usual))
        .min_by_key(cost)
        .unwrap_or_default()
}

/// A point goes to its fullest plane if one in `sparsity` of that plane's places is taken, and else to
/// its plane normal to `usual`.
fn cover(
    points: &[[usize; 3]],
    shape: [usize; 3],
    sparsity: usize,
    usual: usize,
) -> [Vec<Plane>; 3] {
    let mut counts = shape.map(|length| vec![0; length]);
    for point in points {
        (0..3).for_each(|d| counts[d][point[d]] += 1);
    }
    let size: usize = shape.iter().product();
    let place = |(number, point): (usize, &[usize; 3])| {
        let fullness = |&d: &usize| counts[d][point[d]] * shape[d];
        let fullest = (0..3).filter(|&d| shape[d] > 1).max_by_key(fullness);
        let normal = fullest
            .filter(|d| fullness(d) * sparsity >= size)
            .unwrap_or(usual);
        let [across, along] = tangents(normal, shape);
        [normal, point[normal], point[across], point[along], number]
    };
    let mut placed: Vec<[usize; 5]> = points.iter().enumerate().map(place).collect();
    placed.sort_unstable();
    let line = |placed: &[[usize; 5]]| Line {
        index: placed[0][2],
        points: placed
            .iter()
            .map(|&[.., index, number]| LinePoint { index, number })
            .collect(),
    };
    let mut stacks: [Vec<Plane>; 3] = Default::default();
    for plane in placed.chunk_by(|a, b| a[..2] == b[..2]) {
        stacks[plane[0][0]].push(Plane {
            index: plane[0][1],
            lines: plane.chunk_by(|a, b| a[2] == b[2]).map(line).collect(),
        });
    }
    stacks
}
