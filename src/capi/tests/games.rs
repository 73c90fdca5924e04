//! What a game does at run time.

use std::ffi::c_void;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use ash::vk;
use glam::{Mat4, Vec3};

use super::*;
use crate::gpu::barrier::Commands;
use crate::gpu::factory::Factory;
use crate::render::Submitter;

/// A context with the square ±1 as its mesh, and a white pattern.
struct Game<'a> {
    context: TexspriteContext,
    mesh: TexspriteMesh,
    sprite: TexspriteSpriteDesc,
    submitter: &'a Submitter<'a>,
    queue_family: u32,
    frames: u64,
}

fn play(configure: impl FnOnce(&mut TexspriteContextDesc), test: impl FnOnce(&mut Game<'_>)) {
    let device = Device::new(&DeviceOptions { validate: true, ..Default::default() }).unwrap();
    let (handles, mut allocator) = (device.store_desc(), device.allocator().unwrap());
    let (positions, indices) =
        ([[-1.0f32, -1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0], [-1.0, 1.0, 0.0]], [0u32, 1, 2, 0, 2, 3]);
    // SAFETY: every pointer is valid, and each frame is waited for.
    unsafe {
        let entry = ash::Entry::load().unwrap();
        let mut desc = TexspriteContextDesc {
            get_instance_proc_addr: Some(entry.static_fn().get_instance_proc_addr),
            instance: handles.instance.handle(),
            physical_device: handles.physical_device,
            device: handles.device.handle(),
            ..defaults(texsprite_context_desc_init)
        };
        configure(&mut desc);
        let make = |factory: &mut Factory<'_>| Submitter::new(&device, factory);
        let mut submitter = Factory::all_or_nothing(handles.device, &mut allocator, make).unwrap();
        let mut game = Game {
            context: TexspriteContext::default(),
            mesh: TexspriteMesh::default(),
            sprite: defaults(texsprite_sprite_desc_init),
            submitter: &submitter.value,
            queue_family: device.queue_family(),
            frames: 0,
        };
        assert_eq!(texsprite_context_create(&desc, &mut game.context), Ok);
        let mut mesh = defaults(texsprite_mesh_desc_init);
        (mesh.positions, mesh.vertex_count, mesh.indices, mesh.index_count) =
            (positions.as_ptr().cast(), 4, indices.as_ptr(), 6);
        assert_eq!(texsprite_mesh_add(game.context, &mesh, &mut game.mesh), Ok);
        assert_eq!(game.add_pattern(c"white".as_ptr()), Ok);
        assert_eq!(
            texsprite_sprite_desc_face(&mut game.sprite, [0.0; 3].as_ptr(), [0.0, 0.0, 1.0].as_ptr(), 1.0, 0.0),
            Ok
        );
        test(&mut game);
        assert_eq!(texsprite_context_destroy(game.context), Ok);
        submitter.objects.destroy(handles.device, &mut allocator);
    }
    drop(allocator);
    device.close().unwrap();
}

impl Game<'_> {
    /// The game's sprite then has it.
    fn add_pattern(&mut self, name: *const std::ffi::c_char) -> TexspriteResult {
        let color = TexspriteImage { rgba: b"\xff\xff\xff\xff".as_ptr(), width: 1, height: 1 };
        let desc = TexspritePatternDesc { color, name, ..defaults(texsprite_pattern_desc_init) };
        // SAFETY: every pointer is null or valid.
        unsafe { texsprite_pattern_add(self.context, &desc, &mut self.sprite.pattern) }
    }

    fn layer(&self) -> TexspriteLayer {
        let (desc, mut layer) = (
            TexspriteSpriteLayerDesc { mesh: self.mesh, ..defaults(texsprite_sprite_layer_desc_init) },
            Default::default(),
        );
        // SAFETY: every pointer is valid.
        assert_eq!(unsafe { texsprite_sprite_layer_add(self.context, &desc, &mut layer, &mut 0) }, Ok);
        layer
    }

    fn add(&self, layer: TexspriteLayer, desc: TexspriteSpriteDesc) -> u64 {
        let mut sprite = TexspriteSprite::default();
        // SAFETY: every pointer is valid.
        assert_eq!(unsafe { texsprite_sprite_add(self.context, layer, &desc, &mut sprite) }, Ok);
        sprite.id
    }

    fn get(&self, id: u64) -> (TexspriteSpriteDesc, u64) {
        let (mut desc, mut layer) = (TexspriteSpriteDesc::default(), TexspriteLayer::default());
        // SAFETY: every pointer is valid.
        let result = unsafe {
            texsprite_sprite_get(self.context, TexspriteSprite { id }, &mut desc, size_of_val(&desc), &mut layer)
        };
        assert_eq!(result, Ok);
        (desc, layer.id)
    }

    fn sprites(&self, layer: TexspriteLayer, zone: *const TexspriteZoneDesc) -> Vec<u64> {
        // SAFETY: every pointer is null or valid.
        let all = list(|items, count| unsafe { texsprite_layer_list_sprites(self.context, layer, zone, items, count) });
        all.into_iter().map(|sprite| sprite.id).collect()
    }

    /// Records a frame, and waits for it.
    fn run(&mut self, time: f64, record: impl FnOnce(TexspriteFrameDesc)) {
        self.frames += 1;
        let frame = TexspriteFrameDesc { number: self.frames, time, ..defaults(texsprite_frame_desc_init) };
        let record = |commands: Commands<'_>| {
            record(TexspriteFrameDesc { commands: commands.buffer, ..frame });
            crate::Result::Ok(())
        };
        // SAFETY: what is recorded is valid, which the validation layers check.
        unsafe {
            self.submitter.run(record).unwrap();
            assert_eq!(texsprite_frames_done(self.context, self.frames), Ok);
        }
    }

    fn update(&mut self, time: f64) -> TexspriteState {
        let context = self.context;
        // SAFETY: every pointer is valid.
        unsafe {
            self.run(time, |frame| assert_eq!(texsprite_record_update(context, &frame), Ok));
            output(|state, size| texsprite_get_state(context, state, size))
        }
    }
}

