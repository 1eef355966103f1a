//! A wall or a patch: a part of the box's surface with one condition.

use super::{Spec, Wall, WallKind};
use crate::{
    formula::{Formula, Variable, VectorFormula},
    geometry::{Axis, Face},
    support::numbers::number,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(browser, derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Boundary {
    /// What a wall's patches leave of it.
    Wall(Face),
    /// By its index in the scenario, which must have it.
    Patch(usize),
}

impl Boundary {
    /// Each wall, followed by its patches.
    pub fn all(spec: &Spec) -> impl Iterator<Item = Self> + '_ {
        Face::ALL.into_iter().flat_map(|face| Self::on(spec, face))
    }

    /// The wall, then its patches.
    pub fn on(spec: &Spec, face: Face) -> impl Iterator<Item = Self> + '_ {
        let patches = (0..spec.patches.len()).filter(move |&at| spec.patches[at].face == face);
        std::iter::once(Self::Wall(face)).chain(patches.map(Self::Patch))
    }

    /// What lies at a point of a wall, given along `face.axis.others()`. The last patch that covers
    /// the point wins.
    pub fn at(spec: &Spec, face: Face, at: [f64; 2]) -> Self {
        let at = [0, 1].map(|d| spec.flat_place(face.axis.others()[d]).unwrap_or(at[d]));
        let mut patches = spec.patches.iter().enumerate().rev();
        patches
            .find(|(_, patch)| patch.face == face && patch.covers(at))
            .map_or(Self::Wall(face), |(index, _)| Self::Patch(index))
    }

    /// `z_max` or `patch.0`.
    pub fn name(self) -> String {
        match self {
            Self::Wall(face) => face.name().to_owned(),
            Self::Patch(index) => format!("patch.{index}"),
        }
    }

    /// `walls.z_max` or `patch.0`.
    pub fn key(self) -> String {
        match self {
            Self::Wall(face) => format!("walls.{}", face.name()),
            Self::Patch(_) => self.name(),
        }
    }

    pub fn face(self, spec: &Spec) -> Face {
        match self {
            Self::Wall(face) => face,
            Self::Patch(index) => spec.patches[index].face,
        }
    }

    pub fn condition(self, spec: &Spec) -> &Wall {
        match self {
            Self::Wall(face) => &spec.walls[face],
            Self::Patch(index) => &spec.patches[index].wall,
        }
    }

    /// Its low and high corner, along the other two axes.
    pub fn corners(self, spec: &Spec) -> [[f64; 2]; 2] {
        match self {
            Self::Wall(face) => {
                let size = |axis: Axis| spec.domain.size[axis.index()];
                [[0.0; 2], face.axis.others().map(size)]
            }
            Self::Patch(index) => [spec.patches[index].low, spec.patches[index].high],
        }
    }

    /// Its low and high corner in space.
    pub fn extent(self, spec: &Spec) -> [[f64; 3]; 2] {
        let face = self.face(spec);
        (self.corners(spec)).map(|corner| in_space(face.axis, corner, spec.domain.position(face)))
    }

    pub fn absorbs(self, spec: &Spec) -> bool {
        self.condition(spec).kind.absorbs()
    }

    /// Whether it has incoming data with a tangential part.
    pub fn is_driven(self, spec: &Spec) -> bool {
        let incoming = &self.condition(spec).incoming;
        let tangents = self.face(spec).axis.others();
        tangents
            .iter()
            .any(|axis| !incoming[axis.index()].is_zero())
    }

    /// Its incoming data on the wall itself, without the normal part, which does not count.
    pub fn tangential_incoming(self, spec: &Spec) -> VectorFormula {
        let face = self.face(spec);
        let (normal, position) = (
            face.axis.index(),
            Formula::constant(spec.domain.position(face)),
        );
        let incoming = self.condition(spec).incoming.each_ref();
        let mut data = incoming.map(|part| part.substitute(Variable::SPACE[normal], &position));
        data[normal] = Formula::default();
        data
    }

    /// Whether it only closes the flat axis of a 2D or 1D run.
    pub fn is_flat_end(self, spec: &Spec) -> bool {
        spec.is_flat(self.face(spec).axis)
    }

    /// Its condition in components, such as `Ex − By = gx,  Ey + Bx = gy`.
    pub fn formula(self, spec: &Spec) -> String {
        let face = self.face(spec);
        let [a, b] = face.axis.others();
        let (wall, h) = (
            self.condition(spec),
            if spec.has_matter() { "H" } else { "B" },
        );
        match wall.kind {
            WallKind::Conductor => format!("E{a} = E{b} = 0"),
            WallKind::Magnetic => format!("B{a} = B{b} = 0"),
            WallKind::Periodic => format!("E and B as on {}", face.opposite().name()),
            WallKind::Open => format!("a matched layer of {} cells beyond it", wall.layer),
            WallKind::Absorbing | WallKind::Impedance => {
                let signs = cross_normal_signs(face).map(|s| if s > 0.0 { '−' } else { '+' });
                let [g_a, g_b] = [a, b].map(|axis| match self.is_driven(spec) {
                    true => format!("g{axis}"),
                    false => "0".to_owned(),
                });
                let z = match wall.impedance {
                    Some(impedance) => format!("{} ", number(impedance)),
                    None if spec.has_matter() => "Z ".to_owned(),
                    None => String::new(),
                };
                format!(
                    "E{a} {} {z}{h}{b} = {g_a},  E{b} {} {z}{h}{a} = {g_b}",
                    signs[0], signs[1]
                )
            }
        }
    }
}

/// Along the axes `[a, b] = face.axis.others()`, B × n is `[signs[0]·B_b, signs[1]·B_a]`.
pub(crate) fn cross_normal_signs(face: Face) -> [f64; 2] {
    let is_right_handed = face.axis.others() == face.axis.cyclic();
    let sign = face.outward() * if is_right_handed { 1.0 } else { -1.0 };
    [sign, -sign]
}

/// The vector with these components along `normal.others()` and along `normal`.
pub(crate) fn in_space(normal: Axis, [first, second]: [f64; 2], along_normal: f64) -> [f64; 3] {
    match normal {
        Axis::X => [along_normal, first, second],
        Axis::Y => [first, along_normal, second],
        Axis::Z => [first, second, along_normal],
    }
}
