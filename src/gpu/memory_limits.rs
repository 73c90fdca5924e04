//! What a device allows of its memory.

use ash::vk::{self, MemoryPropertyFlags};

use crate::abi::store::WORD_BYTES;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(crate) struct MemoryLimits {
    /// `maxMemoryAllocationSize`.
    pub(crate) largest_allocation: u64,
    /// A bit for each memory type that the host can write and that is not device-local. Staging must not take the
    /// device-local kind: without resizable BAR there are only 256 MB of it, and copying from it gains nothing.
    staging_types: u32,
}

impl MemoryLimits {
    /// # Safety
    /// The device belongs to the instance, and both have Vulkan 1.1.
    pub(crate) unsafe fn of(instance: &ash::Instance, device: vk::PhysicalDevice) -> Self {
        let mut maintenance = vk::PhysicalDeviceMaintenance3Properties::default();
        // SAFETY: as the caller promises.
        let memory = unsafe {
            instance.get_physical_device_properties2(
                device,
                &mut vk::PhysicalDeviceProperties2::default().push_next(&mut maintenance),
            );
            instance.get_physical_device_memory_properties(device)
        };
        Self::new(maintenance.max_memory_allocation_size, memory.memory_types_as_slice())
    }

    fn new(largest_allocation: u64, types: &[vk::MemoryType]) -> Self {
        let suits = |kind: &vk::MemoryType| {
            kind.property_flags.contains(MemoryPropertyFlags::HOST_VISIBLE | MemoryPropertyFlags::HOST_COHERENT)
                && !kind.property_flags.contains(MemoryPropertyFlags::DEVICE_LOCAL)
        };
        let staging_types = types.iter().enumerate().map(|(index, kind)| u32::from(suits(kind)) << index).sum();
        Self { largest_allocation, staging_types }
    }

    /// Those of a buffer's memory types that suit staging. Where all memory is device-local, that is all of them.
    pub(super) fn for_staging(self, allowed_types: u32) -> u32 {
        if allowed_types & self.staging_types == 0 { allowed_types } else { allowed_types & self.staging_types }
    }

    /// Lowers the limits on a buffer's ranges to what can be allocated.
    pub(crate) fn apply(self, mut limits: vk::PhysicalDeviceLimits) -> vk::PhysicalDeviceLimits {
        let at_most = |limit: u32, most: u64| u64::from(limit).min(most) as u32;
        limits.max_storage_buffer_range = at_most(limits.max_storage_buffer_range, self.largest_allocation);
        limits.max_texel_buffer_elements =
            at_most(limits.max_texel_buffer_elements, self.largest_allocation / WORD_BYTES as u64);
        limits
    }

    /// Fails unless so many bytes fit one allocation. `what` says what they are for.
    pub(crate) fn check(self, what: &str, bytes: usize) -> Result<()> {
        if bytes as u64 > self.largest_allocation {
            return Err(Error::Limit(format!(
                "{what} needs {} MiB in one piece, but this device's maxMemoryAllocationSize is {} MiB",
                bytes.div_ceil(1 << 20),
                self.largest_allocation >> 20
            )));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn staging_avoids_device_local_memory_unless_there_is_no_other() {
        let (local, host) =
            (MemoryPropertyFlags::DEVICE_LOCAL, MemoryPropertyFlags::HOST_VISIBLE | MemoryPropertyFlags::HOST_COHERENT);
        let limits = |flags: &[MemoryPropertyFlags]| {
            let types: Vec<_> =
                flags.iter().map(|&property_flags| vk::MemoryType { property_flags, heap_index: 0 }).collect();
            MemoryLimits::new(1 << 30, &types)
        };
        // A discrete GPU, and one that shares the host's memory.
        assert_eq!(
            limits(&[local, host, local | host, host | MemoryPropertyFlags::HOST_CACHED]).for_staging(0b1111),
            0b1010
        );
        assert_eq!(limits(&[local, local | host]).for_staging(0b11), 0b11);
    }
}
