//! What lies under the first layer: the mesh's own materials, or the scene's base colour.

use std::ops::Range;
use std::sync::Arc;

use ash::vk::{self, DescriptorType};
use bytemuck::{Pod, Zeroable};
use glam::{Affine2, UVec2, Vec3, Vec4};

use super::texture::Textures;
use crate::gpu::descriptors::{Resource, SetLayout};
use crate::gpu::objects::{Buffer, Maker};
use crate::gpu::{Channel, MemoryUsage};
use crate::patches::Mapping;
use crate::scene::Scene;
use crate::surface::{Alpha, Look, Material, Sampling, Texture, UvMap, Wrapping};
use crate::{Layer, Picture, Result};

const MAP: DescriptorType = DescriptorType::COMBINED_IMAGE_SAMPLER;
const BINDINGS: &[DescriptorType] = &[DescriptorType::UNIFORM_BUFFER, MAP, MAP, MAP, MAP, MAP];
/// Which of the maps hold colour.
const SRGB: [bool; 5] = [true, false, false, false, true];
/// No device asks for uniforms to be aligned to more.
const STRIDE: usize = 256;

/// `TexspriteBase` in glsl/include/texsprite/renderer/base.glsl.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(super) struct BaseConstants {
    pub(super) color: [f32; 4],
    pub(super) emission: [f32; 3],
    pub(super) cutoff: f32,
    pub(super) roughness: f32,
    pub(super) metalness: f32,
    pub(super) occlusion_strength: f32,
    pub(super) normal_scale: f32,
    pub(super) mapped: [f32; 4],
    pub(super) transforms: [[f32; 4]; 10],
}

impl BaseConstants {
    fn new(material: &Material, scene: &Scene) -> Self {
        let rows = |map: &Option<Texture>| {
            let (transform, set) =
                map.as_ref().map_or((Affine2::IDENTITY, false), |map| (map.transform, map.second_set));
            [0, 1].map(|row| {
                transform.matrix2.row(row).extend(transform.translation[row]).extend(f32::from(set)).to_array()
            })
        };
        Self {
            color: material.color.into(),
            emission: material.emission.into(),
            cutoff: match material.alpha {
                Alpha::Opaque => -1.0,
                Alpha::Kept => 0.0,
                Alpha::Mask(cutoff) => cutoff,
            },
            roughness: scene.roughness.unwrap_or(material.roughness),
            metalness: scene.metalness.unwrap_or(material.metalness),
            occlusion_strength: material.occlusion_strength,
            normal_scale: if material.maps[3].is_some() { material.normal_scale } else { 0.0 },
            mapped: [scene.roughness.is_none().into(), scene.metalness.is_none().into(), 0.0, 0.0],
            transforms: bytemuck::cast(material.maps.each_ref().map(rows)),
        }
    }
}

/// The mesh's own look, unless the scene puts something else in its place.
pub(super) fn own_look(scene: &Scene) -> Option<&Look> {
    Some(&scene.mesh.solid().look)
        .filter(|_| scene.mesh.has_colors() && scene.base_color.is_none() && scene.slicing.is_none())
}

/// Whether vertices need their colours or UVs.
pub(super) fn is_painted(scene: &Scene) -> bool {
    own_look(scene).is_some()
        || scene.layers.iter().any(|layer| matches!(layer, Layer::Patches(layer) if layer.mapping() == Mapping::Uv))
}

pub(super) fn set_layout(maker: &mut Maker<'_>) -> Result<SetLayout> {
    maker.set_layout(BINDINGS, vk::ShaderStageFlags::FRAGMENT)
}

pub(super) struct Materials {
    /// The mesh's own, and last the one for triangles that have none.
    materials: Vec<Material>,
    buffer: Buffer,
    /// Whether its one material's maps are baked, so that they have the scene's base in them.
    baked: bool,
    /// Triangles, and the set that they are drawn with.
    pub(super) runs: Vec<(Range<usize>, vk::DescriptorSet)>,
}

