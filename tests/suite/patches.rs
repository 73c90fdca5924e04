//! Patch textures: their preparation, and their filtering.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use serde_json::json;
use texsprite::Picture;
use texsprite::glam::{IVec2, UVec2, Vec2, Vec3, Vec4, ivec2, uvec2, vec2, vec3};
use texsprite::patches::{Mapping, PatchFilter, PatchLayer, PatchOptions, PatchSet, Preparation, Sample};
use texsprite::render::{RenderOptions, Renderer};
use texsprite::scene::{Camera, Document, Projection, Scene};
use texsprite::sprites::Maps;
use texsprite::surface::{Mesh, UvMap};

use crate::support::tool::{Folder, assert_refused};
use crate::support::*;

/// Every third texel of a part of the built-in bark, which does not tile.
fn bark(size: UVec2) -> Picture {
    static WHOLE: std::sync::LazyLock<Picture> =
        std::sync::LazyLock::new(|| Maps::builtin("bark").unwrap().color.unwrap());
    Picture::from_fn(size, |x, y| WHOLE.get(3 * x, 3 * y).unwrap())
}

fn prepared(sample: impl Into<Sample>, patches: u32, contents: u32) -> Arc<PatchSet> {
    let mut preparation = Preparation::default();
    (preparation.patches, preparation.contents) = (patches, contents);
    PatchSet::prepare(&sample.into(), &preparation, &|_| ()).unwrap().into()
}

/// The plane with UVs from −1 to 1, so with two tiles along each side, of which three have negative coordinates.
fn spread(set: &Arc<PatchSet>, change: impl FnOnce(&mut PatchOptions)) -> Scene {
    let (mesh, mut options) = (Mesh::builtin("plane").unwrap(), PatchOptions::default());
    let uvs = UvMap::own(&mesh).unwrap().corners().iter().map(|corners| corners.map(|uv| 2.0 * uv - 1.0)).collect();
    let mut scene = stage(mesh.with_corner_uvs(uvs).unwrap());
    change(&mut options);
    scene.layers.push(PatchLayer::new(set.clone(), &scene.mesh, options).unwrap().into());
    scene
}

fn halved(picture: &[Vec4], side: u32) -> Vec<Vec4> {
    let texel = |index: u32| {
        [0, 1, side, side + 1]
            .iter()
            .map(|step| picture[(index / (side / 2) * 2 * side + index % (side / 2) * 2 + step) as usize])
            .sum::<Vec4>()
            / 4.0
    };
    (0..side * side / 4).map(texel).collect()
}

/// Of the codes, which is the harder measure for a dark picture.
fn code_psnr(a: &[[u8; 4]], b: impl Iterator<Item = [u8; 4]>) -> f32 {
    let squares: f32 =
        a.iter().zip(b).flat_map(|(a, b)| (0..3).map(move |part| f32::from(a[part].abs_diff(b[part])).powi(2))).sum();
    -10.0 * (squares / (3.0 * 65025.0 * a.len() as f32)).log10()
}

/// Draws level 0 of four tiles, box-filters that, and compares each level with what a picture of its size shows.
fn assert_levels_are_exact(name: &str, set: &Arc<PatchSet>, blend_width: u32) {
    let (mut scene, device) = (spread(set, |options| options.blend_width = blend_width), device());
    let mut side = 2 * set.size().x;
    let mut draw = |side: u32| {
        Renderer::new(&device, &RenderOptions::new(UVec2::splat(side))).unwrap().render(&mut scene).unwrap()
    };
    let (mut exact, mut worst): (Vec<Vec4>, _) =
        (draw(side).pixels().iter().copied().map(linear).collect(), f32::INFINITY);
    while side > 2 {
        (exact, side) = (halved(&exact, side), side / 2);
        let found = code_psnr(draw(side).pixels(), exact.iter().copied().map(srgb));
        assert!(found >= 45.0, "{name}: {found} dB with a side of {side}");
        worst = worst.min(found);
    }
    println!("{name}: at least {worst:.1} dB at every level");
    device.close().unwrap();
}

#[test]
fn slow_every_level_is_the_box_filtered_level_of_the_assembled_texture() {
    // One patch meets itself, and 40 need two words of the patch map.
    for (patches, blend_width) in [(1, 3), (40, 0)] {
        assert_levels_are_exact(
            &format!("{patches} patches"),
            &prepared(bark(uvec2(128, 128)), patches, 5),
            blend_width,
        );
    }
}

