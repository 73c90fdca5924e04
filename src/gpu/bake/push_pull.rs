//! The images that a bake works in, and the passes that fill their gaps and make their MIP levels.

use ash::vk::{self, DescriptorType, ImageLayout, ImageUsageFlags};

use crate::Result;
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::descriptors::Resource;
use crate::gpu::objects::{Maker, flat_image, whole};
use crate::gpu::{Specialization, Store};

/// Values, and how much of each texel triangles cover. Every device can draw to and store both.
pub(super) const FORMATS: [vk::Format; 2] = [vk::Format::R16G16B16A16_SFLOAT, vk::Format::R32_SFLOAT];
const SHADER: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/push_pull.comp.spv"));
/// The side of its groups.
const GROUP: u32 = 8;

pub(super) struct Pyramid {
    pub(super) size: u32,
    pub(super) values: vk::Image,
    weights: vk::Image,
    /// Level 0 of both.
    pub(super) finest: [vk::ImageView; 2],
    /// For each level and the next.
    sets: Vec<vk::DescriptorSet>,
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
}

impl Pyramid {
    /// # Safety
    /// The maker is for the store's device, which allows images of this size.
    pub(super) unsafe fn new(maker: &mut Maker<'_>, store: &Store, size: u32) -> Result<Self> {
        let (levels, compute) = (size.ilog2() + 1, vk::ShaderStageFlags::COMPUTE);
        let usage = ImageUsageFlags::COLOR_ATTACHMENT | ImageUsageFlags::STORAGE | ImageUsageFlags::TRANSFER_SRC;
        // SAFETY: as the caller promises, and the sets and the constant are those of the shader.
        unsafe {
            let mut image = |format: vk::Format| -> Result<_> {
                let (info, color) = (flat_image(format, [size; 2].into(), levels, usage), vk::ImageAspectFlags::COLOR);
                let image = maker.image("a bake's levels", &info, vk::ImageViewType::TYPE_2D, color)?.0;
                let view = |level: u32| {
                    maker.view(
                        image,
                        &info,
                        vk::ImageViewType::TYPE_2D,
                        whole(color).base_mip_level(level).level_count(1),
                    )
                };
                Ok((image, (0..levels).map(view).collect::<Result<Vec<_>>>()?))
            };
            let ((values, value_views), (weights, weight_views)) = (image(FORMATS[0])?, image(FORMATS[1])?);
            let set_layout = maker.set_layout(&[DescriptorType::STORAGE_IMAGE; 4], compute)?;
            let storage = |image_view| {
                Resource::Image(vk::DescriptorImageInfo {
                    image_view,
                    image_layout: ImageLayout::GENERAL,
                    ..Default::default()
                })
            };
            let set = |fine: usize| {
                maker.set(
                    set_layout,
                    &[value_views[fine], weight_views[fine], value_views[fine + 1], weight_views[fine + 1]]
                        .map(storage),
                )
            };
            let sets = (0..levels as usize - 1).map(set).collect::<Result<_>>()?;
            let layout = maker.pipeline_layout(&[set_layout.handle], (compute, size_of::<u32>()))?;
            let pipeline = maker.compute_pipeline(store.passes.cache, layout, SHADER, &Specialization::default())?;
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
            unsafe { commands.transition(image, (any, ImageLayout::UNDEFINED), (any, ImageLayout::GENERAL)) };
        }
    }

    /// # Safety
    /// The commands are recording, after level 0 was drawn.
    pub(super) unsafe fn record(&self, commands: Commands<'_>) {
        let (Commands { device, buffer, .. }, compute) = (commands, vk::PipelineBindPoint::COMPUTE);
        let levels = || self.sets.iter().enumerate();
        let steps =
            levels().map(|(fine, set)| (0u32, fine + 1, set)).chain(levels().rev().map(|(fine, set)| (1, fine, set)));
        // SAFETY: as the caller promises.
        unsafe {
            device.cmd_bind_pipeline(buffer, compute, self.pipeline);
            for (pulls, written, &set) in steps {
                let groups = (self.size >> written).div_ceil(GROUP);
                device.cmd_bind_descriptor_sets(buffer, compute, self.layout, 0, &[set], &[]);
                device.cmd_push_constants(buffer, self.layout, vk::ShaderStageFlags::COMPUTE, 0, &pulls.to_ne_bytes());
                device.cmd_dispatch(buffer, groups, groups, 1);
                commands.barrier(Access::PASS, Access::PASS);
            }
            // A texture of one texel has had no pass.
            let written = (Access::PASS.and(Access::DRAW), ImageLayout::GENERAL);
            commands.transition(self.values, written, (Access::TRANSFER, ImageLayout::TRANSFER_SRC_OPTIMAL));
        }
    }
}
