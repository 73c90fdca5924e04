//! Keeping the tree's MIP levels right: through edits, whatever lies elsewhere, and within the store's budget.

use std::collections::VecDeque;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::Value;
use texsprite::glam::{Vec3, Vec4, vec3};
use texsprite::render::{RenderOptions, Renderer};
use texsprite::scene::{Camera, Projection, Scene};
use texsprite::sprites::{Blend, LayerOptions, LayerStats, Sprite, SpriteLayer};
use texsprite::surface::{Bounds, Mesh};

use crate::filtering::confetti;
use crate::support::host::Host;
use crate::support::tool::Folder;
use crate::support::*;

fn stats(scene: &Scene, layer: usize) -> LayerStats {
    scene.layers[layer].as_sprites().unwrap().stats()
}

#[test]
fn after_any_batch_of_edits_the_levels_are_those_of_a_fresh_build() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    let (disc, mut points) = (builtin(&mut scene, "disc"), scene.mesh.spread_points(3000, 1).unwrap());
    // Most are in a cap round +z, so that cells of every kind come and go.
    points.sort_by(|a, b| b.position.z.total_cmp(&a.position.z));
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let on_surface = SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default());
    let (device, options) = (device(), RenderOptions::new([20, 20].into()));
    {
        let [mut renderer, mut other] = [(); 2].map(|()| Renderer::new(&device, &options).unwrap());
        for empty in [on_surface, SpriteLayer::in_bounds(scene.mesh.bounds(), LayerOptions::default())] {
            let (mut plain, mut ids) = (empty.unwrap(), Vec::new());
            scene.layers = vec![plain.clone().into()];
            for wanted in [10, 40, 700, 680, 90, 20, 1, 300] {
                let mut edit = |edit: &mut dyn FnMut(&mut SpriteLayer, usize)| {
                    edit(scene.layers[0].as_sprites_mut().unwrap(), 0);
                    edit(&mut plain, 1);
                };
                let mut sprite = || {
                    let point = points[(random.random::<f32>().powi(3) * 2999.0) as usize];
                    let tint = Vec3::from(random.random::<[f32; 3]>()).extend(1.0);
                    Sprite::facing(disc, point.position, point.normal, 0.5f32.powf(random.random_range(2.0..6.0)), 0.0)
                        .with_tint(tint)
                };
                for _ in 0..wanted.max(ids.len()) - ids.len() + 5 {
                    let (sprite, mut pair) = (sprite(), Vec::new());
                    edit(&mut |layer, _| pair.push(layer.insert(&scene.patterns, sprite).unwrap().id));
                    ids.push(pair);
                }
                for pair in ids.iter().step_by(9) {
                    let sprite = sprite();
                    edit(&mut |layer, which| drop(layer.update(&scene.patterns, pair[which], sprite).unwrap()));
                }
                for pair in ids.drain(..ids.len() - wanted) {
                    edit(&mut |layer, which| assert!(layer.remove(pair[which]).is_ok()));
                }

                let (edited, bytes) = (renderer.render(&mut scene).unwrap(), stats(&scene, 0).filter_bytes);
                let kept = std::mem::replace(&mut scene.layers, vec![plain.clone().into()]);
                assert_alike(&format!("{wanted} sprites"), &edited, &other.render(&mut scene).unwrap(), 1);
                assert_eq!(bytes, stats(&scene, 0).filter_bytes, "{wanted} sprites");
                scene.layers = kept;
            }
        }
    }
    device.close().unwrap();
}

#[test]
fn a_dense_patch_is_filtered_the_same_whatever_lies_far_away() {
    let mut scene = plane();
    let shrunk = |sprite: Sprite| {
        Sprite::new(sprite.pattern, sprite.center * 0.01, sprite.l, sprite.h, sprite.n).with_tint(sprite.tint)
    };
    let patch = Vec::from_iter(confetti(&mut scene, "square", 5000, 4e-4).into_iter().map(shrunk));
    let mut far = confetti(&mut scene, "square", 80_000, 4e-4);
    far.retain(|sprite| sprite.center.length() > 0.3);
    scene.camera = Some(Camera::new(Vec3::Z, Vec3::ZERO, Projection::Orthographic(0.018)));
    with_renderer([24, 24], |renderer| {
        let [alone, among] = [&[][..], &far].map(|others| {
            scene.layers.clear();
            add_layer(&mut scene, Blend::Over, &[&patch, others].concat());
            renderer.render(&mut scene).unwrap()
        });
        assert_alike("among others", &alone, &among, 0);
    });
}

