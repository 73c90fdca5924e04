//! A glTF document in the making, with its one buffer.

use std::io::{self, Write};

use serde_json::{Value, json};

// From the glTF specification.
const FLOAT: u32 = 5126;
const UNSIGNED_SHORT: u32 = 5123;
const UNSIGNED_INT: u32 = 5125;
pub(super) const VERTICES: Option<u32> = Some(34962);
const INDICES: Option<u32> = Some(34963);

pub(super) struct Glb {
    pub(super) root: Value,
    buffer: Vec<u8>,
}

impl Glb {
    pub(super) fn new() -> Self {
        Self { root: json!({"asset": {"version": "2.0", "generator": "texsprite"}}), buffer: Vec::new() }
    }

    /// Adds to one of the top-level lists, and returns the item's index. No list is ever empty.
    pub(super) fn push(&mut self, list: &str, item: Value) -> usize {
        let mut items = if let Value::Array(items) = self.root[list].take() { items } else { Vec::new() };
        let index = items.len();
        items.push(item);
        self.root[list] = items.into();
        index
    }

    pub(super) fn view(&mut self, bytes: &[u8], target: Option<u32>) -> usize {
        let mut view = json!({"buffer": 0, "byteOffset": self.buffer.len(), "byteLength": bytes.len()});
        target.inspect(|target| view["target"] = json!(target));
        self.buffer.extend(bytes);
        self.buffer.resize(self.buffer.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    /// An accessor of `width` floats an element, with its bounds.
    pub(super) fn floats(&mut self, values: &[f32], width: usize, target: Option<u32>) -> usize {
        let bound = |pick: fn(f32, f32) -> f32| -> Vec<f64> {
            (0..width)
                .map(|part| values.iter().skip(part).step_by(width).copied().reduce(pick).unwrap_or(0.0).into())
                .collect()
        };
        let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        let index = self.accessor(&bytes, FLOAT, (values.len() / width, width), target);
        let accessor = &mut self.root["accessors"][index];
        (accessor["min"], accessor["max"]) = (bound(f32::min).into(), bound(f32::max).into());
        index
    }

    pub(super) fn joints(&mut self, joints: &[u16]) -> usize {
        let bytes: Vec<u8> = joints.iter().flat_map(|joint| joint.to_le_bytes()).collect();
        self.accessor(&bytes, UNSIGNED_SHORT, (joints.len() / 4, 4), VERTICES)
    }

    pub(super) fn indices(&mut self, indices: &[u32]) -> usize {
        let bytes: Vec<u8> = indices.iter().flat_map(|index| index.to_le_bytes()).collect();
        self.accessor(&bytes, UNSIGNED_INT, (indices.len(), 1), INDICES)
    }

    fn accessor(&mut self, bytes: &[u8], component: u32, (count, width): (usize, usize), target: Option<u32>) -> usize {
        let kind = match width {
            1 => "SCALAR".to_owned(),
            16 => "MAT4".to_owned(),
            _ => format!("VEC{width}"),
        };
        let view = self.view(bytes, target);
        self.push("accessors", json!({"bufferView": view, "componentType": component, "count": count, "type": kind}))
    }

    pub(super) fn write(mut self, out: &mut dyn Write) -> io::Result<()> {
        self.push("buffers", json!({"byteLength": self.buffer.len()}));
        let json = serde_json::to_vec(&self.root)?;
        // The header and the two chunks' own take 28 bytes.
        let length = u32::try_from(28 + json.len().next_multiple_of(4) + self.buffer.len())
            .map_err(|_| io::Error::other("a GLB may have 4 GiB at most"))?;
        let header = gltf::binary::Header { magic: *b"glTF", version: 2, length };
        gltf::binary::Glb { header, json: json.into(), bin: Some(self.buffer.into()) }
            .to_writer(out)
            .map_err(io::Error::other)
    }
}