fn list<T: Clone + Default>(call: impl Fn(*mut T, *mut usize) -> TexspriteResult) -> Vec<T> {
    let mut count = 0;
    assert_eq!(call(null_mut(), &mut count), Ok);
    let mut items = vec![T::default(); count];
    assert_fails(call(items.as_mut_ptr(), null_mut()), NullPointer, "count");
    assert_eq!((call(items.as_mut_ptr(), &mut count), count), (Ok, items.len()));
    items
}

fn output<T: Default>(call: impl FnOnce(*mut T, usize) -> TexspriteResult) -> T {
    let mut value = T::default();
    assert_eq!(call(&mut value, size_of::<T>()), Ok);
    value
}

#[test]
fn a_shot_is_marked_read_back_found_and_cleaned() {
    // SAFETY: every pointer is null or valid.
    play(
        |_| {},
        |game| unsafe {
            let (context, layers) = (game.context, [game.layer(), game.layer()]);
            let place = |x: f32| {
                (Mat4::from_translation(Vec3::X * x) * Mat4::from_scale(Vec3::new(4.0, 1.0, 1.0))).to_cols_array()
            };
            let instances = [(layers[0], -4.0), (layers[1], 4.0)].map(|(layer, x)| TexspriteInstanceDesc {
                layer,
                transform: place(x),
                ..defaults(texsprite_instance_desc_init)
            });
            let look = TexspriteSpriteDesc { tag: 9, importance: 3, tint: [1.0, 0.0, 0.0, 1.0], ..game.sprite };
            let mark = TexspriteMarkDesc { sprite: &look, size: [0.8, 0.4], ..defaults(texsprite_mark_desc_init) };
            let aim = TexspriteAimDesc {
                position: [0.2, 0.0, 5.0],
                direction: [0.0, 0.0, -1.0],
                ..defaults(texsprite_aim_desc_init)
            };
            let (mut first, mut count) = ([TexspriteSprite::default(); 2], 1);
            assert_eq!(texsprite_mark(context, &mark, &aim, instances.as_ptr(), 2, first.as_mut_ptr(), &mut count), Ok);
            assert_eq!((count, first[1].id), (2, 0));
            let (found, layer) = game.get(first[0].id);
            assert_eq!((layer, found.pattern.id, found.tag, found.importance), (layers[0].id, look.pattern.id, 9, 3));
            assert_eq!((found.l, found.h), ([0.1, 0.0, 0.0], [0.0, 0.2, 0.0]));
            let wrong = TexspriteAimDesc { kind: 9, ..aim };
            assert_fails(
                texsprite_mark(context, &mark, &wrong, instances.as_ptr(), 2, null_mut(), null_mut()),
                Invalid,
                "kind",
            );

            let hits = instances
                .map(|instance| output(|hit, size| texsprite_mesh_hit(context, game.mesh, &aim, &instance, hit, size)));
            assert_eq!(hits.map(|hit| hit.found), [false, true]);
            let sample =
                output(|sample, size| texsprite_layer_sample(context, layers[1], &hits[1].point, 0.0, sample, size));
            assert_eq!(
                (vec![sample.sprite.id], sample.tag, sample.color),
                (game.sprites(layers[1], null()), 9, look.tint)
            );

            let kept = game.add(layers[1], game.sprite);
            let zone = TexspriteZoneDesc { radius: 0.3, transform: place(4.0), ..defaults(texsprite_zone_desc_init) };
            assert_eq!(game.sprites(layers[1], &zone), [sample.sprite.id]);
            assert_eq!(texsprite_layer_remove_sprites(context, layers[1], &zone, null_mut(), null_mut()), Ok);
            assert_eq!(game.sprites(layers[1], null()), [kept]);
            assert_fails(texsprite_sprite_remove(context, sample.sprite), StaleHandle, "sprite");
        },
    );
}

