//! Layers whose sprites the host's shaders spawn.

use ash::vk::DescriptorBufferInfo as VkDescriptorBufferInfo;

use super::call::{Growable, Out, TexspriteResult, call, read, write};
use super::context::{TexspriteContext, find, with};
use super::features::{TexspriteFeature, from_bits};
use super::layer::{Space, TexspriteLayer, add_layer, blend};
use super::mesh::TexspriteMesh;
use super::parts::TexspriteParts;
use super::sprite_desc::TexspriteSpriteDesc;
use crate::Error;
use crate::gpu::GpuSpriteStats;
use crate::sprites::{GpuSpriteLayer, GpuSpriteOptions};

/// A layer whose sprites your shaders spawn, through texsprite/spawn.glsl. docs/games.md has its rules and limits.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteGpuSpriteLayerDesc {
    pub struct_size: u32,
    /// How many sprites it holds. Beyond that, each new one takes the place of the oldest.
    pub capacity: u32,
    /// The greatest width, height or depth of a sprite. A larger one is refused.
    pub max_size: f32,
    /// How many may be spawned between two updates. Default: 0, which is the capacity.
    pub queue_length: u32,
    /// How many sprites a cell shows. Where more pile up, the oldest are hidden. Default: 256.
    pub max_overlap: u32,
    /// From here on, they are as in a TexspriteSpriteLayerDesc.
    pub blend: u32,
    pub mesh: TexspriteMesh,
    pub bounds_min: [f32; 3],
    pub bounds_max: [f32; 3],
    pub parts: TexspriteParts,
    pub features: u32,
    pub two_sided: bool,
    /// Zero.
    pub reserved: [u8; 3],
}

// SAFETY: it holds numbers and a flag.
unsafe impl Growable for TexspriteGpuSpriteLayerDesc {}

/// How such a layer stood after one update.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteGpuSpriteStats {
    pub struct_size: u32,
    /// How much of its capacity is in use.
    pub sprites: u32,
    /// How many sprites it has refused since it was made or cleared. They found the queue full, or were too large, flat,
    /// not finite, outside the layer or of a style that it lacks.
    pub refused: u32,
    /// The cells that have more sprites than `max_overlap`.
    pub crowded_cells: u32,
    /// The number of that update's frame, or 0 if none is done yet.
    pub frame: u64,
}

// SAFETY: it holds numbers.
unsafe impl Growable for TexspriteGpuSpriteStats {}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_gpu_sprite_layer_desc_init(
    desc: *mut TexspriteGpuSpriteLayerDesc,
    size: usize,
) -> TexspriteResult {
    let (max_overlap, features) = (GpuSpriteOptions::new(0, 0.0).max_overlap, TexspriteFeature::All as u32);
    // SAFETY: the interface's contract.
    call(|| unsafe {
        write("desc", desc, size, TexspriteGpuSpriteLayerDesc { max_overlap, features, ..Default::default() })
    })
}

/// Adds an empty one, as texsprite_sprite_layer_add does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_gpu_sprite_layer_add(
    context: TexspriteContext,
    desc: *const TexspriteGpuSpriteLayerDesc,
    layer: *mut TexspriteLayer,
    index: *mut u32,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let desc = read("desc", desc)?;
        let options = GpuSpriteOptions {
            capacity: desc.capacity,
            max_size: desc.max_size,
            queue_length: if desc.queue_length == 0 { desc.capacity } else { desc.queue_length },
            max_overlap: desc.max_overlap,
            blend: blend(desc.blend)?,
            two_sided: desc.two_sided,
            features: from_bits("features", desc.features)?,
            parts: desc.parts.into(),
        };
        let made = match Space::new(context, desc.mesh, [desc.bounds_min, desc.bounds_max])? {
            Space::Bounds(bounds) => GpuSpriteLayer::in_bounds(bounds, options)?,
            Space::Surface(mesh) => GpuSpriteLayer::on_surface(mesh, options)?,
        };
        context.store.check_gpu_sprites(&made)?;
        let (bytes, room) = (made.structure_bytes() as u64, context.room());
        if bytes > room {
            return Err(Error::Limit(format!(
                "the layer would take {bytes} bytes, and the device has room for {room}"
            ))
            .into());
        }
        add_layer(context, layer, index, |_| Ok(made.into()))
    })
}

/// Adds a style, and gives the number by which a shader spawns it. They count from 0, and `style` may be null. A style is a
/// sprite's pattern, tint, fades, mask, region, tiling, tag and parts. Its center, l, h and n are ignored, and it must have
/// the parallel projector, no animation and order 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_gpu_sprites_add_style(
    context: TexspriteContext,
    layer: TexspriteLayer,
    desc: *const TexspriteSpriteDesc,
    style: *mut u32,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let sprite = context.sprite(&read("desc", desc)?)?;
        let layer = context.layers.edit(find(&context.layer_ids, "layer", layer.id)?)?.as_gpu_sprites_mut()?;
        let number = layer.add_style(&context.patterns, sprite)?;
        Out::new("style", style).into_iter().for_each(|out| out.set(number));
        Ok(())
    })
}

/// Gives the storage buffer that spawn.glsl appends to. The first call makes it, and it lasts until the layer is removed.
/// Shaders may spawn from the next update that succeeds on, and need no barrier against updates or lookups.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_gpu_sprites_get_queue(
    context: TexspriteContext,
    layer: TexspriteLayer,
    queue: *mut VkDescriptorBufferInfo,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let (out, id) = (Out::new("queue", queue)?, find(&context.layer_ids, "layer", layer.id)?);
        out.set(context.store.sprite_queue(&mut context.memory, id, context.layers.get(id)?.as_gpu_sprites()?)?);
        Ok(())
    })
}

/// Has the next update remove every sprite, but for those that are in the queue then.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_gpu_sprites_clear(context: TexspriteContext, layer: TexspriteLayer) -> TexspriteResult {
    with(context, |context| {
        context.layers.edit(find(&context.layer_ids, "layer", layer.id)?)?.as_gpu_sprites_mut()?.clear();
        Ok(())
    })
}

/// Says how the layer stood after the last frame that texsprite_frames_done has covered. It never waits. `size` is
/// sizeof *stats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_gpu_sprites_get_stats(
    context: TexspriteContext,
    layer: TexspriteLayer,
    stats: *mut TexspriteGpuSpriteStats,
    size: usize,
) -> TexspriteResult {
    with(context, |context| {
        let id = find(&context.layer_ids, "layer", layer.id)?;
        context.layers.get(id)?.as_gpu_sprites()?;
        let GpuSpriteStats { frame, sprites, refused, crowded_cells } = context.store.gpu_sprite_stats(id)?;
        // SAFETY: the interface's contract.
        unsafe {
            write(
                "stats",
                stats,
                size,
                TexspriteGpuSpriteStats { struct_size: 0, sprites, refused, crowded_cells, frame },
            )
        }
    })
}