impl Materials {
    /// `extra` is a colour map for the plain material, which only a baseline reads.
    pub(super) fn new(
        maker: &mut Maker<'_>,
        mut textures: Textures<'_>,
        look: Option<&Look>,
        triangles: usize,
        extra: Option<&Arc<Picture>>,
    ) -> Result<Self> {
        let mut plain = Material::default();
        plain.maps[0] = extra.cloned().map(Texture::new);
        let materials: Vec<Material> = look.iter().flat_map(|look| &look.materials).cloned().chain([plain]).collect();
        let white = Texture::new(Arc::new(Picture::from_fn(UVec2::ONE, |_, _| [255; 4])));
        let mut maps = Vec::new();
        for (map, srgb) in materials.iter().flat_map(|material| material.maps.iter().zip(SRGB)) {
            maps.push(textures.get(maker, map.as_ref().unwrap_or(&white), srgb)?);
        }
        Self::with_maps(maker, materials, &maps, look.map_or(&[], |look| &look.runs), triangles)
    }

    /// One material that shows a view of each of `Channel::ALL`.
    pub(super) fn baked(
        maker: &mut Maker<'_>,
        mut textures: Textures<'_>,
        scene: &Scene,
        (views, uvs): (&[vk::ImageView], &UvMap),
    ) -> Result<Self> {
        let cut =
            own_look(scene).is_some_and(|look| look.materials.iter().any(|material| material.alpha != Alpha::Opaque));
        let alpha = if cut { Alpha::Mask(0.5) } else { Alpha::Kept };
        let material = Material { emission: Vec3::ONE, alpha, roughness: 1.0, metalness: 1.0, ..Material::default() };
        let wrap = [if uvs.repeats() { Wrapping::Repeat } else { Wrapping::Clamp }; 2];
        let map = |channel: Channel| {
            textures.sampled(maker, views[channel as usize], Sampling { wrap, nearest: false, anisotropic: true })
        };
        let maps = [Channel::Color, Channel::Orm, Channel::Orm, Channel::Normal, Channel::Emission].map(map);
        let maps = maps.into_iter().collect::<Result<Vec<_>>>()?;
        Ok(Self { baked: true, ..Self::with_maps(maker, vec![material], &maps, &[], uvs.corners().len())? })
    }

    /// `maps` has five for each material, and `ends` is as [`Look::runs`].
    fn with_maps(
        maker: &mut Maker<'_>,
        materials: Vec<Material>,
        maps: &[Resource],
        ends: &[(usize, Option<usize>)],
        triangles: usize,
    ) -> Result<Self> {
        let usage = vk::BufferUsageFlags::UNIFORM_BUFFER;
        let buffer = maker.buffer("the mesh's materials", STRIDE * materials.len(), usage, MemoryUsage::Upload)?;

        let (layout, mut sets) = (set_layout(maker)?, Vec::new());
        for (index, maps) in maps.chunks(SRGB.len()).enumerate() {
            let (offset, range) = ((STRIDE * index) as u64, size_of::<BaseConstants>() as u64);
            let resources =
                [&[Resource::Buffer(vk::DescriptorBufferInfo { buffer: buffer.handle, offset, range })], maps].concat();
            // SAFETY: the resources are in the order of the bindings, and have the set's owner.
            sets.push(unsafe { maker.set(layout, &resources) }?);
        }

        let (mut runs, mut start) = (Vec::new(), 0);
        for (end, material) in ends.iter().copied().chain([(triangles, None)]) {
            runs.extend((start < end).then(|| (start..end, sets[material.unwrap_or(sets.len() - 1)])));
            start = end;
        }
        Ok(Self { materials, buffer, baked: false, runs })
    }

    /// # Safety
    /// No frame is in flight.
    pub(super) unsafe fn update(&mut self, scene: &Scene) {
        // Where there is a volume, the space between its sprites is empty.
        let base = scene.base_color.or(scene.slicing.map(|_| Vec4::ZERO));
        if let Some(plain) = self.materials.last_mut().filter(|_| !self.baked) {
            (plain.color, plain.alpha) = base.map_or((Vec4::ONE, Alpha::Opaque), |color| (color, Alpha::Kept));
        }
        // SAFETY: as the caller promises.
        for (place, material) in unsafe { self.buffer.bytes() }.chunks_mut(STRIDE).zip(&self.materials) {
            let mut constants = BaseConstants::new(material, scene);
            if self.baked {
                constants =
                    BaseConstants { roughness: 1.0, metalness: 1.0, normal_scale: 1.0, mapped: [1.0; 4], ..constants };
            }
            place[..size_of::<BaseConstants>()].copy_from_slice(bytemuck::bytes_of(&constants));
        }
    }
}
