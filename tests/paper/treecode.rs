//! The treecode on free particles, against the plain sum.

use std::f64::consts::PI;

use moltscope::treecode::Treecode;

use crate::support::{distance, norm};

struct Cloud {
    points: Vec<[f64; 3]>,
    charges: Vec<f64>,
}

impl Cloud {
    /// `shape` moves each point of the unit cube.
    fn random(count: usize, seed: u64, shape: impl Fn([f64; 3]) -> [f64; 3]) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let charges = (0..count).map(|_| 2.0 * random.f64() - 1.0).collect();
        let points = (0..count).map(|_| shape([(); 3].map(|()| random.f64())));
        Self {
            points: points.collect(),
            charges,
        }
    }

    /// The potential, then its gradient.
    fn plain_sum(&self, kappa: f64, target: [f64; 3]) -> [f64; 4] {
        let mut sum = [0.0; 4];
        for (point, charge) in self.points.iter().zip(&self.charges) {
            let d = [0, 1, 2].map(|axis| target[axis] - point[axis]);
            let r = norm(d);
            if r > 0.0 {
                let value = charge * (-kappa * r).exp() / (4.0 * PI * r);
                sum[0] += value;
                (0..3).for_each(|axis| sum[axis + 1] -= value * (kappa + 1.0 / r) * d[axis] / r);
            }
        }
        sum
    }

    /// The relative L2 errors of the potential and of its gradient, at some of the particles.
    fn errors(&self, kappa: f64, theta: f64, order: usize) -> [f64; 2] {
        let treecode = Treecode::new(&self.points, kappa, theta, order).unwrap();
        let values = treecode.potentials(&self.charges, &self.points).unwrap();
        let full = (treecode.potentials_with_gradients(&self.charges, &self.points)).unwrap();
        let checked = 0..self.points.len().min(200);
        let exact: Vec<_> = (checked.clone())
            .map(|index| self.plain_sum(kappa, self.points[index]))
            .collect();
        let exact_values: Vec<_> = exact.iter().map(|sum| sum[0]).collect();
        let exact_slopes: Vec<_> = exact.iter().flat_map(|sum| &sum[1..]).copied().collect();
        let full = &full[checked.clone()];
        let beside: Vec<_> = full.iter().map(|potential| potential.value).collect();
        let slopes: Vec<_> = full.iter().flat_map(|p| p.gradient).collect();
        [
            distance(&values[checked], &exact_values).max(distance(&beside, &exact_values)),
            distance(&slopes, &exact_slopes),
        ]
    }
}

#[test]
fn order_9_is_within_1e_5_on_clouds_of_any_shape_and_size() {
    type Shape = fn([f64; 3]) -> [f64; 3];
    let shapes: [(&str, f64, Shape); 6] = [
        ("cube", 1.0, |p| p),
        ("sheet", 1.0, |[x, y, _]| [x, y, 0.0]),
        ("line", 1.0, |[x, ..]| [x, 2.0 * x, 0.0]),
        ("clump", 1.0, |p| p.map(|x| (2.0 * x - 1.0).powi(5))),
        ("tiny", 1e-30, |p| p.map(|x| 1e-30 * x)),
        ("far away", 1.0, |p| p.map(|x| x + 1e6)),
    ];
    for (seed, (name, size, shape)) in (0..).zip(shapes) {
        let cloud = Cloud::random(6000, seed, shape);
        for kappa in [0.0, 3.0, 40.0] {
            let errors = cloud.errors(kappa / size, 0.5, 9);
            println!("{name}, κ = {kappa}: {errors:?}");
            assert!(
                errors[0] < 1e-5 && errors[1] < 1e-5,
                "{name}, κ = {kappa}: {errors:?}"
            );
        }
    }
}

#[test]
fn the_error_falls_with_the_order_and_with_theta() {
    let cloud = Cloud::random(8000, 7, |p| p);
    let errors = [0, 3, 6, 9, 12, 16].map(|order| cloud.errors(2.0, 0.5, order));
    for pair in errors.windows(2) {
        assert!(
            (0..2).all(|part| pair[1][part] < 0.2 * pair[0][part]),
            "{errors:?}"
        );
    }
    assert!(cloud.errors(2.0, 0.25, 6)[0] < 0.1 * errors[2][0]);
    assert!(
        cloud
            .errors(2.0, 1e-9, 6)
            .iter()
            .all(|&error| error < 1e-13)
    );
}

#[test]
fn empty_and_coincident_sets_are_summed() {
    let empty = Treecode::new(&[], 1.0, 0.5, 9).unwrap();
    assert_eq!(empty.potentials(&[], &[[0.0; 3]]).unwrap(), [0.0]);
    let heap = Treecode::new(&[[1.0; 3]; 500], 0.0, 0.5, 9).unwrap();
    assert!(heap.potentials(&[1.0; 500], &[]).unwrap().is_empty());
    let found = heap.potentials(&[1.0; 500], &[[1.0; 3], [1.0, 1.0, 3.0]]);
    assert!(distance(&found.unwrap(), &[0.0, 500.0 / (8.0 * PI)]) < 1e-13);
}

#[test]
fn bad_input_is_named() {
    let origin = [[0.0; 3]];
    let sound = Treecode::new(&origin, 1.0, 0.5, 9).unwrap();
    for (fault, words) in [
        (Treecode::new(&origin, -1.0, 0.5, 9).err(), "κ"),
        (Treecode::new(&origin, 1.0, f64::NAN, 9).err(), "θ"),
        (Treecode::new(&origin, 1.0, 0.5, 17).err(), "order"),
        (
            Treecode::new(&[[0.0; 3], [f64::NAN; 3]], 1.0, 0.5, 9).err(),
            "particle 1",
        ),
        (sound.potentials(&[1.0, 2.0], &origin).err(), "2 charges"),
        (
            sound.potentials(&[f64::INFINITY], &origin).err(),
            "charge 0",
        ),
        (sound.potentials(&[1.0], &[[f64::NAN; 3]]).err(), "target 0"),
    ] {
        let message = fault.expect(words).to_string();
        assert!(message.contains(words), "{message}");
    }
}
