//! A Vulkan 1.1 device with three frames in flight. Its one optional feature is descriptor indexing, if it has that.

use std::ffi::CStr;
use std::mem::ManuallyDrop;

use texsprite::ash::{self, ext, khr, vk};
use texsprite::glam::UVec2;
use texsprite::gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};
use winit::dpi::PhysicalSize;
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use winit::window::Window;

use super::memory::{Buffer, Image};
use super::swapchain::Swapchain;
use crate::Result;

const IN_FLIGHT: u64 = 3;

type Cleanup = Box<dyn FnOnce(&ash::Device, &mut Allocator)>;

pub struct Gpu {
    pub instance: ash::Instance,
    pub physical: vk::PhysicalDevice,
    pub device: ash::Device,
    pub allocator: ManuallyDrop<Allocator>,
    pub swapchain: Swapchain,
    /// Whether a shader may index an array of textures with any number.
    pub bindless: bool,
    queue: vk::Queue,
    pool: vk::CommandPool,
    /// For each frame in flight: its commands, its fence, and what its image signals.
    slots: Vec<(vk::CommandBuffer, vk::Fence, vk::Semaphore)>,
    submitted: u64,
    cleanups: Vec<Cleanup>,
    _entry: ash::Entry,
}

pub struct Frame {
    /// Frames count from 1. Those up to `finished` are done.
    pub number: u64,
    pub finished: u64,
    pub commands: vk::CommandBuffer,
    pub framebuffer: vk::Framebuffer,
    pub extent: vk::Extent2D,
    image: u32,
}

fn has(offered: &[vk::ExtensionProperties], name: &CStr) -> bool {
    offered.iter().any(|own| own.extension_name_as_c_str() == Ok(name))
}

impl Gpu {
    /// The window must outlive it.
    pub fn new(window: &Window) -> Result<Self> {
        let (display, handle) = (window.display_handle()?.as_raw(), window.window_handle()?.as_raw());
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_1);
        let mut extensions = ash_window::enumerate_required_extensions(display)?.to_vec();
        // SAFETY: each call is given live objects that the ones before it made.
        unsafe {
            let entry = texsprite::render::load_vulkan()?;
            let mut info = vk::InstanceCreateInfo::default().application_info(&application);
            // Without this, the loader hides MoltenVK.
            if has(&entry.enumerate_instance_extension_properties(None)?, khr::portability_enumeration::NAME) {
                extensions.push(khr::portability_enumeration::NAME.as_ptr());
                info.flags = vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR;
            }
            let instance = entry.create_instance(&info.enabled_extension_names(&extensions), None)?;
            let surface = ash_window::create_surface(&entry, &instance, display, handle, None)?;
            let surfaces = khr::surface::Instance::new(&entry, &instance);
            let usable = |physical: vk::PhysicalDevice| {
                let suits = |&(family, properties): &(u32, vk::QueueFamilyProperties)| {
                    properties.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE)
                        && surfaces.get_physical_device_surface_support(physical, family, surface) == Ok(true)
                };
                (0..)
                    .zip(instance.get_physical_device_queue_family_properties(physical))
                    .find(suits)
                    .map(|(family, _)| (physical, family))
            };
            let (physical, family) = instance
                .enumerate_physical_devices()?
                .into_iter()
                .find_map(usable)
                .ok_or("no device can draw to the window")?;

