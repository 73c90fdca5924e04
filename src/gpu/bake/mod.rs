//! The composite as an ordinary texture (1.3.4 of the chapter on octree textures).

mod desc;
mod draw;
mod passes;
mod push_pull;

use ash::vk;
pub use desc::{Bake, BakeDesc};
pub(crate) use draw::BaseMaterials;
use passes::BakeParts;
pub(crate) use passes::BakePasses;

use super::factory::Factory;
use super::objects::{Objects, Owned};
use super::{DeviceAllocator, LayerId, Store};
use crate::Result;
use crate::base::mistake::within;

/// Draws layers into the host's images, as often as it likes. It holds 18 bytes of device memory for each
/// texel and up to 672 for each triangle, and must be ended with [`Self::destroy`].
pub struct Baker {
    passes: BakePasses,
    objects: Objects,
    under_way: Option<PartialBake>,
}

/// A bake of which some parts have been recorded.
struct PartialBake {
    /// Its description, but for the layers.
    bake: Bake<'static>,
    layers: Vec<LayerId>,
    parts: BakeParts,
    next_part: u32,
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
        Ok(Self { passes, objects, under_way: None })
    }

    /// Records one bake of what the store's last update left, with its barriers against earlier and
    /// later fragment and compute shaders. It leaves pipelines and sets of its own bound. If it fails,
    /// nothing was recorded.
    ///
    /// A large bake is several render passes, between which a driver can give the device to others. To spread it over
    /// several submissions, use [`Self::record_part`].
    ///
    /// # Safety
    /// The store is the baker's. `commands` is recording outside a render pass, for a queue with graphics
    /// and compute, and is submitted once, after those of earlier bakes. The image is as its field says.
    pub unsafe fn record(&mut self, store: &Store, commands: vk::CommandBuffer, bake: &Bake<'_>) -> Result<()> {
        self.under_way = None;
        // SAFETY: as the caller promises. Only the first part can fail.
        while !unsafe { self.record_part(store, commands, bake) }? {}
        Ok(())
    }

    /// Records the next part of a bake, within [`Bake::work_limit`], and returns whether that was the last. Call it with
    /// the same `bake` until then, for example once in each frame. Another `bake`, or a failure, abandons the one that is
    /// under way. Only the last part writes the image. Each shows the layers as the store's last update left them.
    ///
    /// # Safety
    /// As for [`Self::record`].
    pub unsafe fn record_part(&mut self, store: &Store, commands: vk::CommandBuffer, bake: &Bake<'_>) -> Result<bool> {
        let (commands, under_way) =
            (store.lookup_stages.commands(&store.device, commands, true), self.under_way.take());
        within("levels", bake.levels, 1..=self.passes.levels())?;
        let checked = self.passes.parts(store, bake)?;
        let (parts, part) = match under_way {
            Some(old) if *bake == (Bake { layers: &old.layers, ..old.bake }) => (old.parts, old.next_part),
            _ => (checked, 0),
        };
        let is_last = part + 1 == parts.count();
        // SAFETY: as the caller promises.
        unsafe {
            self.passes.record(store, commands, bake, (parts, part), &[]);
            if is_last {
                self.passes.copy(commands, bake.image, bake.levels);
            }
        }
        self.under_way = (!is_last).then(|| PartialBake {
            bake: Bake { layers: &[], ..*bake },
            layers: bake.layers.to_vec(),
            parts,
            next_part: part + 1,
        });
        Ok(is_last)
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
