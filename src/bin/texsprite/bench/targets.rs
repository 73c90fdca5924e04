//! What the project aims at, from whichever rows a run has.

use super::Part;
use super::report::{Report, Target};
use super::sweeps::COUNT;

pub fn targets(report: &Report) -> Vec<Target> {
    let mut targets = Vec::new();
    let mut add = |name: &str, value: Option<f64>, (at_least, limit): (bool, f64)| {
        targets.extend(value.map(|value| Target {
            name: name.into(),
            value,
            wanted: format!("at {} {limit}", if at_least { "least" } else { "most" }),
            met: if at_least { value >= limit } else { value <= limit },
        }));
    };
    let (least, most) = (|limit: f64| (true, limit), |limit: f64| (false, limit));
    let swept = |count: u32, method: &str| report.row(&format!("sprites={count}"), method);

    let six: Vec<f64> =
        report.rows_of(Part::Report).filter(|row| row.method == "paper").map(|row| row.ratio.ln()).collect();
    let mean = (!six.is_empty()).then(|| (six.iter().sum::<f64>() / six.len() as f64).exp());
    add("paper over tree, geometric mean of the six scenes", mean, least(3.5));
    add("tree over uv, 536 sprites", swept(COUNT, "uv").map(|row| 1.0 / row.ratio), most(3.0));
    let clustered = report.rows.iter().filter(|row| row.method == "clustered").map(|row| row.ratio);
    add("clustered over tree, the least of any scene", clustered.reduce(f64::min), least(1.0));
    add("clustered over tree, 100,000 sprites", swept(100_000, "clustered").map(|row| row.ratio), least(3.0));
    let (many, million) = (swept(100_000, "tree"), swept(1_000_000, "tree"));
    add("100,000 sprites over 1,000", many.and_then(|row| row.growth), most(1.5));
    add("1,000,000 sprites over 1,000", million.and_then(|row| row.growth), most(2.0));
    let each = million.map(|row| (row.structure_bytes + row.filter_bytes) as f64 / row.sprites as f64);
    add("bytes for each of 1,000,000 sprites, with the MIP levels", each, most(160.0));
    let build = million.and_then(|row| row.build_ms).zip(many.and_then(|row| row.build_ms));
    add("building 1,000,000 sprites over 100,000", build.map(|(million, many)| million / many), most(12.0));
    for row in report.rows_of(Part::Report) {
        let published = row.published.as_ref().and_then(|published| published.megabytes);
        let share = published.map(|[used, ..]| row.structure_bytes as f64 / (used * 1e6));
        add(&format!("used memory over the report's, {}", row.scene), share, most(1.0));
    }
    let stars = report.row("stars", "tree").map(|row| row.structure_bytes as f64 / 1e3);
    add("kB used by stars, with their animations", stars, most(14.0));
    let game = |scene: &str| report.game.iter().find(|row| row.scene == scene);
    let bytes_each = |scene: &str| game(scene).map(|row| row.filtered.bytes_each as f64);
    add("CPU time of impacts, over that with filter off", game("impacts").map(|row| row.ratio), most(2.0));
    add(
        "first update of the characters, over that with filter off",
        game("characters").map(|row| row.ratio),
        most(3.0),
    );
    add("bytes for each character", bytes_each("characters"), most(10_000.0));
    add("bytes for each decal on the terrain", bytes_each("terrain"), most(500.0));
    let slivers = report.slivers.iter().map(|row| row.build_ms[0] / row.build_ms[1]);
    add("building on long thin triangles over even ones, the most", slivers.reduce(f64::max), most(8.0));
    let cache = || report.cache.iter();
    add("cached over uv in a still view, the most", cache().map(|row| row.cached_over_uv).reduce(f64::max), most(3.0));
    let speedups = cache().filter_map(|row| Some(row.orbit.as_ref()?.speedup()));
    add("tree over cached in an orbit, the least", speedups.reduce(f64::min), least(2.0));
    let decibels = || cache().filter_map(|row| row.psnr);
    add("dB of the cache, the least", decibels().map(|[cached, ..]| cached).reduce(f64::min), least(30.0));
    let losses = decibels().map(|[cached, _, baked]| baked - cached);
    add("dB of a baked texture less the cache's, the most", losses.reduce(f64::max), most(1.5));
    add("MB of the cache, the most", cache().map(|row| row.cache_bytes as f64 / 1e6).reduce(f64::max), most(64.0));
    let built = |count: usize| cache().find(|row| row.sprites == count).and_then(|row| row.build_ms);
    let build = built(10_000_000).zip(built(1_000_000)).map(|(ten, one)| ten / one);
    add("building 10,000,000 sprites over 1,000,000", build, most(12.0));
    targets
}
