//! One update of a surface cache.

use std::collections::BTreeMap;
use std::mem::{replace, take};

use ash::vk;

use super::atlas::Atlas;
use super::batches::{Batch, Batches};
use super::format::{Format, first_layer};
use super::stack::StackState;
use super::surface_cache::{make_atlas, shape_for};
use super::{CacheStats, CacheView, SurfaceCache};
use crate::abi::cache::{CACHE_FIRST_SURFACE, CacheConstants, CacheSurface};
use crate::abi::store::Feature;
use crate::base::error::ensure;
use crate::base::pool::{Contents, Pool, PoolId};
use crate::cache::{Plan, View};
use crate::gpu::barrier::Access;
use crate::gpu::fill_needs::FillNeeds;
use crate::gpu::objects::Owned;
use crate::gpu::staging::Upload;
use crate::gpu::{DeviceAllocator, Frame, Store};
use crate::{Error, Result};

const CONSTANTS: PoolId = PoolId { index: 0, name: "cache constants" };

/// What an update has staged.
struct Staged {
    /// Null if nothing is uploaded.
    buffer: vk::Buffer,
    constants: Vec<vk::BufferCopy>,
    table: Vec<vk::BufferCopy>,
    batches: Vec<Batch>,
    batch_offsets: Vec<u64>,
    stats: CacheStats,
}

