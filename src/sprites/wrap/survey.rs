//! The surface round a sprite, sampled for measuring a fit. The samples are not those that any fit is made from.

use std::ops::Range;

use glam::{DVec2, DVec3, IVec2, Vec3};

use super::ground::{Ground, Point};

/// Lines are this fraction of the sprite's mean half extent apart, but no more than the second of its shorter one.
const LINE_SPACING: [f32; 2] = [1.0 / 14.0, 1.0 / 4.0];
/// And at least this far, in radii of the bounding sphere.
const MIN_LINE_SPACING: f32 = 1.0 / 48.0;
/// Surface with another sheet within this fraction of the mean half extent over it is hidden, as the ground under a road is.
const HIDDEN_WITHIN: f32 = 0.1;
/// Or within this, if that sheet faces the same way. The surface is then inside something, as a plank is under a beam.
const ENCLOSED_WITHIN: f32 = 0.3;
/// Two sheets face the same way if the cosine between them is over this.
const SAME_WAY: f32 = 0.5;
/// A ray stands for at most 1 over this times its own cross-section, however steeply it meets a triangle.
const MIN_RAY_COSINE: f32 = 0.17;

/// A point of the surface, and the area that it stands for, which is 0 if it is hidden.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) point: Point,
    pub(super) area: f32,
}

/// Whether a point is hidden by the next one that a line meets on its way out.
fn is_hidden_by(ground: &Ground<'_>, point: Vec3, cover: Vec3, faces_the_same_way: bool) -> bool {
    point.distance(cover) < if faces_the_same_way { ENCLOSED_WITHIN } else { HIDDEN_WITHIN } * ground.half
}

fn line_spacing(ground: &Ground<'_>) -> f32 {
    (LINE_SPACING[0] * ground.half).min(LINE_SPACING[1] * ground.narrow()).max(MIN_LINE_SPACING)
}

/// Where the line of a lattice's square lies. A place of its own in each keeps planks and rails from beating with the lattice.
fn line_in(square: IVec2) -> DVec2 {
    let mixed = (square.x as u32).wrapping_mul(0x9e37_79b1) ^ (square.y as u32).wrapping_mul(0x85eb_ca6b) ^ 0x5bd1_e995;
    let bits = (mixed ^ mixed >> 15).wrapping_mul(0x2c1b_3c6d);
    square.as_dvec2() + (DVec2::new((bits >> 20).into(), (bits >> 8 & 0xfff).into()) + 0.5) / 4096.0
}

/// Calls `visit` with each square from `low` to `high` whose line pierces a triangle, which is given in squares, and with
/// the weights of its second and third corners there.
fn pierce([a, b, c]: [DVec2; 3], [low, high]: [IVec2; 2], mut visit: impl FnMut(IVec2, f64, f64)) {
    let (low, high) = (a.min(b).min(c).floor().as_ivec2().max(low), a.max(b).max(c).floor().as_ivec2().min(high));
    let area = (b - a).perp_dot(c - a);
    for square in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| IVec2::new(x, y))) {
        let at = line_in(square) - a;
        let (s, t) = (at.perp_dot(c - a) / area, (b - a).perp_dot(at) / area);
        if s >= 0.0 && t >= 0.0 && s + t <= 1.0 {
            visit(square, s, t);
        }
    }
}

/// All of the surface in the bounding sphere that is not hidden. Each triangle is pierced along the axis that it faces most.
pub(super) fn surface_in_sphere(ground: &Ground<'_>) -> Vec<Sample> {
    let spacing = line_spacing(ground);
    let last = IVec2::splat(spacing.recip() as i32);
    let mut hits: Vec<((usize, [i32; 2]), Point)> = Vec::new();
    for &(triangle, corners @ [a, b, c]) in &ground.triangles {
        let axis = (b - a).cross(c - a).abs().max_position();
        let across = corners.map(|at| DVec2::new(at[(axis + 1) % 3], at[(axis + 2) % 3]) / f64::from(spacing));
        pierce(across, [-last - 1, last], |square, s, t| {
            if (a + (b - a) * s + (c - a) * t).length() <= 1.0 {
                hits.push(((axis, square.into()), ground.point(triangle, s, t)));
            }
        });
    }
    hits.sort_unstable_by(|(line, point), (other, far)| {
        line.cmp(other).then(point.at[line.0].total_cmp(&far.at[line.0]))
    });
    let sample = |index: usize| {
        let (line @ (axis, _), point) = hits[index];
        let outward = hits.get(if point.face[axis] > 0.0 { index + 1 } else { index.wrapping_sub(1) });
        let is_hidden = outward.is_some_and(|(other, far)| {
            *other == line && is_hidden_by(ground, point.at, far.at, far.face.dot(point.face) > SAME_WAY)
        });
        (!is_hidden).then(|| Sample { point, area: spacing * spacing / point.face[axis].abs() })
    };
    (0..hits.len()).filter_map(sample).collect()
}

