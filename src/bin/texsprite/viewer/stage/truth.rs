//! Ground truth, one sample in each frame.

use egui::{Color32, ColorImage, Rgba, TextureHandle, TextureOptions};
use texsprite::Result;
use texsprite::render::Renderer;
use texsprite::scene::Scene;

use crate::views::TRUTH_SAMPLES;

#[derive(Default)]
pub struct Truth {
    pub texture: Option<TextureHandle>,
    sums: Vec<Rgba>,
    count: u32,
}

impl Truth {
    pub fn restart(&mut self) {
        *self = Self::default();
    }

    /// None when it is whole.
    pub fn share(&self) -> Option<f32> {
        (self.count < TRUTH_SAMPLES).then_some(self.count as f32 / TRUTH_SAMPLES as f32)
    }

    pub fn add(&mut self, renderer: &mut Renderer<'_>, scene: &mut Scene, context: &egui::Context) -> Result<()> {
        // In this order, each power of two is spread over the whole pixel.
        let picture = renderer.render_one(scene, self.count.reverse_bits() >> (32 - TRUTH_SAMPLES.ilog2()))?;
        let linear: [f32; 256] = std::array::from_fn(|code| egui::ecolor::linear_f32_from_gamma_u8(code as u8));
        self.sums.resize(picture.pixels().len(), Rgba::TRANSPARENT);
        for (sum, pixel) in self.sums.iter_mut().zip(picture.pixels()) {
            let [r, g, b, _] = pixel.map(|code| linear[usize::from(code)]);
            *sum = *sum + Rgba::from_rgb(r, g, b);
        }
        self.count += 1;
        if self.count > 1 && self.count.is_power_of_two() {
            let mean = self.sums.iter().map(|sum| Color32::from(sum.multiply(1.0 / self.count as f32))).collect();
            let image = ColorImage::new(picture.size().as_usizevec2().into(), mean);
            match &mut self.texture {
                Some(texture) => texture.set(image, TextureOptions::NEAREST),
                None => self.texture = Some(context.load_texture("truth", image, TextureOptions::NEAREST)),
            }
        }
        Ok(())
    }
}
