//! The pipelines that clear and fill tiles, and recording a batch with them.

use ash::vk;

use super::atlas::{Atlas, Layouts};
use super::batches::Batch;
use super::format::first_layer;
use crate::Result;
use crate::abi::cache_fill::CacheFillBatch;
use crate::abi::store::{BLENDS, FEATURES, QUAD_BYTES};
use crate::gpu::barrier::{Access, Commands};
use crate::gpu::factory::{Factory, push_constants_of};
use crate::gpu::fill_needs::FillNeeds;
use crate::gpu::objects::{Objects, Owned};
use crate::gpu::passes::SamplingShader;
use crate::gpu::{DeviceAllocator, Store, spirv};

const CLEAR_SHADER: &[u8] = spirv!("cache_clear.comp");
const FILL_SHADER: SamplingShader =
    SamplingShader { plain: spirv!("cache_fill.comp"), compressed: spirv!("cache_fill.comp.compressed") };

pub(super) struct Passes {
    layout: vk::PipelineLayout,
    clear: vk::Pipeline,
    /// Each with the code that it has.
    fills: Vec<(FillNeeds, Owned<vk::Pipeline>)>,
}

impl Passes {
    /// # Safety
    /// The factory and the layouts are for the store's device.
    pub(super) unsafe fn new(factory: &mut Factory<'_>, store: &Store, layouts: Layouts) -> Result<Self> {
        let push_constants = Some(push_constants_of::<CacheFillBatch>(vk::ShaderStageFlags::COMPUTE));
        // SAFETY: as the caller promises, and the shader is built for this layout.
        unsafe {
            let layout = factory.pipeline_layout(&[store.layout.handle, layouts.fill.handle], push_constants)?;
            let clear =
                factory.compute_pipeline(store.passes.options, layout, CLEAR_SHADER, &store.specialization())?;
            Ok(Self { layout, clear, fills: Vec::new() })
        }
    }

    /// The leanest of the pipelines so far that has some code.
    pub(super) fn find(&self, needs: FillNeeds) -> Option<vk::Pipeline> {
        let serving = self.fills.iter().filter(|(own, _)| own.serves(needs));
        serving
            .min_by_key(|(own, _)| own.features.count_ones() + own.blends.count_ones())
            .map(|(_, pipeline)| pipeline.value)
    }

    /// The same, but it makes one if there is none.
    pub(super) fn find_or_make(
        &mut self,
        store: &Store,
        allocator: &mut dyn DeviceAllocator,
        needs: FillNeeds,
    ) -> Result<vk::Pipeline> {
        if let Some(known) = self.find(needs) {
            return Ok(known);
        }
        let constants = store.specialization().with(FEATURES, needs.features).with(BLENDS, needs.blends);
        let shader = FILL_SHADER.for_store(store.compressed_patterns);
        // SAFETY: the shader is built for this layout.
        let make = |factory: &mut Factory<'_>| unsafe {
            factory.compute_pipeline(store.passes.options, self.layout, shader, &constants)
        };
        let pipeline = store.create("fill", allocator, make)?;
        Ok(self.fills.push_mut((needs, pipeline)).1.value)
    }

    pub(super) fn fill_pipelines(&self) -> impl Iterator<Item = vk::Pipeline> {
        self.fills.iter().map(|(_, pipeline)| pipeline.value)
    }

    /// Takes out the objects that were made after [`Self::new`].
    pub(super) fn drain(&mut self) -> impl Iterator<Item = Objects> {
        self.fills.drain(..).map(|(_, pipeline)| pipeline.objects)
    }

    /// Each batch comes with its offset in `staging`. It leaves the last dispatch without a barrier after it.
    ///
    /// # Safety
    /// The commands are recording after an update of the store, and `fill` is one of these pipelines.
    pub(super) unsafe fn record<'a>(
        &self,
        commands: Commands<'_>,
        (store, atlas): (&Store, &Atlas),
        (fill, staging): (vk::Pipeline, vk::Buffer),
        batches: impl Iterator<Item = (&'a Batch, u64)>,
    ) {
        let (Commands { device, buffer, .. }, compute) = (commands, vk::PipelineBindPoint::COMPUTE);
        let (format, layer) = (atlas.format, |plane: Option<u32>| first_layer(plane, atlas.pages));
        let constants = CacheFillBatch {
            groups: 0,
            is_bright: format.is_bright().into(),
            transmittance: layer(format.transmittance),
            orm: layer(format.orm),
            orm_opacities: layer(format.orm_opacities),
            gradient: layer(format.gradient),
            emission: layer(format.emission),
        };
        // SAFETY: as the caller promises. The sets and the constants match the layout, and a batch fits the buffer.
        unsafe {
            device.cmd_bind_descriptor_sets(buffer, compute, self.layout, 0, &[store.set.value, atlas.fill_set], &[]);
            for (batch, src_offset) in batches {
                let copy = vk::BufferCopy { src_offset, dst_offset: 0, size: (batch.quads.len() * QUAD_BYTES) as u64 };
                commands.barrier(Access::PASS.and(Access::TRANSFER), Access::TRANSFER);
                device.cmd_copy_buffer(buffer, staging, atlas.work, &[copy]);
                let passes = [(self.clear, &batch.clear_groups), (fill, &batch.fill_groups)];
                for (pipeline, groups) in passes.into_iter().filter(|(_, groups)| !groups.is_empty()) {
                    // Earlier frames may still read the tiles that are replaced.
                    commands.barrier(Access::TRANSFER.and(Access::PASS).and(Access::LOOKUP), Access::PASS);
                    device.cmd_bind_pipeline(buffer, compute, pipeline);
                    let constants = CacheFillBatch { groups: groups.start, ..constants };
                    device.cmd_push_constants(
                        buffer,
                        self.layout,
                        vk::ShaderStageFlags::COMPUTE,
                        0,
                        bytemuck::bytes_of(&constants),
                    );
                    device.cmd_dispatch(buffer, groups.len() as u32, 1, 1);
                }
            }
        }
    }
}
