//! Mirror symmetry for the tools.

use texsprite::glam::Vec3;
use texsprite::scene::Pick;

use super::Editor;
use super::mark::{Anchor, Mark};

/// Two places that are nearer than this fraction of the radius are one, and get no second mark or dab.
const SAME_PLACE: f32 = 0.1;

/// A plane across an axis of the rest pose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mirror {
    /// 0 for x, 1 for y and 2 for z.
    pub axis: usize,
    /// Where it crosses that axis.
    pub position: f32,
}

impl Mirror {
    fn direction(self, mut direction: Vec3) -> Vec3 {
        direction[self.axis] = -direction[self.axis];
        direction
    }

    fn anchor(self, anchor: Anchor) -> Anchor {
        let mut position = anchor.position;
        position[self.axis] = 2.0 * self.position - position[self.axis];
        Anchor { position, normal: self.direction(anchor.normal), ..anchor }
    }
}

pub(super) struct MirrorImage {
    pub(super) mark: Mark,
    /// Whether it has surface to lie on, and lies apart from the original.
    pub(super) is_wanted: bool,
}

impl Editor {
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
        if let Mark::Sprite(sprite) = &mut mark {
            [sprite.l, sprite.h, sprite.n] = [sprite.l, sprite.h, sprite.n].map(|axis| mirror.direction(axis));
            sprite.l *= if is_text { -1.0 } else { 1.0 };
        } else if is_text {
            anchors.reverse();
            if let Mark::Ribbon(ribbon) = &mut mark {
                ribbon.points.reverse();
            }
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
