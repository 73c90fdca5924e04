//! What users of other decal systems have run into.

use texsprite::Error;
use texsprite::glam::{Vec3, Vec4, vec3, vec4};
use texsprite::gpu::Anisotropy;
use texsprite::render::{RenderOptions, Renderer};
use texsprite::scene::{Camera, Projection, Scene};
use texsprite::sprites::{Blend, Pattern, Patterns, Scatter, Sprite};
use texsprite::surface::Mesh;

use crate::support::*;

/// A camera `degrees` above the plane z = 0.
fn pitched(degrees: f32, projection: Projection) -> Option<Camera> {
    let (sin, cos) = degrees.to_radians().sin_cos();
    let mut camera = Camera::new(vec3(0.3 * cos, -cos, sin) * 3.0, Vec3::ZERO, projection);
    camera.up = vec3(0.0, sin, cos);
    Some(camera)
}

/// Heights of view at which a sprite goes from filling the picture to less than a pixel.
fn zoom() -> impl Iterator<Item = Projection> {
    (0..14).map(|step| Projection::Orthographic(0.5 * 1.6f32.powi(step)))
}

/// The plane z = 0, so large that it fills any view.
fn ground() -> Scene {
    let small = plane().mesh;
    stage(
        Mesh::new(small.positions().iter().map(|&point| point * 2000.0).collect(), small.triangles().to_vec()).unwrap(),
    )
}

#[test]
fn the_far_side_of_a_thin_wall_is_clean() {
    let mut scene = stage(thin_wall());
    let square = builtin(&mut scene, "square");
    add_layer(&mut scene, Blend::Over, &[flat(square, 0.0, 0.0, 1.0).with_tint(RED)]);
    with_renderer([65, 65], |renderer| {
        for projection in zoom() {
            for (degrees, red) in [(90.0, true), (-90.0, false), (-30.0, false)] {
                scene.camera = pitched(degrees, projection);
                assert_eq!(renderer.render(&mut scene).unwrap().pixels().iter().any(|pixel| pixel[0] > 0), red);
            }
        }
    });
}

#[test]
fn a_hundred_sprites_on_one_point_keep_their_order_from_every_side() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    let square = builtin(&mut scene, "square");
    // Faint enough for the lowest to count.
    let tint = |order: i32| vec4((order % 2) as f32, order as f32 / 99.0, (order % 7) as f32 / 6.0, 0.03);
    let sprite =
        |number: i32| Sprite::facing(square, Vec3::Z, Vec3::Z, 0.8, number as f32).with_order(number * 37 % 100);
    let sprites: Vec<_> = (0..100).map(sprite).map(|sprite| sprite.with_tint(tint(sprite.order))).collect();
    add_layer(&mut scene, Blend::Over, &sprites);
    let expected = (0..100).map(tint).fold(BLACK, |under, tint| under.lerp(tint.with_w(1.0), tint.w));
    with_renderer([65, 65], |renderer| {
        for side in 0..8 {
            let (sin, cos) = (side as f32).sin_cos();
            scene.camera = Some(Camera::new(vec3(2.0 * cos, 2.0 * sin, 2.5), Vec3::Z, Projection::Perspective(30.0)));
            assert_color(at(&renderer.render(&mut scene).unwrap(), 0.0, 0.0), expected);
        }
    });
}

#[test]
fn a_hundred_thousand_sprites_are_all_there() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let place = |number: u32| [number % 317, number / 317].map(|index| (index as f32 + 0.5) / 317.0 * 2.0 - 1.0);
    let tint = |number: u32| linear([number as u8, (number >> 8) as u8, 100 + (number >> 16) as u8 * 100, 255]);
    let sprites: Vec<_> = (0..100_000)
        .map(|number| flat(square, place(number)[0], place(number)[1], 0.7 / 317.0).with_tint(tint(number)))
        .collect();
    add_layer(&mut scene, Blend::Over, &sprites);
    let picture = draw(&mut scene, [1268, 1268]);
    for number in 0..317 * 317 {
        assert_color(
            at(&picture, place(number)[0], place(number)[1]),
            if number < 100_000 { tint(number) } else { BLACK },
        );
    }
}

#[test]
fn three_sprites_that_meet_in_a_t_leave_no_gap() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    // From the top down: one on the left, and two on its right. They meet in the middle of a pixel.
    let tiles = [flat(square, -1.0, 0.0, 1.0), flat(square, 0.5, 0.5, 0.5), flat(square, 0.5, -0.5, 0.5)];
    let tiles: Vec<_> = tiles.into_iter().zip([2, 1, 0]).map(|(tile, order)| tile.with_order(order)).collect();
    add_layer(&mut scene, Blend::Over, &tiles);
    with_renderer([33, 33], |renderer| {
        let darkest = renderer.render(&mut scene).unwrap().pixels().iter().map(|pixel| pixel[0]).min().unwrap();
        assert!(darkest >= 253, "{darkest}");
    });
}

