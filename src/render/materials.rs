//! What lies under the first layer: the mesh's own materials, or the scene's base colour.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use ash::vk::{self, DescriptorType};
use glam::{Affine2, UVec2, Vec3, Vec4};

use super::texture::Textures;
use crate::abi::renderer::{
    ALPHA_KEPT, ALPHA_OPAQUE, FIRST_MAP_BINDING, MATERIAL_MAPS, MaterialConstants, MaterialMap,
};
use crate::gpu::descriptors::{Resource, SetLayout, by_binding};
use crate::gpu::factory::Factory;
use crate::gpu::objects::Buffer;
use crate::gpu::{Channel, MemoryUsage};
use crate::patches::Mapping;
use crate::scene::Scene;
use crate::sprites::Features;
use crate::surface::{Alpha, BakedFace, Look, Material, Mesh, Sampling, Texture, UvMap, Wrapping};
use crate::{Layer, Picture, Result};

const MAPS: usize = MATERIAL_MAPS as usize;
const BINDINGS: &[DescriptorType] = &{
    let mut types = [DescriptorType::COMBINED_IMAGE_SAMPLER; FIRST_MAP_BINDING as usize + MAPS];
    types[0] = DescriptorType::UNIFORM_BUFFER;
    types
};
const IS_SRGB: [bool; MAPS] = by_binding([
    (MaterialMap::Color as u32, true),
    (MaterialMap::MetallicRoughness as u32, false),
    (MaterialMap::Occlusion as u32, false),
    (MaterialMap::Normal as u32, false),
    (MaterialMap::Emission as u32, true),
]);
/// The bytes from one material's constants to the next. No device needs uniforms to be aligned to more.
const STRIDE: usize = 256;

impl MaterialConstants {
    fn new(material: &Material, scene: &Scene) -> Self {
        let rows = |map: &Option<Texture>| {
            let (transform, set) =
                map.as_ref().map_or((Affine2::IDENTITY, false), |map| (map.transform.matrix(), map.second_set));
            [0, 1].map(|row| {
                transform.matrix2.row(row).extend(transform.translation[row]).extend(f32::from(set)).to_array()
            })
        };
        Self {
            color: material.color.into(),
            emission: (material.emission * material.emission_strength).into(),
            alpha_cutoff: match material.alpha {
                Alpha::Opaque => ALPHA_OPAQUE,
                Alpha::Kept => ALPHA_KEPT,
                Alpha::Mask(cutoff) => cutoff,
            },
            roughness: scene.roughness.unwrap_or(material.roughness),
            metalness: scene.metalness.unwrap_or(material.metalness),
            occlusion_strength: material.occlusion_strength,
            normal_scale: if material.maps[MaterialMap::Normal as usize].is_some() {
                material.normal_scale
            } else {
                0.0
            },
            roughness_map_weight: scene.roughness.is_none().into(),
            metalness_map_weight: scene.metalness.is_none().into(),
            premultiplied: 0.0,
            unlit: material.unlit.into(),
            uv_transforms: bytemuck::cast(material.maps.each_ref().map(rows)),
        }
    }
}

/// The mesh's own materials and vertex colours, unless the scene puts something else in their place.
pub(super) fn own_look(scene: &Scene) -> Option<&Look> {
    let shown = scene.mesh.has_colors() && scene.base_color.is_none() && scene.slicing.is_none();
    if shown { Some(&scene.mesh.solid().look) } else { None }
}

/// Whether vertices need their colours, UVs or parts.
pub(super) fn needs_attributes(scene: &Scene) -> bool {
    own_look(scene).is_some()
        || scene.layers.iter().any(|layer| layer.features().contains(Features::LAYER_PARTS))
        || scene.layers.iter().any(|layer| matches!(layer, Layer::Patches(layer) if layer.mapping() == Mapping::Uv))
}

