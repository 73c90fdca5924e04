//! The test host with a surface cache, which each frame reads at the same points with glsl/tests/cache_probe.comp.

use texsprite::Result;
use texsprite::ash::{self, vk};
use texsprite::glam::{Mat4, UVec2, Vec3, Vec4};
use texsprite::gpu::{CacheDesc, CacheStats, CacheView, LayerId, Layers, SurfaceCache, SurfaceId};
use texsprite::gpu_allocator::MemoryLocation;
use texsprite::gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};
use texsprite::render::Device;
use texsprite::scene::Scene;
use texsprite::sprites::{LayerOptions, SpriteLayer};

use super::host::Host;

/// `TEXSPRITE_CACHE_BINDING` in the shader.
const BINDING: u32 = 2;
const MAX_PROBES: usize = 4096;

/// As in the shader.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
pub struct CacheProbe {
    pub position: Vec3,
    pub pixel: f32,
    pub normal: Vec3,
    pub surface: u32,
    pub part: u32,
    pub back: u32,
    pub requests: u32,
    pub is_complete: u32,
    pub color: [f32; 4],
}

impl CacheProbe {
    /// On a face toward +z.
    pub fn new(surface: SurfaceId, position: Vec3, pixel: f32) -> Self {
        Self { position, pixel, normal: Vec3::Z, surface: surface.index(), ..Self::default() }
    }
}

/// It looks down -z at the square of this half side round a centre, with so many pixels along each side.
pub fn view_of<'a>(surface: SurfaceId, center: Vec3, half: f32, pixels: u32) -> CacheView<'a> {
    let to_clip = Mat4::from_scale(Vec3::new(1.0 / half, -1.0 / half, -0.1)) * Mat4::from_translation(-center);
    CacheView::new(surface, to_clip, UVec2::splat(pixels))
}

pub struct CacheHost<'d> {
    pub host: Host<'d>,
    pub cache: SurfaceCache,
    pub layers: Layers,
    pub scene: Scene,
    pub time: f64,
    /// The host itself must look something up.
    dummy: LayerId,
    probe_count: usize,
    buffer: vk::Buffer,
    memory: Allocation,
    set_layout: vk::DescriptorSetLayout,
    pool: vk::DescriptorPool,
    /// With the cache's descriptor version that it was written for.
    set: (vk::DescriptorSet, u64),
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
}

