//! The product's lookup, and the baselines that it is measured against.

use clap::ValueEnum;
use texsprite::glam::{UVec2, Vec4};
use texsprite::octree::{LiquidLayer, OctreeLayer};
use texsprite::patches::{PatchLayer, PatchSet};
use texsprite::render::{DeviceInfo, RenderOptions};
use texsprite::scene::Scene;
use texsprite::sprites::{LayerOptions, Overflow, Patterns, Sprite, SpriteLayer};
use texsprite::{Error, Picture, Result};

use crate::output::tell;

macro_rules! forms {
    ($name:literal) => {
        [
            include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".frag.spv")),
            include_bytes!(concat!(env!("OUT_DIR"), "/", $name, ".frag.bare.spv")),
        ]
    };
}
pub(crate) use forms;

const PAPER: [&[u8]; 2] = forms!("paper");
const CLUSTERED: [&[u8]; 2] = forms!("clustered");
const BINNING: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/clusters.comp.spv"));
const LINEAR: [&[u8]; 2] = forms!("linear");
const REPEAT: [&[u8]; 2] = forms!("repeat");
const UV: [&[u8]; 2] = forms!("uv");

// The `constant_id`s of glsl/baselines.
const DEPTH: u32 = 10;
const MAX_OVERLAP: u32 = 11;
const SEARCH_FIRST: u32 = 12;
const OCTREE_DEPTH: u32 = 13;

/// The report's O_max.
const REPORT_OVERLAP: u32 = 8;
/// The most loop iterations that sampling one sprite takes: twice 16 taps, and one to blend.
const SAMPLING_ITERATIONS: usize = 33;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Method {
    /// The product: the N³-tree with dynamic branching and early exit
    Tree,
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

    /// Rebuilds the scene as this method needs it, and returns the options that draw it. A baseline
    /// that rebuilds it holds drops still, where they are at the scene's present time.
    pub fn prepare(self, scene: &mut Scene, device: &DeviceInfo, options: RenderOptions) -> Result<RenderOptions> {
        let (spirv, constants) = match self {
            Self::Tree => {
                check_loops(scene, device, self)?;
                return Ok(options);
            }
            Self::Paper => {
                rebuild(scene, by_the_report)?;
                let most = |of: fn(&SpriteLayer) -> u32| scene.sprite_layers().map(of).max().unwrap_or(1);
                let octrees = scene.layers.iter().filter_map(|layer| {
                    layer.as_octree().map(OctreeLayer::stats).or(layer.as_liquid().map(LiquidLayer::stats)).ok()
                });
                let constants = vec![
                    (DEPTH, most(|layer| layer.stats().depth)),
                    (MAX_OVERLAP, most(|layer| layer.options().max_overlap)),
                    (OCTREE_DEPTH, octrees.map(|stats| stats.depth).max().unwrap_or(0)),
                ];
                (PAPER, constants)
            }
            Self::Clustered => {
                let grid = first_grid(scene, &options);
                // SAFETY: build.rs compiled these from glsl/baselines.
                return Ok(unsafe { options.for_baseline(CLUSTERED, &[], None).with_clusters(BINNING, grid) });
            }
            Self::Linear | Self::Scan => {
                rebuild(scene, in_order)?;
                (LINEAR, vec![(SEARCH_FIRST, (self == Self::Scan).into())])
            }
            Self::Repeat => {
                for layer in scene.layers.iter_mut().filter_map(|layer| layer.as_patches_mut().ok()) {
                    let mut options = *layer.options();
                    options.blend_width = 0;
                    *layer =
                        PatchLayer::new(PatchSet::from_tiles(&[layer.set().sample()])?.into(), &scene.mesh, options)?;
                }
                (REPEAT, Vec::new())
            }
            Self::Uv => {
                // A mesh's own maps would be a second texture.
                (scene.patterns, scene.base_color) = (Patterns::new(), scene.base_color.or(Some(Vec4::ONE)));
                scene.layers = vec![scene.new_layer(LayerOptions::default())?.into()];
                (UV, Vec::new())
            }
        };
        scene.flows.clear();
        scene.set_time(scene.time())?;
        check_loops(scene, device, self)?;
        let texture = (self == Self::Uv).then(|| Picture::from_fn(UVec2::splat(1024), uv_texture));
        // SAFETY: build.rs compiled these from glsl/baselines, on renderer.glsl.
        Ok(unsafe { options.for_baseline(spirv, &constants, texture) })
    }
}

/// A tile's side and the slices for clusters about half as large as sprites that cover the picture. Timing improves on it.
fn first_grid(scene: &Scene, options: &RenderOptions) -> [u32; 2] {
    let sprites = scene.sprite_layers().map(|layer| layer.stats().sprites).max().unwrap_or(0).max(1);
    let tile =
        ((options.size.as_dvec2().element_product() / sprites as f64).sqrt() as u32).next_power_of_two().clamp(4, 32);
    [tile, (options.size.y / tile / 2).next_power_of_two().min(64)]
}

/// Replaces each layer of sprites.
fn rebuild(scene: &mut Scene, make: fn(&Scene, &SpriteLayer) -> Result<SpriteLayer>) -> Result<()> {
    for number in 0..scene.layers.len() {
        if let Ok(layer) = scene.layers[number].as_sprites() {
            scene.layers[number] = make(scene, layer)?.into();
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
    if method != Method::Tree && visited > limit as usize {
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
