//! The parameters that few sprites have: a projector, fades, a mask, a region, tiling, a tag or parts. They are kept apart from
//! their records, as section 5.1 of the report suggests, so that the others do not pay for them.

use std::f32::consts::PI;
use std::sync::Arc;

use glam::Vec3;

use super::clip::Clip;
use super::record::projector_numbers;
use super::volume::Sphere;
use super::wrap::Wrap;
use super::{Projector, Sprite};
use crate::abi::sprites::{
    DetailsRecord, NO_DISTANCE_FADE, ProjectorInfo, ProjectorKind, ProjectorRecord, SegmentRecord, TilingRecord,
    UNFITTED_DEGREES,
};
use crate::abi::store::{Feature, Quad, UNORM16_MAX};
use crate::surface::PartSet;

/// A bent sprite is cut off just under a right angle, as the search cuts off a straight one.
const MAX_DEGREES: f32 = 89.9;
/// The angles of a fade that never starts.
const NO_ANGLE_FADE: [f32; 2] = [180.0; 2];
/// The shortest fades, in radians and in the host's units.
const MIN_ANGLE_FADE: f32 = 1e-5;
const MIN_DISTANCE_FADE: f32 = 1e-30;
/// A side counts as going all the way round a cylinder or a sphere if it is this fraction of the way, to allow for rounding.
const CLOSED_FRACTION: f32 = 0.999;
/// l and h count as perpendicular if the cosine between them is under this.
const MAX_SKEW: f32 = 1e-3;

/// What a layer has worked out about a sprite's shape.
#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    /// Whether its pattern is 3D.
    pub(super) is_volume: bool,
    /// Whether the stretch pass rescales it.
    pub(super) is_rigid: bool,
    /// Only a sprite that its projector bends has one.
    pub(super) bounding_sphere: Option<Sphere>,
    /// Only a bent sprite that is long and thin has one.
    pub(super) clip: Option<Clip>,
    /// Only a sprite that follows the surface has one.
    pub(super) wrap: Option<&'a Wrap>,
    /// Only a segment of a ribbon has one.
    pub(super) segment: Option<&'a SegmentRecord>,
    /// Only a sprite that keeps to fewer parts than its layer has them.
    pub(super) parts: Option<&'a Arc<PartSet>>,
}

/// One sprite's details.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Details {
    /// The [`DetailsRecord`], and then what its projector needs.
    pub(super) quads: Vec<Quad>,
    pub(super) parts: Option<Arc<PartSet>>,
    pub(super) tiling: Option<TilingRecord>,
    /// As in the `facing` of its record.
    pub(super) any_side: bool,
    pub(super) features: Feature,
}

impl Details {
    /// None if the sprite needs none.
    pub(super) fn new(sprite: &Sprite, shape: Shape<'_>) -> Option<Self> {
        let plain = Sprite::new(sprite.pattern, sprite.center, sprite.l, sprite.h, sprite.n);
        let without_details = Sprite {
            order: sprite.order,
            tint: sprite.tint,
            animation: sprite.animation,
            parts: sprite.parts,
            importance: sprite.importance,
            ..plain
        };
        if !shape.is_volume && shape.parts.is_none() && shape.segment.is_none() && *sprite == without_details {
            return None;
        }
        let projector = PackedProjector::new(sprite, shape);
        // The search tests which way a straight sprite faces. For a bent one, the angle fade does that.
        let default_angle_fade = match (shape.bounding_sphere, shape.wrap) {
            (Some(_), Some(_)) if !shape.is_volume => UNFITTED_DEGREES,
            (Some(_), None) if !shape.is_volume => [MAX_DEGREES; 2],
            _ => NO_ANGLE_FADE,
        };
        let tiling =
            (sprite.tiling != plain.tiling).then_some(TilingRecord { repeats: sprite.tiling, padding: [0; _] });
        let unorm16 = |value: f32| (value * UNORM16_MAX).round() as u16;
        let record = DetailsRecord {
            bounding_sphere: shape
                .bounding_sphere
                .map_or([0.0; 4], |sphere| sphere.center.extend(sphere.radius).into()),
            projector: ProjectorInfo {
                keeps_to_parts: shape.parts.is_some(),
                is_tiled: tiling.is_some(),
                ..projector.info
            }
            .pack(),
            mask: sprite.mask,
            tag: sprite.tag,
            depth_fade: sprite.depth_fade.map(unorm16),
            region: sprite.region,
            angle_fade: ramp(sprite.angle_fade.unwrap_or(default_angle_fade).map(f32::to_radians), MIN_ANGLE_FADE),
            distance_fade: ramp(sprite.distance_fade.unwrap_or([NO_DISTANCE_FADE; 2]), MIN_DISTANCE_FADE),
        };

        let mut features = Feature::DETAILS | projector.features;
        features.set(Feature::PARTS, shape.parts.is_some());
        features.set(Feature::TILING, tiling.is_some());
        if sprite.region != plain.region {
            features |= Feature::REGIONS;
        }
        if sprite.mask != plain.mask || sprite.distance_fade.is_some() {
            features |= Feature::CONDITIONAL_VISIBILITY;
        }
        let fades_past_a_right_angle = sprite.angle_fade.is_some_and(|[_, end]| end > 90.0);
        Some(Self {
            quads: [bytemuck::cast_slice(&[record]), &projector.quads[..]].concat(),
            parts: shape.parts.cloned(),
            tiling,
            any_side: shape.is_volume || shape.bounding_sphere.is_some() || fades_past_a_right_angle,
            features,
        })
    }
}

