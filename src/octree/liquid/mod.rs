//! Liquid on a surface (1.4 of the chapter). The octree's values are indices into a buffer of
//! densities, which glsl/passes/liquid.comp steps.

mod cells;
mod settings;

use std::ops::Range;
use std::sync::Arc;

use cells::Spot;
pub use settings::{Liquid, Pour};

use super::build::Budget;
use super::{OctreeOptions, OctreePool, OctreeStats, Shell};
use crate::abi::liquid::{LiquidCell, LiquidPour, LiquidState};
use crate::abi::octree::ABSENT;
use crate::abi::store::quads_of;
use crate::base::error::ensure;
use crate::base::pool::{Contents, PerPool, Pool};
use crate::base::serial;
use crate::surface::Mesh;
use crate::{Error, LayerSettings, Result};

/// A liquid takes about this many times what its tree does.
const WEIGHT: f64 = 7.5;
/// Of those under way in one step, and of all that one update lists.
const MAX_POURS: [usize; 2] = [16_384, 1 << 20];
const STATE_BYTES: usize = size_of::<LiquidState>();
const POUR_QUADS: usize = quads_of::<LiquidPour>();

/// How far a device has run a liquid.
#[derive(Clone, Copy, Default)]
pub(crate) struct LiquidProgress {
    pub(crate) steps: u32,
    /// The serial number of the last change to the pours that those steps knew of.
    last_change: u64,
}

/// Liquid that runs over a surface. The device holds how deep it stands; the layer holds what
/// was poured and how many steps have passed, from which a device can work that out again.
#[derive(Clone, Debug)]
pub struct LiquidLayer {
    pub(crate) shell: Shell,
    pub(crate) options: OctreeOptions,
    liquid: Liquid,
    cells: Pool<LiquidCell>,
    /// The cells, and then the MIP levels' samples.
    states: usize,
    /// In the order of their first steps.
    pours: Vec<Pour>,
    /// For the next update: the constants, and then the pours that are under way in each of its steps.
    records: Pool<[u32; 4]>,
    runs: Vec<Range<u32>>,
    /// The first of those steps.
    first_listed: u32,
    step: u32,
    /// A serial number for each change to the pours, with the first step that it affects.
    changes: Vec<(u64, u32)>,
    pub(crate) settings: LayerSettings,
}

impl LiquidLayer {
    /// The most steps that one update runs. [`crate::gpu::Frame::work_limit`] may allow fewer.
    pub const MAX_STEPS: u32 = 36_000;

    /// A dry surface. If it would pass the options' memory limit, the error says what it needs.
    pub fn new(mesh: Arc<Mesh>, options: OctreeOptions, liquid: Liquid) -> Result<Self> {
        liquid.check()?;
        ensure!(!mesh.is_cloud(), "liquid needs triangles to run over, and the mesh is a point cloud");
        ensure!(!options.separate_backs, "liquid wets both faces of a triangle, so separate_backs must be off");
        let mut spots = Vec::new();
        let mut shell = Shell::build(&mesh, &options, WEIGHT, |_, key, brick, hits| {
            let first = spots.len() as u32;
            // The MIP levels' indices follow, and there are fewer of those.
            if first > ABSENT / 2 {
                return Err(Error::Limit(format!("a liquid may have {} samples: lower its resolution", ABSENT / 2)));
            }
            for ((sample, site), hit) in brick.shape.owners().zip(&brick.sites).zip(hits) {
                let (position, normal) = (key.sample(sample).as_vec3() + 0.5 + hit.offset, site.normal());
                let central = hit.offset.length() <= 0.5 * normal.abs().max_element();
                spots.push(Spot { position, normal, triangle: hit.triangle, central });
            }
            Ok((first..spots.len() as u32).collect())
        })?;
        let (records, homes) = cells::choose(&mesh, &spots, |position| shell.to_cells(shell.base, position).as_vec3());
        let mut states = records.len()..records.len();
        for key in shell.keys(|_| true) {
            let mut brick = shell.get(key).unwrap_or_default();
            for value in brick.values.iter_mut().filter(|value| **value != ABSENT) {
                states.end += usize::from(key.level < shell.base);
                *value = if key.level < shell.base { states.end as u32 - 1 } else { homes[*value as usize] };
            }
            shell.put(key, Some(&brick));
        }
        shell.mark_clean();
        let mut cells = Pool::default();
        cells.write(0..records.len()).copy_from_slice(&records);
        let (pours, records, runs) = Default::default();
        let layer = Self {
            shell,
            options,
            liquid,
            cells,
            states: states.end,
            pours,
            records,
            runs,
            first_listed: 0,
            step: 0,
            changes: vec![(serial(), 0)],
            settings: LayerSettings::default(),
        };
        let expected = layer.stats().structure_bytes as f64;
        Budget { what: format!("a resolution of {}", options.resolution), expected, limit: options.memory_limit }
            .check(expected)?;
        Ok(layer)
    }

