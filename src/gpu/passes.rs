//! The store's compute passes, and their pipelines. Each kind of layer defines its own passes.

use ash::vk;

use super::Specialization;
use super::allocator::DeviceAllocator;
use super::debug::DebugNames;
use super::factory::{Factory, PipelineOptions, push_constants_of};
use super::objects::{Objects, Owned};
use crate::Result;
use crate::abi::passes::Batch;
use crate::abi::store::TEXEL_WRITES;

/// The most specialization constants that depend on a pass's jobs.
pub(super) const MAX_NEEDS: usize = 2;

/// A compute shader that updates the store.
pub(super) struct Pass {
    /// What timers and debug labels call it.
    pub(super) name: &'static str,
    /// Passes run in this order, and no two have the same.
    pub(super) order: u32,
    pub(super) shader: Shader,
    /// Specialization constants that it always has, as ids and values.
    pub(super) constants: &'static [(u32, u32)],
    /// The ids of the specialization constants that its jobs' [`Needs`] set.
    pub(super) needs: &'static [u32],
    pub(super) timing: Timing,
}

impl Pass {
    /// One with no constants of its own, which is timed as a whole.
    pub(super) const fn new(name: &'static str, order: u32, shader: Shader) -> Self {
        Self { name, order, shader, constants: &[], needs: &[], timing: Timing::Whole }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Shader {
    Own(&'static [u8]),
    /// `StoreDesc::animation_shader`, or this if the host gave none.
    HostAnimationOr(&'static [u8]),
    /// One that samples patterns.
    Sampling(SamplingShader),
}

/// A shader that samples patterns is built twice, since a store has the compressed atlases' bindings only if it was asked to.
#[derive(Clone, Copy)]
pub(super) struct SamplingShader {
    pub(super) plain: &'static [u8],
    pub(super) compressed: &'static [u8],
}

impl SamplingShader {
    pub(super) fn for_store(self, compressed_patterns: bool) -> &'static [u8] {
        if compressed_patterns { self.compressed } else { self.plain }
    }
}

/// What a timer measures of a pass.
#[derive(Clone, Copy)]
pub(super) enum Timing {
    Whole,
    /// Each dispatch, while the timer has marks to spare. The remaining ones are measured together, under this name.
    EachDispatch {
        remainder: &'static str,
    },
}

/// The optional code that a job needs: a bit mask for each of [`Pass::needs`]. A pipeline with more bits does the job too.
#[derive(Clone, Copy, Default)]
pub(super) struct Needs(pub(super) [u32; MAX_NEEDS]);

impl Needs {
    pub(super) fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }

    fn contains(self, other: Self) -> bool {
        self.union(other).0 == self.0
    }

    fn count(self) -> u32 {
        self.0.into_iter().map(u32::count_ones).sum()
    }
}

struct Pipeline {
    pass: &'static Pass,
    serves: Needs,
    texel_writes: bool,
    handle: Owned<vk::Pipeline>,
}

/// How a store's passes are built.
pub(super) struct PassesDesc<'a> {
    pub(super) set_layout: vk::DescriptorSetLayout,
    pub(super) options: PipelineOptions,
    pub(super) names: DebugNames,
    pub(super) constants: Specialization,
    pub(super) host_animation: Option<&'a [u8]>,
    pub(super) compressed_patterns: bool,
}

/// The pipelines that have been made so far.
pub(super) struct Passes {
    pub(super) layout: vk::PipelineLayout,
    pub(super) options: PipelineOptions,
    names: DebugNames,
    constants: Specialization,
    host_animation: Option<Vec<u8>>,
    compressed_patterns: bool,
    pipelines: Vec<Pipeline>,
}

impl Passes {
    pub(super) fn new(factory: &mut Factory<'_>, desc: PassesDesc<'_>) -> Result<Self> {
        let PassesDesc { set_layout, options, names, constants, host_animation, compressed_patterns } = desc;
        let push_constants = push_constants_of::<Batch>(vk::ShaderStageFlags::COMPUTE);
        // SAFETY: the set layout is alive, and the push constants are within every device's limit.
        let layout = unsafe { factory.pipeline_layout(&[set_layout], Some(push_constants)) }?;
        let host_animation = host_animation.map(Vec::from);
        Ok(Self { layout, options, names, constants, host_animation, compressed_patterns, pipelines: Vec::new() })
    }

    /// The leanest of the pipelines so far that meets some needs.
    pub(super) fn find(&self, pass: &Pass, needs: Needs, texel_writes: bool) -> Option<vk::Pipeline> {
        let suits = |known: &&Pipeline| {
            known.pass.order == pass.order && known.serves.contains(needs) && known.texel_writes == texel_writes
        };
        self.pipelines.iter().filter(suits).min_by_key(|known| known.serves.count()).map(|known| known.handle.value)
    }

    /// The same, but it makes one if there is none.
    pub(super) fn find_or_make(
        &mut self,
        device: &ash::Device,
        allocator: &mut dyn DeviceAllocator,
        pass: &'static Pass,
        needs: Needs,
        texel_writes: bool,
    ) -> Result<vk::Pipeline> {
        if let Some(known) = self.find(pass, needs, texel_writes) {
            return Ok(known);
        }
        let spirv = match pass.shader {
            Shader::Own(spirv) => spirv,
            Shader::HostAnimationOr(spirv) => self.host_animation.as_deref().unwrap_or(spirv),
            Shader::Sampling(shader) => shader.for_store(self.compressed_patterns),
        };
        let mut constants = self.constants.clone().with(TEXEL_WRITES, texel_writes.into());
        for (id, value) in pass.constants.iter().copied().chain(pass.needs.iter().copied().zip(needs.0)) {
            constants = constants.with(id, value);
        }
        // SAFETY: the shader is ours, or one that the host vouched for, and is built for this layout.
        let handle = Factory::all_or_nothing(device, allocator, |factory| unsafe {
            factory.compute_pipeline(self.options, self.layout, spirv, &constants)
        })?;
        // SAFETY: they were made on this device.
        unsafe { handle.objects.name(&self.names, pass.name) };
        Ok(self.pipelines.push_mut(Pipeline { pass, serves: needs, texel_writes, handle }).handle.value)
    }

    /// Each pipeline, with the name of its pass.
    pub(super) fn pipelines(&self) -> impl Iterator<Item = (&'static str, vk::Pipeline)> {
        self.pipelines.iter().map(|known| (known.pass.name, known.handle.value))
    }

    /// Takes all the pipelines' objects out.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = Objects> {
        self.pipelines.drain(..).map(|pipeline| pipeline.handle.objects)
    }
}
