//! The level, its swaying target and the camera, in metres.

use std::sync::Arc;

use texsprite::glam::{Mat4, Quat, Vec2, Vec3, Vec4, vec2, vec3, vec4};
use texsprite::surface::{Aim, Mesh};

use crate::Result;

/// Places in the list of objects.
pub const FLOOR: usize = 0;
pub const WALL: usize = 1;
pub const TARGET: usize = 2;

const EYE: Vec3 = vec3(0.8, 2.2, 5.0);

pub struct Object {
    pub mesh: Arc<Mesh>,
    pub transform: Mat4,
    color: Vec3,
    /// How far it bends at most, in radians.
    sway: f32,
}

/// As in draw.glsl.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Draw {
    to_view: Mat4,
    color: Vec3,
    bend: f32,
    lamp: Vec4,
    layers: [u32; 4],
    lens: Vec2,
    padding: Vec2,
}

/// As in sparks.comp.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct SparkStep {
    pub origin: Vec3,
    pub seconds: f32,
    pub normal: Vec3,
    /// The group of sparks to light, or `u32::MAX` for none.
    pub burst: u32,
}

/// A built-in mesh, with each vertex moved.
fn reshaped(name: &str, moved: impl Fn(Vec3) -> Vec3) -> Result<Arc<Mesh>> {
    let mesh = Mesh::builtin(name)?;
    Ok(Arc::new(Mesh::new(mesh.positions().iter().copied().map(moved).collect(), mesh.triangles().to_vec())?))
}

pub fn level() -> Result<Vec<Object>> {
    let still = |mesh: Arc<Mesh>, transform: Mat4, color: Vec3| Object { mesh, transform, color, sway: 0.0 };
    let floor = reshaped("plane", |at| vec3(6.0 * at.x, 0.0, 1.5 - 3.5 * at.y))?;
    let wall = reshaped("plane", |at| vec3(6.0 * at.x, 2.5 + 2.5 * at.y, -2.0))?;
    let pin = reshaped("sphere", |at| {
        let radius = 0.36 + 0.11 * (4.6 * at.y + 3.0).sin() - 0.1 * at.y;
        vec3(at.x * radius, (0.8 + 1.05 * at.y).max(0.0), at.z * radius)
    })?;
    // The crates share a mesh, which each scales in its own way.
    let cube = Arc::new(Mesh::builtin("cube")?);
    let wooden_crate = |half: Vec3, radians: f32, x: f32, z: f32| {
        let transform = Mat4::from_scale_rotation_translation(half, Quat::from_rotation_y(radians), vec3(x, half.y, z));
        still(cube.clone(), transform, vec3(0.42, 0.29, 0.17))
    };
    Ok(vec![
        still(floor, Mat4::IDENTITY, vec3(0.36, 0.36, 0.37)),
        still(wall, Mat4::IDENTITY, vec3(0.35, 0.42, 0.52)),
        Object { sway: 0.35, ..still(pin, Mat4::IDENTITY, Vec3::splat(0.58)) },
        wooden_crate(Vec3::splat(0.5), 0.5, -1.7, -1.0),
        wooden_crate(vec3(0.85, 0.3, 0.35), -0.25, 1.8, -1.3),
    ])
}

impl Object {
    /// How much a vertex follows the upper bone.
    pub fn weight(position: Vec3) -> f32 {
        (position.y / 2.0).clamp(0.0, 1.0)
    }

    fn bend(&self, seconds: f64) -> f32 {
        self.sway * (0.8 * seconds).sin() as f32
    }

    /// Its vertices as object.vert skins them, unless it never bends. Only a shot needs them.
    pub fn pose(&self, seconds: f64) -> Option<Vec<Vec3>> {
        let bone = Quat::from_rotation_z(self.bend(seconds));
        let skin = |&rest: &Vec3| rest.lerp(bone * rest, Self::weight(rest));
        (self.sway > 0.0).then(|| self.mesh.positions().iter().map(skin).collect())
    }

    pub fn draw(&self, camera: Draw, layers: [u32; 4], seconds: f64) -> Draw {
        Draw { to_view: camera.to_view * self.transform, color: self.color, bend: self.bend(seconds), layers, ..camera }
    }
}

/// What is drawn in the world's own space, in a window of this size.
pub fn camera(size: Vec2) -> Draw {
    let to_view =
        Mat4::from_rotation_translation(Quat::from_rotation_y(0.14) * Quat::from_rotation_x(-0.25), EYE).inverse();
    let lamp = to_view * vec4(-0.6, 3.6, 2.4, 1.0);
    // Vulkan's y points down.
    Draw { to_view, lamp, lens: 3.5 * vec2(size.y / size.x, -1.0), ..Draw::default() }
}

/// The ray through a pixel.
pub fn aim(pixel: Vec2, size: Vec2) -> Aim {
    let Draw { to_view, lens, .. } = camera(size);
    let direction = to_view.inverse().transform_vector3(((2.0 * pixel / size - 1.0) / lens).extend(-1.0));
    Aim::Ray { origin: EYE, direction, max_distance: f32::INFINITY }
}
