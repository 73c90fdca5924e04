//! A liquid on the device, with the pass that steps it.

use super::{Kind, Preparation, Schedule, octree};
use crate::abi::liquid::LiquidJob;
use crate::abi::octree::{OctreeHeader, OctreeLayerOptions};
use crate::abi::store::UNORM16_MAX;
use crate::base::color::premultiply;
use crate::base::pool::{Contents, PerPool};
use crate::gpu::arena::Block;
use crate::gpu::mirror::{Computed, Regions};
use crate::gpu::passes::{Job, Pass, Shader, Timing};
use crate::gpu::{Frame, spirv};
use crate::octree::{LiquidLayer, OctreePool};
use crate::{LayerKind, Result};

static STEP: Pass = Pass {
    name: "liquid",
    order: octree::LOD_ORDER - 1,
    shader: Shader::Own(spirv!("liquid.comp")),
    timing: Timing::EachDispatch { remainder: "more liquid" },
};

impl Kind for LiquidLayer {
    fn version(&self) -> u64 {
        self.shell.version()
    }

    fn prepare(&mut self, update: &Preparation<'_>) -> Result<()> {
        self.list_steps(update.computed.map(Computed::get).unwrap_or_default())
    }

    fn pools(&self) -> PerPool<Contents<'_>> {
        self.pools()
    }

    fn header(&self, regions: &Regions, _: &Frame<'_>) -> Block {
        let roughness = (self.liquid().roughness * UNORM16_MAX) as u32;
        let options = OctreeLayerOptions { roughness, ..octree::layer_options(self.options()) };
        Block::of(&OctreeHeader {
            states: states_after(self.step(), regions),
            color: premultiply(self.liquid().color).to_array().map(|part| half::f16::from_f32(part).to_bits()),
            ..octree::header(LayerKind::Liquid, &self.shell, options, regions)
        })
    }

    fn schedule(&self, schedule: &mut Schedule<'_, '_>) -> Computed {
        let (regions, pours_by_step) = (schedule.regions, self.runs());
        let pours = regions.of(OctreePool::Pours).quad();
        let first_step = self.step() - pours_by_step.len() as u32;
        for (step, under_way) in (first_step..self.step()).zip(pours_by_step) {
            let job = LiquidJob {
                count: self.cell_count() as u32,
                cells: regions.of(OctreePool::Cells).quad(),
                old_states: states_after(step, regions),
                new_states: states_after(step + 1, regions),
                constants: pours,
                first_pour: pours + under_way.start,
                pours_end: pours + under_way.end,
            };
            schedule.jobs.push(Job::new(&STEP, job.count, job));
        }
        if !pours_by_step.is_empty() {
            octree::schedule_lod(LayerKind::Liquid, &self.shell, schedule);
        }
        schedule.stats.liquid_steps += pours_by_step.len();
        Computed::new(self.progress())
    }

    fn mark_uploaded(&mut self, _: &Frame<'_>) {
        self.mark_clean();
    }

    /// Only the device has its state, so it would have to run every step again.
    fn can_upload_again(&self) -> bool {
        false
    }
}

/// The address of the states after so many steps. Before the first, the surface is dry and the address is 0.
fn states_after(steps: u32, regions: &Regions) -> u32 {
    if steps == 0 { 0 } else { regions.of(OctreePool::states_after(steps)).quad() }
}
