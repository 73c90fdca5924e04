//! What each stage needs of a device.

use std::ffi::CStr;

use texsprite::ash::{ext, khr, vk};

use crate::gpu::Gpu;
use crate::{Result, Stage};

pub fn open(stage: Stage) -> Result<Gpu> {
    let mut needed: Vec<&CStr> = vec![khr::acceleration_structure::NAME, khr::deferred_host_operations::NAME];
    let mut address = vk::PhysicalDeviceVulkan12Features::default().buffer_device_address(true);
    let mut structures = vk::PhysicalDeviceAccelerationStructureFeaturesKHR::default().acceleration_structure(true);
    let mut queries = vk::PhysicalDeviceRayQueryFeaturesKHR::default().ray_query(true);
    let mut pipelines = vk::PhysicalDeviceRayTracingPipelineFeaturesKHR::default().ray_tracing_pipeline(true);
    let mut meshes = vk::PhysicalDeviceMeshShaderFeaturesEXT::default().mesh_shader(true);
    let stores = vk::PhysicalDeviceFeatures::default().vertex_pipeline_stores_and_atomics(true);
    let info = vk::DeviceCreateInfo::default().enabled_features(&stores);
    let info = info.push_next(&mut address).push_next(&mut structures);
    let (info, own): (_, &[&CStr]) = match stage {
        Stage::Compute | Stage::Vertex => (info.push_next(&mut queries), &[khr::ray_query::NAME]),
        Stage::Mesh => {
            (info.push_next(&mut queries).push_next(&mut meshes), &[khr::ray_query::NAME, ext::mesh_shader::NAME])
        }
        Stage::ClosestHit => (info.push_next(&mut pipelines), &[khr::ray_tracing_pipeline::NAME]),
    };
    needed.extend(own);
    Gpu::new(&needed, info)
}
