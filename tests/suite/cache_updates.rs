//! The surface cache in a host with frames in flight: edits, limits, feedback, eviction and failures.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use texsprite::Error;
use texsprite::glam::{Vec3, Vec4, vec3};
use texsprite::gpu::{CacheDesc, CacheStats, CacheView, SurfaceCache, SurfaceId};
use texsprite::octree::{Fill, Stroke};
use texsprite::scene::Scene;
use texsprite::sprites::{LayerOptions, Lifetime, Pattern, SpriteId};
use texsprite::surface::Mesh;

use crate::support::cache_host::{CacheHost, CacheProbe, view_of};
use crate::support::host::grid_points;
use crate::support::*;

const PIXELS: u32 = 128;
const PIXEL: f32 = 2.0 / PIXELS as f32;

fn desc(budget: u64, fill_limit: u64) -> CacheDesc {
    let mut desc = CacheDesc::default();
    (desc.budget, desc.fill_limit) = (Some(budget), fill_limit);
    desc
}

fn ample() -> CacheDesc {
    desc(8_000_000, u64::MAX)
}

fn whole<'a>(surface: SurfaceId) -> [CacheView<'a>; 1] {
    [view_of(surface, Vec3::ZERO, 1.0, PIXELS)]
}

/// Red squares that are 8 pixels wide, on every other field of a chessboard.
fn chessboard() -> Scene {
    let mut scene = plane();
    let square = builtin(&mut scene, "square");
    let fields = grid_points(16, 1.0).zip(0..).filter(|(_, number)| (number + number / 16) % 2 == 0);
    let squares = Vec::from_iter(fields.map(|(at, _)| flat(square, at.x, at.y, 1.0 / 16.0).with_tint(RED)));
    add_layer(&mut scene, LayerOptions::default(), &squares);
    scene
}

fn field_probes(surface: SurfaceId) -> impl Iterator<Item = CacheProbe> {
    grid_points(16, 1.0).map(move |at| CacheProbe::new(surface, at, PIXEL))
}

/// The furthest that a probe at the middle of a field is from its colour.
fn chessboard_error(colors: &[Vec4]) -> f32 {
    let expected = |number: usize| if (number + number / 16).is_multiple_of(2) { RED } else { Vec4::ZERO };
    colors.iter().enumerate().map(|(number, color)| (*color - expected(number)).abs().max_element()).fold(0.0, f32::max)
}

fn settle(host: &mut CacheHost<'_>, views: &[CacheView<'_>]) -> CacheStats {
    let is_settled = |stats: &CacheStats| stats.filled_tiles + stats.waiting_tiles + stats.fading_tiles == 0;
    (0..200).map(|_| host.frame(views).unwrap()).find(is_settled).expect("it never settles")
}

#[test]
fn an_edit_of_any_kind_shows_in_the_next_frame_and_fills_only_the_tiles_near_it() {
    let (device, mut scene) = (device(), chessboard());
    paint_layer(&mut scene, 128, Fill::Color(Vec4::ZERO));
    let dot = scene.patterns.add("dot", Pattern::from_fn([4, 4].into(), |_| WHITE).unwrap()).unwrap();
    let (mut host, surface, layers) = CacheHost::new(&device, scene, &ample());
    let at = vec3(1.0 / 16.0 + 0.125, 1.0 / 16.0, 0.0);
    host.set_probes([CacheProbe::new(surface, at, PIXEL)]);
    let all = host.frame(&whole(surface)).unwrap().filled_tiles;
    let still = host.frame(&whole(surface)).unwrap();
    assert_eq!((still.filled_tiles, still.uploaded_bytes), (0, 0));
    let check = |host: &mut CacheHost<'_>, what: &str, expected: Vec4| {
        let filled = host.frame(&whole(surface)).unwrap().filled_tiles;
        assert!((1..all / 4).contains(&filled), "{what}: {filled} of {all}");
        assert!(host.colors()[0].abs_diff_eq(expected, 0.02), "{what}: {}", host.colors()[0]);
    };

    let (layer, patterns) = host.sprites(layers[0]);
    let sprite = flat(dot, at.x, at.y, 0.04);
    let id = layer.insert(patterns, sprite).unwrap().id;
    check(&mut host, "an insertion", WHITE);
    host.scene.patterns.replace(dot, Pattern::from_fn([4, 4].into(), |_| GREEN).unwrap()).unwrap();
    check(&mut host, "a new pattern", GREEN);
    let (layer, patterns) = host.sprites(layers[0]);
    let mut fading = sprite;
    fading.animation.lifetime = Some(Lifetime::new(0.0, 4.0, 0.0, 2.0));
    layer.update(patterns, id, fading).unwrap();
    for (time, opacity) in [(2.5, 0.75), (3.5, 0.25), (5.0, 0.0)] {
        host.time = time;
        check(&mut host, "a fade", GREEN * opacity);
    }
    let paint = host.layers.edit(layers[1]).unwrap().as_octree_mut().unwrap();
    let mut edit = paint.paint(&Stroke::new(at, 0.06, BLUE)).unwrap();
    check(&mut host, "a stroke", BLUE);
    host.layers.edit(layers[1]).unwrap().as_octree_mut().unwrap().undo(&mut edit).unwrap();
    check(&mut host, "undoing it", Vec4::ZERO);
    host.finish();
    device.close().unwrap();
}

