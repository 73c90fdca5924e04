//! A host's own projector, blend and shading, through the shaders of glsl/examples.

use texsprite::glam::{Vec2, Vec3, vec3, vec4};
use texsprite::scene::{Document, Source};
use texsprite::sprites::{Blend, Pattern, Projector};

use crate::support::tool::Folder;
use crate::support::*;

#[test]
fn slow_a_hosts_projector_is_filtered_and_leaves_no_line_where_it_repeats() {
    let mut scene = plane();
    let stripes =
        Pattern::from_fn([512, 512].into(), |at| vec4(at.x / 2.0 + 0.5, (at.y * 400.0).sin() / 2.0 + 0.5, 1.0, 1.0));
    let stripes = scene.patterns.add("stripes", stripes.unwrap()).unwrap();
    let ring = flat(stripes, 0.0, 0.0, 0.9).with_projector(Projector::Custom { parameters: [0.4, 3.0, 0.0, 0.0] });
    add_layer(&mut scene, Blend::Over, &[ring]);
    let [picture, dense] = with_options(&shaded_by("examples/projector.frag", [128, 128]), |renderer| {
        let picture = renderer.render(&mut scene).unwrap();
        // A pixel then spans several repeats. The dot makes the lookup use its list.
        let dense = ring.with_projector(Projector::Custom { parameters: [0.4, 1000.0, 0.0, 0.0] });
        scene.layers.clear();
        add_layer(&mut scene, Blend::Over, &[dense, flat(stripes, 0.0, 0.0, 0.001)]);
        [picture, renderer.render(&mut scene).unwrap()]
    });
    assert_eq!(at(&dense, 0.7, 0.005)[2], 255);
    // A quarter turn is three quarters of the pattern.
    assert_near(at(&picture, 0.7, 0.005), vec3(0.745, 0.5, 1.0), 0.02);
    assert_color(at(&picture, 0.0, 0.0), BLACK);
    assert_color(at(&picture, 0.8, 0.8), BLACK);
    for step in 0..600 {
        let place = Vec2::from_angle(step as f32 / 95.0) * 0.65;
        let [_, green, blue, _] = at(&picture, place.x, place.y);
        assert!(blue == 255 && green.abs_diff(188) < 6, "{green} {blue} at {place}");
    }
    let refusal = with_renderer([8, 8], |renderer| renderer.render(&mut scene).unwrap_err());
    assert!(refusal.to_string().contains("your fragment shader"));
}

#[test]
fn a_hosts_blend_sees_each_sprite_from_the_top_and_may_stop() {
    let mut document = Document::new(Source::from("builtin:plane")).unwrap();
    let square = document.add_pattern("square", Source::from("builtin:square")).unwrap();
    let scene = &mut document.scene;
    (scene.camera, scene.shading, scene.base_color) = (plane().camera, plane().shading, Some(BLUE));
    let mut lid = flat(square, 0.6, 0.0, 0.15).with_tint(RED);
    lid.tag = 1;
    add_layer(scene, Blend::Custom, &[flat(square, 0.0, 0.0, 0.8), flat(square, -0.6, 0.0, 0.15).with_tint(RED), lid]);
    let picture = with_options(&shaded_by("examples/blend.frag", [64, 64]), |renderer| renderer.render(scene).unwrap());
    for (x, expected) in [(0.0, RED.with_y(1.0)), (-0.6, GREEN), (0.6, RED.with_z(1.0)), (0.95, BLUE)] {
        assert_color(at(&picture, x, 0.0), expected);
    }
    assert!(document.save(&Folder::new().path("a.json")).unwrap_err().to_string().contains("cannot be saved"));
}

#[test]
fn a_host_that_iterates_gets_coordinates_gradients_and_tags_in_order() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let target = |x: f32, half: f32, tint, tag: u32, mask: u32| {
        let mut sprite = flat(square, x, 0.0, half).with_tint(tint).with_projector(Projector::SURFACE);
        (sprite.tag, sprite.mask) = (tag, mask);
        sprite
    };
    add_layer(
        &mut scene,
        Blend::Over,
        &[target(0.0, 0.8, RED, 2, 1), target(0.6, 0.3, GREEN, 1, 1), target(0.0, 0.9, BLUE, 1, 0)],
    );
    let picture =
        with_options(&shaded_by("examples/shading.frag", [200, 200]), |renderer| renderer.render(&mut scene).unwrap());
    for (x, expected) in
        [(0.0, RED), (-0.2, WHITE), (-0.4, RED), (-0.6, WHITE), (-0.9, BLACK), (0.6, GREEN), (0.75, WHITE)]
    {
        assert_color(at(&picture, x, 0.0), expected);
    }
    // The rim's ramp is one pixel wide, and this pixel is half a pixel inside it.
    assert_near(at(&picture, -0.795, 0.005), Vec3::X * 0.5, 0.02);
}

/// The other example shaders are compiled by the tests above.
#[test]
fn the_shader_of_the_patch_figures_compiles() {
    const SPIRV_MAGIC: u32 = 0x0723_0203;
    assert!(shader("examples/levels.frag").starts_with(&SPIRV_MAGIC.to_ne_bytes()));
}
