//! Each sprite's fades, mask and region.

use texsprite::Picture;
use texsprite::glam::{Mat4, UVec2, Vec3, Vec4, vec3};
use texsprite::scene::{Camera, Instance, Projection, Scene};
use texsprite::sprites::{Blend, Features, LayerOptions, Sprite};

use crate::support::*;

fn changed(mut sprite: Sprite, change: impl FnOnce(&mut Sprite)) -> Sprite {
    change(&mut sprite);
    sprite
}

#[test]
fn fades_are_linear_in_angle_depth_and_distance_however_the_mesh_is_scaled() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let plain = flat(square, 0.0, 0.0, 0.1);
    let leaning = |degrees: f32, fade| {
        changed(plain, |sprite| (sprite.n, sprite.angle_fade) = (Vec3::Z.rotate_x(degrees.to_radians()), Some(fade)))
    };
    let sunk = |z: f32| changed(plain, |sprite| (sprite.center.z, sprite.depth_fade) = (z, [0.8, 0.4]));
    let far = |fade| changed(plain, |sprite| sprite.distance_fade = Some(fade));
    let cases = [
        (leaning(20.0, [30.0, 70.0]), 1.0),
        (leaning(60.0, [30.0, 70.0]), 0.25),
        (leaning(75.0, [30.0, 70.0]), 0.0),
        (leaning(150.0, [120.0, 180.0]), 0.5),
        (sunk(-0.06), 0.5),
        (sunk(0.05), 1.0),
        (sunk(0.09), 0.25),
        (far([3.5, 4.0]), 1.0),
        (far([2.0, 6.0]), 0.75),
        (far([1.0, 1.0]), 0.0),
    ];
    let place = |number: usize| vec3((number % 4) as f32 * 0.4 - 0.6, (number / 4) as f32 * 0.4 - 0.4, 0.0);
    let sprites: Vec<Sprite> =
        (0..).zip(cases).map(|(number, case)| changed(case.0, |sprite| sprite.center += place(number))).collect();
    add_layer(&mut scene, Blend::Over, &sprites);
    with_renderer([128, 128], |renderer| {
        for scale in [Vec3::ONE, vec3(-1.2, 0.7, 9.0)] {
            scene.instances = vec![Mat4::from_scale(scale).into()];
            let picture = renderer.render(&mut scene).unwrap();
            for (number, (_, left)) in cases.into_iter().enumerate() {
                assert_near(
                    at(&picture, place(number).x * scale.x, place(number).y * scale.y),
                    Vec3::splat(left),
                    0.01,
                );
            }
        }
    });
}

/// Red squares that show where bit 0 is, among green ones for bit 1 that fade with distance.
fn carpet(side: u32) -> Scene {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let tile = |number: u32| {
        let ([x, y], odd) =
            ([number % side, number / side].map(|index| (2 * index + 1) as f32 / side as f32 - 1.0), number % 2);
        let sprite = flat(square, x, y, 1.0 / side as f32).with_tint([RED, GREEN][odd as usize]);
        changed(sprite, |sprite| (sprite.mask, sprite.distance_fade) = (1 << odd | 4, (odd == 1).then_some([5.0, 6.0])))
    };
    add_layer(&mut scene, Blend::Over, &(0..side * side).map(tile).collect::<Vec<_>>());
    scene
}

#[test]
fn masks_and_distance_fades_hold_from_near_and_where_averages_take_over() {
    for (side, tolerance) in [(5, 0.03), (151, 0.08)] {
        let mut scene = carpet(side);
        with_renderer([40, 40], |renderer| {
            for (mask, distance, expected) in [
                (4, 3.0, [0.5, 0.5]),
                (1, 3.0, [0.5, 0.0]),
                (2, 3.0, [0.0, 0.5]),
                (8, 3.0, [0.0; 2]),
                (0, 3.0, [0.0; 2]),
                (4, 7.0, [0.5, 0.0]),
            ] {
                let mut instance = Instance::from(Mat4::IDENTITY);
                instance.mask = mask;
                (scene.instances, scene.camera.as_mut().unwrap().position) = (vec![instance], Vec3::Z * distance);
                let picture = renderer.render(&mut scene).unwrap();
                let mean = picture.pixels().iter().map(|&pixel| linear(pixel)).sum::<Vec4>() / 1600.0;
                for (found, expected) in [mean.x, mean.y].into_iter().zip(expected) {
                    assert!(
                        if expected == 0.0 { found == 0.0 } else { (found - expected).abs() < tolerance },
                        "{side} {mask}: {mean}"
                    );
                }
                // Where every sprite shows, the averages are used, and the carpet is even.
                if side > 100 && expected == [0.5; 2] {
                    assert_near(at(&picture, 0.3, 0.2), vec3(0.5, 0.5, 0.0), 0.06);
                }
            }
        });
    }
}

