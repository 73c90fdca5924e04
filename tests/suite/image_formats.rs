//! The formats beyond PNG and JPEG, and colour spaces: for patterns, and for meshes' textures.

use image::{ImageEncoder, ImageFormat};
use moxcms::ColorProfile;
use serde_json::json;
use texsprite::Picture;
use texsprite::glam::{UVec2, Vec3, uvec2};
use texsprite::scene::{Document, Loading, PatternSource, Source};
use texsprite::sprites::{Maps, Texture};
use texsprite::surface::Mesh;

use crate::support::image_files::{self, QUARTERS, SIZE, VK_BC7_UNORM, encoded, quarters_as_bc7};
use crate::support::model::Model;
use crate::support::tool::Folder;
use crate::support::*;

#[track_caller]
fn assert_close(name: &str, found: &[u8], expected: &[u8], tolerance: u8) {
    assert!(
        found.iter().zip(expected).all(|(a, b)| a.abs_diff(*b) <= tolerance),
        "{name}: {found:?} should be {expected:?}"
    );
}

#[test]
fn every_format_gives_its_colours_whatever_its_name_and_blocks_stay_compressed() {
    let folder = Folder::new();
    for (name, bytes) in image_files::all() {
        let picture = Picture::load_color(&folder.write("image.png", &bytes)).unwrap();
        assert_eq!(picture.size(), SIZE, "{name}");
        let is_lossy = ["lossy", "dxt5", "etc1s"].iter().any(|start| name.starts_with(start));
        for ((x, y), expected) in [(3, 2), (20, 2), (3, 13), (20, 13)].into_iter().zip(QUARTERS) {
            let channels = if name == "a.hdr" { 3 } else { 4 };
            assert_close(name, &picture.get(x, y).unwrap(), &expected[..channels], if is_lossy { 8 } else { 3 });
        }
        let maps = Maps::default().with_file("color", &bytes).unwrap();
        let has_blocks = (name.ends_with("dds") || name.ends_with("ktx2")) && name != "rgba.dds";
        assert_eq!(matches!(maps.textures.color, Some(Texture::Compressed(_))), has_blocks, "{name}");
        if name.starts_with("bc7") || name.starts_with('z') {
            assert_eq!(maps.textures.color, Some(quarters_as_bc7().into()), "{name}");
        }
    }
}

#[test]
fn a_cut_oversized_or_unsupported_file_gets_its_cause_and_changes_nothing() {
    let changed = |mut bytes: Vec<u8>, at: usize, word: u32| {
        bytes[at..at + 4].copy_from_slice(&word.to_le_bytes());
        bytes
    };
    let (dds, ktx2) = (image_files::dds(&quarters_as_bc7()), image_files::ktx2(&quarters_as_bc7(), VK_BC7_UNORM, 0));
    let wide = encoded(image::GrayImage::new(8193, 1), ImageFormat::Tga);
    let floats = |value: f32| encoded(image::Rgb32FImage::from_pixel(2, 2, [value; 3].into()), ImageFormat::OpenExr);
    let mut cases = vec![
        (changed(dds.clone(), 16, 100_000), "100000×16: a side may be 8192"),
        (changed(dds.clone(), 28, 9), "from 1 to 5 MIP levels, not 9"),
        (changed(dds.clone(), 112, 0xfe00), "cube map"),
        (changed(dds, 128, 95), "BC6H_UF16 is not read"),
        (changed(ktx2.clone(), 12, 157), "ASTC_4x4_UNORM_BLOCK is not read"),
        (changed(ktx2.clone(), 36, 6), "cube map"),
        (changed(ktx2.clone(), 144, 0x3ff), "a size of 256"),
        (changed(ktx2, 20, 40), "does not have 640 bytes"),
        (wide, "8193×1"),
        (b"GIF89a and more".to_vec(), "Gif, which is not read"),
        (b"\xabKTX 11\xbb".to_vec(), "version 1"),
        (floats(5.0), "5 times as bright as white"),
        (floats(f32::NAN), "must hold numbers"),
    ];
    let is_told_apart =
        |(name, _): &(&str, Vec<u8>)| ["dds", "ktx2", "webp", "bmp"].iter().any(|end| name.ends_with(end));
    cases.extend(
        image_files::all()
            .into_iter()
            .filter(is_told_apart)
            .map(|(_, bytes)| (bytes[..bytes.len() - 9].to_vec(), "cut short")),
    );
    let (folder, mut document) = (Folder::new(), Document::new(Source::from("builtin:plane")).unwrap());
    let id = document.add_pattern("kept", Source::from("builtin:disc")).unwrap();
    for (bytes, cause) in cases {
        let message =
            document.replace_pattern(id, Source::File(folder.write("bad.file", bytes))).unwrap_err().to_string();
        assert!(message.contains("bad.file") && message.contains(cause), "{message} lacks {cause}");
        assert_eq!(document.scene.patterns.get(id).unwrap().size(), UVec2::splat(256));
    }
}

