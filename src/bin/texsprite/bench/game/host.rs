//! The least of an engine: a store, its layers, and a command buffer for their updates.

use std::time::Instant;

use texsprite::ash::vk;
use texsprite::gpu::{Frame, LayerId, Layers, Store, Timer};
use texsprite::gpu_allocator::vulkan::Allocator;
use texsprite::render::Device;
use texsprite::sprites::{Pattern, PatternId, Patterns, SpriteLayer};
use texsprite::{Error, Result};

use super::rows::Sample;

pub struct Host<'d> {
    device: &'d Device,
    allocator: Allocator,
    store: Store,
    /// These two are made after the store, so that dropping the host frees whatever there is.
    timer: Option<Timer>,
    pool: vk::CommandPool,
    layers: Layers,
    patterns: Patterns,
    pub pattern: PatternId,
    frame: u64,
}

fn failed(result: vk::Result) -> Error {
    Error::failed("run a frame of the game", result)
}

impl<'d> Host<'d> {
    pub fn new(device: &'d Device) -> Result<Self> {
        let (desc, mut allocator, mut patterns) = (device.store_desc(), device.allocator()?, Patterns::new());
        let pattern = patterns.add("disc", Pattern::builtin("disc")?)?;
        // SAFETY: the description, the allocator and the family are all this device's.
        unsafe {
            let store = Store::new(&desc, &mut allocator)?;
            let (layers, pool) = (Layers::new(), vk::CommandPool::null());
            let mut host = Self { device, allocator, store, timer: None, pool, layers, patterns, pattern, frame: 0 };
            host.timer = Some(Timer::new(desc.instance, desc.physical_device, desc.device, device.queue_family())?);
            let info = vk::CommandPoolCreateInfo::default().queue_family_index(device.queue_family());
            host.pool = desc.device.create_command_pool(&info, None).map_err(failed)?;
            Ok(host)
        }
    }

    pub fn insert(&mut self, layer: SpriteLayer) -> LayerId {
        self.layers.insert(&mut self.store, layer)
    }

    pub fn remove(&mut self, id: LayerId) -> Result<()> {
        self.layers.remove(&mut self.store, id).map(drop)
    }

    pub fn edit(&mut self, id: LayerId) -> Result<(&mut SpriteLayer, &Patterns)> {
        Ok((self.layers.edit(id)?.as_sprites_mut()?, &self.patterns))
    }

    /// Records an update and waits for it. The CPU's time is from `start` to the end of the recording, and the memory
    /// that of `layers`.
    pub fn update(&mut self, start: Instant, layers: &[LayerId]) -> Result<Sample> {
        let device = self.device.store_desc().device;
        self.frame += 1;
        // SAFETY: everything is of one device, nothing else uses its queue, and the last frame was waited for.
        unsafe {
            let info = vk::CommandBufferAllocateInfo::default().command_pool(self.pool).command_buffer_count(1);
            let commands = device.allocate_command_buffers(&info).map_err(failed)?;
            device.begin_command_buffer(commands[0], &Default::default()).map_err(failed)?;
            self.timer.iter_mut().for_each(|timer| timer.start(commands[0]));
            let mut frame = Frame::new(self.frame, commands[0]);
            frame.timer = self.timer.as_mut();
            let stats = self.layers.record_update(&mut self.store, &mut frame, &mut self.allocator, &self.patterns)?;
            let host_ms = start.elapsed().as_secs_f64() * 1e3;

            device.end_command_buffer(commands[0]).map_err(failed)?;
            let queue = device.get_device_queue(self.device.queue_family(), 0);
            let submit = vk::SubmitInfo::default().command_buffers(&commands);
            device.queue_submit(queue, &[submit], vk::Fence::null()).map_err(failed)?;
            device.queue_wait_idle(queue).map_err(failed)?;
            device.free_command_buffers(self.pool, &commands);
            self.store.frames_done(self.frame, &mut self.allocator);

            let timings = self.timer.as_mut().map(|timer| timer.read()).transpose()?;
            let used = |&id: &LayerId| {
                let stats = self.layers.get(id)?.as_sprites()?.stats();
                Ok(stats.structure_bytes + stats.filter_bytes)
            };
            Ok(Sample {
                host_ms,
                device_ms: timings.iter().flat_map(|timings| &timings.passes).map(|(_, ms)| ms).sum(),
                uploaded_bytes: stats.uploaded_bytes,
                copies: stats.copies,
                used_bytes: layers.iter().map(used).sum::<Result<usize>>()?,
            })
        }
    }
}

impl Drop for Host<'_> {
    fn drop(&mut self) {
        let device = self.device.store_desc().device;
        // SAFETY: every frame was waited for, unless the device is lost. The objects are this host's own.
        unsafe {
            device.destroy_command_pool(self.pool, None);
            self.timer.iter_mut().for_each(|timer| timer.destroy());
            self.store.destroy(&mut self.allocator);
        }
    }
}
