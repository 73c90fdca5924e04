//! The one device buffer that holds every pool, and the copies that bring it up to date.

use std::ops::Range;

use ash::vk::{self, BufferUsageFlags};
use bytemuck::Pod;

use super::allocator::MemoryUsage;
use super::barrier::{Access, Commands};
use super::descriptors::Resource;
use super::objects::Maker;
use super::shared::BLOCK;
use super::staging::Upload;
use crate::Result;
use crate::base::pool::Contents;
use crate::base::ranges::RangeAllocator;

/// Blocks that a pool may leave unused without being moved.
const SMALL_POOL: usize = 16;

#[derive(Clone, Copy, Default)]
pub(super) struct Arena {
    buffer: vk::Buffer,
    pub(super) size: usize,
    words: vk::BufferView,
    quads: vk::BufferView,
}

impl Arena {
    /// # Safety
    /// The queue families are the device's, and all different.
    pub(super) unsafe fn new(
        maker: &mut Maker<'_>,
        size: usize,
        limits: &vk::PhysicalDeviceLimits,
        families: &[u32],
    ) -> Result<Self> {
        let usage = BufferUsageFlags::STORAGE_BUFFER
            | BufferUsageFlags::UNIFORM_TEXEL_BUFFER
            | BufferUsageFlags::STORAGE_TEXEL_BUFFER
            | BufferUsageFlags::TRANSFER_SRC
            | BufferUsageFlags::TRANSFER_DST;
        // SAFETY: as the caller promises.
        let buffer = unsafe {
            maker.shared_buffer("texsprite's trees and sprites", size, usage, MemoryUsage::Device, families)
        }?
        .handle;
        let mut view = |format: vk::Format, texel: u64| {
            // A view that the limit cuts short is bound, but not read.
            let range = (size as u64).min(texel * u64::from(limits.max_texel_buffer_elements));
            let info = vk::BufferViewCreateInfo::default().buffer(buffer).format(format).range(range);
            // SAFETY: every device has these formats for texel buffers, and the range is in its limit.
            maker.objects.keep(
                unsafe { maker.device.create_buffer_view(&info, maker.allocator.host_callbacks()) },
                "a buffer view",
            )
        };
        Ok(Self {
            buffer,
            size,
            words: view(vk::Format::R32_UINT, 4)?,
            quads: view(vk::Format::R32G32B32A32_UINT, 16)?,
        })
    }

    /// Bindings 0 to 2.
    pub(super) fn resources(&self, limits: &vk::PhysicalDeviceLimits) -> [Resource; 3] {
        let range = (self.size as u64).min(limits.max_storage_buffer_range.into());
        let storage = vk::DescriptorBufferInfo { buffer: self.buffer, offset: 0, range };
        [Resource::Buffer(storage), Resource::Texels(self.words), Resource::Texels(self.quads)]
    }

    /// Takes over the contents of `outgrown`, makes the changes, and is then ready for lookups.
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
        // SAFETY: as the caller promises. A move's two ranges are both allocated, so they are apart.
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

/// Where a pool lies in the arena. Pointers are relative to its start, so it can move.
#[derive(Clone, Debug, Default)]
pub(super) struct Region {
    pub(super) blocks: Range<usize>,
    /// The bytes that have been written.
    filled: usize,
}

/// What one update does to the arena. Until it is committed, it can be undone.
#[derive(Default)]
pub(super) struct Changes {
    moves: Vec<vk::BufferCopy>,
    writes: Vec<vk::BufferCopy>,
    taken: Vec<Range<usize>>,
    vacated: Vec<Range<usize>>,
}

impl Changes {
    pub(super) fn is_empty(&self) -> bool {
        self.writes.is_empty() && self.moves.is_empty()
    }

    pub(super) fn write_block(&mut self, block: usize, value: &impl Pod, upload: &mut Upload<'_>) {
        let src_offset = upload.push(bytemuck::bytes_of(value).to_vec());
        self.writes.push(vk::BufferCopy { src_offset, dst_offset: (block * BLOCK) as u64, size: BLOCK as u64 });
    }

    /// Makes `region` mirror a pool, and returns where it then lies. If it is `current` but for the
    /// pool's dirty ranges, only those are sent.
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
        let needed = filled.div_ceil(BLOCK);
        let mut place = region.blocks.clone();
        if needed > place.len() || needed + SMALL_POOL < place.len() / 4 {
            // A pool that has grown once will grow again.
            place = blocks.allocate(needed + needed / if place.is_empty() { 16 } else { 2 } + 1);
            self.taken.push(place.clone());
            self.vacated.push(region.blocks.clone());
            let kept = region.filled.min(filled);
            if current && kept > 0 && changed.first().is_none_or(|first| first.start > 0 || first.end < kept) {
                let [src_offset, dst_offset] = [region.blocks.start, place.start].map(|block| (block * BLOCK) as u64);
                self.moves.push(vk::BufferCopy { src_offset, dst_offset, size: kept as u64 });
            }
        }
        for range in changed.into_iter().filter(|range| !range.is_empty()) {
            let (dst_offset, size) = ((place.start * BLOCK + range.start) as u64, range.len() as u64);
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
