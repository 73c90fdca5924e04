//! One update of a store. It plans the copies and the jobs, and acquires all that they need. Only then does it record
//! them and commit the new state, so an update that fails changes nothing.

use std::collections::BTreeMap;
use std::mem::{replace, take};

use ash::vk;

use super::Reads;
use super::allocator::DeviceAllocator;
use super::arena::{Arena, Block, Changes};
use super::batches::{BatchTarget, Batches, Job, PackedJob};
use super::factory::Factory;
use super::filter_budget::LayerMemory;
use super::kinds::{Kind, Preparation, Schedule};
use super::mirror::LayerMirror;
use super::objects::Owned;
use super::patterns::{AtlasUpdate, PatternMirror, PatternPlan, PatternTables};
use super::sprite_queue::{QueuePlace, SpriteQueue};
use super::staging::Upload;
use super::store::JobTable;
use super::work::Budget;
use super::{Frame, LayerId, Store, UpdateStats};
use crate::abi::store::BLOCK_BYTES;
use crate::base::error::ensure;
use crate::base::pool::{Pool, PoolId};
use crate::sprites::{Patterns, check_time, fixed_point};
use crate::{Error, LayerMut, Result};

const JOB_TABLE: PoolId = PoolId { index: 0, name: "job table" };

#[derive(Default)]
struct Plan<'a> {
    upload: Upload<'a>,
    changes: Changes,
    /// What the mirrors will be after the update.
    pattern_tables: Option<PatternTables>,
    layers: BTreeMap<LayerId, LayerMirror>,
    job_table: Option<JobTable>,
    jobs: Vec<Job>,
    batches: Batches,
    /// The layers of spawned sprites.
    queues: Vec<(LayerId, QueuePlace)>,
    stats: UpdateStats,
}

/// The Vulkan objects that a plan needs.
#[derive(Default)]
struct Acquired {
    /// These three replace the store's, if those are outgrown.
    arena: Option<Owned<Arena>>,
    atlases: AtlasUpdate,
    set: Option<Owned<vk::DescriptorSet>>,
    /// Null if nothing is uploaded.
    staging: vk::Buffer,
}

impl Acquired {
    /// Destroys what an update that failed has made.
    ///
    /// # Safety
    /// The device and the allocator are those that made it.
    unsafe fn destroy(&mut self, device: &ash::Device, allocator: &mut dyn DeviceAllocator) {
        let (set, arena) = (self.set.take().map(|set| set.objects), self.arena.take().map(|arena| arena.objects));
        for mut objects in set.into_iter().chain(self.atlases.take_objects()).chain(arena) {
            // SAFETY: as the caller promises, and no command uses them.
            unsafe { objects.destroy(device, allocator) };
        }
    }
}

impl Store {
    /// Records the copies and compute passes that bring the device up to date with `patterns`,
    /// `layers` and the frame's time, with the barriers between them and the lookups of earlier and
    /// later commands. Only what changed is sent or computed, and if nothing did, nothing is
    /// recorded. Layers that are left out stay as they are, so give it those that use a pattern which
    /// was replaced. It may leave its own compute pipeline, set and push constants bound.
    ///
    /// If it fails, nothing was recorded, and the store still shows its previous state.
    ///
    /// # Safety
    /// `frame` is as its fields say, and the allocator is this store's. The command buffer is
    /// submitted once, after those of earlier updates.
    pub unsafe fn record_update<'a>(
        &mut self,
        frame: &mut Frame<'_>,
        allocator: &mut dyn DeviceAllocator,
        patterns: &Patterns,
        layers: impl IntoIterator<Item = (LayerId, impl Into<LayerMut<'a>>)>,
    ) -> Result<UpdateStats> {
        check_time("the time", frame.time)?;
        let mut layers: Vec<_> = layers.into_iter().map(|(id, layer)| (id, layer.into().into_kind())).collect();
        layers.iter_mut().try_for_each(|(_, layer)| layer.advance_to(frame.time))?;
        // Those that have waited longest take their part of the budget first, so that none waits for ever.
        let waited = |id: &LayerId| self.layers.get(id).map_or(0, |mirror| mirror.waited);
        layers.sort_by_cached_key(|(id, layer)| (std::cmp::Reverse(waited(id)), layer.yields_budget()));
        // SAFETY: as the caller promises.
        let error = match unsafe { self.try_update(frame, allocator, patterns, &mut layers) } {
            Err(error @ Error::Limit(_)) => error,
            other => return other,
        };

        // Growing a pool needs its old and new space at once. Uploading every layer again frees the old space first.
        let saved = (self.blocks.clone(), self.layers.clone());
        for (id, layer) in &mut layers {
            if !frame.filter {
                layer.drop_filter_data();
            }
            if layer.can_upload_again()
                && let Some(mirror) = self.layers.get_mut(id)
            {
                mirror.version = 0;
                take(&mut mirror.regions).free(&mut self.blocks);
            }
        }
        // SAFETY: as the caller promises.
        if let Ok(stats) = unsafe { self.try_update(frame, allocator, patterns, &mut layers) } {
            return Ok(stats);
        }
        (self.blocks, self.layers) = saved;
        // A later frame without MIP levels may then fit.
        for (_, layer) in &mut layers {
            layer.drop_filter_data();
        }
        Err(error)
    }

