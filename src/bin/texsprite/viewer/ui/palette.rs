//! The grid of thumbnails.

use egui::{Color32, Sense, Stroke, StrokeKind, Ui, vec2};

use super::Panels;
use super::dialogs::Purpose;
use crate::editor::Editor;

const COLUMNS: usize = 4;
const GAP: f32 = 4.0;

impl Panels {
    pub(super) fn palette(&mut self, ui: &mut Ui, editor: &mut Editor) {
        self.thumbnails.begin_frame();
        ui.horizontal(|ui| {
            let size = [(ui.available_width() - ui.spacing().item_spacing.x) / 2.0, 26.0];
            if ui.add_sized(size, egui::Button::new("Add images…")).clicked() {
                self.dialogs.ask(Purpose::Images, editor);
            }
            if ui.add_sized(size, egui::Button::new("Add text")).clicked() {
                self.text.add(editor);
            }
        });
        let side = ((ui.available_width() + GAP) / COLUMNS as f32 - GAP).floor();
        let (count, mut chosen, mut removed) = (editor.draft.palette.len(), None, None);
        let area =
            egui::ScrollArea::vertical().id_salt("palette").max_height(3.5 * (side + GAP)).auto_shrink([false, true]);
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
                                    Stroke::new(2.0, super::colors::ACCENT),
                                    StrokeKind::Inside,
                                );
                            }
                            response.context_menu(|ui| {
                                removed = ui.button("Remove from the palette").clicked().then_some(place)
                            });
                            chosen = chosen.or(response.on_hover_text(swatch.title()).clicked().then_some(place));
                        }
                    });
                }
            });
        });
        chosen.into_iter().for_each(|place| editor.choose(place));
        removed.into_iter().for_each(|place| editor.attempt(|editor| editor.remove_swatch(place)));
    }
}
