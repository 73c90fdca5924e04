//! A layer of spawned sprites on the device, with the pass that builds its tree.

use super::{Kind, Preparation, Schedule, sprites};
use crate::Result;
use crate::abi::spawn::{SPAWN_NODE_CELLS, SpawnJob, SpawnStage, SpawnStep};
use crate::abi::sprites::SpriteHeader;
use crate::abi::store::{Feature, WORD_BYTES};
use crate::base::pool::{Contents, PerPool};
use crate::gpu::arena::Block;
use crate::gpu::batches::Job;
use crate::gpu::fill_needs::FillNeeds;
use crate::gpu::mirror::{Computed, Regions};
use crate::gpu::passes::{Pass, Shader};
use crate::gpu::spirv;
use crate::gpu::sprite_queue::QueuePlace;
use crate::sprites::{GpuSpriteLayer, GpuSpritePool, SpritePool};

pub(super) static SPAWN: Pass = Pass::new("spawn", 7, Shader::Own(spirv!("spawn.comp")));

/// The work of putting one sprite into the tree. The CPU does not know how many there are, and counts the capacity.
const SPRITE_WORK: u64 = 24;
/// That of a lookup, where a few dozen sprites share a leaf.
const LOOKUP_WORK: u64 = 6;

/// What the pass has done for a layer on the device.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// The layer's generation then. None if its memory holds nothing yet.
    generation: Option<u64>,
    style_count: u32,
}

impl Kind for GpuSpriteLayer {
    fn version(&self) -> u64 {
        self.styles.version()
    }

    fn features(&self) -> Feature {
        self.styles.features().0
    }

    fn uses_any_pattern(&self, test: &dyn Fn(u32) -> bool) -> bool {
        self.styles.uses_any_pattern(test)
    }

    fn prepare(&mut self, update: &Preparation<'_, '_>) -> Result<()> {
        self.styles.follow_patterns(update.patterns)
    }

    fn pools(&self) -> PerPool<Contents<'_>> {
        self.pools()
    }

    fn fill_needs(&self) -> Result<FillNeeds, &'static str> {
        Err("has sprites that shaders spawn")
    }

    fn lookup_work(&self) -> u64 {
        LOOKUP_WORK
    }

    fn header(&self, regions: &Regions, _: &Computed) -> Block {
        let (memory, layout, domain) = (regions.of(GpuSpritePool::Memory), self.layout(), self.domain());
        Block::of(&SpriteHeader {
            sprite_count: layout.capacity,
            detail_starts: memory.word() + layout.detail_starts,
            origin: domain.origin.into(),
            scale: domain.scale,
            nodes: memory.word() + layout.nodes,
            vectors: memory.word() + layout.vectors,
            records: memory.block(),
            ..sprites::header(&self.styles, regions, Default::default())
        })
    }

    fn queue_place(&self, regions: &Regions) -> Option<QueuePlace> {
        let bytes = |words: u32| u64::from(regions.of(GpuSpritePool::Memory).word() + words) * WORD_BYTES as u64;
        let layout = self.layout();
        Some(QueuePlace { queue: bytes(layout.queue), queue_bytes: self.queue_bytes(), state: bytes(layout.state) })
    }

    fn schedule(&self, schedule: &mut Schedule<'_, '_>) -> Computed {
        let (layout, regions) = (self.layout(), schedule.regions);
        // The sprites outlast edits of the styles that this store has missed. An older copy of the layer may lack their styles.
        let last: Progress = schedule.last_computed.get();
        let resets = last.generation != Some(self.generation()) || last.style_count > layout.style_count;
        let restyles =
            !resets && (schedule.computed.is_none() || self.styles.record_pools().any(|pool| pool.is_dirty()));
        let mut stages = vec![(SpawnStage::Begin, 0, 1)];
        stages.extend(restyles.then_some((SpawnStage::Restyle, 0, layout.capacity)));
        if schedule.has_queue {
            stages.push((SpawnStage::Ingest, 0, layout.queue_length));
            stages.extend((1..=layout.levels).map(|level| (SpawnStage::Count, level, layout.capacity)));
            stages.extend([
                (SpawnStage::Allocate, 0, layout.node_capacity * SPAWN_NODE_CELLS),
                (SpawnStage::Fill, 0, layout.capacity),
                (SpawnStage::Finish, 0, layout.node_capacity * SPAWN_NODE_CELLS),
            ]);
            schedule.budget.spend(SPRITE_WORK * u64::from(layout.capacity));
        }
        for (stage, level, invocations) in stages {
            let job = SpawnJob {
                layer: schedule.layer,
                memory_layout: regions.of(GpuSpritePool::Layout).quad(),
                memory: regions.of(GpuSpritePool::Memory).word(),
                styles: regions.of(SpritePool::Records).block(),
                style_detail_starts: regions.of(SpritePool::DetailStarts).word(),
                step: SpawnStep { stage: stage as u32, level, resets, has_queue: schedule.has_queue }.pack(),
            };
            schedule.jobs.push(Job::new(&SPAWN, invocations, job).at_step((stage as u32) << u8::BITS | level));
        }
        Computed::new(Progress { generation: Some(self.generation()), style_count: layout.style_count })
    }

    fn mark_uploaded(&mut self, _: &Computed) {
        self.mark_clean();
    }

    /// Only the device knows whether anything was spawned.
    fn is_animated(&self) -> bool {
        true
    }

    /// Only the device has its sprites.
    fn can_upload_again(&self) -> bool {
        false
    }
}
