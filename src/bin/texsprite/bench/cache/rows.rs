//! What is measured of the surface cache.

use serde::{Deserialize, Serialize};

#[derive(Deserialize, Serialize)]
pub struct CacheRow {
    pub scene: String,
    pub sprites: usize,
    /// A still view's frame with one ordinary texture, and the other methods' times over that.
    pub uv_ms: f64,
    pub cached_over_uv: f64,
    pub tree_over_uv: f64,
    pub cache_bytes: u64,
    /// Those that the still view wants, and how many MIP levels coarser the budget has made it.
    pub tiles: usize,
    pub bias: f32,
    /// For a scene that is one scatter.
    pub build_ms: Option<f64>,
    /// In dB against ground truth: of the cache, of the live lookup, and of a baked texture of the cache's density.
    pub psnr: Option<[f64; 3]>,
    pub orbit: Option<Orbit>,
}

/// Milliseconds from the start of a frame on the host until the device is done, under `cached` and then under `tree`.
#[derive(Deserialize, Serialize)]
pub struct Orbit {
    pub frames: u32,
    pub mean_ms: [f64; 2],
    /// The cache starts empty.
    pub first_ms: [f64; 2],
    /// Of the later frames.
    pub worst_ms: [f64; 2],
    /// The cache's mean on the device alone, and the mean number of tiles that it fills.
    pub device_ms: f64,
    pub filled_tiles: f64,
}

impl Orbit {
    /// How many times faster the cache is than the live lookup.
    pub fn speedup(&self) -> f64 {
        self.mean_ms[1] / self.mean_ms[0]
    }
}
