//! DDS.

use ddsfile::{AlphaMode as DdsAlpha, Caps2, DxgiFormat, FourCC, Header, Header10, PixelFormat, PixelFormatFlags};
use glam::UVec2;

use super::color_space::ColorSpace;
use super::content::{Content, ImageFile, checked_size, interleaved};
use crate::sprites::{AlphaMode, BlockFormat, CompressedPicture, check_level_count};

const MAGIC_BYTES: usize = 4;
const CUT_SHORT: &str = "the DDS image is cut short";
const READ: &str = "save it as unsigned BC1, BC3, BC4, BC5 or BC7, or with 8 bits a channel";

enum Layout {
    Blocks(BlockFormat),
    /// As for [`interleaved`].
    Bytes(usize, [Option<usize>; 4]),
}

pub(super) fn read(bytes: &[u8]) -> Result<ImageFile, String> {
    let failure = |error: ddsfile::Error| match error {
        ddsfile::Error::Io(_) => CUT_SHORT.to_owned(),
        other => format!("the DDS header is broken: {other}"),
    };
    let mut rest = &bytes[MAGIC_BYTES..];
    let header = Header::read(&mut rest).map_err(failure)?;
    let code = header.spf.fourcc.as_ref().map(|code| code.0);
    let extension = (code == Some(FourCC::DX10)).then(|| Header10::read(&mut rest)).transpose().map_err(failure)?;
    let is_array = extension.as_ref().is_some_and(|extension| extension.array_size > 1);
    if is_array
        || header.caps2.intersects(Caps2::CUBEMAP | Caps2::VOLUME)
        || header.depth.is_some_and(|depth| depth > 1)
    {
        return Err("the DDS file is an array, a cube map or a volume, and only a single image is read".into());
    }
    let size = checked_size(header.width, header.height)?;
    let layout = match &extension {
        Some(extension) => dxgi_layout(extension.dxgi_format)?,
        None => legacy_layout(&header.spf)?,
    };
    let alpha = match extension.map(|extension| extension.alpha_mode) {
        Some(DdsAlpha::PreMultiplied) => AlphaMode::Premultiplied,
        Some(DdsAlpha::Opaque | DdsAlpha::Custom) => AlphaMode::Opaque,
        None if code == Some(FourCC::DXT4) => AlphaMode::Premultiplied,
        _ => AlphaMode::Straight,
    };

    let content = match layout {
        Layout::Blocks(format) => {
            let count = header.mip_map_count.unwrap_or(1).max(1);
            check_level_count(size, count).map_err(|error| error.to_string())?;
            let length = (0..count).map(|level| format.level_bytes((size >> level).max(UVec2::ONE))).sum();
            let picture = CompressedPicture::new(format, size, count, rest.get(..length).ok_or(CUT_SHORT)?.to_vec());
            Content::Blocks(picture.map_err(|error| error.to_string())?.with_alpha(alpha))
        }
        Layout::Bytes(_, [.., Some(_)]) if alpha == AlphaMode::Premultiplied => {
            return Err("the DDS image is premultiplied, which is read only where it is compressed".into());
        }
        Layout::Bytes(stride, [red, green, blue, own_alpha]) => {
            let bytes = rest.get(..stride * size.element_product() as usize).ok_or(CUT_SHORT)?;
            interleaved(size, bytes, stride, [red, green, blue, own_alpha.filter(|_| alpha != AlphaMode::Opaque)])
        }
    };
    // Tools put sRGB colours into UNORM formats too, so the format does not tell the colour space.
    Ok(ImageFile { content, color_space: ColorSpace::Srgb })
}

fn dxgi_layout(format: DxgiFormat) -> Result<Layout, String> {
    use DxgiFormat as Dxgi;
    Ok(match format {
        Dxgi::BC1_Typeless | Dxgi::BC1_UNorm | Dxgi::BC1_UNorm_sRGB => Layout::Blocks(BlockFormat::Bc1),
        Dxgi::BC3_Typeless | Dxgi::BC3_UNorm | Dxgi::BC3_UNorm_sRGB => Layout::Blocks(BlockFormat::Bc3),
        Dxgi::BC4_Typeless | Dxgi::BC4_UNorm => Layout::Blocks(BlockFormat::Bc4),
        Dxgi::BC5_Typeless | Dxgi::BC5_UNorm => Layout::Blocks(BlockFormat::Bc5),
        Dxgi::BC7_Typeless | Dxgi::BC7_UNorm | Dxgi::BC7_UNorm_sRGB => Layout::Blocks(BlockFormat::Bc7),
        Dxgi::R8G8B8A8_UNorm | Dxgi::R8G8B8A8_UNorm_sRGB => Layout::Bytes(4, [0, 1, 2, 3].map(Some)),
        Dxgi::B8G8R8A8_UNorm | Dxgi::B8G8R8A8_UNorm_sRGB => Layout::Bytes(4, [2, 1, 0, 3].map(Some)),
        Dxgi::B8G8R8X8_UNorm | Dxgi::B8G8R8X8_UNorm_sRGB => Layout::Bytes(4, [Some(2), Some(1), Some(0), None]),
        Dxgi::R8G8_UNorm => Layout::Bytes(2, [Some(0), Some(1), None, None]),
        Dxgi::R8_UNorm => Layout::Bytes(1, [Some(0), Some(0), Some(0), None]),
        other => return Err(format!("the DDS format {other:?} is not read: {READ}")),
    })
}

fn legacy_layout(format: &PixelFormat) -> Result<Layout, String> {
    if let Some(FourCC(code)) = format.fourcc {
        return Ok(Layout::Blocks(match &code.to_le_bytes() {
            b"DXT1" => BlockFormat::Bc1,
            b"DXT4" | b"DXT5" => BlockFormat::Bc3,
            b"ATI1" | b"BC4U" => BlockFormat::Bc4,
            b"ATI2" | b"BC5U" => BlockFormat::Bc5,
            other => return Err(format!("the DDS format {} is not read: {READ}", other.escape_ascii())),
        }));
    }
    let bits = format.rgb_bit_count.unwrap_or(0);
    let stride = bits as usize / 8;
    let unread = || format!("this DDS format of {bits} bits a pixel is not read: {READ}");
    if ![8, 16, 24, 32].contains(&bits) {
        return Err(unread());
    }
    let offset = |mask: Option<u32>| {
        let byte = |mask: u32| (0..stride).find(|byte| mask == 0xff << (8 * byte)).ok_or_else(unread);
        mask.filter(|&mask| mask != 0).map(byte).transpose()
    };
    if format.flags.contains(PixelFormatFlags::LUMINANCE) {
        return match (stride, offset(format.a_bit_mask).ok().flatten()) {
            (1, _) if format.a_bit_mask.unwrap_or(0) == 0 => Ok(Layout::Bytes(1, [Some(0), Some(0), Some(0), None])),
            (2, Some(1)) => Ok(Layout::Bytes(2, [0, 0, 0, 1].map(Some))),
            _ => Err(unread()),
        };
    }
    let [red, green, blue, alpha] =
        [format.r_bit_mask, format.g_bit_mask, format.b_bit_mask, format.a_bit_mask].map(offset);
    Ok(Layout::Bytes(stride, [Some(red?.ok_or_else(unread)?), green?, blue?, alpha?]))
}
