//! What is drawn for a scene's mesh: its triangles, its points as discs, or the box of its volume.

use std::sync::Arc;

use ash::vk;
use glam::Vec3;

use super::cached::Cached;
use super::geometry::{Geometry, GeometryDesc};
use super::hook::Hook;
use super::materials::{Materials, needs_attributes, own_look};
use super::queue::Submitter;
use super::texture::Textures;
use super::view::drawn_pose;
use crate::Result;
use crate::gpu::DeviceAllocator;
use crate::gpu::factory::Factory;
use crate::scene::Scene;
use crate::surface::{Bounds, Mesh, UvMap};

pub(super) struct Model {
    mesh: Arc<Mesh>,
    usage: Usage,
    pub(super) geometry: Geometry,
    pub(super) materials: Materials,
}

/// How a scene uses its mesh. A change of any of it needs a new model.
#[derive(Clone, Copy, PartialEq)]
struct Usage {
    deforms: bool,
    has_attributes: bool,
    own_look: bool,
    sliced: bool,
}

impl Usage {
    fn of(scene: &Scene) -> Self {
        Self {
            deforms: drawn_pose(scene).is_some(),
            has_attributes: needs_attributes(scene),
            own_look: own_look(scene).is_some(),
            sliced: scene.slicing.is_some(),
        }
    }
}

fn box_mesh(bounds: Bounds) -> Result<Mesh> {
    let cube = Mesh::builtin("cube")?;
    let corner = |at: &Vec3| Vec3::select(at.cmpgt(Vec3::ZERO), bounds.max, bounds.min);
    Mesh::new(cube.positions().iter().map(corner).collect(), cube.triangles().to_vec())
}

impl Model {
    /// The cached model, or a new one if that does not suit the scene.
    ///
    /// # Safety
    /// As for [`Cached::renew`].
    pub(super) unsafe fn renew<'a>(
        cached: &'a mut Cached<Self>,
        submitter: Submitter<'_>,
        allocator: &mut dyn DeviceAllocator,
        scene: &Scene,
        hook: Option<&Hook>,
    ) -> Result<&'a mut Self> {
        let upload = |factory: &mut Factory<'_>| Self::new(factory, submitter, scene, hook);
        // SAFETY: as the caller promises.
        unsafe { cached.renew(&submitter.device.raw, allocator, |model| model.suits(scene), upload) }
    }

    /// Uploads it, and waits for that.
    fn new(factory: &mut Factory<'_>, submitter: Submitter<'_>, scene: &Scene, hook: Option<&Hook>) -> Result<Self> {
        let usage @ Usage { deforms, has_attributes, sliced, .. } = Usage::of(scene);
        let mesh = if sliced { &box_mesh(scene.mesh.bounds())? } else { scene.mesh.solid() };
        let corner_uvs = mesh.look.corner_uvs.as_slice();
        let uvs = (has_attributes && !corner_uvs.is_empty()).then_some(corner_uvs);
        let texture = hook.and_then(|hook| hook.shader.texture.as_ref());
        Ok(Self {
            mesh: scene.mesh.clone(),
            usage,
            geometry: Geometry::new(mesh, GeometryDesc { deforms, has_attributes, uvs }, factory, submitter)?,
            materials: Materials::new(factory, Textures::new(submitter), mesh, usage.own_look, texture)?,
        })
    }

    /// The same triangles, with baked textures and their UVs. `views` has one for each `Channel`.
    pub(super) fn baked(
        factory: &mut Factory<'_>,
        submitter: Submitter<'_>,
        scene: &Scene,
        uvs: &UvMap,
        views: &[vk::ImageView],
    ) -> Result<Self> {
        let usage = Usage::of(scene);
        let desc = GeometryDesc { deforms: usage.deforms, has_attributes: true, uvs: Some(uvs.corners()) };
        Ok(Self {
            mesh: scene.mesh.clone(),
            usage,
            geometry: Geometry::new(&scene.mesh, desc, factory, submitter)?,
            materials: Materials::baked(factory, Textures::new(submitter), scene, views, uvs)?,
        })
    }

    /// Whether it still serves for the scene.
    pub(super) fn suits(&self, scene: &Scene) -> bool {
        Arc::ptr_eq(&self.mesh, &scene.mesh) && self.usage == Usage::of(scene)
    }

    /// Takes on the scene's pose and base colour.
    ///
    /// # Safety
    /// It suits the scene, and no frame is in flight.
    pub(super) unsafe fn update(&mut self, scene: &Scene) {
        // SAFETY: as the caller promises.
        unsafe {
            if let Some(pose) = drawn_pose(scene) {
                self.geometry.pose(pose, &scene.posed_look);
            }
            self.materials.update(scene, false);
        }
    }
}
