//! What is drawn for a scene's mesh: its triangles, its points as discs, or the box of its volume.

use std::sync::Arc;

use super::geometry::Geometry;
use super::materials::{Materials, is_painted, own_look};
use super::queue::Submitter;
use super::texture::Textures;
use super::view::drawn_pose;
use super::{Device, RenderOptions};
use crate::Result;
use crate::gpu::objects::Maker;
use crate::scene::Scene;
use crate::surface::{Mesh, UvMap};

pub(super) struct Model {
    mesh: Arc<Mesh>,
    form: Form,
    pub(super) geometry: Geometry,
    pub(super) materials: Materials,
}

#[derive(Clone, Copy, PartialEq)]
struct Form {
    deforms: bool,
    painted: bool,
    own_look: bool,
    sliced: bool,
}

impl Form {
    fn of(scene: &Scene) -> Self {
        Self {
            deforms: drawn_pose(scene).is_some(),
            painted: is_painted(scene),
            own_look: own_look(scene).is_some(),
            sliced: scene.slicing.is_some(),
        }
    }
}

impl Model {
    /// Uploads it, and waits for that.
    pub(super) fn new<'d>(
        scene: &Scene,
        options: &RenderOptions,
        device: &'d Device,
        maker: &mut Maker<'_>,
        submitter: Submitter<'d>,
    ) -> Result<Self> {
        let form = Form::of(scene);
        let volume = form.sliced.then(|| {
            let (cube, bounds) = (Mesh::builtin("cube")?, scene.mesh.bounds());
            let corner = |at: &glam::Vec3| glam::Vec3::select(at.cmpgt(glam::Vec3::ZERO), bounds.max, bounds.min);
            Mesh::new(cube.positions().iter().map(corner).collect(), cube.triangles().to_vec())
        });
        let volume = volume.transpose()?;
        let (mesh, textures) =
            (volume.as_ref().unwrap_or_else(|| scene.mesh.solid()), Textures::new(device, submitter));
        let uvs = Some(mesh.look.corner_uvs.as_slice()).filter(|uvs| form.painted && !uvs.is_empty());
        Ok(Self {
            mesh: scene.mesh.clone(),
            form,
            geometry: Geometry::new(mesh, (form.deforms, form.painted), uvs, maker, submitter)?,
            materials: Materials::new(
                maker,
                textures,
                own_look(scene),
                mesh.triangles().len(),
                options.texture.as_ref(),
            )?,
        })
    }

    /// The same triangles, with baked textures and their UVs.
    pub(super) fn baked<'d>(
        scene: &Scene,
        uvs: &UvMap,
        views: &[ash::vk::ImageView],
        device: &'d Device,
        maker: &mut Maker<'_>,
        submitter: Submitter<'d>,
    ) -> Result<Self> {
        let form = Form::of(scene);
        Ok(Self {
            mesh: scene.mesh.clone(),
            form,
            geometry: Geometry::new(&scene.mesh, (form.deforms, true), Some(uvs.corners()), maker, submitter)?,
            materials: Materials::baked(maker, Textures::new(device, submitter), scene, (views, uvs))?,
        })
    }

    /// Whether it still serves for the scene.
    pub(super) fn suits(&self, scene: &Scene) -> bool {
        Arc::ptr_eq(&self.mesh, &scene.mesh) && self.form == Form::of(scene)
    }

    /// Takes on the scene's pose and base colour.
    ///
    /// # Safety
    /// It suits the scene, and no frame is in flight.
    pub(super) unsafe fn update(&mut self, scene: &Scene) {
        // SAFETY: as the caller promises.
        unsafe {
            drawn_pose(scene).inspect(|pose| self.geometry.pose(pose));
            self.materials.update(scene);
        }
    }
}
