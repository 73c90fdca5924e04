//! A surface's grid of texels, and the keys of its cells.

use glam::{DVec3, UVec3, Vec3, Vec3Swizzles};

use crate::abi::cache::{
    CACHE_BORDER, CACHE_CELL_DEPTH, CACHE_CELL_SIDE, CACHE_HASH_MIX, CACHE_HASH_X, CACHE_HASH_Y, CACHE_HASH_Z,
    CacheKeyX, CacheKeyY, CacheSurface,
};
use crate::surface::Bounds;

/// At level 0 the mesh's longest side is this many texels, and starts at the second number. A third is on no level's grid
/// lines, so a floor at the bottom of the mesh never lies between two cells.
const ROOT_EXTENT: f32 = 3.3;
const ROOT_OFFSET: f32 = 1.0 / 3.0;
/// Its cells fit the bits that a key has for them.
const MAX_LEVEL: u32 = 20;
/// The finest texels are at least this many times the rounding of a position.
const MIN_TEXEL_ROUNDINGS: f32 = 2.0;
/// How many roundings of a position may add up in one of its derivatives.
const DERIVATIVE_ROUNDINGS: f32 = 4.0;

/// A cell in texels.
pub(super) const CELL_SIZE: DVec3 = DVec3::new(CACHE_CELL_SIDE as f64, CACHE_CELL_SIDE as f64, CACHE_CELL_DEPTH as f64);
/// From a tile's first corner to its cell's.
pub(super) const CELL_START: DVec3 = DVec3::new(CACHE_BORDER as f64, CACHE_BORDER as f64, 0.0);

#[derive(Clone, Copy, Debug)]
pub(super) struct Grid {
    origin: Vec3,
    /// Texels of level 0 in one unit of the mesh.
    pub(super) scale: f32,
    pub(super) last_level: u32,
    /// That of a position, in texels of level 0.
    rounding: f32,
}

impl Grid {
    pub(super) fn new(bounds: Bounds) -> Self {
        let furthest = bounds.min.abs().max(bounds.max.abs()).max_element();
        // A mesh that is as small as its own rounding must still lie within level 0's cell.
        let extent = (bounds.max - bounds.min).max_element().max(64.0 * f32::EPSILON * furthest).max(1e-30);
        let (scale, rounding) = (ROOT_EXTENT / extent, f32::EPSILON * furthest.max(extent) / extent * ROOT_EXTENT);
        let last_level = (-(MIN_TEXEL_ROUNDINGS * rounding).log2()).clamp(0.0, MAX_LEVEL as f32) as u32;
        Self { origin: bounds.min - ROOT_OFFSET / scale, scale, last_level, rounding }
    }

    pub(super) fn record(&self) -> CacheSurface {
        CacheSurface {
            origin: self.origin.into(),
            scale: self.scale,
            last_level: self.last_level as f32,
            rounding: DERIVATIVE_ROUNDINGS * self.rounding,
            padding: [0; _],
        }
    }

    /// The frame of a cell's tile.
    pub(super) fn frame(&self, key: Key) -> TileFrame {
        let texel_size = 1.0 / (f64::from(self.scale) * f64::from(1u32 << key.level));
        let corner = in_rest_axes(key.cell.as_dvec3() * CELL_SIZE - CELL_START, key.axis());
        TileFrame { origin: self.origin.as_dvec3() + corner * texel_size, texel_size, axis: key.axis() }
    }
}

/// Texels from a tile's first corner, at the bottom of its cell, and in tile axes.
#[derive(Clone, Copy)]
pub(crate) struct TileFrame {
    pub(crate) origin: DVec3,
    pub(crate) texel_size: f64,
    axis: u32,
}

impl TileFrame {
    pub(super) fn in_tile(&self, corners: [DVec3; 3]) -> [DVec3; 3] {
        let scale = self.texel_size.recip();
        corners.map(|corner| in_tile_axes(corner - self.origin, self.axis) * scale)
    }

    /// A box of the tile's, in the rest pose.
    pub(super) fn at_rest(&self, [min, max]: [DVec3; 2]) -> Bounds {
        let [min, max] = [min, max].map(|at| (self.origin + in_rest_axes(at, self.axis) * self.texel_size).as_vec3());
        Bounds { min, max }
    }
}

/// As texsprite_in_tile_axes.
fn in_tile_axes(vector: DVec3, axis: u32) -> DVec3 {
    match axis {
        0 => vector.yzx(),
        1 => vector.zxy(),
        _ => vector,
    }
}

fn in_rest_axes(vector: DVec3, axis: u32) -> DVec3 {
    match axis {
        0 => vector.zxy(),
        1 => vector.yzx(),
        _ => vector,
    }
}

/// Names a cell, as seen from one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key {
    pub(crate) surface: u32,
    pub(super) level: u32,
    /// As in a `CacheKeyY`.
    pub(super) direction: u32,
    pub(super) back: bool,
    /// In tile axes.
    pub(super) cell: UVec3,
}

impl Key {
    pub(super) fn axis(self) -> u32 {
        self.direction % 3
    }

    /// Bits 0 to 2 of `octant` choose the upper half along x, y and z.
    pub(super) fn child(self, octant: usize) -> Self {
        let upper = UVec3::new(0, 1, 2).map(|bit| octant as u32 >> bit & 1);
        Self { level: self.level + 1, cell: self.cell * 2 + upper, ..self }
    }

    /// The cell of a coarser level that holds this one.
    pub(super) fn ancestor(self, level: u32) -> Self {
        Self { level, cell: self.cell >> (self.level - level), ..self }
    }

    /// A `CacheKeyX`, a `CacheKeyY` and z.
    pub(crate) fn words(self) -> [u32; 3] {
        let Self { surface, level, direction, back, cell: UVec3 { x, y, z } } = self;
        [CacheKeyX { x, surface }.pack(), CacheKeyY { y, level, direction, back, is_used: true }.pack(), z]
    }

    pub(crate) fn from_words([x, y, z]: [u32; 3]) -> Self {
        let (CacheKeyX { x, surface }, CacheKeyY { y, level, direction, back, .. }) =
            (CacheKeyX::unpack(x), CacheKeyY::unpack(y));
        Self { surface, level, direction, back, cell: UVec3::new(x, y, z) }
    }
}

/// As texsprite_cache_hash.
pub(crate) fn hash(key: [u32; 3], salt: u32) -> u32 {
    let factors = [CACHE_HASH_X, CACHE_HASH_Y, CACHE_HASH_Z];
    let sum = key.iter().zip(factors).fold(salt, |sum, (word, factor)| sum.wrapping_add(word.wrapping_mul(factor)));
    (sum ^ sum >> 15).wrapping_mul(CACHE_HASH_MIX)
}
