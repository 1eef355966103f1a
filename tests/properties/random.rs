//! Random scenarios with every kind of wall, patch, object and source, written in any placement.

use std::array::from_fn;

use fastrand::Rng;

use crate::support::IMPLICIT;

const AXES: [&str; 3] = ["x", "y", "z"];
const SIDES: [&str; 2] = ["min", "max"];
const WALLS: [&str; 3] = ["conductor", "absorbing", "magnetic"];

/// How a scenario lies in its file. Each array is indexed by the scenario's own axes.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    /// The file's axis that each becomes.
    pub axes: [usize; 3],
    pub mirrored: [bool; 3],
    /// In cells. It acts only on axes that are periodic and evenly spaced.
    pub shift: [usize; 3],
}

impl Placement {
    pub const PLAIN: Self = Self {
        axes: [0, 1, 2],
        mirrored: [false; 3],
        shift: [0; 3],
    };

    fn permuted<T: Clone>(&self, values: [T; 3]) -> [T; 3] {
        from_fn(|to| values[self.axes.iter().position(|&axis| axis == to).unwrap()].clone())
    }

    /// The factor that a component takes. That of an axial vector, such as B, has the handedness too.
    pub fn sign(&self, axis: usize, is_axial: bool) -> f64 {
        let is_odd = (self.axes[0] + 1) % 3 != self.axes[1];
        let is_left_handed = self.mirrored.iter().fold(is_odd, |odd, flip| odd ^ flip);
        match self.mirrored[axis] ^ (is_axial && is_left_handed) {
            true => -1.0,
            false => 1.0,
        }
    }
}

/// One seed gives the same experiment in every placement.
pub struct RandomScenario {
    rng: Rng,
    placement: Placement,
    size: [f64; 3],
    cells: [usize; 3],
    periodic: [bool; 3],
    graded: [bool; 3],
}

impl RandomScenario {
    pub fn new(seed: u64, placement: Placement) -> Self {
        let mut rng = Rng::with_seed(seed);
        let periodic = from_fn(|_| rng.u8(..3) == 0);
        let cells = periodic.map(|periodic| match periodic && rng.u8(..3) == 0 {
            true => 1,
            false => rng.usize(5..=9),
        });
        Self {
            size: from_fn(|_| 0.7 + 0.6 * rng.f64()),
            graded: cells.map(|cells| cells > 1 && rng.u8(..5) == 0),
            rng,
            placement,
            cells,
            periodic,
        }
    }

    /// A point of the experiment, and where it lies in the file's box.
    pub fn random_place(&mut self) -> [f64; 3] {
        let point = self.size.map(|size| size * self.rng.f64());
        let placed = from_fn(|axis| self.placed(axis, point[axis]).rem_euclid(self.size[axis]));
        self.placement.permuted(placed)
    }

    pub fn toml(&mut self) -> String {
        let has_charge = self.rng.u8(..5) == 0 && self.periodic != [true; 3];
        let mut text = self.domain() + &self.walls(has_charge);
        let (e, b) = (self.vector_formula(false), self.vector_formula(true));
        text += &format!("initial = {{ E = {e}, B = {b} }}\n");
        for _ in 0..self.rng.usize(1..=2) {
            text += &self.current();
        }
        // A given charge is refused beside objects, and beside a wall that is partly magnetic.
        if has_charge {
            return text + &self.moving_charge();
        }
        for _ in 0..self.rng.usize(..3) {
            text += &self.patch();
        }
        for _ in 0..self.rng.usize(..3) {
            text += &self.object();
        }
        text
    }

    /// Settings for a few long steps of an implicit scheme, or a few short explicit ones.
    pub fn stepping(&mut self) -> String {
        if self.rng.u8(..4) == 0 {
            return "time.scheme=explicit time.dt=0.02 time.end=0.3".to_owned();
        }
        let (scheme, epsilon) = (self.pick(&IMPLICIT), self.pick(&["1", "0.3", "0.01"]));
        let model = self.pick(&["maxwell", "maxwell", "darwin"]);
        format!("time.scheme={scheme} time.dt=0.1 time.end=0.4 epsilon={epsilon} model={model}")
    }

