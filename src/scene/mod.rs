//! A mesh with its layers and a camera. With the feature `io`, scenes, meshes and images are read
//! from files and written to them.
#![forbid(unsafe_code)]

mod baked;
mod camera;
mod flow;
#[cfg(feature = "io")]
mod io;
mod picking;
mod playback;
mod rig;

use std::sync::Arc;

pub use baked::Baked;
pub(crate) use baked::BakedMaps;
pub use camera::{Camera, Projection};
pub use flow::Flow;
use glam::{Mat4, Vec3, Vec4};
#[cfg(feature = "io")]
pub(crate) use io::ModelBake;
#[cfg(feature = "io")]
pub use io::{
    BakeOptions, BakedModel, Discarded, Document, Loading, MeshRules, PatchSource, PatternSource, Photograph, Source,
    TextSource, TextureSet, read_text, replace_file, write_atomically,
};
pub use picking::Pick;
pub use playback::Playback;
pub(crate) use rig::PosedLook;
pub use rig::Rig;

use crate::base::color;
use crate::base::mistake::{Locate, Mistake, require, within};
use crate::sprites::{LayerOptions, Patterns, Placed, Sprite, SpriteId, SpriteLayer, check_time};
use crate::surface::Mesh;
use crate::{Error, Layer, Result};

/// How the composite colour becomes a pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shading {
    /// By glTF's metallic-roughness model, in a studio that follows the camera, tone mapped.
    #[default]
    Pbr,
    /// As it is.
    Unlit,
}

/// One copy of the mesh. Make it from its transform, and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// Affine, and it may mirror.
    pub transform: Mat4,
    /// It shows only sprites that have one of these bits in their own mask. Default: every bit.
    pub mask: u32,
}

impl From<Mat4> for Instance {
    fn from(transform: Mat4) -> Self {
        Self { transform, mask: u32::MAX }
    }
}

/// Shows the space in the mesh's bounds instead of its surface, as unlit slices, one behind another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Slicing {
    /// From the nearest corner to the furthest, from 1 to 1024.
    pub slices: u32,
    /// A slab this thick, in the mesh's units, is as opaque as its sprites' alpha says.
    pub thickness: f32,
}

impl Slicing {
    /// From its two fields.
    pub fn new(slices: u32, thickness: f32) -> Self {
        Self { slices, thickness }
    }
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
    /// What lies under the first layer, in the same form. Default: none, which is the mesh's own
    /// materials and vertex colours, or else white.
    pub base_color: Option<Vec4>,
    /// Of what lies there, from 0 to 1. Default: none, which is the mesh's own, or else 0.5.
    pub roughness: Option<f32>,
    /// Likewise, or else 0.
    pub metalness: Option<f32>,
    /// Default: none. Set it before layers are added.
    pub slicing: Option<Slicing>,
    /// The patterns of all layers.
    pub patterns: Patterns,
    /// From the bottom one up.
    pub layers: Vec<Layer>,
    /// The mesh is drawn once for each, with the same layers. Default: one, in place.
    pub instances: Vec<Instance>,
    /// The clip that [`Self::set_time`] poses the mesh by.
    pub playback: Option<Playback>,
    /// The sprites that [`Self::set_time`] moves.
    pub flows: Vec<Flow>,
    time: f64,
    pose: Option<Vec<Vec3>>,
    /// What else the clip has changed, if the pose is a clip's.
    pub(crate) posed_look: PosedLook,
}

impl Scene {
    /// The most layers that a scene may have.
    pub const MAX_LAYERS: usize = crate::abi::renderer::MAX_DRAWN_LAYERS as usize;

    /// A bare mesh.
    pub fn new(mesh: Arc<Mesh>) -> Self {
        Self {
            mesh,
            camera: None,
            shading: Shading::default(),
            background: Vec4::W,
            base_color: None,
            roughness: None,
            metalness: None,
            slicing: None,
            patterns: Patterns::new(),
            layers: Vec::new(),
            instances: vec![Mat4::IDENTITY.into()],
            playback: None,
            flows: Vec::new(),
            time: 0.0,
            pose: None,
            posed_look: PosedLook::default(),
        }
    }

    /// An empty layer that suits the scene: on its mesh, or with [`Self::slicing`] in its bounds.
    pub fn new_layer(&self, options: LayerOptions) -> Result<SpriteLayer> {
        match self.slicing {
            Some(_) => SpriteLayer::in_bounds(self.mesh.bounds(), options),
            None => SpriteLayer::on_surface(self.mesh.clone(), options),
        }
    }

    /// Puts such a layer on top, with these sprites in it.
    pub fn add_layer(&mut self, options: LayerOptions, sprites: &[Sprite]) -> Result<Placed<Vec<SpriteId>>> {
        let mut layer = self.new_layer(options)?;
        let placed = layer.insert_all(&self.patterns, sprites)?;
        self.layers.push(layer.into());
        Ok(placed)
    }

    /// The layers that hold sprites.
    pub fn sprite_layers(&self) -> impl Iterator<Item = &SpriteLayer> + Clone {
        self.layers.iter().filter_map(|layer| if let Layer::Sprites(sprites) = layer { Some(&**sprites) } else { None })
    }

