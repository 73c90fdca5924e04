//! The built-in scenes.

mod common;
mod octrees;
mod packing;
pub mod patches;
pub mod scenes;
mod snake;

use std::path::Path;

#[cfg(feature = "viewer")]
pub use common::BACKGROUND;
use texsprite::Result;
use texsprite::scene::{Document, PatternSource, Source};

use crate::documents::bare_mesh;
use crate::output::tell;

/// Where Debian's and Ubuntu's package glmark2-data puts the Stanford bunny.
const BUNNY: &str = "/usr/share/glmark2/models/bunny.obj";

pub fn names() -> impl Iterator<Item = &'static str> {
    ["lapped"].into_iter().chain(scenes::OTHERS.iter().map(|(name, _)| *name)).chain(["patches"])
}

pub fn default_mesh() -> Source {
    if Path::new(BUNNY).is_file() {
        return Source::from(BUNNY);
    }
    // Only Linux has a package of it.
    if cfg!(target_os = "linux") {
        tell("note", "the Stanford bunny (package glmark2-data) is not installed, so the mesh is builtin:knot");
    } else {
        tell("note", "the mesh is builtin:knot, since none was given");
    }
    Source::from("builtin:knot")
}

/// The scene with one of the [`names`]. Two of them show `sample`, and two have a mesh of their own.
pub fn build(name: &str, mesh: &Source, sample: &PatternSource, progress: &(dyn Fn(f32) + Sync)) -> Result<Document> {
    if name == "patches" {
        return patches::patches(sample, progress);
    }
    let mut document = bare_mesh(mesh.clone())?;
    if name == "liquid" && document.scene.mesh.triangles().is_empty() {
        tell("note", "liquid cannot run over a point cloud, so that scene's mesh is builtin:knot");
        document = bare_mesh(Source::from("builtin:knot"))?;
    }
    match scenes::OTHERS.iter().find(|(own, _)| *own == name) {
        Some((_, dress)) => dress(&mut document)?,
        None => scenes::lapped(&mut document, sample.clone())?,
    }
    Ok(document)
}