#[test]
fn budgets_and_expiry_are_reported_and_saves_come_back_by_name() {
    // SAFETY: every pointer is null or valid.
    play(
        |_| {},
        |game| unsafe {
            let (context, layers, mut group) = (game.context, [game.layer(), game.layer()], TexspriteGroup::default());
            let budget = TexspriteBudgetDesc { max_sprites: 2, ..defaults(texsprite_budget_desc_init) };
            assert_eq!(texsprite_group_add(context, &budget, &mut group), Ok);
            assert_eq!(layers.map(|layer| texsprite_layer_set_group(context, layer, group)), [Ok; 2]);
            assert_eq!(texsprite_layer_set_remove_expired(context, layers[1], true), Ok);
            let mut flipbook = TexspriteFlipbook::default();
            assert_eq!(texsprite_flipbook_add(context, &game.sprite.pattern, 1, &mut flipbook), Ok);
            let oldest = game.add(layers[0], TexspriteSpriteDesc { tag: 4, ..game.sprite });
            let brief = game.add(layers[1], TexspriteSpriteDesc { lifetime_seconds: 5.0, ..game.sprite });
            let lasting = game.add(
                layers[1],
                TexspriteSpriteDesc { lifetime_start: 7.0, lifetime_seconds: 90.0, flipbook, ..game.sprite },
            );
            let removed = |game: &mut Game<'_>, time: f64| {
                let animated = game.update(time).animated_sprites;
                let all = list(|items, count| texsprite_list_removed(context, items, count));
                (animated, Vec::from_iter(all.iter().map(|own| (own.sprite.id, own.layer.id, own.tag, own.cause))))
            };
            assert_eq!(removed(game, 1.0), (1, vec![]));
            assert_eq!(removed(game, 2.0), (0, vec![(oldest, layers[0].id, 4, TexspriteRemoval::Evicted as u32)]));
            assert_eq!(removed(game, 5.0), (0, vec![(brief, layers[1].id, 0, TexspriteRemoval::Expired as u32)]));
            assert_fails(texsprite_sprite_remove(context, TexspriteSprite { id: oldest }), StaleHandle, "sprite");

            let (mut bytes, mut size) = (null(), 0);
            assert_eq!(texsprite_sprite_layer_save(context, layers[1], &mut bytes, &mut size), Ok);
            let file = std::slice::from_raw_parts(bytes, size).to_vec();
            let save_other = move || texsprite_sprite_layer_save(context, layers[0], &mut null(), &mut 0);
            assert_eq!(std::thread::spawn(save_other).join().unwrap(), Ok);
            assert_eq!(std::slice::from_raw_parts(bytes, size), file, "another thread's save leaves this one's bytes");
            assert_fails(
                texsprite_sprite_layer_load(context, layers[1], file.as_ptr(), size - 1, 0.0),
                Invalid,
                "cut short",
            );
            assert_eq!(game.sprites(layers[1], null()), [lasting]);
            assert_eq!(texsprite_sprite_layer_load(context, layers[1], file.as_ptr(), size, 3.0), Ok);
            let (loaded, _) = game.get(game.sprites(layers[1], null())[0]);
            assert_eq!((loaded.lifetime_start, loaded.flipbook.id), (10.0, flipbook.id));
            assert_fails(texsprite_sprite_remove(context, TexspriteSprite { id: lasting }), StaleHandle, "sprite");
            assert_fails(game.add_pattern(c"white".as_ptr()), Invalid, "already");
            assert_fails(game.add_pattern(c"#1".as_ptr()), Invalid, "name");
            assert_eq!(game.add_pattern(null()), Ok);
            game.add(layers[0], game.sprite);
            assert_fails(texsprite_sprite_layer_save(context, layers[0], &mut bytes, &mut size), Invalid, "no name");

            assert_eq!(texsprite_group_remove(context, group), Ok);
            assert_fails(texsprite_group_set_budget(context, group, &budget), StaleHandle, "group");
            assert_eq!(
                texsprite_layer_set_budget(context, layers[0], &TexspriteBudgetDesc { max_sprites: 0, ..budget }),
                Ok
            );
            assert_eq!(removed(game, 6.0).1.len(), 1);
        },
    );
}

