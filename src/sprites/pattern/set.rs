use std::sync::{Arc, LazyLock};

use hashbrown::{HashMap, HashSet};

use super::{Image, Pattern};
use crate::base::error::ensure;
use crate::base::serial;
use crate::{Error, Result};

/// A sprite's record has 24 bits for its pattern.
const MAX_PATTERNS: usize = 1 << 24;

/// A pattern in one set of [`Patterns`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PatternId {
    set: u64,
    number: u32,
    /// Its place among the set's images.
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
    /// The numbers of those whose images are one texel each in the atlas.
    shelved: HashSet<u32>,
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
            shelved: HashSet::new(),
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
        if self.images + pattern.images().len() > MAX_PATTERNS {
            return Err(Error::Limit(format!("a set holds at most {MAX_PATTERNS} images")));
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
        let frames = self.flipbooks.get(id.number as usize).filter(|_| id.set == self.identity);
        frames
            .map(Vec::as_slice)
            .ok_or_else(|| Error::Invalid("the flipbook belongs to another set of patterns".into()))
    }

    /// A copy in which the same handles hold.
    #[cfg(feature = "cli")]
    pub(crate) fn fork(&self) -> Self {
        Self {
            patterns: self.patterns.clone(),
            by_name: self.by_name.clone(),
            flipbooks: self.flipbooks.clone(),
            by_frames: self.by_frames.clone(),
            shelved: self.shelved.clone(),
            ..*self
        }
    }

    /// Gives these patterns new names, and makes them the only ones that a name finds.
    #[cfg(feature = "cli")]
    pub(crate) fn rename(&mut self, names: &[(PatternId, String)]) {
        self.by_name = names.iter().map(|(id, name)| (name.clone(), *id)).collect();
        names.iter().for_each(|(id, name)| self.patterns[id.number as usize].0.clone_from(name));
    }

    /// Shelves the rest if a used one was shelved, or if that frees much. It says whether it did.
    #[cfg(feature = "cli")]
    pub(crate) fn shelve_all_but(&mut self, used: &[PatternId]) -> bool {
        const MANY_TEXELS: u64 = 1 << 23;
        let mut unused: HashSet<u32> = (0..self.patterns.len() as u32).collect();
        used.iter().for_each(|id| _ = unused.remove(&id.number));
        let images = unused.difference(&self.shelved).flat_map(|&number| self.patterns[number as usize].1.images());
        let wasted: u64 = images.map(|image| image.extent.as_u64vec2().element_product()).sum();
        let due = wasted >= MANY_TEXELS || !self.shelved.is_subset(&unused);
        if due {
            self.shelved = unused;
        }
        due
    }

    /// What the atlas holds.
    pub(crate) fn images(&self) -> impl Iterator<Item = &Image> {
        static BLANK: LazyLock<Image> =
            LazyLock::new(|| Image::new([1, 1].into(), 0.0, |_| Default::default(), |mean| mean).0);
        (0..).zip(&self.patterns).flat_map(|(number, (_, pattern))| {
            let shelved = self.shelved.contains(&number);
            pattern.images().iter().map(move |image| if shelved { &*BLANK } else { image })
        })
    }

    pub(crate) fn image_count(&self) -> usize {
        self.images
    }

    pub(crate) fn identity(&self) -> u64 {
        self.identity
    }

    fn entry(&self, id: PatternId) -> Result<&(String, Arc<Pattern>)> {
        let entry = self.patterns.get(id.number as usize).filter(|_| id.set == self.identity);
        entry.ok_or_else(|| Error::MissingPattern(format!("number {} of another set", id.number)))
    }
}
