//! Finding the sprites of a batch that are alike.

use std::sync::Arc;

use hashbrown::HashMap;

use super::entry::Entry;
use super::look::Look;
use super::pattern_summary::PatternKey;

/// A batch shares up to this many looks for each pattern, which bounds the search for one.
const MAX_SHARED: usize = 16;

/// The looks that have come up among some sprites of one layer, with one state of their patterns.
#[derive(Default)]
pub(super) struct SharedLooks(HashMap<PatternKey, Vec<Arc<Look>>>);

impl SharedLooks {
    /// Gives a new entry the look of an earlier one in place of its own, if they are alike.
    pub(super) fn share(&mut self, mut entry: Entry) -> Entry {
        if !entry.look.may_be_shared() {
            return entry;
        }
        let known = self.0.entry(entry.look.model.pattern_key()).or_default();
        let suits = |look: &&Arc<Look>| {
            entry.sprite_like(&look.model) == entry.look.model && look.details == entry.look.details
        };
        if let Some(look) = known.iter().find(suits) {
            entry.look = look.clone();
        } else if known.len() < MAX_SHARED {
            Arc::make_mut(&mut entry.look).volume = None;
            known.push(entry.look.clone());
        }
        entry
    }
}
