//! Sprite layers, and the mistakes that a caller can make.

use super::*;

/// # Safety
/// The context is alive, and has the pattern of `plain`.
unsafe fn check_parts(context: TexspriteContext, plain: TexspriteSpriteDesc) {
    let (positions, indices) =
        ([[0.0f32; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]], [0u32, 1, 2, 0, 3, 1]);
    let (numbers, mut mesh, mut layer) = ([0u32, 7], TexspriteMesh::default(), TexspriteLayer::default());
    // SAFETY: every pointer is valid.
    unsafe {
        let mut desc = defaults(texsprite_mesh_desc_init);
        (desc.positions, desc.vertex_count) = (positions.as_ptr().cast(), 4);
        (desc.indices, desc.index_count, desc.parts) = (indices.as_ptr(), 6, numbers.as_ptr());
        assert_eq!(texsprite_mesh_add(context, &desc, &mut mesh), Ok);
        let [floor, wall] = numbers.map(|number| {
            let mut parts = TexspriteParts::default();
            assert_eq!(texsprite_mesh_parts(context, mesh, &number, 1, &mut parts), Ok);
            parts
        });
        assert_fails(texsprite_mesh_parts(context, mesh, [0, 8].as_ptr(), 2, &mut Default::default()), Invalid, "8");

        let options = TexspriteSpriteLayerDesc { mesh, ..defaults(texsprite_sprite_layer_desc_init) };
        assert_eq!(texsprite_sprite_layer_add(context, &options, &mut layer, &mut 0), Ok);
        for (parts, expected) in [(floor, true), (wall, false)] {
            let (l, h, n) = ([0.1, 0.0, 0.0], [0.0, 0.1, 0.0], [0.0, 0.0, 0.1]);
            let (desc, mut sprite) =
                (TexspriteSpriteDesc { center: [0.3, 0.3, 0.0], l, h, n, parts, ..plain }, Default::default());
            assert_eq!(texsprite_sprite_add(context, layer, &desc, &mut sprite), Ok);
            let mut touches = !expected;
            assert_eq!(texsprite_sprite_touches_surface(context, sprite, &mut touches), Ok);
            assert_eq!(touches, expected);
        }

        let stroke =
            TexspriteStrokeDesc { radius: 1.0, parts: wall, connected: true, ..defaults(texsprite_stroke_desc_init) };
        for separate_parts in [TexspriteSeparateParts::Automatic as u32, TexspriteSeparateParts::Off as u32] {
            let desc =
                TexspriteOctreeDesc { mesh, resolution: 4, separate_parts, ..defaults(texsprite_octree_desc_init) };
            assert_eq!(texsprite_octree_add(context, &desc, &mut layer, &mut 0), Ok);
            match texsprite_octree_paint(context, layer, &stroke, null_mut()) {
                result if separate_parts == 0 => assert_eq!(result, Ok),
                result => assert_fails(result, Invalid, "separate_parts"),
            }
        }
    }
}

