//! Adding many sprites, or fitting some, in three steps. The long one borrows nothing, so it can run on any thread.

use std::borrow::Cow;
use std::sync::Arc;

use hashbrown::HashMap;

use super::{Placed, SpriteLayer};
use crate::base::error::ensure;
use crate::base::{parallel, progress, serial};
use crate::sprites::entry::{Entry, LayerContext};
use crate::sprites::index::{Index, Rule};
use crate::sprites::narrowest::Narrowest;
use crate::sprites::pattern_summary::{PatternKey, PatternSummary};
use crate::sprites::shared_looks::SharedLooks;
use crate::sprites::stored::StoredSprites;
use crate::sprites::{Overflow, Patterns, Projector, Sprite, SpriteId};
use crate::surface::PartSet;
use crate::tree::Cube;
use crate::{Error, Result};

/// This many sprites are checked together, on all cores.
const ENTRY_BATCH: usize = 1 << 13;
/// The sprites of a smaller batch keep their own looks, since sharing would save little.
const MIN_SHARING: usize = 64;
/// Fitting a sprite to the surface takes about as long as this many plain ones do.
const FITTING_COST: usize = 2000;
/// A batch builds the tree anew if it has at least this many sprites, and more than 1 over the second of the layer's.
const MIN_REBUILT: usize = 64;
const REBUILT_DIVISOR: usize = 10;

/// Sprites for one layer, with a copy of what fitting them needs. It comes from [`SpriteLayer::batch`].
#[derive(Debug)]
pub struct SpriteBatch<'a> {
    source: Source,
    rule: Rule,
    parts: Option<Arc<PartSet>>,
    sprites: NewSprites<'a>,
    summaries: HashMap<PatternKey, PatternSummary>,
    /// The slots that the layer would fill next.
    slots: Vec<u32>,
    /// The layer's other sprites, if the batch builds its tree.
    others: Option<Vec<Entry>>,
}

/// Those of a file, and then those of a list.
#[derive(Debug)]
struct NewSprites<'a> {
    stored: Option<&'a dyn StoredSprites>,
    listed: Cow<'a, [Sprite]>,
}

impl<'a> NewSprites<'a> {
    fn listed(listed: Cow<'a, [Sprite]>) -> Self {
        Self { stored: None, listed }
    }

    fn len(&self) -> usize {
        self.stored.map_or(0, StoredSprites::len) + self.listed.len()
    }

    fn get(&self, number: usize) -> Result<Sprite> {
        match self.stored {
            Some(stored) if number < stored.len() => stored.get(number),
            stored => Ok(self.listed[number - stored.map_or(0, StoredSprites::len)]),
        }
    }
}

/// The state that a batch was made from.
#[derive(Clone, Copy, Debug)]
struct Source {
    layer: u64,
    tree_revision: u64,
    pattern_revision: u64,
    /// Whether the tree is to be built anew.
    rebuilds: bool,
}

/// A batch whose long work is done, for [`SpriteLayer::insert_prepared`].
#[derive(Debug)]
pub struct PreparedBatch {
    source: Source,
    /// In the order in which they fill the layer's slots.
    entries: Vec<Entry>,
    index: Option<Index>,
}

impl SpriteBatch<'_> {
    /// Checks the sprites, fits those that follow the surface, and builds the tree for a large batch.
    pub fn prepare(self) -> Result<PreparedBatch> {
        let entries = self.entries()?;
        let index = match &self.others {
            Some(others) => build_index(&self.rule, others.iter().chain(&entries))?,
            None => None,
        };
        Ok(PreparedBatch { source: self.source, entries, index })
    }

    fn entries(&self) -> Result<Vec<Entry>> {
        let layer = LayerContext {
            options: &self.rule.options,
            surface: self.rule.surface.as_deref(),
            parts: self.parts.as_ref(),
        };
        let count = self.sprites.len();
        let entry = |&(number, id, sprite): &(usize, SpriteId, Sprite)| {
            Entry::new(id, sprite, &self.summaries[&sprite.pattern_key()], layer, None)
                .map_err(|error| self.source.blame(error, number, count))
        };
        let (mut entries, mut looks) = (Vec::with_capacity(count), SharedLooks::default());
        for first in (0..count).step_by(ENTRY_BATCH) {
            if count > ENTRY_BATCH {
                progress::report("fitting sprites", first as f32 / count as f32);
            }
            let numbered = |number: usize| Ok((number, SpriteId::new(self.slots[number]), self.sprites.get(number)?));
            let batch = (first..count.min(first + ENTRY_BATCH)).map(numbered).collect::<Result<Vec<_>>>()?;
            let fitted = batch.iter().filter(|(.., sprite)| matches!(sprite.projector, Projector::Surface { .. }));
            for made in parallel::map(&batch, 2 * batch.len() + FITTING_COST * fitted.count(), entry) {
                entries.push(if count < MIN_SHARING { made? } else { looks.share(made?) });
            }
        }
        if self.source.rebuilds {
            // Neighbours get neighbouring records, which a group of pixels then finds in the cache.
            entries.sort_by_cached_key(|entry| self.rule.domain.z_order(entry.center));
            entries.iter_mut().zip(&self.slots).for_each(|(entry, &slot)| entry.id.slot = slot);
        }
        Ok(entries)
    }
}