    /// # Safety
    /// As for [`Self::record_update`].
    unsafe fn try_update(
        &mut self,
        frame: &mut Frame<'_>,
        allocator: &mut dyn DeviceAllocator,
        patterns: &Patterns,
        layers: &mut [(LayerId, &mut dyn Kind)],
    ) -> Result<UpdateStats> {
        self.prepare_layers(frame, patterns, layers)?;
        let (mut job_table, mut acquired) = (Pool::default(), Acquired::default());
        // SAFETY: as the caller promises.
        let planned = unsafe { self.plan_patterns(frame, allocator, patterns, &mut acquired) }?;
        let (next_patterns, atlas_changes) = planned.map(|planned| (planned.mirror, planned.atlases)).unzip();
        let mut plan = Plan::default();
        acquired.atlases.stage(atlas_changes.unwrap_or_default(), &mut plan.upload);
        plan.pattern_tables = next_patterns.as_ref().map(|mirror| {
            mirror.mirror_tables(&self.pattern_tables, &mut plan.changes, &mut self.blocks, &mut plan.upload)
        });
        let ready = self
            .plan_layers(frame, layers, next_patterns.as_ref(), &mut plan)
            .and_then(|()| self.plan_batches(frame, allocator, &mut job_table, &mut plan))
            .and_then(|()| self.acquire(frame.number, allocator, &plan, &mut acquired));
        if let Err(error) = ready {
            plan.changes.undo(&mut self.blocks);
            // SAFETY: as the caller promises.
            unsafe { acquired.destroy(&self.device, allocator) };
            return Err(error);
        }
        // SAFETY: as the caller promises, and `acquired` is for this plan.
        unsafe { self.record(frame, &plan, acquired) };

        let stats =
            UpdateStats { uploaded_bytes: plan.upload.size(), copies: plan.changes.write_count(), ..plan.stats };
        let Plan { changes, pattern_tables, layers: mut mirrors, job_table, .. } = plan;
        changes.commit(&mut self.blocks);
        if let Some(next) = next_patterns.zip(pattern_tables) {
            (self.patterns, self.pattern_tables) = next;
        }
        if let Some(job_table) = job_table {
            self.job_table = job_table;
        }
        for (id, layer) in layers {
            let mirror = mirrors.entry(*id).or_default();
            self.watchers.tell(id, |changes| match self.layers.get(id) {
                Some(old) if old.version == layer.version() && old.looks_like(mirror) => {
                    layer.add_changes(old, mirror, changes)
                }
                _ => changes.add(crate::surface::Changes::EVERYWHERE),
            });
            layer.mark_uploaded(&mirror.computed);
            mirror.version = layer.version();
            self.filter_budget.replace(self.layers.get(id).map(|old| old.memory).unwrap_or_default(), mirror.memory);
        }
        self.layers.extend(mirrors);
        self.blank.clear();
        Ok(stats)
    }

