//! Files as people type them, and as exporters write them.

use serde_json::json;
use texsprite::Picture;
use texsprite::glam::{UVec2, Vec4, vec3};
use texsprite::scene::Document;
use texsprite::surface::Mesh;

use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

#[test]
fn a_scene_may_be_typed_loosely() {
    let typed = r##"// A plane from above.
    {"version": 2.0, "mesh": "Builtin:Plane", "shading": "UNLIT", /* grey */ "base_color": "#808080", "background": [0, 0, 1],
     "camera": {"position": [0, 3, 0], "target": [0, 0, 0],},
     "patterns": {"a//b": {"color": "builtin:DISC"}},
     "layers": [{"kind": "Sprites", "blend": "Add", "node_size": 4.0, "sprites": [
        {"pattern": "a//b", "center": [0, 0, 0], "l": [1, 0, 0], "h": [0, 1, 0], "n": [0, 0, 1], "tint": "#f008",
         "projector": {"kind": "Surface"}},],},],}"##;
    let folder = Folder::new();
    let mut document = Document::load(&folder.write("a.json", typed)).unwrap();
    assert!(document.has_comments && document.warnings.is_empty(), "{:?}", document.warnings);
    assert!(document.scene.base_color.unwrap().abs_diff_eq(linear([128, 128, 128, 255]), 1e-4));
    let (_, sprite) = document.scene.layers[0].as_sprites().unwrap().sprites().next().unwrap();
    assert!(sprite.tint.abs_diff_eq(RED.with_w(8.0 / 15.0), 1e-6));
    assert_color(at(&draw(&mut document.scene, [16, 16]), 0.0, 0.7), BLUE);
    for (good, bad, words) in
        [("4.0", "4.5", "node_size"), ("#808080", "#80808", "#80808"), ("/* grey */", "/* grey", "line")]
    {
        let message = Document::load(&folder.write("a.json", typed.replace(good, bad))).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn bytes_for_a_colour_and_sprites_in_the_air_get_warnings() {
    let sprite = |z: f32| json!({"pattern": "a", "center": [0, 0, z], "l": [1, 0, 0], "h": [0, 1, 0], "n": [0, 0, 1]});
    let scene = json!({"version": 2, "mesh": "builtin:plane", "base_color": [255, 128, 0], "patterns": {"a": {"color": "builtin:disc"}},
        "layers": [{"kind": "sprites", "sprites": [sprite(0.5), sprite(1.5)]}]});
    let folder = Folder::new();
    folder.write("a.json", scene.to_string());
    let said = String::from_utf8(folder.run("render a.json -o a.png --size 8x8").stderr).unwrap();
    assert!(said.contains("base_color") && said.contains("255") && said.contains("sprite 1: no triangle"), "{said}");
}

/// The left and the right half of a square with this material.
fn halves(statements: &str, shading: &str) -> [Vec4; 2] {
    let folder = Folder::new();
    let save = |name: &str, pixel: fn(u32) -> [u8; 4]| {
        Picture::from_fn(UVec2::splat(16), |x, _| pixel(x)).save(&folder.path(name)).unwrap()
    };
    save("right.png", |x| if x < 8 { [0, 0, 0, 255] } else { [255; 4] });
    save("normals.png", |x| if x < 8 { [38, 128, 218, 255] } else { [218, 128, 218, 255] });
    save("ridge.png", |x| [(32 * x.min(15 - x)) as u8, (32 * x.min(15 - x)) as u8, (32 * x.min(15 - x)) as u8, 255]);
    folder.write("m.mtl", format!("newmtl a\n{statements}\n"));
    let corners = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvn -1.#IND00 1.#QNAN0 0";
    folder.write("m.obj", format!("mtllib M.MTL\n{corners}\nusemtl a\nf 1/1 2/2 3/3 4/4\n"));
    let mesh = Mesh::load(&folder.path("m.obj")).unwrap();
    assert!(mesh.warnings().is_empty(), "{:?}", mesh.warnings());
    let scene = json!({"version": 2, "mesh": "m.obj", "shading": shading, "background": [0, 0, 1],
        "camera": {"position": [0, 0, 3], "target": [0, 0, 0], "ortho_height": 2}});
    let picture = draw(&mut Document::load(&folder.write("a.json", scene.to_string())).unwrap().scene, [32, 32]);
    [-0.5, 0.5].map(|x| linear(at(&picture, x, 0.0)))
}

#[test]
fn slow_every_map_of_an_mtl_is_used() {
    assert_eq!(halves("Kd 1,0 0,0 0,0\nmap_d Right.PNG", "unlit"), [BLUE, RED]);
    let [dark, glowing] = halves("Kd 0 0 0\nmap_Ke right.png", "pbr");
    assert!(dark.x < 0.1 && glowing.x > 0.7);
    let metal = |roughness: &str| halves(&format!("Kd 0.8 0.8 0.8\nPm 1\n{roughness}"), "pbr");
    let [smooth, rough] = [metal("Pr 0"), metal("Pr 1")];
    assert!(smooth != rough && metal("map_Pr right.png") == [smooth[0], rough[1]]);
    // A ridge leans as these normals do.
    let lean = |map: &str| {
        let [left, right] = halves(&format!("Kd 0.5 0.5 0.5\n{map}"), "pbr");
        left.x - right.x
    };
    let normals = lean("norm normals.png");
    assert!(normals.abs() > 0.03 && lean("map_Bump -bm 1.0 normals.png") == normals);
    assert!(lean("bump -bm 4 ridge.png") * normals.signum() > 0.01);
}

#[test]
fn decimal_commas_are_read_in_every_text_format() {
    let folder = Folder::new();
    let ply = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n\
        element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n1,5 0 0\n0 2,5e-1 0\n3 0 1 2\n";
    let stl = "solid\nfacet normal 0,0 0,0 1,0\nouter loop\nvertex 0 0 0\nvertex 1,5 0 0\nvertex 0 0,25 0\nendloop\nendfacet\nendsolid\n";
    for (name, text) in [("a.obj", "v 0 0 0\nv 1,5 0 0\nv 0 0,25 0\nf 1 2 3\n"), ("a.ply", ply), ("a.stl", stl)] {
        assert_eq!(Mesh::load(&folder.write(name, text)).unwrap().bounds().max, vec3(1.5, 0.25, 0.0), "{name}");
    }
    assert!(Mesh::load(&folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 -1.#IND00 0\nf 1 2 3\n")).is_err());
}

/// The input is broken too, so its error would come first if any work began.
#[cfg(target_os = "linux")]
#[test]
fn an_output_that_cannot_be_written_is_found_before_the_input_is_read() {
    let folder = Folder::new();
    folder.write("a.json", "{");
    folder.write("a.obj", "f 1 2 3");
    // Not even the superuser can make a file there.
    for line in [
        "render a.json -o /proc/a.png",
        "bake a.json -o /proc/a.glb",
        "scatter a.obj builtin:disc --count 1 -o /proc/a.json",
    ] {
        assert_refused(folder.command(line), &["/proc/a.", "cannot write"]);
    }
}

/// The mesh is missing, so its error comes first unless the texels are counted before any work.
#[test]
fn a_scene_just_past_the_texel_limit_is_refused_before_anything_is_read() {
    let folder = Folder::new();
    image::GrayImage::new(1024, 1024).save(folder.path("a.png")).unwrap();
    // A pattern without a colour holds its first map twice.
    for (pattern, most) in [(json!({"color": "a.png"}), 256), (json!({"normal": "a.png"}), 128)] {
        for (count, word) in [(most, "missing.obj"), (most + 1, "texels")] {
            let patterns: serde_json::Map<_, _> =
                (0..count).map(|number| (format!("p{number}"), pattern.clone())).collect();
            let scene = json!({"version": 2, "mesh": "missing.obj", "patterns": patterns});
            let error = Document::load(&folder.write("a.json", scene.to_string())).err().unwrap().to_string();
            assert!(error.contains(word), "{count} of {pattern}: {error}");
        }
    }
}
