//! Baking layers into the host's images.

use ash::vk::{
    CommandBuffer as VkCommandBuffer, DescriptorSet as VkDescriptorSet, DescriptorSetLayout as VkDescriptorSetLayout,
    Handle, Image as VkImage,
};

use super::call::{Growable, Out, Outcome, TexspriteResult, call, match_enum, null, read, slice, stale, write};
use super::context::{Context, TexspriteContext, find, register, with};
use super::layer::TexspriteLayer;
use super::mesh::TexspriteMesh;
use crate::gpu::{Bake, BakeDesc, Baker, Channel, Store};
use crate::surface::UvMap;

/// What draws layers on one mesh into textures of one size.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteBaker {
    pub id: u64,
}

/// What of the material a texture holds. docs/baking.md describes each.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum TexspriteChannel {
    Color = 0,
    Normal = 1,
    Orm = 2,
    Emission = 3,
}

/// A mesh whose UVs do not overlap, and a texture's side.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteBakerDesc {
    pub struct_size: u32,
    pub size: u32,
    pub mesh: TexspriteMesh,
    /// SPIR-V of a fragment shader of your own, built on texsprite/bake.glsl, and its size in bytes.
    pub fragment_shader: *const u8,
    pub fragment_shader_size: usize,
    /// The layout of set 2 of that shader, for your own textures. Default: none.
    pub host_set_layout: VkDescriptorSetLayout,
}

// SAFETY: it holds numbers, and a handle and a pointer that may be null.
unsafe impl Growable for TexspriteBakerDesc {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, host_set_layout);
}

/// One texture to bake.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct TexspriteBakeDesc {
    pub struct_size: u32,
    /// A TexspriteChannel.
    pub channel: u32,
    /// Recording outside a render pass, for a queue with graphics and compute, after an update. It must
    /// be submitted once, after those of earlier bakes.
    pub commands: VkCommandBuffer,
    /// From the bottom one up.
    pub layers: *const TexspriteLayer,
    pub layer_count: usize,
    /// Of the baker's size, in a format that blits can write, with the usage TRANSFER_DST. So many of its
    /// MIP levels are written, and left in SHADER_READ_ONLY_OPTIMAL.
    pub image: VkImage,
    pub levels: u32,
    /// Under the first layer. Defaults: clear, 0.5 and 0.
    pub base_color: [f32; 4],
    pub roughness: f32,
    pub metalness: f32,
    /// For the sprites' distance fades and masks. Defaults: 0, and every bit.
    pub distance: f32,
    pub mask: u32,
    /// Zero.
    pub reserved: u32,
    /// The most work in one part of the bake, as in a TexspriteFrameDesc.
    pub work_limit: u64,
    /// A set of the baker's host_set_layout, if it has one.
    pub host_set: VkDescriptorSet,
}

impl Default for TexspriteBakeDesc {
    fn default() -> Self {
        let Bake { image, levels, base_color, roughness, metalness, distance, mask, work_limit, .. } =
            Bake::new(&[], Channel::Color, VkImage::null(), 1);
        Self {
            struct_size: 0,
            channel: TexspriteChannel::Color as u32,
            commands: VkCommandBuffer::null(),
            layers: std::ptr::null(),
            layer_count: 0,
            image,
            levels,
            base_color: base_color.into(),
            roughness,
            metalness,
            distance,
            mask,
            reserved: 0,
            work_limit,
            host_set: VkDescriptorSet::null(),
        }
    }
}

// SAFETY: it holds numbers, and handles and a pointer that may be null.
unsafe impl Growable for TexspriteBakeDesc {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, work_limit);
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_baker_desc_init(desc: *mut TexspriteBakerDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteBakerDesc { size: 1024, ..Default::default() }) })
}

/// Makes a baker.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_baker_create(
    context: TexspriteContext,
    desc: *const TexspriteBakerDesc,
    baker: *mut TexspriteBaker,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let (desc, out) = (read("desc", desc)?, Out::new("baker", baker)?);
        let (mesh, shader) = (
            find(&context.meshes, "mesh", desc.mesh.id)?,
            slice("fragment_shader", desc.fragment_shader, desc.fragment_shader_size)?,
        );
        let (uvs, fragment_shader) = (UvMap::own(&mesh)?, Some(shader).filter(|shader| !shader.is_empty()));
        let made = Baker::new(
            &context.store,
            &mut context.memory,
            &BakeDesc {
                fragment_shader,
                host_set_layout: desc.host_set_layout,
                ..BakeDesc::new(&mesh, &uvs, desc.size)
            },
        )?;
        out.set(TexspriteBaker { id: register(&mut context.bakers, made) });
        Ok(())
    })
}

/// Frees a baker. The device must have finished its bakes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_baker_destroy(context: TexspriteContext, baker: TexspriteBaker) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: as the caller promises.
        unsafe {
            context.bakers.remove(&baker.id).ok_or_else(|| stale("baker"))?.destroy(&context.store, &mut context.memory)
        };
        Ok(())
    })
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_bake_desc_init(desc: *mut TexspriteBakeDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteBakeDesc::default()) })
}

/// Records one bake, with its barriers. It leaves pipelines and sets of its own bound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_record_bake(
    context: TexspriteContext,
    baker: TexspriteBaker,
    desc: *const TexspriteBakeDesc,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        with_bake(context, baker, desc, |baker, store, commands, bake| baker.record(store, commands, bake))
    })
}

/// Records the next part of a bake, within its work limit, and says whether that was the last. Call it with the same
/// description until then, for example once in each frame. Only the last part writes the image.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_record_bake_part(
    context: TexspriteContext,
    baker: TexspriteBaker,
    desc: *const TexspriteBakeDesc,
    finished: *mut bool,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let out = Out::new("finished", finished)?;
        out.set(with_bake(context, baker, desc, |baker, store, commands, bake| {
            baker.record_part(store, commands, bake)
        })?);
        Ok(())
    })
}

/// Checks a description, and runs `record` with the bake that it describes.
///
/// # Safety
/// The interface's contract.
unsafe fn with_bake<T>(
    context: &mut Context,
    baker: TexspriteBaker,
    desc: *const TexspriteBakeDesc,
    record: impl FnOnce(&mut Baker, &Store, VkCommandBuffer, &Bake<'_>) -> crate::Result<T>,
) -> Outcome<T> {
    // SAFETY: as the caller promises.
    unsafe {
        let TexspriteBakeDesc {
            channel,
            commands,
            layers,
            layer_count,
            image,
            levels,
            base_color,
            roughness,
            metalness,
            distance,
            mask,
            host_set,
            work_limit,
            ..
        } = read("desc", desc)?;
        if commands.is_null() || image.is_null() {
            return Err(null(if commands.is_null() { "commands" } else { "image" }));
        }
        let layers =
            slice("layers", layers, layer_count)?.iter().map(|layer| find(&context.layer_ids, "layer", layer.id));
        let layers = &layers.collect::<Outcome<Vec<_>>>()?;
        let channel = match_enum!("channel", channel, TexspriteChannel {
            Color => Channel::Color,
            Normal => Channel::Normal,
            Orm => Channel::Orm,
            Emission => Channel::Emission,
        })?;
        let bake = Bake {
            layers,
            channel,
            image,
            levels,
            base_color: base_color.into(),
            roughness,
            metalness,
            distance,
            mask,
            host_set,
            work_limit,
        };
        Ok(record(context.bakers.get_mut(&baker.id).ok_or_else(|| stale("baker"))?, &context.store, commands, &bake)?)
    }
}
