//! The MIP levels of a layer's tree (section 8 of the report, and 1.3.3 of "Octree Textures on the
//! GPU"): the cells for which compute passes average the composite.
//!
//! It is an octree over the tree's domain, so that levels are two times apart whatever N is. It is
//! refined round each sprite down to cells of about half its width, and one cell further out, so
//! that interpolation finds every neighbour. A leaf is averaged from points on the surface, and a
//! node from its children. Each has an average for each side that its surface faces, which keeps
//! the two sides of a thin wall apart. Which cells there are depends only on the current sprites.

mod buckets;
mod cell_size;
mod samples;

use std::ops::Range;
use std::sync::Arc;

use buckets::{Buckets, hash};
pub(super) use cell_size::finest_cell;
use cell_size::min_cell;
use glam::DVec3;

use super::SpritePool;
use super::entry::Entry;
use super::volume::Volume;
use crate::abi::pyramid::{
    AverageMapsRecord, AverageRecord, CellAverages, CellLevel, CellRecord, SIDES, SMALLEST_CELL, SampleRecord,
};
use crate::abi::tree::ADDRESS_BITS;
use crate::base::pool::{Contents, Pool};
use crate::base::ranges::RangeAllocator;
use crate::surface::Mesh;
use crate::tree::{Cube, Domain, Grid, NodeSize};

/// Below this level, floats can no longer place a cell's samples.
const MAX_LEVEL: u32 = 20;
/// Edits stop refining at this many averages, which bounds the levels of a layer at about 500 MB.
const MAX_AVERAGES: usize = 1 << 23;
const ALL_SIDES: u32 = (1 << SIDES) - 1;

impl CellRecord {
    /// A cell with no sides, for which the passes write nothing.
    const UNUSED: Self = Self { averages: 0, first: 0, count: 0, level: 0 };

    fn is_node(self) -> bool {
        CellLevel::unpack(self.level).is_node
    }

    /// The same cell as a leaf, with this range of samples.
    fn with_samples(self, samples: Range<usize>) -> Self {
        let level = CellLevel { is_node: false, ..CellLevel::unpack(self.level) }.pack();
        Self { first: samples.start as u32, count: samples.len() as u32, level, ..self }
    }

    /// The same cell as a node, with this range of children.
    fn with_children(self, children: Range<usize>) -> Self {
        let level = CellLevel { is_node: true, ..CellLevel::unpack(self.level) }.pack();
        Self { first: children.start as u32, count: children.len() as u32, level, ..self }
    }

    fn average_range(self) -> Range<usize> {
        let CellAverages { sides, first } = CellAverages::unpack(self.averages);
        first as usize..(first + sides.count_ones()) as usize
    }

    /// A node's children, or a leaf's samples.
    fn parts(self) -> Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }
}

#[derive(Clone, Copy, Debug)]
struct CellState {
    cube: Cube,
    /// How many sprites ask for it to be a node.
    requests: u32,
    needs_samples: bool,
    /// Whether it is in the pyramid's list of edited cells, and in its list of animated ones.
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

/// An [`Event`], with the sprite's bounding box.
struct SpriteEvent {
    min: DVec3,
    max: DVec3,
    smallest_cell: f64,
    event: Event,
    moves: bool,
}

impl SpriteEvent {
    /// How far the sprite's box is from the grid's cube.
    fn gap(&self, grid: &Grid) -> f64 {
        (self.min - grid.center()).max(grid.center() - self.max).max_element() - grid.cell
    }

    /// Whether the sprite asks for that cube to be a node.
    fn wants(&self, grid: &Grid, level: u32) -> bool {
        grid.cell >= self.smallest_cell && level < MAX_LEVEL && self.gap(grid) <= grid.cell
    }
}

/// What a frame needs to know to filter the levels. The first three are numbers of cells.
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
    min_cell: f64,
    cells: Pool<CellRecord>,
    states: Vec<CellState>,
    cell_ranges: RangeAllocator,
    cells_at_level: [usize; MAX_LEVEL as usize + 1],
    samples: Pool<SampleRecord>,
    sample_ranges: RangeAllocator,
    /// The averages themselves are only on the device.
    average_ranges: RangeAllocator,
    buckets: Buckets,
    /// The cells that edits have touched since they were last filtered.
    edited: Pool<u32>,
    /// The cells that a moving sprite touches, or has touched.
    animated: Pool<u32>,
}

