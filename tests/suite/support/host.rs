//! A small engine with three frames in flight, which uses nothing of the built-in renderer but its
//! device. Each frame looks layers up at some points, with glsl/tests/probe.comp.

use std::collections::VecDeque;

use texsprite::Result;
use texsprite::ash::{self, vk};
use texsprite::glam::{Vec3, Vec4};
use texsprite::gpu::{
    DeviceAllocator, Frame, LayerId, Layers, MemoryBlock, MemoryRequest, Store, StoreDesc, UpdateStats,
};
use texsprite::gpu_allocator::MemoryLocation;
use texsprite::gpu_allocator::vulkan::{
    Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc,
};
use texsprite::render::Device;
use texsprite::sprites::{Patterns, SpriteLayer};

const IN_FLIGHT: usize = 3;

/// A place in a layer, and the colour that it must have, or NaN for any.
pub type Probe = (LayerId, Vec3, Vec4);

/// `TEXSPRITE_BINDING` in the shader.
const BINDING: u32 = 7;

/// The points of [`Host::grid`], row by row.
pub fn grid_points(side: u32, half: f32) -> impl Iterator<Item = Vec3> {
    let along = move |step: u32| ((step as f32 + 0.5) / side as f32 * 2.0 - 1.0) * half;
    (0..side * side).map(move |number| Vec3::new(along(number % side), along(number / side), 0.0))
}

/// An allocator of the host's own, which can be told to fail.
pub struct Rationed {
    pub(super) inner: Allocator,
    /// How many more requests are met.
    pub left: usize,
    callbacks: Option<vk::AllocationCallbacks<'static>>,
}

// SAFETY: its blocks are gpu-allocator's.
unsafe impl DeviceAllocator for Rationed {
    fn allocate(&mut self, request: &MemoryRequest<'_>) -> Result<MemoryBlock, String> {
        self.left = self.left.checked_sub(1).ok_or("the ration is spent")?;
        DeviceAllocator::allocate(&mut self.inner, request)
    }

    fn host_callbacks(&self) -> Option<&vk::AllocationCallbacks<'static>> {
        self.callbacks.as_ref()
    }

    unsafe fn free(&mut self, block: MemoryBlock) {
        // SAFETY: as the caller promises.
        unsafe { DeviceAllocator::free(&mut self.inner, block) }
    }
}

struct Pending {
    number: u64,
    commands: vk::CommandBuffer,
    buffer: vk::Buffer,
    memory: Allocation,
    set: vk::DescriptorSet,
    probes: Vec<Probe>,
}

pub struct Host<'d> {
    pub store: Store,
    pub(super) device: &'d ash::Device,
    queue: vk::Queue,
    pub allocator: Rationed,
    /// The width of the probes' pixels.
    pub pixel: f32,
    /// What the last finished frame found.
    found: Vec<Vec4>,
    command_pool: vk::CommandPool,
    descriptor_pool: vk::DescriptorPool,
    set_layout: vk::DescriptorSetLayout,
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
    pending: VecDeque<Pending>,
    frames: u64,
}

impl<'d> Host<'d> {
    pub fn new(owner: &'d Device) -> Self {
        let StoreDesc { instance, physical_device, device, .. } = owner.store_desc();
        Self::with(owner, &StoreDesc::new(instance, physical_device, device), None)
    }

