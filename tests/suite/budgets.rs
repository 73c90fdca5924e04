//! Lifetimes that cost nothing while they do not fade, expiry and budgets.

use texsprite::glam::{Vec3, Vec4};
use texsprite::gpu::{LayerId, Layers, StoreDesc, UpdateStats};
use texsprite::scene::Scene;
use texsprite::sprites::{Budget, LayerOptions, Lifetime, RemovalCause, Sprite, SpriteId, SpriteLayer};

use crate::support::host::Host;
use crate::support::watch::{CALLS, watched};
use crate::support::*;

fn living(mut sprite: Sprite, lifetime: Lifetime) -> Sprite {
    sprite.animation.lifetime = Some(lifetime);
    sprite
}

fn empty(scene: &Scene) -> SpriteLayer {
    scene.new_layer(LayerOptions::default()).unwrap()
}

fn removals(layer: &SpriteLayer) -> Vec<(SpriteId, RemovalCause)> {
    layer.removed().iter().map(|removed| (removed.id, removed.cause)).collect()
}

#[test]
fn a_hundred_layers_take_dispatches_only_while_a_sprite_fades_whichever_way_time_runs() {
    let (owner, mut scene) = (device(), plane());
    let (StoreDesc { instance, physical_device, .. }, watched) = (owner.store_desc(), watched(&owner));
    let (mut host, mut layers) =
        (Host::with(&owner, &StoreDesc::new(instance, physical_device, &watched), None), Layers::new());
    // Enough small ones for MIP levels, under one that is probed.
    let mut sprites = crate::filtering::confetti(&mut scene, "square", 60, 0.02);
    sprites.retain(|sprite| sprite.center.length() > 0.1);
    sprites.push(flat(builtin(&mut scene, "square"), 0.0, 0.0, 0.05).with_tint(RED));
    let sprites: Vec<Sprite> =
        sprites.into_iter().map(|sprite| living(sprite, Lifetime::new(10.0, 10.0, 2.0, 4.0))).collect();
    let add = |_| {
        let mut layer = empty(&scene);
        layer.insert_all(&scene.patterns, &sprites).unwrap();
        layers.insert(&mut host.store, layer)
    };
    let ids: Vec<LayerId> = (0..100).map(add).collect();
    // Each phase is entered at the first time, and goes on at the second.
    let phases = [(1.0, 9.0, 0.0), (10.5, 11.0, 0.5), (12.0, 15.9, 1.0), (16.5, 19.0, 0.25), (20.0, 1e6, 0.0)];
    for (first, second, opacity) in phases.into_iter().chain(phases.into_iter().rev().skip(1)) {
        host.update_at(first, &mut layers, &scene.patterns, &[(ids[0], Vec3::ZERO, Vec4::NAN)], |_| {}).unwrap();
        CALLS.take();
        let stats = host
            .update_at(second, &mut layers, &scene.patterns, &[(ids[99], Vec3::ZERO, RED * opacity)], |_| {})
            .unwrap();
        let (calls, is_fading) = (CALLS.take(), opacity % 1.0 != 0.0);
        assert_eq!(stats == UpdateStats::default(), !is_fading, "at {second}: {stats:?}");
        assert_eq!((calls.dispatches > 0, calls.barriers > 0), (is_fading, is_fading), "at {second}");
    }
    host.finish();
    owner.close().unwrap();
}

#[test]
fn a_dead_sprite_that_would_spin_or_keep_rigid_is_not_animated() {
    let (mut scene, mut options) = (plane(), LayerOptions::default());
    let mut sprite = living(flat(builtin(&mut scene, "square"), 0.0, 0.0, 0.2), Lifetime::new(0.0, 1.0, 0.0, 0.0));
    (sprite.animation.spin_degrees_per_second, options.rigid) = (10.0, true);
    let mut layer = scene.new_layer(options).unwrap();
    layer.insert(&scene.patterns, sprite).unwrap();
    let animated = [0.5, 1.0, 0.5].map(|time| layer.advance_to(time).map(|()| layer.stats().animated).unwrap());
    assert_eq!(animated, [1, 0, 1]);
}

#[test]
fn expired_sprites_are_removed_only_if_asked_and_reported_once() {
    let mut scene = plane();
    let (mut layer, square) = (empty(&scene), flat(builtin(&mut scene, "square"), 0.0, 0.0, 0.2));
    let mut tagged = living(square, Lifetime::new(0.0, 1.0, 0.0, 0.5));
    tagged.tag = 7;
    let ids = layer
        .insert_all(&scene.patterns, &[tagged, living(square, Lifetime::new(5.0, 1.0, 0.0, 0.0)), square])
        .unwrap()
        .id;
    layer.advance_to(2.0).unwrap();
    assert_eq!((layer.stats().sprites, layer.removed()), (3, &[][..]));
    layer.set_remove_expired(true);
    layer.advance_to(2.0).unwrap();
    assert_eq!((removals(&layer), layer.removed()[0].tag), (vec![(ids[0], RemovalCause::Expired)], 7));
    layer.advance_to(5.9).unwrap();
    assert_eq!(removals(&layer), []);
    layer.advance_to(6.0).unwrap();
    assert_eq!(removals(&layer), [(ids[1], RemovalCause::Expired)]);
    assert_eq!(Vec::from_iter(layer.sprites().map(|(id, _)| id)), [ids[2]]);
    assert!(layer.advance_to(f64::NAN).is_err());
}

