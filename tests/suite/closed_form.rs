//! Scenes whose pictures are known without drawing them.

use texsprite::Picture;
use texsprite::glam::{Vec2, Vec3, Vec4, vec3, vec4};
use texsprite::scene::{Camera, Projection, Shading};
use texsprite::sprites::{Blend, Pattern, Sprite};
use texsprite::surface::Mesh;

use crate::support::*;

const SIZE: [u32; 2] = [100, 100];

#[test]
fn a_sprite_covers_exactly_its_box_and_its_outline_is_box_filtered() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    // In pixels: x from 60.25 to 80.75, y from 20.5 to 30.
    let sprite = Sprite::new(square, vec3(0.41, 0.495, 0.0), Vec3::X * 0.205, Vec3::Y * 0.095, Vec3::Z * 0.1);
    add_layer(&mut scene, Blend::Over, &[sprite]);
    let overlap = |pixel: u32, from: f32, to: f32| ((pixel as f32 + 1.0).min(to) - (pixel as f32).max(from)).max(0.0);
    let expected = Picture::from_fn(SIZE.into(), |x, y| {
        srgb(Vec3::splat(overlap(x, 60.25, 80.75) * overlap(y, 20.5, 30.0)).extend(1.0))
    });
    assert_alike("box", &draw(&mut scene, SIZE), &expected, 1);
}

#[test]
fn the_image_has_its_right_along_l_and_its_top_along_h() {
    let mut scene = plane();
    let texels = [RED, GREEN, BLUE, WHITE].map(srgb);
    let pattern =
        scene.patterns.add("corners", Pattern::from_rgba8([2, 2].into(), texels.as_flattened()).unwrap()).unwrap();
    let frames = [
        (Vec3::X, Vec3::Y),
        (Vec3::Y, Vec3::NEG_X),
        (Vec3::NEG_X, Vec3::Y),
        (vec3(0.6, 0.2, 0.3), vec3(0.3, 0.7, 0.0)),
    ];
    with_renderer(SIZE, |renderer| {
        for (l, h) in frames {
            scene.layers.clear();
            add_layer(&mut scene, Blend::Over, &[Sprite::new(pattern, Vec3::ZERO, l, h, Vec3::Z)]);
            let picture = renderer.render(&mut scene).unwrap();
            for (right, top, color) in [(-0.8, 0.8, RED), (0.8, 0.8, GREEN), (-0.8, -0.8, BLUE), (0.8, -0.8, WHITE)] {
                let point = l * right + h * top;
                assert_color(at(&picture, point.x, point.y), color);
            }
        }
    });
}

#[test]
fn texels_at_their_own_size_come_back_unchanged() {
    let mut scene = plane();
    let image =
        Picture::from_fn([37, 37].into(), |x, y| [(x * 7) as u8, (y * 91) as u8, ((x + y) % 2 * 255) as u8, 255]);
    let pattern = scene
        .patterns
        .add("image", Pattern::from_rgba8([37, 37].into(), image.pixels().as_flattened()).unwrap())
        .unwrap();
    add_layer(&mut scene, Blend::Over, &[flat(pattern, 0.0, 0.0, 1.0)]);
    assert_psnr("one to one", &draw(&mut scene, [37, 37]), &image, 46.0);
}

#[test]
fn filtering_and_blending_are_in_linear_light() {
    let mut scene = plane();
    let stripes =
        Pattern::from_fn([300, 300].into(), |at| if ((at.x + 1.0) * 150.0) % 2.0 < 1.0 { WHITE } else { BLACK });
    let stripes = scene.patterns.add("stripes", stripes.unwrap()).unwrap();
    let grey = scene.patterns.add("grey", Pattern::from_rgba8([1, 1].into(), &[128, 128, 128, 255]).unwrap()).unwrap();
    let square = builtin(&mut scene, "square");
    let half_clear = flat(square, 0.0, 0.0, 0.2).with_tint(vec4(1.0, 1.0, 1.0, 0.5));
    add_layer(&mut scene, Blend::Over, &[flat(stripes, -0.6, 0.0, 0.2), half_clear, flat(grey, 0.6, 0.0, 0.2)]);
    let picture = draw(&mut scene, SIZE);
    assert_color(at(&picture, -0.6, 0.0), vec4(0.5, 0.5, 0.5, 1.0));
    assert_color(at(&picture, 0.0, 0.0), vec4(0.5, 0.5, 0.5, 1.0));
    assert_color(at(&picture, 0.6, 0.0), linear([128, 128, 128, 255]));
}

