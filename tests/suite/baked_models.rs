//! A baked GLB is the user's own model, with new textures.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use texsprite::Picture;
use texsprite::glam::{Vec2, Vec3, Vec4, Vec4Swizzles, uvec2, vec3};
use texsprite::scene::{BakeOptions, BakedModel};
use texsprite::surface::Mesh;

use crate::support::glb::{Glb, items, items_mut};
use crate::support::model::Model;
use crate::support::samples::embedded;
use crate::support::tool::Folder;
use crate::support::*;

const NEW_UVS: &str = "it has new UVs in TEXCOORD_0, and its own are now TEXCOORD_1";

/// A square that faces along `side` times z.
fn sticker(pattern: &str, [x, y]: [f32; 2], half: f32, side: f32) -> Value {
    json!({"pattern": pattern, "center": [x, y, 0], "l": [half * side, 0, 0], "h": [0, half, 0], "n": [0, 0, 0.1 * side], "tint": [1, 0, 0]})
}

fn layers(sprites: &[Value]) -> Value {
    json!([{"kind": "sprites", "sprites": sprites}])
}

/// To `baked.glb`, which is also read back.
fn bake(model: &Model, keys: Value, set: fn(&mut BakeOptions)) -> (BakedModel, Glb) {
    let (mut document, mut options) = (model.scene(keys).unwrap(), BakeOptions::default());
    set(&mut options);
    let baked = with_renderer([1, 1], |renderer| renderer.bake_model(&mut document, &options).unwrap());
    baked.save_glb(&model.folder.path("baked.glb")).unwrap();
    (baked, Glb::read(&model.folder.path("baked.glb")))
}

/// Two squares side by side. The left is a rich, textured material with a morph target, and the right is glass.
fn rich_model() -> Model {
    let mut model = Model::new();
    Picture::from_fn(uvec2(32, 32), |x, y| [x as u8 * 4, y as u8 * 4, 90, 255])
        .save(&model.folder.path("wood.png"))
        .unwrap();
    model.json["images"] =
        json!([{"uri": embedded(&model.folder.read("wood.png")).replace("application/octet-stream", "image/png")}]);
    model.json["textures"] = json!([{"source": 0}]);
    let pbr = json!({"baseColorTexture": {"index": 0}, "metallicFactor": 0});
    model.json["materials"] = json!([
        {"name": "Wood", "doubleSided": true, "alphaMode": "MASK", "alphaCutoff": 0.3, "extras": {"id": 7}, "pbrMetallicRoughness": pbr,
            "extensions": {"KHR_materials_clearcoat": {"clearcoatFactor": 0.5, "clearcoatTexture": {"index": 0}}}},
        {"name": "Glass", "alphaMode": "BLEND", "pbrMetallicRoughness": pbr, "extensions": {"KHR_materials_ior": {"ior": 1.4}}}]);
    for (material, name, x) in [(0, "Plank", -0.5), (1, "Pane", 0.5)] {
        let mut square = model.square(0.45);
        square["attributes"]["TEXCOORD_1"] = model.accessor(&[[0.25, 0.5]; 4]).into();
        square["attributes"]["_WEAR"] = model.accessor(&[[0.0], [1.0], [2.0], [3.0]]).into();
        (square["material"], square["extras"]) = (material.into(), json!({"lod": 1}));
        square["targets"] = json!([{"POSITION": model.accessor(&[[0.0, 0.1, 0.0]; 4])}]);
        let node = model.show(json!({"name": name, "translation": [x, 0, 0], "extras": {"team": name}}), square);
        let mesh = &mut model.json["meshes"][node];
        (mesh["name"], mesh["weights"], mesh["extras"]) = (name.into(), json!([0]), json!({"targetNames": ["Lift"]}));
    }
    model.animate(json!({"node": 0, "path": "weights"}), [[0.0], [1.0]]);
    model.animate(json!({"node": 1, "path": "translation"}), [[0.5, 0.0, 0.0], [0.5, 0.2, 0.0]]);
    model.add("nodes", json!({"name": "Eye", "camera": 0, "extensions": {"KHR_lights_punctual": {"light": 0}}}));
    model.json["scenes"][0]["nodes"] = json!([0, 1, 2]);
    model.json["cameras"] = json!([{"type": "perspective", "perspective": {"yfov": 0.7, "znear": 0.1}}]);
    model.json["extensions"] = json!({"KHR_lights_punctual": {"lights": [{"type": "point", "name": "Lamp"}]}});
    model.json["extensionsUsed"] = json!(["KHR_lights_punctual", "KHR_materials_clearcoat", "KHR_materials_ior"]);
    (model.json["extras"], model.json["asset"]["copyright"]) = (json!({"level": 3}), "CC0".into());
    model
}

