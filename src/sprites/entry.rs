//! A sprite, with what its layer derives from it.

use std::cmp::Reverse;
use std::sync::Arc;

use glam::{Vec3, Vec4};
use once_cell::race::OnceBox;
use smallvec::SmallVec;

use super::clip::Clip;
use super::details::{Details, Shape};
use super::look::Look;
use super::pattern_summary::PatternSummary;
use super::timeline::Phase;
use super::volume::{Sphere, Volume, bounding_radius, swept};
use super::wrap::{self, Fit};
use super::{Animation, Features, LayerOptions, Projector, Sprite, SpriteId};
use crate::abi::animation::AnchorRecord;
use crate::abi::sprites::{SegmentRecord, SpriteFacing, SpriteRecord};
use crate::base::error::ensure;
use crate::surface::{Mesh, PartSet};
use crate::{Error, Result};

/// What an entry depends on, besides its sprite and its patterns.
#[derive(Clone, Copy)]
pub(super) struct LayerContext<'a> {
    pub(super) options: &'a LayerOptions,
    pub(super) surface: Option<&'a Mesh>,
    pub(super) parts: Option<&'a Arc<PartSet>>,
}

impl LayerContext<'_> {
    /// The parts that a sprite shows on, if those are fewer than the layer's.
    fn own_parts(&self, sprite: &Sprite) -> Result<Option<Arc<PartSet>>> {
        let own = sprite.parts.resolve(self.surface.map(|mesh| &*mesh.part_table))?;
        let Some((own, layers)) = own.as_ref().zip(self.parts) else { return Ok(own) };
        let common = own.intersection(layers);
        let common = common.ok_or_else(|| Error::Invalid("none of the sprite's parts is among its layer's".into()))?;
        Ok((common != **layers).then(|| if common == **own { own.clone() } else { common.into() }))
    }
}

/// Where a sprite may show.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Extent {
    pub(super) volume: Volume,
    /// None if it shows on all of its layer's parts.
    pub(super) parts: Option<Arc<PartSet>>,
}

/// A layer may have millions, so it holds only what differs between sprites that are otherwise alike.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) id: SpriteId,
    pub(super) center: Vec3,
    /// l, h and n.
    axes: [Vec3; 3],
    tint: [f32; 4],
    pub(super) order: i32,
    /// That of its volume.
    pub(super) width: f32,
    pub(super) look: Arc<Look>,
    /// The whole sprite, if its look is shared and a caller has borrowed it.
    lent: OnceBox<Sprite>,
}

impl Entry {
    /// Checks a sprite for a layer. `earlier` is the same sprite's entry before an edit.
    pub(super) fn new(
        id: SpriteId,
        sprite: Sprite,
        patterns: &PatternSummary,
        layer: LayerContext<'_>,
        earlier: Option<&Self>,
    ) -> Result<Self> {
        Self::with_segment(id, sprite, earlier.and_then(|old| old.look.segment.clone()), patterns, layer, earlier)
    }

    /// The same for a sprite that may be a segment of a ribbon.
    pub(super) fn with_segment(
        id: SpriteId,
        sprite: Sprite,
        segment: Option<Box<SegmentRecord>>,
        patterns: &PatternSummary,
        layer: LayerContext<'_>,
        earlier: Option<&Self>,
    ) -> Result<Self> {
        let LayerContext { options, surface, .. } = layer;
        let PatternSummary { mut reach, mut features, is_volume, .. } = *patterns;
        sprite.check()?;
        let own_parts = layer.own_parts(&sprite)?;
        let parts = own_parts.as_ref().or(layer.parts).map(Arc::as_ref);
        let (whole, untiled) = (sprite.region == Sprite::WHOLE, sprite.tiling == Sprite::UNTILED);
        ensure!(whole || !is_volume, "region is for flat patterns, and this one is 3D");
        ensure!(untiled || !is_volume, "tiling is for flat patterns, and this one is 3D");
        ensure!(segment.is_none() || !is_volume, "a ribbon needs a flat pattern, and this one is 3D");
        if !whole || !untiled || segment.is_some() || matches!(sprite.projector, Projector::Custom { .. }) {
            reach = f32::MAX;
        }

        let anchors = match surface {
            Some(mesh) if options.rigid && segment.is_none() => AnchorRecord::new(&sprite, mesh, parts).map(Box::new),
            _ => None,
        };
        let stretch = anchors.as_ref().map_or(1.0, |anchors| anchors.max_stretch(sprite.n));
        let swept = swept(&sprite, reach, stretch);
        let mut bounding_sphere =
            bounding_radius(&swept.sprite, swept.reach).map(|radius| Sphere { center: sprite.center, radius });
        let mut wrap = None;
        if let (Projector::Surface { sub_sprites }, Some(Sphere { radius, .. })) = (sprite.projector, bounding_sphere) {
            let mesh =
                surface.ok_or_else(|| Error::Invalid("the projector surface needs a layer on a surface".into()))?;
            wrap = match earlier {
                // Fitting takes milliseconds, so a change of tint or order keeps the old fit.
                Some(old) if old.sprite().has_shape_of(&sprite) && old.look.reach == reach => old.look.wrap.clone(),
                // Another pattern must not make it need a feature that its layer forbids.
                Some(old) if old.sprite() == sprite && !options.features.contains(Features::SURFACE_PROJECTOR) => None,
                _ => wrap::fit(mesh, parts, &sprite, &swept.sprite, radius, sub_sprites).map(Arc::new),
            };
            bounding_sphere = wrap.as_ref().map(|wrap| Sphere { center: wrap.center(), radius: wrap.radius() });
        }
        let clip = match &wrap {
            Some(wrap) => wrap.clip(options.outline_margin),
            None => {
                bounding_sphere.and_then(|sphere| Clip::of_curved(&swept.sprite, sphere.radius, options.outline_margin))
            }
        };
        let shape = Shape {
            is_volume,
            is_rigid: anchors.is_some(),
            bounding_sphere,
            clip,
            wrap: wrap.as_deref(),
            segment: segment.as_deref(),
            parts: own_parts.as_ref(),
        };
        let details = Details::new(&sprite, shape).map(Box::new);
        if let Some(details) = &details {
            features |= details.features;
        }
        options.features.allow(Features(features))?;
        let volume = Volume::new(&sprite, &swept, bounding_sphere, clip, options.outline_margin);
        let look = Look {
            model: sprite,
            volume: Some(volume),
            margin: options.outline_margin,
            mean_alpha: patterns.mean_alpha,
            reach,
            features,
            frames: patterns.frames.clone(),
            anchors,
            details,
            wrap,
            segment,
            phase: Phase::Steady,
            is_evicted: earlier.is_some_and(|old| old.stays_evicted_as(&sprite)),
        };
        let Sprite { center, l, h, n, tint, order, .. } = sprite;
        let (axes, tint, lent) = ([l, h, n], tint.into(), OnceBox::new());
        Ok(Self { id, center, axes, tint, order, width: volume.width, look: look.into(), lent })
    }

