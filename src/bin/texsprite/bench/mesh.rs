//! A mesh with as few triangles as the report's had.

use std::path::Path;

use meshopt::{SimplifyOptions, VertexDataAdapter};
use texsprite::scene::{Source, write_atomically};
use texsprite::{Error, Result};

use crate::documents::bare_mesh;
const TRIANGLES: usize = 4000;

/// Writes the mesh's bare shape to `path`, simplified unless it is about that small, and returns that with its triangles.
pub fn simplified(source: &Source, path: &Path) -> Result<(Source, usize)> {
    let mesh = bare_mesh(source.clone())?.scene.mesh;
    if mesh.triangles().is_empty() {
        return Err(Error::Invalid("the mesh is a point cloud, and the papers' scenes need triangles".into()));
    }
    // Vertices that only UVs or normals keep apart would stay as seams.
    let (corners, positions): (&[u32], &[[f32; 3]]) =
        (mesh.triangles().as_flattened(), bytemuck::cast_slice(mesh.positions()));
    let (count, remap) = meshopt::generate_vertex_remap(positions, Some(corners));
    let corners = meshopt::remap_index_buffer(Some(corners), count, &remap);
    let positions = meshopt::remap_vertex_buffer(positions, count, &remap);
    let adapter = VertexDataAdapter::new(bytemuck::cast_slice(&positions), size_of::<[f32; 3]>(), 0)
        .map_err(|error| Error::Invalid(format!("the mesh cannot be simplified: {error}")))?;
    let small = mesh.triangles().len() <= TRIANGLES * 5 / 4;
    let mut corners = if small {
        corners
    } else {
        meshopt::simplify(&corners, &adapter, 3 * TRIANGLES, 1.0, SimplifyOptions::None, None)
    };
    let positions = meshopt::optimize_vertex_fetch(&mut corners, &positions);
    write_atomically(path, |out| {
        positions.iter().try_for_each(|[x, y, z]| writeln!(out, "v {x} {y} {z}"))?;
        corners.chunks(3).try_for_each(|face| writeln!(out, "f {} {} {}", face[0] + 1, face[1] + 1, face[2] + 1))
    })?;
    Ok((Source::File(path.to_owned()), corners.len() / 3))
}
