//! The tools, and the settings of the one that is in hand.

use egui::{Button, ScrollArea, Ui};
use texsprite::LayerKind;

use super::Panels;
use super::commands::Command;
use super::fields::{choice, color, edited, number, optional, row, section, slider, slider_with, three_digits};
use crate::editor::{Cover, Editor, Length, Tool};

/// The step that angles snap to at first, in degrees.
const SNAP: f32 = 15.0;

impl Panels {
    pub(super) fn tools(&mut self, ui: &mut Ui, editor: &mut Editor) {
        ui.add_space(4.0);
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(2.0, 2.0);
            let width = (ui.available_width() - 4.0) / 3.0;
            for tools in Tool::ALL.chunks(3) {
                ui.horizontal(|ui| {
                    for &tool in tools {
                        let button = Button::new(Command::Tool(tool).name()).selected(editor.tool == tool);
                        let hint = format!("Key {}", Command::Tool(tool).key(ui.ctx()));
                        if ui.add_sized([width, 24.0], button).on_hover_text(hint).clicked() {
                            editor.attempt(|editor| editor.set_tool(tool));
                        }
                    }
                });
            }
        });
        ui.separator();
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            match editor.tool {
                Tool::Paint => paint(ui, editor),
                Tool::Pour => {
                    tool_length(ui, "Width", editor, Length::Stream);
                    slider_with(ui, "Flow", &mut editor.brushes.rate, 0.01..=2.0, |slider| slider.logarithmic(true));
                    ui.weak("Liquid runs while the scene plays. Its colour and feel are under Layer, on the right.");
                }
                Tool::Place | Tool::Select | Tool::Spray | Tool::Ribbon => {
                    self.palette(ui, editor);
                    self.text.panel(ui, editor, &mut self.dialogs);
                    new_marks(ui, editor);
                }
            }
            section(ui, "Symmetry and snapping", true, |ui| guides(ui, editor));
            if matches!(editor.tool, Tool::Place | Tool::Select | Tool::Spray) {
                ui.add_enabled_ui(editor.check_idle().is_ok(), |ui| {
                    section(ui, "Cover the whole mesh", true, |ui| cover(ui, editor))
                });
            }
        });
    }
}

/// The slider spans what suits the view, and any length can be typed.
fn tool_length(ui: &mut Ui, label: &str, editor: &mut Editor, which: Length) {
    let (mut value, range) = (editor.length(which), editor.lengths_in_view());
    row(ui, label, |ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        ui.spacing_mut().slider_width = 60.0;
        let slider = egui::Slider::new(&mut value, range).logarithmic(true).clamping(egui::SliderClamping::Never);
        let slider = slider.custom_formatter(|value, _| three_digits(value)).update_while_editing(false);
        if ui.add(slider).on_hover_text("In the mesh's units").changed() {
            editor.set_length(which, Some(value));
        }
        let follows = editor.follows_view(which);
        let button = ui.add(Button::new("Fit").small().selected(follows));
        if button.on_hover_text("Take the size from the view, until the next click on the mesh").clicked() {
            editor.set_length(which, follows.then_some(value));
        }
    });
}

fn new_marks(ui: &mut Ui, editor: &mut Editor) {
    let title = if editor.tool == Tool::Ribbon { "New ribbons" } else { "New sprites" };
    section(ui, title, true, |ui| {
        match editor.tool {
            Tool::Spray => {
                tool_length(ui, "Size", editor, Length::SprayedSprite);
                slider(ui, "Variation", &mut editor.brushes.variation, 0.0..=0.9);
                tool_length(ui, "Spread", editor, Length::Spray);
                slider_with(ui, "Density", &mut editor.brushes.puff, 1..=200, |slider| slider.logarithmic(true));
            }
            Tool::Ribbon => {
                tool_length(ui, "Width", editor, Length::Ribbon);
                ui.horizontal(|ui| {
                    ui.checkbox(&mut editor.brushes.repeats, "Repeat")
                        .on_hover_text("Otherwise the pattern is stretched");
                    ui.checkbox(&mut editor.brushes.smooth, "Smooth")
                        .on_hover_text("Otherwise it has a corner at each point");
                });
            }
            _ => {
                tool_length(ui, "Size", editor, Length::Sprite);
                let degrees = &mut editor.brushes.degrees;
                slider_with(ui, "Angle", degrees, -180.0..=180.0, |slider| slider.suffix("°").max_decimals(0));
                ui.checkbox(&mut editor.brushes.follow, "Follow the surface")
                    .on_hover_text("Wraps round bends and edges, as a sticker does");
            }
        }
        if let Some(swatch) = editor.draft.palette.get_mut(editor.swatch) {
            row(ui, "Tint", |ui| color(ui, &mut swatch.tint));
        }
    });
}