#[test]
#[ignore = "needs TEXSPRITE_CORPUS"]
fn slow_real_photographs_get_good_borders_and_exact_levels() {
    for name in ["bark.jpg", "rock.jpg", "gravel.png"] {
        let set = prepared(Picture::load(&corpus("textures/patterns").join(name)).unwrap(), 16, 6);
        let bytes = spread(&set, |_| ()).layers[0].structure_bytes();
        println!(
            "{name}: borders differ {:.2} times what random ones do",
            border_cost(&set, false) / border_cost(&set, true)
        );
        assert!(
            bytes <= 18_600_000 && border_cost(&set, false) < 0.9 * border_cost(&set, true),
            "{name}: {bytes} bytes"
        );
        assert_levels_are_exact(name, &set, 4);
    }
}

#[test]
fn slow_an_occurrence_has_one_content_across_the_tiles_edge_and_at_negative_coordinates() {
    for (size, patches) in [(uvec2(128, 128), 9), (uvec2(128, 64), 2)] {
        let set = prepared(bark(size), patches, 4);
        let (tile, size) = (set.sample().color, size.as_ivec2());
        let mut scene = spread(&set, |options| {
            (options.blend_width, options.repeat) = (0, vec2(2.0, 2.0 * (size.x / size.y) as f32))
        });
        let picture = draw(&mut scene, [512, 512]);
        // For each occurrence, the contents that every texel so far agrees with.
        let mut fitting: HashMap<(usize, IVec2), (u32, usize)> = HashMap::new();
        for (index, pixel) in picture.pixels().iter().enumerate() {
            let at = ivec2(index as i32 % 512, index as i32 / 512) - 256;
            let shows = |(content, offset): (usize, &IVec2)| {
                let from = (at + offset).rem_euclid(size).as_uvec2();
                u32::from(tile.get(from.x, from.y).unwrap().iter().zip(pixel).all(|(a, b)| a.abs_diff(*b) <= 1))
                    << content
            };
            let own = fitting.entry(set.patch_at(at)).or_insert((!0, 0));
            *own = (own.0 & set.offsets(set.patch_at(at).0).iter().enumerate().map(shows).sum::<u32>(), own.1 + 1);
        }
        assert!(fitting.values().all(|(contents, _)| *contents != 0));
        for content in 0..4 {
            let chosen = fitting.values().filter(|own| own.0 == 1 << content).count();
            assert!(chosen * 8 > fitting.len(), "{chosen} of {} have content {content}", fitting.len());
        }
        assert!(
            draw(&mut spread(&set, |options| options.seed = 1), [64, 64]) != draw(&mut spread(&set, |_| ()), [64, 64])
        );
    }
}

fn gap(picture: &Picture, a: IVec2, b: IVec2) -> f32 {
    let [a, b] =
        [a, b].map(|at| at.rem_euclid(picture.size().as_ivec2()).as_uvec2()).map(|at| picture.get(at.x, at.y).unwrap());
    (0..3).map(|part| f32::from(a[part].abs_diff(b[part])).powi(2)).sum()
}

/// The texels whose right neighbour is in another patch.
fn border(set: &PatchSet) -> impl Iterator<Item = IVec2> {
    let size = set.size().as_ivec2();
    (0..size.element_product())
        .map(move |index| ivec2(index % size.x, index / size.x))
        .filter(|&at| set.patch_at(at) != set.patch_at(at + IVec2::X))
}

/// The mean squared step across borders, between every two contents that can meet there.
fn border_cost(set: &PatchSet, random: bool) -> f32 {
    let tile = set.sample().color;
    let offset = |at: IVec2, content: usize| {
        let (patch, number) = (set.patch_at(at).0, (set.patch_at(at).0 * 31 + content) as i32);
        if random && content > 0 {
            ivec2(number * number * 37 + 11, number * 101 + 57)
        } else {
            set.offsets(patch)[content]
        }
    };
    let pairs = || (0..set.contents()).flat_map(|a| (0..set.contents()).map(move |b| (a, b)));
    let steps: Vec<f32> = border(set)
        .flat_map(|at| pairs().map(move |(a, b)| (at, a, b)))
        .map(|(at, a, b)| gap(&tile, at + offset(at, a), at + IVec2::X + offset(at + IVec2::X, b)))
        .collect();
    steps.iter().sum::<f32>() / steps.len() as f32
}

