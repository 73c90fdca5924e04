//! What the sprites of a batch can share: everything but their place, their tint and their order.

use std::sync::Arc;

use super::details::Details;
use super::timeline::Phase;
use super::volume::Volume;
use super::wrap::Wrap;
use super::{Projector, Sprite};
use crate::abi::animation::AnchorRecord;
use crate::abi::sprites::SegmentRecord;
use crate::abi::store::Feature;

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
    pub(super) segment: Option<Box<SegmentRecord>>,
    /// The table sets it.
    pub(super) phase: Phase,
    /// Whether a budget has given it its lifetime, at whose end it is removed.
    pub(super) is_evicted: bool,
}

impl Look {
    /// Whether none of it depends on the sprite's place, or changes with time.
    pub(super) fn may_be_shared(&self) -> bool {
        let Sprite { projector, animation, .. } = self.model;
        let is_its_box = projector == Projector::Parallel && animation.keeps_place() && self.anchors.is_none();
        is_its_box && animation.lifetime.is_none() && self.segment.is_none()
    }
}
