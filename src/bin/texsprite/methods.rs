//! The product's live lookup and its cache, and the baselines that they are measured against.

use std::sync::Arc;

use clap::ValueEnum;
use texsprite::glam::{UVec2, Vec4};
use texsprite::gpu::Reads;
use texsprite::octree::{LiquidLayer, OctreeLayer};
use texsprite::patches::{PatchLayer, PatchSet};
use texsprite::render::hook::HookShader;
use texsprite::render::{DeviceInfo, RenderOptions};
use texsprite::scene::Scene;
use texsprite::sprites::{LayerOptions, Overflow, Patterns, Sprite, SpriteLayer};
use texsprite::{Error, Picture, Result};

use crate::abi::{PAPER_DEPTH, PAPER_MAX_OVERLAP, PAPER_OCTREE_DEPTH, SEARCH_FIRST};
use crate::clusters::Grid;
use crate::output::tell;
use crate::setup::{Setup, tool_shader};

/// With more bytes of sprites, their MIP levels would not fit what lavapipe lets a shader read word by word.
const MAX_LAVAPIPE_STRUCTURE: usize = 250_000_000;

/// The report's O_max.
const REPORT_OVERLAP: u32 = 8;
/// The most loop iterations that sampling one sprite takes: twice 16 taps, and one to blend.
const SAMPLING_ITERATIONS: usize = 33;
const UV_TEXTURE_SIDE: u32 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Method {
    /// The product: the N³-tree with dynamic branching and early exit
    Tree,
    /// The surface cache: tiles that the live lookup fills, at the resolution that the view needs
    Cached,
    /// The published lookup: always the full depth and O_max sprites, eight descents of an octree, or a sum for each texel of a patch texture
    Paper,
    /// View-space clusters, binned by compute in each frame, as game engines have them
    Clustered,
    /// Every sprite at every pixel
    Linear,
    /// As linear, but it searches for the next sprite in a loop of its own, as tree does
    Scan,
    /// Each patch texture's tile, plainly repeated under the same filter
    Repeat,
    /// One ordinary MIP-mapped texture and no sprites: the floor
    Uv,
}

impl Method {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Whether it is the library's own, which draws a scene as it is.
    pub fn is_product(self) -> bool {
        matches!(self, Self::Tree | Self::Cached)
    }

    /// Rebuilds the scene as this method needs it, and returns the setup that draws it. A baseline
    /// that rebuilds it holds drops still, where they are at the scene's present time.
    pub fn prepare(self, scene: &mut Scene, device: &DeviceInfo, setup: impl Into<Setup>) -> Result<Setup> {
        let mut setup: Setup = setup.into();
        choose_reads(scene, device, &mut setup.options);
        let has_ribbons = scene.sprite_layers().any(|layer| layer.ribbons().len() > 0);
        if has_ribbons && matches!(self, Self::Paper | Self::Clustered | Self::Linear | Self::Scan) {
            return Err(Error::Invalid(format!(
                "the scene has ribbons, which the baseline {} cannot draw",
                self.name()
            )));
        }
        let shader = match self {
            Self::Tree | Self::Cached => {
                if self == Self::Cached {
                    setup.options.cache.get_or_insert_default();
                }
                check_loops(scene, device, self)?;
                return Ok(setup);
            }
            Self::Paper => {
                rebuild(scene, by_the_report)?;
                let most = |of: fn(&SpriteLayer) -> u32| scene.sprite_layers().map(of).max().unwrap_or(1);
                let octrees = scene.layers.iter().filter_map(|layer| {
                    layer.as_octree().map(OctreeLayer::stats).or(layer.as_liquid().map(LiquidLayer::stats)).ok()
                });
                let constants = vec![
                    (PAPER_DEPTH, most(|layer| layer.stats().depth)),
                    (PAPER_MAX_OVERLAP, most(|layer| layer.options().max_overlap)),
                    (PAPER_OCTREE_DEPTH, octrees.map(|stats| stats.depth).max().unwrap_or(0)),
                ];
                HookShader { constants, ..tool_shader!("paper") }
            }
            Self::Clustered => {
                setup.grid = Some(first_grid(scene, setup.options.size));
                return Ok(baseline(setup, tool_shader!("clustered")));
            }
            Self::Linear | Self::Scan => {
                rebuild(scene, in_order)?;
                let constants = vec![(SEARCH_FIRST, (self == Self::Scan).into())];
                HookShader { constants, visits_every_sprite: true, ..tool_shader!("linear") }
            }
            Self::Repeat => {
                for layer in scene.layers.iter_mut().filter_map(|layer| layer.as_patches_mut().ok()) {
                    let mut options = *layer.options();
                    options.blend_width = 0;
                    let (tile, settings) = (PatchSet::from_tiles(&[layer.set().sample()])?, layer.settings().clone());
                    *layer = PatchLayer::new(tile.into(), &scene.mesh, options)?;
                    layer.set_settings(settings)?;
                }
                tool_shader!("repeat")
            }
            Self::Uv => {
                // A mesh's own maps would be a second texture.
                (scene.patterns, scene.base_color) = (Patterns::new(), scene.base_color.or(Some(Vec4::ONE)));
                scene.layers = vec![scene.new_layer(LayerOptions::default())?.into()];
                let texture = Picture::from_fn(UVec2::splat(UV_TEXTURE_SIDE), uv_texture);
                HookShader { texture: Some(Arc::new(texture)), ..tool_shader!("uv") }
            }
        };
        scene.flows.clear();
        scene.set_time(scene.time())?;
        check_loops(scene, device, self)?;
        Ok(baseline(setup, shader))
    }
}

