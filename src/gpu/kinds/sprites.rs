//! A layer of sprites on the device, with the passes that animate it and compute its tree's MIP levels.

use super::{Kind, Preparation, Schedule};
use crate::abi::animation::{ANY_STYLES, AnimateJob, StretchJob};
use crate::abi::pyramid::{AverageJob, EVERY_CELL, ReduceJob};
use crate::abi::sprites::{SpriteHeader, SpriteLayerOptions};
use crate::abi::store::{BLENDS, FEATURES, Feature, HeaderPrefix, UNORM16_MAX};
use crate::base::error::ensure;
use crate::base::pool::{Contents, PerPool};
use crate::gpu::arena::Block;
use crate::gpu::mirror::{Computed, Regions};
use crate::gpu::passes::{Job, Pass, Shader, Timing};
use crate::gpu::specialization::KIND_BITS;
use crate::gpu::{Frame, spirv};
use crate::sprites::{PyramidShape, SpriteLayer, SpritePool, fixed_point};
use crate::{LayerKind, Result};

static ANIMATE: Pass =
    Pass { name: "animate", order: 0, shader: Shader::HostAnimationOr(spirv!("animate.comp")), timing: Timing::Whole };
static STRETCH: Pass =
    Pass { name: "stretch", order: 1, shader: Shader::Own(spirv!("stretch.comp")), timing: Timing::Whole };
static AVERAGE: Pass =
    Pass { name: "filter", order: 2, shader: Shader::Own(spirv!("average.comp")), timing: Timing::Whole };
static REDUCE: Pass =
    Pass { name: "reduce", order: 3, shader: Shader::Own(spirv!("reduce.comp")), timing: Timing::Whole };

/// What the passes have done for a layer on the device.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// The time that its records are animated to.
    time: Option<f64>,
    /// Whether its averages are valid, apart from those of the cells that it lists as edited or animated.
    filtered: bool,
    /// Whether those of the animated cells are valid too.
    filtered_motion: bool,
    /// Whether the averages hold more than colour.
    has_average_maps: bool,
}

impl Kind for SpriteLayer {
    fn version(&self) -> u64 {
        self.version()
    }

    fn features(&self) -> Feature {
        self.features().0
    }

    fn prepare(&mut self, update: &Preparation<'_>) -> Result<()> {
        ensure!(self.uses(update.patterns), "a layer's sprites take their patterns from another set than the store's");
        if update.filter {
            self.prepare_pyramid();
        }
        Ok(())
    }

