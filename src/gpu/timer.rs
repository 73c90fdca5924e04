//! Named spans of GPU work, measured by timestamp queries.

use ash::vk;

use super::Checked;
use crate::{Error, Result};

const MAX_PASSES: usize = 255;
/// The name of the part of a pass that an earlier submission ran.
const CONTINUED: &str = "(continued)";

/// How long one frame's passes took on the device.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Timings {
    /// From the start of the first pass to the end of the last, in milliseconds.
    pub frame_ms: f64,
    /// Each pass's name and milliseconds, in order.
    pub passes: Vec<(&'static str, f64)>,
    /// How many timestamps the driver failed to take, as MoltenVK can. The pass that ends with one shows 0, and its time
    /// counts toward the next. Time before the first good one or after the last is not counted.
    pub missing_timestamps: u32,
}

impl Timings {
    /// From a timestamp before the first pass and one after each. `valid_mask` has the bits of them that count.
    fn of(passes: &[&'static str], ticks: &[u64], valid_mask: u64, ms_per_tick: f64) -> Self {
        let (mut timings, mut last) = (Self::default(), None);
        for (index, &tick) in ticks.iter().enumerate() {
            let span = last.map_or(0, |last: u64| tick.wrapping_sub(last) & valid_mask);
            // Metal has all bits set in a sample that failed, and MoltenVK may give 0.
            let is_missing = tick == 0 || tick == u64::MAX;
            // A clock that seems to have gone over half way round has gone back.
            let is_good = !is_missing && span <= valid_mask / 2;
            if is_good {
                last = Some(tick);
            }
            timings.missing_timestamps += u32::from(is_missing);
            if index > 0 {
                timings.passes.push((passes[index - 1], if is_good { span as f64 * ms_per_tick } else { 0.0 }));
            }
        }
        timings
    }

    fn append(&mut self, later: Self) {
        self.passes.extend(later.passes);
        self.missing_timestamps += later.missing_timestamps;
    }
}

/// Times the passes of one frame. A host keeps one for each frame in flight.
pub struct Timer {
    device: ash::Device,
    pool: vk::QueryPool,
    ms_per_tick: f64,
    /// The bits of a timestamp that are valid.
    valid_mask: u64,
    passes: Vec<&'static str>,
    /// The passes of the frame's earlier submissions.
    earlier: Timings,
}

impl Timer {
    /// A timer for command buffers of one queue family. It must be ended with [`Self::destroy`].
    ///
    /// # Safety
    /// The handles are valid and belong together.
    pub unsafe fn new(
        instance: &ash::Instance,
        physical_device: vk::PhysicalDevice,
        device: &ash::Device,
        queue_family: u32,
    ) -> Result<Self> {
        let info =
            vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(MAX_PASSES as u32 + 1);
        // SAFETY: as the caller promises.
        unsafe {
            let families = instance.get_physical_device_queue_family_properties(physical_device);
            let bits = families.get(queue_family as usize).map_or(0, |family| family.timestamp_valid_bits);
            if bits == 0 {
                return Err(Error::vulkan("this device's queue has no timestamps, so it cannot be profiled".into()));
            }
            let period = instance.get_physical_device_properties(physical_device).limits.timestamp_period;
            Ok(Self {
                device: device.clone(),
                pool: device.create_query_pool(&info, None).or_cannot("create a query pool")?,
                ms_per_tick: f64::from(period) * 1e-6,
                valid_mask: u64::MAX >> (64 - bits.min(64)),
                passes: Vec::new(),
                earlier: Timings::default(),
            })
        }
    }

    /// Starts a frame, and its first pass.
    ///
    /// # Safety
    /// `commands` is recording outside a render pass, and this timer's previous frame is done.
    pub unsafe fn start(&mut self, commands: vk::CommandBuffer) {
        self.passes.clear();
        self.earlier = Timings::default();
        // SAFETY: as the caller promises.
        unsafe {
            self.device.cmd_reset_query_pool(commands, self.pool, 0, MAX_PASSES as u32 + 1);
            self.device.cmd_write_timestamp(commands, vk::PipelineStageFlags::BOTTOM_OF_PIPE, self.pool, 0);
        }
    }

