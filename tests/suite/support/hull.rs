//! A ship's side as a game would model it: loose planks, wales, a rail on posts, a mast, rigging, and a deck with
//! T-junctions. The library's own tests use this file too.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3, vec2, vec3};

#[derive(Default)]
pub struct Hull {
    pub positions: Vec<Vec3>,
    pub triangles: Vec<[u32; 3]>,
}

/// The side is 8 long and 2 high, and bulges toward +z.
pub fn side(x: f32, y: f32, out: f32) -> Vec3 {
    vec3(x, y, out + 1.0 - 0.04 * x * x - 0.25 * (y - 1.4) * (y - 1.4))
}

impl Hull {
    pub fn new() -> Self {
        let mut hull = Self::default();
        // Each plank's lower edge lies over the next one down.
        for row in 0..10 {
            let y = 0.2 * row as f32;
            hull.beam(&[vec2(y, 0.0), vec2(y, 0.04), vec2(y + 0.22, 0.015), vec2(y + 0.22, -0.02)]);
        }
        for y in [0.7, 1.3] {
            hull.beam(&[vec2(y, 0.0), vec2(y, 0.13), vec2(y + 0.1, 0.13), vec2(y + 0.1, 0.0)]);
        }
        hull.beam(&[vec2(2.4, -0.05), vec2(2.4, 0.05), vec2(2.47, 0.05), vec2(2.47, -0.05)]);
        for post in 0..27 {
            let x = 0.3 * post as f32 - 3.9;
            hull.rod(side(x, 2.0, 0.0), side(x, 2.4, 0.0), 0.03);
        }
        hull.rod(vec3(0.0, 1.8, -0.5), vec3(0.0, 5.0, -0.5), 0.2);
        let shroud = |x: f32, up: f32| side(x, 1.0, 0.45).lerp(vec3(0.0, 5.0, -0.3), up);
        (0..5).map(|number| 0.35 * number as f32 - 0.7).for_each(|x| hull.rod(shroud(x, 0.0), shroud(x, 1.0), 0.015));
        (1..12).map(|step| step as f32 / 14.0).for_each(|up| hull.rod(shroud(-0.7, up), shroud(0.7, up), 0.01));
        for (strip, pieces) in [3, 7, 2, 5].into_iter().enumerate() {
            let z = 0.3 - 0.5 * strip as f32;
            hull.sheet(pieces, 1, |s, t| vec3(8.0 * s - 4.0, 1.8, z - 0.5 * t));
        }
        hull
    }

    /// Its front is where s turns counter-clockwise into t.
    fn sheet(&mut self, columns: u32, rows: u32, at: impl Fn(f32, f32) -> Vec3) {
        let first = self.positions.len() as u32;
        for row in 0..=rows {
            self.positions
                .extend((0..=columns).map(|column| at(column as f32 / columns as f32, row as f32 / rows as f32)));
        }
        for corner in (0..rows).flat_map(|row| (0..columns).map(move |column| first + row * (columns + 1) + column)) {
            self.triangles.extend([
                [corner, corner + 1, corner + columns + 2],
                [corner, corner + columns + 2, corner + columns + 1],
            ]);
        }
    }

    /// Along the side, with a section whose corners are each a height and a distance out.
    fn beam(&mut self, section: &[Vec2]) {
        self.sheet(16, section.len() as u32, |s, t| {
            let corner = section[(t * section.len() as f32).round() as usize % section.len()];
            side(8.0 * s - 4.0, corner.x, corner.y)
        });
    }

    fn rod(&mut self, from: Vec3, to: Vec3, radius: f32) {
        let (u, v) = (to - from).normalize().any_orthonormal_pair();
        self.sheet(10, 1, |s, t| from.lerp(to, t) + (u * (TAU * s).cos() + v * (TAU * s).sin()) * radius);
    }
}
