//! Normals, ORM and emission: what the lookup gives, and how it is lit.

use serde_json::json;
use texsprite::Picture;
use texsprite::glam::{Mat4, UVec2, Vec2, Vec3, Vec4, vec2, vec3};
use texsprite::render::{RenderOptions, Renderer};
use texsprite::scene::{Document, Projection, Scene, Shading};
use texsprite::sprites::{Blend, Features, Maps, NormalConvention, Scatter, Sprite};
use texsprite::surface::Mesh;

use crate::support::tool::Folder;
use crate::support::*;

/// The normal map's pixel for a surface with this slope.
fn tilted(slope: Vec2) -> [u8; 4] {
    ((-slope).extend(1.0).normalize() * 127.0 + 128.5).extend(255.0).to_array().map(|code| code as u8)
}

fn gradient(x: f32, y: f32) -> Vec3 {
    0.5 + 0.5 * vec3(x, y, 0.0)
}

fn lit(renderer: &mut Renderer<'_>, scene: &mut Scene) -> Vec4 {
    (scene.shading, scene.base_color) = (Shading::Pbr, Some(Vec3::splat(0.5).extend(1.0)));
    linear(at(&renderer.render(scene).unwrap(), 0.0, 0.0))
}

#[test]
fn normals_follow_the_sprite_in_both_conventions_and_from_heights() {
    let mut scene = plane();
    let mut map = |convention, strength| {
        pattern(&mut scene, |maps| {
            (maps.normal, maps.normal_convention) = (Some(solid(tilted(vec2(0.4, 0.2)))), convention);
            maps.normal_strength = strength;
        })
    };
    let [gl, dx, strong] =
        [(NormalConvention::OpenGl, 1.0), (NormalConvention::DirectX, 1.0), (NormalConvention::OpenGl, 2.0)]
            .map(|(convention, strength)| map(convention, strength));
    let heights: Vec<f32> =
        (0..64 * 32).map(|index| (0.4 * (index % 64) as f32 - 0.2 * (index / 64) as f32) / 16.0).collect();
    let ramp = pattern(&mut scene, |maps| *maps = Maps::default().with_heights(UVec2::new(64, 32), &heights).unwrap());
    let place = |number: usize| vec3((number % 3) as f32 * 0.6 - 0.6, (number / 3) as f32 - 0.5, 0.0);
    let cases = [
        (gl, Vec3::X, Vec3::Y, gradient(0.4, 0.2)),
        (dx, Vec3::X, Vec3::Y, gradient(0.4, -0.2)),
        (strong, Vec3::X, Vec3::Y, gradient(0.8, 0.4)),
        (ramp, Vec3::X, Vec3::Y / 2.0, gradient(0.4, 0.2)),
        (gl, Vec3::Y, Vec3::NEG_X, gradient(-0.2, 0.4)),
        (gl, Vec3::NEG_X, Vec3::Y * 1.5, gradient(-0.4, 0.2)),
    ];
    let sprites: Vec<Sprite> = (0..)
        .zip(cases)
        .map(|(number, (id, l, h, _))| Sprite::new(id, place(number), l * 0.25, h * 0.25, Vec3::Z))
        .collect();
    add_layer(&mut scene, Blend::Over, &sprites);
    let picture = with_options(&shaded_by("tests/channels.frag", [96, 96]), |renderer| {
        channel(renderer, &mut scene, Channel::Gradient)
    });
    for (number, (.., expected)) in cases.into_iter().enumerate() {
        assert_near(at(&picture, place(number).x, place(number).y), expected, 0.015);
    }
    // A pattern without colour changes nothing else.
    assert!(draw(&mut scene, [32, 32]).pixels().iter().all(|&pixel| pixel == srgb(BLACK)));
}

