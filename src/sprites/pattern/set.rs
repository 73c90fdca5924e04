//! A set of named patterns and flipbooks, and their handles.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::UVec2;
use hashbrown::HashMap;

use super::overwrite::Overwrite;
use super::users::Users;
use super::{Maps, Pattern, Rectangle};
use crate::abi::sprites::INDEX_BITS;
use crate::base::error::ensure;
use crate::base::serial;
use crate::sprites::Features;
use crate::{Error, Result};

const MAX_PATTERNS: usize = 1 << INDEX_BITS;
/// A pattern remembers this many of its overwritten rectangles apart. Older ones are merged.
const MAX_RECTANGLES: usize = 64;

/// A pattern in one set of [`Patterns`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PatternId {
    set: u64,
    /// How many patterns the set had been given before it, so no other has the same.
    number: u32,
    /// Its place in the pattern table, which a later pattern may take over.
    pub(crate) index: u32,
}

/// A sequence of patterns in one set of [`Patterns`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FlipbookId {
    set: u64,
    number: u32,
}

/// A pattern, with what tells a store or a layer how it has changed. Those numbers are serials, which only rise.
#[derive(Clone, Debug)]
pub(crate) struct Held {
    pub(crate) id: PatternId,
    pub(crate) name: String,
    pub(crate) pattern: Arc<Pattern>,
    /// When it was added, or last replaced whole.
    pub(crate) version: u64,
    /// When it was last replaced, whole or in part, or 0.
    pub(crate) replaced: u64,
    /// The rectangles that were overwritten since its version, each with when that was. The oldest is first.
    pub(crate) rectangles: Vec<(u64, Rectangle)>,
}

/// Named patterns, which any number of layers share. Patterns can be added, replaced and removed at any time, also while
/// frames are in flight. A store follows in its next update.
#[derive(Debug)]
pub struct Patterns {
    identity: u64,
    /// By index.
    held: Vec<Option<Held>>,
    vacant: BTreeSet<u32>,
    /// Each pattern's index, by its number.
    in_order: BTreeMap<u32, u32>,
    by_name: HashMap<String, PatternId>,
    flipbooks: HashMap<u32, Vec<PatternId>>,
    by_frames: HashMap<Vec<PatternId>, FlipbookId>,
    /// How many patterns and flipbooks it has been given.
    numbered: u32,
    /// When a pattern was last added, changed or removed, and when one was last changed.
    revision: u64,
    last_replacement: u64,
    users: Users,
}

impl Default for Patterns {
    fn default() -> Self {
        Self {
            identity: serial(),
            held: Vec::new(),
            vacant: BTreeSet::new(),
            in_order: BTreeMap::new(),
            by_name: HashMap::new(),
            flipbooks: HashMap::new(),
            by_frames: HashMap::new(),
            numbered: 0,
            revision: serial(),
            last_replacement: 0,
            users: Users::default(),
        }
    }
}

impl Patterns {
    /// An empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a pattern under a name that is not yet taken.
    pub fn add(&mut self, name: &str, pattern: Pattern) -> Result<PatternId> {
        ensure!(!self.by_name.contains_key(name), "there is already a pattern {name:?}");
        if self.in_order.len() == MAX_PATTERNS {
            return Err(Error::Limit(format!("a set holds at most {MAX_PATTERNS} patterns")));
        }
        let number = self.next_number()?;
        let index = self.vacant.pop_first().unwrap_or_else(|| {
            self.held.push(None);
            self.held.len() as u32 - 1
        });
        let id = PatternId { set: self.identity, number, index };
        self.revision = serial();
        self.held[index as usize] = Some(Held {
            id,
            name: name.into(),
            pattern: pattern.into(),
            version: self.revision,
            replaced: 0,
            rectangles: Vec::new(),
        });
        self.in_order.insert(number, index);
        self.by_name.insert(name.to_owned(), id);
        Ok(id)
    }