#[test]
fn all_that_paint_does_not_change_is_kept_in_own_uvs_and_in_new_ones() {
    let (model, keys) = (rich_model(), json!({"layers": layers(&[sticker("square", [-0.5, 0.1], 0.2, 1.0)])}));
    let ways: [fn(&mut BakeOptions); 2] = [|_| {}, |options| options.unwrap = true];
    for (set, has_new_uvs) in ways.into_iter().zip([false, true]) {
        let (baked, glb) = bake(&model, keys.clone(), set);
        Glb::read(&model.save()).assert_kept_in(&glb, "the rich model");
        assert_eq!(
            Vec::from_iter(baked.sets.iter().map(|set| (set.name.as_str(), set.new_uvs.is_some()))),
            [("Wood", has_new_uvs)]
        );

        let [plank, pane] = [0, 1].map(|mesh| &glb.json["meshes"][mesh]["primitives"][0]);
        let glass = glb.entry("materials", &pane["material"]);
        assert_eq!(glb.image(&glass["pbrMetallicRoughness"]["baseColorTexture"]), model.folder.read("wood.png"));
        // The coat's map is still read through the UVs that it was made for.
        let coat =
            &glb.entry("materials", &plank["material"])["extensions"]["KHR_materials_clearcoat"]["clearcoatTexture"];
        let uvs = glb.rows::<2>(&plank["attributes"][format!("TEXCOORD_{}", coat["texCoord"].as_u64().unwrap_or(0))]);
        for ([x, y, _], uv) in glb.rows::<3>(&plank["attributes"]["POSITION"]).into_iter().zip(uvs) {
            assert_eq!(uv, [0.5 + x.signum() / 2.0, 0.5 - y.signum() / 2.0]);
        }
        let [live, shown] = [keys.clone(), json!({"mesh": "baked.glb"})].map(|mut keys| {
            (keys["clip"], keys["time"]) = (0.into(), 0.5.into());
            model.draw(keys)
        });
        assert_psnr("the rich model", &live, &shown, 30.0);
    }
}

#[test]
fn clips_keep_animating_what_is_not_baked_and_a_warning_names_the_rest() {
    let mut model = rich_model();
    model.json["meshes"][1]["primitives"][0]["material"] = 0.into();
    model.json["materials"][0]["emissiveTexture"] = json!({"index": 0});
    model.json["animations"] = json!([]);
    model.animate_pointer("/materials/0/pbrMetallicRoughness/baseColorFactor", [[0.5; 4], [1.0; 4]]);
    model.animate_pointer("/materials/0/emissiveFactor", [[0.0; 3], [1.0; 3]]);
    let keys = json!({"layers": layers(&[sticker("square", [-0.5, 0.1], 0.2, 1.0)])});
    let (baked, glb) = bake(&model, keys, |options| options.unwrap = true);
    let pointers = Vec::from_iter(
        items(&glb.json["animations"])
            .flat_map(|clip| items(&clip["channels"]))
            .map(|channel| channel["target"]["extensions"]["KHR_animation_pointer"]["pointer"].as_str().unwrap()),
    );
    let kept = [
        "/materials/0/pbrMetallicRoughness/baseColorFactor",
        "/materials/0/emissiveFactor",
        "/materials/2/emissiveFactor",
    ];
    assert_eq!(pointers, kept);
    assert!(
        baked.warnings.iter().any(|own| own.contains("no longer animate its pbrMetallicRoughness/baseColorFactor"))
    );
    assert_eq!(glb.json["materials"][2]["emissiveTexture"]["texCoord"], 2, "a map that is kept reads the old UVs");
}

