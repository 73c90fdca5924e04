//! What is drawn over the picture: the selected sprite's frame with its handles, and a brush's ring.

use std::f32::consts::TAU;

use texsprite::glam::{Mat4, Vec2, vec2};

use super::Editor;
use super::input::Grip;

/// In points: how near a handle the pointer must be, and how far the knob is from the top edge.
const REACH: f32 = 9.0;
const STALK: f32 = 24.0;

pub struct Outline {
    pub center: Vec2,
    /// The pattern's top left, top right, bottom right and bottom left. They scale.
    pub corners: [Vec2; 4],
    /// It rotates.
    pub knob: Vec2,
}

impl Editor {
    /// From the selected sprite's own ±1 to where it is seen.
    pub(super) fn selected_frame(&self) -> Option<Mat4> {
        let (chosen, scene) = (self.selection?, self.scene());
        let sprite = scene.layers.get(chosen.layer)?.as_sprites().ok()?.get(chosen.id).ok()?;
        let frame = Mat4::from_cols(
            sprite.l.extend(0.0),
            sprite.h.extend(0.0),
            sprite.n.extend(0.0),
            sprite.center.extend(1.0),
        );
        Some(
            scene.instances.get(chosen.instance)?.transform
                * scene.posing_at(sprite.center, sprite.n, sprite.n.length())
                * frame,
        )
    }

    pub fn outline(&self) -> Option<Outline> {
        let (frame, lens) = (self.selected_frame()?, self.lens());
        let seen = |x: f32, y: f32| lens.project(frame.transform_point3(vec2(x, y).extend(0.0)));
        let (center, corners) =
            (seen(0.0, 0.0)?, [seen(-1.0, 1.0)?, seen(1.0, 1.0)?, seen(1.0, -1.0)?, seen(-1.0, -1.0)?]);
        let top = corners[0].midpoint(corners[1]);
        Some(Outline { center, corners, knob: top + (top - center).normalize_or(Vec2::NEG_Y) * STALK })
    }

    pub(super) fn grip(&self, at: Vec2) -> Option<Grip> {
        let Outline { center, corners, knob } = self.outline()?;
        // On a sprite of a few pixels, the corners must leave some of the body.
        let on_corner = corners.iter().any(|corner| corner.distance(at) < REACH.min(center.distance(at)));
        let sides =
            [0, 1, 2, 3].map(|side| (corners[(side + 1) % 4] - corners[side]).perp_dot(at - corners[side]) > 0.0);
        // Not through the mesh, when the sprite is on its far side.
        let on_body = || {
            let (pick, frame) = (self.pick(at)?, self.selected_frame()?);
            (frame.inverse().transform_point3(pick.seen).z.abs() <= 1.5).then_some(Grip::Body)
        };
        match () {
            () if knob.distance(at) < REACH => Some(Grip::Knob),
            () if on_corner => Some(Grip::Corner),
            () if sides == [sides[0]; 4] => on_body(),
            () => None,
        }
    }

    /// What a press would take hold of.
    pub fn hovered_grip(&self) -> Option<Grip> {
        self.grip(self.pointer?)
    }

    /// The edge of the tool's brush, laid on the surface under the pointer.
    pub fn ring(&self) -> Option<Vec<Vec2>> {
        let (radius, pick, lens) = (self.brush_radius()?, self.pick(self.pointer?)?, self.lens());
        let (placement, (x, y)) = (self.placement(&pick), pick.point.normal.any_orthonormal_pair());
        let turns = (0..48).map(|step| Vec2::from_angle(TAU * step as f32 / 48.0) * radius);
        turns.map(|turn| lens.project(pick.seen + placement.transform_vector3(x * turn.x + y * turn.y))).collect()
    }
}
