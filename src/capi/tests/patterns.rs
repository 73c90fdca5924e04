//! Patterns of every kind, and their lives.

use ash::vk;

use super::*;
use crate::gpu::factory::Factory;
use crate::render::Submitter;

#[test]
fn patterns_of_every_kind_are_added_replaced_uploaded_and_removed() {
    let device = Device::new(&DeviceOptions { validate: true, ..Default::default() }).unwrap();
    let (handles, mut context) = (device.store_desc(), TexspriteContext::default());
    let (texels, blocks, floats) = ([200u8; 4 * 256 * 256], [0x40u8; 256 * 256], [9.0f32; 4]);
    let image = |side: u32| TexspriteImage { rgba: texels.as_ptr(), width: side, height: side };
    let file = include_bytes!("../../../tests/data/images/uastc.ktx2");
    let mut allocator = device.allocator().unwrap();
    // SAFETY: every pointer is null or valid, and each frame is waited for.
    unsafe {
        let entry = ash::Entry::load().unwrap();
        let desc = TexspriteContextDesc {
            get_instance_proc_addr: Some(entry.static_fn().get_instance_proc_addr),
            instance: handles.instance.handle(),
            physical_device: handles.physical_device,
            device: handles.device.handle(),
            compressed_patterns: true,
            ..defaults(texsprite_context_desc_init)
        };
        assert_eq!(texsprite_context_create(&desc, &mut context), Ok);
        let make = |factory: &mut Factory<'_>| Submitter::new(&device, factory);
        let mut submitter = Factory::all_or_nothing(handles.device, &mut allocator, make).unwrap();
        let update = |upload_limit: u64| {
            let record = |commands: crate::gpu::barrier::Commands<'_>| {
                let frame = TexspriteFrameDesc {
                    commands: commands.buffer,
                    upload_limit,
                    ..defaults(texsprite_frame_desc_init)
                };
                assert_eq!(texsprite_record_update(context, &frame), Ok);
                crate::Result::Ok(())
            };
            submitter.value.run(record).unwrap();
            let mut state = TexspriteState::default();
            assert_eq!(texsprite_get_state(context, &mut state, size_of_val(&state)), Ok);
            state
        };
        let texture = |kind: TexspriteTextureKind, data: &[u8], side: u32| TexspriteTextureDesc {
            kind: kind as u32,
            data: data.as_ptr().cast(),
            data_size: data.len(),
            width: side,
            height: side,
            block_format: TexspriteBlockFormat::Bc7 as u32,
            ..defaults(texsprite_texture_desc_init)
        };

        let empty = defaults(texsprite_pattern_desc_init);
        let (plain, [mut pattern, mut other]) =
            (TexspritePatternDesc { color: image(256), ..empty }, [TexspritePattern::default(); 2]);
        assert_eq!(texsprite_pattern_add(context, &plain, &mut pattern), Ok);
        assert_eq!(texsprite_pattern_add(context, &TexspritePatternDesc { color: image(1), ..empty }, &mut other), Ok);
        let (corners, indices) = ([[0.0f32; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], [0u32, 1, 2]);
        let (mut mesh, mut layer, mut sprite) = Default::default();
        let mut desc = defaults(texsprite_mesh_desc_init);
        (desc.positions, desc.vertex_count, desc.indices, desc.index_count) =
            (corners.as_ptr().cast(), 3, indices.as_ptr(), 3);
        assert_eq!(texsprite_mesh_add(context, &desc, &mut mesh), Ok);
        assert_eq!(
            texsprite_sprite_layer_add(
                context,
                &TexspriteSpriteLayerDesc { mesh, ..defaults(texsprite_sprite_layer_desc_init) },
                &mut layer,
                &mut 0
            ),
            Ok
        );
        let mut desc = TexspriteSpriteDesc { pattern, tiling: [2.0, 1.0], ..defaults(texsprite_sprite_desc_init) };
        assert_eq!(texsprite_sprite_desc_face(&mut desc, corners[0].as_ptr(), [0.0, 0.0, 1.0].as_ptr(), 1.0, 0.0), Ok);
        assert_eq!(texsprite_sprite_add(context, layer, &desc, &mut sprite), Ok);

        assert!(update(1000).unfinished);
        assert_fails(texsprite_pattern_drop_cpu_copy(context, pattern), Invalid, "not been uploaded");
        let corner = TexspritePatternDesc { color: image(8), ..empty };
        assert_eq!(texsprite_pattern_replace_rectangle(context, pattern, 248, 0, &corner), Ok);
        assert_fails(texsprite_pattern_replace_rectangle(context, pattern, 249, 0, &corner), Invalid, "not within");
        let uploaded = update(u64::MAX);
        assert!(!uploaded.unfinished);
        assert_eq!(texsprite_pattern_drop_cpu_copy(context, pattern), Ok);
        let (mut sprites, mut bytes) = (0, 0);
        assert_eq!(texsprite_pattern_get_usage(context, pattern, &mut sprites, &mut bytes), Ok);
        assert_eq!((sprites, bytes), (1, 4 * (4u64.pow(8) - 1) / 3), "the levels from 128×128 down stay");

        let [color, normal, emission, orm] = [
            texture(TexspriteTextureKind::Blocks, &blocks, 256),
            texture(TexspriteTextureKind::File, file, 0),
            texture(TexspriteTextureKind::Hdr, bytemuck::cast_slice(&floats), 1),
            TexspriteTextureDesc { stand_in: image(2), ..texture(TexspriteTextureKind::Host, &[], 64) },
        ];
        let full = TexspritePatternDesc {
            color_texture: &color,
            normal_texture: &normal,
            emission_texture: &emission,
            orm_texture: &orm,
            hole: image(2),
            parallax: image(2),
            metalness_strength: 0.5,
            nearest: true,
            ..empty
        };
        let cut = TexspriteTextureDesc { data_size: 100, ..normal };
        for (wrong, cause) in [
            (TexspritePatternDesc { color: image(2), ..full }, "only one of them"),
            (TexspritePatternDesc { normal_texture: &cut, ..full }, "normal: the KTX2 image is cut short"),
            (TexspritePatternDesc { orm_texture: &emission, ..full }, "only emission"),
        ] {
            assert_fails(texsprite_pattern_replace(context, pattern, &wrong), Invalid, cause);
        }
        assert_eq!(texsprite_pattern_replace(context, pattern, &full), Ok);
        let mut features = 0;
        assert_eq!(texsprite_layer_get_features(context, layer, &mut features), Ok);
        use TexspriteFeature::*;
        let expected =
            [Normals, Orm, Emission, Fades, Tiling, Nearest, OrmStrengths, Parallax, Holes, Compressed, HostTextures];
        assert_eq!(features, expected.map(|feature| feature as u32).iter().sum::<u32>());
        assert!(update(u64::MAX).pattern_bytes < uploaded.pattern_bytes * 3 / 4);

        let (mut flipbook, mut count) = (TexspriteFlipbook::default(), 0);
        assert_eq!(texsprite_flipbook_add(context, [other, pattern].as_ptr(), 2, &mut flipbook), Ok);
        assert_fails(texsprite_pattern_remove(context, pattern), Invalid, "1 sprite still uses it");
        assert_eq!(texsprite_sprite_remove(context, sprite), Ok);
        assert_eq!(texsprite_pattern_remove(context, pattern), Ok);
        assert_fails(texsprite_pattern_remove(context, pattern), StaleHandle, "pattern");
        let flipping = TexspriteSpriteDesc { pattern: other, flipbook, ..desc };
        assert_fails(texsprite_sprite_add(context, layer, &flipping, null_mut()), StaleHandle, "flipbook");
        assert!(update(u64::MAX).pattern_bytes < uploaded.pattern_bytes / 10);
        assert_eq!(
            texsprite_get_compressed_layout_bindings(3, vk::ShaderStageFlags::FRAGMENT, &mut count, null_mut()),
            Ok
        );
        assert_eq!(count, 8);

        assert_eq!(texsprite_context_destroy(context), Ok);
        submitter.objects.destroy(handles.device, &mut allocator);
    }
    drop(allocator);
    device.close().unwrap();
}

#[test]
fn taking_orm_or_fades_out_of_all_features_takes_out_the_later_ones_that_need_them() {
    use crate::sprites::Features;
    let without =
        |flags: u32| crate::capi::features::from_bits("features", TexspriteFeature::All as u32 & !flags).ok().unwrap();
    assert!(!without(TexspriteFeature::Orm as u32).contains(Features::ORM));
    let released_with_fades =
        (TexspriteFeature::Fades as u32..TexspriteFeature::LayerParts as u32).filter(|bit| bit.is_power_of_two());
    assert!(!without(released_with_fades.sum()).contains(Features::FADES));
    assert_eq!(without(0), Features::ALL);
}
