//! The renderer's surface cache: the layers that it holds, and filling it before a frame is drawn.

use std::sync::Arc;

use glam::{Mat4, UVec2};

use super::pacer::Pacer;
use super::variant::Variant;
use super::view::{View, drawn_pose};
use crate::Result;
use crate::gpu::{CacheDesc, CacheStats, CacheView, DeviceAllocator, Frame, LayerId, Store, SurfaceCache, SurfaceId};
use crate::scene::Scene;
use crate::surface::Mesh;

/// A submission fills at most this many texels, which bounds its staging memory.
const FILL_LIMIT: u64 = 1 << 20;

/// What the fragment stage has in all: the store's, the materials' and the cache's. Vulkan guarantees only 16 of each.
const SAMPLERS: u32 = 17;
const SAMPLED_IMAGES: u32 = 20;

pub(super) fn check_limits(limits: &ash::vk::PhysicalDeviceLimits) -> Result<()> {
    let (samplers, images) = (limits.max_per_stage_descriptor_samplers, limits.max_per_stage_descriptor_sampled_images);
    if samplers < SAMPLERS || images < SAMPLED_IMAGES {
        return Err(crate::Error::Limit(format!(
            "the renderer needs {SAMPLERS} samplers and {SAMPLED_IMAGES} sampled images in a stage for a surface cache, and this \
             device has {samplers} and {images}"
        )));
    }
    Ok(())
}

/// How many of a scene's layers a cache holds, from the bottom one up. The rest are looked up live, over it.
pub(super) fn cached_layers(scene: &Scene) -> usize {
    // Slices are no surface.
    if scene.slicing.is_some() { 0 } else { scene.layers.iter().take_while(|layer| layer.is_cacheable()).count() }
}

pub(super) struct SceneCache {
    pub(super) cache: SurfaceCache,
    /// Those of the last frame, if that used it.
    pub(super) stats: Option<CacheStats>,
    color_only: bool,
    surface: Option<(Arc<Mesh>, SurfaceId)>,
}

/// What filling uses of its renderer.
pub(super) struct Filler<'a> {
    pub(super) store: &'a mut Store,
    pub(super) allocator: &'a mut dyn DeviceAllocator,
    /// Those that the cache holds.
    pub(super) layers: &'a [LayerId],
    pub(super) frame: &'a mut u64,
    /// Whether an update of the store is recorded, and may never run.
    pub(super) update_lost: &'a mut bool,
    pub(super) size: UVec2,
}

impl SceneCache {
    /// Whether it has the channels that a variant draws, and no more.
    pub(super) fn suits(&self, variant: &Variant) -> bool {
        self.color_only != variant.needs_maps
    }

    /// Makes a cache, unless there is one that suits.
    ///
    /// # Safety
    /// No frame is in flight, and the allocator is the store's.
    pub(super) unsafe fn renew<'a>(
        place: &'a mut Option<Self>,
        desc: &CacheDesc,
        (store, allocator): (&Store, &mut dyn DeviceAllocator),
        variant: &Variant,
    ) -> Result<&'a mut Self> {
        if let Some(mut old) = place.take_if(|own| !own.suits(variant)) {
            // SAFETY: as the caller promises.
            unsafe { old.cache.destroy(store, allocator) };
        }
        let color_only = !variant.needs_maps;
        let own = match place.take() {
            Some(kept) => kept,
            None => {
                let desc = CacheDesc {
                    fill_limit: FILL_LIMIT,
                    fade_updates: 0,
                    feedback: false,
                    color_only,
                    is_repeatable: true,
                    ..desc.clone()
                };
                // SAFETY: as the caller promises.
                let cache = unsafe { SurfaceCache::new(store, allocator, &desc) }?;
                Self { cache, stats: None, color_only, surface: None }
            }
        };
        Ok(place.insert(own))
    }

    /// What the shader looks up, once it has been filled.
    pub(super) fn surface_index(&self) -> u32 {
        self.surface.as_ref().map_or(0, |(_, id)| id.index())
    }

    /// Gives the cache the scene's mesh and its layers.
    fn surface(&mut self, store: &mut Store, mesh: &Arc<Mesh>, layers: &[LayerId]) -> Result<SurfaceId> {
        if let Some((_, id)) = self.surface.take_if(|(own, _)| !Arc::ptr_eq(own, mesh)) {
            self.cache.remove_surface(id)?;
        }
        let id = match &self.surface {
            Some((_, id)) => self.cache.set_layers(store, *id, layers).map(|()| *id)?,
            None => self.cache.add_surface(store, mesh.clone(), layers)?,
        };
        Ok(self.surface.insert((mesh.clone(), id)).1)
    }

    /// Fills every tile that the view wants. The last of the updates is left recorded, but not submitted.
    ///
    /// # Safety
    /// As for [`Pacer`]. It is recording after the store's update, no frame is in flight, and the allocator is the store's.
    pub(super) unsafe fn fill(
        &mut self,
        pacer: &mut Pacer<'_>,
        filler: Filler<'_>,
        scene: &Scene,
        view: &View,
    ) -> Result<()> {
        let Filler { store, allocator, layers, frame, update_lost, size } = filler;
        let view_of = |surface: SurfaceId, to_clip: Mat4| CacheView {
            reversed_depth: true,
            pose: drawn_pose(scene),
            occlusion: !scene.has_holes() && !scene.posed_look.mirrors_any(),
            either_side: scene.posed_look.mirrors_any(),
            ..CacheView::new(surface, to_clip, size)
        };
        let mut total = CacheStats::default();
        loop {
            let mut own_frame = Frame::new(*frame, pacer.commands.buffer);
            (own_frame.work_limit, own_frame.timer) = (pacer.limit, pacer.timer.as_deref_mut());
            let recorded = self.surface(store, &scene.mesh, layers).and_then(|surface| {
                let views = Vec::from_iter(view.cache_to_clips.iter().map(|&to_clip| view_of(surface, to_clip)));
                // SAFETY: as the caller promises.
                unsafe { self.cache.record_update(store, &mut own_frame, allocator, &views) }
            });
            if let Ok(stats) = recorded {
                pacer.spend(stats.work);
                total = total.followed_by(stats);
                if stats.waiting_tiles == 0 {
                    self.stats = Some(total);
                    return Ok(());
                }
            }
            // SAFETY: as the caller promises, and the frame is done after the flush.
            unsafe {
                pacer.flush()?;
                store.frames_done(*frame, allocator);
            }
            *frame += 1;
            // The store's update has run by now, so the renderer can go on after this.
            recorded.inspect_err(|_| *update_lost = false)?;
        }
    }
}
