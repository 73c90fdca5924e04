//! Sprites that a compute pass animates, against still sprites placed where they should be.

use std::f64::consts::TAU;

use texsprite::glam::{Quat, Vec2, Vec3, vec3, vec4};
use texsprite::render::{RenderOptions, Renderer};
use texsprite::scene::{Flow, Scene};
use texsprite::sprites::{Animation, Blend, CustomAnimation, Flipbook, LayerOptions, Lifetime, Scatter, Sprite, Wave};
use texsprite::surface::Mesh;

use crate::support::*;

const SIZE: [u32; 2] = [120, 120];

fn animated(mut sprite: Sprite, set: impl FnOnce(&mut Animation)) -> Sprite {
    set(&mut sprite.animation);
    sprite
}

/// The still sprite that the manual says an animated one is at a time.
fn frozen(sprite: &Sprite, scene: &Scene, time: f64) -> Sprite {
    let Animation { spin_degrees_per_second, pulse, oscillation, lifetime, flipbook, .. } = sprite.animation;
    let wave = |hertz: f64, phase: f32| (TAU * (hertz * time + f64::from(phase))).sin() as f32;
    let turn =
        Quat::from_axis_angle(sprite.n.normalize(), (spin_degrees_per_second * time % 360.0).to_radians() as f32);
    let (scale, travel) = (
        1.0 + pulse.amplitude * wave(pulse.hertz, pulse.phase),
        oscillation.amplitude * wave(oscillation.hertz, oscillation.phase),
    );
    let mut still = animated(*sprite, |animation| *animation = Animation::default());
    still.center += sprite.l * travel.x + sprite.h * travel.y;
    (still.l, still.h) = (turn * sprite.l * scale, turn * sprite.h * scale);
    if let Some(life) = lifetime {
        let age = (time - life.start) as f32;
        still.tint.w *= (age / life.fade_in).min((life.seconds - age) / life.fade_out).clamp(0.0, 1.0);
    }
    if let Some(flip) = flipbook {
        let frames = scene.patterns.frames(flip.frames).unwrap();
        still.pattern = frames
            [(flip.frames_per_second * time + f64::from(flip.phase)).floor().rem_euclid(frames.len() as f64) as usize];
    }
    still
}

#[test]
fn every_animation_is_its_closed_form_unclipped_also_after_days() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    let choices = ["checker", "gear", "disc"].map(|name| builtin(&mut scene, name));
    let frames = scene.patterns.flipbook(&[choices[2], choices[1], choices[2]]).unwrap();
    let mut scatter = Scatter::new(150);
    (scatter.size, scatter.tint) = (Some(0.2..=0.4), [RED, vec4(0.2, 1.0, 1.0, 1.0)]);
    let mut sprites = scatter.place(&scene.mesh, &scene.patterns, &choices).unwrap();
    for (number, sprite) in sprites.iter_mut().enumerate() {
        let (has, rate) = (|bit: usize| (number / 3) >> bit & 1 == 1, 0.37 * (number as f64 - 70.3));
        // Skewed frames of both hands.
        sprite.h = (sprite.h * 0.6 + sprite.l * 0.2) * if number % 2 == 0 { 1.0 } else { -1.0 };
        sprite.n += sprite.l * 0.1;
        let animation = &mut sprite.animation;
        animation.spin_degrees_per_second = if has(0) { 7.0 * rate } else { 0.0 };
        animation.pulse = Wave::new(if has(1) { 0.4 } else { 0.0 }, rate, 0.2);
        animation.oscillation = Wave::new(if has(2) { Vec2::new(2.0, -1.0) } else { Vec2::ZERO }, rate / 3.0, -0.4);
        animation.lifetime = has(3).then_some(Lifetime::new(if has(4) { 0.5 } else { 1e6 }, 2.0, 0.5, 1.0));
        animation.flipbook = (number % 3 == 1 && has(4)).then_some(Flipbook::new(frames, rate, 1.3));
    }
    // Small leaves, so that a sprite that left its volume would be cut off.
    let mut options = LayerOptions::default();
    (options.max_overlap, options.filter) = (1, false);
    // Each takes the place of one with another kind of animation, whose room is used again.
    add_layer(&mut scene, options, &[&sprites[40..], &sprites[..40]].concat());
    let layer = scene.layers[0].as_sprites_mut().unwrap();
    let ids: Vec<_> = layer.sprites().map(|(id, _)| id).collect();
    for (&id, &sprite) in ids.iter().zip(&sprites) {
        layer.update(&scene.patterns, id, sprite).unwrap();
    }
    let moving = scene.layers.remove(0);
    with_renderer(SIZE, |renderer| {
        for time in [0.0, 0.8, 2.1, 36_000.01, 1_000_000.25, 1_000_001.6] {
            scene.set_time(time).unwrap();
            scene.layers = vec![moving.clone()];
            let found = renderer.render(&mut scene).unwrap();
            let still: Vec<Sprite> = sprites.iter().map(|sprite| frozen(sprite, &scene, time)).collect();
            scene.layers.clear();
            add_layer(&mut scene, options, &still);
            assert_psnr(&format!("animated {time}"), &found, &renderer.render(&mut scene).unwrap(), 48.0);
        }
    });
}

