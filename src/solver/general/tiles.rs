//! The edges and the faces, cut into runs that fit the nearest cache.
//!
//! All that is local to a point is done to one tile before the next is read. So a solve's load, or
//! an explicit step, passes over main memory once, however many terms it has.

use std::{
    cell::RefCell,
    ops::{Add, Range},
};

use fearless_simd::{Level, dispatch};

use super::{
    circuit::Circuit,
    layer::{self, Exit, Filters},
    space::Space,
};
use crate::{
    geometry::Axis,
    solver::{
        multigrid::vector::{GRAIN, sum_over, within},
        yee::Site,
    },
};

/// The most points in a tile.
pub(super) const TILE: usize = 1024;

/// A part of one plane of one block.
pub(super) struct Tile {
    /// The direction of its edges, or the normal of its faces.
    pub axis: Axis,
    /// Where its first point lies in a block.
    pub index: usize,
    /// Its places in a field, and in the lists of the circuit.
    pub points: Range<usize>,
    pub walls: Range<usize>,
    pub plasma: Range<usize>,
    pub exits: Range<usize>,
    pub filters: Filters,
    /// The first place in the circuit's lists with the same coefficients. Most planes repeat the one
    /// before, which is still in the cache.
    pub like: usize,
    /// Whether a source may act in it.
    pub is_driven: bool,
    /// The rows whose energy counts, from the tile's start.
    counted: Vec<Range<u32>>,
}

/// Which of a tile's ranges a list goes by.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Points,
    Memories,
    Walls,
    Plasma,
}

/// Room for a tile's values, and for its memories.
#[repr(align(64))]
pub(super) struct Scratch {
    pub values: [[f64; TILE]; 3],
    pub memories: [f64; 3 * TILE],
}

/// Block after block, each in the order of memory.
pub(super) struct Tiles {
    pub all: Vec<Tile>,
    per_block: usize,
}

impl Tile {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.points.len()
    }

    #[inline(always)]
    pub fn range(&self, part: Part) -> Range<usize> {
        match part {
            Part::Points => self.points.clone(),
            Part::Memories => self.filters.memories.clone(),
            Part::Walls => self.walls.clone(),
            Part::Plasma => self.plasma.clone(),
        }
    }

    pub fn counts(&self) -> bool {
        !self.counted.is_empty()
    }

    /// Its part of a list of the circuit's coefficients. That of an empty list is empty.
    #[inline(always)]
    pub fn own<'a>(&self, coefficients: &'a [f64]) -> &'a [f64] {
        (coefficients.get(self.like..self.like + self.len())).unwrap_or_default()
    }

    /// Adds up a function of its entries in the lists, over the points whose energy counts.
    #[inline(always)]
    pub fn sum<const N: usize>(
        &self,
        lists: [&[f64]; N],
        function: impl Fn([f64; N]) -> f64,
    ) -> f64 {
        let rows = self
            .counted
            .iter()
            .map(|row| row.start as usize..row.end as usize);
        sum_over(rows, lists, function)
    }

    /// Σ coefficient·value², over the same.
    #[inline(always)]
    pub fn square(&self, coefficients: &[f64], values: &[f64]) -> f64 {
        self.sum([self.own(coefficients), values], |[it, value]| {
            it * value * value
        })
    }
}

impl Tiles {
    pub fn of_edges(space: &Space, circuit: &Circuit, exits: &[Exit]) -> Self {
        let coefficients = [&circuit.capacitance[..], &circuit.conductance];
        let mut tiles = Self::new(space, &space.form.unknowns, &coefficients);
        for tile in &mut tiles.all {
            tile.walls = within(&circuit.walls, &tile.points, |edge| edge.index);
            tile.plasma = within(&circuit.plasma, &tile.points, |edge| edge.index);
            tile.exits = within(exits, &tile.points, |exit| exit.edge);
        }
        tiles
    }

    pub fn of_faces(space: &Space, circuit: &Circuit) -> Self {
        Self::new(space, &space.form.links, &[&circuit.reluctance])
    }

