//! The descriptors of each way to bind the store.

use texsprite::ash::ext;
use texsprite::ash::vk::{self, DescriptorType, PipelineBindPoint, ShaderStageFlags};
use texsprite::gpu::{Store, StoreHandles};
use texsprite::gpu_allocator::MemoryLocation;

use crate::Result;
use crate::gpu::Gpu;

/// The length of each of the heap's arrays, and the places in them that the engine has given to the store.
const HEAP_LENGTH: u32 = 16;
pub const FIRST_ATLAS: u32 = 5;
pub const STORE_BUFFER: u32 = 3;
const IMAGE_LAYOUT: vk::ImageLayout = vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL;
const DESCRIPTOR_USAGE: vk::BufferUsageFlags = vk::BufferUsageFlags::from_raw(
    vk::BufferUsageFlags::RESOURCE_DESCRIPTOR_BUFFER_EXT.as_raw()
        | vk::BufferUsageFlags::SAMPLER_DESCRIPTOR_BUFFER_EXT.as_raw(),
);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binding {
    /// The store's own descriptor set.
    Set,
    /// Its buffer by device address, and its atlases in the engine's arrays of descriptors.
    Address,
    /// Both in those arrays.
    Heap,
    /// Its usual bindings, in the engine's descriptor buffer.
    DescriptorBuffer,
}

enum Descriptors {
    Set(vk::DescriptorSet),
    Buffer(vk::DeviceAddress),
}

pub struct Bound {
    pub layout: vk::DescriptorSetLayout,
    descriptors: Descriptors,
}

impl Bound {
    /// The store has been updated.
    pub fn new(gpu: &mut Gpu, binding: Binding, store: &Store) -> Result<Self> {
        match binding {
            Binding::Set => Ok(Self {
                layout: store.descriptor_set_layout(),
                descriptors: Descriptors::Set(store.descriptor_set()),
            }),
            Binding::Address | Binding::Heap => in_heap(gpu, &store.handles()?),
            Binding::DescriptorBuffer => in_descriptor_buffer(gpu, &store.handles()?),
        }
    }

    pub fn pipeline_flags(&self) -> vk::PipelineCreateFlags {
        match self.descriptors {
            Descriptors::Set(_) => vk::PipelineCreateFlags::empty(),
            Descriptors::Buffer(_) => vk::PipelineCreateFlags::DESCRIPTOR_BUFFER_EXT,
        }
    }

    /// It comes after the update, whose own set makes Vulkan forget the offsets into descriptor buffers.
    pub fn record(&self, gpu: &Gpu, layout: vk::PipelineLayout) {
        let (commands, point) = (gpu.commands, PipelineBindPoint::COMPUTE);
        // SAFETY: the commands are recording, and the layout's one set is this.
        unsafe {
            match self.descriptors {
                Descriptors::Set(set) => gpu.device.cmd_bind_descriptor_sets(commands, point, layout, 0, &[set], &[]),
                Descriptors::Buffer(address) => {
                    let functions = ext::descriptor_buffer::Device::new(&gpu.instance, &gpu.device);
                    let info = vk::DescriptorBufferBindingInfoEXT::default().address(address).usage(DESCRIPTOR_USAGE);
                    functions.cmd_bind_descriptor_buffers(commands, &[info]);
                    functions.cmd_set_descriptor_buffer_offsets(commands, point, layout, 0, &[0], &[0]);
                }
            }
        }
    }
}

fn set_layout(gpu: &mut Gpu, info: &vk::DescriptorSetLayoutCreateInfo<'_>) -> Result<vk::DescriptorSetLayout> {
    // SAFETY: the device has the features that this file's layouts need.
    unsafe {
        let layout = gpu.device.create_descriptor_set_layout(info, None)?;
        gpu.on_drop(move |device| device.destroy_descriptor_set_layout(layout, None));
        Ok(layout)
    }
}