#[test]
fn layers_share_the_budget_say_when_it_is_short_and_take_room_that_comes_back() {
    let mut scene = plane();
    let sprites = confetti(&mut scene, "square", 5000, 0.03);
    (0..2).for_each(|_| add_layer(&mut scene, Blend::Over, &sprites));
    let mut alone = scene.layers[0].as_sprites().unwrap().clone();
    alone.prepare_filter();
    let whole = alone.stats().filter_bytes;
    let mut options = RenderOptions::new([4, 4].into());
    options.filter_budget = Some(whole as u64 * 3 / 2);
    with_options(&options, |renderer| {
        assert_eq!(renderer.draw(&mut scene).unwrap().update.coarse_layers, 1);
        assert_eq!([0, 1].map(|layer| stats(&scene, layer).filter_is_coarse), [false, true]);
        assert!((whole / 16..=whole / 2).contains(&stats(&scene, 1).filter_bytes), "{:?} of {whole}", stats(&scene, 1));
        // From far enough away, the coarse levels serve as well.
        let coarse = renderer.render(&mut scene).unwrap();
        assert_eq!(renderer.draw(&mut scene).unwrap().update.work, 0);

        scene.layers[0] = SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default()).unwrap().into();
        assert_eq!(renderer.draw(&mut scene).unwrap().update.coarse_layers, 0);
        assert_eq!(stats(&scene, 1).filter_bytes, whole);
        scene.layers[0] = SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default()).unwrap().into();
        scene.layers[0].as_sprites_mut().unwrap().insert_all(&scene.patterns, &sprites).unwrap();
        assert_psnr("coarse", &coarse, &renderer.render(&mut scene).unwrap(), 35.0);
    });
    options.filter_budget = Some(0);
    with_options(&options, |renderer| assert_eq!(renderer.draw(&mut scene).unwrap().update.coarse_layers, 2));
    assert!(stats(&scene, 0).filter_bytes <= size_of::<[Vec4; 4]>());
}

#[test]
fn a_3d_pattern_in_bounds_shows_from_afar_and_leaves_the_rest_of_its_layer_filtered() {
    let mut scene = plane();
    let (sprites, puff) = (confetti(&mut scene, "square", 5000, 0.03), builtin(&mut scene, "puff"));
    let mut layer =
        SpriteLayer::in_bounds(Bounds { min: -Vec3::ONE, max: Vec3::ONE }, LayerOptions::default()).unwrap();
    layer.insert_all(&scene.patterns, &sprites).unwrap();
    scene.layers = vec![layer.into()];
    with_renderer([32, 32], |renderer| {
        let without = renderer.render(&mut scene).unwrap();
        // Its centre is off the plane, so no tile of its own could stand for it.
        let ball = Sprite::new(puff, vec3(0.6, 0.6, 0.05), Vec3::X * 0.2, Vec3::Y * 0.2, Vec3::Z * 0.2);
        let layer = scene.layers[0].as_sprites_mut().unwrap();
        let id = layer.insert(&scene.patterns, ball.with_tint(GREEN * 50.0 - BLACK * 49.0)).unwrap().id;
        let with = renderer.render(&mut scene).unwrap();
        assert_eq!(at(&with, 0.6, 0.6)[1], 255);
        for (x, y) in (0..32).flat_map(|x| (16..32).map(move |y| (x, y))) {
            let [before, after] = [&without, &with].map(|picture| picture.get(x, y).unwrap());
            assert!((0..3).all(|channel| before[channel].abs_diff(after[channel]) <= 1), "{before:?} became {after:?}");
        }
        scene.layers[0].as_sprites_mut().unwrap().remove(id).unwrap();
        assert_alike("after its removal", &without, &renderer.render(&mut scene).unwrap(), 1);
    });
}

#[test]
fn a_pile_in_bounds_that_is_replaced_little_by_little_looks_like_a_fresh_one() {
    let mut scene = plane();
    let in_corner = |(number, sprite): (usize, Sprite)| {
        let center = sprite.center * 0.2 + Vec3::X * (number as f32 / 3000.0 - 0.5);
        Sprite::new(sprite.pattern, center, sprite.l, sprite.h, sprite.n * 0.01).with_tint(sprite.tint)
    };
    let sprites = Vec::from_iter(confetti(&mut scene, "square", 3000, 0.08).into_iter().enumerate().map(in_corner));
    let bounds = Bounds { min: vec3(-1.0, -1.0, -0.01), max: Vec3::ONE };
    let mut unfiltered = SpriteLayer::in_bounds(bounds, LayerOptions::default()).unwrap();
    let (mut edited, mut live) = (unfiltered.clone(), VecDeque::new());
    for batch in sprites.chunks(50) {
        for &sprite in batch {
            live.push_back(
                [&mut edited, &mut unfiltered].map(|layer| layer.insert(&scene.patterns, sprite).unwrap().id),
            );
        }
        for [one, other] in live.drain(..live.len().saturating_sub(1500)) {
            edited.remove(one).unwrap();
            unfiltered.remove(other).unwrap();
        }
        edited.prepare_filter();
    }
    // It is narrower than the pile's sprites and off their plane, so the tiles take its plane while it is there.
    let above = Sprite::facing(sprites[0].pattern, vec3(0.25, 0.0, 0.02), Vec3::Z, 0.079, 0.0);
    let id = edited.insert(&scene.patterns, above).unwrap().id;
    edited.prepare_filter();
    edited.remove(id).unwrap();
    with_renderer([16, 16], |renderer| {
        let [edited, fresh] = [edited, unfiltered].map(|layer| {
            scene.layers = vec![layer.into()];
            renderer.render(&mut scene).unwrap()
        });
        assert_alike("the pile", &edited, &fresh, 1);
    });
}

