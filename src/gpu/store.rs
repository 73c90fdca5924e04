//! The device's copy of patterns and layers, and what a host does with it between updates.

use std::collections::{BTreeSet, HashMap};

use ash::vk::{self, DescriptorType};

use super::allocator::DeviceAllocator;
use super::arena::{Arena, Region};
use super::batches::PackedJob;
use super::debug::DebugNames;
use super::descriptors::{self, Resource, SetLayout, by_binding};
use super::factory::{Factory, PipelineOptions, spirv_words};
use super::filter_budget::{FilterBudget, LayerMemory};
use super::kinds::all_passes::passes_for;
use super::mirror::LayerMirror;
use super::objects::{Objects, Owned};
use super::passes::{Passes, PassesDesc};
use super::patterns::{AtlasUpdate, Atlases, PatternMirror, PatternTables, Support, check_fit};
use super::sprite_queue::SpriteQueue;
use super::stages::LookupStages;
use super::staging::InFlight;
use super::watching::Watchers;
use super::{Anisotropy, MemoryLimits, Reads, Specialization, StoreDesc, is_lavapipe, spirv_module};
use crate::abi::patterns::AtlasFormat;
use crate::abi::store::{BLOCK_BYTES, StoreBinding};
use crate::base::error::ensure;
use crate::base::ranges::RangeAllocator;
use crate::base::serial;
use crate::sprites::{Pattern, PatternId, Patterns};
use crate::{Error, Layer, Result};

const BINDINGS: &[DescriptorType] = &by_binding([
    (StoreBinding::Storage as u32, DescriptorType::STORAGE_BUFFER),
    (StoreBinding::WordTexels as u32, DescriptorType::UNIFORM_TEXEL_BUFFER),
    (StoreBinding::QuadTexels as u32, DescriptorType::UNIFORM_TEXEL_BUFFER),
    (StoreBinding::Atlas as u32, DescriptorType::COMBINED_IMAGE_SAMPLER),
    (StoreBinding::OutputTexels as u32, DescriptorType::STORAGE_TEXEL_BUFFER),
]);
/// How many of those a lookup uses.
const LOOKUP_BINDINGS: usize = StoreBinding::OutputTexels as usize;
/// With a binding after those for each compressed atlas.
pub(crate) const ALL_BINDINGS: &[DescriptorType] = &{
    let mut all = [DescriptorType::COMBINED_IMAGE_SAMPLER; BINDINGS.len() + AtlasFormat::ALL.len() - 1];
    all.split_at_mut(BINDINGS.len()).0.copy_from_slice(BINDINGS);
    all
};
const COMPRESSED_BINDINGS: &[DescriptorType] = ALL_BINDINGS.split_at(BINDINGS.len()).1;
const MAX_SAMPLER_ANISOTROPY: f32 = 16.0;

/// A layer's place in one [`Store`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LayerId {
    serial: u64,
    pub(super) block: usize,
}

impl LayerId {
    /// What the shader passes to `texsprite_lookup`. It never changes.
    pub fn index(self) -> u32 {
        self.block as u32
    }
}

/// The device memory that a store holds, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Memory {
    /// For all layers' trees and sprites, with their room to grow and their queues.
    pub structure: u64,
    /// For the pattern atlases.
    pub patterns: u64,
    /// For staging, and for what frames in flight still use.
    pub transient: u64,
}

/// The jobs that the device has, from the last update that needed them there.
#[derive(Default)]
pub(super) struct JobTable {
    pub(super) jobs: Vec<PackedJob>,
    pub(super) region: Region,
}

/// One set of patterns and any number of layers on the device, behind one descriptor set.
///
/// In each frame: [`Self::frames_done`], [`Self::record_update`], then bind
/// [`Self::descriptor_set`] and draw. It must be ended with [`Self::destroy`]. Every call takes the
/// same allocator.
pub struct Store {
    pub(super) device: ash::Device,
    pub(super) limits: vk::PhysicalDeviceLimits,
    pub(super) atlas_support: Support,
    /// As in its description.
    pub(super) compressed_patterns: bool,
    pub(crate) memory_limits: MemoryLimits,
    pub(super) lavapipe: bool,
    pub(super) names: DebugNames,
    pub(super) families: Vec<u32>,
    /// None unless the host wants the buffers to have addresses.
    pub(super) get_buffer_address: Option<vk::PFN_vkGetBufferDeviceAddress>,
    pub(super) reads: Reads,
    anisotropy: Anisotropy,
    pub(super) layout: SetLayout,
    pub(super) sampler: vk::Sampler,
    pub(super) passes: Passes,
    /// The objects that live as long as the store.
    permanent: Objects,

