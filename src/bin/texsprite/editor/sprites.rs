//! Making sprites, and the edits to the selected one.

use texsprite::glam::{Mat4, Quat, Vec2, Vec3};
use texsprite::scene::{Pick, Scene};
use texsprite::sprites::{Fit, Flipbook, Overflow, Projector, Sprite, SpriteId};
use texsprite::{LayerKind, Result};

use super::input::Selection;
use super::{Change, Editor, Tool};

/// The preview is this opaque.
const PREVIEW: f32 = 0.7;
const FLIPBOOK_RATE: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tweak {
    /// Counter-clockwise, in degrees.
    Turn(f32),
    Scale(f32),
    Raise,
    Lower,
    Duplicate,
    Delete,
}

/// Degrees counter-clockwise from where its top is toward +y.
pub fn angle_of(sprite: &Sprite) -> f32 {
    let upright = Sprite::facing(sprite.pattern, sprite.center, sprite.n, 2.0, 0.0);
    (-sprite.h.dot(upright.l)).atan2(sprite.h.dot(upright.h)).to_degrees()
}

fn rotated(mut sprite: Sprite, turn: Quat) -> Sprite {
    [sprite.l, sprite.h, sprite.n] = [sprite.l, sprite.h, sprite.n].map(|axis| turn * axis);
    sprite
}

pub(super) fn turned(sprite: Sprite, degrees: f32) -> Sprite {
    let mut turned = rotated(sprite, Quat::from_axis_angle(sprite.n.normalize(), degrees.to_radians()));
    turned.n = sprite.n;
    turned
}

pub(super) fn scaled(mut sprite: Sprite, times: f32) -> Sprite {
    [sprite.l, sprite.h, sprite.n] = [sprite.l, sprite.h, sprite.n].map(|axis| axis * times);
    sprite
}

impl Editor {
    pub fn selected(&self) -> Option<Sprite> {
        self.selection.and_then(|chosen| self.draft.sprite(chosen.layer, chosen.id))
    }

    /// None unless the selected sprite is to follow the surface.
    pub fn selected_fit(&self) -> Option<Fit> {
        let chosen = self.selection?;
        self.scene().layers.get(chosen.layer)?.as_sprites().ok()?.fit(chosen.id).ok()?
    }

    /// Puts another version of the selected sprite in its place.
    pub fn set_selected(&mut self, step: &'static str, sprite: Sprite) -> Result<()> {
        self.selection.map_or(Ok(()), |chosen| self.put(step, chosen.layer, Some(chosen.id), sprite).map(drop))
    }

    fn put(&mut self, step: &'static str, layer: usize, id: Option<SpriteId>, sprite: Sprite) -> Result<SpriteId> {
        self.check_idle()?;
        let (id, inverses) = self.draft.put(layer, id, sprite)?;
        self.record(step, inverses);
        Ok(id)
    }

    pub fn tweak(&mut self, tweak: Tweak) -> Result<()> {
        let (Some(chosen), Some(sprite)) = (self.selection, self.selected()) else { return Ok(()) };
        let [lowest, highest] = self.draft.orders;
        match tweak {
            Tweak::Turn(degrees) => self.set_selected("Rotate", turned(sprite, degrees)),
            Tweak::Scale(times) => self.set_selected("Scale", scaled(sprite, times)),
            Tweak::Raise => self.set_selected("Raise", sprite.with_order(highest.saturating_add(1))),
            Tweak::Lower => self.set_selected("Lower", sprite.with_order(lowest.saturating_sub(1))),
            Tweak::Delete => self.change("Delete", Change::Sprite(chosen.layer, chosen.id, None)),
            Tweak::Duplicate => {
                // A little aside, so that both can be seen.
                let (mesh, aside) = (&self.scene().mesh, (sprite.l - sprite.h) * 0.6);
                let near = mesh.closest_point(sprite.center + aside, sprite.n, aside.length() + sprite.n.length());
                let mut copy = sprite.with_order(highest);
                if let Some(point) = near {
                    let normal = mesh.mean_normal(point, sprite.l.length().max(sprite.h.length()));
                    copy = rotated(copy, Quat::from_rotation_arc(sprite.n.normalize(), normal));
                    copy.center = point.position;
                }
                let id = self.put("Duplicate", chosen.layer, None, copy)?;
                self.select(Some(Selection { id, ..chosen }));
                Ok(())
            }
        }
    }

    /// Makes the selected sprite cycle these places of the palette, or with none stop.
    pub fn set_frames(&mut self, places: &[usize]) -> Result<()> {
        let Some(mut sprite) = self.selected() else { return Ok(()) };
        let frames = places.iter().map(|&place| self.pattern(place)).collect::<Result<Vec<_>>>()?;
        let patterns = &mut self.draft.document.scene.patterns;
        let frames = (!frames.is_empty()).then(|| patterns.flipbook(&frames)).transpose()?;
        let (rate, phase) =
            sprite.animation.flipbook.map_or((FLIPBOOK_RATE, 0.0), |old| (old.frames_per_second, old.phase));
        sprite.animation.flipbook = frames.map(|frames| Flipbook::new(frames, rate, phase));
        self.set_selected("Flipbook", sprite)
    }

    pub fn select(&mut self, selection: Option<Selection>) {
        self.selection = selection.filter(|chosen| self.draft.sprite(chosen.layer, chosen.id).is_some());
        self.layer = self.selection.map_or(self.layer, |chosen| chosen.layer);
    }

