//! Mirror symmetry for the tools.

use texsprite::scene::Pick;

use super::Editor;
use super::mark::{Anchor, Mark};
use super::mirror::Mirror;

/// Two places that are nearer than this fraction of the radius are one, and get no second mark or dab.
const SAME_PLACE: f32 = 0.1;

pub(super) struct MirrorImage {
    pub(super) mark: Mark,
    /// Whether it has surface to lie on, and lies apart from the original.
    pub(super) is_wanted: bool,
}

impl Editor {
    /// A mirror image that was placed before no longer follows its original.
    pub fn set_mirror(&mut self, mirror: Option<Mirror>) {
        (self.brushes.mirror, self.mirror_image) = (mirror, None);
    }

    /// A model is most often symmetric about its origin. If that is far from its middle, the middle is the better guess.
    pub fn mirror_across(&self, axis: usize) -> Mirror {
        let bounds = self.scene().mesh.bounds();
        let (middle, side) = (bounds.center()[axis], (bounds.max - bounds.min)[axis]);
        Mirror { axis, position: if middle.abs() < side / 4.0 { 0.0 } else { middle } }
    }

    /// None while symmetry is off. Text stays readable.
    pub(super) fn mirrored(&self, original: &Mark) -> Option<MirrorImage> {
        let (mirror, mesh, mut mark) = (self.brushes.mirror?, &self.scene().mesh, original.clone());
        let source = self.draft.document.pattern_source(mark.style().pattern);
        let is_text = source.is_some_and(|source| source.text.is_some());
        let (mut anchors, mut is_apart, mut has_surface) = (original.anchors(), false, false);
        for anchor in &mut anchors {
            let reflected = mirror.anchor(*anchor);
            let landed = reflected.on_surface(mesh, reflected.radius);
            is_apart |= is_another_place(*anchor, reflected);
            has_surface |= landed.is_some();
            *anchor = landed.unwrap_or(reflected);
        }
        match &mut mark {
            Mark::Sprite(sprite) => {
                [sprite.l, sprite.h, sprite.n] = [sprite.l, sprite.h, sprite.n].map(|axis| mirror.direction(axis));
                sprite.l *= if is_text { -1.0 } else { 1.0 };
            }
            Mark::Ribbon(ribbon) if is_text => {
                anchors.reverse();
                ribbon.points.reverse();
            }
            Mark::Ribbon(ribbon) => ribbon.flipped ^= true,
        }
        mark.set_anchors(&anchors);
        self.follow_moving_part(&mut mark);
        Some(MirrorImage { mark, is_wanted: is_apart && has_surface })
    }

    /// Where a brush of this radius also touches, if symmetry is on and there is surface.
    pub(super) fn mirrored_pick(&self, pick: &Pick, radius: f32) -> Option<Pick> {
        let anchor = Anchor { position: pick.point.position, normal: pick.point.normal, radius };
        let (reflected, side) = (self.brushes.mirror?.anchor(anchor), if pick.back { -1.0 } else { 1.0 });
        let mut image = *pick;
        image.point = self.scene().mesh.closest_point(reflected.position, reflected.normal * side, 2.0 * radius)?;
        (image.point.normal, image.point.back) = (image.point.normal * side, pick.back);
        image.seen = self.placement(&image).transform_point3(image.point.position);
        is_another_place(anchor, reflected).then_some(image)
    }
}

/// The two faces of a thin wall are two places.
fn is_another_place(a: Anchor, b: Anchor) -> bool {
    a.position.distance(b.position) > SAME_PLACE * a.radius || a.normal.dot(b.normal) < 0.0
}
