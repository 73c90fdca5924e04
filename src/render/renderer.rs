//! Drawing a scene, frame after frame.

use ash::vk::PipelineBindPoint;
use glam::Vec4;
use gpu_allocator::vulkan::Allocator;

use super::clusters::{Binner, Clusters, Shape};
use super::far::Far;
use super::model::Model;
use super::pipeline::{Forward, Variant};
use super::queue::Submitter;
use super::statistics::Statistics;
use super::target::Target;
use super::view::{GROUND_TRUTH, Sample, View};
use super::{Device, FarBake, RenderOptions, bake};
use crate::base::color::{decode_straight, encode_straight, premultiply, straighten};
use crate::base::error::ensure;
use crate::gpu::objects::{Maker, Objects};
use crate::gpu::{Frame, LayerId, Memory, Store, StoreDesc, Timer, Timings, UpdateStats};
use crate::scene::{Baked, Instance, Scene};
use crate::surface::UvMap;
use crate::{Error, Picture, Result};

const MAX_SAMPLES: u32 = 65536;
/// How many earlier variants keep their pipelines, for a scene that goes to and fro.
const SPARE_VARIANTS: usize = 7;

/// What one frame did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FrameStats {
    /// What was uploaded for it.
    pub update: UpdateStats,
    /// Whether it baked the textures of [`RenderOptions::baked`].
    pub baked: bool,
    /// How much of each instance they show, from 0 to 1.
    pub baked_shares: Vec<f32>,
    /// The times of its passes, if the renderer is timed.
    pub timings: Option<Timings>,
    /// Each pipeline statistic with its name, if they were asked for and the device has them.
    pub statistics: Vec<(&'static str, u64)>,
}

/// Draws a scene offscreen, and waits for each frame. Between frames anything in the scene may
/// change, except that it keeps its set of patterns.
pub struct Renderer<'d> {
    pub(super) device: &'d Device,
    pub(super) allocator: Allocator,
    store: Store,
    timer: Option<Timer>,
    statistics: Option<Statistics>,
    submitter: Submitter<'d>,
    pub(super) target: Target,
    pub(super) target_objects: Objects,
    lasting: Objects,
    pub(super) options: RenderOptions,
    model: Option<(Model, Objects)>,
    forward: Option<(Forward, Objects)>,
    spares: Vec<(Forward, Objects)>,
    far: Option<(Far, Objects)>,
    binner: Option<(Binner, Objects)>,
    clusters: Option<(Clusters, Objects)>,
    layers: Vec<LayerId>,
    frame: u64,
    /// Of a frame that was submitted, and not yet waited for.
    pending: Option<FrameStats>,
    /// An update was recorded but did not run, so the device lacks what the store takes it to have.
    broken: bool,
}

impl<'d> Renderer<'d> {
    /// A renderer that has drawn nothing yet.
    pub fn new(device: &'d Device, options: &RenderOptions) -> Result<Self> {
        let samples = options.samples;
        ensure!((1..=MAX_SAMPLES).contains(&samples), "samples is {samples}: it must be from 1 to {MAX_SAMPLES}");
        let mut allocator = device.allocator()?;
        let desc = StoreDesc {
            anisotropy: options.anisotropy,
            reads: options.reads,
            animation_shader: options.animation_shader,
            ..device.store_desc()
        };
        let make = |maker: &mut Maker<'_>| Target::new(device, maker, options.size, options.msaa);
        let (target, mut target_objects) = Maker::all_or_nothing(&device.raw, &mut allocator, make)?;
        let made = Maker::all_or_nothing(&device.raw, &mut allocator, |maker| {
            // SAFETY: the description and the allocator are both this device's, which has what is asked of it.
            unsafe {
                let statistics =
                    (options.statistics && device.statistics).then(|| Statistics::new(maker)).transpose()?;
                Ok((Submitter::new(device, maker)?, statistics, Store::new(&desc, maker.allocator)?))
            }
        });
        // SAFETY: they were made just now, with this allocator.
        let ((submitter, statistics, store), lasting) =
            made.inspect_err(|_| unsafe { target_objects.destroy(&device.raw, &mut allocator) })?;
        let mut renderer = Self {
            device,
            allocator,
            store,
            timer: None,
            statistics,
            submitter,
            target,
            target_objects,
            lasting,
            options: options.clone(),
            model: None,
            forward: None,
            spares: Vec::new(),
            far: None,
            binner: None,
            clusters: None,
            layers: Vec::new(),
            frame: 0,
            pending: None,
            broken: false,
        };
        if options.timed {
            // SAFETY: the handles and the family are all this device's.
            renderer.timer =
                Some(unsafe { Timer::new(desc.instance, desc.physical_device, desc.device, device.queue_family()) }?);
        }
        Ok(renderer)
    }

