//! The tree's MIP levels, against ground truth.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use texsprite::Picture;
use texsprite::glam::{Vec2, Vec3, Vec4, vec3};
use texsprite::render::{RenderOptions, Renderer};
use texsprite::scene::{Camera, Projection, Scene, Shading};
use texsprite::sprites::{Blend, LayerOptions, Projector, Sprite, SpriteLayer, Wave};
use texsprite::surface::Mesh;

use crate::support::*;

/// Sprites of random colours at random places on the plane, redder to the right.
pub fn confetti(scene: &mut Scene, pattern: &str, count: usize, width: f32) -> Vec<Sprite> {
    let (pattern, mut random) = (builtin(scene, pattern), Pcg64Mcg::seed_from_u64(1));
    let sprite = |_| {
        let place = Vec2::from(random.random::<[f32; 2]>()) * 2.0 - 1.0;
        let tint = Vec3::from(random.random::<[f32; 3]>()).round() * vec3(0.6 + 0.4 * place.x, 1.0, 1.0);
        Sprite::facing(pattern, place.extend(0.0), Vec3::Z, width, random.random_range(0.0..6.3))
            .with_tint(tint.extend(1.0))
    };
    (0..count).map(sprite).collect()
}

/// A way to draw a scene.
#[derive(Clone, Copy)]
struct Way {
    filter: bool,
    samples: u32,
    /// The image is drawn this many times larger, and then averaged.
    scale: u32,
}

impl Way {
    const FILTERED: Self = Self { filter: true, samples: 1, scale: 1 };
    const UNFILTERED: Self = Self { filter: false, ..Self::FILTERED };
}

/// For each camera: with the filter, without it, and with 256 samples.
fn three_ways(scene: &mut Scene, side: u32, cameras: &[Camera]) -> Vec<[Picture; 3]> {
    each_way([Way::FILTERED, Way::UNFILTERED, Way { samples: 256, ..Way::FILTERED }], scene, side, cameras)
}

/// For each camera, an image in each way.
fn each_way(ways: [Way; 3], scene: &mut Scene, side: u32, cameras: &[Camera]) -> Vec<[Picture; 3]> {
    let device = device();
    let mut images = ways.map(|Way { filter, samples, scale }| {
        let mut options = RenderOptions::new([side * scale; 2].into());
        (options.filter, options.samples) = (filter, samples);
        let mut renderer = Renderer::new(&device, &options).unwrap();
        let draw = |&camera: &Camera| {
            scene.camera = Some(camera);
            box_filtered(&renderer.render(scene).unwrap(), scale)
        };
        cameras.iter().map(draw).collect::<Vec<_>>().into_iter()
    });
    device.close().unwrap();
    cameras.iter().map(|_| images.each_mut().map(|images| images.next().unwrap())).collect()
}

fn above(height: f32) -> Camera {
    let target = vec3(0.013, 0.007, 0.0);
    Camera::new(target + Vec3::Z * 3.0, target, Projection::Orthographic(height))
}

#[track_caller]
fn assert_mean(name: &str, found: &Picture, truth: &Picture) {
    let [found, truth] =
        [found, truth].map(|picture| picture.pixels().iter().map(|&pixel| linear(pixel)).sum::<Vec4>());
    let error = (found / truth - 1.0).truncate();
    println!("{name}: mean off by {error:.3}");
    assert!(error.abs().max_element() <= 0.03, "{name}: the mean is off by {error}");
}

#[test]
fn fifty_thousand_sprites_far_under_a_pixel_look_like_ground_truth() {
    let mut scene = plane();
    let sprites = confetti(&mut scene, "square", 50_000, 0.01);
    add_layer(&mut scene, Blend::Over, &sprites);
    let mut slanted = above(0.7);
    (slanted.position, slanted.up) = (vec3(0.0, -3.0, 1.5), Vec3::Z);
    // A pixel is 0.053 wide, and 0.022 by 0.05 at the slant.
    for (name, [on, off, truth]) in
        ["far", "slanted"].into_iter().zip(three_ways(&mut scene, 32, &[above(1.7), slanted]))
    {
        assert_psnr(name, &on, &truth, 25.0);
        assert_mean(name, &on, &truth);
        assert!(psnr(&off, &truth) < 16.0);
    }
}

