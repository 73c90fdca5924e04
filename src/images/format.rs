//! Telling an image file's format from its first bytes.

use image::ImageFormat;

const DDS_MAGIC: &[u8] = b"DDS ";
const KTX_MAGIC: &[u8] = b"\xabKTX ";
const KTX2_MAGIC: &[u8] = b"\xabKTX 20\xbb";
const READ: &str = "PNG, JPEG, WebP, TGA, BMP, TIFF, EXR, HDR, DDS or KTX2";

pub(super) enum Format {
    Dds,
    Ktx2,
    Common(ImageFormat),
}

impl Format {
    pub(super) fn of(bytes: &[u8]) -> Result<Self, String> {
        use ImageFormat::{Bmp, Hdr, Jpeg, OpenExr, Png, Tga, Tiff, WebP};
        match image::guess_format(bytes) {
            _ if bytes.starts_with(DDS_MAGIC) => Ok(Self::Dds),
            _ if bytes.starts_with(KTX2_MAGIC) => Ok(Self::Ktx2),
            _ if bytes.starts_with(KTX_MAGIC) => Err("it is KTX of version 1, and only KTX2 is read".into()),
            Ok(format @ (Png | Jpeg | WebP | Bmp | Tiff | OpenExr | Hdr)) => Ok(Self::Common(format)),
            // Some writers name another program after Radiance's two characters.
            _ if bytes.starts_with(b"#?") => Ok(Self::Common(Hdr)),
            _ if looks_like_tga(bytes) => Ok(Self::Common(Tga)),
            Ok(other) => Err(format!("it is in the format {other:?}, which is not read: save it as {READ}")),
            Err(_) => Err(format!("it is not a {READ} image")),
        }
    }
}

/// TGA has no signature, so its header must have a known type of image, and a depth that goes with that.
fn looks_like_tga(bytes: &[u8]) -> bool {
    const RUN_LENGTH_BIT: u8 = 8;
    let Some(&[_, has_palette, kind, .., depth, _]) = bytes.first_chunk::<18>() else { return false };
    matches!(
        (has_palette, kind & !RUN_LENGTH_BIT, depth),
        (1, 1, 8 | 16) | (0 | 1, 2, 15 | 16 | 24 | 32) | (0, 3, 8 | 16)
    )
}

/// From its header alone. None for an image that will be refused anyway.
#[cfg(feature = "io")]
pub(crate) fn size_in_header(mut file: impl std::io::BufRead + std::io::Seek) -> Option<glam::UVec2> {
    let start = file.fill_buf().ok()?;
    let (width, height) = match Format::of(start).ok()? {
        Format::Dds => {
            ddsfile::Header::read(&start[DDS_MAGIC.len()..]).map(|header| (header.width, header.height)).ok()?
        }
        Format::Ktx2 => ktx2::Header::from_bytes(start.first_chunk()?)
            .map(|header| (header.pixel_width, header.pixel_height))
            .ok()?,
        Format::Common(format) => image::ImageReader::with_format(file, format).into_dimensions().ok()?,
    };
    super::content::checked_size(width, height).ok()
}
