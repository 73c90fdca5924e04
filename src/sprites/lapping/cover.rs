//! Laying patches one by one, each where it covers most of what is still bare.

use std::collections::BinaryHeap;
use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::field::Field;
use crate::base::error::ensure;
use crate::base::progress;
use crate::sprites::volume::bounding_radius;
use crate::sprites::wrap;
use crate::sprites::{Pattern, PatternId, Patterns, Projector, Sprite, SpriteLayer};
use crate::surface::{Mesh, Nearby, SurfacePoint};
use crate::{Error, Result};

/// The most patches. Covering takes about 5 kB of memory for each.
pub(super) const MAX_COUNT: usize = SpriteLayer::MAX_SPRITES / 64;
/// The surface is sampled at this many points for each patch, and at no fewer than [`MIN_POINTS`] in all.
const DENSITY: usize = 64;
const MIN_POINTS: usize = 8000;
/// One point in this many is tried as a centre.
const STRIDE: usize = 5;
/// A point is covered if its transmittance is no more than this.
const COVERED: f32 = 0.02;
/// A patch fades out between these angles with the surface, where it would be stretched.
const FADE_DEGREES: [f32; 2] = [48.0, 66.0];
/// The depth of a patch's box over its size, and the fraction of that over which it fades.
const DEPTH: f32 = 0.55;
const DEPTH_FADE: f32 = 0.3;
/// A patch gets sub-sprites if more than this fraction of the surface under it is distorted.
const MAX_DISTORTED: f32 = 0.08;
/// The surface is distorted where it faces the patch by a lesser cosine, which stretches the texture by a tenth.
const DISTORTED_COSINE: f32 = 0.9;
/// A pattern's opaque middle is measured along this many directions, in this many steps to its edge.
const SPOKES: u32 = 32;
const STEPS: u32 = 64;
/// The least radius of that middle, where the pattern's edges are at ±1.
const MIN_CORE: f32 = 0.25;
/// A centre's gain counts the bare points within this fraction of the opaque radius, that face it by at least this cosine.
const GAIN_RADIUS: f32 = 0.85;
const GAIN_COSINE: f32 = 0.45;
/// A patch reaches no point further than this many half sizes from its centre: a little over its corners.
const PATCH_REACH: f32 = 1.5;
/// A point whose normal has a lesser cosine with the centre's is on the other side of a wall.
const OTHER_SIDE_COSINE: f32 = -0.3;
/// A patch faces along the mean normal under it, unless that has a lesser cosine with the normal at its centre.
const MEAN_NORMAL_COSINE: f32 = 0.8;
/// A point represents the surface round it, so it counts as this many spacings further out, and this many degrees more turned.
const POINT_SLACK: f32 = 0.6;
const SLACK_DEGREES: f32 = 4.0;

/// The result of one attempt at covering a mesh.
pub(super) struct Attempt {
    /// From the bottom one up.
    pub(super) sprites: Vec<Sprite>,
    /// The fraction of the surface that they leave bare.
    pub(super) bare: f32,
    /// How many patches it takes to cover everything.
    pub(super) needed: usize,
}

pub(super) struct Patch<'a> {
    id: PatternId,
    pattern: &'a Pattern,
    /// Its half extents, over the longer one.
    shape: Vec2,
    /// The mean radius of its opaque middle, where its edges are at ±1.
    core: f32,
}

impl<'a> Patch<'a> {
    pub(super) fn new(patterns: &'a Patterns, id: PatternId) -> Result<Self> {
        let (pattern, name) = (patterns.get(id)?, patterns.name(id)?);
        let opaque = |spoke: u32| {
            let at = |step: u32| Vec2::from_angle(TAU * spoke as f32 / SPOKES as f32) * step as f32 / STEPS as f32;
            (0..STEPS * 3 / 2).take_while(|&step| pattern.alpha(at(step)) >= 1.0 - COVERED).count() as f32
                / STEPS as f32
        };
        let (core, size) = ((0..SPOKES).map(opaque).sum::<f32>() / SPOKES as f32, pattern.size().as_vec2());
        ensure!(
            core >= MIN_CORE && !pattern.is_volume(),
            "pattern {name:?} cannot cover a surface: a patch must be flat, and opaque round its middle"
        );
        Ok(Self { id, pattern, shape: size / size.max_element(), core })
    }

