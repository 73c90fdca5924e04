//! What a game's run-time calls cost, each against its alternative in the same run.

#[path = "../build/glslc.rs"]
mod glslc;
#[path = "../tests/suite/support/spawner.rs"]
mod spawner;

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use spawner::{Spawner, Wanted};
use texsprite::ash::vk;
use texsprite::glam::{Vec3, Vec4, vec3};
use texsprite::gpu::{Classes, Coverage, CoverageDesc, Frame, Layers, Store, Timer, Timings};
use texsprite::gpu_allocator::vulkan::Allocator;
use texsprite::render::{Device, DeviceOptions};
use texsprite::sprites::{
    Features, GpuSpriteLayer, GpuSpriteOptions, LayerOptions, Lifetime, Pattern, PatternId, Patterns, Projector,
    Scatter, Sprite, SpriteLayer,
};
use texsprite::surface::{Bounds, Mesh};
use texsprite::{Error, Result};

const SPRITES: usize = 100_000;
const NEW_IN_A_FRAME: usize = 10_000;
/// The frames that are measured once the layer is full.
const FRAMES: usize = 11;
const ROUNDS: usize = 11;

fn main() -> Result<()> {
    let (device, mut patterns) = (Device::new(&DeviceOptions::default())?, Patterns::new());
    let disc = patterns.add("disc", Pattern::builtin("disc")?)?;
    println!("{} ({})", device.info().name, device.info().driver);
    following(&patterns, disc)?;
    let mut host = Host::new(&device)?;
    dead_sprites(&mut host, &patterns, disc)?;
    spawning(&device, &mut host, &patterns, disc)?;
    host.destroy();
    saving(&mut patterns, disc)?;
    device.close()
}

fn ms_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1e3
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The square ±1, in `side` × `side` squares.
fn grid(side: u32) -> Result<Mesh> {
    let along = |step: u32| 2.0 * step as f32 / side as f32 - 1.0;
    let positions = (0..(side + 1).pow(2)).map(|at| vec3(along(at % (side + 1)), along(at / (side + 1)), 0.0));
    let corners = (0..side * side).map(|square| square + square / side);
    let triangles = corners.flat_map(|at| [[at, at + 1, at + side + 2], [at, at + side + 2, at + side + 1]]);
    Mesh::new(positions.collect(), triangles.collect())
}

/// Inserting 500 impacts one by one, with each projector.
fn following(patterns: &Patterns, disc: PatternId) -> Result<()> {
    println!("\nAn impact, in µs: parallel, following the surface, and their ratio");
    let cube = Mesh::builtin("cube")?;
    let wall =
        || Mesh::new(cube.positions().iter().map(|at| at * vec3(1.0, 1.0, 0.005)).collect(), cube.triangles().to_vec());
    let middle = Bounds { min: Vec3::splat(-0.9), max: Vec3::splat(0.9) };
    let grounds = [
        ("flat, 2 triangles", grid(1)?, None),
        ("flat, 8 triangles under a sprite", grid(64)?, None),
        ("flat, 128 under a sprite", grid(256)?, None),
        ("a thin wall, away from its edges", wall()?, Some(middle)),
        ("a thin wall, edges included", wall()?, None),
        ("a knot", Mesh::builtin("knot")?, None),
    ];
    for (name, mesh, bounds) in grounds {
        let (mesh, mut scatter) = (Arc::new(mesh), Scatter::new(500));
        (scatter.size, scatter.bounds) = (Some(0.0625..=0.0625), bounds);
        let sprites = scatter.place(&mesh, patterns, &[disc])?;
        let mut times = [Vec::new(), Vec::new()];
        for _ in 0..ROUNDS {
            for (times, projector) in times.iter_mut().zip([Projector::Parallel, Projector::SURFACE]) {
                let (mut layer, start) =
                    (SpriteLayer::on_surface(mesh.clone(), LayerOptions::default())?, Instant::now());
                sprites
                    .iter()
                    .try_for_each(|sprite| layer.insert(patterns, sprite.with_projector(projector)).map(drop))?;
                times.push(ms_since(start) * 1e3 / sprites.len() as f64);
            }
        }
        let [parallel, surface] = times.map(median);
        println!("  {name:34} {parallel:7.1} {surface:7.1} {:6.1}", surface / parallel);
    }
    Ok(())
}

/// A store whose frames are submitted and waited for one by one.
struct Host<'d> {
    device: &'d texsprite::ash::Device,
    queue: vk::Queue,
    pool: vk::CommandPool,
    commands: vk::CommandBuffer,
    allocator: Allocator,
    store: Store,
    timer: Timer,
    frames: u64,
}