/// The area in the sprite's box that is too steep for the rays of a [`Sight`] to count, such as the sides of planks.
pub(super) fn grazed_area(ground: &Ground<'_>, samples: &[Sample]) -> f32 {
    let along = Vec3::from(ground.to_box.inverse().matrix3.z_axis).normalize();
    let in_box = |sample: &&Sample| ground.to_box.transform_point3(sample.point.at).abs().max_element() <= 1.0;
    let uncounted = |Sample { point, area }: &Sample| {
        // A smoothed normal may face the sprite though the triangle does not.
        let is_facing = point.face.dot(along).max(point.normal.dot(along)) > 0.0;
        if is_facing { area * (1.0 - point.face.dot(along) / MIN_RAY_COSINE).clamp(0.0, 1.0) } else { 0.0 }
    };
    samples.iter().filter(in_box).map(uncounted).sum()
}

/// What a grid of rays meets as it goes down through the sprite's box: all that a parallel projection would show on.
pub(super) struct Sight {
    /// Rays along l and along h.
    pub(super) size: IVec2,
    /// For each ray, row by row, its part of `hits`. None if it is outside the bounding sphere, where the pattern is clear.
    rays: Vec<Option<Range<usize>>>,
    /// From the top down, with their normals turned toward it. The back of a triangle under another has no area.
    pub(super) hits: Vec<Sample>,
    /// The sprite's own area.
    pub(super) area: f32,
    /// About how far apart the rays are.
    pub(super) spacing: f32,
}

impl Sight {
    pub(super) fn new(ground: &Ground<'_>) -> Self {
        let (spacing, [l, h], from_box) = (line_spacing(ground), ground.sides, ground.to_box.inverse());
        let size = IVec2::from([l, h].map(|side| (2.0 * side.length().min(1.0) / spacing).ceil().max(1.0) as i32));
        let (depth, to_box) = (Vec3::from(from_box.matrix3.z_axis), ground.to_box.as_daffine3());
        let mut found: Vec<(i32, f64, usize, Point)> = Vec::new();
        for &(triangle, corners) in &ground.triangles {
            let in_box @ [a, b, c]: [DVec3; 3] = corners.map(|corner| to_box.transform_point3(corner));
            pierce(
                in_box.map(|at| (at.truncate() + 1.0) / 2.0 * size.as_dvec2()),
                [IVec2::ZERO, size - 1],
                |square, s, t| {
                    let height = a.z + (b.z - a.z) * s + (c.z - a.z) * t;
                    if height.abs() <= 1.0 {
                        found.push((square.x + size.x * square.y, height, triangle, ground.point(triangle, s, t)));
                    }
                },
            );
        }
        found.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));

        let (ray_area, along) = (4.0 * l.perp_dot(h).abs() / size.element_product() as f32, depth.normalize());
        let mut sight = Self { size, rays: Vec::new(), hits: Vec::new(), area: 0.0, spacing };
        let mut found = found.into_iter().peekable();
        for ray in 0..size.element_product() {
            let place = (2.0 * line_in(IVec2::new(ray % size.x, ray / size.x)) / size.as_dvec2() - 1.0).as_vec2();
            let (is_in_sphere, first) = ((l * place.x + h * place.y).length() <= 1.0, sight.hits.len());
            let mut last_face = Vec3::ZERO;
            while let Some((_, _, triangle, point)) = found.next_if(|hit| hit.0 == ray) {
                let (cosine, above) = (point.face.dot(along), sight.hits[first..].last());
                let is_inside = std::mem::replace(&mut last_face, point.face).dot(point.face) > SAME_WAY;
                if !is_in_sphere || cosine < 0.0 && ground.mesh.look.is_single_sided(triangle) {
                    continue;
                }
                let is_hidden = above
                    .is_some_and(|above| cosine < 0.0 || is_hidden_by(ground, point.at, above.point.at, is_inside));
                let point =
                    Point { face: point.face * cosine.signum(), normal: point.normal * cosine.signum(), ..point };
                let area = if is_hidden { 0.0 } else { ray_area * along.z / cosine.abs().max(MIN_RAY_COSINE) };
                sight.hits.push(Sample { point, area });
            }
            sight.area += if is_in_sphere { ray_area } else { 0.0 };
            sight.rays.push(is_in_sphere.then_some(first..sight.hits.len()));
        }
        sight
    }

    /// What each ray meets first, row by row: what a viewer sees from the top of the box.
    pub(super) fn seen(&self) -> impl Iterator<Item = Option<&Sample>> {
        self.rays.iter().map(|hits| self.hits[hits.clone()?].first())
    }
}
