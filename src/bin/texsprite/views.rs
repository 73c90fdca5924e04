//! Pictures of what the lookup does, for `render` and the editor.

use std::collections::BTreeMap;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use texsprite::Result;
use texsprite::glam::{UVec2, Vec4};
use texsprite::render::hook::HookShader;
use texsprite::render::{Device, RenderOptions};
use texsprite::scene::Scene;

use crate::abi::{COUNTER_BITS_PER_BYTE, COUNTER_SELECT_SCALE, Counter, DebugView, SCALE_COLORS, VIEW};
use crate::methods::Method;
use crate::setup::{Setup, tool_shader};

/// The fewest samples that the renderer takes for ground truth.
pub const TRUTH_SAMPLES: u32 = 64;

/// A step of the colour scale, in sRGB.
pub fn scale_color(step: usize) -> [u8; 3] {
    SCALE_COLORS[step].map(|channel| channel as u8)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum View {
    /// The scene itself
    Shaded,
    /// The leaves of the top layer's tree, each in a colour of its own. Empty ones are grey
    Cells,
    /// How many levels down that leaf is
    Depth,
    /// How many sprites each pixel tests, over all layers
    Visits,
    /// The MIP level of the top pattern, octree or patch texture. White is the sprite tree's own averages
    Mip,
    /// Ground truth: the mean of 64 or more point samples in each pixel
    Truth,
    /// The surface cache's tiles, in a hue for each level. Striped cells have several sheets, and white ones no tile
    Tiles,
}

impl View {
    /// The setup that draws it, from the one that draws the scene with the method `tree`.
    pub fn apply(self, setup: impl Into<Setup>) -> Setup {
        let mut setup: Setup = setup.into();
        match self {
            Self::Shaded => {}
            Self::Cells => setup.shader = Some(shader(DebugView::Cells)),
            Self::Depth => setup.shader = Some(shader(DebugView::Depth)),
            Self::Visits => setup.shader = Some(shader(DebugView::Visits)),
            Self::Mip => setup.shader = Some(shader(DebugView::Mip)),
            Self::Tiles => {
                setup.options.cache.get_or_insert_default();
                setup.shader = Some(HookShader {
                    cached_variants: Some(tool_shader!("tiles").variants),
                    ..shader(DebugView::Tiles)
                });
            }
            Self::Truth => setup.options.samples = setup.options.samples.max(TRUTH_SAMPLES),
        }
        setup
    }

    /// The method whose work it shows.
    pub fn method(self) -> Method {
        if self == Self::Tiles { Method::Cached } else { Method::Tree }
    }

    /// What each [`scale_color`] stands for, if it has a scale.
    pub fn scale(self) -> &'static [&'static str] {
        match self {
            Self::Depth => &["1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12+"],
            Self::Visits => &["0", "1", "2", "3", "4", "6", "8", "12", "16", "24", "32", "48+"],
            Self::Mip => &["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11+", "tree"],
            Self::Shaded | Self::Cells | Self::Truth | Self::Tiles => &[],
        }
    }

    /// That scale in words.
    pub fn legend(self) -> Option<String> {
        let step = |(label, [r, g, b]): (&&str, [u8; 3])| format!("{label} #{r:02x}{g:02x}{b:02x}");
        let steps: Vec<String> = self.scale().iter().zip((0..).map(scale_color)).map(step).collect();
        (!steps.is_empty()).then(|| format!("the scale is {}", steps.join(", ")))
    }
}

fn shader(view: DebugView) -> HookShader {
    HookShader { constants: vec![(VIEW, view as u32)], unlit: true, ..tool_shader!("views") }
}

/// What the lookup does in a pixel of the mesh.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub struct Count {
    pub mean: f64,
    pub max: u32,
}

/// The counts of the method `tree` by their names. A volume or a mesh without layers has none.
pub fn counts(scene: &mut Scene, device: &Device, size: UVec2) -> Result<BTreeMap<String, Count>> {
    if scene.slicing.is_some() || scene.layers.is_empty() {
        return Ok(BTreeMap::new());
    }
    let mut renderer =
        Setup { shader: Some(shader(DebugView::Counts)), ..RenderOptions::new(size).into() }.renderer(device)?;
    let kept = (scene.base_color, std::mem::replace(&mut scene.background, Vec4::ZERO));
    let counters = [
        (Counter::Cells, "cells"),
        (Counter::SpritesVisited, "sprites_visited"),
        (Counter::SpritesSampled, "sprites_sampled"),
        (Counter::BufferReads, "buffer_reads"),
        (Counter::AtlasTaps, "atlas_taps"),
    ];
    let count = |(counter, name): (Counter, &str)| {
        scene.base_color = Some(Vec4::new(counter as u32 as f32 / COUNTER_SELECT_SCALE, 0.0, 0.0, 1.0));
        let picture = renderer.render(scene)?;
        // Where a mask hides every layer, a pixel has the base colour, and no green.
        let shaded = picture.pixels().iter().filter(|pixel| pixel[3] > 0 && pixel[1] > 0);
        let counts: Vec<u32> = shaded.map(decode_count).collect();
        let mean = counts.iter().copied().map(f64::from).sum::<f64>() / counts.len().max(1) as f64;
        Ok((name.to_owned(), Count { mean, max: counts.into_iter().max().unwrap_or_default() }))
    };
    let counts = counters.into_iter().map(count).collect();
    (scene.base_color, scene.background) = kept;
    counts
}

/// A count has its lowest bits in red.
fn decode_count(pixel: &[u8; 4]) -> u32 {
    let digit = |byte: &u8| u32::from(*byte) >> (u8::BITS - COUNTER_BITS_PER_BYTE);
    pixel[..3].iter().rfold(0, |count, byte| count << COUNTER_BITS_PER_BYTE | digit(byte))
}