    /// Draws the scene at its time, and reads the picture back.
    pub fn render(&mut self, scene: &mut Scene) -> Result<Picture> {
        let (size, count) = (self.target.size, self.options.samples);
        let mut sums = Vec::new();
        for index in 0..count {
            let picture = self.render_sample(scene, index)?;
            if count == 1 {
                return Ok(picture);
            }
            sums.resize(picture.pixels().len(), Vec4::ZERO);
            for (sum, &pixel) in sums.iter_mut().zip(picture.pixels()) {
                *sum += premultiply(decode_straight(pixel));
            }
        }
        Ok(Picture::from_fn(size, |x, y| {
            encode_straight(straighten(sums[y as usize * size.x as usize + x as usize] / count as f32))
        }))
    }

    /// Uploads what changed in the scene, and draws one frame without reading it back.
    pub fn draw(&mut self, scene: &mut Scene) -> Result<FrameStats> {
        self.submit_sample(scene, Sample::new(0, 1))?;
        self.finish_frame()?.ok_or_else(|| Error::vulkan("the frame was not submitted".into()))
    }

    pub(super) fn render_sample(&mut self, scene: &mut Scene, index: u32) -> Result<Picture> {
        self.submit_sample(scene, Sample::new(index, self.options.samples))?;
        self.finish_frame()?;
        // SAFETY: a frame was just drawn.
        unsafe { self.target.read(self.submitter) }
    }

    /// Waits for the pending frame.
    pub(super) fn finish_frame(&mut self) -> Result<Option<FrameStats>> {
        let Some(mut stats) = self.pending.take() else { return Ok(None) };
        // SAFETY: it was submitted, and is done after the wait. The allocator is the store's.
        unsafe {
            self.submitter.wait()?;
            self.broken = false;
            self.store.frames_done(self.frame, &mut self.allocator);
            stats.timings = self.timer.as_ref().map(|timer| timer.read()).transpose()?;
            stats.statistics = self.statistics.map_or(Ok(Vec::new()), |own| own.read(&self.device.raw))?;
        }
        Ok(Some(stats))
    }

    /// The scene's composite at its time, as textures of this side. It is what the fronts of the triangles
    /// show from close by, through every mask.
    pub fn bake(&mut self, scene: &mut Scene, uvs: &UvMap, size: u32) -> Result<Baked> {
        self.prepare(scene)?;
        uvs.check(&scene.mesh)?;
        // A few texels are larger than most.
        let texel = 2.0 * uvs.span(&scene.mesh) / size as f32;
        let filtered = self.options.filter && scene.sprite_layers().any(|layer| layer.needs_filter(texel));
        let variant = Variant::new(scene, &self.options, filtered).whole(scene);
        self.far.iter_mut().for_each(|(far, _)| far.baked = None);
        let Self { device, allocator, store, options, layers, .. } = self;
        let upload = |maker: &mut Maker<'_>| Model::new(scene, options, device, maker, self.submitter);
        let model = renew(&mut self.model, device, allocator, |model| model.suits(scene), upload)?;
        self.frame += 1;
        // SAFETY: every frame is waited for, so nothing is in use, and everything is this device's.
        unsafe {
            model.update(scene);
            self.submitter.run(|commands| {
                let mut frame =
                    Frame { time: scene.time(), filter: filtered, ..Frame::new(self.frame, commands.buffer) };
                store.record_update(
                    &mut frame,
                    allocator,
                    &scene.patterns,
                    layers.iter().copied().zip(&mut scene.layers),
                )?;
                self.broken = true;
                Ok(())
            })?;
            self.broken = false;
            store.frames_done(self.frame, allocator);
            let (baked, mut objects) = Maker::all_or_nothing(&device.raw, allocator, |maker| {
                let mut oven = bake::oven(maker, store, scene, (uvs, size), &variant)?;
                bake::read_back(maker, self.submitter, (&mut oven, size), (store, layers), model)
            })?;
            objects.destroy(&device.raw, allocator);
            Ok(baked)
        }
    }

