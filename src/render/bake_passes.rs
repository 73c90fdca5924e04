//! The passes that bake a scene's layers over its own materials.

use super::materials;
use super::variant::Variant;
use crate::Result;
use crate::base::error::ensure;
use crate::gpu::bake::{BakePasses, BaseMaterials};
use crate::gpu::factory::Factory;
use crate::gpu::{BakeDesc, Store};
use crate::scene::Scene;
use crate::surface::{BakedFace, UvMap};

const FRAGMENT_SHADER: &[u8] = crate::gpu::spirv!("bake_scene.frag");

/// Which faces of a scene's mesh are baked, and where to.
#[derive(Clone, Copy)]
pub(super) struct BakeTarget<'a> {
    pub(super) uvs: &'a UvMap,
    /// As in a [`BakeDesc`].
    pub(super) faces: Option<&'a [BakedFace]>,
    pub(super) size: u32,
}

pub(super) fn check_bakeable(scene: &Scene) -> Result<()> {
    ensure!(scene.slicing.is_none() && !scene.mesh.is_cloud(), "a volume or a point cloud has no triangles to bake");
    Ok(())
}

pub(super) fn passes(
    factory: &mut Factory<'_>,
    store: &Store,
    scene: &Scene,
    BakeTarget { uvs, faces, size }: BakeTarget<'_>,
    variant: &Variant,
) -> Result<BakePasses> {
    check_bakeable(scene)?;
    ensure!(
        !variant.is_custom() && !variant.replaces_shader,
        "the renderer cannot bake with a custom projector, blend, texture or shader: give a gpu::Baker your shader"
    );
    let (specialization, fragment_shader) = (Some(variant.constants(store)), Some(FRAGMENT_SHADER));
    let base = BaseMaterials {
        layout: materials::set_layout(factory)?.handle,
        reads_attributes: materials::own_look(scene).is_some(),
    };
    let desc = BakeDesc { specialization, fragment_shader, faces, ..BakeDesc::new(&scene.mesh, uvs, size) };
    // SAFETY: the factory is the store's renderer's, and the shader is ours, for that layout.
    unsafe { BakePasses::new(factory, store, &desc, Some(base)) }
}
