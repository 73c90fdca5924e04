//! A pattern's maps as a store takes them, and making them from what was given.

use glam::{UVec2, Vec3, Vec4};

use super::compressed::CompressedPicture;
use super::encoding::Encoding;
use super::image::{Image, PREVIEW_SIDE};
use super::maps::{Given, Maps, NormalConvention, Role};
use super::texture::{HostTexture, Texture};
use crate::Picture;
use crate::abi::patterns::{AlphaMode, ImageFlag};

/// BC7 and BC3 may round an opaque alpha down to this.
const NEARLY_OPAQUE: f32 = 0.98;

/// One image of a pattern.
#[derive(Clone)]
pub(crate) struct Map {
    /// Its one bit in the pattern's flags.
    pub(crate) flag: ImageFlag,
    /// What it was made from. None for what follows from numbers, or holds only a part of an HDR picture.
    pub(super) role: Option<Role>,
    pub(crate) strength: f32,
    pub(crate) encoding: Encoding,
    pub(crate) source: Source,
    /// Its texels, or its stand-in's. For a compressed colour it is a small copy, for picking.
    pub(crate) image: Image,
}

#[derive(Clone)]
pub(crate) enum Source {
    Plain,
    /// One MIP level of a 3D pattern, whose slices of this size lie in a grid.
    Slices {
        size: UVec2,
        count: u32,
    },
    /// `coarser` starts with the picture's last level, which is left empty, and has the levels that it came without.
    Compressed {
        picture: CompressedPicture,
        coarser: Image,
    },
    /// Its own `stand_in` is taken out.
    Host {
        texture: HostTexture,
        has_stand_in: bool,
    },
}

impl Map {
    pub(super) fn size(&self) -> UVec2 {
        match &self.source {
            Source::Plain => self.image.extent,
            Source::Slices { size, .. } => *size,
            Source::Compressed { picture, .. } => picture.size(),
            Source::Host { texture, .. } => texture.size,
        }
    }

    /// Frees its texels, but for the few that picking needs.
    pub(super) fn drop_texels(&mut self) {
        let is_picked = self.flag == ImageFlag::COLOR && !matches!(self.source, Source::Slices { .. });
        self.image.drop_levels_above(if is_picked { PREVIEW_SIDE } else { 1 });
        if let Source::Compressed { picture, coarser } = &mut self.source {
            picture.drop_blocks();
            coarser.drop_levels_above(0);
        }
    }
}

/// The weighted sums of a picture's texels. A map of the mask's size is weighted by the mask, so that clear texels stay
/// out of its MIP levels.
pub(super) fn sums<'a>(
    picture: &'a Picture,
    flag: ImageFlag,
    encoding: Encoding,
    mask: Option<&'a Picture>,
) -> impl Fn(usize) -> Vec4 + Sync + 'a {
    let weights = mask.filter(|mask| is_weighted(flag) && mask.size() == picture.size()).map(Picture::pixels);
    let texels = picture.pixels();
    move |index| encoding.sum(texels[index]) * weights.map_or(1.0, |mask| f32::from(mask[index][3]) / 255.0)
}

/// The ray of parallax may cross clear texels, so their heights must stay.
pub(super) fn is_weighted(flag: ImageFlag) -> bool {
    !flag.intersects(ImageFlag::COLOR | ImageFlag::HEIGHTS)
}