/// One pixel.
fn png(pixel: &[u8], color: png::ColorType, describe: impl FnOnce(&mut png::Info<'_>)) -> Vec<u8> {
    let (mut bytes, mut info) = (Vec::new(), png::Info::with_size(1, 1));
    info.color_type = color;
    describe(&mut info);
    png::Encoder::with_info(&mut bytes, info).unwrap().write_header().unwrap().write_image_data(pixel).unwrap();
    bytes
}

fn p3_png(pixel: [u8; 3]) -> Vec<u8> {
    png(&pixel, png::ColorType::Rgb, |info| {
        info.icc_profile = Some(ColorProfile::new_display_p3().encode().unwrap().into())
    })
}

fn linear_png(pixel: [u8; 3]) -> Vec<u8> {
    png(&pixel, png::ColorType::Rgb, |info| info.source_gamma = Some(png::ScaledFloat::new(1.0)))
}

/// By the published matrix from linear Display P3 to linear sRGB.
fn p3_as_srgb([r, g, b]: [u8; 3]) -> [u8; 4] {
    let light = linear([r, g, b, 255]).truncate();
    let rows = [Vec3::new(1.2249, -0.2249, 0.0), Vec3::new(-0.0421, 1.0421, 0.0), Vec3::new(-0.0196, -0.0786, 1.0983)];
    srgb(Vec3::from(rows.map(|row| row.dot(light))).extend(1.0))
}

#[test]
fn profiles_and_gamma_count_for_colour_and_never_for_data() {
    let (folder, stored) = (Folder::new(), [200, 100, 128]);
    let from_linear = srgb((Vec3::new(200.0, 100.0, 128.0) / 255.0).extend(1.0));
    let (p3, mut tiff, mut webp) =
        (ColorProfile::new_display_p3().encode().unwrap(), std::io::Cursor::new(Vec::new()), Vec::new());
    fn write_with(mut encoder: impl ImageEncoder, profile: &[u8], pixel: [u8; 3]) {
        encoder.set_icc_profile(profile.to_vec()).unwrap();
        encoder.write_image(&pixel, 1, 1, image::ExtendedColorType::Rgb8).unwrap();
    }
    write_with(image::codecs::tiff::TiffEncoder::new(&mut tiff), &p3, stored);
    write_with(image::codecs::webp::WebPEncoder::new_lossless(&mut webp), &p3, stored);
    let rgb = |describe: &dyn Fn(&mut png::Info<'_>)| png(&stored, png::ColorType::Rgb, describe);
    let p3_primaries = png::SourceChromaticities::new((0.3127, 0.329), (0.68, 0.32), (0.265, 0.69), (0.15, 0.06));
    for (name, bytes, expected) in [
        ("P3", p3_png(stored), p3_as_srgb(stored)),
        ("P3 TIFF", tiff.into_inner(), p3_as_srgb(stored)),
        ("P3 WebP", webp, p3_as_srgb(stored)),
        ("cHRM", rgb(&|info| info.source_chromaticities = Some(p3_primaries)), p3_as_srgb(stored)),
        ("linear", linear_png(stored), from_linear),
        (
            "sRGB's gamma",
            rgb(&|info| info.source_gamma = Some(png::ScaledFloat::from_scaled(45455))),
            [200, 100, 128, 255],
        ),
        (
            "sRGB's profile",
            rgb(&|info| info.icc_profile = Some(ColorProfile::new_srgb().encode().unwrap().into())),
            [200, 100, 128, 255],
        ),
    ] {
        let file = Some(Source::File(folder.write("image", bytes)));
        let mut source = PatternSource::default();
        (source.color, source.emission, source.normal, source.orm) = (file.clone(), file.clone(), file.clone(), file);
        let maps = source.maps().unwrap();
        [maps.color, maps.emission]
            .into_iter()
            .for_each(|map| assert_close(name, &map.unwrap().pixels()[0], &expected, 1));
        [maps.normal, maps.orm].into_iter().for_each(|map| assert_close(name, &map.unwrap().pixels()[0], &stored, 0));
    }

    let grey = png(&[128], png::ColorType::Grayscale, |info| {
        info.icc_profile = Some(ColorProfile::new_gray_with_gamma(1.0).encode().unwrap().into())
    });
    assert_close(
        "grey",
        &Picture::load_color(&folder.write("grey", grey)).unwrap().pixels()[0],
        &[188, 188, 188, 255],
        1,
    );
    let linear_blocks = image_files::ktx2(&blocks::bc7(uvec2(4, 4), 1, |_, _| [201, 101, 129, 255]), VK_BC7_UNORM, 0);
    assert_close(
        "KTX2",
        &Picture::load_color(&folder.write("blocks", linear_blocks)).unwrap().pixels()[0],
        &from_linear,
        1,
    );

    let mut document = Document::new(Source::from("builtin:plane")).unwrap();
    document
        .add_pattern(
            "a",
            Source::File(folder.write("odd.png", rgb(&|info| info.icc_profile = Some(vec![7; 200].into())))),
        )
        .unwrap();
    assert!(
        matches!(&document.warnings[..], [one] if one.contains("odd.png: its colour profile is broken")),
        "{:?}",
        document.warnings
    );
    let mut large = png::Info::with_size(16, 16);
    (large.color_type, large.icc_profile) = (png::ColorType::Rgb, Some(vec![7; 200].into()));
    let mut bytes = Vec::new();
    png::Encoder::with_info(&mut bytes, large).unwrap().write_header().unwrap().write_image_data(&[99; 768]).unwrap();
    folder.write("tile.png", bytes);
    let layers = json!([{"kind": "octree", "resolution": 8, "fill": {"texture": "tile.png"}}, {"kind": "patches", "tiles": ["tile.png"]}]);
    let scene = json!({"version": 2, "mesh": "builtin:plane", "layers": layers});
    let warnings = Document::load(&folder.write("scene.json", scene.to_string())).unwrap().warnings;
    assert_eq!(
        warnings.iter().filter(|text| text.contains("tile.png: its colour profile is broken")).count(),
        2,
        "{warnings:?}"
    );
}

#[test]
fn meshes_take_webp_basis_and_dds_and_only_an_obj_converts_colours() {
    let folder = Folder::new();
    image_files::all().into_iter().for_each(|(name, bytes)| drop(folder.write(name, bytes)));
    folder.write("p3.png", p3_png([200, 100, 128]));
    let gltf = |texture: serde_json::Value, images: &[&str]| {
        let mut model = Model::new();
        let mut square = model.square(1.0);
        images.iter().for_each(|name| _ = model.add("images", json!({"uri": name})));
        let map = json!({"index": model.add("textures", texture)});
        square["material"] = model.add("materials", json!({"pbrMetallicRoughness": {"baseColorTexture": map}})).into();
        model.show(json!({}), square);
        Mesh::load_with(&folder.write("a.gltf", model.json.to_string()), Loading::version_2()).unwrap()
    };
    let top_left = |renderer: &mut texsprite::render::Renderer<'_>, scene: &mut texsprite::scene::Scene, mesh: Mesh| {
        (scene.mesh, scene.base_color) = (mesh.into(), None);
        at(&renderer.render(scene).unwrap(), -0.5, 0.5)
    };
    with_renderer([16, 16], |renderer| {
        let mut scene = plane();
        for (extension, name) in
            [("EXT_texture_webp", "lossy.webp"), ("KHR_texture_basisu", "uastc.ktx2"), ("MSFT_texture_dds", "bc7.dds")]
        {
            let mesh = gltf(json!({"extensions": {extension: {"source": 0}}}), &[name]);
            assert_eq!(mesh.warnings(), [""; 0]);
            assert_close(name, &top_left(renderer, &mut scene, mesh), &QUARTERS[0], 8);
        }
        let mesh =
            gltf(json!({"source": 1, "extensions": {"EXT_texture_webp": {"source": 0}}}), &["missing.webp", "p3.png"]);
        assert!(matches!(mesh.warnings(), [one] if one.contains("image 1 is not sRGB")), "{:?}", mesh.warnings());
        assert_close("glTF", &top_left(renderer, &mut scene, mesh), &[200, 100, 128], 1);

        folder.write("a.mtl", "newmtl a\nmap_Kd p3.png\nmap_Ke a.hdr");
        let obj = "mtllib a.mtl\nv -1 -1 0\nv 3 -1 0\nv -1 3 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1";
        let mesh = Mesh::load(&folder.write("a.obj", obj)).unwrap();
        assert_eq!(mesh.warnings(), [""; 0]);
        assert_close("OBJ", &top_left(renderer, &mut scene, mesh), &p3_as_srgb([200, 100, 128]), 1);
    });
}
