//! Making a scene's pipelines before its frame, so that the editor can do it on another thread. None of it is part of the
//! library's interface.

use super::Renderer;
use super::pipeline::PipelineInputs;
use super::surface_cache::SceneCache;
use super::variant::{Variant, Variants};
use super::view::{Sample, View};
use crate::Result;
use crate::gpu::Specialization;
use crate::scene::Scene;

/// What a renderer must compile before it can draw a scene. It does not borrow the scene.
pub struct MissingPipelines {
    variants: Variants,
    /// For the store's passes, which need every channel.
    passes: Specialization,
}

#[doc(hidden)]
impl Renderer<'_> {
    /// None if the scene's next frame needs no new pipeline.
    pub fn missing_pipelines(&self, scene: &Scene) -> Result<Option<MissingPipelines>> {
        scene.check()?;
        let variants =
            self.variants(scene, &View::new(scene, self.options.size, Sample::new(0, 1), std::iter::empty()));
        let passes = variants.live.clone().for_passes(scene).constants(&self.store);
        let has_cached = |variant: &Variant| {
            let can_fill = |own: &SceneCache| own.suits(variant) && own.cache.has_pipeline(&passes);
            self.resources.cached_pipelines.has(variant) && self.cache.as_ref().is_some_and(can_fill)
        };
        let has_all = self.resources.pipelines.has(&variants.live)
            && self.store.has_pipelines(&passes)
            && variants.cached.as_ref().is_none_or(has_cached);
        Ok((!has_all).then_some(MissingPipelines { variants, passes }))
    }

    /// Waits for the last frame, and compiles them. It submits nothing.
    pub fn make_pipelines(&mut self, MissingPipelines { variants, passes }: MissingPipelines) -> Result<()> {
        self.finish_frame()?;
        let Self { device, allocator, store, target, options, hook, resources, cache, .. } = self;
        // SAFETY: no frame is in flight, and the renderer has one allocator.
        unsafe {
            store.make_pipelines(allocator, &passes)?;
            let inputs = PipelineInputs { store, target: &target.value, options, hook: hook.as_ref() };
            if let Some((desc, variant)) = options.cache.as_ref().zip(variants.cached.as_ref()) {
                SceneCache::renew(cache, desc, (store, allocator), variant)?
                    .cache
                    .make_pipeline(store, allocator, &passes)?;
                resources.cached_pipelines.renew(&device.raw, allocator, inputs, variant)?;
            }
            resources.pipelines.renew(&device.raw, allocator, inputs, &variants.live).map(drop)
        }
    }
}
