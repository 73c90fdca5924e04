//! A glTF document in the making. Its buffer views are joined into one buffer when it is written.

use serde_json::{Value, json};

use crate::{Error, Picture, Result};

// From the glTF specification.
pub(super) const BYTE: u64 = 5120;
pub(super) const UNSIGNED_BYTE: u64 = 5121;
pub(super) const SHORT: u64 = 5122;
pub(super) const UNSIGNED_SHORT: u64 = 5123;
pub(super) const UNSIGNED_INT: u64 = 5125;
const FLOAT: u64 = 5126;
pub(super) const VERTICES: Option<u32> = Some(34962);
const INDICES: Option<u32> = Some(34963);

pub(super) struct Glb {
    pub(super) root: Value,
    /// The bytes of each buffer view.
    pub(super) views: Vec<Vec<u8>>,
}

impl Glb {
    pub(super) fn new() -> Self {
        Self { root: json!({"asset": {"version": "2.0", "generator": "texsprite"}}), views: Vec::new() }
    }

    /// The entries of one of the top-level lists.
    pub(super) fn list(&self, list: &str) -> &[Value] {
        self.root[list].as_array().map_or(&[], Vec::as_slice)
    }

    pub(super) fn use_extension(&mut self, name: &str) {
        if !self.list("extensionsUsed").contains(&name.into()) {
            self.push("extensionsUsed", name.into());
        }
    }

    /// A PNG image.
    pub(super) fn image(&mut self, picture: &Picture) -> Result<usize> {
        let mut png = Vec::new();
        picture.write_png(&mut png).map_err(|error| Error::Invalid(format!("a texture cannot be encoded: {error}")))?;
        let view = self.view(png, None);
        Ok(self.push("images", json!({"bufferView": view, "mimeType": "image/png"})))
    }

    /// Adds to one of the top-level lists, and returns the item's index. No list is ever empty.
    pub(super) fn push(&mut self, list: &str, item: Value) -> usize {
        let mut items = if let Value::Array(items) = self.root[list].take() { items } else { Vec::new() };
        let index = items.len();
        items.push(item);
        self.root[list] = items.into();
        index
    }

    pub(super) fn view(&mut self, bytes: Vec<u8>, target: Option<u32>) -> usize {
        self.views.push(bytes);
        self.push("bufferViews", target.map_or(json!({}), |target| json!({"target": target})))
    }

    /// An accessor of `width` floats an element, with its bounds.
    pub(super) fn floats(&mut self, values: &[f32], width: usize, target: Option<u32>) -> usize {
        let bound = |pick: fn(f32, f32) -> f32| -> Vec<f64> {
            (0..width)
                .map(|part| values.iter().skip(part).step_by(width).copied().reduce(pick).unwrap_or(0.0).into())
                .collect()
        };
        let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        let index = self.accessor(bytes, FLOAT, (values.len() / width, width), target);
        let accessor = &mut self.root["accessors"][index];
        (accessor["min"], accessor["max"]) = (bound(f32::min).into(), bound(f32::max).into());
        index
    }

    pub(super) fn joints(&mut self, joints: &[u16]) -> usize {
        let bytes: Vec<u8> = joints.iter().flat_map(|joint| joint.to_le_bytes()).collect();
        self.accessor(bytes, UNSIGNED_SHORT, (joints.len() / 4, 4), VERTICES)
    }

    pub(super) fn indices(&mut self, indices: &[u32]) -> usize {
        // The greatest number of a type would restart a strip, so glTF does not allow it.
        let (component, width) =
            if indices.iter().all(|&index| index < u16::MAX.into()) { (UNSIGNED_SHORT, 2) } else { (UNSIGNED_INT, 4) };
        let bytes = indices.iter().flat_map(|index| index.to_le_bytes().into_iter().take(width)).collect();
        self.accessor(bytes, component, (indices.len(), 1), INDICES)
    }

    fn accessor(
        &mut self,
        bytes: Vec<u8>,
        component: u64,
        (count, width): (usize, usize),
        target: Option<u32>,
    ) -> usize {
        let kind = match width {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{width}"),
        };
        let view = self.view(bytes, target);
        self.push("accessors", json!({"bufferView": view, "componentType": component, "count": count, "type": kind}))
    }

    pub(super) fn into_bytes(mut self) -> Result<Vec<u8>> {
        let mut buffer = Vec::new();
        for (number, bytes) in std::mem::take(&mut self.views).into_iter().enumerate() {
            let view = &mut self.root["bufferViews"][number];
            (view["buffer"], view["byteOffset"], view["byteLength"]) =
                (0.into(), buffer.len().into(), bytes.len().into());
            buffer.extend(bytes);
            buffer.resize(buffer.len().next_multiple_of(4), 0);
        }
        let mut first = json!({"byteLength": buffer.len()});
        for key in ["name", "extras"] {
            self.list("buffers").first().and_then(|own| own.get(key)).inspect(|&value| first[key] = value.clone());
        }
        self.root["buffers"] = if buffer.is_empty() { json!([]) } else { json!([first]) };
        // glTF allows no empty list.
        self.root
            .as_object_mut()
            .into_iter()
            .for_each(|keys| keys.retain(|key, list| key == "extras" || *list != json!([])));

        let failed = |error: &dyn std::fmt::Display| Error::Invalid(format!("the GLB cannot be made: {error}"));
        let json = serde_json::to_vec(&self.root).map_err(|error| failed(&error))?;
        // The header and the two chunks' own take 28 bytes.
        let length = u32::try_from(28 + json.len().next_multiple_of(4) + buffer.len())
            .map_err(|_| Error::Limit("a GLB may have 4 GiB at most".into()))?;
        let (header, bin) =
            (gltf::binary::Header { magic: *b"glTF", version: 2, length }, (!buffer.is_empty()).then(|| buffer.into()));
        gltf::binary::Glb { header, json: json.into(), bin }.to_vec().map_err(|error| failed(&error))
    }
}

/// Takes a key out of an object, and returns its value.
pub(super) fn remove(object: &mut Value, key: &str) -> Option<Value> {
    object.as_object_mut()?.remove(key)
}

/// Takes an extension out of an object, and returns it.
pub(super) fn remove_extension(object: &mut Value, name: &str) -> Option<Value> {
    let removed = remove(object.get_mut("extensions")?, name)?;
    if object["extensions"] == json!({}) {
        remove(object, "extensions");
    }
    Some(removed)
}

pub(super) fn index_of(value: &Value) -> Option<usize> {
    value.as_u64().map(|index| index as usize)
}
