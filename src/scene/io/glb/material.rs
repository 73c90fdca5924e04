//! Putting baked textures into a material.

use glam::Vec3;
use serde_json::{Value, json};

use super::document::{Glb, index_of, remove, remove_extension};
use crate::scene::{Baked, BakedMaps, Scene};
use crate::surface::{Material, Sampling, Wrapping};
use crate::{Picture, Result};

// From the glTF specification.
const NEAREST: u32 = 9728;
const LINEAR: u32 = 9729;
const TRILINEAR: u32 = 9987;
const REPEAT: u32 = 10497;
const MIRROR: u32 = 33648;
const CLAMP: u32 = 33071;

pub(super) const EMISSIVE_STRENGTH: &str = "KHR_materials_emissive_strength";
pub(super) const TEXTURE_TRANSFORM: &str = "KHR_texture_transform";
const SPECULAR_GLOSSINESS: &str = "KHR_materials_pbrSpecularGlossiness";
const UNLIT: &str = "KHR_materials_unlit";
/// These change the look of the whole surface, and cannot be told to leave the layers out.
const OVER_THE_LAYERS: [&str; 2] = ["KHR_materials_transmission", "KHR_materials_diffuse_transmission"];

/// The images of one set.
#[derive(Clone, Copy)]
pub(in crate::scene::io) struct Textures<'a> {
    pub(in crate::scene::io) name: &'a str,
    pub(in crate::scene::io) baked: &'a Baked,
    /// The maps that were baked. A material keeps its others.
    pub(in crate::scene::io) maps: BakedMaps,
    pub(in crate::scene::io) repeats: bool,
}

impl Textures<'_> {
    pub(super) fn has_alpha(&self) -> bool {
        self.baked.color.iter().take(1).flat_map(Picture::pixels).any(|pixel| pixel[3] < u8::MAX)
    }
}

/// One set, and how it lies on its faces.
#[derive(Clone, Copy)]
pub(in crate::scene::io) struct Repaint<'a> {
    pub(in crate::scene::io) textures: Textures<'a>,
    pub(in crate::scene::io) has_new_uvs: bool,
    /// Whether each side of a triangle has a face of its own.
    pub(in crate::scene::io) is_one_sided: bool,
}

/// A set's textures in a document.
pub(super) struct TextureIndices {
    color: Option<usize>,
    normal: Option<usize>,
    orm: Option<usize>,
    emission: Option<usize>,
    has_occlusion: bool,
}

impl TextureIndices {
    /// With `nearest`, their texels are sharp squares from near.
    pub(super) fn new(
        glb: &mut Glb,
        Textures { name, baked, repeats, .. }: &Textures<'_>,
        nearest: bool,
    ) -> Result<Self> {
        let wrap = [if *repeats { Wrapping::Repeat } else { Wrapping::Clamp }; 2];
        let sampler = sampler(glb, Sampling { wrap, nearest, anisotropic: true });
        let mut texture = |role: &str, levels: &[Picture]| -> Result<Option<usize>> {
            let Some(picture) = levels.first() else { return Ok(None) };
            let image = glb.image(picture)?;
            glb.root["images"][image]["name"] = format!("{name} {role}").into();
            Ok(Some(glb.push("textures", json!({"source": image, "sampler": sampler}))))
        };
        Ok(Self {
            color: texture("color", &baked.color)?,
            normal: texture("normal", &baked.normal)?,
            orm: texture("orm", &baked.orm)?,
            emission: texture("emission", &baked.emission)?,
            has_occlusion: baked.orm.iter().take(1).flat_map(Picture::pixels).any(|pixel| pixel[0] < u8::MAX - 1),
        })
    }

    /// The material's factors are in the textures, so they become 1.
    pub(super) fn apply(&self, glb: &mut Glb, material: &mut Value, Textures { baked, maps, .. }: &Textures<'_>) {
        let pbr = &mut material["pbrMetallicRoughness"];
        set_texture(pbr, "baseColorTexture", self.color);
        if pbr.get("baseColorFactor").is_some_and(|factor| *factor != json!([1, 1, 1, 1])) {
            remove(pbr, "baseColorFactor");
        }
        if maps.orm {
            let factors = baked.orm_factor.min(Vec3::ONE);
            (pbr["roughnessFactor"], pbr["metallicFactor"]) = (factors.y.into(), factors.z.into());
            set_texture(pbr, "metallicRoughnessTexture", self.orm);
            set_texture(material, "occlusionTexture", self.orm.filter(|_| self.has_occlusion));
        }
        if maps.normal {
            set_texture(material, "normalTexture", self.normal);
        }
        if maps.emission {
            let strength = baked.emission_factor.max_element().max(1.0);
            material["emissiveFactor"] = json!((baked.emission_factor / strength).to_array());
            set_texture(material, "emissiveTexture", self.emission);
            if strength > 1.0 || material["extensions"].get(EMISSIVE_STRENGTH).is_some() {
                material["extensions"][EMISSIVE_STRENGTH]["emissiveStrength"] = strength.into();
                glb.use_extension(EMISSIVE_STRENGTH);
            }
        }
    }
}

/// The reference keeps only its extras.
fn set_texture(parent: &mut Value, key: &str, texture: Option<usize>) {
    let extras = remove(parent, key).and_then(|mut old| remove(&mut old, "extras"));
    if let Some(index) = texture {
        parent[key] = json!({"index": index});
        extras.into_iter().for_each(|extras| parent[key]["extras"] = extras);
    }
}

