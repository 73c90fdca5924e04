//! The one device buffer that holds every pool, and the copies that bring it up to date.

use std::ops::Range;

use ash::vk::{self, BufferUsageFlags};

use super::allocator::MemoryUsage;
use super::barrier::{Access, Commands};
use super::factory::Factory;
use super::staging::Upload;
use crate::Result;
use crate::abi::store::{BLOCK_BYTES, QUAD_BYTES, WORD_BYTES};
use crate::base::pool::Contents;
use crate::base::ranges::RangeAllocator;

/// A pool moves to a smaller region when it needs under 1 over this of its own, less [`SHRINK_SLACK`] blocks.
const SHRINK_RATIO: usize = 4;
const SHRINK_SLACK: usize = 16;
/// A pool's first region has 1 over this more than the pool needs.
pub(super) const FIRST_HEADROOM_DIVISOR: usize = 16;
/// A pool that has moved once is likely to grow again, so it gets more.
const LATER_HEADROOM_DIVISOR: usize = 2;

/// The bytes of one block.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Block([u8; BLOCK_BYTES]);

impl Block {
    pub(super) const ZERO: Self = Self([0; _]);

    /// A record, padded with zeros.
    pub(super) fn of<T: bytemuck::Pod>(record: &T) -> Self {
        const { assert!(size_of::<T>() <= BLOCK_BYTES) };
        let mut block = Self::ZERO;
        block.0[..size_of::<T>()].copy_from_slice(bytemuck::bytes_of(record));
        block
    }

    /// Its first word, which in a layer's header is a `HeaderPrefix`.
    pub(super) fn first_word(&self) -> u32 {
        u32::from_ne_bytes(self.0.as_chunks().0[0])
    }
}

impl Default for Block {
    fn default() -> Self {
        Self::ZERO
    }
}

/// The store's buffer as a uniform texel buffer, from its first byte on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TexelView {
    /// For a descriptor set.
    pub view: vk::BufferView,
    /// For a descriptor buffer, which needs no view.
    pub format: vk::Format,
    /// In bytes.
    pub range: u64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Arena {
    pub(super) buffer: vk::Buffer,
    pub(super) size: usize,
    pub(super) words: TexelView,
    pub(super) quads: TexelView,
}

impl Arena {
    /// `host_usage` is what the host needs besides.
    ///
    /// # Safety
    /// The queue families are the device's, and all different, and the device allows that usage.
    pub(super) unsafe fn new(
        factory: &mut Factory<'_>,
        size: usize,
        limits: &vk::PhysicalDeviceLimits,
        families: &[u32],
        host_usage: BufferUsageFlags,
    ) -> Result<Self> {
        let usage = host_usage
            | BufferUsageFlags::STORAGE_BUFFER
            | BufferUsageFlags::UNIFORM_TEXEL_BUFFER
            | BufferUsageFlags::STORAGE_TEXEL_BUFFER
            | BufferUsageFlags::TRANSFER_SRC
            | BufferUsageFlags::TRANSFER_DST;
        // SAFETY: as the caller promises.
        let buffer = unsafe {
            factory.shared_buffer("texsprite's trees and sprites", size, usage, MemoryUsage::Device, families)
        }?
        .handle;
        let mut view = |format: vk::Format, texel_bytes: usize| {
            // If the limit cuts the view short, the store reads in another way, and this view is bound but not used.
            let range = (size as u64).min(texel_bytes as u64 * u64::from(limits.max_texel_buffer_elements));
            let info = vk::BufferViewCreateInfo::default().buffer(buffer).format(format).range(range);
            // SAFETY: every device has these formats for texel buffers, and the range is in its limit.
            let view = unsafe { factory.device.create_buffer_view(&info, factory.allocator.host_callbacks()) };
            factory.objects.keep(view, "a buffer view").map(|view| TexelView { view, format, range })
        };
        Ok(Self {
            buffer,
            size,
            words: view(vk::Format::R32_UINT, WORD_BYTES)?,
            quads: view(vk::Format::R32G32B32A32_UINT, QUAD_BYTES)?,
        })
    }

    /// As much of the buffer as the device can bind as storage.
    pub(super) fn storage(&self, limits: &vk::PhysicalDeviceLimits) -> vk::DescriptorBufferInfo {
        let range = (self.size as u64).min(limits.max_storage_buffer_range.into());
        vk::DescriptorBufferInfo { buffer: self.buffer, offset: 0, range }
    }

