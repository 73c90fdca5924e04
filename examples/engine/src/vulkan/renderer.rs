//! A frame's commands: the sparks move, and then the objects and the sparks are drawn.

use std::ops::Range;

use texsprite::ash::vk::{self, DescriptorType, PipelineBindPoint, PipelineStageFlags, ShaderStageFlags};
use texsprite::glam::Vec4;
use texsprite::gpu::{Specialization, Store};

use super::gpu::{Frame, Gpu};
use super::pipeline;
use super::textures::Textures;
use crate::Result;
use crate::world::{Draw, Object, SparkStep};

macro_rules! spirv {
    ($name:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".spv")).as_slice()
    };
}

/// How many bursts can be in the air. Each is a group of sparks.comp.
pub const SPARK_GROUPS: u32 = 32;
const SPARKS: u32 = 32 * SPARK_GROUPS;

pub struct Renderer {
    textures: Textures,
    /// Each object's corners, in the buffer of them all.
    ranges: Vec<Range<u32>>,
    /// It comes after texsprite's, in the layout that all three pipelines share.
    set: vk::DescriptorSet,
    layout: vk::PipelineLayout,
    draw_objects: vk::Pipeline,
    move_sparks: vk::Pipeline,
    draw_sparks: vk::Pipeline,
}

impl Renderer {
    pub fn new(
        gpu: &mut Gpu,
        objects: &[Object],
        store: &Store,
        constants: &Specialization,
        queue: vk::DescriptorBufferInfo,
    ) -> Result<Self> {
        let (mut corners, mut ranges) = (Vec::<[Vec4; 2]>::new(), Vec::new());
        for Object { mesh, .. } in objects {
            let first = corners.len() as u32;
            for (&vertex, normal) in mesh.triangles().as_flattened().iter().zip(mesh.corner_normals().as_flattened()) {
                let position = mesh.positions()[vertex as usize];
                corners.push([position.extend(Object::weight(position)), normal.extend(0.0)]);
            }
            ranges.push(first..corners.len() as u32);
        }
        let whole = |buffer: vk::Buffer| vk::DescriptorBufferInfo::default().buffer(buffer).range(vk::WHOLE_SIZE);
        let corners = whole(gpu.buffer(bytemuck::cast_slice(&corners))?);
        let sparks = whole(gpu.buffer(bytemuck::cast_slice(&[[Vec4::ZERO; 2]; SPARKS as usize]))?);
        let textures = Textures::new(gpu)?;
        let (own, set) = descriptor_set(gpu, &textures.descriptors, [corners, sparks, queue])?;

        let sets = [store.descriptor_set_layout(), own];
        let pushed =
            [vk::PushConstantRange::default().stage_flags(ShaderStageFlags::ALL).size(size_of::<Draw>() as u32)];
        let fragment = if gpu.bindless { spirv!("object.frag.bindless") } else { spirv!("object.frag") };
        // SAFETY: build.rs compiled the shaders, which match the layout.
        unsafe {
            let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&pushed);
            let layout = gpu.device.create_pipeline_layout(&info, None)?;
            gpu.on_drop(move |device, _| device.destroy_pipeline_layout(layout, None));
            let draw_objects = pipeline::graphics(gpu, layout, [spirv!("object.vert"), fragment], &constants.info())?;
            let move_sparks = pipeline::compute(gpu, layout, spirv!("sparks.comp"))?;
            let draw_sparks =
                pipeline::graphics(gpu, layout, [spirv!("sparks.vert"), spirv!("sparks.frag")], &Default::default())?;
            Ok(Self { textures, ranges, set, layout, draw_objects, move_sparks, draw_sparks })
        }
    }

    /// All that comes before the render pass. `store_set` is texsprite's, after this frame's update.
    pub fn begin(&mut self, gpu: &Gpu, frame: &Frame, store_set: vk::DescriptorSet, step: SparkStep, time: f64) {
        let (device, commands, compute) = (&gpu.device, frame.commands, PipelineStageFlags::COMPUTE_SHADER);
        // For the sparks themselves. The update's barriers cover the queue that they spawn sprites into.
        let sparks = [vk::MemoryBarrier::default()
            .src_access_mask(vk::AccessFlags::SHADER_WRITE)
            .dst_access_mask(vk::AccessFlags::SHADER_READ | vk::AccessFlags::SHADER_WRITE)];
        let both = compute | PipelineStageFlags::VERTEX_SHADER;
        // SAFETY: the frame's commands are recording, and the sets and the constants match the layout.
        unsafe {
            self.textures.update(device, commands, time);
            for point in [PipelineBindPoint::COMPUTE, PipelineBindPoint::GRAPHICS] {
                device.cmd_bind_descriptor_sets(commands, point, self.layout, 0, &[store_set, self.set], &[]);
            }
            device.cmd_bind_pipeline(commands, PipelineBindPoint::COMPUTE, self.move_sparks);
            device.cmd_push_constants(commands, self.layout, ShaderStageFlags::ALL, 0, bytemuck::bytes_of(&step));
            device.cmd_pipeline_barrier(commands, both, compute, Default::default(), &sparks, &[], &[]);
            device.cmd_dispatch(commands, SPARK_GROUPS, 1, 1);
            device.cmd_pipeline_barrier(commands, compute, both, Default::default(), &sparks, &[], &[]);
        }
    }

    pub fn draw(&self, gpu: &Gpu, frame: &Frame, objects: impl Iterator<Item = Draw>, sparks: Draw) {
        let (device, commands) = (&gpu.device, frame.commands);
        let clear = [
            vk::ClearValue { color: vk::ClearColorValue { float32: [0.018, 0.02, 0.026, 1.0] } },
            vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: 1.0, stencil: 0 } },
        ];
        let pass =
            vk::RenderPassBeginInfo::default().render_pass(gpu.swapchain.render_pass).framebuffer(frame.framebuffer);
        let pass = pass.render_area(frame.extent.into()).clear_values(&clear);
        let viewport = vk::Viewport::default().width(frame.extent.width as f32).height(frame.extent.height as f32);
        // SAFETY: the frame's commands are recording, and `begin` has bound the sets.
        unsafe {
            let draw = |constants: Draw, corners: &Range<u32>| {
                device.cmd_push_constants(
                    commands,
                    self.layout,
                    ShaderStageFlags::ALL,
                    0,
                    bytemuck::bytes_of(&constants),
                );
                device.cmd_draw(commands, corners.len() as u32, 1, corners.start, 0);
            };
            device.cmd_begin_render_pass(commands, &pass, vk::SubpassContents::INLINE);
            device.cmd_set_viewport(commands, 0, &[viewport.max_depth(1.0)]);
            device.cmd_set_scissor(commands, 0, &[frame.extent.into()]);
            device.cmd_bind_pipeline(commands, PipelineBindPoint::GRAPHICS, self.draw_objects);
            objects.zip(&self.ranges).for_each(|(object, corners)| draw(object, corners));
            device.cmd_bind_pipeline(commands, PipelineBindPoint::GRAPHICS, self.draw_sparks);
            draw(sparks, &(0..3 * SPARKS));
            device.cmd_end_render_pass(commands);
        }
    }
}