#[test]
fn tangents_stay_unless_a_normal_map_needs_new_ones_and_an_unread_map_is_named() {
    let mut model = rich_model();
    let [normals, leaning] = [[0.0, 0.0, 1.0], [0.0, 0.1, 0.0]].map(|own| model.accessor(&[own; 4]));
    let tangents = model.accessor(&[[0.0, 1.0, 0.0, 1.0]; 4]);
    let plank = &mut model.json["meshes"][0]["primitives"][0];
    (plank["attributes"]["NORMAL"], plank["attributes"]["TANGENT"]) = (normals.into(), tangents.into());
    plank["targets"] = json!([{"TANGENT": leaning}]);
    model.json["images"][0]["uri"] = "missing.png".into();
    for (pattern, target) in [("builtin:square", "TANGENT"), ("builtin:scale", "NORMAL")] {
        let keys = json!({"patterns": {"own": {"color": pattern}}, "layers": layers(&[sticker("own", [-0.5, 0.1], 0.2, 1.0)])});
        let (baked, glb) = bake(&model, keys, |options| (options.unwrap, options.size) = (true, Some(32)));
        let (plank, warnings) = (&glb.json["meshes"][0]["primitives"][0], baked.warnings.join("\n"));
        assert_eq!(Vec::from_iter(plank["targets"][0].as_object().unwrap().keys()), [target]);
        assert_eq!(glb.rows::<4>(&plank["attributes"]["TANGENT"]).len(), 4);
        assert_eq!(warnings.contains("no longer move its tangents"), target == "NORMAL", "{warnings}");
        assert!(warnings.contains("baseColorTexture is lost"), "{warnings}");
    }
}

fn models_in(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let is_model = |path: &PathBuf| path.extension().is_some_and(|own| own == "gltf" || own == "glb");
    paths
        .flat_map(|path| if path.is_dir() { models_in(&path) } else { Vec::from_iter(Some(path).filter(is_model)) })
        .collect()
}

#[test]
#[ignore = "needs TEXSPRITE_CORPUS"]
fn slow_every_model_in_and_beside_the_corpus_keeps_its_json() {
    let (folder, mut count) = (Folder::new(), 0);
    for path in models_in(&corpus("..")) {
        // Some are there to be refused.
        let mut scatter = folder.command("scatter -o a.json --count 20");
        let opens = scatter.arg(&path).arg("builtin:scale").output().unwrap().status.success();
        if !opens || Mesh::load(&path).is_ok_and(|mesh| mesh.triangles().is_empty()) {
            println!("not a surface that opens: {}", path.display());
            continue;
        }
        let warnings = String::from_utf8(folder.run("bake a.json -o a.glb --size 64").stderr).unwrap();
        let mut original = Glb::read(&path);
        if warnings.contains("painted instances becomes a node") {
            println!("it has other nodes, as its warning says: {}", path.display());
            continue;
        }
        for extensions in items_mut(&mut original.json["materials"]).filter_map(|own| own.get_mut("extensions")) {
            extensions.as_object_mut().unwrap().retain(|name, _| !warnings.contains(&format!("{name} is lost")));
        }
        original.assert_kept_in(&Glb::read(&folder.path("a.glb")), &path.to_string_lossy());
        count += 1;
    }
    println!("{count} models");
    assert!(count >= 8);
}

#[test]
fn a_decal_on_a_back_is_baked_and_one_texture_counts_those_that_it_loses() {
    let mut model = Model::new();
    let mut sail = model.square(1.0);
    model.json["materials"] = json!([{"doubleSided": true, "pbrMetallicRoughness": {"baseColorFactor": [0, 1, 0, 1]}}]);
    sail["material"] = 0.into();
    model.show(json!({}), sail);
    let keys = json!({"layers": layers(&[sticker("square", [-0.5, 0.0], 0.3, 1.0), sticker("square", [0.5, 0.0], 0.3, -1.0)])});
    assert_eq!(bake(&model, keys.clone(), |_| {}).0.warnings, [format!("the model: {NEW_UVS}")]);
    for z in [3, -3] {
        let camera = json!({"position": [0, 0, z], "target": [0, 0, 0], "ortho_height": 2});
        let picture = model.draw(json!({"mesh": "baked.glb", "camera": camera}));
        // From either side, that side's decal is on the left.
        assert_color(at(&picture, -0.5, 0.0), RED);
        assert_color(at(&picture, 0.5, 0.0), GREEN);
    }
    let warnings = bake(&model, keys, |options| options.one_texture = true).0.warnings.join("\n");
    assert!(warnings.contains("backs of triangles: 1 "), "{warnings}");
}

