//! The MIP levels of a layer's tree (section 8 of the report, and 1.3.3 of "Octree Textures on the
//! GPU"): the cells for which compute passes average the composite.
//!
//! It is an octree over the tree's domain, so that levels are two times apart whatever N is. It is
//! refined round each sprite down to cells of about half its width, and one cell further out, so
//! that interpolation finds every neighbour. A leaf is averaged from points on the surface, and a
//! node from its children. Each has an average for each side that its surface faces, which keeps
//! the two sides of a thin wall apart. Which cells there are depends only on the present sprites.

mod buckets;
mod samples;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use buckets::{Buckets, hash};
use bytemuck::{Pod, Zeroable};
use glam::DVec3;
#[cfg(test)]
pub(crate) use samples::SampleRecord;

use super::entry::Entry;
use super::volume::Volume;
use crate::base::pool::{Contents, Pool};
use crate::base::ranges::RangeAllocator;
use crate::surface::Mesh;
use crate::tree::{ADDRESS_BITS, Cube, Domain, Grid, NodeSize};

/// The smallest cell that a sprite asks for, as a share of its width. filter.glsl relies on it.
const SMALLEST_CELL: f64 = 0.45;
/// No average shows whose cells are more pixels wide than this. filter.glsl has it too.
pub(super) const CELL_LEAVES: f64 = 1.2;
/// Below this level, floats no longer place a cell's samples.
const MAX_LEVEL: u32 = 20;
/// The levels are laid out for at most so many leaves, which take about 300 MB.
const MAX_LEAVES: f64 = 1.4e6;
/// Later edits stop refining here, which bounds the levels of a layer at about 500 MB.
const MAX_VALUES: usize = 1 << 23;
const VALUE_BYTES: usize = 16;
const NODE: u32 = 1 << 31;
const ALL_SIDES: u32 = 0b11_1111;

/// `Cell` in glsl/passes/records.glsl.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(crate) struct CellRecord {
    /// Its sides in the low six bits, and above them the index of the first side's value.
    pub(crate) values: u32,
    /// A node's children, or a leaf's samples.
    pub(crate) first: u32,
    pub(crate) count: u32,
    /// With the top bit set in a node.
    pub(crate) level: u32,
}

impl CellRecord {
    fn is_node(self) -> bool {
        self.level & NODE != 0
    }

    fn parts(self) -> Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }
}

#[derive(Clone, Copy, Debug)]
struct State {
    cube: Cube,
    /// How many sprites ask for it to be a node.
    wanted: u32,
    needs_samples: bool,
    /// Whether it is in the list of that name.
    edited: bool,
    animated: bool,
}

/// What happened to a sprite.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Event {
    Added,
    Changed,
    Removed,
}

struct Visit {
    min: DVec3,
    max: DVec3,
    smallest_cell: f64,
    event: Event,
    moves: bool,
}

impl Visit {
    /// How far the sprite's box is from the grid's cube.
    fn gap(&self, grid: &Grid) -> f64 {
        (self.min - grid.center()).max(grid.center() - self.max).max_element() - grid.cell
    }

    /// Whether the sprite asks for that cube to be a node.
    fn wants(&self, grid: &Grid, level: u32) -> bool {
        grid.cell >= self.smallest_cell && level < MAX_LEVEL && self.gap(grid) <= grid.cell
    }
}

/// How many cells each way of refiltering covers.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PyramidShape {
    pub(crate) cells: usize,
    pub(crate) edited: usize,
    pub(crate) animated: usize,
    pub(crate) finest_level: u32,
    pub(crate) bucket_mask: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Pyramid {
    mesh: Arc<Mesh>,
    domain: Domain,
    /// No cell is smaller.
    least_cell: f64,
    cells: Pool<CellRecord>,
    states: Vec<State>,
    cell_ranges: RangeAllocator,
    cells_at_level: [usize; MAX_LEVEL as usize + 1],
    samples: Pool<samples::SampleRecord>,
    sample_ranges: RangeAllocator,
    /// The values themselves are only on the device.
    value_ranges: RangeAllocator,
    buckets: Buckets,
    /// The cells that edits have touched since they were last filtered.
    edited: Pool<u32>,
    /// The cells that a moving sprite touches, or has touched.
    animated: Pool<u32>,
}

