//! Where device memory comes from: the host's gpu-allocator, or anything else with two functions.

use std::any::Any;
use std::ptr::NonNull;

use ash::vk;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};

/// What an allocator is asked for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MemoryRequest<'a> {
    /// A name for debugging, which says what the memory is for.
    pub name: &'a str,
    /// Its size, alignment and memory types.
    pub requirements: vk::MemoryRequirements,
    /// Who reads and writes it.
    pub usage: MemoryUsage,
    /// True for a buffer and false for an image, which must lie `bufferImageGranularity` apart.
    pub linear: bool,
    /// Whether it must be allocated with `VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT`. That is asked only of the allocator of a
    /// store with [`super::StoreDesc::buffer_device_address`].
    pub device_address: bool,
}

/// Who reads and writes some memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MemoryUsage {
    /// Only the device accesses it.
    Device,
    /// The host writes it, so it is mapped and coherent. For staging, the memory types that are asked for leave out
    /// device-local ones where there are others.
    Upload,
    /// The host reads it, so it is mapped and coherent.
    Readback,
}

impl MemoryUsage {
    /// Whether the memory must be mapped and coherent.
    pub fn is_mapped(self) -> bool {
        self != Self::Device
    }
}

/// Memory that an allocator has handed out.
#[derive(Debug)]
pub struct MemoryBlock {
    pub(super) memory: vk::DeviceMemory,
    pub(super) offset: u64,
    pub(super) mapped: Option<NonNull<u8>>,
    handle: Box<dyn Any + Send + Sync>,
}

// SAFETY: the mapping belongs to the device, not to a thread, and every access to it is `unsafe`.
unsafe impl Send for MemoryBlock {}
// SAFETY: as above.
unsafe impl Sync for MemoryBlock {}

impl MemoryBlock {
    /// The block at `offset` in `memory`. `mapped` points to that offset, and `handle` is whatever
    /// the allocator needs to free it.
    pub fn new(
        memory: vk::DeviceMemory,
        offset: u64,
        mapped: Option<NonNull<u8>>,
        handle: impl Any + Send + Sync,
    ) -> Self {
        Self { memory, offset, mapped, handle: Box::new(handle) }
    }

    /// The `handle` that was given to [`Self::new`], if it has this type.
    pub fn into_handle<T: Any>(self) -> Option<T> {
        self.handle.downcast().ok().map(|handle| *handle)
    }
}

/// A source of device memory. A store borrows it for each call, so it needs no lock.
///
/// # Safety
/// A block meets its request, is on the store's device, and is not handed out again until it is freed.
pub unsafe trait DeviceAllocator {
    /// Returns a block, or a message that says why there is none.
    fn allocate(&mut self, request: &MemoryRequest<'_>) -> Result<MemoryBlock, String>;

    /// Takes a block back.
    ///
    /// # Safety
    /// It came from this allocator, and the device no longer uses it.
    unsafe fn free(&mut self, block: MemoryBlock);

    /// The host-memory callbacks for creating and destroying Vulkan objects. They must never change. Default: none.
    fn host_callbacks(&self) -> Option<&vk::AllocationCallbacks<'static>> {
        None
    }
}

// SAFETY: gpu-allocator meets the requirements, and keeps both kinds of host memory mapped and coherent.
unsafe impl DeviceAllocator for gpu_allocator::vulkan::Allocator {
    fn allocate(&mut self, request: &MemoryRequest<'_>) -> Result<MemoryBlock, String> {
        let MemoryRequest { name, requirements, usage, linear, .. } = *request;
        let location = match usage {
            MemoryUsage::Device => MemoryLocation::GpuOnly,
            MemoryUsage::Upload => MemoryLocation::CpuToGpu,
            MemoryUsage::Readback => MemoryLocation::GpuToCpu,
        };
        let desc = AllocationCreateDesc {
            name,
            requirements,
            location,
            linear,
            allocation_scheme: AllocationScheme::GpuAllocatorManaged,
        };
        let allocation = Self::allocate(self, &desc).map_err(|error| error.to_string())?;
        // SAFETY: the handle is only bound to, never freed or mapped.
        let memory = unsafe { allocation.memory() };
        Ok(MemoryBlock::new(memory, allocation.offset(), allocation.mapped_ptr().map(NonNull::cast), allocation))
    }

    unsafe fn free(&mut self, block: MemoryBlock) {
        // It fails only for memory from another allocator, which the caller rules out.
        if let Some(allocation) = block.into_handle::<Allocation>() {
            let _ = Self::free(self, allocation);
        }
    }
}
