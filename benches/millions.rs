//! What a layer of millions of sprites costs its host: loading it from a sprite file, holding it, and editing it.
//! The arguments are the counts. It needs no device.

#[path = "common/heap.rs"]
mod heap;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use heap::{HEAP, PEAK};
use texsprite::Result;
use texsprite::glam::vec4;
use texsprite::sprites::{LayerOptions, Pattern, Patterns, Scatter, SpriteLayer};
use texsprite::surface::Mesh;

const COUNTS: [usize; 2] = [1_000_000, 10_000_000];
const COVERAGE: f32 = 4.0;
const EDITS: usize = 1000;

fn sprite_file(mesh: &Arc<Mesh>, patterns: &Patterns, count: usize) -> Result<Vec<u8>> {
    let mut scatter = Scatter::new(count);
    (scatter.coverage, scatter.tint) = (COVERAGE, [vec4(1.0, 0.3, 0.1, 1.0), vec4(0.1, 0.5, 1.0, 1.0)]);
    let mut layer = SpriteLayer::on_surface(mesh.clone(), LayerOptions::default())?;
    layer.insert_all(patterns, &scatter.place(mesh, patterns, &[patterns.id("disc")?])?)?;
    layer.to_bytes(patterns)
}

fn main() -> Result<()> {
    let given: Vec<usize> = std::env::args().filter_map(|argument| argument.parse().ok()).collect();
    let (mesh, mut patterns) = (Arc::new(Mesh::builtin("knot")?), Patterns::new());
    patterns.add("disc", Pattern::builtin("disc")?)?;
    println!("Discs, {COVERAGE} deep on the knot. Bytes are those on the heap, for each sprite.");
    println!(
        "| sprites | file, B | load, s | MIP levels, s | both, over the first row | held, B | with MIP levels, B | peak, B | edit, µs |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
    let mut first_seconds = None;
    for &count in if given.is_empty() { &COUNTS[..] } else { &given } {
        let file = sprite_file(&mesh, &patterns, count)?;
        let (before, start) = (HEAP.load(Relaxed), Instant::now());
        PEAK.store(before, Relaxed);
        let each = |bytes: usize| (bytes - before) / count;
        let mut layer = SpriteLayer::on_surface(mesh.clone(), LayerOptions::default())?;
        let ids = layer.load(&mut patterns, &file, 0.0)?.id;
        let edited = Vec::from_iter(ids.iter().copied().step_by(count.div_ceil(EDITS)));
        drop(ids);
        let (loading, held) = (start.elapsed().as_secs_f64(), each(HEAP.load(Relaxed)));
        layer.prepare_filter();
        let (seconds, with_levels, peak) =
            (start.elapsed().as_secs_f64(), each(HEAP.load(Relaxed)), each(PEAK.load(Relaxed)));

        let start = Instant::now();
        for &id in &edited {
            let mut sprite = layer.sprite(id)?;
            sprite.center += sprite.l;
            layer.update(&patterns, id, sprite)?;
            layer.prepare_filter();
        }
        let edit = start.elapsed().as_secs_f64() * 1e6 / edited.len() as f64;
        let ratio = seconds / *first_seconds.get_or_insert(seconds);
        println!(
            "| {count} | {} | {loading:.1} | {:.1} | {ratio:.1} | {held} | {with_levels} | {peak} | {edit:.0} |",
            file.len() / count,
            seconds - loading
        );
    }
    Ok(())
}
