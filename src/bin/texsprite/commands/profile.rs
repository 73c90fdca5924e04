use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde::Serialize;
use serde_json::{Value, json};
use texsprite::Result;
use texsprite::glam::UVec2;
use texsprite::gpu::CacheStats;
use texsprite::render::Device;
use texsprite::scene::write_atomically;

use super::info::SceneReport;
use super::{CacheArgs, DeviceArgs, load, warn_of_cache, warn_of_coarse_layers};
use crate::measure::{Run, Setting, Times, interleave};
use crate::methods::Method;
use crate::output::{bytes, check_output, print, print_json};
use crate::shader_report::{ShaderReport, shader_reports};
use crate::values;
use crate::views::{Count, counts};

#[derive(clap::Args)]
pub struct Args {
    /// The scene file
    scene: PathBuf,
    /// The picture's size
    #[arg(long, value_name = "WxH", default_value = "800x600", value_parser = values::size)]
    size: UVec2,
    /// How layers are looked up
    #[arg(long, value_name = "M", value_enum, default_value_t = Method::Tree)]
    method: Method,
    #[command(flatten)]
    cache: CacheArgs,
    /// Other methods or scene files, timed in turn with the first, frame by frame
    #[arg(long, value_name = "M|SCENE", value_delimiter = ',')]
    against: Vec<PathBuf>,
    /// How many frames the medians are taken over
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    frames: u32,
    /// The time of the first frame, in seconds. Each later one is a sixtieth of a second on [default: the scene's]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    time: Option<f64>,
    /// Also write the frames and their passes as a trace, which Perfetto opens
    #[arg(long, value_name = "OUT.json")]
    trace: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    device: DeviceArgs,
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    setting: Setting,
    size: [u32; 2],
    frames: u32,
    #[serde(flatten)]
    subject: Row,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    against: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
    scene: String,
    method: String,
    #[serde(flatten)]
    times: Times,
    /// Of this row's time to the first row's.
    #[serde(skip_serializing_if = "Option::is_none")]
    ratio: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    grid: Option<[u32; 2]>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    per_pixel: BTreeMap<String, Count>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    statistics: BTreeMap<&'static str, u64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    shaders: Vec<ShaderReport>,
    #[serde(flatten)]
    contents: SceneReport,
    uploaded_bytes: usize,
    animated_sprites: usize,
    filtered_cells: usize,
    liquid_steps: usize,
    filter_bytes: u64,
    allocated_bytes: u64,
    pattern_bytes: u64,
    mesh_bytes: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    cache: Option<CacheReport>,
}

/// The surface cache after the last frame.
#[derive(Serialize)]
struct CacheReport {
    bytes: u64,
    capacity: usize,
    wanted_tiles: usize,
    filled_tiles: usize,
    crowded_cells: usize,
    bias: f32,
}

pub fn run(args: &Args) -> Result<()> {
    let others = args.against.iter().map(|other| match Method::from_str(&other.to_string_lossy(), false) {
        Ok(method) => (args.scene.as_path(), method),
        Err(_) => (other.as_path(), args.method),
    });
    let jobs: Vec<(&Path, Method)> = [(args.scene.as_path(), args.method)].into_iter().chain(others).collect();
    args.cache.check(jobs.iter().map(|(_, method)| *method))?;
    args.trace.iter().try_for_each(|trace| check_output(trace, jobs.iter().map(|(path, _)| *path)))?;
    let (report, trace) = args.device.with(|device| measure(args, device, &jobs))?;
    args.trace.iter().try_for_each(|path| write_atomically(path, |out| Ok(serde_json::to_writer(out, &trace)?)))?;
    if args.json { print_json(&report) } else { print_table(&report) }
}

fn measure(args: &Args, device: &Device, jobs: &[(&Path, Method)]) -> Result<(Report, Value)> {
    let mut runs = Vec::new();
    for &(path, method) in jobs {
        let mut document = load(path, Some(device))?;
        args.trace.iter().try_for_each(|trace| check_output(trace, document.files()))?;
        args.time.map_or(Ok(()), |time| document.scene.set_time(time))?;
        runs.push(Run::with_options(device, document.scene, method, args.cache.options(method, args.size))?);
    }
    interleave(&mut Vec::from_iter(&mut runs), args.frames)?;
    for ((path, method), run) in jobs.iter().zip(&runs) {
        warn_of_coarse_layers(&run.scene, path);
        if *method == Method::Cached {
            warn_of_cache(&run.scene, run.renderer.cache_stats(), path);
        }
    }
    let mut rows: Vec<Row> = jobs.iter().zip(&runs).map(|((path, _), run)| Row::new(path, run)).collect();
    rows.iter_mut().zip(&runs).skip(1).for_each(|(row, run)| row.ratio = Some(run.ratio_to(&runs[0])));
    let trace = args.trace.as_ref().map_or(Value::Null, |_| trace(&Setting::new(device), &rows, &runs));
    for (row, mut run) in rows.iter_mut().zip(runs) {
        let mut renderer = run.with_statistics(device)?;
        let Run { mut scene, method, .. } = run;
        scene.set_time(scene.time() + 1.0 / 60.0)?;
        row.statistics = renderer.draw(&mut scene)?.statistics.into_iter().collect();
        row.shaders = shader_reports(&renderer)?;
        if method == Method::Tree {
            row.per_pixel = counts(&mut scene, device, args.size)?;
        }
    }
    let (setting, subject) = (Setting::new(device), rows.remove(0));
    Ok((Report { setting, size: args.size.into(), frames: args.frames, subject, against: rows }, trace))
}