#[test]
fn bumps_are_lit_as_a_tilted_surface_is_under_any_deformation() {
    let slope = vec2(-0.4, 0.2);
    let (mut bumpy, mut shaped) = (plane(), plane());
    let bumps = pattern(&mut bumpy, |maps| maps.normal = Some(solid(tilted(slope))));
    add_layer(&mut bumpy, Blend::Over, &[flat(bumps, 0.0, 0.0, 0.9)]);
    let moves = [
        Mat4::IDENTITY,
        Mat4::from_scale(vec3(-1.0, 1.0, 1.0)),
        Mat4::from_scale(Vec3::splat(30.0)),
        Mat4::from_rotation_y(-0.5) * Mat4::from_rotation_z(2.0) * Mat4::from_scale(vec3(2.0, -0.5, 1.0)),
    ];
    with_renderer([32, 32], |sprites| {
        with_renderer([32, 32], |geometry| {
            for transform in moves {
                let mut moved = |slope: Vec2| {
                    let corners = shaped.mesh.positions().iter();
                    shaped.instances = vec![transform.into()];
                    shaped.set_pose(corners.map(|at| at.with_z(slope.dot(at.truncate()))).collect()).unwrap();
                    lit(geometry, &mut shaped)
                };
                let (expected, smooth) = (moved(slope), moved(Vec2::ZERO));
                assert!(smooth.distance(expected) > 0.04, "{transform}");
                bumpy.instances = vec![transform.into()];
                bumpy.set_pose(bumpy.mesh.positions().to_vec()).unwrap();
                assert!(lit(sprites, &mut bumpy).distance(expected) < 0.015, "{transform}");
                // A pose that mirrors the plane turns it over, and is no case of this.
                if transform.determinant() > 0.0 {
                    bumpy.instances = vec![Mat4::IDENTITY.into()];
                    bumpy
                        .set_pose(bumpy.mesh.positions().iter().map(|&at| transform.transform_point3(at)).collect())
                        .unwrap();
                    assert!(lit(sprites, &mut bumpy).distance(expected) < 0.015, "{transform}");
                }
            }
        })
    });
}

#[test]
fn each_channel_has_its_own_strength_and_leaves_the_others_alone() {
    let mut scene = plane();
    let full = pattern(&mut scene, |maps| {
        (maps.color, maps.normal) = (Some(solid(srgb(RED))), Some(solid(tilted(vec2(0.4, 0.0)))));
        (maps.orm, maps.emission, maps.emission_strength) =
            (Some(solid([51, 204, 255, 255])), Some(solid(srgb(GREEN))), 2.0);
    });
    let paint = pattern(&mut scene, |maps| (maps.color, maps.color_strength) = (Some(solid(srgb(BLUE))), 0.75));
    let wet = pattern(&mut scene, |maps| (maps.roughness, maps.orm_strength) = (Some(0.0), 0.5));
    let faint = flat(full, 0.0, -0.7, 0.2).with_tint(Vec4::new(1.0, 0.5, 1.0, 0.5));
    add_layer(
        &mut scene,
        Blend::Over,
        &[flat(full, 0.0, 0.5, 0.9), flat(paint, -0.5, 0.5, 0.2), flat(wet, 0.5, 0.5, 0.2), faint],
    );
    with_options(&shaded_by("tests/channels.frag", [64, 64]), |renderer| {
        let pictures =
            [Channel::Gradient, Channel::Orm, Channel::Emission].map(|which| channel(renderer, &mut scene, which));
        let cases = [
            ([0.0, 0.5], [gradient(0.4, 0.0), vec3(0.2, 0.8, 1.0), Vec3::Y * 0.5]),
            ([-0.5, 0.5], [gradient(0.4, 0.0), vec3(0.2, 0.8, 1.0), Vec3::Y * 0.125]),
            ([0.5, 0.5], [gradient(0.4, 0.0), vec3(0.6, 0.4, 0.5), Vec3::Y * 0.5]),
            ([0.0, -0.7], [gradient(0.2, 0.0), vec3(0.6, 0.65, 0.5), Vec3::Y * 0.125]),
            ([0.7, -0.7], [gradient(0.0, 0.0), vec3(1.0, 0.5, 0.0), Vec3::ZERO]),
        ];
        for ([x, y], expected) in cases {
            pictures
                .iter()
                .zip(expected)
                .for_each(|(picture, expected)| assert_near(at(picture, x, y), expected, 0.012));
        }
    });
    let colors = draw(&mut scene, [64, 64]);
    assert_color(at(&colors, -0.5, 0.5), RED.lerp(BLUE, 0.75));
    assert_color(at(&colors, 0.5, 0.5), RED);
}

