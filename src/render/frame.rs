//! One frame of a renderer: getting its resources, recording it, submitting it and waiting for it.

use std::ops::Range;

use ash::vk::{self, PipelineBindPoint};
use glam::UVec2;

use super::far::Far;
use super::hook::{Hook, HookFrame};
use super::materials::own_look;
use super::pacer::{MAX_SUBMISSIONS, Pacer, check_work};
use super::pipeline::{Draw, Faces, Forward, PipelineInputs};
use super::resources::FrameResources;
use super::surface_cache::{Filler, SceneCache, cached_layers};
use super::target::Target;
use super::update::Updater;
use super::variant::{Variant, Variants};
use super::view::{GROUND_TRUTH_SAMPLES, Sample, View, drawn_pose};
use super::{FrameStats, Renderer};
use crate::abi::renderer::HOOK_SET;
use crate::gpu::work::{Bands, CANDIDATES_PER_WORK};
use crate::gpu::{LayerId, Store, UpdateStats};
use crate::scene::Scene;
use crate::{Error, Layer, Result};

impl Renderer<'_> {
    /// Submits a frame. It waits for the one before, and waits for this one only if the hook has a pass.
    pub(super) fn submit_sample(&mut self, scene: &mut Scene, sample: Sample) -> Result<()> {
        loop {
            self.begin_frame(scene)?;
            let view = View::new(scene, self.options.size, sample, self.layers.iter().map(|id| id.index()));
            let variants = self.variants(scene, &view);
            self.prepare_hook(scene, &variants.live)?;
            self.pending = Some(self.record_and_submit(scene, &view, &variants)?);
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
                statistics.add_to(&self.device.raw, &mut stats.statistics)?;
            }
        }
        Ok(Some(stats))
    }

    /// Waits for the last frame, checks the scene, and gives each of its layers a place in the store. The layers follow
    /// replaced patterns here, since the shader's variant depends on them.
    pub(super) fn begin_frame(&mut self, scene: &mut Scene) -> Result<()> {
        self.finish_frame()?;
        if self.update_lost {
            return Err(Error::vulkan("an earlier frame failed on the device: make a new renderer".into()));
        }
        scene.check()?;
        for layer in scene.layers.iter_mut().filter_map(|layer| layer.as_sprites_mut().ok()) {
            layer.follow_patterns(&scene.patterns)?;
        }
        for id in self.layers.split_off(scene.layers.len().min(self.layers.len())) {
            self.store.remove_layer(id)?;
        }
        self.layers.resize_with(scene.layers.len(), || self.store.add_layer());
        Ok(())
    }

    pub(super) fn variants(&self, scene: &Scene, view: &View) -> Variants {
        let hook = self.hook.as_ref().map(|hook| &hook.shader);
        let has_cache = self.options.cache.is_some()
            && self.hook.as_ref().is_none_or(|hook| hook.shader.cached_variants.is_some() && hook.pass.is_none());
        let cached_layers = if has_cache { cached_layers(scene) } else { 0 };
        // A cache's coarsest texels are as large as the mesh. Baked textures show only where their texels are smaller than the pixels.
        let largest_pixel = if cached_layers > 0 { f32::INFINITY } else { view.largest_pixel };
        let filtered = self.options.filter
            && self.options.samples < GROUND_TRUTH_SAMPLES
            // Slices are no surface, which is what the levels average over.
            && scene.slicing.is_none()
            && scene.sprite_layers().any(|layer| layer.needs_filter(largest_pixel));
        let live = Variant::new(scene, &self.options, hook, filtered);
        Variants { cached: (cached_layers > 0).then(|| live.with_cache(cached_layers)), live }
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

    /// Cuts the image into bands that are each within the limit on work, unless it is too much work in all.
    fn bands(&self, scene: &Scene) -> Result<Bands> {
        let visits_all = self.hook.as_ref().is_some_and(|hook| hook.shader.visits_every_sprite);
        let sprites: u64 = scene.sprite_layers().filter(|_| visits_all).map(|layer| layer.stats().sprites as u64).sum();
        let lookups = scene.layers.iter().map(Layer::lookup_work).sum::<u64>() + sprites / CANDIDATES_PER_WORK;
        let slices = scene.slicing.map_or(1, |slicing| slicing.slices.into());
        let UVec2 { x: width, y: height } = self.options.size;
        let row_work = u64::from(width).saturating_mul(1 + slices * lookups);

        let what = || match (visits_all, slices) {
            (true, _) => format!("each of {width}×{height} pixels would visit {sprites} sprites"),
            (false, 1) => format!("each of {width}×{height} pixels would look up {} layers", scene.layers.len()),
            (false, _) => format!("each of {width}×{height} pixels would look up {slices} slices"),
        };
        // A row cannot be split, so it must fit one submission. A low image is therefore checked as a higher one.
        let rows = height.max(MAX_SUBMISSIONS);
        check_work(row_work.saturating_mul(rows.into()), what, "draw a smaller picture, or less in it")?;
        Ok(Bands::new(height, row_work, self.options.work_limit))
    }

    fn record_and_submit(&mut self, scene: &mut Scene, view: &View, variants: &Variants) -> Result<FrameStats> {
        let variant = &variants.live;
        let (bands, submitter, statistics) = (self.bands(scene)?, self.submitter, self.statistics);
        let Self { allocator, store, timer, target, options, hook, layers, frame, update_lost, cache, .. } = self;
        let cache = match options.cache.as_ref().zip(variants.cached.as_ref()) {
            // SAFETY: the last frame was waited for, and the renderer has one allocator.
            Some((desc, variant)) => Some(unsafe { SceneCache::renew(cache, desc, (store, allocator), variant) }?),
            None => {
                cache.iter_mut().for_each(|own| own.stats = None);
                None
            }
        };
        let inputs = PipelineInputs { store, target: &target.value, options, hook: hook.as_ref() };
        // SAFETY: the last frame was waited for, and the renderer has one submitter and one allocator.
        let resources = unsafe { self.resources.renew(submitter, allocator, inputs, scene, variants) }?;
        let baked_shares = baked_weights(resources.far.as_deref(), scene, view, variant);

        // SAFETY: the last frame was waited for, so nothing is in use, and everything is this device's.
        unsafe {
            resources.model.update(scene);
            submitter.start(|commands| {
                statistics.inspect(|statistics| statistics.begin(commands));
                if let Some(timer) = timer {
                    timer.start(commands.buffer);
                }
                let mut pacer = Pacer::new(submitter, commands, statistics, options.work_limit);
                pacer.timer = timer.as_mut();
                let updater = Updater { store, allocator, layers, frame, update_lost };
                let update = updater.record(&mut pacer, scene, variant.filtered)?;

                let mut cached = None;
                if let Some((cache, Variant { cached_layers, .. })) = cache.zip(variants.cached.as_ref()) {
                    // A sample's footprint is smaller than a pixel.
                    let size = (options.size.as_vec2() / view.frame.footprint).ceil().as_uvec2();
                    let filler =
                        Filler { store, allocator, layers: &layers[..*cached_layers], frame, update_lost, size };
                    cache.fill(&mut pacer, filler, scene, view)?;
                    cached =
                        Some((cache.cache.descriptor_set(), view.with_cache(cache.surface_index(), *cached_layers)));
                }
                let mut recorder = Recorder { pacer, store, view, resources, baked_weights: &baked_shares, cached };
                let baked = recorder.bake(scene, layers, update)?;
                let hook_set = recorder.run_hook(hook.as_mut())?;
                for band in 0..bands.count() {
                    recorder.pacer.make_room(bands.work())?;
                    recorder.draw(&target.value, bands.rows(band), scene, hook_set);
                }
                recorder.mark("draw");
                statistics.inspect(|statistics| statistics.end(commands));
                let Pacer { counted: statistics, flushes, .. } = recorder.pacer;
                Ok(FrameStats { update, baked, baked_shares, timings: None, statistics, submissions: flushes + 1 })
            })
        }
    }
}