impl Row {
    fn new(path: &Path, run: &Run<'_>) -> Self {
        let mut contents = SceneReport::new(&run.scene);
        if run.method == Method::Uv {
            // Its one empty layer only carries the shader.
            (contents.structure_bytes, contents.layers) = (0, Vec::new());
        }
        Self {
            scene: path.display().to_string(),
            method: run.method.name(),
            times: run.times(),
            ratio: None,
            grid: run.setup.grid.map(|grid| [grid.tile, grid.slices]),
            per_pixel: BTreeMap::new(),
            statistics: BTreeMap::new(),
            shaders: Vec::new(),
            contents,
            uploaded_bytes: run.update.uploaded_bytes,
            animated_sprites: run.update.animated_sprites,
            filtered_cells: run.update.filtered_cells,
            liquid_steps: run.update.liquid_steps,
            filter_bytes: run.filter_bytes(),
            allocated_bytes: run.renderer.memory().structure,
            pattern_bytes: run.renderer.memory().patterns,
            mesh_bytes: run.renderer.mesh_bytes(),
            cache: run.renderer.cache_stats().map(
                |CacheStats { capacity, wanted_tiles, filled_tiles, crowded_cells, bias, .. }| CacheReport {
                    bytes: run.renderer.cache_bytes(),
                    capacity,
                    wanted_tiles,
                    filled_tiles,
                    crowded_cells,
                    bias,
                },
            ),
        }
    }
}

/// In Chrome's trace format, with a track for each run. The two clocks are not tied to each other, so a frame's
/// passes are put at the end of the host's wait for them.
fn trace(setting: &Setting, rows: &[Row], runs: &[Run<'_>]) -> Value {
    let mut events = vec![json!({"ph": "M", "pid": 1, "name": "process_name", "args": {"name": setting.to_string()}})];
    for (track, (row, run)) in (1..).zip(rows.iter().zip(runs)) {
        let name = format!("{}, method {}", row.scene, row.method);
        events.push(json!({"ph": "M", "pid": 1, "tid": track, "name": "thread_name", "args": {"name": name}}));
        let mut span = |name: &str, [start, end]: [f64; 2]| {
            // Whole microseconds, so that no rounding takes a span out of the one that holds it.
            let [start, end] = [start, end].map(|ms| (ms * 1e3).round() as u64);
            events.push(json!({"ph": "X", "pid": 1, "tid": track, "name": name, "ts": start, "dur": end - start}));
        };
        for frame in &run.frames {
            let began = (frame.began - runs[0].frames[0].began).as_secs_f64() * 1e3;
            let end = began + frame.host_ms.max(frame.timings.frame_ms);
            let mut at = (end - frame.timings.frame_ms).max(began);
            span("host", [began, end]);
            span("frame", [at, end]);
            for (name, ms) in &frame.timings.passes {
                span(name, [at.min(end), (at + ms).min(end)]);
                at += ms;
            }
        }
    }
    json!({"displayTimeUnit": "ms", "traceEvents": events})
}

fn print_table(report: &Report) -> Result<()> {
    print(&report.setting)?;
    print(format_args!("{}x{}, medians of {} frames", report.size[0], report.size[1], report.frames))?;
    for row in [&report.subject].into_iter().chain(&report.against) {
        let ratio = row.ratio.map_or(String::new(), |ratio| format!(", {ratio:.2} times the first"));
        print(format_args!("\n{}, method {}", row.scene, row.method))?;
        print(format_args!(
            "  frame      {:.3} ms ({:.3} to {:.3}){ratio}",
            row.times.frame_ms, row.times.frame_ms_min, row.times.frame_ms_max
        ))?;
        for (name, ms) in &row.times.passes {
            print(format_args!("    {name:<8} {ms:.3} ms"))?;
        }
        if let Some([tile, slices]) = row.grid {
            print(format_args!("  clusters   {tile}×{tile} pixels, in {slices} slices"))?;
        }
        for (name, Count { mean, max }) in &row.per_pixel {
            print(format_args!("  each pixel {mean:.1} {}, and {max} at most", name.replace('_', " ")))?;
        }
        for (name, count) in &row.statistics {
            print(format_args!("  pipeline   {count} {}", name.replace('_', " ")))?;
        }
        for shader in &row.shaders {
            print(format_args!("  shader     {shader}"))?;
        }
        let sizes =
            [row.contents.structure_bytes, row.filter_bytes, row.allocated_bytes, row.pattern_bytes, row.mesh_bytes];
        let [used, filter, allocated, patterns, mesh] = sizes.map(bytes);
        print(format_args!(
            "  memory     structure {used} and MIP levels {filter}, in {allocated}; patterns {patterns}; mesh {mesh}"
        ))?;
        let (uploaded, animated, filtered) =
            (bytes(row.uploaded_bytes as u64), row.animated_sprites, row.filtered_cells);
        print(format_args!(
            "  each frame {uploaded} uploaded, {animated} sprites animated, {filtered} cells filtered, {} liquid steps",
            row.liquid_steps
        ))?;
        if let Some(CacheReport { bytes: held, capacity, wanted_tiles, filled_tiles, .. }) = row.cache {
            print(format_args!(
                "  cache      {} for {capacity} tiles, of which the view wants {wanted_tiles}; the last frame filled {filled_tiles}",
                bytes(held)
            ))?;
        }
        for (number, layer) in row.contents.layers.iter().enumerate() {
            print(format_args!("  layer {number:<4} {layer}"))?;
        }
    }
    Ok(())
}
