//! PNG, JPEG, WebP, TGA, BMP, TIFF, EXR and HDR.

use std::io::{Cursor, ErrorKind};

use image::codecs::tiff::TiffDecoder;
use image::{ColorType, DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use super::color_space::ColorSpace;
use super::content::{Content, ImageFile, checked_size};
use crate::sprites::HdrPicture;

/// Under this alpha, a pixel is clear in 8 bits. Dividing by it would only blow its light up.
const MIN_EXR_ALPHA: f32 = 0.5 / 255.0;

pub(super) fn read(bytes: &[u8], format: ImageFormat, upright: bool) -> Result<ImageFile, String> {
    let name = name(format);
    if is_cut_short(bytes, format) {
        return Err(format!("the {name} image is cut short"));
    }
    let failure = |error: ImageError| match error {
        ImageError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            format!("the {name} image is cut short")
        }
        ImageError::Unsupported(error) => format!("this kind of {name} image is not read: {error}"),
        ImageError::Limits(error) => format!("the {name} image is too large: {error}"),
        other => format!("the image is broken: {other}"),
    };
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(Limits::default());
    let mut decoder = reader.into_decoder().map_err(failure)?;
    let (width, height) = decoder.dimensions();
    checked_size(width, height)?;
    let (orientation, profile) = (decoder.orientation().map_err(failure)?, decoder.icc_profile().ok().flatten());
    let mut image = DynamicImage::from_decoder(decoder).map_err(failure)?;
    if upright {
        image.apply_orientation(orientation);
    }

    if matches!(image.color(), ColorType::Rgb32F | ColorType::Rgba32F) {
        let mut image = image.into_rgba32f();
        // EXR is premultiplied.
        for image::Rgba([light @ .., alpha]) in image.pixels_mut().filter(|_| format == ImageFormat::OpenExr) {
            if *alpha >= MIN_EXR_ALPHA && *alpha < 1.0 {
                *light = light.map(|part| part / *alpha);
            }
        }
        let hdr = HdrPicture::new(image.dimensions().into(), image.as_chunks().0.to_vec());
        return Ok(ImageFile {
            content: Content::Floats(hdr.map_err(|error| error.to_string())?),
            color_space: ColorSpace::Srgb,
        });
    }
    let has_color = image.color().has_color();
    let of_profile =
        |profile: Option<Vec<u8>>| profile.map_or(ColorSpace::Srgb, |own| ColorSpace::of_icc(&own, has_color));
    let color_space = match format {
        ImageFormat::Png => ColorSpace::of_png(bytes, has_color),
        // Under limits, its decoder reads no tag that is larger than the image.
        ImageFormat::Tiff => {
            of_profile(TiffDecoder::new(Cursor::new(bytes)).and_then(|mut own| own.icc_profile()).ok().flatten())
        }
        _ => of_profile(profile),
    };
    Ok(ImageFile { content: Content::Pixels(image), color_space })
}

fn name(format: ImageFormat) -> String {
    match format {
        ImageFormat::WebP => "WebP".into(),
        ImageFormat::OpenExr => "EXR".into(),
        other => format!("{other:?}").to_uppercase(),
    }
}

/// For the formats whose decoders would fill in the rest.
fn is_cut_short(bytes: &[u8], format: ImageFormat) -> bool {
    const START_OF_SCAN: [u8; 2] = [0xff, 0xda];
    const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
    match (format, bytes.split_first_chunk::<8>()) {
        (ImageFormat::Jpeg, _) => {
            let pairs = after_jpeg_metadata(bytes).windows(2);
            pairs.clone().rposition(|pair| pair == END_OF_IMAGE) < pairs.clone().position(|pair| pair == START_OF_SCAN)
        }
        // A RIFF file's second word is the length of the rest.
        (ImageFormat::WebP, Some((&[_, _, _, _, a, b, c, d], rest))) => {
            rest.len() < u32::from_le_bytes([a, b, c, d]) as usize
        }
        _ => false,
    }
}

/// Skips a JPEG's first marker and its application segments, which may hold a whole thumbnail.
fn after_jpeg_metadata(bytes: &[u8]) -> &[u8] {
    let mut rest = bytes.get(2..).unwrap_or_default();
    while let &[0xff, 0xe0..=0xef, high, low, ..] = rest {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    }
    rest
}
