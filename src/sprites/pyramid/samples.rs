//! The surface within a cell: which ways it faces, and the points at which it is sampled.

use glam::{DVec2, DVec3, Vec3};

use crate::abi::pyramid::{MIN_ALONG_SIDE, SAMPLE_LATTICE, SampleNormal, SampleRecord};
use crate::sprites::record::pack_direction;
use crate::surface::{Mesh, triangle_in_cube};
use crate::tree::Grid;

/// One invocation averages all of a leaf's samples, however many sheets a mesh stacks there, so their number is limited.
const MAX_SAMPLES: usize = 1024;
/// A line's place in its square of the lattice. Exactly in the middle, it would run through the edges of regular meshes.
const LINE_OFFSET: DVec2 = DVec2::new(0.5013, 0.4971);

/// For each cell of a grid, the sides that the surface in it faces: a bit each for +x, +y, +z, −x,
/// −y and −z.
pub(super) fn sides(mesh: &Mesh, grid: &Grid) -> [u32; 8] {
    let mut sides = [0; 8];
    mesh.for_triangles_near(grid.center(), grid.side() / 2.0, |triangle| {
        let along = |normal: &Vec3| {
            normal.cmpgt(Vec3::splat(MIN_ALONG_SIDE)).bitmask()
                | normal.cmplt(Vec3::splat(-MIN_ALONG_SIDE)).bitmask() << 3
        };
        let faces = mesh.corner_normals()[triangle].iter().map(along).fold(0, |all, one| all | one);
        let corners @ [a, b, c] = mesh.corners(triangle);
        grid.for_cells_in(a.min(b).min(c), a.max(b).max(c), |index, center| {
            if faces & !sides[index] != 0 && triangle_in_cube(corners, center, grid.half_cell()).is_some() {
                sides[index] |= faces;
            }
        });
    });
    sides
}

/// Where a lattice of lines pierces the surface within the grid's cube. Each triangle takes the
/// lines along the axis that it faces most, so the points are evenly spread however it is cut up.
pub(super) fn samples(mesh: &Mesh, grid: &Grid) -> Vec<SampleRecord> {
    let (center, side) = (grid.center(), grid.side());
    let mut samples = Vec::new();
    mesh.for_triangles_near(center, side / 2.0, |triangle| {
        let [a, b, c] = mesh.corners(triangle);
        let axis = (b - a).cross(c - a).abs().max_position();
        let flat = |point: DVec3| DVec2::new(point[(axis + 1) % 3], point[(axis + 2) % 3]);
        let (u, v) = (flat(b - a), flat(c - a));
        for line in 0..SAMPLE_LATTICE * SAMPLE_LATTICE {
            let cell = DVec2::new((line % SAMPLE_LATTICE).into(), (line / SAMPLE_LATTICE).into()) + LINE_OFFSET;
            let at = flat(center - a) + (cell / f64::from(SAMPLE_LATTICE) - 0.5) * side;
            let (s, t) = (at.perp_dot(v) / u.perp_dot(v), u.perp_dot(at) / u.perp_dot(v));
            let height = (a - center + (b - a) * s + (c - a) * t)[axis] / side;
            if s >= 0.0 && t >= 0.0 && s + t <= 1.0 && (-0.5..0.5).contains(&height) {
                let point = mesh.point_in(triangle, s, t);
                samples.push(SampleRecord {
                    position: point.position.into(),
                    normal: SampleNormal { direction: pack_direction(point.normal), axis: axis as u32 }.pack(),
                });
            }
        }
    });
    // An odd step keeps some samples of every line.
    let step = samples.len().div_ceil(MAX_SAMPLES) | 1;
    samples.into_iter().step_by(step).collect()
}
