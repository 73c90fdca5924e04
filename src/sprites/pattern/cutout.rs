//! Irregular, soft-edged patches cut from a texture sample, for lapped textures.

use std::f32::consts::TAU;

use glam::{UVec2, Vec2, Vec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::image::texel_center;
use super::maps::{Given, Maps, Role};
use super::texture::Textures;
use crate::base::color::unorm8;
use crate::base::error::ensure;
use crate::base::mistake::{Mistake, require, within};
use crate::{Picture, Result};

/// Directions in an outline that is searched for, and the radii tried in each.
const SPOKES: usize = 72;
const RINGS: usize = 20;
/// The range of those radii, where 1 reaches the side of the square.
const INNERMOST: f32 = 0.68;
const OUTERMOST: f32 = 0.99;
/// The most radii that an outline may have.
const MAX_SPOKES: usize = 4096;
/// The width of a found patch's soft edge, as a fraction of its half size.
const SOFTNESS: f32 = 0.12;
/// Random centres that are tried for each patch.
const CANDIDATES: usize = 24;
/// A candidate's cost is its distance from the sample's mean colour in 8-bit steps, less this many for each half size
/// between it and the nearest patch so far, up to [`ENOUGH_GAP`] half sizes.
const GAP_REWARD: f32 = 5.0;
const ENOUGH_GAP: f32 = 1.5;
/// The outline is pulled toward a random lobed shape: a circle of this radius, plus a sine of this amplitude for each
/// number of lobes.
const MEAN_RADIUS: f32 = 0.87;
const LOBE_AMPLITUDE: f32 = 0.04;
const LOBE_COUNTS: [f32; 3] = [3.0, 5.0, 8.0];
/// The cost of the squared distance from that shape, against a brightness in units of the sample's contrast.
const SHAPE_COST: f32 = 60.0;
/// The least contrast that brightness is measured in, as a sum of three 8-bit channels. Less is only noise.
const MIN_CONTRAST: f32 = 4.0;

/// A patch of a texture sample: a square of it, with alpha that falls to 0 at an outline.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cutout {
    /// The square's left, top, right and bottom, as fractions of the sample from its top left.
    pub region: [f32; 4],
    /// From 3 to 4096 radii at even angles, counter-clockwise from the right. 1 reaches the square's side.
    pub outline: Vec<f32>,
    /// The width of the edge inside the outline, in the same unit, from 0 to 1.
    pub softness: f32,
}

impl Cutout {
    /// A patch from its three fields.
    pub fn new(region: [f32; 4], outline: Vec<f32>, softness: f32) -> Self {
        Self { region, outline, softness }
    }