    /// The sprite that shows at a point, or else one whose box is there.
    pub(super) fn sprite_at(&self, pick: &Pick) -> Option<Selection> {
        let scene = self.scene();
        let found = scene.layers.iter().enumerate().rev().filter_map(|(layer, sprites)| {
            let hit = sprites.as_sprites().ok()?.sprite_at(&scene.patterns, pick.point, scene.time())?;
            Some((Selection { layer, id: hit.id, instance: pick.instance }, hit.visible))
        });
        found.min_by_key(|(_, shows)| !shows).map(|(selection, _)| selection)
    }

    /// From the rest pose near a picked point to where that is seen.
    pub(super) fn placement(&self, pick: &Pick) -> Mat4 {
        let (scene, point) = (self.scene(), pick.point);
        scene.instances[pick.instance].transform
            * scene.posing_at(point.position, point.normal, 1e-3 * scene.mesh.bounds().diagonal())
    }

    /// The direction that a sprite so wide faces at a point. A two-sided layer has all on the fronts.
    fn facing(&self, layer: Option<usize>, pick: &Pick, radius: f32) -> Vec3 {
        let layer = layer.and_then(|layer| self.scene().layers[layer].as_sprites().ok());
        let (mut front, side) = (pick.point, if pick.back { -1.0 } else { 1.0 });
        front.normal *= side;
        let normal = self.scene().mesh.mean_normal(front, radius);
        if layer.is_some_and(|layer| layer.options().two_sided) { normal } else { normal * side }
    }

    /// The chosen pattern at a point, upright and unmirrored in the picture. `size` is a share of the mesh's.
    pub(super) fn new_sprite(&mut self, pick: &Pick, size: f32, degrees: f32) -> Result<Sprite> {
        let pattern = self.pattern(self.swatch)?;
        let (scene, placement) = (self.scene(), self.placement(pick));
        let (half, shape) =
            (size * scene.mesh.bounds().diagonal() / 2.0, scene.patterns.get(pattern)?.size().as_vec2());
        let n = self.facing(self.layer_of(LayerKind::Sprites), pick, half);
        let up = placement.inverse().transform_vector3(self.lens().axes().y_axis);
        let h = up.reject_from_normalized(n).normalize_or(n.any_orthonormal_vector());
        let hand = placement.determinant().signum() * n.dot(pick.point.normal).signum();
        let Vec2 { x: width, y: height } = shape / shape.max_element() * half;
        let sprite = Sprite::new(pattern, pick.point.position, h.cross(n) * hand * width, h * height, n * half);
        let follows = self.tool == Tool::Place && self.brushes.follow && scene.slicing.is_none();
        Ok(turned(sprite, degrees * hand)
            .with_order(self.draft.orders[1])
            .with_tint(self.draft.palette[self.swatch].tint)
            .with_projector(if follows { Projector::SURFACE } else { Projector::Parallel }))
    }

    /// Adds a sprite to the layer that tools use, which is made if there is none.
    pub(super) fn place(&mut self, step: &'static str, sprite: Sprite, instance: usize) -> Result<Selection> {
        if self.layer_of(LayerKind::Sprites).is_none() {
            self.push_layers(step, Vec::new(), vec![self.scene().new_layer(Default::default())?.into()])?;
        }
        let layer = self.layer_of(LayerKind::Sprites).unwrap_or_default();
        Ok(Selection { layer, id: self.put(step, layer, None, sprite)?, instance })
    }

    /// A sprite of the selected one's layer, carried along the surface to a point.
    pub(super) fn carried(&self, sprite: Sprite, pick: &Pick) -> Sprite {
        let normal =
            self.facing(self.selection.map(|chosen| chosen.layer), pick, sprite.l.length().max(sprite.h.length()));
        let mut carried = rotated(sprite, Quat::from_rotation_arc(sprite.n.normalize(), normal));
        carried.center = pick.point.position;
        carried
    }

    /// What a click would place, faded.
    pub fn preview(&mut self) -> Option<Sprite> {
        let at =
            self.pointer.filter(|&at| self.tool == Tool::Place && self.gesture.is_none() && self.grip(at).is_none())?;
        let mut sprite = self.new_sprite(&self.pick(at)?, self.brushes.size, self.brushes.degrees).ok()?;
        sprite.tint.w *= PREVIEW;
        Some(sprite)
    }

    /// Lends out the scene with a preview in it. A layer that might refuse or discard for it gets none.
    pub fn with_preview<T>(&mut self, preview: Option<Sprite>, draw: impl FnOnce(&mut Scene) -> T) -> T {
        let (place, scene) = (self.layer_of(LayerKind::Sprites), &mut self.draft.document.scene);
        let count = scene.layers.len();
        if preview.is_some() && place.is_none() && count < Scene::MAX_LAYERS {
            scene.layers.extend(scene.new_layer(Default::default()).map(Into::into));
        }
        let place = place.unwrap_or(count);
        let layer = scene.layers.get_mut(place).and_then(|layer| layer.as_sprites_mut().ok());
        let layer = layer.filter(|layer| layer.options().overflow == Overflow::Grow);
        let placed = layer.zip(preview).and_then(|(layer, sprite)| layer.insert(&scene.patterns, sprite).ok());
        let drawn = draw(scene);
        if let Some(placed) = placed {
            scene.layers[place].as_sprites_mut().and_then(|layer| layer.remove(placed.id)).ok();
        }
        scene.layers.truncate(count);
        drawn
    }
}
