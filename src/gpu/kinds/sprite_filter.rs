//! Scheduling the two passes that compute the MIP levels of a layer of sprites.
//!
//! Two lists say which tiles to compute. That of the edited ones is worked off over as many updates as it needs, and at first
//! has them all. The other has those that a moving sprite can reach. If it is more than an update may take, updates go round
//! it, and its averages lag a little behind the motion.

use std::ops::Range;

use super::{Kind, Schedule};
use crate::abi::pyramid::{AVERAGE_MAP_FEATURES, FilterJob, INVOCATIONS_PER_TILE, PACKED_ORM_FEATURES, TILE_TEXELS};
use crate::abi::store::{BLENDS, FEATURES, FILTERED, Feature};
use crate::gpu::batches::Job;
use crate::gpu::passes::{Needs, Pass, SamplingShader, Shader};
use crate::gpu::specialization::{KIND_BITS, blend_bits};
use crate::gpu::{Specialization, spirv};
use crate::sprites::{Blend, PyramidShape, QueueLengths, SpriteLayer, SpritePool};

const AVERAGE_SHADER: SamplingShader =
    SamplingShader { plain: spirv!("average.comp"), compressed: spirv!("average.comp.compressed") };
static AVERAGE: Pass = Pass { needs: &[FEATURES, BLENDS], ..Pass::new("filter", 2, Shader::Sampling(AVERAGE_SHADER)) };
static REDUCE: Pass = Pass { needs: &[FEATURES], ..Pass::new("reduce", 3, Shader::Own(spirv!("reduce.comp"))) };

/// A leaf's tile takes a lookup for each quarter of each texel.
const LOOKUPS_PER_TILE: u64 = 4 * TILE_TEXELS as u64;
/// The work of reducing a node's tile.
const REDUCTION_WORK: u64 = 16;
/// As a number of fresh tiles: all of them, however many the list comes to have.
const ALL_FRESH: usize = usize::MAX;

#[derive(Clone, Copy, PartialEq)]
enum TexelFormat {
    Color,
    Maps,
    /// See [`PACKED_ORM_FEATURES`].
    MapsWithPackedOrm,
}

impl TexelFormat {
    fn of(layer: &SpriteLayer) -> Self {
        match layer.has_average_maps() {
            false => Self::Color,
            true if layer.features().0.bits() & PACKED_ORM_FEATURES == 0 => Self::Maps,
            true => Self::MapsWithPackedOrm,
        }
    }
}

/// What the passes have done for a layer's MIP levels on the device.
#[derive(Clone, Copy, Default)]
pub(super) struct FilterProgress {
    /// What the texels hold, if each tile either has them or is listed as edited.
    texels: Option<TexelFormat>,
    /// How many of the animated leaves have been averaged since their sprites last moved, or [`ALL_FRESH`].
    fresh_animated: usize,
    /// The place in their list at which the next update goes on.
    next_animated: usize,
    /// What the last update has left of the edited tiles. None if it did not use the levels.
    pub(super) edits_left: Option<QueueLengths>,
}

impl FilterProgress {
    /// Notes that the animated sprites have moved.
    pub(super) fn note_motion(&mut self) {
        self.fresh_animated = 0;
    }

    /// If not, all of the layer's tiles must be computed. Their maps are not on the device while no sprite needs them.
    pub(super) fn has_texels_of(&self, layer: &SpriteLayer) -> bool {
        let needed = TexelFormat::of(layer);
        self.texels.is_some_and(|format| format == needed || needed == TexelFormat::Color)
    }

    /// Whether lookups may read the averages after the last update.
    pub(super) fn is_usable(&self) -> bool {
        self.edits_left.is_some_and(QueueLengths::is_empty)
    }

    /// Whether, besides, none lags behind its sprites' motion.
    pub(super) fn is_current(&self) -> bool {
        self.is_usable() && self.fresh_animated == ALL_FRESH
    }
}

/// As [`super::all_passes::passes_for`].
pub(super) fn passes_for(constants: &Specialization) -> Vec<(&'static Pass, Needs)> {
    if constants.bits(FILTERED) == 0 {
        return Vec::new();
    }
    let features = Feature::from_bits_truncate(constants.bits(FEATURES));
    // A layer with the host's blend has no MIP levels.
    let blends = constants.bits(BLENDS) & blend_bits(Blend::ALL.iter().copied());
    vec![(&AVERAGE, average_needs(features, blends)), (&REDUCE, reduce_needs(features))]
}

fn average_needs(features: Feature, blends: u32) -> Needs {
    Needs([KIND_BITS | features.bits(), blends])
}

/// Only two variants are worth having: with maps, and without.
fn reduce_needs(features: Feature) -> Needs {
    Needs([if features.bits() & AVERAGE_MAP_FEATURES == 0 { 0 } else { AVERAGE_MAP_FEATURES }, 0])
}

