//! Laying patches one by one, each where it covers most of what is still bare.

use std::collections::BinaryHeap;
use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::field::Field;
use super::{Lapped, Lapping, MAX_COUNT};
use crate::Result;
use crate::base::error::ensure;
use crate::sprites::volume::ball_radius;
use crate::sprites::wrap::Wrap;
use crate::sprites::{Features, Pattern, PatternId, Patterns, Projector, Sprite};
use crate::surface::{Mesh, Nearby, SurfacePoint};

/// Points that stand for the surface, for each patch.
const DENSITY: usize = 64;
/// One point in this many is tried as a centre.
const STRIDE: usize = 5;
/// A point that lets no more than this through is covered.
const COVERED: f32 = 0.02;
/// A patch fades out between these angles with the surface, where it would be stretched.
const FADE_DEGREES: [f32; 2] = [48.0, 66.0];
/// The depth of a patch's box over its size, and the share of that over which it fades.
const DEPTH: f32 = 0.55;
const DEPTH_FADE: f32 = 0.3;
/// A patch is split if more than this share of the surface under it has turned from it by the angle
/// with this cosine, which stretches the texture by a tenth.
const DISTORTED: (f32, f32) = (0.08, 0.9);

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
            let at = |step: u32| Vec2::from_angle(TAU * spoke as f32 / 32.0) * step as f32 / 64.0;
            (0..96).take_while(|&step| pattern.alpha(at(step)) >= 1.0 - COVERED).count() as f32 / 64.0
        };
        let (core, size) = ((0..32).map(opaque).sum::<f32>() / 32.0, pattern.size().as_vec2());
        ensure!(
            core >= 0.25 && !pattern.features().meets(Features::VOLUMES),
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
    lapping: &'a Lapping,
    points: Vec<SurfacePoint>,
    nearby: Nearby,
    spacing: f32,
    /// How much each point lets through.
    through: Vec<f32>,
    random: Pcg64Mcg,
}

