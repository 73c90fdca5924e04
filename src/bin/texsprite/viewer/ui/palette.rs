//! The grid of thumbnails.

use std::sync::Arc;

use egui::{Color32, ColorImage, Rect, Rgba, Sense, Stroke, StrokeKind, TextureHandle, Ui, pos2, vec2};
use texsprite::Picture;

use super::Panels;
use super::dialogs::Purpose;
use crate::editor::{Editor, Swatch};

const COLUMNS: usize = 4;
const GAP: f32 = 4.0;

/// The textures of the thumbnails that are on view, and of those that were in the last frame.
#[derive(Default)]
pub struct Thumbnails([Vec<(Arc<Picture>, TextureHandle)>; 2]);

impl Thumbnails {
    fn get(&mut self, context: &egui::Context, picture: &Arc<Picture>) -> egui::TextureId {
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

    fn paint(&mut self, ui: &Ui, swatch: &Swatch, place: Rect) {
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

impl Panels {
    pub(super) fn palette(&mut self, ui: &mut Ui, editor: &mut Editor) {
        self.thumbnails.0 = [Vec::new(), std::mem::take(&mut self.thumbnails.0[0])];
        if ui.add_sized([ui.available_width(), 26.0], egui::Button::new("Add your own image…")).clicked() {
            self.dialogs.ask(Purpose::Images, editor);
        }
        let side = ((ui.available_width() + GAP) / COLUMNS as f32 - GAP).floor();
        let (count, mut chosen, mut removed) = (editor.draft.palette.len(), None, None);
        let area =
            egui::ScrollArea::vertical().id_salt("palette").max_height(4.5 * (side + GAP)).auto_shrink([false, true]);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing = vec2(GAP, GAP);
            area.show_rows(ui, side, count.div_ceil(COLUMNS), |ui, rows| {
                for row in rows {
                    ui.horizontal(|ui| {
                        for (place, swatch) in editor.draft.palette.iter().enumerate().skip(row * COLUMNS).take(COLUMNS)
                        {
                            let (rect, response) = ui.allocate_exact_size(vec2(side, side), Sense::CLICK);
                            ui.painter().rect_filled(
                                rect,
                                4.0,
                                Color32::from_gray(if response.hovered() { 88 } else { 62 }),
                            );
                            self.thumbnails.paint(ui, swatch, rect.shrink(4.0));
                            if place == editor.swatch {
                                ui.painter().rect_stroke(
                                    rect,
                                    4.0,
                                    Stroke::new(2.0, super::viewport::ACCENT),
                                    StrokeKind::Inside,
                                );
                            }
                            response.context_menu(|ui| {
                                removed = ui.button("Remove from the palette").clicked().then_some(place)
                            });
                            chosen = chosen.or(response.on_hover_text(&swatch.name).clicked().then_some(place));
                        }
                    });
                }
            });
        });
        chosen.into_iter().for_each(|place| editor.choose(place));
        removed.into_iter().for_each(|place| editor.attempt(|editor| editor.remove_swatch(place)));
    }
}