    /// Removes a pattern, and every flipbook that has it. It fails while any sprite uses it, in any layer that has not been
    /// dropped. A store gives its room to later patterns, and shrinks when much is free.
    pub fn remove(&mut self, id: PatternId) -> Result<()> {
        let (name, count) = (self.name(id)?.to_owned(), self.sprite_count(id)?);
        let sprites = if count == 1 { "sprite still uses" } else { "sprites still use" };
        ensure!(count == 0, "the pattern {name:?} cannot be removed: {count} {sprites} it");
        self.held[id.index as usize] = None;
        self.vacant.insert(id.index);
        self.in_order.remove(&id.number);
        self.by_name.entry(name).and_replace_entry_with(|_, named| (named != id).then_some(named));
        for (_, frames) in self.flipbooks.extract_if(|_, frames| frames.contains(&id)) {
            self.by_frames.remove(&frames);
        }
        self.revision = serial();
        Ok(())
    }

    /// Puts another pattern in one's place, of any size and with any maps. Its handle, its name and its sprites stay. It
    /// fails if a layer that uses it does not allow the new one's features, or if sprites would turn from flat to 3D or back.
    pub fn replace(&mut self, id: PatternId, pattern: Pattern) -> Result<()> {
        let Held { name, pattern: old, .. } = self.entry(id)?;
        for (_, features) in self.users.of(id.index) {
            let place = format_args!("the pattern {name:?} cannot be replaced");
            ensure!(old.is_volume() == pattern.is_volume(), "{place}: sprites use it, and only one of the two is 3D");
            features.allow(Features(pattern.features())).map_err(|error| error.within(place))?;
        }
        let (held, version) = self.change(id)?;
        (held.pattern, held.version, held.rectangles) = (pattern.into(), version, Vec::new());
        Ok(())
    }

    /// Overwrites a rectangle of a flat pattern of plain pictures. Only that is uploaded, with its part of each MIP level.
    ///
    /// `corner` counts the texels of the pattern's colour from its top left. `maps` has the rectangle's pictures, and its
    /// numbers are ignored. It must have the colour, and every map that is as large in the pattern. A map of another size
    /// may be left out, or else has the texels that the rectangle touches.
    pub fn replace_rectangle(&mut self, id: PatternId, corner: UVec2, maps: &Maps) -> Result<()> {
        let Held { name, pattern, .. } = self.entry(id)?;
        let overwrite = Overwrite::new(pattern, corner, maps)
            .map_err(|error| error.within(format_args!("the pattern {name:?}")))?;
        let (Held { pattern, rectangles, .. }, revision) = self.change(id)?;
        if rectangles.len() == MAX_RECTANGLES {
            let (_, oldest) = rectangles.remove(0);
            rectangles[0].1 = rectangles[0].1.union(oldest);
        }
        rectangles.push((revision, overwrite.apply(Arc::make_mut(pattern))));
        Ok(())
    }

    /// How many sprites use a pattern, as their own or in their flipbook, in all layers that have not been dropped.
    pub fn sprite_count(&self, id: PatternId) -> Result<usize> {
        self.entry(id)?;
        Ok(self.users.of(id.index).iter().map(|(count, _)| count).sum())
    }

    /// The pattern that was added under `name`.
    pub fn id(&self, name: &str) -> Result<PatternId> {
        self.by_name.get(name).copied().ok_or_else(|| Error::MissingPattern(name.to_owned()))
    }

    /// A pattern of this set.
    pub fn get(&self, id: PatternId) -> Result<&Pattern> {
        self.entry(id).map(|held| &*held.pattern)
    }

    /// The name of a pattern of this set.
    pub fn name(&self, id: PatternId) -> Result<&str> {
        self.entry(id).map(|held| held.name.as_str())
    }

