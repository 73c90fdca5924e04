//! Bringing the store up to date with a scene, in as many submissions as that takes.

use super::pacer::{Pacer, check_work};
use crate::Result;
use crate::gpu::{DeviceAllocator, Frame, LayerId, Store, UpdateStats};
use crate::scene::Scene;

/// Large patterns go in parts of this many bytes, so that they are never all in staging memory at once.
const UPLOAD_LIMIT: u64 = 7 << 20;

/// What an update uses of its renderer.
pub(super) struct Updater<'a> {
    pub(super) store: &'a mut Store,
    pub(super) allocator: &'a mut dyn DeviceAllocator,
    pub(super) layers: &'a [LayerId],
    /// These two are the renderer's.
    pub(super) frame: &'a mut u64,
    pub(super) update_lost: &'a mut bool,
}

impl Updater<'_> {
    /// The last of the updates is left recorded, but not submitted.
    ///
    /// # Safety
    /// As for [`Pacer`]. No frame is in flight, and the allocator is the store's.
    pub(super) unsafe fn record(self, pacer: &mut Pacer<'_>, scene: &mut Scene, filter: bool) -> Result<UpdateStats> {
        for (&id, layer) in self.layers.iter().zip(&scene.layers) {
            if let Ok(liquid) = layer.as_liquid() {
                let what = || format!("the liquid must be run to {} steps", liquid.step());
                check_work(self.store.backlog(id, layer), what, "choose an earlier time, or fewer steps_per_second")?;
            }
        }
        let mut total = UpdateStats::default();
        loop {
            *self.frame += 1;
            let mut frame = Frame::new(*self.frame, pacer.commands.buffer);
            (frame.time, frame.filter, frame.work_limit) = (scene.time(), filter, pacer.limit);
            frame.upload_limit = UPLOAD_LIMIT;
            frame.timer = pacer.timer.as_deref_mut();
            let layers = self.layers.iter().copied().zip(&mut scene.layers);
            // SAFETY: as the caller promises.
            let update = unsafe { self.store.record_update(&mut frame, self.allocator, &scene.patterns, layers) }?;
            *self.update_lost = true;
            pacer.spend(update.work);
            total = total.followed_by(update);
            if !update.unfinished {
                return Ok(total);
            }
            // SAFETY: as the caller promises, and the frame is done after the flush.
            unsafe {
                pacer.flush()?;
                self.store.frames_done(*self.frame, self.allocator);
            }
            *self.update_lost = false;
        }
    }
}
