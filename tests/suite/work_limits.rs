//! Work that is split by a limit ends as it would have at once, and work that is far too much is refused.

use serde_json::json;
use texsprite::glam::{Vec3, Vec4};
use texsprite::gpu::Layers;
use texsprite::octree::{Liquid, LiquidLayer, OctreeOptions, Pour};
use texsprite::render::{RenderOptions, Renderer};
use texsprite::scene::Scene;
use texsprite::sprites::{Blend, Lifetime, Sprite, SpriteLayer};
use texsprite::surface::UvMap;

use crate::support::host::Host;
use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

/// 40 × 40 abutting squares that fill the plane.
fn tiles(scene: &mut Scene, tint: impl Fn(usize) -> Vec4) -> Vec<Sprite> {
    let square = builtin(scene, "square");
    let place = |step: usize| 0.05 * step as f32 - 0.975;
    (0..1600).map(|index| flat(square, place(index % 40), place(index / 40), 0.025).with_tint(tint(index))).collect()
}

fn wet(scene: &Scene, resolution: u32) -> LiquidLayer {
    let mut liquid = LiquidLayer::new(scene.mesh.clone(), OctreeOptions::new(resolution), Liquid::default()).unwrap();
    let mut spring = Pour::new(Vec3::Y * 0.5, 0.3, 0.5);
    spring.steps = 30;
    liquid.pour(spring).unwrap();
    liquid
}

#[test]
fn a_frame_and_a_bake_that_are_split_into_many_submissions_come_out_the_same() {
    let (device, mut scene) = (device(), plane());
    let sprites = tiles(&mut scene, |index| [RED, GREEN, WHITE][index % 3]);
    add_layer(&mut scene, Blend::Over, &sprites);
    scene.layers.push(wet(&scene, 16).into());
    scene.set_time(0.5).unwrap();
    let uvs = UvMap::own(&scene.mesh).unwrap();
    let [whole, split] = [u64::MAX, 5000].map(|work_limit| {
        let mut options = RenderOptions::new([48, 48].into());
        (options.work_limit, options.msaa, options.statistics, options.timed) = (work_limit, 4, true, true);
        let mut renderer = Renderer::new(&device, &options).unwrap();
        let passes = renderer.draw(&mut scene).unwrap().timings.unwrap().passes;
        assert_eq!(passes.iter().filter(|(name, _)| *name == "liquid").count(), 60);
        assert_eq!(passes.last().unwrap().0, "draw");
        let picture = renderer.render(&mut scene).unwrap();
        let still = renderer.draw(&mut scene).unwrap();
        (picture, still, renderer.bake(&mut scene, &uvs, 64).unwrap())
    });
    assert_eq!(whole.1.submissions, 1);
    assert!(split.1.submissions >= 3, "{} submissions", split.1.submissions);
    let fragments =
        |stats: &[(&str, u64)]| stats.iter().find(|(name, _)| *name == "fragment_invocations").map(|own| own.1);
    assert!(fragments(&split.1.statistics) >= fragments(&whole.1.statistics));
    assert_alike("split frame", &whole.0, &split.0, 0);
    assert_alike("split bake", &whole.2.color[0], &split.2.color[0], 0);
    device.close().unwrap();
}