#[test]
fn slow_preparation_tiles_the_picture_follows_its_edges_and_finds_contents_that_fit_and_lie_apart() {
    let (sample, shares) = (Sample::from(bark(uvec2(250, 200))), Mutex::new(Vec::new()));
    let set = PatchSet::prepare(&sample, &Preparation::default(), &|share| shares.lock().unwrap().push(share)).unwrap();
    assert!(set.size() == uvec2(256, 256) && shares.lock().unwrap().contains(&1.0));
    let mut other = Preparation::default();
    other.seed = 1;
    assert!(set == *prepared(sample.clone(), 16, 6) && set != PatchSet::prepare(&sample, &other, &|_| ()).unwrap());

    let tile = set.sample().color;
    let line = |at: i32, step: IVec2| {
        (0..256).map(|along| step * at + (IVec2::ONE - step) * along).map(|at| gap(&tile, at, at - step)).sum::<f32>()
            / 256.0
    };
    let across = (1..256).map(|at| line(at, IVec2::X)).sum::<f32>() / 255.0;
    let seams = [IVec2::X, IVec2::Y].map(|step| line(0, step) / line(1, step).midpoint(line(255, step)));
    assert!(seams.iter().all(|&seam| seam < 1.3), "{seams:?}");
    // What tiles already stays as it is.
    assert!(prepared(tile.clone(), 4, 2).sample().color == tile);
    assert!(
        border(&set).map(|at| gap(&tile, at, at + IVec2::X)).sum::<f32>() / border(&set).count() as f32 > 1.5 * across
    );
    assert!(border_cost(&set, false) < 0.9 * border_cost(&set, true));
    for patch in 0..16 {
        let (offsets, texels) = (
            set.offsets(patch),
            (0..65536).filter(|index| set.patch_at(ivec2(index % 256, index / 256)).0 == patch).count(),
        );
        let apart = |(index, a): (usize, &IVec2)| {
            offsets[..index]
                .iter()
                .all(|b| ((a - b + 128).rem_euclid(IVec2::splat(256)) - 128).as_vec2().length() > 20.0)
        };
        assert!(
            offsets.len() == 6 && offsets.iter().enumerate().all(apart) && (1000..10_000).contains(&texels),
            "{offsets:?}, {texels}"
        );
    }
}

#[test]
fn blending_softens_borders_and_leaves_the_rest() {
    let set = prepared(bark(uvec2(128, 128)), 4, 6);
    let [hard, soft] = [0, 4].map(|width| draw(&mut spread(&set, |options| options.blend_width = width), [256, 256]));
    let steps =
        |picture: &Picture| border(&set).filter(|at| at.x < 127).map(|at| gap(picture, at, at + IVec2::X)).sum::<f32>();
    let same = hard.pixels().iter().zip(soft.pixels()).filter(|(a, b)| a == b).count();
    assert!(steps(&soft) < 0.6 * steps(&hard) && same > 65536 / 2, "{} for {}, {same}", steps(&soft), steps(&hard));
}

fn steep() -> Camera {
    let mut camera = Camera::new(vec3(0.0, -1.0, 0.1), vec3(0.0, -0.8, 0.0), Projection::Perspective(35.0));
    camera.up = Vec3::Z;
    camera
}

#[test]
fn slow_each_filter_is_nearer_to_the_truth_than_the_last_and_the_shortcut_misses_by_what_it_says() {
    let (set, size) = (prepared(bark(uvec2(128, 128)), 9, 6), [80, 60]);
    let scene = |filter: PatchFilter, taps: u32| {
        let mut scene =
            spread(&set, |options| (options.filter, options.taps, options.repeat) = (filter, taps, Vec2::splat(4.0)));
        scene.camera = Some(steep());
        scene
    };
    let truth = supersampled(&mut scene(PatchFilter::Bilinear, 1), size, 12);
    let filters = [
        (PatchFilter::Nearest, 1),
        (PatchFilter::Trilinear, 1),
        (PatchFilter::Anisotropic, 2),
        (PatchFilter::Anisotropic, 16),
    ];
    // Below the horizon, whose own pixels no texture filter smooths.
    let mut shown = scene(PatchFilter::Nearest, 1);
    let found = with_renderer(size, |renderer| {
        filters.map(|(filter, taps)| {
            shown.layers = scene(filter, taps).layers;
            code_psnr(
                &renderer.render(&mut shown).unwrap().pixels()[80 * 8..],
                truth.pixels()[80 * 8..].iter().copied(),
            )
        })
    });
    println!("nearest, trilinear, 2 and 16 taps: {found:.1?} dB");
    assert!(found.is_sorted() && found[3] > found[1] + 3.0, "{found:?}");

    let far = |tolerance: f32| {
        spread(&set, |options| (options.distant_error, options.repeat) = (tolerance, Vec2::splat(16.0)))
    };
    let (mut exact, mut short) = (far(0.0), far(0.1));
    let stats = short.layers[0].as_patches().unwrap().stats();
    let side = (32 * 128) >> stats.distant_level;
    let [exact, short] = [&mut exact, &mut short].map(|scene| {
        draw(scene, [side, side])
            .pixels()
            .iter()
            .flat_map(|pixel| linear(*pixel).truncate().to_array())
            .collect::<Vec<f32>>()
    });
    let error = (exact.iter().zip(&short).map(|(a, b)| (a - b).powi(2)).sum::<f32>() * exact.len() as f32).sqrt()
        / exact.iter().sum::<f32>();
    assert!(stats.distant_level <= 7 && (error / stats.distant_error - 1.0).abs() < 0.25, "{error} for {stats:?}");
}

