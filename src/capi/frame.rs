//! What a host needs for its pipelines, and does in each frame.

use std::collections::HashMap;

use ash::vk::{
    CommandBuffer as VkCommandBuffer, DescriptorSet as VkDescriptorSet, DescriptorSetLayout as VkDescriptorSetLayout,
    DescriptorSetLayoutBinding as VkDescriptorSetLayoutBinding, Handle, ShaderStageFlags as VkShaderStageFlags,
};

use super::call::{Growable, Out, Outcome, TexspriteResult, call, invalid, null, read, write};
use super::context::{NamedTimer, TexspriteContext, with};
use super::timer::{TexspriteTimer, recording, started};
use crate::gpu::{DEFAULT_WORK_LIMIT, Frame, Memory, Store};

/// The frame that is being recorded.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct TexspriteFrameDesc {
    pub struct_size: u32,
    /// The host's count of frames, from 1. It never falls.
    pub number: u64,
    /// Recording, outside a render pass. It must be submitted once, after those of earlier updates.
    pub commands: VkCommandBuffer,
    /// What sprites are animated to, from 0 to 1e9 seconds.
    pub time: f64,
    /// Whether its queue has graphics. Lookups on any other queue must be ordered against the update,
    /// on both sides, by the host's semaphores. Default: true.
    pub graphics: bool,
    /// Whether the sprites' MIP levels are brought up to date and used. Default: true.
    pub filter: bool,
    /// Zero.
    pub reserved: [u8; 6],
    /// The most work that the update takes on, in the units of TexspriteState's `work`. A liquid's steps and the sprites'
    /// MIP levels that do not fit wait for later updates. Edits and animation never wait. Default: 2^27, which is about
    /// half a second on a slow GPU.
    pub work_limit: u64,
    /// About the most bytes of new patterns that the update uploads. The rest wait for later updates, and until then their
    /// sprites show nothing. Replacements never wait. Default: no limit.
    pub upload_limit: u64,
    /// A started timer, which is given a mark after the upload and after each pass that runs. Default: none.
    pub timer: TexspriteTimer,
}

impl Default for TexspriteFrameDesc {
    fn default() -> Self {
        Self {
            struct_size: 0,
            number: 1,
            commands: VkCommandBuffer::null(),
            time: 0.0,
            graphics: true,
            filter: true,
            reserved: [0; _],
            work_limit: DEFAULT_WORK_LIMIT,
            upload_limit: u64::MAX,
            timer: TexspriteTimer::default(),
        }
    }
}

impl TexspriteFrameDesc {
    pub(super) fn frame(self, timers: &mut HashMap<u64, NamedTimer>) -> Outcome<Frame<'_>> {
        let Self { struct_size, number, commands, time, graphics, filter, work_limit, upload_limit, timer, .. } = self;
        // A program whose header has no work limit cannot see that an update is unfinished either.
        let work_limit = if struct_size as usize > Self::FIRST_SIZE { work_limit } else { u64::MAX };
        let timer = if timer.id == 0 { None } else { Some(&mut started(timers, timer)?.timer) };
        Ok(Frame {
            time,
            graphics,
            filter,
            work_limit,
            upload_limit,
            timer,
            ..Frame::new(number, recording(commands)?)
        })
    }
}

// SAFETY: it holds numbers, flags and a handle that may be null.
unsafe impl Growable for TexspriteFrameDesc {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, work_limit);
}

/// A context as it is now.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteState {
    pub struct_size: u32,
    /// For fragment and compute shaders, and the context's `lookup_stages`. It never changes.
    pub descriptor_set_layout: VkDescriptorSetLayout,
    /// The set to bind in this frame. An update may replace it, and then the version rises from 0.
    pub descriptor_set: VkDescriptorSet,
    pub descriptor_version: u64,
    /// Device memory: for trees and sprites, for the atlases, and for staging and frames in flight.
    pub structure_bytes: u64,
    pub pattern_bytes: u64,
    pub transient_bytes: u64,
    /// An estimate of the work of the last update's compute passes. One unit is about one step of one cell of a liquid.
    pub work: u64,
    /// Whether its work limit or its upload limit has left work for later updates. Until then a liquid is behind its time, and a tree's
    /// averages are not used after an edit, and lag behind motion.
    pub unfinished: bool,
    /// Zero.
    pub reserved: [u8; 7],
    /// How many layers lack their finest MIP levels, because of the context's `filter_budget`.
    /// texsprite_layer_filter_memory says which.
    pub coarse_layers: u64,
    /// The bytes that the last update copied to the device, and the regions of the context's buffer that they went to.
    pub uploaded_bytes: u64,
    pub copies: u64,
    /// The sprites that it animated, the tiles of MIP levels and the nodes of octrees that it averaged again, and the steps
    /// that liquids took.
    pub animated_sprites: u64,
    pub filtered_cells: u64,
    pub liquid_steps: u64,
}

