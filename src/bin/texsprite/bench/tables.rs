//! A run as tables of text, for the terminal and the page.

use std::fmt;

use clap::ValueEnum;

use super::Part;
use super::cache::{CacheRow, Orbit};
use super::game::{GameCost, GameRow};
use super::papers::REPORT_DEVICE;
use super::report::{Report, Row};
use crate::output::bytes;

pub struct Table {
    pub part: Option<Part>,
    pub title: String,
    /// The first is the headings. The first `names` columns are text, and the rest figures.
    pub rows: Vec<Vec<String>>,
    pub names: usize,
    pub notes: Vec<String>,
}

type Column<'a, T> = (&'a str, &'a dyn Fn(&T) -> Option<String>);

/// Columns with nothing in them are left out.
fn table<'a, T: 'a>(
    part: Option<Part>,
    title: &str,
    items: impl IntoIterator<Item = &'a T>,
    columns: &[Column<'_, T>],
    notes: &[&str],
) -> Table {
    let items: Vec<&T> = items.into_iter().collect();
    let columns: Vec<_> = columns.iter().filter(|(_, cell)| items.iter().any(|item| cell(item).is_some())).collect();
    let cells = items.iter().map(|item| columns.iter().map(|(_, cell)| cell(item).unwrap_or_default()).collect());
    Table {
        part,
        title: title.into(),
        rows: [columns.iter().map(|(name, _)| (*name).into()).collect()].into_iter().chain(cells).collect(),
        names: 1 + usize::from(columns.get(1).is_some_and(|(name, _)| *name == "method")),
        notes: notes.iter().map(|note| (*note).into()).collect(),
    }
}

/// To three figures, or more before the point.
fn figure(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.abs().max(1e-4).log10().floor()).max(0.0) as usize)
}

fn size(count: u64) -> Option<String> {
    (count > 0).then(|| bytes(count))
}

/// Ours, and in brackets a paper's.
fn beside(own: Option<String>, published: Option<impl fmt::Display>) -> Option<String> {
    own.map(|own| published.map_or(own.clone(), |published| format!("{own} [{published}]")))
}

/// With half the span between the quartiles.
fn time(row: &Row) -> Option<String> {
    let [low, high] = row.times.frame_ms_quartiles;
    Some(format!("{} ±{:.0}%", figure(row.times.frame_ms), 50.0 * (high - low) / row.times.frame_ms))
}