fn guides(ui: &mut Ui, editor: &mut Editor) {
    let axis = edited(&editor.brushes.mirror.map(|mirror| mirror.axis), |axis| {
        row(ui, "Mirror", |ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            for (value, name) in [(None, "Off"), (Some(0), "X"), (Some(1), "Y"), (Some(2), "Z")] {
                ui.selectable_value(axis, value, name);
            }
        });
    });
    if let Some(axis) = axis {
        editor.set_mirror(axis.map(|axis| editor.mirror_across(axis)));
    }
    let diagonal = editor.scene().mesh.bounds().diagonal();
    if let Some(mut mirror) = editor.brushes.mirror {
        let position = |ui: &mut Ui| number(ui, &mut mirror.position, 0.001 * f64::from(diagonal), -1e15..=1e15, "");
        if row(ui, "Plane at", position).on_hover_text("Where the mirror crosses its axis").changed() {
            editor.set_mirror(Some(mirror));
        }
    }
    if matches!(editor.tool, Tool::Place | Tool::Select) {
        optional(ui, "Snap angle", &mut editor.brushes.snap, SNAP, |ui, step| {
            drop(number(ui, step, 0.2, 1.0..=90.0, "°"))
        });
    }
}

fn cover(ui: &mut Ui, editor: &mut Editor) {
    slider_with(ui, "Count", &mut editor.brushes.count, 1..=1_000_000, |slider| slider.logarithmic(true));
    slider(ui, "Coverage", &mut editor.brushes.coverage, 0.1..=8.0)
        .on_hover_text("Of a scatter: its sprites' area over the mesh's");
    ui.horizontal(|ui| {
        for (way, name, hint) in [
            (Cover::Scatter, "Scatter", "A new layer of evenly spread sprites"),
            (Cover::Lap, "Lap", "A new layer of overlapping patches that leave no gap. It needs an opaque pattern"),
            (Cover::Patches, "Patch texture", "A new layer that never repeats, made from the pattern as a photograph"),
        ] {
            if ui.button(name).on_hover_text(hint).clicked() {
                editor.attempt(|editor| editor.cover(way));
            }
        }
    });
}

fn paint(ui: &mut Ui, editor: &mut Editor) {
    let brushes = &mut editor.brushes;
    ui.scope(|ui| {
        ui.spacing_mut().slider_width = ui.available_width() - 4.0;
        let mut shown = egui::ecolor::Hsva::from_rgb(brushes.color.truncate().into());
        // Grey has no hue, so the picker's own value is kept for as long as it gives this colour.
        let kept = ui.data(|data| data.get_temp::<egui::ecolor::Hsva>(ui.id()));
        shown = kept.filter(|kept| kept.to_rgb() == brushes.color.truncate().to_array()).unwrap_or(shown);
        if egui::color_picker::color_picker_hsva_2d(ui, &mut shown, egui::color_picker::Alpha::Opaque) {
            brushes.color = texsprite::glam::Vec3::from(shown.to_rgb()).extend(1.0);
            ui.data_mut(|data| data.insert_temp(ui.id(), shown));
        }
    });
    tool_length(ui, "Width", editor, Length::Brush);
    let brushes = &mut editor.brushes;
    slider(ui, "Softness", &mut brushes.falloff, 0.0..=1.0);
    slider(ui, "Opacity", &mut brushes.opacity, 0.0..=1.0);
    ui.checkbox(&mut brushes.erase, "Erase");
    ui.checkbox(&mut brushes.connected, "Connected only")
        .on_hover_text("Keep to the surface that is joined to the point under the brush");
    section(ui, "Another paint layer", false, |ui| {
        choice(ui, "Resolution", &mut editor.brushes.resolution, &[128, 256, 512, 1024, 2048], |cells| {
            format!("{cells}³")
        });
        ui.weak("A small brush refines any layer where it paints.");
        if ui.button("Add").clicked() {
            editor.attempt(|editor| editor.add_layer(LayerKind::Octree));
        }
    });
}