#[test]
fn under_a_fill_limit_it_sharpens_without_a_pop_and_an_edit_still_shows_at_once() {
    const LIMIT: u64 = 1000;
    let device = device();
    let (mut host, surface, layers) = CacheHost::new(&device, chessboard(), &desc(8_000_000, LIMIT));
    host.set_probes(field_probes(surface));
    host.frame(&whole(surface)).unwrap();
    let mut before = host.colors();
    let mean = before.iter().map(|color| color.w).sum::<f32>() / before.len() as f32;
    assert!((0.4..0.6).contains(&mean) && chessboard_error(&before) > 0.4, "coarse tiles blur it, to the mean {mean}");
    assert!(host.found().iter().all(|probe| probe.is_complete == 0));
    for frame in 0.. {
        let stats = host.frame(&whole(surface)).unwrap();
        assert!(stats.filled_texels < LIMIT + 400 && frame < 100, "{stats:?}");
        let now = host.colors();
        // Without the fade, one frame would go from the mean to the field's own colour, which is a step of a half.
        let step = now.iter().zip(&before).map(|(a, b)| (*a - *b).abs().max_element()).fold(0.0, f32::max);
        assert!(step < 0.2, "frame {frame} changes by {step}");
        before = now;
        if stats.waiting_tiles + stats.fading_tiles == 0 {
            assert!(frame > 10, "{frame}");
            break;
        }
    }
    assert!(chessboard_error(&before) < 0.01 && host.found().iter().all(|probe| probe.is_complete == 1));

    let square = builtin(&mut host.scene, "square");
    let (layer, patterns) = host.sprites(layers[0]);
    layer.insert(patterns, flat(square, 0.0, 0.0, 3.0).with_tint(GREEN)).unwrap();
    assert!(host.frame(&whole(surface)).unwrap().filled_texels < LIMIT + 400);
    assert!(host.colors().iter().all(|color| color.abs_diff_eq(GREEN, 0.02)));
    host.finish();
    device.close().unwrap();
}

#[test]
fn feedback_alone_brings_the_tiles_that_a_shader_wants_and_no_others() {
    let (device, mut desc) = (device(), ample());
    desc.feedback = true;
    let (mut host, surface, _) = CacheHost::new(&device, chessboard(), &desc);
    host.set_probes(field_probes(surface).take(32).map(|probe| CacheProbe { requests: 1, ..probe }));
    let requested = (0..40).map(|_| host.frame(&[]).unwrap()).last().unwrap();
    assert!(host.found().iter().all(|probe| probe.is_complete == 1));
    assert!(chessboard_error(&host.colors()) < 0.01);
    assert_eq!(requested.filled_tiles, 0);

    host.set_probes(field_probes(surface));
    let forgotten = (0..24).map(|_| host.frame(&[]).unwrap()).last().unwrap();
    assert!(forgotten.wanted_tiles < requested.wanted_tiles / 2, "{forgotten:?}");
    assert!(host.found()[128..].iter().all(|probe| probe.is_complete == 0));
    assert!(host.frame(&whole(surface)).unwrap().wanted_tiles > 3 * requested.wanted_tiles);
    host.finish();
    device.close().unwrap();
}