/// How much of each instance the baked textures show, from 0 to 1.
fn baked_weights(far: Option<&Far>, scene: &Scene, view: &View, variant: &Variant) -> Vec<f32> {
    // The textures are one lit material, and are not baked again as a clip changes the mesh's own.
    let is_unlit = own_look(scene).is_some_and(|look| look.materials.iter().any(|material| material.unlit));
    let far = far.filter(|_| !(is_unlit && variant.lit) && scene.posed_look.materials.is_empty());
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
    pacer: Pacer<'a>,
    store: &'a Store,
    view: &'a View,
    resources: FrameResources<'a>,
    baked_weights: &'a [f32],
    /// The surface cache's set, and the view for the shader that reads it.
    cached: Option<(vk::DescriptorSet, View)>,
}

impl Recorder<'_> {
    fn shows_baked_textures(&self) -> bool {
        self.baked_weights.iter().any(|&weight| weight > 0.0)
    }

    /// # Safety
    /// See the struct.
    unsafe fn mark(&mut self, pass: &'static str) {
        if let Some(timer) = &mut self.pacer.timer {
            // SAFETY: as the caller promises, and the timer was started.
            unsafe { timer.mark(self.pacer.commands.buffer, pass) };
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
            let baked = far.refresh(&mut self.pacer, self.store, layers, scene, self.resources.model)?;
            if baked {
                self.mark("bake");
            }
            Ok(baked)
        }
    }

    /// Returns the set that the hook's pass gives the draw, if there is one.
    ///
    /// # Safety
    /// See the struct. The hook's pass has been prepared.
    unsafe fn run_hook(&mut self, hook: Option<&mut Hook>) -> Result<Option<vk::DescriptorSet>> {
        let Some(Hook { pass: Some(pass), .. }) = hook else { return Ok(None) };
        // SAFETY: as the caller promises.
        unsafe {
            let set = pass.record(self.pacer.commands, self.store, &self.view.space())?;
            self.mark(pass.name());
            Ok(Some(set))
        }
    }

    /// # Safety
    /// See the struct. The rows above have been drawn.
    unsafe fn draw(&mut self, target: &Target, rows: Range<u32>, scene: &Scene, hook_set: Option<vk::DescriptorSet>) {
        let (commands, store, view) = (self.pacer.commands, self.store, self.view);
        let shows_baked = self.shows_baked_textures();
        let FrameResources { model, forward, cached, far } = &mut self.resources;
        let live_weights: Vec<f32> = self.baked_weights.iter().map(|weight| 1.0 - weight).collect();
        // SAFETY: as the caller promises.
        unsafe {
            let bind = |forward: &Forward, set: vk::DescriptorSet| {
                let graphics = PipelineBindPoint::GRAPHICS;
                commands.device.cmd_bind_descriptor_sets(
                    commands.buffer,
                    graphics,
                    forward.layout,
                    HOOK_SET,
                    &[set],
                    &[],
                );
            };
            hook_set.into_iter().for_each(|set| bind(forward, set));
            target.pass(commands, rows, scene.background, || {
                // Front faces go first, so that the depth test saves most back faces from being shaded.
                let fronts = Draw { model, faces: Faces::Front, weights: &live_weights };
                if let Some((cached, (set, view))) = cached.as_deref_mut().zip(self.cached.as_ref()) {
                    bind(cached, *set);
                    cached.draw(commands, store, view, fronts);
                } else {
                    forward.draw(commands, store, view, fronts);
                }
                if shows_baked && let Some(Far { forward, model, .. }) = far.as_deref_mut() {
                    forward.draw(
                        commands,
                        store,
                        view,
                        Draw { model, faces: Faces::Front, weights: self.baked_weights },
                    );
                }
                // Back faces are always live. Baked textures hold only the fronts, and in a cache the hidden backs of a
                // closed mesh would double the tiles.
                let weights = &vec![1.0; live_weights.len()];
                forward.draw(commands, store, view, Draw { model, faces: Faces::Back, weights });
            });
        }
    }
}
