//! A mesh that came from no glTF, such as an OBJ, as a GLB with its own materials.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{Vec2, Vec3};
use hashbrown::HashMap;
use serde_json::{Value, json};

use super::document::Glb;
use super::geometry::{self, Appearance};
use super::material::{EMISSIVE_STRENGTH, TEXTURE_TRANSFORM, sampler, set_unlit};
use crate::scene::{Rig, Scene, Shading};
use crate::surface::{Alpha, Material, PartKind, Texture, UvTransform};
use crate::{Picture, Result};

/// Each primitive's part, by its mesh and its place in that.
type PrimitiveParts = BTreeMap<[usize; 2], u32>;

/// The file's bytes, and the parts of its primitives.
pub(super) fn to_glb(scene: &Scene, rig: &Rig) -> Result<(Vec<u8>, PrimitiveParts)> {
    let (mesh, mut writer) = (&*scene.mesh, MaterialWriter { glb: Glb::new(), images: HashMap::new() });
    let mut names: HashMap<u32, &str> = HashMap::new();
    for named in mesh.part_names().iter().filter(|own| own.kind == PartKind::Material) {
        names.extend(named.parts().map(|part| (part, named.name.as_str())));
    }
    // By each material's number, and the name that its triangles know it by.
    let key = |triangle: usize| (mesh.look.material_number(triangle), names.get(&mesh.part_of(triangle)).copied());
    let mut indices: HashMap<(Option<usize>, Option<&str>), usize> = HashMap::new();
    for triangle in 0..mesh.triangles().len() {
        if !indices.contains_key(&key(triangle)) {
            let mut json = writer.material(mesh.look.material_of(triangle).unwrap_or(&Material::default()))?;
            key(triangle).1.inspect(|&name| json["name"] = name.into());
            if scene.shading == Shading::Unlit {
                set_unlit(&mut writer.glb, &mut json);
            }
            indices.insert(key(triangle), writer.glb.push("materials", json));
        }
    }

    let own_uvs = |triangle: usize| mesh.uvs(triangle).map(|uv| Vec2::new(uv.x, uv.y));
    let uvs: Vec<[Vec2; 3]> = (0..mesh.triangles().len()).filter(|_| mesh.has_uvs()).map(own_uvs).collect();
    let appearance = Appearance {
        uvs: &uvs,
        tangents: &[],
        colors: &mesh.look.colors,
        material_of: &|triangle| indices[&key(triangle)],
    };
    let parts = geometry::add(&mut writer.glb, mesh, rig, appearance)?;
    Ok((writer.glb.into_bytes()?, parts))
}

struct MaterialWriter {
    glb: Glb,
    /// The index of each picture that has been written.
    images: HashMap<*const Picture, usize>,
}

impl MaterialWriter {
    fn material(&mut self, material: &Material) -> Result<Value> {
        let pbr = json!({"baseColorFactor": material.color.to_array(), "roughnessFactor": material.roughness, "metallicFactor": material.metalness});
        let mut json = json!({"doubleSided": !material.single_sided, "pbrMetallicRoughness": pbr});
        match material.alpha {
            Alpha::Opaque => {}
            Alpha::Mask(cutoff) => (json["alphaMode"], json["alphaCutoff"]) = ("MASK".into(), cutoff.into()),
            Alpha::Kept => json["alphaMode"] = "BLEND".into(),
        }
        let emission = material.emission * material.emission_strength;
        if emission != Vec3::ZERO {
            let strength = emission.max_element().max(1.0);
            json["emissiveFactor"] = json!((emission / strength).to_array());
            if strength > 1.0 {
                json["extensions"][EMISSIVE_STRENGTH] = json!({"emissiveStrength": strength});
                self.glb.use_extension(EMISSIVE_STRENGTH);
            }
        }
        let [color, metal, occlusion, normal, glow] =
            material.maps.each_ref().map(|map| map.as_ref().map(|own| self.texture(own)).transpose());
        for (key, reference) in [("baseColorTexture", color?), ("metallicRoughnessTexture", metal?)] {
            reference.into_iter().for_each(|own| json["pbrMetallicRoughness"][key] = own);
        }
        let scaled = [
            ("occlusionTexture", occlusion?, "strength", material.occlusion_strength),
            ("normalTexture", normal?, "scale", material.normal_scale),
        ];
        for (key, reference, factor, value) in scaled {
            reference.into_iter().for_each(|own| (json[key], json[key][factor]) = (own, value.into()));
        }
        glow?.into_iter().for_each(|own| json["emissiveTexture"] = own);
        Ok(json)
    }

    fn texture(&mut self, texture: &Texture) -> Result<Value> {
        let image = match self.images.get(&Arc::as_ptr(&texture.picture)) {
            Some(&known) => known,
            None => self.glb.image(&texture.picture)?,
        };
        self.images.insert(Arc::as_ptr(&texture.picture), image);
        let sampler = sampler(&mut self.glb, texture.sampling);
        let mut reference = json!({"index": self.glb.push("textures", json!({"source": image, "sampler": sampler}))});
        if texture.transform != UvTransform::IDENTITY {
            let UvTransform { scale, radians, offset } = texture.transform;
            reference["extensions"][TEXTURE_TRANSFORM] =
                json!({"scale": scale.to_array(), "rotation": radians, "offset": offset.to_array()});
            self.glb.use_extension(TEXTURE_TRANSFORM);
        }
        Ok(reference)
    }
}
