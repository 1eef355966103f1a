//! Seeded random parts of a scenario, as TOML.

use fastrand::Rng;

use super::IMPLICIT;

const AXES: [&str; 3] = ["x", "y", "z"];
const WALLS: [&str; 3] = ["conductor", "absorbing", "magnetic"];

pub struct Draw {
    pub rng: Rng,
    pub size: [f64; 3],
    periodic: [bool; 3],
}

impl Draw {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self {
            size: [(); 3].map(|()| 0.3 * 10.0_f64.powf(rng.f64())),
            periodic: [(); 3].map(|()| rng.u8(..4) == 0),
            rng,
        }
    }

    pub fn logarithmic(&mut self, low: f64, high: f64) -> f64 {
        low * (high / low).powf(self.rng.f64())
    }

    pub fn pick<'a>(&mut self, words: &[&'a str]) -> &'a str {
        words[self.rng.usize(..words.len())]
    }

    pub fn point(&mut self) -> [f64; 3] {
        self.size.map(|size| size * self.rng.f64())
    }

    /// Each component varies along the other two axes only, so it has no divergence.
    pub fn field(&mut self) -> [String; 3] {
        [["y", "z"], ["z", "x"], ["x", "y"]].map(|[u, v]| {
            let [a, b, c] = [(); 3].map(|()| 9.0 * self.rng.f64());
            format!("sin({a}*{u} + {b}*{v} + {c})")
        })
    }

    pub fn empty_box(&mut self) -> String {
        let cells = [(); 3].map(|()| {
            if self.rng.u8(..6) == 0 {
                1
            } else {
                self.rng.usize(2..=10)
            }
        });
        let mut text = format!(
            "epsilon = {:e}\nmodel = '{}'\ntime.cfl = {:e}\ntime.scheme = '{}'\n\
             domain.size = {:?}\ndomain.cells = {cells:?}\ninitial.E = {:?}\ninitial.B = {:?}\n",
            self.logarithmic(1e-6, 10.0),
            self.pick(&["maxwell", "maxwell", "maxwell", "darwin"]),
            self.logarithmic(0.01, 1000.0),
            self.pick(&IMPLICIT),
            { self.size },
            self.field(),
            self.field(),
        );
        for (axis, periodic) in AXES.into_iter().zip(self.periodic) {
            for side in ["min", "max"] {
                let wall = if periodic {
                    "periodic"
                } else {
                    self.pick(&WALLS)
                };
                text += &format!("walls.{axis}_{side} = '{wall}'\n");
            }
        }
        text
    }

    pub fn gradings(&mut self) -> String {
        let maps = [
            "s",
            "s^2",
            "sqrt(s)",
            "s + 0.15*sin(2*pi*s)",
            "(exp(4*s) - 1)/(exp(4) - 1)",
        ];
        AXES.map(|axis| format!("domain.grading.{axis} = '{}'\n", self.pick(&maps)))
            .concat()
    }

    pub fn object(&mut self) -> String {
        let (from, mut to, radius) = (self.point(), self.point(), self.logarithmic(0.05, 0.6));
        let shape = match self.rng.u8(..5) {
            0 => format!("'sphere'\nat = {from:?}\nradius = {radius}"),
            1 => format!("'cylinder'\nfrom = {from:?}\nto = {to:?}\nradius = {radius}"),
            2 => format!(
                "'formula'\ninside = '{} + {radius}'",
                self.field().join("*")
            ),
            kind => {
                let thin = self.rng.usize(..3);
                to[thin] = if kind == 3 { from[thin] } else { to[thin] };
                format!("'box'\nfrom = {from:?}\nto = {to:?}")
            }
        };
        format!(
            "[[object]]\nshape = {shape}\noutside = {}\n",
            self.rng.u8(..8) == 0
        )
    }

    pub fn patch(&mut self) -> String {
        let axis = self.rng.usize(..3);
        if self.periodic[axis] {
            return String::new();
        }
        let [from, to] = [self.point(), self.point()]
            .map(|corner| [&corner[..axis], &corner[axis + 1..]].concat());
        let (side, kind) = (self.pick(&["min", "max"]), self.pick(&WALLS));
        format!(
            "[[patch]]\nwall = '{}_{side}'\nfrom = {from:?}\nto = {to:?}\ntype = '{kind}'\n",
            AXES[axis]
        )
    }

    pub fn patches_and_objects(&mut self) -> String {
        let objects: String = (0..self.rng.u8(..3)).map(|_| self.object()).collect();
        objects
            + &(0..self.rng.u8(..4))
                .map(|_| self.patch())
                .collect::<String>()
    }
}

/// The seeds of a random test. Set `MOLTSCOPE_SEEDS` for a longer search.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("MOLTSCOPE_SEEDS").map_or(usual, |seeds| seeds.parse().unwrap())
}
