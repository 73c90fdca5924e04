//! A liquid on the device, with the pass that steps it.

use super::{Kind, Preparation, Schedule, octree};
use crate::abi::liquid::{LiquidJob, LiquidPour};
use crate::abi::octree::{LOD_OF_LIQUID, OctreeHeader, OctreeLayerOptions};
use crate::abi::store::{Feature, UNORM16_MAX, quads_of};
use crate::base::color::premultiply;
use crate::base::pool::{Contents, PerPool};
use crate::gpu::arena::Block;
use crate::gpu::batches::Job;
use crate::gpu::fill_needs::FillNeeds;
use crate::gpu::mirror::{Computed, Regions};
use crate::gpu::passes::{Pass, Shader, Timing};
use crate::gpu::spirv;
use crate::gpu::work::{CANDIDATES_PER_WORK, DISPATCH_WORK};
use crate::octree::{LiquidLayer, LiquidProgress, OctreePool};
use crate::{LayerKind, Result};

pub(super) static STEP: Pass = Pass {
    timing: Timing::EachDispatch { remainder: "more liquid" },
    ..Pass::new("liquid", 4, Shader::Own(spirv!("liquid.comp")))
};
pub(super) static LOD: Pass = Pass { constants: &[(LOD_OF_LIQUID, 1)], ..Pass::new("lod", 5, octree::LOD_SHADER) };

impl Kind for LiquidLayer {
    fn version(&self) -> u64 {
        self.shell.version()
    }

    fn features(&self) -> Feature {
        octree::features(&self.shell, &self.settings)
    }

    fn prepare(&mut self, update: &Preparation<'_, '_>) -> Result<()> {
        let most = (update.frame.work_limit / step_work(self, 0)).clamp(1, Self::MAX_STEPS.into());
        self.list_steps(update.computed.map(Computed::get).unwrap_or_default(), most as u32)
    }

    fn pools(&self) -> PerPool<Contents<'_>> {
        self.pools()
    }

    fn fill_needs(&self) -> Result<FillNeeds, &'static str> {
        Err("is a liquid")
    }

    fn lookup_work(&self) -> u64 {
        octree::LOOKUP_WORK
    }

    fn header(&self, regions: &Regions, computed: &Computed) -> Block {
        let roughness = (self.liquid().roughness * UNORM16_MAX) as u32;
        let options = OctreeLayerOptions { roughness, ..octree::layer_options(self.options()) };
        Block::of(&OctreeHeader {
            states: states_after(computed.get::<LiquidProgress>().steps, regions),
            color: premultiply(self.liquid().color).to_array().map(|part| half::f16::from_f32(part).to_bits()),
            ..octree::header(LayerKind::Liquid, &self.shell, &self.settings, options, regions)
        })
    }

    fn schedule(&self, schedule: &mut Schedule<'_, '_>) -> Computed {
        let (regions, (first_step, pours_by_step)) = (schedule.regions, self.listed_steps());
        let pours = regions.of(OctreePool::Pours).quad();
        let mut step = first_step;
        for under_way in pours_by_step {
            if !schedule.budget.take_whole(step_work(self, under_way.len() / quads_of::<LiquidPour>())) {
                break;
            }
            let job = LiquidJob {
                count: self.cell_count() as u32,
                cells: regions.of(OctreePool::Cells).quad(),
                old_states: states_after(step, regions),
                new_states: states_after(step + 1, regions),
                constants: pours,
                first_pour: pours + under_way.start,
                pours_end: pours + under_way.end,
            };
            schedule.jobs.push(Job::new(&STEP, job.count, job).at_step(step - first_step));
            step += 1;
        }
        if step > first_step {
            octree::schedule_lod(&LOD, &self.shell, schedule);
        }
        schedule.stats.liquid_steps += (step - first_step) as usize;
        schedule.unfinished = step < self.step();
        Computed::new(self.progress_at(step))
    }

    fn mark_uploaded(&mut self, _: &Computed) {
        self.mark_clean();
    }

    fn backlog(&self, computed: Option<&Computed>) -> u64 {
        let steps = self.step() - self.first_missing_step(computed.map(Computed::get).unwrap_or_default());
        u64::from(steps).saturating_mul(step_work(self, 0))
    }

    fn yields_budget(&self) -> bool {
        true
    }

    /// Only the device has its state, so it would have to run every step again.
    fn can_upload_again(&self) -> bool {
        false
    }
}

/// The work of one step, in which so many pours are under way.
fn step_work(layer: &LiquidLayer, pours: usize) -> u64 {
    let cells = layer.cell_count() as u64;
    DISPATCH_WORK + cells + cells * pours as u64 / CANDIDATES_PER_WORK
}

/// The address of the states after so many steps. Before the first, the surface is dry and the address is 0.
fn states_after(steps: u32, regions: &Regions) -> u32 {
    if steps == 0 { 0 } else { regions.of(OctreePool::states_after(steps)).quad() }
}
