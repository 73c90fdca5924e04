//! Irregular, soft-edged patches cut from a texture sample, for lapped textures.

use std::f32::consts::TAU;

use glam::{UVec2, Vec2, Vec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::Maps;
use super::image::texel_center;
use crate::base::color::unorm8;
use crate::base::error::{ensure, within};
use crate::{Picture, Result};

/// Directions in an outline that is searched for, and the radii tried in each.
const SPOKES: usize = 72;
const RINGS: usize = 20;
const INNERMOST: f32 = 0.68;
/// The most radii that an outline may have.
const MAX_SPOKES: usize = 4096;

/// A patch of a texture sample: a square of it, with alpha that falls to 0 at an outline.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cutout {
    /// The square's left, top, right and bottom, as shares of the sample from its top left.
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
    /// follow its dark lines, where a join shows least. `share`, above 0 and up to 1, is a patch's
    /// side over the sample's shorter one.
    pub fn find(sample: &Maps, count: usize, share: f32, seed: u64) -> Result<Vec<Self>> {
        sample.check()?;
        within("the number of patches", count, 1..=64)?;
        ensure!(share > 0.0 && share <= 1.0, "a patch's share is {share}: it must be above 0, and at most 1");
        let Some(picture) = sample.pictures().next().filter(|_| sample.slices.is_none()) else {
            return Err(crate::Error::Invalid("patches are cut from a flat picture, and the sample has none".into()));
        };
        let size = picture.size().as_vec2();
        let half = share * size.min_element() / size / 2.0;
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
            let tried = (0..24).map(|_| half + Vec2::new(random.random(), random.random()) * (1.0 - 2.0 * half));
            let scored = tried.map(|center| {
                let gap = centers.iter().map(|other| ((center - other) / half).length()).fold(1.5, f32::min);
                // A patch of another shade would show as a blotch. The unit is one 8-bit step.
                (center, mean(center, 0.7 * half, 32).distance(whole) - 5.0 * gap)
            });
            centers.extend(scored.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(center, _)| center));
        }
        let patch = |center: Vec2| {
            let shade = |at: Vec2| mean(center + at * half * Vec2::new(1.0, -1.0), half / 50.0, 3).element_sum();
            let [low, high] = [center - half, center + half].map(|corner| corner.clamp(Vec2::ZERO, Vec2::ONE));
            Self::new([low.x, low.y, high.x, high.y], darkest_loop(shade, &mut random), 0.12)
        };
        Ok(centers.into_iter().map(patch).collect())
    }

    /// The patch, with every map of the sample.
    pub fn cut(&self, sample: &Maps) -> Result<Maps> {
        sample.check()?;
        ensure!(sample.slices.is_none(), "a patch cannot be cut from a pattern with slices");
        crate::sprites::sprite::check_region(self.region)?;
        within("the number of radii in outline", self.outline.len(), 3..=MAX_SPOKES)?;
        self.outline.iter().try_for_each(|&radius| within("a radius in outline", radius, 0.0..=1.0))?;
        within("softness", self.softness, 0.0..=1.0)?;

        let [left, top, right, bottom] = self.region;
        let crop = |picture: &Picture| {
            let corner = |x: f32, y: f32| (Vec2::new(x, y) * picture.size().as_vec2()).round().as_uvec2();
            let low = corner(left, top).min(picture.size() - 1);
            let size = corner(right, bottom).max(low + 1) - low;
            Picture::from_fn(size, |x, y| picture.get(low.x + x, low.y + y).unwrap_or_default())
        };
        let [color, normal, orm, emission] =
            [&sample.color, &sample.normal, &sample.orm, &sample.emission].map(|picture| picture.as_ref().map(crop));
        let mut patch = Maps { color, normal, orm, emission, ..*sample };
        let mask =
            [&mut patch.color, &mut patch.normal, &mut patch.orm, &mut patch.emission].into_iter().flatten().next();
        let mask =
            mask.ok_or_else(|| crate::Error::Invalid("a patch is cut from a picture, and there is none".into()))?;
        *mask = Picture::from_fn(mask.size(), |x, y| {
            let [r, g, b, a] = mask.get(x, y).unwrap_or_default();
            [r, g, b, unorm8(f32::from(a) / 255.0 * self.alpha(texel_center(mask.size(), UVec2::new(x, y))))]
        });
        Ok(patch)
    }

    fn alpha(&self, at: Vec2) -> f32 {
        let spoke = (at.to_angle() / TAU).rem_euclid(1.0) * self.outline.len() as f32;
        let [from, to] = [0, 1].map(|step| self.outline[(spoke as usize + step) % self.outline.len()]);
        let inside = from + (to - from) * spoke.fract() - at.length();
        crate::base::smoothstep(0.0, self.softness.max(1e-6), inside)
    }
}

/// The closed outline of least cost, by dynamic programming over a polar grid. A random lobed shape
/// draws it too, so that it is irregular even on a plain sample.
fn darkest_loop(shade: impl Fn(Vec2) -> f32, random: &mut Pcg64Mcg) -> Vec<f32> {
    let radius = |ring: usize| INNERMOST + (0.99 - INNERMOST) * ring as f32 / (RINGS - 1) as f32;
    let angle = |spoke: usize| TAU * spoke as f32 / SPOKES as f32;
    let shades: Vec<[f32; RINGS]> = (0..SPOKES)
        .map(|spoke| std::array::from_fn(|ring| shade(Vec2::from_angle(angle(spoke)) * radius(ring))))
        .collect();
    let all = shades.as_flattened();
    let mean = all.iter().sum::<f32>() / all.len() as f32;
    let contrast = (all.iter().map(|shade| (shade - mean).abs()).sum::<f32>() / all.len() as f32).max(4.0);
    let lobes = [3.0, 5.0, 8.0].map(|count: f32| (count, TAU * random.random::<f32>()));
    let cost = |spoke: usize, ring: usize| {
        let wanted = 0.87 + lobes.iter().map(|(count, phase)| 0.04 * (count * angle(spoke) + phase).sin()).sum::<f32>();
        shades[spoke][ring] / contrast + 60.0 * (radius(ring) - wanted).powi(2)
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
