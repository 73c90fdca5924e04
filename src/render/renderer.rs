//! Drawing a scene, frame after frame.

use glam::Vec4;
use gpu_allocator::vulkan::Allocator;

use super::hook::Hook;
use super::queue::Submitter;
use super::resources::Resources;
use super::statistics::Statistics;
use super::surface_cache::SceneCache;
use super::target::Target;
use super::view::Sample;
use super::{Device, RenderOptions};
use crate::base::color::{decode_straight, encode_straight, premultiply, straighten};
use crate::base::error::ensure;
use crate::gpu::factory::{Factory, spirv_words};
use crate::gpu::objects::{Objects, Owned};
use crate::gpu::{CacheStats, LayerId, Memory, Store, StoreDesc, Timer, Timings, UpdateStats, has_compressed_atlases};
use crate::scene::Scene;
use crate::{Error, Picture, Result};

const MAX_SAMPLES: u32 = 65536;

/// What one frame did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FrameStats {
    /// What was uploaded for it.
    pub update: UpdateStats,
    /// Whether it baked the textures of [`RenderOptions::baked`].
    pub baked: bool,
    /// How much of each instance those textures show, from 0 to 1.
    pub baked_shares: Vec<f32>,
    /// The times of its passes, if the renderer is timed.
    pub timings: Option<Timings>,
    /// Each pipeline statistic with its name, if they were asked for and the device has them.
    pub statistics: Vec<(&'static str, u64)>,
    /// How many submissions it was split into: see [`RenderOptions::work_limit`].
    pub submissions: u32,
}

/// Draws a scene offscreen, and waits for each frame. Between frames anything in the scene may
/// change, except that it keeps its set of patterns.
pub struct Renderer<'d> {
    pub(super) device: &'d Device,
    pub(super) allocator: Allocator,
    pub(super) store: Store,
    pub(super) timer: Option<Timer>,
    pub(super) statistics: Option<Statistics>,
    pub(super) submitter: Submitter<'d>,
    pub(super) target: Owned<Target>,
    /// The objects of the submitter and of the statistics.
    permanent: Objects,
    pub(super) options: RenderOptions,
    pub(super) hook: Option<Hook>,
    pub(super) resources: Resources,
    pub(super) cache: Option<SceneCache>,
    /// The places of the scene's layers in the store.
    pub(super) layers: Vec<LayerId>,
    /// The number of the last frame.
    pub(super) frame: u64,
    /// The stats of a frame that was submitted, and not yet waited for.
    pub(super) pending: Option<FrameStats>,
    /// Set from when an update is recorded until it has run. If that frame fails, the store no longer knows what the
    /// device has.
    pub(super) update_lost: bool,
}

