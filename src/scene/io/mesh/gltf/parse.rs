//! From a file's bytes to its checked JSON.

use gltf::json::validation::{Error as Fault, Validate};
use serde_json::Value;

use super::extensions::{self, ANIMATION_POINTER};
use crate::scene::io::files::unicode;

/// Of the JSON's objects, and of its primitives where nodes repeat them. Each takes up to a kilobyte.
pub(super) const MAX_OBJECTS: usize = 1 << 21;
/// Of all the JSON's values.
const MAX_VALUES: usize = 1 << 24;

/// A channel of KHR_animation_pointer, which the crate does not read.
pub(super) struct Pointer {
    pub(super) animation: usize,
    pub(super) sampler: usize,
    /// A JSON pointer, such as `/nodes/3/rotation`.
    pub(super) target: String,
}

pub(super) fn parse(bytes: &[u8]) -> Result<(gltf::Gltf, Vec<Pointer>), String> {
    let is_glb = bytes.starts_with(b"glTF");
    let length = bytes.get(8..).and_then(|rest| rest.first_chunk()).map(|&length| u32::from_le_bytes(length) as usize);
    if is_glb && !length.is_some_and(|length| (20..=bytes.len()).contains(&length)) {
        return Err("the GLB is cut short, or its header gives a wrong length".into());
    }
    let text = if is_glb { None } else { unicode(bytes) };
    let bytes = text.as_deref().map_or(bytes, str::as_bytes);
    let json = json_of(bytes);
    for (mark, name, limit) in [(&b"{"[..], "objects", MAX_OBJECTS), (b"[,", "values", MAX_VALUES)] {
        if json.iter().filter(|byte| mark.contains(byte)).count() > limit {
            return Err(format!("its JSON has more {name} than the limit of {limit}"));
        }
    }
    let (file, pointers) = match gltf::Gltf::from_slice_without_validation(bytes) {
        Ok(file) if file.extensions_used().all(|name| name != ANIMATION_POINTER) => (file, Vec::new()),
        Ok(file) => mended(bytes, json).unwrap_or((file, Vec::new())),
        Err(error) => mended(bytes, json).ok_or_else(|| format!("it is not valid glTF: {error}"))?,
    };

    let root = file.as_json();
    extensions::check_required(root)?;
    // The crate's validation indexes with this one before it checks it.
    let attributes =
        root.meshes.iter().flat_map(|mesh| &mesh.primitives).flat_map(|primitive| primitive.attributes.values());
    if let Some(index) = attributes.map(|accessor| accessor.value()).find(|&index| index >= root.accessors.len()) {
        return Err(format!("a mesh uses accessor {index}, which the file does not have"));
    }
    let mut fault = None;
    root.validate(root, gltf::json::Path::new, &mut |path, error| {
        let path = path().to_string();
        // Bounds are computed here, so a file may lack them. An accessor without a view is all zeros. A primitive may lack
        // positions, and have the attributes of an extension.
        let is_harmless = ["extensionsRequired", "textures"].iter().any(|start| path.starts_with(start))
            || [".min", ".max"].iter().any(|end| path.ends_with(end))
            || path.contains("].attributes[") && path.ends_with(']') && error != Fault::IndexOutOfBounds
            || path.starts_with("accessors") && path.ends_with("].bufferView") && error == Fault::Missing;
        if !is_harmless {
            fault.get_or_insert(format!("it is not valid glTF: {path}: {error}"));
        }
    });
    fault.map_or(Ok((file, pointers)), Err)
}

/// The JSON of a GLB, or all of any other file.
pub(super) fn json_of(bytes: &[u8]) -> &[u8] {
    match bytes.get(12..).and_then(|rest| rest.first_chunk()).filter(|_| bytes.starts_with(b"glTF")) {
        Some(&length) => {
            bytes.get(20..).and_then(|rest| rest.get(..u32::from_le_bytes(length) as usize)).unwrap_or_default()
        }
        None => bytes,
    }
}

/// The file without what glTF allows and the crate refuses: channels with no node, and scenes with none.
fn mended(bytes: &[u8], json: &[u8]) -> Option<(gltf::Gltf, Vec<Pointer>)> {
    fn entries<'a>(root: &'a mut Value, key: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
        root.get_mut(key).and_then(Value::as_array_mut).into_iter().flatten()
    }
    let (mut root, mut pointers): (Value, _) = (serde_json::from_slice(json).ok()?, Vec::new());
    for (number, animation) in entries(&mut root, "animations").enumerate() {
        let is_unreadable = |channel: &mut Value| {
            let target = channel.get("target").unwrap_or(&Value::Null);
            target["node"].is_null() || target["path"] == "pointer"
        };
        for channel in animation.get_mut("channels")?.as_array_mut()?.extract_if(.., is_unreadable) {
            if let Some(target) = channel["target"]["extensions"][ANIMATION_POINTER]["pointer"].as_str() {
                let sampler = channel["sampler"].as_u64()? as usize;
                pointers.push(Pointer { animation: number, sampler, target: target.to_owned() });
            }
        }
    }
    for scene in entries(&mut root, "scenes") {
        scene.as_object_mut()?.entry("nodes").or_insert(Value::Array(Vec::new()));
    }
    let glb = bytes.starts_with(b"glTF").then(|| gltf::Glb::from_slice(bytes)).transpose().ok()?;
    let document = gltf::Document::from_json_without_validation(serde_json::from_value(root).ok()?);
    Some((gltf::Gltf { document, blob: glb.and_then(|glb| glb.bin).map(Into::into) }, pointers))
}
