use std::ffi::CStr;
use std::mem::MaybeUninit;
use std::ptr::{null, null_mut};

use super::bake::*;
use super::call::TexspriteResult::{self, Internal, Invalid, Limit, NullPointer, Ok, StaleHandle};
use super::call::texsprite_last_error;
use super::context::*;
use super::features::TexspriteFeature;
use super::frame::*;
use super::layer::*;
use super::liquid::*;
use super::mesh::*;
use super::octree::*;
use super::parts::*;
use super::patches::*;
use super::pattern::*;
use super::specialization::*;
use super::sprite::*;
use crate::render::{Device, DeviceOptions};

#[test]
fn the_header_is_fresh() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let mut made = Vec::new();
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(root.join("src/capi/mod.rs"))
        .generate()
        .unwrap()
        .write(&mut made);
    let path = root.join("include/texsprite.h");
    if std::env::var_os("TEXSPRITE_WRITE_HEADER").is_some() {
        std::fs::write(&path, &made).unwrap();
    }
    assert!(std::fs::read(path).unwrap() == made, "run this test with TEXSPRITE_WRITE_HEADER=1");
}

#[track_caller]
fn assert_fails(found: TexspriteResult, code: TexspriteResult, word: &str) {
    // SAFETY: it is a string until the next failure.
    let message = unsafe { CStr::from_ptr(texsprite_last_error()) }.to_string_lossy();
    assert!(found == code && message.contains(word), "{found:?}: {message}");
}

fn defaults<T>(init: unsafe extern "C" fn(*mut T, usize) -> TexspriteResult) -> T {
    let mut desc = MaybeUninit::uninit();
    // SAFETY: each call is given what it can write to, or is refused.
    unsafe {
        assert_fails(init(null_mut(), size_of::<T>()), NullPointer, "desc");
        assert_fails(init(desc.as_mut_ptr(), size_of::<T>() + 8), Invalid, "newer");
        assert_eq!(init(desc.as_mut_ptr(), size_of::<T>()), Ok);
        desc.assume_init()
    }
}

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
        assert_fails(texsprite_get_glsl(c"sprites.h".as_ptr(), &mut text, &mut length), Invalid, "sprites.h");

        assert_fails(with(other, |_| panic!("on purpose")), Internal, "on purpose");
        assert_fails(texsprite_frames_done(other, 0), Internal, "destroy");
        assert_eq!([context, other].map(|context| texsprite_context_destroy(context)), [Ok; 2]);
        assert_fails(texsprite_context_destroy(context), StaleHandle, "context");
        assert_fails(texsprite_frames_done(TexspriteContext::default(), 0), StaleHandle, "context");
    }
    device.close().unwrap();
}

