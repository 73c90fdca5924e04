//! Which of a mesh's triangles the mesh itself hides from a camera. It draws them on the CPU, at a low resolution.
//!
//! It may miss surface that shows only through a gap of a pixel or two. That is then read from a coarser tile.

use glam::{DMat4, UVec2, Vec2, Vec3, Vec3Swizzles, Vec4, Vec4Swizzles};
use smallvec::SmallVec;

use super::geometry::Geometry;
use crate::surface::{Alpha, Bounds};

/// A sample stands for at least so many pixels each way, and there are at most so many along the longer side.
const MIN_SAMPLE_PIXELS: u32 = 2;
const MAX_SAMPLES_ALONG: u32 = 512;
/// Triangles are clipped to this many times the view's width and height.
const GUARD_BAND: f32 = 2.0;
/// A box that covers more samples than this counts as seen, without a look at them.
const MAX_BOX_SAMPLES: usize = 1024;
const NONE: u32 = u32::MAX;

/// x and y in samples, with their centres at whole numbers. In z is the nearness, which is linear on the screen.
type Projected = Vec3;

pub(super) struct Occlusion {
    /// To clip space, with w times the nearness in z. It takes positions relative to `center`.
    to_clip: glam::Mat4,
    center: Vec3,
    size: UVec2,
    /// For each sample, the nearness of the nearest triangle.
    nearness: Vec<f32>,
    pub(super) is_seen: Vec<bool>,
}

impl Occlusion {
    /// `positions` are the mesh's own, or its pose.
    pub(super) fn new(
        geometry: &Geometry,
        positions: &[Vec3],
        to_clip: DMat4,
        pixels: UVec2,
        reversed_depth: bool,
    ) -> Self {
        let (mesh, center) = (&*geometry.mesh, geometry.mesh.bounds().center());
        let mut rows = (to_clip * DMat4::from_translation(center.as_dvec3())).as_mat4().transpose();
        let has_perspective = rows.w_axis.xyz() != Vec3::ZERO;
        rows.z_axis = if has_perspective {
            Vec4::W
        } else if reversed_depth {
            rows.z_axis
        } else {
            -rows.z_axis
        };
        let step = pixels.max_element().div_ceil(MAX_SAMPLES_ALONG).max(MIN_SAMPLE_PIXELS);
        let size = pixels.map(|side| side.div_ceil(step));
        let nearness = vec![f32::MIN; size.element_product() as usize];
        let mut own =
            Self { to_clip: rows.transpose(), center, size, nearness, is_seen: vec![false; mesh.triangles().len()] };

        let clips: Vec<Vec4> = positions.iter().map(|&position| own.clip(position)).collect();
        let (mut nearest, mut unsampled) = (vec![NONE; own.nearness.len()], Vec::new());
        // In clip space, the fronts of a mesh that is not mirrored are those whose corners have this sign.
        let front_sign = super::lens::Lens::new(to_clip, pixels, reversed_depth).front_sign();
        for (corners, triangle) in mesh.triangles().iter().zip(0u32..) {
            let corners @ [a, b, c] = corners.map(|corner| clips[corner as usize]);
            let polygon: SmallVec<[Projected; 7]> =
                clipped(corners).into_iter().map(|clip| own.project(clip)).collect();
            let faces_away = a.xyw().dot(b.xyw().cross(c.xyw())) * front_sign < 0.0;
            let look = &mesh.look;
            let is_solid = look.material_of(triangle as usize).is_none_or(|material| material.alpha == Alpha::Opaque);
            let mut is_sampled = false;
            for last in
                (2..polygon.len()).filter(|_| is_solid && !(faces_away && look.is_single_sided(triangle as usize)))
            {
                is_sampled |= own.draw([polygon[0], polygon[last - 1], polygon[last]], triangle, &mut nearest);
            }
            if !is_sampled && !polygon.is_empty() {
                unsampled.push((triangle, Bounds::around(polygon)));
            }
        }
        nearest
            .into_iter()
            .filter(|&triangle| triangle != NONE)
            .for_each(|triangle| own.is_seen[triangle as usize] = true);
        for (triangle, bounds) in unsampled {
            own.is_seen[triangle as usize] = own.shows(bounds);
        }
        own
    }