    /// Waits for the last frame, checks the scene, and gives each of its layers a place in the store.
    fn prepare(&mut self, scene: &Scene) -> Result<()> {
        self.finish_frame()?;
        if self.broken {
            return Err(Error::vulkan("an earlier frame failed on the device: make a new renderer".into()));
        }
        scene.check()?;
        for id in self.layers.split_off(scene.layers.len().min(self.layers.len())) {
            self.store.remove_layer(id)?;
        }
        self.layers.resize_with(scene.layers.len(), || self.store.add_layer());
        Ok(())
    }

    pub(super) fn submit_sample(&mut self, scene: &mut Scene, sample: Sample) -> Result<()> {
        self.prepare(scene)?;
        let Self { device, allocator, store, timer, target, options, layers, .. } = self;
        let view = View::new(scene, target.size, sample, layers.iter().map(|id| id.index()));
        // Baked textures show only where texels are under a pixel wide, so they need no more than that.
        let filtered = options.filter
            && options.samples < GROUND_TRUTH
            && scene.sprite_layers().any(|layer| layer.needs_filter(view.largest_pixel));
        let variant = Variant::new(scene, options, filtered);
        let upload = |maker: &mut Maker<'_>| Model::new(scene, options, device, maker, self.submitter);
        let model = renew(&mut self.model, device, allocator, |model| model.suits(scene), upload)?;
        let compile = |maker: &mut Maker<'_>| Forward::new(maker, store, target, options, variant.clone());
        if let Some(last) = self.forward.take_if(|(last, _)| last.variant != variant) {
            let spare = self.spares.iter().position(|(spare, _)| spare.variant == variant);
            // The oldest stands in for a missing one, and so is destroyed.
            let taken = spare.or((self.spares.len() == SPARE_VARIANTS).then_some(0));
            self.forward = taken.map(|index| self.spares.remove(index));
            self.spares.push(last);
        }
        let forward = renew(&mut self.forward, device, allocator, |forward| forward.variant == variant, compile)?;
        let mut far = match &options.baked {
            Some(FarBake { uvs, size }) => Some(renew(
                &mut self.far,
                device,
                allocator,
                |far| far.variant == variant && far.model.suits(scene),
                |maker| Far::new(maker, (device, self.submitter), (store, target), scene, (uvs, *size), &variant),
            )?),
            None => None,
        };
        let mut clusters = match options.clustering {
            Some(clustering) => {
                let (shape, features) = (Shape::new(&clustering, target.size, scene, layers)?, variant.features);
                let compile = |maker: &mut Maker<'_>| Binner::new(maker, store, clustering.shader, features);
                let binner = renew(&mut self.binner, device, allocator, |own| own.features == features, compile)?;
                let current = self.clusters.as_ref().is_some_and(|(own, _)| own.shape == shape);
                let make = |maker: &mut Maker<'_>| Clusters::new(maker, (&device.limits, self.submitter), shape, scene);
                Some((binner, renew(&mut self.clusters, device, allocator, |_| current, make)?))
            }
            None => None,
        };
        let share = |(instance, &pixel): (&Instance, &f32)| {
            far.as_ref().filter(|_| instance.mask != 0 && !variant.is_selective()).map_or(0.0, |far| far.share(pixel))
        };
        let baked_shares: Vec<f32> = scene.instances.iter().zip(&view.smallest_pixels).map(share).collect();
        let live_shares: Vec<f32> = baked_shares.iter().map(|share| 1.0 - share).collect();
        let time = scene.time();
        self.frame += 1;

        // SAFETY: every frame is waited for, so nothing is in use, and everything is this device's.
        unsafe {
            model.update(scene);
            let (update, baked) = self.submitter.start(|commands| {
                self.statistics.inspect(|own| own.begin(commands));
                timer.iter_mut().for_each(|timer| timer.start(commands.buffer));
                let mut frame =
                    Frame { time, filter: filtered, timer: timer.as_mut(), ..Frame::new(self.frame, commands.buffer) };
                let update = store.record_update(
                    &mut frame,
                    allocator,
                    &scene.patterns,
                    layers.iter().copied().zip(&mut scene.layers),
                )?;
                self.broken = true;
                far.iter_mut().filter(|_| update != UpdateStats::default()).for_each(|far| far.baked = None);
                let (mut shown, mut baked) = (far.filter(|_| baked_shares.iter().any(|&share| share > 0.0)), false);
                if let Some(far) = &mut shown {
                    far.model.update(scene);
                    baked = far.refresh(commands, (store, layers), scene, model)?;
                    timer.iter_mut().filter(|_| baked).for_each(|timer| timer.mark(commands.buffer, "bake"));
                }
                if let Some((binner, clusters)) = &mut clusters {
                    clusters.record(commands, binner, store, &view);
                    timer.iter_mut().for_each(|timer| timer.mark(commands.buffer, "bin"));
                    let (graphics, sets) = (PipelineBindPoint::GRAPHICS, [clusters.set]);
                    commands.device.cmd_bind_descriptor_sets(commands.buffer, graphics, forward.layout, 3, &sets, &[]);
                }
                target.pass(commands, scene.background, || {
                    // Front faces go first, so that the depth test spares most back faces their shading.
                    forward.draw(commands, (store, model, &view), false, &live_shares);
                    if let Some(far) = shown {
                        far.forward.draw(commands, (store, &far.model, &view), false, &baked_shares);
                    }
                    // Textures hold only what the fronts show.
                    forward.draw(commands, (store, model, &view), true, &vec![1.0; live_shares.len()]);
                });
                timer.iter_mut().for_each(|timer| timer.mark(commands.buffer, "draw"));
                self.statistics.inspect(|own| own.end(commands));
                Ok((update, baked))
            })?;
            self.pending = Some(FrameStats { update, baked, baked_shares, timings: None, statistics: Vec::new() });
            // A frame whose lists did not fit is drawn again.
            if let Some((clusters, clustering)) = clusters.map(|(_, own)| own).zip(options.clustering.as_mut()) {
                self.submitter.wait()?;
                if clusters.needed() > clustering.capacity {
                    clustering.capacity = clusters.needed().saturating_add(clusters.needed() / 8);
                    return self.submit_sample(scene, sample);
                }
            }
            Ok(())
        }
    }

