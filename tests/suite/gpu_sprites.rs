//! Sprites that a host's shader spawns, against the same ones inserted on the CPU.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use texsprite::ash::vk;
use texsprite::glam::{Vec3, Vec4, vec3};
use texsprite::gpu::{LayerId, Layers};
use texsprite::render::Device;
use texsprite::scene::Scene;
use texsprite::sprites::{
    GpuSpriteLayer, GpuSpriteOptions, LayerOptions, Lifetime, Pattern, Projector, Sprite, SpriteLayer,
};

use crate::support::host::Host;
use crate::support::spawner::{Spawner, Wanted};
use crate::support::*;

/// A host with one layer of spawned sprites on the plane, whose queue is ready.
struct Game<'d> {
    host: Host<'d>,
    scene: Scene,
    layers: Layers,
    id: LayerId,
    /// For the same sprites from the CPU. It is made early, since a probe holds a large index only without its pixel.
    other: LayerId,
    styles: Vec<Sprite>,
    spawner: Spawner<'d>,
}

impl<'d> Game<'d> {
    fn new(device: &'d Device, options: GpuSpriteOptions, list: &[Wanted]) -> Self {
        let (mut host, mut scene, mut layers) = (Host::new(device), plane(), Layers::new());
        let mut styles = ["square", "disc", "checker"].map(|name| flat(builtin(&mut scene, name), 0.0, 0.0, 1.0));
        (styles[2].region, styles[2].tint, styles[2].depth_fade) =
            ([0.0, 0.0, 0.5, 0.5], Vec4::new(1.0, 0.5, 1.0, 0.5), [0.5; 2]);
        let mut layer = GpuSpriteLayer::on_surface(scene.mesh.clone(), options).unwrap();
        assert_eq!(styles.map(|style| layer.add_style(&scene.patterns, style).unwrap()), [0, 1, 2]);
        let id = layers.insert(&mut host.store, layer);
        let other = layers.insert(&mut host.store, scene.new_layer(LayerOptions::default()).unwrap());
        let layer = layers.get(id).unwrap().as_gpu_sprites().unwrap();
        // SAFETY: the allocator is the store's.
        let queue = unsafe { host.store.sprite_queue(&mut host.allocator, id, layer) }.unwrap();
        let spawner = Spawner::new(device, shader("tests/spawner.comp"), queue, list);
        let mut game = Self { host, scene, layers, id, other, styles: styles.into(), spawner };
        game.frame(0..0, Vec4::ZERO);
        game
    }

    /// Spawns a range of the list, and checks the colour in the middle afterwards.
    fn frame(&mut self, range: std::ops::Range<usize>, middle: Vec4) {
        let spawn = |commands: vk::CommandBuffer| {
            range.clone().take(1).for_each(|_| self.spawner.record(commands, range.clone()))
        };
        self.host
            .update_at(0.0, &mut self.layers, &self.scene.patterns, &[(self.id, Vec3::ZERO, middle)], spawn)
            .unwrap();
    }

    /// How far the picture is from that of a layer of these sprites, in sRGB steps, and the fraction of it that they cover.
    fn difference(&mut self, wanted: &[Wanted], half: f32, pixel: f32) -> (u8, f32) {
        let mut layer = SpriteLayer::on_surface(self.scene.mesh.clone(), LayerOptions::default()).unwrap();
        layer
            .insert_all(&self.scene.patterns, &Vec::from_iter(wanted.iter().map(|own| own.sprite(&self.styles))))
            .unwrap();
        let other = self.other;
        *self.layers.edit(other).unwrap() = layer.into();
        self.host
            .frame_by(&[(other, Vec3::ZERO, Vec4::NAN)], |store, frame, allocator| {
                frame.filter = false;
                // SAFETY: the frame is as its fields say, and the allocator is the store's.
                unsafe { self.layers.record_update(store, frame, allocator, &self.scene.patterns) }
            })
            .unwrap();
        let [found, expected] = [self.id, other].map(|id| self.host.grid(id, 200, half, pixel));
        let steps = found.iter().zip(&expected).flat_map(|(a, b)| std::iter::zip(srgb(*a), srgb(*b)));
        let covered = expected.iter().filter(|color| color.w > 0.2).count() as f32 / expected.len() as f32;
        (steps.map(|(a, b)| a.abs_diff(b)).max().unwrap(), covered)
    }

    fn finish(mut self) {
        self.host.flush();
        self.spawner.finish();
        self.host.finish();
    }
}