    /// The names and patterns, in the order in which they were added.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Pattern)> {
        let all: Vec<&Held> = self.held_in_order().collect();
        all.into_iter().map(|held| (held.name.as_str(), &*held.pattern))
    }

    /// Their handles, in the same order.
    pub fn ids(&self) -> impl Iterator<Item = PatternId> {
        self.held_in_order().map(|held| held.id)
    }

    /// Names a sequence of at least one of this set's patterns.
    pub fn flipbook(&mut self, frames: &[PatternId]) -> Result<FlipbookId> {
        ensure!(!frames.is_empty(), "a flipbook needs at least one pattern");
        frames.iter().try_for_each(|&frame| self.get(frame).map(drop))?;
        if let Some(&known) = self.by_frames.get(frames) {
            return Ok(known);
        }
        let id = FlipbookId { set: self.identity, number: self.next_number()? };
        self.flipbooks.insert(id.number, frames.to_vec());
        self.by_frames.insert(frames.to_vec(), id);
        Ok(id)
    }

    /// The patterns of a flipbook of this set.
    pub fn frames(&self, id: FlipbookId) -> Result<&[PatternId]> {
        ensure!(id.set == self.identity, "the flipbook belongs to another set of patterns");
        self.flipbooks.get(&id.number).map(Vec::as_slice).ok_or(Error::StaleHandle)
    }

    /// A copy in which the same handles are valid. If both are changed, a layer must keep to one of them.
    #[cfg(any(feature = "io", feature = "capi"))]
    pub(crate) fn fork(&self) -> Self {
        Self {
            held: self.held.clone(),
            vacant: self.vacant.clone(),
            in_order: self.in_order.clone(),
            by_name: self.by_name.clone(),
            flipbooks: self.flipbooks.clone(),
            by_frames: self.by_frames.clone(),
            users: self.users.clone(),
            ..*self
        }
    }

    /// Gives these patterns new names, and makes them the only ones that a name finds and that a document saves.
    #[doc(hidden)]
    pub fn rename(&mut self, names: &[(PatternId, String)]) {
        self.by_name = names.iter().map(|(id, name)| (name.clone(), *id)).collect();
        for (id, name) in names {
            self.held[id.index as usize].iter_mut().for_each(|held| held.name.clone_from(name));
        }
    }

    /// The patterns that a name finds.
    #[cfg(feature = "io")]
    pub(crate) fn named_ids(&self) -> impl Iterator<Item = PatternId> {
        self.held_in_order().filter(|held| self.by_name.get(&held.name) == Some(&held.id)).map(|held| held.id)
    }

    /// Frees a pattern's texels, but for the few that picking needs. That is no change to a store that has it.
    pub(crate) fn drop_texels(&mut self, id: PatternId) {
        let held = self.held.get_mut(id.index as usize).and_then(Option::as_mut);
        held.into_iter().for_each(|held| Arc::make_mut(&mut held.pattern).drop_texels());
    }

    /// One more than the greatest index that a pattern has had.
    pub(crate) fn index_count(&self) -> u32 {
        self.held.len() as u32
    }

    pub(crate) fn at(&self, index: u32) -> Option<&Held> {
        self.held.get(index as usize)?.as_ref()
    }

    pub(crate) fn entry(&self, id: PatternId) -> Result<&Held> {
        if id.set != self.identity {
            return Err(Error::MissingPattern(format!("number {} of another set", id.number)));
        }
        self.at(id.index).filter(|held| held.id == id).ok_or(Error::StaleHandle)
    }

    pub(crate) fn identity(&self) -> u64 {
        self.identity
    }

    pub(crate) fn revision(&self) -> u64 {
        self.revision
    }

    pub(crate) fn last_replacement(&self) -> u64 {
        self.last_replacement
    }

    pub(in crate::sprites) fn users(&self) -> &Users {
        &self.users
    }

    fn held_in_order(&self) -> impl Iterator<Item = &Held> {
        self.in_order.values().filter_map(|&index| self.at(index))
    }

    /// A pattern that is about to change, and the revision that it then has.
    fn change(&mut self, id: PatternId) -> Result<(&mut Held, u64)> {
        let held = self.held[id.index as usize].as_mut().ok_or(Error::StaleHandle)?;
        self.revision = serial();
        (self.last_replacement, held.replaced) = (self.revision, self.revision);
        Ok((held, self.revision))
    }

    fn next_number(&mut self) -> Result<u32> {
        let number = self.numbered;
        let limit = || Error::Limit(format!("a set can be given at most {number} patterns and flipbooks in its life"));
        self.numbered = number.checked_add(1).ok_or_else(limit)?;
        Ok(number)
    }
}
