//! The nearest filter, tiling, separate ORM strengths, negative normals, HDR emission, parallax and holes.

use serde_json::json;
use texsprite::Picture;
use texsprite::glam::{UVec2, Vec2, Vec3, uvec2, vec2, vec3};
use texsprite::scene::{Camera, Document, Projection, Scene};
use texsprite::sprites::{Blend, Features, HdrPicture, Maps, PatternFilter, PatternId, Sprite};
use texsprite::surface::{Mesh, Parts, UvMap};

use crate::support::tool::Folder;
use crate::support::*;

fn four_colors(size: u32) -> Picture {
    Picture::from_fn(UVec2::splat(size), |x, y| srgb([RED, GREEN, BLUE, WHITE][((3 * x + y) % 4) as usize]))
}

/// So many tiny sprites that the tree's averages replace them, which cover the plane.
fn crowd(id: PatternId) -> Vec<Sprite> {
    let step = |index: u32| (index as f32 + 0.5) / 32.0 - 1.0;
    (0..64 * 64).map(|index| flat(id, step(index % 64), step(index / 64), 1.0 / 64.0)).collect()
}

#[test]
fn the_nearest_filter_gives_antialiased_squares_from_near_and_a_mean_from_afar() {
    let mut scene = plane();
    let sharp = pattern(&mut scene, |maps| (maps.color, maps.filter) = (Some(four_colors(4)), PatternFilter::Nearest));
    add_layer(
        &mut scene,
        Blend::Over,
        &[Sprite::facing(sharp, Vec3::ZERO, Vec3::Z, 1.4, 0.3), flat(sharp, 0.92, 0.92, 0.021)],
    );
    let (picture, truth) = (draw(&mut scene, [48, 48]), supersampled(&mut scene, [48, 48], 8));
    // A linear filter gives 16 dB.
    assert_psnr("sharp texels", &picture, &truth, 35.0);
    let near_corner = Vec2::from_angle(0.3).rotate(vec2(0.06, 0.06));
    assert_color(at(&picture, near_corner.x, near_corner.y), WHITE);
}

#[test]
fn a_tiled_sprite_looks_like_one_whose_picture_is_repeated_also_across_the_seams() {
    let (mut scene, tile) =
        (plane(), Picture::from_fn(uvec2(16, 8), |x, y| [(x * 16) as u8, (y * 32) as u8, 200, 255]));
    let repeated = Picture::from_fn(uvec2(16 * 3, 8 * 4), |x, y| tile.get(x % 16, y % 8).unwrap());
    // The tile again, among green texels that must not show.
    let sheet = Picture::from_fn(uvec2(32, 16), |x, y| tile.get(x.wrapping_sub(16), y).unwrap_or([0, 255, 0, 255]));
    let [tile, repeated, sheet] =
        [tile, repeated, sheet].map(|picture| pattern(&mut scene, |maps| maps.color = Some(picture)));
    with_renderer([64, 64], |renderer| {
        // They are larger than the picture, since only a tiled sprite's outer edge blends with the opposite one.
        for (half, radians) in [(1.3, 0.0), (2.0, 0.5)] {
            let mut show = |id: PatternId, tiling: [f32; 2], region: [f32; 4]| {
                let mut sprite = Sprite::facing(id, Vec3::ZERO, Vec3::Z, 2.0 * half, radians).with_parts(Parts::one(0));
                (sprite.tiling, sprite.region) = (tiling, region);
                scene.layers.clear();
                add_layer(&mut scene, Blend::Over, &[sprite]);
                renderer.render(&mut scene).unwrap()
            };
            let expected = show(repeated, [1.0; 2], Sprite::WHOLE);
            assert_psnr("tiles", &show(tile, [3.0, 4.0], Sprite::WHOLE), &expected, 50.0);
            assert_psnr("tiles of a region", &show(sheet, [3.0, 4.0], [0.5, 0.0, 1.0, 0.5]), &expected, 50.0);
            let mean = (0..16).map(|x| linear([x * 16, 0, 0, 0]).x).sum::<f32>() / 16.0;
            let far = show(tile, [900.0, 700.0], Sprite::WHOLE);
            assert!(
                far.pixels().iter().all(|pixel| (linear(*pixel).x - mean).abs() < 0.01),
                "many tiles give their mean"
            );
        }
    });
}