pub fn tables(report: &Report) -> Vec<Table> {
    let mut tables = Vec::from(of_the_report(report));
    tables.push(table(Some(Part::Depths), "The report's Figure 6: the deepest tree", &report.depths, &[
        ("N", &|row| Some(row.node_size.to_string())),
        ("depth", &|row| beside(Some(row.depth.to_string()), Some(row.published_depth))),
        ("cells along a side", &|row| {
            let [own, published] = [row.depth, row.published_depth].map(|depth| format!("2^{}", depth * row.node_size.ilog2()));
            beside(Some(own), Some(published))
        }),
        ("right lookups", &|row| Some(format!("{0} of {0}", row.lookups))),
    ], &["The report's depth is that of its smallest pool. Here integers address 2^24 cells a side, whatever the pool's size."]));
    tables.push(timed(report, Part::Examples, "The report's other examples", &[
        "The large octree is drawn at 1600×1200. The snake is a mesh of ours, with 600 rigid scales; the report gives no time for it.",
        "The atlas is the lapped texture baked at 2048², which the report needed for the same look, and puts at 16 MB.",
    ]));
    tables.push(table(Some(Part::Patches), "The patch paper's Table 1: memory", &report.patch_memory, &[
        ("tile", &|row| Some(format!("{}²", row.tile))),
        ("patches", &|row| Some(row.patches.to_string())),
        ("contents", &|row| Some(row.contents.to_string())),
        ("their size", &|row| beside(size(row.content_bytes as u64), row.published_megabytes.map(|sizes| sizes[0]))),
        ("patch map", &|row| beside(size(row.map_bytes as u64), row.published_megabytes.map(|sizes| sizes[1]))),
        ("total", &|row| beside(size(row.structure_bytes as u64), row.published_megabytes.map(|[a, b]| figure(a + b)))),
        ("seconds to prepare", &|row| Some(figure(row.prepare_ms / 1e3))),
    ], &["The paper's megabytes are in brackets. It does not say how many patches it had. The texture is resampled to each tile."]));
    tables.push(timed(
        report,
        Part::Patches,
        "The patch paper's scene: 51,200² texels at 800×700",
        &["Its camera is ours, since the paper gives none."],
    ));
    let shaders: Vec<_> =
        report.rows.iter().flat_map(|row| row.shaders.iter().map(move |shader| (row, shader))).collect();
    tables.push(table(
        None,
        "What the driver says of each shader",
        &shaders,
        &[
            ("scene", &|(row, _)| Some(row.scene.clone())),
            ("method", &|(row, _)| Some(row.method.clone())),
            ("pass", &|(_, shader)| Some(shader.pass.clone())),
            ("statistics", &|(_, shader)| Some(shader.values())),
        ],
        &[],
    ));
    for (part, sweep) in Part::value_variants().iter().filter_map(|&part| Some((part, part.sweep()?))) {
        tables.push(timed(
            report,
            part,
            sweep.label,
            &[&format!("Growth is the time over that of tree at {}.", sweep.reference)],
        ));
    }
    tables.extend(of_the_cache(report));
    tables.push(of_the_game(report));
    let pair = |[thin, even]: [f64; 2]| Some(format!("{} ({})", figure(thin), figure(even)));
    let ratio = |[thin, even]: [f64; 2]| Some(figure(thin / even));
    tables.push(table(
        Some(Part::Game),
        "2,000 sprites on 20,000 long thin triangles, and in parentheses on even ones",
        &report.slivers,
        &[
            ("shape", &|row| Some(row.shape.clone())),
            ("build ms", &|row| pair(row.build_ms)),
            ("ratio", &|row| ratio(row.build_ms)),
            ("with MIP levels", &|row| pair(row.with_levels_ms)),
            ("ratio", &|row| ratio(row.with_levels_ms)),
        ],
        &[],
    ));
    let count =
        |row: &Row, name: &str| row.per_pixel.get(name).map(|count| format!("{:.1} ({})", count.mean, count.max));
    tables.push(table(
        None,
        "What tree does in each pixel: the mean, and the most",
        report.rows.iter().filter(|row| !row.per_pixel.is_empty()),
        &[
            ("scene", &|row| Some(row.scene.clone())),
            ("cells", &|row| count(row, "cells")),
            ("sprites visited", &|row| count(row, "sprites_visited")),
            ("sampled", &|row| count(row, "sprites_sampled")),
            ("buffer reads", &|row| count(row, "buffer_reads")),
            ("atlas taps", &|row| count(row, "atlas_taps")),
        ],
        &["A read is of 4 or 16 bytes, and a tap is bilinear."],
    ));
    tables.push(table(
        None,
        "The project's targets, which are set for lavapipe",
        &report.targets,
        &[
            ("target", &|target| Some(target.name.clone())),
            ("measured", &|target| Some(figure(target.value))),
            ("wanted", &|target| Some(target.wanted.clone())),
            ("met", &|target| Some(if target.met { "yes" } else { "no" }.into())),
        ],
        &[],
    ));
    tables.retain(|table| table.rows.len() > 1);
    tables
}

