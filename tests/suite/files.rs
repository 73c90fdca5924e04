//! OBJ, PLY and STL as people have them, and a folder of real files.

use texsprite::glam::{Vec2, Vec3, vec2, vec3};
use texsprite::sprites::Pattern;
use texsprite::surface::{Mesh, UvMap};

use crate::support::corpus;
use crate::support::samples::{meshes, utf16};
use crate::support::tool::Folder;

fn load(name: &str, bytes: impl AsRef<[u8]>) -> Mesh {
    Mesh::load(&Folder::new().write(name, bytes)).unwrap()
}

#[test]
fn every_format_gives_the_same_concave_shape() {
    let folder = Folder::new();
    for (name, bytes) in meshes() {
        let mesh = Mesh::load(&folder.write(name, bytes)).unwrap();
        assert_eq!((mesh.triangles().len(), mesh.area(), mesh.bounds().max), (4, 3.0, vec3(2.0, 2.0, 0.0)), "{name}");
        assert!(mesh.corner_normals().as_flattened().iter().all(|&normal| normal == Vec3::Z), "{name}");
    }
}

#[test]
fn a_text_is_read_in_any_encoding_with_any_line_ending() {
    for (name, bytes) in meshes().into_iter().filter(|(name, _)| name.starts_with("text") || name.ends_with("OBJ")) {
        let text = String::from_utf8(bytes).unwrap().replace('\r', "\n");
        let marked = format!("\u{feff}{text}");
        // Windows-1252, and a character of Shift JIS whose second byte is a backslash.
        let named = text
            .replace("mtllib gone.mtl", "o NAME")
            .replace("1.0\n", "1.0\ncomment NAME\n")
            .replace("solid\n", "solid NAME\n");
        let legacy = named.split("NAME").map(str::as_bytes).collect::<Vec<_>>().join(&b"caf\xe9 \x95\x5c"[..]);
        let endings = ["\r\n", "\r", "\r\r\n", " \n", "\t\n"].map(|ending| text.replace('\n', ending).into_bytes());
        let wide = [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), utf16(&text, u16::to_le_bytes)];
        let others = [legacy, marked.into(), text.trim_end().into(), format!("{text}\n\n").into()];
        for (number, bytes) in endings.into_iter().chain(wide).chain(others).enumerate() {
            let mesh = load(&format!("Été {number} {name}"), bytes);
            assert_eq!((mesh.triangles().len(), mesh.area()), (4, 3.0), "{name}, {number}");
        }
    }
}

#[test]
fn an_obj_may_mix_every_form_of_vertex_and_face() {
    let mesh = load(
        "a.obj",
        "v 0 0 0 2\nv 1 0 0 1 0 0\nv 0 1 0 0 1 0 1\nv 0 0 1\nvt 0.25\nvt 1 1 0\nvn 0.6 0 0.8\n\
         p 1\nl 1 2 3\nf 1 2\ng one\nf 1/1/1 2/2/1 3/1/1\ng two\nusemtl gone\nf 2 1 4 # no normal\n",
    );
    assert_eq!((mesh.triangles().len(), mesh.area(), mesh.has_colors(), mesh.has_uvs()), (2, 1.0, true, true));
    assert!(mesh.corner_normals()[0][0].abs_diff_eq(vec3(0.6, 0.0, 0.8), 1e-6));
    assert_eq!(mesh.corner_normals()[1], [Vec3::Y; 3]);
    assert_eq!(load("w.obj", "v 0 0 0 2\nv 1 0 0 2\nv 0 1 0 0\nvt 0 0\nf 1 2 3").bounds().max, vec3(1.0, 1.0, 0.0));
    assert!(!load("unused.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1 2 3").has_uvs());

    for corner in ["1/-9", "1//6148914691236517206", "-4"] {
        let text = format!("v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvn 0 0 1\nf {corner} 2 3");
        assert!(Mesh::load(&Folder::new().write("a.obj", text)).unwrap_err().to_string().contains("line 6"));
    }
    for text in ["v 1 2 3\nv 4 5 6\nvn 0 0 1\nvn 0 1 0\np 1 2", "v 1 2 3\nv 4 5 6\nl 1 2"] {
        let cloud = load("points.obj", text);
        assert_eq!((cloud.triangles().len(), cloud.positions()), (0, &[vec3(1.0, 2.0, 3.0), vec3(4.0, 5.0, 6.0)][..]));
    }
}

