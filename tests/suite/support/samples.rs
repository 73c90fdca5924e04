//! One small shape, in each format that is read.

use base64::Engine;
use serde_json::json;

/// An L of area 3 whose fan from the first corner would leave it.
pub const CORNERS: [[f32; 3]; 6] =
    [[2.0, 1.0, 0.0], [1.0, 1.0, 0.0], [1.0, 2.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 0.0], [2.0, 0.0, 0.0]];
pub const TRIANGLES: [[u16; 3]; 4] = [[1, 2, 3], [1, 3, 4], [1, 4, 5], [1, 5, 0]];

fn lines(prefix: &str, corners: &[[f32; 3]]) -> String {
    corners.iter().map(|[x, y, z]| format!("{prefix}{x} {y} {z}\n")).collect()
}

pub fn gltf(uri: Option<String>) -> serde_json::Value {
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

pub fn buffer() -> Vec<u8> {
    [bytemuck::cast_slice::<_, u8>(&CORNERS), bytemuck::cast_slice(&TRIANGLES)].concat()
}

pub fn meshes() -> Vec<(&'static str, Vec<u8>)> {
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
        ("embedded.gltf", gltf(Some(embedded(&buffer()))).to_string().into()),
        ("packed.gltf", compressed().to_string().into()),
        (
            "l.glb",
            [b"glTF", &words(&[2, 1148, 1024])[..], b"JSON", text.as_bytes(), &words(&[96]), b"BIN\0", &buffer()]
                .concat(),
        ),
    ]
}

pub fn embedded(bytes: &[u8]) -> String {
    format!("data:application/octet-stream;base64,{}", base64::engine::general_purpose::STANDARD.encode(bytes))
}

/// As gltfpack writes it, with a fallback buffer that has no data.
pub fn compressed() -> serde_json::Value {
    let filtered = meshopt::encode_filter_exp(&CORNERS, 15, meshopt::EncodeExpMode::Separate);
    let vertices = meshopt::encode_vertex_buffer(&filtered).unwrap();
    let indices: Vec<u32> = TRIANGLES.as_flattened().iter().map(|&index| index.into()).collect();
    let indices = meshopt::encode_index_buffer(&indices, 6).unwrap();
    let (name, mut file) = ("EXT_meshopt_compression", gltf(None));
    (file["extensionsUsed"], file["extensionsRequired"]) = (json!([name]), json!([name]));
    file["buffers"] = json!([
        {"byteLength": vertices.len() + indices.len(), "uri": embedded(&[&vertices[..], &indices].concat())},
        {"byteLength": 96, "extensions": {name: {"fallback": true}}}]);
    file["bufferViews"] = json!([
        {"buffer": 1, "byteLength": 72, "extensions": {name: {"buffer": 0, "byteLength": vertices.len(),
            "byteStride": 12, "count": 6, "mode": "ATTRIBUTES", "filter": "EXPONENTIAL"}}},
        {"buffer": 1, "byteOffset": 72, "byteLength": 24, "extensions": {name: {"buffer": 0, "byteOffset": vertices.len(),
            "byteLength": indices.len(), "byteStride": 2, "count": 12, "mode": "TRIANGLES"}}}]);
    (file["accessors"][1]["bufferView"], file["accessors"][1]["byteOffset"]) = (json!(1), json!(0));
    file
}

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

/// A stored file of the first release.
pub fn fixture(name: &str) -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data/v1").join(name)
}
