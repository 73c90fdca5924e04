//! A mesh with its layers and a camera. With the feature `io`, scenes, meshes and images are read
//! from files and written to them.
#![forbid(unsafe_code)]

mod camera;
mod flow;
#[cfg(feature = "io")]
mod io;
mod picture;
mod playback;
mod rig;

use std::sync::Arc;

pub use camera::{Camera, Projection};
pub use flow::Flow;
use glam::{Mat4, Vec3, Vec4};
#[cfg(feature = "io")]
pub use io::{Document, Source, write_atomically};
pub use picture::Picture;
pub use playback::Playback;
pub use rig::Rig;

use crate::Result;
use crate::base::color;
use crate::base::error::ensure;
use crate::sprites::{Patterns, SpriteLayer, check_time};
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
    /// The mesh is drawn once with each of these transforms, with the same layers. Default: one identity.
    pub instances: Vec<Mat4>,
    /// The clip that [`Self::set_time`] poses the mesh by.
    pub playback: Option<Playback>,
    /// The sprites that [`Self::set_time`] moves.
    pub flows: Vec<Flow>,
    time: f64,
    pose: Option<Vec<Vec3>>,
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
            instances: vec![Mat4::IDENTITY],
            playback: None,
            flows: Vec::new(),
            time: 0.0,
            pose: None,
        }
    }

    /// Seconds, from 0 to 10⁹.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Sets the time that sprites are animated to, poses the mesh, and moves the flows. The result
    /// does not depend on earlier times.
    pub fn set_time(&mut self, time: f64) -> Result<()> {
        check_time("the time", time)?;
        if let Some(playback) = &self.playback {
            self.set_pose(playback.pose(time)?)?;
        }
        self.time = time;
        self.flows.iter().try_for_each(|flow| flow.apply(time, &mut self.layers, &self.patterns))
    }

    /// Where the mesh's vertices are drawn, unless that is at rest.
    pub fn pose(&self) -> Option<&[Vec3]> {
        self.pose.as_deref()
    }

    /// Deforms the mesh, and tells the layers.
    pub fn set_pose(&mut self, positions: Vec<Vec3>) -> Result<()> {
        self.mesh.check_pose(&positions)?;
        self.layers.iter_mut().try_for_each(|layer| layer.set_pose(&positions))?;
        self.pose = Some(positions);
        Ok(())
    }

    /// The camera that fills a picture of this width over height with every instance, all through
    /// the clip. It looks from +z, unless it would see a flat mesh edge-on.
    pub fn framing(&self, aspect: f32) -> Camera {
        let corners = self.playback.as_ref().map(|playback| playback.bounds.corners());
        let points = corners.as_ref().map_or(self.mesh.positions(), |corners| corners);
        let placed =
            self.instances.iter().flat_map(|instance| points.iter().map(|&point| instance.transform_point3(point)));
        Camera::framing(placed, aspect)
    }

    pub(crate) fn check(&self) -> Result<()> {
        color::check("background", self.background)?;
        color::check("base_color", self.base_color)?;
        check_layer_count(self.layers.len())?;
        ensure!(!self.instances.is_empty(), "instances is empty: there must be at least one");
        for (number, instance) in self.instances.iter().enumerate() {
            let usable = instance.is_finite() && instance.determinant().is_normal() && instance.row(3) == Vec4::W;
            ensure!(usable, "instances[{number}] must be a finite, affine transform that does not flatten the mesh");
        }
        self.pose().map_or(Ok(()), |pose| self.mesh.check_pose(pose))?;
        self.camera.map_or(Ok(()), |camera| camera.check().map_err(|error| error.within("camera")))
    }
}

fn check_layer_count(count: usize) -> Result<()> {
    if count > Scene::MAX_LAYERS {
        return Err(crate::Error::Limit(format!("there are {count} layers: a scene may have {}", Scene::MAX_LAYERS)));
    }
    Ok(())
}
