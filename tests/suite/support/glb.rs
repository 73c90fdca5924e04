//! Reading a baked GLB back, and comparing it with the file that it was baked from.

use std::path::Path;

use serde_json::{Value, json};

pub struct Glb {
    pub json: Value,
    binary: Vec<u8>,
}

impl Glb {
    /// A GLB, or the JSON of a glTF.
    pub fn read(path: &Path) -> Self {
        let bytes = std::fs::read(path).unwrap();
        if !bytes.starts_with(b"glTF") {
            return Self { json: serde_json::from_slice(&bytes).unwrap(), binary: Vec::new() };
        }
        let end = 20 + u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
        Self {
            json: serde_json::from_slice(&bytes[20..end]).unwrap(),
            binary: bytes.get(end + 8..).unwrap_or_default().into(),
        }
    }

    pub fn entry(&self, list: &str, index: &Value) -> &Value {
        &self.json[list][index.as_u64().unwrap() as usize]
    }

    /// The bytes of a buffer view.
    fn view(&self, index: &Value) -> &[u8] {
        let view = self.entry("bufferViews", index);
        &self.binary[number(&view["byteOffset"])..][..number(&view["byteLength"])]
    }

    /// The rows of an accessor of floats or of indices.
    pub fn rows<const N: usize>(&self, index: &Value) -> Vec<[f32; N]> {
        let accessor = self.entry("accessors", index);
        let (bytes, kind) =
            (&self.view(&accessor["bufferView"])[number(&accessor["byteOffset"])..], &accessor["componentType"]);
        let size = if *kind == 5123 { 2 } else { 4 };
        let stride = number(&self.entry("bufferViews", &accessor["bufferView"])["byteStride"]).max(size * N);
        let value = |at: usize| match kind.as_u64().unwrap() {
            5123 => f32::from(bytemuck::pod_read_unaligned::<u16>(&bytes[at..at + 2])),
            5125 => bytemuck::pod_read_unaligned::<u32>(&bytes[at..at + 4]) as f32,
            _ => bytemuck::pod_read_unaligned(&bytes[at..at + 4]),
        };
        (0..number(&accessor["count"]))
            .map(|row| std::array::from_fn(|part| value(row * stride + part * size)))
            .collect()
    }

    /// The file of the image behind a material's reference to a texture.
    pub fn image(&self, reference: &Value) -> &[u8] {
        self.view(&self.entry("images", &self.entry("textures", &reference["index"])["source"])["bufferView"])
    }

    /// Its clips, with each accessor's shape in place of its index.
    fn clips(&self) -> Value {
        let mut clips = self.json["animations"].clone();
        for sampler in items_mut(&mut clips).flat_map(|clip| items_mut(&mut clip["samplers"])) {
            for key in ["input", "output"] {
                let accessor = self.entry("accessors", &sampler[key]);
                sampler[key] = json!([accessor["count"], accessor["type"]]);
            }
        }
        clips
    }

    /// A primitive's material, without the textures and the factors that a bake replaces.
    fn material_of(&self, primitive: &Value) -> Value {
        let Some(index) = primitive.get("material") else { return Value::Null };
        let material = self.entry("materials", index);
        let extensions = material["extensions"].as_object().into_iter().flatten().map(|(name, extension)| {
            let keys = extension.as_object().into_iter().flatten();
            (
                name.clone(),
                keys.map(|(key, value)| {
                    (key.clone(), if key.ends_with("Texture") { json!("a texture") } else { value.clone() })
                })
                .collect::<Value>(),
            )
        });
        let kept = ["name", "doubleSided", "alphaMode", "alphaCutoff", "extras"].map(|key| &material[key]);
        json!([kept, extensions.collect::<Value>()])
    }

    /// Checks that `baked` has all of this file that painting gives no reason to change.
    #[track_caller]
    pub fn assert_kept_in(&self, baked: &Self, name: &str) {
        for key in ["scene", "scenes", "cameras", "extras"] {
            assert_eq!(baked.json[key], self.json[key], "{name}: {key}");
        }
        let lights = |glb: &Self| glb.json["extensions"]["KHR_lights_punctual"].clone();
        let joints =
            |glb: &Self| Vec::from_iter(items(&glb.json["skins"]).map(|skin| json!([skin["name"], skin["joints"]])));
        assert_eq!((lights(baked), joints(baked)), (lights(self), joints(self)), "{name}");
        assert_eq!(baked.clips(), self.clips(), "{name}");
        assert_eq!(baked.json["asset"]["copyright"], self.json["asset"]["copyright"], "{name}");
        assert_eq!(items(&baked.json["nodes"]).count(), items(&self.json["nodes"]).count(), "{name}");
        for (old, new) in items(&self.json["nodes"]).zip(items(&baked.json["nodes"])) {
            // A mesh that nodes share is copied for those that are painted.
            let [mut old, mut new] = [old, new].map(|node| node.as_object().unwrap().clone());
            let meshes = [old.remove("mesh"), new.remove("mesh")];
            assert_eq!((new, meshes[1].is_some()), (old, meshes[0].is_some()), "{name}: a node");
            let [Some(old), Some(new)] = meshes else { continue };
            let (old, new) = (self.entry("meshes", &old), baked.entry("meshes", &new));
            for key in ["name", "weights", "extras"] {
                assert_eq!(new[key], old[key], "{name}: a mesh's {key}");
            }
            for old in items(&old["primitives"]) {
                let is_kept = |new: &Value| {
                    old["attributes"].as_object().unwrap().keys().all(|key| new["attributes"].get(key).is_some())
                        && items(&new["targets"]).count() == items(&old["targets"]).count()
                        && new["extras"] == old["extras"]
                        && (old["material"].is_null() || baked.material_of(new) == self.material_of(old))
                };
                assert!(
                    items(&new["primitives"]).any(is_kept),
                    "{name}: {old} with {} is not in {new}",
                    self.material_of(old)
                );
            }
        }
    }
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap_or(0) as usize
}

pub fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

pub fn items_mut(list: &mut Value) -> impl Iterator<Item = &mut Value> {
    list.as_array_mut().into_iter().flatten()
}
