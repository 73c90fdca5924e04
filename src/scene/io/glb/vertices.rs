//! Writing some of an accessor's elements again, in its own format.

use serde_json::{Value, json};

use super::document::{BYTE, Glb, SHORT, UNSIGNED_BYTE, UNSIGNED_INT, UNSIGNED_SHORT, remove};
use crate::scene::io::mesh::Numbers;

/// An accessor like that of `numbers`, with these of its elements. Each has a sign that it is multiplied by. `target` is
/// that of its view.
pub(super) fn gather(
    glb: &mut Glb,
    numbers: &Numbers,
    elements: impl Iterator<Item = (usize, f64)>,
    target: Option<u32>,
) -> usize {
    let mut accessor = glb.root["accessors"][numbers.accessor].clone();
    let component = accessor["componentType"].as_u64().unwrap_or_default();
    let (size, one) = match component {
        BYTE => (1, f64::from(i8::MAX)),
        UNSIGNED_BYTE => (1, f64::from(u8::MAX)),
        SHORT => (2, f64::from(i16::MAX)),
        UNSIGNED_SHORT => (2, f64::from(u16::MAX)),
        _ => (4, 1.0),
    };
    let (is_float, scale) =
        (size == 4 && component != UNSIGNED_INT, if accessor["normalized"] == true { one } else { 1.0 });
    // The elements of vertices start at multiples of four bytes.
    let (width, mut bytes, mut count) = (numbers.width, Vec::new(), 0);
    let stride = if target.is_some() { (width * size).next_multiple_of(4) } else { width * size };
    let (mut min, mut max) = (vec![f64::MAX; width], vec![f64::MIN; width]);
    for (element, sign) in elements {
        for (part, value) in numbers.values[element * width..][..width].iter().enumerate() {
            let stored = if is_float { value * sign } else { (value * sign * scale).round() };
            (min[part], max[part]) = (min[part].min(stored), max[part].max(stored));
            let word = if is_float { (stored as f32).to_bits() } else { stored as i64 as u32 };
            bytes.extend(&word.to_le_bytes()[..size]);
        }
        count += 1;
        bytes.resize(count * stride, 0);
    }

    let view = glb.view(bytes, target);
    if stride != width * size {
        glb.root["bufferViews"][view]["byteStride"] = stride.into();
    }
    ["byteOffset", "sparse"].into_iter().for_each(|key| drop(remove(&mut accessor, key)));
    (accessor["bufferView"], accessor["count"]) = (view.into(), count.into());
    let bound = |values: Vec<f64>| -> Value {
        values.into_iter().map(|own| if is_float { json!(own) } else { json!(own as i64) }).collect()
    };
    if accessor.get("min").or(accessor.get("max")).is_some() {
        (accessor["min"], accessor["max"]) = (bound(min), bound(max));
    }
    glb.push("accessors", accessor)
}
