//! Edits of a layer, against a plain list.

use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use texsprite::Error;
use texsprite::glam::{Mat3, Vec3, vec3};
use texsprite::sprites::{Blend, Flipbook, LayerOptions, NodeSize, Overflow, Scatter, Sprite, SpriteId, SpriteLayer};
use texsprite::surface::Mesh;

use crate::support::*;

/// Where on the surface, how large, how turned, in which order, and whether it is round.
type Shape = (usize, f32, f32, i32, bool);

#[derive(Clone, Debug)]
enum Edit {
    Insert(Shape),
    InsertAll(Vec<Shape>),
    Remove(usize),
    Move(usize, Shape),
    Reorder(usize, i32),
}

fn edit() -> impl Strategy<Value = Edit> {
    let shape = || (0..300usize, 0.05..1.2f32, 0.0..6.3f32, -2..3, any::<bool>());
    prop_oneof![
        10 => shape().prop_map(Edit::Insert),
        1 => prop::collection::vec(shape(), 0..12).prop_map(Edit::InsertAll),
        3 => any::<usize>().prop_map(Edit::Remove),
        4 => (any::<usize>(), shape()).prop_map(|(which, shape)| Edit::Move(which, shape)),
        2 => (any::<usize>(), -2..3).prop_map(|(which, order)| Edit::Reorder(which, order)),
    ]
}

fn options(node_size: NodeSize, max_overlap: u32, overflow: Overflow) -> LayerOptions {
    let mut options = LayerOptions::default();
    (options.node_size, options.max_overlap, options.overflow) = (node_size, max_overlap, overflow);
    options
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 120, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn random_edits_agree_with_a_plain_list(
        edits in prop::collection::vec(edit(), 1..90),
        node_size in prop::sample::select(vec![NodeSize::Two, NodeSize::Four, NodeSize::Eight]),
        overflow in prop::sample::select(vec![Overflow::Grow, Overflow::Grow, Overflow::Refuse, Overflow::DiscardWeakest]),
        max_overlap in 2..7u32,
        on_surface in any::<bool>(),
    ) {
        let mut scene = stage(Mesh::builtin("cylinder").unwrap());
        let (square, disc) = (builtin(&mut scene, "square"), builtin(&mut scene, "blob"));
        let (patterns, points) = (&scene.patterns, scene.mesh.spread_points(300, 1).unwrap());
        let sprite = |(place, size, radians, order, round): Shape| {
            Sprite::facing(if round { disc } else { square }, points[place].position, points[place].normal, size, radians).with_order(order)
        };
        let options = options(node_size, max_overlap, overflow);
        let layer = if on_surface { SpriteLayer::on_surface(scene.mesh.clone(), options) } else { SpriteLayer::in_bounds(scene.mesh.bounds(), options) };
        let mut layer = layer.unwrap();
        let empty = layer.stats();
        // In the order of insertion.
        let mut list: Vec<(SpriteId, Sprite)> = Vec::new();
        let mut gone = Vec::new();

        for edit in edits {
            let (count, before) = (list.len(), layer.stats());
            let discarded = match edit {
                Edit::Insert(shape) => layer.insert(patterns, sprite(shape)).map(|placed| {
                    list.push((placed.id, sprite(shape)));
                    placed.discarded
                }),
                Edit::InsertAll(shapes) => {
                    let sprites: Vec<_> = shapes.into_iter().map(sprite).collect();
                    layer.insert_all(patterns, &sprites).map(|placed| {
                        list.extend(placed.id.into_iter().zip(sprites));
                        placed.discarded
                    })
                }
                _ if count == 0 => continue,
                Edit::Remove(which) => {
                    let (id, sprite) = list.remove(which % count);
                    gone.push(id);
                    prop_assert_eq!(layer.remove(id).unwrap(), sprite);
                    Ok(Vec::new())
                }
                Edit::Move(which, shape) => layer.update(patterns, list[which % count].0, sprite(shape)).map(|placed| placed.discarded).inspect(|_| list[which % count].1 = sprite(shape)),
                Edit::Reorder(which, order) => {
                    list[which % count].1.order = order;
                    layer.set_order(list[which % count].0, order).map(|()| Vec::new())
                }
            };
            match discarded {
                Ok(discarded) => {
                    prop_assert!(discarded.is_empty() || overflow == Overflow::DiscardWeakest);
                    list.retain(|(id, _)| !discarded.contains(id));
                    gone.extend(discarded);
                }
                Err(error) => prop_assert!(overflow == Overflow::Refuse && matches!(error, Error::Crowded { .. }) && layer.stats() == before, "{error}"),
            }

            let mut sorted = list.clone();
            sorted.sort_by_key(|(_, sprite)| sprite.order);
            prop_assert!(layer.sprites().map(|(id, sprite)| (id, *sprite)).eq(sorted.iter().copied()));
            prop_assert!(overflow == Overflow::Grow || layer.stats().longest_leaf <= max_overlap as usize);
            for point in points.iter().step_by(3).map(|point| point.position) {
                let found: Vec<SpriteId> = layer.candidates(point).collect();
                let reaches = |sprite: &Sprite| {
                    let at = Mat3::from_cols(sprite.l, sprite.h, sprite.n).inverse() * (point - sprite.center);
                    at.abs().max_element() <= 1.25 && (sprite.pattern == square || at.truncate().length() <= 1.25)
                };
                let expected = sorted.iter().rev().filter(|(id, sprite)| found.contains(id) || reaches(sprite));
                prop_assert_eq!(&found, &expected.map(|(id, _)| *id).collect::<Vec<_>>());
            }
        }

        prop_assert!(gone.iter().all(|&id| matches!(layer.remove(id), Err(Error::StaleHandle))));
        list.iter().for_each(|(id, _)| drop(layer.remove(*id)));
        prop_assert_eq!(layer.stats(), empty);
    }
}