#[test]
fn a_budget_takes_the_expired_then_the_least_important_then_the_oldest() {
    let mut scene = plane();
    let (mut layer, square) = (empty(&scene), flat(builtin(&mut scene, "square"), 0.0, 0.0, 0.2));
    let mut sprites = [square; 5];
    (sprites[0].importance, sprites[3].importance, sprites[4].importance) = (1, -1, 9);
    sprites[4] = living(sprites[4], Lifetime::new(0.0, 1.0, 0.0, 0.0));
    let ids = layer.insert_all(&scene.patterns, &sprites).unwrap().id;
    let mut gone = Vec::new();
    for max_sprites in (0..=5).rev() {
        let mut budget = Budget::new(max_sprites);
        budget.fade_seconds = 0.0;
        layer.set_budget(Some(budget)).unwrap();
        layer.advance_to(2.0).unwrap();
        assert_eq!(layer.stats().sprites, max_sprites);
        gone.extend(layer.removed().iter().map(|removed| removed.id));
    }
    assert_eq!(gone, [4, 3, 1, 2, 0].map(|number| ids[number]));
    let mut wrong = Budget::new(1);
    wrong.fade_seconds = -1.0;
    assert!(layer.set_budget(Some(wrong)).unwrap_err().to_string().contains("fade_seconds"));
}

#[test]
fn an_evicted_sprite_fades_from_where_it_is_and_a_burst_is_bounded() {
    let mut scene = plane();
    let (mut layer, square) = (empty(&scene), flat(builtin(&mut scene, "square"), 0.0, 0.0, 0.2));
    let half_faded = layer.insert(&scene.patterns, living(square, Lifetime::new(0.0, 20.0, 0.0, 20.0))).unwrap().id;
    layer.insert(&scene.patterns, flat(square.pattern, 0.8, 0.8, 0.1)).unwrap();
    layer.set_budget(Some(Budget::new(1))).unwrap();
    let middle = texsprite::surface::SurfacePoint::new(Vec3::ZERO, Vec3::Z);
    for (time, opacity) in [(10.0, 0.5), (10.25, 0.25)] {
        layer.advance_to(time).unwrap();
        assert_eq!(layer.sample(&scene.patterns, middle, time).color.w, opacity);
    }
    layer.advance_to(10.5).unwrap();
    assert_eq!(removals(&layer), [(half_faded, RemovalCause::Evicted)]);

    layer.set_budget(Some(Budget::new(10))).unwrap();
    layer.insert_all(&scene.patterns, &[square; 99]).unwrap();
    layer.advance_to(11.0).unwrap();
    assert_eq!((layer.stats().sprites, layer.stats().animated, layer.removed().len()), (20, 10, 80));
    layer.advance_to(12.0).unwrap();
    assert_eq!((layer.stats().sprites, layer.stats().animated, layer.removed().len()), (10, 0, 10));
}

#[test]
fn a_group_fades_out_the_oldest_of_all_its_layers_and_says_which() {
    let (device, mut scene) = (device(), plane());
    let (mut host, mut layers) = (Host::new(&device), Layers::new());
    let red = flat(builtin(&mut scene, "square"), 0.0, 0.0, 0.2).with_tint(RED);
    let group = layers.add_group(Budget::new(2)).unwrap();
    let [wall, floor, outsider] = [(); 3].map(|()| layers.insert(&mut host.store, empty(&scene)));
    [wall, floor].into_iter().for_each(|id| layers.set_group(id, Some(group)).unwrap());
    let add = |layers: &mut Layers, id| {
        layers.edit(id).unwrap().as_sprites_mut().unwrap().insert(&scene.patterns, red).unwrap().id
    };
    let [_, oldest, second] = [outsider, wall, floor].map(|id| add(&mut layers, id));
    let mut frame = |layers: &mut Layers, time: f64, opacity: f32| {
        let probes = [(wall, Vec3::ZERO, RED * opacity), (outsider, Vec3::ZERO, RED)];
        let stats = host.update_at(time, layers, &scene.patterns, &probes, |_| {}).unwrap();
        (stats, Vec::from_iter(layers.removed().iter().map(|(layer, removed)| (*layer, removed.id))))
    };
    assert_eq!(frame(&mut layers, 1.0, 1.0).1, []);
    add(&mut layers, floor);
    assert_eq!(frame(&mut layers, 5.0, 1.0).1, []);
    assert_eq!(frame(&mut layers, 5.75, 0.25).1, []);
    assert_eq!(frame(&mut layers, 6.0, 0.0).1, [(wall, oldest)]);
    assert_eq!(frame(&mut layers, 7.0, 0.0), (UpdateStats::default(), vec![]));

    let mut tighter = Budget::new(1);
    tighter.fade_seconds = 0.0;
    layers.set_group_budget(group, tighter).unwrap();
    assert_eq!(frame(&mut layers, 8.0, 0.0).1, [(floor, second)]);
    layers.remove_group(group).unwrap();
    add(&mut layers, wall);
    assert_eq!(frame(&mut layers, 9.0, 1.0).1, []);
    assert!(layers.set_group(wall, Some(group)).is_err());
    host.finish();
    device.close().unwrap();
}