#[test]
fn small_tiles_of_any_size_keep_within_their_colours_at_the_seams() {
    let mut scene = plane();
    let halves = Picture::from_fn(uvec2(129, 100), |x, y| {
        if (x < 64) == (y < 50) { [100, 100, 100, 255] } else { [200, 200, 200, 255] }
    });
    let mut sprite = flat(pattern(&mut scene, |maps| maps.color = Some(halves)), 0.0, 0.0, 1.1);
    sprite.tiling = [11.3, 11.3];
    add_layer(&mut scene, Blend::Over, &[sprite]);
    let greys: Vec<u8> = draw(&mut scene, [48, 48]).pixels().iter().map(|pixel| pixel[0]).collect();
    assert!(greys.iter().all(|grey| (99..=201).contains(grey)), "{:?} to {:?}", greys.iter().min(), greys.iter().max());
}

#[test]
fn occlusion_roughness_and_metalness_have_their_own_strengths_also_from_afar() {
    let mut scene = plane();
    let mut add = |orm: [u8; 4], strengths: [f32; 3]| {
        pattern(&mut scene, |maps| {
            maps.orm = Some(solid(orm));
            [maps.occlusion_strength, maps.roughness_strength, maps.metalness_strength] = strengths;
        })
    };
    let [lower, upper] = [add([51, 255, 102, 255], [1.0; 3]), add([204, 0, 255, 255], [0.0, 0.25, 1.0])];
    let (over_lower, over_base) = (vec3(0.2, 0.75, 1.0), vec3(1.0, 0.375, 1.0));
    with_options(&shaded_by("tests/channels.frag", [8, 8]), |renderer| {
        for sprites in [vec![flat(upper, 0.0, 0.0, 1.0)], crowd(upper)] {
            scene.layers.clear();
            add_layer(&mut scene, Blend::Over, &[&[flat(lower, -1.0, 0.0, 1.0)], &sprites[..]].concat());
            let picture = channel(renderer, &mut scene, Channel::Orm);
            assert_near(at(&picture, -0.6, 0.1), over_lower, 0.02);
            assert_near(at(&picture, 0.6, 0.1), over_base, 0.02);
        }
        // The averages change their format when the last pattern with separate strengths goes.
        scene.patterns.replace(upper, scene.patterns.get(lower).unwrap().clone()).unwrap();
        assert_near(at(&channel(renderer, &mut scene, Channel::Orm), 0.6, 0.1), vec3(0.2, 1.0, 0.4), 0.02);
    });
}

