//! The mesh's own materials and vertex colours, under the sprites.

use base64::Engine;
use serde_json::{Value, json};
use texsprite::Picture;
use texsprite::glam::{Vec3, Vec4, uvec2, vec3};
use texsprite::scene::Scene;
use texsprite::sprites::Blend;
use texsprite::surface::Mesh;

use crate::support::tool::Folder;
use crate::support::*;

fn bare(folder: &Folder, name: &str, contents: impl AsRef<[u8]>) -> Scene {
    let mut scene = stage(Mesh::load(&folder.write(name, contents)).unwrap());
    scene.base_color = None;
    scene
}

/// A square with `material` that fills the stage, and another without one behind it. Both have
/// vertex colours of half blue. Texture 0 has quarters in red, green, white and clear.
fn square(folder: &Folder, material: Value) -> Scene {
    let corners = [[-1.0, -1.0, 0.0], [1.0, -1.0, 0.0], [-1.0, 1.0, 0.0], [1.0, 1.0, 0.0f32]];
    let numbers = [
        corners.concat(),
        corners.map(|[x, y, _]| [0.5 + x / 2.0, 0.5 - y / 2.0]).concat(),
        [1.0, 1.0, 0.5].repeat(4),
        vec![0.25; 8],
    ]
    .concat();
    let data = base64::engine::general_purpose::STANDARD.encode(bytemuck::cast_slice(&numbers));
    let quarters = [[RED, GREEN], [WHITE, Vec4::ZERO]];
    Picture::from_fn(uvec2(30, 18), |x, y| srgb(quarters[y as usize / 9][x as usize / 15]))
        .save(&folder.path("quarters.png"))
        .unwrap();
    solid([175, 104, 244, 255]).save(&folder.path("data.png")).unwrap();
    let accessor = |offset: u32, kind: &str| json!({"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": 4, "type": kind});
    let attributes = json!({"POSITION": 0, "TEXCOORD_0": 1, "COLOR_0": 2, "TEXCOORD_1": 3});
    let file = json!({
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": 160, "uri": format!("data:application/octet-stream;base64,{data}")}],
        "bufferViews": [{"buffer": 0, "byteLength": 160}],
        "accessors": [accessor(0, "VEC3"), accessor(48, "VEC2"), accessor(80, "VEC3"), accessor(128, "VEC2")],
        "images": [{"uri": "quarters.png"}, {"uri": "data.png"}, {"uri": "gone.png"}],
        "textures": [{"source": 0}, {"source": 1}, {"source": 2}],
        "materials": [material],
        "meshes": [{"primitives": [{"attributes": attributes, "mode": 5, "material": 0}]}, {"primitives": [{"attributes": attributes, "mode": 5}]}],
        "nodes": [{"mesh": 0}, {"mesh": 1, "translation": [0, 0, -0.5]}],
        "scenes": [{"nodes": [0, 1]}],
    });
    bare(folder, "a.gltf", file.to_string())
}

#[test]
fn sprites_lie_over_the_product_of_factor_texture_and_vertex_colour() {
    let material = json!({"alphaMode": "MASK", "pbrMetallicRoughness": {"baseColorFactor": [0.5, 1, 1, 1], "baseColorTexture": {"index": 0}}});
    let mut scene = square(&Folder::new(), material);
    let id = builtin(&mut scene, "square");
    add_layer(
        &mut scene,
        Blend::Over,
        &[flat(id, -0.7, 0.7, 0.1).with_tint(BLUE.with_w(0.5)), flat(id, 0.7, -0.7, 0.1).with_tint(RED)],
    );
    with_renderer([64, 64], |renderer| {
        let picture = renderer.render(&mut scene).unwrap();
        let cases = [
            ([-0.3, 0.3], vec3(0.5, 0.0, 0.0)),
            ([0.3, 0.3], Vec3::Y),
            ([-0.3, -0.3], vec3(0.5, 1.0, 0.5)),
            ([-0.7, 0.7], vec3(0.25, 0.0, 0.5)),
            // Through the hole, and on a sprite across it.
            ([0.3, -0.3], vec3(1.0, 1.0, 0.5)),
            ([0.7, -0.7], Vec3::X),
        ];
        cases.into_iter().for_each(|([x, y], color)| assert_color(at(&picture, x, y), color.extend(1.0)));
        scene.base_color = Some(GREEN);
        assert_color(at(&renderer.render(&mut scene).unwrap(), -0.3, 0.3), GREEN);
    });
}