#[test]
fn a_capped_update_keeps_to_its_limit_and_later_ones_finish_its_work() {
    const LIMIT: u64 = 30_000;
    let (device, mut scene) = (device(), plane());
    let (mut host, mut layers) = (Host::new(&device), Layers::new());
    let sprites = tiles(&mut scene, |index| [RED, BLUE][(index + index / 40) % 2]);
    let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), Default::default()).unwrap();
    layer.insert_all(&scene.patterns, &sprites).unwrap();
    let (id, liquid) = (layers.insert(&mut host.store, layer), layers.insert(&mut host.store, wet(&scene, 16)));
    layers.edit(liquid).unwrap().as_liquid_mut().unwrap().advance(40).unwrap();

    host.pixel = 0.1;
    // Each is the centre of a red square. An edit covers the second with green ones while the first are still averaged.
    let [middle, corner] = [0.025, -0.775].map(|at| Vec3::new(at, at, 0.0));
    let (mut updates, mut steps) = (0, 0);
    loop {
        if updates == 2 {
            for step in 0..100 {
                let [x, y] = [step % 10, step / 10].map(|step| 0.04 * step as f32 - 0.96);
                let green = flat(sprites[0].pattern, x, y, 0.03).with_tint(GREEN);
                layers.edit(id).unwrap().as_sprites_mut().unwrap().insert(&scene.patterns, green).unwrap();
            }
        }
        let update = host.frame_by(&[(id, middle, Vec4::NAN), (id, corner, Vec4::NAN)], |store, frame, allocator| {
            frame.work_limit = LIMIT;
            // SAFETY: the frame is as its fields say, and the allocator is the store's.
            unsafe { layers.record_update(store, frame, allocator, &scene.patterns) }
        });
        let (update, found) = (update.unwrap(), host.flush());
        (updates, steps) = (updates + 1, steps + update.liquid_steps);
        // A liquid's own MIP levels come on top of its steps.
        assert!(update.work <= LIMIT + LIMIT / 10, "update {updates} took {}", update.work);
        if updates == 1 {
            assert!(found[0].x > 0.9, "until the averages are whole, the sprite itself must show: {}", found[0]);
        }
        if !update.unfinished {
            assert!(found[0].abs_diff_eq((RED + BLUE) / 2.0, 0.1), "{} is no average", found[0]);
            assert!(found[1].abs_diff_eq(GREEN, 0.02), "{} lacks the edit", found[1]);
            break;
        }
        assert!(updates < 100);
    }
    assert!(updates > 5, "{updates} updates");
    assert_eq!(steps, 40);
    host.finish();
    device.close().unwrap();
}

#[test]
fn layers_that_always_move_more_than_the_limit_allows_keep_their_averages_and_starve_none() {
    let (device, mut scene) = (device(), plane());
    let (mut host, mut layers) = (Host::new(&device), Layers::new());
    let mut sprites = tiles(&mut scene, |index| [RED, BLUE][(index + index / 40) % 2]);
    sprites.iter_mut().for_each(|sprite| sprite.animation.lifetime = Some(Lifetime::new(0.0, 2.0, 0.0, 1.0)));
    let ids = [(); 2].map(|()| {
        let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), Default::default()).unwrap();
        layer.insert_all(&scene.patterns, &sprites).unwrap();
        layers.insert(&mut host.store, layer)
    });
    let liquid = layers.insert(&mut host.store, wet(&scene, 16));
    layers.edit(liquid).unwrap().as_liquid_mut().unwrap().advance(1000).unwrap();

    host.pixel = 0.1;
    let probes = ids.map(|id| (id, Vec3::new(0.025, 0.025, 0.0), Vec4::NAN));
    let (mut frames, mut steps) = (0, 0);
    // The sprites are opaque until 1 s, and half faded at 1.5 s. No two frames have the same time.
    for (start, opacity) in [(0.0, 1.0), (1.5, 0.5)] {
        let mut found = Vec::new();
        for _ in 0..60 {
            frames += 1;
            let update = host.frame_by(&probes, |store, frame, allocator| {
                (frame.time, frame.work_limit) = (start + 1e-5 * f64::from(frames), 60_000);
                // SAFETY: the frame is as its fields say, and the allocator is the store's.
                unsafe { layers.record_update(store, frame, allocator, &scene.patterns) }
            });
            let update = update.unwrap();
            assert!(update.unfinished && update.work <= 66_000, "{update:?}");
            (steps, found) = (steps + update.liquid_steps, host.flush());
        }
        for color in found {
            assert!(color.abs_diff_eq((RED + BLUE) / 2.0 * opacity, 0.1), "{color} is no average at {start} s");
        }
    }
    assert!(steps > 100, "{steps} steps");
    host.finish();
    device.close().unwrap();
}