    fn clip(&self, position: Vec3) -> Vec4 {
        self.to_clip * (position - self.center).extend(1.0)
    }

    fn project(&self, clip: Vec4) -> Projected {
        let at = clip.xyz() / clip.w;
        ((at.xy() + 1.0) * 0.5 * self.size.as_vec2() - 0.5).extend(at.z)
    }

    /// Returns whether it covers a sample, seen or not.
    fn draw(&mut self, [a, b, c]: [Projected; 3], triangle: u32, nearest: &mut [u32]) -> bool {
        let (min, max) =
            (a.min(b).min(c).xy().ceil().max(Vec2::ZERO), a.max(b).max(c).xy().floor().min(self.size.as_vec2() - 1.0));
        if min.x > max.x || min.y > max.y {
            return false;
        }
        let normal = (b - a).cross(c - a);
        let (slope, mut is_sampled) = (normal.xy() / -normal.z, false);
        for y in min.y as usize..=max.y as usize {
            let (row, mut low, mut high) = (y as f32, f32::MAX, f32::MIN);
            for [from, to] in [[a, b], [b, c], [c, a]] {
                // Both triangles of an edge work it out from its upper end, so that no sample falls between them.
                let [from, to] = if from.y < to.y { [from, to] } else { [to, from] };
                if from.y <= row && row < to.y {
                    let x = from.x + (to.x - from.x) * (row - from.y) / (to.y - from.y);
                    (low, high) = (low.min(x), high.max(x));
                }
            }
            let (start, end) = ((low + 1.0) as usize, ((high + 1.0) as usize).min(self.size.x as usize));
            let first = y * self.size.x as usize;
            for x in start..end {
                let nearness = a.z + slope.dot(Vec2::new(x as f32, row) - a.xy());
                if nearness >= self.nearness[first + x] {
                    (self.nearness[first + x], nearest[first + x]) = (nearness, triangle);
                }
                is_sampled = true;
            }
        }
        is_sampled
    }

    /// Whether a projected box is in front of any sample in it or next to it.
    fn shows(&self, Bounds { min, max }: Bounds) -> bool {
        let [start, end] = [min.xy(), max.xy() + 2.0].map(|at| at.as_uvec2().min(self.size).as_usizevec2());
        let row = |y: usize| &self.nearness[y * self.size.x as usize..][start.x..end.x];
        (end - start).element_product() > MAX_BOX_SAMPLES
            || (start.y..end.y).any(|y| row(y).iter().any(|&own| own <= max.z))
    }

    /// Whether anything in a box may be seen. It is in the same space as the positions.
    pub(super) fn may_show(&self, bounds: Bounds) -> bool {
        let clips = bounds.corners().map(|corner| self.clip(corner));
        clips.iter().any(|clip| clip.w <= 0.0) || self.shows(Bounds::around(clips.map(|clip| self.project(clip))))
    }
}

/// What lies of a triangle within the guard band, which is all in front of the camera.
fn clipped(corners: [Vec4; 3]) -> SmallVec<[Vec4; 7]> {
    let mut polygon = SmallVec::from_slice(&corners);
    if corners.iter().all(|clip| clip.xy().abs().max_element() < GUARD_BAND * clip.w) {
        return polygon;
    }
    for side in [Vec4::X, Vec4::NEG_X, Vec4::Y, Vec4::NEG_Y].map(|side| side + GUARD_BAND * Vec4::W) {
        let whole = std::mem::take(&mut polygon);
        for (&from, &to) in whole.iter().zip(whole.iter().cycle().skip(1)) {
            let (start, end) = (side.dot(from), side.dot(to));
            polygon.extend((start > 0.0).then_some(from));
            polygon.extend(((start > 0.0) != (end > 0.0)).then(|| from.lerp(to, start / (start - end))));
        }
    }
    polygon
}
