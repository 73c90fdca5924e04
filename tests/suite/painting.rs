//! The brush, undo, refinement and paint files.

use std::sync::Arc;

use serde_json::json;
use texsprite::glam::{Vec3, Vec4, vec3};
use texsprite::gpu::Layers;
use texsprite::octree::{Fill, Marble, OctreeLayer, OctreeOptions, Stroke};
use texsprite::scene::{Camera, Document, Projection, Source};
use texsprite::surface::Mesh;

use crate::support::host::Host;
use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

fn dab(x: f32, y: f32, radius: f32, color: Vec4, set: impl FnOnce(&mut Stroke)) -> Stroke {
    let mut stroke = Stroke::new(vec3(x, y, 0.0), radius, color);
    set(&mut stroke);
    stroke
}

/// Strokes of every kind, on the surface of the torus.
fn varied(mesh: &Mesh) -> Vec<Stroke> {
    let stroke = |(number, point): (usize, texsprite::surface::SurfacePoint)| {
        let mut stroke =
            Stroke::new(point.position, 0.1 + 0.05 * (number % 5) as f32, [RED, GREEN, BLUE.with_w(0.5)][number % 3]);
        (stroke.erase, stroke.facing) = (number % 7 == 3, (number % 2 == 0).then_some(point.normal));
        stroke.resolution = [None, Some(64), None, Some(200)][number % 4];
        stroke
    };
    mesh.spread_points(24, 1).unwrap().into_iter().enumerate().map(stroke).collect()
}

#[test]
fn a_brush_has_its_radius_falloff_and_opacity_and_can_erase() {
    let mut scene = plane();
    let layer = paint_layer(&mut scene, 256, Fill::Color(WHITE));
    let strokes = [
        dab(-0.5, 0.5, 0.3, RED, |stroke| stroke.falloff = 0.0),
        dab(0.5, 0.5, 0.4, RED, |stroke| stroke.falloff = 1.0),
        dab(-0.5, -0.5, 0.3, RED.with_w(0.5), |stroke| stroke.opacity = 0.5),
        dab(0.5, -0.5, 0.3, RED, |stroke| stroke.erase = true),
    ];
    strokes.iter().for_each(|stroke| drop(layer.paint(stroke).unwrap()));
    assert!(layer.color_at(vec3(-0.5, -0.5, 0.0), Vec3::Z).unwrap().abs_diff_eq(WHITE.lerp(RED, 0.25), 0.01));
    assert_eq!([vec3(0.0, 0.0, 0.1), Vec3::X * 9.0, Vec3::NAN].map(|at| layer.color_at(at, Vec3::Z)), [None; 3]);
    let picture = draw(&mut scene, [400, 400]);
    let reds = [
        (-0.22, 0.5, 1.0),
        (-0.18, 0.5, 0.0),
        (0.5, 0.5, 1.0),
        (0.6975, 0.5, 0.51),
        (0.91, 0.5, 0.0),
        (-0.5, -0.5, 0.25),
    ];
    reds.into_iter()
        .for_each(|(x, y, red)| assert_near(at(&picture, x + 0.001, y), WHITE.lerp(RED, red).truncate(), 0.015));
    assert_color(at(&picture, 0.5, -0.5), BLACK);
}

#[test]
fn a_dab_sends_and_averages_only_what_it_touched_at_any_size_of_tree() {
    let costs = [128u32, 1024].map(|resolution| {
        let mut scene = plane();
        paint_layer(&mut scene, resolution, Fill::Color(WHITE));
        with_renderer([32, 32], |renderer| {
            renderer.draw(&mut scene).unwrap();
            scene.layers[0]
                .as_octree_mut()
                .unwrap()
                .paint(&dab(0.1, 0.2, 12.0 / resolution as f32, RED, |_| ()))
                .unwrap();
            let update = renderer.draw(&mut scene).unwrap().update;
            assert_eq!(renderer.draw(&mut scene).unwrap().update, Default::default());
            (update.uploaded_bytes, update.filtered_cells)
        })
    });
    assert!(costs.iter().all(|&(bytes, nodes)| (500..8000).contains(&bytes) && (7..50).contains(&nodes)), "{costs:?}");
}

