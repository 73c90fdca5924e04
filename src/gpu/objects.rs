//! Ownership of Vulkan objects that are created and destroyed together.

use std::ptr::NonNull;

use ash::vk;

use super::debug::DebugNames;
use super::{Checked, DeviceAllocator, MemoryBlock};
use crate::Result;

macro_rules! objects {
    ($($kind:ident => $destroy:ident,)+) => {
        pub enum Object {
            /// With its size in bytes.
            Memory(MemoryBlock, u64),
            $($kind(vk::$kind),)+
        }

        $(impl From<vk::$kind> for Object {
            fn from(handle: vk::$kind) -> Self {
                Self::$kind(handle)
            }
        })+

        impl Object {
            /// # Safety
            /// As for [`Objects::name`].
            unsafe fn name(&self, names: &DebugNames, name: &str) {
                match self {
                    // Others may have blocks in the same memory.
                    Self::Memory(..) => {}
                    // SAFETY: as the caller promises.
                    $(Self::$kind(handle) => unsafe { names.object(*handle, name) },)+
                }
            }

            /// # Safety
            /// As for [`Objects::destroy`].
            unsafe fn destroy(self, device: &ash::Device, allocator: &mut dyn DeviceAllocator) {
                match self {
                    // SAFETY: the caller says that it is this allocator's, and no longer in use.
                    Self::Memory(block, _) => unsafe { allocator.free(block) },
                    // SAFETY: the caller says that it is this device's, and no longer in use.
                    $(Self::$kind(handle) => unsafe { device.$destroy(handle, allocator.host_callbacks()) },)+
                }
            }
        }
    };
}

objects! {
    Buffer => destroy_buffer,
    BufferView => destroy_buffer_view,
    CommandPool => destroy_command_pool,
    DescriptorPool => destroy_descriptor_pool,
    DescriptorSetLayout => destroy_descriptor_set_layout,
    Fence => destroy_fence,
    Framebuffer => destroy_framebuffer,
    Image => destroy_image,
    ImageView => destroy_image_view,
    Pipeline => destroy_pipeline,
    PipelineLayout => destroy_pipeline_layout,
    QueryPool => destroy_query_pool,
    RenderPass => destroy_render_pass,
    Sampler => destroy_sampler,
    ShaderModule => destroy_shader_module,
}

/// The owner of some objects.
#[derive(Default)]
#[must_use = "its objects leak unless it is destroyed"]
pub struct Objects(Vec<Object>);

impl Objects {
    /// Takes ownership of the object that a `create_*` call made. `what` names it in an error.
    pub fn keep<T: Into<Object> + Copy>(&mut self, made: Result<T, vk::Result>, what: &str) -> Result<T> {
        let handle = made.or_cannot(&format!("create {what}"))?;
        self.0.push(handle.into());
        Ok(handle)
    }

    pub(super) fn keep_memory(&mut self, block: MemoryBlock, size: u64) {
        self.0.push(Object::Memory(block, size));
    }

    /// The bytes of device memory that the objects hold.
    pub(crate) fn bytes(&self) -> u64 {
        self.0.iter().map(|object| if let Object::Memory(_, size) = object { *size } else { 0 }).sum()
    }

    /// Gives all the objects one name.
    ///
    /// # Safety
    /// They are of the device that `names` is for.
    pub(super) unsafe fn name(&self, names: &DebugNames, name: &str) {
        // SAFETY: they live as long as their owner, which no other thread has.
        self.0.iter().for_each(|object| unsafe { object.name(names, name) });
    }

    /// Destroys the objects, the newest first.
    ///
    /// # Safety
    /// They came from this device and allocator, and no pending command uses them.
    pub(crate) unsafe fn destroy(&mut self, device: &ash::Device, allocator: &mut dyn DeviceAllocator) {
        for object in self.0.drain(..).rev() {
            // SAFETY: as the caller promises.
            unsafe { object.destroy(device, allocator) };
        }
    }
}

/// A value, with the Vulkan objects whose handles it holds.
#[derive(Default)]
pub struct Owned<T> {
    pub(crate) value: T,
    pub(crate) objects: Objects,
}

/// A buffer that some `Objects` own.
#[derive(Clone, Copy)]
pub struct Buffer {
    pub handle: vk::Buffer,
    pub(crate) size: usize,
    pub(super) mapped: Option<NonNull<u8>>,
}

// SAFETY: the mapping belongs to the device, not to a thread, and every access to it is `unsafe`.
unsafe impl Send for Buffer {}
// SAFETY: as above.
unsafe impl Sync for Buffer {}

impl Buffer {
    /// The value at an offset of a buffer in host memory. None if it has no such bytes.
    ///
    /// # Safety
    /// The buffer is alive, and the device does not write those bytes meanwhile.
    pub(super) unsafe fn read<T: bytemuck::Pod>(&self, offset: usize) -> Option<T> {
        let start = self.mapped.filter(|_| offset + size_of::<T>() <= self.size)?;
        // SAFETY: the mapping covers the whole buffer, and any bytes are a `T`.
        Some(unsafe { start.add(offset).cast::<T>().read_unaligned() })
    }

    /// The contents of a buffer in host memory, which its allocator keeps mapped and coherent.
    ///
    /// # Safety
    /// The buffer is alive, and neither the device nor a copy of `self` uses it meanwhile.
    pub unsafe fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: the mapping covers the whole buffer, and the caller rules out other access.
        self.mapped.map_or(&mut [], |start| unsafe { std::slice::from_raw_parts_mut(start.as_ptr(), self.size) })
    }
}
