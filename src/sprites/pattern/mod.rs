//! What sprites show: images with their MIP levels.

mod artwork;
mod compressed;
mod cutout;
#[cfg(feature = "io")]
mod detail;
mod encoding;
mod hdr;
mod image;
mod map;
mod maps;
mod overwrite;
mod procedural;
mod rectangle;
mod set;
#[cfg(feature = "text")]
mod text;
mod texture;
mod users;
mod volume;

pub(crate) use compressed::BLOCK_SIDE;
#[cfg(feature = "image-files")]
pub(crate) use compressed::check_level_count;
pub use compressed::{BlockFormat, CompressedPicture};
pub use cutout::Cutout;
pub(crate) use encoding::Encoding;
use glam::{UVec2, UVec3, Vec2, Vec3, Vec4};
pub use hdr::HdrPicture;
pub(crate) use image::{Image, last_level, level_size};
use image::{checked_size, index_of, texel_center};
pub(crate) use map::{Map, Source};
#[cfg(feature = "image-files")]
pub(crate) use maps::Role;
pub use maps::{Maps, NormalConvention, PatternFilter};
pub(crate) use rectangle::Rectangle;
pub(crate) use set::Held;
pub use set::{FlipbookId, PatternId, Patterns};
#[cfg(feature = "text")]
pub use text::{Text, TextAlign};
pub use texture::{HostTexture, Texture, Textures};
pub(super) use users::PatternUses;
#[cfg(feature = "io")]
pub(crate) use volume::volume_texels;

use crate::abi::patterns::PatternRecord;
use crate::abi::store::Feature;
use crate::base::color::{decode_straight, encode_straight, straighten};
use crate::{Picture, Result};

/// What sprites show. Any size will do: texels are kept as given, never resampled.
///
/// Making one computes its MIP levels, and needs nothing but its maps. So it can be done on any thread.
#[derive(Clone)]
pub struct Pattern {
    /// The colour, whose alpha masks the others, and then each map. In a 3D pattern, each level.
    maps: Vec<Map>,
    settings: PatternRecord,
    features: Feature,
    mean_alpha: f32,
    reach: f32,
    /// False once its texels were dropped.
    has_texels: bool,
}

impl Pattern {
    /// The longest side that an image may have. A device may allow less.
    pub const MAX_SIDE: u32 = image::MAX_SIDE;

    /// A pattern with any of colour, normals, ORM and emission, or a 3D one.
    pub fn new(maps: &Maps) -> Result<Self> {
        maps.check()?;
        let features = maps.features();
        if let (Some(color), Some(grid)) = (&maps.color, maps.slices) {
            return Ok(Self::of_levels(volume::from_slices(color, grid, maps.color_strength)?, features));
        }
        let (own, strengths) = (map::of_flat(maps), maps.orm_strengths());
        let settings = PatternRecord {
            // The ORM image's own strength is the greatest of the three.
            orm_strengths: (strengths / strengths.max_element().max(f32::MIN_POSITIVE)).into(),
            surface_height: maps.parallax_surface,
        };
        let Map { image, source, .. } = &own[0];
        // Only a plain picture's outline is known, and parallax moves it.
        let has_outline = matches!(source, Source::Plain) && !features.contains(Feature::PARALLAX);
        let reach = if has_outline { image.reach(Rectangle::new(UVec2::ZERO, image.extent)) } else { f32::MAX };
        Ok(Self { mean_alpha: image.mean_alpha(), maps: own, settings, features, reach, has_texels: true })
    }

    /// A 3D pattern, from its levels and its mean alpha.
    fn of_levels((maps, mean_alpha): (Vec<Map>, f32), features: Feature) -> Self {
        let settings = bytemuck::Zeroable::zeroed();
        Self { maps, settings, features, mean_alpha, reach: f32::MAX, has_texels: true }
    }

    /// Colour alone, from sRGB bytes with straight alpha, four for each texel, rows from the top.
    pub fn from_rgba8(size: UVec2, rgba: &[u8]) -> Result<Self> {
        Self::new(&Picture::from_rgba8(checked_size(size)?, rgba)?.into())
    }

    /// Colour alone, from a function that gives linear colour with straight alpha. It is called at
    /// each texel's centre, with x from −1 (left) to 1 (right) and y from −1 (bottom) to 1 (top).
    pub fn from_fn(size: UVec2, color: impl Fn(Vec2) -> Vec4) -> Result<Self> {
        Self::new(&painted(checked_size(size)?, color).into())
    }

    /// A 3D pattern of `size` voxels from such a function, with z from −1 to 1 along the sprite's n.
    pub fn from_volume_fn(size: UVec3, color: impl Fn(Vec3) -> Vec4) -> Result<Self> {
        Ok(Self::of_levels(volume::from_fn(size, color)?, Feature::VOLUMES))
    }

    /// Width and height in texels: of the colour, or without one of the first map, or of one slice.
    pub fn size(&self) -> UVec2 {
        // A mask that hides nothing may be one texel.
        let is_real = |map: &&Map| map.role.is_some() || map.size() != UVec2::ONE;
        self.maps.iter().find(is_real).map_or(UVec2::ONE, Map::size)
    }

    /// Its colour at the first MIP level that has no side above `side`. A 3D pattern shows its sheet of slices.
    #[doc(hidden)]
    pub fn thumbnail(&self, side: u32) -> Picture {
        let mut levels = self.maps.iter().map(|map| map.image.level_within(side));
        let (size, texels) = levels.find(|(_, texels)| !texels.is_empty()).unwrap_or((UVec2::ONE, &[[0; 4]]));
        Picture::from_pixels(
            size,
            texels.iter().map(|&texel| encode_straight(straighten(decode_straight(texel)))).collect(),
        )
    }

