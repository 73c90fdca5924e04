//! What glTF's specification says about where a triangle is, which side shows and how it is shaded.

use base64::Engine;
use serde_json::{Value, json};
use texsprite::glam::{Vec3, Vec4, vec3};
use texsprite::scene::{Loading, Rig};
use texsprite::surface::Mesh;

use crate::support::model::Model;
use crate::support::samples::{embedded, fixture, gltf};
use crate::support::*;

fn colored(model: &mut Model, mut primitive: Value, color: Vec4, mut material: Value) -> Value {
    material["pbrMetallicRoughness"] = json!({"baseColorFactor": color.to_array(), "metallicFactor": 0});
    primitive["material"] = model.add("materials", material).into();
    primitive
}

fn red_square(model: &mut Model, material: Value) -> Value {
    let square = model.square(0.8);
    colored(model, square, RED, material)
}

#[test]
fn a_skinned_mesh_rests_where_its_joints_put_it_if_that_is_asked_for() {
    let path = fixture("skinned/figure.gltf");
    assert!(Mesh::load(&path).unwrap().bounds().max.abs_diff_eq(vec3(0.005, 0.0, 0.01), 1e-6));
    let mesh = Mesh::load_with(&path, Loading::version_2()).unwrap();
    assert!(mesh.bounds().max.abs_diff_eq(vec3(0.5, 1.0, 0.0), 1e-5));
    let start = Rig::load_with(&path, Loading::version_2()).unwrap().pose(0, 0.0).unwrap();
    assert!(start.iter().zip(mesh.positions()).all(|(posed, rest)| posed.abs_diff_eq(*rest, 1e-5)));
    let info = tool::Folder::new().command("info --json").arg(&path).output().unwrap();
    assert!(serde_json::from_slice::<Value>(&info.stdout).unwrap()["bounds"]["max"][1].as_f64().unwrap() > 0.99);
}

#[test]
fn the_default_morph_weights_of_a_mesh_and_of_its_node_shape_the_rest_pose() {
    let mut model = Model::new();
    let (plain, mut square) = (model.square(0.1), model.square(0.5));
    square["targets"] = json!([{"POSITION": square["attributes"]["POSITION"]}]);
    model.show(json!({}), plain);
    // Only the second primitive has targets.
    model.json["meshes"][0]["primitives"].as_array_mut().unwrap().push(square);
    model.json["meshes"][0]["weights"] = json!([1]);
    assert_eq!((model.mesh().bounds().max.x, Mesh::load(&model.save()).unwrap().bounds().max.x), (1.0, 0.5));
    model.json["nodes"][0]["weights"] = json!([0.5]);
    assert_eq!(model.mesh().bounds().max.x, 0.75);
    model.animate(json!({"node": 0, "path": "weights"}), [[0.0], [3.0]]);
    assert_eq!(Rig::load_with(&model.save(), Loading::version_2()).unwrap().pose(0, 1.0).unwrap()[6].x, 2.0);
}

#[test]
fn slow_a_back_shows_only_if_its_material_has_two_sides_also_in_a_mirror() {
    for (scale, is_double_sided, version, expected) in [
        ([1, 1, 1], false, 2, RED),
        ([-1, 1, 1], false, 2, RED),
        ([1, 1, -1], false, 2, BLUE),
        ([-1, 1, -1], false, 2, BLUE),
        ([-1, 1, -1], true, 2, RED),
        ([-1, 1, -1], false, 1, RED),
    ] {
        let mut model = Model::new();
        let square = red_square(&mut model, json!({"doubleSided": is_double_sided}));
        model.show(json!({"scale": scale}), square);
        assert_color(at(&model.draw(json!({"version": version})), 0.0, 0.0), expected);
    }
    let mut model = Model::new();
    let square = red_square(&mut model, json!({}));
    model.show(json!({}), square);
    model.animate(json!({"node": 0, "path": "scale"}), [[1.0; 3], [-1.0, 1.0, 1.0]]);
    assert_color(at(&model.draw(json!({"clip": 0, "clip_loops": false, "time": 1})), 0.0, 0.0), RED);
}

#[test]
fn without_normals_a_shallow_roof_is_flat_and_was_smooth() {
    let mut model = Model::new();
    let strip =
        [[-1.0, 1.0, 0.0], [-1.0, -1.0, 0.0], [0.0, 1.0, 0.2], [0.0, -1.0, 0.2], [1.0, 1.0, 0.0], [1.0, -1.0, 0.0]];
    let positions = model.accessor(&strip);
    model.show(json!({}), json!({"attributes": {"POSITION": positions}, "mode": 5}));
    let is_flat =
        |mesh: Mesh| mesh.corner_normals().iter().all(|[a, b, c]| a.abs_diff_eq(*b, 1e-6) && a.abs_diff_eq(*c, 1e-6));
    assert!(is_flat(model.mesh()) && !is_flat(Mesh::load(&model.save()).unwrap()));
}

