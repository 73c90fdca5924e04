//! The surface cache.

use ash::vk::{
    DescriptorSet as VkDescriptorSet, DescriptorSetLayout as VkDescriptorSetLayout,
    DescriptorSetLayoutBinding as VkDescriptorSetLayoutBinding, Handle, ShaderStageFlags as VkShaderStageFlags,
};
use glam::{Mat4, Vec3};

use super::call::{Growable, Out, Outcome, TexspriteResult, call, null, read, read_each, slice, stale, write};
use super::context::{Cache, Context, TexspriteContext, find, register, with};
use super::frame::{TexspriteFrameDesc, give_bindings};
use super::layer::TexspriteLayer;
use super::mesh::{TexspriteMesh, vectors};
use super::specialization::{TexspriteSpecializationDesc, constants};
use crate::gpu::{CacheDesc, CacheStats, CacheView, LayerId, SurfaceCache, SurfaceId};

/// A fixed budget of tiles, which hold what stacks of layers do to their meshes. A shader reads it through texsprite/cache.glsl,
/// at the same cost however many sprites and layers there are.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteCache {
    pub id: u64,
}

/// A mesh with its stack of layers, in one cache.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct TexspriteSurface {
    pub id: u64,
}

/// How a cache is made.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteCacheDesc {
    pub struct_size: u32,
    /// The maximum anisotropy, from 1 to 4. Surface at a slant needs up to this many times the tiles. Default: 3.
    pub anisotropy: u32,
    /// The most bytes of device memory that it holds. Default: 0, which is 64 MB for colour alone, and for more channels as much
    /// as holds the same tiles, up to 256 MB.
    pub budget: u64,
    /// About the most texels that an update fills. Each is one live lookup. Default: 100000.
    pub fill_limit: u64,
    /// It multiplies the number of texels along a pixel, and is from 0.125 to 4. Default: 1.
    pub resolution: f32,
    /// A tile that has been missed fades in over this many updates, up to 63. Default: 8.
    pub fade_updates: u32,
    /// Whether your shaders call texsprite_request_cached.
    pub feedback: bool,
    /// Whether your shaders use nothing of the material but its colour. No other channel is then kept.
    pub color_only: bool,
    /// Zero.
    pub reserved: [u8; 6],
    /// What the layers may come to need. The cache then makes its pipeline and its channels at once. Default: null, with which
    /// the update that first needs another does, and drops every tile for a new channel.
    pub specialization: *const TexspriteSpecializationDesc,
}

// SAFETY: it holds numbers, flags and a pointer that may be null.
unsafe impl Growable for TexspriteCacheDesc {}

/// One instance of a surface, as one camera is about to see it.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteCacheViewDesc {
    pub struct_size: u32,
    /// Whether nearer surface has the greater depth. It matters only without perspective.
    pub reversed_depth: bool,
    /// Whether the backs of the triangles are drawn too.
    pub backs: bool,
    /// Whether the mesh is opaque, and what it hides of itself should get no tiles. The update then draws it on the CPU.
    pub occlusion: bool,
    /// Zero.
    pub reserved: u8,
    pub surface: TexspriteSurface,
    /// From the mesh's own space to clip space, column by column.
    pub to_clip: [f32; 16],
    /// The viewport's width and height, in pixels.
    pub size: [u32; 2],
    /// Where the vertices of a deformed mesh are. A stride of 0 is 12 bytes. Default: null, which is at rest.
    pub pose: *const f32,
    pub pose_count: usize,
    pub pose_stride: usize,
}

// SAFETY: it holds numbers, flags and a pointer that may be null.
unsafe impl Growable for TexspriteCacheViewDesc {}

/// A cache's descriptors, its memory, and how its last update went.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct TexspriteCacheState {
    pub struct_size: u32,
    /// By how many MIP levels everything is coarser than wanted, because the budget is too small. It is 0 if all fits.
    pub bias: f32,
    /// It never changes.
    pub descriptor_set_layout: VkDescriptorSetLayout,
    /// The set to bind in this frame. It is null before the first update.
    pub descriptor_set: VkDescriptorSet,
    /// Increases with each update that replaces a descriptor.
    pub descriptor_version: u64,
    /// Of device memory.
    pub bytes: u64,
    /// How many tiles the budget holds, how many are in use, and how many the views and the requests want.
    pub capacity: u64,
    pub used_tiles: u64,
    pub wanted_tiles: u64,
    /// The tiles that the update has filled, and their texels.
    pub filled_tiles: u64,
    pub filled_texels: u64,
    /// How many wanted tiles the fill limit has left for later updates, and how many are still fading in.
    pub waiting_tiles: u64,
    pub fading_tiles: u64,
    /// How many wanted cells have more sheets of surface than a cell may have tiles. Colour may pass between those sheets.
    pub crowded_cells: u64,
    /// As in TexspriteState.
    pub uploaded_bytes: u64,
    pub work: u64,
}

// SAFETY: it holds numbers and handles.
unsafe impl Growable for TexspriteCacheState {}

