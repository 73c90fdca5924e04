//! One small picture in every format that is read.
//!
//! Those in tests/data/images are from other encoders: Pillow's, and Basis Universal's.

use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageFormat, RgbaImage};
use texsprite::glam::{UVec2, uvec2};
use texsprite::sprites::CompressedPicture;

use super::blocks::bc7;

pub const SIZE: UVec2 = uvec2(24, 16);
/// Its top left, top right, bottom left and bottom right.
pub const QUARTERS: [[u8; 4]; 4] = [[220, 40, 40, 255], [40, 200, 60, 255], [50, 70, 230, 255], [240, 240, 240, 128]];

// From the Vulkan and KTX2 specifications.
pub const VK_BC7_UNORM: u32 = 145;
pub const VK_BC7_SRGB: u32 = 146;
pub const ZSTANDARD: u32 = 2;
pub const ZLIB: u32 = 3;

fn color_at(at: UVec2) -> [u8; 4] {
    QUARTERS[(at * 2 / SIZE).dot(uvec2(1, 2)) as usize]
}

pub fn encoded(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

pub fn quarters_as_bc7() -> CompressedPicture {
    bc7(SIZE, 2, |level, block| color_at((block * 4) << level))
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// A BC7 picture, with the DX10 header.
pub fn dds(picture: &CompressedPicture) -> Vec<u8> {
    let (size, mut header) = (picture.size(), [0; 36]);
    header[..7].copy_from_slice(&[124, 0xa1007, size.y, size.x, 0, 0, picture.level_count()]);
    header[18..21].copy_from_slice(&[32, 4, u32::from_le_bytes(*b"DX10")]);
    header[26] = 0x40_1008;
    header[31..].copy_from_slice(&[99, 3, 0, 1, 0]);
    [b"DDS ", &words(&header)[..], picture.blocks()].concat()
}

/// A BC7 picture. `scheme` is 0, [`ZSTANDARD`] or [`ZLIB`].
pub fn ktx2(picture: &CompressedPicture, format: u32, scheme: u32) -> Vec<u8> {
    let (size, count, mut rest) = (picture.size(), picture.level_count(), picture.blocks());
    let transfer = if format == VK_BC7_SRGB { 2 } else { 1 };
    let descriptor =
        words(&[44, 0, 40 << 16 | 2, transfer << 16 | 1 << 8 | 134, 0x303, 16, 0, 127 << 16, 0, 0, u32::MAX]);
    let start = 80 + 24 * count;
    let header = words(&[format, 1, size.x, size.y, 0, 0, 1, count, scheme, start, 44, 0, 0, 0, 0, 0, 0]);
    let (mut index, mut levels) = (Vec::new(), Vec::new());
    for level in 0..count {
        let plain = rest.split_off(..picture.format().level_bytes((size >> level).max(UVec2::ONE))).unwrap();
        let packed = match scheme {
            ZSTANDARD => ruzstd::encoding::compress_to_vec(plain, ruzstd::encoding::CompressionLevel::Fastest),
            ZLIB => miniz_oxide::deflate::compress_to_vec_zlib(plain, 6),
            _ => plain.to_vec(),
        };
        index.extend(words(&[start + 44 + levels.len() as u32, 0, packed.len() as u32, 0, plain.len() as u32, 0]));
        levels.extend(packed);
    }
    [b"\xabKTX 20\xbb\r\n\x1a\n", &header[..], &index, &descriptor, &levels].concat()
}

/// Each with its name. Those of EXR and HDR are linear, and HDR has no alpha.
pub fn all() -> Vec<(&'static str, Vec<u8>)> {
    let image = RgbaImage::from_fn(SIZE.x, SIZE.y, |x, y| color_at(uvec2(x, y)).into());
    let floats =
        image::Rgba32FImage::from_fn(SIZE.x, SIZE.y, |x, y| super::linear(color_at(uvec2(x, y))).to_array().into());
    let mut premultiplied = floats.clone();
    premultiplied.pixels_mut().for_each(|image::Rgba([light @ .., alpha])| *light = light.map(|part| part * *alpha));
    let mut all = vec![
        ("a.exr", encoded(premultiplied, ImageFormat::OpenExr)),
        ("a.hdr", encoded(DynamicImage::from(floats).into_rgb32f(), ImageFormat::Hdr)),
        ("bc7.dds", dds(&quarters_as_bc7())),
        ("bc7.ktx2", ktx2(&quarters_as_bc7(), VK_BC7_SRGB, 0)),
        ("zstd.ktx2", ktx2(&quarters_as_bc7(), VK_BC7_SRGB, ZSTANDARD)),
        ("zlib.ktx2", ktx2(&quarters_as_bc7(), VK_BC7_SRGB, ZLIB)),
    ];
    for name in ["a.webp", "a.tga", "a.bmp", "a.tiff"] {
        all.push((name, encoded(image.clone(), ImageFormat::from_path(name).unwrap())));
    }
    for name in ["lossy.webp", "dxt5.dds", "rgba.dds", "etc1s.ktx2", "uastc.ktx2"] {
        all.push((
            name,
            std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/images").join(name)).unwrap(),
        ));
    }
    all
}