    #[inline]
    pub(super) fn sprite(&self) -> Sprite {
        self.sprite_like(&self.look.model)
    }

    /// A sprite with this one's place, tint and order.
    #[inline]
    pub(super) fn sprite_like(&self, model: &Sprite) -> Sprite {
        let [l, h, n] = self.axes;
        Sprite { center: self.center, l, h, n, tint: self.tint(), order: self.order, ..*model }
    }

    pub(super) fn lent_sprite(&self) -> &Sprite {
        if self.look.volume.is_some() { &self.look.model } else { self.lent.get_or_init(|| self.sprite().into()) }
    }

    #[inline]
    pub(super) fn tint(&self) -> Vec4 {
        self.tint.into()
    }

    #[inline]
    pub(super) fn volume(&self) -> Volume {
        let (look, [l, h, _]) = (&*self.look, self.axes);
        look.volume.unwrap_or_else(|| {
            Volume::of_box(self.center, self.axes, l.length().min(h.length()), look.reach, look.margin)
        })
    }

    /// Its look, to be changed. It no longer shares it.
    pub(super) fn own_look(&mut self) -> &mut Look {
        let (model, volume) = (self.sprite(), Some(self.volume()));
        self.lent = OnceBox::new();
        let look = Arc::make_mut(&mut self.look);
        (look.model, look.volume) = (model, volume);
        look
    }

    /// The mean alpha, by which the weakest sprite is chosen.
    pub(super) fn strength(&self) -> f32 {
        self.tint[3] * self.look.mean_alpha
    }

    pub(super) fn fit(&self) -> Option<Fit> {
        matches!(self.look.model.projector, Projector::Surface { .. })
            .then(|| self.look.wrap.as_ref().map_or(Fit::Parallel, |wrap| wrap.fit))
    }

    /// The index of each pattern that it may show, once.
    pub(super) fn pattern_indices(&self) -> SmallVec<[u32; 16]> {
        let mut indices: SmallVec<_> =
            self.look.frames.iter().copied().chain([self.look.model.pattern.index]).collect();
        indices.sort_unstable();
        indices.dedup();
        indices
    }

    /// As in an [`Extent`].
    pub(super) fn parts(&self) -> Option<&Arc<PartSet>> {
        self.look.details.as_ref()?.parts.as_ref()
    }

    /// Whether an edit leaves it evicted. One that gives it another lifetime takes the eviction back.
    pub(super) fn stays_evicted_as(&self, edited: &Sprite) -> bool {
        self.look.is_evicted && self.look.model.animation.lifetime == edited.animation.lifetime
    }

    pub(super) fn extent(&self) -> Extent {
        Extent { volume: self.volume(), parts: self.parts().cloned() }
    }

    /// The record of the sprite at rest.
    pub(super) fn record(&self) -> SpriteRecord {
        let any_side = self.look.details.as_ref().is_some_and(|details| details.any_side);
        let facing = SpriteFacing { direction: 0, has_details: self.look.details.is_some(), any_side };
        let record = SpriteRecord::new(&self.sprite(), self.look.reach, facing);
        // A hidden sprite faces nowhere, so that no lookup samples it.
        if self.look.phase.is_hidden() { SpriteRecord { facing: 0, tint: [0; 4], ..record } } else { record }
    }

    /// Whether a compute pass writes its record.
    pub(super) fn moves(&self) -> bool {
        match self.look.phase {
            Phase::NotStarted | Phase::Expired => false,
            Phase::FadingIn | Phase::FadingOut => true,
            Phase::Steady => {
                self.look.anchors.is_some() || !Animation { lifetime: None, ..self.look.model.animation }.is_still()
            }
        }
    }

    pub(super) fn set_order(&mut self, order: i32) {
        (self.own_look().model.order, self.order) = (order, order);
    }

    /// Sorts the top sprite first.
    pub(super) fn rank(&self) -> Reverse<(i32, u64)> {
        Reverse((self.order, self.id.height()))
    }
}
