//! Meshes and images in each format that is read.

use std::path::Path;

use base64::Engine;
use serde_json::json;
use texsprite::glam::{Vec3, vec3};
use texsprite::sprites::Pattern;
use texsprite::surface::Mesh;

use crate::support::tool::Folder;

/// An L of area 3 whose fan from the first corner would leave it.
const CORNERS: [[f32; 3]; 6] =
    [[2.0, 1.0, 0.0], [1.0, 1.0, 0.0], [1.0, 2.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 0.0], [2.0, 0.0, 0.0]];
const TRIANGLES: [[u16; 3]; 4] = [[1, 2, 3], [1, 3, 4], [1, 4, 5], [1, 5, 0]];

fn lines(prefix: &str, corners: &[[f32; 3]]) -> String {
    corners.iter().map(|[x, y, z]| format!("{prefix}{x} {y} {z}\n")).collect()
}

fn gltf(uri: Option<String>) -> serde_json::Value {
    let mut file = json!({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 6, "type": "VEC3", "min": [0, 0, 0], "max": [2, 2, 0]},
            {"bufferView": 0, "byteOffset": 72, "componentType": 5123, "count": 12, "type": "SCALAR"}],
        "bufferViews": [{"buffer": 0, "byteLength": 96}], "buffers": [{"byteLength": 96}]
    });
    if let Some(uri) = uri {
        file["buffers"][0]["uri"] = json!(uri);
    }
    file
}

fn buffer() -> Vec<u8> {
    [bytemuck::cast_slice::<_, u8>(&CORNERS), bytemuck::cast_slice(&TRIANGLES)].concat()
}

fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let ply = |format: &str| {
        let vertex = "element vertex 6\nproperty float x\nproperty float y\nproperty float z";
        format!(
            "ply\nformat {format} 1.0\n{vertex}\nelement face 1\nproperty list uchar uchar vertex_indices\nend_header\n"
        )
    };
    let big_endian: Vec<u8> = CORNERS.as_flattened().iter().flat_map(|value| value.to_be_bytes()).collect();
    let facets = TRIANGLES.map(|triangle| triangle.map(|corner| CORNERS[usize::from(corner)]));
    let solid = |facet: &[[f32; 3]; 3]| {
        format!("solid\nfacet normal 0 0 0\nouter loop\n{}endloop\nendfacet\nendsolid\n", lines("vertex ", facet))
    };
    let binary_facets = facets.iter().flat_map(|facet| [&[0; 12], bytemuck::bytes_of(facet), &[0; 2]].concat());
    let embedded =
        format!("data:application/octet-stream;base64,{}", base64::engine::general_purpose::STANDARD.encode(buffer()));
    let text = format!("{:1024}", gltf(None).to_string());
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    vec![
        (
            "l.OBJ",
            format!("# L\nmtllib gone.mtl\n{}l 1 2\nf -6 -5 -4 \\\n -3 -2 -1", lines("v ", &CORNERS))
                .replace('\n', "\r")
                .into(),
        ),
        ("text.ply", format!("{}{}6 0 1 2 3 4 5\n", ply("ascii"), lines("", &CORNERS)).into()),
        ("big.ply", [ply("binary_big_endian").as_bytes(), &big_endian, &[6, 0, 1, 2, 3, 4, 5]].concat()),
        ("text.stl", facets.iter().map(solid).collect::<String>().into()),
        ("binary.stl", format!("{:80}", "solid but binary").bytes().chain(words(&[4])).chain(binary_facets).collect()),
        ("embedded.gltf", gltf(Some(embedded)).to_string().into()),
        (
            "l.glb",
            [b"glTF", &words(&[2, 1148, 1024])[..], b"JSON", text.as_bytes(), &words(&[96]), b"BIN\0", &buffer()]
                .concat(),
        ),
    ]
}

#[test]
fn every_format_gives_the_same_concave_shape() {
    let folder = Folder::new();
    for (name, bytes) in samples() {
        let mesh = Mesh::load(&folder.write(name, bytes)).unwrap();
        assert_eq!((mesh.triangles().len(), mesh.area(), mesh.bounds().max), (4, 3.0, vec3(2.0, 2.0, 0.0)), "{name}");
        assert!(mesh.corner_normals().as_flattened().iter().all(|&normal| normal == Vec3::Z), "{name}");
    }
}