#[test]
fn higher_order_is_on_top_then_the_later_sprite_then_the_later_layer() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let sprite = |x: f32, order, tint| flat(square, x, 0.0, 0.2).with_order(order).with_tint(tint);
    let pairs = [
        sprite(-0.6, 1, RED),
        sprite(-0.6, -1, GREEN),
        sprite(0.0, 0, RED),
        sprite(0.0, 0, GREEN),
        sprite(0.6, 9, RED),
    ];
    add_layer(&mut scene, Blend::Over, &pairs);
    add_layer(&mut scene, Blend::Over, &[sprite(0.6, -9, BLUE.with_w(0.25))]);
    let picture = draw(&mut scene, SIZE);
    assert_color(at(&picture, -0.6, 0.0), RED);
    assert_color(at(&picture, 0.0, 0.0), GREEN);
    assert_color(at(&picture, 0.6, 0.0), vec4(0.75, 0.0, 0.25, 1.0));
}

#[test]
fn depth_range_and_facing_limit_a_sprite() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let sprite = |x: f32, z: f32, n: Vec3| Sprite::new(square, vec3(x, 0.0, z), Vec3::X * 0.1, Vec3::Y * 0.1, n * 0.1);
    let cases = [
        (0.099, Vec3::Z, WHITE),
        (-0.099, Vec3::Z, WHITE),
        (0.101, Vec3::Z, BLACK),
        (-0.101, Vec3::Z, BLACK),
        (0.0, Vec3::NEG_Z, BLACK),
    ];
    let place = |number: usize| 0.4 * number as f32 - 0.8;
    let sprites: Vec<_> = cases.iter().enumerate().map(|(number, &(z, n, _))| sprite(place(number), z, n)).collect();
    add_layer(&mut scene, Blend::Over, &sprites);
    let picture = draw(&mut scene, SIZE);
    for (number, (_, _, expected)) in cases.into_iter().enumerate() {
        assert_color(at(&picture, place(number), 0.0), expected);
    }
}

#[test]
fn a_face_at_right_angles_gets_nothing_and_winding_does_not_matter() {
    let mut cube = stage(Mesh::builtin("cube").unwrap());
    let square = builtin(&mut cube, "square");
    add_layer(&mut cube, Blend::Over, &[Sprite::facing(square, Vec3::X, Vec3::X, 3.0, 0.3)]);
    assert_color(at(&draw(&mut cube, SIZE), 0.9, 0.0), BLACK);

    let mut sheet = stage(Mesh::new(plane().mesh.positions().to_vec(), vec![[0, 1, 3], [0, 2, 3]]).unwrap());
    let square = builtin(&mut sheet, "square");
    add_layer(&mut sheet, Blend::Over, &[flat(square, 0.0, 0.0, 2.0)]);
    assert!(draw(&mut sheet, SIZE).pixels().iter().all(|&pixel| pixel == [255; 4]));
}

#[test]
fn over_add_and_multiply_follow_their_equations() {
    let (base, low, top) = (vec3(0.2, 0.4, 0.1), vec4(0.5, 0.2, 0.9, 0.5), vec4(0.1, 0.8, 0.3, 0.25));
    let (a, b) = (low.truncate(), top.truncate());
    let cases = [
        (Blend::Over, base.lerp(a, 0.5).lerp(b, 0.25)),
        (Blend::Add, base + a * 0.5 + b * 0.25),
        (Blend::Multiply, base * Vec3::ONE.lerp(a, 0.5) * Vec3::ONE.lerp(b, 0.25)),
    ];
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    scene.base_color = Some(base.extend(1.0));
    for (number, (blend, _)) in cases.into_iter().enumerate() {
        add_layer(
            &mut scene,
            blend,
            &[low, top].map(|tint| flat(square, 0.6 * number as f32 - 0.6, 0.0, 0.2).with_tint(tint)),
        );
    }
    let picture = draw(&mut scene, SIZE);
    for (number, (_, expected)) in cases.into_iter().enumerate() {
        assert_color(at(&picture, 0.6 * number as f32 - 0.6, 0.0), expected.extend(1.0));
    }
    assert_color(at(&picture, 0.0, 0.8), base.extend(1.0));
}