fn of_the_report(report: &Report) -> [Table; 3] {
    let six = || report.rows_of(Part::Report).filter(|row| row.method == "tree");
    let other = |row: &Row, method: &str| report.row(&row.scene, method);
    let published = |row: &Row| row.published.clone().unwrap_or_default();
    let megabytes = |row: &Row, own: u64, place: usize| {
        beside(size(own), published(row).megabytes.map(|sizes| format!("{} MB", sizes[place])))
    };
    let first = table(
        Some(Part::Report),
        "The report's Table 1: unlit at 800×600",
        six(),
        &[
            ("scene", &|row| Some(row.scene.clone())),
            ("sprites", &|row| (row.sprites > 0).then(|| row.sprites.to_string())),
            ("N", &|row| row.node_size.map(|size| size.to_string())),
            ("depth", &|row| beside(row.depth.map(|depth| depth.to_string()), published(row).depth)),
            ("overlap", &|row| beside(row.overlap.map(|most| most.to_string()), published(row).overlap)),
            ("ms", &time),
            ("frames a second", &|row| {
                beside(Some(figure(1e3 / row.times.frame_ms)), published(row).frames_per_second)
            }),
            ("lit ms", &|row| report.row(&format!("{}, lit", row.scene), "tree").and_then(time)),
            ("dB", &|row| row.psnr.map(figure)),
            ("paper", &|row| {
                other(row, "paper").map(|own| {
                    format!("{}×{}", figure(own.ratio), own.overlap.map_or(String::new(), |most| format!(" ({most})")))
                })
            }),
            ("clustered", &|row| other(row, "clustered").map(|own| format!("{}×", figure(own.ratio)))),
            ("uv", &|row| other(row, "uv").map(|own| format!("{}×", figure(own.ratio)))),
        ],
        &[
            &format!(
                "The report's figures are in brackets, and are from a {REPORT_DEVICE}. ± is half the span between the quartiles."
            ),
            "The last columns are each baseline's time over ours. After paper's is the fullest leaf of the report's own tree.",
            "dB is the PSNR against 64 samples a pixel, away from the outline.",
            "The counts and N are the report's. Its patterns, placements, camera and mesh are not published, so those are ours.",
            "Its lapped texture took two layers of parallel sprites. Ours takes one, and its sprites, like voronoi's, follow the surface.",
        ],
    );
    let second = table(
        Some(Part::Report),
        "The report's Table 2: memory",
        six(),
        &[
            ("scene", &|row| Some(row.scene.clone())),
            ("used", &|row| megabytes(row, row.structure_bytes, 0)),
            ("sprites' MIP levels", &|row| size(row.filter_bytes).or(Some("none".into()))),
            ("allocated", &|row| megabytes(row, row.allocated_bytes, 1)),
            ("total", &|row| megabytes(row, row.total_bytes, 2)),
        ],
        &[
            "The total includes the patterns, which are ours. The octree's own MIP levels are part of what it uses.",
            "Gears and stars also hold their animations, which the report ran on the CPU.",
        ],
    );
    [first, second, timed(report, Part::Lit, "The same scenes, lit", &[])]
}

fn of_the_cache(report: &Report) -> [Table; 2] {
    let decibels = |row: &CacheRow, which: usize| row.psnr.map(|all| format!("{:.1}", all[which]));
    let still = table(
        Some(Part::Cache),
        "The surface cache: a still view",
        &report.cache,
        &[
            ("scene", &|row| Some(row.scene.clone())),
            ("uv, ms", &|row| Some(figure(row.uv_ms))),
            ("cached ÷ uv", &|row| Some(figure(row.cached_over_uv))),
            ("tree ÷ uv", &|row| Some(figure(row.tree_over_uv))),
            ("cached, dB", &|row| decibels(row, 0)),
            ("tree, dB", &|row| decibels(row, 1)),
            ("baked, dB", &|row| decibels(row, 2)),
            ("tiles", &|row| Some(row.tiles.to_string())),
            ("levels coarser", &|row| (row.bias > 0.0).then(|| row.bias.to_string())),
            ("memory", &|row| size(row.cache_bytes)),
            ("build, ms", &|row| row.build_ms.map(figure)),
        ],
        &[
            "dB are against ground truth. The baked UV texture has the cache's density, and is drawn with or without its MIP levels, whichever is better.",
        ],
    );
    let both = |row: &CacheRow, times: fn(&Orbit) -> [f64; 2]| {
        row.orbit.as_ref().map(times).map(|[cached, tree]| format!("{} ({})", figure(cached), figure(tree)))
    };
    let rows = report.cache.iter().filter(|row| row.orbit.is_some());
    let moving = table(
        Some(Part::Cache),
        "The surface cache: an orbit and zoom, and in parentheses under tree",
        rows,
        &[
            ("scene", &|row| Some(row.scene.clone())),
            ("tree ÷ cached", &|row| row.orbit.as_ref().map(|orbit| figure(orbit.speedup()))),
            ("mean frame, ms", &|row| both(row, |orbit| orbit.mean_ms)),
            ("first, ms", &|row| both(row, |orbit| orbit.first_ms)),
            ("worst later one, ms", &|row| both(row, |orbit| orbit.worst_ms)),
            ("mean on the device, ms", &|row| row.orbit.as_ref().map(|orbit| figure(orbit.device_ms))),
            ("tiles filled in a frame", &|row| row.orbit.as_ref().map(|orbit| figure(orbit.filled_tiles))),
        ],
        &["A frame's time includes the host's work. The cache starts empty, and each frame fills all that it needs."],
    );
    [still, moving]
}

