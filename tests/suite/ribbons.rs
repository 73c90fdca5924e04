//! Ribbons: their shape, their joints, their growth and their files.

use serde_json::json;
use texsprite::glam::{Vec2, Vec3, Vec4, uvec2, vec2, vec3};
use texsprite::scene::{Camera, Document, Projection, Scene};
use texsprite::sprites::{Blend, LayerOptions, Overflow, PatternId, Ribbon, RibbonId, RibbonPoint, SpriteLayer};
use texsprite::surface::{Mesh, SurfacePoint};
use texsprite::{Error, Picture};

use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

const HALF_WHITE: Vec4 = Vec4::new(1.0, 1.0, 1.0, 0.5);

fn point(x: f32, y: f32, width: f32) -> RibbonPoint {
    RibbonPoint::new(vec3(x, y, 0.0), Vec3::Z, width)
}

/// Red in its first half, and green in its second.
fn two_halves(scene: &mut Scene) -> PatternId {
    let color = Picture::from_fn(uvec2(64, 4), |x, _| if x < 32 { [255, 0, 0, 255] } else { [0, 255, 0, 255] });
    pattern(scene, |maps| maps.color = Some(color))
}

/// In a new layer.
fn lay(scene: &mut Scene, ribbon: Ribbon) -> RibbonId {
    add_layer(scene, Blend::Over, &[]);
    scene.layers.last_mut().unwrap().as_sprites_mut().unwrap().insert_ribbon(&scene.patterns, ribbon).unwrap()
}

/// The middle of each pixel on the plane, with its linear red.
fn reds(picture: &Picture) -> impl Iterator<Item = (Vec2, f32)> {
    let side = picture.size().x;
    picture.pixels().iter().zip(0..).map(move |(pixel, number): (_, u32)| {
        let at = (vec2((number % side) as f32, (number / side) as f32) + 0.5) / side as f32;
        (vec2(2.0 * at.x - 1.0, 1.0 - 2.0 * at.y), linear(*pixel).x)
    })
}

#[test]
fn a_translucent_arc_has_no_crack_and_no_doubled_alpha_from_near_or_far() {
    let mut scene = plane();
    let points = (0..=12).map(|step| Vec2::from_angle(step as f32 * 0.4) * 0.7).map(|at| point(at.x, at.y, 0.3));
    let mut ribbon = Ribbon::new(builtin(&mut scene, "square"), points.collect());
    ribbon.sprite.tint = HALF_WHITE;
    lay(&mut scene, ribbon);
    for side in [300, 40] {
        let margin = 0.01 + 3.0 / side as f32;
        let mut inside = 0;
        for (at, red) in reds(&draw(&mut scene, [side; 2])) {
            let (across, angle) = ((at.length() - 0.7).abs(), at.to_angle().rem_euclid(std::f32::consts::TAU));
            if across < 0.15 - margin && (0.3..4.5).contains(&angle) {
                assert!((red - 0.5).abs() < 0.03, "{red} at {at}, of {side} pixels");
                inside += 1;
            } else {
                assert!(red < if across > 0.15 + margin { 0.03 } else { 0.53 }, "{red} at {at}, of {side} pixels");
            }
        }
        assert!(inside > side);
    }
}

#[test]
fn a_joint_that_passes_through_the_centres_of_pixels_does_not_show() {
    let mut scene = plane();
    let points = (0..7).map(|step| point(-0.9 + 0.3 * step as f32, [0.85, 0.55][step % 2], 0.04 + 0.02 * step as f32));
    let mut ribbon = Ribbon::new(builtin(&mut scene, "square"), points.collect());
    ribbon.sprite.tint = HALF_WHITE;
    lay(&mut scene, ribbon);
    assert_eq!(reds(&draw(&mut scene, [600; 2])).find(|(_, red)| *red > 0.53), None);
}

#[test]
fn a_corner_is_mitred_and_each_point_has_its_own_width() {
    let mut scene = plane();
    let points = vec![point(-0.8, -0.5, 0.1), point(0.5, -0.5, 0.4), point(0.5, 0.8, 0.4)];
    let mut ribbon = Ribbon::new(builtin(&mut scene, "square"), points);
    (ribbon.smooth, ribbon.sprite.tint) = (false, HALF_WHITE);
    lay(&mut scene, ribbon);
    let picture = draw(&mut scene, [200; 2]);
    assert!(reds(&picture).all(|(_, red)| red < 0.52));
    let shown = [[0.66, -0.66], [0.34, -0.34], [0.68, 0.7], [-0.15, -0.4], [-0.75, -0.53]];
    let clear = [[0.75, -0.75], [0.26, -0.26], [0.5, 0.84], [-0.15, -0.34], [-0.75, -0.59], [-0.84, -0.5]];
    for (places, red) in [(&shown[..], 0.5), (&clear, 0.0)] {
        places.iter().for_each(|&[x, y]| assert_near(at(&picture, x, y), Vec3::splat(red), 0.02));
    }
}

