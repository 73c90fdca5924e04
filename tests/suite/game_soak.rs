//! All that a game does at run time, through many frames and through failing allocations.

use std::collections::BTreeSet;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use texsprite::glam::{Mat4, Vec3, Vec4, vec3};
use texsprite::gpu::{Classes, Coverage, CoverageDesc, LayerId, Layers};
use texsprite::sprites::{
    Budget, GpuSpriteLayer, GpuSpriteOptions, LayerOptions, Lifetime, Mark, Projector, SpriteId, SpriteLayer, Zone,
};
use texsprite::surface::{Aim, Placement};

use crate::support::host::Host;
use crate::support::spawner::{Spawner, Wanted};
use crate::support::*;

fn sprites(layers: &mut Layers, id: LayerId) -> &mut SpriteLayer {
    layers.edit(id).unwrap().as_sprites_mut().unwrap()
}

#[test]
fn slow_a_thousand_frames_of_a_shooter_lose_no_sprite_unreported_and_end_as_a_fresh_build_does() {
    const FRAMES: usize = 1000;
    let (device, mut scene, mut random) = (device(), plane(), Pcg64Mcg::seed_from_u64(6));
    let (mut host, mut layers, square) = (Host::new(&device), Layers::new(), builtin(&mut scene, "square"));
    let group = layers.add_group(Budget::new(150)).unwrap();
    let walls = [-1.5, 1.5].map(|x: f32| {
        let id = layers.insert(&mut host.store, scene.new_layer(LayerOptions::default()).unwrap());
        layers.set_group(id, Some(group)).unwrap();
        (id, Placement::from(Mat4::from_translation(Vec3::X * x) * Mat4::from_scale(vec3(1.5, 1.0, 1.0))))
    });
    sprites(&mut layers, walls[0].0).set_remove_expired(true);
    let (mut sparks, mut style) = (
        GpuSpriteLayer::on_surface(scene.mesh.clone(), GpuSpriteOptions::new(300, 0.1)).unwrap(),
        flat(square, 0.0, 0.0, 1.0),
    );
    style.tag = 2;
    sparks.add_style(&scene.patterns, style).unwrap();
    let sparks = layers.insert(&mut host.store, sparks);
    let mut spark = |_| {
        let [x, y, red] = random.random::<[f32; 3]>();
        Wanted::new(vec3(2.0 * x - 1.0, 2.0 * y - 1.0, 0.0), Vec3::Z, 0.1, RED.lerp(BLUE, red))
    };
    let list: Vec<Wanted> = (0..3 * FRAMES).map(&mut spark).collect();
    let mut desc = CoverageDesc::new(&scene.mesh, Classes::Tags(&[2]));
    desc.points = 4096;
    // SAFETY: the allocator is the store's.
    let (queue, mut coverage) = unsafe {
        let queue =
            host.store.sprite_queue(&mut host.allocator, sparks, layers.get(sparks).unwrap().as_gpu_sprites().unwrap());
        (queue.unwrap(), Coverage::new(&host.store, &mut host.allocator, &desc).unwrap())
    };
    let (spawner, probes) =
        (Spawner::new(&device, shader("tests/spawner.comp"), queue, &list), [(sparks, Vec3::ZERO, Vec4::NAN)]);
    host.update(&mut layers, &scene.patterns, &probes).unwrap();

    let (mut known, mut memory, mut failures, mut time) = (BTreeSet::<SpriteId>::new(), Vec::new(), 0, 0.0);
    for number in 0..FRAMES {
        time = number as f64 / 20.0;
        let [x, y, size, kind] = random.random::<[f32; 4]>();
        let (mut mark, at) = (Mark::new(square, 0.1 + 0.2 * size), vec3(6.0 * x - 3.0, 2.0 * y - 1.0, 0.1));
        (mark.sprite.tint, mark.sprite.importance) = (GREEN.lerp(RED, size), random.random_range(0..2));
        mark.sprite.projector = if kind < 0.3 { Projector::SURFACE } else { Projector::Parallel };
        mark.sprite.animation.lifetime = (kind > 0.6).then(|| Lifetime::new(time + 0.2, 9.0 * size, 0.5, 1.0));
        let aim = if number % 7 == 0 {
            Aim::Blast { center: at, radius: 0.3 }
        } else {
            Aim::Point { position: at, max_distance: 1.0 }
        };
        known.extend(
            layers.mark(&scene.patterns, &mark, aim, &walls).unwrap().into_iter().flat_map(|(_, placed)| placed.id),
        );
        let (wall, placement) = walls[number % 2];
        if number % 41 == 0 {
            let cleaned = sprites(&mut layers, wall).remove_in(&Zone::ball(at, 0.5).in_space_of(placement.transform));
            assert!(cleaned.unwrap().iter().all(|id| known.remove(id)));
        }
        if number % 199 == 198 {
            let layer = sprites(&mut layers, wall);
            let bytes = layer.to_bytes(&scene.patterns).unwrap();
            assert!(layer.sprites().all(|(id, _)| known.remove(&id)));
            known.extend(layer.load(&mut scene.patterns, &bytes, 0.0).unwrap().id);
        }
        // In the first frames and after each load, memory runs out now and then.
        host.allocator.left = if number % 199 < 40 && number % 3 != 2 { 0 } else { usize::MAX };
        let update = host.frame_by(&probes, |store, frame, allocator| {
            frame.time = time;
            spawner.record(frame.commands, 3 * number..3 * number + 3);
            // SAFETY: the frame is as its fields say, and the allocator is the store's.
            unsafe {
                let stats = layers.record_update(store, frame, allocator, &scene.patterns)?;
                coverage.record(store, frame, &[sparks]).map(|()| stats)
            }
        });
        failures += usize::from(update.is_err());
        assert!(layers.removed().iter().all(|(_, removed)| known.remove(&removed.id)));
        let held =
            walls.iter().flat_map(|(id, _)| layers.get(*id).unwrap().as_sprites().unwrap().sprites().map(|(id, _)| id));
        assert_eq!(BTreeSet::from_iter(held), known, "frame {number}");
        assert!(known.len() <= 175, "{} in frame {number}", known.len());
        memory.push(host.store.memory().structure);
    }
    assert!(failures > 0);
    assert!(known.len() > 130, "{}", known.len());
    assert!(memory[FRAMES - 1] <= 2 * memory[FRAMES / 3], "{} after {}", memory[FRAMES - 1], memory[FRAMES / 3]);

    host.allocator.left = usize::MAX;
    crate::coverage::record(&mut host, &mut layers, &scene.patterns, &mut coverage, &[sparks]);
    host.flush();
    let newest = (FRAMES - 100..FRAMES).flat_map(|number| spawner.in_order(3 * number..3 * number + 3));
    let mut expected = vec![(sparks, Vec::from_iter(newest.map(|wanted| wanted.sprite(&[style]))))];
    expected.extend(walls.map(|(id, _)| (id, sprites(&mut layers, id).sprites().map(|(_, sprite)| *sprite).collect())));
    for (id, fresh) in expected {
        add_layer(&mut scene, LayerOptions::default(), &fresh);
        let other = layers.insert(&mut host.store, scene.layers.remove(0));
        host.update_at(time, &mut layers, &scene.patterns, &probes, |_| {}).unwrap();
        let [found, expected] = [id, other].map(|id| host.grid(id, 50, 0.99, 0.0));
        let covered = expected.iter().filter(|color| color.w > 0.5).count() as f64 / 2500.0;
        assert!(covered > 0.15, "{covered}");
        assert!(found.iter().zip(&expected).all(|(a, b)| a.abs_diff_eq(*b, 0.002)));
        if id == sparks {
            assert!((coverage.read(&host.store).unwrap().of_class[0] / 4.0 - covered).abs() < 0.03);
        }
    }
    // SAFETY: the allocator is the store's, and every frame is done.
    unsafe { coverage.destroy(&host.store, &mut host.allocator) };
    spawner.finish();
    host.finish();
    device.close().unwrap();
}