    /// Gives the tool's baseline `clustered` another grid, and returns the last. It is no part of the library's interface.
    #[doc(hidden)]
    pub fn set_cluster_grid(&mut self, grid: [u32; 2]) -> Option<[u32; 2]> {
        let clustering = self.options.clustering.as_mut()?;
        clustering.capacity = clustering.capacity.min(1 << 20);
        Some(std::mem::replace(&mut clustering.grid, grid.map(|count| count.max(1))))
    }

    /// The device memory held for sprites and patterns.
    pub fn memory(&self) -> Memory {
        self.store.memory()
    }

    /// The bytes of device memory held for the mesh.
    pub fn mesh_bytes(&self) -> u64 {
        self.model.as_ref().map_or(0, |(_, objects)| objects.bytes())
    }
}

/// What `slot` holds, made anew unless it is still `current`. No frame may be in flight.
fn renew<'a, T>(
    slot: &'a mut Option<(T, Objects)>,
    device: &Device,
    allocator: &mut Allocator,
    current: impl FnOnce(&T) -> bool,
    make: impl FnOnce(&mut Maker<'_>) -> Result<T>,
) -> Result<&'a mut T> {
    if let Some((_, mut objects)) = slot.take_if(|(old, _)| !current(old)) {
        // SAFETY: the renderer waits for each frame, and made these with this allocator.
        unsafe { objects.destroy(&device.raw, allocator) };
    }
    let made = match slot.take() {
        Some(kept) => kept,
        None => Maker::all_or_nothing(&device.raw, allocator, make)?,
    };
    Ok(&mut slot.insert(made).0)
}

impl Drop for Renderer<'_> {
    fn drop(&mut self) {
        // After a failure the device is lost, or has only had something to say.
        if let Err(Error::Validation(messages)) = self.finish_frame() {
            messages.into_iter().for_each(|message| self.device.instance.log.push(message));
        }
        let spares = self.spares.iter_mut().map(|made| &mut made.1);
        let owners = [
            self.clusters.as_mut().map(|made| &mut made.1),
            self.binner.as_mut().map(|made| &mut made.1),
            self.far.as_mut().map(|made| &mut made.1),
            self.forward.as_mut().map(|made| &mut made.1),
            self.model.as_mut().map(|made| &mut made.1),
            Some(&mut self.target_objects),
            Some(&mut self.lasting),
        ];
        // SAFETY: every frame was waited for, and everything came from this device and allocator.
        unsafe {
            owners
                .into_iter()
                .flatten()
                .chain(spares)
                .for_each(|objects| objects.destroy(&self.device.raw, &mut self.allocator));
            self.timer.iter_mut().for_each(|timer| timer.destroy());
            self.store.destroy(&mut self.allocator);
        }
        for leak in self.allocator.generate_report().allocations {
            self.device.instance.log.push(format!("{} bytes leaked: {}", leak.size, leak.name));
        }
    }
}
