//! The shader stages in which a host looks layers up.
#![forbid(unsafe_code)]

use ash::vk::{CommandBuffer, PipelineStageFlags, ShaderStageFlags};

use super::barrier::Commands;
use crate::Result;
use crate::base::error::ensure;

/// Each shader stage that needs a graphics queue, with its pipeline stage.
const GRAPHICS: [(ShaderStageFlags, PipelineStageFlags); 7] = [
    (ShaderStageFlags::VERTEX, PipelineStageFlags::VERTEX_SHADER),
    (ShaderStageFlags::TESSELLATION_CONTROL, PipelineStageFlags::TESSELLATION_CONTROL_SHADER),
    (ShaderStageFlags::TESSELLATION_EVALUATION, PipelineStageFlags::TESSELLATION_EVALUATION_SHADER),
    (ShaderStageFlags::GEOMETRY, PipelineStageFlags::GEOMETRY_SHADER),
    (ShaderStageFlags::FRAGMENT, PipelineStageFlags::FRAGMENT_SHADER),
    (ShaderStageFlags::TASK_EXT, PipelineStageFlags::TASK_SHADER_EXT),
    (ShaderStageFlags::MESH_EXT, PipelineStageFlags::MESH_SHADER_EXT),
];

const RAY_TRACING: [ShaderStageFlags; 6] = [
    ShaderStageFlags::RAYGEN_KHR,
    ShaderStageFlags::ANY_HIT_KHR,
    ShaderStageFlags::CLOSEST_HIT_KHR,
    ShaderStageFlags::MISS_KHR,
    ShaderStageFlags::INTERSECTION_KHR,
    ShaderStageFlags::CALLABLE_KHR,
];

/// As [`super::StoreDesc::lookup_stages`] says.
#[derive(Clone, Copy)]
pub(super) struct LookupStages {
    /// For the store's set layout.
    pub(super) shaders: ShaderStageFlags,
    /// For its barriers.
    pipeline: PipelineStageFlags,
}

impl LookupStages {
    pub(super) fn new(declared: Option<ShaderStageFlags>) -> Result<Self> {
        let own = ShaderStageFlags::FRAGMENT | ShaderStageFlags::COMPUTE;
        let declared = match declared {
            // A set of the host's own may have any stages, and only this covers those without their features.
            None => return Ok(Self { shaders: own, pipeline: PipelineStageFlags::ALL_COMMANDS }),
            Some(all @ ShaderStageFlags::ALL) => {
                return Ok(Self { shaders: all, pipeline: PipelineStageFlags::ALL_COMMANDS });
            }
            Some(declared) => declared,
        };
        let ray_tracing = RAY_TRACING.map(|shader| (shader, PipelineStageFlags::RAY_TRACING_SHADER_KHR));
        let (mut unknown, mut pipeline) = (declared & !own, PipelineStageFlags::empty());
        for (shader, stage) in GRAPHICS.into_iter().chain(ray_tracing).filter(|(shader, _)| declared.contains(*shader))
        {
            unknown &= !shader;
            pipeline |= stage;
        }
        ensure!(
            unknown.is_empty(),
            "lookup_stages has {:#x}, which is no stage that texsprite knows",
            unknown.as_raw()
        );
        // It has the geometry and tessellation stages, which a barrier may name only with their features.
        if declared.contains(ShaderStageFlags::ALL_GRAPHICS) {
            pipeline = PipelineStageFlags::ALL_COMMANDS;
        }
        Ok(Self { shaders: own | declared, pipeline })
    }

    /// Commands whose barriers cover these stages. `graphics` is as in a [`super::Frame`].
    pub(super) fn commands(self, device: &ash::Device, buffer: CommandBuffer, graphics: bool) -> Commands<'_> {
        let missing = GRAPHICS.into_iter().filter(|_| !graphics);
        let missing_stages = missing.fold(PipelineStageFlags::empty(), |all, (_, stage)| all | stage);
        Commands { device, buffer, missing_stages, more_host_stages: self.pipeline }
    }
}