#[test]
fn a_grid_of_sprites_is_whole_from_5_to_90_degrees() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let middle = |index: u32| index as f32 / 4.0 - 1.125;
    let tiles: Vec<_> = (0..100)
        .map(|number| {
            flat(square, middle(number % 10), middle(number / 10), 0.125).with_order(number as i32 * 37 % 100)
        })
        .collect();
    add_layer(&mut scene, Blend::Over, &tiles);
    with_renderer([320, 240], |renderer| {
        for degrees in [5.0, 8.0, 15.0, 30.0, 60.0, 90.0] {
            scene.camera = pitched(degrees, Projection::Perspective(40.0));
            let picture = renderer.render(&mut scene).unwrap();
            let ground: Vec<u8> =
                picture.pixels().iter().filter(|&&pixel| pixel != srgb(BLUE)).map(|pixel| pixel[0]).collect();
            assert!(ground.len() > 3000);
            // Where sprites merely abut, independent coverage would leave lines of 225.
            assert!(ground.iter().all(|&red| red >= 253), "{degrees}°: {:?}", ground.iter().min());
        }
    });
}

#[test]
fn no_seam_shows_at_sprite_cell_or_triangle_edges() {
    // Sprites in the colour of the surface can show only by a flaw.
    let mut scene = stage(Mesh::builtin("torus").unwrap());
    let stripes =
        Pattern::from_fn([250, 250].into(), |at| if ((at.y + 1.0) * 125.0) % 2.0 < 1.0 { WHITE } else { BLACK });
    let stripes = scene.patterns.add("stripes", stripes.unwrap()).unwrap();
    let mut scatter = Scatter::new(400);
    (scatter.coverage, scatter.depth) = (2.0, 0.3);
    let sprites = scatter.place(&scene.mesh, &scene.patterns, &[stripes]).unwrap();
    add_layer(&mut scene, Blend::Over, &sprites);
    scene.background = vec4(0.5, 0.5, 0.5, 1.0);
    scene.base_color = Some(scene.background);
    assert!(scene.layers[0].as_sprites().unwrap().stats().depth >= 3);
    draw(&mut scene, [200, 200]).pixels().iter().for_each(|&pixel| assert_color(pixel, scene.background));
}

#[test]
fn pictures_are_close_to_supersampled_ones() {
    let mut scene = ground();
    let choices = ["gear", "checker", "square", "disc"].map(|name| builtin(&mut scene, name));
    let mut scatter = Scatter::new(60);
    (scatter.coverage, scatter.tint) = (1.5, [RED, vec4(0.2, 1.0, 1.0, 1.0)]);
    let sprites = scatter.place(&plane().mesh, &scene.patterns, &choices).unwrap();
    add_layer(&mut scene, Blend::Over, &sprites);
    for (degrees, size) in [(90.0, [200, 200]), (30.0, [200, 100]), (8.0, [200, 30])] {
        scene.camera = pitched(degrees, Projection::Orthographic(size[1] as f32 / 100.0));
        assert_psnr(&format!("pitch {degrees}"), &draw(&mut scene, size), &supersampled(&mut scene, size, 8), 28.0);
    }
}

#[test]
fn both_kinds_of_anisotropy_keep_stripes_sharp_at_a_slant() {
    let mut scene = ground();
    let stripes = Pattern::from_fn([512, 512].into(), |at| {
        Vec3::splat(0.5 + 0.25 * (at.x * 50.0).sin() + 0.25 * (at.y * 350.0).sin()).extend(1.0)
    });
    let stripes = scene.patterns.add("stripes", stripes.unwrap()).unwrap();
    add_layer(&mut scene, Blend::Over, &[flat(stripes, 0.0, 0.0, 1.0)]);
    let mut camera = pitched(8.0, Projection::Orthographic(0.24)).unwrap();
    // Rolled, so that the footprint lies diagonally on the screen.
    (camera.position.x, camera.up.x) = (0.0, 0.6);
    scene.camera = Some(camera);
    let truth = supersampled(&mut scene, [48, 32], 16);

    let device = device();
    for anisotropy in [Anisotropy::Taps, Anisotropy::Sampler] {
        let mut options = RenderOptions::new([48, 32].into());
        options.anisotropy = Some(anisotropy);
        match Renderer::new(&device, &options) {
            // An isotropic filter gives about 16 dB.
            Ok(mut renderer) => {
                assert_psnr(&format!("{anisotropy:?}"), &renderer.render(&mut scene).unwrap(), &truth, 30.0)
            }
            Err(error) => assert!(anisotropy == Anisotropy::Sampler && error.to_string().contains("samplerAnisotropy")),
        }
    }
    device.close().unwrap();
}

