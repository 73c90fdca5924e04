//! glTF's animations.

use gltf::animation::{self, Sampler};
use gltf::json::validation::Checked;

use super::data::Buffers;
use super::parse::Pointer;
use crate::abi::renderer::MaterialMap;
use crate::scene::rig::track::{Interpolation, Keys, Property, Track};
use crate::scene::rig::{Clip, Node};
use crate::surface::MaterialProperty;

/// What a channel animates, with its index in the file.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Node(usize, Property),
    Material(usize, MaterialProperty),
}

impl Target {
    /// None for a pointer to what is not drawn.
    pub(super) fn of_pointer(pointer: &str) -> Option<Self> {
        let (collection, rest) = pointer.strip_prefix('/')?.split_once('/')?;
        let (index, path) = rest.split_once('/')?;
        match collection {
            "nodes" => Some(Self::Node(index.parse().ok()?, node_property(path)?)),
            "materials" => Some(Self::Material(index.parse().ok()?, material_property(path)?)),
            _ => None,
        }
    }
}

fn node_property(path: &str) -> Option<Property> {
    Some(match path {
        "translation" => Property::Translation,
        "rotation" => Property::Rotation,
        "scale" => Property::Scale,
        "weights" => Property::Weights,
        _ => Property::Weight(path.strip_prefix("weights/")?.parse().ok()?),
    })
}

fn material_property(path: &str) -> Option<MaterialProperty> {
    if let Some((texture, key)) = path.split_once("/extensions/KHR_texture_transform/") {
        let map = match texture {
            "pbrMetallicRoughness/baseColorTexture" => MaterialMap::Color,
            "pbrMetallicRoughness/metallicRoughnessTexture" => MaterialMap::MetallicRoughness,
            "occlusionTexture" => MaterialMap::Occlusion,
            "normalTexture" => MaterialMap::Normal,
            "emissiveTexture" => MaterialMap::Emission,
            _ => return None,
        } as usize;
        return match key {
            "offset" => Some(MaterialProperty::UvOffset(map)),
            "rotation" => Some(MaterialProperty::UvRotation(map)),
            "scale" => Some(MaterialProperty::UvScale(map)),
            _ => None,
        };
    }
    Some(match path {
        "pbrMetallicRoughness/baseColorFactor" => MaterialProperty::Color,
        "pbrMetallicRoughness/metallicFactor" => MaterialProperty::Metalness,
        "pbrMetallicRoughness/roughnessFactor" => MaterialProperty::Roughness,
        "emissiveFactor" => MaterialProperty::Emission,
        "extensions/KHR_materials_emissive_strength/emissiveStrength" => MaterialProperty::EmissionStrength,
        "alphaCutoff" => MaterialProperty::AlphaCutoff,
        "occlusionTexture/strength" => MaterialProperty::OcclusionStrength,
        "normalTexture/scale" => MaterialProperty::NormalScale,
        _ => return None,
    })
}

/// `nodes` are the rig's: the file's own, and then those of instances. `pointers` are in the order of their animations.
pub(super) fn read(
    file: &gltf::Gltf,
    buffers: &Buffers<'_>,
    pointers: &[Pointer],
    nodes: &[Node],
) -> Result<Vec<Clip>, String> {
    let mut instances = vec![Vec::new(); file.nodes().len()];
    for (index, node) in nodes.iter().enumerate().skip(instances.len()) {
        node.parent.inspect(|&parent| instances[parent].push(index));
    }
    let (reader, mut clips) = (Reader { file, buffers, instances }, Vec::new());
    let mut pointers = pointers.iter().peekable();
    for (animation, json) in file.animations().zip(&file.as_json().animations) {
        let mut clip =
            Clip { name: animation.name().map(String::from), tracks: Vec::new(), material_tracks: Vec::new() };
        for (index, (channel, json)) in animation.channels().zip(&json.channels).enumerate() {
            // The crate checks neither, and would panic on them.
            let is_usable = json.target.node.value() < file.nodes().len() && json.target.path != Checked::Invalid;
            let added = if is_usable {
                reader.add(&mut clip, &channel.sampler(), Target::Node(json.target.node.value(), property_of(&channel)))
            } else {
                Err(NO_TARGET.into())
            };
            added.map_err(|cause| format!("animation {}, channel {index}: {cause}", animation.index()))?;
        }
        while let Some(pointer) = pointers.next_if(|pointer| pointer.animation == animation.index()) {
            let Some(target) = Target::of_pointer(&pointer.target) else { continue };
            let sampler = animation.samplers().nth(pointer.sampler).ok_or("its sampler does not exist".to_owned());
            let added = sampler.and_then(|sampler| reader.add(&mut clip, &sampler, target));
            added.map_err(|cause| {
                format!("animation {}, the channel of {}: {cause}", animation.index(), pointer.target)
            })?;
        }
        clips.push(clip);
    }
    Ok(clips)
}