#[test]
fn a_small_budget_gives_coarser_tiles_says_so_and_does_not_thrash() {
    const BUDGET: u64 = 900_000;
    let device = device();
    let (mut host, surface, _) = CacheHost::new(&device, chessboard(), &desc(BUDGET, u64::MAX));
    host.set_probes(field_probes(surface).map(|probe| CacheProbe { pixel: PIXEL / 8.0, ..probe }));
    let large = |shift: f32| [view_of(surface, Vec3::X * shift, 1.1, 8 * PIXELS)];
    let stats = settle(&mut host, &large(0.0));
    assert!(host.cache.memory() <= BUDGET, "{}", host.cache.memory());
    assert!(stats.bias >= 1.0 && stats.wanted_tiles <= stats.capacity, "{stats:?}");
    assert!(chessboard_error(&host.colors()) < 0.1, "{}", chessboard_error(&host.colors()));
    for frame in 0..30 {
        let shaken = host.frame(&large(0.01 * (frame % 3) as f32)).unwrap();
        assert_eq!((shaken.filled_tiles, shaken.bias), (0, stats.bias));
    }
    // With room again, it goes back to full resolution a step at a time.
    let biases = Vec::from_iter((0..60).map(|_| host.frame(&[view_of(surface, Vec3::ZERO, 0.05, 32)]).unwrap().bias));
    assert!(
        biases.windows(2).all(|pair| (0.0..=0.125).contains(&(pair[0] - pair[1]))) && biases[59] == 0.0,
        "{biases:?}"
    );
    host.finish();
    device.close().unwrap();
}

#[test]
fn the_least_recently_used_tiles_go_first() {
    let device = device();
    let (mut host, surface, _) = CacheHost::new(&device, chessboard(), &desc(1_200_000, u64::MAX));
    let spot = |number: usize| [view_of(surface, grid_points(4, 1.0).nth(number).unwrap(), 0.02, 32)];
    let first = host.frame(&spot(0)).unwrap();
    assert!(first.capacity > 3 * first.wanted_tiles && first.bias == 0.0, "{first:?}");
    for number in 1..16 {
        assert!(host.frame(&spot(number)).unwrap().filled_tiles > 0);
        assert_eq!(host.frame(&spot(0)).unwrap().filled_tiles, 0, "after spot {number}");
    }
    assert_eq!(host.frame(&spot(15)).unwrap().filled_tiles, 0);
    assert!(host.frame(&spot(1)).unwrap().filled_tiles > 0);
    host.finish();
    device.close().unwrap();
}

