//! Scheduling the two passes that compute the MIP levels of a layer of sprites.
//!
//! At first a sweep averages every cell, over as many updates as it needs. From then on only the listed cells are averaged:
//! those that were edited, and those that a moving sprite can reach. If the second list is more than an update may take,
//! updates go round it, and its averages lag a little behind the motion.

use std::ops::Range;

use super::{Kind, Schedule};
use crate::abi::pyramid::{AVERAGE_MAP_FEATURES, EVERY_CELL, FilterJob, LEVELS_PER_REDUCTION};
use crate::abi::store::{BLENDS, FEATURES, FILTERED, Feature};
use crate::gpu::batches::Job;
use crate::gpu::passes::{Needs, Pass, Shader};
use crate::gpu::specialization::KIND_BITS;
use crate::gpu::{Specialization, spirv};
use crate::sprites::{Blend, PyramidShape, SpriteLayer, SpritePool};

static AVERAGE: Pass =
    Pass { needs: &[FEATURES, BLENDS], ..Pass::new("filter", 2, Shader::Own(spirv!("average.comp"))) };
static REDUCE: Pass = Pass { needs: &[FEATURES], ..Pass::new("reduce", 3, Shader::Own(spirv!("reduce.comp"))) };

/// About how many lookups the averaging of a cell takes. Its part of the reduction is one unit of work.
const LOOKUPS_PER_CELL: u64 = 6;
const ALL: usize = usize::MAX;

/// What the passes have done for a layer's MIP levels on the device.
#[derive(Clone, Copy, Default)]
pub(super) struct FilterProgress {
    /// Whether the averages are valid, apart from those of the listed cells.
    swept: bool,
    /// Until then, how many cells the sweep has done.
    swept_cells: usize,
    /// How many of the animated cells have been averaged since their sprites last moved, or [`ALL`].
    fresh_animated: usize,
    /// The place in their list at which the next update goes on.
    next_animated: usize,
    /// Whether the averages hold more than colour.
    has_maps: bool,
    /// Whether the last update has dealt with the list of edited cells.
    pub(super) took_edits: bool,
    /// Whether lookups may read the averages after the last update.
    pub(super) usable: bool,
}

impl FilterProgress {
    /// Notes that the animated sprites have moved.
    pub(super) fn note_motion(&mut self) {
        self.fresh_animated = 0;
    }

    fn start_sweep(&mut self) {
        (self.swept, self.swept_cells) = (false, 0);
    }
}

/// As [`super::all_passes::passes_for`].
pub(super) fn passes_for(constants: &Specialization) -> Vec<(&'static Pass, Needs)> {
    let all = |id: u32| constants.get(id).unwrap_or(u32::MAX);
    if all(FILTERED) == 0 {
        return Vec::new();
    }
    let features = Feature::from_bits_truncate(all(FEATURES));
    // A layer with the host's blend has no MIP levels.
    let blends = all(BLENDS) & Blend::ALL.iter().map(|&blend| 1 << blend as u32).sum::<u32>();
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
    // The averages' maps are not on the device while no sprite needs them, so they must then all be computed.
    if layer.has_average_maps() && !progress.has_maps {
        progress.start_sweep();
    }
    (progress.has_maps, progress.took_edits, progress.usable) = (layer.has_average_maps(), false, false);
    let Some(shape) = layer.pyramid_shape().filter(|_| schedule.frame.filter) else { return };

    let cell_work = LOOKUPS_PER_CELL * layer.lookup_work();
    let work = |cells: usize| cells as u64 * (cell_work + 1);
    // An edit may change the list of animated cells, so a round that is under way starts again.
    if shape.edited > 0 && progress.fresh_animated != ALL {
        progress.fresh_animated = 0;
    }
    let animated = if progress.fresh_animated < shape.animated { shape.animated } else { 0 };
    let sweep_is_cheaper = shape.edited + animated >= shape.cells && work(shape.cells) <= schedule.budget.remaining();
    if progress.swept && (sweep_is_cheaper || work(shape.edited) > schedule.budget.limit())
        || shape.edited >= shape.cells
    {
        progress.start_sweep();
    }
    let mut jobs = Jobs { layer, schedule, shape, cell_work };
    if !progress.swept {
        jobs.sweep(progress);
    } else if shape.edited == 0 || jobs.schedule.budget.take_whole(work(shape.edited)) {
        // A cell that is in both lists gets the same value from both.
        let list = jobs.schedule.regions.of(SpritePool::EditedCells).word();
        jobs.average(list, 0..shape.edited);
        jobs.reduce(list, shape.edited);
        (progress.took_edits, progress.usable) = (true, true);
        if animated > 0 {
            jobs.follow_motion(progress);
        }
    }
    schedule.unfinished = !progress.usable || progress.fresh_animated < shape.animated;
}

