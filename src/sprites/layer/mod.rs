//! A layer of sprites and its edits.

mod batch;
#[cfg(feature = "packed-files")]
mod file;
mod filter;
#[cfg(feature = "io")]
mod imprints;
mod marks;
mod mirror;
mod patterns;
mod picking;
mod placement;
mod ribbons;
mod sampling;
mod upkeep;
mod zones;

use std::sync::Arc;

pub use batch::{PreparedBatch, SpriteBatch};
use glam::Vec3;
pub(crate) use marks::insert_batches;
pub use picking::SpriteHit;
pub use sampling::Sample;
pub use zones::Zone;

use super::budget::Upkeep;
use super::entry::{Entry, Extent, LayerContext};
use super::index::{Index, Rule};
use super::narrowest::Narrowest;
use super::pattern_summary::PatternSummary;
use super::pyramid::Pyramid;
use super::ribbon::laid::Ribbons;
use super::table::Table;
use super::{Blend, Features, LayerOptions, Overflow, Patterns, Sprite, SpriteId};
use crate::abi::sprites::{INDEX_BITS, SpriteRecord};
use crate::abi::store::Feature;
use crate::base::error::ensure;
use crate::base::serial;
use crate::surface::{Bounds, Mesh, PartSet};
use crate::{Error, LayerSettings, Result};

/// What an insertion or a change did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placed<T = SpriteId> {
    /// The handle of the sprite, or those of all the new sprites in the order given.
    pub id: T,
    /// The sprites that [`Overflow::DiscardWeakest`] removed, which may include new ones.
    pub discarded: Vec<SpriteId>,
}

/// The size and shape of a layer's structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LayerStats {
    /// Sprites in the layer, with the segments of its ribbons.
    pub sprites: usize,
    /// Nodes in the tree.
    pub nodes: usize,
    /// Nodes on the longest path from the root.
    pub depth: u32,
    /// Sprites in the fullest leaf.
    pub longest_leaf: usize,
    /// Device memory in use for the nodes, the leaf vectors, and the sprites with all that they have.
    pub structure_bytes: usize,
    /// Sprites whose records a compute pass writes. A lifetime counts only while it fades, as of the last update.
    pub animated: usize,
    /// Device memory in use for the tree's MIP levels, as of the last frame that asked for them.
    pub filter_bytes: usize,
    /// Whether they lack their finest levels, because those did not fit the store's budget. Averages then take over from
    /// further away, and dense sprites flicker until they do.
    pub filter_is_coarse: bool,
}

/// Sprites that share one tree and one blend.
///
/// An edit that fails changes nothing. Edits are remembered until [`crate::gpu::Store`] uploads
/// them. All of a layer's sprites take their patterns from one set.
#[derive(Clone, Debug)]
pub struct SpriteLayer {
    /// A clone has the same.
    identity: u64,
    table: Table,
    index: Index,
    /// Changes with every edit of the index.
    tree_revision: u64,
    upkeep: Upkeep,
    ribbons: Ribbons,
    settings: LayerSettings,
    /// Those of its options.
    parts: Option<Arc<PartSet>>,
    pyramid: Option<Pyramid>,
    /// The features that have needed more than colour of the averages, since the levels were made. Adding such maps
    /// computes every tile again, so they stay when the last sprite that needs them goes.
    kept_average_maps: Feature,
    /// Whether tiles were still waiting to be computed at the last upload, or an edit has touched some since.
    had_edited_tiles: bool,
    narrowest: Narrowest,
    /// The identity of the set that its sprites' patterns are in.
    pattern_set: Option<u64>,
    /// The last replacement in that set that its sprites have followed.
    followed_replacement: u64,
    /// Identifies the contents as of the last upload. The pools' dirty ranges are relative to that.
    version: u64,
}

impl SpriteLayer {
    /// The most sprites that a layer holds.
    pub const MAX_SPRITES: usize = 1 << INDEX_BITS;

