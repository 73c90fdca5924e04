//! The MIP levels of a layer's tree (section 8 of the report, and 1.3.3 of "Octree Textures on the GPU").
//!
//! They are an octree over the tree's domain, so that levels are two times apart whatever N is. A cell has a tile of 4 × 4
//! averages for each side that its surface faces, which keeps the two sides of a thin wall apart. Compute passes average a
//! leaf's tiles from its sprites, and a node's from its children's.
//!
//! A cell splits while it has sprites that are small for its texels, but only if they are more than a list can hold. Up to
//! that many get a list, from which a pixel filters each sprite by its own footprint. So sprites that are far apart for
//! their size share one large cell, and a layer with few has no tiles at all.
//!
//! Edits are only noted. [`Pyramid::update`] applies them all at once. Unless the budget limits their depth, the cells
//! then depend only on the current sprites.

mod cells;
mod edit;
mod layout;
mod list;
mod queue;
mod rule;
mod surface;
mod tiles;

use cells::{Cells, Content, Leaf};
use edit::Pending;
use hashbrown::HashMap;
pub(crate) use queue::QueueLengths;
use rule::{MAX_DEPTH, SplitRule};
pub(super) use rule::{MIN_PIXEL, min_pixel};
use surface::LeafSurface;
use tiles::{Tiles, tile_bytes};

use super::SpritePool;
use super::index::Rule;
use super::table::Table;
use super::volume::Volume;
use crate::base::pool::Contents;
use crate::tree::Cube;

/// Levels that were left out are tried again once the budget has grown, or the sprites have become fewer, by this factor.
const RETRY_FACTOR: f64 = 1.25;

/// The levels are laid out anew, without holes, when their pools take this many times what is in use, and this many bytes more.
const MAX_SLACK: (usize, usize) = (3, 256 << 10);

/// What a frame needs to know to filter the levels.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PyramidShape {
    pub(crate) tiles: usize,
    pub(crate) edited: QueueLengths,
    pub(crate) animated: QueueLengths,
    /// The depth of the deepest leaf.
    pub(crate) depth: u32,
}

/// The memory that the levels may take.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub(super) bytes: usize,
    /// Whether the averages hold more than colour.
    pub(super) has_maps: bool,
}

impl Allowance {
    fn tiles_per_sprite(self, table: &Table) -> f64 {
        self.bytes as f64 / tile_bytes(self.has_maps) as f64 / table.len() as f64
    }
}

#[derive(Clone, Debug)]
pub(super) struct Pyramid {
    rule: SplitRule,
    cells: Cells,
    tiles: Tiles,
    pending: Pending,
    /// The surface in cells that have many triangles, for when such a cell is a leaf again.
    known_surfaces: HashMap<Cube, LeafSurface>,
    /// What was allowed when the levels were last laid out as a whole.
    tiles_per_sprite: f64,
}

impl Pyramid {
    /// The levels for a table of sprites, as deep as the allowance lets them be.
    pub(super) fn new(rule: &Rule, table: &Table, allowance: Allowance) -> Self {
        let mut max_depth = MAX_DEPTH;
        loop {
            let mut pyramid = Self {
                rule: SplitRule::new(rule, max_depth),
                cells: Cells::new(),
                tiles: Tiles::default(),
                pending: Pending::default(),
                known_surfaces: HashMap::new(),
                tiles_per_sprite: allowance.tiles_per_sprite(table),
            };
            let members = table.iter().map(|entry| pyramid.rule.member(entry)).collect();
            pyramid.cells.states[Cells::ROOT].content = Content::Leaf(Leaf { members, ..Leaf::default() });
            if pyramid.lay_out(table, vec![Cells::ROOT], Vec::new(), allowance) {
                return pyramid;
            }
            max_depth = pyramid.cells.depth().saturating_sub(1);
        }
    }

    /// Notes that the sprite in `slot` has come, gone or changed. It had the volume `before`.
    pub(super) fn note(&mut self, slot: u32, before: Option<&Volume>) {
        self.pending.note(slot, before);
    }

    /// Applies the edits that were noted, and lists the tiles that they change.
    pub(super) fn update(&mut self, rule: &Rule, table: &Table, allowance: Allowance) {
        let (leaves, nodes) = self.apply_pending(table);
        let fits = self.lay_out(table, leaves, nodes, allowance);
        let has_more_room = allowance.tiles_per_sprite(table) > RETRY_FACTOR * self.tiles_per_sprite;
        let held: usize = self.contents(allowance.has_maps).map(|pool| pool.size).sum();
        let has_holes = held > MAX_SLACK.0 * self.used_bytes(allowance.has_maps) + MAX_SLACK.1;
        if !fits || has_holes || self.is_coarse() && has_more_room {
            *self = Self::new(rule, table, allowance);
        } else if !self.is_coarse() {
            self.rule.max_depth = MAX_DEPTH;
        }
    }

    /// Whether the allowance keeps some leaves from splitting.
    pub(super) fn is_coarse(&self) -> bool {
        self.cells.coarse_leaves > 0
    }

    /// Lists every tile as edited, for a device that has none of their texels.
    pub(super) fn touch_all(&mut self) {
        self.tiles.touch_all();
    }

    /// Notes that all edited tiles have been computed but the first of each list, which are this many.
    pub(super) fn mark_filtered(&mut self, left: QueueLengths) {
        self.tiles.edited.leaves.truncate(left.leaves);
        self.tiles.edited.nodes.truncate(left.nodes);
    }

    pub(super) fn shape(&self) -> PyramidShape {
        let (edited, animated) = (self.tiles.edited.lengths(), self.tiles.animated.lengths());
        PyramidShape { tiles: self.tiles.count(), edited, animated, depth: self.cells.depth() }
    }

    /// `has_maps` is as in an [`Allowance`].
    pub(super) fn used_bytes(&self, has_maps: bool) -> usize {
        self.cells.used_bytes() + self.tiles.used_bytes(has_maps)
    }

    pub(super) fn contents(&self, has_maps: bool) -> impl Iterator<Item = Contents<'_>> {
        let cells = [self.cells.contents(SpritePool::Cells), self.cells.lists.contents(SpritePool::Lists)];
        cells.into_iter().chain(self.tiles.contents(has_maps))
    }

    pub(super) fn mark_clean(&mut self) {
        self.cells.mark_clean();
        self.tiles.mark_clean();
    }
}
