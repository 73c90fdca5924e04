//! Laying a ribbon's centre line on the surface. Each span between two points is a cubic. It is halved, and its middle is
//! moved to the surface, until the pieces are nearly straight and lie on that.

use glam::{DVec3, Vec3};

use super::description::{Ribbon, RibbonPoint};
use super::joint::Joint;
use crate::surface::{Mesh, PartSet, SurfacePoint};
use crate::{Error, Result};

/// The most segments in one ribbon.
pub(in crate::sprites) const MAX_SEGMENTS: usize = 1 << 16;
/// A segment is never longer than this many widths, and is not halved once it is shorter than this many.
const MAX_WIDTHS: f64 = 4.0;
const MIN_WIDTHS: f64 = 0.25;
/// Between those, it is halved if the curve or the surface turns by over 20° along it, whose cosine this is,
const MIN_TURN_COSINE: f64 = 0.94;
/// or if the surface leaves its chord by more than this fraction of the ribbon's depth.
const MAX_SAG: f64 = 0.1;
/// A surface that jumps is followed through this many halvings at most.
const MAX_HALVINGS: u32 = 24;
/// A point is on the back of a triangle only if that is nearer than any front by this fraction of the width.
const BACK_MARGIN: f32 = 0.05;
/// A ribbon is a loop if its ends are within this fraction of its width of each other.
const LOOP_GAP: f32 = 0.05;
/// A joint's normal is that of the surface within this many half widths.
const NORMAL_REACH: f64 = 2.0;
/// A search for the surface starts within one width, and widens by this factor.
const SEARCH_GROWTH: f32 = 4.0;

/// A ribbon's settings, and the surface that it may lie on.
#[derive(Clone, Copy)]
pub(in crate::sprites) struct Curve<'a> {
    pub(in crate::sprites) ribbon: &'a Ribbon,
    pub(in crate::sprites) mesh: Option<&'a Mesh>,
    pub(in crate::sprites) parts: Option<&'a PartSet>,
    /// Whether the layer looks the back of a triangle up with the normal of its front.
    pub(in crate::sprites) two_sided: bool,
}

