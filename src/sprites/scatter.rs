//! Covering a mesh with evenly spread sprites.

use std::ops::RangeInclusive;

use glam::{Vec3, Vec4};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{PatternId, Patterns, Projector, Sprite};
use crate::base::error::ensure;
use crate::base::mistake::{Locate, Mistake};
use crate::base::{color, progress};
use crate::surface::{Bounds, Mesh, Parts, Region};
use crate::{Error, Result};

/// Progress is reported after so many sprites.
const REPORTED_SPRITES: usize = 1024;
/// The most sprites that a scene file allows in a layer.
const MAX_COUNT: usize = super::SpriteLayer::MAX_SPRITES;
/// The most triangles that may be visited under all sprites together, which is about a minute of work.
const MAX_VISITS: f64 = 1e9;
const ALL_SLOPES: RangeInclusive<f32> = 0.0..=180.0;

/// How to cover a mesh with sprites at blue-noise points. Start from [`Self::new`], and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scatter {
    /// How many sprites.
    pub count: usize,
    /// The same seed gives the same sprites. Default: 1.
    pub seed: u64,
    /// The range of each sprite's longer side, in the mesh's units. Its other side follows its
    /// pattern's shape. Default: none, so that `coverage` decides.
    pub size: Option<RangeInclusive<f32>>,
    /// Without `size`, the sprites' total area over that of the surface that they may lie on. Default: 1.
    pub coverage: f32,
    /// The range of the counter-clockwise turn from upright. Default: 0 to 360.
    pub degrees: RangeInclusive<f32>,
    /// Each tint lies on the line between these two linear colours. Default: white.
    pub tint: [Vec4; 2],
    /// How deep a sprite's box is, over its longer side. Default: 1.
    pub depth: f32,
    /// The projector of every sprite. Default: parallel.
    pub projector: Projector,
    /// The sprites lie on these parts, and keep to them. Default: all.
    pub parts: Parts,
    /// Their centres lie in this box. Default: none.
    pub bounds: Option<Bounds>,
    /// They lie on triangles whose fronts are at these angles to `up`, in degrees: 0 is level ground, 90 a wall and 180 a
    /// ceiling. Default: 0 to 180.
    pub slopes: RangeInclusive<f32>,
    /// Default: +y.
    pub up: Vec3,
}

impl Scatter {
    /// `count` sprites, with the defaults.
    pub fn new(count: usize) -> Self {
        Self {
            count,
            seed: 1,
            size: None,
            coverage: 1.0,
            degrees: 0.0..=360.0,
            tint: [Vec4::ONE; 2],
            depth: 1.0,
            projector: Projector::Parallel,
            parts: Parts::ALL,
            bounds: None,
            slopes: ALL_SLOPES,
            up: Vec3::Y,
        }
    }

    /// Places the sprites on `mesh`, in random order. They show the `choices` equally often.
    pub fn place(&self, mesh: &Mesh, patterns: &Patterns, choices: &[PatternId]) -> Result<Vec<Sprite>> {
        self.check()?;
        ensure!(!choices.is_empty(), "there is no pattern to scatter");
        let parts = mesh.resolve(self.parts)?;
        let slopes = (self.slopes != ALL_SLOPES).then(|| (self.slopes.clone(), self.up.normalize()));
        let region = Region { parts: parts.as_deref(), bounds: self.bounds, slopes }.cut(mesh.solid());
        ensure!(
            region.as_ref().is_none_or(|region| !region.triangles().is_empty()),
            "no triangle is within the parts, the box and the slopes that were given"
        );
        let mesh = region.as_ref().unwrap_or(mesh);
        let shape = |&id: &PatternId| patterns.get(id).map(|pattern| pattern.size().as_vec2());
        let sizes = choices.iter().map(shape).collect::<Result<Vec<_>>>()?;
        let shapes: Vec<_> = sizes.iter().map(|size| size / size.max_element()).collect();
        let size = self.size.clone().unwrap_or_else(|| {
            let mean_area = shapes.iter().map(|shape| shape.element_product()).sum::<f32>() / shapes.len() as f32;
            let side = (mesh.area() * f64::from(self.coverage / mean_area) / self.count as f64).sqrt() as f32;
            side..=side
        });
        // Each sprite takes its normal from all the triangles under it.
        let fraction = (f64::from(size.start().midpoint(*size.end())).powi(2) / mesh.area()).min(1.0);
        if self.count as f64 * fraction * mesh.solid().triangles().len() as f64 > MAX_VISITS {
            let times = self.count as f64 * fraction;
            return Err(Error::Limit(format!(
                "sprites of this size would cover the mesh at least {times:.0} times, which is past the limit for its triangles: is the size in the mesh's units?"
            )));
        }

        let mut points = mesh.spread_points(self.count, self.seed)?;
        let mut random = Pcg64Mcg::seed_from_u64(!self.seed);
        // The last points of the dart throwing fill the narrowest gaps, so their order is not random.
        points.shuffle(&mut random);
        let mut within = |range: &RangeInclusive<f32>| {
            let fraction: f32 = random.random();
            range.start() + (range.end() - range.start()) * fraction
        };
        let sprites = points.into_iter().enumerate().map(|(number, point)| {
            if number % REPORTED_SPRITES == 0 {
                progress::report("placing sprites", number as f32 / self.count as f32);
            }
            let (side, choice) = (within(&size), number % choices.len());
            let normal = mesh.mean_normal(point, side / 2.0);
            let radians = within(&self.degrees).to_radians();
            let mut sprite = Sprite::facing(choices[choice], point.position, normal, side, radians);
            sprite.l *= shapes[choice].x;
            sprite.h *= shapes[choice].y;
            sprite.n *= self.depth;
            (sprite.projector, sprite.parts) = (self.projector, self.parts);
            sprite.tint = self.tint[0] + (self.tint[1] - self.tint[0]) * within(&(0.0..=1.0));
            sprite
                .check()
                .map(|()| sprite)
                .map_err(|mistake| Error::from(mistake).within("the size gives unusable sprites"))
        });
        sprites.collect()
    }

    fn check(&self) -> Result<(), Mistake> {
        let Self { count, coverage, depth, .. } = *self;
        if count > MAX_COUNT {
            return Err(Error::Limit(format!("count is {count}, and the limit is {MAX_COUNT} sprites")).into());
        }
        let positive = |value: f32| value > 0.0 && value.is_finite();
        ensure!(positive(coverage), "coverage is {coverage}: it must be a number above 0");
        ensure!(positive(depth), "depth is {depth}: it must be a number above 0");
        if let Some(size) = &self.size {
            let (low, high) = (*size.start(), *size.end());
            ensure!(
                positive(low) && positive(high) && low <= high,
                "size is {low}..{high}: it must rise, from above 0"
            );
        }
        let (low, high) = (*self.degrees.start(), *self.degrees.end());
        ensure!((high - low).is_finite() && low <= high, "angle is {low}..{high}: it must be finite, and rise");
        if let Some(Bounds { min, max }) = self.bounds {
            ensure!(min.cmple(max).all(), "the box is from {min} to {max}: no coordinate of the first may be greater");
        }
        let (low, high) = (*self.slopes.start(), *self.slopes.end());
        ensure!(0.0 <= low && low <= high && high <= 180.0, "slope is {low}..{high}: it must rise, within 0..180");
        ensure!(self.up.try_normalize().is_some(), "up is {}: it must be a direction", self.up);
        self.projector.check().at("projector")?;
        self.tint.iter().try_for_each(|&tint| color::check("tint", tint))
    }
}
