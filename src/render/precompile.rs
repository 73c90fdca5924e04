//! Making a scene's pipelines before its frame, so that the editor can do it on another thread. None of it is part of the
//! library's interface.

use super::Renderer;
use super::pipeline::PipelineInputs;
use super::variant::Variant;
use super::view::{Sample, View};
use crate::Result;
use crate::gpu::Specialization;
use crate::scene::Scene;

/// What a renderer must compile before it can draw a scene. It does not borrow the scene.
pub struct MissingPipelines {
    variant: Variant,
    /// For the store's passes, which need every channel.
    passes: Specialization,
}

#[doc(hidden)]
impl Renderer<'_> {
    /// None if the scene's next frame needs no new pipeline.
    pub fn missing_pipelines(&self, scene: &Scene) -> Result<Option<MissingPipelines>> {
        scene.check()?;
        let variant = self.variant(scene, &View::new(scene, self.options.size, Sample::new(0, 1), std::iter::empty()));
        let passes = variant.clone().for_passes(scene).constants(&self.store);
        let has_all = self.resources.pipelines.has(&variant) && self.store.has_pipelines(&passes);
        Ok((!has_all).then_some(MissingPipelines { variant, passes }))
    }

    /// Waits for the last frame, and compiles them. It submits nothing.
    pub fn make_pipelines(&mut self, MissingPipelines { variant, passes }: MissingPipelines) -> Result<()> {
        self.finish_frame()?;
        let Self { device, allocator, store, target, options, hook, resources, .. } = self;
        // SAFETY: no frame is in flight, and the renderer has one allocator.
        unsafe {
            store.make_pipelines(allocator, &passes)?;
            let inputs = PipelineInputs { store, target: &target.value, options, hook: hook.as_ref() };
            resources.pipelines.renew(&device.raw, allocator, inputs, &variant).map(drop)
        }
    }
}
