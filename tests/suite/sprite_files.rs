//! Saving and loading a layer's sprites.

use std::sync::Arc;

use serde_json::Value;
use texsprite::glam::{Vec2, Vec3, Vec4, vec3};
use texsprite::scene::{Document, Source};
use texsprite::sprites::{
    Budget, CustomAnimation, Flipbook, LayerOptions, Lifetime, Pattern, Patterns, Projector, Scatter, Sprite,
    SpriteLayer, Wave,
};
use texsprite::surface::{Mesh, Parts};

use crate::support::samples::fixture;
use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

/// A set with these names, and an empty layer on a cube whose faces are parts.
fn world(names: &[&str]) -> (Patterns, SpriteLayer) {
    let mut patterns = Patterns::new();
    names.iter().for_each(|name| drop(patterns.add(name, Pattern::builtin("square").unwrap())));
    let mesh = Mesh::builtin("cube").unwrap().with_parts((0..12).map(|triangle| triangle / 2).collect()).unwrap();
    (patterns, SpriteLayer::on_surface(Arc::new(mesh), LayerOptions::default()).unwrap())
}

/// Between them they use every member. The stored file has these, so they must not change.
fn varied(patterns: &mut Patterns, layer: &SpriteLayer) -> Vec<Sprite> {
    let [hole, scorch] = ["hole", "brûlure"].map(|name| patterns.id(name).unwrap());
    let plain = Sprite::new(hole, vec3(0.25, -0.5, 1.0), Vec3::X * 0.125, Vec3::Y * 0.25, Vec3::Z * 0.0625);
    let projectors = [
        Projector::Parallel,
        Projector::Perspective { distance: 2.0 },
        Projector::Cylindrical { radius: 3.0 },
        Projector::Spherical { radius: -4.0 },
        Projector::Surface { sub_sprites: 7 },
        Projector::Custom { parameters: [1.0, 2.0, 3.0, 4.0] },
    ];
    let mut sprites = projectors.map(|projector| plain.with_projector(projector));
    let [first, second, third, .., last] = &mut sprites;
    (first.order, first.importance, first.tag, first.mask) = (-3, -9, 0xdead_beef, 5);
    (second.pattern, second.tint, second.parts) = (scorch, Vec4::new(0.1, 0.2, 3.0, 0.4), Parts::one(2));
    (second.angle_fade, second.depth_fade, second.distance_fade) = (Some([10.0, 20.0]), [0.3, 0.6], Some([0.0, 0.0]));
    (third.region, third.tiling) = ([0.1, 0.2, 0.7, 0.8], [2.0, 3.5]);
    third.parts = layer.surface().unwrap().parts([0, 1, 4]).unwrap();
    let motion = &mut last.animation;
    (motion.spin_degrees_per_second, motion.pulse) = (0.1, Wave::new(0.2, 0.3, 0.4));
    motion.oscillation = Wave::new(Vec2::new(0.5, 0.6), 0.7, 0.8);
    motion.lifetime = Some(Lifetime::new(100_000_000.1, 30.0, 4.0, 2.0));
    motion.flipbook = Some(Flipbook::new(patterns.flipbook(&[scorch, hole, scorch]).unwrap(), 24.1, 0.9));
    motion.custom = Some(CustomAnimation::new(Vec4::new(5.0, 6.0, 7.0, 8.0), 1.5));
    sprites.into()
}

fn contents(layer: &SpriteLayer) -> Vec<Sprite> {
    layer.sprites().map(|(_, sprite)| *sprite).collect()
}

fn saved() -> Vec<u8> {
    let (mut patterns, mut layer) = world(&["hole", "brûlure"]);
    let sprites = varied(&mut patterns, &layer);
    layer.insert_all(&patterns, &sprites).unwrap();
    layer.to_bytes(&patterns).unwrap()
}

#[test]
fn every_member_comes_back_in_another_process_and_from_the_stored_file() {
    for bytes in [saved(), std::fs::read(fixture("../v2/varied.sprites")).unwrap()] {
        let (mut patterns, mut layer) = world(&["unused", "brûlure", "hole"]);
        let old = layer.insert(&patterns, flat(patterns.id("unused").unwrap(), 0.0, 0.0, 0.1)).unwrap().id;
        assert_eq!(layer.load(&mut patterns, &bytes, 0.0).unwrap().id.len(), 6);
        assert_eq!(contents(&layer), varied(&mut patterns, &layer));
        assert!(layer.get(old).is_err());
        assert_eq!(layer.to_bytes(&patterns).unwrap(), saved());
        patterns.remove(patterns.id("unused").unwrap()).unwrap();
    }
}

