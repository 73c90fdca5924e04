//! The results of the game's workloads.

use serde::{Deserialize, Serialize};

/// One workload.
#[derive(Deserialize, Serialize)]
pub struct GameRow {
    pub scene: String,
    /// What `bytes_each` counts.
    pub unit: String,
    pub filtered: GameCost,
    pub unfiltered: GameCost,
    /// Of the mean CPU times.
    pub ratio: f64,
}

/// What it takes with one of the two settings.
#[derive(Deserialize, Serialize)]
pub struct GameCost {
    /// On the CPU, for a frame's edits and its `record_update`.
    pub mean_ms: f64,
    pub worst_ms: f64,
    /// The mean of the device's time for that update.
    pub device_ms: f64,
    /// These two are the means for a frame.
    pub uploaded_bytes: u64,
    pub copies: u64,
    /// Device memory in use after the last frame, for the structure and the MIP levels.
    pub bytes_each: u64,
}

/// One measured frame.
pub struct Sample {
    pub host_ms: f64,
    pub device_ms: f64,
    pub uploaded_bytes: usize,
    pub copies: usize,
    pub used_bytes: usize,
}

impl GameRow {
    /// Each frame is with the filter, and without it. `count` is how many of `unit` there are.
    pub fn new(scene: &str, unit: &str, count: usize, frames: &[[Sample; 2]]) -> Self {
        let [filtered, unfiltered] = [0, 1].map(|way| {
            let mean =
                |of: fn(&Sample) -> f64| frames.iter().map(|frame| of(&frame[way])).sum::<f64>() / frames.len() as f64;
            GameCost {
                mean_ms: mean(|sample| sample.host_ms),
                worst_ms: frames.iter().map(|frame| frame[way].host_ms).fold(0.0, f64::max),
                device_ms: mean(|sample| sample.device_ms),
                uploaded_bytes: mean(|sample| sample.uploaded_bytes as f64) as u64,
                copies: mean(|sample| sample.copies as f64).round() as u64,
                bytes_each: frames.last().map_or(0, |frame| frame[way].used_bytes / count) as u64,
            }
        });
        Self {
            scene: scene.into(),
            unit: unit.into(),
            ratio: filtered.mean_ms / unfiltered.mean_ms,
            filtered,
            unfiltered,
        }
    }
}