/// What the test's job system has seen.
#[derive(Default)]
struct Jobs {
    context: AtomicU64,
    loops: AtomicU32,
}

/// It uses the context first, which would wait for ever if that were locked.
unsafe extern "C" fn parallel_for(user: *mut c_void, count: u32, job: TexspriteJob, data: *mut c_void) {
    // SAFETY: the test gave it a `Jobs`, and the library a job with its data.
    unsafe {
        let (jobs, data) = (&*user.cast::<Jobs>(), data.expose_provenance());
        jobs.loops.fetch_add(1, Ordering::Relaxed);
        assert_eq!(texsprite_frames_done(TexspriteContext { id: jobs.context.load(Ordering::Relaxed) }, 0), Ok);
        let every_other = |first: u32| {
            (first..count)
                .step_by(2)
                .for_each(|number| job.unwrap()(std::ptr::with_exposed_provenance_mut(data), number))
        };
        std::thread::scope(|scope| {
            scope.spawn(|| every_other(0));
            every_other(1);
        });
    }
}

#[test]
fn fitting_and_bulk_builds_run_on_the_hosts_jobs_while_the_context_is_free() {
    let jobs = Jobs::default();
    let configure = |desc: &mut TexspriteContextDesc| {
        desc.parallel_for = Some(parallel_for);
        desc.user = (&raw const jobs).cast_mut().cast();
    };
    // SAFETY: every pointer is null or valid.
    play(configure, |game| unsafe {
        jobs.context.store(game.context.id, Ordering::Relaxed);
        let (layer, mut sprites) = (game.layer(), vec![TexspriteSprite::default(); 12_000]);
        let scatter = TexspriteScatterDesc {
            count: 12_000,
            patterns: &game.sprite.pattern,
            pattern_count: 1,
            ..defaults(texsprite_scatter_desc_init)
        };
        assert_fails(
            texsprite_scatter(game.context, layer, &TexspriteScatterDesc { coverage: 0.0, ..scatter }, null_mut()),
            Invalid,
            "coverage",
        );
        assert_eq!(texsprite_scatter(game.context, layer, &scatter, sprites.as_mut_ptr()), Ok);
        assert_eq!(game.sprites(layer, null()), Vec::from_iter(sprites.iter().map(|sprite| sprite.id)));
        let area: f32 = sprites.iter().map(|sprite| 4.0 * Vec3::from(game.get(sprite.id).0.l).length_squared()).sum();
        assert!((area - 4.0).abs() < 0.01, "{area}");
        assert!(jobs.loops.swap(0, Ordering::Relaxed) > 0);

        let following = TexspriteSpriteDesc { projector: TexspriteProjector::Surface as u32, ..game.sprite };
        assert_eq!(texsprite_sprite_add_all(game.context, game.layer(), [following; 20].as_ptr(), 20, null_mut()), Ok);
        assert!(jobs.loops.swap(0, Ordering::Relaxed) > 0);
        let mut fit = 0;
        assert_eq!(texsprite_sprite_update(game.context, sprites[7], &following), Ok);
        assert_eq!(
            (texsprite_sprite_get_fit(game.context, sprites[7], &mut fit), fit),
            (Ok, TexspriteFit::Follows as u32)
        );
        // Laying out the MIP levels holds the lock, so it must keep off the job system.
        assert!(game.update(0.0).filtered_cells > 0);
        assert_eq!(jobs.loops.load(Ordering::Relaxed), 0);
    });
}

