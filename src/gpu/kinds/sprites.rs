//! A layer of sprites on the device, with the passes that animate it.

use super::sprite_filter::{self, FilterProgress};
use super::{Kind, Preparation, Schedule};
use crate::abi::animation::{ANY_STYLES, AnimateJob, StretchJob};
use crate::abi::sprites::{SpriteHeader, SpriteLayerOptions};
use crate::abi::store::{Feature, HeaderPrefix};
use crate::base::error::ensure;
use crate::base::pool::{Contents, PerPool};
use crate::gpu::arena::Block;
use crate::gpu::batches::Job;
use crate::gpu::fill_needs::FillNeeds;
use crate::gpu::filter_budget::LayerMemory;
use crate::gpu::mirror::LayerMirror;
use crate::gpu::mirror::{Computed, Regions};
use crate::gpu::passes::{Needs, Pass, Shader};
use crate::gpu::specialization::blend_bits;
use crate::gpu::work::CANDIDATES_PER_WORK;
use crate::gpu::{Specialization, spirv};
use crate::sprites::Blend;
use crate::sprites::{SpriteLayer, SpritePool};
use crate::surface::Changes;
use crate::surface::Parts;
use crate::{LayerKind, Result};

static ANIMATE: Pass =
    Pass { needs: &[ANY_STYLES], ..Pass::new("animate", 0, Shader::HostAnimationOr(spirv!("animate.comp"))) };
static STRETCH: Pass = Pass::new("stretch", 1, Shader::Own(spirv!("stretch.comp")));

/// The work of a lookup besides its search: the descent, and sampling a sprite or two.
const SAMPLING_WORK: u64 = 2;
/// The work of animating one sprite.
const ANIMATION_WORK: u64 = 2;
/// The shader divides by the outline margin. This is far under `ROUNDING_MARGIN`, so the tree allows for it.
const MIN_MARGIN: f32 = 1e-12;

/// What the passes have done for a layer on the device.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// The time that its records are animated to.
    time: Option<f64>,
    filter: FilterProgress,
}

impl Kind for SpriteLayer {
    fn version(&self) -> u64 {
        self.version()
    }

    fn features(&self) -> Feature {
        self.features().0
    }

    fn uses_any_pattern(&self, test: &dyn Fn(u32) -> bool) -> bool {
        self.uses_any_pattern(test)
    }

    fn advance_to(&mut self, time: f64) -> Result<()> {
        self.advance_to(time)
    }

    fn prepare(&mut self, update: &Preparation<'_, '_>) -> Result<()> {
        ensure!(self.uses(update.patterns), "a layer's sprites take their patterns from another set than the store's");
        self.follow_patterns(update.patterns)?;
        if update.frame.filter {
            self.prepare_pyramid(update.filter_allowance);
            if !update
                .computed
                .map(Computed::get::<Progress>)
                .is_some_and(|progress| progress.filter.has_texels_of(self))
            {
                self.touch_all_tiles();
            }
        }
        Ok(())
    }

    fn pools(&self) -> PerPool<Contents<'_>> {
        self.pools()
    }

    fn fill_needs(&self) -> Result<FillNeeds, &'static str> {
        let (features, blend) = (self.features().0, self.options().blend);
        if blend == Blend::Custom || features.intersects(Feature::CUSTOM_PROJECTOR | Feature::HOST_TEXTURES) {
            Err("needs a blend, a projector or a texture of yours")
        } else if features.intersects(Feature::LIVE_ONLY) {
            Err("has a mask, a distance fade or parallax, which depend on the viewer")
        } else {
            let is_bright = blend == Blend::Add || self.has_bright_tints();
            Ok(FillNeeds { blends: blend_bits([blend]), is_bright, ..FillNeeds::of_kind(LayerKind::Sprites, features) })
        }
    }

    fn is_filtered(&self, computed: &Computed) -> bool {
        !self.needs_filter(f32::INFINITY) || computed.get::<Progress>().filter.is_current()
    }

    fn add_changes(&self, _: &LayerMirror, after: &LayerMirror, changes: &mut Changes) {
        changes.add_all(self.changes());
        if after.has_moved {
            self.animated_bounds().for_each(|bounds| changes.add(bounds));
        }
    }

    fn lookup_work(&self) -> u64 {
        SAMPLING_WORK + self.mean_leaf_length() as u64 / CANDIDATES_PER_WORK
    }

    fn header(&self, regions: &Regions, computed: &Computed) -> Block {
        Block::of(&header(self, regions, computed.get::<Progress>().filter))
    }

    fn schedule(&self, schedule: &mut Schedule<'_, '_>) -> Computed {
        let mut progress: Progress = schedule.computed.map(Computed::get).unwrap_or_default();
        let changes = self.motion_changes();
        let moved = progress.time != Some(schedule.frame.time) || changes.pose;
        if self.is_animated() && (moved || changes.animations) {
            schedule_animation(self, schedule);
            if moved {
                progress.filter.note_motion();
            }
        }
        progress.time = Some(schedule.frame.time);
        sprite_filter::schedule(self, schedule, &mut progress.filter);
        Computed::new(progress)
    }

    fn mark_uploaded(&mut self, computed: &Computed) {
        self.mark_clean(computed.get::<Progress>().filter.edits_left);
    }

    fn is_animated(&self) -> bool {
        self.stats().animated > 0
    }

    fn memory(&self) -> LayerMemory {
        let stats = self.stats();
        LayerMemory {
            filter_bytes: stats.filter_bytes,
            other_bytes: stats.structure_bytes,
            is_coarse: stats.filter_is_coarse,
        }
    }

    fn drop_filter_data(&mut self) {
        self.drop_pyramid();
    }
}

