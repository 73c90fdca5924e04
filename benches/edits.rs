//! Building and editing a layer on the CPU, with discs that cover a sphere four times over.

use std::sync::Arc;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use texsprite::Result;
use texsprite::glam::Vec4;
use texsprite::sprites::{LayerOptions, Pattern, Patterns, Scatter, SpriteLayer};
use texsprite::surface::Mesh;

fn main() -> Result<()> {
    let second = Duration::from_secs(1);
    let mut criterion =
        Criterion::default().warm_up_time(second).measurement_time(2 * second).sample_size(10).configure_from_args();
    let (mesh, mut patterns) = (Arc::new(Mesh::builtin("sphere")?), Patterns::new());
    let disc = patterns.add("disc", Pattern::builtin("disc")?)?;
    for count in [100, 1000, 10_000, 100_000, 1_000_000] {
        let mut scatter = Scatter::new(count);
        scatter.coverage = 4.0;
        let sprites = scatter.place(&mesh, &patterns, &[disc])?;
        let build = || {
            let mut layer = SpriteLayer::on_surface(mesh.clone(), LayerOptions::default())?;
            layer.insert_all(&patterns, &sprites).map(|placed| (layer, placed.id))
        };
        let (mut layer, ids) = build()?;
        let mut group = criterion.benchmark_group("layer");
        let name = |what: &str| BenchmarkId::new(what, count);
        // Each edit is somewhere else, as a game's are.
        let mut places = (0..count).cycle();
        let mut next = || places.next().unwrap_or_default();
        group.bench_function(name("insert and remove"), |timer| {
            timer.iter(|| {
                layer
                    .insert(&patterns, sprites[next()])
                    .and_then(|placed| layer.remove(placed.id))
                    .expect("it is valid")
            });
        });
        group.bench_function(name("move and move back"), |timer| {
            timer.iter(|| {
                let (place, mut moved) = (next(), sprites[next()]);
                moved.center += moved.l;
                [moved, sprites[place]].map(|sprite| layer.update(&patterns, ids[place], sprite).expect("it is valid"))
            });
        });
        group.bench_function(name("tint and tint back"), |timer| {
            timer.iter(|| {
                let place = next();
                [Vec4::W, Vec4::ONE].map(|tint| {
                    layer.update(&patterns, ids[place], sprites[place].with_tint(tint)).expect("it is valid")
                })
            });
        });
        group.sampling_mode(SamplingMode::Flat).throughput(Throughput::Elements(count as u64));
        group.bench_function(name("build"), |timer| timer.iter_with_large_drop(|| build().expect("it was built once")));
        group.finish();
    }
    criterion.final_summary();
    Ok(())
}
