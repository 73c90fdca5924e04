//! From a hit in the world to sprites, in closed form.

use std::f32::consts::FRAC_PI_2;
use std::sync::Arc;

use texsprite::glam::{Mat3, Mat4, Quat, Vec2, Vec3, vec2, vec3};
use texsprite::gpu::{LayerId, Layers};
use texsprite::sprites::{Features, LayerOptions, Mark, Overflow, Pattern, Patterns, Projector, Sprite, SpriteLayer};
use texsprite::surface::{Aim, Mesh, Parts, Placement, SurfacePoint};

use crate::support::host::Host;
use crate::support::*;

fn square_mark(size: f32) -> (Patterns, Mark) {
    let mut patterns = Patterns::new();
    let square = patterns.add("square", Pattern::builtin("square").unwrap()).unwrap();
    (patterns, Mark::new(square, size))
}

fn layer_on(name: &str, options: LayerOptions) -> SpriteLayer {
    SpriteLayer::on_surface(Arc::new(Mesh::builtin(name).unwrap()), options).unwrap()
}

fn ray(origin: Vec3, direction: Vec3) -> Aim {
    Aim::Ray { origin, direction, max_distance: f32::INFINITY }
}

/// Its centre, l, h and n under a transform.
fn in_world(sprite: &Sprite, transform: Mat4) -> [Vec3; 4] {
    let [l, h, n] = [sprite.l, sprite.h, sprite.n].map(|side| transform.transform_vector3(side));
    [transform.transform_point3(sprite.center), l, h, n]
}

#[track_caller]
fn assert_box(found: [Vec3; 4], expected: [Vec3; 4]) {
    assert!(found.iter().zip(expected).all(|(a, b)| a.abs_diff_eq(b, 1e-4)), "{found:?} should be {expected:?}");
}

fn only_sprite(
    layer: &mut SpriteLayer,
    patterns: &Patterns,
    mark: &Mark,
    aim: Aim,
    placement: Placement<'_>,
) -> Sprite {
    let ids = layer.mark(patterns, mark, aim, placement).unwrap().id;
    assert_eq!(ids.len(), 1);
    layer.remove(ids[0]).unwrap()
}

#[test]
fn every_aim_gives_the_same_box_in_the_world_under_uneven_scale_shear_and_mirrors() {
    let (patterns, mut mark) = square_mark(1.0);
    (mark.size, mark.depth, mark.up) = (vec2(0.4, 0.2), 0.1, vec3(1.0, 1.0, 0.3));
    let turn =
        Mat4::from_rotation_translation(Quat::from_euler(Default::default(), 0.7, -0.4, 0.2), vec3(30.0, -5.0, 8.0));
    let shear = Mat4::from_mat3(Mat3::from_cols(vec3(2.0, 0.5, 0.0), Vec3::Y, vec3(0.3, 0.0, 3.0)));
    for stretch in
        [Mat4::IDENTITY, Mat4::from_scale(vec3(5.0, 0.5, 2.0)), Mat4::from_scale(vec3(-3.0, 1.0, 1.0)), shear]
    {
        let (transform, mut layer) = (turn * stretch, layer_on("plane", LayerOptions::default()));
        let (rest, normal) = (vec3(0.3, -0.2, 0.0), turn.transform_vector3(Vec3::Z));
        let center = transform.transform_point3(rest);
        let h = mark.up.reject_from(normal).normalize();
        let expected = [center, h.cross(normal) * 0.2, h * 0.1, normal * 0.05];
        let slanted = ray(center + normal * 2.0 + h, -normal * 2.0 - h);
        let hit = layer.surface().unwrap().hit(slanted, transform.into()).unwrap().unwrap();
        assert!(hit.point.position.abs_diff_eq(rest, 1e-4), "{hit:?}");
        assert!((hit.distance - 5f32.sqrt()).abs() < 1e-4, "{hit:?}");
        assert!(hit.normal.abs_diff_eq(normal, 1e-5), "{hit:?}");
        let triangle = Aim::Triangle { index: hit.triangle, barycentrics: hit.barycentrics };
        let under = Aim::Point { position: center - normal * 0.3, max_distance: f32::INFINITY };
        for aim in [slanted, triangle, under] {
            let sprite = only_sprite(&mut layer, &patterns, &mark, aim, transform.into());
            assert_box(in_world(&sprite, transform), expected);
            assert!(sprite.n.z > 0.0);
        }
    }
}

