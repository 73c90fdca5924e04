//! The store in someone else's engine.

use texsprite::Error;
use texsprite::ash::vk;
use texsprite::glam::{Vec3, Vec4, vec3, vec4};
use texsprite::sprites::{LayerOptions, NodeSize, Pattern, Patterns, SpriteLayer};

use crate::support::host::Host;
use crate::support::*;

#[test]
fn three_frames_stay_in_flight_while_every_pool_grows() {
    let (device, mut scene) = (device(), plane());
    let mut host = Host::new(&device);
    let mut layers: Vec<_> = (0..2)
        .map(|_| {
            (host.store.add_layer(), SpriteLayer::on_surface(scene.mesh.clone(), LayerOptions::default()).unwrap())
        })
        .collect();
    let place = |number: usize| vec3((number % 64) as f32 / 32.0 - 0.98, (number / 64) as f32 / 32.0 - 0.98, 0.0);
    let (mut placed, mut sets) = (Vec::new(), Vec::new());
    for frame in 0..40u32 {
        let color = Vec4::new(frame as f32 / 40.0, 1.0 - frame as f32 / 40.0, 0.5, 1.0);
        let pattern = scene
            .patterns
            .add(&frame.to_string(), Pattern::from_fn([1 + 5 * frame, 40].into(), |_| color).unwrap())
            .unwrap();
        for _ in 0..5 * frame + 1 {
            let (point, (id, layer)) = (place(placed.len()), &mut layers[placed.len() % 2]);
            placed.push((
                *id,
                point,
                color,
                layer.insert(&scene.patterns, flat(pattern, point.x, point.y, 0.012)).unwrap().id,
            ));
        }
        // Records that earlier frames still read are overwritten too.
        let (_, point, expected, sprite) = &mut placed[0];
        layers[0].1.update(&scene.patterns, *sprite, flat(pattern, point.x, point.y, 0.012)).unwrap();
        *expected = color;

        let mut probes: Vec<_> = placed.iter().map(|&(layer, point, color, _)| (layer, point, color)).collect();
        probes.extend(layers.iter().map(|(id, _)| (*id, place(placed.len()), Vec4::ZERO)));
        host.frame(&scene.patterns, layers.iter_mut().map(|(id, layer)| (*id, layer)).collect(), &probes).unwrap();
        sets.push(host.store.descriptor_version());
    }
    sets.dedup();
    assert!((8..40).contains(&sets.len()), "the pools grew {} times", sets.len());
    host.finish();
    device.close().unwrap();
}

#[test]
fn the_shader_tells_cells_apart_at_a_resolution_past_2_to_the_18() {
    let (device, mut scene) = (device(), plane());
    let square = builtin(&mut scene, "square");
    let mut host = Host::new(&device);
    for node_size in [NodeSize::Two, NodeSize::Four, NodeSize::Eight] {
        let mut options = LayerOptions::default();
        (options.node_size, options.max_overlap) = (node_size, 1);
        let (id, mut layer) = (host.store.add_layer(), SpriteLayer::in_bounds(scene.mesh.bounds(), options).unwrap());
        let (mut probes, step) = (Vec::new(), 2.0 / (1 << 19) as f32);
        for number in 0..16 {
            let (x, tint) = (0.7 + step * number as f32, vec4(number as f32 / 16.0, 0.0, 1.0, 1.0));
            layer.insert(&scene.patterns, flat(square, x, -0.3, 0.3 * step).with_tint(tint)).unwrap();
            probes.extend([(id, vec3(x, -0.3, 0.0), tint), (id, vec3(x + step / 2.0, -0.3, 0.0), Vec4::ZERO)]);
        }
        assert!(u64::from(node_size.side()).pow(layer.stats().depth) >= 1 << 18);
        probes.extend([Vec3::NAN, Vec3::INFINITY, Vec3::splat(-1e30)].map(|point| (id, point, Vec4::ZERO)));
        host.frame(&scene.patterns, vec![(id, &mut layer)], &probes).unwrap();
    }
    host.finish();
    device.close().unwrap();
}

#[test]
fn a_failed_update_leaves_the_previous_state_and_loses_no_edit() {
    let (device, mut scene) = (device(), plane());
    let square = builtin(&mut scene, "square");
    add_layer(&mut scene, LayerOptions::default(), &[flat(square, 0.0, 0.0, 0.5).with_tint(RED)]);
    let (mut host, layer) = (Host::new(&device), scene.layers[0].as_sprites_mut().unwrap());
    let [id, never_filled, removed] = [(); 3].map(|()| host.store.add_layer());
    host.store.remove_layer(removed).unwrap();
    host.frame(&scene.patterns, vec![(id, layer)], &[(id, Vec3::ZERO, RED), (never_filled, Vec3::ZERO, Vec4::ZERO)])
        .unwrap();

    for _ in 0..50 {
        layer.insert(&scene.patterns, flat(square, 0.0, 0.0, 0.1).with_tint(GREEN)).unwrap();
    }
    let mut copy = layer.clone();
    let failed = host.frame(&scene.patterns, vec![(id, layer), (removed, &mut copy)], &[(id, Vec3::ZERO, RED)]);
    assert!(matches!(failed, Err(Error::StaleHandle)));
    assert!(host.frame(&Patterns::new(), vec![], &[(id, Vec3::ZERO, RED)]).is_err());
    host.frame(&scene.patterns, vec![(id, layer)], &[(id, Vec3::ZERO, GREEN)]).unwrap();
    // A layer that the place has never held is sent whole, although little of it is dirty.
    host.frame(&scene.patterns, vec![(never_filled, layer)], &[(never_filled, vec3(0.3, 0.0, 0.0), RED)]).unwrap();
    host.finish();
    device.close().unwrap();
}

#[test]
fn validation_reports_a_leak_and_a_missing_barrier() {
    let owner = device();
    let device = owner.store_desc().device;
    // SAFETY: the commands are never submitted, and a leak is not undefined behaviour.
    unsafe {
        let info = vk::BufferCreateInfo::default().size(64).usage(vk::BufferUsageFlags::TRANSFER_DST);
        let buffer = device.create_buffer(&info, None).unwrap();
        let needs = device.get_buffer_memory_requirements(buffer);
        let request = vk::MemoryAllocateInfo::default()
            .allocation_size(needs.size)
            .memory_type_index(needs.memory_type_bits.trailing_zeros());
        device.bind_buffer_memory(buffer, device.allocate_memory(&request, None).unwrap(), 0).unwrap();
        let pool = device
            .create_command_pool(&vk::CommandPoolCreateInfo::default().queue_family_index(owner.queue_family()), None)
            .unwrap();
        let request = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
        let commands = device.allocate_command_buffers(&request).unwrap()[0];
        device.begin_command_buffer(commands, &Default::default()).unwrap();
        (0..2).for_each(|value| device.cmd_fill_buffer(commands, buffer, 0, 64, value));
        device.destroy_command_pool(pool, None);
    }
    let messages = owner.close().unwrap_err().to_string();
    assert!(messages.contains("SYNC-HAZARD") && messages.contains("not been destroyed"), "{messages}");
}
