//! glTF's materials and their textures. A texture that cannot be read is left out with a warning,
//! since the triangles are of use without it.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};
use gltf::json::material::AlphaMode;
use gltf::json::texture::{MagFilter, WrappingMode};
use gltf::json::validation::Checked;
use serde_json::Value;

use super::clips::Target;
use super::data::Buffers;
use super::extensions::{SPECULAR_GLOSSINESS, UNLIT};
use super::parse::Pointer;
use crate::Picture;
use crate::abi::renderer::MaterialMap;
use crate::images::{Turning, decode};
use crate::scene::io::mesh::Folder;
use crate::scene::io::mesh::limits::MAX_TEXELS;
use crate::surface::{Alpha, Look, Material, MaterialProperty, Sampling, Texture, UvTransform, Wrapping};

/// The extensions that give a texture an image in another format, which is preferred to its own.
const IMAGE_EXTENSIONS: [&str; 3] = ["KHR_texture_basisu", "EXT_texture_webp", "MSFT_texture_dds"];

#[derive(Clone)]
struct Image {
    picture: Arc<Picture>,
    /// Whether its file says that it is not sRGB, which glTF requires a reader to ignore.
    has_other_color_space: bool,
}

struct Reader<'a> {
    file: &'a gltf::Gltf,
    buffers: &'a Buffers<'a>,
    folder: Folder<'a>,
    images: HashMap<usize, Result<Image, String>>,
    texels: usize,
    follows_spec: bool,
    warnings: Vec<String>,
}

/// Gives `look` the file's materials, with textures for those that its runs use. With `follows_spec` they may have one
/// side, and a primitive that has none gets glTF's default.
pub(super) fn read(file: &gltf::Gltf, buffers: &Buffers<'_>, folder: Folder<'_>, follows_spec: bool, look: &mut Look) {
    let mut reader =
        Reader { file, buffers, folder, images: HashMap::new(), texels: 0, follows_spec, warnings: Vec::new() };
    let default = Material { roughness: 1.0, metalness: 1.0, single_sided: true, ..Material::default() };
    let mut numbers = HashMap::new();
    for (_, material) in look.runs.iter_mut().filter(|(_, material)| follows_spec || material.is_some()) {
        *material = Some(*numbers.entry(*material).or_insert_with(|| {
            look.materials.push(material.map_or(default.clone(), |index| reader.material(index)));
            look.materials.len() - 1
        }));
    }
    reader.warnings.into_iter().for_each(|warning| look.warn(warning));
}

/// A cutoff of 0 makes no holes, so it is drawn as opaque, unless a clip raises it.
pub(super) fn allow_cutoffs(pointers: &[Pointer], look: &mut Look) {
    let material_of = |pointer: &Pointer| match Target::of_pointer(&pointer.target)? {
        Target::Material(index, MaterialProperty::AlphaCutoff) => Some(index),
        _ => None,
    };
    let animated: HashSet<usize> = pointers.iter().filter_map(material_of).collect();
    for material in &mut look.materials {
        if material.alpha == Alpha::Opaque && material.file_index.is_some_and(|index| animated.contains(&index)) {
            material.set(MaterialProperty::AlphaCutoff, &[0.0]);
        }
    }
}

