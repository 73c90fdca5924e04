//! A Vulkan 1.2 device with buffer addresses and one command buffer, for the examples `mirror` and `bindless`.
//! It owns whatever is made through it.

use std::ffi::CStr;
use std::mem::ManuallyDrop;

use texsprite::ash::{self, khr, vk};
use texsprite::gpu_allocator::MemoryLocation;
use texsprite::gpu_allocator::vulkan::{
    Allocation, AllocationCreateDesc, AllocationScheme, Allocator, AllocatorCreateDesc,
};

use crate::Result;

/// The most that a device may ask of scratch memory and of a shader binding table.
pub const ALIGNMENT: u64 = 256;

type Cleanup = Box<dyn FnOnce(&ash::Device)>;

pub struct Gpu {
    pub instance: ash::Instance,
    pub physical: vk::PhysicalDevice,
    pub device: ash::Device,
    pub allocator: ManuallyDrop<Allocator>,
    /// It is recording until [`Self::submit_and_wait`].
    pub commands: vk::CommandBuffer,
    queue: vk::Queue,
    memory: Vec<Allocation>,
    cleanups: Vec<Cleanup>,
    _entry: ash::Entry,
}

#[derive(Clone, Copy)]
pub struct Buffer {
    pub handle: vk::Buffer,
    pub address: vk::DeviceAddress,
    /// Its place in `Gpu::memory`.
    allocation: usize,
}

fn has(offered: &[vk::ExtensionProperties], name: &CStr) -> bool {
    offered.iter().any(|own| own.extension_name_as_c_str() == Ok(name))
}

