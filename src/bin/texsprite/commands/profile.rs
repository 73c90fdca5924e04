use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde::Serialize;
use texsprite::Result;
use texsprite::glam::UVec2;
use texsprite::gpu::{Timings, UpdateStats};
use texsprite::render::{Device, DeviceKind, FrameStats, RenderOptions, Renderer};
use texsprite::scene::Scene;

use super::info::SceneReport;
use super::{DeviceArgs, load};
use crate::methods::Method;
use crate::output::{bytes, print, print_json};
use crate::values;

/// Frames that are not counted. The first uploads the scene, and some drivers compile in it.
const WARM_UP: u32 = 2;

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
    /// Other methods or scene files, timed in turn with the first, frame by frame
    #[arg(long, value_name = "M|SCENE", value_delimiter = ',')]
    against: Vec<PathBuf>,
    /// How many frames the medians are taken over
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,
    /// The time of the first frame, in seconds. Each later one is a sixtieth of a second on [default: the scene's]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    time: Option<f64>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    device: DeviceArgs,
}

#[derive(Serialize)]
struct Report {
    device: String,
    driver: String,
    software: bool,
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
    frame_ms: f64,
    frame_ms_min: f64,
    frame_ms_max: f64,
    /// The median, over frames, of this row's time over the first row's.
    #[serde(skip_serializing_if = "Option::is_none")]
    ratio: Option<f64>,
    passes: BTreeMap<&'static str, f64>,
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
}

/// One scene under one method.
struct Run<'a> {
    path: &'a Path,
    method: Method,
    scene: Scene,
    /// The time of the first frame.
    start: f64,
    renderer: Renderer<'a>,
    frames: Vec<Timings>,
    /// Of the last frame.
    update: UpdateStats,
}

pub fn run(args: &Args) -> Result<()> {
    let others = args.against.iter().map(|other| match Method::from_str(&other.to_string_lossy(), false) {
        Ok(method) => (args.scene.as_path(), method),
        Err(_) => (other.as_path(), args.method),
    });
    let jobs = [(args.scene.as_path(), args.method)].into_iter().chain(others);
    let report = args.device.with(|device| measure(args, device, jobs.collect()))?;
    if args.json { print_json(&report) } else { print_table(&report) }
}

fn measure(args: &Args, device: &Device, jobs: Vec<(&Path, Method)>) -> Result<Report> {
    let mut runs = Vec::new();
    for (path, method) in jobs {
        let mut scene = load(path, Some(device))?.scene;
        let mut options = method.prepare(&mut scene, device.info(), RenderOptions::new(args.size))?;
        options.timed = true;
        runs.push(Run {
            path,
            method,
            start: args.time.unwrap_or(scene.time()),
            scene,
            renderer: Renderer::new(device, &options)?,
            frames: Vec::new(),
            update: UpdateStats::default(),
        });
    }
    for frame in 0..WARM_UP + args.frames {
        for run in &mut runs {
            run.scene.set_time(run.start + f64::from(frame) / 60.0)?;
            let FrameStats { update, timings, .. } = run.renderer.draw(&mut run.scene)?;
            run.update = update;
            run.frames.extend(timings.filter(|_| frame >= WARM_UP));
        }
    }
    let mut rows: Vec<Row> =
        runs.iter().enumerate().map(|(number, run)| run.row(runs.first().filter(|_| number > 0))).collect();
    Ok(Report {
        device: device.info().name.clone(),
        driver: device.info().driver.clone(),
        software: device.info().kind == DeviceKind::Software,
        size: args.size.into(),
        frames: args.frames,
        subject: rows.remove(0),
        against: rows,
    })
}

impl Run<'_> {
    fn row(&self, first: Option<&Self>) -> Row {
        let mut passes: BTreeMap<&'static str, Vec<f64>> = BTreeMap::new();
        for &(name, ms) in self.frames.iter().flat_map(|frame| &frame.passes) {
            passes.entry(name).or_default().push(ms);
        }
        let frames = || self.frames.iter().map(|frame| frame.frame_ms);
        let mut contents = SceneReport::new(&self.scene);
        if self.method == Method::Uv {
            // Its one empty layer only carries the shader.
            (contents.structure_bytes, contents.layers) = (0, Vec::new());
        }
        Row {
            scene: self.path.display().to_string(),
            method: self.method.name(),
            frame_ms: median(frames().collect()),
            frame_ms_min: frames().fold(f64::MAX, f64::min),
            frame_ms_max: frames().fold(0.0, f64::max),
            ratio: first
                .map(|first| median(frames().zip(&first.frames).map(|(ms, other)| ms / other.frame_ms).collect())),
            passes: passes.into_iter().map(|(name, times)| (name, median(times))).collect(),
            contents,
            uploaded_bytes: self.update.uploaded_bytes,
            animated_sprites: self.update.animated_sprites,
            filtered_cells: self.update.filtered_cells,
            liquid_steps: self.update.liquid_steps,
            filter_bytes: self.scene.sprite_layers().map(|layer| layer.stats().filter_bytes as u64).sum(),
            allocated_bytes: self.renderer.memory().structure,
            pattern_bytes: self.renderer.memory().patterns,
            mesh_bytes: self.renderer.mesh_bytes(),
        }
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

fn print_table(report: &Report) -> Result<()> {
    let kind = if report.software { "; a software driver, not a GPU" } else { "" };
    print(format_args!("{} ({}{kind})", report.device, report.driver))?;
    print(format_args!("{}x{}, medians of {} frames", report.size[0], report.size[1], report.frames))?;
    for row in [&report.subject].into_iter().chain(&report.against) {
        let ratio = row.ratio.map_or(String::new(), |ratio| format!(", {ratio:.2} times the first"));
        print(format_args!("\n{}, method {}", row.scene, row.method))?;
        print(format_args!(
            "  frame      {:.3} ms ({:.3} to {:.3}){ratio}",
            row.frame_ms, row.frame_ms_min, row.frame_ms_max
        ))?;
        for (name, ms) in &row.passes {
            print(format_args!("    {name:<8} {ms:.3} ms"))?;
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
        for (number, layer) in row.contents.layers.iter().enumerate() {
            print(format_args!("  layer {number:<4} {layer}"))?;
        }
    }
    Ok(())
}
