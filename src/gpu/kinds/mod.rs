//! What a store asks of a layer, whatever its kind.
//!
//! To add a kind, implement [`Kind`] in a file of this folder, add its arm to `as_kind!`, and list its compute passes in
//! all_passes.rs.
#![forbid(unsafe_code)]

pub(super) mod all_passes;
mod gpu_sprites;
mod liquid;
mod octree;
mod patches;
mod sprite_filter;
mod sprites;

use super::arena::Block;
use super::batches::Job;
use super::fill_needs::FillNeeds;
use super::filter_budget::LayerMemory;
use super::mirror::{Computed, LayerMirror, Regions};
use super::sprite_queue::QueuePlace;
use super::work::Budget;
use super::{Frame, UpdateStats};
use crate::abi::store::Feature;
use crate::base::pool::{Contents, PerPool};
use crate::sprites::{Features, Patterns};
use crate::surface::Changes;
use crate::{Layer, LayerMut, Result};

/// Evaluates `$kind` with `$layer` bound to what a `Layer` or a `LayerMut` holds.
macro_rules! as_kind {
    ($enum:ident, $value:expr, |$layer:ident| $kind:expr) => {
        match $value {
            $enum::Sprites($layer) => $kind,
            $enum::Octree($layer) => $kind,
            $enum::Liquid($layer) => $kind,
            $enum::Patches($layer) => $kind,
            $enum::GpuSprites($layer) => $kind,
        }
    };
}

/// An update calls `advance_to` once. Each attempt then calls `prepare`, `pools`, `schedule` and `header` in that order, and
/// `mark_uploaded` if it succeeds.
pub(super) trait Kind {
    /// Identifies the contents that the pools' dirty ranges are relative to. If the device has another version, the
    /// pools are uploaded whole.
    fn version(&self) -> u64;

    /// The optional parts of the lookup that it needs.
    fn features(&self) -> Feature {
        Feature::empty()
    }

    /// Whether it uses a pattern whose index passes a test.
    fn uses_any_pattern(&self, _test: &dyn Fn(u32) -> bool) -> bool {
        false
    }

    /// Makes the edits that time brings about.
    fn advance_to(&mut self, _time: f64) -> Result<()> {
        Ok(())
    }

    /// Checks the layer, and fills the pools that depend on this update.
    fn prepare(&mut self, _update: &Preparation<'_, '_>) -> Result<()> {
        Ok(())
    }

    /// All that it has on the device besides its header.
    fn pools(&self) -> PerPool<Contents<'_>>;

    /// Its first word must be a `HeaderPrefix`. `computed` is what `schedule` has just returned, here and below.
    fn header(&self, regions: &Regions, computed: &Computed) -> Block;

    /// Where it takes in the sprites that the host's shaders spawn, if it does.
    fn queue_place(&self, _regions: &Regions) -> Option<QueuePlace> {
        None
    }

    /// About how much work a lookup is, in the units of [`super::work`].
    fn lookup_work(&self) -> u64;

    /// Adds the compute jobs that bring the device up to date, as far as the budget allows. Returns a note of what they
    /// will have done.
    fn schedule(&self, _schedule: &mut Schedule<'_, '_>) -> Computed {
        Computed::default()
    }

    /// Notes that the device has the pools as they are now.
    fn mark_uploaded(&mut self, _computed: &Computed) {}

    /// The work of catching up with time, for a device that has `computed`, or none of this version.
    fn backlog(&self, _computed: Option<&Computed>) -> u64 {
        0
    }

    /// Whether it may have so much to catch up on that other layers should take their part of the budget first.
    fn yields_budget(&self) -> bool {
        false
    }

    /// Whether it needs an update in every frame, even without an edit.
    fn is_animated(&self) -> bool {
        false
    }

    /// What it takes of the store.
    fn memory(&self) -> LayerMemory {
        LayerMemory { other_bytes: self.pools().iter().map(|pool| pool.size).sum(), ..LayerMemory::default() }
    }