pub(super) fn set_layout(factory: &mut Factory<'_>) -> Result<SetLayout> {
    factory.set_layout(BINDINGS, vk::ShaderStageFlags::FRAGMENT)
}

pub(super) struct Materials {
    /// The mesh's own, and last the one for triangles that have none.
    materials: Vec<Material>,
    buffer: Buffer,
    /// Whether its one material's maps are baked, so that they have the scene's base in them.
    baked: bool,
    /// Triangles, and the set that they are drawn with.
    pub(super) runs: Vec<(Range<usize>, vk::DescriptorSet)>,
    /// The same for those whose backs are drawn too.
    pub(super) two_sided_runs: Vec<(Range<usize>, vk::DescriptorSet)>,
}

impl Materials {
    /// With `own_look` the mesh has its own materials, and else only their sides. `plain_texture` is a colour map for the triangles that have no material.
    pub(super) fn new(
        factory: &mut Factory<'_>,
        mut textures: Textures<'_>,
        mesh: &Mesh,
        own_look: bool,
        plain_texture: Option<&Arc<Picture>>,
    ) -> Result<Self> {
        let look = own_look.then_some(&mesh.look);
        let mut plain = Material::default();
        plain.maps[MaterialMap::Color as usize] = plain_texture.cloned().map(Texture::new);
        let materials: Vec<Material> = look.iter().flat_map(|look| &look.materials).cloned().chain([plain]).collect();
        let white = Texture::new(Arc::new(Picture::from_fn(UVec2::ONE, |_, _| [255; 4])));
        let mut maps = Vec::new();
        for (map, srgb) in materials.iter().flat_map(|material| material.maps.iter().zip(IS_SRGB)) {
            maps.push(textures.get(factory, map.as_ref().unwrap_or(&white), srgb)?);
        }
        let mut own =
            Self::with_maps(factory, materials, &maps, look.map_or(&[], |look| &look.runs), mesh.triangles().len())?;
        let mut start = 0;
        for end in mesh.look.runs.iter().map(|run| run.0).chain([mesh.triangles().len()]) {
            if start < end && !mesh.look.is_single_sided(start) {
                let set = own.runs[own.runs.partition_point(|run| run.0.end <= start)].1;
                let joined = own.two_sided_runs.pop_if(|(triangles, other)| triangles.end == start && *other == set);
                own.two_sided_runs.push((joined.map_or(start, |run| run.0.start)..end, set));
            }
            start = end;
        }
        Ok(own)
    }

    /// One material that shows baked textures. `views` has one for each [`Channel`].
    pub(super) fn baked(
        factory: &mut Factory<'_>,
        mut textures: Textures<'_>,
        scene: &Scene,
        views: &[vk::ImageView],
        uvs: &UvMap,
    ) -> Result<Self> {
        let alpha_tested = scene.has_holes()
            || own_look(scene)
                .is_some_and(|look| look.materials.iter().any(|material| material.alpha != Alpha::Opaque));
        let alpha = if alpha_tested { Alpha::Mask(0.5) } else { Alpha::Kept };
        let material = Material { emission: Vec3::ONE, alpha, roughness: 1.0, metalness: 1.0, ..Material::default() };
        let wrap = [if uvs.repeats() { Wrapping::Repeat } else { Wrapping::Clamp }; 2];
        let map = |channel: Channel| {
            textures.sampled(factory, views[channel as usize], Sampling { wrap, nearest: false, anisotropic: true })
        };
        let maps = by_binding([
            (MaterialMap::Color as u32, Channel::Color),
            (MaterialMap::MetallicRoughness as u32, Channel::Orm),
            (MaterialMap::Occlusion as u32, Channel::Orm),
            (MaterialMap::Normal as u32, Channel::Normal),
            (MaterialMap::Emission as u32, Channel::Emission),
        ])
        .map(map);
        let maps = maps.into_iter().collect::<Result<Vec<_>>>()?;
        Ok(Self { baked: true, ..Self::with_maps(factory, vec![material], &maps, &[], uvs.corners().len())? })
    }

