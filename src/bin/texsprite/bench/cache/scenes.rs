//! The scenes that the cache is measured on.

use std::time::Instant;

use texsprite::Result;
use texsprite::scene::Document;
use texsprite::sprites::LayerOptions;

use crate::bench::Bench;
use crate::bench::cases::Case;
use crate::bench::sweeps::{COUNT, COVERAGE};

enum Contents {
    Demo(&'static str),
    /// Each layer has so many discs, which cover the mesh so many times.
    Discs {
        layers: u32,
        count: u32,
        coverage: u32,
    },
}

pub(super) struct CacheScene {
    pub(super) name: &'static str,
    contents: Contents,
    pub(super) has_orbit: bool,
}

impl CacheScene {
    const fn discs(name: &'static str, layers: u32, count: u32, coverage: u32) -> Self {
        Self { name, contents: Contents::Discs { layers, count, coverage }, has_orbit: false }
    }

    /// Whether it takes many seconds to build.
    pub(super) fn is_large(&self) -> bool {
        matches!(self.contents, Contents::Discs { count: 1_000_000.., .. })
    }
}

pub(super) const SCENES: [CacheScene; 8] = [
    CacheScene::discs("536 sprites, 4 deep", 1, COUNT, COVERAGE),
    CacheScene::discs("536 sprites, 16 deep", 1, COUNT, 16),
    CacheScene { name: "lapped", contents: Contents::Demo("lapped"), has_orbit: true },
    CacheScene { name: "voronoi", contents: Contents::Demo("voronoi"), has_orbit: true },
    CacheScene::discs("eight layers", 8, COUNT, 1),
    CacheScene::discs("100,000 sprites", 1, 100_000, COVERAGE),
    CacheScene { has_orbit: true, ..CacheScene::discs("1,000,000 sprites", 1, 1_000_000, COVERAGE) },
    CacheScene::discs("10,000,000 sprites", 1, 10_000_000, COVERAGE),
];

impl Bench<'_> {
    /// With the milliseconds that building its last layer of discs took.
    pub(super) fn cache_document(&self, scene: &CacheScene) -> Result<(Document, Option<f64>)> {
        let (layers, count, coverage) = match scene.contents {
            Contents::Demo(name) => return Ok((Case::new(name, self.demo(name)?, &[]).document, None)),
            Contents::Discs { layers, count, coverage } => (layers, count, coverage),
        };
        let (mut document, mut build_ms) = (self.bare_for_discs()?, None);
        for seed in 0..layers {
            let sprites = Self::discs(&document, count, coverage, seed.into())?;
            let start = Instant::now();
            document.scene.add_layer(LayerOptions::default(), &sprites)?;
            build_ms = Some(start.elapsed().as_secs_f64() * 1e3);
        }
        Ok((Case::new(scene.name, document, &[]).document, build_ms))
    }
}
