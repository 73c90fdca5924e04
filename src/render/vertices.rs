//! The vertices that a mesh is drawn with, at rest and in a pose.
#![forbid(unsafe_code)]

use bytemuck::{Pod, Zeroable};
use glam::{Mat3, Vec2, Vec3};
use hashbrown::HashMap;

use crate::scene::PosedLook;
use crate::surface::{Bounds, Mesh};

/// Vertices that shared a position at rest have come apart when they are this fraction of the mesh's diagonal apart.
const SEPARATED: f32 = 1e-5;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct Vertex {
    /// Relative to the centre of the mesh's bounds.
    pub(super) position: Vec3,
    pub(super) normal: Vec3,
}

/// Where one of these vertices came from.
#[derive(Clone, Copy, Default)]
pub(super) struct Source {
    /// Its index in the mesh.
    pub(super) mesh_vertex: u32,
    /// That of its triangles.
    pub(super) part: u32,
    /// The first of these vertices that has the same position and normal at rest, and may share a posed normal with it.
    first_alike: u32,
    /// Whether its normal was turned round from the one that its file has.
    is_turned: bool,
}

pub(super) struct Indexed {
    pub(super) vertices: Vec<Vertex>,
    /// Empty if equal vertices were merged.
    pub(super) sources: Vec<Source>,
    /// Each vertex's UV, if any were given.
    pub(super) given_uvs: Vec<Vec2>,
    pub(super) indices: Vec<u32>,
}

/// One vertex for each distinct corner. With `keep_apart`, the mesh's vertices are not merged even if they are equal.
pub(super) fn indexed(mesh: &Mesh, keep_apart: bool, uvs: Option<&[[Vec2; 3]]>) -> Indexed {
    let center = mesh.bounds().center();
    let (mut vertices, mut indices) = (Vec::new(), Vec::with_capacity(3 * mesh.triangles().len()));
    let (mut known, mut first, mut sources, mut given_uvs) = (HashMap::new(), HashMap::new(), Vec::new(), Vec::new());
    for (triangle, (corners, normals)) in mesh.triangles().iter().zip(mesh.corner_normals()).enumerate() {
        let is_wound_backward = mesh.front(triangle).dot(mesh.area_vector(triangle)) < 0.0;
        for place in if is_wound_backward { [0, 2, 1] } else { [0, 1, 2] } {
            let (mesh_vertex, part) = (corners[place], mesh.part_of(triangle));
            let vertex = Vertex { position: mesh.positions()[mesh_vertex as usize] - center, normal: normals[place] };
            let (bits, next): ([u32; 6], u32) = (bytemuck::cast(vertex), vertices.len() as u32);
            let (uv, file_normal) =
                (uvs.map(|uvs| uvs[triangle][place]), mesh.look.vertex_normals.get(mesh_vertex as usize));
            // A triangle that is shaded flat shares no vertex, so that it stays flat in any pose.
            let is_flat = file_normal == Some(&Vec3::ZERO);
            let owner = keep_apart.then_some((mesh_vertex, if is_flat { triangle as u32 } else { part }));
            indices.push(*known.entry((bits, owner, uv.map(bytemuck::cast::<_, u64>))).or_insert_with(|| {
                given_uvs.extend(uv);
                vertices.push(vertex);
                if keep_apart {
                    let first_alike = if is_flat { next } else { *first.entry(bits).or_insert(next) };
                    let is_turned = file_normal.is_some_and(|normal| normal.dot(vertex.normal) < 0.0);
                    sources.push(Source { mesh_vertex, part, first_alike, is_turned });
                }
                next
            }));
        }
    }
    Indexed { vertices, sources, given_uvs, indices }
}

/// The same vertices at the mesh's `positions`. A normal that `look` does not give turns as the triangles round it do,
/// whatever moved them. `bounds` are those at rest.
pub(super) fn posed_vertices(
    rest: &[Vertex],
    sources: &[Source],
    indices: &[u32],
    bounds: Bounds,
    positions: &[Vec3],
    look: &PosedLook,
) -> Vec<Vertex> {
    let moved = |source: &Source| Vertex {
        position: positions[source.mesh_vertex as usize] - bounds.center(),
        normal: Vec3::ZERO,
    };
    let mut posed: Vec<Vertex> = sources.iter().map(moved).collect();
    let axes = |vertices: &[Vertex], corners: [usize; 3], side: f32| {
        let [a, b, c] = corners.map(|corner| vertices[corner].position);
        let (u, w) = ((b - a).normalize_or_zero(), (c - a).normalize_or_zero());
        let normal = u.cross(w).normalize_or_zero();
        Mat3::from_cols(u, normal.cross(u), normal * side)
    };
    // Vertices that were one at rest share a normal for as long as they stay together.
    let together = |(vertex, &Source { first_alike: first, .. }): (usize, &Source)| {
        let apart = posed[vertex].position.distance(posed[first as usize].position) > SEPARATED * bounds.diagonal();
        if apart { vertex } else { first as usize }
    };
    let owners: Vec<usize> = sources.iter().enumerate().map(together).collect();
    let mut sums = vec![Vec3::ZERO; rest.len()];
    for corners in indices.as_chunks::<3>().0.iter().map(|corners| corners.map(|corner| corner as usize)) {
        let side = if look.is_mirrored(sources[corners[0]].mesh_vertex) { -1.0 } else { 1.0 };
        let (now, before) = (axes(&posed, corners, side), axes(rest, corners, 1.0));
        let turn = now * before.transpose();
        // A clip may grow a node from nothing.
        let turned = |normal: Vec3| if before.z_axis == Vec3::ZERO { now.z_axis } else { turn * normal };
        corners.into_iter().for_each(|corner| sums[owners[corner]] += turned(rest[corner].normal));
    }
    for (vertex, (source, owner)) in sources.iter().zip(owners).enumerate() {
        posed[vertex].normal = match look.normals.get(source.mesh_vertex as usize) {
            Some(&given) if given != Vec3::ZERO => {
                if source.is_turned {
                    -given
                } else {
                    given
                }
            }
            _ => sums[owner].normalize_or(rest[vertex].normal),
        };
    }
    posed
}