impl Source {
    /// Says which of `count` sprites an error is about, unless one was added by itself.
    fn blame(self, error: Error, number: usize, count: usize) -> Error {
        if self.rebuilds || count > 1 { error.within(format_args!("sprite {number}")) } else { error }
    }
}

/// None if the layer's policy must discard some of the sprites, which it does as they are added one by one.
fn build_index<'a>(rule: &Rule, entries: impl Iterator<Item = &'a Entry>) -> Result<Option<Index>> {
    let all: Vec<&Entry> = entries.collect();
    let rule = rule.fitted_to(&all);
    if rule.options.overflow != Overflow::Grow
        && let Some(crowd) = rule.crowd(Cube::ROOT, all.clone())
    {
        return if rule.options.overflow == Overflow::DiscardWeakest { Ok(None) } else { Err(rule.refusal(&crowd)) };
    }
    Index::build(rule, &all).map(Some)
}

impl SpriteLayer {
    /// Adds many sprites, as if one after another, and builds the tree anew to suit their size.
    /// For more than a tenth of the layer it is faster than [`Self::insert`], and with no sprites
    /// it compacts a layer that many edits have changed.
    pub fn insert_all(&mut self, patterns: &Patterns, sprites: &[Sprite]) -> Result<Placed<Vec<SpriteId>>> {
        self.insert_stored(patterns, None, sprites)
    }

    /// The same, with the sprites of a file before them.
    pub(crate) fn insert_stored(
        &mut self,
        patterns: &Patterns,
        stored: Option<&dyn StoredSprites>,
        listed: &[Sprite],
    ) -> Result<Placed<Vec<SpriteId>>> {
        let prepared = self.start_batch(patterns, NewSprites { stored, listed: listed.into() }, true)?.prepare()?;
        self.insert_prepared(patterns, prepared)
    }