impl<'a> Cover<'a> {
    pub(super) fn new(
        mesh: &'a Mesh,
        field: &'a Field,
        patches: &'a [Patch<'a>],
        lapping: &'a Lapping,
        expected: usize,
    ) -> Result<Self> {
        let points = mesh.spread_points((DENSITY * expected).max(8000), !lapping.seed)?;
        let spacing = (mesh.area() / points.len() as f64).sqrt() as f32;
        let nearby =
            Nearby::new(points.iter().map(|point| point.position), (mesh.area() / expected as f64).sqrt() as f32);
        let random = Pcg64Mcg::seed_from_u64(lapping.seed);
        Ok(Self { mesh, field, patches, lapping, points, nearby, spacing, through: Vec::new(), random })
    }

    /// Lays patches with this half size: `count`, or as many as it takes. Also returns how many that is.
    pub(super) fn lay(&mut self, half: f32, count: Option<usize>) -> Result<(Lapped, usize)> {
        self.through = vec![1.0; self.points.len()];
        let core =
            half * (self.patches.iter().map(Patch::opaque_area).sum::<f32>() / self.patches.len() as f32 / PI).sqrt();
        let (mut sprites, mut bare) = (Vec::new(), None);
        let most = count.map_or(MAX_COUNT, |count| 2 * count);
        // A gain only falls, so one that is still the best when it is brought up to date is the best.
        let mut pending: BinaryHeap<(usize, usize)> =
            (0..self.points.len()).step_by(STRIDE).map(|index| (usize::MAX, index)).collect();
        // A centre that covers less than it promised leaves points that get a patch of their own.
        let mut leftovers = 0..self.points.len();
        while sprites.len() < most {
            let center =
                self.best(&mut pending, core).or_else(|| leftovers.find(|&index| self.through[index] > COVERED));
            let Some(center) = center else { break };
            sprites.extend(self.patch(center, half, true)?);
            bare = bare.or((Some(sprites.len()) == count).then(|| self.bare()));
        }
        let (taken, bare) = (sprites.len(), bare.unwrap_or_else(|| self.bare()));

        // Patches that are not needed go underneath, wherever the others are thinnest.
        let count = count.unwrap_or(taken);
        let mut thinnest: Vec<usize> = (0..self.points.len()).collect();
        thinnest.sort_by(|&a, &b| self.through[b].total_cmp(&self.through[a]));
        for center in thinnest.into_iter().take(count.saturating_sub(taken)) {
            sprites.extend(self.patch(center, half, false)?);
        }
        sprites.truncate(count);
        sprites.reverse();
        Ok((Lapped { sprites, bare }, taken))
    }

    fn bare(&self) -> f32 {
        self.through.iter().filter(|&&through| through > COVERED).count() as f32 / self.points.len() as f32
    }

    /// The centre with the most bare points within `core`, unless none has any.
    fn best(&self, pending: &mut BinaryHeap<(usize, usize)>, core: f32) -> Option<usize> {
        loop {
            let (_, index) = pending.pop()?;
            let (center, mut gain) = (self.points[index], 0);
            self.nearby.for_within(center.position, 0.85 * core, |other| {
                gain +=
                    usize::from(self.through[other] > COVERED && self.points[other].normal.dot(center.normal) > 0.45);
            });
            if gain > 0 && pending.peek().is_none_or(|&(next, _)| gain >= next) {
                return Some(index);
            }
            pending.extend((gain > 0).then_some((gain, index)));
        }
    }

    /// A patch on a point, which is noted as laid. None if it is to be `useful`, and covers nothing.
    fn patch(&mut self, center: usize, half: f32, useful: bool) -> Result<Option<Sprite>> {
        let patch = &self.patches[self.random.random_range(0..self.patches.len())];
        let (point, mut near) = (self.points[center], Vec::new());
        self.nearby.for_within(point.position, 1.5 * half, |other| near.push(other));
        let under = || {
            let points = near.iter().map(|&other| self.points[other]);
            points.filter(|other| {
                other.position.distance(point.position) < half * patch.core && other.normal.dot(point.normal) > -0.3
            })
        };
        // The centre itself must stay well inside the fade.
        let mean = under().map(|other| other.normal).sum::<Vec3>().normalize_or(point.normal);
        let normal = if mean.dot(point.normal) > 0.8 { mean } else { point.normal };
        let up = self.field.at(SurfacePoint { normal, ..point });
        let [l, h, n] = [up.cross(normal) * patch.shape.x, up * patch.shape.y, normal * DEPTH].map(|axis| axis * half);
        let mut sprite = Sprite::new(patch.id, point.position, l, h, n);
        (sprite.angle_fade, sprite.depth_fade) = (Some(FADE_DEGREES), [DEPTH_FADE; 2]);
        sprite.check().map_err(|error| error.within("the size gives unusable patches"))?;

        let turned = under().filter(|other| other.normal.dot(normal) < DISTORTED.1).count();
        let sub_sprites = self.lapping.sub_sprites;
        if sub_sprites > 1 && turned as f32 > DISTORTED.0 * under().count() as f32 {
            sprite.projector = Projector::Surface { sub_sprites };
        }
        let radius = ball_radius(&sprite, patch.pattern.reach());
        let wrap = radius.and_then(|radius| Wrap::new(self.mesh.solid(), &sprite, &sprite, radius, sub_sprites));

        // A point stands for the surface round it, so it counts as being that much further out.
        let (rows, slack, mut gained) = (sprite.rows(), 0.6 * self.spacing / half, 0.0);
        let ramp = |[start, end]: [f32; 2], value: f32| ((end - value) / (end - start)).clamp(0.0, 1.0);
        for other in near {
            let SurfacePoint { position, normal: facing } = self.points[other];
            let (at, cosine, trust) = match &wrap {
                Some(wrap) if Some(position.distance(wrap.center)) > radius => continue,
                Some(wrap) => wrap.straighten(position, facing),
                None => (position, facing.dot(normal), 1.0),
            };
            let at = Vec3::from(rows.map(|row| row.dot(at - sprite.center)));
            let alpha = patch.pattern.alpha(at.truncate() + at.truncate().normalize_or_zero() * slack)
                * ramp(FADE_DEGREES, cosine.clamp(-1.0, 1.0).acos().to_degrees() + 4.0)
                * ramp([1.0 - DEPTH_FADE, 1.0], at.z.abs())
                * trust;
            let through = &mut self.through[other];
            gained += if *through > COVERED { *through * alpha } else { 0.0 };
            *through *= 1.0 - alpha;
        }
        Ok((gained > 0.0 || !useful).then_some(sprite))
    }
}
