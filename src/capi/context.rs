//! A store with its patterns and layers, and the table that tells a live one from a stale one.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::ffi::{CString, c_void};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, ThreadId};

use ash::vk::{
    AllocationCallbacks as VkAllocationCallbacks, Device as VkDevice, Handle, Instance as VkInstance,
    PhysicalDevice as VkPhysicalDevice, PipelineCache as VkPipelineCache, ShaderStageFlags as VkShaderStageFlags,
};
use gpu_allocator::AllocationSizes;
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};

use super::call::{Failure, Growable, Out, Outcome, TexspriteResult, call, invalid, null, read, slice, stale, write};
use super::memory::{Memory, TexspriteAllocate, TexspriteFree};
use super::threads::{HostThreads, TexspriteParallelFor};
use crate::Error;
use crate::base::parallel::with_scheduler;
use crate::base::serial;
use crate::gpu::{
    Baker, CacheStats, Coverage, GroupId, LayerId, Layers, Specialization, Store, StoreDesc, SurfaceCache, SurfaceId,
    Timer, UpdateStats,
};
use crate::octree::Edit;
use crate::patches::PatchSet;
use crate::sprites::{FlipbookId, PatternId, Patterns, SpriteId, SpriteLayer};
use crate::surface::Mesh;

/// Vulkan's own type, which may be null.
#[allow(non_camel_case_types)]
type PFN_vkGetInstanceProcAddr = Option<ash::vk::PFN_vkGetInstanceProcAddr>;

/// One set of patterns and any number of layers, on one device.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteContext {
    pub id: u64,
}

/// The host's device, which must outlive the context. The first four members are required.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteContextDesc {
    pub struct_size: u32,
    pub get_instance_proc_addr: PFN_vkGetInstanceProcAddr,
    /// Of Vulkan 1.1 or later.
    pub instance: VkInstance,
    pub physical_device: VkPhysicalDevice,
    pub device: VkDevice,
    /// For the context's pipelines: see texsprite_make_pipelines.
    pub pipeline_cache: VkPipelineCache,
    /// For Vulkan objects. It is copied.
    pub allocation_callbacks: *const VkAllocationCallbacks<'static>,
    /// For device memory: both or neither. Without them, the context allocates its own.
    pub allocate_memory: TexspriteAllocate,
    pub free_memory: TexspriteFree,
    pub user: *mut c_void,
    /// The families of the queues that update and look up, if they are more than one.
    pub queue_families: *const u32,
    pub queue_family_count: usize,
    /// SPIR-V of an animation pass of your own, built on texsprite/animate.glsl, and its size in bytes.
    pub animation_shader: *const u8,
    pub animation_shader_size: usize,
    /// Whether the device has the feature samplerAnisotropy enabled, and the instance VK_EXT_debug_utils.
    pub sampler_anisotropy_enabled: bool,
    pub debug_utils_enabled: bool,
    /// Zero.
    pub reserved: [u8; 6],
    /// The bytes that the MIP levels of all layers of sprites may take together. A layer that finds too little left goes
    /// without its finest levels: see TexspriteState. They never get more than half of the room that the device
    /// leaves beside the rest. Default: 0, which is 512 MiB.
    pub filter_budget: u64,
    /// Keeps compressed patterns compressed on the device, in each format that it has. The context's set then has eight more
    /// combined image samplers, and your shaders must define TEXSPRITE_COMPRESSED_PATTERNS. Otherwise such patterns are
    /// decoded as they are uploaded. Default: false.
    pub compressed_patterns: bool,
    /// Zero.
    pub more_reserved: [u8; 7],
    /// Your job system, which is given `user`. Fitting and bulk builds of sprites then start no thread of their own. Default:
    /// null.
    pub parallel_for: TexspriteParallelFor,
    /// The shader stages in which you look layers up or spawn sprites, with their features enabled. The context's set is for
    /// these besides the fragment and compute stages, and its barriers wait for no others. Default: 0, with which its set is
    /// for those two, and its barriers cover every stage, as a set of your own may need.
    pub lookup_stages: VkShaderStageFlags,
    /// Gives the context's buffer and its queues of sprites the usage VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT, which both
    /// pointers in shaders and descriptor buffers need: see texsprite_get_handles. The device must have the feature
    /// bufferDeviceAddress enabled, and your allocator must heed `device_address` in its requests. Default: false.
    pub buffer_device_address: bool,
    /// Shaders read the context's buffer as texels of four words. That is slower, but on lavapipe it lets the layers take
    /// 2 GiB in place of 512 MiB. A GPU has no need of it. Default: false.
    pub quad_texel_reads: bool,
    /// Zero.
    pub last_reserved: [u8; 2],
}