    /// An empty layer for lookups on `surface`. Only cells that touch it are refined or filled,
    /// which takes far less memory than [`Self::in_bounds`].
    pub fn on_surface(surface: Arc<Mesh>, options: LayerOptions) -> Result<Self> {
        ensure!(!options.rigid || !surface.is_cloud(), "rigid sprites need triangles, and the mesh is a point cloud");
        let surface = surface.splats().cloned().unwrap_or(surface);
        Self::new(surface.bounds(), Some(surface), options)
    }

    /// An empty layer for lookups anywhere within `bounds`.
    pub fn in_bounds(bounds: Bounds, options: LayerOptions) -> Result<Self> {
        bounds.check()?;
        Self::new(bounds, None, options)
    }

    fn new(bounds: Bounds, surface: Option<Arc<Mesh>>, options: LayerOptions) -> Result<Self> {
        options.check()?;
        ensure!(surface.is_some() || !options.rigid, "rigid sprites need a layer on a surface");
        let parts = options.parts.resolve(surface.as_ref().map(|mesh| &*mesh.part_table))?;
        let index = Index::build(Rule::new(options, bounds, surface), &[])?;
        Ok(Self {
            identity: serial(),
            tree_revision: serial(),
            upkeep: Upkeep::default(),
            ribbons: Ribbons::default(),
            settings: LayerSettings::default(),
            table: Table::new(parts.as_deref()),
            parts,
            index,
            pyramid: None,
            kept_average_maps: Feature::empty(),
            had_edited_tiles: false,
            narrowest: Narrowest::NONE,
            pattern_set: None,
            followed_replacement: 0,
            version: serial(),
        })
    }

    /// Adds a sprite, above those of the same order.
    pub fn insert(&mut self, patterns: &Patterns, sprite: Sprite) -> Result<Placed> {
        self.check_edit(patterns, 1)?;
        let slot = self.table.vacant_slots().next().unwrap_or_default();
        let placed = self.place(self.entry(patterns, SpriteId::new(slot), sprite)?)?;
        self.adopt(patterns);
        Ok(placed)
    }

    /// Moves, resizes, recolours or reorders a sprite. It keeps its handle, and its place among
    /// sprites of equal order. It may itself be among those that are discarded.
    pub fn update(&mut self, patterns: &Patterns, id: SpriteId, sprite: Sprite) -> Result<Placed> {
        self.check_edit(patterns, 0)?;
        let old = self.editable(id)?;
        let entry = self.entry(patterns, id, sprite)?;
        if old.volume() == entry.volume() {
            self.update_in_place(entry);
            return Ok(Placed { id, discarded: Vec::new() });
        }
        self.place(entry)
    }

    /// Gives a sprite another order.
    pub fn set_order(&mut self, id: SpriteId, order: i32) -> Result<()> {
        let mut entry = self.editable(id)?.clone();
        entry.set_order(order);
        self.update_in_place(entry);
        Ok(())
    }

    /// Takes a sprite out, and returns it.
    pub fn remove(&mut self, id: SpriteId) -> Result<Sprite> {
        let sprite = self.editable(id)?.sprite();
        self.vacate(id.slot);
        Ok(sprite)
    }

    /// Takes out the entry that is in a slot, and returns it.
    fn vacate(&mut self, slot: u32) -> Option<Entry> {
        self.table.remove(slot).inspect(|entry| self.reindex(slot, Some(entry.extent())))
    }

    fn editable(&self, id: SpriteId) -> Result<&Entry> {
        ensure!(!id.is_segment, "the sprite is a segment of a ribbon, which can be changed only as a whole");
        self.table.get(id)
    }

    /// Undoes a removal: the sprite has its handle again, and its place among those of equal order. It
    /// fails while a later sprite has its slot, so undo edits from the latest back.
    pub fn restore(&mut self, patterns: &Patterns, id: SpriteId, sprite: Sprite) -> Result<Placed> {
        self.check_edit(patterns, 1)?;
        self.move_segment_from(id.slot);
        ensure!(
            !id.is_segment && self.table.reuse_next(id.slot),
            "the sprite cannot be restored: another has its room"
        );
        // Even if it fails from here on, a batch under way has counted on the vacant slots in their former order.
        self.tree_revision = serial();
        self.place(self.entry(patterns, id, sprite)?)
    }

