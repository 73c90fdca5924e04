//! The area that each tag or colour covers, against closed forms and a count of every pixel.

use std::f64::consts::PI;
use std::sync::Arc;

use texsprite::glam::{Mat4, Vec3, vec3};
use texsprite::gpu::{Areas, Classes, Coverage, CoverageDesc, LayerId, Layers};
use texsprite::octree::{Fill, Stroke};
use texsprite::sprites::{LayerOptions, Patterns, Scatter, Sprite};
use texsprite::surface::{Mesh, Parts, SurfacePoint};

use crate::support::host::{Host, grid_points};
use crate::support::*;

/// One frame with an update and a measurement.
pub fn record(host: &mut Host<'_>, layers: &mut Layers, patterns: &Patterns, coverage: &mut Coverage, ids: &[LayerId]) {
    // SAFETY: the frame is as its fields say, and the allocator is the store's.
    let done = host.frame_by(&[(ids[0], Vec3::ZERO, texsprite::glam::Vec4::NAN)], |store, frame, allocator| unsafe {
        let stats = layers.record_update(store, frame, allocator, patterns)?;
        coverage.record(store, frame, ids).map(|()| stats)
    });
    done.unwrap();
}

fn measure(
    host: &mut Host<'_>,
    layers: &mut Layers,
    patterns: &Patterns,
    desc: &CoverageDesc<'_>,
    ids: &[LayerId],
) -> Areas {
    let constants = host.store.specialization().only_layers(ids.iter().map(|&id| layers.get(id).unwrap()));
    let mut desc = *desc;
    desc.constants = Some(&constants);
    // SAFETY: the allocator is the store's, and every frame is done before it is destroyed.
    unsafe {
        let mut coverage = Coverage::new(&host.store, &mut host.allocator, &desc).unwrap();
        record(host, layers, patterns, &mut coverage, ids);
        // The frame has not even been submitted, so reading cannot have waited.
        assert_eq!(coverage.read(&host.store), None);
        host.flush();
        let areas = coverage.read(&host.store).unwrap();
        coverage.destroy(&host.store, &mut host.allocator);
        areas
    }
}

#[track_caller]
fn assert_within_a_percent(found: &[f64], expected: &[f64]) {
    println!("{found:?} for {expected:?}");
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 0.01 * b), "{found:?} should be {expected:?}");
}

fn tagged(mut sprite: Sprite, tag: u32) -> Sprite {
    sprite.tag = tag;
    sprite
}

fn faded() -> LayerOptions {
    let mut options = LayerOptions::default();
    options.features = texsprite::sprites::Features::FADES;
    options
}

#[test]
fn tags_cover_what_is_not_hidden_also_through_layers_parts_and_a_transform() {
    let (device, mut scene) = (device(), stage(Mesh::builtin("plane").unwrap().with_parts(vec![0, 1]).unwrap()));
    let (mut host, mut layers, square) = (Host::new(&device), Layers::new(), builtin(&mut scene, "square"));
    let faint = flat(square, 0.0, 0.0, 1.0).with_tint(WHITE.with_w(0.4));
    let below = [tagged(flat(square, 0.0, 0.0, 0.5), 1), tagged(flat(square, 0.5, 0.5, 0.25), 2), tagged(faint, 2)];
    add_layer(&mut scene, faded(), &below);
    add_layer(
        &mut scene,
        faded(),
        &[tagged(flat(square, -0.5, -0.5, 0.1), 77), tagged(flat(square, 0.0, 0.0, 0.05), 3)],
    );
    let ids: Vec<LayerId> = scene.layers.drain(..).map(|layer| layers.insert(&mut host.store, layer)).collect();
    let mut desc = CoverageDesc::new(&scene.mesh, Classes::Tags(&[1, 2, 3, 4]));
    let areas = measure(&mut host, &mut layers, &scene.patterns, &desc, &ids);
    assert_within_a_percent(&areas.of_class, &[1.0 - 0.0625 - 0.01 - 0.01, 0.25, 0.01, 0.0]);
    assert_within_a_percent(&[areas.other, areas.total], &[0.04, 4.0]);

    (desc.parts, desc.transform) = (Parts::one(1), Mat4::from_scale(vec3(3.0, -2.0, 9.0)));
    let areas = measure(&mut host, &mut layers, &scene.patterns, &desc, &ids[1..]);
    assert_within_a_percent(&[areas.of_class[2], areas.total], &[0.03, 12.0]);
    host.finish();
    device.close().unwrap();
}

