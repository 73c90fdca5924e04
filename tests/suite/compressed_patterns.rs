//! Patterns that stay block-compressed on the device.

use texsprite::glam::{UVec2, Vec3, uvec2};
use texsprite::render::{RenderOptions, Renderer};
use texsprite::scene::{Scene, Shading};
use texsprite::sprites::{
    AlphaMode, Blend, BlockFormat, CompressedPicture, Maps, NormalConvention, Pattern, PatternId, Scatter, Sprite,
    Texture,
};

use crate::support::blocks::{bc7, full_chain, noise};
use crate::support::*;

fn add(scene: &mut Scene, picture: CompressedPicture) -> PatternId {
    pattern(scene, |maps| *maps = Texture::from(picture).into())
}

/// Without the tree's MIP levels, even SwiftShader keeps patterns compressed.
fn unfiltered(mut options: RenderOptions) -> RenderOptions {
    options.filter = false;
    options
}

/// A renderer with a shader of the host's decodes compressed patterns, as a device without their format does.
fn kept_and_decoded(scene: &mut Scene, size: [u32; 2]) -> [texsprite::Picture; 2] {
    let mut draw = |renderer: &mut Renderer<'_>| renderer.render(scene).unwrap();
    [RenderOptions::new(size.into()), shaded_by("renderer/forward.frag", size)]
        .map(|options| with_options(&unfiltered(options), &mut draw))
}

#[test]
fn every_format_agrees_with_its_decoded_copy_at_every_size() {
    use BlockFormat::*;
    let mut scene = plane();
    let (square, odd) = (UVec2::splat(64), uvec2(50, 22));
    let pictures = [
        noise(Bc1, square, 7, 1),
        noise(Bc1, square, 7, 2).with_linear_color(true),
        noise(Bc3, square, 7, 3),
        noise(Bc3, square, 3, 4).with_linear_color(true).with_alpha(AlphaMode::Opaque),
        noise(Bc4, square, 7, 5).with_alpha(AlphaMode::Red),
        noise(Bc5, uvec2(64, 16), 7, 6),
        noise(Bc7, odd, 1, 7),
        noise(Bc7, square, 7, 8).with_linear_color(true),
    ];
    let mut sprites = Vec::new();
    for (column, picture) in pictures.into_iter().enumerate() {
        let (id, x) = (add(&mut scene, picture), column as f32 / 4.0 - 0.875);
        sprites.extend([(0.8, 0.12), (0.55, 0.05), (0.4, 0.02)].map(|(y, half)| flat(id, x, y, half)));
        let (mut part, mut tiled) = (flat(id, x, -0.1, 0.12), flat(id, x, -0.4, 0.12));
        (part.region, tiled.region, tiled.tiling) = ([0.0, 0.5, 0.25, 1.0], [0.0, 0.0, 0.125, 0.5], [2.5, 2.0]);
        sprites.extend([
            part,
            tiled,
            Sprite::new(id, Vec3::new(x, -0.8, 0.0), Vec3::X * 0.12, Vec3::Y * 0.02, Vec3::Z),
        ]);
    }
    add_layer(&mut scene, Blend::Over, &sprites);
    let [kept, decoded] = kept_and_decoded(&mut scene, [160, 160]);
    assert_psnr("compressed colours", &kept, &decoded, 45.0);
}

#[test]
fn slow_compressed_maps_are_lit_as_their_decoded_copies_are() {
    let (mut scene, size) = (plane(), UVec2::splat(16));
    (scene.shading, scene.base_color) = (Shading::Pbr, Some(WHITE));
    let bumps = |green: u8| bc7(size, 1, |_, block| [91 + 24 * block.x as u8, green, 231, 255]);
    let all = pattern(&mut scene, |maps| {
        maps.textures.color = Some(bc7(size, 5, |_, _| [201, 151, 101, 255]).into());
        (maps.textures.normal, maps.normal_convention) = (Some(bumps(181).into()), NormalConvention::DirectX);
        (maps.textures.orm, maps.roughness, maps.metalness) =
            (Some(noise(BlockFormat::Bc1, size, 5, 1).into()), Some(0.8), Some(0.3));
        (maps.textures.emission, maps.emission_strength) = (Some(noise(BlockFormat::Bc3, size, 5, 2).into()), 0.2);
    });
    let flat_bc5 = CompressedPicture::new(
        BlockFormat::Bc5,
        size,
        1,
        [[190, 190, 0, 0, 0, 0, 0, 0], [90, 90, 0, 0, 0, 0, 0, 0]].concat().repeat(16),
    );
    let two_channels = pattern(&mut scene, |maps| maps.textures.normal = Some(flat_bc5.unwrap().into()));
    add_layer(&mut scene, Blend::Over, &[flat(all, -0.5, 0.0, 0.5), flat(two_channels, 0.5, 0.0, 0.4)]);
    let [kept, decoded] = kept_and_decoded(&mut scene, [64, 64]);
    assert_psnr("compressed maps", &kept, &decoded, 42.0);
    assert!(at(&kept, 0.5, 0.0)[0].abs_diff(at(&kept, 0.5, 0.8)[0]) > 10, "the normals tilt the surface");
}

