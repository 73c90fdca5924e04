//! A store with its patterns and layers, and the table that tells a live one from a stale one.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::ffi::c_void;
use std::sync::{Arc, Mutex, PoisonError};

use ash::vk::{
    AllocationCallbacks as VkAllocationCallbacks, Device as VkDevice, Handle, Instance as VkInstance,
    PhysicalDevice as VkPhysicalDevice, PipelineCache as VkPipelineCache,
};
use gpu_allocator::AllocationSizes;
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};

use super::call::{Failure, Growable, Out, Outcome, TexspriteResult, call, invalid, null, read, slice, stale, write};
use super::memory::{Memory, TexspriteAllocate, TexspriteFree};
use crate::Error;
use crate::base::serial;
use crate::gpu::{Baker, LayerId, Layers, Specialization, Store, StoreDesc, UpdateStats};
use crate::octree::Edit;
use crate::patches::PatchSet;
use crate::sprites::{FlipbookId, PatternId, Patterns, SpriteId};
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
}

// SAFETY: it holds numbers, flags and pointers that may be null.
unsafe impl Growable for TexspriteContextDesc {
    const FIRST_SIZE: usize = std::mem::offset_of!(Self, filter_budget);
}

pub(super) struct Context {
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
    /// The last file that was asked for.
    saved: Vec<u8>,
    /// As `StoreDesc::capacity`.
    capacity: u64,
}

impl Context {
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
        self.saved = make(self)?;
        bytes.set(self.saved.as_ptr());
        size.set(self.saved.len());
        Ok(())
    }
}

/// A context that another thread destroys meanwhile leaves `None`.
type Slot = Arc<Mutex<Option<Context>>>;

static CONTEXTS: Mutex<BTreeMap<u64, Slot>> = Mutex::new(BTreeMap::new());

fn contexts() -> std::sync::MutexGuard<'static, BTreeMap<u64, Slot>> {
    CONTEXTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs the body of a call on a context.
pub(super) fn with(handle: TexspriteContext, body: impl FnOnce(&mut Context) -> Outcome) -> TexspriteResult {
    with_prepared(handle, || Ok(()), |context, ()| body(context))
}

/// The same, with long work that comes first and does not need the context. Other calls on it do not wait for that.
pub(super) fn with_prepared<T>(
    handle: TexspriteContext,
    prepare: impl FnOnce() -> Outcome<T>,
    body: impl FnOnce(&mut Context, T) -> Outcome,
) -> TexspriteResult {
    call(|| {
        let slot = contexts().get(&handle.id).cloned().ok_or_else(|| stale("context"))?;
        let prepared = prepare()?;
        let broken = |_| Failure(TexspriteResult::Internal, "an earlier call met a bug: destroy the context".into());
        body(slot.lock().map_err(broken)?.as_mut().ok_or_else(|| stale("context"))?, prepared)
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
                buffer_device_address: false,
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
            ..StoreDesc::new(&instance, desc.physical_device, &device)
        };
        let made = Context {
            store: Store::new(&store, &mut memory)?,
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
            saved: Vec::new(),
            capacity: store.capacity(),
        };
        let id = serial();
        contexts().insert(id, Arc::new(Mutex::new(Some(made))));
        out.set(TexspriteContext { id });
        Ok(())
    })
}

/// Frees everything of a context. The device must have finished every frame that used it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_context_destroy(context: TexspriteContext) -> TexspriteResult {
    call(|| {
        let slot = contexts().remove(&context.id).ok_or_else(|| stale("context"))?;
        let mut context = slot.lock().unwrap_or_else(PoisonError::into_inner).take().ok_or_else(|| stale("context"))?;
        // SAFETY: as the caller promises.
        unsafe {
            context.bakers.values_mut().for_each(|baker| baker.destroy(&context.store, &mut context.memory));
            context.store.destroy(&mut context.memory);
        }
        Ok(())
    })
}
