//! glTF and GLB: the triangles of the default scene and their materials, with node transforms applied.

mod compression;
mod data;
mod materials;
pub(super) mod rig;
mod uri;

use data::Buffers;
use glam::{DMat3, DMat4, DVec3, DVec4, Mat4, Vec3, Vec4};
use gltf::json::validation::{Error as Fault, Validate};
use gltf::mesh::{Mode, Semantic};
use serde_json::Value;

use super::limits::{check_cloud, check_counts};
use super::{Folder, Soup};
use crate::scene::io::files::unicode;

/// Of the JSON's objects, and of its primitives where nodes repeat them. Each takes up to a kilobyte.
const MAX_OBJECTS: usize = 1 << 21;
/// Of all the JSON's values.
const MAX_VALUES: usize = 1 << 24;

pub(super) fn read(bytes: &[u8], folder: Folder<'_>) -> Result<Soup, String> {
    let file = parse(bytes)?;
    let placed = placed_meshes(&file)?;
    let buffers = Buffers::load(&file, folder)?;
    let mut soup = Soup::default();
    for (_, mesh, transform) in placed {
        add_mesh(&mut soup, &buffers, &mesh, transform)?;
    }
    materials::read(&file, &buffers, folder, &mut soup.look);
    Ok(soup)
}

/// A mesh, with the node that holds it and that node's transform.
type Placed<'a> = (Option<gltf::Node<'a>>, gltf::Mesh<'a>, DMat4);

/// The default scene's meshes, in the order in which their vertices are numbered.
fn placed_meshes(file: &gltf::Gltf) -> Result<Vec<Placed<'_>>, String> {
    let Some(scene) = file.default_scene().or_else(|| file.scenes().next()) else {
        return within_limits(file.meshes().map(|mesh| (None, mesh, DMat4::IDENTITY)).collect());
    };
    let mut placed = Vec::new();
    let mut visited = vec![false; file.nodes().len()];
    let mut pending: Vec<_> = scene.nodes().map(|node| (node, DMat4::IDENTITY)).collect();
    while let Some((node, parent)) = pending.pop() {
        if std::mem::replace(&mut visited[node.index()], true) {
            return Err(format!("node {} has two parents, or is its own ancestor", node.index()));
        }
        let transform = parent * Mat4::from_cols_array_2d(&node.transform().matrix()).as_dmat4();
        placed.extend(node.mesh().map(|mesh| (Some(node.clone()), mesh, transform)));
        pending.extend(node.children().map(|child| (child, transform)));
    }
    within_limits(placed)
}

/// Nodes can repeat a mesh, so the file's size does not bound the result.
fn within_limits(placed: Vec<Placed<'_>>) -> Result<Vec<Placed<'_>>, String> {
    let (mut vertices, mut triangles) = (0usize, 0usize);
    for (number, primitive) in placed.iter().flat_map(|(_, mesh, _)| mesh.primitives()).enumerate() {
        if number == MAX_OBJECTS {
            return Err(format!("its nodes hold more primitives than the limit of {MAX_OBJECTS}"));
        }
        let own = primitive.get(&Semantic::Positions).map_or(0, |accessor| accessor.count());
        let corners = primitive.indices().map_or(own, |accessor| accessor.count());
        vertices = vertices.saturating_add(own);
        triangles = triangles.saturating_add(match primitive.mode() {
            Mode::Triangles => corners / 3,
            Mode::TriangleStrip | Mode::TriangleFan => corners.saturating_sub(2),
            _ => 0,
        });
        check_counts(vertices, triangles)?;
    }
    check_cloud(if triangles == 0 { vertices } else { 0 }).map(|()| placed)
}

fn parse(bytes: &[u8]) -> Result<gltf::Gltf, String> {
    let is_glb = bytes.starts_with(b"glTF");
    let length = bytes.get(8..).and_then(|rest| rest.first_chunk()).map(|&length| u32::from_le_bytes(length) as usize);
    if is_glb && !length.is_some_and(|length| (20..=bytes.len()).contains(&length)) {
        return Err("the GLB is cut short, or its header gives a wrong length".into());
    }
    let text = if is_glb { None } else { unicode(bytes) };
    let bytes = text.as_deref().map_or(bytes, str::as_bytes);
    let json = match (is_glb, bytes.get(12..).and_then(|rest| rest.first_chunk())) {
        (true, Some(&length)) => bytes[20..].get(..u32::from_le_bytes(length) as usize).unwrap_or_default(),
        _ => bytes,
    };
    for (mark, name, limit) in [(&b"{"[..], "objects", MAX_OBJECTS), (b"[,", "values", MAX_VALUES)] {
        if json.iter().filter(|byte| mark.contains(byte)).count() > limit {
            return Err(format!("its JSON has more {name} than the limit of {limit}"));
        }
    }
    let file = gltf::Gltf::from_slice_without_validation(bytes)
        .or_else(|error| mended(bytes, json).ok_or(error))
        .map_err(|error| format!("it is not valid glTF: {error}"))?;

    let root = file.as_json();
    // Extensions for materials, textures and lights do not change the triangles.
    let parts = ["materials_", "texture_", "lights_", "animation_pointer", "mesh_quantization", "meshopt_compression"];
    let harmless = |name: &str| parts.iter().any(|part| name.contains(part));
    if let Some(name) = root.extensions_required.iter().find(|name| !harmless(name)) {
        return Err(if name == "KHR_draco_mesh_compression" {
            format!(
                "it is compressed with Draco ({name}), which texsprite does not read: convert it with \
                 `npx @gltf-transform/cli copy IN.glb OUT.glb`, or export it without compression"
            )
        } else {
            format!("it needs the extension {name}, which texsprite does not read: export it without that")
        });
    }
    // The crate's validation indexes with this one before it checks it.
    let attributes =
        root.meshes.iter().flat_map(|mesh| &mesh.primitives).flat_map(|primitive| primitive.attributes.values());
    if let Some(index) = attributes.map(|accessor| accessor.value()).find(|&index| index >= root.accessors.len()) {
        return Err(format!("a mesh uses accessor {index}, which the file does not have"));
    }
    let mut fault = None;
    root.validate(root, gltf::json::Path::new, &mut |path, error| {
        let path = path().to_string();
        // Bounds are computed here, so a file may lack them. An accessor without a view is all zeros.
        let is_harmless = ["extensionsRequired", "textures"].iter().any(|start| path.starts_with(start))
            || [".min", ".max"].iter().any(|end| path.ends_with(end))
            || path.starts_with("accessors") && path.ends_with("].bufferView") && error == Fault::Missing;
        if !is_harmless {
            fault.get_or_insert(format!("it is not valid glTF: {path}: {error}"));
        }
    });
    fault.map_or(Ok(file), Err)
}

/// The file without two things that glTF allows and the crate refuses: a channel with no node, and a scene with none.
fn mended(bytes: &[u8], json: &[u8]) -> Option<gltf::Gltf> {
    fn entries<'a>(root: &'a mut Value, key: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
        root.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten()
    }
    let mut root: Value = serde_json::from_slice(json).ok()?;
    for animation in entries(&mut root, "animations") {
        animation.get_mut("channels")?.as_array_mut()?.retain(|channel| !channel["target"]["node"].is_null());
    }
    for scene in entries(&mut root, "scenes") {
        scene.as_object_mut()?.entry("nodes").or_insert(Value::Array(Vec::new()));
    }
    let glb = bytes.starts_with(b"glTF").then(|| gltf::Glb::from_slice(bytes)).transpose().ok()?;
    let document = gltf::Document::from_json_without_validation(serde_json::from_value(root).ok()?);
    Some(gltf::Gltf { document, blob: glb.and_then(|glb| glb.bin).map(Into::into) })
}

