//! One update of a store: plan the copies, get what they need, and only then record and commit.

use std::collections::BTreeMap;
use std::mem::replace;

use ash::vk;

use super::allocator::DeviceAllocator;
use super::arena::{Arena, Changes};
use super::atlas::{self, Atlas};
use super::atlas_layout::Pages;
use super::barrier::Commands;
use super::mirror::LayerMirror;
use super::objects::{Maker, Objects};
use super::passes::{Job, Shader};
use super::schedule::Computed;
use super::shared::{BLOCK, Header, PatternRecord, Places, Root};
use super::staging::Upload;
use super::store::PatternMirror;
use super::{Frame, LayerId, Reads, Store, UpdateStats};
use crate::base::error::ensure;
use crate::base::pool::{Contents, Pool};
use crate::sprites::{Patterns, check_time};
use crate::{Error, LayerMut, Result};

#[derive(Default)]
struct Plan<'a> {
    upload: Upload<'a>,
    changes: Changes,
    texels: Vec<vk::BufferImageCopy>,
    /// The pages of a new atlas.
    pages: Option<Pages>,
    patterns: Option<PatternMirror>,
    layers: BTreeMap<LayerId, LayerMirror>,
    jobs: Vec<(Shader, Job)>,
    stats: UpdateStats,
}

/// The resources that replace outgrown ones.
#[derive(Default)]
struct Grown {
    arena: Option<(Arena, Objects)>,
    atlas: Option<(Atlas, Objects)>,
    set: Option<(vk::DescriptorSet, Objects)>,
}

