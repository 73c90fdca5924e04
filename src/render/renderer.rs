//! Drawing a scene, frame after frame.

use std::sync::Arc;

use glam::{UVec2, Vec3, Vec4};
use gpu_allocator::vulkan::Allocator;

use super::Device;
use super::geometry::Geometry;
use super::pipeline::{FRAGMENT_SHADER, Forward, Fragment, Variant};
use super::queue::Submitter;
use super::target::Target;
use super::view::{GROUND_TRUTH, Sample, View};
use crate::base::color::{linear_to_srgb, premultiply, srgb_to_linear, unorm8};
use crate::base::error::ensure;
use crate::gpu::objects::{Maker, Objects};
use crate::gpu::{Anisotropy, Frame, LayerId, Memory, Reads, Store, StoreDesc, Timer, Timings, UpdateStats};
use crate::scene::{Picture, Scene};
use crate::sprites::Pattern;
use crate::{Error, Result};

const MAX_SAMPLES: u32 = 65536;

/// What a renderer draws to, and how. Start from [`Self::new`], and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct RenderOptions {
    /// The picture's width and height.
    pub size: UVec2,
    /// Whether frames are timed, which some devices cannot do. Default: false.
    pub timed: bool,
    /// How many frames a picture is the mean of, each shifted within the pixel and with a footprint
    /// to match. From 64 up, the trees' MIP levels are left out. Default: 1.
    pub samples: u32,
    /// Whether the trees' MIP levels are used. Default: true.
    pub filter: bool,
    /// As in [`StoreDesc`].
    pub anisotropy: Option<Anisotropy>,
    /// As in [`StoreDesc`].
    pub reads: Option<Reads>,
    fragment: Fragment,
    animation_shader: Option<&'static [u8]>,
}

impl RenderOptions {
    /// The defaults for a picture of this size.
    pub fn new(size: UVec2) -> Self {
        let fragment = Fragment { spirv: FRAGMENT_SHADER, constants: Vec::new(), texture: None };
        Self {
            size,
            timed: false,
            samples: 1,
            filter: true,
            anisotropy: None,
            reads: None,
            fragment,
            animation_shader: None,
        }
    }

    /// As [`StoreDesc::animation_shader`].
    ///
    /// # Safety
    /// `spirv` is a valid compute shader, built on this version's animate.glsl.
    #[must_use]
    pub unsafe fn with_animation_shader(self, spirv: &'static [u8]) -> Self {
        Self { animation_shader: Some(spirv), ..self }
    }

    /// For the tool's baselines, and no part of the library's interface.
    ///
    /// # Safety
    /// `spirv` is a fragment shader built on this version's glsl/passes/forward.glsl.
    #[doc(hidden)]
    #[must_use]
    pub unsafe fn with_fragment_shader(
        self,
        spirv: &'static [u8],
        constants: &[(u32, u32)],
        texture: Option<Pattern>,
    ) -> Self {
        Self { fragment: Fragment { spirv, constants: constants.to_vec(), texture }, filter: false, ..self }
    }
}

/// What one frame did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FrameStats {
    /// What was uploaded for it.
    pub update: UpdateStats,
    /// The times of its passes, if the renderer is timed.
    pub timings: Option<Timings>,
}