/// Draws red and green sprites whose alpha is a cone, and compares with `color` of their alphas.
fn assert_field(blend: Blend, color: impl Fn(f32, f32) -> Vec4) {
    let mut scene = plane();
    let cone = |at: Vec2| (1.0 - at.length()).max(0.0);
    let pattern =
        scene.patterns.add("cone", Pattern::from_fn([128, 128].into(), |at| WHITE.with_w(cone(at))).unwrap()).unwrap();
    let centers = [Vec2::new(-0.33, -0.1), Vec2::new(0.33, 0.13)];
    add_layer(
        &mut scene,
        blend,
        &[0, 1].map(|one| flat(pattern, centers[one].x, centers[one].y, 0.6).with_tint([RED, GREEN][one])),
    );
    let expected = Picture::from_fn(SIZE.into(), |x, y| {
        let sample = |index: u32| {
            let pixel = Vec2::new(x as f32, y as f32) + (Vec2::new((index % 8) as f32, (index / 8) as f32) + 0.5) / 8.0;
            let [red, green] = centers.map(|center| cone(((pixel / 50.0 - 1.0) * Vec2::new(1.0, -1.0) - center) / 0.6));
            color(red, green)
        };
        srgb((0..64).map(sample).sum::<Vec4>() / 64.0)
    });
    // Borders that were not filtered would give under 30 dB.
    assert_psnr(blend.name(), &draw(&mut scene, SIZE), &expected, 37.0);
}

#[test]
fn blobby_paints_where_the_summed_field_passes_a_half() {
    assert_field(
        Blend::Blobby,
        |red, green| if red + green > 0.5 { (RED * red + GREEN * green) / (red + green) } else { BLACK },
    );
}

#[test]
fn voronoi_gives_each_point_to_the_nearest_sprite() {
    assert_field(Blend::Voronoi, |red, green| match red.max(green) > 0.0 {
        true if red > green => RED,
        true => GREEN,
        false => BLACK,
    });

    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    add_layer(
        &mut scene,
        Blend::Voronoi,
        &[flat(square, -0.2, 0.0, 0.7).with_tint(RED), flat(square, 0.2, 0.0, 0.7).with_tint(GREEN)],
    );
    let picture = draw(&mut scene, SIZE);
    assert_color(at(&picture, -0.03, 0.5), RED);
    assert_color(at(&picture, 0.03, -0.5), GREEN);
}

#[test]
fn a_perspective_camera_sees_its_angle_and_the_background_keeps_its_alpha() {
    let mut scene = plane();
    scene.camera = Some(Camera::new(Vec3::Z * 2.0, Vec3::ZERO, Projection::Perspective(90.0)));
    scene.background = BLUE.with_w(0.0);
    let inside = |x: u32, y: u32| (75..125).contains(&x) && (25..75).contains(&y);
    let expected =
        Picture::from_fn([200, 100].into(), |x, y| srgb(if inside(x, y) { BLACK } else { scene.background }));
    assert_alike("perspective", &draw(&mut scene, [200, 100]), &expected, 0);
}

#[test]
fn without_a_camera_the_mesh_is_framed_and_lit_from_the_upper_left() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    (scene.camera, scene.shading, scene.base_color) = (None, Shading::Pbr, Some(vec4(0.5, 0.1, 0.1, 1.0)));
    let picture = draw(&mut scene, SIZE);
    for (x, y) in [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)] {
        assert_color(at(&picture, 0.98 * x, 0.98 * y), BLUE);
        assert!(at(&picture, 0.9 * x, 0.9 * y)[0] > 30);
    }
    assert!(linear(at(&picture, -0.5, 0.5)).x > 3.0 * linear(at(&picture, 0.4, -0.6)).x);
}