// SAFETY: it holds numbers, flags and pointers that may be null.
unsafe impl Growable for TexspriteContextDesc {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, filter_budget);
}

/// A timer, with the names that the C interface keeps for it.
pub(super) struct NamedTimer {
    pub(super) timer: Timer,
    pub(super) is_started: bool,
    /// Those that the host has given its own passes since the start.
    pub(super) host_passes: Vec<CString>,
    /// Those of the last times that were read.
    pub(super) names: Vec<CString>,
}

/// A surface cache, with the handles of its surfaces.
pub(super) struct Cache {
    pub(super) cache: SurfaceCache,
    pub(super) surfaces: HashMap<u64, SurfaceId>,
    pub(super) last_update: CacheStats,
}

pub(super) struct Context {
    pub(super) instance: ash::Instance,
    pub(super) physical_device: VkPhysicalDevice,
    pub(super) device: ash::Device,
    pub(super) store: Store,
    pub(super) memory: Memory,
    pub(super) patterns: Patterns,
    pub(super) layers: Layers,
    /// What the last answer about specialization points into.
    pub(super) specialization: Specialization,
    pub(super) last_update: UpdateStats,
    pub(super) pattern_ids: HashMap<u64, PatternId>,
    pub(super) flipbook_ids: HashMap<u64, FlipbookId>,
    pub(super) meshes: HashMap<u64, Arc<Mesh>>,
    pub(super) layer_ids: HashMap<u64, LayerId>,
    pub(super) sprite_ids: HashMap<u64, (LayerId, SpriteId)>,
    /// The sprites that were discarded, which the host has not asked about.
    pub(super) discarded: VecDeque<u64>,
    pub(super) edits: HashMap<u64, (LayerId, Edit)>,
    pub(super) bakers: HashMap<u64, Baker>,
    pub(super) patch_sets: HashMap<u64, Arc<PatchSet>>,
    /// The reverses of `pattern_ids` and `layer_ids`.
    pub(super) pattern_handles: HashMap<PatternId, u64>,
    pub(super) layer_handles: HashMap<LayerId, u64>,
    pub(super) groups: HashMap<u64, GroupId>,
    pub(super) coverages: HashMap<u64, Coverage>,
    pub(super) caches: HashMap<u64, Cache>,
    pub(super) timers: HashMap<u64, NamedTimer>,
    /// The last file that each thread has asked for.
    saved: HashMap<ThreadId, Vec<u8>>,
    /// As `StoreDesc::capacity`.
    capacity: u64,
}

impl Context {
    /// The layer of sprites behind a handle.
    pub(super) fn sprite_layer(&self, handle: u64) -> Outcome<(LayerId, &SpriteLayer)> {
        let id = find(&self.layer_ids, "layer", handle)?;
        Ok((id, self.layers.get(id)?.as_sprites()?))
    }

    /// Makes the handles of all of a layer's sprites stale.
    pub(super) fn forget_sprites_of(&mut self, layer: LayerId) -> Outcome {
        for (id, _) in self.layers.get(layer)?.as_sprites().into_iter().flat_map(SpriteLayer::sprites) {
            self.sprite_ids.remove(&id.number());
        }
        Ok(())
    }

    /// The bytes that the device has left for a layer.
    pub(super) fn room(&self) -> u64 {
        let layers = self.layer_ids.values().filter_map(|&id| self.layers.get(id).ok());
        self.capacity.saturating_sub(layers.map(|layer| layer.structure_bytes() as u64).sum()).max(1)
    }