#[test]
fn in_a_pose_it_has_its_size_as_posed_and_a_rigid_one_is_only_turned() {
    let ((patterns, mark), mut rigid) = (square_mark(0.2), LayerOptions::default());
    rigid.rigid = true;
    let turn = Mat4::from_rotation_y(FRAC_PI_2);
    let bend = turn * Mat4::from_scale(vec3(1.5, 0.8, 1.0));
    for (options, seen_through) in [(LayerOptions::default(), bend), (rigid, turn)] {
        let mut layer = layer_on("plane", options);
        let pose: Vec<Vec3> =
            layer.surface().unwrap().positions().iter().map(|&at| bend.transform_point3(at)).collect();
        let mut placement = Placement::from(Mat4::from_scale(Vec3::splat(2.0)));
        placement.pose = Some(&pose);
        let sprite = only_sprite(&mut layer, &patterns, &mark, ray(vec3(9.0, 0.8, -1.5), -Vec3::X), placement);
        assert!(sprite.center.abs_diff_eq(vec3(0.5, 0.5, 0.0), 1e-4), "{}", sprite.center);
        let [_, l, h, _] = in_world(&sprite, placement.transform * seen_through);
        assert!(l.abs_diff_eq(Vec3::Z * -0.1, 1e-5), "{l}");
        assert!(h.abs_diff_eq(Vec3::Y * 0.1, 1e-5), "{h}");
    }
}

#[test]
fn up_direction_turn_and_projector_are_in_the_world() {
    let ((patterns, mut mark), mut layer) = (square_mark(0.2), layer_on("cube", LayerOptions::default()));
    let (twice, down) = (Mat4::from_scale(Vec3::splat(2.0)), ray(Vec3::Y * 5.0, -Vec3::Y));
    let mut placed = |mark: &Mark| only_sprite(&mut layer, &patterns, mark, down, twice.into());
    assert_box(in_world(&placed(&mark), twice), [Vec3::Y * 2.0, Vec3::X * 0.1, Vec3::Z * -0.1, Vec3::Y * 0.1]);
    (mark.up, mark.radians) = (Vec3::X, FRAC_PI_2);
    assert_box(in_world(&placed(&mark), twice), [Vec3::Y * 2.0, Vec3::X * 0.1, Vec3::Z * -0.1, Vec3::Y * 0.1]);
    (mark.direction, mark.sprite.projector) = (Some(vec3(3.0, -4.0, 0.0)), Projector::Spherical { radius: 1.0 });
    let sprite = placed(&mark);
    assert!(in_world(&sprite, twice)[3].abs_diff_eq(vec3(-0.06, 0.08, 0.0), 1e-6));
    assert_eq!(sprite.projector, Projector::Spherical { radius: 0.5 });
}

#[test]
fn a_mark_on_the_back_of_a_sheet_shows_there_the_right_way_round() {
    let (patterns, mark) = square_mark(0.2);
    for two_sided in [false, true] {
        let mut options = LayerOptions::default();
        options.two_sided = two_sided;
        let (mut layer, from_behind) = (layer_on("plane", options), ray(-Vec3::Z, Vec3::Z));
        let id = layer.mark(&patterns, &mark, from_behind, Placement::default()).unwrap().id[0];
        let back = layer.surface().unwrap().hit(from_behind, Placement::default()).unwrap().unwrap().point;
        assert!(layer.get(id).unwrap().l.x < 0.0);
        assert_eq!(layer.sample(&patterns, back, 0.0).sprite, Some(id));
        assert_eq!(layer.sample(&patterns, SurfacePoint::new(Vec3::ZERO, Vec3::Z), 0.0).sprite.is_some(), two_sided);
    }
}

