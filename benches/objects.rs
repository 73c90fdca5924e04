//! How the CPU time of an update grows with the edits, and with the objects that were not edited.

use std::sync::Arc;
use std::time::Instant;

use texsprite::ash::vk;
use texsprite::gpu::{Frame, Layers, Store};
use texsprite::gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};
use texsprite::render::{Device, DeviceOptions};
use texsprite::sprites::{LayerOptions, Pattern, Patterns, Scatter, SpriteLayer};
use texsprite::surface::Mesh;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The median microseconds of `record_update`, and its last upload, with so many objects and edits in each frame.
fn measure(owner: &Device, objects: usize, edits: usize) -> Result<(f64, usize)> {
    let (desc, mut patterns, mut layers) = (owner.store_desc(), Patterns::new(), Layers::new());
    let (device, disc) = (desc.device, patterns.add("disc", Pattern::builtin("disc")?)?);
    let mut allocator = Allocator::new(&AllocatorCreateDesc {
        instance: desc.instance.clone(),
        device: device.clone(),
        physical_device: desc.physical_device,
        debug_settings: Default::default(),
        buffer_device_address: false,
        allocation_sizes: Default::default(),
    })?;
    // SAFETY: everything is of one device, and each frame is waited for.
    unsafe {
        let (mut store, mut targets) = (Store::new(&desc, &mut allocator)?, Vec::new());
        for number in 0..objects {
            let (mesh, mut scatter) =
                (Arc::new(Mesh::builtin(["cube", "cylinder", "sphere"][number % 3])?), Scatter::new(40));
            scatter.seed = number as u64;
            let (sprites, mut layer) =
                (scatter.place(&mesh, &patterns, &[disc])?, SpriteLayer::on_surface(mesh, LayerOptions::default())?);
            let first = layer.insert_all(&patterns, &sprites)?.id[0];
            targets.push((layers.insert(&mut store, layer), first, sprites[0]));
        }
        let pool = device.create_command_pool(
            &vk::CommandPoolCreateInfo::default().queue_family_index(owner.queue_family()),
            None,
        )?;
        let commands = device.allocate_command_buffers(
            &vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1),
        )?;
        let (queue, mut times, mut uploaded) = (device.get_device_queue(owner.queue_family(), 0), Vec::new(), 0);
        for number in 1..=300 {
            for (layer, id, sprite) in &mut targets[..edits] {
                sprite.tint.w = 1.0 - number as f32 / 400.0;
                layers.edit(*layer)?.as_sprites_mut()?.update(&patterns, *id, *sprite)?;
            }
            device.reset_command_pool(pool, Default::default())?;
            device.begin_command_buffer(commands[0], &Default::default())?;
            let start = Instant::now();
            uploaded = layers
                .record_update(&mut store, &mut Frame::new(number, commands[0]), &mut allocator, &patterns)?
                .uploaded_bytes;
            times.push(start.elapsed().as_secs_f64() * 1e6);
            device.end_command_buffer(commands[0])?;
            device.queue_submit(queue, &[vk::SubmitInfo::default().command_buffers(&commands)], vk::Fence::null())?;
            device.queue_wait_idle(queue)?;
            store.frames_done(number, &mut allocator);
        }
        device.destroy_command_pool(pool, None);
        store.destroy(&mut allocator);
        times.sort_by(f64::total_cmp);
        Ok((times[times.len() / 2], uploaded))
    }
}

fn main() -> Result<()> {
    let device = Device::new(&DeviceOptions::default())?;
    println!("{}\nobjects  edits  microseconds  bytes", device.info().name);
    for (objects, edits) in [(5, 1), (500, 0), (500, 1), (500, 10), (500, 100)] {
        let (time, bytes) = measure(&device, objects, edits)?;
        println!("{objects:7}  {edits:5}  {time:12.1}  {bytes:5}");
    }
    Ok(device.close()?)
}
