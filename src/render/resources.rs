//! The meshes, pipelines and baked textures that a renderer keeps for the scene it draws.

use std::mem::{replace, take};

use super::cached::Cached;
use super::far::Far;
use super::model::Model;
use super::pipeline::{Forward, PipelineInputs};
use super::queue::Submitter;
use super::variant::{Variant, Variants};
use crate::Result;
use crate::gpu::DeviceAllocator;
use crate::gpu::factory::Factory;
use crate::scene::Scene;

/// How many earlier variants keep their pipelines, for a scene that switches between a few.
const SPARE_VARIANTS: usize = 7;

#[derive(Default)]
pub(super) struct Resources {
    pub(super) model: Cached<Model>,
    pub(super) pipelines: ForwardCache,
    /// Those that read the surface cache.
    pub(super) cached_pipelines: ForwardCache,
    pub(super) far: Cached<Far>,
}

/// The resources for one frame.
pub(super) struct FrameResources<'a> {
    pub(super) model: &'a mut Model,
    pub(super) forward: &'a mut Forward,
    pub(super) cached: Option<&'a mut Forward>,
    pub(super) far: Option<&'a mut Far>,
}

impl Resources {
    /// Makes whatever the scene needs that is missing or out of date.
    ///
    /// # Safety
    /// No frame is in flight, and the submitter and the allocator are always the same.
    pub(super) unsafe fn renew(
        &mut self,
        submitter: Submitter<'_>,
        allocator: &mut dyn DeviceAllocator,
        inputs: PipelineInputs<'_>,
        scene: &Scene,
        Variants { live: variant, cached }: &Variants,
    ) -> Result<FrameResources<'_>> {
        let device = &submitter.device.raw;
        // SAFETY: as the caller promises.
        unsafe {
            let model = Model::renew(&mut self.model, submitter, allocator, scene, inputs.hook)?;
            let forward = self.pipelines.renew(device, allocator, inputs, variant)?;
            let cached = cached
                .as_ref()
                .map(|variant| self.cached_pipelines.renew(device, allocator, inputs, variant))
                .transpose()?;
            let Some(far_bake) = &inputs.options.baked else {
                return Ok(FrameResources { model, forward, cached, far: None });
            };
            let suits = |far: &Far| far.variant == *variant && far.model.suits(scene);
            let make = |factory: &mut Factory<'_>| Far::new(factory, submitter, inputs, scene, far_bake, variant);
            Ok(FrameResources { model, forward, cached, far: Some(self.far.renew(device, allocator, suits, make)?) })
        }
    }

    /// # Safety
    /// As for [`Self::renew`].
    pub(super) unsafe fn destroy(&mut self, device: &ash::Device, allocator: &mut dyn DeviceAllocator) {
        // SAFETY: as the caller promises.
        unsafe {
            self.far.destroy(device, allocator);
            self.model.destroy(device, allocator);
            for ForwardCache { current, spares } in [&mut self.pipelines, &mut self.cached_pipelines] {
                spares.iter_mut().chain([current]).for_each(|forward| forward.destroy(device, allocator));
            }
        }
    }
}

/// The forward pipelines of the most recently used variants.
#[derive(Default)]
pub(super) struct ForwardCache {
    pub(super) current: Cached<Forward>,
    /// From the least recently used on.
    spares: Vec<Cached<Forward>>,
}

impl ForwardCache {
    pub(super) fn has(&self, variant: &Variant) -> bool {
        self.spares.iter().chain([&self.current]).filter_map(Cached::get).any(|forward| forward.variant == *variant)
    }

    /// # Safety
    /// As for [`Resources::renew`].
    pub(super) unsafe fn renew(
        &mut self,
        device: &ash::Device,
        allocator: &mut dyn DeviceAllocator,
        inputs: PipelineInputs<'_>,
        variant: &Variant,
    ) -> Result<&mut Forward> {
        let suits = |forward: &Forward| forward.variant == *variant;
        if self.current.get().is_some_and(|current| !suits(current)) {
            let last = match self.spares.iter().position(|spare| spare.get().is_some_and(suits)) {
                Some(index) => replace(&mut self.current, self.spares.remove(index)),
                // The oldest does not suit, so it is destroyed below.
                None if self.spares.len() == SPARE_VARIANTS => replace(&mut self.current, self.spares.remove(0)),
                None => take(&mut self.current),
            };
            self.spares.push(last);
        }
        // SAFETY: as the caller promises.
        unsafe {
            self.current.renew(device, allocator, suits, |factory| Forward::new(factory, inputs, variant.clone()))
        }
    }
}