#[test]
fn octrees_liquids_patch_textures_and_bakers_are_made_edited_and_saved() {
    let device = Device::new(&DeviceOptions { validate: true, ..Default::default() }).unwrap();
    let (handles, mut context) = (device.store_desc(), TexspriteContext::default());
    // SAFETY: every pointer is null or valid, and nothing is recorded.
    unsafe {
        let entry = ash::Entry::load().unwrap();
        let desc = TexspriteContextDesc {
            get_instance_proc_addr: Some(entry.static_fn().get_instance_proc_addr),
            instance: handles.instance.handle(),
            physical_device: handles.physical_device,
            device: handles.device.handle(),
            ..defaults(texsprite_context_desc_init)
        };
        assert_eq!(texsprite_context_create(&desc, &mut context), Ok);
        let (corners, indices) = ([[0.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 1.0f32]], [0, 1, 2]);
        let (first, mut octree) = (corners.as_ptr().cast(), defaults(texsprite_octree_desc_init));
        let shape = TexspriteMeshDesc {
            positions: first,
            uvs: first,
            colors: first,
            vertex_count: 3,
            vertex_stride: 16,
            indices: indices.as_ptr(),
            index_count: 3,
            ..defaults(texsprite_mesh_desc_init)
        };
        assert_eq!(texsprite_mesh_add(context, &shape, &mut octree.mesh), Ok);

        let [mut layer, mut copy, mut liquid] = [TexspriteLayer::default(); 3];
        assert_fails(
            texsprite_octree_add(context, &TexspriteOctreeDesc { resolution: 65536, ..octree }, &mut layer, &mut 0),
            Limit,
            "needs about",
        );
        (octree.resolution, octree.fill) = (32, TexspriteFill::Mesh as u32);
        assert_eq!(texsprite_octree_add(context, &octree, &mut layer, &mut 0), Ok);
        let save = |layer| {
            let (mut bytes, mut size) = (null(), 0);
            assert_eq!(texsprite_octree_save(context, layer, &mut bytes, &mut size), Ok);
            std::slice::from_raw_parts(bytes, size).to_vec()
        };
        let (plain, mut edit, mut stroke) =
            (save(layer), TexspriteEdit::default(), defaults(texsprite_stroke_desc_init));
        assert_fails(texsprite_octree_paint(context, layer, &stroke, null_mut()), Invalid, "radius");
        (stroke.radius, stroke.resolution) = (0.2, 64);
        assert_eq!(texsprite_octree_paint(context, layer, &stroke, &mut edit), Ok);
        let painted = save(layer);
        assert!(painted != plain && texsprite_edit_undo(context, edit) == Ok && save(layer) == plain);
        assert!(texsprite_edit_redo(context, edit) == Ok && texsprite_edit_release(context, edit) == Ok);
        assert_fails(texsprite_edit_undo(context, edit), StaleHandle, "edit");
        (octree.fill, octree.paint, octree.paint_size) =
            (TexspriteFill::Paint as u32, painted.as_ptr(), painted.len() - 1);
        assert_fails(texsprite_octree_add(context, &octree, &mut copy, &mut 0), Invalid, "cut short");
        octree.paint_size += 1;
        assert!(texsprite_octree_add(context, &octree, &mut copy, &mut 0) == Ok && save(copy) == save(layer));

        let wet = TexspriteLiquidDesc { mesh: octree.mesh, resolution: 16, ..defaults(texsprite_liquid_desc_init) };
        let pour = TexspritePourDesc { radius: 0.2, ..defaults(texsprite_pour_desc_init) };
        assert_eq!(texsprite_liquid_add(context, &wet, &mut liquid, &mut 0), Ok);
        assert_eq!(
            [
                texsprite_liquid_pour(context, liquid, &pour),
                texsprite_liquid_advance(context, liquid, 2),
                texsprite_liquid_clear(context, liquid)
            ],
            [Ok; 3]
        );
        assert_fails(texsprite_liquid_pour(context, layer, &pour), Invalid, "octree, not liquid");
        assert_fails(
            texsprite_liquid_update(context, liquid, &TexspriteLiquidDesc { film: -1.0, ..wet }),
            Invalid,
            "film",
        );
        assert_eq!(texsprite_liquid_advance(context, liquid, u32::MAX), Ok);

        let (pixels, mut patches) = (
            (0..4 * 32 * 32).map(|byte| (byte * byte / 7) as u8).collect::<Vec<_>>(),
            defaults(texsprite_patch_layer_desc_init),
        );
        let (image, none) =
            (TexspriteImage { rgba: pixels.as_ptr(), width: 32, height: 32 }, defaults(texsprite_patch_set_desc_init));
        assert_fails(texsprite_patch_set_add(context, &none, &mut patches.set), Invalid, "exactly one");
        assert_fails(
            texsprite_patch_set_add(context, &TexspritePatchSetDesc { color: image, ..none }, &mut patches.set),
            Invalid,
            "4 at most",
        );
        assert_eq!(
            texsprite_patch_set_add(
                context,
                &TexspritePatchSetDesc { tiles: &image, tile_count: 1, ..none },
                &mut patches.set
            ),
            Ok
        );
        assert_eq!(
            texsprite_patch_set_add(
                context,
                &TexspritePatchSetDesc { color: image, patches: 4, ..none },
                &mut patches.set
            ),
            Ok
        );
        let mut saved = none;
        assert_eq!(texsprite_patch_set_save(context, patches.set, &mut saved.file, &mut saved.file_size), Ok);
        assert_eq!(texsprite_patch_set_add(context, &saved, &mut patches.set), Ok);
        patches.mesh = octree.mesh;
        assert_eq!(
            [
                texsprite_patch_layer_add(context, &patches, &mut copy, &mut 0),
                texsprite_patch_set_remove(context, patches.set)
            ],
            [Ok; 2]
        );
        assert_fails(texsprite_patch_layer_add(context, &patches, &mut copy, &mut 0), StaleHandle, "patch set");

        let (desc, mut bakers) = (
            TexspriteBakerDesc { mesh: octree.mesh, size: 8, ..defaults(texsprite_baker_desc_init) },
            [TexspriteBaker::default(); 2],
        );
        bakers.iter_mut().for_each(|baker| assert_eq!(texsprite_baker_create(context, &desc, baker), Ok));
        assert_fails(
            texsprite_record_bake(context, bakers[0], &defaults(texsprite_bake_desc_init)),
            NullPointer,
            "commands",
        );
        assert_eq!(texsprite_baker_destroy(context, bakers[0]), Ok);
        assert_fails(texsprite_baker_destroy(context, bakers[0]), StaleHandle, "baker");
        assert_eq!(texsprite_context_destroy(context), Ok);
    }
    device.close().unwrap();
}

#[test]
#[cfg(target_pointer_width = "64")]
fn no_struct_that_can_grow_ends_in_padding_or_forgets_its_first_size() {
    let mut first_sizes = Vec::new();
    macro_rules! check {
        ($($kind:ident . $last:ident)+) => {
            $(assert_eq!(std::mem::offset_of!($kind, $last) + size_of_val(&$kind::default().$last), size_of::<$kind>(), stringify!($kind));)+
            $(first_sizes.push(<$kind as super::call::Growable>::FIRST_SIZE);)+
        };
    }
    check!(TexspriteContextDesc.filter_budget TexspriteFrameDesc.work_limit TexspriteSpriteLayerDesc.parts TexspritePatternDesc.reserved);
    check!(TexspriteMeshDesc.parts TexspriteSpriteDesc.parts TexspriteState.coarse_layers);
    check!(TexspriteOctreeDesc.more_reserved TexspriteStrokeDesc.more_reserved TexspriteLiquidDesc.reserved TexspritePourDesc.steps);
    check!(TexspriteBakerDesc.fragment_shader_size TexspriteBakeDesc.work_limit);
    check!(TexspritePatchSetDesc.file_size TexspritePatchLayerDesc.parts TexspriteSpecializationDesc.reserved);
    // A struct that gains a member must set its FIRST_SIZE, or older programs are refused.
    assert_eq!(first_sizes, [120, 40, 72, 112, 72, 264, 56, 112, 64, 72, 40, 32, 80, 96, 64, 32]);
}