    fn pick<'a>(&mut self, words: &[&'a str]) -> &'a str {
        words[self.rng.usize(..words.len())]
    }

    fn shift(&self, axis: usize) -> f64 {
        match self.periodic[axis] && !self.graded[axis] {
            true => {
                let cells = self.cells[axis];
                (self.placement.shift[axis] % cells) as f64 * self.size[axis] / cells as f64
            }
            false => 0.0,
        }
    }

    fn placed(&self, axis: usize, at: f64) -> f64 {
        match self.placement.mirrored[axis] {
            true => self.size[axis] - at + self.shift(axis),
            false => at + self.shift(axis),
        }
    }

    /// A third of its coordinates fall on nodes or cell centres, where rules meet their ties.
    fn point(&mut self) -> [f64; 3] {
        from_fn(|axis| {
            let halves = 2 * self.cells[axis];
            self.size[axis]
                * match self.rng.u8(..3) {
                    0 => self.rng.usize(..=halves) as f64 / halves as f64,
                    _ => self.rng.f64(),
                }
        })
    }

    /// Two points that differ along every axis.
    fn corners(&mut self) -> [[f64; 3]; 2] {
        loop {
            let [from, to] = [self.point(), self.point()];
            if (0..3).all(|axis| from[axis] != to[axis]) {
                return [from, to];
            }
        }
    }

    fn written(&self, point: [f64; 3]) -> [f64; 3] {
        (self.placement).permuted(from_fn(|axis| self.placed(axis, point[axis])))
    }

    fn direction(&mut self, is_axial: bool) -> [f64; 3] {
        let parts = from_fn(|axis| self.placement.sign(axis, is_axial) * (self.rng.f64() - 0.5));
        self.placement.permuted(parts)
    }

    /// A wave along one axis that fits the box, so that it can be shifted.
    fn wave(&mut self, axis: usize) -> String {
        let (size, phase) = (self.size[axis], 6.0 * self.rng.f64());
        format!("sin(2*pi*own_{}/{size} + {phase})", AXES[axis])
    }

    /// No component varies along its own axis, so it has no divergence.
    fn vector_formula(&mut self, is_axial: bool) -> String {
        self.modulated_vector(is_axial, "1")
    }

    fn modulated_vector(&mut self, is_axial: bool, signal: &str) -> String {
        let parts = from_fn(|axis| {
            let [first, second] = [1, 2].map(|other| self.wave((axis + other) % 3));
            let sign = self.placement.sign(axis, is_axial);
            format!("{sign}*{signal}*(0.3 + {first}*{second})")
        });
        format!("{:?}", self.placement.permuted(parts))
    }

    fn domain(&mut self) -> String {
        let placement = self.placement;
        let (size, cells) = (
            placement.permuted(self.size),
            placement.permuted(self.cells),
        );
        let mut text = format!("domain.size = {size:?}\ndomain.cells = {cells:?}\n");
        for (axis, own) in AXES.into_iter().enumerate() {
            let (name, sign) = (AXES[placement.axes[axis]], placement.sign(axis, false));
            let zero = self.placed(axis, 0.0);
            text += &format!("constants.own_{own} = '{sign}*({name} - {zero})'\n");
            if self.graded[axis] {
                let skew = sign * 0.4 * self.rng.f64();
                text += &format!("domain.grading.{name} = 's + {skew}*s*(1 - s)'\n");
            }
        }
        text
    }

    fn face(&self, axis: usize, side: usize) -> String {
        let side = SIDES[side ^ usize::from(self.placement.mirrored[axis])];
        format!("{}_{side}", AXES[self.placement.axes[axis]])
    }

    fn condition(&mut self, kinds: &[&str]) -> Vec<String> {
        let kind = self.pick(kinds);
        let mut keys = vec![format!("type = '{kind}'")];
        if kind == "absorbing" && self.rng.bool() {
            keys.push(format!(
                "incoming = {}",
                self.modulated_vector(false, "sin(5*t)^2")
            ));
        }
        keys
    }

    fn walls(&mut self, must_ground: bool) -> String {
        let mut text = String::new();
        for (axis, side) in (0..6).map(|face| (face / 2, face % 2)) {
            let kinds: &[&str] = match self.periodic[axis] {
                true => &["periodic"],
                false if must_ground && side == 0 => &WALLS[..2],
                false => &WALLS,
            };
            let condition = self.condition(kinds).join(", ");
            text += &format!("walls.{} = {{ {condition} }}\n", self.face(axis, side));
        }
        text
    }

    fn patch(&mut self) -> String {
        let (axis, side) = (self.rng.usize(..3), self.rng.usize(..2));
        if self.periodic[axis] {
            return String::new();
        }
        let [from, to] = self.corners();
        let mut others = [(axis + 1) % 3, (axis + 2) % 3];
        others.sort_by_key(|&other| self.placement.axes[other]);
        // A patch must lie on its wall, so one that a shift takes past a periodic wall is split.
        let [us, vs] = others.map(|other| {
            let [a, b] = [from, to].map(|corner| self.placed(other, corner[other]));
            let size = self.size[other];
            let parts =
                [0.0, size].map(|back| [a.min(b), a.max(b)].map(|at| (at - back).clamp(0.0, size)));
            Vec::from_iter(parts.into_iter().filter(|[low, high]| high - low > 1e-9))
        });
        let (face, condition) = (self.face(axis, side), self.condition(&WALLS).join("\n"));
        let part = |u: &[f64; 2], v: &[f64; 2]| {
            let (from, to) = ([u[0], v[0]], [u[1], v[1]]);
            format!("[[patch]]\nwall = '{face}'\nfrom = {from:?}\nto = {to:?}\n{condition}\n")
        };
        us.iter()
            .flat_map(|u| vs.iter().map(|v| part(u, v)))
            .collect()
    }

    fn object(&mut self) -> String {
        let ([from, mut to], kind) = (self.corners(), self.rng.u8(..5));
        if kind == 4 {
            let thin = self.rng.usize(..3);
            to[thin] = from[thin];
        }
        let ([from, to], radius) = ([from, to].map(|p| self.written(p)), 0.35 * self.rng.f64());
        let shape = match kind {
            0 => format!("'sphere'\nat = {from:?}\nradius = {radius}"),
            1 => format!("'cylinder'\nfrom = {from:?}\nto = {to:?}\nradius = {radius}"),
            2 => {
                let waves = [0, 1, 2].map(|axis| self.wave(axis)).join("*");
                format!("'formula'\ninside = '{waves} + 0.3 + {radius}'")
            }
            _ => format!("'box'\nfrom = {from:?}\nto = {to:?}"),
        };
        let outside = kind == 0 && self.rng.u8(..3) == 0;
        format!("[[object]]\nshape = {shape}\noutside = {outside}\n")
    }

    fn current(&mut self) -> String {
        let [from, to] = self.corners().map(|corner| self.written(corner));
        let shape = match self.rng.u8(..4) {
            0 => format!("'wire'\nfrom = {from:?}\nto = {to:?}"),
            1 => format!(
                "'dipole'\nat = {from:?}\ndirection = {:?}",
                self.direction(false)
            ),
            2 => {
                let (normal, radius) = (self.direction(true), 0.1 + 0.2 * self.rng.f64());
                format!("'loop'\nat = {from:?}\nnormal = {normal:?}\nradius = {radius}")
            }
            _ => format!("'density'\nJ = {}", self.vector_formula(false)),
        };
        format!("[[current]]\ntype = {shape}\nsignal = 'sin(4*t)^2'\n")
    }

    fn moving_charge(&mut self) -> String {
        let start = self.point();
        let (start, reach) = (self.written(start), self.direction(false));
        let path: [_; 3] = from_fn(|axis| format!("{} + {}*sin(2*t)^2", start[axis], reach[axis]));
        format!("[[current]]\ntype = 'charge'\npath = {path:?}\nwidth = 0.15\n")
    }
}