    /// Adds liquid. A pour that starts before the device's step makes it start again from step 0.
    pub fn pour(&mut self, pour: Pour) -> Result<()> {
        pour.check()?;
        let start = pour.start.unwrap_or(self.step);
        let index = self.pours.partition_point(|other| other.start <= Some(start));
        if index.checked_sub(MAX_POURS[0] / 4).is_some_and(|earlier| self.pours[earlier].start == Some(start)) {
            return Err(Error::Limit(format!("{} pours start at step {start}, which is the most", MAX_POURS[0] / 4)));
        }
        self.pours.insert(index, Pour { start: Some(start), ..pour });
        self.changes.push((serial(), start));
        Ok(())
    }

    /// Dries the surface, forgets the pours, and goes back to step 0.
    pub fn clear(&mut self) {
        (self.pours, self.step) = Default::default();
        self.changes = vec![(serial(), 0)];
    }

    /// How many steps have passed.
    pub fn step(&self) -> u32 {
        self.step
    }

    /// Says how many steps have passed. Updates then run those that the device lacks, from
    /// step 0 if it is past them.
    pub fn set_step(&mut self, step: u32) {
        self.step = step;
    }

    /// Lets so many more steps pass.
    pub fn advance(&mut self, steps: u32) -> Result<()> {
        let too_many = || Error::Limit(format!("{steps} more steps are too many: a liquid runs {} in all", u32::MAX));
        self.step = self.step.checked_add(steps).ok_or_else(too_many)?;
        Ok(())
    }

    /// What was poured, from the earliest on.
    pub fn pours(&self) -> &[Pour] {
        &self.pours
    }

    /// How it looks and moves.
    pub fn liquid(&self) -> &Liquid {
        &self.liquid
    }

    /// Changes that for the steps that the device has yet to run, as when its mesh turns.
    pub fn set_liquid(&mut self, liquid: Liquid) -> Result<()> {
        liquid.check()?;
        self.liquid = liquid;
        Ok(())
    }

    /// What it was built with.
    pub fn options(&self) -> &OctreeOptions {
        &self.options
    }

    /// Its size.
    pub fn stats(&self) -> OctreeStats {
        let bytes = size_of_val(&*self.cells) + 2 * STATE_BYTES * self.states;
        OctreeStats {
            liquid_cells: self.cells.len(),
            structure_bytes: self.shell.used_bytes() + bytes,
            ..self.shell.stats()
        }
    }

    /// The first step that a device with this progress has yet to run.
    pub(crate) fn first_missing_step(&self, LiquidProgress { steps: done, last_change: seen }: LiquidProgress) -> u32 {
        let known = self.changes.binary_search_by_key(&seen, |change| change.0);
        let holds = known.is_ok_and(|index| self.changes[index + 1..].iter().all(|change| change.1 >= done));
        if holds && done <= self.step { done } else { 0 }
    }

    /// Lists the steps from that one on, up to `most` of them.
    pub(crate) fn list_steps(&mut self, progress: LiquidProgress, most: u32) -> Result<()> {
        let first = self.first_missing_step(progress);
        self.first_listed = first;
        self.shell.list_nodes(true);
        (self.records, self.runs) = Default::default();
        if first == self.step {
            return Ok(());
        }
        self.records.set(0, bytemuck::cast(self.liquid.constants()));
        let mut waiting = self.pours.iter().filter(|pour| pour.span().end > first).peekable();
        let (mut open, mut run) = (Vec::<&Pour>::new(), 0..0);
        for step in first..self.step.min(first.saturating_add(most)) {
            let ended = open.extract_if(.., |pour| pour.span().end <= step).count();
            let kept = open.len();
            open.extend(std::iter::from_fn(|| waiting.next_if(|pour| pour.span().start <= step)));
            if ended > 0 || open.len() > kept {
                let start = self.records.len();
                if start / POUR_QUADS > MAX_POURS[1] {
                    break;
                }
                if open.len() > MAX_POURS[0] {
                    return Err(Error::Limit(format!(
                        "too many pours are under way together: {} at step {step}",
                        open.len()
                    )));
                }
                let records: Vec<_> = open.iter().map(|pour| pour.record(&self.shell)).collect();
                self.records
                    .write(start..start + POUR_QUADS * records.len())
                    .copy_from_slice(bytemuck::cast_slice(&records));
                run = start as u32..self.records.len() as u32;
            }
            self.runs.push(run.clone());
        }
        Ok(())
    }

    /// The first of those steps, and for each its pours' quads in their pool.
    pub(crate) fn listed_steps(&self) -> (u32, &[Range<u32>]) {
        (self.first_listed, &self.runs)
    }

    /// The progress of a device that has run so many steps with the present pours.
    pub(crate) fn progress_at(&self, steps: u32) -> LiquidProgress {
        LiquidProgress { steps, last_change: self.changes.last().map_or(0, |change| change.0) }
    }

    pub(crate) fn cell_count(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn pools(&self) -> PerPool<Contents<'_>> {
        let mut pools = self.shell.pools();
        pools.extend([
            self.cells.contents(OctreePool::Cells),
            self.records.contents(OctreePool::Pours),
            Contents::unwritten(OctreePool::EvenStates, STATE_BYTES * self.states),
            Contents::unwritten(OctreePool::OddStates, STATE_BYTES * self.states),
        ]);
        pools
    }

    pub(crate) fn mark_clean(&mut self) {
        self.cells.mark_clean();
        self.records.mark_clean();
        self.shell.mark_clean();
    }
}
