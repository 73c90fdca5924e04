//! A surface cache, and what a host does with it between updates.

use std::collections::BTreeMap;
use std::sync::Arc;

use ash::vk;

use super::atlas::{Atlas, BINDINGS, Layouts};
use super::format::{Format, MAX_SURFACES};
use super::passes::Passes;
use super::stack::Stack;
use super::{CacheDesc, SurfaceId};
use crate::abi::cache::CacheSurface;
use crate::abi::store::Feature;
use crate::base::error::ensure;
use crate::base::pool::Pool;
use crate::base::serial;
use crate::cache::{Geometry, Pages, Planner, Settings};
use crate::gpu::factory::Factory;
use crate::gpu::fill_needs::FillNeeds;
use crate::gpu::objects::{Objects, Owned};
use crate::gpu::{DeviceAllocator, LayerId, Specialization, Store, descriptors};
use crate::surface::Mesh;
use crate::{Error, Result};

/// A fixed budget of tiles, which hold what stacks of a store's layers do to their meshes. A shader reads it through
/// `glsl/include/texsprite/cache.glsl`, at the same cost however many sprites and layers there are.
///
/// In each frame, after the store's update: [`Self::record_update`], then bind [`Self::descriptor_set`] and draw. It must be
/// ended with [`Self::destroy`]. Every call takes the same store and the store's allocator.
pub struct SurfaceCache {
    pub(super) desc: CacheDesc,
    pub(super) settings: Settings,
    pub(super) layouts: Layouts,
    pub(super) passes: Passes,
    permanent: Objects,
    /// All that its layers have needed so far, which its atlas has the planes for.
    pub(super) needs: FillNeeds,
    pub(super) atlas: Owned<Atlas>,
    pub(super) descriptor_version: u64,
    pub(super) planner: Planner,
    pub(super) stacks: BTreeMap<u32, Stack>,
    /// What its buffer of constants has.
    pub(super) constants: Pool<CacheSurface>,
}

impl SurfaceCache {
    /// A cache with no surfaces.
    ///
    /// # Safety
    /// The allocator is the store's.
    pub unsafe fn new(store: &Store, allocator: &mut dyn DeviceAllocator, desc: &CacheDesc) -> Result<Self> {
        let settings = desc.settings()?;
        let needs = desc.constants.as_ref().map(|constants| desc.kept(FillNeeds::within(constants)));
        let shape = shape_for(desc, store, needs.unwrap_or_default())?;
        let Owned { value: (layouts, passes), objects: mut permanent } =
            store.create("cache", allocator, |factory| {
                let layouts = Layouts::new(factory, store)?;
                // SAFETY: the factory is for the store's device.
                Ok((layouts, unsafe { Passes::new(factory, store, layouts) }?))
            })?;
        let atlas = make_atlas(desc, store, allocator, layouts, shape);
        // SAFETY: they were made just now, and are unused.
        let atlas = atlas.inspect_err(|_| unsafe { permanent.destroy(&store.device, allocator) })?;
        let mut cache = Self {
            desc: desc.clone(),
            settings,
            layouts,
            passes,
            permanent,
            needs: needs.unwrap_or_default(),
            atlas,
            descriptor_version: 0,
            planner: Planner::new(settings, shape.1),
            stacks: BTreeMap::new(),
            constants: Pool::default(),
        };
        let made = needs.map(|needs| cache.passes.find_or_make(store, allocator, needs)).transpose();
        // SAFETY: no command has used it.
        made.inspect_err(|_| unsafe { cache.destroy(store, allocator) })?;
        Ok(cache)
    }

    /// Adds a mesh with its layers, from the bottom one up. All instances of it share its tiles. It may be looked up from the
    /// cache's next update on. [`crate::Layer::is_cacheable`] says which layers suit.
    pub fn add_surface(&mut self, store: &mut Store, mesh: Arc<Mesh>, layers: &[LayerId]) -> Result<SurfaceId> {
        let Some(index) = (0..MAX_SURFACES).find(|index| !self.stacks.contains_key(index)) else {
            return Err(Error::Limit(format!("a cache has at most {MAX_SURFACES} surfaces")));
        };
        let stack = Stack::new(store, serial(), layers)?;
        self.planner.add_surface(index, Geometry::new(mesh), self.needs.has(Feature::PARTS));
        self.check_roots(self.atlas.value.pages).inspect_err(|_| drop(self.planner.remove_surface(index)))?;
        let id = SurfaceId { serial: stack.serial, index };
        self.stacks.insert(index, stack);
        Ok(id)
    }

    /// Gives a surface other layers. The next update starts to fill all of its tiles again, unless they are the same.
    pub fn set_layers(&mut self, store: &mut Store, id: SurfaceId, layers: &[LayerId]) -> Result<()> {
        if self.stack(id)?.layers != layers {
            self.stacks.insert(id.index, Stack::new(store, id.serial, layers)?);
        }
        Ok(())
    }

    /// Frees a surface's tiles. Commands recorded before the cache's next update may still look it up.
    pub fn remove_surface(&mut self, id: SurfaceId) -> Result<()> {
        self.stack(id)?;
        self.stacks.remove(&id.index);
        self.planner.remove_surface(id.index);
        Ok(())
    }