#[test]
fn every_map_of_a_material_reaches_the_lookup() {
    // A quarter turn takes the top left quarter's UVs to those of the bottom left.
    let turned = json!({"KHR_texture_transform": {"rotation": std::f64::consts::FRAC_PI_2, "offset": [0, 1]}});
    let material = json!({
        "pbrMetallicRoughness": {"metallicFactor": 0.5, "metallicRoughnessTexture": {"index": 1}},
        "occlusionTexture": {"index": 0, "texCoord": 1, "strength": 0.5},
        "normalTexture": {"index": 1, "scale": 2},
        "emissiveTexture": {"index": 0, "extensions": turned},
        "emissiveFactor": [1, 1, 0.5],
        "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 2}},
    });
    let mut scene = square(&Folder::new(), material);
    add_layer(&mut scene, Blend::Over, &[]);
    with_options(&shaded_by("tests/channels.frag", [32, 32]), |renderer| {
        assert_near(
            at(&channel(renderer, &mut scene, Channel::Orm), 0.5, 0.5),
            vec3(1.0, 104.0 / 255.0, 122.0 / 255.0),
            0.01,
        );
        assert_near(
            at(&channel(renderer, &mut scene, Channel::Gradient), 0.5, 0.5),
            vec3(0.5 - 0.408, 0.5 + 0.202, 0.5),
            0.01,
        );
        assert_near(at(&channel(renderer, &mut scene, Channel::Emission), -0.5, 0.5), vec3(0.5, 0.5, 0.25), 0.01);
        (scene.roughness, scene.metalness) = (Some(0.9), Some(0.2));
        assert_near(at(&channel(renderer, &mut scene, Channel::Orm), 0.5, 0.5), vec3(1.0, 0.9, 0.2), 0.01);
    });
}

