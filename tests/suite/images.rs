//! Every type of PNG and JPEG.

use png::{BitDepth, ColorType};
use texsprite::Picture;
use texsprite::sprites::Pattern;

use crate::support::tool::Folder;

fn load(bytes: &[u8]) -> Picture {
    Picture::load(&Folder::new().write("an image.PNG", bytes)).unwrap()
}

#[test]
fn the_content_decides_what_an_image_is_and_a_cut_one_is_refused() {
    let folder = Folder::new();
    let image = image::RgbImage::from_fn(40, 30, |x, y| image::Rgb([(x * y) as u8, 0, 9]));
    for (name, wrong) in [("a.png", "b.jpg"), ("a.jpg", "b.png")] {
        image.save(folder.path(name)).unwrap();
        let bytes = folder.read(name);
        assert_eq!(Pattern::load(&folder.write(wrong, &bytes)).unwrap().size().to_array(), [40, 30]);
        assert!(Pattern::load(&folder.write(wrong, &bytes[..bytes.len() - 40])).is_err());
    }
}

#[test]
fn a_cut_jpeg_is_refused_though_its_thumbnail_is_whole() {
    let encode = |thumbnail: &[u8]| {
        let mut bytes = Vec::new();
        let mut encoder = jpeg_encoder::Encoder::new(&mut bytes, 90);
        encoder.add_app_segment(1, thumbnail).unwrap();
        encoder
            .encode(&Vec::from_iter((0..64 * 64).map(|index| (index * 7) as u8)), 64, 64, jpeg_encoder::ColorType::Luma)
            .unwrap();
        bytes
    };
    let (bytes, folder) = (encode(&encode(&[])), Folder::new());
    assert_eq!(load(&bytes).size().x, 64);
    let refusal = Picture::load(&folder.write("a.jpg", &bytes[..bytes.len() - 100])).unwrap_err();
    assert!(refusal.to_string().contains("cut short"), "{refusal}");
}

#[test]
fn every_type_of_png_gives_its_colours() {
    use BitDepth::*;
    use ColorType::*;
    let (white, red, clear) = ([255; 4], [255, 0, 0, 255], [0; 4]);
    // Two pixels, and the tRNS chunk.
    type Case<'a> = (ColorType, BitDepth, &'a [u8], &'a [u8], [[u8; 4]; 2]);
    let cases: &[Case] = &[
        (Grayscale, One, &[0x80], &[0, 0], [white, clear]),
        (Grayscale, Two, &[0b1101_0000], &[], [white, [85, 85, 85, 255]]),
        (Grayscale, Four, &[0xf0], &[0, 0], [white, clear]),
        (Grayscale, Eight, &[255, 0], &[0, 0], [white, clear]),
        (Grayscale, Sixteen, &[255, 255, 128, 128], &[], [white, [128, 128, 128, 255]]),
        (GrayscaleAlpha, Eight, &[255, 255, 0, 0], &[], [white, clear]),
        (GrayscaleAlpha, Sixteen, &[255, 255, 255, 255, 0, 0, 0, 0], &[], [white, clear]),
        (Indexed, One, &[0x80], &[0], [red, clear]),
        (Indexed, Two, &[0x40], &[0], [red, clear]),
        (Indexed, Four, &[0x10], &[0], [red, clear]),
        (Indexed, Eight, &[1, 0], &[], [red, [0, 0, 0, 255]]),
        (Rgb, Eight, &[255, 0, 0, 0, 0, 0], &[0; 6], [red, clear]),
        (Rgb, Sixteen, &[255, 255, 0, 0, 0, 0, 255, 255, 255, 255, 255, 255], &[], [red, white]),
        (Rgba, Eight, &[255, 0, 0, 255, 0, 0, 0, 0], &[], [red, clear]),
        (Rgba, Sixteen, &[255, 255, 0, 0, 0, 0, 255, 255, 0, 0, 0, 0, 0, 0, 0, 0], &[], [red, clear]),
    ];
    for &(color, depth, data, transparent, expected) in cases {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 2, 1);
        encoder.set_color(color);
        encoder.set_depth(depth);
        if color == Indexed {
            encoder.set_palette(&[0, 0, 0, 255, 0, 0]);
        }
        if !transparent.is_empty() {
            encoder.set_trns(transparent);
        }
        encoder.write_header().unwrap().write_image_data(data).unwrap();
        assert_eq!(load(&bytes).pixels(), expected, "{color:?} {depth:?}");
    }
}

#[test]
fn grey_progressive_cmyk_and_turned_jpegs_give_their_colours() {
    use jpeg_encoder::ColorType::{Cmyk, CmykAsYcck, Luma, Rgb};
    // 32 by 16, with one colour on the left and another on the right.
    let encode = |kind, [left, right]: [&[u8]; 2], progressive: bool, orientation: u8| {
        let mut bytes = Vec::new();
        let mut encoder = jpeg_encoder::Encoder::new(&mut bytes, 100);
        encoder.set_progressive(progressive);
        let exif =
            [b"Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0", &[orientation, 0, 0, 0, 0, 0, 0][..]].concat();
        encoder.add_app_segment(1, &exif).unwrap();
        encoder.encode(&[left.repeat(16), right.repeat(16)].concat().repeat(16), 32, 16, kind).unwrap();
        load(&bytes)
    };
    let has = |picture: &Picture, x, y, color: [u8; 3]| {
        picture.get(x, y).unwrap().iter().zip(color).all(|(a, b)| a.abs_diff(b) < 6)
    };
    let (red, blue) = ([255, 0, 0], [0, 0, 255]);
    let inks: [&[u8]; 2] = [&[0, 255, 255, 0], &[255, 255, 0, 0]];
    for (kind, colors, progressive) in [(Rgb, [&red[..], &blue], true), (Cmyk, inks, false), (CmykAsYcck, inks, false)]
    {
        let picture = encode(kind, colors, progressive, 1);
        assert!(has(&picture, 4, 8, red) && has(&picture, 28, 8, blue), "{kind:?}");
    }
    assert!(has(&encode(Luma, [&[40], &[200]], false, 1), 28, 8, [200; 3]));
    // A quarter turn clockwise puts the left on top.
    let turned = encode(Rgb, [&red, &blue], false, 6);
    assert!(turned.size().to_array() == [16, 32] && has(&turned, 8, 4, red) && has(&turned, 8, 28, blue));
}
