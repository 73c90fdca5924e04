//! What edits and MIP levels cost a game: each workload with default options, and with `filter` off, in turn.

mod host;
mod slivers;
mod worlds;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use host::Host;
use serde::{Deserialize, Serialize};
pub use slivers::SliverRow;
use texsprite::Result;
use texsprite::gpu::LayerId;
use texsprite::sprites::{LayerOptions, Sprite, SpriteId, SpriteLayer};
use texsprite::surface::Mesh;

use super::Bench;

const IMPACTS_PER_FRAME: usize = 200;
const CHARACTERS: usize = 100;
const DECALS_PER_CHARACTER: usize = 20;
const TERRAIN_LAYERS: usize = 6;
const DECALS_PER_TERRAIN_LAYER: usize = 5000;
/// An impact's frame is short, so this many are measured for each frame that the run asks for.
const IMPACT_FRAMES: u32 = 8;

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
struct Sample {
    host_ms: f64,
    device_ms: f64,
    uploaded_bytes: usize,
    copies: usize,
    used_bytes: usize,
}

impl GameRow {
    /// Each frame is with the filter, and without it. `count` is how many of `unit` there are.
    fn new(scene: &str, unit: &str, count: usize, frames: &[[Sample; 2]]) -> Self {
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

/// The default options, and the same without MIP levels.
fn both_options() -> [LayerOptions; 2] {
    [true, false].map(|filter| {
        let mut options = LayerOptions::default();
        options.filter = filter;
        options
    })
}

impl Bench<'_> {
    pub(super) fn game(&mut self) -> Result<()> {
        let (mut host, frames) = (Host::new(self.device)?, self.report.frames);
        let (level, pattern) = (worlds::level()?, host.pattern);
        let spread = |count: usize| worlds::impacts(&level, pattern, count, None);
        let piled = |count: usize| worlds::impacts(&level, pattern, count, Some(1.0));
        let impact_frames = (IMPACT_FRAMES * frames) as usize;
        for (scene, live, sprites) in [
            ("impacts", 500, &spread as &dyn Fn(usize) -> Result<Vec<Sprite>>),
            ("pile of 500", 500, &piled),
            ("pile of 4,000", 4000, &piled),
        ] {
            self.progress.set_message(format!("Game: {scene}"));
            // The whole of the first set is replaced before anything is measured.
            let sprites = sprites(2 * live + IMPACTS_PER_FRAME * impact_frames)?;
            let samples = impacts(&mut host, &level, &sprites, live)?;
            self.report.game.push(GameRow::new(scene, "impact", live, &samples[samples.len() - impact_frames..]));
        }

        self.progress.set_message("Game: characters");
        let character = worlds::character()?;
        let decals =
            |number: usize| worlds::decals(&character, pattern, DECALS_PER_CHARACTER, worlds::CHARACTER_DECAL, number);
        let samples =
            first_updates(&mut host, &character, &(0..CHARACTERS).map(decals).collect::<Result<Vec<_>>>()?, frames)?;
        self.report.game.push(GameRow::new("characters", "character", CHARACTERS, &samples));

        self.progress.set_message("Game: terrain");
        let terrain = worlds::terrain()?;
        let decals =
            |number: usize| worlds::decals(&terrain, pattern, DECALS_PER_TERRAIN_LAYER, worlds::TERRAIN_DECAL, number);
        let layers = (0..TERRAIN_LAYERS).map(decals).collect::<Result<Vec<_>>>()?;
        let samples = first_updates(&mut host, &terrain, &layers, frames.min(3))?;
        self.report.game.push(GameRow::new("terrain", "decal", TERRAIN_LAYERS * DECALS_PER_TERRAIN_LAYER, &samples));

        self.progress.set_message("Game: long thin triangles");
        self.report.slivers = slivers::measure(frames.min(5))?;
        Ok(())
    }
}

/// Each frame adds some of the sprites, and removes the oldest of those that are more than `live`.
fn impacts(host: &mut Host<'_>, mesh: &Arc<Mesh>, sprites: &[Sprite], live: usize) -> Result<Vec<[Sample; 2]>> {
    let mut ways: Vec<(LayerId, VecDeque<SpriteId>)> = Vec::new();
    for options in both_options() {
        ways.push((host.insert(SpriteLayer::on_surface(mesh.clone(), options)?), VecDeque::new()));
    }
    let mut samples = Vec::new();
    for new in sprites.chunks(IMPACTS_PER_FRAME) {
        let mut frame = |way: usize| {
            let ((id, alive), start) = (&mut ways[way], Instant::now());
            let (layer, patterns) = host.edit(*id)?;
            for &sprite in new {
                alive.push_back(layer.insert(patterns, sprite)?.id);
                if alive.len() > live
                    && let Some(oldest) = alive.pop_front()
                {
                    layer.remove(oldest)?;
                }
            }
            host.update(start, &[*id])
        };
        samples.push([frame(0)?, frame(1)?]);
    }
    ways.into_iter().try_for_each(|(id, _)| host.remove(id))?;
    Ok(samples)
}

/// The first update of new layers, with a list of sprites for each. A first round makes the pipelines and grows the store.
fn first_updates(
    host: &mut Host<'_>,
    mesh: &Arc<Mesh>,
    layers: &[Vec<Sprite>],
    rounds: u32,
) -> Result<Vec<[Sample; 2]>> {
    let mut once = |options: LayerOptions| {
        let mut ids = Vec::new();
        for sprites in layers {
            let id = host.insert(SpriteLayer::on_surface(mesh.clone(), options)?);
            host.edit(id).and_then(|(layer, patterns)| layer.insert_all(patterns, sprites))?;
            ids.push(id);
        }
        let sample = host.update(Instant::now(), &ids)?;
        ids.into_iter().try_for_each(|id| host.remove(id)).map(|()| sample)
    };
    let [filtered, unfiltered] = both_options();
    let mut samples = (0..=rounds).map(|_| Ok([once(filtered)?, once(unfiltered)?])).collect::<Result<Vec<_>>>()?;
    Ok(samples.split_off(1))
}
