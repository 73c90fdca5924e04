//! The tiles of the MIP levels. Their texels are only on the device.

use std::ops::Range;

use bytemuck::Zeroable;

use super::cells::Place;
use super::queue::{Queue, QueueLengths};
use super::rule::bits;
use super::surface::TileSurface;
use crate::abi::pyramid::{
    AverageMapsRecord, CellKind, CellLink, CellTiles, TEXEL_WORDS, TILE_TEXELS, TileAxis, TilePlace, TileRecord,
};
use crate::abi::store::WORD_BYTES;
use crate::base::pool::{Contents, Pool};
use crate::base::ranges::RangeAllocator;
use crate::sprites::SpritePool;

/// The bytes of a tile's texels.
const COLOR_BYTES: usize = (TILE_TEXELS * TEXEL_WORDS) as usize * WORD_BYTES;

fn maps_bytes(has_maps: bool) -> usize {
    if has_maps { TILE_TEXELS as usize * size_of::<AverageMapsRecord>() } else { 0 }
}

/// All that a tile takes on the device.
pub(super) fn tile_bytes(has_maps: bool) -> usize {
    size_of::<TileRecord>() + COLOR_BYTES + maps_bytes(has_maps)
}

fn is_node(record: &TileRecord) -> bool {
    CellLink::unpack(record.link).kind == CellKind::Node as u32
}

fn indices(tiles: CellTiles) -> Range<usize> {
    tiles.first as usize..(tiles.first + tiles.sides.count_ones()) as usize
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tiles {
    records: Pool<TileRecord>,
    /// One more than the part of each tile that has one, up to the last such tile. 0 for the others.
    parts: Pool<u32>,
    ranges: RangeAllocator,
    /// The tiles that edits have touched since they were last computed.
    pub(super) edited: Queue,
    /// The tiles that a moving sprite can reach.
    pub(super) animated: Queue,
    /// While this is set, an animated tile that has its texels need not be listed as edited too.
    pub(super) only_motion_changes: bool,
}

impl Tiles {
    /// Makes the tiles of a cell in place of its `old` ones. A leaf has a surface for each of its sides, and a node none.
    pub(super) fn replace(
        &mut self,
        old: CellTiles,
        Place { cube, part }: Place,
        sides: u32,
        surfaces: &[TileSurface],
    ) -> CellTiles {
        self.free(old);
        let range = self.ranges.allocate(sides.count_ones() as usize);
        for (number, side) in bits(sides as u8).enumerate() {
            let TileSurface { normal, texels } = surfaces.get(number).copied().unwrap_or_default();
            let corner = |offset: usize| cube.corner()[(side + offset) % 3];
            let record = TileRecord {
                axes: [0, 1].map(|axis| TileAxis { corner: corner(axis + 1), normal: normal[axis].into() }.pack()),
                place: TilePlace { z: corner(0), depth: cube.depth(), side: side as u32 }.pack(),
                link: 0,
                surface: bytemuck::cast(texels),
            };
            self.records.set(range.start + number, record);
            if part.is_some() || range.start + number < self.parts.len() {
                self.parts.update(range.start + number, part.map_or(0, |part| part + 1));
            }
        }
        CellTiles { sides, first: range.start as u32 }
    }

    pub(super) fn free(&mut self, tiles: CellTiles) {
        for index in indices(tiles) {
            self.edited.set(index, false, false);
            self.animated.set(index, false, false);
            self.records.set(index, TileRecord::zeroed());
        }
        self.ranges.free(indices(tiles));
    }

    /// Gives a cell's tiles its link, and lists them to be computed. New ones have no texels yet.
    pub(super) fn touch(&mut self, tiles: CellTiles, link: CellLink, animated: bool, are_new: bool) {
        let is_edit = are_new || !animated || !self.only_motion_changes;
        for index in indices(tiles) {
            let record = TileRecord { link: link.pack(), ..self.records[index] };
            self.records.update(index, record);
            if is_edit {
                self.edited.set(index, is_node(&record), true);
            }
            self.animated.set(index, is_node(&record), animated);
        }
    }

    /// Lists every tile to be computed.
    pub(super) fn touch_all(&mut self) {
        // The root has no tiles, so only an unused record has the depth 0.
        for (index, record) in self.records.iter().enumerate() {
            self.edited.set(index, is_node(record), TilePlace::unpack(record.place).depth > 0);
        }
    }

    pub(super) fn count(&self) -> usize {
        self.ranges.used()
    }

    pub(super) fn part_count(&self) -> usize {
        self.parts.len()
    }

    pub(super) fn used_bytes(&self, has_maps: bool) -> usize {
        let QueueLengths { leaves, nodes } = self.animated.lengths();
        self.count() * tile_bytes(has_maps) + (leaves + nodes + self.parts.len()) * WORD_BYTES
    }

    pub(super) fn contents(&self, has_maps: bool) -> [Contents<'_>; 8] {
        [
            self.records.contents(SpritePool::Tiles).merging(),
            self.parts.contents(SpritePool::TileParts).merging(),
            Contents::unwritten(SpritePool::Averages, self.records.len() * COLOR_BYTES),
            Contents::unwritten(SpritePool::AverageMaps, self.records.len() * maps_bytes(has_maps)),
            self.edited.leaves.contents(SpritePool::EditedLeaves),
            self.edited.nodes.contents(SpritePool::EditedNodes),
            self.animated.leaves.contents(SpritePool::AnimatedLeaves),
            self.animated.nodes.contents(SpritePool::AnimatedNodes),
        ]
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.records.shrink_to_fit();
    }

    pub(super) fn mark_clean(&mut self) {
        self.records.mark_clean();
        self.parts.mark_clean();
        self.edited.mark_clean();
        self.animated.mark_clean();
    }
}
