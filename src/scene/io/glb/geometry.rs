//! Writing a mesh and its rig as glTF, for a model that came from no such file.

use std::collections::BTreeMap;

use glam::{DMat3, DMat4, Vec2, Vec3, Vec4};
use hashbrown::HashMap;
use serde_json::{Value, json};

use super::document::{Glb, VERTICES};
use super::nodes;
use crate::Result;
use crate::base::error::ensure;
use crate::scene::Rig;
use crate::scene::rig::{Node, Posed, Primitive};
use crate::surface::{Mesh, PartKind};

/// What each triangle's corners get besides their positions and normals.
#[derive(Clone, Copy)]
pub(super) struct Appearance<'a> {
    /// For each triangle, or for none.
    pub(super) uvs: &'a [[Vec2; 3]],
    pub(super) tangents: &'a [[Vec4; 3]],
    /// For each vertex, or for none.
    pub(super) colors: &'a [Vec4],
    /// The index of a triangle's material in the document.
    pub(super) material_of: &'a dyn Fn(usize) -> usize,
}

/// Adds a primitive for each part. Returns each one's part by its mesh and its place in that. `rig` is that of the mesh's
/// file, or the default for a mesh that stands still.
pub(super) fn add(
    glb: &mut Glb,
    mesh: &Mesh,
    rig: &Rig,
    appearance: Appearance<'_>,
) -> Result<BTreeMap<[usize; 2], u32>> {
    let (still, objects) = rig.primitives.is_empty().then(|| still_rig(mesh, rig.origin)).unzip();
    let rig = still.as_ref().unwrap_or(rig);
    let count: usize = rig.primitives.iter().map(|source| source.positions.len()).sum();
    ensure!(
        count == mesh.positions().len(),
        "the rig has {count} vertices, but the mesh has {}",
        mesh.positions().len()
    );

    let (world, mut primitives) = (rig.world(&rig.nodes), vec![Vec::new(); rig.nodes.len()]);
    let mut parts = vec![Vec::new(); rig.nodes.len()];
    // The reader numbers vertices and triangles primitive after primitive.
    let (mut first, mut start) = (0, 0);
    for source in &rig.primitives {
        let end = first + source.positions.len() as u32;
        let triangles = start..start + mesh.triangles()[start..].iter().take_while(|corners| corners[0] < end).count();
        ensure!(
            mesh.triangles()[triangles.clone()].as_flattened().iter().all(|vertex| (first..end).contains(vertex)),
            "the rig is not this mesh's"
        );
        let posed = source.posed(&[], &world);
        let space = if rig.follows_spec {
            OwnSpace::Posed { posed: &posed, normals: &source.normals, mirrored: posed.is_mirrored() }
        } else {
            OwnSpace::Transformed(world[source.node])
        };
        let mut by_part: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        triangles.clone().for_each(|triangle| by_part.entry(mesh.part_of(triangle)).or_default().push(triangle));
        for (part, own) in by_part {
            let node = objects.as_ref().map_or(source.node, |objects| objects[part as usize]);
            let corners = Corners::new(mesh, appearance, &own, first, space);
            primitives[node].push((source, corners.primitive(glb, source, (appearance.material_of)(own[0]))));
            parts[node].push(part);
        }
        (first, start) = (end, triangles.end);
    }
    nodes::add(glb, rig, primitives);
    let meshes = parts.into_iter().filter(|parts| !parts.is_empty()).enumerate();
    Ok(meshes
        .flat_map(|(mesh, parts)| parts.into_iter().enumerate().map(move |(index, part)| ([mesh, index], part)))
        .collect())
}