#[test]
fn an_animation_takes_room_only_for_what_it_uses_and_gives_it_back() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let frames = scene.patterns.flipbook(&[square, square]).unwrap();
    let mut sprite = flat(square, 0.0, 0.0, 0.1);
    add_layer(&mut scene, Blend::Over, &[sprite]);
    let layer = scene.layers[0].as_sprites_mut().unwrap();
    let id = layer.sprites().next().unwrap().0;
    let mut bytes = |sprite: Sprite| {
        layer.update(&scene.patterns, id, sprite).unwrap();
        layer.stats().structure_bytes
    };
    let still = bytes(sprite);
    sprite.animation.spin_degrees_per_second = 10.0;
    let spinning = sprite;
    assert_eq!(bytes(sprite) - still, 64);
    sprite.animation.pulse = Wave::new(0.01, 1.0, 0.0);
    assert_eq!(bytes(sprite) - still, 64 + 32);
    sprite.animation.flipbook = Some(Flipbook::new(frames, 1.0, 0.0));
    assert_eq!(bytes(sprite) - still, 64 + 32 + 16 + 3 * 4);
    assert_eq!(bytes(spinning) - still, 64);
}

#[test]
fn spin_is_counter_clockwise_and_a_flipbook_turns_on_the_beat() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let colors = [RED, GREEN, BLUE];
    let solid = |(number, color): (usize, _)| {
        scene
            .patterns
            .add(&number.to_string(), texsprite::sprites::Pattern::from_fn([1, 1].into(), |_| color).unwrap())
            .unwrap()
    };
    let frames: Vec<_> = colors.into_iter().enumerate().map(solid).collect();
    let frames = scene.patterns.flipbook(&frames).unwrap();
    let bar = Sprite::new(square, Vec3::ZERO, Vec3::X * 0.9, Vec3::Y * 0.1, Vec3::Z);
    add_layer(
        &mut scene,
        Blend::Over,
        &[animated(bar, |animation| {
            (animation.spin_degrees_per_second, animation.flipbook) = (45.0, Some(Flipbook::new(frames, 10.0, 0.0)))
        })],
    );
    with_renderer(SIZE, |renderer| {
        for frame in 10..14 {
            scene.set_time(f64::from(frame) / 10.0).unwrap();
            let picture = renderer.render(&mut scene).unwrap();
            assert_color(at(&picture, 0.25, 0.3), colors[frame as usize % 3]);
            assert_color(at(&picture, 0.25, -0.3), BLACK);
        }
    });
}

#[test]
fn time_passing_uploads_nothing_and_edits_among_animated_sprites_hold() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let sway = |x: f32| {
        animated(flat(square, x, 0.0, 0.1), |animation| animation.oscillation = Wave::new(Vec2::Y * 5.0, 0.25, 0.0))
    };
    add_layer(&mut scene, Blend::Over, &[sway(-0.6), sway(0.0), sway(0.6)]);
    let ids: Vec<_> = scene.layers[0].as_sprites().unwrap().sprites().map(|(id, _)| id).collect();
    with_renderer(SIZE, |renderer| {
        renderer.draw(&mut scene).unwrap();
        assert_eq!(renderer.draw(&mut scene).unwrap().update, Default::default());
        scene.set_time(1.0).unwrap();
        let update = renderer.draw(&mut scene).unwrap().update;
        assert_eq!((update.uploaded_bytes, update.animated_sprites), (0, 3));

        // One stops, and one goes and leaves its slot to a still copy of itself.
        let layer = scene.layers[0].as_sprites_mut().unwrap();
        layer.update(&scene.patterns, ids[0], flat(square, -0.6, 0.0, 0.1)).unwrap();
        layer.remove(ids[1]).unwrap();
        layer.insert(&scene.patterns, flat(square, 0.0, 0.0, 0.1)).unwrap();
        layer.update(&scene.patterns, ids[2], sway(0.6).with_tint(RED)).unwrap();
        let picture = renderer.render(&mut scene).unwrap();
        for (x, rest, moved) in [(-0.6, WHITE, BLACK), (0.0, WHITE, BLACK), (0.6, BLACK, RED)] {
            assert_color(at(&picture, x, 0.0), rest);
            assert_color(at(&picture, x, 0.5), moved);
        }
    });
}

