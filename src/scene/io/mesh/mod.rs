//! Mesh readers. Each turns its format into a [`Soup`], and says what is wrong in plain words.

mod folder;
mod gltf;
mod limits;
mod lines;
mod mtl;
mod numbers;
mod obj;
mod obj_parts;
mod outward;
mod part_list;
mod ply;
mod soup;
mod stl;
mod winding;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

pub(super) use self::gltf::original::{Attributes, Numbers, Original, PlacedPrimitive};
use folder::Folder;
use glam::Vec3;
use soup::Soup;

use super::Loading;
use super::files::{folder_of, read};
use crate::scene::Rig;
use crate::surface::Mesh;
use crate::{Error, Result};

impl Mesh {
    /// Reads an OBJ, PLY, STL, glTF or GLB file. Polygons are triangulated, lines are left out, glTF's node
    /// transforms are applied, and triangles are wound as their neighbours are. A file without faces is a point cloud.
    ///
    /// It keeps to [`super::MeshRules::Version1`]. New programs should give [`Loading::version_2`] to [`Self::load_with`].
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_with(path, Loading::default())
    }

    /// The same, with a say in its rules and in which other files it may read.
    pub fn load_with(path: &Path, loading: Loading<'_>) -> Result<Self> {
        soup(path, loading)?.into_mesh(Vec3::ZERO, loading.mesh_rules).map_err(|error| Error::file(path, error))
    }
}

/// A mesh, and the point of its file that its positions are measured from.
pub(super) fn load_centered(path: &Path, loading: Loading<'_>) -> Result<(Mesh, Vec3)> {
    let soup = soup(path, loading)?;
    let origin = soup.origin();
    Ok((soup.into_mesh(origin, loading.mesh_rules).map_err(|error| Error::file(path, error))?, origin))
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
        Some("gltf" | "glb") => gltf::read(&bytes, folder(path, loading, &found), loading.mesh_rules),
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

    /// The same for [`Mesh::load_with`].
    pub fn load_with(path: &Path, loading: Loading<'_>) -> Result<Self> {
        match extension(path).as_deref() {
            Some("gltf" | "glb") => {
                gltf::read_rig(&read(path)?, folder(path, loading, &RefCell::default()), loading.mesh_rules)
                    .map_err(|cause| Error::file(path, cause))
            }
            _ => Ok(Self::default()),
        }
    }
}

/// A glTF's `bytes` as they are, with the primitives that `is_wanted` by their part, their mesh and their place in that.
/// `path` is that of its file.
pub(super) fn load_original(
    path: &Path,
    bytes: &[u8],
    loading: Loading<'_>,
    is_wanted: &dyn Fn(u32, [usize; 2]) -> bool,
) -> Result<Original> {
    gltf::original::read(bytes, folder(path, loading, &RefCell::default()), loading.mesh_rules, is_wanted)
        .map_err(|cause| Error::file(path, cause))
}

pub(super) fn is_gltf(path: &Path) -> bool {
    matches!(extension(path).as_deref(), Some("gltf" | "glb"))
}

fn folder<'a>(path: &'a Path, loading: Loading<'_>, found: &'a RefCell<BTreeSet<PathBuf>>) -> Folder<'a> {
    Folder { path: folder_of(path), allow_outside: loading.allow_outside, found }
}

fn extension(path: &Path) -> Option<String> {
    path.extension()?.to_str().map(str::to_ascii_lowercase)
}
