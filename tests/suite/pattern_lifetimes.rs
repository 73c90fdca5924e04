//! Removing and replacing patterns while frames are in flight, and the memory that they take.

use texsprite::glam::{UVec2, Vec3, Vec4, uvec2};
use texsprite::gpu::{LayerId, Layers, UpdateStats};
use texsprite::sprites::{
    Blend, Features, Flipbook, LayerOptions, Maps, Pattern, PatternId, Patterns, Scatter, SpriteId, SpriteLayer,
};
use texsprite::{Error, Picture};

use crate::support::host::Host;
use crate::support::*;

fn filled(size: [u32; 2], color: Vec4) -> Picture {
    let pixel = srgb(color);
    Picture::from_fn(size.into(), |_, _| pixel)
}

fn plain(size: [u32; 2], color: Vec4) -> Pattern {
    Pattern::new(&filled(size, color).into()).unwrap()
}

fn empty_layer(options: LayerOptions) -> SpriteLayer {
    SpriteLayer::on_surface(plane().mesh, options).unwrap()
}

/// A host with one layer.
struct Game<'d> {
    host: Host<'d>,
    patterns: Patterns,
    layers: Layers,
    layer: LayerId,
}

impl<'d> Game<'d> {
    fn new(device: &'d texsprite::render::Device) -> Self {
        let (mut host, mut layers) = (Host::new(device), Layers::new());
        let layer = layers.insert(&mut host.store, empty_layer(LayerOptions::default()));
        Self { host, patterns: Patterns::new(), layers, layer }
    }

    fn sprites(&mut self) -> (&mut SpriteLayer, &Patterns) {
        (self.layers.edit(self.layer).unwrap().as_sprites_mut().unwrap(), &self.patterns)
    }

    /// Adds a pattern, and a sprite of it at (x, 0).
    fn show(&mut self, pattern: Pattern, x: f32, half: f32) -> (PatternId, SpriteId) {
        let id = self.patterns.add(&x.to_string(), pattern).unwrap();
        let (sprites, patterns) = self.sprites();
        (id, sprites.insert(patterns, flat(id, x, 0.0, half)).unwrap().id)
    }

    fn remove(&mut self, (pattern, sprite): (PatternId, SpriteId)) {
        self.sprites().0.remove(sprite).unwrap();
        self.patterns.remove(pattern).unwrap();
    }

    /// The frame must show each colour at its x and y.
    fn frame(&mut self, expected: &[(f32, f32, Vec4)]) -> UpdateStats {
        self.frame_within(u64::MAX, expected)
    }

    fn frame_within(&mut self, upload_limit: u64, expected: &[(f32, f32, Vec4)]) -> UpdateStats {
        let probes: Vec<_> = expected.iter().map(|&(x, y, color)| (self.layer, Vec3::new(x, y, 0.0), color)).collect();
        let stats = self.host.frame_by(&probes, |store, frame, allocator| {
            frame.upload_limit = upload_limit;
            // SAFETY: the frame and the allocator are the host's.
            unsafe { self.layers.record_update(store, frame, allocator, &self.patterns) }
        });
        stats.unwrap()
    }
}