/// Sprites of every style, turn, tilt and colour, of up to a size, within the square ±`half`.
fn random_sprites(count: usize, size: f32, half: f32) -> Vec<Wanted> {
    let mut random = Pcg64Mcg::seed_from_u64(19);
    let sprite = |_| {
        let [x, y, scale, turn, tilt, alpha] = random.random::<[f32; 6]>();
        let tint = Vec3::from(random.random::<[f32; 3]>()).extend((0.5 + alpha).min(1.0));
        let normal = vec3(tilt - 0.5, turn - 0.5, 1.0);
        let mut wanted =
            Wanted::new(vec3(2.0 * x - 1.0, 2.0 * y - 1.0, 0.0) * half, normal, size * (0.5 + 0.5 * scale), tint);
        (wanted.radians, wanted.style) = (turn * 6.0 - 3.0, random.random_range(0..3));
        wanted
    };
    (0..count).map(sprite).collect()
}

#[test]
fn slow_a_hundred_thousand_with_a_tenth_new_in_each_frame_look_as_on_the_cpu_and_the_oldest_go() {
    let (device, list) = (device(), random_sprites(130_000, 0.012, 1.0));
    let mut game = Game::new(&device, GpuSpriteOptions::new(100_000, 0.012), &list);
    let batches = || (0..13).map(|frame| frame * 10_000..(frame + 1) * 10_000);
    batches().for_each(|range| game.frame(range, Vec4::NAN));
    game.host.flush();
    let kept: Vec<Wanted> = batches().skip(3).flat_map(|range| game.spawner.in_order(range)).collect();
    for (half, pixel) in [(1.0, 1.0 / 1024.0), (0.1, 1.0 / 2048.0)] {
        let (steps, covered) = game.difference(&kept, half, pixel);
        assert!(steps <= 2, "{steps} steps within {half}");
        assert!(covered > 0.6, "{covered}");
    }
    let stats = game.host.store.gpu_sprite_stats(game.id).unwrap();
    assert_eq!((stats.sprites, stats.refused, stats.crowded_cells), (100_000, 0, 0));
    game.finish();
    device.close().unwrap();
}

#[test]
fn tiny_sprites_in_a_cluster_of_a_large_level_get_a_deep_tree() {
    let (device, list) = (device(), random_sprites(3000, 0.0004, 0.005));
    let mut game = Game::new(&device, GpuSpriteOptions::new(3000, 0.0004), &list);
    game.frame(0..3000, Vec4::NAN);
    game.host.flush();
    let (steps, covered) = game.difference(&game.spawner.in_order(0..3000), 0.005, 0.0);
    assert!(steps <= 2, "{steps} steps");
    assert!(covered > 0.6, "{covered}");
    assert_eq!(game.host.store.gpu_sprite_stats(game.id).unwrap().crowded_cells, 0);
    game.finish();
    device.close().unwrap();
}

#[test]
fn what_is_refused_or_hidden_is_counted_and_a_pile_shows_its_newest() {
    let good = Wanted::new(Vec3::ZERO, Vec3::Z, 0.1, RED);
    let mut unknown = good;
    unknown.style = 3;
    let bad = [
        Wanted::new(Vec3::ZERO, Vec3::Z, 0.11, BLUE),
        Wanted::new(Vec3::ZERO, Vec3::Z, 0.0, BLUE),
        Wanted::new(Vec3::NAN, Vec3::Z, 0.1, BLUE),
        Wanted::new(Vec3::ZERO, Vec3::ZERO, 0.1, BLUE),
        Wanted::new(Vec3::X * 1e9, Vec3::Z, 0.1, BLUE),
        Wanted::new(Vec3::ZERO, Vec3::Z, 0.1, Vec4::NAN),
        Wanted::new(Vec3::ZERO, Vec3::Z, 0.1, -BLUE),
        Wanted::new(Vec3::ZERO, Vec3::Z, 0.1, BLUE * 2.0),
        unknown,
    ];
    let list = [&bad[..], &[good; 600], &[Wanted::new(Vec3::ZERO, Vec3::Z, 0.1, GREEN)]].concat();
    let mut options = GpuSpriteOptions::new(1000, 0.1);
    options.queue_length = 500;
    let device = device();
    let mut game = Game::new(&device, options, &list);
    let counts = |game: &mut Game<'_>| {
        game.host.flush();
        let stats = game.host.store.gpu_sprite_stats(game.id).unwrap();
        (stats.sprites, stats.refused, stats.crowded_cells > 0)
    };
    game.frame(0..9, Vec4::ZERO);
    assert_eq!(counts(&mut game), (9, 9, false));
    game.frame(9..609, RED);
    assert_eq!(counts(&mut game), (509, 109, true));
    game.frame(609..610, GREEN);
    // Neither a frame without new sprites nor a larger store loses them.
    let filler = GpuSpriteLayer::on_surface(game.scene.mesh.clone(), GpuSpriteOptions::new(5000, 0.1)).unwrap();
    game.layers.insert(&mut game.host.store, filler);
    game.frame(0..0, GREEN);

    let square = game.styles[0].pattern;
    assert!(game.scene.patterns.remove(square).unwrap_err().to_string().contains("still uses"));
    game.layers.edit(game.id).unwrap().as_gpu_sprites_mut().unwrap().clear();
    game.frame(0..0, Vec4::ZERO);
    assert_eq!(counts(&mut game), (0, 0, false));
    game.finish();
    device.close().unwrap();
}