impl SurfaceCache {
    /// Records the copies and the compute passes that fill the tiles which edits have touched, and then those which the views
    /// and the shaders' requests want, from the coarsest on. It has its barriers against the lookups of earlier and later
    /// commands. It may leave its own compute pipeline, sets and push constants bound.
    ///
    /// It fills no more than [`super::CacheDesc::fill_limit`] and [`Frame::work_limit`] allow. An edited tile that is past the
    /// limit gives way to a coarser one, so an edit always shows. If it fails, nothing was recorded, and the cache still shows
    /// its previous state.
    ///
    /// # Safety
    /// `frame` is as its fields say, and its command buffer is submitted once, after those of earlier updates of the store and
    /// of the cache.
    pub unsafe fn record_update(
        &mut self,
        store: &mut Store,
        frame: &mut Frame<'_>,
        allocator: &mut dyn DeviceAllocator,
        views: &[CacheView<'_>],
    ) -> Result<CacheStats> {
        ensure!(store.descriptor_version > 0, "the cache cannot be updated before the store");
        let views: Vec<View<'_>> = views.iter().map(|view| self.checked(view)).collect::<Result<_>>()?;
        let states = self.stack_states(store)?;
        let needs = self.desc.kept(states.values().fold(FillNeeds::default(), |all, state| all.union(state.needs)));
        let pipeline = self.passes.find_or_make(store, allocator, needs)?;
        let mut larger = self.larger_atlas(store, allocator, needs)?;
        if let Some(atlas) = &larger {
            self.forget_tiles(atlas.value.pages);
        } else {
            // SAFETY: the host has said that those frames are done.
            unsafe { self.atlas.value.feedback.collect(store.finished_frame, |request| self.planner.request(request)) };
        }

        let plan = self.plan(&views, &states, frame.work_limit);
        let constants = self.constants_for(larger.as_ref().map_or(&self.atlas.value, |atlas| &atlas.value), &plan);
        self.write_constants(constants);
        let staged = self.stage(store, allocator, frame.number, &plan, &states).inspect_err(|_| {
            // The plan counts its tiles as filled, so the next update must start again.
            self.forget_tiles(self.atlas.value.pages);
            // SAFETY: it was made just now, and is unused.
            larger.iter_mut().for_each(|atlas| unsafe { atlas.objects.destroy(&store.device, allocator) });
        })?;

        self.descriptor_version += u64::from(self.descriptor_version == 0 || larger.is_some());
        self.needs = self.needs.union(needs);
        if let Some(larger) = larger {
            store.in_flight.retire(frame.number, replace(&mut self.atlas, larger).objects);
        }
        // SAFETY: as the caller promises.
        unsafe { self.record(store, frame, pipeline, &staged) };
        self.constants.mark_clean();
        self.planner.mark_uploaded();
        Ok(CacheStats { capacity: self.atlas.value.pages.places(), ..staged.stats })
    }

    fn checked<'a>(&self, view: &CacheView<'a>) -> Result<View<'a>> {
        let CacheView { surface, to_clip, size, reversed_depth, backs, pose, occlusion, either_side } = *view;
        self.stack(surface)?;
        ensure!(to_clip.is_finite(), "a view's to_clip has a number that is not finite");
        ensure!(size.min_element() > 0, "a view's size is {}×{}: it must have pixels", size.x, size.y);
        if let Some(pose) = pose {
            self.planner.mesh(surface.index).ok_or(Error::StaleHandle)?.check_pose(pose)?;
        }
        Ok(View {
            surface: surface.index,
            to_clip: to_clip.as_dmat4(),
            size,
            reversed_depth,
            pose,
            backs,
            either_side,
            occlusion,
        })
    }

    fn stack_states(&self, store: &Store) -> Result<BTreeMap<u32, StackState>> {
        for id in self.stacks.values().flat_map(|stack| &stack.layers) {
            ensure!(!store.blank.contains(id), "layer {} has not been in an update of the store yet", id.index());
        }
        self.stacks.iter().map(|(&index, stack)| Ok((index, stack.state(store)?))).collect()
    }

    /// None if the atlas has every plane that is needed.
    fn larger_atlas(
        &self,
        store: &Store,
        allocator: &mut dyn DeviceAllocator,
        needs: FillNeeds,
    ) -> Result<Option<Owned<Atlas>>> {
        let needs = self.needs.union(needs);
        if Format::new(needs) == self.atlas.value.format {
            return Ok(None);
        }
        let shape @ (_, pages) = shape_for(&self.desc, store, needs)?;
        self.check_roots(pages)?;
        make_atlas(&self.desc, store, allocator, self.layouts, shape).map(Some)
    }

    fn forget_tiles(&mut self, pages: crate::cache::Pages) {
        self.planner.reset(pages);
        self.constants = Pool::default();
    }

    fn plan(&mut self, views: &[View<'_>], states: &BTreeMap<u32, StackState>, work_limit: u64) -> Plan {
        for (&index, stack) in &self.stacks {
            if states[&index].needs.has(Feature::PARTS) {
                self.planner.separate_parts(index);
            }
            self.planner.touch(index, take(&mut *stack.watcher.changes()).boxes());
        }
        let most_work = states.values().map(|state| state.work).max().unwrap_or(1);
        let fill_limit = self.desc.fill_limit.min((work_limit / most_work).max(1));
        self.planner.plan(views, fill_limit, |index| states[&index].is_settled)
    }

    fn constants_for(&self, atlas: &Atlas, plan: &Plan) -> CacheConstants {
        let layer = |plane: Option<u32>| first_layer(plane, atlas.pages);
        CacheConstants {
            level_offset: self.settings.level_offset(),
            bias: plan.bias,
            min_aspect: self.settings.anisotropy.recip(),
            page_scale: (atlas.pages.side as f32).recip(),
            table_shift: self.planner.table_shift(),
            feedback_shift: atlas.feedback.shift(),
            feedback_salt: atlas.feedback.next_salt(),
            transmittance: layer(atlas.format.transmittance),
            orm: layer(atlas.format.orm),
            orm_opacities: layer(atlas.format.orm_opacities),
            gradient: layer(atlas.format.gradient),
            emission: layer(atlas.format.emission),
            ..bytemuck::Zeroable::zeroed()
        }
    }

    fn write_constants(&mut self, constants: CacheConstants) {
        let constants: [CacheSurface; CACHE_FIRST_SURFACE as usize] = bytemuck::cast(constants);
        let surfaces =
            self.stacks.keys().filter_map(|&index| Some((self.planner.record(index)?, CACHE_FIRST_SURFACE + index)));
        for (record, index) in constants.into_iter().zip(0..).chain(surfaces) {
            self.constants.update(index as usize, record);
        }
    }

    fn stage(
        &self,
        store: &mut Store,
        allocator: &mut dyn DeviceAllocator,
        frame: u64,
        plan: &Plan,
        states: &BTreeMap<u32, StackState>,
    ) -> Result<Staged> {
        let mut stats = CacheStats {
            used_tiles: plan.used_places,
            wanted_tiles: plan.wanted_places,
            waiting_tiles: plan.waiting_cells,
            fading_tiles: plan.fading_cells,
            crowded_cells: plan.crowded_cells,
            bias: plan.bias,
            ..CacheStats::default()
        };
        let mut batches = Batches::default();
        for fill in self.planner.fills(plan) {
            let layers: Vec<u32> = self.stacks[&fill.key.surface].layers.iter().map(|id| id.index()).collect();
            let texels = batches.add(&fill, &layers);
            stats.filled_tiles += fill.sheets.len();
            stats.filled_texels += texels;
            stats.work += texels * states[&fill.key.surface].work;
        }
        let (batches, mut upload) = (batches.finish(), Upload::default());
        let constants = changed(&self.constants.contents(CONSTANTS), &mut upload);
        let table = changed(&self.planner.table(), &mut upload);
        let batch_offsets = batches.iter().map(|batch| upload.push(bytemuck::cast_slice(&batch.quads))).collect();
        stats.uploaded_bytes = upload.size();
        let mut buffer = vk::Buffer::null();
        if upload.size() > 0 {
            buffer =
                store.in_flight.stage(&store.device, &store.names, allocator, store.memory_limits, frame, &upload)?;
        }
        Ok(Staged { buffer, constants, table, batches, batch_offsets, stats })
    }

    /// # Safety
    /// As for [`Self::record_update`], and what is staged is for the cache's atlas.
    unsafe fn record(&mut self, store: &Store, frame: &mut Frame<'_>, pipeline: vk::Pipeline, staged: &Staged) {
        let commands = store.lookup_stages.commands(&store.device, frame.commands, frame.graphics);
        let atlas = &mut self.atlas.value;
        // SAFETY: as the caller promises.
        unsafe {
            atlas.prepare(commands);
            atlas.feedback.record(commands, frame.number);
            if staged.stats.uploaded_bytes == 0 {
                return;
            }
            store.names.pass(commands.buffer, "fill", || {
                commands.barrier(Access::LOOKUP.and(Access::TRANSFER), Access::TRANSFER);
                for (buffer, copies) in [(atlas.constants, &staged.constants), (atlas.table, &staged.table)] {
                    if !copies.is_empty() {
                        commands.device.cmd_copy_buffer(commands.buffer, staged.buffer, buffer, copies);
                    }
                }
                if !staged.batches.is_empty() {
                    let batches = staged.batches.iter().zip(staged.batch_offsets.iter().copied());
                    self.passes.record(commands, (store, atlas), (pipeline, staged.buffer), batches);
                }
                commands.barrier(Access::TRANSFER.and(Access::PASS), Access::LOOKUP);
            });
            if let Some(timer) = &mut frame.timer {
                timer.mark(commands.buffer, "fill");
            }
        }
    }
}

/// Stages what has changed of a pool that has a buffer to itself.
fn changed<'a>(pool: &Contents<'a>, upload: &mut Upload<'a>) -> Vec<vk::BufferCopy> {
    let copy = |range: std::ops::Range<usize>| vk::BufferCopy {
        dst_offset: range.start as u64,
        size: range.len() as u64,
        src_offset: upload.push(&pool.bytes[range]),
    };
    pool.changed().into_iter().map(copy).collect()
}
