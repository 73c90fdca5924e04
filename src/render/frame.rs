//! One frame of a renderer: getting its resources, recording it, submitting it and waiting for it.

use ash::vk::PipelineBindPoint;

use super::far::Far;
use super::hook::{Hook, HookFrame};
use super::pipeline::{Draw, Faces, PipelineInputs};
use super::resources::FrameResources;
use super::target::Target;
use super::variant::Variant;
use super::view::{GROUND_TRUTH_SAMPLES, Sample, View, drawn_pose};
use super::{FrameStats, Renderer};
use crate::abi::renderer::HOOK_SET;
use crate::gpu::barrier::Commands;
use crate::gpu::{Frame, LayerId, Store, Timer, UpdateStats};
use crate::scene::Scene;
use crate::{Error, Result};

impl Renderer<'_> {
    /// Submits a frame. It waits for the one before, and waits for this one only if the hook has a pass.
    pub(super) fn submit_sample(&mut self, scene: &mut Scene, sample: Sample) -> Result<()> {
        loop {
            self.begin_frame(scene)?;
            let view = View::new(scene, self.options.size, sample, self.layers.iter().map(|id| id.index()));
            let variant = self.variant(scene, &view);
            self.prepare_hook(scene, &variant)?;
            self.pending = Some(self.record_and_submit(scene, &view, &variant)?);
            if !self.hook_needs_redraw()? {
                return Ok(());
            }
        }
    }

    /// Waits for the pending frame, if there is one.
    pub(super) fn finish_frame(&mut self) -> Result<Option<FrameStats>> {
        let Some(mut stats) = self.pending.take() else { return Ok(None) };
        // SAFETY: it was submitted, and is done after the wait. The allocator is the store's.
        unsafe {
            self.submitter.wait()?;
            self.update_lost = false;
            self.store.frames_done(self.frame, &mut self.allocator);
            if let Some(timer) = &self.timer {
                stats.timings = Some(timer.read()?);
            }
            if let Some(statistics) = self.statistics {
                stats.statistics = statistics.read(&self.device.raw)?;
            }
        }
        Ok(Some(stats))
    }

    /// Waits for the last frame, checks the scene, and gives each of its layers a place in the store.
    pub(super) fn begin_frame(&mut self, scene: &Scene) -> Result<()> {
        self.finish_frame()?;
        if self.update_lost {
            return Err(Error::vulkan("an earlier frame failed on the device: make a new renderer".into()));
        }
        scene.check()?;
        for id in self.layers.split_off(scene.layers.len().min(self.layers.len())) {
            self.store.remove_layer(id)?;
        }
        self.layers.resize_with(scene.layers.len(), || self.store.add_layer());
        Ok(())
    }

    fn variant(&self, scene: &Scene, view: &View) -> Variant {
        // This also covers baked textures, which show only where their texels are smaller than the pixels.
        let filtered = self.options.filter
            && self.options.samples < GROUND_TRUTH_SAMPLES
            && scene.sprite_layers().any(|layer| layer.needs_filter(view.largest_pixel));
        Variant::new(scene, &self.options, self.hook.as_ref().map(|hook| &hook.shader), filtered)
    }

    fn prepare_hook(&mut self, scene: &Scene, variant: &Variant) -> Result<()> {
        let Some(Hook { pass: Some(pass), .. }) = &mut self.hook else { return Ok(()) };
        let frame = HookFrame {
            device: &self.device.raw,
            limits: &self.device.limits,
            submitter: self.submitter,
            store: &self.store,
            scene,
            layers: &self.layers,
            size: self.options.size,
            deformed: drawn_pose(scene).is_some(),
            features: variant.features,
        };
        // SAFETY: the last frame was waited for, and the renderer has one allocator.
        unsafe { pass.prepare(&frame, &mut self.allocator) }
    }

    fn hook_needs_redraw(&mut self) -> Result<bool> {
        let Some(Hook { pass: Some(pass), .. }) = &mut self.hook else { return Ok(false) };
        // SAFETY: a frame was just submitted, and is done after the wait.
        unsafe { self.submitter.wait().map(|()| pass.needs_redraw()) }
    }

    fn record_and_submit(&mut self, scene: &mut Scene, view: &View, variant: &Variant) -> Result<FrameStats> {
        let Self { allocator, store, timer, target, options, hook, layers, .. } = self;
        let inputs = PipelineInputs { store, target: &target.value, options, hook: hook.as_ref() };
        // SAFETY: the last frame was waited for, and the renderer has one submitter and one allocator.
        let resources = unsafe { self.resources.renew(self.submitter, allocator, inputs, scene, variant) }?;
        let baked_shares = baked_weights(resources.far.as_deref(), scene, view, variant);
        self.frame += 1;

        // SAFETY: the last frame was waited for, so nothing is in use, and everything is this device's.
        let (update, baked) = unsafe {
            resources.model.update(scene);
            self.submitter.start(|commands| {
                if let Some(statistics) = self.statistics {
                    statistics.begin(commands);
                }
                if let Some(timer) = timer {
                    timer.start(commands.buffer);
                }
                let mut frame = Frame::new(self.frame, commands.buffer);
                (frame.time, frame.filter, frame.timer) = (scene.time(), variant.filtered, timer.as_mut());
                let scene_layers = layers.iter().copied().zip(&mut scene.layers);
                let update = store.record_update(&mut frame, allocator, &scene.patterns, scene_layers)?;
                self.update_lost = true;

                let timer = timer.as_mut();
                let mut recorder = Recorder { commands, store, timer, view, resources, baked_weights: &baked_shares };
                let baked = recorder.bake(scene, layers, update)?;
                recorder.run_hook(hook.as_mut())?;
                recorder.draw(&target.value, scene);
                if let Some(statistics) = self.statistics {
                    statistics.end(commands);
                }
                Ok((update, baked))
            })?
        };
        Ok(FrameStats { update, baked, baked_shares, timings: None, statistics: Vec::new() })
    }
}