    pub(super) fn opaque_area(&self) -> f32 {
        PI * self.core * self.core * self.shape.element_product()
    }
}

pub(super) struct Cover<'a> {
    mesh: &'a Mesh,
    field: &'a Field,
    patches: &'a [Patch<'a>],
    max_sub_sprites: u32,
    points: Vec<SurfacePoint>,
    nearby: Nearby,
    spacing: f32,
    /// Each point's transmittance through the patches so far.
    transmittance: Vec<f32>,
    random: Pcg64Mcg,
}

impl<'a> Cover<'a> {
    pub(super) fn new(
        mesh: &'a Mesh,
        field: &'a Field,
        patches: &'a [Patch<'a>],
        max_sub_sprites: u32,
        seed: u64,
        expected: usize,
    ) -> Result<Self> {
        let points = mesh.spread_points((DENSITY * expected).max(MIN_POINTS), !seed)?;
        let spacing = (mesh.area() / points.len() as f64).sqrt() as f32;
        let nearby =
            Nearby::new(points.iter().map(|point| point.position), (mesh.area() / expected as f64).sqrt() as f32);
        let random = Pcg64Mcg::seed_from_u64(seed);
        Ok(Self { mesh, field, patches, max_sub_sprites, points, nearby, spacing, transmittance: Vec::new(), random })
    }

    /// Lays patches with this half size: `count`, or as many as it takes.
    pub(super) fn lay(&mut self, half: f32, count: Option<usize>) -> Result<Attempt> {
        self.transmittance = vec![1.0; self.points.len()];
        let core =
            half * (self.patches.iter().map(Patch::opaque_area).sum::<f32>() / self.patches.len() as f32 / PI).sqrt();
        let (mut sprites, mut bare) = (Vec::new(), None);
        let most = count.map_or(MAX_COUNT, |count| 2 * count);
        // Lazy greedy search: a centre's gain only falls, so one that still leads after it is recomputed is the best.
        let mut pending: BinaryHeap<(usize, usize)> =
            (0..self.points.len()).step_by(STRIDE).map(|index| (usize::MAX, index)).collect();
        // A centre that covers less than it promised leaves points that get a patch of their own.
        let mut leftovers = 0..self.points.len();
        while sprites.len() < most {
            let center =
                self.best(&mut pending, core).or_else(|| leftovers.find(|&index| self.transmittance[index] > COVERED));
            let Some(center) = center else { break };
            sprites.extend(self.patch(center, half, true)?);
            progress::report("laying patches", (DENSITY * sprites.len()) as f32 / self.points.len() as f32);
            if bare.is_none() && Some(sprites.len()) == count {
                bare = Some(self.bare());
            }
        }
        let (taken, bare) = (sprites.len(), bare.unwrap_or_else(|| self.bare()));

        // Patches that are not needed go underneath, wherever the others are thinnest.
        let count = count.unwrap_or(taken);
        let mut thinnest: Vec<usize> = (0..self.points.len()).collect();
        thinnest.sort_by(|&a, &b| self.transmittance[b].total_cmp(&self.transmittance[a]));
        for center in thinnest.into_iter().take(count.saturating_sub(taken)) {
            sprites.extend(self.patch(center, half, false)?);
        }
        sprites.truncate(count);
        sprites.reverse();
        Ok(Attempt { sprites, bare, needed: taken })
    }

    fn bare(&self) -> f32 {
        self.transmittance.iter().filter(|&&transmittance| transmittance > COVERED).count() as f32
            / self.points.len() as f32
    }

    /// The centre with the most bare points within `core`, unless none has any.
    fn best(&self, pending: &mut BinaryHeap<(usize, usize)>, core: f32) -> Option<usize> {
        loop {
            let (_, index) = pending.pop()?;
            let (center, mut gain) = (self.points[index], 0);
            self.nearby.for_within(center.position, GAIN_RADIUS * core, |other| {
                gain += usize::from(
                    self.transmittance[other] > COVERED && self.points[other].normal.dot(center.normal) > GAIN_COSINE,
                );
            });
            if gain > 0 && pending.peek().is_none_or(|&(next, _)| gain >= next) {
                return Some(index);
            }
            if gain > 0 {
                pending.push((gain, index));
            }
        }
    }

    /// Lays a patch on a point. With `must_cover`, a patch that covers nothing new is left out.
    fn patch(&mut self, center: usize, half: f32, must_cover: bool) -> Result<Option<Sprite>> {
        let patch = &self.patches[self.random.random_range(0..self.patches.len())];
        let (point, mut near) = (self.points[center], Vec::new());
        self.nearby.for_within(point.position, PATCH_REACH * half, |other| near.push(other));
        let under = || {
            let points = near.iter().map(|&other| self.points[other]);
            points.filter(|other| {
                other.position.distance(point.position) < half * patch.core
                    && other.normal.dot(point.normal) > OTHER_SIDE_COSINE
            })
        };
        // The centre itself must stay well inside the fade.
        let mean = under().map(|other| other.normal).sum::<Vec3>().normalize_or(point.normal);
        let normal = if mean.dot(point.normal) > MEAN_NORMAL_COSINE { mean } else { point.normal };
        let up = self.field.at(SurfacePoint { normal, ..point });
        let [l, h, n] = [up.cross(normal) * patch.shape.x, up * patch.shape.y, normal * DEPTH].map(|axis| axis * half);
        let mut sprite = Sprite::new(patch.id, point.position, l, h, n);
        (sprite.angle_fade, sprite.depth_fade) = (Some(FADE_DEGREES), [DEPTH_FADE; 2]);
        sprite.check().map_err(|mistake| Error::from(mistake).within("the size gives unusable patches"))?;

        let turned = under().filter(|other| other.normal.dot(normal) < DISTORTED_COSINE).count();
        let sub_sprites = self.max_sub_sprites;
        if sub_sprites > 1 && turned as f32 > MAX_DISTORTED * under().count() as f32 {
            sprite.projector = Projector::Surface { sub_sprites };
        }
        let radius = bounding_radius(&sprite, patch.pattern.reach());
        let wrap = radius.and_then(|radius| wrap::fit(self.mesh.solid(), None, &sprite, &sprite, radius, sub_sprites));

        let (rows, slack, mut gained) = (sprite.rows(), POINT_SLACK * self.spacing / half, 0.0);
        let ramp = |[start, end]: [f32; 2], value: f32| ((end - value) / (end - start)).clamp(0.0, 1.0);
        for other in near {
            let SurfacePoint { position, normal: facing, .. } = self.points[other];
            let (at, cosine, visibility) = match &wrap {
                Some(wrap) => wrap.straighten(position, facing),
                None => (position, facing.dot(normal), 1.0),
            };
            let at = Vec3::from(rows.map(|row| row.dot(at - sprite.center)));
            let alpha = patch.pattern.alpha(at.truncate() + at.truncate().normalize_or_zero() * slack)
                * ramp(FADE_DEGREES, cosine.clamp(-1.0, 1.0).acos().to_degrees() + SLACK_DEGREES)
                * ramp([1.0 - DEPTH_FADE, 1.0], at.z.abs())
                * visibility;
            let transmittance = &mut self.transmittance[other];
            gained += if *transmittance > COVERED { *transmittance * alpha } else { 0.0 };
            *transmittance *= 1.0 - alpha;
        }
        Ok((gained > 0.0 || !must_cover).then_some(sprite))
    }
}