/// No baseline reads a sprite tree's MIP levels.
fn baseline(mut setup: Setup, shader: HookShader) -> Setup {
    setup.options.filter = false;
    Setup { shader: Some(shader), ..setup }
}

/// Clusters about half as large as the sprites would be if they covered the image. Timing improves on this grid.
fn first_grid(scene: &Scene, size: UVec2) -> Grid {
    let sprites = scene.sprite_layers().map(|layer| layer.stats().sprites).max().unwrap_or(0).max(1);
    let tile = ((size.as_dvec2().element_product() / sprites as f64).sqrt() as u32).next_power_of_two().clamp(4, 32);
    Grid { tile, slices: (size.y / tile / 2).next_power_of_two().min(64) }
}

/// Replaces each layer of sprites.
fn rebuild(scene: &mut Scene, make: fn(&Scene, &SpriteLayer) -> Result<SpriteLayer>) -> Result<()> {
    for number in 0..scene.layers.len() {
        if let Ok(layer) = scene.layers[number].as_sprites() {
            let mut rebuilt = make(scene, layer)?;
            rebuilt.set_settings(layer.settings().clone())?;
            scene.layers[number] = rebuilt.into();
        }
    }
    Ok(())
}

/// The same sprites, added one by one so that their records are in order from the bottom one up.
fn in_order(scene: &Scene, layer: &SpriteLayer) -> Result<SpriteLayer> {
    let mut options = *layer.options();
    options.overflow = Overflow::Grow;
    let mut ordered = scene.new_layer(options)?;
    for (_, sprite) in layer.sprites() {
        ordered.insert(&scene.patterns, *sprite)?;
    }
    Ok(ordered)
}

/// The tree of section 5.2, in which no leaf passes O_max, for the least O_max from 8 up that works.
fn by_the_report(scene: &Scene, layer: &SpriteLayer) -> Result<SpriteLayer> {
    let sprites: Vec<Sprite> = layer.sprites().map(|(_, sprite)| *sprite).collect();
    let attempt = |max_overlap: u32| {
        let mut options = *layer.options();
        (options.overflow, options.max_overlap) = (Overflow::Refuse, max_overlap);
        let mut strict = scene.new_layer(options)?;
        match strict.insert_all(&scene.patterns, &sprites) {
            Err(Error::Crowded { .. }) => Ok(None),
            other => other.map(|_| Some(strict)),
        }
    };
    let (mut too_few, mut enough) = (REPORT_OVERLAP - 1, REPORT_OVERLAP);
    let mut best = loop {
        match attempt(enough)? {
            Some(layer) => break layer,
            None => (too_few, enough) = (enough, 2 * enough),
        }
    };
    while too_few + 1 < enough {
        let middle = too_few.midpoint(enough);
        match attempt(middle)? {
            Some(layer) => (best, enough) = (layer, middle),
            None => too_few = middle,
        }
    }
    Ok(best)
}

/// A driver that cuts loops short would drop sprites without a word.
fn check_loops(scene: &Scene, device: &DeviceInfo, method: Method) -> Result<()> {
    let Some(limit) = device.loop_limit else { return Ok(()) };
    let stats = || scene.sprite_layers().map(SpriteLayer::stats);
    let overlap: usize = stats().map(|stats| stats.longest_leaf).sum();
    let visited = if matches!(method, Method::Linear | Method::Scan) {
        stats().map(|stats| stats.sprites).sum()
    } else {
        overlap
    };
    let driver = format!("{} ends a shader's loops after {limit} iterations", device.name);
    let slices = scene.slicing.map_or(1, |slicing| slicing.slices as usize);
    let (visited, overlap) = (visited * slices, overlap * slices);
    if !method.is_product() && visited > limit as usize {
        return Err(Error::Limit(format!(
            "method {} visits {visited} sprites at each pixel, but {driver}",
            method.name()
        )));
    }
    // Most of a volume's slices are empty or hidden, and seen face on, which takes few taps.
    if visited + overlap * if slices > 1 { 2 } else { SAMPLING_ITERATIONS } > limit as usize {
        tell("warning", format_args!("a pixel may visit {visited} sprites, and {driver}: the lowest may be missing"));
    }
    Ok(())
}

fn uv_texture(x: u32, y: u32) -> [u8; 4] {
    let dimmed = (x / 32 + y / 32) % 2;
    [((64 + x / 6) >> dimmed) as u8, ((64 + y / 6) >> dimmed) as u8, 188 >> dimmed, 255]
}

/// Lets a very large scene fit lavapipe, which is the only driver with a loop limit.
pub fn choose_reads(scene: &Scene, device: &DeviceInfo, options: &mut RenderOptions) {
    let bytes: usize = scene.sprite_layers().map(|layer| layer.stats().structure_bytes).sum();
    if device.loop_limit.is_some() && bytes > MAX_LAVAPIPE_STRUCTURE {
        options.reads.get_or_insert(Reads::QuadTexels);
    }
}
