//! How large a mesh file may be.

use crate::surface::Mesh;

/// So many take about 3 GB while they are read.
pub(super) const MAX_TRIANGLES: usize = 1 << 24;
/// STL shares none between triangles.
pub(super) const MAX_VERTICES: usize = 3 * MAX_TRIANGLES;
/// Small files can hold huge images, so only a limit bounds a mesh's textures: 2 GiB in all.
pub(super) const MAX_TEXELS: usize = 1 << 29;

/// Refuses a mesh that is too large. A reader calls it before it makes room.
pub(super) fn check_counts(vertices: usize, triangles: usize) -> Result<(), String> {
    for (name, count, limit) in [("triangles", triangles, MAX_TRIANGLES), ("vertices", vertices, MAX_VERTICES)] {
        if count > limit {
            return Err(format!("it has at least {count} {name}, and the limit is {limit}"));
        }
    }
    Ok(())
}

pub(super) fn check_cloud(points: usize) -> Result<(), String> {
    Mesh::check_point_count(points).map_err(|error| error.to_string())
}