impl Curve<'_> {
    /// The joints from `points[first]` on, which is at `distance`. Their planes are not set.
    pub(in crate::sprites) fn joints(&self, points: &[RibbonPoint], first: usize, distance: f64) -> Result<Vec<Joint>> {
        let mut joints: Vec<Joint> = Vec::new();
        for number in first..points.len() {
            let mut next = self.joint_at(points, number);
            match joints.last() {
                Some(&last) => self.subdivide(last, next, 0, &mut joints)?,
                None => {
                    next.distance = distance;
                    joints.push(next);
                }
            }
        }
        Ok(joints)
    }

    fn joint_at(&self, points: &[RibbonPoint], number: usize) -> Joint {
        let RibbonPoint { position, normal, width } = points[number];
        let [front, back] = [false, true].map(|back| self.nearest(position, normal, back, width, None));
        let gap = |found: Option<SurfacePoint>| found.map_or(f32::INFINITY, |own| own.position.distance(position));
        let found = if gap(back) + BACK_MARGIN * width < gap(front) { back } else { front };
        let joint = self.joint(found, position.as_dvec3(), normal.as_dvec3().normalize(), f64::from(width) / 2.0);
        let tangents = self.tangents(points, number).map(|tangent| along_surface(tangent, joint.normal));
        Joint { tangents, is_point: true, ..joint }
    }

    /// The directions in which the curve arrives at a point and leaves it.
    fn tangents(&self, points: &[RibbonPoint], number: usize) -> [DVec3; 2] {
        let last = points.len() - 1;
        if last == 0 {
            return [DVec3::X; 2];
        }
        let chord =
            |span: usize| (points[span + 1].position.as_dvec3() - points[span].position.as_dvec3()).normalize_or_zero();
        let is_loop = last > 2 && points[0].position.distance(points[last].position) < LOOP_GAP * points[0].width;
        if (number == 0 || number == last) && !is_loop {
            let (own, next) = if number == 0 { (0, 1.min(last - 1)) } else { (last - 1, last.saturating_sub(2)) };
            // An end span is an arc, so its two tangents mirror each other in its chord.
            let inner = (chord(own) + chord(next)).normalize_or_zero();
            return [if self.ribbon.smooth { 2.0 * chord(own) * chord(own).dot(inner) - inner } else { chord(own) }; 2];
        }
        let chords = [chord((number + last - 1) % last), chord(number % last)];
        let mean = (chords[0] + chords[1]).try_normalize().filter(|_| self.ribbon.smooth);
        mean.map_or(chords, |mean| [mean; 2])
    }

    /// Adds the joints after `from`, up to `to`.
    fn subdivide(&self, from: Joint, to: Joint, halvings: u32, joints: &mut Vec<Joint>) -> Result<()> {
        if joints.len() > MAX_SEGMENTS {
            return Err(too_long());
        }
        let (length, width) = (from.position.distance(to.position), from.half_width + to.half_width);
        if length > MIN_WIDTHS * width && halvings < MAX_HALVINGS {
            let middle = self.middle(from, to);
            let depth = self.ribbon.depth.map_or(width, f64::from);
            let sag = (middle.position - from.position.midpoint(to.position)).dot(middle.normal).abs();
            let pairs = [
                [from.tangents[1], middle.tangents[0]],
                [middle.tangents[1], to.tangents[0]],
                [from.tangents[1], to.tangents[0]],
                [from.normal, to.normal],
            ];
            let turns = pairs.iter().any(|[a, b]| a.dot(*b) < MIN_TURN_COSINE);
            // Across a gap in the surface, the middle falls on one of the ends.
            let advances = [from, to].iter().all(|end| end.position.distance(middle.position) < length);
            if advances && (length > MAX_WIDTHS * width || turns || sag > MAX_SAG * depth) {
                self.subdivide(from, middle, halvings + 1, joints)?;
                return self.subdivide(middle, to, halvings + 1, joints);
            }
        }
        let distance = joints.last().map_or(0.0, |last| last.distance) + length;
        joints.push(Joint { distance, ..to });
        Ok(())
    }

    /// The middle of the cubic between two joints, moved to the surface.
    fn middle(&self, from: Joint, to: Joint) -> Joint {
        let (chord, half_width) = (to.position - from.position, from.half_width.midpoint(to.half_width));
        let [leaving, arriving] = [from.tangents[1], to.tangents[0]].map(|tangent| tangent * chord.length());
        let position = from.position.midpoint(to.position) + (leaving - arriving) / 8.0;
        let tangent = 1.5 * chord - (leaving + arriving) / 4.0;
        let normal = (from.normal + to.normal).normalize_or(from.normal);

        // A span that leaves the surface, as in a jump, is not pulled back to it.
        let is_grounded = from.part.is_some() && to.part.is_some();
        let search = |part: Option<u32>| {
            let reaches = std::iter::successors(Some(2.0 * half_width as f32), |reach| {
                (is_grounded && f64::from(*reach) < chord.length() / 2.0).then_some(reach * SEARCH_GROWTH)
            });
            reaches
                .into_iter()
                .find_map(|reach| self.nearest(position.as_vec3(), normal.as_vec3(), from.back, reach, part))
        };
        let mut found = search(None);
        // A road lies just above its ground, and a chord may be nearer to that.
        if let Some(other) =
            found.filter(|own| from.part.is_some() && from.part == to.part && from.part != Some(own.part))
        {
            let is_above = |own: &SurfacePoint| {
                (own.position - other.position).reject_from(own.normal).length() < half_width as f32
            };
            found = search(from.part).filter(is_above).or(found);
        }
        // Over a hole in the surface, the nearest point is on its rim, and off the curve.
        let sideways = normal.cross(chord).normalize_or_zero();
        let is_on_course = |own: &SurfacePoint| {
            let aside = (own.position.as_dvec3() - position).dot(sideways);
            let ahead = (own.position.as_dvec3() - position).dot(chord) / chord.length_squared();
            aside.abs() < half_width.max(chord.length() / 8.0) && ahead.abs() < 0.45
        };
        let mut joint = self.joint(found.filter(is_on_course), position, normal, half_width);
        // Nor does the side of a plank draw the curve aside.
        let aside = (joint.position - position).dot(sideways);
        joint.position -= aside.clamp(-half_width, half_width) * sideways.reject_from_normalized(joint.normal);
        Joint { tangents: [along_surface(tangent, joint.normal); 2], ..joint }
    }

    /// A joint on a point of the surface, or without one at `position`. It has no direction yet.
    fn joint(&self, found: Option<SurfacePoint>, position: DVec3, normal: DVec3, half_width: f64) -> Joint {
        let on_surface = found.zip(self.mesh).map(|(point, mesh)| {
            let (front, back) =
                (mesh.mean_normal(point.on_side(point.back), half_width as f32), point.back && !self.two_sided);
            let own = if back { -front } else { front }.as_dvec3();
            let broad = self.broad_normal(point, normal, half_width).map(|broad| broad * broad.dot(own).signum());
            (point.position.as_dvec3(), broad.unwrap_or(own), back)
        });
        let (position, normal, back) = on_surface.unwrap_or((position, normal, false));
        Joint {
            position,
            normal,
            half_width,
            tangents: [DVec3::ZERO; 2],
            cuts: [DVec3::ZERO; 2],
            part: found.map(|point| point.part),
            back,
            distance: 0.0,
            is_point: false,
        }
    }

    /// The normal, to either side, of the plane through four points of the surface round one. Relief that is narrower than the
    /// ribbon hardly tilts it. `guide` is roughly the ribbon's normal there.
    fn broad_normal(&self, point: SurfacePoint, guide: DVec3, half_width: f64) -> Option<DVec3> {
        let step = (NORMAL_REACH * half_width) as f32;
        let facing = guide.as_vec3() * guide.as_vec3().dot(point.normal).signum();
        let surface = |offset: Vec3| {
            let found = self.nearest(point.position + offset, facing, point.back, 2.0 * step, Some(point.part));
            found.map(|own| own.position.as_dvec3())
        };
        let (x, y) = facing.any_orthonormal_pair();
        let [along_x, along_y] = [x, y].map(|axis| Some(surface(axis * step)? - surface(-axis * step)?));
        // A surface that is narrower than the ribbon gives no plane.
        Some(along_x?.cross(along_y?)).filter(|normal| normal.length() > f64::from(step).powi(2)).map(DVec3::normalize)
    }

    /// The nearest point within `reach` on the fronts that face along `normal`, or on the backs that do.
    fn nearest(&self, position: Vec3, normal: Vec3, back: bool, reach: f32, part: Option<u32>) -> Option<SurfacePoint> {
        let mesh = self.mesh?;
        let is_wanted = |triangle: usize| {
            mesh.is_in(self.parts, triangle)
                && part.is_none_or(|part| mesh.part_of(triangle) == part)
                && mesh.faces(triangle, if back { -normal } else { normal })
        };
        let (triangle, weights) = mesh.nearest(position, reach, is_wanted)?;
        Some(mesh.point_in(triangle, weights.y.into(), weights.z.into()).on_side(back))
    }
}

pub(in crate::sprites) fn too_long() -> Error {
    Error::Limit(format!("the ribbon is too long for its width: it would have more than {MAX_SEGMENTS} segments"))
}

/// The unit direction in the surface that is nearest to `direction`.
fn along_surface(direction: DVec3, normal: DVec3) -> DVec3 {
    direction.reject_from_normalized(normal).normalize_or(normal.any_orthonormal_vector())
}
