//! The images that a bake works in, and the passes that fill their gaps and make their MIP levels.

use ash::vk::{self, DescriptorType, ImageLayout, ImageUsageFlags};

use crate::Result;
use crate::abi::bake::{PUSH_PULL_GROUP_SIDE, PushPullBinding, PushPullJob};
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::descriptors::{Resource, by_binding};
use crate::gpu::factory::{Factory, all_subresources, image_2d, push_constants_of};
use crate::gpu::{Specialization, Store};

/// The formats of the values, and of the weights, which say how much of each texel the triangles cover. Every device can draw to and store both.
pub(super) const FORMATS: [vk::Format; 2] = [vk::Format::R16G16B16A16_SFLOAT, vk::Format::R32_SFLOAT];
const SHADER: &[u8] = crate::gpu::spirv!("push_pull.comp");

pub(super) struct Pyramid {
    pub(super) size: u32,
    pub(super) values: vk::Image,
    weights: vk::Image,
    /// Level 0 of both.
    pub(super) finest: [vk::ImageView; 2],
    /// One for each pair of neighbouring levels.
    sets: Vec<vk::DescriptorSet>,
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
}

impl Pyramid {
    /// # Safety
    /// The factory is for the store's device, which allows images of this size.
    pub(super) unsafe fn new(factory: &mut Factory<'_>, store: &Store, size: u32) -> Result<Self> {
        let (levels, compute) = (size.ilog2() + 1, vk::ShaderStageFlags::COMPUTE);
        let usage = ImageUsageFlags::COLOR_ATTACHMENT | ImageUsageFlags::STORAGE | ImageUsageFlags::TRANSFER_SRC;
        // SAFETY: as the caller promises, and the sets and the constant are those of the shader.
        unsafe {
            let mut image = |format: vk::Format| -> Result<_> {
                let (info, color) = (image_2d(format, [size; 2].into(), levels, usage), vk::ImageAspectFlags::COLOR);
                let image = factory.image("a bake's levels", &info, vk::ImageViewType::TYPE_2D, color)?.0;
                let view = |level: u32| {
                    factory.view(
                        image,
                        &info,
                        vk::ImageViewType::TYPE_2D,
                        all_subresources(color).base_mip_level(level).level_count(1),
                    )
                };
                Ok((image, (0..levels).map(view).collect::<Result<Vec<_>>>()?))
            };
            let ((values, value_views), (weights, weight_views)) = (image(FORMATS[0])?, image(FORMATS[1])?);
            let set_layout = factory.set_layout(&[DescriptorType::STORAGE_IMAGE; 4], compute)?;
            let storage = |image_view| {
                Resource::Image(vk::DescriptorImageInfo {
                    image_view,
                    image_layout: ImageLayout::GENERAL,
                    ..Default::default()
                })
            };
            let set = |fine: usize| {
                factory.set(
                    set_layout,
                    &by_binding([
                        (PushPullBinding::Fine as u32, storage(value_views[fine])),
                        (PushPullBinding::FineWeights as u32, storage(weight_views[fine])),
                        (PushPullBinding::Coarse as u32, storage(value_views[fine + 1])),
                        (PushPullBinding::CoarseWeights as u32, storage(weight_views[fine + 1])),
                    ]),
                )
            };
            let sets = (0..levels as usize - 1).map(set).collect::<Result<_>>()?;
            let layout =
                factory.pipeline_layout(&[set_layout.handle], Some(push_constants_of::<PushPullJob>(compute)))?;
            let pipeline =
                factory.compute_pipeline(store.passes.options, layout, SHADER, &Specialization::default())?;
            Ok(Self { size, values, weights, finest: [value_views[0], weight_views[0]], sets, layout, pipeline })
        }
    }

    /// Makes the images ready to be drawn to.
    ///
    /// # Safety
    /// The commands are recording, for a queue with graphics.
    pub(super) unsafe fn begin(&self, commands: Commands<'_>) {
        let any = Access::DRAW.and(Access::PASS).and(Access::TRANSFER);
        for image in [self.values, self.weights] {
            // SAFETY: as the caller promises.
            unsafe {
                commands.transition(image, any.in_layout(ImageLayout::UNDEFINED), any.in_layout(ImageLayout::GENERAL))
            };
        }
    }

    /// # Safety
    /// The commands are recording, after level 0 was drawn.
    pub(super) unsafe fn record(&self, commands: Commands<'_>) {
        let (Commands { device, buffer, .. }, compute) = (commands, vk::PipelineBindPoint::COMPUTE);
        // Each step has its job, the level that it writes, and its set.
        let pushes = self.sets.iter().enumerate().map(|(fine, set)| (PushPullJob { pulls: 0 }, fine + 1, set));
        let pulls = self.sets.iter().enumerate().rev().map(|(fine, set)| (PushPullJob { pulls: 1 }, fine, set));
        // SAFETY: as the caller promises.
        unsafe {
            device.cmd_bind_pipeline(buffer, compute, self.pipeline);
            for (job, written, &set) in pushes.chain(pulls) {
                let groups = (self.size >> written).div_ceil(PUSH_PULL_GROUP_SIDE);
                device.cmd_bind_descriptor_sets(buffer, compute, self.layout, 0, &[set], &[]);
                device.cmd_push_constants(
                    buffer,
                    self.layout,
                    vk::ShaderStageFlags::COMPUTE,
                    0,
                    bytemuck::bytes_of(&job),
                );
                device.cmd_dispatch(buffer, groups, groups, 1);
                commands.barrier(Access::PASS, Access::PASS);
            }
            // A texture of one texel has had no pass.
            let written = Access::PASS.and(Access::DRAW).in_layout(ImageLayout::GENERAL);
            commands.transition(self.values, written, Access::TRANSFER.in_layout(ImageLayout::TRANSFER_SRC_OPTIMAL));
        }
    }
}
