//! Baking to pictures, to a GLB, into a host's image, and in the renderer from afar.

use serde_json::json;
use texsprite::ash::vk;
use texsprite::glam::{Mat4, Vec2, Vec3, Vec4, vec2, vec3};
use texsprite::gpu::{Bake, BakeDesc, Baker, Channel, Layers};
use texsprite::octree::{Fill, Marble, Stroke};
use texsprite::render::RenderOptions;
use texsprite::scene::{Baked, Camera, Projection, Rig, Scene, Shading};
use texsprite::sprites::Blend;
use texsprite::surface::{Mesh, UvMap};
use texsprite::{Error, Picture};

use crate::support::host::Host;
use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

fn bake(scene: &mut Scene, uvs: &UvMap, size: u32) -> Baked {
    with_renderer([1, 1], |renderer| renderer.bake(scene, uvs, size).unwrap())
}

/// What a bilinear tap at a place may read.
fn taps(picture: &Picture, uv: Vec2) -> [[u8; 4]; 4] {
    let (size, first) = (picture.size().as_ivec2(), (uv * picture.size().as_vec2() - 0.5).floor().as_ivec2());
    [[0, 0], [1, 0], [0, 1], [1, 1]].map(|[x, y]| {
        picture.get((first.x + x).clamp(0, size.x - 1) as u32, (first.y + y).clamp(0, size.y - 1) as u32).unwrap()
    })
}

#[test]
fn slow_no_background_shows_at_any_level_of_any_size() {
    let (mut scene, color) = (stage(Mesh::builtin("knot").unwrap()), Vec4::new(0.9, 0.4, 0.1, 1.0));
    paint_layer(&mut scene, 32, Fill::Color(color));
    for size in [128, 75, 1] {
        let uvs = UvMap::unwrap(&scene.mesh, size).unwrap();
        let baked = bake(&mut scene, &uvs, size);
        assert_eq!(baked.color.len() as u32, size.ilog2() + 1);
        baked.color.iter().flat_map(Picture::pixels).for_each(|pixel| assert_color(*pixel, color));
        assert!(baked.normal.is_empty() && baked.orm.is_empty() && baked.emission.is_empty());
        assert_eq!((baked.orm_factor, baked.emission_factor), (vec3(1.0, 0.5, 0.0), Vec3::ZERO));
    }
}

#[test]
fn slivers_that_cover_no_texel_get_their_own_colour() {
    let shapes = [
        [vec2(0.0, 0.0), vec2(0.4, 0.0), vec2(0.0, 0.9)],
        [Vec2::ZERO, vec2(0.3, 0.3), vec2(0.3, 0.3001)],
        [Vec2::ZERO, Vec2::X * 1e-4, Vec2::Y * 1e-4],
    ];
    let uvs: Vec<[Vec2; 3]> = shapes
        .iter()
        .zip([vec2(0.05, 0.05), vec2(0.5, 0.507), vec2(0.75, 0.25)])
        .map(|(shape, at)| shape.map(|uv| uv + at))
        .collect();
    let corners = [0.0, 2.0, 4.0].map(|x| [vec3(x, 0.0, 0.0), vec3(x + 1.0, 0.0, 0.0), vec3(x, 1.0, 0.0)]);
    let mesh = Mesh::new(corners.concat(), vec![[0, 1, 2], [3, 4, 5], [6, 7, 8]]).unwrap();
    let mut scene = stage(mesh.with_corner_uvs(uvs.clone()).unwrap());
    let layer = paint_layer(&mut scene, 64, Fill::Color(WHITE));
    for (x, color) in [(2.4, RED), (4.4, GREEN)] {
        layer.paint(&Stroke::new(vec3(x, 0.4, 0.0), 1.2, color)).unwrap();
    }
    let own = UvMap::own(&scene.mesh).unwrap();
    let baked = bake(&mut scene, &own, 32);
    for (corners, color) in uvs.iter().zip([WHITE, RED, GREEN]) {
        let along = (0..=10).map(|step| corners[0].lerp(corners[2], step as f32 / 10.0));
        along.flat_map(|uv| taps(&baked.color[0], uv)).for_each(|pixel| assert_near(pixel, color.truncate(), 0.3));
    }
}

