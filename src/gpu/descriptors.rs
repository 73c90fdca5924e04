//! Descriptor sets that are written once, so that none is rewritten while a frame uses it.

use ash::vk;

use super::Checked;
use super::factory::Factory;
use crate::Result;

/// What one binding points to.
#[derive(Clone, Copy)]
pub enum Resource {
    Buffer(vk::DescriptorBufferInfo),
    Texels(vk::BufferView),
    Image(vk::DescriptorImageInfo),
}

impl Resource {
    pub fn whole_buffer(buffer: vk::Buffer) -> Self {
        Self::Buffer(vk::DescriptorBufferInfo::default().buffer(buffer).range(vk::WHOLE_SIZE))
    }
}

/// Puts what each binding of a set has in the order of the bindings' numbers, which must be from 0 up with no gap.
pub const fn by_binding<T: Copy, const N: usize>(entries: [(u32, T); N]) -> [T; N] {
    let mut ordered = [entries[0].1; N];
    let mut index = 0;
    while index < N {
        let (binding, entry) = entries[index];
        ordered[binding as usize] = entry;
        index += 1;
    }
    ordered
}

/// A set layout with one descriptor in each binding, numbered from 0.
#[derive(Clone, Copy)]
pub struct SetLayout {
    pub handle: vk::DescriptorSetLayout,
    types: &'static [vk::DescriptorType],
}

impl Factory<'_> {
    pub fn set_layout(
        &mut self,
        types: &'static [vk::DescriptorType],
        stages: vk::ShaderStageFlags,
    ) -> Result<SetLayout> {
        let bindings = bindings(types, 0, stages);
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
        // SAFETY: the bindings have distinct numbers.
        let made = unsafe { self.device.create_descriptor_set_layout(&info, self.allocator.host_callbacks()) };
        Ok(SetLayout { handle: self.objects.keep(made, "a descriptor set layout")?, types })
    }

    /// A set in a pool of its own.
    ///
    /// # Safety
    /// The resources are alive, and suit the layout's bindings in order.
    pub unsafe fn set(&mut self, layout: SetLayout, resources: &[Resource]) -> Result<vk::DescriptorSet> {
        let sizes: Vec<_> = layout.types.iter().map(|&ty| vk::DescriptorPoolSize { ty, descriptor_count: 1 }).collect();
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes);
        // SAFETY: the pool has room for exactly this set, and the caller vouches for the resources.
        unsafe {
            let pool = self.objects.keep(
                self.device.create_descriptor_pool(&info, self.allocator.host_callbacks()),
                "a descriptor pool",
            )?;
            let layouts = [layout.handle];
            let request = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&layouts);
            let set = self.device.allocate_descriptor_sets(&request).or_cannot("allocate a descriptor set")?[0];
            write(self.device, set, 0, layout.types, resources);
            Ok(set)
        }
    }
}

/// One descriptor of each type, numbered from `first`.
pub(super) fn bindings(
    types: &[vk::DescriptorType],
    first: u32,
    stages: vk::ShaderStageFlags,
) -> Vec<vk::DescriptorSetLayoutBinding<'static>> {
    let binding = |(number, &kind)| {
        let binding = vk::DescriptorSetLayoutBinding::default().binding(number);
        binding.descriptor_type(kind).descriptor_count(1).stage_flags(stages)
    };
    (first..=u32::MAX).zip(types).map(binding).collect()
}

/// # Safety
/// The set has those bindings and is not in use, and the resources are alive and suit them in order.
pub(super) unsafe fn write(
    device: &ash::Device,
    set: vk::DescriptorSet,
    first: u32,
    types: &[vk::DescriptorType],
    resources: &[Resource],
) {
    for (number, (&kind, resource)) in (first..=u32::MAX).zip(types.iter().zip(resources)) {
        let write = vk::WriteDescriptorSet::default().dst_set(set).dst_binding(number).descriptor_type(kind);
        let write = match resource {
            Resource::Buffer(info) => write.buffer_info(std::slice::from_ref(info)),
            Resource::Texels(view) => write.texel_buffer_view(std::slice::from_ref(view)),
            Resource::Image(info) => write.image_info(std::slice::from_ref(info)),
        };
        // SAFETY: as the caller promises.
        unsafe { device.update_descriptor_sets(&[write], &[]) };
    }
}