/// A lit square whose normal map leans toward its tangent.
fn leaning(tangent: Option<[f32; 4]>, version: u32) -> [u8; 4] {
    let mut model = Model::new();
    solid([218, 128, 218, 255]).save(&model.folder.path("n.png")).unwrap();
    (model.json["images"], model.json["textures"]) = (json!([{"uri": "n.png"}]), json!([{"source": 0}]));
    let mut square = red_square(&mut model, json!({"normalTexture": {"index": 0}}));
    square["attributes"]["NORMAL"] = model.accessor(&[[0.0, 0.0, 1.0]; 4]).into();
    if let Some(tangent) = tangent {
        square["attributes"]["TANGENT"] = model.accessor(&[tangent; 4]).into();
    }
    model.show(json!({}), square);
    at(&model.draw(json!({"shading": "pbr", "version": version})), 0.0, 0.0)
}

#[test]
fn slow_a_normal_map_follows_the_files_own_tangents() {
    let (along_u, against_u) = (Some([1.0, 0.0, 0.0, 1.0]), Some([-1.0, 0.0, 0.0, 1.0]));
    let derived = leaning(None, 2);
    assert_color(leaning(along_u, 2), linear(derived));
    assert!(leaning(against_u, 2)[0].abs_diff(derived[0]) > 15);
    assert_color(leaning(against_u, 1), linear(derived));
}

#[test]
fn a_morph_target_turns_normals_that_it_does_not_move() {
    let shade = |normal: [f32; 3], weight: f32| {
        let mut model = Model::new();
        let mut square = red_square(&mut model, json!({}));
        square["attributes"]["NORMAL"] = model.accessor(&[normal; 4]).into();
        square["targets"] = json!([{"NORMAL": model.accessor(&[[0.8, 0.0, -0.4]; 4])}]);
        model.show(json!({}), square);
        model.animate(json!({"node": 0, "path": "weights"}), [[weight]; 2]);
        at(&model.draw(json!({"shading": "pbr", "clip": 0})), 0.0, 0.0)
    };
    let turned = shade([0.0, 0.0, 1.0], 1.0);
    assert_color(turned, linear(shade([0.8, 0.0, 0.6], 0.0)));
    assert!(turned[0].abs_diff(shade([0.0, 0.0, 1.0], 0.0)[0]) > 15);
}

#[test]
fn instances_are_copies_under_their_node_and_a_hidden_node_has_none() {
    let mut model = Model::new();
    let (square, places) = (model.square(0.5), model.accessor(&[[0.0; 3], [2.0, 0.0, 0.0], [0.0, 3.0, 0.0]]));
    let instancing = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": places}}});
    model.show(json!({"scale": [2, 2, 2], "extensions": instancing}), square.clone());
    model.show(json!({"extensions": {"KHR_node_visibility": {"visible": false}}}), square);
    model.json["extensionsRequired"] = json!(["EXT_mesh_gpu_instancing"]);
    let mesh = model.mesh();
    assert_eq!((mesh.triangles().len(), mesh.bounds().max, mesh.part_of(5)), (6, vec3(5.0, 7.0, 0.0), 2));
}

#[test]
fn slow_a_pointer_animates_a_node_a_colour_and_a_cutoff() {
    let at_end = |version: u32, animate: fn(&mut Model)| {
        let mut model = Model::new();
        let square = model.square(0.8);
        let square = colored(&mut model, square, RED.with_w(0.5), json!({"alphaMode": "MASK", "alphaCutoff": 0}));
        model.show(json!({}), square);
        animate(&mut model);
        at(&model.draw(json!({"version": version, "clip": 0, "clip_loops": false, "time": 1})), 0.0, 0.0)
    };
    let slide: fn(&mut Model) = |model| model.animate_pointer("/nodes/0/translation", [[0.0; 3], [1.0, 0.0, 0.0]]);
    assert_color(at_end(2, slide), BLUE);
    assert_color(at_end(1, slide), RED);
    let fade = |model: &mut Model| {
        model.animate_pointer("/materials/0/pbrMetallicRoughness/baseColorFactor", [RED.into(), GREEN.into()]);
    };
    assert_color(at_end(2, fade), GREEN);
    assert_color(at_end(2, |model| model.animate_pointer("/materials/0/alphaCutoff", [[0.0], [0.9]])), BLUE);
    assert_color(at_end(2, |model| model.animate_pointer("/materials/0/alphaCutoff", [[0.0], [0.1]])), RED);
}