impl Pyramid {
    pub(super) fn new<'a>(mesh: Arc<Mesh>, domain: Domain, sprites: impl Iterator<Item = &'a Entry> + Clone) -> Self {
        let mut pyramid = Self {
            least_cell: least_cell(domain, mesh.area(), sprites.clone().map(|entry| entry.volume.width)),
            mesh,
            domain,
            cells: Pool::default(),
            states: Vec::new(),
            cell_ranges: RangeAllocator::default(),
            cells_at_level: [0; _],
            samples: Pool::default(),
            sample_ranges: RangeAllocator::default(),
            value_ranges: RangeAllocator::default(),
            buckets: Buckets::default(),
            edited: Pool::default(),
            animated: Pool::default(),
        };
        let root = pyramid.cell_ranges.allocate(1).start;
        pyramid.create(root, Cube::ROOT, ALL_SIDES);
        let added: Vec<_> = sprites.clone().map(|entry| pyramid.visit_of(&entry.volume, Event::Added, false)).collect();
        pyramid.refine(root, &Vec::from_iter(&added));
        sprites.filter(|entry| entry.moves()).for_each(|entry| pyramid.note(&entry.volume, Event::Changed, true));
        pyramid
    }

    /// Refines or merges the cells round a sprite, and lists them for filtering.
    pub(super) fn note(&mut self, volume: &Volume, event: Event, moves: bool) {
        self.visit(0, &self.visit_of(volume, event, moves));
    }

    /// Gives new leaves their samples. It is left until now, because most become nodes at once.
    pub(super) fn finish(&mut self) {
        for index in self.edited.iter().map(|&index| index as usize) {
            if std::mem::take(&mut self.states[index].needs_samples) {
                let samples = samples::samples(&self.mesh, &self.grid(index));
                let range = self.sample_ranges.allocate(samples.len());
                self.cells.set(
                    index,
                    CellRecord { first: range.start as u32, count: samples.len() as u32, ..self.cells[index] },
                );
                self.samples.write(range).copy_from_slice(&samples);
            }
        }
    }

    /// Notes that the edited cells have been filtered.
    pub(super) fn mark_filtered(&mut self) {
        std::mem::take(&mut self.edited).iter().for_each(|&index| self.states[index as usize].edited = false);
    }

    /// Notes that no sprite moves any more.
    pub(super) fn mark_still(&mut self) {
        std::mem::take(&mut self.animated).iter().for_each(|&index| self.states[index as usize].animated = false);
    }

    pub(super) fn shape(&self) -> PyramidShape {
        PyramidShape {
            cells: self.cells.len(),
            edited: self.edited.len(),
            animated: self.animated.len(),
            finest_level: self.cells_at_level.iter().rposition(|&count| count > 0).unwrap_or(0) as u32,
            bucket_mask: self.buckets.mask() as u32,
        }
    }

    /// `wide` says that the averages hold more than colour.
    pub(super) fn used_bytes(&self, wide: bool) -> usize {
        self.cell_ranges.used() * size_of::<CellRecord>()
            + self.sample_ranges.used() * size_of::<samples::SampleRecord>()
            + self.value_ranges.used() * VALUE_BYTES * if wide { 3 } else { 1 }
            + self.buckets.contents().size
            + size_of_val(&*self.animated)
    }

    pub(super) fn contents(&self, wide: bool) -> [Contents<'_>; 7] {
        let values = Contents::unwritten(self.value_ranges.end() * VALUE_BYTES);
        [
            self.cells.contents(),
            self.samples.contents(),
            values,
            Contents::unwritten(if wide { 2 * self.value_ranges.end() * VALUE_BYTES } else { 0 }),
            self.buckets.contents(),
            self.edited.contents(),
            self.animated.contents(),
        ]
    }

    pub(super) fn mark_clean(&mut self) {
        self.cells.mark_clean();
        self.samples.mark_clean();
        self.buckets.mark_clean();
        self.edited.mark_clean();
        self.animated.mark_clean();
    }

    fn grid(&self, index: usize) -> Grid {
        self.domain.grid(NodeSize::Two, self.states[index].cube)
    }

    fn visit_of(&self, volume: &Volume, event: Event, moves: bool) -> Visit {
        let (min, max) = volume.bounds();
        Visit { min, max, smallest_cell: self.least_cell.max(f64::from(volume.width) * SMALLEST_CELL), event, moves }
    }

    /// Gives a new cell the subtree that visiting it with each of the `added` would.
    fn refine(&mut self, index: usize, added: &[&Visit]) {
        let (grid, level) = (self.grid(index), self.states[index].cube.depth());
        let wanting: Vec<&Visit> = added.iter().copied().filter(|visit| visit.wants(&grid, level)).collect();
        self.states[index].wanted = wanting.len() as u32;
        if !wanting.is_empty() && self.value_ranges.end() < MAX_VALUES {
            self.split(index);
            self.cells[index].parts().for_each(|child| self.refine(child, &wanting));
        }
    }

    /// Returns whether the cell's average may have changed.
    fn visit(&mut self, index: usize, visit: &Visit) -> bool {
        let grid = self.grid(index);
        let (gap, wants) = (visit.gap(&grid), visit.wants(&grid, self.states[index].cube.depth()));
        let mut changed = gap <= 0.0;
        if !changed && !wants {
            return false;
        }
        let wanted = &mut self.states[index].wanted;
        *wanted = match visit.event {
            Event::Added if wants => *wanted + 1,
            Event::Removed if wants => wanted.saturating_sub(1),
            _ => *wanted,
        };
        let (wanted, is_node) = (*wanted > 0, self.cells[index].is_node());
        if wanted && !is_node && self.value_ranges.end() < MAX_VALUES {
            self.split(index);
            changed = true;
        } else if !wanted && is_node {
            self.empty(index);
            self.states[index].needs_samples = true;
            changed = true;
        }
        if self.cells[index].is_node() {
            self.cells[index].parts().for_each(|child| changed |= self.visit(child, visit));
        }
        if changed {
            self.list(index, visit.moves && gap <= 0.0);
        }
        changed
    }

    fn list(&mut self, index: usize, animated: bool) {
        let state = &mut self.states[index];
        if !std::mem::replace(&mut state.edited, true) {
            self.edited.set(self.edited.len(), index as u32);
        }
        if animated && !std::mem::replace(&mut state.animated, true) {
            self.animated.set(self.animated.len(), index as u32);
        }
    }

    fn create(&mut self, index: usize, cube: Cube, sides: u32) {
        let values = (self.value_ranges.allocate(sides.count_ones() as usize).start as u32) << 6 | sides;
        self.cells.set(index, CellRecord { values, first: 0, count: 0, level: cube.depth() });
        self.buckets.insert(key(cube), values);
        self.cells_at_level[cube.depth() as usize] += 1;
        let fresh = State { cube, wanted: 0, needs_samples: true, edited: false, animated: false };
        // A place that is used again may still be in the lists.
        match self.states.get_mut(index) {
            Some(old) => *old = State { edited: old.edited, animated: old.animated, ..fresh },
            None => self.states.push(fresh),
        }
        self.list(index, false);
    }

    fn split(&mut self, index: usize) {
        self.empty(index);
        let State { cube, animated, .. } = self.states[index];
        let sides = samples::sides(&self.mesh, &self.grid(index));
        let octants = || (0..8).filter(|&octant| sides[octant] != 0);
        let children = self.cell_ranges.allocate(octants().count());
        let node = CellRecord {
            first: children.start as u32,
            count: children.len() as u32,
            level: cube.depth() | NODE,
            ..self.cells[index]
        };
        self.cells.set(index, node);
        for (child, octant) in children.zip(octants()) {
            self.create(child, cube.child(NodeSize::Two, octant), sides[octant]);
            self.list(child, animated);
        }
    }

    /// Frees a cell's children or samples, and leaves it a leaf that has none.
    fn empty(&mut self, index: usize) {
        let cell = self.cells[index];
        if cell.is_node() {
            for child in cell.parts() {
                self.empty(child);
                let (cube, values) = (self.states[child].cube, self.cells[child].values as usize);
                self.buckets.remove(key(cube));
                self.cells_at_level[cube.depth() as usize] -= 1;
                self.value_ranges
                    .free(values >> 6..(values >> 6) + (values & ALL_SIDES as usize).count_ones() as usize);
                // With no sides, a pass that still has it listed writes nothing.
                self.cells.set(child, CellRecord::default());
            }
            self.cell_ranges.free(cell.parts());
        } else {
            self.sample_ranges.free(cell.parts());
        }
        self.cells.set(index, CellRecord { first: 0, count: 0, level: cell.level & !NODE, ..cell });
        self.states[index].needs_samples = false;
    }
}

