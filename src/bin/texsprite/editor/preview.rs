//! What the picture shows beside the scene: the sprite that a click would place, and the parts that are being picked.

use texsprite::LayerKind;
use texsprite::glam::{Vec3, Vec4, vec4};
use texsprite::scene::Scene;
use texsprite::sprites::{LayerOptions, Overflow, Pattern, Sprite};

use super::brush_settings::Length;
use super::mark::Mark;
use super::swatch::unused_prefix;
use super::{Editor, Tool};

/// The sprite that a click would place is this opaque.
const OPACITY: f32 = 0.7;
const HIGHLIGHT: Vec4 = vec4(1.0, 0.35, 0.02, 0.55);

#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "there is only ever one")]
pub enum Preview {
    /// A sprite and its mirror image.
    Placing(Sprite, Option<Sprite>),
    /// A sprite that covers the picked parts.
    Parts(Sprite),
}

impl Editor {
    pub fn preview(&mut self) -> Option<Preview> {
        if self.part_picking.is_some() {
            return self.highlight().map(Preview::Parts);
        }
        let at =
            self.pointer.filter(|&at| self.tool == Tool::Place && self.gesture.is_none() && self.grip(at).is_none())?;
        let mut sprite = self.new_sprite(&self.pick(at)?, self.length(Length::Sprite), self.brushes.degrees).ok()?;
        sprite.tint.w *= OPACITY;
        let image = self.mirrored(&Mark::Sprite(sprite)).filter(|image| image.is_wanted);
        Some(Preview::Placing(sprite, image.map(|image| *image.mark.style())))
    }

    fn highlight(&mut self) -> Option<Sprite> {
        let picked = &self.part_picking.as_ref().filter(|picking| !picking.parts.is_empty())?.parts;
        let Scene { mesh, patterns, .. } = &mut self.draft.document.scene;
        if self.draft.white.is_none() {
            self.draft.white = patterns.add(&unused_prefix(patterns), Pattern::builtin("square").ok()?).ok();
        }
        let bounds = mesh.bounds();
        let [l, h, n] = Vec3::AXES.map(|axis| axis * bounds.diagonal());
        let mut sprite = Sprite::new(self.draft.white?, bounds.center(), l, h, n).with_tint(HIGHLIGHT);
        sprite.angle_fade = Some([180.0; 2]);
        Some(sprite.with_parts(mesh.parts(picked.iter().copied()).ok()?))
    }

    /// Lends out the scene with a preview in it. A layer that might refuse or discard for it gets none.
    pub fn with_preview<T>(&mut self, preview: Option<Preview>, draw: impl FnOnce(&mut Scene) -> T) -> T {
        let mut options = LayerOptions::default();
        let (place, sprites) = match preview {
            Some(Preview::Placing(sprite, image)) => (self.layer_of(LayerKind::Sprites), [Some(sprite), image]),
            Some(Preview::Parts(sprite)) => {
                (options.two_sided, options.filter) = (true, false);
                (None, [Some(sprite), None])
            }
            None => (None, [None; 2]),
        };
        let scene = &mut self.draft.document.scene;
        let count = scene.layers.len();
        if preview.is_some() && place.is_none() && count < Scene::MAX_LAYERS {
            scene.layers.extend(scene.new_layer(options).map(Into::into));
        }
        let place = place.unwrap_or(count);
        let layer = scene.layers.get_mut(place).filter(|layer| !layer.settings().locked);
        let layer = layer.and_then(|layer| layer.as_sprites_mut().ok());
        let placed = layer.filter(|layer| layer.options().overflow == Overflow::Grow).map_or(Vec::new(), |layer| {
            sprites.into_iter().flatten().filter_map(|sprite| layer.insert(&scene.patterns, sprite).ok()).collect()
        });
        let drawn = draw(scene);
        for placed in placed.into_iter().rev() {
            scene.layers[place].as_sprites_mut().and_then(|layer| layer.remove(placed.id)).ok();
        }
        scene.layers.truncate(count);
        drawn
    }
}
