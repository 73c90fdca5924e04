//! Making sprites, placing marks, and carrying them along the surface.

use texsprite::glam::{Quat, Vec2, Vec3};
use texsprite::scene::Pick;
use texsprite::sprites::{Projector, Sprite};
use texsprite::{LayerKind, Result};

use super::change::Put;
use super::input::Selection;
use super::mark::{Mark, angle_of, radius_of, rotated, turned};
use super::{Editor, Tool};

impl Editor {
    /// The direction that a mark so wide faces at a point. A two-sided layer has all on the fronts.
    pub(super) fn facing(&self, layer: Option<usize>, pick: &Pick, radius: f32) -> Vec3 {
        let layer = layer.and_then(|layer| self.scene().layers[layer].as_sprites().ok());
        let (mut front, side) = (pick.point, if pick.back { -1.0 } else { 1.0 });
        front.normal *= side;
        let normal = self.scene().mesh.mean_normal(front, radius);
        if layer.is_some_and(|layer| layer.options().two_sided) { normal } else { normal * side }
    }

    /// The chosen pattern at a point, upright and unmirrored in the picture. `size` is its longer side.
    pub(super) fn new_sprite(&mut self, pick: &Pick, size: f32, degrees: f32) -> Result<Sprite> {
        let pattern = self.pattern(self.swatch)?;
        let (scene, placement, layer) = (self.scene(), self.placement(pick), self.layer_of(LayerKind::Sprites));
        let (half, shape) = (size / 2.0, scene.patterns.get(pattern)?.size().as_vec2());
        let n = self.facing(layer, pick, half);
        let up = placement.inverse().transform_vector3(self.lens().axes().y_axis);
        let h = up.reject_from_normalized(n).normalize_or(n.any_orthonormal_vector());
        let hand = placement.determinant().signum() * n.dot(pick.point.normal).signum();
        let Vec2 { x: width, y: height } = shape / shape.max_element() * half;
        let sprite = Sprite::new(pattern, pick.point.position, h.cross(n) * hand * width, h * height, n * half);
        let follows = self.tool == Tool::Place && self.brushes.follow && scene.slicing.is_none();
        let sprite = turned(sprite, degrees * hand);
        Ok(if self.tool == Tool::Place { self.snapped(sprite) } else { sprite }
            .with_order(self.draft.orders[1])
            .with_tint(self.draft.palette[self.swatch].tint)
            .with_parts(self.parts_moving_with(layer, pick.point.part))
            .with_projector(if follows { Projector::SURFACE } else { Projector::Parallel }))
    }

    /// Turned to the nearest angle that snapping allows.
    pub(super) fn snapped(&self, sprite: Sprite) -> Sprite {
        let angle = angle_of(&sprite);
        self.brushes.snap.map_or(sprite, |step| turned(sprite, (angle / step).round() * step - angle))
    }

    /// Adds a mark, and its mirror image, to the layer that tools use. That is made if there is none.
    pub(super) fn place(&mut self, step: &'static str, mark: Mark, instance: usize) -> Result<Vec<Selection>> {
        if self.layer_of(LayerKind::Sprites).is_none() {
            self.push_layers(step, Vec::new(), vec![self.scene().new_layer(Default::default())?.into()])?;
        }
        let layer = self.layer_of(LayerKind::Sprites).unwrap_or_default();
        let image = self.mirrored(&mark).filter(|image| image.is_wanted).map(|image| image.mark);
        let puts = [mark].into_iter().chain(image).map(|mark| Put { layer, id: None, mark }).collect();
        Ok(self.put_all(step, puts)?.into_iter().map(|id| Selection { layer, id, instance }).collect())
    }

    /// Places a mark and selects it. Its mirror image follows it for as long as it stays selected.
    pub(super) fn place_and_select(&mut self, step: &'static str, mark: Mark, instance: usize) -> Result<()> {
        let placed = self.place(step, mark, instance)?;
        self.select(placed.first().copied());
        self.mirror_image = placed.get(1).copied();
        Ok(())
    }

    /// Moves the held marks, so that what was at `from` is at a picked point.
    pub(super) fn carry(&mut self, from: Vec3, pick: &Pick) -> Result<()> {
        let (shift, mesh) = (pick.point.position - from, &self.scene().mesh);
        let carried = self.held.iter().enumerate().map(|(number, mark)| match *mark {
            Mark::Sprite(sprite) if number + 1 == self.held.len() => Mark::Sprite(self.carried(sprite, pick)),
            _ => {
                let mut moved = mark.clone().moved(mesh, |position| position + shift);
                self.follow_moving_part(&mut moved);
                moved
            }
        });
        let carried = carried.collect();
        self.selection.iter_mut().for_each(|chosen| chosen.instance = pick.instance);
        self.replace_selected("Move", carried)
    }

    /// The active sprite at a picked point.
    fn carried(&self, sprite: Sprite, pick: &Pick) -> Sprite {
        let layer = self.active().map(|chosen| chosen.layer);
        let normal = self.facing(layer, pick, radius_of(&sprite));
        let mut carried = rotated(sprite, Quat::from_rotation_arc(sprite.n.normalize(), normal));
        carried.center = pick.point.position;
        if self.were_chosen_by_placing(sprite.parts) {
            carried.parts = self.parts_moving_with(layer, pick.point.part);
        }
        self.snapped(carried)
    }
}
