//! The meshes and the decals of the game's workloads, in metres.

use std::f32::consts::TAU;
use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use texsprite::glam::{Vec2, Vec3, vec2, vec3};
use texsprite::sprites::{PatternId, Sprite};
use texsprite::surface::Mesh;
use texsprite::{Error, Result};

/// The widths of the three kinds of decal.
const IMPACT: f32 = 0.1;
pub const CHARACTER_DECAL: f32 = 0.1;
pub const TERRAIN_DECAL: f32 = 0.05;
const LEVEL_SIDE: f32 = 40.0;

/// A grid of quads, whose corners `place` gives from two fractions.
pub fn grid([columns, rows]: [u32; 2], place: impl Fn(Vec2) -> Vec3) -> Result<Arc<Mesh>> {
    let cells = |columns: u32, rows: u32| (0..rows).flat_map(move |y| (0..columns).map(move |x| (x, y)));
    let positions =
        cells(columns + 1, rows + 1).map(|(x, y)| place(vec2(x as f32 / columns as f32, y as f32 / rows as f32)));
    let quad = |(x, y): (u32, u32)| {
        let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(right, up)| (y + up) * (columns + 1) + x + right);
        [[a, b, c], [a, c, d]]
    };
    Mesh::new(positions.collect(), cells(columns, rows).flat_map(quad).collect()).map(Arc::new)
}

/// A square of rolling ground round the origin, with z up.
fn ground(quads: [u32; 2], side: f32) -> Result<Arc<Mesh>> {
    let height = |at: Vec2| 0.02 * (11.0 * at.x).sin() * (9.0 * at.y).cos() + 0.003 * (67.0 * at.x + 43.0 * at.y).sin();
    grid(quads, |at| (at - 0.5).extend(height(at)) * side)
}

/// 30,000 triangles.
pub fn level() -> Result<Arc<Mesh>> {
    ground([125, 120], LEVEL_SIDE)
}

/// 2 km of 131,072 triangles.
pub fn terrain() -> Result<Arc<Mesh>> {
    ground([256, 256], 2000.0)
}

/// A closed, lumpy figure of 10,000 triangles, 1.8 high.
pub fn character() -> Result<Arc<Mesh>> {
    grid([50, 100], |at| {
        let radius = (at.y * (1.0 - at.y)).sqrt() * (0.45 + 0.15 * (14.0 * at.y).sin());
        (Vec2::from_angle(TAU * at.x) * radius * vec2(1.0, 0.65)).extend(1.8 * at.y)
    })
}

/// Decals of one width all over a mesh. Each `seed` gives others.
pub fn decals(mesh: &Mesh, pattern: PatternId, count: usize, width: f32, seed: usize) -> Result<Vec<Sprite>> {
    let points = mesh.spread_points(count, seed as u64)?.into_iter().enumerate();
    Ok(points
        .map(|(number, point)| Sprite::facing(pattern, point.position, point.normal, width, number as f32))
        .collect())
}

/// Impacts at random places of the level, or of a square of this side in its middle.
pub fn impacts(level: &Mesh, pattern: PatternId, count: usize, side: Option<f32>) -> Result<Vec<Sprite>> {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let impact = |_| {
        let at = (Vec2::from(random.random::<[f32; 2]>()) - 0.5) * side.unwrap_or(LEVEL_SIDE);
        let point = level.closest_point(vec3(at.x, at.y, 0.0), Vec3::Z, LEVEL_SIDE / 32.0);
        let point = point.ok_or_else(|| Error::Invalid("an impact has missed the level".into()))?;
        Ok(Sprite::facing(pattern, point.position, point.normal, IMPACT, random.random_range(0.0..TAU)))
    };
    (0..count).map(impact).collect()
}
