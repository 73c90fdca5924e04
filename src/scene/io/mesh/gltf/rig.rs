//! glTF's nodes, skins, morph targets and animations.

use glam::{DMat4, DVec3, Mat4, Vec3};
use gltf::animation::{self, Channel};
use gltf::json::validation::Checked;
use gltf::mesh::Semantic;
use gltf::scene::Transform;

use super::{Buffers, Folder, parse, placed_meshes};
use crate::scene::Rig;
use crate::scene::rig::track::{Interpolation, Property, Track, unit};
use crate::scene::rig::{Clip, Node, Part};

pub(in crate::scene::io::mesh) fn read(bytes: &[u8], folder: Folder<'_>) -> Result<Rig, String> {
    let file = parse(bytes)?;
    let buffers = Buffers::load(&file, folder)?;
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

    for (node, mesh, _) in placed_meshes(&file)? {
        // Without a scene no node holds a mesh, so nothing moves.
        let Some(node) = node else { return Ok(Rig::default()) };
        for primitive in mesh.primitives() {
            rig.parts
                .push(part(&buffers, &node, &primitive).map_err(|cause| format!("node {}: {cause}", node.index()))?);
        }
    }
    for (animation, json) in file.animations().zip(&file.as_json().animations) {
        let mut tracks = Vec::new();
        for (index, (channel, json)) in animation.channels().zip(&json.channels).enumerate() {
            // The crate checks neither, and would panic on them.
            let usable = json.target.node.value() < rig.nodes.len() && json.target.path != Checked::Invalid;
            let track = if usable { track(&buffers, &channel) } else { Err("its target does not exist".into()) };
            tracks.push(track.map_err(|cause| format!("animation {}, channel {index}: {cause}", animation.index()))?);
        }
        rig.clips.push(Clip { name: animation.name().map(String::from), tracks });
    }
    Ok(rig)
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

fn part(buffers: &Buffers<'_>, node: &gltf::Node<'_>, primitive: &gltf::Primitive<'_>) -> Result<Part, String> {
    let vectors = |accessor: Option<gltf::Accessor<'_>>| {
        let vectors = accessor.map_or(Ok(Vec::new()), |accessor| buffers.read::<3>(&accessor));
        vectors.map(|vectors| vectors.into_iter().map(|vector| DVec3::from(vector).as_vec3()).collect::<Vec<Vec3>>())
    };
    // What a target or a joint takes even without an accessor, in floats.
    buffers.spend(12 * primitive.morph_targets().len() + 34 * node.skin().map_or(0, |skin| skin.joints().count()))?;
    let mut part =
        Part { node: node.index(), positions: vectors(primitive.get(&Semantic::Positions))?, ..Part::default() };
    part.targets = primitive.morph_targets().map(|target| vectors(target.positions())).collect::<Result<_, _>>()?;
    part.target_normals =
        primitive.morph_targets().map(|target| vectors(target.normals())).collect::<Result<_, _>>()?;
    if part.targets.iter().any(|target| !target.is_empty() && target.len() != part.positions.len()) {
        return Err("a morph target has another number of vertices than its mesh".into());
    }
    let Some(skin) = node.skin() else { return Ok(part) };

    let count = skin.joints().count();
    let binds = skin
        .inverse_bind_matrices()
        .map_or(Ok(vec![DMat4::IDENTITY.to_cols_array(); count]), |accessor| buffers.read(&accessor))?;
    if binds.len() < count {
        return Err(format!("skin {} has {count} joints, but {} inverse bind matrices", skin.index(), binds.len()));
    }
    part.joints =
        skin.joints().zip(&binds).map(|(joint, bind)| (joint.index(), DMat4::from_cols_array(bind))).collect();
    for (joints, weights) in
        (0..).map_while(|set| primitive.get(&Semantic::Joints(set)).zip(primitive.get(&Semantic::Weights(set))))
    {
        let (joints, weights) = (buffers.read::<4>(&joints)?, buffers.read::<4>(&weights)?);
        if joints.len().min(weights.len()) < part.positions.len() {
            return Err("some vertices lack their joints or weights".into());
        }
        let pulls = |(joints, weights): (&[f64; 4], &[f64; 4])| {
            std::array::from_fn(|pull| (joints[pull] as u16, weights[pull] as f32))
        };
        let set: Vec<[(u16, f32); 4]> = joints.iter().zip(&weights).map(pulls).collect();
        for (vertex, pulls) in set.iter().enumerate() {
            if let Some((joint, _)) =
                pulls.iter().find(|&&(joint, weight)| weight != 0.0 && usize::from(joint) >= count)
            {
                return Err(format!("vertex {vertex} uses joint {joint}, but skin {} has only {count}", skin.index()));
            }
        }
        part.influences.push(set);
    }
    Ok(part)
}

fn track(buffers: &Buffers<'_>, channel: &Channel<'_>) -> Result<Track, String> {
    fn flat<const N: usize>(buffers: &Buffers<'_>, accessor: &gltf::Accessor<'_>) -> Result<Vec<f32>, String> {
        Ok(buffers.read::<N>(accessor)?.as_flattened().iter().map(|&value| value as f32).collect())
    }
    let (sampler, node) = (channel.sampler(), channel.target().node());
    let targets =
        node.mesh().and_then(|mesh| mesh.primitives().next()).map_or(0, |primitive| primitive.morph_targets().len());
    let (property, width, values) = match channel.target().property() {
        animation::Property::Translation => (Property::Translation, 3, flat::<3>(buffers, &sampler.output())?),
        animation::Property::Rotation => (Property::Rotation, 4, flat::<4>(buffers, &sampler.output())?),
        animation::Property::Scale => (Property::Scale, 3, flat::<3>(buffers, &sampler.output())?),
        animation::Property::MorphTargetWeights => (Property::Weights, targets, flat::<1>(buffers, &sampler.output())?),
    };
    let (interpolation, parts) = match sampler.interpolation() {
        animation::Interpolation::Step => (Interpolation::Step, 1),
        animation::Interpolation::Linear => (Interpolation::Linear, 1),
        animation::Interpolation::CubicSpline => (Interpolation::CubicSpline, 3),
    };
    let times = flat::<1>(buffers, &sampler.input())?;
    if times.is_empty() || !times.is_sorted() || !times.iter().all(|time| time.abs() <= 1e9) {
        return Err("its times must be numbers that rise".into());
    }
    if values.len() != times.len() * width * parts {
        return Err(format!(
            "it has {} values, where its {} keys need {}",
            values.len(),
            times.len(),
            times.len() * width * parts
        ));
    }
    Ok(Track { node: node.index(), property, interpolation, times, values })
}