pub(super) fn header(layer: &SpriteLayer, regions: &Regions, filter: FilterProgress) -> SpriteHeader {
    let (domain, options) = (layer.domain(), layer.options());
    let options = SpriteLayerOptions {
        node_bits: options.node_size.bits(),
        two_sided: options.two_sided,
        has_surface_tolerance: options.surface_tolerance > 0.0,
        is_in_bounds: layer.surface().is_none(),
        has_averages: filter.is_usable(),
        blend: options.blend as u32,
        min_pixel_log2: ((layer.min_filtered_pixel() * domain.scale) as u32).max(1).ilog2(),
        // Rounded down, so that the shader stays within the margin that the tree allowed for.
        margin: options.outline_margin.max(MIN_MARGIN).to_bits() >> 16,
    };
    SpriteHeader {
        prefix: HeaderPrefix {
            keeps_to_parts: layer.options().parts != Parts::ALL,
            ..HeaderPrefix::new(LayerKind::Sprites, layer.features().0, layer.settings().shown_opacity())
        }
        .pack(),
        sprite_count: layer.stats().sprites as u32,
        detail_starts: regions.of(SpritePool::DetailStarts).word(),
        details: regions.of(SpritePool::Details).quad(),
        origin: domain.origin.into(),
        scale: domain.scale,
        nodes: regions.of(SpritePool::Nodes).word(),
        vectors: regions.of(SpritePool::Vectors).word(),
        records: regions.of(SpritePool::Records).block(),
        options: options.pack(),
        cells: if filter.edits_left.is_some() { regions.of(SpritePool::Cells).quad() } else { 0 },
        lists: regions.of(SpritePool::Lists).quad(),
        averages: regions.of(SpritePool::Averages).quad(),
        average_maps: if layer.has_average_maps() { regions.of(SpritePool::AverageMaps).quad() } else { 0 },
    }
}

/// As [`super::all_passes::passes_for`].
pub(super) fn passes_for(constants: &Specialization) -> impl Iterator<Item = (&'static Pass, Needs)> {
    let motion = [(&ANIMATE, styles(false)), (&ANIMATE, styles(true)), (&STRETCH, Needs::default())];
    motion.into_iter().chain(sprite_filter::passes_for(constants))
}

fn styles(any: bool) -> Needs {
    Needs([any.into(), 0])
}

fn schedule_animation(layer: &SpriteLayer, schedule: &mut Schedule<'_, '_>) {
    let (regions, animated) = (schedule.regions, layer.stats().animated);
    let animate = AnimateJob {
        layer: schedule.layer,
        count: animated as u32,
        mover_count: layer.movers() as u32,
        movers: regions.of(SpritePool::Movers).quad(),
        in_place: regions.of(SpritePool::InPlaceAnimations).quad(),
        extras: regions.of(SpritePool::AnimationExtras).quad(),
        frames: regions.of(SpritePool::FlipbookFrames).word(),
    };
    schedule.jobs.push(Job::new(&ANIMATE, animate.count, animate).needing(styles(layer.has_styled_animations())));
    schedule.budget.spend(ANIMATION_WORK * (animated + layer.anchored()) as u64);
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
