//! Images at a path. All formats are read, and PNG is written.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;

use glam::UVec2;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder};

use super::files::{read, write_atomically};
use crate::images::{ImageFile, Turning, decode, size_in_header};
use crate::sprites::{Maps, Pattern, Role};
use crate::{Error, Picture, Result};

impl Pattern {
    /// Colour alone, as [`Picture::load_color`] reads it, except that DDS and KTX2 stay compressed.
    pub fn load(path: &Path) -> Result<Self> {
        let mut maps = Maps::default();
        load_map(path, Role::Color, &mut maps, &mut Vec::new())?;
        Self::new(&maps).map_err(|error| Error::file(path, error))
    }
}

impl Picture {
    /// Reads the numbers that an image file stores, turned as its EXIF data says. That suits normals and other data. The
    /// content decides the format: docs/meshes.md lists them.
    pub fn load(path: &Path) -> Result<Self> {
        Ok(load_image(path)?.into_values())
    }

    /// The same for colours, which are converted to sRGB from the file's ICC profile, or from a PNG's gamma. A file whose
    /// profile cannot be used is taken as sRGB.
    pub fn load_color(path: &Path) -> Result<Self> {
        load_color(path, &mut Vec::new())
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
    size_in_header(BufReader::new(path.is_file().then(|| File::open(path).ok())??))
}

pub(super) fn load_image(path: &Path) -> Result<ImageFile> {
    decode(&read(path)?, Turning::Upright).map_err(|cause| Error::file(path, cause))
}

/// [`Picture::load_color`], with a warning if the file's profile cannot be used.
pub(super) fn load_color(path: &Path, warnings: &mut Vec<String>) -> Result<Picture> {
    load_image(path)?.into_color(&mut warn_about(path, warnings)).map_err(|cause| Error::file(path, cause))
}

/// Sets one of a pattern's maps from a file.
pub(super) fn load_map(path: &Path, role: Role, maps: &mut Maps, warnings: &mut Vec<String>) -> Result<()> {
    load_image(path)?.into_map(role, maps, &mut warn_about(path, warnings)).map_err(|cause| Error::file(path, cause))
}

/// Adds each warning that it is given, with the file's name.
fn warn_about(path: &Path, warnings: &mut Vec<String>) -> impl FnMut(String) {
    move |warning| warnings.push(Error::file(path, warning).to_string())
}
