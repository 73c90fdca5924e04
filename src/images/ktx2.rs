//! KTX2, with Zstandard, zlib and Basis Universal.

use std::io::Read;

use basisu::{DecodeFlags, TargetFormat, Transcoder};
use glam::UVec2;
use ktx2::{
    ColorModel, ColorPrimaries, Format, Header, Level, ParseError, Reader, SupercompressionScheme, TransferFunction,
};

use super::color_space::ColorSpace;
use super::content::{Content, ImageFile, checked_size, interleaved};
use crate::sprites::{AlphaMode, BlockFormat, CompressedPicture, check_level_count};

const CUT_SHORT: &str = "the KTX2 image is cut short";
// The channels that say that a Basis texture has its green in its alpha, from the Khronos Data Format Specification.
const ETC1S_GGG: u8 = 4;
const UASTC_RRRG: u8 = 5;

pub(super) fn read(bytes: &[u8]) -> Result<ImageFile, String> {
    if has_impossible_descriptor(bytes) {
        return Err("the KTX2 image is broken: its format descriptor has a size of 256".into());
    }
    let reader = Reader::new(bytes).map_err(|error| match error {
        ParseError::UnexpectedEnd => CUT_SHORT.to_owned(),
        other => format!("the KTX2 image is broken: {other}"),
    })?;
    let header = reader.header();
    if header.pixel_depth > 1 || header.layer_count > 1 || header.face_count > 1 {
        return Err("the KTX2 file is an array, a cube map or a volume, and only a single image is read".into());
    }
    let (size, count) = (checked_size(header.pixel_width, header.pixel_height.max(1))?, reader.levels().len() as u32);
    check_level_count(size, count).map_err(|error| error.to_string())?;
    if text(&reader, "KTXorientation").is_some_and(|way| !"rdi".starts_with(way)) {
        return Err(
            "the KTX2 image is stored mirrored or from the bottom up: save it with its origin at the top left".into()
        );
    }
    let is_linear = reader.transfer_function() == Some(TransferFunction::Linear);
    let mut alpha = match text(&reader, "KTXswizzle") {
        Some("111r") => AlphaMode::Red,
        Some("rgb1" | "rrr1" | "rg01") => AlphaMode::Opaque,
        None | Some("rgba") if reader.is_alpha_premultiplied() == Some(true) => AlphaMode::Premultiplied,
        None | Some("rgba") => AlphaMode::Straight,
        Some(other) => return Err(format!("the KTX2 image has the swizzle {other:?}, which is not read")),
    };
    let mut color_space = match reader.color_primaries() {
        None | Some(ColorPrimaries::BT709) => ColorSpace::Srgb,
        Some(other) => ColorSpace::Unusable(format!("its primaries are {other:?}")),
    };

    let level_size = |level: u32| (size >> level).max(UVec2::ONE);
    let stored = |format: BlockFormat| -> Result<_, String> {
        let of_level = |(number, level)| inflated(&reader, level, format.level_bytes(level_size(number)));
        Ok((format, (0..).zip(reader.levels()).map(of_level).collect::<Result<Vec<_>, _>>()?))
    };
    let (format, levels) = match header.format {
        None => transcoded(&reader, level_size)?,
        Some(Format::BC1_RGB_UNORM_BLOCK | Format::BC1_RGB_SRGB_BLOCK) => {
            alpha = if alpha == AlphaMode::Red { alpha } else { AlphaMode::Opaque };
            stored(BlockFormat::Bc1)?
        }
        Some(Format::BC1_RGBA_UNORM_BLOCK | Format::BC1_RGBA_SRGB_BLOCK) => stored(BlockFormat::Bc1)?,
        Some(Format::BC3_UNORM_BLOCK | Format::BC3_SRGB_BLOCK) => stored(BlockFormat::Bc3)?,
        Some(Format::BC4_UNORM_BLOCK) => stored(BlockFormat::Bc4)?,
        Some(Format::BC5_UNORM_BLOCK) => stored(BlockFormat::Bc5)?,
        Some(Format::BC7_UNORM_BLOCK | Format::BC7_SRGB_BLOCK) => stored(BlockFormat::Bc7)?,
        Some(other) => {
            if is_linear && matches!(color_space, ColorSpace::Srgb) {
                color_space = ColorSpace::of_gamma(Some(1.0), None);
            }
            return Ok(ImageFile { content: uncompressed(&reader, other, size, alpha)?, color_space });
        }
    };
    let picture = CompressedPicture::new(format, size, count, levels.concat()).map_err(|error| error.to_string())?;
    Ok(ImageFile { content: Content::Blocks(picture.with_alpha(alpha).with_linear_color(is_linear)), color_space })
}

/// Whether a basic descriptor block says that a side of a texel block, or a sample's bits, are 256. The parser panics at that.
fn has_impossible_descriptor(bytes: &[u8]) -> bool {
    const BLOCK_SIDES: std::ops::Range<usize> = 12..16;
    const FIRST_SAMPLE_BITS: usize = 26;
    const SAMPLE_BYTES: usize = 16;
    let Some(Header { index, .. }) = bytes.first_chunk().and_then(|start| Header::from_bytes(start).ok()) else {
        return false;
    };
    let descriptor =
        bytes.get(index.dfd_byte_offset as usize..).and_then(|rest| rest.get(4..index.dfd_byte_length as usize));
    let mut rest = descriptor.unwrap_or_default();
    while let &[a, b, c, d, _, _, low, high, ..] = rest {
        let (block, later) = rest.split_at(usize::from(u16::from_le_bytes([low, high])).clamp(8, rest.len()));
        let mut sizes = BLOCK_SIDES.chain((FIRST_SAMPLE_BITS..block.len()).step_by(SAMPLE_BYTES));
        if [a, b, c, d] == [0; 4] && sizes.any(|at| block.get(at) == Some(&u8::MAX)) {
            return true;
        }
        rest = later;
    }
    false
}