/// `open` is a layer that allows every feature, and holds only sprites like `plain`.
///
/// # Safety
/// The context is alive.
unsafe fn check_specialization(context: TexspriteContext, open: TexspriteLayer, plain: TexspriteSpriteDesc) {
    use crate::abi::store::{FEATURES, Feature};

    let (mut options, mut strict) = (defaults(texsprite_sprite_layer_desc_init), TexspriteLayer::default());
    (options.bounds_max, options.features) = ([1.0; 3], TexspriteFeature::Masks as u32);
    // SAFETY: every pointer is valid, and an answer is read before the next.
    unsafe {
        let specialized = |desc: &TexspriteSpecializationDesc| {
            let mut info = ash::vk::SpecializationInfo::default();
            assert_eq!(texsprite_specialize(context, desc, &mut info), Ok);
            let entries = std::slice::from_raw_parts(info.p_map_entries, info.map_entry_count as usize);
            let offset = entries.iter().find(|entry| entry.constant_id == FEATURES).unwrap().offset;
            Feature::from_bits_truncate(info.p_data.byte_add(offset as usize).cast::<u32>().read())
        };
        assert_eq!(texsprite_sprite_layer_add(context, &options, &mut strict, &mut 0), Ok);
        let of = |layers: &TexspriteLayer| TexspriteSpecializationDesc {
            layers,
            layer_count: 1,
            ..defaults(texsprite_specialization_desc_init)
        };
        assert_eq!(specialized(&of(&open)), Feature::all(), "a later sprite may have any feature");
        assert_eq!(specialized(&of(&strict)), Feature::DETAILS | Feature::CONDITIONAL_VISIBILITY);
        assert_eq!(
            specialized(&TexspriteSpecializationDesc { only_features: TexspriteFeature::Orm as u32, ..of(&open) }),
            Feature::ORM
        );

        let first_release_without_fades = TexspriteFeature::All as u32 & !0x7f0;
        assert!(
            !specialized(&TexspriteSpecializationDesc { only_features: first_release_without_fades, ..of(&open) })
                .contains(Feature::DETAILS)
        );
        check_parts(context, plain);

        let part = TexspriteSpriteDesc { region: [0.0, 0.0, 0.5, 0.5], ..plain };
        assert_fails(texsprite_sprite_add(context, strict, &part, null_mut()), Invalid, "regions");
        assert_eq!(texsprite_sprite_add(context, strict, &TexspriteSpriteDesc { mask: 1, ..plain }, null_mut()), Ok);
        let mut features = 0;
        assert_eq!(texsprite_layer_get_features(context, strict, &mut features), Ok);
        assert_eq!(features, TexspriteFeature::Masks as u32 | TexspriteFeature::Fades as u32);
        for (pixel, expected) in [(0.001, false), (0.5, true)] {
            let mut needed = !expected;
            assert_eq!(texsprite_layer_needs_filter(context, open, pixel, &mut needed), Ok);
            assert_eq!(needed, expected, "for a pixel of {pixel}");
        }
        let (mut bytes, mut coarse) = (1, true);
        assert_eq!(texsprite_layer_filter_memory(context, open, &mut bytes, &mut coarse), Ok);
        assert_eq!((bytes, coarse), (0, false), "no update has asked for its MIP levels");
        assert_eq!(texsprite_layer_prepare_filter(context, strict, 0), Ok);
        assert_eq!(texsprite_layer_filter_memory(context, strict, &mut bytes, &mut coarse), Ok);
        assert!(bytes > 0, "its one sprite has a list");
        assert_eq!(texsprite_make_pipelines(context, &of(&strict)), Ok);

        let mut code: Vec<u32> = bytemuck::pod_collect_to_vec(crate::gpu::spirv!("reduce.comp"));
        let (whole, mut size) = (size_of_val(&*code), size_of_val(&*code));
        assert_fails(
            texsprite_freeze_shader(context, &of(&strict), code[1..].as_mut_ptr(), &mut 40),
            Invalid,
            "SPIR-V",
        );
        assert_eq!(texsprite_freeze_shader(context, &of(&strict), code.as_mut_ptr(), &mut size), Ok);
        assert_eq!(size, whole - 16, "only the constant's decoration goes");
    }
}

