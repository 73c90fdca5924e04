//! The host's allocators, behind the library's own trait.

use std::ffi::{CString, c_char, c_void};
use std::ptr::NonNull;

use ash::vk::{self, DeviceMemory as VkDeviceMemory, MemoryRequirements as VkMemoryRequirements};

use crate::gpu::{DeviceAllocator, MemoryBlock, MemoryRequest};

/// What the host's allocator is asked for. More members may follow.
#[repr(C)]
pub struct TexspriteMemoryRequest {
    pub struct_size: u32,
    /// What it is for.
    pub name: *const c_char,
    pub requirements: VkMemoryRequirements,
    /// If true, it must be host-visible, coherent and mapped. Otherwise it should be device-local.
    pub mapped: bool,
    /// True for a buffer and false for an image, which must lie bufferImageGranularity apart.
    pub linear: bool,
    /// Zero.
    pub reserved: [u8; 6],
    /// If true, it must be allocated with VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT. Only a context with buffer_device_address
    /// asks for that.
    pub device_address: bool,
    /// Zero. It fills the struct out, so that any later member changes its size.
    pub more_reserved: [u8; 7],
}

/// What the host's allocator gives. The library provides the struct, so more members may follow.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct TexspriteMemoryBlock {
    pub memory: VkDeviceMemory,
    pub offset: u64,
    /// The address of that offset, if it was asked to be mapped.
    pub mapped: *mut c_void,
    /// The host's own, such as a VmaAllocation.
    pub handle: *mut c_void,
}

// SAFETY: its pointers are only handed back to the host, or wrapped in a `MemoryBlock`.
unsafe impl Send for TexspriteMemoryBlock {}
// SAFETY: as above.
unsafe impl Sync for TexspriteMemoryBlock {}

/// Fills in a block, and returns whether it could. It must not call texsprite.
pub type TexspriteAllocate = Option<
    unsafe extern "C" fn(
        user: *mut c_void,
        request: *const TexspriteMemoryRequest,
        block: *mut TexspriteMemoryBlock,
    ) -> bool,
>;
/// Takes a block back. It must not call texsprite.
pub type TexspriteFree = Option<unsafe extern "C" fn(user: *mut c_void, block: *const TexspriteMemoryBlock)>;

pub(super) struct Memory {
    /// Ours, where the host brings none.
    pub(super) own: Option<gpu_allocator::vulkan::Allocator>,
    pub(super) host: (TexspriteAllocate, TexspriteFree, *mut c_void),
    pub(super) callbacks: Option<vk::AllocationCallbacks<'static>>,
}

// SAFETY: the header says that the host's functions run on whichever thread makes a call.
unsafe impl Send for Memory {}

// SAFETY: its blocks are gpu-allocator's, or the host vouches for them.
unsafe impl DeviceAllocator for Memory {
    fn allocate(&mut self, request: &MemoryRequest<'_>) -> Result<MemoryBlock, String> {
        if let Some(own) = &mut self.own {
            return DeviceAllocator::allocate(own, request);
        }
        let (name, nowhere) = (CString::new(request.name).unwrap_or_default(), std::ptr::null_mut());
        let asked = TexspriteMemoryRequest {
            struct_size: size_of::<TexspriteMemoryRequest>() as u32,
            name: name.as_ptr(),
            requirements: request.requirements,
            mapped: request.usage.is_mapped(),
            linear: request.linear,
            reserved: [0; _],
            device_address: request.device_address,
            more_reserved: [0; _],
        };
        let mut block =
            TexspriteMemoryBlock { memory: VkDeviceMemory::null(), offset: 0, mapped: nowhere, handle: nowhere };
        // SAFETY: both pointers are valid for the call.
        let given = self.host.0.is_some_and(|allocate| unsafe { allocate(self.host.2, &asked, &mut block) });
        let block =
            given.then(|| MemoryBlock::new(block.memory, block.offset, NonNull::new(block.mapped.cast()), block));
        block.ok_or_else(|| "the host's allocator refused".into())
    }

    unsafe fn free(&mut self, block: MemoryBlock) {
        // SAFETY: it goes back to where it came from.
        unsafe {
            if let Some(own) = &mut self.own {
                DeviceAllocator::free(own, block);
            } else if let (Some(free), Some(block)) = (self.host.1, block.into_handle::<TexspriteMemoryBlock>()) {
                free(self.host.2, &block);
            }
        }
    }

    fn host_callbacks(&self) -> Option<&vk::AllocationCallbacks<'static>> {
        self.callbacks.as_ref()
    }
}
