//! The surface cache against the live lookup and one ordinary texture: in a still view, and as the camera moves.

mod baked;
mod orbit;
mod rows;
mod scenes;

pub use rows::{CacheRow, Orbit};
use scenes::{CacheScene, SCENES};
use texsprite::scene::Document;
use texsprite::{Error, Result};

use super::Bench;
use super::cases::SIZE;
use super::pictures::{psnr, shows_the_mesh};
use crate::measure::{Run, interleave};
use crate::methods::Method;
use crate::snapshot::snapshot;

impl Bench<'_> {
    pub(super) fn cache(&mut self) -> Result<()> {
        let quick = self.report.quick;
        for scene in SCENES.iter().filter(|scene| !(quick && scene.is_large())) {
            self.progress.set_message(format!("{}: building", scene.name));
            let (document, build_ms) = self.cache_document(scene)?;
            let row = self.cache_row(scene, document, build_ms)?;
            self.report.cache.push(row);
        }
        Ok(())
    }

    fn cache_row(&mut self, scene: &CacheScene, mut document: Document, build_ms: Option<f64>) -> Result<CacheRow> {
        let name = scene.name;
        self.progress.set_message(format!("{name}: checking"));
        let mut uv = Run::new(self.device, document.fork().scene, Method::Uv, SIZE)?;
        let [mut tree, mut cached] = [
            Run::new(self.device, snapshot(&document).scene, Method::Tree, SIZE)?,
            Run::new(self.device, snapshot(&document).scene, Method::Cached, SIZE)?,
        ];
        let (live, shown) = (tree.renderer.render(&mut tree.scene)?, cached.renderer.render(&mut cached.scene)?);
        if !shows_the_mesh(&shown, &live) {
            return Err(Error::Invalid(format!("{name}: the cache is blank on this device, or has another outline")));
        }
        self.progress.set_message(format!("{name}: timing"));
        interleave(&mut [&mut uv, &mut tree, &mut cached], self.report.frames)?;
        let stats = cached.renderer.cache_stats().unwrap_or_default();
        let mut row = CacheRow {
            scene: name.into(),
            sprites: document.scene.sprite_layers().map(|layer| layer.stats().sprites).sum(),
            uv_ms: uv.times().frame_ms,
            cached_over_uv: cached.ratio_to(&uv),
            tree_over_uv: tree.ratio_to(&uv),
            cache_bytes: cached.renderer.cache_bytes(),
            tiles: stats.wanted_tiles,
            bias: stats.bias,
            build_ms,
            psnr: None,
            orbit: None,
        };
        drop((tree, cached));
        if !self.report.quick {
            self.progress.set_message(format!("{name}: ground truth"));
            let truth = self.truth(&mut document.scene, SIZE)?;
            let baked = self.baked_pictures(&mut document)?.iter().map(|own| psnr(own, &truth)).fold(0.0, f64::max);
            row.psnr = Some([psnr(&shown, &truth), psnr(&live, &truth), baked]);
        }
        if scene.has_orbit {
            self.progress.set_message(format!("{name}: orbit"));
            row.orbit = Some(self.orbit(&document)?);
        }
        self.report.pictures.push((super::Part::Cache, name.into(), shown));
        Ok(row)
    }
}
