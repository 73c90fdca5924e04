//! 3D patterns (section 6 of the report). Each MIP level is an image with its slices in a grid.

use glam::{UVec2, UVec3, Vec3, Vec4, uvec2, uvec3};

use super::Maps;
use super::encoding::{Encoding, encode};
use super::image::{Image, MAX_SIDE, coordinates};
use super::map::{Map, Source};
use crate::abi::patterns::ImageFlag;
use crate::base::color::{decode_straight, encode_straight, premultiply};
use crate::base::error::ensure;
use crate::{Error, Picture, Result};

/// The columns and rows of the grid that holds this many slices in the atlas. texsprite_slice_tap computes the same.
fn grid(depth: u32) -> UVec2 {
    let columns = 1 << depth.ilog2().div_ceil(2);
    uvec2(columns, depth.div_ceil(columns))
}

fn check(size: UVec3) -> Result<()> {
    let (UVec3 { x, y, z }, limit) = (size, MAX_SIDE);
    ensure!(size.min_element() > 0, "a {x}×{y}×{z} pattern has no voxels");
    if z > limit || size.truncate().saturating_mul(grid(z)).max_element() > limit {
        return Err(Error::Limit(format!(
            "a {x}×{y}×{z} pattern is too large: it may have {limit} slices, in a square of {limit} texels a side"
        )));
    }
    Ok(())
}

/// The colour that a function gives a voxel, as sRGB bytes.
fn voxel(size: UVec3, at: UVec3, color: impl Fn(Vec3) -> Vec4) -> [u8; 4] {
    encode_straight(color(((at.as_vec3() + 0.5) / size.as_vec3() * 2.0 - 1.0) * Vec3::new(1.0, -1.0, 1.0)))
}

/// The premultiplied colour of the voxel at a point from 0 to 1, in the finest of some levels that has its texels.
pub(super) fn voxel_at(levels: &[Map], at: Vec3) -> Vec4 {
    let voxel = |level: &Map| {
        let Source::Slices { size, count } = level.source else { return None };
        let place = (at * size.extend(count).as_vec3()).as_uvec3().min(size.extend(count) - 1);
        let texel = uvec2(place.z % grid(count).x, place.z / grid(count).x) * size + place.truncate();
        level.image.levels[0].get((texel.y * level.image.extent.x + texel.x) as usize).copied()
    };
    levels.iter().find_map(voxel).map_or(Vec4::ZERO, decode_straight)
}

/// The slices of a function on a cube, one under another.
pub(super) fn painted(side: u32, color: impl Fn(Vec3) -> Vec4) -> Maps {
    let picture = Picture::from_fn(uvec2(side, side * side), |x, y| {
        voxel(UVec3::splat(side), uvec3(x, y % side, y / side), &color)
    });
    Maps { slices: Some(uvec2(1, side)), ..picture.into() }
}

/// The levels of the pattern that a function gives, and its mean alpha.
pub(super) fn from_fn(size: UVec3, color: impl Fn(Vec3) -> Vec4) -> Result<(Vec<Map>, f32)> {
    levels(size, 1.0, |at| voxel(size, at, &color))
}

/// Likewise, of the pattern whose slices lie in `picture`.
pub(super) fn from_slices(picture: &Picture, slices: UVec2, strength: f32) -> Result<(Vec<Map>, f32)> {
    let whole = picture.size();
    ensure!(
        slices.min_element() > 0 && whole % slices == UVec2::ZERO,
        "slices is {slices}: its columns and rows must divide the picture's {}×{} texels",
        whole.x,
        whole.y
    );
    let size = (whole / slices).extend(slices.element_product());
    levels(size, strength, |at| {
        let place = uvec2(at.z % slices.x, at.z / slices.x) * size.truncate() + at.truncate();
        picture.pixels()[(place.y * whole.x + place.x) as usize]
    })
}

fn levels(size: UVec3, strength: f32, bytes: impl Fn(UVec3) -> [u8; 4]) -> Result<(Vec<Map>, f32)> {
    check(size)?;
    let given = |at: UVec3| premultiply(decode_straight(bytes(at)));
    let last_level = size.max_element().next_power_of_two().ilog2();
    let (mut maps, mut exact, mut mean) = (Vec::new(), Vec::new(), Vec4::ZERO);
    for level in 0..=last_level {
        let own = level_size(size, level);
        let voxel =
            |at: UVec3| if level == 0 { given(at) } else { exact[((at.z * own.y + at.y) * own.x + at.x) as usize] };
        let (slice, grid) = (own.truncate(), grid(own.z));
        let texel = |at: UVec2| {
            let z = (at / slice).dot(uvec2(1, grid.x));
            if z < own.z { encode(voxel((at % slice).extend(z))) } else { [0; 4] }
        };
        maps.push(Map {
            flag: ImageFlag::COLOR,
            role: None,
            strength,
            encoding: Encoding::COLOR,
            source: Source::Slices { size: slice, count: own.z },
            image: Image { extent: slice * grid, levels: vec![coordinates(slice * grid).map(texel).collect()] },
        });
        mean = voxel(UVec3::ZERO);
        exact = halve(size, level, voxel);
    }
    Ok((maps, mean.w))
}

/// The texels in all levels of the pattern whose slices lie in a picture of this size. 0 if they cannot.
#[cfg(feature = "io")]
pub(crate) fn volume_texels(picture: UVec2, slices: UVec2) -> u64 {
    if slices.min_element() == 0 || slices.cmpgt(picture).any() {
        return 0;
    }
    let size = (picture / slices).extend(slices.element_product());
    let levels = (0..=size.max_element().next_power_of_two().ilog2()).map(|level| level_size(size, level));
    levels.map(|own| (own.truncate().as_u64vec2() * grid(own.z).as_u64vec2()).element_product()).sum()
}

fn level_size(size: UVec3, level: u32) -> UVec3 {
    ((size - 1) >> level) + 1
}

/// Box-filters `level` into the next. Each voxel is weighted by its volume within the pattern.
fn halve(size: UVec3, level: u32, voxel: impl Fn(UVec3) -> Vec4) -> Vec<Vec4> {
    let (below, next) = (level_size(size, level), level_size(size, level + 1));
    let mean = |at: UVec3| {
        let children = (0..8).map(|corner| at * 2 + (uvec3(corner, corner >> 1, corner >> 2) & 1));
        let weighed = children.filter(|child| child.cmplt(below).all()).map(|child| {
            (voxel(child), (size - (child << level)).min(UVec3::splat(1 << level)).as_vec3().element_product())
        });
        let (sum, total) = weighed.fold((Vec4::ZERO, 0.0), |sum, part| (sum.0 + part.0 * part.1, sum.1 + part.1));
        sum / total
    };
    (0..next.z).flat_map(|z| coordinates(next.truncate()).map(move |at| at.extend(z))).map(mean).collect()
}