/// Runs `body` with a cache.
fn with_cache(
    context: TexspriteContext,
    cache: TexspriteCache,
    body: impl FnOnce(&mut Context, &mut Cache) -> Outcome,
) -> TexspriteResult {
    with(context, |context| {
        // The body needs the rest of the context too.
        let mut own = context.caches.remove(&cache.id).ok_or_else(|| stale("cache"))?;
        let outcome = body(context, &mut own);
        context.caches.insert(cache.id, own);
        outcome
    })
}

/// # Safety
/// The interface's contract.
unsafe fn layer_ids(context: &Context, layers: *const TexspriteLayer, count: usize) -> Outcome<Vec<LayerId>> {
    // SAFETY: as the caller promises.
    unsafe { slice("layers", layers, count) }?.iter().map(|layer| find(&context.layer_ids, "layer", layer.id)).collect()
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_cache_desc_init(desc: *mut TexspriteCacheDesc, size: usize) -> TexspriteResult {
    let CacheDesc { anisotropy, fill_limit, resolution, fade_updates, .. } = CacheDesc::default();
    let defaults = TexspriteCacheDesc { anisotropy, fill_limit, resolution, fade_updates, ..Default::default() };
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, defaults) })
}

/// Fills in the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_cache_view_desc_init(
    desc: *mut TexspriteCacheViewDesc,
    size: usize,
) -> TexspriteResult {
    let defaults = TexspriteCacheViewDesc { to_clip: Mat4::IDENTITY.to_cols_array(), ..Default::default() };
    // SAFETY: the interface's contract.
    call(|| unsafe { write("desc", desc, size, defaults) })
}

/// Makes a cache with no surfaces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_cache_add(
    context: TexspriteContext,
    desc: *const TexspriteCacheDesc,
    cache: *mut TexspriteCache,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with(context, |context| unsafe {
        let (desc, out) = (read("desc", desc)?, Out::new("cache", cache)?);
        let TexspriteCacheDesc { anisotropy, fill_limit, resolution, fade_updates, feedback, color_only, .. } = desc;
        let specialized =
            (!desc.specialization.is_null()).then(|| constants(context, read("specialization", desc.specialization)?));
        let (budget, constants) = ((desc.budget != 0).then_some(desc.budget), specialized.transpose()?);
        let desc = CacheDesc {
            budget,
            fill_limit,
            resolution,
            anisotropy,
            fade_updates,
            feedback,
            color_only,
            constants,
            ..Default::default()
        };
        let made = SurfaceCache::new(&context.store, &mut context.memory, &desc)?;
        let own = Cache { cache: made, surfaces: Default::default(), last_update: CacheStats::default() };
        out.set(TexspriteCache { id: register(&mut context.caches, own) });
        Ok(())
    })
}

/// Frees it, with its surfaces. The device must have finished every frame that used it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_cache_remove(context: TexspriteContext, cache: TexspriteCache) -> TexspriteResult {
    with(context, |context| {
        let mut own = context.caches.remove(&cache.id).ok_or_else(|| stale("cache"))?;
        // SAFETY: as the caller promises.
        unsafe { own.cache.destroy(&context.store, &mut context.memory) };
        Ok(())
    })
}

/// Says whether a layer suits a cache as it is now: it does not move, and depends on neither the viewer nor your own shader
/// code. A cache refuses the second kind, and fills the tiles of moving sprites again in every frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_layer_is_cacheable(
    context: TexspriteContext,
    layer: TexspriteLayer,
    is_cacheable: *mut bool,
) -> TexspriteResult {
    with(context, |context| {
        // SAFETY: the interface's contract.
        let out = unsafe { Out::new("is_cacheable", is_cacheable) }?;
        out.set(context.layers.get(find(&context.layer_ids, "layer", layer.id)?)?.is_cacheable());
        Ok(())
    })
}

/// Adds a mesh with its layers, from the bottom one up. All instances of it share its tiles. `index` is set to what the shader
/// passes to texsprite_lookup_cached, which it may do from the cache's next update on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_cache_add_surface(
    context: TexspriteContext,
    cache: TexspriteCache,
    mesh: TexspriteMesh,
    layers: *const TexspriteLayer,
    count: usize,
    surface: *mut TexspriteSurface,
    index: *mut u32,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with_cache(context, cache, |context, own| unsafe {
        let (surface, index) = (Out::new("surface", surface)?, Out::new("index", index)?);
        let (mesh, layers) = (find(&context.meshes, "mesh", mesh.id)?, layer_ids(context, layers, count)?);
        let id = own.cache.add_surface(&mut context.store, mesh, &layers)?;
        surface.set(TexspriteSurface { id: register(&mut own.surfaces, id) });
        index.set(id.index());
        Ok(())
    })
}

/// Gives a surface other layers. The next update starts to fill all of its tiles again, unless they are the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_cache_set_layers(
    context: TexspriteContext,
    cache: TexspriteCache,
    surface: TexspriteSurface,
    layers: *const TexspriteLayer,
    count: usize,
) -> TexspriteResult {
    with_cache(context, cache, |context, own| {
        // SAFETY: the interface's contract.
        let layers = unsafe { layer_ids(context, layers, count) }?;
        Ok(own.cache.set_layers(&mut context.store, find(&own.surfaces, "surface", surface.id)?, &layers)?)
    })
}

