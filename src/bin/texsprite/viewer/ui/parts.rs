//! The row that shows the parts of a layer or of the selection, and starts picking them.

use egui::{Button, Label, Ui};
use texsprite::surface::Parts;

use super::fields::row;
use crate::editor::{Editor, PartsOf};

pub fn field(ui: &mut Ui, editor: &mut Editor, target: PartsOf) {
    let (parts, is_picking) =
        (editor.parts_of(target), editor.part_picking.as_ref().is_some_and(|own| own.target == target));
    row(ui, "Parts", |ui| {
        if is_picking {
            if ui.add(Button::new("Done").selected(true)).on_hover_text("Enter").clicked() {
                editor.attempt(Editor::finish_picking_parts);
            }
            if ui.button("Cancel").on_hover_text("Escape").clicked() {
                editor.part_picking = None;
            }
            return;
        }
        if ui.button("Pick").on_hover_text("Click the parts of the mesh that it keeps to").clicked() {
            editor.attempt(|editor| editor.start_picking_parts(target));
        }
        if parts != Parts::ALL && ui.button("×").on_hover_text("Show it on all parts").clicked() {
            editor.attempt(|editor| editor.set_parts(target, Parts::ALL));
        }
        ui.add(Label::new(editor.describe_parts(parts)).truncate());
    });
}