// SAFETY: it holds numbers, a flag and handles.
unsafe impl Growable for TexspriteState {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, work);
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_frame_desc_init(desc: *mut TexspriteFrameDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteFrameDesc::default()) })
}

/// Records the copies, compute passes and barriers for what was edited or is animated. It may leave
/// its own compute pipeline, set and push constants bound. If it fails, nothing was recorded, and
/// lookups show the previous state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_record_update(
    context: TexspriteContext,
    desc: *const TexspriteFrameDesc,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let mut frame = read("desc", desc)?.frame(&mut context.timers)?;
        let stats =
            context.layers.record_update(&mut context.store, &mut frame, &mut context.memory, &context.patterns);
        for (_, removed) in context.layers.removed() {
            context.sprite_ids.remove(&removed.id.number());
        }
        context.last_update = stats?;
        Ok(())
    })
}

/// Frees or reuses what only frames up to `number` used. The device must have finished them. 0 is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_frames_done(context: TexspriteContext, number: u64) -> TexspriteResult {
    with(context, |context| {
        if number > i64::MAX as u64 {
            return Err(invalid(format!("number is {number}: a subtraction has wrapped round")));
        }
        // SAFETY: as the caller promises.
        unsafe { context.store.frames_done(number, &mut context.memory) };
        Ok(())
    })
}

/// Gives the descriptors, the memory held, and how the last update went. `size` is sizeof *state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_get_state(
    context: TexspriteContext,
    state: *mut TexspriteState,
    size: usize,
) -> TexspriteResult {
    with(context, |context| {
        let Memory { structure, patterns, transient } = context.store.memory();
        let now = TexspriteState {
            struct_size: 0,
            descriptor_set_layout: context.store.descriptor_set_layout(),
            descriptor_set: context.store.descriptor_set(),
            descriptor_version: context.store.descriptor_version(),
            structure_bytes: structure,
            pattern_bytes: patterns,
            transient_bytes: transient,
            work: context.last_update.work,
            unfinished: context.last_update.unfinished,
            reserved: [0; _],
            coarse_layers: context.last_update.coarse_layers as u64,
            uploaded_bytes: context.last_update.uploaded_bytes as u64,
            copies: context.last_update.copies as u64,
            animated_sprites: context.last_update.animated_sprites as u64,
            filtered_cells: context.last_update.filtered_cells as u64,
            liquid_steps: context.last_update.liquid_steps as u64,
        };
        // SAFETY: the interface's contract.
        unsafe { write("state", state, size, now) }
    })
}

/// For a set of the host's own: the lookup's bindings from `first` on, which its shader defines as
/// TEXSPRITE_BINDING. `count` is set to their number. Unless `bindings` is null, it must first hold
/// how many fit there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_get_layout_bindings(
    first: u32,
    stages: VkShaderStageFlags,
    count: *mut u32,
    bindings: *mut VkDescriptorSetLayoutBinding<'static>,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { give_bindings(&Store::layout_bindings(first, stages), count, bindings) })
}

/// The same for the bindings that such a set needs besides, in a context with compressed_patterns. `first` is the same
/// number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_get_compressed_layout_bindings(
    first: u32,
    stages: VkShaderStageFlags,
    count: *mut u32,
    bindings: *mut VkDescriptorSetLayoutBinding<'static>,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { give_bindings(&Store::compressed_layout_bindings(first, stages), count, bindings) })
}

/// # Safety
/// The interface's contract.
pub(super) unsafe fn give_bindings(
    all: &[VkDescriptorSetLayoutBinding<'static>],
    count: *mut u32,
    bindings: *mut VkDescriptorSetLayoutBinding<'static>,
) -> Outcome {
    // SAFETY: as the caller promises.
    unsafe {
        let out = Out::new("count", count)?;
        if !bindings.is_null() {
            if (*count as usize) < all.len() {
                return Err(invalid(format!("count is {}, but there are {} bindings", *count, all.len())));
            }
            bindings.copy_from_nonoverlapping(all.as_ptr(), all.len());
        }
        out.set(all.len() as u32);
    }
    Ok(())
}

/// Writes those bindings of such a set, which no pending command may use. They hold until the
/// descriptor version changes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_write_descriptors(
    context: TexspriteContext,
    set: VkDescriptorSet,
    first: u32,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: as the caller promises.
        if set.is_null() { Err(null("set")) } else { Ok(unsafe { context.store.write_descriptors(set, first) }?) }
    })
}