    /// Changes [`CacheDesc::fill_limit`], as for a loading screen or a cut of the camera.
    pub fn set_fill_limit(&mut self, texels: u64) {
        self.desc.fill_limit = texels;
    }

    pub(super) fn stack(&self, id: SurfaceId) -> Result<&Stack> {
        self.stacks.get(&id.index).filter(|stack| stack.serial == id.serial).ok_or(Error::StaleHandle)
    }

    /// Fails unless an atlas holds the tiles that are always there.
    pub(super) fn check_roots(&self, pages: Pages) -> Result<()> {
        let (needed, capacity) = (self.planner.root_places(), pages.places());
        if needed > capacity {
            return Err(Error::Limit(format!(
                "the surfaces' coarsest tiles always stay, and are {needed}, but the cache's budget holds {capacity}: raise it"
            )));
        }
        Ok(())
    }

    /// The layout of [`Self::descriptor_set`], for the same stages as the store's. It never changes.
    pub fn descriptor_set_layout(&self) -> vk::DescriptorSetLayout {
        self.layouts.lookup.handle
    }

    /// The set to bind in this frame. Ask again after each [`Self::record_update`], which replaces it when the cache gains a
    /// channel. It is null until one has succeeded.
    pub fn descriptor_set(&self) -> vk::DescriptorSet {
        if self.descriptor_version > 0 { self.atlas.value.set } else { vk::DescriptorSet::null() }
    }

    /// For a host that keeps the cache's descriptors in a set of its own: their bindings, from `first` on, which its shader
    /// defines as `TEXSPRITE_CACHE_BINDING`.
    pub fn layout_bindings(first: u32, stages: vk::ShaderStageFlags) -> Vec<vk::DescriptorSetLayoutBinding<'static>> {
        descriptors::bindings(BINDINGS, first, stages)
    }

    /// Writes those bindings of such a set. What it writes holds while [`Self::descriptor_version`] stays the same.
    ///
    /// # Safety
    /// The set has [`Self::layout_bindings`] from `first` on, and no pending command uses it.
    pub unsafe fn write_descriptors(&self, store: &Store, set: vk::DescriptorSet, first: u32) -> Result<()> {
        ensure!(self.descriptor_version > 0, "there are no descriptors before the cache's first update");
        // SAFETY: as the caller promises, and the resources are in the order of the bindings.
        unsafe { descriptors::write(&store.device, set, first, BINDINGS, &self.atlas.value.resources) };
        Ok(())
    }

    /// Increases with each update that replaces a descriptor. It is 0 before the first update.
    pub fn descriptor_version(&self) -> u64 {
        self.descriptor_version
    }

    /// The bytes of device memory that it holds. Its uploads pass through the store's staging, which is not counted.
    pub fn memory(&self) -> u64 {
        self.atlas.objects.bytes()
    }

    /// Whether it has a pipeline that fills any layer which a shader with these constants can draw.
    pub(crate) fn has_pipeline(&self, constants: &Specialization) -> bool {
        self.passes.find(self.desc.kept(FillNeeds::within(constants))).is_some()
    }

    /// Makes one, unless it has.
    pub(crate) fn make_pipeline(
        &mut self,
        store: &Store,
        allocator: &mut dyn DeviceAllocator,
        constants: &Specialization,
    ) -> Result<()> {
        self.passes.find_or_make(store, allocator, self.desc.kept(FillNeeds::within(constants))).map(drop)
    }

    /// Each pipeline so far that fills tiles.
    pub(crate) fn pipelines(&self) -> impl Iterator<Item = vk::Pipeline> {
        self.passes.fill_pipelines()
    }

    /// Frees everything. It must not be used afterwards.
    ///
    /// # Safety
    /// The device has finished every frame that used it.
    pub unsafe fn destroy(&mut self, store: &Store, allocator: &mut dyn DeviceAllocator) {
        self.stacks.clear();
        for mut objects in self.passes.drain().chain([&mut self.atlas.objects, &mut self.permanent].map(std::mem::take))
        {
            // SAFETY: as the caller promises.
            unsafe { objects.destroy(&store.device, allocator) };
        }
    }
}

pub(super) fn shape_for(desc: &CacheDesc, store: &Store, needs: FillNeeds) -> Result<(Format, Pages)> {
    let format = Format::new(needs);
    Ok((format, format.pages(desc.budget, desc.feedback, &store.limits, store.memory_limits.largest_allocation)?))
}

/// The shape comes from [`shape_for`].
pub(super) fn make_atlas(
    desc: &CacheDesc,
    store: &Store,
    allocator: &mut dyn DeviceAllocator,
    layouts: Layouts,
    shape: (Format, Pages),
) -> Result<Owned<Atlas>> {
    // SAFETY: the factory is for the store's device, whose limits the shape is within.
    let make = |factory: &mut Factory<'_>| unsafe { Atlas::new(factory, store, layouts, shape, desc.feedback) };
    store.create("cache", allocator, make)
}
