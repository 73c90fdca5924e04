//! The settings of the tools.

use texsprite::glam::{Vec4, vec4};

use super::input::Tool;
use super::mirror::Mirror;

/// The settings that are lengths, in the mesh's units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Length {
    /// A placed sprite's longer side.
    Sprite,
    /// The width of the spray, and the size of its sprites.
    Spray,
    SprayedSprite,
    /// The widths of the paint brush, the stream of liquid, and a ribbon.
    Brush,
    Stream,
    Ribbon,
}

impl Length {
    /// The one that keys and the wheel change, and then any other that the tool uses.
    pub(super) fn of(tool: Tool) -> &'static [Self] {
        match tool {
            Tool::Place => &[Self::Sprite],
            Tool::Select => &[],
            Tool::Spray => &[Self::Spray, Self::SprayedSprite],
            Tool::Paint => &[Self::Brush],
            Tool::Pour => &[Self::Stream],
            Tool::Ribbon => &[Self::Ribbon],
        }
    }

    /// What it is at first, as a fraction of the height of the view.
    pub(super) fn fraction_of_view(self) -> f32 {
        match self {
            Self::Sprite => 0.2,
            Self::Spray => 0.22,
            Self::SprayedSprite => 0.05,
            Self::Brush => 0.055,
            Self::Stream => 0.07,
            Self::Ribbon => 0.025,
        }
    }
}

#[derive(Clone)]
pub struct Brushes {
    /// By [`Length`]. One that is none follows the view, until it is set or its tool is used.
    pub(super) lengths: [Option<f32>; 6],
    pub mirror: Option<Mirror>,
    /// The degrees whose multiples sprites' angles keep to.
    pub snap: Option<f32>,
    /// A placed sprite's turn, and whether it follows the surface.
    pub degrees: f32,
    pub follow: bool,
    /// The fraction by which the size of sprayed sprites varies, and how many a puff has.
    pub variation: f32,
    pub puff: u32,
    /// Whether a new ribbon repeats its pattern, and whether it curves through its points.
    pub repeats: bool,
    pub smooth: bool,
    /// For covering the whole mesh.
    pub count: usize,
    pub coverage: f32,
    /// The paint brush.
    pub color: Vec4,
    pub falloff: f32,
    pub opacity: f32,
    pub erase: bool,
    /// Whether it keeps to the surface that is joined to the point under it.
    pub connected: bool,
    /// Of a new paint layer.
    pub resolution: u32,
    /// The depth that the stream of liquid adds in a step.
    pub rate: f32,
    /// Counts sprayed sprites, which gives each its own numbers.
    pub(super) sprayed: u32,
}

impl Default for Brushes {
    fn default() -> Self {
        Self {
            lengths: [None; 6],
            mirror: None,
            snap: None,
            degrees: 0.0,
            follow: true,
            repeats: true,
            smooth: true,
            variation: 0.4,
            puff: 4,
            count: 536,
            coverage: 1.0,
            color: vec4(0.01, 0.2, 0.8, 1.0),
            falloff: 0.3,
            opacity: 1.0,
            erase: false,
            connected: true,
            resolution: 256,
            rate: 0.15,
            sprayed: 0,
        }
    }
}

impl Brushes {
    /// Four numbers from 0 to 1 that never bunch: the additive sequence of the root of x⁵ = x + 1.
    pub(super) fn next_numbers(&mut self) -> [f32; 4] {
        self.sprayed = self.sprayed.wrapping_add(1);
        [1, 2, 3, 4].map(|power| (f64::from(self.sprayed) / 1.167_303_978_261_418_7_f64.powi(power)).fract() as f32)
    }
}
