//! The jobs of many layers share their dispatches and barriers, and their pipelines can be made ahead of time.

use std::sync::Arc;

use texsprite::glam::{Vec3, Vec4};
use texsprite::gpu::{LayerId, Layers, StoreDesc, UpdateStats};
use texsprite::octree::{Fill, Liquid, LiquidLayer, OctreeLayer, OctreeOptions};
use texsprite::render::Device;
use texsprite::scene::Scene;
use texsprite::sprites::{Blend, Features, LayerOptions, Lifetime, Sprite, SpriteLayer};

use crate::support::host::{Host, Probe};
use crate::support::watch::{CALLS, LOST_BARRIER, watched};
use crate::support::*;

fn watched_host(owner: &Device) -> Host<'_> {
    let StoreDesc { instance, physical_device, .. } = owner.store_desc();
    Host::with(owner, &StoreDesc::new(instance, physical_device, &watched(owner)), None)
}

fn update(host: &mut Host<'_>, layers: &mut Layers, scene: &Scene, time: f64, probes: &[Probe]) -> UpdateStats {
    let update = host.frame_by(probes, |store, frame, allocator| {
        frame.time = time;
        // SAFETY: the frame is as its fields say, and the allocator is the store's.
        unsafe { layers.record_update(store, frame, allocator, &scene.patterns) }
    });
    update.unwrap()
}

/// It fades out over its whole life of one second.
fn fading(mut sprite: Sprite) -> Sprite {
    sprite.animation.lifetime = Some(Lifetime::new(0.0, 1.0, 0.0, 1.0));
    sprite
}

/// A layer whose colour, blend, features, number of sprites and depth all depend on `number`. Returns the colour that it
/// has near the origin at time 0.
fn numbered_layer(scene: &mut Scene, number: usize) -> (SpriteLayer, Vec4) {
    let color = Vec4::new((number % 7) as f32 / 6.0, (number % 11) as f32 / 10.0, 1.0, 1.0);
    let (square, side) = (builtin(scene, "square"), 8 + number % 3);
    let tile = |index: usize| {
        let [x, y] = [index % side, index / side].map(|step| 0.05 * (step as f32 - 3.5));
        let mut sprite = fading(flat(square, x, y, 0.025).with_tint(color));
        sprite.tag = (number % 2) as u32;
        sprite
    };
    let mut sprites: Vec<Sprite> = (0..side * side).map(tile).collect();
    sprites.push(fading(flat(square, 0.9, 0.9, 0.5f32.powi(5 + number as i32 % 16))));
    let mut layer =
        SpriteLayer::on_surface(scene.mesh.clone(), [Blend::Over, Blend::Add][number / 2 % 2].into()).unwrap();
    layer.insert_all(&scene.patterns, &sprites).unwrap();
    (layer, color)
}

#[test]
fn a_hundred_layers_of_fading_sprites_take_few_dispatches_and_barriers() {
    let (owner, mut scene) = (device(), plane());
    let (mut host, mut layers) = (watched_host(&owner), Layers::new());
    let all: Vec<(LayerId, Vec4)> = (0..100)
        .map(|number| numbered_layer(&mut scene, number))
        .map(|(layer, color)| (layers.insert(&mut host.store, layer), color))
        .collect();
    // The sprites themselves show in the narrow pixel, and the averages of two levels of nodes in the wide ones.
    for (frame, (time, pixel)) in [(0.0, 0.001), (0.25, 0.08), (0.5, 0.15), (0.75, 0.001)].into_iter().enumerate() {
        host.pixel = pixel;
        let probes: Vec<Probe> =
            all.iter().map(|&(id, color)| (id, Vec3::new(0.01, 0.01, 0.0), color * (1.0 - time))).collect();
        let stats = update(&mut host, &mut layers, &scene, time.into(), &probes);
        let calls = CALLS.take();
        assert!((4..=48).contains(&calls.dispatches), "{} dispatches", calls.dispatches);
        assert!((calls.dispatches..=24).contains(&calls.barriers), "{} barriers", calls.barriers);
        assert!(frame < 2 || stats.uploaded_bytes == 0, "{} bytes in frame {frame}", stats.uploaded_bytes);
    }
    host.finish();
    owner.close().unwrap();
}

#[test]
fn validation_reports_any_barrier_that_is_missing_between_batches() {
    let (owner, mut scene) = (device(), plane());
    let (mut host, mut layers) = (watched_host(&owner), Layers::new());
    let ids = [0, 4].map(|number| layers.insert(&mut host.store, numbered_layer(&mut scene, number).0));
    let probes = [(ids[0], Vec3::ZERO, Vec4::NAN)];
    update(&mut host, &mut layers, &scene, 0.0, &probes);
    let dispatches = CALLS.take().dispatches;
    owner.check().unwrap();
    for lost in 1..=dispatches {
        LOST_BARRIER.set(Some(lost));
        update(&mut host, &mut layers, &scene, 0.01 * lost as f64, &probes);
        CALLS.take();
        let message = owner.check().unwrap_err().to_string();
        assert!(message.contains("SYNC-HAZARD"), "after dispatch {lost}: {message}");
    }
    host.finish();
}

#[test]
fn no_update_makes_a_pipeline_after_they_were_made_ahead_of_time() {
    let (owner, mut scene) = (device(), plane());
    let (mut host, mut layers) = (watched_host(&owner), Layers::new());
    let mut options = LayerOptions::default();
    (options.features, options.rigid) = (Features::MASKS, true);
    let mesh = || Arc::clone(&scene.mesh);
    let ids = [
        layers.insert(&mut host.store, SpriteLayer::on_surface(mesh(), options).unwrap()),
        layers.insert(&mut host.store, OctreeLayer::new(mesh(), OctreeOptions::new(16), Fill::default()).unwrap()),
        layers.insert(&mut host.store, LiquidLayer::new(mesh(), OctreeOptions::new(16), Liquid::default()).unwrap()),
    ];
    let constants = host.store.specialization().only_layers(ids.map(|id| layers.get(id).unwrap()));
    // SAFETY: the allocator is the store's.
    unsafe { host.store.make_pipelines(&mut host.allocator, &constants) }.unwrap();
    assert!(!CALLS.take().pipelines.is_empty());

    let plain = flat(builtin(&mut scene, "square"), 0.0, 0.0, 0.5).with_tint(RED);
    let mut masked = plain;
    masked.mask = 2;
    layers.edit(ids[2]).unwrap().as_liquid_mut().unwrap().advance(2).unwrap();
    for sprite in [plain, fading(plain), masked] {
        layers.edit(ids[0]).unwrap().as_sprites_mut().unwrap().insert(&scene.patterns, sprite).unwrap();
        update(&mut host, &mut layers, &scene, 0.5, &[(ids[0], Vec3::ZERO, RED)]);
        let calls = CALLS.take();
        assert!(calls.dispatches > 0);
        assert_eq!(calls.pipelines.len(), 0);
    }
    host.finish();
    owner.close().unwrap();
}
