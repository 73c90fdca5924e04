//! Winding a file's triangles as their neighbours are. A sprite shows on one side of the surface, so a triangle that
//! faces the other way would be a hole in it.

use glam::{DVec3, Vec2, Vec3};
use hashbrown::HashMap;

/// With more than this share of its area against the rest, a piece's winding says nothing of its outside.
const UNDECIDED: f64 = 0.25;

/// Winds each connected piece the way that most of its area faces: by its normals where it has any, and else by its
/// winding. `normals` has zeros for those that are not given, and `uvs` may be empty. `is_fixed` has the triangles that
/// stay as they are.
pub(super) fn unify(
    positions: &[Vec3],
    triangles: &mut [[u32; 3]],
    normals: &mut [[Vec3; 3]],
    uvs: &mut [[Vec2; 3]],
    is_fixed: &[bool],
) {
    let neighbours = neighbours(positions, triangles);
    let mut seen = is_fixed.to_vec();
    // Triangles, and whether each is wound against the first.
    let mut piece: Vec<(u32, bool)> = Vec::new();
    for first in 0..triangles.len() {
        if std::mem::replace(&mut seen[first], true) {
            continue;
        }
        piece.clear();
        piece.push((first as u32, false));
        let mut done = 0;
        while let Some(&(triangle, against)) = piece.get(done) {
            for (other, differs) in neighbours[triangle as usize].into_iter().flatten() {
                if !std::mem::replace(&mut seen[other as usize], true) {
                    piece.push((other, against != differs));
                }
            }
            done += 1;
        }

        let corners = |triangle: [u32; 3]| triangle.map(|vertex| positions[vertex as usize].as_dvec3());
        let backward =
            faces_backward(piece.iter().map(|&(triangle, against)| {
                (corners(triangles[triangle as usize]), normals[triangle as usize], against)
            }));
        let mixed = piece.iter().any(|&(_, against)| against);
        for triangle in piece.iter().filter(|own| own.1 != backward).map(|own| own.0 as usize) {
            // A normal that was made from the wrong winding turns with it.
            let old = area(corners(triangles[triangle]));
            for normal in normals[triangle].iter_mut().filter(|normal| mixed && normal.as_dvec3().dot(old) > 0.0) {
                *normal = -*normal;
            }
            triangles[triangle].swap(1, 2);
            normals[triangle].swap(1, 2);
            uvs.get_mut(triangle).into_iter().for_each(|uvs| uvs.swap(1, 2));
        }
    }
}

fn area([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a) / 2.0
}

/// Whether a piece's front is the back of its first triangle.
fn faces_backward(piece: impl Iterator<Item = ([DVec3; 3], [Vec3; 3], bool)> + Clone) -> bool {
    let (mut votes, mut moment) = ([0.0; 2], DVec3::ZERO);
    for (corners, normals, against) in piece.clone() {
        let own = area(corners);
        votes[usize::from(against != (normals.iter().sum::<Vec3>().as_dvec3().dot(own) < 0.0))] += own.length();
        moment += own.length() * corners.iter().sum::<DVec3>() / 3.0;
    }
    let total = votes[0] + votes[1];
    if votes[0].min(votes[1]) > UNDECIDED * total {
        let cone = |(corners, _, against): ([DVec3; 3], _, bool)| {
            (corners[0] - moment / total).dot(area(corners)) * if against { -1.0 } else { 1.0 }
        };
        let volume: f64 = piece.map(cone).sum();
        // A flat piece has no outside.
        if volume.abs() > 1e-3 * total.powf(1.5) {
            return volume < 0.0;
        }
    }
    votes[1] > votes[0]
}

/// Across each edge that only two triangles have: the other one, and whether it is wound the other way.
fn neighbours(positions: &[Vec3], triangles: &[[u32; 3]]) -> Vec<[Option<(u32, bool)>; 3]> {
    // Files repeat a vertex at UV seams, and STL everywhere. Adding zero makes −0 equal to 0.
    let mut known = HashMap::new();
    let weld = |(at, index): (&Vec3, u32)| *known.entry((*at + 0.0).to_array().map(f32::to_bits)).or_insert(index);
    let welded: Vec<u32> = positions.iter().zip(0..).map(weld).collect();
    drop(known);

    // Its ends in order, and its triangle's corner with whether it runs that way.
    let mut edges: Vec<[u32; 3]> = Vec::with_capacity(3 * triangles.len());
    for (triangle, vertices) in (0u32..).zip(triangles) {
        let [a, b, c] = vertices.map(|vertex| welded[vertex as usize]);
        for (corner, (from, to)) in (0..).zip([(a, b), (b, c), (c, a)]).filter(|_| a != b && b != c && a != c) {
            edges.push([from.min(to), from.max(to), (3 * triangle + corner) << 1 | u32::from(from < to)]);
        }
    }
    edges.sort_unstable();
    let mut neighbours = vec![[None; 3]; triangles.len()];
    for shared in edges.chunk_by(|a, b| a[..2] == b[..2]) {
        if let [[.., one], [.., other]] = *shared {
            for (own, far) in [(one, other), (other, one)] {
                neighbours.as_flattened_mut()[own as usize >> 1] = Some(((far >> 1) / 3, own & 1 == far & 1));
            }
        }
    }
    neighbours
}