    /// What a surface cache needs in order to hold it, or why none can. That completes "since it …".
    fn fill_needs(&self) -> Result<FillNeeds, &'static str>;

    /// Whether a lookup is filtered however large its footprint is, if the layer can be.
    fn is_filtered(&self, _computed: &Computed) -> bool {
        true
    }

    /// Adds where its look has changed in an update from the version that the device had.
    fn add_changes(&self, before: &LayerMirror, after: &LayerMirror, changes: &mut Changes) {
        if before.header != after.header {
            changes.add(Changes::EVERYWHERE);
        }
    }

    /// Frees what a frame without `Frame::filter` does not need. It is called when the store is full.
    fn drop_filter_data(&mut self) {}

    /// Whether the device's copy can be freed and uploaded again at any time.
    fn can_upload_again(&self) -> bool {
        true
    }
}

/// What [`Kind::prepare`] is told.
pub(super) struct Preparation<'a, 'f> {
    pub(super) patterns: &'a Patterns,
    pub(super) frame: &'a Frame<'f>,
    /// The last note from [`Kind::schedule`], or none if the device does not have this version of the layer.
    pub(super) computed: Option<&'a Computed>,
    /// What the other layers have left of the store's budget for MIP levels, in bytes.
    pub(super) filter_allowance: usize,
}

/// What [`Kind::schedule`] is told, and what it adds to.
pub(super) struct Schedule<'a, 'f> {
    pub(super) frame: &'a Frame<'f>,
    /// The block of the layer's header.
    pub(super) layer: u32,
    pub(super) regions: &'a Regions,
    /// Whether a pattern that the layer uses will not all be uploaded by this update.
    pub(super) awaits_patterns: bool,
    /// Whether this update copies a queue of spawned sprites to the layer.
    pub(super) has_queue: bool,
    /// As in [`Preparation`].
    pub(super) computed: Option<&'a Computed>,
    /// What the passes did last in this store, even if that was for another version of the layer.
    pub(super) last_computed: &'a Computed,
    pub(super) jobs: &'a mut Vec<Job>,
    pub(super) budget: &'a mut Budget,
    pub(super) stats: &'a mut UpdateStats,
    /// To be set if the budget has left some of the layer's work for later.
    pub(super) unfinished: bool,
}

impl<'a> LayerMut<'a> {
    pub(super) fn into_kind(self) -> &'a mut dyn Kind {
        as_kind!(LayerMut, self, |layer| layer)
    }
}

impl Layer {
    pub(super) fn as_kind(&self) -> &dyn Kind {
        as_kind!(Layer, self, |layer| &**layer)
    }

    /// What it needs of the lookup now, for `Specialization::only_features`.
    pub fn features(&self) -> Features {
        Features(self.as_kind().features())
    }

    /// Whether it suits a [`super::SurfaceCache`] as it is now: it does not move, and depends on neither the viewer nor your
    /// own shader code. A cache refuses the second kind, and fills the tiles of moving sprites again in every frame.
    pub fn is_cacheable(&self) -> bool {
        self.as_kind().fill_needs().is_ok() && !self.as_kind().is_animated()
    }

    /// About how much work a lookup is, in the units of `UpdateStats::work`.
    #[doc(hidden)]
    pub fn lookup_work(&self) -> u64 {
        self.as_kind().lookup_work()
    }

    /// Each pool that it has on the device, with its bytes, holes included. The names are for people, and may change.
    #[doc(hidden)]
    pub fn pool_bytes(&self) -> Vec<(&'static str, usize)> {
        let mut sums: Vec<(&str, usize)> = Vec::new();
        for pool in self.as_kind().pools().into_iter().filter(|pool| pool.size > 0) {
            match sums.iter_mut().find(|(name, _)| *name == pool.id.name) {
                Some((_, sum)) => *sum += pool.size,
                None => sums.push((pool.id.name, pool.size)),
            }
        }
        sums
    }
}