#[test]
fn the_far_corner_of_51200_texels_is_as_exact_as_the_first() {
    let set = prepared(bark(uvec2(256, 256)), 4, 1);
    let mut scene = spread(&set, |options| (options.repeat, options.blend_width) = (Vec2::splat(200.0), 0));
    scene.mesh = Mesh::builtin("plane").unwrap().into();
    let half = 256.0 / 51200.0;
    for corner in [vec3(half - 1.0, 1.0 - half, 0.0), vec3(1.0 - half, half - 1.0, 0.0)] {
        scene.camera = Some(Camera::new(corner + Vec3::Z, corner, Projection::Orthographic(2.0 * half)));
        let found = code_psnr(draw(&mut scene, [256, 256]).pixels(), set.sample().color.pixels().iter().copied());
        assert!(found > 48.0, "{found} dB at {corner}");
    }
}

#[test]
fn slow_normals_and_roughness_go_with_their_colour_and_lost_bumps_become_roughness() {
    // All three maps say whether a texel is light.
    let (color, light) = (bark(uvec2(128, 128)), |pixel: [u8; 4]| pixel[0] > 110);
    let map = |on: [u8; 4], off: [u8; 4]| {
        Picture::from_fn(color.size(), |x, y| if light(color.get(x, y).unwrap()) { on } else { off })
    };
    let mut sample = Sample::from(map([255; 4], [0, 0, 0, 255]));
    (sample.normal, sample.roughness) =
        (Some(map([166, 128, 249, 255], [128, 166, 249, 255])), Some(map([153; 4], [51; 4])));
    let set = prepared(sample.clone(), 4, 4);
    sample.color = map([128; 4], [128; 4]);
    assert!(spread(&prepared(sample, 4, 4), |_| ()).layers[0].as_patches().unwrap().stats().distant_level > 4);
    let mut scene = spread(&set, |options| (options.blend_width, options.filter) = (0, PatchFilter::Nearest));
    let color = draw(&mut scene, [64, 64]);
    with_options(&shaded_by("tests/channels.frag", [64, 64]), |renderer| {
        let [bumps, orm] = [Channel::Gradient, Channel::Orm].map(|which| channel(renderer, &mut scene, which));
        let whole = color.pixels().iter().enumerate().filter(|(_, pixel)| [0, 255].contains(&pixel[0]));
        assert!(whole.clone().count() > 3500);
        for (index, pixel) in whole {
            let (uphill, roughness) = if light(*pixel) { (Vec3::NEG_X, 0.6) } else { (Vec3::NEG_Y, 0.2) };
            assert_near(bumps.pixels()[index], 0.5 + 0.5 * 0.314 * uphill, 0.012);
            assert_near(orm.pixels()[index], vec3(1.0, roughness, 0.0), 0.012);
        }
        scene.layers = spread(&set, |options| options.repeat = Vec2::splat(50.0)).layers;
        let [own, lit] = [Channel::Orm, Channel::Roughness]
            .map(|which| linear(channel(renderer, &mut scene, which).get(32, 32).unwrap()).y);
        assert!(lit > own + 0.04, "{lit} for {own}");
    });
}

