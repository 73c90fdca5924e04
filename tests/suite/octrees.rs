//! Building a colour octree, and looking it up.

use std::sync::Arc;

use serde_json::json;
use texsprite::glam::{Vec3, Vec4, uvec2, vec2, vec3};
use texsprite::octree::{Fill, Marble, OctreeFilter, OctreeLayer, OctreeOptions, Stroke};
use texsprite::scene::{Camera, Projection, Scene};
use texsprite::sprites::Blend;
use texsprite::surface::Mesh;
use texsprite::{Error, Picture};

use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

fn sphere() -> Scene {
    stage(Mesh::builtin("sphere").unwrap())
}

#[test]
fn one_colour_is_that_colour_everywhere_with_every_filter_and_at_every_distance() {
    let color = Vec4::new(0.8, 0.3, 0.1, 1.0);
    with_renderer([96, 96], |renderer| {
        let mut scene = sphere();
        for (name, resolution) in [("knot", 100), ("cube", 64), ("sphere", 2)] {
            (scene.mesh, scene.layers) = (Mesh::builtin(name).unwrap().into(), Vec::new());
            paint_layer(&mut scene, resolution, Fill::Color(color));
            for (filter, height) in [
                (OctreeFilter::Nearest, 2.0),
                (OctreeFilter::Trilinear, 0.5),
                (OctreeFilter::Mipmap, 3.0),
                (OctreeFilter::Mipmap, 60.0),
            ] {
                scene.layers[0].as_octree_mut().unwrap().set_filter(filter);
                scene.camera = Some(Camera::new(vec3(2.0, 1.0, 3.0), Vec3::ZERO, Projection::Orthographic(height)));
                let picture = renderer.render(&mut scene).unwrap();
                let drawn: Vec<_> = picture.pixels().iter().filter(|pixel| **pixel != srgb(BLUE)).collect();
                assert!(!drawn.is_empty());
                drawn.into_iter().for_each(|pixel| assert_color(*pixel, color));
            }
        }
    });
}

#[test]
fn trilinear_lookups_give_back_a_gradient_and_nearest_ones_show_its_cells() {
    let mesh = Mesh::builtin("sphere").unwrap();
    let ramp = |at: Vec3| (at * 0.4 + 0.5).extend(1.0);
    let colors = mesh.positions().iter().copied().map(ramp).collect();
    let mut scene = stage(mesh.with_colors(colors).unwrap());
    paint_layer(&mut scene, 32, Fill::Mesh);
    with_renderer([200, 200], |renderer| {
        let [nearest, trilinear] = [OctreeFilter::Nearest, OctreeFilter::Trilinear].map(|filter| {
            scene.layers[0].as_octree_mut().unwrap().set_filter(filter);
            let picture = renderer.render(&mut scene).unwrap();
            let error = |x: u32| {
                let across = vec2(x as f32 + 0.5 - 100.0, 100.0 - 80.5) / 100.0;
                (linear(picture.get(x, 80).unwrap()) - ramp(across.extend((1.0 - across.length_squared()).sqrt())))
                    .abs()
                    .max_element()
            };
            (20..180).map(error).fold(0.0, f32::max)
        });
        assert!(trilinear < 0.008 && nearest > 0.012, "{trilinear} and {nearest}");
    });
}

#[test]
fn mip_levels_are_near_the_supersampled_picture_and_end_in_the_mean() {
    let checks = Picture::from_fn(uvec2(256, 256), |x, y| srgb(if (x / 4 + y / 4) % 2 == 0 { RED } else { GREEN }));
    let mut scene = plane();
    paint_layer(&mut scene, 256, Fill::Texture(checks.into()));
    let mean = Picture::from_fn(uvec2(13, 13), |_, _| srgb((RED + GREEN) / 2.0));
    assert_psnr("checks from afar", &draw(&mut scene, [13, 13]), &mean, 35.0);

    let (mut scene, mut marble) = (sphere(), Marble::default());
    marble.veins = 12.0;
    paint_layer(&mut scene, 256, Fill::Marble(marble));
    scene.camera = Some(Camera::new(Vec3::Z * 3.0, Vec3::ZERO, Projection::Orthographic(1.3)));
    let filtered = draw(&mut scene, [40, 40]);
    scene.layers[0].as_octree_mut().unwrap().set_filter(OctreeFilter::Trilinear);
    let (truth, aliased) = (supersampled(&mut scene, [40, 40], 12), draw(&mut scene, [40, 40]));
    assert_psnr("marble from afar", &filtered, &truth, psnr(&aliased, &truth) + 5.0);
}

