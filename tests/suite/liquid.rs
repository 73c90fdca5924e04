//! The liquid's automaton.

use std::sync::Arc;

use serde_json::json;
use texsprite::glam::{Vec3, Vec4, vec3};
use texsprite::gpu::{LayerId, Layers};
use texsprite::octree::{Liquid, LiquidLayer, OctreeOptions, Pour};
use texsprite::render::RenderOptions;
use texsprite::scene::{Camera, Document, Projection, Scene};
use texsprite::sprites::Patterns;
use texsprite::surface::Mesh;

use crate::support::host::Host;
use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

fn white(mesh: Arc<Mesh>, resolution: u32, set: impl FnOnce(&mut Liquid)) -> LiquidLayer {
    let mut liquid = Liquid::default();
    liquid.color = WHITE;
    set(&mut liquid);
    LiquidLayer::new(mesh, OctreeOptions::new(resolution), liquid).unwrap()
}

fn poured(mesh: Mesh, resolution: u32, pour: Pour) -> Scene {
    let mut scene = stage(mesh);
    let mut layer = white(scene.mesh.clone(), resolution, |_| ());
    layer.pour(pour).unwrap();
    scene.layers.push(layer.into());
    scene
}

fn spring(center: Vec3, radius: f32, depth: f32) -> Pour {
    let mut pour = Pour::new(center, radius, depth);
    pour.steps = u32::MAX;
    pour
}

/// Runs up to a step, and then sums the depths on the device, and how many are below zero.
fn weigh(host: &mut Host<'_>, (layers, patterns): (&mut Layers, &Patterns), id: LayerId, step: u32) -> (f64, f64) {
    let layer = layers.edit(id).unwrap().as_liquid_mut().unwrap();
    layer.set_step(step);
    let count = layer.stats().liquid_cells;
    let run = |first: usize| (id, vec3(first as f32, (first + 256).min(count) as f32, f32::INFINITY), Vec4::NAN);
    host.update(layers, patterns, &(0..count).step_by(256).map(run).collect::<Vec<_>>()).unwrap();
    let sums = host.flush().into_iter().map(|sums| sums.as_dvec4()).sum::<texsprite::glam::DVec4>();
    (sums.x, sums.y)
}

#[test]
fn mass_holds_over_a_thousand_steps_and_only_evaporation_takes_any() {
    let (device, patterns) = (device(), Patterns::new());
    let (mut host, mut layers) = (Host::new(&device), Layers::new());
    let mut layer = white(Mesh::builtin("knot").unwrap().into(), 40, |_| ());
    layer.pour(Pour::new(Vec3::Y * 0.7, 0.6, 6.0)).unwrap();
    let id = layers.insert(&mut host.store, layer);
    let [(first, _), (last, negative)] = [1, 1001].map(|step| weigh(&mut host, (&mut layers, &patterns), id, step));
    assert!(first > 500.0 && (last / first - 1.0).abs() < 1e-5 && negative == 0.0, "{first} became {last}");

    let layer = layers.edit(id).unwrap().as_liquid_mut().unwrap();
    layer.pour(Pour::new(Vec3::Y * 0.7, 0.6, 6.0)).unwrap();
    assert!((weigh(&mut host, (&mut layers, &patterns), id, 1010).0 / first - 2.0).abs() < 1e-4);
    let layer = layers.edit(id).unwrap().as_liquid_mut().unwrap();
    let mut drying = *layer.liquid();
    drying.evaporation = 0.01;
    layer.set_liquid(drying).unwrap();
    assert!(weigh(&mut host, (&mut layers, &patterns), id, 1030).0 < 1.95 * first);
    layers.edit(id).unwrap().as_liquid_mut().unwrap().clear();
    assert_eq!(weigh(&mut host, (&mut layers, &patterns), id, 3).0, 0.0);
    host.finish();
    device.close().unwrap();
}

#[test]
fn it_runs_downhill_whichever_way_that_is() {
    let mut scene = poured(Mesh::builtin("sphere").unwrap(), 48, spring(Vec3::Z, 0.15, 0.1));
    for down in [Vec3::NEG_Y, vec3(0.6, 0.8, 0.0)] {
        let layer = scene.layers[0].as_liquid_mut().unwrap();
        let mut liquid = *layer.liquid();
        liquid.gravity = down * 9.8;
        layer.set_liquid(liquid).unwrap();
        scene.set_time(1.5).unwrap();
        let picture = draw(&mut scene, [100, 100]);
        let wet = |at_: Vec3| linear(at(&picture, at_.x, at_.y)).x > 0.5;
        assert!(wet(down * 0.3) && wet(down * 0.7), "{down}");
        assert!(![-down, down.cross(Vec3::Z), Vec3::Z.cross(down)].into_iter().any(|way| wet(way * 0.35)), "{down}");
    }
}

