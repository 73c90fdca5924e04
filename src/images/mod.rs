//! Reading image files from their bytes: as colours, as plain numbers, or as one of a pattern's maps.
#![forbid(unsafe_code)]

mod color_space;
mod common;
mod content;
mod dds;
mod format;
mod ktx2;

use color_space::ColorSpace;
use content::Content;
pub(crate) use content::ImageFile;
use format::Format;
#[cfg(feature = "io")]
pub(crate) use format::size_in_header;

use crate::base::color::unorm8;
use crate::sprites::{Maps, Role, Texture};
use crate::{Error, Picture, Result};

/// A colour in floats may be this bright through rounding.
const BRIGHTEST_WHITE: f32 = 1.01;

/// Which way up an image is read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Turning {
    /// As its EXIF data says.
    Upright,
    #[cfg(feature = "io")]
    AsStored,
}

/// The content decides the format. The error names the cause.
pub(crate) fn decode(bytes: &[u8], turning: Turning) -> Result<ImageFile, String> {
    match Format::of(bytes)? {
        Format::Dds => dds::read(bytes),
        Format::Ktx2 => ktx2::read(bytes),
        Format::Common(format) => common::read(bytes, format, turning == Turning::Upright),
    }
}

impl Maps {
    /// Sets a map from the bytes of an image file, as a scene file would: DDS and KTX2 stay compressed, a colour or an
    /// emission is converted from its colour space, and the other maps keep their numbers. `name` is that of the field:
    /// `color`, `normal`, `orm`, `emission`, `hole` or `parallax`. docs/meshes.md lists the formats.
    pub fn with_file(mut self, name: &str, bytes: &[u8]) -> Result<Self> {
        let role = Role::ALL.into_iter().find(|role| role.name() == name).ok_or_else(|| {
            Error::Invalid(format!("there is no map {name:?}: there are {}", Role::ALL.map(Role::name).join(", ")))
        })?;
        let mut warning = None;
        let read = decode(bytes, Turning::Upright)
            .and_then(|file| file.into_map(role, &mut self, &mut |text| warning = Some(text)));
        match read.err().or(warning) {
            Some(cause) => Err(Error::Invalid(format!("{name}: {cause}"))),
            None => Ok(self),
        }
    }
}

impl ImageFile {
    /// The numbers that it stores, whatever its colour space. Floats are clamped to the range from 0 to 1.
    pub(crate) fn into_values(self) -> Picture {
        match self.content {
            Content::Pixels(image) => ColorSpace::Srgb.to_srgb(image),
            Content::Floats(hdr) => {
                Picture::from_pixels(hdr.size(), hdr.pixels().iter().map(|pixel| pixel.map(unorm8)).collect())
            }
            Content::Blocks(compressed) => compressed.decode(),
        }
    }

    /// Its colours as sRGB. `warn` is told if its colour space cannot be used.
    pub(crate) fn into_color(self, warn: &mut dyn FnMut(String)) -> Result<Picture, String> {
        self.color_space.warning().into_iter().for_each(warn);
        Ok(match self.content {
            Content::Pixels(image) => self.color_space.to_srgb(image),
            Content::Blocks(compressed) => compressed.decode_color(),
            Content::Floats(hdr) => {
                let peak = hdr.peak();
                if peak > BRIGHTEST_WHITE {
                    return Err(format!("it is up to {peak} times as bright as white, which only emission may be"));
                }
                hdr.to_srgb(1.0)
            }
        })
    }

    /// Sets one of a pattern's maps. What is compressed stays so.
    pub(crate) fn into_map(self, role: Role, maps: &mut Maps, warn: &mut dyn FnMut(String)) -> Result<(), String> {
        let (picture, texture) = maps.fields_mut(role);
        (*picture, *texture) = match self.content {
            Content::Blocks(compressed) => {
                if role.is_light() {
                    self.color_space.warning().into_iter().for_each(warn);
                }
                (None, Some(Texture::Compressed(compressed)))
            }
            Content::Floats(hdr) if role == Role::Emission => (None, Some(Texture::Hdr(hdr))),
            _ if role.is_light() => (Some(self.into_color(warn)?), None),
            _ => (Some(self.into_values()), None),
        };
        Ok(())
    }
}

#[cfg(feature = "io")]
impl ImageFile {
    /// Whether its colours would be wrong if they were taken as sRGB.
    pub(crate) fn has_other_color_space(&self) -> bool {
        self.color_space.differs_from_srgb()
    }

    /// Its light as sRGB, and the factor by which that must be multiplied.
    pub(crate) fn into_emission(self, warn: &mut dyn FnMut(String)) -> Result<(Picture, f32), String> {
        let Content::Floats(hdr) = &self.content else { return Ok((self.into_color(warn)?, 1.0)) };
        let white = hdr.peak().max(1.0);
        Ok((hdr.to_srgb(white), white))
    }

    /// Its size, its grey with all its bits, and its alpha. Grey is from 0 to 1, unless it is stored as floats.
    pub(crate) fn into_heights(self) -> (glam::UVec2, Vec<f32>, Vec<u8>) {
        let (size, (heights, alphas)) = match self.content {
            Content::Pixels(image) => {
                let image = image.into_luma_alpha16();
                let pairs = image.pixels().map(|pixel| (f32::from(pixel[0]) / 65535.0, (pixel[1] >> 8) as u8));
                (image.dimensions().into(), pairs.unzip())
            }
            Content::Floats(hdr) => (hdr.size(), hdr.pixels().iter().map(|pixel| (pixel[0], unorm8(pixel[3]))).unzip()),
            Content::Blocks(compressed) => {
                let picture = compressed.decode();
                (picture.size(), picture.pixels().iter().map(|pixel| (f32::from(pixel[0]) / 255.0, pixel[3])).unzip())
            }
        };
        (size, heights, alphas)
    }
}