#[test]
fn its_own_levels_show_and_no_neighbour_or_clear_texel_bleeds() {
    let (mut scene, green) = (plane(), [1, 255, 1, 255]);
    let sizes = [UVec2::splat(64), uvec2(30, 18), UVec2::splat(4)];
    let mut sprites = Vec::new();
    for (row, size) in sizes.into_iter().enumerate() {
        (0..3).for_each(|_| _ = add(&mut scene, bc7(size, full_chain(size), |_, _| green)));
        // Every other block is clear, and green.
        let id =
            add(
                &mut scene,
                bc7(size, full_chain(size), |_, block| {
                    if block.element_sum() % 2 == 0 { [255, 1, 1, 255] } else { [0, 254, 0, 0] }
                }),
            );
        (0..3).for_each(|_| _ = add(&mut scene, bc7(size, full_chain(size), |_, _| green)));
        sprites.extend([0.2, 0.11, 0.05, 0.02].map(|half| flat(id, 0.4 - 6.0 * half, 0.5 * row as f32 - 0.7, half)));
    }
    // Only its level 2 is blue.
    let marked = add(&mut scene, bc7(UVec2::splat(64), 7, |level, _| [1, 1, if level == 2 { 255 } else { 1 }, 255]));
    sprites.extend([flat(marked, 0.5, 0.75, 0.133), flat(marked, -0.5, 0.75, 0.25)]);
    add_layer(&mut scene, Blend::Over, &sprites);
    let picture =
        with_options(&unfiltered(RenderOptions::new([96, 96].into())), |renderer| renderer.render(&mut scene).unwrap());
    assert!(picture.pixels().iter().filter(|pixel| pixel[0] > 200).count() > 400);
    assert!(
        picture.pixels().iter().all(|pixel| pixel[1] <= 2),
        "{:?}",
        picture.pixels().iter().map(|pixel| pixel[1]).max()
    );
    assert_eq!([0.5, -0.5].map(|x| at(&picture, x, 0.75)[2] > 250), [true, false]);
}

#[test]
fn tiny_compressed_sprites_are_averaged() {
    let (mut scene, mut scatter) = (plane(), Scatter::new(20_000));
    let orange = add(&mut scene, bc7(UVec2::splat(64), 7, |_, _| [255, 129, 1, 255]));
    scatter.coverage = 12.0;
    let sprites = scatter.place(&scene.mesh, &scene.patterns, &[orange]).unwrap();
    add_layer(&mut scene, Blend::Over, &sprites);
    assert_near(at(&draw(&mut scene, [8, 8]), 0.0, 0.0), linear([255, 129, 1, 255]).truncate(), 0.02);
}

#[test]
fn bc7_takes_at_most_1_6_bytes_a_texel_as_patterns_come_and_go() {
    let (mut scene, size) = (plane(), UVec2::splat(512));
    let orange = add(&mut scene, bc7(size, 10, |_, _| [255, 129, 1, 255]));
    add_layer(&mut scene, Blend::Over, &[flat(orange, 0.0, 0.0, 1.0)]);
    let other = Pattern::new(&Maps::from(Texture::from(bc7(size, 10, |_, _| [1, 1, 255, 255])))).unwrap();
    with_renderer([8, 8], |renderer| {
        let mut check = |scene: &mut Scene| {
            assert_near(at(&renderer.render(scene).unwrap(), 0.0, 0.0), linear([255, 129, 1, 255]).truncate(), 0.02);
            let each = renderer.memory().patterns as f32
                / (scene.patterns.iter().len() as u32 * size.element_product()) as f32;
            assert!(each <= 1.6, "{each} bytes a texel with {} patterns", scene.patterns.iter().len());
        };
        let mut ids = Vec::new();
        for number in 0..24 {
            check(&mut scene);
            ids.push(scene.patterns.add(&format!("other {number}"), other.clone()).unwrap());
        }
        ids.into_iter().skip(4).for_each(|id| scene.patterns.remove(id).unwrap());
        check(&mut scene);
    });
}

#[test]
fn a_compressed_map_without_a_colour_masks_itself_however_small_its_gaps() {
    let size = UVec2::splat(512);
    let texel_count = |has_gap: bool| {
        let alpha = |level: u32, block: UVec2| if has_gap && level == 0 && block == UVec2::ONE { 0 } else { 255 };
        let mut maps = Maps::default();
        maps.textures.normal = Some(bc7(size, 10, |level, block| [129, 129, 255, alpha(level, block)]).into());
        let pattern = Pattern::new(&maps).unwrap();
        assert_eq!(pattern.size(), size);
        pattern.texel_count()
    };
    assert_eq!([false, true].map(texel_count), [512 * 512 + 1, 2 * 512 * 512]);
}

#[test]
fn wrong_blocks_are_refused() {
    let refusal = |size: [u32; 2], levels: u32, bytes: usize| {
        CompressedPicture::new(BlockFormat::Bc1, size.into(), levels, vec![0; bytes]).unwrap_err().to_string()
    };
    assert!(refusal([8, 8], 2, 32).contains("takes 40 bytes, not 32"));
    assert!(refusal([8, 8], 5, 64).contains("from 1 to 4 MIP levels, not 5"));
    assert!(refusal([0, 8], 1, 0).contains("no texels"));
    assert!(refusal([u32::MAX; 2], 1, 0).contains("too large"));
}
