//! Cutting surfaces into flat charts, and packing those into one square.

use glam::{IVec3, Vec2, Vec3};
use hashbrown::HashMap;
use uvunwrap::{Atlas, Density, MeshInput, Options, Packing};

use super::Bounds;
use crate::base::error::ensure;
use crate::base::progress;
use crate::{Error, Result};

/// Up to this many charts are nested by their shapes. That takes about the square of their number in time, so more are
/// packed in rows.
const MAX_NESTED_CHARTS: u32 = 400;
/// Nesting takes time with the page's size, and gains little past this one.
const MAX_NESTED_PAGE: u32 = 1024;
const MIN_PAGE: u32 = 64;
const MAX_PAGE: u32 = 8192;
/// A page has at least this many texels along each side of a chart, with the gap round it.
const MIN_CHART_SIDE: f32 = 8.0;
/// The first packing only counts the charts, at this many texels along the root of the whole area.
const COUNTING_TEXELS: f32 = 256.0;
/// A surface that is this many times longer than the root of the whole area is cut into lengths of that root. One long
/// strip would leave most of the square empty.
const MAX_LENGTH: f32 = 3.0;

/// The UVs of some surfaces.
pub(crate) struct Unwrapped {
    /// For each triangle of each surface.
    pub(crate) corners: Vec<Vec<[Vec2; 3]>>,
    /// The side of the smallest texture in which the charts keep their gaps.
    #[cfg_attr(not(feature = "io"), expect(dead_code))]
    pub(crate) page_size: u32,
}

/// A surface as the crate takes it.
#[derive(Default)]
struct Indexed {
    positions: Vec<[f32; 3]>,
    indices: Vec<u32>,
    uvs: Vec<[f32; 2]>,
}

/// Each surface is a list of triangles, and no chart lies on two. All get the same texels for each unit of area, with gaps
/// that suit a texture of this side.
pub(crate) fn unwrap(surfaces: &[Vec<[Vec3; 3]>], size: u32) -> Result<Unwrapped> {
    let area = |&[a, b, c]: &[Vec3; 3]| (b - a).as_dvec3().cross((c - a).as_dvec3()).length() / 2.0;
    let unit = surfaces.iter().flatten().map(area).sum::<f64>().sqrt() as f32;
    ensure!(unit.is_normal(), "only a mesh with triangles that have an area can be unwrapped");
    progress::report("cutting charts", 0.0);
    let (meshes, lengths): (Vec<Indexed>, Vec<Vec<u32>>) = surfaces.iter().map(|own| indexed(own, unit)).unzip();
    let inputs = meshes.iter().zip(&lengths).map(|(mesh, lengths)| MeshInput {
        face_materials: Some(lengths),
        ..MeshInput::new(&mesh.positions, &mesh.indices)
    });
    let charts = generate(inputs, Density::Fixed { texels_per_unit: COUNTING_TEXELS, page_size: None }, Packing::Fast)?;

    progress::report("packing charts", 0.5);
    let charted = meshes.iter().zip(charts.meshes).map(|(mesh, made)| Indexed {
        positions: made.vertices.iter().map(|vertex| mesh.positions[vertex.xref as usize]).collect(),
        // The page is not square.
        uvs: made
            .vertices
            .iter()
            .map(|own| [own.uv[0] * charts.width as f32, own.uv[1] * charts.height as f32])
            .collect(),
        indices: made.indices,
    });
    let (meshes, count): (Vec<Indexed>, u32) = (charted.collect(), charts.chart_count);
    let (packing, most) =
        if count <= MAX_NESTED_CHARTS { (Packing::Shape, MAX_NESTED_PAGE) } else { (Packing::Fast, MAX_PAGE) };
    let least = ((count as f32).sqrt() * MIN_CHART_SIDE) as u32;
    let mut page_size = size.min(most).max(least.next_power_of_two().clamp(MIN_PAGE, MAX_PAGE));
    loop {
        let inputs = meshes
            .iter()
            .map(|mesh| MeshInput { existing_uvs: Some(&mesh.uvs), ..MeshInput::new(&mesh.positions, &mesh.indices) });
        let atlas = generate(inputs, Density::Auto { page_size }, packing)?;
        if atlas.page_count == 1 {
            // The page was cropped, and texels must stay square.
            let scale = Vec2::new(atlas.width as f32, atlas.height as f32) / atlas.width.max(atlas.height) as f32;
            let corners = atlas.meshes.iter().map(|made| {
                let uv = |vertex: u32| Vec2::from(made.vertices[vertex as usize].uv) * scale;
                made.indices.as_chunks::<3>().0.iter().map(|corners| corners.map(uv)).collect()
            });
            return Ok(Unwrapped { corners: corners.collect(), page_size });
        }
        page_size *= 2;
        ensure!(page_size <= MAX_PAGE, "the mesh falls into {count} charts, too many for one texture");
    }
}

/// A surface round the origin and in units of `unit`, and for each triangle the length of it that it lies in.
fn indexed(triangles: &[[Vec3; 3]], unit: f32) -> (Indexed, Vec<u32>) {
    let (bounds, mut mesh) = (Bounds::around(triangles.as_flattened().iter().copied()), Indexed::default());
    let (mut vertices, mut cells) = (HashMap::<[u32; 3], u32>::new(), HashMap::<IVec3, u32>::new());
    let mut lengths = Vec::new();
    for corners in triangles.iter().map(|corners| corners.map(|corner| (corner - bounds.center()) / unit)) {
        for corner in corners {
            mesh.indices.push(*vertices.entry(corner.to_array().map(f32::to_bits)).or_insert_with(|| {
                mesh.positions.push(corner.into());
                mesh.positions.len() as u32 - 1
            }));
        }
        let cell = if bounds.diagonal() > MAX_LENGTH * unit {
            (corners.iter().sum::<Vec3>() / 3.0).round()
        } else {
            Vec3::ZERO
        };
        let next = cells.len() as u32;
        lengths.push(*cells.entry(cell.as_ivec3()).or_insert(next));
    }
    (mesh, lengths)
}

fn generate<'a>(inputs: impl Iterator<Item = MeshInput<'a>>, density: Density, packing: Packing) -> Result<Atlas> {
    uvunwrap::generate(&Vec::from_iter(inputs), &Options { density, packing, ..Options::default() })
        .map_err(|error| Error::Invalid(format!("the mesh cannot be unwrapped: {error}")))
}