#[test]
fn slow_on_a_zoom_no_frame_is_worse_than_without_the_filter_and_none_pops() {
    for pattern in ["square", "gear", "disc"] {
        let mut scene = plane();
        let sprites = confetti(&mut scene, pattern, 12_000, 0.02);
        add_layer(&mut scene, Blend::Over, &sprites);
        // Sprites go from 6 pixels wide to a quarter of one.
        let cameras: Vec<Camera> = (0..18).map(|step| above(0.08 * 1.2f32.powi(step))).collect();
        // The truth has 256 samples for each pixel too, but takes one frame.
        let ways = [Way::FILTERED, Way::UNFILTERED, Way { scale: 16, ..Way::UNFILTERED }];
        for (step, [on, off, truth]) in each_way(ways, &mut scene, 24, &cameras).iter().enumerate() {
            println!(
                "{pattern} {:.2} px: {:.1} against {:.1}",
                6.0 / 1.2f32.powi(step as i32),
                psnr(on, truth),
                psnr(off, truth)
            );
            assert!(psnr(on, truth) >= psnr(off, truth) - 0.05, "{pattern}, step {step}");
            assert!(psnr(on, truth) >= 24.0, "{pattern}, step {step}");
        }
        // Steps so small that the true picture hardly changes. The plane is drawn large and centred,
        // because a rasterizer may snap its corners to 1/16 pixel, which would make the zoom jerk.
        let corners = scene.mesh.positions().iter().map(|&corner| corner * 40.0).collect();
        scene.mesh = Mesh::new(corners, scene.mesh.triangles().to_vec()).unwrap().into();
        with_renderer([24, 24], |renderer| {
            let draw = |step: i32| {
                let projection = Projection::Orthographic(0.15 * 1.004f32.powi(step));
                scene.camera = Some(Camera::new(Vec3::Z * 3.0, Vec3::ZERO, projection));
                renderer.render(&mut scene).unwrap()
            };
            let frames: Vec<Picture> = (0..600).map(draw).collect();
            assert_eq!(pops(&frames), [], "{pattern}: steps, and their decibels under their neighbours'");

            // The same film, spoilt in each way that must be caught. Adding `pop` to red changes a frame twice as much as
            // the zoom does there.
            let pop = 2.0 * (3.0 * 10f32.powf(-psnr(&frames[299], &frames[300]) / 10.0)).sqrt();
            println!("{pattern}: a pop is {pop:.3}");
            let brightened = |start: usize, amounts: &[f32]| {
                let frame = |(number, frame): (usize, &Picture)| {
                    let amount = number.checked_sub(start).map_or(0.0, |age| amounts[age.min(amounts.len() - 1)]);
                    Picture::from_fn(frame.size(), |x, y| srgb(linear(frame.get(x, y).unwrap()) + Vec4::X * amount))
                };
                Vec::from_iter(frames.iter().enumerate().map(frame))
            };
            for (name, amounts) in [
                ("a jump", &[pop][..]),
                ("a jump over two frames", &[pop, 2.0 * pop]),
                ("a flash of one frame", &[pop, 0.0]),
                ("a flash of two frames", &[pop, pop, 0.0]),
            ] {
                assert!(!pops(&brightened(300, amounts)).is_empty(), "{pattern}: {name} is not caught");
            }
        });
    }
}

/// The steps between frames that change the image much more than those round them, and by how many decibels. Each is
/// compared with a median, which a pop of several frames does not move.
fn pops(frames: &[Picture]) -> Vec<(usize, f32)> {
    const REACH: usize = 4;
    const MAX_DECIBELS: f32 = 4.0;
    let steps: Vec<f32> = frames.windows(2).map(|pair| psnr(&pair[0], &pair[1])).collect();
    let excess = |step: usize| {
        let mut near = steps[step.saturating_sub(REACH)..steps.len().min(step + REACH + 1)].to_vec();
        near.sort_by(f32::total_cmp);
        (step, near[near.len() / 2] - steps[step])
    };
    (0..steps.len()).map(excess).filter(|&(_, decibels)| decibels > MAX_DECIBELS).collect()
}

#[test]
fn slow_every_blend_is_averaged() {
    let cases = [
        (Blend::Over, "disc"),
        (Blend::Add, "blob"),
        (Blend::Multiply, "disc"),
        (Blend::Blobby, "blob"),
        (Blend::Voronoi, "cell"),
    ];
    for (blend, pattern) in cases {
        let mut scene = plane();
        scene.base_color = Some(Vec3::splat(if blend == Blend::Add { 0.02 } else { 0.5 }).extend(1.0));
        let dim = |sprite: Sprite| sprite.with_tint(sprite.tint * Vec3::splat(0.5).extend(1.0));
        let sprites: Vec<_> = confetti(&mut scene, pattern, 15_000, 0.02).into_iter().map(dim).collect();
        add_layer(&mut scene, blend, &sprites);
        let [on, off, truth] = &three_ways(&mut scene, 20, &[above(1.8)])[0];
        assert_psnr(blend.name(), on, truth, (psnr(off, truth) + 10.0).max(25.0));
        assert_mean(blend.name(), on, truth);
    }
}