#[test]
fn it_crosses_a_seam_but_no_gap_and_does_not_soak_through_a_wall() {
    // Two plates, one above the other, with vertices of their own.
    for (gap, crosses) in [(0.0, true), (0.005, false), (0.08, false)] {
        let plate = |low: f32, high: f32| {
            [vec3(-1.0, low, 0.0), vec3(1.0, low, 0.0), vec3(1.0, high, 0.0), vec3(-1.0, high, 0.0)]
        };
        let mesh =
            Mesh::new([plate(gap, 1.0), plate(-1.0, 0.0)].concat(), vec![[0, 1, 2], [0, 2, 3], [4, 5, 6], [4, 6, 7]]);
        let mut scene = poured(mesh.unwrap(), 32, spring(Vec3::Y * 0.6, 0.2, 0.2));
        scene.set_time(2.0).unwrap();
        let picture = draw(&mut scene, [100, 100]);
        let below = picture.pixels()[100 * 56..].iter().any(|pixel| pixel[0] > 0);
        assert!(at(&picture, 0.0, 0.15)[0] > 200 && below == crosses, "a gap of {gap}");
    }

    let mut pour = spring(Vec3::Y * 0.6, 0.2, 0.2);
    pour.facing = Some(Vec3::Z);
    let mut scene = poured(thin_wall(), 32, pour);
    scene.set_time(0.4).unwrap();
    assert!(at(&draw(&mut scene, [50, 50]), 0.0, 0.3)[0] > 200);
    scene.camera = Some(Camera::new(Vec3::NEG_Z, Vec3::ZERO, Projection::Orthographic(2.0)));
    assert!(draw(&mut scene, [50, 50]).pixels().iter().all(|pixel| pixel[0] == 0));
}

#[test]
fn each_step_is_timed_and_a_frame_depends_only_on_its_time() {
    let mut scene = poured(Mesh::builtin("torus").unwrap(), 32, spring(Vec3::Y * 0.7, 0.4, 0.1));
    let mut options = RenderOptions::new([64, 64].into());
    options.timed = true;
    with_options(&options, |renderer| {
        assert!(renderer.render(&mut scene).unwrap().pixels().iter().all(|pixel| pixel[0] == 0));
        for (time, steps, marks) in [(0.1, 12, 12), (0.1, 0, 0), (0.125, 3, 3), (0.05, 6, 6), (3.05, 360, 222)] {
            scene.set_time(time).unwrap();
            let stats = renderer.draw(&mut scene).unwrap();
            let names: Vec<_> = stats.timings.unwrap().passes.into_iter().map(|(name, _)| name).collect();
            assert_eq!(
                (stats.update.liquid_steps, names.iter().filter(|name| **name == "liquid").count()),
                (steps, marks)
            );
            assert!(names.contains(&"more liquid") == (steps > marks) && names.last() == Some(&"draw"), "{names:?}");
        }
        let mut late = Pour::new(Vec3::X * 0.7, 0.4, 3.0);
        late.start = Some(300);
        let before = renderer.render(&mut scene).unwrap();
        scene.layers[0].as_liquid_mut().unwrap().pour(late).unwrap();
        let after = renderer.render(&mut scene).unwrap();
        assert!(before != after);
        assert_alike("stepped and at once", &after, &draw(&mut scene, [64, 64]), 0);
    });
    let (far, truth) = (draw(&mut scene, [16, 16]), supersampled(&mut scene, [16, 16], 8));
    let wet = |picture: &texsprite::Picture| picture.pixels().iter().map(|pixel| linear(*pixel).x).sum::<f32>();
    assert!((wet(&far) / wet(&truth) - 1.0).abs() < 0.25, "{} from afar, for {}", wet(&far), wet(&truth));
}

#[test]
fn a_liquid_is_saved_as_it_was_read_and_a_time_too_far_off_is_refused() {
    let (folder, pours) = (
        Folder::new(),
        json!([{"center": [0.0, 0.5, 0.0], "radius": 0.25, "depth": 2.0, "facing": [0.0, 0.0, 1.0], "start": 2, "steps": 3}]),
    );
    let layer = json!({"kind": "liquid", "resolution": 16, "color": [0.0, 0.5, 1.0, 0.75], "roughness": 0.25, "gravity": [1.0, 0.0, 0.0],
        "film": 0.125, "tension": 0.5, "evaporation": 0.0625, "steps_per_second": 10.0, "head_start": 4, "pours": pours});
    let path = folder.write("a.json", json!({"version": 1, "mesh": "builtin:plane", "layers": [layer]}).to_string());
    Document::load(&path).unwrap().save(&path).unwrap();
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&folder.read("a.json")).unwrap()["layers"][0], layer);
    assert_refused(folder.command("render a.json -o a.png --time 1e6"), &["10000004 steps", "times the work"]);
}