/// A floor at y = 0, two walls side by side at z = 0, and a crate on the floor.
fn level(host: &mut Host<'_>, layers: &mut Layers, last: LayerOptions) -> [(LayerId, Placement<'static>); 4] {
    let floor = Mat4::from_rotation_x(-FRAC_PI_2) * Mat4::from_scale(Vec3::splat(10.0));
    let wall = |x: f32| Mat4::from_translation(vec3(x, 2.0, 0.0)) * Mat4::from_scale(vec3(5.0, 2.0, 1.0));
    let crate_place = Mat4::from_translation(vec3(3.5, 0.5, 1.5)) * Mat4::from_scale(Vec3::splat(0.5));
    let plain = LayerOptions::default();
    [("plane", floor, plain), ("plane", wall(-5.0), plain), ("plane", wall(5.0), last), ("cube", crate_place, plain)]
        .map(|(name, transform, options)| (layers.insert(&mut host.store, layer_on(name, options)), transform.into()))
}

#[test]
fn a_shot_runs_across_a_seam_and_a_blast_marks_every_side_that_faces_it() {
    let (device, (patterns, mut mark)) = (device(), square_mark(0.2));
    let (mut host, mut layers) = (Host::new(&device), Layers::new());
    let instances = level(&mut host, &mut layers, LayerOptions::default());
    let mut marked = |mark: &Mark, aim: Aim| {
        let mut boxes = vec![Vec::new(); instances.len()];
        for (id, placed) in layers.mark(&patterns, mark, aim, &instances).unwrap() {
            let (number, layer) = (instances.iter().position(|own| own.0 == id).unwrap(), layers.get(id).unwrap());
            let sprites = placed.id.iter().map(|&own| layer.as_sprites().unwrap().get(own).unwrap());
            boxes[number] = sprites.map(|sprite| in_world(sprite, instances[number].1.transform)).collect();
        }
        boxes
    };
    let counts = |boxes: &[Vec<[Vec3; 4]>]| Vec::from_iter(boxes.iter().map(Vec::len));
    let seam = marked(&mark, ray(vec3(0.05, 1.0, 9.0), -Vec3::Z));
    assert_eq!(counts(&seam), [0, 1, 1, 0]);
    assert_box(seam[1][0], seam[2][0]);
    assert_eq!(counts(&marked(&mark, ray(vec3(3.5, 0.5, 9.0), -Vec3::Z))), [0, 0, 0, 1]);
    assert_eq!(counts(&marked(&mark, ray(vec3(0.0, 9.0, 9.0), -Vec3::Z))), [0; 4]);
    assert_eq!(
        counts(&marked(&mark, Aim::Ray { origin: vec3(1.0, 1.0, 9.0), direction: -Vec3::Z, max_distance: 8.9 })),
        [0; 4]
    );

    (mark.size, mark.depth) = (Vec2::splat(4.0), 1.0);
    let blast = marked(&mark, Aim::Blast { center: vec3(2.5, 1.2, 1.6), radius: 2.0 });
    assert_eq!(counts(&blast), [1, 0, 1, 2]);
    assert_box(blast[0][0], [vec3(2.5, 0.0, 1.6), Vec3::X * 1.6, Vec3::Z * -1.6, Vec3::Y * 0.5]);
    assert_box(blast[2][0], [vec3(2.5, 1.2, 0.0), Vec3::X * 1.2, Vec3::Y * 1.2, Vec3::Z * 0.5]);
    let facing: Vec3 = blast[3].iter().map(|[.., n]| n.normalize()).sum();
    assert!(facing.abs_diff_eq(vec3(-1.0, 1.0, 0.0), 1e-5), "{facing}");
    host.finish();
    device.close().unwrap();
}

#[test]
fn a_blast_fades_where_a_round_surface_turns_away_if_its_layer_allows_fades() {
    let (patterns, mark) = square_mark(3.0);
    for (features, expected) in [(Features::ALL, 1.0 / 3.0), (Features::NONE, 1.0)] {
        let mut options = LayerOptions::default();
        options.features = features;
        let (mut layer, blast) = (layer_on("cylinder", options), Aim::Blast { center: Vec3::Z * 0.7, radius: 1.5 });
        layer.mark(&patterns, &mark, blast, Placement::default()).unwrap();
        let outward = vec3(60f32.to_radians().sin(), 0.0, 60f32.to_radians().cos());
        let hit = layer.surface().unwrap().hit(ray(2.0 * outward, -outward), Placement::default()).unwrap().unwrap();
        let alpha = layer.sample(&patterns, hit.point, 0.0).color.w;
        assert!((alpha - expected).abs() < 0.08, "{alpha}");
    }
}