/// Squares of ±1 that face +z, at these depths.
fn sheets(depths: &[f32]) -> Mesh {
    let corners = |z: f32| [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(|[x, y]| vec3(x, y, z));
    let triangles = (0..depths.len() as u32)
        .flat_map(|sheet| [[0, 1, 2], [0, 2, 3]].map(|own| own.map(|corner| 4 * sheet + corner)));
    Mesh::new(depths.iter().copied().flat_map(corners).collect(), triangles.collect()).unwrap()
}

#[test]
fn sheets_parts_and_sides_in_one_cell_each_keep_their_own_colour() {
    // The first gap is a tenth of a pixel. The last two sheets lie in one place, and differ only in their part.
    let (device, depths) = (device(), [0.0, 0.0015, 0.05, 0.05]);
    let mut scene = stage(sheets(&depths).with_parts(vec![0, 0, 0, 0, 0, 0, 1, 1]).unwrap());
    let (square, tints) = (builtin(&mut scene, "square"), [RED, GREEN, BLUE, WHITE]);
    let cover = |z: f32, normal: Vec3, tint: Vec4| {
        let mut sprite = flat(square, 0.0, 0.0, 4.0).with_tint(tint);
        (sprite.center.z, sprite.n) = (z, normal * 0.0005);
        sprite
    };
    let mut sprites = Vec::from_iter(depths.into_iter().zip(tints).map(|(z, tint)| cover(z, Vec3::Z, tint)));
    sprites[3].parts = scene.mesh.parts([1]).unwrap();
    sprites.push(cover(0.0, Vec3::NEG_Z, BLACK));
    add_layer(&mut scene, LayerOptions::default(), &sprites);
    let (mut host, surface, _) = CacheHost::new(&device, scene, &ample());
    let on = |z: f32| grid_points(12, 0.999).map(move |at| CacheProbe::new(surface, at.with_z(z), PIXEL));
    let fronts =
        depths.into_iter().zip([0, 0, 0, 1]).flat_map(|(z, part)| on(z).map(move |probe| CacheProbe { part, ..probe }));
    let backs =
        depths[..2].iter().flat_map(|&z| on(z).map(|probe| CacheProbe { back: 1, normal: Vec3::NEG_Z, ..probe }));
    host.set_probes(fronts.chain(backs));
    let mut behind = view_of(surface, Vec3::ZERO, 1.0, PIXELS);
    (behind.backs, behind.reversed_depth) = (true, true);
    assert_eq!(host.frame(&[whole(surface)[0], behind]).unwrap().crowded_cells, 0);
    for (colors, expected) in host.colors().chunks(144).zip(tints.into_iter().chain([BLACK, Vec4::ZERO])) {
        assert!(colors.iter().all(|color| color.abs_diff_eq(expected, 0.01)), "{expected}: {colors:?}");
    }
    host.finish();
    device.close().unwrap();
}

#[test]
fn a_cell_with_too_many_sheets_says_so_and_leaves_its_pixels_to_the_live_lookup() {
    let (device, mut scene) = (device(), stage(sheets(&Vec::from_iter((0..12).map(|sheet| 0.02 * sheet as f32)))));
    add_layer(&mut scene, LayerOptions::default(), &[]);
    let (mut host, surface, _) = CacheHost::new(&device, scene, &ample());
    host.set_probes([CacheProbe::new(surface, Vec3::ZERO, 4.0 * PIXEL)]);
    assert!(host.frame(&[view_of(surface, Vec3::ZERO, 1.0, PIXELS / 4)]).unwrap().crowded_cells > 0);
    assert_eq!(host.found()[0].is_complete, 0);
    host.finish();
    device.close().unwrap();
}

#[test]
fn a_failed_update_keeps_the_previous_picture_and_loses_no_edit() {
    let device = device();
    let (mut host, surface, layers) = CacheHost::new(&device, chessboard(), &ample());
    host.set_probes(field_probes(surface));
    host.frame(&whole(surface)).unwrap();
    // A bright tint needs another atlas, of which each allocation fails in turn.
    let square = builtin(&mut host.scene, "square");
    let (layer, patterns) = host.sprites(layers[0]);
    layer.insert(patterns, flat(square, 0.0, 0.0, 3.0).with_tint(Vec4::new(0.0, 3.0, 0.0, 1.0))).unwrap();
    for left in 0.. {
        host.host.allocator.left = left;
        let Err(error) = host.frame(&[view_of(surface, Vec3::ZERO, 1.0, 2 * PIXELS)]) else {
            assert!(left >= 7, "{left}");
            break;
        };
        assert!(error.to_string().contains("the ration is spent"), "{error}");
        assert!(chessboard_error(&host.colors()) < 0.01);
    }
    assert!(host.colors().iter().all(|color| color.abs_diff_eq(Vec4::new(0.0, 3.0, 0.0, 1.0), 0.02)));
    host.finish();
    device.close().unwrap();
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let device = device();
    let (mut host, surface, layers) = CacheHost::new(&device, chessboard(), &desc(600_000, 0));
    let refused = |error: Error, words: &str| assert!(error.to_string().contains(words), "{error}");
    let mut wide = ample();
    wide.resolution = f32::NAN;
    for (desc, words) in [(desc(1000, 0), "at least"), (wide, "resolution")] {
        // SAFETY: the allocator is the store's.
        refused(unsafe { SurfaceCache::new(&host.host.store, &mut host.host.allocator, &desc) }.err().unwrap(), words);
    }
    let ([mut posed], [mut empty], [mut infinite]) = (whole(surface), whole(surface), whole(surface));
    (posed.pose, empty.size.x, infinite.to_clip.x_axis.x) = (Some(&[Vec3::ZERO][..]), 0, f32::INFINITY);
    for (view, words) in [(posed, "1 vertices"), (empty, "0×128"), (infinite, "finite")] {
        refused(host.frame(&[view]).unwrap_err(), words);
    }
    // Each plane keeps two tiles for good.
    let mesh = host.scene.mesh.clone();
    let more = (0..20).find_map(|_| host.cache.add_surface(&mut host.host.store, mesh.clone(), &layers).err());
    refused(more.unwrap(), "coarsest tiles");
    host.frame(&whole(surface)).unwrap();

    let mut masked = flat(builtin(&mut host.scene, "square"), 0.0, 0.0, 0.1);
    masked.mask = 2;
    let (layer, patterns) = host.sprites(layers[0]);
    layer.insert(patterns, masked).unwrap();
    assert!(!host.layers.get(layers[0]).unwrap().is_cacheable());
    refused(host.frame(&whole(surface)).unwrap_err(), "depend on the viewer");
    host.cache.remove_surface(surface).unwrap();
    assert!(matches!(host.cache.set_layers(&mut host.host.store, surface, &[]), Err(Error::StaleHandle)));
    host.finish();
    device.close().unwrap();
}

#[test]
fn soak_a_thousand_frames_of_edits_views_and_surfaces_end_as_a_fresh_cache_does() {
    let (device, mut random, mut desc) = (device(), Pcg64Mcg::seed_from_u64(21), desc(2_000_000, 12_000));
    desc.feedback = true;
    let (mut host, surface, layers) = CacheHost::new(&device, chessboard(), &desc);
    let (square, mesh) = (builtin(&mut host.scene, "square"), host.scene.mesh.clone());
    host.set_probes(field_probes(surface).step_by(9).map(|probe| CacheProbe { requests: 1, ..probe }));
    let (mut sprites, mut other, mut center) = (Vec::<SpriteId>::new(), None, Vec3::ZERO);
    let (mut biased_frames, mut most_used) = (0, 0);
    for number in 0..1000 {
        let [x, y, size, choice] = random.random::<[f32; 4]>();
        let (layer, patterns) = host.sprites(layers[0]);
        let sprite =
            flat(square, 2.0 * x - 1.0, 2.0 * y - 1.0, 0.01 + 0.2 * size.powi(4)).with_tint(Vec4::new(x, y, size, 0.8));
        match (choice, sprites.pop()) {
            (..0.1, Some(id)) => drop(layer.remove(id).unwrap()),
            (..0.2, Some(id)) => sprites.push(layer.update(patterns, id, sprite).unwrap().id),
            (..0.5, kept) => sprites.extend(kept.into_iter().chain([layer.insert(patterns, sprite).unwrap().id])),
            (_, kept) => sprites.extend(kept),
        }
        if number % 70 == 0 {
            other.take().into_iter().for_each(|old| host.cache.remove_surface(old).unwrap());
            other = Some(host.cache.add_surface(&mut host.host.store, mesh.clone(), &layers).unwrap());
            center = vec3(x - 0.5, y - 0.5, 0.0);
        }
        let half = 0.05 + (number as f32 / 40.0).sin().abs();
        let views = [
            view_of(surface, center, half, if number % 300 < 150 { 100 } else { 900 }),
            view_of(other.unwrap(), -center, 0.3, 40),
        ];
        let stats = host.frame(&views).unwrap();
        assert!(
            stats.wanted_tiles.max(stats.used_tiles) <= stats.capacity && host.cache.memory() <= 2_000_000,
            "{stats:?}"
        );
        (biased_frames, most_used) =
            (biased_frames + usize::from(stats.bias > 0.0), most_used.max(100 * stats.used_tiles / stats.capacity));
    }
    assert!(biased_frames > 100 && most_used > 98, "{biased_frames} frames, {most_used}%");

    let picture = |host: &mut CacheHost<'_>, surface: SurfaceId| {
        host.set_probes(grid_points(60, 0.99).map(|at| CacheProbe::new(surface, at, PIXEL)));
        (0..60).for_each(|_| _ = host.frame(&whole(surface)).unwrap());
        assert_eq!(settle(host, &whole(surface)).bias, 0.0);
        host.colors()
    };
    let soaked = picture(&mut host, surface);
    let fresh = host.cache.add_surface(&mut host.host.store, mesh, &layers).unwrap();
    let worst =
        soaked.iter().zip(picture(&mut host, fresh)).map(|(a, b)| (*a - b).abs().max_element()).fold(0.0, f32::max);
    assert!(worst < 0.01, "{worst}");
    host.finish();
    device.close().unwrap();
}