impl Reader<'_> {
    fn material(&mut self, index: usize) -> Material {
        let Some(json) = self.file.as_json().materials.get(index) else { return Material::default() };
        // The five kinds of texture reference share their keys, but no type.
        let keys = serde_json::to_value(json).unwrap_or_default();
        let (pbr, number) = (&keys["pbrMetallicRoughness"], |value: &Value| value.as_f64().unwrap_or(1.0) as f32);
        // Of this older model, only the diffuse colour and the gloss are read.
        let glossy = Some(&keys["extensions"][SPECULAR_GLOSSINESS]).filter(|glossy| glossy.is_object());
        let references = [
            glossy.map_or(&pbr["baseColorTexture"], |glossy| &glossy["diffuseTexture"]),
            &pbr["metallicRoughnessTexture"],
            &keys["occlusionTexture"],
            &keys["normalTexture"],
            &keys["emissiveTexture"],
        ];
        let maps: [Option<Texture>; 5] = std::array::from_fn(|map| {
            let is_light = [MaterialMap::Color, MaterialMap::Emission].iter().any(|&own| own as usize == map);
            let texture = self.texture(references[map]["index"].as_u64()? as usize, references[map], is_light);
            texture.map_err(|cause| self.warnings.push(format!("a texture is left out: {cause}"))).ok()
        });

        let (factors, cutoff) = (&json.pbr_metallic_roughness, json.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0));
        let glow =
            number(&keys["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"]).clamp(0.0, 65504.0);
        // A lost emission map would make all of the surface glow.
        let glow = if references[4].is_object() && maps[4].is_none() { 0.0 } else { glow };
        if json.alpha_mode == Checked::Valid(AlphaMode::Blend) {
            self.warnings.push("blended materials are drawn opaque, with holes where their alpha is under 0.1".into());
        }
        Material {
            color: Vec4::from(glossy.map_or(factors.base_color_factor.0, |glossy| {
                [0, 1, 2, 3].map(|part| number(&glossy["diffuseFactor"][part]))
            }))
            .clamp(Vec4::ZERO, Vec4::ONE),
            emission: Vec3::from(json.emissive_factor.0).clamp(Vec3::ZERO, Vec3::ONE),
            emission_strength: glow,
            alpha: match json.alpha_mode {
                Checked::Valid(AlphaMode::Mask) if cutoff > 0.0 => Alpha::Mask(cutoff),
                // Triangles are not sorted, so nothing can show through them.
                Checked::Valid(AlphaMode::Blend) => Alpha::Mask(0.1),
                _ => Alpha::Opaque,
            },
            roughness: glossy
                .map_or(factors.roughness_factor.0, |glossy| (1.0 - number(&glossy["glossinessFactor"])).max(0.3))
                .clamp(0.0, 1.0),
            metalness: glossy.map_or(factors.metallic_factor.0, |_| 0.0).clamp(0.0, 1.0),
            occlusion_strength: number(&references[2]["strength"]).clamp(0.0, 1.0),
            normal_scale: number(&references[3]["scale"]).clamp(-16.0, 16.0),
            maps,
            single_sided: self.follows_spec && !json.double_sided,
            unlit: self.follows_spec && keys["extensions"][UNLIT].is_object(),
            has_cutoff: json.alpha_mode == Checked::Valid(AlphaMode::Mask),
            file_index: Some(index),
        }
    }

    fn texture(&mut self, index: usize, reference: &Value, is_light: bool) -> Result<Texture, String> {
        let root = self.file.as_json();
        let texture = root.textures.get(index).ok_or_else(|| format!("there is no texture {index}"))?;
        let sampler =
            texture.sampler.and_then(|sampler| root.samplers.get(sampler.value())).cloned().unwrap_or_default();
        let wrap = [sampler.wrap_s, sampler.wrap_t].map(|mode| match mode {
            Checked::Valid(WrappingMode::ClampToEdge) => Wrapping::Clamp,
            Checked::Valid(WrappingMode::MirroredRepeat) => Wrapping::Mirror,
            _ => Wrapping::Repeat,
        });
        let nearest = sampler.mag_filter == Some(Checked::Valid(MagFilter::Nearest));

        let moved = &reference["extensions"]["KHR_texture_transform"];
        let number = |value: &Value, default: f64| value.as_f64().unwrap_or(default) as f32;
        let pair = |key: &str, default: f64| Vec2::from([0, 1].map(|axis| number(&moved[key][axis], default)));
        let set = moved["texCoord"].as_u64().or(reference["texCoord"].as_u64()).unwrap_or(0);
        if set > 1 {
            return Err(format!("texture {index} uses TEXCOORD_{set}, and only two sets are read"));
        }
        let transform = UvTransform {
            scale: pair("scale", 1.0),
            radians: number(&moved["rotation"], 0.0),
            offset: pair("offset", 0.0),
        };

        let extended = |name: &&str| Some(texture.extensions.as_ref()?.others.get(*name)?["source"].as_u64()? as usize);
        let sources = IMAGE_EXTENSIONS.iter().filter_map(extended).chain([texture.source.value()]);
        let mut found = Err(format!("texture {index} has no image in a format that is read"));
        for source in sources.filter(|&source| source < root.images.len()) {
            let known = self.images.remove(&source);
            let image = known.unwrap_or_else(|| self.image(source).map_err(|cause| format!("image {source}: {cause}")));
            found = self.images.entry(source).or_insert(image).clone().map(|image| (source, image));
            if found.is_ok() {
                break;
            }
        }
        let (source, Image { picture, has_other_color_space }) = found?;
        if is_light && has_other_color_space {
            self.warnings.push(format!("image {source} is not sRGB, but glTF requires that it is read as if it were"));
        }
        Ok(Texture {
            picture,
            sampling: Sampling { wrap, nearest, anisotropic: !nearest },
            second_set: set == 1,
            transform,
        })
    }

    fn image(&mut self, index: usize) -> Result<Image, String> {
        if self.texels > MAX_TEXELS {
            return Err(format!("the images before it have more than {MAX_TEXELS} texels"));
        }
        let json = &self.file.as_json().images[index];
        let view = json.buffer_view.and_then(|view| self.file.views().nth(view.value()));
        // glTF ignores EXIF data.
        let turning = if self.follows_spec { Turning::AsStored } else { Turning::Upright };
        let file = match (view, &json.uri) {
            (Some(view), _) => {
                decode(self.buffers.view(&view).ok_or("its data runs past the end of its buffer")?, turning)
            }
            (None, Some(uri)) => decode(&self.folder.fetch(uri)?, turning),
            (None, None) => Err("it has no data".into()),
        }?;
        let (has_other_color_space, picture) = (file.has_other_color_space(), file.into_values());
        self.texels += picture.pixels().len();
        Ok(Image { picture: picture.into(), has_other_color_space })
    }
}
