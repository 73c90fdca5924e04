//! Input past a limit is refused with that limit, in 4 GiB of address space.

use serde_json::{Value, json};

use crate::support::samples::{buffer, compressed, embedded, fixture, gltf};
use crate::support::tool::{Folder, assert_refused};

#[track_caller]
fn assert_limited(folder: &Folder, line: &str, words: &[&str]) {
    assert_refused(folder.command_after("ulimit -v 4194304", line), words);
}

#[test]
fn slow_a_mesh_past_a_limit_is_refused() {
    let folder = Folder::new();
    let refuse = |name: &str, bytes: &[u8], words: &[&str]| {
        folder.write(name, bytes);
        assert_limited(&folder, &format!("info {name}"), &[&[name], words].concat());
    };
    let ply = |elements: &str| format!("ply\nformat binary_little_endian 1.0\n{elements}end_header\n\x7f\x7f\x7f\x7f");
    let (xyz, list) =
        ("property float x\nproperty float y\nproperty float z\n", "property list uint uint vertex_indices\n");
    refuse("a.ply", ply(&format!("element vertex 4000000000\n{xyz}")).as_bytes(), &["vertices", "limit"]);
    refuse("a.ply", ply(&format!("element vertex 8000000\n{xyz}")).as_bytes(), &["more than the file can hold"]);
    refuse("a.ply", ply(&format!("element face 1\n{list}")).as_bytes(), &["face"]);
    let strip =
        ply("element tristrips 1\nproperty list uint uchar vertex_indices\n").replace("\x7f\x7f\x7f\x7f", "\0\0\0\x05");
    refuse("a.ply", &[strip.as_bytes(), &vec![0; 5 << 24]].concat(), &["numbers", "67108864"]);
    refuse("a.stl", &[0xff; 200], &["4294967295 triangles"]);
    refuse("a.obj", format!("v 0 0 0\nf{}", " 1".repeat(17_000_000)).as_bytes(), &["triangles", "16777216"]);
    let zigzag: String =
        (0..20_000).map(|x| format!("v {x} {} 0\n", if x % 19_999 == 0 { -1 } else { x % 2 })).collect();
    let corners: String = (1..=20_000).map(|corner| format!(" {corner}")).collect();
    refuse("a.obj", format!("{zigzag}f{corners}").as_bytes(), &["concave", "16384"]);
    std::fs::File::create(folder.path("huge.obj")).unwrap().set_len(5 << 30).unwrap();
    assert_limited(&folder, "info huge.obj", &["huge.obj", "1073741824"]);

    let mut repeated = gltf(Some(embedded(&buffer())));
    repeated["accessors"][1] = json!({"componentType": 5123, "count": 3_000_000, "type": "SCALAR",
        "sparse": {"count": 1, "indices": {"bufferView": 0, "componentType": 5121}, "values": {"bufferView": 0}}});
    (repeated["nodes"], repeated["scenes"][0]["nodes"]) = (json!(vec![json!({"mesh": 0}); 1000]), (0..1000).collect());
    refuse("a.gltf", repeated.to_string().as_bytes(), &["triangles", "16777216"]);
    let mut packed = compressed();
    packed["bufferViews"][0]["extensions"]["EXT_meshopt_compression"]["count"] = json!(1u64 << 40);
    refuse("a.gltf", packed.to_string().as_bytes(), &["buffer view 0", "limit"]);
    refuse("a.gltf", format!("{{\"nodes\": [{}{{}}]}}", "{},".repeat(3_000_000)).as_bytes(), &["objects", "limit"]);
    refuse("a.gltf", format!("{{\"extensions\": {{\"a\": {}", "[".repeat(100_000)).as_bytes(), &["recursion limit"]);
}

#[test]
fn a_scene_past_a_limit_is_refused() {
    let folder = Folder::new();
    let refuse = |key: &str, value: Value, words: &[&str]| {
        folder.write("a.json", json!({"version": 1, "mesh": "builtin:knot", key: value}).to_string());
        assert_limited(&folder, "info a.json", words);
    };
    // Only their headers.
    for (name, side) in [("large.png", 8192), ("huge.png", 100_000)] {
        let mut bytes = Vec::new();
        png::Encoder::new(&mut bytes, side, side).write_header().unwrap().write_chunk(png::chunk::IDAT, &[0]).unwrap();
        folder.write(name, bytes);
    }
    refuse("patterns", json!({"a": {"color": "huge.png"}}), &["huge.png", "8192"]);
    refuse(
        "patterns",
        (0..5).map(|name| (name.to_string(), json!({"color": "large.png"}))).collect(),
        &["texels", "limit"],
    );
    refuse("layers", json!([{"kind": "patches", "tiles": vec!["large.png"; 32]}]), &["texels", "limit"]);
    refuse("layers", json!(vec![json!({"kind": "sprites"}); 100_000]), &["layers", "256"]);
    refuse("instances", json!(vec![json!({}); 100_000]), &["instances", "65536"]);
    refuse("layers", json!([{"kind": "octree", "resolution": 8192, "memory_limit": 4_000_000_000u64}]), &["2000.0 MB"]);

    let mut patches = std::fs::read(fixture("layer.patches")).unwrap();
    patches.splice(12..32, [4096u32, 4096, 1, 32, 32].into_iter().flat_map(u32::to_le_bytes));
    patches.truncate(patches.len() - 4);
    folder.write("a.patches", [&patches[..], &crc32fast::hash(&patches).to_le_bytes()].concat());
    refuse("layers", json!([{"kind": "patches", "prepared": "a.patches"}]), &["a.patches", "limit"]);
    folder.write("a.json", format!("{{\"version\": 1, \"clip\": {}", "[".repeat(100_000)));
    assert_limited(&folder, "info a.json", &["a.json", "a clip's name"]);
}

#[test]
fn an_option_past_a_limit_is_refused() {
    let folder = Folder::new();
    folder.write("a.json", r#"{"version": 1, "mesh": "builtin:cube"}"#);
    assert_limited(&folder, "scatter builtin:cube builtin:disc --count 4000000000 -o b.json", &["16777216"]);
    assert_limited(&folder, "scatter builtin:knot builtin:disc --count 1000000 --size 50 -o b.json", &["mesh's units"]);
    assert_limited(&folder, "render a.json -o a.png --size 16384x16384 --samples 2", &["too large"]);
    assert_limited(&folder, "bake a.json -o a.png --size 100000", &["8192"]);
    assert_limited(&folder, "demo --size 8000x8000", &["too large"]);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}
