//! The raw handles, and buffer addresses. examples/bindless draws with them.

use std::ffi::c_void;

use ash::{khr, vk};

use super::*;
use crate::capi::memory::{TexspriteMemoryBlock, TexspriteMemoryRequest};

/// An allocator that gives an address only to the memory that asks for one, so validation sees any request that does not.
struct Host {
    device: ash::Device,
    types: vk::PhysicalDeviceMemoryProperties,
    with_address: Vec<String>,
}

unsafe extern "C" fn allocate(
    user: *mut c_void,
    request: *const TexspriteMemoryRequest,
    block: *mut TexspriteMemoryBlock,
) -> bool {
    // SAFETY: the pointers are the test's host and the library's two structs.
    unsafe {
        let (host, request, block) = (&mut *user.cast::<Host>(), &*request, &mut *block);
        let suits = |&index: &u32| {
            let flags = host.types.memory_types[index as usize].property_flags;
            request.requirements.memory_type_bits >> index & 1 != 0
                && (!request.mapped || flags.contains(vk::MemoryPropertyFlags::HOST_COHERENT))
        };
        let mut flags = vk::MemoryAllocateFlagsInfo::default();
        if request.device_address {
            flags.flags = vk::MemoryAllocateFlags::DEVICE_ADDRESS;
            host.with_address.push(CStr::from_ptr(request.name).to_string_lossy().into());
        }
        let info = vk::MemoryAllocateInfo::default().allocation_size(request.requirements.size).push_next(&mut flags);
        let index = (0..host.types.memory_type_count).find(suits).unwrap();
        block.memory = host.device.allocate_memory(&info.memory_type_index(index), None).unwrap();
        if request.mapped {
            block.mapped = host.device.map_memory(block.memory, 0, vk::WHOLE_SIZE, Default::default()).unwrap();
        }
        true
    }
}

unsafe extern "C" fn free(user: *mut c_void, block: *const TexspriteMemoryBlock) {
    // SAFETY: as above.
    unsafe { (*user.cast::<Host>()).device.free_memory((*block).memory, None) };
}

#[test]
fn a_context_with_addresses_asks_its_allocator_for_them_and_gives_its_handles() {
    let plain = Device::new(&DeviceOptions { validate: true, ..Default::default() }).unwrap();
    let (own, mut context, mut handles) =
        (plain.store_desc(), TexspriteContext::default(), TexspriteHandles::default());
    let queues =
        [vk::DeviceQueueCreateInfo::default().queue_family_index(plain.queue_family()).queue_priorities(&[1.0])];
    let (names, size) = ([khr::buffer_device_address::NAME.as_ptr()], size_of::<TexspriteHandles>());
    let mut feature = vk::PhysicalDeviceBufferDeviceAddressFeatures::default().buffer_device_address(true);
    let info = vk::DeviceCreateInfo::default().queue_create_infos(&queues).enabled_extension_names(&names);
    // SAFETY: every pointer is valid, and nothing is submitted.
    unsafe {
        let entry = crate::render::load_vulkan().unwrap();
        let device = own.instance.create_device(own.physical_device, &info.push_next(&mut feature), None).unwrap();
        let types = own.instance.get_physical_device_memory_properties(own.physical_device);
        let mut host = Host { device: device.clone(), types, with_address: Vec::new() };
        let desc = TexspriteContextDesc {
            get_instance_proc_addr: Some(entry.static_fn().get_instance_proc_addr),
            instance: own.instance.handle(),
            physical_device: own.physical_device,
            device: device.handle(),
            allocate_memory: Some(allocate),
            free_memory: Some(free),
            user: (&raw mut host).cast(),
            compressed_patterns: true,
            buffer_device_address: true,
            ..defaults(texsprite_context_desc_init)
        };
        let without_feature = TexspriteContextDesc { device: own.device.handle(), ..desc };
        assert_fails(texsprite_context_create(&without_feature, &mut context), Invalid, "VK_KHR_buffer_device_address");
        assert_eq!(texsprite_context_create(&desc, &mut context), Ok);
        assert_fails(texsprite_get_handles(context, &mut handles, size), Invalid, "before the first update");

        let pool = vk::CommandPoolCreateInfo::default().queue_family_index(plain.queue_family());
        let pool = device.create_command_pool(&pool, None).unwrap();
        let request = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
        let commands = device.allocate_command_buffers(&request).unwrap()[0];
        device.begin_command_buffer(commands, &Default::default()).unwrap();
        assert_eq!(
            texsprite_record_update(context, &TexspriteFrameDesc { commands, ..defaults(texsprite_frame_desc_init) }),
            Ok
        );
        assert_fails(texsprite_get_handles(context, null_mut(), size), NullPointer, "handles");
        assert_eq!(texsprite_get_handles(context, &mut handles, size), Ok);

        let addresses = khr::buffer_device_address::Device::new(own.instance, &device);
        let address =
            addresses.get_buffer_device_address(&vk::BufferDeviceAddressInfo::default().buffer(handles.buffer));
        assert_eq!(handles.address, address);
        assert_eq!([handles.words.format, handles.quads.format], [vk::Format::R32_UINT, vk::Format::R32G32B32A32_UINT]);
        assert_eq!([handles.words.range, handles.quads.range], [handles.storage_range; 2]);
        assert_eq!(handles.atlas_count, 9);
        assert_eq!(handles.atlases.iter().position(|&view| view == vk::ImageView::null()), Some(9));
        device.destroy_command_pool(pool, None);
        assert_eq!(texsprite_context_destroy(context), Ok);
        assert_eq!(host.with_address, ["texsprite's trees and sprites"]);
        device.destroy_device(None);
    }
    plain.close().unwrap();
}
