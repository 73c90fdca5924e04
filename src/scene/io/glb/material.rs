//! The one material of a baked GLB.

use serde_json::{Value, json};

use super::document::Glb;
use crate::scene::{Baked, Scene, Shading};
use crate::surface::{Alpha, UvMap};
use crate::{Error, Picture, Result};

// From the glTF specification.
const LINEAR: u32 = 9729;
const TRILINEAR: u32 = 9987;
const REPEAT: u32 = 10497;
const CLAMP: u32 = 33071;

pub(super) fn add(glb: &mut Glb, baked: &Baked, scene: &Scene, uvs: &UvMap) -> Result<()> {
    let wrap = if uvs.repeats() { REPEAT } else { CLAMP };
    glb.push("samplers", json!({"magFilter": LINEAR, "minFilter": TRILINEAR, "wrapS": wrap, "wrapT": wrap}));
    let mut texture = |levels: &[Picture]| -> Result<Option<Value>> {
        let (Some(picture), mut png) = (levels.first(), Vec::new()) else { return Ok(None) };
        picture.write_png(&mut png).map_err(|error| Error::Invalid(format!("a texture cannot be encoded: {error}")))?;
        let view = glb.view(&png, None);
        let image = glb.push("images", json!({"bufferView": view, "mimeType": "image/png"}));
        Ok(Some(json!({"index": glb.push("textures", json!({"source": image, "sampler": 0}))})))
    };

    let (factors, strength) = (baked.orm_factor.min(glam::Vec3::ONE), baked.emission_factor.max_element().max(1.0));
    let mut material = json!({
        "name": "baked",
        "doubleSided": !(0..scene.mesh.triangles().len()).all(|triangle| scene.mesh.look.is_single_sided(triangle)),
        "pbrMetallicRoughness": {"roughnessFactor": factors.y, "metallicFactor": factors.z},
        "emissiveFactor": (baked.emission_factor / strength).to_array(),
    });
    texture(&baked.color)?.inspect(|map| material["pbrMetallicRoughness"]["baseColorTexture"] = map.clone());
    texture(&baked.normal)?.inspect(|map| material["normalTexture"] = map.clone());
    texture(&baked.emission)?.inspect(|map| material["emissiveTexture"] = map.clone());
    if let Some(map) = texture(&baked.orm)? {
        (material["occlusionTexture"], material["pbrMetallicRoughness"]["metallicRoughnessTexture"]) =
            (map.clone(), map);
    }
    if baked.color.iter().take(1).flat_map(Picture::pixels).any(|pixel| pixel[3] < 255) {
        let cut = scene.has_holes()
            || scene.base_color.is_none()
                && scene.mesh.look.materials.iter().any(|own| matches!(own.alpha, Alpha::Mask(_)));
        material["alphaMode"] = if cut { "MASK" } else { "BLEND" }.into();
    }
    let extension = match scene.shading {
        Shading::Unlit => Some(("KHR_materials_unlit", json!({}))),
        Shading::Pbr => {
            (strength > 1.0).then(|| ("KHR_materials_emissive_strength", json!({"emissiveStrength": strength})))
        }
    };
    if let Some((name, value)) = extension {
        material["extensions"][name] = value;
        glb.push("extensionsUsed", name.into());
    }
    glb.push("materials", material);
    Ok(())
}
