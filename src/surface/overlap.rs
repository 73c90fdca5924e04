//! The exact triangle-box test, by the separating axis theorem.

use glam::DVec3;

/// Whether a triangle touches the axis-aligned cube of half side `half` round `center`.
pub(crate) fn triangle_meets_cube(triangle: [DVec3; 3], center: DVec3, half: f64) -> bool {
    let [a, b, c] = triangle.map(|corner| corner - center);
    let separates = |axis: DVec3| {
        let along = DVec3::new(axis.dot(a), axis.dot(b), axis.dot(c));
        let reach = half * axis.abs().element_sum();
        along.min_element() > reach || along.max_element() < -reach
    };
    let edges = [b - a, c - b, a - c];
    !(separates(edges[0].cross(edges[1]))
        || DVec3::AXES.iter().any(|&axis| separates(axis) || edges.iter().any(|&edge| separates(axis.cross(edge)))))
}

/// The corners of a box round the part of a triangle that lies in a cube, if any does.
pub(crate) fn triangle_in_cube(triangle: [DVec3; 3], center: DVec3, half: f64) -> Option<[DVec3; 2]> {
    let [a, b, c] = triangle.map(|corner| corner - center);
    let (mut min, mut max) = (a.min(b).min(c), a.max(b).max(c));
    if min.min_element() < -half || max.max_element() > half {
        if !triangle_meets_cube(triangle, center, half) {
            return None;
        }
        (min, max) = (min.max(DVec3::splat(-half)), max.min(DVec3::splat(half)));
        // The plane's equation, solved for each coordinate, bounds it by the other two.
        let normal = (b - a).cross(c - a).normalize_or_zero();
        let reach = normal.abs() * (max - min) / 2.0;
        let offset = normal.dot(a - (min + max) / 2.0);
        for axis in (0..3).filter(|&axis| normal[axis].abs() > 0.01) {
            let middle = (min[axis] + max[axis]) / 2.0 + offset / normal[axis];
            let spread = (reach.element_sum() - reach[axis]) / normal[axis].abs();
            (min[axis], max[axis]) = (min[axis].max(middle - spread), max[axis].min(middle + spread));
        }
    }
    Some([center + min, center + max])
}

/// The corners of the box round the part of a line segment that lies in a cube, if any does.
pub(crate) fn segment_in_cube([start, end]: [DVec3; 2], center: DVec3, half: f64) -> Option<[DVec3; 2]> {
    let (from, along) = (start - center, end - start);
    let (mut enters, mut leaves) = (0f64, 1f64);
    for axis in 0..3 {
        if along[axis] != 0.0 {
            let (middle, spread) = (-from[axis] / along[axis], half / along[axis].abs());
            (enters, leaves) = (enters.max(middle - spread), leaves.min(middle + spread));
        } else if from[axis].abs() > half {
            return None;
        }
    }
    let (first, last) = (start + along * enters, start + along * leaves);
    (enters <= leaves).then(|| [first.min(last), first.max(last)])
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

    #[test]
    fn a_plane_that_cuts_off_a_corner_gets_a_small_box() {
        let [min, max] = triangle_in_cube(DVec3::AXES.map(|axis| axis * 2.5), DVec3::ZERO, 1.0).unwrap();
        assert!(min.abs_diff_eq(DVec3::splat(0.5), 1e-9) && max.abs_diff_eq(DVec3::ONE, 1e-9));
    }

    #[test]
    fn each_kind_of_axis_separates() {
        let meets = |triangle| triangle_meets_cube(triangle, DVec3::ZERO, 1.0);
        let plane = |sum: f64| DVec3::AXES.map(|axis| axis * sum);
        assert!(meets(plane(2.99)) && !meets(plane(3.01)));
        let past_edge = |sum: f64| [dvec3(sum, 0.0, 0.0), dvec3(0.0, sum, 0.0), dvec3(sum, sum, 0.0)];
        assert!(meets(past_edge(1.99)) && !meets(past_edge(2.01)));
        let past_face = |x: f64| [dvec3(x, 0.0, 0.0), dvec3(5.0, 1.0, 0.3), dvec3(5.0, -0.2, 1.0)];
        assert!(meets(past_face(0.99)) && !meets(past_face(1.01)));
    }
}