#[test]
fn an_unlit_material_keeps_its_colour_under_the_lamps() {
    let mut model = Model::new();
    let (square, color) = (model.square(0.8), Vec4::new(0.5, 0.2, 0.1, 1.0));
    let square = colored(&mut model, square, color, json!({"extensions": {"KHR_materials_unlit": {}}}));
    model.show(json!({}), square);
    assert_color(at(&model.draw(json!({"shading": "pbr"})), 0.0, 0.0), color);
}

#[test]
fn whatever_changes_the_picture_and_is_not_read_gets_a_warning() {
    let mut model = Model::new();
    let mut square = model.square(0.5);
    let uvs = square["attributes"]["TEXCOORD_0"].clone();
    (square["targets"], square["attributes"]["EXT_other:WEIGHT"]) = (json!([{"TEXCOORD_0": uvs}]), uvs.clone());
    model.show(json!({}), square.clone());
    model.show(json!({}), json!({"attributes": {"TEXCOORD_0": uvs}}));
    square["mode"] = json!(3);
    model.show(json!({}), square);
    model.json["extensionsUsed"] = json!(["KHR_materials_transmission", "KHR_xmp_json_ld"]);
    let mesh = model.mesh();
    assert_eq!((mesh.triangles().len(), mesh.warnings().len()), (2, 4), "{:?}", mesh.warnings());
    for words in ["KHR_materials_transmission", "lines", "no positions", "morph targets"] {
        assert!(mesh.warnings().iter().any(|warning| warning.contains(words)), "{words}");
    }
}

#[test]
fn draco_is_read_and_damage_to_it_is_an_error() {
    // The L of `samples`, from Draco's own encoder.
    let stream = "RFJBQ08CAgEBAAAABgQABAAAAm8H/wERAf8AAAEACQMAAAIBAQEADwOtCi9VNQOUZYP///8PAPj//z8AAAD8/wDA/w8AAAAAgP8PAAAAAAAA/z8AAAAAAAAAAAAAAAAAAAAAAEAO";
    let bytes = base64::engine::general_purpose::STANDARD.decode(stream).unwrap();
    let load = |bytes: &[u8]| {
        let (name, mut model) = ("KHR_draco_mesh_compression", Model::new());
        model.json = gltf(Some(embedded(bytes)));
        model.json["extensionsRequired"] = json!([name]);
        (model.json["buffers"][0]["byteLength"], model.json["bufferViews"][0]["byteLength"]) =
            (bytes.len().into(), bytes.len().into());
        for accessor in model.json["accessors"].as_array_mut().unwrap() {
            accessor.as_object_mut().unwrap().remove("bufferView");
        }
        model.json["meshes"][0]["primitives"][0]["extensions"] =
            json!({name: {"bufferView": 0, "attributes": {"POSITION": 0}}});
        Mesh::load(&model.save())
    };
    assert!((load(&bytes).unwrap().area() - 3.0).abs() < 1e-3);
    assert!(load(&bytes[..20]).unwrap_err().to_string().contains("Draco"));
    for place in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[place] ^= 0x55;
        assert!(load(&damaged).map_or(true, |mesh| mesh.bounds().diagonal().is_finite()));
    }
}

#[test]
fn a_closed_mesh_that_is_wound_inward_takes_sprites_on_its_outside() {
    let (folder, cube) = (tool::Folder::new(), Mesh::builtin("cube").unwrap());
    let vertices = cube.positions().iter().map(|Vec3 { x, y, z }| format!("v {x} {y} {z}\n"));
    let faces = cube.triangles().iter().map(|[a, b, c]| format!("f {} {} {}\n", a + 1, c + 1, b + 1));
    folder.write("m.obj", vertices.chain(faces).collect::<String>());
    folder.run("scatter m.obj builtin:square --count 40 -o scene.json");
    let scene: Value = serde_json::from_slice(&folder.read("scene.json")).unwrap();
    let vector = |value: &Value| Vec3::from(serde_json::from_value::<[f32; 3]>(value.clone()).unwrap());
    let sprites = scene["layers"][0]["sprites"].as_array().unwrap();
    assert!(sprites.len() == 40 && sprites.iter().all(|own| vector(&own["center"]).dot(vector(&own["n"])) > 0.0));
}