struct Jobs<'a, 's, 'f> {
    layer: &'a SpriteLayer,
    schedule: &'a mut Schedule<'s, 'f>,
    shape: PyramidShape,
    /// The work of averaging one cell.
    cell_work: u64,
}

impl Jobs<'_, '_, '_> {
    /// Takes the sweep as far as the budget allows.
    fn sweep(&mut self, progress: &mut FilterProgress) {
        let cells = self.shape.cells;
        let first = progress.swept_cells.min(cells);
        // A sweep that starts now covers the lists too. What is listed later must wait for its end.
        if first == 0 {
            (progress.took_edits, progress.fresh_animated) = (true, ALL);
        }
        progress.swept_cells = first + self.schedule.budget.take((cells - first) as u64, self.cell_work) as usize;
        self.average(EVERY_CELL, first..progress.swept_cells);
        progress.swept = progress.swept_cells == cells && (cells == 0 || self.schedule.budget.take_whole(cells as u64));
        if progress.swept {
            self.reduce(EVERY_CELL, cells);
            progress.usable = first == 0 || self.shape.edited == 0;
        }
    }

    /// Averages as many of the animated cells as the budget allows, from where the last update stopped.
    fn follow_motion(&mut self, progress: &mut FilterProgress) {
        let (list, count) = (self.schedule.regions.of(SpritePool::AnimatedCells).word(), self.shape.animated);
        let taken = self.schedule.budget.take_with_overhead(
            (count - progress.fresh_animated) as u64,
            self.cell_work,
            count as u64,
        ) as usize;
        if taken > 0 {
            let first = if taken == count { 0 } else { progress.next_animated % count };
            self.average(list + first as u32, 0..taken.min(count - first));
            self.average(list, 0..(first + taken).saturating_sub(count));
            self.reduce(list, count);
            progress.next_animated = (first + taken) % count;
            progress.fresh_animated += taken;
        }
        if progress.fresh_animated == count {
            progress.fresh_animated = ALL;
        }
    }

    fn job(&self, pass: &'static Pass, list: u32, cells: Range<usize>, level: u32) -> Job {
        let job = FilterJob {
            layer: self.schedule.layer,
            count: cells.len() as u32,
            cells: self.schedule.regions.of(SpritePool::Cells).quad(),
            list,
            first: cells.start as u32,
            samples: self.schedule.regions.of(SpritePool::Samples).quad(),
            level,
        };
        Job::new(pass, job.count, job)
    }

    /// Averages the leaves among some cells of the list at the address `list`.
    fn average(&mut self, list: u32, cells: Range<usize>) {
        self.schedule.stats.filtered_cells += cells.len();
        let needs = average_needs(self.layer.features().0, 1 << self.layer.options().blend as u32);
        self.schedule.jobs.push(self.job(&AVERAGE, list, cells, 0).needing(needs));
    }

    /// Averages the nodes among the first `count` cells of that list.
    fn reduce(&mut self, list: u32, count: usize) {
        let needs = reduce_needs(self.layer.features().0);
        for level in (0..self.shape.finest_level).step_by(LEVELS_PER_REDUCTION as usize) {
            self.schedule.jobs.push(self.job(&REDUCE, list, 0..count, level).needing(needs).for_level(level));
        }
    }
}
