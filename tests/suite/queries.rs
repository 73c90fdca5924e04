//! Asking a layer what it has in a zone, and what it shows at a point.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use texsprite::glam::{Mat4, Vec2, Vec3, Vec4, vec3};
use texsprite::gpu::Layers;
use texsprite::sprites::{Blend, Flipbook, LayerOptions, Lifetime, Pattern, Projector, SpriteId, Wave, Zone};
use texsprite::surface::{Bounds, SurfacePoint};

use crate::support::host::{Host, grid_points};
use crate::support::*;

#[test]
fn a_zone_finds_what_a_scan_does_through_edits_and_transforms() {
    let (mut scene, mut random) = (plane(), Pcg64Mcg::seed_from_u64(2));
    let (mut layer, square) = (scene.new_layer(LayerOptions::default()).unwrap(), builtin(&mut scene, "square"));
    let transform =
        Mat4::from_translation(Vec3::X * 7.0) * Mat4::from_rotation_z(0.5) * Mat4::from_scale(vec3(3.0, 1.0, 1.0));
    let mut found_in_all = 0;
    for round in 0..40 {
        for _ in 0..30 {
            // Some share a centre, and some are off the surface.
            let mut sprite = flat(square, 0.0, 0.0, 0.02).with_order(random.random_range(0..3));
            sprite.center = (Vec3::from(random.random::<[f32; 3]>()) * 20.0).round() / 10.0 - 1.0;
            let other = layer.sprites().nth(random.random_range(0..500)).map(|(id, _)| id);
            match other {
                Some(id) => drop(layer.update(&scene.patterns, id, sprite).unwrap()),
                None => drop(layer.insert(&scene.patterns, sprite).unwrap()),
            }
        }
        let center = transform.transform_point3(Vec3::from(random.random::<[f32; 3]>()) * 2.0 - 1.0);
        let (min, max, is_ball) = (center - 0.61, center + 0.43, round % 2 == 0);
        let zone =
            if is_ball { Zone::ball(center, 0.77) } else { Zone::bounds(Bounds { min, max }) }.in_space_of(transform);
        let holds =
            |at: Vec3| if is_ball { at.distance(center) <= 0.77 } else { at.cmpge(min).all() && at.cmple(max).all() };
        let inside = layer.sprites().filter(|(_, sprite)| holds(transform.transform_point3(sprite.center)));
        let (expected, count): (Vec<SpriteId>, usize) = (inside.map(|(id, _)| id).collect(), layer.stats().sprites);
        assert_eq!(layer.sprites_in(&zone).unwrap(), expected);
        assert_eq!(layer.remove_in(&zone).unwrap(), expected);
        assert_eq!((layer.stats().sprites, layer.sprites_in(&zone).unwrap()), (count - expected.len(), vec![]));
        found_in_all += expected.len();
        if round == 20 {
            layer.insert_all(&scene.patterns, &[flat(square, 0.0, 0.0, 0.02); 50]).unwrap();
        }
    }
    assert!(found_in_all > 200, "{found_in_all}");
    for zone in
        [Zone::ball(Vec3::ZERO, -1.0), Zone::ball(Vec3::NAN, 1.0), Zone::ball(Vec3::ZERO, 1.0).in_space_of(Mat4::ZERO)]
    {
        assert!(layer.remove_in(&zone).is_err(), "{zone:?}");
    }
}

#[test]
fn the_top_sprite_is_the_first_that_is_half_opaque() {
    let mut scene = plane();
    let mut sprites = ["square", "disc", "square"].map(|name| flat(builtin(&mut scene, name), 0.0, 0.0, 0.5));
    (sprites[0].tag, sprites[1].tag, sprites[2].tag, sprites[2].tint.w) = (10, 11, 12, 0.4);
    sprites[1].animation.lifetime = Some(Lifetime::new(0.0, 1.0, 0.0, 0.0));
    let ids = scene.add_layer(LayerOptions::default(), &sprites).unwrap().id;
    let top = |x: f32, normal: Vec3, time: f64| {
        let found = scene.layers[0].as_sprites().unwrap().sample(
            &scene.patterns,
            SurfacePoint::new(vec3(x, x, 0.0), normal),
            time,
        );
        (found.sprite, found.tag)
    };
    assert_eq!(top(0.0, Vec3::Z, 0.5), (Some(ids[1]), 11));
    assert_eq!(top(0.45, Vec3::Z, 0.5), (Some(ids[0]), 10));
    assert_eq!(top(0.0, Vec3::Z, 1.5), (Some(ids[0]), 10));
    assert_eq!([top(0.6, Vec3::Z, 0.5), top(0.0, -Vec3::Z, 0.5)], [(None, 0); 2]);
}

