//! The report's Figure 9: 600 overlapping scales that stay rigid on an undulating body.

use std::f32::consts::TAU;

use texsprite::glam::{Vec3, vec3};
use texsprite::scene::{Camera, Document, Projection, Source};
use texsprite::sprites::{LayerOptions, Sprite};
use texsprite::surface::{Mesh, SurfacePoint};
use texsprite::{Error, Result};

use super::common::{BACKGROUND, patterns, spread};
use crate::documents::bare_mesh;

const ROWS: u32 = 50;
const ROUND: u32 = 12;

pub fn snake(document: &mut Document) -> Result<()> {
    *document = bare_mesh(Source::from("builtin:snake"))?;
    document.play(0, true)?;
    let kinds = patterns(document, &["scale", "eye"])?;
    let scene = &mut document.scene;

    let step = 1.96 / ROWS as f32;
    let scale = |number: u32| {
        let (row, column) = (number / ROUND, number % ROUND);
        let turn = (column as f32 + 0.5 * (row % 2) as f32) / ROUND as f32;
        let point = on_body(&scene.mesh, -0.965 + step * row as f32, TAU * turn)?;
        let around = Vec3::X.cross(point.normal).normalize();
        let width = point.position.with_x(0.0).length() * TAU / ROUND as f32;
        let sprite = Sprite::new(
            kinds[0],
            point.position,
            around * width * 0.85,
            point.normal.cross(around) * step * 1.5,
            point.normal * 0.03,
        );
        // Those nearer the head lie on top.
        Ok(sprite
            .with_order(row as i32)
            .with_tint((markings(row, turn) * (0.85 + 0.3 * spread(number as usize))).extend(1.0)))
    };
    let eye = |angle: f32| {
        on_body(&scene.mesh, 0.915, angle)
            .map(|point| Sprite::facing(kinds[1], point.position, point.normal, 0.042, TAU / 4.0))
    };
    let layers = [(0..ROWS * ROUND).map(scale).collect::<Result<Vec<_>>>()?, vec![eye(0.8)?, eye(-0.8)?]];

    let mut options = LayerOptions::default();
    options.rigid = true;
    for sprites in layers {
        scene.add_layer(options, &sprites)?;
    }
    scene.camera = Some(Camera::new(vec3(0.0, -1.0, 2.5), Vec3::ZERO, Projection::Perspective(30.0)));
    (scene.base_color, scene.background) = (Some(vec3(0.05, 0.12, 0.02).extend(1.0)), BACKGROUND);
    scene.set_time(0.0)
}

/// The surface at `x`, turned by `angle` from the back, which faces +z.
fn on_body(mesh: &Mesh, x: f32, angle: f32) -> Result<SurfacePoint> {
    let outward = vec3(0.0, angle.sin(), angle.cos());
    let mut point = None;
    for _ in 0..4 {
        let radius = point.map_or(0.05, |point: SurfacePoint| point.position.with_x(0.0).length());
        point = mesh.closest_point(Vec3::X * x + outward * radius, outward, 0.2);
    }
    point.ok_or_else(|| Error::Invalid(format!("the snake has no body at x = {x}")))
}

/// Diamonds down a green back, and a pale belly. `turn` is from the back, in whole turns.
fn markings(row: u32, turn: f32) -> Vec3 {
    let from_back = turn.min(1.0 - turn) * 2.0 * ROUND as f32;
    let diamond = from_back + ((row % 6) as f32 - 3.0).abs();
    match diamond {
        _ if from_back > 8.5 => vec3(0.8, 0.75, 0.35),
        _ if row >= ROWS - 7 => vec3(0.1, 0.36, 0.05),
        ..1.5 => vec3(0.95, 0.62, 0.06),
        ..3.5 => vec3(0.03, 0.06, 0.02),
        _ => vec3(0.12, 0.45, 0.06),
    }
}