#[test]
fn a_missing_texture_is_named_and_the_rest_is_drawn() {
    let folder = Folder::new();
    square(
        &folder,
        json!({"pbrMetallicRoughness": {"baseColorFactor": [0, 1, 1, 1], "baseColorTexture": {"index": 2}}}),
    );
    folder.write("a.json", r#"{"version": 1, "mesh": "a.gltf", "shading": "unlit"}"#);
    let message = String::from_utf8(folder.run("render a.json -o a.png --size 16x16").stderr).unwrap();
    assert!(message.contains("warning") && message.contains("gone.png"), "{message}");
    assert_color(at(&folder.picture("a.png"), 0.0, 0.0), Vec4::new(0.0, 1.0, 0.5, 1.0));
}

#[test]
fn vertex_colours_of_obj_and_ply_are_srgb() {
    let folder = Folder::new();
    let ply = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\nproperty uchar red\n\
        property uchar green\nproperty uchar blue\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n\
        -3 -1 0 255 188 0\n3 -1 0 0 188 0\n0 9 0 0 188 0\n3 0 1 2\n";
    let obj = "v -3 -1 0 1 0.7373 0\nv 3 -1 0 0 0.7373 0\nv 0 9 0 0 0.7373 0\nf 1 2 3\n";
    for (name, text) in [("a.ply", ply), ("a.obj", obj)] {
        assert_near(at(&draw(&mut bare(&folder, name, text), [33, 33]), 0.0, 0.0), vec3(0.45, 0.503, 0.0), 0.01);
    }
}

/// Four squares that fill the stage, with these materials from the top left.
fn tiles(library: &str, names: [&str; 4]) -> String {
    let mut text = format!("mtllib {library}\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n");
    for (name, [x, y]) in names.into_iter().zip([[-1, 0], [0, 0], [-1, -1], [0, -1]]) {
        text.extend([[0, 0], [1, 0], [1, 1], [0, 1]].map(|[right, up]| format!("v {} {} 0\n", x + right, y + up)));
        text += &format!("usemtl {name}\nf -4/1 -3/2 -2/3 -1/4\n");
    }
    text
}

#[test]
fn an_obj_shows_the_colours_and_textures_of_its_materials() {
    let folder = Folder::new();
    folder.write(
        "in/my look.mtl",
        b"newmtl Material #1\r\nKd 1 0.7373 0\r\nKs spectral a.rfl\r\n\r\nnewmtl Material #2\r\n\tKd 0 0 0\r\n\
          map_Kd C:\\Users\\me\\caf\xe9 1.png\r\nnewmtl moved\r\nmap_Kd -bm 2 -s 0.4 0.4 -o 0.55 0.05 0 -clamp on caf\xe9 1.png",
    );
    let quarters = [[RED, GREEN], [WHITE, BLUE]];
    let picture = Picture::from_fn(uvec2(32, 32), |x, y| srgb(quarters[y as usize / 16][x as usize / 16]));
    picture.save(&folder.path("in/café 1.png")).unwrap();
    let mut scene =
        bare(&folder, "a.obj", tiles("in\\my look.mtl", ["Material #1", "Material #2", "moved", "unknown"]));
    assert!(matches!(scene.mesh.warnings(), [only] if only.contains("\"unknown\"")));
    let picture = draw(&mut scene, [64, 64]);
    let cases = [
        ([-0.5, 0.5], Vec4::new(1.0, 0.503, 0.0, 1.0)),
        ([0.25, 0.75], RED),
        ([0.75, 0.25], BLUE),
        ([-0.75, -0.25], BLUE),
        ([-0.25, -0.75], BLUE),
        ([0.5, -0.5], WHITE),
    ];
    cases.into_iter().for_each(|([x, y], color)| assert_color(at(&picture, x, y), color));
}

#[test]
fn an_objs_files_that_are_missing_or_outside_its_folder_are_named_and_left_out() {
    let folder = Folder::new();
    solid([255, 0, 0, 255]).save(&folder.path("outside.png")).unwrap();
    folder.write("in/a.mtl", "newmtl a\nKd 0 1 0\nmap_Kd ../outside.png");
    folder.write("in/a.obj", tiles("gone.mtl a.mtl", ["a"; 4]));
    folder.write("a.json", r#"{"version": 1, "mesh": "in/a.obj", "shading": "unlit"}"#);
    for (flag, color) in [("", GREEN), ("--allow-outside", RED)] {
        let message =
            String::from_utf8(folder.run(&format!("render a.json -o a.png --size 16x16 {flag}")).stderr).unwrap();
        assert!(message.contains("gone.mtl") && message.contains("outside.png") == flag.is_empty(), "{message}");
        assert_color(at(&folder.picture("a.png"), 0.0, 0.0), color);
    }
}

#[test]
fn no_output_replaces_a_picture_that_a_scene_or_its_mesh_names() {
    let folder = Folder::new();
    let red = solid([255, 0, 0, 255]);
    ["skin.png", "sticker1.png"].iter().for_each(|name| red.save(&folder.path(name)).unwrap());
    folder.write("a.mtl", "newmtl a\nmap_Kd skin.png");
    folder.write("a.obj", tiles("a.mtl", ["a"; 4]));
    folder.write("a.json", r#"{"version": 1, "mesh": "a.obj", "patterns": {"a": {"color": "sticker1.png"}}}"#);
    for line in [
        "bake a.json -o skin.png",
        "render a.json -o skin.png",
        "render a.json -o sticker1.png",
        "render a.json --frames 0..3 -o sticker#.png",
        "scatter a.obj builtin:disc --count 1 -o a.mtl",
    ] {
        let message = String::from_utf8(folder.command(line).output().unwrap().stderr).unwrap();
        assert!(message.contains("not overwritten"), "{line}: {message}");
    }
    assert!(folder.picture("skin.png") == red && folder.picture("sticker1.png") == red);
    assert!(!folder.path("sticker0.png").exists());
}
