//! A colour octree on the device, with the pass that computes its MIP levels. A liquid uses both too.

use super::{Kind, Preparation, Schedule};
use crate::abi::octree::{LOD_INVOCATIONS_PER_NODE, LodJob, OctreeHeader, OctreeLayerOptions};
use crate::abi::store::{Feature, HeaderPrefix};
use crate::base::pool::{Contents, PerPool};
use crate::gpu::arena::Block;
use crate::gpu::batches::Job;
use crate::gpu::fill_needs::FillNeeds;
use crate::gpu::mirror::LayerMirror;
use crate::gpu::mirror::{Computed, Regions};
use crate::gpu::passes::{Pass, Shader};
use crate::gpu::spirv;
use crate::octree::{OctreeLayer, OctreeOptions, OctreePool, Shell};
use crate::sprites::Features;
use crate::surface::Changes;
use crate::{LayerKind, LayerSettings, Result};

pub(super) const LOD_SHADER: Shader = Shader::Own(spirv!("lod.comp"));
pub(super) static LOD: Pass = Pass::new("lod", 6, LOD_SHADER);

/// Eight samples in one level or two.
pub(super) const LOOKUP_WORK: u64 = 2;
/// Averaging the 64 samples of a node's brick.
const NODE_WORK: u64 = 32;

impl Kind for OctreeLayer {
    fn version(&self) -> u64 {
        self.shell.version()
    }

    fn features(&self) -> Feature {
        features(&self.shell, &self.settings)
    }

    fn prepare(&mut self, update: &Preparation<'_, '_>) -> Result<()> {
        let all_nodes = update.computed.is_none();
        self.shell.list_nodes(all_nodes);
        Ok(())
    }

    fn pools(&self) -> PerPool<Contents<'_>> {
        self.shell.pools()
    }

    fn fill_needs(&self) -> Result<FillNeeds, &'static str> {
        Ok(FillNeeds::of_kind(LayerKind::Octree, self.features()))
    }

    fn add_changes(&self, before: &LayerMirror, after: &LayerMirror, changes: &mut Changes) {
        changes.add_all(&self.shell.changes);
        // An option has changed, and another store has taken the note of that.
        if self.shell.changes.boxes().is_empty() && before.header != after.header {
            changes.add(Changes::EVERYWHERE);
        }
    }

    fn lookup_work(&self) -> u64 {
        LOOKUP_WORK
    }

    fn header(&self, regions: &Regions, _: &Computed) -> Block {
        Block::of(&header(LayerKind::Octree, &self.shell, &self.settings, layer_options(self.options()), regions))
    }

    fn schedule(&self, schedule: &mut Schedule<'_, '_>) -> Computed {
        schedule_lod(&LOD, &self.shell, schedule);
        Computed::default()
    }

    fn mark_uploaded(&mut self, _: &Computed) {
        self.shell.mark_clean();
    }
}

pub(super) fn features(shell: &Shell, settings: &LayerSettings) -> Feature {
    let mut features = Features::of_settings(settings).0;
    features.set(Feature::PARTS, shell.part_count() > 0);
    features
}

pub(super) fn layer_options(options: &OctreeOptions) -> OctreeLayerOptions {
    OctreeLayerOptions { filter_mode: options.filter as u32, separate_backs: options.separate_backs, roughness: 0 }
}

/// The header, without a liquid's states and colour.
pub(super) fn header(
    kind: LayerKind,
    shell: &Shell,
    settings: &LayerSettings,
    options: OctreeLayerOptions,
    regions: &Regions,
) -> OctreeHeader {
    OctreeHeader {
        prefix: HeaderPrefix::new(kind, features(shell, settings), settings.shown_opacity()).pack(),
        options: options.pack(),
        levels: shell.levels(0).pack(),
        jumps: regions.of(OctreePool::Jumps).word() + shell.first_jump(),
        origin: shell.domain.origin.into(),
        scale: shell.domain.scale,
        nodes: regions.of(OctreePool::Nodes).word(),
        node_bricks: regions.of(OctreePool::NodeBricks).word(),
        bricks: regions.of(OctreePool::Bricks).word(),
        states: 0,
        color: [0; 4],
        part_trees: regions.of(OctreePool::PartTrees).word() / 2,
        part_count: shell.part_count() as u32,
    }
}

/// Averages the nodes that the shell has listed.
pub(super) fn schedule_lod(pass: &'static Pass, shell: &Shell, schedule: &mut Schedule<'_, '_>) {
    for (level, nodes) in shell.lists() {
        let count = LOD_INVOCATIONS_PER_NODE * nodes.len() as u32;
        let list = schedule.regions.of(OctreePool::WorkList).word() + nodes.start as u32;
        let job = Job::new(pass, count, LodJob { layer: schedule.layer, count, list });
        schedule.jobs.push(job.for_level(*level));
        schedule.budget.spend(NODE_WORK * nodes.len() as u64);
        schedule.stats.filtered_cells += nodes.len();
    }
}