impl<'d> CacheHost<'d> {
    /// It takes the scene's layers, and makes them one surface.
    pub fn new(owner: &'d Device, mut scene: Scene, desc: &CacheDesc) -> (Self, SurfaceId, Vec<LayerId>) {
        let (mut host, mut layers) = (Host::new(owner), Layers::new());
        let dummy = layers.insert(&mut host.store, scene.new_layer(LayerOptions::default()).unwrap());
        let ids = Vec::from_iter(scene.layers.drain(..).map(|layer| layers.insert(&mut host.store, layer)));
        let (device, compute) = (host.device, vk::ShaderStageFlags::COMPUTE);
        // SAFETY: plain creation calls on a live device, which the validation layers check.
        unsafe {
            let mut cache = SurfaceCache::new(&host.store, &mut host.allocator, desc).unwrap();
            let surface = cache.add_surface(&mut host.store, scene.mesh.clone(), &ids).unwrap();
            let info = vk::BufferCreateInfo::default().size((MAX_PROBES * size_of::<CacheProbe>()) as u64);
            let buffer = device.create_buffer(&info.usage(vk::BufferUsageFlags::STORAGE_BUFFER), None).unwrap();
            let request = AllocationCreateDesc {
                name: "cache probes",
                requirements: device.get_buffer_memory_requirements(buffer),
                location: MemoryLocation::GpuToCpu,
                linear: true,
                allocation_scheme: AllocationScheme::GpuAllocatorManaged,
            };
            let mut memory = host.allocator.inner.allocate(&request).unwrap();
            memory.mapped_slice_mut().unwrap().fill(0);
            device.bind_buffer_memory(buffer, memory.memory(), memory.offset()).unwrap();

            let mut bindings = SurfaceCache::layout_bindings(BINDING, compute);
            bindings.push(bindings[0].binding(0));
            let set_layout = device
                .create_descriptor_set_layout(&vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings), None)
                .unwrap();
            let sizes = Vec::from_iter(
                bindings.iter().map(|own| vk::DescriptorPoolSize { ty: own.descriptor_type, descriptor_count: 16 }),
            );
            let pool = device
                .create_descriptor_pool(&vk::DescriptorPoolCreateInfo::default().max_sets(16).pool_sizes(&sizes), None)
                .unwrap();
            let layout = device
                .create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().set_layouts(&[set_layout]), None)
                .unwrap();
            let code = ash::util::read_spv(&mut std::io::Cursor::new(super::shader("tests/cache_probe.comp"))).unwrap();
            texsprite::gpu::check_shader(&code).unwrap();
            let module = device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None).unwrap();
            let constants = host.store.specialization();
            let constants = constants.info();
            let stage = vk::PipelineShaderStageCreateInfo::default().stage(compute).module(module).name(c"main");
            let info =
                vk::ComputePipelineCreateInfo::default().stage(stage.specialization_info(&constants)).layout(layout);
            let pipeline = device.create_compute_pipelines(vk::PipelineCache::null(), &[info], None).unwrap()[0];
            device.destroy_shader_module(module, None);
            let (time, probe_count, set) = (0.0, 0, Default::default());
            (
                Self {
                    host,
                    cache,
                    layers,
                    scene,
                    time,
                    dummy,
                    probe_count,
                    buffer,
                    memory,
                    set_layout,
                    pool,
                    set,
                    layout,
                    pipeline,
                },
                surface,
                ids,
            )
        }
    }

    pub fn sprites(&mut self, id: LayerId) -> (&mut SpriteLayer, &texsprite::sprites::Patterns) {
        (self.layers.edit(id).unwrap().as_sprites_mut().unwrap(), &self.scene.patterns)
    }

    pub fn set_probes(&mut self, probes: impl IntoIterator<Item = CacheProbe>) {
        self.host.flush();
        let probes = Vec::from_iter(probes);
        let bytes: &[u8] = bytemuck::cast_slice(&probes);
        self.memory.mapped_slice_mut().unwrap()[..bytes.len()].copy_from_slice(bytes);
        self.probe_count = probes.len();
    }

    /// Records both updates, and the probes even if the cache's fails.
    pub fn frame(&mut self, views: &[CacheView<'_>]) -> Result<CacheStats> {
        let (device, compute, mut result) = (self.host.device, vk::PipelineBindPoint::COMPUTE, None);
        // SAFETY: the frame is as its fields say, and the validation layers check the rest.
        let update = self.host.frame_by(&[(self.dummy, Vec3::ZERO, Vec4::NAN)], |store, frame, allocator| unsafe {
            frame.time = self.time;
            let left = std::mem::replace(&mut allocator.left, usize::MAX);
            let stats = self.layers.record_update(store, frame, allocator, &self.scene.patterns);
            allocator.left = left;
            result = Some(self.cache.record_update(store, frame, allocator, views));
            if self.set.1 != self.cache.descriptor_version() {
                let layouts = [self.set_layout];
                let request = vk::DescriptorSetAllocateInfo::default().descriptor_pool(self.pool).set_layouts(&layouts);
                self.set = (device.allocate_descriptor_sets(&request).unwrap()[0], self.cache.descriptor_version());
                let whole = [vk::DescriptorBufferInfo::default().buffer(self.buffer).range(vk::WHOLE_SIZE)];
                let write = vk::WriteDescriptorSet::default()
                    .dst_set(self.set.0)
                    .descriptor_type(vk::DescriptorType::STORAGE_BUFFER);
                device.update_descriptor_sets(&[write.buffer_info(&whole)], &[]);
                self.cache.write_descriptors(store, self.set.0, BINDING).unwrap();
            }
            if self.set.1 > 0 {
                device.cmd_bind_pipeline(frame.commands, compute, self.pipeline);
                device.cmd_bind_descriptor_sets(frame.commands, compute, self.layout, 0, &[self.set.0], &[]);
                device.cmd_dispatch(frame.commands, self.probe_count.div_ceil(64) as u32, 1, 1);
                // Only the probes get a barrier, so that validation sees any that the cache lacks.
                let (shader, host) = (vk::PipelineStageFlags::COMPUTE_SHADER, vk::PipelineStageFlags::HOST);
                let later = vk::AccessFlags::HOST_READ | vk::AccessFlags::SHADER_READ | vk::AccessFlags::SHADER_WRITE;
                let probes = vk::BufferMemoryBarrier::default().buffer(self.buffer).size(vk::WHOLE_SIZE);
                let probes = probes.src_access_mask(vk::AccessFlags::SHADER_WRITE).dst_access_mask(later);
                device.cmd_pipeline_barrier(
                    frame.commands,
                    shader,
                    host | shader,
                    Default::default(),
                    &[],
                    &[probes],
                    &[],
                );
            }
            stats
        });
        update.and(result.unwrap())
    }

    /// Runs the frames that are left, and returns what the last one found.
    pub fn found(&mut self) -> Vec<CacheProbe> {
        self.host.flush();
        bytemuck::pod_collect_to_vec(&self.memory.mapped_slice().unwrap()[..self.probe_count * size_of::<CacheProbe>()])
    }

    pub fn colors(&mut self) -> Vec<Vec4> {
        self.found().iter().map(|probe| probe.color.into()).collect()
    }

    /// Frees everything, and checks that no memory leaked.
    pub fn finish(mut self) {
        self.host.flush();
        let device = self.host.device;
        // SAFETY: the queue is idle.
        unsafe {
            self.cache.destroy(&self.host.store, &mut self.host.allocator);
            device.destroy_pipeline(self.pipeline, None);
            device.destroy_pipeline_layout(self.layout, None);
            device.destroy_descriptor_pool(self.pool, None);
            device.destroy_descriptor_set_layout(self.set_layout, None);
            device.destroy_buffer(self.buffer, None);
        }
        self.host.allocator.inner.free(self.memory).unwrap();
        self.host.finish();
    }
}