    /// Copies the contents of the `outgrown` arena that this one replaces, and applies the changes. It ends with a
    /// barrier for lookups and passes.
    ///
    /// # Safety
    /// The commands are recording, and the changes lie within `staging` and this arena.
    pub(super) unsafe fn record(
        &self,
        commands: Commands<'_>,
        outgrown: Option<Self>,
        staging: vk::Buffer,
        changes: &Changes,
    ) {
        let whole = outgrown.map(|old| vk::BufferCopy::default().size(old.size as u64));
        let steps = [
            (outgrown.unwrap_or_default().buffer, whole.as_slice()),
            (self.buffer, &changes.moves),
            (staging, &changes.writes),
        ];
        // SAFETY: as the caller promises. A move's two ranges are both allocated, so they do not overlap.
        unsafe {
            for (source, copies) in steps.into_iter().filter(|(_, copies)| !copies.is_empty()) {
                // Earlier frames may still read what is overwritten.
                commands.barrier(Access::LOOKUP.and(Access::TRANSFER), Access::TRANSFER);
                commands.device.cmd_copy_buffer(commands.buffer, source, self.buffer, copies);
            }
            commands.barrier(Access::TRANSFER, Access::LOOKUP.and(Access::PASS));
        }
    }
}

/// Where a pool lies in the arena. Pointers within a pool are relative to its start, so it can move.
#[derive(Clone, Debug, Default)]
pub(super) struct Region {
    pub(super) blocks: Range<usize>,
    /// The bytes that have been written.
    filled: usize,
}

impl Region {
    /// Its address in blocks.
    pub(super) fn block(&self) -> u32 {
        self.blocks.start as u32
    }

    pub(super) fn quad(&self) -> u32 {
        (self.blocks.start * BLOCK_BYTES / QUAD_BYTES) as u32
    }

    pub(super) fn word(&self) -> u32 {
        (self.blocks.start * BLOCK_BYTES / WORD_BYTES) as u32
    }
}

/// What one update does to the arena. Until it is committed, it can be undone.
#[derive(Default)]
pub(super) struct Changes {
    moves: Vec<vk::BufferCopy>,
    writes: Vec<vk::BufferCopy>,
    /// The blocks that pools move to, and those that they leave.
    taken: Vec<Range<usize>>,
    vacated: Vec<Range<usize>>,
}

impl Changes {
    pub(super) fn is_empty(&self) -> bool {
        self.writes.is_empty() && self.moves.is_empty()
    }

    pub(super) fn write_count(&self) -> usize {
        self.writes.len()
    }

    pub(super) fn write_block(&mut self, block: usize, value: Block, upload: &mut Upload<'_>) {
        let src_offset = upload.push(value.0.to_vec());
        self.writes.push(vk::BufferCopy {
            src_offset,
            dst_offset: (block * BLOCK_BYTES) as u64,
            size: BLOCK_BYTES as u64,
        });
    }

    /// Plans the copies that make `region` hold a pool, and returns where the pool then lies. `current` says that the
    /// region lacks only the pool's dirty ranges. Otherwise the whole pool is uploaded.
    pub(super) fn mirror<'a>(
        &mut self,
        region: &Region,
        pool: &Contents<'a>,
        current: bool,
        blocks: &mut RangeAllocator,
        upload: &mut Upload<'a>,
    ) -> Region {
        let filled = pool.size;
        let changed = if current { pool.changed() } else { std::iter::once(0..pool.bytes.len()).collect() };
        let needed = filled.div_ceil(BLOCK_BYTES);
        let mut place = region.blocks.clone();
        if needed > place.len() || needed + SHRINK_SLACK < place.len() / SHRINK_RATIO {
            let divisor = if place.is_empty() { FIRST_HEADROOM_DIVISOR } else { LATER_HEADROOM_DIVISOR };
            place = blocks.allocate(needed + needed / divisor + 1);
            self.taken.push(place.clone());
            self.vacated.push(region.blocks.clone());
            let kept = region.filled.min(filled);
            let all_overwritten = changed.first().is_some_and(|first| first.start == 0 && first.end >= kept);
            if current && kept > 0 && !all_overwritten {
                let [src_offset, dst_offset] =
                    [region.blocks.start, place.start].map(|block| (block * BLOCK_BYTES) as u64);
                self.moves.push(vk::BufferCopy { src_offset, dst_offset, size: kept as u64 });
            }
        }
        for range in changed.into_iter().filter(|range| !range.is_empty()) {
            let (dst_offset, size) = ((place.start * BLOCK_BYTES + range.start) as u64, range.len() as u64);
            self.writes.push(vk::BufferCopy { src_offset: upload.push(&pool.bytes[range]), dst_offset, size });
        }
        Region { blocks: place, filled }
    }

    pub(super) fn commit(self, blocks: &mut RangeAllocator) {
        self.vacated.into_iter().for_each(|range| blocks.free(range));
    }

    pub(super) fn undo(self, blocks: &mut RangeAllocator) {
        self.taken.into_iter().for_each(|range| blocks.free(range));
    }
}
