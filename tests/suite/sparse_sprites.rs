//! Sprites that are far apart for their size have no averages. Each is filtered by the pixel's own footprint.

use texsprite::Picture;
use texsprite::glam::{Vec2, Vec3, vec2, vec3};
use texsprite::scene::{Camera, Projection, Scene};
use texsprite::sprites::{Blend, LayerOptions, Projector, Sprite, SpriteLayer};
use texsprite::surface::Mesh;

use crate::support::*;

const SIDE: u32 = 32;
/// In the rest pose.
const PIXEL: f32 = 0.02;

fn red(picture: &Picture, x: u32, y: u32) -> f32 {
    linear(picture.get(x, y).unwrap()).x
}

fn light(picture: &Picture) -> f32 {
    picture.pixels().iter().map(|&pixel| linear(pixel).x).sum()
}

/// From the direction `from`, and `drift` pixels to the side.
fn look(scene: &mut Scene, from: Vec3, drift: Vec2) {
    let target = (drift * PIXEL).extend(0.0);
    scene.camera = Some(Camera::new(target + from * 3.0, target, Projection::Orthographic(PIXEL * SIDE as f32)));
}

fn line(scene: &mut Scene, along: Vec2, width: f32) -> Sprite {
    let [l, h] = [along * 0.9, along.perp() * width / 2.0].map(|side| side.extend(0.0));
    Sprite::new(builtin(scene, "square"), Vec3::ZERO, l, h, Vec3::Z * 0.01)
}

fn replace_layer(scene: &mut Scene, sprites: &[Sprite]) {
    scene.layers.clear();
    add_layer(scene, Blend::Over, sprites);
}

#[test]
fn a_line_under_a_pixel_wide_keeps_its_light_in_every_column_at_any_angle() {
    let mut scene = plane();
    with_renderer([SIDE; 2], |renderer| {
        for projector in
            [Projector::Parallel, Projector::Cylindrical { radius: 500.0 }, Projector::Surface { sub_sprites: 8 }]
        {
            for (degrees, pixels) in
                [(0.0, 0.2), (17.0, 0.7), (30.0, 0.04), (45.0, 0.2), (45.0, 0.7), (70.0, 0.2), (90.0, 0.5f32)]
            {
                let along = Vec2::from_angle(f32::to_radians(degrees));
                let sprite = line(&mut scene, along, pixels * PIXEL).with_projector(projector);
                replace_layer(&mut scene, &[sprite]);
                for drift in [0.0, 0.3, 0.5] {
                    look(&mut scene, Vec3::Z, along.perp() * drift);
                    let picture = renderer.render(&mut scene).unwrap();
                    for step in 3..SIDE - 3 {
                        let across = |other: u32| {
                            if degrees <= 45.0 { red(&picture, step, other) } else { red(&picture, other, step) }
                        };
                        let width = (0..SIDE).map(across).sum::<f32>() * along.max_element();
                        assert!(
                            (width / pixels - 1.0).abs() < 0.15,
                            "{projector:?} at {degrees}°: {width} for {pixels}"
                        );
                    }
                }
            }
        }
    });
}

#[test]
fn a_wide_line_that_a_grazing_view_makes_thin_keeps_its_light() {
    let mut scene = plane();
    let sprite = line(&mut scene, Vec2::X, 5.0 * PIXEL);
    replace_layer(&mut scene, &[sprite]);
    with_renderer([SIDE; 2], |renderer| {
        let from = vec3(0.0, -1.0, 0.06).normalize();
        for drift in [0.0, 4.0, 8.0, 12.0] {
            look(&mut scene, from, Vec2::Y * drift);
            scene.camera.iter_mut().for_each(|camera| camera.up = Vec3::Z);
            let width = light(&renderer.render(&mut scene).unwrap()) / SIDE as f32;
            assert!((width / (5.0 * from.z) - 1.0).abs() < 0.1, "{width} pixels");
        }
    });
}

#[test]
fn a_dot_keeps_its_light_as_it_drifts_however_it_is_turned_and_however_the_surface_curves() {
    for (mesh, center) in [("plane", Vec3::ZERO), ("sphere", Vec3::Z)] {
        let mut scene = stage(Mesh::builtin(mesh).unwrap());
        let center = scene.mesh.closest_point(center, Vec3::Z, 1.0).unwrap().position;
        // It is far shallower than the sphere bends within a pixel.
        let dot = Sprite::facing(builtin(&mut scene, "square"), center, Vec3::Z, 0.1 * PIXEL, 0.7);
        replace_layer(
            &mut scene,
            &[Sprite::new(dot.pattern, center, dot.l, dot.h, dot.n * 0.1).with_tint(RED * 50.0 - BLACK * 49.0)],
        );
        with_renderer([SIDE; 2], |renderer| {
            for step in 0..8 {
                look(&mut scene, Vec3::Z, vec2(0.13, 0.07) * step as f32);
                let found = light(&renderer.render(&mut scene).unwrap());
                assert!((found / 0.5 - 1.0).abs() < 0.05, "on the {mesh}, step {step}: {found}");
            }
        });
    }
}

#[test]
fn a_tiny_sprite_is_hidden_by_a_large_one_above_it_and_shows_on_one_below() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let dot = flat(square, 0.01, 0.01, 0.25 * PIXEL).with_tint(RED);
    look(&mut scene, Vec3::Z, Vec2::ZERO);
    with_renderer([SIDE; 2], |renderer| {
        for (order, expected) in [(1, 0.0), (-1, 0.25)] {
            replace_layer(&mut scene, &[dot, flat(square, 0.0, 0.0, 0.2).with_tint(GREEN).with_order(order)]);
            let found = light(&renderer.render(&mut scene).unwrap());
            assert!((found - expected).abs() < 0.01, "{found} with the large one at order {order}");
        }
    });
}

#[test]
fn memory_follows_the_number_of_sprites_and_not_how_small_they_are() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    let disc = builtin(&mut scene, "disc");
    let stats = |count: usize, width: f32| {
        let points = scene.mesh.spread_points(count, 1).unwrap().into_iter();
        let sprites =
            Vec::from_iter(points.map(|point| Sprite::facing(disc, point.position, point.normal, width, 0.0)));
        let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default()).unwrap();
        layer.insert_all(&scene.patterns, &sprites).unwrap();
        layer.prepare_filter();
        layer.stats()
    };
    assert!((1..700).contains(&stats(20, 0.05).filter_bytes));
    for width in [1e-4, 1.4e-4, 2e-4, 2.8e-4] {
        let stats = stats(3000, width);
        assert!(stats.filter_bytes < 300 * 3000, "{stats:?}");
    }
}
