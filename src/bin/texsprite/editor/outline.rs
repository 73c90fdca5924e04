//! What is drawn over the picture: the selected marks with the active one's handles, and a brush's ring.

use std::f32::consts::TAU;

use texsprite::glam::{Mat4, Vec2, Vec3, vec2};
use texsprite::scene::Pick;

use super::Editor;
use super::input::{Gesture, Grip, Selection, Tool};
use super::mark::{Anchor, Mark, MarkId};

/// Of a larger selection, only the last so many are outlined.
const MAX_OUTLINES: usize = 2000;
const CORNERS: [Vec2; 4] = [vec2(-1.0, 1.0), vec2(1.0, 1.0), vec2(1.0, -1.0), vec2(-1.0, -1.0)];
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
    /// From a sprite's own ±1 to where it is seen.
    fn frame_of(&self, chosen: Selection) -> Option<Mat4> {
        let MarkId::Sprite(id) = chosen.id else { return None };
        let sprite = self.scene().layers.get(chosen.layer)?.as_sprites().ok()?.get(id).ok()?;
        let [l, h, n] = [sprite.l, sprite.h, sprite.n].map(|axis| axis.extend(0.0));
        let anchor = Anchor { position: sprite.center, normal: sprite.n, radius: sprite.n.length() };
        Some(self.placement_of(chosen.instance, anchor) * Mat4::from_cols(l, h, n, sprite.center.extend(1.0)))
    }

    /// Where a sprite's corners are seen, with the first again at the end, or where a ribbon's points are.
    pub(super) fn path_of(&self, chosen: Selection) -> Vec<Vec3> {
        if let Some(frame) = self.frame_of(chosen) {
            return CORNERS.iter().cycle().take(5).map(|corner| frame.transform_point3(corner.extend(0.0))).collect();
        }
        let anchors = self.draft.mark(chosen.layer, chosen.id).map_or(Vec::new(), |mark| mark.anchors());
        anchors.into_iter().map(|own| self.placement_of(chosen.instance, own).transform_point3(own.position)).collect()
    }

    /// The lines that show what is selected, and the next span of a ribbon that is being drawn.
    pub fn selection_lines(&self) -> Vec<[Vec2; 2]> {
        let (lens, chosen) = (self.lens(), self.selection.iter().rev().take(MAX_OUTLINES).chain(&self.mirror_image));
        let paths = chosen.map(|&own| Vec::from_iter(self.path_of(own).into_iter().map(|point| lens.project(point))));
        let mut lines: Vec<[Vec2; 2]> = Vec::new();
        for path in paths {
            lines.extend(path.windows(2).filter_map(|ends| Some([ends[0]?, ends[1]?])));
        }
        if self.tool == Tool::Ribbon && self.gesture.is_none() {
            lines.extend(self.ribbon_handles().last().copied().flatten().zip(self.pointer).map(<[Vec2; 2]>::from));
        }
        lines
    }

    /// The points of the active ribbon, or the one point of a ribbon that is being started. Those behind the camera are none.
    pub fn ribbon_handles(&self) -> Vec<Option<Vec2>> {
        let points = match (self.ribbon_start, self.active()) {
            (Some(start), _) => vec![self.placement(&start).transform_point3(start.point.position)],
            (None, Some(chosen @ Selection { id: MarkId::Ribbon(_), .. })) => self.path_of(chosen),
            _ => Vec::new(),
        };
        points.into_iter().map(|point| self.lens().project(point)).collect()
    }

    /// The handles of the active mark, if that is a sprite.
    pub fn outline(&self) -> Option<Outline> {
        let (frame, lens) = (self.frame_of(self.active()?)?, self.lens());
        let seen = |at: Vec2| lens.project(frame.transform_point3(at.extend(0.0)));
        let [top_left, top_right, bottom_right, bottom_left] = CORNERS.map(seen);
        let (center, corners) = (seen(Vec2::ZERO)?, [top_left?, top_right?, bottom_right?, bottom_left?]);
        let top = corners[0].midpoint(corners[1]);
        Some(Outline { center, corners, knob: top + (top - center).normalize_or(Vec2::NEG_Y) * STALK })
    }

    pub(super) fn grip(&self, at: Vec2) -> Option<Grip> {
        if self.part_picking.is_some() {
            return None;
        }
        if let Some(Mark::Ribbon(_)) = self.active_mark() {
            let mut handles = self.ribbon_handles().into_iter();
            return handles.rposition(|own| own.is_some_and(|own| own.distance(at) < REACH)).map(Grip::Point);
        }
        let Outline { center, corners, knob } = self.outline()?;
        // On a sprite of a few pixels, the corners must leave some of the body.
        let on_corner = corners.iter().any(|corner| corner.distance(at) < REACH.min(center.distance(at)));
        let sides =
            [0, 1, 2, 3].map(|side| (corners[(side + 1) % 4] - corners[side]).perp_dot(at - corners[side]) > 0.0);
        // Not through the mesh, when the sprite is on its far side.
        let on_body = || {
            let (pick, frame) = (self.pick(at)?, self.frame_of(self.active()?)?);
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

    /// The edge of the tool's brush, laid on the surface under the pointer and at its mirror image.
    pub fn rings(&self) -> Vec<Vec<Vec2>> {
        let (Some(radius), Some(pick), None) = (self.brush_radius(), self.hovered(), &self.part_picking) else {
            return Vec::new();
        };
        let lens = self.lens();
        let ring = |pick: Pick| {
            let (placement, (x, y)) = (self.placement(&pick), pick.point.normal.any_orthonormal_pair());
            let turns = (0..48).map(|step| Vec2::from_angle(TAU * step as f32 / 48.0) * radius);
            turns.map(|turn| lens.project(pick.seen + placement.transform_vector3(x * turn.x + y * turn.y))).collect()
        };
        self.with_mirror_image(pick, radius).into_iter().filter_map(ring).collect()
    }

    fn hovered(&self) -> Option<Pick> {
        self.pick(self.pointer?)
    }

    /// What the user should know of the surface under the pointer, and where the pointer is.
    pub fn pointer_label(&self) -> Option<(String, Vec2)> {
        let pick = self.hovered().filter(|_| !matches!(self.gesture, Some(Gesture::Orbit | Gesture::Pan)))?;
        let text = match self.part_picking {
            Some(_) => Some(self.part_name(pick.point.part)),
            None => pick.back.then(|| "Back face".to_owned()),
        };
        text.zip(self.pointer)
    }
}
