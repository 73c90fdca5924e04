//! What the reader does about each extension that a file lists.

use gltf::json::Root;

use super::compression;

pub(super) const ANIMATION_POINTER: &str = "KHR_animation_pointer";
pub(super) const DRACO: &str = "KHR_draco_mesh_compression";
pub(super) const INSTANCING: &str = "EXT_mesh_gpu_instancing";
pub(super) const VISIBILITY: &str = "KHR_node_visibility";
pub(super) const UNLIT: &str = "KHR_materials_unlit";
pub(super) const SPECULAR_GLOSSINESS: &str = "KHR_materials_pbrSpecularGlossiness";

/// Besides those of [`compression`].
const READ: [&str; 8] = [
    ANIMATION_POINTER,
    DRACO,
    INSTANCING,
    VISIBILITY,
    "KHR_materials_emissive_strength",
    UNLIT,
    "KHR_mesh_quantization",
    "KHR_texture_transform",
];

/// How the names start of extensions that leave the default picture of the meshes as it is: metadata, physics, sound, and
/// choices whose default is in the core. A texture in another format has a fallback, or else gets its own warning.
const WITHOUT_EFFECT: [&str; 18] = [
    "AGI_",
    "EXT_mesh_features",
    "EXT_mesh_manifold",
    "EXT_instance_features",
    "EXT_structural_metadata",
    "EXT_texture_",
    "FB_geometry_metadata",
    "GODOT_single_root",
    "KHR_audio",
    "KHR_implicit_shapes",
    "KHR_materials_variants",
    "KHR_physics",
    "KHR_texture_basisu",
    "KHR_xmp",
    "MSFT_lod",
    "MSFT_texture_dds",
    "OMI_collider",
    "OMI_physics",
];

/// Extensions whose names hold one of these leave the triangles where they are, so a file is of use without them.
const OF_LOOKS: [&str; 3] = ["materials_", "texture_", "lights_"];

fn is_read(name: &str) -> bool {
    READ.contains(&name) || compression::EXTENSIONS.contains(&name)
}

fn is_without_effect(name: &str) -> bool {
    WITHOUT_EFFECT.iter().any(|start| name.starts_with(start))
}

pub(super) fn is_required(root: &Root, name: &str) -> bool {
    root.extensions_required.iter().any(|own| own == name)
}

pub(super) fn check_required(root: &Root) -> Result<(), String> {
    let is_usable =
        |name: &str| is_read(name) || is_without_effect(name) || OF_LOOKS.iter().any(|word| name.contains(word));
    match root.extensions_required.iter().find(|name| !is_usable(name)) {
        Some(name) => {
            Err(format!("it needs the extension {name}, which texsprite does not read: export it without that"))
        }
        None => Ok(()),
    }
}

/// One for each extension that is not read and may change the picture.
pub(super) fn warnings(root: &Root, follows_spec: bool) -> impl Iterator<Item = String> {
    let is_read = move |name: &str| is_read(name) && (follows_spec || ![ANIMATION_POINTER, UNLIT].contains(&name));
    let listed = root.extensions_used.iter().chain(&root.extensions_required);
    listed.filter(move |name| !is_read(name) && !is_without_effect(name)).map(|name| match name.as_str() {
        SPECULAR_GLOSSINESS => {
            format!("of the extension {name}, only the diffuse colour and the glossiness factor are read")
        }
        ANIMATION_POINTER | UNLIT => format!("the extension {name} is read only in scenes of version 2"),
        _ => format!("the extension {name} is not read, so the picture may differ from other viewers'"),
    })
}
