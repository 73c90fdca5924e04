//! What an image file holds.

use glam::UVec2;
use image::DynamicImage;

use super::color_space::ColorSpace;
use crate::sprites::{CompressedPicture, HdrPicture, Pattern};

pub(crate) struct ImageFile {
    pub(super) content: Content,
    pub(super) color_space: ColorSpace,
}

pub(super) enum Content {
    /// Of 8 or 16 bits.
    Pixels(DynamicImage),
    Floats(HdrPicture),
    Blocks(CompressedPicture),
}

/// Call it before anything of that size is allocated.
pub(super) fn checked_size(width: u32, height: u32) -> Result<UVec2, String> {
    let limit = Pattern::MAX_SIDE;
    if width.max(height) > limit {
        return Err(format!("the image is {width}×{height}: a side may be {limit} at most"));
    }
    if width.min(height) == 0 {
        return Err(format!("the image is {width}×{height}, so it has no pixels"));
    }
    Ok(UVec2::new(width, height))
}

/// An image from pixels of `stride` bytes, in which red, green, blue and alpha are at these offsets. Without an offset, a
/// colour is 0, and alpha is opaque.
pub(super) fn interleaved(size: UVec2, bytes: &[u8], stride: usize, offsets: [Option<usize>; 4]) -> Content {
    let pixel = |x: u32, y: u32| {
        let start = (y as usize * size.x as usize + x as usize) * stride;
        let [r, g, b, a] = offsets.map(|offset| offset.map(|offset| bytes[start + offset]));
        image::Rgba([r.unwrap_or(0), g.unwrap_or(0), b.unwrap_or(0), a.unwrap_or(u8::MAX)])
    };
    Content::Pixels(image::RgbaImage::from_fn(size.x, size.y, pixel).into())
}
