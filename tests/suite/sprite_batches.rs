//! Sprites that are fitted and built on another thread, while their layer and their patterns change.

use texsprite::glam::{Vec3, vec3};
use texsprite::sprites::{LayerOptions, Pattern, Projector, Sprite, SpriteLayer};
use texsprite::surface::SurfacePoint;

use crate::support::*;

#[test]
fn a_batch_from_another_thread_ends_as_if_it_had_been_added_there_and_then() {
    for (count, is_edited) in [(3, true), (200, false), (200, true)] {
        let mut scene = plane();
        let (disc, square) = (builtin(&mut scene, "disc"), builtin(&mut scene, "square"));
        let mut layer = scene.new_layer(LayerOptions::default()).unwrap();
        let old = layer.insert_all(&scene.patterns, &[flat(square, 0.0, -0.9, 0.05); 2]).unwrap().id;
        let at = |number: usize| vec3((number % 20) as f32 / 10.0 - 0.95, (number / 20) as f32 / 10.0 - 0.5, 0.0);
        let projector = |number: usize| if number.is_multiple_of(2) { Projector::SURFACE } else { Projector::Parallel };
        let sprite = |number: usize| flat(disc, at(number).x, at(number).y, 0.04).with_projector(projector(number));
        let batch = layer.batch(&scene.patterns, Vec::from_iter((0..count).map(sprite))).unwrap();
        let worker = std::thread::spawn(move || batch.prepare());
        let mut later = None;
        if is_edited {
            layer.remove(old[0]).unwrap();
            layer.insert(&scene.patterns, flat(square, 0.9, 0.9, 0.05)).unwrap();
            later = Some(layer.insert(&scene.patterns, flat(square, 0.0, 0.9, 0.05)).unwrap().id);
        }
        // Its corners now show, which the batch's own bounds leave out.
        scene.patterns.replace(disc, Pattern::builtin("square").unwrap()).unwrap();
        let ids = layer.insert_prepared(&scene.patterns, worker.join().unwrap().unwrap()).unwrap().id;
        let top = |at: Vec3| layer.sample(&scene.patterns, SurfacePoint::new(at, Vec3::Z), 0.0).sprite;
        assert_eq!(ids.len(), count);
        assert!(ids.iter().enumerate().all(|(number, &id)| top(at(number) + vec3(0.038, 0.038, 0.0)) == Some(id)));
        assert_eq!([top(Vec3::Y * -0.9), top(Vec3::Y * 0.9)], [Some(old[1]), later]);
    }
}

#[test]
fn a_batch_for_another_layer_or_with_a_removed_pattern_changes_nothing() {
    let mut scene = plane();
    let sprite: Sprite = flat(builtin(&mut scene, "disc"), 0.0, 0.0, 0.1);
    let [mut layer, other]: [SpriteLayer; 2] = [(); 2].map(|()| scene.new_layer(LayerOptions::default()).unwrap());
    let [foreign, own] =
        [&other, &layer].map(|layer| layer.batch(&scene.patterns, vec![sprite]).unwrap().prepare().unwrap());
    assert!(layer.insert_prepared(&scene.patterns, foreign).unwrap_err().to_string().contains("another layer"));
    scene.patterns.remove(sprite.pattern).unwrap();
    assert!(layer.insert_prepared(&scene.patterns, own).is_err());
    assert_eq!(layer.stats().sprites, 0);
}

#[test]
fn a_restore_that_fails_while_a_batch_is_under_way_loses_no_sprite() {
    let mut scene = plane();
    let sprite: Sprite = flat(builtin(&mut scene, "disc"), 0.0, 0.0, 0.1);
    let mut layer = scene.new_layer(LayerOptions::default()).unwrap();
    let old = layer.insert_all(&scene.patterns, &[sprite; 400]).unwrap().id;
    old.iter().for_each(|&id| assert!(layer.remove(id).is_ok()));
    let batch = layer.batch(&scene.patterns, vec![sprite; 200]).unwrap().prepare().unwrap();
    assert!(layer.restore(&scene.patterns, old[0], sprite.with_tint(Vec3::NAN.extend(1.0))).is_err());
    let mut ids = layer.insert_prepared(&scene.patterns, batch).unwrap().id;
    ids.extend((0..200).map(|_| layer.insert(&scene.patterns, sprite).unwrap().id));
    assert!(ids.iter().all(|&id| layer.get(id).is_ok()));
    assert_eq!(layer.sprites().count(), 400);
}

#[test]
fn sprites_that_share_a_look_each_keep_their_own_values_through_edits_and_a_file() {
    let mut scene = plane();
    let patterns = [builtin(&mut scene, "disc"), builtin(&mut scene, "square")];
    let sprite = |number: usize| {
        let (x, y) = ((number % 20) as f32 / 10.0 - 0.95, (number / 20) as f32 / 10.0 - 0.95);
        let mut sprite =
            flat(patterns[number % 2], x, y, 0.02 + number as f32 / 2e4).with_tint(RED.with_y(0.5 + x * y / 2.0));
        // There are more tags than looks that may be shared.
        (sprite.order, sprite.tag) = (number as i32, (number % 50) as u32);
        sprite
    };
    let (mut layer, mut expected) =
        (scene.new_layer(LayerOptions::default()).unwrap(), Vec::from_iter((0..400).map(sprite)));
    let ids = layer.insert_all(&scene.patterns, &expected).unwrap().id;
    assert!(ids.iter().zip(&expected).all(|(&id, sprite)| layer.get(id).unwrap() == sprite));
    // The first is the model of its look, and the others share that.
    (expected[0].order, expected[100].tint) = (-2, BLUE);
    layer.set_order(ids[0], -2).unwrap();
    layer.update(&scene.patterns, ids[100], expected[100]).unwrap();
    assert_eq!(layer.remove(ids[150]).unwrap(), expected.remove(150));
    scene.patterns.replace(patterns[0], Pattern::builtin("square").unwrap()).unwrap();
    layer.follow_patterns(&scene.patterns).unwrap();
    let mut loaded = scene.new_layer(LayerOptions::default()).unwrap();
    let bytes = layer.to_bytes(&scene.patterns).unwrap();
    loaded.load(&mut scene.patterns, &bytes, 0.0).unwrap();
    for layer in [layer, loaded] {
        assert!(layer.sprites().map(|(_, sprite)| sprite).eq(&expected));
        for (id, sprite) in layer.ids().zip(&expected) {
            assert_eq!(layer.sprite(id).unwrap(), *sprite);
            let corner = SurfacePoint::new(sprite.center + 0.95 * (sprite.l + sprite.h), Vec3::Z);
            assert_eq!(layer.sample(&scene.patterns, corner, 0.0).sprite, Some(id));
        }
    }
}