#[test]
fn a_red_pattern_shows_no_trace_of_its_green_neighbours() {
    let mut scene = ground();
    let mut sprites = Vec::new();
    for (number, (width, height)) in [(64, 64), (33, 70), (1, 1), (200, 3), (300, 300)].into_iter().enumerate() {
        for (copy, color) in [GREEN, GREEN, RED, GREEN, GREEN].into_iter().enumerate() {
            let id = scene
                .patterns
                .add(&format!("{number} {copy}"), Pattern::from_fn([width, height].into(), |_| color).unwrap())
                .unwrap();
            sprites.extend(
                (color == RED).then(|| Sprite::facing(id, Vec3::X * (number as f32 - 2.0) * 0.3, Vec3::Z, 0.4, 0.4)),
            );
        }
    }
    add_layer(&mut scene, Blend::Over, &sprites);
    with_renderer([129, 65], |renderer| {
        for projection in zoom() {
            for degrees in [90.0, 12.0] {
                scene.camera = pitched(degrees, projection);
                let picture = renderer.render(&mut scene).unwrap();
                assert!(
                    picture.pixels().iter().all(|pixel| pixel[1] == 0)
                        && picture.pixels().iter().any(|pixel| pixel[0] > 0)
                );
            }
        }
    });
}

#[test]
fn a_thousand_patterns_of_mixed_sizes_each_show_their_own_colour() {
    let mut scene = plane();
    let color = |number: u32| linear([number as u8, (number / 4) as u8, (number * 7) as u8, 255]);
    let place = |number: u32| [number % 32, number / 32].map(|index| (index as f32 + 0.5) / 16.0 - 1.0);
    let sprite = |number: u32| {
        let size = if number.is_multiple_of(25) { [700, 900] } else { [1 + number * 13 % 150, 1 + number * 29 % 90] };
        let texels = srgb(color(number)).repeat((size[0] * size[1]) as usize);
        let id = scene.patterns.add(&number.to_string(), Pattern::from_rgba8(size.into(), &texels).unwrap()).unwrap();
        flat(id, place(number)[0], place(number)[1], 0.028)
    };
    let sprites: Vec<_> = (0..1000).map(sprite).collect();
    add_layer(&mut scene, Blend::Over, &sprites);
    let picture = draw(&mut scene, [224, 224]);
    (0..1000).for_each(|number| assert_color(at(&picture, place(number)[0], place(number)[1]), color(number)));
}

#[test]
fn soft_white_whose_clear_texels_are_black_leaves_white_white() {
    let mut scene = ground();
    let soft = Pattern::from_fn([100, 100].into(), |at| {
        if at.length() < 0.8 { WHITE.with_w((0.8 - at.length()) * 3.0) } else { Vec4::ZERO }
    });
    let soft = scene.patterns.add("soft", soft.unwrap()).unwrap();
    add_layer(&mut scene, Blend::Over, &[flat(soft, 0.0, 0.0, 0.3), flat(soft, 0.2, 0.1, 0.3)]);
    (scene.base_color, scene.background) = (Some(WHITE), WHITE);
    with_renderer([65, 65], |renderer| {
        for projection in zoom() {
            scene.camera = pitched(50.0, projection);
            renderer.render(&mut scene).unwrap().pixels().iter().for_each(|&pixel| assert_color(pixel, WHITE));
        }
    });
}

#[test]
fn a_missing_pattern_is_named_and_changes_nothing() {
    let mut scene = plane();
    let gear = builtin(&mut scene, "gear");
    add_layer(&mut scene, Blend::Over, &[flat(gear, 0.0, 0.0, 0.8)]);
    assert!(scene.patterns.id("cog").unwrap_err().to_string().contains("\"cog\""));
    let foreign = Patterns::new().add("gear", Pattern::builtin("square").unwrap()).unwrap();
    with_renderer([64, 64], |renderer| {
        let before = renderer.render(&mut scene).unwrap();
        let (good, bad) = (flat(gear, 0.5, 0.0, 0.5), flat(foreign, 0.0, 0.0, 1.0));
        assert!(matches!(
            scene.layers[0].as_sprites_mut().unwrap().insert(&scene.patterns, bad),
            Err(Error::MissingPattern(_))
        ));
        assert!(matches!(
            scene.layers[0].as_sprites_mut().unwrap().insert_all(&scene.patterns, &[good, bad]),
            Err(Error::MissingPattern(_))
        ));
        assert_eq!(renderer.draw(&mut scene).unwrap().update.uploaded_bytes, 0);
        assert_eq!(renderer.render(&mut scene).unwrap(), before);
    });
}
