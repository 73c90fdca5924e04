//! Writing a baked scene as a GLB, with its nodes, skins, morph targets and clips.

mod document;
mod material;
mod nodes;

use std::path::Path;

use document::{Glb, VERTICES};
use glam::{DMat3, DMat4, Vec3};
use hashbrown::HashMap;
use serde_json::{Value, json};

use super::files::write_atomically;
use crate::Result;
use crate::base::error::ensure;
use crate::scene::rig::Primitive;
use crate::scene::{Baked, Rig, Scene};
use crate::surface::{Mesh, UvMap};

impl Baked {
    /// Writes the scene's mesh with these textures and their UVs, whole or not at all. `rig` is that
    /// of the mesh's file, or the default for a mesh that stands still.
    pub fn save_glb(&self, path: &Path, scene: &Scene, uvs: &UvMap, rig: &Rig) -> Result<()> {
        let mesh = &*scene.mesh;
        uvs.check(mesh)?;
        let still = rig.primitives.is_empty().then(|| Rig::still(mesh.positions().to_vec(), rig.origin));
        let (rig, mut glb) = (still.as_ref().unwrap_or(rig), Glb::new());
        let count: usize = rig.primitives.iter().map(|source| source.positions.len()).sum();
        ensure!(
            count == mesh.positions().len(),
            "the rig has {count} vertices, but the mesh has {}",
            mesh.positions().len()
        );

        material::add(&mut glb, self, scene, uvs)?;
        let (world, mut primitives) = (rig.world(&rig.nodes), vec![Vec::new(); rig.nodes.len()]);
        // The reader numbers vertices and triangles primitive after primitive.
        let (mut first, mut start) = (0, 0);
        for source in &rig.primitives {
            let end = first + source.positions.len() as u32;
            let triangles =
                start..start + mesh.triangles()[start..].iter().take_while(|corners| corners[0] < end).count();
            ensure!(
                mesh.triangles()[triangles.clone()].as_flattened().iter().all(|vertex| (first..end).contains(vertex)),
                "the rig is not this mesh's"
            );
            if !triangles.is_empty() {
                let space = if rig.follows_spec {
                    let mirrored = source.posed(&[], &world).is_mirrored();
                    OwnSpace::Posed { normals: &source.normals, mirrored }
                } else {
                    OwnSpace::Transformed(world[source.node])
                };
                let corners = Corners::new(mesh, uvs, triangles.clone(), first, space);
                primitives[source.node].push((source, corners.primitive(&mut glb, source)));
            }
            (first, start) = (end, triangles.end);
        }
        nodes::add(&mut glb, rig, primitives);
        write_atomically(path, |out| glb.write(out))
    }
}

/// How a primitive's own space became the mesh's rest pose.
#[derive(Clone, Copy)]
enum OwnSpace<'a> {
    /// By its node's transform alone.
    Transformed(DMat4),
    /// By its skin and its morph targets too, which cannot be undone. So it has its own normals, unless it is shaded flat.
    Posed { normals: &'a [Vec3], mirrored: bool },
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
}

/// One primitive's triangles, with a vertex for each distinct corner.
#[derive(Default)]
struct Corners {
    /// The primitive's vertex that each is.
    sources: Vec<usize>,
    normals: Vec<f32>,
    uvs: Vec<f32>,
    indices: Vec<u32>,
}

impl Corners {
    /// `first` is the mesh's number for the primitive's first vertex.
    fn new(mesh: &Mesh, uvs: &UvMap, triangles: std::ops::Range<usize>, first: u32, space: OwnSpace<'_>) -> Self {
        let (mut made, mut known) = (Self::default(), HashMap::new());
        for triangle in triangles {
            let is_turned = mesh.front(triangle).dot(mesh.area_vector(triangle)) < 0.0;
            for corner in if is_turned == space.is_mirrored() { [0, 1, 2] } else { [0, 2, 1] } {
                let (vertex, uv) = (mesh.triangles()[triangle][corner], uvs.corners()[triangle][corner]);
                let vertex_normal = mesh.look.vertex_normals.get(vertex as usize).copied().unwrap_or_default();
                let normal =
                    space.normal(mesh.corner_normals()[triangle][corner], (vertex - first) as usize, vertex_normal);
                let key = (vertex, normal.map(|own| own.to_array().map(f32::to_bits)), uv.to_array().map(f32::to_bits));
                made.indices.push(*known.entry(key).or_insert_with(|| {
                    made.sources.push((vertex - first) as usize);
                    made.normals.extend(normal.iter().flat_map(Vec3::to_array));
                    made.uvs.extend(uv.to_array());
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

    fn primitive(&self, glb: &mut Glb, source: &Primitive) -> Value {
        let mut attributes = json!({
            "POSITION": self.vectors(glb, &source.positions),
            "TEXCOORD_0": glb.floats(&self.uvs, 2, VERTICES),
        });
        if !self.normals.is_empty() {
            attributes["NORMAL"] = glb.floats(&self.normals, 3, VERTICES).into();
        }
        for number in 0..source.influences.len() {
            let set = |&vertex: &usize| pulls(source, vertex).into_iter().skip(4 * number).take(4);
            let (joints, weights): (Vec<u16>, Vec<f32>) = self.sources.iter().flat_map(set).unzip();
            attributes[format!("JOINTS_{number}")] = glb.joints(&joints).into();
            attributes[format!("WEIGHTS_{number}")] = glb.floats(&weights, 4, VERTICES).into();
        }
        let mut primitive = json!({"attributes": attributes, "indices": glb.indices(&self.indices), "material": 0});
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
