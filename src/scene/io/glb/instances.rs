//! Taking instances out of a node's EXT_mesh_gpu_instancing, so that each can have textures of its own.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec4;
use serde_json::{Value, json};

use super::channels::{pointed_at, pointing_at, replace_channels};
use super::document::{Glb, remove, remove_extension};
use super::vertices::gather;
use crate::scene::io::mesh::Attributes;

const INSTANCING: &str = "EXT_mesh_gpu_instancing";
const TRANSFORM: [(&str, &str); 3] = [("TRANSLATION", "translation"), ("ROTATION", "rotation"), ("SCALE", "scale")];

/// Makes a child of `node` for each of some of its instances, and returns those by the instances' numbers.
pub(super) fn extract(
    glb: &mut Glb,
    node: usize,
    attributes: &Attributes,
    taken: &BTreeSet<usize>,
) -> BTreeMap<usize, usize> {
    let mut children = BTreeMap::new();
    for &instance in taken {
        let mut child = json!({});
        for key in ["mesh", "weights"] {
            glb.root["nodes"][node].get(key).inspect(|&value| child[key] = value.clone());
        }
        for (name, key) in TRANSFORM {
            let Some(numbers) = attributes.get(name) else { continue };
            let values = &numbers.values[instance * numbers.width..][..numbers.width];
            // A quantized rotation lacks unit length.
            child[key] = if numbers.width == 4 {
                json!(DVec4::from_slice(values).normalize_or(DVec4::W).to_array())
            } else {
                json!(values)
            };
        }
        children.insert(instance, glb.push("nodes", child));
    }

    let count = attributes.values().next().map_or(0, |numbers| numbers.values.len() / numbers.width);
    let is_emptied = taken.len() == count;
    let rest = || (0..count).filter(|instance| !taken.contains(instance)).map(|instance| (instance, 1.0));
    let kept: Value = attributes
        .iter()
        .filter(|_| !is_emptied)
        .map(|(name, numbers)| (name.clone(), gather(glb, numbers, rest(), None)))
        .collect();
    let json = &mut glb.root["nodes"][node];
    json["children"] = json["children"]
        .as_array()
        .into_iter()
        .flatten()
        .cloned()
        .chain(children.values().map(|&own| own.into()))
        .collect();
    if is_emptied {
        remove_extension(json, INSTANCING);
        ["mesh", "weights"].into_iter().for_each(|key| drop(remove(json, key)));
    } else {
        json["extensions"][INSTANCING]["attributes"] = kept;
    }

    replace_channels(glb, |channel| {
        let pointer = pointed_at(&channel, "nodes").filter(|(own, path)| *own == node && path.starts_with("weights"));
        if pointer.is_none() && (channel["target"]["node"] != node || channel["target"]["path"] != "weights") {
            return vec![channel];
        }
        let for_child = |&child: &usize| match &pointer {
            Some((_, path)) => pointing_at(&channel, "nodes", child, path),
            None => {
                let mut copy = channel.clone();
                copy["target"]["node"] = child.into();
                copy
            }
        };
        children.values().map(for_child).chain((!is_emptied).then(|| channel.clone())).collect()
    });
    children
}
