//! A set of named patterns and flipbooks, and their handles.

use std::sync::{Arc, LazyLock};

use hashbrown::{HashMap, HashSet};

use super::{Image, Pattern};
use crate::abi::sprites::INDEX_BITS;
use crate::base::error::ensure;
use crate::base::serial;
use crate::{Error, Result};

const MAX_IMAGES: usize = 1 << INDEX_BITS;

/// A pattern in one set of [`Patterns`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PatternId {
    set: u64,
    number: u32,
    /// The index of its first image among all the set's images.
    pub(in crate::sprites) index: u32,
}

/// A sequence of patterns in one set of [`Patterns`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FlipbookId {
    set: u64,
    number: u32,
}

/// Named patterns, which any number of layers share. Patterns can be added at any time.
#[derive(Debug)]
pub struct Patterns {
    identity: u64,
    patterns: Vec<(String, Arc<Pattern>)>,
    by_name: HashMap<String, PatternId>,
    images: usize,
    flipbooks: Vec<Vec<PatternId>>,
    by_frames: HashMap<Vec<PatternId>, FlipbookId>,
    /// The patterns that are kept off the device. Each of their images takes one texel of the atlas.
    unloaded: HashSet<PatternId>,
}

impl Default for Patterns {
    fn default() -> Self {
        Self {
            identity: serial(),
            patterns: Vec::new(),
            by_name: HashMap::new(),
            images: 0,
            flipbooks: Vec::new(),
            by_frames: HashMap::new(),
            unloaded: HashSet::new(),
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
        if self.images + pattern.images().len() > MAX_IMAGES {
            return Err(Error::Limit(format!("a set holds at most {MAX_IMAGES} images")));
        }
        let id = PatternId { set: self.identity, number: self.patterns.len() as u32, index: self.images as u32 };
        self.images += pattern.images().len();
        self.patterns.push((name.to_owned(), pattern.into()));
        self.by_name.insert(name.to_owned(), id);
        Ok(id)
    }

    /// The pattern that was added under `name`.
    pub fn id(&self, name: &str) -> Result<PatternId> {
        self.by_name.get(name).copied().ok_or_else(|| Error::MissingPattern(name.to_owned()))
    }

    /// A pattern of this set.
    pub fn get(&self, id: PatternId) -> Result<&Pattern> {
        self.entry(id).map(|(_, pattern)| &**pattern)
    }

    /// The name of a pattern of this set.
    pub fn name(&self, id: PatternId) -> Result<&str> {
        self.entry(id).map(|(name, _)| name.as_str())
    }

    /// The names and patterns, in the order in which they were added.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Pattern)> {
        self.patterns.iter().map(|(name, pattern)| (name.as_str(), &**pattern))
    }

    /// Their handles, in the same order.
    pub fn ids(&self) -> impl Iterator<Item = PatternId> {
        (0..).zip(&self.patterns).scan(0, |images: &mut u32, (number, (_, pattern))| {
            let index = std::mem::replace(images, *images + pattern.images().len() as u32);
            Some(PatternId { set: self.identity, number, index })
        })
    }

    /// Names a sequence of at least one of this set's patterns.
    pub fn flipbook(&mut self, frames: &[PatternId]) -> Result<FlipbookId> {
        ensure!(!frames.is_empty(), "a flipbook needs at least one pattern");
        frames.iter().try_for_each(|&frame| self.get(frame).map(drop))?;
        Ok(*self.by_frames.entry_ref(frames).or_insert_with(|| {
            self.flipbooks.push(frames.to_vec());
            FlipbookId { set: self.identity, number: self.flipbooks.len() as u32 - 1 }
        }))
    }

    /// The patterns of a flipbook of this set.
    pub fn frames(&self, id: FlipbookId) -> Result<&[PatternId]> {
        match self.flipbooks.get(id.number as usize) {
            Some(frames) if id.set == self.identity => Ok(frames),
            _ => Err(Error::Invalid("the flipbook belongs to another set of patterns".into())),
        }
    }

    /// A copy in which the same handles are valid. If patterns are added to both, the two must not meet in one store.
    #[cfg(feature = "io")]
    pub(crate) fn fork(&self) -> Self {
        Self {
            patterns: self.patterns.clone(),
            by_name: self.by_name.clone(),
            flipbooks: self.flipbooks.clone(),
            by_frames: self.by_frames.clone(),
            unloaded: self.unloaded.clone(),
            ..*self
        }
    }

    /// Gives these patterns new names, and makes them the only ones that a name finds and that a document saves.
    #[doc(hidden)]
    pub fn rename(&mut self, names: &[(PatternId, String)]) {
        self.by_name = names.iter().map(|(id, name)| (name.clone(), *id)).collect();
        for (id, name) in names {
            self.patterns[id.number as usize].0.clone_from(name);
        }
    }

    /// The patterns that a name finds.
    #[cfg(feature = "io")]
    pub(crate) fn named_ids(&self) -> impl Iterator<Item = PatternId> {
        self.ids().zip(&self.patterns).filter(|(id, (name, _))| self.by_name.get(name) == Some(id)).map(|(id, _)| id)
    }

    /// Whether a pattern is kept off the device.
    #[doc(hidden)]
    pub fn is_unloaded(&self, id: PatternId) -> bool {
        self.unloaded.contains(&id)
    }

    /// Keeps exactly these patterns off the device. No sprite may use one, and the set needs a new store afterwards.
    #[doc(hidden)]
    pub fn set_unloaded(&mut self, ids: impl IntoIterator<Item = PatternId>) {
        self.unloaded = ids.into_iter().collect();
    }

    /// What the atlas holds.
    pub(crate) fn images(&self) -> impl Iterator<Item = &Image> {
        static BLANK: LazyLock<Image> =
            LazyLock::new(|| Image::new([1, 1].into(), 0.0, |_| Default::default(), |mean| mean).0);
        self.ids().zip(&self.patterns).flat_map(|(id, (_, pattern))| {
            let unloaded = self.unloaded.contains(&id);
            pattern.images().iter().map(move |image| if unloaded { &*BLANK } else { image })
        })
    }

    pub(crate) fn image_count(&self) -> usize {
        self.images
    }

    pub(crate) fn identity(&self) -> u64 {
        self.identity
    }

    fn entry(&self, id: PatternId) -> Result<&(String, Arc<Pattern>)> {
        match self.patterns.get(id.number as usize) {
            Some(entry) if id.set == self.identity => Ok(entry),
            _ => Err(Error::MissingPattern(format!("number {} of another set", id.number))),
        }
    }
}
