//! One instance of a mesh, as rays need it.

use texsprite::ash::khr;
use texsprite::ash::vk::{self, AccelerationStructureTypeKHR, BufferUsageFlags};
use texsprite::glam::{Mat4, Vec4};
use texsprite::gpu_allocator::MemoryLocation;
use texsprite::surface::Mesh;

use crate::Result;
use crate::gpu::{Buffer, Gpu};

pub struct Geometry {
    pub structure: vk::AccelerationStructureKHR,
    /// As `Corners` in surface.glsl.
    pub corners: Buffer,
}

impl Geometry {
    /// Records its build.
    pub fn new(gpu: &mut Gpu, mesh: &Mesh, transform: Mat4) -> Result<Self> {
        let input = BufferUsageFlags::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_KHR;
        let corner = |number: usize| {
            let (triangle, own) = (number / 3, number % 3);
            let position = mesh.positions()[mesh.triangles()[triangle][own] as usize];
            [position.extend(mesh.part_of(triangle) as f32), mesh.corner_normals()[triangle][own].extend(0.0)]
        };
        let list: Vec<[Vec4; 2]> = (0..3 * mesh.triangles().len()).map(corner).collect();
        let corners = gpu.buffer_with(bytemuck::cast_slice(&list), input | BufferUsageFlags::STORAGE_BUFFER)?;
        let triangles = vk::AccelerationStructureGeometryTrianglesDataKHR::default()
            .vertex_format(vk::Format::R32G32B32_SFLOAT)
            .vertex_data(vk::DeviceOrHostAddressConstKHR { device_address: corners.address })
            .vertex_stride(size_of::<[Vec4; 2]>() as u64)
            .max_vertex(list.len() as u32 - 1)
            .index_type(vk::IndexType::NONE_KHR);
        let geometry = vk::AccelerationStructureGeometryKHR::default();
        let triangles = geometry
            .geometry_type(vk::GeometryTypeKHR::TRIANGLES)
            .geometry(vk::AccelerationStructureGeometryDataKHR { triangles });
        let (_, address) =
            build(gpu, AccelerationStructureTypeKHR::BOTTOM_LEVEL, triangles, mesh.triangles().len() as u32)?;

        // A VkAccelerationStructureInstanceKHR: three rows, a mask with every bit set, no flags, and the mesh's address.
        let rows = [0, 1, 2].map(|row| transform.row(row));
        let instance =
            [bytemuck::bytes_of(&rows), bytemuck::bytes_of(&[0xff_u32 << 24, 0]), &address.to_ne_bytes()].concat();
        let data = vk::DeviceOrHostAddressConstKHR { device_address: gpu.buffer_with(&instance, input)?.address };
        let instances = vk::AccelerationStructureGeometryInstancesDataKHR::default().data(data);
        let instances = geometry
            .geometry_type(vk::GeometryTypeKHR::INSTANCES)
            .geometry(vk::AccelerationStructureGeometryDataKHR { instances });
        let (structure, _) = build(gpu, AccelerationStructureTypeKHR::TOP_LEVEL, instances, 1)?;
        Ok(Self { structure, corners })
    }
}

/// Records the build of a structure over `count` triangles or instances, and returns it with its address.
fn build(
    gpu: &mut Gpu,
    level: AccelerationStructureTypeKHR,
    geometry: vk::AccelerationStructureGeometryKHR<'_>,
    count: u32,
) -> Result<(vk::AccelerationStructureKHR, vk::DeviceAddress)> {
    let (functions, geometries) = (khr::acceleration_structure::Device::new(&gpu.instance, &gpu.device), [geometry]);
    let info = vk::AccelerationStructureBuildGeometryInfoKHR::default().ty(level).geometries(&geometries);
    let mut sizes = vk::AccelerationStructureBuildSizesInfoKHR::default();
    // SAFETY: the commands are recording, and the buffers have the sizes that the device has asked for.
    unsafe {
        functions.get_acceleration_structure_build_sizes(
            vk::AccelerationStructureBuildTypeKHR::DEVICE,
            &info,
            &[count],
            &mut sizes,
        );
        let size = sizes.acceleration_structure_size;
        let storage =
            gpu.buffer(size, BufferUsageFlags::ACCELERATION_STRUCTURE_STORAGE_KHR, MemoryLocation::GpuOnly)?;
        let scratch =
            gpu.buffer(sizes.build_scratch_size, BufferUsageFlags::STORAGE_BUFFER, MemoryLocation::GpuOnly)?;
        let place = vk::AccelerationStructureCreateInfoKHR::default().ty(level).buffer(storage.handle).size(size);
        let structure = functions.create_acceleration_structure(&place, None)?;
        let info = info
            .dst_acceleration_structure(structure)
            .scratch_data(vk::DeviceOrHostAddressKHR { device_address: scratch.address });
        let all = [vk::AccelerationStructureBuildRangeInfoKHR::default().primitive_count(count)];
        functions.cmd_build_acceleration_structures(gpu.commands, &[info], &[&all]);
        gpu.barrier(vk::PipelineStageFlags::ALL_COMMANDS, vk::AccessFlags::MEMORY_READ);
        let request = vk::AccelerationStructureDeviceAddressInfoKHR::default().acceleration_structure(structure);
        let address = functions.get_acceleration_structure_device_address(&request);
        gpu.on_drop(move |_| functions.destroy_acceleration_structure(structure, None));
        Ok((structure, address))
    }
}