    /// The texels of all its images, without their MIP levels and without the host's.
    #[doc(hidden)]
    pub fn texel_count(&self) -> u64 {
        let size =
            |map: &Map| if matches!(map.source, Source::Compressed { .. }) { map.size() } else { map.image.extent };
        self.maps.iter().map(|map| size(map).as_u64vec2().element_product()).sum()
    }

    /// The bytes that its texels take on the CPU.
    pub fn cpu_bytes(&self) -> usize {
        let bytes = |image: &Image| image.levels().map(|(_, texels)| size_of_val(texels)).sum::<usize>();
        let of_source = |source: &Source| match source {
            Source::Compressed { picture, coarser } => picture.blocks().len() + bytes(coarser),
            _ => 0,
        };
        self.maps.iter().map(|map| bytes(&map.image) + of_source(&map.source)).sum()
    }

    pub(crate) fn maps(&self) -> &[Map] {
        &self.maps
    }

    pub(crate) fn settings(&self) -> PatternRecord {
        self.settings
    }

    pub(crate) fn has_texels(&self) -> bool {
        self.has_texels
    }

    fn drop_texels(&mut self) {
        self.maps.iter_mut().for_each(Map::drop_texels);
        self.has_texels = false;
    }

    pub(crate) fn features(&self) -> Feature {
        self.features
    }

    /// Whether it is 3D.
    pub(super) fn is_volume(&self) -> bool {
        self.features.contains(Feature::VOLUMES)
    }

    pub(super) fn mean_alpha(&self) -> f32 {
        self.mean_alpha
    }

    /// The radius of the circle outside which the pattern is transparent, where its edges are at ±1.
    pub(super) fn reach(&self) -> f32 {
        self.reach
    }

    /// The alpha of the texel at a point, or 0 outside ±1.
    pub(super) fn alpha(&self, at: Vec2) -> f32 {
        let (size, texels) = self.maps[0].image.level_within(u32::MAX);
        let texel = ((at * Vec2::new(0.5, -0.5) + 0.5) * size.as_vec2()).as_uvec2().min(size - 1);
        if at.abs().max_element() <= 1.0 { f32::from(texels[index_of(texel, size)][3]) / 255.0 } else { 0.0 }
    }

    pub(super) fn color_strength(&self) -> f32 {
        self.maps[0].strength
    }

    /// The linear, premultiplied colour at a point within ±1, without its strength. It comes from the finest level that the
    /// CPU has. Only a 3D pattern uses z, and gives its nearest voxel.
    pub(super) fn color(&self, at: Vec3) -> Vec4 {
        let at = at * Vec3::new(0.5, -0.5, 0.5) + 0.5;
        if self.is_volume() {
            return volume::voxel_at(&self.maps, at);
        }
        let (size, texels) = self.maps[0].image.level_within(u32::MAX);
        let texel = |place: Vec2| decode_straight(texels[index_of(place.as_uvec2().min(size - 1), size)]);
        let place = at.truncate() * size.as_vec2();
        if self.features.contains(Feature::NEAREST) {
            return texel(place);
        }
        let (first, along) = ((place - 0.5).floor(), (place - 0.5).fract_gl());
        let row = |start: Vec2| texel(start).lerp(texel(start + Vec2::X), along.x);
        let color = row(first).lerp(row(first + Vec2::Y), along.y);
        match self.features.contains(Feature::DISTANCE_FIELDS) {
            true if color.w < 0.5 => Vec4::ZERO,
            true => color / color.w,
            false => color,
        }
    }
}

impl std::fmt::Debug for Pattern {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Pattern").field("size", &self.size()).finish_non_exhaustive()
    }
}

fn painted(size: UVec2, color: impl Fn(Vec2) -> Vec4) -> Picture {
    Picture::from_fn(size, |x, y| encode_straight(color(texel_center(size, UVec2::new(x, y)))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    #[test]
    fn the_last_level_is_the_mean_in_linear_light_at_any_size() {
        // One white column in five.
        let pattern = Pattern::from_fn([5, 3].into(), |at| if at.x > 0.7 { Vec4::ONE } else { Vec4::W }).unwrap();
        let sizes: Vec<_> = pattern.maps[0].image.levels().map(|(size, _)| size.to_array()).collect();
        assert_eq!(sizes, [[5, 3], [3, 2], [2, 1], [1, 1]]);
        assert_eq!(pattern.maps[0].image.levels[3], [[124, 124, 124, 255]]);
    }

    #[test]
    fn clear_texels_add_no_colour() {
        let pattern = Pattern::from_rgba8([2, 1].into(), &[255, 0, 0, 255, 0, 255, 0, 0]).unwrap();
        assert_eq!(pattern.maps[0].image.levels, [vec![[255, 0, 0, 255], [0; 4]], vec![[188, 0, 0, 128]]]);
    }

    #[test]
    fn wrong_sizes_are_refused() {
        assert!(matches!(Pattern::from_rgba8([0, 1].into(), &[]), Err(Error::Invalid(_))));
        assert!(matches!(Pattern::from_rgba8([2, 2].into(), &[0; 15]), Err(Error::Invalid(_))));
        assert!(matches!(Pattern::from_fn([1, 8193].into(), |_| Vec4::ONE), Err(Error::Limit(_))));
        assert!(matches!(Pattern::from_volume_fn(UVec3::splat(u32::MAX), |_| Vec4::ONE), Err(Error::Limit(_))));
    }
}