impl Pyramid {
    pub(super) fn new<'a>(mesh: Arc<Mesh>, domain: Domain, sprites: impl Iterator<Item = &'a Entry> + Clone) -> Self {
        let mut pyramid = Self {
            min_cell: min_cell(domain, mesh.area(), sprites.clone().map(|entry| entry.volume.width)),
            mesh,
            domain,
            cells: Pool::default(),
            states: Vec::new(),
            cell_ranges: RangeAllocator::default(),
            cells_at_level: [0; _],
            samples: Pool::default(),
            sample_ranges: RangeAllocator::default(),
            average_ranges: RangeAllocator::default(),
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
    pub(super) fn sample_new_leaves(&mut self) {
        for index in self.edited.iter().map(|&index| index as usize) {
            if std::mem::take(&mut self.states[index].needs_samples) {
                let samples = samples::samples(&self.mesh, &self.grid(index));
                let range = self.sample_ranges.allocate(samples.len());
                self.cells.set(index, self.cells[index].with_samples(range.clone()));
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

    /// `has_maps` says that the averages hold more than colour.
    pub(super) fn used_bytes(&self, has_maps: bool) -> usize {
        self.cell_ranges.used() * size_of::<CellRecord>()
            + self.sample_ranges.used() * size_of::<SampleRecord>()
            + self.average_ranges.used() * (size_of::<AverageRecord>() + maps_bytes(has_maps))
            + self.buckets.contents().size
            + size_of_val(&*self.animated)
    }

    pub(super) fn contents(&self, has_maps: bool) -> [Contents<'_>; 7] {
        let averages = self.average_ranges.end();
        [
            self.cells.contents(SpritePool::Cells),
            self.samples.contents(SpritePool::Samples),
            Contents::unwritten(SpritePool::Averages, averages * size_of::<AverageRecord>()),
            Contents::unwritten(SpritePool::AverageMaps, averages * maps_bytes(has_maps)),
            self.buckets.contents(),
            self.edited.contents(SpritePool::EditedCells),
            self.animated.contents(SpritePool::AnimatedCells),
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

    fn visit_of(&self, volume: &Volume, event: Event, moves: bool) -> SpriteEvent {
        let (min, max) = volume.bounds();
        SpriteEvent {
            min,
            max,
            smallest_cell: self.min_cell.max(f64::from(volume.width) * SMALLEST_CELL),
            event,
            moves,
        }
    }

    /// Builds a new cell's subtree for all the `added` sprites at once. It is what visiting it with each would give.
    fn refine(&mut self, index: usize, added: &[&SpriteEvent]) {
        let (grid, level) = (self.grid(index), self.states[index].cube.depth());
        let wanting: Vec<&SpriteEvent> = added.iter().copied().filter(|visit| visit.wants(&grid, level)).collect();
        self.states[index].requests = wanting.len() as u32;
        if !wanting.is_empty() && self.average_ranges.end() < MAX_AVERAGES {
            self.split(index);
            self.cells[index].parts().for_each(|child| self.refine(child, &wanting));
        }
    }

    /// Applies an event to a cell's subtree. Returns whether the cell's average may have changed.
    fn visit(&mut self, index: usize, visit: &SpriteEvent) -> bool {
        let grid = self.grid(index);
        let (gap, wants) = (visit.gap(&grid), visit.wants(&grid, self.states[index].cube.depth()));
        let mut changed = gap <= 0.0;
        if !changed && !wants {
            return false;
        }
        let requests = &mut self.states[index].requests;
        *requests = match visit.event {
            Event::Added if wants => *requests + 1,
            Event::Removed if wants => requests.saturating_sub(1),
            _ => *requests,
        };
        let (requested, is_node) = (*requests > 0, self.cells[index].is_node());
        if requested && !is_node && self.average_ranges.end() < MAX_AVERAGES {
            self.split(index);
            changed = true;
        } else if !requested && is_node {
            self.clear(index);
            self.states[index].needs_samples = true;
            changed = true;
        }
        if self.cells[index].is_node() {
            for child in self.cells[index].parts() {
                changed |= self.visit(child, visit);
            }
        }
        if changed {
            self.list(index, visit.moves && gap <= 0.0);
        }
        changed
    }

    /// Adds a cell to the list of edited cells, and if it is `animated` to that list too.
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
        let first = self.average_ranges.allocate(sides.count_ones() as usize).start as u32;
        let averages = CellAverages { sides, first }.pack();
        let level = CellLevel { depth: cube.depth(), is_node: false }.pack();
        self.cells.set(index, CellRecord { averages, first: 0, count: 0, level });
        self.buckets.insert(key(cube), averages);
        self.cells_at_level[cube.depth() as usize] += 1;
        let fresh = CellState { cube, requests: 0, needs_samples: true, edited: false, animated: false };
        // A place that is used again may still be in the lists.
        match self.states.get_mut(index) {
            Some(old) => *old = CellState { edited: old.edited, animated: old.animated, ..fresh },
            None => self.states.push(fresh),
        }
        self.list(index, false);
    }

    fn split(&mut self, index: usize) {
        self.clear(index);
        let CellState { cube, animated, .. } = self.states[index];
        let sides = samples::sides(&self.mesh, &self.grid(index));
        let octants = || (0..8).filter(|&octant| sides[octant] != 0);
        let children = self.cell_ranges.allocate(octants().count());
        self.cells.set(index, self.cells[index].with_children(children.clone()));
        for (child, octant) in children.zip(octants()) {
            self.create(child, cube.child(NodeSize::Two, octant), sides[octant]);
            self.list(child, animated);
        }
    }

    /// Frees a cell's children or samples, and leaves it a leaf that has none.
    fn clear(&mut self, index: usize) {
        let cell = self.cells[index];
        if cell.is_node() {
            for child in cell.parts() {
                self.clear(child);
                let cube = self.states[child].cube;
                self.buckets.remove(key(cube));
                self.cells_at_level[cube.depth() as usize] -= 1;
                self.average_ranges.free(self.cells[child].average_range());
                // A pass may still have it listed.
                self.cells.set(child, CellRecord::UNUSED);
            }
            self.cell_ranges.free(cell.parts());
        } else {
            self.sample_ranges.free(cell.parts());
        }
        self.cells.set(index, cell.with_samples(0..0));
        self.states[index].needs_samples = false;
    }
}

fn maps_bytes(has_maps: bool) -> usize {
    if has_maps { size_of::<AverageMapsRecord>() } else { 0 }
}

fn key(cube: Cube) -> [u32; 2] {
    hash(cube.corner() >> (ADDRESS_BITS - cube.depth()), cube.depth())
}
