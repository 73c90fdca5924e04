//! glTF's nodes, and the meshes that they place in the default scene.

use std::ops::Range;

use glam::{DMat4, DVec3, Mat4, Vec3};
use gltf::mesh::{Mode, Semantic};
use gltf::scene::Transform;

use super::data::Buffers;
use super::extensions::{INSTANCING, VISIBILITY, is_required};
use super::parse::MAX_OBJECTS;
use crate::scene::Rig;
use crate::scene::io::MeshRules;
use crate::scene::io::mesh::limits::{check_cloud, check_counts};
use crate::scene::rig::Node;
use crate::scene::rig::track::unit;

/// One copy of a mesh.
pub(super) struct Placed<'a> {
    /// The node that holds it. A file without a scene has its meshes in none.
    pub(super) node: Option<gltf::Node<'a>>,
    pub(super) mesh: gltf::Mesh<'a>,
    /// Its number among that node's instances, if the node has any.
    pub(super) instance: Option<usize>,
    /// That of the node.
    pub(super) transform: DMat4,
}

/// The default scene.
pub(super) struct Hierarchy<'a> {
    /// In the order in which their vertices are numbered.
    pub(super) placed: Vec<Placed<'a>>,
    /// Each node that has a name, with the entries of `placed` that it and its children hold.
    pub(super) named: Vec<(&'a str, Range<usize>)>,
    /// What of the scene the rules leave out.
    pub(super) warnings: Vec<String>,
}

enum Visit<'a> {
    /// With its parent's transform.
    Enter(gltf::Node<'a>, DMat4),
    /// With its entry in `named`.
    Leave(usize),
}

impl<'a> Hierarchy<'a> {
    pub(super) fn new(file: &'a gltf::Gltf, rules: MeshRules) -> Result<Self, String> {
        let mut own = Self { placed: Vec::new(), named: Vec::new(), warnings: Vec::new() };
        let Some(scene) = file.default_scene().or_else(|| file.scenes().next()) else {
            own.placed.extend(file.meshes().map(|mesh| Placed {
                node: None,
                mesh,
                instance: None,
                transform: DMat4::IDENTITY,
            }));
            return own.within_limits();
        };
        // Version 1 leaves out the extensions that move triangles, unless the file cannot do without them.
        let mut reads = |name: &str| {
            let is_read = rules != MeshRules::Version1 || is_required(file.as_json(), name);
            if !is_read && file.extensions_used().any(|used| used == name) {
                own.warnings.push(format!("the extension {name} is read only in scenes of version 2"));
            }
            is_read
        };
        let (reads_instances, reads_visibility) = (reads(INSTANCING), reads(VISIBILITY));

        let mut visited = vec![false; file.nodes().len()];
        let mut pending: Vec<Visit<'_>> = scene.nodes().map(|node| Visit::Enter(node, DMat4::IDENTITY)).collect();
        while let Some(visit) = pending.pop() {
            let (node, parent) = match visit {
                Visit::Enter(node, parent) => (node, parent),
                Visit::Leave(entry) => {
                    own.named[entry].1.end = own.placed.len();
                    continue;
                }
            };
            if std::mem::replace(&mut visited[node.index()], true) {
                return Err(format!("node {} has two parents, or is its own ancestor", node.index()));
            }
            if reads_visibility && node.extension_value(VISIBILITY).is_some_and(|json| json["visible"] == false) {
                continue;
            }
            if let Some(name) = file.as_json().nodes[node.index()].name.as_deref() {
                pending.push(Visit::Leave(own.named.len()));
                own.named.push((name, own.placed.len()..own.placed.len()));
            }
            let transform = parent * Mat4::from_cols_array_2d(&node.transform().matrix()).as_dmat4();
            if let Some(mesh) = node.mesh() {
                let count = if reads_instances { instance_count(file, &node)? } else { None };
                if own.placed.len().saturating_add(count.unwrap_or(1)) > MAX_OBJECTS {
                    return Err(too_many_primitives());
                }
                let copy = |number: usize| Placed {
                    node: Some(node.clone()),
                    mesh: mesh.clone(),
                    instance: count.map(|_| number),
                    transform,
                };
                own.placed.extend((0..count.unwrap_or(1)).map(copy));
            }
            pending.extend(node.children().map(|child| Visit::Enter(child, transform)));
        }
        own.within_limits()
    }