impl<'d> Renderer<'d> {
    /// A renderer that has drawn nothing yet.
    pub fn new(device: &'d Device, options: &RenderOptions) -> Result<Self> {
        let samples = options.samples;
        ensure!((1..=MAX_SAMPLES).contains(&samples), "samples is {samples}: it must be from 1 to {MAX_SAMPLES}");
        ensure!(
            options.cache.is_none() || options.fragment_shader.is_none() && options.baked.is_none(),
            "a renderer with a surface cache can have neither baked textures nor a fragment shader of yours"
        );
        if options.cache.is_some() {
            super::surface_cache::check_limits(&device.limits)?;
        }
        let mut allocator = device.allocator()?;
        let desc = StoreDesc {
            lookup_stages: Some(ash::vk::ShaderStageFlags::FRAGMENT),
            anisotropy: options.anisotropy,
            reads: options.reads,
            filter_budget: options.filter_budget,
            animation_shader: options.animation_shader,
            pipeline_flags: if options.statistics { device.statistics_flags() } else { Default::default() },
            compressed_patterns: true,
            decodes_patterns: match (options.fragment_shader, options.filter) {
                // The host's shader need not have been built for them.
                (Some(shader), _) if !has_compressed_atlases(&spirv_words(shader)?)? => Some(true),
                // No pass then samples them, so every driver can keep them.
                (_, false) => Some(false),
                (_, true) => None,
            },
            ..device.store_desc()
        };
        let make = |factory: &mut Factory<'_>| Target::new(device, factory, options.size, options.msaa);
        let mut target = Factory::all_or_nothing(&device.raw, &mut allocator, make)?;
        let made = Factory::all_or_nothing(&device.raw, &mut allocator, |factory| {
            // SAFETY: the description and the allocator are both this device's, which has what is asked of it.
            unsafe {
                let statistics =
                    if options.statistics && device.statistics { Some(Statistics::new(factory)?) } else { None };
                Ok((Submitter::new(device, factory)?, statistics, Store::new(&desc, factory.allocator)?))
            }
        });
        if made.is_err() {
            // SAFETY: they were made just now, with this allocator.
            unsafe { target.objects.destroy(&device.raw, &mut allocator) };
        }
        let Owned { value: (submitter, statistics, store), objects: permanent } = made?;
        let mut renderer = Self {
            device,
            allocator,
            store,
            timer: None,
            statistics,
            submitter,
            target,
            permanent,
            options: options.clone(),
            hook: None,
            resources: Resources::default(),
            cache: None,
            layers: Vec::new(),
            frame: 0,
            pending: None,
            update_lost: false,
        };
        if options.timed {
            // SAFETY: the handles and the family are all this device's.
            renderer.timer =
                Some(unsafe { Timer::new(desc.instance, desc.physical_device, desc.device, device.queue_family()) }?);
        }
        Ok(renderer)
    }

    /// Draws the scene at its time, and reads the image back.
    pub fn render(&mut self, scene: &mut Scene) -> Result<Picture> {
        let (size, count) = (self.options.size, self.options.samples);
        let mut sums = Vec::new();
        for index in 0..count {
            let image = self.render_sample(scene, index)?;
            if count == 1 {
                return Ok(image);
            }
            sums.resize(image.pixels().len(), Vec4::ZERO);
            for (sum, &pixel) in sums.iter_mut().zip(image.pixels()) {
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
        unsafe { self.target.value.read(self.submitter) }
    }

    /// The device memory held for sprites and patterns.
    pub fn memory(&self) -> Memory {
        self.store.memory()
    }

    /// What [`RenderOptions::cache`] did for the last frame. None if that had no layer which it could hold.
    pub fn cache_stats(&self) -> Option<CacheStats> {
        self.cache.as_ref()?.stats
    }

    /// The bytes of device memory held for [`RenderOptions::cache`].
    pub fn cache_bytes(&self) -> u64 {
        self.cache.as_ref().map_or(0, |own| own.cache.memory())
    }

    /// The bytes of device memory held for the mesh.
    pub fn mesh_bytes(&self) -> u64 {
        self.resources.model.bytes()
    }
}

impl Drop for Renderer<'_> {
    fn drop(&mut self) {
        // Any other failure means that the device is lost, and then its objects may be destroyed too.
        if let Err(Error::Validation(messages)) = self.finish_frame() {
            messages.into_iter().for_each(|message| self.device.instance.log.push(message));
        }
        let (device, allocator) = (&self.device.raw, &mut self.allocator);
        // SAFETY: every frame was waited for, and everything came from this device and allocator.
        unsafe {
            if let Some(Hook { pass: Some(pass), .. }) = &mut self.hook {
                pass.destroy(device, allocator);
            }
            self.resources.destroy(device, allocator);
            self.target.objects.destroy(device, allocator);
            self.permanent.destroy(device, allocator);
            if let Some(timer) = &mut self.timer {
                timer.destroy();
            }
            if let Some(own) = &mut self.cache {
                own.cache.destroy(&self.store, allocator);
            }
            self.store.destroy(allocator);
        }
        for leak in self.allocator.generate_report().allocations {
            self.device.instance.log.push(format!("{} bytes leaked: {}", leak.size, leak.name));
        }
    }
}
