//! The other kinds of layer, and baking.

use super::*;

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