#[test]
fn a_decal_with_maps_that_comes_and_goes_has_the_whole_layer_filtered_only_once() {
    let mut scene = plane();
    let sprites = confetti(&mut scene, "square", 5000, 0.03);
    add_layer(&mut scene, Blend::Over, &sprites);
    let metal = pattern(&mut scene, |maps| (maps.color, maps.metalness) = (Some(solid([255; 4])), Some(1.0)));
    with_renderer([8, 8], |renderer| {
        let (all, plain) =
            (renderer.draw(&mut scene).unwrap().update.filtered_cells, renderer.render(&mut scene).unwrap());
        for round in 0..2 {
            let layer = scene.layers[0].as_sprites_mut().unwrap();
            let id = layer.insert(&scene.patterns, flat(metal, 0.0, 0.0, 0.015)).unwrap().id;
            let cells = renderer.draw(&mut scene).unwrap().update.filtered_cells;
            assert_eq!(cells < all / 10, round > 0, "{cells} of {all} in round {round}");
            scene.layers[0].as_sprites_mut().unwrap().remove(id).unwrap();
            assert_alike("after its removal", &plain, &renderer.render(&mut scene).unwrap(), 1);
        }
    });
}

#[test]
fn a_layer_in_two_stores_causes_no_work_while_it_is_still_and_both_see_its_edits() {
    let (device, mut scene) = (device(), plane());
    let sprites =
        Vec::from_iter(confetti(&mut scene, "square", 2000, 0.2).into_iter().map(|sprite| sprite.with_tint(RED)));
    let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default()).unwrap();
    layer.insert_all(&scene.patterns, &sprites).unwrap();
    let mut hosts = [(); 2].map(|()| Host::new(&device));
    let ids = hosts.each_mut().map(|host| host.store.add_layer());
    for round in 0..3 {
        for (host, id) in hosts.iter_mut().zip(ids) {
            host.pixel = 0.3;
            let update = host.frame(&scene.patterns, vec![(id, &mut layer)], &[(id, Vec3::ZERO, RED)]).unwrap();
            assert_eq!(update == Default::default(), round > 0, "round {round}: {update:?}");
        }
    }
    // The second store uploads an edit without the levels, and the first then applies it to them.
    for (id, sprite) in Vec::from_iter(layer.sprites().map(|(id, &sprite)| (id, sprite))) {
        layer.update(&scene.patterns, id, sprite.with_tint(GREEN)).unwrap();
    }
    let unfiltered = hosts[1].frame_by(&[(ids[1], Vec3::ZERO, GREEN)], |store, frame, allocator| {
        frame.filter = false;
        // SAFETY: the frame is as its fields say, and the allocator is the store's.
        unsafe { store.record_update(frame, allocator, &scene.patterns, [(ids[1], &mut layer)]) }
    });
    unfiltered.unwrap();
    for (host, id) in hosts.iter_mut().zip(ids) {
        host.frame(&scene.patterns, vec![(id, &mut layer)], &[(id, Vec3::ZERO, GREEN)]).unwrap();
    }
    hosts.into_iter().for_each(Host::finish);
    device.close().unwrap();
}

#[test]
fn lines_across_many_large_sprites_keep_the_cpus_memory_to_the_budget_too() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let mut sprites = vec![flat(square, 0.0, 0.0, 0.9); 500];
    sprites.push(Sprite::new(square, Vec3::ZERO, Vec3::X * 0.9, Vec3::Y * 0.001, Vec3::Z * 0.01));
    let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default()).unwrap();
    layer.insert_all(&scene.patterns, &sprites).unwrap();
    // Each leaf along the line holds all 500, in 6 kB. Its tile takes only 176 bytes.
    layer.prepare_filter_within(4 << 20);
    let stats = layer.stats();
    assert!(stats.filter_is_coarse, "{stats:?}");
    assert!(stats.filter_bytes < 1 << 18, "{stats:?}");
}

#[test]
fn the_tool_shows_what_the_levels_take_and_warns_when_they_are_cut() {
    let folder = Folder::new();
    folder.run("scatter builtin:plane builtin:disc --count 3000 --coverage 2 -o scene.json");
    let info = folder.json("info scene.json --json");
    assert!(info["filter_bytes"].as_u64() > Some(10_000), "{info}");
    assert_eq!(info["layers"][0]["filter_bytes"], info["filter_bytes"]);
    assert_eq!(info["layers"][0]["filter_is_coarse"], Value::Bool(false));
    let messages = |more: &str| {
        String::from_utf8(folder.run(&format!("render scene.json -o out.png --size 8x8{more}")).stderr).unwrap()
    };
    assert!(!messages("").contains("budget"));
    assert!(messages(" --filter-budget 0").contains("layers[0] keeps only"));
}