pub(super) fn schedule(layer: &SpriteLayer, schedule: &mut Schedule<'_, '_>, progress: &mut FilterProgress) {
    // Tiles that were averaged without a pattern would have to be computed again when it arrives.
    if schedule.awaits_patterns {
        (progress.texels, progress.edits_left, schedule.unfinished) = (None, None, true);
        return;
    }
    let format = TexelFormat::of(layer);
    let Some(shape) = layer.pyramid_shape().filter(|_| schedule.frame.filter) else {
        progress.texels = progress.has_texels_of(layer).then_some(format);
        progress.edits_left = None;
        return;
    };
    progress.texels = Some(format);
    schedule.stats.coarse_layers += usize::from(layer.stats().filter_is_coarse);
    // An edit may change the list of animated tiles, so a round that is under way starts again.
    if !shape.edited.is_empty() && progress.fresh_animated != ALL_FRESH {
        progress.fresh_animated = 0;
    }

    let mut jobs = Jobs { layer, schedule, shape, tile_work: LOOKUPS_PER_TILE * layer.lookup_work() };
    progress.edits_left = Some(jobs.work_off_edits());
    if progress.is_usable() {
        if shape.edited.leaves + shape.edited.nodes == shape.tiles {
            progress.fresh_animated = ALL_FRESH;
        }
        jobs.follow_motion(progress);
    }
    schedule.unfinished = !progress.is_current();
}

struct Jobs<'a, 's, 'f> {
    layer: &'a SpriteLayer,
    schedule: &'a mut Schedule<'s, 'f>,
    shape: PyramidShape,
    /// The work of averaging one tile.
    tile_work: u64,
}

impl Jobs<'_, '_, '_> {
    /// Computes as many of the edited tiles as the budget allows, from the end of their list. Returns how many are left.
    fn work_off_edits(&mut self) -> QueueLengths {
        let QueueLengths { leaves, nodes } = self.shape.edited;
        let left = leaves - self.schedule.budget.take(leaves as u64, self.tile_work) as usize;
        self.average(SpritePool::EditedLeaves, left..leaves);
        if left > 0 {
            return QueueLengths { leaves: left, nodes };
        }
        // The nodes go with the last of the leaves. If they had to wait, an edit in every frame could keep them waiting.
        if leaves > 0 {
            self.schedule.budget.spend(REDUCTION_WORK * nodes as u64);
        } else if nodes > 0 && !self.schedule.budget.take_whole(REDUCTION_WORK * nodes as u64) {
            return QueueLengths { leaves: 0, nodes };
        }
        self.reduce(SpritePool::EditedNodes, nodes);
        QueueLengths::default()
    }

    /// Averages as many of the animated tiles as the budget allows, from where the last update stopped. A tile that was
    /// edited too gets the same value from both jobs.
    fn follow_motion(&mut self, progress: &mut FilterProgress) {
        let QueueLengths { leaves: count, nodes } = self.shape.animated;
        let stale = count.saturating_sub(progress.fresh_animated);
        let overhead = REDUCTION_WORK * nodes as u64;
        let mut taken = self.schedule.budget.take_with_overhead(stale as u64, self.tile_work, overhead) as usize;
        // Nor may an edit in every frame stop the animated tiles for good.
        if taken == 0 && stale > 0 && !self.shape.edited.is_empty() {
            self.schedule.budget.spend(self.tile_work + overhead);
            taken = 1;
        }
        if taken > 0 {
            let first = if taken == count { 0 } else { progress.next_animated % count };
            self.average(SpritePool::AnimatedLeaves, first..count.min(first + taken));
            self.average(SpritePool::AnimatedLeaves, 0..(first + taken).saturating_sub(count));
            self.reduce(SpritePool::AnimatedNodes, nodes);
            progress.next_animated = (first + taken) % count;
        }
        progress.fresh_animated = if taken == stale { ALL_FRESH } else { progress.fresh_animated + taken };
    }

    fn job(&self, pass: &'static Pass, list: SpritePool, entries: Range<usize>, depth: u32) -> Job {
        let job = FilterJob {
            layer: self.schedule.layer,
            list: self.schedule.regions.of(list).word() + entries.start as u32,
            count: entries.len() as u32,
            tiles: self.schedule.regions.of(SpritePool::Tiles).quad(),
            depth,
            tile_parts: self.schedule.regions.of(SpritePool::TileParts).word(),
            tile_part_count: self.shape.tile_parts as u32,
        };
        Job::new(pass, job.count * INVOCATIONS_PER_TILE, job)
    }

    /// Averages some entries of a list of leaves' tiles.
    fn average(&mut self, list: SpritePool, entries: Range<usize>) {
        if !entries.is_empty() {
            self.schedule.stats.filtered_cells += entries.len();
            let needs = average_needs(self.layer.averaged_features(), blend_bits([self.layer.options().blend]));
            self.schedule.jobs.push(self.job(&AVERAGE, list, entries, 0).needing(needs));
        }
    }

    /// Reduces a list of `count` nodes' tiles.
    fn reduce(&mut self, list: SpritePool, count: usize) {
        self.schedule.stats.filtered_cells += count;
        let needs = reduce_needs(self.layer.averaged_features());
        for depth in 1..self.shape.depth {
            self.schedule.jobs.push(self.job(&REDUCE, list, 0..count, depth).needing(needs).for_level(depth));
        }
    }
}