#[test]
fn mistakes_get_a_code_and_a_message_and_a_panic_stays_inside() {
    let device = Device::new(&DeviceOptions { validate: true, ..Default::default() }).unwrap();
    let (mut desc, handles) = (defaults(texsprite_context_desc_init), device.store_desc());
    let [mut context, mut other] = [TexspriteContext::default(); 2];
    // SAFETY: every pointer is null or valid, and nothing is recorded.
    unsafe {
        let entry = ash::Entry::load().unwrap();
        assert_fails(texsprite_context_create(&desc, &mut context), NullPointer, "get_instance_proc_addr");
        desc.get_instance_proc_addr = Some(entry.static_fn().get_instance_proc_addr);
        (desc.instance, desc.physical_device) = (handles.instance.handle(), handles.physical_device);
        assert_fails(texsprite_context_create(&desc, &mut context), NullPointer, "device");
        desc.device = handles.device.handle();
        let not_spirv = TexspriteContextDesc { animation_shader: b"text".as_ptr(), animation_shader_size: 4, ..desc };
        assert_fails(texsprite_context_create(&not_spirv, &mut context), Invalid, "SPIR-V");
        assert_fails(
            texsprite_context_create(&TexspriteContextDesc { struct_size: 0, ..desc }, &mut context),
            Invalid,
            "struct_size",
        );
        assert_eq!(
            [texsprite_context_create(&desc, &mut context), texsprite_context_create(&desc, &mut other)],
            [Ok; 2]
        );

        let (mut image, mut pattern, white) =
            (defaults(texsprite_pattern_desc_init), TexspritePattern::default(), [255; 4]);
        image.color = TexspriteImage { rgba: null(), width: 1, height: 1 };
        assert_fails(texsprite_pattern_add(context, &image, &mut pattern), NullPointer, "color");
        image.color.rgba = white.as_ptr();
        assert_fails(texsprite_pattern_add(context, &image, null_mut()), NullPointer, "pattern");
        assert_eq!(texsprite_pattern_add(context, &image, &mut pattern), Ok);
        assert_fails(texsprite_flipbook_add(other, &pattern, 1, &mut Default::default()), StaleHandle, "pattern");

        let (corners, indices) =
            ([[0.0, 0.0, 0.0, 9.0], [1.0, 0.0, 0.0, 9.0], [0.0, 1.0, 0.0, 9.0f32]], [0, 1, 2, 0, 1, 3]);
        let (mut shape, mut options) = (defaults(texsprite_mesh_desc_init), defaults(texsprite_sprite_layer_desc_init));
        (shape.positions, shape.vertex_count, shape.vertex_stride) = (corners.as_ptr().cast(), 3, 16);
        (shape.indices, shape.index_count, shape.normals) = (indices.as_ptr(), 6, shape.positions);
        assert_fails(texsprite_mesh_add(context, &shape, &mut options.mesh), Invalid, "triangle 1");
        (shape.index_count, shape.normals) = (3, null());
        assert_eq!(texsprite_mesh_add(context, &shape, &mut options.mesh), Ok);
        let mut layer = TexspriteLayer::default();
        assert_fails(
            texsprite_sprite_layer_add(context, &TexspriteSpriteLayerDesc { blend: 6, ..options }, &mut layer, &mut 0),
            Invalid,
            "blend is 6",
        );
        (options.overflow, options.max_overlap, options.rigid) = (TexspriteOverflow::DiscardWeakest as u32, 1, true);
        assert_eq!(
            [
                texsprite_sprite_layer_add(context, &options, &mut layer, &mut 0),
                texsprite_mesh_remove(context, options.mesh)
            ],
            [Ok; 2]
        );
        assert_fails(texsprite_mesh_remove(context, options.mesh), StaleHandle, "mesh");
        assert_fails(texsprite_layer_set_pose(context, layer, shape.positions, 2, 16), Invalid, "2 vertices");

        let mut sprite = TexspriteSpriteDesc { pattern, ..defaults(texsprite_sprite_desc_init) };
        assert_fails(texsprite_sprite_add(context, layer, &sprite, null_mut()), Invalid, "flat");
        assert_eq!(
            texsprite_sprite_desc_face(&mut sprite, [0.2, 0.2, 0.0].as_ptr(), [0.0, 0.0, 1.0].as_ptr(), 0.1, 0.0),
            Ok
        );
        let (mut both, mut gone) = ([TexspriteSprite::default(); 2], [TexspriteSprite::default(); 2]);
        assert_eq!(texsprite_sprite_add_all(context, layer, [sprite; 2].as_ptr(), 2, both.as_mut_ptr()), Ok);
        gone.iter_mut().for_each(|gone| assert_eq!(texsprite_take_discarded(context, gone), Ok));
        assert_eq!(gone.map(|gone| gone.id), [both[0].id, 0]);
        check_specialization(context, layer, sprite);
        assert_fails(texsprite_sprite_remove(context, both[0]), StaleHandle, "sprite");
        assert_fails(
            texsprite_sprite_update(context, both[1], &TexspriteSpriteDesc { pulse_amplitude: 2.0, ..sprite }),
            Invalid,
            "pulse",
        );
        assert_eq!(
            [texsprite_sprite_update(context, both[1], &sprite), texsprite_layer_remove(context, layer)],
            [Ok; 2]
        );
        assert_fails(texsprite_sprite_update(context, both[1], &sprite), StaleHandle, "sprite");
        assert_fails(
            texsprite_get_specialization(context, &layer, 1, 0, &mut Default::default()),
            StaleHandle,
            "layer",
        );
        assert_fails(texsprite_get_specialization(context, &layer, 0, 4, &mut Default::default()), Invalid, "flags");
        assert_fails(texsprite_record_update(context, &defaults(texsprite_frame_desc_init)), NullPointer, "commands");
        assert_fails(texsprite_frames_done(context, 1u64.wrapping_sub(3)), Invalid, "wrapped");
        assert_fails(texsprite_write_descriptors(context, Default::default(), 0), NullPointer, "set");

        let (mut count, mut bindings, mut text, mut length) = (4, [Default::default(); 4], null(), 0);
        assert_eq!(texsprite_get_layout_bindings(5, Default::default(), &mut count, bindings.as_mut_ptr()), Ok);
        assert_eq!(bindings.map(|binding| binding.binding), [5, 6, 7, 8]);
        assert_fails(
            texsprite_get_layout_bindings(5, Default::default(), &mut 3, bindings.as_mut_ptr()),
            Invalid,
            "count is 3",
        );
        assert!(texsprite_get_glsl(c"texsprite/sprites.glsl".as_ptr(), &mut text, &mut length) == Ok && length > 1000);
        for path in [c"texsprite/hlsl/sprites.hlsli", c"texsprite\\hlsl/sprites.hlsli"] {
            assert_eq!(texsprite_get_hlsl(path.as_ptr(), &mut text, &mut length), Ok);
            assert!(
                std::slice::from_raw_parts(text.cast::<u8>(), length)
                    .starts_with(b"// Generated from texsprite/sprites.glsl")
            );
        }
        assert_fails(texsprite_get_glsl(c"sprites.h".as_ptr(), &mut text, &mut length), Invalid, "sprites.h");

        assert_fails(with(other, |_| panic!("on purpose")), Internal, "on purpose");
        assert_fails(texsprite_frames_done(other, 0), Internal, "destroy");
        assert_eq!([context, other].map(|context| texsprite_context_destroy(context)), [Ok; 2]);
        assert_fails(texsprite_context_destroy(context), StaleHandle, "context");
        assert_fails(texsprite_frames_done(TexspriteContext::default(), 0), StaleHandle, "context");
    }
    device.close().unwrap();
}