    pub fn with(owner: &'d Device, desc: &StoreDesc<'_>, callbacks: Option<vk::AllocationCallbacks<'static>>) -> Self {
        let StoreDesc { instance, physical_device, device, .. } = owner.store_desc();
        let inner = Allocator::new(&AllocatorCreateDesc {
            instance: instance.clone(),
            device: device.clone(),
            physical_device,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: Default::default(),
        })
        .unwrap();
        let mut allocator = Rationed { inner, left: usize::MAX, callbacks };
        let (storage, compute) = (vk::DescriptorType::STORAGE_BUFFER, vk::ShaderStageFlags::COMPUTE);
        // SAFETY: plain creation calls on a live device, which the validation layers check.
        unsafe {
            let store = Store::new(desc, &mut allocator).unwrap();
            let mut bindings = Store::layout_bindings(BINDING, compute);
            bindings.push(
                vk::DescriptorSetLayoutBinding::default()
                    .descriptor_type(storage)
                    .descriptor_count(1)
                    .stage_flags(compute),
            );
            let set_layout = device
                .create_descriptor_set_layout(&vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings), None)
                .unwrap();
            let sets = [set_layout];
            let layout = device
                .create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().set_layouts(&sets), None)
                .unwrap();
            let code = ash::util::read_spv(&mut std::io::Cursor::new(super::shader("tests/probe.comp"))).unwrap();
            let module = device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None).unwrap();
            let constants = store.specialization();
            let constants = constants.info();
            let stage = vk::PipelineShaderStageCreateInfo::default()
                .stage(compute)
                .module(module)
                .name(c"main")
                .specialization_info(&constants);
            let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout);
            let pipeline = device.create_compute_pipelines(vk::PipelineCache::null(), &[info], None).unwrap()[0];
            device.destroy_shader_module(module, None);

            let size = |binding: &vk::DescriptorSetLayoutBinding<'_>| vk::DescriptorPoolSize {
                ty: binding.descriptor_type,
                descriptor_count: 16,
            };
            let sizes: Vec<_> = bindings.iter().map(size).collect();
            let descriptors = vk::DescriptorPoolCreateInfo::default()
                .flags(vk::DescriptorPoolCreateFlags::FREE_DESCRIPTOR_SET)
                .max_sets(16)
                .pool_sizes(&sizes);
            let commands = vk::CommandPoolCreateInfo::default().queue_family_index(owner.queue_family());
            Self {
                store,
                device,
                queue: device.get_device_queue(owner.queue_family(), 0),
                allocator,
                pixel: 0.0,
                found: Vec::new(),
                command_pool: device.create_command_pool(&commands, None).unwrap(),
                descriptor_pool: device.create_descriptor_pool(&descriptors, None).unwrap(),
                set_layout,
                layout,
                pipeline,
                pending: VecDeque::new(),
                frames: 0,
            }
        }
    }

    /// Records a frame. It runs only when two later ones have been recorded, which is as late as a
    /// real queue could run it. The probes are made even if the update fails.
    pub fn frame(
        &mut self,
        patterns: &Patterns,
        layers: Vec<(LayerId, &mut SpriteLayer)>,
        probes: &[Probe],
    ) -> Result<UpdateStats> {
        // SAFETY: the frame is as its fields say, and the allocator is the store's.
        self.frame_by(probes, |store, frame, allocator| unsafe {
            store.record_update(frame, allocator, patterns, layers)
        })
    }

    /// The same, for a collection of layers.
    pub fn update(&mut self, layers: &mut Layers, patterns: &Patterns, probes: &[Probe]) -> Result<UpdateStats> {
        // SAFETY: the frame is as its fields say, and the allocator is the store's.
        self.frame_by(probes, |store, frame, allocator| unsafe {
            layers.record_update(store, frame, allocator, patterns)
        })
    }

    /// The same at a time, with commands of the caller's own before the update.
    pub fn update_at(
        &mut self,
        time: f64,
        layers: &mut Layers,
        patterns: &Patterns,
        probes: &[Probe],
        before: impl FnOnce(vk::CommandBuffer),
    ) -> Result<UpdateStats> {
        self.frame_by(probes, |store, frame, allocator| {
            frame.time = time;
            before(frame.commands);
            // SAFETY: the frame is as its fields say, and the allocator is the store's.
            unsafe { layers.record_update(store, frame, allocator, patterns) }
        })
    }

    /// A layer's colours at a grid of `side` × `side` points of the square ±`half`, under pixels of a width.
    pub fn grid(&mut self, id: LayerId, side: u32, half: f32, pixel: f32) -> Vec<Vec4> {
        self.pixel = pixel;
        let probes: Vec<Probe> = grid_points(side, half).map(|point| (id, point, Vec4::NAN)).collect();
        self.frame_by(&probes, |_, _, _| Ok(UpdateStats::default())).unwrap();
        self.pixel = 0.0;
        self.flush()
    }

    /// A frame with an update of the caller's own.
    pub fn frame_by(
        &mut self,
        probes: &[Probe],
        update: impl FnOnce(&mut Store, &mut Frame<'_>, &mut Rationed) -> Result<UpdateStats>,
    ) -> Result<UpdateStats> {
        if self.pending.len() == IN_FLIGHT {
            self.finish_oldest();
        }
        self.frames += 1;
        let (device, compute) = (self.device, vk::PipelineBindPoint::COMPUTE);
        let points: Vec<Vec4> =
            probes.iter().map(|(layer, point, _)| point.extend(layer.index() as f32 + self.pixel)).collect();
        let bytes: &[u8] = bytemuck::cast_slice(&points);
        // SAFETY: the frame has its own buffer, set and commands, and the validation layers check the rest.
        unsafe {
            let info =
                vk::BufferCreateInfo::default().size(bytes.len() as u64).usage(vk::BufferUsageFlags::STORAGE_BUFFER);
            let buffer = device.create_buffer(&info, None).unwrap();
            let desc = AllocationCreateDesc {
                name: "probes",
                requirements: device.get_buffer_memory_requirements(buffer),
                location: MemoryLocation::GpuToCpu,
                linear: true,
                allocation_scheme: AllocationScheme::GpuAllocatorManaged,
            };
            let mut memory = self.allocator.inner.allocate(&desc).unwrap();
            device.bind_buffer_memory(buffer, memory.memory(), memory.offset()).unwrap();
            memory.mapped_slice_mut().unwrap()[..bytes.len()].copy_from_slice(bytes);
            let layouts = [self.set_layout];
            let request =
                vk::DescriptorSetAllocateInfo::default().descriptor_pool(self.descriptor_pool).set_layouts(&layouts);
            let set = device.allocate_descriptor_sets(&request).unwrap()[0];
            let whole = [vk::DescriptorBufferInfo::default().buffer(buffer).range(vk::WHOLE_SIZE)];
            let write =
                vk::WriteDescriptorSet::default().dst_set(set).descriptor_type(vk::DescriptorType::STORAGE_BUFFER);
            device.update_descriptor_sets(&[write.buffer_info(&whole)], &[]);

            let request =
                vk::CommandBufferAllocateInfo::default().command_pool(self.command_pool).command_buffer_count(1);
            let commands = device.allocate_command_buffers(&request).unwrap()[0];
            device.begin_command_buffer(commands, &Default::default()).unwrap();
            let stats = update(&mut self.store, &mut Frame::new(self.frames, commands), &mut self.allocator);
            self.store.write_descriptors(set, BINDING).unwrap();
            device.cmd_bind_pipeline(commands, compute, self.pipeline);
            device.cmd_bind_descriptor_sets(commands, compute, self.layout, 0, &[set], &[]);
            device.cmd_dispatch(commands, probes.len() as u32, 1, 1);
            let read = [vk::MemoryBarrier::default()
                .src_access_mask(vk::AccessFlags::SHADER_WRITE)
                .dst_access_mask(vk::AccessFlags::HOST_READ)];
            let (from, to) = (vk::PipelineStageFlags::COMPUTE_SHADER, vk::PipelineStageFlags::HOST);
            device.cmd_pipeline_barrier(commands, from, to, Default::default(), &read, &[], &[]);
            device.end_command_buffer(commands).unwrap();
            self.pending.push_back(Pending {
                number: self.frames,
                commands,
                buffer,
                memory,
                set,
                probes: probes.to_vec(),
            });
            stats
        }
    }

    fn finish_oldest(&mut self) {
        let frame = self.pending.pop_front().unwrap();
        // SAFETY: the queue is idle before anything is freed.
        unsafe {
            let batch = vk::SubmitInfo::default().command_buffers(std::slice::from_ref(&frame.commands));
            self.device.queue_submit(self.queue, &[batch], vk::Fence::null()).unwrap();
            self.device.queue_wait_idle(self.queue).unwrap();
            self.store.frames_done(frame.number, &mut self.allocator);
            self.device.destroy_buffer(frame.buffer, None);
            self.device.free_command_buffers(self.command_pool, &[frame.commands]);
            self.device.free_descriptor_sets(self.descriptor_pool, &[frame.set]).unwrap();
        }
        self.found.clear();
        for (bytes, (_, point, expected)) in frame.memory.mapped_slice().unwrap().chunks(16).zip(&frame.probes) {
            let found: Vec4 = bytemuck::pod_read_unaligned(bytes);
            self.found.push(found);
            assert!(
                expected.is_nan() || found.abs_diff_eq(*expected, 0.01),
                "frame {}, at {point}: {found} should be {expected}",
                frame.number
            );
        }
        self.allocator.inner.free(frame.memory).unwrap();
    }

    /// Runs the frames that are left, and returns the colours that the last one found.
    pub fn flush(&mut self) -> Vec<Vec4> {
        while !self.pending.is_empty() {
            self.finish_oldest();
        }
        self.found.clone()
    }

    /// Runs the frames that are left, frees everything, and checks that no memory leaked.
    pub fn finish(mut self) {
        self.flush();
        // SAFETY: the queue is idle.
        unsafe {
            self.store.destroy(&mut self.allocator);
            self.device.destroy_pipeline(self.pipeline, None);
            self.device.destroy_pipeline_layout(self.layout, None);
            self.device.destroy_descriptor_pool(self.descriptor_pool, None);
            self.device.destroy_descriptor_set_layout(self.set_layout, None);
            self.device.destroy_command_pool(self.command_pool, None);
        }
        assert!(self.allocator.inner.generate_report().allocations.is_empty());
    }
}