    /// Makes a file's bytes, keeps them, and tells the caller where.
    ///
    /// # Safety
    /// The pointers are null, or can be written to.
    pub(super) unsafe fn give(
        &mut self,
        bytes: *mut *const u8,
        size: *mut usize,
        make: impl FnOnce(&Self) -> Outcome<Vec<u8>>,
    ) -> Outcome {
        // SAFETY: as the caller promises.
        let (bytes, size) = unsafe { (Out::new("bytes", bytes)?, Out::new("size", size)?) };
        let file = make(self)?;
        let kept = self.saved.entry(thread::current().id()).insert_entry(file).into_mut();
        bytes.set(kept.as_ptr());
        size.set(kept.len());
        Ok(())
    }
}

/// A context, as calls on any thread share it.
pub(super) struct Shared {
    /// One that another thread destroys meanwhile leaves `None`.
    context: Mutex<Option<Context>>,
    threads: HostThreads,
}

impl Shared {
    /// Runs one step of a call, while other calls on the context wait.
    pub(super) fn lock<T>(&self, step: impl FnOnce(&mut Context) -> Outcome<T>) -> Outcome<T> {
        let broken = |_| Failure(TexspriteResult::Internal, "an earlier call met a bug: destroy the context".into());
        let mut context = self.context.lock().map_err(broken)?;
        with_scheduler(self.threads.scheduler_while_locked(), || {
            step(context.as_mut().ok_or_else(|| stale("context"))?)
        })
    }
}

static CONTEXTS: Mutex<BTreeMap<u64, Arc<Shared>>> = Mutex::new(BTreeMap::new());

fn contexts() -> std::sync::MutexGuard<'static, BTreeMap<u64, Arc<Shared>>> {
    CONTEXTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs the body of a call on a context.
pub(super) fn with(handle: TexspriteContext, body: impl FnOnce(&mut Context) -> Outcome) -> TexspriteResult {
    in_steps(handle, |shared| shared.lock(body))
}

/// The same, with long work that comes first and does not need the context. Other calls on it do not wait for that.
pub(super) fn with_prepared<T>(
    handle: TexspriteContext,
    prepare: impl FnOnce() -> Outcome<T>,
    body: impl FnOnce(&mut Context, T) -> Outcome,
) -> TexspriteResult {
    in_steps(handle, |shared| {
        let prepared = prepare()?;
        shared.lock(|context| body(context, prepared))
    })
}

/// Runs a call that locks the context only for its short steps.
pub(super) fn in_steps(handle: TexspriteContext, body: impl FnOnce(&Shared) -> Outcome) -> TexspriteResult {
    call(|| {
        let shared = contexts().get(&handle.id).cloned().ok_or_else(|| stale("context"))?;
        with_scheduler(shared.threads.scheduler(), || body(&shared))
    })
}

/// What a handle stands for.
pub(super) fn find<T: Clone>(table: &HashMap<u64, T>, name: &str, id: u64) -> Outcome<T> {
    table.get(&id).cloned().ok_or_else(|| stale(name))
}

/// Gives something a handle that nothing else in the process ever has.
pub(super) fn register<T>(table: &mut HashMap<u64, T>, item: T) -> u64 {
    let id = serial();
    table.insert(id, item);
    id
}

/// Fills in the defaults. `size` is sizeof *desc, here and in every function like it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_context_desc_init(desc: *mut TexspriteContextDesc, size: usize) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, TexspriteContextDesc::default()) })
}

