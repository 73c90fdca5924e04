//! The palette's thumbnails, as textures of the panels.

use std::sync::Arc;

use egui::{Color32, ColorImage, Rect, Rgba, TextureHandle, Ui, pos2, vec2};
use texsprite::Picture;

use crate::editor::Swatch;

/// The textures of the thumbnails that are on view, and of those that were in the last frame.
#[derive(Default)]
pub struct Thumbnails([Vec<(Arc<Picture>, TextureHandle)>; 2]);

impl Thumbnails {
    /// Frees the textures that the last frame did not show.
    pub(super) fn begin_frame(&mut self) {
        self.0 = [Vec::new(), std::mem::take(&mut self.0[0])];
    }

    pub(super) fn get(&mut self, context: &egui::Context, picture: &Arc<Picture>) -> egui::TextureId {
        let [shown, earlier] = &mut self.0;
        let known = earlier.iter().find(|(own, _)| Arc::ptr_eq(own, picture)).map(|(_, texture)| texture.clone());
        let texture = known.unwrap_or_else(|| {
            // Its renderer blends in linear light.
            let pixels = picture.pixels().iter().map(|&[r, g, b, a]| {
                let [r, g, b] =
                    [r, g, b].map(|code| egui::ecolor::linear_f32_from_gamma_u8(code) * f32::from(a) / 255.0);
                let [r, g, b] = [r, g, b].map(egui::ecolor::gamma_u8_from_linear_f32);
                Color32::from_rgba_premultiplied(r, g, b, a)
            });
            context.load_texture(
                "thumbnail",
                ColorImage::new(picture.size().as_usizevec2().into(), pixels.collect()),
                Default::default(),
            )
        });
        shown.push_mut((picture.clone(), texture)).1.id()
    }

    pub(super) fn paint(&mut self, ui: &Ui, swatch: &Swatch, place: Rect) {
        let (size, tint) = (swatch.thumbnail.size().as_vec2(), swatch.tint);
        let fitted = Rect::from_center_size(place.center(), vec2(size.x, size.y) / size.max_element() * place.width());
        let tint = Rgba::from_rgb(tint.x, tint.y, tint.z).into();
        ui.painter().image(
            self.get(ui.ctx(), &swatch.thumbnail),
            fitted,
            Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
            tint,
        );
    }
}