    /// `maps` has five for each material, and `ends` is as [`Look::runs`].
    fn with_maps(
        factory: &mut Factory<'_>,
        materials: Vec<Material>,
        maps: &[Resource],
        ends: &[(usize, Option<usize>)],
        triangles: usize,
    ) -> Result<Self> {
        let usage = vk::BufferUsageFlags::UNIFORM_BUFFER;
        let buffer = factory.buffer("the mesh's materials", STRIDE * materials.len(), usage, MemoryUsage::Upload)?;

        let (layout, mut sets) = (set_layout(factory)?, Vec::new());
        for (index, maps) in maps.chunks(MAPS).enumerate() {
            let (offset, range) = ((STRIDE * index) as u64, size_of::<MaterialConstants>() as u64);
            let resources =
                [&[Resource::Buffer(vk::DescriptorBufferInfo { buffer: buffer.handle, offset, range })], maps].concat();
            // SAFETY: the resources are in the order of the bindings, and have the set's owner.
            sets.push(unsafe { factory.set(layout, &resources) }?);
        }

        let (mut runs, mut start) = (Vec::new(), 0);
        for (end, material) in ends.iter().copied().chain([(triangles, None)]) {
            if start < end {
                runs.push((start..end, sets[material.unwrap_or(sets.len() - 1)]));
            }
            start = end;
        }
        Ok(Self { materials, buffer, baked: false, runs, two_sided_runs: Vec::new() })
    }

    /// As [`Self::runs`], for a list of faces.
    pub(super) fn runs_of(&self, faces: &[BakedFace]) -> Vec<(Range<usize>, vk::DescriptorSet)> {
        let mut runs: Vec<(Range<usize>, vk::DescriptorSet)> = Vec::new();
        for (number, baked) in faces.iter().enumerate() {
            let set = self.runs[self.runs.partition_point(|run| run.0.end <= baked.face.triangle)].1;
            let joined = runs.pop_if(|run| run.1 == set);
            runs.push((joined.map_or(number, |run| run.0.start)..number + 1, set));
        }
        runs
    }

    /// With `keeps_alpha`, a material that has holes keeps its alpha as it is.
    ///
    /// # Safety
    /// No frame is in flight.
    pub(super) unsafe fn update(&mut self, scene: &Scene, keeps_alpha: bool) {
        // Where there is a volume, the space between its sprites is empty.
        let base = scene.base_color.or(scene.slicing.map(|_| Vec4::ZERO));
        if !self.baked
            && let Some(plain) = self.materials.last_mut()
        {
            (plain.color, plain.alpha) = base.map_or((Vec4::ONE, Alpha::Opaque), |color| (color, Alpha::Kept));
        }
        let mut animated: HashMap<Option<usize>, Vec<_>> = HashMap::new();
        scene.posed_look.materials.iter().for_each(|change| animated.entry(Some(change.0)).or_default().push(change));
        // SAFETY: as the caller promises.
        for (place, material) in unsafe { self.buffer.bytes() }.chunks_mut(STRIDE).zip(&self.materials) {
            let mut material = material.clone();
            for (_, property, value) in animated.get(&material.file_index).into_iter().flatten() {
                material.set(*property, value);
            }
            if keeps_alpha && material.alpha != Alpha::Opaque {
                material.alpha = Alpha::Kept;
            }
            let mut constants = MaterialConstants::new(&material, scene);
            if self.baked {
                constants = MaterialConstants {
                    roughness: 1.0,
                    metalness: 1.0,
                    normal_scale: 1.0,
                    roughness_map_weight: 1.0,
                    metalness_map_weight: 1.0,
                    premultiplied: 1.0,
                    ..constants
                };
            }
            place[..size_of::<MaterialConstants>()].copy_from_slice(bytemuck::bytes_of(&constants));
        }
    }
}
