//! What edits and MIP levels cost a game: each workload with default options, and with `filter` off, in turn.

mod host;
mod rows;
mod slivers;
mod worlds;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use host::Host;
use rows::Sample;
pub use rows::{GameCost, GameRow};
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