/// Draws a scene offscreen, and waits for each frame. Between frames anything in the scene may
/// change, except that it keeps its set of patterns.
pub struct Renderer<'d> {
    device: &'d Device,
    allocator: Allocator,
    store: Store,
    timer: Option<Timer>,
    submitter: Submitter<'d>,
    target: Target,
    lasting: Objects,
    options: RenderOptions,
    geometry: Option<(Geometry, Objects)>,
    forward: Option<(Forward, Objects)>,
    layers: Vec<LayerId>,
    frame: u64,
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
        let ((submitter, target, store), lasting) = Maker::all_or_nothing(&device.raw, &mut allocator, |maker| {
            let (submitter, target) = (Submitter::new(device, maker)?, Target::new(device, maker, options.size)?);
            // SAFETY: the description and the allocator are both this device's.
            Ok((submitter, target, unsafe { Store::new(&desc, maker.allocator) }?))
        })?;
        let mut renderer = Self {
            device,
            allocator,
            store,
            timer: None,
            submitter,
            target,
            lasting,
            options: options.clone(),
            geometry: None,
            forward: None,
            layers: Vec::new(),
            frame: 0,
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
            self.draw_sample(scene, Sample::new(index, count))?;
            // SAFETY: a frame was just drawn.
            let picture = unsafe { self.target.read(self.submitter) }?;
            if count == 1 {
                return Ok(picture);
            }
            sums.resize(picture.pixels().len(), Vec4::ZERO);
            for (sum, &[r, g, b, a]) in sums.iter_mut().zip(picture.pixels()) {
                *sum += premultiply(Vec3::from([r, g, b].map(srgb_to_linear)).extend(f32::from(a) / 255.0));
            }
        }
        Ok(Picture::from_fn(size, |x, y| {
            let sum = sums[y as usize * size.x as usize + x as usize];
            let [r, g, b] = (sum.truncate() / sum.w.max(1e-9)).to_array().map(linear_to_srgb);
            [r, g, b, unorm8(sum.w / count as f32)]
        }))
    }

    /// Uploads what changed in the scene, and draws one frame without reading it back.
    pub fn draw(&mut self, scene: &mut Scene) -> Result<FrameStats> {
        self.draw_sample(scene, Sample::new(0, 1))
    }

    fn draw_sample(&mut self, scene: &mut Scene, sample: Sample) -> Result<FrameStats> {
        if self.broken {
            return Err(Error::Vulkan("an earlier frame failed on the device: make a new renderer".into()));
        }
        scene.check()?;
        for id in self.layers.split_off(scene.layers.len().min(self.layers.len())) {
            self.store.remove_layer(id)?;
        }
        self.layers.resize_with(scene.layers.len(), || self.store.add_layer());

        let Self { device, allocator, store, timer, target, options, .. } = self;
        let view = View::new(scene, target.size, sample, self.layers.iter().map(|id| id.index()));
        let filtered = options.filter
            && options.samples < GROUND_TRUTH
            && scene.layers.iter().any(|layer| layer.needs_filter(view.largest_pixel));
        let (variant, deforms) = (Variant::new(scene, target.size, filtered), scene.pose().is_some());
        let same_mesh = |geometry: &Geometry| Arc::ptr_eq(&geometry.mesh, &scene.mesh) && geometry.deforms() == deforms;
        let upload = |maker: &mut Maker<'_>| Geometry::new(&scene.mesh, deforms, maker, self.submitter);
        let geometry = renew(&mut self.geometry, device, allocator, same_mesh, upload)?;
        let compile = |maker: &mut Maker<'_>| {
            Forward::new(maker, self.submitter, store, target, &options.fragment, variant.clone())
        };
        let forward = renew(&mut self.forward, device, allocator, |forward| forward.variant == variant, compile)?;
        let time = scene.time();
        self.frame += 1;

        // SAFETY: every frame is waited for, so nothing is in use, and everything is this device's.
        unsafe {
            scene.pose().inspect(|pose| geometry.pose(pose));
            let update = self.submitter.run(|commands| {
                timer.iter_mut().for_each(|timer| timer.start(commands.buffer));
                let mut frame =
                    Frame { time, filter: filtered, timer: timer.as_mut(), ..Frame::new(self.frame, commands.buffer) };
                let update = store.record_update(
                    &mut frame,
                    allocator,
                    &scene.patterns,
                    self.layers.iter().copied().zip(&mut scene.layers),
                )?;
                self.broken = true;
                target.pass(commands, scene.background, || forward.draw(commands, store, geometry, &view));
                timer.iter_mut().for_each(|timer| timer.mark(commands.buffer, "draw"));
                Ok(update)
            })?;
            self.broken = false;
            store.frames_done(self.frame, allocator);
            Ok(FrameStats { update, timings: timer.as_ref().map(|timer| timer.read()).transpose()? })
        }
    }

    /// The device memory held for sprites and patterns.
    pub fn memory(&self) -> Memory {
        self.store.memory()
    }

    /// The bytes of device memory held for the mesh.
    pub fn mesh_bytes(&self) -> u64 {
        self.geometry.as_ref().map_or(0, |(_, objects)| objects.bytes())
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
        let owners = [
            self.forward.as_mut().map(|made| &mut made.1),
            self.geometry.as_mut().map(|made| &mut made.1),
            Some(&mut self.lasting),
        ];
        // SAFETY: every frame was waited for, and everything came from this device and allocator.
        unsafe {
            owners.into_iter().flatten().for_each(|objects| objects.destroy(&self.device.raw, &mut self.allocator));
            self.timer.iter_mut().for_each(|timer| timer.destroy());
            self.store.destroy(&mut self.allocator);
        }
        for leak in self.allocator.generate_report().allocations {
            self.device.instance.log.push(format!("{} bytes leaked: {}", leak.size, leak.name));
        }
    }
}