/// A rig with a node for each of a mesh's named objects and one for the rest, and each part's node.
fn still_rig(mesh: &Mesh, origin: Vec3) -> (Rig, Vec<usize>) {
    let (mut rig, mut nodes) =
        (Rig::still(mesh.positions().to_vec(), origin), vec![None; mesh.part_table.count as usize]);
    let plain = rig.nodes.remove(0);
    for object in mesh.part_names().iter().filter(|own| own.kind == PartKind::Object) {
        object
            .parts()
            .filter(|&part| part < mesh.part_table.count)
            .for_each(|part| nodes[part as usize] = Some(rig.nodes.len()));
        rig.nodes.push(Node { name: Some(object.name.clone()), ..plain.clone() });
    }
    let rest = rig.nodes.len();
    rig.nodes.extend(nodes.contains(&None).then_some(plain));
    rig.order = (0..rig.nodes.len()).collect();
    (rig, nodes.into_iter().map(|node| node.unwrap_or(rest)).collect())
}

/// Whether a triangle is written with the opposite winding, in a space that does not mirror.
pub(super) fn is_turned(mesh: &Mesh, triangle: usize) -> bool {
    mesh.front(triangle).dot(mesh.area_vector(triangle)) < 0.0
}

/// How a primitive's own space became the mesh's rest pose.
#[derive(Clone, Copy)]
enum OwnSpace<'a> {
    /// By its node's transform alone.
    Transformed(DMat4),
    /// By its skin and its morph targets too, which cannot be undone. So it has its own normals, unless it is shaded flat.
    Posed { posed: &'a Posed<'a>, normals: &'a [Vec3], mirrored: bool },
}

impl OwnSpace<'_> {
    fn is_mirrored(self) -> bool {
        match self {
            Self::Transformed(transform) => transform.determinant() < 0.0,
            Self::Posed { mirrored, .. } => mirrored,
        }
    }

    /// A corner's `normal` in this space. Its vertex is the primitive's `own_vertex`, and has `vertex_normal` at rest.
    fn normal(self, normal: Vec3, own_vertex: usize, vertex_normal: Vec3) -> Option<Vec3> {
        let own = match self {
            Self::Transformed(transform) => {
                (DMat3::from_mat4(transform).transpose() * normal.as_dvec3()).normalize_or_zero().as_vec3()
            }
            Self::Posed { normals, .. } => *normals.get(own_vertex)? * normal.dot(vertex_normal).signum(),
        };
        Some(own.normalize_or(Vec3::Z))
    }

    fn tangent(self, tangent: Vec4, own_vertex: usize) -> Vec4 {
        let to_rest = match self {
            Self::Transformed(transform) => DMat3::from_mat4(transform),
            Self::Posed { posed, .. } => posed.linear_map(own_vertex),
        };
        let along = (to_rest.inverse() * tangent.truncate().as_dvec3()).as_vec3().normalize_or(Vec3::X);
        along.extend(tangent.w * to_rest.determinant().signum() as f32)
    }
}

/// One primitive's triangles, with a vertex for each distinct corner.
#[derive(Default)]
struct Corners {
    /// The primitive's vertex that each is.
    sources: Vec<usize>,
    normals: Vec<f32>,
    tangents: Vec<f32>,
    uvs: Vec<f32>,
    colors: Vec<f32>,
    indices: Vec<u32>,
}