#[test]
fn a_pattern_is_stretched_or_repeated_by_length() {
    let mut scene = plane();
    let halves = two_halves(&mut scene);
    for (y, repeat, offset) in [(0.5, None, 0.0), (0.0, Some(0.4), 0.0), (-0.5, Some(0.4), 0.2)] {
        let mut ribbon = Ribbon::new(halves, [-0.8, -0.65, 0.3, 0.8].map(|x| point(x, y, 0.2)).into());
        (ribbon.repeat, ribbon.offset) = (repeat, offset);
        lay(&mut scene, ribbon);
    }
    let picture = draw(&mut scene, [200; 2]);
    for step in 0..8 {
        let (x, color) = (-0.7 + 0.2 * step as f32, |is_first: bool| if is_first { RED } else { GREEN });
        assert_color(at(&picture, x, 0.5), color(step < 4));
        assert_color(at(&picture, x, 0.0), color(step % 2 == 0));
        assert_color(at(&picture, x, -0.5), color(step % 2 == 1));
    }
}

#[test]
fn it_runs_over_an_edge_and_keeps_its_width() {
    let mut scene = stage(Mesh::builtin("cube").unwrap());
    let reach = scene.mesh.bounds().max.x;
    scene.camera = Some(Camera::new(vec3(3.0, 0.0, 3.0), Vec3::ZERO, Projection::Orthographic(2.0 * reach)));
    let ends = [Vec3::Z, Vec3::X].map(|normal| RibbonPoint::new(normal * reach, normal, 0.4 * reach));
    let mut ribbon = Ribbon::new(builtin(&mut scene, "square"), ends.into());
    ribbon.sprite.tint = HALF_WHITE;
    lay(&mut scene, ribbon);
    for (at, red) in reds(&draw(&mut scene, [200; 2])).filter(|(at, _)| at.x.abs() < 0.65) {
        let wanted = if at.y.abs() < 0.2 { 0.5 } else { 0.0 };
        assert!((red - wanted).abs() < 0.03 || (at.y.abs() - 0.2).abs() < 0.02, "{red} at {at}");
    }
}

#[test]
fn a_raised_plank_does_not_turn_it_aside() {
    let profile = [[-1.0, 0.0], [-0.06, 0.0], [-0.05, 0.04], [0.05, 0.04], [0.06, 0.0], [1.0, 0.0]];
    let positions = profile.iter().flat_map(|&[y, z]| [vec3(-1.0, y, z), vec3(1.0, y, z)]).collect();
    let triangles = (0..5).flat_map(|strip| [[0, 1, 3], [0, 3, 2]].map(|own| own.map(|corner| 2 * strip + corner)));
    let mut scene = stage(Mesh::new(positions, triangles.collect()).unwrap());
    let ribbon = Ribbon::new(builtin(&mut scene, "square"), vec![point(-0.9, -0.3, 0.16), point(0.9, 0.3, 0.16)]);
    lay(&mut scene, ribbon);
    for (at, red) in reds(&draw(&mut scene, [200; 2])).filter(|(at, _)| at.x.abs() < 0.8) {
        let across = at.perp_dot(vec2(3.0, 1.0).normalize()).abs();
        let is_on_a_side = (0.05..0.06).contains(&at.y.abs());
        assert!(red < 0.1 || across < 0.11, "it strays to {at}");
        assert!(red > 0.9 || across > 0.05 || is_on_a_side, "it has a gap at {at}");
    }
}

#[test]
fn a_jump_leaves_no_track() {
    let mut scene = plane();
    let mut points = [-0.9, -0.6, 0.0, 0.6, 0.9].map(|x| point(x, 0.0, 0.05));
    points[2].position.z = 0.3;
    let ribbon = Ribbon::new(builtin(&mut scene, "square"), points.into());
    lay(&mut scene, ribbon);
    let picture = draw(&mut scene, [100; 2]);
    for (x, color) in [(-0.75, WHITE), (-0.3, BLACK), (0.0, BLACK), (0.3, BLACK), (0.75, WHITE)] {
        assert_color(at(&picture, x, 0.0), color);
    }
}

