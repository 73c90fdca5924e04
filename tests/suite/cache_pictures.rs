//! What the renderer and the command draw from the surface cache.

use texsprite::Picture;
use texsprite::glam::{Mat4, Vec2, Vec3, Vec4, vec3, vec4};
use texsprite::gpu::{CacheDesc, CacheStats};
use texsprite::octree::{Fill, Stroke};
use texsprite::render::RenderOptions;
use texsprite::scene::{Camera, Projection, Scene, Shading};
use texsprite::sprites::{Blend, LayerOptions, Scatter, Sprite};
use texsprite::surface::Mesh;

use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

const SIZE: [u32; 2] = [160, 160];

fn options() -> RenderOptions {
    let mut options = RenderOptions::new(SIZE.into());
    options.cache.insert(CacheDesc::default()).budget = Some(48_000_000);
    options
}

fn cached(scene: &mut Scene) -> (Picture, CacheStats) {
    with_options(&options(), |renderer| (renderer.render(scene).unwrap(), renderer.cache_stats().unwrap()))
}

fn look_from(scene: &mut Scene, position: Vec3, target: Vec3) {
    scene.camera = Some(Camera::new(position, target, Projection::Perspective(40.0)));
}

fn scatter(scene: &mut Scene, name: &str, count: usize, blend: Blend) {
    let (pattern, mut scatter) = (builtin(scene, name), Scatter::new(count));
    (scatter.seed, scatter.tint) = (scene.layers.len() as u64, [vec4(1.0, 0.3, 0.1, 1.0), vec4(0.1, 0.5, 1.0, 1.0)]);
    let sprites = scatter.place(&scene.mesh, &scene.patterns, &[pattern]).unwrap();
    add_layer(scene, blend, &sprites);
}

#[test]
fn slow_a_smooth_colour_has_no_seam_between_tiles_levels_or_axes() {
    // One sprite's pattern would show the same edges in both, so the colour is a gradient through space.
    for (name, position) in
        [("sphere", vec3(0.9, 0.8, 1.2)), ("knot", vec3(1.0, 0.7, 1.9)), ("plane", vec3(0.1, -1.0, 0.15))]
    {
        let mesh = Mesh::builtin(name).unwrap();
        let colors = mesh.positions().iter().map(|at| (0.5 + 0.3 * *at).extend(1.0)).collect();
        let mut scene = stage(mesh.with_colors(colors).unwrap());
        paint_layer(&mut scene, 128, Fill::Mesh);
        look_from(&mut scene, position, Vec3::ZERO);
        let (picture, stats) = cached(&mut scene);
        assert_eq!(stats.bias, 0.0);
        // A pixel on a triangle that is seen edge-on covers a long stretch, which the two filter differently. A seam is a line.
        let live = draw(&mut scene, SIZE);
        assert_alike(&format!("cached {name}"), &picture, &live, 24);
        let differs = |(a, b): &(&[u8; 4], &[u8; 4])| (0..4).any(|channel| a[channel].abs_diff(b[channel]) > 3);
        let count = picture.pixels().iter().zip(live.pixels()).filter(differs).count();
        assert!(count <= 6, "{name}: {count}");
    }
}

#[test]
fn dense_sprites_are_as_near_to_ground_truth_as_the_live_lookups_are() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    scatter(&mut scene, "disc", 20_000, Blend::Over);
    look_from(&mut scene, vec3(1.0, 1.0, 1.2), Vec3::ZERO);
    let truth = supersampled(&mut scene, SIZE, 6);
    let live = psnr(&draw(&mut scene, SIZE), &truth);
    assert_psnr("cached discs", &cached(&mut scene).0, &truth, (live - 1.5).max(30.0));
}

#[test]
fn a_stack_of_every_blend_and_paint_is_applied_over_the_meshs_own_colour() {
    let mut scene = plane();
    (scene.base_color, scene.background) = (Some(vec4(0.2, 0.5, 0.3, 0.8)), vec4(0.1, 0.1, 0.4, 1.0));
    for blend in [Blend::Voronoi, Blend::Multiply, Blend::Add] {
        scatter(&mut scene, "disc", 6, blend);
    }
    paint_layer(&mut scene, 64, Fill::Color(Vec4::ZERO)).paint(&Stroke::new(Vec3::ZERO, 0.4, RED.with_w(0.5))).unwrap();
    assert_psnr("cached blends", &cached(&mut scene).0, &draw(&mut scene, SIZE), 40.0);
}

#[test]
fn every_channel_is_lit_as_it_is_live() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    (scene.shading, scene.base_color, scene.roughness) = (Shading::Pbr, Some(vec4(0.3, 0.3, 0.3, 1.0)), Some(0.9));
    let patterns = [
        pattern(&mut scene, |maps| maps.normal = Some(solid([200, 90, 225, 255]))),
        pattern(&mut scene, |maps| maps.orm = Some(solid([60, 70, 255, 255]))),
        pattern(&mut scene, |maps| maps.emission = Some(solid([255, 120, 0, 255]))),
    ];
    let mut before = draw(&mut scene, SIZE);
    for (pattern, at) in patterns.into_iter().zip([vec3(-0.6, 0.5, 0.6), vec3(0.6, 0.5, 0.6), vec3(0.0, -0.5, 0.85)]) {
        add_layer(&mut scene, LayerOptions::default(), &[Sprite::facing(pattern, at, at, 0.8, 0.3)]);
        let live = draw(&mut scene, SIZE);
        assert!(psnr(&live, &before) < 40.0, "the new layer must show");
        before = live;
    }
    assert_psnr("cached channels", &cached(&mut scene).0, &before, 45.0);
}