#[test]
fn spawned_sprites_and_areas_are_timed_and_come_back() {
    use crate::abi::queue::QueuedSprite;

    // SAFETY: every pointer is null or valid, and each frame is waited for.
    play(
        |desc| desc.lookup_stages = vk::ShaderStageFlags::VERTEX,
        |game| unsafe {
            let (context, mut layer, mut queue) =
                (game.context, TexspriteLayer::default(), vk::DescriptorBufferInfo::default());
            let desc = TexspriteGpuSpriteLayerDesc {
                mesh: game.mesh,
                capacity: 8,
                max_size: 1.0,
                ..defaults(texsprite_gpu_sprite_layer_desc_init)
            };
            assert_eq!(texsprite_gpu_sprite_layer_add(context, &desc, &mut layer, &mut 0), Ok);
            let mut style = 9;
            assert_eq!(
                texsprite_gpu_sprites_add_style(
                    context,
                    layer,
                    &TexspriteSpriteDesc { tag: 6, ..game.sprite },
                    &mut style
                ),
                Ok
            );
            assert_eq!(texsprite_gpu_sprites_get_queue(context, layer, &mut queue), Ok);
            assert_fails(texsprite_gpu_sprites_clear(context, game.layer()), Invalid, "gpu_sprites");
            let (mut coverage, mut timer) = (TexspriteCoverage::default(), TexspriteTimer::default());
            let mut desc = TexspriteCoverageDesc {
                mesh: game.mesh,
                class_count: 2,
                points: 16_384,
                ..defaults(texsprite_coverage_desc_init)
            };
            assert_fails(texsprite_coverage_add(context, &desc, &mut coverage), Invalid, "either");
            let (tags, only_features) = ([5, 6], TexspriteFeature::Fades as u32);
            let specialization =
                TexspriteSpecializationDesc { only_features, ..defaults(texsprite_specialization_desc_init) };
            (desc.tags, desc.specialization) = (tags.as_ptr(), &specialization);
            assert_eq!(texsprite_coverage_add(context, &desc, &mut coverage), Ok);
            assert_eq!(texsprite_timer_add(context, game.queue_family, &mut timer), Ok);
            assert_fails(texsprite_timer_read(context, timer, null_mut(), &mut 0), Invalid, "started");
            assert!(game.update(0.0).uploaded_bytes > 0);

            // A transfer stands in for the host's shader.
            let (TexspriteSpriteDesc { center, l, h, n, .. }, white) = (game.sprite, 0x3c00_3c00);
            let sprite =
                QueuedSprite { center, style, l, tint_red_green: white, h, tint_blue_alpha: white, n, padding: 0 };
            let words: [[u32; 16]; 2] = [[1; 16], bytemuck::cast(sprite)];
            let write = |commands: Commands<'_>| {
                commands.device.cmd_update_buffer(commands.buffer, queue.buffer, 0, bytemuck::cast_slice(&words));
                crate::Result::Ok(())
            };
            game.submitter.run(write).unwrap();
            game.run(0.0, |frame| {
                let frame = TexspriteFrameDesc { timer, ..frame };
                assert_eq!(texsprite_timer_start(context, timer, frame.commands), Ok);
                assert_eq!(texsprite_timer_mark(context, timer, frame.commands, c"particles".as_ptr()), Ok);
                assert_eq!(texsprite_record_update(context, &frame), Ok);
                assert_eq!(texsprite_coverage_record(context, coverage, &frame, &layer, 1), Ok);
                assert_eq!(output(|areas, size| texsprite_coverage_read(context, coverage, areas, size)).frame, 0);
            });
            let areas = output(|areas, size| texsprite_coverage_read(context, coverage, areas, size));
            assert_eq!((areas.frame, areas.of_class[0], areas.total), (2, 0.0, 4.0));
            assert!((areas.of_class[1] - 1.0).abs() < 0.01, "{}", areas.of_class[1]);
            let stats = output(|stats, size| texsprite_gpu_sprites_get_stats(context, layer, stats, size));
            assert_eq!((stats.frame, stats.sprites, stats.refused), (2, 1, 0));
            let passes = list(|items, count| texsprite_timer_read(context, timer, items, count));
            let names = passes.iter().map(|pass| CStr::from_ptr(pass.name).to_str().unwrap());
            assert_eq!(Vec::from_iter(names), ["particles", "upload", "spawn", "coverage"]);
            assert!(passes[3].milliseconds > 0.0);
            assert_eq!([texsprite_timer_remove(context, timer), texsprite_coverage_remove(context, coverage)], [Ok; 2]);
        },
    );
}