#[test]
fn slow_every_blend_carries_the_maps() {
    let mut scene = plane();
    let blob = pattern(&mut scene, |maps| {
        *maps = Maps::builtin("blob").unwrap();
        (maps.normal, maps.metalness) = (Some(solid(tilted(vec2(0.0, 0.3)))), Some(1.0));
    });
    with_options(&shaded_by("tests/channels.frag", [65, 65]), |renderer| {
        for (blend, slope) in [(Blend::Add, 0.6), (Blend::Multiply, 0.6), (Blend::Blobby, 0.3), (Blend::Voronoi, 0.3)] {
            scene.layers.clear();
            add_layer(&mut scene, blend, &[flat(blob, 0.0, 0.0, 0.9); 2]);
            assert_near(at(&channel(renderer, &mut scene, Channel::Gradient), 0.0, 0.0), gradient(0.0, slope), 0.012);
            assert_near(at(&channel(renderer, &mut scene, Channel::Orm), 0.0, 0.0), vec3(1.0, 0.5, 1.0), 0.012);
        }
    });
}

/// The roughness of a mirror whose slopes are ±0.3 along x: α² is their variance.
fn blurred_mirror() -> Vec3 {
    Vec3::splat(0.09f32.powf(0.25))
}

#[test]
fn ridges_too_fine_to_see_become_roughness_and_do_not_sparkle() {
    let mut scene = plane();
    let ridges = Picture::from_fn(UVec2::splat(256), |x, _| tilted(Vec2::X * if x / 4 % 2 == 0 { 0.3 } else { -0.3 }));
    let ridges = pattern(&mut scene, |maps| {
        (maps.normal, maps.roughness, maps.metalness) = (Some(ridges), Some(0.0), Some(1.0))
    });
    add_layer(&mut scene, Blend::Over, &[Sprite::facing(ridges, Vec3::ZERO, Vec3::Z, 3.0, 0.3)]);
    with_options(&shaded_by("tests/channels.frag", [11, 11]), |renderer| {
        channel(renderer, &mut scene, Channel::Roughness)
            .pixels()
            .iter()
            .for_each(|&pixel| assert_near(pixel, blurred_mirror(), 0.025));
        channel(renderer, &mut scene, Channel::Gradient)
            .pixels()
            .iter()
            .for_each(|&pixel| assert_near(pixel, gradient(0.0, 0.0), 0.01));
        scene.camera.as_mut().unwrap().projection = Projection::Orthographic(0.05);
        assert!(channel(renderer, &mut scene, Channel::Roughness).pixels().iter().all(|&pixel| linear(pixel).x < 0.05));
    });
}

