//! Keeping the tree's MIP levels right: through edits, whatever lies elsewhere, and within the store's budget.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::Value;
use texsprite::glam::{Vec3, Vec4};
use texsprite::render::{RenderOptions, Renderer};
use texsprite::scene::{Camera, Projection, Scene};
use texsprite::sprites::{Blend, LayerOptions, LayerStats, Sprite, SpriteLayer};
use texsprite::surface::Mesh;

use crate::filtering::confetti;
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
fn a_layer_in_bounds_has_no_levels_while_it_has_3d_patterns() {
    let mut scene = plane();
    let (sprites, puff) = (confetti(&mut scene, "square", 100, 0.02), builtin(&mut scene, "puff"));
    let mut layer = SpriteLayer::in_bounds(scene.mesh.bounds(), LayerOptions::default()).unwrap();
    layer.insert_all(&scene.patterns, &sprites).unwrap();
    let has_levels = |layer: &mut SpriteLayer| {
        layer.prepare_filter();
        [layer.needs_filter(1.0), layer.stats().filter_bytes > 0]
    };
    assert_eq!(has_levels(&mut layer), [true; 2]);
    let id = layer.insert(&scene.patterns, flat(puff, 0.0, 0.0, 0.1)).unwrap().id;
    assert_eq!(has_levels(&mut layer), [false; 2]);
    layer.remove(id).unwrap();
    assert_eq!(has_levels(&mut layer), [true; 2]);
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
