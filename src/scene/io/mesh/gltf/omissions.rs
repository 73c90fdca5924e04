//! Warnings about what a file's meshes and clips have that is not drawn.

use gltf::mesh::Mode;
use serde_json::Value;

use super::clips::Target;
use super::hierarchy::Placed;
use super::parse::Pointer;

pub(super) fn warnings(placed: &[Placed<'_>], pointers: &[Pointer], is_cloud: bool, json: &[u8]) -> Vec<String> {
    let has = |modes: &[Mode]| {
        placed.iter().flat_map(|placed| placed.mesh.primitives()).any(|own| modes.contains(&own.mode()))
    };
    let mut warnings = Vec::new();
    if has(&[Mode::Lines, Mode::LineLoop, Mode::LineStrip]) {
        warnings.push("its lines are not drawn".to_owned());
    }
    if !is_cloud && has(&[Mode::Points]) {
        warnings.push("its points are not drawn, since it also has triangles".to_owned());
    }
    let has_targets =
        placed.iter().flat_map(|placed| placed.mesh.primitives()).any(|own| own.morph_targets().len() > 0);
    if has_targets && morphs_colors_or_uvs(json) {
        warnings.push("its morph targets change colours or UVs, which stay as they are here".to_owned());
    }
    // A scene has its own camera, and lights have a warning already.
    let is_lost = |pointer: &&Pointer| {
        let is_of_mesh = ["/nodes/", "/materials/", "/meshes/"].iter().any(|start| pointer.target.starts_with(start));
        is_of_mesh && Target::of_pointer(&pointer.target).is_none()
    };
    let describe = |pointer: &Pointer| {
        format!("animation {} changes {:?}, which stays as it is here", pointer.animation, pointer.target)
    };
    warnings.extend(pointers.iter().filter(is_lost).map(describe));
    warnings
}

/// The crate drops those attributes of a target.
fn morphs_colors_or_uvs(json: &[u8]) -> bool {
    fn entries<'a>(parent: &'a Value, key: &str) -> impl Iterator<Item = &'a Value> + use<'a> {
        parent[key].as_array().into_iter().flatten()
    }
    let root: Value = serde_json::from_slice(json).unwrap_or_default();
    let primitives = entries(&root, "meshes").flat_map(|mesh| entries(mesh, "primitives"));
    let targets = primitives.flat_map(|primitive| entries(primitive, "targets")).filter_map(Value::as_object);
    targets.flat_map(|target| target.keys()).any(|name| name.starts_with("COLOR_") || name.starts_with("TEXCOORD_"))
}