impl Store {
    /// Records the copies and compute passes that bring the device up to date with `patterns`,
    /// `layers` and the frame's time, with the barriers between them and the lookups of earlier and
    /// later commands. Only what changed is sent or computed, and if nothing did, nothing is
    /// recorded. Layers that are left out stay as they are. It may leave its own compute pipeline,
    /// set and push constants bound.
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
        let mut layers: Vec<_> = layers.into_iter().map(|(id, layer)| (id, layer.into())).collect();
        // SAFETY: as the caller promises.
        let error = match unsafe { self.try_update(frame, allocator, patterns, &mut layers) } {
            Err(error @ Error::Limit(_)) => error,
            other => return other,
        };
        // A pool that moves takes its old room and its new one. Sent afresh, it may still fit.
        layers.iter_mut().filter(|_| !frame.filter).for_each(|(_, layer)| layer.drop_pyramid());
        let saved = (self.blocks.clone(), self.layers.clone());
        // A liquid cannot be sent afresh, since only the device has its state.
        for (id, _) in layers.iter().filter(|(_, layer)| !matches!(layer, LayerMut::Liquid(_))) {
            if let Some(mirror) = self.layers.get_mut(id) {
                mirror.version = 0;
                std::mem::take(&mut mirror.places).0.into_iter().for_each(|region| self.blocks.free(region.blocks));
            }
        }
        // SAFETY: as the caller promises.
        unsafe { self.try_update(frame, allocator, patterns, &mut layers) }.map_err(|_| {
            (self.blocks, self.layers) = saved;
            // So that a frame without MIP levels can still fit.
            layers.iter_mut().for_each(|(_, layer)| layer.drop_pyramid());
            error
        })
    }

    /// # Safety
    /// As for [`Self::record_update`].
    unsafe fn try_update(
        &mut self,
        frame: &mut Frame<'_>,
        allocator: &mut dyn DeviceAllocator,
        patterns: &Patterns,
        layers: &mut [(LayerId, LayerMut<'_>)],
    ) -> Result<UpdateStats> {
        for (id, layer) in layers.iter_mut() {
            layer.prepare(self.layers.get(id).ok_or(Error::StaleHandle)?, patterns, frame.filter)?;
        }
        let (mut table, mut plan, mut grown) = (Pool::default(), Plan::default(), Grown::default());
        let staged = self
            .plan_patterns(patterns, &mut table, &mut plan)
            .and_then(|()| self.plan_layers(frame, layers, &mut plan))
            .and_then(|()| {
                let texel_writes = self.texel_writes();
                plan.jobs
                    .iter()
                    .try_for_each(|&(shader, _)| self.passes.prepare(&self.device, allocator, shader, texel_writes))
            })
            .and_then(|()| self.grow(allocator, plan.pages, &mut grown))
            .and_then(|()| match plan.upload.size() {
                0 => Ok(vk::Buffer::null()),
                _ => self.in_flight.stage((&self.device, &self.names), allocator, frame.number, &plan.upload),
            });
        let staging = match staged {
            Ok(staging) => staging,
            Err(error) => {
                plan.changes.undo(&mut self.blocks);
                let made =
                    [grown.set.map(|set| set.1), grown.atlas.map(|atlas| atlas.1), grown.arena.map(|arena| arena.1)];
                for mut objects in made.into_iter().flatten() {
                    // SAFETY: they were made just now, and no command uses them.
                    unsafe { objects.destroy(&self.device, allocator) };
                }
                return Err(error);
            }
        };

        self.descriptor_version += u64::from(grown.set.is_some());
        let fresh_atlas = grown.atlas.is_some();
        let outgrown = grown.arena.as_ref().map(|_| self.arena.0).filter(|old| old.size > 0);
        let retired = [
            grown.set.map(|set| replace(&mut self.set, set).1),
            grown.atlas.map(|atlas| replace(&mut self.atlas, atlas).1),
            grown.arena.map(|arena| replace(&mut self.arena, arena).1),
        ];
        retired.into_iter().flatten().for_each(|objects| self.in_flight.retire(frame.number, objects));
        let lacks = if frame.graphics { Default::default() } else { vk::PipelineStageFlags::FRAGMENT_SHADER };
        let commands = Commands { device: &self.device, buffer: frame.commands, lacks };
        // SAFETY: the caller vouches for the commands, and `grow` made room for the whole plan.
        unsafe {
            if outgrown.is_some() || !plan.changes.is_empty() {
                self.names.pass(commands.buffer, "upload", || {
                    self.arena.0.record(commands, outgrown, staging, &plan.changes)
                });
            }
            if fresh_atlas || !plan.texels.is_empty() {
                self.names.pass(commands.buffer, "upload patterns", || {
                    self.atlas.0.record(commands, fresh_atlas, staging, &plan.texels)
                });
            }
            frame.timer.iter_mut().for_each(|timer| timer.mark(commands.buffer, "upload"));
            self.passes.record(commands, self.set.0, self.texel_writes(), &mut plan.jobs, frame.timer.as_deref_mut());
        }

        let stats = UpdateStats { uploaded_bytes: plan.upload.size(), ..plan.stats };
        let Plan { changes, patterns, layers: mut mirrors, .. } = plan;
        changes.commit(&mut self.blocks);
        if let Some(patterns) = patterns {
            self.patterns = patterns;
        }
        for (id, layer) in layers {
            mirrors.entry(*id).or_default().version = layer.mark_clean(frame.filter);
        }
        self.layers.extend(mirrors);
        self.blank.clear();
        Ok(stats)
    }

    fn plan_patterns<'a>(
        &mut self,
        patterns: &'a Patterns,
        table: &'a mut Pool<PatternRecord>,
        plan: &mut Plan<'a>,
    ) -> Result<()> {
        let old = &self.patterns;
        ensure!(old.set.is_none_or(|set| set == patterns.identity()), "the store holds another set of patterns");
        if old.set.is_some() && old.layout.places.len() == patterns.image_count() {
            return Ok(());
        }

        let sizes: Vec<_> = patterns.images().map(|image| image.extent).collect();
        let (layout, kept) = old.layout.extended(&sizes, self.atlas_limits)?;
        plan.pages = Some(layout.pages).filter(|_| kept == 0);
        for (index, image) in patterns.images().enumerate().skip(kept) {
            table.set(index, PatternRecord::new(image, layout.places[index]));
            plan.texels.extend(atlas::stage(image, layout.places[index], &mut plan.upload));
        }

        let table = plan.changes.mirror(&old.table, &Pool::contents(table), true, &mut self.blocks, &mut plan.upload);
        let root = Root {
            patterns: (table.blocks.start * BLOCK / size_of::<PatternRecord>()) as u32,
            texel: layout.pages.size.as_vec2().recip().into(),
            unused: [0; _],
        };
        if root != old.root {
            plan.changes.write_block(0, &root, &mut plan.upload);
        }
        plan.patterns = Some(PatternMirror { set: Some(patterns.identity()), layout, table, root });
        Ok(())
    }

    fn plan_layers<'a>(
        &mut self,
        frame: &Frame<'_>,
        layers: &'a [(LayerId, LayerMut<'_>)],
        plan: &mut Plan<'a>,
    ) -> Result<()> {
        for (id, layer) in layers {
            let old = self.layers.get(id).ok_or(Error::StaleHandle)?;
            ensure!(!plan.layers.contains_key(id), "layer {} is given twice in one update", id.index());
            let (pools, current, none) = (layer.pools(), old.version == layer.version(), Contents::unwritten(0));
            let places = Places(std::array::from_fn(|part| {
                let pool = pools.get(part).unwrap_or(&none);
                plan.changes.mirror(&old.places.0[part], pool, current, &mut self.blocks, &mut plan.upload)
            }));
            let computed = if current { old.computed } else { Computed::default() };
            let (header, computed) =
                layer.schedule((id.index(), &places, computed), frame, &mut plan.jobs, &mut plan.stats);
            if header != old.header {
                plan.changes.write_block(id.block, &header, &mut plan.upload);
            }
            plan.layers.insert(*id, LayerMirror { version: 0, header, places, computed });
        }
        for id in self.blank.iter().filter(|id| !plan.layers.contains_key(id)) {
            plan.changes.write_block(id.block, &Header::default(), &mut plan.upload);
        }
        Ok(())
    }

    /// Passes write as lookups read, except that lavapipe writes storage faster, as far as it reaches.
    fn texel_writes(&self) -> bool {
        let in_reach = self.blocks.end() * BLOCK <= self.limits.max_storage_buffer_range as usize;
        self.reads == Reads::Texels && !(self.lavapipe && in_reach)
    }

    fn grow(&self, allocator: &mut dyn DeviceAllocator, pages: Option<Pages>, grown: &mut Grown) -> Result<()> {
        let needed = self.blocks.end() * BLOCK;
        if needed > self.arena.0.size {
            let limit = self.reads.capacity(&self.limits);
            if needed > limit {
                return Err(Error::Limit(format!(
                    "the layers need {} MiB with their MIP levels, but this device lets a shader read only {} MiB from one \
                     buffer: use fewer sprites or a lower resolution, or turn the filter off",
                    needed.div_ceil(1 << 20),
                    limit >> 20
                )));
            }
            let size = needed.max(self.arena.0.size / 2 * 3).min(limit) / BLOCK * BLOCK;
            // SAFETY: the families were checked.
            grown.arena = Some(Maker::all_or_nothing(&self.device, allocator, |maker| unsafe {
                Arena::new(maker, size, &self.limits, &self.families)
            })?);
        }
        if let Some(pages) = pages {
            // SAFETY: the layout chose the pages within the device's limits, and the families were checked.
            grown.atlas = Some(Maker::all_or_nothing(&self.device, allocator, |maker| unsafe {
                Atlas::new(maker, pages, &self.families)
            })?);
        }
        if grown.arena.is_some() || grown.atlas.is_some() {
            let resources = self.resources(
                &grown.arena.as_ref().unwrap_or(&self.arena).0,
                &grown.atlas.as_ref().unwrap_or(&self.atlas).0,
            );
            // SAFETY: the resources are in the order of the bindings, and outlive the set.
            let set = |maker: &mut Maker<'_>| unsafe { maker.set(self.layout, &resources) };
            grown.set = Some(Maker::all_or_nothing(&self.device, allocator, set)?);
        }
        // SAFETY: they were made on this device.
        unsafe {
            grown.arena.iter().for_each(|(_, objects)| objects.name(&self.names, "trees and sprites"));
            grown.atlas.iter().for_each(|(_, objects)| objects.name(&self.names, "pattern atlas"));
            grown.set.iter().for_each(|(_, objects)| objects.name(&self.names, "descriptors"));
        }
        Ok(())
    }
}