/// Tries with one more allocation each time. Returns the first result, and how many it took.
fn with_least_ration<T>(
    host: &mut Host<'_>,
    mut attempt: impl FnMut(&mut Host<'_>) -> texsprite::Result<T>,
) -> (T, usize) {
    for left in 0.. {
        let held = host.store.memory().structure;
        host.allocator.left = left;
        match attempt(host) {
            Ok(made) => return (made, left),
            Err(error) => assert!(error.to_string().contains("the ration is spent"), "{error}"),
        }
        assert_eq!(host.store.memory().structure, held);
    }
    unreachable!()
}

#[test]
fn whichever_allocation_fails_nothing_leaks_and_no_spawned_or_removed_sprite_is_lost() {
    let (device, mut scene) = (device(), plane());
    let (mut host, mut layers, mut red) =
        (Host::new(&device), Layers::new(), flat(builtin(&mut scene, "square"), 0.0, 0.0, 0.5));
    let mut sparks = GpuSpriteLayer::on_surface(scene.mesh.clone(), GpuSpriteOptions::new(10, 1.0)).unwrap();
    sparks.add_style(&scene.patterns, red).unwrap();
    (red.tint, red.animation.lifetime) = (RED, Some(Lifetime::new(0.0, 1.0, 0.0, 0.0)));
    add_layer(&mut scene, LayerOptions::default(), &[red]);
    let [sparks, wall] = [sparks.into(), scene.layers.remove(0)].map(|layer| layers.insert(&mut host.store, layer));
    sprites(&mut layers, wall).set_remove_expired(true);
    let layer = layers.get(sparks).unwrap().as_gpu_sprites().unwrap();
    let constants = host.store.specialization().only_kinds([]);
    let mut desc = CoverageDesc::new(&scene.mesh, Classes::Colors(&[Vec3::X]));
    (desc.points, desc.constants) = (64, Some(&constants));
    // SAFETY: the allocator is the store's.
    let ((queue, for_queue), (mut coverage, for_coverage)) = unsafe {
        (
            with_least_ration(&mut host, |host| host.store.sprite_queue(&mut host.allocator, sparks, layer)),
            with_least_ration(&mut host, |host| Coverage::new(&host.store, &mut host.allocator, &desc)),
        )
    };
    assert_eq!((for_queue, for_coverage), (2, 4));
    host.allocator.left = usize::MAX;
    let spawner =
        Spawner::new(&device, shader("tests/spawner.comp"), queue, &[Wanted::new(Vec3::ZERO, Vec3::Z, 1.0, GREEN)]);
    let (before, after) = (
        [(sparks, Vec3::ZERO, Vec4::ZERO), (wall, Vec3::ZERO, RED)],
        [(sparks, Vec3::ZERO, GREEN), (wall, Vec3::ZERO, Vec4::ZERO)],
    );
    host.update(&mut layers, &scene.patterns, &before).unwrap();

    // The buffer and the staging must both grow.
    layers.insert(
        &mut host.store,
        GpuSpriteLayer::on_surface(scene.mesh.clone(), GpuSpriteOptions::new(1000, 1.0)).unwrap(),
    );
    let mut removed = 0;
    for left in 0..=2 {
        host.allocator.left = left;
        let spawn = |commands| (left..1).for_each(|_| spawner.record(commands, 0..1));
        let update = host.update_at(2.0, &mut layers, &scene.patterns, if left < 2 { &before } else { &after }, spawn);
        assert_eq!(update.is_ok(), left == 2, "{update:?}");
        removed += layers.removed().len();
    }
    assert_eq!(removed, 1);
    host.flush();
    // SAFETY: the allocator is the store's, and every frame is done.
    unsafe { coverage.destroy(&host.store, &mut host.allocator) };
    spawner.finish();
    host.finish();
    device.close().unwrap();
}
