//! Gives each reader a file. The input's first byte picks the format. scripts/fuzz runs it.
#![no_main]

use std::fs;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use tempfile::TempDir;
use texsprite::Result;
use texsprite::octree::{OctreeLayer, OctreeOptions};
use texsprite::patches::{PatchLayer, PatchOptions, PatchSet};
use texsprite::scene::{Document, Loading, Rig};
use texsprite::sprites::{Maps, Pattern, Patterns, SpriteLayer};
use texsprite::surface::Mesh;

const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/data/v1");
/// The patterns that the stored files of sprites name.
const NAMES: [&str; 2] = ["hole", "brûlure"];
/// Keeps each run short.
const MEMORY: u64 = 1_000_000;

/// It has the files that the stored scene names.
static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().expect("a temporary folder");
    for entry in fs::read_dir(STORED).expect("the stored files").flatten().filter(|entry| entry.path().is_file()) {
        fs::copy(entry.path(), folder.path().join(entry.file_name())).expect("room for a copy");
    }
    folder
});
static MESH: LazyLock<Arc<Mesh>> =
    LazyLock::new(|| Mesh::load(&FOLDER.path().join("mesh.obj")).expect("the stored mesh").into());

fn write(extension: &str, bytes: &[u8]) -> PathBuf {
    let path = FOLDER.path().join("input").with_extension(extension);
    fs::write(&path, bytes).expect("room for the input");
    path
}

/// A packed file whose body the input has plain, so that no mutation stops at the checksum.
fn sealed(bytes: &[u8], words: usize) -> Vec<u8> {
    let (head, body) = bytes.split_at(bytes.len().min(12 + 4 * words));
    let bytes = [head, &miniz_oxide::deflate::compress_to_vec(body, 0)].concat();
    [&bytes[..], &crc32fast::hash(&bytes).to_le_bytes()].concat()
}

fn read(kind: u8, bytes: &[u8]) -> Result<()> {
    match kind % 10 {
        kind @ 0..4 => {
            let path = write(["obj", "ply", "stl", "gltf"][usize::from(kind)], bytes);
            Mesh::load(&path)?.area();
            Rig::load(&path)?.pose(0, 0.5).map(drop)
        }
        4 => {
            let mut loading = Loading::default();
            loading.capacity = MEMORY;
            Document::load_with(&write("json", bytes), loading).map(drop)
        }
        5 => {
            let mut options = OctreeOptions::new(8);
            options.memory_limit = MEMORY;
            // Version 2 has one more word in its header.
            let words = if bytes.get(8) == Some(&2) { 10 } else { 9 };
            OctreeLayer::from_bytes(MESH.clone(), &sealed(bytes, words), options).map(drop)
        }
        6 => PatchLayer::new(PatchSet::from_bytes(&sealed(bytes, 6))?.into(), &MESH, PatchOptions::default()).map(drop),
        8 => Pattern::new(&Maps::default().with_file("emission", bytes)?).map(drop),
        9 => {
            let (mut patterns, square) = (Patterns::new(), Pattern::builtin("square")?);
            NAMES.iter().try_for_each(|name| patterns.add(name, square.clone()).map(drop))?;
            let mut layer = SpriteLayer::on_surface(MESH.clone(), Default::default())?;
            layer.load(&mut patterns, &sealed(bytes, 5), -1.0).map(drop)
        }
        _ => {
            write("mtl", &[b"newmtl a\n", bytes].concat());
            Mesh::load(&write("obj", b"mtllib input.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl a\nf 1/1 2/1 3/1"))
                .map(drop)
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let [kind, bytes @ ..] = input {
        drop(read(*kind, bytes));
    }
});
