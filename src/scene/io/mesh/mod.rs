//! Mesh readers. Each turns its format into a [`Soup`], and says what is wrong in plain words.

mod folder;
mod gltf;
mod mtl;
mod obj;
mod ply;
mod soup;
mod stl;
mod winding;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::{self, BufRead, Read};
use std::path::{Path, PathBuf};

use folder::Folder;
use glam::Vec3;
use soup::Soup;

use super::Loading;
use super::files::{folder_of, read};
use crate::scene::Rig;
use crate::surface::Mesh;
use crate::{Error, Result};

/// So many take about 3 GB while they are read.
const MAX_TRIANGLES: usize = 1 << 24;
/// STL shares none between triangles.
const MAX_VERTICES: usize = 3 * MAX_TRIANGLES;
/// Small files can hold huge images, so only a limit bounds a mesh's textures: 2 GiB in all.
const MAX_TEXELS: usize = 1 << 29;

impl Mesh {
    /// Reads an OBJ, PLY, STL, glTF or GLB file. Polygons are triangulated, lines are left out, glTF's node
    /// transforms are applied, and triangles are wound as their neighbours are. A file without faces is a point cloud.
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_with(path, Loading::default())
    }

    /// The same, with a say in which other files it may read.
    pub fn load_with(path: &Path, loading: Loading<'_>) -> Result<Self> {
        soup(path, loading)?.into_mesh(Vec3::ZERO).map_err(|error| Error::file(path, error))
    }
}

/// A mesh, and the point of its file that its positions are measured from.
pub(super) fn load_centered(path: &Path, loading: Loading<'_>) -> Result<(Mesh, Vec3)> {
    let soup = soup(path, loading)?;
    let origin = soup.origin();
    Ok((soup.into_mesh(origin).map_err(|error| Error::file(path, error))?, origin))
}

fn soup(path: &Path, loading: Loading<'_>) -> Result<Soup> {
    let (bytes, found) = (read(path)?, RefCell::default());
    let soup = match extension(path).as_deref() {
        _ if bytes.is_empty() => Err("the file is empty".to_owned()),
        _ if bytes.starts_with(b"version https://git-lfs") => {
            Err("it only stands for a file in Git LFS: fetch that with `git lfs pull`".to_owned())
        }
        Some("obj") => obj::read(&bytes, folder(path, loading, &found)),
        Some("ply") => ply::read(&bytes),
        Some("stl") => stl::read(&bytes),
        Some("gltf" | "glb") => gltf::read(&bytes, folder(path, loading, &found)),
        _ => Err("a mesh's name must end in .obj, .ply, .stl, .gltf or .glb".to_owned()),
    };
    let mut soup = soup.map_err(|cause| Error::file(path, cause))?;
    soup.look.files.extend(found.take());
    Ok(soup)
}

impl Rig {
    /// Reads what moves the vertices of [`Mesh::load`] of the same file. Only glTF has any clips.
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_with(path, Loading::default())
    }

    /// The same, with a say in what a glTF may read.
    pub fn load_with(path: &Path, loading: Loading<'_>) -> Result<Self> {
        match extension(path).as_deref() {
            Some("gltf" | "glb") => gltf::rig::read(&read(path)?, folder(path, loading, &RefCell::default()))
                .map_err(|cause| Error::file(path, cause)),
            _ => Ok(Self::default()),
        }
    }
}

fn folder<'a>(path: &'a Path, loading: Loading<'_>, found: &'a RefCell<BTreeSet<PathBuf>>) -> Folder<'a> {
    Folder { path: folder_of(path), allow_outside: loading.allow_outside, found }
}

/// Refuses a mesh that is too large. A reader calls it before it makes room.
fn check_counts(vertices: usize, triangles: usize) -> Result<(), String> {
    for (name, count, limit) in [("triangles", triangles, MAX_TRIANGLES), ("vertices", vertices, MAX_VERTICES)] {
        if count > limit {
            return Err(format!("it has at least {count} {name}, and the limit is {limit}"));
        }
    }
    Ok(())
}

fn check_cloud(points: usize) -> Result<(), String> {
    Mesh::check_point_count(points).map_err(|error| error.to_string())
}

fn extension(path: &Path) -> Option<String> {
    path.extension()?.to_str().map(str::to_ascii_lowercase)
}

/// Hands text to a parser one line at a time, which tells where a parser that counts no lines stopped.
struct LineByLine<'a> {
    text: &'a [u8],
    taken: usize,
}

impl<'a> LineByLine<'a> {
    fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), taken: 0 }
    }

    /// The number of the last line that was handed over.
    fn line(&self) -> usize {
        1 + self.text[..self.taken.saturating_sub(1)].iter().filter(|&&byte| byte == b'\n').count()
    }

    fn rest(&self) -> &'a [u8] {
        &self.text[self.taken..]
    }
}

impl Read for LineByLine<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let rest = &self.rest()[..self.rest().len().min(buffer.len())];
        let count = rest.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default().read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for LineByLine<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.rest())
    }

    fn consume(&mut self, count: usize) {
        self.taken += count;
    }
}