#[test]
fn a_leaf_splits_when_it_passes_o_max_and_merges_again() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default()).unwrap();
    let mut ids = Vec::new();
    for number in 0..9 {
        assert_eq!(layer.stats().nodes, 1);
        ids.push(layer.insert(&scene.patterns, flat(square, 0.1 + 0.04 * number as f32, 0.2, 0.01)).unwrap().id);
    }
    assert!(layer.stats().nodes == 2 && layer.stats().longest_leaf <= 8);
    layer.remove(ids[4]).unwrap();
    assert_eq!((layer.stats().nodes, layer.stats().longest_leaf), (1, 8));
}

#[test]
fn each_overflow_policy_says_what_it_did() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let sprite = |alpha: f32| flat(square, 0.2, 0.2, 0.3).with_tint(WHITE.with_w(alpha));
    let full = |overflow| {
        let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), options(NodeSize::Four, 3, overflow)).unwrap();
        let ids = layer.insert_all(&scene.patterns, &[0.9, 0.4, 0.7].map(sprite)).unwrap().id;
        (layer, ids)
    };

    let (mut layer, _) = full(Overflow::Grow);
    assert!(layer.insert(&scene.patterns, sprite(0.5)).unwrap().discarded.is_empty());
    assert_eq!(layer.candidates(vec3(0.2, 0.2, 0.0)).count(), 4);

    let (mut layer, _) = full(Overflow::Refuse);
    assert!(matches!(layer.insert(&scene.patterns, sprite(0.5)), Err(Error::Crowded { max_overlap: 3, .. })));
    assert!(layer.insert(&scene.patterns, flat(square, -0.3, 0.2, 0.09)).is_ok());

    let (mut layer, ids) = full(Overflow::DiscardWeakest);
    assert_eq!(layer.insert(&scene.patterns, sprite(0.5)).unwrap().discarded, [ids[1]]);
    let weakest = layer.insert(&scene.patterns, sprite(0.1)).unwrap();
    assert_eq!(weakest.discarded, [weakest.id]);
    assert_eq!(layer.sprites().map(|(_, sprite)| sprite.tint.w).collect::<Vec<_>>(), [0.9, 0.7, 0.5]);
}