#[test]
fn square_tiles_are_the_case_of_one_patch() {
    let colors = [RED, GREEN, BLUE];
    let set = Arc::new(
        PatchSet::from_tiles(&colors.map(|color| Picture::from_fn(uvec2(16, 16), |_, _| srgb(color)).into())).unwrap(),
    );
    let mut scene = spread(&set, |options| {
        (options.repeat, options.blend_width, options.distant_error) = (Vec2::splat(4.0), 0, 0.0)
    });
    let (near, far) = (draw(&mut scene, [128, 128]), draw(&mut scene, [8, 8]));
    for (x, y) in (0..128).flat_map(|x| (0..128).map(move |y| (x, y))) {
        assert_near(near.get(x, y).unwrap(), linear(far.get(x / 16, y / 16).unwrap()).truncate(), 0.01);
    }
    assert!(colors.iter().all(|color| near.pixels().iter().filter(|pixel| **pixel == srgb(*color)).count() > 2000));
}

#[test]
fn a_mesh_without_uvs_gets_it_triplanar_and_it_can_be_baked() {
    let set = prepared(bark(uvec2(64, 64)), 4, 1);
    let mut scene = stage(Mesh::builtin("cube").unwrap());
    let layer = PatchLayer::new(set.clone(), &scene.mesh, PatchOptions::default()).unwrap();
    assert_eq!(layer.mapping(), Mapping::Triplanar);
    scene.layers.push(layer.into());
    with_renderer([64, 64], |renderer| {
        for (from, up) in [(Vec3::Z, Vec3::Y), (Vec3::NEG_X, Vec3::Y), (Vec3::Y, Vec3::NEG_Z)] {
            let mut camera = Camera::new(3.0 * from, Vec3::ZERO, Projection::Orthographic(2.0));
            camera.up = up;
            scene.camera = Some(camera);
            assert_alike("a face", &renderer.render(&mut scene).unwrap(), &set.sample().color, 2);
        }
        // Where all three are blended, one colour stays that colour.
        let plain = Arc::new(
            PatchSet::from_tiles(&[Picture::from_fn(uvec2(16, 16), |_, _| [200, 100, 50, 255]).into()]).unwrap(),
        );
        scene.mesh = Mesh::builtin("sphere").unwrap().into();
        scene.layers = vec![PatchLayer::new(plain, &scene.mesh, PatchOptions::default()).unwrap().into()];
        let picture = renderer.render(&mut scene).unwrap();
        picture
            .pixels()
            .iter()
            .filter(|pixel| **pixel != srgb(BLUE))
            .for_each(|pixel| assert_color(*pixel, linear([200, 100, 50, 255])));
    });
    let mut scene = spread(&prepared(bark(uvec2(64, 64)), 4, 4), |options| options.repeat = Vec2::splat(2.0));
    let uvs = UvMap::own(&Mesh::builtin("plane").unwrap()).unwrap();
    with_renderer([64, 64], |renderer| {
        assert_alike(
            "baked",
            &renderer.bake(&mut scene, &uvs, 64).unwrap().color[0],
            &renderer.render(&mut scene).unwrap(),
            1,
        );
    });
}

#[test]
fn slow_the_papers_shader_draws_the_same_and_a_prepared_file_stands_for_its_photograph() {
    let folder = Folder::new();
    bark(uvec2(128, 128)).save(&folder.path("bark.png")).unwrap();
    folder.run("patches bark.png -o bark.patches --patches 9 --contents 4 --seed 3 --map map.png");
    assert_eq!(folder.picture("map.png").size(), uvec2(128, 128));
    let camera = json!({"position": [0, -1, 0.1], "target": [0, -0.8, 0], "up": [0, 0, 1], "fov_y_degrees": 35});
    let draw = |mut layer: serde_json::Value, method: &str| {
        (layer["kind"], layer["repeat"], layer["seed"]) = (json!("patches"), json!([8, 8]), json!(3));
        let path = folder.write(
            "a.json",
            json!({"version": 1, "mesh": "builtin:plane", "shading": "unlit", "camera": camera, "layers": [layer]})
                .to_string(),
        );
        Document::load(&path).unwrap().save(&path).unwrap();
        folder.run(&format!("render a.json -o a.png --size 120x90 --method {method}"));
        folder.picture("a.png")
    };
    let own = draw(json!({"tile": "bark.png", "patches": 9, "contents": 4}), "tree");
    assert_alike("prepared", &own, &draw(json!({"prepared": "bark.patches"}), "tree"), 0);
    assert_psnr("the paper's shader", &own, &draw(json!({"prepared": "bark.patches"}), "paper"), 42.0);
    let one = json!({"tile": "bark.png", "contents": 1});
    assert_alike("repeated", &draw(one.clone(), "tree"), &draw(one, "repeat"), 2);
    assert!(draw(json!({"tiles": ["bark.png", "map.png"]}), "tree") != own);

    // A set that no file describes gets one.
    let mut document = Document::load(&folder.path("a.json")).unwrap();
    let set = prepared(bark(uvec2(32, 32)), 2, 2);
    document.scene.layers =
        vec![PatchLayer::new(set.clone(), &document.scene.mesh, PatchOptions::default()).unwrap().into()];
    document.save(&folder.path("b.json")).unwrap();
    assert!(*Document::load(&folder.path("b.json")).unwrap().scene.layers[0].as_patches().unwrap().set() == set);
}