#[test]
fn a_cut_or_damaged_mesh_never_panics_and_its_error_names_the_file() {
    let folder = Folder::new();
    for (name, bytes) in samples() {
        let cuts = (0..bytes.len()).map(|length| bytes[..length].to_vec());
        let damage = |(at, byte): (usize, u8)| [&bytes[..at], &[byte], &bytes[at + 1..]].concat();
        let damaged = (0..bytes.len()).flat_map(|at| [b'0', b'9', b'-', 0xff].map(|byte| (at, byte))).map(damage);
        let errors: Vec<_> =
            cuts.chain(damaged).filter_map(|bytes| Mesh::load(&folder.write(name, bytes)).err()).collect();
        assert!(errors.len() > 50 && errors.iter().all(|error| error.to_string().contains(name)));
    }
}

#[test]
fn gltf_applies_node_transforms_and_stays_in_its_folder() {
    let folder = Folder::new();
    folder.write("model/the data.bin", buffer());
    let mut file = gltf(Some("the%20data.bin".into()));
    file["nodes"] = json!([{"translation": [0, 0, 5], "children": [1]}, {"scale": [-1, 2, 1], "mesh": 0}]);
    let mesh = Mesh::load(&folder.write("model/a.gltf", file.to_string())).unwrap();
    assert_eq!((mesh.bounds().min, mesh.bounds().max), (vec3(-2.0, 0.0, 5.0), vec3(0.0, 4.0, 5.0)));
    assert_eq!(mesh.corner_normals()[0][0], Vec3::Z);

    file["nodes"][1]["children"] = json!([0]);
    assert!(Mesh::load(&folder.write("model/a.gltf", file.to_string())).unwrap_err().to_string().contains("ancestor"));
    let outside = folder.write("model/inner/a.gltf", gltf(Some("../the data.bin".into())).to_string());
    assert!(Mesh::load(&outside).unwrap_err().to_string().contains("outside"));
}

#[test]
fn the_content_decides_what_an_image_is_and_a_cut_one_is_refused() {
    let folder = Folder::new();
    let image = image::RgbImage::from_fn(40, 30, |x, y| image::Rgb([(x * y) as u8, 0, 9]));
    for (name, wrong) in [("a.png", "b.jpg"), ("a.jpg", "b.png")] {
        image.save(folder.path(name)).unwrap();
        let bytes = folder.read(name);
        assert_eq!(Pattern::load(&folder.write(wrong, &bytes)).unwrap().size().to_array(), [40, 30]);
        assert!(Pattern::load(&folder.write(wrong, &bytes[..bytes.len() - 40])).is_err());
    }
}

/// `TEXSPRITE_CORPUS` names a folder of real files with a MANIFEST.tsv: path, triangles, bounds.
#[test]
fn real_files_load_as_their_manifest_says() {
    let Some(corpus) = std::env::var_os("TEXSPRITE_CORPUS") else {
        return println!("left out: TEXSPRITE_CORPUS is not set");
    };
    let manifest = std::fs::read_to_string(Path::new(&corpus).join("MANIFEST.tsv")).unwrap();
    for row in manifest.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>()) {
        let (name, path) = (row[0], Path::new(&corpus).join(row[0]));
        if name.ends_with(".png") || name.ends_with(".jpg") {
            Pattern::load(&path).unwrap();
        } else if name.contains("draco") && !row[1].is_empty() {
            assert!(Mesh::load(&path).unwrap_err().to_string().contains("draco"));
        } else if let Ok(triangles @ 1..) = row[1].parse::<usize>() {
            let mesh = Mesh::load(&path).unwrap();
            assert_eq!(mesh.triangles().len(), triangles, "{name}");
            // Its row leaves out the ceiling, at y = 548.8, whose face has negative indices.
            if name.ends_with("missing_material_file.obj") {
                assert_eq!(mesh.bounds().max, vec3(556.0, 548.8, 559.2));
                continue;
            }
            for (text, found) in
                row[2..4].iter().zip([mesh.bounds().min, mesh.bounds().max]).filter(|(text, _)| !text.is_empty())
            {
                let expected =
                    Vec3::from_slice(&text.split(' ').map(|number| number.parse().unwrap()).collect::<Vec<_>>());
                assert!(
                    found.abs_diff_eq(expected, 1e-4 * mesh.bounds().diagonal()),
                    "{name}: {found} against {expected}"
                );
            }
        }
    }
}