    /// Each layer may take for its MIP levels what the others have left of the budget.
    fn prepare_layers(
        &self,
        frame: &Frame<'_>,
        patterns: &Patterns,
        layers: &mut [(LayerId, &mut dyn Kind)],
    ) -> Result<()> {
        let mut budget = self.filter_budget;
        // The rest of every layer comes before the levels of any.
        for (id, layer) in layers.iter() {
            let old = self.layers.get(id).ok_or(Error::StaleHandle)?.memory;
            budget.replace(old, LayerMemory { other_bytes: layer.memory().other_bytes, ..old });
        }
        for (id, layer) in layers {
            let mirror = self.layers.get(id).ok_or(Error::StaleHandle)?;
            let computed = (mirror.version == layer.version()).then_some(&mirror.computed);
            let filter_allowance = budget.allowance(mirror.memory.filter_bytes);
            layer.prepare(&Preparation { patterns, frame, computed, filter_allowance })?;
            budget.replace(mirror.memory, LayerMemory { filter_bytes: layer.memory().filter_bytes, ..mirror.memory });
        }
        Ok(())
    }

    /// Plans what the patterns need, and makes the atlases for that. If it fails, it has made nothing.
    ///
    /// # Safety
    /// The allocator is this store's.
    unsafe fn plan_patterns<'a>(
        &self,
        frame: &Frame<'_>,
        allocator: &mut dyn DeviceAllocator,
        patterns: &'a Patterns,
        acquired: &mut Acquired,
    ) -> Result<Option<PatternPlan<'a>>> {
        let mut may_shrink = true;
        loop {
            let Some(plan) = self.patterns.plan(patterns, &self.atlas_support, frame.upload_limit, may_shrink)? else {
                return Ok(None);
            };
            // SAFETY: the plan is for this device, and the families were checked.
            let made = unsafe {
                acquired
                    .atlases
                    .create_atlases(&plan, &self.families, |make| self.create("pattern atlas", allocator, make))
            };
            let Err(error) = made else { return Ok(Some(plan)) };
            // SAFETY: as the caller promises.
            unsafe { acquired.destroy(&self.device, allocator) };
            // Shrinking needs both atlases at once. Without the memory for that, the large one stays.
            if !plan.shrinks {
                return Err(error);
            }
            may_shrink = false;
        }
    }

    /// `next_patterns` is the mirror after this update, if that changes it.
    fn plan_layers<'a>(
        &mut self,
        frame: &Frame<'_>,
        layers: &'a [(LayerId, &mut dyn Kind)],
        next_patterns: Option<&PatternMirror>,
        plan: &mut Plan<'a>,
    ) -> Result<()> {
        let patterns = next_patterns.unwrap_or(&self.patterns);
        plan.stats.unfinished = patterns.awaits_any();
        let mut budget = Budget::new(frame.work_limit);
        for (id, layer) in layers {
            let old = self.layers.get(id).ok_or(Error::StaleHandle)?;
            ensure!(!plan.layers.contains_key(id), "layer {} is given twice in one update", id.index());
            let current = old.version == layer.version();
            let regions =
                old.regions.mirror(&layer.pools(), current, &mut plan.changes, &mut self.blocks, &mut plan.upload);
            let awaits_patterns = patterns.awaits_any() && layer.uses_any_pattern(&|index| patterns.awaits(index));
            let (place, queue) = (layer.queue_place(&regions), self.queues.get(id).map(|queue| &queue.value));
            place.zip(queue).map(|(place, queue)| queue.check_size(place.queue_bytes)).transpose()?;
            plan.queues.extend(place.map(|place| (*id, place)));
            let (grants, animated) = (budget.grants(), plan.stats.animated_sprites);
            let mut schedule = Schedule {
                frame,
                layer: id.index(),
                regions: &regions,
                awaits_patterns,
                has_queue: queue.is_some_and(|queue| queue.is_ready),
                computed: current.then_some(&old.computed),
                last_computed: &old.computed,
                jobs: &mut plan.jobs,
                budget: &mut budget,
                stats: &mut plan.stats,
                unfinished: false,
            };
            let (computed, unfinished) = (layer.schedule(&mut schedule), schedule.unfinished);
            plan.stats.unfinished |= unfinished;
            let header = layer.header(&regions, &computed);
            if header != old.header {
                plan.changes.write_block(id.block, header, &mut plan.upload);
            }
            let (lookup_work, memory) = (layer.lookup_work(), layer.memory());
            let waited = if unfinished && budget.grants() == grants { old.waited + 1 } else { 0 };
            plan.layers.insert(
                *id,
                LayerMirror {
                    version: 0,
                    header,
                    regions,
                    unfinished,
                    waited,
                    lookup_work,
                    features: layer.features(),
                    awaits_patterns,
                    memory,
                    fill_needs: Some(layer.fill_needs()),
                    is_settled: !awaits_patterns && layer.is_filtered(&computed),
                    has_moved: plan.stats.animated_sprites > animated,
                    computed,
                },
            );
        }
        plan.stats.work = budget.spent();
        for id in self.blank.iter().filter(|id| !plan.layers.contains_key(id)) {
            plan.changes.write_block(id.block, Block::ZERO, &mut plan.upload);
        }
        Ok(())
    }

    /// Gathers the plan's jobs, and makes the pipelines that are missing. `table` is empty, and gets the jobs that must
    /// be uploaded. While the same layers only animate, the device has them already.
    fn plan_batches<'a>(
        &mut self,
        frame: &Frame<'_>,
        allocator: &mut dyn DeviceAllocator,
        table: &'a mut Pool<PackedJob>,
        plan: &mut Plan<'a>,
    ) -> Result<()> {
        plan.batches = Batches::new(take(&mut plan.jobs), fixed_point(frame.time));
        let jobs = &plan.batches.table;
        if !self.job_table.jobs.starts_with(jobs) {
            table.write(0..jobs.len()).copy_from_slice(jobs);
            let table = Pool::contents(table, JOB_TABLE);
            let region = plan.changes.mirror(&self.job_table.region, &table, false, &mut self.blocks, &mut plan.upload);
            plan.job_table = Some(JobTable { jobs: jobs.clone(), region });
        }
        if !plan.queues.is_empty() {
            // Their pass needs atomics, which only the storage buffer has.
            self.check_storage_range("a store with spawned sprites", self.blocks.end() * BLOCK_BYTES)?;
        }
        let texel_writes = self.texel_writes();
        plan.batches
            .find_pipelines(|pass, needs| self.passes.find_or_make(&self.device, allocator, pass, needs, texel_writes))
    }

    /// Gets the larger resources and the staging buffer that a plan needs. If it fails, `acquired` has
    /// what must be destroyed.
    fn acquire(
        &mut self,
        frame: u64,
        allocator: &mut dyn DeviceAllocator,
        plan: &Plan<'_>,
        acquired: &mut Acquired,
    ) -> Result<()> {
        acquired.arena = self.larger_arena(allocator)?;
        if acquired.arena.is_some() || acquired.atlases.replaces_any() {
            let arena = acquired.arena.as_ref().unwrap_or(&self.arena);
            let resources = self.resources(&arena.value, &acquired.atlases);
            // SAFETY: the resources are in the order of the bindings, and outlive the set.
            let make = |factory: &mut Factory<'_>| unsafe { factory.set(self.layout, &resources) };
            acquired.set = Some(self.create("descriptors", allocator, make)?);
        }
        if plan.upload.size() > 0 {
            acquired.staging =
                self.in_flight.stage(&self.device, &self.names, allocator, self.memory_limits, frame, &plan.upload)?;
        }
        Ok(())
    }

    /// None if the store's arena still holds all the allocated blocks.
    fn larger_arena(&self, allocator: &mut dyn DeviceAllocator) -> Result<Option<Owned<Arena>>> {
        let (needed, size) = (self.blocks.end() * BLOCK_BYTES, self.arena.value.size);
        if needed <= size {
            return Ok(None);
        }
        let limit = self.reads.capacity(&self.limits, self.memory_limits);
        if needed > limit {
            let fits_quads = needed <= Reads::QuadTexels.capacity(&self.limits, self.memory_limits);
            return Err(Error::Limit(format!(
                "the layers need {} MiB with their MIP levels, but this device lets a shader read only {} MiB from one \
                 buffer: use fewer sprites or a lower resolution, or turn the filter off{}",
                needed.div_ceil(1 << 20),
                limit >> 20,
                if fits_quads { ", or make the store with quad texel reads" } else { "" }
            )));
        }
        // It grows by at least a half, so that it seldom has to be copied.
        let size = needed.max(size / 2 * 3).min(limit) / BLOCK_BYTES * BLOCK_BYTES;
        // SAFETY: the families were checked.
        let make = |factory: &mut Factory<'_>| unsafe {
            Arena::new(factory, size, &self.limits, &self.families, self.host_usage())
        };
        self.create("trees and sprites", allocator, make).map(Some)
    }

    /// Creates some objects, and gives them a debug name.
    pub(super) fn create<T>(
        &self,
        name: &str,
        allocator: &mut dyn DeviceAllocator,
        make: impl FnOnce(&mut Factory<'_>) -> Result<T>,
    ) -> Result<Owned<T>> {
        let made = Factory::all_or_nothing(&self.device, allocator, make)?;
        // SAFETY: they were made on this device.
        unsafe { made.objects.name(&self.names, name) };
        Ok(made)
    }

    /// Replaces the outgrown resources, and records the plan's copies and jobs.
    ///
    /// # Safety
    /// As for [`Self::record_update`], and `acquired` is for this plan.
    unsafe fn record(&mut self, frame: &mut Frame<'_>, plan: &Plan<'_>, acquired: Acquired) {
        let Acquired { arena, atlases, set, staging } = acquired;
        if let Some(set) = set {
            self.descriptor_version += 1;
            self.in_flight.retire(frame.number, replace(&mut self.set, set).objects);
        }
        let mut outgrown = None;
        if let Some(arena) = arena {
            let old = replace(&mut self.arena, arena);
            if old.value.size > 0 {
                outgrown = Some(old.value);
            }
            self.in_flight.retire(frame.number, old.objects);
        }

        self.removed_queues.drain(..).for_each(|objects| self.in_flight.retire(frame.number, objects));
        let commands = self.lookup_stages.commands(&self.device, frame.commands, frame.graphics);
        // SAFETY: the caller vouches for the commands, and the resources have room for the whole plan.
        unsafe {
            if outgrown.is_some() || !plan.changes.is_empty() {
                self.names.pass(commands.buffer, "upload", || {
                    self.arena.value.record(commands, outgrown, staging, &plan.changes)
                });
            }
            if !atlases.is_empty() {
                self.names.pass(commands.buffer, "upload patterns", || {
                    self.atlases.record(commands, staging, atlases, |old| self.in_flight.retire(frame.number, old))
                });
            }
            let queues = plan.queues.iter().filter_map(|(id, place)| Some((&self.queues.get(id)?.value, *place)));
            if queues.clone().next().is_some() {
                self.names
                    .pass(commands.buffer, "queues", || SpriteQueue::drain(queues, commands, self.arena.value.buffer));
            }
            if let Some(timer) = &mut frame.timer {
                timer.mark(commands.buffer, "upload");
            }
            let table = plan.job_table.as_ref().unwrap_or(&self.job_table).region.quad();
            let target =
                BatchTarget { commands, names: &self.names, layout: self.passes.layout, set: self.set.value, table };
            plan.batches.record(&target, frame.timer.as_deref_mut());
            for (id, place) in &plan.queues {
                if let Some(queue) = self.queues.get_mut(id) {
                    queue.value.finish_update(commands, frame.number, self.arena.value.buffer, *place);
                }
            }
        }
    }
}
