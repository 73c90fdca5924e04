//! A sprite and the surface under it, in the space in which it is fitted.

use glam::{Affine3A, DVec3, Mat3, Vec2, Vec3};

use crate::sprites::Sprite;
use crate::surface::{Mesh, PartSet};

/// About how many points stand for the surface under a sprite.
const POINTS: f32 = 260.0;
/// The mean half extent that sets the spacing of the points is at most this, in radii of the bounding sphere.
const MAX_HALF_EXTENT: f32 = 0.85;
/// The least spacing of the points in the same unit, which bounds their number for a long, thin sprite.
const MIN_SPACING: f32 = 1.0 / 32.0;
/// A triangle's back is chosen only if it is nearer than any front by this fraction of the sprite's shorter half extent.
const BACK_PENALTY: f32 = 0.1;

/// The space in which a sprite is fitted: its unit frame, scaled so that its bounding sphere has radius 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Space {
    pub(super) center: Vec3,
    pub(super) frame: Mat3,
    pub(super) radius: f32,
}

impl Space {
    fn corners(&self, mesh: &Mesh, triangle: usize) -> [DVec3; 3] {
        let to_frame = self.frame.transpose().as_dmat3();
        mesh.corners(triangle).map(|at| to_frame * (at - self.center.as_dvec3()) / f64::from(self.radius))
    }
}

/// The point of the surface that is nearest to a sprite's centre.
#[derive(Clone, Copy)]
pub(super) struct Seed {
    pub(super) triangle: usize,
    /// Barycentric.
    pub(super) weights: Vec3,
    /// Whether the sprite lies on the back of the triangles.
    on_back: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) at: Vec3,
    /// Its triangle's own normal, which unfolding needs, and the interpolated one, which the shader has.
    pub(super) face: Vec3,
    pub(super) normal: Vec3,
}

pub(super) struct Ground<'a> {
    pub(super) mesh: &'a Mesh,
    /// Those of the sprite's parts that may be in its box or in its bounding sphere, each with its corners.
    pub(super) triangles: Vec<(usize, [DVec3; 3])>,
    pub(super) space: Space,
    /// None if there is no surface within n of the sprite's centre.
    pub(super) seed: Option<Seed>,
    /// The sprite's l and h.
    pub(super) sides: [Vec2; 2],
    /// Into its box, whose sides are at ±1.
    pub(super) to_box: Affine3A,
    /// Its mean half extent, and how far apart the points are that it is fitted to.
    pub(super) half: f32,
    pub(super) spacing: f32,
}

impl<'a> Ground<'a> {
    /// For all that `swept` covers within `radius`.
    pub(super) fn new(mesh: &'a Mesh, parts: Option<&PartSet>, sprite: &Sprite, swept: &Sprite, radius: f32) -> Self {
        let (frame, seed) = (sprite.unit_frame(), seed(mesh, parts, sprite));
        let on_surface =
            seed.map(|seed| mesh.point_in(seed.triangle, seed.weights.y.into(), seed.weights.z.into()).position);
        let center =
            sprite.center + (on_surface.unwrap_or(sprite.center) - sprite.center).project_onto_normalized(frame.z_axis);
        let sides @ [l, h] = [swept.l, swept.h].map(|side| (frame.transpose() * side).truncate() / radius);
        let half = l.perp_dot(h).abs().sqrt().min(MAX_HALF_EXTENT);
        let [x, y, z] = swept.rows();
        let rows = Mat3::from_cols(x, y, z).transpose();
        let (space, mut triangles) = (Space { center, frame, radius }, Vec::new());
        let reach =
            ((swept.center - center).abs() + swept.l.abs() + swept.h.abs() + swept.n.abs()).max_element().max(radius);
        mesh.for_triangles_near(center.as_dvec3(), reach.into(), |triangle| {
            triangles.extend(mesh.is_in(parts, triangle).then(|| (triangle, space.corners(mesh, triangle))));
        });
        Self {
            mesh,
            triangles,
            space,
            seed,
            sides,
            to_box: Affine3A::from_mat3_translation(rows * (frame * radius), rows * (center - swept.center)),
            half,
            spacing: (2.0 * half / POINTS.sqrt()).max(MIN_SPACING),
        }
    }

    /// Whether a flat position is in the sprite, or within half a spacing of it, so that its rim is fitted and not guessed.
    pub(super) fn is_near_sprite(&self, at: Vec2) -> bool {
        let within = |side: Vec2, other: Vec2| {
            at.perp_dot(other).abs() <= side.perp_dot(other).abs() + 0.5 * self.spacing * other.length()
        };
        let [l, h] = self.sides;
        within(l, h) && within(h, l) && at.length() <= 1.0
    }

    /// Its shorter half extent.
    pub(super) fn narrow(&self) -> f32 {
        self.sides[0].length().min(self.sides[1].length())
    }

    /// −1 if the sprite lies on the back of the triangles, and else 1.
    pub(super) fn side(&self) -> f32 {
        if self.seed.is_some_and(|seed| seed.on_back) { -1.0 } else { 1.0 }
    }

    /// The point with these weights of a triangle's second and third corners, on the side that the sprite lies on.
    pub(super) fn point(&self, triangle: usize, s: f64, t: f64) -> Point {
        let [a, b, c] = self.space.corners(self.mesh, triangle);
        let normal = self.space.frame.transpose() * self.mesh.point_in(triangle, s, t).normal * self.side();
        let face = (b - a).cross(c - a).normalize_or(normal.as_dvec3()).as_vec3();
        Point { at: (a + (b - a) * s + (c - a) * t).as_vec3(), face: face * face.dot(normal).signum(), normal }
    }
}

fn seed(mesh: &Mesh, parts: Option<&PartSet>, sprite: &Sprite) -> Option<Seed> {
    let nearest = |on_back: bool| {
        let facing = if on_back { -sprite.n } else { sprite.n };
        let is_drawn = |triangle: usize| !on_back || !mesh.look.is_single_sided(triangle);
        let is_wanted =
            |triangle: usize| mesh.is_in(parts, triangle) && mesh.faces(triangle, facing) && is_drawn(triangle);
        let (triangle, weights) = mesh.nearest(sprite.center, sprite.n.length(), is_wanted)?;
        let distance = mesh.point_in(triangle, weights.y.into(), weights.z.into()).position.distance(sprite.center);
        // The inside of a thin wall is nearly as close as its front, but is never seen.
        let penalty = if on_back { distance + BACK_PENALTY * sprite.l.length().min(sprite.h.length()) } else { 0.0 };
        Some((distance + penalty, Seed { triangle, weights, on_back }))
    };
    [false, true].into_iter().filter_map(nearest).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, seed)| seed)
}
