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

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;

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
