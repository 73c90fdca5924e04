//! Building a layer on long thin triangles, against the same surface in even ones.

use std::f32::consts::TAU;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use texsprite::Result;
use texsprite::glam::{EulerRot, Quat, Vec2, Vec3};
use texsprite::sprites::{LayerOptions, Pattern, Patterns, Scatter, SpriteLayer};

use super::worlds::grid;

const SPRITES: usize = 2000;
/// The quads of the two meshes, which have 20,000 triangles each.
const QUADS: [[u32; 2]; 2] = [[10_000, 1], [100, 100]];

/// Where a point of the unit square lies.
type Shape = fn(Vec2) -> Vec3;

/// Each pair has the milliseconds on thin triangles, and on even ones. Both are the fastest of their rounds.
#[derive(Deserialize, Serialize)]
pub struct SliverRow {
    pub shape: String,
    /// `insert_all` on a mesh that was never searched before.
    pub build_ms: [f64; 2],
    /// That, and laying out the MIP levels.
    pub with_levels_ms: [f64; 2],
}

/// A plane, a pipe and a cone, all at a slant to the axes.
pub fn measure(rounds: u32) -> Result<Vec<SliverRow>> {
    let shapes: [(&str, Shape); 3] = [
        ("plane", |at| at.extend(0.0)),
        ("pipe", |at| (Vec2::from_angle(TAU * at.x) / TAU).extend(at.y)),
        ("cone", |at| (Vec2::from_angle(TAU * at.x) * (1.0 - at.y)).extend(0.3 * at.y)),
    ];
    let (mut patterns, slant) = (Patterns::new(), Quat::from_euler(EulerRot::XYZ, 0.5, 0.6, 0.7));
    let disc = patterns.add("disc", Pattern::builtin("disc")?)?;
    let row = |(shape, place): (&str, Shape)| {
        let mesh = |quads: [u32; 2]| grid(quads, |at| slant * place(at));
        let sprites = Scatter::new(SPRITES).place(&*mesh(QUADS[1])?, &patterns, &[disc])?;
        let mut row = SliverRow { shape: shape.into(), build_ms: [f64::MAX; 2], with_levels_ms: [f64::MAX; 2] };
        for way in (0..rounds).flat_map(|_| 0..QUADS.len()) {
            let (mesh, start) = (mesh(QUADS[way])?, Instant::now());
            let mut layer = SpriteLayer::on_surface(mesh, LayerOptions::default())?;
            layer.insert_all(&patterns, &sprites)?;
            row.build_ms[way] = row.build_ms[way].min(start.elapsed().as_secs_f64() * 1e3);
            layer.prepare_filter();
            row.with_levels_ms[way] = row.with_levels_ms[way].min(start.elapsed().as_secs_f64() * 1e3);
        }
        Ok(row)
    };
    shapes.into_iter().map(row).collect()
}
