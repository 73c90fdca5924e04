//! A mesh with its layers and a camera. With the feature `io`, scenes, meshes and images are read
//! from files and written to them.
#![forbid(unsafe_code)]

mod camera;
#[cfg(feature = "io")]
mod io;
mod picture;

use std::sync::Arc;

pub use camera::{Camera, Projection};
use glam::Vec4;
#[cfg(feature = "io")]
pub use io::{Document, Source, write_atomically};
pub use picture::Picture;

use crate::Result;
use crate::base::color;
use crate::sprites::{Patterns, SpriteLayer};
use crate::surface::Mesh;

/// How the composite colour becomes a pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shading {
    /// As a dielectric under lights that follow the camera, tone mapped.
    #[default]
    Pbr,
    /// As it is.
    Unlit,
}

/// Everything that a picture shows. Start from [`Self::new`], and set fields.
#[derive(Debug)]
#[non_exhaustive]
pub struct Scene {
    /// The mesh that is drawn.
    pub mesh: Arc<Mesh>,
    /// Without one, the mesh is framed.
    pub camera: Option<Camera>,
    /// Default: lit.
    pub shading: Shading,
    /// Linear RGBA with straight alpha. Default: opaque black.
    pub background: Vec4,
    /// What lies under the first layer, in the same form. Default: white.
    pub base_color: Vec4,
    /// The patterns of all layers.
    pub patterns: Patterns,
    /// From the bottom one up.
    pub layers: Vec<SpriteLayer>,
}

impl Scene {
    /// The most layers that a scene may have.
    pub const MAX_LAYERS: usize = 256;

    /// A bare white mesh.
    pub fn new(mesh: Arc<Mesh>) -> Self {
        Self {
            mesh,
            camera: None,
            shading: Shading::default(),
            background: Vec4::W,
            base_color: Vec4::ONE,
            patterns: Patterns::new(),
            layers: Vec::new(),
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        color::check("background", self.background)?;
        color::check("base_color", self.base_color)?;
        check_layer_count(self.layers.len())?;
        self.camera.map_or(Ok(()), |camera| camera.check().map_err(|error| error.within("camera")))
    }
}

fn check_layer_count(count: usize) -> Result<()> {
    if count > Scene::MAX_LAYERS {
        return Err(crate::Error::Limit(format!("there are {count} layers: a scene may have {}", Scene::MAX_LAYERS)));
    }
    Ok(())
}
