//! A sprite with all that a layer works out about it.

use std::cmp::Reverse;
use std::sync::Arc;

use super::animation::swept;
use super::details::Details;
use super::motion::AnchorRecord;
use super::volume::{Volume, ball_radius};
use super::wrap::Wrap;
use super::{Features, LayerOptions, Pattern, Patterns, Projector, Sprite, SpriteId, SpriteRecord};
use crate::base::error::ensure;
use crate::surface::Mesh;
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) id: SpriteId,
    pub(super) sprite: Sprite,
    pub(super) volume: Volume,
    /// The mean alpha, by which the weakest sprite is chosen.
    pub(super) strength: f32,
    /// The furthest that any of its patterns reaches.
    reach: f32,
    pub(super) features: Features,
    /// The indices of its flipbook's patterns.
    pub(super) frames: Box<[u32]>,
    pub(super) anchors: Option<Box<AnchorRecord>>,
    pub(super) details: Option<Box<Details>>,
    wrap: Option<Arc<Wrap>>,
}

impl Entry {
    /// Checks a sprite for a layer with these options and this surface. `earlier` is its last version.
    pub(super) fn new(
        id: SpriteId,
        sprite: Sprite,
        patterns: &Patterns,
        (options, surface): (&LayerOptions, Option<&Mesh>),
        earlier: Option<&Self>,
    ) -> Result<Self> {
        sprite.check()?;
        let pattern = patterns.get(sprite.pattern)?;
        let frames = sprite.animation.flipbook.map_or(Ok(&[][..]), |flipbook| patterns.frames(flipbook.frames))?;
        let solid = |pattern: &Pattern| pattern.features().meets(Features::VOLUMES);
        let (mut reach, mut features) = (pattern.reach(), pattern.features());
        for &frame in frames {
            let frame = patterns.get(frame)?;
            ensure!(solid(frame) == solid(pattern), "its pattern and its flipbook's must all be flat, or all 3D");
            (reach, features) = (reach.max(frame.reach()), features | frame.features());
        }
        let whole = sprite.region == Sprite::WHOLE;
        ensure!(whole || !solid(pattern), "region is for flat patterns, and this one is 3D");
        if !whole || matches!(sprite.projector, Projector::Custom { .. }) {
            reach = f32::MAX;
        }

        let anchors = surface.filter(|_| options.rigid).and_then(|mesh| AnchorRecord::new(&sprite, mesh)).map(Box::new);
        let stretch = anchors.as_ref().map_or(1.0, |anchors| anchors.most_stretch(sprite.n));
        let (swept, swept_reach) = swept(&sprite, reach, stretch);
        let mut ball = ball_radius(&swept, swept_reach).map(|radius| (sprite.center, radius));
        let mut wrap = None;
        if let (Projector::Surface { sub_sprites }, Some((_, radius))) = (sprite.projector, ball) {
            let mesh =
                surface.ok_or_else(|| Error::Invalid("the projector surface needs a layer on a surface".into()))?;
            // Fitting takes milliseconds, which a new tint or order should not.
            let same = earlier.filter(|old| old.sprite.has_shape_of(&sprite) && old.reach == reach);
            let fit = || Wrap::new(mesh, &sprite, &swept, radius, sub_sprites).map(Arc::new);
            wrap = same.map_or_else(fit, |old| old.wrap.clone());
            ball = wrap.as_ref().map(|wrap| (wrap.center, radius));
        }
        let details = Details::new(&sprite, (solid(pattern), anchors.is_some()), ball, wrap.as_deref()).map(Box::new);
        Ok(Self {
            id,
            sprite,
            volume: Volume::new(&sprite, (&swept, swept_reach), ball, options.outline_margin),
            strength: sprite.tint.w * pattern.mean_alpha(),
            reach,
            features: details.as_ref().map_or(features, |details| features | details.features),
            frames: frames.iter().map(|frame| frame.index).collect(),
            anchors,
            details,
            wrap,
        })
    }

    /// The record of the sprite at rest.
    pub(super) fn record(&self) -> SpriteRecord {
        SpriteRecord::new(&self.sprite, self.reach, self.details.as_ref().map_or(0, |details| details.flags))
    }

    /// Whether a compute pass writes its record.
    pub(super) fn moves(&self) -> bool {
        self.anchors.is_some() || !self.sprite.animation.is_still()
    }

    /// Sorts the top sprite first.
    pub(super) fn rank(&self) -> Reverse<(i32, u64)> {
        Reverse((self.sprite.order, self.id.serial))
    }
}