fn play(game: impl FnOnce(&mut Game<'_>)) {
    let device = device();
    let mut running = Game::new(&device);
    game(&mut running);
    running.host.finish();
    device.close().unwrap();
}

#[test]
fn a_pattern_in_use_stays_and_the_error_says_how_many_sprites_use_it() {
    let mut patterns = Patterns::new();
    let [first, second] = ["first", "second"].map(|name| patterns.add(name, plain([1, 1], RED)).unwrap());
    let frames = patterns.flipbook(&[first, second, second]).unwrap();
    let (mut layer, mut animated) = (empty_layer(LayerOptions::default()), flat(first, 0.0, 0.0, 0.1));
    animated.animation.flipbook = Some(Flipbook::new(frames, 1.0, 0.0));
    let ids = layer.insert_all(&patterns, &[animated, flat(second, 0.5, 0.0, 0.1)]).unwrap().id;
    let copy = layer.clone();
    assert_eq!(
        patterns.remove(second).unwrap_err().to_string(),
        "the pattern \"second\" cannot be removed: 4 sprites still use it"
    );
    drop(copy);
    layer.remove(ids[0]).unwrap();
    assert!(patterns.remove(second).unwrap_err().to_string().ends_with("1 sprite still uses it"));
    layer.update(&patterns, ids[1], flat(first, 0.5, 0.0, 0.1)).unwrap();
    patterns.remove(second).unwrap();

    // Its name and its place are free again, but its handle and its flipbook are not.
    let third = patterns.add("second", plain([1, 1], BLUE)).unwrap();
    assert_eq!(patterns.ids().collect::<Vec<_>>(), [first, third]);
    for error in [
        patterns.remove(second).err(),
        patterns.frames(frames).err(),
        layer.insert(&patterns, flat(second, 0.0, 0.0, 0.1)).err(),
    ] {
        assert!(matches!(error, Some(Error::StaleHandle)), "{error:?}");
    }
}

#[test]
fn a_replacement_that_a_layer_or_the_pattern_cannot_take_is_refused() {
    let (mut patterns, mut options) = (Patterns::new(), LayerOptions::default());
    options.features = Features::NORMALS | Features::VOLUMES;
    let mut bumpy = Maps::from(filled([8, 8], RED));
    bumpy.normal = Some(filled([8, 8], BLUE));
    let (id, mut layer) = (patterns.add("a", Pattern::new(&bumpy).unwrap()).unwrap(), empty_layer(options));
    layer.insert(&patterns, flat(id, 0.0, 0.0, 0.5)).unwrap();
    let mut glowing = bumpy.clone();
    glowing.emission = Some(solid([255; 4]));
    let mut uneven = bumpy.clone();
    uneven.normal = Some(filled([4, 8], BLUE));
    for (result, cause) in [
        (patterns.replace(id, Pattern::new(&glowing).unwrap()), "the feature emission"),
        (patterns.replace(id, Pattern::from_volume_fn([2; 3].into(), |_| RED).unwrap()), "only one of the two is 3D"),
        (patterns.replace_rectangle(id, uvec2(1, 0), &bumpy), "not within its 8×8"),
        (patterns.replace_rectangle(id, UVec2::MAX, &bumpy), "not within its 8×8"),
        (patterns.replace_rectangle(id, UVec2::ZERO, &filled([2, 2], RED).into()), "normal must be given too"),
        (patterns.replace_rectangle(id, UVec2::ZERO, &uneven), "normal must be 8×8, not 4×8"),
        (patterns.replace_rectangle(id, UVec2::ZERO, &glowing), "it has no emission"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains("\"a\"") && message.contains(cause), "{message}");
    }
    patterns.replace(id, plain([2, 2], RED)).unwrap();
    layer.follow_patterns(&patterns).unwrap();
    assert_eq!(layer.features(), Features::NONE);
}

#[test]
fn each_frame_in_flight_shows_the_patterns_of_its_own_update() {
    play(|game| {
        let dot = Pattern::from_fn([64, 64].into(), |at| RED.with_w(f32::from(at.length() < 0.5))).unwrap();
        let (changing, _) = game.show(dot, -0.5, 0.4);
        let mut passing = game.show(plain([40, 40], BLUE), 0.5, 0.4);
        game.frame(&[(-0.5, 0.0, RED), (-0.12, 0.38, Vec4::ZERO), (0.5, 0.0, BLUE)]);
        for frame in 1..12 {
            let color = [GREEN, BLUE, RED][frame as usize % 3];
            // It is square now, so the sprite must reach into its corners.
            game.patterns.replace(changing, plain([20 + frame % 4 * 30, 64], color)).unwrap();
            game.remove(passing);
            passing = game.show(plain([40, 40], WHITE - color.with_w(0.0)), 0.5, 0.4);
            game.frame(&[(-0.12, 0.38, color), (0.5, 0.0, WHITE - color.with_w(0.0))]);
            game.patterns.replace_rectangle(changing, UVec2::ZERO, &filled([10, 10], WHITE).into()).unwrap();
            game.patterns.replace_rectangle(changing, uvec2(0, 8), &filled([10, 10], BLACK).into()).unwrap();
            let stats = game.frame(&[(-0.88, 0.36, WHITE), (-0.88, 0.24, BLACK), (-0.12, 0.38, color)]);
            assert!(stats.uploaded_bytes < 2500, "{} bytes for 180 texels", stats.uploaded_bytes);
        }
    });
}

#[test]
fn a_hundred_level_changes_leave_memory_where_it_was_and_the_store_can_shrink() {
    play(|game| {
        let shade = |level: u32, number: u32| Vec4::new(level as f32 / 100.0, number as f32 / 16.0, 0.5, 1.0);
        let place = |level: u32, number: u32| (number + level % 2 * 16) as f32 / 17.0 - 0.9;
        let (mut old, mut first) = (Vec::new(), None);
        for level in 0..100 {
            // Some levels load before the last one has gone.
            if level % 3 != 0 {
                old.drain(..).for_each(|shown| game.remove(shown));
            }
            let size = |number: u32| [16 << ((number + level) % 3 * (number % 2)), 64 >> (number % 3)];
            let sizes = (0..16).map(|number| if level % 10 == 5 { size(number) } else { [32 + number * 4, 64] });
            let new: Vec<_> = (0..)
                .zip(sizes)
                .map(|(number, size)| game.show(plain(size, shade(level, number)), place(level, number), 0.02))
                .collect();
            let expected: Vec<_> = (0..16).map(|number| (place(level, number), 0.0, shade(level, number))).collect();
            game.frame(&expected);
            std::mem::replace(&mut old, new).into_iter().for_each(|shown| game.remove(shown));
            game.frame(&expected);
            let bytes = game.host.store.memory().patterns;
            assert!(
                bytes <= *first.get_or_insert(bytes),
                "level {level} takes {bytes} bytes, and the first took {first:?}"
            );
        }

        // Without the memory for a smaller atlas, the update still succeeds.
        let (kept, before) = ((place(99, 0), 0.0, shade(99, 0)), game.host.store.memory().patterns);
        old.drain(2..).for_each(|shown| game.remove(shown));
        game.host.flush();
        game.host.allocator.left = 0;
        game.frame(&[kept]);
        assert_eq!(game.host.store.memory().patterns, before);
        game.host.allocator.left = usize::MAX;
        old.drain(1..).for_each(|shown| game.remove(shown));
        game.frame(&[kept]);
        assert!(game.host.store.memory().patterns < before / 8, "{:?} of {before}", game.host.store.memory());
    });
}

#[test]
fn streaming_one_pattern_in_and_one_out_settles_on_one_atlas() {
    play(|game| {
        let mut shown: std::collections::VecDeque<_> = Default::default();
        let mut versions = Vec::new();
        for number in 0..40 {
            let x = (number % 12) as f32 / 7.0 - 0.8;
            shown.push_back(game.show(plain([64, 64], RED), x, 0.05));
            game.frame(&[(x, 0.0, RED)]);
            if shown.len() > 9 {
                game.remove(shown.pop_front().unwrap());
            }
            game.frame(&[(x, 0.0, RED)]);
            versions.push(game.host.store.descriptor_version());
        }
        assert_eq!(versions[12], versions[39]);
    });
}

#[test]
fn growth_uploads_nothing_twice_so_the_cpus_copy_can_go() {
    play(|game| {
        let (mut expected, mut ids) = (Vec::new(), Vec::new());
        for number in 0..8 {
            let (x, color) = (number as f32 / 5.0 - 0.8, Vec4::new(number as f32 / 8.0, 0.5, 1.0, 1.0));
            let (id, _) = *ids.push_mut(game.show(plain([512, 256], color), x, 0.05));
            let bytes = game.patterns.get(id).unwrap().cpu_bytes();
            assert!(
                game.host
                    .store
                    .drop_cpu_copy(&mut game.patterns, id)
                    .unwrap_err()
                    .to_string()
                    .contains("not been uploaded")
            );
            expected.push((x, 0.0, color));
            let uploaded = game.frame(&expected).uploaded_bytes;
            assert!((bytes..bytes + 40_000).contains(&uploaded), "{uploaded} bytes for a pattern of {bytes}");
            game.host.store.drop_cpu_copy(&mut game.patterns, id).unwrap();
            assert!(game.patterns.get(id).unwrap().cpu_bytes() < bytes / 15);
        }
        assert_eq!(game.frame(&expected).uploaded_bytes, 0);

        let (id, point) =
            (ids[0].0, game.sprites().0.surface().unwrap().closest_point(Vec3::X * -0.8, Vec3::Z, 1.0).unwrap());
        let (sprites, patterns) = game.sprites();
        assert!(sprites.sprite_at(patterns, point, 0.0).unwrap().visible);
        assert!(
            game.patterns
                .replace_rectangle(id, UVec2::ZERO, &solid([0; 4]).into())
                .unwrap_err()
                .to_string()
                .contains("dropped")
        );
        let mut scene = plane();
        std::mem::swap(&mut scene.patterns, &mut game.patterns);
        let refusal = with_renderer([8, 8], |renderer| renderer.render(&mut scene).unwrap_err());
        assert!(refusal.to_string().contains("was dropped from the CPU before this store had it"), "{refusal}");
        std::mem::swap(&mut scene.patterns, &mut game.patterns);
        game.patterns.replace(id, plain([4, 4], RED)).unwrap();
        game.frame(&[(-0.8, 0.0, RED)]);
    });
}

#[test]
fn under_an_upload_limit_a_pattern_shows_nothing_until_it_is_whole() {
    play(|game| {
        const LIMIT: u64 = 100_000;
        let (shown, _) = game.show(plain([256, 256], RED), -0.5, 0.4);
        game.frame(&[(-0.5, 0.0, RED)]);
        let arriving = game.show(plain([256, 256], GREEN), 0.5, 0.4);
        game.patterns.replace(shown, plain([256, 256], BLUE)).unwrap();
        assert!(game.frame_within(LIMIT, &[(-0.5, 0.0, BLUE), (0.5, 0.0, Vec4::ZERO)]).unfinished);
        // The second of these moves the rows that were sent already to another atlas.
        for frame in 0..2 {
            if frame == 1 {
                game.patterns.add("large", plain([600, 600], BLACK)).unwrap();
            }
            let stats = game.frame_within(LIMIT, &[(0.5, 0.0, Vec4::ZERO)]);
            assert!(stats.unfinished && stats.uploaded_bytes < LIMIT as usize + 10_000, "{stats:?}");
        }
        let whole = [(0.12, 0.38, GREEN), (0.88, -0.38, GREEN), (-0.5, 0.0, BLUE)];
        assert_eq!((0..30).position(|_| !game.frame_within(LIMIT, &whole).unfinished), Some(19));

        // One that is edited on its way does not start again and again.
        game.remove(arriving);
        let (canvas, _) = game.show(plain([256, 256], RED), 0.5, 0.4);
        game.frame_within(LIMIT, &[(0.5, 0.0, Vec4::ZERO)]);
        game.patterns.replace_rectangle(canvas, UVec2::ZERO, &filled([32, 32], WHITE).into()).unwrap();
        assert!(!game.frame_within(LIMIT, &[(0.12, 0.38, WHITE), (0.5, 0.0, RED)]).unfinished);
    });
}

#[test]
fn a_rectangle_gives_what_a_new_pattern_would_from_near_and_in_the_trees_levels() {
    let maps = |corner: UVec2, size: UVec2, edited: bool| {
        let is_new = move |at: UVec2| edited && at.cmpge(uvec2(10, 6)).all() && at.cmplt(uvec2(47, 30)).all();
        let picture = |old: [u8; 4], new: [u8; 4]| {
            Some(Picture::from_fn(size, |x, y| if is_new(corner + uvec2(x, y)) { new } else { old }))
        };
        let mut maps = Maps::default();
        (maps.color, maps.normal) =
            (picture([0, 0, 255, 60], [255, 128, 0, 255]), picture([128, 128, 255, 255], [220, 128, 215, 255]));
        maps.roughness = Some(0.3);
        maps
    };
    let (whole, mut scene) = (uvec2(50, 36), plane());
    scene.shading = texsprite::scene::Shading::Pbr;
    let id = scene.patterns.add("a", Pattern::new(&maps(UVec2::ZERO, whole, false)).unwrap()).unwrap();
    let mut sprites = Scatter::new(6000).place(&scene.mesh, &scene.patterns, &[id]).unwrap();
    sprites.extend([0.4, 0.1, 0.04].map(|half| flat(id, 3.0 * half - 0.7, 0.0, half)));
    add_layer(&mut scene, Blend::Over, &sprites);
    let [before, edited, rebuilt] = with_renderer([48, 48], |renderer| {
        let before = renderer.render(&mut scene).unwrap();
        scene.patterns.replace_rectangle(id, uvec2(10, 6), &maps(uvec2(10, 6), uvec2(37, 24), true)).unwrap();
        let edited = renderer.render(&mut scene).unwrap();
        scene.patterns.replace(id, Pattern::new(&maps(UVec2::ZERO, whole, true)).unwrap()).unwrap();
        // New layers compute all their averages, whatever a replacement does.
        scene.layers.clear();
        add_layer(&mut scene, Blend::Over, &sprites);
        [before, edited, renderer.render(&mut scene).unwrap()]
    });
    assert!(psnr(&before, &rebuilt) < 20.0);
    assert_alike("a rectangle", &edited, &rebuilt, 3);
}