    /// Seconds, from 0 to 10⁹.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// Sets the time that sprites are animated to and liquids run to, poses the mesh, and moves the flows. The result
    /// does not depend on earlier times.
    pub fn set_time(&mut self, time: f64) -> Result<()> {
        check_time("the time", time)?;
        if let Some(playback) = &self.playback {
            let (positions, look) = playback.pose(time)?;
            self.set_pose(positions)?;
            self.posed_look = look;
        }
        self.time = time;
        for layer in &mut self.layers {
            if let Layer::Liquid(layer) = layer {
                // A time that is a whole number of steps but for rounding has that step.
                let steps = (time * layer.liquid().steps_per_second + 1e-6) as u32;
                layer.set_step(steps.saturating_add(layer.liquid().head_start));
            }
        }
        self.flows.iter().try_for_each(|flow| flow.apply(time, &mut self.layers, &self.patterns))
    }

    /// Where the mesh's vertices are drawn, unless that is at rest.
    pub fn pose(&self) -> Option<&[Vec3]> {
        self.pose.as_deref()
    }

    /// Deforms the mesh, and tells the layers.
    pub fn set_pose(&mut self, positions: Vec<Vec3>) -> Result<()> {
        self.mesh.check_pose(&positions)?;
        for layer in &mut self.layers {
            if let Layer::Sprites(layer) = layer {
                layer.set_pose(&positions)?;
            }
        }
        (self.pose, self.posed_look) = (Some(positions), PosedLook::default());
        Ok(())
    }

    /// Puts the mesh back at rest.
    pub fn clear_pose(&mut self) -> Result<()> {
        if self.pose.is_some() {
            self.set_pose(self.mesh.positions().to_vec())?;
        }
        self.pose = None;
        Ok(())
    }

    /// The camera that fills a picture of this width over height with every instance, all through
    /// the clip. It looks from +z, unless it would see a flat mesh edge-on.
    pub fn framing(&self, aspect: f32) -> Camera {
        let many = self.instances.len() > 1 && self.instances.len() * self.mesh.positions().len() > 1 << 22;
        let corners =
            self.slicing.map(|_| self.mesh.bounds()).or(self.playback.as_ref().map(|playback| playback.bounds));
        let corners = corners.or(many.then(|| self.mesh.bounds()));
        let corners = corners.map(|bounds| bounds.corners());
        let points = corners.as_ref().map_or(self.mesh.solid().positions(), |corners| corners);
        let placed = self
            .instances
            .iter()
            .flat_map(|instance| points.iter().map(|&point| instance.transform.transform_point3(point)));
        Camera::framing(placed, aspect)
    }

    /// Whether any sprite cuts a hole in the surface.
    pub(crate) fn has_holes(&self) -> bool {
        self.sprite_layers().any(|layer| layer.features().contains(crate::sprites::Features::HOLES))
    }

    /// A copy without the layers, whose patterns keep their handles.
    #[cfg(feature = "io")]
    fn fork(&self) -> Self {
        Self {
            mesh: self.mesh.clone(),
            patterns: self.patterns.fork(),
            layers: Vec::new(),
            flows: Vec::new(),
            instances: self.instances.clone(),
            playback: self.playback.clone(),
            pose: self.pose.clone(),
            posed_look: self.posed_look.clone(),
            ..*self
        }
    }

    pub(crate) fn check(&self) -> Result<(), Mistake> {
        color::check("background", self.background)?;
        color::check("base_color", self.base_color.unwrap_or_default())?;
        within("roughness", self.roughness.unwrap_or_default(), 0.0..=1.0)?;
        within("metalness", self.metalness.unwrap_or_default(), 0.0..=1.0)?;
        if let Some(Slicing { slices, thickness }) = self.slicing {
            within("volume.slices", slices, 1..=1024)?;
            require!(
                thickness.is_normal() && thickness > 0.0,
                "volume.thickness",
                "is {thickness}: it must be a length above 0"
            );
            require!(
                self.layers.iter().all(|layer| layer.as_sprites().is_ok_and(|layer| layer.surface().is_none())),
                "volume",
                "is set, but a layer was made on the surface, and is empty elsewhere"
            );
            let bounds = self.mesh.bounds();
            require!(
                bounds.min.cmplt(bounds.max).all(),
                "volume",
                "is set, but the mesh is flat, so its bounds hold no space"
            );
        }
        check_layer_count(self.layers.len())?;
        require!(!self.instances.is_empty(), "instances", "is empty: there must be at least one");
        for (number, instance) in self.instances.iter().map(|instance| instance.transform).enumerate() {
            let usable = instance.is_finite() && instance.determinant().is_normal() && instance.row(3) == Vec4::W;
            if !usable {
                let cause = "it must be a finite, affine transform that does not flatten the mesh";
                return Err(Error::Invalid(cause.into())).at_entry("instances", number);
            }
        }
        self.pose().map_or(Ok(()), |pose| self.mesh.check_pose(pose))?;
        self.camera.map_or(Ok(()), |camera| camera.check().at("camera"))
    }
}

fn check_layer_count(count: usize) -> Result<()> {
    if count > Scene::MAX_LAYERS {
        return Err(Error::Limit(format!("there are {count} layers: a scene may have {}", Scene::MAX_LAYERS)));
    }
    Ok(())
}
