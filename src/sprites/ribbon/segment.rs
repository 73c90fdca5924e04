//! The sprite that shows a ribbon between two joints. glsl/include/texsprite/ribbon.glsl projects it.

use glam::{DMat3, DVec3, Vec3, Vec4};

use super::description::Ribbon;
use super::joint::Joint;
use crate::abi::sprites::SegmentRecord;
use crate::sprites::Sprite;

/// A segment's pattern goes on for this many repeats beyond its joints, so that no pixel sees the outline there.
const SPARE_REPEATS: f64 = 64.0;
/// A mitre reaches at most this many times the half width and the half depth from its joint.
const MAX_MITRE: f64 = 4.0;
/// A box is at least this many half widths long, since floats could not invert a flat one.
const MIN_HALF_LENGTH: f64 = 0.05;
/// A segment that is shorter than this many half widths lies between two copies of one point, and shows nothing.
const MIN_LENGTH: f64 = 1e-4;
/// Each plane lies this many half widths past its joint. Two segments round their plane differently, so a pixel whose centre
/// is exactly on it could go to both or to neither. Round coordinates on a regular grid would make that common.
const PLANE_SHIFT: f64 = 7.31e-4;

/// Where a segment is in its ribbon.
#[derive(Clone, Copy)]
pub(in crate::sprites) struct Place {
    /// The distances of the ribbon's first joint and of its last.
    pub(in crate::sprites) ends: [f64; 2],
    /// It counts on as the ribbon's start is dropped.
    pub(in crate::sprites) number: usize,
    pub(in crate::sprites) is_first: bool,
    pub(in crate::sprites) is_last: bool,
}

/// A sprite whose box holds the segment, and the record that takes that box to the pattern.
pub(in crate::sprites) fn segment(ribbon: &Ribbon, [start, end]: [Joint; 2], place: Place) -> (Sprite, SegmentRecord) {
    let (chord, half_width) = (end.position - start.position, start.half_width.midpoint(end.half_width));
    let x = chord.normalize_or(start.tangents[1]);
    let z = (start.normal + end.normal).reject_from_normalized(x).normalize_or(x.any_orthonormal_vector());
    let (frame, center) = (DMat3::from_cols(x, z.cross(x), z), start.position.midpoint(end.position));
    let half_depth = ribbon.depth.map_or(start.half_width.max(end.half_width), |depth| f64::from(depth) / 2.0);

    // At each end: the joint, the normal of its plane, and the gradient of the pattern's y.
    let top = if ribbon.flipped { -1.0 } else { 1.0 };
    let ends = [(start, 1), (end, 0)].map(|(joint, side)| {
        (joint, joint.cuts[side], top * joint.normal.cross(joint.tangents[side]) / joint.half_width)
    });
    let mut half = DVec3::new(MIN_HALF_LENGTH * half_width, half_width, half_depth);
    for (joint, cut, across) in ends {
        let (to_corner, most) =
            (DMat3::from_cols(cut, across, z).transpose().inverse(), MAX_MITRE * (joint.half_width + half_depth));
        for [y, height] in [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]] {
            let corner = frame.transpose() * to_corner * DVec3::new(0.0, y, height * half_depth);
            // In this order, a NaN becomes `most`.
            let corner = corner.map(|own| own.min(most).max(-most)) + frame.transpose() * (joint.position - center);
            half = half.max(corner.abs().with_z(0.0));
        }
    }
    // A cubic leaves its chord by at most a quarter of its steeper end's slope.
    half.y +=
        [start.tangents[1], end.tangents[0]].map(|own| own.dot(frame.y_axis).abs()).into_iter().fold(0.0, f64::max)
            * chord.length()
            / 4.0;

    let (along, repeats) = along(ribbon, [start.distance, end.distance], place);
    let axes = (frame * DMat3::from_diagonal(half)).as_mat3();
    let sprite = Sprite {
        center: center.as_vec3(),
        l: axes.x_axis,
        h: axes.y_axis,
        n: axes.z_axis,
        tiling: [repeats, ribbon.sprite.tiling[1]],
        tint: if chord.length() < MIN_LENGTH * half_width { Vec4::ZERO } else { ribbon.sprite.tint },
        ..ribbon.sprite
    };
    // From the rounded rows, so that two segments agree on their plane as exactly as floats allow.
    let [first, second, third] = sprite.rows().map(|row| row.as_dvec3());
    let to_box = DMat3::from_cols(first, second, third).inverse();
    let in_box = |gradient: DVec3, zero: DVec3| -> [f32; 4] {
        (to_box * gradient).extend(gradient.dot(sprite.center.as_dvec3() - zero)).as_vec4().into()
    };
    let on_plane = ends.map(|(joint, cut, _)| joint.position + cut * (PLANE_SHIFT * joint.half_width));
    let record = SegmentRecord {
        past_start: in_box(ends[0].1 / half.x, on_plane[0]),
        before_end: in_box(-ends[1].1 / half.x, on_plane[1]),
        start_across: in_box(ends[0].2, start.position),
        end_across: in_box(ends[1].2, end.position),
        chord_across: (top * half.y / half_width) as f32,
        along,
        is_first: place.is_first.into(),
    };
    (sprite, record)
}

/// The pattern's x at two distances, and how many times the pattern repeats between −1 and 1.
fn along(ribbon: &Ribbon, distances: [f64; 2], Place { ends, is_first, is_last, .. }: Place) -> ([f32; 2], f32) {
    let (span, repeats) = match ribbon.repeat.map(f64::from) {
        None => (ends, f64::from(ribbon.sprite.tiling[0])),
        Some(repeat) => {
            let first = (ends[0] / repeat).floor().max((distances[0] / repeat).floor() - SPARE_REPEATS) * repeat;
            let last = if is_last { distances[1] } else { distances[1] + SPARE_REPEATS * repeat };
            ([first, last], ((last - first) / repeat).max(f32::MIN_POSITIVE.into()))
        }
    };
    let [start, end] =
        distances.map(|own| (2.0 * (own - span[0]) / (span[1] - span[0]).max(f64::MIN_POSITIVE) - 1.0) as f32);
    // Only the ribbon's own ends may lie on the outline.
    let inner = 1f32.next_down();
    ([if is_first { start } else { start.max(-inner) }, if is_last { 1.0 } else { end.min(inner) }], repeats as f32)
}

impl SegmentRecord {
    /// From a point of the sprite's box to the pattern, as the shader has it. None beyond the segment's planes.
    pub(in crate::sprites) fn in_pattern(&self, at: Vec3) -> Option<Vec3> {
        let [past_start, before_end, start_across, end_across] =
            [self.past_start, self.before_end, self.start_across, self.end_across]
                .map(|own| Vec4::from(own).dot(at.extend(1.0)));
        let (t, [first, last]) = (past_start / (past_start + before_end), self.along);
        let across =
            start_across * (1.0 - t).powi(2) + end_across * t * t + self.chord_across * at.y * 2.0 * t * (1.0 - t);
        (past_start >= 0.0 && before_end > 0.0).then_some(Vec3::new(first + (last - first) * t, across, at.z))
    }
}