    pub(super) arena: Owned<Arena>,
    pub(super) atlases: Atlases,
    pub(super) set: Owned<vk::DescriptorSet>,
    pub(super) descriptor_version: u64,
    pub(super) in_flight: InFlight,

    pub(super) blocks: RangeAllocator,
    pub(super) patterns: PatternMirror,
    pub(super) pattern_tables: PatternTables,
    pub(super) job_table: JobTable,
    pub(super) layers: HashMap<LayerId, LayerMirror>,
    /// Layers whose header has never been written.
    pub(super) blank: BTreeSet<LayerId>,
    /// The bytes that the layers' MIP levels may take, and those that they do.
    pub(super) filter_budget: FilterBudget,
    pub(super) lookup_stages: LookupStages,
    pub(super) queues: HashMap<LayerId, Owned<SpriteQueue>>,
    /// Those of removed layers, which commands may use until the next update.
    pub(super) removed_queues: Vec<Objects>,
    pub(super) watchers: Watchers<LayerId>,
    /// The last frame that the host has said is done.
    pub(super) finished_frame: u64,
}

impl Store {
    /// An empty store.
    ///
    /// # Safety
    /// The handles in `desc` are valid and belong together, its statements are true, and the
    /// allocator is for that device.
    pub unsafe fn new(desc: &StoreDesc<'_>, allocator: &mut dyn DeviceAllocator) -> Result<Self> {
        // SAFETY: as the caller promises.
        let (properties, memory_limits) = unsafe { desc.properties() }?;
        let (largest, mip_chains) = (memory_limits.largest_allocation, !is_lavapipe(&properties));
        // SAFETY: as the caller promises.
        let mut atlas_support = unsafe { Support::of(desc.instance, desc.physical_device, largest, mip_chains) }?;
        if desc.decodes_patterns_on(&properties) {
            atlas_support.leave_out_compressed();
        }
        if let Some(shader) = desc.animation_shader {
            spirv_module::refuse_other_version(&spirv_words(shader)?)?;
        }
        // SAFETY: as the caller promises.
        let get_buffer_address = unsafe { desc.get_buffer_address() }?;
        let lookup_stages = LookupStages::new(desc.lookup_stages)?;
        let families = Vec::from_iter(BTreeSet::from_iter(desc.queue_families.iter().copied()));
        // SAFETY: as the caller promises.
        let family_count =
            unsafe { desc.instance.get_physical_device_queue_family_properties(desc.physical_device) }.len();
        let names = if desc.debug_utils_enabled {
            // SAFETY: as the caller promises.
            unsafe { DebugNames::new(desc.instance, desc.device) }
        } else {
            DebugNames::default()
        };
        ensure!(
            families.iter().all(|&family| (family as usize) < family_count),
            "queue_families is {families:?}, but the device has {family_count}"
        );
        let (limits, lavapipe) = (properties.limits, is_lavapipe(&properties));
        let can_sample = desc.sampler_anisotropy_enabled && !lavapipe;
        let anisotropy = desc.anisotropy.unwrap_or(if can_sample { Anisotropy::Sampler } else { Anisotropy::Taps });
        ensure!(
            can_sample || anisotropy == Anisotropy::Taps,
            "the sampler's anisotropy needs the feature samplerAnisotropy, and a driver other than lavapipe"
        );

        let reads = desc.reads_on(&properties);
        ensure!(!lavapipe || reads != Reads::Storage, "lavapipe needs texel reads");

        let sampler = vk::SamplerCreateInfo::default()
            .mag_filter(vk::Filter::LINEAR)
            .min_filter(vk::Filter::LINEAR)
            .mipmap_mode(vk::SamplerMipmapMode::LINEAR)
            .max_lod(vk::LOD_CLAMP_NONE)
            .address_mode_u(vk::SamplerAddressMode::CLAMP_TO_EDGE)
            .address_mode_v(vk::SamplerAddressMode::CLAMP_TO_EDGE)
            .anisotropy_enable(anisotropy == Anisotropy::Sampler)
            .max_anisotropy(limits.max_sampler_anisotropy.min(MAX_SAMPLER_ANISOTROPY));
        let Owned { value: (layout, sampler, passes), objects: permanent } =
            Factory::all_or_nothing(desc.device, allocator, |factory| {
                let bindings = if desc.compressed_patterns { ALL_BINDINGS } else { BINDINGS };
                let layout = factory.set_layout(bindings, lookup_stages.shaders)?;
                // SAFETY: anisotropy is on only if the feature is, and within the device's limit.
                let sampler = unsafe { desc.device.create_sampler(&sampler, factory.allocator.host_callbacks()) };
                let sampler = factory.objects.keep(sampler, "a sampler")?;
                let passes = PassesDesc {
                    set_layout: layout.handle,
                    options: PipelineOptions { cache: desc.pipeline_cache, flags: desc.pipeline_flags },
                    names: names.clone(),
                    constants: Specialization::new(reads, anisotropy, lavapipe),
                    host_animation: desc.animation_shader,
                    compressed_patterns: desc.compressed_patterns,
                };
                Ok((layout, sampler, Passes::new(factory, passes)?))
            })?;

        // SAFETY: they were made on this device.
        unsafe { permanent.name(&names, "store") };

        let mut blocks = RangeAllocator::default();
        // Block 0 is the root.
        blocks.allocate(1);
        Ok(Self {
            device: desc.device.clone(),
            limits,
            atlas_support,
            compressed_patterns: desc.compressed_patterns,
            memory_limits,
            lavapipe,
            names,
            families,
            get_buffer_address,
            reads,
            anisotropy,
            layout,
            sampler,
            passes,
            permanent,
            arena: Default::default(),
            atlases: Default::default(),
            set: Default::default(),
            descriptor_version: 0,
            in_flight: InFlight::default(),
            blocks,
            patterns: PatternMirror::default(),
            pattern_tables: PatternTables::default(),
            job_table: JobTable::default(),
            layers: HashMap::new(),
            blank: BTreeSet::new(),
            filter_budget: desc.filter_budget_on(&properties, memory_limits),
            lookup_stages,
            queues: HashMap::new(),
            removed_queues: Vec::new(),
            watchers: Watchers::new(),
            finished_frame: 0,
        })
    }