/// The maps of a flat pattern in the order of their flags. `maps` was checked.
pub(super) fn of_flat(maps: &Maps) -> Vec<Map> {
    let (roughness, metalness) = if maps.given(Role::Orm).is_some() { (1.0, 1.0) } else { (0.5, 0.0) };
    let factors = Vec3::new(1.0, maps.roughness.unwrap_or(roughness), maps.metalness.unwrap_or(metalness));
    let normals = Encoding::Normals { green_is_down: maps.normal_convention == NormalConvention::DirectX };
    let color_strength = if maps.given(Role::Color).is_some() { maps.color_strength } else { 0.0 };
    let mask_role = maps.mask_role();
    let mask = mask_role.and_then(|role| maps.given(role)?.picture());

    let mut all = Vec::new();
    for (flag, role, strength, encoding) in [
        (ImageFlag::COLOR, mask_role.unwrap_or(Role::Color), color_strength, Encoding::COLOR),
        (ImageFlag::NORMAL, Role::Normal, maps.normal_strength, normals),
        (ImageFlag::ORM, Role::Orm, maps.orm_strengths().max_element(), Encoding::Values { factors }),
        (ImageFlag::HOLE, Role::Hole, 1.0, Encoding::VALUES),
        (ImageFlag::EMISSION, Role::Emission, maps.emission_strength, Encoding::EMISSION),
        (ImageFlag::HEIGHTS, Role::Parallax, maps.parallax_scale, Encoding::VALUES),
    ] {
        let blank = Map { flag, role: Some(role), strength, encoding, source: Source::Plain, image: Image::white() };
        let image = |picture: &Picture| {
            Image::new(picture.size(), sums(picture, flag, encoding, mask), |sum| encoding.store(sum))
        };
        match maps.given(role) {
            Some(Given::Picture(picture)) => all.push(Map { image: image(picture), ..blank }),
            Some(Given::Texture(Texture::Compressed(picture))) => all.push(compressed(picture, blank)),
            Some(Given::Texture(Texture::Host(texture))) => {
                let (image, has_stand_in) = (texture.stand_in.as_ref().map(image), texture.stand_in.is_some());
                let source = Source::Host { texture: HostTexture { stand_in: None, ..*texture }, has_stand_in };
                all.push(Map { source, image: image.unwrap_or_else(Image::white), ..blank });
            }
            Some(Given::Texture(Texture::Hdr(picture))) if flag == ImageFlag::COLOR => {
                all.push(Map { image: image(&picture.to_srgb(1.0)), role: None, ..blank });
            }
            Some(Given::Texture(Texture::Hdr(picture))) => {
                let flagged = picture.images().into_iter().zip([ImageFlag::EMISSION, ImageFlag::BRIGHT_EMISSION]);
                all.extend(flagged.map(|((image, scale), flag)| Map {
                    flag,
                    role: None,
                    strength: strength * scale,
                    image,
                    ..blank.clone()
                }));
            }
            None if flag == ImageFlag::COLOR || flag == ImageFlag::ORM && maps.has_orm() => {
                all.push(Map { image: Image::of_texels(UVec2::ONE, &[[u8::MAX; 4]], encoding), role: None, ..blank });
            }
            None => {}
        }
    }
    all
}

/// `blank` has all but its source and its image.
fn compressed(picture: &CompressedPicture, blank: Map) -> Map {
    let is_color = blank.flag == ImageFlag::COLOR;
    let mut encoding = match blank.encoding {
        Encoding::Light { .. } if is_color => picture.color_encoding(),
        Encoding::Light { .. } => picture.emission_encoding(),
        other => other,
    };
    // The shader treats all levels alike, so those that are made here hold the same raw numbers as the others.
    let raw = if matches!(encoding, Encoding::Light { .. }) { encoding } else { Encoding::VALUES };
    let last = picture.level_count() - 1;
    let mut coarser = picture.image_from(last, raw);

    let mut image = Image::white();
    if is_color {
        image = match (0..last).find(|&level| picture.level_size(level).max_element() <= PREVIEW_SIDE) {
            Some(level) => picture.image_from(level, encoding),
            None => coarser.clone(),
        };
        image.drop_levels_above(PREVIEW_SIDE);
        // The small copy rules most pictures out quickly.
        let is_opaque = image.mean_alpha() >= NEARLY_OPAQUE && picture.least_alpha() >= NEARLY_OPAQUE;
        if is_opaque && blank.role != Some(Role::Color) {
            // A map that masks nothing need not be held twice.
            return Map { encoding: Encoding::COLOR, role: None, ..blank };
        }
        // Rounded alpha would otherwise send every sample down the slow path of straight alpha.
        if is_opaque && let Encoding::Light { alpha: alpha @ AlphaMode::Straight, .. } = &mut encoding {
            *alpha = AlphaMode::Padded;
        }
    }
    coarser.levels[0] = Vec::new();
    Map { encoding, source: Source::Compressed { picture: picture.clone(), coarser }, image, ..blank }
}
