//! The store through many frames, many objects and failing allocations.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use texsprite::Result;
use texsprite::glam::{Vec3, Vec4, vec3};
use texsprite::gpu::{LayerId, Layers, UpdateStats};
use texsprite::sprites::{Flipbook, LayerOptions, Pattern, Patterns, Projector, SpriteId, SpriteLayer};

use crate::support::host::{Host, Probe};
use crate::support::*;

fn frame(
    host: &mut Host<'_>,
    layers: &mut Layers,
    patterns: &Patterns,
    (time, filter): (f64, bool),
    probes: &[Probe],
) -> Result<UpdateStats> {
    host.frame_by(probes, |store, frame, allocator| {
        (frame.time, frame.filter) = (time, filter);
        // SAFETY: the frame is as its fields say, and the allocator is the store's.
        unsafe { layers.record_update(store, frame, allocator, patterns) }
    })
}

/// A layer at a grid of points, under pixels of a width.
fn picture(host: &mut Host<'_>, layers: &mut Layers, patterns: &Patterns, id: LayerId, pixel: f32) -> Vec<Vec4> {
    let place = |number: u32| vec3((number % 40) as f32, (number / 40) as f32, 0.0) / 20.5 - vec3(0.95, 0.95, 0.0);
    host.pixel = pixel;
    frame(
        host,
        layers,
        patterns,
        (77.0, true),
        &(0..1600).map(|number| (id, place(number), Vec4::NAN)).collect::<Vec<_>>(),
    )
    .unwrap();
    host.flush()
}

#[test]
fn two_thousand_frames_of_random_edits_end_as_a_fresh_build_does() {
    let (device, mut scene, mut random) = (device(), plane(), Pcg64Mcg::seed_from_u64(5));
    let (mut host, mut layers, mut choices) = (Host::new(&device), Layers::new(), vec![builtin(&mut scene, "square")]);
    let frames = scene.patterns.flipbook(&choices).unwrap();
    let empty = |rigid: bool| {
        let mut options = LayerOptions::default();
        options.rigid = rigid;
        SpriteLayer::on_surface(scene.mesh.clone(), options).unwrap()
    };
    let mut objects: Vec<(LayerId, Vec<SpriteId>)> =
        [false, true].map(|rigid| (layers.insert(&mut host.store, empty(rigid)), Vec::new())).into();
    let (mut pose, mut sizes) = (scene.mesh.positions().to_vec(), Vec::new());

    for number in 0..2000 {
        if number % 50 == 0 {
            let (color, side) = (Vec4::from(random.random::<[f32; 4]>()), random.random_range(1..90));
            choices.push(
                scene
                    .patterns
                    .add(&number.to_string(), Pattern::from_fn([side, 30].into(), |_| color).unwrap())
                    .unwrap(),
            );
        }
        let (id, sprites) = &mut objects[random.random_range(0..2)];
        let layer = layers.edit(*id).unwrap().as_sprites_mut().unwrap();
        // It fills and drains twice, and then fills again.
        let growing = number / 400 % 2 == 0;
        for _ in 0..random.random_range(0..4) {
            let [x, y, size, kind] = random.random::<[f32; 4]>();
            let mut sprite =
                flat(choices[random.random_range(0..choices.len())], 2.0 * x - 1.0, 2.0 * y - 1.0, 0.04 + 0.1 * size);
            sprite.order = random.random_range(0..5);
            match kind {
                ..0.1 => sprite.animation.spin_degrees_per_second = 50.0,
                ..0.15 => sprite.animation.flipbook = Some(Flipbook::new(frames, 3.0, 0.0)),
                ..0.4 => (sprite.mask, sprite.projector) = (3, Projector::Spherical { radius: 2.0 }),
                _ => {}
            }
            let other = random.random_range(0..sprites.len().max(1));
            match (random.random_bool(0.15), growing) {
                (true, _) if !sprites.is_empty() => {
                    drop(layer.update(&scene.patterns, sprites[other], sprite).unwrap())
                }
                (_, false) if !sprites.is_empty() => drop(layer.remove(sprites.swap_remove(other)).unwrap()),
                _ => sprites.push(layer.insert(&scene.patterns, sprite).unwrap().id),
            }
        }
        if number % 97 == 0 {
            pose[0].x = -1.0 - random.random::<f32>();
            layers.edit(objects[1].0).unwrap().as_sprites_mut().unwrap().set_pose(&pose).unwrap();
        }
        if number % 400 == 399 && number < 1900 {
            objects.iter().for_each(|(id, _)| {
                drop(layers.edit(*id).unwrap().as_sprites_mut().unwrap().insert_all(&scene.patterns, &[]).unwrap())
            });
        }
        if number == 800 {
            layers.remove(&mut host.store, objects[0].0).unwrap();
            objects[0] = (layers.insert(&mut host.store, empty(false)), Vec::new());
        }
        // Time stands still in most frames, where only the edits bring the device up to date.
        let now = (f64::from(number / 25), number % 300 < 250);
        frame(&mut host, &mut layers, &scene.patterns, now, &[(objects[0].0, Vec3::ZERO, Vec4::NAN)]).unwrap();
        sizes.push(layers.get(objects[1].0).unwrap().as_sprites().unwrap().stats().structure_bytes);
    }
    assert!(sizes[399] > 4 * sizes[799] && sizes[1199] > 4 * sizes[1599] && sizes[1999] > 4 * sizes[1599]);

    for (id, _) in objects {
        let old = layers.get(id).unwrap().as_sprites().unwrap().clone();
        let mut fresh = empty(old.options().rigid);
        fresh.insert_all(&scene.patterns, &old.sprites().map(|(_, sprite)| *sprite).collect::<Vec<_>>()).unwrap();
        fresh.set_pose(&pose).unwrap();
        // A fresh tree has other cells, so its averages are compared with a fresh upload of the same tree.
        for (layer, pixel) in [(fresh, 0.0), (old, 0.25)] {
            let other = layers.insert(&mut host.store, layer);
            let [found, expected] = [id, other].map(|id| picture(&mut host, &mut layers, &scene.patterns, id, pixel));
            assert!(expected.iter().filter(|color| color.w > 0.1).count() > 500);
            assert!(found.iter().zip(&expected).all(|(a, b)| a.abs_diff_eq(*b, 0.002)), "pixel {pixel}");
        }
    }
    host.finish();
    device.close().unwrap();
}