#[test]
fn an_edit_in_every_frame_that_uses_up_the_limit_stops_neither_the_averages_nor_their_motion() {
    let (device, mut scene) = (device(), plane());
    let (mut host, mut layers) = (Host::new(&device), Layers::new());
    let mut sprites = tiles(&mut scene, |index| [RED, BLUE][(index + index / 40) % 2]);
    for sprite in sprites.iter_mut().filter(|sprite| sprite.center.abs().max_element() < 0.2) {
        sprite.animation.lifetime = Some(Lifetime::new(0.0, 2.0, 0.0, 1.0));
    }
    let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), Default::default()).unwrap();
    layer.insert_all(&scene.patterns, &sprites).unwrap();
    let dot = flat(sprites[0].pattern, 0.9, 0.9, 1e-4);
    let (edited, id) = (layer.insert(&scene.patterns, dot).unwrap().id, layers.insert(&mut host.store, layer));
    host.pixel = 0.1;
    let mut edit = |time: f64, work_limit: u64| {
        layers.edit(id).unwrap().as_sprites_mut().unwrap().update(&scene.patterns, edited, dot).unwrap();
        let update = host.frame_by(&[(id, Vec3::new(0.025, 0.025, 0.0), Vec4::NAN)], |store, frame, allocator| {
            (frame.time, frame.work_limit) = (time, work_limit);
            // SAFETY: the frame is as its fields say, and the allocator is the store's.
            unsafe { layers.record_update(store, frame, allocator, &scene.patterns) }
        });
        update.unwrap().work
    };
    let [_, edit_work] = [(); 2].map(|()| edit(0.0, u64::MAX));
    for _ in 0..100 {
        edit(1.5, edit_work - 1);
    }
    let found = host.flush()[0];
    assert!(found.abs_diff_eq((RED + BLUE) / 4.0, 0.1), "{found} is not the half-faded average");
    host.finish();
    device.close().unwrap();
}

#[test]
fn a_liquid_may_be_more_steps_behind_than_one_update_runs() {
    let (device, scene) = (device(), plane());
    let (mut host, mut layers) = (Host::new(&device), Layers::new());
    let id = layers.insert(&mut host.store, wet(&scene, 4));
    layers.edit(id).unwrap().as_liquid_mut().unwrap().advance(10 * LiquidLayer::MAX_STEPS).unwrap();
    let update = host.frame_by(&[(id, Vec3::ZERO, Vec4::NAN)], |store, frame, allocator| {
        frame.work_limit = 100_000;
        // SAFETY: the frame is as its fields say, and the allocator is the store's.
        unsafe { layers.record_update(store, frame, allocator, &scene.patterns) }
    });
    let update = update.unwrap();
    assert!(update.unfinished);
    assert!((10..25).contains(&update.liquid_steps), "{} steps", update.liquid_steps);
    host.finish();
    device.close().unwrap();
}

#[test]
fn a_frame_that_would_take_minutes_on_a_gpu_is_refused_with_its_cause() {
    let folder = Folder::new();
    folder.run("scatter builtin:plane builtin:disc --count 20000 -o many.json");
    let line = "render many.json -o out.png --method linear --size 4096x4096";
    assert_refused(folder.command(line), &["4096×4096", "20000 sprites", "times the work"]);
    let layers = vec![json!({"kind": "sprites"}); 8];
    folder.write(
        "volume.json",
        json!({"version": 1, "mesh": "builtin:cube", "volume": {"slices": 1024}, "layers": layers}).to_string(),
    );
    assert_refused(
        folder.command("render volume.json -o out.png --size 2048x2048"),
        &["1024 slices", "times the work"],
    );
}