    fn new(space: &Space, sites: &[Site], coefficients: &[&[f64]]) -> Self {
        let (mesh, layout) = (&space.mesh, space.layout());
        let [_, rows, width] = layout.order.map(|axis| layout.line(axis).slots());
        let (plane, most) = (rows * width, (TILE / width * width).max(TILE.min(width)));
        let back = if plane < layout.slots() {
            plane.div_ceil(most)
        } else {
            1
        };
        let (mut all, mut filters) = (Vec::<Tile>::new(), layer::Builder::new(mesh));
        for (&site, block) in sites.iter().zip((0..).step_by(layout.len)) {
            let counted = Vec::from_iter(mesh.counted_rows(site));
            for first in (0..layout.slots()).step_by(plane) {
                for start in (first..first + plane).step_by(most) {
                    let slots = start..(start + most).min(first + plane);
                    let [low, high] = [slots.start, slots.end].map(|it| layout.margin + it);
                    let rows = &counted[counted.partition_point(|row| row.end <= low)..];
                    let rows = rows.iter().take_while(|row| row.start < high);
                    let inside = |at: usize| (at.clamp(low, high) - low) as u32;
                    let points = block + low..block + high;
                    let is_alike = |&like: &usize| {
                        (coefficients.iter())
                            .all(|it| it.get(points.clone()) == it.get(like..like + points.len()))
                    };
                    let earlier = all.len().checked_sub(back).map(|it| all[it].like);
                    all.push(Tile {
                        like: earlier.filter(is_alike).unwrap_or(points.start),
                        is_driven: false,
                        exits: 0..0,
                        axis: site.axis().unwrap_or(Axis::X),
                        index: low,
                        points,
                        walls: 0..0,
                        plasma: 0..0,
                        filters: filters.next(site, slots),
                        counted: rows.map(|row| inside(row.start)..inside(row.end)).collect(),
                    });
                }
            }
        }
        Self {
            per_block: (all.len() / sites.len().max(1)).max(1),
            all,
        }
    }

    /// The number of memories in the layers' filters.
    pub fn memories(&self) -> usize {
        self.all.last().map_or(0, |tile| tile.filters.memories.end)
    }

    pub fn has_layer(&self) -> bool {
        self.memories() > 0
    }

    pub fn blocks(&self) -> impl Iterator<Item = &[Tile]> {
        self.all.chunks(self.per_block)
    }

    pub fn memories_by_block(&self) -> impl Iterator<Item = Range<usize>> {
        let span = |tiles: &[Tile]| {
            tiles[0].filters.memories.start..tiles[tiles.len() - 1].filters.memories.end
        };
        self.blocks().map(span)
    }

    pub fn mark_driven(&mut self, edges: impl Iterator<Item = usize>) {
        let mut last = 0..0;
        for edge in edges {
            if !last.contains(&edge) {
                let number = self.number(edge);
                if let Some(tile) = self.all.get_mut(number) {
                    (tile.is_driven, last) = (true, tile.points.clone());
                }
            }
        }
    }

    /// The number of the tile that holds a point of a field.
    pub fn number(&self, point: usize) -> usize {
        self.all.partition_point(|tile| tile.points.end <= point)
    }
}

/// Calls `work` on each tile with its parts of the lists, and adds up the results in an order that
/// does not depend on the threads. Mark `work` as `#[inline(always)]` to have it vectorised.
pub(super) fn for_each<R: Add<Output = R> + Default + Send, const N: usize>(
    tiles: &[Tile],
    lists: [(Part, &mut [f64]); N],
    work: impl Fn(&Tile, [&mut [f64]; N], &mut Scratch) -> R + Sync,
) -> R {
    /// What is left of a list, and where that starts in the whole.
    struct Rest<'a>(Part, usize, &'a mut [f64]);

    impl<'a> Rest<'a> {
        #[inline(always)]
        fn take_to(&mut self, end: usize) -> Self {
            let front = self.2.split_off_mut(..end - self.1).unwrap_or_default();
            Self(self.0, std::mem::replace(&mut self.1, end), front)
        }
    }

    fn halve<R: Add<Output = R> + Default + Send, const N: usize>(
        tiles: &[Tile],
        mut lists: [Rest<'_>; N],
        work: &(impl Fn(&Tile, [&mut [f64]; N], &mut Scratch) -> R + Sync),
    ) -> R {
        if let (low @ [first, ..], high @ [middle, ..]) = tiles.split_at(tiles.len() / 2)
            && middle.points.start - first.points.start > GRAIN / 4
        {
            let fronts = lists
                .each_mut()
                .map(|it| it.take_to(middle.range(it.0).start));
            let (low, high) = rayon::join(|| halve(low, fronts, work), || halve(high, lists, work));
            return low + high;
        }
        SCRATCH.with_borrow_mut(|scratch| {
            let (scratch, mut sum) = (&mut **scratch, R::default());
            dispatch!(Level::new(), _simd => {
                for tile in tiles {
                    let parts = lists.each_mut().map(|list| {
                        list.take_to(tile.range(list.0).start);
                        list.take_to(tile.range(list.0).end).2
                    });
                    sum = sum + work(tile, parts, scratch);
                }
                sum
            })
        })
    }
    halve(tiles, lists.map(|(part, list)| Rest(part, 0, list)), &work)
}

thread_local! {
    static SCRATCH: RefCell<Box<Scratch>> = RefCell::new(Box::new(Scratch {
        values: [[0.0; TILE]; 3],
        memories: [0.0; 3 * TILE],
    }));
}
