//! A glTF as it is, for a bake to change only some of: its JSON, the bytes of its views, and the vertices of some primitives.

use std::collections::BTreeMap;

use gltf::Accessor;
use gltf::mesh::Mode;
use serde_json::{Value, json};

use super::compression;
use super::data::Buffers;
use super::extensions::INSTANCING;
use super::geometry::triangles;
use super::hierarchy::{Hierarchy, Placed};
use super::parse::{json_of, parse};
use crate::scene::io::MeshRules;
use crate::scene::io::files::unicode;
use crate::scene::io::mesh::Folder;

/// The elements of an accessor, with normalized integers as fractions.
#[derive(Clone, Debug, Default)]
pub(in crate::scene::io) struct Numbers {
    /// The accessor's own index.
    pub(in crate::scene::io) accessor: usize,
    /// How many numbers an element has.
    pub(in crate::scene::io) width: usize,
    pub(in crate::scene::io) values: Vec<f64>,
}

/// By the names of attributes.
pub(in crate::scene::io) type Attributes = BTreeMap<String, Numbers>;

/// One primitive of one copy of a mesh.
#[derive(Debug)]
pub(in crate::scene::io) struct PlacedPrimitive {
    /// The node that holds it, and its number among that node's instances.
    pub(in crate::scene::io) node: Option<usize>,
    pub(in crate::scene::io) instance: Option<usize>,
    pub(in crate::scene::io) mesh: usize,
    /// Its place in that mesh.
    pub(in crate::scene::io) index: usize,
    pub(in crate::scene::io) triangles: Vec<[u32; 3]>,
    pub(in crate::scene::io) attributes: Attributes,
    pub(in crate::scene::io) targets: Vec<Attributes>,
}

pub(in crate::scene::io) struct Original {
    /// Its images all have views, unless they could not be read.
    pub(in crate::scene::io) root: Value,
    /// The bytes of each buffer view, without meshopt's compression.
    pub(in crate::scene::io) views: Vec<Vec<u8>>,
    /// Those that were asked for, by their parts.
    pub(in crate::scene::io) primitives: BTreeMap<u32, PlacedPrimitive>,
    /// The attributes of the instances of those primitives' nodes.
    pub(in crate::scene::io) instances: BTreeMap<usize, Attributes>,
    pub(in crate::scene::io) warnings: Vec<String>,
}

/// `is_wanted` is given a part, its mesh and its place in that.
pub(in crate::scene::io::mesh) fn read(
    bytes: &[u8],
    folder: Folder<'_>,
    rules: MeshRules,
    is_wanted: &dyn Fn(u32, [usize; 2]) -> bool,
) -> Result<Original, String> {
    let (file, _) = parse(bytes)?;
    let text = if bytes.starts_with(b"glTF") { None } else { unicode(bytes) };
    let root = serde_json::from_slice(json_of(text.as_deref().map_or(bytes, str::as_bytes)));
    let (root, buffers) =
        (root.map_err(|error| format!("it is not valid glTF: {error}"))?, Buffers::load(&file, folder)?);
    let view = |view: gltf::buffer::View<'_>| {
        buffers
            .view(&view)
            .map(<[u8]>::to_vec)
            .ok_or(format!("buffer view {} runs past the end of its buffer", view.index()))
    };
    let (primitives, instances, warnings) = Default::default();
    let mut own =
        Original { root, views: file.views().map(view).collect::<Result<_, _>>()?, primitives, instances, warnings };

    let (hierarchy, accessors) = (Hierarchy::new(&file, rules)?, Vec::from_iter(file.accessors()));
    let reader = Reader { buffers: &buffers, accessors: &accessors };
    let all =
        hierarchy.placed.iter().flat_map(|placed| placed.mesh.primitives().map(move |primitive| (placed, primitive)));
    for (part, (placed, primitive)) in (0..).zip(all) {
        if is_wanted(part, [placed.mesh.index(), primitive.index()]) {
            let read = reader.primitive(&own.root, placed, &primitive)?;
            if let Some(node) = read.node.filter(|node| read.instance.is_some() && !own.instances.contains_key(node)) {
                let attributes =
                    reader.attributes(&own.root["nodes"][node]["extensions"][INSTANCING]["attributes"], None)?;
                own.instances.insert(node, attributes);
            }
            own.primitives.insert(part, read);
        }
    }
    own.drop_compression();
    own.embed_images(folder);
    Ok(own)
}

struct Reader<'a> {
    buffers: &'a Buffers<'a>,
    accessors: &'a [Accessor<'a>],
}

