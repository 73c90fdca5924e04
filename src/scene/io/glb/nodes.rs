//! A GLB's nodes, with their meshes and skins, and the clips that move them.

use glam::DMat4;
use serde_json::{Value, json};

use super::document::Glb;
use crate::scene::Rig;
use crate::scene::rig::track::{Interpolation, Property, Track, unit};
use crate::scene::rig::{Node, Primitive};

/// `primitives` has those of each node.
pub(super) fn add(glb: &mut Glb, rig: &Rig, primitives: Vec<Vec<(&Primitive, Value)>>) {
    let mut children = vec![Vec::new(); rig.nodes.len() + 1];
    rig.nodes.iter().enumerate().for_each(|(index, node)| children[node.parent.unwrap_or(rig.nodes.len())].push(index));
    let (mut skins, mut morphed) = (Vec::<&[(usize, DMat4)]>::new(), Vec::new());
    for ((node, own), children) in rig.nodes.iter().zip(primitives).zip(&children) {
        let mut json = transform(node);
        node.name.as_ref().inspect(|name| json["name"] = json!(name));
        if !children.is_empty() {
            json["children"] = json!(children);
        }
        morphed.push(own.first().is_some_and(|(source, _)| !source.targets.is_empty()));
        if let Some(&(source, _)) = own.first() {
            let mut mesh = json!({"primitives": own.into_iter().map(|(_, primitive)| primitive).collect::<Value>()});
            if !source.targets.is_empty() {
                mesh["weights"] =
                    (0..source.targets.len()).map(|target| node.weights.get(target).copied().unwrap_or(0.0)).collect();
            }
            json["mesh"] = glb.push("meshes", mesh).into();
            if !source.influences.is_empty() {
                json["skin"] = json!(skins.iter().position(|&joints| joints == source.joints).unwrap_or_else(|| {
                    skins.push(&source.joints);
                    skin(glb, &source.joints)
                }));
            }
        }
        glb.push("nodes", json);
    }

    // A skin's joints must have a common root. A skinned mesh's own node should have no parent.
    let is_apart =
        |&root: &usize| skins.is_empty() || children[root].is_empty() && glb.root["nodes"][root].get("skin").is_some();
    let (mut roots, rest): (Vec<usize>, Vec<usize>) = children[rig.nodes.len()].iter().partition(|root| is_apart(root));
    roots.extend(if rest.len() > 1 {
        vec![glb.push("nodes", json!({"name": "root", "children": rest}))]
    } else {
        rest
    });
    glb.root["scene"] = glb.push("scenes", json!({"nodes": roots})).into();

    for clip in &rig.clips {
        let tracks = clip.tracks.iter().filter(|track| match track.property {
            Property::Weights | Property::Weight(_) => morphed[track.node],
            _ => rig.nodes[track.node].matrix.is_none(),
        });
        let (channels, samplers): (Vec<Value>, Vec<Value>) =
            tracks.enumerate().map(|(index, track)| channel(glb, index, track)).unzip();
        if !channels.is_empty() {
            let mut animation = json!({"channels": channels, "samplers": samplers});
            clip.name.as_ref().inspect(|name| animation["name"] = json!(name));
            glb.push("animations", animation);
        }
    }
}

fn transform(node: &Node) -> Value {
    match node.matrix {
        Some(matrix) => json!({"matrix": matrix.to_cols_array()}),
        None => {
            json!({"translation": node.translation.to_array(), "rotation": node.rotation.to_array(), "scale": node.scale.to_array()})
        }
    }
}

fn skin(glb: &mut Glb, joints: &[(usize, DMat4)]) -> usize {
    let binds: Vec<f32> = joints.iter().flat_map(|(_, bind)| bind.as_mat4().to_cols_array()).collect();
    let skin = json!({"joints": joints.iter().map(|joint| joint.0).collect::<Value>(), "inverseBindMatrices": glb.floats(&binds, 16, None)});
    glb.push("skins", skin)
}

/// A track's channel, and its sampler, which has this index.
fn channel(glb: &mut Glb, index: usize, track: &Track) -> (Value, Value) {
    let (path, width) = match track.property {
        Property::Translation => ("translation", 3),
        Property::Rotation => ("rotation", 4),
        Property::Scale => ("scale", 3),
        Property::Weights => ("weights", 1),
        Property::Weight(_) => ("pointer", 1),
    };
    let (interpolation, parts) = match track.keys.interpolation {
        Interpolation::Step => ("STEP", 1),
        Interpolation::Linear => ("LINEAR", 1),
        Interpolation::CubicSpline => ("CUBICSPLINE", 3),
    };
    let mut values = track.keys.values.clone();
    // Rotations must have unit length, which quantized ones lack. Tangents stay as they are.
    for key in
        values.chunks_exact_mut(4).skip(parts / 2).step_by(parts).filter(|_| track.property == Property::Rotation)
    {
        unit(key).write_to_slice(key);
    }
    // Times must rise from 0 or later, which not every file's do.
    let mut least = 0.0;
    let rising = |&time: &f32| {
        let time = time.max(least);
        least = time.next_up();
        time
    };
    let times: Vec<f32> = track.keys.times.iter().map(rising).collect();
    let (input, output) = (glb.floats(&times, 1, None), glb.floats(&values, width, None));
    let mut target = json!({"node": track.node, "path": path});
    if let Property::Weight(number) = track.property {
        const EXTENSION: &str = "KHR_animation_pointer";
        target = json!({"path": path, "extensions": {EXTENSION: {"pointer": format!("/nodes/{}/weights/{number}", track.node)}}});
        glb.use_extension(EXTENSION);
    }
    (
        json!({"sampler": index, "target": target}),
        json!({"input": input, "output": output, "interpolation": interpolation}),
    )
}
