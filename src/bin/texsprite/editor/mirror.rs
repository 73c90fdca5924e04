//! The plane of symmetry.

use texsprite::glam::Vec3;

use super::mark::Anchor;

/// A plane across an axis of the rest pose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mirror {
    /// 0 for x, 1 for y and 2 for z.
    pub axis: usize,
    /// Where it crosses that axis.
    pub position: f32,
}

impl Mirror {
    pub(super) fn direction(self, mut direction: Vec3) -> Vec3 {
        direction[self.axis] = -direction[self.axis];
        direction
    }

    pub(super) fn anchor(self, anchor: Anchor) -> Anchor {
        let mut position = anchor.position;
        position[self.axis] = 2.0 * self.position - position[self.axis];
        Anchor { position, normal: self.direction(anchor.normal), ..anchor }
    }
}
