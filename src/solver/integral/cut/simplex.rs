//! Cutting one cell by the objects' surfaces, by marching tetrahedra.
//!
//! The cell is divided into Kuhn's six tetrahedra, and each is bisected along every edge that crosses
//! a surface. Neighbouring cells find the same crossings, so the triangles close.

use crate::{
    geometry::{Face, Point, Side, Vector},
    scenario::Object,
};

/// A crossing is found to 2⁻³⁰ of its edge.
const BISECTIONS: usize = 30;

/// Its corners run anticlockwise, seen from outside the vacuum.
#[derive(Clone, Copy, Debug)]
pub(in crate::solver::integral) struct Triangle(pub [Point; 3]);

impl Triangle {
    /// Its area, along its normal.
    pub fn area(&self) -> Vector {
        let [a, b, c] = self.0;
        0.5 * (b - a).cross(&(c - a))
    }

    pub fn centroid(&self) -> Point {
        Point::from(self.0.iter().map(|corner| corner.coords).sum::<Vector>() / 3.0)
    }
}

/// One smooth part of an object's surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Surface {
    pub object: usize,
    pub part: usize,
}

/// Where a triangle of the vacuum's boundary lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Support {
    CellFace(Face),
    Metal(Surface),
}

/// The vacuum in a cell.
pub(super) enum Vacuum {
    Whole,
    /// With no tetrahedra, the cell is all metal.
    Part {
        /// The centroid and the volume of each.
        tetrahedra: Vec<(Point, f64)>,
        boundary: Vec<(Support, Triangle)>,
    },
}

/// The objects, with their shapes grown a little so that no surface passes exactly through a node.
#[derive(Clone)]
pub(in crate::solver::integral) struct Solids {
    objects: Vec<Object>,
    margin: f64,
}

#[derive(Clone, Copy)]
struct Vertex {
    at: Point,
    /// A bit for each of the cell's faces, then for each surface, that it lies on.
    on: u64,
}

#[derive(Clone, Copy)]
struct Tetrahedron {
    vertices: [Vertex; 4],
    /// A bit for each surface that it lies within.
    within: u64,
}

impl Solids {
    pub fn new(objects: &[Object], narrowest_cell: f64) -> Self {
        Self {
            objects: objects.to_vec(),
            margin: 1e-7 * narrowest_cell,
        }
    }

    fn surfaces(&self, object: usize) -> impl Iterator<Item = Surface> + use<> {
        (0..self.objects[object].shape.smooth_parts()).map(move |part| Surface { object, part })
    }

    fn is_within(&self, surface: Surface, at: Point) -> bool {
        let shape = &self.objects[surface.object].shape;
        let margin = self.margin * f64::from(shape.formula().is_none());
        shape.part_level(surface.part, at) < margin
    }

    fn is_metal_where(&self, is_within: impl Fn(Surface) -> bool) -> bool {
        let mut objects = self.objects.iter().enumerate();
        objects.any(|(index, object)| self.surfaces(index).all(&is_within) != object.outside)
    }

    pub fn is_metal(&self, at: Point) -> bool {
        self.is_metal_where(|surface| self.is_within(surface, at))
    }

    /// The surface's normal near a point, on the side of `rough`. That stands in where a formula has
    /// no usable slope.
    pub(super) fn normal(&self, surface: Surface, at: Point, step: f64, rough: Vector) -> Vector {
        let level = |at| {
            self.objects[surface.object]
                .shape
                .part_level(surface.part, at)
        };
        let slope = Vector::from_fn(|d, _| {
            level(at + Vector::ith(d, step)) - level(at - Vector::ith(d, step))
        });
        let normal = slope.normalize() * slope.dot(&rough).signum();
        if normal.dot(&rough) > 0.85 {
            normal
        } else {
            rough
        }
    }

    /// Where the segment from a point in the metal to one in the vacuum leaves the metal.
    pub fn exit(&self, metal: Point, vacuum: Point) -> Point {
        crossing(metal, vacuum, |at| self.is_metal(at))
    }