#[test]
fn a_cache_fills_what_a_view_wants_and_then_only_what_an_edit_touches() {
    // SAFETY: every pointer is valid, and each frame is waited for.
    play(
        |_| (),
        |game| unsafe {
            let (context, layer) = (game.context, game.layer());
            let (mut cache, mut surface, mut index, mut suits) =
                (TexspriteCache::default(), TexspriteSurface::default(), 9, false);
            let desc = TexspriteCacheDesc { budget: 4_000_000, fill_limit: 0, ..defaults(texsprite_cache_desc_init) };
            assert_fails(
                texsprite_cache_add(context, &TexspriteCacheDesc { anisotropy: 9, ..desc }, &mut cache),
                Invalid,
                "anisotropy",
            );
            assert_eq!(texsprite_cache_add(context, &desc, &mut cache), Ok);
            assert_eq!((texsprite_layer_is_cacheable(context, layer, &mut suits), suits), (Ok, true));
            assert_eq!(
                (texsprite_cache_add_surface(context, cache, game.mesh, null(), 0, &mut surface, &mut index), index),
                (Ok, 0)
            );
            assert_eq!(texsprite_cache_set_layers(context, cache, surface, &layer, 1), Ok);
            let view = TexspriteCacheViewDesc {
                surface,
                size: [128; 2],
                reversed_depth: true,
                ..defaults(texsprite_cache_view_desc_init)
            };
            let update = |game: &mut Game<'_>, view: TexspriteCacheViewDesc| {
                game.run(0.0, |frame| {
                    assert_eq!(texsprite_record_update(context, &frame), Ok);
                    assert_eq!(texsprite_cache_record_update(context, cache, &frame, &view, 1), Ok);
                });
                output(|state, size| texsprite_cache_get_state(context, cache, state, size))
            };
            let first = update(game, view);
            assert_eq!((first.filled_tiles, first.descriptor_version), (2, 1), "the coarsest tile of each side");
            assert!(first.waiting_tiles > 0 && (2_000_000..=4_000_000).contains(&first.bytes));
            assert_eq!(texsprite_cache_set_fill_limit(context, cache, u64::MAX), Ok);
            let full = update(game, view);
            assert!(full.filled_tiles > 100 && full.waiting_tiles == 0, "{}", full.filled_tiles);

            let small = TexspriteSpriteDesc { l: [0.01, 0.0, 0.0], h: [0.0, 0.01, 0.0], ..game.sprite };
            assert_eq!(texsprite_sprite_add(context, layer, &small, &mut TexspriteSprite::default()), Ok);
            let edited = update(game, view);
            assert!((1..full.filled_tiles / 4).contains(&edited.filled_tiles), "{}", edited.filled_tiles);
            // Twice as large, a quarter of it fills the view.
            let pose = [[-2.0f32, -2.0, 0.0], [2.0, -2.0, 0.0], [2.0, 2.0, 0.0], [-2.0, 2.0, 0.0]];
            let posed = update(game, TexspriteCacheViewDesc { pose: pose.as_ptr().cast(), pose_count: 4, ..view });
            assert!(posed.filled_tiles > full.filled_tiles / 2, "{}", posed.filled_tiles);

            let mut count = 0;
            assert_eq!(
                (texsprite_get_cache_layout_bindings(3, vk::ShaderStageFlags::ALL, &mut count, null_mut()), count),
                (Ok, 6)
            );
            assert_fails(
                texsprite_cache_write_descriptors(context, cache, vk::DescriptorSet::null(), 0),
                NullPointer,
                "set",
            );
            assert_eq!(texsprite_cache_remove_surface(context, cache, surface), Ok);
            assert_fails(texsprite_cache_remove_surface(context, cache, surface), StaleHandle, "surface");
            assert_eq!(texsprite_cache_remove(context, cache), Ok);
            assert_fails(texsprite_cache_set_fill_limit(context, cache, 1), StaleHandle, "cache");
            // The context frees this one.
            assert_eq!(texsprite_cache_add(context, &desc, &mut cache), Ok);
        },
    );
}