impl Reader<'_> {
    fn primitive(
        &self,
        root: &Value,
        placed: &Placed<'_>,
        primitive: &gltf::Primitive<'_>,
    ) -> Result<PlacedPrimitive, String> {
        let (mesh, index) = (placed.mesh.index(), primitive.index());
        let json = &root["meshes"][mesh]["primitives"][index];
        let attributes = self.attributes(&json["attributes"], Some(primitive))?;
        let targets = json["targets"].as_array().into_iter().flatten().map(|target| self.attributes(target, None));
        let targets = targets.collect::<Result<Vec<_>, _>>()?;
        let count = attributes.get("POSITION").filter(|own| own.width == 3).map_or(0, |own| own.values.len() / 3);
        if let Some((name, _)) =
            targets.iter().chain([&attributes]).flatten().find(|(_, own)| own.values.len() < count * own.width)
        {
            return Err(format!("mesh {mesh}: its {name} has fewer elements than it has vertices"));
        }
        let indices = self.buffers.indices(primitive)?.unwrap_or_else(|| (0..count).collect());
        if indices.iter().any(|&vertex| vertex >= count) {
            return Err(format!("mesh {mesh} uses a vertex that it does not have"));
        }
        // Draco decodes a strip to a list.
        let mode = if self.buffers.draco_of(primitive)?.is_some() { Mode::Triangles } else { primitive.mode() };
        let triangles =
            triangles(mode, &indices).into_iter().map(|corners| corners.map(|vertex| vertex as u32)).collect();
        let node = placed.node.as_ref().map(gltf::Node::index);
        Ok(PlacedPrimitive { node, instance: placed.instance, mesh, index, triangles, attributes, targets })
    }

    /// `json` gives accessors by name. Those of a primitive's own attributes may be compressed.
    fn attributes(&self, json: &Value, primitive: Option<&gltf::Primitive<'_>>) -> Result<Attributes, String> {
        let read = |(name, index): (&String, &Value)| {
            let accessor = index.as_u64().and_then(|index| self.accessors.get(index as usize));
            let accessor = accessor.ok_or_else(|| format!("the attribute {name} is no accessor"))?;
            let width = accessor.dimensions().multiplicity();
            let values = match width {
                1 => self.values::<1>(primitive, name, accessor),
                2 => self.values::<2>(primitive, name, accessor),
                3 => self.values::<3>(primitive, name, accessor),
                4 => self.values::<4>(primitive, name, accessor),
                9 => self.values::<9>(primitive, name, accessor),
                _ => self.values::<16>(primitive, name, accessor),
            };
            Ok((name.clone(), Numbers { accessor: accessor.index(), width, values: values? }))
        };
        json.as_object().into_iter().flatten().map(read).collect()
    }

    fn values<const N: usize>(
        &self,
        primitive: Option<&gltf::Primitive<'_>>,
        name: &str,
        accessor: &Accessor<'_>,
    ) -> Result<Vec<f64>, String> {
        match primitive {
            Some(primitive) => self.buffers.named_attribute::<N>(primitive, name, accessor),
            None => self.buffers.read::<N>(accessor),
        }
        .map(Vec::into_flattened)
    }
}

impl Original {
    fn drop_compression(&mut self) {
        let mut was_compressed = false;
        for view in self.root.get_mut("bufferViews").and_then(Value::as_array_mut).into_iter().flatten() {
            if let Some(extensions) = view.get_mut("extensions").and_then(Value::as_object_mut) {
                was_compressed |=
                    compression::EXTENSIONS.iter().filter_map(|name| extensions.remove(*name)).count() > 0;
            }
        }
        if was_compressed {
            for list in ["extensionsUsed", "extensionsRequired"] {
                let names = self.root.get_mut(list).and_then(Value::as_array_mut);
                names
                    .into_iter()
                    .for_each(|names| names.retain(|name| !compression::EXTENSIONS.iter().any(|own| name == own)));
            }
            self.warnings.push("the model is written without meshopt's compression".into());
        }
    }

    /// A GLB holds its images, so that it can be moved.
    fn embed_images(&mut self, folder: Folder<'_>) {
        for number in 0..self.root["images"].as_array().map_or(0, Vec::len) {
            let image = &mut self.root["images"][number];
            let Some(uri) = image["uri"].as_str() else { continue };
            match folder.fetch(uri) {
                Ok(bytes) => {
                    let known = media_type(&bytes).map(Value::from).or(image.get("mimeType").cloned());
                    (image["mimeType"], image["bufferView"]) =
                        (known.unwrap_or("application/octet-stream".into()), self.views.len().into());
                    image.as_object_mut().and_then(|keys| keys.remove("uri"));
                    self.views.push(bytes);
                    match self.root["bufferViews"].as_array_mut() {
                        Some(views) => views.push(json!({})),
                        None => self.root["bufferViews"] = json!([{}]),
                    }
                }
                Err(cause) => {
                    self.warnings.push(format!("image {number} is not in the GLB, which only names it: {cause}"))
                }
            }
        }
    }
}

fn media_type(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(usize, &[u8], &str); 6] = [
        (0, b"\x89PNG", "image/png"),
        (0, b"\xff\xd8", "image/jpeg"),
        (8, b"WEBP", "image/webp"),
        (1, b"KTX 20", "image/ktx2"),
        (0, b"DDS ", "image/vnd-ms.dds"),
        (4, b"ftypavif", "image/avif"),
    ];
    let matches = |(offset, signature, _): &&(usize, &[u8], &str)| {
        bytes.get(*offset..).is_some_and(|rest| rest.starts_with(signature))
    };
    SIGNATURES.iter().find(matches).map(|own| own.2)
}