    fn pools(&self) -> PerPool<Contents<'_>> {
        self.pools()
    }

    fn header(&self, regions: &Regions, frame: &Frame<'_>) -> Block {
        let (domain, options) = (self.domain(), self.options());
        let shape = mip_levels(self, frame).unwrap_or_default();
        let options = SpriteLayerOptions {
            node_bits: options.node_size.bits(),
            two_sided: options.two_sided,
            blend: options.blend as u32,
            finest_level: shape.finest_level,
            // Rounded down, so that the shader stays within the margin that the tree allowed for.
            margin: (options.outline_margin * UNORM16_MAX) as u32,
        };
        Block::of(&SpriteHeader {
            prefix: HeaderPrefix::word(LayerKind::Sprites, self.features().0),
            sprite_count: self.stats().sprites as u32,
            detail_starts: regions.of(SpritePool::DetailStarts).word(),
            details: regions.of(SpritePool::Details).quad(),
            origin: domain.origin.into(),
            scale: domain.scale,
            nodes: regions.of(SpritePool::Nodes).word(),
            vectors: regions.of(SpritePool::Vectors).word(),
            records: regions.of(SpritePool::Records).block(),
            options: options.pack(),
            buckets: regions.of(SpritePool::Buckets).quad(),
            averages: regions.of(SpritePool::Averages).quad(),
            bucket_mask: shape.bucket_mask,
            average_maps: if self.has_average_maps() { regions.of(SpritePool::AverageMaps).quad() } else { 0 },
        })
    }

    fn schedule(&self, schedule: &mut Schedule<'_, '_>) -> Computed {
        let mut progress: Progress = schedule.computed.map(Computed::get).unwrap_or_default();
        let changes = self.motion_changes();
        let moved = progress.time != Some(schedule.frame.time) || changes.pose;
        if self.is_animated() && (moved || changes.animations) {
            schedule_animation(self, schedule);
            if moved {
                progress.filtered_motion = false;
            }
        }
        progress.time = Some(schedule.frame.time);

        // The averages' maps are not on the device while no sprite needs them, so they must then all be computed.
        if self.has_average_maps() && !progress.has_average_maps {
            progress.filtered = false;
        }
        progress.has_average_maps = self.has_average_maps();

        if let Some(shape) = mip_levels(self, schedule.frame) {
            let animated = if progress.filtered_motion { 0 } else { shape.animated };
            if !progress.filtered || shape.edited + animated >= shape.cells {
                schedule_filtering(self, schedule, shape, EVERY_CELL, shape.cells);
            } else {
                // A cell that is in both lists gets the same value from both.
                for (list, count) in [(SpritePool::EditedCells, shape.edited), (SpritePool::AnimatedCells, animated)] {
                    schedule_filtering(self, schedule, shape, schedule.regions.of(list).word(), count);
                }
            }
            (progress.filtered, progress.filtered_motion) = (true, true);
        }
        Computed::new(progress)
    }

    fn mark_uploaded(&mut self, frame: &Frame<'_>) {
        self.mark_clean(frame.filter);
    }

    fn is_animated(&self) -> bool {
        self.stats().animated > 0
    }

    fn drop_filter_data(&mut self) {
        self.drop_pyramid();
    }
}

/// The layer's MIP levels, if it has any and the frame uses them.
fn mip_levels(layer: &SpriteLayer, frame: &Frame<'_>) -> Option<PyramidShape> {
    if frame.filter { layer.pyramid_shape() } else { None }
}

fn schedule_animation(layer: &SpriteLayer, schedule: &mut Schedule<'_, '_>) {
    let (regions, animated) = (schedule.regions, layer.stats().animated);
    let animate = AnimateJob {
        time: fixed_point(schedule.frame.time),
        layer: schedule.layer,
        count: animated as u32,
        animations: regions.of(SpritePool::Animations).quad(),
        extras: regions.of(SpritePool::AnimationExtras).quad(),
        frames: regions.of(SpritePool::FlipbookFrames).word(),
    };
    schedule
        .jobs
        .push(Job::new(&ANIMATE, animate.count, animate).with(ANY_STYLES, layer.has_styled_animations().into()));
    schedule.stats.animated_sprites += animated;
    if layer.anchored() > 0 {
        let stretch = StretchJob {
            layer: schedule.layer,
            count: layer.anchored() as u32,
            anchors: regions.of(SpritePool::Anchors).quad(),
            pose: regions.of(SpritePool::Pose).quad(),
        };
        schedule.jobs.push(Job::new(&STRETCH, stretch.count, stretch));
    }
}

/// Averages the `count` cells of the list at the address `list`: the leaves, and then the nodes of each level.
fn schedule_filtering(
    layer: &SpriteLayer,
    schedule: &mut Schedule<'_, '_>,
    shape: PyramidShape,
    list: u32,
    count: usize,
) {
    if count == 0 {
        return;
    }
    schedule.stats.filtered_cells += count;
    let (header, count) = (schedule.layer, count as u32);
    let cells = schedule.regions.of(SpritePool::Cells).quad();
    let samples = schedule.regions.of(SpritePool::Samples).quad();
    let features = KIND_BITS | layer.features().0.bits();
    let average = Job::new(&AVERAGE, count, AverageJob { layer: header, count, cells, list, samples });
    schedule.jobs.push(average.with(BLENDS, 1 << layer.options().blend as u32).with(FEATURES, features));
    for level in 0..shape.finest_level {
        let reduce = Job::new(&REDUCE, count, ReduceJob { layer: header, count, cells, list, level });
        schedule.jobs.push(reduce.with(FEATURES, features).for_level(level));
    }
}
