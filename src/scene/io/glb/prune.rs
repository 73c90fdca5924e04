//! Removing the textures, images and accessors that a bake has left without a use.

use std::collections::BTreeSet;

use serde_json::Value;

use super::document::{Glb, index_of};
use super::material::for_textures;

/// Each list, with the paths of the references to its entries. `*` is every key or index. A list comes after those that refer
/// to it. Textures are found by [`for_textures`].
const REFERENCES: [(&str, &[&str]); 5] = [
    ("textures", &[]),
    ("images", &["textures/*/source", "textures/*/extensions/*/source"]),
    ("samplers", &["textures/*/sampler"]),
    (
        "accessors",
        &[
            "meshes/*/primitives/*/attributes/*",
            "meshes/*/primitives/*/indices",
            "meshes/*/primitives/*/targets/*/*",
            "skins/*/inverseBindMatrices",
            "animations/*/samplers/*/input",
            "animations/*/samplers/*/output",
            "nodes/*/extensions/EXT_mesh_gpu_instancing/attributes/*",
        ],
    ),
    (
        "bufferViews",
        &[
            "accessors/*/bufferView",
            "accessors/*/sparse/*/bufferView",
            "images/*/bufferView",
            "meshes/*/primitives/*/extensions/KHR_draco_mesh_compression/bufferView",
        ],
    ),
];

/// How the names start of the extensions that have no other references than those. Any other extension might, so with one
/// nothing is removed.
const UNDERSTOOD: [&str; 15] = [
    "EXT_mesh_gpu_instancing",
    "EXT_texture_",
    "GODOT_single_root",
    "KHR_animation_pointer",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_",
    "KHR_mesh_quantization",
    "KHR_node_visibility",
    "KHR_texture_",
    "KHR_xmp",
    "MSFT_lod",
    "MSFT_texture_dds",
    "OMI_collider",
    "OMI_physics",
];

/// What a document had in use before it was changed. What it had without using is not the bake's to remove.
pub(super) struct Uses {
    /// For each of [`REFERENCES`].
    entries: [BTreeSet<usize>; REFERENCES.len()],
    /// The extensions that some object had.
    extensions: BTreeSet<String>,
}

impl Uses {
    pub(super) fn of(root: &mut Value) -> Self {
        Self { entries: REFERENCES.map(|(list, paths)| used(root, list, paths)), extensions: extensions_in(root) }
    }

    pub(super) fn prune(&self, glb: &mut Glb) {
        let is_understood =
            |name: &Value| UNDERSTOOD.iter().any(|start| name.as_str().is_some_and(|own| own.starts_with(start)));
        if glb.list("extensionsUsed").iter().all(is_understood) {
            REFERENCES
                .into_iter()
                .zip(&self.entries)
                .for_each(|((list, paths), before)| prune_list(glb, list, paths, before));
        }
        let now = extensions_in(&glb.root);
        let is_gone =
            |name: &Value| name.as_str().is_some_and(|own| self.extensions.contains(own) && !now.contains(own));
        for list in ["extensionsUsed", "extensionsRequired"] {
            glb.root
                .get_mut(list)
                .and_then(Value::as_array_mut)
                .into_iter()
                .for_each(|names| names.retain(|name| !is_gone(name)));
        }
    }
}

fn prune_list(glb: &mut Glb, list: &str, paths: &[&str], before: &BTreeSet<usize>) {
    let gone: Vec<usize> = before.difference(&used(&mut glb.root, list, paths)).copied().collect();
    fn without<T>(entries: &mut Vec<T>, gone: &[usize]) {
        let mut indices = 0..;
        entries.retain(|_| indices.next().is_some_and(|index| gone.binary_search(&index).is_err()));
    }
    glb.root.get_mut(list).and_then(Value::as_array_mut).into_iter().for_each(|entries| without(entries, &gone));
    if list == "bufferViews" {
        without(&mut glb.views, &gone);
    }
    for_references(&mut glb.root, list, paths, &mut |reference| {
        index_of(reference)
            .into_iter()
            .for_each(|index| *reference = (index - gone.partition_point(|&own| own < index)).into());
    });
}

fn used(root: &mut Value, list: &str, paths: &[&str]) -> BTreeSet<usize> {
    let mut indices = BTreeSet::new();
    for_references(root, list, paths, &mut |reference| indices.extend(index_of(reference)));
    indices
}

fn for_references(root: &mut Value, list: &str, paths: &[&str], visit: &mut dyn FnMut(&mut Value)) {
    if let Some(materials) = root.get_mut("materials").filter(|_| list == "textures") {
        for_textures(materials, &mut |_, reference| visit(&mut reference["index"]));
    }
    paths.iter().for_each(|path| for_path(root, path, visit));
}

/// Calls `visit` with each value at a path such as those of [`REFERENCES`].
pub(super) fn for_path(value: &mut Value, path: &str, visit: &mut dyn FnMut(&mut Value)) {
    if path.is_empty() {
        return visit(value);
    }
    match (path.split_once('/').unwrap_or((path, "")), value) {
        (("*", rest), Value::Array(entries)) => entries.iter_mut().for_each(|entry| for_path(entry, rest, visit)),
        (("*", rest), Value::Object(keys)) => keys.values_mut().for_each(|entry| for_path(entry, rest, visit)),
        ((key, rest), value) => value.get_mut(key).into_iter().for_each(|entry| for_path(entry, rest, visit)),
    }
}

fn extensions_in(root: &Value) -> BTreeSet<String> {
    let (mut names, mut pending) = (BTreeSet::new(), vec![root]);
    while let Some(value) = pending.pop() {
        names.extend(value["extensions"].as_object().into_iter().flat_map(|keys| keys.keys().cloned()));
        pending.extend(value.as_array().into_iter().flatten());
        pending.extend(value.as_object().into_iter().flatten().filter(|(key, _)| *key != "extras").map(|(_, own)| own));
    }
    names
}
