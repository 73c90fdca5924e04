//! A resource that is kept from frame to frame for as long as it suits the scene.

use crate::Result;
use crate::gpu::DeviceAllocator;
use crate::gpu::factory::Factory;
use crate::gpu::objects::Owned;

/// It must be ended with [`Self::destroy`].
pub struct Cached<T>(Option<Owned<T>>);

impl<T> Default for Cached<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Cached<T> {
    /// The resource, unless none has been made.
    pub fn get(&self) -> Option<&T> {
        self.0.as_ref().map(|owned| &owned.value)
    }

    /// The same, to change.
    pub fn get_mut(&mut self) -> Option<&mut T> {
        self.0.as_mut().map(|owned| &mut owned.value)
    }

    /// The device memory that it holds.
    pub(super) fn bytes(&self) -> u64 {
        self.0.as_ref().map_or(0, |owned| owned.objects.bytes())
    }

    /// Returns the resource if it `suits`. Otherwise it is destroyed, and `make` makes another.
    ///
    /// # Safety
    /// As for [`Self::destroy`].
    pub unsafe fn renew(
        &mut self,
        device: &ash::Device,
        allocator: &mut dyn DeviceAllocator,
        suits: impl FnOnce(&T) -> bool,
        make: impl FnOnce(&mut Factory<'_>) -> Result<T>,
    ) -> Result<&mut T> {
        if !self.get().is_some_and(suits) {
            // SAFETY: as the caller promises.
            unsafe { self.destroy(device, allocator) };
        }
        let owned = match self.0.take() {
            Some(kept) => kept,
            None => Factory::all_or_nothing(device, allocator, make)?,
        };
        Ok(&mut self.0.insert(owned).value)
    }

    /// # Safety
    /// No pending command uses the resource, and the device and the allocator are those that it was made with.
    pub unsafe fn destroy(&mut self, device: &ash::Device, allocator: &mut dyn DeviceAllocator) {
        if let Some(mut owned) = self.0.take() {
            // SAFETY: as the caller promises.
            unsafe { owned.objects.destroy(device, allocator) };
        }
    }
}