#[test]
fn a_host_can_supply_its_own_animation() {
    let (mut scene, device) = (plane(), device());
    let square = builtin(&mut scene, "square");
    let orbit = animated(flat(square, 0.0, 0.0, 0.1), |animation| {
        animation.custom = Some(CustomAnimation::new(vec4(6.0, -0.125, 0.0, 0.0), 7.0))
    });
    add_layer(&mut scene, Blend::Over, &[orbit]);
    // SAFETY: it is built on animate.glsl.
    let options = unsafe { RenderOptions::new(SIZE.into()).with_animation_shader(shader("tests/orbit.comp")) };
    for (time, x, y) in [(0.0, 0.6, 0.0), (80_000_002.0, 0.0, -0.6)] {
        scene.set_time(time).unwrap();
        let picture = Renderer::new(&device, &options).unwrap().render(&mut scene).unwrap();
        assert_color(at(&picture, x, y), WHITE);
        assert_color(at(&picture, 0.0, 0.0), BLACK);
    }
    device.close().unwrap();
}

#[test]
fn drops_run_downhill_on_the_surface_whatever_came_before() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    let drop = builtin(&mut scene, "drop");
    let mut scatter = Scatter::new(400);
    scatter.size = Some(0.1..=0.15);
    let sprites = scatter.place(&scene.mesh, &scene.patterns, &[drop]).unwrap();
    add_layer(&mut scene, Blend::Over, &sprites);
    scene.flows.push(Flow::new(&scene.layers, 0, Vec3::NEG_Y * 0.3, 4.0).unwrap());
    let mut places = |time| {
        scene.set_time(time).unwrap();
        scene.layers[0].as_sprites().unwrap().sprites().map(|(_, sprite)| sprite.center).collect::<Vec<Vec3>>()
    };
    let (before, after) = (places(1.0), places(1.1));
    assert!(after.iter().all(|place| (place.length() - 1.0).abs() < 0.01));
    // On a sphere the fall is the speed times the square of the slope's sine. A few start again.
    let as_expected =
        before.iter().zip(&after).filter(|(from, to)| (from.y - to.y - 0.03 * (1.0 - from.y * from.y)).abs() < 0.003);
    assert!(as_expected.count() > 380);

    // So small that the MIP levels are used.
    with_renderer([32, 32], |renderer| {
        let mut at_time = |time| scene.set_time(time).and_then(|()| renderer.render(&mut scene)).unwrap();
        let first = at_time(1.1);
        assert_ne!(at_time(2.7), first);
        assert_alike("drops", &at_time(1.1), &first, 0);
        assert!(scene.layers[0].as_sprites().unwrap().stats().filter_bytes > 0);
    });
}

#[test]
fn what_is_out_of_range_is_named() {
    let mut scene = plane();
    let good = flat(builtin(&mut scene, "square"), 0.0, 0.0, 0.5);
    add_layer(&mut scene, Blend::Over, &[]);
    let cases = [
        (animated(good, |animation| animation.spin_degrees_per_second = f64::NAN), "spin_degrees_per_second"),
        (animated(good, |animation| animation.pulse = Wave::new(1.0, 1.0, 0.0)), "pulse.amplitude"),
        (animated(good, |animation| animation.pulse = Wave::new(0.5, 1e7, 0.0)), "pulse.hertz"),
        (
            animated(good, |animation| animation.oscillation = Wave::new(Vec2::X * 17.0, 1.0, 0.0)),
            "oscillation.amplitude",
        ),
        (animated(good, |animation| animation.lifetime = Some(Lifetime::new(0.0, 1.0, -1.0, 0.0))), "lifetime.fade_in"),
        (animated(good, |animation| animation.custom = Some(CustomAnimation::new(WHITE, 0.0))), "custom.reach"),
    ];
    for (bad, name) in cases {
        assert!(
            scene.layers[0]
                .as_sprites_mut()
                .unwrap()
                .insert(&scene.patterns, bad)
                .unwrap_err()
                .to_string()
                .contains(name),
            "{name}"
        );
    }
    assert!([-1.0, 2e9, f64::NAN].iter().all(|&time| scene.set_time(time).unwrap_err().to_string().contains("time")));
    assert!(Flow::new(&scene.layers, 0, vec3(0.0, 0.0, 0.0), 1.0).unwrap_err().to_string().contains("velocity"));
}
