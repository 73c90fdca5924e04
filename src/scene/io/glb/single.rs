//! A GLB in which one baked material takes the place of all of a mesh's own.

use std::path::Path;

use serde_json::json;

use super::document::Glb;
use super::geometry::{self, Appearance};
use super::material::{TextureIndices, Textures};
use crate::Result;
use crate::scene::io::files::write_atomically;
use crate::scene::{Baked, BakedMaps, Rig, Scene, Shading};
use crate::surface::{Alpha, UvMap};

impl Baked {
    /// Writes the scene's mesh with these textures and their UVs as its one material, whole or not at all. `rig` is that
    /// of the mesh's file, or the default for a mesh that stands still. To keep the rest of that file, use
    /// [`crate::render::Renderer::bake_model`].
    pub fn save_glb(&self, path: &Path, scene: &Scene, uvs: &UvMap, rig: &Rig) -> Result<()> {
        let (mesh, mut glb) = (&*scene.mesh, Glb::new());
        uvs.check(mesh)?;
        let is_two_sided = !(0..mesh.triangles().len()).all(|triangle| mesh.look.is_single_sided(triangle));
        let mut material = json!({"name": "baked", "doubleSided": is_two_sided});
        let textures = Textures { name: "baked", baked: self, maps: BakedMaps::ALL, repeats: uvs.repeats() };
        TextureIndices::new(&mut glb, &textures, false)?.apply(&mut glb, &mut material, &textures);
        if textures.has_alpha() {
            let has_mask = mesh.look.materials.iter().any(|own| matches!(own.alpha, Alpha::Mask(_)));
            material["alphaMode"] =
                if scene.has_holes() || scene.base_color.is_none() && has_mask { "MASK" } else { "BLEND" }.into();
        }
        if scene.shading == Shading::Unlit {
            super::material::set_unlit(&mut glb, &mut material);
        }
        glb.push("materials", material);

        let tangents = if self.normal.is_empty() { Vec::new() } else { uvs.tangents(mesh)? };
        geometry::add(
            &mut glb,
            mesh,
            rig,
            Appearance { uvs: uvs.corners(), tangents: &tangents, colors: &[], material_of: &|_| 0 },
        )?;
        let bytes = glb.into_bytes()?;
        write_atomically(path, |out| out.write_all(&bytes))
    }
}