#[test]
fn one_that_grows_in_every_frame_is_the_ribbon_through_its_points_and_uploads_little() {
    let mut scene = plane();
    let mut ribbon = Ribbon::new(two_halves(&mut scene), Vec::new());
    (ribbon.repeat, ribbon.max_length) = (Some(0.13), Some(3.0));
    let id = lay(&mut scene, ribbon);
    let (grown, uploads) = with_renderer([200; 2], |renderer| {
        let uploads = Vec::from_iter((0..300).map(|frame| {
            let wheel = Vec2::from_angle(frame as f32 * 0.04) * (0.9 - frame as f32 * 0.002);
            let layer = scene.layers[0].as_sprites_mut().unwrap();
            layer.extend_ribbon(&scene.patterns, id, point(wheel.x, wheel.y, 0.06)).unwrap();
            renderer.draw(&mut scene).unwrap().update.uploaded_bytes
        }));
        (renderer.render(&mut scene).unwrap(), uploads)
    });
    let median = |frames: &[usize]| *frames.to_vec().select_nth_unstable(frames.len() / 2).1;
    assert!(median(&uploads[250..]) < 3 * median(&uploads[10..40]), "{uploads:?}");

    let ribbon = scene.layers.remove(0).as_sprites().unwrap().ribbon(id).unwrap().clone();
    let length: f32 = ribbon.points.windows(2).map(|ends| ends[0].position.distance(ends[1].position)).sum();
    assert!((2.99..3.2).contains(&length), "{length}");
    lay(&mut scene, ribbon);
    assert_psnr("grown and laid at once", &grown, &draw(&mut scene, [200; 2]), 38.0);
}

#[test]
fn edits_and_queries_treat_it_as_one_thing_and_a_bad_one_changes_nothing() {
    let mut scene = plane();
    let ribbon = Ribbon::new(
        builtin(&mut scene, "square"),
        vec![point(-0.8, 0.0, 0.2), point(0.0, 0.3, 0.2), point(0.8, 0.0, 0.2)],
    );
    let id = lay(&mut scene, ribbon.clone());
    let (layer, patterns) = (scene.layers[0].as_sprites_mut().unwrap(), &scene.patterns);
    let found = |layer: &SpriteLayer| layer.sprite_at(patterns, SurfacePoint::new(vec3(0.0, 0.3, 0.0), Vec3::Z), 0.0);
    let segment = found(layer).unwrap().id;
    assert_eq!((segment.ribbon(), layer.sprites().len()), (Some(id), 0));
    layer.remove(segment).unwrap_err();

    for (bad, word) in [(point(0.0, 0.0, 0.0), "width"), (point(f32::NAN, 0.0, 0.1), "position")] {
        assert!(layer.extend_ribbon(patterns, id, bad).unwrap_err().to_string().contains(word));
        let message = layer.update_ribbon(patterns, id, Ribbon::new(ribbon.sprite.pattern, vec![bad])).unwrap_err();
        assert!(message.to_string().contains(word));
    }
    assert_eq!(layer.remove_ribbon(id).unwrap(), ribbon);
    assert_eq!((found(layer), layer.stats().sprites), (None, 0));
    assert!(matches!(layer.remove_ribbon(id), Err(Error::StaleHandle)));

    let mut options = LayerOptions::default();
    options.overflow = Overflow::Refuse;
    let message = scene.new_layer(options).unwrap().insert_ribbon(&scene.patterns, ribbon).unwrap_err().to_string();
    assert!(message.contains("overflow"), "{message}");
}

#[test]
fn its_later_part_is_on_top_whatever_was_removed_before_and_a_removal_can_still_be_undone() {
    let mut scene = plane();
    let halves = two_halves(&mut scene);
    let sprite = flat(halves, 0.9, 0.9, 0.05);
    let ids = scene.add_layer(LayerOptions::default(), &[sprite; 200]).unwrap().id;
    let layer = scene.layers[0].as_sprites_mut().unwrap();
    for &id in &ids {
        layer.remove(id).unwrap();
    }
    let course = [[-0.8, 0.0], [0.6, 0.0], [0.6, 0.6], [0.0, 0.6], [0.0, -0.8]];
    let mut ribbon = Ribbon::new(halves, course.map(|[x, y]| point(x, y, 0.1)).into());
    ribbon.smooth = false;
    layer.insert_ribbon(&scene.patterns, ribbon).unwrap();
    let before = draw(&mut scene, [200; 2]);
    assert_color(at(&before, 0.0, 0.0), GREEN);

    let layer = scene.layers[0].as_sprites_mut().unwrap();
    ids.iter().rev().for_each(|&id| drop(layer.restore(&scene.patterns, id, sprite.with_tint(Vec4::ZERO)).unwrap()));
    assert_alike("restored", &before, &draw(&mut scene, [200; 2]), 0);
}

