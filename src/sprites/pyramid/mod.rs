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
//! A part that some sprite keeps to has a root of its own: see `part_roots.rs`.
//!
//! Edits are only noted. [`Pyramid::update`] applies them all at once. Unless the budget limits their depth, the cells
//! then depend only on the current sprites, and not on the order of the edits.

mod cells;
mod change;
mod edit;
mod layout;
mod list;
mod member;
mod members;
mod outliers;
mod packed;
mod part_roots;
mod pending;
mod queue;
mod rule;
mod surface;
mod tiles;
mod triangles;

use std::collections::BTreeSet;
use std::sync::Arc;

use cells::{Cells, Place, Reached};
use hashbrown::HashMap;
use part_roots::PartRoots;
use pending::Pending;
pub(crate) use queue::QueueLengths;
pub(super) use rule::min_pixel;
use rule::{MAX_DEPTH, SplitRule};
use surface::LeafSurface;
use tiles::{Tiles, tile_bytes};

use super::SpritePool;
use super::entry::{Entry, Extent};
use super::index::Rule;
use super::table::Table;
use crate::base::pool::Contents;
use crate::surface::PartSet;

/// Levels that were left out are tried again once there is this many times more [`Room`]. Trying takes a whole layout, so
/// a layer at the edge of its allowance must not do it in every frame.
const RETRY_FACTOR: f64 = 1.25;

/// The levels are laid out anew, without holes, when their pools take this many times what is in use.
const MAX_POOL_RATIO: usize = 3;
/// Holes of up to this many bytes are never worth that.
const IGNORED_HOLE_BYTES: usize = 256 << 10;

/// What a frame needs to know to filter the levels.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PyramidShape {
    pub(crate) tiles: usize,
    /// The length of the table of their parts.
    pub(crate) tile_parts: usize,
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

/// Two measures of how generous an allowance is.
#[derive(Clone, Copy, Debug, Default)]
struct Room {
    tiles_per_sprite: f64,
    /// The allowance over the bytes in use.
    over_used: f64,
}

impl Room {
    fn is_much_more_than(self, earlier: Self) -> bool {
        self.tiles_per_sprite > RETRY_FACTOR * earlier.tiles_per_sprite
            || self.over_used > RETRY_FACTOR * earlier.over_used
    }
}

#[derive(Clone, Debug)]
pub(super) struct Pyramid {
    rule: SplitRule,
    cells: Cells,
    part_roots: PartRoots,
    /// If it has no sprites at all, because the parts' roots would have held too many: how many kept to parts then.
    abandoned_at: Option<usize>,
    tiles: Tiles,
    pending: Pending,
    /// The surface in cells that have many triangles, for when such a cell is a leaf again.
    surface_cache: HashMap<Place, LeafSurface>,
    /// As of the last time that the levels were laid out as a whole.
    room: Room,
}

impl Pyramid {
    /// The levels for a table of sprites, as deep as the allowance lets them be.
    pub(super) fn new(rule: &Rule, layer_parts: Option<Arc<PartSet>>, table: &Table, allowance: Allowance) -> Self {
        Self::with_cache(rule, layer_parts, table, allowance, HashMap::new())
    }

    fn with_cache(
        rule: &Rule,
        layer_parts: Option<Arc<PartSet>>,
        table: &Table,
        allowance: Allowance,
        mut surface_cache: HashMap<Place, LeafSurface>,
    ) -> Self {
        let mut max_depth = MAX_DEPTH;
        loop {
            let rule = SplitRule::new(rule, layer_parts.clone(), max_depth);
            let on_all_parts = table.iter().filter(|entry| entry.parts().is_none());
            let mut pyramid = Self {
                cells: Cells::new(on_all_parts.map(|entry| rule.member(entry)).collect()),
                rule,
                part_roots: PartRoots::default(),
                abandoned_at: None,
                tiles: Tiles::default(),
                pending: Pending::default(),
                surface_cache,
                room: Room::default(),
            };
            let mut reached = Reached { leaves: vec![Cells::ROOT], nodes: Vec::new() };
            let on_some_parts = table.iter().filter(|entry| entry.parts().is_some());
            let additions = Vec::from_iter(on_some_parts.map(|entry| pyramid.addition(entry)));
            if pyramid.apply_to_parts(table, &additions, &mut reached).is_none() {
                (pyramid.cells, pyramid.abandoned_at) = (Cells::new(Vec::new()), Some(additions.len()));
            }
            if pyramid.lay_out(table, reached, allowance) {
                pyramid.room = pyramid.room_in(table, allowance);
                pyramid.cells.shrink_to_fit();
                pyramid.tiles.shrink_to_fit();
                return pyramid;
            }
            max_depth = pyramid.cells.depth().saturating_sub(1);
            surface_cache = pyramid.surface_cache;
        }
    }