#[test]
fn a_texture_lands_upright_and_layers_go_over_each_other_in_order() {
    let quarters =
        Picture::from_fn(uvec2(64, 64), |x, y| srgb([RED, GREEN, WHITE, Vec4::ZERO][(x / 32 + y / 32 * 2) as usize]));
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    add_layer(&mut scene, Blend::Over, &[flat(square, 0.5, 0.0, 0.3).with_tint(BLUE)]);
    paint_layer(&mut scene, 64, Fill::Texture(quarters.into()));
    add_layer(&mut scene, Blend::Over, &[flat(square, -0.5, 0.0, 0.3).with_tint(BLUE)]);
    let picture = draw(&mut scene, [64, 64]);
    let expected = [
        (-0.5, 0.6, RED),
        (0.5, 0.2, GREEN),
        (-0.5, -0.6, WHITE),
        (0.5, -0.6, BLACK),
        (0.5, -0.2, BLUE),
        (-0.5, 0.2, BLUE),
    ];
    expected.into_iter().for_each(|(x, y, color)| assert_color(at(&picture, x, y), color));
}

#[test]
fn the_sides_of_a_sheet_thinner_than_a_cell_keep_their_own_colours_near_and_far() {
    let turn = texsprite::glam::Quat::from_euler(Default::default(), 0.5, 0.7, 0.2);
    let turned = |mesh: Mesh| {
        Mesh::new(mesh.positions().iter().map(|&at| turn * at).collect(), mesh.triangles().to_vec()).unwrap()
    };
    let plane = || Mesh::builtin("plane").unwrap();
    let wall = thin_wall();
    let thicker =
        Mesh::new(wall.positions().iter().map(|at| at * vec3(1.0, 1.0, 12.0)).collect(), wall.triangles().to_vec())
            .unwrap();
    let cases = [
        (thin_wall(), Vec3::Z, false, GREEN),
        (turned(thin_wall()), turn * Vec3::Z, false, GREEN),
        (turned(thicker), turn * Vec3::Z, false, GREEN),
        (plane(), Vec3::Z, true, GREEN),
        (plane(), Vec3::Z, false, RED),
    ];
    with_renderer([33, 33], |renderer| {
        let mut scene = sphere();
        for (mesh, front, separate_backs, back) in cases {
            let mut options = OctreeOptions::new(64);
            options.separate_backs = separate_backs;
            scene.mesh = mesh.into();
            let mut layer = OctreeLayer::new(scene.mesh.clone(), options, Fill::Color(GREEN)).unwrap();
            let mut stroke = Stroke::new(Vec3::ZERO, 5.0, RED);
            stroke.facing = Some(front);
            layer.paint(&stroke).unwrap();
            (stroke.radius, stroke.resolution) = (0.1, Some(256));
            layer.paint(&stroke).unwrap();
            scene.layers = vec![layer.into()];
            for (side, color, height) in
                [0.1, 1.0, 8.0].into_iter().flat_map(|height| [(front, RED, height), (-front, back, height)])
            {
                scene.camera = Some(Camera::new(side * 3.0, Vec3::ZERO, Projection::Orthographic(height)));
                let (picture, reach) = (renderer.render(&mut scene).unwrap(), if height > 1.0 { 1 } else { 16 });
                for (x, y) in (16 - reach..=16 + reach).flat_map(|x| (16 - reach..=16 + reach).map(move |y| (x, y))) {
                    assert_near(picture.get(x, y).unwrap(), color.truncate(), 0.01);
                }
            }
        }
    });
}

#[test]
fn slow_the_chapters_eight_descents_draw_the_same_picture() {
    let folder = Folder::new();
    let strokes =
        json!([{"center": [0, 0.3, 0.3], "radius": 0.4, "color": [1, 0, 0, 1], "falloff": 0, "resolution": 512}]);
    let layers = json!([{"kind": "octree", "resolution": 128, "fill": "marble", "strokes": strokes}]);
    folder.write(
        "a.json",
        json!({"version": 1, "mesh": "builtin:knot", "shading": "unlit", "layers": layers}).to_string(),
    );
    for size in ["300x300", "40x40"] {
        let [tree, paper] = ["tree", "paper"].map(|method| {
            folder.run(&format!("render a.json -o a.png --size {size} --method {method}"));
            folder.picture("a.png")
        });
        assert!(tree.pixels().contains(&srgb(RED)));
        assert_alike("eight descents", &tree, &paper, 2);
    }
}