fn add_mesh(soup: &mut Soup, buffers: &Buffers<'_>, mesh: &gltf::Mesh<'_>, transform: DMat4) -> Result<(), String> {
    let mirrored = transform.determinant() < 0.0;
    let normal_transform = DMat3::from_mat4(transform).inverse().transpose();
    for primitive in mesh.primitives() {
        let read = |semantic| primitive.get(&semantic).map_or(Ok(Vec::new()), |accessor| buffers.read::<3>(&accessor));
        let (positions, normals) = (read(Semantic::Positions)?, read(Semantic::Normals)?);
        let indices: Vec<usize> = match primitive.indices() {
            Some(accessor) => buffers.read::<1>(&accessor)?.into_iter().map(|[index]| index as usize).collect(),
            None => (0..positions.len()).collect(),
        };
        if let Some(index) = indices.iter().find(|&&index| index >= positions.len()) {
            return Err(format!("mesh {} uses vertex {index}, but has only {}", mesh.index(), positions.len()));
        }
        let first = soup.positions.len();
        soup.positions.extend(positions.iter().map(|&at| transform.transform_point3(at.into())));
        let corner = |index: usize| {
            let normal = normals.get(index).map(|&normal| (normal_transform * DVec3::from(normal)).normalize_or_zero());
            ((first + index) as u32, normal.map_or(Vec3::ZERO, |normal| normal.as_vec3()))
        };
        for [a, b, c] in triangles(primitive.mode(), &indices) {
            soup.polygon(&if mirrored { [a, c, b] } else { [a, b, c] }.map(corner))?;
        }
        soup.point_normals.extend((0..positions.len()).map(|index| corner(index).1));
        add_look(soup, buffers, &primitive, first)?;
    }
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
            3 => buffers.read::<3>(&accessor)?.into_iter().map(|color| DVec3::from(color).extend(1.0)).collect(),
            _ => buffers.read::<4>(&accessor)?.into_iter().map(DVec4::from).collect(),
        };
        look.colors.resize(first, Vec4::ONE);
        // In this order, a NaN becomes 0.
        look.colors
            .extend(colors.into_iter().take(end - first).map(|color| color.as_vec4().max(Vec4::ZERO).min(Vec4::ONE)));
    }
    for (set, accessor) in (0..2).filter_map(|set| Some((set as usize, primitive.get(&Semantic::TexCoords(set))?))) {
        look.uvs.resize(end, Vec4::ZERO);
        for (uvs, [u, v]) in look.uvs[first..].iter_mut().zip(buffers.read::<2>(&accessor)?) {
            (uvs[2 * set], uvs[2 * set + 1]) = (u as f32, v as f32);
        }
    }
    Ok(())
}

fn triangles(mode: Mode, indices: &[usize]) -> Vec<[usize; 3]> {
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