/// The side of the smallest cell that a sprite of this width asks for.
pub(super) fn finest_cell(domain: Domain, width: f32) -> f64 {
    let unit = 1.0 / f64::from(domain.scale);
    unit * (f64::from(width) * SMALLEST_CELL / unit).log2().ceil().exp2()
}

/// A side that keeps the leaves under [`MAX_LEAVES`] if no cell is smaller. It is 0 unless the sprites are very many.
fn least_cell(domain: Domain, area: f64, widths: impl Iterator<Item = f32>) -> f64 {
    // The bits of positive floats are in their order.
    let mut counts = BTreeMap::new();
    widths.for_each(|width| *counts.entry(finest_cell(domain, width).to_bits()).or_insert(0.0) += 1.0);
    // A sprite is under two of its cells wide, and has one and a half more on each side.
    let leaves = |least: f64| {
        let of_level =
            |(&cell, count): (&u64, &f64)| (25.0 * count).min(area / f64::from_bits(cell).max(least).powi(2));
        counts.iter().map(of_level).sum::<f64>()
    };
    let Some(&finest) = counts.keys().next().filter(|_| leaves(0.0) > MAX_LEAVES) else { return 0.0 };
    let fitting = (1..=ADDRESS_BITS)
        .map(|step| f64::from_bits(finest) * f64::from(1 << step))
        .find(|&least| leaves(least) <= MAX_LEAVES);
    // Between two levels, so that rounding does not decide.
    0.75 * fitting.unwrap_or(0.0)
}

fn key(cube: Cube) -> [u32; 2] {
    hash(cube.corner() >> (ADDRESS_BITS - cube.depth()), cube.depth())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_very_many_sprites_lose_their_finest_level() {
        let domain = Domain { origin: glam::Vec3::ZERO, scale: (1 << ADDRESS_BITS) as f32 };
        let least = |count: usize, width: f32| least_cell(domain, 1.0, std::iter::repeat_n(width, count));
        assert_eq!([least(50_000, 1e-5), least(1_000_000, 1.0 / 500.0)], [0.0; 2]);
        assert_eq!(least(1_000_000, 1.0 / 1000.0), 0.75 / 1024.0);
    }
}