#[test]
fn thousands_of_splats_of_two_teams_are_counted_within_a_percent() {
    let (device, mut scene) = (device(), plane());
    let (mut host, mut layers, disc) = (Host::new(&device), Layers::new(), builtin(&mut scene, "disc"));
    let mut scatter = Scatter::new(3000);
    scatter.coverage = 1.5;
    let splats = scatter.place(&scene.mesh, &scene.patterns, &[disc]).unwrap().into_iter().zip(0..);
    add_layer(
        &mut scene,
        faded(),
        &Vec::from_iter(splats.map(|(splat, number)| tagged(splat, if number % 10 == 0 { 1 } else { 2 }))),
    );
    let (layer, mut expected) = (scene.layers[0].as_sprites().unwrap(), [0.0; 3]);
    for point in grid_points(700, 1.0) {
        expected[layer.sample(&scene.patterns, SurfacePoint::new(point, Vec3::Z), 0.0).tag as usize] += 4.0 / 490_000.0;
    }
    let id = layers.insert(&mut host.store, scene.layers.remove(0));
    let areas = measure(
        &mut host,
        &mut layers,
        &scene.patterns,
        &CoverageDesc::new(&scene.mesh, Classes::Tags(&[1, 2])),
        &[id],
    );
    assert_within_a_percent(&areas.of_class, &expected[1..]);
    host.finish();
    device.close().unwrap();
}

#[test]
fn paint_on_a_sphere_covers_its_caps() {
    let (device, mut scene) = (device(), stage(Mesh::builtin("sphere").unwrap()));
    let (mut host, mut layers) = (Host::new(&device), Layers::new());
    let paint = paint_layer(&mut scene, 128, Fill::Color(texsprite::glam::Vec4::ZERO));
    for (center, radius, color) in [(Vec3::X, 0.9, RED), (-Vec3::X, 0.5, BLUE * vec3(1.0, 1.0, 0.8).extend(1.0))] {
        let mut stroke = Stroke::new(center, radius, color);
        stroke.falloff = 0.0;
        paint.paint(&stroke).unwrap();
    }
    let (id, mesh) = (layers.insert(&mut host.store, scene.layers.remove(0)), Arc::clone(&scene.mesh));
    let areas = measure(
        &mut host,
        &mut layers,
        &scene.patterns,
        &CoverageDesc::new(&mesh, Classes::Colors(&Vec3::AXES)),
        &[id],
    );
    // A ball about a point of a sphere cuts out the area of a flat disc of its radius.
    assert_within_a_percent(&areas.of_class, &[PI * 0.81, 0.0, PI * 0.25]);
    assert_within_a_percent(&[areas.total], &[4.0 * PI]);
    host.finish();
    device.close().unwrap();
}

#[test]
fn wrong_classes_and_layers_are_refused() {
    let (device, scene) = (device(), plane());
    let (mut host, mut layers) = (Host::new(&device), Layers::new());
    let id = layers.insert(&mut host.store, scene.new_layer(faded()).unwrap());
    let constants = host.store.specialization().only_layers([layers.get(id).unwrap()]);
    let mut make = |classes: Classes<'_>, points: u32| {
        let mut desc = CoverageDesc::new(&scene.mesh, classes);
        (desc.points, desc.constants) = (points, Some(&constants));
        // SAFETY: the allocator is the store's.
        unsafe { Coverage::new(&host.store, &mut host.allocator, &desc) }
    };
    let many = Vec::from_iter(0..33);
    let cases = [
        (Classes::Tags(&[]), 9, "from 1 to 32"),
        (Classes::Tags(&many), 9, "33"),
        (Classes::Tags(&[4, 5, 4]), 9, "same"),
    ];
    for (classes, points, word) in
        cases.into_iter().chain([(Classes::Colors(&[Vec3::NAN]), 9, "colour"), (Classes::Tags(&[1]), 0, "points")])
    {
        assert!(make(classes, points).err().unwrap().to_string().contains(word), "{word}");
    }
    let mut coverage = make(Classes::Tags(&[1]), 9).unwrap();
    // SAFETY: the frame is as its fields say, the allocator is the store's, and every frame is done before it is destroyed.
    unsafe {
        let refused = host.frame_by(&[(id, Vec3::ZERO, texsprite::glam::Vec4::ZERO)], |store, frame, allocator| {
            assert!(coverage.record(store, frame, &[id]).unwrap_err().to_string().contains("first update"));
            let stats = layers.record_update(store, frame, allocator, &scene.patterns)?;
            assert!(coverage.record(store, frame, &[id; 9]).unwrap_err().to_string().contains("limit is 8"));
            let blank = store.add_layer();
            assert!(coverage.record(store, frame, &[blank]).unwrap_err().to_string().contains("not been in an update"));
            (0..17).try_for_each(|_| coverage.record(store, frame, &[id])).map(|()| stats)
        });
        assert!(refused.unwrap_err().to_string().contains("16 measurements"));
        host.flush();
        coverage.destroy(&host.store, &mut host.allocator);
    }
    host.finish();
    device.close().unwrap();
}