/// What a track takes besides its keys, in floats.
const EMPTY_TRACK_NUMBERS: usize = 40;

const NO_TARGET: &str = "its target does not exist";

fn property_of(channel: &animation::Channel<'_>) -> Property {
    match channel.target().property() {
        animation::Property::Translation => Property::Translation,
        animation::Property::Rotation => Property::Rotation,
        animation::Property::Scale => Property::Scale,
        animation::Property::MorphTargetWeights => Property::Weights,
    }
}

struct Reader<'a> {
    file: &'a gltf::Gltf,
    buffers: &'a Buffers<'a>,
    /// For each of the file's nodes, the rig's nodes of its instances.
    instances: Vec<Vec<usize>>,
}

impl Reader<'_> {
    fn add(&self, clip: &mut Clip, sampler: &Sampler<'_>, target: Target) -> Result<(), String> {
        let (node, property) = match target {
            Target::Node(node, property) => (node, property),
            Target::Material(material, property) => {
                clip.material_tracks.push((
                    material,
                    property,
                    self.keys(sampler, property.width(), property.width())?,
                ));
                return Ok(());
            }
        };
        let mesh = self.file.nodes().nth(node).ok_or(NO_TARGET)?.mesh();
        let targets = mesh
            .and_then(|mesh| mesh.primitives().map(|own| own.morph_targets().len()).find(|&count| count > 0))
            .unwrap_or(0);
        let keys = match property {
            Property::Translation | Property::Scale => self.keys(sampler, 3, 3)?,
            Property::Rotation => Keys { is_rotation: true, ..self.keys(sampler, 4, 4)? },
            Property::Weights => self.keys(sampler, targets, 1)?,
            Property::Weight(number) if number < targets => self.keys(sampler, 1, 1)?,
            Property::Weight(_) => return Err(NO_TARGET.into()),
        };
        if matches!(property, Property::Weights | Property::Weight(_)) {
            for &instance in &self.instances[node] {
                self.buffers.spend(EMPTY_TRACK_NUMBERS + keys.times.len() + keys.values.len())?;
                clip.tracks.push(Track { node: instance, property, keys: keys.clone() });
            }
        }
        clip.tracks.push(Track { node, property, keys });
        Ok(())
    }

    /// A value has `width` numbers, and an element of the sampler's output `components`.
    fn keys(&self, sampler: &Sampler<'_>, width: usize, components: usize) -> Result<Keys, String> {
        fn flat<const N: usize>(buffers: &Buffers<'_>, accessor: &gltf::Accessor<'_>) -> Result<Vec<f32>, String> {
            Ok(buffers.read::<N>(accessor)?.as_flattened().iter().map(|&value| value as f32).collect())
        }
        let values = [flat::<1>, flat::<2>, flat::<3>, flat::<4>][components - 1](self.buffers, &sampler.output())?;
        let (interpolation, values_per_key) = match sampler.interpolation() {
            animation::Interpolation::Step => (Interpolation::Step, 1),
            animation::Interpolation::Linear => (Interpolation::Linear, 1),
            animation::Interpolation::CubicSpline => (Interpolation::CubicSpline, 3),
        };
        let times = flat::<1>(self.buffers, &sampler.input())?;
        if times.is_empty() || !times.is_sorted() || !times.iter().all(|time| time.abs() <= 1e9) {
            return Err("its times must be numbers that rise".into());
        }
        let needed = times.len() * width * values_per_key;
        if values.len() != needed {
            return Err(format!("it has {} values, where its {} keys need {needed}", values.len(), times.len()));
        }
        Ok(Keys { interpolation, is_rotation: false, times, values })
    }
}
