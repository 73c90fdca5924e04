//! The papers' tables, and sweeps of each parameter.

mod cache;
mod cases;
mod depths;
mod game;
mod mesh;
mod page;
mod papers;
mod part;
mod pictures;
mod regressions;
mod report;
mod run;
mod sweeps;
mod tables;
mod targets;

use indicatif::ProgressBar;
pub use page::page;
pub use part::Part;
pub use regressions::regressions;
pub use report::{Report, write_csv};
pub use tables::tables;
use tempfile::TempDir;
use texsprite::render::Device;
use texsprite::scene::{PatternSource, Source};
use texsprite::{Error, Result};

use crate::measure::Setting;

/// The file of the mesh that is measured.
pub const MESH: &str = "mesh.obj";

pub struct Bench<'d> {
    pub report: Report,
    /// Whether every scene is measured under the method `cached` too.
    pub adds_cached: bool,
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
        Ok(Self { report, adds_cached: false, device, mesh: simplified, sample, folder, progress })
    }
}