#[test]
fn the_trees_averages_keep_every_channel_when_maps_come_and_go() {
    let mut scene = plane();
    let (square, glow) = (builtin(&mut scene, "square"), Some(solid(srgb(RED))));
    let facet = pattern(&mut scene, |maps| {
        (maps.normal, maps.roughness, maps.emission) = (Some(solid(tilted(Vec2::X * 0.3))), Some(0.0), glow);
    });
    let tile = |id, number: u32| {
        let [x, y] = [number % 100, number / 100].map(|index| (index as f32 + 0.5) / 50.0 - 1.0);
        Sprite::facing(
            id,
            vec3(x, y, 0.0),
            Vec3::Z,
            0.02,
            if (number + number / 100).is_multiple_of(2) { 0.0 } else { std::f32::consts::PI },
        )
    };
    let ids = scene
        .add_layer(Blend::Over.into(), &(0..10_000).map(|number| tile(square, number)).collect::<Vec<_>>())
        .unwrap()
        .id;
    with_options(&shaded_by("tests/channels.frag", [13, 13]), |renderer| {
        for (id, roughness, emission) in
            [(square, Vec3::splat(0.5), 0.0), (facet, blurred_mirror(), 0.25), (square, Vec3::splat(0.5), 0.0)]
        {
            (0..).zip(&ids).for_each(|(number, &sprite)| {
                drop(
                    scene.layers[0]
                        .as_sprites_mut()
                        .unwrap()
                        .update(&scene.patterns, sprite, tile(id, number))
                        .unwrap(),
                )
            });
            assert_near(at(&channel(renderer, &mut scene, Channel::Roughness), 0.2, 0.1), roughness, 0.045);
            assert_near(at(&channel(renderer, &mut scene, Channel::Gradient), 0.2, 0.1), gradient(0.0, 0.0), 0.02);
            assert_near(at(&channel(renderer, &mut scene, Channel::Emission), 0.2, 0.1), Vec3::X * emission, 0.01);
        }
        assert!(
            scene.layers[0].as_sprites().unwrap().stats().filter_bytes > 0
                && scene.layers[0].as_sprites().unwrap().features() == Features::default()
        );
    });
}

#[test]
fn metal_shows_its_shape_from_every_side_and_bright_light_keeps_its_order() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    (scene.shading, scene.base_color) = (Shading::Pbr, Some(Vec4::new(0.9, 0.6, 0.0, 1.0)));
    (scene.metalness, scene.roughness) = (Some(1.0), Some(0.1));
    let glow = pattern(&mut scene, |maps| maps.emission = Some(solid(srgb(WHITE))));
    with_renderer([64, 64], |renderer| {
        let picture = renderer.render(&mut scene).unwrap();
        let [top, bottom, side] = [[0.0, 0.8], [0.0, -0.6], [-0.8, -0.3]].map(|[x, y]| linear(at(&picture, x, y)));
        // It mirrors a room in its own colour, with no diffuse part that could have another.
        assert!(
            bottom.x > 0.05 && side.x > 0.05 && top.x > 2.0 * bottom.x && bottom.z < 0.002,
            "{top} {bottom} {side}"
        );

        let lamps = [0.8, 1.6, 4.0, 60000.0];
        let lamp = |number: usize| {
            flat(glow, 0.3 * number as f32 - 0.45, -0.5, 0.1)
                .with_tint((Vec3::new(1.0, 0.2, 0.2) * lamps[number]).extend(1.0))
        };
        add_layer(
            &mut scene,
            Blend::Over,
            &[0, 1, 2, 3].map(lamp).map(|mut sprite| {
                sprite.n = Vec3::Z;
                sprite
            }),
        );
        let picture = renderer.render(&mut scene).unwrap();
        let shown = [0, 1, 2, 3].map(|number| at(&picture, lamp(number).center.x, -0.5));
        assert!(shown.is_sorted_by(|a, b| a[0] < b[0]) && shown[3] == [255; 4], "{shown:?}");
    });
}