    /// Gives a name to the work since the last mark or the start. Past 255 passes it does nothing.
    ///
    /// # Safety
    /// `commands` is recording, and runs after those that were given to [`Self::start`].
    pub unsafe fn mark(&mut self, commands: vk::CommandBuffer, pass: &'static str) {
        if self.passes.len() < MAX_PASSES {
            self.passes.push(pass);
            let query = self.passes.len() as u32;
            // SAFETY: `start` reset this query, and it has not been written since.
            unsafe {
                self.device.cmd_write_timestamp(commands, vk::PipelineStageFlags::BOTTOM_OF_PIPE, self.pool, query)
            };
        }
    }

    /// Leaves out of the frame the time between two of its submissions. `flush` submits `commands`, waits for them, and
    /// begins them again.
    ///
    /// # Safety
    /// As for [`Self::start`] and [`Self::mark`].
    pub(crate) unsafe fn pause_for(
        &mut self,
        commands: vk::CommandBuffer,
        flush: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        // SAFETY: as the caller promises, and the commands are done after the flush.
        unsafe {
            self.mark(commands, CONTINUED);
            flush()?;
            let mut earlier = std::mem::take(&mut self.earlier);
            earlier.append(self.read_spans()?);
            self.start(commands);
            self.earlier = earlier;
        }
        Ok(())
    }

    /// How many more passes this frame can have.
    pub(super) fn remaining_marks(&self) -> usize {
        MAX_PASSES - self.passes.len()
    }

    /// The frame's times. It does not wait: call it after the frame's fence.
    ///
    /// # Safety
    /// The frame was submitted and is done.
    pub unsafe fn read(&self) -> Result<Timings> {
        let (mut all, mut passes, mut carried) = (self.earlier.clone(), Vec::new(), 0.0);
        // SAFETY: as the caller promises.
        all.append(unsafe { self.read_spans() }?);
        for (name, ms) in all.passes {
            carried += ms;
            if name != CONTINUED {
                passes.push((name, std::mem::take(&mut carried)));
            }
        }
        Ok(Timings { frame_ms: passes.iter().map(|(_, ms)| ms).sum(), passes, ..all })
    }

    /// The milliseconds before each mark since the start.
    ///
    /// # Safety
    /// As for [`Self::read`].
    unsafe fn read_spans(&self) -> Result<Timings> {
        let mut ticks = vec![0u64; self.passes.len() + 1];
        // SAFETY: all these queries were written.
        unsafe { self.device.get_query_pool_results(self.pool, 0, &mut ticks, vk::QueryResultFlags::TYPE_64) }
            .or_cannot("read the timestamps")?;
        Ok(Timings::of(&self.passes, &ticks, self.valid_mask, self.ms_per_tick))
    }

    /// Frees the queries. The timer must not be used afterwards.
    ///
    /// # Safety
    /// No pending command uses it.
    pub unsafe fn destroy(&mut self) {
        // SAFETY: as the caller promises.
        unsafe { self.device.destroy_query_pool(std::mem::take(&mut self.pool), None) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spans(ticks: [u64; 4], valid_bits: u32) -> (Vec<f64>, u32) {
        let timings = Timings::of(&["a", "b", "c"], &ticks, u64::MAX >> (64 - valid_bits), 0.5);
        (timings.passes.iter().map(|(_, ms)| *ms).collect(), timings.missing_timestamps)
    }

    #[test]
    fn a_timestamp_of_zero_or_one_that_goes_back_adds_no_time_and_a_clock_may_wrap() {
        const NOW: u64 = 1 << 50;
        assert_eq!(spans([NOW, NOW + 2, NOW + 6, NOW + 12], 64), (vec![1.0, 2.0, 3.0], 0));
        assert_eq!(spans([NOW, 0, NOW + 6, NOW + 12], 64), (vec![0.0, 3.0, 3.0], 1));
        assert_eq!(spans([0, NOW + 2, NOW + 6, 0], 64), (vec![0.0, 2.0, 0.0], 2));
        assert_eq!(spans([u64::MAX, NOW, u64::MAX, NOW + 2], 64), (vec![0.0, 0.0, 1.0], 2));
        assert_eq!(spans([0; 4], 64), (vec![0.0; 3], 4));
        assert_eq!(spans([NOW, NOW + 6, NOW + 4, NOW + 12], 64), (vec![3.0, 0.0, 3.0], 0));
        assert_eq!(spans([(1 << 36) - 2, 2, 6, 8], 36), (vec![2.0, 2.0, 1.0], 0));
    }
}