/// The text under a key.
fn text<'a>(reader: &'a Reader<&[u8]>, key: &str) -> Option<&'a str> {
    let (_, value) = reader.key_value_data().find(|(own, _)| *own == key)?;
    Some(str::from_utf8(value).ok()?.trim_end_matches('\0'))
}

/// Its first level.
fn uncompressed(reader: &Reader<&[u8]>, format: Format, size: UVec2, alpha: AlphaMode) -> Result<Content, String> {
    let (stride, [red, green, blue, own_alpha]) = match format {
        Format::R8_UNORM | Format::R8_SRGB => (1, [Some(0), Some(0), Some(0), None]),
        Format::R8G8_UNORM | Format::R8G8_SRGB => (2, [Some(0), Some(1), None, None]),
        Format::R8G8B8_UNORM | Format::R8G8B8_SRGB => (3, [Some(0), Some(1), Some(2), None]),
        Format::R8G8B8A8_UNORM | Format::R8G8B8A8_SRGB => (4, [0, 1, 2, 3].map(Some)),
        Format::B8G8R8A8_UNORM | Format::B8G8R8A8_SRGB => (4, [2, 1, 0, 3].map(Some)),
        other => {
            return Err(format!(
                "the KTX2 format {other:?} is not read: save it as Basis, as unsigned BC1, BC3, BC4, BC5 or BC7, or with 8 \
                 bits a channel"
            ));
        }
    };
    if !matches!(alpha, AlphaMode::Straight | AlphaMode::Opaque) {
        return Err("the KTX2 image is premultiplied or a mask, which is read only where it is compressed".into());
    }
    let bytes = inflated(reader, reader.levels().next().ok_or(CUT_SHORT)?, stride * size.element_product() as usize)?;
    Ok(interleaved(size, &bytes, stride, [red, green, blue, own_alpha.filter(|_| alpha == AlphaMode::Straight)]))
}

/// A level's bytes, which must be `length`. No more than that is ever unpacked.
fn inflated(reader: &Reader<&[u8]>, level: Level<'_>, length: usize) -> Result<Vec<u8>, String> {
    let broken = |cause: &dyn std::fmt::Display| format!("a level of the KTX2 image is broken: {cause}");
    let bytes = match reader.header().supercompression_scheme {
        None => level.data.to_vec(),
        Some(SupercompressionScheme::Zstandard) => {
            let (decoder, mut bytes) = (ruzstd::decoding::StreamingDecoder::new(level.data), Vec::new());
            let mut decoder = decoder.map_err(|error| broken(&error))?.take(length as u64 + 1);
            decoder.read_to_end(&mut bytes).map_err(|error| broken(&error))?;
            bytes
        }
        Some(SupercompressionScheme::ZLIB) => {
            miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(level.data, length)
                .map_err(|error| broken(&error))?
        }
        Some(other) => {
            return Err(format!("the KTX2 image is packed with {other:?}, which is not read for its format"));
        }
    };
    if bytes.len() == length { Ok(bytes) } else { Err(broken(&format_args!("it does not have {length} bytes"))) }
}

/// The levels of a Basis texture, as BC7, or as BC5 if it has two channels.
fn transcoded(
    reader: &Reader<&[u8]>,
    level_size: impl Fn(u32) -> UVec2,
) -> Result<(BlockFormat, Vec<Vec<u8>>), String> {
    let has_channel = |channel: u8| {
        reader
            .basic_dfd()
            .is_some_and(|basic| basic.sample_information.iter().any(|sample| sample.channel_type == channel))
    };
    let has_two_channels = match reader.color_model() {
        Some(ColorModel::ETC1S) => has_channel(ETC1S_GGG),
        Some(ColorModel::UASTC) => has_channel(UASTC_RRRG),
        _ => return Err("the KTX2 image has no format, and is not Basis in ETC1S or UASTC".into()),
    };
    // UASTC's blocks are as large as BC7's, and the transcoder allocates what a level claims.
    let is_too_long = |(number, level): (u32, Level<'_>)| {
        level.uncompressed_byte_length > BlockFormat::Bc7.level_bytes(level_size(number)) as u64
    };
    if (0..).zip(reader.levels()).any(is_too_long) {
        return Err("a level of the KTX2 image is broken: it claims more bytes than its texels take".into());
    }
    let (format, target) = if has_two_channels {
        (BlockFormat::Bc5, TargetFormat::Bc5Rg)
    } else {
        (BlockFormat::Bc7, TargetFormat::Bc7Rgba)
    };
    let failure = |error: basisu::Error| match error {
        basisu::Error::Truncated => CUT_SHORT.to_owned(),
        other => format!("the Basis texture cannot be transcoded: {other:?}"),
    };
    let transcoder = Transcoder::new(reader.data()).map_err(failure)?;
    let levels = (0..reader.levels().len() as u32).map(|level| transcoder.transcode(level, target, DecodeFlags::NONE));
    Ok((format, levels.collect::<Result<_, _>>().map_err(failure)?))
}
