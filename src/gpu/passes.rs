//! The compute passes: animate, stretch, average and reduce.

use std::collections::HashMap;

use ash::vk;
use bytemuck::{Pod, Zeroable};

use super::allocator::DeviceAllocator;
use super::barrier::{Access, Commands};
use super::debug::Names;
use super::objects::{Maker, Objects};
use super::{Specialization, StoreDesc};
use crate::Result;
use crate::sprites::{Blend, Features};

/// `local_size_x` of every pass.
const GROUP: u32 = 64;
// The `constant_id`s of pass.glsl and animate.glsl.
const TEXEL_WRITES: u32 = 206;
const ANY_RESTYLES: u32 = 207;
/// Every device can dispatch this many groups along one axis.
const MAX_GROUPS: u32 = 65535;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shader {
    /// Whether any sprite changes its pattern or tint.
    Animate(bool),
    Stretch,
    Average(Blend, Features),
    /// Makes one level from the one below it.
    Reduce(u32, Features),
}

impl Shader {
    /// Dispatches of one step are independent. A step reads what earlier ones wrote.
    fn step(self) -> (u32, &'static str) {
        match self {
            Self::Animate(_) => (0, "animate"),
            Self::Stretch => (1, "stretch"),
            Self::Average(..) => (2, "filter"),
            Self::Reduce(level, _) => (100 - level, "reduce"),
        }
    }

    fn pipeline(self) -> Self {
        if let Self::Reduce(_, features) = self { Self::Reduce(0, features) } else { self }
    }
}

/// `TexspriteJob` in glsl/include/texsprite/pass.glsl.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
pub(crate) struct Job {
    pub(crate) time: [u32; 2],
    pub(crate) layer: u32,
    pub(crate) count: u32,
    pub(crate) items: u32,
    pub(crate) other: u32,
    pub(crate) list: u32,
    pub(crate) level: u32,
}

/// The pipelines, each made when it is first needed.
pub(super) struct Passes {
    layout: vk::PipelineLayout,
    cache: vk::PipelineCache,
    names: Names,
    constants: Specialization,
    host_animation: Option<Vec<u8>>,
    /// By shader, and by whether it writes through a texel buffer.
    pipelines: HashMap<(Shader, bool), (vk::Pipeline, Objects)>,
}

impl Passes {
    pub(super) fn new(
        maker: &mut Maker<'_>,
        set: vk::DescriptorSetLayout,
        constants: Specialization,
        desc: &StoreDesc<'_>,
        names: Names,
    ) -> Result<Self> {
        let push =
            [vk::PushConstantRange::default().stage_flags(vk::ShaderStageFlags::COMPUTE).size(size_of::<Job>() as u32)];
        let info =
            vk::PipelineLayoutCreateInfo::default().set_layouts(std::slice::from_ref(&set)).push_constant_ranges(&push);
        // SAFETY: the set layout is alive, and the constants are within every device's limit.
        let layout = maker.objects.keep(
            unsafe { maker.device.create_pipeline_layout(&info, maker.allocator.host_callbacks()) },
            "a pipeline layout",
        )?;
        Ok(Self {
            layout,
            cache: desc.pipeline_cache,
            names,
            constants,
            host_animation: desc.animation_shader.map(Vec::from),
            pipelines: HashMap::new(),
        })
    }

    pub(super) fn prepare(
        &mut self,
        device: &ash::Device,
        allocator: &mut dyn DeviceAllocator,
        shader: Shader,
        texel_writes: bool,
    ) -> Result<()> {
        if self.pipelines.contains_key(&(shader.pipeline(), texel_writes)) {
            return Ok(());
        }
        macro_rules! spirv {
            ($name:literal) => {
                include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".comp.spv")).as_slice()
            };
        }
        let constants = self.constants.clone();
        let (spirv, constants) = match shader {
            Shader::Animate(_) => (self.host_animation.as_deref().unwrap_or(spirv!("animate")), constants),
            Shader::Stretch => (spirv!("stretch"), constants),
            Shader::Average(blend, features) => {
                (spirv!("average"), constants.only_blends([blend]).only_features(features))
            }
            Shader::Reduce(_, features) => (spirv!("reduce"), constants.only_features(features)),
        };
        let constants = constants
            .with(TEXEL_WRITES, texel_writes.into())
            .with(ANY_RESTYLES, (shader == Shader::Animate(true)).into());
        let info = constants.info();
        // SAFETY: the shader is ours, or one that the host vouched for, and is built for this layout.
        let made = Maker::all_or_nothing(device, allocator, |maker| unsafe {
            let stage = vk::PipelineShaderStageCreateInfo::default().stage(vk::ShaderStageFlags::COMPUTE).name(c"main");
            let stage = stage.module(maker.shader(spirv, &constants)?).specialization_info(&info);
            let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(self.layout);
            let made = device.create_compute_pipelines(self.cache, &[info], maker.allocator.host_callbacks());
            maker.objects.keep(made.map(|pipelines| pipelines[0]).map_err(|(_, code)| code), "a compute pipeline")
        })?;
        // SAFETY: they were made on this device.
        unsafe { made.1.name(&self.names, shader.step().1) };
        self.pipelines.insert((shader.pipeline(), texel_writes), made);
        Ok(())
    }

    /// Records the jobs, with a barrier before each and after the last, and calls `mark` at the
    /// end of each pass.
    ///
    /// # Safety
    /// The commands are recording, the shaders are prepared, and the jobs suit what `set` holds.
    pub(super) unsafe fn record(
        &self,
        commands: Commands<'_>,
        set: vk::DescriptorSet,
        texel_writes: bool,
        jobs: &mut [(Shader, Job)],
        mut mark: impl FnMut(&'static str),
    ) {
        let (Commands { device, buffer, .. }, compute) = (commands, vk::PipelineBindPoint::COMPUTE);
        jobs.sort_by_key(|(shader, _)| shader.step());
        // SAFETY: as the caller promises.
        unsafe {
            for pass in jobs.chunk_by(|a, b| a.0.step().1 == b.0.step().1) {
                device.cmd_bind_descriptor_sets(buffer, compute, self.layout, 0, &[set], &[]);
                self.names.pass(buffer, pass[0].0.step().1, || {
                    for (shader, job) in pass {
                        // Jobs of one step write apart, but in one buffer, which validation cannot tell.
                        commands.barrier(Access::LOOKUP.and(Access::PASS), Access::PASS);
                        let (groups, stage) = (job.count.div_ceil(GROUP), vk::ShaderStageFlags::COMPUTE);
                        device.cmd_bind_pipeline(buffer, compute, self.pipelines[&(shader.pipeline(), texel_writes)].0);
                        device.cmd_push_constants(buffer, self.layout, stage, 0, bytemuck::bytes_of(job));
                        device.cmd_dispatch(buffer, groups.min(MAX_GROUPS), groups.div_ceil(MAX_GROUPS), 1);
                    }
                });
                mark(pass[0].0.step().1);
            }
            if !jobs.is_empty() {
                commands.barrier(Access::PASS, Access::LOOKUP.and(Access::TRANSFER));
            }
        }
    }

    pub(super) fn owners(&mut self) -> impl Iterator<Item = &mut Objects> {
        self.pipelines.values_mut().map(|(_, objects)| objects)
    }
}
