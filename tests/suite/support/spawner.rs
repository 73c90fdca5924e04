//! A host's compute pass that spawns sprites from a list, with glsl/tests/spawner.comp. benches/games.rs uses it too.

use std::ops::Range;

use texsprite::ash::{self, vk};
use texsprite::glam::{Vec2, Vec3, Vec4};
use texsprite::gpu_allocator::MemoryLocation;
use texsprite::gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme, Allocator};
use texsprite::render::Device;
use texsprite::sprites::Sprite;

/// As in the shader.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub struct Wanted {
    pub center: Vec3,
    pub size: f32,
    pub normal: Vec3,
    pub radians: f32,
    pub tint: [f32; 4],
    pub style: u32,
    place: u32,
    /// The device's cosine and sine of `radians`, which Vulkan lets be wrong by 2⁻¹¹.
    turn: Vec2,
}

impl Wanted {
    pub fn new(center: Vec3, normal: Vec3, size: f32, tint: Vec4) -> Self {
        Self { center, size, normal, radians: 0.0, tint: tint.into(), style: 0, place: 0, turn: Vec2::X }
    }

    /// The same sprite for the CPU, given the layer's styles.
    pub fn sprite(&self, styles: &[Sprite]) -> Sprite {
        let mut sprite = styles[self.style as usize];
        let placed = Sprite::facing(sprite.pattern, self.center, self.normal, self.size, self.radians);
        (sprite.center, sprite.l, sprite.h, sprite.n) = (placed.center, placed.l, placed.h, placed.n);
        sprite.with_tint(sprite.tint * Vec4::from(self.tint))
    }
}

pub struct Spawner<'d> {
    device: &'d ash::Device,
    allocator: Allocator,
    buffer: vk::Buffer,
    memory: Allocation,
    set_layout: vk::DescriptorSetLayout,
    pool: vk::DescriptorPool,
    set: vk::DescriptorSet,
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
}

impl<'d> Spawner<'d> {
    pub fn new(owner: &'d Device, spirv: &[u8], queue: vk::DescriptorBufferInfo, list: &[Wanted]) -> Self {
        let (device, mut allocator) = (owner.store_desc().device, owner.allocator().unwrap());
        let (ty, compute) = (vk::DescriptorType::STORAGE_BUFFER, vk::ShaderStageFlags::COMPUTE);
        let bytes: &[u8] = bytemuck::cast_slice(list);
        // SAFETY: plain creation calls on a live device, which the validation layers check.
        unsafe {
            let info =
                vk::BufferCreateInfo::default().size(bytes.len() as u64).usage(vk::BufferUsageFlags::STORAGE_BUFFER);
            let buffer = device.create_buffer(&info, None).unwrap();
            let desc = AllocationCreateDesc {
                name: "sprites to spawn",
                requirements: device.get_buffer_memory_requirements(buffer),
                location: MemoryLocation::GpuToCpu,
                linear: true,
                allocation_scheme: AllocationScheme::GpuAllocatorManaged,
            };
            let mut memory = allocator.allocate(&desc).unwrap();
            device.bind_buffer_memory(buffer, memory.memory(), memory.offset()).unwrap();
            memory.mapped_slice_mut().unwrap()[..bytes.len()].copy_from_slice(bytes);
            let binding =
                vk::DescriptorSetLayoutBinding::default().descriptor_type(ty).descriptor_count(1).stage_flags(compute);
            let bindings = [binding, binding.binding(1)];
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            let sets = [device.create_descriptor_set_layout(&info, None).unwrap()];
            let sizes = [vk::DescriptorPoolSize { ty, descriptor_count: 2 }];
            let info = vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes);
            let pool = device.create_descriptor_pool(&info, None).unwrap();
            let request = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&sets);
            let set = device.allocate_descriptor_sets(&request).unwrap()[0];
            let buffers = [vk::DescriptorBufferInfo::default().buffer(buffer).range(vk::WHOLE_SIZE), queue];
            let write = vk::WriteDescriptorSet::default().dst_set(set).descriptor_type(ty);
            device.update_descriptor_sets(
                &[write.buffer_info(&buffers[..1]), write.dst_binding(1).buffer_info(&buffers[1..])],
                &[],
            );
            let range = [vk::PushConstantRange::default().stage_flags(compute).size(8)];
            let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&range);
            let layout = device.create_pipeline_layout(&info, None).unwrap();
            let code = ash::util::read_spv(&mut std::io::Cursor::new(spirv)).unwrap();
            texsprite::gpu::check_shader(&code).unwrap();
            let module = device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None).unwrap();
            let stage = vk::PipelineShaderStageCreateInfo::default().stage(compute).module(module).name(c"main");
            let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout);
            let pipeline = device.create_compute_pipelines(vk::PipelineCache::null(), &[info], None).unwrap()[0];
            device.destroy_shader_module(module, None);
            Self { device, allocator, buffer, memory, set_layout: sets[0], pool, set, layout, pipeline }
        }
    }

    /// The only barrier is for the CPU to read the list. The queue's are left to the update.
    pub fn record(&self, commands: vk::CommandBuffer, range: Range<usize>) {
        let (device, compute, pushed) =
            (self.device, vk::PipelineBindPoint::COMPUTE, [range.start as u32, range.len() as u32]);
        let (shader, host) = (vk::PipelineStageFlags::COMPUTE_SHADER, vk::PipelineStageFlags::HOST);
        let list = vk::BufferMemoryBarrier::default().buffer(self.buffer).size(vk::WHOLE_SIZE);
        let later = vk::AccessFlags::HOST_READ | vk::AccessFlags::SHADER_READ | vk::AccessFlags::SHADER_WRITE;
        let list = list.src_access_mask(vk::AccessFlags::SHADER_WRITE).dst_access_mask(later);
        // SAFETY: the commands are recording, which the validation layers check.
        unsafe {
            device.cmd_bind_pipeline(commands, compute, self.pipeline);
            device.cmd_bind_descriptor_sets(commands, compute, self.layout, 0, &[self.set], &[]);
            device.cmd_push_constants(
                commands,
                self.layout,
                vk::ShaderStageFlags::COMPUTE,
                0,
                bytemuck::bytes_of(&pushed),
            );
            device.cmd_dispatch(commands, pushed[1].div_ceil(64), 1, 1);
            device.cmd_pipeline_barrier(commands, shader, host | shader, Default::default(), &[], &[list], &[]);
        }
    }

    /// A range that one frame has spawned, in the order and with the turns that its sprites got. That frame must be done.
    pub fn in_order(&self, range: Range<usize>) -> Vec<Wanted> {
        let bytes = &self.memory.mapped_slice().unwrap()[..range.end * size_of::<Wanted>()];
        let mut spawned = bytemuck::cast_slice::<u8, Wanted>(bytes)[range].to_vec();
        spawned.sort_by_key(|wanted| wanted.place);
        for wanted in &mut spawned {
            (wanted.radians, wanted.size) = (wanted.turn.to_angle(), wanted.size * wanted.turn.length());
        }
        spawned
    }

    /// The device must be idle.
    pub fn finish(mut self) {
        // SAFETY: as the caller promises.
        unsafe {
            self.device.destroy_pipeline(self.pipeline, None);
            self.device.destroy_pipeline_layout(self.layout, None);
            self.device.destroy_descriptor_pool(self.pool, None);
            self.device.destroy_descriptor_set_layout(self.set_layout, None);
            self.device.destroy_buffer(self.buffer, None);
        }
        self.allocator.free(self.memory).unwrap();
    }
}