    /// Says where the surface's vertices are now, so that [`LayerOptions::rigid`] sprites can undo
    /// its stretch. Other layers need no pose, and ignore it: their sprites live in the rest pose.
    pub fn set_pose(&mut self, positions: &[Vec3]) -> Result<()> {
        if self.options().rigid
            && let Some(mesh) = &self.index.rule.surface
        {
            mesh.check_pose(positions)?;
            self.table.motion.set_pose(positions);
        }
        Ok(())
    }

    /// The surface that the layer was made on. For a point cloud, that is a small disc at each point.
    pub fn surface(&self) -> Option<&Arc<Mesh>> {
        self.index.rule.surface.as_ref()
    }

    /// What the current sprites need of the lookup.
    pub fn features(&self) -> Features {
        Features(self.table.feature_counts.used()) | self.own_features()
    }

    /// What the layer needs of the lookup, whatever its sprites.
    pub(crate) fn own_features(&self) -> Features {
        Features::of_settings(&self.settings)
            | if self.parts.is_some() { Features::LAYER_PARTS } else { Features::NONE }
    }

    /// Its name, and how much of it shows.
    pub fn settings(&self) -> &LayerSettings {
        &self.settings
    }

    /// Changes those. To show less than all of it, its options must allow [`Features::LAYER_OPACITY`], and its blend must be
    /// a built-in one.
    pub fn set_settings(&mut self, settings: LayerSettings) -> Result<()> {
        settings.check()?;
        let (needed, LayerOptions { features, blend, .. }) = (Features::of_settings(&settings), *self.options());
        ensure!(features.contains(needed), "to be faded or hidden, the layer needs the feature layer_opacity");
        ensure!(needed == Features::NONE || blend != Blend::Custom, "a layer with a custom blend has no opacity");
        self.settings = settings;
        Ok(())
    }

    /// The sprite behind a handle.
    pub fn get(&self, id: SpriteId) -> Result<&Sprite> {
        self.table.get(id).map(Entry::lent_sprite)
    }

    /// A copy of one sprite. Prefer it to [`Self::get`] and [`Self::sprites`] for going through a very large layer: the
    /// sprites of a batch are kept packed, and each one that is lent is unpacked for good.
    pub fn sprite(&self, id: SpriteId) -> Result<Sprite> {
        self.table.get(id).map(Entry::sprite)
    }