pub(super) fn sampler(glb: &mut Glb, Sampling { wrap, nearest, .. }: Sampling) -> usize {
    let [wrap_s, wrap_t] = wrap.map(|own| match own {
        Wrapping::Repeat => REPEAT,
        Wrapping::Mirror => MIRROR,
        Wrapping::Clamp => CLAMP,
    });
    let json = json!({"magFilter": if nearest { NEAREST } else { LINEAR }, "minFilter": TRILINEAR, "wrapS": wrap_s, "wrapT": wrap_t});
    glb.list("samplers").iter().position(|own| *own == json).unwrap_or_else(|| glb.push("samplers", json))
}

pub(super) fn set_unlit(glb: &mut Glb, material: &mut Value) {
    material["extensions"][UNLIT] = json!({});
    glb.use_extension(UNLIT);
}

/// Whether a material's colour map has sharp texels from near.
pub(super) fn is_nearest(glb: &Glb, material: &Value) -> bool {
    let texture = index_of(&material["pbrMetallicRoughness"]["baseColorTexture"]["index"]);
    let sampler = texture.and_then(|texture| index_of(&glb.root["textures"][texture]["sampler"]));
    sampler.is_some_and(|sampler| glb.root["samplers"][sampler]["magFilter"] == NEAREST)
}

/// Where a material names its maps, in the order of [`Material::maps`].
const MAP_PATHS: [&str; 5] = [
    "pbrMetallicRoughness/baseColorTexture",
    "pbrMetallicRoughness/metallicRoughnessTexture",
    "occlusionTexture",
    "normalTexture",
    "emissiveTexture",
];

/// Whether the property at this path of a material goes into the textures.
pub(super) fn is_baked(path: &str, maps: BakedMaps) -> bool {
    let is_any = |words: &[&str]| words.iter().any(|word| path.starts_with(word));
    is_any(&["pbrMetallicRoughness/baseColor", "extensions/KHR_materials_pbrSpecularGlossiness"])
        || maps.orm && is_any(&["pbrMetallicRoughness/", "occlusionTexture"])
        || maps.normal && is_any(&["normalTexture"])
        || maps.emission && is_any(&["emissive", "extensions/KHR_materials_emissive_strength"])
}

/// A warning for each map that a set replaces without holding it, since it could not be read. `loaded` is the same material.
pub(super) fn unread_maps(material: &Value, loaded: &Material, maps: BakedMaps) -> Vec<String> {
    let unread = MAP_PATHS.into_iter().zip(&loaded.maps).filter(|(_, map)| map.is_none()).map(|(path, _)| path);
    let lost = unread.filter(|path| is_baked(path, maps) && material.pointer(&format!("/{path}")).is_some());
    lost.map(|path| format!("its {path} is lost: it was not read, so the new texture lacks it")).collect()
}

/// Makes the maps that read the first set of UVs read this one.
pub(super) fn move_uvs(material: &mut Value, to: usize) {
    for_textures(material, &mut |_, reference| {
        let moved = reference.pointer_mut(&format!("/extensions/{TEXTURE_TRANSFORM}/texCoord"));
        moved.into_iter().filter(|set| **set == 0).for_each(|set| *set = to.into());
        if reference.get("texCoord").is_none_or(|set| *set == 0) {
            reference["texCoord"] = to.into();
        }
    });
}

/// Changes what a material must, besides its textures, to show a set. Returns what the user should know of that.
pub(super) fn adapt(material: &mut Value, repaint: &Repaint<'_>, scene: &Scene) -> Vec<String> {
    let mut warnings = Vec::new();
    if repaint.is_one_sided {
        remove(material, "doubleSided");
    }
    if let Some(glossy) = remove_extension(material, SPECULAR_GLOSSINESS) {
        if !repaint.textures.maps.orm {
            let pbr = &mut material["pbrMetallicRoughness"];
            (pbr["metallicFactor"], pbr["roughnessFactor"]) =
                (0.into(), (1.0 - glossy["glossinessFactor"].as_f64().unwrap_or(1.0)).max(0.3).into());
        }
        warnings.push(format!("{SPECULAR_GLOSSINESS} is lost, since the textures are metallic and rough"));
    }
    if material.get("alphaMode").is_none_or(|mode| mode == "OPAQUE") && repaint.textures.has_alpha() {
        let is_clear = scene.base_color.is_some_and(|color| color.w < 1.0);
        if is_clear || scene.has_holes() {
            material["alphaMode"] = if is_clear { "BLEND" } else { "MASK" }.into();
            warnings.push(format!(
                "its alpha mode becomes {}, since it is no longer opaque",
                if is_clear { "BLEND" } else { "MASK" }
            ));
        }
    }
    let has = |name: &&&str| material["extensions"].get(**name).is_some();
    warnings.extend(
        OVER_THE_LAYERS.iter().filter(has).map(|name| format!("{name} is kept, and makes the layers see-through too")),
    );
    let extensions = &material["extensions"];
    let uses_tangents = extensions.get("KHR_materials_anisotropy").is_some()
        || extensions["KHR_materials_clearcoat"].get("clearcoatNormalTexture").is_some();
    if uses_tangents && repaint.has_new_uvs && repaint.textures.maps.normal {
        warnings
            .push("its clear coat's normals or its anisotropy may turn, since its tangents follow the new UVs".into());
    }
    warnings
}

/// Calls `visit` with each reference to a texture in some part of a material, and with its key.
pub(super) fn for_textures(value: &mut Value, visit: &mut dyn FnMut(&str, &mut Value)) {
    match value {
        Value::Array(entries) => entries.iter_mut().for_each(|entry| for_textures(entry, visit)),
        Value::Object(keys) => {
            for (key, value) in keys.iter_mut().filter(|(key, _)| *key != "extras") {
                if key.ends_with("Texture") && value.get("index").is_some() {
                    visit(key, value)
                } else {
                    for_textures(value, visit)
                }
            }
        }
        _ => {}
    }
}
