//! The triangles that the surface leads to from a point, without leaving a ball round it.

use glam::{DVec3, IVec3, Vec3};
use hashbrown::{HashMap, HashSet};

use super::{Mesh, PartSet, nearest_to_origin};

/// Vertices are one if they round to the same step of this fraction of the mesh's diagonal. Files repeat a vertex at
/// seams, some with a rounding's difference.
const WELD: f64 = 1e-6;
/// An open edge joins the triangles that come within this fraction of the diagonal of its middle, as at a T-junction.
const TOUCH: f64 = 1e-5;
/// For the discs of a point cloud, within this fraction of the edge's length.
const DISC_GAP: f64 = 0.5;

impl Mesh {
    /// Equal for vertices that lie together.
    pub(crate) fn welded(&self, position: DVec3) -> IVec3 {
        (self.in_unit_box(position).as_dvec3() / WELD).round().as_ivec3()
    }

    /// The triangles of `parts` that are joined within `radius` of `center` to the one that is nearest to it. With
    /// `facing`, that one is the nearest that faces this way, if any does.
    pub(crate) fn connected(
        &self,
        center: Vec3,
        radius: f32,
        facing: Option<Vec3>,
        parts: Option<&PartSet>,
    ) -> HashSet<u32> {
        let is_allowed = |triangle: usize| self.is_in(parts, triangle);
        let faces = |triangle: usize| facing.is_none_or(|facing| self.faces(triangle, facing));
        let seed = self.nearest(center, radius, |triangle| is_allowed(triangle) && faces(triangle));
        let Some((seed, _)) = seed.or_else(|| self.nearest(center, radius, is_allowed)) else { return HashSet::new() };

        let (center, radius) = (center.as_dvec3(), f64::from(radius));
        let mut sharers: HashMap<[[i32; 3]; 2], Vec<u32>> = HashMap::new();
        let mut near = Vec::new();
        self.for_triangles_near(center, radius, |triangle| near.extend(is_allowed(triangle).then_some(triangle)));
        for &triangle in &near {
            for ends in self.edges_within(triangle, center, radius) {
                sharers.entry(self.edge_key(ends.whole)).or_default().push(triangle as u32);
            }
        }
        let mut joins: HashMap<u32, Vec<u32>> = HashMap::new();
        let mut join = |a: u32, b: u32| {
            joins.entry(a).or_default().push(b);
            joins.entry(b).or_default().push(a);
        };
        for &triangle in &near {
            for edge in self.edges_within(triangle, center, radius) {
                // The discs of a point cloud overlap without touching.
                let gap = if self.overlap > 1.0 { DISC_GAP * edge.whole[0].distance(edge.whole[1]) } else { 0.0 };
                let touch = gap.max(TOUCH * f64::from(self.bounds.diagonal()));
                match sharers[&self.edge_key(edge.whole)][..] {
                    [_] => self.for_triangles_near(edge.middle, touch, |other| {
                        let corners = self.corners(other).map(|corner| ((corner - edge.middle) / touch).as_vec3());
                        if is_allowed(other) && nearest_to_origin(corners).is_some_and(|(at, _)| at.length() <= 1.0) {
                            join(triangle as u32, other as u32);
                        }
                    }),
                    [first, ..] => join(triangle as u32, first),
                    [] => {}
                }
            }
        }

        let (mut reached, mut pending) = (HashSet::from([seed as u32]), vec![seed as u32]);
        while let Some(triangle) = pending.pop() {
            pending.extend(joins.get(&triangle).into_iter().flatten().filter(|&&other| reached.insert(other)));
        }
        reached
    }

    fn edge_key(&self, ends: [DVec3; 2]) -> [[i32; 3]; 2] {
        let [a, b] = ends.map(|end| self.welded(end).to_array());
        [a.min(b), a.max(b)]
    }

    /// A triangle's edges that pass through a ball.
    fn edges_within(&self, triangle: usize, center: DVec3, radius: f64) -> impl Iterator<Item = Edge> {
        let [a, b, c] = self.corners(triangle);
        [[a, b], [b, c], [c, a]].into_iter().filter_map(move |whole @ [from, to]| {
            let (along, length) = (to - from).normalize_and_length();
            let nearest = (center - from).dot(along);
            let half_chord = (radius * radius - (from + along * nearest).distance_squared(center)).sqrt();
            let (start, end) = ((nearest - half_chord).max(0.0), (nearest + half_chord).min(length));
            // The root is no number where the edge's line misses the ball.
            (half_chord >= 0.0 && start < end).then(|| Edge { whole, middle: from + along * start.midpoint(end) })
        })
    }
}

struct Edge {
    whole: [DVec3; 2],
    /// The middle of the stretch that lies in the ball.
    middle: DVec3,
}