#[test]
fn msaa_gives_the_outline_its_coverage_and_keeps_sprites_whole() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    let square = builtin(&mut scene, "square");
    let mut scatter = Scatter::new(400);
    scatter.coverage = 16.0;
    let sprites = scatter.place(&scene.mesh, &scene.patterns, &[square]).unwrap();
    add_layer(&mut scene, Blend::Over, &sprites);
    scene.instances = vec![Mat4::from_scale(Vec3::splat(0.9)).into()];
    let mut options = RenderOptions::new([90, 90].into());
    options.msaa = 4;
    with_options(&options, |renderer| {
        let (smooth, truth) = (renderer.render(&mut scene).unwrap(), supersampled(&mut scene, [90, 90], 6));
        assert!(psnr(&smooth, &truth) > psnr(&draw(&mut scene, [90, 90]), &truth) + 6.0);
        scene.background = RED.with_w(0.0);
        let picture = renderer.render(&mut scene).unwrap();
        let count = |wanted: fn(&&[u8; 4]) -> bool| picture.pixels().iter().filter(wanted).count();
        assert_eq!(count(|pixel| pixel[3] == 255 && pixel[1] < 245), 0);
        // The outline has no fringe, but for slivers that the rasterizer's snapping turns over.
        let (outline, dark) =
            (count(|pixel| (1..255).contains(&pixel[3])), count(|pixel| pixel[3] > 0 && pixel[1] < 245));
        assert!(outline > 100 && dark < outline / 10, "{dark} of {outline}");
    });
    options.msaa = 3;
    assert!(Renderer::new(&device(), &options).err().unwrap().to_string().contains("msaa is 3"));
}

#[test]
fn every_key_of_a_pattern_and_a_sprite_survives_saving() {
    let folder = Folder::new();
    let noisy = Picture::from_fn(UVec2::splat(16), |x, y| [(100 + x * 4) as u8, (90 + y * 5) as u8, 230, 255]);
    noisy.save(&folder.path("map.png")).unwrap();
    image::ImageBuffer::from_fn(64, 64, |x, _| image::Luma([x as u16 * 3])).save(folder.path("steps.png")).unwrap();
    let patterns = json!({
        "all": {"color": "builtin:gear", "color_strength": 0.5, "normal": "map.png", "normal_convention": "directx",
            "normal_strength": 2.0, "orm": "map.png", "roughness": 0.5, "metalness": 0.25, "orm_strength": 0.75, "emission": "map.png",
            "emission_strength": 3.0, "cutout": {"region": [0.0, 0.0, 0.5, 1.0], "softness": 0.25, "outline": [1.0, 0.5, 0.75]}},
        "ramp": {"height": "steps.png", "height_scale": 16.0},
        "solid": {"color": "map.png", "slices": [2, 4]}
    });
    let sprite = |pattern: &str, y: f64| json!({"pattern": pattern, "center": [0.0, y, 0.0], "l": [0.5, 0.0, 0.0], "h": [0.0, 0.25, 0.0], "n": [0.0, 0.0, 0.5]});
    let mut sprites = json!([sprite("all", 0.5), sprite("ramp", -0.5), sprite("solid", 0.0)]);
    let details = json!({"projector": {"kind": "cylindrical", "radius": -4.0}, "angle_fade": [10.0, 100.0], "depth_fade": [0.25, 0.5],
        "distance_fade": [5.0, 9.0], "mask": 6, "region": [0.0, 0.25, 0.5, 1.0], "tag": 77});
    sprites[0].as_object_mut().unwrap().extend(details.as_object().unwrap().clone());
    let layers = json!([{"kind": "sprites", "blend": "over", "two_sided": true, "sprites": sprites}]);
    let file = json!({"version": 1, "mesh": "builtin:plane", "roughness": 0.25, "metalness": 0.5, "instances": [{"mask": 3}], "patterns": patterns, "layers": layers});
    let mut document = Document::load(&folder.write("a.json", file.to_string())).unwrap();
    document.save(&folder.path("b.json")).unwrap();
    let saved: serde_json::Value = serde_json::from_slice(&folder.read("b.json")).unwrap();
    ["patterns", "layers", "roughness", "metalness"].iter().for_each(|key| assert_eq!(saved[key], file[key]));
    assert_eq!(saved["instances"][0]["mask"], 3);

    // These heights all lie within one 8-bit step.
    (document.scene.camera, document.scene.shading) = (plane().camera, Shading::Unlit);
    let picture = with_options(&shaded_by("tests/channels.frag", [64, 64]), |renderer| {
        channel(renderer, &mut document.scene, Channel::Gradient)
    });
    assert_near(at(&picture, 0.0, -0.5), gradient(3.0 / 65535.0 * 16.0 * 32.0, 0.0), 0.006);
}