#[test]
fn a_negative_strength_turns_bumps_into_dents_and_hdr_emission_keeps_its_dim_and_its_bright_parts() {
    let mut scene = plane();
    let mut bumps = |strength: f32| {
        pattern(&mut scene, |maps| (maps.normal, maps.normal_strength) = (Some(solid([80, 128, 246, 255])), strength))
    };
    let [raised, sunk] = [bumps(1.0), bumps(-1.0)];
    let lights = [0.02, 0.02, 3.0, 3.0, 1500.0, 1500.0].map(|light| [light, light / 2.0, 0.0, 1.0]);
    let glow = pattern(&mut scene, |maps| {
        maps.textures.emission = Some(HdrPicture::new(uvec2(6, 1), lights.into()).unwrap().into())
    });
    let strip = |y: f32, tint: f32| {
        Sprite::new(glow, Vec3::Y * y, Vec3::X * 0.9, Vec3::Y * 0.1, Vec3::Z).with_tint(Vec3::splat(tint).extend(1.0))
    };
    let sprites = [
        flat(raised, 0.0, 0.6, 0.3),
        flat(sunk, 0.3, 0.6, 0.3),
        strip(-0.2, 100.0),
        strip(-0.5, 1.0),
        strip(-0.8, 0.002),
    ];
    add_layer(&mut scene, Blend::Over, &sprites);
    with_options(&shaded_by("tests/channels.frag", [60, 60]), |renderer| {
        let slopes = channel(renderer, &mut scene, Channel::Gradient);
        assert_near(at(&slopes, -0.15, 0.6), vec3(0.703, 0.5, 0.5), 0.01);
        assert_near(at(&slopes, 0.15, 0.6), vec3(0.297, 0.5, 0.5), 0.01);
        let emission = channel(renderer, &mut scene, Channel::Emission);
        for (x, y, light) in [(-0.7, -0.2, 2.0), (0.0, -0.5, 3.0), (0.7, -0.8, 3.0)] {
            assert_near(at(&emission, x, y), vec3(light, light / 2.0, 0.0) / 4.0, 0.02);
        }
    });
}

#[test]
fn parallax_shows_a_pit_as_a_mesh_with_that_pit_would() {
    // A cone whose tip is half its radius deep, with rings on it.
    let (size, depth) = (UVec2::splat(128), |at: Vec2| -0.5 * (0.8 - at.length()).max(0.0));
    let place = |x: u32, y: u32| (vec2(x as f32, y as f32) + 0.5) / 64.0 - 1.0;
    let rings = Picture::from_fn(size, |x, y| {
        srgb(Vec3::splat(0.5 + 0.5 * (12.0 * place(x, y).length()).cos()).with_x(place(x, y).y.max(0.0)).extend(1.0))
    });
    let heights: Vec<f32> = (0..128 * 128).map(|index| depth(place(index % 128, index / 128))).collect();
    let corner = |index: u32| vec2((index % 65) as f32, (index / 65) as f32) / 32.0 - 1.0;
    let quads = (0..64 * 64).map(|index| index / 64 * 65 + index % 64);
    let triangles = quads.flat_map(|first| [[first, first + 1, first + 66], [first, first + 66, first + 65]]).collect();
    let pit =
        Mesh::new((0..65 * 65).map(|index| corner(index).extend(depth(corner(index)))).collect(), triangles).unwrap();

    let show = |mut scene: Scene, maps: Maps| {
        let id = pattern(&mut scene, |own| *own = maps);
        add_layer(&mut scene, Blend::Over, &[flat(id, 0.0, 0.0, 1.0)]);
        scene.camera = Some(Camera::new(vec3(1.6, -1.2, 2.2), Vec3::ZERO, Projection::Perspective(40.0)));
        draw(&mut scene, [64, 64])
    };
    let truth = show(stage(pit), rings.clone().into());
    assert!(psnr(&show(plane(), rings.clone().into()), &truth) < 20.0);
    let maps = Maps::from(rings).with_parallax(size, &heights).unwrap();
    assert_psnr("parallax", &show(plane(), maps.clone()), &truth, 38.0);
    // The same heights, upside down.
    let mut inverted = maps.clone();
    inverted.parallax =
        Some(Picture::from_fn(size, |x, y| maps.parallax.as_ref().unwrap().get(x, y).unwrap().map(|code| 255 - code)));
    (inverted.parallax_scale, inverted.parallax_surface) = (-maps.parallax_scale, 0.0);
    assert_psnr("inverted parallax", &show(plane(), inverted), &truth, 38.0);
}