#[test]
fn an_empty_one_holds_its_pattern_and_a_short_one_keeps_its_pattern_in_place() {
    let mut scene = plane();
    let halves = two_halves(&mut scene);
    let mut ribbon = Ribbon::new(halves, Vec::new());
    (ribbon.repeat, ribbon.max_length) = (Some(0.4), Some(0.1));
    let id = lay(&mut scene, ribbon);
    scene.patterns.remove(halves).unwrap_err();
    let layer = scene.layers[0].as_sprites_mut().unwrap();
    for step in 0..7 {
        layer.extend_ribbon(&scene.patterns, id, point(-0.8 + 0.25 * step as f32, 0.0, 0.1)).unwrap();
    }
    let picture = draw(&mut scene, [100; 2]);
    for (x, color) in [(-0.5, BLACK), (0.3, GREEN), (0.5, RED), (0.65, GREEN)] {
        assert_color(at(&picture, x, 0.0), color);
    }
    scene.layers[0].as_sprites_mut().unwrap().remove_ribbon(id).unwrap();
    scene.patterns.remove(halves).unwrap();
}

#[test]
fn the_top_of_its_pattern_is_on_the_left_unless_it_is_flipped() {
    let mut scene = plane();
    let color = Picture::from_fn(uvec2(4, 64), |_, y| if y < 32 { [255, 0, 0, 255] } else { [0, 255, 0, 255] });
    let id = pattern(&mut scene, |maps| maps.color = Some(color));
    for (y, flipped) in [(0.5, false), (-0.5, true)] {
        let mut ribbon = Ribbon::new(id, vec![point(-0.8, y, 0.4), point(0.8, y, 0.4)]);
        ribbon.flipped = flipped;
        lay(&mut scene, ribbon);
    }
    let picture = draw(&mut scene, [64; 2]);
    for (y, color) in [(0.6, RED), (0.4, GREEN), (-0.4, GREEN), (-0.6, RED)] {
        assert_color(at(&picture, 0.0, y), color);
    }
}

#[test]
fn scene_files_and_sprite_files_keep_ribbons() {
    let folder = Folder::new();
    let scene = |width: f32| {
        let points = [-0.5, 0.1, 0.6].map(|x| json!({"position": [x, x * x, 0], "normal": [0, 0, 1], "width": width}));
        let ribbon = json!({"pattern": "dash", "points": points, "repeat": 0.3, "offset": 0.1, "smooth": false, "flipped": true,
            "depth": 0.5, "max_length": 9, "tint": [1, 0, 0, 1], "order": 2});
        json!({"version": 2, "mesh": "builtin:plane", "patterns": {"dash": {"color": "builtin:dash"}},
            "layers": [{"kind": "sprites", "ribbons": [ribbon]}]})
    };
    let mut first = Document::load(&folder.write("a.json", scene(0.1).to_string())).unwrap();
    first.save(&folder.path("b.json")).unwrap();
    let mut second = Document::load(&folder.path("b.json")).unwrap();
    assert_alike("saved", &draw(&mut first.scene, [64; 2]), &draw(&mut second.scene, [64; 2]), 0);
    let only = |layer: &SpriteLayer| layer.ribbons().next().unwrap().1.clone();
    let saved = only(second.scene.layers[0].as_sprites().unwrap());
    assert_eq!((saved.repeat, saved.offset, saved.smooth, saved.flipped), (Some(0.3), 0.1, false, true));
    assert_eq!((saved.depth, saved.max_length, saved.sprite.order), (Some(0.5), Some(9.0), 2));

    let (scene_now, layer) = (&second.scene, second.scene.layers[0].as_sprites().unwrap());
    let bytes = layer.to_bytes(&scene_now.patterns).unwrap();
    let mut restored = scene_now.new_layer(LayerOptions::default()).unwrap();
    restored.load(&mut second.scene.patterns, &bytes, 0.0).unwrap();
    assert_eq!(only(&restored), saved);

    folder.write("bad.json", scene(-1.0).to_string());
    assert_refused(folder.command("info bad.json"), &["layers[0].ribbons[0].points[0]", "width is -1"]);
    assert_refused(folder.command("render a.json -o a.png --method clustered"), &["ribbons"]);
}
