//! The papers' tables, and sweeps of each parameter.

mod cases;
mod depths;
mod mesh;
mod page;
mod papers;
mod pictures;
mod regressions;
mod report;
mod sweeps;
mod tables;
mod targets;

use clap::ValueEnum;
use indicatif::ProgressBar;
pub use page::page;
pub use regressions::regressions;
pub use report::{Report, write_csv};
use serde::{Deserialize, Serialize};
pub use tables::tables;
use tempfile::TempDir;
use texsprite::render::Device;
use texsprite::scene::{PatternSource, Source};
use texsprite::{Error, Result};

use crate::measure::Setting;

/// The file of the mesh that is measured.
pub const MESH: &str = "mesh.obj";

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Part {
    /// The report's Tables 1 and 2: its six scenes, unlit
    Report,
    /// The same, lit
    Lit,
    /// Its Figure 6: the deepest cells that a lookup tells apart
    Depths,
    /// Its octree at 1600×1200, its 2048² atlas, and its snake
    Examples,
    /// The patch paper's Table 1 and scene
    Patches,
    /// From 100 to 1,000,000 sprites
    Sprites,
    /// How many times the sprites cover the mesh
    Overlap,
    /// The tree's N
    NodeSize,
    /// The tree's O_max
    MaxOverlap,
    /// The picture's size
    Resolution,
    /// The camera's distance
    Distance,
}

pub struct Bench<'d> {
    pub report: Report,
    device: &'d Device,
    /// The simplified one.
    mesh: Source,
    sample: PatternSource,
    /// For the files that scenes are made from.
    folder: TempDir,
    progress: ProgressBar,
}

impl<'d> Bench<'d> {
    pub fn new(device: &'d Device, mesh: &Source, sample: PatternSource, (frames, quick): (u32, bool)) -> Result<Self> {
        sample.maps()?;
        let folder = tempfile::tempdir().map_err(|error| Error::file(&std::env::temp_dir(), error))?;
        let (simplified, triangles) = mesh::simplified(mesh, &folder.path().join(MESH))?;
        let names = [Some(mesh), sample.color.as_ref()].map(|source| match source {
            Some(Source::File(path)) => path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            Some(Source::Builtin(name)) => format!("builtin:{name}"),
            _ => String::new(),
        });
        let report = Report::new(Setting::new(device), names, triangles, (frames, quick));
        let progress = ProgressBar::new_spinner().with_finish(indicatif::ProgressFinish::AndClear);
        Ok(Self { report, device, mesh: simplified, sample, folder, progress })
    }

    /// Only a failure of the device is an error. Any other is noted, so that it does not lose the other parts.
    pub fn run(&mut self, part: Part) -> Result<()> {
        self.progress.enable_steady_tick(std::time::Duration::from_millis(500));
        self.progress.set_message(format!("{part:?}: building"));
        let done = match part {
            Part::Report | Part::Lit => self.six_scenes(part),
            Part::Depths => depths::check(self.device).map(|depths| self.report.depths = depths),
            Part::Examples => self.examples(),
            Part::Patches => self.patches(),
            _ => self.sweep(part),
        };
        match done {
            Err(error) if !error.spares_device() => return Err(error),
            other => self.report.failures.extend(other.err().map(|error| error.to_string())),
        }
        Ok(())
    }

    /// With the contents of [`MESH`].
    pub fn finish(mut self) -> Result<(Report, String)> {
        self.report.targets = targets::targets(&self.report);
        Ok((self.report, texsprite::scene::read_text(&self.folder.path().join(MESH))?))
    }
}