/// The engine's own set, with its layout: an array of textures, and then three storage buffers.
fn descriptor_set(
    gpu: &mut Gpu,
    textures: &[vk::DescriptorImageInfo; 2],
    buffers: [vk::DescriptorBufferInfo; 3],
) -> Result<(vk::DescriptorSetLayout, vk::DescriptorSet)> {
    let (sampled, storage) = (DescriptorType::COMBINED_IMAGE_SAMPLER, DescriptorType::STORAGE_BUFFER);
    let any = vk::DescriptorSetLayoutBinding::default().stage_flags(ShaderStageFlags::ALL);
    let buffer = any.descriptor_type(storage).descriptor_count(1);
    let bindings =
        [any.descriptor_type(sampled).descriptor_count(2), buffer.binding(1), buffer.binding(2), buffer.binding(3)];
    let sizes =
        bindings.map(|own| vk::DescriptorPoolSize { ty: own.descriptor_type, descriptor_count: own.descriptor_count });
    let device = &gpu.device;
    // SAFETY: each call is given live objects that the ones before it made.
    unsafe {
        let layouts = [device
            .create_descriptor_set_layout(&vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings), None)?];
        let pool = device
            .create_descriptor_pool(&vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes), None)?;
        let set = device.allocate_descriptor_sets(
            &vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&layouts),
        )?[0];
        // The write of the buffers runs on through the three bindings.
        let write = vk::WriteDescriptorSet::default().dst_set(set);
        let writes = [
            write.descriptor_type(sampled).image_info(textures),
            write.dst_binding(1).descriptor_type(storage).buffer_info(&buffers),
        ];
        device.update_descriptor_sets(&writes, &[]);
        gpu.on_drop(move |device, _| {
            device.destroy_descriptor_pool(pool, None);
            device.destroy_descriptor_set_layout(layouts[0], None);
        });
        Ok((layouts[0], set))
    }
}