#[test]
fn an_edit_uploads_only_what_it_changed_and_draws_as_a_fresh_build_does() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    let disc = builtin(&mut scene, "disc");
    let mut scatter = Scatter::new(5000);
    (scatter.coverage, scatter.tint) = (3.0, [RED, GREEN]);
    let sprites = scatter.place(&scene.mesh, &scene.patterns, &[disc]).unwrap();
    add_layer(&mut scene, Blend::Over, &sprites);
    let ids: Vec<SpriteId> = scene.layers[0].as_sprites().unwrap().sprites().map(|(id, _)| id).collect();

    with_renderer([200, 200], |renderer| {
        let mut uploaded = |scene: &mut _| renderer.draw(scene).unwrap().update.uploaded_bytes;
        assert!(uploaded(&mut scene) > 1_000_000);
        assert_eq!(uploaded(&mut scene), 0);
        scene.layers[0].as_sprites_mut().unwrap().update(&scene.patterns, ids[7], sprites[7].with_tint(BLUE)).unwrap();
        assert_eq!(uploaded(&mut scene), 64);
        for (number, &id) in ids.iter().enumerate().take(240) {
            let layer = scene.layers[0].as_sprites_mut().unwrap();
            match number % 4 {
                0 => drop(layer.remove(id).unwrap()),
                1 => drop(
                    layer.update(&scene.patterns, id, sprites[4999 - number].with_tint(WHITE).with_order(1)).unwrap(),
                ),
                2 => layer.set_order(id, 2).unwrap(),
                _ => drop(layer.insert(&scene.patterns, sprites[number * 9].with_tint(BLUE)).unwrap()),
            }
            if number < 12 {
                assert!((1..10_000).contains(&uploaded(&mut scene)));
            }
        }
        let edited = renderer.render(&mut scene).unwrap();
        let left: Vec<Sprite> =
            scene.layers.remove(0).as_sprites().unwrap().sprites().map(|(_, sprite)| *sprite).collect();
        add_layer(&mut scene, Blend::Over, &left);
        assert_alike("edited", &edited, &renderer.render(&mut scene).unwrap(), 0);
    });
}

#[test]
fn the_surface_saves_memory_and_a_tolerance_lets_a_coarser_one_serve() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    let disc = builtin(&mut scene, "disc");
    let mut scatter = Scatter::new(2000);
    scatter.coverage = 4.0;
    let sprites = scatter.place(&scene.mesh, &scene.patterns, &[disc]).unwrap();
    let shrunk =
        Mesh::new(scene.mesh.positions().iter().map(|&point| point * 0.95).collect(), scene.mesh.triangles().to_vec());
    let mut tolerant = LayerOptions::default();
    tolerant.surface_tolerance = 0.051;
    let layers = [
        SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default()),
        SpriteLayer::in_bounds(scene.mesh.bounds(), LayerOptions::default()),
        SpriteLayer::on_surface(Arc::new(shrunk.unwrap()), tolerant),
    ];
    let [exact, boxed, coarse] = layers.map(|layer| {
        scene.layers = vec![layer.unwrap().into()];
        scene.layers[0].as_sprites_mut().unwrap().insert_all(&scene.patterns, &sprites).unwrap();
        (scene.layers[0].as_sprites().unwrap().stats().structure_bytes, draw(&mut scene, [150, 150]))
    });
    assert!(exact.0 < 400 * 2000 && 2 * exact.0 < boxed.0, "{} against {}", exact.0, boxed.0);
    assert_alike("in bounds", &exact.1, &boxed.1, 0);
    assert_alike("tolerance", &exact.1, &coarse.1, 0);
}

#[test]
fn very_many_sprites_that_hardly_overlap_need_no_more_nodes_each() {
    let mut scene = plane();
    let disc = builtin(&mut scene, "disc");
    let [few, many] = [25_000, 250_000].map(|count| {
        let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default()).unwrap();
        let sprites = Scatter::new(count).place(&scene.mesh, &scene.patterns, &[disc]).unwrap();
        layer.insert_all(&scene.patterns, &sprites).unwrap();
        layer.stats().nodes as f32 / count as f32
    });
    assert!(many < 1.3 * few, "{few} and {many}");
}

