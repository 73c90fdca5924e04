//! What few sprites have: a projector, fades, a mask, a region or a tag. It is kept apart from
//! their records, as section 5.1 of the report suggests, so that the others do not pay for it.

use std::f32::consts::PI;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use hashbrown::HashMap;

use super::wrap::Wrap;
use super::{Features, Projector, Sprite};
use crate::base::pool::{Contents, Pool};
use crate::base::ranges::RangeAllocator;

// In a record's `facing`, and in `DetailsRecord::projector`. GLSL has the same bits.
const HAS_DETAILS: u32 = 1 << 30;
const ANY_SIDE: u32 = 1 << 31;
const CLOSED: [u32; 2] = [0x100, 0x200];
/// `TEXSPRITE_FAR` in GLSL.
const FAR: f32 = 3e38;
/// Just under a right angle, as the search's own test is.
const MAX_DEGREES: f32 = 89.9;
/// A surface that has turned this far from its sub-sprites is one that they could not follow.
const UNFITTED_DEGREES: [f32; 2] = [65.0, 80.0];

/// `TexspriteDetails` in GLSL.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct DetailsRecord {
    /// For a bent sprite, the centre and radius of the ball that it stays in. Otherwise zero.
    pub(crate) ball: [f32; 4],
    /// The kind in the low 8 bits, then the two of [`CLOSED`], and the sub-sprites' number in the high 16.
    pub(crate) projector: u32,
    pub(crate) mask: u32,
    pub(crate) tag: u32,
    pub(crate) unused: u32,
    pub(crate) region: [f32; 4],
    /// As 16-bit fractions: of a half turn, and of n.
    pub(crate) angle_fade: [u16; 2],
    pub(crate) depth_fade: [u16; 2],
    pub(crate) distance_fade: [f32; 2],
}

/// One sprite's details.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Details {
    /// The record, and then the projector's own numbers.
    quads: Vec<[u32; 4]>,
    /// What its sprite's record has in `facing`.
    pub(super) flags: u32,
    pub(super) features: Features,
}

impl Details {
    /// None if the sprite needs none. A bent sprite stays in a `ball`, and `solid` says that
    /// its pattern is 3D, and `rigid` that a pose rescales it.
    pub(super) fn new(
        sprite: &Sprite,
        (solid, rigid): (bool, bool),
        ball: Option<(Vec3, f32)>,
        wrap: Option<&Wrap>,
    ) -> Option<Self> {
        let plain = Sprite::new(sprite.pattern, sprite.center, sprite.l, sprite.h, sprite.n);
        if !solid
            && *sprite == (Sprite { order: sprite.order, tint: sprite.tint, animation: sprite.animation, ..plain })
        {
            return None;
        }
        let frame = sprite.unit_frame();
        let axes = |[first, second]: [f32; 2]| {
            vec![frame.x_axis.extend(first).to_array(), frame.y_axis.extend(second).to_array()]
        };
        // A sprite that turns, swells or slides does not keep its edges together.
        let still =
            !rigid && sprite.animation.keeps_place() && sprite.l.dot(frame.y_axis).abs() < 1e-3 * sprite.l.length();
        let closed =
            |side: Vec3, arc: f32, flag: u32| if still && side.length() >= 0.999 * arc.abs() { flag } else { 0 };
        let (projector, numbers, kind) = match sprite.projector {
            Projector::Perspective { distance } => (1, axes([distance, 0.0]), Features::CURVES),
            Projector::Cylindrical { radius } => {
                (2 | closed(sprite.l, PI * radius, CLOSED[0]), axes([radius, 0.0]), Features::CURVES)
            }
            Projector::Spherical { radius } => {
                let flags = closed(sprite.l, PI * radius, CLOSED[0]) | closed(sprite.h, PI / 2.0 * radius, CLOSED[1]);
                (3 | flags, axes([radius, 0.0]), Features::CURVES)
            }
            Projector::Custom { parameters } => (5, vec![parameters], Features::HOSTED | Features::SELECTIVE),
            Projector::Surface { .. } | Projector::Parallel => match wrap {
                Some(wrap) => {
                    (4 | (wrap.len() as u32) << 16, axes([wrap.thickness, wrap.least_weight]), Features::WRAPS)
                }
                None => (0, Vec::new(), Features::default()),
            },
        };

        // Without a fade, the search tests a straight sprite's facing, and the details a bent one's.
        let cut = match (ball, wrap) {
            (Some(_), Some(_)) if !solid => UNFITTED_DEGREES,
            (Some(_), None) if !solid => [MAX_DEGREES; 2],
            _ => [180.0; 2],
        };
        let fraction = |value: f32| (value * f32::from(u16::MAX)).round() as u16;
        let record = DetailsRecord {
            ball: ball.map_or([0.0; 4], |(center, radius)| center.extend(radius).into()),
            projector,
            mask: sprite.mask,
            tag: sprite.tag,
            unused: 0,
            region: sprite.region,
            angle_fade: sprite.angle_fade.unwrap_or(cut).map(|degrees| fraction(degrees / 180.0)),
            depth_fade: sprite.depth_fade.map(fraction),
            distance_fade: sprite.distance_fade.unwrap_or([FAR; 2]),
        };
        let mut quads = bytemuck::cast::<_, [[u32; 4]; 4]>(record).to_vec();
        quads.extend(numbers.into_iter().map(|quad| quad.map(f32::to_bits)));
        quads.extend(wrap.into_iter().flat_map(Wrap::quads));
        let any_side = solid || ball.is_some() || sprite.angle_fade.is_some_and(|[_, end]| end > 90.0);
        let features = Features::DETAILS
            | kind
            | Features::REGIONS.when(sprite.region != plain.region)
            | Features::SELECTIVE.when(sprite.mask != plain.mask || sprite.distance_fade.is_some());
        Some(Self { quads, flags: HAS_DETAILS | if any_side { ANY_SIDE } else { 0 }, features })
    }
}

/// The details of a layer's sprites.
#[derive(Clone, Debug, Default)]
pub(super) struct DetailsTable {
    /// By slot, up to the last that has details.
    starts: Pool<u32>,
    quads: Pool<[u32; 4]>,
    ranges: RangeAllocator,
    places: HashMap<u32, Range<usize>>,
}

impl DetailsTable {
    /// Sets or removes the details of the sprite in `slot`. What did not change is not written.
    pub(super) fn replace(&mut self, slot: u32, details: Option<&Details>) {
        let quads = details.map_or(&[][..], |details| &details.quads);
        let old = self.places.get(&slot).cloned().unwrap_or_default();
        if self.quads[old.clone()] == *quads {
            return;
        }
        self.places.remove(&slot);
        self.ranges.free(old);
        if !quads.is_empty() {
            let place = self.ranges.allocate(quads.len());
            self.starts.set(slot as usize, place.start as u32);
            self.quads.write(place.clone()).copy_from_slice(quads);
            self.places.insert(slot, place);
        }
    }

    pub(super) fn used_bytes(&self) -> usize {
        self.ranges.used() * size_of::<[u32; 4]>() + if self.places.is_empty() { 0 } else { size_of_val(&*self.starts) }
    }

    pub(super) fn contents(&self) -> [Contents<'_>; 2] {
        [self.starts.contents(), self.quads.contents()]
    }

    pub(super) fn mark_clean(&mut self) {
        self.starts.mark_clean();
        self.quads.mark_clean();
    }
}
