//! Every truncation, and seeded damage, of each format that is read. None may panic, and an error names the file.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use texsprite::octree::{OctreeLayer, OctreeOptions};
use texsprite::patches::{PatchLayer, PatchOptions, PatchSet};
use texsprite::scene::{Document, Rig};
use texsprite::sprites::{Pattern, Text};
use texsprite::surface::Mesh;
use texsprite::{Picture, Result};

use crate::support::image_files;
use crate::support::samples::{fixture, meshes};
use crate::support::tool::Folder;

/// Gives `check` the bytes with a few of them replaced, added or taken out.
fn damage(bytes: &[u8], cases: u32, check: impl Fn(&[u8])) {
    let byte = prop_oneof![any::<u8>(), prop::sample::select(&b"09-.e\n \"[{,\0\xff"[..])];
    let edits = prop::collection::vec((any::<Index>(), 0..3usize, prop::option::weighted(0.8, byte)), 1..4);
    let config = Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let run = TestRunner::new(config).run(&edits, |edits| {
        let mut damaged = bytes.to_vec();
        for (at, taken, added) in edits {
            let at = at.index(damaged.len() - 2);
            damaged.splice(at..at + taken, added);
        }
        check(&damaged);
        Ok(())
    });
    run.unwrap();
}

/// Returns the share of the truncations that was refused.
fn cut_and_damage(folder: &Folder, name: &str, bytes: &[u8], cases: u32, load: impl Fn(&Path) -> Result<()>) -> f32 {
    let is_refused = |bytes: &[u8]| {
        let error = load(&folder.write(name, bytes)).err();
        error.inspect(|error| assert!(error.to_string().contains(name), "{error}")).is_some()
    };
    assert!(!is_refused(bytes), "{name}");
    damage(bytes, cases, |bytes| _ = is_refused(bytes));
    (0..bytes.len()).filter(|&length| is_refused(&bytes[..length])).count() as f32 / bytes.len() as f32
}

#[test]
fn meshes_survive_it() {
    let folder = Folder::new();
    for (name, bytes) in meshes() {
        let refused =
            cut_and_damage(&folder, name, &bytes, 1500, |path| Rig::load(path).and(Mesh::load(path)).map(drop));
        // An OBJ does not say how long it is.
        assert!(refused > if name.ends_with("OBJ") { 0.3 } else { 0.9 }, "{name}: {refused}");
    }
}

#[test]
fn a_material_library_never_fails_its_mesh() {
    let folder = Folder::new();
    let path = folder.write("a.obj", "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1");
    let library = b"newmtl a\nKd 1 0.5 0\nKe 1\nNs 90\nPm 1\nmap_Kd -s 1 2 3 -clamp on -o 1 a.png\nmap_d a.png";
    let load = |_: &Path| Mesh::load(&path).map(|mesh| assert_eq!(mesh.area(), 0.5));
    assert_eq!(cut_and_damage(&folder, "a.mtl", library, 1500, load), 0.0);
}

#[test]
fn images_survive_it() {
    let folder = Folder::new();
    for name in ["a.png", "a.jpg"] {
        image::RgbImage::from_fn(20, 12, |x, y| image::Rgb([(x * y) as u8, 0, 9])).save(folder.path(name)).unwrap();
        let refused = cut_and_damage(&folder, name, &folder.read(name), 1500, |path| Picture::load(path).map(drop));
        assert!(refused > 0.9, "{name}: {refused}");
    }
}

#[test]
fn the_other_image_formats_survive_it() {
    let folder = Folder::new();
    for (name, bytes) in image_files::all() {
        let refused = cut_and_damage(&folder, name, &bytes, 300, |path| Pattern::load(path).map(drop));
        // A TGA may end in an optional footer.
        assert!(refused > if name.ends_with("tga") { 0.7 } else { 0.98 }, "{name}: {refused}");
    }
}

#[test]
fn scenes_survive_it() {
    let folder = Folder::new();
    for entry in fs::read_dir(fixture("")).unwrap().flatten().filter(|entry| entry.path().is_file()) {
        fs::copy(entry.path(), folder.path("").join(entry.file_name())).unwrap();
    }
    let bytes = folder.read("scene.json");
    assert_eq!(
        cut_and_damage(&folder, "scene.json", bytes.trim_ascii_end(), 400, |path| Document::load(path).map(drop)),
        1.0
    );
}

#[test]
fn ribbons_and_text_survive_it() {
    let scene = r#"{"version": 2, "mesh": "builtin:cube", "patterns": {"a": {"color": "builtin:square"}}, "layers": [
        {"kind": "sprites", "opacity": 0.5, "ribbons": [{"pattern": "a", "repeat": 0.25, "depth": 0.55, "offset": 0.15, "points": [
            {"position": [0.0, 0.1, 1.0], "normal": [0.0, 0.0, 1.0], "width": 0.25},
            {"position": [1.0, 0.2, 0.0], "normal": [1.0, 0.0, 0.0], "width": 0.35},
            {"position": [0.1, 1.0, 0.0], "normal": [0.0, 1.0, 0.0], "width": 0.15}]}]}]}"#;
    let refused =
        cut_and_damage(&Folder::new(), "a.json", scene.as_bytes(), 1500, |path| Document::load(path).map(drop));
    assert_eq!(refused, 1.0);

    // The font's directory of tables is in its first bytes.
    let (head, rest) = dejavu::sans::bold().split_at(400);
    damage(head, 40, |head| {
        let (font, mut text) = ([head, rest].concat(), Text::new("fi."));
        text.font = Some(&font);
        text.maps().err().inspect(|error| {
            assert!(error.to_string().contains("font") || error.to_string().contains("text"), "{error}")
        });
    });
}

/// Any damage fails a checksum, so the header's words and the body are also damaged under a good one.
fn check_packed(name: &str, words: usize, load: impl Fn(&[u8]) -> Result<()>) {
    let bytes = fs::read(fixture(name)).unwrap();
    assert!((0..bytes.len()).all(|length| load(&bytes[..length]).is_err()));
    damage(&bytes, 300, |damaged| assert_eq!(load(damaged).is_ok(), damaged == bytes));

    let (head, body) = bytes.split_at(12 + 4 * words);
    let body = miniz_oxide::inflate::decompress_to_vec(body).unwrap();
    let sealed = |head: &[u8], body: &[u8]| {
        let bytes = [head, &miniz_oxide::deflate::compress_to_vec(body, 1)].concat();
        load(&[&bytes[..], &crc32fast::hash(&bytes).to_le_bytes()].concat())
    };
    sealed(head, &body).unwrap();
    damage(head, 300, |head| drop(sealed(head, &body)));
    // Its length is checked first.
    damage(&body, 300, |damaged| drop(sealed(head, &[damaged, &[0; 8]].concat()[..body.len()])));
}

#[test]
fn paint_files_survive_it() {
    let mesh = Arc::new(Mesh::load(&fixture("mesh.obj")).unwrap());
    check_packed("layer.paint", 9, |bytes| {
        OctreeLayer::from_bytes(mesh.clone(), bytes, OctreeOptions::new(8)).map(drop)
    });
}

#[test]
fn patch_files_survive_it() {
    let mesh = Mesh::builtin("plane").unwrap();
    check_packed("layer.patches", 6, |bytes| {
        PatchLayer::new(PatchSet::from_bytes(bytes)?.into(), &mesh, PatchOptions::default()).map(drop)
    });
}