#[test]
fn a_region_shows_its_cell_of_a_sheet_and_no_trace_of_the_others_at_any_distance() {
    // Thirds of 300 texels fit no MIP level past the second.
    for cell in [64, 100] {
        let mut scene = plane();
        let color = |x: u32, y: u32| match (x / cell, y / cell) {
            (1, 2) if x % cell < cell / 2 => srgb(RED),
            (1, 2) => srgb(RED.with_z(1.0)),
            _ => srgb(GREEN),
        };
        let sheet = pattern(&mut scene, |maps| maps.color = Some(Picture::from_fn(UVec2::new(3, 4) * cell, color)));
        let region = [1.0 / 3.0, 0.5, 2.0 / 3.0, 0.75];
        add_layer(&mut scene, Blend::Over, &[changed(flat(sheet, 0.0, 0.0, 0.9), |sprite| sprite.region = region)]);
        scene.background = BLACK;
        with_renderer([65, 65], |renderer| {
            let picture = renderer.render(&mut scene).unwrap();
            [(-0.85, RED), (-0.06, RED), (0.06, RED.with_z(1.0)), (0.85, RED.with_z(1.0))]
                .into_iter()
                .for_each(|(x, color)| assert_color(at(&picture, x, 0.85), color));
            for step in 0..18 {
                let position = [Vec3::Z * 3.0, vec3(1.0, -3.0, 0.6)][step % 2];
                scene.camera =
                    Some(Camera::new(position, Vec3::ZERO, Projection::Orthographic(1.25f32.powi(step as i32))));
                let picture = renderer.render(&mut scene).unwrap();
                assert!(
                    picture.pixels().iter().all(|pixel| pixel[1] == 0)
                        && picture.pixels().iter().any(|pixel| pixel[0] > 0)
                );
            }
        });
    }
}

#[test]
fn details_cost_only_those_who_have_them_and_leave_with_their_sprite() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let (plain, bytes) =
        (flat(square, 0.0, 0.0, 0.5), |scene: &Scene| scene.layers[0].as_sprites().unwrap().stats().structure_bytes);
    let id = scene.add_layer(Blend::Over.into(), &[plain]).unwrap().id[0];
    let before = bytes(&scene);
    with_renderer([16, 16], |renderer| {
        let mut shown = |scene: &mut Scene| at(&renderer.render(scene).unwrap(), 0.0, 0.0);
        let hidden = changed(plain, |sprite| (sprite.mask, sprite.animation.spin_degrees_per_second) = (0, 5.0));
        assert_color(shown(&mut scene), WHITE);
        scene.layers[0].as_sprites_mut().unwrap().update(&scene.patterns, id, hidden).unwrap();
        assert_color(shown(&mut scene), BLACK);
        assert!(bytes(&scene) > before && scene.layers[0].as_sprites().unwrap().features() != Features::default());
        // The slot is used again.
        scene.layers[0].as_sprites_mut().unwrap().remove(id).unwrap();
        scene.layers[0].as_sprites_mut().unwrap().insert(&scene.patterns, plain).unwrap();
        assert_eq!((bytes(&scene), scene.layers[0].as_sprites().unwrap().features()), (before, Features::default()));
        scene.layers[0].as_sprites_mut().unwrap().insert(&scene.patterns, hidden.with_tint(RED)).unwrap();
        assert_color(shown(&mut scene), WHITE);
    });
}

#[test]
fn a_two_sided_layer_shows_on_the_back_of_a_sheet_but_not_through_a_wall() {
    let mut options = LayerOptions::default();
    options.two_sided = true;
    for (mut scene, expected) in [(plane(), WHITE), (stage(thin_wall()), BLACK)] {
        let square = builtin(&mut scene, "square");
        add_layer(&mut scene, options, &[flat(square, 0.5, 0.0, 0.3)]);
        scene.camera.as_mut().unwrap().position = Vec3::Z * -3.0;
        assert_color(at(&draw(&mut scene, [32, 32]), -0.5, 0.0), expected);
    }
}