#[test]
fn memory_grows_with_the_surface_and_what_cannot_fit_is_refused_with_its_size() {
    let mesh = Arc::new(Mesh::builtin("torus").unwrap());
    let build = |resolution: u32, limit: u64| {
        let mut options = OctreeOptions::new(resolution);
        options.memory_limit = limit;
        OctreeLayer::new(mesh.clone(), options, Fill::default()).map(|layer| layer.stats())
    };
    let [small, large] = [128, 256].map(|resolution| build(resolution, 1 << 30).unwrap());
    let growth = large.structure_bytes as f32 / small.structure_bytes as f32;
    assert!((3.6..4.2).contains(&growth) && (small.depth, large.depth) == (7, 8), "{growth}");
    assert_eq!(build(256, large.structure_bytes as u64).unwrap(), large);
    assert!(matches!(build(256, large.structure_bytes as u64 - 1), Err(Error::Limit(_))));

    let message = build(1024, 1_000_000).unwrap_err().to_string();
    let said: f32 = message.split_whitespace().skip_while(|word| *word != "about").nth(1).unwrap().parse().unwrap();
    assert!(
        (said * 1e6 / (16.0 * large.structure_bytes as f32) - 1.0).abs() < 0.15 && message.contains("1.0 MB"),
        "{message}"
    );

    let folder = Folder::new();
    let layers = json!([{"kind": "octree", "resolution": 65536, "memory_limit": 4_000_000_000u64}]);
    folder.write("a.json", json!({"version": 1, "mesh": "builtin:torus", "layers": layers}).to_string());
    assert_refused(folder.command("render a.json -o a.png"), &["layers[0]", "65536", "GB", "the device's"]);
}

#[test]
fn a_mesh_far_from_the_origin_or_of_any_size_is_painted_alike() {
    let pictures = [(1.0, 0.0), (1e-4, 0.0), (1e5, 0.0), (1.0, 300.0)].map(|(scale, shift): (f32, f32)| {
        let (mesh, place) = (Mesh::builtin("cube").unwrap(), |at: Vec3| at * scale + shift);
        let mut scene =
            stage(Mesh::new(mesh.positions().iter().copied().map(place).collect(), mesh.triangles().to_vec()).unwrap());
        scene.camera =
            Some(Camera::new(place(vec3(3.0, 2.0, 4.0)), place(Vec3::ZERO), Projection::Orthographic(1.2 * scale)));
        paint_layer(&mut scene, 64, Fill::Marble(Marble::default()))
            .paint(&Stroke::new(place(Vec3::ONE), scale, RED))
            .unwrap();
        draw(&mut scene, [64, 64])
    });
    pictures[1..].iter().for_each(|other| assert_psnr("moved and scaled", &pictures[0], other, 45.0));
}

#[test]
fn each_bad_key_is_named() {
    let (folder, dab) = (Folder::new(), |key: &str, value: serde_json::Value| {
        let mut stroke = json!({"center": [0, 0, 0], "radius": 0.1, "color": [1, 0, 0, 1]});
        stroke[key] = value;
        json!({"strokes": [stroke]})
    });
    let cases = [
        (json!({"resolution": 1}), "resolution is 1"),
        (json!({"blend": "add"}), "blend"),
        (json!({"filter": "cubic"}), "trilinear"),
        (json!({"fill": [2, 0, 0, 1]}), "fill"),
        (json!({"fill": "granite"}), "marble"),
        (json!({"fill": "mesh"}), "no materials"),
        (json!({"fill": {"marble": {"veins": 0}}}), "veins"),
        (json!({"fill": {"marble": {"viens": 1}}}), "viens"),
        (json!({"fill": {"texture": "gone.png"}}), "gone.png"),
        (json!({"paint": "gone.paint"}), "gone.paint"),
        (dab("radius", json!(0)), "strokes[0]: radius"),
        (dab("color", json!(null)), "color"),
        (dab("falloff", json!(2)), "falloff"),
        (dab("opacity", json!(-1)), "opacity"),
        (dab("facing", json!([0, 0, 0])), "facing"),
        (dab("resolution", json!(262_144)), "needs about"),
        (json!({"kind": "liquid", "gravity": [0, 0, 0]}), "gravity"),
        (json!({"kind": "liquid", "strokes": []}), "strokes"),
        (json!({"kind": "liquid", "pours": [{"center": [0, 0, 0], "radius": 1, "depth": -1}]}), "pours[0]: depth"),
    ];
    for (keys, word) in cases {
        let mut layer = json!({"kind": "octree", "resolution": 16});
        keys.as_object().unwrap().iter().for_each(|(key, value)| layer[key] = value.clone());
        folder.write("a.json", json!({"version": 1, "mesh": "builtin:plane", "layers": [layer]}).to_string());
        assert_refused(folder.command("info a.json"), &["layers[0]", word]);
    }
}
