//! The forms that a glTF's data takes, and what it may read.

use serde_json::{Value, json};
use texsprite::glam::{Vec3, vec3};
use texsprite::scene::Rig;
use texsprite::surface::Mesh;

use crate::support::samples::{CORNERS, TRIANGLES, buffer, compressed, embedded, gltf};
use crate::support::tool::{Folder, assert_refused};

fn load(file: &Value) -> texsprite::Result<Mesh> {
    Mesh::load(&Folder::new().write("a.GLTF", file.to_string()))
}

#[test]
fn gltf_applies_node_transforms() {
    let folder = Folder::new();
    folder.write("model/the data.bin", buffer());
    let mut file = gltf(Some("the%20data.bin".into()));
    file["nodes"] = json!([{"translation": [0, 0, 5], "children": [1]}, {"scale": [-1, 2, 1], "mesh": 0}]);
    let mesh = Mesh::load(&folder.write("model/a.gltf", file.to_string())).unwrap();
    assert_eq!((mesh.bounds().min, mesh.bounds().max), (vec3(-2.0, 0.0, 5.0), vec3(0.0, 4.0, 5.0)));
    assert_eq!(mesh.corner_normals()[0][0], Vec3::Z);

    file["nodes"][1]["children"] = json!([0]);
    assert!(Mesh::load(&folder.write("model/a.gltf", file.to_string())).unwrap_err().to_string().contains("ancestor"));
}

#[test]
fn it_reads_outside_its_folder_only_if_that_is_allowed() {
    let folder = Folder::new();
    let outside = folder.write("data.bin", buffer());
    folder.write("model/in ner/100%41é.bin", buffer());
    let write = |uri: &str| folder.write("model/a.gltf", gltf(Some(uri.into())).to_string());
    for uri in ["in%20ner/100%2541%C3%A9.bin", "in ner\\100%41é.bin", "./in ner/../in ner/100%2541é.bin"] {
        assert_eq!(Mesh::load(&write(uri)).unwrap().area(), 3.0, "{uri}");
    }
    let mut uris =
        vec!["../data.bin".into(), "..%2Fdata.bin".into(), "..\\data.bin".into(), outside.display().to_string()];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&outside, folder.path("model/link.bin")).unwrap();
        uris.extend(["link.bin".into(), format!("file://{}", outside.display())]);
    }
    for uri in uris {
        write(&uri);
        assert_refused(folder.command("info model/a.gltf"), &["outside", "--allow-outside"]);
        assert_eq!(folder.json("info model/a.gltf --json --allow-outside")["triangles"], 4, "{uri}");
    }
}

#[test]
fn interleaved_quantized_and_sparse_positions_are_the_same_shape() {
    // Shorts between others, at twice the size, with the first one wrong and mended.
    let mut shorts: Vec<[i16; 6]> = CORNERS.map(|[x, y, _]| [2 * x as i16, 2 * y as i16, 0, 99, 99, 99]).into();
    let mended = std::mem::replace(&mut shorts[0], [77; 6]);
    let bytes: Vec<u8> = bytemuck::cast_slice(
        &[shorts.as_flattened(), &TRIANGLES.map(|own| own.map(|index| index as i16)).concat(), &mended, &[0, 0]]
            .concat(),
    )
    .to_vec();
    let mut file = gltf(Some(embedded(&bytes)));
    file["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
    file["nodes"][0]["scale"] = json!([0.5, 0.5, 0.5]);
    file["bufferViews"] = json!([{"buffer": 0, "byteLength": 112}, {"buffer": 0, "byteLength": 72, "byteStride": 12}]);
    file["accessors"][0] = json!({"bufferView": 1, "componentType": 5122, "count": 6, "type": "VEC3", "sparse": {"count": 1,
        "indices": {"bufferView": 0, "byteOffset": 108, "componentType": 5123}, "values": {"bufferView": 0, "byteOffset": 96}}});
    assert_eq!(load(&file).unwrap().positions(), CORNERS.map(Vec3::from));
}

#[test]
fn strips_and_fans_need_no_indices_and_no_normals() {
    for (mode, corners) in [(5, [[0, 0], [1, 0], [0, 1], [1, 1]]), (6, [[0, 0], [1, 0], [1, 1], [0, 1]])] {
        let positions = corners.map(|[x, y]| [x as f32, y as f32, 0.0]);
        let mut file = gltf(Some(embedded(bytemuck::bytes_of(&positions))));
        (file["accessors"][0]["count"], file["bufferViews"][0]["byteLength"]) = (json!(4), json!(48));
        file["meshes"][0]["primitives"][0] = json!({"attributes": {"POSITION": 0}, "mode": mode});
        let mesh = load(&file).unwrap();
        assert_eq!((mesh.area(), mesh.corner_normals()), (1.0, &[[Vec3::Z; 3]; 2][..]));
    }
}

#[test]
fn compression_that_cannot_be_read_is_refused_by_name() {
    let mut file = compressed();
    file["bufferViews"][0]["extensions"]["EXT_meshopt_compression"]["byteStride"] = json!(6);
    assert!(load(&file).unwrap_err().to_string().contains("buffer view 0: meshopt"));
    file["extensionsRequired"] = json!(["EXT_unheard_of_compression"]);
    assert!(load(&file).unwrap_err().to_string().contains("EXT_unheard_of_compression"));
}

#[test]
fn a_channel_that_moves_no_node_is_left_out() {
    let mut file = gltf(Some(embedded(&buffer())));
    file["animations"] = json!([{"name": "glow", "samplers": [{"input": 1, "output": 1}], "channels": [{"sampler": 0,
        "target": {"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": "/materials/0/emissiveFactor"}}}}]}]);
    let folder = Folder::new();
    let rig = Rig::load(&folder.write("a.gltf", file.to_string())).unwrap();
    assert_eq!(rig.pose(rig.clip_named("glow").unwrap(), 1.0).unwrap(), load(&file).unwrap().positions());
}

#[test]
fn custom_attributes_empty_scenes_and_accessors_without_data_are_valid() {
    let mut file = gltf(Some(embedded(&buffer())));
    file["scenes"].as_array_mut().unwrap().push(json!({"name": "empty"}));
    file["accessors"].as_array_mut().unwrap().push(json!({"componentType": 5126, "count": 6, "type": "VEC3"}));
    let primitive = &mut file["meshes"][0]["primitives"][0];
    (primitive["attributes"]["_BATCHID"], primitive["targets"]) = (json!(1), json!([{"POSITION": 2}]));
    assert_eq!(load(&file).unwrap().area(), 3.0);
    assert_eq!(Rig::load(&Folder::new().write("a.gltf", file.to_string())).unwrap().clips().len(), 0);
}
