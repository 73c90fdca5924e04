//! Pictures of what the lookup does, for `render` and the editor.

use std::collections::BTreeMap;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use texsprite::Result;
use texsprite::glam::{UVec2, Vec4};
use texsprite::render::{Device, RenderOptions, Renderer};
use texsprite::scene::Scene;

use crate::methods::forms;

const SHADER: [&[u8]; 2] = forms!("views");

// The `constant_id`s of glsl/views/views.frag, and one of the renderer's own.
const VIEW: u32 = 20;
const FIRST_COLOR: u32 = 30;
const LIT: u32 = 210;
/// The value of the first that is no view for people.
const COUNTS: u32 = 6;

/// The fewest samples that the renderer takes for ground truth.
pub const TRUTH_SAMPLES: u32 = 64;

/// A scale's steps, in sRGB, from cold to hot. The last stands for a sprite tree's own MIP levels.
pub const COLORS: [[u8; 3]; 13] = [
    [38, 30, 84],
    [62, 84, 200],
    [56, 146, 250],
    [30, 204, 216],
    [46, 226, 150],
    [130, 240, 80],
    [206, 236, 56],
    [250, 196, 56],
    [250, 134, 36],
    [228, 70, 14],
    [168, 22, 8],
    [240, 110, 220],
    [255, 255, 255],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum View {
    /// The scene itself
    Shaded = 0,
    /// The leaves of the top layer's tree, each in a colour of its own. Empty ones are grey
    Cells = 1,
    /// How many levels down that leaf is
    Depth = 2,
    /// How many sprites each pixel tests, over all layers
    Visits = 3,
    /// The MIP level of the top pattern, octree or patch texture. White is the sprite tree's own averages
    Mip = 4,
    /// Ground truth: the mean of 64 or more point samples in each pixel
    Truth = 5,
}

impl View {
    /// The options that draw it, from those that draw the scene with the method `tree`.
    pub fn options(self, mut options: RenderOptions) -> RenderOptions {
        if self == Self::Truth {
            options.samples = options.samples.max(TRUTH_SAMPLES);
        } else if self != Self::Shaded {
            options = with_shader(options, self as u32);
        }
        options
    }

    /// What each of [`COLORS`] stands for, if it has a scale.
    pub fn scale(self) -> &'static [&'static str] {
        match self {
            Self::Depth => &["1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12+"],
            Self::Visits => &["0", "1", "2", "3", "4", "6", "8", "12", "16", "24", "32", "48+"],
            Self::Mip => &["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11+", "tree"],
            Self::Shaded | Self::Cells | Self::Truth => &[],
        }
    }

    /// That scale in words.
    pub fn legend(self) -> Option<String> {
        let step = |(label, [r, g, b]): (&&str, [u8; 3])| format!("{label} #{r:02x}{g:02x}{b:02x}");
        let steps: Vec<String> = self.scale().iter().zip(COLORS).map(step).collect();
        (!steps.is_empty()).then(|| format!("the scale is {}", steps.join(", ")))
    }
}

fn with_shader(options: RenderOptions, view: u32) -> RenderOptions {
    let colors = (FIRST_COLOR..).zip(COLORS.map(|[r, g, b]| u32::from_le_bytes([r, g, b, 0])));
    let (constants, filter) = (Vec::from_iter(colors.chain([(VIEW, view), (LIT, 0)])), options.filter);
    // SAFETY: build.rs compiled it from glsl/views, on renderer.glsl.
    let mut options = unsafe { options.for_baseline(SHADER, &constants, None) };
    options.filter = filter;
    options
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
    let mut renderer = Renderer::new(device, &with_shader(RenderOptions::new(size), COUNTS))?;
    let kept = (scene.base_color, std::mem::replace(&mut scene.background, Vec4::ZERO));
    let names = ["cells", "sprites_visited", "sprites_sampled", "buffer_reads", "atlas_taps"];
    let count = |(number, name): (usize, &str)| {
        scene.base_color = Some(Vec4::new(number as f32 / 8.0, 0.0, 0.0, 1.0));
        let picture = renderer.render(scene)?;
        // Where a mask hides every layer, a pixel has the base colour, and no green.
        let shaded = picture.pixels().iter().filter(|pixel| pixel[3] > 0 && pixel[1] > 0);
        let counts: Vec<u32> =
            shaded.map(|pixel| pixel[..3].iter().rfold(0, |sum, part| sum << 6 | u32::from(part >> 2))).collect();
        let mean = counts.iter().copied().map(f64::from).sum::<f64>() / counts.len().max(1) as f64;
        Ok((name.to_owned(), Count { mean, max: counts.into_iter().max().unwrap_or_default() }))
    };
    let counts = names.into_iter().enumerate().map(count).collect();
    (scene.base_color, scene.background) = kept;
    counts
}