    /// Up to 64 patches that lie apart, and each have about the sample's mean colour. Their outlines
    /// follow its dark lines, where a join shows least. `fraction`, above 0 and up to 1, is a patch's
    /// side over the sample's shorter one.
    pub fn find(sample: &Maps, count: usize, fraction: f32, seed: u64) -> Result<Vec<Self>> {
        sample.check()?;
        within("the number of patches", count, 1..=64)?;
        ensure!(fraction > 0.0 && fraction <= 1.0, "a patch's share is {fraction}: it must be above 0, and at most 1");
        let sample = sample.decoded()?;
        let mask = sample.mask_role().and_then(|role| sample.given(role)?.picture());
        let (Some(picture), None) = (mask, sample.slices) else {
            return Err(crate::Error::Invalid("patches are cut from a flat picture, and the sample has none".into()));
        };
        let size = picture.size().as_vec2();
        let half = fraction * size.min_element() / size / 2.0;
        let color = |at: Vec2| {
            let texel = (at * size).as_uvec2().min(picture.size() - 1);
            picture.get(texel.x, texel.y).map_or(Vec3::ZERO, |[r, g, b, _]| Vec3::new(r.into(), g.into(), b.into()))
        };
        let mean = |center: Vec2, half: Vec2, side: u32| {
            let places = super::image::coordinates(UVec2::splat(side)).map(|at| texel_center(UVec2::splat(side), at));
            places.map(|at| color(center + at * half)).sum::<Vec3>() / (side * side) as f32
        };

        let (mut random, whole) = (Pcg64Mcg::seed_from_u64(seed), mean(Vec2::splat(0.5), Vec2::splat(0.5), 96));
        let mut centers: Vec<Vec2> = Vec::new();
        for _ in 0..count {
            let tried =
                (0..CANDIDATES).map(|_| half + Vec2::new(random.random(), random.random()) * (1.0 - 2.0 * half));
            let scored = tried.map(|center| {
                let gap = centers.iter().map(|other| ((center - other) / half).length()).fold(ENOUGH_GAP, f32::min);
                // A patch of another shade would show as a blotch.
                (center, mean(center, 0.7 * half, 32).distance(whole) - GAP_REWARD * gap)
            });
            centers.extend(scored.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(center, _)| center));
        }
        let patch = |center: Vec2| {
            let shade = |at: Vec2| mean(center + at * half * Vec2::new(1.0, -1.0), half / 50.0, 3).element_sum();
            let [low, high] = [center - half, center + half].map(|corner| corner.clamp(Vec2::ZERO, Vec2::ONE));
            Self::new([low.x, low.y, high.x, high.y], darkest_loop(shade, &mut random), SOFTNESS)
        };
        Ok(centers.into_iter().map(patch).collect())
    }

    pub(crate) fn check(&self) -> Result<(), Mistake> {
        crate::sprites::sprite::check_region(self.region)?;
        let count = self.outline.len();
        require!(
            (3..=MAX_SPOKES).contains(&count),
            "outline",
            "has {count} radii: it must have from 3 to {MAX_SPOKES}"
        );
        for radius in &self.outline {
            require!((0.0..=1.0).contains(radius), "outline", "has the radius {radius}: each must be from 0 to 1");
        }
        within("softness", self.softness, 0.0..=1.0)
    }

    /// The patch, with every map of the sample.
    pub fn cut(&self, sample: &Maps) -> Result<Maps> {
        sample.check()?;
        ensure!(sample.slices.is_none(), "a patch cannot be cut from a pattern with slices");
        self.check()?;

        let crop = |picture: &Picture| {
            let (low, size) = self.pixels_in(picture.size());
            Picture::from_fn(size, |x, y| picture.get(low.x + x, low.y + y).unwrap_or_default())
        };
        let sample = sample.decoded()?;
        let [color, normal, orm, emission, hole, parallax] =
            Role::ALL.map(|role| sample.given(role).and_then(Given::picture).map(crop));
        let mut patch = Maps { color, normal, orm, emission, hole, parallax, textures: Textures::default(), ..*sample };
        // It is measured against the shorter side, which is now the patch's.
        if let Some((whole, part)) = sample.parallax.as_ref().zip(patch.parallax.as_ref()) {
            patch.parallax_scale *= whole.size().min_element() as f32 / part.size().min_element() as f32;
        }
        let mask = patch.mask_role().and_then(|role| patch.fields_mut(role).0.as_mut());
        let mask =
            mask.ok_or_else(|| crate::Error::Invalid("a patch is cut from a picture, and there is none".into()))?;
        *mask = Picture::from_fn(mask.size(), |x, y| {
            let [r, g, b, a] = mask.get(x, y).unwrap_or_default();
            [r, g, b, unorm8(f32::from(a) / 255.0 * self.alpha(texel_center(mask.size(), UVec2::new(x, y))))]
        });
        Ok(patch)
    }

    /// The top left corner and the size of its region in a picture.
    pub(crate) fn pixels_in(&self, picture: UVec2) -> (UVec2, UVec2) {
        let [left, top, right, bottom] = self.region;
        let corner = |x: f32, y: f32| (Vec2::new(x, y) * picture.as_vec2()).round().as_uvec2().min(picture);
        let low = corner(left, top).min(picture.saturating_sub(UVec2::ONE));
        (low, corner(right, bottom).max(low + 1) - low)
    }

    fn alpha(&self, at: Vec2) -> f32 {
        let spoke = (at.to_angle() / TAU).rem_euclid(1.0) * self.outline.len() as f32;
        let [from, to] = [0, 1].map(|step| self.outline[(spoke as usize + step) % self.outline.len()]);
        let inside = from + (to - from) * spoke.fract() - at.length();
        crate::base::smoothstep(0.0, self.softness.max(1e-6), inside)
    }
}

/// The closed outline of least cost, by dynamic programming over a polar grid. It is also pulled
/// toward a random lobed shape, so that it is irregular even on a plain sample.
fn darkest_loop(shade: impl Fn(Vec2) -> f32, random: &mut Pcg64Mcg) -> Vec<f32> {
    let radius = |ring: usize| INNERMOST + (OUTERMOST - INNERMOST) * ring as f32 / (RINGS - 1) as f32;
    let angle = |spoke: usize| TAU * spoke as f32 / SPOKES as f32;
    let shades: Vec<[f32; RINGS]> = (0..SPOKES)
        .map(|spoke| std::array::from_fn(|ring| shade(Vec2::from_angle(angle(spoke)) * radius(ring))))
        .collect();
    let all = shades.as_flattened();
    let mean = all.iter().sum::<f32>() / all.len() as f32;
    let contrast = (all.iter().map(|shade| (shade - mean).abs()).sum::<f32>() / all.len() as f32).max(MIN_CONTRAST);
    let lobes = LOBE_COUNTS.map(|count: f32| (count, TAU * random.random::<f32>()));
    let cost = |spoke: usize, ring: usize| {
        let wanted = MEAN_RADIUS
            + lobes.iter().map(|(count, phase)| LOBE_AMPLITUDE * (count * angle(spoke) + phase).sin()).sum::<f32>();
        shades[spoke][ring] / contrast + SHAPE_COST * (radius(ring) - wanted).powi(2)
    };

    let from = |start: usize| {
        let mut paths: Vec<(f32, Vec<usize>)> =
            (0..RINGS).map(|ring| (if ring == start { 0.0 } else { f32::INFINITY }, Vec::new())).collect();
        for spoke in (1..SPOKES).chain([0]) {
            let step = |ring: usize| {
                let near = ring.saturating_sub(2)..(ring + 3).min(RINGS);
                let before = near.min_by(|&a, &b| paths[a].0.total_cmp(&paths[b].0)).unwrap_or(ring);
                (paths[before].0 + cost(spoke, ring), [&paths[before].1[..], &[before]].concat())
            };
            paths = (0..RINGS).map(step).collect();
        }
        paths.swap_remove(start)
    };
    let best = (0..RINGS).step_by(3).map(from).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    best.1.into_iter().map(|ring| (radius(ring) * 1000.0).round() / 1000.0).collect()
}