#[test]
fn uvs_that_will_not_do_say_why_and_ones_that_leave_the_square_wrap() {
    let moved = |change: &dyn Fn(Vec2) -> Vec2| {
        let uvs = UvMap::own(&Mesh::builtin("plane").unwrap())
            .unwrap()
            .corners()
            .iter()
            .map(|corners| corners.map(change))
            .collect();
        Mesh::builtin("plane").unwrap().with_corner_uvs(uvs).unwrap()
    };
    let folded = moved(&|uv| vec2(uv.x.min(uv.y), uv.x.max(uv.y)));
    let mirrored = moved(&|uv| if uv.x + uv.y > 1.5 { Vec2::ZERO } else { uv });
    assert!(
        [folded, mirrored]
            .iter()
            .any(|mesh| UvMap::own(mesh).is_err_and(|error| error.to_string().contains("overlap")))
    );
    for (mesh, word) in [
        (thin_wall(), "no UVs"),
        (moved(&|uv| uv * 3.0), "repeat"),
        (moved(&|_| Vec2::ZERO), "no area"),
        (moved(&|uv| uv * f32::NAN), "numbers"),
    ] {
        assert!(UvMap::own(&mesh).unwrap_err().to_string().contains(word), "{word}");
    }

    let [plain, shifted] = [Vec2::ZERO, vec2(-0.25, 7.5)].map(|shift| {
        let mut scene = stage(moved(&|uv| uv + shift));
        paint_layer(&mut scene, 64, Fill::Marble(Marble::default()));
        let uvs = UvMap::own(&scene.mesh).unwrap();
        assert_eq!(uvs.repeats(), shift != Vec2::ZERO);
        bake(&mut scene, &uvs, 64).color.remove(0)
    });
    assert_alike(
        "wrapped",
        &plain,
        &Picture::from_fn(plain.size(), |x, y| shifted.get((x + 48) % 64, (y + 32) % 64).unwrap()),
        1,
    );
}

/// Bakes a scene to a GLB, and compares that with it, from the same camera and at one time.
fn assert_bakes_alike(folder: &Folder, mut scene: serde_json::Value, (size, picture): (u32, &str), least: f32) {
    folder.write("live.json", scene.to_string());
    folder.run(&format!("bake live.json -o baked.glb --size {size}"));
    let name = scene["mesh"].as_str().unwrap().rsplit('/').next().unwrap().to_owned();
    ["layers", "patterns", "base_color", "roughness", "metalness"]
        .iter()
        .for_each(|key| drop(scene.as_object_mut().unwrap().remove(*key)));
    scene["mesh"] = json!("baked.glb");
    folder.write("baked.json", scene.to_string());
    let [live, baked] = ["live", "baked"].map(|which| {
        folder.run(&format!("render {which}.json -o a.png --size {picture} --time 0.4"));
        folder.picture("a.png")
    });
    assert_psnr(&format!("baked {name}"), &live, &baked, least);
}

#[test]
fn slow_a_glb_shows_every_channel_of_every_kind_of_layer_as_the_scene_does() {
    let folder = Folder::new();
    let sprite = |pattern: &str, center: [f32; 3], turn: f32| {
        let n = Vec3::from(center).normalize();
        let l = vec3(turn.cos(), turn.sin(), 0.0).reject_from(n).normalize() * 0.3;
        json!({"pattern": pattern, "center": n.to_array(), "l": l.to_array(), "h": n.cross(l).to_array(), "n": (n * 0.3).to_array()})
    };
    let patterns = json!({"scale": {"color": "builtin:scale"}, "gear": {"color": "builtin:gear", "roughness": 0.35, "metalness": 1},
        "lamp": {"color": "builtin:disc", "emission": "builtin:star0", "emission_strength": 3}});
    let layers = json!([
        {"kind": "octree", "resolution": 128, "fill": "marble"},
        {"kind": "sprites", "sprites": [sprite("scale", [-0.4, 0.4, 1.0], 1.0), sprite("gear", [0.5, 0.4, 1.0], 0.0), sprite("lamp", [-0.4, -0.5, 1.0], 0.0)]},
        {"kind": "liquid", "resolution": 48, "head_start": 30, "steps_per_second": 0.001, "roughness": 0.4, "pours": [{"center": [0.4, -0.2, 0.9], "radius": 0.25, "depth": 3}]},
    ]);
    let scene = json!({"version": 1, "mesh": "builtin:sphere", "patterns": patterns, "layers": layers});
    assert_bakes_alike(&folder, scene, (768, "200x200"), 35.0);

    let output = folder.run("bake live.json -o maps.png --size 32 --levels");
    assert!(String::from_utf8_lossy(&output.stderr).contains("unwrapped"));
    for name in ["maps.png", "maps.5.png", "maps.normal.png", "maps.orm.2.png", "maps.emission.png", "maps.mesh.glb"] {
        assert!(folder.path(name).exists() && String::from_utf8_lossy(&output.stdout).contains(name), "{name}");
    }
    let before = folder.read("baked.glb");
    assert_refused(folder.command("bake baked.json -o baked.glb --size 16"), &["baked.glb", "input"]);
    assert_refused(folder.command("bake live.json -o a.jpg"), &[".png or .glb"]);
    assert_refused(folder.command("bake live.json -o baked.glb --size 0"), &["--size"]);
    assert!(folder.read("baked.glb") == before);
}