fn of_the_game(report: &Report) -> Table {
    let both =
        |row: &GameRow, of: fn(&GameCost) -> String| Some(format!("{} ({})", of(&row.filtered), of(&row.unfiltered)));
    table(
        Some(Part::Game),
        "In a game: with MIP levels, and in parentheses with filter off",
        &report.game,
        &[
            ("scene", &|row| Some(row.scene.clone())),
            ("mean CPU ms", &|row| both(row, |cost| figure(cost.mean_ms))),
            ("ratio", &|row| Some(figure(row.ratio))),
            ("worst CPU ms", &|row| both(row, |cost| figure(cost.worst_ms))),
            ("device ms", &|row| both(row, |cost| figure(cost.device_ms))),
            ("uploaded", &|row| both(row, |cost| bytes(cost.uploaded_bytes))),
            ("copies", &|row| both(row, |cost| cost.copies.to_string())),
            ("memory", &|row| both(row, |cost| bytes(cost.bytes_each))),
            ("for each", &|row| Some(row.unit.clone())),
        ],
        &[
            "Impacts: each frame adds 200 of 10 cm and removes the oldest, among 500 on 40 m of ground with 30,000 triangles.",
            "Piles: the same within one square metre. The CPU's time is that of the edits and of record_update.",
            "Characters: the first update of 100 with 20 decals each. Terrain: that of six layers of 5,000 decals of 5 cm on 2 km.",
        ],
    )
}

fn timed(report: &Report, part: Part, title: &str, notes: &[&str]) -> Table {
    let published = |row: &Row| {
        row.published.as_ref().and_then(|own| Some(format!("{} on a {}", own.frames_per_second?, own.device)))
    };
    table(
        Some(part),
        title,
        report.rows_of(part),
        &[
            ("scene", &|row| Some(row.scene.clone())),
            ("method", &|row| {
                Some(row.grid.map_or(row.method.clone(), |[tile, slices]| format!("{} {tile}²×{slices}", row.method)))
            }),
            ("ms", &time),
            ("over tree", &|row| (row.method != "tree").then(|| figure(row.ratio))),
            ("growth", &|row| row.growth.filter(|_| row.method == "tree").map(figure)),
            ("dB", &|row| row.psnr.map(figure)),
            ("depth", &|row| row.depth.map(|depth| depth.to_string())),
            ("overlap", &|row| row.overlap.map(|most| most.to_string())),
            ("used", &|row| size(row.structure_bytes)),
            ("MIP levels", &|row| size(row.filter_bytes)),
            ("build ms", &|row| row.build_ms.map(figure)),
            ("published frames a second", &published),
        ],
        notes,
    )
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| self.rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        write!(out, "{}", self.title)?;
        for row in &self.rows {
            let cells = row.iter().enumerate().map(|(column, cell)| match column < self.names {
                true => format!("  {cell:<0$}", width(column)),
                false => format!("  {cell:>0$}", width(column)),
            });
            write!(out, "\n{}", cells.collect::<String>().trim_end())?;
        }
        self.notes.iter().try_for_each(|note| write!(out, "\n  {note}"))
    }
}