#[test]
fn a_large_sprite_among_tiny_ones_stays_sharp_and_scattered_ones_keep_their_light() {
    let mut scene = plane();
    let (checker, gear) = (builtin(&mut scene, "checker"), builtin(&mut scene, "gear"));
    let mut sprites = confetti(&mut scene, "square", 30_000, 0.008);
    sprites.retain(|sprite| sprite.center.x > 0.0);
    sprites.extend([flat(checker, -0.3, 0.0, 0.6).with_order(-1), flat(gear, 0.5, 0.4, 0.45).with_order(1)]);
    add_layer(&mut scene, Blend::Over, &sprites);
    let [on, off, truth] = &three_ways(&mut scene, 48, &[above(1.9)])[0];
    assert_psnr("large among tiny", on, truth, 25.0);
    assert_mean("large among tiny", on, truth);
    assert!((0..48 * 18).all(|index| on.get(index % 18, index / 18) == off.get(index % 18, index / 18)));

    // One in every few pixels, each a tenth of a pixel wide.
    let mut scene = plane();
    let bright = |sprite: Sprite| sprite.with_tint(Vec3::splat(20.0).extend(1.0));
    let sprites: Vec<_> = confetti(&mut scene, "square", 150, 0.004)
        .into_iter()
        .filter(|sprite| sprite.center.length() < 0.9)
        .map(bright)
        .collect();
    add_layer(&mut scene, Blend::Over, &sprites);
    let light: f32 = draw(&mut scene, [50, 50]).pixels().iter().map(|&pixel| linear(pixel).x).sum();
    let expected = sprites.len() as f32 * 20.0 * 0.01;
    println!("scattered: {light} of {expected}");
    assert!((light / expected - 1.0).abs() < 0.05);
}

#[test]
fn slow_a_curved_surface_is_filtered_as_well_from_a_layer_on_it_as_from_one_in_bounds() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    let (square, mut random) = (builtin(&mut scene, "square"), Pcg64Mcg::seed_from_u64(1));
    let points = scene.mesh.spread_points(30_000, 1).unwrap().into_iter().filter(|point| point.position.z > 0.0);
    let sprites = Vec::from_iter(points.map(|point| {
        let tint = Vec3::from(random.random::<[f32; 3]>()).round().extend(1.0);
        Sprite::facing(square, point.position, point.normal, 0.025, random.random_range(0.0..6.3)).with_tint(tint)
    }));
    let on_surface = SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default());
    // The sphere fills the image, in which the sprites are from 1.4 to 0.2 pixels wide.
    for side in [64, 24, 10] {
        for (name, layer) in [
            ("on a surface", on_surface.as_ref().unwrap().clone()),
            ("in bounds", SpriteLayer::in_bounds(scene.mesh.bounds(), LayerOptions::default()).unwrap()),
        ] {
            scene.layers = vec![layer.into()];
            scene.layers[0].as_sprites_mut().unwrap().insert_all(&scene.patterns, &sprites).unwrap();
            let truth = Way { scale: 640 / side, ..Way::UNFILTERED };
            let [on, off, truth] =
                &each_way([Way::FILTERED, Way::UNFILTERED, truth], &mut scene, side, &[above(1.15)])[0];
            assert_psnr(&format!("{name} at {side}"), on, truth, (psnr(off, truth) + 6.0).max(24.0));
            assert_mean(name, on, truth);
        }
    }
}

#[test]
fn tiny_bent_sprites_on_a_curved_surface_keep_their_light_in_the_averages() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    let (square, points) = (builtin(&mut scene, "square"), scene.mesh.spread_points(300, 1).unwrap());
    scene.camera = Some(above(2.2));
    with_renderer([6, 6], |renderer| {
        let [parallel, bent] = [Projector::Parallel, Projector::Cylindrical { radius: 1.0 }].map(|projector| {
            let sprites = Vec::from_iter(points.iter().map(|point| {
                let dot = Sprite::facing(square, point.position, point.normal, 0.004, 0.0).with_projector(projector);
                dot.with_tint(WHITE * 1000.0 - BLACK * 999.0)
            }));
            scene.layers.clear();
            add_layer(&mut scene, Blend::Over, &sprites);
            renderer.render(&mut scene).unwrap().pixels().iter().map(|&pixel| linear(pixel).x).sum::<f32>()
        });
        assert!((bent / parallel - 1.0).abs() < 0.1, "{bent} against {parallel}");
    });
}