/// How much of each instance the baked textures show, from 0 to 1.
fn baked_weights(far: Option<&Far>, scene: &Scene, view: &View, variant: &Variant) -> Vec<f32> {
    let weight = |(instance, &pixel): (&crate::scene::Instance, &f32)| match far {
        Some(far) if instance.mask != 0 && !variant.has_conditional_visibility() => far.weight(pixel),
        _ => 0.0,
    };
    scene.instances.iter().zip(&view.smallest_pixels).map(weight).collect()
}

/// Records the steps of a frame that follow the store's update.
///
/// For all its functions, the commands must be recording outside a render pass, and no frame may be in flight.
struct Recorder<'a> {
    commands: Commands<'a>,
    store: &'a Store,
    timer: Option<&'a mut Timer>,
    view: &'a View,
    resources: FrameResources<'a>,
    baked_weights: &'a [f32],
}

impl Recorder<'_> {
    fn shows_baked_textures(&self) -> bool {
        self.baked_weights.iter().any(|&weight| weight > 0.0)
    }

    /// # Safety
    /// See the struct.
    unsafe fn mark(&mut self, pass: &'static str) {
        if let Some(timer) = &mut self.timer {
            // SAFETY: as the caller promises, and the timer was started.
            unsafe { timer.mark(self.commands.buffer, pass) };
        }
    }

    /// Bakes the textures for distant instances, if they show and are out of date. Returns whether it did.
    ///
    /// # Safety
    /// See the struct.
    unsafe fn bake(&mut self, scene: &Scene, layers: &[LayerId], update: UpdateStats) -> Result<bool> {
        let shown = self.shows_baked_textures();
        let Some(far) = &mut self.resources.far else { return Ok(false) };
        if update != UpdateStats::default() {
            far.invalidate();
        }
        if !shown {
            return Ok(false);
        }
        // SAFETY: as the caller promises, and the model is the scene's.
        unsafe {
            far.model.update(scene);
            let baked = far.refresh(self.commands, self.store, layers, scene, self.resources.model)?;
            if baked {
                self.mark("bake");
            }
            Ok(baked)
        }
    }

    /// # Safety
    /// See the struct. The hook's pass has been prepared.
    unsafe fn run_hook(&mut self, hook: Option<&mut Hook>) -> Result<()> {
        let Some(Hook { pass: Some(pass), .. }) = hook else { return Ok(()) };
        let Commands { device, buffer, .. } = self.commands;
        // SAFETY: as the caller promises, and the pipeline layout has the pass's set.
        unsafe {
            let set = pass.record(self.commands, self.store, &self.view.space())?;
            self.mark(pass.name());
            let layout = self.resources.forward.layout;
            device.cmd_bind_descriptor_sets(buffer, PipelineBindPoint::GRAPHICS, layout, HOOK_SET, &[set], &[]);
        }
        Ok(())
    }

    /// # Safety
    /// See the struct.
    unsafe fn draw(&mut self, target: &Target, scene: &Scene) {
        let (commands, store, view, shows_baked) = (self.commands, self.store, self.view, self.shows_baked_textures());
        let FrameResources { model, forward, far } = &mut self.resources;
        let live_weights: Vec<f32> = self.baked_weights.iter().map(|weight| 1.0 - weight).collect();
        // SAFETY: as the caller promises.
        unsafe {
            target.pass(commands, scene.background, || {
                // Front faces go first, so that the depth test saves most back faces from being shaded.
                forward.draw(commands, store, view, Draw { model, faces: Faces::Front, weights: &live_weights });
                if shows_baked && let Some(Far { forward, model, .. }) = far.as_deref_mut() {
                    forward.draw(
                        commands,
                        store,
                        view,
                        Draw { model, faces: Faces::Front, weights: self.baked_weights },
                    );
                }
                // Baked textures hold only what the front faces show, so back faces are always live.
                let weights = &vec![1.0; live_weights.len()];
                forward.draw(commands, store, view, Draw { model, faces: Faces::Back, weights });
            });
            self.mark("draw");
        }
    }
}
