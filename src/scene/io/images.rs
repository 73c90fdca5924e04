//! PNG and JPEG.

use std::io::{self, Cursor};
use std::path::Path;

use glam::UVec2;
use image::codecs::png::PngEncoder;
use image::{DynamicImage, ExtendedColorType, ImageDecoder, ImageEncoder, ImageFormat, ImageReader, Limits};

use super::files::{read, write_atomically};
use crate::sprites::Pattern;
use crate::{Error, Picture, Result};

impl Pattern {
    /// Colour alone, as [`Picture::load`] reads it.
    pub fn load(path: &Path) -> Result<Self> {
        Self::new(&Picture::load(path)?.into()).map_err(|error| Error::file(path, error))
    }
}

impl Picture {
    /// Reads a PNG or a JPEG, turned as its EXIF data says. The content decides which it is.
    pub fn load(path: &Path) -> Result<Self> {
        decode_picture(&read(path)?).map_err(|cause| Error::file(path, cause))
    }

    /// Writes a PNG, whole or not at all.
    pub fn save(&self, path: &Path) -> Result<()> {
        write_atomically(path, |out| self.write_png(out))
    }

    pub(super) fn write_png(&self, out: &mut dyn io::Write) -> io::Result<()> {
        let (bytes, size) = (self.pixels().as_flattened(), self.size());
        PngEncoder::new(out).write_image(bytes, size.x, size.y, ExtendedColorType::Rgba8).map_err(io::Error::other)
    }

    /// Writes pictures of one size as an animated PNG that loops, whole or not at all. They are
    /// encoded as they come, so any number fit in memory.
    #[doc(hidden)]
    pub fn save_animated(
        path: &Path,
        mut frames: impl ExactSizeIterator<Item = Result<Self>>,
        per_second: f64,
    ) -> Result<()> {
        let count = frames.len() as u32;
        let first = frames.next().ok_or_else(|| Error::Invalid("an animation needs at least one frame".into()))??;
        // A frame's delay is a ratio of two 16-bit numbers.
        let ticks = (60_000.0 / per_second.max(1.0)).floor().clamp(1.0, 1000.0);
        let mut failure = None;
        let written = write_atomically(path, |out| {
            let mut encoder = png::Encoder::new(out, first.size().x, first.size().y);
            encoder.set_color(png::ColorType::Rgba);
            encoder.set_animated(count, 0)?;
            encoder.set_frame_delay(ticks as u16, (ticks * per_second).round() as u16)?;
            let mut writer = encoder.write_header()?;
            for frame in [Ok(first)].into_iter().chain(frames) {
                let frame = frame.map_err(|error| io::Error::other(failure.insert(error).to_string()))?;
                writer.write_image_data(frame.pixels().as_flattened())?;
            }
            Ok(writer.finish()?)
        });
        failure.map_or(written, Err)
    }
}

/// From its header alone. None for a picture that will be refused anyway.
pub(super) fn size_of_image(path: &Path) -> Option<UVec2> {
    let reader = path.is_file().then(|| ImageReader::open(path).ok())??;
    let size = UVec2::from(reader.with_guessed_format().ok()?.into_dimensions().ok()?);
    (size.max_element() <= Pattern::MAX_SIDE).then_some(size)
}

/// A grey picture's size, its values from 0 to 1 with all their bits, and its alpha.
pub(super) fn load_heights(path: &Path) -> Result<(UVec2, Vec<f32>, Vec<u8>)> {
    let image = decode(&read(path)?).map_err(|cause| Error::file(path, cause))?.into_luma_alpha16();
    let (heights, alphas) = image.pixels().map(|pixel| (f32::from(pixel[0]) / 65535.0, (pixel[1] >> 8) as u8)).unzip();
    Ok((image.dimensions().into(), heights, alphas))
}

pub(super) fn decode_picture(bytes: &[u8]) -> Result<Picture, String> {
    into_picture(decode(bytes)?)
}

/// Not turned as its EXIF data says, which glTF ignores.
pub(super) fn decode_picture_as_stored(bytes: &[u8]) -> Result<Picture, String> {
    into_picture(decode_as_stored(bytes)?.0)
}

fn into_picture(image: DynamicImage) -> Result<Picture, String> {
    let image = image.into_rgba8();
    Picture::from_rgba8(image.dimensions().into(), &image).map_err(|error| error.to_string())
}

fn decode(bytes: &[u8]) -> Result<DynamicImage, String> {
    let (mut image, orientation) = decode_as_stored(bytes)?;
    image.apply_orientation(orientation);
    Ok(image)
}

fn decode_as_stored(bytes: &[u8]) -> Result<(DynamicImage, image::metadata::Orientation), String> {
    let format =
        image::guess_format(bytes).ok().filter(|format| matches!(format, ImageFormat::Png | ImageFormat::Jpeg));
    let format = format.ok_or("it is not a PNG or JPEG image")?;
    // The decoder would fill the rest of a cut JPEG with grey.
    let last = |marker: u8| bytes.windows(2).rposition(|pair| pair == [0xff, marker]);
    if format == ImageFormat::Jpeg && last(0xd9) < bytes.windows(2).position(|pair| pair == [0xff, 0xda]) {
        return Err("the JPEG image is cut short".into());
    }
    let broken = |error: image::ImageError| format!("the image is broken: {error}");
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(Limits::default());
    let mut decoder = reader.into_decoder().map_err(broken)?;
    let ((width, height), limit) = (decoder.dimensions(), Pattern::MAX_SIDE);
    if width.max(height) > limit {
        return Err(format!("the image is {width}×{height}: a side may be {limit} at most"));
    }
    let orientation = decoder.orientation().map_err(broken)?;
    Ok((DynamicImage::from_decoder(decoder).map_err(broken)?, orientation))
}