/// Makes an empty context.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_context_create(
    desc: *const TexspriteContextDesc,
    context: *mut TexspriteContext,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe {
        let (desc, out) = (read("desc", desc)?, Out::new("context", context)?);
        let get_instance_proc_addr = desc.get_instance_proc_addr.ok_or_else(|| null("get_instance_proc_addr"))?;
        let handles = [
            ("instance", desc.instance.is_null()),
            ("physical_device", desc.physical_device.is_null()),
            ("device", desc.device.is_null()),
        ];
        if let Some((name, _)) = handles.into_iter().find(|(_, missing)| *missing) {
            return Err(null(name));
        }
        if desc.allocate_memory.is_some() != desc.free_memory.is_some() {
            return Err(invalid("allocate_memory and free_memory go together".into()));
        }
        let instance = ash::Instance::load(&ash::StaticFn { get_instance_proc_addr }, desc.instance);
        let device = ash::Device::load(instance.fp_v1_0(), desc.device);
        let own = desc.allocate_memory.is_none().then(|| {
            Allocator::new(&AllocatorCreateDesc {
                instance: instance.clone(),
                device: device.clone(),
                physical_device: desc.physical_device,
                debug_settings: Default::default(),
                buffer_device_address: desc.buffer_device_address,
                // A guest should not take much that it does not use.
                allocation_sizes: AllocationSizes::new(8 << 20, 4 << 20),
            })
        });
        let mut memory = Memory {
            own: own
                .transpose()
                .map_err(|error| Error::vulkan(format!("cannot create a memory allocator: {error}")))?,
            host: (desc.allocate_memory, desc.free_memory, desc.user),
            callbacks: desc.allocation_callbacks.as_ref().copied(),
        };
        let shader = slice("animation_shader", desc.animation_shader, desc.animation_shader_size)?;
        let store = StoreDesc {
            sampler_anisotropy_enabled: desc.sampler_anisotropy_enabled,
            debug_utils_enabled: desc.debug_utils_enabled,
            pipeline_cache: desc.pipeline_cache,
            queue_families: slice("queue_families", desc.queue_families, desc.queue_family_count)?,
            animation_shader: Some(shader).filter(|shader| !shader.is_empty()),
            filter_budget: Some(desc.filter_budget).filter(|&bytes| bytes > 0),
            compressed_patterns: desc.compressed_patterns,
            buffer_device_address: desc.buffer_device_address,
            reads: desc.quad_texel_reads.then_some(crate::gpu::Reads::QuadTexels),
            lookup_stages: Some(desc.lookup_stages).filter(|stages| !stages.is_empty()),
            ..StoreDesc::new(&instance, desc.physical_device, &device)
        };
        let made = Context {
            store: Store::new(&store, &mut memory)?,
            instance: instance.clone(),
            physical_device: desc.physical_device,
            device: device.clone(),
            memory,
            patterns: Patterns::new(),
            layers: Layers::new(),
            specialization: Specialization::default(),
            last_update: UpdateStats::default(),
            pattern_ids: HashMap::new(),
            flipbook_ids: HashMap::new(),
            meshes: HashMap::new(),
            layer_ids: HashMap::new(),
            sprite_ids: HashMap::new(),
            discarded: VecDeque::new(),
            edits: HashMap::new(),
            bakers: HashMap::new(),
            patch_sets: HashMap::new(),
            pattern_handles: HashMap::new(),
            layer_handles: HashMap::new(),
            groups: HashMap::new(),
            coverages: HashMap::new(),
            caches: HashMap::new(),
            timers: HashMap::new(),
            saved: HashMap::new(),
            capacity: store.capacity(),
        };
        let id = serial();
        let threads = HostThreads { parallel_for: desc.parallel_for, user: desc.user };
        contexts().insert(id, Arc::new(Shared { context: Mutex::new(Some(made)), threads }));
        out.set(TexspriteContext { id });
        Ok(())
    })
}

/// Frees everything of a context. The device must have finished every frame that used it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_context_destroy(context: TexspriteContext) -> TexspriteResult {
    call(|| {
        let shared = contexts().remove(&context.id).ok_or_else(|| stale("context"))?;
        let context = shared.context.lock().unwrap_or_else(PoisonError::into_inner).take();
        let mut context = context.ok_or_else(|| stale("context"))?;
        // SAFETY: as the caller promises.
        unsafe {
            context.bakers.values_mut().for_each(|baker| baker.destroy(&context.store, &mut context.memory));
            context.caches.values_mut().for_each(|own| own.cache.destroy(&context.store, &mut context.memory));
            context.coverages.values_mut().for_each(|coverage| coverage.destroy(&context.store, &mut context.memory));
            context.timers.values_mut().for_each(|named| named.timer.destroy());
            context.store.destroy(&mut context.memory);
        }
        Ok(())
    })
}