#[test]
fn no_colour_is_carried_through_a_thin_wall_at_any_distance() {
    let mut scene = stage(thin_wall());
    let square = builtin(&mut scene, "square");
    let sides = [(Vec3::Z, RED), (Vec3::NEG_Z, GREEN)];
    add_layer(
        &mut scene,
        LayerOptions::default(),
        &sides.map(|(side, tint)| Sprite::facing(square, Vec3::ZERO, side, 9.0, 0.0).with_tint(tint)),
    );
    with_options(&options(), |renderer| {
        for ((side, tint), distance) in
            sides.into_iter().flat_map(|own| [3.0, 20.0, 150.0].map(|distance| (own, distance)))
        {
            look_from(&mut scene, side * distance, Vec3::ZERO);
            assert_color(at(&renderer.render(&mut scene).unwrap(), 0.0, 0.0), tint);
        }
    });
}

#[test]
fn a_pose_and_instances_get_their_resolution_and_instances_share_tiles() {
    let mut scene = plane();
    scatter(&mut scene, "gear", 900, Blend::Over);
    let one = cached(&mut scene).1.wanted_tiles;
    scene.instances = [0.0, -0.5].map(|z| Mat4::from_translation(Vec3::Z * z).into()).into();
    assert_eq!(cached(&mut scene).1.wanted_tiles, one);
    let stretched = scene.mesh.positions().iter().map(|at| (at.truncate() * Vec2::new(9.0, 5.0)).extend(0.0));
    scene.set_pose(stretched.collect()).unwrap();
    assert_psnr("cached pose", &cached(&mut scene).0, &draw(&mut scene, SIZE), 35.0);
}

#[test]
fn a_layer_that_moves_stays_live_over_the_cache() {
    let mut scene = plane();
    scatter(&mut scene, "disc", 30, Blend::Over);
    let mut spinning = flat(builtin(&mut scene, "gear"), 0.0, 0.0, 0.6);
    spinning.animation.spin_degrees_per_second = 20.0;
    add_layer(&mut scene, LayerOptions::default(), &[spinning]);
    let picture = with_options(&options(), |renderer| {
        renderer.draw(&mut scene).unwrap();
        scene.set_time(0.5).unwrap();
        let picture = renderer.render(&mut scene).unwrap();
        assert_eq!(renderer.cache_stats().unwrap().filled_tiles, 0);
        picture
    });
    assert_psnr("live over cached", &picture, &draw(&mut scene, SIZE), 40.0);
}

#[test]
fn slow_a_frame_does_not_depend_on_those_before_it_even_over_budget() {
    let mut scene = stage(Mesh::builtin("knot").unwrap());
    scatter(&mut scene, "gear", 2000, Blend::Over);
    for budget in [48_000_000, 1_500_000] {
        let mut options = options();
        options.cache.as_mut().unwrap().budget = Some(budget);
        let mut last_of = |positions: &[Vec3]| {
            with_options(&options, |renderer| {
                let mut draw = |position: &Vec3| {
                    look_from(&mut scene, *position, Vec3::ZERO);
                    renderer.render(&mut scene).unwrap()
                };
                (positions.iter().map(&mut draw).last().unwrap(), renderer.cache_stats().unwrap().bias)
            })
        };
        let path = [vec3(0.0, 0.2, 1.2), vec3(-3.0, 0.0, 1.0), vec3(0.5, 0.5, 2.0), vec3(0.4, 0.6, 2.4)];
        let ((after_others, bias), (alone, _)) = (last_of(&path), last_of(&path[3..]));
        assert_eq!(bias > 0.0, budget < 2_000_000);
        assert_alike("cached history", &after_others, &alone, 0);
    }
}

#[test]
fn slow_the_commands_draw_and_time_the_cache_and_say_when_its_budget_is_too_small() {
    let folder = Folder::new();
    folder.run("scatter builtin:torus builtin:gear --count 300 --unlit -o scene.json");
    folder.run("render scene.json --size 200x150 -o live.png");
    let warnings = |line: &str| String::from_utf8(folder.run(line).stderr).unwrap();
    assert!(!warnings("render scene.json --size 200x150 --method cached -o cached.png").contains("warning"));
    assert_psnr("cached command", &folder.picture("cached.png"), &folder.picture("live.png"), 32.0);
    assert!(
        warnings("render scene.json --size 200x150 --view tiles --cache-budget 1 -o tiles.png")
            .contains("times as wide")
    );
    assert!(psnr(&folder.picture("tiles.png"), &folder.picture("live.png")) < 20.0);
    let report = folder.json("profile scene.json --size 200x150 --method cached --frames 2 --json");
    assert_eq!(report["cache"]["filled_tiles"], 0);
    assert!((60_000_000..=64_000_000).contains(&report["cache"]["bytes"].as_u64().unwrap()), "{}", report["cache"]);
    assert_refused(folder.command("render scene.json --cache-budget 9 -o out.png"), &["--method cached"]);
}

#[test]
fn a_renderer_goes_on_after_its_cache_has_refused_a_scene() {
    let (mut scene, mut options) = (plane(), options());
    options.cache.as_mut().unwrap().budget = Some(600_000);
    scatter(&mut scene, "disc", 30, Blend::Over);
    with_options(&options, |renderer| {
        let first = renderer.render(&mut scene).unwrap();
        // An added layer needs half floats and a second plane, which do not fit.
        scatter(&mut scene, "disc", 30, Blend::Add);
        let refusal = renderer.render(&mut scene).unwrap_err().to_string();
        scene.layers.pop();
        assert!(refusal.contains("budget"), "{refusal}");
        assert_eq!(renderer.render(&mut scene).unwrap(), first);
    });
}