    /// The handles of all sprites, from the bottom one up.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = SpriteId> {
        self.entries_in_order().into_iter().map(|entry| entry.id)
    }

    /// From the bottom one up, without the segments of ribbons.
    fn entries_in_order(&self) -> Vec<&Entry> {
        let mut entries: Vec<&Entry> = self.table.iter().filter(|entry| !entry.id.is_segment).collect();
        entries.sort_by_cached_key(|entry| entry.rank().0);
        entries
    }

    /// Every sprite, from the bottom one up.
    pub fn sprites(&self) -> impl ExactSizeIterator<Item = (SpriteId, &Sprite)> {
        self.entries_in_order().into_iter().map(|entry| (entry.id, entry.lent_sprite()))
    }

    /// The sprites that the shader would consider at `point`, from the top one down: all that
    /// show there, and some that are only near.
    #[doc(hidden)]
    pub fn candidates(&self, point: Vec3) -> impl Iterator<Item = SpriteId> {
        self.index.slots_at(point).filter_map(|slot| self.table.at(slot)).map(|entry| entry.id)
    }

    /// The options that the layer was made with.
    pub fn options(&self) -> &LayerOptions {
        &self.index.rule.options
    }

    /// The size and shape of the structure.
    pub fn stats(&self) -> LayerStats {
        LayerStats {
            sprites: self.table.len(),
            nodes: self.index.tree.node_count(),
            depth: self.index.tree.depth(),
            longest_leaf: self.index.vectors.longest(),
            structure_bytes: self.index.used_bytes()
                + self.table.len() * size_of::<SpriteRecord>()
                + self.table.motion.used_bytes()
                + self.table.details.used_bytes(),
            animated: self.table.motion.animated(),
            filter_bytes: self.pyramid.as_ref().map_or(0, |pyramid| pyramid.used_bytes(self.has_average_maps())),
            filter_is_coarse: self.pyramid.as_ref().is_some_and(Pyramid::is_coarse),
        }
    }

    fn check_edit(&self, patterns: &Patterns, added: usize) -> Result<()> {
        ensure!(self.uses(patterns), "the layer's sprites take their patterns from another set");
        if added > Self::MAX_SPRITES - self.table.len() {
            return Err(Error::Limit(format!("a layer holds at most {} sprites", Self::MAX_SPRITES)));
        }
        self.index.check_room()
    }

    fn context(&self) -> LayerContext<'_> {
        LayerContext { options: self.options(), surface: self.surface().map(Arc::as_ref), parts: self.parts.as_ref() }
    }

    fn entry(&self, patterns: &Patterns, id: SpriteId, sprite: Sprite) -> Result<Entry> {
        let summary = PatternSummary::new(patterns, sprite.pattern_key())?;
        Entry::new(id, sprite, &summary, self.context(), self.table.get(id).ok())
    }

    /// Stores a new or changed entry under the overflow policy.
    fn place(&mut self, entry: Entry) -> Result<Placed> {
        let (id, slot) = (entry.id, entry.id.slot);
        let discarded = self.to_discard(&entry)?;
        let is_kept = discarded != [id];
        let before = self.table.at(slot).map(Entry::extent);
        if is_kept {
            self.table.store(entry);
        }
        // They leave the table first, so that the new sprite's cells do not split to make room for them.
        let gone: Vec<_> = discarded.iter().filter_map(|id| self.table.remove(id.slot)).collect();
        if is_kept {
            self.reindex(slot, before);
        }
        for entry in gone {
            self.reindex(entry.id.slot, Some(entry.extent()));
        }
        Ok(Placed { id, discarded })
    }

    /// Updates the tree and its MIP levels after a change of the table's `slot`, whose sprite had the extent `before`.
    fn reindex(&mut self, slot: u32, before: Option<Extent>) {
        let after = self.table.at(slot);
        self.tree_revision = serial();
        self.index.replace(&self.table, slot, before.as_ref().map(|extent| &extent.volume), after);
        self.narrowest = after.map_or(self.narrowest, |entry| self.narrowest.with(&entry.volume()));
        if let Some(pyramid) = &mut self.pyramid {
            pyramid.note(slot, before);
        }
    }

    /// Stores a changed entry whose volume is the same as before.
    fn update_in_place(&mut self, entry: Entry) {
        let slot = entry.id.slot;
        let reordered = self.table.at(slot).is_some_and(|old| old.rank() != entry.rank());
        if let Some(pyramid) = &mut self.pyramid {
            pyramid.note(slot, self.table.at(slot).map(Entry::extent));
        }
        self.table.store(entry);
        if reordered && let Some(entry) = self.table.at(slot) {
            self.index.reorder(&self.table, entry);
            self.tree_revision = serial();
        }
    }

    /// The sprites that must go for `entry` to fit: others, or `entry` alone.
    fn to_discard(&self, entry: &Entry) -> Result<Vec<SpriteId>> {
        let policy = self.options().overflow;
        let (mut victims, mut slots) = (Vec::new(), Vec::new());
        while policy != Overflow::Grow
            && let Some(crowd) = self.index.crowd_with(&self.table, entry, &slots)
        {
            if policy == Overflow::Refuse {
                return Err(self.index.rule.refusal(&crowd));
            }
            let weaker = |a: &&Entry, b: &&Entry| a.strength().total_cmp(&b.strength()).then(b.rank().cmp(&a.rank()));
            let weakest = crowd.sprites.into_iter().min_by(weaker).unwrap_or(entry).id;
            if weakest == entry.id {
                return Ok(vec![weakest]);
            }
            victims.push(weakest);
            slots.push(weakest.slot);
        }
        Ok(victims)
    }
}
