//! One module for each command, and what several of them share.

pub mod bake;
pub mod bench;
pub mod demo;
pub mod devices;
pub mod info;
pub mod patches;
pub mod profile;
pub mod render;
pub mod scatter;
#[cfg(feature = "viewer")]
pub mod view;

use std::path::Path;

use texsprite::glam::UVec2;
use texsprite::gpu::{CacheDesc, CacheStats};
use texsprite::render::{Device, DeviceKind, DeviceOptions, RenderOptions};
use texsprite::scene::{Document, Loading, Scene};
use texsprite::surface::Mesh;
use texsprite::{Error, Result};

use crate::methods::Method;
use crate::output::{cache_warnings, coarse_layer_warnings, tell, with_progress};
use crate::pipeline_cache::PipelineCache;

#[derive(clap::Args)]
pub struct DeviceArgs {
    /// The device's number, or part of its name [default: the best GPU]
    #[arg(long, value_name = "D")]
    device: Option<String>,
}

impl DeviceArgs {
    fn options(&self) -> DeviceOptions {
        let mut options = DeviceOptions::default();
        options.select = self.device.clone().or(options.select);
        options
    }

    /// Does some work on the device. Its result counts only if the device then closes cleanly.
    fn with<T>(&self, work: impl FnOnce(&Device) -> Result<T>) -> Result<T> {
        let device = Device::new(&self.options())?;
        let cache = PipelineCache::load(&device);
        let result = work(&device)?;
        cache.save(&device);
        if device.info().kind == DeviceKind::Software {
            tell("note", format_args!("{} is a software driver, which is far slower than a GPU", device.info().name));
        }
        device.close().map(|()| result)
    }
}

#[derive(clap::Args)]
pub struct CacheArgs {
    /// The megabytes that the method cached may take [default: 64 for colour, and up to 256 with more channels]
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u32).range(1..))]
    cache_budget: Option<u32>,
}

impl CacheArgs {
    /// `methods` are all that the command draws with.
    fn check(&self, mut methods: impl Iterator<Item = Method>) -> Result<()> {
        if self.cache_budget.is_some() && !methods.any(|method| method == Method::Cached) {
            return Err(Error::Invalid("--cache-budget is for --method cached".into()));
        }
        Ok(())
    }

    fn options(&self, method: Method, size: UVec2) -> RenderOptions {
        let mut options = RenderOptions::new(size);
        if method == Method::Cached {
            options.cache.insert(CacheDesc::default()).budget =
                self.cache_budget.map(|megabytes| u64::from(megabytes) * 1_000_000);
        }
        options
    }
}

/// Loads a scene for a device, if for any, and gives its warnings.
fn load(path: &Path, device: Option<&Device>) -> Result<Document> {
    let document = with_progress(|progress| {
        let mut loading = Loading::default();
        (loading.capacity, loading.progress) = (device.map_or(u64::MAX, Device::capacity), progress);
        Document::load_with(path, loading)
    })?;
    for layer in document.discarded.chunk_by(|a, b| a.layer == b.layer) {
        let numbers: Vec<String> = layer.iter().map(|gone| gone.sprite.to_string()).collect();
        tell(
            "warning",
            format_args!(
                "{}: layers[{}] is crowded, and discards sprites {}",
                path.display(),
                layer[0].layer,
                numbers.join(", ")
            ),
        );
    }
    // Under a base colour, the mesh's textures are not missed.
    let is_missed = |warning: &&String| {
        document.scene.base_color.is_none() || !warning.contains("texture") && !warning.contains("material")
    };
    for warning in document.scene.mesh.warnings().iter().filter(is_missed).chain(&document.warnings) {
        tell("warning", format_args!("{}: {warning}", path.display()));
    }
    Ok(document)
}

/// Says which layers' MIP levels did not fit their budget.
fn warn_of_coarse_layers(scene: &Scene, path: &Path) {
    for warning in coarse_layer_warnings(scene) {
        tell("warning", format_args!("{}: {warning}", path.display()));
    }
}

/// Says what the surface cache has left live, and whether it has lacked room.
fn warn_of_cache(scene: &Scene, stats: Option<CacheStats>, path: &Path) {
    cache_warnings(scene, stats)
        .iter()
        .for_each(|warning| tell("warning", format_args!("{}: {warning}", path.display())));
}

/// Says what of a mesh's file is not used.
fn warn_of(mesh: &Mesh, path: &Path) {
    mesh.warnings().iter().for_each(|warning| tell("warning", format_args!("{}: {warning}", path.display())));
}