#[test]
fn the_colour_at_a_point_is_the_lookups_under_every_blend_projector_fade_and_animation() {
    let (device, mut scene, mut random) = (device(), plane(), Pcg64Mcg::seed_from_u64(8));
    let ramp = |at: Vec2| (0.5 + 0.5 * at).extend(0.3).extend((1.2 - at.length()).clamp(0.0, 1.0));
    let ramp = scene.patterns.add("ramp", Pattern::from_fn([64, 32].into(), ramp).unwrap()).unwrap();
    let blob = builtin(&mut scene, "blob");
    let frames = scene.patterns.flipbook(&[ramp, blob]).unwrap();
    let sprite = |number: usize| {
        let [x, y, turn, red] = random.random::<[f32; 4]>();
        let mut sprite = texsprite::sprites::Sprite::facing(
            ramp,
            vec3(2.0 * x - 1.0, 2.0 * y - 1.0, 0.04),
            vec3(turn, 0.0, 2.0),
            0.6,
            6.0 * turn,
        );
        sprite.tint = Vec4::new(red, 1.0 - red, 1.0, 0.9);
        match number % 12 {
            0 => sprite.projector = Projector::Perspective { distance: 0.7 },
            1 => sprite.projector = Projector::Cylindrical { radius: 0.9 },
            2 => sprite.projector = Projector::Spherical { radius: -1.2 },
            3 => sprite.projector = Projector::SURFACE,
            4 => (sprite.angle_fade, sprite.depth_fade) = (Some([0.0, 50.0]), [0.3, 1.0]),
            5 => (sprite.region, sprite.tiling) = ([0.2, 0.1, 0.9, 0.8], [2.0, 1.0]),
            6 => sprite.animation.spin_degrees_per_second = 33.0,
            7 => {
                (sprite.animation.pulse, sprite.animation.oscillation) =
                    (Wave::new(0.3, 0.4, 0.1), Wave::new(Vec2::ONE, 0.2, 0.0))
            }
            8 => sprite.animation.lifetime = Some(Lifetime::new(1.0, 5.0, 3.0, 3.0)),
            9 => sprite.animation.flipbook = Some(Flipbook::new(frames, 1.0, 0.0)),
            _ => {}
        }
        sprite
    };
    let sprites: Vec<_> = (0..36).map(sprite).collect();
    let (mut host, mut layers, time) = (Host::new(&device), Layers::new(), 3.3);
    for &blend in Blend::ALL {
        add_layer(&mut scene, blend, &sprites);
        let id = layers.insert(&mut host.store, scene.layers.remove(0));
        host.update_at(time, &mut layers, &scene.patterns, &[(id, Vec3::ZERO, Vec4::NAN)], |_| {}).unwrap();
        let (seen, layer) = (host.grid(id, 60, 1.0, 0.0), layers.get(id).unwrap().as_sprites().unwrap());
        let asked: Vec<Vec4> = grid_points(60, 1.0)
            .map(|at| layer.sample(&scene.patterns, SurfacePoint::new(at, Vec3::Z), time).color)
            .collect();
        if blend == Blend::Multiply {
            // The probes start from a clear surface, so they show no product. A picture of a white one does.
            scene.layers.push(layer.clone().into());
            scene.base_color = Some(WHITE);
            scene.set_time(time).unwrap();
            let picture = draw(&mut scene, [300, 300]);
            scene.layers.clear();
            let near = grid_points(60, 1.0)
                .zip(&asked)
                .filter(|(point, color)| linear(at(&picture, point.x, point.y)).abs_diff_eq(**color, 0.03));
            assert!(near.count() > 3400);
            continue;
        }
        // The few others lie on an outline or a border, where rounding decides.
        let wrong = seen.iter().zip(&asked).filter(|(a, b)| !a.abs_diff_eq(**b, 0.02)).count();
        assert!(wrong < 36, "{blend:?}: {wrong}");
        assert!(asked.iter().filter(|color| color.w > 0.3).count() > 1500, "{blend:?}");
    }
    host.finish();
    device.close().unwrap();
}
