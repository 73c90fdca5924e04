//! What the sprites of a batch can share: everything but their place, their tint and their order.

use std::sync::Arc;

use hashbrown::HashMap;

use super::details::Details;
use super::entry::Entry;
use super::pattern_summary::PatternKey;
use super::timeline::Phase;
use super::volume::Volume;
use super::wrap::Wrap;
use super::{Projector, Sprite};
use crate::abi::animation::AnchorRecord;
use crate::abi::store::Feature;

/// A batch shares up to this many looks for each pattern, which bounds the search for one.
const MAX_SHARED: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Look {
    /// One of the sprites that have it.
    pub(super) model: Sprite,
    /// None if it is shared. The volume is then each sprite's own box.
    pub(super) volume: Option<Volume>,
    /// The layer's outline margin.
    pub(super) margin: f32,
    /// That of its pattern.
    pub(super) mean_alpha: f32,
    /// The furthest that any of its patterns reaches.
    pub(super) reach: f32,
    pub(super) features: Feature,
    /// The indices of its flipbook's patterns.
    pub(super) frames: Box<[u32]>,
    pub(super) anchors: Option<Box<AnchorRecord>>,
    pub(super) details: Option<Box<Details>>,
    pub(super) wrap: Option<Arc<Wrap>>,
    /// The table sets it.
    pub(super) phase: Phase,
    /// Whether a budget has given it its lifetime, at whose end it is removed.
    pub(super) is_evicted: bool,
}

impl Look {
    /// Whether none of it depends on the sprite's place, or changes with time.
    fn may_be_shared(&self) -> bool {
        let Sprite { projector, animation, .. } = self.model;
        let is_its_box = projector == Projector::Parallel && animation.keeps_place() && self.anchors.is_none();
        is_its_box && animation.lifetime.is_none()
    }
}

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