    /// The layout of [`Self::descriptor_set`], for fragment and compute shaders and [`StoreDesc::lookup_stages`]. It never changes.
    pub fn descriptor_set_layout(&self) -> vk::DescriptorSetLayout {
        self.layout.handle
    }

    /// The set to bind in this frame. Ask again after each [`Self::record_update`], which replaces
    /// it when a pool or an atlas is replaced. It is null until one has succeeded.
    pub fn descriptor_set(&self) -> vk::DescriptorSet {
        self.set.value
    }

    /// For a host that keeps the lookup's descriptors in a set of its own: their bindings, from
    /// `first` on, which its shader defines as `TEXSPRITE_BINDING`.
    pub fn layout_bindings(first: u32, stages: vk::ShaderStageFlags) -> Vec<vk::DescriptorSetLayoutBinding<'static>> {
        descriptors::bindings(&BINDINGS[..LOOKUP_BINDINGS], first, stages)
    }

    /// What such a set needs besides, with [`StoreDesc::compressed_patterns`]: the eight bindings from `first` + 5 on.
    pub fn compressed_layout_bindings(
        first: u32,
        stages: vk::ShaderStageFlags,
    ) -> Vec<vk::DescriptorSetLayoutBinding<'static>> {
        descriptors::bindings(COMPRESSED_BINDINGS, first.saturating_add(BINDINGS.len() as u32), stages)
    }

    /// Writes those bindings of such a set. What it writes holds for this frame, and for later ones
    /// while [`Self::descriptor_version`] stays the same.
    ///
    /// # Safety
    /// The set has [`Self::layout_bindings`] from `first` on, and [`Self::compressed_layout_bindings`] if the store has
    /// compressed patterns. No pending command uses it.
    pub unsafe fn write_descriptors(&self, set: vk::DescriptorSet, first: u32) -> Result<()> {
        ensure!(self.descriptor_version > 0, "there are no descriptors before the first update");
        let resources = self.resources(&self.arena.value, &AtlasUpdate::default());
        // SAFETY: as the caller promises, and the resources are in the order of the bindings.
        unsafe {
            descriptors::write(&self.device, set, first, &BINDINGS[..LOOKUP_BINDINGS], &resources);
            if self.compressed_patterns {
                let first = first.saturating_add(BINDINGS.len() as u32);
                descriptors::write(&self.device, set, first, COMPRESSED_BINDINGS, &resources[BINDINGS.len()..]);
            }
        }
        Ok(())
    }

    /// Increases with each update that replaces a descriptor. It is 0 before the first update.
    pub fn descriptor_version(&self) -> u64 {
        self.descriptor_version
    }

    /// What [`ALL_BINDINGS`] point to once an update is done.
    pub(super) fn resources(&self, arena: &Arena, update: &AtlasUpdate) -> Vec<Resource> {
        let (sampler, image_layout) = (self.sampler, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL);
        let atlas =
            |image_view: vk::ImageView| Resource::Image(vk::DescriptorImageInfo { sampler, image_view, image_layout });
        let [rgba, compressed @ ..] = self.atlases.views(update).map(atlas);
        let common = by_binding([
            (StoreBinding::Storage as u32, Resource::Buffer(arena.storage(&self.limits))),
            (StoreBinding::WordTexels as u32, Resource::Texels(arena.words.view)),
            (StoreBinding::QuadTexels as u32, Resource::Texels(arena.quads.view)),
            (StoreBinding::Atlas as u32, rgba),
            (StoreBinding::OutputTexels as u32, Resource::Texels(arena.quads.view)),
        ]);
        common.into_iter().chain(compressed).collect()
    }

    /// What the buffers that the host's shaders use must allow, besides the store's own needs.
    pub(super) fn host_usage(&self) -> vk::BufferUsageFlags {
        self.get_buffer_address.map_or(Default::default(), |_| vk::BufferUsageFlags::SHADER_DEVICE_ADDRESS)
    }

    /// The constants that a shader stage which calls the lookup must be given.
    pub fn specialization(&self) -> Specialization {
        Specialization::new(self.reads, self.anisotropy, self.lavapipe)
    }

    /// Makes every compute pipeline that updates can need for the layers that `constants` has code for. Otherwise each is
    /// made in the first update that needs it, which can take a tenth of a second. Call it while loading, with the
    /// constants of your own pipeline, but with all of the layers' maps: not after [`crate::sprites::Features::color_only`].
    ///
    /// # Safety
    /// The allocator is this store's.
    pub unsafe fn make_pipelines(
        &mut self,
        allocator: &mut dyn DeviceAllocator,
        constants: &Specialization,
    ) -> Result<()> {
        let texel_writes = self.texel_writes();
        for (pass, needs) in passes_for(constants) {
            self.passes.find_or_make(&self.device, allocator, pass, needs, texel_writes)?;
        }
        Ok(())
    }

    /// Whether [`Self::make_pipelines`] would have nothing to do.
    pub(crate) fn has_pipelines(&self, constants: &Specialization) -> bool {
        passes_for(constants)
            .into_iter()
            .all(|(pass, needs)| self.passes.find(pass, needs, self.texel_writes()).is_some())
    }

    /// Each compute pipeline so far, with the name of its pass.
    #[doc(hidden)]
    pub fn pipelines(&self) -> impl Iterator<Item = (&'static str, vk::Pipeline)> {
        self.passes.pipelines()
    }

    /// What the store's pipelines are made with.
    #[doc(hidden)]
    pub fn pipeline_options(&self) -> PipelineOptions {
        self.passes.options
    }

    /// The work that updates need to bring a layer up to its time.
    pub(crate) fn backlog(&self, id: LayerId, layer: &Layer) -> u64 {
        let mirror = self.layers.get(&id).filter(|mirror| mirror.version == layer.as_kind().version());
        layer.as_kind().backlog(mirror.map(|mirror| &mirror.computed))
    }

    /// Whether a layer's last update left work for later, or MIP levels that it will add once there is room.
    pub(super) fn needs_update(&self, id: LayerId) -> bool {
        self.layers.get(&id).is_some_and(|mirror| mirror.unfinished || mirror.memory.is_coarse)
    }

    /// Passes write the store in the way that lookups read it. The exception is lavapipe, which writes a storage buffer
    /// faster than texels, for as long as the store fits the range of one.
    pub(super) fn texel_writes(&self) -> bool {
        let fits_storage = self.blocks.end() * BLOCK_BYTES <= self.limits.max_storage_buffer_range as usize;
        self.reads != Reads::Storage && !(self.lavapipe && fits_storage)
    }

    /// Reserves a place for a layer. From the next update that succeeds it may be looked up, and shows nothing until a
    /// layer is uploaded to it.
    pub fn add_layer(&mut self) -> LayerId {
        let id = LayerId { serial: serial(), block: self.blocks.allocate(1).start };
        self.layers.insert(id, LayerMirror::default());
        self.blank.insert(id);
        id
    }

    /// Gives a layer's memory back. Commands recorded before the next update may still look it up.
    pub fn remove_layer(&mut self, id: LayerId) -> Result<()> {
        let mirror = self.layers.remove(&id).ok_or(Error::StaleHandle)?;
        self.blank.remove(&id);
        self.watchers.remove_layer(&id);
        self.removed_queues.extend(self.queues.remove(&id).map(|queue| queue.objects));
        self.blocks.free(id.block..id.block + 1);
        self.filter_budget.replace(mirror.memory, LayerMemory::default());
        mirror.regions.free(&mut self.blocks);
        Ok(())
    }

    /// Fails if a pattern is too large for this device. Every update fails for as long as its set has such a pattern.
    pub fn check_pattern(&self, pattern: &Pattern) -> Result<()> {
        check_fit(pattern, &self.atlas_support)
    }

    /// Frees the CPU's copy of a pattern's texels, once an update has uploaded all of it as it is now. The pattern can then
    /// no longer be given to another store, nor be replaced by a rectangle. Picking keeps a copy of 128 texels a side.
    pub fn drop_cpu_copy(&self, patterns: &mut Patterns, id: PatternId) -> Result<()> {
        let held = patterns.entry(id)?;
        ensure!(
            self.patterns.has(held),
            "the pattern {:?} has not been uploaded yet, so its texels must stay",
            held.name
        );
        patterns.drop_texels(id);
        Ok(())
    }

    /// The device memory held now.
    pub fn memory(&self) -> Memory {
        Memory {
            structure: self.arena.objects.bytes()
                + self.queues.values().map(|queue| queue.objects.bytes()).sum::<u64>(),
            patterns: self.atlases.bytes(),
            transient: self.in_flight.bytes() + self.removed_queues.iter().map(Objects::bytes).sum::<u64>(),
        }
    }

    /// Frees or reuses what only frames up to `number` used.
    ///
    /// # Safety
    /// The device has finished those frames, and the allocator is this store's.
    pub unsafe fn frames_done(&mut self, number: u64, allocator: &mut dyn DeviceAllocator) {
        self.finished_frame = self.finished_frame.max(number);
        // SAFETY: as the caller promises.
        unsafe {
            self.in_flight.release(&self.device, allocator, number);
            self.queues.values_mut().for_each(|queue| queue.value.states.collect(number));
        }
    }

    /// Frees everything. The store must not be used afterwards.
    ///
    /// # Safety
    /// The device has finished every frame that used the store, and the allocator is this store's.
    pub unsafe fn destroy(&mut self, allocator: &mut dyn DeviceAllocator) {
        let own = [&mut self.set.objects, &mut self.arena.objects, &mut self.permanent];
        let replaceable = self.in_flight.drain().chain(self.passes.drain()).chain(self.atlases.drain());
        let queues = self.queues.drain().map(|(_, queue)| queue.objects).chain(self.removed_queues.drain(..));
        for mut objects in replaceable.chain(queues).chain(own.map(std::mem::take)) {
            // SAFETY: as the caller promises.
            unsafe { objects.destroy(&self.device, allocator) };
        }
    }
}
