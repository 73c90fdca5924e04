//! Sprites on meshes that move: skins, morph targets, nodes, instances and rigid scales.

use base64::Engine;
use serde_json::{Value, json};
use texsprite::Picture;
use texsprite::glam::{Mat4, Vec2, Vec3, vec3};
use texsprite::scene::{Camera, Playback, Projection, Rig, Scene};
use texsprite::sprites::{Blend, LayerOptions, Scatter, Sprite};
use texsprite::surface::Mesh;

use crate::support::tool::Folder;
use crate::support::*;

/// A glTF file with a square of ±0.4 as mesh 0, and accessors that are added to it.
struct File(Value);

impl File {
    fn new() -> Self {
        let mut file = Self(
            json!({"asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}], "accessors": [], "bufferViews": [], "buffers": []}),
        );
        let positions = file.add("VEC3", &[-0.4, -0.4, 0.0, 0.4, -0.4, 0.0, -0.4, 0.4, 0.0, 0.4, 0.4, 0.0]);
        file.0["meshes"] = json!([{"primitives": [{"attributes": {"POSITION": positions}, "mode": 5}]}]);
        file
    }

    fn add(&mut self, kind: &str, values: &[f32]) -> usize {
        let (index, bytes): (_, &[u8]) = (self.0["buffers"].as_array().unwrap().len(), bytemuck::cast_slice(values));
        let count = values.len()
            / kind.strip_prefix("VEC").map_or(if kind == "MAT4" { 16 } else { 1 }, |width| width.parse().unwrap());
        let uri = format!("data:;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes));
        let mut push = |list: &str, item| self.0[list].as_array_mut().unwrap().push(item);
        push("buffers", json!({"byteLength": bytes.len(), "uri": uri}));
        push("bufferViews", json!({"buffer": index, "byteLength": bytes.len()}));
        push("accessors", json!({"bufferView": index, "componentType": 5126, "count": count, "type": kind}));
        index
    }

    /// Gives it one clip, with keys at 1 and 3 seconds.
    fn animate(mut self, node: usize, path: &str, interpolation: &str, values: &[f32]) -> Self {
        let kind = if path == "rotation" {
            "VEC4"
        } else if path == "weights" {
            "SCALAR"
        } else {
            "VEC3"
        };
        let sampler = json!({"input": self.add("SCALAR", &[1.0, 3.0]), "output": self.add(kind, values), "interpolation": interpolation});
        self.0["animations"] = json!([{"name": "move", "samplers": [sampler], "channels": [{"sampler": 0, "target": {"node": node, "path": path}}]}]);
        self
    }

    /// The left edge follows node 1, and the right edge the joint given, which is node 2 if it is 1.
    fn skin(mut self, joint: f32) -> Self {
        let joints = self.add("VEC4", &[0.0, 0.0, 0.0, 0.0, joint, 0.0, 0.0, 0.0].repeat(2));
        let weights = self.add("VEC4", &[1.0, 0.0, 0.0, 0.0].repeat(4));
        let binds = self.add(
            "MAT4",
            [Mat4::IDENTITY, Mat4::from_translation(Vec3::NEG_X)].map(|bind| bind.to_cols_array()).as_flattened(),
        );
        self.0["meshes"][0]["primitives"][0]["attributes"] =
            json!({"POSITION": 0, "JOINTS_0": joints, "WEIGHTS_0": weights});
        self.0["skins"] = json!([{"joints": [1, 2], "inverseBindMatrices": binds}]);
        self.0["nodes"] = json!([{"mesh": 0, "skin": 0}, {"children": [2]}, {"translation": [1, 0, 0]}]);
        self
    }

    fn load(&self) -> texsprite::Result<(Mesh, Rig)> {
        let folder = Folder::new();
        let path = folder.write("file.gltf", self.0.to_string());
        Ok((Mesh::load(&path)?, Rig::load(&path)?))
    }

    fn scene(&self) -> Scene {
        let (mesh, rig) = self.load().unwrap();
        let mut scene = stage(mesh);
        scene.playback = Some(Playback::new(rig, 0, false).unwrap());
        scene
    }
}

/// The centre and the standard deviations of the red in a picture of a [`stage`].
fn red_spot(picture: &Picture) -> (Vec2, Vec2) {
    let (mut total, mut first, mut second) = (0.0, Vec2::ZERO, Vec2::ZERO);
    for (index, &pixel) in (0..).zip(picture.pixels()) {
        let at = (Vec2::new((index % picture.size().x) as f32, (index / picture.size().x) as f32) + 0.5)
            / picture.size().as_vec2()
            * 2.0
            - 1.0;
        let red = linear(pixel).x;
        (total, first, second) = (total + red, first + at * red, second + at * at * red);
    }
    (first / total * Vec2::new(1.0, -1.0), (second / total - (first / total).powf(2.0)).powf(0.5))
}

#[test]
fn keys_are_interpolated_as_the_specification_says() {
    let corner = |file: File, time: f64| file.load().unwrap().1.pose(0, time).unwrap()[3];
    let moved = |interpolation, values: &[f32], time| {
        corner(File::new().animate(0, "translation", interpolation, values), time).z
    };
    let two = [0.0, 0.0, 2.0, 0.0, 0.0, 6.0];
    assert_eq!([0.0, 1.5, 3.0, 9.0].map(|time| moved("LINEAR", &two, time)), [2.0, 3.0, 6.0, 6.0]);
    assert_eq!([0.0, 2.99, 3.0].map(|time| moved("STEP", &two, time)), [2.0, 2.0, 6.0]);
    // z = t³, from its values and slopes at 1 and 3.
    let cubic: Vec<f32> = [99.0, 1.0, 3.0, 27.0, 27.0, 99.0].iter().flat_map(|&z| [0.0, 0.0, z]).collect();
    assert_eq!([0.0, 1.5, 2.0, 4.0].map(|time| moved("CUBICSPLINE", &cubic, time)), [1.0, 3.375, 8.0, 27.0]);
    // A turn of 120° that is given by its longer way round: a quarter of it is 30°.
    let turned =
        corner(File::new().animate(0, "rotation", "LINEAR", &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, -0.866_025, -0.5]), 1.5);
    assert!((turned.truncate().to_angle().to_degrees() - 75.0).abs() < 0.01);
    assert_eq!(
        corner(File::new().animate(0, "scale", "LINEAR", &[1.0, 1.0, 1.0, 3.0, 1.0, 1.0]), 2.0),
        vec3(0.8, 0.4, 0.0)
    );
}

#[test]
fn a_sprite_stays_on_its_point_of_a_skinned_or_morphed_mesh() {
    // Both raise the right edge by 0.4, and so the point at x = 0.2 by 0.3.
    let skinned = File::new().skin(1.0).animate(2, "translation", "LINEAR", &[1.0, 0.0, 0.0, 1.0, 0.4, 0.0]);
    let mut morphed = File::new();
    let target = morphed.add("VEC3", &[0.0, 0.0, 0.0, 0.0, 0.8, 0.0].repeat(2));
    morphed.0["meshes"][0]["primitives"][0]["targets"] = json!([{"POSITION": target}]);
    for file in [skinned, morphed.animate(0, "weights", "LINEAR", &[0.0, 0.5])] {
        let mut scene = file.scene();
        let disc = builtin(&mut scene, "disc");
        add_layer(&mut scene, Blend::Over, &[flat(disc, 0.2, 0.1, 0.1).with_tint(RED)]);
        with_renderer([128, 128], |renderer| {
            for (time, rise) in [(0.0, 0.0), (2.0, 0.15), (3.0, 0.3)] {
                scene.set_time(time).unwrap();
                assert!(
                    red_spot(&renderer.render(&mut scene).unwrap()).0.abs_diff_eq(Vec2::new(0.2, 0.1 + rise), 0.003)
                );
            }
        });
    }
}

#[test]
fn a_second_mesh_that_passes_through_a_sprite_gets_nothing() {
    let mut file = File::new();
    file.0["scenes"][0]["nodes"] = json!([0, 1]);
    file.0["nodes"] = json!([{"mesh": 0}, {"mesh": 0, "translation": [5, 0, 0], "scale": [0.25, 0.25, 1]}]);
    let mut scene = file.animate(1, "translation", "LINEAR", &[5.0, 0.0, 0.0, 0.0, 0.0, 0.05]).scene();
    let square = builtin(&mut scene, "square");
    add_layer(&mut scene, Blend::Over, &[flat(square, 0.0, 0.0, 0.3).with_tint(RED)]);
    scene.set_time(3.0).unwrap();
    let picture = draw(&mut scene, [100, 100]);
    assert_color(at(&picture, 0.0, 0.0), BLACK);
    assert_color(at(&picture, 0.2, 0.0), RED);
}

#[test]
fn a_wrong_joint_or_clip_is_named() {
    let error = File::new().skin(7.0).load().unwrap_err().to_string();
    assert!(error.contains("joint 7") && error.contains("only 2"), "{error}");
    assert!(
        File::new().animate(0, "scale", "CUBICSPLINE", &[1.0; 6]).load().unwrap_err().to_string().contains("channel 0")
    );
    assert!(File::new().animate(9, "scale", "STEP", &[1.0; 6]).load().is_err());
    let (_, rig) = File::new().animate(0, "scale", "STEP", &[1.0; 6]).load().unwrap();
    assert_eq!(rig.clip_named("move").unwrap(), 0);
    assert!(rig.clip_named("walk").unwrap_err().to_string().contains("\"walk\": the mesh has 0 \"move\""));
    assert!(Playback::new(rig, 3, false).unwrap_err().to_string().contains("no clip 3"));
}

#[test]
fn a_mirrored_and_unevenly_scaled_instance_shows_the_same_sprites_on_the_same_points() {
    let mut scene = stage(Mesh::builtin("sphere").unwrap());
    let disc = builtin(&mut scene, "disc");
    let point = vec3(0.6, 0.0, 0.8);
    add_layer(&mut scene, Blend::Over, &[Sprite::facing(disc, point, point, 0.2, 0.0).with_tint(RED)]);
    let place = |scale, x: f32| Mat4::from_translation(Vec3::X * x) * Mat4::from_scale(scale);
    scene.instances = vec![place(Vec3::splat(0.3), -0.6).into(), place(vec3(-0.5, 0.9, 0.1), 0.4).into()];
    let picture = draw(&mut scene, [200, 200]);
    for (x, red) in [(-0.6 + 0.18, true), (-0.6 - 0.18, false), (0.4 - 0.3, true), (0.4 + 0.3, false)] {
        assert_eq!(at(&picture, x, 0.0)[0] > 180, red, "at {x}");
    }
}

#[test]
fn one_layer_serves_a_simplified_and_a_subdivided_mesh() {
    let sphere = |rings: u32| {
        let point = |index: u32| {
            Vec3::from((Vec2::from_angle((index % (2 * rings)) as f32 / rings as f32 * std::f32::consts::PI), 0.0))
        };
        let lift = |index: u32| Vec2::from_angle((index / (2 * rings)) as f32 / rings as f32 * std::f32::consts::PI);
        let positions =
            (0..2 * rings * (rings + 1)).map(|index| point(index) * lift(index).y + Vec3::Z * lift(index).x).collect();
        let next = |index: u32| index - index % (2 * rings) + (index + 1) % (2 * rings);
        let quads = (0..2 * rings * rings)
            .flat_map(|a| [[a, a + 2 * rings, next(a)], [next(a), a + 2 * rings, next(a) + 2 * rings]]);
        Mesh::new(positions, quads.collect()).unwrap()
    };
    let mut scene = stage(sphere(32));
    let disc = builtin(&mut scene, "disc");
    let mut scatter = Scatter::new(2000);
    (scatter.coverage, scatter.tint) = (3.0, [RED, GREEN]);
    let mut options = LayerOptions::default();
    options.surface_tolerance = 0.01;
    let sprites = scatter.place(&scene.mesh, &scene.patterns, &[disc]).unwrap();
    add_layer(&mut scene, options, &sprites);
    scene.camera = Some(Camera::new(Vec3::X * 3.0, Vec3::ZERO, Projection::Orthographic(1.0)));
    let shared = scene.layers[0].clone();
    for rings in [16, 128] {
        (scene.mesh, scene.layers) = (sphere(rings).into(), Vec::new());
        add_layer(&mut scene, Blend::Over, &sprites);
        let own = draw(&mut scene, [100, 100]);
        scene.layers = vec![shared.clone()];
        assert_alike(&format!("{rings} rings"), &draw(&mut scene, [100, 100]), &own, 0);
    }
}

#[test]
fn a_rigid_scale_keeps_its_size_on_the_bent_snake_and_an_ordinary_one_does_not() {
    let worst_change = |rigid: bool| {
        let mut scene = stage(Mesh::builtin("snake").unwrap());
        let square = builtin(&mut scene, "square");
        // On the flank, where bending stretches the most.
        let vertex = (0..scene.mesh.positions().len())
            .max_by_key(|&vertex| (-1e4 * scene.mesh.positions()[vertex].distance(Vec3::Y)) as i32)
            .unwrap();
        let mut options = LayerOptions::default();
        options.rigid = rigid;
        let center = scene.mesh.positions()[vertex];
        add_layer(
            &mut scene,
            options,
            &[Sprite::new(square, center, Vec3::X * 0.03, Vec3::Z * 0.02, Vec3::Y * 0.02).with_tint(RED)],
        );
        let rig = Rig::builtin("snake");
        let poses = [scene.mesh.positions().to_vec()]
            .into_iter()
            .chain((0..8).map(|step| rig.pose(0, f64::from(step) * 0.375).unwrap()));
        let sizes: Vec<Vec2> = with_renderer([128, 128], |renderer| {
            let measure = |pose: Vec<Vec3>| {
                // The ring has 64 sides, so its opposite vertex is 32 on.
                let (on, outward) =
                    (pose[vertex], (pose[vertex] - pose[vertex / 65 * 65 + (vertex % 65 + 32) % 64]).normalize());
                let mut camera = Camera::new(on + outward * 0.1, on, Projection::Orthographic(0.12));
                camera.up = Vec3::Z;
                scene.camera = Some(camera);
                scene.set_pose(pose).unwrap();
                red_spot(&renderer.render(&mut scene).unwrap()).1
            };
            poses.map(measure).collect()
        });
        sizes.iter().map(|size| (*size / sizes[0] - 1.0).abs().max_element()).fold(0.0, f32::max)
    };
    let (rigid, ordinary) = (worst_change(true), worst_change(false));
    println!("a scale's size changes by {rigid:.3}, and by {ordinary:.3} without compensation");
    assert!(rigid < 0.05 && ordinary > 0.25);
}

#[test]
#[ignore = "needs TEXSPRITE_CORPUS"]
fn real_clips_play_and_keep_their_sprites() {
    for name in [
        "Fox.glb",
        "RiggedSimple.glb",
        "AnimatedMorphCube.glb",
        "SimpleSkin.gltf",
        "../formats/gltf/InterpolationTest.glb",
    ] {
        let path = corpus("meshes").join(name);
        let (mut scene, rig) = (stage(Mesh::load(&path).unwrap()), Rig::load(&path).unwrap());
        let (square, seconds) = (builtin(&mut scene, "square"), rig.seconds(0).unwrap());
        // Six sprites that cover the whole rest pose.
        let bounds = scene.mesh.bounds();
        let sides = Vec3::AXES.map(|axis| {
            [axis, -axis]
                .map(|side| Sprite::facing(square, bounds.center(), side, 1.1 * bounds.diagonal(), 0.0).with_tint(RED))
        });
        add_layer(&mut scene, Blend::Over, sides.as_flattened());
        assert!(rig.pose(0, 0.0).unwrap() != rig.pose(0, 0.3 * seconds).unwrap(), "{name}");
        (scene.camera, scene.playback) = (None, Some(Playback::new(rig, 0, false).unwrap()));
        scene.set_time(0.3 * seconds).unwrap();
        let picture = draw(&mut scene, [64, 64]);
        assert!(picture.pixels().contains(&srgb(RED)) && !picture.pixels().contains(&srgb(BLACK)), "{name}");
    }
}