#[test]
fn slow_a_glb_keeps_the_skin_and_the_clips() {
    let (folder, layers) =
        (Folder::new(), json!([{"kind": "octree", "resolution": 128, "fill": {"marble": {"veins": 8}}}]));
    let camera = json!({"position": [0, 0, 3], "target": [0, 0, 0], "ortho_height": 1.5});
    let scene = json!({"version": 1, "mesh": "builtin:snake", "clip": "slither", "camera": camera, "layers": layers});
    assert_bakes_alike(&folder, scene, (512, "200x150"), 35.0);
    assert_eq!(Rig::load(&folder.path("baked.glb")).unwrap().seconds(0).unwrap(), 3.0);
}

#[test]
#[ignore = "needs TEXSPRITE_CORPUS"]
fn slow_real_models_keep_their_clips_and_their_look_in_a_glb() {
    let folder = Folder::new();
    for name in ["Fox.glb", "AnimatedMorphCube.glb", "RiggedSimple.glb"] {
        let mesh = corpus("meshes").join(name);
        let layers = json!([{"kind": "octree", "resolution": 16, "fill": [0.2, 0.5, 0.9, 0.3]}]);
        assert_bakes_alike(
            &folder,
            json!({"version": 1, "mesh": mesh, "clip": 0, "layers": layers}),
            (1024, "200x150"),
            35.0,
        );
    }
    let spot = corpus("meshes/spot");
    let layers = json!([{"kind": "octree", "resolution": 512, "fill": {"texture": spot.join("spot_texture.png")}}]);
    let camera = json!({"position": [3, 1, -2], "target": [0, 0.1, 0.2], "fov_y_degrees": 32});
    let scene = json!({"version": 1, "mesh": spot.join("spot_triangulated.obj"), "camera": camera, "layers": layers});
    assert_bakes_alike(&folder, scene, (2048, "800x600"), 35.0);
}

