//! The composite as an ordinary texture (1.3.4 of the chapter on octree textures).

mod desc;
mod draw;
mod passes;
mod push_pull;

use ash::vk;
pub use desc::{Bake, BakeDesc};
pub(crate) use draw::BaseMaterials;
pub(crate) use passes::BakePasses;

use super::barrier::Commands;
use super::factory::Factory;
use super::objects::{Objects, Owned};
use super::{DeviceAllocator, Store};
use crate::Result;
use crate::base::mistake::within;

/// Draws layers into the host's images, as often as it likes. It holds 18 bytes of device memory for each
/// texel and up to 384 for each triangle, and must be ended with [`Self::destroy`].
pub struct Baker {
    passes: BakePasses,
    objects: Objects,
}

impl Baker {
    /// A baker for the layers of one store.
    ///
    /// # Safety
    /// The allocator is the store's, and a fragment shader is as its field says.
    pub unsafe fn new(store: &Store, allocator: &mut dyn DeviceAllocator, desc: &BakeDesc<'_>) -> Result<Self> {
        // SAFETY: as the caller promises.
        let Owned { value: passes, objects } = Factory::all_or_nothing(&store.device, allocator, |factory| unsafe {
            BakePasses::new(factory, store, desc, None)
        })?;
        // SAFETY: they were made on this device.
        unsafe { objects.name(&store.names, "baker") };
        Ok(Self { passes, objects })
    }

    /// Records one bake of what the store's last update left, with its barriers against earlier and
    /// later fragment and compute shaders. It leaves pipelines and sets of its own bound. If it fails,
    /// nothing was recorded.
    ///
    /// # Safety
    /// The store is the baker's. `commands` is recording outside a render pass, for a queue with graphics
    /// and compute, and is submitted once, after those of earlier bakes. The image is as its field says.
    pub unsafe fn record(&mut self, store: &Store, commands: vk::CommandBuffer, bake: &Bake<'_>) -> Result<()> {
        let commands = Commands::new(&store.device, commands);
        within("levels", bake.levels, 1..=self.passes.levels())?;
        // SAFETY: as the caller promises.
        unsafe {
            self.passes.record(store, commands, bake, &[])?;
            self.passes.copy(commands, bake.image, bake.levels);
        }
        Ok(())
    }

    /// Frees everything. The baker must not be used afterwards.
    ///
    /// # Safety
    /// The device has finished every bake, and the store and the allocator are the baker's.
    pub unsafe fn destroy(&mut self, store: &Store, allocator: &mut dyn DeviceAllocator) {
        // SAFETY: as the caller promises.
        unsafe { self.objects.destroy(&store.device, allocator) };
    }
}
