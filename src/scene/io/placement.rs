//! Positions in the scene file: points, the camera and instances. The file has doubles and a scene floats, so a scene
//! whose mesh is far out is measured from the middle of that mesh.

use glam::{DMat3, DVec3, Mat4, Quat, Vec3};
use serde::{Deserialize, Serialize};

use super::defaults::unless;
use crate::base::error::ensure;
use crate::scene::{Camera, Instance, Projection};
use crate::{Error, Result};

/// For a camera that gives neither a field of view nor a height.
const FOV_Y_DEGREES: f32 = 45.0;

#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(from = "[f64; 3]", untagged)]
pub(super) enum PointJson {
    /// It is written with fewer digits.
    Near([f32; 3]),
    Far([f64; 3]),
}

impl From<[f64; 3]> for PointJson {
    fn from(point: [f64; 3]) -> Self {
        Self::Far(point)
    }
}

impl PointJson {
    pub(super) fn new(point: Vec3, origin: DVec3) -> Self {
        if origin == DVec3::ZERO { Self::Near(point.into()) } else { Self::Far((point.as_dvec3() + origin).into()) }
    }

    pub(super) fn read(self, origin: DVec3) -> Vec3 {
        (self.exact() - origin).as_vec3()
    }

    fn exact(self) -> DVec3 {
        match self {
            Self::Near(point) => Vec3::from(point).as_dvec3(),
            Self::Far(point) => point.into(),
        }
    }
}

/// The points of a file that a scene's zeros stand for.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Origins {
    /// For the mesh and its layers.
    pub(super) mesh: DVec3,
    /// For the camera and the instances.
    pub(super) world: DVec3,
}

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "a camera object")]
pub(super) struct CameraJson {
    position: PointJson,
    target: PointJson,
    up: Option<[f32; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ortho_height: Option<f32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fov_y_degrees: Option<f32>,
}

impl CameraJson {
    pub(super) fn new(camera: Camera, Origins { world, .. }: Origins) -> Self {
        let (ortho_height, fov_y_degrees) = match camera.projection {
            Projection::Orthographic(height) => (Some(height), None),
            Projection::Perspective(degrees) => (None, Some(degrees)),
        };
        let [position, target] = [camera.position, camera.target].map(|point| PointJson::new(point, world));
        Self { position, target, up: Some(camera.up.into()), ortho_height, fov_y_degrees }
    }

    pub(super) fn read(self, Origins { world, .. }: Origins) -> Result<Camera> {
        let projection = match (self.ortho_height, self.fov_y_degrees) {
            (Some(height), None) => Projection::Orthographic(height),
            (None, degrees) => Projection::Perspective(degrees.unwrap_or(FOV_Y_DEGREES)),
            _ => return Err(Error::Invalid("it may have only one of ortho_height and fov_y_degrees".into())),
        };
        let camera = Camera::new(self.position.read(world), self.target.read(world), projection);
        // People write the usual up also for a camera that looks straight down.
        Ok(Camera { up: self.up.map(Vec3::from).filter(|&up| up != Vec3::Y).unwrap_or(camera.up), ..camera })
    }
}

#[derive(Deserialize, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, expecting = "an instance object")]
pub(super) struct InstanceJson {
    translation: Option<PointJson>,
    rotation: Option<[f32; 4]>,
    scale: Option<[f32; 3]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mask: Option<u32>,
}

impl InstanceJson {
    pub(super) fn new(Instance { transform, mask }: &Instance, origins: Origins) -> Result<Self> {
        let (scale, rotation, translation) = transform.to_scale_rotation_translation();
        let rebuilt = Mat4::from_scale_rotation_translation(scale, rotation, translation);
        ensure!(
            rebuilt.abs_diff_eq(*transform, 1e-4 * scale.abs().max_element()),
            "a sheared instance cannot be saved"
        );
        let (rotation, scale, mask) = (Some(rotation.into()), Some(scale.into()), unless(*mask, u32::MAX));
        let turned = Self { translation: None, rotation, scale, mask };
        Ok(Self {
            translation: Some(PointJson::new(translation, origins.world - turned.place(origins.mesh))),
            ..turned
        })
    }

    pub(super) fn read(&self, origins: Origins) -> Instance {
        let (scale, rotation) = self.scale_and_rotation();
        let translation = (self.place(origins.mesh) - origins.world).as_vec3();
        let transform = Mat4::from_scale_rotation_translation(scale, rotation.normalize(), translation);
        Instance { transform, mask: self.mask.unwrap_or(u32::MAX) }
    }

    /// Where it puts a point of the mesh.
    pub(super) fn place(&self, point: DVec3) -> DVec3 {
        let (scale, rotation) = self.scale_and_rotation();
        let turned = DMat3::from_quat(rotation.as_dquat().normalize()) * (scale.as_dvec3() * point);
        turned + self.translation.map_or(DVec3::ZERO, PointJson::exact)
    }

    fn scale_and_rotation(&self) -> (Vec3, Quat) {
        (self.scale.map_or(Vec3::ONE, Vec3::from), self.rotation.map_or(Quat::IDENTITY, Quat::from_array))
    }
}