/// A fade as a record holds it. One with no length gets `shortest`, or the least that a float can tell from its start.
fn ramp([start, end]: [f32; 2], shortest: f32) -> [f32; 2] {
    let end = end.max(start + shortest).max(start.next_up());
    [end, (end - start).recip().max(f32::MIN_POSITIVE)]
}

/// A sprite's projector, as the shader reads it.
struct PackedProjector {
    info: ProjectorInfo,
    /// What follows the [`DetailsRecord`].
    quads: Vec<Quad>,
    features: Feature,
}

impl PackedProjector {
    fn new(sprite: &Sprite, shape: Shape<'_>) -> Self {
        let frame = sprite.unit_frame();
        let info = |kind: ProjectorKind| ProjectorInfo { kind: kind as u32, ..ProjectorInfo::default() };
        if let Some(&segment) = shape.segment {
            let quads = bytemuck::cast_slice(&[segment]).to_vec();
            return Self { info: info(ProjectorKind::Ribbon), quads, features: Feature::RIBBONS };
        }
        let record = |size: f32, min_weight: f32| -> Vec<Quad> {
            let Clip { center, half } = shape.clip.unwrap_or(Clip::NONE);
            let record = ProjectorRecord {
                right: frame.x_axis.into(),
                size,
                up: frame.y_axis.into(),
                min_weight,
                box_center: projector_numbers(center, 0.0),
                box_half: projector_numbers(half, 0.0),
            };
            bytemuck::cast_slice(&[record]).to_vec()
        };
        let curved = |info: ProjectorInfo, size: f32| Self {
            info,
            quads: record(size, 0.0),
            features: Feature::CURVED_PROJECTORS,
        };
        // The edges of a sprite that is skewed, or that turns, swells or slides, do not stay together.
        let can_close = !shape.is_rigid
            && sprite.animation.keeps_place()
            && sprite.l.dot(frame.y_axis).abs() < MAX_SKEW * sprite.l.length();
        let closes = |side: Vec3, arc: f32| can_close && side.length() >= CLOSED_FRACTION * arc.abs();

        match (sprite.projector, shape.wrap) {
            (Projector::Perspective { distance }, _) => curved(info(ProjectorKind::Perspective), distance),
            (Projector::Cylindrical { radius }, _) => {
                let closed_along_l = closes(sprite.l, PI * radius);
                curved(ProjectorInfo { closed_along_l, ..info(ProjectorKind::Cylindrical) }, radius)
            }
            (Projector::Spherical { radius }, _) => {
                let closed_along_l = closes(sprite.l, PI * radius);
                let closed_along_h = closes(sprite.h, PI / 2.0 * radius);
                curved(ProjectorInfo { closed_along_l, closed_along_h, ..info(ProjectorKind::Spherical) }, radius)
            }
            (Projector::Custom { parameters }, _) => Self {
                info: info(ProjectorKind::Custom),
                quads: vec![parameters.map(f32::to_bits)],
                features: Feature::CUSTOM_PROJECTOR | Feature::CONDITIONAL_VISIBILITY,
            },
            (Projector::Surface { .. }, Some(wrap)) => {
                let sub_sprites = wrap.records();
                Self {
                    info: ProjectorInfo { sub_sprites: sub_sprites.len() as u32, ..info(ProjectorKind::Surface) },
                    quads: [&record(wrap.thickness, wrap.min_weight)[..], bytemuck::cast_slice(&sub_sprites)].concat(),
                    features: Feature::SURFACE_PROJECTOR,
                }
            }
            // A sprite that finds no surface to follow is projected in parallel.
            (Projector::Surface { .. }, None) | (Projector::Parallel, _) => {
                Self { info: info(ProjectorKind::Parallel), quads: Vec::new(), features: Feature::empty() }
            }
        }
    }
}