    fn room_in(&self, table: &Table, allowance: Allowance) -> Room {
        let bytes = allowance.bytes as f64;
        Room {
            tiles_per_sprite: bytes / tile_bytes(allowance.has_maps) as f64 / table.len() as f64,
            over_used: bytes / self.used_bytes(allowance.has_maps) as f64,
        }
    }

    /// Notes that the sprite in `slot` was added, removed or changed. It had the extent `before`.
    pub(super) fn note(&mut self, slot: u32, before: Option<Extent>) {
        self.pending.note(slot, before);
    }

    /// Notes that the sprite in `slot` has begun to fade. Its tiles join the animated ones, and stay in use meanwhile.
    pub(super) fn note_fading(&mut self, slot: u32) {
        self.pending.fading.insert(slot);
    }

    pub(super) fn has_pending_edits(&self) -> bool {
        !self.pending.slots.is_empty() || !self.pending.fading.is_empty()
    }

    /// Applies the edits that were noted, and lists the tiles that they change.
    pub(super) fn update(&mut self, rule: &Rule, table: &Table, allowance: Allowance) {
        let fading = self.pending.take_fading();
        let fits = if let Some(earlier) = self.abandoned_at {
            let on_some_parts = || table.iter().filter(|entry| entry.parts().is_some()).count();
            let may_fit_now = self.has_pending_edits() && RETRY_FACTOR * (on_some_parts() as f64) < earlier as f64;
            self.pending.clear();
            !may_fit_now
        } else {
            self.lay_out_pending(table, allowance) && (fading.is_empty() || self.start_fades(table, fading, allowance))
        };
        let may_refine = self.is_coarse() && self.room_in(table, allowance).is_much_more_than(self.room);
        let held: usize = self.contents(allowance.has_maps).map(|pool| pool.size).sum();
        let has_holes = held > MAX_POOL_RATIO * self.used_bytes(allowance.has_maps) + IGNORED_HOLE_BYTES;
        if !fits || has_holes || may_refine {
            *self = Self::with_cache(
                rule,
                self.rule.parts.clone(),
                table,
                allowance,
                std::mem::take(&mut self.surface_cache),
            );
        } else if !self.is_coarse() {
            self.rule.max_depth = MAX_DEPTH;
        }
    }

    /// Whether the levels still fit.
    fn lay_out_pending(&mut self, table: &Table, allowance: Allowance) -> bool {
        self.apply_pending(table).is_some_and(|reached| self.lay_out(table, reached, allowance))
    }

    /// Likewise, for some slots whose sprites have begun to fade.
    fn start_fades(&mut self, table: &Table, slots: BTreeSet<u32>, allowance: Allowance) -> bool {
        slots.into_iter().for_each(|slot| self.note(slot, table.at(slot).map(Entry::extent)));
        self.tiles.only_motion_changes = true;
        let fits = self.lay_out_pending(table, allowance);
        self.tiles.only_motion_changes = false;
        fits
    }

    /// Whether the allowance keeps some leaves from splitting.
    pub(super) fn is_coarse(&self) -> bool {
        self.cells.coarse_leaves > 0 || self.abandoned_at.is_some()
    }

    /// Lists every tile as edited, for a device that has none of their texels.
    pub(super) fn touch_all(&mut self) {
        self.tiles.touch_all();
    }

    /// Shortens the two lists of edited tiles to the lengths that the passes have `left`. They work from the end.
    pub(super) fn mark_filtered(&mut self, left: QueueLengths) {
        self.tiles.edited.leaves.truncate(left.leaves);
        self.tiles.edited.nodes.truncate(left.nodes);
    }

    pub(super) fn shape(&self) -> PyramidShape {
        let (edited, animated) = (self.tiles.edited.lengths(), self.tiles.animated.lengths());
        PyramidShape {
            tiles: self.tiles.count(),
            tile_parts: self.tiles.part_count(),
            edited,
            animated,
            depth: self.cells.depth(),
        }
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
