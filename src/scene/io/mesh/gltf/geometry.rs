//! Adding a primitive to the mesh, in its rest pose.

use glam::{DMat3, DMat4, DVec3, DVec4, Vec3, Vec4};
use gltf::mesh::{Mode, Semantic};

use super::data::Buffers;
use crate::scene::io::mesh::Soup;
use crate::scene::rig::Posed;

/// What takes a primitive's vertices to the rest pose.
pub(super) enum Placement<'a> {
    /// Its node's transform alone, as version 1 has it.
    Transform(DMat4),
    /// Also its skin and its morph targets. It has this many vertices.
    Posed(Posed<'a>, usize),
}

impl Placement<'_> {
    /// Each vertex's position, and its normal or zero.
    fn vertices(
        &self,
        buffers: &Buffers<'_>,
        primitive: &gltf::Primitive<'_>,
    ) -> Result<(Vec<DVec3>, Vec<Vec3>), String> {
        Ok(match self {
            Self::Transform(transform) => {
                let positions = buffers.attribute::<3>(primitive, &Semantic::Positions)?;
                let normal_transform = DMat3::from_mat4(*transform).inverse().transpose();
                let turned = |normal: [f64; 3]| (normal_transform * DVec3::from(normal)).normalize_or_zero().as_vec3();
                let mut normals: Vec<Vec3> =
                    buffers.attribute(primitive, &Semantic::Normals)?.into_iter().map(turned).collect();
                normals.resize(positions.len(), Vec3::ZERO);
                (positions.into_iter().map(|at| transform.transform_point3(at.into())).collect(), normals)
            }
            Self::Posed(posed, count) => {
                (0..*count).map(|vertex| (posed.position(vertex), posed.normal(vertex))).unzip()
            }
        })
    }

    fn linear_map(&self, vertex: usize) -> DMat3 {
        match self {
            Self::Transform(transform) => DMat3::from_mat4(*transform),
            Self::Posed(posed, _) => posed.linear_map(vertex),
        }
    }

    fn is_mirrored(&self) -> bool {
        match self {
            Self::Transform(transform) => transform.determinant() < 0.0,
            Self::Posed(posed, _) => posed.is_mirrored(),
        }
    }
}

pub(super) fn add(
    soup: &mut Soup,
    buffers: &Buffers<'_>,
    primitive: &gltf::Primitive<'_>,
    placement: &Placement<'_>,
) -> Result<(), String> {
    if primitive.get(&Semantic::Positions).is_none() {
        soup.look.warn("a primitive with no positions is left out".into());
        return Ok(());
    }
    let (positions, normals) = placement.vertices(buffers, primitive)?;
    let indices = buffers.indices(primitive)?.unwrap_or_else(|| (0..positions.len()).collect());
    if let Some(index) = indices.iter().find(|&&index| index >= positions.len()) {
        return Err(format!("it uses vertex {index}, but has only {}", positions.len()));
    }
    let follows_spec = matches!(placement, Placement::Posed(..));
    let is_flat = follows_spec && primitive.get(&Semantic::Normals).is_none();
    // Draco decodes a strip to a list.
    let mode = if buffers.draco_of(primitive)?.is_some() { Mode::Triangles } else { primitive.mode() };
    let (first, mirrored) = (soup.positions.len(), placement.is_mirrored());
    soup.positions.extend(&positions);
    for [a, b, c] in triangles(mode, &indices) {
        let corners @ [a, b, c] = if mirrored { [a, c, b] } else { [a, b, c] };
        let flat = is_flat
            .then(|| (positions[b] - positions[a]).cross(positions[c] - positions[a]).normalize_or_zero().as_vec3());
        soup.polygon(&corners.map(|index| ((first + index) as u32, flat.unwrap_or(normals[index]))))?;
    }
    if follows_spec {
        soup.look.vertex_normals.extend(&normals);
        add_tangents(soup, buffers, primitive, placement, first)?;
    }
    soup.point_normals.extend(normals);
    add_look(soup, buffers, primitive, first)
}

/// Only a normal map uses them, and they count only beside the file's own normals.
fn add_tangents(
    soup: &mut Soup,
    buffers: &Buffers<'_>,
    primitive: &gltf::Primitive<'_>,
    placement: &Placement<'_>,
    first: usize,
) -> Result<(), String> {
    let is_usable =
        primitive.get(&Semantic::Tangents).is_some_and(|accessor| accessor.dimensions().multiplicity() == 4);
    if !is_usable || primitive.get(&Semantic::Normals).is_none() || primitive.material().normal_texture().is_none() {
        return Ok(());
    }
    let turned = |(vertex, tangent): (usize, [f64; 4])| {
        let (tangent, map) = (DVec4::from(tangent), placement.linear_map(vertex));
        let sign = if (tangent.w < 0.0) == (map.determinant() < 0.0) { 1.0 } else { -1.0 };
        (map * tangent.truncate()).try_normalize().map_or(Vec4::ZERO, |along| along.as_vec3().extend(sign))
    };
    let tangents = buffers.attribute::<4>(primitive, &Semantic::Tangents)?;
    soup.look.tangents.resize(first, Vec4::ZERO);
    soup.look.tangents.extend(tangents.into_iter().take(soup.positions.len() - first).enumerate().map(turned));
    Ok(())
}

/// Adds the colours, UVs and material of the primitive whose vertices are the last, from `first` on.
fn add_look(
    soup: &mut Soup,
    buffers: &Buffers<'_>,
    primitive: &gltf::Primitive<'_>,
    first: usize,
) -> Result<(), String> {
    let (end, triangles, look) = (soup.positions.len(), soup.triangle_count(), &mut soup.look);
    let material = primitive.material().index();
    look.runs.pop_if(|run| run.1 == material);
    look.runs.push((triangles, material));
    if let Some(accessor) = primitive.get(&Semantic::Colors(0)) {
        let colors: Vec<DVec4> = match accessor.dimensions().multiplicity() {
            3 => buffers
                .attribute::<3>(primitive, &Semantic::Colors(0))?
                .into_iter()
                .map(|color| DVec3::from(color).extend(1.0))
                .collect(),
            _ => buffers.attribute::<4>(primitive, &Semantic::Colors(0))?.into_iter().map(DVec4::from).collect(),
        };
        look.colors.resize(first, Vec4::ONE);
        // In this order, a NaN becomes 0.
        look.colors
            .extend(colors.into_iter().take(end - first).map(|color| color.as_vec4().max(Vec4::ZERO).min(Vec4::ONE)));
    }
    for (set, semantic) in (0..2).map(Semantic::TexCoords).enumerate().filter(|(_, own)| primitive.get(own).is_some()) {
        look.uvs.resize(end, Vec4::ZERO);
        for (uvs, [u, v]) in look.uvs[first..].iter_mut().zip(buffers.attribute::<2>(primitive, &semantic)?) {
            (uvs[2 * set], uvs[2 * set + 1]) = (u as f32, v as f32);
        }
    }
    Ok(())
}

pub(super) fn triangles(mode: Mode, indices: &[usize]) -> Vec<[usize; 3]> {
    let windows = indices.array_windows().enumerate();
    match mode {
        Mode::Triangles => indices.as_chunks().0.to_vec(),
        Mode::TriangleStrip => {
            windows.map(|(number, &[a, b, c])| if number % 2 == 0 { [a, b, c] } else { [a, c, b] }).collect()
        }
        Mode::TriangleFan => indices.array_windows().map(|&[_, b, c]| [b, c, indices[0]]).collect(),
        Mode::Points | Mode::Lines | Mode::LineLoop | Mode::LineStrip => Vec::new(),
    }
}
