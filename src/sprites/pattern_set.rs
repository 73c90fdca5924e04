use std::collections::HashMap;

use super::Pattern;
use crate::base::error::ensure;
use crate::base::serial;
use crate::{Error, Result};

/// A sprite's record has 24 bits for its pattern.
const MAX_PATTERNS: usize = 1 << 24;

/// A pattern in one set of [`Patterns`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PatternId {
    set: u64,
    pub(super) index: u32,
}

/// Named patterns, which any number of layers share. Patterns can be added at any time.
#[derive(Debug)]
pub struct Patterns {
    identity: u64,
    patterns: Vec<(String, Pattern)>,
    by_name: HashMap<String, PatternId>,
}

impl Default for Patterns {
    fn default() -> Self {
        Self { identity: serial(), patterns: Vec::new(), by_name: HashMap::new() }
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
        if self.patterns.len() == MAX_PATTERNS {
            return Err(Error::Limit(format!("a set holds at most {MAX_PATTERNS} patterns")));
        }
        let id = PatternId { set: self.identity, index: self.patterns.len() as u32 };
        self.patterns.push((name.to_owned(), pattern));
        self.by_name.insert(name.to_owned(), id);
        Ok(id)
    }

    /// The pattern that was added under `name`.
    pub fn id(&self, name: &str) -> Result<PatternId> {
        self.by_name.get(name).copied().ok_or_else(|| Error::MissingPattern(name.to_owned()))
    }

    /// A pattern of this set.
    pub fn get(&self, id: PatternId) -> Result<&Pattern> {
        self.entry(id).map(|(_, pattern)| pattern)
    }

    /// The name of a pattern of this set.
    pub fn name(&self, id: PatternId) -> Result<&str> {
        self.entry(id).map(|(name, _)| name.as_str())
    }

    /// The names and patterns, in the order in which they were added.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &Pattern)> {
        self.patterns.iter().map(|(name, pattern)| (name.as_str(), pattern))
    }

    pub(crate) fn identity(&self) -> u64 {
        self.identity
    }

    fn entry(&self, id: PatternId) -> Result<&(String, Pattern)> {
        let entry = self.patterns.get(id.index as usize).filter(|_| id.set == self.identity);
        entry.ok_or_else(|| Error::MissingPattern(format!("number {} of another set", id.index)))
    }
}