#[test]
fn metal_on_a_dielectric_is_lit_as_ground_truth_is() {
    let mut scene = plane();
    (scene.shading, scene.base_color) = (Shading::default(), Some(Vec4::new(0.1, 0.25, 0.3, 1.0)));
    let metal = pattern(&mut scene, |maps| (maps.color, maps.metalness) = (Some(solid([255, 40, 20, 255])), Some(1.0)));
    let as_metal = |sprite: Sprite| Sprite::new(metal, sprite.center, sprite.l, sprite.h, sprite.n);
    let sprites = Vec::from_iter(confetti(&mut scene, "square", 6000, 0.02).into_iter().map(as_metal));
    add_layer(&mut scene, Blend::Over, &sprites);
    // They are 2 pixels wide, and then half of one.
    let ways = [Way::FILTERED, Way::UNFILTERED, Way { scale: 16, ..Way::UNFILTERED }];
    for [on, _, truth] in each_way(ways, &mut scene, 32, &[above(0.32), above(1.28)]) {
        assert_mean("metal", &on, &truth);
    }
}

#[test]
fn no_colour_is_carried_through_a_thin_wall() {
    let mut scene = stage(thin_wall());
    let sprites: Vec<_> =
        confetti(&mut scene, "square", 20_000, 0.03).into_iter().map(|sprite| sprite.with_tint(RED)).collect();
    add_layer(&mut scene, Blend::Over, &sprites);
    with_renderer([33, 33], |renderer| {
        for height in [1.0, 4.0, 16.0, 50.0] {
            for (position, red) in [(Vec3::Z, true), (Vec3::NEG_Z, false), (vec3(2.0, 1.0, -1.0), false)] {
                scene.camera = Some(Camera::new(position * 3.0, Vec3::ZERO, Projection::Orthographic(height)));
                let picture = renderer.render(&mut scene).unwrap();
                assert!(if red {
                    at(&picture, 0.0, 0.0)[0] > 240
                } else {
                    picture.pixels().iter().all(|pixel| pixel[0] == 0)
                });
            }
        }
    });
}

#[test]
fn only_the_cells_concerned_are_filtered_again_and_they_end_up_as_a_fresh_build_has_them() {
    let mut scene = plane();
    let sprites = confetti(&mut scene, "disc", 10_000, 0.02);
    add_layer(&mut scene, Blend::Over, &sprites);
    let ids: Vec<_> = scene.layers[0].as_sprites().unwrap().sprites().map(|(id, _)| id).collect();
    let mut unfiltered = scene.layers[0].as_sprites().unwrap().clone();
    with_renderer([64, 64], |renderer| {
        let all = renderer.draw(&mut scene).unwrap().update.filtered_cells;
        scene.set_time(1.0).unwrap();
        assert_eq!(renderer.draw(&mut scene).unwrap().update, Default::default());

        let mut swaying = flat(sprites[0].pattern, 0.2, 0.2, 0.03).with_tint(GREEN);
        swaying.animation.oscillation = Wave::new(Vec2::X * 2.0, 0.1, 0.0);
        for layer in [scene.layers[0].as_sprites_mut().unwrap(), &mut unfiltered] {
            layer.insert(&scene.patterns, swaying).unwrap();
        }
        for (number, &id) in ids.iter().enumerate().take(40) {
            for layer in [scene.layers[0].as_sprites_mut().unwrap(), &mut unfiltered] {
                match number % 4 {
                    0 => drop(layer.remove(id).unwrap()),
                    1 => drop(
                        layer
                            .update(&scene.patterns, id, sprites[number].with_tint(WHITE * 9.0 - Vec4::W * 8.0))
                            .unwrap(),
                    ),
                    // Much finer cells come, and half of them go again.
                    2 => drop(
                        layer
                            .update(&scene.patterns, id, flat(sprites[0].pattern, 0.02 * number as f32, 0.2, 0.001))
                            .unwrap(),
                    ),
                    _ if number % 8 == 3 => drop(layer.remove(ids[number - 1]).unwrap()),
                    _ => layer.set_order(id, 5).unwrap(),
                }
            }
            scene.set_time(1.0 + 0.1 * number as f64).unwrap();
            let cells = renderer.draw(&mut scene).unwrap().update.filtered_cells;
            assert!(cells > 0 && cells < all / 30, "{cells} of {all}");
        }
        scene.set_time(7.0).unwrap();
        let (edited, bytes) =
            (renderer.render(&mut scene).unwrap(), scene.layers[0].as_sprites().unwrap().stats().filter_bytes);
        scene.layers[0] = unfiltered.into();
        assert_alike("refiltered", &edited, &renderer.render(&mut scene).unwrap(), 0);
        assert!(bytes.abs_diff(scene.layers[0].as_sprites().unwrap().stats().filter_bytes) < bytes / 100);
    });
}
