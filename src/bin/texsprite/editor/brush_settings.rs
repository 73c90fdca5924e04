//! The settings of the tools.

use std::ops::RangeInclusive;

use texsprite::glam::{Vec4, vec4};

use super::input::Tool;

/// Sizes are fractions of the diagonal of the mesh's bounds.
#[derive(Clone)]
pub struct Brushes {
    /// A placed sprite's longer side, its turn, and whether it follows the surface.
    pub size: f32,
    pub degrees: f32,
    pub follow: bool,
    /// The spray's width, its sprites' size, the fraction by which that varies, and how many a puff has.
    pub spray_width: f32,
    pub spray_size: f32,
    pub variation: f32,
    pub puff: u32,
    /// For covering the whole mesh.
    pub count: usize,
    pub coverage: f32,
    /// The paint brush.
    pub width: f32,
    pub color: Vec4,
    pub falloff: f32,
    pub opacity: f32,
    pub erase: bool,
    /// Whether it keeps to the surface that is joined to the point under it.
    pub connected: bool,
    /// Of a new paint layer.
    pub resolution: u32,
    /// The stream of liquid, and the depth that it adds in a step.
    pub stream: f32,
    pub rate: f32,
    /// Counts sprayed sprites, which gives each its own numbers.
    pub(super) sprayed: u32,
}

impl Default for Brushes {
    fn default() -> Self {
        Self {
            size: 0.14,
            degrees: 0.0,
            follow: true,
            spray_width: 0.16,
            spray_size: 0.035,
            variation: 0.4,
            puff: 4,
            count: 536,
            coverage: 1.0,
            width: 0.04,
            color: vec4(0.01, 0.2, 0.8, 1.0),
            falloff: 0.3,
            opacity: 1.0,
            erase: false,
            connected: false,
            resolution: 256,
            stream: 0.05,
            rate: 0.15,
            sprayed: 0,
        }
    }
}

impl Brushes {
    pub const SIZES: RangeInclusive<f32> = 0.0005..=1.0;

    /// The size that keys and the wheel change.
    pub fn size_of(&mut self, tool: Tool) -> &mut f32 {
        match tool {
            Tool::Place | Tool::Select => &mut self.size,
            Tool::Spray => &mut self.spray_width,
            Tool::Paint => &mut self.width,
            Tool::Pour => &mut self.stream,
        }
    }

    /// Four numbers from 0 to 1 that never bunch: the additive sequence of the root of x⁵ = x + 1.
    pub(super) fn next_numbers(&mut self) -> [f32; 4] {
        self.sprayed = self.sprayed.wrapping_add(1);
        [1, 2, 3, 4].map(|power| (f64::from(self.sprayed) / 1.167_303_978_261_418_7_f64.powi(power)).fract() as f32)
    }
}
