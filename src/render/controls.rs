//! The `texsprite` command's access to a device and a renderer: installing a [`Hook`], and running a frame step by step.
//! None of it is part of the library's interface.

use std::any::Any;

use ash::vk;
use glam::UVec2;

use super::hook::{Hook, HookPass};
use super::target::Target;
use super::view::Sample;
use super::{Device, FrameStats, RenderOptions, Renderer};
use crate::gpu::ShaderStatistics;
use crate::gpu::factory::Factory;
use crate::scene::Scene;
use crate::{Picture, Result};

#[doc(hidden)]
impl Device {
    /// The one queue. No renderer's call may run on another thread while it is used.
    pub fn queue(&self) -> vk::Queue {
        *self.lock_queue()
    }

    /// Fails if validation has reported anything since the last check.
    pub fn check(&self) -> Result<()> {
        self.instance.log.check()
    }
}

#[doc(hidden)]
impl<'d> Renderer<'d> {
    /// # Safety
    /// The hook's shader is valid, is built on this version's renderer.glsl, and suits its pass's set.
    pub unsafe fn with_hook(device: &'d Device, options: &RenderOptions, hook: Hook) -> Result<Self> {
        let mut renderer = Self::new(device, options)?;
        renderer.hook = Some(hook);
        Ok(renderer)
    }

    /// The hook's pass, if it has this type.
    pub fn hook_pass<T: HookPass>(&mut self) -> Option<&mut T> {
        let pass: &mut dyn Any = self.hook.as_mut()?.pass.as_deref_mut()?;
        pass.downcast_mut()
    }

    /// The driver's statistics for the last frame's fragment shader, and for each compute pass so far, with their names.
    /// There are none without [`RenderOptions::statistics`].
    pub fn shader_statistics(&self) -> Result<Vec<(&'static str, ShaderStatistics)>> {
        let Some(reader) = self.device.statistics_reader().filter(|_| self.options.statistics) else {
            return Ok(Vec::new());
        };
        let forward = self.resources.cached_pipelines.current.get().or(self.resources.pipelines.current.get());
        let draw = forward.map(|forward| ("draw", forward.counter_clockwise));
        let fills = self.cache.iter().flat_map(|own| own.cache.pipelines()).map(|pipeline| ("fill", pipeline));
        let mut all = Vec::new();
        for (name, pipeline) in draw.into_iter().chain(self.store.pipelines()).chain(fills) {
            // SAFETY: such a renderer makes every pipeline with the device's flags.
            let programs = unsafe { reader.read(pipeline) }?.into_iter();
            all.extend(programs.filter(|own| own.stages != vk::ShaderStageFlags::VERTEX).map(|own| (name, own)));
        }
        Ok(all)
    }

    /// Starts a frame after the last one is done, and does not wait for it.
    pub fn submit(&mut self, scene: &mut Scene) -> Result<()> {
        self.submit_sample(scene, Sample::new(0, 1))
    }

    /// Waits for that frame, if there is one.
    pub fn finish(&mut self) -> Result<Option<FrameStats>> {
        self.finish_frame()
    }

    /// One of the samples that [`Self::render`] averages.
    pub fn render_one(&mut self, scene: &mut Scene, index: u32) -> Result<Picture> {
        self.render_sample(scene, index)
    }

    /// The sRGB image that frames leave ready for transfers to read, and its size.
    pub fn image(&self) -> (vk::Image, UVec2) {
        (self.target.value.color, self.target.value.size)
    }

    /// Draws to a new image from now on.
    ///
    /// # Safety
    /// No pending command of the caller's reads the old one.
    pub unsafe fn resize(&mut self, size: UVec2) -> Result<()> {
        self.finish_frame()?;
        let (device, msaa) = (self.device, self.options.msaa);
        let make = |factory: &mut Factory<'_>| Target::new(device, factory, size, msaa);
        let target = Factory::all_or_nothing(&device.raw, &mut self.allocator, make)?;
        let mut old = std::mem::replace(&mut self.target, target);
        self.options.size = size;
        // SAFETY: as the caller promises, and our own frame is done.
        unsafe { old.objects.destroy(&device.raw, &mut self.allocator) };
        Ok(())
    }
}
