//! What patterns cost: the time to make one, and the memory that many take on the host and the device together.

#[path = "common/heap.rs"]
mod heap;

use std::hint::black_box;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use heap::{HEAP, PEAK};
use texsprite::Picture;
use texsprite::ash::vk;
use texsprite::glam::UVec2;
use texsprite::gpu::{Frame, Layers, Memory, Store};
use texsprite::render::{Device, DeviceOptions};
use texsprite::sprites::{BlockFormat, CompressedPicture, Maps, Pattern, PatternId, Patterns, Texture};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const COUNT: usize = 16;
const SIZE: UVec2 = UVec2::splat(1024);
const IN_FLIGHT: u64 = 3;
const UPLOAD_LIMIT: u64 = 2_000_000;

/// A soft disc of noise, with normals.
fn decal(size: UVec2) -> Maps {
    let noise = |x: u32, y: u32| {
        (x.wrapping_mul(0x9e37_79b9) ^ y.wrapping_mul(0x85eb_ca6b)).wrapping_mul(0xc2b2_ae35).to_be_bytes()
    };
    let alpha =
        |x: u32, y: u32| (1500.0 * (1.0 - (UVec2::new(x, y).as_vec2() / size.as_vec2() * 2.0 - 1.0).length())) as u8;
    let mut maps =
        Maps::from(Picture::from_fn(size, |x, y| [noise(x, y)[0], noise(x, y)[1], noise(x, y)[2], alpha(x, y)]));
    maps.normal = Some(Picture::from_fn(size, |x, y| [96 + noise(y, x)[0] / 4, 96 + noise(y, x)[1] / 4, 245, 255]));
    maps
}

fn bc7(size: UVec2) -> Result<Maps> {
    let count = size.max_element().ilog2() + 1;
    let bytes = (0..count).map(|level| BlockFormat::Bc7.level_bytes((size >> level).max(UVec2::ONE))).sum();
    Ok(Texture::from(CompressedPicture::new(BlockFormat::Bc7, size, count, vec![0x40; bytes])?).into())
}

fn median_ms<T>(mut work: impl FnMut() -> T) -> f64 {
    let time = |_| {
        let start = Instant::now();
        black_box(work());
        start.elapsed().as_secs_f64() * 1e3
    };
    let mut times: Vec<f64> = (0..41).map(time).collect();
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn times() -> Result<()> {
    let (maps, blocks) = (decal(UVec2::splat(512)), bc7(UVec2::splat(512))?);
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let copy = median_ms(|| maps.clone());
    println!("making a 512² pattern{:>23}{:>22}", "ms", "copies of its maps");
    for (name, ms) in [
        (format!("with normals, on {} threads", rayon::current_num_threads()), median_ms(|| Pattern::new(&maps))),
        ("with normals, on one thread".into(), one_thread.install(|| median_ms(|| Pattern::new(&maps)))),
        ("of BC7".into(), median_ms(|| Pattern::new(&blocks))),
    ] {
        println!("  {name:<34}{ms:>8.2}{:>22.1}", ms / copy);
    }
    Ok(())
}

struct Case {
    name: &'static str,
    is_compressed: bool,
    upload_limit: u64,
    drops_copy: bool,
}

/// Plays five levels of patterns, and prints the bytes for each texel of one level.
fn memory(owner: &Device, case: &Case) -> Result<()> {
    let (mut desc, mut allocator) = (owner.store_desc(), owner.allocator()?);
    desc.compressed_patterns = case.is_compressed;
    let (device, mut patterns, mut layers) = (desc.device, Patterns::new(), Layers::new());
    let texels = (COUNT as u32 * SIZE.element_product() * if case.is_compressed { 1 } else { 2 }) as f64;
    let (before, mut peak, mut number, mut uploaded) = (HEAP.load(Relaxed), 0, 0, 0);
    PEAK.store(before, Relaxed);
    // SAFETY: everything is of one device, and each frame is waited for.
    unsafe {
        let mut store = Store::new(&desc, &mut allocator)?;
        let pool = device.create_command_pool(
            &vk::CommandPoolCreateInfo::default().queue_family_index(owner.queue_family()),
            None,
        )?;
        let commands = device.allocate_command_buffers(
            &vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1),
        )?;
        let queue = device.get_device_queue(owner.queue_family(), 0);
        for _level in 0..5 {
            patterns.ids().collect::<Vec<PatternId>>().into_iter().try_for_each(|id| patterns.remove(id))?;
            for index in 0..COUNT {
                patterns.add(
                    &index.to_string(),
                    Pattern::new(&if case.is_compressed { bc7(SIZE)? } else { decal(SIZE) })?,
                )?;
            }
            let mut idle = 0;
            while idle <= IN_FLIGHT {
                number += 1;
                // A game would know only of older frames that they are done.
                store.frames_done(u64::saturating_sub(number, IN_FLIGHT), &mut allocator);
                device.reset_command_pool(pool, Default::default())?;
                device.begin_command_buffer(commands[0], &Default::default())?;
                let mut frame = Frame::new(number, commands[0]);
                frame.upload_limit = case.upload_limit;
                let stats = layers.record_update(&mut store, &mut frame, &mut allocator, &patterns)?;
                device.end_command_buffer(commands[0])?;
                device.queue_submit(
                    queue,
                    &[vk::SubmitInfo::default().command_buffers(&commands)],
                    vk::Fence::null(),
                )?;
                device.queue_wait_idle(queue)?;
                let Memory { structure, patterns: atlases, transient, .. } = store.memory();
                peak = peak.max(
                    PEAK.swap(0, Relaxed).max(HEAP.load(Relaxed)) - before + (structure + atlases + transient) as usize,
                );
                (uploaded, idle) = (uploaded.max(stats.uploaded_bytes), idle + u64::from(!stats.unfinished));
            }
            for id in patterns.ids().filter(|_| case.drops_copy).collect::<Vec<PatternId>>() {
                store.drop_cpu_copy(&mut patterns, id)?;
            }
        }
        let [cpu, atlases, peak] =
            [HEAP.load(Relaxed) - before, store.memory().patterns as usize, peak].map(|bytes| bytes as f64 / texels);
        println!("  {:<34}{cpu:>8.2}{atlases:>8.2}{peak:>8.2}{:>22.1}", case.name, uploaded as f64 / 1e6);
        device.destroy_command_pool(pool, None);
        store.destroy(&mut allocator);
    }
    Ok(())
}

fn main() -> Result<()> {
    times()?;
    let device = Device::new(&DeviceOptions::default())?;
    println!("\n{}: five levels of {COUNT} patterns of 1024²", device.info().name);
    println!("bytes a texel{:>31}{:>8}{:>8}{:>22}", "CPU", "device", "peak", "largest upload, MB");
    let case = |name: &'static str| Case { name, is_compressed: false, upload_limit: UPLOAD_LIMIT, drops_copy: false };
    for case in [
        Case { upload_limit: u64::MAX, ..case("with normals, in one update") },
        case("under an upload limit"),
        Case { drops_copy: true, ..case("  and with the CPU's copy dropped") },
        Case { is_compressed: true, upload_limit: u64::MAX, ..case("BC7, in one update") },
    ] {
        memory(&device, &case)?;
    }
    Ok(device.close()?)
}