#[test]
fn slow_what_cannot_be_prepared_says_what_to_change_and_a_damaged_file_is_refused() {
    let folder = Folder::new();
    [("tiny.png", 8), ("small.png", 32), ("other.png", 40)]
        .iter()
        .for_each(|(name, side)| bark(UVec2::splat(*side)).save(&folder.path(name)).unwrap());
    let cases = [
        (json!({"tile": "tiny.png"}), "at least 16"),
        (json!({"tile": "small.png"}), "ask for 4 at most"),
        (json!({"tile": "small.png", "patches": 65}), "from 1 to 64"),
        (json!({"tile": "small.png", "contents": 0}), "contents"),
        (json!({"tile": "small.png", "normal_map": "other.png"}), "normal map is 40×40, but the colour is 32×32"),
        (json!({"tiles": ["small.png", "other.png"]}), "one size"),
        (json!({"tiles": []}), "number of tiles"),
        (json!({"prepared": "small.png"}), "not a patch file"),
        (json!({}), "exactly one"),
        (json!({"tile": "small.png", "repeat": [0, 1]}), "repeat"),
        (json!({"tile": "small.png", "taps": 17}), "taps"),
        (json!({"tile": "small.png", "patches": 2, "mapping": "uv"}), "no UVs"),
        (json!({"tile": "small.png", "patches": 2, "memory_limit": 1000}), "fewer contents"),
    ];
    for (mut layer, word) in cases {
        layer["kind"] = json!("patches");
        folder.write("a.json", json!({"version": 1, "mesh": "builtin:cube", "layers": [layer]}).to_string());
        assert_refused(folder.command("info a.json"), &["layers[0]", word]);
    }

    let (bytes, mesh) = (prepared(bark(uvec2(32, 16)), 2, 32).to_bytes(), Mesh::builtin("plane").unwrap());
    for place in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[place] ^= 1 << (place % 8);
        assert!(PatchSet::from_bytes(&bytes[..place]).is_err() && PatchSet::from_bytes(&damaged).is_err());
        // With a checksum to match, it is refused or it can be shown.
        let (body, sum) = damaged.split_last_chunk_mut::<4>().unwrap();
        *sum = crc32fast::hash(body).to_le_bytes();
        if let Ok(set) = PatchSet::from_bytes(&damaged) {
            PatchLayer::new(set.into(), &mesh, PatchOptions::default()).unwrap();
        }
    }
    // A patch would follow these stripes round the torus for ever.
    let stripes = prepared(Picture::from_fn(uvec2(16, 1024), |x, y| [((x / 2 + y) / 4 % 2 * 255) as u8; 4]), 1, 2);
    assert!(
        PatchSet::from_bytes(&stripes.to_bytes()).unwrap() == *stripes
            && spread(&stripes, |_| ()).layers[0].structure_bytes() < 1_000_000
    );
    // A picture of one colour has no edges and no best offset.
    let plain = prepared(Picture::from_fn(uvec2(128, 128), |_, _| [0, 0, 0, 255]), 64, 32);
    assert!(PatchSet::from_bytes(&plain.to_bytes()).unwrap() == *plain);
}

#[test]
fn a_cliff_with_the_normals_of_the_ground_above_it_does_not_streak() {
    let set = PatchSet::from_bytes(&std::fs::read(samples::fixture("layer.patches")).unwrap()).unwrap();
    let set = Arc::new(set);
    let [true_normals, smoothed] = [Vec3::Z, Vec3::new(0.0, 0.95, 0.3)].map(|normal| {
        let mut scene = stage(Mesh::builtin("plane").unwrap().with_corner_normals(vec![[normal; 3]; 2]).unwrap());
        let mut options = PatchOptions::default();
        options.mapping = Some(Mapping::Triplanar);
        scene.layers.push(PatchLayer::new(set.clone(), &scene.mesh, options).unwrap().into());
        draw(&mut scene, [64, 64])
    });
    assert_alike("the cliff", &true_normals, &smoothed, 1);
}
