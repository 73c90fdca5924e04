//! Lookups in other stages: the barriers that cover them, a ray cone's footprint, and shaders of another version.
//! scripts/test-rays runs the stages themselves, which need a newer driver.

use texsprite::ash::vk::{PipelineStageFlags, ShaderStageFlags};
use texsprite::glam::{Mat4, Vec3, vec3};
use texsprite::gpu::{Layers, Store, StoreDesc, check_shader};
use texsprite::scene::{Camera, Projection};
use texsprite::sprites::{LayerOptions, Scatter};

use crate::support::host::Host;
use crate::support::watch::{CALLS, watched};
use crate::support::*;

#[test]
fn barriers_cover_every_stage_unless_the_host_names_its_own() {
    let (owner, mut scene) = (device(), plane());
    let (StoreDesc { instance, physical_device, .. }, watched) = (owner.store_desc(), watched(&owner));
    let mut sprite = flat(builtin(&mut scene, "square"), 0.0, 0.0, 0.5);
    sprite.animation.spin_degrees_per_second = 1.0;
    let (all, vertex) = (PipelineStageFlags::ALL_COMMANDS, PipelineStageFlags::VERTEX_SHADER);
    let cases = [
        (None, true, all),
        (Some(ShaderStageFlags::VERTEX), true, vertex),
        (Some(ShaderStageFlags::VERTEX), false, PipelineStageFlags::empty()),
        (Some(ShaderStageFlags::FRAGMENT), true, PipelineStageFlags::empty()),
        (Some(ShaderStageFlags::ALL_GRAPHICS), true, all),
    ];
    let mut desc = StoreDesc::new(instance, physical_device, &watched);
    for (stages, graphics, expected) in cases {
        desc.lookup_stages = stages;
        let (mut host, mut layers) = (Host::with(&owner, &desc, None), Layers::new());
        add_layer(&mut scene, LayerOptions::default(), &[sprite]);
        let id = layers.insert(&mut host.store, scene.layers.remove(0));
        CALLS.take();
        let update = host.frame_by(&[(id, Vec3::ZERO, WHITE)], |store, frame, allocator| {
            (frame.graphics, frame.filter) = (graphics, false);
            // SAFETY: the frame is as its fields say, and the allocator is the store's.
            unsafe { layers.record_update(store, frame, allocator, &scene.patterns) }
        });
        update.unwrap();
        assert_eq!(CALLS.take().stages & (all | vertex), expected, "{stages:?}");
        host.finish();
    }
    desc.lookup_stages = Some(ShaderStageFlags::from_raw(1 << 29));
    // SAFETY: the handles belong together.
    let refused = unsafe { Store::new(&desc, &mut owner.allocator().unwrap()) };
    assert!(refused.err().unwrap().to_string().contains("lookup_stages"));
    owner.close().unwrap();
}

#[test]
fn slow_a_ray_cone_filters_a_slanted_and_stretched_floor_as_well_as_derivatives_do() {
    let (mut scene, size) = (plane(), [160, 120]);
    let (checker, mut scatter) = (builtin(&mut scene, "checker"), Scatter::new(400));
    scatter.coverage = 0.7;
    let sprites = scatter.place(&scene.mesh, &scene.patterns, &[checker]).unwrap();
    add_layer(&mut scene, LayerOptions::default(), &sprites);
    scene.instances = vec![Mat4::from_scale(vec3(1.0, 3.0, 1.0)).into()];
    scene.camera = Some(Camera::new(vec3(0.0, -3.2, 0.5), vec3(0.0, -1.5, 0.0), Projection::Perspective(35.0)));
    let cone = with_options(&shaded_by("tests/cone.frag", size), |renderer| renderer.render(&mut scene).unwrap());
    let (raster, truth) = (draw(&mut scene, size), supersampled(&mut scene, size, 6));
    assert_psnr("a cone against derivatives", &cone, &raster, 33.0);
    assert_psnr("a cone against the truth", &cone, &truth, psnr(&raster, &truth) - 1.0);
}

#[test]
fn a_shader_of_another_version_or_of_none_is_told_apart() {
    const OP_SPEC_CONSTANT: u32 = 4 << 16 | 50;
    let words = |name: &'static str| -> Vec<u32> { bytemuck::pod_collect_to_vec(shader(name)) };
    for name in ["tests/probe.comp", "tests/orbit.comp", "tests/spawner.comp"] {
        let mut code = words(name);
        check_shader(&code).unwrap();
        for place in 0..code.len() - 3 {
            code[place + 3] ^= u32::from(code[place] == OP_SPEC_CONSTANT);
        }
        assert!(check_shader(&code).unwrap_err().to_string().contains("another version"), "{name}");
    }
    assert!(check_shader(&words("stats/any.vert")).unwrap_err().to_string().contains("no version"));
    assert!(check_shader(&words("tests/probe.comp")[..6]).unwrap_err().to_string().contains("not SPIR-V"));
}
