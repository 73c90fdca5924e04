//! The built-in meshes. Each is centred on the origin, and fits within ±1.

use std::f32::consts::{PI, TAU};

use glam::{Vec3, vec3};

use super::Mesh;
use crate::{Error, Result};

impl Mesh {
    /// The names that [`Self::builtin`] takes.
    pub const BUILTIN: &[&str] = &["plane", "cube", "sphere", "cylinder", "torus", "knot", "snake"];

    /// A mesh made by code, centred on the origin and within ±1. `plane` faces +z, and only it has UVs.
    pub fn builtin(name: &str) -> Result<Self> {
        let mut shape = Shape::default();
        match name {
            "plane" => shape.face(Vec3::ZERO, Vec3::X, Vec3::Y),
            "cube" => {
                for (u, v) in [(Vec3::X, Vec3::Y), (Vec3::Y, Vec3::Z), (Vec3::Z, Vec3::X)] {
                    shape.face(u.cross(v), u, v);
                    shape.face(v.cross(u), v, u);
                }
            }
            "sphere" => shape.sheet(64, 32, |s, t| {
                let point = around(s) * (PI * t.min(1.0 - t)).sin() - Vec3::Y * (PI * t).cos();
                (point, point)
            }),
            "cylinder" => {
                let radius = 0.6;
                shape.sheet(96, 1, |s, t| (around(s) * radius + Vec3::Y * (2.0 * t - 1.0), around(s)));
                shape.sheet(96, 1, |s, t| (around(s) * radius * t - Vec3::Y, -Vec3::Y));
                shape.sheet(96, 1, |s, t| (around(s) * radius * (1.0 - t) + Vec3::Y, Vec3::Y));
            }
            "torus" => shape.tube(96, 32, 0.32, |angle| vec3(angle.cos(), angle.sin(), 0.0) * 0.68),
            "knot" => shape.tube(240, 32, 0.2, |angle| {
                let radius = 0.53 + 0.26 * (3.0 * angle).cos();
                vec3(radius * (2.0 * angle).sin(), radius * (2.0 * angle).cos(), 0.28 * (3.0 * angle).sin())
            }),
            "snake" => shape.sheet(64, 240, |s, t| {
                let profile = |t: f32| snake_profile(t.clamp(0.0, 1.0));
                let (at, slope) = (profile(t), profile(t + 0.002) - profile(t - 0.002));
                let outward = vec3(0.0, turn(s).cos(), turn(s).sin());
                (Vec3::X * at.x + outward * at.y, (outward * slope.x - Vec3::X * slope.y).normalize())
            }),
            _ => {
                let known = Self::BUILTIN.join(", ");
                return Err(Error::Invalid(format!("there is no built-in mesh {name:?}: there are {known}")));
            }
        }
        let normals = shape.triangles.iter().map(|corners| corners.map(|at| shape.normals[at as usize])).collect();
        let uv = |vertex: u32| shape.positions[vertex as usize].truncate() * glam::vec2(0.5, -0.5) + 0.5;
        let uvs: Option<Vec<_>> =
            (name == "plane").then(|| shape.triangles.iter().map(|corners| corners.map(uv)).collect());
        let mesh = Self::new(shape.positions, shape.triangles)?.with_corner_normals(normals)?;
        if let Some(uvs) = uvs { mesh.with_corner_uvs(uvs) } else { Ok(mesh) }
    }
}

/// x and the radius, from the tail at t = 0 to the nose at 1. Rings crowd at the ends, to round them.
fn snake_profile(t: f32) -> glam::Vec2 {
    let x = -(PI * t).cos();
    let tail = 1.0 - (1.0 - ((x + 1.0) / 0.8).min(1.0)).powi(2);
    let bulge = |at: f32, width: f32| (-((x - at) / width).powi(2)).exp();
    let nose = (1.0 - ((x - 0.86).max(0.0) / 0.14).powi(2)).max(0.0).sqrt();
    glam::Vec2::new(
        x,
        (0.075 * tail - 0.02 * bulge(0.69, 0.13) + 0.008 * bulge(0.84, 0.07)) * if t < 1.0 { nose } else { 0.0 },
    )
}

/// The angle of a fraction of a turn. A whole turn is exactly none, so that seams close.
fn turn(fraction: f32) -> f32 {
    TAU * fraction.fract()
}

/// A horizontal unit vector.
fn around(fraction: f32) -> Vec3 {
    vec3(turn(fraction).sin(), 0.0, turn(fraction).cos())
}

#[derive(Default)]
struct Shape {
    positions: Vec<Vec3>,
    normals: Vec<Vec3>,
    triangles: Vec<[u32; 3]>,
}

impl Shape {
    /// A grid over the unit square, which `at` maps to a position and a normal.
    fn sheet(&mut self, columns: u32, rows: u32, at: impl Fn(f32, f32) -> (Vec3, Vec3)) {
        let first = self.positions.len() as u32;
        for row in 0..=rows {
            for column in 0..=columns {
                let (position, normal) = at(column as f32 / columns as f32, row as f32 / rows as f32);
                self.positions.push(position);
                self.normals.push(normal);
            }
        }
        for row in 0..rows {
            for column in 0..columns {
                let low = first + row * (columns + 1) + column;
                let high = low + columns + 1;
                for triangle in [[low, low + 1, high + 1], [low, high + 1, high]] {
                    let [a, b, c] = triangle.map(|vertex| self.positions[vertex as usize]);
                    // At a pole two corners meet.
                    if a != b && b != c {
                        self.triangles.push(triangle);
                    }
                }
            }
        }
    }

    fn face(&mut self, center: Vec3, u: Vec3, v: Vec3) {
        self.sheet(1, 1, |s, t| (center + u * (2.0 * s - 1.0) + v * (2.0 * t - 1.0), u.cross(v)));
    }

    /// A tube round a closed curve that never runs along z.
    fn tube(&mut self, segments: u32, sides: u32, radius: f32, curve: impl Fn(f32) -> Vec3) {
        self.sheet(segments, sides, |s, t| {
            let tangent = (curve(turn(s) + 0.01) - curve(turn(s) - 0.01)).normalize();
            let side = tangent.cross(Vec3::Z).normalize();
            let normal = side * turn(t).cos() + side.cross(tangent) * turn(t).sin();
            (curve(turn(s)) + normal * radius, normal)
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shapes_fit_the_unit_box_and_wind_outward() {
        for name in Mesh::BUILTIN {
            let mesh = Mesh::builtin(name).unwrap();
            assert!(mesh.positions().iter().all(|point| point.abs().max_element() <= 1.0001), "{name}");
            for (face, normals) in mesh.corner_normals().iter().enumerate() {
                assert!(mesh.area_vector(face).normalize().as_vec3().dot(normals[0]) > 0.9, "{name}");
            }
        }
        assert!((Mesh::builtin("sphere").unwrap().area() / (4.0 * std::f64::consts::PI) - 1.0).abs() < 0.01);
    }
}