    /// `None` if more surfaces meet in the cell than can be told apart.
    pub(super) fn cut(&self, low: Point, high: Point) -> Option<Vacuum> {
        let corners: [Vertex; 8] = std::array::from_fn(|index| corner(low, high, index));
        let crosses = |&surface: &Surface| {
            let first = self.is_within(surface, low);
            (corners.iter()).any(|corner| self.is_within(surface, corner.at) != first)
        };
        let all = (0..self.objects.len()).flat_map(|object| self.surfaces(object));
        let crossing: Vec<Surface> = all.filter(crosses).collect();
        if crossing.len() > u64::BITS as usize - Face::ALL.len() {
            return None;
        }
        let bit = |place: usize| 1_u64 << (Face::ALL.len() + place);
        let is_metal = |within: u64| {
            self.is_metal_where(
                |surface| match crossing.iter().position(|&it| it == surface) {
                    Some(place) => within & bit(place) != 0,
                    None => self.is_within(surface, low),
                },
            )
        };
        let mut pieces = kuhn(corners).to_vec();
        for (place, &surface) in crossing.iter().enumerate() {
            let is_within = |at| self.is_within(surface, at);
            for piece in std::mem::take(&mut pieces) {
                let sides = piece.vertices.map(|vertex| Some(is_within(vertex.at)));
                piece.split(sides, bit(place), &is_within, &mut pieces);
            }
        }
        let count = pieces.len();
        pieces.retain(|piece| !is_metal(piece.within));
        if pieces.len() == count {
            return Some(Vacuum::Whole);
        }
        let mut boundary = Vec::new();
        for piece in &pieces {
            for (triangle, on) in piece.faces() {
                let face = Face::ALL
                    .into_iter()
                    .find(|face| on >> face.index() & 1 == 1);
                let bounds =
                    |&place: &usize| on & bit(place) != 0 && is_metal(piece.within ^ bit(place));
                let surface = (0..crossing.len()).find(bounds);
                let metal = surface.map(|place| Support::Metal(crossing[place]));
                boundary.extend(
                    metal
                        .or(face.map(Support::CellFace))
                        .map(|it| (it, triangle)),
                );
            }
        }
        Some(Vacuum::Part {
            tetrahedra: pieces.iter().map(Tetrahedron::measured).collect(),
            boundary,
        })
    }
}

/// The two triangles of a whole cell's face.
pub(super) fn face_of_cell(low: Point, high: Point, face: Face) -> impl Iterator<Item = Triangle> {
    let corners = std::array::from_fn(|index| corner(low, high, index));
    let faces = kuhn(corners).into_iter().flat_map(|piece| piece.faces());
    faces.filter_map(move |(triangle, on)| (on >> face.index() & 1 == 1).then_some(triangle))
}

/// Bit d of `index` picks the high side along axis d.
fn corner(low: Point, high: Point, index: usize) -> Vertex {
    let is_high = |d: usize| index >> d & 1 == 1;
    let touches = |face: &Face| is_high(face.axis.index()) == (face.side == Side::Max);
    let faces = Face::ALL.into_iter().filter(touches);
    Vertex {
        at: Point::from([0, 1, 2].map(|d| if is_high(d) { high[d] } else { low[d] })),
        on: faces.map(|face| 1 << face.index()).sum(),
    }
}

/// One tetrahedron for each path along the edges from the low corner to the high one.
fn kuhn(corners: [Vertex; 8]) -> [Tetrahedron; 6] {
    [[1, 3], [1, 5], [2, 3], [2, 6], [4, 5], [4, 6]].map(|[second, third]| Tetrahedron {
        vertices: [0, second, third, 7].map(|index| corners[index]),
        within: 0,
    })
}

fn crossing(mut inner: Point, mut outer: Point, is_inner: impl Fn(Point) -> bool) -> Point {
    for _ in 0..BISECTIONS {
        let middle = nalgebra::center(&inner, &outer);
        *(if is_inner(middle) {
            &mut inner
        } else {
            &mut outer
        }) = middle;
    }
    nalgebra::center(&inner, &outer)
}

impl Tetrahedron {
    /// `sides` says whether each vertex is within the surface, or is `None` for one on it.
    fn split(
        mut self,
        sides: [Option<bool>; 4],
        bit: u64,
        is_within: &impl Fn(Point) -> bool,
        pieces: &mut Vec<Self>,
    ) {
        let [inner, outer] =
            [true, false].map(|side| sides.iter().position(|&it| it == Some(side)));
        let (Some(inner), Some(outer)) = (inner, outer) else {
            self.within |= if inner.is_some() { bit } else { 0 };
            return pieces.push(self);
        };
        let [from, to] = [inner, outer].map(|end| self.vertices[end]);
        let middle = Vertex {
            at: crossing(from.at, to.at, is_within),
            on: from.on & to.on | bit,
        };
        for end in [inner, outer] {
            let (mut half, mut sides) = (self, sides);
            (half.vertices[end], sides[end]) = (middle, None);
            half.split(sides, bit, is_within, pieces);
        }
    }

    /// Each face, with the bits of all that it lies on.
    fn faces(self) -> [(Triangle, u64); 4] {
        [0, 1, 2, 3].map(|apex| {
            let [a, b, c] = [1, 2, 3].map(|turn| self.vertices[(apex + turn) % 4]);
            let mut triangle = Triangle([a.at, b.at, c.at]);
            if triangle.area().dot(&(self.vertices[apex].at - a.at)) > 0.0 {
                triangle.0.swap(1, 2);
            }
            (triangle, a.on & b.on & c.on)
        })
    }

    fn measured(&self) -> (Point, f64) {
        let [a, b, c, d] = self.vertices.map(|vertex| vertex.at);
        let centroid = (a.coords + b.coords + c.coords + d.coords) / 4.0;
        let volume = Triangle([a, b, c]).area().dot(&(d - a)).abs() / 3.0;
        (centroid.into(), volume)
    }
}
