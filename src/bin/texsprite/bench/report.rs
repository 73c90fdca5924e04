//! What a run has measured, as it is saved.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use texsprite::{Error, Picture, Result};

use super::Part;
use super::cache::CacheRow;
use super::game::{GameRow, SliverRow};
use crate::measure::{Setting, Times};
use crate::shader_report::ShaderReport;
use crate::views::Count;

const VERSION: u32 = 1;

#[derive(Deserialize, Serialize)]
pub struct Report {
    version: u32,
    #[serde(flatten)]
    pub setting: Setting,
    pub mesh: String,
    pub texture: String,
    pub triangles: usize,
    pub frames: u32,
    pub quick: bool,
    pub rows: Vec<Row>,
    #[serde(default)]
    pub depths: Vec<Depth>,
    #[serde(default)]
    pub patch_memory: Vec<PatchMemory>,
    #[serde(default)]
    pub game: Vec<GameRow>,
    #[serde(default)]
    pub slivers: Vec<SliverRow>,
    #[serde(default)]
    pub cache: Vec<CacheRow>,
    #[serde(default)]
    pub targets: Vec<Target>,
    /// Why a part has not all its rows.
    #[serde(default)]
    pub failures: Vec<String>,
    /// With their parts and their names.
    #[serde(skip)]
    pub pictures: Vec<(Part, String, Picture)>,
}

/// One scene under one method. No two have both names alike.
#[derive(Clone, Deserialize, Serialize)]
pub struct Row {
    pub part: Part,
    pub scene: String,
    pub method: String,
    /// The value of what a sweep varies.
    pub parameter: Option<f64>,
    pub size: [u32; 2],
    pub sprites: usize,
    pub node_size: Option<u32>,
    pub depth: Option<u32>,
    /// The sprites in the fullest leaf.
    pub overlap: Option<usize>,
    pub grid: Option<[u32; 2]>,
    #[serde(flatten)]
    pub times: Times,
    /// Of its time to that of the same scene under `tree`.
    pub ratio: f64,
    /// In a sweep, of its time to that of the sweep's reference under `tree`.
    pub growth: Option<f64>,
    pub build_ms: Option<f64>,
    pub structure_bytes: u64,
    pub filter_bytes: u64,
    pub allocated_bytes: u64,
    /// With the patterns.
    pub total_bytes: u64,
    /// Against ground truth, in dB.
    pub psnr: Option<f64>,
    pub per_pixel: BTreeMap<String, Count>,
    pub published: Option<Published>,
    /// Where the driver has them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shaders: Vec<ShaderReport>,
}

/// A paper's own figures, from its own device.
#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Published {
    pub device: String,
    pub frames_per_second: Option<f64>,
    pub depth: Option<u32>,
    pub overlap: Option<usize>,
    /// Used, allocated and total.
    pub megabytes: Option<[f64; 3]>,
}

/// A row of the report's Figure 6, at its largest pool for that N.
#[derive(Deserialize, Serialize)]
pub struct Depth {
    pub node_size: u32,
    pub published_depth: u32,
    /// Of the tree in which every one of `lookups` found its own sprite.
    pub depth: u32,
    pub lookups: usize,
}

/// A row of the patch paper's Table 1.
#[derive(Deserialize, Serialize)]
pub struct PatchMemory {
    pub tile: u32,
    pub patches: u32,
    pub contents: u32,
    pub prepare_ms: f64,
    pub content_bytes: usize,
    pub map_bytes: usize,
    pub structure_bytes: usize,
    /// Of the contents and the patch map.
    pub published_megabytes: Option<[f64; 2]>,
}

#[derive(Deserialize, Serialize)]
pub struct Target {
    pub name: String,
    pub value: f64,
    pub wanted: String,
    pub met: bool,
}

impl Report {
    pub fn new(setting: Setting, [mesh, texture]: [String; 2], triangles: usize, (frames, quick): (u32, bool)) -> Self {
        let (rows, depths, patch_memory, game, slivers, cache, targets, failures, pictures) = Default::default();
        Self {
            version: VERSION,
            setting,
            mesh,
            texture,
            triangles,
            frames,
            quick,
            rows,
            depths,
            patch_memory,
            game,
            slivers,
            cache,
            targets,
            failures,
            pictures,
        }
    }

