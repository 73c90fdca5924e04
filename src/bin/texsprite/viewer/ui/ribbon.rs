//! The fields that only a ribbon has.

use egui::Ui;
use texsprite::Result;
use texsprite::sprites::Ribbon;

use super::fields::{edited, optional, row, size};
use crate::editor::{Editor, widest};

/// An edit that a button asks for.
pub type Action = fn(&mut Editor) -> Result<()>;

pub fn shape(ui: &mut Ui, editor: &Editor, ribbon: &mut Ribbon) -> Option<Action> {
    let width = widest(ribbon);
    if let Some(new) = edited(&width, |width| drop(row(ui, "Width", |ui| size(ui, width)))) {
        ribbon.points.iter_mut().for_each(|point| point.width *= new / width);
    }
    let shape = editor.scene().patterns.get(ribbon.sprite.pattern).map(|pattern| pattern.size().as_vec2());
    let undistorted = shape.map_or(width, |shape| width * shape.x / shape.y);
    optional(ui, "Repeat", &mut ribbon.repeat, undistorted, |ui, length| {
        size(ui, length).on_hover_text("The length after which the pattern repeats");
    });
    optional(ui, "Depth", &mut ribbon.depth, width, |ui, depth| drop(size(ui, depth)));
    row(ui, "", |ui| {
        ui.checkbox(&mut ribbon.smooth, "Smooth");
        ui.checkbox(&mut ribbon.flipped, "Flipped");
    });

    let (number, point) = editor.ribbon_point.and_then(|number| Some((number, ribbon.points.get_mut(number)?)))?;
    row(ui, &format!("Point {}", number + 1), |ui| {
        size(ui, &mut point.width).on_hover_text("The width at this point");
        let buttons: [(&str, &str, Action); 2] = [
            ("Split", "Add a point halfway to the next", Editor::split_ribbon_span),
            ("Remove", "Remove this point", Editor::remove_ribbon_point),
        ];
        buttons.map(|(name, hint, action)| ui.button(name).on_hover_text(hint).clicked().then_some(action))
    })
    .into_iter()
    .flatten()
    .next()
}
