//! What the CPU remembers of a layer's copy on the device.
#![forbid(unsafe_code)]

use std::any::Any;
use std::sync::Arc;

use super::arena::{Block, Changes, Region};
use super::fill_needs::FillNeeds;
use super::filter_budget::LayerMemory;
use super::staging::Upload;
use crate::abi::store::{Feature, HeaderPrefix};
use crate::base::pool::{Contents, PerPool, PoolId};
use crate::base::ranges::RangeAllocator;

#[derive(Clone, Default)]
pub(super) struct LayerMirror {
    /// The layer's version when it was last uploaded, or 0.
    pub(super) version: u64,
    pub(super) header: Block,
    pub(super) regions: Regions,
    pub(super) computed: Computed,
    /// Whether its last update left work for later.
    pub(super) unfinished: bool,
    /// How many updates in a row have done none of that work.
    pub(super) waited: u32,
    /// As `Kind::lookup_work`.
    pub(super) lookup_work: u64,
    pub(super) features: Feature,
    /// Whether a pattern that it uses was not all uploaded yet.
    pub(super) awaits_patterns: bool,
    pub(super) memory: LayerMemory,
    /// As `Kind::fill_needs`. None until it has been uploaded.
    pub(super) fill_needs: Option<Result<FillNeeds, &'static str>>,
    /// Whether it had all its patterns and MIP levels.
    pub(super) is_settled: bool,
    /// Whether its last update moved its animated sprites.
    pub(super) has_moved: bool,
}

impl LayerMirror {
    /// Whether nothing has changed between them that changes the look of the whole layer.
    pub(super) fn looks_like(&self, other: &Self) -> bool {
        let transparency = |mirror: &Self| HeaderPrefix::unpack(mirror.header.first_word()).transparency;
        self.memory.is_coarse == other.memory.is_coarse && transparency(self) == transparency(other)
    }
}

/// A note of what the compute passes have done for a layer. Each kind of layer chooses its own type for it.
#[derive(Clone, Default)]
pub(super) struct Computed(Option<Arc<dyn Any + Send + Sync>>);

impl Computed {
    pub(super) fn new(note: impl Any + Send + Sync) -> Self {
        Self(Some(Arc::new(note)))
    }

    /// The note, or the default if the passes have done nothing yet.
    pub(super) fn get<T: Any + Copy + Default>(&self) -> T {
        self.0.as_deref().and_then(|note| note.downcast_ref()).copied().unwrap_or_default()
    }
}

/// Where each of a layer's pools lies in the arena, indexed by its id.
#[derive(Clone, Debug, Default)]
pub(super) struct Regions(PerPool<Region>);

impl Regions {
    /// A pool that the layer has never had is at address 0.
    pub(super) fn of(&self, pool: impl Into<PoolId>) -> Region {
        self.0.get(pool.into().index).cloned().unwrap_or_default()
    }

    /// Plans the copies that make the arena hold `pools`, and returns where they then lie. The other parameters are
    /// those of [`Changes::mirror`].
    pub(super) fn mirror<'a>(
        &self,
        pools: &[Contents<'a>],
        current: bool,
        changes: &mut Changes,
        blocks: &mut RangeAllocator,
        upload: &mut Upload<'a>,
    ) -> Self {
        let count = pools.iter().map(|pool| pool.id.index + 1).fold(self.0.len(), usize::max);
        let mirror = |index: usize| {
            // A pool that the layer no longer has counts as empty, which frees its region.
            let missing = Contents::unwritten(PoolId { index, name: "" }, 0);
            // Pools are usually listed in the order of their ids, which makes the first guess right.
            let pool = pools.get(index).into_iter().chain(pools).find(|pool| pool.id.index == index);
            let pool = pool.unwrap_or(&missing);
            changes.mirror(&self.of(pool.id), pool, current, blocks, upload)
        };
        Self((0..count).map(mirror).collect())
    }

    pub(super) fn free(self, blocks: &mut RangeAllocator) {
        for region in self.0 {
            blocks.free(region.blocks);
        }
    }
}