    pub fn load(path: &Path) -> Result<Self> {
        let value: serde_json::Value = texsprite::scene::read_text(path)
            .and_then(|text| serde_json::from_str(&text).map_err(|error| Error::file(path, error)))?;
        match value["version"].as_u64() {
            Some(version) if version != u64::from(VERSION) => Err(Error::file(
                path,
                format_args!("version is {version}, but this texsprite reads only version {VERSION}"),
            )),
            _ => serde_json::from_value(value)
                .map_err(|error| Error::file(path, format_args!("it is no saved run of bench: {error}"))),
        }
    }

    pub fn row(&self, scene: &str, method: &str) -> Option<&Row> {
        self.rows.iter().find(|row| row.scene == scene && row.method == method)
    }

    pub fn rows_of(&self, part: Part) -> impl Iterator<Item = &Row> + Clone {
        self.rows.iter().filter(move |row| row.part == part)
    }

    pub fn heading(&self) -> Vec<String> {
        let Self { mesh, triangles, texture, frames, .. } = self;
        let method =
            format!("Times are medians of {frames} frames, from timestamp queries, with the methods drawn in turn");
        let lines = [self.setting.to_string(), format!("{mesh} with {triangles} triangles, and {texture}. {method}.")];
        lines.into_iter().chain(self.failures.iter().map(|cause| format!("Incomplete: {cause}"))).collect()
    }
}

/// One line for each row, which names its device.
pub fn write_csv(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    // A spreadsheet would run a name that starts as a formula does.
    let text =
        |name: &str| format!("{}{name}", if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" });
    fn or_blank(value: Option<impl ToString>) -> String {
        value.map(|value| value.to_string()).unwrap_or_default()
    }
    let mut writer = csv::Writer::from_writer(out);
    for (number, row) in report.rows.iter().enumerate() {
        let published = row.published.clone().unwrap_or_default();
        let fields = [
            ("scene", row.scene.clone()),
            ("method", row.method.clone()),
            ("parameter", or_blank(row.parameter)),
            ("width", row.size[0].to_string()),
            ("height", row.size[1].to_string()),
            ("sprites", row.sprites.to_string()),
            ("node_size", or_blank(row.node_size)),
            ("depth", or_blank(row.depth)),
            ("overlap", or_blank(row.overlap)),
            ("frame_ms", row.times.frame_ms.to_string()),
            ("frame_ms_q1", row.times.frame_ms_quartiles[0].to_string()),
            ("frame_ms_q3", row.times.frame_ms_quartiles[1].to_string()),
            ("ratio", row.ratio.to_string()),
            ("psnr", or_blank(row.psnr)),
            ("build_ms", or_blank(row.build_ms)),
            ("structure_bytes", row.structure_bytes.to_string()),
            ("filter_bytes", row.filter_bytes.to_string()),
            ("allocated_bytes", row.allocated_bytes.to_string()),
            ("total_bytes", row.total_bytes.to_string()),
            ("published_frames_per_second", or_blank(published.frames_per_second)),
            ("published_used_megabytes", or_blank(published.megabytes.map(|sizes| sizes[0]))),
            ("published_device", published.device),
            ("mesh", text(&report.mesh)),
            ("device", text(&report.setting.device)),
            ("driver", text(&report.setting.driver)),
            ("software", report.setting.software.to_string()),
            ("texsprite", report.setting.texsprite.clone()),
        ];
        if number == 0 {
            writer.write_record(fields.iter().map(|(name, _)| name))?;
        }
        writer.write_record(fields.iter().map(|(_, value)| value))?;
    }
    writer.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_that_the_first_release_saved_opens_and_none_that_is_cut() {
        let path = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/v1/bench.json"));
        let (report, text) = (Report::load(path).unwrap(), std::fs::read_to_string(path).unwrap());
        assert!(
            report.row("lapped", "tree").unwrap().structure_bytes == 282_760
                && report.rows_of(Part::Report).count() >= 6
        );
        let cut = tempfile::NamedTempFile::new().unwrap();
        for length in 0..text.trim_end().len() {
            std::fs::write(&cut, &text.as_bytes()[..length]).unwrap();
            assert!(Report::load(cut.path()).is_err());
        }
    }
}