#[test]
fn sprites_follow_a_replaced_pattern_and_a_removed_layer_frees_its_queue() {
    let mut wanted = Wanted::new(vec3(0.09, 0.09, 0.0), Vec3::Z, 0.2, RED);
    wanted.style = 1;
    let device = device();
    let mut game = Game::new(&device, GpuSpriteOptions::new(4, 0.2), &[wanted]);
    // The middle is in the sprite's corner, outside the disc's circle.
    game.frame(0..1, Vec4::ZERO);
    game.scene.patterns.replace(game.styles[1].pattern, Pattern::builtin("square").unwrap()).unwrap();
    game.frame(0..0, RED);

    let held = game.host.store.memory().structure;
    game.layers.remove(&mut game.host.store, game.id).unwrap();
    assert!(game.host.store.memory().structure < held);
    assert!(game.host.store.gpu_sprite_stats(game.id).is_err());
    game.finish();
    device.close().unwrap();
}

#[test]
fn a_store_keeps_its_sprites_through_an_edit_of_the_styles_that_another_store_took() {
    let device = device();
    let mut game = Game::new(&device, GpuSpriteOptions::new(4, 0.2), &[Wanted::new(Vec3::ZERO, Vec3::Z, 0.2, RED)]);
    game.frame(0..1, RED);
    let (mut other, mut layers) = (Host::new(&device), Layers::new());
    let id = layers.insert(&mut other.store, game.layers.get(game.id).unwrap().clone());
    layers.edit(id).unwrap().as_gpu_sprites_mut().unwrap().add_style(&game.scene.patterns, game.styles[1]).unwrap();
    other.update_at(0.0, &mut layers, &game.scene.patterns, &[(id, Vec3::ZERO, Vec4::ZERO)], |_| ()).unwrap();
    *game.layers.edit(game.id).unwrap() = layers.get(id).unwrap().clone();
    game.frame(0..0, RED);

    let huge = GpuSpriteLayer::on_surface(game.scene.mesh.clone(), GpuSpriteOptions::new(1 << 22, 0.2)).unwrap();
    // SAFETY: the allocator is the store's.
    let queue = unsafe { other.store.sprite_queue(&mut other.allocator, id, &huge) };
    // SAFETY: the handles belong together.
    if unsafe { device.store_desc().capacity() } < huge.structure_bytes() as u64 {
        assert!(queue.unwrap_err().to_string().contains("with this capacity would take"));
    }
    other.finish();
    game.finish();
    device.close().unwrap();
}

#[test]
fn wrong_options_and_styles_are_refused_by_name() {
    let mut scene = plane();
    let style = flat(builtin(&mut scene, "square"), 0.0, 0.0, 1.0);
    let make = |change: fn(&mut GpuSpriteOptions)| {
        let mut options = GpuSpriteOptions::new(10, 0.1);
        change(&mut options);
        GpuSpriteLayer::on_surface(scene.mesh.clone(), options)
    };
    type Change = fn(&mut GpuSpriteOptions);
    let changes: [(Change, &str); 5] = [
        (|options| options.capacity = 0, "capacity"),
        (|options| options.capacity = u32::MAX, "capacity"),
        (|options| options.queue_length = 11, "queue_length"),
        (|options| options.max_size = f32::NAN, "max_size"),
        (|options| options.max_overlap = 0, "max_overlap"),
    ];
    for (change, word) in changes {
        assert!(make(change).unwrap_err().to_string().contains(word), "{word}");
    }
    let (mut layer, mut dying) = (make(|_| {}).unwrap(), style);
    dying.animation.lifetime = Some(Lifetime::new(0.0, 1.0, 0.0, 0.0));
    for (style, word) in
        [(style.with_projector(Projector::SURFACE), "parallel"), (dying, "lifetime"), (style.with_order(1), "order")]
    {
        assert!(layer.add_style(&scene.patterns, style).unwrap_err().to_string().contains(word), "{word}");
    }
}