#[test]
fn a_ply_may_have_doubles_strips_uvs_of_faces_and_elements_in_any_order() {
    let vertex = "element vertex 4\nproperty double x\nproperty double y\nproperty uchar quality\nproperty double z\n";
    let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]];
    let points =
        corners.iter().flat_map(|&[x, y]: &[f64; 2]| [&x.to_le_bytes()[..], &y.to_le_bytes(), &[7], &[0; 8]].concat());
    let strips =
        "element tristrips 1\nproperty list int int vertex_indices\nelement edge 1\nproperty short a\nend_header\n";
    let head = [b"ply\r\nformat binary_little_endian 1.0\r\ncomment caf\xe9\r\n", vertex.as_bytes(), strips.as_bytes()]
        .concat();
    let indices = [5i32, 0, 1, 2, 3, -1].into_iter().flat_map(i32::to_le_bytes);
    let strip = load("strip.ply", head.into_iter().chain(points).chain(indices).chain([0, 0]).collect::<Vec<u8>>());
    assert_eq!((strip.area(), strip.corner_normals()), (1.0, &[[Vec3::Z; 3]; 2][..]));

    let face = "element face 1\nproperty list uchar int vertex_indices\nproperty list uchar float texcoord\n";
    let body = "3 0 1 2 6 0 0 0.5 0 0 0.25\n\n0 0 7 0\n1 0 7 0\n0 1 7 0\n1 1 7 0\n";
    let mapped = load("mapped.ply", format!("ply\nformat ascii 1.0\n{face}{vertex}end_header\n{body}"));
    assert_eq!(UvMap::own(&mapped).unwrap().corners(), [[Vec2::Y, vec2(0.5, 1.0), vec2(0.0, 0.75)]]);
}

#[test]
fn what_scanners_and_cad_write_for_missing_values_is_passed_over() {
    let head = "ply\nformat ascii 1.0\nelement vertex 2\nproperty float x\nproperty float y\nproperty float z\n";
    let cloud =
        load("a.ply", format!("{head}property float scalar_Roughness_(0.5)\nend_header\n1 2 3 nan\n4 5 6 -inf\n"));
    assert_eq!(cloud.bounds().max, vec3(4.0, 5.0, 6.0));
    let (_, solids) = meshes().into_iter().find(|(name, _)| *name == "text.stl").unwrap();
    assert_eq!(
        load("a.stl", String::from_utf8(solids).unwrap().replace("normal 0 0 0", "normal nan -nan 1.#QNAN")).area(),
        3.0
    );
}

/// `TEXSPRITE_CORPUS` names a folder of real files with a MANIFEST.tsv: path, triangles, bounds.
#[test]
#[ignore = "needs TEXSPRITE_CORPUS"]
fn real_files_load_as_their_manifest_says() {
    let manifest = std::fs::read_to_string(corpus("MANIFEST.tsv")).unwrap();
    for row in manifest.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let (name, path) = (row[0], corpus(row[0]));
        if name.ends_with(".png") || name.ends_with(".jpg") {
            Pattern::load(&path).unwrap();
        } else if let Ok(triangles) = row[1].parse::<usize>() {
            let mut info = Folder::new().command("info --json");
            info.arg(&path).current_dir(".");
            let info: serde_json::Value = serde_json::from_slice(&info.output().unwrap().stdout).expect(name);
            assert_eq!(info["triangles"], triangles, "{name}");
            let found = ["min", "max"]
                .map(|key| Vec3::from(serde_json::from_value::<[f32; 3]>(info["bounds"][key].clone()).unwrap()));
            // Its row leaves out the walls and the ceiling, whose faces have negative indices.
            let max = if name.ends_with("missing_material_file.obj") { "556 548.8 559.2" } else { row[3] };
            for (text, own) in [row[2], max].into_iter().zip(found).filter(|(text, _)| !text.is_empty()) {
                let expected =
                    Vec3::from_slice(&text.split(' ').map(|number| number.parse().unwrap()).collect::<Vec<_>>());
                assert!(
                    own.abs_diff_eq(expected, 1e-4 * found[0].distance(found[1])),
                    "{name}: {own} against {expected}"
                );
            }
        }
    }
}