#[test]
fn refinement_gives_local_detail_with_no_border_and_a_fine_line_keeps_its_weight_from_afar() {
    let mut scene = plane();
    let layer = paint_layer(&mut scene, 32, Fill::Marble(Marble::default()));
    let coarse = layer.stats().structure_bytes;
    let before = draw(&mut scene, [300, 300]);
    let layer = scene.layers[0].as_octree_mut().unwrap();
    layer.paint(&dab(0.0, 0.0, 0.3, Vec4::ZERO, |stroke| stroke.resolution = Some(256))).unwrap();
    assert_psnr("refined but not painted", &before, &draw(&mut scene, [300, 300]), 42.0);

    scene.layers.clear();
    let layer = paint_layer(&mut scene, 32, Fill::Color(BLACK));
    for step in -200..=200 {
        layer
            .paint(&dab(step as f32 / 400.0, 0.0, 0.005, WHITE, |stroke| {
                (stroke.resolution, stroke.falloff) = (Some(2048), 0.0)
            }))
            .unwrap();
    }
    assert!(
        layer.stats().depth == 11 && layer.stats().structure_bytes < 60 * coarse,
        "{:?} for {coarse}",
        layer.stats()
    );
    for (height, side) in [(0.1, 200), (2.0, 64)] {
        scene.camera = Some(Camera::new(Vec3::Z, Vec3::ZERO, Projection::Orthographic(height)));
        let picture = draw(&mut scene, [side, side]);
        let width: f32 = (0..side).map(|y| linear(picture.get(side / 2, y).unwrap()).x * height / side as f32).sum();
        assert!((width / 0.01 - 1.0).abs() < 0.15, "the line is {width} wide in a picture {height} high");
    }
}

#[test]
fn undo_and_redo_are_exact_in_the_layer_and_on_the_device() {
    let mut scene = stage(Mesh::builtin("torus").unwrap());
    paint_layer(&mut scene, 32, Fill::Marble(Marble::default()));
    let strokes = varied(&scene.mesh);
    with_renderer([96, 96], |renderer| {
        let mut state = |scene: &mut texsprite::scene::Scene| {
            let pictures = [2.0, 9.0].map(|height| {
                scene.camera = Some(Camera::new(Vec3::Z * 3.0, Vec3::ZERO, Projection::Orthographic(height)));
                renderer.render(scene).unwrap()
            });
            let layer = scene.layers[0].as_octree().unwrap();
            (pictures, layer.stats(), layer.to_bytes())
        };
        let (mut states, mut edits) = (vec![state(&mut scene)], Vec::new());
        for stroke in &strokes {
            edits.push(scene.layers[0].as_octree_mut().unwrap().paint(stroke).unwrap());
            states.push(state(&mut scene));
        }
        // What was averaged bit by bit is what a new device averages at once.
        assert_alike("edited and fresh", &states[24].0[1], &draw(&mut scene, [96, 96]), 0);
        assert!(
            scene.layers[0].as_octree_mut().unwrap().undo(&mut edits[3]).unwrap_err().to_string().contains("latest")
        );
        for (edit, before) in edits.iter_mut().zip(&states).rev() {
            scene.layers[0].as_octree_mut().unwrap().undo(edit).unwrap();
            assert!(state(&mut scene) == *before);
        }
        assert!(scene.layers[0].as_octree_mut().unwrap().redo(&mut edits[1]).is_err());
        edits.iter_mut().for_each(|edit| scene.layers[0].as_octree_mut().unwrap().redo(edit).unwrap());
        assert!(state(&mut scene) == states[24] && states[24] != states[0]);
    });
}

#[test]
fn a_stroke_that_is_refused_changes_nothing() {
    let mut scene = plane();
    let layer = paint_layer(&mut scene, 64, Fill::Color(WHITE));
    let (before, limit) = (layer.to_bytes(), layer.stats().structure_bytes as u64 + 20_000);
    layer.set_memory_limit(limit).unwrap();
    for radius in [0.3, 1.0] {
        let error = layer.paint(&dab(0.0, 0.0, radius, RED, |stroke| stroke.resolution = Some(128))).unwrap_err();
        assert!(error.to_string().contains("memory limit") && layer.to_bytes() == before, "{error}");
    }
}

#[test]
fn a_host_paints_with_three_frames_in_flight_and_a_failed_update_keeps_the_old_paint() {
    let (device, mut scene) = (device(), plane());
    paint_layer(&mut scene, 32, Fill::Color(WHITE));
    let (mut host, mut layers) = (Host::new(&device), Layers::new());
    let id = layers.insert(&mut host.store, scene.layers.remove(0));
    let mut last = WHITE;
    for number in 0..24 {
        let color = [RED, GREEN, BLUE][number % 3];
        let stroke = dab(0.0, 0.0, 0.3 + 0.03 * number as f32, color, |stroke| {
            stroke.resolution = Some(32 + 20 * number as u32)
        });
        layers.edit(id).unwrap().as_octree_mut().unwrap().paint(&stroke).unwrap();
        host.pixel = [0.0, 0.05][number % 2];
        // These two outgrow the store's buffer.
        if number == 2 || number == 12 {
            host.allocator.left = 0;
            host.update(&mut layers, &scene.patterns, &[(id, Vec3::ZERO, last)]).unwrap_err();
            host.allocator.left = usize::MAX;
        }
        host.update(&mut layers, &scene.patterns, &[(id, Vec3::ZERO, color)]).unwrap();
        last = color;
    }
    host.finish();
    device.close().unwrap();
}