#[test]
fn unusable_sprites_are_refused_by_name() {
    let mut scene = plane();
    let good = flat(builtin(&mut scene, "square"), 0.0, 0.0, 0.5);
    let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default()).unwrap();
    let id = layer.insert(&scene.patterns, good).unwrap().id;
    let frame = |center, l, h, n| Sprite::new(good.pattern, center, l, h, n);
    let cases = [
        (frame(Vec3::NAN, good.l, good.h, good.n), "center"),
        (frame(good.center, Vec3::INFINITY, good.h, good.n), "l is"),
        (frame(good.center, good.l, Vec3::ZERO, good.n), "h has no length"),
        (frame(good.center, good.l, good.h, good.l + good.h), "one plane"),
        (good.with_tint(WHITE.with_w(1.5)), "tint"),
    ];
    for (bad, words) in cases {
        assert!(layer.insert(&scene.patterns, bad).unwrap_err().to_string().contains(words), "{words}");
        assert!(layer.update(&scene.patterns, id, bad).is_err());
    }
    assert_eq!(layer.sprites().collect::<Vec<_>>(), [(id, &good)]);
}

#[test]
fn a_deep_pile_keeps_its_order_through_every_kind_of_edit() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default()).unwrap();
    let (patterns, empty, mut ids) = (&scene.patterns, layer.stats(), std::collections::VecDeque::new());
    // Each one covers the origin.
    let sprite = |step: usize| {
        flat(square, 0.01 * (step % 7) as f32, -0.01 * (step % 5) as f32, 0.1).with_order((step % 11 / 9) as i32)
    };
    for step in 0..400 {
        ids.push_back(layer.insert(patterns, sprite(step)).unwrap().id);
        let other = ids[step * 31 % ids.len()];
        match step % 4 {
            0 => drop(layer.update(patterns, other, sprite(3 * step)).unwrap()),
            1 => layer.set_order(other, step as i32 % 3 - 1).unwrap(),
            2 if step > 100 => drop(layer.remove(ids.remove(step * 17 % ids.len()).unwrap()).unwrap()),
            _ if step > 100 => drop(layer.remove(ids.pop_front().unwrap()).unwrap()),
            _ => {}
        }
        let mut expected = Vec::from_iter(layer.sprites().map(|(id, _)| id));
        expected.reverse();
        assert_eq!(Vec::from_iter(layer.candidates(Vec3::ZERO)), expected, "step {step}");
        assert_eq!(layer.stats().longest_leaf, ids.len());
    }
    for id in ids {
        layer.remove(id).unwrap();
    }
    assert_eq!(layer.stats(), empty);
}

#[test]
fn a_long_vector_that_very_many_leaves_share_stays_shared_through_edits() {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let mut layer = SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default()).unwrap();
    // The dots split the tree, and leave hundreds of leaves with only the large sprites.
    let dots = (0..30).map(|step| flat(square, 0.25 * (step % 6) as f32 - 0.7, 0.3 * (step / 6) as f32 - 0.7, 1e-5));
    let large = flat(square, 0.0, 0.0, 0.9);
    layer.insert_all(&scene.patterns, &Vec::from_iter(dots.chain([large; 50]))).unwrap();
    let before = layer.stats().structure_bytes;
    for _ in 0..40 {
        layer.insert(&scene.patterns, large).unwrap();
    }
    let after = layer.stats().structure_bytes;
    assert!(after < 4 * before, "{before} bytes became {after}");
}

#[test]
fn equal_animations_are_stored_once() {
    let mut scene = plane();
    let frames = ["star0", "star1", "star2"].map(|name| builtin(&mut scene, name));
    let flipbook = Flipbook::new(scene.patterns.flipbook(&frames).unwrap(), 8.0, 0.0);
    let mut bytes = |flipbook: Option<Flipbook>| {
        let mut sprites = Vec::from_iter(
            (0..100).map(|step| flat(frames[0], 0.01 * step as f32, 0.0, 0.02).with_tint(RED * 0.01 * step as f32)),
        );
        sprites.iter_mut().for_each(|sprite| sprite.animation.flipbook = flipbook);
        add_layer(&mut scene, Blend::Over, &sprites);
        scene.layers.pop().unwrap().structure_bytes()
    };
    // A quad for each sprite, one for the flipbook, and its frames with their number.
    assert_eq!(bytes(Some(flipbook)) - bytes(None), 100 * 16 + 16 + 4 * 4);
}