#[test]
fn a_file_that_is_cut_or_damaged_or_lacks_its_pattern_changes_nothing() {
    let ((mut patterns, mut layer), bytes) = (world(&["hole", "brûlure"]), saved());
    let own = layer.insert(&patterns, flat(patterns.id("hole").unwrap(), 0.0, 0.0, 0.1)).unwrap().id;
    for place in 0..bytes.len() {
        let mut flipped = bytes.clone();
        flipped[place] ^= 0x10;
        for damaged in [&bytes[..place], &flipped] {
            let error = layer.load(&mut patterns, damaged, 0.0).unwrap_err().to_string();
            assert!(error.contains("sprite file"), "{error}");
        }
    }
    assert!(layer.load(&mut patterns, &bytes, f64::NAN).unwrap_err().to_string().contains("time_shift"));
    assert!(layer.load(&mut patterns, &bytes, 1e9).unwrap_err().to_string().contains("lifetime.start"));
    patterns.remove(patterns.id("brûlure").unwrap()).unwrap();
    assert!(layer.load(&mut patterns, &bytes, 0.0).unwrap_err().to_string().contains("brûlure"));
    assert_eq!(Vec::from_iter(layer.sprites().map(|(id, _)| id)), [own]);
}

#[test]
fn lifetimes_go_on_from_a_new_clock_and_evicted_sprites_stay_behind() {
    let (mut patterns, mut layer) = world(&["hole", "brûlure"]);
    layer.load(&mut patterns, &saved(), -100_000_001.1).unwrap();
    assert_eq!(contents(&layer)[5].animation.lifetime, Some(Lifetime::new(0.0, 29.0, 3.0, 2.0)));
    layer.set_budget(Some(Budget::new(4))).unwrap();
    layer.advance_to(1.0).unwrap();
    let bytes = layer.to_bytes(&patterns).unwrap();
    assert_eq!((layer.stats().sprites, layer.load(&mut patterns, &bytes, 0.0).unwrap().id.len()), (6, 4));
    // The layer keeps its budget.
    layer.load(&mut patterns, &saved(), 0.0).unwrap();
    [2.0, 4.0].into_iter().for_each(|time| layer.advance_to(time).unwrap());
    assert_eq!(layer.stats().sprites, 4);
    let empty = world(&[]).1.to_bytes(&patterns).unwrap();
    layer.load(&mut patterns, &empty, 0.0).unwrap();
    assert_eq!(layer.stats().sprites, 0);
}

#[test]
fn a_large_layer_is_saved_beside_its_scene_in_under_48_bytes_a_sprite() {
    let (folder, mut document) = (Folder::new(), Document::new(Source::from("builtin:sphere")).unwrap());
    let disc = document.add_pattern("disc", Source::from("builtin:disc")).unwrap();
    let sprites = Scatter::new(10_001).place(&document.scene.mesh, &document.scene.patterns, &[disc]).unwrap();
    add_layer(&mut document.scene, LayerOptions::default(), &sprites);
    add_layer(&mut document.scene, LayerOptions::default(), &sprites[..3]);
    document.save(&folder.path("large.json")).unwrap();
    let json: Value = serde_json::from_slice(&folder.read("large.json")).unwrap();
    let name = json["layers"][0]["sprite_file"].as_str().unwrap();
    assert!(folder.read(name).len() < 48 * sprites.len(), "{}", folder.read(name).len());
    assert_eq!(json["layers"][1]["sprites"].as_array().unwrap().len(), 3);

    let again = Document::load(&folder.path("large.json")).unwrap();
    let frames = |sprites: &[Sprite]| Vec::from_iter(sprites.iter().map(|own| [own.center, own.l, own.h, own.n]));
    assert_eq!(frames(&contents(again.scene.layers[0].as_sprites().unwrap())), frames(&sprites));
    assert!(again.files().any(|file| file.ends_with(name)));
    folder.write(name, &folder.read(name)[..1000]);
    assert_refused(folder.command("render large.json -o out.png"), &["sprite_file", name, "cut short"]);
}

#[test]
fn a_stored_scene_has_a_files_sprites_under_its_own_with_their_parts_by_name() {
    let document = Document::load(&fixture("../v2/marked.json")).unwrap();
    let (sprites, mesh) = (contents(document.scene.layers[0].as_sprites().unwrap()), &document.scene.mesh);
    assert_eq!(Vec::from_iter(sprites.iter().map(|sprite| (sprite.tag, sprite.importance))), [(1, 0), (2, 5), (3, 7)]);
    assert_eq!(sprites[1].parts, mesh.parts_named([mesh.part_names()[0].name.as_str()]).unwrap());
}