#[test]
fn paint_comes_back_bit_for_bit_and_can_be_painted_on() {
    for (mesh, separate_backs) in
        [(Mesh::builtin("torus").unwrap(), false), (thin_wall(), false), (Mesh::builtin("plane").unwrap(), true)]
    {
        let (mesh, mut options) = (Arc::new(mesh), OctreeOptions::new(50));
        options.separate_backs = separate_backs;
        let (mut layer, strokes) =
            (OctreeLayer::new(mesh.clone(), options, Fill::Marble(Marble::default())).unwrap(), varied(&mesh));
        strokes[..16].iter().for_each(|stroke| drop(layer.paint(stroke).unwrap()));
        let bytes = layer.to_bytes();
        let mut loaded = OctreeLayer::from_bytes(mesh, &bytes, OctreeOptions::new(2)).unwrap();
        assert!(loaded.to_bytes() == bytes && (loaded.stats(), loaded.options()) == (layer.stats(), layer.options()));
        assert!(bytes.len() < layer.stats().structure_bytes / 4, "{} of {:?}", bytes.len(), layer.stats());
        for layer in [&mut layer, &mut loaded] {
            strokes[16..].iter().for_each(|stroke| drop(layer.paint(stroke).unwrap()));
        }
        assert!(loaded.to_bytes() == layer.to_bytes());
    }
}

#[test]
fn every_cut_and_every_damaged_byte_of_a_paint_file_is_an_error() {
    let mut scene = plane();
    let layer = paint_layer(&mut scene, 16, Fill::Color(WHITE));
    layer.paint(&dab(0.0, 0.0, 0.1, RED, |stroke| stroke.resolution = Some(32))).unwrap();
    let bytes = layer.to_bytes();
    let load = |mesh: &Arc<Mesh>, bytes: &[u8]| OctreeLayer::from_bytes(mesh.clone(), bytes, OctreeOptions::new(16));
    for place in 0..bytes.len() {
        assert!(load(&scene.mesh, &bytes[..place]).unwrap_err().to_string().contains("cut short"));
        let mut damaged = bytes.clone();
        damaged[place] ^= 1 << (place % 8);
        assert!(load(&scene.mesh, &damaged).is_err());
        // With a checksum to match, the damage reaches the parser, which may only refuse it or read it whole.
        let (body, sum) = damaged.split_last_chunk_mut::<4>().unwrap();
        *sum = crc32fast::hash(body).to_le_bytes();
        load(&scene.mesh, &damaged)
            .into_iter()
            .for_each(|layer| assert!(layer.color_at(Vec3::ZERO, Vec3::Z).is_some()));
    }
    let newer = [&bytes[..8], &[3], &bytes[9..]].concat();
    assert!(load(&scene.mesh, &newer).unwrap_err().to_string().contains("version is 3"));
    let half = Mesh::new(scene.mesh.positions().to_vec(), scene.mesh.triangles()[..1].to_vec());
    for other in [Mesh::builtin("sphere"), half] {
        assert!(load(&other.unwrap().into(), &bytes).unwrap_err().to_string().contains("another mesh"));
    }
}

#[test]
fn a_saved_scene_lists_a_few_strokes_and_puts_many_in_a_paint_file() {
    let (folder, mut document) = (Folder::new(), Document::new(Source::from("builtin:torus")).unwrap());
    let strokes = varied(&document.scene.mesh);
    paint_layer(&mut document.scene, 32, Fill::Marble(Marble::default()));
    let mut saved = serde_json::Value::Null;
    for (rounds, key) in [(1, "fill"), (10, "paint")] {
        let layer = document.scene.layers[0].as_octree_mut().unwrap();
        strokes.iter().cycle().take(rounds * strokes.len()).for_each(|stroke| drop(layer.paint(stroke).unwrap()));
        document.save(&folder.path("a.json")).unwrap();
        saved = serde_json::from_slice(&folder.read("a.json")).unwrap();
        assert!(!saved["layers"][0][key].is_null(), "{saved}");
        let mut loaded = Document::load(&folder.path("a.json")).unwrap();
        assert!(
            loaded.scene.layers[0].as_octree().unwrap().to_bytes()
                == document.scene.layers[0].as_octree().unwrap().to_bytes()
        );
        assert_alike(key, &draw(&mut loaded.scene, [64, 64]), &draw(&mut document.scene, [64, 64]), 0);
        document = loaded;
    }
    let name = saved["layers"][0]["paint"].as_str().unwrap();
    document.save(&folder.path("b.json")).unwrap();
    assert_eq!(
        serde_json::from_slice::<serde_json::Value>(&folder.read("b.json")).unwrap()["layers"][0]["paint"],
        json!(name)
    );
    folder.write(name, &folder.read(name)[..1000]);
    assert_refused(folder.command("render a.json -o a.png"), &[name, "cut short"]);
}
