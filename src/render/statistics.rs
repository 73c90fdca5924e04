//! Pipeline statistics of a frame.

use ash::vk::{self, QueryPipelineStatisticFlags as Flags};

use crate::Result;
use crate::gpu::Checked;
use crate::gpu::barrier::Commands;
use crate::gpu::factory::Factory;

/// Results come in the order of the flags' bits, so these are in that order.
const COUNTERS: [(Flags, &str); 5] = [
    (Flags::INPUT_ASSEMBLY_PRIMITIVES, "input_triangles"),
    (Flags::VERTEX_SHADER_INVOCATIONS, "vertex_invocations"),
    (Flags::CLIPPING_PRIMITIVES, "clipped_triangles"),
    (Flags::FRAGMENT_SHADER_INVOCATIONS, "fragment_invocations"),
    (Flags::COMPUTE_SHADER_INVOCATIONS, "compute_invocations"),
];

#[derive(Clone, Copy)]
pub(super) struct Statistics(vk::QueryPool);

impl Statistics {
    /// # Safety
    /// The device has the feature `pipelineStatisticsQuery` enabled.
    pub(super) unsafe fn new(factory: &mut Factory<'_>) -> Result<Self> {
        let flags = COUNTERS.iter().fold(Flags::empty(), |all, (flag, _)| all | *flag);
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::PIPELINE_STATISTICS).query_count(1);
        // SAFETY: as the caller promises.
        factory
            .objects
            .keep(unsafe { factory.device.create_query_pool(&info.pipeline_statistics(flags), None) }, "a query pool")
            .map(Self)
    }

    /// # Safety
    /// The commands are recording outside a render pass, and the last frame is done.
    pub(super) unsafe fn begin(self, Commands { device, buffer, .. }: Commands<'_>) {
        // SAFETY: as the caller promises.
        unsafe {
            device.cmd_reset_query_pool(buffer, self.0, 0, 1);
            device.cmd_begin_query(buffer, self.0, 0, Default::default());
        }
    }

    /// # Safety
    /// It was begun in the same commands, which are outside a render pass.
    pub(super) unsafe fn end(self, Commands { device, buffer, .. }: Commands<'_>) {
        // SAFETY: as the caller promises.
        unsafe { device.cmd_end_query(buffer, self.0, 0) };
    }

    /// Adds each count to `totals`, which is empty or has all their names.
    ///
    /// # Safety
    /// The commands that ended the query are done.
    pub(super) unsafe fn add_to(self, device: &ash::Device, totals: &mut Vec<(&'static str, u64)>) -> Result<()> {
        let mut counts = [[0u64; COUNTERS.len()]];
        // SAFETY: as the caller promises.
        unsafe { device.get_query_pool_results(self.0, 0, &mut counts, vk::QueryResultFlags::TYPE_64) }
            .or_cannot("read the pipeline statistics")?;
        if totals.is_empty() {
            totals.extend(COUNTERS.map(|(_, name)| (name, 0)));
        }
        totals.iter_mut().zip(counts[0]).for_each(|((_, total), count)| *total += count);
        Ok(())
    }
}