/// Frees a surface's tiles. Commands recorded before the cache's next update may still look it up.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_cache_remove_surface(
    context: TexspriteContext,
    cache: TexspriteCache,
    surface: TexspriteSurface,
) -> TexspriteResult {
    with_cache(context, cache, |_, own| {
        Ok(own.cache.remove_surface(own.surfaces.remove(&surface.id).ok_or_else(|| stale("surface"))?)?)
    })
}

/// Changes its fill_limit, as for a loading screen or a cut of the camera.
#[unsafe(no_mangle)]
pub extern "C" fn texsprite_cache_set_fill_limit(
    context: TexspriteContext,
    cache: TexspriteCache,
    texels: u64,
) -> TexspriteResult {
    with_cache(context, cache, |_, own| {
        own.cache.set_fill_limit(texels);
        Ok(())
    })
}

/// Call it after texsprite_record_update. It records what fills the tiles that edits have touched, and then those that the views
/// and the shaders' requests want, within the fill limit and the frame's work_limit. It may leave its own compute pipeline, sets
/// and push constants bound. If it fails, nothing was recorded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_cache_record_update(
    context: TexspriteContext,
    cache: TexspriteCache,
    frame: *const TexspriteFrameDesc,
    views: *const TexspriteCacheViewDesc,
    count: usize,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    with_cache(context, cache, |context, own| unsafe {
        let with_pose = |desc: TexspriteCacheViewDesc| {
            let pose = (!desc.pose.is_null()).then(|| vectors("pose", desc.pose, desc.pose_count, desc.pose_stride));
            Ok((desc, find(&own.surfaces, "surface", desc.surface.id)?, pose.transpose()?))
        };
        let descs: Vec<(TexspriteCacheViewDesc, SurfaceId, Option<Vec<Vec3>>)> =
            read_each("views", views, count)?.map(|desc| with_pose(desc?)).collect::<Outcome<_>>()?;
        let views = descs.iter().map(|(desc, surface, pose)| CacheView {
            reversed_depth: desc.reversed_depth,
            backs: desc.backs,
            occlusion: desc.occlusion,
            pose: pose.as_deref(),
            ..CacheView::new(*surface, Mat4::from_cols_array(&desc.to_clip), desc.size.into())
        });
        let mut frame = read("frame", frame)?.frame(&mut context.timers)?;
        own.last_update =
            own.cache.record_update(&mut context.store, &mut frame, &mut context.memory, &Vec::from_iter(views))?;
        Ok(())
    })
}

/// Gives its descriptors, its memory, and how its last update went. `size` is sizeof *state.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_cache_get_state(
    context: TexspriteContext,
    cache: TexspriteCache,
    state: *mut TexspriteCacheState,
    size: usize,
) -> TexspriteResult {
    with_cache(context, cache, |_, Cache { cache, last_update: stats, .. }| {
        let now = TexspriteCacheState {
            struct_size: 0,
            bias: stats.bias,
            descriptor_set_layout: cache.descriptor_set_layout(),
            descriptor_set: cache.descriptor_set(),
            descriptor_version: cache.descriptor_version(),
            bytes: cache.memory(),
            capacity: stats.capacity as u64,
            used_tiles: stats.used_tiles as u64,
            wanted_tiles: stats.wanted_tiles as u64,
            filled_tiles: stats.filled_tiles as u64,
            filled_texels: stats.filled_texels,
            waiting_tiles: stats.waiting_tiles as u64,
            fading_tiles: stats.fading_tiles as u64,
            crowded_cells: stats.crowded_cells as u64,
            uploaded_bytes: stats.uploaded_bytes as u64,
            work: stats.work,
        };
        // SAFETY: the interface's contract.
        unsafe { write("state", state, size, now) }
    })
}

/// As texsprite_get_layout_bindings, for a cache's descriptors. The shader defines `first` as TEXSPRITE_CACHE_BINDING.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_get_cache_layout_bindings(
    first: u32,
    stages: VkShaderStageFlags,
    count: *mut u32,
    bindings: *mut VkDescriptorSetLayoutBinding<'static>,
) -> TexspriteResult {
    // SAFETY: the interface's contract.
    call(|| unsafe { give_bindings(&SurfaceCache::layout_bindings(first, stages), count, bindings) })
}

/// Writes those bindings of such a set, which no pending command may use. They hold until the cache's descriptor version changes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn texsprite_cache_write_descriptors(
    context: TexspriteContext,
    cache: TexspriteCache,
    set: VkDescriptorSet,
    first: u32,
) -> TexspriteResult {
    with_cache(context, cache, |context, own| {
        if set.is_null() {
            return Err(null("set"));
        }
        // SAFETY: as the caller promises.
        Ok(unsafe { own.cache.write_descriptors(&context.store, set, first) }?)
    })
}