#[test]
fn a_mark_that_one_layer_refuses_goes_on_none() {
    let (device, (patterns, mark), mut strict) = (device(), square_mark(0.2), LayerOptions::default());
    (strict.overflow, strict.max_overlap) = (Overflow::Refuse, 1);
    let (mut host, mut layers) = (Host::new(&device), Layers::new());
    let (instances, shot) = (level(&mut host, &mut layers, strict), ray(vec3(0.05, 1.0, 9.0), -Vec3::Z));
    layers.mark(&patterns, &mark, shot, &instances).unwrap();
    assert!(matches!(layers.mark(&patterns, &mark, shot, &instances), Err(texsprite::Error::Crowded { .. })));
    assert!(layers.mark(&patterns, &mark, shot, &[instances[1]; 2]).unwrap_err().to_string().contains("twice"));
    assert_eq!(instances.map(|(id, _)| layers.get(id).unwrap().as_sprites().unwrap().stats().sprites), [0, 1, 1, 0]);
    host.finish();
    device.close().unwrap();
}

#[test]
fn a_mark_keeps_to_the_part_that_was_hit_and_other_parts_stop_a_ray() {
    let corners = [0.0, -1.0].into_iter().flat_map(|z| [vec3(-1.0, -1.0, z), vec3(1.0, -1.0, z), vec3(0.0, 1.0, z)]);
    let mesh =
        Arc::new(Mesh::new(corners.collect(), vec![[0, 1, 2], [3, 4, 5]]).unwrap().with_parts(vec![4, 2]).unwrap());
    let ((patterns, mut mark), shot, mut options) = (square_mark(0.2), ray(Vec3::Z, -Vec3::Z), LayerOptions::default());
    mark.keep_to_part = true;
    let mut layer = SpriteLayer::on_surface(mesh.clone(), options).unwrap();
    assert_eq!(only_sprite(&mut layer, &patterns, &mark, shot, Placement::default()).parts, Parts::one(4));
    options.parts = Parts::one(2);
    let mut behind = SpriteLayer::on_surface(mesh, options).unwrap();
    assert_eq!(behind.mark(&patterns, &mark, shot, Placement::default()).unwrap().id, []);
}

#[test]
fn wrong_aims_placements_and_marks_are_refused_by_name() {
    let ((patterns, mark), mut layer) = (square_mark(0.2), layer_on("plane", LayerOptions::default()));
    let (shot, at_rest, mut short, mut flat_mark, mut no_up) =
        (ray(Vec3::Z, -Vec3::Z), Placement::default(), Placement::default(), mark, mark);
    (short.pose, flat_mark.depth, no_up.up) = (Some(&[Vec3::ZERO][..]), 0.0, Vec3::ZERO);
    let cases = [
        (mark, ray(Vec3::Z, Vec3::ZERO), at_rest, "direction"),
        (mark, ray(Vec3::NAN, Vec3::Z), at_rest, "numbers"),
        (mark, Aim::Triangle { index: 2, barycentrics: [0.0; 2] }, at_rest, "no triangle 2"),
        (mark, Aim::Triangle { index: 0, barycentrics: [0.7, 0.7] }, at_rest, "barycentrics"),
        (mark, Aim::Triangle { index: 0, barycentrics: [f32::NAN, 0.0] }, at_rest, "barycentrics"),
        (mark, Aim::Point { position: Vec3::Z, max_distance: f32::NAN }, at_rest, "above 0"),
        (mark, Aim::Blast { center: Vec3::Z, radius: f32::INFINITY }, at_rest, "finite"),
        (mark, shot, Mat4::ZERO.into(), "transform"),
        (mark, shot, Mat4::from_translation(Vec3::X).transpose().into(), "last column"),
        (mark, shot, short, "1 vertices"),
        (flat_mark, shot, at_rest, "depth"),
        (no_up, shot, at_rest, "up"),
    ];
    for (mark, aim, placement, word) in cases {
        let error = layer.mark(&patterns, &mark, aim, placement).unwrap_err().to_string();
        assert!(error.contains(word), "{error}");
    }
    assert_eq!(layer.stats().sprites, 0);
}