    /// Starts to add some sprites. This step and [`Self::insert_prepared`] are short. [`SpriteBatch::prepare`] comes between
    /// them, on any thread, while the layer is drawn and edited. A batch of over a tenth of the layer builds its tree anew.
    pub fn batch<'a>(&self, patterns: &Patterns, sprites: impl Into<Cow<'a, [Sprite]>>) -> Result<SpriteBatch<'a>> {
        let sprites = sprites.into();
        if sprites.len() >= MIN_REBUILT && sprites.len() > self.table.len() / REBUILT_DIVISOR {
            self.rebuilding_batch(patterns, None, sprites)
        } else {
            self.start_batch(patterns, NewSprites::listed(sprites), false)
        }
    }

    /// A batch that builds the tree anew, however small it is.
    pub(crate) fn rebuilding_batch<'a>(
        &self,
        patterns: &Patterns,
        stored: Option<&'a dyn StoredSprites>,
        listed: Cow<'a, [Sprite]>,
    ) -> Result<SpriteBatch<'a>> {
        let batch = self.start_batch(patterns, NewSprites { stored, listed }, true)?;
        Ok(SpriteBatch { others: Some(self.table.iter().cloned().collect()), ..batch })
    }

    fn start_batch<'a>(&self, patterns: &Patterns, sprites: NewSprites<'a>, rebuilds: bool) -> Result<SpriteBatch<'a>> {
        self.check_edit(patterns, sprites.len())?;
        let source = Source {
            layer: self.identity,
            tree_revision: self.tree_revision,
            pattern_revision: patterns.revision(),
            rebuilds,
        };
        let mut summaries = HashMap::new();
        for number in 0..sprites.len() {
            let key = sprites.get(number)?.pattern_key();
            if !summaries.contains_key(&key) {
                let summary = PatternSummary::new(patterns, key);
                summaries.insert(key, summary.map_err(|error| source.blame(error, number, sprites.len()))?);
            }
        }
        Ok(SpriteBatch {
            source,
            rule: self.index.rule.clone(),
            parts: self.parts.clone(),
            slots: self.table.vacant_slots().take(sprites.len()).collect(),
            sprites,
            summaries,
            others: None,
        })
    }

    /// Adds a batch of this layer's, all of it or none. If a sprite was added, moved or removed since a large batch was
    /// started, the tree is built again here, which takes most of the time that a batch saves.
    pub fn insert_prepared(&mut self, patterns: &Patterns, batch: PreparedBatch) -> Result<Placed<Vec<SpriteId>>> {
        let PreparedBatch { source, mut entries, index } = self.checked(patterns, batch)?;
        let index = match index.filter(|_| source.tree_revision == self.tree_revision) {
            None if source.rebuilds => {
                entries.iter_mut().zip(self.table.vacant_slots()).for_each(|(entry, slot)| entry.id.slot = slot);
                build_index(&self.index.rule, self.table.iter().chain(&entries))?
            }
            index => index,
        };
        let placed = match index {
            Some(index) => self.replace_index(index, entries),
            None => self.place_each(entries)?,
        };
        self.adopt(patterns);
        Ok(placed)
    }

    /// As [`Self::update`], with a batch of the one changed sprite.
    #[cfg(feature = "capi")]
    pub(crate) fn update_prepared(
        &mut self,
        patterns: &Patterns,
        id: SpriteId,
        batch: PreparedBatch,
    ) -> Result<Placed> {
        let old = self.table.get(id)?;
        let mut entry = self.checked(patterns, batch)?.entries.pop().ok_or(Error::StaleHandle)?;
        let is_evicted = old.stays_evicted_as(&entry.sprite());
        (entry.id, entry.own_look().is_evicted) = (id, is_evicted);
        self.place(entry)
    }

    /// The batch, with its sprites brought up to date with the patterns.
    pub(super) fn checked(&self, patterns: &Patterns, mut batch: PreparedBatch) -> Result<PreparedBatch> {
        ensure!(batch.source.layer == self.identity, "the batch was started on another layer");
        self.check_edit(patterns, batch.entries.len())?;
        if batch.source.pattern_revision != patterns.revision() {
            let mut looks = SharedLooks::default();
            for entry in &mut batch.entries {
                let summary = PatternSummary::new(patterns, entry.look.model.pattern_key())?;
                let current = Entry::new(entry.id, entry.sprite(), &summary, self.context(), Some(entry))?;
                batch.index.take_if(|_| current.volume() != entry.volume());
                *entry = looks.share(current);
            }
            batch.source.pattern_revision = patterns.revision();
        }
        Ok(batch)
    }

    /// `index` has the layer's sprites and the new ones.
    fn replace_index(&mut self, index: Index, entries: Vec<Entry>) -> Placed<Vec<SpriteId>> {
        let mut id: Vec<SpriteId> = entries.iter().map(|entry| entry.id).collect();
        id.sort_unstable();
        (self.index, self.tree_revision, self.pyramid) = (index, serial(), None);
        self.table.centers = Default::default();
        self.table.reserve(entries.len());
        entries.into_iter().for_each(|entry| self.table.store(entry));
        self.narrowest = self.table.iter().fold(Narrowest::NONE, |narrowest, entry| narrowest.with(&entry.volume()));
        Placed { id, discarded: Vec::new() }
    }

    /// Only a layer that refuses crowds can fail, and that one discards nothing. So taking the earlier sprites out again
    /// undoes all.
    fn place_each(&mut self, mut entries: Vec<Entry>) -> Result<Placed<Vec<SpriteId>>> {
        entries.sort_unstable_by_key(|entry| entry.id.serial);
        let mut all = Placed { id: Vec::new(), discarded: Vec::new() };
        for mut entry in entries {
            entry.id.slot = self.table.vacant_slots().next().unwrap_or_default();
            match self.place(entry) {
                Ok(placed) => {
                    all.id.push(placed.id);
                    all.discarded.extend(placed.discarded);
                }
                Err(error) => {
                    self.take_back(&all.id);
                    return Err(error);
                }
            }
        }
        Ok(all)
    }

    /// Undoes the insertion of these sprites.
    pub(super) fn take_back(&mut self, ids: &[SpriteId]) {
        ids.iter().rev().for_each(|&id| drop(self.remove(id)));
    }
}
