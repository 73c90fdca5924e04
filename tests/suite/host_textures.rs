//! Patterns whose maps the host's shader samples, through glsl/tests/host_textures.frag.

use texsprite::Picture;
use texsprite::ash::vk;
use texsprite::glam::{UVec2, Vec3, uvec2};
use texsprite::gpu::{Bake, BakeDesc, Baker, Channel, Layers};
use texsprite::render::Renderer;
use texsprite::scene::{Scene, Shading};
use texsprite::sprites::{AlphaMode, Blend, Flipbook, HostTexture, Maps, PatternId, Projector, Scatter, Texture};
use texsprite::surface::UvMap;

use crate::support::host::Host;
use crate::support::*;

const SIZE: UVec2 = UVec2::splat(32);
/// A red square on clear green.
const SQUARE: u32 = 0;
const QUARTERS: u32 = 1;
const NORMALS: u32 = 2;
const VALUES: u32 = 3;
/// Its red is a fifth of the level.
const LEVELS: u32 = 4;

/// The first level of a texture of that shader.
fn picture(number: u32, is_color: bool) -> Picture {
    Picture::from_fn(SIZE, |x, y| match number {
        SQUARE if [x, y].iter().all(|at| (8..24).contains(at)) => [255, 0, 0, 255],
        SQUARE => [0, 255, 0, 0],
        QUARTERS => [255 * u8::from(x >= 16), 255 * u8::from(y >= 16), 255, 255],
        NORMALS => [180, 100, 235, 255],
        _ if is_color => srgb([0.2, 0.6, 1.0, 1.0].into()),
        _ => [51, 153, 255, 255],
    })
}

fn texture(number: u32) -> Option<Texture> {
    Some(HostTexture::new(number, SIZE, 6).into())
}