    /// Nodes can repeat a mesh, so the file's size does not bound the result.
    fn within_limits(self) -> Result<Self, String> {
        let (mut vertices, mut triangles) = (0usize, 0usize);
        for (number, primitive) in self.placed.iter().flat_map(|placed| placed.mesh.primitives()).enumerate() {
            if number == MAX_OBJECTS {
                return Err(too_many_primitives());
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
        check_cloud(if triangles == 0 { vertices } else { 0 }).map(|()| self)
    }

    /// A rig that has the file's nodes and then one for each instance, and the node that holds each entry of `placed`. A
    /// mesh that is in no node gets one too.
    pub(super) fn rig(&self, file: &gltf::Gltf, buffers: &Buffers<'_>) -> Result<(Rig, Vec<usize>), String> {
        // Many nodes may share a mesh's weights.
        file.nodes()
            .try_for_each(|node| buffers.spend(node.mesh().and_then(|mesh| mesh.weights()).map_or(0, <[f32]>::len)))?;
        let mut rig = Rig { nodes: file.nodes().map(|node| own_node(&node)).collect(), ..Rig::default() };
        for node in file.nodes() {
            if let Some(child) =
                node.children().find(|child| rig.nodes[child.index()].parent.replace(node.index()).is_some())
            {
                return Err(format!("node {} has two parents", child.index()));
            }
        }
        let mut pending: Vec<_> = file.nodes().filter(|node| rig.nodes[node.index()].parent.is_none()).collect();
        while let Some(node) = pending.pop() {
            rig.order.push(node.index());
            pending.extend(node.children());
        }
        if rig.order.len() < rig.nodes.len() {
            return Err("a node is its own ancestor".into());
        }

        let (mut holders, mut instances) = (Vec::new(), Vec::new());
        for placed in &self.placed {
            let added = match (&placed.node, placed.instance) {
                (Some(node), None) => {
                    holders.push(node.index());
                    continue;
                }
                (Some(node), Some(number)) => {
                    if number == 0 {
                        instances = instance_nodes(file, buffers, node)
                            .map_err(|cause| format!("node {}: {cause}", node.index()))?;
                    }
                    let weights = &rig.nodes[node.index()].weights;
                    buffers.spend(weights.len())?;
                    Node { parent: Some(node.index()), weights: weights.clone(), ..instances[number].clone() }
                }
                (None, _) => Node { weights: placed.mesh.weights().unwrap_or_default().to_vec(), ..Node::PLAIN },
            };
            holders.push(rig.nodes.len());
            rig.order.push(rig.nodes.len());
            rig.nodes.push(added);
        }
        Ok((rig, holders))
    }
}

fn too_many_primitives() -> String {
    format!("its nodes hold more primitives than the limit of {MAX_OBJECTS}")
}

fn own_node(node: &gltf::Node<'_>) -> Node {
    let weights = node.weights().or_else(|| node.mesh()?.weights()).unwrap_or_default().to_vec();
    let (translation, rotation, scale) = node.transform().decomposed();
    let matrix = match node.transform() {
        Transform::Matrix { matrix } => Some(Mat4::from_cols_array_2d(&matrix).as_dmat4()),
        Transform::Decomposed { .. } => None,
    };
    Node {
        name: node.name().map(String::from),
        parent: None,
        matrix,
        translation: translation.into(),
        rotation: unit(&rotation),
        scale: scale.into(),
        weights,
    }
}

/// The accessor of one of the attributes of a node's instances.
fn instance_attribute<'a>(
    file: &'a gltf::Gltf,
    node: &gltf::Node<'_>,
    name: &str,
) -> Result<Option<gltf::Accessor<'a>>, String> {
    let index = node.extension_value(INSTANCING).and_then(|json| json["attributes"].get(name));
    let find = |index: &serde_json::Value| index.as_u64().and_then(|index| file.accessors().nth(index as usize));
    let missing = || format!("the instances of node {} have a {name} that is no accessor", node.index());
    index.map(|index| find(index).ok_or_else(missing)).transpose()
}

/// None if the node has no instances.
fn instance_count(file: &gltf::Gltf, node: &gltf::Node<'_>) -> Result<Option<usize>, String> {
    let attributes = node.extension_value(INSTANCING).and_then(|json| json["attributes"].as_object());
    let mut count = None;
    for name in attributes.into_iter().flat_map(|attributes| attributes.keys()) {
        let own = instance_attribute(file, node, name)?.map(|accessor| accessor.count());
        if count.is_some() && own != count {
            return Err(format!("the attributes of the instances of node {} differ in length", node.index()));
        }
        count = own;
    }
    Ok(count)
}

/// Each instance's transform within its node.
fn instance_nodes(file: &gltf::Gltf, buffers: &Buffers<'_>, node: &gltf::Node<'_>) -> Result<Vec<Node>, String> {
    let mut nodes = vec![Node::PLAIN; instance_count(file, node)?.unwrap_or(0)];
    let vectors = |name: &str| -> Result<Vec<Vec3>, String> {
        let read =
            instance_attribute(file, node, name)?.map_or(Ok(Vec::new()), |accessor| buffers.read::<3>(&accessor))?;
        Ok(read.into_iter().map(|vector| DVec3::from(vector).as_vec3()).collect())
    };
    nodes.iter_mut().zip(vectors("TRANSLATION")?).for_each(|(node, translation)| node.translation = translation);
    nodes.iter_mut().zip(vectors("SCALE")?).for_each(|(node, scale)| node.scale = scale);
    if let Some(accessor) = instance_attribute(file, node, "ROTATION")? {
        for (node, rotation) in nodes.iter_mut().zip(buffers.read::<4>(&accessor)?) {
            node.rotation = unit(&rotation.map(|component| component as f32));
        }
    }
    Ok(nodes)
}
