//! What stands before the mirror, and how it is seen.

use std::sync::Arc;

use texsprite::glam::{Mat4, Quat, UVec2, Vec2, Vec3, Vec4, vec2, vec3, vec4};
use texsprite::scene::Scene;
use texsprite::sprites::{LayerOptions, Mark, Pattern, Projector, Scatter};
use texsprite::surface::{Aim, Mesh, Parts};

use crate::Result;

const BASE_COLOR: Vec4 = vec4(0.42, 0.44, 0.48, 1.0);
pub const EYE: Vec3 = vec3(3.1, 2.7, 5.0);
pub const TARGET: Vec3 = vec3(0.0, 0.75, -0.7);
/// The vertical field of view.
pub const DEGREES: f32 = 31.0;
pub const MIRROR_Z: f32 = -1.6;

/// As in world.glsl.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub struct View {
    camera_to_world: [f32; 16],
    pub size: UVec2,
    pixel_angle: f32,
    pub samples: u32,
    mirror_center: Vec2,
    pub mirror_half_size: Vec2,
    pub layer: u32,
    pub is_lit: u32,
}

impl View {
    pub fn new(size: UVec2) -> Self {
        let back = (EYE - TARGET).normalize();
        let right = Vec3::Y.cross(back).normalize();
        let camera =
            Mat4::from_cols(right.extend(0.0), back.cross(right).extend(0.0), back.extend(0.0), EYE.extend(1.0));
        Self {
            camera_to_world: camera.to_cols_array(),
            size,
            pixel_angle: 2.0 * (DEGREES / 2.0).to_radians().tan() / size.y as f32,
            samples: 2,
            mirror_center: vec2(1.0, MIRROR_Z),
            mirror_half_size: vec2(2.6, 1.0),
            layer: 0,
            is_lit: 1,
        }
    }
}

/// A floor, a crate and a knot, as the parts 0, 1 and 2.
fn mesh() -> Result<Mesh> {
    let place = Mat4::from_scale_rotation_translation;
    let shapes = [
        ("cube", place(vec3(3.0, 0.04, 1.6), Quat::IDENTITY, vec3(0.0, -0.04, 0.0))),
        ("cube", place(Vec3::splat(0.5), Quat::from_rotation_y(-0.25), vec3(1.25, 0.5, -0.1))),
        ("knot", place(Vec3::splat(0.7), Quat::IDENTITY, vec3(-0.75, 0.62, 0.3))),
    ];
    let (mut positions, mut triangles, mut parts) = (Vec::new(), Vec::new(), Vec::new());
    for (part, (name, transform)) in (0..).zip(shapes) {
        let (shape, first) = (Mesh::builtin(name)?, positions.len() as u32);
        positions.extend(shape.positions().iter().map(|&position| transform.transform_point3(position)));
        triangles.extend(shape.triangles().iter().map(|triangle| triangle.map(|corner| first + corner)));
        parts.resize(triangles.len(), part);
    }
    Ok(Mesh::new(positions, triangles)?.with_parts(parts)?)
}

/// Its one layer has a red gear on the back of the crate, which only the mirror shows.
pub fn still_life() -> Result<Scene> {
    let mut scene = Scene::new(Arc::new(mesh()?));
    (scene.base_color, scene.background) = (Some(BASE_COLOR), vec4(0.018, 0.02, 0.026, 1.0));
    let mut layer = scene.new_layer(LayerOptions::default())?;
    let scatters = [
        ("gear", 70, 0.25..=0.55, [vec4(0.9, 0.55, 0.15, 1.0), vec4(0.55, 0.2, 0.08, 1.0)]),
        ("disc", 26, 0.18..=0.36, [vec4(0.02, 0.2, 0.8, 1.0), vec4(0.02, 0.6, 0.55, 1.0)]),
        ("scale", 1500, 0.11..=0.14, [vec4(0.1, 0.55, 0.12, 1.0), vec4(0.6, 0.7, 0.1, 1.0)]),
    ];
    for (part, (name, count, size, tint)) in (0..).zip(scatters) {
        let (pattern, mut scatter) = (scene.patterns.add(name, Pattern::builtin(name)?)?, Scatter::new(count));
        (scatter.size, scatter.tint, scatter.parts, scatter.projector) =
            (Some(size), tint, Parts::one(part), Projector::SURFACE);
        layer.insert_all(&scene.patterns, &scatter.place(&scene.mesh, &scene.patterns, &[pattern])?)?;
    }
    let mut gear = Mark::new(scene.patterns.add("pinion", Pattern::builtin("pinion")?)?, 0.85);
    (gear.sprite.tint, gear.keep_to_part) = (vec4(1.0, 0.05, 0.03, 1.0), true);
    let from_behind = Aim::Ray { origin: vec3(1.37, 0.5, MIRROR_Z), direction: Vec3::Z, max_distance: f32::INFINITY };
    layer.mark(&scene.patterns, &gear, from_behind, Mat4::IDENTITY.into())?;
    scene.layers.push(layer.into());
    Ok(scene)
}
