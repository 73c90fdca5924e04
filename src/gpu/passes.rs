//! The compute passes: animate, stretch, average and reduce for sprites, and the octrees' liquid and lod.

use std::collections::HashMap;

use ash::vk;
use bytemuck::{Pod, Zeroable};

use super::allocator::DeviceAllocator;
use super::barrier::{Access, Commands};
use super::debug::Names;
use super::objects::{Maker, Objects};
use super::{Specialization, StoreDesc, Timer};
use crate::Result;
use crate::sprites::{Blend, Features};

/// `local_size_x` of every pass.
const GROUP: u32 = 64;
// The `constant_id`s of pass.glsl, animate.glsl and lod.comp.
const TEXEL_WRITES: u32 = 206;
const ANY_RESTYLES: u32 = 207;
const LIQUID: u32 = 208;
/// Marks that a timer keeps for later passes, however many steps a liquid takes.
const SPARE_MARKS: usize = 32;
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
    /// One step. Those of a layer stay in order.
    Liquid,
    /// Makes one level of an octree, and whether that is a liquid's.
    Lod(u32, bool),
}

impl Shader {
    /// Dispatches of one step are independent. A step reads what earlier ones wrote.
    fn step(self) -> (u32, &'static str) {
        match self {
            Self::Animate(_) => (0, "animate"),
            Self::Stretch => (1, "stretch"),
            Self::Average(..) => (2, "filter"),
            Self::Reduce(level, _) => (100 - level, "reduce"),
            Self::Liquid => (101, "liquid"),
            Self::Lod(level, _) => (200 - level, "lod"),
        }
    }

    fn pipeline(self) -> Self {
        match self {
            Self::Reduce(_, features) => Self::Reduce(0, features),
            Self::Lod(_, liquid) => Self::Lod(0, liquid),
            other => other,
        }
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
    pub(super) cache: vk::PipelineCache,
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
        // SAFETY: the set layout is alive, and the constants are within every device's limit.
        let layout = unsafe { maker.pipeline_layout(&[set], (vk::ShaderStageFlags::COMPUTE, size_of::<Job>())) }?;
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
            Shader::Liquid => (spirv!("liquid"), constants),
            Shader::Lod(_, liquid) => (spirv!("lod"), constants.with(LIQUID, liquid.into())),
        };
        let constants = constants
            .with(TEXEL_WRITES, texel_writes.into())
            .with(ANY_RESTYLES, (shader == Shader::Animate(true)).into());
        // SAFETY: the shader is ours, or one that the host vouched for, and is built for this layout.
        let made = Maker::all_or_nothing(device, allocator, |maker| unsafe {
            maker.compute_pipeline(self.cache, self.layout, spirv, &constants)
        })?;
        // SAFETY: they were made on this device.
        unsafe { made.1.name(&self.names, shader.step().1) };
        self.pipelines.insert((shader.pipeline(), texel_writes), made);
        Ok(())
    }

    /// Records the jobs, with a barrier before each and after the last, and marks the end of each
    /// pass, and of each of a liquid's steps.
    ///
    /// # Safety
    /// The commands are recording, the shaders are prepared, and the jobs suit what `set` holds.
    pub(super) unsafe fn record(
        &self,
        commands: Commands<'_>,
        set: vk::DescriptorSet,
        texel_writes: bool,
        jobs: &mut [(Shader, Job)],
        mut timer: Option<&mut Timer>,
    ) {
        let (Commands { device, buffer, .. }, compute) = (commands, vk::PipelineBindPoint::COMPUTE);
        jobs.sort_by_key(|(shader, _)| shader.step());
        // SAFETY: as the caller promises.
        unsafe {
            for pass in jobs.chunk_by(|a, b| a.0.step().1 == b.0.step().1) {
                device.cmd_bind_descriptor_sets(buffer, compute, self.layout, 0, &[set], &[]);
                let (name, mut marked) = (pass[0].0.step().1, 0);
                self.names.pass(buffer, name, || {
                    for (shader, job) in pass {
                        // Jobs of one step write apart, but in one buffer, which validation cannot tell.
                        commands.barrier(Access::LOOKUP.and(Access::PASS), Access::PASS);
                        let (groups, stage) = (job.count.div_ceil(GROUP), vk::ShaderStageFlags::COMPUTE);
                        device.cmd_bind_pipeline(buffer, compute, self.pipelines[&(shader.pipeline(), texel_writes)].0);
                        device.cmd_push_constants(buffer, self.layout, stage, 0, bytemuck::bytes_of(job));
                        device.cmd_dispatch(buffer, groups.min(MAX_GROUPS), groups.div_ceil(MAX_GROUPS), 1);
                        if let Some(timer) =
                            timer.as_mut().filter(|timer| *shader == Shader::Liquid && timer.room() > SPARE_MARKS)
                        {
                            timer.mark(buffer, name);
                            marked += 1;
                        }
                    }
                });
                if let Some(timer) = timer.as_mut().filter(|_| marked < pass.len()) {
                    timer.mark(buffer, if pass[0].0 == Shader::Liquid { "more liquid" } else { name });
                }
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