fn in_heap(gpu: &mut Gpu, store: &StoreHandles) -> Result<Bound> {
    let sizes = [
        (DescriptorType::SAMPLER, 1),
        (DescriptorType::SAMPLED_IMAGE, HEAP_LENGTH),
        (DescriptorType::STORAGE_BUFFER, HEAP_LENGTH),
    ]
    .map(|(ty, descriptor_count)| vk::DescriptorPoolSize { ty, descriptor_count });
    let binding = |(number, size): (u32, vk::DescriptorPoolSize)| {
        let binding = vk::DescriptorSetLayoutBinding::default().binding(number).stage_flags(ShaderStageFlags::COMPUTE);
        binding.descriptor_type(size.ty).descriptor_count(size.descriptor_count)
    };
    let (bindings, flags) =
        (Vec::from_iter((0..).zip(sizes).map(binding)), [vk::DescriptorBindingFlags::PARTIALLY_BOUND; 3]);
    let mut flags = vk::DescriptorSetLayoutBindingFlagsCreateInfo::default().binding_flags(&flags);
    let layouts =
        [set_layout(gpu, &vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings).push_next(&mut flags))?];

    let image = vk::DescriptorImageInfo::default().image_layout(IMAGE_LAYOUT);
    let (sampler, atlases) =
        ([image.sampler(store.sampler)], Vec::from_iter(store.atlases.iter().map(|&view| image.image_view(view))));
    let buffer = [vk::DescriptorBufferInfo::default().buffer(store.buffer).range(store.storage_range)];
    // SAFETY: each call is given live objects, and the writes are within the arrays.
    unsafe {
        let pool = gpu
            .device
            .create_descriptor_pool(&vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes), None)?;
        gpu.on_drop(move |device| device.destroy_descriptor_pool(pool, None));
        let set = gpu.device.allocate_descriptor_sets(
            &vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&layouts),
        )?[0];
        let write = |number: u32| {
            vk::WriteDescriptorSet::default()
                .dst_set(set)
                .dst_binding(number)
                .descriptor_type(sizes[number as usize].ty)
        };
        let writes = [
            write(0).image_info(&sampler),
            write(1).dst_array_element(FIRST_ATLAS).image_info(&atlases),
            write(2).dst_array_element(STORE_BUFFER).buffer_info(&buffer),
        ];
        gpu.device.update_descriptor_sets(&writes, &[]);
        Ok(Bound { layout: layouts[0], descriptors: Descriptors::Set(set) })
    }
}

fn in_descriptor_buffer(gpu: &mut Gpu, store: &StoreHandles) -> Result<Bound> {
    let stage = ShaderStageFlags::COMPUTE;
    let bindings = [Store::layout_bindings(0, stage), Store::compressed_layout_bindings(0, stage)].concat();
    let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
    let layout = set_layout(gpu, &info.flags(vk::DescriptorSetLayoutCreateFlags::DESCRIPTOR_BUFFER_EXT))?;

    let at_store = vk::DescriptorAddressInfoEXT::default().address(store.address);
    let storage = at_store.range(store.storage_range);
    let texels = [store.words, store.quads].map(|view| at_store.range(view.range).format(view.format));
    let atlas = |&image_view: &vk::ImageView| vk::DescriptorImageInfo {
        sampler: store.sampler,
        image_view,
        image_layout: IMAGE_LAYOUT,
    };
    let atlases = Vec::from_iter(store.atlases.iter().map(atlas));

    let functions = ext::descriptor_buffer::Device::new(&gpu.instance, &gpu.device);
    let mut sizes = vk::PhysicalDeviceDescriptorBufferPropertiesEXT::default();
    // SAFETY: the device has the extension, and each descriptor has its binding's type and size.
    unsafe {
        gpu.instance.get_physical_device_properties2(
            gpu.physical,
            &mut vk::PhysicalDeviceProperties2::default().push_next(&mut sizes),
        );
        // In the order of the bindings.
        let mut descriptors =
            vec![(vk::DescriptorDataEXT { p_storage_buffer: &storage }, sizes.storage_buffer_descriptor_size)];
        descriptors.extend(texels.iter().map(|view| {
            (vk::DescriptorDataEXT { p_uniform_texel_buffer: view }, sizes.uniform_texel_buffer_descriptor_size)
        }));
        descriptors.extend(atlases.iter().map(|atlas| {
            (vk::DescriptorDataEXT { p_combined_image_sampler: atlas }, sizes.combined_image_sampler_descriptor_size)
        }));
        let buffer =
            gpu.buffer(functions.get_descriptor_set_layout_size(layout), DESCRIPTOR_USAGE, MemoryLocation::CpuToGpu)?;
        for (binding, (data, size)) in bindings.iter().zip(descriptors) {
            let offset = functions.get_descriptor_set_layout_binding_offset(layout, binding.binding) as usize;
            let info = vk::DescriptorGetInfoEXT::default().ty(binding.descriptor_type).data(data);
            functions.get_descriptor(&info, &mut gpu.mapped(buffer)?[offset..offset + size]);
        }
        Ok(Bound { layout, descriptors: Descriptors::Buffer(buffer.address) })
    }
}
