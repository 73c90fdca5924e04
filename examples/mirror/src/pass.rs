//! The pipeline of each stage, and the commands that run it once for each pixel.

use texsprite::ash::vk::{self, DescriptorType, PipelineBindPoint, ShaderStageFlags};
use texsprite::ash::{self, ext, khr};
use texsprite::glam::UVec2;
use texsprite::gpu::{Specialization, Store, check_shader};

use crate::geometry::Geometry;
use crate::gpu::{ALIGNMENT, Buffer, Gpu};
use crate::scene::View;
use crate::{Result, Stage};

macro_rules! spirv {
    ($name:literal) => {
        include_bytes!(concat!(env!("OUT_DIR"), "/", $name))
    };
}

/// The side of a group in query.comp and query.mesh.
const GROUP_SIDE: u32 = 8;

pub struct Pass<'a> {
    gpu: &'a mut Gpu,
    stage: Stage,
    layout: vk::PipelineLayout,
    sets: [vk::DescriptorSet; 2],
    constants: vk::SpecializationInfo<'a>,
    view: View,
}

impl<'a> Pass<'a> {
    /// The store has been updated.
    pub fn new(
        gpu: &'a mut Gpu,
        stage: Stage,
        (store, constants): (&Store, &'a Specialization),
        (geometry, pixels): (&Geometry, Buffer),
        view: View,
    ) -> Result<Self> {
        let types = [
            DescriptorType::ACCELERATION_STRUCTURE_KHR,
            DescriptorType::STORAGE_BUFFER,
            DescriptorType::STORAGE_BUFFER,
        ];
        let one = vk::DescriptorSetLayoutBinding::default().descriptor_count(1).stage_flags(ShaderStageFlags::ALL);
        let bindings = Vec::from_iter((0..).zip(types).map(|(number, ty)| one.binding(number).descriptor_type(ty)));
        let sizes = types.map(|ty| vk::DescriptorPoolSize { ty, descriptor_count: 1 });
        let pushed =
            [vk::PushConstantRange::default().stage_flags(ShaderStageFlags::ALL).size(size_of::<View>() as u32)];
        let (device, structures) = (gpu.device.clone(), [geometry.structure]);
        // SAFETY: each call is given live objects that the ones before it made.
        unsafe {
            let own = device.create_descriptor_set_layout(
                &vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings),
                None,
            )?;
            gpu.on_drop(move |device| device.destroy_descriptor_set_layout(own, None));
            let pool = device.create_descriptor_pool(
                &vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes),
                None,
            )?;
            gpu.on_drop(move |device| device.destroy_descriptor_pool(pool, None));
            let layouts = [store.descriptor_set_layout(), own];
            let request = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&layouts[1..]);
            let set = device.allocate_descriptor_sets(&request)?[0];
            let write = |number: u32| {
                vk::WriteDescriptorSet::default()
                    .dst_set(set)
                    .dst_binding(number)
                    .descriptor_type(types[number as usize])
            };
            let mut world =
                vk::WriteDescriptorSetAccelerationStructureKHR::default().acceleration_structures(&structures);
            let [corners, pixels] = [geometry.corners, pixels]
                .map(|own| [vk::DescriptorBufferInfo::default().buffer(own.handle).range(vk::WHOLE_SIZE)]);
            let writes = [
                write(0).descriptor_count(1).push_next(&mut world),
                write(1).buffer_info(&corners),
                write(2).buffer_info(&pixels),
            ];
            device.update_descriptor_sets(&writes, &[]);
            let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&layouts).push_constant_ranges(&pushed);
            let layout = device.create_pipeline_layout(&info, None)?;
            gpu.on_drop(move |device| device.destroy_pipeline_layout(layout, None));
            Ok(Self { gpu, stage, layout, sets: [store.descriptor_set(), set], constants: constants.info(), view })
        }
    }

    pub fn record(mut self) -> Result {
        match self.stage {
            Stage::Compute => self.dispatch(),
            Stage::ClosestHit => self.trace_rays(),
            Stage::Vertex => self.draw(spirv!("query.vert")),
            Stage::Mesh => self.draw(spirv!("query.mesh")),
        }
    }

    fn groups(&self) -> UVec2 {
        self.view.size.map(|side| side.div_ceil(GROUP_SIDE))
    }

    fn shader(&mut self, stage: ShaderStageFlags, spirv: &[u8]) -> Result<vk::PipelineShaderStageCreateInfo<'static>> {
        let code = ash::util::read_spv(&mut std::io::Cursor::new(spirv))?;
        if stage == self.stage.flags() {
            check_shader(&code)?;
        }
        // SAFETY: build.rs compiled it.
        unsafe {
            let module =
                self.gpu.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None)?;
            self.gpu.on_drop(move |device| device.destroy_shader_module(module, None));
            Ok(vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main"))
        }
    }

    fn bind(&mut self, point: PipelineBindPoint, pipeline: vk::Pipeline) {
        let (device, commands) = (&self.gpu.device, self.gpu.commands);
        // SAFETY: the commands are recording, and the sets and the constants match the layout.
        unsafe {
            device.cmd_bind_pipeline(commands, point, pipeline);
            device.cmd_bind_descriptor_sets(commands, point, self.layout, 0, &self.sets, &[]);
            device.cmd_push_constants(commands, self.layout, ShaderStageFlags::ALL, 0, bytemuck::bytes_of(&self.view));
            self.gpu.on_drop(move |device| device.destroy_pipeline(pipeline, None));
        }
    }

    fn dispatch(&mut self) -> Result {
        let shader = self.shader(ShaderStageFlags::COMPUTE, spirv!("query.comp"))?.specialization_info(&self.constants);
        let info = [vk::ComputePipelineCreateInfo::default().stage(shader).layout(self.layout)];
        // SAFETY: the commands are recording, and the shader matches the layout.
        unsafe {
            let made = self.gpu.device.create_compute_pipelines(vk::PipelineCache::null(), &info, None);
            self.bind(PipelineBindPoint::COMPUTE, made.map_err(|(_, code)| code)?[0]);
            self.gpu.device.cmd_dispatch(self.gpu.commands, self.groups().x, self.groups().y, 1);
        }
        Ok(())
    }

    fn trace_rays(&mut self) -> Result {
        let functions = khr::ray_tracing_pipeline::Device::new(&self.gpu.instance, &self.gpu.device);
        let shaders = [
            self.shader(ShaderStageFlags::RAYGEN_KHR, spirv!("pipeline.rgen"))?,
            self.shader(ShaderStageFlags::MISS_KHR, spirv!("pipeline.rmiss"))?,
            self.shader(ShaderStageFlags::CLOSEST_HIT_KHR, spirv!("pipeline.rchit"))?
                .specialization_info(&self.constants),
        ];
        let (empty, unused) = (vk::RayTracingShaderGroupCreateInfoKHR::default(), vk::SHADER_UNUSED_KHR);
        let empty =
            empty.general_shader(unused).closest_hit_shader(unused).any_hit_shader(unused).intersection_shader(unused);
        let hit = empty.ty(vk::RayTracingShaderGroupTypeKHR::TRIANGLES_HIT_GROUP).closest_hit_shader(2);
        let groups = [empty.general_shader(0), empty.general_shader(1), hit];
        let info = vk::RayTracingPipelineCreateInfoKHR::default().stages(&shaders).groups(&groups);
        let info = [info.max_pipeline_ray_recursion_depth(1).layout(self.layout)];
        // SAFETY: the commands are recording, the shaders match the layout, and the table has a record for each group.
        unsafe {
            let made =
                functions.create_ray_tracing_pipelines(Default::default(), vk::PipelineCache::null(), &info, None);
            let pipeline = made.map_err(|(_, code)| code)?[0];
            self.bind(PipelineBindPoint::RAY_TRACING_KHR, pipeline);
            let records = (0..3)
                .map(|group| functions.get_ray_tracing_shader_group_handles(pipeline, group, 1, ALIGNMENT as usize));
            let table = records.collect::<ash::prelude::VkResult<Vec<Vec<u8>>>>()?.concat();
            let start = self.gpu.buffer_with(&table, vk::BufferUsageFlags::SHADER_BINDING_TABLE_KHR)?.address;
            let record = vk::StridedDeviceAddressRegionKHR::default().stride(ALIGNMENT).size(ALIGNMENT);
            let [first, miss, hit] = [0, 1, 2].map(|group| record.device_address(start + group * ALIGNMENT));
            let UVec2 { x, y } = self.view.size;
            functions.cmd_trace_rays(self.gpu.commands, &first, &miss, &hit, &Default::default(), x, y, 1);
        }
        Ok(())
    }

    /// In a render pass without attachments.
    fn draw(&mut self, spirv: &[u8]) -> Result {
        let (device, commands, subpasses) =
            (self.gpu.device.clone(), self.gpu.commands, [vk::SubpassDescription::default()]);
        let shaders = [self.shader(self.stage.flags(), spirv)?.specialization_info(&self.constants)];
        let (input, points) = (Default::default(), Default::default());
        let discard =
            vk::PipelineRasterizationStateCreateInfo::default().rasterizer_discard_enable(true).line_width(1.0);
        // SAFETY: the commands are recording, and the shader matches the layout.
        unsafe {
            let pass = device.create_render_pass(&vk::RenderPassCreateInfo::default().subpasses(&subpasses), None)?;
            self.gpu.on_drop(move |device| device.destroy_render_pass(pass, None));
            let info = vk::FramebufferCreateInfo::default().render_pass(pass).width(1).height(1).layers(1);
            let framebuffer = device.create_framebuffer(&info, None)?;
            self.gpu.on_drop(move |device| device.destroy_framebuffer(framebuffer, None));
            let info = vk::GraphicsPipelineCreateInfo::default().stages(&shaders).layout(self.layout).render_pass(pass);
            let info = [info.vertex_input_state(&input).input_assembly_state(&points).rasterization_state(&discard)];
            let made = device.create_graphics_pipelines(vk::PipelineCache::null(), &info, None);
            self.bind(PipelineBindPoint::GRAPHICS, made.map_err(|(_, code)| code)?[0]);
            let begin = vk::RenderPassBeginInfo::default().render_pass(pass).framebuffer(framebuffer);
            let area = vk::Extent2D { width: 1, height: 1 };
            device.cmd_begin_render_pass(commands, &begin.render_area(area.into()), vk::SubpassContents::INLINE);
            if self.stage == Stage::Mesh {
                let functions = ext::mesh_shader::Device::new(&self.gpu.instance, &device);
                functions.cmd_draw_mesh_tasks(commands, self.groups().x, self.groups().y, 1);
            } else {
                device.cmd_draw(commands, self.view.size.x, self.view.size.y, 0, 0);
            }
            device.cmd_end_render_pass(commands);
        }
        Ok(())
    }
}
