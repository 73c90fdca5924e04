//! What the store asks of the host's device, as seen through the function table that it is given.

use std::alloc::Layout;
use std::collections::BTreeMap;
use std::ffi::c_void;
use std::sync::Mutex;

use texsprite::ash::{self, vk};
use texsprite::glam::Vec3;
use texsprite::gpu::{Store, StoreDesc};
use texsprite::scene::Scene;
use texsprite::sprites::{LayerOptions, Sprite};

use crate::support::host::Host;
use crate::support::watch::{CALLS, Calls, watched};
use crate::support::*;

/// Enough small sprites that both passes of the MIP levels run, under a white square at the origin.
fn crowd(scene: &mut Scene) -> Vec<Sprite> {
    let mut sprites = crate::filtering::confetti(scene, "square", 400, 0.02);
    sprites.push(flat(builtin(scene, "square"), 0.0, 0.0, 0.5));
    sprites
}

#[test]
fn the_store_never_submits_or_waits_and_keeps_to_the_hosts_cache_and_queue() {
    let (owner, mut scene) = (device(), plane());
    let StoreDesc { instance, physical_device, device, .. } = owner.store_desc();
    // SAFETY: the device is alive.
    let (watched, cache) =
        (watched(&owner), unsafe { device.create_pipeline_cache(&Default::default(), None) }.unwrap());
    let (mut desc, families) = (StoreDesc::new(instance, physical_device, &watched), [owner.queue_family(); 2]);
    (desc.pipeline_cache, desc.debug_utils_enabled, desc.queue_families) = (cache, true, &families);
    let mut host = Host::with(&owner, &desc, None);

    let mut sprites = crowd(&mut scene);
    sprites.last_mut().unwrap().animation.spin_degrees_per_second = 10.0;
    add_layer(&mut scene, LayerOptions::default(), &sprites);
    let id = host.store.add_layer();
    for graphics in [false, true] {
        let update = host.frame_by(&[(id, Vec3::ZERO, WHITE)], |store, frame, allocator| {
            (frame.graphics, frame.time) = (graphics, f64::from(graphics));
            // SAFETY: the frame is as its fields say, and the allocator is the store's.
            unsafe {
                store.record_update(
                    frame,
                    allocator,
                    &scene.patterns,
                    [(id, scene.layers[0].as_sprites_mut().unwrap())],
                )
            }
        });
        assert_eq!(update.unwrap().animated_sprites, 1);
        let Calls { stages, pipelines, .. } = CALLS.take();
        assert!(stages.contains(vk::PipelineStageFlags::COMPUTE_SHADER));
        assert_eq!(stages.contains(vk::PipelineStageFlags::FRAGMENT_SHADER), graphics);
        assert_eq!(pipelines, vec![cache; if graphics { 0 } else { 3 }]);
    }

    desc.queue_families = &[0, 99];
    // SAFETY: the handles belong together, and the cache is used no more.
    unsafe {
        assert!(Store::new(&desc, &mut host.allocator).err().unwrap().to_string().contains("queue_families"));
        host.finish();
        device.destroy_pipeline_cache(cache, None);
    }
    owner.close().unwrap();
}

#[test]
fn a_debugger_sees_the_names_of_what_the_store_makes() {
    let (owner, mut scene) = (device(), plane());
    let mut host = Host::with(&owner, &owner.store_desc(), None);
    let sprites = crowd(&mut scene);
    add_layer(&mut scene, LayerOptions::default(), &sprites);
    let id = host.store.add_layer();
    host.frame(&scene.patterns, vec![(id, scene.layers[0].as_sprites_mut().unwrap())], &[(id, Vec3::ZERO, WHITE)])
        .unwrap();
    host.flush();
    // Validation lists what leaks by name.
    std::mem::forget(host);
    let messages = owner.close().unwrap_err().to_string();
    for name in ["trees and sprites", "pattern atlas", "staging", "filter", "store"] {
        assert!(messages.contains(&format!("texsprite {name}")), "{name}");
    }
}

/// The host allocations that are live, and how many there have been.
static LIVE: Mutex<(BTreeMap<usize, Layout>, usize)> = Mutex::new((BTreeMap::new(), 0));

unsafe extern "system" fn allocate(
    _: *mut c_void,
    size: usize,
    alignment: usize,
    _: vk::SystemAllocationScope,
) -> *mut c_void {
    let (layout, mut live) = (Layout::from_size_align(size.max(1), alignment).unwrap(), LIVE.lock().unwrap());
    // SAFETY: the size is not zero.
    let memory = unsafe { std::alloc::alloc(layout) };
    live.0.insert(memory as usize, layout);
    live.1 += 1;
    memory.cast()
}

unsafe extern "system" fn reallocate(
    user: *mut c_void,
    old: *mut c_void,
    size: usize,
    alignment: usize,
    scope: vk::SystemAllocationScope,
) -> *mut c_void {
    let kept = LIVE.lock().unwrap().0.get(&(old as usize)).map_or(0, |layout| layout.size().min(size));
    // SAFETY: both are live, and at least that large.
    unsafe {
        let new = allocate(user, size, alignment, scope);
        if kept > 0 {
            new.copy_from(old, kept);
        }
        free(user, old);
        new
    }
}

unsafe extern "system" fn free(_: *mut c_void, memory: *mut c_void) {
    if !memory.is_null() {
        // SAFETY: it came from `allocate`, with that layout.
        unsafe { std::alloc::dealloc(memory.cast(), LIVE.lock().unwrap().0.remove(&(memory as usize)).unwrap()) };
    }
}

/// Validation also checks that each object is destroyed as it was made.
#[test]
fn the_hosts_callbacks_make_and_destroy_every_object() {
    let (owner, mut scene) = (device(), plane());
    let callbacks =
        vk::AllocationCallbacks::default().pfn_allocation(Some(allocate)).pfn_reallocation(Some(reallocate));
    let mut host = Host::with(&owner, &owner.store_desc(), Some(callbacks.pfn_free(Some(free))));
    let sprites = crowd(&mut scene);
    add_layer(&mut scene, LayerOptions::default(), &sprites);
    let id = host.store.add_layer();
    host.frame(&scene.patterns, vec![(id, scene.layers[0].as_sprites_mut().unwrap())], &[(id, Vec3::ZERO, WHITE)])
        .unwrap();
    host.finish();
    owner.close().unwrap();
    let live = LIVE.lock().unwrap();
    assert!(live.0.is_empty() && live.1 >= 10, "{live:?}");
}

#[test]
fn an_instance_of_vulkan_1_0_is_refused_by_name() {
    let owner = device();
    // SAFETY: plain creation calls, and everything is destroyed unused.
    unsafe {
        let entry = ash::Entry::load().unwrap();
        let instance = entry.create_instance(&Default::default(), None).unwrap();
        let physical_device = instance.enumerate_physical_devices().unwrap()[owner.info().index];
        let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
        let info = vk::DeviceCreateInfo::default().queue_create_infos(&queues);
        let device = instance.create_device(physical_device, &info, None).unwrap();
        let desc = StoreDesc::new(&instance, physical_device, &device);
        let message = Store::new(&desc, &mut owner.allocator().unwrap()).err().unwrap().to_string();
        assert!(message.contains("the instance was created for Vulkan 1.0"), "{message}");
        device.destroy_device(None);
        instance.destroy_instance(None);
    }
}
