//! What a host tells a baker.
#![forbid(unsafe_code)]

use ash::vk;
use glam::Vec4;

use crate::gpu::{Channel, DEFAULT_WORK_LIMIT, LayerId, Specialization};
use crate::surface::{BakedFace, Mesh, UvMap};

/// What a baker draws. Start from [`Self::new`], and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct BakeDesc<'a> {
    /// The surface, in its rest pose.
    pub mesh: &'a Mesh,
    /// Where its triangles go in the texture.
    pub uvs: &'a UvMap,
    /// The texture's side, from 1 to 8192.
    pub size: u32,
    /// The shader's constants. Default: none, which is [`crate::gpu::Store::specialization`].
    pub specialization: Option<Specialization>,
    /// SPIR-V of the host's own, built on glsl/include/texsprite/bake.glsl.
    pub fragment_shader: Option<&'a [u8]>,
    /// The layout of set 2 of that shader, for the host's own textures. Default: null, which is no such set.
    pub host_set_layout: vk::DescriptorSetLayout,
    /// What each entry of `uvs` is for. Without it, they are for the front of each triangle, with [`UvMap::tangents`].
    pub(crate) faces: Option<&'a [BakedFace]>,
}

impl<'a> BakeDesc<'a> {
    /// The defaults for a mesh and a size.
    pub fn new(mesh: &'a Mesh, uvs: &'a UvMap, size: u32) -> Self {
        Self {
            mesh,
            uvs,
            size,
            specialization: None,
            fragment_shader: None,
            host_set_layout: vk::DescriptorSetLayout::null(),
            faces: None,
        }
    }
}

/// One texture to bake. Start from [`Self::new`], and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bake<'a> {
    /// Up to 256 layers, from the bottom one up.
    pub layers: &'a [LayerId],
    /// What the texture holds.
    pub channel: Channel,
    /// A 2D image of the baker's size with one layer, which blits can write: any UNORM, SRGB or float
    /// format that the device allows, with the usage `TRANSFER_DST`. What it held is lost.
    pub image: vk::Image,
    /// How many of its MIP levels are written. They are left in `SHADER_READ_ONLY_OPTIMAL`.
    pub levels: u32,
    /// The colour under the first layer: linear RGBA with straight alpha. Default: transparent.
    pub base_color: Vec4,
    /// The roughness under the first layer. Default: 0.5.
    pub roughness: f32,
    /// The metalness under the first layer. Default: 0.
    pub metalness: f32,
    /// The distance from the camera, for the sprites' distance fades. Default: 0.
    pub distance: f32,
    /// Only sprites whose mask shares a bit with this one are baked. Default: every bit.
    pub mask: u32,
    /// The most work in one part of the bake, as in [`crate::gpu::Frame::work_limit`]. Default: [`DEFAULT_WORK_LIMIT`].
    pub work_limit: u64,
    /// A set of [`BakeDesc::host_set_layout`], if the baker has that. Default: null.
    pub host_set: vk::DescriptorSet,
}

impl<'a> Bake<'a> {
    /// The defaults for a channel of some layers, and an image.
    pub fn new(layers: &'a [LayerId], channel: Channel, image: vk::Image, levels: u32) -> Self {
        Self {
            layers,
            channel,
            image,
            levels,
            base_color: Vec4::ZERO,
            roughness: 0.5,
            metalness: 0.0,
            distance: 0.0,
            mask: u32::MAX,
            work_limit: DEFAULT_WORK_LIMIT,
            host_set: vk::DescriptorSet::null(),
        }
    }
}