#[test]
fn a_hole_shows_what_is_behind_unless_a_sprite_above_covers_it_and_a_bake_keeps_it() {
    let quad = |z: f32| [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[x, y]| vec3(x, y, z));
    let mut scene =
        stage(Mesh::new([quad(0.0), quad(-1.0)].concat(), vec![[0, 1, 2], [0, 2, 3], [4, 5, 6], [4, 6, 7]]).unwrap());
    let square = builtin(&mut scene, "square");
    let shot = |maps: &mut Maps| {
        maps.color = Some(solid(srgb(RED)));
        maps.hole =
            Some(Picture::from_fn(UVec2::splat(32), |x, y| [255 * u8::from(x.min(y) >= 8 && x.max(y) < 24); 4]));
    };
    let hole = pattern(&mut scene, shot);
    let behind = Sprite::facing(square, Vec3::NEG_Z, Vec3::Z, 1.0, 0.0).with_tint(GREEN);
    add_layer(
        &mut scene,
        Blend::Over,
        &[behind, flat(square, -0.2, 0.2, 0.1), flat(hole, 0.0, 0.0, 0.8), flat(square, 0.2, 0.2, 0.1)],
    );
    let picture = draw(&mut scene, [40, 40]);
    for (x, y, expected) in
        [(0.0, -0.2, GREEN), (-0.2, 0.2, GREEN), (0.2, 0.2, WHITE), (0.6, 0.0, RED), (0.9, 0.0, BLACK)]
    {
        assert_color(at(&picture, x, y), expected);
    }

    // A quarter of each tiny sprite is hole.
    let mut scene = plane();
    let hole = pattern(&mut scene, shot);
    let sprites = crowd(hole);
    add_layer(&mut scene, Blend::Over, &sprites);
    let uvs = UvMap::own(&scene.mesh).unwrap();
    let baked = with_renderer([8, 8], |renderer| renderer.bake(&mut scene, &uvs, 8).unwrap());
    let [red, green, _, alpha] = baked.color[0].get(4, 4).unwrap();
    assert!(red > 250 && green == 0 && alpha.abs_diff(191) < 8, "{red} {green} {alpha}");
}

#[test]
fn a_scene_file_keeps_every_control() {
    let folder = Folder::new();
    four_colors(8).save(&folder.path("a.png")).unwrap();
    let pattern = json!({
        "color": "a.png", "filter": "nearest", "normal": "a.png", "normal_strength": -2.0, "height": "a.png", "parallax": true,
        "hole": "a.png", "roughness": 0.5, "occlusion_strength": 0.0, "roughness_strength": 0.5, "metalness_strength": 0.25,
    });
    let sprite = json!({"pattern": "a", "center": [0, 0, 0], "l": [1, 0, 0], "h": [0, 1, 0], "n": [0, 0, 1], "tiling": [2.0, 0.5]});
    let mut scene = json!({"version": 1, "mesh": "builtin:plane", "patterns": {"a": pattern}, "layers": [{"kind": "sprites", "sprites": [sprite]}]});
    let document = Document::load(&folder.write("in.json", scene.to_string())).unwrap();
    let controls =
        Features::NEAREST | Features::TILING | Features::ORM_STRENGTHS | Features::PARALLAX | Features::HOLES;
    assert_eq!(document.scene.layers[0].features(), controls | Features::NORMALS);
    document.save(&folder.path("out.json")).unwrap();
    let saved: serde_json::Value = serde_json::from_slice(&folder.read("out.json")).unwrap();
    assert_eq!((&saved["patterns"]["a"], &saved["layers"][0]["sprites"][0]["tiling"]), (&pattern, &sprite["tiling"]));

    scene["layers"][0]["sprites"][0]["tiling"] = json!([0, 1]);
    let refusal = |scene: &serde_json::Value| {
        Document::load(&folder.write("bad.json", scene.to_string())).err().unwrap().to_string()
    };
    assert!(refusal(&scene).contains("tiling is [0.0, 1.0]"), "{}", refusal(&scene));
    scene["patterns"]["a"] = json!({"color": "a.png", "parallax": true});
    assert!(refusal(&scene).contains("parallax is set, but there is no height"), "{}", refusal(&scene));
}