#[test]
fn whichever_allocation_fails_the_previous_state_shows_and_the_edit_is_not_lost() {
    let (device, mut scene) = (device(), plane());
    let (mut host, mut layers, square) = (Host::new(&device), Layers::new(), builtin(&mut scene, "square"));
    add_layer(&mut scene, LayerOptions::default(), &[flat(square, 0.0, 0.0, 0.5).with_tint(RED)]);
    let id = layers.insert(&mut host.store, scene.layers.remove(0));
    frame(&mut host, &mut layers, &scene.patterns, (0.0, true), &[(id, Vec3::ZERO, RED)]).unwrap();

    // The buffer, the atlas and the staging must all grow.
    let green = scene.patterns.add("green", Pattern::from_fn([300, 300].into(), |_| GREEN).unwrap()).unwrap();
    layers
        .edit(id)
        .unwrap()
        .as_sprites_mut()
        .unwrap()
        .insert_all(&scene.patterns, &[flat(green, 0.0, 0.0, 0.2); 500])
        .unwrap();
    for left in 0..3 {
        host.allocator.left = left;
        let held = host.store.memory();
        let error = frame(&mut host, &mut layers, &scene.patterns, (0.0, true), &[(id, Vec3::ZERO, RED)]).unwrap_err();
        assert!(error.to_string().contains("the ration is spent"), "{error}");
        assert_eq!((host.store.memory().structure, host.store.memory().patterns), (held.structure, held.patterns));
    }
    host.allocator.left = 3;
    frame(&mut host, &mut layers, &scene.patterns, (0.0, true), &[(id, Vec3::ZERO, GREEN)]).unwrap();
    host.finish();
    device.close().unwrap();
}

#[test]
fn five_hundred_objects_share_their_patterns_and_an_edit_sends_only_its_own() {
    let (device, mut scene) = (device(), plane());
    let (mut host, mut layers, square) = (Host::new(&device), Layers::new(), builtin(&mut scene, "square"));
    let tint = |number: usize| Vec4::new(number as f32 / 500.0, (number % 7) as f32 / 7.0, 0.5, 1.0);
    let (mut probes, mut sent) = (Vec::new(), Vec::new());
    for count in [5, 500] {
        for number in probes.len()..count {
            add_layer(&mut scene, LayerOptions::default(), &[flat(square, 0.0, 0.0, 0.5).with_tint(tint(number))]);
            probes.push((layers.insert(&mut host.store, scene.layers.remove(0)), Vec3::ZERO, tint(number)));
        }
        frame(&mut host, &mut layers, &scene.patterns, (0.0, false), &probes).unwrap();
        assert_eq!(
            frame(&mut host, &mut layers, &scene.patterns, (1.0, false), &probes).unwrap(),
            UpdateStats::default()
        );

        let (id, _, expected) = &mut probes[count - 2];
        layers
            .edit(*id)
            .unwrap()
            .as_sprites_mut()
            .unwrap()
            .insert(&scene.patterns, flat(square, 0.0, 0.0, 0.2).with_tint(RED))
            .unwrap();
        *expected = RED;
        sent.push(frame(&mut host, &mut layers, &scene.patterns, (2.0, false), &probes).unwrap().uploaded_bytes);
    }
    assert!(sent[0] > 0 && sent[0] == sent[1], "{sent:?}");
    let gone = probes[0].0;
    layers.remove(&mut host.store, gone).unwrap();
    assert!(layers.edit(gone).is_err() && layers.remove(&mut host.store, gone).is_err());
    host.finish();
    device.close().unwrap();
}
