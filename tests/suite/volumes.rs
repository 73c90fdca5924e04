//! What is no triangle mesh: 3D patterns, sliced volumes and point clouds.

use texsprite::glam::{Mat4, UVec3, Vec3, uvec3, vec3, vec4};
use texsprite::scene::{Camera, Projection, Slicing};
use texsprite::sprites::{Blend, Pattern, Sprite};
use texsprite::surface::Mesh;

use crate::support::tool::Folder;
use crate::support::*;

#[test]
fn any_surface_cuts_a_3d_pattern_where_it_passes_and_from_either_side() {
    let mut scene = plane();
    let xyz = Pattern::from_volume_fn(uvec3(40, 24, 37), |at| (at / 2.0 + 0.5).extend(1.0)).unwrap();
    let xyz = scene.patterns.add("xyz", xyz).unwrap();
    // Its n runs along the plane.
    add_layer(
        &mut scene,
        Blend::Over,
        &[Sprite::new(xyz, Vec3::Z * 0.25, Vec3::Y * 0.8, Vec3::Z * 0.5, Vec3::X * 0.8)],
    );
    with_renderer([100, 100], |renderer| {
        for side in [1.0, -1.0] {
            scene.camera.as_mut().unwrap().position = Vec3::Z * 3.0 * side;
            let picture = renderer.render(&mut scene).unwrap();
            for [x, y] in [[0.41, 0.61], [-0.71, -0.21], [0.01, 0.01]] {
                assert_near(at(&picture, x * side, y), vec3(y / 1.6 + 0.5, 0.25, x / 1.6 + 0.5), 0.01);
            }
            assert_color(at(&picture, 0.9, 0.0), BLACK);
        }
    });
}

#[test]
fn a_3d_pattern_is_filtered_along_all_three_axes() {
    let mut scene = plane();
    let layers = Pattern::from_volume_fn(UVec3::splat(64), |at| {
        (at.map(|part| ((part + 1.0) * 32.0).floor() % 2.0)).extend(1.0)
    });
    let layers = scene.patterns.add("layers", layers.unwrap()).unwrap();
    add_layer(&mut scene, Blend::Over, &[Sprite::facing(layers, Vec3::ZERO, vec3(1.0, 0.7, 0.5), 3.0, 0.4)]);
    draw(&mut scene, [13, 13]).pixels().iter().for_each(|&pixel| assert_near(pixel, Vec3::splat(0.5), 0.02));
}

#[test]
fn slices_absorb_by_the_length_of_the_ray_whatever_their_number() {
    let mut scene = stage(Mesh::builtin("cube").unwrap());
    let fog =
        Pattern::from_volume_fn(UVec3::splat(48), |at| vec4(1.0, 0.0, 0.0, if at.length() < 1.0 { 0.4 } else { 0.0 }));
    let fog = scene.patterns.add("fog", fog.unwrap()).unwrap();
    (scene.slicing, scene.base_color) = (Some(Slicing::new(64, 0.5)), None);
    add_layer(&mut scene, Blend::Over, &[flat(fog, 0.0, 0.0, 0.8)]);
    let through = |chord: f32| BLUE.lerp(RED, 1.0 - 0.6f32.powf(chord / 0.5)).truncate();
    with_renderer([25, 25], |renderer| {
        for (slices, turn) in [(64, 0.0), (300, 0.7)] {
            (scene.slicing, scene.instances) =
                (Some(Slicing::new(slices, 0.5)), vec![Mat4::from_rotation_y(turn).into()]);
            let picture = renderer.render(&mut scene).unwrap();
            assert_near(at(&picture, 0.0, 0.0), through(1.6), 0.015);
            assert_near(at(&picture, 0.48, 0.0), through(1.28), 0.02);
            assert_color(at(&picture, 0.9, 0.9), BLUE);
        }
        // From the middle, half of it is behind the camera.
        scene.camera = Some(Camera::new(Vec3::ZERO, Vec3::X, Projection::Perspective(60.0)));
        assert_near(at(&renderer.render(&mut scene).unwrap(), 0.7, 0.5), through(0.8), 0.02);
    });
}

#[test]
fn a_ply_without_faces_takes_sprites_as_its_surface_would() {
    let folder = Folder::new();
    let points = Mesh::builtin("sphere").unwrap().spread_points(6000, 1).unwrap();
    let header = "ply\nformat ascii 1.0\nelement vertex 6000\nproperty float x\nproperty float y\nproperty float z\n\
        property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n";
    let lines =
        points.iter().map(|point| format!("{} {} {} 0 188 0\n", point.position.x, point.position.y, point.position.z));
    folder.write("cloud.ply", header.to_owned() + &lines.collect::<String>());
    assert_eq!(folder.json("info cloud.ply --json")["triangles"], 0);

    folder.run("scatter cloud.ply builtin:disc --count 40 --unlit -o cloud.json");
    let text = String::from_utf8(folder.read("cloud.json")).unwrap();
    let text = text.replace(
        "\"shading\"",
        r#""camera": {"position": [0, 0, 3], "target": [0, 0, 0], "ortho_height": 1.3}, "shading""#,
    );
    folder.write("cloud.json", &text);
    folder.write("solid.json", text.replace("\"cloud.ply\"", "\"builtin:sphere\", \"base_color\": [0, 0.503, 0, 1]"));
    for name in ["cloud", "solid"] {
        folder.run(&format!("render {name}.json -o {name}.png --size 96x96"));
    }
    assert!(folder.picture("cloud.png").pixels().iter().filter(|pixel| pixel[0] > 200).count() > 1000);
    assert_psnr("a point cloud", &folder.picture("cloud.png"), &folder.picture("solid.png"), 35.0);
}
