//! How small a camera's pixels are on some surface, in the rest pose.

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2, Vec4Swizzles};

use crate::surface::Bounds;

/// The rows of a transform to clip space.
#[derive(Clone, Copy)]
pub(super) struct Lens {
    x: DVec4,
    y: DVec4,
    w: DVec4,
    /// The eye in homogeneous coordinates, with a w that is not negative. Without perspective, it is the way toward the viewer.
    /// Its length is such that `eye.xyz - eye.w * p`, over w cubed, is the area in clip space of a unit square at p.
    eye: DVec4,
    half_size: DVec2,
    /// Whether `eye` has the other sign than the cofactors that it comes from.
    is_turned: bool,
}

impl Lens {
    pub(super) fn new(to_clip: DMat4, size: UVec2, reversed_depth: bool) -> Self {
        let [x, y, z, w] = [0, 1, 2, 3].map(|row| to_clip.row(row));
        let [across_x, across_y, across_w] = [(y, w), (w, x), (x, y)].map(|(a, b)| a.xyz().cross(b.xyz()));
        let eye = (-x.w * across_x - y.w * across_y - w.w * across_w).extend(x.xyz().dot(across_x));
        let is_turned = if eye.w == 0.0 { (z.dot(eye) > 0.0) != reversed_depth } else { eye.w < 0.0 };
        Self { x, y, w, eye: if is_turned { -eye } else { eye }, half_size: size.as_dvec2() / 2.0, is_turned }
    }

    /// The sign of the determinant of a triangle's x, y and w in clip space, when its front is seen.
    pub(super) fn front_sign(&self) -> f32 {
        if self.is_turned { 1.0 } else { -1.0 }
    }

    /// A lower bound on the width of a pixel's footprint, for surface in a box whose normals lie in another. A long footprint
    /// counts as at least `min_aspect` of its length. None if no such surface can be seen.
    pub(super) fn smallest_pixel(&self, bounds: Bounds, normals: Bounds, min_aspect: f64) -> Option<f64> {
        let (min, max) = (bounds.min.as_dvec3(), bounds.max.as_dvec3());
        let (center, half) = (((min + max) / 2.0).extend(1.0), (max - min) / 2.0);
        let spread = |row: DVec4| row.xyz().abs().dot(half);
        let sides = [self.w + self.x, self.w - self.x, self.w + self.y, self.w - self.y];
        if sides.into_iter().any(|side| side.dot(center) + spread(side) < 0.0) {
            return None;
        }
        let [far, near] = [min, max].map(|corner| self.eye.xyz() - self.eye.w * corner);
        let most = |normal: DVec3| (normal * far).max(normal * near);
        let facing = most(normals.min.as_dvec3()).max(most(normals.max.as_dvec3())).element_sum();
        if facing <= 0.0 {
            return None;
        }
        let depth = self.w.dot(center) - spread(self.w);
        if depth <= 0.0 {
            return Some(0.0);
        }
        // How fast the pixel's coordinates change with the position, where the box is nearest and furthest off the axis.
        let gradient = |row: DVec4| {
            let off_axis = ((row.dot(center).abs() + spread(row)) / depth).min(1.0).copysign(row.dot(center));
            (row.xyz() - off_axis * self.w.xyz()) / depth
        };
        let (along_x, along_y) = (gradient(self.x) * self.half_size.x, gradient(self.y) * self.half_size.y);
        let (xx, yy, xy) = (along_x.length_squared(), along_y.length_squared(), along_x.dot(along_y));
        let (mean, deviation) = ((xx + yy) / 2.0, ((xx - yy) * (xx - yy) / 4.0 + xy * xy).sqrt());
        let area = depth.powi(3) / (self.half_size.element_product() * facing);
        Some((mean + deviation).sqrt().recip().max(min_aspect * area * (mean - deviation).max(0.0).sqrt()))
    }
}

#[cfg(test)]
mod tests {
    use glam::{Vec3, uvec2};

    use super::*;

    fn point(at: Vec3) -> Bounds {
        Bounds { min: at, max: at }
    }

    /// Each looks down -z, and shows 2 units from top to bottom at a depth of 5.
    fn lenses() -> [Lens; 3] {
        let perspective = DMat4::from_cols(DVec4::X * 5.0, DVec4::Y * -5.0, -DVec4::W, DVec4::Z * 0.1);
        let parallel = |depth: f64| DMat4::from_scale(DVec3::new(1.0, -1.0, depth));
        [(perspective, true), (parallel(-0.1), false), (parallel(0.1), true)]
            .map(|(to_clip, reversed)| Lens::new(to_clip, uvec2(100, 100), reversed))
    }

    #[test]
    fn a_pixel_has_its_width_face_on_and_a_part_of_its_length_at_a_slant() {
        for lens in lenses() {
            let pixel = |normal: Vec3| lens.smallest_pixel(point(Vec3::Z * -5.0), point(normal), 0.25).unwrap();
            assert!((pixel(Vec3::Z) - 0.02).abs() < 1e-9, "{}", pixel(Vec3::Z));
            let grazing = pixel(Vec3::new(0.0, 0.99f32.sqrt(), 0.1));
            assert!((grazing - 0.05).abs() < 1e-6, "{grazing}");
        }
    }

    #[test]
    fn what_faces_away_or_lies_beside_the_view_is_not_seen() {
        for lens in lenses() {
            assert_eq!(lens.smallest_pixel(point(Vec3::Z * -5.0), point(-Vec3::Z), 0.25), None);
            assert_eq!(lens.smallest_pixel(point(Vec3::new(1.1, 0.0, -5.0)), point(Vec3::Z), 0.25), None);
        }
    }
}