            let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0])];
            let offered = instance.enumerate_device_extension_properties(physical)?;
            let mut indexing = vk::PhysicalDeviceDescriptorIndexingFeatures::default();
            if has(&offered, ext::descriptor_indexing::NAME) {
                let mut features = vk::PhysicalDeviceFeatures2::default().push_next(&mut indexing);
                instance.get_physical_device_features2(physical, &mut features);
            }
            let bindless = indexing.shader_sampled_image_array_non_uniform_indexing == vk::TRUE;
            let features = vk::PhysicalDeviceFeatures::default().shader_sampled_image_array_dynamic_indexing(bindless);
            let mut indexing = vk::PhysicalDeviceDescriptorIndexingFeatures::default()
                .shader_sampled_image_array_non_uniform_indexing(true);
            let mut extensions = vec![khr::swapchain::NAME.as_ptr()];
            let mut info = vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_features(&features);
            if bindless {
                extensions.push(ext::descriptor_indexing::NAME.as_ptr());
                info = info.push_next(&mut indexing);
            }
            // Vulkan requires this one wherever it is offered.
            if has(&offered, khr::portability_subset::NAME) {
                extensions.push(khr::portability_subset::NAME.as_ptr());
            }
            let device = instance.create_device(physical, &info.enabled_extension_names(&extensions), None)?;
            let allocator = ManuallyDrop::new(Allocator::new(&AllocatorCreateDesc {
                instance: instance.clone(),
                device: device.clone(),
                physical_device: physical,
                debug_settings: Default::default(),
                buffer_device_address: false,
                allocation_sizes: Default::default(),
            })?);

            let info = vk::CommandPoolCreateInfo::default().flags(vk::CommandPoolCreateFlags::RESET_COMMAND_BUFFER);
            let pool = device.create_command_pool(&info.queue_family_index(family), None)?;
            let request =
                vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(IN_FLIGHT as u32);
            let signalled = vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED);
            let slot = |commands| {
                Ok((
                    commands,
                    device.create_fence(&signalled, None)?,
                    device.create_semaphore(&Default::default(), None)?,
                ))
            };
            let slots = device.allocate_command_buffers(&request)?.into_iter().map(slot).collect::<Result<_>>()?;
            let swapchain = Swapchain::new(&instance, physical, &device, (surfaces, surface))?;
            let queue = device.get_device_queue(family, 0);
            Ok(Self {
                instance,
                physical,
                device,
                allocator,
                swapchain,
                bindless,
                queue,
                pool,
                slots,
                submitted: 0,
                cleanups: Vec::new(),
                _entry: entry,
            })
        }
    }

    /// Has something destroyed with the device, once that is idle, and before whatever was made earlier.
    pub fn on_drop(&mut self, cleanup: impl FnOnce(&ash::Device, &mut Allocator) + 'static) {
        self.cleanups.push(Box::new(cleanup));
    }

    /// It lasts as long as the device.
    pub fn buffer(&mut self, bytes: &[u8]) -> Result<vk::Buffer> {
        let buffer = Buffer::new(&self.device, &mut self.allocator, bytes)?;
        let handle = buffer.handle;
        // SAFETY: the device is idle then.
        self.on_drop(|device, allocator| unsafe { buffer.destroy(device, allocator) });
        Ok(handle)
    }

    /// An image to sample, which lasts as long as the device.
    pub fn texture(
        &mut self,
        format: vk::Format,
        size: UVec2,
        levels: u32,
        usage: vk::ImageUsageFlags,
    ) -> Result<(vk::Image, vk::ImageView)> {
        let (extent, usage) = (vk::Extent2D { width: size.x, height: size.y }, usage | vk::ImageUsageFlags::SAMPLED);
        let image = Image::new(&self.device, &mut self.allocator, format, extent, levels, usage)?;
        let handles = (image.handle, image.view);
        // SAFETY: the device is idle then.
        self.on_drop(|device, allocator| unsafe { image.destroy(device, allocator) });
        Ok(handles)
    }

    /// A frame whose commands are recording, unless there is no image to draw to just now.
    pub fn begin_frame(&mut self, size: PhysicalSize<u32>) -> Result<Option<Frame>> {
        let number = self.submitted + 1;
        let (commands, fence, acquired) = self.slots[(number % IN_FLIGHT) as usize];
        // SAFETY: once its fence is signalled, the slot is free.
        unsafe {
            self.device.wait_for_fences(&[fence], true, u64::MAX)?;
            let Some((image, framebuffer, extent)) =
                self.swapchain.acquire(&self.device, &mut self.allocator, size, acquired)?
            else {
                return Ok(None);
            };
            self.device.begin_command_buffer(commands, &Default::default())?;
            Ok(Some(Frame { number, finished: number.saturating_sub(IN_FLIGHT), commands, framebuffer, extent, image }))
        }
    }

    pub fn end_frame(&mut self, frame: Frame) -> Result {
        let (commands, fence, acquired) = self.slots[(frame.number % IN_FLIGHT) as usize];
        let (commands, acquired, drawn) = ([commands], [acquired], [self.swapchain.drawn(frame.image)]);
        let batch = vk::SubmitInfo::default()
            .wait_semaphores(&acquired)
            .wait_dst_stage_mask(&[vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT])
            .command_buffers(&commands)
            .signal_semaphores(&drawn);
        self.submitted = frame.number;
        // SAFETY: the frame came from `begin_frame`.
        unsafe {
            self.device.end_command_buffer(frame.commands)?;
            self.device.reset_fences(&[fence])?;
            self.device.queue_submit(self.queue, &[batch], fence)?;
            self.swapchain.present(self.queue, frame.image)
        }
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        // SAFETY: once the device is idle, or lost, nothing is in use.
        unsafe {
            let _ = self.device.device_wait_idle();
            for &(_, fence, acquired) in &self.slots {
                self.device.destroy_fence(fence, None);
                self.device.destroy_semaphore(acquired, None);
            }
            self.device.destroy_command_pool(self.pool, None);
            self.cleanups.drain(..).rev().for_each(|cleanup| cleanup(&self.device, &mut self.allocator));
            self.swapchain.destroy(&self.device, &mut self.allocator);
            ManuallyDrop::drop(&mut self.allocator);
            self.device.destroy_device(None);
            self.instance.destroy_instance(None);
        }
    }
}