fn hosted<T>(size: [u32; 2], work: impl FnOnce(&mut Renderer<'_>) -> T) -> T {
    with_options(&shaded_by("tests/host_textures.frag", size), work)
}

/// Every map, a region, tiling, a flipbook and a projector, with the host's textures or with plain copies of them.
fn everything(scene: &mut Scene, blend: Blend, is_hosted: bool) {
    let mut add = |numbers: [Option<u32>; 4]| {
        pattern(scene, |Maps { color, normal, orm, emission, textures, emission_strength, .. }| {
            let plain = [(color, true), (normal, false), (orm, false), (emission, true)];
            let own = [&mut textures.color, &mut textures.normal, &mut textures.orm, &mut textures.emission];
            for (((plain, is_color), own), number) in plain.into_iter().zip(own).zip(numbers) {
                *own = number.filter(|_| is_hosted).and_then(texture);
                *plain = number.filter(|_| !is_hosted).map(|number| picture(number, is_color));
            }
            *emission_strength = if numbers[3].is_some() { 0.3 } else { 1.0 };
        })
    };
    let (square, quarters) =
        (add([SQUARE, NORMALS, VALUES, VALUES].map(Some)), add([Some(QUARTERS), None, None, None]));
    let [mut part, mut tiled, mut flipping] = [-0.65, 0.0, 0.65].map(|x| flat(quarters, x, 0.6, 0.3));
    (part.region, tiled.tiling) = ([0.0, 0.25, 0.5, 0.75], [1.0, 1.2]);
    flipping.animation.flipbook = Some(Flipbook::new(scene.patterns.flipbook(&[square, quarters]).unwrap(), 1.0, 0.0));
    let bent = flat(quarters, 0.5, -0.4, 0.4).with_projector(Projector::Cylindrical { radius: 2.0 });
    scene.layers.clear();
    add_layer(
        scene,
        blend,
        &[part, tiled, flipping, bent, flat(square, -0.3, -0.4, 0.6), flat(square, 0.0, -0.3, 0.5)],
    );
}

fn assert_like_plain_patterns(blends: &[Blend]) {
    let mut scene = plane();
    (scene.shading, scene.base_color) = (Shading::Pbr, Some(Vec3::splat(0.4).extend(1.0)));
    hosted([128, 128], |renderer| {
        for &blend in blends {
            let [own, plain] = [true, false].map(|is_hosted| {
                everything(&mut scene, blend, is_hosted);
                renderer.render(&mut scene).unwrap()
            });
            assert_psnr(&format!("the host's textures under {blend:?}"), &own, &plain, 48.0);
        }
    });
}

#[test]
fn they_serve_as_every_map_with_regions_tiling_flipbooks_and_projectors() {
    assert_like_plain_patterns(&[Blend::Over]);
}

#[test]
fn slow_they_do_so_under_every_blend() {
    assert_like_plain_patterns(&[Blend::Add, Blend::Multiply, Blend::Blobby, Blend::Voronoi]);
}

#[test]
fn straight_alpha_gives_no_halo_and_the_gradients_choose_the_level() {
    let mut scene = plane();
    let mut add = |number: u32, alpha: AlphaMode| {
        let mut texture = HostTexture::new(number, SIZE, 6);
        texture.alpha = alpha;
        pattern(&mut scene, |maps| maps.textures.color = Some(texture.into()))
    };
    let [straight, padded, levels] =
        [add(SQUARE, AlphaMode::Straight), add(SQUARE, AlphaMode::Padded), add(LEVELS, AlphaMode::Opaque)];
    let sprites = [
        flat(straight, -0.5, 0.5, 0.47),
        flat(straight, -0.5, -0.2, 0.09),
        flat(padded, 0.5, 0.5, 0.47),
        flat(levels, 0.5, -0.5, 0.1),
    ];
    add_layer(&mut scene, Blend::Over, &sprites);
    let picture = hosted([64, 64], |renderer| renderer.render(&mut scene).unwrap());
    let most_green = |columns: std::ops::Range<u32>| {
        (0..64).flat_map(|y| columns.clone().map(move |x| (x, y))).map(|(x, y)| picture.get(x, y).unwrap()[1]).max()
    };
    assert_color(at(&picture, -0.5, 0.5), RED);
    assert!(most_green(0..32) <= Some(2), "{:?}", most_green(0..32));
    assert!(most_green(32..64) > Some(60), "a texture that is wrongly called padded does have one");
    // A pixel is five texels wide.
    assert_near(at(&picture, 0.5, -0.5), Vec3::X * 0.4, 0.01);

    let refusal = with_renderer([8, 8], |renderer| renderer.render(&mut scene).unwrap_err());
    assert!(refusal.to_string().contains("needs your fragment shader"), "{refusal}");
}

#[test]
fn slow_from_afar_a_stand_in_is_averaged_and_without_one_the_texture_stays_live() {
    let (mut scene, mut scatter) = (plane(), Scatter::new(20_000));
    let id: PatternId = pattern(&mut scene, |maps| maps.textures.color = texture(VALUES));
    scatter.coverage = 12.0;
    let sprites = scatter.place(&scene.mesh, &scene.patterns, &[id]).unwrap();
    add_layer(&mut scene, Blend::Over, &sprites);
    hosted([16, 16], |renderer| {
        assert_near(at(&renderer.render(&mut scene).unwrap(), 0.0, 0.0), Vec3::new(0.2, 0.6, 1.0), 0.06);
        let mut texture = HostTexture::new(VALUES, SIZE, 6);
        texture.stand_in = Some(solid([255, 0, 0, 255]));
        scene.patterns.replace(id, texsprite::sprites::Pattern::new(&Texture::from(texture).into()).unwrap()).unwrap();
        assert_near(at(&renderer.render(&mut scene).unwrap(), 0.0, 0.0), Vec3::X, 0.02);
    });
}

#[test]
fn a_bake_reads_them_through_the_hosts_set() {
    let (device, mut scene) = (device(), plane());
    let quarters = pattern(&mut scene, |maps| maps.color = Some(picture(QUARTERS, true)));
    let own = pattern(&mut scene, |maps| maps.textures.color = Some(HostTexture::new(0, uvec2(16, 16), 1).into()));
    [quarters, own].into_iter().for_each(|id| add_layer(&mut scene, Blend::Over, &[flat(id, 0.0, 0.0, 1.0)]));
    let (mut host, mut layers, uvs) = (Host::new(&device), Layers::new(), UvMap::own(&scene.mesh).unwrap());
    let ids: Vec<_> = scene.layers.drain(..).map(|layer| layers.insert(&mut host.store, layer)).collect();
    let (source, target) = (host.image(16, 1), host.image(16, 1));
    let set = source.descriptor_set();
    let mut desc = BakeDesc::new(&scene.mesh, &uvs, 16);
    // SAFETY: everything is this device's, the images suit the bakers, and the host finishes its frames before the end.
    unsafe {
        let mut plain = Baker::new(&host.store, &mut host.allocator, &desc).unwrap();
        (desc.fragment_shader, desc.host_set_layout) = (Some(shader("tests/host_textures_bake.frag")), set.layout);
        let mut hosted = Baker::new(&host.store, &mut host.allocator, &desc).unwrap();
        // The first bake makes the texture that the second one reads.
        let frame = host.frame_by(&[(ids[0], Vec3::new(0.5, -0.5, 0.0), WHITE)], |store, frame, allocator| {
            let stats = layers.record_update(store, frame, allocator, &scene.patterns)?;
            plain.record(store, frame.commands, &Bake::new(&ids[..1], Channel::Color, source.image, 1))?;
            let mut bake = Bake::new(&ids[1..], Channel::Color, target.image, 1);
            for (baker, cause) in [(&mut plain, "needs your fragment shader"), (&mut hosted, "host_set")] {
                let refusal = baker.record(store, vk::CommandBuffer::null(), &bake).unwrap_err();
                assert!(refusal.to_string().contains(cause), "{refusal}");
            }
            bake.host_set = set.handle;
            hosted.record(store, frame.commands, &bake)?;
            target.record_copy(frame.commands);
            Ok(stats)
        });
        frame.unwrap();
        host.flush();
        [plain, hosted].iter_mut().for_each(|baker| baker.destroy(&host.store, &mut host.allocator));
    }
    let texels = target.texels();
    assert_eq!(
        [texels[2 * 16 + 2], texels[2 * 16 + 13], texels[13 * 16 + 2]],
        [[0, 0, 255, 255], [255, 0, 255, 255], [0, 255, 255, 255]]
    );
    drop(set);
    [source, target].into_iter().for_each(|image| host.free_image(image));
    host.finish();
    device.close().unwrap();
}
