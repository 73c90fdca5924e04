//! Discs packed onto the parts of a mesh where a parallel projection will not smear them.

use texsprite::Result;
use texsprite::glam::Vec3;
use texsprite::sprites::{PatternId, Sprite};
use texsprite::surface::{Mesh, SurfacePoint};

/// Points that stand for the surface, for each disc.
const SAMPLES: usize = 60;
/// A disc ends where the surface has turned by the angle with this cosine.
const FLAT_ENOUGH: f32 = 0.45;
/// A disc's box is this deep, over its radius.
const DEPTH: f32 = 0.6;

#[derive(Clone, Copy)]
pub struct Spot {
    center: Vec3,
    normal: Vec3,
    pub radius: f32,
}

impl Spot {
    pub fn sprite(&self, pattern: PatternId, radians: f32) -> Sprite {
        let mut sprite = Sprite::facing(pattern, self.center, self.normal, 2.0 * self.radius, radians);
        sprite.n *= DEPTH;
        sprite
    }
}

pub struct Packing {
    pub count: usize,
    /// The discs' area over the mesh's, were they all of the largest size.
    pub coverage: f32,
    /// The share of its radius that a disc keeps to itself.
    pub reach: f32,
}

impl Packing {
    /// Takes the largest disc that still fits, again and again.
    pub fn on(&self, mesh: &Mesh) -> Result<Vec<Spot>> {
        let points = mesh.spread_points(self.count * SAMPLES, 1)?;
        let largest = (mesh.area() as f32 * self.coverage / self.count as f32 / std::f32::consts::PI).sqrt();
        let mut free: Vec<Spot> = points.iter().map(|point| widest_at(point, &points, largest)).collect();
        let mut taken = Vec::new();
        while taken.len() < self.count
            && let Some(&best) = free.iter().max_by(|a, b| a.radius.total_cmp(&b.radius))
        {
            let best = Spot { radius: best.radius.max(0.1 * largest), ..best };
            for spot in free.iter_mut().filter(|spot| spot.normal.dot(best.normal) > -0.5) {
                spot.radius = spot.radius.min(spot.center.distance(best.center) / self.reach - best.radius);
            }
            taken.push(best);
        }
        Ok(taken)
    }
}

fn widest_at(point: &SurfacePoint, points: &[SurfacePoint], largest: f32) -> Spot {
    let center = point.position;
    let within = |distance: f32| points.iter().filter(move |other| other.position.distance(center) < distance);
    let same_side = within(0.6 * largest).map(|other| other.normal).filter(|normal| normal.dot(point.normal) > 0.0);
    let normal = same_side.sum::<Vec3>().normalize_or(point.normal);
    let limit = |other: &SurfacePoint| {
        let (offset, facing) = (other.position - center, other.normal.dot(normal));
        let (across, height) = (offset.reject_from_normalized(normal).length(), offset.dot(normal).abs());
        // What faces right away is the far side of a wall, which the sprite does not reach.
        let bends = facing > -0.3 && (facing < FLAT_ENOUGH || height > DEPTH * across.max(0.3 * largest));
        if bends { across.max(height / DEPTH).min(offset.length()) } else { largest }
    };
    Spot { center, normal, radius: within(1.2 * largest).map(limit).fold(largest, f32::min) }
}
