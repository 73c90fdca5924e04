//! A device whose function table notes what the store records and creates. It has no function that submits, waits or
//! allocates, so a call to one of those aborts.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_void};

use texsprite::ash::{self, vk};
use texsprite::gpu::StoreDesc;
use texsprite::render::Device;

/// What this thread's watched device has been asked for.
#[derive(Default)]
pub struct Calls {
    pub barriers: usize,
    pub dispatches: usize,
    /// The stages on either side of any barrier.
    pub stages: vk::PipelineStageFlags,
    /// The cache of each pipeline that was made.
    pub pipelines: Vec<vk::PipelineCache>,
}

thread_local! {
    static REAL: RefCell<Option<ash::DeviceFnV1_0>> = const { RefCell::new(None) };
    pub static CALLS: RefCell<Calls> = RefCell::default();
    /// If it is set, the barrier that follows so many dispatches is left out.
    pub static LOST_BARRIER: Cell<Option<usize>> = const { Cell::new(None) };
}

fn real() -> ash::DeviceFnV1_0 {
    REAL.with_borrow(|real| real.clone().unwrap())
}

unsafe extern "system" fn barrier(
    commands: vk::CommandBuffer,
    before: vk::PipelineStageFlags,
    after: vk::PipelineStageFlags,
    flags: vk::DependencyFlags,
    memory_count: u32,
    memory: *const vk::MemoryBarrier<'_>,
    buffer_count: u32,
    buffers: *const vk::BufferMemoryBarrier<'_>,
    image_count: u32,
    images: *const vk::ImageMemoryBarrier<'_>,
) {
    let dispatches = CALLS.with_borrow_mut(|calls| {
        calls.barriers += 1;
        calls.stages |= before | after;
        calls.dispatches
    });
    if LOST_BARRIER.get() == Some(dispatches) {
        return;
    }
    // SAFETY: the caller's own arguments.
    unsafe {
        (real().cmd_pipeline_barrier)(
            commands,
            before,
            after,
            flags,
            memory_count,
            memory,
            buffer_count,
            buffers,
            image_count,
            images,
        )
    }
}

unsafe extern "system" fn dispatch(commands: vk::CommandBuffer, x: u32, y: u32, z: u32) {
    CALLS.with_borrow_mut(|calls| calls.dispatches += 1);
    // SAFETY: the caller's own arguments.
    unsafe { (real().cmd_dispatch)(commands, x, y, z) }
}

unsafe extern "system" fn pipelines(
    device: vk::Device,
    cache: vk::PipelineCache,
    count: u32,
    infos: *const vk::ComputePipelineCreateInfo<'_>,
    callbacks: *const vk::AllocationCallbacks<'_>,
    made: *mut vk::Pipeline,
) -> vk::Result {
    CALLS.with_borrow_mut(|calls| calls.pipelines.push(cache));
    // SAFETY: the caller's own arguments.
    unsafe { (real().create_compute_pipelines)(device, cache, count, infos, callbacks, made) }
}

pub fn watched(owner: &Device) -> ash::Device {
    let StoreDesc { instance, device, .. } = owner.store_desc();
    REAL.set(Some(device.fp_v1_0().clone()));
    CALLS.take();
    let load = |name: &CStr| match name.to_str().unwrap() {
        "vkCmdPipelineBarrier" => barrier as *const c_void,
        "vkCmdDispatch" => dispatch as *const c_void,
        "vkCreateComputePipelines" => pipelines as *const c_void,
        name if ["Queue", "Wait", "AllocateMemory", "MapMemory"].iter().any(|word| name.contains(word)) => {
            std::ptr::null()
        }
        // SAFETY: the device is alive.
        _ => unsafe { instance.get_device_proc_addr(device.handle(), name.as_ptr()) }
            .map_or(std::ptr::null(), |function| function as _),
    };
    // SAFETY: the table holds that device's functions, or ones that pass their arguments on to them.
    unsafe { ash::Device::load_with(load, device.handle()) }
}