impl Corners {
    /// `first` is the mesh's number for the primitive's first vertex.
    fn new(mesh: &Mesh, appearance: Appearance<'_>, triangles: &[usize], first: u32, space: OwnSpace<'_>) -> Self {
        let (mut made, mut known) = (Self::default(), HashMap::new());
        for &triangle in triangles {
            for corner in if is_turned(mesh, triangle) == space.is_mirrored() { [0, 1, 2] } else { [0, 2, 1] } {
                let vertex = mesh.triangles()[triangle][corner];
                let own_vertex = (vertex - first) as usize;
                let vertex_normal = mesh.look.vertex_normals.get(vertex as usize).copied().unwrap_or_default();
                let normal = space.normal(mesh.corner_normals()[triangle][corner], own_vertex, vertex_normal);
                // Tangents count only beside normals.
                let tangent =
                    normal.and(appearance.tangents.get(triangle)).map(|own| space.tangent(own[corner], own_vertex));
                let uv = appearance.uvs.get(triangle).map(|own| own[corner]);
                let key = (
                    vertex,
                    normal.map(|own| own.to_array().map(f32::to_bits)),
                    tangent.map(|own| own.to_array().map(f32::to_bits)),
                    uv.map(|own| own.to_array().map(f32::to_bits)),
                );
                made.indices.push(*known.entry(key).or_insert_with(|| {
                    made.sources.push(own_vertex);
                    made.normals.extend(normal.iter().flat_map(Vec3::to_array));
                    made.tangents.extend(tangent.iter().flat_map(Vec4::to_array));
                    made.uvs.extend(uv.iter().flat_map(Vec2::to_array));
                    made.colors.extend(appearance.colors.get(vertex as usize).into_iter().flat_map(Vec4::to_array));
                    made.sources.len() as u32 - 1
                }));
            }
        }
        made
    }

    /// One of the primitive's vectors for each corner, or zeros if it has none.
    fn vectors(&self, glb: &mut Glb, own: &[Vec3]) -> usize {
        let values: Vec<f32> =
            self.sources.iter().flat_map(|&vertex| own.get(vertex).copied().unwrap_or_default().to_array()).collect();
        glb.floats(&values, 3, VERTICES)
    }

    fn primitive(&self, glb: &mut Glb, source: &Primitive, material: usize) -> Value {
        let mut attributes = json!({"POSITION": self.vectors(glb, &source.positions)});
        let lists = [
            ("NORMAL", &self.normals, 3),
            ("TANGENT", &self.tangents, 4),
            ("TEXCOORD_0", &self.uvs, 2),
            ("COLOR_0", &self.colors, 4),
        ];
        for (name, values, width) in lists.into_iter().filter(|(_, values, _)| !values.is_empty()) {
            attributes[name] = glb.floats(values, width, VERTICES).into();
        }
        for number in 0..source.influences.len() {
            let set = |&vertex: &usize| pulls(source, vertex).into_iter().skip(4 * number).take(4);
            let (joints, weights): (Vec<u16>, Vec<f32>) = self.sources.iter().flat_map(set).unzip();
            attributes[format!("JOINTS_{number}")] = glb.joints(&joints).into();
            attributes[format!("WEIGHTS_{number}")] = glb.floats(&weights, 4, VERTICES).into();
        }
        let mut primitive =
            json!({"attributes": attributes, "indices": glb.indices(&self.indices), "material": material});
        let target = |(number, moves): (usize, &Vec<Vec3>)| {
            let mut target = json!({"POSITION": self.vectors(glb, moves)});
            if let Some(turns) =
                source.target_normals.get(number).filter(|turns| !turns.is_empty() && !self.normals.is_empty())
            {
                target["NORMAL"] = self.vectors(glb, turns).into();
            }
            target
        };
        if !source.targets.is_empty() {
            primitive["targets"] = source.targets.iter().enumerate().map(target).collect();
        }
        primitive
    }
}

/// A vertex's joints as glTF wants them: each once, with weights that add up to 1, and then zeros.
fn pulls(source: &Primitive, vertex: usize) -> Vec<(u16, f32)> {
    let mut pulls: Vec<(u16, f32)> = Vec::new();
    for (joint, weight) in source.influences.iter().flat_map(|set| set[vertex]).filter(|pull| pull.1 > 0.0) {
        match pulls.iter_mut().find(|pull| pull.0 == joint) {
            Some(pull) => pull.1 += weight,
            None => pulls.push((joint, weight)),
        }
    }
    pulls.extend(pulls.is_empty().then_some((0, 1.0)));
    let sum: f32 = pulls.iter().map(|pull| pull.1).sum();
    pulls.iter_mut().for_each(|pull| pull.1 /= sum);
    pulls.resize(4 * source.influences.len(), (0, 0.0));
    pulls
}