#[test]
fn the_versions_of_the_header_the_library_and_its_shaders_agree() {
    let numbers = crate::VERSION.split('.').map(|number| number.parse::<u32>().unwrap());
    assert_eq!(texsprite_version(), numbers.fold(0, |all, number| 1000 * all + number));
    let code: Vec<u32> = bytemuck::pod_collect_to_vec(crate::gpu::spirv!("animate.comp"));
    // SAFETY: the pointer is null, or valid for each size.
    unsafe {
        assert_eq!(texsprite_check_shader(code.as_ptr(), size_of_val(&*code)), Ok);
        assert_fails(texsprite_check_shader(code.as_ptr(), 20), Invalid, "no version");
        assert_fails(texsprite_check_shader(code.as_ptr(), 21), Invalid, "whole number");
        assert_fails(texsprite_check_shader(null(), 20), NullPointer, "code");
    }
}

#[test]
fn a_ribbon_is_laid_extended_read_back_and_removed_beside_a_text() {
    // SAFETY: every pointer is null or valid.
    play(
        |_| {},
        |game| unsafe {
            let (context, layer, look) = (game.context, game.layer(), game.sprite);
            let point = |x: f32| TexspriteRibbonPoint { position: [x, 0.0, 0.0], normal: [0.0, 0.0, 1.0], width: 0.1 };
            let (points, mut ribbon) = ([point(-0.9), point(-0.5)], TexspriteRibbon::default());
            let mut desc = defaults(texsprite_ribbon_desc_init);
            assert_fails(texsprite_ribbon_add(context, layer, &desc, &mut ribbon), NullPointer, "sprite");
            (desc.sprite, desc.points, desc.point_count, desc.repeat) = (&look, points.as_ptr(), 2, 0.2);
            assert_eq!(texsprite_ribbon_add(context, layer, &desc, &mut ribbon), Ok);
            assert_eq!(texsprite_ribbon_extend(context, layer, ribbon, &point(0.5)), Ok);
            assert_fails(texsprite_ribbon_extend(context, layer, ribbon, &point(f32::NAN)), Invalid, "position");
            assert_eq!(texsprite_layer_set_opacity(context, layer, 0.5), Ok);
            assert_fails(texsprite_layer_set_opacity(context, layer, 2.0), Invalid, "opacity");
            game.update(0.0);

            let read = || list(|items, count| texsprite_ribbon_get_points(context, layer, ribbon, items, count));
            assert_eq!(Vec::from_iter(read().iter().map(|point| point.position[0])), [-0.9, -0.5, 0.5]);
            let at = TexspriteSurfacePoint { position: [0.3, 0.0, 0.0], normal: [0.0, 0.0, 1.0], ..Default::default() };
            let sample = output(|sample, size| texsprite_layer_sample(context, layer, &at, 0.0, sample, size));
            assert_eq!((sample.color[3], sample.sprite.id), (0.5, ribbon.id));
            assert_eq!((texsprite_ribbon_update(context, layer, ribbon, &desc), read().len()), (Ok, 2));
            assert_eq!(
                list(|items, count| texsprite_layer_list_ribbons(context, layer, items, count))[0].id,
                ribbon.id
            );
            assert_eq!(texsprite_ribbon_remove(context, layer, ribbon), Ok);
            assert_eq!(texsprite_ribbon_remove(context, layer, ribbon), StaleHandle);

            let mut add_text = |string: &CStr| {
                let text = TexspriteTextDesc { string: string.as_ptr(), ..defaults(texsprite_text_desc_init) };
                let desc = TexspritePatternDesc { text: &text, ..defaults(texsprite_pattern_desc_init) };
                texsprite_pattern_add(context, &desc, &mut game.sprite.pattern)
            };
            assert_fails(add_text(c"\xff"), Invalid, "UTF-8");
            assert_eq!(add_text(c"Harbour"), Ok);
            let (mut width, mut height) = (0, 0);
            assert_eq!(texsprite_pattern_get_size(context, game.sprite.pattern, &mut width, &mut height), Ok);
            assert!(width > 3 * height, "{width} by {height}");
        },
    );
}