impl<'d> Host<'d> {
    fn new(owner: &'d Device) -> Result<Self> {
        let (desc, family, mut allocator) = (owner.store_desc(), owner.queue_family(), owner.allocator()?);
        let (device, fail) = (desc.device, |code: vk::Result| Error::failed("make a command buffer", code));
        // SAFETY: the handles belong together.
        unsafe {
            let pool = vk::CommandPoolCreateInfo::default().flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
            let pool = device.create_command_pool(&pool.queue_family_index(family), None).map_err(fail)?;
            let request = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let commands = device.allocate_command_buffers(&request).map_err(fail)?[0];
            let (store, timer) =
                (Store::new(&desc, &mut allocator)?, Timer::new(desc.instance, desc.physical_device, device, family)?);
            Ok(Self {
                device,
                queue: device.get_device_queue(family, 0),
                pool,
                commands,
                allocator,
                store,
                timer,
                frames: 0,
            })
        }
    }

    /// Returns the CPU's milliseconds for `record`, and the device's for the passes that it has marked.
    fn frame(
        &mut self,
        record: impl FnOnce(&mut Store, &mut Frame<'_>, &mut Allocator) -> Result<()>,
    ) -> Result<(f64, Timings)> {
        let (device, commands, fail) =
            (self.device, [self.commands], |code: vk::Result| Error::failed("run a frame", code));
        self.frames += 1;
        // SAFETY: the last frame was waited for.
        unsafe {
            device.begin_command_buffer(self.commands, &Default::default()).map_err(fail)?;
            self.timer.start(self.commands);
            let (mut frame, start) = (Frame::new(self.frames, self.commands), Instant::now());
            (frame.time, frame.timer) = (100.0 + self.frames as f64 / 60.0, Some(&mut self.timer));
            record(&mut self.store, &mut frame, &mut self.allocator)?;
            let cpu_ms = ms_since(start);
            device.end_command_buffer(self.commands).map_err(fail)?;
            device
                .queue_submit(self.queue, &[vk::SubmitInfo::default().command_buffers(&commands)], vk::Fence::null())
                .map_err(fail)?;
            device.queue_wait_idle(self.queue).map_err(fail)?;
            self.store.frames_done(self.frames, &mut self.allocator);
            Ok((cpu_ms, self.timer.read()?))
        }
    }

    fn destroy(mut self) {
        // SAFETY: every frame was waited for.
        unsafe {
            self.store.destroy(&mut self.allocator);
            self.timer.destroy();
            self.device.destroy_command_pool(self.pool, None);
        }
    }
}

/// Frames of 100 layers whose sprites have all expired, and of 100 whose sprites are all fading.
fn dead_sprites(host: &mut Host<'_>, patterns: &Patterns, disc: PatternId) -> Result<()> {
    println!("\n100 layers of 200 sprites, in ms a frame: the CPU, the device, and the passes that ran");
    let mesh = Arc::new(Mesh::builtin("sphere")?);
    let mut sprites = Scatter::new(200).place(&mesh, patterns, &[disc])?;
    for (name, seconds) in [("expired", 1.0), ("fading", 1000.0)] {
        sprites
            .iter_mut()
            .for_each(|sprite| sprite.animation.lifetime = Some(Lifetime::new(0.0, seconds, 0.0, seconds)));
        let (mut layer, mut layers) = (SpriteLayer::on_surface(mesh.clone(), LayerOptions::default())?, Layers::new());
        layer.insert_all(patterns, &sprites)?;
        let ids: Vec<_> = (0..100).map(|_| layers.insert(&mut host.store, layer.clone())).collect();
        let mut update = |_| {
            // SAFETY: the frame is as its fields say, and the allocator is the store's.
            host.frame(|store, frame, allocator| unsafe {
                layers.record_update(store, frame, allocator, patterns).map(drop)
            })
        };
        let frames = (0..FRAMES).map(&mut update).collect::<Result<Vec<_>>>()?;
        let passes: Vec<&str> =
            frames[FRAMES - 1].1.passes.iter().map(|(pass, _)| *pass).filter(|&pass| pass != "upload").collect();
        let (cpu, device) = frames.iter().map(|(cpu, timings)| (*cpu, timings.frame_ms)).unzip();
        println!("  {name:8} {:8.4} {:8.2}  {passes:?}", median(cpu), median(device));
        ids.into_iter().try_for_each(|id| layers.remove(&mut host.store, id).map(drop))?;
    }
    Ok(())
}

/// The same sprites from a shader, and from the CPU in both of its ways. No layer has MIP levels.
fn spawning(device: &Device, host: &mut Host<'_>, patterns: &Patterns, disc: PatternId) -> Result<()> {
    let (mesh, mut layers, filling) = (Arc::new(Mesh::builtin("sphere")?), Layers::new(), SPRITES / NEW_IN_A_FRAME);
    let size = (mesh.area() / SPRITES as f64).sqrt() as f32;
    let points = mesh.spread_points((filling + FRAMES) * NEW_IN_A_FRAME, 1)?;
    let list: Vec<Wanted> =
        points.iter().map(|point| Wanted::new(point.position, point.normal, size, Vec4::ONE)).collect();
    let (mut options, style) =
        (GpuSpriteOptions::new(SPRITES as u32, size), Sprite::facing(disc, Vec3::ZERO, Vec3::Z, 1.0, 0.0));
    options.features = Features::NONE;
    let mut layer = GpuSpriteLayer::on_surface(mesh.clone(), options)?;
    layer.add_style(patterns, style)?;
    let (bytes, id) = (layer.structure_bytes(), layers.insert(&mut host.store, layer));
    // SAFETY: the allocator is the store's.
    let queue = unsafe { host.store.sprite_queue(&mut host.allocator, id, layers.get(id)?.as_gpu_sprites()?) }?;
    let glsl = Path::new(env!("CARGO_MANIFEST_DIR")).join("glsl");
    let spirv =
        glslc::compile(&glsl.join("tests/spawner.comp"), &["-O", &format!("-I{}", glsl.join("include").display())]);
    let spawner = Spawner::new(device, &spirv.map_err(Error::Invalid)?, queue, &list);
    let range = |frame: usize| frame * NEW_IN_A_FRAME..(frame + 1) * NEW_IN_A_FRAME;
    let mut spawned = Vec::new();
    for number in 0..=filling + FRAMES {
        // SAFETY: the frame is as its fields say, and the allocator is the store's.
        spawned.push(host.frame(|store, frame, allocator| unsafe {
            number.checked_sub(1).into_iter().for_each(|number| spawner.record(frame.commands, range(number)));
            layers.record_update(store, frame, allocator, patterns).map(drop)
        })?);
    }
    let sprites: Vec<Sprite> = (0..filling + FRAMES)
        .flat_map(|frame| spawner.in_order(range(frame)))
        .map(|own| own.sprite(&[style]))
        .collect();
    spawner.finish();
    println!("\n{SPRITES} sprites, {NEW_IN_A_FRAME} of them new, in ms a frame: the CPU, and the device's timestamps");
    let report = |name: &str, frames: &[(f64, Timings)]| {
        let (cpu, device) = frames.iter().map(|(cpu, timings)| (*cpu, timings.frame_ms)).unzip();
        println!("  {name:34} {:8.2} {:8.2}", median(cpu), median(device));
    };
    report("spawned by a shader", &spawned[filling + 1..]);

    let mut options = LayerOptions::default();
    (options.filter, options.features) = (false, Features::NONE);
    let other = layers.insert(&mut host.store, SpriteLayer::on_surface(mesh.clone(), options)?);
    for (name, rebuilds) in [("inserted and removed one by one", false), ("built anew by insert_all", true)] {
        let (mut own, mut frames) = (SpriteLayer::on_surface(mesh.clone(), options)?, Vec::new());
        let mut ids = own.insert_all(patterns, &sprites[..SPRITES])?.id;
        for number in 0..FRAMES {
            frames.push(host.frame(|store, frame, allocator| {
                if rebuilds {
                    own = SpriteLayer::on_surface(mesh.clone(), options)?;
                    own.insert_all(patterns, &sprites[range(number + 1).start..][..SPRITES])?;
                } else {
                    for place in range(number) {
                        own.remove(ids[place])?;
                        ids.push(own.insert(patterns, sprites[SPRITES + place])?.id);
                    }
                }
                // SAFETY: the frame is as its fields say, and the allocator is the store's.
                unsafe { store.record_update(frame, allocator, patterns, [(other, &mut own)]).map(drop) }
            })?);
        }
        report(name, &frames);
    }
    println!(
        "  The spawned layer takes {} bytes a sprite, and its queue {}",
        bytes / SPRITES,
        queue.range as usize / SPRITES
    );

    let (constants, mut desc) =
        (host.store.specialization().only_layers([layers.get(id)?]), CoverageDesc::new(&mesh, Classes::Tags(&[0])));
    desc.constants = Some(&constants);
    println!("\nMeasuring their area at {} points, in ms: the CPU, and the device's timestamps", desc.points);
    // SAFETY: the allocator is the store's, the frames are as their fields say, and each is waited for.
    unsafe {
        let mut coverage = Coverage::new(&host.store, &mut host.allocator, &desc)?;
        for (name, id) in [("in the spawned layer", id), ("in the CPU's layer", other)] {
            let frames = (0..FRAMES).map(|_| host.frame(|store, frame, _| coverage.record(store, frame, &[id])));
            report(name, &frames.collect::<Result<Vec<_>>>()?);
            println!("    {:.3?}", coverage.read(&host.store).map(|areas| areas.of_class[0] / areas.total));
        }
        coverage.destroy(&host.store, &mut host.allocator);
    }
    Ok(())
}

fn saving(patterns: &mut Patterns, disc: PatternId) -> Result<()> {
    let mesh = Arc::new(Mesh::builtin("sphere")?);
    let mut layer = SpriteLayer::on_surface(mesh.clone(), LayerOptions::default())?;
    layer.insert_all(patterns, &Scatter::new(SPRITES).place(&mesh, patterns, &[disc])?)?;
    let start = Instant::now();
    let (bytes, saving) = (layer.to_bytes(patterns)?, ms_since(start));
    let start = Instant::now();
    layer.load(patterns, &bytes, 0.0)?;
    let each = bytes.len() as f64 / SPRITES as f64;
    println!(
        "\n{SPRITES} scattered sprites: {each:.1} bytes each, saved in {saving:.0} ms, loaded in {:.0} ms",
        ms_since(start)
    );
    Ok(())
}