#[test]
fn a_host_bakes_into_its_own_image_again_after_each_edit() {
    let (device, mut scene) = (device(), plane());
    paint_layer(&mut scene, 32, Fill::default());
    let (mut host, mut layers, uvs) = (Host::new(&device), Layers::new(), UvMap::own(&scene.mesh).unwrap());
    let (ids, target) = ([layers.insert(&mut host.store, scene.layers.remove(0))], host.image(16, 5));
    let desc = BakeDesc::new(&scene.mesh, &uvs, 16);
    // SAFETY: everything is this device's, the image suits the baker, and the host finishes its frames before the end.
    unsafe {
        let made = (0..).find_map(|ration| {
            host.allocator.left = ration;
            Baker::new(&host.store, &mut host.allocator, &desc).ok()
        });
        let (mut baker, mut bake) = (made.unwrap(), Bake::new(&ids, Channel::Color, target.image, 5));
        (host.allocator.left, bake.base_color) = (usize::MAX, BLUE);
        assert!(
            baker
                .record(&host.store, vk::CommandBuffer::null(), &bake)
                .unwrap_err()
                .to_string()
                .contains("after an update")
        );
        for color in [RED, GREEN, WHITE, RED] {
            let mut upper_half = Stroke::new(Vec3::Y * 100.0, 100.0, color);
            upper_half.falloff = 0.0;
            layers.edit(ids[0]).unwrap().as_octree_mut().unwrap().paint(&upper_half).unwrap();
            let frame = host.frame_by(&[(ids[0], Vec3::Y * 0.5, color)], |store, frame, allocator| {
                let stats = layers.record_update(store, frame, allocator, &scene.patterns)?;
                if color == GREEN {
                    baker.record(store, frame.commands, &bake)?;
                } else {
                    let (mut split, mut parts) = (bake, 1);
                    split.work_limit = 256;
                    let mut abandoned = split;
                    abandoned.base_color = WHITE;
                    assert!(!baker.record_part(store, frame.commands, &abandoned)?);
                    while !baker.record_part(store, frame.commands, &split)? {
                        parts += 1;
                    }
                    assert_eq!(parts, 5, "four bands, and the gaps");
                }
                target.record_copy(frame.commands);
                Ok(stats)
            });
            frame.unwrap();
        }
        host.flush();
        let texels = target.texels();
        [(2 * 16 + 8, RED), (13 * 16 + 8, BLUE)]
            .into_iter()
            .for_each(|(index, color)| assert_color(texels[index], color));
        assert_near(texels[texels.len() - 1], (RED + BLUE).truncate() / 2.0, 0.02);
        layers.remove(&mut host.store, ids[0]).unwrap();
        assert!(matches!(baker.record(&host.store, vk::CommandBuffer::null(), &bake), Err(Error::StaleHandle)));
        baker.destroy(&host.store, &mut host.allocator);
    }
    host.free_image(target);
    host.finish();
    device.close().unwrap();
}

#[test]
fn slow_the_renderer_fades_to_baked_textures_with_no_pop_and_bakes_only_after_a_change() {
    let mut scene = stage(Mesh::builtin("torus").unwrap());
    scene.shading = Shading::Pbr;
    paint_layer(&mut scene, 128, Fill::Marble(Marble::default()));
    let gear = builtin(&mut scene, "gear");
    add_layer(
        &mut scene,
        Blend::Over,
        &[texsprite::sprites::Sprite::facing(gear, vec3(0.68, 0.0, 0.32), Vec3::Z, 0.5, 0.0).with_tint(RED)],
    );
    let (live, device) = (RenderOptions::new([128, 128].into()), device());
    let mut switching = live.clone();
    switching.baked = Some(texsprite::render::FarBake::new(UvMap::unwrap(&scene.mesh, 256).unwrap(), 256));
    let [mut live, mut switching] =
        [live, switching].map(|options| texsprite::render::Renderer::new(&device, &options).unwrap());
    let (mut shares, mut bakes, mut errors) = (Vec::new(), 0, Vec::new());
    for step in 0..24 {
        scene.camera = Some(Camera::new(Vec3::Z * 2.5 * 1.06f32.powi(step), Vec3::ZERO, Projection::Perspective(35.0)));
        let stats = switching.draw(&mut scene).unwrap();
        bakes += usize::from(stats.baked);
        shares.push(stats.baked_shares[0]);
        errors.push(psnr(&switching.render(&mut scene).unwrap(), &live.render(&mut scene).unwrap()));
    }
    assert!(
        shares[0] == 0.0
            && shares[23] == 1.0
            && shares.windows(2).all(|pair| (0.0..0.2).contains(&(pair[1] - pair[0]))),
        "{shares:?}"
    );
    assert!(bakes == 1 && errors[0].is_infinite() && errors.iter().all(|&error| error > 35.0), "{bakes}: {errors:?}");

    scene.layers[0].as_octree_mut().unwrap().paint(&Stroke::new(Vec3::ZERO, 5.0, GREEN)).unwrap();
    scene.instances.push(Mat4::from_translation(vec3(0.5, 0.0, 7.0)).into());
    let stats = switching.draw(&mut scene).unwrap();
    assert!(stats.baked && stats.baked_shares == [1.0, 0.0], "{stats:?}");
    assert_psnr("near and far", &switching.render(&mut scene).unwrap(), &live.render(&mut scene).unwrap(), 35.0);
    drop((live, switching));
    device.close().unwrap();
}