#[test]
fn sizes_follow_the_sprites_and_the_poses_and_too_few_texels_are_a_warning() {
    let size_with = |growth: f32, options: fn(&mut BakeOptions)| {
        let mut model = Model::new();
        let square = model.square(1.0);
        model.show(json!({}), square);
        model.animate(json!({"node": 0, "path": "scale"}), [[1.0; 3], [growth; 3]]);
        let keys =
            json!({"patterns": {"sign": {"text": "Stop"}}, "layers": layers(&[sticker("sign", [0.0; 2], 0.5, 1.0)])});
        let mut baked = bake(&model, keys, options).0;
        (baked.sets.remove(0), baked.warnings)
    };
    for (growth, size) in [(1.0, 128), (4.0, 512)] {
        let (set, _) = size_with(growth, |options| options.texel_size = Some(1.0 / 64.0));
        assert_eq!(set.size, size);
        assert!((set.texel_size * 64.0 - 1.0).abs() < 1e-3, "{}", set.texel_size);
    }
    assert_eq!(size_with(1.0, |_| {}).1, [""; 0]);
    let warnings = size_with(1.0, |options| options.size = Some(16)).1;
    assert!(warnings[0].contains("1 sprite or ribbon is too fine"), "{warnings:?}");
}

/// A dome whose UVs are twisted and sheared, under one sprite whose normals all lean along its l.
#[test]
fn an_engine_reads_the_baked_normals_within_two_degrees() {
    const STEPS: usize = 12;
    let folder = Folder::new();
    let mut obj = String::new();
    for (row, column) in (0..=STEPS).flat_map(|row| (0..=STEPS).map(move |column| (row, column))) {
        let at = Vec2::new(column as f32, row as f32) / STEPS as f32 - 0.5;
        let (Vec3 { x, y, z }, twisted) = (at.extend(0.8).normalize(), Vec2::from_angle(1.2 * at.length()).rotate(at));
        let uv = 0.5 + 0.45 * Vec2::new(twisted.x + 0.5 * twisted.y, twisted.y);
        obj += &format!("v {x} {y} {z}\nvn {x} {y} {z}\nvt {} {}\n", uv.x, uv.y);
    }
    for first in (0..STEPS).flat_map(|row| (1..=STEPS).map(move |column| row * (STEPS + 1) + column)) {
        let corners = [first, first + 1, first + STEPS + 2, first + STEPS + 1].map(|own| format!("{own}/{own}/{own}"));
        obj += &format!("f {}\n", corners.join(" "));
    }
    folder.write("dome.obj", obj);
    solid([191, 128, 238, 255]).save(&folder.path("lean.png")).unwrap();
    let sprite = json!({"pattern": "lean", "center": [0, 0, 1], "l": [2, 0, 0], "h": [0, 2, 0], "n": [0, 0, 2]});
    let scene = json!({"version": 2, "mesh": "dome.obj", "patterns": {"lean": {"normal": "lean.png"}}, "layers": layers(&[sprite])});
    folder.write("a.json", scene.to_string());
    folder.run("bake a.json -o a.glb --size 256");

    let glb = Glb::read(&folder.path("a.glb"));
    let primitive = &glb.json["meshes"][0]["primitives"][0];
    let map = image::load_from_memory(glb.image(&glb.entry("materials", &primitive["material"])["normalTexture"]))
        .unwrap()
        .into_rgb8();
    let attributes = &primitive["attributes"];
    let (normals, tangents) = (glb.rows::<3>(&attributes["NORMAL"]), glb.rows::<4>(&attributes["TANGENT"]));
    let uvs = glb.rows::<2>(&attributes["TEXCOORD_0"]);
    let mut worst = 0.0f32;
    for corners in glb.rows::<1>(&primitive["indices"]).chunks(3) {
        let corners = corners.iter().map(|[index]| *index as usize);
        let normal = corners.clone().map(|own| Vec3::from(normals[own])).sum::<Vec3>().normalize();
        let tangent = corners.clone().map(|own| Vec4::from(tangents[own])).sum::<Vec4>() / 3.0;
        let texel = (corners.map(|own| Vec2::from(uvs[own])).sum::<Vec2>() / 3.0 * 256.0).as_uvec2();
        let read = Vec3::from(map[(texel.x, texel.y)].0.map(f32::from)) / 127.5 - 1.0;
        // As the glTF specification builds the frame.
        let found = tangent.xyz() * read.x + normal.cross(tangent.xyz()) * tangent.w * read.y + normal * read.z;
        let lean = vec3(191.0, 128.0, 238.0) / 127.5 - 1.0;
        let wanted = Vec3::X.reject_from(normal).normalize() * lean.x + normal * lean.z;
        worst = worst.max(wanted.angle_between(found).to_degrees());
    }
    println!("at most {worst:.2} degrees");
    assert!(worst < 2.0, "{worst} degrees");
}