impl Gpu {
    /// The first device that has the `needed` extensions. `info` has the features, `bufferDeviceAddress` among them.
    pub fn new(needed: &[&CStr], info: vk::DeviceCreateInfo<'_>) -> Result<Self> {
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_2);
        // SAFETY: each call is given live objects that the ones before it made.
        unsafe {
            let entry = texsprite::render::load_vulkan()?;
            // Without this, the loader hides MoltenVK.
            let (mut instance_info, portability) =
                (vk::InstanceCreateInfo::default(), [khr::portability_enumeration::NAME.as_ptr()]);
            if has(&entry.enumerate_instance_extension_properties(None)?, khr::portability_enumeration::NAME) {
                instance_info = instance_info
                    .enabled_extension_names(&portability)
                    .flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR);
            }
            let instance = entry.create_instance(&instance_info.application_info(&application), None)?;
            let usable = |physical: vk::PhysicalDevice| {
                let offered = instance.enumerate_device_extension_properties(physical).ok()?;
                let families = instance.get_physical_device_queue_family_properties(physical);
                let both = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE;
                let family = families.iter().position(|family| family.queue_flags.contains(both))?;
                needed.iter().all(|name| has(&offered, name)).then_some((physical, family as u32))
            };
            let found = instance.enumerate_physical_devices()?.into_iter().find_map(usable);
            let (physical, family) = found.ok_or_else(|| format!("no device has all of {needed:?}"))?;
            let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0])];
            let mut names = Vec::from_iter(needed.iter().map(|name| name.as_ptr()));
            // Vulkan requires this one wherever it is offered.
            if has(&instance.enumerate_device_extension_properties(physical)?, khr::portability_subset::NAME) {
                names.push(khr::portability_subset::NAME.as_ptr());
            }
            let device = instance.create_device(
                physical,
                &info.queue_create_infos(&queues).enabled_extension_names(&names),
                None,
            )?;
            let allocator = ManuallyDrop::new(Allocator::new(&AllocatorCreateDesc {
                instance: instance.clone(),
                device: device.clone(),
                physical_device: physical,
                debug_settings: Default::default(),
                buffer_device_address: true,
                allocation_sizes: Default::default(),
            })?);
            let pool =
                device.create_command_pool(&vk::CommandPoolCreateInfo::default().queue_family_index(family), None)?;
            let request = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
            let (commands, queue) = (device.allocate_command_buffers(&request)?[0], device.get_device_queue(family, 0));
            device.begin_command_buffer(commands, &Default::default())?;
            let cleanups: Vec<Cleanup> = vec![Box::new(move |device| device.destroy_command_pool(pool, None))];
            Ok(Self {
                instance,
                physical,
                device,
                allocator,
                commands,
                queue,
                memory: Vec::new(),
                cleanups,
                _entry: entry,
            })
        }
    }

    /// Has something destroyed with the device, before whatever was made earlier.
    pub fn on_drop(&mut self, cleanup: impl FnOnce(&ash::Device) + 'static) {
        self.cleanups.push(Box::new(cleanup));
    }

    pub fn buffer(&mut self, size: u64, usage: vk::BufferUsageFlags, location: MemoryLocation) -> Result<Buffer> {
        let info =
            vk::BufferCreateInfo::default().size(size).usage(usage | vk::BufferUsageFlags::SHADER_DEVICE_ADDRESS);
        // SAFETY: each call is given live objects that the ones before it made.
        unsafe {
            let handle = self.device.create_buffer(&info, None)?;
            self.on_drop(move |device| device.destroy_buffer(handle, None));
            let mut requirements = self.device.get_buffer_memory_requirements(handle);
            requirements.alignment = requirements.alignment.max(ALIGNMENT);
            let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
            let desc =
                AllocationCreateDesc { name: "example", requirements, location, linear: true, allocation_scheme };
            let memory = self.memory.push_mut(self.allocator.allocate(&desc)?);
            self.device.bind_buffer_memory(handle, memory.memory(), memory.offset())?;
            let address = self.device.get_buffer_device_address(&vk::BufferDeviceAddressInfo::default().buffer(handle));
            Ok(Buffer { handle, address, allocation: self.memory.len() - 1 })
        }
    }

    pub fn buffer_with(&mut self, bytes: &[u8], usage: vk::BufferUsageFlags) -> Result<Buffer> {
        let buffer = self.buffer(bytes.len() as u64, usage, MemoryLocation::CpuToGpu)?;
        self.mapped(buffer)?[..bytes.len()].copy_from_slice(bytes);
        Ok(buffer)
    }

    pub fn mapped(&mut self, buffer: Buffer) -> Result<&mut [u8]> {
        Ok(self.memory[buffer.allocation].mapped_slice_mut().ok_or("the buffer is not mapped")?)
    }

    /// Makes all earlier writes visible to the later commands' `access` in `stage`.
    pub fn barrier(&self, stage: vk::PipelineStageFlags, access: vk::AccessFlags) {
        let memory =
            [vk::MemoryBarrier::default().src_access_mask(vk::AccessFlags::MEMORY_WRITE).dst_access_mask(access)];
        let all = vk::PipelineStageFlags::ALL_COMMANDS;
        // SAFETY: the commands are recording.
        unsafe { self.device.cmd_pipeline_barrier(self.commands, all, stage, Default::default(), &memory, &[], &[]) };
    }

    pub fn submit_and_wait(&self) -> Result {
        let commands = [self.commands];
        // SAFETY: the commands are recording.
        unsafe {
            self.device.end_command_buffer(self.commands)?;
            self.device.queue_submit(
                self.queue,
                &[vk::SubmitInfo::default().command_buffers(&commands)],
                vk::Fence::null(),
            )?;
            Ok(self.device.queue_wait_idle(self.queue)?)
        }
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        // SAFETY: nothing is in use, because the one submission was waited for.
        unsafe {
            self.cleanups.drain(..).rev().for_each(|cleanup| cleanup(&self.device));
            self.memory.drain(..).for_each(|memory| drop(self.allocator.free(memory)));
            ManuallyDrop::drop(&mut self.allocator);
            self.device.destroy_device(None);
            self.instance.destroy_instance(None);
        }
    }
}
