//! Which compute jobs bring one layer up to a frame's time.
#![forbid(unsafe_code)]

use super::passes::{Job, Shader};
use super::shared::{OctreePart, Places};
use super::{Frame, UpdateStats};
use crate::octree::{LiquidLayer, Shell};
use crate::sprites::{Part, SpriteLayer, fixed};

/// A job's `list` when it covers every cell.
const EVERY_CELL: u32 = u32::MAX;

/// What the passes have made of a layer on the device.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Computed {
    /// The time that the records are animated to.
    time: Option<f64>,
    /// Whether the averages hold, but for the layer's list of edited cells.
    filtered: bool,
    /// Whether they also follow the last animation.
    filtered_motion: bool,
    /// Whether they hold more than colour.
    wide: bool,
    /// The steps of a liquid that have run, and the last change to its pours that they knew.
    pub(super) progress: (u32, u64),
}

impl Computed {
    /// Adds the jobs that are needed, and returns what will then hold.
    pub(super) fn schedule(
        mut self,
        (index, layer, places): (u32, &SpriteLayer, &Places),
        frame: &Frame<'_>,
        jobs: &mut Vec<(Shader, Job)>,
        stats: &mut UpdateStats,
    ) -> Self {
        let job = |count: usize, items: Part, other: u32| Job {
            time: fixed(frame.time),
            layer: index,
            count: count as u32,
            items: places.quad(items),
            other,
            ..Job::default()
        };
        let (pools, animated) = (layer.pools(), layer.stats().animated);
        let moved = self.time != Some(frame.time) || pools[Part::Pose as usize].is_dirty();
        if animated > 0 && (moved || pools[Part::Animations as usize].is_dirty()) {
            let animate = job(animated, Part::Animations, places.quad(Part::Extras));
            jobs.push((Shader::Animate(layer.restyles()), Job { list: places.word(Part::Frames), ..animate }));
            jobs.extend(
                (layer.anchored() > 0)
                    .then(|| (Shader::Stretch, job(layer.anchored(), Part::Anchors, places.quad(Part::Pose)))),
            );
            stats.animated_sprites += animated;
            self.filtered_motion &= !moved;
        }
        self.time = Some(frame.time);

        // The rest of each average has no room on the device while no sprite needs it.
        let wide = layer.features().widens_averages();
        self.filtered &= self.wide || !wide;
        self.wide = wide;

        let Some(shape) = layer.pyramid_shape().filter(|_| frame.filter) else { return self };
        let animated = if self.filtered_motion { 0 } else { shape.animated };
        let lists = match (shape.edited, animated) {
            _ if !self.filtered => vec![(shape.cells, EVERY_CELL)],
            (edited, animated) if edited + animated >= shape.cells => vec![(shape.cells, EVERY_CELL)],
            // A cell in both lists gets the same value from both.
            (edited, animated) => {
                vec![(edited, places.word(Part::EditedCells)), (animated, places.word(Part::AnimatedCells))]
            }
        };
        for (count, list) in lists.into_iter().filter(|&(count, _)| count > 0) {
            let job = Job { list, ..job(count, Part::Cells, places.quad(Part::Samples)) };
            jobs.push((Shader::Average(layer.options().blend, layer.features()), job));
            jobs.extend(
                (0..shape.finest_level).map(|level| (Shader::Reduce(level, layer.features()), Job { level, ..job })),
            );
            stats.filtered_cells += count;
        }
        Self { filtered: true, filtered_motion: true, ..self }
    }

    /// Adds the jobs that average an octree's listed nodes.
    pub(super) fn average(
        (layer, shell, places): (u32, &Shell, &Places),
        liquid: bool,
        jobs: &mut Vec<(Shader, Job)>,
        stats: &mut UpdateStats,
    ) -> Self {
        for (level, nodes) in shell.lists() {
            let (count, list) = (8 * nodes.len() as u32, places.word(OctreePart::List) + nodes.start as u32);
            jobs.push((Shader::Lod(*level, liquid), Job { layer, count, list, ..Job::default() }));
            stats.filtered_cells += nodes.len();
        }
        Self::default()
    }

    /// Adds a liquid's listed steps, as glsl/passes/liquid.comp reads them, and then averages it.
    pub(super) fn flow(
        (index, layer, places): (u32, &LiquidLayer, &Places),
        jobs: &mut Vec<(Shader, Job)>,
        stats: &mut UpdateStats,
    ) -> Self {
        let (runs, pours) = (layer.runs(), places.quad(OctreePart::Pours));
        for (step, run) in (layer.step() - runs.len() as u32..layer.step()).zip(runs) {
            let job = Job {
                time: [pours + run.start, pours + run.end],
                layer: index,
                count: layer.cell_count() as u32,
                items: places.quad(OctreePart::Cells),
                other: if step == 0 { 0 } else { places.quad(OctreePart::states(step)) },
                list: places.quad(OctreePart::states(step + 1)),
                level: pours,
            };
            jobs.push((Shader::Liquid, job));
        }
        if !runs.is_empty() {
            Self::average((index, &layer.shell, places), true, jobs, stats);
        }
        stats.liquid_steps += runs.len();
        Self { progress: layer.progress(), ..Self::default() }
    }
}