#[test]
fn a_map_that_an_earlier_bake_left_is_named_and_so_is_the_size_of_a_texel() {
    let folder = Folder::new();
    let warnings_for = |pattern: &str| {
        let scene = json!({"version": 2, "mesh": "builtin:plane", "patterns": {"own": {"color": pattern}},
            "layers": layers(&[sticker("own", [0.0; 2], 0.9, 1.0)])});
        folder.write("a.json", scene.to_string());
        String::from_utf8(folder.run("bake a.json -o a.png --size 64").stderr).unwrap()
    };
    let first = warnings_for("builtin:scale");
    assert!(first.contains("texels 0.0312 wide") && !first.contains("not from this bake"), "{first}");
    let second = warnings_for("builtin:square");
    assert!(second.contains("a.normal.png is not from this bake"), "{second}");
}

#[test]
fn slow_a_png_and_a_scene_of_version_1_have_a_side_of_2048_unless_sizes_are_to_be_chosen() {
    let folder = Folder::new();
    for (version, rest, is_fixed) in
        [(1, "a.glb", true), (2, "a.png", true), (2, "a.glb", false), (1, "a.png --max-size 4096", false)]
    {
        let layers = json!([{"kind": "octree", "resolution": 8, "fill": [1, 0, 0]}]);
        folder.write("a.json", json!({"version": version, "mesh": "builtin:plane", "layers": layers}).to_string());
        let notes = String::from_utf8(folder.run(&format!("bake a.json -o {rest}")).stderr).unwrap();
        assert_eq!(notes.contains("2048×2048"), is_fixed, "{version}, {rest}: {notes}");
    }
}

#[test]
fn a_small_sign_on_a_huge_tiled_ground_gets_texels_of_its_own() {
    let (mut model, mut positions) = (Model::new(), Vec::new());
    for (x, y) in (-50..50).flat_map(|x| (-50..50).map(move |y| (x as f32, y as f32))) {
        let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
        positions.extend(corners.map(|[right, up]| [2.0 * (x + right), 2.0 * (y + up), 0.0]));
    }
    let uvs = Vec::from_iter(positions.iter().map(|&[x, y, _]| [x, y]));
    let attributes = json!({"POSITION": model.accessor(&positions), "TEXCOORD_0": model.accessor(&uvs)});
    model.json["materials"] = json!([{"name": "Road", "pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1]}}]);
    model.show(json!({}), json!({"attributes": attributes, "material": 0}));
    let keys =
        json!({"patterns": {"sign": {"text": "Stop"}}, "layers": layers(&[sticker("sign", [0.0; 2], 0.8, 1.0)])});
    let (baked, glb) = bake(&model, keys.clone(), |_| {});
    assert_eq!(
        (baked.sets.len(), baked.sets[0].triangles <= 8, baked.warnings),
        (1, true, vec![format!("Road: {NEW_UVS}")])
    );
    assert_eq!(items(&glb.json["meshes"][0]["primitives"]).count(), 2);
    assert_psnr("the sign", &model.draw(keys), &model.draw(json!({"mesh": "baked.glb"})), 27.0);
}
