//! Mesh readers. Each turns its format into a [`Soup`], and says what is wrong in plain words.

mod gltf;
mod obj;
mod ply;
mod soup;
mod stl;

use std::io::{self, BufRead, Read};
use std::path::Path;

use soup::Soup;

use super::files::{folder_of, read};
use crate::scene::Rig;
use crate::surface::Mesh;
use crate::{Error, Result};

impl Mesh {
    /// Reads an OBJ, PLY, STL, glTF or GLB file. Polygons are triangulated, lines are left
    /// out, and glTF's node transforms are applied. A file without faces is a point cloud.
    pub fn load(path: &Path) -> Result<Self> {
        let bytes = read(path)?;
        let soup = match extension(path).as_deref() {
            _ if bytes.is_empty() => Err("the file is empty".to_owned()),
            Some("obj") => obj::read(&bytes),
            Some("ply") => ply::read(&bytes),
            Some("stl") => stl::read(&bytes),
            Some("gltf" | "glb") => gltf::read(&bytes, folder_of(path)),
            _ => Err("a mesh's name must end in .obj, .ply, .stl, .gltf or .glb".to_owned()),
        };
        soup.map_err(Error::Invalid).and_then(Soup::into_mesh).map_err(|error| Error::file(path, error))
    }
}

impl Rig {
    /// Reads what moves the vertices of [`Mesh::load`] of the same file. Only glTF has any clips.
    pub fn load(path: &Path) -> Result<Self> {
        match extension(path).as_deref() {
            Some("gltf" | "glb") => {
                gltf::rig::read(&read(path)?, folder_of(path)).map_err(|cause| Error::file(path, cause))
            }
            _ => Ok(Self::default()),
        }
    }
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
